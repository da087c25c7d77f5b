"""Resistance to bending with axial force, by strain compatibility, in N and mm.

No concrete is deducted for the bars. The neutral axis is horizontal, and moments are taken about the centroid of the
gross concrete.
"""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from ..codes import Code
from ..numerics import Floats, Ints, gauss, ratio
from .laws import ConcreteLaw, SteelLaw, concrete_law, confined_core, design_strengths, steel_law
from .section import ConcreteSection

_WITHIN = np.array([[0], [0.25], [0.75], [1], [0.5]])
"""The places in a step of the table: four that a cubic passes through, and a fifth that tests it."""
_SPARE_STEPS = 12
"""So many more steps are fitted on each side of those asked for, so that the next call seldom fits any."""
_MOST_ITERATIONS = 5
"""Few steps of false position are needed, since the table already brackets each root closely."""
_FIT, _CLOSE = 1e-8, 1e-6
"""Tolerances: of a cubic, over the greatest moment or the depth; and of the force, over the squash load."""
_IN_USE: WeakValueDictionary[Hashable, "Branch"] = WeakValueDictionary()


class Failure(NamedTuple):
    """A section at its resistance, with compression positive and depths from the more compressed face."""

    concrete: ConcreteLaw
    strain: float
    curvature: float
    depths: Floats
    areas: Floats
    stresses: Floats
    concrete_force: float
    concrete_moment: float
    """About the centroid."""


@lru_cache
def failure_parameters(steel: SteelLaw) -> Floats:
    """The values of `t` (see `failure_strains`) at which the states of failure are tabulated.

    They are 1/256 apart, and crowd geometrically towards zero, where the curvature changes fastest.
    """
    stretched = -np.geomspace(1, 1e-5, 96) if steel.ultimate else []
    return np.concatenate([stretched, np.geomspace(1e-9, 1 / 256, 24)[:-1], np.linspace(1 / 256, 2, 512)])


def failure_strains(
    concrete: ConcreteLaw, steel: SteelLaw, h: Floats | float, d: Floats | float, t: Floats
) -> tuple[Floats, Floats]:
    """The compressive strain at the top and the curvature, for a depth `h` with the deepest bar at `d`.

    From `t` = 0 to 1 the neutral axis sinks from the top to the bottom (x = t·h); from 1 to 2 the strains turn about
    the concrete's pivot until they are uniform. Where the steel's strain has a limit, from −1 to 0 they turn about the
    deepest bar, starting from uniform tension.
    """
    curvature = concrete.ultimate / h * np.where(t <= 1, 1 / np.maximum(t, 1e-12), np.maximum(2 - t, 1e-12))
    if limit := steel.ultimate:
        curvature = np.minimum(curvature, limit / np.maximum(d - t * h, 1e-9))
        curvature = np.where(t < 0, limit * np.maximum(1 + t, 1e-12) / d, curvature)
    pivot = (1 - concrete.pivot / concrete.ultimate) * h
    top = np.where(t <= 1, curvature * t * h, concrete.pivot + curvature * pivot)
    return np.where(t < 0, t * (limit or 0.0), top), curvature


