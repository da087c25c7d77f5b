"""Tells the torques that equilibrium needs from those that only keep the members' twists compatible."""

from collections.abc import Callable

import numpy as np

from ...model.numerics import Bools, Floats
from ..errors import EquilibriumError
from ..influences.influences import Influences
from ..influences.linear import LinearInfluences
from ..influences.part_loads import PartLoads
from ..linear.elastic import ElasticLaw

_SOFTENED = 1e-3
"""What is left of every member's torsional stiffness, and of the stiffness of a member that is overloaded."""
_FACTOR = 1.5
"""The partial factor that every part of the load takes, since each may be the one that leads."""
_ROUNDS = 6
"""If members still yield after so many rounds, every torque is taken to be needed, which is the safe side."""


def equilibrium_torques(law: ElasticLaw, loads: PartLoads, overloaded: Callable[[Influences], Bools]) -> Floats:
    """A bound on the torque (kNm) that each member keeps when all of them lose their torsional stiffness together.

    A torque of compatibility falls away with that stiffness. One that stays is one without which the structure would
    not stand. All members are softened at once, because each half of a twisted beam could do without its torque only
    while the other half kept its own.

    `overloaded` tells, as [n my mz, member], which members cannot carry what is shed on them. Those are softened in
    turn, so that the torque comes back unless it has another path.
    """
    mesh, rigidity = law.mesh, law.rigidity
    kept, has_yielded = np.zeros(len(mesh.structure.length)), np.zeros((3, len(mesh.structure.length)), dtype=bool)
    for _ in range(_ROUNDS):
        shares = np.where(has_yielded, _SOFTENED, 1.0)[:, mesh.member]
        bending = rigidity.bending / np.where(np.eye(2)[..., None], shares[1:], 1.0)
        softened = rigidity._replace(ea=shares[0] * rigidity.ea, gj=_SOFTENED * rigidity.gj, bending=bending)
        try:
            forces = LinearInfluences(ElasticLaw(mesh, softened), loads).perfect
        except EquilibriumError:
            break
        kept = np.maximum(kept, _FACTOR * mesh.largest(forces.swing("t", np.ones(len(loads.total)))[1]))
        if not (yields := overloaded(forces) & ~has_yielded).any():
            return kept
        has_yielded |= yields
    return kept + np.inf
