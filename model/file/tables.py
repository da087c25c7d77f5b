"""The top level of the model file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr

from ..frame import Doubt
from . import units as u
from .actions import Case, Combination, Load
from .entry import ONE_OR_MANY, TEXTS, Entry, Flag, Name, one_of
from .inputs import Inputs
from .sections import Material, Reinforcement, Section
from .settings import (
    AnalysisSettings,
    DeflectionSettings,
    DesignSettings,
    DetailingSettings,
    DriftSettings,
    ServiceSettings,
    StabilitySettings,
    SteelSettings,
    UltimateSettings,
    VibrationSettings,
)
from .structure import AnySupport, Beam, Diaphragm, Grid, LineMesh, Member, Panel

FORMAT = 1
Edition = Literal["ntc2018", "ntc2008", "ec2"]


def _known_format(value: Any) -> int:
    if isinstance(value, bool) or value != FORMAT:
        raise ValueError(f"this version reads format {FORMAT}, not {value!r:.20}. A newer file needs a newer Campata.")
    return FORMAT


def _coordinates(point: tuple[float, ...]) -> tuple[float, ...]:
    if len(point) not in (2, 3):
        raise ValueError("needs two or three coordinates. Give the node as [x, z] or as [x, y, z], in m.")
    return point


@dataclass(frozen=True)
class Origins:
    """By key, the rows of the sheets that entries came from. Two models are equal wherever theirs came from."""

    places: Mapping[str, str] = field(default_factory=dict, compare=False)
    doubts: Mapping[str, tuple[Doubt, ...]] = field(default_factory=dict, compare=False)
    """By table, what could have been read another way. The values that were read no longer show it."""
    has_bare_loads: bool = field(default=False, compare=False)
    """Whether some force was typed with no unit, in the file or in a sheet."""
    unread_tabs: tuple[str, ...] = field(default=(), compare=False)
    """The keys of the tabs of its workbooks that are neither read nor doubted."""


def as_saved(doubts: Sequence[Doubt]) -> dict[str, str]:
    """The first fault of each key, as a table of `doubts` holds it."""
    saved: dict[str, str] = {}
    for doubt in doubts:
        saved.setdefault(doubt.key, str(doubt.fault))
    return saved


class Tables(Entry):
    """A Campata model. Lengths in m, section sizes in mm, forces in kN, strengths in MPa."""

    format: Annotated[int, BeforeValidator(_known_format)] = FORMAT
    """The version of the file format."""
    title: str = ""
    """The heading of the output and of the report."""
    code: Annotated[Edition, one_of(Edition)] = "ntc2018"
    """The edition of the code. `"ec2"` is EN 1992-1-1:2004 with EN 1990 (6.10), and their recommended values."""
    self_weight: Flag = True
    """Whether the weight of the members is added, as the G1 case `self_weight`."""
    confirm: Annotated[tuple[str, ...], ONE_OR_MANY, TEXTS, Field(max_length=1000)] = ()
    """The keys whose unlikely values are meant, spelt as in the warning."""
    doubts: dict[Name, dict[str, str]] = Field(default_factory=dict)
    """Written when a model is saved: by table and key, the doubts about how its values were first typed. Each stands
    until its key is confirmed."""
    materials: dict[Name, Material] = Field(default_factory=dict)
    sections: dict[Name, Section] = Field(default_factory=dict)
    beam: Beam | None = None
    grid: Grid | None = None
    mesh: LineMesh | None = None
    nodes: dict[Name, Annotated[tuple[u.Metres, ...], AfterValidator(_coordinates)]] = Field(default_factory=dict)
    """The coordinates of each node, as `A = [x, z]`, or in space as `A = [x, y, z]`."""
    members: dict[Name, Member] = Field(default_factory=dict)
    supports: dict[Name, AnySupport] = Field(default_factory=dict)
    diaphragms: dict[Name, Diaphragm] = Field(default_factory=dict)
    panels: dict[Name, Panel] = Field(default_factory=dict)
    reinforcement: tuple[Reinforcement, ...] = ()
    cases: dict[Name, Case] = Field(default_factory=dict)
    loads: tuple[Load, ...] = ()
    combinations: dict[Name, Combination] = Field(default_factory=dict)
    analysis: AnalysisSettings = AnalysisSettings.model_construct()
    stability: StabilitySettings = StabilitySettings.model_construct()
    ultimate: UltimateSettings = UltimateSettings.model_construct()
    steel: SteelSettings = SteelSettings.model_construct()
    service: ServiceSettings = ServiceSettings.model_construct()
    deflection: DeflectionSettings = DeflectionSettings.model_construct()
    detailing: DetailingSettings = DetailingSettings.model_construct()
    vibration: VibrationSettings = VibrationSettings.model_construct()
    drift: DriftSettings = DriftSettings.model_construct()
    design: DesignSettings = DesignSettings.model_construct()
    parameters: dict[Name, u.Number] = Field(default_factory=dict)
    _inputs: Inputs = PrivateAttr(default_factory=Inputs)
    _origins: Origins = PrivateAttr(default_factory=Origins)


def inputs_of(tables: Tables) -> Inputs:
    """The files that a model was read from, as they were then."""
    return tables._inputs
