"""The tables that choose methods."""

from typing import Annotated, Literal

from pydantic import Field, WithJsonSchema

from . import units as u
from .entry import ONE_OR_MANY, Entry, Flag, Names, Role, one_of, word_or_number
from .sections import Diameter
from .structure import Share

Order = Literal["auto", 1, 2]
Stiffness = Literal["auto", "gross", "reduced", "nominal", "zeta"]
Method = Literal["linear", "nonlinear"]
Geometry = Literal["pdelta", "corotational"]
ConcreteLawName = Literal["parabola", "triangle", "block"]
SteelLawName = Literal["flat", "hardening"]
Use = Literal["floor", "roof", "brittle", "columns"]
Interaction = Literal["B", "A"]
LateralCase = Literal["general", "rolled"]
LoadHeight = Literal["centre", "top"]
Mass = Literal["distributed", "lumped"]
Cement = Literal["S", "N", "R"]
Rules = Literal["dm1996"]
Cracking = Literal["characteristic", "frequent", "same"]
Exposure = Literal[
    "X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3",
    "XF1", "XF2", "XF3", "XF4", "XA1", "XA2", "XA3",
]  # fmt: skip


ModularRatio = Annotated[float | str, word_or_number(("effective",), "", 1, 100), u.TYPED]
Delta = Annotated[float | str, word_or_number(("max",), "", 0.5, 1), u.TYPED]
CrackLimit = Annotated[float | str, word_or_number(("formation", "decompression"), "mm", 0.01, 1), u.TYPED]
Age = Annotated[u.Days, Field(ge=1)]
SpanRatio = Annotated[u.Denominator, Field(ge=50, le=10_000)]


class AnalysisSettings(Entry):
    """`[analysis]`."""

    method: Annotated[Method, one_of(Method)] = "linear"
    """`"nonlinear"` takes the ultimate forces from the general method, on fibre elements."""
    order: Annotated[Order, one_of(Order)] = "auto"
    """First or second order. `"auto"` takes second order in the ultimate combinations where it matters."""
    stiffness: Annotated[Stiffness, one_of(Stiffness)] = "auto"
    """The bending stiffness of the members. `"auto"` is gross, but nominal in second order."""
    stiffness_factors: dict[Role, u.Factor] = Field(default_factory=dict)
    """The factor on EI by role for `"reduced"`, as `{ beam = 0.5, column = 0.8 }`. Default: 0.5; steel and timber 1."""
    torsion_factor: Share = 1.0
    """The factor on GJ, which allows for cracking under a torque of compatibility."""
    transformation: Annotated[Geometry, one_of(Geometry)] = "pdelta"
    """The geometry of second order. `"corotational"` follows large rotations, in plane models only."""
    imperfections: Flag = True
    """Whether the ultimate combinations include the sway and bow imperfections."""
    shear_deformation: Flag = False
    """Whether members deform in shear."""


class StabilitySettings(Entry):
    """`[stability]`. `ductility` is the factor μd on seismic drifts.

    `held` and `not_held` name nodes of a plane model that are, or are not, held out of its plane.
    """

    bracing: Names | None = None
    """The members that brace the building in NTC's global criterion. Default: the walls, or else the columns."""
    held: Names | None = None
    """The nodes of a plane model that are restrained out of its plane."""
    not_held: Names | None = None
    """The nodes of a plane model that are free out of its plane, although they would be taken as restrained."""
    braced: Flag | None = None
    """Declares all the columns braced or unbraced. Default: found from the structure."""
    load_height: Annotated[LoadHeight, one_of(LoadHeight)] = "centre"
    """Where loads act on a section, for lateral-torsional buckling."""
    ductility: Annotated[u.Number, Field(ge=1, le=30)] | None = None
    """The factor μd on seismic drifts. Default: 1."""


class UltimateSettings(Entry):
    """`[ultimate]`. `redistribution` is δ, the share of the greatest support moments that is kept."""

    concrete_law: Annotated[ConcreteLawName, one_of(ConcreteLawName)] = "parabola"
    """The design law of concrete: parabola-rectangle, triangle-rectangle, or the stress block."""
    steel_law: Annotated[SteelLawName, one_of(SteelLawName)] = "flat"
    """The design law of the bars beyond yield."""
    redistribution: Delta | None = None
    """δ, the share of the greatest support moments that is kept. `"max"` takes the least δ allowed."""
    loads_near_supports: Flag = False
    """Whether the shear of point loads within 2d of a support is reduced."""


class SteelSettings(Entry):
    """`[steel]`. `slenderness` is the most that l0/i may be."""

    method: Annotated[Interaction, one_of(Interaction)] = "B"
    """The Circolare's method for members under compression and bending. `"A"` is for NTC only."""
    lateral_case: Annotated[LateralCase, one_of(LateralCase)] = "general"
    """The curves for lateral-torsional buckling: those of the general case, or of rolled sections."""
    slenderness: Annotated[u.Number, Field(ge=50, le=500)] | None = None
    """The most that l0/i may be. Default: 200."""


class CrackLimits(Entry):
    """`[service.cracks]`: for a combination, a width in mm or a limit state, in place of the code's."""

    characteristic: CrackLimit | None = None
    """The crack width, or the limit state, for the characteristic combinations. Default: the code's."""
    frequent: CrackLimit | None = None
    """The same for the frequent combinations. Default: the code's."""
    quasi_permanent: CrackLimit | None = None
    """The same for the quasi-permanent combinations. Default: the code's."""


