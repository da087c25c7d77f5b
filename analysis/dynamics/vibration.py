"""Natural frequencies and modes, with masses from the downward loads.

OpenSees gives the displacements under the inertia forces, and Lanczos' method finds the modes from those. Mass is
spread along the members like any other load, so that one element a member is enough.
"""

from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, gauss, ratio
from ..geometry.polynomials import NODES, basis
from ..geometry.structure import Transformation
from ..linear.elastic import ElasticLaw
from ..linear.response import Law, Response, Solution
from ..loads.loading import Loading, carried, local_axes
from ..second_order.p_delta import solve_second_order
from .masses import MASSES_IN_A_CELL, Masses

_MOST_VECTORS = 400
"""A guard on the size of the Lanczos basis, which may hold four more vectors for each mode that is wanted."""
_IMPULSE_STEPS = 16
"""The Lanczos steps from each static shape. More would resolve more of its modes."""
_BLOCK = 6
"""The most vectors in a Lanczos block. A block finds modes of equal frequency, which one vector would miss."""
_START_MEAN = 0.3
"""The random start has this mean, so that it holds some of the modes in which all the masses move one way."""
_DEPENDENT = 1e-7
"""A vector that orthogonalisation shrinks to this share adds nothing to the basis."""
_MASSLESS = 1e-12
"""An eigenvalue 1/ω² under this share of the greatest is round-off."""


class Vibration(NamedTuple):
    """Modes from the lowest, each with a unit generalised mass."""

    frequencies: Floats
    shapes: Response
    shares: Floats
    """The share of the total mass that each moves along X, Y and Z."""


class Preloaded:
    """Elastic members that already carry the axial forces `n`, [cell, 6], and move a little about that state."""

    def __init__(self, law: ElasticLaw, n: Floats) -> None:
        self.mesh, self._law, self._n = law.mesh, law, n

    def solve(self, loading: Loading, transformation: Transformation, start: Solution | None = None) -> Solution:
        """Solves to second order in `n` alone, so that the response stays linear."""
        frozen = _Frozen(self._law, self._n)
        solve_second_order(frozen, loading, np.zeros(1), "linear", frozen.solve(loading, "linear"))
        return frozen.last


class _Frozen:
    """Shows a second-order analysis the axial forces `n` in place of its own. `last` is the true solution."""

    last: Solution

    def __init__(self, law: ElasticLaw, n: Floats) -> None:
        self.mesh, self._law, self._n = law.mesh, law, n

    def solve(self, loading: Loading, transformation: Transformation, start: Solution | None = None) -> Solution:
        self.last = found = self._law.solve(loading, transformation)
        return found._replace(forces=found.forces._replace(n=np.broadcast_to(self._n, found.forces.n.shape)))


class _Inertia:
    """The symmetric operator √M·K⁻¹·√M, whose eigenvalues are 1/ω².

    A vector holds √mass times the displacement, at every mass and in each of the `directions`.
    """

    def __init__(self, law: Law, masses: Masses, directions: list[int]) -> None:
        self._law, self._masses, self._directions = law, masses, directions
        self.roots = np.sqrt(np.concatenate([part.ravel() for part in masses]))
        position, weight = gauss(MASSES_IN_A_CELL)
        self._sample = basis(position).T
        self._to_nodes = (np.vander(NODES, MASSES_IN_A_CELL) @ np.linalg.inv(np.vander(position)) / weight).T

    def response(self, vectors: Floats) -> Response:
        """The static response to the inertia forces of some vectors, [vector, direction · mass]."""
        mesh, structure, count = self._law.mesh, self._law.mesh.structure, len(vectors)
        forces = vectors.reshape(count, len(self._directions), -1) * self.roots
        spread, points, nodes = np.split(forces, np.cumsum([part.size for part in self._masses[:2]]), axis=-1)
        axes = local_axes(structure)[..., self._directions]
        lines = spread.reshape(*spread.shape[:2], -1, MASSES_IN_A_CELL) @ self._to_nodes / mesh.size[:, None]
        points = np.einsum("sdp,apd->sap", points, np.concatenate([axes[:, mesh.member], axes], axis=1))
        loading = carried(
            mesh, np.einsum("sdck,acd->sack", lines, axes[:, mesh.member]), np.stack([points, 0 * points], axis=1)
        )
        loading.nodal[..., self._directions] += nodes.swapaxes(1, 2)
        if structure.planes == 2:
            # A floor carries its beams' sideways inertia straight to the nodes.
            loading.v[:, 1, structure.held[mesh.member]] = loading.m[:, 1, structure.held[mesh.member]] = 0.0
        loading = loading._replace(total=loading.nodal[..., :3].sum(axis=1))
        return self._law.solve(loading, "linear").response(mesh)

    def __call__(self, vectors: Floats) -> Floats:
        return self.vectors(self.response(vectors))

    def vectors(self, response: Response) -> Floats:
        """The vectors of some displaced shapes: [set, direction · mass]."""
        mesh, parts = self._law.mesh, []
        for k in self._directions:
            field = (response.ux, response.uy, response.uz)[k]
            sampled = (field @ self._sample).reshape(len(field), -1)
            parts.append(
                np.hstack([sampled, field[..., 0], mesh.at_end(field), response.displacements[..., k]]) * self.roots
            )
        return np.hstack(parts)


