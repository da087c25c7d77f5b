"""Covers every pattern of a limit state's combinations, by the method that its law and its order allow."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from ..envelopes.envelope import Envelope
from ..envelopes.load_state import every_state, solved_set
from ..linear.elastic import ElasticLaw
from ..loads.combinations import LoadCombination
from ..progress import PROGRESS
from .chosen_patterns import solved_envelopes
from .solver import NonlinearSolver
from .superposition import ACCEPTED, Superposition

_FEW_STATES = 100
"""No more states than this are all solved whole."""
_NEAR_BUCKLING, _MOST_STATES = 30, 5000
"""Where superposition fails, all the states are solved whole if they are no more than so many times the affordable."""


def envelopes_of(
    solver: NonlinearSolver, combinations: Sequence[LoadCombination], stiffness: str, order: int
) -> list[Envelope]:
    """The envelopes of combinations of one limit state. `solver` keeps the greatest error and margin."""
    fe_model, state = solver.fe_model, combinations[0].state
    option, is_linear = "gross" if stiffness == "zeta" else stiffness, order == 1 and stiffness != "zeta"
    linear = [fe_model.superposed(each, option, is_brief=not is_linear) for each in combinations]
    if is_linear:
        return linear
    PROGRESS.info("Solving the %s combinations", state.replace("_", "-"))
    if not isinstance(law := solver.law(stiffness, state), ElasticLaw):
        solve = solver.with_law(law, order)
        envelopes, margin = solved_envelopes(fe_model, linear, solve, stiffness, order, solver.most_for_forces)
        solver.margin = max(solver.margin, margin)
        return envelopes
    superposition = Superposition(solver, law)
    states = [2 ** len(influence_set.rows) for each in linear for influence_set in each.influence_sets]
    if max(states) > 1 and sum(states) > min(_FEW_STATES, superposition.affordable):
        are_too_many = sum(states) > min(_NEAR_BUCKLING * superposition.affordable, _MOST_STATES)
        envelopes = superposition.envelopes(linear, are_too_many)
        if superposition.difference <= ACCEPTED or are_too_many:
            solver.error = max(solver.error, superposition.error)
            return envelopes
    return _in_every_pattern(solver, law, linear)


def _in_every_pattern(solver: NonlinearSolver, law: ElasticLaw, linear: Sequence[Envelope]) -> list[Envelope]:
    load_states = [every_state(each, influence_set) for each in linear for influence_set in each.influence_sets]
    response, stiffness = (
        solver.solve(law, [load_state for own in load_states for load_state in own], 2)[0],
        linear[0].stiffness,
    )
    rows = (slice(*pair) for pair in pairwise(accumulate(map(len, load_states), initial=0)))
    influence_sets = (
        solved_set(response.take(row), own, stiffness) for row, own in zip(rows, load_states, strict=True)
    )
    grouped = [tuple(next(influence_sets) for _ in each.influence_sets) for each in linear]
    return [
        each._replace(order=2, full=own[0].base.take(slice(1)), influence_sets=own)
        for each, own in zip(linear, grouped, strict=True)
    ]
