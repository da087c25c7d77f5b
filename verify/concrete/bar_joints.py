"""What a joint does to a line of bars: which face runs on into which, and whether a column's bars are anchored."""

import math
from functools import cached_property

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Topology
from ...analysis.load_path.joints import brought, end_actions
from ...model.numerics import Floats

_FAIR = 0.2
"""A joint that changes the chord force of a column by less than this share is passed as if it were not there."""
_SLIGHT = 0.01
"""Chosen: a plane with under this share of the greater moment has no say."""
_LEVER = 0.8
"""A rough lever arm between the chords of a column, as a share of its depth."""


def onward_faces(topology: Topology, node: int, first: int, second: int) -> list[int]:
    """For each face of one member, the face of the next that it runs on into, round any kink.

    A face is numbered by the quarter turns that bring it on top: the top, +y, the bottom and −y.
    """
    across = topology.structure.across
    before, after = (np.array(topology.away(member, node)) for member in (first, second))
    # The mirror in the plane that halves the joint carries each face of one member into that of the other.
    normal = (after - before) / np.linalg.norm(after - before)
    alike = (across[:, first] - 2 * np.outer(across[:, first] @ normal, normal)) @ across[:, second].T
    swap = int(len(alike) == 2 and abs(alike[0, 1]) > abs(alike[0, 0]) + 1e-9)
    found = [(plane ^ swap) + 2 * int(row[plane ^ swap] < 0) for plane, row in enumerate(alike)]
    top, side = found[0], found[-1] if found[1:] else 1
    return [top, side, top ^ 2, side ^ 2]


class ColumnJoints:
    """Tells the floors and supports of a column from the rails, ties and soft springs that its moment runs past."""

    def __init__(self, fe_model: FEModel) -> None:
        self._fe_model = fe_model

    @cached_property
    def _actions(self) -> tuple[Floats, Floats]:
        return end_actions(self._fe_model.mesh, self._fe_model.parts("gross"))

    def anchors(self, node: int, first: int, second: int) -> bool:
        """Whether, in each plane, the joint is held rigidly or changes the chord force M/z + N/2 by a fair share."""
        fe_model, line = self._fe_model, (first, second)
        topology, structure = fe_model.topology, fe_model.structure
        if node not in topology.supported and not topology.bearing(node, *line):
            return False
        if node in topology.propped or any(fe_model.frame.members[member].soil for member in topology.at[node]):
            return True
        (forces, couples), reactions = self._actions, fe_model.parts("gross").reactions
        axial = np.abs(brought(topology, forces, reactions[..., :3], node, line) @ structure.axis[first]).sum()
        turns = structure.turn[:, first].T
        taken = np.abs(brought(topology, couples, reactions[..., 3:], node, line) @ turns).sum(axis=0)
        moments = np.max([np.abs(couples[:, m, topology.ends[m].index(node)] @ turns).sum(axis=0) for m in line], 0)
        arms = _LEVER * 1e-3 * np.array(fe_model.frame.members[first].section.extent or (0, 0))[: structure.planes]
        is_held = np.linalg.norm(structure.across[:, first] @ structure.free[node, :3, :3], axis=1) < math.sqrt(0.5)
        is_slight = moments < _SLIGHT * moments.max() + 1e-6
        return bool((is_held | is_slight | (taken + axial * arms / 2 >= _FAIR * moments)).all())
