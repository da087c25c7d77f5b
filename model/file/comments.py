"""Finds the bare numbers of a TOML file whose comment gives another unit, as in `p = 7.5  # t`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from inspect import getclosurevars, isfunction
from typing import Any, NamedTuple, get_args

from ..frame import Doubt
from ..phrases import Phrase
from .arithmetic import evaluate
from .entry import Entry
from .explain import Location, key_of
from .lines import comments_of, places_on
from .symbols import SPELLING, Unit, unit_named
from .tables import Tables
from .titles import names_other_unit, quantities_and_rest, units_named

_DISUSED = re.compile(r"""[\w."-]+\s*=|\[\[?[a-z_]{4,}[\w.-]*\]\]?\s*(?:#|$)|\{.*=""")
"""A line of the model that has been made a comment."""
_MULTIPLIED = re.compile(
    r"\bkN ?/ ?m[²³23qc]\W{0,2}(?:[x×*·]|times|per|by)(?![a-z])|\b(?:da|from) kN ?/ ?m[²³23qc]", re.IGNORECASE
)
"""A working in words, such as "kN/m2 x interasse"."""
_OF_ALL = re.compile(r"\b(?:unit[aàs]?\b|u\.m\.|(?:carichi|forze|valori|loads|forces|values)\b.{0,20}\bin )", re.I)
_PROBE = unit_named("kN/m") or Unit()


class Key(NamedTuple):
    """What holds a number: its `name` as messages spell it, its unit if it has one, and its field of an entry."""

    name: str = ""
    unit: str = ""
    entry: type[Entry] | None = None
    field: str = ""


def commented_units(text: str, typed: Mapping[str, Any], model: Tables) -> Iterator[tuple[str, Doubt]]:
    """Each with its table. `typed` are the tables of the text, and `model` what was made of them.

    A comment beside or above the heading of a table speaks of all its keys, and one that opens the file of all loads.
    """
    comments = defaultdict(list)
    for line, comment, is_beside in comments_of(text):
        words = comment.strip("# \t")[:500]
        if (is_beside or not _DISUSED.match(words)) and (line or _OF_ALL.search(words)) and _may_name_a_unit(words):
            comments[line].append(words)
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
                if _is_misworked(words, own, figure) or (not is_shared and _names_other(words, own, kinds)):
                    fault = Phrase('is taken in {}, though "{}" may give another unit', key.unit, words[:80])
                    yield str(start[0]), Doubt(key.name, fault)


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
