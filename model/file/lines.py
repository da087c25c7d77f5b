"""Finds the line of a TOML or JSON text on which each key stands, and commas that may be decimal ones."""

import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterable, Iterator

from .explain import Location, key_of

_TOKEN = re.compile(
    r'''"""[\s\S]*?"{3,5}|\'\'\'[\s\S]*?\'{3,5}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#[^\n]*|[\[\]{},=:.\n]|[^\s\[\]{},=:."'#]+'''
)
_NUMBER = r"(?:[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|_)"
"""Or the mark that stands for a text in quotes."""
_DECIMAL_COMMA = re.compile(r"(?<![\d.])\d+,\d+(?![\d.])")
_LIST_OF_NUMBERS = re.compile(rf"\[\s*{_NUMBER}(?:\s*,\s*{_NUMBER})+\s*,?\s*\]")
_BARE = re.compile(r"[=:]\s*([+-]?\d+),(\d+)\s*(?:$|[,}#])")


def _places(text: str, is_json: bool) -> Iterator[tuple[Location, int]]:
    """Of a text that has been parsed without fault."""
    table: Location = ()
    opened: list[list] = []
    """The location of each open bracket, and the number of its next item if it is a list."""
    words, line, target, is_heading, counts = [], 1, None if not is_json else (), False, Counter()
    for token in (match[0] for match in _TOKEN.finditer(text)):
        here = (*opened[-1][0], opened[-1][1]) if opened and opened[-1][1] is not None else target
        if token == "\n" and not opened:
            words, target, is_heading = [], target if is_json else None, False
        elif token in ("\n", ".") or token[0] == "#":
            pass
        elif token == "[" and here is None:
            is_heading = 1 + is_heading
        elif token == "]" and not opened:
            if words:
                counts[tuple(words)] += is_heading == 2
                table = (*words, *[counts[tuple(words)] - 1] * (is_heading == 2))
                yield table, line
            words = []
        elif token in "=:" and here is None:
            target, words = (*(opened[-1][0] if opened else table), *words), []
            yield target, line
        elif token in "[{" and here is not None:
            yield here, line
            opened.append([here, 0 if token == "[" else None])
            target = None
        elif token in "]}" and opened:
            target = opened.pop()[0]
        elif token == "," and opened:
            opened[-1][1], target = None if opened[-1][1] is None else opened[-1][1] + 1, None
        elif here is None:
            words.append(token.strip("\"'"))
        else:
            yield here, line
        line += token.count("\n")


def lines_of(text: str, is_json: bool, wanted: Iterable[str]) -> dict[str, int]:
    """By the keys as messages spell them. The text is read no further than the last of those wanted."""
    found: dict[str, int] = {}
    missing = set(wanted)
    for location, line in _places(text, is_json):
        for depth in range(len(location), 0, -1):
            if (key := key_of(location[:depth])) in found:
                break
            found[key] = line
            missing.discard(key)
        if not missing:
            break
    return found


def comments_of(text: str) -> list[tuple[int, str, bool]]:
    """The comments of a TOML text, each with the line that it speaks of, and whether it stands on that line.

    One on a line of its own speaks of the next line that holds something. Those that open the text have line 0 too.
    """
    found, waiting, line, is_first, is_top = [], [], 1, True, True
    for token in _TOKEN.findall(text) if "#" in text else ():
        if token[0] == "#" and is_first:
            waiting.append(token)
        elif token[0] == "#":
            found.append((line, token, True))
        elif token != "\n":
            found += [(own, each, False) for each in waiting for own in (line, 0)[: 1 + is_top]]
            waiting, is_top = [], False
        line, is_first = line + token.count("\n"), token == "\n"
    return found + [(line + 1, each, False) for each in waiting]


def places_on(text: str, lines: Container[int]) -> Iterator[tuple[Location, int]]:
    """The tables, keys and items that start on some lines of a TOML text."""
    return iter(dict.fromkeys(each for each in _places(text, False) if each[1] in lines))


def bare_comma(line: str) -> str | None:
    """What is wrong with a line that could not be parsed, if it is a decimal comma."""
    match = _BARE.search(line)
    return (
        match and f'{match[1]},{match[2]} has a decimal comma. Write {match[1]}.{match[2]}, or "{match[1]},{match[2]}".'
    )


def pasted_character(line: str) -> str | None:
    """The same, if it is a character that came with text from a document or a web page, and may not show."""
    if line.lstrip().startswith("```"):
        return "``` is not part of a model. Remove the lines that start with it."
    for character in re.findall(r"[^\x00-\x7f]", _TOKEN.sub(_masked, line)):
        if not character.isalnum():
            name = unicodedata.name(character, "special character").lower()
            return f'has the character U+{ord(character):04X} ({name}) outside straight quotes ("…"). Type it again.'
    return None


def doubtful_lists(text: str) -> Iterator[tuple[int, str]]:
    """The lines and the texts of lists such as [5,5, 6,2], which may hold half as many numbers as they seem to."""
    if re.search(r"\d,\d", text):
        bare = _TOKEN.sub(_masked, text)
        for match in _LIST_OF_NUMBERS.finditer(bare):
            if _DECIMAL_COMMA.search(match[0]) and re.search(r",\s+[+\-\d_]", match[0]):
                yield bare.count("\n", 0, match.start()) + 1, " ".join(match[0].split())[:60]


def _masked(token: re.Match[str]) -> str:
    """Drops a comment, and leaves of a text in quotes a mark and its line ends."""
    first = token[0][0]
    return "" if first == "#" else "\n" * token[0].count("\n") + "_" if first in "\"'" else token[0]
