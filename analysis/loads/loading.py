"""Loads, as the forces that they cause in simply supported members and hand on to the nodes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.frame import AnyLoad, LineLoad, NodeLoad, PointLoad, Settlement, StrainLoad
from ...model.numerics import Bools, Floats, Ints
from ..geometry.mesh import Mesh
from ..geometry.structure import Structure


class Forces(NamedTuple):
    """The internal forces under several sets of loads.

    `n` and `t` are [set, cell, 6], and `v` and `m` are [set, plane, cell, 6]. In a plane model `t` has no cells.
    """

    n: Floats
    t: Floats
    v: Floats
    m: Floats


class Loading(NamedTuple):
    """Sets of loads, as the forces that they cause in the simply supported members and on the nodes.

    `n`, `t`, `v` and `m` are shaped as in `Forces`. The mean of `n` is zero, and so is `m` at the members' ends.
    """

    nodal: Floats
    """The loads on the nodes, with the members' share: [set, node, 6]."""
    n: Floats
    t: Floats
    v: Floats
    m: Floats
    total: Floats
    """The sums of the loads along X, Y and Z, taken straight from the model as a check."""
    strains: Floats
    """The free strain and curvature of each member: [set, member, 2]."""
    sunk: Floats
    """How far the ground under each node moves: [set, node, 6]."""
    ends: Floats
    """The members' share of `nodal`: [set, member, 12]."""

    @property
    def forces(self) -> Forces:
        """The fields under no basic forces."""
        return Forces(self.n, self.t, self.v, self.m)

    @property
    def is_imposed(self) -> Bools:
        """Whether each set imposes any deformation."""
        return np.logical_or(self.strains.any(axis=(1, 2)), self.sunk.any(axis=(1, 2)))

    def split(self) -> tuple["Loading", "Loading"]:
        """The forces alone, and the imposed deformations alone."""
        nothing = Loading(*map(np.zeros_like, self))
        return self._replace(strains=nothing.strains, sunk=nothing.sunk), nothing._replace(
            strains=self.strains, sunk=self.sunk
        )

    def free_deformations(self, structure: Structure) -> Floats:
        """The basic deformations that the imposed strains give: [set, member, basic]."""
        shares = np.array([[1, 0, 0, 0, 0, 0], [0, 0.5, 0.5, 0, 0, 0]])[:, : 3 * structure.planes]
        return self.strains @ shares * structure.length[:, None]

    def combined(self, factors: Floats) -> "Loading":
        """One new set for each row of factors."""
        return Loading(*(np.tensordot(factors, part, axes=1) for part in self))

    def take(self, sets: Ints) -> "Loading":
        """Some of the sets."""
        return Loading(*(part[sets] for part in self))

    def plus(self, other: "Loading") -> "Loading":
        """The sum of two loadings, set by set."""
        return Loading(*map(np.add, self, other))

    def leaning(self, mesh: Mesh, tilt: Floats) -> "Loading":
        """Adds the equivalent loads of axial forces on members that are out of line (P-Δ and P-δ).

        `tilt` is the axial force times the slope, [set, plane, cell, 6].
        """
        structure = mesh.structure
        moment = mesh.integral(tilt)
        mean = mesh.at_end(moment) / structure.length
        ends = np.zeros((len(mean), len(structure.length), 12))
        ends[..., :3] = _global(structure.across, mean)
        ends[..., 6:9] = -ends[..., :3]
        return self._replace(
            nodal=self.nodal + structure.assemble(ends),
            ends=self.ends + ends,
            v=self.v + tilt - mesh.filled(mean),
            m=self.m + mesh.from_chord(moment),
        )

    def under(self, mesh: Mesh, basic: Floats) -> Forces:
        """The internal forces once the basic forces, [set, member, basic], are superposed on the loads' own."""
        moments = basic.transpose(0, 2, 1)[:, 1:5]
        start, rise = moments[:, ::2], moments[:, 1::2] - moments[:, ::2]
        return Forces(
            self.n + mesh.filled(basic[..., 0]),
            self.t + mesh.filled(basic[..., 5]) if self.t.size else self.t,
            self.v + mesh.filled(rise / mesh.structure.length),
            self.m + (mesh.filled(start) + mesh.filled(rise) * mesh.xi),
        )


def loading_of(mesh: Mesh, sets: Sequence[Sequence[AnyLoad]]) -> Loading:
    """The loading of each set of loads."""
    loading, (joints, sunk) = carried(mesh, line_loads(mesh, sets), point_loads(mesh, sets)), nodal_loads(mesh, sets)
    if columns := _columns(sets, StrainLoad):
        np.add.at(loading.strains, (columns[0], columns[1]), np.column_stack(columns[2:]))
    return loading._replace(nodal=loading.nodal + joints, total=totals(sets), sunk=sunk)


def nodal_loads(mesh: Mesh, sets: Sequence[Sequence[AnyLoad]]) -> Floats:
    """The loads on the nodes themselves, and how far the ground moves under them: [2, set, node, 6]."""
    found = np.zeros((2, len(sets), len(mesh.structure.xyz), 6))
    if columns := _columns(sets, NodeLoad):
        np.add.at(found[0], (columns[0], columns[1]), columns[2])
    if columns := _columns(sets, Settlement):
        np.add.at(found[1, ..., 2], (columns[0], columns[1]), -columns[2])
    return found


