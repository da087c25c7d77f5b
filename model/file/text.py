"""Reads a TOML or JSON file into plain tables, whichever way it was saved."""

import codecs
import json
import re
import tomllib
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import ModelError, Problem
from ..limits import DEEPEST, LARGEST_FILE
from .inputs import read_bytes
from .lines import bare_comma, doubtful_lists, pasted_character
from .scan import require_quick_to_parse

_MARKS = ((codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def is_json(path: Path, text: str) -> bool:
    """By its extension or its opening brace."""
    return path.suffix.lower() == ".json" or text.lstrip().startswith("{")


def read_text(path: Path) -> str:
    """With its line ends as they are."""
    try:
        raw = read_bytes(path)
    except OSError as error:
        raise _refusal(f"cannot be read ({error.strerror}). Check the path.") from None
    if len(raw) > LARGEST_FILE:
        raise _refusal(f"is larger than {LARGEST_FILE // 10**6} MB, the most that a model may be.")
    return _decode(raw)


def plain_text(path: Path) -> str:
    """With one kind of line end, and without the end-of-file mark of DOS."""
    return read_text(path).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_tables(path: Path) -> dict[str, Any]:
    """The file's contents."""
    text = plain_text(path)
    if not is_json(path, text):
        require_quick_to_parse(text)
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats) if is_json(path, text) else tomllib.loads(text)
    except RecursionError:
        raise _refusal(f"has tables or lists more than {DEEPEST} deep. Remove them.") from None
    except ValueError as error:
        number = int(match[1]) if (match := re.search(r"line (\d+)", str(error))) else text.count("\n") + 1
        line = text.split("\n", number)[number - 1][:1000]
        if advice := bare_comma(line) or pasted_character(line):
            raise ModelError([Problem("", advice, number)]) from None
        raise _refusal(
            f"is not valid {'JSON' if is_json(path, text) else 'TOML'}: {error}. "
            'Text needs straight quotes ("…"), a number needs a decimal point, and a key may stand only once.'
        ) from None
    if not isinstance(data, dict):
        raise _refusal("must hold one table of keys. `campata example` lists models to start from.")
    advice = "may hold decimal commas. Write decimal points, and space all the commas alike."
    if problems := [Problem("", f"{own} {advice}", line) for line, own in islice(doubtful_lists(text), 20)]:
        raise ModelError(problems)
    return data


def _decode(raw: bytes) -> str:
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)]
    # Without a mark, UTF-16 shows by the zeros between its Latin letters.
    unmarked = ["utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"] * (b"\0" in raw[:200])
    for encoding in marked or unmarked or ["utf-8", "cp1252"]:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff")
    raise _refusal("is not text in a known encoding. Save it as UTF-8.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise ValueError(f'the key "{key}" stands {count} times in one table')
    return dict(pairs)


def _refusal(message: str) -> ModelError:
    return ModelError([Problem("", f"the file {message}")])
