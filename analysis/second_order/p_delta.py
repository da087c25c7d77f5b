"""Equilibrium in the deformed shape.

In a plane, OpenSees carries the axial force on each member's chord (P-Δ). The force acting on the member's own bow
(P-δ), and its changes along the member, go in as loads and are iterated with Anderson's acceleration. With the "linear"
transformation P-Δ goes in that way too, so that one factorisation serves every load.
"""

from contextlib import suppress
from functools import partial

import numpy as np

from ...model.numerics import Floats, ratio
from ..errors import EquilibriumError
from ..geometry.mesh import Mesh
from ..geometry.structure import Transformation
from ..linear.elastic import ElasticLaw
from ..linear.flexibility import bow_of
from ..linear.response import Law, Solution
from ..loads.loading import Loading

_SETTLED, _TOLERATED = (1e-8, 1e-6), 1e-4
"""The misfit that is sought in a plane and in a space model, and the one accepted after a third of the steps."""
_ROUGH = 2e-5
"""The misfit for the states that a superposition starts from or is tested by: a hundredth of what that aims at."""
_IMPOSED_FORCE = 1e-3
"""A deformation imposed on a determinate structure causes no force to judge the misfit by, so this (kN) stands in."""
_DIVERGED = 1e40
_MOST_STEPS, _FEW_STEPS = 80, 16
"""Guards on the iteration, and on its cheap first part."""
_MEMORY = 12
"""Anderson's acceleration mixes so many earlier steps."""


def solve_second_order(
    law: Law,
    loading: Loading,
    initial_slope: Floats,
    transformation: Transformation,
    solution: Solution,
    is_rough: bool = False,
) -> Solution:
    """From the first-order `solution` of each set of loads. `initial_slope` is that of the unloaded members.

    The caller must check that the equilibrium is a stable one. A solution that `is_rough` has five figures.
    """
    tilt, settled = np.zeros_like(loading.m), _ROUGH if is_rough else _SETTLED[law.mesh.structure.planes - 1]
    iterate = partial(_iterate, law, loading, initial_slope, _Stiffening(law.mesh, solution), settled)
    if transformation == "pdelta" and isinstance(law, ElasticLaw):
        # Steps on the one linear factorisation are far cheaper, and leave PDelta next to nothing to iterate on.
        with suppress(EquilibriumError):
            solution, tilt = iterate("linear", solution, tilt, _FEW_STEPS)
            if is_rough:
                return solution
            tilt = tilt - _on_chords(law.mesh, solution)
    return iterate(transformation, solution, tilt, _MOST_STEPS)[0]


def _on_chords(mesh: Mesh, solution: Solution) -> Floats:
    """The mean axial force times the slope of the chord, which PDelta carries."""
    basic, displacements, _ = solution.equilibrium
    return mesh.filled(basic[:, None, :, 0] * mesh.structure.chord_slope(displacements))


def _iterate(
    law: Law,
    loading: Loading,
    initial_slope: Floats,
    stiffening: "_Stiffening",
    settled: float,
    transformation: Transformation,
    solution: Solution,
    tilt: Floats,
    most: int,
) -> tuple[Solution, Floats]:
    """The solution, and the axial forces times the slopes that it takes as loads."""
    mesh, structure = law.mesh, law.mesh.structure
    guesses: list[Floats] = []
    misfits: list[Floats] = []
    error = np.inf
    for count in range(most):
        displacements, (n, _, v, m) = solution.equilibrium.displacements, solution.forces
        chord = mesh.filled(structure.chord_slope(displacements))
        carried = 0.0 if transformation == "linear" else _on_chords(mesh, solution)
        misfit = n[:, None] * (solution.bow_slope + initial_slope + chord) - carried - tilt
        if not (worst := _largest(misfit)).max() < _DIVERGED:
            raise EquilibriumError("the second-order analysis did not converge: its forces grow without bound.")
        if count:
            size = _largest(v) + 1e-6 * _largest(n) + _largest(m) / structure.length.max()
            error = ratio(worst, size + _IMPOSED_FORCE * loading.is_imposed).max()
            if error <= (_TOLERATED if count >= _MOST_STEPS // 3 else settled):
                return solution, tilt
        misfit = stiffening.damped(misfit)
        tilt = tilt + misfit
        if count:
            guesses, misfits = [*guesses[-_MEMORY:], tilt], [*misfits[-_MEMORY:], misfit]
            tilt = _accelerated(guesses, misfits)
        solution = law.solve(loading.leaning(mesh, tilt), transformation, solution)
    raise EquilibriumError(f"the second-order analysis did not converge: it misfits by {error:.1e} of the forces.")


def _largest(field: Floats) -> Floats:
    return np.abs(field).reshape(len(field), -1).max(axis=1)


def _accelerated(guesses: list[Floats], misfits: list[Floats]) -> Floats:
    """For each set, the mix of the guesses whose misfit is least."""
    if len(guesses) == 1:
        return guesses[0]
    moves, changes = (np.diff(np.stack(past, axis=1), axis=1) for past in (guesses, misfits))
    changes = changes.reshape(*changes.shape[:2], -1)
    size = ratio(1.0, np.linalg.norm(changes, axis=-1, keepdims=True))
    changes *= size
    normal = changes @ changes.transpose(0, 2, 1) + 1e-13 * np.eye(changes.shape[1])
    shares = size * np.linalg.solve(normal, changes @ misfits[-1].reshape(len(changes), -1, 1))
    return guesses[-1] - np.einsum("sh,sh...->s...", shares[..., 0], moves)


class _Stiffening:
    """Solves for the bow of taut members directly, since iterating on it would diverge."""

    def __init__(self, mesh: Mesh, solution: Solution) -> None:
        self._members: list[tuple[int, slice, Floats]] = []
        n, rank = solution.forces.n, np.arange(len(mesh)) - mesh.first[mesh.member]
        for plane, ei in enumerate(np.broadcast_to(solution.rigidity.ei, solution.bow.shape[:3]).swapaxes(0, 1)):
            taut = np.flatnonzero(mesh.largest(n / ei[..., None]).max(axis=0) * mesh.structure.length**2 > 5)
            if not taut.size:
                continue
            units = np.arange(6 * np.diff(mesh.first)[taut].max())[:, None, None] == 6 * rank[:, None] + np.arange(6)
            slope = mesh.integral(mesh.from_chord(mesh.integral(units.astype(float))) / ei.mean(axis=0)[:, None])
            slope = bow_of(mesh, slope, mesh.integral(slope))[1]
            for member in taut:
                cells = slice(*mesh.first[member : member + 2])
                pull = np.maximum(n[:, cells], 0).reshape(len(n), -1, 1)
                count = pull.shape[1]
                inverse = np.linalg.inv(np.eye(count) - pull * slope[:count, cells].reshape(count, -1).T)
                self._members.append((plane, cells, inverse))

    def damped(self, misfit: Floats) -> Floats:
        """The change that takes up this misfit."""
        for plane, cells, inverse in self._members:
            own = misfit[:, plane, cells]
            own[:] = (inverse @ own.reshape(len(own), -1, 1)).reshape(own.shape)
        return misfit
