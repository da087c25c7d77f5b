"""Reads the rows of a workbook's sheets, as a spreadsheet shows them."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils import coordinate_to_tuple
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import COMMENTS_NS, REL_NS
from openpyxl.xml.functions import fromstring

from ..limits import LARGEST_FILE
from .inputs import read_bytes
from .rows import (
    GRID_COLUMNS,
    GRID_ROWS,
    MOST_COLUMNS,
    PERCENTAGE,
    Figure,
    Formatted,
    Reading,
    Rows,
    Uncalculated,
    filled,
    too_long,
    too_wide,
)

_TOP = 100
"""The rows that tell what a sheet holds."""
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+):[A-Z]+(\d+)""")
_MARGIN = re.compile(rb"<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)\b[^<>]*>([^<]+)")
_STALE = re.compile(rb"""\bfullCalcOnLoad\s*=\s*["'](?:1|true)|\bcalc(?:Completed|OnSave)\s*=\s*["'](?:0|false)""")
"""How a workbook says that the values saved with its formulas are not their results."""
_ROW, _CELL = re.compile(rb"<(?:\w+:)?row[\s>]"), re.compile(rb"<(?:\w+:)?c[\s>/]")
_FORMAT_PART = re.compile(
    r"""
    "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | (?P<scale>(?<=[\#0?]),+(?![\#0?,])) | \[[^\]]*\] | [_*]. | General | E[+-] | [\#0?]\s*/\s*[\d?\#]+ | [\#0?.,@]
    | (?P<percent>%) | (?P<plain>.)
    """,
    re.VERBOSE | re.IGNORECASE,
)
"""The named parts of a number format write text or, for `scale` and `percent`, scale it. The rest lay digits out."""


def worksheets(
    path: Path, names: tuple[str, ...], is_wanted: Callable[[Rows, list[Rows]], bool] | None
) -> list[Reading]:
    """The sheets that have one of these names.

    With `is_wanted`, also those whose name begins with one, and those whose top it accepts beside the tops of all the
    sheets; failing these, the first that is not empty.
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
            tops = [_top(sheet) if is_wanted else [] for sheet in book.worksheets]
            chosen = [
                sheet
                for sheet, top in zip(book.worksheets, tops, strict=True)
                if (title := sheet.title.strip().lower()) in names
                or (is_wanted and top and (re.split(r"[\W\d_]", title)[0] in names or is_wanted(top, tops)))
            ]
            if not (chosen or is_wanted):
                raise ValueError(f'has no sheet "{names[0]}". Its sheets are {", ".join(book.sheetnames)}.')
            return [_reading(archive, sheet, is_stale) for sheet in chosen or [*filter(_top, book.worksheets)][:1]]
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror}). Check the path.") from None
    except ValueError:
        raise
    except Exception:
        raise ValueError("is not a workbook that can be read. Save it as .xlsx, or as CSV.") from None


def _reading(archive: zipfile.ZipFile, sheet: Any, is_stale: bool) -> Reading:
    rows = [*filled(_rows(sheet, is_stale))]
    copies = _unmerge(rows, _merges(archive, sheet))
    comments, labels = tuple(_comments(archive, sheet)), tuple(_labels(archive, sheet))
    return Reading(rows, tab=sheet.title, comments=comments, copies=tuple(copies), labels=labels)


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

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        return cell | {"is_formula": element.find(FORMULA_TAG) is not None}


def _parsed(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    book = sheet.parent
    with sheet._get_source() as source:
        dates = {"epoch": book.epoch, "date_formats": book._date_formats}
        yield from _Parser(source, sheet._shared_strings, data_only=True, **dates).parse()


def _top(sheet: Any) -> Rows:
    rows = (
        (number, [str(cell["value"]) for cell in cells[:MOST_COLUMNS] if cell["value"] is not None])
        for number, cells in islice(_parsed(sheet), _TOP)
    )
    return [*filled(rows)]


def _rows(sheet: Any, is_stale: bool) -> Iterator[tuple[int, list[Any]]]:
    units = _shown_units(sheet.parent)
    for number, cells in _parsed(sheet):
        values = {cell["column"]: own for cell in cells if (own := _shown(cell, units, is_stale)) != ""}
        if (width := max(values, default=0)) > MOST_COLUMNS:
            raise too_wide(number)
        yield number, [values.get(column, "") for column in range(1, width + 1)]


def _shown_units(book: Any) -> dict[int, str]:
    """By style, whatever a number format such as 0.00 "t/m" writes beside the figure."""
    texts = {index: PERCENTAGE for index, own in BUILTIN_FORMATS.items() if "%" in own}
    texts |= dict(enumerate(map(_written_by, book._number_formats), start=BUILTIN_FORMATS_MAX_SIZE))
    return {index: text for index, style in enumerate(book._cell_styles) if (text := texts.get(style.numFmtId))}


def _written_by(number_format: str) -> str:
    """Its text without signs, brackets and currency; or the whole format, if it scales or has several texts."""
    sections = [""]
    for part in _FORMAT_PART.finditer(number_format):
        if part["scale"]:
            return number_format
        if part["plain"] == ";":
            sections.append("")
        elif part["percent"]:
            sections[-1] += PERCENTAGE
        elif part.lastgroup:
            sections[-1] += part[part.lastgroup]
    texts = {text for each in sections if (text := each.strip(" \xa0+-–—()[].€$£"))}
    return number_format if len(texts) > 1 else "".join(texts)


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
    return value if isinstance(value, int | float) else "" if value is None else str(value).strip()


def _merges(archive: zipfile.ZipFile, sheet: Any) -> dict[tuple[int, int], int]:
    """The last row of each merged block, by its first row and column.

    openpyxl gives these only for a sheet that it loads whole, with an object for each cell of each block.
    """
    blocks = _MERGED.findall(archive.read(sheet._worksheet_path))
    return {coordinate_to_tuple(first.decode("ascii")): int(last) for first, last in blocks}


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
