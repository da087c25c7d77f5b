"""The materials that have checks. Each declares its `Coverage`, and all but concrete have the functions of `Checks`."""

from collections.abc import Iterator
from typing import Any, Protocol

from ..model.codes import Code
from ..model.frame import Frame
from ..model.numerics import Floats
from ..model.sections.section import CrossSection
from . import steel, timber
from .concrete.coverage import PLAIN, REINFORCED
from .engine.members import Members
from .engine.rows import Row
from .steel.coverage import STEEL
from .timber.coverage import TIMBER


class Checks(Protocol):
    """What a material's folder gives."""

    def covers(self, section: CrossSection) -> bool: ...

    def obstacle(self, section: CrossSection) -> str | None: ...

    def rows(self, members: Members, warnings: list[str]) -> Iterator[Row]: ...

    def assumptions(self, frame: Frame) -> list[str]: ...

    def section_results(
        self, section: CrossSection, code: Code, forces: tuple[Floats, ...]
    ) -> tuple[dict, dict[str, Any]]: ...


MATERIALS: tuple[Checks, ...] = (steel, timber)
COVERAGES = REINFORCED, PLAIN, STEEL, TIMBER


def materials_in(frame: Frame) -> list[Checks]:
    """Those that some member is made of."""
    return [each for each in MATERIALS if any(each.covers(member.section) for member in frame.members)]
