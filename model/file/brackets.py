"""Reads a text or a cell that is wholly in square brackets as the list that it would be in TOML."""

import re
from typing import Any

_QUOTED = r"""(?:"[^"]*+"|'[^']*+')"""
_WHOLE = re.compile(rf"""\s*\[((?:{_QUOTED}|[^\[\]"'])*+)\]\s*""")
_COMMA_IN_DIGITS = re.compile(r"\d,\d")


def is_bracketed(text: str) -> bool:
    """Whether the bracket that opens the text is closed by its last character."""
    text, depth = text.strip(), 0
    for index, character in enumerate(text):
        depth += (character == "[") - (character == "]")
        if depth <= 0:
            return index == len(text) - 1 and text[0] == "["
    return False


def unbracketed(value: Any) -> Any:
    """The items of such a text, parted by semicolons or else by commas. Anything else is returned as it is.

    So is "[1,5]", whose comma may be a decimal sign, to be refused as a number.
    """
    if not (isinstance(value, str) and (whole := _WHOLE.fullmatch(value))):
        return value
    bare = re.sub(_QUOTED, "_", whole[1])
    separator = ";" if ";" in bare else ","
    if separator == "," and _COMMA_IN_DIGITS.search(bare):
        return value
    items = [""]
    for piece in re.findall(rf"""{_QUOTED}|[^"'{separator}]+|{separator}""", whole[1]):
        if piece == separator:
            items.append("")
        else:
            items[-1] += piece
    items = [item.strip() for item in items]
    return [item[1:-1] if re.fullmatch(_QUOTED, item) else item for item in (items if items[-1] else items[:-1])]
