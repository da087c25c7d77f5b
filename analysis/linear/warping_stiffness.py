"""What warping adds to the torsional stiffness of open steel members, where the supports alone decide it."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from ...model.numerics import Floats
from ...model.sections.section import CrossSection
from ...model.steel.section import SteelSection
from ..geometry.structure import Structure
from ..geometry.topology import Chain, Topology

_SHORTEST = 0.01
"""A smaller λ·L counts as this one, so that the closed forms keep their digits."""


def warps(section: CrossSection) -> bool:
    """Whether it is an open section of steel."""
    return isinstance(section, SteelSection) and not section.is_open and section.profile.warping[0] > 0


def decay_of(section: Any) -> float:
    """λ = √(GIt/EIw), in 1/m."""
    return 1e3 * (section.material.shear_share * section.profile.torsion[0] / section.profile.warping[0]) ** 0.5


def twist_holds(structure: Structure, chain: Chain) -> Any:
    """Whether a rigid support holds each node of a chain against twisting."""
    axes = structure.axis[[*chain.members, chain.members[-1]]]
    return np.einsum("ni,nij,nj->n", axes, structure.free[list(chain.nodes), 3:, 3:], axes) < 0.5


def warping_factors(structure: Structure, is_held_at_joints: bool = False) -> Floats:
    """The factor on each member's GIt with which a straight length twists as Vlasov's theory has it.

    It is for a span between supports that hold its twist, and for a cantilever from a fixed one. Of a torque spread
    along the length and one at its middle or its tip, it takes that which gives the least. Any other member has 1.
    With `is_held_at_joints`, an end that other members carry counts as a support, which is only an estimate.
    """
    members, factors = structure.frame.members, np.ones(len(structure.length))
    if not (own := [k for k, each in enumerate(members) if warps(each.section) and not any(each.releases)]):
        return factors
    topology, is_fixed = Topology(structure), structure.fixed[:, 3:].all(axis=1)
    for chain in topology.chains(own, topology.in_line):
        is_held = twist_holds(structure, chain)
        for end in (0, -1) if is_held_at_joints else ():
            is_held[end] |= bool(topology.bearing(chain.nodes[end], chain.members[end]))
        for low, high in pairwise(sorted({0, *np.flatnonzero(is_held).tolist(), len(chain.members)})):
            stretch, fixed = list(chain.members[low:high]), is_fixed[[chain.nodes[low], chain.nodes[high]]]
            reach = max(decay_of(members[each].section) for each in stretch) * structure.length[stretch].sum()
            reach = max(float(reach), _SHORTEST)
            if fixed.all():
                factors[stretch] = 1 / (1 - math.tanh(reach / 4) / (reach / 4))
            elif is_held[low] and is_held[high]:
                factors[stretch] = 1 / (1 - 8 * math.tanh(reach / 2) * math.tanh(reach / 4) / reach**2)
            elif fixed.any() and all(each in topology.roots for each in stretch):
                factors[stretch] = 1 / (1 - math.tanh(reach) / reach)
    return factors
