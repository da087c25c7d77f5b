"""Finds each member's worst station, combination and pattern for a rule, without listing the patterns.

The forces that a rule accepts form a convex set, so the worst pattern is at a corner of the body that all patterns
fill. The box around that body bounds the rule from above, which rules out most stations before any corner is worked
out. Between two forces every corner is tried. Among more, a sample is, and the best is improved switch by switch.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...analysis.geometry.mesh import Mesh, Points
from ...analysis.nonlinear.superposition import linearisation_of
from ...model.numerics import Bools, Floats, Ints
from .confirmation import corrections
from .corners import Corners, corners_of, most_corners
from .rows import Figures, capped
from .stations import FIELDS, States

_MOST_AT_ONCE = 200_000
"""The most points that are bounded in one step, which limits the memory."""
_IN_CACHE = 50_000
"""Corners are tried in batches of this size, which fit the processor's cache."""
_FEW_PAIRS = 20_000
"""With no more stations times influence sets than this, bounding the stations first would save nothing."""
_MANY_SETS = 12
"""From so many influence sets on, they are bounded in groups before they are bounded one by one."""
_MANY_SWITCHES, _CLOSE = 16, 2e-4
"""With more switches than that, a case is not tried if its bound is within this share of the worst one found."""
_NEAR_THE_LIMIT = 0.99
"""Above this utilisation, the best corner of a polygon is also improved switch by switch."""
_TRIFLE = 0.002
"""A whole solution may lower a utilisation under 0.5 by this much, since no verdict hangs on it."""
_UNSAMPLED = 0.25
"""The share of the gap between a sample of a polygon's corners and its box that the other corners are taken to fill."""

Rule = Callable[..., Figures]
"""Takes stations of one section, and then its forces there, in kN and kNm."""


class Search(NamedTuple):
    """How to look for a rule's worst case. Forces are named by the letters of `FIELDS`."""

    takes: str = "nvm"
    """The forces that the rule takes."""
    trades: Sequence[str] = ("nm",)
    """The sets of those that it trades off against each other."""
    even: str = ""
    """Those of which only the size counts."""
    slack: float = 0.0
    """For a rule that is not quite convex, the share by which it may exceed its bound."""
    least: float = -1.0
    """A member that is used no more than this is left out, which saves most of the work."""


class Worst(NamedTuple):
    """Where a rule governs some members, with the factor of each part of the load, and the forces there."""

    member: Ints
    points: Points
    combination: list[str]
    factors: Floats
    forces: Floats
    utilisation: Floats


class _Tried(NamedTuple):
    """The corners of one influence set at some stations, and their forces: [force, station × base × corner]."""

    influence_set: int
    pairs: Ints
    corners: Corners
    forces: Floats


