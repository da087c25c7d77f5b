"""Finds the bare numbers of a model file whose point may be a mark of thousands, as in `ry = 80.000`."""

import json
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from .. import ranges
from ..frame import Doubt, Frame
from ..phrases import Phrase
from .comments import GREATEST_OFFSET, Key, commented_units, key_at, moved_loads
from .explain import Location
from .tables import Tables

_GROUPED = re.compile(r"(?<![\w.])[1-9]\d{0,2}\.\d{3}(?![\w.])")


def typing_doubts(
    text: str, is_json: bool, typed: Mapping[str, Any], model: Tables, frame: Callable[[], Frame]
) -> dict[str, list[Doubt]]:
    """By table, those that only the text of a file shows: of its comments and of its points."""
    found: dict[str, list[Doubt]] = {}
    for table, doubt in (
        *commented_units("" if is_json else text, typed, model),
        *_points(text, is_json, model, frame),
    ):
        found.setdefault(table, []).append(doubt)
    return found


def _points(text: str, is_json: bool, model: Tables, frame: Callable[[], Frame]) -> Iterator[tuple[str, Doubt]]:
    """Each with its table: those that are believable as thousands, and either end in a zero or are more believable so.

    A program writes JSON with any three decimals, but never with a last zero.
    """
    if not _GROUPED.search(text):
        return
    typed = (json.loads if is_json else tomllib.loads)(text, parse_float=_kept)
    bearable, moved = cache(lambda: _bearable(model, frame)), moved_loads(model)
    for location, digits in _grouped((), typed):
        key, value = key_at(model, moved, location), abs(float(digits))
        if not _is_believable(key, 1000 * value):
            continue
        is_slight = value < ranges.USUAL_LEAST.get(key.field, 0) or (
            key.field in ("p", "fz") and 1000 * value < bearable()
        )
        if digits.endswith("0") or (is_slight and not is_json):
            words = digits, float(digits), digits.replace(".", "")
            yield str(location[0]), Doubt(key.name, Phrase('is "{}", which is taken as {:g} and may mean {}', *words))


def _kept(digits: str) -> bytes | None:
    """As bytes, which nothing else in a model is."""
    return digits.encode() if _GROUPED.fullmatch(digits.lstrip("+-")) else None


def _grouped(location: Location, value: Any) -> Iterator[tuple[Location, str]]:
    if isinstance(value, Mapping | list):
        for part, each in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _grouped((*location, part), each)
    elif isinstance(value, bytes):
        yield location, value.decode()


def _is_believable(key: Key, value: float) -> bool:
    """No length in metres and no factor is, at a thousand or more."""
    own = ranges.range_of(key.entry, key.field) if key.entry and key.unit not in ("", "m") else None
    if own is ranges.BOUNDED:
        return key.unit == "mm" and value <= GREATEST_OFFSET
    if own in (ranges.FORCE, ranges.MOMENT):
        return value <= ranges.HEAVIEST
    return own is not None and own.low <= value < own.high


def _bearable(model: Tables, frame: Callable[[], Frame]) -> float:
    """Where all the loads are slight ones on nodes, the force in kN that every member could bear; and else nil."""
    if not all(load.nodes and abs(load.p or load.fz or 0) < ranges.LIGHT_FORCE for load in model.loads):
        return 0.0
    sections = {member.section for member in frame().members}
    return min((each.area * ranges.CRUSHING[each.material.kind] / 1e3 for each in sections), default=0.0)
