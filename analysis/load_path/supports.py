"""How each line of members is held at each of its nodes, from where a test load on that node goes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.frame import NodeLoad
from ...model.numerics import Bools, Floats, Ints
from ..geometry.structure import PLUMB
from ..geometry.topology import Chain, Topology
from ..linear.elastic import ElasticLaw
from ..loads.loading import loading_of
from .lines import Point, heading, points_of
from .standing import footings, idle_members
from .unit_loads import UnitLoads

_LITTLE, _MOST = 0.3, 0.8
"""Shares of a unit load on a node. A line that carries under the first is supported there.

One that carries under the second is helped, which counts as a support directly over the ground.
"""
_ALL = 0.9
"""A line's end may be the tip of a cantilever if this share of a load on it passes back along the line."""
_MUCH_STIFFER = 3.0
"""A footing or a column this many times as stiff as the beams on it is a support, with no need of a unit load."""
_SLIGHT = 0.2
"""A load under this share of the greatest shear of a beam on soil is no support of it."""
_IN_THE_PLANE = 0.05
"""Members within this distance (m) of a line's vertical plane may carry with it."""

Gauge = tuple[Ints, Floats]
"""A linear combination of the members' forces, as columns and factors."""
_SPREAD = 0.01
"""That distance grows by this share of the distance along the line."""
_NEARLY_HALF = 0.499
"""The cut is just short of midspan, so that a node exactly there is beyond it whatever the round-off."""
_ONWARD = 0.2
"""The cosine of about 78°. A member that turns less than this in plan carries on from the end of a line."""


class Bearing(NamedTuple):
    """How a line is supported at a node, judged by where a downward load on that node goes."""

    is_support: bool = False
    """Load leaves the line here."""
    is_firm: bool = False
    """It does not then travel along the line in other members, as in a truss or in a beam under a post."""
    is_grounded: bool = False
    """It goes straight to the ground."""
    is_helped: bool = False
    """At least a fifth of it leaves."""
    is_tip: bool = False
    """The line ends here, and bends as a cantilever."""
    is_far_tip: bool = False
    """The line ends here, and cantilevers by itself or together with the members above and below it."""


_GROUND = Bearing(True, True, True, True)


