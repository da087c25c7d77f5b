"""Evaluates a quantity typed as arithmetic, such as "4,5*6" or "25 kN/m³ * 30 cm * 0.5 m".

A recursive descent over this grammar, in decimals of 40 digits. Every character belongs to a token, or is refused.

    sum     = product {("+" | "-") product}
    product = factor {("*" | "/") factor}
    factor  = {"+" | "-"} atom ["^" {"+" | "-"} atom] [unit]
    atom    = number | "(" sum ")"
"""

import decimal
import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from .symbols import SPELLING, Unit, normalised, unit_named

LONGEST, DEEPEST = 500, 20
NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?"
THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_TOKEN = re.compile(
    rf" ?(?:(?P<fraction>(?:\d+ ?)?[¼-¾⅐-⅞])|(?P<number>{NUMBER})|(?P<unit>{SPELLING.pattern})|(?P<sign>.))", re.ASCII
)
_GROUPS = re.compile(r"\d[.,]\d+[.,]\d|\d[ '’]\d{3}", re.ASCII)
_DATE = re.compile(
    r"\d\d?([/-])\d\d?\1(?:19|20)\d\d|(?:19|20)\d\d([/-])\d\d?\2\d\d?|\d\d/\d\d/\d\d|0\d[/-].*|.*[/-]0\d"
)
_RANGE = re.compile(rf"({NUMBER}) ?- ?({NUMBER})(?: ?(?:{SPELLING.pattern}))?", re.ASCII)
_SQUARED_SPAN = re.compile(r"/ ?ml? ?[*x] ?\(? ?[\d.,]+ ?m ?\^? ?\(?2")
"""As in q·l²/2, where "3 m^2" is 3 m² and not 9."""
_SQUARE = re.compile(rf"\[[^\[\]()]*,[^\[\]()]*\]|^\[(?:[^\[\](),]|\([^()]*\))*,[^\[\]]*\] ?(?:{SPELLING.pattern})?$")
_ROUND = re.compile(rf"(?:(?<![-+*/x^] )(?<![-+*/x^])\( ?[+-]? ?|\( ?)\d+,\d+ ?(?:{SPELLING.pattern})? ?\)(?! ?\^)")
"""Brackets around a comma, where a single number would not need them."""
_CLOSING = {"(": ")", "[": "]"}
_TRAPS = [decimal.DivisionByZero, decimal.InvalidOperation, decimal.Overflow, decimal.Underflow]
_CONTEXT = decimal.Context(prec=40, traps=_TRAPS)
_METRE = unit_named("m") or Unit()
_MISFIT = "has a unit that does not fit here."


class UnitError(ValueError):
    """The arithmetic is sound, but its units are unknown or of another kind."""


class _KindsError(ValueError):
    """The terms of a sum are of different kinds."""


class _Value(NamedTuple):
    number: Decimal
    unit: Unit | None = None
    """None for a bare number."""
    is_mixed: bool = False
    """Whether it comes of a sum in several units."""
    is_scaled: bool = False
    """Whether it comes of a product that goes on after a unit."""
    may_be_sizes: bool = False
    """Whether it comes of a product such as 30x50 or 30x50 cm, whose bare number may be a size too."""


def evaluate(text: str, unit: Unit, implied: Unit | None = None) -> float:
    """The value in `unit`. A text that names no unit is in `implied`, or else in `unit`.

    Raises ValueError with the rest of a sentence that begins with the text.
    """
    if len(text) > LONGEST:
        raise ValueError(f"is longer than {LONGEST} characters, the most that a number may be.")
    implied, plain = implied or unit, normalised(text)
    if _DATE.fullmatch(plain):
        raise ValueError("looks like a date. Type the number again, or put spaces around its operators.")
    if _SQUARED_SPAN.search(plain):
        raise ValueError('multiplies a line load by an area. For the square of a length, write it like "(3 m)^2".')
    if "," in plain and (_SQUARE.search(plain) or _ROUND.search(plain)):
        raise ValueError(
            "may be a pair, or one number with a decimal comma. Write one number without brackets, and a pair as a "
            'list with no quotes, like [10, 45], or in a sheet like "10;45".'
        )
    try:
        with decimal.localcontext(_CONTEXT):
            value = _Parser(plain, unit, implied).whole()
            given = value.unit or implied
            if given.powers != unit.powers:
                raise UnitError(_MISFIT)
            if value.number < 0 and (ends := _RANGE.fullmatch(plain)):
                raise ValueError(
                    f'looks like a range. Give one value, or write a difference as "-{ends[2]} + {ends[1]}".'
                )
            return float(value.number * given.size / unit.size)
    except ZeroDivisionError:
        raise ValueError("divides by zero. Correct it.") from None
    except decimal.DecimalException:
        raise ValueError("has no finite value of ordinary size. Type the real value.") from None


