"""What the steps that resolve a model share: the tables, and the findings so far."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import TypeVar

from ..codes import Code
from ..errors import ModelError, Problem, suggestion
from ..file.entry import Entry
from ..file.explain import Location
from ..file.tables import Tables
from ..frame import Doubt
from ..limits import MOST_PROBLEMS

T = TypeVar("T")
_ROUNDING = 1e-3


class Skip(Exception):
    """Gives up on an entry whose fault, or the fault of something that it names, has been reported."""


@dataclass
class Context:
    """`broken` holds the locations of the entries and tables that were set aside as faulty."""

    tables: Tables
    code: Code
    broken: set[Location]
    problems: list[Problem] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def refuse(self, key: str, message: str) -> Skip:
        """Records a fault. Raise the result to give up on the entry."""
        self.problems.append(Problem(key, message))
        if len(self.problems) >= MOST_PROBLEMS:
            raise ModelError([*self.problems, Problem("", "There may be more faults. Mend these first.")])
        return Skip()

    @contextmanager
    def entry(self, *location: str | int) -> Iterator[None]:
        """Resolves one entry; if it is given up, whatever names it is spared a second message."""
        try:
            yield
        except Skip:
            self.broken.add(location)

    @contextmanager
    def blame(self, key: str) -> Iterator[None]:
        """Reports a ValueError as the fault of this key, and gives up on the entry."""
        try:
            yield
        except ModelError:
            raise
        except ValueError as error:
            raise self.refuse(key, str(error)) from None

    def is_broken(self, table: str, name: str) -> bool:
        """Whether that entry may be among those set aside."""
        makers = ("beam", "grid", "mesh") if table in ("nodes", "members", "panels", "diaphragms") else ()
        return (table, name) in self.broken or any((whole,) in self.broken for whole in (table, *makers))

    def find(self, key: str, table: str, name: str, known: Mapping[str, T]) -> T | None:
        """The entry of that name, or None once its absence has been reported."""
        if name not in known and not self.is_broken(table, name):
            self.refuse(key, f'there is no {table.removesuffix("s")} "{name}". {suggestion(name, known)}')
        return known.get(name)

    def numbered(self, table: str, entries: Sequence[T]) -> Iterator[tuple[str, T]]:
        """The entries of a list with their keys, counted as in the file."""
        indices = (index for index in count() if (table, index) not in self.broken)
        return ((f"{table}[{index + 1}]", entry) for entry, index in zip(entries, indices, strict=False))

    def allow_only(self, key: str, entry: Entry, allowed: Iterable[str], what: str) -> None:
        """Refuses the keys that mean nothing for this kind of entry, so that none is ignored."""
        for name in sorted(set(entry.given()) - set(allowed)):
            self.refuse(f"{key}.{name}", f"does not apply to {what}. Remove it.")

    def position(self, key: str, value: float, member: str, length: float) -> float:
        """A position on a member. One typed up to a millimetre beyond an end is that end."""
        if not -_ROUNDING <= value <= length + _ROUNDING:
            raise self.refuse(
                key,
                f'{value:g} m is off member "{member}", which is {length:.4g} m long. '
                "Measure it in m from the member's start.",
            )
        return min(max(value, 0.0), length)

    def stretch(
        self, key: str, start: float | None, end: float | None, member: str, length: float
    ) -> tuple[float, float]:
        """`from` and `to` on a member."""
        start = self.position(f"{key}.from", start or 0.0, member, length)
        end = self.position(f"{key}.to", length if end is None else end, member, length)
        if end - start < 1e-5:
            raise self.refuse(
                f"{key}.from", f'must come before `to`, but on "{member}" they are {start:g} and {end:g} m'
            )
        return start, end
