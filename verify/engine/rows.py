"""One line of the results."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

import numpy as np

from ...model.numerics import Floats, ratio

Status = Literal["pass", "fail", "info", "not_checked"]
NO_RESISTANCE = 999.0
"""The utilisation reported where there is a demand and no resistance."""


@dataclass(frozen=True, kw_only=True)
class Row:
    """The governing case of one check on one member. `member` is None for the structure as a whole."""

    check: str
    member: str | None
    x: float | None = None
    combination: str | None = None
    demand: float | None = None
    capacity: float | None = None
    unit: str = ""
    utilisation: float | None = None
    status: Status
    clause: str
    values: Mapping[str, Any] = field(default_factory=dict)
    loads: str | None = None
    """The factors and the pattern that govern."""
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The row as JSON holds it."""
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"values": dict(self.values)}


class Figures(NamedTuple):
    """A rule worked at many points, in the units of the results."""

    demand: Floats
    capacity: Floats
    utilisation: Floats
    values: Mapping[str, Floats | float]


def compared(demand: Floats, capacity: Floats | float, **values: Floats | float) -> Figures:
    """A demand against a capacity, neither of them negative."""
    capacity = np.broadcast_to(capacity, demand.shape)
    return Figures(demand, capacity, np.where(demand > 1e-9, ratio(demand, capacity, NO_RESISTANCE), 0.0), values)


def capped(utilisation: Floats) -> Floats:
    """Finite, and failing wherever it could not be computed."""
    return np.fmin(utilisation, NO_RESISTANCE)


def status_of(utilisation: float) -> Status:
    """Only round-off is forgiven."""
    return "pass" if utilisation <= 1 + 1e-9 else "fail"
