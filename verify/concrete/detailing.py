"""The detailing of each stretch of each member, and the lengths that its bars need."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from ...model.codes import SERVICE, ULTIMATE
from ...model.frame import SAME_PLACE, SPANNING_ROLES, Frame, NodeLoad, PointLoad, Zone
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, reinforced
from ..engine.rows import Row
from .member_kinds import is_stretched_through
from .members import ConcreteMembers, why_no_diameters
from .rules import detailing as rules
from .rules.bond import anchorage_length, lap_length
from .rules.detailing import Limit
from .rules.shear import slight_moments

_FELT, _FELT_SIDEWAYS = 1e-3, 0.2
"""A top or bottom face, or a side, is stretched where the moment passes this share of the span's greatest."""
_PEAK = 0.9
"""A slab's "area of maximum moment" is where the moment passes this share of the span's greatest of that sign."""
_SAME_FACE = 0.71
"""Faces of two members of a span are one face if the cosine between them is above this, which is 45°."""
_TOLERANCE = 10.0
"""The usual allowance on the cover for placing the bars, in mm."""


def detailing_rows(members: ConcreteMembers) -> list[Row]:
    """One row for each rule and stretch.

    `moments` is the greatest of any limit state, and `felt` whether it stretches a face: [plane, sense, cell].
    """
    frame, mesh, code = members.frame, members.mesh, members.frame.code
    every = [states for state in (*ULTIMATE, *SERVICE) if (states := members.states(state))]
    letters = "mz"[: mesh.structure.planes]
    moments = np.array(
        [[np.max([each.by_cell(m, sign) for each in every], axis=0) for sign in (1, -1)] for m in letters]
    )
    shares = np.where(np.arange(len(letters))[:, None] == members.gravity_plane, _FELT, _FELT_SIDEWAYS)
    greatest = _greatest_of_spans(members, moments)
    felt = moments > (shares * greatest.max(axis=(0, 1)))[:, None, mesh.member] + 1e-6
    felt &= moments > np.stack([*map(slight_moments, mesh.sections)], axis=-1)[: len(letters), :, mesh.section]
    compression = np.max([states.largest("n", -1) for states in every], axis=0)
    is_tie = np.any([is_stretched_through(members.analysis.fe_model, states) for states in every], axis=0)

    def spanning(section: ConcreteSection, role: str, plane: int, stretched: tuple[bool, ...]) -> Iterator[Limit]:
        for own in range(len(letters)):
            senses = [sense for sense in (0, 1) if stretched[2 * own + sense]]
            if own == plane or (senses and role != "wall"):
                view = section.facing(own) if own == plane else section.facing(own).sheared
                yield from rules.beam_bars(code, view, senses, own, own != plane)
        if role not in ("wall", "slab"):
            yield from rules.beam_stirrups(code, section.facing(plane))

    @cache
    def limits(
        section: ConcreteSection, role: str, plane: int, stretched: tuple[bool, ...], n_ed: float, is_also_bent: bool
    ) -> list[Limit]:
        found = [*rules.any_member(frame, section, role)]
        if role in SPANNING_ROLES or is_also_bent:
            found += spanning(section, role, plane, stretched)
        if role in SPANNING_ROLES:
            return found + [*rules.tie_bars(code, section)] * (n_ed < 0)
        if n_ed < 0 or (role == "truss" and n_ed == 0):
            found += rules.tie_bars(code, section)
        if n_ed > 0 or role != "truss":
            found += rules.column_bars(code, section, max(n_ed, 0.0), role == "wall")
        if role == "wall":
            found += rules.wall_stirrups(frame, section)
        return found

    rows = []
    for index, (member, kind) in enumerate(zip(frame.members, members.kinds, strict=True)):
        n_ed = round(float(compression[index]), 6)
        n_ed = -1.0 * bool(is_tie[index] and n_ed <= 0) if kind in SPANNING_ROLES else n_ed
        bent = members.is_also_bent[:, index]
        plane = int(bent.argmax() if kind == "wall" else members.gravity_plane[index])
        cells = np.arange(*mesh.first[index : index + 2])
        for zone in member.zones:
            if section := reinforced(zone.section):
                own = cells[np.abs(mesh.x[cells, 2] - (zone.start + zone.end) / 2) < (zone.end - zone.start) / 2]
                stretched = tuple(felt[..., own].any(axis=-1).ravel().tolist())
                found = limits(section, kind, plane, stretched, n_ed, bool(bent.any()))
                if kind == "slab" and not code.is_ntc:
                    peaks = moments[plane][:, own].max(axis=1, initial=0) >= _PEAK * greatest[plane, :, index]
                    critical = felt[plane][:, own].any(axis=1) & (peaks | _has_point_load(frame, index, zone))
                    found = [*found, *rules.slab_bars(code, section.facing(plane), critical.tolist())]
                x, unknown = (zone.start + zone.end) / 2, why_no_diameters(section)
                rows += [
                    each.declared.not_made(member.name, each.unknown or unknown, code)
                    if each.unknown or (each.needs_diameters and unknown)
                    else each.declared.judged(code, member.name, each.demand, each.capacity, x=x, values=each.values)
                    for each in found
                ]
    return rows