def unit_in(text: str, unit: Unit, implied: Unit) -> Unit | None:
    """The unit that a text names, if any. It must be one that `evaluate` takes."""
    plain = normalised(text)
    if not _units(plain):
        return None
    with decimal.localcontext(_CONTEXT):
        return _Parser(plain, unit, implied).whole().unit


def shared_unit(parts: list[str]) -> str:
    """The unit that ends the last of several values, if it is the only one among them."""
    plain = [normalised(part[:LONGEST]) for part in parts]
    units = [name for part in plain for name in _units(part)]
    return units[0] if len(units) == 1 and plain[-1].endswith(units[0]) else ""


def is_open(text: str) -> bool:
    """Whether a sum or a product stands outside all brackets. A power of ten, as in 2*10^3, is part of its number."""
    depth, follows_operand = 0, False
    for each in _TOKEN.finditer(re.sub(r"[*x] ?10 ?\^ ?[+-]?\d+", "", normalised(text))):
        sign = each["sign"] or ""
        if not depth and follows_operand and sign in ("+", "-", "*", "x", "/"):
            return True
        depth += (sign in _CLOSING) - (sign in _CLOSING.values())
        follows_operand = not sign or sign in _CLOSING.values()
    return False


def _units(plain: str) -> list[str]:
    return [each["unit"] for each in _TOKEN.finditer(plain) if each["unit"]]


