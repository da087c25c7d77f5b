"""Nodes, members and loads that a model takes from CSV files or from the sheets of a workbook."""

import re
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeGuard

from ..errors import ModelError, Problem
from ..frame import Doubt
from ..phrases import Phrase
from .actions import LINE, POINT
from .arithmetic import shared_unit
from .brackets import is_bracketed, unbracketed
from .columns import KEYS, NEEDED, NOTE, Column, Query, column, heading, with_units
from .remarks import doubtful_remarks
from .rows import PERCENTAGE, Figure, Formatted, Reading, Rich, Rows, Uncalculated, csv_readings
from .splits import (
    doubtful_pairs,
    require_closed_quotes,
    require_no_figure_in_notes,
    require_whole_numbers,
    require_whole_pairs,
)
from .tabs import Tab, unread
from .thousands import doubtful_thousands
from .units import Cell

TABLES = {"nodes": ("nodes", "nodi"), "members": ("members", "aste"), "loads": ("loads", "carichi")}
"""With the names that their sheets may have."""
_TITLES = 20
"""The rows among which the heading is looked for."""
_ALSO_OF_RESULTS = re.compile(r"(?:condizione|caso di|load case|trav[ei]|element[oi])\b", re.IGNORECASE)
_NAMES = {"name", "section", "case", "role"}
_LISTS = {"members", "nodes", "panels", "diaphragms", "groups", "hinges"}
_PAIRS = {"q", "qx", "qy", "qz", "rigid_ends", "buckling_length", "restraints"}
_LINE, _POINT = set(LINE), set(POINT)
_OTHER_LOADS = {"pressure", "temperature", "gradient", "shrinkage", "settlement"}
_FLAGS = {"true": True, "vero": True, "yes": True, "si": True, "sì": True, "false": False, "falso": False, "no": False}


class Link(NamedTuple):
    """A place in a model's tables that names a file: `holder[key]` is its path."""

    table: str
    holder: MutableMapping[str, Any]
    key: str


class _Sheet(NamedTuple):
    entries: list[tuple[int, dict[str, Any]]]
    queries: list[Query]
    reading: Reading


def links(tables: MutableMapping[str, Any]) -> Iterator[Link]:
    """To the mesh and to the sheets."""
    for table in ("mesh", *TABLES):
        value = tables.get(table)
        if isinstance(value, str) and table in TABLES:
            yield Link(table, tables, table)
        for entry in value if isinstance(value, list) and table == "loads" else [value]:
            if isinstance(entry, MutableMapping) and isinstance(entry.get("file"), str):
                yield Link(table, entry, "file")


def with_sheets(tables: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str], dict[str, list[Doubt]], list[Tab]]:
    """The tables with the rows in place of the files' names.

    With them come, by key, the origin of each entry that has moved; by table, what is doubtful in its sheets; and
    the tabs that were not read.
    """
    result, origins, doubts, tabs = dict(tables), {}, {table: [] for table in TABLES}, []
    for table in TABLES:
        value = {"file": tables[table]} if isinstance(tables.get(table), str) else tables.get(table)
        if table == "loads" and _is_link(value):
            value = [value]
        if table == "loads" and isinstance(value, list | tuple) and any(map(_is_link, value)):
            entries = []
            for number, entry in enumerate(value, start=1):
                if _is_link(entry) and (others := sorted(entry.keys() - {"file", "sheet"})):
                    raise ModelError(
                        [Problem(f"loads[{number}].{others[0]}", "cannot stand beside `file`. Remove it.")]
                    )
                entries += (
                    _entries(table, entry, doubts[table], tabs) if _is_link(entry) else [(f"loads[{number}]", entry)]
                )
            result[table] = [entry for _, entry in entries]
            origins |= {f"loads[{number}]": place for number, (place, _) in enumerate(entries, start=1)}
        elif isinstance(value, Mapping) and _is_link(value):
            result[table] = {key: own for key, own in value.items() if key not in ("file", "sheet")}
            for place, entry in _entries(table, value, doubts[table], tabs):
                if (name := entry.pop("name", "")) in result[table] or not name:
                    raise ModelError([Problem(place, f'"{name}" stands twice.' if name else "has no name.")])
                result[table][name], origins[f"{table}.{name}"] = (
                    _point(place, entry) if table == "nodes" else entry,
                    place,
                )
    return result, origins, doubts, unread(tabs)


