"""Envelopes from the patterns that govern a linear analysis, for the laws that cannot be superposed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...model.numerics import Floats
from ...model.timber.classes import Timber
from ..envelopes.envelope import Family, Outcome
from ..envelopes.governing_patterns import Quantities, choose
from ..envelopes.load_effects import Goals
from ..envelopes.load_state import Trial, full_trial
from ..fe_model import Study
from ..geometry.mesh import Mesh
from ..linear.response import Response, stacked
from ..loads.combinations import duration_of

Solver = Callable[[Sequence[Trial]], list[Response]]
"""Gives the state of each trial, or several states of which any may occur."""


def governing_trials(
    linear: Sequence[Outcome],
    full: Floats,
    measure: Callable[[Any], Floats],
    scale: Callable[[Floats], Floats],
    most: int,
) -> tuple[list[tuple[int, Trial]], Floats, float]:
    """The patterns that maximise what `measure` takes from a response, given its values in the `full` states.

    Returns each pattern with the number of its family, and the shortfall of each quantity and at the most.
    """
    pairs = [(outcome, family) for outcome in linear for family in outcome.families]
    sources = {id(family.source): family.source for _, family in pairs if len(family.rows)}
    measured = {key: measure(source) for key, source in sources.items()}
    quantities = [
        Quantities(row, measured[id(family.source)] if len(family.rows) else row[None], family.rows, family.scale)
        for row, (_, family) in zip(full, pairs, strict=True)
    ]
    patterns, shortfall, size = choose(quantities, scale, most)
    trials = []
    for index, on in patterns:
        outcome, family = pairs[index]
        trials.append(
            (index, Trial(outcome.combination.name, family.factors[0] + on @ family.switch_factors, family.lean))
        )
    return trials, shortfall, float((shortfall / np.where(size > 0, size, 1.0)).max())


def solved_families(mesh: Mesh, linear: Sequence[Outcome], solver: Solver, most: int) -> tuple[list[Family], float]:
    """The families of linear outcomes, solved whole, and the largest margin that they carry."""
    trials = [full_trial(outcome, family) for outcome in linear for family in outcome.families]
    full, goals = solver(trials), Goals(mesh)
    solved = stacked([each.take(slice(1)) for each in full])
    patterns, shortfall, margin = governing_trials(linear, goals.measure(solved), goals.measure, goals.scale, most)
    more = solver([trial for _, trial in patterns]) if patterns else []
    margins, families = goals.margins(shortfall, solved), []
    rows = np.arange(len(margins.m))
    for index, trial in enumerate(trials):
        own = [(trial, full[index])]
        own += [(each, found) for (owner, each), found in zip(patterns, more, strict=True) if owner == index]
        base = stacked([found for _, found in own])
        factors = np.array([each.factors for each, found in own for _ in found.m])
        no_change = np.zeros((len(rows), factors.shape[1]))
        families.append(Family(base, factors, margins, rows, np.ones(len(rows)), no_change, trial.lean))
    return families, margin


def solved_outcomes(
    study: Study, linear: Sequence[Outcome], solver: Solver, stiffness: str, order: int, most: int
) -> tuple[list[Outcome], float]:
    """Linear outcomes solved whole, under their full loads and `most` other patterns, and the largest margin.

    Timber's strength goes with the duration of the load, so each duration has its own patterns.
    """
    is_timber = any(isinstance(section.material, Timber) for section in study.mesh.sections)
    durations = [duration_of(study.frame, each.combination) * is_timber for each in linear]
    outcomes, largest = list(linear), 0.0
    for duration in set(durations):
        own = [index for index, each in enumerate(durations) if each == duration]
        families, margin = solved_families(study.mesh, [linear[index] for index in own], solver, most)
        solved = (each._replace(stiffness=stiffness * (stiffness == linear[0].stiffness)) for each in families)
        for index in own:
            found = tuple(next(solved) for _ in linear[index].families)
            outcomes[index] = Outcome(linear[index].combination, order, stiffness, found[0].base.take(slice(1)), found)
        largest = max(largest, margin)
    return outcomes, largest
