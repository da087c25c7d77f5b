"""Puts rows of bars in their places. Sizes in mm."""

import math
from collections.abc import Sequence

import numpy as np

from ..numerics import Floats
from .limbs import limbs_of
from .outline import Outline
from .section import PlacedBar, bar_area

ROW_GAP = 25.0
"""The clear distance between rows, unless a bar is thicker or the aggregate needs more."""
_MOST_BARS = 999
"""A layer is shared among no more bars than this, so that a mistyped area cannot exhaust the memory."""


def clear_gap(aggregate: float) -> float:
    """The least clear distance between bars that lets the concrete through (EN 1992-1-1 §8.2)."""
    return max(aggregate + 5, 20)


def face_rows(
    outline: Outline, face: str, rows: Sequence[Sequence[float]], inset: float, over_web: bool = False, gap: float = 0.0
) -> list[PlacedBar]:
    """Rows against the "top" or "bottom" face, the first outermost. `inset` is the cover plus the stirrup.

    `gap` is the clear distance that the aggregate needs.
    """
    bars: list[PlacedBar] = []
    sign = 1 if face == "top" else -1
    rows = [row for row in rows if row]
    edge = inset
    for index, row in enumerate(rows):
        largest = max(row)
        # The corners take the first two bars if they are alike, and else the thickest.
        corners = 2 * (len(row) > 1 and row[0] == row[1])
        ordered = [*row[:corners], *sorted(row[corners:], reverse=True)]
        ordered = ordered[::2] + ordered[1::2][::-1]
        level = sign * (outline.h / 2 - edge - largest / 2)
        # Bars that would stick out under a thin flange go over the web.
        inner = level - sign * largest / 2
        is_thin = _width(outline, inner) < _width(outline, level) - largest
        places = _spread(
            outline, -abs(level) if over_web else inner if is_thin else level, len(row), inset + largest / 2
        )
        for y, diameter in zip(places, ordered, strict=True):
            bars.append(PlacedBar(y, sign * (outline.h / 2 - edge - diameter / 2), bar_area(diameter), diameter, face))
        edge += largest + max(ROW_GAP, gap, *(max(near) for near in rows[index : index + 2]))
    return bars


def side_bars(outline: Outline, row: Sequence[float], inset: float, others: Sequence[PlacedBar]) -> list[PlacedBar]:
    """The row on each side face, evenly between the top and the bottom bars. Within a flange it follows the web."""
    reach = outline.h / 2 - inset
    webs = [limb for limb in limbs_of(outline) if limb.axis and np.isclose(limb.length, outline.h)] if row else []
    faces = webs[0].cut_from(outline) if len(webs) == 1 else outline
    upper = min((bar.z for bar in others if bar.z > 0), default=reach)
    lower = max((bar.z for bar in others if bar.z < 0), default=-reach)
    levels = np.linspace(lower, upper, len(row) + 2)[1:-1].tolist()
    return [
        PlacedBar(y, z, bar_area(diameter), diameter, "sides")
        for z, diameter in zip(levels, row, strict=True)
        for y in _spread(faces, z, 2, inset + diameter / 2)
    ]


def ring_bars(outline: Outline, row: Sequence[float], inset: float) -> list[PlacedBar]:
    """Bars evenly around a circle, the first at the top."""
    if len(set(row)) > 1:
        raise ValueError("a ring takes one diameter. Place mixed bars with `bars`.")
    bars = []
    for index, diameter in enumerate(row):
        radius, angle = outline.h / 2 - inset - diameter / 2, 2 * math.pi * index / len(row)
        if radius <= 0:
            raise ValueError("the cover leaves no room for the bars. Check the cover and the diameter `d`.")
        bars.append(PlacedBar(radius * math.sin(angle), radius * math.cos(angle), bar_area(diameter), diameter, "ring"))
    return bars


def layer_bars(outline: Outline, depth: float, area: float, diameter: float, inset: float | None) -> list[PlacedBar]:
    """A layer of that area, shared among the nearest whole number of bars.

    Without an `inset` the outer bars stand as far from the sides as the layer does from the top or the bottom.
    """
    count = min(max(round(area / bar_area(diameter)), 1), _MOST_BARS) if diameter else 2
    z = outline.h / 2 - depth
    margin = min(depth, outline.h - depth) if inset is None else inset + diameter / 2
    width = _width(outline, z)
    margin = max(min(margin, (width - (count - 1) * diameter) / 2, width / 4), diameter / 2)
    return [PlacedBar(y, z, area / count, diameter, "exact") for y in _spread(outline, z, count, margin)]


def require_inside(outline: Outline, bars: Sequence[PlacedBar]) -> None:
    """Raises ValueError if a bar sticks out of the concrete."""
    clearance = outline.clearance(np.array([bar[:2] for bar in bars]).reshape(-1, 2))
    for bar, room in zip(bars, clearance, strict=True):
        if room <= 0 or room < bar.diameter / 2 - 1e-6:
            raise ValueError(
                f"the bar at y = {bar.y:.0f}, z = {bar.z:.0f} mm (depth {outline.h / 2 - bar.z:.0f} mm) lies outside "
                "the concrete. Check its position, the cover and the section's size."
            )


def require_apart(bars: Sequence[PlacedBar]) -> None:
    """Raises ValueError if two bars take the same place."""
    y, z, _, diameter = np.array([bar[:4] for bar in bars]).reshape(-1, 4).T
    gap = np.hypot(y - y[:, None], z - z[:, None]) - (diameter + diameter[:, None]) / 2
    clashes = np.argwhere(np.triu(gap < -1e-6, 1))
    if len(clashes):
        raise ValueError(
            f"the bars overlap near y = {y[clashes[0, 0]]:.0f}, z = {z[clashes[0, 0]]:.0f} mm. "
            'Use fewer bars, a larger section, or several rows: ["4ø20", "2ø20"].'
        )


def _stretches(outline: Outline, z: float) -> Floats:
    stretches = outline.stretches(outline.h / 2 - z)
    if not len(stretches):
        raise ValueError(
            f"bars at a depth of {outline.h / 2 - z:g} mm lie outside the concrete, which is {outline.h:g} mm deep. "
            "Check their depth, the cover and the section's size."
        )
    return stretches


def _width(outline: Outline, z: float) -> float:
    return float(np.diff(_stretches(outline, z)).sum())


def _spread(outline: Outline, z: float, count: int, margin: float) -> list[float]:
    """The y of bars spread evenly at a level, `margin` from the sides, and shared among the webs there."""
    stretches = _stretches(outline, z)
    places: list[float] = []
    for index in range(len(stretches)):
        # Outermost webs first, so that two bars go to opposite faces.
        left, right = stretches[index // 2 if index % 2 == 0 else -1 - index // 2]
        share = len(range(index, count, len(stretches)))
        reach = max((right - left) / 2 - margin, 0.0) if share > 1 else 0.0
        places += ((left + right) / 2 + reach * np.linspace(-1, 1, share)).tolist()
    return sorted(places)
