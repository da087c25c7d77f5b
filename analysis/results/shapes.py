"""A mode of buckling or of vibration, as the results hold it."""

from typing import Any

import numpy as np

from ...model.frame import DIRECTIONS, Frame
from ...model.numerics import Floats
from ..critical_load.flexural import MODE_POINTS


def shape_of(frame: Frame, nodes: Floats, members: Floats) -> dict[str, Any]:
    """A mode as JSON holds it, from its values at the nodes and at `MODE_POINTS`."""
    nodes, members = (np.round(part, 6) + 0.0 for part in (nodes, members))
    return {
        "nodes": {
            node.name: {DIRECTIONS[k]: row[k] for k in frame.directions}
            for node, row in zip(frame.nodes, nodes.tolist(), strict=True)
        },
        "members": {
            member.name: {"x": (member.length * MODE_POINTS).tolist()}
            | {DIRECTIONS[k]: rows[k] for k in frame.directions if k < 3}
            for member, rows in zip(frame.members, members.transpose(0, 2, 1).tolist(), strict=True)
        },
    }