def _is_link(entry: Any) -> TypeGuard[Mapping[str, Any]]:
    return isinstance(entry, Mapping) and isinstance(entry.get("file"), str)


def _point(place: str, entry: Mapping[str, Any]) -> list[Any]:
    if "x" not in entry or "z" not in entry:
        raise ModelError([Problem(place, "needs `x` and `z`, which is up; and in space, `y`.")])
    return [entry[axis] for axis in "xyz" if axis in entry]


def _entries(
    table: str, link: Mapping[str, Any], doubts: list[Doubt], tabs: list[Tab]
) -> list[tuple[str, dict[str, Any]]]:
    """Each row with its place, from the first reading of the file that has the table's heading.

    It adds to `doubts`, under keys such as "loads.csv[7].p", where 7 is the row; and to `tabs`, those of a workbook.
    """
    path, sheet = Path(link["file"]), link.get("sheet")
    try:
        is_workbook = path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")
        if sheet is not None and not is_workbook:
            raise ValueError("is a CSV file, which has no `sheet`.")
        readings = _worksheets(table, path, sheet) if is_workbook else csv_readings(path)
        rows, queries, reading = _first_with_heading(table, readings)
        if not rows:
            raise ValueError("has no rows under its heading.")
    except ValueError as error:
        words = error.problems[0].message.removeprefix("the file ") if isinstance(error, ModelError) else error
        raise ModelError([Problem(table, f'"{path.name}" {words}')]) from None
    name = f"{path.name}:{reading.tab}" if reading.tab else path.name
    tabs += [Tab(table, path, title, top, title == reading.tab) for title, top in reading.tabs]
    doubts += [Doubt(f"{name}[{number}].{key}", fault) for number, key, fault in queries]
    return [(f"{path.name}, row {number}", entry) for number, entry in rows]


def _first_with_heading(table: str, readings: Iterable[Reading]) -> _Sheet:
    """What cannot be read with one separator counts only if no other gives a heading."""
    faults = []
    for reading in readings:
        rest, above = iter(reading.rows), []
        try:
            above += islice(rest, _TITLES)
        except ValueError as error:
            faults.append(error)
            continue
        for index, (_, cells) in enumerate(above):
            if columns := heading(table, cells):
                below = [*above[index + 1 :], *rest]
                return _under_heading(table, columns, above[: index + 1], below, reading)
    raise faults[0] if faults else ValueError(f"has no heading with the columns {', '.join(sorted(NEEDED[table]))}.")


def _worksheets(table: str, path: Path, sheet: Any) -> list[Reading]:
    from .workbook import worksheets

    if sheet is None:
        found = worksheets(path, TABLES[table], partial(_may_hold, table), _is_table)
        found = [each for each in found if len(found) > 1 and _surely_holds(table, each)] or found
    else:
        found = worksheets(path, (str(sheet).strip().lower(),), None, _is_table)
    if len(found) > 1:
        advice = "each under `sheet`, in a [[loads]] entry of its own" if table == "loads" else "one under `sheet`"
        raise ValueError(f"has several sheets that may hold {table}. Name {advice}.")
    return found


def _surely_holds(table: str, reading: Reading) -> bool:
    """By its name, or without the words that also head tables of results. Any other tab is doubted, not refused."""
    tops = {
        name: [(number, ["" if _ALSO_OF_RESULTS.match(cell) else cell for cell in cells]) for number, cells in top]
        for name, top in reading.tabs
    }
    is_named = re.split(r"[\W\d_]", reading.tab.strip().lower())[0] in TABLES[table]
    return is_named or _may_hold(table, tops.get(reading.tab, []), [*tops.values()])


def _is_table(rows: Rows) -> bool:
    return any(_holds(table, rows) for table in TABLES)


def _may_hold(table: str, rows: Rows, others: list[Rows]) -> bool:
    """Loads are also known under a faulty heading, or under none if a row begins like one of the `others`' loads."""
    if table != "loads" or _holds(table, rows):
        return _holds(table, rows)
    known = ({column(table, cell).key for cell in cells} for _, cells in rows)
    if any(keys & _LISTS and keys & {*_LINE, *_POINT, *_OTHER_LOADS} for keys in known):
        return True
    starts = {start for other in others if other is not rows and _holds(table, other) for start in _starts(other)}
    return bool(starts & _starts(rows)) and not (_holds("nodes", rows) or _holds("members", rows))


