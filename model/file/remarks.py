"""Finds the notes of a sheet, and the comments on its cells, that may give a figure another unit."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from .columns import NOTE, Column, Query, may_be_the_unit
from .rows import Figure, Rows
from .symbols import Unit
from .titles import doubtful_units, hinted_units, spread_units, units_in_prose


def doubtful_remarks(columns: list[Column], rows: Rows, comments: Iterable[tuple[int, int, str]]) -> Iterator[Query]:
    """A comment on a column of numbers speaks of that column. Any other remark speaks of those that have no unit."""
    bare = {number: [*_bare_figures(columns, cells)] for number, cells in rows}
    for number, cells in rows:
        for text in (str(cell) for own, cell in zip(columns, cells, strict=False) if own.key == NOTE and cell != ""):
            for own, _ in bare[number]:
                if not own.unit and _hints(text, _unit(own)):
                    yield may_be_the_unit(number, own, text)
    in_use = [(own, None) for own in dict.fromkeys(own for each in bare.values() for own, _ in each)]
    for number, place, text in comments:
        under = columns[place - 1] if place <= len(columns) else Column("")
        for own, figure in bare.get(number, in_use):
            if (own == under if under.measure is not None else not own.unit) and _gives_unit(own, text, figure):
                yield may_be_the_unit(number, own, text)


def _bare_figures(columns: list[Column], cells: list[Any]) -> Iterator[tuple[Column, float | None]]:
    """The cells that take their unit from their column and are not zero, with the value of each plain number."""
    for own, cell in zip(columns, cells, strict=False):
        text = str(cell)
        has_unit = re.search("[a-df-wyz]", text.lower()) or (isinstance(cell, Figure) and cell.unit)
        if own.measure and not has_unit and re.search("[1-9]", text):
            yield own, float(text.replace(",", ".")) if re.fullmatch(r"[+-]?\d+([.,]\d+)?", text) else None


def _unit(own: Column) -> Unit:
    return own.size(own.unit or own.measure or "") or Unit()


@lru_cache(maxsize=1024)
def _hints(text: str, unit: Unit) -> bool:
    return any(hinted_units(text, unit))


def _gives_unit(own: Column, text: str, figure: float | None) -> bool:
    """With no figure to explain, a comment is read as a title is. Its first line may be its author."""
    unit, text = _unit(own), re.sub(r"\A[^\n]*:\s*\n", "", text)
    is_title = figure is None or not re.search(r"(?<![\w^])\d", text)
    return bool(
        (is_title and any(doubtful_units(text, unit)))
        or any(units_in_prose(text, unit, figure))
        or _hints(text, unit)
        or (unit.powers[0] and any(each.powers != unit.powers for each in spread_units(text, unit)))
    )
