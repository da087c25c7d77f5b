"""What every frame in OpenSees starts with: its joints, supports, diaphragms and springs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.numerics import Floats
from ..geometry.structure import Structure, SupportDirection


class Owner:
    """`current` is the token of whoever built the one model that OpenSees holds."""

    current: object = None


def signs_of(structure: Structure) -> Floats:
    """The sign of each of our directions in OpenSees. In a plane its own Y is up, so its rotation is −ry."""
    return np.ones(6) if structure.planes == 2 else np.array([1.0, 1.0, -1.0])


def placed(structure: Structure, vectors: Floats) -> list:
    """Points or directions as OpenSees takes them."""
    return (vectors if structure.planes == 2 else vectors[..., ::2]).tolist()


def begin(ops: Any, structure: Structure, xyz: Floats, tags: Sequence[int]) -> None:
    """A new model with these nodes, of which the first are the structure's own."""
    Owner.current = None
    ops.wipe()
    ops.model("basic", "-ndm", structure.planes + 1, "-ndf", 3 * structure.planes)
    for tag, point in zip(tags, placed(structure, xyz), strict=True):
        ops.node(tag, *point)
    fixed = structure.fixed[:, list(structure.frame.directions)].astype(int)
    for node in np.flatnonzero(fixed.any(axis=1)).tolist():
        ops.fix(tags[node], *fixed[node].tolist())
    for master, *slaves in ([tags[node] for node in floor.nodes] for floor in structure.frame.diaphragms):
        for slave in slaves:
            ops.rigidDiaphragm(3, master, slave) if structure.planes == 2 else ops.equalDOF(master, slave, 1)


def add_springs(
    ops: Any, structure: Structure, springs: Sequence[SupportDirection], tags: Sequence[int], first: int
) -> None:
    """Adds each spring as a fixed node, a material and a zero-length element, with tags from `first`."""
    for tag, (node, direction, stiffness) in enumerate(springs, start=first):
        ops.node(tag, *placed(structure, structure.xyz[node]))
        ops.fix(tag, *[1] * (3 * structure.planes))
        ops.uniaxialMaterial("Elastic", tag, float(stiffness))
        turns, axis = bool(direction[3:].any()), direction[:3] + direction[3:]
        if structure.planes == 2:
            axes = 4 if turns else 1, "-orient", *axis.tolist(), *np.eye(3)[np.abs(axis).argmin()].tolist()
        else:
            x, z = placed(structure, axis)
            axes = (3,) if turns else (1, "-orient", x, z, 0.0, -z, x, 0.0)
        ops.element("zeroLength", tag, tag, tags[node], "-mat", tag, "-dir", *axes)
