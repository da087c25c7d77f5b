"""The stations at which the combinations of a limit state are checked, and the range of the forces at each."""

from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np

from ..analysis.mesh import Mesh, Points, joined
from ..analysis.outcome import Family, Outcome
from ..analysis.polynomials import NODES, turning_points, zeros
from ..analysis.response import Response
from ..model.numerics import Floats, Ints

FIELDS = {"n": "n", "v": "v", "m": "m", "t": "t", "w": "vy", "z": "mz"}
"""The letter of each field of a `Response`."""
_MANY = 100_000
"""Beyond this many cells times families, the families share the peaks of their common envelope."""


class States:
    """`owner` is the one family that a station belongs to, or −1 if it belongs to all."""

    def __init__(self, mesh: Mesh, outcomes: Sequence[Outcome]) -> None:
        self.mesh = mesh
        self.names = [each.combination.name for each in outcomes for _ in each.families]
        self.families = [family for each in outcomes for family in each.families]
        peaking = ("m", "v", "mz", "vy")[: 2 * mesh.structure.planes]
        if len(mesh) * len(self.families) > _MANY:
            shared, own = [self._of_the_envelope(field) for field in peaking[::2]], []
        else:
            shared, own = [], [joined(*map(each.peaks, peaking), _contraflexure(each)) for each in self.families]
        self.points = joined(mesh.nodes, *shared, *own)
        owners = np.repeat(np.arange(len(own)), [len(part.t) for part in own])
        self.owner: Ints = np.append(np.full(len(self.points.t) - len(owners), -1), owners)
        self._ranges: dict[str, Floats] = {}

    def _of_the_envelope(self, field: str) -> Points:
        found = []
        for sign in (1, -1):
            governing = sign * self.families[0].governing(field, sign)
            for family in self.families[1:]:
                other = sign * family.governing(field, sign)
                is_worse = np.einsum("ckk->ck", other) > np.einsum("ckk->ck", governing)
                governing[is_worse] = other[is_worse]
            row, t = turning_points(governing.reshape(-1, 6))
            found.append(Points(row // 6, t).take(np.flatnonzero(np.abs(t - NODES[row % 6]) <= 0.2)))
            found += _about_the_zeros(governing) if field == "m" else []
        points = joined(*found)
        return points.take(np.unique(np.round(2 * points.cell + points.t, 7), return_index=True)[1])

    def including(self, points: Points) -> "States":
        """These states with more stations."""
        if not len(points.t):
            return self
        more = copy(self)
        more.points, more.owner = joined(self.points, points), np.append(self.owner, np.full(len(points.t), -1))
        added = np.arange(len(self.owner), len(more.owner))
        more._ranges = {
            letter: np.hstack([known, more._over_all(added, letter)]) for letter, known in self._ranges.items()
        }
        return more

    def under(self, families: list[Family]) -> "States":
        """The same stations and combinations with other forces."""
        other = copy(self)
        other.families, other._ranges = families, {}
        return other

    def ranges_at(self, stations: Ints, letters: str) -> Iterator[tuple[Ints, Floats]]:
        """Family by family, which of some stations it has, and the range of some forces there: [force, 2, station]."""
        shared, fields = np.flatnonzero(self.owner[stations] < 0), [FIELDS[letter] for letter in letters]
        points, sources = self.points.take(stations), {}

        def sampled(response: Response, own: Ints) -> Floats:
            return np.stack([points.take(own).of(getattr(response, field)) for field in fields], axis=1)

        for number, family in enumerate(self.families):
            if id(family.source) not in sources:
                sources[id(family.source)] = sampled(family.source, np.arange(len(stations)))
            own = np.append(shared, np.flatnonzero(self.owner[stations] == number))
            source = sources[id(family.source)]
            source = source if len(shared) == len(stations) else source[..., own]
            yield own, np.stack(family.reach(sampled(family.base, own), source), axis=1)

    def _over_all(self, stations: Ints, letter: str) -> Floats:
        ranges = np.array([np.full(len(stations), np.inf), np.full(len(stations), -np.inf)])
        for own, ((least, greatest),) in self.ranges_at(stations, letter):
            ranges[:, own] = np.minimum(ranges[0, own], least), np.maximum(ranges[1, own], greatest)
        return ranges

    def ranges(self, letter: str) -> Floats:
        """The least and the greatest of a force at each station, over all its families."""
        if letter not in self._ranges:
            bounds = (family.bounds(FIELDS[letter]) for family in self.families)
            least, greatest = next(bounds)
            for low, high in bounds:
                least, greatest = np.minimum(least, low), np.maximum(greatest, high)
            between = self._over_all(np.arange(least.size, len(self.owner)), letter)
            self._ranges[letter] = np.hstack([[least.ravel(), greatest.ravel()], between])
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


def _contraflexure(family: Family) -> Points:
    """Both sides of where the moment envelopes change sign, since shear resistance goes with the tension face."""
    return joined(*(points for sign in (1, -1) for points in _about_the_zeros(family.governing("m", sign))))
