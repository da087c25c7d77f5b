"""Second-order envelopes over every pattern, by superposing the derivatives of the solution about a loaded state.

Each family is solved whole with three quarters of the load on each span. The patterns that govern the members are then
solved whole as well. Where they show the superposition to be out, the family is split at the switch most to blame.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats
from ..envelopes.envelope import Family, Outcome
from ..envelopes.load_state import Trial, solved_family
from ..geometry.mesh import Points
from ..influences.tangent import Tangent
from ..linear.elastic import ElasticLaw
from ..linear.response import Response, stacked
from .solver import Whole
from .trial_patterns import Probes

TOLERANCE, ACCEPTED = 0.002, 0.005
"""The errors that are aimed at and accepted, as shares of a member's greatest force of each kind."""
_CENTRE = 0.75
_PROBES_TIMES_CELLS, _FEWEST_PROBES = 12_000, 8
_FOR_MEMBERS = 4
"""Up to so many times more are solved for the sake of single members."""
_MORE_PROBES = 10
"""So many times more patterns are solved whole near buckling."""
_FAMILIES_TIMES_CELLS, _MOST_SPLITS = 12_000, 60


class Linearisation(NamedTuple):
    """A family as the analysis gave it, before a check adds to its forces."""

    superposition: "Superposition"
    combination: str
    family: Family
    centre: Floats
    """The factors of the state that it is linearised about."""

    def superposed(self, field: str, factors: Floats, points: Points) -> Floats:
        """A field at some points under some factors on the parts."""
        base, source = (each.at(field, points) for each in (self.family.base, self.family.source))
        return base[0] + (factors - self.family.factors[0])[self.family.parts] @ source


class _Test(NamedTuple):
    """A probe solved whole. It `is_short` if superposition underrates it; `culprit` is the switch to split at."""

    family: int
    trial: Trial
    difference: float
    error: float
    is_short: bool
    culprit: int


