"""The elevations of the beams and the bar schedule as a DXF file, in mm."""

import io
from typing import Any

from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from ..verify.concrete.schedule import Schedule
from .content.bars import schedule_tables
from .document import text_of
from .elevation import elevation_of, first_marks
from .language import Language

_TEXT = 0.1
_COLOURS = {"concrete": 7, "bars": 1, "stirrups": 3, "text": 7}


def _literal(text: str) -> str:
    """DXF reads "%%", "^" and "\\U+" as codes."""
    text = text.replace("%", "%%%") if "%%" in text else text
    return text.replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+").replace("^", "^ ")


def dxf_of(schedule: Schedule, language: Language) -> bytes:
    """The elevations stand one under another, with the schedule to their right."""
    document = new("R2010", units=4)
    document.styles.get("Standard").dxf.font = "arial.ttf"
    space, top, right = document.modelspace(), 0.0, 0.0
    for layer, colour in _COLOURS.items():
        document.layers.add(layer.upper(), color=colour)

    def write(layer: str, x: float, y: float, text: str, align: Any) -> None:
        entity = space.add_text(_literal(text), height=750 * _TEXT, dxfattribs={"layer": layer.upper()})
        entity.set_placement((1e3 * x, 1e3 * y), align=align)

    for cut, first in first_marks(schedule):
        elevation = elevation_of(cut, first, _TEXT)
        (_, low), (far, high) = elevation.bounds.tolist()
        for layer, line in elevation.lines:
            space.add_lwpolyline(
                [(1e3 * x, 1e3 * (y - high + top)) for x, y in line], dxfattribs={"layer": layer.upper()}
            )
        for layer, (x, y), text in elevation.texts:
            write(layer, x, y - high + top, language(text), TextEntityAlignment.CENTER)
        top, right = top - (high - low) - 1.0, max(right, far)
    y = 0.0
    for table in schedule_tables(schedule, lambda cut: True):
        lines = [[text_of(cell, language) for cell in row] for row in (table.headings, *table.rows)]
        write("text", right + 2, y, language(table.title), TextEntityAlignment.LEFT)
        widths = [0.8 * _TEXT * (max(map(len, column)) + 2) for column in zip(*lines, strict=True)]
        for line in lines:
            y, x = y - 2 * _TEXT, right + 2
            for text, width in zip(line, widths, strict=True):
                write("text", x, y, text, TextEntityAlignment.LEFT)
                x += width
        y -= 6 * _TEXT
    document.write(file := io.StringIO())
    return document.encode(file.getvalue())
