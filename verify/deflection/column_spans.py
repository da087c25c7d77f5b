"""The columns, posts and hangers of steel and timber whose deflection is checked."""

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Chain
from ...analysis.load_path.posts import is_held_by_beams
from ...analysis.load_path.spans import LineSpan
from ...model.frame import LineLoad, NodeLoad, PointLoad
from ..whole_structure.drift import limited_columns
from .spans import Span, sideways_spans, span_name, span_of

_TURNED = 4e-4
"""A free post whose M·l/EI is less than this is not bent."""


def _pushed(fe_model: FEModel) -> tuple[set[int], set[int]]:
    """The members that are loaded across a plumb line, and the nodes that are."""
    loads = [load for case in fe_model.frame.cases for load in case.loads]
    across = [x for x in loads if isinstance(x, PointLoad | NodeLoad) and any(x.force[:2] + x.force[3:5])]
    across += [x for x in loads if isinstance(x, LineLoad) and any(x.qx + x.qy)]
    return {x.member for x in across if not isinstance(x, NodeLoad)}, {
        x.node for x in across if isinstance(x, NodeLoad)
    }


def is_bent(fe_model: FEModel, chain: Chain) -> bool:
    """Whether the loads bend a plumb run, by whatever way they reach it."""
    mesh, parts = fe_model.mesh, fe_model.parts("gross")
    cells = np.concatenate([np.arange(*mesh.first[member : member + 2]) for member in chain.members])
    moments = np.array([np.abs(m[:, cells]).sum(axis=0) for m in (parts.m, parts.mz)[: fe_model.structure.planes]])
    curvatures = moments / fe_model.law("gross").rigidity.ei[: len(moments), cells, None]
    return bool(curvatures.max() * fe_model.structure.length[list(chain.members)].sum() > _TURNED)


def upright_spans(fe_model: FEModel) -> list[Span]:
    """Plumb runs of steel and timber: between their joints, or as cantilevers if they hang or stand free and are bent.

    One that stands free is left to the limit on drift, if it has one.
    A column that runs past rails or landings is also measured from floor to floor, as "FIRST..LAST".
    """
    path, topology, members, found = fe_model.load_path, fe_model.topology, fe_model.frame.members, []
    bent, pushed = _pushed(fe_model)
    is_own = path.is_plumb & [each.section.has_own_checks for each in members]
    swung, drifting = set(pushed), limited_columns(fe_model) if is_own.any() else set()
    # `roots` lists the members from the tips inwards.
    for member, node in topology.roots.items():
        swung.update([node] * (member in bent or topology.far(member, node) in swung))
    for chain in (run for run in path.runs if is_own[list(run.members)].any()):
        first, root = chain.members[0], topology.roots.get(chain.members[0])
        is_forward = root == chain.nodes[0]
        is_loaded = not (bent.isdisjoint(chain.members) and pushed.isdisjoint(chain.nodes[1:-1]))
        is_swung = is_loaded or chain.nodes[-is_forward] in swung
        if root is None or (drifting.isdisjoint(chain.members) and (is_swung or is_bent(fe_model, chain))):
            held = (True, True) if root is None else (is_forward, not is_forward)
            span = span_of(topology, LineSpan(chain, held), members[first].name)
            is_incidental = not (is_loaded if root is None else is_swung)
            found.append(span._replace(is_on_frame=is_held_by_beams(path, first), is_incidental=is_incidental))
    floors = {
        node for part in fe_model.storeys.parts for lift in part.storeys.columns for node in (lift.foot, lift.head)
    }
    posts = [m for m in np.flatnonzero(is_own & path.is_standing).tolist() if m not in topology.roots]
    runs = {frozenset(run.members) for run in path.runs}
    for chain in topology.chains(posts, lambda node, a, b: node not in floors and topology.in_line(node, a, b)):
        if chain.members[1:] and frozenset(chain.members) not in runs:
            span = span_of(topology, LineSpan(chain, (True, True)), span_name(fe_model, chain))
            found.append(span._replace(is_incidental=not (bent or pushed)))
    sideways = sideways_spans(fe_model, is_own, found)
    # A soft spring is no root, if the post is measured from farther down.
    longer = {m for span in sideways if span.is_cantilever for m in span.chain.members}
    found = [
        span
        for span in found
        if not (span.is_cantilever and span.datum[0] in path.softly_held and longer.issuperset(span.chain.members))
        or topology.bearing(span.datum[0], *span.chain.members)[1:]
        or span.is_on_frame
    ]
    return found + [
        span
        for span in sideways
        if not span.is_cantilever
        or (drifting.isdisjoint(span.chain.members) and not all(m in topology.roots for m in span.chain.members))
    ]
