"""The spans of a line under horizontal loads, which need not end where its weight is carried.

A joint may hold a line in one direction and not in another, or hold it so softly that both move together. So the spans
are read from the shape and the shears that each load case gives.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats
from ..geometry.mesh import Mesh
from ..geometry.topology import Chain
from ..linear.response import Response
from .joints import end_actions
from .lines import heading
from .load_path import LoadPath
from .posts import is_held_by_beams
from .spans import LineSpan

_STRAIGHT = math.cos(math.radians(25))
"""The cosine of the sharpest turn in plan through which a sideways span runs on."""
_FELT = 1e-4
"""A span that bows by less than this share of its length is left out."""
_HOLDS = 0.1
"""A joint at which the shear changes by less than this share of the greatest in its line does not end a span."""
_MOST_JOINTS = 40
"""A span runs past no more joints than this."""
_PROPS = 0.35
"""An end that holds back under this share of the shear at the root is the tip of a cantilever."""
_FREE_TO_TURN = 0.25
"""The head of a column with over this share of the moment at its root is part of a frame, which has a drift."""


class _Shape(NamedTuple):
    """The deflected shape and the forces of a line in one direction.

    Shears and moments are those at the two ends of each member: [case, member, 2].
    """

    chain: Chain
    s: Floats
    """The distance of each node along the line."""
    moved: Floats
    """The displacement of each node across the line: [case, node]."""
    is_joint: Bools
    is_fixed: Bools
    shears: Floats
    """The force that the part behind passes on to the part ahead."""
    moments: Floats

    def reversed(self) -> "_Shape":
        nodal = self.s[-1] - self.s[::-1], self.moved[:, ::-1], self.is_joint[::-1], self.is_fixed[::-1]
        return _Shape(self.chain.reversed(), *nodal, -self.shears[:, ::-1, ::-1], self.moments[:, ::-1, ::-1])

    def part(self, start: int, end: int) -> Chain:
        return Chain(self.chain.members[start:end], self.chain.nodes[start : end + 1])


def _lines(path: LoadPath, wanted: Bools) -> Iterator[tuple[Chain, Floats]]:
    """Each line with a direction across it: one for a beam, and one for each plane of a plumb line."""
    topology, structure = path.topology, path.structure

    def runs_on(node: int, first: int, second: int) -> bool:
        if path.is_plumb[first] or path.is_plumb[second]:
            return (
                bool(path.is_plumb[first] and path.is_plumb[second]) and topology.straightness(node, first, second) > 0
            )
        turn = heading(topology, first, node) * heading(topology, second, node).conjugate()
        return path.supports.partner.get((node, first)) == second and -turn.real > _STRAIGHT

    is_free = (path.is_plumb | (structure.planes == 2)) & [not each.soil for each in structure.frame.members]
    # A free post on beams is tilted by them, which is not a bow of the column under it.
    is_free[[member for member in topology.roots if path.is_plumb[member] and is_held_by_beams(path, member)]] = False
    for chain in topology.chains(np.flatnonzero(is_free).tolist(), runs_on):
        own, (x, y, _) = list(chain.members), structure.xyz[chain.nodes[-1]] - structure.xyz[chain.nodes[0]]
        if wanted[own].any() and path.is_plumb[own[0]]:
            yield from ((chain, direction) for direction in structure.across[:, own[0]])
        elif (wanted & ~structure.held)[own].any() and math.hypot(x, y) > 1e-3:
            yield chain, np.array([-y, x, 0.0]) / math.hypot(x, y)


def sideways_line_spans(path: LoadPath, mesh: Mesh, cases: Response, wanted: Bools) -> list[LineSpan]:
    """The sideways spans and cantilevers of the lines that have a `wanted` member.

    `cases` is the elastic response to each load case.
    """
    topology, found = path.topology, {}
    if not (lines := list(_lines(path, wanted))):
        return []
    forces, couples = end_actions(mesh, cases)
    distances = topology.distances(dict.fromkeys(chain for chain, _ in lines), mesh)[0]
    for chain, direction in lines:
        own, nodes = np.array(chain.members), list(chain.nodes)
        cells = np.concatenate([np.arange(*mesh.first[member : member + 2]) for member in own])
        curve = cases.moved(np.tile(direction, (len(cells), 1)), cells).reshape(len(forces), -1)
        if np.ptp(curve, axis=1).max() < _FELT * path.structure.length[own].min():
            continue
        ends = (path.structure.ends[own, 0] != nodes[:-1])[:, None] ^ np.array([0, 1])
        is_joint = [
            node in topology.supported
            or node in topology.propped
            or bool(topology.bearing(node, *chain.members[max(k - 1, 0) : k + 1]))
            for k, node in enumerate(nodes)
        ]
        shape = _Shape(
            chain,
            np.append(0.0, np.cumsum(path.structure.length[own])),
            cases.displacements[:, nodes, :3] @ direction,
            np.array(is_joint),
            np.linalg.norm(direction @ path.structure.free[nodes, :3, :3], axis=1) < 0.5,
            forces[:, own[:, None], ends] @ direction * (1, -1),
            np.abs((couples[:, own[:, None], ends] * np.cross(path.structure.axis[own], direction)[:, None]).sum(-1)),
        )
        found |= dict.fromkeys(_bows(shape, distances[cells].ravel(), curve))
        for each in (shape, shape.reversed()):
            arms = _cantilevers(each, bool(path.is_plumb[own[0]]))
            found |= dict.fromkeys(arm for arm in arms if not _is_in_a_knee(path, arm.chain))
    return list(found)


def _is_in_a_knee(path: LoadPath, chain: Chain) -> bool:
    """Whether its last node is only the foot of knee braces, which lean on the beams at its first."""
    topology, tip, root = path.topology, chain.nodes[0], chain.nodes[-1]
    if not path.is_plumb[chain.members[-1]] or root in topology.supported or root in topology.propped:
        return False
    others = topology.bearing(root, chain.members[-1])
    braces = [member for member in others if not path.is_plumb[member]]

    def line(node: int, member: int) -> list[int]:
        """The nodes that lie straight ahead."""
        nodes = [node := topology.far(member, node)]
        while ahead := [m for m in topology.bearing(node, member) if topology.in_line(node, member, m)]:
            if (node := topology.far(member := ahead[0], node)) in nodes:
                break
            nodes.append(node)
        return nodes

    beams = {node for m in topology.bearing(tip) if not path.is_plumb[m] for node in line(tip, m)}
    return 0 < len(braces) < len(others) and all(not beams.isdisjoint(line(root, brace)) for brace in braces)


def _bows(shape: _Shape, s: Floats, curve: Floats) -> Iterator[LineSpan]:
    """Yields the spans with the greatest ratio of deflection to length, by trying every pair of joints.

    For each case, each stretch between neighbouring joints keeps the worst span that contains it. `curve` is the
    displacement at the distances `s`: [case, sample].
    """
    if len(joints := np.flatnonzero(shape.is_joint)) < 2:
        return
    jumps = np.abs(shape.shears[:, 1:, 0] - shape.shears[:, :-1, 1])
    holds = np.ones(shape.moved.shape, dtype=bool)
    holds[:, 1:-1] = jumps > _HOLDS * np.abs(shape.shears).max(axis=(1, 2))[:, None]
    holds, cases = holds | shape.is_fixed, np.arange(len(curve))
    worst, pairs = np.full((len(curve), len(joints) - 1), _FELT), np.zeros((len(curve), len(joints) - 1, 2), dtype=int)
    for k, start in enumerate(joints[:-1]):
        ends = joints[k + 1 : k + 1 + _MOST_JOINTS]
        ends = ends[: 1 + np.append(shape.is_fixed[ends], True).argmax()]
        lengths, near = shape.s[ends] - shape.s[start], (s >= shape.s[start]) & (s <= shape.s[ends[-1]])
        shares = (s[near] - shape.s[start]) / lengths[:, None]
        rise = shape.moved[:, ends] - shape.moved[:, [start]]
        bows = np.abs((curve[:, near] - shape.moved[:, [start]])[:, None] - rise[..., None] * shares) * (shares <= 1)
        ratios = bows.max(axis=2) / lengths * holds[:, ends] * holds[:, [start]]
        for step in range(len(ends)):
            best = step + ratios[:, step:].argmax(axis=1)
            is_worse = ratios[cases, best] > worst[:, k + step]
            worst[is_worse, k + step] = ratios[cases, best][is_worse]
            pairs[is_worse, k + step] = np.column_stack([0 * best + start, ends[best]])[is_worse]
    kept = sorted({(start, end) for start, end in pairs.reshape(-1, 2).tolist() if end})
    yield from (LineSpan(shape.part(*pair), (True, True)) for pair in kept)


def _cantilevers(shape: _Shape, is_plumb: bool) -> Iterator[LineSpan]:
    """Yields the cantilevers whose tip is the line's first node.

    The root is the first joint that takes most of the shear that reaches it. The tip must move with that shear and not
    be propped, and the root must carry a large moment.
    """
    if shape.is_fixed[0]:
        return
    for shears, moments, moved in zip(shape.shears, shape.moments, shape.moved, strict=True):
        for sign in (1, -1):
            arriving, leaving = sign * shears[:, 1], np.append(sign * shears[1:, 0], 0.0)
            so_far = np.maximum.accumulate(np.abs(shears).max(axis=1))
            is_root = (arriving >= so_far / 2) & (leaving < arriving / 2) & (so_far > _HOLDS * so_far[-1])
            is_root = (is_root & shape.is_joint[1:]) | shape.is_fixed[1:]
            last = int(np.append(is_root[:-1], True).argmax())
            root, tip = moments[last, 1], moments[0, 0]
            if (
                sign * (moved[0] - moved[last + 1]) > 2 * _FELT * shape.s[last + 1]
                and sign * shears[0, 0] >= -_PROPS * abs(arriving[last]) - 1e-9
                and root > moments[: last + 1].max() / 2 + _HOLDS * so_far[last] * shape.s[last + 1]
                and not (is_plumb and tip > _FREE_TO_TURN * root)
            ):
                yield LineSpan(shape.part(0, last + 1), (False, True))
