"""Chooses bars, checks them, and chooses again until they pass or can grow no further."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from ...analysis.errors import EquilibriumError
from ...analysis.fe_model import FEModel
from ...analysis.progress import PROGRESS
from ...analysis.sway.slenderness import Struts
from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.resolve import resolve
from ..concrete.bar_lines import BarLines
from ..concrete.member_kinds import as_detailed
from ..concrete.members import ConcreteMembers
from ..engine.members import Members
from ..engine.rows import Row
from ..verdict import Verdict, analysis_of, deflected, governing, workings
from .bays import Bay, lines_of
from .beam_bars import Layouts
from .catalogue import Bundle, Catalogue, Keys, is_designed
from .column_bars import cages_of
from .draft import Drafts
from .entries import entries_of
from .feedback import BEYOND_BARS, Feedback, is_breached
from .recheck import Recheck, SelectedMembers, can_carry, forces_follow_bars, section_rows
from .steel_demand import SteelDemand

T = TypeVar("T")
_MOST_ROUNDS, _MOST_TRIMS, _MEMBER_CHECKS = 30, 16, 400
"""Chosen, to bound the time: the rounds of choosing, the trials of trimming, and those trials times the members."""
_MANY_BAYS = 20
"""Chosen: a job with more bays keeps to the diameters that it has. That trades some steel for fewer rounds."""
_PATIENCE = 5
"""The rounds, each with a greater step, after which the same failures are taken as final."""
_NARROW = 1.3
"""Chosen: up to this utilisation, uniform heavy bars are tried before a beam is refused."""
_WORTH_TRIMMING = 0.01
"""Chosen: a trial must save this share of the steel to be worth a check."""
_NO_GUIDE = "torsion", "biaxial_shear", "end_tie", "compression_bars"
"""The checks of the first guess that say nothing of other bars."""
_FOUND = "model", "verdict", "entries", "_rows"
"""The attributes that make up a result, and are put back if a trial comes to nothing."""
_FIRST_GUESS, _SLENDER = 0.008, 0.01
"""Shares of the concrete: on each face for the first analysis, and in all for the nominal stiffness to hold."""
_TRIM_SHARES, _FINEST_TRIM = (0.0, 0.93, None, None, None), 0.08
"""Chosen: the shares of the added steel that are tried, with None for halving the range, and the range at which that
stops. More trials would save a little steel, for a check each."""
_TO_STAND = 1.5
"""Chosen: the factor on the bars each time that a cracked frame finds no equilibrium."""


class BarSearch:
    """`model` has the `entries` that were found, and `verdict` is its check.

    Where the forces do not follow the bars, one analysis serves all the rounds, and the full check comes at the end.
    A search that `is_trial` only asks whether any bars pass: it trims none, and may end with `breaches` alone.
    """

    model: Model
    verdict: Verdict

    def __init__(self, model: Model, drafts: Drafts | None = None, is_trial: bool = False) -> None:
        self._given, fe_model = model, FEModel(as_detailed(FEModel(resolve(model))))
        self._drafts, self._is_trial = drafts or Drafts(), is_trial
        if not any(map(is_designed, fe_model.frame.members)):
            raise ModelError(
                [
                    Problem(
                        "members",
                        "none is of reinforced concrete with a shape, a profile or timber, so nothing can be chosen.",
                    )
                ]
            )
        self.catalogue = Catalogue(model, fe_model.frame)
        runs = BarLines(fe_model)
        self._lines, self.cages = lines_of(fe_model, self.catalogue, runs), cages_of(fe_model, self.catalogue)
        self.bays = [bay for line in self._lines for bay in line.bays]
        joints = {chain.nodes[end] for chain in runs.chains for end in (0, -1)}
        self._feedback = Feedback(self.catalogue, self.bays, self.cages, joints)
        self._states = {each.name: each.state for each in fe_model.combinations}
        self._given_bars = model.to_dict().get("reinforcement", [])
        self._layouts = Layouts(self.catalogue, self._lines)
        self.entries: list[Keys] = []
        self._rows: list[Row] = []
        self._recheck: Recheck | None = None
        self._drafts.begin()
        self._start()
        self._improve(_MOST_ROUNDS)
        self._try_uniform_bars()
        if not (self.breaches or is_trial):
            self._trim()

    def _start(self) -> None:
        """Analyses a first guess, to learn what the members need."""
        self._set_floors(_FIRST_GUESS)
        self._choose()
        self._drafts.offer(None, reinforcement=self.entries)
        analysis = self._standing(lambda model: analysis_of(resolve(model)))
        self._set_floors(0.0)
        PROGRESS.info("Finding the steel that the forces need")
        is_caged = np.isin(
            np.arange(len(analysis.fe_model.frame.members)), [m for cage in self.cages for m in cage.members]
        )
        members, struts = SelectedMembers(analysis, is_caged, skipped=_NO_GUIDE), Struts(analysis.fe_model)
        self._feedback.take(section_rows(members, struts) if self.cages else [], self._states, is_seed=True)
        self._find_needs(members)
        self._needs_left = 2 * forces_follow_bars(analysis)
        self._recheck = Recheck(members, struts, self._extended) if can_carry(analysis) else None

    def _improve(self, rounds: int) -> None:
        is_due, results = True, []
        for number in range(rounds):
            PROGRESS.info("Choosing the bars, round %d", number + 1)
            if number and self._needs_left:
                self._needs_left -= 1
                self._find_needs(ConcreteMembers(Members(workings(self.verdict).analysis)))
            is_stuck = bool(results) and results[-_PATIENCE:] == results[-1:] * _PATIENCE
            is_changed = not is_stuck and (self._choose() or not number)
            self._drafts.offer(None, reinforcement=self.entries)
            if not is_changed and (not is_due or self._is_trial):
                return
            is_due = not self._judge(may_stop_short=is_changed)
            if not self.breaches:
                return
            results.append({(row.member, row.check, round(row.utilisation or 0, 4)) for row in self.breaches})
            self._feedback.take(self._rows, self._states)
        if is_due and not self._is_trial:
            self._judge(may_stop_short=False)

    def _judge(self, may_stop_short: bool) -> bool:
        """Checks the sections, the deflections and then all, each only if the last passes. Whether it got to all."""
        begun, self._rows = None, []
        if self._recheck and may_stop_short:
            self._rows = self._recheck.breaches(self.entries)
            self._drafts.offer(self.breaches, reinforcement=self.entries)
            if self.breaches:
                return False
            PROGRESS.info("Checking the deflections")
            begun = deflected(self._extended(self.entries))
            self._rows = governing(self.catalogue.frame, begun.rows)
        if is_whole := not self.breaches:
            self._take(Verdict(begun) if begun else self._standing(Verdict))
        self._drafts.offer(self.breaches, reinforcement=self.entries)
        return is_whole

    def _take(self, verdict: Verdict) -> None:
        self.model, self.verdict, self._rows = workings(verdict).model, verdict, verdict.checks

    def _try_uniform_bars(self) -> None:
        """Before a narrow refusal: the same heavy bars on both faces, all along the lines that fail."""
        catalogue, rows = self.catalogue, self.breaches
        names, kept = {row.member for row in rows}, {key: own for key, own in vars(self).items() if key in _FOUND}
        bays = [
            bay
            for line in self._lines
            if any(catalogue.frame.members[member].name in names for bay in line.bays for member in bay.places)
            for bay in line.bays
        ]
        if not bays or any((row.utilisation or 0) > _NARROW or row.check in BEYOND_BARS for row in rows):
            return
        for share in (1.0, 1.6):
            for bay in bays:
                size = catalogue.diameters[-1]
                row = Bundle(catalogue.fitting(bay.section, catalogue.web(bay.section), bay.hoops.diameter, size), size)
                most = catalogue.frame.code.steel_max * catalogue.base(bay.section).area
                bay.floor.area[:], bay.floor.check[:] = 0.999 * min(share * row.area, 0.94 * most), rows[0].check
                bay.is_rough = True
            self._feedback.forget()
            self._needs_left = 0
            self._improve(_MOST_ROUNDS // 5)
            if not self.breaches:
                return
        vars(self).update(kept)

    def _trim(self) -> None:
        """Takes back what it can of the steel that rough guesses have added."""
        raised = [(bay, face) for bay in self.bays for face in (0, 1) if bay.is_rough and bay.floor.area[face].any()]
        budget, weight = min(_MOST_TRIMS, _MEMBER_CHECKS // len(self.catalogue.frame.members)), self._weight()
        kept = self.entries
        for bay, face in raised:
            if _weight_of(bay) < _WORTH_TRIMMING * weight * 2:
                continue
            full, low, high = bay.floor.area[face].copy(), 0.0, 1.0
            for share in _TRIM_SHARES:
                if budget <= 0 or high - low < _FINEST_TRIM:
                    break
                share = (low + high) / 2 if share is None else share
                bay.floor.area[face], self.entries = share * full, kept
                is_better = not self._choose()
                if not is_better and self._weight() < (1 - _WORTH_TRIMMING) * weight:
                    PROGRESS.info("Trimming the bars")
                    budget -= 1
                    if is_better := self._passes_as_well():
                        kept, weight = self.entries, self._weight()
                low, high = (low, share) if is_better else (share, high)
            bay.floor.area[face] = high * full
        if raised:
            self._choose()
            self.entries = kept

    def _passes_as_well(self) -> bool:
        """If the present bars do, they become the design."""
        with suppress(EquilibriumError):
            if self._recheck and self._recheck.breaches(self.entries):
                return False
            begun = deflected(self._extended(self.entries))
            if any(map(is_breached, begun.rows)):
                return False
            verdict = Verdict(begun)
            if verdict.status == self.verdict.status and not any(map(is_breached, verdict.checks)):
                self._take(verdict)
                self._drafts.offer([], reinforcement=self.entries)
                return True
        return False

    def _weight(self) -> float:
        return sum(map(_weight_of, self.bays))

    def _extended(self, entries: list[Keys]) -> Model:
        return self._given.model_copy(update={"reinforcement": [*self._given_bars, *entries]})

    @property
    def breaches(self) -> list[Row]:
        """The rows of members that do not pass, those that resisted longest first."""
        others = {each.name for each in self.catalogue.frame.members if each.section.has_own_checks}
        rows = [row for row in self._rows if is_breached(row) and row.member not in others]
        return sorted(rows, key=lambda row: (-self._feedback.failures[row.member, row.check], -(row.utilisation or 0)))

    def _set_floors(self, share: float) -> None:
        for bay in self.bays:
            bay.floor.area[:] = share * self.catalogue.web(bay.section) * self.catalogue.base(bay.section).outline.h
        for cage in self.cages:
            cage.floor = 2 * share * self.catalogue.base(cage.name).area

    def _find_needs(self, members: ConcreteMembers) -> None:
        analysis = members.analysis
        slender = set(analysis.assessment.slender if analysis.assessment else ())
        for cage in self.cages:
            least = _SLENDER * self.catalogue.base(cage.name).area
            if least > cage.floor and any(
                analysis.fe_model.frame.members[member].name in slender for member in cage.members
            ):
                cage.floor, cage.reason = least, "second_order"
        for bay, face in ((bay, face) for bay in self.bays for face in (0, 1)):
            if any(analysis.fe_model.frame.members[member].name in slender for member in bay.places):
                bay.floor.lift(
                    face, np.full(len(bay.s), _SLENDER / 2 * self.catalogue.base(bay.section).area), "second_order"
                )
        if self.bays:
            needs = SteelDemand(members, self.catalogue, self.bays)
            needs.stirrups()
            for bay in self.bays:
                bay.hoops.choose(bay.length)
            needs.sides()
            needs.bars()
            self._layouts.choose(set())
            needs.stirrups()

    def _choose(self) -> bool:
        """Whether the bars have changed."""
        members = self.catalogue.frame.members
        used = {bar.diameter for each in members for zone in each.zones for bar in getattr(zone.section, "bars", ())}
        for bay in self.bays:
            bay.hoops.choose(bay.length)
        if self._lines:
            self._layouts.choose(used | self._in_use())
        for bay in self.bays:
            used |= {each.bundle.diameter for face in (0, 1) for each in bay.bars[face] if not bay.is_given[face].all()}
        for cage in self.cages:
            cage.choose(used)
            used |= set(cage.option.diameters if cage.option else ())
        before, self.entries = self.entries, entries_of(self.catalogue, self.bays, self.cages)
        return self.entries != before

    def _in_use(self) -> set[float]:
        """In a large job, the diameters of the beams once they have been checked. Another would change them all."""
        is_settled = len(self.bays) > _MANY_BAYS and bool(self._rows)
        return {each.bundle.diameter for bay in self.bays for bars in bay.bars for each in bars if is_settled}

    def _standing(self, analysed: Callable[[Model], T]) -> T:
        """Analyses the model with the present bars. A cracked frame may need more to stand at all."""
        while True:
            try:
                return analysed(self._extended(self.entries))
            except EquilibriumError:
                if self._given.analysis.stiffness != "zeta":
                    raise
                for cage in self.cages:
                    cage.floor, cage.reason = _TO_STAND * cage.option.area if cage.option else 0.0, "second_order"
                for bay, face in ((bay, face) for bay in self.bays for face in (0, 1)):
                    bay.floor.lift(face, np.full(len(bay.s), _TO_STAND * bay.bars[face][0].bundle.area), "second_order")
                if not self._choose():
                    raise


def _weight_of(bay: Bay) -> float:
    """Of its longitudinal bars, in mm²·m."""
    return len(bay.chains) * sum(each.bundle.area * (each.end - each.start) for bars in bay.bars for each in bars)