class Supports:
    """The supports of every line of members.

    `at` gives the bearing for a node and a member of a line, and `partner` the member that runs on from it.
    """

    def __init__(
        self,
        topology: Topology,
        law: ElasticLaw,
        runs: list[Chain],
        kinds: tuple[Bools, Bools, Bools],
        unit_loads: Callable[[], UnitLoads],
    ) -> None:
        """`kinds` says which members are plumb, which are standing, and which are in triangles."""
        self._topology, self._structure = topology, topology.structure
        self._is_plumb, self._is_standing, self._is_triangulated = kinds
        self._footings, self._is_idle = footings(topology), idle_members(topology)
        self._axial, self._bending = _stiffnesses(law, runs)
        self._columns = self._grounded_columns()
        loads = (load for case in self._structure.frame.cases for load in case.loads)
        self._loaded = {load.node for load in loads if isinstance(load, NodeLoad) and load.force[2]}
        self._passed = _passed_on_soil(topology, law)
        self._plan = self._structure.xyz[:, :2] @ (1, 1j)
        self._joints = self._structure.ends.copy()
        """The ends of each member's run."""
        for run in runs:
            self._joints[list(run.members)] = run.nodes[0], run.nodes[-1]

        points = points_of(topology, runs, self._is_plumb, self._is_standing)
        self._is_stay = self._stays(runs, points)
        self.stayed = set(self._joints[self._is_stay].ravel().tolist())
        """The nodes at the ends of raking stays, hangers and struts."""
        found = {point: self._evident(*point) for point in points}
        if doubtful := [point for point in points if found[point] is None]:
            found |= self._by_unit_loads(doubtful, unit_loads())
        self.at = {(node, m): found[node, members] or Bearing() for node, members in points for m in members}
        self.partner = {(node, m): sum(members) - m for node, members in points if members[1:] for m in members}

    def _grounded_columns(self) -> dict[int, list[tuple[int, float]]]:
        """For each node, the columns under it that reach the ground, each with the flexibility of its footing."""
        topology, z = self._topology, self._structure.xyz[:, 2]
        below, found = dict(self._footings), {}
        for member in sorted(np.flatnonzero(self._is_standing).tolist(), key=lambda m: z[topology.ends[m]].min()):
            foot, head = sorted(topology.ends[member], key=z.__getitem__)
            if foot in below:
                found.setdefault(head, []).append((member, below[foot]))
                below[head] = min(below.get(head, np.inf), below[foot])
        return found

    def _stays(self, runs: list[Chain], points: list[Point]) -> Bools:
        """Marks the raking stays, hangers and struts: the runs that end on a line, and lead from it to an anchor.

        An anchor is a footing or a column that no chord reaches, so the last web of a truss is no stay.
        """
        ends = {(node, members[0]) for node, members in points if len(members) == 1}
        anchored: dict[int, list[int]] = {}
        for run in runs:
            for members, nodes in (run, run.reversed()):
                is_raking = abs(self._structure.axis[members[0], 2]) > PLUMB and (nodes[-1], members[-1]) in ends
                if is_raking and (nodes[0] in self._footings or nodes[0] in self._columns):
                    anchored.setdefault(nodes[0], []).extend(members)
        found = np.zeros(len(self._is_plumb), dtype=bool)
        for anchor, members in anchored.items():
            found[members] |= self._is_plumb[self._topology.bearing(anchor, *members)].all()
        return found

    def _evident(self, node: int, members: tuple[int, ...]) -> Bearing | None:
        """The bearing, where it takes no test load to tell."""
        topology, elements = self._topology, self._structure.frame.members
        if all(elements[member].soil for member in members):
            # Turned over, a beam on soil is carried by what stands on it.
            here = [other for other in topology.at[node] if not self._is_idle[other]]
            is_pressed, is_end = node in self._loaded or any(not elements[m].soil for m in here), len(here) == 1
            is_seat = any(hold.node == node and abs(hold.direction[2]) > PLUMB for hold in self._structure.holds)
            if is_seat or (is_pressed and (node, members[0]) not in self._passed):
                return _GROUND
            return Bearing(is_tip=is_end or (is_pressed and len(members) == 1))
        flexibilities = [self._footings.get(node, np.inf)] + [
            footing + 1 / self._axial[column]
            for column, footing in self._columns.get(node, ())
            if self._is_plumb[column]
        ]
        if _MUCH_STIFFER * min(flexibilities) * sum(self._bending[member] for member in members) < 1 and (
            not flexibilities[0] or all(abs(self._structure.axis[member, 2]) < PLUMB for member in members)
        ):
            return _GROUND
        is_held = node in topology.supported or (node in topology.propped and not self._is_plumb[list(members)].all())
        is_alone = not (topology.bearing(node, *members) or is_held)
        return Bearing(is_tip=len(members) == 1, is_far_tip=len(members) == 1) if is_alone else None

    def _by_unit_loads(self, points: list[Point], unit_loads: UnitLoads) -> dict[Point, Bearing]:
        """The bearings at the doubtful points, from a unit load on each."""
        kept = unit_loads.read(np.array([node for node, _ in points]), [self._kept(*point) for point in points])
        sides = [(index, node, member) for index, (node, members) in enumerate(points) for member in members]
        sides = [side for side in sides if not self._is_plumb[side[2]]]
        owner, nodes, _ = np.array(sides).T
        returned = np.bincount(
            owner, np.abs(unit_loads.read(nodes, [self._across(*side[1:]) for side in sides])), len(points)
        )
        return {point: self._judged(*point, *shares) for point, *shares in zip(points, kept, returned, strict=True)}

    def _kept(self, node: int, members: tuple[int, ...]) -> Gauge:
        """The gauge of the load that the line itself carries from a node: by bending, or at a kink by thrust too."""
        topology, own = self._topology, np.array(members)
        outward = np.array([1.0 if topology.ends[member][0] == node else -1.0 for member in members])
        if members[1:] and (self._is_plumb[own].any() or not topology.in_line(node, *members)):
            return self._vertical(own, outward)
        return 2 * own + 1, -outward / (1 - self._structure.axis[own, 2] ** 2)

    def leaving(self, node: int, members: list[int]) -> Gauge:
        """The gauge of the weight that some members carry away from a node."""
        outward = [1.0 if self._topology.ends[member][0] == node else -1.0 for member in members]
        return self._vertical(np.array(members), np.array(outward))

    def _vertical(self, members: Ints, outward: Floats) -> Gauge:
        """The gauge of the weight that members carry from their starts to their ends, or back where `outward` is −1."""
        factors = np.append(outward * self._structure.axis[members, 2], -outward)
        return np.append(2 * members, 2 * members + 1), factors

    def _across(self, node: int, member: int) -> Gauge:
        """The gauge of the shear across a vertical cut halfway along a run (the method of sections).

        The cut takes in every member that lies in the run's plane or touches the run. Through a girder it leaves out
        the stays, since what they carry has left the girder for the ground.
        """
        topology = self._topology
        places = (self._plan - self._plan[node]) / heading(topology, member, node)
        local = places[self._structure.ends]
        is_beyond = local.real > _NEARLY_HALF * places[self._joints[member]].real.max()
        cut = np.flatnonzero(is_beyond[:, 0] != is_beyond[:, 1])
        is_touching = (self._joints[cut, :, None] == self._joints[member]).any(axis=(1, 2))
        cut = cut[
            is_touching | (np.abs(local[cut].imag) < _IN_THE_PLANE + _SPREAD * np.abs(local[cut].real)).all(axis=1)
        ]
        if not self._is_stay[member] and len(girder := cut[~self._is_stay[cut]]) > 1:
            cut = girder
        return self._vertical(cut, np.where(is_beyond[cut, 1], 1.0, -1.0))

    def _judged(self, node: int, members: tuple[int, ...], kept: float, returned: float) -> Bearing:
        """The bearing, from the share of a unit load that the line `kept` and the share `returned` across the cuts."""
        topology, first = self._topology, members[0]
        is_over_ground = node in self._footings or any(m not in members for m, _ in self._columns.get(node, ()))
        is_support = bool(kept < (_MOST if is_over_ground else _LITTLE))
        is_anchored = len(members) == 1 and node in topology.supported and kept < _LITTLE
        is_firm = is_support and bool(is_anchored or (kept if is_over_ground else returned) < _LITTLE)
        is_tip = is_far_tip = False
        if len(members) == 1:
            back = heading(topology, first, node)
            others = (other for other in topology.bearing(node, first) if not self._is_plumb[other])
            goes_on = any((heading(topology, other, node) / back).real < -_ONWARD for other in others)
            is_tip = not is_support and bool(not goes_on or kept > 1 - _LITTLE)
            may_cantilever = self._is_triangulated[first] or (returned > _ALL and not topology.is_hinged(first, node))
            is_held = is_firm or goes_on or is_over_ground or self._is_standing[first]
            is_on_spring = node in self._footings and not is_firm
            is_far_tip = is_tip or is_on_spring or bool(may_cantilever and not is_held)
        return Bearing(is_support, is_firm, is_firm and is_over_ground, bool(kept < _MOST), is_tip, is_far_tip)


