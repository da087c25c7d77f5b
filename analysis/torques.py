"""Tells the torques that equilibrium needs from those that only keep the members' twists compatible."""

import numpy as np

from ..model.numerics import Floats
from .elastic import ElasticLaw
from .errors import EquilibriumError
from .loading import Loading

_SOFTENED = 1e-3
"""What is left of every member's torsional stiffness."""
_FACTOR = 1.5
"""On every part of the load, since each may be the one that leads."""


def equilibrium_torques(law: ElasticLaw, loading: Loading) -> Floats:
    """A bound on the torque (kNm) that each member keeps when all of them lose their torsional stiffness together.

    A torque of compatibility falls away with that stiffness. One that stays is one without which the structure would
    not stand. All members are softened at once, because each half of a twisted beam could do without its torque only
    while the other half kept its own.
    """
    mesh = law.mesh
    softened = ElasticLaw(mesh, law.rigidity._replace(gj=_SOFTENED * law.rigidity.gj))
    try:
        torques = softened.solve(loading, "linear").forces.t
    except EquilibriumError:
        return np.full(len(mesh.structure.length), np.inf)
    return _FACTOR * mesh.largest(np.abs(torques).sum(axis=0))
