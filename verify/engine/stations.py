"""The stations at which the combinations of a limit state are checked, and the range of the forces at each."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...analysis.envelopes.envelope import Envelope, InfluenceSet, distinct, governing, overall, peaks_of
from ...analysis.geometry.mesh import Mesh, Points, joined
from ...analysis.geometry.polynomials import NODES, zeros
from ...model.numerics import Floats, Ints

FIELDS = {"n": "n", "v": "v", "m": "m", "t": "t", "w": "vy", "z": "mz"}
"""The letter of each field of a `Response`."""
_SMALLEST_GROUP = 4
"""Fewer influence sets than this are not worth a bound of their own."""
_MANY = 5000
"""Beyond this many cells times influence sets, each counted once more for every eight switches, the sets share the
peaks of their common envelope."""


class States:
    """`owner` is the one influence set that a station belongs to, or −1 if it belongs to all."""

    def __init__(self, mesh: Mesh, envelopes: Sequence[Envelope]) -> None:
        self.mesh = mesh
        self.names = [each.combination.name for each in envelopes for _ in each.influence_sets]
        self.influence_sets = [influence_set for each in envelopes for influence_set in each.influence_sets]
        peaking = ("m", "v", "mz", "vy")[: 2 * mesh.structure.planes]
        if len(mesh) * sum(1 + len(each.rows) // 8 for each in self.influence_sets) > _MANY:
            shared, own = [self._of_the_envelope(field) for field in peaking[::2]], []
        else:
            shared, own = [], [joined(*map(each.peaks, peaking), _contraflexure(each)) for each in self.influence_sets]
        self.points = joined(mesh.nodes, *shared, *own)
        owners = np.repeat(np.arange(len(own)), [len(part.t) for part in own])
        self.owner: Ints = np.append(np.full(len(self.points.t) - len(owners), -1), owners)
        self._fewer: States | None = None
        self._tables: dict[str, Floats] = {}
        self._ranges: dict[str, Floats] = {}

    @cached_property
    def groups(self) -> list[slice]:
        """Runs of influence sets whose forces are alike: those of one combination, or else of a few in a row."""
        starts = [0]
        for index in range(1, len(self.names)):
            if self.names[index] != self.names[index - 1] and index - starts[-1] >= _SMALLEST_GROUP:
                starts.append(index)
        return [slice(*pair) for pair in pairwise([*starts, len(self.names)])]

    def _of_the_envelope(self, field: str) -> Points:
        both = [sign * governing(self.influence_sets, field, sign) for sign in (1, -1)]
        crossings = [points for each in both for points in _about_the_zeros(each)] if field == "m" else []
        return distinct(*map(peaks_of, both), *crossings)

    def including(self, points: Points) -> "States":
        """These states with more stations."""
        if not len(points.t):
            return self
        more = copy(self)
        more.points, more.owner = joined(self.points, points), np.append(self.owner, np.full(len(points.t), -1))
        more._fewer, more._tables, more._ranges = self, {}, {}
        return more

    def under(self, influence_sets: list[InfluenceSet]) -> "States":
        """The same stations and combinations with other forces."""
        other = copy(self)
        other.influence_sets, other._fewer, other._tables, other._ranges = influence_sets, None, {}, {}
        return other

    def _table(self, letter: str) -> Floats:
        """The range of a force, [influence set, 2, station], beyond the stations of `_fewer`, or else beyond the nodes.

        It is empty where a station is another influence set's.
        """
        if letter not in self._tables:
            owner, points = self.owner[self._known :], self.points.take(np.arange(self._known, len(self.owner)))
            table = self._tables[letter] = np.tile([[np.inf], [-np.inf]], (len(self.influence_sets), 1, len(owner)))
            for number, influence_set in enumerate(self.influence_sets):
                own = np.flatnonzero((owner < 0) | (owner == number))
                table[number][:, own] = influence_set.bounds(
                    FIELDS[letter], points if len(own) == len(owner) else points.take(own)
                )
        return self._tables[letter]

    @property
    def _known(self) -> int:
        return len(self._fewer.owner) if self._fewer else 6 * len(self.mesh)

    def ranges_of(self, letter: str, influence_sets: Ints, stations: Ints) -> Floats:
        """The least and the greatest of a force at each of some stations, in an influence set that has it: [2, pair].

        `influence_sets` is in order.
        """
        found, is_known = np.empty((len(stations), 2)), stations < self._known
        known = self._fewer.ranges_of if self._fewer else self._at_nodes
        found[is_known] = known(letter, influence_sets[is_known], stations[is_known]).T
        found[~is_known] = self._table(letter)[influence_sets[~is_known], :, stations[~is_known] - self._known]
        return found.T

    def _at_nodes(self, letter: str, influence_sets: Ints, nodes: Ints) -> Floats:
        found, starts = (
            np.empty((2, len(nodes))),
            np.searchsorted(influence_sets, np.arange(len(self.influence_sets) + 1)).tolist(),
        )
        for influence_set, (start, end) in zip(self.influence_sets, pairwise(starts), strict=True):
            if end > start:
                found[:, start:end] = influence_set.bounds_at_nodes(FIELDS[letter], nodes[start:end])
        return found

    def ranges(self, letter: str) -> Floats:
        """The least and the greatest of a force at each station, over all its influence sets."""
        if letter not in self._ranges:
            known = (
                self._fewer.ranges(letter)
                if self._fewer
                else overall(self.influence_sets, FIELDS[letter]).reshape(2, -1)
            )
            table = self._table(letter)
            self._ranges[letter] = np.hstack([known, [table[:, 0].min(axis=0), table[:, 1].max(axis=0)]])
        return self._ranges[letter]

    def by_cell(self, letter: str, sign: int) -> Floats:
        """The greatest of `sign` times a force in each cell."""
        values = np.full(len(self.mesh), -np.inf)
        np.maximum.at(values, self.points.cell, sign * self.ranges(letter)[int(sign > 0)])
        return values

    def largest(self, letter: str, *signs: int) -> Floats:
        """The same in each member. Without a sign, the greatest size."""
        return self.mesh.largest(np.column_stack([self.by_cell(letter, sign) for sign in signs or (1, -1)]))


def _about_the_zeros(polynomials: Floats) -> list[Points]:
    row, t = zeros(polynomials.reshape(-1, 6))
    near = np.flatnonzero(np.abs(t - NODES[row % 6]) <= 0.2)
    return [Points(row[near] // 6, np.clip(t[near] + offset, 0, 1)) for offset in (-1e-4, 1e-4)]


def _contraflexure(influence_set: InfluenceSet) -> Points:
    """Both sides of where the moment envelopes change sign, since shear resistance goes with the tension face."""
    return joined(*(points for sign in (1, -1) for points in _about_the_zeros(influence_set.governing("m", sign))))
