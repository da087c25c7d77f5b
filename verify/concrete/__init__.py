"""The checks of reinforced and plain concrete. `rules` has the formulas, and the rest applies them."""
