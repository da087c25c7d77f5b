"""Lays restraints that are given by their spacing along whole lines, so that splitting a member adds none."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import accumulate, combinations
from operator import mul

from ..frame import Element, Node

_STRAIGHT, _CURVED, _PLUMB = (math.cos(math.radians(angle)) for angle in (3, 30, 10))
"""Members are in line up to the first kink, and up to the second if both are shorter than their spacing."""
_AT_NODE = 1e-3
"""A restraint within this distance (m) of a node is at the node."""


def spaced(
    nodes: Sequence[Node], members: Sequence[Element], spacings: Mapping[int, float], supported: Container[int]
) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Each member of `spacings`, with its share of the equal spaces of its line."""
    onward, seen = _onward(nodes, members, spacings, supported), set()
    ends = [(index, node) for index in spacings for node in (members[index].start, members[index].end)]
    # Lines are entered at an end. What is then left are rings.
    for index, node in sorted(ends, key=onward.__contains__):
        line: list[tuple[int, bool]] = []
        while index not in seen:
            seen.add(index)
            line.append((index, node == members[index].start))
            node = members[index].start + members[index].end - node
            index = onward.get((index, node), index)
        if not line:
            continue
        *starts, total = accumulate((members[own].length for own, _ in line), initial=0.0)
        count = max(math.ceil(total / spacings[index] - 1e-6), 1)
        for (own, is_forward), start in zip(line, starts, strict=True):
            length = members[own].length
            near = min(_AT_NODE, total / count / 4, length / 4)
            first, last = math.ceil((start - near) * count / total), math.floor((start + length + near) * count / total)
            places = (total * step / count - start for step in range(first, last + 1))
            places = (x if is_forward else length - x for x in places)
            yield own, tuple(sorted(0.0 if x <= near else length if x >= length - near else x for x in places))


def _onward(
    nodes: Sequence[Node], members: Sequence[Element], spacings: Mapping[int, float], supported: Container[int]
) -> dict[tuple[int, int], int]:
    """The member that continues each (member, node). A line ends at a support, and on a column that stands on one."""
    away: dict[int, dict[int, list[float]]] = defaultdict(dict)
    for index, member in enumerate(members):
        axis = [(b - a) / member.length for a, b in zip(nodes[member.start][1:], nodes[member.end][1:], strict=True)]
        away[member.start][index], away[member.end][index] = axis, [-part for part in axis]
    standing: set[int] = set()
    onward: dict[tuple[int, int], int] = {}
    for node in sorted(away, key=lambda node: nodes[node].z):
        here = away[node]
        columns = [
            index
            for index, axis in here.items()
            if axis[2] < -_PLUMB and members[index].start + members[index].end - node in standing
        ]
        if columns or node in supported:
            standing.add(node)
        pairs = combinations([] if node in supported else [index for index in here if index in spacings], 2)
        for cosine, a, b in sorted((sum(map(mul, here[a], here[b])), a, b) for a, b in pairs):
            is_short = max(members[a].length, members[b].length) < spacings[a] - _AT_NODE
            is_in_line = spacings[a] == spacings[b] and -cosine > (_CURVED if is_short else _STRAIGHT)
            is_carried = columns and a not in columns and b not in columns
            if is_in_line and not is_carried and (a, node) not in onward and (b, node) not in onward:
                onward[a, node], onward[b, node] = b, a
    return onward
