"""One state for a non-linear analysis to solve."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats
from ..linear.response import Response
from .envelope import Envelope, InfluenceSet


class LoadState(NamedTuple):
    """The factor of each part of the load, and the direction of the imperfections."""

    combination: str
    factors: Floats
    imperfection: int = 0

    @property
    def key(self) -> tuple[int, bytes]:
        """Equal for states that differ only in name or by round-off."""
        return self.imperfection, (self.factors.round(9) + 0.0).tobytes()


def every_state(envelope: Envelope, influence_set: InfluenceSet) -> list[LoadState]:
    """All the influence set's states, the full one first."""
    patterns = np.array(list(product((1.0, 0.0), repeat=len(influence_set.rows))))
    return [
        LoadState(envelope.combination.name, row, influence_set.imperfection)
        for row in influence_set.factors[0] + patterns @ influence_set.switch_factors
    ]


def full_state(envelope: Envelope, influence_set: InfluenceSet) -> LoadState:
    """The influence set's state with every switch on."""
    return LoadState(
        envelope.combination.name,
        influence_set.factors[0] + influence_set.switch_factors.sum(axis=0),
        influence_set.imperfection,
    )


def solved_set(states: Response, load_states: Sequence[LoadState], stiffness: str) -> InfluenceSet:
    """States with one direction of the imperfections, each solved whole."""
    factors, none = np.array([each.factors for each in load_states]), np.zeros(0, dtype=int)
    return InfluenceSet(
        states, factors, states.take(none), none, np.zeros(0), factors[none], load_states[0].imperfection, stiffness
    )
