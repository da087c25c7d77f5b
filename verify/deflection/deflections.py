"""Gross, uncracked, ζ and fully cracked deflections side by side, and the check on the ζ ones."""

from functools import cache
from typing import Any

import numpy as np

from ...analysis.cracking.curvature import lacking_bars
from ...analysis.cracking.zeta import Interpolation
from ...analysis.errors import EquilibriumError
from ...analysis.fe_model import FEModel
from ...analysis.fibre import tension_stiffening
from ...analysis.frame_analysis import frame_of
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.polynomials import basis
from ...analysis.nonlinear.solver import NonlinearSolver
from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.numerics import Floats, Ints
from ...model.phrases import Phrase
from ...model.result import Displayed, heading
from ...model.sections.section import why_unchecked
from ..engine.declaration import Check
from ..engine.rows import Row
from . import checks
from .from_chord import ChordDeflection
from .span_deflections import Sag, SpanDeflections
from .spans import deflecting, sideways_spans, unmeasurable
from .stages import Stages

_MOST_PRECAMBER = 250
_SLIGHT = 0.05
"""A sideways deflection under this share of the limit gets no row."""
_TERMS = {"short_term": False, "long_term": True}
_STATES: dict[str, Interpolation | None] = {
    "gross": None,
    "uncracked": "uncracked",
    "zeta": "zeta",
    "cracked": "cracked",
}


class Deflections(Displayed):
    """`spans` holds, by name, each span's deflections in mm and its support moments in kNm."""

    def __init__(self, deflector: SpanDeflections, fibre: bool = False) -> None:
        self._fe_model = fe_model = deflector.solver.fe_model
        self._span_deflections = deflector
        self.assumptions = [*fe_model.frame.assumptions, *self._span_deflections.assumptions()]
        self.warnings = list(fe_model.frame.warnings)
        stages, settings = Stages(self._span_deflections), fe_model.frame.deflection
        self._after = stages.after_partitions(settings.partitions_age)[0] if settings.partitions_age else None
        self._in_time = {age: stages.at_age(age) for age in sorted(settings.ages)}
        self._sags = {
            term: {name: self._sag(long, state) for name, state in _STATES.items()} for term, long in _TERMS.items()
        }
        self.spans = {span.name: self._span(index) for index, span in enumerate(self._span_deflections.spans)}
        if fibre:
            self.assumptions.append(tension_stiffening.METHOD)
            for term, long in _TERMS.items():
                for span, value in zip(self.spans.values(), self._on_fibres(long), strict=True):
                    span[term]["fibre"] = value

    def _on_fibres(self, long_term: bool) -> list[float | None]:
        """Each span under the pattern that is its worst with ζ."""
        span_deflections, solver, found = self._span_deflections, self._span_deflections.solver, []
        sag = span_deflections.sag(long_term, "zeta")
        analysis = tension_stiffening.TensionStiffening(solver, solver.ages.final if long_term else solver.ages.short)
        solved = cache(
            lambda number: span_deflections.measure(analysis.response(span_deflections.load_states[number]))[0]
        )
        for places in map(span_deflections.places, range(len(span_deflections.spans))):
            try:
                values = solved(int(sag.load_state[span_deflections.worst(sag, places)]))[places].ravel()
                found.append(float(values[np.abs(values).argmax()]))
            except EquilibriumError:
                self.warnings.append(Phrase("The fibre analysis found no equilibrium for some spans."))
                found.append(None)
        return found

    def to_dict(self) -> dict[str, Any]:
        """What `campata deflect --json` writes."""
        return heading(self._fe_model.frame, self.assumptions, self.warnings) | {"spans": self.spans}

    def _sag(self, long_term: bool, state: Interpolation | None) -> Sag | None:
        """The fully cracked bound may not exist where a stretched face has no bars."""
        try:
            return self._span_deflections.sag(long_term, state)
        except EquilibriumError:
            if state != "cracked":
                raise
            self.warnings.append(
                Phrase("No fully cracked equilibrium was found. Look for a stretched face without bars.")
            )
            return None

    def _span(self, index: int) -> dict[str, Any]:
        span_deflections = self._span_deflections
        span, places = span_deflections.spans[index], span_deflections.places(index)
        sags, final = self._sags, span_deflections.sag(True, "zeta")
        number = int(final.load_state[span_deflections.worst(final, places)])
        load_state = span_deflections.load_states[number]

        def largest(sag: Sag) -> float:
            return float(sag.value[span_deflections.worst(sag, places)])

        return {
            "members": [self._fe_model.frame.members[member].name for member in span.chain.members],
            "length": span.length,
            "cantilever": span.is_cantilever,
            "limit": span_deflections.limits(span).limit,
            "precamber": span_deflections.limits(span).precamber,
            "combination": load_state.combination,
            "loads": self._fe_model.patterns.describe(load_state.factors),
            **{term: {name: sag and largest(sag) for name, sag in row.items()} for term, row in sags.items()},
            "support_moments": {
                term: {name: sag and span_deflections.support_moments(sag, index, number) for name, sag in row.items()}
                for term, row in sags.items()
            },
            "single_section": {term: span_deflections.single_section(long, index) for term, long in _TERMS.items()},
            "after_partitions": self._after
            and {"zeta": largest(self._after), "limit": span_deflections.limits(span).partitions_limit},
            "in_time": {"age": list(self._in_time), "zeta": [*map(largest, self._in_time.values())]},
            "profile": span_deflections.profile(final, index),
        }


