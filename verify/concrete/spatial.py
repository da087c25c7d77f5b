"""The ultimate checks that only a space model needs: bending about both axes, sideways shear, and torsion."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ...analysis.geometry.mesh import Points, joined
from ...model.numerics import Bools, Floats
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection, reinforced
from ..engine.declaration import Check
from ..engine.rows import NO_RESISTANCE, Figures, Row, capped, compared
from ..engine.search import Search
from ..engine.stations import States
from . import checks
from .columns import ColumnRules
from .curtailment import Chords
from .members import ConcreteMembers, why_no_cage, why_no_diameters
from .rules import buckling
from .rules.bending import bending, minimum_eccentricity
from .rules.biaxial import Resistance
from .rules.shear import both_shears, shear
from .rules.torsion import (
    NEGLIGIBLE,
    SLIGHT,
    cage_of,
    cracking_torque,
    crushing_torque,
    leans_on_truss,
    torsion,
    with_pull,
)
from .torsion_shedding import needed_torques

BIAXIAL = Search("nmz", ("nmz",))
_SIGNS = np.array(list(product((1, -1), repeat=2)))[..., None]
_AXES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])[..., None]
_MINOR_SHEAR = 0.1
"""Below this use in one direction, the two shears together add under 0.5 % to the other."""
_TORSION_BAR_PITCH = 350.0
_MAIN_CAUSE = 0.85
"""Bending or shear that makes up this share of a use with torsion gives the row its name."""

Resistances = Callable[[ConcreteSection], Resistance]
Moments = Callable[[Points, Floats, Floats, Floats], tuple[Floats, Floats]]


def has_tilt(section: CrossSection) -> bool:
    """Whether it has bars and is drawn askew, so that its stirrups run along neither y nor z."""
    return bool((own := reinforced(section)) and own.outline.tilt)


class Spatial:
    """For one limit state. `upright` is the rule for `vz`."""

    def __init__(
        self,
        members: ConcreteMembers,
        state: str,
        states: States,
        column_rules: ColumnRules,
        resistances: Resistances,
        upright: Callable[[Points, Floats, Floats, Floats], Figures],
    ) -> None:
        self._members, self._state, self._states, self._column_rules = members, state, states, column_rules
        self._mesh, self._code, self._resistances, self._upright = (
            members.mesh,
            members.frame.code,
            resistances,
            upright,
        )
        self._check = partial(members.check, state=state, states=states)
        self._faces = members.lines.faces(is_moment=True)
        run = members.analysis.fe_model.columns.through_hinges
        self._peaks = np.zeros((2, run.max() + 1))
        for peaks, sign in zip(self._peaks, (1, -1), strict=True):
            np.maximum.at(peaks, run, states.largest("m", sign))
        self._peaks = self._peaks[:, run[self._mesh.member]]

    def bending_rows(self) -> list[Row]:
        """For the members that are not bent about y alone, and the least eccentricity of every column."""
        columns = self._column_rules.is_column[self._mesh.member]
        least = self._bent(checks.BENDING, self._resistances, self._least, columns, Search("n", ("nn",)))
        return self.biaxial(checks.BENDING, self._resistances, self._members.is_skew) + [
            replace(row, reason=row.reason or Phrase("the least eccentricity governs")) for row in least
        ]

    def rows(self, sheared: list[Row]) -> list[Row]:
        """The rest. `sheared` holds the rows for `vz`."""
        spread, column_rules, search = self._mesh.member, self._column_rules, Search("nwz", ("nw", "zw"))
        check, together = partial(self._check, obstacle=why_no_cage), Search("nvmwz", ("nvmwz",), "vw")
        along, is_tilted = partial(check, checks.SHEAR), self._members.cells_of(has_tilt)
        sideways = along(rule=self._sideways, search=search, cells=self._felt("w") & ~is_tilted)
        tilted = [
            replace(row, reason=row.reason or Phrase("along a face of the section, which is drawn askew"))
            for axis in (0, 1)
            for row in along(rule=partial(self._tilted, axis), search=together, cells=is_tilted)
        ]
        first, second = (
            {row.member for row in rows if (row.utilisation or 0) > _MINOR_SHEAR} for rows in (sheared, sideways)
        )
        is_both = np.array([each.name in first and each.name in second for each in self._members.frame.members])
        is_both = is_both[spread] | is_tilted
        is_lengthened = column_rules.is_longer.any(axis=0) | column_rules.is_prop
        return [
            *(replace(row, reason=row.reason or Phrase("along the section's y axis")) for row in sideways),
            *tilted,
            *check(checks.BIAXIAL_SHEAR, rule=self._shears, search=together, cells=is_both),
            *self._torsion_rows(),
            *self._bent(checks.BUCKLING, self._resistances, self._lengthened, is_lengthened[spread]),
        ]

    def chord_rows(self, upright: Chords) -> list[Row]:
        """Curtailed bars under both moments, each raised as its own chord is weakened; and the ties of turned beams."""
        members = self._members
        if not (members.gravity_plane.any() or (len(members.lines.cuts) and members.is_skew.any())):
            return []
        both = upright, Chords(members, self._state, self._states, lambda own: self._resistances(own).sideways, 1)
        cells, rows = members.is_skew & (both[0].lines.is_curtailed | both[1].lines.is_curtailed), both[1].tie_rows()
        states = self._states.including(joined(*(each.places() for each in both)))

        def moments(is_ramped: bool, points: Points, n: Floats, my: Floats, mz: Floats) -> tuple[Floats, Floats]:
            y, z = (each.weakening(is_ramped, points, n, m) for each, m in zip(both, (my, mz), strict=True))
            counts = (np.maximum(y, z) > 1) & members.lines.is_clear(points, self._faces)
            return y * my * counts, z * mz * counts

        reason = Phrase("each moment is raised by the share of its resistance that the curtailed bars lose")
        for check in (checks.SHIFT_RULE, checks.ANCHORAGE):
            found = self._bent(
                check, self._resistances, partial(moments, check is checks.ANCHORAGE), cells, states=states
            )
            rows += [replace(row, reason=row.reason or reason) for row in found if row.demand != 0]
        return rows

    def _felt(self, letter: str) -> Bools:
        return (self._states.largest(letter) > 1e-3)[self._mesh.member]

    def biaxial(self, check: Check, resistances: Resistances, cells: Bools) -> list[Row]:
        """Under the forces of the analysis."""

        def moments(points: Points, n: Floats, my: Floats, mz: Floats) -> tuple[Floats, Floats]:
            is_clear = self._members.lines.is_clear(points, self._faces)
            return my * is_clear, mz * is_clear

        return self._bent(check, resistances, moments, cells)

    def _bent(
        self,
        check: Check,
        resistances: Resistances,
        moments: Moments,
        cells: Bools,
        search: Search = BIAXIAL,
        **more: Any,
    ) -> list[Row]:
        def rule(method: str, points: Points, n: Floats, *others: Floats) -> Figures:
            my, mz = moments(points, n, *others or (0 * n, 0 * n))
            return getattr(resistances(self._members.section(points)), method)(n, my, mz)

        quick, explained = partial(rule, "bending"), partial(rule, "explained")
        return self._check(check, rule=quick, explained=explained, search=search, cells=cells, **more)

    def _least(self, points: Points, n: Floats, my: Floats, mz: Floats) -> tuple[Floats, Floats]:
        """The least eccentricity, about one axis at a time."""
        section, l0 = self._members.section(points), self._column_rules.l0[:, self._mesh.member[points.cell]]
        e0 = [minimum_eccentricity(self._code, h, 1e3 * own) for h, own in zip(section.extent or (), l0, strict=True)]
        return self._resistances(section).shifted(n, my, mz, _AXES * np.array(e0))

    def _lengthened(self, points: Points, n: Floats, my: Floats, mz: Floats) -> tuple[Floats, Floats]:
        """With what the analysis does not know: a buckling length beyond its own, or the bow of a compressed beam."""
        section, member, column_rules = (
            self._members.section(points),
            self._mesh.member[points.cell],
            self._column_rules,
        )
        resistance, added = self._resistances(section), np.zeros((2, len(n)))
        for plane, view in enumerate((section, section.sideways)):
            l0, phi_ef = column_rules.l0[plane, member], section.creep * column_rules.lasting[member]
            longer = buckling.beyond_the_model(
                view, resistance.upright, self._code, n, l0, column_rules.modelled[plane, member], phi_ef
            )
            bowed = buckling.magnified_bow(self._code, n, l0, column_rules.nominal_ei[plane, points.cell])
            added[plane] = np.maximum(
                column_rules.is_longer[plane, member] * longer["e_added"],
                column_rules.is_prop[member] * bowed["e_added"],
            )
        added[1] *= ~self._mesh.structure.held[member]
        return resistance.shifted(n, my, mz, _SIGNS * added)

    def _sideways(self, points: Points, n: Floats, vy: Floats, mz: Floats) -> Figures:
        section = self._members.section(points)
        return shear(section.sheared_sideways, self._code, self._resistances(section).upright.strengths, n, vy, mz)

    def _tilted(self, axis: int, points: Points, *forces: Floats) -> Figures:
        section = self._members.section(points)
        return both_shears(section, self._code, self._resistances(section).upright.strengths, *forces)[axis]

    def _shears(self, points: Points, n: Floats, v: Floats, m: Floats, vy: Floats, mz: Floats) -> Figures:
        if has_tilt(self._members.section(points)):
            first, second = (self._tilted(axis, points, n, v, m, vy, mz) for axis in (0, 1))
        else:
            first, second = self._upright(points, n, v, m), self._sideways(points, n, vy, mz)
        values = {
            "n_ed": n,
            "vz_ed": first.demand,
            "vz_rd": first.capacity,
            "vy_ed": second.demand,
            "vy_rd": second.capacity,
        }
        return compared(np.hypot(first.utilisation, second.utilisation), 1.0, **values)

    def _torsion_rows(self) -> list[Row]:
        mesh, code = self._mesh, self._code
        least = [
            NEGLIGIBLE * crushing_torque(own, code, self._state) if (own := reinforced(s)) else 1e-3
            for s in mesh.sections
        ]
        cells = np.maximum(*(self._states.by_cell("t", sign) for sign in (1, -1))) > np.array(least)[mesh.section]
        if not cells.any():
            return []
        slight = [
            SLIGHT * cracking_torque(own, code, self._state) if (own := reinforced(s)) else 0.0 for s in mesh.sections
        ]
        if (kept := (known := self._members.needed_torques).get(self._state)) is None:
            kept = known[self._state] = needed_torques(self._members, self._state, self._resistances)
        needed = kept[mesh.member] > np.array(slight)[mesh.section]
        check = partial(self._check, checks.TORSION, obstacle=why_no_cage)
        rule = partial(self._torsion, needed)
        search = Search("nvmtwz", ("nvmtwz",), "vtw")
        found = check(rule=rule, explained=partial(rule, is_explained=True), search=search, cells=cells)
        rows = [_by_its_cause(row) for row in found if row.utilisation != 0]
        spacings = [
            self._stirrup_spacing(row) for row in rows if not code.is_ntc and row.values.get("use_uncracked", 0) > 1
        ]

        def alone(points: Points, t: Floats) -> Figures:
            forces, section = (0 * t, 0 * t, 0 * t, t, 0 * t, 0 * t), self._members.section(points)
            return torsion(section, code, self._state, forces, lambda pull, _: 0 * pull, needed[points.cell])

        names, is_twisted = {row.member for row in rows if row.check != "torsion"}, cells.copy()
        cells &= np.array([each.name in names for each in self._members.frame.members])[mesh.member]
        reason = Phrase("the torque alone")
        return [
            *rows,
            *(
                replace(row, reason=row.reason or reason)
                for row in check(rule=alone, search=Search("t", ("t",), "t"), cells=cells)
            ),
            *spacings,
            *(() if code.is_ntc else self._bar_distances(needed, cells=is_twisted)),
        ]

    def _bar_distances(self, is_needed: Bools, cells: Bools) -> list[Row]:
        """Where a truss carries the torque of a cracked section, EN 1992-1-1 keeps its bars within 350 mm."""
        code, state = self._code, self._state

        def rule(points: Points, *forces: Floats) -> Figures:
            section, needed = self._members.section(points), is_needed[points.cell]
            found = torsion(section, code, state, forces, lambda pull, _: 0 * pull, needed)
            counts = leans_on_truss(needed, forces[3], cracking_torque(section, code, state))
            counts &= (found.values["use_uncracked"] > 1) & (found.utilisation > 0)
            return compared(counts * cage_of(section).pitch, _TORSION_BAR_PITCH, t_ed=forces[3])

        def obstacle(section: CrossSection) -> str | None:
            return why_no_cage(section) or why_no_diameters(section)

        cracking = [
            cracking_torque(own, code, state) if (own := reinforced(s)) else np.inf for s in self._mesh.sections
        ]
        greatest = np.maximum(*(self._states.by_cell("t", sign) for sign in (1, -1)))
        cells = cells & (is_needed | (greatest > np.array(cracking)[self._mesh.section]))
        cells &= self._members.cells_of(lambda section: not why_no_cage(section))
        search = Search("nvmtwz", ("nvmtwz",), "vtw")
        found = self._check(checks.TORSION_BAR_DISTANCE, rule=rule, search=search, cells=cells, obstacle=obstacle)
        return [row for row in found if row.utilisation != 0]

    def _stirrup_spacing(self, row: Row) -> Row:
        """Where stirrups carry the torque, EN 1992-1-1 keeps them within u/8 and the least side."""
        section = max(self._members.sections_at(row), key=lambda own: own.stirrups.spacing if own.stirrups else 0)
        perimeter = row.values["u_k"] + 4 * row.values["t_ef"]
        most, spacing = (
            min(perimeter / 8, *section.squared.extent or ()),
            section.stirrups.spacing if section.stirrups else 0,
        )
        check = checks.TORSION_STIRRUP_SPACING
        return check.judged(self._code, row.member, spacing, most, x=row.x, values={"u": perimeter})

    def _torsion(self, is_needed: Bools, points: Points, *forces: Floats, is_explained: bool = False) -> Figures:
        section, (n, v, m, _, _, mz) = self._members.section(points), forces
        resistance, is_skew = self._resistances(section), self._members.is_skew[points.cell]
        is_clear, sign = self._members.lines.is_clear(points, self._faces), np.where(m < 0, -1, 1)
        peak = np.maximum(self._peaks[(m < 0).astype(int), points.cell], np.abs(m))

        def chords(pull: Floats, cot_theta: Floats) -> Floats:
            # The shear's struts pull on the chords too, but never beyond the greatest moment between two joints.
            my = np.minimum(np.abs(m) + np.abs(v) * 0.45e-3 * section.d * cot_theta, peak) * sign * is_clear
            use, pulled = np.zeros(len(n)), with_pull(section, pull, n, my, mz * is_clear)
            if is_skew.any():
                use[is_skew] = resistance.use(*(part[is_skew] for part in pulled))
            if not is_skew.all():
                use[~is_skew] = bending(resistance.upright, pulled[0][~is_skew], pulled[1][~is_skew]).utilisation
            return use

        figures = torsion(section, self._code, self._state, forces, chords, is_needed[points.cell], is_twisted=True)
        if not is_explained:
            return figures
        unpulled = capped(chords(0 * n, np.asarray(figures.values["cot_theta"])))
        return figures._replace(values={**figures.values, "use_bending": unpulled})


def _by_its_cause(row: Row) -> Row:
    """A row of torsion, under the name of the bending or the shear if one of those makes up nearly all of its use."""
    if not (use := row.utilisation):
        return row
    values = row.values
    if values["empty_corners"] and use > 1:
        reason = Phrase("the truss needs a bar in each corner of the stirrups; in a flange, `over_web` puts them there")
        return replace(row, reason=reason)
    truss = max(values["use_struts"], values["use_stirrups"], values["use_bars"])
    if use < truss * (1 - 1e-9) and (use <= 1 or truss == NO_RESISTANCE):
        bent, sheared = 0.0, values["shear_concrete"] / use
    else:
        bent = values["use_bending"] / truss
        sheared = max(values["shear_struts"], values["shear_stirrups"]) / truss * (truss < NO_RESISTANCE)
    if max(bent, sheared) < _MAIN_CAUSE:
        reason = Phrase(
            "the limit is the torque over the use, which includes the shear and the bending that act with it"
        )
        return replace(row, reason=reason)
    # The best cot θ often uses the stirrups as much as the bars, and it is then the bars that keep the struts steep.
    if bent >= _MAIN_CAUSE:
        check, demand = checks.BENDING_WITH_TORSION, math.hypot(values["m_ed"], values["mz_ed"])
        reason = Phrase("the bars also take the pull of the shear and of a torque of {:.1f} kNm", row.demand)
    else:
        check, demand = checks.SHEAR_WITH_TORSION, math.hypot(values["v_ed"], values["vy_ed"])
        reason = Phrase("the web also carries a torque of {:.1f} kNm", row.demand)
    return replace(
        row,
        check=check.name,
        unit=check.unit,
        demand=demand,
        capacity=demand / use * (use < NO_RESISTANCE),
        reason=reason,
    )
