"""The members cut into short elements, with the nodes and loads that the analyses to collapse need."""