class ServiceSettings(Entry):
    """`[service]`. `humidity` in per cent, ages in days."""

    exposure: Annotated[Exposure, one_of(Exposure)] = "XC1"
    """The exposure class, which sets the least cover and the limits on cracks."""
    humidity: Annotated[u.Percent, Field(ge=20, le=100)] = 55.0
    """The relative humidity of the air, for creep and shrinkage."""
    loading_age: Age = 30.0
    """The age of the concrete when it is first loaded."""
    drying_age: Age = 7.0
    """The age of the concrete when it starts to dry."""
    cement: Annotated[Cement, one_of(Cement)] = "N"
    """The class of the cement. It changes creep and shrinkage under `ec2` only."""
    modular_ratio: ModularRatio | None = None
    """The ratio n for service stresses. Default: 15; `"effective"` under `ec2`."""
    cracking: Annotated[Cracking, one_of(Cracking)] = "characteristic"
    """The combinations that have cracked the structure before its deflection is found. `"same"` means none."""
    rules: Annotated[Rules, one_of(Rules)] | None = None
    """Applies the service rules of DM 1996 and ENV 1992 instead of the edition's."""
    sensitive: Flag = False
    """Whether NTC's crack limits for steel that is sensitive to corrosion apply."""
    cracks: CrackLimits = CrackLimits.model_construct()
    """Limits on cracks that replace the code's."""


class SpanSettings(Entry):
    """`[[deflection.spans]]`. `maximum` and `precamber` in mm."""

    members: Names
    """The members, or groups of them, that have limits of their own."""
    use: Annotated[Use, one_of(Use)] | None = None
    """As under `[deflection]`, for these members."""
    limit: SpanRatio | None = None
    """As under `[deflection]`, for these members."""
    variable_limit: SpanRatio | None = None
    """As under `[deflection]`, for these members."""
    partitions_limit: SpanRatio | None = None
    """As under `[deflection]`, for these members."""
    maximum: u.Size | None = None
    """The greatest deflection allowed, whatever the span."""
    precamber: Annotated[u.Millimetres, Field(ge=0)] | None = None
    """The parabolic camber that is deducted from the deflection."""


class DeflectionSettings(Entry):
    """`[deflection]`. A limit is the span over the deflection allowed; ages are in days."""

    use: Annotated[Use, one_of(Use)] | None = None
    """Steel and timber: what the members carry, which chooses `limit` and `variable_limit`."""
    limit: SpanRatio | None = None
    """The span divided by the deflection allowed. Default: 250; timber under NTC 200."""
    variable_limit: SpanRatio | None = None
    """Steel and timber: the same for the variable loads alone. Default: 300."""
    partitions_age: Age | None = None
    """The age at which partitions are built. Giving it turns on the check after partitions."""
    partitions_limit: SpanRatio = 500.0
    """The span divided by the deflection allowed after the partitions are built."""
    ages: Annotated[tuple[Age, ...], Field(max_length=100)] = ()
    """Further ages at which `deflect` reports the deflection."""
    restrained_shrinkage: Flag = False
    """Whether the cracking stress is lowered by the tension from shrinkage that the bars restrain."""
    spans: tuple[SpanSettings, ...] = ()
    """Limits and precambers of single spans."""


class DetailingSettings(Entry):
    """`[detailing]`, in mm. `cover_tolerance` is added to the least cover."""

    aggregate: Annotated[u.Millimetres, Field(ge=4, le=100)] = 20.0
    """The greatest size of the aggregate."""
    cover_tolerance: Annotated[u.Millimetres, Field(ge=-5, le=50)] | None = None
    """What is added to the least cover for placing. Under NTC there is a warning if under 10 mm is left. Default: 0; 10
    under `ec2`."""
    long_life: Flag = False
    """Whether the cover is for a working life of 100 years."""


class VibrationSettings(Entry):
    """`[vibration]`. `limit` is the least frequency of the floors, in Hz."""

    rhythmic: Flag = False
    """Whether the floors carry rhythmic loads, so that they need 5 Hz and not 3 Hz."""
    limit: u.Hertz | None = None
    """The least frequency of the floors, in place of the code's rules."""
    mass: Annotated[Mass, one_of(Mass)] = "distributed"
    """Whether the masses act where their loads do, or are lumped at the nodes."""


class DriftSettings(Entry):
    """`[drift]`. A limit is the height over the drift allowed."""

    limit: SpanRatio | None = None
    """The height of a storey divided by the drift allowed. Default: none; steel under NTC 300."""
    total_limit: SpanRatio | None = None
    """The same for the whole height. Default: none; steel of several storeys under NTC 500."""
    seismic_limit: SpanRatio | None = None
    """The height of a storey divided by the drift allowed under the seismic combinations."""
    seismic_factor: u.Factor | None = None
    """The factor on the drifts for `seismic_limit`. Default: `ductility` of `[stability]`."""


Diameters = Annotated[
    tuple[Diameter, ...],
    ONE_OR_MANY,
    Field(min_length=1, max_length=12),
    WithJsonSchema({"type": ["array", "number", "string"]}),
]


class DesignSettings(Entry):
    """`[design]`, in mm. The members of each of the `groups` share their bars. `keep` names sections."""

    diameters: Diameters = (12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0, 26.0)
    """The diameters of longitudinal bars that `design` may choose."""
    stirrup_diameters: Diameters = (8.0, 10.0, 12.0)
    """The diameters of stirrups that `design` may choose."""
    groups: Names = ()
    """The groups whose members share their bars."""
    keep: Names = ()
    """The steel and timber sections that keep their size."""
