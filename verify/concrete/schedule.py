"""The bars of a model as pieces to cut, with their weights. Lengths in m, diameters in mm."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Chain
from ...model.frame import SPANNING_ROLES
from ...model.sections.section import ConcreteSection, CrossSection, PlacedBar, Stirrups, bar_area
from .bar_lines import BarLines, tip_leg
from .member_kinds import kinds_of
from .rules.bond import anchorage_length, is_poor_where_stretched, lap_length

STOCK = 12.0
"""The length in which bars are sold. A longer one is lapped."""
_KG_PER_MM2_M = 7.85e-3
"""Steel of 7850 kg/m³."""
_HOOKS = 20
"""The two hooks of a hoop together, in diameters."""


class Piece(NamedTuple):
    """Equal bars, or sets of stirrups, from `start` to `end` along a line of members."""

    kind: str
    """ "top", "bottom", "sides", "cage", "stirrups" or "inclined"."""
    diameter: float
    number: int
    length: float
    """Of one, with its anchorages and laps."""
    start: float
    end: float
    anchorages: tuple[float, float] = (0.0, 0.0)
    stirrups: Stirrups | None = None

    @property
    def weight(self) -> float:
        """Of them all, in kg."""
        return self.number * self.length * bar_area(self.diameter) * _KG_PER_MM2_M


class Stretch(NamedTuple):
    """A part of a line with one set of bars."""

    start: float
    end: float
    member: int
    section: ConcreteSection


class Cut(NamedTuple):
    """A straight line of beams, or a column from joint to joint."""

    names: tuple[str, ...]
    is_beam: bool
    stretches: list[Stretch]
    joints: list[float]
    """Where something carries it."""
    pieces: list[Piece]

    @property
    def volume(self) -> float:
        """Of its concrete between centre lines, in m³."""
        return sum((end - start) * section.area for start, end, _, section in self.stretches) / 1e6


def hoop_length(stirrups: Stirrups, h: float, b: float, cover: float) -> float:
    """The bar, in mm, in one set: closed hoops of two legs each, with hooks of 10φ."""
    across, up = (max(side - 2 * cover - stirrups.diameter, 0.0) for side in (b, h))
    hoops = math.ceil(stirrups.legs / 2)
    widths = across * (1 + (hoops - 1) / max(stirrups.legs - 1, 1))
    return stirrups.legs * up + 2 * widths + hoops * _HOOKS * stirrups.diameter


def _set_length(section: ConcreteSection, stirrups: Stirrups) -> float:
    outline, inset = section.outline, 2 * section.cover + stirrups.diameter
    if outline.shape == "circle":
        return math.pi * (outline.h - inset) + _HOOKS * stirrups.diameter
    if outline.shape == "polygon":
        return outline.perimeter - 4 * inset + _HOOKS * stirrups.diameter
    return hoop_length(stirrups, outline.h, outline.foot, section.cover)


class Schedule:
    """`cuts` covers every member that has bars."""

    def __init__(self, fe_model: FEModel) -> None:
        self._path, self._topology, self._frame = fe_model.load_path, fe_model.topology, fe_model.frame
        topology, members, kinds = fe_model.topology, fe_model.frame.members, kinds_of(fe_model)
        own = [index for index, each in enumerate(members) if any(_has_bars(zone.section) for zone in each.zones)]
        self._free_ends = BarLines(fe_model).free_ends
        beams = {index: None for index in own if kinds[index] in SPANNING_ROLES}
        self.cuts = [self._cut(chain, True) for chain in topology.chains(beams, topology.in_line)]
        self.cuts += [self._cut(chain, False) for chain in topology.straight_runs(i for i in own if i not in beams)]
        self.weights: dict[float, float] = {}
        """In kg, by diameter."""
        for piece in sorted((piece for cut in self.cuts for piece in cut.pieces), key=lambda piece: piece.diameter):
            self.weights[piece.diameter] = self.weights.get(piece.diameter, 0.0) + piece.weight
        self.weight, self.volume = sum(self.weights.values()), sum(cut.volume for cut in self.cuts)

    def to_dict(self) -> dict[str, Any]:
        """As `design --json` holds it."""
        bars = [
            {"mark": mark, "members": list(cut.names), "kind": piece.kind, "diameter": piece.diameter}
            | {
                "count": piece.number,
                "length": piece.length,
                "from": piece.start,
                "to": piece.end,
                "weight": piece.weight,
            }
            for mark, cut, piece in self.marked()
        ]
        by_diameter = {f"{diameter:g}": weight for diameter, weight in self.weights.items()}
        totals = {"weight": self.weight, "volume": self.volume, "kg_per_m3": self.weight / (self.volume or 1.0)}
        return totals | {"by_diameter": by_diameter, "bars": bars}

    def marked(self) -> Iterator[tuple[int, Cut, Piece]]:
        """Every piece with its number."""
        pairs = ((cut, piece) for cut in self.cuts for piece in cut.pieces)
        return ((mark, *pair) for mark, pair in enumerate(pairs, start=1))

    def _cut(self, chain: Chain, is_beam: bool) -> Cut:
        topology, members, stretches, marks = self._topology, self._frame.members, [], [0.0]
        chain = topology.oriented(chain)
        for index, node in zip(chain.members, chain.nodes, strict=False):
            member = members[index]
            for start, end, section, _ in member.zones if member.start == node else member.zones[::-1]:
                ends = (start, end) if member.start == node else (member.length - end, member.length - start)
                if isinstance(section, ConcreteSection):
                    stretches.append(
                        Stretch(round(marks[-1] + ends[0], 6), round(marks[-1] + ends[1], 6), index, section)
                    )
            marks.append(marks[-1] + member.length)
        joints = [
            round(mark, 6)
            for k, (mark, node) in enumerate(zip(marks, chain.nodes, strict=True))
            if (
                self._path.carries(node, chain.members[k])
                if is_beam and 0 < k < len(chain.members)
                else node in topology.supported or topology.bearing(node, *chain.members)
            )
        ]
        tips = [round(marks[k], 6) for k in (0, -1) if (chain.nodes[k], chain.members[k]) in self._free_ends]
        pieces = [*self._bars(stretches, [each for each in joints if each not in tips], is_beam), *_stirrups(stretches)]
        return Cut(tuple(members[index].name for index in chain.members), is_beam, stretches, joints, pieces)

    def _bars(self, stretches: list[Stretch], joints: list[float], is_beam: bool) -> Iterator[Piece]:
        """Bars of one size on one face run on for as long as there are that many, and as the face does not step."""
        counts = [Counter(_kind(bar, is_beam) for bar in each.section.bars) for each in stretches]
        order, depths = ("top", "sides", "bottom", "cage"), [each.section.outline.h for each in stretches]
        for kind, size in sorted({key for own in counts for key in own}, key=lambda key: (order.index(key[0]), key[1])):
            numbers, found = [own[kind, size] for own in counts], Counter()
            areas = [sum(n * key[1] ** 2 for key, n in own.items() if key[0] == kind) for own in counts]
            faces = np.multiply(depths, kind != "top").tolist()
            for level in range(max(numbers)):
                runs = groupby(
                    range(len(numbers)), [(n > level, h) for n, h in zip(numbers, faces, strict=True)].__getitem__
                )
                found.update((own[0], own[-1]) for (has, _), run in runs if has and (own := list(run)))
            for (first, last), number in found.items():
                section, ends = stretches[first].section, (stretches[first].start, stretches[last].end)
                is_poor = is_beam and is_poor_where_stretched(section, self._frame.code, int(kind == "top"))
                lap, bond = (
                    rule(section, self._frame.code, size, is_poor) / 1e3 for rule in (lap_length, anchorage_length)
                )
                bent, straight = [0.0, 0.0], [0.0, 0.0]
                for side, (own, other) in enumerate(((first, first - 1), (last, last + 1))):
                    if not 0 <= other < len(stretches):
                        at_end = bond if ends[side] in joints else tip_leg(stretches[own].section) * is_beam
                        bent[side] = at_end if is_beam or side else lap
                    elif faces[own] != faces[other]:
                        bent[side] = lap
                    elif ends[side] in joints:
                        bent[side] = bond
                    elif areas[own] <= areas[other]:
                        # The checks count the lighter set as running on, so it must lap with the heavier.
                        straight[side] = lap
                start, end = max(ends[0] - straight[0], 0.0), min(ends[1] + straight[1], stretches[-1].end)
                length = ends[1] - ends[0] + sum(bent) + sum(straight)
                length += lap * max(math.ceil((length - STOCK) / (STOCK - min(lap, 6))), 0)
                yield Piece(kind, size, number, math.ceil(100 * length - 1e-6) / 100, start, end, (bent[0], bent[1]))


def _has_bars(section: CrossSection) -> bool:
    """Those of lightly reinforced concrete count too, though the checks leave them out."""
    return isinstance(section, ConcreteSection) and bool(section.bars)


def _kind(bar: PlacedBar, is_beam: bool) -> tuple[str, float]:
    """A bar that is known by its area alone stands as a round one."""
    diameter = (
        bar.diameter if math.isclose(bar.area, bar_area(bar.diameter)) else round(2 * math.sqrt(bar.area / math.pi), 1)
    )
    return "cage" if not is_beam else "sides" if bar.group == "sides" else "top" if bar.z > 0 else "bottom", diameter


def _stirrups(stretches: list[Stretch]) -> Iterator[Piece]:
    for kind in ("stirrups", "inclined"):
        for (_, stirrups), run in groupby(stretches, lambda each, key=kind: (each.member, getattr(each.section, key))):
            if stirrups:
                run = list(run)
                start, end, section = run[0].start, run[-1].end, run[0].section
                length = _set_length(section, stirrups) / (
                    1.0 if kind == "stirrups" else math.sin(section.inclined_angle)
                )
                number = math.ceil(1e3 * (end - start) / stirrups.spacing - 1e-6)
                yield Piece(
                    kind, stirrups.diameter, number, math.ceil(length / 10) / 100, start, end, stirrups=stirrups
                )
