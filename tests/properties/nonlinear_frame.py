"""An elastic space frame with moderate rotations, twist and warping. It shares no code with Campata. In kN and m.

Each element's deformations are measured from its moving chord, exactly, and then expanded to second order in its 14
motions: three displacements, a rotation vector and the rate of twist at each end. Newton's method finds equilibrium.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.spatial.transform import Rotation

PIECES = 8
_BENDING, _BOWING = np.array([[4.0, 2.0], [2.0, 4.0]]), np.array([[4.0, -1.0], [-1.0, 4.0]]) / 30
"""The integrals of a cubic's curvature squared and of its slope squared, from its end slopes."""


class Rigidity(NamedTuple):
    ea: float
    eiy: float
    eiz: float
    gj: float
    eiw: float = 0.0


def _deformations(u):
    """Of elements of unit length, [n, 14]: strain, end rotations about y and about z, twist, and its two end rates."""
    chord = np.array([1.0, 0, 0]) + u[:, 7:10] - u[:, :3]
    length = np.linalg.norm(chord, axis=1)
    ends = [Rotation.from_rotvec(u[:, k : k + 3]) for k in (3, 10)]
    x = chord / length[:, None]
    z = np.cross(x, sum(end.apply([0.0, 1, 0]) for end in ends))
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    frame = Rotation.from_matrix(np.stack([x, np.cross(z, x), z], axis=-1))
    a, b = ((frame.inv() * end).as_rotvec() for end in ends)
    bowing = ((2 * a**2 - a * b + 2 * b**2)[:, 1:] / 30).sum(axis=1)
    twist = b[:, 0] - a[:, 0]
    return np.column_stack(
        [length - 1 + bowing, a[:, 1], b[:, 1], a[:, 2], b[:, 2], twist, u[:, 6] - twist, u[:, 13] - twist]
    )


@cache
def _expansion():
    """Their first and second derivatives at rest, [8, 14] and [8, 14, 14], by central differences."""
    step = 2e-4 * np.eye(14)
    first = (_deformations(step) - _deformations(-step)).T / 4e-4
    second = sum(
        i * j * _deformations((i * step[:, None] + j * step).reshape(-1, 14)) for i in (1, -1) for j in (1, -1)
    )
    return first.round(6), (second.T.reshape(8, 14, 14) / 16e-8).round(6)


