"""What carries each line of members, and what reaches the ground: found from stiffness, never from `role`."""

from functools import cached_property
from typing import Any

import numpy as np

from ...model.numerics import Bools
from ..elastic import ElasticLaw
from ..topology import Chain, Topology
from .probes import Probes
from .standing import in_triangles, plumb_members, standing_members


class LoadPath:
    """The arrays have one value for each member. Each answer is worked out when it is first asked for."""

    def __init__(self, topology: Topology, law: ElasticLaw) -> None:
        self.topology, self.structure, self.law = topology, topology.structure, law
        self.is_plumb = plumb_members(topology)
        """Whether it is within 1 in 20 of the vertical."""

    def __getstate__(self) -> dict[str, Any]:
        """SciPy's factorisation cannot be pickled, and is made again when it is needed."""
        return {name: value for name, value in vars(self).items() if name != "probes"}

    @cached_property
    def probes(self) -> Probes:
        """The frame, ready for test loads."""
        return Probes(self.law)

    @cached_property
    def runs(self) -> list[Chain]:
        """The members in straight runs from joint to joint."""
        return self.topology.straight_runs(range(len(self.is_plumb)))

    @cached_property
    def is_triangulated(self) -> Bools:
        """Whether it is in a side of a triangle of members."""
        return in_triangles(self.topology, self.runs)

    @cached_property
    def is_standing(self) -> Bools:
        """Whether it acts as a column or a wall: it takes weight towards the ground mainly by compression."""
        return standing_members(self.topology, self.runs, self.is_triangulated, lambda: self.probes)

    @cached_property
    def is_spanning(self) -> Bools:
        """Whether it takes weight sideways: a beam, a rafter, a chord, a brace or the rib of an arch."""
        return ~self.is_standing & ~self.is_plumb

    @cached_property
    def is_overhanging(self) -> Bools:
        """Whether it is part of a cantilever."""
        return np.isin(np.arange(len(self.is_plumb)), list(self.topology.roots))
