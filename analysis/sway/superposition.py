"""Second-order envelopes over every pattern, by superposing the derivatives of the solution about a loaded state.

Each family is solved whole with three quarters of the load on each span. The patterns that govern the members are then
solved whole as well. Where they show the superposition to be out, the family is split at the switch most to blame.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, Ints, ratio
from ..elastic import ElasticLaw
from ..influences.tangent import Tangent
from ..mesh import Points
from ..outcome import Family, Outcome
from ..response import Response, stacked
from ..trial import Trial, solved_family
from ..whole import Whole

FORCES = ("n", "v", "m", "t", "vy", "mz")
_MOMENTS, _BENDING = ("m", "t", "mz"), ("m", "mz")
TOLERANCE, ACCEPTED = 0.002, 0.005
"""The errors that are aimed at and accepted, as shares of a member's greatest force of each kind."""
_CENTRE = 0.75
_LEAST_SIZE = 0.05
"""A member's force is judged against no less than this share of the greatest in the structure."""
_MOST_MEMBERS = 100
"""Of a larger structure, an even sample of the members is probed."""
_SLIGHT_STRAINS = 5e-5, 3e-4
"""Of gross concrete, and of steel or timber."""
_RIVAL = 0.3
_TRACE = 1e-4
_PROBES_TIMES_CELLS, _FEWEST_PROBES = 12_000, 8
_MORE_PROBES = 20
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


