"""The derivative of the second-order solution with respect to each part of the load.

Second order loads each member by N·θ, its axial force times its slope. About a state (N₀, θ₀) a change of load adds
N₀·δθ + δN·θ₀, which is written as a Legendre series along each member. The series and the basic forces are condensed
out member by member, which leaves one unsymmetric matrix of the size of the elastic one.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...model.numerics import Floats, Ints
from ..errors import EquilibriumError
from ..linear.stiffness_matrix import Solver, freedoms_of
from .influences import Influences
from .part_loads import SparseLoads
from .unit_states import MemberBasis, UnitStates, together

_MANY_VALUES = 500_000
"""Beyond this, the result is kept in single precision, whose error is a thousandth of that of the linearisation."""
_IN_CACHE = 4000
"""So many members times parts fit the processor's cache."""


class Tangent:
    """Of one law. A member's variables are its basic forces and its series, then its translations and its own loads."""

    def __init__(self, basis: MemberBasis, local: UnitStates) -> None:
        """`local` holds the unit states of the members' own loads."""
        self._basis, self._mesh, self._structure = basis, basis.law.mesh, basis.law.mesh.structure
        several = basis.basic, basis.leaning, basis.translated, local
        self._basic, self._inner, self._moved = np.cumsum([len(each.ends) for each in several[:3]]).tolist()
        self._states = states = together(several)
        self._deformations, self._ends = (each.transpose(1, 2, 0).copy() for each in (states.deformations, states.ends))
        self._pushing, n = states.fields["n"]
        slope = np.concatenate([each.slope for each in several])
        self._slope, self._n = (self._mesh.by_members(np.moveaxis(each, 0, -1)) for each in (slope, n))
        self._projection = [
            each.swapaxes(1, 2).copy() for each in self._mesh.by_members(basis.projection.swapaxes(1, 2))
        ]
        self._ends[..., : self._basic] -= self._structure.compatibility.transpose(0, 2, 1)
        is_supported = np.isin(np.arange(len(self._structure.xyz)), self._structure.supported)
        self._is_supported = is_supported | is_supported[self._structure.master]
        self._at_supports = np.flatnonzero(self._is_supported[self._structure.ends].any(axis=1))

    def _member_equations(self, n: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The basic forces and the series, and what each member takes from its nodes: [member, row, column].

        The columns are the twelve displacements of its ends, and then its own loads.
        """
        mesh, structure, basic, inner = self._mesh, self._structure, self._basic, self._inner

        def fitted(field: Floats, states: list[Floats]) -> Floats:
            """The series of a field times one of each unit state: [plane, member, polynomial, state]."""
            groups = zip(self._projection, mesh.by_members(field[..., None]), states, strict=True)
            return mesh.in_order([(fit * own.swapaxes(-1, -2)) @ other for fit, own, other in groups], 1)

        series = fitted(n, self._slope)
        series[..., self._pushing] += fitted(slope, self._n)
        series = series.swapaxes(0, 1).reshape(-1, inner - basic, series.shape[-1])
        rows = np.concatenate([self._deformations, -series], axis=1)
        rows[:, basic:, basic:inner] += np.eye(inner - basic)

        def outer(matrix: Floats) -> Floats:
            found = np.zeros((*matrix.shape[:2], 12 + matrix.shape[2] - self._moved))
            found[..., self._basis.directions] = matrix[..., inner : self._moved]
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

    def about(self, n: Floats, slope: Floats) -> Callable[[SparseLoads], Influences]:
        """The solver for any parts, about forces [cell, 6] and slopes [plane, cell, 6] that hold the imperfections."""
        inner, taken = self._member_equations(n, slope)
        return partial(self._influences, inner, taken, freedoms_of(self._structure).factorised(taken[..., :12]))

    def _influences(self, inner: Floats, taken: Floats, solve: Solver, loads: SparseLoads) -> Influences:
        structure, (member, load, part, joints, sunk) = self._structure, loads
        # The loads on the nodes: their own, less what the members take from them while they are locked.
        nodal, has_settlement = joints.copy(), sunk.any()
        np.subtract.at(nodal, (part[:, None], structure.ends[member]), taken[member, :, 12 + load].reshape(-1, 2, 6))
        locked = nodal - self._taken_from_nodes(taken, sunk, slice(None)) if has_settlement else nodal
        stretch = solve(locked)
        displacements, springs = stretch + sunk if has_settlement else stretch, structure.spring_forces(stretch)
        needed = self._taken_from_nodes(taken, displacements, self._at_supports) - nodal + springs
        reactions = structure.supporting(needed * self._is_supported[:, None]) - springs

        precision = np.float32 if inner.size * len(nodal) > _MANY_VALUES else float
        sizes = self._sizes(inner, displacements, precision)
        sizes[member, : self._inner, part] += inner[member, :, 12 + load]
        sizes[member, self._moved + load, part] = 1.0
        return Influences(self._mesh, self._states, sizes, displacements.astype(precision), reactions.astype(precision))

    def _taken_from_nodes(self, taken: Floats, displacements: Any, members: Ints | slice) -> Floats:
        """What some members take from the nodes under displacements, both [part, node, 6]."""
        ends, found = self._structure.ends[members], np.zeros(displacements.shape)
        moved = displacements[:, ends].reshape(len(found), -1, 12).transpose(1, 2, 0)
        np.add.at(found.transpose(1, 2, 0), ends, (taken[members, :, :12] @ moved).reshape(-1, 2, 6, len(found)))
        return found

    def _sizes(self, inner: Floats, displacements: Floats, precision: type) -> Floats:
        """The sizes of the unit states that the displacements cause, [member, state, part], a few members at a time."""
        structure, count = self._structure, len(displacements)
        directions = list(structure.frame.directions)
        columns = [*directions, *(6 + each for each in directions)]
        translations = [columns.index(each) for each in self._basis.directions]
        by_node, matrices = displacements.transpose(1, 2, 0)[:, directions].copy(), inner[..., columns].copy()
        sizes, step = np.empty((len(inner), len(self._states.ends), count), precision), max(_IN_CACHE // count, 1)
        for some in (slice(start, start + step) for start in range(0, len(inner), step)):
            moved = by_node[structure.ends[some]].reshape(-1, len(columns), count)
            sizes[some, : self._inner] = matrices[some] @ moved
            sizes[some, self._inner : self._moved], sizes[some, self._moved :] = moved[:, translations], 0.0
        return sizes
