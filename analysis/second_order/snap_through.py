"""Whether a structure is too near to a limit point for P-Δ, as a shallow arch is before it snaps through."""

import numpy as np

from ...model.frame import StrainLoad
from ..linear.elastic import ElasticLaw
from ..linear.response import Response
from ..loads.loading import loading_of

_MISSED = 0.01
"""A two-bar truss misses this share at about 0.6 of the load at which it snaps through."""


def is_near_a_limit_point(law: ElasticLaw, state: Response, alpha: float) -> bool:
    """In a second-order state with that αcr.

    A strut that turns by θ loses some θ²/2 of its support, which must be small beside the margin 1 − 1/αcr.
    """
    turns = (law.mesh.structure.chord_slope(state.displacements)[0] ** 2).sum(axis=0)
    is_pushed = law.mesh.largest(-state.n[0]) > 0.1 * np.abs(state.n).max()
    return bool((turns * is_pushed).max() > 0.1 * (1 - 1 / alpha)) or _missed_thrust(law, state) > _MISSED


def _missed_thrust(law: ElasticLaw, state: Response) -> float:
    """The share by which any main compression would grow, if chords that turn by θ also shortened by θ²/2.

    One step: the shortening is imposed, and the axial forces act on the turns that it gives.
    """
    mesh, structure = law.mesh, law.mesh.structure
    strains = -(structure.chord_slope(state.displacements)[0] ** 2).sum(axis=0) / 2
    shortened = loading_of(mesh, [[StrainLoad(member, strain, 0.0) for member, strain in enumerate(strains.tolist())]])
    turns = structure.chord_slope(law.solve(shortened, "linear").equilibrium.displacements)
    pushed = loading_of(mesh, [()]).leaning(mesh, state.n[:, None] * mesh.spread(turns))
    n, added = (mesh.total(each[0]) / structure.length for each in (state.n, law.solve(pushed, "linear").forces.n))
    is_main = n < -0.1 * np.abs(n).max()
    return float((added[is_main] / n[is_main]).max(initial=0.0))
