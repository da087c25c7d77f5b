"""Sway imperfections, bows, and imperfections in the shape of a buckling mode."""
