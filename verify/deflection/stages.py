"""Deflections in time: at given ages, and the part that comes after the partitions."""

import numpy as np

from ...analysis.envelopes.load_state import LoadState
from ...model.numerics import Bools, Floats
from .span_deflections import Sag, SpanDeflections


class Stages:
    """Until every quasi-permanent load has arrived, β is 1 and no earlier cracking is counted."""

    def __init__(self, span_deflections: SpanDeflections) -> None:
        self._span_deflections, self._solver = span_deflections, span_deflections.solver

    def _at(self, age: float, arrived: Bools) -> Sag:
        solver, on = self._solver, arrived[self._solver.fe_model.patterns.case]
        law = solver.cracked_law(solver.ages.at(age, arrived), is_new=not solver.ages.is_complete(arrived))
        return self._span_deflections.solve(
            law, [LoadState(each.combination, each.factors * on) for each in self._span_deflections.load_states]
        )

    def at_age(self, age: float) -> Sag:
        """With the loads that have arrived by then."""
        return self._at(age, self._solver.ages.arrival <= age)

    def after_partitions(self, age: float, is_judged: bool = False) -> tuple[Sag, Floats]:
        """The final deflection less that just before the partitions, and the latter at the same points."""
        span_deflections = self._span_deflections
        before = span_deflections.measure(self._at(age, self._solver.ages.arrival < age).response)
        final = span_deflections.sag(True, "zeta")
        added = span_deflections.peaks(
            final.law, final.response, span_deflections.measure(final.response) - before, is_judged
        )
        places = np.arange(len(span_deflections.cell))
        return added, span_deflections.points(added, places)._replace(cell=places).of(before[added.load_state, places])
