"""Masses, natural frequencies and modes."""
