"""The forces under the vertical loads, with the diaphragms and with them released in their plane."""

from copy import copy
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Floats, ratio
from ..fe_model import FEModel
from ..geometry.structure import TIED, Structure
from ..linear.flexibility import deformations_of, flexibility_of
from ..linear.stiffness_matrix import Freedoms, freedoms_of

_SOFT = 1e-9
"""The springs that stand for a diaphragm, as a share of the stiffness of the members at its nodes."""
_ALONG = 0.5
"""The cosine from which a beam can take a force."""
_ONE_FRAME = 0.3
"""Nodes within this distance (m) of each other's line in plan are on one frame."""


class GravityStates(NamedTuple):
    """One set for each ultimate combination. Axial forces are [set, member], and greatest moments [set, plane, member].

    `n_free` and `end_forces`, [set, member, 12], are with no diaphragm at all. For `m_free` the diaphragms still pass
    forces from one frame to another, so that no frame sways by itself, but they do not stand for a tie that it lacks.
    """

    n_tied: Floats
    n_free: Floats
    m_tied: Floats
    m_free: Floats
    end_forces: Floats


def gravity_states(fe_model: FEModel) -> GravityStates:
    """By the stiffness method, to first order. Soil is lumped at the ends of its members."""
    structure, mesh, rigidity = fe_model.structure, fe_model.mesh, fe_model.law("gross").rigidity
    kept = ~structure.released[:, :, None] & ~structure.released[:, None, :]
    stiffness = kept * np.linalg.inv(kept * flexibility_of(mesh, rigidity) + ~kept * np.eye(kept.shape[1]))
    compatibility = structure.compatibility
    matrices = compatibility.swapaxes(1, 2) @ stiffness @ compatibility

    def basic(moved: Floats) -> Floats:
        return np.einsum("mij,smj->smi", stiffness @ compatibility, structure.at_ends(moved))

    def at_ends(forces: Floats) -> Floats:
        return np.einsum("mij,smi->smj", compatibility, forces)

    tied, bedding = copy(structure), mesh.soil[mesh.first[:-1]] * structure.length / 2
    tied.spring_stiffness = structure.spring_stiffness.copy()
    np.add.at(tied.spring_stiffness[:, 2, 2], structure.ends, bedding[:, None])
    bare = copy(tied)
    bare.slaves, bare.spring_stiffness = structure.slaves[:0], tied.spring_stiffness.copy()
    floors = np.union1d(structure.slaves, structure.master[structure.slaves])[:, None]
    around = structure.assemble(np.einsum("mii->mi", matrices)[None])[0, :, :3].sum(axis=1)
    bare.spring_stiffness[floors, TIED, TIED] += _SOFT * around[floors]

    is_static = [case.kind != "E" for case in fe_model.frame.cases]
    factors = np.unique([each.full * is_static for each in fe_model.in_states(*ULTIMATE)], axis=0)
    loading = fe_model.loading.combined(factors[:, fe_model.patterns.case])
    is_bent = ~fe_model.load_path.is_plumb & (bedding == 0)
    fixing = np.einsum("mij,smj->smi", stiffness, deformations_of(mesh, rigidity, loading.forces) * is_bent[:, None])
    loads = loading.nodal * (0, 0, 1, 1, 1, 0) + structure.assemble(at_ends(fixing))

    moved = (Freedoms(tied) if bedding.any() else freedoms_of(structure)).factorised(matrices)(loads)
    taken = loads - structure.assemble(at_ends(basic(moved))) - structure.spring_forces(moved)
    free, spread = np.split(Freedoms(bare).factorised(matrices)(np.vstack([loads, _tying(structure, taken)])), 2)
    with_floors, without, untied = (basic(each) - fixing for each in (moved, free, moved + spread))
    loading = loading._replace(m=loading.m * mesh.spread(is_bent))
    m_tied, m_free = (mesh.largest(np.abs(loading.under(mesh, each).m)) for each in (with_floors, untied))
    return GravityStates(with_floors[..., 0], without[..., 0], m_tied, m_free, at_ends(without))


def _tying(structure: Structure, taken: Floats) -> Floats:
    """Of the forces that the diaphragms take from the nodes, [set, node, 6], those that balance within one frame.

    Nodes are left out where a beam in the diaphragm could take the force, since its own axial force then shows it.
    """
    inside = np.diff(structure.master[structure.ends])[:, 0] == 0
    nodes, found = np.union1d(structure.slaves, structure.master[structure.slaves]), np.zeros_like(taken)
    for along, across in (structure.sways, structure.sways[::-1]):
        offsets = structure.xyz[nodes] @ across
        order = np.lexsort((offsets, structure.master[nodes]))
        own = nodes[order]
        is_first = np.append(True, (np.diff(offsets[order]) > _ONE_FRAME) | (np.diff(structure.master[own]) != 0))
        is_open = ~np.isin(own, structure.ends[inside & (np.abs(structure.axis @ along) > _ALONG)])
        forces, starts, frame = taken[:, own, :3] @ along * is_open, np.flatnonzero(is_first), is_first.cumsum() - 1
        net, gross = (np.add.reduceat(each, starts, axis=1)[:, frame] for each in (forces, np.abs(forces)))
        found[:, own, :3] += (forces - np.abs(forces) * ratio(net, gross))[..., None] * along
    return found