def _greatest_of_spans(members: ConcreteMembers, moments: Floats) -> Floats:
    """The greatest `moments` on each face of each member's whole span: [plane, sense, member].

    The faces are matched by their directions, however the members are drawn. A slab in no span takes its straight run.
    """
    path, across = members.analysis.fe_model.load_path, members.mesh.structure.across
    own = np.maximum.reduceat(moments, members.mesh.first[:-1], axis=-1)
    found, planes = own.copy(), len(own)
    runs = [run for run in path.runs if all(members.kinds[each] == "slab" for each in run.members)]
    for span in (list(chain.members) for chain in (*runs, *(bay.chain for bay in path.bays))):
        if len(span) > 1:
            # A positive moment in either plane stretches the same side of its `across`.
            faces = np.array([across[plane][span] for plane in range(planes)])[:, None] * [[[1]], [[-1]]]
            is_same = np.einsum("psmx,qtnx->psmqtn", faces, faces) > _SAME_FACE
            found[..., span] = (is_same * own[..., span]).max(axis=(3, 4, 5))
    return found


def _has_point_load(frame: Frame, index: int, zone: Zone) -> bool:
    """Whether a concentrated load stands on this stretch of a member, or on a node that ends it."""
    member, loads = frame.members[index], [load for case in frame.cases for load in case.direct_loads]
    ends = {member.start: 0.0, member.end: member.length}
    places = [load.at for load in loads if isinstance(load, PointLoad) and load.member == index and load.force[2]]
    places += [ends[load.node] for load in loads if isinstance(load, NodeLoad) and load.node in ends and load.force[2]]
    return any(zone.start - SAME_PLACE <= at <= zone.end + SAME_PLACE for at in places)


def _sections(frame: Frame) -> Iterator[tuple[ConcreteSection, str]]:
    return (
        (own, member.role) for member in frame.members for zone in member.zones if (own := reinforced(zone.section))
    )


def bar_lengths(frame: Frame) -> list[dict[str, Any]]:
    """The anchorage and the lap (mm) of each size of bar in each section, in good and in poor bond."""
    sizes = {
        (section.name, bar.diameter): section for section, _ in _sections(frame) for bar in section.bars if bar.diameter
    }
    return [
        {
            "section": name,
            "diameter": diameter,
            **{
                f"{kind}_{bond}": length(section, frame.code, diameter, bond == "poor")
                for kind, length in (("anchorage", anchorage_length), ("lap", lap_length))
                for bond in ("good", "poor")
            },
        }
        for (name, diameter), section in sorted(sizes.items(), key=lambda item: item[0])
    ]


def detailing_warnings(frame: Frame) -> list[str]:
    """What NTC leaves to the engineer's judgement or to an approval."""
    if not frame.code.is_ntc:
        return []
    tight, strong = {}, {}
    for section, role in _sections(frame):
        if 0 <= section.cover - rules.least_cover(frame, section, role in ("slab", "wall")) < _TOLERANCE - 1e-9:
            tight[f'"{section.name}"'] = None
        if section.material.class_strength > 45:
            strong[f'"{section.material.name}"'] = None
    warnings = []
    if tight and frame.detailing.cover_tolerance is None:
        warnings.append(
            Phrase(
                "The cover of {} leaves under 10 mm for placing. Raise `cover`, or state your own allowance as "
                "[detailing] cover_tolerance.",
                ", ".join(tight),
            )
        )
    if strong:
        warnings.append(
            Phrase("{}: NTC asks for prior tests above C45/55, and for approval above C70/85.", ", ".join(strong))
        )
    return warnings
