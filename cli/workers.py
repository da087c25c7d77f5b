"""Processes that can be stopped in the middle of their work, which those of `concurrent.futures` cannot safely be."""

import signal
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import wait
from typing import Any, TypeVar

from .interrupts import held_back

Task = TypeVar("Task")
Result = TypeVar("Result")


def _serve(work: Callable[[Any], Any], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(work(pipe.recv()))


def in_processes(
    work: Callable[[Task], Result], tasks: Sequence[Task], jobs: int
) -> Generator[Result | None, None, None]:
    """The results in the order of the tasks, with None for one whose process died. Closing it ends the processes."""
    context, processes = get_context("spawn"), []
    waiting, idle = list(reversed(range(len(tasks)))), []
    busy: dict[Any, int] = {}
    done: dict[int, Result | None] = {}

    def started() -> Any:
        ours, theirs = context.Pipe()
        with held_back(), theirs:
            (process := context.Process(target=_serve, args=(work, theirs), daemon=True)).start()
            processes.append(process)
        return ours

    try:
        for index in range(len(tasks)):
            while index not in done:
                while waiting and len(busy) < jobs:
                    busy[pipe := idle.pop() if idle else started()] = waiting.pop()
                    with suppress(ConnectionError):
                        pipe.send(tasks[busy[pipe]])
                ready: list[Any] = wait(list(busy))
                for pipe in ready:
                    done[own := busy.pop(pipe)] = None
                    with suppress(EOFError, OSError):
                        done[own] = pipe.recv()
                        idle.append(pipe)
            yield done.pop(index)
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
