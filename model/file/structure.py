"""The tables that describe members and supports."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, WithJsonSchema

from . import units as u
from .entry import ONE_OR_MANY, TEXTS, Entry, Flag, Name, Names, Role, one_of, word_or_number

End = Literal["start", "end"]
Direction = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
SupportName = Literal["fixed", "pinned", "roller", "free"]
Release = Literal["t", "my", "mz"]
HELD = {"fixed": get_args(Direction), "pinned": ("ux", "uy", "uz"), "roller": ("uz",), "free": ()}
_SUPPORT_NAME = TypeAdapter(Annotated[SupportName, one_of(SupportName)])
Width = Annotated[u.Millimetres, Field(ge=20)]
Lengths = Annotated[
    tuple[u.Length, ...],
    ONE_OR_MANY,
    Field(min_length=1, max_length=1000),
    WithJsonSchema({"type": ["array", "number", "string"]}),
]


Released = Annotated[tuple[Annotated[Release, one_of(Release)], ...], ONE_OR_MANY, TEXTS]
Reach = Annotated[u.Metres, u.NOT_NEGATIVE]
Subgrade = Annotated[u.UnitWeight, Field(ge=100, le=1e8)]
SpanDirection = Annotated[float | str, word_or_number(("x", "y"), "degrees", -360, 360), u.TYPED]
Share = Annotated[u.Number, Field(ge=1e-4, le=1)]


def _restraints(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return tuple(u.quantity(each, "m") for each in value)
    if isinstance(value, str) and value.lstrip().startswith("["):
        raise ValueError(
            f'"{value:.60}" may be a spacing or a list of places. Write a spacing without square brackets, and places '
            'like [1.5, 3.0], or in a sheet like "1,5;3", or "1,5;" for one.'
        )
    return word_or_number(("full", "top"), "m", 0.1, 1000).func(value)  # pyright: ignore[reportCallIssue]


Restraints = Annotated[
    str | float | tuple[float, ...],
    PlainValidator(_restraints),
    WithJsonSchema({"type": ["string", "number", "array"]}),
]


class Releases(Entry):
    """The moments that each end of a member does not carry, about the section's axes."""

    start: Released = ()
    """The moments that the member's start does not carry."""
    end: Released = ()
    """The moments that the member's end does not carry."""


class Member(Entry):
    """An entry of `[members]`."""

    from_: Name = Field(alias="from")
    """The node at its start."""
    to: Name
    """The node at its end."""
    section: Name
    """The name of its section."""
    hinges: Annotated[tuple[Annotated[End, one_of(End)], ...], ONE_OR_MANY, TEXTS] = ()
    """The ends at which it carries no bending moment."""
    releases: Releases = Releases.model_construct()
    """The single moments that each end does not carry."""
    rigid_ends: tuple[Reach, Reach] = (0.0, 0.0)
    """The lengths at its start and at its end that neither bend nor shear, and are not checked."""
    rotation: u.Degrees = 0.0
    """The right-handed turn of the section about the member's axis. In a plane model it is a multiple of 90."""
    groups: Names = ()
    """The names of the groups that it belongs to."""
    role: Role | None = None
    """What the member stands for. A slab needs no stirrups. Default: a column if steeper than 45°, and else a beam."""
    buckling_length: Annotated[Lengths, Field(max_length=2)] | None = None
    """The effective length: one value, or one for `my` and one for `mz`. Default: computed."""
    restraints: Restraints | None = None
    """The spacing of its lateral restraints, or a list of their places, or a word for a continuous one."""
    stiffness_factor: u.Factor | None = None
    """The factor on its EI under `stiffness = "reduced"`. Default: that of `[analysis]`."""
    torsion_factor: Share | None = None
    """The factor on its GJ. Default: that of `[analysis]`."""
    soil: Subgrade | None = None
    """The modulus of the Winkler soil on which it lies."""
    soil_width: Width | None = None
    """The width that bears on the soil. Default: the section's."""


class Springs(Entry):
    """Spring stiffnesses along the support's axes, in kN/m and kNm/rad."""

    ux: u.Spring = 0.0
    """The stiffness along X."""
    uy: u.Spring = 0.0
    """The stiffness along Y."""
    uz: u.Spring = 0.0
    """The stiffness along Z."""
    rx: u.RotationalSpring = 0.0
    """The stiffness against turning about X."""
    ry: u.RotationalSpring = 0.0
    """The stiffness against turning about Y, which is the rotation of a plane model."""
    rz: u.RotationalSpring = 0.0
    """The stiffness against turning about Z."""


