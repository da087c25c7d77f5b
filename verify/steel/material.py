"""Applies the rules of steel to the members, and to one section."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import cast

import numpy as np

from ...analysis.linear.warping_stiffness import warps
from ...model.codes import ULTIMATE, Code
from ...model.frame import Frame
from ...model.phrases import Phrase, listed
from ...model.sections.section import CrossSection
from ...model.steel.section import SteelSection
from ..engine.declaration import declared_in
from ..engine.material import Material, MemberResults, SectionResults
from ..engine.members import Members
from ..engine.rows import Row
from ..engine.section_results import as_arrays, elastic_results
from ..member_stability.unbraced_segments import METHOD, UnbracedSegments
from . import checks
from .coverage import COVERAGE
from .plates import class_of, epsilon
from .resistance import Resistance
from .stability import Stability
from .warping import Bimoments

_OF_SECTIONS = checks.BENDING, checks.AXIAL, checks.SHEAR, checks.TORSION, checks.SHEAR_BUCKLING
_A_CLASS = 0.45
"""How much more a section can be used once it drops a class, which no bound from its forces alone foresees."""


def obstacle(section: CrossSection) -> str | None:
    """Why the checks cannot be made on a section, if that is so."""
    if not isinstance(section, SteelSection):
        return None
    if section.is_open:
        return Phrase('section "{}" has no size, which `campata design` can choose', section.name)
    if section.profile.kind == "tube" and section.profile.h / section.profile.tw > 90 * epsilon(section.fyk) ** 2:
        return Phrase('section "{}" is a tube of class 4, which buckles as a shell', section.name)
    return None


def _has_slender_web(code: Code, section: CrossSection) -> bool:
    return isinstance(section, SteelSection) and bool(Resistance(section, code).is_slender.any())


def check_members(members: Members) -> MemberResults:
    """At every ultimate state."""
    warnings: list[str] = []
    return MemberResults(list(_rows(members, warnings)), warnings)


def _rows(members: Members, warnings: list[str]) -> Iterator[Row]:
    frame, cells = members.frame, members.cells_of(COVERAGE.covers)
    torques = [each.largest("t") for each in map(members.states, ULTIMATE) if each and frame.is_space]
    bimoments = Bimoments(members.analysis.fe_model, np.max(torques, axis=0)) if torques else None
    bimoments = bimoments if bimoments and bimoments.cells.any() else None
    unbraced_segments = UnbracedSegments(
        members, lambda section: COVERAGE.covers(section) and not obstacle(section), bimoments
    )
    for state in members.ultimate_states():
        resistance, states = cache(partial(Resistance, code=frame.code, state=state)), members.states(state)
        wanted = {checks.SHEAR_BUCKLING: members.cells_of(partial(_has_slender_web, frame.code))}
        uniform = bimoments.uniform(states) if bimoments and states else states
        for check in _OF_SECTIONS:
            if check is not checks.TORSION or frame.is_space:
                own, slack = wanted.get(check, cells), _A_CLASS * (check in (checks.BENDING, checks.AXIAL))
                yield from members.section_check(check, state, uniform, resistance, own, obstacle, slack)
        for warped in bimoments.in_flanges(states) if bimoments and states else ():
            own = cast(Bimoments, bimoments).cells
            found = members.section_check(checks.WARPING, state, warped, resistance, own, obstacle, _A_CLASS, "bending")
            reason = Phrase("mz includes the bending of the flanges by the bimoment")
            yield from (replace(row, reason=row.reason or reason) for row in found)
            found = members.section_check(checks.SHEAR, state, warped, resistance, own, obstacle)
            reason = Phrase("vy includes the shear of the flanges by the warping torque")
            yield from (replace(row, reason=row.reason or reason) for row in found)
        if states:
            found = unbraced_segments.rows(states, Stability(frame, state))
            yield from (
                replace(row, status="info") if row.check == "slenderness" and row.reason else row for row in found
            )
            warnings += members.if_top_loaded(
                found, partial(unbraced_segments.rows, states, Stability(frame, state, True))
            )
    yield from _sway_rows(members)


def _sway_rows(members: Members) -> Iterator[Row]:
    fe_model = members.analysis.fe_model
    for each in fe_model.in_states("uls", "accidental"):
        if directions := fe_model.pushed_sideways(each):
            reason = Phrase(
                "H ≥ 0.15·Q, so there is no sway imperfection along {}", listed("xy"[k - 1] for k in directions)
            )
            yield checks.SWAY_EXEMPTION.row(members.frame.code, None, "info", combination=each.name, reason=reason)


def assumptions(frame: Frame) -> list[str]:
    """The methods behind the rows."""
    notes: list[str] = [
        Phrase(
            "Steel sections are classified under their own N and M, and have no holes. Open sections are free to "
            "warp at their ends, except at fixed supports. Webs are stiffened at supports and under point loads, and "
            "are not checked there."
        ),
        METHOD,
        Phrase("Lateral-torsional buckling of steel takes λLT,0 = 0.2 and β = 1.")
        if frame.steel.lateral_case == "general"
        else Phrase("Lateral-torsional buckling of I sections takes λLT,0 = 0.4, β = 0.75 and the factor f."),
    ]
    profiles = [each.section.profile for each in frame.members if isinstance(each.section, SteelSection)]
    if frame.is_space and any(warps(each.section) for each in frame.members):
        notes.append(
            Phrase(
                "Open steel sections are stiffer in torsion by their warping, between supports that hold their twist "
                "and in cantilevers from fixed ones."
            )
        )
    if any(profile.kind == "channel" for profile in profiles):
        notes.append(Phrase("Channels are loaded through their shear centre, or are kept from twisting."))
    if any(profile.kind == "welded" for profile in profiles):
        notes.append(Phrase("Flanges are taken as wholly effective against shear lag."))
    return notes


def check_section(frame: Frame, own: SteelSection, given: dict[str, float], is_free: bool) -> SectionResults:
    """Each rule under one set of forces; and the resistances alone, with the section's properties."""
    code, forces = frame.code, as_arrays(given)
    p, resistance, (n, _, my, _, _, mz) = own.profile, Resistance(own, code), forces
    figures = {check.name: getattr(resistance, check.name)(*forces) for check in _OF_SECTIONS}
    alone = [
        resistance.bending(n, 0 * n, *pair[:1], 0 * n, 0 * n, *pair[1:]).values
        for pair in ((my + (my == 0), 0 * n), (0 * n, mz + (mz == 0)))
    ]
    v_rd = np.minimum(resistance.v_pl, resistance.v_b)
    resistances = {
        "my_rd": alone[0]["my_rd"], "mz_rd": alone[1]["my_rd" if p.kind == "tube" else "mz_rd"], "v_rd": v_rd[0],
        "vy_rd": v_rd[1], "t_rd": resistance.t_rd,
    }  # fmt: skip
    properties = {
        "section_class": class_of(p, own.fyk, 1e3 * n, 1e6 * np.abs(my), 1e6 * np.abs(mz)), "fyk": own.fyk,
        "area": p.area, "iy": p.inertia[0], "iz": p.inertia[1], "wel_y": p.w_el[0], "wel_z": p.w_el[1],
        "wpl_y": p.w_pl[0], "wpl_z": p.w_pl[1], "av_z": p.shear_areas[0], "it": p.torsion[0], "iw": p.warping[0],
        "i_uncracked": own.iy,
    }  # fmt: skip
    return elastic_results(given, figures, resistances, properties)


STEEL = Material(
    "Steel", declared_in(checks), COVERAGE.covers, [COVERAGE], check_members, assumptions, obstacle, check_section
)
