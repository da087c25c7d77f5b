"""Reads the rows of a workbook's sheets, as a spreadsheet shows them."""

import html
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.packaging.manifest import Manifest
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_CONTENT_TYPES, COMMENTS_NS, REL_NS, SHARED_STRINGS
from openpyxl.xml.functions import fromstring

from ..limits import LARGEST_FILE
from ..phrases import Phrase
from .formats import written_by
from .inputs import read_bytes
from .looks import COVERED, HIDDEN, STRUCK, conditional_blocks, is_hidden, rich_text, style_faults
from .rows import (
    GRID_COLUMNS,
    GRID_ROWS,
    MOST_COLUMNS,
    PERCENTAGE,
    Figure,
    Formatted,
    Reading,
    Rich,
    Rows,
    Uncalculated,
    filled,
    too_long,
    too_wide,
)

_TOP = 100
"""The rows that tell what a sheet holds."""
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
"""openpyxl gives merged blocks only for a sheet that it loads whole, with an object for each cell of each block."""
_MARGIN = re.compile(rb"<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)\b[^<>]*>([^<]+)")
_STALE = re.compile(rb"""\bfullCalcOnLoad\s*=\s*["'](?:1|true)|\bcalc(?:Completed|OnSave)\s*=\s*["'](?:0|false)""")
"""How a workbook says that the values saved with its formulas are not their results."""
_ROW, _CELL = re.compile(rb"<(?:\w+:)?row[\s>]"), re.compile(rb"<(?:\w+:)?c[\s>/]")
_LEGEND = re.compile(r"legend|\bunit[aàs]?\b|^u\.?d?\.?m\b|\bnot[ae]s?\b|\binfo|leggimi|readme|istruz|convenz", re.I)
"""In the name of a sheet that may speak of the others."""
_OF_ALL = re.compile(
    r"\b(?:units?|unit[aà]|espress[aeio]|expressed)\b"
    r"|^(?:tutt[ie] |all )?(?:i |le |the )?(?:carichi|forze|valori|lunghezze|misure|loads|forces|values|lengths)"
    r"(?: sono| are)?(?: in |:)",
    re.IGNORECASE,
)
"""In a row that may do so from any sheet."""


def worksheets(
    path: Path,
    names: tuple[str, ...],
    is_wanted: Callable[[Rows, list[Rows]], bool] | None,
    is_table: Callable[[Rows], bool],
) -> list[Reading]:
    """The sheets that have one of these names.

    With `is_wanted`, also those whose name begins with one, and those whose top it accepts beside the tops of all the
    sheets; failing these, the first that is not empty. A sheet that `is_table` refuses may be a legend of units.
    """
    try:
        if len(content := read_bytes(path)) > LARGEST_FILE:
            raise ValueError(f"is larger than {LARGEST_FILE // 10**6} MB, the most that a workbook may be.")
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            if sum(each.file_size for each in archive.infolist()) > 4 * LARGEST_FILE:
                raise ValueError(f"unpacks to more than {4 * LARGEST_FILE // 10**6} MB, the most that it may.")
            warnings.simplefilter("ignore")
            parts = [name for name in archive.namelist() if name.endswith(".xml")]
            for name in parts:
                _require_within_grid(archive.read(name))
            is_stale = any(_STALE.search(archive.read(name)) for name in parts if name.endswith("workbook.xml"))
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            tops = [_top(sheet) for sheet in book.worksheets]
            chosen = [
                sheet
                for sheet, top in zip(book.worksheets, tops, strict=True)
                if (title := sheet.title.strip().lower()) in names
                or (is_wanted and top and (re.split(r"[\W\d_]", title)[0] in names or is_wanted(top, tops)))
            ]
            if not (chosen or is_wanted):
                raise ValueError(f'has no sheet "{names[0]}". Its sheets are {", ".join(book.sheetnames)}.')
            chosen = chosen or [*filter(_top, book.worksheets)][:1]
            legend = [
                text
                for sheet, top in zip(book.worksheets, tops, strict=True)
                if sheet not in chosen and not is_table(top)
                for text in (" ".join(cells) for _, cells in top)
                if _LEGEND.search(sheet.title) or _OF_ALL.search(text)
            ]
            strings = _shared_strings(archive)
            tabs = tuple((sheet.title, top) for sheet, top in zip(book.worksheets, tops, strict=True) if top)
            return [_reading(archive, sheet, strings, legend, is_stale)._replace(tabs=tabs) for sheet in chosen]
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror}). Check the path.") from None
    except ValueError:
        raise
    except Exception:
        raise ValueError("is not a workbook that can be read. Save it as .xlsx, or as CSV.") from None


