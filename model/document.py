"""The model as the engineer wrote it, in a file or in code."""

import re
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from .errors import ModelError, Problem, few_suggestions, stems
from .file.comments import has_bare_loads
from .file.entry import Entry
from .file.explain import explain, key_of, salvage
from .file.inputs import Inputs, reading
from .file.keys import locate, put
from .file.lines import lines_of
from .file.mixed_units import mixed_units
from .file.points import typing_doubts
from .file.sheets import TABLES, links, with_sheets
from .file.tables import Origins, Tables, as_saved
from .file.tabs import doubtful_tabs
from .file.text import is_json, plain_text, read_tables
from .frame import Doubt
from .limits import MOST_PROBLEMS, require_shallow, require_within_limits
from .phrases import Phrase
from .resolve import resolve
from .result import Displayed

_ABSENT: Any = object()


class Model(Tables, Displayed):
    """A Campata model. Lengths in m, section sizes in mm, forces in kN, strengths in MPa.

    It takes the keys of the model file, as dictionaries or as entries such as `Section`, and raises `ModelError`
    with every fault that it finds.
    """

    @few_suggestions()
    def __init__(self, /, **given: Any) -> None:
        with reading() as inputs:
            tables, origins, doubts, tabs = with_sheets(given)
        require_within_limits(tables)
        try:
            try:
                super().__init__(**tables)
            except ValidationError as error:
                raise ModelError(_all_problems(tables, error)) from None
            doubts = {table: (*doubts.get(table, ()), *mixed_units(table, own)) for table, own in tables.items()}
            self._inputs, self._origins = inputs, Origins(origins, doubts, has_bare_loads(tables))
            # Saved doubts join the others, which take no part in comparing two models.
            for table, saved in self.doubts.items():
                self._doubt(table, (Doubt(key, Phrase("{}", fault)) for key, fault in saved.items()))
            self.doubts.clear()
            self.model_fields_set.discard("doubts")
            doubted = [*doubtful_tabs(tabs, resolve(self))]
            for tab, doubt in doubted:
                self._doubt(tab.table, [doubt])
                tabs.remove(tab)
            self._origins = replace(self._origins, unread_tabs=tuple(tab.key for tab in tabs))
        except ModelError as error:
            raise ModelError(_at_origin(each, origins) for each in error.problems) from None

    def _doubt(self, table: str, found: Iterable[Doubt]) -> None:
        doubts = self._origins.doubts
        self._origins = replace(self._origins, doubts={**doubts, table: (*doubts.get(table, ()), *found)})

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, as a JSON model file holds them, and under `doubts` what their values hide."""
        doubts = {table: as_saved(own) for table, own in self._origins.doubts.items() if own}
        return self._keys() | ({"doubts": doubts} if doubts else {})

    def _keys(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some top-level keys replaced, validated like any other model."""
        return self._changed({**self._keys(), **(update or {})}, set(update or ()))

    def replace(self, key: str | Mapping[str, Any], value: Any = _ABSENT, /) -> Self:
        """A new model with the value of one dotted key changed, or those of a mapping of them. Raises `ModelError`.

        Keys are spelt as the messages spell them: `sections.B1.h`, or `loads[2].q` in the second load. None takes a
        key out.
        """
        if isinstance(key, str) == (value is _ABSENT):
            raise TypeError('give a key and its value, as in replace("sections.B1.h", 600), or one mapping of them')
        changes = {key: value} if isinstance(key, str) else key
        places, given = [locate(self, each, self._origins.places) for each in changes], self._keys()
        ordered = sorted(places, key=lambda place: [*map(str, place)])
        for outer, inner in pairwise(ordered):
            if inner[: len(outer)] == outer:
                raise ModelError([Problem(key_of(inner), f"is changed twice, also as `{key_of(outer)}`. Keep one.")])
        for place, new in zip(places, changes.values(), strict=True):
            put(given, self, place, new)
        return self._changed(given, set(map(key_of, places)))

    def _changed(self, given: Mapping[str, Any], keys: Set[str]) -> Self:
        """What lies outside the changed `keys` keeps the mesh as it was read, its rows of sheets, and its doubts."""

        def is_kept(key: str) -> bool:
            return keys.isdisjoint(stems(key))

        mesh = Path(self.mesh.file) if self.mesh and is_kept("mesh.file") else None
        kept = {path: each for path, each in self._inputs.files.items() if path == mesh}
        with reading(Inputs(None, kept, self._inputs.places())):
            copy = type(self)(**given)
        places = {key: place for key, place in self._origins.places.items() if re.split(r"[.\[]", key)[0] not in keys}
        doubts = dict(copy._origins.doubts)
        for table, own in self._origins.doubts.items():
            old, new = (getattr(each, table, None) if own else None for each in (self, copy))
            if old == new:
                left = own
            else:
                stands = _standing(table, self._keys().get(table), copy._keys().get(table))
                left = (each for each in own if (table not in keys and is_kept(each.key)) or stands(each.key))
            doubts[table] = tuple(dict.fromkeys([*left, *doubts.get(table, ())]))
        tabs = tuple(dict.fromkeys([*self._origins.unread_tabs, *copy._origins.unread_tabs]))
        copy._origins = Origins(places | {**copy._origins.places}, doubts, unread_tabs=tabs)
        return copy


