"""The model with every name resolved, every shorthand expanded and every default filled in. Units: m and kN."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .codes import Code
from .file.actions import Combination
from .file.settings import (
    AnalysisSettings,
    DeflectionSettings,
    DetailingSettings,
    DriftSettings,
    ServiceSettings,
    StabilitySettings,
    SteelSettings,
    UltimateSettings,
    VibrationSettings,
)
from .phrases import Phrase
from .sections.section import ConcreteSection, CrossSection

SAME_PLACE = 1e-7
"""Positions along a member that are closer than this (m) are one position."""
UPRIGHT_ROLES, SPANNING_ROLES = ("column", "wall"), ("beam", "slab")
DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
IN_THE_PLANE = (0, 2, 4)
"""Which of those a plane model has."""

Triple = tuple[float, float, float]
Six = tuple[float, ...]


def default_stiffness_factor(section: CrossSection) -> float:
    """The factor on EI under the `reduced` stiffness. Steel and timber do not crack, and keep all of it."""
    return 1.0 if section.has_own_checks else 0.5


class Node(NamedTuple):
    """A joint."""

    name: str
    x: float
    y: float
    z: float


class Zone(NamedTuple):
    """A stretch of a member with one set of bars."""

    start: float
    end: float
    section: CrossSection
    given: frozenset[str] = frozenset()
    """The keys that give it bars, and the faces that `layers` or `bars` fill."""


@dataclass(frozen=True, eq=False)
class Element:
    """A member between two nodes, which `start` and `end` number."""

    name: str
    start: int
    end: int
    length: float
    role: str
    releases: tuple[frozenset[str], ...]
    """Of "t", "my" and "mz", at each end."""
    zones: tuple[Zone, ...]
    buckling_lengths: tuple[float, ...]
    """As given, for `my` and for `mz`; empty if they are not."""
    restraints: str | tuple[float, ...]
    """The places where it is held against moving sideways and twisting; or all along, "full" or at its "top"."""
    stiffness_factor: float
    torsion_factor: float
    rotation: float
    """Of the section's axes, in rad. In a plane model the section itself is turned instead."""
    quarters: int
    """The quarter turns that the section of a plane model has been given."""
    rigid_ends: tuple[float, float]
    soil: float
    """The subgrade modulus, in kN/m³; 0 if there is no soil."""
    soil_width: float

    @property
    def section(self) -> CrossSection:
        """The section at the start. Only its bars can change along the member."""
        return self.zones[0].section


class Restraint(NamedTuple):
    """A support. `fixed` and `springs` follow `DIRECTIONS`, in axes turned by `angle` (rad) from X towards Z."""

    node: int
    fixed: tuple[bool, ...]
    springs: Six
    angle: float


class Floor(NamedTuple):
    """A rigid diaphragm. Its other nodes follow the first, and loads on it act at `centre`."""

    name: str
    nodes: tuple[int, ...]
    centre: tuple[float, float]


class Deck(NamedTuple):
    """A one-way panel, with its area and the direction of its span in plan, and the loads of 1 kN/m² on the beams."""

    name: str
    corners: tuple[int, ...]
    area: float
    span: tuple[float, float]
    loads: tuple["LineLoad", ...]


class LineLoad(NamedTuple):
    """A load per metre of member, along the global axes, with its values at `start` and at `end`."""

    member: int
    start: float
    end: float
    qx: tuple[float, float]
    qy: tuple[float, float]
    qz: tuple[float, float]
    panel: int = -1
    """The panel that it comes from, if any."""


class PointLoad(NamedTuple):
    """`FORCES` on a member."""

    member: int
    at: float
    force: Six


class NodeLoad(NamedTuple):
    """`FORCES` on a node."""

    node: int
    force: Six
    floor: str = ""
    """The diaphragm whose load it is a share of, if any."""


class StrainLoad(NamedTuple):
    """What a member would do if it were free: stretch, and curve (1/m) in the sense of sagging."""

    member: int
    strain: float
    curvature: float


class Settlement(NamedTuple):
    """A support that sinks, in m."""

    node: int
    drop: float


AnyLoad = LineLoad | PointLoad | NodeLoad | StrainLoad | Settlement


class SpanRules(NamedTuple):
    """The span over the deflection allowed, in all and after the partitions; a cap and a precamber in mm."""

    limit: float
    partitions_limit: float
    maximum: float | None
    precamber: float
    variable_limit: float = 300.0
    """For steel and timber: the span over the deflection that the variable loads may add."""


