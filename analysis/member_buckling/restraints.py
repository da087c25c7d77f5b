"""The members cut into elements at their restraints, and the unbraced segments from one restraint to the next."""

from copy import copy
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from ...model.frame import SAME_PLACE
from ...model.numerics import Bools, Floats, Ints
from ..fe_model import FEModel
from ..geometry.topology import Chain, components
from ..load_path.standing import idle_members, loaded_members
from .held_nodes import floor_beams, held_nodes, mirrored_nodes

_ONWARD, _NEARLY_STRAIGHT, _STRAIGHT = 0.7, 0.995, 0.99995
"""The cosines of the kinks, of 45°, 6° and 0.5°, within which a line runs on, ends in forks, and is straight."""
_CELLS_ON_SOIL = 4
"""A beam on soil gets an element for every so many cells, since it may buckle in short waves."""
_RISING = 0.3
"""The sine from which a member is a hanger, and under which it is a beam."""
_DEEPER = 1.01
"""A section can tip over only if its Iy is more than this many times its Iz."""
_FALLING = 0.1
"""A member that leaves a node downwards by more than this sine props it, so the node does not hang."""


class Segment(NamedTuple):
    """Elements end to end between two stops. Pairs are for its two ends, at `low` and `high` along its line."""

    line: int
    low: float
    high: float
    elements: Ints
    is_tip: tuple[bool, bool]
    is_straight: bool
    is_forked: bool
    """Whether both ends are held, or one is and the other is mirrored, and nearly in line."""


def depends_on_restraints(fe_model: FEModel) -> bool:
    """Whether any check reads them: those of steel and timber do, and those of compressed concrete in a plane."""
    is_pushed = not fe_model.frame.is_space and fe_model.has_axial_forces
    return is_pushed or any(each.section.has_own_checks for each in fe_model.frame.members)


