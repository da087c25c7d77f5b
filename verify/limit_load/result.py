"""The result of `collapse`."""

from typing import Any

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.fibre.general_method import obstacles
from ...analysis.frame_analysis import frame_of
from ...analysis.progress import PROGRESS
from ...model.codes import ULTIMATE
from ...model.document import Model
from ...model.errors import ModelError, Problem, suggestion
from ...model.file.settings import Order
from ...model.result import Displayed, heading
from ...model.steel.section import SteelSection
from ..steel.plates import plane_class
from .nonlinear import NonlinearCollapse
from .plastic import PlasticCollapse

_METHODS = {"plastic": PlasticCollapse, "nonlinear": NonlinearCollapse}
_STRENGTHS = {
    "design": "The strengths are the design ones.",
    "mean": "Bending has the mean strengths, fck + 8 MPa and 1.1·fyk, so the multiplier holds no margin of safety. "
    "Shear keeps the design ones.",
}


class Collapse(Displayed):
    """`combinations` holds, by name, each one's `multiplier`, `hinges` and `shear`, and what its method adds."""

    def __init__(self, study: FEModel, method: str, strengths: str, only: str | None) -> None:
        self._fe_model = fe_model = study
        self.method, self.strengths, frame = method, strengths, fe_model.frame
        finder, self.combinations = _METHODS[method](fe_model, strengths == "mean"), {}
        for each in fe_model.in_states(*ULTIMATE):
            if only in (None, each.name):
                PROGRESS.info("Collapse under %s", each.name)
                self.combinations[each.name] = finder.combination(each)
        self.assumptions = list(dict.fromkeys([*frame.assumptions, _STRENGTHS[strengths], *finder.assumptions]))
        self.warnings = list(dict.fromkeys([*frame.warnings, *finder.warnings]))
        if rigid := [each.name for each in frame.members if not finder.yields(each.section)]:
            self.warnings.append(f"These members are taken as never yielding: {', '.join(rigid)}.")
        if any(map(fe_model.imposes, ULTIMATE)):
            self.warnings.append("Temperature, shrinkage and settlements are left out.")

    def to_dict(self) -> dict[str, Any]:
        """What `campata collapse --json` writes."""
        results = {"method": self.method, "strengths": self.strengths, "combinations": self.combinations}
        return heading(self._fe_model.frame, self.assumptions, self.warnings) | results


def fe_model_of(result: Collapse) -> FEModel:
    """What lies behind a result, for its figure."""
    return result._fe_model


def _unsuited(fe_model: FEModel, method: str) -> list[Problem]:
    """The steel and timber sections whose failure the method would miss."""
    problems = []
    for section in (each for each in fe_model.mesh.sections if each.has_own_checks):
        if not isinstance(section, SteelSection):
            fault = "is of timber, which is brittle."
        elif method != "plastic":
            fault = 'is of steel, which only the "plastic" method lets yield.'
        elif section.is_open:
            fault = "has no size."
        elif (found := plane_class(section, np.zeros(1), np.ones(1))) > 1:
            fault = f"is of class {found}, and a plastic analysis needs class 1."
        else:
            continue
        problems.append(Problem(f"sections.{section.name}", fault))
    return problems


def collapse(
    model: Model,
    *,
    method: str = "plastic",
    strengths: str = "design",
    order: Order | None = None,
    combination: str | None = None,
) -> Collapse:
    """The multiplier of its loads at which each ultimate combination, or the one named, brings a frame down.

    `method` is "plastic" or "nonlinear", and `strengths` "design" or "mean". `order` replaces the model's.
    Raises `ModelError` for a model that the method does not cover, and `EquilibriumError` if it is a mechanism already.
    """
    fe_model = FEModel(frame_of(model, order))
    names = [each.name for each in fe_model.in_states(*ULTIMATE)]
    choices = ("method", method, _METHODS), ("strengths", strengths, _STRENGTHS), ("combination", combination, names)
    problems = (
        [
            Problem(key, f'"{value}" is not allowed here. {suggestion(value, known)}')
            for key, value, known in choices
            if value is not None and value not in known
        ]
        + obstacles(fe_model)
        + _unsuited(fe_model, method)
    )
    if method == "plastic" and fe_model.frame.is_space:
        problems = [Problem("nodes", 'are in space, which the plastic method does not cover. Use "nonlinear".')]
    if method == "plastic" and order is not None and fe_model.frame.analysis.order == 2:
        problems.append(Problem("order", 'cannot be 2 in the plastic method. Use "nonlinear".'))
    if not names:
        problems.append(Problem("combinations", 'none is ultimate. Add one with state = "uls".'))
    if not problems and not any(map(_METHODS[method].yields, fe_model.mesh.sections)):
        problems.append(Problem("members", "none is of a material that this method lets yield."))
    if problems:
        raise ModelError(problems)
    return Collapse(fe_model, method, strengths, combination)
