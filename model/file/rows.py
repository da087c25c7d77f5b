"""Reads the rows of a CSV file, however a spreadsheet has saved them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..limits import MOST_ROWS
from ..phrases import Phrase
from .text import read_text

MOST_COLUMNS = 60
"""That may hold anything."""
GRID_ROWS, GRID_COLUMNS = 1_048_576, 16_384
"""The size of a spreadsheet's grid, which bounds the empty cells too."""
PERCENTAGE = "0%"
"""The unit of a figure that is shown as a percentage. Its value is the fraction."""
Rows = list[tuple[int, list[Any]]]
"""The number of each row that is not empty, and its cells: texts, numbers and flags."""


class Reading(NamedTuple):
    """The rows of a sheet, which may be read only when asked for; the separator of a CSV file; a tab's name.

    `comments` are those of a worksheet's cells, each after its row and its column, counted from 1.
    `copies` are the rows and columns of the cells that have their value from a merged cell above.
    `labels` are the texts that stand in no cell: a CSV file's name, text boxes, and the header and footer of a page.
    `marks` are the cells that do not show as they are read, each with its row, its column and its fault.
    `tabs` are all those of the workbook that are not empty, each with its name and its first rows.
    """

    rows: Iterable[tuple[int, list[Any]]]
    separator: str = ""
    tab: str = ""
    comments: tuple[tuple[int, int, str], ...] = ()
    copies: tuple[tuple[int, int], ...] = ()
    labels: tuple[str, ...] = ()
    marks: tuple[tuple[int, int, Phrase], ...] = ()
    tabs: tuple[tuple[str, Rows], ...] = ()


class Figure(str):
    """A cell that is surely a number, though it may be meant as a name. `unit` is the text that its format adds."""

    value: float
    unit: str = ""


class Formatted(str):
    """A text in a cell whose format has a `unit`, which a spreadsheet may not show beside a text."""

    unit: str


class Rich(str):
    """A text with its raised runs as powers. `plain` has all its runs on the line, as a name takes them."""

    plain: str
    is_struck: bool


class Uncalculated(str):
    """A formula with no value that can be trusted."""


def csv_readings(path: Path) -> Iterator[Reading]:
    """With each separator that the file may have, the commonest first. Raises `ModelError`."""
    text = read_text(path)
    stated = re.match(r'"?sep=(.)"?\s*?[\r\n]', text)
    for separator in stated[1] if stated else sorted(";\t,|", key=text.count, reverse=True):
        yield Reading(filled(_rows(text, separator)), separator, labels=(path.stem,))


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[Any]]]:
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            if len(row) > GRID_COLUMNS or "".join(row[MOST_COLUMNS:]).strip():
                raise too_wide(reader.line_num)
            if any(row):
                yield reader.line_num, [_cell(cell, separator) for cell in row[: MOST_COLUMNS + 1]]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} cannot be read ({error}).") from None


def _lines(text: str, separator: str) -> Iterator[str]:
    """Refuses a line before it is split, if not even a quoted cell could account for its separators."""
    for number, line in enumerate(io.StringIO(text, newline=None), start=1):
        if line.count(separator) > GRID_COLUMNS + csv.field_size_limit():
            raise too_wide(number)
        if number > GRID_ROWS + 1:
            raise too_long()
        yield line


def _cell(text: str, separator: str) -> str:
    """Between semicolons a comma is the decimal sign, and between commas a point is.

    A text that may be a row swallowed by quotes keeps the line break that shows it.
    """
    cell = text if "\n" in text and separator in text.strip() else text.strip()
    italian = separator == ";" and re.fullmatch(r"[+-]?(?:\d+|\d{1,3}(?:\.\d{3})+),\d+", cell, re.ASCII)
    if not (italian or (separator == "," and re.fullmatch(r"[+-]?\d+\.\d+", cell, re.ASCII))):
        return cell
    number = Figure(cell)
    number.value = float(cell.replace(".", "").replace(",", ".") if italian else cell)
    return number


def filled(rows: Iterable[tuple[int, list[Any]]]) -> Iterator[tuple[int, list[Any]]]:
    """The numbered rows without the empty ones."""
    found = (row for row in rows if any(cell != "" for cell in row[1]))
    yield from islice(found, MOST_ROWS)
    if next(found, None):
        raise too_long()


def too_long() -> ValueError:
    """The refusal of a sheet for its rows."""
    return ValueError(f"has more than {MOST_ROWS} rows, the most that a sheet may have.")


def too_wide(row: int | None = None) -> ValueError:
    """The refusal of a sheet for its columns."""
    return ValueError(f"has more than {MOST_COLUMNS} columns{f' in row {row}' if row else ''}, the most that it may.")
