"""One state for a non-linear analysis to solve."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats
from ..linear.response import Response
from .envelope import Family, Outcome


class Trial(NamedTuple):
    """The factor of each part of the load, and the direction of the imperfections."""

    combination: str
    factors: Floats
    lean: int = 0


def every_trial(outcome: Outcome, family: Family) -> list[Trial]:
    """All the family's states, the full one first."""
    patterns = np.array(list(product((1.0, 0.0), repeat=len(family.rows))))
    return [
        Trial(outcome.combination.name, row, family.lean)
        for row in family.factors[0] + patterns @ family.switch_factors
    ]


def full_trial(outcome: Outcome, family: Family) -> Trial:
    """The family's state with every switch on."""
    return Trial(outcome.combination.name, family.factors[0] + family.switch_factors.sum(axis=0), family.lean)


def solved_family(states: Response, trials: Sequence[Trial], stiffness: str) -> Family:
    """States with one direction of the imperfections, each solved whole."""
    factors, none = np.array([each.factors for each in trials]), np.zeros(0, dtype=int)
    return Family(states, factors, states.take(none), none, np.zeros(0), factors[none], trials[0].lean, stiffness)
