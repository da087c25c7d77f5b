"""Test loads on the linear elastic frame, many at a time on one factorisation."""

from typing import Any

import numpy as np

from ...model.numerics import Floats, Ints
from ..geometry.structure import TIED
from ..linear.elastic import ElasticLaw
from ..linear.flexibility import flexibility_of

_PENALTY = 1e6
"""An inclined roller is a spring this many times stiffer than the members at its node."""
_AT_ONCE = 128
"""So many unit loads are solved in one block. More would take more memory, and fewer more calls."""
_SHIFT = 1e-14
"""This share of the diagonal is added to it, so that a singular matrix can still be factorised."""


class UnitLoads:
    """The forces that vertical loads on the nodes cause in the members. Soil is lumped at its members' ends.

    Each member has two forces, [member, 2]: its axial force, and its shear as the upward force on its start. A gauge is
    a linear combination of these, given as columns and factors.
    """

    def __init__(self, law: ElasticLaw) -> None:
        """Factorises Tᵀ·K·T by sparse LU, where T gives the nodes' motions from the free ones."""
        from scipy import sparse
        from scipy.sparse.linalg import splu

        self._structure = structure = law.mesh.structure
        count, members = len(structure.xyz), len(structure.length)
        kept = ~structure.released[:, :, None] & ~structure.released[:, None, :]
        stiffness = kept * np.linalg.inv(kept * flexibility_of(law.mesh, law.rigidity) + ~kept * np.eye(kept.shape[1]))
        basic = stiffness @ structure.compatibility
        ends = structure.compatibility.swapaxes(1, 2) @ basic
        springs = structure.spring_stiffness.copy()
        bedding = law.mesh.soil[law.mesh.first[:-1]] * structure.length / 2
        np.add.at(springs[:, 2, 2], structure.ends, bedding[:, None])
        around = structure.assemble(np.einsum("mii->mi", ends)[None])[0, :, :3].sum(axis=1)
        springs += _PENALTY * np.einsum("n,ni,nj->nij", around, structure.inclined, structure.inclined)

        def spread(blocks: Floats, rows: Ints, columns: Ints, height: int) -> Any:
            rows, columns = np.broadcast_arrays(rows[:, :, None], columns[:, None, :])
            return sparse.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), (height, 6 * count))

        own = np.arange(6 * count).reshape(count, 6)
        both = own[structure.ends].reshape(members, 12)
        self._motions = motions = spread(self._following(), own, np.hstack([own, own[structure.master]]), 6 * count)[
            :, np.flatnonzero(self._is_free())
        ]
        matrix = motions.T @ (spread(ends, both, both, 6 * count) + spread(springs, own, own, 6 * count)) @ motions
        shear = ends[:, 2] + structure.axis[:, 2:] * basic[:, 0]
        gauges = np.arange(2 * members).reshape(members, 2)
        self._forces = spread(np.stack([basic[:, 0], shear], axis=1), gauges, both, 2 * members) @ motions
        couples = ends[:, [3, 4, 9, 10]], np.arange(4 * members).reshape(members, 4)
        self._couples = spread(*couples, both, 4 * members) @ motions
        matrix = (matrix + sparse.diags(_SHIFT * matrix.diagonal() + 1e-30)).tocsc()
        options = {"SymmetricMode": True}
        self._solve = splu(matrix, "MMD_AT_PLUS_A", 0.0, options=options).solve if matrix.shape[0] else np.asarray

    def _is_free(self) -> Floats:
        is_free = ~self._structure.fixed
        is_free[self._structure.slaves[:, None], TIED] = False
        return is_free

    def _following(self) -> Floats:
        """Each node's six motions from its own and from those of its diaphragm's master: [node, 6, 12]."""
        structure, slaves = self._structure, self._structure.slaves
        blocks = np.tile(np.eye(6, 12), (len(structure.xyz), 1, 1))
        for direction in TIED:
            blocks[slaves, direction, 6 + direction] = 1.0
        x, y, _ = (structure.xyz[slaves] - structure.xyz[structure.master[slaves]]).T
        blocks[slaves, 0, 11], blocks[slaves, 1, 11] = -y, x
        return blocks

    def under(self, weights: Floats) -> tuple[Floats, Floats]:
        """Each member's compression, and the whole upward force on its start, under downward loads, [node]."""
        n, shear = (self._forces @ self._solve(-self._motions[2::6].T @ weights)).reshape(-1, 2).T
        return -n, shear - n * self._structure.axis[:, 2]

    def hogging(self, nodes: Ints, members: Ints, ends: Ints) -> Floats:
        """For a load on each node, the share of its moment about one end of a member that this end resists."""
        structure = self._structure
        x, y, _ = (structure.xyz[nodes] - structure.xyz[structure.ends[members, ends]]).T
        factors = np.column_stack([y, -x]) / np.maximum(x**2 + y**2, 1e-12)[:, None]
        return self._read(
            self._couples, nodes, list(zip((4 * members + 2 * ends)[:, None] + (0, 1), factors, strict=True))
        )

    def read(self, nodes: Ints, gauges: list[tuple[Ints, Floats]]) -> Floats:
        """The value of each gauge under a unit downward load on its own node: [gauge]."""
        return self._read(self._forces, nodes, gauges)

    def _read(self, forces: Any, nodes: Ints, gauges: list[tuple[Ints, Floats]]) -> Floats:
        """Solves once for each loaded node.

        `forces` is the sparse matrix from the unknowns to what the gauges combine.
        """
        from scipy import sparse

        columns, factors = (np.concatenate(parts) for parts in zip(*gauges, strict=True))
        starts = np.cumsum([0, *(len(own) for own, _ in gauges)])
        rows = sparse.csr_matrix((factors, columns, starts), (len(gauges), forces.shape[0])) @ forces
        (loaded, which), found = np.unique(nodes, return_inverse=True), np.zeros(len(nodes))
        for first in range(0, len(loaded), _AT_ONCE):
            moved = self._solve(-self._motions[6 * loaded[first : first + _AT_ONCE] + 2].T.toarray())
            own = np.flatnonzero((which >= first) & (which < first + _AT_ONCE))
            part = rows[own].tocoo()
            found[own] = np.bincount(part.row, part.data * moved[part.col, which[own][part.row] - first], len(own))
        return found
