"""Every check of a model, and whether it passes."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from ..analysis.errors import EquilibriumError
from ..analysis.fe_model import FEModel
from ..analysis.frame_analysis import FrameAnalysis, analyse_frame, frame_of
from ..analysis.nonlinear.solver import NonlinearSolver
from ..analysis.progress import PROGRESS
from ..analysis.results.notes import analysis_warnings
from ..model.document import Model
from ..model.frame import Frame
from ..model.result import Displayed, heading
from .assumptions import assumptions_of
from .deflection.elastic import elastic_deflection_rows
from .deflection.span_deflections import SpanDeflections
from .deflection.zeta import deflection_rows
from .engine.confirmation import unconfirmed_rows
from .engine.coverage import coverage_rows
from .engine.members import Members
from .engine.rows import Row
from .materials import COVERAGES, MATERIALS, materials_in
from .member_stability.restraints import restraint_rows, restraint_warnings
from .unconfirmed import unconfirmed_facts
from .whole_structure.brackets import with_twist_doubted
from .whole_structure.diaphragm_chords import with_hidden_forces
from .whole_structure.drift import drift_rows
from .whole_structure.ground import ground_rows
from .whole_structure.model_gaps import doubt_rows, named_doubts, seismic_rows, unloaded_rows
from .whole_structure.stability import nonlinear_row, stability_rows
from .whole_structure.sway import sway_rows
from .whole_structure.vibration import vibration_rows

_SEVERITY = {"info": 0, "pass": 1, "not_checked": 2, "fail": 3}


class Deflected(NamedTuple):
    """The checks of deflection and vibration, which need no other analysis and so can be made ahead of a verdict."""

    model: Model
    solver: NonlinearSolver
    rows: list[Row]
    span_deflections: SpanDeflections | None


def deflected(model: Model, solver: NonlinearSolver | None = None) -> Deflected:
    """That part of a model's check. `solver` is that of its FE model, if one has been begun."""
    solver = solver or NonlinearSolver(FEModel(frame_of(model)))
    rows, span_deflections = deflection_rows(solver)
    return Deflected(model, solver, rows + vibration_rows(solver), span_deflections)


class Verdict(Displayed):
    """`checks` holds the governing row of each check on each member."""

    def __init__(self, model: Model | Deflected) -> None:
        begun, self._model = (model, model.model) if isinstance(model, Deflected) else (None, model)
        self._frame = begun.solver.fe_model.frame if begun else frame_of(self._model)
        self._analysis = analysis_of(self._frame, begun.solver if begun else None)
        rows, self.assumptions, self.warnings, self._span_deflections = _verify(self._model, self._analysis, begun)
        self.checks: list[Row] = governing(self._frame, rows)
        self.status: Literal["pass", "fail", "incomplete"] = _status(self.checks)
        self.max_utilisation = max(
            (row.utilisation or 0.0 for row in self.checks if row.status in ("pass", "fail")), default=0.0
        )

    def __getstate__(self) -> dict[str, Any]:
        """The forces stay behind, so that an FE model of many models stays small. A report works them out again."""
        return {key: value for key, value in vars(self).items() if key not in ("_analysis", "_span_deflections")}

    def to_dict(self) -> dict[str, Any]:
        """What `campata check --json` writes."""
        return heading(self._frame, self.assumptions, self.warnings) | {
            "status": self.status,
            "max_utilisation": self.max_utilisation,
            "checks": [row.to_dict() for row in self.checks],
            "floor_loads": self._frame.floor_loads,
            **{key: own for each in MATERIALS for key, own in each.schedules(self._frame).items()},
            "unconfirmed_facts": [
                fact.to_dict() for fact in unconfirmed_facts(self._frame, self.checks, self.assumptions)
            ],
        }


class Workings(NamedTuple):
    """What lies behind a verdict, for figures and reports. `span_deflections` is None if none was found."""

    verdict: Verdict
    model: Model
    analysis: FrameAnalysis
    span_deflections: SpanDeflections | None


