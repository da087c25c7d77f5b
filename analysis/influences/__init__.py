"""What each part of the load does to the frame, kept as a few numbers for each member."""
