"""Cuts members into cells, inside each of which the loads and the bars do not change.

Cells serve the fields along a member and are not finite elements. A field is an array [..., cell, 6].
"""

import math
from bisect import bisect
from typing import Any, NamedTuple

import numpy as np

from ...model.frame import SAME_PLACE, Element, Frame, LineLoad, PointLoad
from ...model.numerics import Floats, Ints
from ...model.sections.section import CrossSection
from .polynomials import NODES, RUNNING_INTEGRAL, WEIGHTS, basis
from .structure import Structure

_WIRE_SLENDERNESS = 400
"""A member whose L/i is above this is a wire, and is also cut at the shares `_NEAR_ENDS` from each end."""
_MANY = 2000
"""Beyond this many members, each is cut in two and not in four, and fewer patterns are tried."""
_NEAR_ENDS = (1 / 64, 1 / 32, 1 / 16, 1 / 8)
_SAME_POSITION = 1e-7
"""Two stations closer than this share of a cell are one."""
_MOST_SOIL_CELLS = 200
"""Bounds the dense matrix that is inverted for each beam on soil. It is a multiple of four."""
_CLOSE_CUT = 50
"""A quarter point is left out if another cut is within one part in this many of the member's length."""


class Points(NamedTuple):
    """Places along members: a cell, and a position from 0 to 1 in it."""

    cell: Ints
    t: Floats

    def of(self, field: Floats) -> Floats:
        """Interpolates a field, [..., cell, 6], at these points: [..., point]."""
        node = np.rint(5 * self.t).astype(int)
        values = field.reshape(*field.shape[:-2], 6 * field.shape[-2]).take(6 * self.cell + node, axis=-1)
        between = np.flatnonzero(self.t != NODES[node])
        if between.size:
            nodal = field.take(self.cell[between], axis=-2)
            values[..., between] = np.einsum("...pk,pk->...p", nodal, basis(self.t[between]))
        return values

    def take(self, index: Ints) -> "Points":
        """Some of the points."""
        return Points(self.cell[index], self.t[index])


def joined(*points: Points) -> Points:
    """All the points, one set after another."""
    return Points(np.concatenate([part.cell for part in points]), np.concatenate([part.t for part in points]))


