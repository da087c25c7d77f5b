"""Which members act as columns, and which nodes they carry to the ground."""

import math
from collections.abc import Callable

import numpy as np

from ...model.frame import Frame, LineLoad, NodeLoad, PointLoad
from ...model.numerics import Bools, Floats
from ..geometry.structure import PLUMB
from ..geometry.topology import Chain, Topology
from ..loads.own_weight import carried_loads
from .unit_loads import UnitLoads

_AXIAL_SHARES = ((0.55, 0.9), (0.85, 0.5))
"""From each sine of the slope on, the share of its vertical load that a column carries as an axial force."""
_LEG = 0.95
"""The sine from which a side of a triangle is the leg of a braced frame, and not its brace."""
GENTLE = math.cos(math.radians(40))
"""The cosine of the sharpest kink that is no knee."""


def plumb_members(topology: Topology) -> Bools:
    """Those that their own weight does not bend."""
    axis = topology.structure.axis
    return np.hypot(axis[:, 0], axis[:, 1]) <= (PLUMB + 1e-9) * np.abs(axis[:, 2])


def loaded_members(frame: Frame) -> Bools:
    """Those with a load along them, other than their own weight."""
    loads = carried_loads(frame)
    found = np.zeros(len(frame.members), dtype=bool)
    found[[load.member for load in loads if isinstance(load, LineLoad | PointLoad)]] = True
    return found


def idle_members(topology: Topology) -> Bools:
    """Those that only hang on other members, with no load on them or beyond them but their own weight."""
    frame, is_idle = topology.structure.frame, np.zeros(len(topology.ends), dtype=bool)
    loads = carried_loads(frame)
    is_busy = loaded_members(frame)
    loaded = {load.node for load in loads if isinstance(load, NodeLoad)}
    # `roots` lists the members from the tips inwards.
    for member, root in topology.roots.items():
        if is_busy[member] or topology.far(member, root) in loaded:
            loaded.add(root)
        else:
            is_idle[member] = True
    # A mast that stands on the ground by itself is a structure, however little it carries.
    alone = {node for node in topology.supported if all(member in topology.roots for member in topology.at[node])}
    for member, root in reversed(topology.roots.items()):
        if root in alone and not (root in loaded and is_idle[member]):
            is_idle[member] = False
            alone.add(topology.far(member, root))
    return is_idle


def in_triangles(topology: Topology, runs: list[Chain]) -> Bools:
    """Whether each member's run is a side of a triangle, whose other two sides may run straight on through joints."""
    lines = topology.chains(range(len(topology.ends)), topology.in_line)
    nodes, found = [set(line.nodes) for line in lines], np.zeros(len(topology.ends), dtype=bool)
    line_of = {member: index for index, line in enumerate(lines) for member in line.members}
    for run in runs:
        first, second = ({line_of[m] for m in topology.at[run.nodes[k]]} - {line_of[run.members[0]]} for k in (0, -1))
        found[list(run.members)] = any(a != b and not nodes[a].isdisjoint(nodes[b]) for a in first for b in second)
    return found


def footings(topology: Topology) -> dict[int, float]:
    """The nodes that the ground holds up, each with its flexibility in m/kN. Soil counts as firm."""
    structure, found = topology.structure, {}
    for node, direction, stiffness in structure.holds:
        if abs(direction[2]) > PLUMB:
            found[node] = min(found.get(node, math.inf), 1 / (stiffness * direction[2] ** 2))
    bedded = (node for member in structure.frame.members if member.soil for node in (member.start, member.end))
    return found | dict.fromkeys(bedded, 0.0)


def standing_members(
    topology: Topology, runs: list[Chain], is_braced: Bools, unit_loads: Callable[[], UnitLoads]
) -> Bools:
    """Those that take weight towards the ground mainly by compression. `runs` are straight, from joint to joint.

    A plumb run on the ground, or on such runs, always does. Any other must be compressed by a weight on every joint.
    The webs of a truss, braces and the ribs of an arch are no columns.
    """
    structure, z = topology.structure, topology.structure.xyz[:, 2]
    is_plumb, is_idle, sine = plumb_members(topology), idle_members(topology), np.abs(structure.axis[:, 2])
    rising = [run if z[run.nodes[0]] < z[run.nodes[-1]] else run.reversed() for run in runs]
    rising = sorted((run for run in rising if sine[run.members[0]] > _AXIAL_SHARES[0][0]), key=lambda r: z[r.nodes[0]])
    found, grounded = np.zeros(len(sine), dtype=bool), set(footings(topology))
    is_pressed, busy = None, [run for run in runs if not is_idle[list(run.members)].all()]
    for run in rising:
        first, is_grounded = run.members[0], run.nodes[0] in grounded
        if is_braced[first] and not (is_grounded and sine[first] > _LEG):
            continue
        if not (is_plumb[first] and is_grounded):
            is_pressed = _pressed(topology, busy, unit_loads()) if is_pressed is None else is_pressed
            if not is_pressed[first]:
                continue
        found[list(run.members)] = True
        grounded.update(run.nodes * is_grounded)
    for run in reversed(rising):
        last, head = run.members[-1], run.nodes[-1]
        onward = [other for other in topology.bearing(head, last) if topology.straightness(head, last, other) > GENTLE]
        if onward and not is_plumb[last] and not any(found[m] or topology.in_line(head, last, m) for m in onward):
            found[list(run.members)] = False
    return found & ~is_idle


def _pressed(topology: Topology, runs: list[Chain], unit_loads: UnitLoads) -> Bools:
    """Whether each member carries mainly by compression, when every run weighs on its two ends by its length."""
    structure = topology.structure
    weights: Floats = np.zeros(len(structure.xyz))
    for run in runs:
        weights[[run.nodes[0], run.nodes[-1]]] += structure.length[list(run.members)].sum() / 2
    (compression, upward), sine = unit_loads.under(weights), np.abs(structure.axis[:, 2])
    needed = np.where(sine > _AXIAL_SHARES[1][0], _AXIAL_SHARES[1][1], _AXIAL_SHARES[0][1])
    return (compression > 1e-6 * weights.max()) & (compression * sine >= needed * np.abs(upward))
