"""The nodes of a fibre frame and the loads on them, with our own tests of its balance and its stability."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, Ints
from ...model.sections.fibres import Fibres
from ..geometry.structure import TIED, SupportDirection
from ..linear.response import Response
from ..linear.stiffness import Rigidity
from ..loads.loading import Loading
from .division import FibreMesh

_STIFF = 300.0
"""A link or a roller is this many times as stiff as an element. A stiffer one would give less, and lose digits."""


class ElementProperties(NamedTuple):
    """The sections of the elements. `section`, [element, end], numbers one of `fibres`, or is −1 for an elastic one.

    A member that `slides` carries only the axial force `pulled` (at multiplier 1) in its fibres, and the rest in an
    elastic tie between its joints. So its growth as it cracks pushes on nothing.
    """

    fibres: Sequence[Sequence[Fibres]]
    section: Ints
    rigidity: Rigidity
    slides: Bools
    pulled: Floats


class EquilibriumPoint(NamedTuple):
    """One equilibrium state of a fibre frame.

    `displacements` is [node, 6], and `forces` is [element, basic]. `strains` is [element, end, 3]: the axial strain and
    the two curvatures.
    """

    multiplier: float
    displacements: Floats
    forces: Floats
    strains: Floats


class Link(NamedTuple):
    """Springs along and about a member's axes, between a joint and the member's own node there. 0 is a release."""

    member: int
    nodes: tuple[int, int]
    stiffness: Floats


class Assembly:
    """The nodes, links and loads of a fibre frame.

    The nodes are the joints, then the members' own nodes at released ends, and then those inside the members. `ends` is
    [element, 2], and `loads` is [node, 6].
    """

    def __init__(self, division: FibreMesh, properties: ElementProperties, loading: Loading, order: int) -> None:
        self.division, self.properties, self.loading, self.order = division, properties, loading, order
        self.structure = structure = division.mesh.structure
        released = np.zeros((len(structure.length), 2, 6), dtype=bool)
        released[:, 1, 0], released[..., 4] = properties.slides, structure.hinges[0]
        if structure.planes == 2:
            released[..., 5], released[..., 3] = structure.hinges[1:]
            released[:, 0, 3] &= ~released[:, 1, 3]
        self._place_nodes(np.asarray(released.any(axis=2)))
        self._connect(released)
        self.loads = self._nodal_loads()

    def _place_nodes(self, is_linked: Bools) -> None:
        """Numbers the nodes, and gives a member its own at each end that `is_linked`, [member, end]."""
        structure, division = self.structure, self.division
        count, cells = len(structure.xyz), division.mesh.first[:-1]
        self._own = np.where(is_linked, count + is_linked.cumsum().reshape(-1, 2) - 1, structure.ends)
        self._joint = np.append(np.arange(count), structure.ends[is_linked])
        inner = len(self._joint) + np.arange(len(division)) - division.member
        self.ends = np.column_stack([inner - 1, inner])
        self.ends[division.first[:-1], 0], self.ends[division.first[1:] - 1, 1] = self._own.T
        self.xyz = np.zeros((len(self._joint) + len(division) - len(cells), 3))
        start, axis = structure.xyz[structure.ends[division.member, 0]], structure.axis[division.member]
        self.xyz[self.ends] = start[:, None] + division.x[..., None] * axis[:, None]
        self.xyz[: len(self._joint)] = structure.xyz[self._joint]

    def _connect(self, released: Bools) -> None:
        """Makes the links and the springs, and finds the free directions. `released` is [member, end, 6]."""
        structure, division, properties = self.structure, self.division, self.properties
        count, cells = len(structure.xyz), division.mesh.first[:-1]
        self.ea = properties.rigidity.ea[cells]
        stiff = _STIFF * np.stack([self.ea, properties.rigidity.ei[:, cells].max(axis=0)]) * np.diff(division.first)
        stiff = np.repeat(stiff / structure.length, 3, axis=0).T
        self.links = [
            Link(m, (int(structure.ends[m, end]), int(self._own[m, end])), stiff[m] * ~released[m, end])
            for m, end in np.argwhere(released.any(axis=2)).tolist()
        ]
        rollers = np.flatnonzero(structure.inclined.any(axis=1)).tolist()
        self.springs = structure.springs + [
            SupportDirection(node, structure.inclined[node], stiff[:, 0].max()) for node in rollers
        ]
        self.is_free = np.tile(np.isin(np.arange(6), structure.frame.directions), (len(self.xyz), 1))
        self.is_free[:count] = ~structure.fixed
        self.is_free[structure.slaves[:, None], TIED] = False
        self.may_steer = self.is_free[:, :3] & ~np.isin(np.arange(len(self.xyz)), structure.slaves)[:, None]
        """The translations by which a step can be measured."""

    def _nodal_loads(self) -> Floats:
        """The loads at multiplier 1, with the pair of forces that stretches each sliding member: [node, 6]."""
        structure, division, properties, loading = self.structure, self.division, self.properties, self.loading
        loads = self._assembled(division.end_forces(division.simple(loading)))
        loads[: len(structure.xyz)] += loading.nodal[0]
        pull = (properties.pulled[:, None] * structure.axis)[properties.slides]
        np.add.at(loads[:, :3], self._own[properties.slides, 1], pull)
        np.add.at(loads[:, :3], structure.ends[properties.slides, 1], -pull)
        return loads

    def _assembled(self, end_forces: Floats) -> Floats:
        forces = np.zeros((len(self.xyz), 6))
        np.add.at(forces, self.ends, end_forces.reshape(-1, 2, 6))
        return forces

    def ties(self, displacements: Floats) -> Floats:
        """The force in each member's tie."""
        structure = self.structure
        stretch = (structure.offsets(displacements[None])[0] * structure.axis).sum(axis=1) / structure.length
        return self.properties.slides * self.ea * stretch

    def balance(self, point: EquilibriumPoint) -> tuple[Floats, float]:
        """The reactions, and how far statics finds the state out of balance, as a share of its forces."""
        structure, division, moved = self.structure, self.division, point.displacements[:, :3]
        ties, chain = self.ties(point.displacements), point.forces.copy()
        chain[:, 0] -= ties[division.member]
        ends, tied = division.end_forces(chain), ties[:, None] * structure.axis
        if self.order == 2:
            offsets = _across(np.diff(moved[self.ends], axis=1)[:, 0], structure.axis[division.member])
            ends[:, :3] -= (lean := (chain[:, 0] / division.size)[:, None] * offsets)
            ends[:, 6:9] += lean
            tied += (ties / structure.length)[:, None] * _across(structure.offsets(moved[None])[0], structure.axis)
        left, needed = self._assembled(ends) - point.multiplier * self.loads, np.zeros((len(structure.xyz), 6))
        np.add.at(needed, self._joint, left[: len(self._joint)])
        np.add.at(needed[:, :3], structure.ends, np.stack([-tied, tied], axis=1))
        needed = structure.gathered(needed[None])[0]
        sprung = np.einsum("nij,nj->ni", structure.spring_stiffness, point.displacements[: len(needed)])
        loose = np.einsum("nij,nj->ni", structure.free, needed + sprung) * ~structure.fixed
        error = max(np.abs(loose).max(), np.abs(left[len(self._joint) :]).max(initial=0))
        return needed - loose, error / (np.abs(ends).max() or 1.0)

    def response(self, point: EquilibriumPoint) -> Response:
        """The fields of a state."""
        moved, grown = point.displacements, self.loading.combined(np.array([[point.multiplier]]))
        nodal = moved[: len(self.structure.xyz)]
        return self.division.response(grown, point.forces, moved[self.ends], nodal, self.balance(point)[0])

    def is_stable(self, point: EquilibriumPoint, stiffness: Floats) -> bool:
        """Whether the tangent matrix is positive definite: whether its LU without row exchanges has positive pivots.

        `stiffness` is the basic stiffness, [element, basic, basic], to which the geometric stiffness N/L is added.
        """
        from scipy.sparse.linalg import splu

        structure, division, ties = self.structure, self.division, self.ties(point.displacements)
        chain, units = point.forces[:, 0] - ties[division.member], self._units
        blocks = units.transpose(0, 2, 1) @ stiffness @ units
        blocks += _spring(_sideways(structure.axis[division.member]) * (chain / division.size)[:, None, None])
        tied = _spring(_sideways(structure.axis) * (ties / structure.length)[:, None, None])
        matrix = self._matrix(self.ends, blocks) + self._matrix(structure.ends, tied) + self._constant
        try:
            factors = splu((self._shapes.T @ matrix @ self._shapes).tocsc(), "MMD_AT_PLUS_A", 0.0)
        except RuntimeError:
            return False
        return bool(np.array_equal(factors.perm_r, factors.perm_c) and (factors.U.diagonal() > 0).all())

    @cached_property
    def _units(self) -> Floats:
        """The end forces under unit basic forces: [element, basic, 12]."""
        units = np.eye(3 * self.structure.planes)
        return np.stack([self.division.end_forces(np.tile(unit, (len(self.ends), 1))) for unit in units], axis=1)

    def _matrix(self, nodes: Ints, blocks: Floats) -> Any:
        from scipy import sparse

        places = (6 * nodes[..., None] + np.arange(6)).reshape(len(nodes), blocks.shape[1])
        rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None])
        kept = blocks != 0
        return sparse.csr_array((blocks[kept], (rows[kept], columns[kept])), shape=(self.is_free.size,) * 2)

    @cached_property
    def _constant(self) -> Any:
        """The stiffness matrix of the ties, the links and the springs."""
        structure = self.structure
        along = (np.eye(3) - _sideways(structure.axis)) * (self.properties.slides * self.ea / structure.length)[
            :, None, None
        ]
        matrix = self._matrix(structure.ends, _spring(along))
        if self.links:
            members, nodes, stiffness = map(np.array, zip(*self.links, strict=True))
            axis, top = structure.axis[members], structure.top[members]
            axes = np.kron(np.eye(2), np.stack([axis, np.cross(top, axis), top], axis=1))
            own = np.einsum("lki,lk,lkj->lij", axes, stiffness, axes)
            matrix += self._matrix(nodes, np.kron([[1, -1], [-1, 1]], own))
        if self.springs:
            nodes, directions, stiffness = map(np.array, zip(*self.springs, strict=True))
            matrix += self._matrix(nodes[:, None], np.einsum("s,si,sj->sij", stiffness, directions, directions))
        return matrix

    @cached_property
    def _shapes(self) -> Any:
        """The sparse matrix that gives all the nodes' displacements from the free ones."""
        from scipy import sparse

        shapes, structure = sparse.lil_array(sparse.eye_array(self.is_free.size)), self.structure
        for node, master in zip(structure.slaves.tolist(), structure.master[structure.slaves].tolist(), strict=True):
            x, y, _ = structure.xyz[node] - structure.xyz[master]
            for own, followed, share in ((0, 0, 1), (1, 1, 1), (5, 5, 1), (0, 5, -y), (1, 5, x)):
                shapes[6 * node + own, 6 * master + followed] = share
        return shapes.tocsc()[:, np.flatnonzero(self.is_free)]


def _across(offsets: Floats, axis: Floats) -> Floats:
    return offsets - (offsets * axis).sum(axis=1, keepdims=True) * axis


def _sideways(axis: Floats) -> Floats:
    return np.eye(3) - axis[:, :, None] * axis[:, None]


def _spring(stiffness: Floats) -> Floats:
    """Turns a stiffness against the relative translation of two ends, [..., 3, 3], into one of [..., 12, 12]."""
    return np.kron([[1, 0, -1, 0], [0, 0, 0, 0], [-1, 0, 1, 0], [0, 0, 0, 0]], stiffness)