class Doubt(NamedTuple):
    """A value outside its believable range, or a thing entered twice. `origin` is its row, if a sheet gave it."""

    key: str
    fault: Phrase
    origin: str = ""

    @property
    def text(self) -> Phrase:
        """The key and its fault."""
        file, is_row, row = self.origin.rpartition(", row ")
        if is_row:
            return Phrase("{} ({}, row {}) {}", self.key, file, row, self.fault)
        return Phrase("{} {}", self.key, self.fault)


@dataclass(frozen=True)
class LoadCase:
    """A case with its loads."""

    name: str
    kind: str
    loads: tuple[AnyLoad, ...]
    psi: Triple = (1.0, 1.0, 1.0)
    pattern: bool = False
    reversible: bool = False
    exclusive: str | None = None
    age: float | None = None
    category: str = ""
    duration: int = 0
    """For timber, from 0 for permanent to 4 for instantaneous."""
    pressures: tuple[tuple[int, float], ...] = ()
    """The panels that are among its loads, each with its kN/m²."""
    reverses: int | None = None
    """Only in an analysis, and with no loads of its own: the number of the case whose sign this one switches."""

    @property
    def direct_loads(self) -> list[AnyLoad]:
        """The loads that do not come from a panel or a diaphragm."""
        return [load for load in self.loads if getattr(load, "panel", -1) < 0 and not getattr(load, "floor", "")]


@dataclass(frozen=True, eq=False)
class Frame:
    """All that the analysis and the checks need to know."""

    title: str
    code: Code
    is_space: bool
    sections: Mapping[str, CrossSection]
    nodes: tuple[Node, ...]
    members: tuple[Element, ...]
    supports: tuple[Restraint, ...]
    diaphragms: tuple[Floor, ...]
    panels: tuple[Deck, ...]
    cases: tuple[LoadCase, ...]
    combinations: Mapping[str, Combination]
    analysis: AnalysisSettings
    stability: StabilitySettings
    bracing: tuple[int, ...]
    """The members that the model names as bracing."""
    held: tuple[int, ...]
    """The nodes that a plane model declares held out of its plane."""
    not_held: tuple[int, ...]
    widths: Mapping[int, float]
    """The width of the support at each node that has one given, in m."""
    ultimate: UltimateSettings
    steel: SteelSettings
    service: ServiceSettings
    deflection: DeflectionSettings
    span_rules: tuple[SpanRules, ...]
    detailing: DetailingSettings
    vibration: VibrationSettings
    drift: DriftSettings
    shared: tuple[tuple[int, ...], ...]
    """The members of each group that is to be designed alike."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()
    """Those that the model does not confirm. With any, no check is complete."""
    groups: tuple[str, ...] = ()
    """The names of the groups of members and of panels."""

    @property
    def directions(self) -> tuple[int, ...]:
        """Which of `DIRECTIONS` and `FORCES` the model has."""
        return tuple(range(6)) if self.is_space else IN_THE_PLANE

    @property
    def floor_loads(self) -> dict[str, dict[str, float]]:
        """By case, the `area` (m²) of its loaded panels and the `total` (kN) on them."""
        return {
            case.name: {
                "area": sum(self.panels[panel].area for panel in dict(case.pressures)),
                "total": sum(self.panels[panel].area * pressure for panel, pressure in case.pressures),
            }
            for case in self.cases
            if case.pressures
        }

    def floor_forces(self, case: LoadCase) -> list[tuple[Floor, Six]]:
        """A case's loads on diaphragms, each summed at its centre."""
        sums: dict[str, list[float]] = {}
        floors = {floor.name: floor for floor in self.diaphragms}
        for load in (load for load in case.loads if isinstance(load, NodeLoad) and load.floor):
            (fx, fy, *_, mz), (x, y), node = load.force, floors[load.floor].centre, self.nodes[load.node]
            parts = fx, fy, 0, 0, 0, mz + (node.x - x) * fy - (node.y - y) * fx
            sums[load.floor] = [a + b for a, b in zip(sums.get(load.floor, [0.0] * 6), parts, strict=True)]
        return [(floors[name], tuple(round(part, 9) for part in force)) for name, force in sums.items()]

    @property
    def crack_limits(self) -> dict[str, float | str]:
        """By combination: a width in mm, "formation" or "decompression"."""
        given = {state: limit for state, limit in self.service.cracks if limit is not None}
        return self.code.crack_limits(self.service.exposure, self.service.sensitive) | given

    def modular_ratio(self, section: ConcreteSection) -> float:
        """The ratio n of the service stresses."""
        ratio = self.service.modular_ratio or self.code.modular_ratio
        return section.rebar.es * (1 + section.creep) / section.material.ecm if isinstance(ratio, str) else ratio
