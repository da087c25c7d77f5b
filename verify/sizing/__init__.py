"""Chooses the bars. The choice rests on estimates; only `check` decides that they pass."""
