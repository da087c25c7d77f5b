"""Solves the frame for given member stiffnesses, and accepts no answer that is out of balance."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...model.numerics import Floats, ratio
from ..errors import EquilibriumError
from ..geometry.mechanism import mechanism
from ..geometry.structure import Structure, Transformation
from ..loads.loading import Loading
from ..opensees.domain import Domain
from .soil import WinklerFoundation
from .stiffness_matrix import Solver, freedoms_of

_BALANCED = 1e-10
"""The residual, as a share of the loads, at which the iteration stops."""
_TOLERATED = {"linear": 1e-7, "pdelta": 1e-4, "corotational": 1e-4}
"""The largest residual that is accepted from an iteration that has stopped improving."""
_FEW_VALUES = 3000
"""OpenSees takes each load value in a call of its own, so it solves no more of them than this on one matrix."""
_MOST_PASSES = 60
"""Only a guard: an iteration normally ends because it has converged or stalled."""
_PROGRESS = 0.8
"""A pass has stalled unless it brings the residual under this share of the best so far."""


def times(matrices: Floats, vectors: Floats) -> Floats:
    """Each member's matrix, [member, i, j] or [set, member, i, j], times its vector in each set, [set, member, j]."""
    if matrices.ndim == 3:
        return (vectors.swapaxes(0, 1) @ matrices.transpose(0, 2, 1)).swapaxes(0, 1)
    return np.einsum("smij,smj->smi", matrices, vectors)


class Equilibrium(NamedTuple):
    """The basic forces, [set, member, basic], and the displacements and reactions, [set, node, 6]."""

    forces: Floats
    displacements: Floats
    reactions: Floats


class NodalLoads(NamedTuple):
    """All that a linear solution needs of a `Loading`."""

    nodal: Floats
    total: Floats
    sunk: Floats


