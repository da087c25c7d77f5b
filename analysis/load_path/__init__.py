"""What carries each line of members, and what reaches the ground."""

import numpy as np

from ...model.frame import UPRIGHT_ROLES
from ..elastic import ElasticLaw
from ..topology import Topology


class LoadPath:
    """The arrays have one value for each member."""

    def __init__(self, topology: Topology, law: ElasticLaw) -> None:
        self.topology, self.structure, self.law = topology, topology.structure, law
        members = self.structure.frame.members
        self.is_standing = np.array([member.role in UPRIGHT_ROLES for member in members])
        """Whether it acts as a column or a wall."""
        self.is_overhanging = np.array([index in topology.roots for index in range(len(members))])
        """Whether it is part of a cantilever."""
