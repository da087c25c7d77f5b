"""The checks of the structure as a whole: drift, stability, equilibrium and vibration."""
