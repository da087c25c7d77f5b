"""Array types and the root finder that the section mechanics and the analysis share."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
_MOST_STEPS = 60
"""Even by bisection alone, so many steps shrink a bracket to the precision of a float, which has 53 bits."""


def rising_root(
    function: Callable[[Floats], tuple[Floats, Floats]], low: Floats, high: Floats, start: Floats, tolerance: float
) -> Floats:
    """Roots of functions that are negative at `low` and positive at `high`, by Newton steps kept in the bracket.

    `function` returns the values and the slopes.
    """
    x = start
    for _ in range(_MOST_STEPS):
        value, slope = function(x)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        newton = x - ratio(value, slope, np.inf)
        inside = (newton >= low) & (newton <= high)
        previous, x = x, np.where(value == 0, x, np.where(inside, newton, (low + high) / 2))
        if np.all(np.abs(x - previous) <= tolerance):
            break
    return x


def ratio(top: Floats | float, bottom: Floats | float, otherwise: Floats | float = 0.0) -> Floats:
    """`top / bottom`, or `otherwise` where `bottom` is zero."""
    if isinstance(bottom, np.ndarray) and bottom.ndim and np.count_nonzero(bottom) == bottom.size:
        return top / bottom
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    return np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))


@cache
def gauss(points: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre positions and weights on the interval from 0 to 1."""
    x, w = np.polynomial.legendre.leggauss(points)
    return (x + 1) / 2, w / 2
