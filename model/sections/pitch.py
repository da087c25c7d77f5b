"""Where bars stand along the faces of a ring of concrete: how far apart, and in which corners. In mm."""

import math

import numpy as np

from ..numerics import Bools, Floats

_SHARP = math.radians(50)
"""Two faces make a corner if they turn by more than this, which those of an octagon do not."""


def _offsets(ring: Floats, places: Floats) -> tuple[Floats, Floats, Floats]:
    """As [edge, bar]: how far along each edge a bar is, and how far behind it; and the length of each edge."""
    first = ring @ (1, 1j)
    sides = np.roll(first, -1) - first
    local = (places @ (1, 1j) - first[:, None]) * (sides.conj() / np.abs(sides))[:, None]
    return local.real, local.imag, np.abs(sides)


def pitch_round(places: Floats) -> float:
    """The greatest distance between neighbours among bars that lie on a circle."""
    ring = places[np.argsort(np.arctan2(*(places - places.mean(axis=0)).T))]
    return float(np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1).max())


def pitch_along(ring: Floats, places: Floats, depth: float, outside: float = 0.0, is_closed: bool = True) -> float:
    """The greatest step from bar to bar on a walk round the ring, by those within `depth` of each face.

    The concrete lies to the left. The steps from one face to the next count if the bars make a closed cage.
    """
    along, behind, lengths = _offsets(ring, places)
    is_near = (behind > -outside) & (behind <= depth) & (along >= -depth) & (along <= lengths[:, None] + depth)
    faces = [(np.flatnonzero(near)[np.argsort(s[near])], s) for near, s in zip(is_near, along, strict=True)]
    faces = [(bars, s) for bars, s in faces if len(bars)]
    steps = [np.diff(s[bars]).max(initial=0.0) for bars, s in faces]
    if is_closed:
        pairs = zip(faces, faces[1:] + faces[:1], strict=True)
        steps += [np.linalg.norm(places[one[-1]] - places[other[0]]) for (one, _), (other, _) in pairs]
    return float(max(steps, default=0.0))


def corner_bars(ring: Floats, places: Floats, depth: float, outside: float) -> tuple[Floats, Bools]:
    """The corners of a convex ring, and whether each has a bar of its own within `depth` of both its faces.

    A face shorter than half that depth is a chamfer, and belongs to its corner.
    """
    _, behind, lengths = _offsets(ring, places)
    faces = np.flatnonzero(lengths > depth / 2)
    sides, following = (np.roll(ring, -1, axis=0) - ring) @ (1, 1j), np.roll(faces, -1)
    is_sharp = np.abs(np.angle(sides[following] / sides[faces])) > _SHARP
    pairs = behind[np.array([faces, following])[:, is_sharp]]
    corners = ring[following[is_sharp]]
    if not len(corners):
        return corners, np.zeros(0, dtype=bool)
    is_own = np.abs(pairs).sum(axis=0).argmin(axis=0) == np.arange(len(corners))[:, None]
    return corners, (((pairs > -outside) & (pairs <= depth)).all(axis=0) & is_own).any(axis=1)
