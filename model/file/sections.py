"""The tables that describe materials, sections and bars."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ..limits import MOST_BARS, MOST_HOLES, require_few_bars
from . import units as u
from .entry import ONE_OR_MANY, TEXTS, Entry, Flag, Name, Names, one_of, readable_by
from .notation import BAR_DIAMETERS, parse_row, parse_stirrups

MaterialType = Literal["concrete", "rebar", "elastic", "steel", "timber"]
Shape = Literal["rectangle", "tee", "L", "circle", "polygon", "I", "general"]
ServiceClass = Literal[1, 2, 3]
Confinement = Literal["hoops", "spiral"]


def _few_bars(rows: Any) -> Any:
    """Adds up the counts of a row or of several, before any bar is listed."""
    texts = [each for each in (rows if isinstance(rows, list | tuple) else [rows]) if isinstance(each, str)]
    require_few_bars(sum(map(int, re.findall(r"\+\s*([0-9]{1,3})(?![0-9])", "+" + "+".join(texts)))))
    return rows


Row = Annotated[str, BeforeValidator(_few_bars), readable_by(parse_row)]
Rows = Annotated[tuple[Row, ...], BeforeValidator(_few_bars), ONE_OR_MANY, TEXTS]
Diameter = Annotated[u.Millimetres, Field(ge=BAR_DIAMETERS[0], le=BAR_DIAMETERS[1])]
Ring = Annotated[tuple[tuple[u.Millimetres, u.Millimetres], ...], Field(min_length=3, max_length=500)]


class Material(Entry):
    """`[materials.NAME]`. Strengths and moduli in MPa, `weight` in kN/m³."""

    type: Annotated[MaterialType, one_of(MaterialType)] = "concrete"
    class_: Name | None = Field(default=None, alias="class")
    fck: u.Stress | None = None
    rck: u.Stress | None = None
    ecm: Annotated[u.Stress, Field(ge=1000, le=100_000)] | None = None
    fctm: Annotated[u.Stress, Field(le=10)] | None = None
    creep: Annotated[u.Number, Field(ge=0, le=10)] | None = None
    shrinkage: Annotated[u.Number, Field(ge=0, le=0.005)] | None = None
    alpha_cc: Annotated[u.Factor, Field(le=1)] | None = None
    density: Annotated[u.Density, Field(ge=800, le=2200)] | None = None
    thermal_expansion: Annotated[u.Number, Field(gt=0, le=1e-3)] | None = None
    k: Annotated[u.Number, Field(ge=1, le=2)] | None = None
    eps_uk: Annotated[u.Number, Field(ge=0.01, le=0.3)] | None = None
    fyk: Annotated[u.Stress, Field(ge=100, le=1000)] | None = None
    es: Annotated[u.Stress, Field(ge=100_000, le=300_000)] | None = None
    e: u.Stress | None = None
    poisson: Annotated[u.Number, Field(ge=0, le=0.5)] | None = None
    weight: u.UnitWeight | None = None
    service_class: Annotated[ServiceClass, one_of(ServiceClass)] | None = None
    controlled: Flag | None = None


class Layer(Entry):
    """A row of bars at `depth` (mm) from the top to their centres. `area` (mm²) may replace `count`."""

    depth: u.Millimetres
    count: Annotated[u.Factor, Field(le=999)] | None = None
    diameter: Diameter | None = None
    area: u.Area | None = None


class Bar(Entry):
    """One bar, placed (mm) from the centre of the section's bounding box."""

    y: u.Millimetres
    z: u.Millimetres
    diameter: Diameter


class Bars(Entry):
    """The keys that give a section its bars."""

    top: Rows | None = None
    bottom: Rows | None = None
    sides: Row | None = None
    ring: Row | None = None
    layers: Annotated[tuple[Layer, ...], Field(max_length=MOST_BARS)] | None = None
    bars: Annotated[tuple[Bar, ...], Field(max_length=MOST_BARS)] | None = None
    stirrups: Annotated[str, readable_by(parse_stirrups)] | None = None
    inclined: Annotated[str, readable_by(parse_stirrups)] | None = None
    over_web: Flag | None = None


class Section(Bars):
    """`[sections.NAME]`. Sizes in mm."""

    shape: Annotated[Shape, one_of(Shape)] = "rectangle"
    material: Name
    profile: Name | None = None
    cold_formed: Flag | None = None
    rebar: Name | None = None
    cover: Annotated[u.Millimetres, Field(ge=0)] | None = None
    inclined_angle: Annotated[u.Degrees, Field(ge=45, le=90)] | None = None
    confinement: Annotated[Confinement, one_of(Confinement)] | None = None
    lap: Annotated[u.Millimetres, Field(ge=20)] | None = None
    plain: Flag | None = None
    thin: Flag | None = None
    notional_size: u.Size | None = None
    b: u.Size | None = None
    h: u.Size | None = None
    bf: u.Size | None = None
    hf: u.Size | None = None
    tw: u.Size | None = None
    tf: u.Size | None = None
    d: u.Size | None = None
    points: Ring | None = None
    holes: Annotated[tuple[Ring, ...], Field(max_length=MOST_HOLES)] | None = None
    area: u.Area | None = None
    iy: u.Inertia | None = None
    iz: u.Inertia | None = None
    j: u.Inertia | None = None
    shear_area: u.Area | None = None


class Reinforcement(Bars):
    """`[[reinforcement]]`: the keys given replace the section's own between `from` and `to` (m)."""

    members: Names
    from_: u.Metres | None = Field(default=None, alias="from")
    to: u.Metres | None = None
