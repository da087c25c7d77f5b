"""A model file's text with other sizes and more `[[reinforcement]]`, and its comments and order as they were."""

import json
import os
import re
from collections.abc import Mapping, MutableMapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Array

from ..resolve import resolve
from .points import typing_doubts
from .sheets import links
from .tables import Tables, as_saved
from .text import is_json, plain_text, read_tables, read_text

_HEADING = "# Bars chosen by `campata design`"
_WIDEST = 100
Sizes = Mapping[str, Mapping[str, Any]]


def extended(
    source: Path,
    entries: Sequence[Mapping[str, Any]],
    sizes: Sizes,
    target: Path,
    note: str = "",
    model: Tables | None = None,
) -> bytes:
    """In UTF-8: JSON if the target's name says so, TOML likewise, and otherwise as the source is.

    A `note` becomes the first line of TOML. JSON has no comments, so there it opens the title, and what the
    typing puts in doubt in `model`, which is the source's, goes under `doubts`.
    """
    raw, tables = read_text(source), read_tables(source)
    text = plain_text(source)
    was_json, is_moved = is_json(source, text), _relink(tables, source, target)
    if target.suffix.lower() == ".json" or (was_json and target.suffix.lower() != ".toml"):
        doubts = typing_doubts(text, was_json, tables, model, partial(resolve, model)) if model else {}
        for table, found in doubts.items():
            tables.setdefault("doubts", {}).setdefault(table, {}).update(as_saved(found))
        tables |= {"reinforcement": [*tables.get("reinforcement", []), *entries]} if entries else {}
        tables["sections"] = {name: own | dict(sizes.get(name, {})) for name, own in tables["sections"].items()}
        tables |= {"title": f"{note} {tables.get('title') or ''}".strip()} if note else {}
        text = json.dumps(tables, indent=2, ensure_ascii=False) + "\n"
    else:
        if was_json:
            text = tomlkit.dumps(_without_nulls(tables))
        elif is_moved:
            _relink(document := tomlkit.parse(text), source, target)
            text = document.as_string()
        comment = "# " + "".join(sign if sign.isprintable() else " " for sign in note) + "\n"
        text = comment * bool(note) + _extended_toml(text, entries, sizes)
    return text.replace("\n", "\r\n" if "\r\n" in raw else "\n").encode("utf-8")


def _relink(tables: MutableMapping[str, Any], source: Path, target: Path) -> bool:
    """Gives the mesh and the sheets their paths from the target's folder. Returns whether any has changed."""
    folder, is_moved = target.resolve().parent, False
    for _, holder, key in list(links(tables)) if source.resolve().parent != folder else ():
        if not (file := Path(holder[key].replace("\\", "/"))).is_absolute():
            file, is_moved = (source.parent / file).resolve(), True
            holder[key] = Path(os.path.relpath(file, folder) if file.drive == folder.drive else file).as_posix()
    return is_moved


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(each) for key, each in value.items() if each is not None}
    return [*map(_without_nulls, value)] if isinstance(value, list) else value


def _extended_toml(text: str, entries: Sequence[Mapping[str, Any]], sizes: Sizes) -> str:
    if sizes or re.search(r"^\W*reinforcement\W*=", text, re.MULTILINE):
        document: Any = tomlkit.parse(text)
        for name, keys in sizes.items():
            # A size that was typed with its unit keeps one, since a comment beside it may name another.
            own = document["sections"][name]
            typed = {key for key, value in keys.items() if isinstance(own.get(key), str) and not isinstance(value, str)}
            own.update({key: f"{value:g} mm" if key in typed else value for key, value in keys.items()})
        if isinstance(array := document.get("reinforcement"), Array):
            for entry in entries:
                array.add_line(_inline(entry))
            entries = []
        text = document.as_string()
    tables = [
        "[[reinforcement]]\n" + "".join(f"{key} = {_value(value)}\n" for key, value in each.items()) for each in entries
    ]
    return "\n".join([text if text.endswith("\n") else text + "\n", _HEADING, *tables]) if tables else text


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        (table := tomlkit.inline_table()).update({key: _inline(each) for key, each in value.items()})
        return table
    if isinstance(value, list):
        (array := tomlkit.array()).extend(map(_inline, value))
        return array
    return tomlkit.item(value)


def _value(value: Any) -> str:
    item = _inline(value)
    return (item.multiline(True) if isinstance(item, Array) and len(item.as_string()) > _WIDEST else item).as_string()
