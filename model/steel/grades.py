"""The grades of structural steel, in MPa (NTC 2018 Tab. 4.2.I and 4.2.II; EN 1993-1-1 Table 3.1)."""

import re
from dataclasses import dataclass

from ..materials import Elastic

THICKEST = 80.0
"""In mm: the tables give no strength for a thicker part."""
# fyk up to 40 mm, and up to 80 mm.
_YIELD = {"S235": (235, 215), "S275": (275, 255), "S355": (355, 335), "S420": (420, 390), "S450": (440, 410),
          "S460": (460, 430)}  # fmt: skip
GRADES = tuple(_YIELD)
FORMER_GRADES = {"Fe360": "S235", "Fe430": "S275", "Fe510": "S355"}
"""The same steels, named after their tensile strength."""


@dataclass(frozen=True, kw_only=True)
class Steel(Elastic):
    """A structural steel. `yields` holds fyk for parts up to 40 mm thick, and for thicker ones."""

    yields: tuple[float, float]
    e: float = 210_000.0
    weight: float = 78.5
    thermal_expansion: float = 12e-6
    kind = "steel"
    eurocode = "EN 1993-1-1:2005"
    is_checked = True

    def fyk(self, thickness: float) -> float:
        """The yield strength of a part of this thickness, in mm."""
        return self.yields[thickness > 40]


def steel_grade(text: str) -> Steel | None:
    """The steel of a grade such as "S275", "S355J2H" or "Fe430", if there is one."""
    name = "".join(text.upper().split())
    if former := re.fullmatch(r"FE(\d{3})[BCD]?", name):
        name = FORMER_GRADES.get(f"Fe{former[1]}", "")
    match = re.fullmatch(r"(S\d{3})(?:JR|J0|J2|K2|NL?|ML?)?H?", name, re.ASCII)
    return Steel(name=match[1], yields=_YIELD[match[1]]) if match and match[1] in _YIELD else None
