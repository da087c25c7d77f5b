"""The spans whose deflection is checked."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Chain, Topology
from ...analysis.load_path.load_path import LoadPath
from ...analysis.load_path.sideways import sideways_line_spans
from ...analysis.load_path.spans import LineSpan, measured_from_ground
from ...analysis.load_path.standing import idle_members
from ...model.frame import Element
from ...model.numerics import Bools

SHORTEST = 1e-3
"""Ends that are closer than this (m) give no line to measure from."""
_BEHIND = 0.9
"""The cosine of about 25°. A span that turns less than this in plan from an overhang lies behind it."""


class Span(NamedTuple):
    """Deflection is measured from the line between two nodes. For a cantilever both are its root."""

    name: str
    chain: Chain
    ends: tuple[int, int]
    """The support or the tip at each end. A support may be on another chord of the same girder."""
    length: float
    datum: tuple[int, int]
    reference: float
    """The length that the limits are shares of: twice a cantilever's, and without what lies deep in rigid ends."""
    takes_camber: bool = False
    is_extra: bool = False
    """Whether it overlaps the spans that are named after one member."""
    back_span: float = 0.0
    """For an overhang, the `reference` of the span that its line runs on into."""
    cambered: tuple[Chain, ...] = ()
    """The shorter spans within it that have a precamber of their own."""
    is_on_frame: bool = False
    """Whether it is a free post on beams, which may tilt it without bending it."""
    is_incidental: bool = False
    """Whether it needs a row only if it deflects appreciably."""

    @property
    def is_cantilever(self) -> bool:
        """Whether one end alone is held."""
        return self.datum[0] == self.datum[1]


def span_of(topology: Topology, reach: LineSpan, name: str, takes_camber: bool = False) -> Span:
    """A line that doubles back, such as a horseshoe, counts for at least half its developed length."""
    chain, held, (start, end), structure = reach.chain, reach.held, reach.ends, topology.structure
    length = float(np.linalg.norm(structure.xyz[end] - structure.xyz[start]))
    seats = [k for k in (0, -1) if held[k] and chain.nodes[k] == reach.ends[k]]
    buried = sum(_buried(structure.frame.members[chain.members[k]], chain.nodes[k]) for k in seats)
    reference = max(max(length, float(structure.length[list(chain.members)].sum()) / 2) - buried, SHORTEST)
    datum = start if held[0] else end, end if held[1] else start
    return Span(name, chain, (start, end), length, datum, reference * (2 - all(held)), takes_camber)


def _buried(member: Element, node: int) -> float:
    """A span reaches at most half its depth into a support (EN 1992-1-1 §5.3.2.2)."""
    return max(member.rigid_ends[member.end == node] - (member.section.extent or (0,))[0] / 2e3, 0.0)


def _cut(reach: LineSpan, is_cut: Callable[[int, int, int], bool]) -> list[LineSpan]:
    """In pieces, at each `is_cut(node, first, second)`. Only the piece at the tip stays a cantilever."""
    (members, nodes), held, _ = reach
    cuts = [k for k in range(1, len(members)) if is_cut(nodes[k], members[k - 1], members[k])]
    pieces = []
    for low, high in pairwise([0, *cuts, len(members)]):
        chain, own = (
            Chain(members[low:high], nodes[low : high + 1]),
            (held[0] or low > 0, held[1] or high < len(members)),
        )
        pieces.append(
            LineSpan(chain, own) if members[low] <= members[high - 1] else LineSpan(chain.reversed(), (own[1], own[0]))
        )
    return pieces


def _pieces(path: LoadPath, bay: LineSpan, is_named: bool) -> list[LineSpan]:
    """Straight, and between the points that take a share of the load, even if the line keeps most of it.

    The pieces that name the spans run on under posts and hangers. The others also end at hinges.
    """
    topology, at = path.topology, path.supports.at

    def is_helped(node: int, *own: int) -> bool:
        is_under = all(path.is_plumb[m] and topology.away(m, node)[2] > 0 for m in topology.bearing(node, *own))
        return at[node, own[0]].is_helped and not (is_named and is_under and node not in topology.supported)

    def is_cut(node: int, *own: int) -> bool:
        is_hinge = not is_named and any(topology.is_hinged(member, node) for member in own)
        return is_hinge or is_helped(node, *own) or not topology.in_line(node, *own)

    found = []
    for chain, held, _ in _cut(bay, is_cut):
        start, end = (held[k] or is_helped(chain.nodes[k], chain.members[k]) for k in (0, -1))
        root = 0 if start else -1
        if start != end and chain.nodes[root] != bay.root and not is_helped(chain.nodes[root], chain.members[root]):
            # A kink is no root: the cantilever is the whole bay.
            start = end = True
        found += [] if path.is_plumb[chain.members[0]] else [LineSpan(chain, (start, end))]
    return found


def _closed(path: LoadPath) -> tuple[list[LineSpan], list[int]]:
    spans, is_upright = path.bays + path.overall_spans, path.is_plumb | path.is_standing
    return measured_from_ground(path.topology, spans, is_upright, path.supports.stayed)


