"""Doubts a column of bare numbers if any text of its sheet that is not data may give it another unit."""

import re
from collections.abc import Iterator
from typing import Any

from ..phrases import Phrase
from .columns import NOTE, Column, Query
from .rows import Figure, Formatted, Reading, Rows
from .symbols import Unit
from .titles import names_other_unit
from .workings import Bare, bare_values, gives_other_unit, is_misworked

_OPENING = re.compile(r"(?i)\W*(?:val\w+ )?(?:in )?([a-z.]+/[a-z.]+[23²³]?|t|ton|dan|kg)(?=$|[,;)\]]| \()")
"""A note that is only a unit, or that opens with one."""
_PIECE = 2000
"""A longer text is searched in overlapping pieces of so many characters."""
_LIKE_A_UNIT = re.compile(r"[\[(].*[\])]|[^\W\d]{1,4}\.?|[^\W\d]{1,6}\.? ?[/*·] ?[^\W\d]{1,4}\.?\^?\d?")


def doubtful_remarks(columns: list[Column], top: Rows, data: Rows, rest: Rows, reading: Reading) -> Iterator[Query]:
    """Each text is named once, in its first row. `top` ends with the heading, and `rest` are the rows of units.

    A text in a row of figures is judged like a comment beside them in a TOML file. Any other speaks of all rows, and
    is also read as a title. A column that states its unit is doubted only for a comment on one of its own cells,
    or for a note in its row that opens with another unit, or works its figure out in one.
    """
    rows = {number: _bare_values(columns, cells) for number, cells in data}
    values: dict[Column, set[Bare]] = {}
    for own, found in (each for row in rows.values() for each in row.items()):
        values.setdefault(own, set()).update(found)
    kinds = frozenset(_unit(own).powers for k, own in enumerate(columns) if any(_has(cells, k) for _, cells in data))
    bare = [own for own in values if not own.unit]
    texts: list[tuple[int, Column | None, str]] = []
    texts += [(number, None, text) for number, text in _unread(columns, top, data, rest, reading)]
    for number, place, text in reading.comments:
        # The first line of a comment may be its author.
        words = re.sub(r"\A[\w .']*[A-Z]\w*\.?:\s*\n", _if_of_units, text)
        texts.append((number, columns[place - 1] if place <= len(columns) else None, words))
    named = set()
    for number, under, text in texts:
        pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE - 100)]
        row = rows.get(number)
        for own in (each for each in values if (text, each) not in named):
            unit, meant = _unit(own), row.get(own, ()) if row else values[own]
            if own.unit and own != under:
                is_doubtful = bool(row and meant) and any(is_misworked(piece, unit, meant) for piece in pieces)
                if row and meant and unit.powers[0] and (opening := _OPENING.match(text)):
                    is_doubtful |= gives_other_unit(opening[1], unit, meant, kinds)
            else:
                is_doubtful = any(gives_other_unit(piece, unit, meant, kinds) for piece in pieces)
                if not (is_doubtful or row):
                    sizes = {size for each in meant for size in (each.size, *each.operands)}
                    is_doubtful = any(names_other_unit(piece, unit, sizes, kinds) for piece in pieces)
            if is_doubtful:
                named.add((text, own))
                yield _query(number, own, text)
    # The force in the heading of one load may be meant for them all.
    for other in (each for each in columns if each.unit and each.measure and _unit(each).powers[0]):
        for own in (each for each in bare if "kN" in str(each.measure) and not re.match("(?i)k[np]", other.unit)):
            yield _query(top[-1][0], own, f"{other.key} [{other.unit}]")
    for number, cells in top[:-1]:
        over = {own: str(cell) for own, cell in zip(columns, cells, strict=False) if cell != ""}
        if (number, cells) not in rest and all(own.measure is not None for own in over):
            unknown = (own for own in bare if _LIKE_A_UNIT.fullmatch(over.get(own, "")))
            yield from (_query(number, own, over[own]) for own in unknown if not own.size(over[own].strip("[]() ")))


def _unread(columns: list[Column], top: Rows, data: Rows, rest: Rows, reading: Reading) -> Iterator[tuple[int, str]]:
    """Every text but the comments, with its row. What stands in no row has that of the heading."""
    heading = top[-1][0]
    yield from ((heading, text.replace("_", " ")) for text in (reading.tab, *reading.labels))
    yield from ((heading, f"[{own.unit}]") for own in columns if own.unit and own.measure is None)
    for number, cells in top[:-1]:
        if (number, cells) not in rest:
            yield number, "; ".join(str(cell) for cell in cells if cell != "")
    for is_data, rows in ((False, top), (True, rest), (True, data)):
        for number, cells in rows:
            for own, cell in zip([*columns, *[Column("")] * len(cells)], cells, strict=False):
                if is_data and own.key == NOTE and cell != "":
                    yield number, str(cell)
                if isinstance(cell, Figure | Formatted) and cell.unit and not (is_data and own.measure is not None):
                    yield number, f"[{cell.unit}]"


def _if_of_units(line: re.Match[str]) -> str:
    return line[0] if re.search(r"(?i)\b(?:in|unit\w*)\b", line[0]) else ""


def _has(cells: list[Any], index: int) -> bool:
    return index < len(cells) and cells[index] != ""


def _bare_values(columns: list[Column], cells: list[Any]) -> dict[Column, list[Bare]]:
    """Of the cells in a row that are not zero and have no unit of their own."""
    return {
        own: found
        for own, cell in zip(columns, cells, strict=False)
        if own.measure and not (isinstance(cell, Figure) and cell.unit) and (found := [*bare_values(cell)])
    }


def _unit(own: Column) -> Unit:
    return own.size(own.unit or own.measure or "") or Unit()


def _query(number: int, own: Column, text: str) -> Query:
    unit, words = own.unit or own.measure, " ".join(text.split())[:80]
    if own.unit:
        return Query(number, own.key, Phrase('is taken in {}, though "{}" may give another unit', unit, words))
    fault = Phrase(
        'is taken in {}, though "{}" may give another unit (write the unit in the heading, like "{} [{}]")',
        unit, words, own.key, unit,
    )  # fmt: skip
    return Query(number, own.key, fault)
