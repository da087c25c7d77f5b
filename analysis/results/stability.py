"""The result of `stability`."""

from functools import cached_property
from typing import Any

from ...model.codes import ULTIMATE
from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.file.settings import Stiffness
from ...model.result import Displayed, heading
from ..critical_load.flexural import Mode
from ..fe_model import FEModel
from ..frame_analysis import frame_of
from ..nonlinear.solver import NonlinearSolver
from ..storeys.storeys import Storey
from ..sway.assessment import assess_stability
from ..sway.findings import THETA_BANDS, Finding
from ..sway.notes import stability_assumptions, stability_verdict, stability_warnings
from ..sway.slenderness import Slenderness
from .shapes import shape_of

_BANDS = ("negligible", "amplify", "non_linear", "not_allowed")


class Stability(Displayed):
    """`negligible` says whether second-order effects may be ignored, and `verdict` says why in one sentence."""

    def __init__(self, study: FEModel) -> None:
        self._fe_model = fe_model = study
        self._assessment = assess_stability(NonlinearSolver(fe_model))
        self.negligible = not self._assessment.reasons
        self.verdict = stability_verdict(self._assessment)
        self.assumptions = [*fe_model.frame.assumptions, *stability_assumptions(self._assessment)]
        self.assumptions += [fe_model.imperfections.description()] if fe_model.imperfections else []
        self.warnings = [*fe_model.frame.warnings, *stability_warnings(self._assessment)]

    @cached_property
    def combinations(self) -> dict[str, dict[str, Any]]:
        """By name, the tests of each ultimate combination."""
        return {finding.name: self._finding(finding) for finding in self._assessment.findings}

    @cached_property
    def columns(self) -> dict[str, dict[str, Any]]:
        """By member, its slenderness in the combination that brings it nearest to the limit."""
        return {column.member: _column(column) for column in self._assessment.worst_columns()}

    def to_dict(self) -> dict[str, Any]:
        """What `campata stability --json` writes."""
        return heading(self._fe_model.frame, self.assumptions, self.warnings) | {
            "negligible": self.negligible,
            "verdict": self.verdict,
            "stiffness": self._assessment.stiffness,
            "combinations": self.combinations,
            "columns": self.columns,
        }

    def _finding(self, finding: Finding) -> dict[str, Any]:
        return {
            "state": finding.state,
            "alpha_cr": finding.alpha_cr,
            "amplification": finding.amplification,
            "drift_ratio": finding.drift_ratio,
            "moment_ratio": finding.moment_ratio,
            "moment_member": finding.moment_member,
            "storeys": [_storey(storey, finding.state) for storey in finding.storeys],
            "criterion": finding.criterion._asdict() | {"bracing": list(finding.criterion.bracing)},
            "mode": finding.mode and self._mode(finding.mode),
        }

    def _mode(self, mode: Mode) -> dict[str, Any]:
        return shape_of(self._fe_model.frame, mode.nodes, mode.members)


def _storey(storey: Storey, state: str) -> dict[str, Any]:
    band = _BANDS[sum(storey.theta > limit for limit in THETA_BANDS)] if state == "seismic" else None
    return storey._asdict() | {"drift": 1e3 * storey.drift, "band": band}


def _column(column: Slenderness) -> dict[str, Any]:
    return {key: value for key, value in column._asdict().items() if key != "member"}


def stability(model: Model, *, stiffness: Stiffness | None = None) -> Stability:
    """Tests whether second-order effects may be ignored. `stiffness` replaces the model's own.

    Raises `ModelError`, or `EquilibriumError` for a mechanism or a load at or beyond buckling.
    """
    fe_model = FEModel(frame_of(model, stiffness=stiffness))
    if not fe_model.in_states(*ULTIMATE):
        raise ModelError([Problem("combinations", 'none is ultimate. Add one with state = "uls" to test stability.')])
    return Stability(fe_model)
