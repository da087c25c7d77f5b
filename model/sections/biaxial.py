"""Resistance to bending about both axes with axial force, by strain compatibility, in N and mm.

The states of failure are worked out for many directions of the neutral axis, and the surface between them is taken
flat. It is convex, so that errs on the safe side.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from ..codes import Code
from ..numerics import Bools, Floats, Ints, gauss, ratio
from .laws import ConcreteLaw, SteelLaw, concrete_law, confined_core, design_strengths, steel_law
from .section import ConcreteSection
from .ultimate import failure_parameters, failure_strains

_DIRECTIONS, _FEW_DIRECTIONS = 192, 72
"""The directions of the neutral axis: in general, and for a round outline. Fewer are quicker, and lose resistance."""
_IN_TENSION, _IN_COMPRESSION = 128, 448
"""The levels of the axial force at which the surface has a contour."""
_SPARE_LEVELS = 24
"""So many more contours are drawn on each side of those asked for, so that the next call seldom draws any."""
_IN_CACHE = 40_000
"""The bars' stresses are worked out in blocks of this many values, which fit the processor's cache."""
_MANY_CORNERS = 24
"""An outline whose hull has more corners is taken as round."""
_CROWDING = 0.2
"""How closely the directions crowd towards the axes. It is under ¼, which keeps them in order."""
_GRADING = 1.25
"""The levels of compression follow this power, and so lie closer together where it is low."""
_STRIDE = 32.0
"""Each level's angles are offset by this, more than they span, so that one sorted array holds all the contours."""
_ZOOMS, _ANGLES = 4, 25
"""`skew_failure` tries so many angles, so many times, each time around the best, down to steps of 0.01°."""


