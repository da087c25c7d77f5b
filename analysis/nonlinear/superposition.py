"""Second-order envelopes over every pattern, by superposing the derivatives of the solution about a loaded state.

Each influence set is solved whole with three quarters of the load on each span. The patterns that govern the members
are then solved whole as well. Where they show the superposition to be out, the set is split at the switch most to
blame.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats
from ..envelopes.envelope import Envelope, InfluenceSet
from ..envelopes.load_state import LoadState, solved_set
from ..geometry.mesh import Points
from ..influences.tangent import Tangent
from ..linear.elastic import ElasticLaw
from ..linear.response import Response, stacked
from .solver import NonlinearSolver
from .trial_patterns import TrialPatterns

TOLERANCE, ACCEPTED = 0.002, 0.005
"""The errors that are aimed at and accepted, as shares of a member's greatest force of each kind."""
_NOTICED = 1e-4
"""A tested pattern joins the envelope if superposition underrates it by more than this share."""
_CENTRE = 0.75
"""The share of each span's load about which the solution is linearised. It leaves least out of the heavy patterns."""
_TRIALS_TIMES_CELLS, _FEWEST_TRIALS = 12_000, 8
"""The superposition is tested with as many patterns as one block of the solver holds, and with no fewer than these."""
_FOR_MEMBERS = 4
"""Up to so many times more are solved for the sake of single members."""
_MORE_TRIALS = 10
"""So many times more patterns are solved whole near buckling."""
_SETS_TIMES_CELLS, _MOST_SPLITS = 12_000, 60
"""Influence sets are split no more often than one block holds them, nor than this, to bound the time of the search."""
_AS_LAST_RESORT = 8
"""So many times more splits are allowed where the patterns are too many to solve them all instead."""


class Linearisation(NamedTuple):
    """An influence set as the analysis gave it, before a check adds to its forces."""

    superposition: "Superposition"
    combination: str
    influence_set: InfluenceSet
    centre: Floats
    """The factors of the state that it is linearised about."""

    def superposed(self, field: str, factors: Floats, points: Points) -> Floats:
        """A field at some points under some factors on the parts."""
        base, source = (each.at(field, points) for each in (self.influence_set.base, self.influence_set.source))
        return base[0] + (factors - self.influence_set.factors[0])[self.influence_set.parts] @ source


def linearisation_of(influence_set: InfluenceSet) -> Linearisation | None:
    """What an influence set came from, if its second order is superposed."""
    return influence_set.origin if isinstance(influence_set.origin, Linearisation) else None


class _Test(NamedTuple):
    """A trial solved whole. It `is_short` if superposition underrates it; `culprit` is the switch to split at."""

    influence_set: int
    load_state: LoadState
    difference: float
    error: float
    is_short: bool
    culprit: int


