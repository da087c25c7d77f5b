"""The names that a reader sees for the program's keys."""

from ..model.phrases import STATE_NAMES, Phrase
from ..verify.checks import CHECKS, split_check

EDITIONS = {"ntc2018": "NTC 2018", "ntc2008": "NTC 2008", "ec2": "EN 1992-1-1:2004"}
STATUSES = {
    "pass": Phrase("pass"),
    "fail": Phrase("fail"),
    "not_checked": Phrase("not checked"),
    "info": Phrase("info"),
}
WORDS = {
    "beam": Phrase("beam"),
    "column": Phrase("column"),
    "slab": Phrase("slab"),
    "wall": Phrase("wall"),
    "truss": Phrase("truss"),
    "rectangle": Phrase("rectangle"),
    "tee": Phrase("tee"),
    "L": Phrase("L shape"),
    "circle": Phrase("circle"),
    "polygon": Phrase("polygon"),
    "general": Phrase("general"),
    True: Phrase("yes"),
    False: Phrase("no"),
}


_CHECKS = {check.name: Phrase(check.english) for check in CHECKS}


def check_name(check: str) -> Phrase:
    """Raises KeyError for a check that is not declared."""
    kind, state = split_check(check)
    return Phrase("{}, {}", _CHECKS[kind], STATE_NAMES[state]) if state else _CHECKS[kind]
