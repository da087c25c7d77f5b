"""The tables that describe load cases, loads and combinations."""

from typing import Annotated, Literal

from pydantic import Field, WithJsonSchema

from . import units as u
from .entry import ONE_OR_MANY, Entry, Flag, Name, Names, one_of, word_or_number

LINE = ("q", "qx", "qy", "qz")
POINT = ("p", "fx", "fy", "fz", "mx", "my", "mz")
STRAIN = ("temperature", "gradient", "shrinkage")
"""The keys of each kind of load on a member."""

Kind = Literal["G1", "G2", "Q", "E", "A"]
State = Literal["uls", "characteristic", "frequent", "quasi_permanent", "seismic", "accidental"]
Category = Literal[
    "A", "B", "B1", "B2", "C", "C1", "C2", "C3", "C4", "C5", "D", "D1", "D2", "E", "E1", "E2", "F", "G", "H",
    "wind", "snow", "snow_high", "temperature",
]  # fmt: skip
Duration = Literal["permanent", "long", "medium", "short", "instantaneous"]
Temperature = Annotated[u.Celsius, Field(ge=-500, le=500)]
Intensity = Annotated[
    tuple[u.LineLoad, ...],
    ONE_OR_MANY,
    Field(min_length=1, max_length=2),
    WithJsonSchema({"type": ["number", "string", "array"], "maxItems": 2}),
]


class Case(Entry):
    """An entry of `[cases]`."""

    kind: Annotated[Kind, one_of(Kind)]
    category: Annotated[Category, one_of(Category)] | None = None
    psi: tuple[u.Fraction, u.Fraction, u.Fraction] | None = None
    pattern: Flag | None = None
    reversible: Flag | None = None
    exclusive: Name | None = None
    duration: Annotated[Duration, one_of(Duration)] | None = None
    age: Annotated[u.Days, Field(ge=1)] | None = None


class Load(Entry):
    """`[[loads]]`, on members, nodes, panels or diaphragms. `q`, `p` and `pressure` act downwards."""

    case: Name
    members: Names | None = None
    nodes: Names | None = None
    panels: Names | None = None
    diaphragms: Names | None = None
    pressure: Annotated[float | str, word_or_number(("category",), "kN/m2", -1000, 1000), u.TYPED] | None = None
    q: Intensity | None = None
    qx: Intensity | None = None
    qy: Intensity | None = None
    qz: Intensity | None = None
    projected: Flag | None = None
    from_: u.Metres | None = Field(default=None, alias="from")
    to: u.Metres | None = None
    at: u.Metres | None = None
    p: u.Force | None = None
    fx: u.Force | None = None
    fy: u.Force | None = None
    fz: u.Force | None = None
    mx: u.Moment | None = None
    my: u.Moment | None = None
    mz: u.Moment | None = None
    temperature: Temperature | None = None
    gradient: Temperature | None = None
    shrinkage: Flag | None = None
    settlement: u.Millimetres | None = None


class Combination(Entry):
    """An entry of `[combinations]`: the factor of each case, taken as written."""

    state: Annotated[State, one_of(State)] = "uls"
    factors: dict[Name, u.Number]
