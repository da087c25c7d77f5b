"""Where a support on one chord of a truss or a Vierendeel girder also holds its other chords."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..geometry.topology import Chain, Topology
from .lines import heading
from .supports import Supports
from .unit_loads import UnitLoads

_ALONG = 0.9
"""The cosine of about 25°. Chords whose directions in plan are closer than this run together."""
_LEAN = 1.8
"""The tangent of about 60°. The plane of a web leans from the vertical by no more than this."""
_ABREAST = 0.01
"""Nodes that are within this distance (m) along a chord are in one cross-section."""
_TAKEN = 0.3
"""A support holds a chord if it takes this share of a test load on either side. A pair abreast take half each."""


class Seat(NamedTuple):
    """A support `node` that holds a line between its nodes number `before` and `after`, which may be the same."""

    before: int
    after: int
    node: int
    is_grounded: bool


def _webs(topology: Topology, node: int, along: complex, chord: tuple[int, ...]) -> list[tuple[int, int]]:
    """The nodes that the webs from a node reach, straight on through any crossing, each with the first member."""
    found = []
    for first in topology.bearing(node, *chord):
        x, y, z = topology.away(first, node)
        member, here = first if abs((complex(x, y) / along).imag) < _LEAN * abs(z) else None, node
        while member is not None:
            here = topology.far(member, here)
            found.append((here, first))
            member = next((m for m in topology.at[here] if m != member and topology.in_line(here, member, m)), None)
    return found


def seats_of(
    topology: Topology, supports: Supports, lines: list[Chain], unit_loads: Callable[[], UnitLoads]
) -> dict[Chain, list[Seat]]:
    """For each line, the firm supports of other lines that hold it through webs.

    The webs of a support, or of the joints beside it, must reach the line abreast of the support or on both sides of
    it. A test load on the nodes that they reach then confirms that the support takes it.
    """
    xyz = topology.structure.xyz
    plan, chords = xyz[:, :2] @ (1, 1j), [line for line in lines if line.members[1:]]
    places: dict[int, list[tuple[Chain, int]]] = {}
    for line in chords:
        for k, node in enumerate(line.nodes):
            places.setdefault(node, []).append((line, k))

    def members_at(line: Chain, k: int) -> tuple[int, ...]:
        return line.members[max(k - 1, 0) : k + 1]

    trials = []
    for own, k in (place for here in places.values() for place in here):
        node, chord = own.nodes[k], members_at(own, k)
        if not (bearing := supports.at[node, chord[0]]).is_firm:
            continue
        along = heading(topology, chord[0], node)
        webs = _webs(topology, node, along, chord)
        # The line itself may turn into the end web.
        ends = {end for end, _ in _webs(topology, node, along, ())}
        for side in (range(k - 1, -1, -1), range(k + 1, len(own.nodes))):
            beside = (_webs(topology, own.nodes[j], along, members_at(own, j)) for j in side)
            ends |= {end for end, _ in next(filter(None, beside), ())}
        reached: dict[Chain, list[int]] = {}
        for line, j in (place for end in sorted(ends) for place in places.get(end, ())):
            is_along = any(
                abs((heading(topology, m, line.nodes[j]) / along).real) > _ALONG for m in members_at(line, j)
            )
            if is_along and node not in line.nodes:
                reached.setdefault(line, []).append(j)
        for line, joints in reached.items():
            joints = sorted(set(joints))
            x = ((plan[[line.nodes[j] for j in joints]] - plan[node]) / along).real
            if abs(x).min() < _ABREAST:
                before = after = joints[abs(x).argmin()]
            elif len(crossings := np.flatnonzero(x[:-1] * x[1:] < 0)):
                before, after = joints[crossings[0]], joints[crossings[0] + 1]
            else:
                continue
            there = [supports.at[line.nodes[j], members_at(line, j)[0]] for j in range(before, after + 1)]
            is_held = (there[0].is_firm and there[-1].is_firm) or any(each.is_firm for each in there[1:-1])
            if is_held or any(each.is_grounded for each in there):
                continue
            loaded = [line.nodes[before], line.nodes[after]]
            rise = xyz[line.nodes[before], 2] - xyz[node, 2]
            bringing = {*chord, *(m for end, m in webs if end in places and (xyz[end, 2] - xyz[node, 2]) * rise > 0)}
            gauge = supports.leaving(node, sorted(bringing))
            trials.append((line, Seat(before, after, node, bearing.is_grounded), loaded, gauge))
    found: dict[Chain, dict[tuple[int, int], Seat]] = {}
    if trials:
        nodes, gauges = np.ravel([trial[2] for trial in trials]), [trial[3] for trial in trials for _ in range(2)]
        taken = -unit_loads().read(nodes, gauges).reshape(-1, 2).max(axis=1)
        for index in np.argsort(taken, kind="stable"):
            line, seat, *_ = trials[index]
            if taken[index] > _TAKEN:
                found.setdefault(line, {})[seat.before, seat.after] = seat
    return {line: list(seats.values()) for line, seats in found.items()}


def members_at_root(topology: Topology, chain: Chain, root: int, tip: int) -> list[tuple[int, int]]:
    """The chords and webs that a section through the root of an overhang cuts, each with its end (0 or 1) behind it."""
    plan = topology.structure.xyz[:, :2] @ (1, 1j)
    if (length := abs(plan[tip] - plan[root])) < _ABREAST:
        return []
    along = (plan[tip] - plan[root]) / length
    is_beyond = ((plan - plan[root]) / along).real > _ABREAST
    nodes = {node for node in chain.nodes if is_beyond[node]}
    nodes |= {end for node in nodes for end, _ in _webs(topology, node, along, chain.members) if is_beyond[end]}
    cut = ((member, topology.far(member, node)) for node in sorted(nodes) for member in topology.bearing(node))
    return [(member, topology.ends[member].index(far)) for member, far in cut if not is_beyond[far]]
