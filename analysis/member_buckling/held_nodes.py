"""What is assumed to hold a plane model out of its plane, which the model itself cannot show.

The set is narrow on purpose: the supports, the joints of floor beams with columns, and concrete under a floor. Whatever
does not plainly fit is left free, for the model to declare.
"""

from itertools import combinations

import numpy as np

from ...model.frame import LineLoad
from ...model.numerics import Bools, Floats
from ..fe_model import FEModel
from ..load_path.standing import footings
from ..loads.loading import loading_of, totals
from ..loads.own_weight import carried_by_case, carried_loads, own_weights

_BAY = 2.0
"""The least span (m) of a floor beam. Shorter ones may be the battens of one column."""
_RAFTER, _CHORD, _FLOOR = np.sin(np.radians(45.5)), np.tan(np.radians(20.5)), np.sin(np.radians(30.5))
"""The steepest part of a floor beam, the steepest line between its ends, and the steepest concrete floor."""
_HANDED_OVER, _FRAMING = 0.02, 0.05
"""A floor beam gives a column this share of its compression, or is rigidly joined and has this share of its EI/l."""
_LEAST_LOAD = 1.0
"""Less than this (kN) is no floor, however little else the column carries."""
_FULL_BRACING, LEAST_SPRING = 40.0, 100.0
"""A spring is a support from so many times EI/l³ of its members. Under so many kN/m it holds nothing at all."""
_ACROSS = 0.9
"""The cosine under which a support acts across a member, and not along it."""
_LEVER = 2.0
"""A beam's moment is more than its axial force times so many depths; an arch's or a strut's is less."""


def floor_beams(fe_model: FEModel) -> Bools:
    """The members, not of steel or timber, that lie on soil or span under a floor, which holds them sideways.

    A floor shows as a distributed load of at least half the beam's own weight, beyond that weight itself.
    """
    frame, mesh, path, runs = fe_model.frame, fe_model.mesh, fe_model.load_path, fe_model.columns.through_hinges
    parts, every = fe_model.parts("gross"), np.ones(len(fe_model.patterns.parts))
    (n, sizes), m = parts.swing("n", every), parts.swing("m", every)[0]
    sections = [member.section for member in frame.members]
    surplus = -0.5 * fe_model.structure.length * own_weights(frame)
    for load in carried_loads(frame):
        if isinstance(load, LineLoad):
            surplus[load.member] -= min(sum(load.qz), 0.0) / 2 * (load.end - load.start)
    push, moment = np.zeros((2, runs.max() + 1))
    np.maximum.at(push, runs, mesh.largest((sizes - n) / 2))
    np.maximum.at(moment, runs, mesh.largest(np.abs(m)))
    depth = np.array([section.extent[0] / 1e3 if section.extent else 0.0 for section in sections])
    is_floor = (np.bincount(runs, surplus)[runs] > 0) & (moment[runs] > _LEVER * depth * push[runs])
    is_floor &= (np.abs(fe_model.structure.axis[:, 2]) < _FLOOR) & ~path.is_overhanging
    is_floor[list(fe_model.topology.roots)] = False
    return (is_floor | (mesh.largest(mesh.soil[:, None]) > 0)) & [not section.has_own_checks for section in sections]


def held_nodes(fe_model: FEModel) -> Bools:
    """The supports, and the joints of floor beams with columns."""
    supports, ei, (pushes, weights) = _supports(fe_model), _rigidities(fe_model), _gravity_forces(fe_model)
    topology, frames = fe_model.topology, _Frames(fe_model)
    held = supports & ~(_is_cut(fe_model) & ~np.isin(np.arange(len(supports)), list(frames.below)))
    for node, column in frames.below.items():
        arms = [m for m in topology.bearing(node) if not frames.is_plumb[m]]
        handed = sum(weights[m, topology.ends[m].index(node)] for m in arms)
        is_loaded = handed > max(_HANDED_OVER * pushes[column, topology.ends[column].index(node)], _LEAST_LOAD)
        least = np.inf if topology.is_hinged(column, node) else _FRAMING * ei[column] / frames.height(node)
        for beam in arms:
            far, span = frames.reach(beam, node, supports)
            # A thin bar that only ties the far end down is no column.
            if far in frames.below and not supports[far]:
                other = frames.below[far]
                span *= pushes[other].max() > _LEAST_LOAD or ei[other] > _FRAMING * min(ei[beam], ei[column])
            held[node] |= span > 0 and (is_loaded or (ei[beam] > least * span and not topology.is_hinged(beam, node)))
    return held


def mirrored_nodes(fe_model: FEModel) -> Bools:
    """Those of the supports that may stand for a plane of symmetry: they fix ux and ry, and carry no weight."""
    found = np.zeros(len(fe_model.frame.nodes), dtype=bool)
    for node, fixed, springs, angle in fe_model.frame.supports:
        found[node] = fixed[0] and fixed[4] and not (fixed[2] or springs[2] or angle)
    return found


def _is_cut(fe_model: FEModel) -> Bools:
    """The supports that carry no weight, and may only stand for the rest of a member that the model leaves out."""
    topology, structure, found = fe_model.topology, fe_model.structure, mirrored_nodes(fe_model)
    for node in {hold.node for hold in structure.holds} - {h.node for h in structure.holds if h.direction[2]}:
        along = [m for m in topology.at[node] if abs(structure.axis[m, 0]) >= _ACROSS]
        found[node] |= bool(along) and not any(topology.runs_onward(node, *pair) for pair in combinations(along, 2))
    found[structure.ends[[bool(member.soil) for member in fe_model.frame.members]]] = False
    return found


