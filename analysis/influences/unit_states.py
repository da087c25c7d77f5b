"""The few states of a single member of which all its states are sums. Every member takes each of them at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import DTypeLike

from ...model.numerics import Floats, Ints
from ..geometry.mesh import Points
from ..geometry.polynomials import WEIGHTS
from ..linear.elastic import ElasticLaw
from ..linear.flexibility import deformations_of, elastic_bow
from ..linear.response import FIELDS, along_members
from ..loads.loading import Loading

TRANSLATIONS = [0, 1, 2, 6, 7, 8]
"""Among the twelve displacements of a member's ends."""
_DEGREE = 4
"""Of the series for what a change of load adds to N times the slope. That is integrated before it gives a moment."""


class SparseField(NamedTuple):
    """The few sets that give a field, and their values: [set, cell, 6]."""

    sets: Ints
    values: Floats


@dataclass(eq=False)
class UnitStates:
    """Sets of them: the first axis of every array. A plane model has no `fields` out of its plane."""

    fields: dict[str, SparseField]
    slope: Floats
    """Of the member's axis: [set, plane, cell, 6]. It is left empty by `together`."""
    deformations: Floats
    """The basic ones that the state needs: [set, member, basic]."""
    ends: Floats
    """What its loads and its soil put on the nodes: [set, member, 12]."""
    soil: Floats
    """The sum of the soil's reaction: [set, member]."""

    def sampled(
        self, names: Sequence[str], points: Points, are_nodes: bool, precision: DTypeLike
    ) -> tuple[Ints, Floats]:
        """The sets that give any of some fields, and their values at points: [point, field, set]."""
        active = np.unique(np.concatenate([[0], *(self.fields[name].sets for name in names)]))
        found = np.zeros((len(names), len(active), len(points.t)), precision)
        for own, (sets, values) in zip(found, map(self.fields.__getitem__, names), strict=True):
            own[np.searchsorted(active, sets)] = values.reshape(-1, own.shape[1]) if are_nodes else points.of(values)
        return active, found.transpose(2, 0, 1)


def _sparse(field: Floats) -> SparseField:
    sets = np.flatnonzero(field.reshape(len(field), -1).any(axis=1))
    return SparseField(sets, field[sets])


def unit_states(
    law: ElasticLaw, loading: Loading, basic: Floats | None = None, moved: Floats | None = None
) -> UnitStates:
    """Under sets of loads, basic forces [set, member, basic] and displacements of the ends [set, member, 12]."""
    mesh, structure, foundation = law.mesh, law.mesh.structure, law.foundation
    basic = np.zeros((*loading.ends.shape[:2], 3 * structure.planes)) if basic is None else basic
    moved = np.zeros_like(loading.ends) if moved is None else moved
    settled = foundation.settled(foundation.loaded(loading), basic, moved) if foundation else loading
    forces = settled.under(mesh, basic)
    bow, slope = elastic_bow(mesh, law.rigidity, forces, loading.strains[..., 1])
    chord = np.einsum("smk,pmk->spm", moved[..., 6:9] - moved[..., :3], structure.across) / structure.length
    fields = zip(FIELDS, along_members(mesh, law.rigidity, forces, bow, moved), strict=True)
    return UnitStates(
        {name: _sparse(field) for name, field in fields if field.size},
        slope + mesh.spread(chord),
        deformations_of(mesh, law.rigidity, forces) + loading.free_deformations(structure),
        settled.ends,
        (settled.ends - loading.ends)[..., 2::6].sum(axis=-1),
    )


def together(several: Sequence[UnitStates]) -> UnitStates:
    """All the sets of several."""
    starts, fields = np.cumsum([0, *(len(each.ends) for each in several[:-1])]), {}
    for name in several[0].fields:
        sets, values = zip(*(each.fields[name] for each in several), strict=True)
        fields[name] = SparseField(np.concatenate(list(map(np.add, sets, starts))), np.concatenate(values))
    names = "deformations", "ends", "soil"
    deformations, ends, soil = (np.concatenate([getattr(each, name) for each in several]) for name in names)
    return UnitStates(fields, np.zeros(0), deformations, ends, soil)


class MemberBasis:
    """The unit states that do not depend on the loads, for one law."""

    def __init__(self, law: ElasticLaw) -> None:
        self.law, self._mesh, self._structure = law, law.mesh, law.mesh.structure
        count, members = 3 * self._structure.planes, len(self._structure.length)
        self.basic = unit_states(law, self.unloaded(count), np.tile(np.eye(count)[:, None], (1, members, 1)))
        self.directions = [k for k in TRANSLATIONS if k % 6 in self._structure.frame.directions]
        moved = np.tile(np.eye(12)[self.directions, None], (1, members, 1))
        self.translated = unit_states(law, self.unloaded(len(moved)), moved=moved)

    def translations(self, displacements: Floats) -> Floats:
        """The sizes of `translated`, [member, set, part], under displacements [node, 6, part]."""
        end, direction = np.divmod(self.directions, 6)
        return displacements[self._structure.ends[:, end], direction]

    def unloaded(self, count: int) -> Loading:
        """Sets with no load."""
        structure, cells = self._structure, len(self._mesh)
        planes, members, nodes = structure.planes, len(structure.length), len(structure.xyz)
        shapes = (nodes, 6), (cells, 6), (cells * (planes - 1), 6), *[(planes, cells, 6)] * 2, (3,), (members, 2)
        return Loading(*(np.zeros((count, *shape)) for shape in (*shapes, (nodes, 6), (members, 12))))

    @cached_property
    def _polynomials(self) -> Floats:
        """They run over the flexible part of each member, and stay level in a rigid end, as its slope does."""
        mesh, rigid = self._mesh, np.array([member.rigid_ends for member in self._structure.frame.members])
        share = (mesh.x - mesh.spread(rigid[:, 0])) / mesh.spread(self._structure.length - rigid.sum(axis=1))
        return np.moveaxis(legendre.legvander(2 * share.clip(0, 1) - 1, _DEGREE), -1, 0)

    @cached_property
    def leaning(self) -> UnitStates:
        """Under N times the slope equal to each Legendre polynomial, plane after plane."""
        planes = self._structure.planes
        tilt = np.einsum("pq,jck->pjqck", np.eye(planes), self._polynomials).reshape(-1, planes, len(self._mesh), 6)
        return unit_states(self.law, self.unloaded(len(tilt)).leaning(self._mesh, tilt))

    @cached_property
    def projection(self) -> Floats:
        """[cell, polynomial, 6]: summed over a member, it gives the series that fits a field best."""
        mesh, polynomials = self._mesh, self._polynomials.swapaxes(0, 1)
        weighted = polynomials * WEIGHTS * mesh.size[:, None, None]
        gram = np.add.reduceat(weighted @ polynomials.transpose(0, 2, 1), mesh.first[:-1])
        return np.linalg.inv(gram)[mesh.member] @ weighted
