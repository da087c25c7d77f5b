"""Saint-Venant's torsion constant, and the thin-walled tube that stands for a cracked section. In mm."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .outline import Outline

_ELEMENTS = 600
"""About so many boundary elements make the finer mesh. Their matrix is dense, so its cost grows with their cube."""
_LAST_TERM = 400
"""The series for a rectangle falls as 1/n⁵, so the terms beyond this add under 1e-11."""
_MANY_CORNERS, _GRID_LINES = 24, 17
"""The largest rectangle is sought on a grid of even lines, with one through each corner unless those are many."""


@lru_cache(maxsize=256)
def torsion_constant(outline: Outline) -> float:
    """J: in closed form for a circle and a rectangle, and by boundary elements for the rest."""
    if outline.shape == "circle":
        return math.pi * outline.h**4 / 32
    if outline.shape != "rectangle":
        return _by_warping(outline)
    short, long = sorted((outline.h, outline.area / outline.h))
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, _LAST_TERM, 2))
    return long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)


def _by_warping(outline: Outline) -> float:
    """J = Ip − ∮ω·∂ω/∂n ds, with Richardson's extrapolation from two meshes."""
    coarse, fine = (_warping_energy(outline, fineness) for fineness in (1, 2))
    return outline.inertia + outline.turned(1).inertia - fine - (fine - coarse) / 3


def _warping_energy(outline: Outline, fineness: int) -> float:
    """∮ω·∂ω/∂n ds, with the warping function ω from constant boundary elements. Points are complex numbers."""
    first, second = ((points - outline.centre) @ (1, 1j) for points in outline.edges)
    lengths = np.abs(second - first)
    counts = fineness * np.ceil(_ELEMENTS / 2 * lengths / lengths.sum()).astype(int)
    # The elements crowd towards the corners.
    cuts = [
        a + (b - a) * (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
        for a, b, count in zip(first, second, counts, strict=True)
    ]
    start, end = np.concatenate([row[:-1] for row in cuts]), np.concatenate([row[1:] for row in cuts])
    middle, size = (start + end) / 2, np.abs(end - start)
    tangent = (end - start) / size
    flux = (middle * tangent.conj()).real
    near, far = ((points - middle[:, None]) * tangent.conj() for points in (start, end))
    angle = np.angle(far / near)
    np.fill_diagonal(angle, 0.0)
    logs = far.real * np.log(np.abs(far)) - near.real * np.log(np.abs(near)) - size - near.imag * angle
    # A constant added to every entry takes away the warping's free level.
    warping = np.linalg.solve(np.pi * np.eye(len(size)) - angle + size / size.sum(), -logs @ flux)
    return float(warping @ (flux * size))


class Tube(NamedTuple):
    """The wall's thickness, and the area and the length of its centre line."""

    thickness: float
    area: float
    perimeter: float
    box: tuple[tuple[float, float], ...] = ((-math.inf, -math.inf), (math.inf, math.inf))
    """The least and the greatest y and z of the part of the section that it stands for."""
    ring: tuple[tuple[float, float], ...] = ()
    """The outside of that part, anticlockwise."""


def tube_of(outline: Outline, edge: float) -> Tube:
    """t = A/u, and at least twice the `edge` distance of the bars, but no more than a real wall has.

    A shape with a re-entrant corner counts with the largest rectangle inside it.
    """
    outside = Outline(outline.shape, (outline.hull,))
    wall = min((outside.clearance(hole).min() for hole in outline.rings[1:]), default=math.inf)
    if not outline.is_convex:
        outside, wall = _largest_rectangle(outline), math.inf
    sides = np.diff(outside.hull @ (1, 1j), append=outside.hull[0] @ (1, 1j))
    corners = float(np.tan(np.angle(np.roll(sides, -1) / sides) / 2).sum())
    gross = float((outside.hull @ (1, -1j) * sides).imag.sum() / 2)
    t = float(min(max(gross / outside.perimeter, 2 * edge), wall))
    area = gross - outside.perimeter * t / 2 + corners * t**2 / 4
    box = tuple((y, z) for y, z in (outside.hull.min(axis=0).tolist(), outside.hull.max(axis=0).tolist()))
    ring = tuple((y, z) for y, z in outside.hull.tolist())
    return Tube(t, max(area, 1e-6), max(outside.perimeter - corners * t, 1e-3), box, ring)


def _box(left: float, right: float, bottom: float, top: float) -> Outline:
    return Outline("rectangle", (np.array([(left, bottom), (right, bottom), (right, top), (left, top)]),))


def _largest_rectangle(outline: Outline) -> Outline:
    """The largest upright rectangle inside an outline, by trying every one on a grid with a summed-area table."""
    ys, zs = (
        np.unique([*(axis if len(axis) < _MANY_CORNERS else ()), *np.linspace(axis.min(), axis.max(), _GRID_LINES)])
        for axis in outline.rings[0].T
    )
    cells = np.stack(np.meshgrid((ys[1:] + ys[:-1]) / 2, (zs[1:] + zs[:-1]) / 2, indexing="ij"), axis=-1)
    gaps = np.pad((~outline.contains(cells.reshape(-1, 2))).reshape(cells.shape[:2]).cumsum(0).cumsum(1), (1, 0))
    across = gaps[None] - gaps[:, None]
    is_solid = across[:, :, None] == across[..., None]
    b, h = np.broadcast_arrays((ys - ys[:, None])[..., None, None], zs - zs[:, None])
    left, right, bottom, top = np.unravel_index((np.maximum(b, 0) * h * is_solid).argmax(), is_solid.shape)
    return _box(*map(float, (ys[left], ys[right], zs[bottom], zs[top])))
