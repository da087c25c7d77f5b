"""What `design` does around its search: the progress bar, the model that it writes, and what Ctrl-C leaves."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from .interrupts import last_words
from .running import refuse, write
from .terminal import plain, say

_MOST_NAMED = 12


class Watcher(logging.Handler):
    """Follows the design of the model in `path`. On a terminal it shows the stage, and the members that still fail."""

    def __init__(self, path: Path, output: str | None) -> None:
        super().__init__()
        self._path, self._output, self._stage = path, output, ""
        self._draft: Any = None
        self.is_shown = sys.stderr.isatty()
        self._live = Live(
            console=Console(file=sys.stderr, quiet=not self.is_shown),
            get_renderable=self._line,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )

    def emit(self, record: logging.LogRecord) -> None:
        self._stage = record.getMessage()

    def see(self, draft: Any) -> None:
        """Takes the best draft so far."""
        self._draft = draft

    def _line(self) -> RenderableType:
        draft, grid = self._draft, Table.grid(padding=(0, 1))
        if draft is None or draft.failing is None:
            grid.add_row(ProgressBar(width=20, pulse=True), plain(self._stage))
            return grid
        grid.add_row(ProgressBar(draft.members, draft.members - len(draft.failing), width=20), plain(self._stage))
        names = plain(_failing(draft), "dim")
        names.no_wrap, names.overflow = True, "ellipsis"
        return Group(grid, names)

    @contextmanager
    def watching(self, loaded: Any) -> Iterator[None]:
        """For as long as the search runs."""
        with last_words(lambda: self._leave(loaded)):
            try:
                if self.is_shown:
                    self._live.start()
                yield
            finally:
                self._live.stop()

    def _leave(self, loaded: Any) -> None:
        self._live.stop()
        draft, output = self._draft, self._output
        if draft is None or not output:
            advice = "" if output else " With -o FILE, Ctrl-C keeps the best model so far."
            say(f"UNFINISHED: the design was stopped, and nothing was written.{advice}", "yellow", error=True)
            return
        output, state = _beside_if_input(self._path, output), _failing(draft)
        note = f"UNFINISHED DESIGN, stopped before it was verified: {state}."
        write_design(self._path, loaded, draft, output, note)
        say(f"UNFINISHED: the design was stopped, and is not verified: {state}.", "yellow", error=True)
        if output != "-":
            say(f"The best model so far is in {output}.", error=True)


def _failing(draft: Any) -> str:
    if not draft.failing:
        return "no check has been made yet" if draft.failing is None else "no member fails the checks made so far"
    names = ", ".join(draft.failing[:_MOST_NAMED]) + ", ..." * (len(draft.failing) > _MOST_NAMED)
    return f"{len(draft.failing)} of {draft.members} members still failing ({names})"


def _beside_if_input(model: Path, output: str) -> str:
    """An unfinished design never takes the place of its own input, but a free name beside it."""
    from ..viz.protection import is_same

    if output == "-" or not is_same(path := Path(output), model):
        return output
    names = (path.with_stem(f"{path.stem}.unfinished" + f"-{number}" * (number > 1)) for number in count(1))
    return str(next(each for each in names if not (each.exists() or each.is_symlink())))


def write_design(path: Path, loaded: Any, result: Any, output: str, note: str = "") -> None:
    """Adds the bars to the text that was designed, whatever the file holds by now."""
    from ..model.file.extend import extended
    from ..model.file.inputs import reading
    from ..model.file.tables import inputs_of
    from ..viz.protection import is_same

    with reading(inputs_of(loaded)) as inputs:
        target = path if output == "-" else Path(output)
        content = extended(path, result.reinforcement, result.sections, target, note, loaded)
    if is_same(Path(output), path) and path.is_file() and path.read_bytes() != inputs.files[path].content:
        refuse(f"{output}: was changed while it was being designed, and is left as it is. Design it again.")
    write(content, output, may_be_model=True)