def _starts(rows: Rows) -> set[tuple[str, ...]]:
    """The first two cells of the rows that go on to a figure."""
    return {tuple(cells[:2]) for _, cells in rows if any(re.match(r"[+-]?\d", cell) for cell in cells[2:])}


def _holds(table: str, rows: Rows) -> bool:
    """Whether the rows have the table's heading. That of loads may have all that members need, so it comes first."""
    known = ({column(table, cell).key for cell in cells} & set(KEYS[table]) for _, cells in rows)
    has_heading = any(NEEDED[table] <= keys and len(keys) > 1 for keys in known)
    return has_heading and (table == "loads" or not _holds("loads", rows))


def _under_heading(table: str, columns: list[Column], top: Rows, below: Rows, reading: Reading) -> _Sheet:
    """`top` ends with the heading."""
    separator = reading.separator
    notes = {index for index, own in enumerate(columns) if own.key == NOTE}
    for number, cells in top + below:
        if any(isinstance(cell, Uncalculated) and index not in notes for index, cell in enumerate(cells)):
            raise ValueError(
                f"row {number} has a formula that was never calculated. Open the workbook, recalculate it and save it."
            )
    if separator:
        require_closed_quotes(columns, top + below, separator)
    if separator == ",":
        require_whole_numbers(columns, below)
    if separator == ";":
        require_whole_pairs(columns, below, _PAIRS)
    if separator:
        require_no_figure_in_notes(columns, below)
    columns, below, unit_rows = with_units(columns, top[-1][1], top[:-1], below)
    queries = [*_marked(columns, [top[-1], *unit_rows], below, reading)]
    queries += doubtful_remarks(columns, top, below, unit_rows, reading)
    if separator:
        queries += doubtful_thousands(table, columns, below)
    if separator == ";":
        queries += doubtful_pairs(columns, below, _PAIRS)
    entries = [(number, entry) for number, cells in below if (entry := _entry(table, columns, number, cells))]
    if table == "loads":
        entries = [(number, _without_fillers(entry)) for number, entry in entries]
        queries += _doubled(entries, {(row, columns[k - 1].key) for row, k in reading.copies if k <= len(columns)})
    return _Sheet(entries, queries, reading)


def _marked(columns: list[Column], head: Rows, data: Rows, reading: Reading) -> Iterator[Query]:
    """The cells in use that do not show as they are read. A fault is named once for a row or a whole column."""
    rows, seen = dict(head + data) if reading.marks else {}, set()
    used = {k for _, cells in data for k, cell in enumerate(cells, start=1) if cell != ""} if rows else set()
    whole = {(k, fault) for row, k, fault in reading.marks if row == head[0][0]}
    for row, k, fault in reading.marks:
        if row not in rows or k not in used or k > len(columns) or (key := columns[k - 1].key) in ("", NOTE):
            continue
        place = ("column", k) if (k, fault) in whole else ("row", row)
        if rows[row][k - 1] != "" and (place, fault) not in seen:
            seen.add((place, fault))
            yield Query(row, key, fault)


def _doubled(loads: list[tuple[int, dict[str, Any]]], copies: set[tuple[int, str]]) -> Iterator[Query]:
    """A load that is shown once, in a cell merged over rows that put it in one place, acts once for each row."""
    seen = set()
    for number, load in loads if copies else ():
        for key in sorted(load.keys() & {*_LINE, *_POINT, *_OTHER_LOADS}):
            places = ("from", "to") if key in _LINE else ("at",) if key in _POINT else ()
            identity = key, *(str(load.get(each)) for each in (key, "case", *sorted(_LISTS), *places))
            if identity in seen and (number, key) in copies:
                yield Query(number, key, Phrase("is merged with the cell above, so the same load acts again"))
            seen.add(identity)


