"""Bars as engineers write them: "4ø20", "2ø16 + 1ø12", "ø8/150"."""

import re
from typing import NamedTuple

from .arithmetic import LONGEST, NUMBER
from .units import quantity

_DIAMETER = r"(?:ø|φ|ϕ|⌀|∅|ɸ|phi|fi|f|d)(\d+(?:[.,]\d+)?)(?:mm)?"
_BARS = re.compile(rf"(\d{{1,3}})[x×]?{_DIAMETER}", re.ASCII)
# The spacing is one number: "ø8/100-200" and "ø8/100/200" name two spacings, and are not arithmetic.
_STIRRUPS = re.compile(rf"(\d{{1,2}})?{_DIAMETER}[/@]({NUMBER}[a-z]*)", re.ASCII)
_NONE = ("", "none", "-")
BAR_DIAMETERS = (3.0, 60.0)
_LEAST_SPACING = 40.0


class StirrupText(NamedTuple):
    """Legs, and diameter and spacing in mm."""

    legs: int
    diameter: float
    spacing: float


def parse_row(text: str) -> list[float]:
    """The diameter (mm) of each bar of a row."""
    if _plain(text) in _NONE:
        return []
    diameters: list[float] = []
    for part in _plain(text).split("+"):
        match = _BARS.fullmatch(part)
        if not match or int(match[1]) == 0:
            raise ValueError(f'cannot read the bars "{text}". Write them like "4ø20", "4d20" or "2ø16 + 1ø12".')
        diameters += [_diameter(match[2])] * int(match[1])
    return diameters


def parse_stirrups(text: str) -> StirrupText | None:
    """The stirrups that the text describes, if any."""
    if _plain(text) in _NONE:
        return None
    match = _STIRRUPS.fullmatch(_plain(text))
    if not match or int(match[1] or 2) == 0:
        raise ValueError(f'cannot read the stirrups "{text}". Write them like "ø8/150", or "4ø8/150" for four legs.')
    spacing = quantity(match[3], "mm")
    if spacing < _LEAST_SPACING:
        raise ValueError(
            f'"{text}" puts stirrups {spacing:g} mm apart, and the least is {_LEAST_SPACING:g} mm. '
            'Give the spacing in mm ("ø8/150") or name its unit ("ø8/15 cm").'
        )
    return StirrupText(int(match[1] or 2), _diameter(match[2]), spacing)


def _plain(text: str) -> str:
    """Lower case and without spaces, except within a number: "2 4ø20" is not twenty-four bars."""
    if len(text) > LONGEST:
        raise ValueError(f"is longer than {LONGEST} characters, the most that bars may take.")
    return re.sub(r"(?<![\d.,]) | (?![\d.,])", "", " ".join(text.lower().split()))


def _diameter(text: str) -> float:
    diameter = float(text.replace(",", "."))
    low, high = BAR_DIAMETERS
    if not low <= diameter <= high:
        raise ValueError(f"a bar of {diameter:g} mm is not a real size. Use a diameter from {low:g} to {high:g} mm.")
    return diameter