class Superposition:
    """Of the combinations of one limit state.

    `difference` is the most by which a pattern solved whole has differed, as a share of a member's greatest force of
    that kind. `error` is the same with no force counted as less than a slight one, so it bounds that of a utilisation.
    """

    def __init__(self, whole: Whole, law: ElasticLaw) -> None:
        self._whole, self._law, self._mesh = whole, law, whole.study.mesh
        self._size = len(self._mesh) * self._mesh.structure.planes
        self._states: dict[tuple[int, bytes], Response] = {}
        self.difference, self.error, self.greatest = 0.0, 0.0, 0.0
        """`greatest` is the greatest utilisation that has been confirmed."""

    @property
    def affordable(self) -> int:
        """How many patterns can be solved whole at little cost."""
        return _PROBES_TIMES_CELLS // self._size

    def note(self, change: float) -> None:
        """Takes account of what solving a pattern whole has done to a utilisation."""
        self.error = max(self.error, change)
        self._whole.error = max(self._whole.error, change)

    def solved(self, trials: Sequence[Trial]) -> list[Response]:
        """Each state whole, and no state twice."""
        keys = [(each.lean, each.factors.round(9).tobytes()) for each in trials]
        new = {key: trial for key, trial in zip(keys, trials, strict=True) if key not in self._states}
        if new:
            response = self._whole.solve(self._law, list(new.values()), 2)[0]
            self._states |= {key: response.take(slice(index, index + 1)) for index, key in enumerate(new)}
        return [self._states[key] for key in keys]

    def outcomes(self, linear: Sequence[Outcome], is_last_resort: bool) -> list[Outcome]:
        """The second-order outcomes that go with these first-order ones. As a last resort it splits far more often."""
        tangent = Tangent(self._whole.study.linear(self._law))
        found = self._linearised(tangent, [(each.combination.name, own) for each in linear for own in each.families])
        most = len(found) + min(_FAMILIES_TIMES_CELLS // self._size, _MOST_SPLITS * (8 if is_last_resort else 1))
        tests = self._tested(found, self.affordable)
        enough = len(found) + _MOST_SPLITS
        while tests and tests[0].difference > TOLERANCE and len(found) < most:
            if len(found) >= enough and all(each.error <= ACCEPTED for each in tests):
                break
            blamed = {each.family: each.culprit for each in reversed(tests) if each.difference > TOLERANCE}
            blamed = {
                k: blamed[k]
                for k in list(dict.fromkeys(t.family for t in tests if t.family in blamed))[: most - len(found)]
            }
            halves = [(found[k].combination, half) for k, at in blamed.items() for half in _split(found[k].family, at)]
            found = [each for k, each in enumerate(found) if k not in blamed] + self._linearised(tangent, halves)
            tests = self._tested(found, self.affordable)
        study = self._whole.study
        is_borne = study.buckling(self._law).bears(np.min([each.family.bounds("n")[0] for each in found], axis=0))
        if not is_borne or any(each.error > ACCEPTED for each in tests):
            tests = self._tested(found, _MORE_PROBES * max(self.affordable, _FEWEST_PROBES))
        self.error, case = max((each.error for each in tests), default=0.0), study.patterns.case
        self.difference = tests[0].difference if tests else 0.0
        full = self.solved([Trial(e.combination.name, e.combination.full[case], e.families[0].lean) for e in linear])
        outcomes = []
        for each, state in zip(linear, full, strict=True):
            name, families = each.combination.name, []
            for lean in (family.lean for family in each.families):
                own = {k: one for k, one in enumerate(found) if (one.combination, one.family.lean) == (name, lean)}
                families += [one.family._replace(origin=one) for one in own.values()]
                if short := [test.trial for test in tests if test.family in own and test.is_short]:
                    families.append(solved_family(stacked(self.solved(short)), short, each.stiffness))
            outcomes.append(Outcome(each.combination, 2, each.stiffness, state, tuple(families)))
        if not self.affordable:
            self._states.clear()
        return outcomes

    def _linearised(self, tangent: Tangent, families: list[tuple[str, Family]]) -> list[Linearisation]:
        is_spanwise = np.array([bool(part.place) for part in self._whole.study.patterns.parts])
        shares = np.where(is_spanwise, _CENTRE, 1.0)
        trials = [Trial(name, f.factors[0] + shares * f.switch_factors.sum(axis=0), f.lean) for name, f in families]
        found, step = [], max(self.affordable, 4)
        for start in range(0, len(trials), step):
            response, slopes = self._whole.deformed(self._law, trials[start : start + step])
            for index, (name, family) in enumerate(families[start : start + step]):
                base, centre = response.take(slice(index, index + 1)), trials[start + index].factors
                if len(parts := family.parts):
                    source = tangent.influences(base.n[0], slopes[index], parts)
                    base = Response(*map(np.add, base, source.combined((family.factors - centre)[:, parts])))
                    family = family._replace(source=source, rows=np.arange(len(parts)))
                found.append(Linearisation(self, name, family._replace(base=base), centre))
        return found

    def _tested(self, found: list[Linearisation], count: int) -> list[_Test]:
        """At least so many of the governing patterns, solved whole. The most different is first."""
        families, centres = [each.family for each in found], [each.centre for each in found]
        probes, tests = Probes(self._whole.study, self._law, families, centres, self.affordable), []
        chosen = probes.chosen(count := max(count, _FEWEST_PROBES), _FOR_MEMBERS * count)
        trials = [Trial(found[each.family].combination, each.factors, families[each.family].lean) for each in chosen]
        for probe, trial, state in zip(chosen, trials, self.solved(trials), strict=True):
            missed, felt = [], 0.0
            for (name, sign), places in probe.places.items():
                points = self._mesh.nodes.take(np.array(places))
                change = state.at(name, points)[0] - found[probe.family].superposed(name, trial.factors, points)
                missed += (sign * change / probes.sizes[name][points.cell]).tolist()
                felt = max(felt, *np.abs(change) / probes.felt[name][points.cell])
            tests.append(_Test(probe.family, trial, max(map(abs, missed)), felt, max(missed) > 1e-6, probe.culprit))
        return sorted(tests, key=lambda test: -test.difference)


def _split(family: Family, switch: int) -> list[Family]:
    """The states of a family with one switch on, and those with it off."""
    kept = np.arange(len(family.rows)) != switch
    off = family._replace(rows=family.rows[kept], scale=family.scale[kept], switch_factors=family.switch_factors[kept])
    return [off._replace(factors=family.factors + family.switch_factors[switch]), off]
