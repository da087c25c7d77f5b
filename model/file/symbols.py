"""Units of measure as engineers spell them: "kN/m²", "daN·m", "kg/cmq", "t/ml"."""

import math
import re
from decimal import Context, Decimal
from functools import lru_cache
from typing import NamedTuple

BASES = ("force", "length", "angle", "time", "temperature", "frequency", "per cent")
_DIGITS = Context(prec=40)


class Unit(NamedTuple):
    """Its size in kN, m, degrees, days, °C, Hz and per cent, and its power of each of these `BASES`."""

    size: Decimal = Decimal(1)
    powers: tuple[int, ...] = (0,) * len(BASES)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        """The product with a power of the other."""
        size = _DIGITS.multiply(self.size, _DIGITS.power(other.size, power))
        return Unit(size, tuple(own + power * its for own, its in zip(self.powers, other.powers, strict=True)))


def _of(base: str, sizes: dict[str, float]) -> dict[str, Unit]:
    powers = tuple(int(each == base) for each in BASES)
    return {name: Unit(Decimal(repr(size)), powers) for names, size in sizes.items() for name in names.split()}


# A kilogram or a tonne stands for its weight under standard gravity.
_FORCES = _of("force", {"kn": 1, "n": 0.001, "dan": 0.01, "mn": 1000, "kg kgf": 0.00980665, "t tf": 9.80665})
_LENGTHS = _of("length", {"m": 1, "dm": 0.1, "cm": 0.01, "mm": 0.001})
_KPA = _FORCES["kn"].times(_LENGTHS["m"], -2)
_SYMBOLS = (
    _FORCES
    | _LENGTHS
    | {"ml": _LENGTHS["m"]}
    | {name + end: Unit().times(own, n) for name, own in _LENGTHS.items() for end, n in (("q", 2), ("c", 3))}
    | {name: _KPA._replace(size=Decimal(10) ** n) for name, n in (("pa", -3), ("kpa", 0), ("mpa", 3), ("gpa", 6))}
    | _of("angle", {"° deg degrees gradi": 1, "rad": 180 / math.pi})
    | _of("time", {"d day days gg giorno giorni": 1, "year years anno anni": 365})
    | _of("temperature", {"°c c k": 1})
    | _of("frequency", {"hz": 1})
    | _of("per cent", {"%": 1})
)
_WORDS = {force + length: (f, m) for force, f in _FORCES.items() for length, m in _LENGTHS.items()} | {
    name: (Unit(), own) for name, own in _SYMBOLS.items()
}
"""Each as two factors, since a power belongs to the last symbol alone."""

_LETTER = "[a-wyz°%]"
_FACTOR = rf"({_LETTER}(?: ?{_LETTER})*)(?: ?\^ ?(-?[1-9])| ?([234]))?(?![\d°%a-wyz])"
SPELLING = re.compile(rf"{_FACTOR}(?: ?[*/.x] ?{_FACTOR})*", re.ASCII)
"""Of a unit in a `normalised` text. A `/` or a `*` belongs to it only if another symbol follows."""
_JOINED = re.compile(rf"(/?) ?{_FACTOR}", re.ASCII)
_SIGNS = str.maketrans("−‐‑·⋅∙∗×⁄∕º˚", "---****x//°°")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")


def normalised(text: str) -> str:
    """In lower case, with single spaces, one character for each operator, and superscripts as powers."""
    # In lower case "mN" would be taken for "MN".
    text = re.sub(r"(?<![A-Za-z])mN(?=[cdm]?m?(?![A-Za-z]))", "millinewton", text)
    text = " ".join(text.lower().split()).replace("**", "^").translate(_SIGNS).replace("℃", "°c")
    text = re.sub(r"/ ?m\.?([lqc])\b(?:\.(?! ?\w))?", r"/m\1", text)
    # Between two digits an en dash marks a range. The space keeps a digit that follows out of the exponent.
    text = re.sub(r"(?<!\d)–|–(?!\d)", "-", text)
    return re.sub("(\\^?)([⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+) ?", lambda raised: f"^{raised[2].translate(_RAISED)} ", text).strip()


@lru_cache(maxsize=1024)
def unit_named(text: str, is_temperature: bool = False) -> Unit | None:
    """The unit that the whole text spells, if any. `is_temperature` settles what "°" is."""
    if len(text) > 40 or not SPELLING.fullmatch(text := normalised(text)):
        return None
    unit = Unit()
    for slash, letters, raised, digit in _JOINED.findall(text):
        word = letters.replace(" ", "")
        if (factors := _WORDS.get("°c" if is_temperature and word == "°" else word)) is None:
            return None
        unit = unit.times(factors[0].times(factors[1], int(raised or digit or 1)), -1 if slash else 1)
    return unit