def totals(sets: Sequence[Sequence[AnyLoad]]) -> Floats:
    """The sums of each set along X, Y and Z."""
    total = np.zeros((len(sets), 3))
    if columns := _columns(sets, LineLoad):
        owner, _, start, end, *components, _ = columns
        np.add.at(total, owner, np.mean(components, axis=2).T * (end - start)[:, None])
    if columns := _columns(sets, PointLoad):
        np.add.at(total, columns[0], columns[3][:, :3])
    if columns := _columns(sets, NodeLoad):
        np.add.at(total, columns[0], columns[2][:, :3])
    return total


def carried(mesh: Mesh, lines: Floats, points: Floats | None = None) -> Loading:
    """The loading from loads in the members' own axes: along them, then across them in each plane.

    `lines` is [set, axis, cell, 6]. `points` is [set, force or couple, axis, place], with a place at the start of each
    cell and then at the end of each member; a couple turns about the member, then in each plane. The loads are
    integrated from each member's start, and the straight line that makes it simply supported is then taken off.
    """
    structure, count, planes = mesh.structure, len(lines), mesh.structure.planes
    points = np.zeros((count, 2, 1 + planes, len(mesh) + len(structure.length))) if points is None else points
    (forces, couples), (last_forces, last_couples) = (part.swapaxes(0, 1) for part in np.split(points, [len(mesh)], -1))
    n, v = mesh.integral(-lines[:, 0], -forces[:, 0]), mesh.integral(lines[:, 1:], forces[:, 1:])
    m = mesh.integral(v, -couples[:, 1:])
    n_end, v_end = mesh.at_end(n) - last_forces[:, 0], mesh.at_end(v) + last_forces[:, 1:]
    m_end = mesh.at_end(m) - last_couples[:, 1:]
    n_mean, v_mean = mesh.total(n) / structure.length, m_end / structure.length
    ends = np.zeros((count, len(structure.length), 12))
    ends[..., :3] = _global(structure.across, v_mean) - n_mean[..., None] * structure.axis
    ends[..., 6:9] = _global(structure.across, v_end - v_mean) + (n_mean - n_end)[..., None] * structure.axis
    t = np.zeros((count, 0, 6))
    if planes == 2:
        t = mesh.accumulate(np.zeros_like(n), -couples[:, 0])
        t_end = mesh.at_end(t) - last_couples[:, 0]
        t_start = -t_end * structure.hinges[2, :, 1]
        t += mesh.spread(t_start)
        ends[..., 3:6], ends[..., 9:] = (torque[..., None] * structure.axis for torque in (t_start, -t_start - t_end))
    nodal = structure.assemble(ends)
    fields = n - mesh.spread(n_mean), t, v - mesh.spread(v_mean), m - mesh.xi * mesh.spread(m_end)
    strains = np.zeros((count, len(structure.length), 2))
    return Loading(nodal, *fields, nodal[..., :3].sum(axis=1), strains, np.zeros_like(nodal), ends)


def local_axes(structure: Structure) -> Floats:
    """Along each member, then across it in each plane: [axis, member, 3]."""
    return np.concatenate([structure.axis[None], structure.across])


def _global(axes: Floats, values: Floats) -> Floats:
    """Turns components in each plane, [set, plane, member], into global vectors, [set, member, 3]."""
    return np.einsum("spm,pmk->smk", values, axes)


def _columns(sets: Sequence[Sequence[AnyLoad]], kind: type[AnyLoad]) -> list[Any]:
    """The loads of one kind as arrays: the set that each is in, then its fields."""
    rows = [(index, *load) for index, loads in enumerate(sets) for load in loads if isinstance(load, kind)]
    return [np.array(column) for column in zip(*rows, strict=True)]


def line_loads(mesh: Mesh, sets: Sequence[Sequence[AnyLoad]]) -> Floats:
    """The distributed loads in the members' own axes: [set, axis, cell, 6]."""
    fields = np.zeros((len(sets), 1 + mesh.structure.planes, len(mesh), 6))
    if columns := _columns(sets, LineLoad):
        owner, member, start, end, *components, _ = columns
        loads = np.stack(components, axis=1)
        first = mesh.cell_from(member, start)
        counts = mesh.cell_from(member, end) - first
        load = np.repeat(np.arange(len(owner)), counts)
        cell = first[load] + np.arange(len(load)) - (counts.cumsum() - counts)[load]
        share = (mesh.x[cell] - start[load, None]) / (end - start)[load, None]
        for axis, direction in enumerate(local_axes(mesh.structure)):
            q = np.einsum("lke,lk->le", loads, direction[member])[load]
            np.add.at(fields[:, axis], (owner[load], cell), q[:, :1] + (q[:, 1:] - q[:, :1]) * share)
    return fields


def point_loads(mesh: Mesh, sets: Sequence[Sequence[AnyLoad]]) -> Floats:
    """The point loads in the members' own axes: [set, force or couple, axis, place], as `carried` describes."""
    structure = mesh.structure
    points = np.zeros((len(sets), 2, 1 + structure.planes, len(mesh) + len(structure.length)))
    if columns := _columns(sets, PointLoad):
        owner, member, at, force = columns
        axes = np.stack([local_axes(structure), np.concatenate([structure.axis[None], structure.turn])])[:, :, member]
        sizes = np.einsum("falk,lfk->lfa", axes, force.reshape(-1, 2, 3))
        np.add.at(points.transpose(0, 3, 1, 2), (owner, mesh.place_of(member, at)), sizes)
    return points