class Superposition:
    """Of the combinations of one limit state.

    `difference` is the most by which a pattern solved whole has differed, as a share of a member's greatest force of
    that kind. `error` is the same with no force counted as less than a slight one, so it bounds that of a utilisation.
    """

    def __init__(self, solver: NonlinearSolver, law: ElasticLaw) -> None:
        self._solver, self._law, self._mesh = solver, law, solver.fe_model.mesh
        self._size = len(self._mesh) * self._mesh.structure.planes
        self._states: dict[tuple[int, bytes], Response] = {}
        self.difference, self.error, self.greatest = 0.0, 0.0, 0.0
        """`greatest` is the greatest utilisation that has been confirmed."""

    @property
    def affordable(self) -> int:
        """How many patterns can be solved whole at little cost."""
        return _TRIALS_TIMES_CELLS // self._size

    def note(self, change: float) -> None:
        """Takes account of what solving a pattern whole has done to a utilisation."""
        self.error = max(self.error, change)
        self._solver.error = max(self._solver.error, change)

    def solved(self, load_states: Sequence[LoadState]) -> list[Response]:
        """Each state whole, and no state twice."""
        keys = [each.key for each in load_states]
        new = {key: load_state for key, load_state in zip(keys, load_states, strict=True) if key not in self._states}
        waiting, step = list(new), max(self.affordable, 4)
        for some in (waiting[start : start + step] for start in range(0, len(waiting), step)):
            response = self._solver.solve(self._law, [new[key] for key in some], 2, is_rough=True)[0]
            self._states |= dict(zip(some, Response(*map(self._mesh.compact, response)).apart(), strict=True))
        return [self._states[key] for key in keys]

    def envelopes(self, linear: Sequence[Envelope], is_last_resort: bool) -> list[Envelope]:
        """The second-order envelopes that go with these first-order ones. As a last resort it splits far more often."""
        fe_model = self._solver.fe_model
        found, tests = self._refined(linear, _MOST_SPLITS * (_AS_LAST_RESORT if is_last_resort else 1))
        compressions = np.min([each.influence_set.bounds("n")[0] for each in found], axis=0)
        if not fe_model.buckling(self._law).bears(compressions) or any(each.error > ACCEPTED for each in tests):
            tests = self._tested(found, _MORE_TRIALS * max(self.affordable, _FEWEST_TRIALS))
        self.error = max((each.error for each in tests), default=0.0)
        self.difference = tests[0].difference if tests else 0.0
        fully_loaded = [
            LoadState(own.name, own.full[fe_model.patterns.case], each.influence_sets[0].imperfection)
            for each in linear
            for own in [each.combination]
        ]
        envelopes = [
            Envelope(each.combination, 2, each.stiffness, full, tuple(self._gathered(each, found, tests)))
            for each, full in zip(linear, self._solver.fully_loaded(self._law, fully_loaded), strict=True)
        ]
        if not self.affordable:
            self._states.clear()
        return envelopes

    def _refined(self, linear: Sequence[Envelope], most_splits: int) -> tuple[list[Linearisation], list[_Test]]:
        """Linearises every influence set, and splits those that fail their tests for as long as that is affordable."""
        first_order = self._solver.fe_model.linear(self._law)
        tangent = Tangent(first_order.basis, first_order.local)
        named = [(each.combination.name, own) for each in linear for own in each.influence_sets]
        found = self._linearised(tangent, named)
        most, enough = len(found) + min(_SETS_TIMES_CELLS // self._size, most_splits), len(found) + _MOST_SPLITS
        tests = self._tested(found, self.affordable)
        while tests and tests[0].difference > TOLERANCE and len(found) < most:
            if len(found) >= enough and all(each.error <= ACCEPTED for each in tests):
                break
            # The tests are in order, so each set is split at the switch that its worst test blames.
            blamed: dict[int, int] = {}
            for test in tests:
                if test.difference > TOLERANCE and len(blamed) < most - len(found):
                    blamed.setdefault(test.influence_set, test.culprit)
            halves = [
                (found[k].combination, half) for k, at in blamed.items() for half in _split(found[k].influence_set, at)
            ]
            found = [each for k, each in enumerate(found) if k not in blamed] + self._linearised(tangent, halves)
            tests = self._tested(found, self.affordable)
        return found, tests

    def _gathered(self, linear: Envelope, found: list[Linearisation], tests: list[_Test]) -> Iterator[InfluenceSet]:
        """The influence sets of one combination, with the patterns that their tests showed them to underrate."""
        for imperfection in (each.imperfection for each in linear.influence_sets):
            key = linear.combination.name, imperfection
            own = {k: one for k, one in enumerate(found) if (one.combination, one.influence_set.imperfection) == key}
            yield from (one.influence_set._replace(origin=one) for one in own.values())
            if short := [test.load_state for test in tests if test.influence_set in own and test.is_short]:
                yield solved_set(stacked(self.solved(short)), short, linear.stiffness)

    def _linearised(self, tangent: Tangent, influence_sets: list[tuple[str, InfluenceSet]]) -> list[Linearisation]:
        """Solves each set at its centre, takes the tangent there as its source, and steps back along it to its base."""
        is_spanwise = np.array([bool(part.place) for part in self._solver.fe_model.patterns.parts])
        shares = np.where(is_spanwise, _CENTRE, 1.0)
        load_states = [
            LoadState(name, f.factors[0] + shares * f.switch_factors.sum(axis=0), f.imperfection)
            for name, f in influence_sets
        ]
        loads_of = lru_cache(1)(lambda parts: self._solver.fe_model.loading.of(np.array(parts)))
        found, step = [], max(self.affordable, 4)
        for start in range(0, len(load_states), step):
            response, slopes = self._solver.deformed(self._law, load_states[start : start + step], is_rough=True)
            for index, (name, influence_set) in enumerate(influence_sets[start : start + step]):
                base, centre = response.take(slice(index, index + 1)), load_states[start + index].factors
                if len(parts := influence_set.parts):
                    source = tangent.about(base.n[0], slopes[index])(loads_of(tuple(parts.tolist())))
                    base = Response(*map(np.add, base, source.combined((influence_set.factors - centre)[:, parts])))
                    base = Response(*(each.astype(source.sizes.dtype, copy=False) for each in base))
                    influence_set = influence_set._replace(source=source, rows=np.arange(len(parts)))
                found.append(Linearisation(self, name, influence_set._replace(base=base), centre))
        return found

    def _tested(self, found: list[Linearisation], count: int) -> list[_Test]:
        """At least so many of the governing patterns, solved whole. The most different is first."""
        influence_sets, centres = [each.influence_set for each in found], [each.centre for each in found]
        trials, tests = TrialPatterns(self._solver.fe_model, self._law, influence_sets, centres, self.affordable), []
        chosen = trials.chosen(count := max(count, _FEWEST_TRIALS), _FOR_MEMBERS * count)
        load_states = [
            LoadState(
                found[each.influence_set].combination, each.factors, influence_sets[each.influence_set].imperfection
            )
            for each in chosen
        ]
        for trial, load_state, state in zip(chosen, load_states, self.solved(load_states), strict=True):
            missed, felt = [], 0.0
            for (name, sign), places in trial.places.items():
                points = self._mesh.nodes.take(np.array(places))
                change = state.at(name, points)[0] - found[trial.influence_set].superposed(
                    name, load_state.factors, points
                )
                missed += (sign * change / trials.sizes[name][points.cell]).tolist()
                felt = max(felt, *np.abs(change) / trials.felt[name][points.cell])
            tests.append(
                _Test(
                    trial.influence_set, load_state, max(map(abs, missed)), felt, max(missed) > _NOTICED, trial.culprit
                )
            )
        return sorted(tests, key=lambda test: -test.difference)


def _split(influence_set: InfluenceSet, switch: int) -> list[InfluenceSet]:
    """The states of an influence set with one switch on, and those with it off."""
    kept = np.arange(len(influence_set.rows)) != switch
    off = influence_set._replace(
        rows=influence_set.rows[kept],
        scale=influence_set.scale[kept],
        switch_factors=influence_set.switch_factors[kept],
    )
    return [off._replace(factors=influence_set.factors + influence_set.switch_factors[switch]), off]
