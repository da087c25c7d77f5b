"""Whether second-order effects may be ignored, by every test that the codes offer."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.numerics import Floats, ratio
from ...model.phrases import Phrase, listed
from ...model.sections.section import reinforced
from ..critical_load.flexural import Buckling, Mode, is_compressed
from ..critical_load.worst_mode import worst_mode
from ..envelopes.load_state import LoadState
from ..errors import EquilibriumError
from ..linear.elastic import ElasticLaw
from ..linear.response import Response
from ..linear.stiffness import Rigidity, described
from ..loads.combinations import LoadCombination
from ..loads.loading import Loading
from ..nonlinear.solver import NonlinearSolver, buckled, softest
from ..progress import PROGRESS
from ..second_order.signs import signed
from ..second_order.snap_through import is_near_a_limit_point
from ..storeys.storeys import Criterion, Storey
from .slenderness import Slenderness, Struts

LEAST_ALPHA, MOST_AMPLIFICATION = 10.0, 1.10
THETA_BANDS = (0.1, 0.2, 0.3)
_SHALLOW_ALPHA = 15.0
"""A shallow structure snaps through at a fifth or more of αcr times its load."""
_UNDERRATED = 1.25
"""A chosen stiffness is doubted if the nominal one magnifies so many times as much."""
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


class Reason(NamedTuple):
    """A limit that is passed: `demand` exceeds `capacity`."""

    text: str
    combination: str
    demand: float
    capacity: float


class Assessment:
    """`reasons` is empty if second-order effects may be ignored. Raises `EquilibriumError` at or beyond buckling."""

    def __init__(self, solver: NonlinearSolver) -> None:
        self._solver, self._fe_model = solver, solver.fe_model
        fe_model, chosen = solver.fe_model, solver.fe_model.frame.analysis.stiffness
        self.stiffness = "nominal" if chosen == "auto" else chosen
        self.struts = Struts(fe_model)
        self.seismic_factors: dict[str, float] = {}
        """What the seismic loads need on top of a second-order analysis to reach 1/(1 − θ)."""
        self._others_increase = 0.0
        """What second order adds, at the most, to the moments of members that are not of steel or timber."""
        self.shallow: str | None = None
        """A combination that brings the structure too near to snap-through for the analysis, if there is one."""
        PROGRESS.info("Assessing stability")
        self.is_general = fe_model.frame.analysis.method == "nonlinear" and fe_model.frame.analysis.order != 1
        """Whether the general method decides, so that the nominal stiffness only informs."""
        try:
            self.findings = self._all_findings()
        except EquilibriumError:
            if not self.is_general:
                raise
            self.stiffness = "gross"
            self.findings = self._all_findings()
        self.reasons = self._reasons()

    def stiffness_in(self, state: str) -> str:
        """The stiffness option that a limit state is assessed with."""
        return self._fe_model.second_order_stiffness(state) if self.stiffness == "nominal" else self.stiffness

    def _all_findings(self) -> list[Finding]:
        groups: dict[str, list[LoadCombination]] = {}
        for each in (combinations := self._fe_model.in_states(*ULTIMATE)):
            groups.setdefault(self.stiffness_in(each.state), []).append(each)
        found = {each.name: each for stiffness, own in groups.items() for each in self._findings(own, stiffness)}
        return [found[each.name] for each in combinations]

    def _findings(self, combinations: list[LoadCombination], stiffness: str) -> list[Finding]:
        solver, fe_model = self._solver, self._fe_model
        law, linear = solver.law(stiffness, "uls"), "gross" if stiffness == "zeta" else stiffness
        choices = signed(fe_model, combinations, linear)
        load_states = [
            LoadState(each.name, each.full[fe_model.patterns.case], fe_model.imperfection_cases(each, linear)[0])
            for own, _ in choices
            for each in own
        ]
        starts = np.cumsum([0, *(len(own) for own, _ in choices)]).tolist()
        first, rigidity = solver.solve(law, load_states, 1)
        second = first
        if (np.abs(first.n) > 1e-9 * np.abs(first.v).max() + 1e-8).any():
            second, rigidity = solver.solve(law, load_states, 2)
        findings = []
        for combination, (_, is_all), (index, end) in zip(combinations, choices, pairwise(starts), strict=True):
            elastic, own = fe_model.law(linear), rigidity._replace(bending=rigidity.bending[index:end])
            if stiffness == "zeta":
                # Each choice of the signs cracks the members in its own way. The softest of each cell bounds them all.
                elastic = ElasticLaw(fe_model.mesh, softest(own))
            loadings = [fe_model.loading.combined(load_state.factors[None]) for load_state in load_states[index:end]]
            if combination.state == "seismic":
                storeys = max(
                    (self._seismic(combination.name, elastic, each, stiffness) for each in loadings), key=_theta
                )
            else:
                storeys = fe_model.storeys.sensitivity(elastic, loadings[0], 1.0)
            mode = self._mode(combination, linear, partial(solver.buckling, law, rigidity, elastic.rigidity.bending))
            if mode and stiffness == "zeta" and is_all and end - index > 1:
                mode = self._cracked_mode(combination, own, first.n[index:end])
            if mode and mode.alpha <= 1:
                raise buckled(combination.name, mode)
            pairs = [(first.take(slice(k, k + 1)), second.take(slice(k, k + 1))) for k in range(index, end)]
            moments = [self._moment_ratio(*pair) for pair in pairs]
            if mode and not is_all:
                # The signs that were not solved are bounded by the αcr of the greatest compressions.
                moments.append((1 / (1 - 1 / mode.alpha), mode.buckling[0]))
            findings.append(
                Finding(
                    combination.name,
                    combination.state,
                    mode,
                    max((self._drift_ratio(*pair) for pair in pairs), key=lambda value: value or 0.0),
                    *max(moments, key=lambda each: each[0] or 0.0),
                    storeys,
                    fe_model.storeys.criterion(-float(loadings[0].total[0, 2])),
                    self.struts.slenderness(combination),
                )
            )
        alphas = np.array([each.alpha_cr or np.inf for each in findings])
        for index in np.argsort(alphas, kind="stable").tolist():
            if self.shallow or alphas[index] >= _SHALLOW_ALPHA or fe_model.transformation == "corotational":
                break
            if is_near_a_limit_point(fe_model.law(linear), second.take([starts[index]]), float(alphas[index])):
                self.shallow = findings[index].name
        return findings

    def _seismic(self, name: str, elastic: ElasticLaw, loading: Loading, stiffness: str) -> list[Storey]:
        """The storeys with the design drifts. It notes what the combination needs to reach 1/(1 − θ)."""
        fe_model = self._fe_model
        analysed = _theta(fe_model.storeys.sensitivity(elastic, loading, 1.0))
        elastic = elastic if stiffness == "zeta" else fe_model.law(fe_model.second_order_stiffness("seismic"))
        storeys = fe_model.storeys.sensitivity(elastic, loading, fe_model.frame.stability.ductility or 1.0)
        if (theta := min(_theta(storeys), THETA_BANDS[-1])) > max(THETA_BANDS[0], analysed):
            self.seismic_factors[name] = max((1 - analysed) / (1 - theta), self.seismic_factors.get(name, 1.0))
        return storeys

    def _mode(self, combination: LoadCombination, stiffness: str, buckling: Callable[[], Buckling]) -> Mode | None:
        """The lowest under any pattern of the variable loads."""
        fe_model = self._fe_model
        perfect = fe_model.superposed(combination, stiffness, imperfect=False)
        influence_set = perfect.influence_sets[0]
        if not is_compressed(greatest := influence_set.bounds("n")[0], perfect.full.v):
            return None
        if fe_model.switches_signs:
            # The full loads hold only one choice of the signs. The greatest compressions bound them all.
            return buckling().mode(greatest)
        least, full = (each[fe_model.patterns.case] for each in (combination.least, combination.full))
        return worst_mode(fe_model.mesh, buckling(), fe_model.parts(stiffness), least, full)

    def _cracked_mode(self, combination: LoadCombination, rigidity: Rigidity, n: Floats) -> Mode | None:
        """The lowest of the choices of signs, each with its own cracks and its own axial forces: [choice, cell, 6]."""
        fe_model = self._fe_model
        greatest = fe_model.superposed(combination, "gross", imperfect=False).influence_sets[0].bounds("n")[0]
        by_patterns = (greatest - n.min(axis=0)).clip(max=0)
        modes = (
            Buckling(fe_model.mesh, rigidity._replace(bending=bending)).mode(forces)
            for bending, forces in zip(rigidity.bending, n + by_patterns, strict=True)
            if is_compressed(forces)
        )
        return min(filter(None, modes), key=lambda mode: mode.alpha, default=None)

    def _drift_ratio(self, first: Response, second: Response) -> float | None:
        storeys = self._fe_model.storeys
        before, after = (np.abs(storeys.drifts(state.displacements)[0]) / storeys.heights for state in (first, second))
        before, after = (np.linalg.norm(drifts, axis=0) for drifts in (before, after))
        if before.max(initial=0.0) < 1e-6:
            return None
        return float(1 + ((after - before) / np.maximum(before, _MINOR * before.max())).max())

    def _moment_ratio(self, first: Response, second: Response) -> tuple[float | None, str | None]:
        """Of the largest moments between one joint and the next, with the member in which it is greatest."""
        fe_model, of = self._fe_model, self._fe_model.columns.of
        before, after = np.zeros((2, len(fe_model.columns.runs)))
        for peaks, state in ((before, first), (after, second)):
            np.maximum.at(peaks, of, fe_model.mesh.largest(np.linalg.norm(state.moments[0], axis=0)))
        members = [fe_model.frame.members[run.chain.members[0]] for run in fe_model.columns.runs]
        kinds = [
            f"{run.is_upright} {each.section.name}" for run, each in zip(fe_model.columns.runs, members, strict=True)
        ]
        kind = np.unique(kinds, return_inverse=True)[1]
        largest = np.zeros(len(kind))
        np.maximum.at(largest, kind, before)
        noise = 1e-6 * max(before.max(), np.abs(first.n).max())
        bent = np.flatnonzero((largest[kind] > noise) & (np.maximum(largest[kind], after) > _TRACE * before.max()))
        if not bent.size:
            return None, None
        increase = ratio(after - before, np.maximum(before, _MINOR * largest[kind]))[bent]
        is_other = np.array([not members[index].section.has_own_checks for index in bent])
        self._others_increase = max(self._others_increase, float(increase[is_other].max(initial=0.0)))
        return float(1 + increase.max()), members[bent[increase.argmax()]].name

    def _reasons(self) -> list[Reason]:
        found: list[list[Reason]] = [[], [], [], []]
        for each in self.findings:
            name, alpha, increase = each.name, each.alpha_cr, each.amplification - 1
            if alpha:
                found[0].append(
                    Reason(
                        Phrase("αcr = {:.2f} is below {:g} in {}", alpha, LEAST_ALPHA, name), name, LEAST_ALPHA, alpha
                    )
                )
            what = (
                Phrase("the moment in {}", each.moment_member)
                if each.amplification == each.moment_ratio
                else Phrase("the drift")
            )
            text = Phrase("they add {:.1f} % to {} in {}", 100 * increase, what, name)
            found[1].append(Reason(text, name, each.amplification, MOST_AMPLIFICATION))
            if column := max(each.columns, key=lambda column: column.slenderness / column.limit, default=None):
                text = Phrase(
                    "{} has λ = {:.1f} against λlim = {:.1f} in {}",
                    column.member,
                    column.slenderness,
                    column.limit,
                    name,
                )
                found[2].append(Reason(text, name, column.slenderness, column.limit))
            if each.state == "seismic":
                found[3].append(
                    Reason(Phrase("θ = {:.3f} exceeds 0.1 in {}", each.theta, name), name, each.theta, THETA_BANDS[0])
                )
        worst = [max(kind, key=lambda reason: reason.demand / reason.capacity) for kind in found if kind]
        return [reason for reason in worst if reason.demand > reason.capacity]

    @cached_property
    def is_within_members(self) -> bool:
        """Whether only the bows of steel and timber members call for second order, which their own checks hold."""
        fe_model, stiffness = self._fe_model, "gross" if self.stiffness == "zeta" else self.stiffness
        if self._others_increase > MOST_AMPLIFICATION - 1:
            return False
        is_other = fe_model.mesh.spread(np.array([not each.section.has_own_checks for each in fe_model.frame.members]))
        for finding, combination in zip(self.findings, fe_model.in_states(*ULTIMATE), strict=True):
            is_slender = any(each.slenderness > each.limit for each in finding.columns)
            is_seismic = finding.state == "seismic" and finding.theta > THETA_BANDS[0]
            if is_slender or is_seismic or (finding.drift_ratio or 1.0) > MOST_AMPLIFICATION:
                return False
            if (finding.alpha_cr or LEAST_ALPHA) < LEAST_ALPHA:
                n = fe_model.superposed(combination, stiffness, imperfect=False).influence_sets[0].bounds("n")[0]
                buckling = fe_model.buckling(fe_model.law(stiffness))
                modes = buckling.mode(n, is_by_chords=True), buckling.mode(np.minimum(n, 0) * is_other)
                if any(mode and mode.alpha < LEAST_ALPHA for mode in modes):
                    return False
        return not is_other.all()

    @cached_property
    def nominal_alpha(self) -> float:
        """The least αcr with the nominal stiffness, where the model has chosen another; infinite otherwise."""
        fe_model = self._fe_model
        lowest = min(
            (each for each in self.findings if each.alpha_cr and each.state != "seismic"),
            key=lambda each: each.alpha_cr or 0,
            default=None,
        )
        is_moot = self.is_general or self.stiffness == "nominal" or not any(map(reinforced, fe_model.mesh.sections))
        if lowest is None or is_moot:
            return math.inf
        combination = next(each for each in fe_model.combinations if each.name == lowest.name)
        mode = self._mode(combination, "gross", lambda: fe_model.buckling(fe_model.law("nominal")))
        return mode.alpha if mode else math.inf

    @property
    def is_underrated(self) -> bool:
        """Whether the nominal stiffness would magnify a slender column's moments far more than the chosen one does."""
        alpha = min((each.alpha_cr or math.inf for each in self.findings), default=math.inf)
        is_slender = any(column.slenderness > column.limit for column in self.worst_columns())
        return is_slender and 1 - 1 / alpha > _UNDERRATED * (1 - 1 / self.nominal_alpha)

    @property
    def slender(self) -> list[str]:
        """The slender columns, if they were analysed with the nominal stiffness."""
        found = [column.member for column in self.worst_columns() if column.slenderness > column.limit]
        return found * (self.stiffness == "nominal" and not self.is_general)

    @cached_property
    def lightly_reinforced(self) -> list[str]:
        """The slender columns with under the 1 % of steel that EN 1992-1-1 asks of the nominal stiffness."""
        members = {member.name: member for member in self._fe_model.frame.members}
        return [
            name
            for name in self.slender
            if any(
                (own := reinforced(zone.section)) and own.bar_areas.sum() < 0.01 * own.area
                for zone in members[name].zones
            )
        ]

    def worst_columns(self) -> list[Slenderness]:
        """Each compressed column in the combination that brings it nearest to its limit, in the model's order."""
        every = sorted((c for each in self.findings for c in each.columns), key=lambda c: c.slenderness / c.limit)
        worst = {column.member: column for column in every}
        return [worst[member.name] for member in self._fe_model.frame.members if member.name in worst]

    def assumptions(self) -> list[str]:
        """The methods behind the tests."""
        if not any(each.alpha_cr for each in self.findings):
            return []
        frame = self._fe_model.frame
        notes: list[str] = [
            Phrase(
                "αcr and the ratios of second to first order use {}.", described(self._fe_model.mesh, self.stiffness)
            )
        ]
        if any(each.columns for each in self.findings):
            notes.append(Phrase("Effective lengths not given follow EN 1992-1-1 §5.8.3.2."))
            if frame.stability.braced is None:
                notes.append(Phrase("A column is braced if other members take 80 % of its share of a sideways load."))
        if self._fe_model.in_states("seismic"):
            stiffness = self._fe_model.second_order_stiffness("seismic")
            notes.append(
                Phrase(
                    "Seismic θ uses μd = {:g}. The seismic combinations are assessed with {}.",
                    frame.stability.ductility or 1,
                    described(self._fe_model.mesh, stiffness),
                )
            )
        return notes

    def warnings(self) -> list[str]:
        """What the engineer should look at."""
        warnings, is_seismic = [], bool(self._fe_model.in_states("seismic"))
        if is_seismic == (self._fe_model.frame.stability.ductility is None):
            warnings.append(
                Phrase("No [stability] ductility is given, so θ takes the seismic drifts as they are (μd = 1).")
                if is_seismic
                else Phrase("[stability] ductility has no effect, since there is no seismic combination.")
            )
        if self.nominal_alpha < LEAST_ALPHA:
            warnings.append(
                Phrase(
                    "With the nominal stiffness, which allows for cracking and creep, αcr is {:.2f}: "
                    'stiffness = "{}" may underrate the second-order effects.',
                    self.nominal_alpha,
                    self.stiffness,
                )
            )
        if self.lightly_reinforced:
            names = ", ".join(self.lightly_reinforced[:6]) + ", …" * (len(self.lightly_reinforced) > 6)
            warnings.append(
                Phrase("The nominal stiffness may be too high for slender members with under 1 % of steel: {}.", names)
            )
        return warnings

    def verdict(self) -> str:
        """One sentence."""
        if not self.findings:
            return Phrase("Stability was not assessed, because the model has no ultimate combination.")
        if self.reasons:
            sentence = Phrase(
                "Second-order effects must be taken into account: {}", listed((r.text for r in self.reasons), "; ")
            )
            theta = max((each.theta for each in self.findings if each.state == "seismic"), default=0.0)
            beyond = [
                "",
                Phrase("; above 0.2 a non-linear seismic analysis is needed"),
                Phrase("; above 0.3 the frame is not allowed"),
            ]
            return Phrase("{}{}.", sentence, beyond[sum(theta > band for band in THETA_BANDS[1:])])
        alphas = [each.alpha_cr for each in self.findings if each.alpha_cr]
        if not alphas:
            return Phrase("Second-order effects may be ignored: no member is compressed.")
        increase = max(100 * (max(each.amplification for each in self.findings) - 1), 0.0)
        if any(section.has_own_checks for section in self._fe_model.mesh.sections):
            return Phrase(
                "Second-order effects may be ignored: αcr is at least {:.1f}, and they add at most {:.1f} %.",
                min(alphas),
                increase,
            )
        return Phrase(
            "Second-order effects may be ignored: αcr is at least {:.1f}, they add at most {:.1f} %, and "
            "no column exceeds its slenderness limit.",
            min(alphas),
            increase,
        )