def workings(result: Model | Verdict) -> Workings:
    """Checks the model first if that is still to do."""
    verdict = result if isinstance(result, Verdict) else check(result)
    if not hasattr(verdict, "_analysis"):
        again = check(verdict._model)
        verdict._analysis, verdict._span_deflections = again._analysis, again._span_deflections
    return Workings(verdict, verdict._model, verdict._analysis, verdict._span_deflections)


def check(model: Model) -> Verdict:
    """Analyses a model and makes every check.

    Raises `ModelError` for a model that cannot be analysed, and `EquilibriumError` if it cannot carry its loads.
    """
    return Verdict(model)


def analysis_of(frame: Frame, solver: NonlinearSolver | None = None) -> FrameAnalysis:
    """A slip of unit is a likely reason for finding no equilibrium, so the error names any."""
    try:
        return analyse_frame(frame, assess=True, solver=solver)
    except EquilibriumError as error:
        if not frame.doubts:
            raise
        raise EquilibriumError(f"{error} Look first at this: {named_doubts(frame.doubts)}.") from None


class _Verified(NamedTuple):
    rows: list[Row]
    assumptions: list[str]
    warnings: list[str]
    span_deflections: SpanDeflections | None


def _verify(model: Model, analysis: FrameAnalysis, begun: Deflected | None) -> _Verified:
    """Every check of an analysed model: the members, the structure as a whole, and then what these leave out."""
    PROGRESS.info("Checking the sections")
    members = Members(analysis)
    by_material = [material.check_members(members) for material in materials_in(members.frame)]
    deflections = begun or deflected(model, analysis.solver)
    sags = with_twist_doubted(analysis.fe_model, list(elastic_deflection_rows(analysis)))
    rows = [
        *(row for each in by_material for row in each.rows),
        *sags,
        *deflections.rows,
        *drift_rows(analysis),
        *(row for each in by_material for row in each.detailing),
        *restraint_rows(members),
        *ground_rows(analysis),
        *seismic_rows(members.frame),
        *(nonlinear_row(analysis.fe_model, each) for each in analysis.ultimates),
        *(stability_rows(members.frame, analysis.assessment) if analysis.assessment else ()),
        *unloaded_rows(analysis.fe_model),
    ]
    rows = with_hidden_forces(analysis.fe_model, members.rough_resistances[:, :4], rows)
    rows += _gap_rows(members, rows)
    assumptions = assumptions_of(analysis, deflections.span_deflections, sags, deflections.rows)
    warnings = [
        *analysis_warnings(analysis),
        *(warning for each in by_material for warning in each.warnings),
        *restraint_warnings(members, rows),
    ]
    return _Verified(rows, assumptions, list(dict.fromkeys(warnings)), deflections.span_deflections)


def _gap_rows(members: Members, rows: list[Row]) -> list[Row]:
    """A pass is earned: the sways, forces and doubts that the `rows` do not answer."""
    analysis = members.analysis
    gaps = [
        *sway_rows(analysis),
        *coverage_rows(members, rows, COVERAGES),
    ]
    return [*gaps, *doubt_rows(members.frame), *unconfirmed_rows(analysis, rows + gaps)]


def _status(rows: Iterable[Row]) -> Literal["pass", "fail", "incomplete"]:
    statuses = {row.status for row in rows}
    return "fail" if "fail" in statuses else "incomplete" if "not_checked" in statuses else "pass"


def governing(frame: Frame, rows: Iterable[Row]) -> list[Row]:
    """One row for each check and member, member by member: a failure before a gap, and a gap before a pass."""
    kept: dict[tuple[str, str | None], Row] = {}
    for row in rows:
        known = kept.setdefault((row.check, row.member), row)
        # Of two that differ only by round-off, the first is kept on every machine.
        if (_SEVERITY[row.status], (row.utilisation or 0) - 1e-10) > (_SEVERITY[known.status], known.utilisation or 0):
            kept[row.check, row.member] = row
    order: dict[str | None, int] = {member.name: index for index, member in enumerate(frame.members)}
    return sorted(kept.values(), key=lambda row: order.get(row.member, -1))
