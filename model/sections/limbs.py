"""The web and the flanges of a section, found from its concrete and its bars, however it is typed or turned. In mm."""

from typing import NamedTuple

import numpy as np

from ..numerics import Bools, Floats
from .outline import Outline

_FULL = 0.97
"""Concrete that reaches over this share of the section runs from face to face."""
_STOUT = 2 / 3
"""A limb thinner than this share of the web is a slab, which the stirrups are not taken to enter."""


class Limb(NamedTuple):
    """A rectangle of concrete from one face of the section to the opposite one, along y (`axis` 0) or z (1)."""

    low: Floats
    high: Floats
    axis: int

    @property
    def thickness(self) -> float:
        """Its shorter side."""
        return float((self.high - self.low).min())

    @property
    def corners(self) -> Floats:
        """Anticlockwise."""
        (left, bottom), (right, top) = self.low, self.high
        return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])

    def holds(self, places: Floats) -> Bools:
        """Whether each (y, z) lies within it."""
        return np.asarray(((places > self.low) & (places < self.high)).all(axis=1))

    def cut_from(self, outline: Outline) -> Outline:
        """Its own outline, with the holes that it has, where it stands in the section."""
        holes = [hole for hole in outline.rings[1:] if self.holds(hole).all()]
        return Outline("polygon" if holes else "rectangle", (self.corners, *holes))


def limbs_of(outline: Outline) -> list[Limb]:
    """None for a convex section, which one hoop can follow. A limb may hold a hole, but does not cut one."""
    if outline.is_convex:
        return []
    outside, found = Outline(outline.shape, outline.rings[:1]), []
    for axis, (view, length) in enumerate(((outside, outside.turned(1).h), (outside.turned(1), outside.h))):
        top, thickness, width, taper = view.strips
        is_full = np.minimum(width, width + taper * thickness) >= _FULL * length
        levels = view.h / 2 - np.append(top, view.h)
        for high, low in levels[np.diff(is_full, prepend=False, append=False)].reshape(-1, 2):
            limb = Limb(np.roll((-length / 2, low), axis), np.roll((length / 2, high), axis), axis)
            if all(limb.holds(hole).all() or not _overlaps(limb, hole) for hole in outline.rings[1:]):
                found.append(limb)
    return found


def hooped_limbs(outline: Outline, places: Floats) -> list[Limb]:
    """Those that stirrups surround, with the web first; none if the section has no web. `places` are the bars'.

    The web is the limb that is no flange; of several, one with bars on both faces, and then the thickest. Another limb
    has a hoop only if it is about as thick, and has a bar in each corner to hold one.
    """
    limbs = limbs_of(outline)
    if len({limb.axis for limb in limbs}) < 2:
        limbs = [limb for limb in limbs if _has_two_layers(limb, places)]

    def rank(limb: Limb) -> tuple[float, ...]:
        is_flange = any(_is_stem(other, limb) for other in limbs)
        sizes = round(limb.thickness, 3), round(float((limb.high - limb.low).prod()), 3)
        return not is_flange, _has_two_layers(limb, places), *sizes, int(limb.holds(places).sum())

    limbs = sorted(limbs, key=rank, reverse=True)
    stout = (limb for limb in limbs[1:] if limb.thickness >= _STOUT * limbs[0].thickness - 1e-6)
    return limbs[:1] + [limb for limb in stout if _has_corner_bars(limb, places)]


def surround(places: Floats, centre: Floats) -> bool:
    """Whether a point lies within the polygon of some bars."""
    angles = np.sort(np.angle((places - centre) @ (1, 1j)))
    return len(angles) > 2 and bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi - 1e-6)


def _overlaps(limb: Limb, ring: Floats) -> bool:
    return bool(((ring.max(axis=0) > limb.low + 1e-6) & (ring.min(axis=0) < limb.high - 1e-6)).all())


def _is_stem(stem: Limb, flange: Limb) -> bool:
    """Whether it leaves the flange between that one's tips, and is more than a nib on it."""
    along, across = flange.axis, stem.axis
    is_between = stem.low[along] > flange.low[along] + 1e-6 and stem.high[along] < flange.high[along] - 1e-6
    size, under = stem.high - stem.low, flange.high - flange.low
    return along != across and bool(is_between and (size[across] > 1.5 * under[across] or size[along] > under[across]))


def _has_two_layers(limb: Limb, places: Floats) -> bool:
    across = places[limb.holds(places), 1 - limb.axis]
    return len(across) > 1 and bool(np.ptp(across) > 0.3 * (limb.high - limb.low)[1 - limb.axis])


def _has_corner_bars(limb: Limb, places: Floats) -> bool:
    """Where two limbs meet, the bar of the inner face may stand as far from the end as the other limb is thick."""
    size = limb.high - limb.low
    reach = np.minimum(size / 2, 1.5 * limb.thickness)
    offsets = np.abs(places[limb.holds(places)] - limb.corners[:, None])
    return all((corner < reach).all(axis=1).any() for corner in offsets)
