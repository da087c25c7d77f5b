"""The web and the flanges of a section, found from its concrete and its bars, however it is typed or turned. In mm."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..numerics import Bools, Floats, ratio
from .outline import Outline

_STOUT = 2 / 3
"""A limb thinner than this share of the web is a slab, which the stirrups are not taken to enter."""
_WEDGE = 0.6
"""A piece whose mean width is under this share of its greatest is a wedge or a haunch, and no limb."""
_MOSTLY = 0.9
"""A limb that lies by this share within a larger one, and has no bar of its own, is a part of that one."""
_COVERED = 0.75
"""The limbs describe a section if they make up this share of it."""
_PITCH = 400.0
"""The widest pitch of the bars of a wall."""
_TOUCH = 1e-3
"""Points and edges closer than this touch."""
_SAME = 0.999
"""A convex part that lies by this share within a limb is that limb again."""
_GRID = 64
"""The points each way at which the cover of the section by its limbs is sampled."""
_EDGE_SAMPLES = 33
"""The points along an edge at which it is tested for entering a convex part."""
_NIB = 1.5
"""A stem is more than a nib if it is so many times as long as its flange is thick, or is the thicker of the two."""
_LAYERS_APART = 0.3
"""Bars that spread over this share of a limb's thickness are in two layers."""
_CORNER = 1.5
"""A corner reaches so many times its limb's thickness along the limb."""


@dataclass(frozen=True, eq=False)
class Limb:
    """A convex part of the section, which one hoop could follow. It runs along y (`axis` 0) or z (1)."""

    ring: Floats
    axis: int

    @cached_property
    def low(self) -> Floats:
        """Its least y and z."""
        return self.ring.min(axis=0)

    @cached_property
    def high(self) -> Floats:
        """Its greatest y and z."""
        return self.ring.max(axis=0)

    @cached_property
    def area(self) -> float:
        """Its area, with any holes included."""
        return _area(self.ring)

    @property
    def length(self) -> float:
        """Its length along its axis."""
        return float((self.high - self.low)[self.axis])

    @property
    def size(self) -> Floats:
        """Along y and z: its length, and its mean width."""
        return np.roll((self.length, self.area / self.length), self.axis)

    @property
    def thickness(self) -> float:
        """Its shorter side."""
        return float(self.size.min())

    @property
    def corners(self) -> Floats:
        """The four points of its ring that stand out farthest, anticlockwise: [4, 2]."""
        return self.ring[(self.ring / self.size @ [[-1, 1, 1, -1], [-1, -1, 1, 1]]).argmax(axis=0)]

    def holds(self, places: Floats, margin: float = 0.0) -> Bools:
        """Whether each (y, z) lies within it, or less than `margin` outside."""
        normals, offsets = _sides(self.ring)
        return np.asarray((places @ normals.T - offsets > -margin).all(axis=1))

    def shares(self, ring: Floats) -> float:
        """The share of a ring's area that lies within it."""
        part = ring
        for normal, offset in zip(*_sides(self.ring), strict=True):
            part = _clipped(part, normal, offset)
        return _area(part) / _area(ring)

    def cut_from(self, outline: Outline) -> Outline:
        """Its own outline, with the holes that it has, where it stands in the section."""
        holes = [hole for hole in outline.rings[1:] if self.holds(hole).all()]
        is_rectangle = not holes and np.isclose(self.area, (self.high - self.low).prod())
        return Outline("rectangle" if is_rectangle else "polygon", (self.ring, *holes))


@lru_cache(maxsize=1024)
def limbs_of(outline: Outline) -> list[Limb]:
    """The limbs of a section, the largest first. A convex section has none, nor has one that does not divide.

    Each is what is left when the faces at the re-entrant corners are carried on through the concrete. A limb may hold a
    hole, but does not cut one.
    """
    if outline.is_convex:
        return []
    extent, found = np.ptp(outline.rings[0], axis=0), list[Limb]()
    for ring in sorted(_convex_parts(outline), key=_area, reverse=True):
        limb = Limb(ring, int((np.ptp(ring, axis=0) / extent).argmax()))
        strips = Outline("polygon", (ring - (limb.low + limb.high) / 2,)).turned(1 - limb.axis).strips
        widest = np.maximum(strips.width, strips.width + strips.taper * strips.thickness).max()
        is_whole = all(limb.holds(hole).all() or limb.shares(hole) < 1e-6 for hole in outline.rings[1:])
        if is_whole and limb.area > _WEDGE * widest * limb.length and all(each.shares(ring) < _SAME for each in found):
            found.append(limb)
    steps = (np.arange(_GRID) - (_GRID - 1) / 2) / _GRID
    samples = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2) * extent
    samples = samples[outline.contains(samples)]
    return found if found and np.any([limb.holds(samples) for limb in found], axis=0).mean() >= _COVERED else []


