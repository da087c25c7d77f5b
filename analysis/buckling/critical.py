"""The critical loads and moments of every member, from the eigenproblems of the whole structure.

The lowest modes go to the units that take part in them. Those units are then unloaded and the problem is solved again,
until what is left is too far from buckling to matter. Everything is kept as 1/α, the nearness to buckling.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Bools, Floats, Ints, ratio
from ..response import Response
from ..study import Study
from .eigenproblem import REMOTE, Modes, lowest_modes
from .matrices import Actions, Matrices
from .participation import Participation, under_compression, under_moments
from .restraints import Restraints
from .sampled import sampled_states
from .units import LATERAL, TORSIONAL, Units, Y, Z

_ROUNDS = 12
_STATES, _FEW_STATES, _MANY_ELEMENTS = 12, 4, 120
_UNRESOLVED = 4.0
"""A unit whose mode was not reached is taken as up to so many times as near to buckling as its closed form says."""
_SLACK = 0.01
"""A mode is a mechanism if the springs that only keep the matrix regular store this share of its energy."""
_MOMENTS_MATTER = 0.15
"""A mode of all the forces is wholly lateral-torsional once the moments do this share of its work, or half of
that if it is no sway."""


class Nearness(NamedTuple):
    """What the sampled states showed of each unit: the greatest 1/α per unit of demand, 1/α itself, and demand."""

    rate: Floats
    greatest: Floats
    demand: Floats

    def at(self, unit: int | Ints, demand: Floats) -> Floats:
        """1/α under other demands. A lightly loaded unit that its neighbours drag down is not scaled up from there."""
        scaled = self.greatest[unit] * np.maximum(ratio(demand, self.demand[unit]), 1.0)
        return np.minimum(self.rate[unit] * demand, np.where(self.demand[unit] > 0, scaled, np.inf))


class _Found(NamedTuple):
    """1/α of each unit in one state; the same without the sway of storeys; and whether it was a mode that gave it."""

    whole: Floats
    braced: Floats
    is_from_mode: Bools


class Critical:
    """`whole` counts every mode. `braced` leaves out the sway of storeys, and is no better than a pinned strut.

    `is_loose` marks the units that nothing holds, and `swaying` is the greatest 1/α of a mode that moves joints.
    """

    def __init__(self, study: Study) -> None:
        self.restraints = Restraints(study)
        self.units = units = Units(self.restraints)
        self.is_loose, self.swaying = np.zeros(len(units.kind), dtype=bool), 0.0
        demands = np.zeros((1, len(units.kind)))
        found = [_Found(demands[0], demands[0], self.is_loose.copy())]
        self._is_open = self._open_units()
        given = np.array([(each.buckling_lengths or (0.0, 0.0))[1] for each in study.frame.members])[
            self.restraints.member
        ]
        # Out of the plane of a plane model, a short given length stands for whatever holds the member there.
        self._is_given = np.isin(np.arange(len(units.kind)), units.of[Z, (given > 0) & (not study.frame.is_space)])
        self._unheld = np.where(
            self._is_given[units.of[Z]] & (given > 0), ratio(given, units.geometric[units.of[Z]]), 1
        )
        if study.in_states(*ULTIMATE) and self._is_open.any():
            states = sampled_states(units, _STATES if len(self.restraints.member) < _MANY_ELEMENTS else _FEW_STATES)
            demands = units.demands(states)
            demands *= demands * units.flexibility > 1e-8
            found = [self._solve(states.take([index]), own) for index, own in enumerate(demands)]
        whole, braced, is_from_mode = map(np.array, zip(*found, strict=True))
        self.is_from_mode = is_from_mode.any(axis=0)
        self.whole, self.braced = (self._nearness(each, demands) for each in (whole, braced))
        self.is_loose &= ~self._is_given
        for name in ("_matrices", "_bare_matrices"):
            vars(self).pop(name, None)

    @cached_property
    def _matrices(self) -> Matrices:
        return Matrices(self.restraints, self.units.rigidities)

    @cached_property
    def _bare_matrices(self) -> Matrices:
        return Matrices(self.restraints.as_modelled(), self.units.rigidities)

    def _open_units(self) -> Bools:
        """Those that need the eigenproblem. In the planes that a model has, second order covers concrete."""
        units, r = self.units, self.restraints
        is_open = units.can_buckle & ~units.is_isolated
        return is_open & (units.is_thin.any() | ((units.kind == Z) & (not r.is_space)))

    def _nearness(self, found: Floats, demands: Floats) -> Nearness:
        rate, most = ratio(found, demands).max(axis=0), demands.max(axis=0)
        # A state that says nothing of a unit leaves it the closed form.
        rate = np.where(rate > 0, rate, self.units.flexibility)
        return Nearness(rate, found.max(axis=0), most * (found.max(axis=0) > 0))

    def _solve(self, state: Response, demand: Floats) -> _Found:
        units, r = self.units, self.restraints
        local, kind = demand * units.flexibility, units.kind
        is_open = (demand > 0) & self._is_open
        found = _Found(local.copy(), local.copy(), np.zeros(len(kind), dtype=bool))
        if not is_open.any():
            return found
        actions = self._actions(state, False)
        pushed = actions._replace(moments=0 * actions.moments)
        groups = [kind < LATERAL] if r.is_space else [kind == Y, (kind == Z) | (kind == TORSIONAL)]
        for group in groups:
            if (own := is_open & group).any():
                _keep(found, own, self._search(pushed, group, own, local, under_compression))
        if r.is_space and (r.is_declared.any() or r.is_top.any()):
            # A member's restraints do not brace the rest of the structure.
            is_restrained = units.largest(np.tile(1.0 * (r.is_declared.any(axis=1) | r.is_top), (4, 1))) > 0
            if (own := is_open & groups[0] & ((kind == Y) | ~is_restrained)).any():
                _raise(found, own, self._search(pushed, groups[0], own, local, under_compression, self._bare_matrices))
        if (tipping := is_open & (kind == LATERAL)).any():
            sideways = _Found(*(each.copy() for each in found))
            found.whole[tipping] = found.braced[tipping] = 0.0
            for is_top_loaded in {False, units.study.frame.stability.load_height == "top"}:
                self._tip(found, sideways, self._actions(state, is_top_loaded), is_open, groups[-1], local)
        return found

    def _actions(self, state: Response, is_top_loaded: bool) -> Actions:
        actions = self._matrices.actions(state, is_top_loaded)
        actions.n[Z] *= self._unheld.clip(max=1)[self.restraints.of_cell, None] ** 2
        return actions

    def _tip(
        self, found: _Found, pushed: _Found, actions: Actions, is_open: Bools, axial: Bools, local: Floats
    ) -> None:
        """Adds the modes of the moments, and then those of the moments together with the `axial` units' forces.

        A member's check adds its own N and M. From the second kind each unit takes what other members add to that.
        """
        units, known = self.units, self.is_loose.copy()
        is_lateral = units.kind == LATERAL
        tipping = is_open & is_lateral
        bent = self._search(actions, is_lateral, tipping, local, under_moments)
        _raise(found, tipping, bent)
        # Tension may yet hold what the moments alone would overturn.
        is_doubtful, self.is_loose = (self.is_loose != known).any(), known
        if not is_doubtful and min((pushed.whole * is_open * axial).max(), bent.whole[tipping].max()) < 1 / REMOTE:
            return
        group, sideways = axial | is_lateral, pushed.whole[units.offset[Z] : units.offset[LATERAL]].reshape(2, -1)
        both = self._search(actions, group, is_open & group, 0 * local, self._under_both)
        own = np.concatenate(
            [0 * local[units.span(Y)], *[(bent.whole * tipping)[units.span(LATERAL)]] * 2, sideways.max(axis=0)]
        )
        rest = _Found(both.whole - own, both.braced - own, both.whole - own > found.whole)
        _raise(found, is_open & group & (units.kind != Y), rest)

    def _under_both(self, units: Units, matrices: Matrices, actions: Actions, modes: Modes) -> Participation:
        """The lateral units take a share only as far as the moments do the work."""
        moments = matrices.geometric(actions._replace(n=0 * actions.n))
        work = modes.alphas * (modes.vectors * (moments @ modes.vectors)).sum(axis=0)
        lateral, axial = (each(units, matrices, actions, modes) for each in (under_moments, under_compression))
        drives = np.where(work > _MOMENTS_MATTER, lateral.drives, axial.drives)
        # Where the compressed members stay straight, as a post does, the mode is that of the beams which hold them.
        unbent = (1 - axial.share.max(axis=0)) * ~axial.is_sway
        share = lateral.share * (work / _MOMENTS_MATTER * (1 + ~axial.is_sway + 10 * unbent)).clip(0, 1)
        pushing = np.where(work < 0.5, _completed(axial, ~axial.is_sway), axial.share)
        return axial._replace(share=np.where((units.kind == LATERAL)[:, None], share, pushing), drives=drives)

    def _loaded(self, actions: Actions, group: Bools, active: Bools) -> Actions:
        """The forces of a group of units, of which only the active ones keep their compression and their moments."""
        of = self.units.of[:, self.restraints.of_cell, None]
        n = np.where(active[of[:LATERAL]], actions.n, actions.n.clip(max=0)) * group[of[:LATERAL]]
        return Actions(n, actions.moments * (group[of[LATERAL]] & self._is_bent(active)[of[LATERAL]]))

    def _is_bent(self, active: Bools) -> Bools:
        """A held top flange under sagging has no demand, but its moments balance those of its neighbours."""
        is_top = self.units.largest(np.tile(1.0 * self.restraints.is_top, (4, 1))) > 0
        return active | (is_top & ~self.units.is_isolated & ~self._is_peeled)

    def _search(
        self,
        actions: Actions,
        group: Bools,
        active: Bools,
        local: Floats,
        participation: Callable[[Units, Matrices, Actions, Modes], Participation],
        matrices: Matrices | None = None,
    ) -> _Found:
        """Solves again and again, each time without the units whose lowest mode is known."""
        units, matrices, wanted, active = self.units, matrices or self._matrices, active, active & ~self.is_loose
        whole, braced, reaches = 0 * local, 0 * local, []
        pinned = np.where(units.is_straight & ~units.is_free & (units.kind < TORSIONAL), local, np.inf)
        is_felt = units.study.frame.analysis.imperfections
        for _ in range(_ROUNDS):
            self._is_peeled = wanted & ~active
            loaded = self._loaded(actions, group, active)
            modes = lowest_modes(matrices.stiffness, matrices.geometric(loaded))
            if not len(modes.alphas):
                reaches.append(np.inf)
                break
            part = participation(units, matrices, loaded, modes)
            is_mechanism = (modes.alphas < 1) & (
                (modes.vectors * (matrices.slack @ modes.vectors)).sum(axis=0) > _SLACK
            )
            if (loose := part.drives[:, is_mechanism].any(axis=1) & active).any():
                self.is_loose |= loose
                active = active & ~loose
                continue
            # What springs or bracing resist falls on those who drive it, unless the sway imperfection stands for it.
            near = _completed(part, ~(part.is_sway & is_felt)) / modes.alphas * active[:, None]
            is_known = near.max(axis=1) >= 1 / modes.reach
            near = np.minimum(near, np.where(part.is_still, pinned[:, None], np.inf))
            whole, braced = np.maximum(whole, near.max(axis=1)), np.maximum(braced, (near * ~part.is_sway).max(axis=1))
            if participation is under_compression and group[0]:
                self.swaying = max(self.swaying, float((~part.is_still / modes.alphas).max()))
            reaches.append(modes.reach)
            if modes.reach >= REMOTE or not is_known.any():
                break
            active = active & ~is_known
        else:
            self.is_loose |= active * (not reaches)
        if not reaches:
            return _Found(local, local, whole > 0)
        floor = np.where(self.is_loose, local, np.minimum(local, 1 / reaches[0]))
        if reaches[-1] < REMOTE:
            floor = np.maximum(floor, active * np.minimum(_UNRESOLVED * local, 1 / reaches[-1]))
        return _Found(np.maximum(whole, floor), np.maximum(braced, np.maximum(local, floor)), whole >= floor)


def _completed(part: Participation, is_wanted: Bools) -> Floats:
    """The shares, with the rest of each wanted mode given to those who drive it, so that some unit takes all of it."""
    share = np.maximum(part.share, part.drives * (1 - part.share.max(axis=0)))
    return np.where(is_wanted, ratio(share, share.max(axis=0)), part.share)


def _keep(found: _Found, own: Bools, new: _Found) -> None:
    for kept, values in zip(found, new, strict=True):
        kept[own] = values[own]


def _raise(found: _Found, own: Bools, new: _Found) -> None:
    for kept, values in zip(found, new, strict=True):
        kept[own] = np.maximum(kept, values)[own]
