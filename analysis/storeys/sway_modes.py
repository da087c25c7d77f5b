"""Whether a buckled shape is the sway of whole storeys, judged by how the chords of its columns lean."""

from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, Ints, ratio
from .columns import Columns
from .sway_groups import SwayGroups

_TOGETHER, _MAINLY = 0.7, 0.5
"""Two shares that make a mode a sway.

The storeys' rigid motions must explain the first share of the work done on the columns' chords, and that work must be
the second share of all the work.
"""


class Sway(NamedTuple):
    """Two flags for each buckling mode."""

    is_sway: Bools
    """Whether each storey shifts or twists as one."""
    is_lean: Bools
    """Whether all of them also shift the same way, as the sway imperfection does."""


def storey_sway(columns: Columns, groups: SwayGroups, chords: Floats, loads: Floats, work: Floats) -> Sway:
    """Classifies modes by the storeys of each part. The lean of a body that sways by itself, such as a mast, is a sway.

    `chords` is the offset of each run's last node from its first, [run, 3, mode]. `loads` is each run's compression,
    and `work` is ∫N·θ² of each mode.
    """
    is_sway, is_lean = _fitted(columns, groups.part, groups.storey, chords, loads, work)
    is_upright = [run.is_upright for run in columns.runs]
    if len(set(groups.body[is_upright])) > len(set(groups.part[is_upright])):
        is_lean = is_lean | _fitted(columns, groups.body, groups.storey, chords, loads, work).is_lean
    return Sway(is_sway | is_lean, is_lean)


def _fitted(columns: Columns, owner: Ints, storey: Ints, chords: Floats, loads: Floats, work: Floats) -> Sway:
    """Fits a rigid motion to each storey of each owner, by least squares with N/L as the weights."""
    xyz = columns.topology.structure.xyz
    first, last = (xyz[[run.chain.nodes[end] for run in columns.runs]] for end in (0, -1))
    lengths = np.array([run.length for run in columns.runs])
    weights = loads.clip(0) * [run.is_upright for run in columns.runs] / lengths
    drifts, middle = chords[:, :2] * np.sign(last - first)[:, 2, None, None], (first + last) / 2
    shifts: dict[int, list[Floats]] = {}
    shifted, twisted = 0 * work, 0 * work
    for own, number in sorted(set(zip(owner[weights > 0].tolist(), storey[weights > 0].tolist(), strict=True))):
        weight = weights * (owner == own) * (storey == number)
        arms = middle[:, :2] - weight @ middle[:, :2] / weight.sum()
        around = arms[:, ::-1] * (-1, 1)
        shift = np.einsum("r,rkm->km", weight, drifts)
        shifts.setdefault(own, []).append(np.einsum("r,rkm->km", weight * lengths, drifts))
        shifted = shifted + (shift**2).sum(axis=0) / weight.sum()
        turning = np.einsum("r,rk,rkm->m", weight, around, drifts)
        twisted = twisted + turning**2 / max(weight @ (around**2).sum(axis=1), 1e-6 * weight.sum())
    if not shifts:
        return Sway(work < -np.inf, work < -np.inf)
    leaning = np.einsum("r,rkm->m", weights, drifts**2)
    is_main = leaning > _MAINLY * work
    # The sway imperfection does the work θ·Σ N·drift on a mode.
    net = np.sum([np.linalg.norm(np.sum(each, axis=0), axis=0) for each in shifts.values()], axis=0)
    agreement = ratio(net, np.linalg.norm(np.concatenate(list(shifts.values())), axis=1).sum(axis=0))
    return Sway(
        is_main & (shifted + twisted > _TOGETHER * leaning),
        is_main & (shifted > _TOGETHER * leaning) & (agreement > _TOGETHER),
    )
