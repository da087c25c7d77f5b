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
    """The kind of material. An `"elastic"` one is analysed, but never checked."""
    class_: Name | None = Field(default=None, alias="class")
    """A standard class or grade. Timber needs it, and concrete and steel may give a strength instead."""
    fck: u.Stress | None = None
    """Concrete: the characteristic cylinder strength. Give one of `class`, `fck` and `rck`."""
    rck: u.Stress | None = None
    """Concrete: the characteristic cube strength, which gives fck = 0.83·Rck."""
    ecm: Annotated[u.Stress, Field(ge=1000, le=100_000)] | None = None
    """Concrete: the secant modulus. Default: from fck."""
    fctm: Annotated[u.Stress, Field(le=10)] | None = None
    """Concrete: the mean tensile strength. Default: from fck."""
    creep: Annotated[u.Number, Field(ge=0, le=10)] | None = None
    """Concrete: the final creep coefficient φ. Default: from `[service]`."""
    shrinkage: Annotated[u.Number, Field(ge=0, le=0.005)] | None = None
    """Concrete: the final shrinkage, as a positive strain. Default: from `[service]`."""
    alpha_cc: Annotated[u.Factor, Field(le=1)] | None = None
    """Concrete: the factor αcc for long-term effects on the strength. Default: the edition's."""
    density: Annotated[u.Density, Field(ge=800, le=2200)] | None = None
    """Concrete: the oven-dry density, which makes it lightweight. The classes LC12/13 to LC55/60 need it."""
    thermal_expansion: Annotated[u.Number, Field(gt=0, le=1e-3)] | None = None
    """The coefficient of thermal expansion, per °C. Default: 10e-6; steel 12e-6; timber 5e-6."""
    k: Annotated[u.Number, Field(ge=1, le=2)] | None = None
    """Reinforcing steel: the ratio of tensile to yield strength, for the hardening law. Default: the grade's."""
    eps_uk: Annotated[u.Number, Field(ge=0.01, le=0.3)] | None = None
    """Reinforcing steel: the strain at the greatest load, for the hardening law. Default: the grade's."""
    fyk: Annotated[u.Stress, Field(ge=100, le=1000)] | None = None
    """Reinforcing or structural steel: the characteristic yield strength, in place of a `class`."""
    es: Annotated[u.Stress, Field(ge=100_000, le=300_000)] | None = None
    """Reinforcing steel: the modulus. Default: 200000."""
    e: u.Stress | None = None
    """The modulus of structural steel, or of an elastic material, which must give it. Default: steel 210000."""
    poisson: Annotated[u.Number, Field(ge=0, le=0.5)] | None = None
    """Elastic material: Poisson's ratio, which gives the shear modulus. Default: 0.3."""
    weight: u.UnitWeight | None = None
    """The unit weight. Default: concrete 25; steel 78.5; timber by its mean density; elastic 0."""
    service_class: Annotated[ServiceClass, one_of(ServiceClass)] | None = None
    """Timber: the service class, which sets kmod and kdef. Default: 1."""
    controlled: Flag | None = None
    """Timber: whether production is controlled, so that column B of γM in NTC 2018 applies. Default: `false`."""


class Layer(Entry):
    """A row of bars at `depth` (mm) from the top to their centres. `area` (mm²) may replace `count`."""

    depth: u.Millimetres
    """The distance from the top of the section to the centres of the bars."""
    count: Annotated[u.Factor, Field(le=999)] | None = None
    """The number of bars."""
    diameter: Diameter | None = None
    """The diameter of the bars."""
    area: u.Area | None = None
    """The area of all the bars of the layer, in place of `count`."""


class Bar(Entry):
    """One bar, placed (mm) from the centre of the section's bounding box."""

    y: u.Millimetres
    """The distance across the section, from the centre of its bounding box."""
    z: u.Millimetres
    """The distance upwards, from the centre of the section's bounding box."""
    diameter: Diameter
    """The diameter of the bar."""


