"""The collapse multiplier, by the plastic and by the non-linear method."""