def _without_fillers(load: dict[str, Any]) -> dict[str, Any]:
    """A row that gives one kind of load may fill the cells of the others with "0" and "no". No other is dropped."""
    idle = {key for key, value in load.items() if _is_nil(key, value)}
    acting = (load.keys() - idle) & {*_LINE, *_POINT, *_OTHER_LOADS}
    if not acting:
        return load
    dropped = idle - ({"at"} if {"from", "to"} <= idle else {"at", "from", "to"})
    for kind, places in ((_POINT, {"at"}), (_LINE, {"from", "to"})):
        if not acting & kind and places & (load.keys() - idle):
            # A place stays with its load of zero, to be judged like one in the model file.
            dropped -= kind
        elif not acting & kind or "members" not in load:
            dropped |= places & idle
    return {key: value for key, value in load.items() if key not in dropped}


def _is_nil(key: str, value: Any) -> bool:
    if key in ("projected", "shrinkage"):
        return value is False
    return key != "case" and bool(re.fullmatch(r"[+-]?0+(?:[.,]0*)?(?:e0)?", str(value)))


def _entry(table: str, columns: list[Column], number: int, cells: list[Any]) -> dict[str, Any]:
    entry = {}
    for own, cell in zip([*columns, *[Column("")] * len(cells)], cells, strict=False):
        key, unit, _ = own
        if isinstance(cell, Figure) and cell.unit == PERCENTAGE and key != NOTE:
            if own.measure:
                raise ValueError(
                    f'shows "{key}" as a percentage in row {number}. Give it in {own.measure}, in a plain format.'
                )
            cell = cell.value
        if own.measure is not None and isinstance(cell, Figure | Formatted) and cell.unit:
            _require_clear_format(own, number, cell)
        if cell != "" and not key:
            raise ValueError(f'has "{cell!s:.30}" under no heading in row {number}. A comma may have split a number.')
        if cell != "" and key != NOTE:
            is_name = key in _NAMES or (table == "members" and key in ("from", "to"))
            entry[key] = _text(cell) if is_name else _value(key, unit, cell)
    return entry


def _require_clear_format(own: Column, number: int, cell: Figure | Formatted) -> None:
    """A number takes the unit of its format. A text does not, so it must have its own or agree with the column."""
    shown = own.size(cell.unit)
    if isinstance(cell, Figure):
        is_clear = shown is not None
    else:
        is_clear = bool(re.search("[a-df-wyz]", cell.lower())) or shown == own.size(own.unit or own.measure or "")
    if not is_clear:
        raise ValueError(
            f"has the number format '{cell.unit:.40}' in row {number}, which cannot be taken as the unit of "
            f'"{own.key}". Give the cell a plain format, and the unit in the heading, like "{own.key} [{own.measure}]".'
        )


def _text(cell: Any) -> str:
    if isinstance(cell, Rich):
        return cell.plain
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _parts(key: str, cell: Any) -> list[str] | None:
    """Those of a cell that holds a list. Places may end with a semicolon; a pair that does has lost a value."""
    if isinstance(items := unbracketed(cell), list):
        return items
    if ";" not in str(cell):
        return None
    return [part.strip() for part in (cell.removesuffix(";") if key == "restraints" else cell).split(";")]


def _value(key: str, unit: str, cell: Any) -> Any:
    if key in _LISTS:
        names = _text(cell)
        if is_bracketed(names) and isinstance(items := unbracketed(re.sub(r"(?<=\d),(?=\d)", ", ", names)), list):
            return items
        return [part.strip() for part in re.split("[,;\n]", names) if part.strip()]
    if key in _PAIRS and (parts := _parts(key, cell)) is not None:
        # A unit that is written once, after a pair with a semicolon, is that of both values. Under a heading with
        # another unit, the bare value keeps the heading's, and the mixture is doubted.
        shared = unit or (shared_unit(parts) if ";" in cell else "")
        return [_value("", shared, part) for part in parts[:-1]] + [_value("", unit, part) for part in parts[-1:]]
    if isinstance(cell, bool) or str(cell).lower() in _FLAGS:
        return _FLAGS[str(cell).lower()]
    if isinstance(cell, Figure):
        cell, unit = cell.value, cell.unit or unit
    if not (unit or isinstance(cell, str)):
        return cell
    # An exponent shows that three decimals are not a group of thousands.
    text = Cell(cell if isinstance(cell, str) or "e" in repr(cell) else f"{cell!r}e0")
    text.unit = unit
    return text
