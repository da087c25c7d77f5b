"""Upright members that are part of a beam, and turn with it: the posts of a girder, parapets, steps and stubs."""

import numpy as np

from ...model.frame import LineLoad, NodeLoad, PointLoad
from ..loads.loading import loading_of
from ..loads.own_weight import carried_loads
from .load_path import LoadPath

DEEPEST_TRUSS = 2.2
"""In m: a girder up to this depth has no room for a storey."""
_STUB = 0.5
"""In m: a post up to this height is part of the beam that it is built into."""
_SLENDER = 4.0
"""A deeper truss on its own supports is still a girder, and no storey, if it spans this many depths."""
_RISING = 0.3
"""The sine of about 17°. A steeper member is a web, and a flatter one may be a floor beam."""


def _inner_joints(path: LoadPath, nodes: tuple[int, ...]) -> list[int]:
    """The nodes of a line that stand on nothing, and from which a web rises."""
    topology = path.topology
    return [
        node
        for node in nodes
        if node not in topology.supported
        and not path.columns_under(node)
        and any(topology.away(m, node)[2] > _RISING for m in topology.bearing(node))
    ]


def is_girder_post(path: LoadPath, foot: int, head: int, member: int) -> bool:
    """Whether a member stands on the bottom chord of a truss or a Vierendeel girder, and reaches the top one."""
    topology, xyz = path.topology, path.structure.xyz
    depth, is_truss = xyz[head, 2] - xyz[foot, 2], path.is_triangulated[member] and foot in topology.supported
    if member in topology.roots or (depth > DEEPEST_TRUSS and not is_truss):
        return False
    return any(
        foot in chain.nodes
        and path.is_spanning[list(chain.members)].all()
        and (depth <= DEEPEST_TRUSS or path.structure.length[list(chain.members)].sum() >= _SLENDER * depth)
        and _inner_joints(path, chain.nodes)
        for chain, *_ in path.overall_spans
    )


def is_held_by_beams(path: LoadPath, member: int) -> bool:
    """Whether a member is a free-standing post, on a joint that turns with a beam."""
    topology, members = path.topology, path.structure.frame.members
    if member not in topology.roots:
        return False
    while below := [
        m for m in topology.at[topology.roots[member]] if topology.roots.get(m) not in (None, topology.roots[member])
    ]:
        member = below[0]
    node = topology.roots[member]
    others = topology.bearing(node, member)
    is_clamped = any(path.structure.clamp(node, member, plane) for plane in range(path.structure.planes))
    return not is_clamped and any(path.is_spanning[m] and not members[m].soil for m in others)


def only_turns(path: LoadPath, foot: int, head: int, member: int) -> bool:
    """Whether a member is a low post, built into a beam, that leans only because the beam turns.

    It does if it is a mere stub, or if no load shears it. The thrust of a cranked beam on its own step does not count.
    """
    topology, frame, mesh = path.topology, path.structure.frame, path.law.mesh
    height = path.structure.xyz[head, 2] - path.structure.xyz[foot, 2]
    if height > DEEPEST_TRUSS or not path.is_plumb[member]:
        return False
    run = next(run for run in path.runs if member in run.members)
    if not any(
        path.is_spanning[beam] and not frame.members[beam].soil
        for node in (foot, head)
        for own in set(run.members).intersection(topology.at[node])
        for beam in topology.bearing(node, own)
        if not (topology.is_hinged(own, node) or topology.is_hinged(beam, node))
    ):
        return False
    if height <= _STUB:
        return True
    loading = loading_of(mesh, [case.loads for case in frame.cases])
    response = path.law.solve(loading, "linear").response(mesh)
    moments = response.moments[:, :, np.isin(mesh.member, run.members)]
    is_sheared = np.ptp(moments, axis=-1).max(axis=(1, 2)) > 1e-6 * (1 + np.abs(response.moments).max())
    if (foot, member) in path.supports.partner:
        is_sheared &= np.abs(loading.nodal[..., :2]).max(axis=(1, 2)) > 1e-9
    return not is_sheared.any()


def has_floor_beam(path: LoadPath, node: int) -> bool:
    """Whether a floor meets the node: a diaphragm, a loaded beam, or a built-in beam that is not a chord."""
    topology = path.topology
    loads = carried_loads(path.structure.frame)
    busy = {load.member for load in loads if isinstance(load, LineLoad | PointLoad)}
    loaded = {load.node for load in loads if isinstance(load, NodeLoad) and load.force[2]}
    beams = {m for m in topology.bearing(node) if np.abs(path.structure.axis[m, 2]) < _RISING}
    for chain in (chain for chain, *_ in path.overall_spans if beams & {chain.members[0], chain.members[-1]}):
        is_built_in = not any(topology.is_hinged(m, node) for m in beams.intersection(chain.members))
        if busy.intersection(chain.members) or loaded.intersection(chain.nodes[1:-1]):
            return True
        if is_built_in and not _inner_joints(path, chain.nodes):
            return True
    return node in topology.propped
