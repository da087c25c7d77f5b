"""The model column: the general method at one section (EN 1992-1-1 §5.8.6(6)), in bending about both axes.

A column that bends in sine waves deflects by c·κ in each plane, with c = l0²/π². A section whose moment is M at the
curvature κ therefore carries the first-order moment M0 = M − N·c·κ. The column's resistance is the greatest M0 in the
direction of the one that acts, over all the stable states of the section under N. In N and mm.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....model.codes import Code
from ....model.numerics import Floats, Ints, ratio
from ....model.sections.fibres import concrete_places, with_a_curve
from ....model.sections.laws import ConcreteLaw, concrete_law, design_strengths, steel_law
from ....model.sections.outline import Outline
from ....model.sections.section import ConcreteSection

_DIRECTIONS = 48
"""Of the neutral axis."""
_STRAINS = np.geomspace(0.025, 1.0, 41)
"""The strains of the most compressed corner, over the ultimate one. The states that share one form a ring."""
_STRIDE = 4
"""One ring in so many is tried first, and then those beside the best."""
_SLOPES = np.append(1 / np.geomspace(0.03, 1.0, 20), [0.8, 0.6, 0.4, 0.2, 0.0])
"""The section's depth over that of the neutral axis, in the order of a rising compression."""
_LEVELS = 64
"""The states are worked out at so many compressions up to the squash load, closer together where these are low."""
_AT_ONCE = 256


class _Strained(NamedTuple):
    """The concrete in every state. Moments and curvatures have the plane of `my` first."""

    towards: Floats
    """The curvature that takes a unit strain off over the depth: [plane, direction]."""
    top: Floats
    """The strain that it gives to the most compressed corner, from the centroid: [direction]."""
    resultants: Floats
    """The compression and the two moments: [3, ring, direction, slope]."""


def _arms(places: Floats) -> Floats:
    """From rows (y, z), the lever arms in the two planes: [plane, place]."""
    return places[:, 1::-1].T


@lru_cache(maxsize=32)
def _strained(outline: Outline, law: ConcreteLaw) -> _Strained:
    fibres, corners = concrete_places(outline, is_grid=True), _arms(outline.hull - outline.centre)
    angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    towards = np.array([np.cos(angles), np.sin(angles)]) / np.ptp(corners, axis=1, keepdims=True)
    towards /= np.ptp(towards.T @ corners, axis=1)
    top = (towards.T @ corners).max(axis=1)
    shape = 1 - _SLOPES[:, None] * (top[:, None] - towards.T @ _arms(fibres))[:, None]
    weights = (np.vstack([np.ones(len(fibres)), _arms(fibres)]) * fibres[:, 2]).T
    shape, weights = shape.astype(np.float32), weights.astype(np.float32)
    rings = [law.stress(strain * shape) @ weights for strain in (law.ultimate * _STRAINS).tolist()]
    return _Strained(towards, top, np.moveaxis(np.array(rings, dtype=float), -1, 0))


