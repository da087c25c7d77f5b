"""Polynomials of degree five on the interval from 0 to 1, held as their values at six evenly spaced nodes.

That is exact for the deflection under a trapezoidal load. The last axis of an array holds the six values.
"""

import numpy as np

from ...model.numerics import Floats, Ints, rising_root

NODES = np.linspace(0.0, 1.0, 6)
_DEGREES = np.arange(6)
# Powers are of (t − ½), which keeps the conversion well conditioned.
_TO_POWERS = np.linalg.inv((NODES[:, None] - 0.5) ** _DEGREES).T
RUNNING_INTEGRAL = (
    _TO_POWERS @ (((NODES[:, None] - 0.5) ** (_DEGREES + 1) - (-0.5) ** (_DEGREES + 1)) / (_DEGREES + 1)).T
)
"""`values @ RUNNING_INTEGRAL` is the integral from 0 to each node."""
WEIGHTS = RUNNING_INTEGRAL[:, -1]
_SLOPE = _TO_POWERS[:, 1:] @ (_DEGREES[1:] * (NODES[:, None] - 0.5) ** _DEGREES[:-1]).T
_FLAT = 1e-10
"""A slope under this share of a polynomial's largest value is round-off, and marks no turning point."""
_ROOT_TOLERANCE = 1e-11
"""Roots are found to within this share of the interval."""


def basis(t: Floats) -> Floats:
    """The Lagrange shape functions of the six nodes at each position: [position, 6]."""
    x = t - 0.5
    square, cube = x * x, x * x * x
    return (_TO_POWERS @ np.array([np.ones(len(t)), x, square, cube, square * square, square * cube])).T


def turning_points(values: Floats) -> tuple[Ints, Floats]:
    """The row and the position of each maximum and minimum between the nodes."""
    slopes = values @ _SLOPE
    slopes[np.abs(slopes) < _FLAT * np.abs(values.T, order="C").max(axis=0)[:, None]] = 0.0
    row, gap = np.nonzero(slopes[:, :-1] * slopes[:, 1:] < 0)
    return row, _roots(slopes[row], NODES[gap], NODES[gap + 1], slopes[row, gap], slopes[row, gap + 1])


def zeros(values: Floats) -> tuple[Ints, Floats]:
    """The row and the position of each change of sign, also where a peak between two nodes only just crosses."""
    by_node = np.ascontiguousarray(values.T)
    low, high = by_node.min(axis=0), by_node.max(axis=0)
    near = np.flatnonzero((low < (high - low) / 2) & (high > (low - high) / 2))
    values = values[near]
    t, sampled = np.tile(np.repeat(NODES, 2)[:-1], (len(near), 1)), np.repeat(values, 2, axis=1)[:, :-1]
    row, turn = turning_points(values)
    slot = 2 * np.minimum((turn * 5).astype(int), 4) + 1
    t[row, slot], sampled[row, slot] = turn, (values[row] * basis(turn)).sum(axis=1)
    row, gap = np.nonzero((sampled[:, :-1] > 0) != (sampled[:, 1:] > 0))
    return near[row], _roots(values[row], t[row, gap], t[row, gap + 1], sampled[row, gap], sampled[row, gap + 1])


def _roots(values: Floats, low: Floats, high: Floats, at_low: Floats, at_high: Floats) -> Floats:
    """The root of each polynomial, [row, 6], within its bracket, by Newton's method from the secant's root."""
    if not len(low):
        return low
    powers = (np.sign(at_high - at_low)[:, None] * values @ _TO_POWERS).T

    def horner(t: Floats) -> tuple[Floats, Floats]:
        offset, value, slope = t - 0.5, powers[5], 0 * t
        for coefficient in powers[4::-1]:
            value, slope = value * offset + coefficient, slope * offset + value
        return value, slope

    return rising_root(horner, low, high, low + (high - low) * at_low / (at_low - at_high), _ROOT_TOLERANCE)
