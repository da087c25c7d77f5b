"""The service state on fibre elements, with the concrete between the cracks stiffening the bars."""

from functools import cache

import numpy as np

from ...model.errors import ModelError, Problem
from ...model.numerics import Bools, Floats
from ...model.sections.fibres import Fibres, service_fibres
from ...model.sections.section import ConcreteSection, reinforced
from ..cracking.ages import CreepAndShrinkage
from ..envelopes.load_state import LoadState
from ..errors import EquilibriumError
from ..fibre_mesh.arching import sliding
from ..fibre_mesh.assembly import Assembly, ElementProperties, EquilibriumPoint
from ..fibre_mesh.division import FibreMesh
from ..linear.response import Response
from ..linear.stiffness import rigidity
from ..nonlinear.solver import NonlinearSolver
from ..opensees.fibre_frame import FibreFrame
from ..opensees.runtime import LOCK

_KEPT = {1.0: 0.6, 0.5: 0.4}
"""kt of EN 1992-1-1 §7.3.4, by the β of a term."""
_MOST_ROUNDS = 60
"""A guard on the rounds of cracking."""
METHOD = (
    "The fibre deflections come from OpenSees' fibre elements, under each span's worst pattern for ζ. A section has "
    "cracked once its present or earlier forces take it past fctm. It then keeps a tension of 0.6·fctm, or 0.4·fctm in "
    "the long term, within 2.5·(h − d) and h/4 of its faces."
)
_CRACK_TOGETHER = 0.85
"""Sections within this share of the greatest stress crack in one round.

A lower share takes fewer rounds, and may crack a section that its neighbours would have relieved.
"""
_SETTLED, _BALANCED = 1e-6, 1e-4
"""Relative tolerances: on OpenSees' residual, and on our own check of equilibrium."""
_LOAD_STEPS = 1, 8, 40
"""The numbers of load steps that are tried in turn, until one converges."""


class TensionStiffening:
    """The service analysis with tension stiffening, for one duration of the load.

    Sections crack a few at a time, the most stressed first, and never heal.
    """

    def __init__(self, solver: NonlinearSolver, term: CreepAndShrinkage) -> None:
        self._fe_model = fe_model = solver.fe_model
        if fe_model.mesh.soil.any():
            raise ModelError([Problem("members", "some lie on soil, which the fibre analysis lacks.")])
        self._term, self._division = term, FibreMesh(fe_model, 2, is_hinged=False)
        mesh, cells = fe_model.mesh, self._division.middle
        self._rigidity, self._fibres = rigidity(mesh, "gross", term.creep), cache(self._service_fibres)
        self._groups = [
            (section, index, is_grid, elements)
            for index, section in enumerate(map(reinforced, mesh.sections))
            for is_grid in (False, True)
            for own in [(mesh.section[cells] == index) & (fe_model.structure.held[mesh.member[cells]] != is_grid)]
            if section and (elements := np.flatnonzero(own & (mesh.flexible[cells] > 0))).size
        ]
        self._cracked = np.zeros((len(cells), 2), dtype=bool)
        if past := solver.history:
            fields = [past.n, past.m, past.mz if past.mz.size else 0 * past.m]
            for forces in np.stack([self._division.points.of(field) for field in fields], axis=-1):
                self._cracked |= self._stress(forces.reshape(-1, 2, 3)) > 1

    def _service_fibres(self, section: ConcreteSection, index: int, is_grid: bool, is_cracked: bool) -> list[Fibres]:
        creep, shrinkage, beta = self._term
        return service_fibres(section, creep[index], shrinkage[index], _KEPT[beta] if is_cracked else None, is_grid)

    def _stress(self, forces: Floats) -> Floats:
        """The greatest tension of the uncracked section over fctm, [element, end], by Navier's formula.

        `forces` is [element, end, 3]: N, My and Mz.
        """
        stress = np.zeros(forces.shape[:2])
        for section, index, is_grid, elements in self._groups:
            concrete, bars = self._fibres(section, index, is_grid, False)
            places = np.vstack([concrete.places, bars.places * (1, 1, bars.law[1, 1] / concrete.law[1, 1])])
            corners = section.outline.hull - section.outline.centre
            arms, edges = (
                np.column_stack([1 + 0 * p[:, 0], -p[:, 1], -p[:, 0]])[:, : 2 + is_grid] for p in (places, corners)
            )
            slopes = np.linalg.solve(arms.T @ (arms * places[:, 2:]), edges.T)
            stress[elements] = ((forces[elements] * (1e3, 1e6, 1e6))[..., : 2 + is_grid] @ slopes).max(axis=-1)
            stress[elements] /= section.material.fctm
        return stress

    def response(self, load_state: LoadState) -> Response:
        """The response once no more sections crack. Raises `EquilibriumError` if none is found."""
        cracked = self._cracked.copy()
        for _ in range(_MOST_ROUNDS):
            assembly, point = self._solve(load_state, cracked)
            forces = np.zeros((len(cracked), 2, 3))
            forces[..., 0] = point.forces[:, :1]
            moments = point.forces[:, 1:5].reshape(len(cracked), -1, 2).swapaxes(1, 2)
            forces[..., 1 : 1 + moments.shape[2]] = moments
            stress = self._stress(forces) * ~cracked
            if stress.max() <= 1:
                return assembly.response(point)
            cracked |= stress > max(1.0, _CRACK_TOGETHER * stress.max())
        raise EquilibriumError("the cracks of the fibre analysis did not settle.")

    def _solve(self, load_state: LoadState, cracked: Bools) -> tuple[Assembly, EquilibriumPoint]:
        """The equilibrium under the whole load, by load control, with the `cracked` sections, [element, end], fixed."""
        fe_model, numbers, fibres = self._fe_model, np.full(cracked.shape, -1), []
        for section, index, is_grid, elements in self._groups:
            numbers[elements] = len(fibres) + cracked[elements]
            fibres += [self._fibres(section, index, is_grid, flag) for flag in (False, True)]
        loading = fe_model.loading.combined(load_state.factors[None])
        if loading.is_imposed.any():
            raise ModelError([Problem("loads", "some impose a deformation, which the fibre analysis lacks.")])
        linear = fe_model.law("gross").solve(loading, "linear").response(fe_model.mesh)
        properties = ElementProperties(fibres, numbers, self._rigidity, *sliding(fe_model, linear))
        assembly = Assembly(self._division, properties, loading, 2 if fe_model.frame.analysis.order == 2 else 1)
        tolerance = _SETTLED * max(np.abs(assembly.loads).max(), 1.0)
        with LOCK:
            for steps in _LOAD_STEPS:
                frame = FibreFrame(assembly)
                # A first step too small to count makes the elements take up the shrinkage locked in their bars.
                if all(frame.step(size, None, tolerance, 2) for size in (1e-3, *[0.999 / steps] * steps)):
                    point = frame.read()
                    if frame.is_stable(point) and assembly.balance(point)[1] < _BALANCED:
                        return assembly, point
        raise EquilibriumError("the fibre analysis found no equilibrium.")
