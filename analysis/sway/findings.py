"""Each test of second-order effects, made on each ultimate combination: αcr, the increase, θ and slenderness."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, ratio
from ..critical_load.flexural import Buckling, Mode, is_compressed
from ..critical_load.worst_mode import worst_mode
from ..envelopes.load_state import LoadState
from ..fe_model import FEModel
from ..linear.elastic import ElasticLaw
from ..linear.response import Law, Response
from ..linear.stiffness import Rigidity
from ..loads.combinations import LoadCombination
from ..loads.loading import Loading
from ..nonlinear.solver import NonlinearSolver, buckled, softest
from ..second_order.signs import signed
from ..second_order.snap_through import is_near_a_limit_point
from ..storeys.storeys import Criterion, Storey
from .slenderness import Slenderness, Struts

THETA_BANDS = (0.1, 0.2, 0.3)
"""NTC §7.3.1: θ is ignored up to the first, amplifies the loads up to the second, and may not pass the third."""
_SHALLOW_ALPHA = 15.0
"""A shallow structure snaps through at a fifth or more of αcr times its load."""
_TRACE = 0.005
"""A moment under this share of the greatest decides nothing, however it grows."""
_MINOR = 0.25
"""An increase is measured against no less than this share of the largest first-order value of its kind."""


def _theta(storeys: list[Storey]) -> float:
    return max((storey.theta for storey in storeys), default=0.0)


class Finding(NamedTuple):
    """The tests of one combination. The ratios are second order over first, and None where there is no effect."""

    name: str
    state: str
    mode: Mode | None
    drift_ratio: float | None
    moment_ratio: float | None
    moment_member: str | None
    storeys: list[Storey]
    criterion: Criterion
    columns: list[Slenderness]
    others_increase: float
    """What second order adds, at the most, to the moments of members that are not of steel or timber."""
    seismic_factor: float | None
    """What the seismic loads need, if anything, on top of a second-order analysis to reach 1/(1 − θ)."""
    is_shallow: bool = False
    """Whether it brings the structure too near to snap-through for the analysis."""

    @property
    def alpha_cr(self) -> float | None:
        """The critical load factor, or None if nothing is compressed."""
        return self.mode.alpha if self.mode else None

    @property
    def amplification(self) -> float:
        """The larger of the two ratios."""
        return max((value for value in (self.drift_ratio, self.moment_ratio) if value is not None), default=1.0)

    @property
    def theta(self) -> float:
        """The largest θ of any storey."""
        return _theta(self.storeys)


def findings_of(
    solver: NonlinearSolver, struts: Struts, combinations: list[LoadCombination], stiffness: str
) -> list[Finding]:
    """Under one stiffness option. Raises `EquilibriumError` at or beyond buckling."""
    fe_model, law = solver.fe_model, solver.law(stiffness, "uls")
    linear = "gross" if stiffness == "zeta" else stiffness
    choices = signed(fe_model, combinations, linear)
    load_states = [
        LoadState(each.name, each.full[fe_model.patterns.case], fe_model.imperfection_cases(each, linear)[0])
        for own, _ in choices
        for each in own
    ]
    starts = np.cumsum([0, *(len(own) for own, _ in choices)]).tolist()
    first, second, rigidity = _to_both_orders(solver, law, load_states)
    findings = []
    for combination, (_, is_all), (index, end) in zip(combinations, choices, pairwise(starts), strict=True):
        elastic, own = fe_model.law(linear), rigidity._replace(bending=rigidity.bending[index:end])
        if stiffness == "zeta":
            # Each choice of the signs cracks the members in its own way. The softest of each cell bounds them all.
            elastic = ElasticLaw(fe_model.mesh, softest(own))
        loadings = [fe_model.loading.combined(load_state.factors[None]) for load_state in load_states[index:end]]
        storeys, factor = _storeys(fe_model, combination.state, elastic, loadings, stiffness)
        mode = lowest_mode(
            fe_model, combination, linear, partial(solver.buckling, law, rigidity, elastic.rigidity.bending)
        )
        if mode and stiffness == "zeta" and is_all and end - index > 1:
            mode = _cracked_mode(fe_model, combination, own, np.concatenate([each.n for each in first[index:end]]))
        if mode and mode.alpha <= 1:
            raise buckled(combination.name, mode)
        pairs = list(zip(first[index:end], second[index:end], strict=True))
        moments = [_moment_ratio(fe_model, *pair) for pair in pairs]
        if mode and not is_all:
            # The signs that were not solved are bounded by the αcr of the greatest compressions.
            moments.append((1 / (1 - 1 / mode.alpha), mode.buckling[0], 0.0))
        findings.append(
            Finding(
                combination.name,
                combination.state,
                mode,
                max((_drift_ratio(fe_model, *pair) for pair in pairs), key=lambda value: value or 0.0),
                *max(moments, key=lambda each: each[0] or 0.0)[:2],
                storeys,
                fe_model.storeys.criterion(loadings[0]),
                struts.slenderness(combination),
                max(each[2] for each in moments),
                factor,
            )
        )
    alphas = np.array([each.alpha_cr or np.inf for each in findings])
    for index in np.argsort(alphas, kind="stable").tolist():
        if alphas[index] >= _SHALLOW_ALPHA or fe_model.transformation == "corotational":
            break
        if is_near_a_limit_point(fe_model.law(linear), second[starts[index]], float(alphas[index])):
            findings[index] = findings[index]._replace(is_shallow=True)
            break
    return findings


def _to_both_orders(
    solver: NonlinearSolver, law: Law, load_states: list[LoadState]
) -> tuple[list[Response], list[Response], Rigidity]:
    """Each state to first and to second order, and the members' secant rigidity in the second."""
    first, rigidity = solver.solve(law, load_states, 1)
    if not (np.abs(first.n) > 1e-9 * np.abs(first.v).max() + 1e-8).any():
        return first.apart(), first.apart(), rigidity
    if isinstance(law, ElasticLaw):
        return first.apart(), solver.fully_loaded(law, load_states), rigidity
    second, rigidity = solver.solve(law, load_states, 2)
    return first.apart(), second.apart(), rigidity


