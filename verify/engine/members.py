"""Applies a rule to the members, and marks it as not checked wherever it cannot be applied."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.geometry.mesh import Points
from ...analysis.member_buckling.critical import LinearBuckling
from ...model.codes import ULTIMATE
from ...model.numerics import Bools, Floats
from ...model.phrases import STATE_NAMES, Phrase, listed
from ...model.sections.section import CrossSection
from .declaration import Check
from .rows import Figures, Row, capped, status_of
from .search import Rule, Search, Worst, by_section, worst
from .stations import States

_UPRIGHT_FIRST = 1.001
"""Breaks the tie for a beam turned by 45°, whose gravity plane is then that of `my`."""
_WORTH_TOP_LOADING = 0.3
"""Chosen: a beam used less than this against lateral buckling is not tried again with its loads on top. A lower
figure would cost time."""


class Members:
    """The members of a solved model."""

    def __init__(self, analysis: FrameAnalysis) -> None:
        self.analysis, self.mesh, self.frame = analysis, analysis.fe_model.mesh, analysis.fe_model.frame
        self._states: dict[str, States | None] = {}
        self._descriptions: dict[bytes, str] = {}
        is_slab = [member.role == "slab" for member in self.frame.members]
        rise = self.mesh.structure.across[..., 2] * (analysis.fe_model.load_path.is_spanning | is_slab)
        self.gravity_plane = (np.abs(rise) * np.array([[_UPRIGHT_FIRST], [1.0]])[: len(rise)]).argmax(axis=0)
        """The plane in which gravity bends each beam."""
        self.is_inverted = np.choose(self.gravity_plane, rise) < -1e-9
        """Whether the top of that plane faces down."""

    @cached_property
    def critical(self) -> LinearBuckling:
        """The critical loads and moments."""
        return LinearBuckling(self.analysis.fe_model)

    @cached_property
    def rough_resistances(self) -> Floats:
        """Those of each member's section: [member, 7]."""
        sections = [member.section for member in self.frame.members]
        known = {section: section.rough_resistances() for section in dict.fromkeys(sections)}
        return np.array([known[section] for section in sections])

    def ultimate_states(self) -> list[str]:
        """The ULS is always due; the seismic and the accidental state where the model has them."""
        return [state for state in ULTIMATE if state == "uls" or self.states(state)]

    def states(self, state: str) -> States | None:
        """The forces of a limit state, or None if it has no combination."""
        if state not in self._states:
            envelopes = [envelope for envelope in self.analysis.envelopes if envelope.combination.state == state]
            self._states[state] = States(self.mesh, envelopes) if envelopes else None
        return self._states[state]

    def cells_of(self, test: Callable[[CrossSection], bool]) -> Bools:
        """The cells whose sections meet a test."""
        return np.array([bool(test(section)) for section in self.mesh.sections])[self.mesh.section]

    def section_check(
        self,
        check: Check,
        state: str,
        states: States | None,
        rules: Callable[[Any], Any],
        cells: Bools,
        obstacle: Callable[[CrossSection], str | None],
        slack: float = 0.0,
        method: str | None = None,
    ) -> list[Row]:
        """`rules` gives an object for a section, whose `method`, or that of the check's name, takes all six forces.

        Of a rule other than bending and shear, rows without a demand are left out.
        """
        name = method or check.name

        def rule(points: Points, *forces: Floats) -> Figures:
            section = self.mesh.sections[self.mesh.section[points.cell[0]]]
            return getattr(rules(section), name)(*forces, *[0 * forces[0]] * (6 - len(forces)))

        letters = "nvmtwz" if self.frame.is_space else "nvm"
        search = Search(letters, (letters,), "vtw", slack)
        rows = self.check(check, state, states, rule, search, cells, obstacle)
        return [row for row in rows if name in ("bending", "shear") or (row.utilisation or 0) > 1e-6]

    def if_top_loaded(self, rows: list[Row], again: Callable[[set[str | None]], list[Row]]) -> list[str]:
        """A warning, if members that pass would buckle with their loads on top, as `again` finds them."""
        near = {row.member for row in rows if row.values.get("m_cr") and (row.utilisation or 0) > _WORTH_TOP_LOADING}
        near -= {row.member for row in rows if row.status == "fail"}
        if self.frame.stability.load_height == "top" or not near:
            return []
        names = dict.fromkeys(row.member for row in again(near) if row.member in near and row.status == "fail")
        text = Phrase(
            "With the loads on top of them, and not at their centres, these members would buckle: {}. If that is "
            'so, set [stability] load_height = "top".',
            listed(names),
        )
        return [text] * bool(names)

    def check(
        self,
        check: Check,
        state: str,
        states: States | None,
        rule: Rule,
        search: Search,
        wanted: Bools,
        obstacle: Callable[[CrossSection], str | None],
        explained: Rule | None = None,
    ) -> list[Row]:
        """A row for each member with a `wanted` cell, and a second for one that is not checked all along.

        `obstacle` says why the rule cannot be worked on a section. `explained` is the same rule with more values, for
        the rows alone.
        """
        mesh, wanted = self.mesh, wanted & (self.mesh.flexible > 0)
        absent = Phrase("the model gives no {} combination", STATE_NAMES[state])
        reasons = [obstacle(section) if states else absent for section in mesh.sections]
        blocked = np.array([reason is not None for reason in reasons])[mesh.section]
        skipped = {int(mesh.member[cell]): reasons[mesh.section[cell]] for cell in np.flatnonzero(wanted & blocked)}
        blank = check.row(self.frame.code, None, "not_checked")
        rows = [replace(blank, member=self.frame.members[index].name, reason=why) for index, why in skipped.items()]
        if states and (wanted & ~blocked).any():
            rows += self._rows(blank, explained or rule, worst(states, rule, wanted & ~blocked, search))
        return rows

    def described(self, factors: Floats) -> str:
        """A pattern in words."""
        if (key := factors.tobytes()) not in self._descriptions:
            self._descriptions[key] = self.analysis.fe_model.patterns.describe(factors)
        return self._descriptions[key]

    def _rows(self, blank: Row, rule: Rule, found: Worst) -> list[Row]:
        """Works the rule again at the worst station of each member, one section at a time. Forces are [force, row]."""
        points, forces, rows = found.points, np.where(np.abs(found.forces) < 1e-10, 0.0, found.forces), []
        for group in by_section(self.mesh, points.cell):
            figures = rule(points.take(group), *forces[:, group])
            parts = (
                self.mesh.position(points.take(group)),
                *figures[:2],
                capped(figures.utilisation),
                *figures.values.values(),
            )
            columns = np.array([np.broadcast_to(part, len(group)) for part in parts], dtype=float) + 0.0
            rows += [
                Row(
                    check=blank.check,
                    member=self.frame.members[found.member[index]].name,
                    x=x,
                    combination=found.combination[index],
                    demand=demand,
                    capacity=capacity,
                    unit=blank.unit,
                    utilisation=utilisation,
                    status=status_of(utilisation),
                    clause=blank.clause,
                    values=dict(zip(figures.values, values, strict=True)),
                    loads=self.described(found.factors[index]),
                )
                for index, (x, demand, capacity, utilisation, *values) in zip(group, columns.T.tolist(), strict=True)
            ]
        return rows
