"""What is wrong with a model, in words that say how to mend it."""

import difflib
from bisect import bisect
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_NEIGHBOURS, _LONGEST_WORD = 25, 60
_EFFORT, _EFFORT_OF_A_SEARCH = 200_000, 1000
"""Counted in known words."""
_effort_left: ContextVar[float] = ContextVar("effort_left", default=float("inf"))


@dataclass(frozen=True)
class Problem:
    """One fault in a model: the key that holds it, and what to do about it."""

    key: str
    message: str
    line: int | None = None
    """Of the model file, where it is known."""

    def __str__(self) -> str:
        place = (
            f"{self.key} (line {self.line})"
            if self.key and self.line
            else self.key or (self.line and f"line {self.line}")
        )
        return f"{place}: {self.message}" if place else self.message


class ModelError(ValueError):
    """The model cannot be used. `problems` lists every fault found, and `source` names the file, if any."""

    def __init__(self, problems: Iterable[Problem], source: str | None = None) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        self.source = source
        super().__init__(self.problems, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(f"{prefix}{problem}" for problem in self.problems)


def stems(key: str) -> Iterator[str]:
    """A key, and then each entry and table that holds it."""
    yield key
    yield from (key[:end] for end in range(len(key) - 1, 0, -1) if key[end] in ".[")


@contextmanager
def few_suggestions() -> Iterator[None]:
    """Within this, only the first faults get a suggestion, so that thousands of them are refused as fast as one."""
    token = _effort_left.set(_EFFORT)
    try:
        yield
    finally:
        _effort_left.reset(token)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that this one may be a misspelling of."""
    if _effort_left.get() <= 0:
        return None
    word, by_lower = word[:_LONGEST_WORD].lower(), {name[:_LONGEST_WORD].lower(): name for name in known}
    candidates = list(by_lower)
    if len(candidates) > 8 * _NEIGHBOURS:
        # A misspelling keeps the start of the word or its end, so it sorts near it forwards or backwards.
        backwards = _around(word[::-1], [name[::-1] for name in candidates])
        candidates = [*_around(word, candidates), *(name[::-1] for name in backwards)]
    _effort_left.set(_effort_left.get() - _EFFORT_OF_A_SEARCH - len(by_lower) - len(word) * len(candidates))
    return next((by_lower[close] for close in difflib.get_close_matches(word, candidates, n=1)), None)


def _around(word: str, words: list[str]) -> list[str]:
    place = bisect(words := sorted(words), word)
    return words[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known words, or lists them."""
    if _effort_left.get() <= 0:
        return "Check its spelling."
    names = list(dict.fromkeys(known))
    if close := nearest(word, names):
        return f'Did you mean "{close}"?'
    if not names:
        return "None is defined: add it to the model."
    return f"Use one of: {', '.join(names[:24])}{', …' if len(names) > 24 else ''}."
