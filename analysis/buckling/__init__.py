"""The critical loads and moments of members, from the modes of the real structure with twist and warping."""
