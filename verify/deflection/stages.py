"""Deflections in time: at given ages, and the part that comes after the partitions."""

import numpy as np

from ...analysis.envelopes.load_state import Trial
from ...model.numerics import Bools, Floats
from .span_deflections import Deflector, Sag


class Stages:
    """Until every quasi-permanent load has arrived, β is 1 and no earlier cracking is counted."""

    def __init__(self, deflector: Deflector) -> None:
        self._deflector, self._whole = deflector, deflector.whole

    def _at(self, age: float, arrived: Bools) -> Sag:
        whole, on = self._whole, arrived[self._whole.study.patterns.case]
        law = whole.cracked_law(whole.ages.at(age, arrived), is_new=not whole.ages.is_complete(arrived))
        return self._deflector.solve(
            law, [Trial(each.combination, each.factors * on) for each in self._deflector.trials]
        )

    def at_age(self, age: float) -> Sag:
        """With the loads that have arrived by then."""
        return self._at(age, self._whole.ages.arrival <= age)

    def after_partitions(self, age: float, is_judged: bool = False) -> tuple[Sag, Floats]:
        """The final deflection less that just before the partitions, and the latter at the same points."""
        deflector = self._deflector
        before = deflector.measure(self._at(age, self._whole.ages.arrival < age).response)
        final = deflector.sag(True, "zeta")
        added = deflector.peaks(final.law, final.response, deflector.measure(final.response) - before, is_judged)
        places = np.arange(len(deflector.cell))
        return added, deflector.points(added, places)._replace(cell=places).of(before[added.trial, places])