def hooped_limbs(outline: Outline, places: Floats, areas: Floats) -> tuple[list[Limb], list[Limb]]:
    """The limbs that stirrups surround, with the web first; and those of them that could as well be the web.

    `places` and `areas` are the bars'. The web is the limb that is no flange. Of several, it has the stoutest cage: its
    thickness times the least of the bars in its free corners. Another limb has a hoop only if it is about as thick, and
    has a bar in each corner to hold one.
    """
    limbs = list[Limb]()
    for limb in limbs_of(outline):
        own = places[limb.holds(places)]
        if not any(each.shares(limb.ring) > _MOSTLY and each.holds(own).all() for each in limbs):
            limbs.append(limb)

    def rank(limb: Limb) -> tuple[float, ...]:
        is_flange = any(_is_stem(other, limb) for other in limbs)
        is_free = _met(limb, limbs) == 0
        cage = limb.thickness * _corner_bars(limb, limbs, places, areas)[is_free | ~is_free.any()].min()
        sizes = round(limb.thickness, 3), round(limb.area, 3), int(limb.holds(places).sum())
        return not is_flange, round(cage, 3), _has_two_layers(limb, places), *sizes

    ranks = {limb: rank(limb) for limb in limbs}
    if not limbs:
        return [], []
    web, *others = sorted(limbs, key=ranks.__getitem__, reverse=True)
    stout = (limb for limb in others if limb.thickness >= _STOUT * web.thickness - 1e-6)
    hooped = [web, *(limb for limb in stout if _corner_bars(limb, limbs, places, areas).all())]
    return hooped, [limb for limb in hooped if ranks[limb][:2] >= (ranks[web][0], _STOUT * ranks[web][1])]


def surround(places: Floats, centre: Floats) -> bool:
    """Whether a point lies within the polygon of some bars."""
    angles = np.sort(np.angle((places - centre) @ (1, 1j)))
    return len(angles) > 2 and bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi - 1e-6)


def _area(ring: Floats) -> float:
    return abs(float((ring * np.roll(ring[:, ::-1], -1, axis=0) @ (1, -1)).sum())) / 2


def _sides(ring: Floats) -> tuple[Floats, Floats]:
    """The inward normal of each edge of an anticlockwise ring, and its product with the edge's points."""
    along = np.roll(ring, -1, axis=0) - ring
    normals = along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)
    return normals, (normals * ring).sum(axis=1)


def _clipped(ring: Floats, normal: Floats, offset: float) -> Floats:
    """The part of a ring on the inner side of a line (Sutherland and Hodgman)."""
    here = ring @ normal - offset
    there = np.roll(here, -1)
    crossings = ring + ratio(here, here - there)[:, None] * (np.roll(ring, -1, axis=0) - ring)
    part = np.stack([ring, crossings], axis=1)[np.column_stack([here >= 0, here * there < 0])]
    return part[np.linalg.norm(part - np.roll(part, 1, axis=0), axis=1) > _TOUCH]


def _convex_parts(outline: Outline) -> list[Floats]:
    """The convex part behind each edge that is not on the hull.

    It is the hull, clipped along each edge that enters it, the nearest first.
    """
    first, hull = outline.rings[0], Limb(outline.hull, 0)
    along, (normals, offsets) = np.roll(first, -1, axis=0) - first, _sides(first)
    samples = first[:, None] + np.linspace(0.001, 0.999, _EDGE_SAMPLES)[:, None] * along[:, None]
    parts = []
    for seed in (first + along / 2 + _TOUCH * normals)[hull.holds(first + along / 2, -_TOUCH)]:
        distances = np.linalg.norm(samples - seed, axis=-1).min(axis=1)
        part, is_open = hull, normals @ seed > offsets
        while len(part.ring) > 2:
            is_open &= part.holds(samples.reshape(-1, 2), -_TOUCH).reshape(len(first), -1).any(axis=1)
            if not is_open.any():
                parts.append(part.ring)
                break
            edge = np.where(is_open, distances, np.inf).argmin()
            part, is_open[edge] = Limb(_clipped(part.ring, normals[edge], offsets[edge]), 0), False
    return parts


def _is_stem(stem: Limb, flange: Limb) -> bool:
    """Whether one limb leaves another between that one's tips, as the web of a tee does, and is more than a nib."""
    along, across = flange.axis, stem.axis
    is_between = stem.low[along] > flange.low[along] + 1 and stem.high[along] < flange.high[along] - 1
    size, under = stem.size, flange.size
    return along != across and bool(is_between and (size[across] > _NIB * under[across] or size[along] > under[across]))


def _has_two_layers(limb: Limb, places: Floats) -> bool:
    across = places[limb.holds(places), 1 - limb.axis]
    return len(across) > 1 and bool(np.ptp(across) > _LAYERS_APART * limb.size[1 - limb.axis])


def _met(limb: Limb, limbs: list[Limb]) -> Floats:
    """The thickness of the other limb that each corner lies in; 0 at a free corner."""
    others = (each.thickness * each.holds(limb.corners, _TOUCH) for each in limbs if each is not limb)
    return np.max([np.zeros(4), *others], axis=0)


def _corner_bars(limb: Limb, limbs: list[Limb], places: Floats, areas: Floats) -> Floats:
    """The area of the largest bar in each corner, or 0.

    Where two limbs meet, the bar of the inner face may stand one pitch beyond the other limb.
    """
    met = _met(limb, limbs)
    reach = np.minimum(limb.size / 2, np.maximum(_CORNER * limb.thickness, (met + _PITCH) * (met > 0))[:, None, None])
    reach -= _TOUCH
    is_near = (np.abs(places - limb.corners[:, None]) < reach).all(axis=-1) & limb.holds(places)
    return (is_near * areas).max(axis=1, initial=0.0)
