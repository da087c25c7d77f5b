"""A check is declared once. Its rule, the verdict, the report and the manual all read that declaration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any, NamedTuple

from ...model.codes import Code
from .rows import NO_RESISTANCE, Row, Status, status_of

_TITLES = {"ntc2018": "NTC 2018", "ntc2008": "NTC 2008", "ec2": "EN 1992-1-1"}


class Clauses(NamedTuple):
    """Where each edition states a rule. An entry that starts with § belongs to the edition itself."""

    ntc2018: str = ""
    ntc2008: str = ""
    ec2: str = ""
    dm1996: str = ""
    """The clause of ENV 1992-1-1 that replaces the others under the service rules of DM 1996."""


@dataclass(frozen=True, eq=False)
class Check:
    """`name` is the key in the results. `english` and `italian` are what a reader sees."""

    name: str
    english: str
    italian: str
    scope: str = ""
    """What it applies to, where several checks share a name."""
    unit: str = ""
    """Of the demand and the capacity."""
    clauses: Clauses = field(default_factory=Clauses)
    formulas: Sequence[str] = ()
    """Those of all its branches, each as "key = expression", with the keys of the row's values in braces.

    The keys "demand" and "capacity" take their symbol after a colon. A report prints a formula only if the row's own
    figures bear it out.
    """
    symbols: Mapping[str, str] = field(default_factory=dict)
    """The symbol of each value that it is the first to use, and after a space the unit. A subscript follows "_"."""

    def variant(self, scope: str, **changes: Any) -> "Check":
        """The check of the same name and labels for something else. It has only the formulas that it is given."""
        return replace(self, scope=scope, **{"formulas": (), "symbols": {}} | changes)

    def in_state(self, state: str) -> "Check":
        """The same check with a row of its own for one kind of combination, which then ends its name."""
        return replace(self, name=f"{self.name}_{state}")

    def clause(self, code: Code) -> str:
        """With the name of its document."""
        if code.is_dm1996 and self.clauses.dm1996:
            return f"DM 1996, ENV 1992-1-1 {self.clauses.dm1996}"
        clause = getattr(self.clauses, code.name)
        return f"{_TITLES[code.name]} {clause}" if clause.startswith("§") else clause

    def row(self, code: Code, member: str | None, status: Status, **fields: Any) -> Row:
        """A row with its name, unit and clause."""
        return Row(check=self.name, member=member, status=status, unit=self.unit, clause=self.clause(code), **fields)

    def judged(self, code: Code, member: str | None, demand: float, capacity: float, **fields: Any) -> Row:
        """A row that passes or fails by one demand against one capacity."""
        demand, capacity = float(demand), float(capacity)
        use = min(demand / capacity, NO_RESISTANCE) if capacity > 0 else NO_RESISTANCE * (demand > 0)
        return self.row(code, member, status_of(use), demand=demand, capacity=capacity, utilisation=use, **fields)

    def not_made(self, member: str | None, reason: str | None, code: Code | None = None, **fields: Any) -> Row:
        """A `not_checked` row. It has no figures and so no unit, and cites a clause only if it is given the code."""
        clause = self.clause(code) if code else ""
        return Row(check=self.name, member=member, status="not_checked", clause=clause, reason=reason, **fields)


def declared_in(module: ModuleType) -> list[Check]:
    """The checks of a folder's `checks.py`, in its order."""
    return [each for each in vars(module).values() if isinstance(each, Check)]
