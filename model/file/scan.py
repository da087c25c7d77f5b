"""Refuses a TOML text that is beyond the limits before it is parsed, since the parser would take minutes over it."""

import re
from collections import Counter

from ..errors import ModelError, Problem
from ..limits import DEEPEST, require_few_entries

_PART = r"""(?:[A-Za-z0-9_-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_DEEP_KEY = re.compile(rf"\.[ \t]*+{_PART}(?:[ \t]*+\.[ \t]*+{_PART}){{{DEEPEST}}}")
_TEXT_OR_COMMENT = re.compile(r'''"""[\s\S]*?"{3,5}|\'\'\'[\s\S]*?\'{3,5}|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|#[^\n]*''')
_HEADING = re.compile(r"\n[ \t]*+\[(\[?)[ \t]*+([a-z]++)[ \t]*+(\.[^\n\]]*+)?\]")
_KEY = re.compile(rf"\n[ \t]*+{_PART}[ \t]*+=")
_SHORT = 200_000
"""A text of fewer characters is parsed at once."""


def require_quick_to_parse(text: str) -> None:
    """Raises `ModelError` for a key of very many dotted parts, or for a table that plainly has too many entries."""
    if _DEEP_KEY.search(text):
        bare = _TEXT_OR_COMMENT.sub(lambda match: "\n" * match[0].count("\n") + "_", text)
        if deep := _DEEP_KEY.search(bare):
            advice = f"a key has more than {DEEPEST} dotted parts. Remove it."
            raise ModelError([Problem("", advice, bare.count("\n", 0, deep.start()) + 1)])
    if len(text) > _SHORT:
        require_few_entries(_least_entries("\n" + text))


def _least_entries(text: str) -> Counter[str]:
    """Of each table: its headings `[[table]]` and `[table.name]`, and the keys under `[table]`."""
    counts: Counter[str] = Counter()
    for heading in _HEADING.finditer(text):
        is_list, table, name = heading.groups()
        if is_list or name:
            counts[table] += not (is_list and name) and (name or "").count(".") <= 1
        else:
            end = text.find("\n[", heading.end())
            body = text[heading.end() : None if end < 0 else end]
            counts[table] += len(_KEY.findall(re.split(r"\n[ \t]++\[", body, maxsplit=1)[0]))
    return counts
