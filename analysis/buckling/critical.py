"""The critical loads and moments of every member, from the eigenproblems of the whole structure in a few states."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Bools, Floats, Ints, ratio
from ..response import Response
from ..study import Study
from .eigenproblem import REMOTE
from .matrices import Actions, Matrices
from .participation import under_both, under_compression, under_moments
from .restraints import Restraints
from .sampled import sampled_states
from .search import Found, search
from .units import LATERAL, TORSIONAL, Units, Y, Z

_STATES, _FEW_STATES, _MANY_ELEMENTS = 12, 4, 120


class Nearness(NamedTuple):
    """What the sampled states showed of each unit: the greatest 1/α per unit of demand, 1/α itself, and demand."""

    rate: Floats
    greatest: Floats
    demand: Floats

    def at(self, unit: int | Ints, demand: Floats) -> Floats:
        """1/α under other demands. A lightly loaded unit that its neighbours drag down is not scaled up from there."""
        scaled = self.greatest[unit] * np.maximum(ratio(demand, self.demand[unit]), 1.0)
        return np.minimum(self.rate[unit] * demand, np.where(self.demand[unit] > 0, scaled, np.inf))


class Critical:
    """`whole` counts every mode. `braced` leaves out the sway of storeys, and is no better than a pinned strut.

    `is_loose` marks the units that nothing holds, and `swaying` is the greatest 1/α of a mode that moves joints.
    """

    def __init__(self, study: Study) -> None:
        self.restraints = Restraints(study)
        self.units = units = Units(self.restraints)
        solver, demands, found = _Solver(units), np.zeros((1, len(units.kind))), [_closed(0 * units.length)]
        if study.in_states(*ULTIMATE) and solver.is_open.any():
            states = sampled_states(units, _STATES if len(self.restraints.member) < _MANY_ELEMENTS else _FEW_STATES)
            demands = units.demands(states)
            demands *= demands * units.flexibility > 1e-8
            found = [solver.solve(states.take([index]), own) for index, own in enumerate(demands)]
        whole, braced, is_from_mode, is_loose = map(np.array, zip(*found, strict=True))
        self.is_from_mode, self.is_loose = is_from_mode.any(axis=0), is_loose.any(axis=0) & ~solver.is_given
        self.whole, self.braced = (self._nearness(each, demands) for each in (whole, braced))
        self.swaying = solver.swaying

    def _nearness(self, found: Floats, demands: Floats) -> Nearness:
        rate, most = ratio(found, demands).max(axis=0), demands.max(axis=0)
        # A state that says nothing of a unit leaves it the closed form.
        rate = np.where(rate > 0, rate, self.units.flexibility)
        return Nearness(rate, found.max(axis=0), most * (found.max(axis=0) > 0))


def _closed(local: Floats) -> Found:
    return Found(local, local, local < 0, local < 0)


class _Solver:
    """`is_open` marks the units that need the eigenproblem. In the planes that a model has, concrete does not."""

    def __init__(self, units: Units) -> None:
        self._units, r, self.swaying = units, units.restraints, 0.0
        is_wanted = units.is_thin.any() | ((units.kind == Z) & (not r.is_space))
        self.is_open = units.can_buckle & ~units.is_isolated & is_wanted
        # Out of the plane of a plane model, a short given length stands for whatever holds the member there.
        lengths = [(each.buckling_lengths or (0.0, 0.0))[1] * (not r.is_space) for each in units.study.frame.members]
        given = np.array(lengths)[r.member]
        self.is_given = np.isin(np.arange(len(units.kind)), units.of[Z, given > 0])
        self._unheld = np.where(given > 0, ratio(given, units.geometric[units.of[Z]]).clip(max=1) ** 2, 1)

    @cached_property
    def _matrices(self) -> Matrices:
        return Matrices(self._units.restraints, self._units.rigidities)

    @cached_property
    def _bare_matrices(self) -> Matrices:
        return Matrices(self._units.restraints.as_modelled(), self._units.rigidities)

    def _actions(self, state: Response, is_top_loaded: bool) -> Actions:
        actions = self._matrices.actions(state, is_top_loaded)
        actions.n[Z] *= self._unheld[self._units.restraints.of_cell, None]
        return actions

    def solve(self, state: Response, demand: Floats) -> Found:
        """Under the axial forces, and then under the moments."""
        units, r, kind = self._units, self._units.restraints, self._units.kind
        local, is_open = demand * units.flexibility, (demand > 0) & self.is_open
        found = _closed(local)
        if not is_open.any():
            return found
        actions = self._actions(state, False)
        actions = actions._replace(moments=0 * actions.moments)
        groups = [kind < LATERAL] if r.is_space else [kind == Y, (kind == Z) | (kind == TORSIONAL)]
        for group in groups:
            if (own := is_open & group).any():
                new, swaying = search(units, self._matrices, actions, under_compression, group, own, local)
                found, self.swaying = found.replaced(own, new), max(self.swaying, swaying * group[0])
        if r.is_space and (is_declared := r.is_declared.any(axis=1) | r.is_top).any():
            # A member's restraints do not brace the rest of the structure.
            is_restrained = units.largest(np.tile(1.0 * is_declared, (4, 1))) > 0
            if (own := is_open & groups[0] & ((kind == Y) | ~is_restrained)).any():
                new, swaying = search(units, self._bare_matrices, actions, under_compression, groups[0], own, local)
                found, self.swaying = found.raised(own, new), max(self.swaying, swaying)
        if (tipping := is_open & (kind == LATERAL)).any():
            found = pushed = found.replaced(tipping, _closed(0 * local))
            for is_top_loaded in {False, units.study.frame.stability.load_height == "top"}:
                new = self._tipped(pushed, self._actions(state, is_top_loaded), is_open, groups[-1], local)
                found = found.raised(is_open, new)
        return found

    def _tipped(self, pushed: Found, actions: Actions, is_open: Bools, axial: Bools, local: Floats) -> Found:
        """With the modes of the moments, and then those of the moments together with the `axial` units' forces.

        A member's check adds its own N and M. From the second kind each unit takes what other members add to that.
        """
        units, is_lateral = self._units, self._units.kind == LATERAL
        solve = partial(search, units, self._matrices, actions)
        bent = solve(under_moments, is_lateral, is_open & is_lateral, local)[0]
        # Tension may yet hold what the moments alone would overturn.
        found = pushed.raised(is_open & is_lateral, bent._replace(is_loose=pushed.is_loose))
        nearest = min((pushed.whole * is_open * axial).max(), (bent.whole * is_open * is_lateral).max())
        if nearest < 1 / REMOTE and not bent.is_loose.any():
            return found
        group = axial | is_lateral
        both = solve(under_both, group, is_open & group & ~pushed.is_loose, 0 * local)[0]
        flexural, torsional, lateral = (found.whole[units.span(each)] for each in (Z, TORSIONAL, LATERAL))
        own = np.concatenate([local[units.span(Y)], lateral, lateral, np.maximum(flexural, torsional)])
        rest = Found(both.whole - own, both.braced - own, both.whole - own > found.whole, both.is_loose)
        return found.raised(is_open & group & (units.kind != Y), rest)
