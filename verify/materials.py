"""The materials that have checks, in the order of their rows. `engine/material.py` says what each must give."""

from ..model.frame import Frame
from ..model.sections.section import CrossSection
from .concrete.material import CONCRETE
from .engine.material import Material
from .steel.material import STEEL
from .timber.material import TIMBER

MATERIALS = CONCRETE, STEEL, TIMBER
COVERAGES = tuple(coverage for material in MATERIALS for coverage in material.coverages)


def materials_in(frame: Frame) -> list[Material]:
    """Those that some member is made of."""
    return [each for each in MATERIALS if any(each.covers(member.section) for member in frame.members)]


def material_of(section: CrossSection) -> Material:
    """The one that a section is left to."""
    return next(each for each in MATERIALS if each.covers(section))
