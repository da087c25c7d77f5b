"""The deflections of steel and timber spans under the characteristic combinations, with the creep of timber."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.polynomials import basis
from ...analysis.influences.influences import Influences
from ...analysis.influences.linear import LinearInfluences
from ...analysis.linear.elastic import ElasticLaw
from ...analysis.linear.response import Response
from ...analysis.linear.stiffness import rigidity
from ...model.numerics import Floats
from ...model.phrases import STATE_NAMES, Phrase
from ...model.timber.section import TimberSection
from ..engine.declaration import Check
from ..engine.rows import Row
from . import checks
from .column_spans import is_bent, upright_spans
from .from_chord import ChordDeflection
from .spans import deflecting, sideways_spans

_SAMPLES = np.linspace(0, 1, 41)
"""Chosen: where each cell is sampled. More would find a peak more closely, and take longer."""
_SLIGHT = 0.05
"""A sideways or incidental deflection under this share of its limit gets no row."""
METHOD = Phrase(
    "Steel and timber deflect elastically under the characteristic combinations, beside concrete of reduced stiffness. "
    "The final deflection adds the creep of the quasi-permanent share of each load. Columns are measured from the "
    "line between their ends, and a truss both as a whole and from joint to joint."
)


class _Checks(NamedTuple):
    """Those of one material."""

    final: Check
    variable: Check
    sideways: Check
    after_partitions: Check


_STEEL = _Checks(checks.STEEL_DEFLECTION, checks.STEEL_VARIABLE, checks.STEEL_SIDEWAYS, checks.STEEL_AFTER_PARTITIONS)
_TIMBER = _Checks(
    checks.TIMBER_DEFLECTION, checks.TIMBER_VARIABLE, checks.TIMBER_SIDEWAYS, checks.TIMBER_AFTER_PARTITIONS
)


class _Sags:
    """Arrays are [combination, sign, cell of a span, sample]: the greatest of the deflection times ±1, in mm."""

    def __init__(self, analysis: FrameAnalysis, from_chord: ChordDeflection, is_sideways: bool) -> None:
        fe_model, frame, mesh = analysis.fe_model, analysis.fe_model.frame, analysis.fe_model.mesh
        self.combinations, case = fe_model.in_states("characteristic"), fe_model.patterns.case
        option = "reduced" if frame.analysis.stiffness in ("auto", "zeta") else frame.analysis.stiffness

        def sampled(response: Response | Influences) -> Floats:
            return from_chord.measure(response, is_sideways) @ basis(_SAMPLES).T

        self._now = self._later = sampled(fe_model.parts(option))
        if (creep := np.array([section.creep for section in mesh.sections])).any():
            crept = ElasticLaw(mesh, rigidity(mesh, option, creep))
            self._later = sampled(LinearInfluences(crept, fe_model.loading).perfect)
        is_variable = np.array([each.kind == "Q" for each in frame.cases])[case]
        lasting = np.array([each.psi[2] if each.kind == "Q" else 1.0 for each in frame.cases])[case]
        self.factors = [np.array([each.least[case], each.full[case]]) for each in self.combinations]
        # What creeps of an accompanying load is its ψ2, whatever its ψ0.
        shares = [np.where(is_variable, np.sign(own) * lasting, own) for own in self.factors]
        idle = np.array([each.kind == "Q" and each.psi[0] == 0 for each in frame.cases])[case] * lasting
        linear = [self._reach(own, 0 * own) for own in self.factors] if frame.analysis.order == 2 else []
        self._now, self._later = (each * from_chord.counts[..., None] for each in (self._now, self._later))
        self.instant = np.array([self._reach(own, 0 * own) for own in self.factors])
        self.variable = np.array([self._reach(own * is_variable, 0 * own) for own in self.factors])
        pairs = zip(self.factors, shares, strict=True)
        self.final = np.array(
            [self._reach(own, share + np.outer([0.0, 1.0], idle * (own[1] == 0))) for own, share in pairs]
        )
        if frame.analysis.order == 2:
            for index, envelope in enumerate(
                each for each in analysis.envelopes if each.combination.state == "characteristic"
            ):
                solved = np.concatenate(
                    [each.reach(sampled(each.base), sampled(each.source)) for each in envelope.influence_sets]
                )
                added = (np.array([solved.max(axis=0), -solved.min(axis=0)]) - linear[index]).clip(0)
                for own in (self.instant, self.variable, self.final):
                    own[index] += added

    def _reach(self, factors: Floats, lasting: Floats) -> Floats:
        """Superposes the parts of the load, each with the worse of its two factors: [sign, place, sample].

        The arguments are [least or full, part]. The `lasting` share of a factor deflects with creep.
        """
        parts = (factors - lasting)[..., None, None] * self._now + lasting[..., None, None] * self._later
        return np.array([parts.max(axis=0).sum(axis=0), -parts.min(axis=0).sum(axis=0)])

    def pattern(self, number: int, sign: int, place: int, sample: int) -> Floats:
        """The factors that give an extreme."""
        least, full = self.factors[number]
        return np.where((1 - 2 * sign) * (full - least) * self._now[:, place, sample] >= 0, full, least)


def elastic_deflection_rows(analysis: FrameAnalysis) -> Iterator[Row]:
    """For each member of each span: in all, and under the variable loads."""
    fe_model, frame, mesh, code = (
        analysis.fe_model,
        analysis.fe_model.frame,
        analysis.fe_model.mesh,
        analysis.fe_model.frame.code,
    )
    is_own, is_plumb = np.array([each.section.has_own_checks for each in frame.members]), fe_model.load_path.is_plumb
    spans = deflecting(fe_model.load_path) + upright_spans(fe_model) if is_own.any() else []
    both_ways = len(spans)
    spans += sideways_spans(fe_model, is_own & ~is_plumb, spans)
    if not (own := [(i, span, m) for i, span in enumerate(spans) for m in span.chain.members if is_own[m]]):
        return
    if not fe_model.in_states("characteristic"):
        reason = Phrase("the model gives no {} combination", STATE_NAMES["characteristic"])
        for member in (member for _, span, member in own if not span.is_incidental or is_bent(fe_model, span.chain)):
            yield checks.DEFLECTION.not_made(frame.members[member].name, reason)
        return
    from_chord = ChordDeflection(fe_model, spans)
    sags, sideways = (
        _Sags(analysis, from_chord, False),
        None if fe_model.structure.held.all() else _Sags(analysis, from_chord, True),
    )
    for index, span, member in own:
        element, limits, places = frame.members[member], from_chord.limits(span), from_chord.places(index)
        places, is_timber = (
            places[mesh.member[from_chord.cell[places]] == member],
            isinstance(element.section, TimberSection),
        )
        declared = _TIMBER if is_timber else _STEEL
        camber = from_chord.camber(span, Points(np.repeat(places, len(_SAMPLES)), np.tile(_SAMPLES, len(places))))
        camber = camber.reshape(len(places), -1)
        is_whole = is_timber and not code.is_ntc
        limited = [
            (declared.final, sags, sags.final[:, :, places] - [camber, -camber], limits.limit),
            (
                checks.TIMBER_INSTANTANEOUS if is_whole else declared.variable, sags,
                (sags.instant if is_whole else sags.variable)[:, :, places], limits.variable_limit,
            ),
        ] * (index < both_ways)  # fmt: skip
        if sideways:
            limited.append((declared.sideways, sideways, sideways.final[:, :, places], limits.limit))
        if sideways and is_plumb[member]:
            # A column has the same two limits whichever way it faces.
            sizes = (sideways.instant if is_whole else sideways.variable)[:, :, places]
            limited.append((declared.sideways, sideways, sizes, limits.variable_limit))
        for check, source, sizes, usual in limited:
            eased = [1.0, float(from_chord.lift_factors[index]) if source is sags else 1.0]
            number, sign, at, sample = map(
                int, np.unravel_index((sizes / np.reshape(eased, (2, 1, 1))).round(9).argmax(), sizes.shape)
            )
            limit, reference = usual * eased[sign], span.reference * eased[sign]
            demand, where, sense = (
                max(sizes[number, sign, at, sample], 0.0),
                (number, sign, places[at], sample),
                1 - 2 * sign,
            )
            if demand < (
                _SLIGHT * limit if source is sideways or span.is_incidental else 1e-9 * (check is not declared.final)
            ):
                continue
            values = {"span": span.name, "length": span.length, "cantilever": span.is_cantilever}
            values |= {"reference_length": reference, "span_ratio": 1e3 * reference / limit}
            values |= {key: sense * float(getattr(source, key)[where]) for key in ("instant", "variable", "final")}
            point = Points(from_chord.cell[places[[at]]], _SAMPLES[[sample]])
            yield check.judged(
                code, element.name, demand, limit, x=float(mesh.position(point)[0]),
                values=values | ({"precamber": float(camber[at, sample])} if check is declared.final else {}),
                combination=source.combinations[number].name, loads=fe_model.patterns.describe(source.pattern(*where)),
            )  # fmt: skip
        if frame.deflection.partitions_age and not span.is_incidental:
            reason = Phrase("it is calculated for concrete alone: set `use` or `variable_limit`")
            yield replace(declared.after_partitions.row(code, element.name, "info", reason=reason), unit="")