class Branch:
    """The half of the N–M boundary on which the top is the more compressed face."""

    def __init__(self, section: ConcreteSection, concrete: ConcreteLaw, steel: SteelLaw) -> None:
        self._outline, self._concrete, self._steel = section.outline, concrete, steel
        self._depths, row = np.unique(np.round(section.bar_depths, 9), return_inverse=True)
        self._areas = np.bincount(row, section.bar_areas).astype(float)
        self._arms = self._areas * np.array([1 + 0 * self._depths, self._outline.centroid - self._depths])
        self._t = failure_parameters(steel)
        self._forces, self._moments = squash, _ = self._resultants(self._t)
        # With unequal faces the force can peak just short of uniform strain; that sliver is not counted.
        self._squash = np.minimum(np.maximum.accumulate(squash), squash[-1])
        self.tension = -float(squash[0]) if steel.ultimate else steel.fyd * float(self._areas.sum())
        self.compression = float(squash[-1])
        self._cubics = np.full((2, 4, len(self._t) - 1), np.nan)
        self._is_fitted = np.zeros(len(self._t) - 1, dtype=bool)

    def at(self, n: Floats) -> Floats:
        """M_Rd and the depth of the neutral axis, [2, force], by piecewise cubic interpolation.

        Each axial force is positive in tension, and is first held within the section's limits.
        """
        target = np.minimum(np.maximum(-n, self._squash[0]), self._squash[-1])
        step = self._squash[1:-1].searchsorted(target)
        if not self._is_fitted[step].all():
            self._fit(step)
        cubic, s = self._cubics.take(step, axis=2), target - self._forces[step]
        found = cubic[:, 0] + s * (cubic[:, 1] + s * (cubic[:, 2] + s * cubic[:, 3]))
        if (is_kinked := np.isnan(found[0])).any():
            moment, *strains = self._solve(n[is_kinked])
            found[:, is_kinked] = moment, self._depth(*strains)
        return found

    def _depth(self, top: Floats, curvature: Floats) -> Floats:
        return (top / curvature).clip(0, 1e3 * self._outline.h)

    def _fit(self, near: Ints) -> None:
        """Fits cubics in the force, by Newton's divided differences, for `at`: [M or x, power, step].

        Each passes through four states in its step of the table. A step stays NaN unless its cubics also meet a fifth
        state, which they miss where a bar starts to yield.
        """
        wanted = slice(max(near.min() - _SPARE_STEPS, 0), near.max() + _SPARE_STEPS)
        steps = wanted.start + np.flatnonzero(~self._is_fitted[wanted])
        strains = self._strains((self._t[steps] * (1 - _WITHIN) + self._t[steps + 1] * _WITHIN).ravel())
        force, moment = self.forces(*strains)
        s = force.reshape(5, -1) - self._forces[steps]
        c = np.array([moment, self._depth(*strains)]).reshape(2, 5, -1)
        allowed = _FIT * np.array([[np.abs(self._moments).max()], [self._outline.h]])
        with np.errstate(all="ignore"):
            for k in range(1, 5):
                c[:, k:] = (c[:, k:] - c[:, k - 1 : -1]) / (s[k:] - s[:-k])
            is_met = (np.abs(c[:, 4] * (s[4] - s[:4]).prod(axis=0)) < allowed).all(axis=0)
            for k in (2, 1, 0):
                for power in range(k, 3):
                    c[:, power] -= s[k] * c[:, power + 1]
        self._cubics[..., steps], self._is_fitted[steps] = np.where(is_met, c[:, :4], np.nan), True

    def failure(self, n: float) -> Failure:
        """The strains and the forces under one axial force."""
        moment, top, curvature = self._solve(np.array([n]))[:, 0].tolist()
        stresses = self._steel.stress(top - curvature * self._depths)
        bars = self._areas * stresses
        rest = (
            float(np.clip(-n, -self.tension, self.compression) - bars.sum()),
            float(moment - bars @ (self._outline.centroid - self._depths)),
        )
        return Failure(self._concrete, top, curvature, self._depths, self._areas, stresses, *rest)

    def _solve(self, n: Floats) -> Floats:
        """The moment, the strain at the top and the curvature, stacked. By false position, from the table of states."""
        target, inverse = np.unique(np.clip(-n, self._squash[0], self._squash[-1]), return_inverse=True)
        upper = np.searchsorted(self._squash, target).clip(1, len(self._t) - 1)
        low, high = (np.array([self._forces[k] - target, self._t[k], self._moments[k]]) for k in (upper - 1, upper))
        for number in range(_MOST_ITERATIONS):
            # Where the force levels off, false position creeps, and halving helps it on.
            t = low[1] + (high[1] - low[1]) * (0.5 if number % 3 == 2 else ratio(low[0], low[0] - high[0]))
            squash, moment = self._resultants(t)
            found, short = np.array([squash - target, t, moment]), squash < target
            low, high = np.where(short, found, low), np.where(short, high, found)
            if np.minimum(-low[0], high[0]).max(initial=0) < _CLOSE * self.compression:
                break
        _, t, moment = low + (high - low) * ratio(low[0], low[0] - high[0])
        return np.array([moment, *self._strains(t)])[:, inverse]

    def _strains(self, t: Floats) -> tuple[Floats, Floats]:
        return failure_strains(self._concrete, self._steel, self._outline.h, self._depths[-1], t)

    def _resultants(self, t: Floats) -> tuple[Floats, Floats]:
        return self.forces(*self._strains(t))

    def forces(self, strain: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        """The compressive force and the sagging moment, for compressive strains at the top and positive curvatures."""
        concrete, centroid = self._concrete, self._outline.centroid
        force, moment = self._arms @ self._steel.stress(strain - curvature * self._depths[:, None])

        # Each strip has a part at the full strength and one on the curve of the law: [Gauss point, strip, state].
        top, thickness, width, taper = (each[:, None] for each in self._outline.strips)
        knee = np.minimum(np.maximum((strain - concrete.knee) / curvature - top, 0), thickness)
        area, first = knee * (width + taper * knee / 2), knee**2 * (width / 2 + taper * knee / 3)
        area, first = concrete.strength * area, concrete.strength * first
        if concrete.exponent:
            position, weight = gauss(3 if concrete.exponent in (1, 2) else 8)
            curved = np.minimum(np.maximum(strain / curvature - top, 0), thickness) - knee
            local = knee + curved * position[:, None, None]
            part = concrete.stress(strain - curvature * (top + local)) * (width + taper * local)
            area += curved * (weight @ part.reshape(len(weight), -1)).reshape(area.shape)
            first += curved * (weight @ (part * local).reshape(len(weight), -1)).reshape(area.shape)
        return force + area.sum(axis=0), moment + ((centroid - top) * area - first).sum(axis=0)


def _branch(section: ConcreteSection, concrete: ConcreteLaw, steel: SteelLaw) -> Branch:
    """A section's branch, which it shares with those that differ only in their stirrups."""
    shape = tuple(ring.tobytes() for ring in section.outline.rings)
    key = shape, tuple(sorted(bar[1:3] for bar in section.bars)), concrete, steel
    return _IN_USE.get(key) or _IN_USE.setdefault(key, Branch(section, concrete, steel))


class Domain:
    """The N–M resistance of a section: that of the whole, or of its confined core where that is the greater.

    Without `pushed_bars`, bars in compression are not counted.
    """

    def __init__(self, section: ConcreteSection, code: Code, state: str = "uls", pushed_bars: bool = True) -> None:
        self.strengths = strengths = design_strengths(section, code, state)
        steel = steel_law(section, code, strengths.fyd)._replace(push=np.inf if pushed_bars else 0.0)
        self._branches = [[_branch(view, concrete_law(view, code, strengths.fcd), steel)] for view in section.senses]
        if core := confined_core(section, code, strengths):
            for branches, view in zip(self._branches, core[0].senses, strict=True):
                branches.append(_branch(view, core[1], steel))
        self.tension = min(branches[0].tension for branches in self._branches)
        self.compression = min(max(branch.compression for branch in branches) for branches in self._branches)

    def at(self, sense: int, n: Floats) -> Floats:
        """`Branch.at` in sagging (`sense` 0) or hogging (1). M_Rd is positive in that sense."""
        whole, *cores = self._branches[sense]
        result = whole.at(n)
        for core in cores:
            confined = core.at(n)
            is_better = (-n > whole.compression) | ((confined[0] > result[0]) & (-n <= core.compression))
            result = np.where(
                is_better & ((-n <= core.compression) | (core.compression > whole.compression)), confined, result
            )
        return result

    def failure(self, sense: int, n: float) -> Failure:
        """`Branch.failure` of the whole section."""
        return self._branches[sense][0].failure(n)

    def depth_ratio(self, section: ConcreteSection, sense: int) -> float:
        """x/d at failure in pure bending."""
        return float(self._branches[sense][0].at(np.zeros(1))[1, 0]) / section.senses[sense].d
