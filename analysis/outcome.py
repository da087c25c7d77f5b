"""All the states that a combination can put the structure in, and their extremes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.numerics import Floats, Ints
from .combinations import LoadCombination
from .mesh import Mesh, Points, joined
from .polynomials import NODES, turning_points
from .response import Response


class Family(NamedTuple):
    """States that are one set of `base` plus any choice among some switches, each `scale` times a row of `source`.

    A linear analysis has one base and a switch for each part of the load, so its 2ⁿ patterns are never listed.
    A non-linear one has a base for each pattern that it solved.
    """

    base: Response
    factors: Floats
    """The factor of each part of the load in each base."""
    source: Response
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

    def switches(self, field: str) -> Floats:
        """What each switch adds to a field."""
        values = getattr(self.source, field)[self.rows]
        return values * self.scale.reshape(-1, *[1] * (values.ndim - 1))

    def bounds(self, field: str) -> tuple[Floats, Floats]:
        """The least and the greatest value of a field over all the states."""
        return self.reach(getattr(self.base, field), getattr(self.source, field))

    def reach(self, base: Floats, source: Floats) -> tuple[Floats, Floats]:
        """The same, from any values of the bases and of the rows of `source`."""
        weights = np.bincount(self.rows, self.scale, len(source)) / 2
        middle, half = np.tensordot(weights, source, axes=1), np.tensordot(np.abs(weights), np.abs(source), axes=1)
        return base.min(axis=0) + middle - half, base.max(axis=0) + middle + half

    def at(self, field: str, points: Points) -> tuple[Floats, Floats]:
        """A field of the bases and of the switches at some points."""
        return points.of(getattr(self.base, field)), points.of(getattr(self.source, field))[self.rows] * self.scale[
            :, None
        ]

    def extreme(self, field: str, sign: int, points: Points, *others: str) -> Floats:
        """The greatest (`sign` 1) or least (−1) value at each point, stacked on the other fields that act with it."""
        values = [self.at(name, points) for name in (field, *others)]
        best, on = (sign * values[0][0]).argmax(axis=0), sign * values[0][1] > 0
        return np.stack([base[best, np.arange(len(best))] + (on * switches).sum(axis=0) for base, switches in values])

    def governing(self, field: str, sign: int) -> Floats:
        """For each node of each cell, the cell's polynomial in the state that governs there: [cell, node, 6]."""
        base, switches = getattr(self.base, field), self.switches(field).transpose(1, 0, 2)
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
