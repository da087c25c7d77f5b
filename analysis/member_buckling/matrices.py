"""The elastic and the geometric stiffness of a frame of thin-walled beams (Vlasov's theory).

With θ = (φ, −w', v') the rotation of a section, the forces of a state add the second-order energy
½∫[N·(v'² + w'² + i0²·φ'²) − φ·(Fy·θy + Fz·θz) − M·(θ × θ')]dx, in which joint moments are semi-tangential. Each of w, v
and φ is a cubic with Legendre bubbles, of degree seven in all, and the integrals are taken cell by cell.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from ...model.numerics import Bools, Floats, gauss
from ..critical_load.flexural import block_diagonal
from ..geometry.polynomials import basis
from ..influences.influences import Influences
from ..linear.response import Response
from .freedoms import BUBBLES, TWIST, Freedoms, V, W
from .restraints import Restraints

_POINTS, _WEIGHTS = gauss(8)
"""Eight points are exact to degree 15, which covers the product of two shapes of degree seven."""
_RIGID_ZONE = 300.0
"""A rigid end zone is so many times as stiff as its member."""
_HELD_ALL_ALONG = 1e8
"""A continuous restraint is a bed of springs of so many times EI/L⁴."""
_SHORTEST = 2.0
"""The L of that bed is no less than this (m), so that a very short element does not get a far stiffer one."""
_UPSIDE_DOWN = 0.1
"""A section whose top points downwards by more than this sine has its bottom face uppermost."""
_SHIFT = 1e-14
"""Added to the unit diagonal, so that round-off cannot make the matrix singular."""


@cache
def _polynomials() -> Floats:
    """The coefficients of the shapes on 0 ≤ ξ ≤ 1, and of their two derivatives: [derivative, power, shape]."""
    shapes = [Polynomial(each) for each in ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])]
    shapes += [Legendre.basis(k + 2, domain=[0, 1]).convert(kind=Polynomial).integ(2) for k in range(BUBBLES)]
    found = np.zeros((3, len(shapes), len(shapes)))
    for order in range(3):
        for index, own in enumerate(shape.deriv(order).coef for shape in shapes):
            found[order, : len(own), index] = own
    return found


class Actions(NamedTuple):
    """The forces that drive buckling, at the Gauss points: [cell, point]. Compression is positive."""

    n: Floats
    """For bending along w, for bending along v, and for twist: [3, cell, point]."""
    moments: Floats
    """t, v, m, vy and mz, with the signs of the diagrams; then the shear times the height at which the loads act."""


class Matrices:
    """The sparse elastic `stiffness` K, scaled to a unit diagonal, and the geometric stiffness of any load state.

    `rigidities` holds arrays over the elements.
    """

    def __init__(self, restraints: Restraints, rigidities: Any) -> None:
        from scipy import sparse

        self.restraints = r = restraints
        self.rigidities = rigidities
        mesh, own, of = r.fe_model.mesh, rigidities, r.of_cell
        self.sample, self.weight = basis(_POINTS).T, mesh.size[:, None] * _WEIGHTS
        length = r.length[of, None]
        powers = ((mesh.x @ self.sample - r.start[of, None]) / length)[..., None] ** np.arange(4 + BUBBLES)
        sizes = np.where(np.isin(np.arange(4 + BUBBLES), (0, 2)), 1.0, length[..., None])
        self.shapes = [powers @ _polynomials()[order] * sizes / length[..., None] ** order for order in range(3)]
        """The shapes and their two derivatives: [cell, point, shape]."""
        self.height = own.top * np.where(r.top[:, 2] < -_UPSIDE_DOWN, -1, 1)
        """That of each element's upper face, along its `top`."""

        blocks, freedoms = self._element_stiffness(), Freedoms(r, own.ea, own.gi_t, own.ei_w)
        elements, joints = freedoms.elements, freedoms.joints
        stiffness = (
            elements.T @ block_diagonal(blocks) @ elements + joints.T @ block_diagonal(freedoms.springs) @ joints
        )
        slack = joints.T @ block_diagonal(freedoms.slack) @ joints
        scale: Any = sparse.diags_array((stiffness + slack).diagonal() ** -0.5)
        self.elements, self.slack = (elements @ scale).tocsr(), (scale @ slack @ scale).tocsr()
        self.slack += _SHIFT * sparse.eye_array(scale.shape[0])
        self.stiffness = (scale @ stiffness @ scale + self.slack).tocsr()

    def _element_stiffness(self) -> Floats:
        """The elastic stiffness of each element, in its own freedoms: [element, freedom, freedom]."""
        r, own, mesh = self.restraints, self.rigidities, self.restraints.fe_model.mesh
        blocks = np.zeros((len(r.member), TWIST.stop, TWIST.stop))
        blocks[:, :2, :2] = (own.ea / r.length)[:, None, None] * [[1, -1], [-1, 1]]
        curved, sloped, moved = (self._integral(k, k, 1.0) for k in (2, 1, 0))
        bed = (
            _HELD_ALL_ALONG
            * own.ei_z
            / np.maximum(r.length, _SHORTEST) ** 4
            * (r.is_top | (r.is_full & r.is_held.all(axis=1)))
        )
        bed, height, ei_y, ei_z, gi_t, ei_w = (
            each[:, None, None] for each in (bed, self.height, own.ei_y, own.ei_z, own.gi_t, own.ei_w)
        )
        rigid = np.where(mesh.flexible[r.first[:-1]] > 0, 1.0, _RIGID_ZONE)[:, None, None]
        ei_y, ei_z = ei_y * rigid, ei_z * rigid**r.is_space
        blocks[:, W, W] = ei_y * curved + self._integral(0, 0, mesh.soil[:, None])
        blocks[:, V, V] = ei_z * curved + bed * moved
        blocks[:, TWIST, TWIST] = ei_w * curved + gi_t * sloped + height**2 * bed * moved
        for end, spring in enumerate(r.end_springs.reshape(-1, 2).T):
            blocks[:, V.start + 1 + 2 * end, V.start + 1 + 2 * end] += spring
        # The upper face moves sideways by v − height·φ.
        blocks[:, V, TWIST] = blocks[:, TWIST, V] = -height * bed * moved
        return blocks

    def _integral(self, first: int, second: int, density: Floats | float) -> Floats:
        """∫ density · (one derivative of the shapes) ⊗ (another) dx, by Gauss quadrature: [element, shape, shape]."""
        cells = (self.shapes[first] * (self.weight * density)[..., None]).transpose(0, 2, 1) @ self.shapes[second]
        return np.add.reduceat(cells, self.restraints.first[:-1])

    def actions(self, state: Response, is_top_loaded: bool) -> Actions:
        """The forces of one state at the Gauss points.

        Only steel and timber twist, and a member that is held all along cannot move sideways.
        """
        r, (sideways, twists) = self.restraints, self._can_move()
        n, t, v, m, vy, mz = (field[0] @ self.sample if field.size else 0 * self.weight for field in state[:6])
        height = (self.height * (r.is_top | is_top_loaded))[r.of_cell, None]
        return Actions(-np.array([n, n * sideways, n * twists]), np.array([t, v, m, vy, mz, v * height]) * twists)

    def geometric(self, actions: Actions) -> Any:
        """G, for which the structure buckles at the factor α with K·x = α·G·x."""
        r, integral = self.restraints, self._integral
        blocks = np.zeros((len(r.member), TWIST.stop, TWIST.stop))
        polar = self.rigidities.polar[r.of_cell, None]
        for field, n in zip((W, V, TWIST), actions.n * [1 + 0 * polar, 1 + 0 * polar, polar], strict=True):
            if n.any():
                blocks[:, field, field] = integral(1, 1, n)
        if actions.moments.any():
            t, v, m, vy, mz, lever = actions.moments
            for field, shear, moment, sign in ((V, v, m, -1), (W, vy, mz, 1)):
                blocks[:, TWIST, field] = sign * (
                    integral(0, 1, shear) + integral(1, 1, moment) - integral(0, 2, moment)
                )
            blocks[:, V, W] = integral(1, 2, t) - integral(2, 1, t)
            blocks[:, TWIST, TWIST] += 2 * integral(0, 1, lever)
            for end, lifted in enumerate(self._lifted_reactions(lever).T):
                blocks[:, TWIST.start + 2 * end, TWIST.start + 2 * end] -= lifted
        return (self.elements.T @ block_diagonal((blocks + blocks.transpose(0, 2, 1)) / 2) @ self.elements).tocsr()

    def works(self, states: Response | Influences, vectors: Floats) -> Floats:
        """x·G·x of each set of forces in each mode, with the loads at the shear centre: [set, mode]."""
        (w, v, twist), polar = self.fields(vectors), self.rigidities.polar[self.restraints.of_cell, None, None]
        sideways, twists = (each[..., None] for each in self._can_move())
        pushed = w[1] ** 2 + sideways * v[1] ** 2 + twists * polar * twist[1] ** 2
        bent = [
            v[1] * w[2] - v[2] * w[1],
            -twist[0] * v[1],
            twist[0] * v[2] - twist[1] * v[1],
            twist[0] * w[1],
            twist[1] * w[1] - twist[0] * w[2],
        ]
        densities = [-pushed, *(twists * each for each in bent)]
        fields = states.n, states.t, states.v, states.m, states.vy, states.mz
        return np.sum(
            [
                np.tensordot(field, self.sample @ (self.weight[..., None] * density), axes=2)
                for field, density in zip(fields, densities, strict=True)
                if field.size
            ],
            axis=0,
        )

    def _can_move(self) -> tuple[Bools, Bools]:
        """Whether each cell can move sideways, and whether it can twist: [cell, 1]."""
        r = self.restraints
        is_thin = np.array([member.section.has_own_checks for member in r.fe_model.frame.members])[r.member]
        return ~r.is_full[r.of_cell, None], (is_thin & ~r.is_full)[r.of_cell, None]

    def _lifted_reactions(self, lever: Floats) -> Floats:
        """The terms of the upward forces at the elements' ends, which do not act on the top face: [element, end].

        Integrating the load height by parts puts every jump of the shear on top, so these are taken off again.
        """
        r, nodes = self.restraints, lever @ np.linalg.pinv(self.sample)
        terms = np.column_stack([-nodes[r.first[:-1], 0], nodes[r.first[1:] - 1, -1]]).ravel()
        return (terms * (terms + terms[r.onward] * (r.onward >= 0) < 0)).reshape(-1, 2)

    def fields(self, vectors: Floats) -> list[list[Floats]]:
        """w, v and φ of some modes, each with its two derivatives: [cell, point, mode]."""
        own = (self.elements @ vectors).reshape(len(self.restraints.member), TWIST.stop, -1)[self.restraints.of_cell]
        return [[shapes @ own[:, field] for shapes in self.shapes] for field in (W, V, TWIST)]
