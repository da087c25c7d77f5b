"""The few load states whose eigenproblems stand for all the patterns of all the ultimate combinations."""

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Floats, Ints, ratio
from ..response import Response, stacked
from .units import LATERAL, Units, Y, Z

_COVERED, _BARELY = 0.97, 0.5
"""A state stands for a unit if it gives this share of the unit's worst force; under the second, it says too little."""
_MOST_CANDIDATES = 300
_SLIGHT = 2e-3
"""A unit that is so far from its closed-form critical load needs no state of its own."""


def sampled_states(units: Units, most: int) -> Response:
    """A greedy cover of each run's worst compression, and of each segment's worst sagging and hogging moments."""
    study = units.study
    parts, combinations = study.parts("gross"), study.in_states(*ULTIMATE)
    least, full = (
        np.array([getattr(each, key)[study.patterns.case] for each in combinations]) for key in ("least", "full")
    )
    low, high = np.minimum(least, full), np.maximum(least, full)

    def worst(values: Floats) -> Floats:
        """From [part, place] to [combination, place]."""
        return high @ values.clip(0) + low @ values.clip(max=0)

    cells, own = units.restraints.of_cell, units.rigidities
    is_open = (units.can_buckle & ~units.is_isolated)[units.of[:, cells]]
    flexibility = units.flexibility[units.of[:, cells]]
    twisting = (own.gi_t + np.pi**2 * own.ei_w / units.length[units.of[LATERAL]] ** 2)[cells]
    tipping = np.sqrt(flexibility[Z] / twisting) * is_open[LATERAL]
    goals, weights, places = [], [], []
    for field, kind, scale in (
        (-parts.n, Y, (flexibility * is_open)[:LATERAL].max(axis=0)),
        (parts.m * study.mesh.spread(units.senses[0]), LATERAL, tipping),
        (-parts.m * study.mesh.spread(units.senses[0]), LATERAL, tipping),
    ):
        values = field.reshape(len(field), -1)
        nearness = worst(values).max(axis=0) * np.repeat(scale, 6)
        at = _greatest_in_each(np.repeat(units.of[kind, cells], 6), nearness)
        places.append(at := at[nearness[at] > _SLIGHT])
        goals.append(values[:, at])
        weights.append(nearness[at].clip(max=1))
    goal, weight = np.hstack(goals), np.concatenate(weights)
    best = worst(goal)

    chief = np.argsort(-weight, kind="stable")[:_MOST_CANDIDATES]
    owner, step = best[:, chief].argmax(axis=0), (full - least)
    is_relieving = step[owner] * goal[:, chief].T < -1e-4 * best.max(axis=0)[chief, None]
    candidates = np.vstack([full, np.where(is_relieving, least[owner], full[owner])])
    reached = ratio(candidates @ goal, best.max(axis=0))
    heaviness = reached[: len(full)].clip(0) @ weight + 1e-9 * full @ np.abs(study.loading.total[:, 2])
    chosen = [int(heaviness.argmax())]
    while len(chosen) < most:
        have = reached[chosen].max(axis=0)
        gains = (reached - have).clip(0) @ (weight * (have < _COVERED))
        if gains.max(initial=0.0) <= 0:
            break
        chosen.append(int(gains.argmax()))
    states = parts.combined(candidates[chosen])

    missed = places[0][reached[chosen].max(axis=0)[: len(places[0])] < _BARELY]
    if not missed.size:
        return states
    is_missed = np.isin(units.of[Y, cells], units.of[Y, cells[missed // 6]])
    envelope = -worst(-parts.n.reshape(len(parts.n), -1)).max(axis=0).reshape(-1, 6)
    extra = Response(*(0 * field[:1] for field in states))._replace(n=(envelope * is_missed[:, None])[None])
    return stacked([states, extra])


def _greatest_in_each(group: Ints, values: Floats) -> Ints:
    order = np.lexsort((-values, group))
    return order[np.diff(group[order], prepend=-1) > 0]
