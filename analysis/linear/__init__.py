"""The linear elastic frame: stiffness, equilibrium, and the forces and displacements along the members."""
