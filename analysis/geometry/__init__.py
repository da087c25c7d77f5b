"""The frame as arrays: its members, their cells, how they join, and whether they form a mechanism."""
