"""Load patterns, and the extremes of the forces over all of them."""
