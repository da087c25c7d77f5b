"""Redistribution of the support moments of continuous beams at the ULS (NTC §4.1.1.1; EN 1992-1-1 §5.5).

In each pattern, a support moment beyond δ times the greatest is cut back to that, and the two spans take up the
difference. Every pattern stays in equilibrium, and one that does not reach the cap stays elastic.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.codes import Code
from ...model.errors import ModelError, Problem
from ...model.numerics import Floats
from ...model.sections.section import ConcreteSection, reinforced
from ...model.sections.ultimate import Domain
from ..envelopes.envelope import Envelope, InfluenceSet, influence_sets_of
from ..fe_model import FEModel
from ..geometry.topology import Chain
from ..linear.response import Response

MOST_SPAN_RATIO = 2.0
"""The codes allow redistribution only where adjacent spans are within this ratio."""
_MOST_SWITCHES = 13
"""Every on/off pattern is solved, and thirteen switches already make 8192."""
_CLASS_B_STRAIN = 0.05
"""Bars with a lower εuk are of ductility class A."""


def least_delta(code: Code, section: ConcreteSection, depth_ratio: float) -> float:
    """δ ≥ k + 1.25·(0.6 + 0.0014/εcu)·x/d, within the edition's floor and 1."""
    concrete = section.material
    floor = code.delta_min_class_a if (section.rebar.eps_uk or 1) < _CLASS_B_STRAIN else code.delta_min
    k = code.delta_k1 if concrete.fck <= 50 else code.delta_k3
    return min(max(k + 1.25 * (0.6 + 0.0014 / concrete.eps_cu) * depth_ratio, floor), 1.0)


class Joint(NamedTuple):
    """An inner support. `cells` and `ends` locate the moment on its two sides."""

    node: int
    members: list[int]
    cells: list[int]
    ends: list[int]
    span_ratio: float
    depth_ratio: float
    allowed: float
    delta: float


class Redistribution:
    """The redistribution of a model's support moments.

    `joints` are the supports between two level spans of reinforced concrete, with no column on them.
    """

    def __init__(self, fe_model: FEModel) -> None:
        self._fe_model = fe_model
        self.joints = [joint for node in range(len(fe_model.frame.nodes)) if (joint := self._joint(node))]
        if not self.joints:
            where = "needs a support between two level spans of a continuous beam with bars, and no column on it"
            raise ModelError([Problem("ultimate.redistribution", f"{where}. Remove it.")])
        self.elastic = np.zeros(len(self.joints))
        """The greatest hogging moment at each joint before redistribution."""

    def _run(self, member: int, node: int) -> Chain:
        chain = self._fe_model.columns.straight[self._fe_model.columns.through_hinges[member]]
        return chain if chain.nodes[0] == node else chain.reversed()

    def _joint(self, node: int) -> Joint | None:
        """The support at a node with its δ, or None if moments cannot be redistributed there."""
        fe_model, topology, mesh = self._fe_model, self._fe_model.topology, self._fe_model.mesh
        structure, members, code = fe_model.structure, topology.at[node], fe_model.frame.code
        carried = {hold.node for hold in structure.holds if abs(hold.direction[2]) == 1}
        turns_freely = not structure.clamp(node, members[0])
        if len(members) != 2 or node not in carried or not turns_freely or not topology.in_line(node, *members):
            return None
        runs = [self._run(member, node) for member in members]
        for run in runs:
            ends = [(member, end) for member in run.members for end in topology.ends[member] if end != run.nodes[-1]]
            is_beam = all(
                fe_model.frame.members[m].role != "wall"
                and structure.top[m, 2] > 1 - 1e-12
                and not fe_model.frame.members[m].soil
                for m in run.members
            )
            if not is_beam or run.nodes[-1] not in carried or any(topology.is_hinged(*end) for end in ends):
                return None
        sides = [topology.ends[member].index(node) for member in members]
        cells = [int(mesh.first[member + side]) - side for member, side in zip(members, sides, strict=True)]
        sections = [section for cell in cells if (section := reinforced(mesh.sections[mesh.section[cell]]))]
        if len(sections) < 2:
            return None
        depths = [Domain(section, code).depth_ratio(section, 1) for section in sections]
        lengths = [float(structure.length[list(run.members)].sum()) for run in runs]
        span_ratio = max(lengths) / min(lengths)
        allowed = max(map(least_delta, [code] * 2, sections, depths)) if span_ratio <= MOST_SPAN_RATIO + 1e-9 else 1.0
        asked = fe_model.frame.ultimate.redistribution
        delta = asked if isinstance(asked, float) else allowed
        return Joint(node, members, cells, [5 * side for side in sides], span_ratio, max(depths), allowed, delta)

    def _units(self, like: Response) -> Response:
        """The forces that balance a unit sagging moment at each joint."""
        fe_model, mesh = self._fe_model, self._fe_model.mesh
        units = Response(*(np.zeros((len(self.joints), *part.shape[1:])) for part in like))
        structure = fe_model.structure
        for index, joint in enumerate(self.joints):
            for run in (self._run(member, joint.node) for member in joint.members):
                distance, sense = fe_model.topology.distances([run], mesh)
                cells, length = np.isin(mesh.member, run.members), structure.length[list(run.members)].sum()
                units.m[index, cells] = 1 - distance[cells] / length
                units.v[index, cells] = -mesh.spread(sense)[cells] / length
                units.reactions[index, [run.nodes[0], run.nodes[-1]], 2] += np.array([-1, 1]) / length
        return units

    def applied(self, envelopes: Sequence[Envelope]) -> list[Envelope]:
        """The linear envelopes of the ULS, redistributed. Their displacements stay elastic."""
        least = np.min([influence_set.bounds("m")[0] for influence_set in influence_sets_of(envelopes, "uls")], axis=0)
        # A couple on the node makes the two sides differ; the lesser then keeps both within δ.
        sides = [
            max(zip(joint.cells, joint.ends, strict=True), key=lambda place: least[place]) for joint in self.joints
        ]
        cell, end = np.array(sides).T
        self.elastic = np.minimum(least[cell, end], 0)
        caps = np.array([joint.delta for joint in self.joints]) * self.elastic
        units = self._units(envelopes[0].full)

        def capped(response: Response) -> Response:
            added = units.combined(np.maximum(caps - response.m[:, cell, end], 0))
            return Response(*(own + more for own, more in zip(response, added, strict=True)))

        def solved(influence_set: InfluenceSet) -> InfluenceSet:
            factors = influence_set.factors + _patterns(influence_set) @ influence_set.switch_factors
            none = np.zeros(0, dtype=int)
            base = capped(influence_set.source.combined(factors))
            return InfluenceSet(
                base,
                factors,
                influence_set.source,
                none,
                np.zeros(0),
                influence_set.switch_factors[none],
                influence_set.imperfection,
            )

        return [
            each._replace(full=capped(each.full), influence_sets=tuple(map(solved, each.influence_sets)))
            for each in envelopes
        ]


def _patterns(influence_set: InfluenceSet) -> Floats:
    """Every on/off pattern, [pattern, switch], since with the cap an extreme may come from any."""
    if len(influence_set.rows) > _MOST_SWITCHES:
        count = len(influence_set.rows)
        advice = f"At most {_MOST_SWITCHES} spans and cases can vary in one combination, and here {count} do."
        raise ModelError([Problem("ultimate.redistribution", f"{advice} Merge cases, or give [combinations].")])
    return np.array(list(product((1.0, 0.0), repeat=len(influence_set.rows))))
