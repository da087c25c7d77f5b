"""The ultimate checks that only a space model needs: bending about both axes, and sideways shear."""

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
from ..engine.rows import Figures, Row, compared
from ..engine.search import Search
from ..engine.stations import States
from . import checks
from .columns import ColumnRules
from .curtailment import TensionChords
from .members import ConcreteMembers, why_no_cage
from .rules import buckling
from .rules.bending import minimum_eccentricity
from .rules.biaxial import Resistance
from .rules.shear import both_shears, shear
from .torsion import TorsionRules

BIAXIAL = Search("nmz", ("nmz",))
_SIGNS = np.array(list(product((1, -1), repeat=2)))[..., None]
"""The four diagonal directions of an eccentricity: [direction, plane, 1]."""
_AXES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])[..., None]
"""The four directions along one axis, likewise."""
_MINOR_SHEAR = 0.1
"""Below this use in one direction, the two shears together add under 0.5 % to the other."""

Resistances = Callable[[ConcreteSection], Resistance]
Moments = Callable[[Points, Floats, Floats, Floats], tuple[Floats, Floats]]


def has_tilt(section: CrossSection) -> bool:
    """Whether it has bars and is drawn askew, so that its stirrups run along neither y nor z."""
    return bool((own := reinforced(section)) and own.outline.tilt)


class SpaceRules:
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
            *TorsionRules(self._members, self._state, self._states, self._resistances).rows(),
            *self._bent(checks.BUCKLING, self._resistances, self._lengthened, is_lengthened[spread]),
        ]

    def chord_rows(self, upright: TensionChords) -> list[Row]:
        """Curtailed bars under both moments, each raised as its own chord is weakened; and the ties of turned beams."""
        members = self._members
        if not (members.gravity_plane.any() or (len(members.lines.cuts) and members.is_skew.any())):
            return []
        both = (
            upright,
            TensionChords(members, self._state, self._states, lambda own: self._resistances(own).sideways, 1),
        )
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
            longer = buckling.extra_length_eccentricity(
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
