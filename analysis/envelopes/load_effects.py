"""What the patterns of a non-linear analysis must maximise, and the margin for what they leave short."""

import numpy as np

from ...model.numerics import Floats
from ..geometry.mesh import Mesh, Points
from ..geometry.polynomials import NODES
from ..influences.influences import Influences
from ..linear.response import Response

_SIGNS = ((1, 1), (1, -1), (-1, 1), (-1, -1))


class LoadEffects:
    """At each cut: ±M with ±N at a lever arm, in space also ±My with ±Mz; ±N, ±V and ±T; then the reactions."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh, self._is_space = mesh, mesh.structure.planes == 2
        self._cell = np.concatenate([np.arange(len(mesh)), mesh.first[1:] - 1])
        self._node = np.where(np.arange(len(self._cell)) < len(mesh), 0, 5)
        self._points = Points(self._cell, self._node / 5)
        # A third of the depth of a rectangle: about the slope of a section's N–M boundary.
        radii = np.sqrt([(s.iy / s.area, (s.iz or s.iy) / s.area) for s in mesh.sections])
        self._arms = 1.2e-3 * radii[mesh.section[self._cell]].T
        self._moments, self._shears = (14, ("v", "vy", "t")) if self._is_space else (6, ("v",))

    def measure(self, response: Response | Influences) -> Floats:
        """The quantities of each set."""

        def at(field: str) -> Floats:
            return response.at(field, self._points)

        pairs = [(at("m"), at("n") * self._arms[0])]
        if self._is_space:
            mz = at("mz") * self._arms[0] / self._arms[1]
            pairs += [(mz, pairs[0][1]), (pairs[0][0], mz)]
        shears = [*map(at, self._shears), response.reactions[:, self._mesh.structure.supported, 2]]
        moments = [a * first + b * second for first, second in pairs for a, b in _SIGNS] + [pairs[0][1], -pairs[0][1]]
        return np.hstack([*moments, *(sign * shear for shear in shears for sign in (1, -1))])

    def _blocks(self, values: Floats) -> list[Floats]:
        rows = self._moments + 2 * len(self._shears)
        return np.split(values[: rows * len(self._cell)].reshape(rows, -1), [self._moments])

    def scale(self, greatest: Floats) -> Floats:
        """The size against which each is judged: the greatest of its kind in its member."""
        member, sizes = self._mesh.member[self._cell], []
        for block in self._blocks(greatest):
            largest = np.full(member.max() + 1, 0.05 * block.max())
            np.maximum.at(largest, member, block.max(axis=0))
            sizes += [largest[member]] * len(block)
        reactions = greatest[len(sizes) * len(member) :]
        return np.concatenate([*sizes, np.full(len(reactions), reactions.max(initial=0))])

    def margins(self, shortfall: Floats, like: Response) -> Response:
        """Switches that add the shortfall to each force, each way; none if there is none."""
        mesh, (moments, shears) = self._mesh, self._blocks(shortfall)
        sizes = {"m": moments[:4].reshape(2, 2, -1).max(axis=1), "n": moments[-2:] / self._arms[0]}
        if self._is_space:
            both, sideways = moments[8:12].reshape(2, 2, -1) / 2, moments[4:8].reshape(2, 2, -1).max(axis=1)
            # A member that is held sideways has no mz, so its two diagonals are the shortfall of my alone.
            sizes["m"] = np.maximum(sizes["m"], both.max(axis=1))
            free = ~mesh.structure.held[mesh.member[self._cell]]
            sizes["mz"] = np.maximum(sideways, both.max(axis=0)) * free * self._arms[1] / self._arms[0]
        sizes |= dict(zip(self._shears, shears.reshape(-1, 2, len(self._cell)), strict=True))
        count = 2 * len(sizes) * bool(moments.any() or shears.any())
        margins = Response(*(np.zeros((count, *part.shape[1:])) for part in like))
        following = np.arange(len(mesh)) + 1
        following[mesh.first[1:] - 1] = len(mesh) + np.arange(len(mesh.first) - 1)
        for row, (field, size) in zip(range(0, count, 2), sizes.items(), strict=False):
            spread = size[:, : len(mesh), None] * (1 - NODES) + size[:, following, None] * NODES
            getattr(margins, field)[row : row + 2] = spread[0], -spread[1]
        return margins
