"""The elevation of a line of beams with its bars, as lines and texts that a figure or a DXF file can hold. In m."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..model.phrases import Phrase
from ..verify.concrete.schedule import Cut, Piece, Schedule

Point = tuple[float, float]
_LETTER = 0.62
"""The mean width of a letter over its height."""


class Elevation(NamedTuple):
    """Each line and text has a layer: "concrete", "bars", "stirrups" or "text". Texts stand centred on their points."""

    lines: list[tuple[str, list[Point]]]
    texts: list[tuple[str, Point, str]]

    @property
    def bounds(self) -> np.ndarray:
        """The lower left and the upper right corner."""
        points = np.array([*(point for _, line in self.lines for point in line), *(each[1] for each in self.texts)])
        return np.array([points.min(axis=0), points.max(axis=0)])


def first_marks(schedule: Schedule) -> list[tuple[Cut, int]]:
    """The lines of beams, each with the number of its first piece."""
    firsts = np.cumsum([1, *(len(cut.pieces) for cut in schedule.cuts)]).tolist()
    return [(cut, first) for cut, first in zip(schedule.cuts, firsts, strict=False) if cut.is_beam]


def elevation_of(cut: Cut, first: int, size: float) -> Elevation:
    """The beam with its stirrups, the top bars drawn out above it and the others below. `size` is the texts' height."""
    drawing, depth = Elevation([], []), max(each.section.outline.h for each in cut.stretches) / 1e3
    for name, (_, run) in zip(cut.names, groupby(cut.stretches, lambda each: each.member), strict=True):
        run = list(run)
        start, end, (h, b) = run[0].start, run[-1].end, run[0].section.extent or (0, 0)
        drawing.lines.append(("concrete", [(start, 0), (end, 0), (end, -h / 1e3), (start, -h / 1e3), (start, 0)]))
        text = Phrase("{}  {:.0f} × {:.0f}  L = {:.2f}", name, b, h, end - start)
        drawing.texts.append(
            ("text", ((start + end) / 2, 0.4 * size), text if _width(text, size) < end - start else name)
        )
    for x in cut.joints:
        corners = (x, -depth), (x - 0.5 * size, -depth - 0.9 * size), (x + 0.5 * size, -depth - 0.9 * size), (x, -depth)
        drawing.lines.append(("concrete", list(corners)))

    marked, rows = list(enumerate(cut.pieces, start=first)), []
    for mark, piece in ((mark, piece) for mark, piece in marked if piece.stirrups):
        for x in piece.start + (np.arange(piece.number) + 0.5) * (piece.end - piece.start) / piece.number:
            h = next(each.section.outline.h for each in cut.stretches if each.end >= x) / 1e3
            drawing.lines.append(("stirrups", [(x, -0.08 * h), (x, -0.92 * h)]))
        legs, diameter, spacing = piece.stirrups or (0, 0, 0)
        text = Phrase("({}) {} × {}ø{:g}/{:g}", mark, piece.number, "" if legs == 2 else legs, diameter, spacing)
        y = -depth - 2.4 * size - 1.5 * size * _row(rows, piece, _width(text, size), False)
        drawing.texts.append(("stirrups", ((piece.start + piece.end) / 2, y), text))
    bottom = -depth - size * (3.6 + 1.5 * len(rows))
    for is_top, level, step in ((True, 2.8 * size, 2.8 * size), (False, bottom, -2.8 * size)):
        rows = []
        own = [pair for pair in marked if not pair[1].stirrups and (pair[1].kind == "top") == is_top]
        for mark, piece in sorted(own, key=lambda pair: pair[1].start - pair[1].end):
            text = Phrase("({}) {}ø{:g}  L = {:.2f}", mark, piece.number, piece.diameter, piece.length)
            y = level + step * _row(rows, piece, _width(text, size), True)
            left, right = (y + (-0.7 if is_top else 0.7) * size * bool(each) for each in piece.anchorages)
            drawing.lines.append(("bars", [(piece.start, left), (piece.start, y), (piece.end, y), (piece.end, right)]))
            drawing.texts.append(("bars", ((piece.start + piece.end) / 2, y + 0.3 * size), text))
    return drawing


def _width(text: str, size: float) -> float:
    return _LETTER * size * (len(text) + 1)


def _row(rows: list[list[Point]], piece: Piece, width: float, with_bar: bool) -> int:
    """The first row with room for a text, and for its bar; it is then taken."""
    middle, half = (piece.start + piece.end) / 2, max(width, with_bar * (piece.end - piece.start + 0.1)) / 2
    free = (k for k, row in enumerate(rows) if all(middle + half < low or middle - half > high for low, high in row))
    if (number := next(free, len(rows))) == len(rows):
        rows.append([])
    rows[number].append((middle - half, middle + half))
    return number
