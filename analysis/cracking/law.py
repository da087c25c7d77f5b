"""Finds the moments that make the ζ curvatures compatible.

It is Newton's method on the members' basic forces. Each step solves the frame with the tangent stiffness of every
member. A line search on the complementary energy carries it across the jump of ζ at the cracking moment.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, Ints, gauss, ratio
from ..errors import EquilibriumError
from ..geometry.mesh import Mesh, Points, joined
from ..geometry.polynomials import NODES, basis
from ..geometry.structure import Transformation
from ..linear.elastic import ElasticLaw
from ..linear.equilibrium import Equations, Equilibrium
from ..linear.flexibility import bow_of, curvatures, deformations_of, elastic_bow, flexibility_of
from ..linear.response import Solution
from ..loads.loading import Loading
from .curvature import Curvature
from .zeta import Curvatures

_COMPATIBLE, _TOLERATED = 1e-8, 1e-4
"""The misfit of the end rotations, over ∫|κ|dx, that is sought; and the one accepted after half of the steps."""
_IN_SPACE = 1e-6
"""The misfit that is sought in a space model."""
_BOUND = 2e-4, 1e-3
"""The misfits for the rounded fully cracked bound, at first and after five steps.

Under a tension its quadrature is no finer than this.
"""
_MOST_STEPS, _MOST_HALVINGS = 60, 14
"""Guards on Newton's steps and on the bisections of one line search. Each loop ends as soon as it converges."""
_GAUSS_POINTS = 4
"""On each piece along which the curvature is smooth. Four are exact to degree seven."""
_LEAST_ROTATION = 1e-7
"""Added to the scale of the misfit, in radians, so that a set with no bending converges."""


class _Samples(NamedTuple):
    """Integration points, by row, with their lengths and what cracking adds there. `weight` is 0 in a rigid zone."""

    points: Points
    length: Floats
    weight: Floats
    values: Curvatures


