"""Finds a mechanism from the geometry alone, since OpenSees would solve one without complaint.

Members that are rigidly joined form a body. Members with releases, diaphragms, soil and supports tie the bodies, and
the structure stands if those ties leave no motion.
"""

import numpy as np

from ...model.numerics import Floats, Ints
from ..errors import EquilibriumError
from .structure import TIED, Structure
from .topology import components

_LOOSE = 1e-7
"""The ties leave a motion free if their least singular value is under this. Their rows are of about unit size."""
_MOST_FOR_DENSE = 600
"""Up to this many unknowns a full SVD is used, whose cost grows with their cube."""
_MOTIONS = (
    "move along X (ux)", "move along Y (uy)", "move along Z (uz)", "rotate (rx)", "rotate (ry)", "rotate (rz)",
)  # fmt: skip
_ROTATION_WEIGHT = 1e-3
"""Rotations count for so little that the message names a translation whenever the mechanism has one."""
_SHIFT, _ITERATIONS = 1e-13, 8
"""For inverse iteration. The shift lets a singular matrix be factorised, and is small so that few steps are needed."""


def require_stable(structure: Structure) -> None:
    """Raises `EquilibriumError`, naming a node and a direction that are free.

    This is a rank test of the kinematic matrix, with a row for each tie and a column for each rigid-body motion.
    """
    is_loose, directions = structure.released.any(axis=1), list(structure.frame.directions)
    body = components(len(structure.xyz), structure.ends[~is_loose])
    size = float(structure.length.mean())
    # The motion of each node for each freedom of its body. Rotations count over the mean length of a member.
    motion = _carried((structure.xyz - structure.xyz[np.unique(body, return_index=True)[1]][body]) / size)
    motion = motion[..., directions]

    # A tie is a combination of the motions of two nodes that must be zero.
    member, basic = np.nonzero(~structure.released & np.reshape(is_loose, (-1, 1)))
    rows = structure.compatibility[member, basic] * np.tile(np.repeat([size, 1], 3), 2)
    pairs, ties = [structure.ends[member]], [rows / np.linalg.norm(rows, axis=1, keepdims=True)]
    slaves, masters = structure.slaves, structure.master[structure.slaves]
    follows = _carried((structure.xyz[slaves] - structure.xyz[masters]) / size)
    pairs.append(np.repeat(np.column_stack([slaves, masters]), 3, axis=0))
    ties.append(np.concatenate([0 * follows + np.eye(6), -follows], axis=2)[:, TIED].reshape(-1, 12))
    holds = [(node, direction) for node, direction, _ in structure.holds] + [(0, np.zeros(6))]
    holds += [
        (node, np.append([0, 0, 0], row))
        for node in np.flatnonzero(structure.pins.any(axis=(1, 2)))
        for row in structure.pins[node]
    ]
    holds += [(node, np.eye(6)[2]) for each in structure.frame.members if each.soil for node in (each.start, each.end)]
    pairs.append(np.array([(node, node) for node, _ in holds]))
    ties.append(np.pad([direction for _, direction in holds], ((0, 0), (0, 6))))

    nodes, count = np.concatenate(pairs), len(directions)
    values = np.einsum("tei,teij->tej", np.concatenate(ties).reshape(-1, 2, 6), motion[nodes]).reshape(len(nodes), -1)
    columns = (count * body[nodes, None] + np.arange(count)).reshape(len(nodes), -1)
    slack, mode = _loosest(values, columns, count * (int(body.max()) + 1))
    if slack < _LOOSE:
        moves = np.abs(np.einsum("nij,nj->ni", motion, mode.reshape(-1, count)[body])) * np.repeat(
            [1, _ROTATION_WEIGHT], 3
        )
        raise mechanism(structure, *divmod(int(np.round(moves / moves.max(), 6).argmax()), 6))


def _carried(arm: Floats) -> Floats:
    """The rigid-body motion at the end of each arm, for each motion of its root: [arm, 6, 6]."""
    matrix = np.tile(np.eye(6), (len(arm), 1, 1))
    matrix[:, :3, 3:] = np.cross(np.eye(3), arm[:, None]).transpose(0, 2, 1)
    return matrix


def mechanism(structure: Structure, node: int, direction: int) -> EquilibriumError:
    """The error for a node that is free in a direction."""
    return EquilibriumError(
        f'the structure is a mechanism: node "{structure.frame.nodes[node].name}" is free to {_MOTIONS[direction]}. '
        "Add a support or remove a hinge."
    )


def _loosest(values: Floats, columns: Ints, count: int) -> tuple[float, Floats]:
    """The least singular value of the ties' matrix and its motion, by SVD or by inverse iteration on AᵀA.

    `values` and `columns` are [tie, entry], and the matrix has `count` columns.
    """
    rows = np.broadcast_to(np.arange(len(values))[:, None], columns.shape)
    if count <= _MOST_FOR_DENSE:
        dense = np.zeros((max(len(values), count), count))
        np.add.at(dense, (rows, columns), values)
        _, singular, modes = np.linalg.svd(dense, full_matrices=False)
        return float(singular[-1]), modes[-1]

    from scipy import sparse
    from scipy.sparse.linalg import splu

    matrix = sparse.csc_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(len(values), count))
    factor = splu((matrix.T @ matrix + _SHIFT * sparse.eye_array(count)).tocsc())
    mode = np.random.default_rng(0).random(count)
    for _ in range(_ITERATIONS):
        mode = factor.solve(mode)
        mode /= np.linalg.norm(mode)
    return float(np.linalg.norm(matrix @ mode)), mode
