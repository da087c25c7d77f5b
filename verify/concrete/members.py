"""The members as the rules of concrete see them: their lines of bars, their kinds, and what keeps a rule from them."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...analysis.geometry.mesh import Points
from ...analysis.member_buckling.critical import LinearBuckling
from ...model.frame import Element
from ...model.numerics import Bools, Floats
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection, plain, reinforced, why_unchecked
from ..engine.declaration import Check
from ..engine.members import Members
from ..engine.rows import Row
from ..engine.search import Rule, Search
from ..engine.stations import States
from .bar_lines import BarLines
from .member_kinds import also_bent, kinds_of

UPRIGHT, SHEARED = Search(), Search(trades=("nv", "mv"))
_ROUND_OFF = 1e-5
"""A sideways moment under this (kNm) is round-off."""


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


class ConcreteMembers:
    """It shares the forces and the critical loads of `members` with the other materials."""

    def __init__(self, members: Members) -> None:
        self._members, self.analysis, self.mesh, self.frame = members, members.analysis, members.mesh, members.frame
        self.states, self.ultimate_states, self.cells_of = members.states, members.ultimate_states, members.cells_of
        self.gravity_plane, self.is_inverted = members.gravity_plane, members.is_inverted
        self.lines = BarLines(self.analysis.fe_model)
        self.is_plain = self.cells_of(lambda section: bool(plain(section)))
        self._is_foreign = self.cells_of(lambda section: section.has_own_checks)
        self.needed_torques: dict[str, Floats] = {}
        """By limit state, once they have been worked out."""
        self._by_name = {member.name: member for member in self.frame.members}
        self.is_skew = self._skew() if self.frame.is_space else np.zeros(len(self.mesh), dtype=bool)
        """Whether each cell's member bends about both axes, or about an inclined one."""

    @property
    def critical(self) -> LinearBuckling:
        """The critical loads and moments."""
        return self._members.critical

    @cached_property
    def kinds(self) -> list[str]:
        """The detailing rules that each member takes."""
        return kinds_of(self.analysis.fe_model)

    @cached_property
    def is_also_bent(self) -> Bools:
        """Where a column also takes the rules of a beam, or a wall those of a slab: [plane, member]."""
        return also_bent(self.analysis.fe_model, self.kinds)

    @cached_property
    def side_lines(self) -> BarLines:
        """`lines` for `mz`."""
        return BarLines(self.analysis.fe_model, 1)

    def upright(self, cell: int) -> ConcreteSection | None:
        """A cell's reinforced section as it stands under gravity, however its beam is turned."""
        section, member = reinforced(self.mesh.sections[self.mesh.section[cell]]), self.mesh.member[cell]
        return section and section.facing(self.gravity_plane[member]).senses[int(self.is_inverted[member])]

    def _skew(self) -> Bools:
        """[cell]: its member has a moment `mz` or a section that is not symmetric, and nothing holds it sideways."""
        mesh, influence_sets = (
            self.mesh,
            [influence_set for envelope in self.analysis.envelopes for influence_set in envelope.influence_sets],
        )
        lopsided = np.array([isinstance(s, ConcreteSection) and not s.is_mirrored for s in mesh.sections])[mesh.section]
        sideways = np.max(
            [mesh.largest(np.abs(influence_set.bounds("mz")).max(axis=0)) for influence_set in influence_sets], axis=0
        )
        return (((sideways > _ROUND_OFF) | mesh.largest(lopsided[:, None])) & ~mesh.structure.held)[mesh.member]

    def sections_at(self, row: Row) -> list[ConcreteSection]:
        """Those with bars where a row was made: two, if the bars change there."""
        return sections_at(self._by_name[row.member or ""], row.x or 0.0)

    def section(self, points: Points) -> ConcreteSection:
        """The one section that a rule's stations share."""
        section = self.mesh.sections[self.mesh.section[points.cell[0]]]
        if not isinstance(section, ConcreteSection):
            raise TypeError("a rule for concrete was applied to another section")
        return section

    def check(
        self,
        check: Check,
        state: str,
        rule: Rule,
        search: Search = UPRIGHT,
        cells: Bools | None = None,
        obstacle: Callable[[CrossSection], str | None] = why_unchecked,
        states: States | None = None,
        is_plain: bool = False,
        explained: Rule | None = None,
    ) -> list[Row]:
        """`Members.check` on those of the `cells` that are concrete's.

        `states` replaces the limit state's own stations. A rule is either for plain concrete or for all the rest.
        """
        states = states or self.states(state)
        wanted = (self.is_plain == is_plain) & (True if cells is None else cells) & ~self._is_foreign
        return self._members.check(check, state, states, rule, search, wanted, obstacle, explained)