class _States(NamedTuple):
    """The states of failure whose strains rise `towards` each of some (y, z). Arrays are [direction, state]."""

    towards: Floats
    strain: Floats
    """At the centroid."""
    curvature: Floats
    concrete: Floats
    """Its compression, My and Mz: [direction, 3, state]."""

    def resultants(self, section: ConcreteSection, steel: SteelLaw) -> Floats:
        """The compression, My and Mz of the concrete together with the bars: [3, direction, state]."""
        y, z = section.bar_places.T
        arms, found = section.bar_areas * np.array([1 + 0 * y, z, y]), self.concrete.copy()
        along = (self.towards @ section.bar_places.T)[..., None]
        step = max(_IN_CACHE // (len(y) * self.strain.shape[1] or 1), 1)
        for own in (slice(start, start + step) for start in range(0, len(found), step)):
            found[own] += arms @ steel.stress(self.strain[own, None] + self.curvature[own, None] * along[own])
        return found.swapaxes(0, 1)


def _states(section: ConcreteSection, concrete: ConcreteLaw, steel: SteelLaw, towards: Floats) -> _States:
    """The states of failure for some directions, [direction, 2], by Gauss quadrature along the outline's edges."""
    axes = towards, towards[:, ::-1] * (1, -1)
    (s1, w1), (s2, w2) = (
        [(axis @ (points - section.outline.centre).T).T[..., None] for axis in axes] for points in section.outline.edges
    )
    top, deepest = s1.max(axis=0), (towards @ section.bar_places.T).min(axis=1, keepdims=True)
    strain, curvature = failure_strains(concrete, steel, top - s1.min(axis=0), top - deepest, failure_parameters(steel))
    sums = np.zeros((3, *strain.shape))

    # Green's theorem turns the integrals over the concrete into integrals along its edges.
    knee, neutral, slope = top - (strain - concrete.knee) / curvature, top - strain / curvature, ratio(w2 - w1, s2 - s1)
    curved = [(neutral, knee, 3 if concrete.exponent in (1, 2) else 8)] * bool(concrete.exponent)
    for low, high, points in [(knee, np.inf, 2), *curved]:
        start, stop = np.clip(s1, low, high), np.clip(s2, low, high)
        for position, weight in zip(*gauss(points), strict=True):
            s = start + (stop - start) * position
            w = w1 + slope * (s - s1)
            stress = concrete.strength if points == 2 else concrete.stress(strain - curvature * (top - s))
            part = stress * weight * (stop - start) * w
            sums += [part.sum(axis=0), (part * s).sum(axis=0), (part * w).sum(axis=0) / 2]
    y, z = towards.T[..., None]
    forces = np.stack([sums[0], sums[1] * z - sums[2] * y, sums[1] * y + sums[2] * z], axis=1)
    return _States(towards, strain - curvature * top, curvature, forces)


@dataclass(frozen=True)
class _Alike:
    """A section that equals any other with the same `key`."""

    key: Hashable
    section: ConcreteSection = field(compare=False)


@lru_cache(maxsize=12)
def _all_round(alike: _Alike, concrete: ConcreteLaw, steel: SteelLaw) -> _States:
    """The states of failure for directions of the neutral axis all round a section."""
    outline = alike.section.outline
    is_round = len(outline.hull) > _MANY_CORNERS
    angle = np.linspace(0, 2 * np.pi, _FEW_DIRECTIONS if is_round else _DIRECTIONS, endpoint=False)
    # The moment swings fastest while the neutral axis is nearly parallel to a side.
    angle -= (not is_round) * _CROWDING * np.sin(4 * angle)
    towards = np.column_stack([np.sin(angle), np.cos(angle)]) / np.ptp(outline.rings[0], axis=0)
    towards /= np.linalg.norm(towards, axis=1, keepdims=True)
    parts = np.array_split(towards, min(3 * len(outline.edges[0]), len(towards)))
    found = [_states(alike.section, concrete, steel, part) for part in parts]
    return _States(*map(np.concatenate, zip(*found, strict=True)))


class _Contours:
    """The My–Mz interaction polygons, one for each level of the axial force, for look-up by polar angle.

    `corners` is [level, direction], as complex numbers. The levels are numbered from `first`.
    """

    def __init__(self, corners: Floats, first: int) -> None:
        order = (angles := np.angle(corners)).argsort(axis=1, kind="stable")
        corners, angles = (np.take_along_axis(each, order, axis=1) for each in (corners, angles))
        angles = np.column_stack([angles[:, -1] - 2 * np.pi, angles, angles[:, 0] + 2 * np.pi])
        self.surrounds: Bools = np.diff(angles).max(axis=1) < np.pi - 1e-9
        self._corners = np.column_stack([corners[:, -1], corners, corners[:, 0]]).ravel()
        self._keys = (angles + _STRIDE * (first + np.arange(len(corners)))[:, None]).ravel()

    def radius(self, level: Ints, share: Floats, angle: Floats) -> Floats:
        """The distance from the origin to the contour at each angle, a `share` of the way from a level to the next."""
        radii, direction = [], np.exp(-1j * angle)
        for own in (level, level + 1):
            index = np.minimum(np.searchsorted(self._keys, angle + _STRIDE * own, side="right"), len(self._keys) - 1)
            first, second = self._corners[index - 1] * direction, self._corners[index] * direction
            radii.append(first.real + (second - first).real * np.clip(ratio(first.imag, (first - second).imag), 0, 1))
        return np.maximum(radii[0] + share * (radii[1] - radii[0]), 0.0)


class _Surface:
    """The N–My–Mz interaction surface. Its contours are drawn only at the levels that have been asked for."""

    def __init__(self, section: ConcreteSection, states: _States, steel: SteelLaw) -> None:
        self._size = np.ptp(section.outline.rings[0], axis=0)
        force, my, mz = states.resultants(section, steel)
        force = np.minimum(np.maximum.accumulate(force, axis=1), force[:, -1:])
        self.tension, self.compression = -float(force[:, 0].max()), float(force[:, -1].min())
        self._levels = np.concatenate(
            [
                np.linspace(-self.tension, 0, _IN_TENSION, endpoint=False),
                self.compression * np.linspace(0, 1, _IN_COMPRESSION) ** _GRADING,
            ]
        )
        pairs = zip(force, self._scaled(my, mz), strict=True)
        self._corners = np.array([np.interp(self._levels, *pair) for pair in pairs]).T
        self._core = np.interp(self._levels, self._levels[[0, -1]], self._corners[[0, -1]].mean(axis=1))
        self._drawn: dict[bool, tuple[int, int, _Contours]] = {}

    def _contours(self, level: Ints, is_about_core: bool) -> tuple[int, _Contours]:
        """The number of the first level drawn, and contours that cover these levels and the next.

        They are seen from the origin or, if `is_about_core`, from the line that joins the two tips of the surface.
        """
        low, high = int(level.min()), int(level.max()) + 2
        first, last, drawn = self._drawn.get(is_about_core, (low, high, None))
        if not drawn or low < first or high > last:
            first, last = min(first, max(low - _SPARE_LEVELS, 0)), max(last, high + _SPARE_LEVELS)
            drawn = _Contours(self._corners[first:last] - is_about_core * self._core[first:last, None], first)
            self._drawn[is_about_core] = first, last, drawn
        return first, drawn

    def _scaled(self, my: Floats, mz: Floats) -> Floats:
        return my / self._size[1] + 1j * mz / self._size[0]

    def use(self, n: Floats, my: Floats, mz: Floats) -> Floats:
        """The utilisation under each set of forces, along a ray at constant N."""
        if not len(n):
            return np.zeros(0)
        level = np.clip(np.searchsorted(self._levels, -n, side="right") - 1, 0, len(self._levels) - 2)
        share = np.clip((-n - self._levels[level]) / np.diff(self._levels)[level], 0, 1)
        moment, (first, contours) = self._scaled(my, mz), self._contours(level, False)
        use = ratio(np.abs(moment), contours.radius(level, share, np.angle(moment)), np.inf)
        # With unequal faces and a large axial force, a section may need some moment to stand at all.
        if (off := np.flatnonzero(~(contours.surrounds[level - first] & contours.surrounds[level + 1 - first]))).size:
            moment = moment[off] - np.interp(-n[off], self._levels, self._core)
            radius = self._contours(level[off], True)[1].radius(level[off], share[off], np.angle(moment))
            use[off] = ratio(np.abs(moment), radius, np.inf)
        return np.where((n > self.tension) | (-n > self.compression), np.inf, use)


_IN_USE: WeakValueDictionary[Hashable, _Surface] = WeakValueDictionary()


def _surface(section: ConcreteSection, concrete: ConcreteLaw, steel: SteelLaw) -> _Surface:
    """A section's surface, which it shares with those that differ only in their stirrups.

    Without a limit on εs, the `_States` do not depend on the bars either.
    """
    shape, bars = tuple(ring.tobytes() for ring in section.outline.rings), tuple(bar[:3] for bar in section.bars)
    if (found := _IN_USE.get(key := (shape, bars, concrete, steel))) is None:
        states = _all_round(_Alike((shape, steel.ultimate and bars), section), concrete, steel._replace(push=np.inf))
        found = _IN_USE[key] = _Surface(section, states, steel)
    return found


class BiaxialDomain:
    """The N–My–Mz resistance of a section: that of the whole, or of its confined core where that is the greater."""

    def __init__(self, section: ConcreteSection, code: Code, state: str = "uls", pushed_bars: bool = True) -> None:
        strengths = design_strengths(section, code, state)
        steel = steel_law(section, code, strengths.fyd)._replace(push=np.inf if pushed_bars else 0.0)
        self._surfaces = [_surface(section, concrete_law(section, code, strengths.fcd, is_skew=True), steel)]
        if core := confined_core(section, code, strengths):
            self._surfaces.append(_surface(*core, steel))

    def use(self, n: Floats, my: Floats, mz: Floats) -> Floats:
        """The moment over the resistance in its own direction under the same axial force; infinite with none."""
        return np.min([surface.use(n, my, mz) for surface in self._surfaces], axis=0)


class SkewFailure(NamedTuple):
    """The compressive strain is `strain` at the gross centroid, and rises by `slope` per mm along y and z."""

    strain: float
    slope: Floats
    stresses: Floats
    """Of the bars, with compression positive."""


def skew_failure(section: ConcreteSection, code: Code, state: str, n: float, my: float, mz: float) -> SkewFailure:
    """The whole section's state of failure under `n`, with its moment nearest in direction to the one given."""
    strengths = design_strengths(section, code, state)
    concrete, steel = concrete_law(section, code, strengths.fcd, is_skew=True), steel_law(section, code, strengths.fyd)
    low, high, best = -np.pi, np.pi, (0.0, 0.0)
    for _ in range(_ZOOMS):
        angles = np.linspace(low, high, _ANGLES)
        states = _states(section, concrete, steel, np.column_stack([np.sin(angles), np.cos(angles)]))
        forces = states.resultants(section, steel)
        parts = zip(np.maximum.accumulate(forces[0], axis=1), forces[1] + 1j * forces[2], strict=True)
        found = np.array([[np.interp(-n, f, each) for each in (m, failure_parameters(steel))] for f, m in parts])
        index = np.abs(np.angle(found[:, 0] * complex(my, -mz))).argmin()
        best, step = (angles[index], found[index, 1].real), angles[1] - angles[0]
        low, high = best[0] - step, best[0] + step
    towards = np.array([np.sin(best[0]), np.cos(best[0])])
    corners, bars = (section.outline.hull - section.outline.centre) @ towards, section.bar_places @ towards
    top, curvature = failure_strains(concrete, steel, np.ptp(corners), corners.max() - bars.min(), np.array(best[1]))
    strain = top - curvature * corners.max()
    return SkewFailure(float(strain), curvature * towards, steel.stress(strain + curvature * bars))
