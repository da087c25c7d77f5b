"""Finds the bars that are believable by themselves, but in their section look like a slip."""

from collections.abc import Iterator, Mapping

from .. import ranges
from ..file.notation import parse_stirrups
from ..file.sections import Bars
from ..file.tables import Tables
from ..frame import Doubt
from ..phrases import Phrase
from ..sections.section import CrossSection, bar_area, reinforced
from .structure import Structure


def unlikely_bars(tables: Tables, sections: Mapping[str, CrossSection], structure: Structure) -> Iterator[Doubt]:
    """An entry of `[[reinforcement]]` is held against the section of each of its members."""
    for name, entry in tables.sections.items():
        if entry.layers or entry.bars or entry.stirrups:
            yield from _in_section(f"sections.{name}", entry, sections[name])
    for number, zone in enumerate(tables.reinforcement, start=1):
        if zone.layers or zone.bars or zone.stirrups:
            members = structure.select(key := f"reinforcement[{number}]", zone.members)
            for section in dict.fromkeys(structure.members[index].section for index in members):
                yield from _in_section(key, zone, section)
                yield from _bared(key, zone, section)


def _bared(key: str, zone: Bars, section: CrossSection) -> Iterator[Doubt]:
    """`layers` and `bars` replace every bar, unlike `top` and `bottom`, which may not be what was meant."""
    if not (own := reinforced(section)) or not own.extent:
        return
    filled = {layer.depth < own.extent[0] / 2 for layer in zone.layers or ()} | {bar.z > 0 for bar in zone.bars or ()}
    if len(filled) == 1 and set((own.bar_places[:, 1] > 0).tolist()) - filled:
        fault = Phrase("replaces every bar of the section, and so leaves its other face bare")
        yield Doubt(f"{key}.{'layers' if zone.layers else 'bars'}", fault)


def _in_section(key: str, entry: Bars, section: CrossSection) -> Iterator[Doubt]:
    if not section.extent:
        return
    (h, b), layers, bars = section.extent, entry.layers or (), entry.bars or ()
    # Drawings write "26ø6/20" for 26 stirrups.
    if (read := parse_stirrups(entry.stirrups or "")) and read.legs > max(
        ranges.FEW_LEGS, max(h, b) / ranges.LEG_PITCH
    ):
        yield Doubt(f"{key}.stirrups", Phrase("is taken as {} legs in each stirrup", read.legs))
    for number, layer in enumerate(layers, start=1):
        diameter = layer.diameter or ranges.USUAL_BAR
        if layer.area and layer.area < ranges.BAR_SHARE * bar_area(diameter):
            fault = Phrase("gives {:g} mm², less than one bar of {:g} mm", layer.area, diameter)
            yield Doubt(f"{key}.layers[{number}].area", fault)
    depths = [layer.depth for layer in layers]
    if depths and not bars and 0.75 * h < 10 * max(depths) < h:
        fault = Phrase("gives {:g} mm from the top, and no bar lies lower in a depth of {:g} mm", max(depths), h)
        yield Doubt(f"{key}.layers[{depths.index(max(depths)) + 1}].depth", fault)
    if bars and not layers and 0.5 < 20 * max(max(abs(bar.y) / b, abs(bar.z) / h) for bar in bars) < 1:
        yield Doubt(f"{key}.bars", Phrase("puts every bar in the middle tenth of the section, in mm"))
