"""Quantities typed as a number in the key's own unit, or as a string with arithmetic and other units."""

import re
from numbers import Real
from typing import Annotated, Any, cast

from pydantic import BeforeValidator, Field, WithJsonSchema

from .arithmetic import NUMBER, THOUSANDS, UnitError, evaluate
from .brackets import is_bracketed
from .symbols import SPELLING, Unit, normalised, unit_named

_PLAIN = re.compile(rf"[+-]?({NUMBER})", re.ASCII)
_BRACKETED = re.compile(rf"\(\s*{NUMBER}\s*\)", re.ASCII)
_BY = re.compile(r"[x×](?!\s*10[\^⁻²³⁴])", re.IGNORECASE)
_ONE_IN = re.compile(rf"\s*[1lh]\s*/\s*({NUMBER})\s*", re.ASCII | re.IGNORECASE)
_TWO_VALUES = re.compile(
    rf"(?P<left>[+-]? ?{NUMBER})(?!e[+-]?\d)(?P<first> ?{SPELLING.pattern})?(?P<joint> ?[-/] ?)"
    rf"(?P<right>[+-]? ?{NUMBER}) ?(?P<second>{SPELLING.pattern})?",
    re.ASCII,
)
_SERIES = re.compile(
    rf"[+-]? ?{NUMBER}(?: ?{SPELLING.pattern})?(?P<joint> ?[-/] ?)(?:{NUMBER}(?: ?{SPELLING.pattern})?(?P=joint))+"
    rf"{NUMBER}(?: ?{SPELLING.pattern})?",
    re.ASCII,
)
_LEVEL = re.compile(r"^\s*(?:±|\+/?-)\s*(?=0+(?:[.,]0*)?\s*[cm]?m?\s*$)")
"""The sign of the level ±0,00."""
_EITHER_SIGN = re.compile(r"\+ ?-|- ?\+")
_LARGEST, _SMALLEST = 1e30, 1e-30


class Cell(str):
    """The text of a sheet's cell. `unit` is that of its column, if the sheet gives one."""

    unit: str = ""


def quantity(value: Any, unit: str) -> float:
    """The value in `unit`. Raises ValueError with the reason."""
    if isinstance(value, str):
        number = _from_text(value, unit)
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = cast(float, value)
    else:
        raise ValueError(f"must be a number{f' (in {unit})' if unit else ''}, not {value!r:.60}")
    if not abs(number) <= _LARGEST:
        raise ValueError(f"must be a finite number of ordinary size, not {value!s:.30}. Type the real value.")
    return float(number) if abs(number) >= _SMALLEST else 0.0


def _from_text(text: str, unit: str) -> float:
    column = text.unit if isinstance(text, Cell) else ""
    if not column and len(text) < 40 and (plain := _PLAIN.fullmatch(text)) and not THOUSANDS.fullmatch(plain[1]):
        return float(text.replace(",", "."))
    shown = f'"{text:.60}{"…" * (len(text) > 60)}"'
    advice = f"Use {unit} or a unit of the same kind." if unit else "This key takes no unit."
    own, implied = unit_named(unit) or Unit(), unit_named(column, unit == "°C")
    if column and (implied is None or implied.powers != own.powers):
        raise ValueError(f'the unit of its column, "{column:.40}", does not fit here. {advice}')
    if isinstance(text, Cell) and _BRACKETED.fullmatch(text):
        pair = ', or a pair like "10;45"' * ("," in text)
        raise ValueError(f"{shown} may be how the spreadsheet shows a negative number. Write it with its sign{pair}.")
    try:
        number = evaluate(text := _LEVEL.sub("", text), own, implied)
    except ValueError as error:
        if "%" in text and unit != "%":
            raise ValueError(
                f"{shown} has a percentage, which is no unit of this key. Write it as a factor, like 12 * (1 + 0.10)."
            ) from None
        if isinstance(error, UnitError):
            raise ValueError(f"the unit of {shown} does not fit here. {advice}") from None
        raise ValueError(f"{shown} {error}") from None
    if is_bracketed(text):
        raise ValueError(f"{shown} is a list, where one number is needed. Remove its square brackets.")
    if unit in ("m", "mm") and _BY.search(text):
        raise ValueError(f"{shown} may be several lengths. Give each by itself, or write a product with *.")
    if unit and _may_be_a_series(text, number):
        raise ValueError(f'{shown} may be several values. Give one, or put arithmetic in brackets, like "(30-5-2)".')
    if unit and _may_be_two_values(text, number):
        raise ValueError(
            f'{shown} may be a range or a pair. Give one value; or put arithmetic in brackets, like "(9/2)"; or give '
            "the two ends of a load as a list, or in a sheet with a semicolon."
        )
    return number


