"""The combinations of actions, and loads as the forces that they cause in simply supported members."""
