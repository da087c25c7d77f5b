"""The analysis of a model, from its combinations to their envelopes."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model.codes import SERVICE, ULTIMATE
from ..model.document import Model
from ..model.file.settings import Order, Stiffness
from ..model.frame import Frame, default_stiffness_factor
from ..model.phrases import STATE_NAMES, Phrase, listed
from ..model.resolve import resolve
from ..model.sections.section import reinforced
from ..model.timber.classes import Timber
from .cracking.curvature import lacking_bars
from .critical_load.flexural import is_compressed
from .envelopes.envelope import Envelope, influence_sets_of
from .errors import EquilibriumError
from .fe_model import FEModel
from .fibre.envelopes import NONLINEAR, NonlinearEnvelopes
from .fibre.general_method import CREEP, ENDS, METHOD
from .geometry.modelling import modelling_notes
from .linear.stiffness import CREPT, DESCRIPTIONS, HALVED, described
from .loads.combinations import LoadCombination
from .nonlinear.envelopes import envelopes_of
from .nonlinear.solver import NonlinearSolver
from .plasticity.redistribution import Redistribution
from .progress import PROGRESS
from .statics.overturning import Overturning
from .sway.assessment import Assessment

_LEAST_UPLIFT = 0.05
"""In kN: less would be printed as nothing."""


def frame_of(model: Model, order: Order | None = None, stiffness: Stiffness | None = None) -> Frame:
    """The model's frame, with any of its analysis settings replaced."""
    changes = {key: value for key, value in (("order", order), ("stiffness", stiffness)) if value is not None}
    if not changes:
        return resolve(model)
    given = model.analysis.model_dump(exclude_unset=True)
    return replace(resolve(model), analysis=Model(analysis=given | changes).analysis)


