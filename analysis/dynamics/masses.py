"""The masses of a frame, from its downward loads."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.frame import NodeLoad
from ...model.numerics import Bools, Floats, gauss
from ..geometry.mesh import Mesh
from ..geometry.polynomials import basis
from ..loads.loading import line_loads, local_axes, point_loads

GRAVITY = 9.80665
MASSES_IN_A_CELL = 4
"""So many masses in a cell stand for a cubic load, whose moments the fields hold exactly."""


class Masses(NamedTuple):
    """The masses, in tonnes.

    `spread` is at the Gauss points, [cell, point]; `points` is at each place for a point load; and `nodes` is [node].
    """

    spread: Floats
    points: Floats
    nodes: Floats


def masses_of(mesh: Mesh, factors: Mapping[str, float], members: Bools | None = None) -> Masses:
    """The masses of the downward loads, each case times its factor. Loads on members count only on `members`."""
    frame, (position, weight) = mesh.structure.frame, gauss(MASSES_IN_A_CELL)
    own = np.array([factors.get(case.name, 0.0) for case in frame.cases]) / GRAVITY
    loads, down = [case.loads for case in frame.cases], -local_axes(mesh.structure)[..., 2]
    down = down * (True if members is None else members)
    owner = np.append(mesh.member, np.arange(len(frame.members)))
    lines = np.einsum("s,sack,ac->ck", own, line_loads(mesh, loads), down[:, mesh.member])
    points = np.einsum("s,sap,ap->p", own, point_loads(mesh, loads)[:, 0], down[:, owner])
    spread = lines @ basis(position).T * weight * mesh.size[:, None]
    nodes = np.zeros(len(frame.nodes))
    for factor, case in zip(own, frame.cases, strict=True):
        for load in (load for load in case.loads if isinstance(load, NodeLoad)):
            nodes[load.node] -= factor * load.force[2]
    if frame.vibration.mass == "lumped":
        xi = np.append(mesh.xi @ basis(position).T, np.append(mesh.xi[:, 0], np.ones(len(frame.members))))
        ends, sizes = (
            mesh.structure.ends[np.append(np.repeat(mesh.member, MASSES_IN_A_CELL), owner)],
            np.append(spread, points),
        )
        np.add.at(nodes, ends, sizes[:, None] * np.column_stack([1 - xi, xi]))
        spread, points = 0 * spread, 0 * points
    return Masses(*(np.maximum(part, 0.0) for part in (spread, points, nodes)))