class NonlinearFrame:
    """Build it with `node`, `member`, `spring` and `load`; then ask for its `modes` and its `forces`."""

    def __init__(self):
        self._count, self._places, self._elements, self._springs, self._loads = 0, {}, [], [], []

    def _new(self, count):
        self._count += count
        return list(range(self._count - count, self._count))

    def node(self, place):
        """Returns its seven unknowns. The last is the rate of twist, which the members there share unless hinged."""
        unknowns = self._new(7)
        self._places[unknowns[0]] = np.array(place, dtype=float)
        return unknowns

    def member(self, start, end, top, rigidity, hinges=((), ())):
        """`top` is near its z axis, and `hinges` has the local axes that each end turns about freely.

        Returns its nodes from end to end.
        """
        a, b = self._places[start[0]], self._places[end[0]]
        x, size = (b - a) / np.linalg.norm(b - a), np.linalg.norm(b - a) / PIECES
        y = np.cross(top, x) / np.linalg.norm(np.cross(top, x))
        axes = np.array([x, y, np.cross(x, y)])
        nodes = [start, *(self.node(a + (b - a) * k / PIECES) for k in range(1, PIECES)), end]
        ea, eiy, eiz, gj, eiw = rigidity
        warping = eiw / size**2 * _BENDING + gj * _BOWING
        elastic = linalg.block_diag(ea * size**2, eiy * _BENDING, eiz * _BENDING, gj, warping) / size
        for k in range(PIECES):
            unknowns = [*nodes[k], *nodes[k + 1], 0, 0, 0, 0]
            local = np.hstack([linalg.block_diag(*[axes / size, axes, size] * 2), np.zeros((14, 4))])
            for side in [0] * (k == 0) + [1] * (k == PIECES - 1):
                for axis in hinges[side]:
                    unknowns[7 * side + 6] = self._new(1)[0]
                    row, column = 7 * side + 3 + axis, 13 + 2 * side + axis
                    local[row], unknowns[column] = np.eye(18)[column], self._new(1)[0]
            self._elements.append((unknowns, local, elastic, (eiy + eiz) / ea / size**2, size))
        return nodes

    def spring(self, unknowns, factors, stiffness=1e10):
        """Against a sum of motions. By default it is as good as rigid."""
        self._springs.append((unknowns, stiffness * np.outer(factors, factors)))

    def load(self, node, force):
        self._loads.append((node[: len(force)], force))

    def _assemble(self):
        self._unknowns, local, self._elastic, polar, self._size = map(np.array, zip(*self._elements, strict=True))
        first, second = _expansion()
        # Twisting stretches the fibres that are off the axis: Wagner's term.
        wagner = np.zeros_like(second)
        wagner[0] = first[5:].T @ linalg.block_diag(1, _BOWING) @ first[5:]
        self._first = first @ local
        self._second = local.swapaxes(1, 2)[:, None] @ (second + polar[:, None, None, None] * wagner) @ local[:, None]
        self._rotations = [unknown + k for unknown in self._places for k in (3, 4, 5)]
        self._ground, self._force = 1e-6 * np.eye(self._count), np.zeros(self._count)
        for unknowns, block in self._springs:
            self._ground[np.ix_(unknowns, unknowns)] += block
        for unknowns, force in self._loads:
            self._force[unknowns] += force

    def _matrix(self, blocks):
        index = self._unknowns[:, :, None] * self._count + self._unknowns[:, None]
        return np.bincount(index.ravel(), blocks.ravel(), self._count**2).reshape(self._count, -1)

    def _strained(self, u):
        """Each element's deformations and their gradient."""
        own = u[self._unknowns]
        change = np.einsum("edij,ej->edi", self._second, own)
        return np.einsum("edi,ei->ed", self._first + change / 2, own), self._first + change

    def _stiffness(self, gradient):
        return self._ground + self._matrix(gradient.swapaxes(1, 2) @ self._elastic @ gradient)

    def _geometric(self, stresses):
        return self._matrix(np.einsum("ed,edij->eij", stresses, self._second))

    def modes(self, count):
        """The lowest critical load factors, each with its shape scaled to a greatest rotation of 1."""
        self._assemble()
        stiffness = self._stiffness(self._first)
        u = linalg.cho_solve(linalg.cho_factor(stiffness), self._force)
        stresses = np.einsum("ecd,edi,ei->ec", self._elastic, self._first, u[self._unknowns])
        values, shapes = linalg.eigh(self._geometric(stresses), stiffness, subset_by_index=[0, count - 1])
        return [
            (-1 / value, shape / np.abs(shape[self._rotations]).max())
            for value, shape in zip(values, shapes.T, strict=True)
            if value < -1e-9
        ]

    def forces(self, imperfection=None, steps=4):
        """N, and my and mz at both ends, of each element: [member, piece, 5]. None if it has no stable equilibrium.

        The frame is free of stress in the shape of the `imperfection`, which must come from `modes`.
        """
        self._assemble()
        start = np.zeros(self._count) if imperfection is None else imperfection
        u, (initial, _), stresses = start.copy(), self._strained(start), np.zeros((len(self._size), 8))
        for share in np.arange(1, steps + 1) / steps:
            for _ in range(30):
                strains, gradient = self._strained(u)
                found = np.einsum("ecd,ed->ec", self._elastic, strains - initial)
                inner = np.bincount(self._unknowns.ravel(), np.einsum("ed,edi->ei", found, gradient).ravel())
                residual = share * self._force - inner - self._ground @ (u - start)
                # The tangent takes the stresses that the last step foresaw, which a stiff chord does not upset.
                try:
                    factors = linalg.cho_factor(self._stiffness(gradient) + self._geometric(stresses))
                except linalg.LinAlgError:
                    return None
                u += (change := linalg.cho_solve(factors, residual))
                stresses = found + np.einsum("ecd,edi,ei->ec", self._elastic, gradient, change[self._unknowns])
                if abs(change @ residual) <= 1e-7 * abs((u - start) @ self._force):
                    break
            else:
                return None
        moments = stresses[:, 1:5] + stresses[:, :1] * strains[:, 1:5] @ linalg.block_diag(_BOWING, _BOWING)
        return np.column_stack([stresses[:, 0] / self._size, moments]).reshape(-1, PIECES, 5)