class Support(Entry):
    """An entry of `[supports]`. `angle` (degrees) turns its axes from X towards Z; `width` is in mm."""

    fix: Annotated[tuple[Annotated[Direction, one_of(Direction)], ...], ONE_OR_MANY, TEXTS] = ()
    """The directions in which the node cannot move or turn."""
    springs: Springs = Springs.model_construct()
    """The stiffness in each direction that has a spring."""
    angle: u.Degrees = 0.0
    """The turn of the support's axes from X towards Z."""
    width: Width | None = None
    """The length of the bearing. At a column's head, `width` alone gives the width of the column."""


def _expand(value: Any) -> Any:
    return {"fix": HELD[_SUPPORT_NAME.validate_python(value)]} if isinstance(value, str) else value


AnySupport = Annotated[Support, BeforeValidator(_expand, json_schema_input_type=Support | SupportName)]


class Beam(Entry):
    """`[beam]`: a continuous beam along X, with nodes N1, N2, … and members S1, S2, …"""

    spans: Lengths
    """The length of each span, from left to right."""
    section: Names
    """One section for all the spans, or one for each."""
    supports: tuple[AnySupport, ...] | None = None
    """The support of each node, written as under `[supports]`. `"free"` ends a cantilever. Default: a pin, then
    rollers."""
    support_width: Width | None = None
    """The length of the bearing at every support."""
    restraints: Restraints | None = None
    """The lateral restraints of the spans, written as for a member."""
    role: Role | None = None
    """What the spans stand for. A slab needs no stirrups. Default: `"beam"`."""
    soil: Subgrade | None = None
    """The modulus of the Winkler soil on which the beam lies."""
    soil_width: Width | None = None
    """The width that bears on the soil. Default: the section's."""


class LineMesh(Entry):
    """`[mesh]`: members from the line cells of a mesh file. `sections` gives the section of each group."""

    file: Annotated[str, Field(min_length=1)]
    """A mesh of two-node lines that meshio reads, by its path from the model's folder."""
    section: Name | None = None
    """The section of the members that `sections` does not cover."""
    sections: dict[Name, Name] = Field(default_factory=dict)
    """The section of each group, as `{ group = "section" }`."""
    scale: u.Factor = 1.0
    """The factor that turns the coordinates of the mesh into metres."""
    space: Flag = False
    """Whether a mesh in an XY plane stays level, as a space frame, instead of being stood upright."""


class Wall(Entry):
    """`[[grid.walls]]`: a wide column in place of the columns where two grid lines, counted from 1, cross."""

    at: Annotated[tuple[Annotated[int, Field(ge=1, strict=True)], ...], Field(min_length=1, max_length=2)]
    """The grid line along X and, in space, that along Y, both counted from 1."""
    section: Names
    """One section for the whole height, or one for each storey."""
    rotation: u.Degrees = 0.0
    """The turn of the wall in plan. At 0 its side `h` lies along X."""


class Grid(Entry):
    """`[grid]`: a regular frame, in space if it has `bays_y`. A key for sections names one, or one for each storey."""

    bays_x: Lengths
    """The length of each bay along X."""
    bays_y: Lengths | None = None
    """The length of each bay along Y. With it the frame is in space."""
    storeys: Lengths
    """The height of each storey, from the lowest."""
    column: Names
    """One section for all the columns, or one for each storey."""
    beam: Names
    """One section for all the beams, or one for each storey."""
    beam_y: Names | None = None
    """The section of the beams along Y, or one for each storey. Default: `beam`."""
    restraints: Restraints | None = None
    """The lateral restraints of the beams, written as for a member."""
    walls: tuple[Wall, ...] = ()
    """The walls that replace columns."""
    span: SpanDirection | None = None
    """In space: puts a floor panel in every bay, spanning this way. A number is an angle from X towards Y."""
    diaphragms: Flag = False
    """Whether each floor is rigid in its plane."""
    base: AnySupport | None = None
    """The support under each column, written as under `[supports]`. Default: `"fixed"`."""
    foundation: Name | None = None
    """The section of foundation beams under the columns. It needs `soil`."""
    soil: Subgrade | None = None
    """The modulus of the Winkler soil under the foundation beams."""
    soil_width: Width | None = None
    """The width that bears on the soil. Default: the section's."""


class Panel(Entry):
    """An entry of `[panels]`: a one-way floor. `span` is "x", "y", or degrees from X towards Y."""

    corners: Annotated[tuple[Name, ...], Field(min_length=3, max_length=100)]
    """The nodes at its corners, in order."""
    span: SpanDirection
    """The direction in which it spans. A number is an angle from X towards Y."""
    groups: Names = ()
    """The names of the groups that it belongs to."""


class Diaphragm(Entry):
    """An entry of `[diaphragms]`: the nodes at the level `z`, or those named, move as one body in plan."""

    z: u.Metres | None = None
    """The level whose nodes it joins."""
    nodes: Names | None = None
    """The nodes that it joins, in place of `z`."""
    centre: tuple[u.Metres, u.Metres] | None = None
    """The point `[x, y]` at which its loads act. Default: the mean of its nodes."""
