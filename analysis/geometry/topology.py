"""How members join: into bodies, into straight runs, and into parts that only hang on the rest."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, Ints
from .mesh import Mesh
from .structure import Structure

_IN_LINE = 0.99995
"""The cosine of the largest kink, about half a degree, that is still a straight line."""
_STEEP = 0.5
"""The sine of 30°. A steeper member that ends in a diaphragm is held by it, and is not an overhang."""
_SAME_TOP = 0.9
"""The cosine of about 25°. Members whose sections are turned further apart do not form one straight run."""
_FORWARDS = (1, 0.618, 0.01)
"""An oblique direction, to which no usual line of members is square."""


class Chain(NamedTuple):
    """Members end to end, with one node more than there are members."""

    members: tuple[int, ...]
    nodes: tuple[int, ...]

    def reversed(self) -> "Chain":
        """The same chain from its other end."""
        return Chain(self.members[::-1], self.nodes[::-1])


def components(count: int, links: Ints) -> Ints:
    """The number of the connected component that each of `count` items is in, by union-find. `links` is [link, 2]."""
    parent = list(range(count))

    def root(item: int) -> int:
        while parent[item] != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    for first, second in links.tolist():
        parent[root(first)] = root(second)
    return np.unique([root(item) for item in range(count)], return_inverse=True)[1]


class Topology:
    """Which members meet at each node, and which only hang on the others.

    `at` lists the members at each node. `roots` gives, for each overhanging member, the node that carries it.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.ends: list[list[int]] = structure.ends.tolist()
        self._axis: list[list[float]] = structure.axis.tolist()
        bedded = [node for member in structure.frame.members if member.soil for node in (member.start, member.end)]
        self.supported = {*structure.supported.tolist(), *bedded}
        self.at: list[list[int]] = [[] for _ in structure.xyz]
        for member, ends in enumerate(self.ends):
            for node in ends:
                self.at[node].append(member)

        self.roots: dict[int, int] = {}
        # A floor holds the head of a column that stands alone under it.
        self.propped = {node for floor in structure.frame.diaphragms for node in floor.nodes}
        tips = list(range(len(self.at)))
        while tips:
            node = tips.pop()
            left = [member for member in self.at[node] if member not in self.roots]
            if len(left) == 1 and not self._is_held(node, left[0]):
                self.roots[left[0]] = self.far(left[0], node)
                tips.append(self.roots[left[0]])

    def _is_held(self, node: int, member: int) -> bool:
        return node in self.supported or (node in self.propped and abs(self._axis[member][2]) > _STEEP)

    @cached_property
    def bodies(self) -> Ints:
        """For each node, the number of the part that members and diaphragms join it to."""
        tied = np.column_stack([np.arange(len(self.at)), self.structure.master])
        return components(len(self.at), np.vstack([self.structure.ends, tied]))

    def far(self, member: int, node: int) -> int:
        """The member's other node."""
        return sum(self.ends[member]) - node

    def away(self, member: int, node: int) -> tuple[float, float, float]:
        """The direction in which the member leaves the node."""
        x, y, z = self._axis[member]
        return (x, y, z) if self.ends[member][0] == node else (-x, -y, -z)

    def is_hinged(self, member: int, node: int, plane: int = 0) -> bool:
        """Whether the member has a hinge at the node."""
        return ("my", "mz")[plane] in self.structure.frame.members[member].releases[self.ends[member].index(node)]

    def straightness(self, node: int, first: int, second: int) -> float:
        """The cosine of the kink between two members."""
        (x1, y1, z1), (x2, y2, z2) = self.away(first, node), self.away(second, node)
        return -(x1 * x2 + y1 * y2 + z1 * z2)

    def in_line(self, node: int, first: int, second: int) -> bool:
        """Whether one member carries straight on from the other."""
        return self.straightness(node, first, second) > _IN_LINE

    def _in_plan(self, node: int, first: int, second: int) -> tuple[float, float]:
        """The dot and the cross product, in plan, of the directions in which two members leave a node."""
        (x1, y1, _), (x2, y2, _) = self.away(first, node), self.away(second, node)
        return x1 * x2 + y1 * y2, x1 * y2 - x2 * y1

    def runs_onward(self, node: int, first: int, second: int) -> bool:
        """Whether two members leave a node to opposite sides in plan, to within 45°."""
        along, across = self._in_plan(node, first, second)
        return -along > abs(across)

    def crosses(self, node: int, first: int, second: int) -> bool:
        """Whether two members meet at more than 45° in plan."""
        along, across = self._in_plan(node, first, second)
        return abs(across) > abs(along) + 1e-9

    def bearing(self, node: int, *apart_from: int) -> list[int]:
        """The other members at a node, without those that only hang on it."""
        return [member for member in self.at[node] if member not in apart_from and self.roots.get(member) != node]

    def chains(self, members: Iterable[int], joins: Callable[[int, int, int], bool]) -> list[Chain]:
        """The members in chains. `joins(node, first, second)` says whether a chain runs on through a node.

        Each chain starts with whichever of its end members comes first in the model.
        """
        left = dict.fromkeys(members)
        onward: dict[tuple[int, int], int] = {}
        for node, here in enumerate(self.at):
            for first, second in combinations([member for member in here if member in left], 2):
                if (node, first) not in onward and (node, second) not in onward and joins(node, first, second):
                    onward[node, first], onward[node, second] = second, first
        found = []
        for seed in list(left):
            if seed not in left:
                continue
            del left[seed]
            run, nodes = [seed], list(self.ends[seed])
            for _ in range(2):
                while (member := onward.get((nodes[-1], run[-1]), -1)) in left:
                    del left[member]
                    run.append(member)
                    nodes.append(self.far(member, nodes[-1]))
                run.reverse()
                nodes.reverse()
            chain = Chain(tuple(run), tuple(nodes))
            found.append(chain if run[0] <= run[-1] else chain.reversed())
        return found

    def oriented(self, chain: Chain) -> Chain:
        """The chain turned to run broadly towards +X, or else +Y, or else up, whichever way its members were typed."""
        start, end = self.structure.xyz[[chain.nodes[0], chain.nodes[-1]]]
        return chain if (end - start) @ _FORWARDS > 0 else chain.reversed()

    def distances(self, chains: Iterable[Chain], mesh: Mesh) -> tuple[Floats, Floats]:
        """The field of the distance along each chain, and each member's direction in its chain (±1, or 0 in none)."""
        start, sense = np.zeros((2, len(self.ends)))
        for chain in chains:
            covered = 0.0
            for member, node in zip(chain.members, chain.nodes, strict=False):
                length, forwards = self.structure.length[member], self.ends[member][0] == node
                start[member], sense[member] = covered + length * (not forwards), 1 if forwards else -1
                covered += length
        return mesh.spread(start) + mesh.spread(sense) * mesh.x, sense

    def straight_runs(self, members: Iterable[int]) -> list[Chain]:
        """Chains that run straight from one support or joint to the next, past whatever only hangs on them."""
        return self.chains(
            members,
            lambda node, first, second: (
                not self._is_held(node, first)
                and self.in_line(node, first, second)
                and not self.bearing(node, first, second)
                and abs(self.structure.top[first] @ self.structure.top[second]) > _SAME_TOP
            ),
        )
