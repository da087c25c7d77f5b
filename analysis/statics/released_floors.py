"""The forces under the vertical loads, with the diaphragms and with them released in their plane."""

from copy import copy
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Floats, Ints, ratio
from ..fe_model import FEModel
from ..geometry.structure import TIED, Structure
from ..linear.flexibility import deformations_of, flexibility_of
from ..linear.stiffness_matrix import Freedoms, Solver, freedoms_of

_SOFT = 1e-9
"""The springs that stand for a diaphragm, as a share of the stiffness of the members at its nodes."""
_YIELDING = 1e-12
"""The flexibility of a missing tie over that of the frame between its ends, so that ties may be redundant."""
_LEVEL = 0.01
"""The sine of the slope up to which a member is no rafter."""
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
    solve = Freedoms(bare).factorised(matrices)
    free = solve(loads)
    spread = _spread(structure, solve, free - moved)
    with_floors, without, untied = (basic(each) - fixing for each in (moved, free, moved + spread))
    loading = loading._replace(m=loading.m * mesh.spread(is_bent))
    m_tied, m_free = (mesh.largest(np.abs(loading.under(mesh, each).m)) for each in (with_floors, untied))
    return GravityStates(with_floors[..., 0], without[..., 0], m_tied, m_free, at_ends(without))


def _missing_ties(structure: Structure) -> Ints:
    """The pairs of nodes, [tie, 2], that a diaphragm keeps at their distance within one frame, where no member does.

    A frame is the vertical plane of any member or of a direction of sway, or else rafters that meet above the floor.
    """
    plan, master, ends = structure.xyz[:, :2], structure.master, structure.ends
    nodes = np.union1d(structure.slaves, master[structure.slaves])
    spans = plan[ends[:, 1]] - plan[ends[:, 0]]
    is_spanning = np.linalg.norm(spans, axis=1) > _ONE_FRAME
    origins = np.vstack([plan[ends[is_spanning, 0]], *[plan[nodes]] * len(structure.sways)])
    along = np.vstack([spans[is_spanning], np.repeat(structure.sways[:, :2], len(nodes), axis=0)])
    across = along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)
    is_on = np.abs(across @ plan[nodes].T - (across * origins).sum(axis=1, keepdims=True)) <= _ONE_FRAME
    pairs = set()
    for line in {row.tobytes(): line for line, row in enumerate(is_on)}.values():
        own = nodes[is_on[line]]
        pairs.update(pairwise(own[np.lexsort((plan[own] @ along[line], master[own]))].tolist()))
    for feet in _feet_of_rafters(structure, ends[is_spanning & (np.abs(structure.axis[:, 2]) > _LEVEL)], nodes):
        pairs.update(combinations(feet, 2))
    pairs = {(min(pair), max(pair)) for pair in pairs} - set(map(tuple, np.sort(ends).tolist()))
    found = np.array(sorted(pairs), dtype=int).reshape(-1, 2)
    return found[master[found[:, 0]] == master[found[:, 1]]]


def _feet_of_rafters(structure: Structure, rafters: Ints, nodes: Ints) -> list[list[int]]:
    """The diaphragms' `nodes` under each set of `rafters`, [rafter, 2], that meet each other off the floors."""
    is_foot = np.isin(rafters, nodes)
    is_joint = ~is_foot & ~structure.fixed[rafters, 2]
    if not (is_foot.any(axis=1) & is_joint.any(axis=1)).any():
        return []
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = rafters[is_joint.all(axis=1)]
    roof = connected_components(coo_array((np.ones(len(links)), tuple(links.T)), (len(structure.xyz),) * 2))[1]
    is_eave = is_foot & is_joint[:, ::-1]
    feet, roofs = rafters[is_eave], roof[rafters[:, ::-1][is_eave]]
    return [np.unique(feet[roofs == each]).tolist() for each in np.unique(roofs)]


def _spread(structure: Structure, solve: Solver, released: Floats) -> Floats:
    """What the missing ties hold back of the displacements, [set, node, 6], that releasing the diaphragms adds.

    By the force method: the forces in the ties are those that would close the gaps which the release opens.
    """
    if not len(ties := _missing_ties(structure)):
        return 0 * released
    pulls, spans = np.zeros((len(ties), *released.shape[1:])), np.diff(structure.xyz[ties, :2], axis=1)[:, 0]
    pulls[np.arange(len(ties))[:, None], ties, :2] = spans[:, None] * np.array([[-1], [1]])
    shapes = solve(pulls)
    flexibility, gaps = (
        np.einsum("stk,tk->ts", np.diff(u[:, ties, :2], axis=2)[:, :, 0], spans) for u in (shapes, released)
    )
    scale = ratio(1.0, np.sqrt(flexibility.diagonal().clip(0)))[:, None]
    forces = scale * np.linalg.solve(scale * flexibility * scale.T + _YIELDING * np.eye(len(ties)), scale * gaps)
    return np.tensordot(forces.T, shapes, axes=1)
