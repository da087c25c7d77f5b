"""The parts of a structure that rise or hang from a level by other means than the columns of its storeys."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from ..geometry.topology import Chain
from ..load_path.load_path import LoadPath
from ..load_path.posts import DEEPEST_TRUSS, has_floor_beam
from ..load_path.standing import footings
from .floors import Lift

_LEVEL = 0.05
"""The sine of the slope up to which a member is level."""
STEEP = 0.7
"""The sine of about 45°. The drift of a steeper path is measured as that of a storey is."""
_LEG = 0.9
"""The sine from which a straight run a storey high is a leg."""
_UNHELD = 1e6
"""A footing counts as this far away (m) for each direction in which it slides."""


class SupportRoute(NamedTuple):
    """The straight runs that lead up or down to a joint, from the last footing, floor or column before it."""

    datum: int
    node: int
    runs: tuple[Chain, ...]


def _members_of(path: LoadPath, lift: Lift) -> list[int]:
    """The members of a length of column, from its foot up."""
    topology, z, found = path.topology, path.structure.xyz[:, 2], [lift.member]
    node = topology.far(lift.member, lift.foot)
    while z[node] < z[lift.head] and (onward := [m for m in topology.at[node] if topology.away(m, node)[2] > 0]):
        found.append(max(onward, key=lambda m: topology.straightness(node, found[-1], m)))
        node = topology.far(found[-1], node)
    return found


def _grounds(path: LoadPath) -> dict[int, float]:
    """The footings and the rigid sideways supports, each with a handicap for the directions that it leaves free."""
    structure, held = path.structure, defaultdict(list)
    nodes = set(footings(path.topology))
    for node, direction, stiffness in structure.holds:
        if direction[:2].any() and (node in nodes or stiffness == np.inf):
            held[node].append(direction[:2])
    ranks = {node: int(np.linalg.matrix_rank(own)) for node, own in held.items()}
    return {node: _UNHELD * (2 - ranks.get(node, 0)) for node in nodes | set(ranks)}


def has_level_beam(path: LoadPath, node: int) -> bool:
    """Whether a level member or a diaphragm is joined at the node."""
    slopes = np.abs(path.structure.axis[path.topology.bearing(node), 2])
    return node in path.topology.propped or bool((slopes <= _LEVEL).any())


def is_on_leg(path: LoadPath, route: SupportRoute) -> bool:
    """Whether a path starts on a support and includes a raking column, which weight alone may sway or spread."""
    structure = path.structure
    return not path.seated.isdisjoint(route[:2]) and any(
        abs(structure.axis[members[0], 2]) > _LEG
        and abs(structure.xyz[nodes[0], 2] - structure.xyz[nodes[-1], 2]) > DEEPEST_TRUSS
        and not (path.is_triangulated[members[0]] or path.is_plumb[members[0]])
        for members, nodes in route.runs
    )


def support_routes(path: LoadPath, lifts: Iterable[Lift]) -> list[SupportRoute]:
    """The shortest path to each joint that neither the `lifts` nor level members link to the ground.

    It is Dijkstra's method, in which those two kinds of member have no length. Free branches are left out, since they
    are cantilevers.
    """
    structure, topology, links = path.structure, path.topology, defaultdict(list)
    lifts = list(lifts)
    in_lifts = {member for lift in lifts for member in _members_of(path, lift)}
    for run in path.runs:
        if (first := run.members[0]) in in_lifts or abs(structure.axis[first, 2]) <= _LEVEL:
            steps, own, length = zip(run.nodes, run.nodes[1:], strict=False), None, 0.0
        else:
            steps, own, length = [(run.nodes[0], run.nodes[-1])], run, structure.length[list(run.members)].sum()
        for start, end in steps if own is None or first not in topology.roots else ():
            links[start].append((end, own, length))
            links[end].append((start, own, length))
    for node in topology.propped:
        links[node].append((master := int(structure.master[node]), None, 0.0))
        links[master].append((node, None, 0.0))
    order, reached = count(), {}
    queue = sorted((cost, next(order), SupportRoute(node, node, ())) for node, cost in _grounds(path).items())
    while queue:
        cost, _, route = heapq.heappop(queue)
        if (node := route.node) in reached:
            continue
        reached[node] = route
        datum, runs = (node, ()) if not route.runs or has_level_beam(path, node) else (route.datum, route.runs)
        for end, run, length in (each for each in links[node] if each[0] not in reached):
            onward = SupportRoute(datum, end, (*runs, run)) if run else SupportRoute(end, end, ())
            heapq.heappush(queue, (cost + length, next(order), onward))
    feet = {lift.head: lift.foot for lift in lifts}
    return [
        route._replace(datum=feet[route.datum]) if route.datum in feet and _is_chamfer(path, route) else route
        for route in reached.values()
        if route.runs
    ]


def _is_chamfer(path: LoadPath, route: SupportRoute) -> bool:
    """Whether a path only carries its column on, steeply and by less than a storey, to the first floor beam."""
    step = path.structure.xyz[route.node] - path.structure.xyz[route.datum]
    return (
        STEEP * np.linalg.norm(step) <= step[2] <= DEEPEST_TRUSS
        and has_level_beam(path, route.node)
        and not path.is_triangulated[[run.members[0] for run in route.runs]].all()
        and route.datum not in path.topology.supported
        and not has_floor_beam(path, route.datum)
    )
