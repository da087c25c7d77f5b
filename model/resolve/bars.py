"""Resolves the bars of a section, and the entries of `[[reinforcement]]` that replace them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..file.notation import parse_row, parse_stirrups
from ..file.sections import Bars, Layer
from ..limits import require_few_bars
from ..phrases import Phrase
from ..sections import placing
from ..sections.outline import Outline
from ..sections.section import ConcreteSection, PlacedBar, Stirrups, bar_area
from .context import Context

DEFAULT_COVER = 30.0
_ROW_KEYS = ("top", "bottom", "ring", "sides")


def with_bars(
    context: Context, section: ConcreteSection, cover: float | None, entries: Sequence[tuple[str, Bars]]
) -> ConcreteSection:
    """The section with the bars of these entries (each with its key), later ones replacing the keys that they give."""
    outline = section.outline
    stirrups = _last(entries, "stirrups")
    inset = (DEFAULT_COVER if cover is None else cover) + (stirrups.diameter if stirrups else 0.0)
    gap = placing.clear_gap(context.tables.detailing.aggregate)

    bars: list[PlacedBar] = []
    sides: list[float] = []
    for key, entry in entries:
        rows = [name for name in _ROW_KEYS if getattr(entry, name) is not None]
        if entry.layers is not None or entry.bars is not None:
            if rows:
                raise context.refuse(f"{key}.{rows[0]}", "cannot stand beside `layers` or `bars`. Use one way alone.")
            bars, sides = _exact_bars(context, key, entry, outline, None if cover is None else inset), []
        if entry.over_web and (entry.top is None or outline.shape not in ("tee", "L")):
            raise context.refuse(f"{key}.over_web", "goes with `top` in the same entry, on a tee or an L. Remove it.")
        for name in rows:
            with context.blame(f"{key}.{name}"):
                if (name == "ring") != (outline.shape == "circle"):
                    raise ValueError('a circle takes `ring = "8ø20"`, and other shapes `top`, `bottom` and `sides`.')
                if name == "sides":
                    sides = parse_row(entry.sides or "")
                else:
                    bars = _replace_rows(bars, name, entry, outline, inset, gap)
            if cover is None:
                context.assumptions.append(
                    Phrase('Section "{}" gives no cover: {:g} mm is taken.', section.name, DEFAULT_COVER)
                )

    key, last = entries[-1]
    with context.blame(key if len(given := set(last.given()) & {*_ROW_KEYS, "bars"}) != 1 else f"{key}.{given.pop()}"):
        bars += placing.side_bars(outline, sides, inset, bars)
        require_few_bars(len(bars))
        placing.require_inside(outline, bars)
        # Layers give depths alone, so where their bars stand across the width is not the user's doing.
        layered = any(entry.layers for _, entry in entries)
        placing.require_apart([bar for bar in bars if not (layered and bar.group == "exact")])
        if sum(bar.area for bar in bars) > outline.area / 2:
            raise ValueError("the bars would fill more than half of the section. Check their area, in mm².")
    least = _least_cover(outline, bars, inset, layered) - (stirrups.diameter if stirrups else 0.0)
    return replace(section, bars=tuple(bars), stirrups=stirrups, inclined=_last(entries, "inclined"), cover=least)


def _last(entries: Sequence[tuple[str, Bars]], key: str) -> Stirrups | None:
    texts = [text for _, entry in entries if (text := getattr(entry, key)) is not None]
    parsed = parse_stirrups(texts[-1]) if texts else None
    return parsed and Stirrups(*parsed)


def _least_cover(outline: Outline, bars: Sequence[PlacedBar], inset: float, layered: bool) -> float:
    """To the bars: as typed for rows, to the top or the bottom for layers, and to any face for single bars."""
    covers = [inset] * any(bar.group != "exact" for bar in bars)
    if exact := [bar for bar in bars if bar.group == "exact"]:
        y, z, _, diameter = np.array([bar[:4] for bar in exact]).T
        room = outline.h / 2 - np.abs(z) if layered else outline.clearance(np.column_stack([y, z]))
        covers.append(float((room - diameter / 2).min()))
    return min(covers, default=inset)


def _replace_rows(
    bars: list[PlacedBar], name: str, entry: Bars, outline: Outline, inset: float, gap: float
) -> list[PlacedBar]:
    """New rows for a face. Of bars placed exactly, they replace those in that half of the section."""
    if name == "ring":
        new, kept = placing.ring_bars(outline, parse_row(entry.ring or ""), inset), []
    else:
        new = placing.face_rows(
            outline, name, [parse_row(row) for row in getattr(entry, name)], inset, bool(entry.over_web), gap
        )
        sign = 1 if name == "top" else -1
        kept = [bar for bar in bars if bar.group != name and not (bar.group == "exact" and sign * bar.z > 0)]
    placing.require_inside(outline, new)
    return kept + new


def _exact_bars(context: Context, key: str, entry: Bars, outline: Outline, inset: float | None) -> list[PlacedBar]:
    bars = [PlacedBar(bar.y, bar.z, bar_area(bar.diameter), bar.diameter, "exact") for bar in entry.bars or ()]
    with context.blame(f"{key}.bars"):
        placing.require_inside(outline, bars)
    for index, layer in enumerate(entry.layers or (), start=1):
        with context.blame(f"{key}.layers[{index}]"):
            new = placing.layer_bars(outline, layer.depth, _layer_area(layer), layer.diameter or 0.0, inset)
            require_few_bars(len(bars) + len(new))
            placing.require_inside(outline, new)
            bars += new
    return bars


def _layer_area(layer: Layer) -> float:
    if layer.area and not layer.count:
        return layer.area
    if layer.count and layer.diameter and not layer.area:
        return layer.count * bar_area(layer.diameter)
    raise ValueError("give `count` and `diameter`, or `area` and `diameter`.")
