"""Finds the lists in which some values name a unit and others do not, such as [3.6, "0,6 t/m"] or [6, "7*4"]."""

import math
from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any

from ..frame import Doubt
from ..phrases import Phrase
from .arithmetic import is_open, shared_unit, unit_in
from .brackets import unbracketed
from .entry import LISTS, Entry, Typed
from .symbols import Unit, unit_named
from .units import Cell, quantity

_NAMED = ("sections", "members", "diaphragms")


def mixed_units(table: str, given: Any) -> Iterator[Doubt]:
    """Of one table as it was typed, once it has been found valid."""
    if table == "nodes" and isinstance(given, Mapping):
        lists = [(f"nodes.{name}", point, "m") for name, point in given.items()]
    else:
        entries = [(table, given)]
        if table in _NAMED and isinstance(given, Mapping):
            entries = [(f"{table}.{name}", entry) for name, entry in given.items()]
        elif isinstance(given, list | tuple):
            entries = [(f"{table}[{number}]", entry) for number, entry in enumerate(given, start=1)]
        lists = [
            (f"{place}.{key}", values.typed if isinstance(values, Typed) else unbracketed(values), LISTS[key])
            for place, entry in entries
            if isinstance(entry, Mapping | Entry) and table != "parameters"
            for key, values in (vars(entry) if isinstance(entry, Entry) else entry).items()
            if key in LISTS
        ]
    for key, values, unit in lists:
        if isinstance(values, list | tuple) and (fault := _fault([*_flat(values)], unit)):
            yield Doubt(key, fault)


def _flat(values: Any) -> Iterator[Any]:
    for value in values:
        if isinstance(value, list | tuple):
            yield from _flat(value)
        elif isinstance(value, str | int | float):
            yield value


def _fault(values: list[Any], name: str) -> Phrase | None:
    """Either end of a load may be the greater by far. A length is doubted only if the other unit suits it better."""
    own = unit_named(name) or Unit()
    units = [unit_in(value, own, _implied(value, own)) if isinstance(value, str) else None for value in values]
    named = {unit: value for value, unit in zip(values, units, strict=True) if unit}
    for bare in (value for value, unit in zip(values, units, strict=True) if named and not unit):
        size, implied = abs(quantity(bare, name)), _implied(bare, own)
        for unit, text in named.items():
            if not size or unit.size == implied.size:
                continue
            ratio, change = size / (abs(quantity(text, name)) or size), float(unit.size / implied.size)
            if own.powers[0] or abs(math.log(ratio * change)) < abs(math.log(ratio)):
                return Phrase('has "{}" beside a value with no unit, which is taken as {:g} {}', str(text), size, name)
    return _unshared_working(values, units, name) if own.powers[0] else None


def _unshared_working(ends: list[Any], units: list[Unit | None], name: str) -> Phrase | None:
    """The factor of "6;7 * 4" may be meant for both ends of the load, and so may that of "2+4;7 kN/m2 * 4 m"."""
    are_open = [isinstance(end, str) and is_open(end) for end in ends]
    for one, other in permutations(range(len(ends)), 2):
        is_bare = not units[one] and (units[other] or not are_open[one])
        # A unit that only closes the other end leaves two workings side by side.
        if not (are_open[other] and is_bare) or (are_open[one] and shared_unit([ends[other]])):
            continue
        if size := abs(quantity(ends[one], name)):
            return Phrase(
                    'has "{}" beside a bare value, which is taken as {:g} {} with no part in that working',
                    str(ends[other]), size, name,
                )  # fmt: skip
    return None


def _implied(value: Any, own: Unit) -> Unit:
    return (unit_named(value.unit) if isinstance(value, Cell) else None) or own
