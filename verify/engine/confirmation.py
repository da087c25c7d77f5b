"""Solves whole the patterns of the rows that decide the verdict, where second order was superposed."""

from collections.abc import Sequence

import numpy as np

from ...analysis.envelopes.envelope import InfluenceSet
from ...analysis.envelopes.grouping import GROUPING_ERROR
from ...analysis.envelopes.load_state import LoadState
from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.geometry.mesh import Points
from ...analysis.nonlinear.superposition import ACCEPTED, linearisation_of
from ...model.numerics import Floats, Ints
from ...model.phrases import Phrase
from . import checks
from .rows import Row

_BAND, _ERRORS = 0.005, 5
"""A row is near the limit if it is within this share of it, or within so many times the error of the superposition."""
_NEGLIGIBLE = 2e-4
"""With no more error than this, only the deciding rows are worth solving."""


def corrections(
    influence_sets: Sequence[InfluenceSet], points: Points, factors: Floats, utilisation: Floats, fields: Sequence[str]
) -> tuple[Ints, Floats]:
    """Which of some rows were solved whole, and what that adds to their forces: [field, row solved].

    They are those near the limit, the greatest so far, and in a small structure the rest.
    """
    origins = {
        index: origin
        for index, influence_set in enumerate(influence_sets)
        if (origin := linearisation_of(influence_set)) and len(influence_set.rows)
    }
    if not origins:
        return np.zeros(0, dtype=int), np.zeros((len(fields), 0))
    superposition = next(iter(origins.values())).superposition
    band = max(_BAND, _ERRORS * superposition.error)
    ranked = sorted((index for index in origins if utilisation[index] > 1e-3), key=lambda index: -utilisation[index])
    chosen = set(ranked[: superposition.affordable // 8 * (superposition.difference > _NEGLIGIBLE)])
    chosen |= {index for index in ranked if abs(utilisation[index] - 1) < band}
    chosen |= {index for index in ranked[:1] if utilisation[index] > (1 - band) * superposition.greatest}
    superposition.greatest = max([superposition.greatest, *utilisation[ranked[:1]]])

    rows, added = np.array(sorted(chosen), dtype=int), np.zeros((len(fields), len(chosen)))
    load_states = [
        LoadState(origins[row].combination, factors[row], influence_sets[row].imperfection) for row in rows.tolist()
    ]
    for column, (row, state) in enumerate(zip(rows.tolist(), superposition.solved(load_states), strict=True)):
        point = points.take(rows[column : column + 1])
        for number, field in enumerate(fields):
            added[number, column] = (
                state.at(field, point) - origins[row].superposed(field, factors[row], point)
            ).item()
    return rows, added


def unconfirmed_rows(analysis: FrameAnalysis, rows: Sequence[Row]) -> list[Row]:
    """A frame too large to solve in every pattern does not pass by less than the error of its method."""
    error, code, found = analysis.solver.error, analysis.fe_model.frame.code, []
    judged = (row for row in rows if row.status in ("pass", "fail") and row.member and row.combination)
    highest = max((row.utilisation or 0.0 for row in judged), default=0.0)
    if error > ACCEPTED and 1 - error < highest <= 1:
        reason = Phrase("the structure is so near buckling that its patterns are known only to {:.1f} %", 100 * error)
        found.append(checks.SECOND_ORDER.not_made(None, reason, code))
    if analysis.fe_model.patterns.ungrouped and 1 - GROUPING_ERROR < highest <= 1:
        reason = Phrase("with the spans loaded in groups, a utilisation is known only to {:g} %", 100 * GROUPING_ERROR)
        found.append(checks.PATTERNS.not_made(None, reason))
    return found