def deflecting(path: LoadPath) -> list[Span]:
    """Straight lines from one support or kink to the next, each named after its first member; none lies on soil.

    Where that point sinks with the line (a kink, a post on another beam, the joint of a truss), the whole stretch is a
    span too, named "FIRST..LAST". So is a part between hinges, posts or hangers, and an arm that carries one.
    """
    topology, members, spans, seen = path.topology, path.structure.frame.members, {}, set()
    pieces, parts = ([each for bay in path.bays for each in _pieces(path, bay, is_named)] for is_named in (True, False))
    pieces.sort(key=lambda piece: min(piece.chain.members))
    cambered = _cambered(path)
    owners = {(frozenset(reach.chain.members), reach.root): reach for reach in cambered.values()}
    others = [*path.bays, *path.overall_spans, *_closed(path)[0], *path.arms, *parts, *without_idle_tips(path)]
    others += owners.values()
    for is_piece, reach in [(True, reach) for reach in pieces] + [(False, reach) for reach in others]:
        own = reach.chain.members
        if (identity := (frozenset(own), reach.root)) in seen or any(members[index].soil for index in own):
            continue
        seen.add(identity)
        name = members[own[0]].name + f"..{members[own[-1]].name}" * (not is_piece)
        while name in spans:
            name += "'"
        span = span_of(topology, reach, name, identity in owners)
        inner = (each.chain for (some, root), each in owners.items() if root is None and some < identity[0])
        span = span._replace(cambered=() if span.takes_camber else tuple(inner))
        if span.length > SHORTEST:
            spans[name] = span._replace(is_extra=not is_piece, back_span=_back_span(path, reach))
    return list(spans.values())


def _back_span(path: LoadPath, reach: LineSpan) -> float:
    """The span behind an overhang: the bay that its line runs on into, or the whole girder that ends at its root."""
    if (root := reach.root) is None:
        return 0.0
    topology = path.topology
    behind = path.supports.partner.get((root, reach.chain.members[-reach.held[1]]))
    bay = None if behind is None else path.bay_of[behind]

    def direction(span: LineSpan) -> complex:
        x, y, _ = path.structure.xyz[sum(span.ends) - root] - path.structure.xyz[root]
        return complex(x, y) / (abs(complex(x, y)) or 1.0)

    wholes = [
        span
        for span in path.overall_spans
        if span.root is None and root in span.ends and -(direction(span) * direction(reach).conjugate()).real > _BEHIND
    ]
    # A girder is as long as the least of its chords. A web spans one panel, and is no chord.
    chords = (span_of(topology, span, "").reference for span in wholes if _has_joints(topology, span.chain))
    return max(span_of(topology, bay, "").reference if bay and bay.root is None else 0.0, min(chords, default=0.0))


def _has_joints(topology: Topology, chain: Chain) -> bool:
    return any(topology.bearing(node, *chain.members) for node in chain.nodes[1:-1])


def _cambered(path: LoadPath) -> dict[int, LineSpan]:
    """For each member with a precamber, what has it: the longest stretch of its bay that all has one, or its truss."""
    topology, rules = path.topology, path.structure.frame.span_rules

    def is_kink(node: int, first: int, second: int) -> bool:
        return not topology.in_line(node, first, second)

    def is_hinge(node: int, *own: int) -> bool:
        return any(topology.is_hinged(member, node) for member in own)

    cuts = (lambda *joint: is_kink(*joint) or is_hinge(*joint), is_kink, is_hinge)
    parts = [part for is_cut in cuts for bay in path.bays for part in _cut(bay, is_cut)]
    trusses = [reach for reach in reversed(path.overall_spans) if path.is_triangulated[list(reach.chain.members)].all()]
    return {
        member: reach
        for reach in parts + path.arms + path.bays + trusses
        if all(rules[member].precamber for member in reach.chain.members)
        for member in reach.chain.members
    }


def without_idle_tips(path: LoadPath) -> list[LineSpan]:
    """The cantilevers that end in members which carry nothing, as far as they do carry."""
    is_idle, found = idle_members(path.topology), []
    for reach in (bay for bay in path.bays if bay.root is not None):
        members, nodes = reach.chain if reach.held[0] else reach.chain.reversed()
        if 0 < (count := int((~is_idle[list(members)]).sum())) < len(members):
            found.append(LineSpan(Chain(members[:count], nodes[: count + 1]), (True, False)))
    return found


def unmeasurable(path: LoadPath) -> list[int]:
    """The members that no span links to a support, such as those of a ring with a single one."""
    rings = (bay.chain for bay in path.bays if span_of(path.topology, bay, "").length <= SHORTEST)
    found = {*_closed(path)[1], *(index for chain in rings if chain.members[1:] for index in chain.members)}
    return sorted(index for index in found if not path.structure.frame.members[index].soil)


def span_name(fe_model: FEModel, chain: Chain) -> str:
    ends = sorted({chain.members[0], chain.members[-1]})
    return "..".join(fe_model.frame.members[member].name for member in ends)


def sideways_spans(fe_model: FEModel, wanted: Bools, known: list[Span]) -> list[Span]:
    """What horizontal loads bend the lines of the `wanted` members over, unless that is one of the `known` spans."""
    path = fe_model.load_path
    if not (wanted & (path.is_plumb | ~fe_model.structure.held)).any():
        return []
    cases = fe_model.parts("gross").combined(
        np.equal.outer(np.arange(len(fe_model.frame.cases)), fe_model.patterns.case) * 1.0
    )
    seen = {(frozenset(span.chain.members), frozenset(span.datum)) for span in known}
    spans = (
        span_of(fe_model.topology, reach, span_name(fe_model, reach.chain))._replace(is_extra=True, is_incidental=True)
        for reach in sideways_line_spans(path, fe_model.mesh, cases, wanted)
    )
    return [
        span
        for span in spans
        if span.length > SHORTEST and (frozenset(span.chain.members), frozenset(span.datum)) not in seen
    ]
