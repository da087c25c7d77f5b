"""The whole diagrams that act on a line of steel or timber members, pattern by pattern."""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.mesh import Points, joined
from ...analysis.influences.influences import Influences
from ...analysis.linear.response import Response
from ...analysis.member_buckling.buckling_units import BucklingUnits
from ...analysis.member_buckling.critical_moment import STATIONS
from ...analysis.nonlinear.superposition import linearisation_of
from ...model.numerics import Bools, Floats, Ints, ratio
from ..engine.stations import States

_EVERY_PATTERN, _GOALS = 512, 25
"""Up to the first number, all patterns are tried. Beyond it, those that govern at about so many stations."""
_MOST_FLIPS, _MOST_PAIRED = 8, 5
"""So many switches are tried the other way singly, and so many in pairs: about the spans that meet a segment's ends."""
_SPOTS = np.array([1e-7, 0.2, 0.4, 0.6, 0.8, 1 - 1e-7])
"""The stations of a cell. The outer two lie just inside it, on their own side of any jump."""
_COMPRESSIONS = (1e-3, 1, 4, 1e3)
"""Chosen: the weights of the compression beside the moment, as lever arms in radii of gyration. More would try more
patterns, and take longer."""


class Choice(NamedTuple):
    """A pattern: the number of an influence set, that of its base, and which of the felt switches are on."""

    influence_set: int
    base: int
    on: Bools


class Diagrams(NamedTuple):
    """[pattern, station], with the planes of `my` and `mz` before those for moments."""

    n: Floats
    moments: Floats
    bimoment: Floats
    second_order: Floats
    """What second order adds to the moments."""
    imperfect: Floats
    """What the imperfections add to them, to first order."""
    influence_set: Ints
    factors: Floats
    stiffness: list[str]
    """The elastic stiffness of each pattern's analysis, or nothing."""
    is_every_pattern: bool
    """Whether none is left out, not even one that differs only in loads which the line does not feel."""


class Fields:
    """N, My, Mz and the bimoment of all the influence sets of some states."""

    def __init__(
        self, fe_model: FEModel, states: States, bimoments: Callable[[Response | Influences], Floats] | None
    ) -> None:
        self.influence_sets = influence_sets = states.influence_sets
        keys = {
            (each.stiffness, imperfection)
            for each in influence_sets
            if each.stiffness
            for imperfection in (each.imperfection, 0)
        }
        is_pushed = states.largest("n", -1).max() > 1e-6
        linear = {key: fe_model.parts(*key) for key in sorted(keys) if is_pushed}
        responses = {
            id(each): each
            for each in [*linear.values(), *(f.source for f in influence_sets), *(f.base for f in influence_sets)]
        }
        self._names = ("n", "m", "mz")[: 1 + fe_model.structure.planes]
        self._bulky = [each for each in responses.values() if isinstance(each, Influences) and not each.is_small]
        light = [each for each in responses.values() if not any(each is other for other in self._bulky)]
        ends = np.cumsum([len(each.reactions) for each in (*light, *self._bulky)]).tolist()
        self._sets = {
            id(each): slice(end - len(each.reactions), end)
            for each, end in zip((*light, *self._bulky), ends, strict=True)
        }
        self.linear = {key: self.sets(each) for key, each in linear.items()}
        """The sets of the first-order response to each part of the load, for a stiffness and a lean."""
        self._light = [np.concatenate([getattr(each, name) for each in light]) for name in self._names]
        self._bimoments = [np.concatenate([*map(bimoments, (*light, *self._bulky))])] if bimoments else []

    def sets(self, response: Response | Influences) -> slice:
        """Where a base or a source is."""
        return self._sets[id(response)]

    def at(self, points: Points) -> Floats:
        """[force, set, point], with zeros for the forces that are absent."""
        found = [
            np.concatenate([points.of(field), *(each.at(name, points) for each in self._bulky)])
            for name, field in zip(self._names, self._light, strict=True)
        ]
        found += map(points.of, self._bimoments)
        return np.array(found + [0 * found[0]] * (4 - len(found)))