def by_section(mesh: Mesh, cells: Ints) -> Iterator[Ints]:
    """The positions in `cells`, in groups of one section and of a size that memory can take."""
    order = np.argsort(mesh.section[cells], kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(mesh.section[cells[order]])) + 1):
        yield from (group[start : start + _MOST_AT_ONCE // 8] for start in range(0, len(group), _MOST_AT_ONCE // 8))


def worst(states: States, rule: Rule, cells: Bools, search: Search) -> Worst:
    """For each member with one of these cells."""
    finder, stations = _Finder(states, rule, search), np.flatnonzero(cells[states.points.cell])
    if len(states.influence_sets) == 1 or len(stations) * len(states.influence_sets) <= _FEW_PAIRS:
        finder.visit(stations)
    else:
        bound = finder.bound(stations, np.array([states.ranges(letter)[:, stations] for letter in search.takes]))
        finder.narrow(stations, bound, lambda kept: finder.visit(stations[kept]))
    finder.climb(0.0 if any(len(letters) > 2 for letters in search.trades) else _NEAR_THE_LIMIT)
    finder.confirm()
    return finder.result()


class _Finder:
    """Holds the worst case so far of every member."""

    def __init__(self, states: States, rule: Rule, search: Search) -> None:
        self._states, self._rule, self._search = states, rule, search
        self._member, count = states.mesh.member[states.points.cell], len(states.mesh.first) - 1
        self._use, self._forces = np.full(count, search.least), np.zeros((len(search.takes), count))
        self._station, self._influence_set, self._base = np.zeros((3, count), dtype=int)
        self._on = np.zeros(
            (count, max(len(influence_set.rows) for influence_set in states.influence_sets)), dtype=bool
        )
        self._has_many = self._on.shape[1] > _MANY_SWITCHES
        self._fields = [FIELDS[letter] for letter in search.takes]

    @property
    def _found(self) -> Ints:
        """The members that have a worst case."""
        return np.flatnonzero((self._use >= 0) & (self._use > self._search.least))

    def _apply(self, stations: Ints, forces: Floats) -> Floats:
        utilisation, points = np.zeros(len(stations)), self._states.points
        for group in by_section(self._states.mesh, points.cell[stations]):
            utilisation[group] = self._rule(points.take(stations[group]), *forces[:, group]).utilisation
        return capped(utilisation)

    def _at(self, influence_set: int, stations: Ints) -> tuple[Floats, Floats]:
        """The forces of the bases and of the switches: [station, force, base or switch]."""
        return self._states.influence_sets[influence_set].several(self._fields, self._states.points.take(stations))

    def bound(self, stations: Ints, ranges: Floats) -> Floats:
        """From the least and the greatest of each force: [force, 2, station]."""
        search, bound, sides = self._search, np.zeros(len(stations)), []
        for letter, own in zip(search.takes, ranges, strict=True):
            if letter in search.even:
                own[:] = np.where(own[1] > -own[0], own[1], own[0])
            is_traded = any(letter in letters for letters in search.trades)
            sides.append((0, 1) if is_traded and (own[1] - own[0]).max(initial=0) > 1e-9 else (1,))
        corners = np.array(list(product(*sides)))
        size = _MOST_AT_ONCE // len(corners)
        for part in (slice(start, start + size) for start in range(0, len(stations), size)):
            forces = ranges[np.arange(len(sides)), corners, part].transpose(1, 0, 2).reshape(len(sides), -1)
            bound[part] = (
                self._apply(np.tile(stations[part], len(corners)), forces).reshape(len(corners), -1).max(axis=0)
            )
        return bound * (1 + search.slack)

    def narrow(self, stations: Ints, bound: Floats, look: Callable[[Ints], object]) -> None:
        """Looks at each member's likeliest candidate, and then at those whose bound still exceeds what was found."""
        member = self._member[stations]
        first = _best_of_each(member, bound)
        look(first[self._is_open(member[first], bound[first])])
        bound[first] = -2.0
        look(np.flatnonzero(self._is_open(member, bound)))

    def _is_worse(self, member: Ints, utilisation: Floats) -> Bools:
        return utilisation > self._use[member] * (1 + 1e-9) + 1e-9

    def _is_open(self, member: Ints, bound: Floats) -> Bools:
        """Whether a case with this bound is worth trying. At the limit, every case that might exceed it is."""
        is_close = (bound < self._use[member] * (1 + _CLOSE)) & ((bound <= 1) | (self._use[member] > 1))
        return self._is_worse(member, bound) & ~(is_close & self._has_many)

    def visit(self, stations: Ints) -> None:
        """Tries every influence set at these stations."""
        states, count = self._states, len(self._states.influence_sets)
        step = max(2 * _MOST_AT_ONCE // count, 1)
        for some in (stations[start : start + step] for start in range(0, len(stations), step)):
            owner = states.owner[some]
            influence_set, where = np.nonzero((owner < 0) | (owner == np.arange(count)[:, None]))
            where = some[where]
            ranges = np.array([states.ranges_of(each, influence_set, where) for each in self._search.takes])
            if count >= _MANY_SETS and (owner < 0).all() and (self._use[self._member[some]] >= 0).any():
                kept = self._in_open_groups(some, ranges)
                influence_set, where, ranges = influence_set[kept], where[kept], ranges.take(kept, axis=2)
            bound = self.bound(where, ranges)
            self.narrow(where, bound.copy(), partial(self._look, where, influence_set, bound))

    def _in_open_groups(self, stations: Ints, ranges: Floats) -> Ints:
        """Of the pairs of `ranges`, [force, 2, set × station], those whose group of sets has a bound worth trying."""
        groups, by_set = self._states.groups, ranges.reshape(len(ranges), 2, -1, len(stations))
        boxes = np.empty((len(ranges), 2, len(groups), len(stations)))
        for number, group in enumerate(groups):
            boxes[:, 0, number], boxes[:, 1, number] = by_set[:, 0, group].min(axis=1), by_set[:, 1, group].max(axis=1)
        where = np.tile(stations, len(groups))
        is_open = self._is_open(self._member[where], self.bound(where, boxes.reshape(len(ranges), 2, -1)))
        return np.flatnonzero(
            is_open.reshape(len(groups), -1).repeat([each.stop - each.start for each in groups], axis=0)
        )

    def _look(self, stations: Ints, influence_sets: Ints, bound: Floats, kept: Ints) -> None:
        """Where a polygon has many corners, a sample of them first tells which cases could govern."""
        stations, influence_sets = stations[kept], influence_sets[kept]
        is_flat = all(len(letters) == 2 for letters in self._search.trades)
        if is_flat and self._has_many and len(kept) > len(self._use):
            found = self._try(stations, influence_sets, is_sample=True)
            again = self._is_open(self._member[stations], found + _UNSAMPLED * (bound[kept] - found).clip(0))
            stations, influence_sets = stations[again], influence_sets[again]
        self._try(stations, influence_sets)

    def _try(self, stations: Ints, influence_sets: Ints, is_sample: bool = False) -> Floats:
        """The worst corner of each station in its influence set. They are tried in batches."""
        search, found, batch, size = self._search, np.full(len(stations), -1.0), [], 0
        for index in np.unique(influence_sets).tolist():
            influence_set, own = self._states.influence_sets[index], np.flatnonzero(influence_sets == index)
            count = len(influence_set.rows)
            width = max(
                len(influence_set.factors) * most_corners(count, len(each), is_sample) for each in search.trades
            )
            step = max(_IN_CACHE // max(width, count), 1)
            for pairs in (own[start : start + step] for start in range(0, len(own), step)):
                base, switches = self._at(index, stations[pairs])
                for letters in search.trades:
                    corners = corners_of(switches, [search.takes.index(letter) for letter in letters], is_sample)
                    forces = base[..., None] + corners.forces[:, :, None]
                    batch.append(_Tried(index, pairs, corners, forces.swapaxes(0, 1).reshape(forces.shape[1], -1)))
                    size += forces[:, 0].size
                if size > _IN_CACHE:
                    self._keep(stations, batch, found)
                    batch, size = [], 0
        if batch:
            self._keep(stations, batch, found)
        return found

    def _keep(self, stations: Ints, batch: list[_Tried], found: Floats) -> None:
        pairs = np.concatenate([np.repeat(each.pairs, each.forces.shape[1] // len(each.pairs)) for each in batch])
        where, forces = stations[pairs], np.hstack([each.forces for each in batch])
        utilisation, member = self._apply(where, forces), self._member[where]
        np.maximum.at(found, pairs, utilisation)
        best = _best_of_each(member, utilisation, forces)
        best = best[self._is_worse(member[best], utilisation[best])]
        self._use[member[best]], self._station[member[best]] = utilisation[best], where[best]
        self._forces[:, member[best]], self._on[member[best]] = forces[:, best], False
        ends = np.cumsum([each.forces.shape[1] for each in batch])
        owner = np.searchsorted(ends, best, side="right")
        for number in np.unique(owner).tolist():
            tried, own = batch[number], best[owner == number]
            station, rest = np.divmod(
                own - ends[number] + tried.forces.shape[1], tried.forces.shape[1] // len(tried.pairs)
            )
            base, corner = np.divmod(rest, tried.corners.forces.shape[2])
            on = tried.corners.switched(corner, station)
            self._influence_set[member[own]], self._base[member[own]] = tried.influence_set, base
            self._on[member[own], : on.shape[1]] = on

    def climb(self, least: float) -> None:
        """Where the utilisation is above `least`, flips the switches that raise it, together or else the best alone."""
        if not (members := np.flatnonzero(self._use > max(least, self._search.least))).size:
            return
        steps = np.zeros((len(self._on), len(self._forces), self._on.shape[1]))
        for influence_set in np.unique(self._influence_set[members]).tolist():
            own = members[self._influence_set[members] == influence_set]
            switches = self._at(influence_set, self._station[own])[1]
            steps[own, :, : switches.shape[2]] = switches
        for _ in range(self._on.shape[1]):
            changes = steps[members] * np.where(self._on[members], -1.0, 1.0)[:, None]
            row, switch = np.nonzero(changes.any(axis=1))
            use = np.full((len(members), self._on.shape[1]), -1.0)
            use[row, switch] = self._apply(
                self._station[members[row]], self._forces[:, members[row]] + changes[row, :, switch].T
            )
            flips = self._is_worse(members[:, None], use)
            if not (gains := flips.any(axis=1)).any():
                return
            members, changes, use, flips = members[gains], changes[gains], use[gains], flips[gains]
            together = self._apply(
                self._station[members], self._forces[:, members] + (changes @ flips[..., None])[..., 0].T
            )
            is_alone = together < use.max(axis=1)
            flips[is_alone] = np.arange(use.shape[1]) == use[is_alone].argmax(axis=1)[:, None]
            self._use[members] = np.maximum(together, use.max(axis=1))
            self._forces[:, members] += (changes @ flips[..., None])[..., 0].T
            self._on[members] ^= flips

    def confirm(self) -> None:
        """Takes the forces of the deciding cases from their own whole solutions."""
        states, members = self._states, self._found
        if not any(influence_set.origin for influence_set in states.influence_sets):
            return
        influence_sets, points = (
            [states.influence_sets[k] for k in self._influence_set[members]],
            states.points.take(self._station[members]),
        )
        rows, added = corrections(influence_sets, points, self._factors(members), self._use[members], self._fields)
        if (own := members[rows]).size:
            use = self._apply(self._station[own], self._forces[:, own] + added)
            if origin := linearisation_of(influence_sets[rows[0]]):
                origin.superposition.note(
                    float((np.abs(use - self._use[own]) / np.maximum(use, 1.0))[use < 2].max(initial=0))
                )
            # Other patterns may lie between a lower value and this one, so that stands unless neither matters.
            taken = use > self._use[own] - _TRIFLE * (self._use[own] < 0.5)
            self._forces[:, own[taken]] += added[:, taken]
            self._use[own[taken]] = use[taken]

    def _factors(self, members: Ints) -> Floats:
        states = self._states
        factors = np.zeros((len(members), states.influence_sets[0].factors.shape[1]))
        for index in np.unique(self._influence_set[members]).tolist():
            influence_set, is_own = states.influence_sets[index], self._influence_set[members] == index
            on = self._on[members[is_own], : len(influence_set.rows)]
            factors[is_own] = influence_set.factors[self._base[members[is_own]]] + on @ influence_set.switch_factors
        return factors

    def result(self) -> Worst:
        states, members = self._states, self._found
        names = [states.names[influence_set] for influence_set in self._influence_set[members]]
        points = states.points.take(self._station[members])
        return Worst(members, points, names, self._factors(members), self._forces[:, members], self._use[members])


def _best_of_each(member: Ints, values: Floats, forces: Floats | None = None) -> Ints:
    """The position of each member's largest value; of equal ones, the first with the largest forces."""
    largest = np.full(member.max(initial=0) + 1, -np.inf)
    np.maximum.at(largest, member, values)
    best = np.flatnonzero(values >= largest[member] - 1e-11)
    if forces is not None:
        best = best[np.argsort(-np.abs(forces[:, best]).sum(axis=0).round(6), kind="stable")]
    return best[np.unique(member[best], return_index=True)[1]]
