"""The checks of sections alone, on the forces of one analysis, for the members whose bars have changed.

They only steer the search. A design's verdict is always that of a full `check`.
"""

import gc
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.sway.slenderness import Struts
from ...model.codes import ULTIMATE
from ...model.document import Model
from ...model.numerics import Bools, Floats, Ints
from ...model.resolve import resolve
from ..concrete.bar_lines import BarLines
from ..concrete.detailing import detailing_rows
from ..concrete.members import UPRIGHT, ConcreteMembers
from ..concrete.proportions import proportion_rows
from ..concrete.serviceability import service_rows
from ..concrete.ultimate import ultimate_rows
from ..engine.declaration import Check
from ..engine.members import Members
from ..engine.rows import Row
from ..engine.search import Rule, Search
from ..verdict import governing
from .catalogue import Keys
from .feedback import is_breached
from .transferred_forces import carried

_WORTH_A_LOOK = 0.95
"""Chosen: a round looks for no case under this utilisation, since only failures steer it. That saves time."""
_LEAST_DOUBT, _MOST_DOUBT = 0.002, 0.01
"""Of a utilisation under superposed second order, which the full check solves whole near the limit."""
_MANY_MEMBERS = 50
"""A round on more members leaves so many arrays in cycles of references that they are worth collecting at once."""


class SelectedMembers(ConcreteMembers):
    """Applies the rules to some members, and looks for no case that uses less than `least` of one.

    The checks named in `skipped` are left out.
    """

    def __init__(
        self, analysis: FrameAnalysis, wanted: Bools, least: float = -1.0, skipped: tuple[str, ...] = ()
    ) -> None:
        super().__init__(Members(analysis))
        self._wanted, self._least, self._skipped = wanted[self.mesh.member], least, skipped
        if "torsion" in skipped:
            self.needed_torques = dict.fromkeys(ULTIMATE, np.zeros(len(wanted)))

    def check(  # pyright: ignore[reportIncompatibleMethodOverride]
        self,
        check: Check,
        state: str,
        rule: Rule,
        search: Search = UPRIGHT,
        cells: Bools | None = None,
        **more: Any,
    ) -> list[Row]:
        if (name := check.name) in self._skipped:
            return []
        # Other checks are made or left out by what these find.
        is_built_on = (name == "shear" and self.frame.is_space) or (name == "torsion" and not self.frame.code.is_ntc)
        search = search if is_built_on else search._replace(least=self._least)
        cells = self._wanted if cells is None else cells & self._wanted
        return super().check(check, state, rule, search, cells, **more)


def section_rows(members: ConcreteMembers, struts: Struts) -> list[Row]:
    """Those of the ultimate and the service states."""
    return governing(members.frame, [*ultimate_rows(members, struts), *service_rows(members)])


def can_carry(analysis: FrameAnalysis) -> bool:
    """Whether the forces of an analysis serve for any bars."""
    return not (forces_follow_bars(analysis) or analysis.fe_model.frame.ultimate.loads_near_supports)


def forces_follow_bars(analysis: FrameAnalysis) -> bool:
    """As they do after redistribution, and with the cracked stiffness."""
    return bool(analysis.redistribution) or any(envelope.stiffness == "zeta" for envelope in analysis.envelopes)


class Recheck:
    """`first` holds the analysis. `extended` gives the model with some entries of bars."""

    def __init__(self, first: ConcreteMembers, struts: Struts, extended: Callable[[list[Keys]], Model]) -> None:
        self._first, self._struts, self._extended, analysis = first, struts, extended, first.analysis
        self._names, self._runs = [each.name for each in first.frame.members], analysis.fe_model.columns.through_hinges
        self._lines = _lines_of(first.lines, BarLines(analysis.fe_model, 1) if first.frame.is_space else first.lines)
        pairs = [pair for chain in first.lines.chains for pair in pairwise(chain.members)]
        self._beside = np.array([pair for pair in pairs if first.lines.is_beam[[*pair]].all()], dtype=int).reshape(
            -1, 2
        )
        """The beams that follow each other in a line. Bars that stop in one bear on the anchorage in the other."""
        doubt = min(max(2 * analysis.solver.error, _LEAST_DOUBT), _MOST_DOUBT)
        self._doubts = {
            each.combination.name: doubt
            for each in analysis.envelopes
            if each.combination.state in ULTIMATE and any(influence_set.origin for influence_set in each.influence_sets)
        }
        self._torques: dict[str, Floats] = {}
        self._bars: dict[str, list[Keys]] = {}
        self._breaches: list[Row] = []

    def breaches(self, entries: list[Keys]) -> list[Row]:
        """The rows that these bars do not pass."""
        bars: dict[str, list[Keys]] = {}
        for entry in entries:
            for name in entry["members"]:
                bars.setdefault(name, []).append(entry | {"members": None})
        is_changed = np.array([bars.get(name) != self._bars.get(name) for name in self._names])
        self._bars = bars
        if is_changed.any():
            is_felt = is_changed.copy()
            is_felt[self._beside[is_changed[self._beside].any(axis=1)]] = True
            wanted = np.isin(self._runs, self._runs[is_felt])
            names = self._named(wanted)
            found = [row for row in map(self._doubted, self._rows(entries, wanted)) if row.member in names]
            self._breaches = [*(row for row in self._breaches if row.member not in names), *filter(is_breached, found)]
            if wanted.sum() > _MANY_MEMBERS:
                gc.collect()
        return self._breaches

    def _named(self, members: Bools) -> set[str]:
        return {self._names[index] for index in np.flatnonzero(members)}

    def _rows(self, entries: list[Keys], wanted: Bools) -> Iterable[Row]:
        """Only the lines that run through the wanted members are given their bars."""
        is_barred = np.any([np.isin(line, line[wanted]) for line in self._lines], axis=0)
        names = self._named(is_barred)
        own = [each | {"members": kept} for each in entries if (kept := [m for m in each["members"] if m in names])]
        fe_model = FEModel(resolve(self._extended(own)))
        fe_model.imperfections = self._first.analysis.fe_model.imperfections
        members = SelectedMembers(carried(self._first.analysis, fe_model, wanted), wanted, _WORTH_A_LOOK)
        # The torques that the frame needs hang on the bars of all its members, which the first round has.
        members.needed_torques = self._torques
        members.kinds, members.is_also_bent = self._first.kinds, self._first.is_also_bent
        rows = [*section_rows(members, self._struts), *proportion_rows(members), *detailing_rows(members)]
        return governing(fe_model.frame, rows)

    def _doubted(self, row: Row) -> Row:
        """A row so near the limit that the full check might fail it, fails."""
        use = (row.utilisation or 0) * (1 + self._doubts.get(row.combination or "", 0.0))
        return replace(row, status="fail", utilisation=use) if row.status == "pass" and use > 1 + 1e-6 else row


def _lines_of(*planes: BarLines) -> Ints:
    """The number of each member's line of bars: [plane, member]."""
    found = np.zeros((len(planes), len(planes[0].is_beam)), dtype=int)
    for numbers, lines in zip(found, planes, strict=True):
        for number, chain in enumerate(lines.chains):
            numbers[list(chain.members)] = number
    return found
