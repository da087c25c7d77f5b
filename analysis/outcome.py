"""All the states that a combination can put the structure in, and their extremes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..model.numerics import Floats, Ints
from .combinations import LoadCombination
from .influences.influences import Influences
from .mesh import Mesh, Points, joined
from .polynomials import NODES, turning_points
from .response import Response

if TYPE_CHECKING:
    from .sway.superposition import Linearisation


class Family(NamedTuple):
    """States that are one set of `base` plus any choice among some switches, each `scale` times a row of `source`.

    A linear analysis has one base and a switch for each part of the load, so its 2ⁿ patterns are never listed.
    A non-linear one has a base for each pattern that it solved.
    """

    base: Response
    factors: Floats
    """The factor of each part of the load in each base."""
    source: Response | Influences
    rows: Ints
    scale: Floats
    switch_factors: Floats
    """What each switch adds to the factors."""
    lean: int
    """The imperfections: ±1 along the first direction of sway, ±2 along the second, or 0 for none.

    Greater numbers are the shapes of buckling modes.
    """
    stiffness: str = ""
    """The stiffness option of the analysis, if it was an elastic one."""
    origin: "Linearisation | None" = None
    """If second order is superposed, the way to solve any of the states whole."""

    def switches(self, field: str) -> Floats:
        """What each switch adds to a field."""
        values = getattr(self.source, field)[self.rows]
        return values * self.scale.reshape(-1, *[1] * (values.ndim - 1))

    @property
    def parts(self) -> Ints:
        """The part of the load that each switch changes."""
        return np.abs(self.switch_factors).argmax(axis=1)

    @property
    def _halves(self) -> Floats:
        return np.bincount(self.rows, self.scale, len(self.source.reactions)) / 2

    def bounds(self, field: str, points: Points | None = None) -> tuple[Floats, Floats]:
        """The least and the greatest value of a field over all the states, everywhere or at some points."""
        base = getattr(self.base, field) if points is None else self.base.at(field, points)
        middle, half = self.source.swing(field, self._halves, points) if len(self.rows) else (0.0, 0.0)
        return base.min(axis=0) + middle - half, base.max(axis=0) + middle + half

    def reach(self, base: Floats, source: Floats) -> tuple[Floats, Floats]:
        """The same, from any values of the bases and of the rows of `source`."""
        middle, half = np.tensordot(self._halves, source, 1), np.tensordot(np.abs(self._halves), np.abs(source), 1)
        return base.min(axis=0) + middle - half, base.max(axis=0) + middle + half

    def at(self, field: str, points: Points) -> tuple[Floats, Floats]:
        """A field of the bases and of the switches at some points."""
        switches = self.source.at(field, points)[self.rows] if len(self.rows) else np.zeros((0, len(points.t)))
        return self.base.at(field, points), switches * self.scale[:, None]

    def several(self, fields: Sequence[str], points: Points) -> tuple[Floats, Floats]:
        """Several fields of the bases and of the switches: [point, field, base or switch]."""
        base = self.base.several(fields, points)
        if not len(self.rows):
            return base, base[..., :0]
        switches = self.source.several(fields, points)
        return base, (switches if len(self.rows) == switches.shape[2] else switches[..., self.rows]) * self.scale

    def extreme(self, field: str, sign: int, points: Points, *others: str) -> Floats:
        """The greatest (`sign` 1) or least (−1) value at each point, stacked on the other fields that act with it."""
        values = [self.at(name, points) for name in (field, *others)]
        best, on = (sign * values[0][0]).argmax(axis=0), sign * values[0][1] > 0
        return np.stack([base[best, np.arange(len(best))] + (on * switches).sum(axis=0) for base, switches in values])

    def governing(self, field: str, sign: int, cells: Ints | None = None) -> Floats:
        """For each node of each cell, the cell's polynomial in the state that governs there: [cell, node, 6]."""
        if cells is None:
            base, switches = getattr(self.base, field), self.switches(field)
        else:
            points = Points(np.repeat(cells, 6), np.tile(NODES, len(cells)))
            base, switches = (each.reshape(len(each), len(cells), 6) for each in self.at(field, points))
        switches = switches.transpose(1, 0, 2)
        chosen = base[(sign * base).argmax(axis=0), np.arange(base.shape[1])[:, None]]
        return chosen + (sign * switches > 0).transpose(0, 2, 1).astype(float) @ switches

    def peaks(self, field: str) -> Points:
        """Where the envelopes of a field peak between the nodes."""
        found = []
        for sign in (1, -1):
            polynomials = sign * self.governing(field, sign)
            row, t = turning_points(polynomials.reshape(-1, 6))
            cell, node = np.divmod(row, 6)
            points = Points(cell, t).take(np.flatnonzero(np.abs(t - NODES[node]) <= 0.2))
            height = sign * self.extreme(field, sign, points)[0]
            gap = np.minimum((points.t * 5).astype(int), 4)
            envelope = np.einsum("ckk->ck", polynomials)
            beside = np.maximum(envelope[points.cell, gap], envelope[points.cell, gap + 1])
            found.append(points.take(np.flatnonzero(height > beside)))
        points = joined(*found)
        return points.take(np.unique(np.round(2 * points.cell + points.t, 9), return_index=True)[1])


class Outcome(NamedTuple):
    """The result of one combination. `full` is its state with every load at the full factor."""

    combination: LoadCombination
    order: int
    stiffness: str
    full: Response
    families: tuple[Family, ...]


def families_of(outcomes: Sequence[Outcome], *states: str) -> list[Family]:
    """The families of the combinations in these limit states."""
    return [family for outcome in outcomes if outcome.combination.state in states for family in outcome.families]


def envelope(families: Sequence[Family], field: str, sign: int, points: Points, *others: str) -> Floats:
    """`Family.extreme` over several families."""
    result = families[0].extreme(field, sign, points, *others)
    for family in families[1:]:
        values = family.extreme(field, sign, points, *others)
        result = np.where(sign * values[0] > sign * result[0], values, result)
    return result


def envelope_peaks(mesh: Mesh, families: Sequence[Family], field: str) -> Points:
    """Where the envelopes of a field over several families peak between the nodes."""
    peaks = [family.peaks(field) for family in families]
    points = joined(*peaks)
    kept = np.zeros(len(points.cell), dtype=bool)
    for sign in (1, -1):
        own = np.concatenate([f.extreme(field, sign, part)[0] for f, part in zip(families, peaks, strict=True)])
        highest = np.full(len(mesh), -np.inf)
        np.maximum.at(highest, points.cell, sign * own)
        kept |= sign * own == highest[points.cell]
    return points.take(np.flatnonzero(kept))
