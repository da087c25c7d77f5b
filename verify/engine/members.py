"""Applies a rule to the members, and marks it as not checked wherever it cannot be applied."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.geometry.mesh import Points
from ...analysis.member_buckling.critical import Critical
from ...model.codes import ULTIMATE
from ...model.frame import Element
from ...model.materials import Concrete
from ...model.numerics import Bools, Floats
from ...model.phrases import STATE_NAMES, Phrase, listed
from ...model.sections.section import ConcreteSection, CrossSection, plain, reinforced
from ..concrete.bar_lines import Lines
from ..concrete.member_kinds import also_bent, kinds_of
from .rows import Figures, Row, capped, status_of
from .search import Rule, Search, Worst, by_section, worst
from .stations import States

UPRIGHT, SHEARED = Search(), Search(trades=("nv", "mv"))


def why_unchecked(section: CrossSection) -> str | None:
    """Why no concrete rule can be worked on this section, if that is so."""
    if reinforced(section):
        return None
    if plain(section):
        return Phrase('section "{}" is of plain concrete', section.name)
    if not isinstance(section.material, Concrete):
        return Phrase('material "{}" is elastic: it is analysed, never checked', section.material.name)
    if isinstance(section, ConcreteSection):
        return Phrase('section "{}" has no bars, which `campata design` can choose', section.name)
    return Phrase('section "{}" has no bars and no shape', section.name)


def why_no_diameters(section: CrossSection) -> str | None:
    """The same, for a rule that needs the sizes of the bars."""
    own = reinforced(section)
    if own and not all(bar.diameter for bar in own.bars):
        return Phrase('a layer of section "{}" has no diameter', section.name)
    return why_unchecked(section)


def why_no_cage(section: CrossSection) -> str | None:
    """The same, for a rule that needs to know where the stirrups run."""
    if (own := reinforced(section)) and not own.has_known_cage:
        return Phrase('the web of section "{}" cannot be told from its outline', section.name)
    return why_unchecked(section)


def sections_at(member: Element, x: float) -> list[ConcreteSection]:
    """The sections with bars at a place on a member."""
    zones = (zone for zone in member.zones if zone.start - 1e-6 <= x <= zone.end + 1e-6)
    return [own for zone in zones if (own := reinforced(zone.section))]


class Members:
    """The members of a solved model."""

    def __init__(self, analysis: FrameAnalysis) -> None:
        self.analysis, self.mesh, self.frame = analysis, analysis.fe_model.mesh, analysis.fe_model.frame
        self.lines = Lines(analysis.fe_model)
        self.is_plain = self.cells_of(lambda section: bool(plain(section)))
        self._is_foreign = self.cells_of(lambda section: section.has_own_checks)
        self._states: dict[str, States | None] = {}
        self.needed_torques: dict[str, Floats] = {}
        """By limit state, once they have been worked out."""
        self._by_name = {member.name: member for member in self.frame.members}
        self._descriptions: dict[bytes, str] = {}
        self.is_skew = self._skew() if self.frame.is_space else np.zeros(len(self.mesh), dtype=bool)
        """Whether each cell's member bends about both axes, or about an inclined one."""
        rise = self.mesh.structure.across[..., 2] * self.lines.is_beam
        self.gravity_plane = (np.abs(rise) * np.array([[1.001], [1.0]])[: len(rise)]).argmax(axis=0)
        """The plane in which gravity bends each beam."""
        self.is_inverted = np.choose(self.gravity_plane, rise) < -1e-9
        """Whether the top of that plane faces down."""

    @cached_property
    def kinds(self) -> list[str]:
        """The detailing rules that each member takes."""
        return kinds_of(self.analysis.fe_model)

    @cached_property
    def is_also_bent(self) -> Bools:
        """Where a column also takes the rules of a beam, or a wall those of a slab: [plane, member]."""
        return also_bent(self.analysis.fe_model, self.kinds)

    @cached_property
    def critical(self) -> Critical:
        """The critical loads and moments."""
        return Critical(self.analysis.fe_model)

    @cached_property
    def side_lines(self) -> Lines:
        """`lines` for `mz`."""
        return Lines(self.analysis.fe_model, 1)

    def upright(self, cell: int) -> ConcreteSection | None:
        """A cell's reinforced section as it stands under gravity, however its beam is turned."""
        section, member = reinforced(self.mesh.sections[self.mesh.section[cell]]), self.mesh.member[cell]
        return section and section.facing(self.gravity_plane[member]).senses[int(self.is_inverted[member])]

    def _skew(self) -> Bools:
        mesh, influence_sets = (
            self.mesh,
            [influence_set for envelope in self.analysis.envelopes for influence_set in envelope.influence_sets],
        )
        lopsided = np.array([isinstance(s, ConcreteSection) and not s.is_mirrored for s in mesh.sections])[mesh.section]
        sideways = np.max(
            [mesh.largest(np.abs(influence_set.bounds("mz")).max(axis=0)) for influence_set in influence_sets], axis=0
        )
        return (((sideways > 1e-5) | mesh.largest(lopsided[:, None])) & ~mesh.structure.held)[mesh.member]

    def sections_at(self, row: Row) -> list[ConcreteSection]:
        """Those with bars where a row was made: two, if the bars change there."""
        return sections_at(self._by_name[row.member or ""], row.x or 0.0)

    def states(self, state: str) -> States | None:
        """The forces of a limit state, or None if it has no combination."""
        if state not in self._states:
            envelopes = [envelope for envelope in self.analysis.envelopes if envelope.combination.state == state]
            self._states[state] = States(self.mesh, envelopes) if envelopes else None
        return self._states[state]

    def section(self, points: Points) -> ConcreteSection:
        """The one section that a rule's stations share."""
        section = self.mesh.sections[self.mesh.section[points.cell[0]]]
        if not isinstance(section, ConcreteSection):
            raise TypeError("a rule for concrete was applied to another section")
        return section

    def check(
        self,
        name: str,
        clause: str,
        unit: str,
        state: str,
        rule: Rule,
        search: Search = UPRIGHT,
        cells: Bools | None = None,
        obstacle: Callable[[CrossSection], str | None] = why_unchecked,
        states: States | None = None,
        is_plain: bool = False,
        explained: Rule | None = None,
    ) -> list[Row]:
        """A row for each member with one of the `cells`, and a second for one that is not checked all along.

        `states` replaces the limit state's own stations. A rule is either for plain concrete or for all the rest.
        `explained` is the same rule with more values, for the rows alone.
        """
        states = states or self.states(state)
        wanted = (self.is_plain == is_plain) & (True if cells is None else cells) & ~self._is_foreign
        return self._checked(name, clause, unit, state, states, rule, search, wanted, obstacle, explained)

    def cells_of(self, test: Callable[[CrossSection], bool]) -> Bools:
        """The cells whose sections meet a test."""
        return np.array([bool(test(section)) for section in self.mesh.sections])[self.mesh.section]

    def own_check(
        self,
        name: str,
        clause: str,
        unit: str,
        state: str,
        states: States | None,
        rules: Callable[[Any], Any],
        cells: Bools,
        obstacle: Callable[[CrossSection], str | None],
        slack: float = 0.0,
    ) -> list[Row]:
        """For steel or timber. `rules` gives an object for a section, whose method `name` takes all six forces.

        Of a check other than bending and shear, rows without a demand are left out.
        """

        def rule(points: Points, *forces: Floats) -> Figures:
            section = self.mesh.sections[self.mesh.section[points.cell[0]]]
            return getattr(rules(section), name)(*forces, *[0 * forces[0]] * (6 - len(forces)))

        letters = "nvmtwz" if self.frame.is_space else "nvm"
        search = Search(letters, (letters,), "vtw", slack)
        rows = self._checked(name, clause, unit, state, states, rule, search, cells, obstacle)
        return [row for row in rows if name in ("bending", "shear") or (row.utilisation or 0) > 1e-6]

    def if_top_loaded(self, rows: list[Row], again: Callable[[set[str | None]], list[Row]]) -> list[str]:
        """A warning, if members that pass would buckle with their loads on top, as `again` finds them."""
        near = {row.member for row in rows if row.values.get("m_cr") and (row.utilisation or 0) > 0.3}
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

    def _checked(
        self,
        name: str,
        clause: str,
        unit: str,
        state: str,
        states: States | None,
        rule: Rule,
        search: Search,
        wanted: Bools,
        obstacle: Callable[[CrossSection], str | None],
        explained: Rule | None = None,
    ) -> list[Row]:
        mesh, wanted = self.mesh, wanted & (self.mesh.flexible > 0)
        absent = Phrase("the model gives no {} combination", STATE_NAMES[state])
        reasons = [obstacle(section) if states else absent for section in mesh.sections]
        blocked = np.array([reason is not None for reason in reasons])[mesh.section]
        skipped = {int(mesh.member[cell]): reasons[mesh.section[cell]] for cell in np.flatnonzero(wanted & blocked)}
        blank = Row(check=name, member=None, unit=unit, status="not_checked", clause=self.frame.code.clause(clause))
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


def ultimate_states(members: Members) -> list[str]:
    """The ULS is always due; the seismic and the accidental state where the model has them."""
    return [state for state in ULTIMATE if state == "uls" or members.states(state)]
