"""Ctrl-C ends the program at once, with no traceback, no process left running and no half-written file."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

INTERRUPTED = 130


def _stop() -> NoReturn:
    """Dies of the signal where the system allows, so that a shell's loop stops as well."""
    if sys.platform != "win32":
        signal.raise_signal(signal.SIGINT)
    os._exit(INTERRUPTED)


def _unwind(*_: object) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise SystemExit(INTERRUPTED)


def stop_at_ctrl_c() -> None:
    """Leaves Ctrl-C to the system, unless the program was started so as to ignore it.

    A handler in Python would wait for a long factorisation to end, and a library could catch its exception and carry
    on, as OpenSeesPy does while it loads.
    """
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def _is_left_to_the_system() -> bool:
    return threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGINT) is signal.SIG_DFL


@contextmanager
def last_words(act: Callable[[], None]) -> Iterator[None]:
    """Within it, Ctrl-C calls `act` and then ends the program. No exception is raised for a library to swallow."""

    def handle(*_: object) -> NoReturn:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            act()
        finally:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            _stop()

    if not _is_left_to_the_system():
        yield
        return
    try:
        signal.signal(signal.SIGINT, handle)
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def tidying() -> Iterator[None]:
    """Within it, Ctrl-C lets the `finally` clauses run before the program ends."""
    if not _is_left_to_the_system():
        yield
        return
    try:
        signal.signal(signal.SIGINT, _unwind)
        yield
    finally:
        if signal.signal(signal.SIGINT, signal.SIG_DFL) is signal.SIG_IGN:
            _stop()


@contextmanager
def held_back() -> Iterator[None]:
    """Ctrl-C waits until the end of the block, and never reaches a process that starts within it. Not on Windows."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    # It starts with the first process, and would let the signal through as it does.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
