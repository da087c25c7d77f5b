"""The load path of a frame: its columns, its supports and its spans, each found when it is first asked for."""

from functools import cached_property
from typing import Any

import numpy as np

from ...model.frame import NodeLoad
from ...model.numerics import Bools
from ..geometry.structure import PLUMB
from ..geometry.topology import Chain, Topology
from ..linear.elastic import ElasticLaw
from ..loads.loading import loading_of
from .spans import LineSpan, arms_of, bays_of, overall_spans_of, overhanging_members, without_webs
from .standing import in_triangles, plumb_members, standing_members
from .supports import Supports
from .unit_loads import UnitLoads

_SOFT = 0.2
"""A spring that takes less than this share of a load on its own node holds that node only softly.

A spring halfway up a post that takes this share takes half of a load at the top.
"""


class LoadPath:
    """The load path of a frame. Its arrays are [member], and each is worked out when it is first asked for."""

    def __init__(self, topology: Topology, law: ElasticLaw) -> None:
        self.topology, self.structure, self.law = topology, topology.structure, law
        self.is_plumb = plumb_members(topology)
        """Whether it is within 1 in 20 of the vertical."""

    def __getstate__(self) -> dict[str, Any]:
        """SciPy's factorisation cannot be pickled, and is made again when it is needed."""
        return {name: value for name, value in vars(self).items() if name != "unit_loads"}

    @cached_property
    def unit_loads(self) -> UnitLoads:
        """The factorised frame, on which unit loads are tried."""
        return UnitLoads(self.law)

    @cached_property
    def runs(self) -> list[Chain]:
        """The members in straight runs from joint to joint."""
        return self.topology.straight_runs(range(len(self.is_plumb)))

    @cached_property
    def is_triangulated(self) -> Bools:
        """Whether each member is in a side of a triangle of members."""
        return in_triangles(self.topology, self.runs)

    @cached_property
    def is_standing(self) -> Bools:
        """Whether each member acts as a column or a wall, taking weight towards the ground mainly by compression."""
        return standing_members(self.topology, self.runs, self.is_triangulated, lambda: self.unit_loads)

    @cached_property
    def is_spanning(self) -> Bools:
        """Whether each member takes weight sideways: a beam, a rafter, a chord, a brace or the rib of an arch."""
        return ~self.is_standing & ~self.is_plumb

    @cached_property
    def supports(self) -> Supports:
        """How each line is held at each of its nodes."""
        kinds = self.is_plumb, self.is_standing, self.is_triangulated
        return Supports(self.topology, self.law, self.runs, kinds, lambda: self.unit_loads)

    @cached_property
    def bays(self) -> list[LineSpan]:
        """The spans from one support to the next. Each member that is not plumb is in one."""
        return bays_of(self.topology, self.supports)

    @cached_property
    def overall_spans(self) -> list[LineSpan]:
        """The overall spans, between supports that do not sink with them.

        Such a span is a whole truss, or the beam over a planted post.
        """
        spans = overall_spans_of(self.topology, self.supports, lambda: self.unit_loads)
        return without_webs(self.topology, spans, self.is_triangulated)

    @cached_property
    def arms(self) -> list[LineSpan]:
        """The cantilevers inside bays, such as those that carry a suspended span."""
        return arms_of(self.topology, self.bays, lambda: self.unit_loads)

    @cached_property
    def bay_of(self) -> dict[int, LineSpan]:
        """The bay of each member that has one."""
        return {member: bay for bay in self.bays for member in bay.chain.members}

    def carries(self, node: int, member: int) -> bool:
        """Whether the node is a support of the member's line."""
        return (node, member) in self.supports.at and self.supports.at[node, member].is_support

    def columns_under(self, node: int) -> list[int]:
        """The standing members whose head is at the node."""
        topology = self.topology
        return [m for m in topology.bearing(node) if self.is_standing[m] and topology.away(m, node)[2] < 0]

    @cached_property
    def seated(self) -> set[int]:
        """The nodes that a support holds up directly."""
        return {hold.node for hold in self.structure.holds if abs(hold.direction[2]) > PLUMB}

    @cached_property
    def softly_held(self) -> set[int]:
        """The nodes of plumb members whose only supports are sideways springs that take little of a test load there."""
        topology, mesh = self.topology, self.law.mesh
        firm = self.seated | {x.node for x in self.structure.holds if x.stiffness == np.inf and x.direction[:3].any()}
        nodes = {node for node in topology.supported - firm if self.is_plumb[topology.at[node]].any()}
        if not (springs := [x for x in self.structure.holds if x.node in nodes and x.direction[:3].any()]):
            return set()
        loading = loading_of(mesh, [[NodeLoad(x.node, tuple(x.direction.tolist()))] for x in springs])
        moved = self.law.solve(loading, "linear").equilibrium.displacements
        stiff = {
            x.node for x, own in zip(springs, moved, strict=True) if x.stiffness * own[x.node] @ x.direction > _SOFT
        }
        return {x.node for x in springs} - stiff

    @cached_property
    def is_overhanging(self) -> Bools:
        """Whether each member is part of a cantilever, which may be a truss."""
        return overhanging_members(self.topology, self.bays + self.overall_spans, self.runs, self.is_triangulated)
