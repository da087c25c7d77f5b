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
    order: Annotated[Order, one_of(Order)] = "auto"
    stiffness: Annotated[Stiffness, one_of(Stiffness)] = "auto"
    stiffness_factors: dict[Role, u.Factor] = Field(default_factory=dict)
    torsion_factor: Share = 1.0
    transformation: Annotated[Geometry, one_of(Geometry)] = "pdelta"
    imperfections: Flag = True
    shear_deformation: Flag = False


class StabilitySettings(Entry):
    """`[stability]`. `ductility` is the factor μd on seismic drifts.

    `held` and `not_held` name nodes of a plane model that are, or are not, held out of its plane.
    """

    bracing: Names | None = None
    held: Names | None = None
    not_held: Names | None = None
    braced: Flag | None = None
    load_height: Annotated[LoadHeight, one_of(LoadHeight)] = "centre"
    ductility: Annotated[u.Number, Field(ge=1, le=30)] | None = None


class UltimateSettings(Entry):
    """`[ultimate]`. `redistribution` is δ, the share of the greatest support moments that is kept."""

    concrete_law: Annotated[ConcreteLawName, one_of(ConcreteLawName)] = "parabola"
    steel_law: Annotated[SteelLawName, one_of(SteelLawName)] = "flat"
    redistribution: Delta | None = None
    loads_near_supports: Flag = False


class SteelSettings(Entry):
    """`[steel]`. `slenderness` is the most that l0/i may be."""

    method: Annotated[Interaction, one_of(Interaction)] = "B"
    lateral_case: Annotated[LateralCase, one_of(LateralCase)] = "general"
    slenderness: Annotated[u.Number, Field(ge=50, le=500)] | None = None


class CrackLimits(Entry):
    """`[service.cracks]`: for a combination, a width in mm or a limit state, in place of the code's."""

    characteristic: CrackLimit | None = None
    frequent: CrackLimit | None = None
    quasi_permanent: CrackLimit | None = None


class ServiceSettings(Entry):
    """`[service]`. `humidity` in per cent, ages in days."""

    exposure: Annotated[Exposure, one_of(Exposure)] = "XC1"
    humidity: Annotated[u.Percent, Field(ge=20, le=100)] = 55.0
    loading_age: Age = 30.0
    drying_age: Age = 7.0
    cement: Annotated[Cement, one_of(Cement)] = "N"
    modular_ratio: ModularRatio | None = None
    cracking: Annotated[Cracking, one_of(Cracking)] = "characteristic"
    rules: Annotated[Rules, one_of(Rules)] | None = None
    sensitive: Flag = False
    cracks: CrackLimits = CrackLimits.model_construct()


class SpanSettings(Entry):
    """`[[deflection.spans]]`. `maximum` and `precamber` in mm."""

    members: Names
    use: Annotated[Use, one_of(Use)] | None = None
    limit: SpanRatio | None = None
    variable_limit: SpanRatio | None = None
    partitions_limit: SpanRatio | None = None
    maximum: u.Size | None = None
    precamber: Annotated[u.Millimetres, Field(ge=0)] | None = None


class DeflectionSettings(Entry):
    """`[deflection]`. A limit is the span over the deflection allowed; ages are in days."""

    use: Annotated[Use, one_of(Use)] | None = None
    limit: SpanRatio | None = None
    variable_limit: SpanRatio | None = None
    partitions_age: Age | None = None
    partitions_limit: SpanRatio = 500.0
    ages: Annotated[tuple[Age, ...], Field(max_length=100)] = ()
    restrained_shrinkage: Flag = False
    spans: tuple[SpanSettings, ...] = ()


class DetailingSettings(Entry):
    """`[detailing]`, in mm. `cover_tolerance` is added to the least cover."""

    aggregate: Annotated[u.Millimetres, Field(ge=4, le=100)] = 20.0
    cover_tolerance: Annotated[u.Millimetres, Field(ge=-5, le=50)] | None = None
    long_life: Flag = False


class VibrationSettings(Entry):
    """`[vibration]`. `limit` is the least frequency of the floors, in Hz."""

    rhythmic: Flag = False
    limit: u.Hertz | None = None
    mass: Annotated[Mass, one_of(Mass)] = "distributed"


class DriftSettings(Entry):
    """`[drift]`. A limit is the height over the drift allowed."""

    limit: SpanRatio | None = None
    total_limit: SpanRatio | None = None
    seismic_limit: SpanRatio | None = None
    seismic_factor: u.Factor | None = None


Diameters = Annotated[
    tuple[Diameter, ...],
    ONE_OR_MANY,
    Field(min_length=1, max_length=12),
    WithJsonSchema({"type": ["array", "number", "string"]}),
]


class DesignSettings(Entry):
    """`[design]`, in mm. The members of each of the `groups` share their bars. `keep` names sections."""

    diameters: Diameters = (12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0, 26.0)
    stirrup_diameters: Diameters = (8.0, 10.0, 12.0)
    groups: Names = ()
    keep: Names = ()
