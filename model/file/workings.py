"""The one rule by which a remark, in a TOML file or in a sheet, may give a bare number another unit."""

import math
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from .announcements import forces_in
from .arithmetic import NUMBER, evaluate
from .brackets import unbracketed
from .symbols import SPELLING, Unit
from .titles import names_other_unit, quantities_and_rest, units_named

_MULTIPLIED = re.compile(
    r"\bkN ?/ ?m[²³23qc]\W{0,2}(?:[x×*·]|times|per|by)(?![a-z])|\b(?:da|from) kN ?/ ?m[²³23qc]", re.IGNORECASE
)
"""A working in words, such as "kN/m2 x interasse"."""
_TEE = re.compile(r"(?<!\d )(?<![\w/])(?<!\b[iI][nN] )T(?= \d+ ?[x×])")
"""The shape of a section, before its sizes."""
_APIECE = re.compile(r"\d ?[a-z]{1,3}[ /](?:cad|ciascun|each\b|l.un[oa])", re.IGNORECASE)
"""The weight of one piece, which is no load."""
_CONVERSIONS = {9.8, 9.81, 9.806, 9.807, 9.80665, 10, 100, 102, 1000, 0.01, 0.0098, 0.00981, 0.001}
"""The factors that turn another unit of force into kN."""

split = lru_cache(maxsize=1024)(quantities_and_rest)


class Bare(NamedTuple):
    """The size of a value that was typed with no unit, and the numbers of its arithmetic, unless that converts them."""

    size: float
    operands: tuple[float, ...] = ()


def bare_values(typed: Any) -> Iterator[Bare]:
    """Those of a number, a text or a cell, which may hold several. Zeros are left out."""
    items = unbracketed(text := str(typed).lower())
    for item in items if isinstance(items, list) else text.split(";"):
        if not re.search("[1-9]", item) or re.search("[a-df-wyz°%]", item):
            continue
        numbers = [float(each.replace(",", ".")) for each in re.findall(NUMBER, item, re.ASCII)]
        if re.fullmatch(rf"\s*[+-]?{NUMBER}\s*", item, re.ASCII):
            yield Bare(numbers[0])
        else:
            is_converted = re.search("[*x×·/]", item) and _CONVERSIONS.intersection(numbers)
            yield Bare(_value(item, Unit()), () if is_converted else tuple(numbers))


def gives_other_unit(remark: str, own: Unit, values: Collection[Bare], kinds: frozenset[tuple[int, ...]]) -> bool:
    """Whether a remark on `values`, which are taken in `own`, names another unit or works one of them out in another.

    `kinds` are the powers of the units of all that the remark may speak of.
    """
    if is_misworked(remark, own, values) or _names_other(remark, own, kinds):
        return True
    strays, results = _other_forces(remark, own, kinds)
    return strays and not any(math.isclose(each, value.size, rel_tol=0.03) for each in results for value in values)


@lru_cache(maxsize=1024)
def _other_forces(remark: str, own: Unit, kinds: frozenset[tuple[int, ...]]) -> tuple[bool, list[float]]:
    """Whether a figure has another unit of force, though it may only count a floor, as in "piano 1 t/m"; and what
    all the workings give in `own`.
    """
    workings = split(_APIECE.sub("", remark))[0] if own.powers[0] else []
    foreign = (each for each in workings if forces_in(each) or own.size != 1)
    return any(names_other_unit(each, own, (), kinds) for each in foreign), [_value(each, own) for each in workings]


def is_misworked(remark: str, own: Unit, values: Collection[Bare]) -> bool:
    """Whether the figures of a working give a value, as in "3,5 t/m" or "0.35 t/m2 x 5 m", and its units do not."""
    for figure, is_foreign in _misworkings(remark, own):
        for value in values:
            if any(math.isclose(figure, each, rel_tol=0.01) for each in (value.size, *value.operands * is_foreign)):
                return True
    return False


@lru_cache(maxsize=1024)
def _misworkings(remark: str, own: Unit) -> list[tuple[float, bool]]:
    """What each working gives without its units, where these matter; and whether it has another unit of force."""
    found = []
    for working in split(remark)[0]:
        figure = _value(figures := SPELLING.sub("", working), Unit())
        if math.isclose(worked := _value(working, own), figure, rel_tol=0.03):
            continue
        units = units_named(working)
        if own.powers[0]:
            forces = [unit for unit in units if unit.powers[0]]
            is_foreign = any(unit.size != own.size for unit in forces)
            lacks_width = not re.search("[*x/]", figures) and any(unit.powers[1] < -1 for unit in forces)
            if is_foreign or lacks_width or (forces and not math.isnan(worked)):
                found.append((figure, is_foreign))
        elif any(unit.powers == own.powers for unit in units):
            found.append((figure, False))
    return found


@lru_cache(maxsize=1024)
def _names_other(remark: str, own: Unit, kinds: frozenset[tuple[int, ...]]) -> bool:
    """By the rule of a sheet's titles, once the workings are set aside. A length says nothing of a force."""
    rest = _MULTIPLIED.sub("value ", split(_TEE.sub("tee", remark))[1])
    if own.powers[0]:
        rest = re.sub(r"(?i);[^;]*\bin [cm]m\b(?! ?/)", "", rest)
        rest = re.sub(r"(?<![/*·\w])(?<![/*·] )(?<!al )[cm]m\b", "m", rest)
    return names_other_unit(rest, own, (), kinds)


def _value(working: str, unit: Unit) -> float:
    try:
        return abs(evaluate(re.sub(r"([.,]\d{3})(?!\d)", r"\g<1>0", working), unit))
    except ValueError:
        return math.nan
