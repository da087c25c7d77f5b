"""Gross, uncracked, ζ and fully cracked deflections side by side."""

from functools import cache
from typing import Any

import numpy as np

from ...analysis.cracking.zeta import Interpolation
from ...analysis.errors import EquilibriumError
from ...analysis.fe_model import FEModel
from ...analysis.fibre import tension_stiffening
from ...analysis.frame_analysis import frame_of
from ...analysis.nonlinear.solver import NonlinearSolver
from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.phrases import Phrase
from ...model.result import Displayed, heading
from .span_deflections import Sag, SpanDeflections
from .spans import deflecting
from .stages import Stages

_TERMS = {"short_term": False, "long_term": True}
_STATES: dict[str, Interpolation | None] = {
    "gross": None,
    "uncracked": "uncracked",
    "zeta": "zeta",
    "cracked": "cracked",
}


class Deflections(Displayed):
    """`spans` holds, by name, each span's deflections in mm and its support moments in kNm."""

    def __init__(self, deflector: SpanDeflections, fibre: bool = False) -> None:
        self._fe_model = fe_model = deflector.solver.fe_model
        self._span_deflections = deflector
        self.assumptions = [*fe_model.frame.assumptions, *self._span_deflections.assumptions()]
        self.warnings = list(fe_model.frame.warnings)
        stages, settings = Stages(self._span_deflections), fe_model.frame.deflection
        self._after = stages.after_partitions(settings.partitions_age)[0] if settings.partitions_age else None
        self._in_time = {age: stages.at_age(age) for age in sorted(settings.ages)}
        self._sags = {
            term: {name: self._sag(long, state) for name, state in _STATES.items()} for term, long in _TERMS.items()
        }
        self.spans = {span.name: self._span(index) for index, span in enumerate(self._span_deflections.spans)}
        if fibre:
            self.assumptions.append(tension_stiffening.METHOD)
            for term, long in _TERMS.items():
                for span, value in zip(self.spans.values(), self._on_fibres(long), strict=True):
                    span[term]["fibre"] = value

    def _on_fibres(self, long_term: bool) -> list[float | None]:
        """Each span under the pattern that is its worst with ζ."""
        span_deflections, solver, found = self._span_deflections, self._span_deflections.solver, []
        sag = span_deflections.sag(long_term, "zeta")
        analysis = tension_stiffening.TensionStiffening(solver, solver.ages.final if long_term else solver.ages.short)
        solved = cache(
            lambda number: span_deflections.measure(analysis.response(span_deflections.load_states[number]))[0]
        )
        for places in map(span_deflections.places, range(len(span_deflections.spans))):
            try:
                values = solved(int(sag.load_state[span_deflections.worst(sag, places)]))[places].ravel()
                found.append(float(values[np.abs(values).argmax()]))
            except EquilibriumError:
                self.warnings.append(Phrase("The fibre analysis found no equilibrium for some spans."))
                found.append(None)
        return found

    def to_dict(self) -> dict[str, Any]:
        """What `campata deflect --json` writes."""
        return heading(self._fe_model.frame, self.assumptions, self.warnings) | {"spans": self.spans}

    def _sag(self, long_term: bool, state: Interpolation | None) -> Sag | None:
        """The fully cracked bound may not exist where a stretched face has no bars."""
        try:
            return self._span_deflections.sag(long_term, state)
        except EquilibriumError:
            if state != "cracked":
                raise
            self.warnings.append(
                Phrase("No fully cracked equilibrium was found. Look for a stretched face without bars.")
            )
            return None

    def _span(self, index: int) -> dict[str, Any]:
        span_deflections = self._span_deflections
        span, places = span_deflections.spans[index], span_deflections.places(index)
        sags, final = self._sags, span_deflections.sag(True, "zeta")
        number = int(final.load_state[span_deflections.worst(final, places)])
        load_state = span_deflections.load_states[number]

        def largest(sag: Sag) -> float:
            return float(sag.value[span_deflections.worst(sag, places)])

        return {
            "members": [self._fe_model.frame.members[member].name for member in span.chain.members],
            "length": span.length,
            "cantilever": span.is_cantilever,
            "limit": span_deflections.limits(span).limit,
            "precamber": span_deflections.limits(span).precamber,
            "combination": load_state.combination,
            "loads": self._fe_model.patterns.describe(load_state.factors),
            **{term: {name: sag and largest(sag) for name, sag in row.items()} for term, row in sags.items()},
            "support_moments": {
                term: {name: sag and span_deflections.support_moments(sag, index, number) for name, sag in row.items()}
                for term, row in sags.items()
            },
            "single_section": {term: span_deflections.single_section(long, index) for term, long in _TERMS.items()},
            "after_partitions": self._after
            and {"zeta": largest(self._after), "limit": span_deflections.limits(span).partitions_limit},
            "in_time": {"age": list(self._in_time), "zeta": [*map(largest, self._in_time.values())]},
            "profile": span_deflections.profile(final, index),
        }


def deflect(model: Model, *, fibre: bool = False) -> Deflections:
    """The deflections of every span under the quasi-permanent combinations. `fibre` adds a second opinion.

    Raises `ModelError` if there is no such combination or span, or if concrete has no bars; or `EquilibriumError`.
    """
    fe_model = FEModel(frame_of(model))
    if not fe_model.in_states("quasi_permanent"):
        raise ModelError(
            [Problem("combinations", 'none has state = "quasi_permanent", which deflections need. Add one.')]
        )
    if not deflecting(fe_model.load_path):
        raise ModelError([Problem("members", "all are plumb or lie on soil, so there is no span to measure.")])
    return Deflections(SpanDeflections(NonlinearSolver(fe_model)), fibre)
