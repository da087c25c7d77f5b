"""The analysis of a model, from its combinations to their envelopes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model.codes import SERVICE, ULTIMATE
from ..model.document import Model
from ..model.file.settings import Order, Stiffness
from ..model.frame import Frame
from ..model.phrases import Phrase
from ..model.resolve import resolve
from .envelopes.envelope import Envelope
from .errors import EquilibriumError
from .fe_model import FEModel
from .fibre.envelopes import NONLINEAR, NonlinearEnvelopes
from .fibre.general_method import ENDS
from .limit_states import amplified, order_in, service_envelopes, ultimate_envelopes
from .nonlinear.solver import NonlinearSolver
from .plasticity.redistribution import Redistribution
from .progress import PROGRESS
from .statics.overturning import Overturning
from .sway.assessment import Assessment, assess_stability


@dataclass(eq=False)
class FrameAnalysis:
    """Every combination solved: `envelopes` has one for each, in the order of the FE model's combinations."""

    fe_model: FEModel
    solver: NonlinearSolver
    assessment: Assessment | None
    redistribution: Redistribution | None
    envelopes: list[Envelope] = field(default_factory=list)
    ultimates: list[NonlinearEnvelopes] = field(default_factory=list)
    """The fibre analysis of each ultimate state, if the model asks for that."""
    fallbacks: list[str] = field(default_factory=list)
    """A warning for each method that was due and could not be used."""

    def __getstate__(self) -> dict[str, Any]:
        """The envelopes travel, and the fibre frames that gave them do not."""
        return vars(self) | {"ultimates": []}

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


def analyse_frame(frame: Frame, assess: bool = False, solver: NonlinearSolver | None = None) -> FrameAnalysis:
    """With `assess`, stability is assessed even where the order does not hang on it.

    `solver` is that of the frame's FE model, if one has been begun.
    """
    PROGRESS.info("Analysing")
    solver = solver or NonlinearSolver(FEModel(frame))
    fe_model = solver.fe_model
    assessment = assess_stability(solver) if assess or _hangs_on_stability(fe_model) else None
    redistribution = Redistribution(fe_model) if frame.ultimate.redistribution else None
    analysis = FrameAnalysis(fe_model, solver, assessment, redistribution)
    solved = {each.combination.name: each for state in (*ULTIMATE, *SERVICE) for each in _limit_state(analysis, state)}
    analysis.envelopes = [fe_model.with_remainder(solved[combination.name]) for combination in fe_model.combinations]
    fe_model.forget()
    return analysis


def frame_of(model: Model, order: Order | None = None, stiffness: Stiffness | None = None) -> Frame:
    """The model's frame, with any of its analysis settings replaced."""
    changes = {key: value for key, value in (("order", order), ("stiffness", stiffness)) if value is not None}
    if not changes:
        return resolve(model)
    given = model.analysis.model_dump(exclude_unset=True)
    return replace(resolve(model), analysis=Model(analysis=given | changes).analysis)


def _hangs_on_stability(fe_model: FEModel) -> bool:
    """Whether the order of the analysis, or the amplification of an earthquake, is still to be decided."""
    settings = fe_model.frame.analysis
    is_open = settings.order == "auto" and settings.method != NONLINEAR
    return is_open or (settings.order != 1 and bool(fe_model.in_states("seismic")))


def _limit_state(analysis: FrameAnalysis, state: str) -> list[Envelope]:
    """Solves the combinations of one limit state, and notes in `analysis` how."""
    frame, combinations = analysis.fe_model.frame, analysis.fe_model.in_states(state)
    if not combinations:
        return []
    if (order := order_in(frame, state, analysis.assessment)) == 2:
        combinations = [amplified(frame, each, analysis.assessment) for each in combinations]
    if state in SERVICE:
        return service_envelopes(analysis.solver, combinations, order, analysis.fallbacks)
    if frame.analysis.method == NONLINEAR:
        analysis.ultimates.append(NonlinearEnvelopes(analysis.solver, combinations))
        envelopes = analysis.ultimates[-1].envelopes
    else:
        envelopes = ultimate_envelopes(analysis.solver, combinations, order)
    return _redistributed(analysis, envelopes) if state == "uls" else envelopes


def _redistributed(analysis: FrameAnalysis, envelopes: list[Envelope]) -> list[Envelope]:
    if analysis.redistribution and (envelopes[0].order == 2 or envelopes[0].stiffness == "zeta"):
        analysis.redistribution = None
        analysis.fallbacks.append(Phrase("Moments are not redistributed, because the ULS analysis is not linear."))
    return analysis.redistribution.applied(envelopes) if analysis.redistribution else envelopes
