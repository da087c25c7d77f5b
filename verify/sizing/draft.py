"""The best that a design has reached so far, for a caller that shows progress or may have to stop early."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..engine.rows import Row


class Draft(NamedTuple):
    """Bars and sizes that no verdict stands behind.

    `failing` names those of the model's `members` that fail the checks made so far; it is None before any is made.
    """

    reinforcement: list[dict[str, Any]]
    sections: dict[str, dict[str, Any]]
    failing: list[str] | None
    members: int


class Drafts:
    """Tells `watch` of each draft with no more failing members than the best before it."""

    def __init__(self, members: int = 0, watch: Callable[[Draft], None] | None = None) -> None:
        self._best, self._watch = Draft([], {}, None, members), watch

    def begin(self) -> None:
        """Starts a stage whose failures cannot be compared with those of the last."""
        self._best = self._best._replace(failing=None)

    def offer(self, rows: Iterable[Row] | None, **chosen: Any) -> None:
        """`rows` are the failures of some `reinforcement` or `sections`, or None if they have not been checked."""
        best, failing = self._best, None if rows is None else [*dict.fromkeys(row.member for row in rows if row.member)]
        draft = best._replace(failing=failing, **chosen)
        if best.failing is None or (
            failing is not None and (draft[:2] == best[:2] or len(failing) <= len(best.failing))
        ):
            self._best = draft
            if self._watch:
                self._watch(draft)