def _storeys(
    fe_model: FEModel, state: str, elastic: ElasticLaw, loadings: list[Loading], stiffness: str
) -> tuple[list[Storey], float | None]:
    """The storeys, which an earthquake gives their design drifts, and `Finding.seismic_factor`."""
    if state != "seismic":
        return fe_model.storeys.sensitivity(elastic, loadings[0], 1.0), None
    cracked = elastic if stiffness == "zeta" else fe_model.law(fe_model.second_order_stiffness("seismic"))
    found, factors = [], []
    for loading in loadings:
        analysed = _theta(fe_model.storeys.sensitivity(elastic, loading, 1.0))
        found.append(fe_model.storeys.sensitivity(cracked, loading, fe_model.frame.stability.ductility or 1.0))
        if (theta := min(_theta(found[-1]), THETA_BANDS[-1])) > max(THETA_BANDS[0], analysed):
            factors.append((1 - analysed) / (1 - theta))
    return max(found, key=_theta), max(factors, default=None)


def lowest_mode(
    fe_model: FEModel, combination: LoadCombination, stiffness: str, buckling: Callable[[], Buckling]
) -> Mode | None:
    """The lowest under any pattern of the variable loads."""
    perfect = fe_model.superposed(combination, stiffness, imperfect=False)
    influence_set = perfect.influence_sets[0]
    if not is_compressed(greatest := influence_set.bounds("n")[0], perfect.full.v):
        return None
    if fe_model.switches_signs:
        # The full loads hold only one choice of the signs. The greatest compressions bound them all.
        return buckling().mode(greatest)
    least, full = (each[fe_model.patterns.case] for each in (combination.least, combination.full))
    return worst_mode(fe_model.mesh, buckling(), fe_model.parts(stiffness), least, full)


def _cracked_mode(fe_model: FEModel, combination: LoadCombination, rigidity: Rigidity, n: Floats) -> Mode | None:
    """The lowest of the choices of signs, each with its own cracks and its own axial forces: [choice, cell, 6]."""
    greatest = fe_model.superposed(combination, "gross", imperfect=False).influence_sets[0].bounds("n")[0]
    by_patterns = (greatest - n.min(axis=0)).clip(max=0)
    modes = (
        Buckling(fe_model.mesh, rigidity._replace(bending=bending)).mode(forces)
        for bending, forces in zip(rigidity.bending, n + by_patterns, strict=True)
        if is_compressed(forces)
    )
    return min(filter(None, modes), key=lambda mode: mode.alpha, default=None)


def _drift_ratio(fe_model: FEModel, first: Response, second: Response) -> float | None:
    """Of the drifts of the storey in which it is greatest."""
    found = []
    for storeys, *_ in fe_model.storeys.parts:
        before, after = (np.abs(storeys.drifts(state.displacements)[0]) / storeys.heights for state in (first, second))
        before, after = (np.linalg.norm(drifts, axis=0) for drifts in (before, after))
        if before.max(initial=0.0) >= 1e-6:
            found.append(float(1 + ((after - before) / np.maximum(before, _MINOR * before.max())).max()))
    return max(found, default=None)


def _moment_ratio(fe_model: FEModel, first: Response, second: Response) -> tuple[float | None, str | None, float]:
    """Of the largest moments between one joint and the next, with the member in which it is greatest.

    The last value is `Finding.others_increase`.
    """
    of = fe_model.columns.of
    before, after = np.zeros((2, len(fe_model.columns.runs)))
    for peaks, state in ((before, first), (after, second)):
        np.maximum.at(peaks, of, fe_model.mesh.largest(np.linalg.norm(state.moments[0], axis=0)))
    members = [fe_model.frame.members[run.chain.members[0]] for run in fe_model.columns.runs]
    kinds = [f"{run.is_upright} {each.section.name}" for run, each in zip(fe_model.columns.runs, members, strict=True)]
    body = fe_model.topology.bodies[[run.chain.nodes[0] for run in fe_model.columns.runs]]
    kind = np.unique(np.unique(kinds, return_inverse=True)[1] + len(kinds) * body, return_inverse=True)[1]
    largest, greatest = np.zeros(len(kind)), np.zeros(body.max() + 1)
    np.maximum.at(largest, kind, before)
    np.maximum.at(greatest, body, before)
    noise = 1e-6 * max(before.max(), np.abs(first.n).max())
    bent = np.flatnonzero((largest[kind] > noise) & (np.maximum(largest[kind], after) > _TRACE * greatest[body]))
    if not bent.size:
        return None, None, 0.0
    increase = ratio(after - before, np.maximum(before, _MINOR * largest[kind]))[bent]
    is_other = np.array([not members[index].section.has_own_checks for index in bent])
    return float(1 + increase.max()), members[bent[increase.argmax()]].name, float(increase[is_other].max(initial=0.0))
