"""Finds the bare numbers of a TOML file whose comment gives another unit, as in `p = 7.5  # t`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from inspect import getclosurevars, isfunction
from typing import Any, NamedTuple, get_args

from .. import ranges
from ..frame import Doubt
from ..phrases import Phrase
from .actions import LINE, POINT
from .announcements import announced_forces, forces_in
from .arithmetic import evaluate
from .entry import Entry
from .explain import Location, key_of
from .lines import comments_of, places_on
from .symbols import SPELLING, Unit, unit_named
from .tables import Tables
from .titles import names_other_unit, quantities_and_rest, units_named
from .units import Cell

_DISUSED = re.compile(r"""[\w."-]+\s*=\s*(?:[\W\d]|true|false|$)(?<!\s)|\[\[?[a-z_]{4,}[\w.-]*\]\]?\s*(?:#|$)|\{.*=""")
"""A line of the model that has been made a comment."""
_MULTIPLIED = re.compile(
    r"\bkN ?/ ?m[²³23qc]\W{0,2}(?:[x×*·]|times|per|by)(?![a-z])|\b(?:da|from) kN ?/ ?m[²³23qc]", re.IGNORECASE
)
"""A working in words, such as "kN/m2 x interasse"."""
_OF_ALL = re.compile(r"\b(?:unit[aàs]?\b|u\.m\.|(?:carichi|forze|valori|loads|forces|values)\b.{0,20}\bin )", re.I)
_PROBE = unit_named("kN/m") or Unit()
_FORCES = {*LINE, *POINT, "pressure"}
_QUANTITY = re.compile(r"""["'][-+(\[ ]*[\d.][^"']*""")
_SHORTEST = 0.5
"""In m. Where a comment names the metre too, a smaller unit is not meant for a length that it would make shorter."""
GREATEST_OFFSET = 5000.0
"""In mm, for a place in a section."""


class Key(NamedTuple):
    """What holds a number: its `name` as messages spell it, its unit if it has one, and its field of an entry."""

    name: str = ""
    unit: str = ""
    entry: type[Entry] | None = None
    field: str = ""


def commented_units(text: str, typed: Mapping[str, Any], model: Tables) -> Iterator[tuple[str, Doubt]]:
    """Each with its table. `typed` are the tables of the text, and `model` what was made of them.

    Another unit of force, in any comment or in the title, puts all the bare loads in doubt under the one key `loads`.
    """
    comments = [(line, comment.strip("# \t"), is_beside) for line, comment, is_beside in comments_of(text)]
    comments = [each for each in comments if each[2] or not _DISUSED.match(each[1])]
    announced = dict.fromkeys(_announcements(text, model.title, comments) if model._origins.has_bare_loads else ())
    for table, key, words in _beside_numbers(text, comments, typed, model):
        is_load = table == "loads" and key.field in _FORCES
        if is_load and (words in announced or forces_in(_split(words)[1])):
            announced[words] = None
        else:
            fault = Phrase('is taken in {}, though "{}" may give another unit', key.unit, words[:80])
            yield table, Doubt(key.name, fault)
    if announced:
        words = '", "'.join(each[:80] for each in [*announced][:3])
        yield "loads", Doubt("loads", Phrase('has bare numbers, taken in kN, though "{}" may give another unit', words))


def has_bare_loads(tables: Mapping[str, Any]) -> bool:
    """Of valid tables, with the rows of their sheets. A cell under a heading with a unit is not bare."""
    loads = tables.get("loads")
    entries = (load for load in loads if isinstance(load, Mapping)) if isinstance(loads, list | tuple) else ()
    return any(any(_bare_numbers((), load[key])) for load in entries for key in load.keys() & _FORCES)


def _announcements(text: str, title: str, comments: list[tuple[int, str, bool]]) -> Iterator[str]:
    """A comment beside a value that carries the same unit speaks of that value alone, unless it says "all"."""
    lines = text.split("\n")
    for line, words, is_beside in [(0, title, False), *comments]:
        if forces := announced_forces(words):
            values = " ".join(re.findall(_QUANTITY, lines[line - 1].rpartition(words)[0])) if is_beside else ""
            if not forces <= forces_in(values) or re.search(r"(?i)\b(?:tutt[ie]|all)\b", words):
                yield words


def _beside_numbers(
    text: str, found: list[tuple[int, str, bool]], typed: Mapping[str, Any], model: Tables
) -> Iterator[tuple[str, Key, str]]:
    """The table and the key of each bare number whose own comment gives another unit, with that comment.

    A comment beside or above the heading of a table speaks of all its keys, and one that opens the file of all loads.
    """
    comments = defaultdict(list)
    for line, words, _ in found:
        if (line or _OF_ALL.search(words[:500])) and _may_name_a_unit(words[:500]):
            comments[line].append(words[:500])
    beside = {(line, words[:500]) for line, words, is_beside in found if is_beside}
    places = [*places_on(text, comments), *[(("loads",), 0)] * (0 in comments)] if comments else []
    starts, moved = set(places), moved_loads(model)
    for start, line in places:
        if any((start[:depth], line) in starts for depth in range(1, len(start))):
            continue
        numbers = [(key_at(model, moved, place), figure) for place, figure in _bare_numbers(start, _at(typed, start))]
        units = {key.unit: own for key, _ in numbers if (own := unit_named(key.unit))}
        kinds = frozenset(own.powers for own in units.values())
        for key, figure in (each for each in numbers if each[0].unit in units):
            own = units[key.unit]
            for words in comments[line] if line or own.powers[0] else ():
                # Among several keys, each may have its own unit in the comment.
                is_shared = (len(units) > 1 or not line) and own in units_named(words)
                is_idle = is_shared or ((line, words) not in beside and _is_of_other_lengths(words, key, own, figure))
                if _is_misworked(words, own, figure) or (not is_idle and _names_other(words, own, kinds)):
                    yield str(start[0]), key, words


