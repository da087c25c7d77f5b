"""Applies the rules of timber to the members, and to one section."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from ...analysis.loads.combinations import duration_of
from ...model.frame import Frame
from ...model.phrases import Phrase, listed
from ...model.sections.section import CrossSection
from ...model.timber.section import TimberSection
from ..engine.declaration import declared_in
from ..engine.material import Material, MemberResults, SectionResults
from ..engine.members import Members
from ..engine.rows import Row
from ..engine.section_results import as_arrays, elastic_results
from ..engine.stations import States
from ..member_stability.unbraced_segments import METHOD, UnbracedSegments
from . import checks
from .bearing import bearing_rows
from .coverage import COVERAGE
from .kinks import kink_rows
from .resistance import Resistance
from .stability import buckling_checks

_OF_SECTIONS = checks.BENDING, checks.AXIAL, checks.SHEAR, checks.TORSION
_DURATIONS = (
    Phrase("permanent"), Phrase("long-term"), Phrase("medium-term"), Phrase("short-term"), Phrase("instantaneous"),
)  # fmt: skip
_FLAT = 2
"""Chosen: a section that is more than so many times wider than deep is not checked under `mz`."""


def obstacle(section: CrossSection) -> str | None:
    """Every timber section can be checked."""
    return None


def check_members(members: Members) -> MemberResults:
    """At every ultimate state."""
    warnings: list[str] = []
    return MemberResults(list(_rows(members, warnings)), warnings)


def _rows(members: Members, warnings: list[str]) -> Iterator[Row]:
    """Each combination with the kmod of its shortest action."""
    frame, cells, unbraced_segments = (
        members.frame,
        members.cells_of(COVERAGE.covers),
        UnbracedSegments(members, COVERAGE.covers),
    )
    needs: dict[str | None, Row] = {}
    for state in members.ultimate_states():
        groups: dict[int, list] = {}
        for envelope in (each for each in members.analysis.envelopes if each.combination.state == state):
            groups.setdefault(duration_of(frame, envelope.combination), []).append(envelope)
        if state == "uls" and groups and 0 not in groups:
            warnings.append(Phrase("No ULS combination has the permanent loads alone, which can govern timber."))
        for duration, envelopes in groups.items() or [(0, [])]:
            states = States(members.mesh, envelopes) if envelopes else None
            resistance = cache(partial(Resistance, code=frame.code, state=state, duration=duration))
            for check in (each for each in _OF_SECTIONS if each is not checks.TORSION or frame.is_space):
                yield from members.section_check(check, state, states, resistance, cells, obstacle)
            if not states:
                continue
            rules = [
                partial(unbraced_segments.rows, states, partial(buckling_checks, frame.code, resistance, flag))
                for flag in (False, True)
            ]
            yield from (found := rules[0]())
            warnings += members.if_top_loaded(found, rules[1])
            yield from _flat_rows(members, states)
            yield from kink_rows(members, states)
            for row in bearing_rows(members, states, resistance):
                if row.status != "info":
                    yield row
                elif (row.demand or 0) > (needs.setdefault(row.member, row).demand or 0):
                    needs[row.member] = row
    yield from needs.values()
    if needs:
        most = np.ceil(max(row.demand or 0 for row in needs.values()))
        warnings.append(
            Phrase(
                "Some supports of timber have no `width`, so their bearing is not checked. They need up to {:.0f} mm.",
                most,
            )
        )


def _flat_rows(members: Members, states: States) -> Iterator[Row]:
    """A section much wider than it is deep could buckle under `mz` as a beam does under `my`."""
    sideways = states.largest("z") if members.frame.is_space else np.zeros(len(members.frame.members))
    for member, moment in zip(members.frame.members, sideways, strict=True):
        if isinstance(own := member.section, TimberSection) and own.extent[1] > _FLAT * own.extent[0] and moment > 1e-3:
            reason = Phrase("it is bent about its strong axis by mz: give it a `rotation`, with h as its longer side")
            yield checks.LATERAL_BUCKLING.not_made(member.name, reason, members.frame.code)


def assumptions(frame: Frame) -> list[str]:
    """The methods behind the rows."""
    timbers = {
        own.material.name: own.material for each in frame.members if isinstance(own := each.section, TimberSection)
    }
    durations = listed(Phrase("{} {}", case.name, _DURATIONS[case.duration]) for case in frame.cases if case.loads)
    return [
        *(
            Phrase('Timber "{}" is in service class {}, with γM = {:.2f} and kdef = {:.2f}.', name, own.service_class,
                   own.gamma(frame.code), own.kdef)
            for name, own in timbers.items()
        ),
        Phrase("kmod is that of the shortest action in each combination: {}.", durations),
        Phrase(
            "Timber is straight and of one section, with no holes, notches or slip in its joints. Its nominal "
            "stiffness is the less of E/γM and E0,05 with the creep of the lasting loads. Tension across the grain is "
            "not checked."
        ),
        METHOD,
    ]  # fmt: skip


def check_section(frame: Frame, own: TimberSection, given: dict[str, float], is_free: bool) -> SectionResults:
    """Each rule under one set of permanent forces; and the resistances alone, with the section's properties."""
    code, forces = frame.code, as_arrays(given)
    resistance, n = Resistance(own, code, "uls", 0), forces[0]
    left = (1 - resistance.axial(n).utilisation ** np.where(n > 0, 1, 2)).clip(0)
    my_rd, mz_rd = (resistance.fm * resistance.moduli / 1e6)[:, None] * left
    figures = {check.name: getattr(resistance, check.name)(*forces) for check in _OF_SECTIONS}
    v_rd = resistance.v_rd
    resistances = {"my_rd": my_rd, "mz_rd": mz_rd, "v_rd": v_rd, "vy_rd": v_rd, "t_rd": resistance.t_rd}
    properties = {
        **resistance.basis, "area": own.area, "iy": own.iy, "iz": own.iz, "wel_y": resistance.moduli[0],
        "wel_z": resistance.moduli[1], "it": own.torsion_constant, "i_uncracked": own.iy,
    }  # fmt: skip
    return elastic_results(given, figures, resistances, properties, "The forces are taken as permanent.")


TIMBER = Material(
    "Timber", declared_in(checks), COVERAGE.covers, [COVERAGE], check_members, assumptions, obstacle, check_section
)