class Mesh:
    """The cells of all the members, in order along each member.

    `first` holds each member's first cell, and then the number of cells. `member`, `section`, `start`, `end` and `size`
    are [cell]. `x` is the distance from the member's start and `xi` its share of the length, both [cell, 6].
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.scratch: dict[Any, Any] = {}
        """For what is worked out from the mesh alone and used again, such as arrangements of points."""
        members = structure.frame.members
        self.is_large = len(members) > _MANY
        cuts = _cuts(structure.frame)
        bounds = [
            _bounds(places, member.length, not self.is_large) for places, member in zip(cuts, members, strict=True)
        ]

        counts = np.array([len(row) - 1 for row in bounds])
        self.first = np.concatenate([[0], counts.cumsum()])
        self.member = np.repeat(np.arange(len(members)), counts)
        self.start = np.array([x for row in bounds for x in row[:-1]])
        self.end = np.array([x for row in bounds for x in row[1:]])
        self.size = self.end - self.start
        self.x = self.start[:, None] * (1 - NODES) + self.end[:, None] * NODES
        self.xi = self.x / structure.length[self.member, None]
        self.nodes = Points(np.repeat(np.arange(len(self.size)), 6), np.tile(NODES, len(self.size)))
        self._alike = [self.first[:-1][counts == count, None] + np.arange(count) for count in np.unique(counts)]
        """The cells of the members that have equally many: [member, cell]."""
        self._unsorted = np.concatenate([cells.ravel() for cells in self._alike]).argsort()
        self._running = [np.triu(np.ones((cells.shape[1],) * 2)) for cells in self._alike]
        self._sizes, self._node_counts = self.size.repeat(6).reshape(-1, 6), 6 * counts
        keys = np.concatenate([index + np.array(row) / (2 * row[-1]) for index, row in enumerate(bounds)])
        self._between = (keys[:-1] + keys[1:]) / 2

        rigid, middle = np.array([member.rigid_ends for member in members])[self.member], self.start + self.size / 2
        self.flexible = 1.0 * ((middle > rigid[:, 0]) & (middle < structure.length[self.member] - rigid[:, 1]))
        """0 in a rigid end zone, and 1 elsewhere."""
        self.soil = np.array([member.soil * member.soil_width for member in members])[self.member]
        """The soil's stiffness, in kN/m for each m of the member."""

        points = [load for case in structure.frame.cases for load in case.loads if isinstance(load, PointLoad)]
        loaded = np.array([load.member for load in points], dtype=int)
        cells = self.cell_from(loaded, np.array([load.at for load in points]))
        self.jumps = np.isin(np.arange(len(self.size)), cells[cells < self.first[loaded + 1]])
        """Whether a point load acts at each cell's start."""

        numbers: dict[CrossSection, int] = {}
        self.section = np.zeros(len(self.size), dtype=int)
        for cell, (index, x) in enumerate(zip(self.member.tolist(), middle.tolist(), strict=True)):
            zones = members[index].zones
            zone = zones[max(bisect(zones, x, key=lambda zone: zone.start) - 1, 0)]
            self.section[cell] = numbers.setdefault(zone.section, len(numbers))
        self.sections = list(numbers)

    def __len__(self) -> int:
        return len(self.size)

    def compact(self, values: Floats) -> Floats:
        """The terms of an envelope as stored. A large structure keeps seven figures, which halves its memory."""
        return values.astype(np.float32, copy=False) if self.is_large else values

    def cell_from(self, member: Ints, x: Floats) -> Ints:
        """The cell that starts at each cut. For a member's end it is the cell after its last."""
        return np.searchsorted(self._between, member + x / (2 * self.structure.length[member])) - member

    def place_of(self, member: Ints, x: Floats) -> Ints:
        """As `cell_from`, but a member's end is numbered after all the cells, as `len(self) + member`."""
        cell = self.cell_from(member, x)
        return np.where(cell < self.first[member + 1], cell, len(self) + member)

    def at_shares(self, shares: Floats) -> Points:
        """The points at these shares of the length of every member, member by member."""
        member = np.repeat(np.arange(len(self.first) - 1), len(shares))
        return self.at(member, np.tile(shares, len(self.first) - 1))

    def at(self, member: Ints, xi: Floats) -> Points:
        """The point at a share of the length of each of some members."""
        cell = np.searchsorted(2 * self.member + self.xi[:, 0], 2 * member + xi, side="right") - 1
        return Points(cell, np.clip((xi - self.xi[cell, 0]) / (self.xi[cell, 5] - self.xi[cell, 0]), 0, 1))

    def position(self, points: Points) -> Floats:
        """The distance of each point from its member's start."""
        return self.start[points.cell] * (1 - points.t) + self.end[points.cell] * points.t

    def integral(self, field: Floats, steps: Floats | None = None) -> Floats:
        """The integral from each member's start, plus any `steps` taken at the starts of the cells."""
        within = (field.reshape(-1, 6) @ RUNNING_INTEGRAL).reshape(field.shape)
        within *= self._sizes
        return self.accumulate(within, steps)

    def accumulate(self, within: Floats, steps: Floats | None = None) -> Floats:
        """Turns sums that start anew in each cell into sums from each member's start."""
        gains = np.empty(within.shape[:-1])
        gains[..., 1:], gains[..., self.first[:-1]] = within[..., :-1, -1], 0.0
        gains = gains if steps is None else gains + steps
        sums = [
            (gains.take(cells, -1).reshape(-1, len(running)) @ running).reshape(*gains.shape[:-1], cells.size)
            for cells, running in zip(self._alike, self._running, strict=True)
        ]
        before = sums[0] if len(sums) == 1 else np.concatenate(sums, -1).take(self._unsorted, axis=-1)
        found = before.repeat(6, axis=-1).reshape(*before.shape, 6)
        found += within
        return found

    def total(self, field: Floats) -> Floats:
        """The integral of a field over each member, by the six-point Newton–Cotes rule: [..., member]."""
        return np.add.reduceat(
            (field.reshape(-1, 6) @ WEIGHTS).reshape(field.shape[:-1]) * self.size, self.first[:-1], axis=-1
        )

    def largest(self, field: Floats) -> Floats:
        """The largest value at the nodes of each member."""
        *sets, cells, width = field.shape
        return np.maximum.reduceat(field.reshape(*sets, cells * width), width * self.first[:-1], axis=-1)

    def at_end(self, field: Floats) -> Floats:
        """The value at each member's end."""
        return field.reshape(*field.shape[:-2], 6 * len(self)).take(6 * self.first[1:] - 1, axis=-1)

    def spread(self, values: Any) -> Floats:
        """A value for each member, shaped to broadcast against a field."""
        return values.take(self.member, axis=-1)[..., None]

    def by_members(self, values: Floats) -> list[Floats]:
        """[..., cell, 6, any] as [..., member, node, any], for each group of members that have equally many cells."""
        *sets, _, _, last = values.shape
        return [values.take(cells, -3).reshape(*sets, len(cells), 6 * cells.shape[1], last) for cells in self._alike]

    def in_order(self, groups: list[Floats], axis: int) -> Floats:
        """Joins values for the groups of `by_members` along their axis of members, in the order of the members."""
        members = np.concatenate([self.member[cells[:, 0]] for cells in self._alike])
        return groups[0] if len(groups) == 1 else np.concatenate(groups, axis).take(members.argsort(), axis)

    def filled(self, values: Floats) -> Floats:
        """A value for each member, as a field. NumPy works far quicker on this than on what `spread` gives."""
        return values.repeat(self._node_counts, axis=-1).reshape(*values.shape[:-1], len(self), 6)

    def from_chord(self, field: Floats) -> Floats:
        """A field that starts at zero, less the straight line to its value at the member's end."""
        return field - self.xi * self.filled(self.at_end(field))

    def stations(self, extra: Points) -> Points:
        """The nodes and the `extra` points in order, with a place twice only where forces jump."""
        repeated = (self.nodes.t == 0) & ((self.start > 0) & ~self.jumps)[self.nodes.cell]
        apart = np.abs(extra.t[:, None] - NODES).min(axis=1) > _SAME_POSITION
        points = joined(self.nodes.take(np.flatnonzero(~repeated)), extra.take(np.flatnonzero(apart)))
        points = points.take(np.lexsort((points.t, points.cell)))
        return points.take(np.flatnonzero(np.diff(2 * points.cell + points.t, prepend=-1) > _SAME_POSITION))