class Bars(Entry):
    """The keys that give a section its bars."""

    top: Rows | None = None
    """The top bars, such as `"4ø20"`. A list gives several rows, the outermost first."""
    bottom: Rows | None = None
    """The bottom bars, written like `top`."""
    sides: Row | None = None
    """The bars on each of the two side faces, between the top and the bottom ones."""
    ring: Row | None = None
    """The bars around a circle, such as `"8ø16"`."""
    layers: Annotated[tuple[Layer, ...], Field(max_length=MOST_BARS)] | None = None
    """Rows of bars that are placed by their depth."""
    bars: Annotated[tuple[Bar, ...], Field(max_length=MOST_BARS)] | None = None
    """Single bars that are placed by their coordinates."""
    stirrups: Annotated[str, readable_by(parse_stirrups)] | None = None
    """The stirrups or ties. `"ø8/150"` has two legs every 150 mm, and `"4ø8/150"` has four."""
    inclined: Annotated[str, readable_by(parse_stirrups)] | None = None
    """Inclined shear bars, written like stirrups. They are taken to slope the right way."""
    over_web: Flag | None = None
    """Beside `top`: whether those bars stay over the web of a tee or an L, and not its flange. Default: `false`."""


class Section(Bars):
    """`[sections.NAME]`. Sizes in mm."""

    shape: Annotated[Shape, one_of(Shape)] = "rectangle"
    """The shape, which decides the sizes that are needed. A `"general"` section has only properties."""
    material: Name
    """A class such as `"C25/30"`, `"S275"` or `"GL24h"`, or a name from `[materials]`."""
    profile: Name | None = None
    """Steel: a profile such as `"HEB 200"`, in place of a shape, or a family for `design` to choose from."""
    cold_formed: Flag | None = None
    """Steel: whether a hollow section is cold-formed, and not hot-finished. Default: `false`."""
    rebar: Name | None = None
    """The grade of the bars, or a name from `[materials]`. Default: B450C; B500B under `ec2`."""
    cover: Annotated[u.Millimetres, Field(ge=0)] | None = None
    """The clear cover, measured to the stirrups. Default: 30."""
    inclined_angle: Annotated[u.Degrees, Field(ge=45, le=90)] | None = None
    """The angle of the `inclined` bars to the member's axis. Default: 45."""
    confinement: Annotated[Confinement, one_of(Confinement)] | None = None
    """The kind of ties that confine the core. With it, the confined core is counted too."""
    lap: Annotated[u.Millimetres, Field(ge=20)] | None = None
    """The lap length that is provided, which is then checked."""
    plain: Flag | None = None
    """Whether a rectangle is checked as plain concrete, or with bars as lightly reinforced. Default: `false`."""
    thin: Flag | None = None
    """Whether a fifth is taken off the concrete's strength. If only a flange is under 50 mm, say which you mean.
    Default: `true` under NTC for a section under 50 mm."""
    notional_size: u.Size | None = None
    """The size h0 for creep and shrinkage. Default: 2·Ac/u, over the whole outside."""
    b: u.Size | None = None
    """The width of a rectangle or of a welded I, or the width of the web of a tee or an L."""
    h: u.Size | None = None
    """The whole depth. It is optional in a general section."""
    bf: u.Size | None = None
    """Tee or L: the effective width of the flange."""
    hf: u.Size | None = None
    """Tee or L: the thickness of the flange."""
    tw: u.Size | None = None
    """Welded I: the thickness of the web."""
    tf: u.Size | None = None
    """Welded I: the thickness of the flanges."""
    d: u.Size | None = None
    """Circle: the diameter."""
    points: Ring | None = None
    """Polygon: its corners in order, each as `[y, z]`, with z upwards."""
    holes: Annotated[tuple[Ring, ...], Field(max_length=MOST_HOLES)] | None = None
    """Polygon: its holes, each a list of corners."""
    area: u.Area | None = None
    """General section: the area."""
    iy: u.Inertia | None = None
    """General section: the second moment of area for bending by `my`."""
    iz: u.Inertia | None = None
    """General section in space: the second moment of area for bending by `mz`."""
    j: u.Inertia | None = None
    """The torsion constant. A general section in space must give it. Default: the shape's."""
    shear_area: u.Area | None = None
    """The area for shear deformation. Default: the shape's; 5/6 of a general section's area."""


class Reinforcement(Bars):
    """`[[reinforcement]]`: the keys given replace the section's own between `from` and `to` (m)."""

    members: Names
    """The members, or groups of them, whose bars are replaced."""
    from_: u.Metres | None = Field(default=None, alias="from")
    """Where the bars start, measured from the member's start. Default: the member's start."""
    to: u.Metres | None = None
    """Where the bars end, measured from the member's start. Default: the member's end."""
