"""Chooses bars, checks them, and chooses again until they pass or can grow no further."""

from contextlib import suppress

import numpy as np

from ...analysis.errors import EquilibriumError
from ...analysis.study import PROGRESS, Study
from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.resolve import resolve
from ..kinds import as_detailed
from ..lines import Lines
from ..members import Members
from ..rows import Row
from ..verdict import Verdict, workings
from .bays import lines_of
from .beams import choose_bars
from .cages import cages_of
from .catalogue import Bundle, Catalogue, Keys, is_designed
from .entries import entries_of
from .feedback import BEYOND_BARS, Feedback, is_breached
from .needs import Needs

_MOST_ROUNDS, _MOST_TRIMS, _MEMBER_CHECKS = 30, 16, 400
_NARROW, _WORTH_TRIMMING = 1.3, 0.01
_FIRST_GUESS, _SLENDER = 0.008, 0.01
"""Shares of the concrete: on each face for the first analysis, and in all for the nominal stiffness to hold."""


class Search:
    """`model` has the `entries` that were found, and `verdict` is its check."""

    def __init__(self, model: Model) -> None:
        self._given, study = model, Study(as_detailed(Study(resolve(model))))
        if not any(map(is_designed, study.frame.members)):
            raise ModelError(
                [
                    Problem(
                        "members",
                        "none is of reinforced concrete with a shape, a profile or timber, so nothing can be chosen.",
                    )
                ]
            )
        self.catalogue = Catalogue(model, study.frame)
        runs = Lines(study)
        self._lines, self.cages = lines_of(study, self.catalogue, runs), cages_of(study, self.catalogue)
        self.bays = [bay for line in self._lines for bay in line.bays]
        joints = {chain.nodes[end] for chain in runs.chains for end in (0, -1)}
        self._feedback = Feedback(self.catalogue, self.bays, self.cages, joints)
        self._states = {each.name: each.state for each in study.combinations}
        self.entries: list[Keys] = []
        self._set_floors(_FIRST_GUESS)
        self._choose()
        self.model, self.verdict = self._checked()
        self._set_floors(0.0)
        self._feedback.take(self.verdict.checks, self._states, is_seed=True)
        self._improve(is_first=True)
        self._try_uniform_bars()
        if not self.breaches:
            self._trim()

    def _improve(self, is_first: bool) -> None:
        for number in range(_MOST_ROUNDS if is_first else _MOST_ROUNDS // 5):
            PROGRESS.info("Choosing the bars, round %d", number + 1)
            if is_first and (not number or (number < 3 and self._forces_follow_bars())):
                self._find_needs()
            if not self._choose() and number:
                return
            self.model, self.verdict = self._checked()
            if not self.breaches:
                return
            self._feedback.take(self.verdict.checks, self._states)

    def _try_uniform_bars(self) -> None:
        """Before a narrow refusal: the same heavy bars on both faces, all along the lines that fail."""
        catalogue, rows = self.catalogue, self.breaches
        names, kept = {row.member for row in rows}, (self.model, self.verdict, self.entries)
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
            self._improve(is_first=False)
            if not self.breaches:
                return
        self.model, self.verdict, self.entries = kept

    def _trim(self) -> None:
        """Takes back what it can of the steel that rough guesses have added."""
        raised = [(bay, face) for bay in self.bays for face in (0, 1) if bay.is_rough and bay.floor.area[face].any()]
        budget, weight = min(_MOST_TRIMS, _MEMBER_CHECKS // len(self.catalogue.frame.members)), self._weight()
        kept = self.entries
        for bay, face in raised:
            full, low, high = bay.floor.area[face].copy(), 0.0, 1.0
            for share in (0.0, 0.93, None, None, None):
                if budget <= 0 or high - low < 0.08:
                    break
                share = (low + high) / 2 if share is None else share
                bay.floor.area[face], self.entries = share * full, kept
                is_better = not self._choose()
                if not is_better and self._weight() < (1 - _WORTH_TRIMMING) * weight:
                    PROGRESS.info("Trimming the bars")
                    budget -= 1
                    with suppress(EquilibriumError):
                        verdict = Verdict(model := self._extended())
                        if is_better := verdict.status == self.verdict.status and not any(
                            map(is_breached, verdict.checks)
                        ):
                            self.model, self.verdict, kept, weight = model, verdict, self.entries, self._weight()
                low, high = (low, share) if is_better else (share, high)
            bay.floor.area[face] = high * full
        if raised:
            self._choose()
            self.entries = kept

    def _weight(self) -> float:
        """Of the beams' longitudinal bars, in mm²·m."""
        return sum(
            each.bundle.area * (each.end - each.start) * len(bay.chains)
            for bay in self.bays
            for bars in bay.bars
            for each in bars
        )

    def _extended(self) -> Model:
        given = self._given.to_dict().get("reinforcement", [])
        return self._given.model_copy(update={"reinforcement": [*given, *self.entries]})

    @property
    def breaches(self) -> list[Row]:
        """The rows of members that do not pass, those that resisted longest first."""
        others = {each.name for each in self.catalogue.frame.members if each.section.has_own_checks}
        rows = [row for row in self.verdict.checks if is_breached(row) and row.member not in others]
        return sorted(rows, key=lambda row: (-self._feedback.failures[row.member, row.check], -(row.utilisation or 0)))

    def _set_floors(self, share: float) -> None:
        for bay in self.bays:
            bay.floor.area[:] = share * self.catalogue.web(bay.section) * self.catalogue.base(bay.section).outline.h
        for cage in self.cages:
            cage.floor = 2 * share * self.catalogue.base(cage.name).area

    def _forces_follow_bars(self) -> bool:
        run = workings(self.verdict).run
        return bool(run.redistribution) or any(outcome.stiffness == "zeta" for outcome in run.outcomes)

    def _find_needs(self) -> None:
        run = workings(self.verdict).run
        slender = set(run.assessment.slender if run.assessment else ())
        for cage in self.cages:
            least = _SLENDER * self.catalogue.base(cage.name).area
            if least > cage.floor and any(run.study.frame.members[member].name in slender for member in cage.members):
                cage.floor, cage.reason = least, "second_order"
        for bay, face in ((bay, face) for bay in self.bays for face in (0, 1)):
            if any(run.study.frame.members[member].name in slender for member in bay.places):
                bay.floor.lift(
                    face, np.full(len(bay.s), _SLENDER / 2 * self.catalogue.base(bay.section).area), "second_order"
                )
        if self.bays:
            needs = Needs(Members(run), self.catalogue, self.bays)
            needs.stirrups()
            for bay in self.bays:
                bay.hoops.choose(bay.length)
            needs.sides()
            needs.bars()
            choose_bars(self.catalogue, self._lines, set())
            needs.stirrups()

    def _choose(self) -> bool:
        """Whether the bars have changed."""
        members = self.catalogue.frame.members
        used = {bar.diameter for each in members for zone in each.zones for bar in getattr(zone.section, "bars", ())}
        for bay in self.bays:
            bay.hoops.choose(bay.length)
        if self._lines:
            choose_bars(self.catalogue, self._lines, used)
        for bay in self.bays:
            used |= {each.bundle.diameter for face in (0, 1) for each in bay.bars[face] if not bay.is_given[face].all()}
        for cage in self.cages:
            cage.choose(used)
            used |= set(cage.option.diameters if cage.option else ())
        before, self.entries = self.entries, entries_of(self.catalogue, self.bays, self.cages)
        return self.entries != before

    def _checked(self) -> tuple[Model, Verdict]:
        """A cracked frame may need more bars to stand at all."""
        while True:
            try:
                return (model := self._extended()), Verdict(model)
            except EquilibriumError:
                if self._given.analysis.stiffness != "zeta":
                    raise
                for cage in self.cages:
                    cage.floor, cage.reason = 1.5 * cage.option.area if cage.option else 0.0, "second_order"
                for bay, face in ((bay, face) for bay in self.bays for face in (0, 1)):
                    bay.floor.lift(face, np.full(len(bay.s), 1.5 * bay.bars[face][0].bundle.area), "second_order")
                if not self._choose():
                    raise
