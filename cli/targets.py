"""Refuses, before any work is done, the outputs that cannot or must not be written."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .running import refuse, refuse_file


class Targets:
    """The outputs of one command, whose model files are `models`."""

    def __init__(self, *models: Path) -> None:
        from ..viz.protection import Protection

        self._protection = Protection(models)
        self._taken: list[Path] = []

    def file(self, target: str | None, suffixes: Sequence[str] = (), *, may_be_model: bool = False) -> None:
        """A file, or "-" for standard output."""
        from ..viz.protection import place_of

        if target is None:
            return
        if suffixes and Path(target).suffix.lower() not in suffixes:
            refuse(f"{target}: must end in {' or '.join(suffixes)}.")
        with _judging(target):
            path = Path(target)
            if target != "-":
                if path.is_dir() or not (path.parent.is_dir() and place_of(path).parent.is_dir()):
                    refuse(f"{target}: cannot be written. Name a file in a folder that exists.")
                self._protection.require(path, may_be_model=may_be_model)
                if path.is_file() or not path.exists():
                    _require_writable(target, place_of(path).parent)
            self._take(path)

    def folder(self, target: str | None, names: Sequence[str], holding: str) -> None:
        """A folder, which need not exist yet, that will be given files of these names."""
        if target is None:
            return
        with _judging(target):
            path = Path(target)
            if not target or not (path.is_dir() or (path.parent.is_dir() and not os.path.lexists(path))):
                refuse(f"{target}: cannot hold {holding}. Name a folder, inside one that exists.")
            _require_writable(target, path if path.is_dir() else path.parent)
            self._take(path)
            for name in names:
                if (path / name).is_dir():
                    refuse(f"{path / name}: is a folder, and cannot be written. Name another place for {holding}.")
                self._protection.require(path / name)
                self._take(path / name)

    def tables(self, target: str | None) -> None:
        """The folder of the CSV exports. The model's own CSV files may not lie in it."""
        from ..viz.outputs import TABLE_FILES
        from ..viz.protection import is_same

        if target and target.lower().endswith(".xlsx"):
            refuse(f"{target}: cannot hold the CSV files. Name a folder, inside one that exists.")
        self.folder(target, TABLE_FILES, "the CSV files")
        for file in self._protection.linked if target else ():
            if file.suffix.lower() == ".csv" and is_same(file.parent, Path(str(target))):
                refuse(f"{target}: could overwrite {file.name}, which the model reads. Name another place.")

    def _take(self, path: Path) -> None:
        from ..viz.protection import is_same, place_of

        # A Mac's disk ignores letter case, though its paths compare as if it did not.
        spelt = str(place_of(path)).casefold() if sys.platform == "darwin" else None
        if any(is_same(path, other) or spelt == str(other).casefold() for other in self._taken):
            refuse(f"{path}: two outputs name the same file. Give each a file of its own.")
        self._taken.append(place_of(path))


@contextmanager
def _judging(target: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        refuse_file(target, error)


def _require_writable(target: str, folder: Path) -> None:
    if not os.access(folder, os.W_OK):
        refuse(f"{target}: cannot be written, because its folder is read-only. Name another place.")
