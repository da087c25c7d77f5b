"""The assumptions and the warnings that go with the forces of an analysis."""

import numpy as np

from ...model.codes import ULTIMATE
from ...model.frame import default_stiffness_factor
from ...model.phrases import STATE_NAMES, Phrase, listed
from ..critical_load.flexural import is_compressed
from ..envelopes.envelope import influence_sets_of
from ..fibre.general_method import CREEP, METHOD
from ..frame_analysis import FrameAnalysis
from ..geometry.modelling import modelling_notes
from ..limit_states import creeps_unevenly
from ..linear.stiffness import DESCRIPTIONS, HALVED, described
from ..sway.notes import stability_verdict, stability_warnings

_LEAST_UPLIFT = 0.05
"""In kN: less would be printed as nothing."""


def analysis_assumptions(analysis: FrameAnalysis) -> list[str]:
    """The methods behind the forces."""
    fe_model, frame = analysis.fe_model, analysis.fe_model.frame
    methods: dict[tuple[int, str], dict[str, None]] = {}
    for envelope in analysis.envelopes:
        states = methods.setdefault((envelope.order, envelope.stiffness), {})
        states[STATE_NAMES[envelope.combination.state]] = None
    orders = Phrase("First-order analysis"), Phrase("Second-order analysis")
    notes: list[str] = [
        Phrase("{} with {}: {}.", orders[order - 1], described(fe_model.mesh, stiffness), listed(states))
        for (order, stiffness), states in methods.items()
    ]
    if analysis.ultimates:
        notes += [*METHOD, *[CREEP] * any(each.has_creep for each in analysis.ultimates)]
    elif analysis.assessment and frame.analysis.order == "auto":
        notes.append(stability_verdict(analysis.assessment))
    if analysis.assessment and frame.analysis.order != 1:
        notes += [
            Phrase(
                "The seismic loads of {} are multiplied by {:.3f}, so that with the second-order "
                "analysis they are amplified by 1/(1 − θ).",
                name,
                factor,
            )
            for name, factor in analysis.assessment.seismic_factors.items()
        ]
    if any(influence_set.imperfection for envelope in analysis.envelopes for influence_set in envelope.influence_sets):
        notes += [fe_model.imperfections.description()] if fe_model.imperfections else []
    elif not frame.analysis.imperfections:
        notes.append(Phrase("Imperfections are turned off."))
    notes += _combination_notes(analysis)
    if (
        any(each.stiffness == "nominal" and fe_model.imposes(each.combination.state) for each in analysis.envelopes)
        and frame.analysis.stiffness == "auto"
    ):
        notes.append(Phrase("The ultimate envelopes also hold a first-order analysis with {}.", DESCRIPTIONS[HALVED]))
    if creeps_unevenly(fe_model) and not analysis.ultimates:
        notes.append(Phrase("The ultimate envelopes also hold a first-order analysis after all creep."))
    if not frame.combinations and sum(case.kind == "E" for case in frame.cases) > 1:
        notes.append(Phrase("Each seismic case acts in full, with or without 30 % of those that it does not exclude."))
    if analysis.redistribution:
        deltas = listed(
            Phrase("{:.3f} at {}", joint.delta, frame.nodes[joint.node].name)
            for joint in analysis.redistribution.joints
        )
        notes.append(
            Phrase("ULS support moments are capped at δ times their greatest, pattern by pattern: δ = {}.", deltas)
        )
    if fe_model.patterns.ungrouped:
        notes.append(
            Phrase(
                "The structure is too large for every pattern: distant spans are loaded in groups. What single spans "
                "would add to each force, to first order, is added to its envelope."
            )
        )
    if any(influence_set.origin for envelope in analysis.envelopes for influence_set in envelope.influence_sets):
        notes.append(
            Phrase(
                "Second order is superposed over all the patterns, about a loaded state. The governing patterns "
                "that were also solved whole differ by at most {:.1f} % of a member's greatest force, or of "
                "about a quarter of its resistance if that is more.",
                max(100 * analysis.solver.error, 0.1),
            )
        )
    if analysis.solver.margin > 1e-9:
        notes.append(
            Phrase(
                "Not every pattern is solved whole. What the rest would add by linear analysis, at most "
                "{:.1f} % of a member's greatest force, is added to the envelopes.",
                max(100 * analysis.solver.margin, 0.1),
            )
        )
    return [*frame.assumptions, *notes, *modelling_notes(fe_model.structure)]


