"""Each unit's lowest mode under one set of forces, kept as 1/α, the nearness to buckling.

The lowest modes go to the units that take part in them. Those units are then unloaded and the problem is solved again,
until what is left is too far from buckling to matter.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats
from ..critical_load.eigenproblem import REMOTE, Modes, lowest_modes
from .buckling_units import LATERAL, TORSIONAL, BucklingUnits
from .matrices import Actions, Matrices
from .participation import Participation

_ROUNDS = 12
"""After so many eigenproblems, the units that are left take a bound. More rounds make it closer, and cost time."""
_CLOSE_BOUND = 4.0
"""A unit whose mode is not reached takes the last αcr found, which is a safe bound.

If that bound's 1/α is over this many times the closed form's, the unit stays in the search for `_ROUNDS` more.
"""
_SLACK = 0.01
"""A mode is a mechanism if the springs that only keep the matrix regular store this share of its energy."""


class LoadRatios(NamedTuple):
    """The buckling result of each unit in one load state.

    `whole` is 1/α, and `braced` the same without the sway of storeys. `is_from_mode` says that a mode gave the value
    and not a closed form, and `is_loose` that nothing holds the unit.
    """

    whole: Floats
    braced: Floats
    is_from_mode: Bools
    is_loose: Bools

    def replaced(self, own: Bools, new: "LoadRatios") -> "LoadRatios":
        """A copy in which the `own` units take the new values."""
        return LoadRatios(*(np.where(own, values, kept) for kept, values in zip(self, new, strict=True)))

    def raised(self, own: Bools, new: "LoadRatios") -> "LoadRatios":
        """A copy in which the `own` units take the greater of the old and the new values."""
        return self.replaced(own, LoadRatios(*(np.maximum(*pair) for pair in zip(self, new, strict=True))))


def search(
    units: BucklingUnits,
    matrices: Matrices,
    actions: Actions,
    participation: Callable[[BucklingUnits, Matrices, Actions, Modes], Participation],
    group: Bools,
    active: Bools,
    local: Floats,
    remote: float = REMOTE,
    worst_still: Floats | None = None,
) -> tuple[LoadRatios, float, float]:
    """Finds the lowest mode of each `active` unit, under the forces of the units in `group`.

    The arrays are [unit], and `local` is 1/α by the closed forms.
    A straight unit is no nearer to buckling between still joints than `worst_still`, by default a pinned strut. A
    search that only adds to others has no closed forms, and gives no bound to the units that it does not reach.
    Also returns the greatest 1/α of a mode that moves the joints, and that of any mode.
    """
    whole, braced, is_loose, swaying, reaches = 0 * local, 0 * local, active & False, 0.0, []
    lowest, bound = 0.0, 0 * local
    is_strut = units.is_straight & ~units.is_free & (units.kind < TORSIONAL)
    pinned = np.where(is_strut, local if worst_still is None else worst_still, np.inf)
    # A held top under sagging cannot tip, but its moments balance those of its neighbours.
    is_balancing = (units.greatest(units.restraints.is_top) > 0) & ~units.is_isolated & ~active
    is_analysed = units.greatest(units.fe_model.holds_sway[units.restraints.member]) > 0
    while True:
        loaded = _loaded(units, actions, group, active, active | is_balancing)
        modes = lowest_modes(matrices.stiffness, matrices.geometric(loaded))
        if not len(modes.alphas):
            reaches.append(np.inf)
            break
        part = participation(units, matrices, loaded, modes)
        slack = (modes.vectors * (matrices.slack @ modes.vectors)).sum(axis=0)
        if (loose := part.drives[:, (modes.alphas < 1) & (slack > _SLACK)].any(axis=1) & active).any():
            is_loose, active = is_loose | loose, active & ~loose
            continue
        # What springs or bracing resist falls on those who drive it, unless the analysis of the sway stands for it.
        is_felt = part.is_sway & is_analysed[:, None]
        near = part.completed(~is_felt) / modes.alphas * active[:, None]
        is_known = near.max(axis=1) >= 1 / modes.reach
        near = np.minimum(near, np.where(part.is_still, pinned[:, None], np.inf))
        whole, braced = np.maximum(whole, near.max(axis=1)), np.maximum(braced, (near * ~part.is_sway).max(axis=1))
        swaying = max(swaying, float((~part.is_still / modes.alphas).max()))
        lowest = max(lowest, float(1 / modes.alphas[0]))
        reaches.append(modes.reach)
        active = active & ~is_known
        if modes.reach >= remote or not active.any():
            break
        if len(reaches) >= _ROUNDS or not is_known.any():
            is_bounded = active & (_CLOSE_BOUND * local >= 1 / modes.reach)
            is_last = len(reaches) >= 2 * _ROUNDS or not (is_bounded.any() or (is_known.any() and local.any()))
            bound[(active & (local > 0)) if is_last else is_bounded] = 1 / modes.reach
            active = active & ~is_bounded
            if is_last:
                break
    floor = np.maximum(np.where(is_loose, local, np.minimum(local, 1 / reaches[0])), bound)
    found = LoadRatios(np.maximum(whole, floor), np.max([braced, local, floor], axis=0), whole >= floor, is_loose)
    return found, swaying, lowest


def _loaded(units: BucklingUnits, actions: Actions, group: Bools, is_pushed: Bools, is_bent: Bools) -> Actions:
    """The tension of a group of units, with the compression and the moments of some of them."""
    of = units.of[:, units.restraints.of_cell, None]
    n = np.where(is_pushed[of[:LATERAL]], actions.n, actions.n.clip(max=0)) * group[of[:LATERAL]]
    return Actions(n, actions.moments * (group & is_bent)[of[LATERAL]])