def _reading(
    archive: zipfile.ZipFile, sheet: Any, strings: dict[int, Rich], legend: list[str], is_stale: bool
) -> Reading:
    xml, marks = archive.read(sheet._worksheet_path), {}
    rows = [*filled(_rows(sheet, strings, is_stale or bool(_STALE.search(xml)), marks))]
    merges = [range_boundaries(block.decode("ascii")) for block in _MERGED.findall(xml)]
    marks |= dict.fromkeys(_covered(rows, merges), COVERED)
    copies = _unmerge(rows, {(top, left): bottom for left, top, _, bottom in merges if top and left and bottom})
    return Reading(
        rows,
        tab=sheet.title,
        comments=tuple(_comments(archive, sheet)),
        copies=tuple(copies),
        labels=(*_labels(archive, sheet), *legend),
        marks=tuple((*place, fault) for place, fault in marks.items()),
    )


def _shared_strings(archive: zipfile.ZipFile) -> dict[int, Rich]:
    """By their numbers, those that mean something else once openpyxl has joined their runs."""
    part = Manifest.from_tree(fromstring(archive.read(ARC_CONTENT_TYPES))).find(SHARED_STRINGS)  # pyright: ignore
    xml = archive.read(part.PartName[1:]) if part else b""
    items = fromstring(xml).iterfind("{*}si") if b"strike" in xml or b"vertAlign" in xml else ()
    return {index: text for index, item in enumerate(items) if (text := rich_text(item))}


def _require_within_grid(xml: bytes) -> None:
    """Counts tags, since openpyxl builds a whole row before it gives any of it."""
    starts = [row.start() for row in islice(_ROW.finditer(xml), GRID_ROWS + 1)]
    if len(starts) > GRID_ROWS:
        raise too_long()
    for start, end in pairwise([*starts, len(xml)]):
        if end - start > GRID_COLUMNS and any(islice(_CELL.finditer(xml, start, end), GRID_COLUMNS, None)):
            raise too_wide()


class _Parser(WorkSheetParser):
    """Gives the cells that a sheet holds, and marks its formulas.

    openpyxl's own rows are padded with every empty cell and row before them, and have a formula or its value, not both.
    """

    def __init__(self, source: Any, sheet: Any, strings: dict[int, Rich]) -> None:
        book, self._rich = sheet.parent, strings
        super().__init__(source, sheet._shared_strings, True, book.epoch, book._date_formats)

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.get("t") == "s" and self._rich:
            cell["value"] = self._rich.get(int(element.findtext(VALUE_TAG) or -1), cell["value"])
        elif (inline := element.find(INLINE_STRING)) is not None:
            cell["value"] = rich_text(inline) or cell["value"]
        return cell | {"is_formula": element.find(FORMULA_TAG) is not None}


