"""The moment-curvature curve of a section under one axial force, with the design laws, in N and mm."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..codes import Code
from ..numerics import Floats
from .fibres import with_a_curve
from .laws import concrete_law, design_strengths, steel_law
from .section import ConcreteSection
from .ultimate import Branch

_POINTS = 40
"""The steps of curvature up to first yield, and again from there to failure."""
_BISECTIONS = 60
"""So many halvings shrink any bracket to the precision of a float, which has 53 bits."""


class Curve(NamedTuple):
    """A moment–curvature curve up to failure. `first_yield` is the point at which the deepest bars yield, if any."""

    curvature: Floats
    moment: Floats
    first_yield: int | None


def _root(excess: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The roots of a rising function, by bisection."""
    for _ in range(_BISECTIONS):
        is_over = excess(middle := (low + high) / 2) > 0
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return high


def curve_of(section: ConcreteSection, code: Code, n: float) -> Curve | None:
    """The curve in sagging, with no concrete in tension, or None if `n` is beyond the axial limits.

    The parabola stands in for the stress block.
    """
    code = with_a_curve(code)
    fcd, fyd, _ = design_strengths(section, code)
    concrete = concrete_law(section, code, fcd)
    branch, deepest = Branch(section, concrete, steel_law(section, code, fyd)), section.bar_depths.max()
    if not -branch.compression < n < branch.tension:
        return None
    failure, stretch = branch.failure(n), fyd / section.rebar.es
    last, marks = np.array([failure.curvature]), [0.0, failure.curvature]
    if yields := bool(
        -n > branch.forces(np.array([-stretch]), 1e-9 * last)[0][0] and last[0] * deepest - failure.strain > stretch
    ):
        marks.insert(1, float(_root(lambda k: branch.forces(k * deepest - stretch, k)[0] + n, 0 * last, last)[0]))
    curvature = np.unique([np.linspace(*ends, _POINTS + 1) for ends in pairwise(marks)])
    bent, ones = np.maximum(curvature, 1e-9 * last), np.ones(len(curvature))
    top = _root(lambda strain: branch.forces(strain, bent)[0] + n, -ones, 2 * concrete.ultimate * ones)
    return Curve(curvature, branch.forces(top, bent)[1], _POINTS if yields else None)
