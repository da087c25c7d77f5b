"""The spans whose deflection is checked."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..analysis.load_path import LoadPath
from ..analysis.load_path.reaches import Reach, parts_of
from ..analysis.study import Study
from ..analysis.topology import Chain, Topology
from ..model.frame import Element

_SHORTEST = 1e-3
"""Ends that are closer than this (m) give no line to measure from."""


class Span(NamedTuple):
    """Deflection is measured from the line between two nodes. For a cantilever both are its root."""

    name: str
    chain: Chain
    length: float
    datum: tuple[int, int]
    reference: float
    """The length that the limits are shares of: twice a cantilever's, and without what lies deep in rigid ends."""
    takes_camber: bool = False

    @property
    def is_cantilever(self) -> bool:
        """Whether one end alone is held."""
        return self.datum[0] == self.datum[1]


def span_of(topology: Topology, reach: Reach, name: str, takes_camber: bool = False) -> Span:
    """A line that doubles back, such as a horseshoe, counts for at least half its developed length."""
    (chain, held), structure = reach, topology.structure
    start, end = chain.nodes[0], chain.nodes[-1]
    length = float(np.linalg.norm(structure.xyz[end] - structure.xyz[start]))
    buried = sum(_buried(structure.frame.members[chain.members[k]], chain.nodes[k]) for k in (0, -1) if held[k])
    reference = max(max(length, float(structure.length[list(chain.members)].sum()) / 2) - buried, _SHORTEST)
    datum = start if held[0] else end, end if held[1] else start
    return Span(name, chain, length, datum, reference * (2 - all(held)), takes_camber)


def _buried(member: Element, node: int) -> float:
    """A span reaches at most half its depth into a support (EN 1992-1-1 §5.3.2.2)."""
    return max(member.rigid_ends[member.end == node] - (member.section.extent or (0,))[0] / 2e3, 0.0)


def _straight_pieces(topology: Topology, bay: Reach) -> list[Reach]:
    members, nodes = bay.chain
    kinks = [k for k in range(1, len(members)) if not topology.in_line(nodes[k], members[k - 1], members[k])]
    chains = [Chain(members[low:high], nodes[low : high + 1]) for low, high in pairwise([0, *kinks, len(members)])]
    return (
        [Reach(c if c.members[0] <= c.members[-1] else c.reversed(), (True, True)) for c in chains] if kinks else [bay]
    )


def deflecting(path: LoadPath) -> list[Span]:
    """Straight lines from one support or kink to the next, each named after its first member; none lies on soil.

    Where that point sinks with the line (a kink, a post on another beam, the joint of a truss), the whole stretch is a
    span too, named "FIRST..LAST". So is the stretch between two points that only help to carry it.
    """
    topology, members, spans, seen = path.topology, path.structure.frame.members, {}, set()
    pieces = sorted(
        (p for bay in path.bays for p in _straight_pieces(topology, bay)), key=lambda p: min(p.chain.members)
    )
    others = [*path.bays, *path.wholes, *parts_of(topology, path.supports)]
    # The precamber of a chord is that of its truss, and not of each panel.
    trusses = {
        member: reach.chain.members
        for reach in reversed(path.wholes)
        if path.is_triangulated[list(reach.chain.members)].all()
        for member in reach.chain.members
    }
    for is_piece, reach in [(True, reach) for reach in pieces] + [(False, reach) for reach in others]:
        own = reach.chain.members
        if (identity := (frozenset(own), reach.root)) in seen or any(members[index].soil for index in own):
            continue
        seen.add(identity)
        name = members[own[0]].name + f"..{members[own[-1]].name}" * (not is_piece)
        while name in spans:
            name += "'"
        span = span_of(topology, reach, name, set(trusses[own[0]]) == set(own) if own[0] in trusses else is_piece)
        if span.length > _SHORTEST:
            spans[name] = span
    return list(spans.values())


def unmeasurable(path: LoadPath) -> list[int]:
    """The members of rings that close on themselves with at most one support, and so have no span."""
    rings = (bay.chain for bay in path.bays if span_of(path.topology, bay, "").length <= _SHORTEST)
    members = path.structure.frame.members
    return [index for chain in rings if chain.members[1:] for index in chain.members if not members[index].soil]


def upright_spans(study: Study) -> list[Span]:
    """Plumb runs of steel and timber that are loaded across, and those that hang free. Drift covers the other tips."""
    path, members, found = study.load_path, study.frame.members, []
    is_bent = study.mesh.largest(np.abs(study.loading.m).max(axis=(0, 1))) > 1e-9
    for chain in path.runs:
        first, own = chain.members[0], list(chain.members)
        if not (path.is_plumb[first] and any(members[index].section.has_own_checks for index in own)):
            continue
        is_forward = study.topology.roots.get(first) == chain.nodes[0]
        if first not in study.topology.roots:
            held = (True, True) if is_bent[own].any() else None
        else:
            is_hung = study.structure.xyz[chain.nodes[is_forward - 1], 2] > study.structure.xyz[chain.nodes, 2].min()
            held = (is_forward, not is_forward) if is_hung and is_bent[own].any() else None
        found += [span_of(study.topology, Reach(chain, held), members[first].name)] if held else []
    return found