def _may_be_a_series(text: str, number: float) -> bool:
    """Such as 10-20-10 or 10/20/10. A spaced difference that is not negative is none, nor is a quotient of units."""
    if not (series := _SERIES.fullmatch(plain := normalised(text))):
        return False
    if "/" in series["joint"]:
        return not re.search(r"[a-df-z].*/ ?\d", plain)
    return series["joint"] != " - " or "–" in text or number < 0


def _may_be_two_values(text: str, number: float) -> bool:
    """Whether the text, whose value as arithmetic is `number`, is also how a range or a pair is written."""
    plain = normalised(text)
    if not (two := _TWO_VALUES.fullmatch(plain)):
        return bool(_EITHER_SIGN.match(plain))
    if "-" in two["joint"]:
        return two["joint"] != " - " or "–" in text or number < 0 or two["right"][0] == "+"
    if two["first"] and two["second"]:
        return False
    numerator = abs(float(two["left"].replace(",", ".").replace(" ", "")))
    is_share = two["right"] in ("2", "3", "4") and numerator > int(two["right"])
    return not (is_share and (two["first"] or two["joint"] == " / "))


def _denominator(value: Any) -> float:
    one_in = _ONE_IN.fullmatch(value) if isinstance(value, str) else None
    return quantity(one_in[1] if one_in else value, "")


def in_unit(unit: str) -> BeforeValidator:
    """The validator of a key that is measured in `unit`."""
    return BeforeValidator(lambda value: quantity(value, unit))


TYPED = WithJsonSchema({"type": ["number", "string"]})
POSITIVE, NOT_NEGATIVE = Field(gt=0), Field(ge=0)

Number = Annotated[float, in_unit(""), TYPED]
Denominator = Annotated[float, BeforeValidator(_denominator), TYPED]
"""The 250 of a limit that may be written 250, "1/250" or "L/250"."""
Factor = Annotated[Number, POSITIVE]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Metres = Annotated[float, in_unit("m"), TYPED]
Length = Annotated[Metres, POSITIVE]
Millimetres = Annotated[float, in_unit("mm"), TYPED]
Size = Annotated[Millimetres, POSITIVE]
Area = Annotated[float, in_unit("mm2"), TYPED, POSITIVE]
Inertia = Annotated[float, in_unit("mm4"), TYPED, POSITIVE]
Force = Annotated[float, in_unit("kN"), TYPED]
Moment = Annotated[float, in_unit("kNm"), TYPED]
LineLoad = Annotated[float, in_unit("kN/m"), TYPED]
Pressure = Annotated[float, in_unit("kN/m2"), TYPED]
UnitWeight = Annotated[float, in_unit("kN/m3"), TYPED, NOT_NEGATIVE]
Spring = Annotated[LineLoad, NOT_NEGATIVE]
RotationalSpring = Annotated[float, in_unit("kNm/rad"), TYPED, NOT_NEGATIVE]
Stress = Annotated[float, in_unit("MPa"), TYPED, POSITIVE]
Degrees = Annotated[float, in_unit("degrees"), TYPED]
Days = Annotated[float, in_unit("days"), TYPED, POSITIVE]
Celsius = Annotated[float, in_unit("°C"), TYPED]
Density = Annotated[float, in_unit("kg/m3"), TYPED]
Hertz = Annotated[float, in_unit("Hz"), TYPED, POSITIVE]
Percent = Annotated[float, in_unit("%"), TYPED]
