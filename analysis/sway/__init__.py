"""Whether second-order effects may be ignored."""
