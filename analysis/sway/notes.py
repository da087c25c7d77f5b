"""The verdict on second-order effects in words, with its assumptions and warnings."""

from ...model.phrases import Phrase, listed
from ..linear.stiffness import described
from .assessment import LEAST_ALPHA, Assessment
from .findings import THETA_BANDS


def stability_verdict(assessment: Assessment) -> str:
    """One sentence."""
    if not assessment.findings:
        return Phrase("Stability was not assessed, because the model has no ultimate combination.")
    if assessment.reasons:
        sentence = Phrase(
            "Second-order effects must be taken into account: {}", listed((r.text for r in assessment.reasons), "; ")
        )
        theta = max((each.theta for each in assessment.findings if each.state == "seismic"), default=0.0)
        beyond = [
            "",
            Phrase("; above 0.2 a non-linear seismic analysis is needed"),
            Phrase("; above 0.3 the frame is not allowed"),
        ]
        return Phrase("{}{}.", sentence, beyond[sum(theta > band for band in THETA_BANDS[1:])])
    alphas = [each.alpha_cr for each in assessment.findings if each.alpha_cr]
    if not alphas:
        return Phrase("Second-order effects may be ignored: no member is compressed.")
    increase = max(100 * (max(each.amplification for each in assessment.findings) - 1), 0.0)
    if any(section.has_own_checks for section in assessment.fe_model.mesh.sections):
        return Phrase(
            "Second-order effects may be ignored: αcr is at least {:.1f}, and they add at most {:.1f} %.",
            min(alphas),
            increase,
        )
    return Phrase(
        "Second-order effects may be ignored: αcr is at least {:.1f}, they add at most {:.1f} %, and "
        "no column exceeds its slenderness limit.",
        min(alphas),
        increase,
    )


def stability_assumptions(assessment: Assessment) -> list[str]:
    """The methods behind the tests."""
    if not any(each.alpha_cr for each in assessment.findings):
        return []
    frame = assessment.fe_model.frame
    notes: list[str] = [
        Phrase(
            "αcr and the ratios of second to first order use {}.",
            described(assessment.fe_model.mesh, assessment.stiffness),
        )
    ]
    if any(each.columns for each in assessment.findings):
        notes.append(Phrase("Effective lengths not given follow EN 1992-1-1 §5.8.3.2."))
        if frame.stability.braced is None:
            notes.append(Phrase("A column is braced if other members take 80 % of its share of a sideways load."))
    if assessment.fe_model.in_states("seismic"):
        stiffness = assessment.fe_model.second_order_stiffness("seismic")
        notes.append(
            Phrase(
                "Seismic θ uses μd = {:g}. The seismic combinations are assessed with {}.",
                frame.stability.ductility or 1,
                described(assessment.fe_model.mesh, stiffness),
            )
        )
    return notes


def stability_warnings(assessment: Assessment) -> list[str]:
    """What the engineer should look at."""
    warnings, is_seismic = [], bool(assessment.fe_model.in_states("seismic"))
    if is_seismic == (assessment.fe_model.frame.stability.ductility is None):
        warnings.append(
            Phrase("No [stability] ductility is given, so θ takes the seismic drifts as they are (μd = 1).")
            if is_seismic
            else Phrase("[stability] ductility has no effect, since there is no seismic combination.")
        )
    if assessment.nominal_alpha < LEAST_ALPHA:
        warnings.append(
            Phrase(
                "With the nominal stiffness, which allows for cracking and creep, αcr is {:.2f}: "
                'stiffness = "{}" may underrate the second-order effects.',
                assessment.nominal_alpha,
                assessment.stiffness,
            )
        )
    if assessment.lightly_reinforced:
        names = ", ".join(assessment.lightly_reinforced[:6]) + ", …" * (len(assessment.lightly_reinforced) > 6)
        warnings.append(
            Phrase("The nominal stiffness may be too high for slender members with under 1 % of steel: {}.", names)
        )
    return warnings
