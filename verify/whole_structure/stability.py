"""The rows that say whether second-order effects were dealt with."""

from ...analysis.fe_model import FEModel
from ...analysis.fibre.envelopes import NonlinearEnvelopes
from ...analysis.fibre.general_method import ENDS
from ...analysis.sway.assessment import LEAST_ALPHA, Assessment
from ...analysis.sway.findings import THETA_BANDS
from ...analysis.sway.notes import stability_verdict
from ...model.frame import Frame
from ...model.phrases import Phrase, listed
from ...model.steel.section import SteelSection
from ..engine.checks import SECOND_ORDER
from ..engine.rows import NO_RESISTANCE, Row
from . import checks


def stability_rows(frame: Frame, assessment: Assessment) -> list[Row]:
    """Nothing, if no member is compressed. The exemptions are shown, and decide nothing by themselves."""
    compressed = [finding for finding in assessment.findings if finding.alpha_cr]
    if not compressed and not assessment.reasons:
        return []
    rows = [_second_order(frame, assessment), *_seismic(frame, assessment)]
    heaviest = max(assessment.findings, key=lambda finding: finding.criterion.p_ed)
    if (criterion := heaviest.criterion).limit and not all(each.section.has_own_checks for each in frame.members):
        rows.append(
            checks.GLOBAL_STABILITY.row(
                frame.code, None, "info", combination=heaviest.name, demand=criterion.p_ed, capacity=criterion.limit,
                utilisation=min(criterion.p_ed / criterion.limit, NO_RESISTANCE),
                values={"storeys": criterion.storeys, "height": criterion.height, "sum_ecd_ic": criterion.stiffness},
            )
        )  # fmt: skip
    return rows + [
        checks.SLENDERNESS.row(
            frame.code, column.member, "info", combination=column.combination, demand=column.slenderness,
            capacity=column.limit, utilisation=column.slenderness / column.limit,
            values={key: getattr(column, key) for key in ("axis", "l0", "braced", "n_ed", "nu", "rm")},
        )
        for column in assessment.worst_columns()
    ]  # fmt: skip


def _second_order(frame: Frame, assessment: Assessment) -> Row:
    lowest = min(assessment.findings, key=lambda finding: finding.alpha_cr or float("inf"))
    is_chosen = frame.analysis.order == "auto" and (bool(assessment.reasons) or assessment.is_general)
    is_made = frame.analysis.order == 2 or is_chosen
    combination, demand, capacity = lowest.name, 1.0, lowest.alpha_cr or NO_RESISTANCE
    reason = listed(
        [stability_verdict(assessment)] + [Phrase("The ultimate checks use second-order forces.")] * is_made, " "
    )
    fails = bool(assessment.reasons) and not is_made
    if fails and assessment.is_within_members:
        held = Phrase("They arise within steel or timber members, whose buckling checks hold them.")
        fails, reason = False, listed([reason, held], " ")
    if fails:
        _, combination, demand, capacity = max(assessment.reasons, key=lambda each: each.demand / each.capacity)
        reason = listed([reason, Phrase('The model asks for order = 1: set it to "auto" or 2.')], " ")
    doubt, is_steel = None, all(isinstance(each.section, SteelSection) for each in frame.members)
    if assessment.nominal_alpha <= 1:
        doubt = Phrase("the frame buckles with the nominal stiffness (αcr = {:.2f})", assessment.nominal_alpha)
    elif assessment.is_underrated:
        doubt = Phrase(
            "the chosen stiffness underrates second order: with the nominal one αcr = {:.2f}", assessment.nominal_alpha
        )
    elif assessment.shallow:
        doubt = Phrase(
            "the structure deforms so much that it may snap in {}: stiffen it, or analyse it as a plane model with "
            'transformation = "corotational" and order = 2',
            assessment.shallow,
        )
    elif assessment.lightly_reinforced and not frame.code.is_ntc:
        doubt = Phrase(
            "the nominal stiffness needs 1 % of steel, and slender {} has less", assessment.lightly_reinforced[0]
        )
    check = checks.STEEL_SECOND_ORDER if is_steel else SECOND_ORDER
    values = {
        "alpha_cr": lowest.alpha_cr,
        "alpha_cr_limit": LEAST_ALPHA,
        "amplification": max(finding.amplification for finding in assessment.findings),
        "order": 1 + is_made,
    }
    return check.row(
        frame.code, None, "fail" if fails else "not_checked" if doubt else "pass", combination=combination,
        demand=demand, capacity=capacity, utilisation=demand / capacity,
        values=values, reason=reason if fails else doubt or reason,
    )  # fmt: skip


def _seismic(frame: Frame, assessment: Assessment) -> list[Row]:
    storeys = [
        (storey, each.name) for each in assessment.findings if each.state == "seismic" for storey in each.storeys
    ]
    if not storeys:
        return []
    storey, name = max(storeys, key=lambda pair: pair[0].theta)
    _, amplifiable, allowed = THETA_BANDS
    status = "pass" if storey.theta <= amplifiable else "not_checked" if storey.theta <= allowed else "fail"
    reason = Phrase("θ = {:.3f} is above {}, which calls for a non-linear seismic analysis", storey.theta, amplifiable)
    return [
        checks.SEISMIC_SECOND_ORDER.row(
            frame.code, None, status, combination=name, demand=storey.theta, capacity=allowed,
            utilisation=storey.theta / allowed,
            values=storey._asdict() | {"drift": 1e3 * storey.drift, "ductility": frame.stability.ductility or 1.0},
            reason=reason if status == "not_checked" else None,
        )
    ]  # fmt: skip


def nonlinear_row(fe_model: FEModel, ultimate: NonlinearEnvelopes) -> Row:
    """The design loads against the multiple of them that the non-linear analysis carried."""
    trace = ultimate.weakest
    end, reached = trace.path.end, max(trace.path.reached, 1.0 * ultimate.is_carried)
    reached = NO_RESISTANCE if end == "ceiling" else reached
    place = trace.critical() if end in ("strain_limit", "mechanism") else None
    return checks.NONLINEAR.row(
        fe_model.frame.code, None,
        "pass" if ultimate.is_carried else "not_checked" if end == "no_convergence" else "fail",
        combination=trace.load_state.combination, demand=1.0, capacity=reached,
        utilisation=min(1 / max(reached, 1e-9), NO_RESISTANCE),
        values={"multiplier": reached, "order": trace.assembly.order, "phi_ef": float(trace.creep.max())},
        loads=fe_model.patterns.describe(trace.load_state.factors),
        reason=None if end == "ceiling" else listed(
            [Phrase("the analysis ends by {}", ENDS[end])]
            + ([Phrase("in {} at {:.2f} m", place["member"], place["x"])] if place else [])
            + [Phrase("so the other checks scale its last forces up to the loads")] * (not ultimate.is_carried)
        ),
    )  # fmt: skip
