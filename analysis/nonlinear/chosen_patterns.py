"""Envelopes from the patterns that govern a linear analysis, for the laws that cannot be superposed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...model.numerics import Floats
from ...model.timber.classes import Timber
from ..envelopes.envelope import Envelope, InfluenceSet
from ..envelopes.governing_patterns import Quantities, choose
from ..envelopes.load_effects import LoadEffects
from ..envelopes.load_state import LoadState, full_state
from ..fe_model import FEModel
from ..geometry.mesh import Mesh
from ..linear.response import Response, stacked
from ..loads.combinations import duration_of

SolveStates = Callable[[Sequence[LoadState]], list[Response]]
"""Gives the state of each load state, or several states of which any may occur."""


def governing_states(
    linear: Sequence[Envelope],
    full: Floats,
    measure: Callable[[Any], Floats],
    scale: Callable[[Floats], Floats],
    most: int,
) -> tuple[list[tuple[int, LoadState]], Floats, float]:
    """The patterns that maximise what `measure` takes from a response, given its values in the `full` states.

    Returns each pattern with the number of its influence set, and the shortfall of each quantity and at the most.
    """
    pairs = [(envelope, influence_set) for envelope in linear for influence_set in envelope.influence_sets]
    sources = {id(influence_set.source): influence_set.source for _, influence_set in pairs if len(influence_set.rows)}
    measured = {key: measure(source) for key, source in sources.items()}
    quantities = [
        Quantities(
            row,
            measured[id(influence_set.source)] if len(influence_set.rows) else row[None],
            influence_set.rows,
            influence_set.scale,
        )
        for row, (_, influence_set) in zip(full, pairs, strict=True)
    ]
    patterns, shortfall, size = choose(quantities, scale, most)
    load_states = []
    for index, on in patterns:
        envelope, influence_set = pairs[index]
        load_states.append(
            (
                index,
                LoadState(
                    envelope.combination.name,
                    influence_set.factors[0] + on @ influence_set.switch_factors,
                    influence_set.imperfection,
                ),
            )
        )
    return load_states, shortfall, float((shortfall / np.where(size > 0, size, 1.0)).max())


def solved_sets(
    mesh: Mesh, linear: Sequence[Envelope], solve: SolveStates, most: int
) -> tuple[list[InfluenceSet], float]:
    """The influence sets of linear envelopes, solved whole, and the largest margin that they carry."""
    load_states = [
        full_state(envelope, influence_set) for envelope in linear for influence_set in envelope.influence_sets
    ]
    full, effects = solve(load_states), LoadEffects(mesh)
    solved = stacked([each.take(slice(1)) for each in full])
    patterns, shortfall, margin = governing_states(
        linear, effects.measure(solved), effects.measure, effects.scale, most
    )
    more = solve([load_state for _, load_state in patterns]) if patterns else []
    margins, influence_sets = effects.margins(shortfall, solved), []
    rows = np.arange(len(margins.m))
    for index, load_state in enumerate(load_states):
        own = [(load_state, full[index])]
        own += [(each, found) for (owner, each), found in zip(patterns, more, strict=True) if owner == index]
        base = stacked([found for _, found in own])
        factors = np.array([each.factors for each, found in own for _ in found.m])
        no_change = np.zeros((len(rows), factors.shape[1]))
        influence_sets.append(
            InfluenceSet(base, factors, margins, rows, np.ones(len(rows)), no_change, load_state.imperfection)
        )
    return influence_sets, margin


def solved_envelopes(
    fe_model: FEModel, linear: Sequence[Envelope], solve: SolveStates, stiffness: str, order: int, most: int
) -> tuple[list[Envelope], float]:
    """Linear envelopes solved whole, under their full loads and `most` other patterns, and the largest margin.

    Timber's strength goes with the duration of the load, so each duration has its own patterns.
    """
    is_timber = any(isinstance(section.material, Timber) for section in fe_model.mesh.sections)
    durations = [duration_of(fe_model.frame, each.combination) * is_timber for each in linear]
    envelopes, largest = list(linear), 0.0
    for duration in set(durations):
        own = [index for index, each in enumerate(durations) if each == duration]
        influence_sets, margin = solved_sets(fe_model.mesh, [linear[index] for index in own], solve, most)
        solved = (each._replace(stiffness=stiffness * (stiffness == linear[0].stiffness)) for each in influence_sets)
        for index in own:
            found = tuple(next(solved) for _ in linear[index].influence_sets)
            envelopes[index] = Envelope(
                linear[index].combination, order, stiffness, found[0].base.take(slice(1)), found
            )
        largest = max(largest, margin)
    return envelopes, largest
