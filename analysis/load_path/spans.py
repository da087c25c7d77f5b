"""The spans of the lines of members: from one support to the next, or to a free end."""

import cmath
import math
from collections.abc import Callable, Iterator
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools
from ..geometry.topology import Chain, Topology
from .chords import Seat, seats_of
from .lines import heading
from .standing import footings
from .supports import Bearing, Supports
from .unit_loads import UnitLoads

_SHARP = math.radians(25)
"""A line that turns by more than this in plan may be a cantilever up to the kink."""
_MOSTLY = 0.55
"""An arm is a cantilever if its root resists more than this share of the moment of a load on its tip."""
_MUCH_LONGER = 1.5
"""A line that is this many times as long as a web that ends on it is the chord, and is measured in its place."""
_BEYOND = 0.01
"""A node that is further than this (m) past the root of a cantilever is part of it."""


class LineSpan(NamedTuple):
    """A span or a cantilever: part of a line, and whether each of its two ends is supported."""

    chain: Chain
    held: tuple[bool, bool]
    between: tuple[int, int] | None = None
    """The nodes that it spans between, where a support is on another chord of the same girder."""

    @property
    def ends(self) -> tuple[int, int]:
        """The support or the tip at each end."""
        return self.between or (self.chain.nodes[0], self.chain.nodes[-1])

    @property
    def root(self) -> int | None:
        """The held node of a cantilever."""
        return None if all(self.held) else self.ends[self.held[1]]


def _between(
    topology: Topology, supports: Supports, cuts: Callable[[Bearing], bool]
) -> list[tuple[Chain, Bearing, Bearing]]:
    """The lines, cut at the bearings that `cuts` picks. Each part comes with the bearings at its two ends."""
    chains = topology.chains(
        sorted({member for _, member in supports.at}),
        lambda node, a, b: supports.partner.get((node, a)) == b and not cuts(supports.at[node, a]),
    )
    return [(c, supports.at[c.nodes[0], c.members[0]], supports.at[c.nodes[-1], c.members[-1]]) for c in chains]


def bays_of(topology: Topology, supports: Supports) -> list[LineSpan]:
    """The spans from each support to the next. A line on many soft supports is one span between its ends."""
    return [
        LineSpan(chain, (not start.is_tip or end.is_tip, not end.is_tip or start.is_tip))
        for chain, start, end in _between(topology, supports, lambda bearing: bearing.is_support)
    ]


def _stretches(
    line: Chain, supports: Supports, seats: list[Seat], is_solid: Callable[[Bearing | Seat], bool]
) -> Iterator[tuple[Chain, tuple[int, int], Bearing, Bearing]]:
    """A line, cut at its own solid bearings and at those of its other chords. Each part has its two end nodes.

    A member that passes over a support is in neither part.
    """
    last, stops = len(line.members), {}
    for k, node in enumerate(line.nodes):
        bearing = supports.at[node, line.members[min(k, last - 1)]]
        if k in (0, last) or is_solid(bearing):
            stops[k, k] = node, bearing
    for seat in filter(is_solid, seats):
        stops[seat.before, seat.after] = seat.node, Bearing(True, True, seat.is_grounded, True)
    for ((_, low), (first, start)), ((high, _), (second, end)) in pairwise(sorted(stops.items())):
        if low < high:
            yield Chain(line.members[low:high], line.nodes[low : high + 1]), (first, second), start, end


def overall_spans_of(topology: Topology, supports: Supports, unit_loads: Callable[[], UnitLoads]) -> list[LineSpan]:
    """The spans between the firm supports, and those between the supports that stand on the ground.

    They run past the supports that sink with the line. A support of any chord of a girder ends them on every chord.
    """
    lines = [line for line, *_ in _between(topology, supports, lambda _: False)]
    seats, found = seats_of(topology, supports, lines, unit_loads), []
    seated = {member for line in seats for member in line.members}
    for is_solid in (lambda each: isinstance(each, Seat) or each.is_firm, lambda each: each.is_grounded):
        is_first = not found
        parts = [(c, None, a, b) for c, a, b in _between(topology, supports, is_solid) if c.members[0] not in seated]
        parts += [part for line, own in seats.items() for part in _stretches(line, supports, own, is_solid)]
        for chain, ends, start, end in parts:
            solid = is_solid(start), is_solid(end)
            if any(solid) and (start.is_far_tip or end.is_far_tip) and is_first:
                found.append(LineSpan(chain, solid, ends))
            elif all(solid) or (is_first and not (start.is_tip or end.is_tip)):
                found.append(LineSpan(chain, (True, True), ends))
    return found


