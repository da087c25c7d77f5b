"""Finds the bare numbers of a TOML file whose comment gives another unit, as in `p = 7.5  # t`."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from inspect import getclosurevars, isfunction
from typing import Any, get_args

from ..frame import Doubt
from ..phrases import Phrase
from .entry import Entry
from .explain import Location, key_of
from .lines import comments_of, places_on
from .symbols import Unit, unit_named
from .tables import Tables
from .titles import stated_units


def commented_units(text: str, typed: Mapping[str, Any], model: Tables) -> dict[str, list[Doubt]]:
    """By table. `typed` are the tables of the text, and `model` what was made of them.

    A comment after the heading of a table speaks of all its keys.
    """
    comments, found = comments_of(text), {}
    stated = {line: units for line, comment in comments.items() if (units := stated_units(comment[:500]))}
    moved = {place: key for key, place in model._origins.places.items()}
    for start, line in places_on(text, stated) if stated else ():
        for location, figure in _bare_numbers(start, _at(typed, start)):
            if location[0] == "loads" and (key := moved.get(key_of(location[:2]))):
                location = ("loads", int(key[6:-1]) - 1, *location[2:])
            key, name = _key_and_unit(model, location)
            own = unit_named(name)
            if own and any(shown in (None, figure) and _differs(unit, own) for unit, shown in stated[line]):
                words = comments[line].strip("# \t")[:80]
                fault = Phrase('is taken in {}, though "{}" may give another unit', name, words)
                found.setdefault(location[0], []).append(Doubt(key, fault))
    return found


def _differs(unit: Unit, own: Unit) -> bool:
    """A plain "t" may also be said of a line load or of a moment."""
    is_force = unit.powers[0] == own.powers[0] == 1 and not unit.powers[1] and own.size == 1
    return (unit.powers == own.powers or is_force) and unit.size != own.size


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
    elif re.search("[1-9]", text := str(value).lower()) and not re.search("[a-df-wyz°%]", text):
        is_plain = re.fullmatch(r"[+-]?\d+([.,]\d+)?", text)
        yield location, abs(float(text.replace(",", "."))) if is_plain else float("nan")


def _key_and_unit(value: Any, location: Location) -> tuple[str, str]:
    """The key that holds the number at a location, and its unit, if it has one."""
    key, unit = "", ""
    for depth, part in enumerate(location, start=1):
        if isinstance(value, Entry):
            field = next((each for each in (str(part), f"{part}_") if each in type(value).model_fields), None)
            if field is None:
                return "", ""
            key, unit, value = key_of(location[:depth]), _unit_of(type(value), field), getattr(value, field)
        else:
            key = key_of(location[:depth]) if isinstance(part, str) else key
            value = _at(value, (part,))
    return key, unit


@cache
def _unit_of(entry: type[Entry], field: str) -> str:
    """The one in which the validator in the field's annotation reads."""
    hints = [entry.model_fields[field].annotation, *entry.model_fields[field].metadata]
    for hint in hints:
        if isfunction(read := getattr(hint, "func", None)) and (unit := getclosurevars(read).nonlocals.get("unit")):
            return unit
        hints += get_args(hint)
    return ""
