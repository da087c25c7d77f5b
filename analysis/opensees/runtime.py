"""Loads OpenSeesPy, and guards its one global domain."""

import atexit
import ctypes
import importlib.util
import os
import platform
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

LOCK = threading.RLock()
"""Hold it for as long as the domain must stay as it was built."""
_PYTHONS = {
    ("Windows", "amd64"): ("3.11", "3.12"),
    ("Linux", "x86_64"): ("3.11", "3.12", "3.13"),
    ("Darwin", "arm64"): ("3.11", "3.12", "3.13"),
}
"""By system and processor, the versions of 64-bit Python that OpenSeesPy is known to be built for."""
_BEST_PYTHON = {"Windows": "cpython-3.12-windows-x86_64", "Linux": "3.12", "Darwin": "cpython-3.12-macos-aarch64"}


class SolverError(ImportError):
    """OpenSeesPy cannot be loaded. The message says how to get an installation that works."""


@cache
def opensees() -> Any:
    """The OpenSeesPy commands, with their own printing turned off. Raises `SolverError`."""
    _preload_libraries()
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError, OSError) as error:
        raise SolverError(_advice(error)) from error
    commands: Any = ops
    commands.logFile(os.devnull, "-noEcho")
    atexit.register(_mute_farewell)
    return commands


def _advice(error: BaseException) -> str:
    system, machine = platform.system(), platform.machine()
    version, bits = ".".join(platform.python_version_tuple()[:2]), 64 if sys.maxsize > 2**32 else 32
    # OpenSeesPy hides the reason behind an error of its own.
    while error.__context__:
        error = error.__context__
    name = "macOS" if system == "Darwin" else system
    problem = (
        f"The solver, OpenSeesPy, cannot be loaded by {bits}-bit Python {version} on {name} {machine} ({error}). "
        "Nothing was checked."
    )
    command = "install uv and run this in Campata's folder: `uv tool install --reinstall --python {} .`"
    if known := _PYTHONS.get((system, machine.lower())):
        pythons = f"{', '.join(known[:-1])} or {known[-1]}"
        how = command.format("3.12" if bits == 64 else _BEST_PYTHON[system])
        return f"{problem} Here it works with 64-bit Python {pythons}. To get Python 3.12 with the solver, {how}"
    if system == "Darwin":
        how = command.format(_BEST_PYTHON[system])
        return f"{problem} It has no build for Intel Macs. On Apple silicon, to get the native Python 3.12, {how}"
    return (
        f"{problem} It has no build for this kind of computer. It works with Python 3.12 on Windows or Linux with an "
        f"x86-64 processor, or on a Mac with Apple silicon. There, {command.format('3.12')}"
    )


def _preload_libraries() -> None:
    """The Linux wheels ship libraries that cannot find each other. Each is loaded after those that it needs."""
    spec = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    for folder in (spec and spec.submodule_search_locations) or ():
        for name in ("quadmath", "gfortran", "blas"):
            for library in Path(folder).glob(f"lib/lib{name}.so*"):
                with suppress(OSError):
                    ctypes.CDLL(str(library))


def _mute_farewell() -> None:
    """OpenSees prints "Process 0 Terminating" as it unloads. Python's own standard error stays open."""
    with suppress(OSError, ValueError, AttributeError):
        if sys.stderr is sys.__stderr__:
            sys.stderr.flush()
            sys.stderr = os.fdopen(os.dup(2), "w", buffering=1, encoding=sys.stderr.encoding, errors="replace")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
