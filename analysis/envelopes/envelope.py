"""All the states that a combination can put the structure in, and their extremes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, Ints
from ..geometry.mesh import Points, joined
from ..geometry.polynomials import NODES, turning_points
from ..influences.influences import Influences
from ..linear.response import Response
from ..loads.combinations import LoadCombination


class InfluenceSet(NamedTuple):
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
    imperfection: int
    """The imperfections: ±1 along the first direction of sway, ±2 along the second, or 0 for none.

    Greater numbers are the shapes of buckling modes.
    """
    stiffness: str = ""
    """The stiffness option of the analysis, if it was an elastic one."""
    origin: object = None
    """If second order is superposed, the `Linearisation` by which any of the states can be solved whole."""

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
        count = self.source.count if isinstance(self.source, Influences) else len(self.source.reactions)
        return np.bincount(self.rows, self.scale, count) / 2

    def bounds(self, field: str, points: Points | None = None) -> tuple[Floats, Floats]:
        """The least and the greatest value of a field over all the states, everywhere or at some points."""
        base = getattr(self.base, field) if points is None else self.base.at(field, points)
        middle, half = self.source.swing(field, self._halves, points) if len(self.rows) else (0.0, 0.0)
        if len(base) == 1:
            return (centre := base[0] + middle) - half, centre + half
        return base.min(axis=0) + middle - half, base.max(axis=0) + middle + half

    def bounds_at_nodes(self, field: str, nodes: Ints) -> tuple[Floats, Floats]:
        """The same at some of the nodes, counted through all the cells."""
        base = getattr(self.base, field).reshape(len(self.factors), -1)[:, nodes]
        middle, half = self.source.swing(field, self._halves).reshape(2, -1)[:, nodes] if len(self.rows) else (0.0, 0.0)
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
        cells = np.arange(self.base.n.shape[1]) if cells is None else cells
        base = getattr(self.base, field)[:, cells]
        chosen = base[(sign * base).argmax(axis=0), np.arange(len(cells))[:, None]]
        return chosen + sign * self.source.raised(field, 2 * sign * self._halves, cells) if len(self.rows) else chosen

    def peaks(self, field: str) -> Points:
        """Where the envelopes of a field peak between the nodes."""
        return envelope_peaks([self], field)


class Envelope(NamedTuple):
    """The result of one combination. `full` is its state with every load at the full factor."""

    combination: LoadCombination
    order: int
    stiffness: str
    full: Response
    influence_sets: tuple[InfluenceSet, ...]


def influence_sets_of(envelopes: Sequence[Envelope], *states: str) -> list[InfluenceSet]:
    """The influence sets of the combinations in these limit states."""
    return [
        influence_set
        for envelope in envelopes
        if envelope.combination.state in states
        for influence_set in envelope.influence_sets
    ]


def overall(influence_sets: Sequence[InfluenceSet], field: str) -> Floats:
    """`InfluenceSet.bounds` over several influence sets, stacked."""
    found = np.array(influence_sets[0].bounds(field))
    for least, greatest in (influence_set.bounds(field) for influence_set in influence_sets[1:]):
        np.minimum(found[0], least, out=found[0])
        np.maximum(found[1], greatest, out=found[1])
    return found


def owners(influence_sets: Sequence[InfluenceSet], field: str, sign: int) -> tuple[Ints, Floats]:
    """At each node, the first influence set that gives the most of a field times a sign, and that value."""
    greatest = sign * influence_sets[0].bounds(field)[sign > 0]
    owner = np.zeros(greatest.shape, dtype=int)
    for index, influence_set in enumerate(influence_sets[1:], start=1):
        reach = sign * influence_set.bounds(field)[sign > 0]
        owner[reach > greatest], greatest = index, np.maximum(greatest, reach)
    return owner, greatest


def extremes(influence_sets: Sequence[InfluenceSet], field: str, sign: int, points: Points, *others: str) -> Floats:
    """`InfluenceSet.extreme` over several influence sets."""
    if len(influence_sets) == 1:
        return influence_sets[0].extreme(field, sign, points, *others)
    reach, node = np.empty((len(influence_sets), len(points.t))), np.rint(5 * points.t).astype(int)
    between = np.flatnonzero(points.t != NODES[node])
    inner = points.take(between)
    for row, influence_set in zip(reach, influence_sets, strict=True):
        row[:] = influence_set.bounds(field)[sign > 0][points.cell, node]
        row[between] = influence_set.bounds(field, inner)[sign > 0]
    owner, found = (sign * reach).argmax(axis=0), np.empty((1 + len(others), len(points.t)))
    for index in np.unique(owner).tolist():
        own = np.flatnonzero(owner == index)
        found[:, own] = influence_sets[index].extreme(field, sign, points.take(own), *others)
    return found


def governing(influence_sets: Sequence[InfluenceSet], field: str, sign: int) -> Floats:
    """`InfluenceSet.governing` over several influence sets."""
    if len(influence_sets) == 1:
        return influence_sets[0].governing(field, sign)
    owner = owners(influence_sets, field, sign)[0]
    found = np.zeros((*owner.shape, 6))
    for index in np.unique(owner).tolist():
        cells = np.flatnonzero((owner == index).any(axis=1))
        found[cells] = np.where(
            (owner[cells] == index)[..., None], influence_sets[index].governing(field, sign, cells), found[cells]
        )
    return found


def peaks_of(polynomials: Floats) -> Points:
    """Of governing polynomials, the maxima near their own nodes that rise above the nodes beside them."""
    row, t = turning_points(rows := polynomials.reshape(-1, 6))
    (cell, node), gap = np.divmod(row, 6), np.minimum((t * 5).astype(int), 4)
    at_nodes, height = np.einsum("ckk->ck", polynomials), Points(row, t).of(rows)
    is_peak = (np.abs(t - NODES[node]) <= 0.2) & (height > np.maximum(at_nodes[cell, gap], at_nodes[cell, gap + 1]))
    return Points(cell, t).take(np.flatnonzero(is_peak))


def distinct(*points: Points) -> Points:
    """Each place once."""
    every = joined(*points)
    return every.take(np.unique(np.round(2 * every.cell + every.t, 9), return_index=True)[1])


def envelope_peaks(influence_sets: Sequence[InfluenceSet], field: str) -> Points:
    """Where the envelopes of a field over several influence sets peak between the nodes."""
    return distinct(*(peaks_of(sign * governing(influence_sets, field, sign)) for sign in (1, -1)))
