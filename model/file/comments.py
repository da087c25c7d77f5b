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
from .entry import Entry
from .explain import Location, key_of
from .lines import comments_of, places_on
from .symbols import Unit, unit_named
from .tables import Tables
from .titles import names_other_unit, units_named
from .units import Cell
from .workings import Bare, bare_values, gives_other_unit, is_misworked, split

_DISUSED = re.compile(r"""[\w."-]+\s*=\s*(?:[\W\d]|true|false|$)(?<!\s)|\[\[?[a-z_]{4,}[\w.-]*\]\]?\s*(?:#|$)|\{.*=""")
"""A line of the model that has been made a comment."""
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
        if is_load and (words in announced or forces_in(split(words)[1])):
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
        numbers = [(key_at(model, moved, place), bare) for place, bare in _bare_numbers(start, _at(typed, start))]
        units = {key.unit: own for key, _ in numbers if (own := unit_named(key.unit))}
        kinds = frozenset(own.powers for own in units.values())
        for key, bare in (each for each in numbers if each[0].unit in units):
            own = units[key.unit]
            for words in comments[line] if line or own.powers[0] else ():
                # Among several keys, each may have its own unit in the comment.
                is_shared = (len(units) > 1 or not line) and own in units_named(words)
                is_idle = is_shared or (
                    (line, words) not in beside and _is_of_other_lengths(words, key, own, bare.size)
                )
                if is_misworked(words, own, [bare]) if is_idle else gives_other_unit(words, own, [bare], kinds):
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


def _at(value: Any, location: Location) -> Any:
    try:
        for part in location:
            value = value[part]
    except (LookupError, TypeError):
        return None
    return value


def _bare_numbers(location: Location, value: Any) -> Iterator[tuple[Location, Bare]]:
    """Those that are not zero."""
    if isinstance(value, Mapping | list):
        for part, each in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _bare_numbers((*location, part), each)
    elif not (isinstance(value, Cell) and value.unit):
        yield from ((location, each) for each in bare_values(value))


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
