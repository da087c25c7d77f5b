"""Upright members that are part of a beam, and turn with it: the posts of a girder, and parapets."""

import numpy as np

from ...model.frame import LineLoad, NodeLoad, PointLoad
from ...model.resolve.loads import SELF_WEIGHT
from . import LoadPath

DEEPEST_TRUSS = 2.2
"""In m: a girder up to this depth has no room for a storey."""
_SLENDER = 4.0
"""Nor has a truss on its own supports that spans this many depths."""


def _inner_joints(path: LoadPath, nodes: tuple[int, ...]) -> list[int]:
    """The nodes of a line that stand on nothing, and from which a web rises."""
    topology = path.topology
    return [
        node
        for node in nodes
        if node not in topology.supported
        and not path.columns_under(node)
        and any(topology.away(m, node)[2] > 0.3 for m in topology.bearing(node))
    ]


def is_girder_post(path: LoadPath, foot: int, head: int, member: int) -> bool:
    """Whether it stands on the bottom chord of a truss or a Vierendeel girder, and reaches the top one."""
    topology, xyz = path.topology, path.structure.xyz
    depth, is_truss = xyz[head, 2] - xyz[foot, 2], path.is_triangulated[member] and foot in topology.supported
    if member in topology.roots or (depth > DEEPEST_TRUSS and not is_truss):
        return False
    return any(
        foot in chain.nodes
        and path.is_spanning[list(chain.members)].all()
        and (depth <= DEEPEST_TRUSS or path.structure.length[list(chain.members)].sum() >= _SLENDER * depth)
        and _inner_joints(path, chain.nodes)
        for chain, _ in path.wholes
    )


def is_held_by_beams(path: LoadPath, member: int) -> bool:
    """Whether it stands free, on a joint that turns with a beam."""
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


def has_floor_beam(path: LoadPath, node: int) -> bool:
    """Whether a floor is at the node: a diaphragm, or a beam that is loaded or is built in and is no mere chord."""
    topology = path.topology
    loads = [load for case in path.structure.frame.cases if case.name != SELF_WEIGHT for load in case.loads]
    busy = {load.member for load in loads if isinstance(load, LineLoad | PointLoad)}
    loaded = {load.node for load in loads if isinstance(load, NodeLoad) and load.force[2]}
    beams = {m for m in topology.bearing(node) if np.abs(path.structure.axis[m, 2]) < 0.3}
    for chain in (chain for chain, _ in path.wholes if beams & {chain.members[0], chain.members[-1]}):
        is_built_in = not any(topology.is_hinged(m, node) for m in beams.intersection(chain.members))
        if busy.intersection(chain.members) or loaded.intersection(chain.nodes[1:-1]):
            return True
        if is_built_in and not _inner_joints(path, chain.nodes):
            return True
    return node in topology.propped
