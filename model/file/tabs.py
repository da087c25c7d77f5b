"""Accounts for the tabs of a linked workbook that no link reads."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..frame import Doubt, Frame
from ..phrases import Phrase
from .columns import KEYS, column
from .rows import Rows

_FIGURE = re.compile(r"[-+−(\[ ]*[.,]?\d")


class Tab(NamedTuple):
    """One of the workbook at `path`, with its first rows, as the link of `table` found it."""

    table: str
    path: Path
    name: str
    rows: Rows
    is_read: bool

    @property
    def key(self) -> str:
        """As messages spell it."""
        return f"{self.path.name}:{self.name}"


def unread(tabs: Iterable[Tab]) -> list[Tab]:
    """Each once, under the last table that links its workbook."""
    places = [((tab.path.resolve(), tab.name), tab) for tab in tabs]
    read = {place for place, tab in places if tab.is_read}
    return [tab for place, tab in dict(places).items() if place not in read]


def doubtful_tabs(tabs: list[Tab], frame: Frame) -> Iterator[tuple[Tab, Doubt]]:
    """Those that have a name of the model beside a number, or a known heading above one."""
    if not tabs:
        return
    entries = (*frame.cases, *frame.members, *frame.nodes, *frame.panels, *frame.diaphragms)
    defined = (*(each.name for each in entries), *frame.groups)
    names = {name.casefold() for name in defined if not name.isdecimal()}
    for tab in tabs:
        if found := next(_signs_of_data(tab.rows, names), None):
            yield tab, Doubt(tab.key, Phrase('is not read, though it has "{}" in row {}', found[1][:40], found[0]))


def _signs_of_data(rows: Rows, names: set[str]) -> Iterator[tuple[int, str]]:
    """Each with its row."""
    headings = []
    for number, cells in rows:
        if any(map(_FIGURE.match, cells)):
            words = (word.strip() for cell in cells for word in (cell, *re.split("[,;\n]", cell)))
            yield from ((number, word) for word in words if word.casefold() in names)
            yield from headings
        else:
            headings += [(number, cell) for cell in _known_headings(cells)]


def _known_headings(cells: list[str]) -> Iterator[str]:
    """A letter such as "a" or "x" counts only with a unit, or beside another heading."""
    for table, keys in KEYS.items():
        known = [(cell, own) for cell in cells if (own := column(table, cell)).key in keys]
        yield from (cell for cell, own in known if len(known) > 1 or own.unit or len(cell.strip()) > 2)
