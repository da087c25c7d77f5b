"""Finds where the commas or the quotes of a CSV file may have split a number or swallowed a row."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..phrases import Phrase
from .columns import NOTE, Column, Query
from .rows import Rows
from .units import quantity

_VALUE = re.compile(r"""["'\s]*(?:[-+−(.,\s]*\d|(?:category|true|vero|yes|s[iì])\W*$)""", re.IGNORECASE)
_FIGURE = re.compile(r"[-+−]?[.,]?\d")
_SPLIT = re.compile(r"(?<![\d.])\d+,\d+(?![\d.])")


def require_whole_numbers(columns: list[Column], rows: Rows) -> None:
    """Between commas, 22,5 takes two cells: the row grows longer than its heading, or a note takes the decimals."""
    for number, cells in rows:
        _require_no_spill(columns, number, cells)
        is_long = len(cells) > len(columns)
        for (own, left), (beside, right) in pairwise(zip([*columns, Column("")], cells, strict=False)):
            if not ((is_long or beside.key == NOTE) and left[-1:].isdigit() and right[:1].isdigit()):
                continue
            pair = f"{left},{right}"
            if beside.key == NOTE and (re.fullmatch(r"[+-]?\d+,\d+", pair) or _is_quantity(pair, own)):
                raise ValueError(f"has {pair:.30} in row {number}, which may be one number. Write a decimal point.")
            if is_long and own.measure is not None and _SPLIT.search(pair):
                raise ValueError(
                    f"has more cells in row {number} than in its heading, so {pair:.30} may be one number. "
                    "Write a decimal point, or remove the last comma."
                )


def _require_no_spill(columns: list[Column], number: int, cells: list[str]) -> None:
    """The next column may have taken the decimals, if the row is short or has only one of `from` and `to`."""
    filled = {own.key for own, cell in zip(columns, cells, strict=False) if cell.strip("-–—")}
    lone = ends if len(ends := filled & {"from", "to"}) == 1 else set()
    # A node that had lost a coordinate so would be refused for that.
    is_short = len(cells) < len(columns) and "x" not in filled
    for index, ((own, left), (beside, right)) in enumerate(pairwise(zip(columns, cells, strict=False))):
        if own.measure is None or beside.key in ("", NOTE) or not (is_short or beside.key in lone):
            continue
        is_idle = not (right.strip("0") or any(cells[index + 2 :]))
        if re.search(r"(?<![\d.])\d+$", left) and re.match(r"\d+(?![\d.])", right) and not is_idle:
            fault, cure = f"fewer cells in row {number} than in its heading", "give the row all its commas"
            if beside.key in lone:
                fault, cure = f'only one of "from" and "to" in row {number}', "give both"
            raise ValueError(
                f"has {fault}, so {left:.15},{right:.15} may be one number. Write a decimal point, or {cure}."
            )


def require_whole_pairs(columns: list[Column], rows: Rows, pairs: set[str]) -> None:
    """Between semicolons, a line load 0;5 with no quotes takes two cells and moves the rest of its row along."""
    for number, cells in rows:
        filled = {own.key for own, cell in zip(columns, cells, strict=False) if cell.strip("-–—")}
        lone = ends if len(ends := filled & {"from", "to"}) == 1 else set()
        for (own, left), (beside, right) in pairwise(zip([*columns, Column("")], cells, strict=False)):
            if own.key not in pairs or ";" in left or not (_FIGURE.match(left) and _FIGURE.match(right)):
                continue
            if beside.key in lone:
                fault, cure = f'only one of "from" and "to" in row {number}', "give both"
            elif len(cells) > len(columns):
                fault, cure = f"more cells in row {number} than in its heading", "remove the last semicolon"
            else:
                continue
            raise ValueError(f"has {fault}, so {left:.15};{right:.15} may be one pair. Put it in quotes, or {cure}.")


def doubtful_pairs(columns: list[Column], rows: Rows, pairs: set[str]) -> Iterator[Query]:
    """A row that stops short of its heading was typed, and a pair in it with no quotes fills the next column."""
    for number, cells in rows:
        if not (missing := columns[len(cells) :]):
            continue
        is_placed = any(own.key == "at" and cell for own, cell in zip(columns, cells, strict=False))
        may_shift = not is_placed and any(own.measure is not None for own in missing)
        for index, ((own, left), (beside, right)) in enumerate(pairwise(zip(columns, cells, strict=False))):
            if own.key not in pairs or beside.measure is None or beside.key in ("from", "to") or ";" in left + right:
                continue
            is_last = not any(cells[index + 2 :])
            if _FIGURE.match(left) and _FIGURE.match(right) and (is_last or may_shift):
                fault = Phrase('takes the second value of "{};{}", which may be one pair', left[:15], right[:15])
                yield Query(number, beside.key, fault)


def require_no_figure_in_notes(columns: list[Column], rows: Rows) -> None:
    """A bare number in a note beside a column of numbers may be half of a pair, or a value that has slipped a cell."""
    for index, own in enumerate(columns):
        beside = [each for each in columns[max(index - 1, 0) : index + 2] if each.measure is not None]
        for number, cells in rows if own.key == NOTE and beside else ():
            if index < len(cells) and re.fullmatch(r"[+-]?[.,]?\d[\d.,]*", cells[index]):
                raise ValueError(
                    f"has only the number {cells[index]:.30} in the note of row {number}, which may belong to "
                    f'"{beside[0].key}". Put a pair of values in quotes, like "10;60", or add a word to the note.'
                )


def _is_quantity(text: str, own: Column) -> bool:
    try:
        # A further digit keeps three decimals from being taken for thousands.
        quantity(text.replace(",", ",0", 1), own.measure or "")
    except ValueError:
        return False
    return own.measure is not None


def require_closed_quotes(columns: list[Column], rows: Rows, separator: str) -> None:
    """A cell may run over several lines, unless one of them would pass for a row."""
    for number, cells in rows:
        for index, cell in enumerate(cells):
            if "\n" in cell:
                first, *others = (line.split(separator) for line in cell.split("\n"))
                lines = [[""] * index + first] * (len(first) > 1) + others
                if any(_is_row(columns, line) for line in lines):
                    raise ValueError(f"has a quote that may hide the rows up to line {number}. Remove it, or close it.")


def _is_row(columns: list[Column], cells: list[str]) -> bool:
    held = {own: cell for own, cell in zip(columns, cells, strict=False) if cell.strip() and own.key not in ("", NOTE)}
    is_member = {"name", "from", "to", "section"} <= {own.key for own in held}
    values = (cell for own, cell in held.items() if own.measure is not None or own.key == "shrinkage")
    return len(held) > 1 and (is_member or any(map(_VALUE.match, values)))