def deflect(model: Model, *, fibre: bool = False) -> Deflections:
    """The deflections of every span under the quasi-permanent combinations. `fibre` adds a second opinion.

    Raises `ModelError` if there is no such combination or span, or if concrete has no bars; or `EquilibriumError`.
    """
    fe_model = FEModel(frame_of(model))
    if not fe_model.in_states("quasi_permanent"):
        raise ModelError(
            [Problem("combinations", 'none has state = "quasi_permanent", which deflections need. Add one.')]
        )
    if not deflecting(fe_model.load_path):
        raise ModelError([Problem("members", "all are plumb or lie on soil, so there is no span to measure.")])
    return Deflections(SpanDeflections(NonlinearSolver(fe_model)), fibre)


def deflection_rows(solver: NonlinearSolver) -> tuple[list[Row], SpanDeflections | None]:
    """The long-term ζ deflection of each member of each span against its limit, and the analysis behind them."""
    fe_model, code = solver.fe_model, solver.fe_model.frame.code
    members = fe_model.frame.members
    in_spans = {
        members[index].name: members[index] for span in deflecting(fe_model.load_path) for index in span.chain.members
    }
    reasons = {
        name: why_unchecked(member.section) for name, member in in_spans.items() if not member.section.has_own_checks
    }
    rows, span_deflections, obstacle = [], None, None
    if not fe_model.in_states("quasi_permanent"):
        obstacle = Phrase("the model gives no quasi-permanent combination")
    elif bare := lacking_bars(fe_model.mesh):
        obstacle = Phrase("the cracked analysis needs bars in every concrete member, and {} has none", bare[0])
    elif not all(reasons.values()):
        try:
            span_deflections = SpanDeflections(solver)
            rows = _rows(fe_model, span_deflections) + _sideways_rows(fe_model, span_deflections)
        except EquilibriumError:
            span_deflections, obstacle = None, Phrase("the cracked analysis found no equilibrium")
    ring = Phrase("no span or cantilever links it to a support, so there is nothing to measure from")
    rows = [row for row in rows if not reasons.get(row.member or "", True)] + [
        checks.DEFLECTION.row(code, members[index].name, "not_checked", reason=ring)
        for index in unmeasurable(fe_model.load_path)
    ]
    return rows + [
        checks.DEFLECTION.row(code, name, "not_checked", reason=reason or obstacle)
        for name, reason in reasons.items()
        if reason or obstacle
    ], span_deflections


