"""Slender members with under 1 % of steel, whose second-order moments the nominal stiffness may underrate."""

import math
from collections.abc import Iterator, Sequence

from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.linear.stiffness import nominal_share
from ...analysis.sway.slenderness import Slenderness
from ...model.codes import Code
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, reinforced
from ..engine import checks
from ..engine.rows import Row

_BIAXIAL = 1.1
"""The least reserve in space, where bars that yield under one moment no longer stiffen the member against the other."""


def light_column_rows(analysis: FrameAnalysis, rows: Sequence[Row]) -> Iterator[Row]:
    """A `not_checked` row for each that passes, but has no reserve for the stiffness that its own bars give."""
    assessment, frame = analysis.assessment, analysis.fe_model.frame
    if not (assessment and assessment.lightly_reinforced):
        return
    members, uses = {each.name: each for each in frame.members}, dict.fromkeys(assessment.lightly_reinforced, 0.0)
    for row in rows:
        if row.member in uses and ("bending" in row.check or "buckling" in row.check) and row.status != "info":
            uses[row.member] = max(uses[row.member], row.utilisation or 0.0)
    lowest = min((each.alpha_cr for each in assessment.findings if each.alpha_cr), default=0.0)
    for column in (each for each in assessment.worst_columns() if each.member in uses):
        sections = filter(None, (reinforced(zone.section) for zone in members[column.member].zones))
        # An effective length that is not given is only an estimate: no member buckles before the structure does.
        alpha = 0.0 if members[column.member].buckling_lengths else lowest
        growth = max(_BIAXIAL * frame.is_space, *(_growth(own, column, frame.code, alpha) for own in sections))
        if uses[column.member] <= 1 < uses[column.member] * growth:
            reason = Phrase(
                "it is slender, has under 1 % of steel, and is too near its resistance to rely on the nominal "
                'stiffness: add bars, or set [analysis] method = "nonlinear"'
            )
            yield checks.BUCKLING.not_made(column.member, reason)


def _growth(section: ConcreteSection, column: Slenderness, code: Code, least_alpha: float) -> float:
    """The magnifier 1/(1 − N/Nb) with EI = Kc·Ecd·Ic + Es·Is, over the nominal one: EN 1992-1-1 (5.21) to (5.24)."""
    concrete, is_about_y = section.material, column.axis == "y"
    i_c = section.iy if is_about_y else section.iz or section.iy
    i_s = float(section.bar_areas @ section.bar_places[:, int(is_about_y)] ** 2)
    k_c = math.sqrt(concrete.fck / 20) * min(column.nu * column.slenderness / 170, 0.2) / (1 + section.creep)
    own = k_c * concrete.ecm / code.gamma_ce * i_c + section.rebar.es * i_s
    nominal = nominal_share(section, code) * concrete.ecm * i_c
    needed = min(1e9 * column.n_ed * (column.l0 / math.pi) ** 2, nominal / least_alpha if least_alpha else math.inf)
    return (1 - needed / nominal) / (1 - needed / own) if own > needed else math.inf