class _Probe(NamedTuple):
    """A pattern of a family, with the nodes of the cells at which it governs each force with a sign."""

    family: int
    factors: Floats
    places: dict[tuple[str, int], list[int]]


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

    @cached_property
    def _slight(self) -> dict[str, Floats]:
        """In each cell, the forces that use about a quarter of the section."""
        mesh, gross = self._mesh, self._whole.study.law("gross").rigidity
        strain = np.array([_SLIGHT_STRAINS[each.has_own_checks] for each in mesh.sections])[mesh.section]
        radii = np.sqrt(gross.ei / gross.ea)
        n, moments = strain * gross.ea, strain * gross.ei / (2 * radii)
        shear, torque = n / 10, strain * gross.gj / radii.min(axis=0)
        return {"n": n, "v": shear, "vy": shear, "m": moments[0], "mz": moments[-1], "t": torque}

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
        return outcomes

    def _linearised(self, tangent: Tangent, families: list[tuple[str, Family]]) -> list[Linearisation]:
        is_spanwise = np.array([bool(part.place) for part in self._whole.study.patterns.parts])
        shares = np.where(is_spanwise, _CENTRE, 1.0)
        trials = [Trial(name, f.factors[0] + shares * f.switch_factors.sum(axis=0), f.lean) for name, f in families]
        response, slopes = self._whole.deformed(self._law, trials)
        found = []
        for index, ((name, family), trial) in enumerate(zip(families, trials, strict=True)):
            base = response.take(slice(index, index + 1))
            self._states.setdefault((trial.lean, trial.factors.round(9).tobytes()), base)
            if len(parts := family.parts):
                source = tangent.influences(base.n[0], slopes[index], parts)
                base = Response(*map(np.add, base, source.combined((family.factors - trial.factors)[:, parts])))
                family = family._replace(source=source, rows=np.arange(len(parts)))
            found.append(Linearisation(self, name, family._replace(base=base), trial.factors))
        return found

    def _tested(self, found: list[Linearisation], count: int) -> list[_Test]:
        """So many of the governing patterns, those furthest from linear, solved whole. The most different is first."""
        probes, sizes = self._probes([each.family for each in found])
        owner, effects, culprits = np.array([each.family for each in probes]), *np.zeros((2, len(probes)))
        for index in np.unique(owner).tolist():
            own = np.flatnonzero(owner == index)
            effects[own], culprits[own] = self._nonlinearity(found[index], np.array([probes[k].factors for k in own]))
        order, tests = np.argsort(-effects, kind="stable")[: max(count, _FEWEST_PROBES)].tolist(), []
        trials = [Trial(found[owner[k]].combination, probes[k].factors, found[owner[k]].family.lean) for k in order]
        for k, trial, state in zip(order, trials, self.solved(trials), strict=True):
            missed, felt = [], 0.0
            for (name, sign), places in probes[k].places.items():
                points = self._mesh.nodes.take(np.array(places))
                change = state.at(name, points)[0] - found[owner[k]].superposed(name, trial.factors, points)
                missed += (sign * change / sizes[name][points.cell]).tolist()
                felt = max(felt, *np.abs(change) / np.maximum(sizes[name], self._slight[name])[points.cell])
            tests.append(
                _Test(probes[k].family, trial, max(map(abs, missed)), felt, max(missed) > 1e-6, int(culprits[k]))
            )
        return sorted(tests, key=lambda test: -test.difference)

    def _nonlinearity(self, own: Linearisation, factors: Floats) -> tuple[Floats, Ints]:
        """For each pattern, Σ |δN|·|δθ|·L, which superposition leaves out, and the switch with most share in that."""
        mesh, source, structure = self._mesh, own.family.source, self._mesh.structure
        points, changes = mesh.at_shares(np.array([0.3])), (factors - own.centre)[:, own.family.parts]
        bowing = structure.length / self._law.rigidity.ei[:, points.cell] / 4
        bows = np.stack([source.at(name, points) for name in ("m", "mz")[: structure.planes]], axis=1) * bowing
        slopes = np.concatenate([structure.chord_slope(source.displacements), bows], axis=1)
        n = source.at("n", points) * structure.length
        dn, turned = np.abs(changes @ n), np.abs(np.tensordot(changes, slopes, 1)).sum(axis=1)
        shares = np.abs(changes) * (turned @ np.abs(n).T + dn @ np.abs(slopes).sum(axis=1).T)
        return (dn * turned).sum(axis=1), shares.argmax(axis=1)

    def _probes(self, families: list[Family]) -> tuple[list[_Probe], dict[str, Floats]]:
        """The patterns that give each member its greatest force of each kind and sign, and that force in each cell."""
        mesh, probes, sizes = self._mesh, {}, {}
        names = FORCES[: 3 * mesh.structure.planes]
        bounds = {
            name: np.array([each.bounds(name) for each in families]).reshape(len(families), 2, -1) for name in names
        }
        greatest = {name: mesh.largest(np.abs(own).max(axis=(0, 1)).reshape(-1, 6)) for name, own in bounds.items()}
        for name, own in bounds.items():
            # A force that is next to nothing everywhere is judged against the others that have its unit.
            kin = max(greatest[each].max() for each in names if (each in _MOMENTS) == (name in _MOMENTS))
            sizes[name] = greatest[name].clip(_LEAST_SIZE * greatest[name].max() + _TRACE * kin + 1e-6)[mesh.member]
            for sign, values in zip((-1, 1), own.swapaxes(0, 1), strict=True):
                for index, places in self._governed(sign * values, sizes[name], name in _BENDING):
                    for place, on in _patterns(families[index], name, sign, mesh.nodes, places):
                        if (key := (index, on.tobytes())) not in probes:
                            factors = families[index].factors[0] + on @ families[index].switch_factors
                            probes[key] = _Probe(index, factors, {})
                        probes[key].places.setdefault((name, sign), []).append(place)
        return list(probes.values()), sizes

    def _governed(self, reach: Floats, sizes: Floats, has_rivals: bool) -> Iterator[tuple[int, Ints]]:
        """Each family with the nodes at which it gives members their greatest `reach`, [family, node].

        With another axial force a smaller moment may govern, so a small structure also has its rivals tried.
        """
        mesh, owner, greatest = self._mesh, reach.argmax(axis=0), reach.max(axis=0)
        at = np.lexsort((-greatest, np.repeat(mesh.member, 6)))[6 * mesh.first[:-1]]
        at = at[np.abs(greatest[at]) > _LEAST_SIZE * sizes[at // 6]]
        at = at[:: 1 + len(at) // _MOST_MEMBERS]
        is_tried = owner[at] == np.arange(len(reach))[:, None]
        if has_rivals and is_tried.size <= self.affordable:
            is_tried |= reach[:, at] > _RIVAL * sizes[at // 6]
        return ((index, at[own]) for index, own in enumerate(is_tried) if own.any())


def _patterns(family: Family, name: str, sign: int, nodes: Points, places: Ints) -> Iterable[tuple[int, Bools]]:
    """The switches that give the most of a force at some nodes; for a moment, also with the most and the least N."""
    if not len(family.rows):
        return ()
    goals = [sign * family.at(name, points := nodes.take(places))[1]]
    if name in _BENDING:
        n = family.at("n", points)[1]
        n *= ratio(np.abs(goals[0]).sum(axis=0), np.abs(n).sum(axis=0))
        goals += [goals[0] + n, goals[0] - n]
    return zip(places.tolist() * len(goals), (np.hstack(goals) >= -1e-9).T, strict=True)


def _split(family: Family, switch: int) -> list[Family]:
    """The states of a family with one switch on, and those with it off."""
    kept = np.arange(len(family.rows)) != switch
    off = family._replace(rows=family.rows[kept], scale=family.scale[kept], switch_factors=family.switch_factors[kept])
    return [off._replace(factors=family.factors + family.switch_factors[switch]), off]