class _Parser:
    def __init__(self, text: str, wanted: Unit, implied: Unit) -> None:
        self._text, self._wanted, self._implied, self._depth = text, wanted, implied, 0
        self._joins_quotients = False
        """Whether the last unit of "4 kN/m2 * 9/2 m" is that of the quotient 9/2, and not of its divisor."""
        self._tokens = [(str(each.lastgroup), each[0].strip()) for each in _TOKEN.finditer(text)][::-1]
        """Kinds and texts, with the next one last."""

    def whole(self) -> _Value:
        value = self._sum()
        if self._tokens:
            raise self._unexpected()
        return value

    def _take(self, *wanted: str) -> str:
        """The next token, if it is one of these signs or of these kinds."""
        kind, text = self._tokens[-1] if self._tokens else ("", "")
        return self._tokens.pop()[1] if (text if kind == "sign" else kind) in wanted else ""

    def _unexpected(self) -> ValueError:
        if _GROUPS.search(self._text):
            return ValueError("has its digits in groups. Write one number with no thousands separator.")
        place = f'"{self._tokens[-1][1]}" is out of place' if self._tokens else "it ends too soon"
        return ValueError(f"is not a number: {place}. Write it like 12.5, or like (2 + 0.5) * 5.")

    def _sum(self) -> _Value:
        terms = [self._term()]
        while sign := self._take("+", "-"):
            term = self._term()
            terms.append(term._replace(number=-term.number) if sign == "-" else term)
        units = [term.unit for term in terms if term.unit]
        if len(terms) == 1:
            return terms[0]
        if not units:
            return _Value(sum((term.number for term in terms), Decimal(0)))
        if len({unit.powers for unit in units}) > 1:
            raise _KindsError("adds quantities of different kinds. Check their units.")
        is_mixed = len(set(units)) > 1 or any(term.is_mixed for term in terms)
        is_scaled = any(term.is_scaled for term in terms)
        # A bare term could be in the unit beside it, and share its factors, or in the key's own. These must agree.
        if len(units) < len(terms) and (is_mixed or is_scaled or units[0] != self._implied):
            raise ValueError("adds a bare number to one with a unit. Give each its unit, or write it like (2 + 3) cm.")
        total = sum((term.number * (term.unit or units[0]).size for term in terms), Decimal(0))
        return _Value(total / units[0].size, units[0], is_mixed, is_scaled, any(term.may_be_sizes for term in terms))

    def _term(self) -> _Value:
        """A product. Outside brackets, it is read again with its quotients joined if it is not of the kind wanted."""
        if self._depth:
            return self._product()
        tokens, self._joins_quotients = [*self._tokens], False
        with suppress(_KindsError):
            if not (value := self._product()).unit or value.unit.powers == self._wanted.powers:
                return value
        self._tokens, self._depth, self._joins_quotients = tokens, 0, True
        return self._product()

    def _product(self) -> _Value:
        left, follows_bare = self._with_unit(self._power()), False
        last = left
        while sign := self._take("*", "x", "/"):
            right = self._power()
            if sign == "/" and not (left.unit or right.unit):
                # In "1/2 m" the unit is that of the quotient.
                left = last = self._with_unit(_Value(left.number / right.number))
                continue
            may_join = self._joins_quotients and follows_bare and sign == "/" and not right.unit
            right = self._with_unit(right)
            if may_join and right.unit:
                right = right._replace(unit=Unit().times(right.unit, -1))
            follows_bare = sign != "/" and not right.unit
            number = left.number / right.number if sign == "/" else left.number * right.number
            unit = (left.unit or Unit()).times(right.unit, -1 if sign == "/" else 1) if right.unit else left.unit
            is_pair = sign != "/" and bool(last.unit or right.unit or not unit) and _may_be_sizes(last, right, sign)
            may_be_sizes = is_pair or any(each.may_be_sizes and (each.unit or not unit) for each in (left, right))
            if may_be_sizes and unit and (unit.powers != _METRE.powers or (left.unit and right.unit)):
                raise ValueError(
                    "has a bare number beside a size, which may be a size too. Give each size its unit, like "
                    "30 cm * 50 cm, or put a factor before brackets, like 2 * (30 cm * 25 kN/m3)."
                )
            is_scaled = bool(left.unit) or right.is_scaled
            left, last = _Value(number, unit, left.is_mixed or right.is_mixed, is_scaled, may_be_sizes), right
        return left

    def _with_unit(self, value: _Value) -> _Value:
        if not (name := self._take("unit")):
            return value
        unit = unit_named(name, self._implied == unit_named("°C"))
        if unit is None or value.unit:
            raise UnitError(_MISFIT)
        return _Value(value.number, unit, may_be_sizes=value.may_be_sizes and _is_small_length(unit))

    def _sign(self) -> int:
        product = 1
        while sign := self._take("+", "-"):
            product *= -1 if sign == "-" else 1
        return product

    def _power(self) -> _Value:
        sign, base = self._sign(), self._atom()
        if self._take("^"):
            base = _raised(base, self._sign(), self._atom())
            if self._take("^"):
                raise ValueError("has a power of a power, which can be read two ways. Add brackets.")
        return base._replace(number=sign * base.number)

    def _atom(self) -> _Value:
        if digits := self._take("number"):
            if THOUSANDS.fullmatch(digits) and not _GROUPS.search(self._text):
                whole, point = re.sub("[.,]", "", digits), digits.replace(",", ".")
                raise ValueError(f"could mean {point} or {whole}. Write {point}0 or {whole}.")
            if digits.endswith(".10") and self._take("^"):
                raise ValueError(f"may have a point for times. Write {digits[:-3]}*10^…, or ({digits})^… for a power.")
            return _Value(Decimal(digits.replace(",", ".")))
        if digits := self._take("fraction"):
            above, below = unicodedata.normalize("NFKC", digits[-1]).split("⁄")
            return _Value(int(digits[:-1] or 0) + Decimal(above) / Decimal(below))
        if not (bracket := self._take(*_CLOSING)):
            raise self._unexpected()
        self._depth += 1
        if self._depth > DEEPEST:
            raise ValueError(f"has brackets more than {DEEPEST} deep, the most that a number may have.")
        value = self._sum()
        self._depth -= 1
        if not self._take(_CLOSING[bracket]):
            raise self._unexpected()
        return value


def _is_small_length(unit: Unit) -> bool:
    return unit.powers == _METRE.powers and unit != _METRE


def _may_be_sizes(first: _Value, second: _Value, sign: str) -> bool:
    """Of two factors side by side. In metres both readings agree, and the 1.3 of "1.3 * 20 cm" is no size."""
    bare = [each.number for each in (first, second) if not each.unit]
    is_factor = sign == "*" and any(abs(number) < 2 for number in bare)
    return bool(bare) and not is_factor and all(_is_small_length(each.unit) for each in (first, second) if each.unit)


def _raised(base: _Value, sign: int, exponent: _Value) -> _Value:
    power = sign * exponent.number
    if exponent.unit or (base.unit and (abs(power) > 9 or power % 1)):
        raise UnitError(_MISFIT)
    if power < 0 and not base.number:
        raise ZeroDivisionError
    return _Value(base.number**power, base.unit and Unit().times(base.unit, int(power)), base.is_mixed)
