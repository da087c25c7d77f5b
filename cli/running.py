"""What every command does around its work: progress, errors with their exit status, and JSON output."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, TypeVar

import typer

from .interrupts import tidying
from .terminal import say

T = TypeVar("T")
FAILED, BAD_INPUT, NO_EQUILIBRIUM, INTERNAL_FAULT = 1, 2, 3, 70
_PATIENCE, _MOST_MESSAGES = 2.0, 100


class Failure(NamedTuple):
    """Work that could not be done."""

    status: int
    messages: list[str]


class _Progress(logging.Handler):
    """Names each stage on standard error once a run has lasted long enough to wonder about."""

    def __init__(self) -> None:
        super().__init__()
        self._start = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        if (elapsed := time.monotonic() - self._start) > _PATIENCE:
            say(f"[{elapsed:4.0f} s] {record.getMessage()}", "dim", error=True)


@contextmanager
def _progress(handler: logging.Handler | None = None) -> Iterator[None]:
    logger, handler = logging.getLogger("campata.progress"), handler or _Progress()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def outcome(path: Path, work: Callable[[Any], T]) -> T | Failure:
    """Does the work on the model in a file, or says what went wrong."""
    from ..analysis import EquilibriumError
    from ..analysis.opensees.runtime import SolverError
    from ..model import ModelError, load
    from ..model.document import located

    try:
        return work(load(path))
    except ModelError as error:
        problems = [str(problem) for problem in (error if error.source else located(error, path)).problems]
        more = len(problems) - _MOST_MESSAGES
        return Failure(BAD_INPUT, problems[:_MOST_MESSAGES] + [f"… and {more} more."] * (more > 0))
    except SolverError as error:
        return Failure(INTERNAL_FAULT, [str(error)])
    except EquilibriumError as error:
        return Failure(NO_EQUILIBRIUM, [str(error)])
    except typer.Exit:
        raise
    except Exception as error:
        if os.environ.get("CAMPATA_DEBUG"):
            raise
        advice = "Nothing was checked. Please report it with the model; CAMPATA_DEBUG=1 shows where it arose."
        return Failure(INTERNAL_FAULT, [f"Campata itself failed ({type(error).__name__}: {error}). {advice}"])


def reported(path: Path, result: T | Failure) -> T | Failure:
    """Prints a failure on standard error."""
    for message in result.messages if isinstance(result, Failure) else ():
        say(f"{path}: {message}", "red", error=True)
    return result


def attempt(path: Path, work: Callable[[Any], T], stages: logging.Handler | None = None) -> T | Failure:
    """`outcome`, with any failure printed, and its progress too unless `stages` takes that."""
    with _progress(stages):
        return reported(path, outcome(path, work))


def require(result: T | Failure) -> T:
    """The result, or else the end of the program."""
    if isinstance(result, Failure):
        raise typer.Exit(result.status)
    return result


def refuse(message: str) -> NoReturn:
    """Ends the program for a bad argument."""
    say(message, "red", error=True)
    raise typer.Exit(BAD_INPUT)


def refuse_file(target: str, error: OSError) -> NoReturn:
    """Ends the program for an output that cannot or must not be written."""
    from ..viz.protection import ProtectedError

    if isinstance(error, ProtectedError):
        refuse(str(error))
    advice = " Close it if another program has it open." if isinstance(error, PermissionError) else ""
    refuse(f"{target}: cannot be written ({error.strerror}).{advice}")


def write(content: bytes, target: str, *, may_be_model: bool = False) -> None:
    """To a file, or for "-" to standard output."""
    from ..viz.files import write_bytes

    if target == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return
    save(target, lambda path: write_bytes(content, path, may_be_model=may_be_model))


def save(target: str | None, writer: Callable[[Path], None]) -> None:
    """Writes a file, if one is asked for."""
    try:
        if target is not None:
            with tidying():
                writer(Path(target))
    except OSError as error:
        refuse_file(str(target), error)


def deliver(target: str | None, data: Mapping[str, Any], show: Callable[[], None]) -> None:
    """Writes the JSON if it is asked for, and prints the tables unless the JSON takes their place."""
    from ..viz.files import json_text

    if target is not None:
        write(json_text(data).encode("ascii"), target)
    if target != "-":
        show()
