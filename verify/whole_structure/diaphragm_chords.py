"""Finds the members whose checks would miss forces that a rigid diaphragm takes in their place.

A diaphragm is there to share sideways loads among the frames. Under vertical loads it also acts as a chord or a tie,
which the floor that it stands for may be unable to do. So those loads are solved again without it.
"""

from collections.abc import Sequence

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.load_path.standing import footings, idle_members
from ...analysis.statics.released_floors import GravityStates, gravity_states
from ...model.codes import ULTIMATE
from ...model.numerics import Bools, Floats, ratio
from ...model.phrases import Phrase
from ..engine import checks
from ..engine.rows import Row

_SIGNIFICANT = 0.03
"""A force that grows by less than this share of the rough resistance needs no other check."""
_MARGINS = (1.5, 3.0)
"""The least and the greatest factor on a growth, since a check's own resistance may be under the rough one."""
_PORTAL = 1.5
"""A force of up to so many times what the shears of the columns put into a line of beams is portal action."""
_MOST_PORTAL, _OF_CRACKING = 0.15, 0.5
"""A floor takes that up to this share of a beam's resistance, or of the tension that would crack a concrete one."""
_OF_A_STRUT = {check.name: check for check in (checks.SLENDERNESS, checks.BUCKLING)}


def with_hidden_forces(fe_model: FEModel, resistances: Floats, rows: Sequence[Row]) -> list[Row]:
    """The `rows`, and one that is `not_checked` for each member whose forces grow enough to matter.

    That is so if they could take it past its resistance, or if most of its axial force is hidden and is its main load.
    `resistances` are rough, in tension, in compression and to the two moments: [member, 4].
    """
    if not (fe_model.structure.slaves.size and fe_model.in_states(*ULTIMATE)):
        return list(rows)
    states, uses = gravity_states(fe_model), _utilisations(fe_model, rows)
    axial = 1 / resistances[:, 0], 1 / resistances[:, 1] + 1 / _euler_loads(fe_model)
    n_tied, n_free = (np.abs(n) * np.where(n > 0, *axial) for n in (states.n_tied, states.n_free))
    m_tied, m_free = (ratio(m, resistances[:, 2:].T).sum(axis=1) for m in (states.m_tied, states.m_free))
    # A force that changes its sign is new altogether.
    stretched = (n_free - n_tied * (states.n_tied * states.n_free > 0)).clip(0)
    stretched *= ~_is_portal_action(fe_model, states, resistances)
    bent = (m_free - m_tied).clip(0)
    margin = ratio(uses, (n_tied + m_tied).max(axis=0)).clip(*_MARGINS)
    matters = (stretched + bent > _SIGNIFICANT) & (uses + _MARGINS[0] * stretched + margin * bent > 1)
    matters |= stretched > np.maximum(n_tied + m_tied, 2 * _SIGNIFICANT)
    # A material that has no checks has no known resistance either.
    matters &= (resistances != 1).any(axis=1)

    found, ties = [], set()
    for index in np.flatnonzero(matters.any(axis=0)):
        name, worst = fe_model.frame.members[index].name, ((stretched + bent) * matters)[:, index].argmax()
        if stretched[worst, index] >= bent[worst, index]:
            check, force = checks.AXIAL, states.n_free[worst, index]
            reason = Phrase(
                "a diaphragm takes the axial force that it has as a chord or a tie, about {:.0f} kN. List the "
                "diaphragm's `nodes` so that at most one of them is on this chord or tie",
                force,
            )
            ties.update([name] * bool(force > 0))
        else:
            check = checks.BENDING
            reason = Phrase(
                "a diaphragm takes a thrust that would raise its moment to about {:.0f} kNm. List the diaphragm's "
                "`nodes` so that at most one of them is on this frame, or model the tie",
                states.m_free[worst, :, index].max(),
            )
        found.append(check.not_made(name, reason))
    reasons = {row.member: row.reason for row in found}
    # A tie that only the diaphragm compresses has not failed as a strut.
    return found + [
        _OF_A_STRUT[row.check].not_made(row.member, reasons[row.member])
        if row.member in ties and row.check in _OF_A_STRUT and row.status == "fail"
        else row
        for row in rows
    ]


def _utilisations(fe_model: FEModel, rows: Sequence[Row]) -> Floats:
    """The greatest of each member under its axial force and moments, in the ultimate combinations."""
    ultimate, uses = {each.name for each in fe_model.in_states(*ULTIMATE)}, {}
    for row in rows:
        is_normal = any(word in row.check for word in ("axial", "bending", "buckling", "warping"))
        if is_normal and row.combination in ultimate and row.status in ("pass", "fail"):
            uses[row.member] = max(uses.get(row.member, 0.0), row.utilisation or 0.0)
    return np.array([uses.get(member.name, 0.0) for member in fe_model.frame.members])


def _euler_loads(fe_model: FEModel) -> Floats:
    """From joint to joint, about the weaker axis unless the member is held all along."""
    mesh, runs = fe_model.mesh, fe_model.columns.of
    ei = fe_model.law("gross").rigidity.ei[:, mesh.first[:-1]]
    is_held = [member.restraints == "full" for member in fe_model.frame.members]
    lengths = np.bincount(runs, fe_model.structure.length)[runs]
    return np.pi**2 * np.where(is_held, ei[0], ei.min(axis=0)) / lengths**2


def _is_portal_action(fe_model: FEModel, states: GravityStates, resistances: Floats) -> Bools:
    """Where a floor beam's axial force is only the small one that the shears of columns give: [set, member].

    A column rises plumb from the ground. A line that meets any other plumb member may be the chord of a girder.
    """
    structure, is_plumb = fe_model.structure, fe_model.load_path.is_plumb
    inside, z = np.flatnonzero(np.diff(structure.master[structure.ends])[:, 0] == 0), structure.xyz[:, 2]
    found, is_column = np.zeros(states.n_free.shape, dtype=bool), np.zeros_like(is_plumb)
    grounded = set(footings(fe_model.topology))
    for member in sorted(np.flatnonzero(is_plumb).tolist(), key=lambda m: z[structure.ends[m]].min()):
        low, high = sorted(structure.ends[member].tolist(), key=z.__getitem__)
        if low in grounded:
            is_column[member] = True
            grounded.add(high)
    axis, ends, n = structure.axis[inside], structure.ends[inside], states.n_free[:, inside]
    pushes = structure.assemble(states.end_forces * is_column[:, None])[..., :3]
    handed = np.abs(np.einsum("smei,mi->sme", pushes[:, ends], axis)).mean(axis=2)
    line = np.zeros(len(is_plumb), dtype=int)
    for number, chain in enumerate(fe_model.topology.chains(inside.tolist(), fe_model.topology.in_line)):
        line[list(chain.members)] = number
    line = line[inside]
    portal = np.array([np.bincount(line, own)[line] for own in handed]).reshape(n.shape)
    posts = structure.ends[is_plumb & ~is_column & ~idle_members(fe_model.topology)]
    has_posts = np.bincount(line, np.isin(ends, posts).any(axis=1))[line] > 0
    shares = [_MOST_PORTAL if fe_model.frame.members[k].section.has_own_checks else _OF_CRACKING for k in inside]
    tension, compression = resistances[inside, :2].T
    most = np.minimum(_PORTAL * portal, np.where(n > 0, shares * tension, _MOST_PORTAL * compression))
    found[:, inside] = (np.abs(n) <= most) & ~has_posts
    return found
