"""Lays restraints that are given by their spacing along whole lines, so that splitting a member adds none."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, combinations
from operator import mul

from ..frame import Element, Node, Restraint

_STRAIGHT, _CURVED, _PLUMB = (math.cos(math.radians(angle)) for angle in (3, 30, 10))
"""Members are in line up to the first kink, and up to the second if both are shorter than their spacing."""
_ACROSS = 0.9
"""The cosine under which a direction is across a member, and not along it."""
_AT_NODE = 1e-3
"""A restraint within this distance (m) of a node is at the node."""

End = tuple[int, int]
"""A member, and one of its nodes."""


def spaced(
    nodes: Sequence[Node],
    members: Sequence[Element],
    spacings: Mapping[int, float],
    supports: Mapping[int, Restraint],
    is_space: bool,
) -> Iterator[tuple[int, tuple[float, ...]]]:
    """Each member of `spacings`, with its share of the spaces of its line.

    Lengths are measured in spacings, and each line is cut into the fewest equal parts of at most one. Where the
    members run on beyond a line, its end has a restraint only if the spacing could not bridge that node.
    """
    joints = _Joints(nodes, members, spacings, supports, is_space)
    places: dict[int, list[float]] = {}
    last_spaces: dict[End, float] = {}
    for line in joints.lines():
        *starts, total = accumulate((members[own].length / spacings[own] for own, _ in line), initial=0.0)
        space = total / max(math.ceil(total - 1e-6), 1)
        last_spaces[line[0]] = last_spaces[joints.other_end(line[-1])] = space
        for (own, node), start in zip(line, starts, strict=True):
            length, step, offset = members[own].length, space * spacings[own], start * spacings[own]
            near = min(_AT_NODE, step / 4, length / 4)
            steps = range(math.ceil((offset - near) / step), math.floor((offset + length + near) / step) + 1)
            found = (k * step - offset if node == members[own].start else length + offset - k * step for k in steps)
            places[own] = sorted(0.0 if x <= near else length if x >= length - near else x for x in found)
    for (own, node), beyond in joints.beyond.items():
        gap = last_spaces[own, node] + last_spaces.get((beyond, node), _AT_NODE)
        if gap <= 1 + 1e-6:
            places[own].pop(0 if node == members[own].start else -1)
    return ((own, tuple(found)) for own, found in places.items())


class _Joints:
    """`onward` gives the member that continues a line from an end, and `beyond` one that runs on where a line stops.

    A line stops where something is likely to hold it sideways, and at a member that has no spacing.
    """

    def __init__(
        self,
        nodes: Sequence[Node],
        members: Sequence[Element],
        spacings: Mapping[int, float],
        supports: Mapping[int, Restraint],
        is_space: bool,
    ) -> None:
        self._members, self._spacings, self._is_space = members, spacings, is_space
        self.onward: dict[End, int] = {}
        self.beyond: dict[End, int] = {}
        away: dict[int, dict[int, list[float]]] = defaultdict(dict)
        for index, member in enumerate(members):
            start, end = nodes[member.start][1:], nodes[member.end][1:]
            axis = [(b - a) / member.length for a, b in zip(start, end, strict=True)]
            away[member.start][index], away[member.end][index] = axis, [-part for part in axis]
        standing = {node for node, support in supports.items() if support.fixed[2]}
        for node in sorted(away, key=lambda node: nodes[node].z):
            here = away[node]
            columns = [k for k, axis in here.items() if axis[2] < -_PLUMB and self.other_end((k, node))[1] in standing]
            standing.update([node] * bool(columns))
            self._join(node, here, supports.get(node), columns)

    def other_end(self, end: End) -> End:
        """Of the same member."""
        index, node = end
        return index, self._members[index].start + self._members[index].end - node

    def lines(self) -> Iterator[list[End]]:
        """The members of each in order, with the node at which the line enters them."""
        ends = [(k, node) for k in self._spacings for node in (self._members[k].start, self._members[k].end)]
        seen: set[int] = set()
        # Lines are entered at an end. What is then left are rings.
        for index, node in sorted(ends, key=self.onward.__contains__):
            line: list[End] = []
            while index not in seen:
                seen.add(index)
                line.append((index, node))
                _, node = self.other_end((index, node))
                index = self.onward.get((index, node), index)
            if line:
                yield line

    def _join(self, node: int, here: Mapping[int, list[float]], support: Restraint | None, columns: list[int]) -> None:
        """Pairs the members at a node, the straightest first."""
        spacings, paired = self._spacings, set()
        pairs = [(a, b) for a, b in combinations(here, 2) if a in spacings or b in spacings]
        for cosine, a, b in sorted((sum(map(mul, here[a], here[b])), a, b) for a, b in pairs):
            is_short = all(self._members[k].length < spacings.get(k, 0.0) - _AT_NODE for k in (a, b))
            if -cosine <= (_CURVED if is_short else _STRAIGHT) or a in paired or b in paired:
                continue
            paired |= {a, b}
            is_supported = support is not None and self._holds_sideways(support, here[a])
            if is_supported and not self._is_space:
                continue
            # In space a column alone may sway with the beam. It takes a member across the line to tie its head.
            is_tied = not self._is_space or any(
                abs(axis[2]) < _PLUMB and abs(here[a][0] * axis[1] - here[a][1] * axis[0]) > 1 - _ACROSS
                for axis in here.values()
            )
            is_carried = is_tied and bool(columns) and a not in columns and b not in columns
            if is_supported or is_carried or a not in spacings or b not in spacings:
                self.beyond |= {(own, node): other for own, other in ((a, b), (b, a)) if own in spacings}
            else:
                self.onward[a, node], self.onward[b, node] = b, a

    def _holds_sideways(self, support: Restraint, axis: list[float]) -> bool:
        """In space it must fix every direction across the line. In a plane one is taken to hold out of the plane."""
        cos, sin = math.cos(support.angle), math.sin(support.angle)
        along = axis[0] * cos + axis[2] * sin, axis[1], axis[2] * cos - axis[0] * sin
        across = [support.fixed[k] for k in ((0, 1, 2) if self._is_space else (0, 2)) if abs(along[k]) < _ACROSS]
        return all(across) if self._is_space else any(across)
