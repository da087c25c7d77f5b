"""Members that stay elastic."""

import numpy as np

from ...model.numerics import Floats
from ..geometry.mesh import Mesh
from ..geometry.structure import Transformation
from ..loads.loading import Loading
from .equilibrium import Equations, Equilibrium, NodalLoads
from .flexibility import deformations_of, elastic_bow, flexibility_of
from .response import Solution
from .soil import WinklerFoundation
from .stiffness import Rigidity


class ElasticLaw:
    """Strain N/EA, curvature M/EI and twist T/GJ."""

    def __init__(self, mesh: Mesh, rigidity: Rigidity) -> None:
        self.mesh, self.rigidity = mesh, rigidity
        self.foundation = WinklerFoundation(mesh, rigidity) if mesh.soil.any() else None
        self._equations: dict[Transformation, Equations] = {}

    def equations(self, transformation: Transformation) -> Equations:
        """The equilibrium equations of the frame under a geometric transformation, set up once."""
        if transformation not in self._equations:
            flexibility = flexibility_of(self.mesh, self.rigidity)
            self._equations[transformation] = Equations(
                self.mesh.structure, flexibility, transformation, self.foundation
            )
        return self._equations[transformation]

    def under_nodal_loads(self, nodal: Floats) -> Equilibrium:
        """The first-order solution under loads on the nodes, [set, node, 6], without the fields along the members."""
        loads = NodalLoads(nodal, nodal[..., :3].sum(axis=1), 0 * nodal)
        return self.equations("linear").solve(loads, np.zeros((len(nodal), *self.mesh.structure.released.shape)))

    def solve(self, loading: Loading, transformation: Transformation, start: Solution | None = None) -> Solution:
        """The solution under each set of loads.

        The loads first deform each member as if it were simply supported. The stiffness method then finds the basic
        forces that make those deformations compatible, and statics gives the fields between the nodes.
        """
        mesh, foundation = self.mesh, self.foundation
        loading = foundation.loaded(loading) if foundation else loading
        unforced = deformations_of(mesh, self.rigidity, loading.forces) + loading.free_deformations(mesh.structure)
        equilibrium = self.equations(transformation).solve(loading, unforced)
        if foundation:
            loading = foundation.settled(loading, equilibrium.forces, mesh.structure.at_ends(equilibrium.displacements))
        forces = loading.under(mesh, equilibrium.forces)
        return Solution(
            equilibrium, forces, *elastic_bow(mesh, self.rigidity, forces, loading.strains[..., 1]), self.rigidity
        )
