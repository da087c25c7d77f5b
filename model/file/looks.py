"""What a sheet shows otherwise than it stores: raised or lowered text, and cells struck through or out of sight."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils import range_boundaries

from ..phrases import Phrase
from .formats import INVISIBLE, misshown
from .rows import GRID_COLUMNS, GRID_ROWS, Rich

STRUCK = Phrase("is read, though it is struck through")
HIDDEN = Phrase("is read, though its row, its column or its sheet is hidden")
COVERED = Phrase("is read, though a merged cell covers it")
_CONDITIONAL = Phrase("is read, though a conditional format may strike it through or show another value")
_RAISED = str.maketrans("0123456789+-−–()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁽⁾")
_NO = ("0", "false")
_WHITE, _BLACK = "FFFFFF", "000000"
_SLIVER = {"ht": 2.0, "width": 0.5}
"""Nothing can be read in a row of fewer points, or in a column of fewer characters."""


def rich_text(element: Any) -> Rich | None:
    """Of a shared or an inline string, if it has runs that are raised, lowered or struck through."""
    shown, plain, is_struck = "", "", False
    for part in element:
        if (tag := part.tag.rpartition("}")[2]) not in ("t", "r"):
            continue
        text = (part.text if tag == "t" else part.findtext("{*}t")) or ""
        font = {each.tag.rpartition("}")[2]: each.get("val") for each in part.iterfind("{*}rPr/*")}
        is_struck |= bool(text.strip()) and font.get("strike", "0") not in _NO
        shown, plain = shown + _run(shown, text, font.get("vertAlign")), plain + text
    if shown == plain and not is_struck:
        return None
    found = Rich(shown.strip())
    found.plain, found.is_struck = plain.strip(), is_struck
    return found


def _run(before: str, text: str, level: str | None) -> str:
    """A power becomes superscript characters. Any other run that could join a number gets braces, which none has."""
    if level not in ("superscript", "subscript") or not text.strip():
        return text
    if level == "superscript" and re.fullmatch(r"[-−–+()0-9]+", text.strip()):
        return text.translate(_RAISED)
    is_in_number = re.search(r"[\d)][\s.,/*·]*$", before[-9:]) or (level == "superscript" and re.search(r"\d", text))
    return f"{'^' if level == 'superscript' else '_'}{{{text}}}" if is_in_number else text


def is_hidden(dimension: Mapping[str, str]) -> bool:
    """From the attributes of a row or of a column. A filter and a closed group hide rows in the same way."""
    is_sliver = any(float(dimension.get(key, least)) < least for key, least in _SLIVER.items())
    return is_sliver or dimension.get("hidden", "0") not in _NO


def style_faults(book: Any) -> Callable[[int, Any], Phrase | None]:
    """A function that tells what a style, given by its number, does to a value."""

    @cache
    def look(index: int) -> tuple[Phrase | None, str]:
        style = book._cell_styles[index]
        font, fill, border = book._fonts[style.fontId], book._fills[style.fillId], book._borders[style.borderId]
        custom = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
        number_format = book._number_formats[custom] if custom >= 0 else ""
        if font.strike or ((border.diagonalUp or border.diagonalDown) and border.diagonal and border.diagonal.style):
            return STRUCK, number_format
        pattern = getattr(fill, "patternType", "gradient")
        ground = _colour(fill.fgColor, _WHITE) if pattern == "solid" else None if pattern else _WHITE
        ink = _WHITE if re.match(r"(?i)\[(?:white|color ?2)\]", number_format) else _colour(font.color, _BLACK)
        return INVISIBLE if ink == ground else None, number_format

    def fault(index: int, value: Any) -> Phrase | None:
        found, number_format = look(index) if index < len(book._cell_styles) else (None, "")
        return found or (misshown(number_format, value) if number_format else None)

    return fault


def _colour(colour: Any, automatic: str) -> str:
    if colour is None or colour.type == "auto":
        return automatic
    known = {"theme": {0: _WHITE, 1: _BLACK}, "indexed": {0: _BLACK, 1: _WHITE, 8: _BLACK, 9: _WHITE, 64: automatic}}
    name = colour.value[-6:].upper() if colour.type == "rgb" else known[colour.type].get(colour.value)
    return f"{name or (colour.type, colour.value)}{colour.tint or ''}"


def conditional_blocks(book: Any, formatting: list[Any]) -> Iterator[tuple[range, range, Phrase]]:
    """The rows and the columns under each rule that would alter a reading. Whether a rule holds is not worked out."""
    styles = book._differential_styles.styles
    for block in formatting:
        used = [styles[rule.dxfId] for rule in block.rules if rule.dxfId is not None and rule.dxfId < len(styles)]
        if any(map(_alters, used)):
            for cells in block.sqref.ranges:
                left, top, right, bottom = range_boundaries(cells.coord)
                rows, columns = (bottom or GRID_ROWS) + 1, (right or GRID_COLUMNS) + 1
                yield range(top or 1, rows), range(left or 1, columns), _CONDITIONAL


def _alters(style: Any) -> bool:
    if style.font and style.font.strike:
        return True
    code = style.numFmt.formatCode if style.numFmt else ""
    return bool(code and (misshown(code, 1) or misshown(code, -1) or re.search(r'["%]|[#0],+(?![#0,])', code)))