def _is_of_other_lengths(words: str, key: Key, own: Unit, figure: float) -> bool:
    """Whether a length would be unbelievable in each other unit that is named, as b = 300 is under "kN, m"."""
    named = [unit for unit in units_named(words) if unit.powers == own.powers]
    values = [figure * float(unit.size / own.size) for unit in named if unit != own]
    if key.unit == "m":
        return own in named and all(value < _SHORTEST for value in values)
    if key.unit != "mm" or not key.entry or not values:
        return False
    bounds = ranges.range_of(key.entry, key.field)
    return all(value > (bounds.high if bounds and bounds.high < math.inf else GREATEST_OFFSET) for value in values)


@lru_cache(maxsize=1024)
def _may_name_a_unit(words: str) -> bool:
    return bool(units_named(words)) or names_other_unit(words, _PROBE, (), ())


_split = lru_cache(maxsize=1024)(quantities_and_rest)


@lru_cache(maxsize=1024)
def _names_other(words: str, own: Unit, kinds: frozenset[tuple[int, ...]]) -> bool:
    """By the rule of a sheet's titles, once the workings are set aside. A length says nothing of a force."""
    rest = _MULTIPLIED.sub("value ", _split(words)[1])
    if own.powers[0]:
        rest = re.sub(r"(?i);[^;]*\bin [cm]m\b(?! ?/)", "", rest)
        rest = re.sub(r"(?<![/*·\w])(?<![/*·] )(?<!al )[cm]m\b", "m", rest)
    return names_other_unit(rest, own, (), kinds)


def _is_misworked(words: str, own: Unit, figure: float) -> bool:
    """Whether the figures of a working give the number, as in "3,5 t/m" or "0.35 t/m2 x 5 m", and its units do not."""
    for working in _split(words)[0]:
        bare = _value(SPELLING.sub("", working), Unit())
        if not math.isclose(bare, figure, rel_tol=0.01) or math.isclose(_value(working, own), figure, rel_tol=0.03):
            continue
        units = units_named(working)
        if own.powers[0]:
            is_alone = len(re.findall(r"(?<![\w^])\d+(?:[.,]\d+)?", working)) == 1
            if any(unit.powers[0] and (unit.size != 1 or (is_alone and unit.powers[1] < -1)) for unit in units):
                return True
        elif any(unit.powers == own.powers for unit in units):
            return True
    return False


def _value(working: str, unit: Unit) -> float:
    try:
        return abs(evaluate(re.sub(r"([.,]\d{3})(?!\d)", r"\g<1>0", working), unit))
    except ValueError:
        return math.nan


def _at(value: Any, location: Location) -> Any:
    try:
        for part in location:
            value = value[part]
    except (LookupError, TypeError):
        return None
    return value


def _bare_numbers(location: Location, value: Any) -> Iterator[tuple[Location, float]]:
    """Those that are not zero. Arithmetic with no unit has no figure that a comment could repeat."""
    if isinstance(value, Mapping | list):
        for part, each in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _bare_numbers((*location, part), each)
    elif isinstance(value, Cell) and value.unit:
        return
    elif re.search("[1-9]", text := str(value).lower()) and not re.search("[a-df-wyz°%]", text):
        is_plain = re.fullmatch(r"[+-]?\d+([.,]\d+)?", text)
        yield location, abs(float(text.replace(",", "."))) if is_plain else float("nan")


def moved_loads(model: Tables) -> dict[str, str]:
    """The key of each load by that of its place in the file, where the rows of a sheet have moved it."""
    return {place: key for key, place in model._origins.places.items()}


def key_at(model: Tables, moved: Mapping[str, str], location: Location) -> Key:
    """That of the number at a location in the file. `moved` are the `moved_loads`."""
    if location[0] == "loads" and (now := moved.get(key_of(location[:2]))):
        location = ("loads", int(now[6:-1]) - 1, *location[2:])
    key, value = Key(), model
    for depth, part in enumerate(location, start=1):
        if isinstance(value, Entry):
            field = next((each for each in (str(part), f"{part}_") if each in type(value).model_fields), None)
            if field is None:
                return Key()
            key = Key(key_of(location[:depth]), _unit_of(type(value), field), type(value), field.rstrip("_"))
            value = getattr(value, field)
        else:
            key = key._replace(name=key_of(location[:depth])) if isinstance(part, str) else key
            value = _at(value, (part,))
    return key


@cache
def _unit_of(entry: type[Entry], field: str) -> str:
    """The one in which the validator in the field's annotation reads."""
    hints = [entry.model_fields[field].annotation, *entry.model_fields[field].metadata]
    for hint in hints:
        if isfunction(read := getattr(hint, "func", None)) and (unit := getclosurevars(read).nonlocals.get("unit")):
            return unit
        hints += get_args(hint)
    return ""
