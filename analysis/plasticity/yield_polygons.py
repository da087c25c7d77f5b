"""The N–M resistance of a section as a convex polygon, in kN and kNm, for the limit analysis."""

import numpy as np

from ...model.codes import Code
from ...model.numerics import Floats
from ...model.sections.fibres import MEAN_OVER_CHARACTERISTIC
from ...model.sections.section import ConcreteSection
from ...model.sections.ultimate import Domain
from ...model.steel.section import SteelSection

_LEVELS = 120
"""The axial forces at which a polygon has corners. It lies inside the domain, so fewer would err on the safe side."""


def yield_polygon(section: ConcreteSection, code: Code, state: str, may_arch: bool) -> Floats:
    """The sides, [side, 3], of a polygon inside the N–M domain: rows (a, b, c) with a·N + b·M ≤ c.

    A section that `may_arch` gains no moment from compression. Its corners crowd towards N = 0.
    """
    from scipy.spatial import ConvexHull

    domain, shares = Domain(section, code, state), np.linspace(0, 1, _LEVELS)
    n = np.concatenate([domain.tension * np.linspace(0, 1, _LEVELS // 3) ** 1.5, -domain.compression * shares**1.5])
    sagging, hogging = (domain.at(sense, n)[0] for sense in (0, 1))
    scale = np.array([domain.compression / 1e3, max(sagging.max(), hogging.max()) / 1e6])
    sides = ConvexHull(np.column_stack([np.tile(n / 1e3, 2), np.append(sagging, -hogging) / 1e6]) / scale).equations
    caps = [[0, sign, -max(own[0], 0) / 1e6 / scale[1]] for sign, own in ((1, sagging), (-1, hogging))]
    return np.vstack([sides, *caps * may_arch]) / (*scale, -1)


def steel_polygon(section: SteelSection, code: Code, state: str, is_mean: bool) -> Floats:
    """The sides of a steel profile's polygon, as in `yield_polygon`, by the code's interaction formulas."""
    from scipy.spatial import ConvexHull

    p, n, axis = section.profile, np.linspace(0, 1, _LEVELS), int(section.is_turned)
    half = np.column_stack([n, p.plastic_moments(n)[axis]])
    sides = ConvexHull(np.vstack([half * signs for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1))])).equations
    strength = section.fyk * (MEAN_OVER_CHARACTERISTIC if is_mean else 1 / code.steel_gammas(state)[0])
    return sides / (p.area * strength / 1e3, p.w_pl[axis] * strength / 1e6, -1)