def _sideways_rows(fe_model: FEModel, span_deflections: SpanDeflections) -> list[Row]:
    """For the members that no floor holds, over their own spans and over those that horizontal loads find."""
    if fe_model.structure.held.all():
        return []
    mesh, members, rows = fe_model.mesh, fe_model.frame.members, []
    wanted = ~fe_model.load_path.is_plumb & [not each.section.has_own_checks for each in members]
    from_chord, t = (
        ChordDeflection(fe_model, span_deflections.spans + sideways_spans(fe_model, wanted, span_deflections.spans)),
        np.linspace(0, 1, 21),
    )
    sizes = np.abs(from_chord.measure(span_deflections.sag(True, "zeta").response, is_sideways=True) @ basis(t).T)
    greatest = sizes.max(axis=(0, 2))
    for index, span in enumerate(from_chord.spans):
        everywhere, limit = from_chord.places(index), from_chord.limits(span).limit
        values = {"span": span.name, "length": span.length, "cantilever": span.is_cantilever}
        values |= {"reference_length": span.reference, "span_ratio": 1e3 * span.reference / limit}
        for member in span.chain.members:
            places = everywhere[mesh.member[from_chord.cell[everywhere]] == member]
            if greatest[place := places[greatest[places].argmax()]] > _SLIGHT * limit:
                number, at = divmod(int(sizes[:, place].argmax()), len(t))
                load_state, point = span_deflections.load_states[number], Points(from_chord.cell[[place]], t[[at]])
                row = checks.DEFLECTION_SIDEWAYS.judged(
                    fe_model.frame.code, members[member].name, float(greatest[place]), limit,
                    values=values, x=float(mesh.position(point)[0]), combination=load_state.combination,
                    loads=fe_model.patterns.describe(load_state.factors),
                )  # fmt: skip
                rows.append(row)
    return rows


def _rows(fe_model: FEModel, span_deflections: SpanDeflections) -> list[Row]:
    mesh, frame, final = fe_model.mesh, fe_model.frame, span_deflections.sag(True, "zeta")
    if (span_deflections.lift_factors > 1).any():
        final = span_deflections.peaks(
            final.law, final.response, span_deflections.measure(final.response), is_judged=True
        )
    others = {
        "gross_short_term": span_deflections.sag(False, None),
        "uncracked_long_term": span_deflections.sag(True, "uncracked"),
    }
    age = frame.deflection.partitions_age
    added, before = Stages(span_deflections).after_partitions(age, is_judged=True) if age else (None, None)

    def row(check: Check, sag: Sag, place: int, demand: float, limit: float, values: dict[str, Any]) -> Row:
        point, load_state = (
            span_deflections.points(sag, np.array([place])),
            span_deflections.load_states[sag.load_state[place]],
        )
        eased, reference = float(span_deflections.easing(np.array(demand), np.array(place))), values["reference_length"]
        values = values | {"span_ratio": 1e3 * reference / limit, "reference_length": eased * reference}
        return check.judged(
            frame.code,
            frame.members[mesh.member[point.cell[0]]].name,
            abs(demand),
            eased * limit,
            values=values,
            x=float(mesh.position(point)[0]),
            combination=load_state.combination,
            loads=fe_model.patterns.describe(load_state.factors),
        )

    def nearest(values: Floats, places: Ints) -> int:
        return int((np.abs(values) / span_deflections.easing(values, places)).argmax())

    rows = []
    for index, span in enumerate(span_deflections.spans):
        everywhere, limits = span_deflections.places(index), span_deflections.limits(span)
        shared = {"span": span.name, "length": span.length, "cantilever": span.is_cantilever}
        shared["reference_length"] = span.reference
        for member in span.chain.members:
            places = everywhere[mesh.member[span_deflections.cell[everywhere]] == member]
            camber = span_deflections.camber(span, Points(places, final.t[places]))
            net = final.value[places] - camber
            place = int(places[at := nearest(net, places)])
            point, number = span_deflections.points(final, np.array([place])), int(final.load_state[place])
            values = {
                **{name: float(sag.value[span_deflections.worst(sag, places)]) for name, sag in others.items()},
                "zeta_long_term": float(final.value[place]),
                "precamber": float(camber[at]),
                "zeta": float(span_deflections.zeta(final, number, point)[0]),
                "m_ed": float(point.of(final.response.m[number])[0]),
                "creep": float(span_deflections.solver.ages.final.creep[mesh.section[point.cell[0]]]),
                "shrinkage": frame.members[member].section.shrinkage,
            }
            rows.append(row(checks.DEFLECTION, final, place, net[at], limits.limit, shared | values))
            if added and before is not None:
                place = int(places[nearest(added.value[places], places)])
                values = {
                    "age": age,
                    "before": float(before[place]),
                    "final": float(before[place] + added.value[place]),
                }
                check, limit = checks.DEFLECTION_AFTER_PARTITIONS, limits.partitions_limit
                rows.append(row(check, added, place, added.value[place], limit, shared | values))
            if limits.precamber:
                most = 1e3 * span.reference / _MOST_PRECAMBER
                name = frame.members[member].name
                rows.append(checks.PRECAMBER.judged(frame.code, name, limits.precamber, most, values=shared))
    return rows