def _passed_on_soil(topology: Topology, law: ElasticLaw) -> set[tuple[int, int]]:
    """The nodes of beams on soil, each with a member, at which the shear of all the loads runs on or is slight."""
    mesh, frame, found = law.mesh, topology.structure.frame, set()
    if not (bedded := [index for index, member in enumerate(frame.members) if member.soil]):
        return found
    loads = [load for case in frame.cases for load in case.loads]
    v = law.solve(loading_of(mesh, [loads]), "linear").response(mesh).v[0]
    upward = np.column_stack([v[mesh.first[:-1], 0], -v[mesh.first[1:] - 1, -1]]) * topology.structure.top[:, 2:]
    for members, nodes in topology.chains(bedded, topology.in_line):
        slight = _SLIGHT * np.abs(upward[list(members)]).max()
        for k, node in enumerate(nodes):
            own = members[max(k - 1, 0) : k + 1]
            forces = np.array([upward[m, topology.ends[m].index(node)] for m in own])
            if abs(forces.sum()) < slight or min(forces.max(), -forces.min()) > _SLIGHT * abs(forces.sum()):
                found |= {(node, m) for m in own}
    return found


def _stiffnesses(law: ElasticLaw, runs: list[Chain]) -> tuple[Floats, Floats]:
    """For each member, EA/l of its run, and 12·EI/l³, which is the most that the run can resist a load on its end."""
    mesh, lengths = law.mesh, law.mesh.structure.length.copy()
    for run in runs:
        lengths[list(run.members)] = mesh.structure.length[list(run.members)].sum()
    first = mesh.first[:-1]
    return law.rigidity.ea[first] / lengths, 12 * law.rigidity.ei.max(axis=0)[first] / lengths**3
