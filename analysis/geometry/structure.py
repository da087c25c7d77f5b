"""The frame's geometry and supports as arrays, in m and kN.

Every node has six directions; a plane model holds three of them everywhere. A member bends in one plane, towards its
top, or in space also towards its +y side. Its basic forces are its mean axial force, its two end moments in each plane
with the signs of the diagrams, and in space its torque. Its basic deformations are those that do work with them: the
elongation, ∫κ(1 − ξ)dx and ∫κξdx in each plane, and the twist.
"""

import math
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from ...model.frame import Frame, LineLoad, PointLoad
from ...model.numerics import Bools, Floats

Transformation = Literal["linear", "pdelta", "corotational"]
PLUMB = 1 / 20
"""A member that leans no more than this takes the axes of a vertical one."""
TIED = [0, 1, 5]
"""The directions that a diaphragm ties."""
_FEW_VALUES = 20_000
"""Up to this many values are assembled by NumPy, and more by a sparse product. It affects only the speed."""
_ALIGNED = 0.05
"""Members set the directions of sway if their mean direction, from 0 (scattered) to 1 (one grid), is this strong."""
_KINK = 0.01
"""Two members that meet at less than this angle, in radians, run on as one line."""


class SupportDirection(NamedTuple):
    """One restrained direction at a node. `stiffness` is infinite where it is fixed."""

    node: int
    direction: Floats
    stiffness: float