def _parsed(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    with sheet._get_source() as source:
        yield from _Parser(source, sheet, {}).parse()


def _top(sheet: Any) -> Rows:
    rows = (
        (number, [str(cell["value"]) for cell in cells[:MOST_COLUMNS] if cell["value"] is not None])
        for number, cells in islice(_parsed(sheet), _TOP)
    )
    return [*filled(rows)]


def _rows(
    sheet: Any, strings: dict[int, Rich], is_stale: bool, marks: dict[tuple[int, int], Phrase]
) -> Iterator[tuple[int, list[Any]]]:
    """It adds to `marks`, by row and column, the faults of the cells that do not show as they are read."""
    units, fault_of, places = _shown_units(sheet.parent), style_faults(sheet.parent), []
    with sheet._get_source() as source:
        for number, cells in (parser := _Parser(source, sheet, strings)).parse():
            values = {cell["column"]: own for cell in cells if (own := _shown(cell, units, is_stale)) != ""}
            if (width := max(values, default=0)) > MOST_COLUMNS:
                raise too_wide(number)
            for cell in (cell for cell in cells if cell["column"] in values):
                places.append(place := (number, cell["column"]))
                value = cell["value"] if cell["data_type"] == "n" else str(cell["value"])
                if fault := STRUCK if getattr(cell["value"], "is_struck", False) else fault_of(cell["style_id"], value):
                    marks[place] = fault
            yield number, [values.get(column, "") for column in range(1, width + 1)]
    rows = {int(number) for number, own in parser.row_dimensions.items() if is_hidden(own)}
    spans = [(int(own["min"]), int(own["max"])) for own in parser.column_dimensions.values() if is_hidden(own)]
    columns = {k for k in range(1, MOST_COLUMNS + 1) if any(first <= k <= last for first, last in spans)}
    blocks = [*conditional_blocks(sheet.parent, parser.formatting)]
    for row, column in places:
        if row in rows or column in columns or sheet.sheet_state != "visible":
            marks[row, column] = HIDDEN
        elif fault := next((fault for down, across, fault in blocks if row in down and column in across), None):
            marks.setdefault((row, column), fault)


def _shown_units(book: Any) -> dict[int, str]:
    """By style, whatever a number format such as 0.00 "t/m" writes beside the figure."""
    texts = {index: PERCENTAGE for index, own in BUILTIN_FORMATS.items() if "%" in own}
    texts |= dict(enumerate(map(written_by, book._number_formats), start=BUILTIN_FORMATS_MAX_SIZE))
    return {index: text for index, style in enumerate(book._cell_styles) if (text := texts.get(style.numFmtId))}


def _shown(cell: dict[str, Any], units: dict[int, str], is_stale: bool) -> Any:
    value = cell["value"]
    if cell["is_formula"] and (is_stale or (value is None and cell["data_type"] != "str")):
        return Uncalculated("=")
    if cell["data_type"] == "n" and value is not None and cell["style_id"] in units:
        figure = Figure(f"{value:.15g}")
        figure.value, figure.unit = value, units[cell["style_id"]]
        return figure
    if isinstance(value, str) and value.strip() and units.get(cell["style_id"], PERCENTAGE) != PERCENTAGE:
        text = Formatted(value.strip())
        text.unit = units[cell["style_id"]]
        return text
    return value if isinstance(value, int | float | Rich) else "" if value is None else str(value).strip()


def _covered(rows: Rows, merges: list[Any]) -> Iterator[tuple[int, int]]:
    """The cells that have kept a value to the right of the first column of a merged block."""
    numbers = [number for number, _ in rows]
    for left, top, right, bottom in merges:
        for number, cells in rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)] if right > left else ():
            yield from ((number, k) for k, cell in enumerate(cells[left:right], start=left + 1) if cell != "")


def _comments(archive: zipfile.ZipFile, sheet: Any) -> Iterator[tuple[int, int, str]]:
    """Excel saves a threaded comment as a plain one too, after a notice that ends with a link."""
    if (links := get_rels_path(sheet._worksheet_path)) in archive.namelist():
        for link in get_dependents(archive, links).find(COMMENTS_NS):
            for comment in fromstring(archive.read(link.target)).iterfind(".//{*}comment"):
                text = "".join(part.text or "" for part in comment.iterfind(".//{*}t"))
                yield *coordinate_to_tuple(comment.attrib["ref"].partition(":")[0]), re.split(r"linkid=\d+", text)[-1]


def _labels(archive: zipfile.ZipFile, sheet: Any) -> Iterator[str]:
    """The header and the footer of the printed page, without their codes, and the paragraphs of text boxes."""
    for text in _MARGIN.findall(archive.read(sheet._worksheet_path)):
        yield re.sub(r'&(?:"[^"]*"|K\w{6}|\d+|.)', " ", html.unescape(text.decode("utf-8", "replace")))
    if (links := get_rels_path(sheet._worksheet_path)) in archive.namelist():
        for link in get_dependents(archive, links).find(f"{REL_NS}/drawing"):
            for paragraph in fromstring(archive.read(link.target)).iterfind(".//{*}p"):
                yield "".join(part.text or "" for part in paragraph.iterfind(".//{*}t"))


def _unmerge(rows: Rows, merges: dict[tuple[int, int], int]) -> list[tuple[int, int]]:
    """A file keeps a merged cell's value in its first row alone. This copies it to the other rows that are in use.

    Returns the row and the column of each copy.
    """
    copies = []
    above: dict[int, tuple[int, Any]] = {}
    for number, cells in rows if merges else ():
        for column, (last, value) in above.items():
            if number <= last:
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
                copies.append((number, column))
        for column, value in enumerate(cells, start=1):
            if (number, column) in merges:
                above[column] = merges[number, column], value
    return copies
