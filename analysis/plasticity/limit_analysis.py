"""The rigid-plastic collapse of a plane frame, as a linear programme on its statics.

The unknowns are the multiplier, the members' basic forces, the reactions, and displacements that keep the axial forces
elastic among themselves. Each side of a section's N–M polygon is added, at a station, once a solution oversteps it.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.frame import IN_THE_PLANE
from ...model.numerics import Floats, Ints
from ...model.sections.fibres import at_mean_strengths
from ...model.sections.section import reinforced
from ...model.steel.section import SteelSection
from ..errors import EquilibriumError
from ..fe_model import FEModel
from ..fibre_mesh.arching import arching
from ..geometry.mesh import Points
from ..loads.loading import Forces, Loading
from .yield_polygons import steel_polygon, yield_polygon

_STATIONS = 41
"""The points in each cell at which yield is tested. More place a span hinge more closely."""
_TOLERANCE = 1e-6
"""How far a solution may overstep a yield polygon, as a share of the section's resistance."""
_MOST_ROUNDS = 200
"""A guard on the rounds of cutting planes."""
_UNBOUNDED = 1e6
"""The bound on the multiplier. One that comes near it means that there is no mechanism."""
_AXIAL_WEIGHT = 0.01
"""In the distance from the elastic forces, a kN of axial force counts as this many kNm of moment."""
_ACTIVE = 1e-7
"""A limit is a hinge if its plastic flow is more than this share of the greatest."""
_CLEARLY_OVER = 0.02
"""Elastic forces are reported as outside a domain if they overstep it by this share of the resistance."""
_JUST_UNDER = 1 - 1e-5
"""The forces at collapse are found at this share of the multiplier, where round-off leaves the programme feasible."""


class Mechanism(NamedTuple):
    """A collapse. The velocities are scaled so that the loads at multiplier 1 do unit work."""

    multiplier: float
    work: Floats
    """That of each part of the load at factor 1."""
    nodes: Floats
    """ux and uz."""
    hinges: Points
    rotations: Floats
    """Positive in sagging."""