def _cuts(frame: Frame) -> list[set[float]]:
    """Where each member must be cut: at its own cuts, where its bars change, and where a load starts or ends."""
    cuts = [{zone.start for zone in member.zones} | _own_cuts(member, frame.is_space) for member in frame.members]
    for load in (load for case in frame.cases for load in case.loads):
        if isinstance(load, LineLoad):
            cuts[load.member] |= {load.start, load.end}
        elif isinstance(load, PointLoad):
            cuts[load.member].add(load.at)
    return cuts


def _own_cuts(member: Element, is_space: bool) -> set[float]:
    """Where a member is cut whatever its loads: at rigid zones and restraints, near a wire's ends, and on soil."""
    section, length = member.section, member.length
    places = {member.rigid_ends[0], length - member.rigid_ends[1]}
    places |= set(() if isinstance(member.restraints, str) else member.restraints)
    # Under tension, a wire's bending gathers at its ends.
    inertia = min(section.iy, (is_space and section.iz) or math.inf)
    if 1e3 * length * (section.area / inertia) ** 0.5 > _WIRE_SLENDERNESS:
        places |= {length * share for near in _NEAR_ENDS for share in (near, 1 - near)}
    if member.soil:
        # A cell is at most half the characteristic length of the beam at a tenth of its stiffness:
        # `decay` is λ = (k/4EI)^¼, with 0.1·EI in kNm².
        decay = (member.soil * member.soil_width / (0.4e-9 * section.modulus * section.iy)) ** 0.25
        count = min(4 * math.ceil(decay * length / 2), _MOST_SOIL_CELLS)
        places |= {length * index / count for index in range(count)}
    return places


def _bounds(places: set[float], length: float, is_fine: bool) -> list[float]:
    """The cuts in order, with the midpoint, and with each quarter point that is not close to another cut."""
    quarters = [
        x for x in (length / 4, 3 * length / 4) if is_fine and all(abs(x - at) > length / _CLOSE_CUT for at in places)
    ]
    bounds = [0.0]
    for x in sorted({*places, *quarters, length / 2}):
        if x - bounds[-1] > SAME_PLACE and length - x > SAME_PLACE:
            bounds.append(x)
    return [*bounds, length]
