"""Finds the cells of a CSV file whose decimal sign may be a mark of thousands, as in 7.500 daN."""

import re
from collections.abc import Iterator

from ..phrases import Phrase
from ..ranges import FARTHEST, range_of
from .actions import Load
from .arithmetic import THOUSANDS
from .columns import Column, Query
from .rows import Figure, Rows
from .structure import Member


def doubtful_thousands(table: str, columns: list[Column], rows: Rows) -> Iterator[Query]:
    """Those that would be believable a thousand times greater, unless another cell shows the sign to be decimal.

    Thousands are usual in a small unit such as daN or mm, so there that cell must be in the same column.
    """
    figures = [
        (number, own, cell)
        for number, cells in rows
        for own, cell in zip(columns, cells, strict=False)
        if own.measure is not None and isinstance(cell, Figure)
    ]
    settled = {own for _, own, cell in figures if not THOUSANDS.fullmatch(cell.lstrip("+-"))}
    for number, own, cell in figures:
        given, measure = own.size(own.unit or own.measure or ""), own.size(own.measure or "")
        if own in settled or not (given and measure) or (settled and given.size >= measure.size):
            continue
        bounds = FARTHEST if own.measure == "m" else range_of(Load if table == "loads" else Member, own.key)
        if bounds and bounds.high < float("inf") and bounds.holds(1000 * cell.value * float(given.size / measure.size)):
            whole = re.sub("[.,]", "", cell)
            yield Query(
                number, own.key, Phrase('is "{}", which is taken as {:g} and may mean {}', str(cell), cell.value, whole)
            )
