"""The loads of all the parts, kept member by member, since each part lies on only a few members."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.frame import AnyLoad, NodeLoad, Settlement
from ...model.numerics import Bools, Floats, Ints
from ..geometry.mesh import Mesh
from ..loads.loading import Loading, loading_of, nodal_loads, totals


class SparseLoads(NamedTuple):
    """The loads of some parts. Each load on a member has its `member`, its set in `PartLoads.local`, and its `part`."""

    member: Ints
    local: Ints
    part: Ints
    joints: Floats
    sunk: Floats


class PartLoads(NamedTuple):
    """Set k of `local` holds, on every member, the loads of the k-th part that loads that member."""

    mesh: Mesh
    local: Loading
    shares: Floats
    """1 where a set of `local` belongs to a part: [member, set, part]."""
    joints: Floats
    """The loads that act on the nodes themselves: [part, node, 6]."""
    nodal: Floats
    """The same with the members' share."""
    total: Floats
    sunk: Floats

    @property
    def is_imposed(self) -> Bools:
        """Whether each part imposes any deformation."""
        is_strained = np.tensordot(self.local.strains.any(axis=2).T, self.shares, 2) > 0
        return np.logical_or(is_strained, self.sunk.any(axis=(1, 2)))

    @property
    def is_loaded(self) -> Bools:
        """Whether each part does anything."""
        forces = sum(np.abs(field).sum(axis=1) if field.ndim == 4 else np.abs(field) for field in self.local[3:5])
        is_carried = np.tensordot(self.mesh.largest(forces + np.abs(self.local.n)).T, self.shares, 2) > 0
        return is_carried | self.nodal.any(axis=(1, 2)) | self.is_imposed

    def of(self, parts: Ints) -> SparseLoads:
        """Those of some of the parts, numbered in that order."""
        member, local, part = np.nonzero(self.shares[..., parts])
        return SparseLoads(member, local, part, self.joints[parts], self.sunk[parts])

    def split(self) -> tuple["PartLoads", "PartLoads"]:
        """The forces alone, and the imposed deformations alone."""
        forces, strains = self.local.split()
        nothing = {name: np.zeros_like(getattr(self, name)) for name in ("joints", "nodal", "total")}
        return self._replace(local=forces, sunk=np.zeros_like(self.sunk)), self._replace(local=strains, **nothing)

    def combined(self, factors: Floats) -> Loading:
        """One set for each row of factors."""
        mesh, local, weights = self.mesh, self.local, self.shares @ factors.T

        def mixed(values: Floats, own: Floats) -> Floats:
            """From [set, ..., place, value] and [place, set, row] to [row, ..., place, value]."""
            if not values.size:
                return np.zeros((len(factors), *values.shape[1:]))
            return np.ascontiguousarray(np.moveaxis(own.swapaxes(1, 2) @ np.moveaxis(values, 0, -2), -2, 0))

        nodal, total, sunk = (np.tensordot(factors, part, axes=1) for part in (self.nodal, self.total, self.sunk))
        on_cells = weights[mesh.member]
        n, t, v, m = (mixed(field, on_cells) for field in local.forces)
        return Loading(nodal, n, t, v, m, total, mixed(local.strains, weights), sunk, mixed(local.ends, weights))


def member_loads(mesh: Mesh, parts: Sequence[Sequence[AnyLoad]]) -> tuple[Loading, Ints]:
    """`PartLoads.local`, and the member, the set and the part of each of its loads: [3, load]."""
    ranks: list[dict[int, int]] = [{} for _ in mesh.structure.length]
    sets: dict[int, list[AnyLoad]] = {0: []}
    for part, loads in enumerate(parts):
        for load in loads:
            if not isinstance(load, NodeLoad | Settlement):
                own = ranks[load.member]
                sets.setdefault(own.setdefault(part, len(own)), []).append(load)
    owners = [(member, rank, part) for member, own in enumerate(ranks) for part, rank in own.items()]
    return loading_of(mesh, list(sets.values())), np.array(owners, dtype=int).reshape(-1, 3).T


def part_loads(mesh: Mesh, parts: Sequence[Sequence[AnyLoad]]) -> PartLoads:
    """Of the loads of each part."""
    structure, (local, owners), (joints, sunk) = mesh.structure, member_loads(mesh, parts), nodal_loads(mesh, parts)
    shares = np.zeros((len(structure.length), len(local.total), len(parts)))
    shares[*owners] = 1.0
    nodal = joints + structure.assemble(by_part(local.ends, shares))
    return PartLoads(mesh, local, shares, joints, nodal, totals(parts), sunk)


def by_part(values: Floats, sizes: Floats) -> Floats:
    """Values of some sets, [set, member, value], times the size of each, [member, set, part]: [part, member, value]."""
    return (sizes.swapaxes(1, 2) @ values.swapaxes(0, 1)).swapaxes(0, 1)
