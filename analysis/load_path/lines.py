"""Joins the members that weight bends into lines, which run on straight or around kinks."""

import math
from itertools import combinations, pairwise

from ...model.numerics import Bools
from ..geometry.topology import Chain, Topology
from .standing import GENTLE, idle_members

_ONWARD = math.cos(math.radians(65))
"""The cosine of the sharpest turn in plan that a line may make."""
_ALIKE = 0.9
"""The cosine of about 25°. Members whose directions in plan are closer than this are in one vertical plane."""
_LOW = 0.6
"""The step of a cantilever is at most this share of the arm beyond it."""

Point = tuple[int, tuple[int, ...]]
"""A node, with the one or two members that a line has there."""


def heading(topology: Topology, member: int, node: int) -> complex:
    """The unit direction in plan in which a member leaves a node."""
    x, y, _ = topology.away(member, node)
    return complex(x, y) / (math.hypot(x, y) or 1.0)


def _steps(topology: Topology, runs: list[Chain], is_upright: Bools) -> dict[int, tuple[int, int]]:
    """Finds where a beam steps up or down through an upright run that nothing else holds.

    Returns the line's two members at each node of such a step.
    """
    found, is_idle = {}, idle_members(topology)
    lengths = {m: float(topology.structure.length[list(run.members)].sum()) for run in runs for m in run.members}

    def beams_at(node: int, link: int) -> list[int]:
        """The beams at one end of a step. On a cantilever, the arm counts only if the step is low beside it."""
        if topology.roots.get(link, node) == node:
            return topology.bearing(node, link)
        arms = [m for m in topology.at[node] if m != link and not is_idle[m]]
        return [m for m in arms if len(arms) == 1 and not is_upright[m] and lengths[link] <= _LOW * lengths[m]]

    for run in (run for run in runs if is_upright[run.members[0]]):
        ends = [(run.nodes[k], run.members[k]) for k in (0, -1)]
        if any(node in topology.supported or is_upright[topology.bearing(node, link)].any() for node, link in ends):
            continue
        lower, upper = (
            [m for m in beams_at(node, link) if not any(topology.is_hinged(k, node) for k in (m, link))]
            for node, link in ends
        )
        turns = {
            (a, b): heading(topology, a, run.nodes[0]) / heading(topology, b, run.nodes[-1])
            for a in lower
            for b in upper
        }
        in_plane = [pair for pair, turn in turns.items() if abs(turn.real) > _ALIKE]
        if len(in_plane) == 1 and turns[in_plane[0]].real < 0:
            found |= {node: (link, beam) for (node, link), beam in zip(ends, in_plane[0], strict=True)}
            found |= dict(zip(run.nodes[1:], pairwise(run.members), strict=False))
    return found


def points_of(topology: Topology, runs: list[Chain], is_plumb: Bools, is_standing: Bools) -> list[Point]:
    """Every place where a line meets a node.

    The members at a node are paired greedily: those that carry before those that hang, and the straightest first. The
    webs of a truss make no line with each other beside their chord, nor does a beam with its raking column.
    """
    is_idle, steps, points = idle_members(topology), _steps(topology, runs, is_plumb | is_standing), []
    for node, here in enumerate(topology.at):
        step = steps.get(node, ())
        points += [(node, step)] if step else []
        left = {m: heading(topology, m, node) for m in here if not is_plumb[m] and m not in step}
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
