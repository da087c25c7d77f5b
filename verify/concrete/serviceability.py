"""The checks of stresses and crack widths."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from ...analysis.geometry.mesh import Points
from ...model.numerics import Bools, Floats
from ...model.phrases import Phrase
from ...model.sections.section import reinforced
from ..engine.rows import Figures, Row
from ..engine.search import Search
from ..engine.stations import FIELDS
from . import checks
from .members import ConcreteMembers, why_no_diameters
from .rules.biaxial import BiaxialService
from .rules.exemptions import bar_tables
from .rules.service import Service, formation_share

_CORNERS_AT_ONCE = 4000
"""Chosen: the stations times corners worked in one batch. It trades memory for speed, and changes no result."""
_HUMP = 0.03
"""Under one moment, the stress in cracked concrete can peak a little between two axial forces."""


def service_rows(members: ConcreteMembers) -> list[Row]:
    """Concrete and steel stresses, and crack widths."""
    return [row for is_skew in np.unique(members.is_skew).tolist() for row in _Rules(members, is_skew).rows()]


def _by_the_eurocode(row: Row, exposure: str) -> Row:
    """There the limits on the concrete's stress do not bind everywhere."""
    if row.utilisation is not None and row.check.endswith("characteristic") and exposure[:2] not in ("XD", "XF", "XS"):
        return replace(row, status="info", reason=Phrase("the limit binds only in exposure classes XD, XF and XS"))
    if row.status == "fail" and row.check.endswith("quasi_permanent"):
        return replace(
            row, status="not_checked", reason=Phrase("creep is not linear at this stress, and that is not modelled")
        )
    return row


class _Rules:
    """For the members that are bent about y alone, or for the others. Rules take n and my, and for those mz."""

    def __init__(self, members: ConcreteMembers, is_skew: bool) -> None:
        self._members, self._frame, self._mesh, self._is_skew = members, members.frame, members.mesh, is_skew
        self._letters, kind = ("nmz", BiaxialService) if is_skew else ("nm", Service)
        self._service: Callable[..., Any] = cache(lambda section: kind(section, members.frame.modular_ratio(section)))

    def rows(self) -> list[Row]:
        code, exposure = self._frame.code, self._frame.service.exposure
        search = Search(self._letters, (self._letters,), slack=_HUMP)
        check = partial(self._members.check, search=search, cells=self._members.is_skew == self._is_skew)
        rows = []
        for state, share in (
            ("characteristic", code.concrete_stress_characteristic),
            ("quasi_permanent", code.concrete_stress_quasi_permanent),
        ):
            found = check(checks.CONCRETE_STRESS.in_state(state), state, partial(self._concrete, share))
            rows += found if code.is_ntc or code.is_dm1996 else [_by_the_eurocode(row, exposure) for row in found]
        rows += check(checks.STEEL_STRESS, "characteristic", self._steel)
        for state, limit in self._frame.crack_limits.items():
            if isinstance(limit, str):
                declared = checks.CRACK_FORMATION if limit == "formation" else checks.DECOMPRESSION
                rows += check(declared.in_state(state), state, partial(self._uncracked, limit))
            else:
                widths = check(
                    checks.CRACK_WIDTH.in_state(state),
                    state,
                    partial(self._width, limit),
                    obstacle=why_no_diameters,
                )
                rows += widths + [
                    table for row in widths if row.demand and not self._is_skew for table in self._tables(row, limit)
                ]
        return rows

    def _tables(self, row: Row, width: float) -> list[Row]:
        """The largest bars and spacing that would excuse a crack width, where that governs."""
        code, values, zones = self._frame.code, row.values, self._members.sections_at(row)
        zones = [own.sheared_sideways if values.get("side_face") else own for own in zones]
        view = min((own.senses[int(values["top_face"])] for own in zones), key=lambda view: view.tension_area)
        limits = bar_tables(code, view, width, values["sigma_s"], values["x"] <= 0)
        shared = {"x": row.x, "combination": row.combination, "values": {"sigma_s": values["sigma_s"], "w": width}}
        sizes = (checks.CRACK_BAR_DIAMETER, values["diameter"]), (checks.CRACK_BAR_SPACING, values["bar_spacing"])
        return [
            replace(check.judged(code, row.member, size, limit, **shared), status="info")
            for (check, size), limit in zip(sizes, limits, strict=True)
        ]

    def _uncracked(self, limit: str, points: Points, *forces: Floats) -> Figures:
        service = self._service(self._members.section(points))
        return (
            service.crack_formation(self._frame.code, *forces)
            if limit == "formation"
            else service.decompression(*forces)
        )

    def _concrete(self, share: float, points: Points, *forces: Floats) -> Figures:
        return self._service(self._members.section(points)).concrete_stress(*forces, share)

    def _steel(self, points: Points, *forces: Floats) -> Figures:
        return self._service(self._members.section(points)).steel_stress(*forces, self._frame.code.steel_stress)

    def _width(self, limit: float, points: Points, *forces: Floats) -> Figures:
        service = self._service(self._members.section(points))
        return service.crack_width(self._frame.code, *forces, limit, self._has_cracked[points.cell])

    @cached_property
    def _has_cracked(self) -> Bools:
        """Whether cracks form in each cell in a characteristic combination. Without one, all are taken as cracked."""
        mesh, states = self._mesh, self._members.states("characteristic")
        cracked = np.full(len(mesh), not states)
        if not states:
            return cracked
        cells = states.points.cell
        least, greatest = np.array([states.ranges(letter) for letter in self._letters]).swapaxes(0, 1)
        used = np.unique(mesh.section[self._members.is_skew == self._is_skew]).tolist()
        forces = np.eye(len(self._letters))
        known = {k: self._service(own).tensions(*forces) for k in used if (own := reinforced(mesh.sections[k]))}
        # The stress over its limit at each corner of each section under unit forces: [section, corner, force].
        units = np.zeros((len(mesh.sections), max(map(len, known.values()), default=1), len(self._letters)))
        for index, own in known.items():
            units[index, : len(own)] = own / formation_share(self._frame.code)
        section, fields = mesh.section[cells], [FIELDS[each] for each in self._letters]
        stations = np.flatnonzero(self._members.is_skew[cells] == self._is_skew)
        for own in np.array_split(stations, 1 + len(stations) * units.shape[1] // _CORNERS_AT_ONCE):
            unit, ends = units[section[own]], np.array([least[:, own].T, greatest[:, own].T])[:, :, None]
            own = own[(unit * ends).max(axis=0).sum(axis=2).max(axis=1) > 1]
            for number, influence_set in enumerate(states.influence_sets):
                open_ = own[~cracked[cells[own]] & np.isin(states.owner[own], (-1, number))]
                if open_.size:
                    base, switches = (
                        units[section[open_]] @ each
                        for each in influence_set.several(fields, states.points.take(open_))
                    )
                    stress = base.max(axis=2) + np.maximum(switches, 0).sum(axis=2)
                    cracked[cells[open_[stress.max(axis=1) > 1]]] = True
        return cracked