class Structure:
    """The nodes, members and supports of a frame as arrays.

    `xyz` is [node, 3], `ends` is [member, 2] and `axis` is [member, 3]. `across` points where a member deflects in each
    plane, and `turn` along the axis of that slope; both are [plane, member, 3]. `released` is [member, basic].
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, self.planes = frame, 1 + frame.is_space
        self.xyz = np.array([node[1:] for node in frame.nodes], dtype=float)
        self.ends = np.array([(member.start, member.end) for member in frame.members])
        self.length = np.array([member.length for member in frame.members])
        self.axis = (self.xyz[self.ends[:, 1]] - self.xyz[self.ends[:, 0]]) / self.length[:, None]
        self.across = self._section_axes()[: self.planes]
        self.top, self.turn = self.across[0], np.cross(self.axis, self.across)
        self.sways = self.sway_directions(self.length > 0)
        """The horizontal directions in which sway is studied: those of most beams, or else of most columns."""
        self.hinges = np.array(
            [[[name in end for end in member.releases] for member in frame.members] for name in ("my", "mz", "t")]
        )
        """Whether my, mz and t are released at each end: [3, member, end]."""
        self.compatibility = self._compatibility(self.axis, self.across / self.length[:, None])
        self._order = np.argsort(self.ends.ravel(), kind="stable")
        self._first = np.searchsorted(self.ends.ravel()[self._order], np.arange(len(self.xyz)))
        self.master = np.arange(len(self.xyz))
        """The node that each follows in plan: itself, unless it is in a diaphragm."""
        for floor in frame.diaphragms:
            self.master[list(floor.nodes)] = floor.nodes[0]
        self.slaves = np.flatnonzero(self.master != np.arange(len(self.xyz)))
        self._in_floor = np.isin(self.master, self.master[self.slaves])
        self.held = self._held()
        """Whether each member is kept from bending sideways: by the plane, or by the floor that it is in."""
        self._restrain()
        self._pin()
        self.released = np.column_stack([self.length < 0, *self.hinges[:2], self.hinges[2].any(axis=1)])
        self.released = self.released[:, : 3 * self.planes]

    def _section_axes(self) -> Floats:
        """The unit vectors towards each section's top and its +y side: [2, member, 3]."""
        is_vertical = (np.hypot(*self.axis.T[:2]) <= (PLUMB + 1e-9) * np.abs(self.axis[:, 2]))[:, None]
        side = np.cross(np.where(is_vertical, (-1.0, 0, 0), (0, 0, 1.0)), self.axis)
        side /= np.linalg.norm(side, axis=1, keepdims=True)
        top, angle = np.cross(self.axis, side), np.array([[member.rotation] for member in self.frame.members])
        cos, sin = (np.where(np.abs(part) < 1e-15, 0.0, part) for part in (np.cos(angle), np.sin(angle)))
        return np.stack([cos * top - sin * side, cos * side + sin * top])

    @cached_property
    def principal(self) -> Floats:
        """`across`, turned to each section's principal axes."""
        if self.planes == 1:
            return self.across
        angle = np.array([[member.section.principal[0]] for member in self.frame.members])
        top, side = self.across
        return np.stack([np.cos(angle) * top + np.sin(angle) * side, np.cos(angle) * side - np.sin(angle) * top])

    def sway_directions(self, members: Bools) -> Floats:
        """The horizontal directions, [plane, 3], at right angles along the grid that some members form in plan.

        It is the circular mean of four times their angle, weighted by length, so that directions 90° apart agree. The
        columns' principal axes are tried first, and the beams' axes overrule them.
        """
        angle = 0.0
        for vectors in (self.principal[0] * self.axis[:, 2:], self.axis):
            plan = vectors[:, :2] @ (1, 1j) * members
            mean = complex(plan**4 @ self.length)
            if abs(mean) > _ALIGNED * np.abs(plan) ** 4 @ self.length + 1e-9:
                angle = math.atan2(round(mean.imag, 9) + 0.0, mean.real) / 4
        cos, sin = math.cos(angle), round(math.sin(angle), 14)
        return np.array([[cos, sin, 0], [-sin, cos, 0]])[: self.planes]

    def _held(self) -> Bools:
        """In space, a member is held if it lies upright in one diaphragm and no load pushes it sideways."""
        if self.planes == 1:
            return self.length > 0
        held = (np.diff(self.master[self.ends])[:, 0] == 0) & (self.top[:, 2] ** 2 > 1 - 1e-12)
        for load in (load for case in self.frame.cases for load in case.loads):
            if isinstance(load, LineLoad) and (any(load.qx) or any(load.qy)):
                held[load.member] &= np.abs(self.across[1, load.member, :2] @ (load.qx, load.qy)).max() < 1e-12
            elif isinstance(load, PointLoad):
                held[load.member] &= abs(self.across[1, load.member] @ load.force[:3]) + abs(load.force[5]) < 1e-12
        return held

    def _restrain(self) -> None:
        """Sorts the supports into fixed global directions, inclined rollers and springs."""
        count = len(self.xyz)
        self.holds: list[SupportDirection] = []
        self.inclined = np.zeros((count, 6))
        self.free = np.tile(np.diag(np.isin(np.arange(6), self.frame.directions) * 1.0), (count, 1, 1))
        self.spring_stiffness = np.zeros((count, 6, 6))
        self._clamped = np.zeros((count, 3, 3))
        self._clamps: dict[int, list[SupportDirection]] = {}
        for node, fixed, springs, angle in self.frame.supports:
            cos, sin = (round(value, 15) for value in (math.cos(angle), math.sin(angle)))
            axes = np.kron(np.eye(2), [[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]])
            for index, (direction, is_fixed, spring) in enumerate(zip(axes, fixed, springs, strict=True)):
                if is_fixed or spring:
                    self.holds.append(SupportDirection(node, direction, math.inf if is_fixed else spring))
                if (is_fixed or spring) and index > 2:
                    self._clamps.setdefault(node, []).append(self.holds[-1])
                    self._clamped[node] += np.outer(direction[3:], direction[3:])
                self.free[node] -= is_fixed * np.outer(direction, direction)
                self.spring_stiffness[node] += spring * np.outer(direction, direction)
                if is_fixed and cos * sin and fixed[0] != fixed[2] and index in (0, 2):
                    self.inclined[node] = direction
        self.fixed = np.abs(self.free).max(axis=2) < 1e-14
        self.springs = [hold for hold in self.holds if hold.stiffness < math.inf]
        self.supported = np.array([support.node for support in self.frame.supports], dtype=int)

    def _pin(self) -> None:
        """Removes the rotations of a node that no member or support resists, which would make the matrix singular.

        They are the null space of the sum of a·aᵀ over the axes a that are resisted, and `pins`, [node, 3, 3], projects
        on them. Where every member is hinged the joint is a ball, unless one line runs on through it and can pass a
        torque.
        """
        count, hinged = len(self.xyz), self.hinges[:2].all(axis=0)
        is_ball = (np.bincount(self.ends[~hinged], minlength=count) == 0) & ~self._clamped.any(axis=(1, 2))
        away = self.assemble(np.hstack([self.axis, 0 * self.axis, -self.axis, 0 * self.axis])[None])[0]
        is_ball &= (np.bincount(self.ends.ravel()) != 2) | (np.linalg.norm(away, axis=1) > _KINK)
        self.hinges[2] |= is_ball[self.ends]
        turning = np.eye(3) - self.free[:, 3:, 3:] + self._clamped
        turning[:, 2, 2] += self._in_floor
        twists = np.repeat(~self.hinges[2].any(axis=1, keepdims=True), 2, axis=1) & (self.planes == 2)
        for vectors, kept in (*zip(self.turn, ~self.hinges, strict=False), (self.axis, twists)):
            np.add.at(turning, self.ends, kept[..., None, None] * (vectors[:, :, None] * vectors[:, None])[:, None])
        sizes, axes = np.linalg.eigh(turning)
        self.pins = (axes * (sizes < 1e-10)[:, None]) @ axes.transpose(0, 2, 1)
        is_global = np.einsum("nii->ni", self.pins) > 1 - 1e-12
        self.fixed[:, 3:] |= is_global
        # A rotation about a skew axis cannot be fixed, so it gets a unit spring, which nothing loads.
        skew = self.pins - is_global[:, :, None] * np.eye(3)
        for node in np.flatnonzero(np.abs(skew).max(axis=(1, 2)) > 1e-6).tolist():
            sizes, axes = np.linalg.eigh(skew[node])
            self.springs += [SupportDirection(node, np.append(np.zeros(3), axis), 1.0) for axis in axes.T[sizes > 0.5]]
            self.spring_stiffness[node, 3:, 3:] += skew[node]

    def clamp(self, node: int, member: int, plane: int = 0) -> float:
        """The stiffness of the node's support against the member's slope in a plane; infinite if it is fixed."""
        if node not in self._clamps:
            return 0.0
        shares = [(float(hold.direction[3:] @ self.turn[plane, member]) ** 2, hold) for hold in self._clamps[node]]
        if sum(share for share, _ in shares) < 1 - 1e-9:
            return 0.0
        flexibility = sum(share / hold.stiffness for share, hold in shares)
        return 1 / flexibility if flexibility else math.inf

    def assemble(self, end_values: Floats) -> Floats:
        """Sums values at member ends, [set, member, 12], into [set, node, 6]."""
        if end_values.size <= _FEW_VALUES:
            return np.add.reduceat(end_values.reshape(len(end_values), -1, 6)[:, self._order], self._first, axis=1)
        sums = self._incidence @ end_values.transpose(1, 2, 0).reshape(self.ends.size, -1)
        return np.ascontiguousarray(sums.reshape(len(self.xyz), 6, -1).transpose(2, 0, 1))

    @cached_property
    def _incidence(self) -> Any:
        from scipy import sparse

        return sparse.csr_array((np.ones(self.ends.size), self._order, np.append(self._first, self.ends.size)))

    def gathered(self, forces: Floats) -> Floats:
        """Nodal forces with those in the plane of each diaphragm moved to its master node."""
        if not self.slaves.size:
            return forces
        slaves, masters, forces = self.slaves, self.master[self.slaves], forces.copy()
        x, y, _ = (self.xyz[slaves] - self.xyz[masters]).T
        fx, fy, mz = (forces[:, slaves, k] for k in TIED)
        for k, values in zip(TIED, (fx, fy, mz + x * fy - y * fx), strict=True):
            forces[:, slaves, k] = 0.0
            np.add.at(forces[..., k].T, masters, values.T)
        return forces

    def admissible(self, forces: Floats) -> Floats:
        """The part of some nodal forces that no support takes."""
        forces = self.gathered(forces)
        return np.einsum("nij,snj->sni", self.free, forces) if self.inclined.any() else forces * ~self.fixed

    def supporting(self, forces: Floats) -> Floats:
        """The part of some nodal forces, [set, node, 6], that the rigid supports take."""
        return self.gathered(forces) - self.admissible(forces)

    def spring_forces(self, stretch: Floats) -> Floats | float:
        """What the springs take from the nodes."""
        return np.einsum("nij,snj->sni", self.spring_stiffness, stretch) if self.springs else 0.0

    def at_ends(self, displacements: Floats) -> Floats:
        """The displacements of each member's two nodes: [set, member, 12]."""
        return displacements.take(self.ends, axis=1).reshape(len(displacements), -1, 12)

    def offsets(self, displacements: Floats) -> Floats:
        """How far each member's end has moved from its start."""
        moved = np.ascontiguousarray(displacements[..., :3])
        return moved.take(self.ends[:, 1], axis=1) - moved.take(self.ends[:, 0], axis=1)

    def chord_slope(self, displacements: Floats) -> Floats:
        """The rotation of each member's chord in each plane: [set, plane, member]."""
        slopes = self.offsets(displacements).swapaxes(0, 1) @ (self.across / self.length[:, None]).transpose(1, 2, 0)
        return slopes.transpose(1, 2, 0)

    def deformations(self, displacements: Floats, transformation: Transformation) -> Floats:
        """The basic deformations, as [set, member, basic]. Only a plane model may be corotational."""
        ends = self.at_ends(displacements)
        ends[..., 6:9] -= ends[..., :3]
        ends[..., :3] = 0.0
        deformations = (ends.swapaxes(0, 1) @ self.compatibility.transpose(0, 2, 1)).swapaxes(0, 1)
        if transformation == "corotational":
            along, slope = deformations[..., 0], self.chord_slope(displacements)[:, 0]
            across = slope * self.length
            deformations[..., 1:] += (np.arctan2(across, self.length + along) - slope)[..., None] * (1, -1)
            deformations[..., 0] = (along * (2 * self.length + along) + across**2) / (
                np.hypot(self.length + along, across) + self.length
            )
        return deformations

    def end_forces(self, forces: Floats, displacements: Floats, transformation: Transformation) -> Floats:
        """What the nodes must exert on each member to hold these basic forces: [set, member, 12]."""
        if transformation == "corotational":
            chord = self.axis * self.length[:, None] + self.offsets(displacements)
            length = np.linalg.norm(chord, axis=-1, keepdims=True)
            compatibility = self._compatibility(chord / length, np.cross(self.turn[0], chord)[None] / length**2)
            return np.einsum("smb,smbk->smk", forces, compatibility)
        ends = (forces.swapaxes(0, 1) @ self.compatibility).swapaxes(0, 1)
        if transformation == "pdelta":
            leaning = (forces[..., 0] * self.chord_slope(displacements)[:, 0])[..., None] * self.top
            ends[..., :3] -= leaning
            ends[..., 6:9] += leaning
        return ends

    def _compatibility(self, axis: Floats, slopes: Floats) -> Floats:
        """The matrix that turns end displacements into basic deformations: [..., member, basic, 12]."""
        matrix = np.zeros((*axis.shape[:-1], 3 * self.planes, 12))
        matrix[..., 0, :3], matrix[..., 0, 6:9] = -axis, axis
        for plane, slope in enumerate(slopes):
            start, end = 1 + 2 * plane, 2 + 2 * plane
            matrix[..., start, :3], matrix[..., start, 3:6], matrix[..., start, 6:9] = -slope, -self.turn[plane], slope
            matrix[..., end, :3], matrix[..., end, 6:9], matrix[..., end, 9:] = slope, -slope, self.turn[plane]
        if self.planes == 2:
            matrix[..., 5, 3:6], matrix[..., 5, 9:] = -axis, axis
        return matrix
