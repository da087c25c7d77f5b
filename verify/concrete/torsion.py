"""Applies the rules of torsion, with the shear and the bending that act with it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...analysis.geometry.mesh import Points
from ...model.numerics import Bools, Floats
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection, reinforced
from ..engine.rows import NO_RESISTANCE, Figures, Row, capped, compared
from ..engine.search import Search
from ..engine.stations import States
from . import checks
from .members import ConcreteMembers, why_no_cage, why_no_diameters
from .rules.bending import bending
from .rules.biaxial import Resistance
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

_TORSION_BAR_PITCH = 350.0
"""EN 1992-1-1 §9.2.3: the greatest distance between the longitudinal bars, in mm."""
_MAIN_CAUSE = 0.85
"""Bending or shear that makes up this share of a use with torsion gives the row its name."""


class TorsionRules:
    """For one limit state of a space model."""

    def __init__(
        self, members: ConcreteMembers, state: str, states: States, resistances: Callable[[ConcreteSection], Resistance]
    ) -> None:
        self._members, self._state, self._states, self._resistances = members, state, states, resistances
        self._mesh, self._code = members.mesh, members.frame.code
        self._check = partial(members.check, state=state, states=states)

    @cached_property
    def _faces(self) -> Floats:
        return self._members.lines.faces(is_moment=True)

    @cached_property
    def _peaks(self) -> Floats:
        """The greatest moment between the two joints about each cell: [sense, cell]."""
        run = self._members.analysis.fe_model.columns.through_hinges
        peaks = np.zeros((2, run.max() + 1))
        for own, sign in zip(peaks, (1, -1), strict=True):
            np.maximum.at(own, run, self._states.largest("m", sign))
        return peaks[:, run[self._mesh.member]]

    def rows(self) -> list[Row]:
        """For the cells whose torque is not negligible. Under EN 1992-1-1, also the spacing of their steel."""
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
        """The rule of torsion, whose chords are checked in bending with the pull of the torque and of the shear.

        The shear adds V·z·cot θ/2 to the moment, with z = 0.9·d. `is_needed` is [cell], and the forces are [station].
        """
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
            "the limit is the torque over the utilisation, which includes the shear and the bending that act with it"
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