def _combination_notes(analysis: FrameAnalysis) -> list[str]:
    frame = analysis.fe_model.frame
    if frame.combinations:
        return [
            Phrase("The combinations are those given, taken as written, without patterns."),
            Phrase("Static equilibrium (EQU) is checked only as far as the given combinations hold it."),
        ]
    return [
        Phrase(
            "Combinations are generated. Each permanent case takes its favourable or its unfavourable factor, "
            "and G2 does so by itself on each cantilever. Each variable case is on or off, span by span where it "
            "is patterned."
        ),
        Phrase(
            "Static equilibrium (EQU) is of first order. It takes {:g}·G1 and {:g}·G2 wherever they press a "
            "support down, and {:g}·G1 and {:g}·G2 wherever they lift it.",
            *(frame.code.equilibrium_gammas(kind)[side] for side in (0, 1) for kind in ("G1", "G2")),
        ),
    ]


def analysis_warnings(analysis: FrameAnalysis) -> list[str]:
    """What the engineer should look at, though the analysis stands."""
    fe_model, frame = analysis.fe_model, analysis.fe_model.frame
    warnings = [*frame.warnings, *analysis.fallbacks]
    is_factored = any(each.stiffness_factor != default_stiffness_factor(each.section) for each in frame.members)
    if is_factored and frame.analysis.stiffness != "reduced":
        warnings.append(Phrase('The stiffness factors change no force unless [analysis] has stiffness = "reduced".'))
    if frame.analysis.stiffness == "nominal" and fe_model.in_states("seismic"):
        warnings.append(
            Phrase('stiffness = "nominal" holds creep, which an earthquake does not meet. "auto" leaves it out.')
        )
    if influence_sets := influence_sets_of(analysis.envelopes, *ULTIMATE):
        least = np.min([influence_set.bounds("reactions")[0][:, 2] for influence_set in influence_sets], axis=0)
        lifted = [node for node in fe_model.structure.supported if least[node] < -_LEAST_UPLIFT]
        if lifted:
            where = listed(Phrase("{} ({:.1f} kN)", frame.nodes[node].name, -least[node]) for node in lifted)
            warnings.append(
                Phrase("These supports must hold the structure down at the ultimate limit state: {}.", where)
            )
    if held := [
        Phrase("{} ({:.2f} kN)", frame.nodes[node].name, each.destabilising - each.stabilising)
        for node, each in analysis.overturning.supports.items()
        if each.lifts
    ]:
        warnings.append(
            Phrase("These supports must hold the structure down for static equilibrium (EQU): {}.", listed(held))
        )
    if lifting := analysis.lifting():
        warnings.append(
            Phrase("These beams lift off the soil, which the analysis lets pull them down: {}.", listed(lifting))
        )
    return warnings + (stability_warnings(analysis.assessment) if analysis.assessment else _beyond_buckling(analysis))


def _beyond_buckling(analysis: FrameAnalysis) -> list[str]:
    """A first-order analysis that was asked for as such does not stop at the buckling load, so it is said."""
    if analysis.fe_model.frame.analysis.order == 2 or analysis.ultimates:
        return []
    stiffness = analysis.envelopes[0].stiffness
    n = np.concatenate([envelope.full.n for envelope in analysis.envelopes])
    if analysis.fe_model.switches_signs:
        n = np.array([envelope.influence_sets[0].bounds("n")[0] for envelope in analysis.envelopes])
    if not is_compressed(n, analysis.envelopes[0].full.v):
        return []
    buckling = analysis.fe_model.buckling(
        analysis.fe_model.law("gross" if stiffness in ("zeta", HALVED) else stiffness)
    )
    if (bound := buckling.mode(n.min(axis=0))) is None or bound.alpha > 1:
        return []
    return [
        Phrase(
            'Combination "{}" is beyond the buckling load (αcr = {:.3f}), so its first-order forces cannot occur.',
            envelope.combination.name,
            mode.alpha,
        )
        for envelope, forces in zip(analysis.envelopes, n, strict=True)
        if is_compressed(forces) and (mode := buckling.mode(forces)) and mode.alpha <= 1
    ]
