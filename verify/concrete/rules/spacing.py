"""How far apart the bars of slabs and walls and the legs of stirrups stand, by the places of the bars. In mm."""

import numpy as np

from ....model.numerics import Floats
from ....model.sections.outline import Outline
from ....model.sections.section import ConcreteSection

_TOPPING = 100.0
"""Chosen: a flange up to this thickness is the topping of a ribbed floor, and no solid slab."""


def slab_thickness(outline: Outline) -> float:
    """The median thickness over the width, with any voids filled."""
    side = Outline(outline.shape, outline.rings[:1]).turned(1)
    top, thickness, width, taper = side.strips
    depths = side.h * (np.arange(101) + 0.5) / 101
    strip = np.searchsorted(top + thickness, depths)
    return round(float(np.median(width[strip] + taper[strip] * (depths - top[strip]))), 6)


def is_solid(outline: Outline) -> bool:
    """Whether most of its width has at least half of its depth."""
    return outline.is_convex or slab_thickness(outline) >= outline.h / 2


def is_ribbed(outline: Outline) -> bool:
    """Whether it is ribs under a topping."""
    return not is_solid(outline) and slab_thickness(outline) <= _TOPPING


def _row_pitch(y: Floats, left: float, right: float) -> float:
    """The widest gap of a row, where an edge is a mirror.

    A strip stands for a wider slab, in which an even row has the pitch b/n though it is drawn from cover to cover. So
    what even the closest gap has over b/n is taken off.
    """
    y = np.sort(y[(y >= left) & (y <= right)])
    y = y[np.diff(y, prepend=-np.inf) > 1e-3]
    if not len(y):
        return right - left
    gaps = np.diff(y)
    inner = gaps.max() - max(gaps.min() - (right - left) / len(y), 0.0) if len(gaps) else 0.0
    return round(float(max(inner, 2 * (y[0] - left), 2 * (right - y[-1]))), 9)


def slab_pitch(view: ConcreteSection) -> float:
    """Of the bottom bars of a slab. An inner row counts only where its bars stand between those of the outer one."""
    outline, (y, z, _, diameter) = view.outline, np.array([bar[:4] for bar in view.chord]).T
    across = outline.rings[0][:, 0]
    solid = Outline(outline.shape, outline.rings[:1])
    parts = [(across.min(), across.max())] if outline.is_convex else solid.stretches(outline.h / 2 - z.max())
    rows = y, y[z <= z.min() + diameter.max()]
    return min(max(_row_pitch(row, left, right) for left, right in parts) for row in rows)


def bare_end(section: ConcreteSection) -> float:
    """The greater distance from an end of a wall to its first bar."""
    own = section.squared
    ring, places = own.outline.rings[0], np.array([bar[:2] for bar in own.bars])
    ends = np.maximum(places.min(axis=0) - ring.min(axis=0), ring.max(axis=0) - places.max(axis=0))
    return float(ends[np.ptp(ring, axis=0).argmax()])


def leg_pitch(section: ConcreteSection, legs: int) -> float:
    """The least that the bars of a solid web allow: the legs enclose them all, and each leg bends round a bar."""
    own = section.squared
    places = own.bar_places + own.outline.centre
    if own.outline.is_round or len(own.outline.rings) > 1 or not (own.outline.is_convex or own.is_flanged):
        return 0.0
    if not own.outline.is_convex:
        places = places[next(limb for limb in own.webs if limb.axis).holds(places)]
    gaps = np.diff(np.sort(places[:, 0]))
    return float(max(gaps.max(initial=0.0), gaps.sum() / max(legs - 1, 1)))