def free_joints(fe_model: FEModel, is_held: Bools) -> list[int]:
    """The nodes at which other members bear on a column, and which are not held."""
    topology, path = fe_model.topology, fe_model.load_path
    return [
        node
        for node in np.flatnonzero(~is_held[: len(topology.at)]).tolist()
        if path.columns_under(node) and any(path.is_spanning[m] for m in topology.bearing(node))
    ]


class _Frames:
    """The columns, which rise plumb from the ground. `below` gives the member under each of their nodes."""

    def __init__(self, fe_model: FEModel) -> None:
        self._topology, self._structure, self.is_plumb = (
            fe_model.topology,
            fe_model.structure,
            fe_model.load_path.is_plumb,
        )
        z = self._structure.xyz[:, 2]
        self.below: dict[int, int] = {}
        self._foot = {
            node: node for node, flexibility in footings(self._topology).items() if flexibility <= 1 / LEAST_SPRING
        }
        for member in sorted(np.flatnonzero(self.is_plumb).tolist(), key=lambda m: z[self._structure.ends[m]].min()):
            low, high = sorted(self._topology.ends[member], key=z.__getitem__)
            if low in self._foot:
                self.below[high] = member
                self._foot.setdefault(high, self._foot[low])

    def height(self, node: int) -> float:
        """Of a column's node above its foot."""
        return float(self._structure.xyz[node, 2] - self._structure.xyz[self._foot[node], 2])

    def reach(self, member: int, start: int, is_support: Bools) -> tuple[int, float]:
        """The far node and the span of the floor beam that leaves a column by a member; zero if it is none.

        It runs one way to another column or a support, and rises by under half the height of the taller column.
        """
        node, xyz = start, self._structure.xyz
        while member >= 0 and abs(self._structure.axis[member, 2]) < _RAFTER:
            node = self._topology.far(member, node)
            span, _, rise = np.abs(xyz[node] - xyz[start])
            if (node in self.below or is_support[node]) and span > _BAY - 0.01:
                height = max(self.height(each) for each in (start, node) if each in self.below)
                return node, float(span) if rise <= min(_CHORD * span, height / 2) else 0.0
            onward = self._straightest(member, node)
            # A knee brace or a web ends on a line that runs on without it.
            member = onward if onward >= 0 and self._straightest(onward, node) == member else -1
        return node, 0.0

    def _straightest(self, member: int, node: int) -> int:
        """Of the members that leave the node to the other side, or −1."""
        topology = self._topology
        beyond = [m for m in topology.bearing(node) if not self.is_plumb[m] and topology.runs_onward(node, member, m)]
        return max(beyond, key=lambda other: topology.straightness(node, member, other), default=-1)


def _rigidities(fe_model: FEModel) -> Floats:
    """Each member's EI in the plane."""
    return fe_model.mesh.largest(fe_model.law("gross").rigidity.ei[0][:, None])


def _supports(fe_model: FEModel) -> Bools:
    """The nodes that the ground holds firmly across a member, or at the end of one."""
    topology, structure, members = fe_model.topology, fe_model.structure, fe_model.frame.members
    runs = fe_model.columns.through_hinges
    lengths = np.bincount(runs, structure.length)[runs]
    needed = _FULL_BRACING * _rigidities(fe_model) / lengths**3
    # Soil does not keep steel or timber from tipping, so such a beam is held at its two ends alone.
    bedded, thin = (
        np.bincount(structure.ends[flags].ravel(), minlength=len(structure.xyz))
        for flags in np.array([[bool(m.soil), bool(m.soil) and m.section.has_own_checks] for m in members]).T
    )
    held = (bedded > 0) & (thin < 2)
    for node, direction, stiffness in structure.holds:
        if not direction[:3].any():
            continue
        here = topology.bearing(node)
        across = [m for m in here if abs(structure.axis[m] @ direction[:3]) < _ACROSS]
        is_seat = abs(direction[2]) > _ACROSS and stiffness >= LEAST_SPRING
        is_end = not any(topology.runs_onward(node, *pair) for pair in combinations(here, 2))
        is_firm = stiffness >= needed[across or topology.at[node]].max(initial=LEAST_SPRING)
        held[node] |= (is_firm and (bool(across) or len(here) < 2)) or (is_seat and is_end)
    return held


def _gravity_forces(fe_model: FEModel) -> tuple[Floats, Floats]:
    """At each end of each member, its compression and the weight that it hands to the node: [member, end].

    Own weight is left out, so that a member that carries nothing else holds nothing.
    """
    mesh, structure = fe_model.mesh, fe_model.structure
    cases = carried_by_case(fe_model.frame)
    loads = [load for own, total in zip(cases, totals(cases), strict=True) if total[2] < -1e-9 for load in own]
    forces = fe_model.law("gross").solve(loading_of(mesh, [loads]).split()[0], "linear").forces
    n, v = (np.column_stack([field[mesh.first[:-1], 0], mesh.at_end(field)]) for field in (forces.n[0], forces.v[0, 0]))
    return -n, (v * structure.top[:, 2:] - n * structure.axis[:, 2:]) * (1, -1)
