"""Rigid-plastic collapse, and the redistribution of moments."""
