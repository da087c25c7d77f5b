"""Writes output files whole or not at all, and never over a file that must be kept."""

import json
import os
import stat
import sys
import uuid
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from .protection import Protection, holds_model, place_of


def json_text(data: Mapping[str, Any]) -> str:
    """Strict JSON in plain ASCII. Raises ValueError for NaN or infinity."""
    return json.dumps(data, allow_nan=False) + "\n"


def write_json(data: Mapping[str, Any], path: str | PathLike[str]) -> None:
    """Writes a result's or a model's `to_dict()`. An existing file is replaced only by a complete new one.

    Raises PermissionError for a model, a sheet, a mesh or a read-only file. A model that this function saved, and
    that nobody has edited, may be saved over, though not by a result.
    """
    content, path = json_text(data).encode("ascii"), Path(path)
    write_bytes(content, path, may_be_model=holds_model(data) and _is_as_saved(path))


def _is_as_saved(path: Path) -> bool:
    with suppress(OSError, ValueError, RecursionError):
        return path.is_file() and (content := path.read_bytes()) == json_text(json.loads(content)).encode("ascii")
    return False


def write_bytes(content: bytes, path: Path, protection: Protection | None = None, may_be_model: bool = False) -> None:
    """Writes beside the target, then renames. A device or a pipe is written to directly."""
    (protection or Protection()).require(path, may_be_model=may_be_model)
    if path.exists() and not path.is_file():
        path.write_bytes(content)
        return
    path = place_of(path)
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("xb") as file:
            if path.exists():
                _copy_permissions(path, temporary)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _copy_permissions(source: Path, target: Path) -> None:
    """The mode, the group and the owner, as far as the user and the file system allow."""
    status = source.stat()
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(target, -1, status.st_gid)
            os.chown(target, status.st_uid, -1)
    with suppress(OSError):
        target.chmod(stat.S_IMODE(status.st_mode))
