"""The vertical load that each column steadies when the frame sways: its own, and that of whatever leans on it."""

import numpy as np

from ...model.numerics import Floats, Ints, ratio
from ..geometry.structure import Structure
from ..linear.elastic import ElasticLaw
from .columns import Columns
from .sway_groups import SwayGroups

_SWAYED = 0.3
"""A shape counts for a column that it tilts by at least this share of what the other shapes do."""


def steadied_loads(columns: Columns, groups: SwayGroups, law: ElasticLaw, compression: Floats) -> Floats:
    """V/θ in kN, [plane, member], by two steps of the P-Δ iteration under the members' `compression`.

    The first step, from an even tilt or a twist of each part, gives the chord rotations θ of a sway. The second gives
    the shears V under the couples N·θ of all the members. A column that stands alone has V/θ = N.
    """
    structure, of = law.mesh.structure, columns.of
    slopes = np.einsum("pmk,smk->spm", structure.across, _tilts(structure, groups, of, compression))
    slopes = structure.chord_slope(law.under_nodal_loads(_couples(structure, compression * slopes)).displacements)
    forces = law.under_nodal_loads(_couples(structure, compression * slopes)).forces
    pushes = np.einsum("mij,smi->smj", structure.compatibility, forces)[..., 6:9]
    shears = np.einsum("pmk,smk->spm", structure.across, pushes)

    # The members of a run may point either way, and their sections may be turned.
    offsets = np.einsum("spm,pmk,m->smk", slopes, structure.across, structure.length * np.sign(structure.axis[:, 2]))
    drifts = np.zeros((len(columns.runs), len(offsets), 3))
    np.add.at(drifts, of, offsets.swapaxes(0, 1))
    tilts = np.abs(np.einsum("pmk,msk->spm", structure.across, drifts[of])) / np.bincount(of, structure.length)[of]
    return (ratio(np.abs(shears), tilts) * (tilts >= _SWAYED * tilts.max(axis=0))).max(axis=0)


def _tilts(structure: Structure, groups: SwayGroups, of: Ints, compression: Floats) -> Floats:
    """The offset of each member's end per unit length, [set, member, 3]: in each direction, and in space as a twist."""
    tilts = groups.sways[:, of]
    if structure.planes == 2:
        part, weights = groups.part[of], compression * structure.length * np.abs(structure.axis[:, 2])
        places = structure.xyz[structure.ends].mean(axis=1) * (1, 1, 0)
        sums = np.array([np.bincount(part, weights * x) for x in (1, *places.T)], dtype=float)
        centres = ratio(sums[1:], sums[0]).T
        arms, radii = places - centres[part], np.ones(part.max() + 1)
        np.maximum.at(radii, part, np.linalg.norm(arms, axis=1))
        tilts = np.concatenate([tilts, [np.cross((0, 0, 1), arms) / radii[part, None]]])
    return tilts * structure.axis[:, 2:]


def _couples(structure: Structure, shears: Floats) -> Floats:
    """The nodal loads, [set, node, 6], of a pair of forces across the ends of each member, [set, plane, member]."""
    forces = np.einsum("spm,pmk->smk", shears, structure.across)
    return structure.assemble(np.concatenate([-forces, 0 * forces, forces, 0 * forces], axis=-1))
