"""The checks of the long-term deflections of concrete, by the ζ method."""

from typing import Any

import numpy as np

from ...analysis.cracking.curvature import lacking_bars
from ...analysis.errors import EquilibriumError
from ...analysis.fe_model import FEModel
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.polynomials import basis
from ...analysis.nonlinear.solver import NonlinearSolver
from ...model.numerics import Floats, Ints
from ...model.phrases import Phrase
from ...model.sections.section import why_unchecked
from ..engine.declaration import Check
from ..engine.rows import Row
from . import checks
from .from_chord import ChordDeflection
from .span_deflections import Sag, SpanDeflections
from .spans import deflecting, sideways_spans, unmeasurable
from .stages import Stages

_MOST_PRECAMBER = 250
"""A precamber may be the span over this (EN 1992-1-1 §7.4.1)."""
_SLIGHT = 0.05
"""A sideways deflection under this share of the limit gets no row."""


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
        eased, reference = (
            float(span_deflections.limit_factors(np.array(demand), np.array(place))),
            values["reference_length"],
        )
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
        return int((np.abs(values) / span_deflections.limit_factors(values, places)).argmax())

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