class LimitAnalysis:
    """Limit analysis by the static (lower-bound) theorem, for one ultimate state. Elastic members never yield."""

    def __init__(self, fe_model: FEModel, state: str, is_mean: bool) -> None:
        self._fe_model, self._mesh, mesh = fe_model, fe_model.mesh, fe_model.mesh
        is_beam = fe_model.load_path.is_spanning
        is_redundant, is_locked = arching(fe_model)
        may_arch, self._locked = ((is_beam & is_redundant) | is_locked)[mesh.member], np.flatnonzero(is_locked)
        self._groups: list[tuple[Ints, Floats]] = []
        for index, flag in sorted(set(zip(mesh.section.tolist(), may_arch.tolist(), strict=True))):
            cells = np.flatnonzero((mesh.section == index) & (may_arch == flag) & (mesh.flexible > 0))
            if isinstance(steel := mesh.sections[index], SteelSection) and cells.size:
                self._groups.append((cells, steel_polygon(steel, fe_model.frame.code, state, is_mean)))
            elif (section := reinforced(mesh.sections[index])) and cells.size:
                given = section, fe_model.frame.code
                self._groups.append(
                    (cells, yield_polygon(*at_mean_strengths(*given) if is_mean else given, state, flag))
                )
        self._basics = 3 * len(fe_model.frame.members)
        self._statics = self._equations()
        self._cuts = np.zeros((0, 5))
        """The cell, the place in it, and the side (a, b, c) of each limit so far."""

    def _equations(self) -> Any:
        """Equilibrium of the nodes, and then axial compatibility, on every unknown but the multiplier."""
        from scipy import sparse

        structure, count = self._fe_model.structure, len(self._fe_model.structure.length)
        nodes, own = len(structure.xyz), [*IN_THE_PLANE, *(6 + k for k in IN_THE_PLANE)]
        rows, columns = np.broadcast_arrays(
            (3 * structure.ends[..., None] + np.arange(3)).reshape(count, 1, 6),
            np.arange(3 * count).reshape(count, 3, 1),
        )
        members: Any = sparse.csc_array(
            (structure.compatibility[..., own].ravel(), (rows.ravel(), columns.ravel())), shape=(3 * nodes, 3 * count)
        )
        holds = sparse.lil_array((3 * nodes, len(structure.holds) + len(structure.slaves)))
        for index, (node, direction, _) in enumerate(structure.holds):
            holds[3 * node : 3 * node + 3, [index]] = direction[list(IN_THE_PLANE), None]
        for index, node in enumerate(structure.slaves.tolist(), start=len(structure.holds)):
            holds[3 * node, index], holds[3 * structure.master[node], index] = 1.0, -1.0
        stretch = np.bincount(self._mesh.member, self._mesh.size / self._fe_model.law("gross").rigidity.ea)
        give = np.append([1 / hold.stiffness for hold in structure.holds], np.zeros(len(structure.slaves)))
        lengthening = sparse.csr_array((stretch, (np.arange(count), 3 * np.arange(count))), shape=(count, 3 * count))
        return sparse.block_array(
            [
                [members, -holds, None],
                [-lengthening / stretch.mean(), None, members[:, ::3].T],
                [None, sparse.diags_array(give / stretch.mean()), holds.T],
            ],
            format="csr",
        )

    def forces(self, loading: Loading, multiplier: float, basics: Floats) -> Forces:
        """The fields under one set of loads."""
        return loading.combined(np.array([[multiplier]])).under(self._mesh, basics.reshape(1, -1, 3))

    @property
    def _points(self) -> Points:
        return Points(self._cuts[:, 0].astype(int), self._cuts[:, 1])

    def _on_cuts(self, loading: Loading) -> Floats:
        """a·N + b·M of the loads' own forces, at each limit so far: [set, limit]."""
        return self._cuts[:, 2] * self._points.of(loading.n) + self._cuts[:, 3] * self._points.of(loading.m[:, 0])

    def _cut(self, forces: Forces) -> bool:
        """Adds the worst overstepped side of each cell. Returns whether there was any."""
        self._cuts = np.vstack([self._cuts, found := self._worst(forces, _TOLERANCE)])
        return bool(len(found))

    def _worst(self, forces: Forces, tolerance: float) -> Floats:
        """The most overstepped side in each cell that has one, as rows of `_cuts`: [cell, 5]."""
        found, t = [self._cuts[:0]], np.linspace(0, 1, _STATIONS)
        for cells, sides in self._groups:
            points = Points(np.repeat(cells, len(t)), np.tile(t, len(cells)))
            excess = np.column_stack([points.of(forces.n[0]), points.of(forces.m[0, 0])]) @ sides[:, :2].T - sides[:, 2]
            excess = excess.reshape(len(cells), -1)
            over = np.flatnonzero(excess.max(axis=1) > tolerance)
            at, side = np.divmod(excess[over].argmax(axis=1), len(sides))
            found.append(np.column_stack([cells[over], t[at], sides[side]]).astype(float))
        return np.vstack(found)

    def _thrusts(self, loading: Loading, size: int) -> Any:
        """Limits that keep the force of a member that is locked in its length near the elastic one.

        Without them the slightest kink would let it carry its load as an arch.
        """
        from scipy import sparse

        elastic = self._fe_model.law("gross").solve(loading.split()[0], "linear")
        n, limits = elastic.equilibrium.forces[0, self._locked, 0], sparse.lil_array((2 * len(self._locked), size))
        shear = self._mesh.largest(np.abs(elastic.forces.v[0, 0]))
        rows, slack = np.arange(2 * len(n)), np.abs(n) / 2 + shear.max() * np.where(shear[self._locked] > 0, 0.5, 1e3)
        limits[rows, np.tile(1 + 3 * self._locked, 2)] = np.repeat([1.0, -1.0], len(n))
        limits[rows, 0 * rows] = -np.append(n + slack, slack - n)
        return limits

    def _solve(self, loading: Loading, fixed: float | None, near: Floats | None) -> Any:
        """Solves the linear programme by the cutting-plane method.

        It finds the greatest multiplier or, at a `fixed` one, the basic forces nearest to `near` in the 1-norm.
        """
        from scipy import sparse
        from scipy.optimize import linprog

        mesh, structure, size, spare = self._mesh, self._fe_model.structure, self._statics.shape[1], self._basics
        loads = np.zeros((self._statics.shape[0], 1))
        loads[: 3 * len(structure.xyz), 0] = -loading.nodal[0][:, list(IN_THE_PLANE)].ravel()
        equal, goal = sparse.hstack([loads, self._statics]), np.append(-1.0, np.zeros(size))
        bounds = np.tile([-np.inf, np.inf], (1 + size, 1))
        bounds[0], bounds[1 : 1 + spare][structure.released.ravel()] = (
            (0.0, _UNBOUNDED) if fixed is None else fixed,
            0.0,
        )
        sums = np.zeros(len(loads))
        if near is not None:
            unit = sparse.eye_array(spare)
            equal = sparse.block_array([[equal, None, None], [sparse.eye_array(spare, 1 + size, k=1), unit, -unit]])
            goal = np.concatenate([0 * goal, np.tile([_AXIAL_WEIGHT, 1, 1], 2 * spare // 3)])
            bounds, sums = np.vstack([bounds, np.tile([0, np.inf], (2 * spare, 1))]), np.append(sums, near)
        thrusts = self._thrusts(loading, len(goal))
        for _ in range(_MOST_ROUNDS):
            (a, b, c), points = self._cuts[:, 2:].T, self._points
            xi, first = points.of(mesh.xi), 1 + 3 * mesh.member[points.cell]
            values = np.concatenate([self._on_cuts(loading)[0], a, b * (1 - xi), b * xi])
            places = np.tile(np.arange(len(a)), 4), np.concatenate([0 * first, first, first + 1, first + 2])
            limits = sparse.vstack([sparse.csr_array((values, places), shape=(len(a), len(goal))), thrusts])
            result = linprog(goal, limits, np.append(c, np.zeros(thrusts.shape[0])), equal, sums, bounds)
            if result.status:
                break
            if not self._cut(self.forces(loading, result.x[0], result.x[1 : 1 + spare])):
                return result
        raise EquilibriumError("the plastic analysis did not converge, so there is no collapse multiplier.")

    def collapse(self, factors: Floats) -> Mechanism | None:
        """The collapse under these factors on the parts of the load, or None if no load can make a mechanism.

        The mechanism is the dual solution: the multipliers of equilibrium are velocities, and those of the limits
        flows.
        """
        parts = self._fe_model.loading.combined(np.eye(len(factors)))
        result = self._solve(parts.combined(factors[None]), None, None)
        if result.x[0] > _UNBOUNDED / 2:
            return None
        flow, nodes = (
            -result.ineqlin.marginals[: len(self._cuts)],
            result.eqlin.marginals[: 3 * parts.nodal.shape[1]].reshape(-1, 3),
        )
        work = self._on_cuts(parts) @ flow + np.einsum("snk,nk->s", parts.nodal[..., list(IN_THE_PLANE)], nodes)
        live = np.flatnonzero(flow > _ACTIVE * flow.max(initial=0))
        rotations = flow[live] * self._cuts[live, 3]
        return Mechanism(float(result.x[0]), work, nodes[:, :2], self._points.take(live), rotations)

    def overstepped(self, factors: Floats, multiplier: float) -> tuple[Points, Forces]:
        """The worst place of each cell that would be outside its domain under the elastic forces, and those forces."""
        loading = self._fe_model.loading.combined(multiplier * factors[None]).split()[0]
        forces = self._fe_model.law("gross").solve(loading, "linear").forces
        cuts = self._worst(forces, _CLEARLY_OVER)
        return Points(cuts[:, 0].astype(int), cuts[:, 1]), forces

    def state(self, factors: Floats, multiplier: float) -> Forces:
        """Of all the forces that the sections can carry at a multiplier, those nearest to the elastic ones."""
        mesh, loading = self._mesh, self._fe_model.loading.combined(factors[None]).split()[0]
        elastic = self._fe_model.law("gross").solve(loading, "linear").equilibrium.forces.ravel()
        result = self._solve(loading, multiplier := multiplier * _JUST_UNDER, multiplier * elastic)
        return self.forces(loading, multiplier, result.x[1 : 1 + 3 * len(mesh.structure.length)])
