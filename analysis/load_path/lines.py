"""Joins the members that weight bends into lines, which run on straight or around kinks."""

import math
from itertools import combinations

from ...model.numerics import Bools
from ..topology import Topology
from .standing import GENTLE, idle_members

_ONWARD = math.cos(math.radians(65))
"""A line turns no more than this in plan."""
_ALIKE = 0.9

Point = tuple[int, tuple[int, ...]]
"""A node, with the one or two members that a line has there."""


def heading(topology: Topology, member: int, node: int) -> complex:
    """The unit direction in plan in which a member leaves a node."""
    x, y, _ = topology.away(member, node)
    return complex(x, y) / (math.hypot(x, y) or 1.0)


def points_of(topology: Topology, is_plumb: Bools, is_standing: Bools) -> list[Point]:
    """Every place where a line meets a node. Members that carry pair off before those that hang, the straightest first.

    The webs of a truss make no line with each other beside their chord, nor does a beam with its raking column.
    """
    is_idle, points = idle_members(topology), []
    for node, here in enumerate(topology.at):
        left = {member: heading(topology, member, node) for member in here if not is_plumb[member]}
        ranked = sorted(
            (
                sum(int(is_idle[m]) + (topology.roots.get(m) == node) for m in pair),
                any(topology.is_hinged(m, node) for m in pair),
                -round(topology.straightness(node, *pair), 9),
                pair,
            )
            for pair in combinations(left, 2)
            if -(left[pair[0]] / left[pair[1]]).real > _ONWARD
        )
        taken: list[complex] = []
        for *_, (first, second) in ranked:
            if first not in left or second not in left:
                continue
            is_web = any(abs((left[first] / each).real) > _ALIKE for each in taken)
            is_knee = is_standing[first] != is_standing[second] and topology.straightness(node, first, second) < GENTLE
            if topology.in_line(node, first, second) or not (is_web or is_knee):
                taken += [left.pop(first), left.pop(second)]
                points.append((node, (first, second)))
        points += [(node, (member,)) for member in left]
    return points
