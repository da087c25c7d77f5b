"""The shape of a section's concrete, in mm."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..numerics import Bools, Floats, gauss, ratio

Points = Sequence[tuple[float, float]]
_CIRCLE_SIDES = 96
"""A multiple of four, so that a corner lies on each axis."""
_TURNS = [np.linalg.matrix_power(np.array([[0, 1], [-1, 0]]), quarters) for quarters in range(4)]
_SQUARE = math.radians(1)
"""Faces within this angle of each other are parallel."""
_UPRIGHT = 1e-3
"""The principal axes are taken as upright if Iyz is under this share of √(Iy·Iz)."""
_SOME_FACES, _MOST_FACES = 0.15, 0.55
"""Shares of the perimeter that follow one pair of directions.

A shape stands square if y and z have half as much as the best pair, and that half is above the first share. Otherwise a
pair with more than the second share sets its tilt.
"""
_LONG = 1 / 3
"""A shape is long if (I1 − I2)/(I1 + I2) is above this, that is if I1 is more than twice I2."""
_NEARLY_CONVEX = 1.001
"""A shape is convex if its hull has no more than this many times its area."""
_AS_AN_OCTAGON = 0.895
"""A regular octagon fills 0.900 of the circle around it."""


class Strips(NamedTuple):
    """Horizontal trapezoids: the depth of each one's top, its thickness, its width at the top and the width's slope."""

    top: Floats
    thickness: Floats
    width: Floats
    taper: Floats


@dataclass(frozen=True, eq=False)
class Outline:
    """Rings of (y, z) points about the centre of the bounding box: the outside anticlockwise, then holes clockwise."""

    shape: str
    rings: tuple[Floats, ...]
    is_square: bool = False
    """Whether it is known to have no `tilt`."""

    @cached_property
    def h(self) -> float:
        """Overall depth."""
        return float(np.ptp(self.rings[0][:, 1]))

    @cached_property
    def edges(self) -> tuple[Floats, Floats]:
        """The first and the second point of every edge."""
        return np.concatenate(self.rings), np.concatenate([np.roll(ring, -1, axis=0) for ring in self.rings])

    @cached_property
    def strips(self) -> Strips:
        """The concrete as trapezoids, from the top down."""
        levels = np.unique(np.round(self.h / 2 - self.edges[0][:, 1], 9))
        top, thickness = levels[:-1], np.diff(levels)
        # A width is ambiguous at a corner's level, so it is taken at a strip's quarter points and extrapolated.
        upper, lower = (self._crossings(top + share * thickness)[1].sum(axis=1) for share in (0.25, 0.75))
        return Strips(top, thickness, 1.5 * upper - 0.5 * lower, 2 * (lower - upper) / thickness)

    @cached_property
    def _moments(self) -> tuple[float, float, float]:
        """The area, the depth of the centroid and the second moment, by Gauss quadrature over the strips."""
        top, thickness, width, taper = (values[:, None] for values in self.strips)
        position, weight = gauss(2)
        area = (width + taper * thickness * position) * thickness * weight
        depth = top + thickness * position
        centroid = (area * depth).sum() / area.sum()
        return float(area.sum()), float(centroid), float((area * (depth - centroid) ** 2).sum())

    @property
    def area(self) -> float:
        """Gross area."""
        return self._moments[0]

    @property
    def centroid(self) -> float:
        """Depth of the centroid below the top."""
        return self._moments[1]

    @property
    def inertia(self) -> float:
        """Second moment of area about the horizontal axis through the centroid."""
        return self._moments[2]

    @cached_property
    def first_moment(self) -> float:
        """First moment, about the centroid, of the area above it."""
        return float(self._first_moments(np.array(self.centroid)))

    def _first_moments(self, depth: Floats) -> Floats:
        top, thickness, width, taper = self.strips
        part, arm = np.clip(depth[..., None] - top, 0, thickness), self.centroid - top
        return (part * (arm * (width + taper * part / 2) - part * (width / 2 + taper * part / 3))).sum(axis=-1)

    @property
    def perimeter(self) -> float:
        """Length of the outside."""
        return float(np.linalg.norm(self.rings[0] - np.roll(self.rings[0], 1, axis=0), axis=1).sum())

    @cached_property
    def centre(self) -> Floats:
        """y and z of the centroid."""
        first, second = self.edges
        return _cross(first, second) @ (first + second) / (6 * self.area)

    @cached_property
    def product(self) -> float:
        """Iyz about the centroid; exactly 0 if the principal axes are the horizontal and the vertical."""
        (y1, z1), (y2, z2) = ((points - self.centre).T for points in self.edges)
        product = float(((y1 * z2 - y2 * z1) * (y1 * z2 + 2 * y1 * z1 + 2 * y2 * z2 + y2 * z1)).sum() / 24)
        return product * (abs(product) > 1e-9 * math.sqrt(self.inertia * self.turned(1).inertia))

    @cached_property
    def has_upright_axes(self) -> bool:
        """Whether the principal axes are close to the horizontal and the vertical."""
        return abs(self.product) < _UPRIGHT * math.sqrt(self.inertia * self.turned(1).inertia)

    @cached_property
    def tilt(self) -> float:
        """The angle (rad, from y towards z, within 45°) at which it was drawn askew; 0 if it stands square.

        Most of the outside follows it or is square to it. Failing that, it is the angle of a long shape's axes.
        """
        sides = (np.roll(self.rings[0], -1, axis=0) - self.rings[0]) @ (1, 1j)
        folded, shares = np.append((sides / np.abs(sides)) ** 4, 1), np.abs(sides) / self.perimeter
        is_along = np.abs(np.angle(folded[:-1] / folded[:, None])) < 4 * _SQUARE
        followed = is_along @ shares
        if self.is_square or self.is_round or followed[-1] >= followed.max() / 2 > _SOME_FACES:
            return 0.0
        if followed.max() > _MOST_FACES:
            angle = np.angle(is_along[followed.argmax()] * shares @ folded[:-1]) / 4
        else:
            iz = self.turned(1).inertia
            spread = complex(iz - self.inertia, 2 * self.product) / (iz + self.inertia)
            angle = np.angle(spread**2) / 4 * (abs(spread) > _LONG)
        return float(angle) * bool(abs(angle) > _SQUARE)

    @cached_property
    def hull(self) -> Floats:
        """The corners of the convex hull, anticlockwise."""
        ring = self.rings[0]
        while (reflex := _cross(ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring) <= 1e-9).any():
            ring = np.delete(ring, reflex.argmax(), axis=0)
        return ring

    @cached_property
    def is_convex(self) -> bool:
        """Whether the outside has no re-entrant corner worth the name."""
        return Outline(self.shape, (self.hull,)).area <= _NEARLY_CONVEX * Outline(self.shape, self.rings[:1]).area

    @cached_property
    def is_round(self) -> bool:
        """Whether the outside is a circle, or a polygon at least as close to one as an octagon is."""
        radius = np.linalg.norm(self.rings[0] - self.centre, axis=1).max()
        return bool(Outline(self.shape, self.rings[:1]).area > _AS_AN_OCTAGON * math.pi * radius**2)

    @cached_property
    def shear_area(self) -> float:
        """I²/∫(S²/b)dz, for a vertical shear: 5/6 of a rectangle."""
        top, thickness, width, taper = (values[:, None] for values in self.strips)
        position, weight = gauss(6)
        part = thickness * position
        statical = self._first_moments(top + part)
        return self.inertia**2 / float((statical**2 / (width + taper * part) * thickness * weight).sum())

    def turned(self, quarters: int) -> "Outline":
        """The outline after quarter turns from y towards z."""
        if quarters % 4 not in self._turns:
            rings = tuple(turn(ring, quarters) for ring in self.rings)
            self._turns[quarters % 4] = Outline(self.shape, rings, self.is_square)
        return self._turns[quarters % 4]

    @cached_property
    def _turns(self) -> dict[int, "Outline"]:
        """Kept, so that all the sections with this outline share what is worked out for each."""
        return {}

    def area_above(self, depth: Floats) -> Floats:
        """The area between the top and each depth."""
        top, thickness, width, taper = self.strips
        part = np.clip(depth[..., None] - top, 0, thickness)
        return (part * (width + taper * part / 2)).sum(axis=-1)

    @property
    def foot(self) -> float:
        """The least width in the lowest hundredth of the depth: of a tee or an L, its web."""
        return self.least_width(0.99 * self.h, self.h)

    def least_width(self, upper: float, lower: float) -> float:
        """The least width of concrete between two depths."""
        top, thickness, width, taper = self.strips
        within = (top < lower) & (top + thickness > upper)
        return float(
            min((width + taper * np.clip(depth - top, 0, thickness))[within].min() for depth in (upper, lower))
        )

    def stretches(self, depth: float) -> Floats:
        """The left and right ends of each stretch of concrete at a depth."""
        if depth not in self._stretches:
            y = self._crossings(np.array([depth]))[0][0]
            self._stretches[depth] = np.sort(y[~np.isnan(y)]).reshape(-1, 2)
        return self._stretches[depth].copy()

    @cached_property
    def _stretches(self) -> dict[float, Floats]:
        return {}

    def clearance(self, points: Floats) -> Floats:
        """The distance of each (y, z) point from the nearest edge: negative outside the concrete."""
        first, second = self.edges
        along, offset = second - first, points[:, None] - first
        share = np.clip((offset * along).sum(axis=-1) / (along**2).sum(axis=-1), 0, 1)
        distance = np.linalg.norm(offset - share[..., None] * along, axis=-1).min(axis=1)
        return np.where(self.contains(points), distance, -distance)

    def contains(self, points: Floats) -> Bools:
        """Whether each (y, z) point is in the concrete, by the even–odd rule."""
        y = self._crossings(self.h / 2 - points[:, 1])[0]
        return (y > points[:, :1]).sum(axis=1) % 2 == 1

    def _crossings(self, depths: Floats) -> tuple[Floats, Floats]:
        """Where each edge crosses each depth (NaN if it does not), and what that adds to the width: [depth, edge]."""
        (y1, z1), (y2, z2) = (points.T for points in self.edges)
        z = self.h / 2 - depths[:, None]
        crosses = (z1 <= z) != (z2 <= z)
        y = y1 + (y2 - y1) * ratio(z - z1, z2 - z1)
        return np.where(crosses, y, np.nan), np.where(crosses, y * np.sign(z2 - z1), 0.0)


def turn(points: Floats, quarters: int) -> Floats:
    """(y, z) points after quarter turns from y towards z."""
    return points @ _TURNS[quarters % 4]


def tilted(points: Floats, angle: float) -> Floats:
    """(y, z) points turned by an angle (rad) from y towards z."""
    return points @ np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


def rectangle(b: float, h: float) -> Outline:
    """`b` wide and `h` deep."""
    return polygon([(0, 0), (b, 0), (b, h), (0, h)], shape="rectangle")


def flanged(shape: str, b: float, h: float, bf: float, hf: float) -> Outline:
    """A web with a flange on top: centred for a "tee", and reaching towards +y for an "L"."""
    if bf < b or hf >= h:
        raise ValueError("the flange must be at least as wide as the web (bf ≥ b) and thinner than the whole (hf < h)")
    left = (bf - b) / 2 if shape == "tee" else 0.0
    right, under = left + b, h - hf
    points = [(left, 0), (right, 0), (right, under), (bf, under), (bf, h), (0, h), (0, under), (left, under)]
    return polygon(points, shape=shape)


def circle(d: float) -> Outline:
    """A many-sided polygon with the circle's own depth, and its area and second moment to within a millionth."""
    step = 2 * math.pi / _CIRCLE_SIDES
    index = np.arange(_CIRCLE_SIDES)
    # The four points on the axes lie on the circle; the others stand out just enough to make up the area.
    on_axis = index % (_CIRCLE_SIDES // 4) == 0
    plain, mixed = _CIRCLE_SIDES - 8, 8
    swell = (math.sqrt(mixed**2 + 8 * plain * math.pi / math.sin(step)) - mixed) / (2 * plain)
    radius = d / 2 * np.where(on_axis, 1.0, swell)
    return Outline("circle", (np.column_stack([radius * np.cos(index * step), radius * np.sin(index * step)]),))


def polygon(points: Points, holes: Iterable[Points] = (), shape: str = "polygon") -> Outline:
    """Any simple polygon, with holes. Raises ValueError if it is not one."""
    rings = [_ring(points, 1), *(_ring(hole, -1) for hole in holes)]
    centre = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2
    outline = Outline(shape, tuple(ring - centre for ring in rings))
    if shape == "polygon" and _touches_itself(outline):
        raise ValueError("the edges cross or touch each other. List the points in order around the outline.")
    for index, hole in enumerate(outline.rings[1:], start=1):
        if Outline(shape, outline.rings[:index] + outline.rings[index + 1 :]).clearance(hole).min() <= 0:
            raise ValueError(f"hole {index} is not inside the concrete. Check its coordinates.")
    return outline


def _ring(points: Points, sense: int) -> Floats:
    ring = np.array(points, dtype=float)
    ring = ring[np.any(ring != np.roll(ring, 1, axis=0), axis=1)]
    local = ring - ring[:1]
    area = _cross(local, np.roll(local, -1, axis=0)).sum()
    if len(ring) < 3 or abs(area) <= 1e-9 * np.ptp(ring, axis=0).prod():
        raise ValueError("the points enclose no area. List them in order around the outline.")
    return ring if area * sense > 0 else ring[::-1]


def _touches_itself(outline: Outline) -> bool:
    """Whether any two edges that are not neighbours meet, by the straddle test on every pair."""
    first, second = outline.edges
    along = (second - first)[:, None]
    straddles = _cross(along, first - first[:, None]) * _cross(along, second - first[:, None]) <= 0
    low, high = np.minimum(first, second), np.maximum(first, second)
    near = np.all((low[:, None] <= high) & (high[:, None] >= low), axis=-1)
    # Each edge meets itself and its two neighbours, and must meet no other.
    return bool(((straddles & straddles.T & near).sum(axis=1) > 3).any())


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
