"""Finds the worst station, combination and pattern of any rule, and makes its row of the results."""
