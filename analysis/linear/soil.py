"""Beams on Winkler soil, which pushes back and pulls alike.

The soil's reaction is a field like any other load. It is solved for within each beam, as a linear function of the
beam's own loads, its end moments and the settlements of its ends.
"""

from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, Ints
from ..geometry.mesh import Mesh
from ..loads.loading import Loading, carried
from .flexibility import deformations_of, elastic_bow
from .stiffness import Rigidity


class _Group(NamedTuple):
    """Members with equally many cells, which are solved together.

    The matrices give the shear, moment and end forces that the soil adds for a unit deflection at each node of the
    cells, and for a unit of each part of the member's state.
    """

    members: Ints
    cells: Ints
    of_bow: Floats
    of_state: Floats


def _unit_reactions(mesh: Mesh) -> Loading:
    """Set k has a unit upward load at node k of the cells of every member. It serves for every stiffness."""
    if "soil" not in mesh.scratch:
        rank = 6 * (np.arange(len(mesh)) - mesh.first[mesh.member])[:, None] + np.arange(6)
        lines = np.zeros((rank[mesh.soil > 0].max() + 1, 1 + mesh.structure.planes, len(mesh), 6))
        lines[:, 1] = np.arange(len(lines))[:, None, None] == rank
        mesh.scratch["soil"] = carried(mesh, lines)
    return mesh.scratch["soil"]


class WinklerFoundation:
    """The Winkler foundation under some `members`, condensed to their ends.

    A member's state is its two end moments and the rise of its two ends. For a unit of each, `bends` gives what the
    soil adds to the two basic rotations, and `pushes` its upward force on the two nodes. Both are [member, 2, 4].
    """

    def __init__(self, mesh: Mesh, rigidity: Rigidity) -> None:
        """Finds the reaction q by collocation: at the nodes of the cells, (1/k + F)·q = −w.

        F is the flexibility of the simply supported beam under a unit value of q at each node, and w its rise without
        soil.
        """
        self._mesh, self._rigidity = mesh, rigidity
        self.members = members = np.unique(mesh.member[mesh.soil > 0])
        self.bends, self.pushes = np.zeros((2, len(members), 2, 4))
        units = _unit_reactions(mesh)
        moments = units.take(np.arange(2)).combined(np.zeros((2, 2))).under(mesh, self._unit_moments())
        bows, bent = (elastic_bow(mesh, rigidity, each, np.zeros(0))[0][:, 0] for each in (units.forces, moments))
        rotations = deformations_of(mesh, rigidity, units.forces)
        self._groups: list[_Group] = []
        counts = np.diff(mesh.first)[members]
        for count in np.unique(counts).tolist():
            own, size = np.flatnonzero(counts == count), 6 * count
            cells = mesh.first[members[own], None] + np.arange(count)

            def by_member(field: Floats, cells: Ints = cells, size: int = size) -> Floats:
                """From [unit, ..., cell, 6] to [member, unit, value]."""
                values = np.moveaxis(field[:size].take(cells, axis=-2), -3, 0)
                return values.reshape(*values.shape[:2], -1)

            xi = mesh.xi[cells].reshape(-1, 1, size)
            inverse = -np.linalg.inv(np.eye(size) / mesh.soil[cells[:, :1, None]] + by_member(bows))
            reaction = np.concatenate([by_member(bent), 1 - xi, xi], axis=1) @ inverse
            v = by_member(units.v[:, 0])
            shears = np.stack([-v[..., 0], v[..., -1]], axis=-1)
            self.bends[own] = (reaction @ rotations[:size, members[own], 1:3].swapaxes(0, 1)).swapaxes(1, 2)
            self.pushes[own] = (reaction @ shears).swapaxes(1, 2)
            effects = np.concatenate([v, by_member(units.m[:, 0]), shears], axis=-1)
            self._groups.append(_Group(members[own], cells, inverse @ effects, reaction @ effects))

    def _unit_moments(self) -> Floats:
        structure = self._mesh.structure
        return np.tile(np.eye(3 * structure.planes)[1:3, None], (1, len(structure.length), 1))

    def rises(self, displacements: Floats) -> Floats:
        """The upward displacement of the two ends of each member: [set, member, 2]."""
        return displacements[:, self._mesh.structure.ends[self.members], 2]

    def _with(self, loading: Loading, effects: list[Floats]) -> Loading:
        """Adds, for each group, the shear, the moment and the two upward forces on the nodes: [member, set, value]."""
        structure, v, m, ends = self._mesh.structure, loading.v.copy(), loading.m.copy(), np.zeros_like(loading.ends)
        for group, values in zip(self._groups, effects, strict=True):
            fields = values[..., :-2].reshape(*values.shape[:2], 2, -1, 6).transpose(2, 1, 0, 3, 4)
            v[:, 0, group.cells] += fields[0]
            m[:, 0, group.cells] += fields[1]
            pushes = values[..., -2:, None] * structure.top[group.members, None, None]
            ends[:, group.members, :3], ends[:, group.members, 6:9] = pushes.transpose(2, 1, 0, 3)
        nodal = structure.assemble(ends)
        total = loading.total + nodal[..., :3].sum(axis=1)
        return loading._replace(nodal=loading.nodal + nodal, v=v, m=m, total=total, ends=loading.ends + ends)

    def loaded(self, loading: Loading) -> Loading:
        """Adds the soil's reaction to the members' own loads, with the members taken as simply supported."""
        bow = elastic_bow(self._mesh, self._rigidity, loading.forces, loading.strains[..., 1])[0][:, 0]
        bows = (bow[:, each.cells].reshape(len(bow), len(each.members), -1).swapaxes(0, 1) for each in self._groups)
        return self._with(loading, [own @ each.of_bow for own, each in zip(bows, self._groups, strict=True)])

    def settled(self, loading: Loading, forces: Floats, ends: Floats) -> Loading:
        """Adds the rest of the soil's reaction, from the basic forces and the displacements of the ends."""
        state = np.concatenate([forces[..., 1:3], ends[..., 2::6]], axis=-1).swapaxes(0, 1)
        return self._with(loading, [state[each.members] @ each.of_state for each in self._groups])
