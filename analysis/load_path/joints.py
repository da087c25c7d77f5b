"""What the joints do to the members under the model's own loads."""

import numpy as np

from ...model.numerics import Floats
from ..geometry.mesh import Mesh
from ..geometry.topology import Topology
from ..influences.influences import Influences
from ..linear.response import Response


def end_actions(mesh: Mesh, response: Response | Influences) -> tuple[Floats, Floats]:
    """The force and the couple that each node puts on each member, in global axes: each [set, member, end, 3]."""
    structure, ends = mesh.structure, mesh.at_shares(np.array([0.0, 1.0]))

    def summed(names: tuple[str, ...], axes: tuple[Floats, ...]) -> Floats:
        values = response.several(names, ends).reshape(len(structure.length), 2, len(names), -1)
        return (values.swapaxes(2, 3) @ (np.stack(axes, axis=1)[:, None] * [[[1]], [[-1]]])).transpose(2, 0, 1, 3)

    if structure.planes == 1:
        return summed(("n", "v"), (-structure.axis, structure.top)), summed(("m",), (-structure.turn[0],))
    forces = summed(("n", "v", "vy"), (-structure.axis, *structure.across))
    return forces, -summed(("t", "m", "mz"), (structure.axis, *structure.turn))


def brought(topology: Topology, actions: Floats, reactions: Floats, node: int, line: tuple[int, ...]) -> Floats:
    """The force or the couple that a line takes at a node from its support and from the members that bear there.

    Loads on the node, and on what only hangs there, are left out. `actions` is one of `end_actions`: [set, 3].
    """
    others = topology.bearing(node, *line)
    return reactions[:, node] - actions[:, others, [topology.ends[m].index(node) for m in others]].sum(axis=1)