def arms_of(topology: Topology, bays: list[LineSpan], unit_loads: Callable[[], UnitLoads]) -> list[LineSpan]:
    """The parts of bays that cantilever from a support to a hinge, or to a sharp kink in plan.

    Their root holds most of the moment of a test load on their tip, whatever the line does beyond.
    """

    def is_joint(node: int, first: int, second: int) -> bool:
        turn = -(heading(topology, first, node) * heading(topology, second, node).conjugate())
        is_hinge = any(topology.is_hinged(member, node) for member in (first, second))
        return is_hinge or abs(cmath.phase(turn)) > _SHARP

    arms = [
        Chain(members[:k], nodes[: k + 1])
        for chain, held, _ in bays
        for (members, nodes), is_held in zip((chain, chain.reversed()), held, strict=True)
        for k in range(1, len(members) if is_held and all(held) else 0)
        if not topology.is_hinged(members[0], nodes[0]) and is_joint(nodes[k], members[k - 1], members[k])
    ]
    if not arms:
        return []
    roots = [(arm.nodes[-1], arm.members[0], topology.ends[arm.members[0]].index(arm.nodes[0])) for arm in arms]
    shares = unit_loads().hogging(*np.array(roots).T)
    return [LineSpan(arm, (True, False)) for arm, share in zip(arms, shares, strict=True) if share > _MOSTLY]


def without_webs(topology: Topology, spans: list[LineSpan], is_triangulated: Bools) -> list[LineSpan]:
    """Leaves out the webs that seem to cantilever, when their tip is on a much longer line that is measured anyway."""
    longest: dict[int, float] = {}
    lengths = {chain: topology.structure.length[list(chain.members)].sum() for chain, *_ in spans}
    for span in spans:
        chain = span.chain
        for node in set(chain.nodes) - set(compress(span.ends, span.held)):
            longest[node] = max(longest.get(node, 0), lengths[chain])
    return [
        span
        for span in spans
        if span.root not in span.chain.nodes
        or not is_triangulated[list(span.chain.members)].all()
        or longest[span.chain.nodes[-span.held[0]]] < _MUCH_LONGER * lengths[span.chain]
    ]


def _overhangs(chain: Chain, known: set[int]) -> list[LineSpan]:
    """The two ends of a line that is measured only at inner nodes, as the edge of a grillage is."""
    return [
        LineSpan(Chain(members[: inner[0]], nodes[: inner[0] + 1]), (False, True))
        for members, nodes in (chain, chain.reversed())
        if (inner := [k for k, node in enumerate(nodes) if node in known]) and inner[0]
    ]


def measured_from_ground(
    topology: Topology, spans: list[LineSpan], is_upright: Bools, stayed: set[int]
) -> tuple[list[LineSpan], list[int]]:
    """Makes sure that the deflection of every node is measured, through some span, from the ground.

    It is a graph search from the footings: a span whose supports are measured has its own nodes measured. Returns the
    lines that must also count as cantilevers, because nothing measures their far end, and the members that even so are
    linked to no support. The `stayed` nodes are measured first, since the spans that end there then measure the rest.
    """
    known, added = set(footings(topology)), []
    links = [topology.ends[member] for member in np.flatnonzero(is_upright)]
    # Each entry says that once its first nodes are measured, so are its second.
    rules = [({a}, (b,)) for link in links for a, b in (link, link[::-1])]
    rules += [(set(compress(span.ends, span.held)), span.chain.nodes) for span in spans]
    waiting: dict[int, list[tuple[set[int], tuple[int, ...]]]] = {}
    for rule in rules:
        for node in rule[0]:
            waiting.setdefault(node, []).append(rule)
    fresh = list(known)
    while fresh:
        while fresh:
            for needs, gives in waiting.get(fresh.pop(), ()):
                if needs <= known:
                    fresh += set(gives) - known
                    known.update(gives)
        held = [(chain, (chain.nodes[0] in known, chain.nodes[-1] in known)) for chain, own, _ in spans if all(own)]
        arms = [
            span._replace(held=(span.ends[0] in known, span.ends[1] in known))
            for span in spans
            if all(span.held) and not known.isdisjoint(span.ends)
            if (stayed & set(span.ends) & set(span.chain.nodes)) - known
        ]
        arms = arms or [LineSpan(chain, ends) for chain, ends in held if ends[0] != ends[1]]
        arms = arms or [arm for chain, _ in held for arm in _overhangs(chain, known)]
        fresh = list({node for arm in arms for node in arm.chain.nodes} - known)
        known.update(fresh)
        added += arms
    return added, [member for member, ends in enumerate(topology.ends) if not known.issuperset(ends)]


def overhanging_members(topology: Topology, spans: list[LineSpan], runs: list[Chain], is_triangulated: Bools) -> Bools:
    """Marks the cantilevers, the webs and edge beams that join them, and whatever hangs by one end: [member]."""
    found, plan = np.zeros(len(topology.ends), dtype=bool), topology.structure.xyz[:, :2] @ (1, 1j)
    found[list(topology.roots)] = True
    roots, free = set(), set()
    for span in spans:
        if (root := span.root) is None or topology.structure.frame.members[span.chain.members[0]].soil:
            continue
        chain = span.chain if span.held[0] else span.chain.reversed()
        found[list(chain.members)] = True
        outward = heading(topology, chain.members[0], chain.nodes[0])
        webs = {topology.far(m, node) for node in chain.nodes[1:] for m in topology.at[node] if is_triangulated[m]}
        beyond = {node for node in webs if ((plan[node] - plan[root]) / outward).real > _BEYOND} - topology.supported
        free |= {*chain.nodes[1:], *beyond}
        roots |= {root, *webs}
    roots |= free
    for run in runs:
        ends = {run.nodes[0], run.nodes[-1]}
        found[list(run.members)] |= ends <= roots and not ends.isdisjoint(free)
    return found
