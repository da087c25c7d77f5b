"""Whether a buckled shape is the sway of whole storeys, judged by how the chords of its columns lean."""

from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, ratio
from .columns import Columns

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


def storey_sway(columns: Columns, levels: Floats, chords: Floats, loads: Floats, work: Floats) -> Sway:
    """Classifies modes by fitting a rigid motion to each storey, by least squares with N/L as the weights.

    `chords` is the offset of each run's last node from its first, [run, 3, mode]. `loads` is each run's compression,
    and `work` is ∫N·θ² of each mode.
    """
    xyz = columns.topology.structure.xyz
    first, last = (xyz[[run.chain.nodes[end] for run in columns.runs]] for end in (0, -1))
    lengths = np.array([run.length for run in columns.runs])
    weights = loads.clip(0) * [run.is_upright for run in columns.runs] / lengths
    drifts, middle = chords[:, :2] * np.sign(last - first)[:, 2, None, None], (first + last) / 2
    storey = np.searchsorted(levels, middle[:, 2])
    shifts, shifted, twisted = [], 0 * work, 0 * work
    for number in np.unique(storey[weights > 0]):
        weight = weights * (storey == number)
        arms = middle[:, :2] - weight @ middle[:, :2] / weight.sum()
        around = arms[:, ::-1] * (-1, 1)
        shift = np.einsum("r,rkm->km", weight, drifts)
        shifts.append(np.einsum("r,rkm->km", weight * lengths, drifts))
        shifted = shifted + (shift**2).sum(axis=0) / weight.sum()
        turning = np.einsum("r,rk,rkm->m", weight, around, drifts)
        twisted = twisted + turning**2 / max(weight @ (around**2).sum(axis=1), 1e-6 * weight.sum())
    if not shifts:
        return Sway(work < -np.inf, work < -np.inf)
    leaning = np.einsum("r,rkm->m", weights, drifts**2)
    is_main = leaning > _MAINLY * work
    # The sway imperfection does the work θ·Σ N·drift on a mode.
    agreement = ratio(np.linalg.norm(np.sum(shifts, axis=0), axis=0), np.linalg.norm(shifts, axis=1).sum(axis=0))
    return Sway(
        is_main & (shifted + twisted > _TOGETHER * leaning),
        is_main & (shifted > _TOGETHER * leaning) & (agreement > _TOGETHER),
    )
