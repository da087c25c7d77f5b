"""Solves load states to second order or with cracked members, and covers all the patterns with them."""
