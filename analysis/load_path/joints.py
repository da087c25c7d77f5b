"""What the joints do to the members under the model's own loads."""

import numpy as np

from ...model.numerics import Floats
from ..mesh import Mesh
from ..response import Response
from ..topology import Topology


def end_actions(mesh: Mesh, response: Response) -> tuple[Floats, Floats]:
    """The force and the couple that each node puts on each member, in global axes: each [set, member, end, 3]."""
    structure, cells = mesh.structure, np.column_stack([mesh.first[:-1], mesh.first[1:] - 1])

    def summed(fields: tuple[Floats, ...], axes: tuple[Floats, ...]) -> Floats:
        pairs = zip(fields[: 1 + structure.planes], axes, strict=False)
        return np.sum([(f[:, cells, [0, -1]] * (1, -1))[..., None] * axis[:, None] for f, axis in pairs], axis=0)

    torque = response.t if structure.planes == 2 else 0 * response.n
    return (
        summed((response.n, response.v, response.vy), (-structure.axis, *structure.across)),
        -summed((torque, response.m, response.mz), (structure.axis, *structure.turn)),
    )


def brought(topology: Topology, actions: Floats, reactions: Floats, node: int, line: tuple[int, ...]) -> Floats:
    """The force or the couple that a line takes at a node from its support and from the members that bear there.

    Loads on the node, and on what only hangs there, are left out. `actions` is one of `end_actions`: [set, 3].
    """
    others = topology.bearing(node, *line)
    return reactions[:, node] - actions[:, others, [topology.ends[m].index(node) for m in others]].sum(axis=1)
