"""Chooses the order and the stiffness with which each limit state is analysed, and analyses it."""

import numpy as np

from ..model.codes import ULTIMATE
from ..model.frame import Frame
from ..model.phrases import Phrase
from ..model.sections.section import reinforced
from ..model.timber.classes import Timber
from .cracking.curvature import lacking_bars
from .envelopes.envelope import Envelope
from .errors import EquilibriumError
from .fe_model import FEModel
from .fibre.envelopes import NONLINEAR
from .linear.stiffness import CREPT, HALVED
from .loads.combinations import LoadCombination
from .nonlinear.envelopes import envelopes_of
from .nonlinear.solver import NonlinearSolver
from .sway.assessment import Assessment


def order_in(frame: Frame, state: str, assessment: Assessment | None) -> int:
    """The model's own, or else the second at the ultimate limit states where it may not be ignored."""
    if frame.analysis.order != "auto":
        return frame.analysis.order
    is_needed = frame.analysis.method == NONLINEAR or bool(assessment and assessment.reasons)
    return 2 if state in ULTIMATE and is_needed else 1


def amplified(frame: Frame, combination: LoadCombination, assessment: Assessment | None) -> LoadCombination:
    """With the factor on its seismic loads that brings a second-order analysis up to 1/(1 − θ)."""
    factor = assessment.seismic_factors.get(combination.name, 1.0) if assessment else 1.0
    scale = np.where([case.kind == "E" for case in frame.cases], factor, 1.0)
    return combination._replace(least=combination.least * scale, full=combination.full * scale)


def ultimate_envelopes(solver: NonlinearSolver, combinations: list[LoadCombination], order: int) -> list[Envelope]:
    """Those of one ultimate limit state, by any method but the fibre analysis."""
    fe_model, state = solver.fe_model, combinations[0].state
    if (chosen := fe_model.frame.analysis.stiffness) != "auto":
        envelopes = envelopes_of(solver, combinations, chosen, order)
    elif order == 1:
        envelopes = envelopes_of(solver, combinations, HALVED if fe_model.imposes(state) else "gross", 1)
    else:
        envelopes = envelopes_of(solver, combinations, fe_model.second_order_stiffness(state), 2)
        # The nominal stiffness is low so as to be safe for buckling, which is unsafe for imposed deformations.
        if fe_model.imposes(state):
            envelopes = [_also_with(fe_model, each, HALVED) for each in envelopes]
    # An earthquake is over too soon to meet the stiffness that creep leaves.
    if state != "seismic" and creeps_unevenly(fe_model):
        envelopes = [_also_with(fe_model, each, CREPT) for each in envelopes]
    return envelopes


def service_envelopes(
    solver: NonlinearSolver, combinations: list[LoadCombination], order: int, fallbacks: list[str]
) -> list[Envelope]:
    """Those of one service state. Imposed deformations meet the cracked stiffness, or `fallbacks` is told why not."""
    fe_model, mesh = solver.fe_model, solver.fe_model.mesh
    if (chosen := fe_model.frame.analysis.stiffness) != "auto":
        return envelopes_of(solver, combinations, chosen, order)
    if fe_model.imposes(combinations[0].state) and any(map(reinforced, mesh.sections)) and not lacking_bars(mesh):
        try:
            return envelopes_of(solver, combinations, "zeta", order)
        except EquilibriumError:
            fallbacks.append(Phrase("Imposed deformations meet the gross stiffness in service: ζ found no solution."))
    return envelopes_of(solver, combinations, "gross", order)


def creeps_unevenly(fe_model: FEModel) -> bool:
    """Whether timber shares the frame with something that creeps otherwise."""
    sections = fe_model.mesh.sections
    is_mixed = len({section.creep for section in sections}) > 1 or bool(fe_model.structure.springs)
    return is_mixed and any(isinstance(section.material, Timber) for section in sections)


def _also_with(fe_model: FEModel, envelope: Envelope, stiffness: str) -> Envelope:
    """The envelope that also holds the first-order states under another stiffness."""
    more = fe_model.superposed(envelope.combination, stiffness).influence_sets
    return envelope._replace(influence_sets=envelope.influence_sets + more)
