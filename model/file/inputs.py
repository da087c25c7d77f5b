"""Keeps the files of a model as they were read, so that its checks and its checksums are of the same bytes."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..limits import LARGEST_FILE


class Input(NamedTuple):
    """A file as it was read. `place` is its path with every link followed, and `parsed` any mesh that it holds."""

    name: str
    place: Path
    content: bytes
    parsed: Any = None


@dataclass
class Inputs:
    """What a model was read from. It takes no part in comparing two models."""

    own: Input | None = field(default=None, compare=False)
    """The model file. A model that was built or changed in Python has none."""
    files: dict[Path, Input] = field(default_factory=dict, compare=False)
    """Every file that was read, by the path that named it."""
    earlier: frozenset[Path] = field(default=frozenset(), compare=False)
    """The places of the files of the model that this one is a changed copy of."""

    def places(self) -> frozenset[Path]:
        """Of all the files that the model comes from."""
        return self.earlier | {each.place for each in self.files.values()}


_CURRENT: ContextVar[Inputs | None] = ContextVar("inputs", default=None)


@contextmanager
def reading(inputs: Inputs | None = None) -> Iterator[Inputs]:
    """Within it each file is read once, and kept in `inputs`, or else in those of an outer block or in new ones."""
    token = _CURRENT.set(inputs := inputs or _CURRENT.get() or Inputs())
    try:
        yield inputs
    finally:
        _CURRENT.reset(token)


def read_bytes(path: Path) -> bytes:
    """Stops one byte beyond the largest file allowed. Raises OSError."""
    files = (_CURRENT.get() or Inputs()).files
    if path not in files:
        with path.open("rb") as file:
            files[path] = Input(path.name, Path(os.path.realpath(path)), file.read(LARGEST_FILE + 1))
    return files[path].content


def read_with(reader: Callable[[Path], Any], path: Path) -> Any:
    """For a reader that opens the file itself. Raises ValueError if the file changes meanwhile."""
    files = (_CURRENT.get() or Inputs()).files
    if path not in files or files[path].parsed is None:
        content, parsed = _whole(path), reader(path)
        if content != _whole(path):
            raise ValueError(f'"{path.name}" changed while it was being read. Try again.')
        files[path] = Input(path.name, Path(os.path.realpath(path)), content, parsed)
    return files[path].parsed


def _whole(path: Path) -> bytes:
    """Empty if it cannot be read, which the reader then says in its own words."""
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""
