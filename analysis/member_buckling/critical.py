"""The critical loads and moments of every member, from the eigenproblems of the whole structure in a few states."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Bools, Floats, Ints, ratio
from ..critical_load.eigenproblem import REMOTE, lowest_modes
from ..fe_model import FEModel
from ..linear.response import Response, stacked
from .absent_loads import unsteadied_states
from .buckling_units import LATERAL, TORSIONAL, BucklingUnits, Y, Z
from .load_states import sampled_states
from .matrices import Actions, Matrices
from .participation import under_both, under_compression, under_moments
from .restraints import Restraints
from .search import LoadRatios, search

_NEAR = 8.0
"""The eigenproblems that only supplement the main ones are searched up to this αcr."""
_CANCELLED = 1.15
"""A mode of N alone or of M alone is spurious if its 1/α is this many times that of the lowest mode of both."""
_KEPT = 0.5
"""A mode of the axial forces counts whole if the moments leave it this share of its work."""
_NO_DEMAND = 1e-8
"""A demand that gives less than this 1/α is round-off."""
_SLOPING = 1e-3
"""The sine of the slope under which a member is level."""


class SampledLoadRatios(NamedTuple):
    """The ratio of load to critical load, 1/αcr, of each unit in the sampled states.

    `found` is that ratio and `demands` the unit's force, both [state, unit]. `flexibility`, [unit], is 1/αcr for a unit
    demand by the closed form.
    """

    found: Floats
    demands: Floats
    flexibility: Floats

    @property
    def greatest(self) -> Floats:
        """The greatest 1/αcr of each unit in any state."""
        return self.found.max(axis=0)

    def at(self, unit: int | Ints, demand: Floats, like: Bools | bool = True) -> Floats:
        """1/αcr under other demands, scaled from the worst of the sampled states that resemble each.

        `like` marks those states, [state, demand]. A lightly loaded unit that its neighbours drag down is not scaled up
        from there.
        """
        found, demands = (each[:, unit].reshape(len(each), -1) * like for each in self[:2])
        rate, most = ratio(found, demands).max(axis=0), demands.max(axis=0)
        scaled = np.minimum(rate * demand, found.max(axis=0) * np.maximum(ratio(demand, most), 1.0))
        return np.where(rate > 0, scaled, self.flexibility[unit] * demand)


class LinearBuckling:
    """The linear buckling analysis of every member.

    `whole` counts every mode. `braced` leaves out the sway of storeys, and is no better than a pinned strut. `is_loose`
    marks the units that nothing holds, and `swaying` is the greatest 1/α of a mode that moves joints.
    """

    def __init__(self, fe_model: FEModel) -> None:
        self.restraints = Restraints(fe_model)
        self.units = units = BucklingUnits(self.restraints)
        solver, demands, found = _Solver(units), np.zeros((1, len(units.kind))), [_by_closed_forms(0 * units.length)]
        self._factors, self._diagrams = np.zeros((1, len(fe_model.patterns.parts))), np.zeros((1, len(units.beams), 1))
        if fe_model.in_states(*ULTIMATE) and solver.is_open.any():
            states, self._factors = sampled_states(units)
            if len(more := unsteadied_states(units, solver.matrices, solver.is_open, self._factors)):
                states = stacked([states, fe_model.parts("gross").combined(more)])
                self._factors = np.vstack([self._factors, more])
            demands, self._diagrams = units.demands(states), units.diagrams(states)
            demands *= demands * units.flexibility > _NO_DEMAND
            found = [solver.solve(states.take([index]), own) for index, own in enumerate(demands)]
        whole, braced, is_from_mode, is_loose = map(np.array, zip(*found, strict=True))
        self.is_from_mode, self.is_loose = (np.asarray(each.any(axis=0)) for each in (is_from_mode, is_loose))
        self.whole, self.braced = (SampledLoadRatios(each, demands, units.flexibility) for each in (whole, braced))
        self.swaying = solver.swaying

    def like(self, factors: Floats) -> Bools:
        """The states that stand for each pattern, [state, pattern]: its own if that was solved, or else all."""
        is_loaded = [bool(part.loads) for part in self.units.fe_model.patterns.parts]
        ours, theirs = (each * is_loaded for each in (self._factors, factors))
        sizes = np.outer(*(np.linalg.norm(each, axis=1) for each in (ours, theirs)))
        is_same = ours @ theirs.T > (1 - 1e-10) * sizes
        return is_same | ~is_same.any(axis=0)

    def bent_like(self, segment: int, diagrams: Floats, like: Bools) -> Bools:
        """Narrows the states of `like` to those that bend a segment the same way as `diagrams`, if there are any."""
        same = like & ((self._diagrams[:, segment, None] * diagrams).sum(axis=-1) > 0)
        return np.where(same.any(axis=0), same, like)


def _by_closed_forms(local: Floats) -> LoadRatios:
    """The result that the closed forms give by themselves."""
    return LoadRatios(local, local, local < 0, local < 0)


class _Solver:
    """Solves the eigenproblems of one load state at a time.

    `is_open` marks the units that need them. Concrete does not, in the planes that a model has.
    """

    def __init__(self, units: BucklingUnits) -> None:
        self._units, r, self.swaying = units, units.restraints, 0.0
        is_wanted = units.is_thin.any() | ((units.kind == Z) & (not r.is_space))
        self.is_open = units.can_buckle & ~units.is_isolated & is_wanted

    @cached_property
    def matrices(self) -> Matrices:
        """The matrices with every restraint. A given buckling length is not a restraint."""
        return Matrices(self._units.restraints, self._units.rigidities)

    @cached_property
    def _bare_matrices(self) -> Matrices:
        return Matrices(self._units.restraints.as_modelled(), self._units.rigidities)

    def solve(self, state: Response, demand: Floats) -> LoadRatios:
        """1/α of each unit in one state: flexural and torsional buckling first, then lateral-torsional buckling."""
        units, r, kind = self._units, self._units.restraints, self._units.kind
        local, is_open = demand * units.flexibility, (demand > 0) & self.is_open
        found = _by_closed_forms(local)
        if not is_open.any():
            return found
        actions = self.matrices.actions(state, False)
        actions = actions._replace(moments=0 * actions.moments)
        groups = [kind < LATERAL] if r.is_space else [kind == Y, (kind == Z) | (kind == TORSIONAL)]
        for group in groups:
            if (own := is_open & group).any():
                new, swaying, _ = search(units, self.matrices, actions, under_compression, group, own, local)
                found, self.swaying = found.replaced(own, new), max(self.swaying, swaying * group[0])
        if (tipping := is_open & (kind == LATERAL)).any():
            pushed = found.replaced(tipping, _by_closed_forms(0 * local))
            first, *more = (
                self._with_moments(pushed, self.matrices.actions(state, is_top_loaded), is_open, groups[-1], local)
                for is_top_loaded in {False, units.fe_model.frame.stability.load_height == "top"}
            )
            found = first.raised(is_open, more[0]) if more else first
        if r.is_space and (is_declared := r.is_declared.any(axis=1) | r.is_top).any():
            # A member's restraints do not brace the rest of the structure.
            is_restrained = units.greatest(is_declared) > 0
            if (own := is_open & groups[0] & ((kind == Y) | ~is_restrained)).any():
                new, swaying, _ = search(
                    units, self._bare_matrices, actions, under_compression, groups[0], own, local, _NEAR
                )
                new = new._replace(is_from_mode=new.whole > found.whole)
                found, self.swaying = found.raised(own, new), max(self.swaying, swaying)
        return found

    def _with_moments(
        self, pushed: LoadRatios, actions: Actions, is_open: Bools, axial: Bools, local: Floats
    ) -> LoadRatios:
        """Adds the modes of the moments alone, and then those of the moments with the `axial` units' forces.

        A member's check already combines its own N and M. From the second kind, each unit takes only what other members
        add to that.
        """
        units, is_lateral = self._units, self._units.kind == LATERAL
        bent = search(units, self.matrices, actions, under_moments, is_lateral, is_open & is_lateral, local)[0]
        # Tension may yet hold what the moments alone would overturn.
        found = pushed.raised(is_open & is_lateral, bent._replace(is_loose=pushed.is_loose))
        group, nearest = axial | is_lateral, (found.whole * is_open)[axial | is_lateral].max()
        is_stretched = np.abs(actions.n[Z]).max() > 1e-6 * np.abs(actions.moments[1]).max()
        if (nearest < 1 / REMOTE or not is_stretched) and not bent.is_loose.any():
            return found
        active, worst_still = is_open & group & ~pushed.is_loose, local + self._own_part(found, local)
        both, _, lowest = search(
            units, self.matrices, actions, under_both, group, active, 0 * local, _NEAR, worst_still
        )
        if not (both.is_loose.any() or pushed.is_loose.any()):
            # On a sloping member, N and the shear each give a mode that the other cancels.
            is_false = is_open & group & (units.kind != Y) & (found.whole > _CANCELLED * lowest)
            least = np.where(is_lateral, _CANCELLED * lowest, np.minimum(local, lowest))
            found = found.replaced(is_false, LoadRatios(least, least, is_lateral, found.is_loose))
            found = self._uncancelled(found, actions, is_open & axial, axial, local)
        own = self._own_part(found, local)
        rest = LoadRatios(both.whole - own, both.braced - own, both.whole - own > found.whole, both.is_loose)
        return found.raised(is_open & group & (units.kind != Y), rest)

    def _uncancelled(
        self, found: LoadRatios, actions: Actions, is_open: Bools, axial: Bools, local: Floats
    ) -> LoadRatios:
        """Sloping members keep a mode of the axial forces only as far as the moments leave its work to it.

        An arm that swings about a plumb axis lowers no weight: its shear takes back the work of its compression.
        """
        units, matrices, r = self._units, self.matrices, self._units.restraints
        rise = np.abs(units.fe_model.structure.axis[r.member, 2])
        is_sloping = units.greatest((rise > _SLOPING) & ~units.fe_model.load_path.is_plumb[r.member]) > 0
        is_strut = units.is_straight & ~units.is_free & (found.whole <= _CANCELLED * local)
        own = is_open & is_sloping & ~is_strut & (units.kind != Y) & (found.whole > 1 / REMOTE)
        if not own.any():
            return found
        pushes = Actions(actions.n * axial[units.of[:LATERAL, r.of_cell, None]], 0 * actions.moments)
        modes = lowest_modes(matrices.stiffness, matrices.geometric(pushes))
        if not len(modes.alphas):
            return found
        moments = matrices.geometric(actions._replace(n=0 * actions.n))
        kept = ((1 + modes.alphas * (modes.vectors * (moments @ modes.vectors)).sum(axis=0)) / _KEPT).clip(0, 1)
        part = under_compression(units, matrices, pushes, modes)
        near = part.completed(np.ones(len(kept), dtype=bool)) / modes.alphas
        real = (near * kept).max(axis=1)
        left = np.maximum(real, np.minimum(local, self._clamped_arms(pushes.n[Z]))).clip(1 / modes.reach)
        own &= (left < found.whole) & (real < near.max(axis=1))
        return found.replaced(own, found._replace(whole=left, braced=np.minimum(found.braced, left)))

    def _clamped_arms(self, n: Floats) -> Floats:
        """Euler's 1/α for the worst arm of each free segment, under its mean compression; infinite for other units."""
        units, r, path = self._units, self._units.restraints, self._units.fe_model.load_path
        pushed = np.bincount(r.member[r.of_cell], (self.matrices.weight * n.clip(0)).sum(axis=1))
        arms = np.full(len(pushed), np.inf)
        for own in (list(bay.chain.members) for bay in path.bays if bay.root is not None):
            arms[own] = 4 * pushed[own].sum() * path.structure.length[own].sum() / np.pi**2
        is_open = (units.kind == Z) & units.is_free & (units.greatest(r.is_top) == 0)
        return np.where(is_open, ratio(units.greatest(arms[r.member]), units.ei, np.inf), np.inf)

    def _own_part(self, found: LoadRatios, local: Floats) -> Floats:
        """The interaction that each unit's own check adds: the moments' 1/α for an axial unit, and the reverse."""
        span = self._units.span
        flexural, torsional, lateral = (found.whole[span(each)] for each in (Z, TORSIONAL, LATERAL))
        return np.concatenate([local[span(Y)], lateral, lateral, np.maximum(flexural, torsional)])
