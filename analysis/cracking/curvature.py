"""The curvature κ = ζ·κII + (1 − ζ)·κI at any station, and the places where it changes its course."""

import numpy as np

from ...model.errors import ModelError, Problem
from ...model.materials import Concrete
from ...model.numerics import Floats
from ...model.sections.section import plain, reinforced
from ..geometry.mesh import Mesh, Points, joined
from ..geometry.polynomials import basis
from ..linear.stiffness import rigidity
from .ages import CreepAndShrinkage
from .biaxial import BiaxialLaw
from .uniaxial import UniaxialLaw
from .zeta import CellLaw, Curvatures, History, Interpolation

_MOST_PROBLEMS = 20
"""An error names no more members than this."""


def lacking_bars(mesh: Mesh) -> list[str]:
    """The concrete members that have no bars somewhere, and so no cracked state."""
    bare = np.array([isinstance(s.material, Concrete) and not (reinforced(s) or plain(s)) for s in mesh.sections])
    return [mesh.structure.frame.members[index].name for index in np.unique(mesh.member[bare[mesh.section]])]


class Curvature:
    """The law of every cell. `history` holds forces that the structure has already carried. Beams on soil stay gross.

    Methods take the fields of any number of sets, and points by row: a row is a set's number times the count of cells,
    plus a cell's.
    """

    def __init__(
        self, mesh: Mesh, term: CreepAndShrinkage, interpolation: Interpolation, history: History | None = None
    ) -> None:
        if bare := lacking_bars(mesh):
            advice = (
                "has no bars, which a cracked analysis needs. Give its section a shape, and bars or `campata design`."
            )
            raise ModelError(Problem(f"members.{name}", advice) for name in bare[:_MOST_PROBLEMS])
        self._count, self._is_linear = len(mesh), interpolation == "uncracked"
        cracks = np.array([bool(reinforced(s)) for s in mesh.sections])[mesh.section] & (mesh.soil == 0)
        held = mesh.structure.held[mesh.member]
        self._laws: list[CellLaw] = []
        if (cells := np.flatnonzero(cracks & held)).size:
            self._laws.append(
                UniaxialLaw(mesh, cells, term, "cracked" if interpolation == "rounded" else interpolation, history)
            )
        for index in np.unique(mesh.section[cracks & ~held]).tolist():
            if section := reinforced(mesh.sections[index]):
                cells = np.flatnonzero(cracks & ~held & (mesh.section == index))
                self._laws.append(BiaxialLaw(mesh, cells, section, term, interpolation, history))
        self.is_rounded = interpolation == "rounded" and any(law.planes == 2 for law in self._laws)
        self.rigidity = rigidity(mesh, "gross", term.creep)
        self._law, self._place = np.full((2, len(mesh)), -1)
        self._eccentric, self._shrunk = np.zeros((2, mesh.structure.planes, len(mesh), 1))
        for number, law in enumerate(self._laws):
            self._eccentric[: law.planes, law.cells, 0], self._shrunk[: law.planes, law.cells, 0] = (
                law.eccentric,
                law.shrunk,
            )
            self._law[law.cells], self._place[law.cells] = number, np.arange(len(law.cells))
            self.rigidity.ea[law.cells], self.rigidity.bending[: law.planes, : law.planes, law.cells] = (
                law.ea,
                law.bending,
            )

    def unbent(self, n: Floats) -> Floats:
        """The uncracked curvature that the axial force and shrinkage cause: [set, plane, cell, 6]."""
        return n[:, None] * self._eccentric + self._shrunk

    def pieces(self, n: Floats, m: Floats) -> Points:
        """The starts of the stretches along which the curvature is smooth, in the rows that may be cracked."""
        (n, m), found = _rows(n, m), [Points(np.zeros(0, dtype=int), np.zeros(0))]
        sets = np.arange(0, len(n), self._count)[:, None]
        for law in () if self._is_linear else self._laws:
            rows = (sets + law.cells).ravel()
            live, (row, t) = law.cuts(self._place[rows % self._count], n[rows], m[: law.planes, rows])
            old = Points((sets + law.cells[law.old_fronts.cell]).ravel(), np.tile(law.old_fronts.t, len(sets)))
            found += [Points(rows[live], np.zeros(len(live))), Points(rows[row], t), old]
        return joined(*found)

    def excess(self, points: Points, n: Floats, m: Floats) -> Curvatures:
        """What cracking adds at some points to the values of the uncracked section."""
        cell, (n, m, values) = points.cell % self._count, self._at(points, n, m)
        elastic = self.rigidity.bending.take(cell, axis=-1)
        kappa = (elastic * m).sum(axis=1) + n * self._eccentric[:, cell, 0] + self._shrunk[:, cell, 0]
        return Curvatures(values.kappa - kappa, values.tangent - elastic, values.secant - elastic, values.zeta)

    def at(self, points: Points, n: Floats, m: Floats) -> Curvatures:
        """The curvatures at some points."""
        return self._at(points, n, m)[2]

    def _at(self, points: Points, n: Floats, m: Floats) -> tuple[Floats, Floats, Curvatures]:
        """N, the moments and the curvatures at some points, each cell by its own law."""
        weights, cell = basis(points.t), points.cell % self._count
        n, m = (np.einsum("...pk,pk->...p", rows.take(points.cell, axis=-2), weights) for rows in _rows(n, m))
        if len(self._laws) == 1 and self._laws[0].planes == len(m) and len(self._laws[0].cells) == self._count:
            return n, m, self._laws[0].at(cell, weights, n, m)
        elastic = self.rigidity.bending.take(cell, axis=-1)
        values = Curvatures((elastic * m).sum(axis=1), elastic, elastic.copy(), np.zeros(len(cell)))
        for number, law in enumerate(self._laws):
            if (own := np.flatnonzero(self._law[cell] == number)).size:
                planes = slice(law.planes)
                found = law.at(self._place[cell[own]], weights[own], n[own], m[planes, own])
                values.kappa[planes, own], values.zeta[own] = found.kappa, found.zeta
                values.tangent[planes, planes, own], values.secant[planes, planes, own] = found.tangent, found.secant
        return n, m, values


def _rows(n: Floats, m: Floats) -> tuple[Floats, Floats]:
    """Flattens sets and cells into rows: `n` to [row, 6], and `m` to [plane, row, 6]."""
    return n.reshape(-1, 6), np.moveaxis(m, -3, 0).reshape(m.shape[-3], -1, 6)
