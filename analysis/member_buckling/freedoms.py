"""From the unknowns of the eigenproblem to the freedoms of each element.

A joint has three translations and three rotations. An element has its two movements along itself, and then, for each
of w (towards its top), v (sideways) and φ (twist), the value and the slope at each end, and then its bubbles.
"""

from typing import Any

import numpy as np

from ...model.numerics import Bools, Floats, Ints
from ..critical_load.flexural import block_diagonal
from ..geometry.structure import TIED
from .held_nodes import LEAST_SPRING
from .restraints import Restraints

BUBBLES = 4
"""The shape functions that vanish with their slope at both ends. Four raise a cubic to degree seven."""
SHAPES = 4 + BUBBLES
W, V, TWIST = (slice(2 + k * SHAPES, 2 + (k + 1) * SHAPES) for k in range(3))
_RIGID = 1e3
"""A declared restraint is a spring so many times as stiff as its element is along itself."""
_SLACK = 1e-5
"""The springs, in kN/m and kNm/rad, that give a mechanism a tiny critical load and keep the matrix regular."""
_FACING = 0.7
"""The cosine of about 45°. Warping passes between two sections that are turned less than this from each other."""


class Freedoms:
    """The transformation from the unknowns to the freedoms of the elements and of the joints.

    `elements` is [element · freedom, unknown] and `joints` is [joint · 6, unknown], both sparse. `springs` is the
    stiffness of the supports at each joint and `slack` that of `_SLACK`, both [joint, 6, 6].
    """

    def __init__(self, restraints: Restraints, ea: Floats, gi_t: Floats, ei_w: Floats) -> None:
        from scipy import sparse

        self._restraints = r = restraints
        count, hinges = len(r.member), r.hinges.reshape(3, -1)
        is_held, joints = r.is_held.ravel(), r.joints.ravel()
        is_spinning = self._spinning()
        is_fixed_twist = is_held | is_spinning
        axis, top, side = (np.repeat(each, 2, axis=0) for each in (r.axis, r.top, r.side))
        # Each end's u, w, w', v, v', φ and φ' from the six motions of its joint.
        rows = np.zeros((2 * count, 7, 6))
        rows[:, 0, :3], rows[:, 1, :3], rows[:, 3, :3] = axis, top, side
        rows[:, 2, 3:] = -side * ~hinges[0, :, None]
        rows[:, 4, 3:] = top * ~(r.is_fork | r.is_shared | r.is_clamped)[:, None]
        rows[:, 5, 3:] = axis * ~(hinges[2] | is_fixed_twist)[:, None]
        end = np.arange(2 * count)
        starts = (0, W.start, W.start + 1, V.start, V.start + 1, TWIST.start, TWIST.start + 1)
        place = (end // 2 * TWIST.stop)[:, None] + starts + np.outer(end % 2, [1, *[2] * 6])
        places = np.broadcast_arrays(place[:, :, None], 6 * joints[:, None, None] + np.arange(6))
        size = count * TWIST.stop, 6 * r.joint_count
        tied = sparse.csr_array((rows.ravel(), tuple(each.ravel() for each in places)), shape=size)

        # A freedom of an end's own is numbered by its place; two ends that share one take the first's.
        first = np.where(r.onward >= 0, np.minimum(end, r.onward), end)
        facing = (top * top[first]).sum(axis=1)
        warping = np.repeat(ei_w, 2)
        warps_on = (warping > 0) & ~r.is_fork & ~r.is_fork[r.onward] & ~r.is_clamped & ~r.is_clamped[r.onward]
        warps_on &= (warping[r.onward] > 0) & (np.abs(facing) > _FACING) & ~(hinges[2] | hinges[2, r.onward])
        can_twist = np.repeat(~r.is_full, 2)
        own = [
            (2, hinges[0], end, 1.0),
            (4, r.is_fork | r.is_shared, np.where(r.is_shared, first, end), np.where(r.is_shared, np.sign(facing), 1)),
            (5, hinges[2] & ~is_fixed_twist, end, 1.0),
            (
                6,
                can_twist & ~r.is_unwarped,
                np.where(warps_on & can_twist[r.onward], first, end),
                1.0,
            ),
        ]
        entries = [
            (place[on, k], place[owner[on], k], np.broadcast_to(sign, on.shape)[on]) for k, on, owner, sign in own
        ]
        for field in (W, V, TWIST):
            elements = np.flatnonzero(~r.is_full | (field == W))
            bubbles = (elements[:, None] * TWIST.stop + field.start + np.arange(4, SHAPES)).ravel()
            entries.append((bubbles, bubbles, np.ones(len(bubbles))))
        row, column, value = map(np.concatenate, zip(*entries, strict=True))
        column = np.unique(column, return_inverse=True)[1]
        inner: Any = sparse.csr_array((value, (row, column)), shape=(size[0], column.max() + 1))
        nodal = self._nodal()
        self.elements: Any = sparse.hstack([tied @ nodal, inner], format="csr")
        self.elements.eliminate_zeros()
        self.joints: Any = sparse.hstack([nodal, sparse.csr_array((size[1], inner.shape[1]))], format="csr")

        self.springs = self._springs(ea, gi_t)
        self.slack = np.tile(_SLACK * np.eye(6), (r.joint_count, 1, 1))

    def _springs(self, ea: Floats, gi_t: Floats) -> Floats:
        """The springs of the supports, with those that stand for declared restraints: [joint, 6, 6]."""
        r = self._restraints
        hinges, joints = r.hinges.reshape(3, -1), r.joints.ravel()
        springs = r.at_joints(r.fe_model.structure.spring_stiffness)
        if not r.is_space:
            # A spring that braces the model sideways is taken to do as much out of its plane.
            springs[:, 1, 1] = springs[:, 0, 0] * (springs[:, 0, 0] >= LEAST_SPRING)
        declared = np.flatnonzero(r.is_declared)
        element = declared // 2
        # A restraint of a member's twist does not clamp the joint, which keeps only what the member gave it.
        twisting = gi_t[element] / r.length[element] * ~hinges[2, declared]
        for part, vectors, stiffness in (
            (slice(3), r.side[element], _RIGID * ea[element] / np.maximum(r.length[element], 1.0)),
            (slice(3, 6), r.axis[element], twisting),
        ):
            blocks = stiffness[:, None, None] * vectors[:, :, None] * vectors[:, None]
            np.add.at(springs[:, part, part], joints[declared], blocks)
        return springs

    def _spinning(self) -> Bools:
        """Marks the ends of pinned bars that no joint keeps from spinning. Their own pins are taken as forks."""
        r = self._restraints
        runs, joints = r.fe_model.columns.through_hinges[r.member], r.joints
        is_pinned = r.hinges[:2].all(axis=0)
        structure = r.fe_model.structure
        resisted = np.eye(6) - structure.free if r.is_space else 0 * structure.free
        resisted = r.at_joints(resisted + structure.spring_stiffness)[joints][..., 3:, 3:]
        is_tied = (np.bincount(joints[~is_pinned], minlength=r.joint_count) > 0)[joints]
        is_tied |= np.einsum("bi,beij,bj->be", r.axis, resisted, r.axis) > 1e-9
        is_tied = (is_tied & ~r.hinges[2]) | r.is_held
        is_last = r.is_outer & is_pinned
        for run in np.flatnonzero(np.bincount(runs, is_last.sum(axis=1)) > 2).tolist():
            chain = r.fe_model.columns.straight[run]
            is_last[runs == run] &= np.isin(joints[runs == run], [chain.nodes[0], chain.nodes[-1]])
        ends, tied = (np.bincount(runs, each.sum(axis=1))[runs, None] for each in (is_last, is_last & is_tied))
        return (is_last & (ends == 2) & (tied == 0) & ~r.hinges[2]).ravel()

    def _nodal(self) -> Any:
        """The sparse matrix that gives the joints' motions from those that supports and diaphragms leave free."""
        from scipy import sparse

        r = self._restraints
        structure = r.fe_model.structure
        free = r.at_joints(structure.free, np.eye(6))
        if not r.is_space:
            free[:, 1, 1], free[:, 3, 3], free[:, 5, 5] = (~r.is_held_joint,) * 3
            free[r.is_mirrored_joint, 5, 5] = False
        # Only a roller's axes are turned, and they turn about Y.
        axes = np.tile(np.eye(6), (r.joint_count, 1, 1))
        for node, _, _, angle in structure.frame.supports:
            cos, sin = np.round([np.cos(angle), np.sin(angle)], 15)
            axes[node] = np.kron(np.eye(2), [[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
        is_free = np.einsum("nik,nij,njk->nk", axes, free, axes) > 0.5
        slaves, is_turned = self._slaves()
        is_free[slaves, :2], is_free[slaves[is_turned], 5] = False, False
        nodal = block_diagonal(axes)[:, np.flatnonzero(is_free)]
        masters = structure.master[slaves]
        x, y, _ = (structure.xyz[slaves] - structure.xyz[masters]).T
        ties = np.concatenate([np.ones(2 * len(x)), is_turned, -y, x])
        places = [
            np.concatenate([6 * nodes + k for k in (*TIED, *last)])
            for nodes, last in ((slaves, (0, 1)), (masters, (5, 5)))
        ]
        return (nodal + sparse.csr_array((ties, places), shape=(nodal.shape[0],) * 2) @ nodal).tocsr()

    def _slaves(self) -> tuple[Ints, Bools]:
        """The nodes that follow a diaphragm, and whether each also turns with it.

        A node that only splits a beam is not tied, and a floor does not clamp the beams that lie in it.
        """
        structure, topology = self._restraints.fe_model.structure, self._restraints.fe_model.topology
        in_floor = np.diff(structure.master[structure.ends])[:, 0] == 0
        slaves = [
            node
            for node in structure.slaves.tolist()
            if not (
                len(here := topology.bearing(node)) <= 2
                and in_floor[here].all()
                and (len(here) < 2 or topology.in_line(node, *here))
            )
        ]
        return np.array(slaves, dtype=int), np.array([not in_floor[topology.at[n]].any() for n in slaves], dtype=bool)
