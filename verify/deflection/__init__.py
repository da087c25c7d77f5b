"""The spans, their deflections, and the checks on them."""
