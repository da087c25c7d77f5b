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
    """Structural weight (G1), other permanent load (G2), or a variable (Q), seismic (E) or accidental (A) action."""
    category: Annotated[Category, one_of(Category)] | None = None
    """For a variable case: its category, which gives its ψ factors. `"snow_high"` is snow above 1000 m."""
    psi: tuple[u.Fraction, u.Fraction, u.Fraction] | None = None
    """For a variable case: `[ψ0, ψ1, ψ2]`, in place of a category."""
    pattern: Flag | None = None
    """Whether its loads are on or off span by span. Default: `true` for the categories A to H."""
    reversible: Flag | None = None
    """Whether it also acts with the opposite sign. Default: `true` for seismic cases."""
    exclusive: Name | None = None
    """A name that it shares with other cases. No two cases of one name act together."""
    duration: Annotated[Duration, one_of(Duration)] | None = None
    """The load duration, which sets kmod for timber. Default: by its kind and category."""
    age: Annotated[u.Days, Field(ge=1)] | None = None
    """The age of the concrete when the load arrives. Default: `loading_age`, or `partitions_age` except for G1."""


class Load(Entry):
    """`[[loads]]`, on members, nodes, panels or diaphragms. `q`, `p` and `pressure` act downwards."""

    case: Name
    """The name of the case that it belongs to."""
    members: Names | None = None
    """The members, or groups of them, on which it acts."""
    nodes: Names | None = None
    """The nodes on which it acts."""
    panels: Names | None = None
    """The floor panels, or groups of them, on which it acts."""
    diaphragms: Names | None = None
    """The diaphragms on which it acts, with `fx`, `fy` and `mz`."""
    pressure: Annotated[float | str, word_or_number(("category",), "kN/m2", -1000, 1000), u.TYPED] | None = None
    """On panels: a downward load. `"category"` takes the code's value, which may need a category such as B1."""
    q: Intensity | None = None
    """On members: a downward line load. It is one value, or `[start, end]` for one that varies linearly."""
    qx: Intensity | None = None
    """On members: a line load along X, written like `q`."""
    qy: Intensity | None = None
    """On members: a line load along Y, written like `q`."""
    qz: Intensity | None = None
    """On members: a line load along Z, which is upwards, written like `q`."""
    projected: Flag | None = None
    """Whether a line load is per metre of the member's projection, as snow is. Default: `false`."""
    from_: u.Metres | None = Field(default=None, alias="from")
    """Where a line load starts, measured from the member's start. Default: the member's start."""
    to: u.Metres | None = None
    """Where a line load ends, measured from the member's start. Default: the member's end."""
    at: u.Metres | None = None
    """Where a force or a moment acts on a member, measured from its start."""
    p: u.Force | None = None
    """On nodes, or on members with `at`: a downward force."""
    fx: u.Force | None = None
    """A force along X."""
    fy: u.Force | None = None
    """A force along Y."""
    fz: u.Force | None = None
    """A force along Z, which is upwards."""
    mx: u.Moment | None = None
    """A right-handed moment about X."""
    my: u.Moment | None = None
    """A right-handed moment about Y, which in a plane model is clockwise."""
    mz: u.Moment | None = None
    """A right-handed moment about Z."""
    temperature: Temperature | None = None
    """On members: a uniform rise in temperature."""
    gradient: Temperature | None = None
    """On members: the temperature of the top less that of the bottom."""
    shrinkage: Flag | None = None
    """On members: whether the concrete's shrinkage shortens them. Default: `false`."""
    settlement: u.Millimetres | None = None
    """On supported nodes: a downward movement of the ground."""


class Combination(Entry):
    """An entry of `[combinations]`: the factor of each case, taken as written."""

    state: Annotated[State, one_of(State)] = "uls"
    """The limit state, which decides the checks that are made under it."""
    factors: dict[Name, u.Number]
    """The factor of each case, as `{ finishes = 1.5 }`."""