class ZetaLaw:
    """Members with the curvature of a `Curvature`, and elastic in their length, their twist and their shear."""

    def __init__(self, mesh: Mesh, curvature: Curvature) -> None:
        self.mesh, self.curvature = mesh, curvature
        self.uncracked = ElasticLaw(mesh, curvature.rigidity)
        self._flexibility = flexibility_of(mesh, curvature.rigidity)

    def solve(self, loading: Loading, transformation: Transformation, start: Solution | None = None) -> Solution:
        """The compatible solution under each set of loads."""
        mesh, foundation, is_space = self.mesh, self.uncracked.foundation, self.mesh.structure.planes == 2
        first = start or self.uncracked.solve(loading, "linear")
        loading = foundation.loaded(loading) if foundation else loading
        result = Equilibrium(*(part.copy() for part in first.equilibrium))
        forces, active = result.forces.copy(), np.arange(len(result.forces))
        deformations, flexibility = self._linearised(loading, forces)
        size = (
            mesh.total(np.abs(curvatures(mesh, self.curvature.rigidity, first.forces.m))).max(axis=(1, 2))
            + _LEAST_ROTATION
        )
        misfit = np.zeros(0)
        for count in range(_MOST_STEPS):
            loads = loading.take(active)
            unforced = deformations - np.einsum("smij,smj->smi", flexibility, forces)
            self._step(result, active, loads, unforced, flexibility, transformation)
            step = result.forces[active] - forces
            expected = unforced + np.einsum("smij,smj->smi", flexibility, forces + step)
            before = (step * (deformations - expected)).sum(axis=(1, 2))
            deformations, flexibility = self._linearised(loads, forces + step)
            misfit = ratio(np.abs(deformations - expected)[..., 1:].max(axis=(1, 2)), size[active])
            goal = _TOLERATED if count >= _MOST_STEPS // 2 else _IN_SPACE if is_space else _COMPATIBLE
            if self.curvature.is_rounded:
                goal = _BOUND[count >= _MOST_STEPS // 12]
            unsettled = ~(misfit <= goal)
            if not unsettled.any():
                ends = mesh.structure.at_ends(result.displacements)
                return self._solution(
                    foundation.settled(loading, result.forces, ends) if foundation else loading, result
                )

            after = (step * (deformations - expected)).sum(axis=(1, 2))
            # The first step also restores equilibrium, so it is taken whole.
            overshot = np.flatnonzero(unsettled & (after > -before / 2) & (count > 0) & (misfit > goal))
            if overshot.size:
                loads, origin = loads.take(overshot), forces[overshot]
                step[overshot] *= self._search(loads, origin, step[overshot], expected[overshot], before[overshot])
                deformations[overshot], flexibility[overshot] = self._linearised(loads, origin + step[overshot])
            active, forces = active[unsettled], (forces + step)[unsettled]
            deformations, flexibility = deformations[unsettled], flexibility[unsettled]
        raise EquilibriumError(f"the cracked analysis did not converge: its rotations misfit by {misfit.max():.1e}.")

    def _step(
        self,
        result: Equilibrium,
        active: Ints,
        loads: Loading,
        unforced: Floats,
        flexibility: Floats,
        transformation: Transformation,
    ) -> None:
        """Puts the solutions of the tangent problems in `result`. OpenSees takes non-linear ones one at a time."""
        rows = [slice(None)] if transformation == "linear" else range(len(active))
        for row in rows:
            sets = np.atleast_1d(np.arange(len(active))[row])
            equations = Equations(self.mesh.structure, flexibility[row], transformation, self.uncracked.foundation)
            for part, value in zip(result, equations.solve(loads.take(sets), unforced[sets]), strict=True):
                part[active[sets]] = value

    def _search(self, loading: Loading, forces: Floats, step: Floats, expected: Floats, before: Floats) -> Floats:
        """A line search by bisection: the share of each step, [set, 1, 1], at which the energy is nearly least.

        It stops once the slope of the energy has fallen to a quarter of `before`, its value at the start.
        """
        low, high = np.zeros(len(step)), np.ones(len(step))
        share = (low + high) / 2
        for _ in range(_MOST_HALVINGS):
            deformations = self._linearised(loading, forces + share[:, None, None] * step)[0]
            slope = (step * (deformations - expected)).sum(axis=(1, 2))
            found = np.abs(slope) <= -before / 4
            if found.all():
                break
            low, high = np.where(slope < 0, share, low), np.where(slope < 0, high, share)
            share = np.where(found, share, (low + high) / 2)
        return share[:, None, None]

    def _samples(self, n: Floats, m: Floats, starts: Points) -> _Samples:
        """Gauss points on the pieces that run from each of these points to the next."""
        row, low = starts.take(np.lexsort((starts.t, starts.cell)))
        high = np.where(np.diff(row, append=-1) == 0, np.roll(low, -1), 1.0)
        kept = high > low
        row, low, width = row[kept], low[kept], (high - low)[kept]
        position, weight = gauss(_GAUSS_POINTS)
        points = Points(np.repeat(row, _GAUSS_POINTS), (low[:, None] + width[:, None] * position).ravel())
        lengths = (width * self.mesh.size[row % len(self.mesh)])[:, None] * weight
        weights = lengths * self.mesh.flexible[row % len(self.mesh), None]
        return _Samples(points, lengths.ravel(), weights.ravel(), self.curvature.excess(points, n, m))

    def _linearised(self, loading: Loading, forces: Floats) -> tuple[Floats, Floats]:
        """The basic deformations, [set, member, basic], and the tangent flexibility, [set, member, basic, basic].

        Both are the uncracked values plus the Gauss quadrature, by virtual work, of what cracking adds.
        """
        mesh, fields = self.mesh, loading.under(self.mesh, forces)
        points, _, weight, values = self._samples(fields.n, fields.m, self.curvature.pieces(fields.n, fields.m))
        owner, cell = np.divmod(points.cell, len(mesh))
        place = owner * forces.shape[1] + mesh.member[cell]
        xi = mesh.position(Points(cell, points.t)) / mesh.structure.length[mesh.member[cell]]

        def total(density: Floats) -> Floats:
            return _sums(place, density, forces.shape[:2])

        unbent = self.curvature.unbent(fields.n) * mesh.flexible[:, None]
        deformations = deformations_of(mesh, self.curvature.rigidity, fields, unbent)
        deformations += loading.free_deformations(mesh.structure)
        flexibility, shapes = np.tile(self._flexibility, (len(forces), 1, 1, 1)), (weight * (1 - xi), weight * xi)
        for plane, kappa in enumerate(values.kappa):
            own = slice(1 + 2 * plane, 3 + 2 * plane)
            deformations[..., own] += np.stack([total(kappa * shape) for shape in shapes], axis=-1)
            for other in range(plane + 1):
                start, end = (values.tangent[plane, other] * shape for shape in shapes)
                both = total(start * xi)
                block = np.stack([total(start) - both, both, both, total(end * xi)], axis=-1).reshape(*both.shape, 2, 2)
                flexibility[..., own, 1 + 2 * other : 3 + 2 * other] += block
                flexibility[..., 1 + 2 * other : 3 + 2 * other, own] += block * (other < plane)
        return deformations, flexibility

    def _solution(self, loading: Loading, equilibrium: Equilibrium) -> Solution:
        """Integrates the curvature twice for the deflections, and gives each cell its mean secant stiffness."""
        mesh, rigidity = self.mesh, self.curvature.rigidity
        fields = loading.under(mesh, equilibrium.forces)
        starts = self.curvature.pieces(fields.n, fields.m)
        points, length, weight, values = self._samples(
            fields.n, fields.m, joined(starts, _nodes(np.unique(starts.cell)))
        )
        x = mesh.position(Points(points.cell % len(mesh), points.t))
        after: Ints = 6 * points.cell + np.minimum((points.t * 5).astype(int), 4) + 1
        slope, moment = (
            mesh.accumulate(np.moveaxis(_sums(after, density, fields.n.shape), 0, 1).cumsum(axis=-1))
            for density in (weight * values.kappa, weight * x * values.kappa)
        )
        unbent = self.curvature.unbent(fields.n) * mesh.flexible[:, None]
        elastic = elastic_bow(mesh, rigidity, fields, loading.strains[..., 1], unbent)
        bow, slope = map(np.add, elastic, bow_of(mesh, slope, mesh.x * slope - moment))
        softer = np.moveaxis(_sums(points.cell, length * values.secant, fields.n.shape[:2]), 2, 0) / mesh.size
        return Solution(equilibrium, fields, bow, slope, rigidity._replace(bending=rigidity.bending + softer))

    def bow_error(self, n: Floats, m: Floats, points: Points) -> Floats:
        """What the exact deflection adds to the polynomial through its nodal values: [plane, point].

        The points are given by row. It matters only in a cell that holds a crack front.
        """
        starts, errors = self.curvature.pieces(n, m), np.zeros((m.shape[-3], len(points.t)))
        if not (live := np.flatnonzero(np.isin(points.cell, starts.cell))).size:
            return errors
        points, starts = points.take(live), starts.take(np.flatnonzero(np.isin(starts.cell, points.cell)))
        samples, _, weight, values = self._samples(n, m, joined(starts, points, _nodes(np.unique(points.cell))))
        first, last = (np.searchsorted(samples.cell, points.cell, side) for side in ("left", "right"))
        owner = np.repeat(np.arange(len(live)), last - first)
        index = np.arange(len(owner)) + np.repeat(last - (last - first).cumsum(), last - first)
        t = samples.t[index]
        arms = np.maximum(points.t[owner] - t, 0) - (np.maximum(NODES - t[:, None], 0) * basis(points.t)[owner]).sum(
            axis=1
        )
        bows = _sums(owner, (weight * values.kappa)[:, index] * arms, (len(live),))
        errors[:, live] = bows * self.mesh.size[points.cell % len(self.mesh)]
        return errors


def _nodes(rows: Ints) -> Points:
    return Points(np.repeat(rows, 6), np.tile(NODES, len(rows)))


def _sums(place: Ints, values: Floats, shape: tuple[int, ...]) -> Floats:
    """The last axis of the values, summed into the places of an array of this shape."""
    rows = values.reshape(math.prod(values.shape[:-1]), len(place))
    return np.array([np.bincount(place, row, math.prod(shape)) for row in rows], dtype=float).reshape(
        *values.shape[:-1], *shape
    )