class FrameAnalysis:
    """Every combination solved. With `assess`, stability is assessed even where the order does not hang on it.

    `solver` is that of the frame's FE model, if one has been begun.
    """

    def __init__(self, frame: Frame, assess: bool = False, solver: NonlinearSolver | None = None) -> None:
        PROGRESS.info("Analysing")
        self.solver = solver or NonlinearSolver(FEModel(frame))
        self.fe_model = fe_model = self.solver.fe_model
        order = frame.analysis.order
        is_general = frame.analysis.method == NONLINEAR
        needed = assess or (order == "auto" and not is_general) or (order != 1 and bool(fe_model.in_states("seismic")))
        self.ultimates: list[NonlinearEnvelopes] = []
        """The non-linear analysis of each ultimate state, if the model asks for that."""
        self.assessment = Assessment(self.solver) if needed else None

        self.redistribution = Redistribution(fe_model) if frame.ultimate.redistribution else None
        self._warnings: list[str] = []

        solved: dict[str, Envelope] = {}
        for state in (*ULTIMATE, *SERVICE):
            is_needed = is_general or bool(self.assessment and self.assessment.reasons)
            own = order if order != "auto" else 1 + (state in ULTIMATE and is_needed)
            if combinations := [self._amplified(each) if own == 2 else each for each in fe_model.in_states(state)]:
                envelopes = [*map(self._with_creep, self._solved(combinations, own))]
                solved |= {
                    each.combination.name: each
                    for each in (self._redistributed(envelopes) if state == "uls" else envelopes)
                }
        fe_model.forget()
        self.envelopes = [solved[combination.name] for combination in fe_model.combinations]

    def __getstate__(self) -> dict[str, Any]:
        """The envelopes travel, and the fibre frames that gave them do not."""
        return vars(self) | {"ultimates": []}

    def _solved(self, combinations: list[LoadCombination], order: int) -> list[Envelope]:
        fe_model, solver, state = self.fe_model, self.solver, combinations[0].state
        if state in ULTIMATE and fe_model.frame.analysis.method == NONLINEAR:
            self.ultimates.append(NonlinearEnvelopes(solver, combinations))
            return self.ultimates[-1].envelopes
        if fe_model.frame.analysis.stiffness != "auto":
            return envelopes_of(solver, combinations, fe_model.frame.analysis.stiffness, order)
        if state in ULTIMATE and order == 1:
            return envelopes_of(solver, combinations, HALVED if fe_model.imposes(state) else "gross", 1)
        if state in ULTIMATE:
            # The nominal stiffness is low so as to be safe for buckling, which is unsafe for imposed deformations.
            stiffer = [
                fe_model.superposed(each, HALVED).influence_sets if fe_model.imposes(state) else ()
                for each in combinations
            ]
            envelopes = zip(
                envelopes_of(solver, combinations, fe_model.second_order_stiffness(state), 2), stiffer, strict=True
            )
            return [envelope._replace(influence_sets=envelope.influence_sets + more) for envelope, more in envelopes]
        if fe_model.imposes(state) and any(map(reinforced, fe_model.mesh.sections)) and not lacking_bars(fe_model.mesh):
            try:
                return envelopes_of(solver, combinations, "zeta", order)
            except EquilibriumError:
                self._warnings.append(
                    Phrase("Imposed deformations meet the gross stiffness in service: ζ found no solution.")
                )
        return envelopes_of(solver, combinations, "gross", order)

    @cached_property
    def _creeps_unevenly(self) -> bool:
        """Whether timber shares the frame with something that creeps otherwise."""
        sections = self.fe_model.mesh.sections
        is_mixed = len({section.creep for section in sections}) > 1 or bool(self.fe_model.structure.springs)
        return is_mixed and any(isinstance(section.material, Timber) for section in sections)

    def _with_creep(self, envelope: Envelope) -> Envelope:
        """An earthquake is over too soon to meet the stiffness that creep leaves."""
        is_due = envelope.combination.state in ("uls", "accidental") and envelope.stiffness != NONLINEAR
        if not (is_due and self._creeps_unevenly):
            return envelope
        return envelope._replace(
            influence_sets=envelope.influence_sets
            + self.fe_model.superposed(envelope.combination, CREPT).influence_sets
        )

    @cached_property
    def overturning(self) -> Overturning:
        """Static equilibrium."""
        return Overturning(self.fe_model)

    def require_carried(self) -> None:
        """Raises `EquilibriumError` if the non-linear analysis did not reach the loads of some combination."""
        for trace in (each.weakest for each in self.ultimates if not each.is_carried):
            raise EquilibriumError(
                f'combination "{trace.load_state.combination}" ends at {trace.path.reached:.3f} times its loads, by '
                f"{ENDS[trace.path.end]}."
            )

    def _redistributed(self, envelopes: list[Envelope]) -> list[Envelope]:
        if self.redistribution and (envelopes[0].order == 2 or envelopes[0].stiffness == "zeta"):
            self.redistribution = None
            self._warnings.append(Phrase("Moments are not redistributed, because the ULS analysis is not linear."))
        return self.redistribution.applied(envelopes) if self.redistribution else envelopes

    def _amplified(self, combination: LoadCombination) -> LoadCombination:
        factor = self.assessment.seismic_factors.get(combination.name, 1.0) if self.assessment else 1.0
        scale = np.where([case.kind == "E" for case in self.fe_model.frame.cases], factor, 1.0)
        return combination._replace(least=combination.least * scale, full=combination.full * scale)

    def assumptions(self) -> list[str]:
        """The methods behind the forces."""
        fe_model, frame = self.fe_model, self.fe_model.frame
        methods: dict[tuple[int, str], dict[str, None]] = {}
        for envelope in self.envelopes:
            states = methods.setdefault((envelope.order, envelope.stiffness), {})
            states[STATE_NAMES[envelope.combination.state]] = None
        orders = Phrase("First-order analysis"), Phrase("Second-order analysis")
        notes: list[str] = [
            Phrase("{} with {}: {}.", orders[order - 1], described(fe_model.mesh, stiffness), listed(states))
            for (order, stiffness), states in methods.items()
        ]
        if self.ultimates:
            notes += [*METHOD, *[CREEP] * any(each.has_creep for each in self.ultimates)]
        elif self.assessment and frame.analysis.order == "auto":
            notes.append(self.assessment.verdict())
        if self.assessment and frame.analysis.order != 1:
            notes += [
                Phrase(
                    "The seismic loads of {} are multiplied by {:.3f}, so that with the second-order "
                    "analysis they are amplified by 1/(1 − θ).",
                    name,
                    factor,
                )
                for name, factor in self.assessment.seismic_factors.items()
            ]
        if any(influence_set.imperfection for envelope in self.envelopes for influence_set in envelope.influence_sets):
            notes += [fe_model.imperfections.description()] if fe_model.imperfections else []
        elif not frame.analysis.imperfections:
            notes.append(Phrase("Imperfections are turned off."))
        notes += self._combination_notes()
        if (
            any(each.stiffness == "nominal" and fe_model.imposes(each.combination.state) for each in self.envelopes)
            and frame.analysis.stiffness == "auto"
        ):
            notes.append(
                Phrase("The ultimate envelopes also hold a first-order analysis with {}.", DESCRIPTIONS[HALVED])
            )
        if self._creeps_unevenly and not self.ultimates:
            notes.append(Phrase("The ultimate envelopes also hold a first-order analysis after all creep."))
        if not frame.combinations and sum(case.kind == "E" for case in frame.cases) > 1:
            notes.append(
                Phrase("Each seismic case acts in full, with or without 30 % of those that it does not exclude.")
            )
        if self.redistribution:
            deltas = listed(
                Phrase("{:.3f} at {}", joint.delta, frame.nodes[joint.node].name)
                for joint in self.redistribution.joints
            )
            notes.append(
                Phrase("ULS support moments are capped at δ times their greatest, pattern by pattern: δ = {}.", deltas)
            )
        if fe_model.patterns.is_grouped:
            notes.append(Phrase("The structure is too large for every pattern: distant spans are loaded in groups."))
        if any(influence_set.origin for envelope in self.envelopes for influence_set in envelope.influence_sets):
            notes.append(
                Phrase(
                    "Second order is superposed over all the patterns, about a loaded state. The governing patterns "
                    "that were also solved whole differ by at most {:.1f} % of a member's greatest force, or of "
                    "about a quarter of its resistance if that is more.",
                    max(100 * self.solver.error, 0.1),
                )
            )
        if self.solver.margin > 1e-9:
            notes.append(
                Phrase(
                    "Not every pattern is solved whole. What the rest would add by linear analysis, at most "
                    "{:.1f} % of a member's greatest force, is added to the envelopes.",
                    max(100 * self.solver.margin, 0.1),
                )
            )
        return [*frame.assumptions, *notes, *modelling_notes(fe_model.structure)]

    def _combination_notes(self) -> list[str]:
        frame = self.fe_model.frame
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

    def warnings(self) -> list[str]:
        """What the engineer should look at, though the analysis stands."""
        fe_model, frame = self.fe_model, self.fe_model.frame
        warnings = [*frame.warnings, *self._warnings]
        is_factored = any(each.stiffness_factor != default_stiffness_factor(each.section) for each in frame.members)
        if is_factored and frame.analysis.stiffness != "reduced":
            warnings.append(
                Phrase('The stiffness factors change no force unless [analysis] has stiffness = "reduced".')
            )
        if frame.analysis.stiffness == "nominal" and fe_model.in_states("seismic"):
            warnings.append(
                Phrase('stiffness = "nominal" holds creep, which an earthquake does not meet. "auto" leaves it out.')
            )
        if influence_sets := influence_sets_of(self.envelopes, *ULTIMATE):
            least = np.min([influence_set.bounds("reactions")[0][:, 2] for influence_set in influence_sets], axis=0)
            lifted = [node for node in fe_model.structure.supported if least[node] < -_LEAST_UPLIFT]
            if lifted:
                where = listed(Phrase("{} ({:.1f} kN)", frame.nodes[node].name, -least[node]) for node in lifted)
                warnings.append(
                    Phrase("These supports must hold the structure down at the ultimate limit state: {}.", where)
                )
        if held := [
            Phrase("{} ({:.2f} kN)", frame.nodes[node].name, each.destabilising - each.stabilising)
            for node, each in self.overturning.supports.items()
            if each.lifts
        ]:
            warnings.append(
                Phrase("These supports must hold the structure down for static equilibrium (EQU): {}.", listed(held))
            )
        if lifting := self.lifting():
            warnings.append(
                Phrase("These beams lift off the soil, which the analysis lets pull them down: {}.", listed(lifting))
            )
        return warnings + (self.assessment.warnings() if self.assessment else self._beyond_buckling())

    def lifting(self) -> list[str]:
        """The beams on soil that rise off it anywhere, in any combination or in static equilibrium."""
        mesh, members = self.fe_model.mesh, self.fe_model.frame.members
        if not mesh.soil.any():
            return []
        influence_sets = [influence_set for envelope in self.envelopes for influence_set in envelope.influence_sets]
        rise = (
            np.max([influence_set.bounds("uz")[1] for influence_set in influence_sets], axis=0)
            * (mesh.soil > 0)[:, None]
        )
        lifts = mesh.largest(rise) > 1e-9
        lifts[[member for member, balance in self.overturning.soil.items() if balance.lifts]] = True
        return [members[index].name for index in np.flatnonzero(lifts)]

    def _beyond_buckling(self) -> list[str]:
        """A first-order analysis that was asked for as such does not stop at the buckling load, so it is said."""
        if self.fe_model.frame.analysis.order == 2 or self.ultimates:
            return []
        stiffness = self.envelopes[0].stiffness
        n = np.concatenate([envelope.full.n for envelope in self.envelopes])
        if self.fe_model.switches_signs:
            n = np.array([envelope.influence_sets[0].bounds("n")[0] for envelope in self.envelopes])
        if not is_compressed(n, self.envelopes[0].full.v):
            return []
        buckling = self.fe_model.buckling(self.fe_model.law("gross" if stiffness in ("zeta", HALVED) else stiffness))
        if (bound := buckling.mode(n.min(axis=0))) is None or bound.alpha > 1:
            return []
        return [
            Phrase(
                'Combination "{}" is beyond the buckling load (αcr = {:.3f}), so its first-order forces cannot occur.',
                envelope.combination.name,
                mode.alpha,
            )
            for envelope, forces in zip(self.envelopes, n, strict=True)
            if is_compressed(forces) and (mode := buckling.mode(forces)) and mode.alpha <= 1
        ]
