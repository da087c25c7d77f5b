"""Geometry that can be analysed, but is seldom what the engineer meant."""

from collections.abc import Sequence

import numpy as np

from ...model.boxes import NEAR, neighbours
from ...model.numerics import Ints, ratio
from ...model.phrases import Phrase, listed
from .structure import Structure
from .topology import components

_NAMED = 8
"""A warning names no more than this many items."""
_MOST_PAIRS = 1000
"""No more pairs than this are put into words, since only the first few are printed."""


def _unjoined(structure: Structure, first: Ints, second: Ints) -> Ints:
    """The pairs of members, [pair, 2], that have no common node but touch or overlap away from the ends of either.

    It finds the closest points of two segments, at `s` along the first and `t` along the second.
    """
    a, b, (la, lb) = structure.axis[first], structure.axis[second], structure.length[[first, second]]
    offset = structure.xyz[structure.ends[second, 0]] - structure.xyz[structure.ends[first, 0]]
    cos, along_a, along_b = ((u * v).sum(axis=1) for u, v in ((a, b), (a, offset), (b, offset)))
    is_parallel = cos**2 > 1 - 1e-10
    shared = (np.clip(along_a, 0, la) + np.clip(along_a + cos * lb, 0, la)) / 2
    s = np.where(is_parallel, shared, np.clip(ratio(along_a - cos * along_b, 1 - cos**2), 0, la))
    t = np.clip(s * cos - along_b, 0, lb)
    s = np.clip(along_a + t * cos, 0, la)
    gap = np.linalg.norm(offset + t[:, None] * b - s[:, None] * a, axis=1)
    is_inside = np.array([np.minimum(s, la - s), np.minimum(t, lb - t)]) > NEAR
    is_truss = np.array([member.role == "truss" for member in structure.frame.members])
    is_bracing = is_truss[first] & is_truss[second] & is_inside.all(axis=0) & ~is_parallel
    is_joined = (structure.ends[first, :, None] == structure.ends[second, None]).any(axis=(1, 2))
    return np.column_stack([first, second])[(gap < NEAR) & is_inside.any(axis=0) & ~is_bracing & ~is_joined]


def _some(items: Sequence[str]) -> Phrase:
    return listed([*items[:_NAMED], *["…"] * (len(items) > _NAMED)], "; ")


def geometry_warnings(structure: Structure) -> list[str]:
    """Nodes at one place, members that cross with no joint, and parts that nothing joins. Braces may cross."""
    frame, xyz, ends, found = structure.frame, structure.xyz, structure.ends, []
    joined = set(map(tuple, np.sort(ends).tolist()))
    pairs = sorted(pair for both in neighbours(xyz, xyz) for pair in zip(*map(np.ndarray.tolist, both), strict=True))
    if twins := [
        Phrase("{} and {}", *(frame.nodes[k].name for k in pair)) for pair in pairs[:_MOST_PAIRS] if pair not in joined
    ]:
        found.append(Phrase("These nodes are at one place, but are not joined: {}.", _some(twins)))
    crossed = np.vstack(
        [_unjoined(structure, *both) for both in neighbours(xyz[ends].min(axis=1), xyz[ends].max(axis=1))]
    )
    if names := [
        Phrase("{} and {}", *(frame.members[k].name for k in pair)) for pair in sorted(crossed[:_MOST_PAIRS].tolist())
    ]:
        found.append(Phrase("These members cross, touch or overlap with no joint: {}.", _some(names)))
    part = components(
        len(xyz), np.vstack([ends, np.column_stack([structure.slaves, structure.master[structure.slaves]])])
    )
    if part.max():
        firsts = sorted(np.unique(part[ends[:, 0]], return_index=True)[1].tolist())
        words = part.max() + 1, _some([frame.members[k].name for k in firsts])
        found.append(Phrase("The structure is in {} parts that nothing joins, those of {}.", *words))
    return found
