"""Finds what a model has twice: nodes, members, layers of bars, panels and loads."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from ..boxes import NEAR, neighbours
from ..file.sections import Bars
from ..file.tables import Tables
from ..frame import Deck, Doubt, LoadCase
from ..numerics import Floats, Ints
from ..phrases import Phrase
from .structure import Structure

_MOST_PAIRS, _MOST_WARNINGS = 100_000, 10
_REACH, _SLANT = (0.01, 0.1), 0.05
"""The bounds (m) on the gap between two axes that coincide, and the most that it is of the length that they share."""
_MOST_COMPARED = 20
"""A load is compared with so many of the earlier ones that share a part with it."""


def repeated_geometry(structure: Structure) -> Iterator[Doubt]:
    """Nodes at one place that no member joins, and members that lie along each other. The later one is named."""
    if not structure.members:
        return
    nodes, members = structure.nodes, structure.members
    xyz, ends = np.array([node[1:] for node in nodes]), np.array([(each.start, each.end) for each in members])
    points, joined = xyz[ends], set(map(tuple, np.sort(ends).tolist()))
    radii = {each: min(filter(None, each.radii), default=0.0) / 1e3 for each in {each.section for each in members}}
    reach = np.clip([radii[each.section] for each in members], *_REACH)
    boxes = points.min(axis=1) - reach[:, None] / 2, points.max(axis=1) + reach[:, None] / 2
    overlaps = (_overlapping(points, reach, *both) for both in neighbours(*boxes))
    for first, second in _pairs(overlaps):
        is_twin = set(ends[first]) == set(ends[second])
        name = members[first].name
        fault = Phrase('repeats member "{}"', name) if is_twin else Phrase('overlaps member "{}"', name)
        yield Doubt(f"members.{members[second].name}", fault)
    for first, second in _pairs(neighbours(xyz, xyz)):
        if (first, second) not in joined:
            fault = Phrase('is at the place of node "{}", and not joined to it', nodes[first].name)
            yield Doubt(f"nodes.{nodes[second].name}", fault)


def _pairs(batches: Iterable[tuple[Ints, Ints]]) -> list[tuple[int, int]]:
    pairs = (pair for first, second in batches for pair in zip(first.tolist(), second.tolist(), strict=True))
    return sorted(islice(pairs, _MOST_PAIRS), key=lambda pair: pair[::-1])


def _overlapping(points: Floats, reach: Floats, first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Of some pairs of members, those that share a length. `points` is [member, end, xyz].

    The shorter one is projected on the longer, and must be within the `reach` of both at each end of the stretch that
    they share. That is the least radius of gyration, which two sections side by side always exceed.
    """
    lengths = np.linalg.norm(points[:, 1] - points[:, 0], axis=1)
    longer, shorter = np.where(lengths[first] >= lengths[second], [first, second], [second, first])
    axis = (points[longer, 1] - points[longer, 0]) / lengths[longer, None]
    offsets = points[shorter] - points[longer, :1]
    along = np.einsum("pek,pk->pe", offsets, axis)
    shared = along.clip(0, lengths[longer, None])
    kept = np.flatnonzero(np.ptp(shared, axis=1) > 2 * NEAR)
    offsets, along, shared, axis = offsets[kept], along[kept], shared[kept], axis[kept]
    shares = ((shared - along[:, :1]) / np.diff(along))[..., None]
    gaps = offsets[:, :1] + shares * np.diff(offsets, axis=1) - shared[..., None] * axis[:, None]
    allowed = np.minimum(np.minimum(reach[first], reach[second])[kept], _SLANT * np.ptp(shared, axis=1)).clip(NEAR)
    kept = kept[np.linalg.norm(gaps, axis=2).max(axis=1) < allowed]
    return first[kept], second[kept]


def repeated_layers(tables: Tables) -> Iterator[Doubt]:
    """Layers are not tested for room, so one that stands twice would double its steel."""
    entries: list[tuple[str, Bars]] = [(f"sections.{name}", entry) for name, entry in tables.sections.items()]
    entries += [(f"reinforcement[{number}]", entry) for number, entry in enumerate(tables.reinforcement, start=1)]
    for key, entry in entries:
        seen: dict[Hashable, int] = {}
        for number, layer in enumerate(entry.layers or (), start=1):
            if (first := seen.setdefault((layer.depth, layer.count, layer.diameter, layer.area), number)) != number:
                yield Doubt(f"{key}.layers[{number}]", Phrase("repeats {}", f"layers[{first}]"))


def repeated_panels(panels: Sequence[Deck], cases: Sequence[LoadCase]) -> Iterator[Doubt]:
    """Those that one case loads, with the same corners and the same span. Two spans make a two-way floor."""
    for case in cases:
        seen: dict[Hashable, int] = {}
        for index in sorted(dict(case.pressures)):
            name, corners, _, (cos, sin), _ = panels[index]
            if (
                first := seen.setdefault((frozenset(corners), round(cos * cos, 6), round(cos * sin, 6)), index)
            ) != index:
                yield Doubt(f"panels.{name}", Phrase('repeats panel "{}"', panels[first].name))


class RepeatedLoads:
    """Finds an entry of `[[loads]]` that holds all of another of its case, or is all held in another.

    Equal loads that only meet, as those of two bays do at their common node, are no repeat. A screed and the partitions
    may well weigh the same, so a repeat is a warning and no doubt.
    """

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._holders: dict[str, dict[Hashable, list[tuple[str, frozenset[Hashable]]]]] = {}

    def add(self, key: str, case: str, parts: Iterable[Hashable]) -> None:
        """Takes the next entry, with what it puts on each member, node or panel."""
        if len(self.warnings) >= _MOST_WARNINGS:
            return
        holders, entry = self._holders.setdefault(case, {}), (key, own := frozenset(parts))
        met: dict[str, frozenset[Hashable]] = {}
        alone = [entry]
        for part in own:
            if (earlier := holders.setdefault(part, alone)) is not alone:
                met.update(earlier)
                holders[part] = [*earlier[: _MOST_COMPARED - 1], entry]
        if twins := [other for other, its in met.items() if its <= own or own <= its]:
            first = min(twins, key=lambda each: (len(each), each))
            self.warnings.append(Phrase('{} repeats {} in case "{}". Both act.', key, first, case))
