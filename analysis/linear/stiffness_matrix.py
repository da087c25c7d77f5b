"""Assembles and factorises the frame's matrix, so that many load vectors are solved at once.

It is the matrix that OpenSees assembles from the same members, with what no element of OpenSees has: soil, a coupling
of the two planes, and the terms of a second-order tangent, which are not symmetric.
"""

from collections.abc import Callable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...model.numerics import Floats
from ..errors import EquilibriumError
from ..geometry.structure import TIED, Structure

_DENSE = 120
"""With no more unknowns than this, NumPy's dense solver is quicker than a sparse one."""
_NARROW = 80
"""Up to this half-bandwidth, so is LAPACK's banded solver."""
SUPERNODES = {"relax": 16, "panel_size": 8}
"""Settings of SuperLU that factorise the matrix of a frame a third quicker than its own do."""

Solver = Callable[[Floats], Floats]
"""From nodal loads to displacements, both [set, node, 6]."""
_PIVOT_THRESHOLD = 1e-6
"""SuperLU keeps a diagonal pivot down to this share of its column's largest entry, so that its ordering survives."""


class Freedoms:
    """The unknowns of a frame: what supports, rollers and diaphragms leave of its nodes' displacements.

    A node moves by `axes[node] @ unknowns[numbers[node]]`. A direction that is held has the number `count`.
    """

    def __init__(self, structure: Structure) -> None:
        slaves, masters = structure.slaves, structure.master[structure.slaves]
        axes, is_free = np.tile(np.eye(6), (len(structure.xyz), 1, 1)), ~structure.fixed
        rollers = structure.inclined.any(axis=1)
        axes[rollers, :3, 0], is_free[rollers, 2] = structure.inclined[rollers, 2::-1] * (1, 0, -1), False
        is_free[slaves[:, None], TIED] = False
        self.count = int(is_free.sum())
        numbers = np.where(is_free, is_free.cumsum().reshape(-1, 6) - 1, self.count)
        numbers[slaves[:, None], TIED] = numbers[masters[:, None], TIED]
        x, y, _ = (structure.xyz[slaves] - structure.xyz[masters]).T
        axes[slaves, 0, 5], axes[slaves, 1, 5] = -y, x
        self._axes, self._numbers, self._is_turned = axes, numbers, bool(rollers.any() or slaves.size)

        self._ends = np.zeros((len(structure.ends), 12, 12))
        self._ends[:, :6, :6], self._ends[:, 6:, 6:] = axes[structure.ends[:, 0]], axes[structure.ends[:, 1]]
        sprung = np.flatnonzero(structure.spring_stiffness.any(axis=(1, 2)))
        self._springs = (axes.transpose(0, 2, 1) @ structure.spring_stiffness @ axes)[sprung].ravel()
        # The sparsity pattern: `_entries` are the non-zeros, column by column, and `_slots` says to which of them each
        # term of a member or a spring is added.
        blocks = numbers[structure.ends].reshape(-1, 12), numbers[sprung]
        rows = np.concatenate([np.repeat(block, block.shape[1], axis=1).ravel() for block in blocks])
        columns = np.concatenate([np.tile(block, block.shape[1]).ravel() for block in blocks])
        self._kept = np.flatnonzero((rows < self.count) & (columns < self.count))
        self._entries, self._slots = np.unique((columns * self.count + rows)[self._kept], return_inverse=True)
        self._ordering: Any = None
        self._band = int(np.abs(rows - columns)[self._kept].max(initial=0))

    def factorised(self, members: Floats) -> Solver:
        """The solver for the members' matrices in global axes: [member, 12, 12], or [set, member, 12, 12]."""
        if not self.count:
            return np.zeros_like
        if not np.isfinite(members).all():
            raise EquilibriumError("the loads or the stiffnesses are too large to compute with. Check their units.")
        members = self._ends.transpose(0, 2, 1) @ members @ self._ends if self._is_turned else members
        values = np.array(
            [
                np.bincount(self._slots, np.append(own, self._springs)[self._kept], len(self._entries))
                for own in members.reshape(-1, self._ends.size)
            ],
            dtype=float,
        )
        try:
            inverse = (
                self._dense if self.count <= _DENSE else self._banded if self._band <= _NARROW else self._sparse
            )(values)
        except (RuntimeError, np.linalg.LinAlgError):
            raise EquilibriumError(
                "the stiffness matrix is singular: the structure is unstable under these loads, or its stiffnesses "
                "differ too widely to compute with."
            ) from None
        return lambda loads: self._expanded(inverse(self._reduced(loads)))

    def _dense(self, values: Floats) -> Callable[[Floats], Floats]:
        """Dense LU. Here and below, `values` holds the non-zeros, [matrix, entry], and loads are [set, unknown]."""
        transposed = np.zeros((len(values), self.count**2))
        transposed[:, self._entries] = values
        matrices = transposed.reshape(-1, self.count, self.count).transpose(0, 2, 1)
        if len(matrices) > 1:
            return lambda loads: _solved(matrices, loads[..., None])[..., 0]
        return lambda loads: _solved(matrices[0], loads.T).T

    def _banded(self, values: Floats) -> Callable[[Floats], Floats]:
        """Banded LU with partial pivoting, in LAPACK's storage."""
        from scipy.linalg import get_lapack_funcs

        (columns, rows), band, factors = np.divmod(self._entries, self.count), self._band, []
        routines: Any = get_lapack_funcs(("gbtrf", "gbtrs"), (values,))
        for own in values:
            stored = np.zeros((3 * band + 1, self.count), order="F")
            stored[2 * band + rows - columns, columns] = own
            factor, pivots, is_singular = routines[0](stored, band, band, overwrite_ab=True)
            if is_singular:
                raise np.linalg.LinAlgError
            factors.append(partial(routines[1], factor, band, band, ipiv=pivots))
        if len(factors) > 1:
            return lambda loads: np.array([solve(own)[0] for solve, own in zip(factors, loads, strict=True)])
        return lambda loads: factors[0](loads.T)[0].T

    def _sparse(self, values: Floats) -> Callable[[Floats], Floats]:
        """Sparse LU. The minimum-degree ordering takes a third of its time, so it is found only once."""
        from scipy import sparse
        from scipy.sparse.linalg import splu

        shape, (columns, rows) = (self.count,) * 2, np.divmod(self._entries, self.count)
        options: Any = {"diag_pivot_thresh": _PIVOT_THRESHOLD, "options": {"SymmetricMode": True}, **SUPERNODES}
        if self._ordering is None:
            place = splu(sparse.csc_array((values[0], (rows, columns)), shape), "MMD_AT_PLUS_A", **options).perm_c
            entries = np.lexsort((place[rows], place[columns]))
            starts = np.searchsorted(place[columns][entries], np.arange(self.count + 1)).astype(np.intc)
            self._ordering = place, np.argsort(place), entries, (place[rows][entries].astype(np.intc), starts)
        place, order, entries, pattern = self._ordering
        factors = [splu(sparse.csc_array((own[entries], *pattern), shape), "NATURAL", **options) for own in values]
        if len(factors) > 1:
            return lambda loads: np.array([lu.solve(own[order])[place] for lu, own in zip(factors, loads, strict=True)])
        return lambda loads: factors[0].solve(loads.take(order, axis=1).T).T.take(place, axis=1)

    def _reduced(self, loads: Floats) -> Floats:
        """Turns nodal loads, [set, node, 6], into loads on the unknowns, [set, unknown]."""
        loads = (loads.swapaxes(0, 1) @ self._axes).swapaxes(0, 1) if self._is_turned else loads
        places = self._numbers.ravel() + (self.count + 1) * np.arange(len(loads))[:, None]
        sums = np.bincount(places.ravel(), loads.ravel(), (self.count + 1) * len(loads))
        return np.asarray(sums, dtype=float).reshape(len(loads), -1)[:, :-1]

    def _expanded(self, unknowns: Floats) -> Floats:
        """Turns the unknowns, [set, unknown], into nodal displacements, [set, node, 6]."""
        padded = np.column_stack([unknowns, np.zeros(len(unknowns))])
        if not self._is_turned:
            return padded.take(self._numbers, axis=1)
        return np.ascontiguousarray((self._axes @ padded.T[self._numbers]).transpose(2, 0, 1))


def freedoms_of(structure: Structure) -> Freedoms:
    """The numbering of a structure's degrees of freedom, which is made once."""
    if structure not in _FOUND:
        _FOUND[structure] = Freedoms(structure)
    return _FOUND[structure]


_FOUND: WeakKeyDictionary[Structure, Freedoms] = WeakKeyDictionary()


def _solved(matrices: Floats, loads: Floats) -> Floats:
    try:
        return np.linalg.solve(matrices, loads)
    except np.linalg.LinAlgError:
        return np.full_like(loads, np.nan)
