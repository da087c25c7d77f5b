"""What equilibrium alone demands: against overturning, and in torsion."""
