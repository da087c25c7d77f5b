"""Forces and displacements all along the members, recovered by statics and by integrating strains."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...model.numerics import Floats, Ints
from ..geometry.mesh import Mesh, Points
from ..geometry.structure import Transformation
from ..loads.loading import Forces, Loading
from .equilibrium import Equilibrium
from .stiffness import Rigidity


class Response(NamedTuple):
    """The forces and displacements under several sets of loads, in m and kN, with displacements in global axes.

    The fields are [set, cell, 6]; `displacements` and `reactions` are [set, node, 6]. In a plane model `t`, `vy`, `mz`
    and `uy` have no cells.
    """

    n: Floats
    t: Floats
    v: Floats
    m: Floats
    vy: Floats
    mz: Floats
    ux: Floats
    uy: Floats
    uz: Floats
    displacements: Floats
    reactions: Floats

    @property
    def moments(self) -> Floats:
        """The bending moments of both planes: [set, plane, cell, 6]."""
        return np.stack([self.m, self.mz], axis=1) if self.mz.shape[1] else self.m[:, None]

    def moved(self, direction: Floats, cells: Ints | slice = slice(None)) -> Floats:
        """The displacement of some cells, each along its own direction."""
        fields = self.ux, self.uy, self.uz
        return np.sum([u[:, cells] * direction[:, k, None] for k, u in enumerate(fields) if u.shape[1]], axis=0)

    def at(self, name: str, points: Points) -> Floats:
        """A field at some points: [set, point]."""
        return points.of(getattr(self, name)).astype(float, copy=False)

    def several(self, names: Sequence[str], points: Points) -> Floats:
        """Several fields at some points: [point, field, set]."""
        return np.stack([self.at(name, points).T for name in names], axis=1)

    def swing(self, name: str, weights: Floats, points: Points | None = None) -> Floats:
        """Σ w·x and Σ |w·x| over the sets, stacked, of a whole field or at some points.

        Half their sum and half their difference are the extremes over every on/off pattern of the sets.
        """
        values = getattr(self, name) if points is None else self.at(name, points)
        flat = values.reshape(len(values), math.prod(values.shape[1:]))
        return np.array([weights @ flat, np.abs(weights) @ np.abs(flat)]).reshape(2, *values.shape[1:])

    def raised(self, name: str, weights: Floats, cells: Ints) -> Floats:
        """The field in some cells under the pattern that makes it greatest at each of their nodes: [cell, node, 6].

        That pattern holds the sets for which w·x is positive at the node.
        """
        return raised(getattr(self, name)[:, cells], weights)

    def combined(self, factors: Floats) -> "Response":
        """One new set for each row of factors. Only a linear analysis may be combined."""
        return Response(*(np.tensordot(factors, part, axes=1) for part in self))

    def take(self, sets: Ints | Sequence[int] | slice) -> "Response":
        """Some of the sets."""
        return Response(*(part[sets] for part in self))

    def apart(self) -> list["Response"]:
        """Each set by itself."""
        return [self.take(slice(index, index + 1)) for index in range(len(self.reactions))]


FIELDS = Response._fields[:-2]
"""The names of the parts of a `Response` that vary along the members."""


def raised(field: Floats, weights: Floats) -> Floats:
    """`Response.raised` of a field, [set, cell, 6]."""
    values = field.swapaxes(0, 1) * weights[:, None]
    return (values > 0).swapaxes(1, 2).astype(float) @ values


def stacked(responses: Sequence[Response]) -> Response:
    """All the sets of several responses."""
    return Response(*(np.concatenate(parts) for parts in zip(*responses, strict=True)))


class Solution(NamedTuple):
    """An equilibrium with its fields. `bow` is the deflection from each member's chord, in each plane."""

    equilibrium: Equilibrium
    forces: Forces
    bow: Floats
    bow_slope: Floats
    rigidity: Rigidity

    def response(self, mesh: Mesh) -> Response:
        """The forces, and the displacements in global axes."""
        _, nodal, reactions = self.equilibrium
        fields = along_members(mesh, self.rigidity, self.forces, self.bow, mesh.structure.at_ends(nodal))
        return Response._make([*fields, nodal, reactions])


def along_members(mesh: Mesh, rigidity: Rigidity, forces: Forces, bow: Floats, ends: Floats) -> tuple[Floats, ...]:
    """The `FIELDS`, from the forces, the bows and the displacements of the members' ends, [set, member, 12]."""
    structure, (n, t, v, m) = mesh.structure, forces
    stretch = mesh.from_chord(mesh.integral(n / rigidity.ea[:, None]))

    def moved(k: int) -> Floats:
        start, end = mesh.filled(ends[..., k]), mesh.filled(ends[..., 6 + k])
        across = (mesh.filled(structure.across[..., k]) * bow).sum(axis=1)
        return start + (end - start) * mesh.xi + mesh.filled(structure.axis[:, k]) * stretch + across

    vy, mz, uy = (v[:, 1], m[:, 1], moved(1)) if structure.planes == 2 else (t, t, t)
    return n, t, v[:, 0], m[:, 0], vy, mz, moved(0), uy, moved(2)


class Law(Protocol):
    """How the members deform under their forces."""

    mesh: Mesh

    def solve(self, loading: Loading, transformation: Transformation, start: Solution | None = None) -> Solution:
        """The compatible solution under each set of loads. `start` is a solution for loads close to these."""
        ...
