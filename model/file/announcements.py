"""Finds the units of force other than kN that a comment or a title announces, wherever in a model it stands."""

import re
from collections.abc import Iterator
from functools import lru_cache

from .symbols import unit_named
from .titles import FOREIGN_FORCE, OF_LOADS, TERM, in_symbols, quantities_and_rest

_PIECE = 500
"""A longer text is searched in overlapping pieces of so many characters."""
_SYMBOL_TOO = ("n", "t", "tf", "tm", "nm", "mn", "tn", "mp", "kp", "ql")
"""These also name a thickness, an axial force, a node or a province."""
_FORCE = re.compile(r"kgf?|tf?|(?:k|da|m)?n")
_OF_MATERIALS = re.compile(r"/ ?(?:[cm]m ?\^?[234qc]|d?m ?\^?[3c])")
_DEFINED = re.compile(r" ?=| stands? (?:as|for) kn\b")
"""After a symbol that is given a value, or a unit whose figures are knowingly taken as kN."""
_IN_WORDS = re.compile(r"\b(?:tonnellat[ae]|tonn?(?:e?s)?)\b", re.IGNORECASE)
_OF_MANY = re.compile(r"\b(?:carichi|forze|pesi|momenti|loads|forces|unit[aàs]'?(?: di misura)?|u\.m\.|f)[ :=]+$")


@lru_cache(maxsize=1024)
def announced_forces(text: str) -> frozenset[str]:
    """Their symbols. A unit after a figure belongs to a working, and one of stress or density is not that of a load."""
    pieces = (text[start : start + _PIECE] for start in range(0, len(text), _PIECE - 100))
    return frozenset(force for piece in pieces for force in _announced(piece))


def forces_in(text: str) -> frozenset[str]:
    """The symbols of all that a text names, after a figure or not."""
    return frozenset(force for term in TERM.findall(in_symbols(text[:_PIECE])) if (force := _force_of(term)))


def _announced(text: str) -> Iterator[str]:
    plain = in_symbols(quantities_and_rest(text)[1].replace("q.li", "quintali"))
    for found in TERM.finditer(plain):
        term, before, after = found[0], plain[: found.start()], plain[found.end() :]
        if not (force := _force_of(term)) or re.search(r"\d ?$", before) or _DEFINED.match(after):
            continue
        is_apart = re.search(r"[\[(,;:] ?$", before) and re.match(r" ?(?:[\]),;]|$)", after)
        is_unit = (
            re.search(r"\bin [\[(]?$", before)
            or _OF_MANY.search(before)
            or (is_apart and OF_LOADS.search(plain))
            or re.fullmatch(r"\[\w+\]|t(?:, ?c?m)?", plain)
        )
        if term not in _SYMBOL_TOO or _IN_WORDS.search(text) or (is_unit and not re.match(r"[.°] ?\d", after)):
            yield force


def _force_of(term: str) -> str:
    if _OF_MATERIALS.search(term):
        return ""
    first = re.split(r"[ /*^\d]", term)[0]
    if FOREIGN_FORCE.fullmatch(first) or term in ("q/m", "q/ml", "q/mq"):
        return first
    unit = unit_named(term) or ("/" in term and unit_named(first))
    force = _FORCE.match(first)
    return force[0].removesuffix("f") if unit and unit.powers[0] == 1 and force and force[0] != "kn" else ""
