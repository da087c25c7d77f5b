"""The interpolation coefficient ζ, and what the laws of all cells have in common."""

from typing import Literal, NamedTuple, Protocol

import numpy as np

from ...model.codes import Code
from ...model.numerics import Floats, Ints
from ...model.sections.section import ConcreteSection
from ..geometry.mesh import Points

Interpolation = Literal["uncracked", "zeta", "cracked", "rounded"]
""""rounded" is the fully cracked bound for biaxial bending, with its jump at zero moment smoothed."""

RAMP = 1e-4
"""ζ rises from 0 to 1 − β over this share of fctm, so that a zone held at Mcr can take any value between.

Likewise the cracked state fades out within this share of Mcr of zero moment, where its shrinkage curvature jumps.
"""
NEARLY = 0.7
"""A cell whose nodes all stay under this share of the cracking stress has not cracked between them."""
LEAST_STRENGTH = 0.05
"""The share of fctm that is left where shrinkage alone would crack a face."""
OPENING = 1, 0.5, 0.2
"""Under an axial force the cracked state changes fastest just after the section opens.

So the integration is cut where these shares of the bending stress cancel the mean stress.
"""


class History(NamedTuple):
    """Forces that the structure has already carried."""

    n: Floats
    m: Floats
    mz: Floats


class Curvatures(NamedTuple):
    """The curvatures and their slopes at some stations, in m and kN.

    `kappa` is [plane, station], `tangent` and `secant` are [plane, plane, station], and `zeta` is [station].
    """

    kappa: Floats
    tangent: Floats
    """dκ/dM."""
    secant: Floats
    """ζ/EI_II + (1 − ζ)/EI_I."""
    zeta: Floats


class CellLaw(Protocol):
    """The moment–curvature law of some `cells`, in the first `planes` planes.

    Its methods number the cells by their place in `cells`.
    """

    cells: Ints
    planes: int
    ea: Floats
    bending: Floats
    eccentric: Floats
    """The uncracked curvature under a unit axial force."""
    shrunk: Floats
    """The uncracked curvature from shrinkage."""
    old_fronts: Points

    def cuts(self, cell: Ints, n: Floats, m: Floats) -> tuple[Ints, Points]:
        """The rows that may be cracked, and the points at which their curvature has a kink or a jump.

        Those are the crack fronts and the points of no moment. `n` is [row, 6] and `m` is [plane, row, 6].
        """
        ...

    def at(self, cell: Ints, weights: Floats, n: Floats, m: Floats) -> Curvatures:
        """The curvatures under `n`, [point], and `m`, [plane, point].

        `weights`, [point, 6], interpolate in each cell.
        """
        ...


def zeta_at(stress: Floats, beta: Floats | float) -> tuple[Floats, Floats]:
    """ζ and its slope, at a tension that is this multiple of the cracking stress."""
    ramp = np.clip((stress - 1) / RAMP + 0.5, 0.0, 1.0)
    beyond = np.maximum(stress, 1.0)
    share = 1 - beta / (beyond * beyond)
    return ramp * share, ((ramp > 0) & (ramp < 1)) * share / RAMP + (stress > 1) * ramp * 2 * (1 - share) / beyond


def bond(code: Code, section: ConcreteSection) -> float:
    """β1, which is below 1 only for the plain bars of DM 1996."""
    return 0.5 if code.is_dm1996 and not section.rebar.ribbed else 1.0
