"""Which existing files an output may not replace: models, the sheets and meshes that they read, and read-only files."""

import errno
import hashlib
import json
import os
import re
import stat
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path

from ..model.document import linked_files
from ..model.errors import ModelError
from ..model.file.sheets import TABLES, with_sheets
from ..model.file.tables import Tables
from ..model.file.text import plain_text
from ..model.limits import LARGEST_FILE

_KEYS = "|".join(sorted(Tables.model_fields.keys() - {"format", "title", "code"}))
_TOML_START = re.compile(r"""\s*(?:\[|[\w"'.-]+\s*=)""")
_TOML_KEY = re.compile(rf"""^[ \t\[]*["']?(?:{_KEYS})["']?[ \t]*[\].=]""", re.MULTILINE)
_JSON_KEY = re.compile(rf'"(?:{_KEYS})"\s*:')
_OWN_START = re.compile(
    rb'\{"format": \d+, "version": "[^"]*", (?:"status"|"code": "\w+", "title": "(?:[^"\\]|\\.)*", "assumptions")'
    rb"|\s*<!doctype (?:html|svg)|<\?xml[^>]*>\s*<!doctype svg|\x89PNG",
    re.IGNORECASE,
)
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_MESHES = (
    ".msh",
    ".geo",
    ".vtk",
    ".xdmf",
    ".xmf",
    ".h5",
    ".med",
    ".mesh",
    ".meshb",
    ".inp",
    ".bdf",
    ".nas",
    ".exo",
    ".mdpa",
)
_HEAD = 4096


class ProtectedError(PermissionError):
    """An output would replace a file that must be kept. `strerror` says why, and `filename` names the file."""

    def __str__(self) -> str:
        return f"{self.filename}: {self.strerror}"


def place_of(path: Path) -> Path:
    """Where writing to the path would go: absolute, with every link followed."""
    return Path(os.path.realpath(path))


def is_same(one: Path, other: Path) -> bool:
    """Whether two paths name one file, under any spelling or link."""
    try:
        return place_of(one).samefile(place_of(other))
    except OSError:
        return os.path.normcase(place_of(one)) == os.path.normcase(place_of(other))
    except ValueError:
        return False


class Protection:
    """Judges outputs. `models` are the model files in hand, and `inputs` other files that are known to be read.

    Any other model is known by its contents. So are its sheets and its mesh, and also by their names if the model
    lies in the output's folder, in the one above, or in the working folder.
    """

    def __init__(self, models: Iterable[Path] = (), inputs: Iterable[Path] = ()) -> None:
        self._models, self._inputs = list(models), list(inputs)
        self._read_in: dict[Path, list[Path]] = {}

    @cached_property
    def linked(self) -> list[Path]:
        """The sheets and meshes of the models in hand."""
        return [*self._inputs, *(file for model in self._models for file in linked_files(model))]

    def require(self, path: Path, *, may_be_model: bool = False) -> None:
        """Raises `ProtectedError` if the file must be kept, and another OSError if it cannot be looked at."""
        if reason := self._objection(path, may_be_model):
            raise ProtectedError(errno.EACCES, f"{reason}. Name another file.", str(path))

    def _objection(self, path: Path, may_be_model: bool) -> str | None:
        place = place_of(path)
        if not may_be_model and any(is_same(place, model) for model in self._models):
            return "is the model itself"
        if not place.is_file():
            return None
        # The mode is tested as well, because the system lets root write anything.
        if not (place.stat().st_mode & stat.S_IWUSR and os.access(place, os.W_OK)):
            return "is read-only"
        with place.open("rb") as file:
            head = file.read(_HEAD)
        if _OWN_START.match(head):
            return None
        if _is_model(place, head):
            return None if may_be_model else "is a model, which no result may overwrite"
        folders = dict.fromkeys([path.absolute().parent, place.parent, place.parent.parent, Path.cwd()])
        for file in (*self.linked, *(file for folder in folders for file in self._read_by_models_in(folder))):
            if is_same(place, file):
                return f"would overwrite {file.name}, which a model reads"
        if _may_be_input(place, head):
            return "would overwrite a sheet or a mesh that Campata did not write, and that a model may read"
        return None

    def _read_by_models_in(self, folder: Path) -> list[Path]:
        if folder not in self._read_in:
            self._read_in[folder] = found = []
            with suppress(OSError):
                for model in (each for each in folder.iterdir() if each.suffix.lower() in (".toml", ".json")):
                    found += _files_read_by(model)
        return self._read_in[folder]


def holds_model(data: Mapping[str, object]) -> bool:
    """Whether these are the keys of a model. A result may share some, but has a version and a status or assumptions."""
    is_result = "version" in data and ("assumptions" in data or "status" in data)
    return not is_result and any(re.fullmatch(_KEYS, str(key)) for key in data)


def _files_read_by(model: Path) -> list[Path]:
    with suppress(OSError):
        if model.is_file():
            with model.open("rb") as file:
                if not _OWN_START.match(head := file.read(_HEAD)):
                    return _linked(model, hashlib.sha256(head + file.read(LARGEST_FILE)).digest())
    return []


@lru_cache(maxsize=16384)
def _linked(model: Path, _digest: bytes) -> list[Path]:
    """Parsed once for each content, so that exporting every model of a folder does not parse them all each time."""
    return linked_files(model)


def _is_model(path: Path, head: bytes) -> bool:
    """By its keys, whatever its name. One that has a typing error is a model too."""
    is_toml = path.suffix.lower() == ".toml" and bool(head.strip())
    try:
        text = plain_text(path)
    except ModelError:
        return is_toml
    if text.lstrip().startswith("{"):
        try:
            return holds_model(json.loads(text))
        except (ValueError, RecursionError):
            return is_toml or bool(_JSON_KEY.search(text))
    first = next((line for line in text.splitlines() if line.partition("#")[0].strip()), "")
    return is_toml or bool(_TOML_START.match(first) and _TOML_KEY.search(text))


def _may_be_input(path: Path, head: bytes) -> bool:
    """Whether it is a sheet or a mesh, and not one of the exports."""
    suffix = path.suffix.lower()
    if head.lstrip().startswith(b"{"):
        return False
    if suffix in _WORKBOOKS:
        return head.startswith((b"PK", b"\xd0\xcf")) and not _is_exported_workbook(path)
    if suffix == ".csv":
        return bool(re.search(rb"[,;|\t]", head)) and not _is_exported_table(path, head)
    if b"<VTKFile" in head:
        return not _is_exported_mesh(path)
    return bool(head) and (suffix in _MESHES or (suffix not in (".dxf", ".docx") and _reads_as_sheet(path)))


def _is_exported_workbook(path: Path) -> bool:
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as file:
        return b'name="basis"' in file.read(16 * _HEAD)
    return False


def _is_exported_table(path: Path, head: bytes) -> bool:
    """The exports have a byte-order mark and headings in words, and lie beside the table that names the program."""
    basis = path.with_name("basis.csv")
    is_beside = basis.is_file() and b"Campata" in basis.read_bytes()
    return is_beside and head.startswith(b"\xef\xbb\xbf") and not _reads_as_sheet(path, ("members", "loads"))


def _is_exported_mesh(path: Path) -> bool:
    content = path.read_bytes()
    return b'Name="member"' in content and b' displacement"' in content


def _reads_as_sheet(path: Path, tables: Iterable[str] = TABLES) -> bool:
    for table in tables:
        with suppress(ModelError):
            with_sheets({table: str(path)})
            return True
    return False
