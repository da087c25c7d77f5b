"""The few load states whose eigenproblems stand for all the patterns of all the ultimate combinations."""

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Floats, Ints, ratio
from ..fe_model import FEModel
from ..linear.response import Response, stacked
from .buckling_units import LATERAL, BucklingUnits, Y, Z

_COVERED, _BARELY = 0.97, 0.5
"""A state covers a unit if it gives the first share of the unit's worst force.

Where no state gives even the second share of a unit's compression, the envelope of compression is solved too.
"""
_ALIKE = 0.1
"""Two states are alike if, once scaled, no member's forces differ by this share of its greatest."""
_STATES, _MANY_ELEMENTS = ((12, 12), (4, 3)), 120
"""The most states of each of the two kinds, for a small structure and for one with that many elements."""
_MOST_CANDIDATES = 300
"""Only so many of the forces nearest to buckling propose their worst pattern as a state. It bounds the time."""
_SLIGHT = 2e-3
"""A unit whose 1/α by the closed form is under this needs no state of its own."""
_NEGLIGIBLE = 1e-4
"""A part of the load stays on unless it relieves a force by more than this share of its worst value."""
_LIGHTLY_LOADED = 0.05
"""When states are compared, no member's forces are scaled by less than this share of the greatest in the frame."""


def _factors(fe_model: FEModel) -> Floats:
    """The least and the full factors of the ultimate combinations: [2, combination, part]."""
    return np.array([[each.least, each.full] for each in fe_model.in_states(*ULTIMATE)]).swapaxes(0, 1)[
        ..., fe_model.patterns.case
    ]


def factor_ranges(fe_model: FEModel) -> Floats:
    """The lower and the higher factor that each part of the load can take: [2, combination, part]."""
    return np.sort(_factors(fe_model), axis=0)


def sampled_states(units: BucklingUnits) -> tuple[Response, Floats]:
    """The states to solve, and the factor of each part of the load in each, [state, part].

    First comes a greedy set cover of each run's worst compression, and of each segment's worst sagging and hogging.
    Then come the combinations whose forces differ most from those. If an envelope of compression is needed, it comes
    last and its factors are zero.
    """
    most, others = _STATES[len(units.restraints.member) >= _MANY_ELEMENTS]
    fe_model = units.fe_model
    parts, (least, full), (low, high) = fe_model.parts("gross"), _factors(fe_model), factor_ranges(fe_model)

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
        (parts.m * fe_model.mesh.spread(units.senses[0]), LATERAL, tipping),
        (-parts.m * fe_model.mesh.spread(units.senses[0]), LATERAL, tipping),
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
    is_relieving = step[owner] * goal[:, chief].T < -_NEGLIGIBLE * best.max(axis=0)[chief, None]
    candidates = np.vstack([full, np.where(is_relieving, least[owner], full[owner])])
    reached = ratio(candidates @ goal, best.max(axis=0))
    heaviness = reached[: len(full)].clip(0) @ weight + 1e-9 * full @ np.abs(fe_model.loading.total[:, 2])
    chosen = [int(heaviness.argmax())]
    while len(chosen) < most:
        have = reached[chosen].max(axis=0)
        gains = (reached - have).clip(0) @ (weight * (have < _COVERED))
        if gains.max(initial=0.0) <= 0:
            break
        chosen.append(int(gains.argmax()))
    factors = _varied(units, candidates[chosen], np.vstack([full, least]), others)
    states = parts.combined(factors)

    missed = places[0][reached[chosen].max(axis=0)[: len(places[0])] < _BARELY]
    if not missed.size:
        return states, factors
    is_missed = np.isin(units.of[Y, cells], units.of[Y, cells[missed // 6]])
    envelope = -worst(-parts.n.reshape(len(parts.n), -1)).max(axis=0).reshape(-1, 6)
    extra = Response(*(0 * field[:1] for field in states))._replace(n=(envelope * is_missed[:, None])[None])
    return stacked([states, extra]), np.vstack([factors, 0 * factors[:1]])


def _varied(units: BucklingUnits, chosen: Floats, candidates: Floats, most: int) -> Floats:
    """Adds states by farthest-point sampling, until every candidate is within `_ALIKE` of a multiple of a chosen one.

    Each member's compression and moments count against its own greatest, so a lightly loaded post is not overlooked.
    """
    mesh, parts = units.fe_model.mesh, units.fe_model.parts("gross")
    is_open = (units.can_buckle & ~units.is_isolated)[units.of[LATERAL, units.restraints.of_cell]]
    if not is_open.any():
        return chosen
    factors, features = np.vstack([chosen, candidates]), []
    for field, wanted in ((parts.n, True), (parts.m, is_open[:, None])):
        values = np.tensordot(factors, field, axes=1) * wanted
        sizes = mesh.largest(np.abs(values).max(axis=0))
        features.append(
            ratio(values, mesh.spread(sizes.clip(_LIGHTLY_LOADED * sizes.max())))[..., ::2].reshape(len(factors), -1)
        )
    feature, kept = np.hstack(features), list(range(len(chosen)))

    def distance(state: int) -> Floats:
        multiple = ratio(feature @ feature[state], feature[state] @ feature[state]).clip(0)
        return np.abs(feature - multiple[:, None] * feature[state]).max(axis=1)

    nearest = np.min([distance(state) for state in kept], axis=0)
    while len(kept) < len(chosen) + most and nearest.max() > _ALIKE:
        kept.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, distance(kept[-1]))
    return factors[kept]


def _greatest_in_each(group: Ints, values: Floats) -> Ints:
    """The index of the greatest value in each group."""
    order = np.lexsort((-values, group))
    return order[np.diff(group[order], prepend=-1) > 0]
