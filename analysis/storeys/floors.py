"""Finds the floors of a frame, and its columns from floor to floor, from the load path and the weights."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.frame import LineLoad, NodeLoad
from ...model.numerics import Bools, Floats
from ..load_path.load_path import LoadPath
from ..load_path.posts import DEEPEST_TRUSS, has_floor_beam, is_girder_post, is_held_by_beams, only_turns
from ..load_path.standing import footings
from ..loads.loading import loading_of
from ..loads.own_weight import carried_loads
from .columns import Column

_ONE_LEVEL = 0.5
"""Joints closer than this in height (m) are on one floor."""
_LEVEL = 0.01
"""This (m) is no difference in height."""
_LIGHT = 0.25
"""A level that brings less than this share of the weight of the floor above it may be only a landing or a rail."""
_PARTING = 0.25
"""When a column ends above a level, the heads within this share of its height from its top join the new level."""
_IN_LINE = 0.99
"""The cosine of about 8°. Lengths of column that meet at less are one column."""
_CORNER = 0.1
"""Beams turn a corner if the second singular value of their directions in plan is above this."""


class Lift(NamedTuple):
    """A length of column: its lowest and its highest node, and its lowest member."""

    foot: int
    head: int
    member: int


class Building(NamedTuple):
    """Columns from floor to floor, and the heights of the base and the floors.

    `storeys` leaves out partial floors and the roofs of annexes.
    """

    columns: list[Lift]
    levels: Floats
    storeys: int
    height: float
    """From the top down to the footings that resist its sway."""


def column_lifts(path: LoadPath, columns: Sequence[Column]) -> list[Lift]:
    """The columns from joint to joint, by the height of their heads. On one without beams, loads stand for floors."""
    frame, z, found = path.structure.frame, path.structure.xyz[:, 2], []
    loaded = {x.node for case in frame.cases for x in case.loads if isinstance(x, NodeLoad) and x.force[2]}
    for column in columns:
        members, nodes = (
            column.chain if z[column.chain.nodes[0]] < z[column.chain.nodes[-1]] else column.chain.reversed()
        )
        is_bare = not path.is_spanning[path.topology.bearing(nodes[-1])].any()
        stops = [0, *(k for k in range(1, len(members)) if is_bare and nodes[k] in loaded), len(members)]
        found += [Lift(nodes[low], nodes[high], members[low]) for low, high in pairwise(stops)]
    return sorted(found, key=lambda each: z[each.head])


def without_masts(path: LoadPath, pieces: list[Lift]) -> list[Lift]:
    """Leaves out the posts that stand free on a frame with little weight on them, such as parapets."""
    topology, structure, z = path.topology, path.structure, path.structure.xyz[:, 2]
    framed = [each for each in pieces if each.member not in topology.roots]
    if not framed or len(framed) == len(pieces):
        return pieces
    loads = carried_loads(structure.frame)
    carried = path.unit_loads.under(-loading_of(path.law.mesh, [loads]).nodal[0, :, 2])[0]
    _, heads, members = np.array(framed).T
    body = topology.bodies

    def is_mast(piece: Lift) -> bool:
        under = (body[heads] == body[piece.foot]) & (z[heads] < z[piece.foot] + _ONE_LEVEL)
        if piece.member not in topology.roots or piece.foot in topology.supported or not under.any():
            return False
        nearest = members[under & (z[heads] > z[heads[under]].max() - _ONE_LEVEL)]
        weight = abs(carried[piece.member])
        return weight < _LIGHT * max(np.abs(carried[nearest]).mean() - weight, 0) + 1e-6

    return [each for each in pieces if not is_mast(each)]


def _without_posts(path: LoadPath, pieces: list[Lift]) -> list[Lift]:
    """Leaves out what only turns with a beam: the posts of a girder on no column, light free posts, steps and stubs."""
    topology, frame, found = path.topology, path.structure.frame, []
    parapets = {each for each in pieces if is_held_by_beams(path, each.member)}
    if parapets:
        loads = carried_loads(frame)
        weights = -loading_of(path.law.mesh, [loads]).nodal[0, :, 2]
        carried, body = np.abs(path.unit_loads.under(weights)[0]), topology.bodies
        feet = np.bincount(body[list(footings(topology))], minlength=body.max() + 1)
        reaction = np.bincount(body, weights) / np.maximum(feet, 1)
        parapets = {x for x in parapets if carried[x.member] < _LIGHT * abs(reaction[body[x.foot]]) + 1e-6}
    heads, feet = set(), {each.foot for each in pieces}
    for piece in pieces:
        if piece.foot in heads or not (
            piece in parapets or is_girder_post(path, *piece) or (piece.head not in feet and only_turns(path, *piece))
        ):
            found.append(piece)
            heads.add(piece.head)
    return found


def _tall(path: LoadPath, pieces: list[Lift]) -> set[Lift]:
    """The lengths of column that can end on another floor than the one they start on.

    The end post of a truss or a Vierendeel girder cannot. Braced panels can, where they stand on each other to more
    than the depth of a truss.
    """
    z = path.structure.xyz[:, 2]
    high = {each for each in pieces if z[each.head] - z[each.foot] > _ONE_LEVEL}
    low = [each for each in pieces if z[each.head] - z[each.foot] <= DEEPEST_TRUSS]
    panels = [x for x in low if path.is_triangulated[x.member] or (x in high and is_girder_post(path, *x))]
    bottom, top = {}, {}
    for each in panels:
        bottom[each.head] = bottom.get(each.foot, z[each.foot])
    for each in reversed(panels):
        top[each.foot] = top.get(each.head, z[each.head])
    return high - {
        each
        for each in panels
        if top[each.foot] - bottom[each.head] <= DEEPEST_TRUSS or (each.head not in top and is_girder_post(path, *each))
    }


def _levels(path: LoadPath, pieces: list[Lift]) -> list[list[int]]:
    """Groups the column heads into levels, from the lowest up.

    Heads are on one level until a column that stands on that level ends. The heads near that end start the next.
    """
    z, levels, tall = path.structure.xyz[:, 2], [[]], _tall(path, pieces)
    for piece in pieces:
        if (heads := levels[-1]) and piece in tall and z[piece.foot] > z[heads[0]] - _LEVEL:
            parting = int(np.searchsorted(z[heads], _PARTING * z[piece.foot] + (1 - _PARTING) * z[piece.head]))
            levels[-1:] = heads[:parting], heads[parting:]
        levels[-1].append(piece.head)
    return levels if pieces else []


def _weights(path: LoadPath, levels: list[list[int]], base: float, counted: Bools) -> Floats:
    """The weight that each level brings: [level].

    A load counts at the nearest level, and a load on a rafter at the level of the column under the rafter's top.
    """
    structure, z = path.structure, path.structure.xyz[:, 2]
    low, high = (np.array([base, *(z[heads[k]] for heads in levels)]) for k in (0, -1))
    nearest = np.maximum(low - z[:, None], z[:, None] - high).argmin(axis=1)
    heads, groups = {head for own in levels for head in own}, [[] for _ in low]
    tops = {m: max(bay.chain.nodes[0], bay.chain.nodes[-1], key=z.__getitem__) for m, bay in path.bay_of.items()}
    for load in (load for case in structure.frame.cases for load in case.loads):
        if not isinstance(load, LineLoad):
            groups[0].append(load)
        elif not path.is_plumb[load.member]:
            groups[nearest[tops[load.member]] * (tops[load.member] in heads)].append(load)
    nodal = -loading_of(path.law.mesh, groups).nodal[..., 2] * counted
    return (np.bincount(nearest, nodal[0], len(low)) + nodal.sum(axis=1))[1:].clip(0)


def floor_ranges(path: LoadPath, pieces: list[Lift], is_partial: bool = False) -> list[tuple[float, float]]:
    """The least and the greatest height of each floor.

    Below the roof, a level is a floor if it brings weight, or is a diaphragm, or frames into every column there.
    `is_partial` takes the weights column by column, and so finds floors that cover only part of the plan.
    """
    topology, z, levels = path.topology, path.structure.xyz[:, 2], _levels(path, pieces)
    ranges = [(float(z[heads[0]]), float(z[heads[-1]])) for heads in levels]
    if len(levels) < 2:
        return ranges
    (low, high), (feet, tops) = np.array(ranges).T, z[np.array(pieces)[:, :2]].T
    weights = _weights(
        path, levels, feet.min(), np.isin(topology.bodies, topology.bodies[[each.head for each in pieces]])
    )
    each = weights / [max(len(heads), 1) for heads in levels]

    def is_framed(node: int) -> bool:
        beams = (m for m in topology.bearing(node) if path.is_spanning[m] and not path.is_triangulated[m])
        return any(not topology.is_hinged(m, node) for m in beams)

    floors = [len(levels) - 1]
    for k in range(len(levels) - 2, -1, -1):
        is_whole = not ((feet < low[k] - _LEVEL) & (tops > high[k] + _LEVEL)).any() and all(map(is_framed, levels[k]))
        is_heavy = weights[k] >= _LIGHT * weights[floors[-1]] or (is_partial and each[k] >= _LIGHT * each[floors[-1]])
        is_heavy = is_heavy and (weights[k] > 1e-9 or not path.softly_held.issuperset(levels[k]))
        if is_whole or is_heavy or not topology.propped.isdisjoint(levels[k]):
            floors.append(k)
    return [ranges[k] for k in reversed(floors)]


def _is_annex(path: LoadPath, pieces: list[Lift], low: float, high: float) -> bool:
    """Whether a level lies wholly beside the taller columns in plan, as the roof of a lean-to does."""
    topology, structure, z = path.topology, path.structure, path.structure.xyz[:, 2]
    heads, plan = {each.head for each in pieces if low <= z[each.head] <= high}, structure.xyz @ structure.sways.T
    taller = plan[[each.head for each in pieces if z[each.head] > high]]
    beams = np.array([m for head in heads for m in topology.bearing(head) if path.is_spanning[m]], dtype=int)
    if not topology.propped.isdisjoint(heads) or np.linalg.matrix_rank(taller - taller[0], _LEVEL) < plan.shape[1]:
        return False
    # The sides of the taller part are rows of a normal and an offset.
    is_plane = plan.shape[1] == 1
    from scipy.spatial import ConvexHull

    sides = np.array([[1, -taller.max()], [-1, taller.min()]]) if is_plane else ConvexHull(taller).equations
    outside = (plan[structure.ends[beams]].mean(axis=1) @ sides[:, :-1].T + sides[:, -1]).max(axis=1)
    # Beams in parallel walls carry the annex; those that also turn a corner are the edge of a floor.
    edges = structure.axis[beams[np.abs(outside) <= _LEVEL]] @ structure.sways.T
    is_covered = (outside < -_LEVEL).any() or (len(edges) and np.linalg.matrix_rank(edges, _CORNER) == plan.shape[1])
    return bool((outside > _LEVEL).any() and not is_covered)


def _storey_count(path: LoadPath, pieces: list[Lift]) -> int:
    return 1 + sum(not _is_annex(path, pieces, *floor) for floor in floor_ranges(path, pieces)[:-1])


def from_floor_to_floor(path: LoadPath, pieces: list[Lift], floors: list[tuple[float, float]]) -> list[Lift]:
    """The pieces, each joined to the one in line under it unless a floor or a support is between them.

    A low raking piece, such as a chamfered knee, is measured from the foot of its column, which is kept beside it.
    """
    topology, z, found, under = path.topology, path.structure.xyz[:, 2], {}, {}
    tall = _tall(path, pieces)
    for piece in pieces:
        is_on_floor = any(
            low <= z[piece.foot] <= high and (z[piece.head] > high or piece in tall) for low, high in floors
        )
        is_stop = is_on_floor or (piece.foot in topology.supported and piece.foot not in path.softly_held)
        lower = None if is_stop else under.get(piece.foot)
        if (
            lower
            and abs(path.structure.axis[lower.member] @ path.structure.axis[piece.member]) > _IN_LINE
            and lower in found
        ):
            del found[lower]
            piece = lower._replace(head=piece.head)
        elif lower and not path.is_plumb[piece.member] and z[piece.head] - z[piece.foot] <= DEEPEST_TRUSS:
            piece = lower._replace(head=piece.head)
        found[piece], under[piece.head] = None, piece
    return sorted(found, key=lambda each: each.member)


def level_heights(z: Floats, lifts: list[Lift], floors: list[tuple[float, float]]) -> Floats:
    """The heights of the base and of each floor. A sloping floor counts at the highest column that stands on it."""
    feet = [z[each.foot] for each in lifts]
    tops = [max((foot for foot in feet if low <= foot <= high), default=high) for low, high in floors[:-1]]
    return np.array([min(feet, default=0.0), *tops, *(high for _, high in floors[-1:])])


def _under_girders(path: LoadPath, pieces: list[Lift], lifts: list[Lift]) -> list[Lift]:
    """The clear lengths of the columns that run on, past a floor, as the posts of a girder or a braced screen."""
    z, feet = path.structure.xyz[:, 2], {each.foot for each in lifts}
    under, found, tall = {each.head: each for each in pieces}, [], _tall(path, pieces)
    for post in (each for each in pieces if each.foot not in feet and each.foot in under):
        if z[post.head] - z[post.foot] > _ONE_LEVEL and post not in tall and has_floor_beam(path, post.foot):
            lowest = under[post.foot]
            while lowest.foot not in feet and lowest.foot in under:
                lowest = under[lowest.foot]
            found.append(lowest._replace(head=post.foot))
    return [each for each in found if z[each.head] - z[each.foot] > DEEPEST_TRUSS]


def _base(path: LoadPath, lifts: list[Lift]) -> float:
    """The lowest level whose footings, with those under it, take a fair share of a sideways load on the floors."""
    structure, z, body = path.structure, path.structure.xyz[:, 2], path.topology.bodies
    heads, lowest = [each.head for each in lifts], min(z[each.foot] for each in lifts)
    feet = [n for n in footings(path.topology) if body[n] == body[heads[0]] and z[n] < z[heads].max() - _ONE_LEVEL]
    feet.sort(key=z.__getitem__)
    if not feet or z[feet[-1]] < lowest + _LEVEL:
        return float(lowest)
    sets = [[NodeLoad(node, (*sway, 0.0, 0.0, 0.0)) for node in heads] for sway in structure.sways.tolist()]
    reactions = path.law.solve(loading_of(path.law.mesh, sets), "linear").response(path.law.mesh).reactions
    taken = np.abs(np.einsum("dnk,dk->dn", reactions[:, feet, :3], structure.sways).cumsum(axis=1))
    return float(max(lowest, z[feet][(taken >= _LIGHT * taken[:, -1:]).argmax(axis=1)].max()))


def buildings_of(path: LoadPath, pieces: list[Lift]) -> list[Building]:
    """A building for each part of the model that stands by itself."""
    z, body, found = path.structure.xyz[:, 2], path.topology.bodies, []
    columns = _without_posts(path, pieces)
    for number in dict.fromkeys(body[each.head] for each in columns):
        own = [each for each in columns if body[each.head] == number]
        floors = floor_ranges(path, own, is_partial=True)
        lifts = from_floor_to_floor(path, own, floors)
        levels, clear = level_heights(z, lifts, floors), _under_girders(path, own, lifts)
        found.append(Building(lifts + clear, levels, _storey_count(path, own), levels[-1] - _base(path, lifts)))
    return found