class Restraints:
    """The elements of the buckling analysis, and their lateral and torsional restraints.

    Arrays are [element] or [element, end]. `joints` numbers the model's nodes first. An end that `is_held` can neither
    move sideways nor twist. `lines` are the chains of members that run on through whatever does not hold them, and
    `segment` is the number of each element's unbraced segment.
    """

    def __init__(self, fe_model: FEModel) -> None:
        self.fe_model, self.is_space = fe_model, fe_model.frame.is_space
        self._cut()
        members = fe_model.frame.members
        kinds = np.array([each.restraints if isinstance(each.restraints, str) else "" for each in members], dtype="U4")
        if not self.is_space:
            kinds[floor_beams(fe_model) & [not each.restraints for each in members]] = "full"
        self.is_full, self.is_top = kinds[self.member] == "full", kinds[self.member] == "top"
        self.onward = self._onward()
        """The end, as 2·element + end, that carries on from each end without a hinge; or −1."""
        self._hold()
        # The cosine of the kink between each end and its image in a plane of symmetry, or zero.
        self._onward_in_mirror = self.is_mirrored_joint[self.joints] * ~self.hinges[1] * (2 * self.axis[:, :1] ** 2 - 1)
        self.is_unwarped = (self._onward_in_mirror > _ONWARD).ravel()
        """The ends that run on into their images, and so cannot warp."""
        self.lines = fe_model.topology.chains(range(len(members)), self._runs_on)
        self.distance, self.sense = fe_model.topology.distances(self.lines, fe_model.mesh)
        """The field of the distance along each line, and each member's direction in its line."""
        self.segments = [segment for index, line in enumerate(self.lines) for segment in self._segments(index, line)]
        self.segment = np.zeros(len(self.member), dtype=int)
        for index, segment in enumerate(self.segments):
            self.segment[segment.elements] = index
        self._connect()

    def _cut(self) -> None:
        """Groups the cells into elements, which end at nodes, at declared restraints and at rigid zones."""
        mesh, structure = self.fe_model.mesh, self.fe_model.structure
        is_stop = np.zeros(len(mesh) + len(structure.length), dtype=bool)
        for index, member in enumerate(structure.frame.members):
            places = (0.0, member.length) if member.restraints == "full" else member.restraints
            if places and not isinstance(places, str):
                at = np.array(places)
                at = np.where(at < SAME_PLACE, 0.0, np.where(at > member.length - SAME_PLACE, member.length, at))
                is_stop[mesh.place_of(np.full(len(at), index), at)] = True
        rank = np.arange(len(mesh)) - mesh.first[mesh.member]
        is_first = (rank == 0) | is_stop[: len(mesh)] | ((mesh.soil > 0) & (rank % _CELLS_ON_SOIL == 0))
        is_first |= np.diff(mesh.flexible, prepend=1) != 0
        self.first: Ints = np.append(np.flatnonzero(is_first), len(mesh))
        """Each element's first cell, and then the number of cells."""
        self.of_cell, self.member = is_first.cumsum() - 1, mesh.member[is_first]
        self.start = mesh.start[is_first]
        self.length = mesh.end[self.first[1:] - 1] - self.start
        self.is_outer = np.column_stack([rank[is_first] == 0, np.isin(self.first[1:], mesh.first)])
        inner = len(structure.xyz) + (~self.is_outer[:, 0]).cumsum()
        self.joints: Ints = np.where(self.is_outer, structure.ends[self.member], np.column_stack([inner - 1, inner]))
        self.joint_count = int(inner[-1])
        after = np.where(self.is_outer[:, 1], len(mesh) + self.member, self.first[1:])
        self._is_declared = np.column_stack([is_stop[self.first[:-1]], is_stop[after]])
        self.axis, self.top = structure.axis[self.member], structure.top[self.member]
        self.side = np.cross(self.top, self.axis)
        self.hinges = structure.hinges[:, self.member] & self.is_outer
        """Whether my, mz and t are released. A plane model's hinge is a ball that passes a torque."""
        if not self.is_space:
            self.hinges[1], self.hinges[2] = self.hinges[0], False
        self.is_hung = self._hung() & self.hinges[:2].all(axis=0)
        """The pinned ends of a beam that only hang from rods, which cannot hold its twist."""
        self.hinges[2] |= self.is_hung

    def _hung(self) -> Bools:
        """Marks the ends of beams at nodes that only hang from rods: [element, end]."""
        topology, members = self.fe_model.topology, self.fe_model.frame.members
        can_tip = np.array([each.section.iy > _DEEPER * (each.section.iz or np.inf) for each in members])
        is_beam = can_tip & (np.abs(self.fe_model.structure.axis[:, 2]) < _RISING)
        is_loaded = loaded_members(self.fe_model.frame)
        is_hung = np.zeros(self.joint_count, dtype=bool)
        for node, here in enumerate(topology.at):
            rises = [topology.away(member, node)[2] for member in here if not is_beam[member]]
            beams = [member for member in here if is_beam[member]]
            # Unloaded bars that meet under the webs of a truss are its chord, and have nothing to tip them.
            is_hung[node] = len(beams) == 1 or is_loaded[beams].any()
            is_hung[node] &= max(rises, default=0) > _RISING and min(rises) > -_FALLING
            is_hung[node] &= all(topology.is_hinged(m, node) or not can_tip[m] for m in here)
        is_hung[[each.node for each in self.fe_model.frame.supports if any(each.fixed[2:4]) or each.springs[2]]] = False
        return is_hung[self.joints] & is_beam[self.member, None]

    def _onward(self) -> Ints:
        """Pairs the element ends that continue each other at each joint, greedily: [2 · element + end]."""
        away = (self.axis[:, None] * np.array([[1], [-1]])).reshape(-1, 3)
        at: list[list[int]] = [[] for _ in range(self.joint_count)]
        for end in np.flatnonzero(~self.hinges[1].ravel()).tolist():
            at[self.joints.flat[end]].append(end)
        pairs = np.array([pair for ends in at for pair in combinations(ends, 2)], dtype=int).reshape(-1, 2)
        cosines = -(away[pairs[:, 0]] * away[pairs[:, 1]]).sum(axis=1)
        onward = np.full(len(away), -1)
        # The straightest pairs go first. A member that carries nothing continues no other, unless in a straight line.
        is_idle = idle_members(self.fe_model.topology)[self.member[pairs // 2]]
        order = np.lexsort((-cosines, is_idle.any(axis=1)))
        order = order[((is_idle[:, 0] == is_idle[:, 1]) | (cosines > _STRAIGHT))[order]]
        for first, second in pairs[order[cosines[order] > _ONWARD]].tolist():
            if onward[first] < 0 and onward[second] < 0:
                onward[first], onward[second] = second, first
        return onward

    def _hold(self) -> None:
        """Finds the ends that can neither move sideways nor twist, from the supports and the declared restraints."""
        frame, structure = self.fe_model.frame, self.fe_model.structure
        declared = self._is_declared | self.is_full[:, None]
        self.is_held_joint = np.zeros(self.joint_count, dtype=bool)
        """Whether a plane model is held out of its plane there."""
        self.is_mirrored_joint = np.zeros(self.joint_count, dtype=bool)
        """Whether it is free there, on a plane of symmetry, which keeps it from turning in plan."""
        if not self.is_space:
            self.is_held_joint[: len(frame.nodes)] = held_nodes(self.fe_model)
            self.is_held_joint[self.joints[declared]] = True
            self.is_held_joint[list(frame.held)], self.is_held_joint[list(frame.not_held)] = True, False
            self.is_held = self.is_held_joint[self.joints]
            self.is_mirrored_joint[: len(frame.nodes)] = mirrored_nodes(self.fe_model)
            self.is_mirrored_joint &= ~self.is_held_joint
            self.is_declared = 0 * declared > 0
            return
        ends = np.flatnonzero(declared.ravel() & (self.onward >= 0))
        is_alike = np.abs((self.side[ends // 2] * self.side[self.onward[ends] // 2]).sum(axis=1)) > _NEARLY_STRAIGHT
        declared.flat[self.onward[ends[is_alike]]] = True
        self.is_declared = declared
        free = self.at_joints(structure.free, np.eye(6))[self.joints]
        moves = np.einsum("bi,beij,bj->be", self.side, free[..., :3, :3], self.side)
        twists = np.einsum("bi,beij,bj->be", self.axis, free[..., 3:, 3:], self.axis)
        self.is_held = declared | ((moves + twists < 1e-9) & ~self.hinges[2])

    def as_modelled(self) -> "Restraints":
        """A copy for a space model without its declared restraints, which are not known to reach the ground."""
        bare, declared = copy(self), self.is_declared
        bare.is_declared, bare.is_held = np.zeros_like(declared), self.is_held & ~declared
        bare.is_full = bare.is_top = np.zeros_like(self.is_top)
        bare.is_fork = self.hinges[1].ravel() | (self.is_fork & ~declared.ravel())
        bare.is_shared = np.zeros_like(self.is_shared)
        return bare

    def at_joints(self, at_nodes: Floats, inside: Floats | float = 0.0) -> Floats:
        """Values at the model's nodes, followed by `inside` at each joint within a member."""
        shape = (self.joint_count - len(at_nodes), *at_nodes.shape[1:])
        return np.concatenate([at_nodes, np.broadcast_to(inside, shape)])

    def _end_at(self, member: int, node: int) -> int:
        end = self.fe_model.topology.ends[member].index(node)
        return 2 * int(self.of_cell[self.fe_model.mesh.first[member + end] - end]) + end

    def _runs_on(self, node: int, first: int, second: int) -> bool:
        """Whether a line continues through a node.

        It does along a straight run, and past a node that does not hold it. In space, no other member may meet there.
        """
        topology, runs = self.fe_model.topology, self.fe_model.columns.through_hinges
        if runs[first] == runs[second]:
            return True
        own, other = self._end_at(first, node), self._end_at(second, node)
        if self.is_held.flat[own] or self.onward[own] != other:
            return False
        is_alone = not (topology.bearing(node, first, second) or node in topology.supported)
        return is_alone or not self.is_space

    def _segments(self, index: int, line: Chain) -> list[Segment]:
        """Cuts a line into unbraced segments at its held ends."""
        mesh, topology = self.fe_model.mesh, self.fe_model.topology
        ends: list[int] = []
        for member, node in zip(line.members, line.nodes, strict=False):
            own = range(2 * self.of_cell[mesh.first[member]], 2 * self.of_cell[mesh.first[member + 1] - 1] + 2)
            ends += own if topology.ends[member][0] == node else own[::-1]
        starts, finishes = np.array(ends[::2]), np.array(ends[1::2])
        stops = [0, *(np.flatnonzero(self.is_held.flat[starts[1:]]) + 1).tolist(), len(starts)]
        reach = np.append(0.0, self.length[starts // 2].cumsum())
        heading = self.axis[starts // 2] * (1 - 2 * (starts % 2))[:, None]
        found = []
        for low, high in pairwise(stops):
            outer = starts[low], finishes[high - 1]
            is_held = [bool(self.is_held.flat[end]) for end in outer]
            is_tip = [
                not held and self._is_tip(int(self.joints.flat[end]), int(self.member[end // 2]))
                for held, end in zip(is_held, outer, strict=True)
            ]
            is_mirrored = self._onward_in_mirror.flat[list(outer)] > _NEARLY_STRAIGHT
            is_forked = any(is_held) and bool((is_mirrored | is_held).all())
            is_whole = (self.onward[finishes[low : high - 1]] == starts[low + 1 : high]).all()
            cosine = (heading[low:high] @ heading[low]).min() if is_whole else 0.0
            found.append(
                Segment(
                    index, float(reach[low]), float(reach[high]), starts[low:high] // 2, (is_tip[0], is_tip[1]),
                    bool(cosine > _STRAIGHT), is_forked and bool(cosine > _NEARLY_STRAIGHT),
                )
            )  # fmt: skip
        return found

    def _is_tip(self, node: int, member: int) -> bool:
        topology = self.fe_model.topology
        return member in topology.roots and topology.roots[member] != node

    def _connect(self) -> None:
        """Sets how each end turns sideways: with its joint, freely as in a fork, with the next end, or not at all.

        A segment between forks gets no restraint from its neighbours, as in the textbook case. One that is kinked,
        hinged or free at its far end needs the member that runs on from it, or else a fixed support.
        """
        structure, onward = self.fe_model.structure, self.onward
        is_forked = np.repeat(np.array([each.is_forked for each in self.segments])[self.segment], 2)
        is_held, is_hinged, joints = self.is_held.ravel(), self.hinges[1].ravel(), self.joints.ravel()
        needs = is_held & ~is_forked & ~is_hinged
        has_onward = onward >= 0
        self.is_shared = has_onward & is_held & (needs | needs[onward])
        axes = np.repeat(self.top if self.is_space else self.side, 2, axis=0)
        fixed, spring = (
            np.einsum("ei,eij,ej->e", axes, self.at_joints(each[:, 3:, 3:])[joints], axes)
            for each in (np.eye(6) - structure.free, structure.spring_stiffness)
        )
        is_fixed = fixed + spring * self.is_space > 1e-9
        self.end_springs = np.zeros(len(joints))
        """In a plane model, what resists the sideways turning of an end: the spring that it has in the plane."""
        if self.is_space:
            meeting = np.bincount(joints[~self.hinges[:2].all(axis=0).ravel()], minlength=self.joint_count)[joints]
            is_alone = (meeting == 1 + has_onward) & (is_held[onward] | ~has_onward) & ~is_fixed
            self.is_fork = is_hinged | (is_held & is_forked & is_alone & ~self.is_shared)
            self.is_clamped = self.is_shared = np.zeros(len(joints), dtype=bool)
        else:
            # Elements that only unheld joints link stand or fall together.
            links = np.column_stack([np.arange(len(joints)) // 2, len(self.member) + joints])[~is_held]
            body = np.repeat(components(len(self.member) + self.joint_count, links)[: len(self.member)], 2)
            is_grounded = is_held | np.isin(joints, structure.supported)
            holds = np.unique(np.column_stack([body, joints])[is_grounded], axis=0)[:, 0]
            hangs = np.bincount(holds, minlength=body.max() + 1)[body] == 1
            self.is_clamped = needs & (is_fixed | (~has_onward & hangs & (spring == 0)))
            self.end_springs = spring * (needs & ~self.is_clamped & ~has_onward)
            self.is_shared &= ~self.is_clamped & ~self.is_clamped[onward]
            self.is_fork = is_hinged | (is_held & ~self.is_clamped & ~self.is_shared)
        # A top that is held all along bends around a kink as if it were straight, since the web gives way there.
        axis, is_top = np.repeat(self.axis, 2, axis=0), np.repeat(self.is_top, 2)
        is_kinked = np.abs((axis * axis[onward]).sum(axis=1)) < 1 - 1e-12
        is_rigid = has_onward & ~self.is_fork & ~self.is_fork[onward] & ~self.is_clamped & ~self.is_clamped[onward]
        self.is_shared = self.is_shared | (is_rigid & is_kinked & is_top & is_top[onward])
        self.is_isolated = np.array([self._is_isolated(each) for each in self.segments])
        """Whether a segment is one prismatic bar between forks, which closed forms cover."""

    def _is_isolated(self, segment: Segment) -> bool:
        """Whether a segment is straight and prismatic, ends in forks, and meets no other member or support between."""
        own, members = segment.elements, self.fe_model.frame.members
        ends = (2 * own[:, None] + np.arange(2)).ravel()
        inner = self.joints.flat[ends[~self.is_held.flat[ends]]]
        kinds = {
            (members[self.member[k]].section.name, members[self.member[k]].quarters % 2, self.is_top[k]) for k in own
        }
        return bool(
            segment.is_forked
            and segment.is_straight
            and len(kinds) == 1
            and self.is_fork[ends[self.is_held.flat[ends]]].all()
            and all(
                len(self.fe_model.topology.at[node]) == 2 and node not in self.fe_model.topology.supported
                for node in inner
                if node < len(self.fe_model.frame.nodes)
            )
            and (np.abs(self.top[own] @ self.top[own[0]]) > _STRAIGHT).all()
        )