def vibrate(law: Law, masses: Masses, directions: list[int], count: int, tolerance: float) -> Vibration:
    """The lowest modes in which the masses move along these global axes; fewer if there are no more.

    It is the block Lanczos method, with full reorthogonalisation and a Rayleigh–Ritz step after each block.
    """
    inertia = _Inertia(law, masses, directions)
    block = inertia(
        np.random.default_rng(0).normal(_START_MEAN, 1, (min(count, _BLOCK), len(directions) * len(inertia.roots)))
    )
    vectors, images = np.zeros((2, 0, block.shape[1]))
    values, mix = np.zeros(0), np.zeros((0, 0))
    while len(vectors) < _MOST_VECTORS + 4 * count:
        size = np.linalg.norm(block, axis=1).max()
        for _ in range(2):
            block = block - block @ vectors.T @ vectors
        _, singular, block = np.linalg.svd(block, full_matrices=False)
        if not (block := block[singular > _DEPENDENT * size]).size:
            break
        vectors, block = np.vstack([vectors, block]), inertia(block)
        images = np.vstack([images, block])
        projected = vectors @ images.T
        values, mix = np.linalg.eigh(projected + projected.T)
        kept = np.flatnonzero(values > _MASSLESS * values.max())[::-1][:count]
        values, mix = values[kept] / 2, mix[:, kept].T
        errors = mix @ images - mix @ projected.T @ vectors
        if len(values) == count and (np.linalg.norm(errors, axis=1) <= tolerance * values).all():
            break
    modes, shares = mix @ vectors, np.zeros((len(values), 3))
    moved = modes.reshape(len(values), len(directions), len(inertia.roots)) @ inertia.roots
    shares[:, directions] = ratio(moved**2, float(inertia.roots @ inertia.roots))
    shapes = inertia.response(modes / values[:, None] if len(values) else np.zeros((1, modes.shape[1])))
    return Vibration(values**-0.5 / (2 * np.pi), shapes, shares)


def impulse_velocities(law: ElasticLaw, masses: Masses, steps: Loading, highest: float) -> Floats:
    """The velocity after a unit impulse at each point: Σφ² (1/t) of the vertical modes up to `highest` Hz.

    `steps` holds a unit load at each point. Its static shape is Σ φ(x)·φ/ω², and Lanczos' method, started from that,
    gives each mode's 1/ω² and its share.
    """
    inertia = _Inertia(law, masses, [2])
    start = inertia.vectors(law.solve(steps, "linear").response(law.mesh))
    size = np.linalg.norm(start, axis=1, keepdims=True)
    vectors, images = [ratio(start, size)], []
    for _ in range(_IMPULSE_STEPS):
        images.append(block := inertia(vectors[-1]))
        known, before = np.stack(vectors, axis=1), np.linalg.norm(block, axis=1, keepdims=True)
        for _ in range(2):
            block = block - np.einsum("sk,skn->sn", np.einsum("skn,sn->sk", known, block), known)
        after = np.linalg.norm(block, axis=1, keepdims=True)
        vectors.append(ratio(block, after) * (after > _DEPENDENT * before))
    projected = np.stack(vectors[:-1], axis=1) @ np.stack(images, axis=-1)
    values, mix = np.linalg.eigh((projected + projected.swapaxes(1, 2)) / 2)
    return (ratio(size * mix[:, 0], values * (values >= (2 * np.pi * highest) ** -2)) ** 2).sum(axis=1)
