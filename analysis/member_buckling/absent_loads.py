"""The load states in which a load that steadies the structure is absent, such as the tension of a hanger."""

import numpy as np

from ...model.numerics import Bools, Floats
from ..critical_load.eigenproblem import lowest_modes
from .buckling_units import LATERAL, BucklingUnits
from .load_states import factor_ranges
from .matrices import Matrices

_NEARER, _FAR = 1.03, 12.0
"""A state is added if it brings a mode so many times nearer to buckling, and its αcr is under the second figure."""
_MOST, _MANY_ELEMENTS = (6, 2), 120
"""The most states that are added, for a small structure and for one with that many elements."""
_NEGLIGIBLE = 1e-4
"""A part of the load stays on unless it relieves a mode by more than this share of the mode's work."""


def unsteadied_states(units: BucklingUnits, matrices: Matrices, is_open: Bools, chosen: Floats) -> Floats:
    """The factors, [state, part], of the patterns that are worse for some mode than any of those `chosen`.

    The trial modes are those of the greatest compression and the least tension, without and with the moments of the
    first state. A mode's Rayleigh quotient is linear in the factors, so its worst pattern follows from their signs.
    """
    parts, (low, high) = units.fe_model.parts("gross"), factor_ranges(units.fe_model)
    push = -parts.n.reshape(len(parts.n), -1)
    if not ((high - low).max(axis=0) @ push.clip(max=0) < -1e-6).any():
        return chosen[:0]
    envelope = (high @ push.clip(0) + low @ push.clip(max=0)).max(axis=0).reshape(1, -1, 6)
    actions = matrices.actions(parts.combined(chosen[:1])._replace(n=-envelope), False)
    own = is_open[units.of[:, units.restraints.of_cell, None]]
    pushed = actions._replace(n=np.where(own[:LATERAL], actions.n, actions.n.clip(max=0)), moments=0 * actions.moments)
    trials = [pushed, pushed._replace(moments=actions.moments * own[LATERAL])][: 1 + own[LATERAL].any()]
    vectors = np.hstack([lowest_modes(matrices.stiffness, matrices.geometric(each)).vectors for each in trials])
    if not vectors.size:
        return chosen[:0]
    work = matrices.works(parts, vectors)
    worst = high @ work.clip(0) + low @ work.clip(max=0)
    best, have, added = worst.max(axis=0), (chosen @ work).max(axis=0), []
    for _ in range(_MOST[len(units.restraints.member) >= _MANY_ELEMENTS]):
        gains = (best - have.clip(0)) * (best > np.maximum(_NEARER * have, 1 / _FAR))
        if gains[mode := gains.argmax()] <= 0:
            break
        combination = worst[:, mode].argmax()
        added.append(np.where(work[:, mode] < -_NEGLIGIBLE * best[mode], low[combination], high[combination]))
        have = np.maximum(have, added[-1] @ work)
    return np.reshape(added, (-1, chosen.shape[1]))
