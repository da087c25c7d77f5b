"""Reads the rows of a workbook's sheets, as a spreadsheet shows them."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import coordinate_to_tuple

from ..limits import LARGEST_FILE
from .inputs import read_bytes
from .rows import Rows, filled

_MOST_COLUMNS = 60
_TOP = 100
"""The rows that tell what a sheet holds."""
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+):[A-Z]+(\d+)""")


def worksheets(path: Path, names: tuple[str, ...], is_wanted: Callable[[Rows], bool] | None) -> list[Rows]:
    """The sheets that have one of these names.

    With `is_wanted`, also those whose top it accepts; failing both, the first that is not empty.
    """
    try:
        if len(content := read_bytes(path)) > LARGEST_FILE:
            raise ValueError(f"is larger than {LARGEST_FILE // 10**6} MB, the most that a workbook may be.")
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            if sum(each.file_size for each in archive.infolist()) > 4 * LARGEST_FILE:
                raise ValueError(f"unpacks to more than {4 * LARGEST_FILE // 10**6} MB, the most that it may.")
            warnings.simplefilter("ignore")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=flag) for flag in (True, False)
            )
            chosen = [
                sheet
                for sheet in values.worksheets
                if sheet.title.strip().lower() in names or (is_wanted and is_wanted(_top(sheet)))
            ]
            if not (chosen or is_wanted):
                raise ValueError(f'has no sheet "{names[0]}". Its sheets are {", ".join(values.sheetnames)}.')
            return [
                _unmerged(filled(_cells(sheet, formulas[sheet.title])), _merges(archive, sheet))
                for sheet in chosen or [*filter(_top, values.worksheets)][:1]
            ]
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror}). Check the path.") from None
    except ValueError:
        raise
    except Exception:
        raise ValueError("is not a workbook that can be read. Save it as .xlsx, or as CSV.") from None


def _plain(value: Any) -> Any:
    return value if isinstance(value, int | float) else "" if value is None else str(value).strip()


def _top(sheet: Any) -> Rows:
    rows = sheet.iter_rows(max_row=_TOP, max_col=_MOST_COLUMNS, values_only=True)
    return filled(enumerate(([*map(_plain, row)] for row in rows), start=1))


def _cells(values: Any, formulas: Any) -> Iterator[tuple[int, list[Any]]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    pairs = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=False)
    for number, (row, typed) in enumerate(pairs, start=1):
        if any(cell.value is not None for cell in row[_MOST_COLUMNS:]):
            raise ValueError(f"row {number} reaches beyond column {_MOST_COLUMNS}.")
        if any(
            cell.value is None and own is not None and cell.data_type != "str"
            for cell, own in zip(row, typed, strict=False)
        ):
            raise ValueError(f"row {number} has a formula that was never calculated. Open the workbook and save it.")
        yield number, [_plain(cell.value) for cell in row[:_MOST_COLUMNS]]


def _merges(archive: zipfile.ZipFile, sheet: Any) -> dict[tuple[int, int], int]:
    """The last row of each merged block, by its first row and column.

    openpyxl gives these only for a sheet that it loads whole, with an object for each cell of each block.
    """
    blocks = _MERGED.findall(archive.read(sheet._worksheet_path))
    return {coordinate_to_tuple(first.decode("ascii")): int(last) for first, last in blocks}


def _unmerged(rows: Rows, merges: dict[tuple[int, int], int]) -> Rows:
    """A file keeps a merged cell's value in its first row alone. This copies it to the other rows that are in use."""
    above: dict[int, tuple[int, Any]] = {}
    for number, cells in rows if merges else ():
        for column, (last, value) in above.items():
            if number <= last:
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
        for column, value in enumerate(cells, start=1):
            if (number, column) in merges:
                above[column] = merges[number, column], value
    return rows
