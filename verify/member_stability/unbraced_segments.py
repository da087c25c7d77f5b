"""Steel and timber members from one lateral restraint to the next, each with its critical loads in every pattern."""

from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...analysis.influences.influences import Influences
from ...analysis.linear.response import Response
from ...analysis.member_buckling.buckling_units import LATERAL, TORSIONAL, Y, Z
from ...analysis.member_buckling.critical import SampledLoadRatios
from ...analysis.member_buckling.critical_moment import STATIONS, Beam, critical_factor
from ...model.numerics import Bools, Floats, Ints, ratio
from ...model.phrases import Phrase
from ...model.sections.section import CrossSection
from ..engine.declaration import Check
from ..engine.members import Members
from ..engine.rows import Figures, Row, capped, status_of
from ..engine.stations import States
from .equivalent_moments import mean_factor, uniform_factor
from .line_patterns import Diagrams, Fields, LinePatterns, MemberLine

_FELT = 1e-4
"""A force under this share of its resistance is round-off."""
_WORTH_CLIMBING, _GAIN = 0.3, 1e-3
"""A check looks for a worse pattern from this utilisation on, for as long as each step gains this share."""
_MOST_CLIMBS, _MOST_CLIMBERS = 8, 8
"""Guards on the steps, and on the checks of one line that climb at once, which are its highest."""
_LONGER = 1.02
"""Chosen: lengths and critical loads within 2 % of each other are taken as the same."""
METHOD = Phrase(
    "Ncr, Ncr,T and Mcr of steel and timber come from the buckling modes of the whole structure, with twist and "
    "warping, unless a buckling length is given. The moments in a check with compression leave out the second-order "
    "effects that its formula already holds."
)
_GIVEN, _MODE = Phrase("the buckling length given"), Phrase("the buckling modes of the structure")
_CLOSED = Phrase("the length between restraints")
_SWAY_CM = 0.9
"""Cm of a member that buckles in a sway mode (EN 1993-1-1 Table B.3)."""
_SLIGHT = 0.04
"""Under this N/Ncr buckling may be ignored (EN 1993-1-1 §6.3.1.2)."""


class BucklingCase(NamedTuple):
    """Critical loads, and the moments that go with them. Arrays are [plane, pattern], for `my` and then `mz`."""

    critical: Floats
    """Infinite where the member is held all along."""
    l0: Floats
    m: Floats
    """The greatest moments, as sizes."""
    across: Floats
    """The same for the sum of the other plane, which does not hold this plane's sway."""
    cm: Floats
    """The factors to an equivalent uniform moment, and then that of `my` between the restraints."""
    mean: Floats
    """The equivalent moments of the Circolare's method A, over the greatest."""


class UnbracedSegment(NamedTuple):
    """The members of one section in one run and between two restraints."""

    section: CrossSection
    n: Floats
    """The greatest compression in the run, and between the restraints."""
    m: Floats
    bimoment: Floats
    whole: BucklingCase
    """With the structure's modes, and without the second-order moments that those stand for."""
    braced: BucklingCase | None
    """Where storeys sway: without that mode, and with the moments that it gives."""
    torsional: Floats
    lengths: Floats
    """The buckling lengths that count for the limit on slenderness."""
    beam: Beam | None
    """None if it cannot buckle sideways."""
    is_on_forks: bool
    """Whether it is a straight beam of one section between forks."""
    critical_moment: Callable[[bool], Floats]
    """Mcr, where the moment is `m`. The argument puts the loads on top, whatever the model says."""
    sources: tuple[str, ...]
    """Where the critical load of each kind of buckling came from."""


class SegmentCheck(NamedTuple):
    """A rule worked on an unbraced segment. Its row is left out unless `applies` in some pattern."""

    check: Check
    figures: Figures
    applies: Bools
    reason: Callable[[int], str | None]
    """For a pattern."""


SegmentRule = Callable[[UnbracedSegment], Iterator[SegmentCheck]]


