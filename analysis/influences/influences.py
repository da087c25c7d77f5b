"""The response to each part of the load, worked out only where and when it is read."""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, Ints
from ..geometry.mesh import Mesh, Points
from ..geometry.polynomials import NODES
from ..linear.response import FIELDS, Response
from .unit_states import UnitStates, together

_FEW_VALUES = 20_000
"""A field with no more values than this, over all the parts, is worked out whole and kept."""
_IN_CACHE = 50_000
"""So many values are worked out at once, which fit the processor's cache."""
_WIDEST, _MOST_ARRANGED = 24, 24
"""The most points in a block, which are the nodes of four cells; and how many arrangements of points are kept."""


class _Blocks(NamedTuple):
    """Points in blocks of one member each: `slots[block]` numbers them, and `order` finds each in the flat blocks."""

    member: Ints
    slots: Ints
    order: Ints


def _blocks(member: Ints) -> _Blocks:
    by_member = np.argsort(member, kind="stable")
    first = np.flatnonzero(np.diff(member[by_member], prepend=-1))
    counts = np.diff(first, append=len(member))
    width = min(-(-len(member) // len(first)), _WIDEST)
    blocks = -(-counts // width)
    order = np.empty(len(member), dtype=int)
    order[by_member] = np.arange(len(member)) + np.repeat(width * (blocks.cumsum() - blocks) - first, counts)
    slots = np.zeros(width * blocks.sum(), dtype=int)
    slots[order] = np.arange(len(member))
    return _Blocks(np.repeat(member[by_member[first]], blocks), slots.reshape(-1, width), order)


class _Field:
    """An attribute that is worked out whole, [part, cell, 6], when it is read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: "Influences", owner: type) -> Floats:
        return instance.whole(self._name)


class Influences:
    """A `Response` with a set for each part of the load, in which each member is a sum of its unit states.

    `sizes` is [member, unit state, part]. If it `keeps`, a field that has been read whole is kept.
    """

    n, t, v, m, vy, mz, ux, uy, uz = (_Field() for _ in range(9))
    moments = Response.moments

    def __init__(
        self,
        mesh: Mesh,
        states: UnitStates,
        sizes: Floats,
        displacements: Floats,
        reactions: Floats,
        keeps: bool = False,
    ) -> None:
        self.mesh, self.states, self.sizes = mesh, states, sizes
        self.displacements, self.reactions, self.count = displacements, reactions, len(displacements)
        self.is_small = 6 * len(mesh) * self.count <= _FEW_VALUES or self.count == 1
        self._keeps = keeps or self.is_small
        self._kept: dict[str, Floats] = {}
        self._given: dict[str, Floats] = {}
        self._swings: dict[tuple[str, bytes], Floats] = {}

    def __iter__(self) -> Iterator[Floats]:
        return (getattr(self, name) for name in Response._fields)

    def _replace(self, **fields: Floats) -> "Influences":
        """With some fields given whole."""
        other = copy(self)
        other._given = self._given | fields
        other._swings = {key: value for key, value in self._swings.items() if key[0] not in fields}
        return other

    def _is_whole(self, name: str) -> bool:
        """Whether a field is read whole, and not from the unit states."""
        return self.is_small or name in self._given or name not in self.states.fields

    def _sampled(self, names: Sequence[str], points: Points) -> tuple[Ints, Iterator[Floats]]:
        """Each point's place among the slots, and the fields a few blocks at a time: [block, slot, field, part]."""
        mesh, key = self.mesh, (id(self.states), self.sizes.dtype, *names)
        known = mesh.scratch.get(points is mesh.nodes)
        if known is None or known[0] is not points:
            known = mesh.scratch[points is mesh.nodes] = points, _blocks(mesh.member[points.cell]), {}
        _, blocks, arranged = known
        if key not in arranged:
            if len(arranged) >= _MOST_ARRANGED // (1 + 2 * mesh.is_large):
                arranged.clear()
            active, values = self.states.sampled(names, points, points is mesh.nodes, self.sizes.dtype)
            arranged[key] = (
                self.states,
                active,
                values[blocks.slots].reshape(len(blocks.member), -1, len(active)),
            )
        _, active, values = arranged[key]
        step = max(_IN_CACHE // (self.count * max(values.shape[1:])), 1)
        shape = -1, blocks.slots.shape[1], len(names), self.count
        return blocks.order, (
            (values[at : at + step] @ self.sizes[blocks.member[at : at + step, None], active]).reshape(shape)
            for at in range(0, len(values), step)
        )

    def _at(self, names: Sequence[str], points: Points) -> Floats:
        if not len(points.t):
            return np.zeros((0, len(names), self.count))
        order, values = self._sampled(names, points)
        return np.concatenate(list(values)).reshape(-1, len(names), self.count)[order].astype(float, copy=False)

    def whole(self, name: str) -> Floats:
        """A field of every part: [part, cell, 6]."""
        if (field := self._given.get(name, self._kept.get(name))) is not None:
            return field
        if name not in self.states.fields:
            return np.zeros((self.count, 0, 6))
        field = np.ascontiguousarray(self._at([name], self.mesh.nodes)[:, 0].T).reshape(self.count, -1, 6)
        return self._kept.setdefault(name, field) if self._keeps else field

    def at(self, name: str, points: Points) -> Floats:
        """A field at some points: [part, point]."""
        return points.of(self.whole(name)) if self._is_whole(name) else self._at([name], points)[:, 0].T

    def several(self, names: Sequence[str], points: Points) -> Floats:
        """Several fields at some points: [point, field, part]."""
        if any(map(self._is_whole, names)):
            return np.stack([self.at(name, points).T for name in names], axis=1)
        return self._at(names, points)

    def swing(self, name: str, weights: Floats, points: Points | None = None) -> Floats:
        """Σ w·x and Σ |w·x| over the parts, stacked, of a whole field or at some points."""
        if points is None and (name, weights.tobytes()) in self._swings:
            return self._swings[name, weights.tobytes()]
        places = self.mesh.nodes if points is None else points
        if self._is_whole(name) or not len(places.t):
            found = Response.swing(self, name, weights, points)  # pyright: ignore[reportArgumentType]
        else:
            (order, values), own = self._sampled([name], places), weights.astype(self.sizes.dtype)
            sizes = np.abs(own)
            rows = (each.reshape(-1, self.count) for each in values)
            found = np.hstack([(each @ own, np.abs(each, out=each) @ sizes) for each in rows])[:, order]
            found = found.reshape(2, -1, 6) if points is None else found
        if points is None:
            found = self._swings[name, weights.tobytes()] = self.mesh.compact(found)
        return found

    def raised(self, name: str, weights: Floats, cells: Ints) -> Floats:
        """For each node of some cells, Σ w·x over the parts for which it is positive there: [cell, node, 6]."""
        if self._is_whole(name):
            return Response.raised(self, name, weights, cells)  # pyright: ignore[reportArgumentType]
        found, step = np.empty((len(cells), 6, 6)), max(_IN_CACHE // (6 * self.count), 1)
        for start in range(0, len(cells), step * _WIDEST):
            own = cells[start : start + step * _WIDEST]
            order, values = self._sampled([name], Points(np.repeat(own, 6), np.tile(NODES, len(own))))
            values = np.concatenate(list(values)).reshape(-1, self.count)[order].reshape(len(own), 6, -1)
            values *= weights.astype(values.dtype)
            found[start : start + len(own)] = (values > 0).astype(values.dtype) @ values.swapaxes(1, 2)
        return found

    def work(self, name: str, density: Floats) -> Floats:
        """For each part, the integral over all the members of a field times a density, [cell, 6]."""
        sets, values = self.states.fields[name]
        return np.tensordot(self.mesh.total(values * density).T, self.sizes[:, sets], 2)

    def mixed(self, factors: Floats) -> "Influences":
        """With a part for each row of factors."""
        sizes = self.sizes.reshape(-1, self.count) @ factors.T.astype(self.sizes.dtype)
        sizes = sizes.reshape(*self.sizes.shape[:2], -1)
        displacements, reactions = (np.tensordot(factors, each, 1) for each in (self.displacements, self.reactions))
        return Influences(self.mesh, self.states, sizes, displacements, reactions)

    def combined(self, factors: Floats) -> Response:
        """One set for each row of factors."""
        if self.is_small:
            return Response(*(np.tensordot(factors, part, axes=1) for part in self))
        mixed, names = self.mixed(factors), list(self.states.fields)
        values = np.ascontiguousarray(mixed._at(names, self.mesh.nodes).transpose(1, 2, 0))
        found = dict(zip(names, values.reshape(len(names), len(factors), -1, 6), strict=True))
        nothing = np.zeros((len(factors), 0, 6))
        return Response._make([*(found.get(name, nothing) for name in FIELDS), mixed.displacements, mixed.reactions])

    def moved(self, direction: Floats, cells: Ints | slice = slice(None)) -> Floats:
        """The displacement of some cells, each along its own direction."""
        cells = np.arange(len(self.mesh))[cells]
        points = self.mesh.nodes.take((6 * cells[:, None] + np.arange(6)).ravel())
        found = np.zeros((self.count, len(cells), 6))
        for name, share in zip(("ux", "uy", "uz"), direction.T, strict=True):
            if share.any() and name in self.states.fields:
                found += self.at(name, points).reshape(found.shape) * share[:, None]
        return found

    def plus(self, other: "Influences") -> "Influences":
        """Part by part."""
        states, sizes = together([self.states, other.states]), np.concatenate([self.sizes, other.sizes], axis=1)
        nodal = self.displacements + other.displacements, self.reactions + other.reactions
        return Influences(self.mesh, states, sizes, *nodal, keeps=True)
