"""Which columns sway together, and so share the reduction of the sway imperfection (EN 1992-1-1 §5.2(5), (6))."""

from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, Ints
from ..geometry.topology import components
from ..linear.elastic import ElasticLaw
from .columns import Columns
from .storeys import Storeys

_CARRIED = 0.5
"""Two columns sway together if a couple on one leans the other by this share of what a couple of its own does."""
_SET_BACK = 0.5
"""A storey with no more than this share of the columns of the one under it starts a tower."""
_BESIDE = 0.01
"""Columns stand side by side if they share more than this height (m)."""
_FEW_COLUMNS = 100
"""Up to so many columns each get a couple. The work of that grows with their square."""
_MOST_VALUES = 200_000
"""Sets of loads times nodes in one solution. It bounds the memory."""


class SwayGroups(NamedTuple):
    """What each run of `Columns` sways with. A body is a building, a tower on it, a mast or a free-standing column."""

    sharing: Floats
    """m, the columns that sway with it at its own height: [direction, run]."""
    height: Floats
    """l, from the base of its body to the top of what that carries: [direction, run]."""
    sways: Floats
    """The directions in which its body sways: [direction, run, 3]."""
    body: Ints
    """The number of its body, in which runs are together if they are so in any direction."""
    part: Ints
    """The number of its part, which only footings join to others."""
    storey: Ints
    """The number of its storey within that part, from 1."""


def sway_groups(columns: Columns, storeys: Storeys, law: ElasticLaw) -> SwayGroups:
    """Groups the columns by the flexibility of the frame, and stacks the groups that stand on each other."""
    structure, runs = columns.topology.structure, columns.runs
    z, first = structure.xyz[:, 2], np.array([run.chain.members[0] for run in runs])
    ends = np.array([sorted((run.chain.nodes[0], run.chain.nodes[-1]), key=z.__getitem__) for run in runs])
    (low, high), is_upright = z[ends].T, np.array([run.is_upright for run in runs])
    is_free, storey = np.array([run.is_free for run in runs]), np.zeros(len(runs), dtype=int)
    sways, part = np.repeat(structure.sways[:, None], len(runs), axis=1), storeys.part_of[first]
    for each in storeys.parts:
        own = each.members[first]
        sways[:, own] = each.storeys.sways[:, None]
        storey[own] = np.searchsorted(each.storeys.levels, (low + high)[own] / 2)

    under: dict[int, list[int]] = {}
    for run in np.flatnonzero(is_upright).tolist():
        under.setdefault(ends[run, 1], []).append(run)
    pairs = [(upper, lower) for upper in np.flatnonzero(is_upright) for lower in under.get(ends[upper, 0], ())]
    # A mast adds nothing to the height of the frame that it stands on.
    stacked = np.array([pair for pair in pairs if is_free[pair[0]] == is_free[pair[1]]], dtype=int).reshape(-1, 2)
    framed = np.flatnonzero(is_upright & ~is_free & (high - low > _BESIDE))
    counts, heights, links = [], [], []
    for direction in sways:
        beside = framed[_together(law, ends[framed], direction[framed], part[framed])]
        group, count = components(len(runs), beside), np.ones(len(runs))
        middle = (low + high)[framed, None] / 2
        is_counted = (group[framed, None] == group[framed]) & (low[framed] <= middle) & (middle < high[framed])
        count[framed] = is_counted.sum(axis=1)
        links.append(np.vstack([beside, stacked[count[stacked[:, 0]] > _SET_BACK * count[stacked[:, 1]]]]))
        counts.append(count)
        heights.append(_heights(components(len(runs), links[-1]), stacked, low, high))
    body = components(len(runs), np.vstack(links))
    for number in np.unique(body[framed]) if structure.planes == 2 else ():
        if columns.topology.supported.isdisjoint(ends[own := body == number, 0].tolist()):
            is_member = own[columns.of] | np.isin(structure.ends, ends[own, 1]).all(axis=1)
            sways[:, own] = structure.sway_directions(is_member)[:, None]
    return SwayGroups(np.array(counts), np.array(heights), sways, body, part, storey)


def _together(law: ElasticLaw, ends: Ints, sways: Floats, part: Ints) -> Ints:
    """The pairs of columns, [pair, 2], that stand side by side, and of which one carries the other's lean.

    `ends` holds each foot and head. The flexibility is the lean of each column under a unit couple on each.
    Among many columns, one on each level is loaded at a time, and those that it carries along need no couple of their
    own. That can only leave a group smaller, which is on the safe side.
    """
    z, size = law.mesh.structure.xyz[:, 2], len(ends)
    low, high = z[ends].T
    is_beside: Bools = np.minimum(high[:, None], high) - np.maximum(low[:, None], low) > _BESIDE
    is_beside &= (part[:, None] == part) & ~np.eye(size, dtype=bool)
    forces, flexibility, own = sways / (high - low)[:, None], np.zeros((size, size)), np.full(size, np.inf)
    is_open = np.asarray(is_beside.any(axis=1))
    while (some := np.flatnonzero(is_open)).size:
        some = some[np.unique(low[some], return_index=True)[1]] if size > _FEW_COLUMNS else some
        some = some[: max(_MOST_VALUES // len(z), 1)]
        nodal = np.zeros((len(some), len(z), 6))
        for end, sign in enumerate((-1, 1)):
            nodal[np.arange(len(some)), ends[some, end], :3] = sign * forces[some]
        moved = law.under_nodal_loads(nodal).displacements[..., :3]
        flexibility[some] = np.einsum("sck,ck->sc", moved[:, ends[:, 1]] - moved[:, ends[:, 0]], forces)
        own[some], is_open[some] = flexibility[some, some], False
        if size > _FEW_COLUMNS:
            is_open &= ~(is_beside[some] & (flexibility[some] > _CARRIED * own[some, None])).any(axis=0)
    least, greatest = np.minimum(own[:, None], own), own[np.isfinite(own)].max(initial=0.0)
    return np.argwhere(is_beside & (flexibility > _CARRIED * least) & (least > 1e-12 * greatest))


def _heights(body: Ints, stacked: Ints, low: Floats, high: Floats) -> Floats:
    """From the base of each run's body to the top of all that stands on it. `stacked` has upper and lower runs."""
    base, top = np.full(len(body), np.inf), np.full(len(body), -np.inf)
    np.minimum.at(base, body, low)
    np.maximum.at(top, body, high)
    for upper, lower in body[stacked[np.argsort(-low[stacked[:, 0]])]].tolist():
        top[lower] = max(top[lower], top[upper])
    return (top - base)[body]
