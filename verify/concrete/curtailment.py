"""The tension chord: the shift rule and anchorage where bars stop, and the tie at the supports and hinges of beams."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from ...analysis.geometry.mesh import Points, joined
from ...model.numerics import Bools, Floats, ratio
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection, reinforced
from ...model.sections.ultimate import Domain
from ..engine.rows import Figures, Row, compared
from ..engine.search import Search
from ..engine.stations import States
from . import checks
from .bar_lines import lost, tip_leg
from .member_kinds import is_stretched_through
from .members import SHEARED, ConcreteMembers, why_no_diameters
from .rules.bond import anchorage_length, is_poor_where_stretched
from .rules.shear import shift

TOP_TIE = Phrase("the beam is held down here, so the tie is in its top bars")


def _with_leg(row: Row) -> Row:
    if row.reason or not (leg := row.values.get("tip_leg")):
        return row
    return replace(row, reason=Phrase("the bars must be bent along the free end, with a leg of {:.0f} mm", leg))


class TensionChords:
    """For one ultimate state. `d`, `shift` and `anchorage` are in m, for each sense and cell.

    `plane` 1 is for `mz`; `domain` gives a section's domain in that plane.
    """

    def __init__(
        self,
        members: ConcreteMembers,
        state: str,
        states: States,
        domain: Callable[[ConcreteSection], Domain],
        plane: int = 0,
    ) -> None:
        self._members, self._state, self._states, self._domain = members, state, states, domain
        self._mesh, self._code, self._plane = mesh, code, _ = members.mesh, members.frame.code, plane
        self.lines, letter = (members.side_lines, "w") if plane else (members.lines, "v")
        views = [own and own.facing(plane) for own in map(reinforced, mesh.sections)]
        sizes = np.zeros((2, 2, len(mesh.sections)))
        for index, section in enumerate(views):
            for sense, view in enumerate(section.senses if section else ()):
                diameter = max(
                    bar.diameter for bar in view.bars if bar in view.chord or bar.z < 0 or bar.group == "sides"
                )
                length = anchorage_length(view, code, diameter, is_poor_where_stretched(view, code, sense))
                sizes[:, sense, index] = view.d / 1e3, length / 1e3
        self.d, self.anchorage = sizes[..., mesh.section]
        # One strut angle holds from one joint to the next: the steepest that all its stirrups allow.
        shear, run = (
            np.maximum(states.by_cell(letter, 1), states.by_cell(letter, -1)),
            members.analysis.fe_model.columns.through_hinges[mesh.member],
        )
        shares = np.zeros(run.max() + 1)
        for index, section in enumerate(views):
            if section:
                cells, fyd = mesh.section == index, section.rebar.fyk / code.gammas(state)[1]
                np.maximum.at(shares, run[cells], shift(section, code, fyd, shear[cells]))
        self.shift = shares[run] * self.d
        self._ends, self._is_inner = self._end_supports()
        self._is_tie = ((np.array(members.kinds) == "truss") | is_stretched_through(members.analysis.fe_model, states))[
            mesh.member
        ]
        self._leg = np.array([tip_leg(view) if view else 0.0 for view in views])[mesh.section]

    def anchored_area(self, points: Points, m: Floats) -> Floats | None:
        """The tension steel that runs on for lbd + d past each point; NTC 2008 counts all of it."""
        if self._code.name == "ntc2008" or not self.lines.is_curtailed[points.cell].any():
            return None
        sense = (m < 0).astype(int)
        return self.lines.weaker(points, sense, (self.anchorage + self.d)[sense, points.cell], 0.0).area

    def shear_points(self) -> Points:
        """Where that area changes."""
        return joined(*map(self.lines.beside_cuts, self.anchorage + self.d))

    def rows(self) -> list[Row]:
        """Only for the members that have such places."""
        lines, check = self.lines, partial(self._members.check, state=self._state)
        faces = lines.faces(is_moment=True)
        states, has_tip = self._states.including(self.places()), np.isfinite(lines.tips).any(axis=1)
        rows = [
            *check(
                checks.SHIFT_RULE,
                rule=partial(self._curtailed, faces, False),
                cells=lines.is_curtailed,
                states=states,
            ),
            *check(
                checks.ANCHORAGE,
                rule=partial(self._curtailed, faces, True),
                obstacle=why_no_diameters,
                cells=lines.is_curtailed | (has_tip & (self._leg > 0)),
                states=states,
            ),
        ]
        return [_with_leg(row) for row in rows if row.utilisation != 0] + self.tie_rows()

    def tie_rows(self) -> list[Row]:
        """For the beams that gravity bends in this plane: the worse of their bottom bars and their top ones."""
        cells = (np.abs(self._ends).sum(axis=1) > 0) & (self._members.gravity_plane == self._plane)[self._mesh.member]
        rows, is_inverted = [], self._members.is_inverted[self._mesh.member]
        search = Search("nwz", ("nw", "zw")) if self._plane else SHEARED
        shear = self._states.ranges("w" if self._plane else "v")[:, : 6 * len(self._mesh)].reshape(2, -1, 6)
        pushes = shear[..., ::5] * self._ends
        for sense, is_top in product((0, 1), (False, True)):
            own = cells & (is_inverted == (sense != is_top))
            own &= ((1 - 2 * sense) * pushes > 1e-6).any(axis=(0, 2)) | (not is_top)
            if own.any():
                rule = partial(self._tie, sense)
                found = self._members.check(checks.END_TIE, self._state, rule, search, own)
                rows += [replace(row, reason=row.reason or TOP_TIE) if is_top else row for row in found]
        rows = [row for row in rows if row.utilisation != 0]
        worst = {row.member: row for row in rows}
        worst |= {row.member: row for row in sorted(rows, key=lambda row: row.utilisation or math.inf)}
        return list(worst.values())

    def places(self) -> Points:
        """Where the resistance of curtailed bars changes its course."""
        lines, distances = self.lines, (*self.shift, *(self.shift + self.anchorage))
        return joined(
            *map(lines.beside_cuts, distances),
            *map(lines.beside_tips, (*self.shift, *(self.shift + self.anchorage - self._leg - 1e-6))),
            lines.at_faces(lines.faces(is_moment=True)),
        )

    def weakening(self, is_ramped: bool, points: Points, n: Floats, m: Floats) -> Floats:
        """The resistance of the whole section over what is left of it near a cut."""
        figures = self._curtailed(np.zeros((len(self.lines.is_beam), 2)), is_ramped, points, n, 0 * n, m)
        return np.maximum(ratio(np.asarray(figures.values["m_rd_whole"]), figures.capacity, 1e3), 1.0)

    def _resistance(self, section: CrossSection, sense: Floats, n: Floats) -> Floats:
        own = reinforced(section)
        both = [self._domain(own).at(each, 1e3 * n)[0] / 1e6 for each in (0, 1)] if own else [0 * n] * 2
        return np.where(sense, both[1], both[0])

    def _curtailed(self, faces: Floats, is_ramped: bool, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        """Each moment against the bars that there are a_l away, and that are anchored there.

        Each weaker stretch nearby, and then a free tip, takes away the moment that it lacks, times the share by which
        the bars that stop there are not yet anchored. Those arrays are [stretch, station].
        """
        sense = (m < 0).astype(int)
        reach, length = self.shift[sense, points.cell], self.anchorage[sense, points.cell]
        weak, idle, stopping, area = self.lines.weaker(points, sense, reach, length * is_ramped)
        whole = self._resistance(self._members.section(points), sense * 1.0, n)
        lacking = np.zeros(idle.shape)
        for index in np.unique(weak[idle > 0]).tolist():
            stretch, own = np.nonzero((weak == index) & (idle > 0))
            lacking[stretch, own] = whole[own] - self._resistance(self.lines.sections[index], sense[own] * 1.0, n[own])
        # All the bars stop at a free tip, where they have their leg alone until a_l from it.
        leg = self._leg[points.cell]
        bonded = ratio((self.lines.to_tip(points) - reach).clip(0, length) + leg, length, 1.0)
        at_tip = (1 - bonded).clip(0) * is_ramped
        idle, lacking = np.vstack([idle, at_tip]), np.vstack([lacking.clip(0), whole * (at_tip > 0)])
        loss, least = lost(idle, lacking * np.vstack([stopping, 1 + 0 * leg])), whole - lacking.max(axis=0)
        values = {
            "m_ed": m,
            "n_ed": n,
            "a_l": 1e3 * reach,
            "m_rd_weaker": least,
            "m_rd_whole": whole,
            "as_counted": area,
        }
        values |= {"l_bd": 1e3 * length, "share_anchored": 1 - ratio(loss, whole - least)} if is_ramped else {}
        values |= {"tip_leg": 1e3 * leg * (at_tip > 0)} if is_ramped else {}
        demand = np.abs(m) * (idle > 0).any(axis=0) * self.lines.is_clear(points, faces)
        return compared(demand, np.maximum(whole - loss, 0), **values)

    def _end_supports(self) -> tuple[Floats, Bools]:
        """For each cell's start and end: the sign of the shear that bears on a support or a hinge there, or else 0.

        Also whether the line runs on there. Such a support is left out where it always has more moment than V·z.
        """
        fe_model, mesh, lines = self._members.analysis.fe_model, self._mesh, self.lines
        path, topology, signs = fe_model.load_path, fe_model.topology, np.zeros((len(mesh), 2))
        is_inner = np.zeros(signs.shape, dtype=bool)
        for chain in lines.chains:
            for k, member in enumerate(chain.members):
                if not lines.is_beam[member] or member in topology.roots:
                    continue
                for node, is_last in ((chain.nodes[k], k == 0), (chain.nodes[k + 1], k == len(chain.members) - 1)):
                    is_joined = node in path.seated or path.carries(node, member) or topology.bearing(node, member)
                    if is_joined if is_last else path.carries(node, member) and not fe_model.frame.members[member].soil:
                        end = topology.ends[member].index(node)
                        signs[mesh.first[member + end] - end, end] = 1 - 2 * end
                        is_inner[mesh.first[member + end] - end, end] = not is_last
        (least, greatest), shear = (
            self._states.ranges(letter)[:, : 6 * len(mesh)].reshape(2, -1, 6)[..., ::5]
            for letter in ("zw" if self._plane else "mv")
        )
        pull = np.abs(shear).max(axis=0) * np.maximum(self.d, self.shift).max(axis=0)[:, None]
        return signs * ~(is_inner & (np.maximum(least, -greatest) > pull)), is_inner

    def _tie(self, sense: int, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        """The force that the bars of one face must hold: V under NTC 2008, and otherwise what the truss gives."""
        whole, cell, v, m = self._members.section(points), points.cell, v * (1 - 2 * sense), m * (1 - 2 * sense)
        section, fyd = whole.facing(self._plane).senses[sense], self._domain(whole).strengths.fyd
        sign = self._ends[cell, 0] * (points.t == 0) + self._ends[cell, 1] * (points.t == 1)
        bearing, z = np.maximum(sign * v, 0), 0.9 * self.d[sense, cell]
        # EN 1992-1-1 (9.3) gives a beam's whole tension to its bottom bars. In a tie, each face takes half.
        pull = np.maximum(n, 0) / (1 + self._is_tie[cell])
        force = np.maximum(ratio(m + bearing * self.shift[sense, cell], z) + pull, 0) * (bearing > 1e-6)
        if self._code.name == "ntc2008":
            is_inner = self._is_inner[cell, (points.t > 0.5).astype(int)]
            force = np.maximum(force, bearing + is_inner * ratio(np.minimum(m, 0), z))
        capacity = section.tension_area * fyd / 1e3
        diameter = max(bar.diameter for bar in section.chord or section.bars)
        least, full = (anchorage_length(section, self._code, diameter, False, share) for share in (0.0, 1.0))
        needed = np.maximum(least, full * np.minimum(ratio(force, capacity), 1))
        return compared(
            force,
            capacity,
            v_ed=v,
            m_ed=m,
            n_ed=n,
            a_l=1e3 * self.shift[sense, cell],
            z=1e3 * z,
            l_bd=needed,
            as_bottom=section.tension_area,
            fyd=fyd,
        )