def _values(key: str, value: Any) -> dict[str, Any]:
    """A value and all those within it, by their keys."""
    found = {key: value}
    if isinstance(value, dict | list):
        for part, each in value.items() if isinstance(value, dict) else enumerate(value, start=1):
            found |= _values(f"{key}.{part}" if isinstance(value, dict) else f"{key}[{part}]", each)
    return found


def _standing(table: str, old: Any, new: Any) -> Callable[[str], bool]:
    """Tells whether the doubt of a key outlasts the change of its table.

    It does if the value is the same, or its entry has only moved. That of a sheet or of a whole table does while any
    entry is the same.
    """
    before, after = _values(table, old), _values(table, new)
    entries = [set(map(repr, each.values() if isinstance(each, dict) else each or ())) for each in (old, new)]

    def stands(key: str) -> bool:
        if key not in before or key == table:
            return not entries[0].isdisjoint(entries[1])
        return before[key] == after.get(key) or repr(before.get(key.partition(".")[0])) in entries[1]

    return stands


def _all_problems(tables: Mapping[str, Any], error: ValidationError) -> list[Problem]:
    """Those of the keys, and then those that the sound entries have among themselves."""
    require_shallow(tables)
    problems = explain(tables, error)
    if len(problems) >= MOST_PROBLEMS:
        return problems
    if sound := salvage(tables, error):
        try:
            resolve(*sound)
        except ModelError as further:
            problems += further.problems
    return problems


def _at_origin(problem: Problem, origins: Mapping[str, str]) -> Problem:
    if not (stem := next((stem for stem in stems(problem.key) if stem in origins), None)):
        return problem
    rest = problem.key.removeprefix(stem)
    return replace(problem, key=origins[stem] + (rest if origins[stem].endswith("]") else rest.replace(".", ", ", 1)))


def load(path: str | PathLike[str]) -> Model:
    """Reads a TOML or JSON model file, with the files that it names beside it. Raises `ModelError`."""
    with reading(Inputs()) as inputs:
        try:
            tables = read_tables(Path(path))
            inputs.own = inputs.files[Path(path)]
            for _, holder, key in links(tables):
                holder[key] = str(Path(path).parent / holder[key].replace("\\", "/"))
            model, text = Model(**tables), plain_text(Path(path))
            doubts = typing_doubts(text, is_json(Path(path), text), tables, model, lambda: resolve(model))
            for table, own in doubts.items():
                model._doubt(table, own)
            return model
        except ModelError as error:
            raise located(error, path) from None


def located(error: ModelError, path: str | PathLike[str]) -> ModelError:
    """The error with the file's name, and the line of each problem."""
    lines = {}
    if (keys := [problem.key for problem in error.problems if problem.key]) and Path(path).is_file():
        lines = lines_of(text := plain_text(Path(path)), is_json(Path(path), text), keys)
    found = (next((lines[stem] for stem in stems(each.key) if stem in lines), each.line) for each in error.problems)
    return ModelError((replace(each, line=line) for each, line in zip(error.problems, found, strict=True)), str(path))


def linked_files(path: Path) -> list[Path]:
    """Those that a model file names; or, if it has a typing error, all that it seems to. Raises nothing."""
    names: list[str] = []
    with suppress(ModelError, OSError), reading(Inputs()):
        if path.is_file():
            text = plain_text(path)
            try:
                names = [holder[key] for _, holder, key in links(read_tables(path))]
            except ModelError:
                names = re.findall(rf"""(?:file|{"|".join(TABLES)})["']?\s*[=:]\s*["']+([^"'\n]+)""", text)
    return list(dict.fromkeys(path.parent / name.replace("\\", "/") for name in names))


def schema() -> dict[str, Any]:
    """The JSON Schema of the model file."""
    # Before 2.14, pydantic cannot write out a default whose class it has not built yet.
    for table in (kinds := [Entry]):
        kinds += table.__subclasses__()
        for field in table.model_fields.values():
            if isinstance(field.default, Entry):
                type(field.default).model_rebuild()
    found, text = Model.model_json_schema(), {"type": "string"}
    link = {"type": "object", "properties": {"file": text, "sheet": text}, "required": ["file"]}
    tables = found["properties"]
    tables["loads"]["items"] = {"anyOf": [tables["loads"]["items"], link]}
    tables |= {table: {"anyOf": [tables[table], link, text]} for table in TABLES}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **found}
