"""Anchorage and lap lengths of straight bars at their full design stress, in mm."""

from ....model.codes import Code
from ....model.sections.section import ConcreteSection

_FCTM_C60 = 4.355
"""fctm of C60/75, in MPa. Stronger concrete is too brittle to give more bond (EN 1992-1-1 §8.4.2)."""


def bond_strength(section: ConcreteSection, code: Code, diameter: float, is_poor: bool) -> float:
    """fbd = 2.25·η1·η2·fctd (MPa). Plain bars take half."""
    poor = 1 / 1.5 if code.name == "ntc2008" else 0.7
    factors = (poor if is_poor else 1.0) * min((132 - diameter) / 100, 1.0) * (1.0 if section.rebar.ribbed else 0.5)
    return 2.25 * factors * code.fctd(section.material) * min(_FCTM_C60 / section.material.fctm, 1.0)


def _basic(section: ConcreteSection, code: Code, diameter: float, is_poor: bool) -> float:
    return diameter * section.rebar.fyk / code.gamma_s / (4 * bond_strength(section, code, diameter, is_poor))


def anchorage_length(section: ConcreteSection, code: Code, diameter: float, is_poor: bool, share: float = 1.0) -> float:
    """φ·σsd/(4·fbd), for a bar at a `share` of fyd, and at least the edition's minimum."""
    needed = share * _basic(section, code, diameter, is_poor)
    return max(needed, 20 * diameter, 150) if code.is_ntc else max(needed, 10 * diameter, 100)


def lap_length(section: ConcreteSection, code: Code, diameter: float, is_poor: bool) -> float:
    """The anchorage length under NTC; under EN 1992-1-1, 1.5 times it, as for all bars lapped at one place."""
    needed = _basic(section, code, diameter, is_poor)
    if code.is_ntc:
        return max(needed, 20 * diameter, 150 * (code.name == "ntc2018"))
    return max(1.5 * needed, 15 * diameter, 200)


def is_poor_where_stretched(section: ConcreteSection, code: Code, sense: int) -> bool:
    """For bars that end in a tension zone: always under NTC; else only at the top of a member over 250 mm deep."""
    return code.is_ntc or (sense == 1 and section.outline.h > 250)
