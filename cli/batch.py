"""Checks many model files, in several processes."""

import os
from collections.abc import Sequence
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

from .interrupts import tidying
from .running import INTERNAL_FAULT, Failure, outcome, reported
from .workers import in_processes

Result = dict[str, Any] | Failure
_USUAL_JOBS, _MOST_JOBS, _FILES_A_JOB = 4, 60, 3


def _checked(path: Path) -> Result:
    from ..verify import check

    return outcome(path, lambda model: check(model).to_dict())


def check_all(paths: Sequence[Path], jobs: int | None) -> dict[str, Result]:
    """By path, in their order. A file whose process dies is tried once more, in a process of its own."""
    paths = list(dict.fromkeys(paths))
    jobs = min(jobs or min(os.cpu_count() or 1, _USUAL_JOBS, len(paths) // _FILES_A_JOB), len(paths), _MOST_JOBS)
    results, died = {}, Failure(INTERNAL_FAULT, ["the process that checked it died, perhaps for lack of memory."])
    with tidying() if jobs > 1 else nullcontext():
        found = in_processes(_checked, paths, jobs) if jobs > 1 else (_checked(path) for path in paths)
        with closing(found):
            for path, result in zip(paths, found, strict=True):
                (result,) = [result] if result else in_processes(_checked, [path], 1)
                results[str(path)] = reported(path, result or died)
    return results
