"""What the columns of a sheet hold: their keys from its heading, and their units from there or from a row of units."""

import re
from itertools import product
from typing import Any, NamedTuple

from ..errors import suggestion
from ..phrases import Phrase
from .actions import Load
from .rows import Rows
from .structure import Member
from .symbols import Unit, unit_named

NOTE = "note"
"""The key of the columns that are skipped."""
KEYS = {
    "nodes": ("name", "x", "y", "z"),
    "members": ("name", *(key.rstrip("_") for key in Member.model_fields if key != "releases")),
    "loads": tuple(key.rstrip("_") for key in Load.model_fields),
}
NEEDED = {"nodes": {"name", "x"}, "members": {"name", "from", "to"}, "loads": {"case"}}
_MEASURES = {
    "nodes": {"m": "x y z"},
    "members": {
        "m": "rigid_ends buckling_length restraints", "mm": "soil_width", "degrees": "rotation", "kN/m3": "soil",
        "": "stiffness_factor torsion_factor",
    },
    "loads": {
        "kN/m2": "pressure", "kN/m": "q qx qy qz", "m": "from to at", "kN": "p fx fy fz", "kNm": "mx my mz",
        "°C": "temperature gradient", "mm": "settlement",
    },
}  # fmt: skip
_NOTES = (
    "nota", "notes", "comment", "comments", "commento", "commenti", "remark", "remarks", "description", "descrizione",
    "osservazioni", "annotazioni",
)  # fmt: skip
_COMMON_NAMES = {"da": "from", "a": "to"} | dict.fromkeys(_NOTES, NOTE)
_OTHER_NAMES = {
    "nodes": dict.fromkeys(("nome", "node", "nodo", "id"), "name"),
    "members": dict.fromkeys(("nome", "member", "asta", "trave", "elemento", "id"), "name")
    | {"sezione": "section", "cerniere": "hinges", "gruppi": "groups", "ruolo": "role", "rotazione": "rotation"},
    "loads": dict.fromkeys(("member", "asta", "aste", "trave", "travi", "elemento", "elementi"), "members")
    | dict.fromkeys(("node", "nodo", "nodi"), "nodes")
    | dict.fromkeys(("caso", "caso_di_carico", "condizione", "condizione_di_carico", "load_case"), "case")
    | {"pannello": "panels", "pannelli": "panels", "pressione": "pressure", "cedimento": "settlement"}
    | {"temperatura": "temperature", "gradiente": "gradient", "ritiro": "shrinkage"},
}
_NO_UNIT = ("", "-", "–", "—", "/", "adim", "adim.", "adimensionale", "dimensionless")
_DASHES = ("-", "–", "—")
_LABEL = re.compile(r"(units?|unit[aà]'?( di misura)?|u\.? ?d?\.? ?m\.?):?", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?\d[\d.,]*")
_VALUE = re.compile(r"(?!\d\d?[/.-]\d\d?[/.-]\d\d)[\s(\[=+-]*[.,]?\d")
"""The start of a quantity, of arithmetic or of a pair, but not of a date."""


class Column(NamedTuple):
    """`unit` is the one that the sheet gives. `measure` is the key's own, and None unless it takes numbers."""

    key: str
    unit: str = ""
    measure: str | None = None

    def size(self, text: str) -> Unit | None:
        """The unit that a text names in this column."""
        return unit_named(text, self.measure == "°C") if text else Unit()


class Query(NamedTuple):
    """What is doubtful in a row of a sheet, under the key of its column."""

    row: int
    key: str
    fault: Phrase


def column(table: str, cell: Any) -> Column:
    """From a cell of the heading, in which a unit may follow the key, in brackets or after a space."""
    name, _, unit = str(cell).replace("(", "[").replace(")", "]").partition("[")
    found = _column(table, name, unit)
    if not unit and found.key not in KEYS[table] and len(name) < 60:
        for gap in re.finditer(r"[,:]?\s+", name):
            own = _column(table, name[: gap.start()], name[gap.end() :])
            if own.measure and own.unit and own.size(own.unit):
                return own
    return found


def _column(table: str, name: str, unit: str) -> Column:
    name = "_".join(name.lower().split())
    key = (_COMMON_NAMES | _OTHER_NAMES[table]).get(name, name)
    return Column(key, _bare(unit), next((own for own, keys in _MEASURES[table].items() if key in keys.split()), None))


def heading(table: str, cells: list[Any]) -> list[Column] | None:
    """The columns, if this row is the table's heading. Raises ValueError if it is, with a fault."""
    columns = [column(table, cell) for cell in cells]
    keys = [each.key for each in columns if each.key not in ("", NOTE)]
    if not (NEEDED[table] <= set(keys) and len(keys) > 1):
        return None
    for key in keys:
        if key not in KEYS[table]:
            raise ValueError(f'has an unknown column "{key:.40}". {suggestion(key, (*KEYS[table], NOTE))}')
        if keys.count(key) > 1:
            raise ValueError(f'has the column "{key}" twice.')
    return columns


def with_units(columns: list[Column], head: list[Any], above: Rows, below: Rows) -> tuple[list[Column], Rows, Rows]:
    """The columns with the units of the rows around the heading, the rows of data, and those rows of units.

    Any other row above the heading is a title, and is refused if skipping it could lose a figure.
    """
    titles = [row for row in above if not _is_of_units(columns, head, row[1])]
    unit_rows = [row for row in above if row not in titles]
    if below and _is_of_units(columns, head, below[0][1]):
        unit_rows, below = [*unit_rows, below[0]], below[1:]
    for number, cells in unit_rows:
        units = [_unit_in(cells, head, index) for index in range(len(columns))]
        columns = [_in_unit(own, unit, number) for own, unit in zip(columns, units, strict=True)]
    below = [(number, _without_dashes(columns, cells)) for number, cells in below]
    used = {index for _, cells in below for index, cell in enumerate(cells) if cell != ""}
    unstated = [own for index, own in enumerate(columns) if index in used and own.measure and not own.unit]
    _require_no_ratio_for_length(columns, head, unit_rows, below)
    if unit_rows:
        _require_no_shared_unit(columns, unstated, unit_rows[0][0])
    _require_forces_alike(columns, unstated)
    for number, cells in titles:
        _require_title(columns, number, cells)
    return columns, below, unit_rows


def _require_no_ratio_for_length(columns: list[Column], head: list[Any], unit_rows: Rows, rows: Rows) -> None:
    """A length that is said to have no unit may be meant as a share of its member."""
    for index, own in enumerate(columns):
        if own.measure not in ("m", "mm"):
            continue
        marks = re.findall(r"[\[(].*", str(head[index]))
        marks += [str(cells[index]) for _, cells in unit_rows if index < len(cells)]
        is_ratio = any(mark.strip("[]() ") and not _bare(mark) for mark in marks)
        if is_ratio and any(index < len(cells) and re.search("[1-9]", str(cells[index])) for _, cells in rows):
            raise ValueError(
                f'marks "{own.key}" as having no unit, but it is a length and not a share of one. '
                f'Give lengths, under a heading like "{own.key} [{own.measure}]".'
            )


def _without_dashes(columns: list[Column], cells: list[Any]) -> list[Any]:
    """A dash marks a cell as unused."""
    return ["" if cell in _DASHES and index < len(columns) else cell for index, cell in enumerate(cells)]


def _measure(own: Column) -> Unit:
    return own.size(own.measure or "") or Unit()


def _require_forces_alike(columns: list[Column], unstated: list[Column]) -> None:
    """The unit of one component of a load may be meant for them all."""
    for own, other in product(unstated, columns):
        is_alike = other.unit and other.measure == own.measure and _measure(own).powers[0]
        if is_alike and other.size(other.unit) != _measure(own):
            raise ValueError(
                f'gives {other.unit:.30} for "{other.key}", and no unit for "{own.key}". Give each its unit.'
            )


def _bare(cell: Any) -> str:
    text = str(cell).strip("[]() ").removeprefix("in ")
    return "" if text.lower() in _NO_UNIT else text


def _unit_in(cells: list[Any], head: list[Any], index: int) -> str:
    """A heading that is merged with the row of units repeats in it."""
    return _bare(cells[index]) if index < len(cells) and cells[index] != head[index] else ""


def _is_of_units(columns: list[Column], head: list[Any], cells: list[Any]) -> bool:
    """Whether a row holds a unit or a dash for some column of numbers, and neither a name nor a figure."""
    texts = [(own, _unit_in(cells, head, index)) for index, own in enumerate(columns) if own.key != NOTE]
    texts = [(own, text) for own, text in texts if text and not _LABEL.fullmatch(text)]
    if any(own.measure is None or text[0].isdigit() for own, text in texts):
        return False
    has_dash = any(own.measure and cell != "" and not _bare(cell) for own, cell in zip(columns, cells, strict=False))
    has_unit = any(own.size(text) for own, text in texts) if texts else has_dash
    return has_unit and not any(map(_bare, cells[len(columns) :]))


def _in_unit(own: Column, unit: str, number: int) -> Column:
    if not unit or own.measure is None or _LABEL.fullmatch(unit):
        return own
    given, measure = own.size(unit), own.size(own.measure)
    if not (given and measure and given.powers == measure.powers):
        raise ValueError(f'has "{unit:.30}" in row {number}, which is no unit of "{own.key}". Correct it.')
    if own.unit and own.size(own.unit) != given:
        raise ValueError(f'gives "{own.key}" in both {own.unit:.30} and {unit} (row {number}). Keep one.')
    return own._replace(unit=unit)


def _require_no_shared_unit(columns: list[Column], unstated: list[Column], number: int) -> None:
    """A cell merged across x, y and z is saved in the first of them alone."""
    last = Column("")
    for own in columns:
        if own in unstated and own.measure == last.measure and last.size(last.unit) != own.size(own.measure or ""):
            raise ValueError(
                f'gives {last.unit} for "{last.key}" in row {number}, and no unit for "{own.key}". Give each its unit.'
            )
        last = own if own.unit else last if own.measure == last.measure else Column("")


def _require_title(columns: list[Column], number: int, cells: list[Any]) -> None:
    texts = [str(cell) for cell in cells if cell != ""]
    keys = sum(own.key not in ("", NOTE) for own in columns)
    has_value = any(own.measure and _VALUE.match(str(cell)) for own, cell in zip(columns, cells, strict=False))
    if len(texts) > 2 and (len(texts) >= keys or has_value or any(map(_NUMBER.fullmatch, texts))):
        raise ValueError(f"has what may be data in row {number}, above its heading. Move or remove it.")
