"""Equilibrium in the deformed shape, for one state of the load."""
