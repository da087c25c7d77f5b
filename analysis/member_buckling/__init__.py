"""The elastic buckling of the real structure, with twist and warping, also out of the plane of a plane model."""
