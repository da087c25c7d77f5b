"""Changes the value of a dotted key, such as `sections.B1.h` or `loads[2].q`, in a model's tables."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import ModelError, Problem, suggestion
from .entry import Entry
from .explain import Location, key_of
from .tables import Tables

_OPEN_TABLES = ("parameters", "supports", "factors")
"""These may gain a key, because theirs must name something else, and so a misspelt one is refused later."""


def locate(tables: Tables, key: str, origins: Mapping[str, str]) -> Location:
    """The one place that a key can mean. `origins` are those of the rows of sheets. Raises `ModelError`."""
    found = list(_readings(tables, f".{_past_sheets(key, origins)}", ()))
    places = [place for place, fault in found if not fault]
    if len(places) == 1:
        return places[0]
    if places:
        raise ModelError([Problem(key, 'can be read in two ways. Put the name in quotes, as in sections."B.1".h.')])
    raise ModelError([Problem(key, max(found, key=lambda each: len(key_of(each[0])))[1])])


def _past_sheets(key: str, origins: Mapping[str, str]) -> str:
    """A load is counted as the file counts it, where a whole sheet is one entry."""
    load = re.match(r"loads\[[0-9]+\]", key)
    moved = {origin: place for place, origin in origins.items() if place.startswith("loads[")}
    if not load or not moved:
        return key
    if load[0] not in moved:
        advice = "is not a load written in the model. To change one of a sheet, replace `loads` as a whole."
        raise ModelError([Problem(key, advice)])
    return moved[load[0]] + key[load.end() :]


def _readings(value: Any, rest: str, place: Location) -> Iterator[tuple[Location, str]]:
    """Each way to follow the `rest` of a key into a value: where it gets to, and what stops it there, if anything."""
    if not rest:
        yield place, ""
    elif isinstance(value, tuple):
        number = re.match(r"\[([0-9]{1,9})\]", rest)
        if number and 1 <= int(number[1]) <= len(value):
            yield from _readings(value[int(number[1]) - 1], rest[number.end() :], (*place, int(number[1]) - 1))
        else:
            yield place, f"`{key_of(place)}` is a list of {len(value)}, whose first item is `{key_of((*place, 0))}`."
    elif isinstance(value, Entry | Mapping):
        inside = _inside(value)
        matches = [
            (name, after[1])
            for name in inside
            for spelling in (f".{name}", f'."{name}"')
            if rest.startswith(spelling) and (after := re.fullmatch(r"([.\[].*|)", rest[len(spelling) :]))
        ]
        for name, after in matches:
            yield from _readings(inside[name], after, (*place, name))
        if not matches and isinstance(value, Mapping) and place[-1] in _OPEN_TABLES:
            yield (*place, rest[1:].strip('"')), ""
        elif not matches:
            # A name may hold dots, so one of a table of entries is taken to run up to the last.
            word = re.split(r"[.\[]", rest[1:])[0] if isinstance(value, Entry) else rest[1:].rsplit(".", 1)[0]
            word = word.strip('"')
            yield place, f'there is no "{word}" in {key_of(place) or "a model"}. {suggestion(word, inside)}'
    else:
        what = "is not given" if value is None else "has no parts"
        yield place, f"`{key_of(place)}` {what}. Replace it as a whole."


def _inside(value: Any) -> Any:
    """An entry's values by their keys in the file; a table or a list as it is."""
    return {name.rstrip("_"): each for name, each in value} if isinstance(value, Entry) else value


def put(given: dict[str, Any], tables: Tables, place: Location, value: Any) -> None:
    """Sets a value in `given`, which holds the keys that `tables` was given. None takes the key out."""
    holder: Any = given
    entry: Any = tables
    for part in place[:-1]:
        entry = _inside(entry)[part]
        if isinstance(holder, dict) and part not in holder:
            holder[part] = list(entry) if isinstance(entry, tuple) else {}
        holder = holder[part]
    if value is None and isinstance(holder, dict):
        holder.pop(place[-1], None)
    else:
        holder[place[-1]] = value
