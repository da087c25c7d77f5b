"""One section under given forces."""

from functools import cached_property
from typing import Any

from ..model.document import Model
from ..model.errors import ModelError, Problem, suggestion
from ..model.frame import Frame
from ..model.resolve import resolve
from ..model.result import Displayed, heading
from ..model.sections.section import CrossSection
from .materials import material_of


class SectionResult(Displayed):
    """`uls` takes the forces as design values, and `service` takes the same forces as quasi-permanent.

    For steel or timber, `service` holds the section's properties.
    """

    def __init__(self, frame: Frame, section: CrossSection, forces: dict[str, float], is_free: bool) -> None:
        self._frame, self._section, self._forces = frame, section, forces
        self.uls, self.service, notes, self.warnings, self._moment_curvature = material_of(section).check_section(
            frame, section, forces, is_free
        )
        self.assumptions = [*(note for note in frame.assumptions if f'"{section.name}"' in note), *notes]

    @cached_property
    def moment_curvature(self) -> dict[str, Any] | None:
        """`curvature` (1/m) and `my` up to failure, in the sense of the moment given; None beyond the axial limits."""
        return self._moment_curvature() if self._moment_curvature else None

    def to_dict(self) -> dict[str, Any]:
        """What `campata section --json` writes."""
        results = {"section": self._section.name, "forces": self._forces, "uls": self.uls, "service": self.service}
        return heading(self._frame, self.assumptions, self.warnings) | results


def check_section(
    model: Model,
    name: str,
    *,
    n: float = 0.0,
    my: float = 0.0,
    mz: float | None = None,
    vz: float = 0.0,
    vy: float = 0.0,
    t: float = 0.0,
) -> SectionResult:
    """The resistances and the service stresses of a section, in kN and kNm. Raises `ModelError`.

    Without `mz` the neutral axis is held horizontal, as a floor holds a beam.
    """
    frame = resolve(model)
    forces = {"n": float(n), "my": float(my), "mz": float(mz or 0), "vz": float(vz), "vy": float(vy), "t": float(t)}
    problems = [
        Problem(key, "must be a finite force or moment.") for key, value in forces.items() if not abs(value) < 1e12
    ]
    section = frame.sections.get(name)
    if section is None:
        problems.append(Problem("sections", f'there is no section "{name}". {suggestion(name, frame.sections)}'))
    elif reason := material_of(section).section_obstacle(section):
        problems.append(Problem(f"sections.{name}", f"{reason}."))
    if problems or section is None:
        raise ModelError(problems)
    return SectionResult(frame, section, forces, mz is not None)
