"""Whether second-order effects may be ignored, by every test that the codes offer."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.phrases import Phrase
from ...model.sections.section import reinforced
from ..errors import EquilibriumError
from ..fe_model import FEModel
from ..loads.combinations import LoadCombination
from ..nonlinear.solver import NonlinearSolver
from ..progress import PROGRESS
from .findings import THETA_BANDS, Finding, findings_of, lowest_mode
from .slenderness import Slenderness, Struts

LEAST_ALPHA, MOST_AMPLIFICATION = 10.0, 1.10
"""Second order may be ignored from this αcr on, if it also adds no more than a tenth (NTC §4.2.3.4, §4.1.2.3.9.2)."""
_UNDERRATED = 1.25
"""A chosen stiffness is doubted if the nominal one magnifies so many times as much."""


class Reason(NamedTuple):
    """A limit that is passed: `demand` exceeds `capacity`."""

    text: str
    combination: str
    demand: float
    capacity: float


@dataclass(eq=False)
class Assessment:
    """The findings of every ultimate combination. `reasons` is empty if second-order effects may be ignored."""

    fe_model: FEModel
    struts: Struts
    stiffness: str
    findings: list[Finding]

    @property
    def is_general(self) -> bool:
        """Whether the general method decides, so that the nominal stiffness only informs."""
        return _is_general(self.fe_model)

    @property
    def seismic_factors(self) -> dict[str, float]:
        """By combination, what the seismic loads need on top of a second-order analysis to reach 1/(1 − θ)."""
        return {each.name: each.seismic_factor for each in self.findings if each.seismic_factor}

    @property
    def shallow(self) -> str | None:
        """A combination that brings the structure too near to snap-through for the analysis, if there is one."""
        return next((each.name for each in self.findings if each.is_shallow), None)

    def stiffness_in(self, state: str) -> str:
        """The stiffness option that a limit state is assessed with."""
        return _stiffness_in(self.fe_model, self.stiffness, state)

    @cached_property
    def reasons(self) -> list[Reason]:
        """The worst breach of each of the four tests."""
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
        fe_model, stiffness = self.fe_model, "gross" if self.stiffness == "zeta" else self.stiffness
        if any(each.others_increase > MOST_AMPLIFICATION - 1 for each in self.findings):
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
    def _nearest(self) -> LoadCombination | None:
        """The combination nearest to buckling, if the model has chosen more than the nominal stiffness."""
        found = (each for each in self.findings if each.alpha_cr and each.state != "seismic")
        lowest = min(found, key=lambda each: each.alpha_cr or 0, default=None)
        if lowest is None or self.is_general or not self.fe_model.is_overstiff.any():
            return None
        return next(each for each in self.fe_model.combinations if each.name == lowest.name)

    @cached_property
    def nominal_alpha(self) -> float:
        """The least αcr with the nominal stiffness, where the model has chosen a higher one; infinite otherwise."""
        fe_model = self.fe_model
        if self._nearest is None:
            return math.inf
        mode = lowest_mode(fe_model, self._nearest, "gross", lambda: fe_model.buckling(fe_model.law("nominal")))
        return mode.alpha if mode else math.inf

    @cached_property
    def is_underrated(self) -> bool:
        """Whether the nominal stiffness would magnify far more than the chosen one does.

        That counts in a slender column, and in the movement of the joints, which no check of one member holds.
        """
        fe_model, alpha = self.fe_model, min((each.alpha_cr or math.inf for each in self.findings), default=math.inf)
        if self._nearest is None or _UNDERRATED * (1 - 1 / self.nominal_alpha) >= 1:
            return False
        is_slender = any(column.slenderness > column.limit for column in self.worst_columns())
        if is_slender and 1 - 1 / alpha > _UNDERRATED * (1 - 1 / self.nominal_alpha):
            return True
        n = fe_model.superposed(self._nearest, "gross", imperfect=False).influence_sets[0].bounds("n")[0]
        laws = map(fe_model.law, ("gross" if self.stiffness == "zeta" else self.stiffness, "nominal"))
        chosen, nominal = (fe_model.buckling(law).mode(n, is_by_chords=True) for law in laws)
        return bool(chosen and nominal and 1 - 1 / chosen.alpha > _UNDERRATED * (1 - 1 / nominal.alpha))

    @property
    def slender(self) -> list[str]:
        """The slender columns, if they were analysed with the nominal stiffness."""
        found = [column.member for column in self.worst_columns() if column.slenderness > column.limit]
        return found * (self.stiffness == "nominal" and not self.is_general)

    @cached_property
    def lightly_reinforced(self) -> list[str]:
        """The slender columns with under the 1 % of steel that EN 1992-1-1 asks of the nominal stiffness."""
        members = {member.name: member for member in self.fe_model.frame.members}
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
        return [worst[member.name] for member in self.fe_model.frame.members if member.name in worst]


def assess_stability(solver: NonlinearSolver) -> Assessment:
    """Makes every test on every ultimate combination. Raises `EquilibriumError` at or beyond buckling."""
    PROGRESS.info("Assessing stability")
    chosen = solver.fe_model.frame.analysis.stiffness
    try:
        return _assessed(solver, "nominal" if chosen == "auto" else chosen)
    except EquilibriumError:
        if not _is_general(solver.fe_model):
            raise
        return _assessed(solver, "gross")


def _assessed(solver: NonlinearSolver, stiffness: str) -> Assessment:
    fe_model, struts = solver.fe_model, Struts(solver.fe_model)
    groups: dict[str, list[LoadCombination]] = {}
    for each in (combinations := fe_model.in_states(*ULTIMATE)):
        groups.setdefault(_stiffness_in(fe_model, stiffness, each.state), []).append(each)
    found = {each.name: each for option, own in groups.items() for each in findings_of(solver, struts, own, option)}
    return Assessment(fe_model, struts, stiffness, [found[each.name] for each in combinations])


def _is_general(fe_model: FEModel) -> bool:
    return fe_model.frame.analysis.method == "nonlinear" and fe_model.frame.analysis.order != 1


def _stiffness_in(fe_model: FEModel, stiffness: str, state: str) -> str:
    return fe_model.second_order_stiffness(state) if stiffness == "nominal" else stiffness
