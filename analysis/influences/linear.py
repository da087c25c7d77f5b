"""The first-order response to every part of the load, from one factorisation."""

import numpy as np

from ...model.numerics import Floats
from ..linear.elastic import ElasticLaw
from ..linear.equilibrium import NodalLoads
from .influences import Influences
from .part_loads import PartLoads, by_part
from .unit_states import MemberBasis, UnitStates, together, unit_states

_PARTS_TIMES_MEMBERS = 10_000
"""The parts are solved in blocks of this size, which bounds the memory."""


class LinearInfluences:
    """Of one law under the parts of one load. `perfect` has no imperfections."""

    def __init__(self, law: ElasticLaw, loads: PartLoads) -> None:
        self.loads, self.basis, self.local = loads, MemberBasis(law), unit_states(law, loads.local)
        self.perfect = self._solved(self.local, loads.shares)

    def imperfect(self, slope: Floats) -> tuple[Influences, Influences]:
        """With the perfect frame's axial forces on members out of line by this slope, [plane, cell, 6], each way."""
        mesh, perfect, own = self.loads.mesh, self.perfect, np.flatnonzero(self.loads.local.n.any(axis=(1, 2)))
        n = np.concatenate([self.loads.local.n[own], np.ones((1, len(mesh), 6))])
        leaning = unit_states(self.basis.law, self.basis.unloaded(len(n)).leaning(mesh, n[:, None] * slope))
        sizes = np.concatenate([self.loads.shares[:, own], perfect.sizes[:, :1], self.loads.shares], axis=1)
        found = self._solved(together([leaning, self.local]), sizes)
        opposite, at = -found.sizes, perfect.sizes.shape[1] - len(self.local.ends)
        opposite[:, :at] += 2 * perfect.sizes[:, :at]
        opposite[:, at + len(n) :] = self.loads.shares
        nodal = 2 * perfect.displacements - found.displacements, 2 * perfect.reactions - found.reactions
        return found, Influences(mesh, found.states, opposite, *nodal, keeps=True)

    def _solved(self, known: UnitStates, sizes: Floats) -> Influences:
        """Under unit states of these sizes. The result's are the basic forces, the translations and then these."""
        loads, structure, basis, found = self.loads, self.loads.mesh.structure, self.basis, []
        step = max(_PARTS_TIMES_MEMBERS // len(structure.length), 8)
        for some in (slice(start, start + step) for start in range(0, len(loads.total), step)):
            ends, unforced = (by_part(each, sizes[..., some]) for each in (known.ends, known.deformations))
            soil = np.tensordot(known.soil.T, sizes[..., some], 2)[:, None] * (0, 0, 1)
            nodal = loads.joints[some] + structure.assemble(ends)
            loading = NodalLoads(nodal, loads.total[some] + soil, loads.sunk[some])
            found.append(basis.law.equations("linear").solve(loading, unforced))
        forces, displacements, reactions = map(np.concatenate, zip(*found, strict=True))
        sizes = np.concatenate(
            [forces.transpose(1, 2, 0), basis.translations(displacements.transpose(1, 2, 0)), sizes], 1
        )
        states = together([basis.basic, basis.translated, known])
        return Influences(loads.mesh, states, np.ascontiguousarray(sizes), displacements, reactions, keeps=True)
