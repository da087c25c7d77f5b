"""The derivative of the second-order solution with respect to each part of the load.

Second order loads each member by N·θ, its axial force times its slope. About a state (N₀, θ₀) a change of load adds
N₀·δθ + δN·θ₀, which is written as a Legendre series along each member. The series and the basic forces are condensed
out member by member, which leaves one unsymmetric matrix of the size of the elastic one.
"""

import numpy as np

from ...model.numerics import Floats, Ints
from ..errors import EquilibriumError
from ..linear.stiffness_matrix import freedoms_of
from .influences import Influences
from .linear import LinearInfluences
from .unit_states import together

_MANY_VALUES = 500_000
"""Beyond this, the result is kept in single precision, whose error is a thousandth of that of the linearisation."""


class Tangent:
    """Of one law. A member's variables are its basic forces and its series, then its translations and its own loads."""

    def __init__(self, linear: LinearInfluences) -> None:
        self._linear, basis = linear, linear.basis
        self._mesh, self._structure = linear.loads.mesh, linear.loads.mesh.structure
        several = basis.basic, basis.leaning, basis.translated, linear.local
        self._basic, self._inner, self._moved = np.cumsum([len(each.ends) for each in several[:3]]).tolist()
        self._states = states = together(several)
        self._deformations, self._ends = (each.transpose(1, 2, 0).copy() for each in (states.deformations, states.ends))
        self._pushing = np.flatnonzero(states.fields["n"].any(axis=(1, 2)))
        self._slope = states.slope.transpose(1, 2, 3, 0).copy()
        self._n = states.fields["n"][self._pushing].transpose(1, 2, 0).copy()
        self._ends[..., : self._basic] -= self._structure.compatibility.transpose(0, 2, 1)

    def _member_equations(self, n: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The basic forces and the series, and what each member takes from its nodes: [member, row, column].

        The columns are the twelve displacements of its ends, and then its own loads.
        """
        mesh, structure, basic, inner = self._mesh, self._structure, self._basic, self._inner
        projection = self._linear.basis.projection
        series = np.add.reduceat((projection * n[:, None]) @ self._slope, mesh.first[:-1], axis=1)
        series[..., self._pushing] += np.add.reduceat(
            (projection * slope[:, :, None]) @ self._n, mesh.first[:-1], axis=1
        )
        series = series.swapaxes(0, 1).reshape(-1, inner - basic, series.shape[-1])
        rows = np.concatenate([self._deformations, -series], axis=1)
        rows[:, basic:, basic:inner] += np.eye(inner - basic)

        def outer(matrix: Floats) -> Floats:
            found = np.zeros((*matrix.shape[:2], 12 + matrix.shape[2] - self._moved))
            found[..., self._linear.basis.directions] = matrix[..., inner : self._moved]
            found[..., 12:] = matrix[..., self._moved :]
            return found

        left, right = rows[..., :inner], -outer(rows)
        right[:, :basic, :12] += structure.compatibility
        member, force = np.nonzero(structure.released)
        left[member, force], left[member, :, force], right[member, force] = 0.0, 0.0, 0.0
        left[member, force, force] = 1.0
        try:
            sizes = np.linalg.solve(left, right)
        except np.linalg.LinAlgError:
            raise EquilibriumError("a member is at its own buckling load.") from None
        return sizes, -(self._ends[..., :inner] @ sizes + outer(self._ends))

    def influences(self, n: Floats, slope: Floats, parts: Ints) -> Influences:
        """Of some parts, about axial forces [cell, 6] and slopes [plane, cell, 6] that include the imperfections."""
        linear, structure, loads = self._linear, self._structure, self._linear.loads
        inner, taken = self._member_equations(n, slope)
        shares, sunk, joints = loads.shares[..., parts], loads.sunk[parts], loads.joints[parts]
        held = taken[..., 12:] @ shares

        def at_ends(displacements: Floats) -> Floats:
            return displacements.transpose(1, 2, 0)[structure.ends].reshape(-1, 12, len(parts))

        def needed(ends: Floats) -> Floats:
            return structure.assemble(ends.transpose(2, 0, 1)) - joints

        locked = held + taken[..., :12] @ at_ends(sunk) if sunk.any() else held
        stretch = freedoms_of(structure).factorised(taken[..., :12])(-needed(locked))
        moved, springs = at_ends(displacements := sunk + stretch), structure.spring_forces(stretch)
        sizes = np.empty(
            (len(shares), len(self._states.ends), len(parts)),
            np.float32 if inner.size * len(parts) > _MANY_VALUES else float,
        )
        sizes[:, : self._inner] = inner[..., :12] @ moved + inner[..., 12:] @ shares
        sizes[:, self._inner : self._moved], sizes[:, self._moved :] = moved[:, linear.basis.directions], shares
        reactions = structure.supporting(needed(held + taken[..., :12] @ moved) + springs) - springs
        return Influences(
            self._mesh, self._states, sizes, displacements.astype(sizes.dtype), reactions.astype(sizes.dtype)
        )
