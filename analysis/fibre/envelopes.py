"""The envelopes of the ultimate combinations by the non-linear analysis."""

from collections.abc import Sequence

import numpy as np

from ...model.errors import ModelError, Problem
from ..envelopes.load_state import LoadState
from ..errors import EquilibriumError
from ..linear.response import Response, stacked
from ..loads.combinations import LoadCombination
from ..nonlinear.chosen_patterns import solved_envelopes
from ..nonlinear.solver import NonlinearSolver
from ..progress import PROGRESS
from .general_method import GeneralMethod, Trace
from .strain_limits import governing_ratio

NONLINEAR = "nonlinear"
_PATTERNS_TIMES_ELEMENTS, _FOLLOWED_TIMES_ELEMENTS = 12_000, 1500
"""Budgets of time: for the patterns that are solved at their loads, and for those that are followed to collapse.

An element in space counts as four.
"""
_FEWEST_PATTERNS, _MOST_PATTERNS = 8, 60
"""Bounds on the number of patterns that the first budget allows."""


class NonlinearEnvelopes:
    """The envelopes of one ultimate limit state, by the non-linear analysis.

    `weakest` is the load state that carried the least, of those that were followed to their end. One that does not
    carry its loads gives the forces of its last equilibrium, scaled up to them.
    """

    def __init__(self, solver: NonlinearSolver, combinations: Sequence[LoadCombination]) -> None:
        fe_model, self.state = solver.fe_model, combinations[0].state
        if fe_model.imposes(self.state):
            advice = 'is "nonlinear", which takes no temperature, shrinkage or settlement. Use "linear".'
            raise ModelError([Problem("analysis.method", advice)])
        self._general = general = GeneralMethod(fe_model, self.state, 1 if fe_model.frame.analysis.order == 1 else 2)
        self._carried: list[tuple[float, LoadState]] = []
        self._short: list[Trace] = []
        self.has_creep, size = False, len(general.division) * fe_model.structure.planes**2
        linear = [fe_model.superposed(each, "gross") for each in combinations]
        most = min(max(_PATTERNS_TIMES_ELEMENTS // size, _FEWEST_PATTERNS), _MOST_PATTERNS)
        self.envelopes, margin = solved_envelopes(fe_model, linear, self._responses, NONLINEAR, general.order, most)
        solver.margin = max(solver.margin, margin)
        nearest = sorted(self._carried, key=lambda pair: -pair[0])[: max(_FOLLOWED_TIMES_ELEMENTS // size, 1)]
        traces = self._short or general.weakest([load_state for _, load_state in nearest])
        self.weakest: Trace = min(
            traces, key=lambda each: (each.path.end == "ceiling", each.path.end == "no_convergence", each.path.reached)
        )
        self.is_carried = not self._short

    def _responses(self, load_states: Sequence[LoadState]) -> list[Response]:
        """The response to each load state: a set with creep, and another without if that was also solved."""
        responses = []
        for load_state in load_states:
            PROGRESS.info("Non-linear analysis of %s", load_state.combination)
            traces = self._general.follow(load_state, 1.0, wants_full=True)
            self.has_creep |= bool(traces[0].creep.any())
            self._short += [each for each in traces if not each.path.at_full and each.path.end != "ceiling"]
            responses.append(stacked([*map(self._response, traces)]))
        return responses

    def _response(self, trace: Trace) -> Response:
        if not (trace.path.at_full or trace.path.points):
            raise EquilibriumError(f'combination "{trace.load_state.combination}" has no equilibrium under any load.')
        point = trace.path.at_full or trace.path.points[-1]
        self._carried.append((governing_ratio(trace.uses(point)), trace.load_state))
        return trace.assembly.response(point).combined(np.array([[1 / (point.multiplier or 1)]]))
