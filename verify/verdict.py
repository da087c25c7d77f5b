"""Every check of a model, and whether it passes."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

from ..analysis.errors import EquilibriumError
from ..analysis.fe_model import FEModel
from ..analysis.frame_analysis import FrameAnalysis, frame_of
from ..analysis.nonlinear.solver import NonlinearSolver
from ..analysis.progress import PROGRESS
from ..analysis.sway.slenderness import Struts
from ..model.document import Model
from ..model.frame import Doubt, Frame
from ..model.phrases import Phrase, listed
from ..model.result import heading, html_table
from ..model.sections.section import reinforced
from .concrete.detailing import bar_lengths, detailing_rows, detailing_warnings
from .concrete.proportions import proportion_rows
from .concrete.serviceability import service_rows
from .concrete.ultimate import ultimate_rows
from .concrete.unreinforced import plain_rows
from .coverage import coverage_rows
from .deflection.deflections import deflection_rows
from .deflection.elastic import METHOD as ELASTIC_METHOD
from .deflection.elastic import elastic_deflection_rows
from .deflection.span_deflections import SpanDeflections
from .engine.confirmation import unconfirmed_rows
from .engine.members import Members
from .engine.rows import Row
from .materials import COVERAGES, materials_in
from .member_stability.restraints import restraint_rows, restraint_warnings
from .whole_structure.drift import drift_rows
from .whole_structure.ground import ground_rows
from .whole_structure.stability import nonlinear_row, stability_rows
from .whole_structure.vibration import vibration_methods, vibration_rows

_SEVERITY = {"info": 0, "pass": 1, "not_checked": 2, "fail": 3}
_MOST_NAMED = 5
_LAWS = {
    "parabola": Phrase("parabola-rectangle"),
    "triangle": Phrase("triangle-rectangle"),
    "block": Phrase("stress-block"),
    "flat": Phrase("flat-topped"),
    "hardening": Phrase("hardening"),
}
_LOAD_HEIGHTS = {
    "centre": Phrase("For lateral-torsional buckling the loads act at the shear centre."),
    "top": Phrase("For lateral-torsional buckling the loads act on top of the members."),
}
_OUT_OF_THE_PLANE = Phrase(
    "Out of the plane, the structure is taken as held at its supports, at the joints of floor beams with "
    "columns, along concrete beams under a floor, and where the model says so. The bracing that holds "
    "these places is not checked."
)
CONNECTIONS = Phrase("Not covered: the connections of steel and timber, their bracing, and their durability.")
NOT_COVERED = Phrase(
    "Not covered: anchorage and closer ties at joints, joints, shear in flanges, bearings, the ground, punching, "
    "the bowing of plumb concrete members in service, fire, fatigue, and the capacity design and seismic "
    "detailing of NTC chapter 7."
)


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


class Verdict:
    """`checks` holds the governing row of each check on each member."""

    def __init__(self, model: Model | Deflected) -> None:
        begun, self._model = (model, model.model) if isinstance(model, Deflected) else (None, model)
        self._analysis = (
            analysis_of(begun.solver.fe_model.frame, begun.solver) if begun else analysis_of(frame_of(self._model))
        )
        analysis = self._analysis
        self._frame = frame = analysis.fe_model.frame
        PROGRESS.info("Checking the sections")
        members = Members(analysis)
        struts = Struts(analysis.fe_model)
        rows = [*ultimate_rows(members, struts), *plain_rows(members, struts), *service_rows(members)]
        *_, deflections, self._span_deflections = begun or deflected(self._model, analysis.solver)
        notes = self._span_deflections.assumptions() if self._span_deflections else []
        notes += [_OUT_OF_THE_PLANE] * (not frame.is_space)
        warnings: list[str] = []
        for material in materials_in(frame):
            rows += material.rows(members, warnings)
            notes += [*material.assumptions(frame), _LOAD_HEIGHTS[frame.stability.load_height], CONNECTIONS]
        sags = list(elastic_deflection_rows(analysis))
        notes += [ELASTIC_METHOD] * bool(sags)
        rows += [
            *sags,
            *deflections,
            *drift_rows(analysis),
            *proportion_rows(members),
            *detailing_rows(members),
            *restraint_rows(members),
        ]
        notes += vibration_methods(rows)
        warnings += restraint_warnings(members, rows)
        rows += (
            ground_rows(analysis)
            + _seismic_rows(frame)
            + [nonlinear_row(analysis.fe_model, each) for each in analysis.ultimates]
        )
        if analysis.assessment:
            rows += stability_rows(frame, analysis.assessment)
            notes += analysis.assessment.assumptions()
        if not analysis.fe_model.is_loaded:
            reason = Phrase("no combination applies any load")
            rows.append(Row(check="loads", member=None, status="not_checked", clause="", reason=reason))
        rows += list(coverage_rows(members, rows, COVERAGES))
        rows += _doubt_rows(frame) + unconfirmed_rows(analysis, rows)

        self.checks: list[Row] = governing(frame, rows)
        statuses = {row.status for row in self.checks}
        self.status: Literal["pass", "fail", "incomplete"] = (
            "fail" if "fail" in statuses else "incomplete" if "not_checked" in statuses else "pass"
        )
        self.max_utilisation = max(
            (row.utilisation or 0.0 for row in self.checks if row.status in ("pass", "fail")), default=0.0
        )
        self.assumptions = [*analysis.assumptions(), *_assumptions(frame, self.checks), *notes, NOT_COVERED]
        self.warnings = list(dict.fromkeys([*analysis.warnings(), *detailing_warnings(frame), *warnings]))

    def __getstate__(self) -> dict[str, Any]:
        """The forces stay behind, so that an FE model of many models stays small. A report works them out again."""
        return {key: value for key, value in vars(self).items() if key not in ("_analysis", "_span_deflections")}

    def _repr_html_(self) -> str:
        keys = "check", "member", "x", "combination", "demand", "capacity", "unit", "utilisation", "status", "reason"
        rows = sorted(self.checks, key=lambda row: (-_SEVERITY[row.status], -(row.utilisation or 0)))
        return html_table(
            self.status.upper(), [{key: getattr(row, key) for key in keys} for row in rows], self.warnings
        )

    def to_dict(self) -> dict[str, Any]:
        """What `campata check --json` writes."""
        return heading(self._frame, self.assumptions, self.warnings) | {
            "status": self.status,
            "max_utilisation": self.max_utilisation,
            "checks": [row.to_dict() for row in self.checks],
            "floor_loads": self._frame.floor_loads,
            "bar_lengths": bar_lengths(self._frame),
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
        return FrameAnalysis(frame, assess=True, solver=solver)
    except EquilibriumError as error:
        if not frame.doubts:
            raise
        raise EquilibriumError(f"{error} Look first at this: {_named(frame.doubts)}.") from None


def _named(doubts: Sequence[Doubt]) -> Phrase:
    return listed([*(doubt.text for doubt in doubts[:_MOST_NAMED]), *["…"] * (len(doubts) > _MOST_NAMED)], "; ")


def _doubt_rows(frame: Frame) -> list[Row]:
    """A model that may not be the one meant cannot pass."""
    if not frame.doubts:
        return []
    reason, values = (
        Phrase("the model does not confirm that {}", _named(frame.doubts)),
        [each.key for each in frame.doubts],
    )
    return [
        Row(check="plausibility", member=None, status="not_checked", clause="", reason=reason, values={"keys": values})
    ]


def _seismic_rows(frame: Frame) -> list[Row]:
    """Sections that resist the seismic forces do not yet make a structure that survives the earthquake."""
    if not any(case.kind == "E" for case in frame.cases) and not any(
        each.state == "seismic" for each in frame.combinations.values()
    ):
        return []
    reason = Phrase("the model has an earthquake, and capacity design, ductility and seismic detailing are not covered")
    clause = frame.code.clause("seismic_design")
    return [Row(check="seismic_design", member=None, status="not_checked", clause=clause, reason=reason)]


def governing(frame: Frame, rows: Iterable[Row]) -> list[Row]:
    """One row for each check and member, member by member: a failure before a gap, and a gap before a pass."""
    kept: dict[tuple[str, str | None], Row] = {}
    for row in rows:
        known = kept.setdefault((row.check, row.member), row)
        kept[row.check, row.member] = max(known, row, key=lambda each: (_SEVERITY[each.status], each.utilisation or 0))
    order: dict[str | None, int] = {member.name: index for index, member in enumerate(frame.members)}
    return sorted(kept.values(), key=lambda row: order.get(row.member, -1))


def _assumptions(frame: Frame, rows: list[Row]) -> list[str]:
    sections = [section for member in frame.members for zone in member.zones if (section := reinforced(zone.section))]
    if not sections:
        return []
    ratios = sorted({round(frame.modular_ratio(section), 1) for section in sections})
    moduli = sorted({section.rebar.es for section in sections})
    notes: list[str] = [
        Phrase(
            "Bending: {} concrete and {} steel, with no concrete deducted for the bars. Forces act at the "
            "centroid of the gross concrete.",
            _LAWS[frame.code.concrete_law],
            _LAWS[frame.code.steel_law],
        ),
        Phrase(
            "Shear takes the best cot θ from {:g} to {:g}. Checks run to the centre of each support that has "
            "no `width`.",
            frame.code.cot_theta_min,
            frame.code.cot_theta_max,
        ),
        Phrase(
            "Bars end where their stretch ends, straight, and gain their strength evenly over the anchorage length. "
            "Where some bars stop and others start, the lighter set is taken as lapped with the heavier."
        ),
        Phrase(
            "Service stresses use the cracked section, with n = {} and Es = {} MPa. Exposure class {}. A "
            "crack width is zero only where the characteristic combinations form no crack.",
            listed(ratios, "; ", "{:g}"),
            listed(moduli, "; ", "{:g}"),
            frame.service.exposure,
        ),
        Phrase(
            "Creep and shrinkage not given are for {:g} % humidity and loading at {:g} days.",
            frame.service.humidity,
            frame.service.loading_age,
        ),
    ]
    if frame.ultimate.loads_near_supports:
        notes.append(
            Phrase(
                "Point loads within 2d of a support act on the top face, and the bars under them are "
                "anchored beyond it."
            )
        )
    if frame.code.is_dm1996:
        notes.append(
            Phrase(
                "The service rules are those of DM 1996 and ENV 1992-1-1; the combinations stay those of the edition."
            )
        )
    if frame.is_space:
        notes.append(
            Phrase(
                "Bending about both axes is by strain compatibility, and the least eccentricity acts alone, about one "
                "axis at a time. Stirrups are closed, and have two legs across the section. Torsion takes the "
                "thin-walled tube, of the web alone in a flanged section."
            )
        )
    else:
        notes.append(Phrase("A plane model has no torsion."))
    return notes
