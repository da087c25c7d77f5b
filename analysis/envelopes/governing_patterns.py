"""Chooses the patterns that a non-linear analysis must solve, from the influences of a linear one."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, Ints, ratio

_CLOSE_ENOUGH = 0.002
"""No more patterns are chosen once every quantity is within this share of its greatest."""
_FEW = 32
"""So few patterns are all solved, since choosing among them would save nothing."""


class Quantities(NamedTuple):
    """Quantities whose greatest values are sought, with every switch on. A switch adds `scale` times one of `rows`."""

    full: Floats
    source: Floats
    rows: Ints
    scale: Floats

    def switches(self, quantities: Bools | int) -> Floats:
        """What each switch adds to some of them."""
        return (self.source[:, quantities][self.rows].T * self.scale).T

    def greatest(self) -> Floats:
        """The greatest value of each over all the patterns."""
        weights = np.bincount(self.rows, self.scale, len(self.source)) / 2
        return self.full - weights @ self.source + np.abs(weights) @ np.abs(self.source)

    def under(self, on: Bools) -> Floats:
        """The values under one pattern."""
        return self.full - np.bincount(self.rows, ~on * self.scale, len(self.source)) @ self.source


class Choice(NamedTuple):
    """The patterns to solve besides the full ones, and how far they leave each quantity short of its greatest."""

    patterns: list[tuple[int, Bools]]
    shortfall: Floats
    scale: Floats


def choose(influence_sets: Sequence[Quantities], sizes: Callable[[Floats], Floats], most: int) -> Choice:
    """At most `most` patterns: all if they are few, or else each quantity's own worst, or else shared ones.

    Each pattern comes with the number of its influence set. `sizes` scales the shortfalls from the greatest values.
    """
    if sum(2 ** len(influence_set.rows) - 1 for influence_set in influence_sets) <= min(most, _FEW):
        every = [
            (index, np.array(on))
            for index, influence_set in enumerate(influence_sets)
            for on in product((False, True), repeat=len(influence_set.rows))
            if not all(on)
        ]
        return Choice(every, 0 * influence_sets[0].full, 0 * influence_sets[0].full)
    owner, goal = np.zeros(len(influence_sets[0].full), dtype=int), influence_sets[0].greatest()
    for index, influence_set in enumerate(influence_sets[1:], start=1):
        greatest = influence_set.greatest()
        owner[greatest > goal], goal = index, np.maximum(goal, greatest)
    reached = reduce(np.maximum, (influence_set.full for influence_set in influence_sets))
    noise = 1e-9 * (scale := sizes(np.abs(goal)))

    ideal: list[tuple[int, Bools]] = []
    for index, influence_set in enumerate(influence_sets):
        wanted = (owner == index) & (goal - reached > noise)
        if len(ideal) > most:
            break
        rows = np.ascontiguousarray((influence_set.switches(wanted) >= -noise[wanted]).T)
        ideal += [(index, on) for on in {row.tobytes(): row for row in rows}.values() if not on.all()]
    if len(ideal) <= most:
        return Choice(ideal, np.zeros_like(goal), scale)

    patterns: list[tuple[int, Bools]] = []
    while len(patterns) < most and (gap := ratio(goal - reached, scale)).max() > _CLOSE_ENOUGH:
        worst = int(gap.argmax())
        index = int(owner[worst])
        influence_set, weight = influence_sets[index], ratio(gap**2, scale)
        on = influence_set.switches(worst) >= 0
        # Climbs from the worst quantity's own pattern to one that also serves all those that it helps.
        values = influence_set.under(on)
        for _ in range(4):
            before, on = (
                on,
                (influence_set.source @ (weight * (values > reached + noise)))[influence_set.rows] * influence_set.scale
                >= 0,
            )
            if not (flipped := np.flatnonzero(on != before)).size:
                break
            values = (
                values
                + (np.where(on, 1, -1) * influence_set.scale)[flipped]
                @ influence_set.source[influence_set.rows[flipped]]
            )
        patterns.append((index, on))
        reached = np.maximum(reached, values)
    return Choice(patterns, np.maximum(goal - reached, 0.0), scale)