class Equations:
    """A frame whose members deform by `flexibility @ forces`, plus whatever they do with no basic forces.

    `flexibility` is [member, basic, basic], or in a linear analysis may have a first axis with one for each set.
    OpenSees solves the non-linear transformations and a few linear sets. Blocks of sets, soil and a coupling of the two
    planes go to one factorisation of the same matrix.
    """

    def __init__(
        self,
        structure: Structure,
        flexibility: Floats,
        transformation: Transformation,
        foundation: WinklerFoundation | None = None,
    ) -> None:
        self._structure, self._flexibility, self._foundation = structure, flexibility, foundation
        self._transformation: Transformation = transformation
        if foundation:
            flexibility = flexibility.copy()
            flexibility[..., foundation.members, 1:3, 1:3] += foundation.bends[..., :2]
        # The basic stiffness is the inverse of the flexibility, without the rows and columns of released forces.
        kept = ~structure.released[:, :, None] & ~structure.released[:, None, :]
        self._stiffness = kept * np.linalg.inv(kept * flexibility + ~kept * np.eye(kept.shape[1]))
        is_plain = not foundation and flexibility.ndim == 3 and not self._stiffness[:, 1:3, 3:].any()
        self._allowance = _FEW_VALUES if is_plain else -1
        self._arm, self._pinned = structure.length.max(), np.flatnonzero(structure.pins.any(axis=(1, 2)))

    def __getstate__(self) -> dict[str, Any]:
        """SciPy's factorisation cannot be pickled, and is made again when it is needed."""
        return {name: value for name, value in vars(self).items() if name != "_factorised"}

    def solve(self, loading: Loading | NodalLoads, unforced: Floats) -> Equilibrium:
        """Solves each set of loads by the stiffness method, with iterative refinement of the residual.

        `unforced` holds the members' basic deformations under no basic forces, [set, member, basic].
        """
        structure, transformation = self._structure, self._transformation
        self._require_no_moment_on_pins(loading.nodal)
        held = -self._forces(unforced)
        displacements = origin = self._origin(loading)
        applied = np.zeros_like(loading.nodal)
        forces = held + self._strained(displacements) if displacements.any() else held
        unbalanced = structure.admissible(excess := self._excess(loading, forces, displacements))
        locked = held + self._strained(loading.sunk) if loading.sunk.any() else held
        size = np.maximum(self._norm(loading.nodal), self._norm(locked))
        error, best, stalled = np.inf, np.inf, 0
        # Each pass takes up what the last left out of balance: round-off beside very stiff members, and in a
        # second-order analysis the turning of the forces that hold the members' own deformations.
        for _ in range(_MOST_PASSES):
            if transformation == "linear":
                step = self._step(unbalanced)
                forces, displacements = forces + self._strained(step), displacements + step
            else:
                applied = applied + unbalanced
                displacements = origin + self._domain.displacements(applied)
                forces = held + self._strained(displacements)
            unbalanced = structure.admissible(excess := self._excess(loading, forces, displacements))
            error = ratio(self._norm(unbalanced), np.maximum(size, self._norm(forces))).max()
            best, stalled = (error, 0) if error < _PROGRESS * best else (best, stalled + 1)
            if not error > _BALANCED or stalled > 2 * (error > _TOLERATED[transformation]):
                break
        reactions = unbalanced - structure.gathered(excess) - structure.spring_forces(displacements - loading.sunk)
        overall = (np.ones(len(structure.xyz)) @ reactions)[:, :3] + loading.total
        if self._foundation:
            overall[:, 2] += self._soil(self._foundation, forces, displacements).sum(axis=(1, 2))
        overall = np.abs(overall).max(axis=1)
        error = np.maximum(error, ratio(overall, size * len(structure.xyz)).max())
        if not error <= _TOLERATED[transformation]:
            raise EquilibriumError(
                f"the solution is out of balance by {error:.1e} of the loads. The structure is close to a mechanism "
                "or to buckling, or its stiffnesses differ too widely."
            )
        return Equilibrium(forces, displacements, reactions)

    def _require_no_moment_on_pins(self, nodal: Floats) -> None:
        """A node that nothing holds against turning is a mechanism only if a moment acts on it."""
        nodes = self._pinned
        turned = np.abs(np.einsum("nij,snj->sni", self._structure.pins[nodes], nodal[:, nodes, 3:])).max(axis=0)
        if turned.any() and turned.max() > 1e-12 * np.abs(nodal[..., 3:]).max():
            index, axis = divmod(int(turned.argmax()), 3)
            raise mechanism(self._structure, int(nodes[index]), 3 + axis)

    def _step(self, loads: Floats) -> Floats:
        """The linear displacements under nodal loads."""
        self._allowance -= loads.size
        return self._domain.displacements(loads) if self._allowance >= 0 else self._factorised(loads)

    @cached_property
    def _domain(self) -> Domain:
        return Domain(self._structure, self._stiffness, self._transformation)

    @cached_property
    def _factorised(self) -> Solver:
        return freedoms_of(self._structure).factorised(self.member_matrices())

    def member_matrices(self) -> Floats:
        """The forces on each member's ends under unit displacements of them, soil included: [..., member, 12, 12]."""
        compatibility, foundation = self._structure.compatibility, self._foundation
        if not foundation:
            return compatibility.transpose(0, 2, 1) @ self._stiffness @ compatibility
        rises, strained, pushed = np.eye(12)[[2, 8]], compatibility.copy(), compatibility.copy()
        strained[foundation.members, 1:3] -= foundation.bends[..., 2:] @ rises
        pushed[foundation.members, 1:3] -= foundation.pushes[..., :2].transpose(0, 2, 1) @ rises
        matrices = pushed.transpose(0, 2, 1) @ self._stiffness @ strained
        matrices[..., foundation.members, :, :] -= rises.T @ foundation.pushes[..., 2:] @ rises
        return matrices

    def _origin(self, loading: Loading | NodalLoads) -> Floats:
        """The shape from which OpenSees measures. It would take a member's free stretch for an axial force."""
        if self._transformation == "linear" or isinstance(loading, NodalLoads) or not loading.is_imposed.any():
            return loading.sunk
        imposed = loading.split()[1]
        return self._linear.solve(imposed, imposed.free_deformations(self._structure)).displacements

    @cached_property
    def _linear(self) -> "Equations":
        return Equations(self._structure, self._flexibility, "linear")

    def _forces(self, deformations: Floats) -> Floats:
        return times(self._stiffness, deformations)

    def _strained(self, displacements: Floats) -> Floats:
        """The basic forces that these displacements cause."""
        deformations = self._structure.deformations(displacements, self._transformation)
        if foundation := self._foundation:
            deformations[:, foundation.members, 1:3] -= np.einsum(
                "mij,smj->smi", foundation.bends[..., 2:], foundation.rises(displacements)
            )
        return self._forces(deformations)

    def _norm(self, values: Floats) -> Floats:
        """The largest of each set's nodal or basic forces, with moments divided by the longest member's length."""
        forces = 3 if values.shape[1:] == self._structure.fixed.shape else 1
        sizes = np.abs(values.swapaxes(1, 2), order="C").max(axis=2)
        return np.maximum(sizes[:, :forces].max(axis=1), sizes[:, forces:].max(axis=1) / self._arm)

    def _soil(self, foundation: WinklerFoundation, forces: Floats, displacements: Floats) -> Floats:
        """The soil's upward force on the two nodes of each member that rests on it: [set, member, 2]."""
        state = np.concatenate([forces[:, foundation.members, 1:3], foundation.rises(displacements)], axis=-1)
        return np.einsum("mij,smj->smi", foundation.pushes, state)

    def _excess(self, loading: Loading | NodalLoads, forces: Floats, displacements: Floats) -> Floats:
        """The loads less what the members, the soil and the springs take from the nodes: [set, node, 6].

        In the free directions it is the residual, and in the others the opposite of the reaction.
        """
        structure = self._structure
        ends = structure.end_forces(forces, displacements, self._transformation)
        if foundation := self._foundation:
            ends[:, foundation.members[:, None], (2, 8)] -= self._soil(foundation, forces, displacements)
        return loading.nodal - (structure.assemble(ends) + structure.spring_forces(displacements - loading.sunk))
