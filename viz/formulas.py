"""The declared formulas of a check, in symbols and with the numbers in them.

A check lists the formulas of all its branches, and one is printed only if its numbers give the row's own result.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..verify.checks import SYMBOLS, declarations_of
from ..verify.engine.rows import Row

_FIELD = re.compile(r"\{(\w+)\}")
_AGREEMENT = 2e-3


class Formula(NamedTuple):
    """`symbol` = `expression` = `numbers` = `result`. Any of the middle two may be empty."""

    symbol: str
    expression: str
    numbers: str
    result: str


def figure(value: float) -> str:
    """Five significant figures, with powers of ten written out."""
    digits, _, power = f"{value:z.5g}".partition("e")
    return (digits + (f"·10^{int(power)}" if power else "")).replace("-", "−")


def operand(value: float) -> str:
    """The same, in brackets where it would not read as one number."""
    text = figure(value)
    return f"({text})" if value < 0 or "·" in text else text


def evaluate(numbers: str) -> float:
    """The value of a printed expression, which holds nothing but the declared templates and figures."""
    source = numbers.translate(str.maketrans({"·": "*", "^": "**", "−": "-", ";": ",", "√": "sqrt"}))
    try:
        return float(eval(source, {"__builtins__": {}}, {"min": min, "max": max, "abs": abs, "sqrt": math.sqrt}))
    except (ArithmeticError, ValueError, TypeError):
        return math.nan


def _named(key: str) -> tuple[str, str]:
    symbol, _, unit = SYMBOLS[key].partition(" ")
    return symbol, unit


def data_of(row: Row) -> list[str]:
    """The row's values that have a symbol, as "symbol = figure unit"."""
    return [
        f"{_named(key)[0]} = {figure(value)} {_named(key)[1]}".rstrip()
        for key, value in row.values.items()
        if key in SYMBOLS and isinstance(value, int | float)
    ]


def formulas_of(row: Row) -> Iterator[Formula]:
    """Those that the row's own figures bear out, at most one for each result."""
    values: Mapping[str, Any] = {**row.values, "demand": row.demand, "capacity": row.capacity}
    done = set()
    for line in (line for check in declarations_of(row.check) for line in check.formulas):
        target, expression = line.split(" = ")
        key, _, own = target.partition(":")
        if key in done or any(values.get(name) is None for name in (key, *_FIELD.findall(expression))):
            continue
        numbers = _FIELD.sub(lambda match: operand(values[match[1]]), expression)
        if values[key] and math.isclose(evaluate(numbers), values[key], rel_tol=_AGREEMENT):
            done.add(key)
            symbol, unit = (own, row.unit) if own else _named(key)
            symbols = _FIELD.sub(lambda match: _named(match[1])[0], expression)
            yield Formula(symbol, symbols, numbers, f"{figure(values[key])} {unit}".rstrip())