class UnbracedSegments:
    """Those of the members whose sections a material `covers`. `bimoments` gives that field of a response."""

    def __init__(
        self,
        members: Members,
        covers: Callable[[CrossSection], bool],
        bimoments: Callable[[Response | Influences], Floats] | None = None,
    ) -> None:
        self._members, self._covers, self._bimoments, self._fe_model = (
            members,
            covers,
            bimoments,
            members.analysis.fe_model,
        )
        self._critical, self._units = members.critical, members.critical.units
        restraints, elements = self._critical.restraints, members.frame.members
        numbers: dict[CrossSection, int] = {}
        self._section = np.array([numbers.setdefault(each.section, len(numbers)) for each in elements])
        segments: dict[int, list[int]] = {}
        for index, segment in enumerate(restraints.segments):
            segments.setdefault(segment.line, []).append(index)
        self._lines = [
            MemberLine(self._units, own)
            for line, own in segments.items()
            if any(covers(elements[member].section) for member in restraints.lines[line].members)
        ]

    def rows(self, states: States, rule: SegmentRule, only: Container[str | None] | None = None) -> list[Row]:
        """The worst pattern of each finding, on each member of each segment; or on the lines of `only` some."""
        fields, names = Fields(self._fe_model, states, self._bimoments), self._members.frame.members
        return [
            row
            for line in self._lines
            if only is None or any(names[k].name in only for k in np.unique(line.member))
            for row in self._climbed(line, LinePatterns(line, fields), states.names, rule)
        ]

    def _climbed(self, line: MemberLine, patterns: LinePatterns, names: list[str], rule: SegmentRule) -> list[Row]:
        """Where not every pattern is tried, each check climbs from its worst so far, by one or two switches.

        The greatest moment need not be the worst: a pattern with a lesser one may have a much lower Mcr or a higher Cm.
        """
        best: dict[tuple[bytes, str], float] = {}
        chosen, rows = patterns.first(), []
        for _ in range(1 if patterns.are_few else _MOST_CLIMBS):
            risen = []
            for own, at, found in self._worst(line, patterns.diagrams(chosen), names, rule):
                key, use = (own.tobytes(), found[0].check), found[0].utilisation or 0.0
                rows += found
                if use > max(best.get(key, 0.0) * (1 + _GAIN), _WORTH_CLIMBING):
                    best[key] = use
                    risen.append((use, chosen[at], own))
            risen = sorted(risen, key=lambda each: -each[0])[:_MOST_CLIMBERS]
            if not (chosen := patterns.beside([each[1] for each in risen], [each[2] for each in risen])):
                break
        return rows

    def _worst(
        self, line: MemberLine, diagrams: Diagrams, names: list[str], rule: SegmentRule
    ) -> Iterator[tuple[Bools, int, list[Row]]]:
        """For each check of each segment: its stations, its worst pattern, and its row on each of its members."""
        members, x = self._members, self._members.mesh.position(line.points)
        for own, unbraced in self._unbraced_segments(line, diagrams):
            for check, figures, applies, reason in rule(unbraced):
                if not applies.any():
                    continue
                use = np.where(applies, capped(figures.utilisation), -1.0)
                at, size, rows = int(np.round(use, 9).argmax()), len(use), []
                demand, capacity, *values = (
                    float(np.broadcast_to(part, size)[at]) + 0.0 for part in (*figures[:2], *figures.values.values())
                )
                row = check.row(
                    members.frame.code, None, status_of(use[at]), demand=demand, capacity=capacity,
                    utilisation=float(use[at]), combination=names[diagrams.influence_set[at]],
                    reason=reason(at), loads=members.described(diagrams.factors[at]),
                    values={key: own for key, own in zip(figures.values, values, strict=True) if np.isfinite(own)},
                )  # fmt: skip
                for member in np.unique(line.member[own]).tolist():
                    stations = np.flatnonzero(own & (line.member == member))
                    peak = stations[np.hypot(*diagrams.moments[:, at, stations]).argmax()]
                    rows.append(replace(row, member=members.frame.members[member].name, x=round(float(x[peak]), 5)))
                yield own, at, rows

    def _unbraced_segments(self, line: MemberLine, diagrams: Diagrams) -> Iterator[tuple[Bools, UnbracedSegment]]:
        """Each with the stations that lie on its own members."""
        of, sections = self._units.of[:, line.element], self._section[line.member]
        for run, segment, number in np.unique([of[Y], of[Z], sections], axis=1).T.tolist():
            spans = np.array([of[Y] == run, of[Z] == segment])
            own = spans.all(axis=0) & (sections == number)
            if self._covers(self._members.frame.members[line.member[own][0]].section):
                yield own, self._unbraced(line, diagrams, spans, sections == number)

    def _unbraced(self, line: MemberLine, diagrams: Diagrams, spans: Bools, is_alike: Bools) -> UnbracedSegment:
        """`spans` marks the stations of its run and of its segment, and `is_alike` those with its section.

        A critical load is the one from the structure's modes, or Euler's for a length that is given. `spans` is [plane,
        station]; forces, loads and lengths are [plane, pattern].
        """
        units, critical, elements = self._units, self._critical, self._members.frame.members
        own = spans.all(axis=0) & is_alike
        element = line.element[own][0]
        unit, rigidities = units.of[:, element], units.rigidities[element]
        ei = np.array([[rigidities.ei_y], [rigidities.ei_z]])
        pushes, n = (
            np.array([(-diagrams.n[:, span & mask]).max(axis=1).clip(0) for span in spans]) for mask in (True, is_alike)
        )

        # A pattern that also stands for others takes the worst of all the states.
        like = critical.like(diagrams.factors) | (not diagrams.is_every_pattern)

        def load(kind: int, found: SampledLoadRatios) -> Floats:
            plane = min(kind, Z)
            closed = ratio(1.0, units.flexibility[unit[kind]], np.inf)
            return np.where(n[plane] > 1e-9, ratio(n[plane], found.at(unit[kind], pushes[plane], like), closed), closed)

        by_modes = np.array([load(kind, critical.whole) for kind in (Y, Z)])
        stated = [elements[member].buckling_lengths for member in set(line.member[own].tolist())]
        given = np.max([each or (0.0, 0.0) for each in stated], axis=0)
        by_length = ratio(np.pi**2 * ei, given[:, None] ** 2, np.inf) + 0 * n
        loads = by_length if all(stated) else np.minimum(by_length, by_modes)
        run = self._fe_model.columns.runs[unit[Y]]
        is_held = (
            critical.restraints.is_held[critical.restraints.segments[unit[Z] - units.offset[Z]].elements].sum() > 1
        )
        sways = np.array([not flag for flag in (*run.is_braced, is_held)][:2]) | units.is_free[unit[:2]]

        is_stepped = np.count_nonzero(spans & ~is_alike, axis=1) > 0

        def route(loads: Floats, moments: Floats, across: Floats) -> BucklingCase:
            l0 = np.round(np.pi * np.sqrt(ei / loads), 5)
            # The table of Cm is for a member of one section that buckles between its own ends.
            is_longer = (l0 > _LONGER * units.length[unit[:2], None]) & (n > _SLIGHT * loads)
            least = _SWAY_CM * ((sways | is_stepped)[:, None] | is_longer)
            cm, mean = _equivalent(moments, line.s, spans, own)
            cm = np.maximum(cm, [*least, _SWAY_CM * (units.is_free[unit[Z]] | is_stepped[1]) + 0 * n[0]])
            peak, other = (np.abs(each[..., own]).max(axis=2) for each in (moments, across))
            return BucklingCase(loads, l0, peak, other, cm, np.maximum(mean, least))

        between_joints = np.array([load(kind, critical.braced) for kind in (Y, Z)])
        once = partial(self._counted_once, diagrams, own, line.points.cell[own][0], unit, n / by_modes)
        held = np.maximum(loads, by_modes)
        whole = route(loads, once(n / held), once(n / np.maximum(held, between_joints)))
        unswayed = np.minimum(by_length, between_joints)
        is_swayed = bool(self._fe_model.imperfections) and not all(stated) and not run.is_free
        is_swayed = is_swayed and self._fe_model.holds_sway[run.chain.members[0]]
        is_swayed = is_swayed and (unswayed > _LONGER * loads).any()
        braced = route(unswayed, diagrams.moments, diagrams.moments) if is_swayed else None

        index = unit[Z] - units.offset[Z]
        beam, m = units.beams[index], np.abs(diagrams.moments[..., own]).max(axis=2)
        first = line.segments.index(index) * len(STATIONS)
        diagram = diagrams.moments[0, :, first : first + len(STATIONS)]
        sources = [_MODE if flag else _CLOSED for flag in np.take(critical.is_from_mode, unit)]
        sources[:2] = [_GIVEN] * 2 if any(stated) else sources[:2]
        # A member that its neighbours drag down has a long l0 that says nothing of its own slenderness.
        longest = np.maximum(units.geometric[unit[:2]], 2 * units.length[unit[:2]] * run.is_upright * sways)
        lengths = np.minimum(whole.l0, np.maximum(longest, given)[:, None])
        return UnbracedSegment(
            elements[line.member[own][0]].section, n, m, np.abs(diagrams.bimoment[:, own]).max(axis=1), whole, braced,
            load(TORSIONAL, critical.whole), lengths, beam if units.can_buckle[unit[LATERAL]] else None,
            bool(units.is_isolated[unit[LATERAL]]),
            partial(self._critical_moment, unit[LATERAL], beam, given[1], diagram, like, m[0]),
            tuple(sources),
        )  # fmt: skip

    def _critical_moment(
        self, unit: int, beam: Beam, given: float, diagram: Floats, like: Bools, m: Floats, is_top_loaded: bool
    ) -> Floats:
        """A sideways buckling length beyond the restraints says that these do not hold."""
        demand = 1 / critical_factor(beam, diagram)
        like = self._critical.bent_like(unit - self._units.offset[LATERAL], diagram, like)
        nearness = self._critical.whole.at(unit, demand, like)
        if given > _LONGER * beam.length and not beam.is_cantilever:
            nearness = np.maximum(nearness, 1 / critical_factor(beam._replace(length=given), diagram))
        if is_top_loaded:
            nearness *= ratio(1 / critical_factor(beam._replace(is_top_loaded=True), diagram), demand, 1.0)
        return np.where(m > 1e-9, ratio(m, nearness, np.inf), np.inf)

    def _counted_once(
        self, diagrams: Diagrams, own: Bools, cell: int, unit: Ints, by_modes: Floats, nearness: Floats
    ) -> Floats:
        """The moments without what a formula with these critical loads adds by itself: [plane, pattern, station].

        It holds the member's own imperfection, and an amplification of up to (1 + 0.25·g)/(1 − g) with g = N/Ncr.
        Whatever else the analysis found, as from a softer mode of the structure, stays.
        """
        critical, rigidities = self._critical, self._units.rigidities[self._critical.restraints.of_cell[cell]]
        added = diagrams.second_order + diagrams.imperfect
        if not added.any():
            return diagrams.moments
        perfect, leaning, second = (
            np.abs((diagrams.moments - less)[..., own]).max(axis=2) for less in (added, diagrams.second_order, 0.0)
        )
        analysed = np.ones_like(nearness)
        for option in set(diagrams.stiffness) - {""}:
            ei = self._fe_model.law(option).rigidity.ei[:, cell]
            is_used = np.array(diagrams.stiffness) == option
            analysed[: len(ei), is_used] = (np.array([rigidities.ei_y, rigidities.ei_z])[: len(ei)] / ei)[:, None]
        g = (nearness * analysed).clip(0, 1)
        held = ratio(nearness, by_modes) * ratio(critical.whole.greatest[unit[:2]], critical.swaying, 1.0)[:, None]
        target = perfect + (1 - held.clip(0, 1)) * (leaning - perfect).clip(0)
        target += (second * (1 - g) / (1 + 0.25 * g) - leaning).clip(0)
        kept = np.where(second > perfect, ratio(target - perfect, second - perfect).clip(0, 1), 0.0)
        return diagrams.moments - (1 - kept)[..., None] * added


def _equivalent(moments: Floats, s: Floats, spans: Bools, own: Bools) -> tuple[Floats, Floats]:
    """Cm and the factors of method A, for the `own` stations. They go with the peak of all that buckles."""
    cm, mean = [], []
    for plane, span in ((0, spans[0]), (1, spans[1]), (0, spans[1])):
        m = moments[plane]
        scale = ratio(np.abs(m[:, span]).max(axis=1), np.abs(m[:, own]).max(axis=1), 1.0)
        cm.append(scale * uniform_factor(m[:, span], s[span]))
        mean.append(scale * mean_factor(m[:, span], s[span]))
    return np.minimum(cm, 1.0), np.minimum(mean[:2], 1.0)


def is_felt(force: Floats, resistance: Floats | float) -> Bools:
    """Whether a force is more than round-off beside a resistance."""
    return force > _FELT * resistance


def source_of(name: str, source: str) -> str:
    """Where a critical load or moment came from, in words."""
    return Phrase("{} from {}", name, source)
