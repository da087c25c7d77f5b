"""What the folder of a material gives to the verdict and to the check of one section."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...model.frame import Frame
from ...model.sections.section import CrossSection
from .coverage import Coverage
from .declaration import Check
from .members import Members
from .rows import Row


class MemberResults(NamedTuple):
    """What a material finds on its members. A verdict lists `detailing` after the deflections, and `rows` before."""

    rows: Sequence[Row]
    warnings: Sequence[str]
    detailing: Sequence[Row] = ()


class SectionResults(NamedTuple):
    """What it finds on one section under given forces."""

    uls: dict[str, Any]
    service: dict[str, Any]
    assumptions: list[str]
    warnings: list[str]
    moment_curvature: Callable[[], dict[str, Any] | None] | None = None


class Material(NamedTuple):
    """The checks of one material."""

    title: str
    checks: list[Check]
    covers: Callable[[CrossSection], bool]
    """Whether a section is left to these checks."""
    coverages: Sequence[Coverage]
    """Which of its checks answer each force and each way of failing."""
    check_members: Callable[[Members], MemberResults]
    assumptions: Callable[[Frame], list[str]]
    section_obstacle: Callable[[CrossSection], str | None]
    """Why a section cannot be checked by itself, if that is so."""
    check_section: Callable[[Frame, Any, dict[str, float], bool], SectionResults]
    """It takes the section, the forces by name, and whether the neutral axis is free to turn."""
    is_monolithic: bool = False
    """False if its members have connections, and are checked for buckling from one restraint to the next."""
    schedules: Callable[[Frame], dict[str, Any]] = lambda frame: {}
    """The keys that it adds to the JSON of a verdict."""
