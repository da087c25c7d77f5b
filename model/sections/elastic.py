"""Uncracked and cracked elastic states of reinforced sections, in N and mm.

Bars count as n·As and no concrete is deducted. Forces act at the centroid of the gross concrete; `n` is positive
in tension and `m` when it stretches the bottom. Many sections are held together, and `index` picks one for each point.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..numerics import Floats, Ints, rising_root
from .section import ConcreteSection

_OWN_INERTIA = 1e-12
"""The trace of inertia that the bars are given, as a share of n·As·h²."""
_BENDING_TOLERANCE, _TOLERANCE = 1e-9, 1e-7
"""The tolerances on the depth of the neutral axis, in mm: in pure bending, and with an axial force."""


class Cracked(NamedTuple):
    """A section that carries no concrete tension. Depths run from its more compressed face.

    The stress that concrete would have at a depth is `face_stress + gradient·depth`, positive in tension.
    """

    sense: Ints
    """0 where the top is the more compressed face, 1 where the bottom is."""
    x: Floats
    """Depth of the compressed concrete, from 0 to h."""
    inertia: Floats
    """Second moment of the compressed concrete and the bars, about their centroid."""
    bar_moment: Floats
    """First moment of n·As about that centroid."""
    face_stress: Floats
    gradient: Floats
    area: Floats
    centroid: Floats


class ElasticSections:
    """Sections with their modular ratios. Arrays have one entry a section, of the uncracked transformed section."""

    def __init__(self, sections: Sequence[ConcreteSection], ratios: Sequence[float]) -> None:
        # Private arrays hold each section twice, sagging then hogging, with the compressed face on top.
        views = [view for section in sections for view in section.senses]
        self.ratio = np.array(ratios, dtype=float)
        self._h = np.array([view.outline.h for view in views])
        self._reference = np.array([view.outline.centroid for view in views])
        self._deepest = np.array([view.bar_depths.max() for view in views])
        self._bars = np.array([[view.bar_areas @ view.bar_depths**k for view in views] for k in range(3)])
        self._bars *= np.repeat(self.ratio, 2)
        # A trace of inertia of their own keeps a single row of bars in pure tension from being singular.
        self._bars[2] += _OWN_INERTIA * self._bars[0] * self._h**2
        self._tabulate(views)

        every = np.arange(len(views))
        area, first, second = self._moments(every, self._h)[:, ::2]
        self.h = self._h[::2]
        self.area = area
        self.centroid = first / area
        self.inertia = second - first**2 / area
        self.offset = self.centroid - self._reference[::2]
        self.bar_moment = self._bars[1, ::2] - self._bars[0, ::2] * self.centroid
        self._bar_offset = self._bars[1, ::2] / self._bars[0, ::2] - self._reference[::2]

        def pure_bending(x: Floats) -> tuple[Floats, Floats]:
            area, first, _ = self._moments(every, x)
            return x * area - first, area

        self._neutral = rising_root(pure_bending, 0 * self._h, self._h, self._h / 3, _BENDING_TOLERANCE)

    def face_stresses(self, index: Ints, n: Floats, m: Floats) -> Floats:
        """Concrete stresses of the uncracked section at the bottom and at the top, stacked; positive in tension."""
        mean = n / self.area[index]
        gradient = (m - n * self.offset[index]) / self.inertia[index]
        return np.stack([mean + gradient * (self.h - self.centroid)[index], mean - gradient * self.centroid[index]])

    def cracking_moment(self, index: Ints, n: Floats, sense: Ints, fct: Floats | float) -> Floats:
        """The magnitude of the sagging (sense 0) or hogging (1) moment that brings the stretched face to `fct`."""
        reach = np.where(sense == 0, (self.h - self.centroid)[index], self.centroid[index])
        moment = (fct - n / self.area[index]) * self.inertia[index] / reach + (1 - 2 * sense) * n * self.offset[index]
        return np.maximum(moment, 0.0)

    def cracked(self, index: Ints, n: Floats, m: Floats) -> Cracked:
        """The cracked state (state II) under `n` and `m`, by the transformed section. All the arrays are [point]."""
        sense = (m < n * np.where(n > 0, self._bar_offset[index], self.offset[index])).astype(int)
        view = 2 * index + sense
        about_face = (1 - 2 * sense) * m + n * self._reference[view]
        x = self._compressed_depth(view, n, about_face)
        area, first, second = self._moments(view, x)
        centroid = first / area
        inertia = second - first * centroid
        gradient = (about_face - n * centroid) / inertia
        bar_moment = self._bars[1, view] - self._bars[0, view] * centroid
        return Cracked(sense, x, inertia, bar_moment, n / area - gradient * centroid, gradient, area, centroid)

    def steel_stress(self, index: Ints, state: Cracked) -> Floats:
        """The tension in the most stretched bar, or 0 if none is stretched."""
        depth = self._deepest[2 * index + state.sense]
        return np.maximum(self.ratio[index] * (state.face_stress + state.gradient * depth), 0.0)

    def _compressed_depth(self, view: Ints, n: Floats, about_face: Floats) -> Floats:
        """The depth at which the stresses' resultant has the eccentricity of the forces, by Newton's method."""
        x = self._neutral[view]
        active = np.flatnonzero(np.abs(n) * self._h[view] > 1e-13 * np.abs(about_face))
        if not active.size:
            return x
        view, n, about_face, start = view[active], n[active], about_face[active], x[active]
        limit = np.where(n > 0, 0.0, self._h[view])
        x[active] = limit
        # Most points of a column are wholly compressed, and need no root.
        if (cut := np.flatnonzero(self._mismatch(view, n, about_face, limit)[0] * n < 0)).size:
            mismatch, start, limit = partial(self._mismatch, view[cut], n[cut], about_face[cut]), start[cut], limit[cut]
            x[active[cut]] = rising_root(
                mismatch, np.minimum(start, limit), np.maximum(start, limit), start, _TOLERANCE
            )
        return x

    def _mismatch(self, view: Ints, n: Floats, about_face: Floats, depth: Floats) -> tuple[Floats, Floats]:
        """The residual of the neutral-axis equation, which is a cubic in a rectangle, and its slope."""
        area, first, second = self._moments(view, depth)
        slope = about_face * area - n * first
        return n * second - about_face * first + depth * slope, slope

    def _tabulate(self, views: Sequence[ConcreteSection]) -> None:
        """Lays all strips end to end, each with the moments of the bars and of the concrete above it."""
        strips = [view.outline.strips for view in views]
        self._top, thickness, self._width, self._taper = (np.concatenate(part) for part in zip(*strips, strict=True))
        owner = np.repeat(np.arange(len(views)), [len(strip.top) for strip in strips])
        self._keys = 2 * owner + np.maximum(self._top, 0) / self._h[owner]
        whole = self._strip_moments(np.arange(len(owner)), thickness)
        parts = np.split(whole, np.flatnonzero(np.diff(owner)) + 1, axis=1)
        self._above = np.hstack([part.cumsum(axis=1) - part for part in parts]) + self._bars[:, owner]

    def _strip_moments(self, strip: Ints, t: Floats) -> Floats:
        """Area, first and second moment about the compressed face, of the top `t` of each strip: [3, strip]."""
        top, width, taper = self._top[strip], self._width[strip], self._taper[strip] * t
        area, first, second = (
            t * (width + taper / 2),
            t * t * (width / 2 + taper / 3),
            t * t * t * (width / 3 + taper / 4),
        )
        return np.stack([area, first + top * area, second + top * (2 * first + top * area)])

    def _moments(self, view: Ints, x: Floats) -> Floats:
        """Area, first and second moment about the compressed face, of the bars and the concrete above depth `x`."""
        if len(self._keys) == len(self._h) and not self._taper.any():
            area = self._width[view] * x
            return self._bars.take(view, axis=1) + np.stack([area, area * x / 2, area * x * x / 3])
        strip = np.searchsorted(self._keys, 2 * view + x / self._h[view] + 1e-11, side="right") - 1
        return self._above.take(strip, axis=1) + self._strip_moments(strip, x - self._top[strip])
