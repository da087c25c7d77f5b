"""The checks of reinforced members at the ultimate limit states."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...analysis.geometry.mesh import Points, joined
from ...analysis.sway.slenderness import Struts
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection, reinforced, why_unchecked
from ...model.sections.ultimate import Domain
from ..engine.rows import Figures, Row
from ..engine.search import Search
from . import checks
from .columns import ColumnRules
from .curtailment import TensionChords
from .members import SHEARED, ConcreteMembers, why_no_cage
from .near_supports import NearSupports
from .rules import buckling
from .rules.bending import axial, bending, minimum_eccentricity
from .rules.biaxial import Resistance
from .rules.shear import shear, signed_as, stirrups_against_cracks, stretching
from .slender_columns import SlenderColumns, superseded
from .spatial import Resistances, SpaceRules, has_tilt

_EXPONENTIAL = Search(slack=0.05)
"""The exponent of the biaxial formula goes with the axial force, so below the limit that rule is not quite convex."""
_NUDGE = 1e-6
"""Where the moment is zero, the tension face is the one this far (m) towards the middle of the cell."""
_HELD_WITHIN = 15
"""Stirrups hold a compression bar if they are within so many of its diameters (NTC 2018 §4.1.6.1.1; EN 1992-1-1
§9.2.1.2)."""


def ultimate_rows(members: ConcreteMembers, struts: Struts) -> list[Row]:
    """Bending, shear and buckling, and the tension chords of beams."""
    near = NearSupports(members)
    return [row for state in members.ultimate_states() for row in _Rules(members, struts, state).rows(near)]


class _Rules:
    """For one ultimate state. Each rule takes stations of one section, with n, vz and my as arrays over them."""

    def __init__(self, members: ConcreteMembers, struts: Struts, state: str) -> None:
        self._members, self._state, self._code, self._mesh = members, state, members.frame.code, members.mesh
        self._resistances = cache(partial(Resistance, code=self._code, state=state))
        self._column_rules, states = ColumnRules(members, struts, state), members.states(state)
        self._chords = states and TensionChords(members, state, states, self._domain)
        self._moment_faces, self._shear_faces = (members.lines.faces(is_moment) for is_moment in (True, False))
        places = [members.lines.at_faces(faces) for faces in (self._moment_faces, self._shear_faces)]
        self._states = states and self._chords and states.including(joined(*places, self._chords.shear_points()))
        self._check = partial(members.check, state=state, states=self._states)

    def _domain(self, section: ConcreteSection) -> Domain:
        return self._resistances(section).upright

    def _model_column_rows(self) -> list[Row]:
        """None in an earthquake, where columns may yield and θ rules second order."""
        if not (self._states and self._column_rules.is_column.any()) or self._state == "seismic":
            return []
        return SlenderColumns(self._members, self._state, self._states, self._column_rules, self._resistances).rows()

    def _buckling_rows(self, slender: list[Row]) -> list[Row]:
        """Those of a plane model. `slender` holds the rows of the model column."""
        column_rules, spread, check = self._column_rules, self._mesh.member, self._check
        sideways = partial(check, cells=column_rules.is_column[spread], obstacle=_why_not_sideways)
        both = sideways(checks.BIAXIAL_BENDING, rule=self._biaxial, search=_EXPONENTIAL)
        return [
            *(
                replace(row, reason=row.reason or Phrase("out of the plane, with l0 = {:.2f} m", row.values["l0"]))
                for row in sideways(checks.BUCKLING, rule=self._sideways)
            ),
            *superseded([row for row in both if row.utilisation], slender),
            *check(checks.BUCKLING_IN_PLANE, rule=self._in_plane, cells=column_rules.is_longer[0, spread]),
            *check(checks.BUCKLING_IN_PLANE, rule=self._bowed, cells=column_rules.is_prop[spread]),
        ]

    def rows(self, near: NearSupports) -> list[Row]:
        members, spread, check = self._members, self._mesh.member, self._check
        upright = partial(check, checks.SHEAR, rule=self._shear, search=SHEARED, obstacle=why_no_cage)
        is_tilted = members.cells_of(has_tilt)
        is_near = near.cells & ~is_tilted
        sheared = upright(cells=~is_near & ~(is_tilted & bool(members.frame.is_space and self._states)))
        sheared += near.rows(self._state, upright(cells=is_near)) if is_near.any() and self._states else []
        is_flat, spatial = ~members.is_skew, None
        if members.frame.is_space and self._states:
            spatial = SpaceRules(members, self._state, self._states, self._column_rules, self._resistances, self._shear)
        slender = self._model_column_rows()
        rows = [
            *check(
                checks.BENDING,
                rule=partial(self._bending, self._resistances),
                cells=is_flat | (not spatial),
            ),
            *(spatial.bending_rows() if spatial else ()),
            *check(checks.AXIAL, rule=self._axial, cells=self._column_rules.has_axial[spread]),
            *sheared,
            *(spatial.rows(sheared) if spatial else self._buckling_rows(slender)),
            *slender,
            *(self._chords.rows() if self._chords else ()),
            *(spatial.chord_rows(self._chords) if spatial and self._chords else ()),
        ]
        loose = np.array([self._has_loose_bars(section) for section in self._mesh.sections])[self._mesh.section]
        loose &= (np.array(members.kinds) == "beam")[spread]
        without = cache(partial(Resistance, code=self._code, state=self._state, pushed_bars=False))
        unheld = check(checks.COMPRESSION_BARS, rule=partial(self._bending, without), cells=loose & is_flat)
        unheld += spatial.biaxial(checks.COMPRESSION_BARS, without, loose & ~is_flat) if spatial else []
        reason = Phrase("stirrups over 15φ apart do not hold the compression bars, so these are left out")
        rows += [replace(row, reason=row.reason or reason) for row in unheld]
        if self._code.is_dm1996 and self._state == "uls":
            cracks = check(
                checks.STIRRUPS_AGAINST_CRACKS,
                rule=self._shear_cracks,
                search=Search(trades=("mv",)),
            )
            rows += [row for row in cracks if row.utilisation]
        return rows

    def _has_loose_bars(self, section: CrossSection) -> bool:
        own = reinforced(section)
        if not own or not own.stirrups or self._code.name == "ntc2008":
            return False
        return (
            own.stirrups.spacing > _HELD_WITHIN * min(bar.diameter for view in own.senses for bar in view.chord) + 1e-9
        )

    def _axial(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        return axial(self._domain(self._members.section(points)), n)

    def _bending(self, resistances: Resistances, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        section, member, column_rules = (
            self._members.section(points),
            self._mesh.member[points.cell],
            self._column_rules,
        )
        e0 = column_rules.is_column[member] * minimum_eccentricity(
            self._code, section.outline.h, 1e3 * column_rules.l0[0, member]
        )
        return bending(
            resistances(section).upright, n, m * self._members.lines.is_clear(points, self._moment_faces), e0
        )

    def _shear(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        """Where the moment is too slight to tell the tension face, it is that of half a depth farther into the
        member."""
        section, m = self._members.section(points), m + _NUDGE * v * (1 - 2 * points.t)
        reach = np.minimum(section.outline.h / 2e3, self._mesh.structure.length[self._mesh.member[points.cell]] / 4)
        inwards = np.where(self._mesh.xi[points.cell].mean(axis=1) < 0.5, reach, -reach)
        m = signed_as(section, m, m + v * inwards)
        v = v * self._members.lines.is_clear(points, self._shear_faces)
        anchored = self._chords.anchored_area(points, stretching(section.sheared, m)) if self._chords else None
        return shear(section, self._code, self._domain(section).strengths, n, v, m, anchored)

    def _shear_cracks(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        v, m = v * self._members.lines.is_clear(points, self._shear_faces), m + _NUDGE * v * (1 - 2 * points.t)
        return stirrups_against_cracks(self._members.section(points), self._code.gamma_c, v, m)

    def _sideways(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        """A column of a plane model, out of its plane, by nominal curvature."""
        section, member = self._members.section(points), self._mesh.member[points.cell]
        l0, phi_ef = self._column_rules.l0[1, member], section.creep * self._column_rules.lasting[member]
        return buckling.out_of_plane(section.sideways, self._resistances(section).sideways, self._code, n, l0, phi_ef)

    def _biaxial(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        section = self._members.section(points)
        planar, sideways = bending(self._domain(section), n, m), self._sideways(points, n, v, m)
        return buckling.biaxial(self._code, section.outline.shape, planar, sideways, self._column_rules.bow(points))

    def _in_plane(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        """With the eccentricity of a buckling length beyond the one that the analysis knows."""
        section, member, column_rules = (
            self._members.section(points),
            self._mesh.member[points.cell],
            self._column_rules,
        )
        domain, lengths = self._domain(section), (column_rules.l0[0, member], column_rules.modelled[0, member])
        added = buckling.extra_length_eccentricity(
            section, domain, self._code, n, *lengths, section.creep * column_rules.lasting[member]
        )
        return buckling.bending_with_eccentricity(domain, n, m, added)

    def _bowed(self, points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
        """A compressed beam, with the magnified bow that the analysis leaves out."""
        l0, ei = self._column_rules.l0[0, self._mesh.member[points.cell]], self._column_rules.nominal_ei[0, points.cell]
        added = buckling.magnified_bow(self._code, n, l0, ei)
        return buckling.bending_with_eccentricity(self._domain(self._members.section(points)), n, m, added)


def _why_not_sideways(section: CrossSection) -> str | None:
    if isinstance(section, ConcreteSection) and section.bars and not section.outline.has_upright_axes:
        return Phrase(
            'section "{}" has inclined principal axes, so it bends out of the plane under any load', section.name
        )
    return why_unchecked(section)
