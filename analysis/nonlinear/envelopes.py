"""Covers every pattern of a limit state's combinations, by the method that its law and its order allow."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from ..envelopes.envelope import Outcome
from ..envelopes.load_state import every_trial, solved_family
from ..fe_model import PROGRESS
from ..linear.elastic import ElasticLaw
from ..loads.combinations import LoadCombination
from .chosen_patterns import solved_outcomes
from .solver import Whole
from .superposition import ACCEPTED, Superposition

_FEW_STATES = 100
"""No more states than this are all solved whole."""
_NEAR_BUCKLING, _MOST_STATES = 30, 5000
"""Where superposition fails, all the states are solved whole if they are no more than so many times the affordable."""


def outcomes_of(whole: Whole, combinations: Sequence[LoadCombination], stiffness: str, order: int) -> list[Outcome]:
    """The outcomes of combinations of one limit state. `whole` keeps the greatest error and margin."""
    study, state = whole.study, combinations[0].state
    option, is_linear = "gross" if stiffness == "zeta" else stiffness, order == 1 and stiffness != "zeta"
    linear = [study.superposed(each, option, is_brief=not is_linear) for each in combinations]
    if is_linear:
        return linear
    PROGRESS.info("Solving the %s combinations", state.replace("_", "-"))
    if not isinstance(law := whole.law(stiffness, state), ElasticLaw):
        solver = whole.solver(law, order)
        outcomes, margin = solved_outcomes(study, linear, solver, stiffness, order, whole.most_for_forces)
        whole.margin = max(whole.margin, margin)
        return outcomes
    superposition = Superposition(whole, law)
    states = [2 ** len(family.rows) for each in linear for family in each.families]
    if max(states) > 1 and sum(states) > min(_FEW_STATES, superposition.affordable):
        are_too_many = sum(states) > min(_NEAR_BUCKLING * superposition.affordable, _MOST_STATES)
        outcomes = superposition.outcomes(linear, are_too_many)
        if superposition.difference <= ACCEPTED or are_too_many:
            whole.error = max(whole.error, superposition.error)
            return outcomes
    return _in_every_pattern(whole, law, linear)


def _in_every_pattern(whole: Whole, law: ElasticLaw, linear: Sequence[Outcome]) -> list[Outcome]:
    trials = [every_trial(each, family) for each in linear for family in each.families]
    response, stiffness = whole.solve(law, [trial for own in trials for trial in own], 2)[0], linear[0].stiffness
    rows = (slice(*pair) for pair in pairwise(accumulate(map(len, trials), initial=0)))
    families = (solved_family(response.take(row), own, stiffness) for row, own in zip(rows, trials, strict=True))
    grouped = [tuple(next(families) for _ in each.families) for each in linear]
    return [
        each._replace(order=2, full=own[0].base.take(slice(1)), families=own)
        for each, own in zip(linear, grouped, strict=True)
    ]