class ModelColumn:
    """One section, whose concrete has its strains multiplied by 1 + `phi_ef` (§5.8.6(4)) and takes no tension."""

    def __init__(self, section: ConcreteSection, code: Code, state: str, phi_ef: float) -> None:
        fcd, fyd, _ = design_strengths(section, code, state)
        law, arms = concrete_law(section, with_a_curve(code), fcd), _arms(section.bar_places)
        towards, top, concrete = _strained(section.outline, law)
        strains = (1 + phi_ef) * law.ultimate * _STRAINS[:, None, None]
        shape = 1 - _SLOPES[:, None] * (top[:, None] - towards.T @ arms)[:, None]
        stresses = steel_law(section, code, fyd).stress(strains[..., None] * shape)
        bars = stresses @ (np.vstack([np.ones(arms.shape[1]), arms]) * section.bar_areas).T
        self._forces = concrete + np.moveaxis(bars, -1, 0)
        self._curvatures = towards[:, None, :, None] * strains * _SLOPES
        self._squash, self._levels = float(self._forces[0].max()), {}

    def _level(self, level: int) -> Floats:
        """The two moments and the two curvatures under one compression: [ring, 4, direction]."""
        if level not in self._levels:
            force, n = self._forces[0], self._squash * (level / _LEVELS) ** 2
            low = ((force < n).sum(axis=-1, keepdims=True) - 1).clip(0, len(_SLOPES) - 2)[None]
            first, second = (
                np.vstack([np.take_along_axis(each, at, axis=-1)[..., 0] for each in (self._forces, self._curvatures)])
                for at in (low, low + 1)
            )
            share = ratio(n - first[0], second[0] - first[0], 1.0).clip(0, 1)
            self._levels[level] = (first + share * (second - first))[1:].swapaxes(0, 1)
        return self._levels[level]

    def resistance(self, n: Floats, moments: Floats, reach: Floats) -> tuple[Floats, Floats]:
        """The greatest M0 along each of the `moments` under the compression `n`, and the deflections that go with it.

        `moments`, the deflections and `reach`, which is c, are [plane, point]. It is 0 if `n` alone is too much.
        """
        height = _LEVELS * np.sqrt(np.clip(n / self._squash, 0, 1))
        low = np.minimum(height.astype(int), _LEVELS - 1)
        levels = np.union1d(low, low + 1)
        table, place = np.array([self._level(level) for level in levels.tolist()]), np.searchsorted(levels, low)
        share = (height**2 - low**2) / (2 * low + 1)
        angle, found = np.arctan2(moments[1], moments[0]), np.zeros((3, len(n)))
        coarse, beside = np.arange(0, len(_STRAINS), _STRIDE), np.arange(1 - _STRIDE, _STRIDE)
        for part in (slice(start, start + _AT_ONCE) for start in range(0, len(n), _AT_ONCE)):
            given = table, place[part], share[part], (n * reach)[:, part], angle[part]
            best = _furthest(*given, coarse[None])[0]
            found[:, part] = _furthest(*given, (coarse[best, None] + beside).clip(0, len(_STRAINS) - 1))[1]
        return found[0] * (n < self._squash), reach * found[1:]


def _furthest(
    table: Floats, level: Ints, share: Floats, softening: Floats, angle: Floats, rings: Ints
) -> tuple[Ints, Floats]:
    """Which of some `rings` crosses each point's ray furthest out; and M0 and the curvatures there: [3, point].

    `softening` is N·c. A state is stable only if M0 turns the same way as the curvature, and does not oppose it.
    """
    states = table[level[:, None], rings]
    states += share[:, None, None, None] * (table[level[:, None] + 1, rings] - states)
    my, mz = (states[:, :, plane] - softening[plane, :, None, None] * states[:, :, 2 + plane] for plane in (0, 1))
    cos, sin = np.cos(angle), np.sin(angle)
    off = mz * cos[:, None, None] - my * sin[:, None, None]
    point, ring, first = np.nonzero((off <= 0) & (np.roll(off, -1, axis=-1) > 0))
    ends = (point, ring, first), (point, ring, (first + 1) % _DIRECTIONS)
    before, after = (np.array([each[end] for each in (off, my, mz, states[:, :, 2], states[:, :, 3])]) for end in ends)
    crossing = before + (after - before) * before[0] / (before[0] - after[0])
    along = crossing[1] * cos[point] + crossing[2] * sin[point]
    along *= (along > 0) & ((crossing[1:3] * crossing[3:]).sum(axis=0) > 0)
    best, found, order = np.zeros(len(angle), dtype=int), np.zeros((3, len(angle))), np.lexsort((along, point))
    last = order[np.diff(point[order], append=len(angle)) > 0]
    best[point[last]], found[:, point[last]] = ring[last], np.vstack([along, crossing[3:]])[:, last]
    return best, found
