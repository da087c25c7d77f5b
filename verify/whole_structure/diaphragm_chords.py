"""Finds the chords and ties whose axial force a rigid diaphragm takes, so that no check sees it."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.structure import TIED
from ...analysis.linear.flexibility import deformations_of, flexibility_of
from ...analysis.linear.stiffness_matrix import Freedoms
from ...model.codes import ULTIMATE
from ...model.numerics import Floats, ratio
from ...model.phrases import Phrase
from ..engine.rows import Row

_SIGNIFICANT, _LARGE = 0.05, 0.3
"""Shares of the rough resistance: from the first a chord's force counts, and from the second portal action too."""
_PORTAL = 1.5
"""A force of up to so many times what the shears of the columns put into a line of beams is portal action."""
_STOREY, _PLUMB = 2.0, 0.995
"""A column is at least so long (m) and so steep. Shorter ones may be the posts of a girder."""
_SOFT = 1e-9
"""The springs that stand for a diaphragm, as a share of the stiffness of the members at its nodes."""


def chord_rows(fe_model: FEModel, resistances: Floats) -> Iterator[Row]:
    """A `not_checked` row for each. `resistances` are rough, in tension and in compression: [member, 2]."""
    structure = fe_model.structure
    inside = np.flatnonzero(np.diff(structure.master[structure.ends])[:, 0] == 0)
    if not (inside.size and fe_model.in_states(*ULTIMATE)):
        return
    n, pushes = _without_diaphragms(fe_model)
    n, axis, ends = n[:, inside], structure.axis[inside], structure.ends[inside]
    # A line is known by its level, its direction (doubled, to lose the sense) and its point nearest the origin.
    start = structure.xyz[ends[:, 0]]
    heading = (axis[:, :2] @ (1, 1j)) ** 2
    keys = np.column_stack([start - axis * (start * axis).sum(axis=1, keepdims=True), heading.real, heading.imag])
    line = np.unique(keys.round(2) + 0.0, axis=0, return_inverse=True)[1].ravel()
    handed = np.abs(np.einsum("smei,mi->sme", pushes[:, ends], axis)).mean(axis=2)
    portal = np.array([np.bincount(line, own)[line] for own in handed])

    ei = fe_model.law("gross").rigidity.ei.reshape(-1, len(fe_model.mesh))[:, fe_model.mesh.first[inside]]
    is_held = [fe_model.frame.members[index].restraints == "full" for index in inside]
    euler = np.pi**2 * np.where(is_held, ei[0], ei.min(axis=0)) / structure.length[inside] ** 2
    share = ratio(np.abs(n), np.where(n > 0, *resistances[inside].T))
    is_chord = (np.maximum(share, -n / euler) > _SIGNIFICANT) & (np.abs(n) > _PORTAL * portal)
    hidden = n * (is_chord | (share > _LARGE))
    for index, force in zip(inside, hidden[np.abs(hidden).argmax(axis=0), np.arange(len(inside))], strict=True):
        if force:
            reason = Phrase(
                "a diaphragm takes the axial force that it has as a chord or a tie, about {:.0f} kN. List the "
                "diaphragm's `nodes` so that at most one of them is on this chord or tie",
                force,
            )
            yield Row(
                check="axial", member=fe_model.frame.members[index].name, status="not_checked", clause="", reason=reason
            )


def _without_diaphragms(fe_model: FEModel) -> tuple[Floats, Floats]:
    """The axial forces [set, member], and the forces of the columns on the nodes [set, node, 3].

    By the stiffness method, to first order, under the vertical loads of each ultimate combination. Very soft springs
    stand for the diaphragms, and soil is lumped at the ends of its members.
    """
    structure, mesh, rigidity = fe_model.structure, fe_model.mesh, fe_model.law("gross").rigidity
    kept = ~structure.released[:, :, None] & ~structure.released[:, None, :]
    stiffness = kept * np.linalg.inv(kept * flexibility_of(mesh, rigidity) + ~kept * np.eye(kept.shape[1]))
    compatibility = structure.compatibility
    matrices = compatibility.swapaxes(1, 2) @ stiffness @ compatibility

    bare = copy(structure)
    bare.slaves, bare.spring_stiffness = structure.slaves[:0], structure.spring_stiffness.copy()
    floors = np.union1d(structure.slaves, structure.master[structure.slaves])[:, None]
    around = structure.assemble(np.einsum("mii->mi", matrices)[None])[0, :, :3].sum(axis=1)
    bare.spring_stiffness[floors, TIED, TIED] += _SOFT * around[floors]
    bedding = mesh.soil[mesh.first[:-1]] * structure.length / 2
    np.add.at(bare.spring_stiffness[:, 2, 2], structure.ends, bedding[:, None])

    factors = np.unique(
        [each.full * [case.kind != "E" for case in fe_model.frame.cases] for each in fe_model.in_states(*ULTIMATE)],
        axis=0,
    )
    loading = fe_model.loading.combined(factors[:, fe_model.patterns.case])
    is_plumb = np.abs(structure.axis[:, 2]) > _PLUMB
    unforced = deformations_of(mesh, rigidity, loading.forces) * (~is_plumb & (bedding == 0))[:, None]
    fixing = np.einsum("mij,smj->smi", stiffness, unforced)
    loads = loading.nodal * (0, 0, 1, 1, 1, 0) + structure.assemble(np.einsum("mij,smi->smj", compatibility, fixing))
    moved = Freedoms(bare).factorised(matrices)(loads)[:, structure.ends].reshape(len(loads), -1, 12)
    basic = np.einsum("mij,smj->smi", stiffness @ compatibility, moved) - fixing
    runs = np.unique(structure.xyz[structure.ends[:, 0], :2].round(2) + 0.0, axis=0, return_inverse=True)[1].ravel()
    is_column = is_plumb & (np.bincount(runs, structure.length * is_plumb)[runs] >= _STOREY)
    return basic[..., 0], structure.assemble(np.einsum("mij,smi->smj", compatibility, basic * is_column[:, None]))[
        ..., :3
    ]
