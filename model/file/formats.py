"""What a number format does to the value of a cell: the text that it adds, and the signs and digits that it alters."""

import operator
import re
from functools import lru_cache

from ..phrases import Phrase
from .rows import PERCENTAGE

_PART = re.compile(
    r"""
    "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | (?P<scale>(?<=[\#0?]),+(?![\#0?,])) | \[[^\]]*\] | [_*]. | General | E[+-] | [\#0?]\s*/\s*[\d?\#]+ | [\#0?.,@]
    | (?P<percent>%) | (?P<plain>.)
    """,
    re.VERBOSE | re.IGNORECASE,
)
"""The named parts of a number format write text or, for `scale` and `percent`, scale it. The rest lay digits out."""
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_DIGIT, _TEXT = "\0", "\1"
"""Stand for the places of the value in the layout of a section."""
_MINUS = re.compile(r"^[^\0\1]*[-–—−](?![^\W\d])|[\0\1]\s*[-–—−](?!\s*[^\W\d])|[-–—−]\s*$|\([^)]*[\0\1].*\)")
_SPLIT = re.compile(r"\.[\s€$£]*[\0\1]|\0[^\0]*[-–—+][^\0]*\0")
Condition = tuple[str, float] | None
INVISIBLE = Phrase("is read, though its format makes it invisible")


def written_by(number_format: str) -> str:
    """Its text without signs, brackets and currency; or the whole format, if it scales or has several texts."""
    sections = [""]
    for part in _PART.finditer(number_format):
        if part["scale"]:
            return number_format
        if part["plain"] == ";":
            sections.append("")
        elif part["percent"]:
            sections[-1] += PERCENTAGE
        elif part.lastgroup:
            sections[-1] += part[part.lastgroup]
    texts = {text for each in sections if (text := each.strip(" \xa0+-–—−()[].€$£"))}
    return number_format if len(texts) > 1 else "".join(texts)


def misshown(number_format: str, value: float | str) -> Phrase | None:
    """The fault, if the format hides the value, or shows it with another sign or with its digits split."""
    sections = _sections(number_format)
    if isinstance(value, str):
        layout = sections[-1][1] if len(sections) > 3 or _TEXT in sections[-1][1] else _TEXT
        needs_minus = False
    elif value:
        layout, needs_minus = _section_for(value, sections)
    else:
        return None
    if _DIGIT not in layout and _TEXT not in layout:
        return INVISIBLE
    if bool(_MINUS.search(layout)) != needs_minus or _SPLIT.search(re.sub(r"[^\W\d]\.", "", layout)):
        return Phrase("is taken as {}, though its number format shows another sign or value", f"{value!s:.30}")
    return None


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[tuple[Condition, str]]:
    """The condition and the layout of each."""
    conditions: list[Condition] = [None]
    layouts = [""]
    for part in _PART.finditer(number_format):
        if part["plain"] == ";":
            conditions.append(None)
            layouts.append("")
        elif test := _CONDITION.fullmatch(part[0]):
            conditions[-1] = test[1], float(test[2])
        elif part.lastgroup:
            layouts[-1] += part[part.lastgroup]
        elif part[0][0] in "#0?Gg@":
            layouts[-1] += _TEXT if part[0] == "@" else _DIGIT
    return [*zip(conditions, layouts, strict=True)]


def _section_for(value: float, sections: list[tuple[Condition, str]]) -> tuple[str, bool]:
    """Its layout, and whether that must write the minus, as one that only negative numbers reach must."""
    numeric = [each for each in sections[:3] if _TEXT not in each[1]] or [(None, _DIGIT)]
    usual: list[Condition] = [(">=", 0.0), ("<", 0.0), None] if len(numeric) > 1 else [None]
    if len(numeric) == 2 and numeric[0][0]:
        usual[1] = None
    others: Condition = None
    for (own, layout), default in zip(numeric, usual, strict=False):
        test = own or default
        if test is None:
            return layout, value < 0 and others in ((">", 0), (">=", 0))
        if _TESTS[test[0]](value, test[1]):
            return layout, value < 0 and test[0] in ("<", "<=", "=") and test[1] <= 0
        others = others or test
    return _DIGIT, False