class MemberLine:
    """The stations of one line: first the `STATIONS` of each of its `segments`, and then the nodes of its cells."""

    def __init__(self, units: BucklingUnits, segments: list[int]) -> None:
        r, mesh = units.restraints, units.fe_model.mesh
        self.segments, self.planes = segments, len(units.senses)
        cells = np.flatnonzero(np.isin(r.segment[r.of_cell], segments))
        inner = units.stations.take((len(STATIONS) * np.array(segments)[:, None] + np.arange(len(STATIONS))).ravel())
        self.points = joined(inner, Points(np.repeat(cells, 6), np.tile(_SPOTS, len(cells))))
        self.s, self.member = self.points.of(r.distance), mesh.member[self.points.cell]
        self.element, self.length = r.of_cell[self.points.cell], r.segments[segments[-1]].high
        self.senses = units.senses[:, self.member]
        self.section = units.fe_model.frame.members[self.member[0]].section


class LinePatterns:
    """The patterns of one line. Each is a base plus the switches that are on, among those that the line feels."""

    def __init__(self, line: MemberLine, fields: Fields) -> None:
        self._line, self._fields, self._values = line, fields, fields.at(line.points)
        """`_values` is [force, set, station]."""
        self._values[1 : 1 + line.planes] *= line.senses[:, None]
        self._sampled: list[tuple[Floats, Floats, Ints]] = []
        for each in fields.influence_sets:
            switches = self._values[:, fields.sets(each.source)][:, each.rows] * each.scale[:, None]
            felt = np.flatnonzero(np.abs(switches).max(axis=(0, 2), initial=0) > 1e-7)
            self._sampled.append((self._values[:, fields.sets(each.base)], switches[:, felt], felt))
        self.are_few = sum(base.shape[1] * 2 ** len(felt) for base, _, felt in self._sampled) <= _EVERY_PATTERN
        self._tried: set[tuple[int, int, bytes]] = set()

    def first(self) -> list[Choice]:
        """Every pattern if they are few, or else the likeliest."""
        if not self.are_few:
            return self._untried(self._likeliest())
        return [
            Choice(number, row, np.array(on, dtype=bool))
            for number, (base, _, felt) in enumerate(self._sampled)
            for row, on in product(range(base.shape[1]), product((True, False), repeat=len(felt)))
        ]

    def beside(self, choices: list[Choice], stations: list[Bools]) -> list[Choice]:
        """The new patterns that differ from each choice in one or two of the switches that its stations feel most."""
        found = []
        for (number, row, on), own in zip(choices, stations, strict=True):
            base, switches, _ = self._sampled[number]
            sizes = np.abs(switches[..., own]).max(axis=2)
            shares = ratio(sizes, sizes.sum(axis=1, keepdims=True) + np.abs(base[:, row, own]).max(axis=1)[:, None])
            flips = np.argsort(-shares.max(axis=0), kind="stable")[:_MOST_FLIPS]
            for flip in (*flips, *combinations(flips[:_MOST_PAIRED], 2)):
                found.append(Choice(number, row, on ^ np.isin(np.arange(len(on)), flip)))
            found += self._in_other_halves(Choice(number, row, on))
        return self._untried(found)

    def _in_other_halves(self, choice: Choice) -> Iterator[Choice]:
        """The nearest pattern in each set that second order has split from its own, by fixing some switch otherwise."""
        sets, factors = self._fields.influence_sets, self._factors(choice)
        if own := linearisation_of(sets[choice.influence_set]):
            for number, each in enumerate(sets):
                other = linearisation_of(each)
                if other and (other.combination, each.imperfection) == (
                    own.combination,
                    own.influence_set.imperfection,
                ):
                    steps = each.switch_factors[self._sampled[number][2]]
                    yield Choice(number, 0, steps @ (factors - each.factors[0]) > (steps**2).sum(axis=1) / 2)

    def _factors(self, choice: Choice) -> Floats:
        """Those of the parts of the load. A switch that the line does not feel is on."""
        each, felt = self._fields.influence_sets[choice.influence_set], self._sampled[choice.influence_set][2]
        return each.factors[choice.base] + each.switch_factors.sum(axis=0) - ~choice.on @ each.switch_factors[felt]

    def _untried(self, choices: list[Choice]) -> list[Choice]:
        new = {key: each for each in choices if (key := (*each[:2], each.on.tobytes())) not in self._tried}
        self._tried.update(new)
        return list(new.values())

    def diagrams(self, chosen: list[Choice]) -> Diagrams:
        """Under some patterns."""
        fields, values, sampled = self._fields, self._values, self._sampled
        pairs = zip(sampled, fields.influence_sets, strict=True)
        is_every = self.are_few and all(len(own[2]) == len(each.rows) for own, each in pairs)
        forces, added, factors = (
            np.zeros((4, len(chosen), len(self._line.s))),
            np.zeros((2, 2, len(chosen), len(self._line.s))),
            [],
        )
        for index, (number, row, on) in enumerate(chosen):
            (base, switches, _), influence_set = sampled[number], fields.influence_sets[number]
            forces[:, index] = base[:, row] + on @ switches
            factors.append(self._factors(chosen[index]))
            if influence_set.stiffness and fields.linear and forces[0, index].min() < -1e-6:
                leaning, perfect = (
                    values[1:3, fields.linear[influence_set.stiffness, k]] for k in (influence_set.imperfection, 0)
                )
                solved = (
                    (forces[:, index], factors[-1])
                    if influence_set.origin
                    else (base[:, row], influence_set.factors[row])
                )
                added[0, :, index] = solved[0][1:3] - solved[1] @ leaning
                added[1, :, index] = factors[-1] @ leaning - factors[-1] @ perfect
        numbers = np.array([number for number, _, _ in chosen])
        stiffness = [fields.influence_sets[number].stiffness for number in numbers]
        return Diagrams(
            forces[0], forces[1:3], forces[3], added[0], added[1], numbers, np.array(factors), stiffness, is_every
        )

    def _likeliest(self) -> list[Choice]:
        """Those that give the greatest moments at some stations, alone and with more and more of the compression.

        A goal is one mix of the forces at one station. It is linear, so its best pattern has on every switch that adds
        to it. The two influence sets that reach highest are kept for each goal.
        """
        sampled, line, section = self._sampled, self._line, self._line.section
        arm, side = section.radii[0] / 1e3, section.radii[0] / (section.radii[1] or 1.0)
        sideways = (0.0,) if line.planes == 1 else (-side, side)
        mixes = np.array([(-arm * k, a, b) for k in _COMPRESSIONS for a in (-1, 1) for b in sideways])
        mixes, order = mixes[:, : 1 + line.planes], line.s.argsort()
        spread = np.linspace(0, line.length, max(_GOALS // 2, 4 * len(line.segments) + 1))
        at = np.unique(order[np.searchsorted(line.s[order], spread).clip(max=len(order) - 1)])
        found = []
        for base, switches, _ in sampled:
            bases, steps = (
                np.einsum("gf,fkp->gpk", mixes, part[: mixes.shape[1], :, at]).reshape(len(mixes) * len(at), -1)
                for part in (base, switches)
            )
            found.append((bases.max(axis=1) + steps.clip(0).sum(axis=1), bases.argmax(axis=1), steps >= 0))
        ranked = np.argsort([-reach for reach, _, _ in found], axis=0, kind="stable")[:2]
        chosen = [
            Choice(int(number), int(found[number][1][goal]), found[number][2][goal])
            for row in ranked
            for goal, number in enumerate(row)
        ]
        return chosen + [
            Choice(number, 0, np.ones(len(felt), dtype=bool)) for number, (_, _, felt) in enumerate(sampled)
        ]
