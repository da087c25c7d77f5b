"""The largest model that is accepted. Each limit lies well above real use, and is tested before memory is spent."""

from collections.abc import Mapping, Sized
from typing import Any

from .errors import ModelError, Problem

LARGEST_FILE = 50_000_000
MOST_ROWS = 200_000
MOST_MEMBERS = 20_000
MOST_COMBINATIONS = 5000
MOST_REVERSIBLE = 50
MOST_LOADS = 2_000_000
"""Counted member by member."""
MOST_CHOSEN = 500_000
"""The members that the entries of any other list name, counted entry by entry."""
MOST_STRETCHES = 500
"""Entries of `[[reinforcement]]` on one member."""
MOST_RESTRAINTS = 1_000_000
MOST_BARS = 2000
"""In a section."""
MOST_POINTS, MOST_HOLES = 2000, 100
"""Of a polygon with its holes."""
DEEPEST = 32
"""Tables and lists within each other."""
MOST_PROBLEMS = 1000
MOST_STATES = 1_000_000
"""Members times combinations, or times cases."""
_MOST_ENTRIES = {
    "nodes": 2 * MOST_MEMBERS, "members": MOST_MEMBERS, "supports": 2 * MOST_MEMBERS, "panels": MOST_MEMBERS,
    "diaphragms": 1000, "sections": MOST_MEMBERS, "materials": MOST_MEMBERS, "cases": 1000,
    "combinations": MOST_COMBINATIONS, "loads": MOST_ROWS, "reinforcement": MOST_ROWS,
}  # fmt: skip


def require_within_limits(tables: Mapping[str, Any]) -> None:
    """Raises `ModelError` for a table with too many entries."""
    require_few_entries({table: len(own) for table, own in tables.items() if isinstance(own, Sized)})


def require_few_entries(counts: Mapping[str, int]) -> None:
    """The same, from the number of entries of each table."""
    if problems := [
        Problem(table, f"there are {counts[table]}, and the most is {most}.")
        for table, most in _MOST_ENTRIES.items()
        if counts.get(table, 0) > most
    ]:
        raise ModelError(problems)


def require_shallow(tables: Mapping[str, Any]) -> None:
    """Raises `ModelError` for tables or lists that lie too deep in each other."""
    for table, value in tables.items():
        level = [value]
        for _ in range(DEEPEST):
            holders = {id(each): each for each in level if isinstance(each, dict | list | tuple)}
            level = [own for each in holders.values() for own in (each.values() if isinstance(each, dict) else each)]
        if level:
            raise ModelError([Problem(table, f"has tables or lists more than {DEEPEST} deep. Remove them.")])


def require_few_bars(count: int) -> None:
    """Raises ValueError if a section cannot have so many."""
    if count > MOST_BARS:
        raise ValueError(f"has {count} bars, and the most is {MOST_BARS}.")


def require_few_states(members: int, count: int, table: str) -> None:
    """Raises `ModelError` if so many cases or combinations are too many for so many members."""
    if members * count > MOST_STATES:
        advice = f"{count} of them on {members} members are too many: their product may be at most {MOST_STATES}."
        raise ModelError([Problem(table, advice)])
