"""The patterns that can be worst at a station: the corners of the convex body that the forces of all patterns fill.

Switches are given as [station, force, switch], and `axes` numbers the forces that are traded against each other.
"""

from functools import cache
from itertools import product
from typing import Protocol

import numpy as np

from ...model.numerics import Bools, Floats, Ints, ratio

_FEW_SWITCHES = 6
"""With no more switches than this, every pattern is a corner: 2⁶ is `_MOST_DIRECTIONS`."""
_MOST_EDGES, _FLAT_DIRECTIONS = 48, 12
"""The most edges in half of a polygon, and the directions in a first sample of its corners."""
_MOST_DIRECTIONS = 64
"""The corners that are sampled among three or more forces, before the best is improved switch by switch."""


class Corners(Protocol):
    """The corners at some stations."""

    @property
    def forces(self) -> Floats:
        """What each corner adds: [station, force, corner]."""
        ...

    def switched(self, corner: Ints, station: Ints) -> Bools:
        """Which switches are on at some corners: [corner, switch]."""
        ...


def corners_of(switches: Floats, axes: list[int], is_sample: bool = False) -> Corners:
    """Between two forces these are all the corners, unless a sample is asked for."""
    return _Polygon(switches, *axes) if len(axes) == 2 and not is_sample else _Body(switches, axes)


def most_corners(switches: int, dimensions: int, is_sample: bool = False) -> int:
    """How many there can be."""
    return (
        2 * min(switches, _MOST_EDGES) + 2 if dimensions == 2 and not is_sample else min(2**switches, _MOST_DIRECTIONS)
    )


class _Polygon:
    """The corners in the plane of two forces: two for each switch, of which the nearly flat are left out if many."""

    def __init__(self, switches: Floats, first: int, second: int) -> None:
        across, up = (
            ratio(own, np.abs(own).sum(axis=1, keepdims=True)) for own in (switches[:, first], switches[:, second])
        )
        # From the lowest corner, the edges follow in the order of their slopes; the other half mirrors the first.
        self._flipped = up < 0
        signs, (stations, _, count) = 1.0 - 2 * self._flipped, switches.shape
        angles = np.arctan2(np.abs(up), signs * across)
        self._order = np.argsort(angles, axis=1)
        flat = self._order + count * np.arange(stations)[:, None]
        edges = (signs * switches.swapaxes(0, 1)).reshape(switches.shape[1], -1).take(flat, axis=1)
        lowest = (switches @ (1.0 * self._flipped[..., None])).swapaxes(0, 1)
        half = np.concatenate([lowest, edges], axis=2).cumsum(axis=2)
        self._passed = np.broadcast_to(np.arange(count), (stations, count))
        if count > _MOST_EDGES:
            # Corners are taken at equal steps of length plus turn, which keeps the sides close to those left out.
            lengths, turns = (
                (np.abs(across) + np.abs(up)).take(flat),
                np.diff(angles.take(flat), prepend=0, append=np.pi),
            )
            progress = (turns / np.pi + np.column_stack([np.zeros(stations), lengths / 2])).cumsum(axis=1)
            steps = 2 * (np.arange(_MOST_EDGES) + 0.5) / _MOST_EDGES + 3 * np.arange(stations)[:, None]
            found = np.searchsorted((progress + 3 * np.arange(stations)[:, None]).ravel(), steps)
            self._passed = (found - (count + 1) * np.arange(stations)[:, None]).clip(0, count)
        half = np.take_along_axis(half, self._passed[None], axis=2).swapaxes(0, 1) if count else lowest.swapaxes(0, 1)
        self.forces = np.concatenate([half, switches.sum(axis=2, keepdims=True) - half], axis=2) if count else half

    def switched(self, corner: Ints, station: Ints) -> Bools:
        if not self._order.size:
            return self._flipped[station]
        is_mirrored, corner = np.divmod(corner, self._passed.shape[1])
        is_passed = self._order[station].argsort(axis=1) < self._passed[station, corner][:, None]
        return self._flipped[station] ^ is_passed ^ (is_mirrored[:, None] > 0)


class _Body:
    """Every pattern of a few switches, or else the farthest corner in each of many directions, and its opposite."""

    def __init__(self, switches: Floats, axes: list[int]) -> None:
        own = switches[:, axes]
        acts = np.asarray(own.any(axis=(0, 1)))
        if acts.sum() <= _FEW_SWITCHES:
            patterns = np.zeros((max(2 ** int(acts.sum()) // 2, 1), len(acts)), dtype=bool)
            patterns[:, acts] = list(product((True, False), repeat=int(acts.sum())))[: len(patterns)]
            self._on = np.broadcast_to(patterns, (len(own), *patterns.shape))
        else:
            scaled = _directions(len(axes)) * ratio(1.0, np.abs(own).sum(axis=2))[:, None]
            self._on = scaled @ own > 0
        self._acts, half = acts, switches @ self._on.swapaxes(1, 2).astype(float)
        self.forces = np.concatenate([half, switches @ (1.0 * acts[:, None]) - half], axis=2)

    def switched(self, corner: Ints, station: Ints) -> Bools:
        is_opposite, direction = np.divmod(corner, self._on.shape[1])
        return self._on[station, direction] ^ (self._acts & (is_opposite[:, None] > 0))


@cache
def _directions(dimensions: int) -> Floats:
    """One of each pair of opposites: the diagonals, and then each as far as can be from those before it."""
    count = (_FLAT_DIRECTIONS if dimensions == 2 else _MOST_DIRECTIONS) // 2
    if dimensions < 3:
        angles = np.pi * (np.arange(count) + 0.5) / count
        return np.column_stack([np.cos(angles), np.sin(angles)])[: count if dimensions == 2 else 1, :dimensions]
    pool = np.vstack(
        [list(product((1.0, -1.0), repeat=dimensions)), np.random.default_rng(0).normal(size=(2000, dimensions))]
    )
    pool /= np.linalg.norm(pool, axis=1, keepdims=True)
    chosen = list(pool[: 2 ** (dimensions - 1)])
    while len(chosen) < count:
        chosen.append(pool[np.abs(pool @ np.transpose(chosen)).max(axis=1).argmin()])
    return np.array(chosen)
