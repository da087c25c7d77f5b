"""Compression across the grain, where a timber beam rests on a support or a column, or carries a post."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...analysis.envelopes.envelope import InfluenceSet
from ...analysis.geometry.mesh import Points
from ...analysis.load_path.load_path import LoadPath
from ...analysis.load_path.standing import idle_members
from ...model.frame import NodeLoad, PointLoad
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.timber.section import TimberSection
from ..engine.members import Members
from ..engine.rows import Row
from ..engine.stations import States
from ..engine.support_faces import size_along, width_along
from . import checks
from .contacts import Contact, contacts_at, is_butted
from .resistance import Resistance

_SPREAD, _LONGEST_RAISED = 30.0, 400.0
"""In mm: how far a bearing spreads on each side, and the longest one whose kc,90 is raised (EN 1995-1-1 §6.1.5)."""
_ON_SOIL, _ON_SEATS = (1.25, 1.5), (1.5, 1.75)
"""kc,90 of solid softwood and of glulam, on a continuous support and on discrete ones."""


def _on_member(members: Members, influence_set: InfluenceSet, node: int, member: int) -> list[Floats]:
    """The force that a node puts on a member, in the bases and in the switches: each [set, 3]."""
    structure, end = members.mesh.structure, members.analysis.fe_model.topology.ends[member].index(node)
    point = Points(members.mesh.first[[member + end]] - end, np.array([1.0 * end]))
    axes = (1 - 2 * end) * np.array([-structure.axis[member], *structure.across[:, member]])
    fields = [influence_set.at(name, point) for name in ("n", "v", "vy")[: len(axes)]]
    return [np.hstack(own) @ axes for own in zip(*fields, strict=True)]


def _pushes(members: Members, influence_set: InfluenceSet, contact: Contact) -> list[Floats]:
    """The force on the beam, likewise."""
    if contact.is_own or contact.beside:
        forces = (
            _on_member(members, influence_set, contact.node, member) for member in contact.beside or [contact.beam]
        )
        return [np.sum(each, axis=0) for each in zip(*forces, strict=True)]
    if contact.post is None:
        return [
            each[:, contact.node, :3] for each in (influence_set.base.reactions, influence_set.switches("reactions"))
        ]
    return [-each for each in _on_member(members, influence_set, contact.node, contact.post)]


def _directions(path: LoadPath, contact: Contact) -> list[Floats]:
    """The force counts square to the grain; and unless the beam stands, also upright or along the post."""
    node, post, beam, *_ = contact
    along = np.array((0.0, 0.0, 1.0)) if post is None else -np.array(path.topology.away(post, node))
    axis = path.structure.axis[beam]
    across = along - (along @ axis) * axis
    return [across / (np.linalg.norm(across) or 1.0), *[along] * (not path.is_standing[beam])]


def _greatest(
    members: Members, states: States, contact: Contact, directions: list[Floats]
) -> tuple[float, str, Floats]:
    """The greatest push in any of the directions, with its combination and its factors."""
    found = []
    for name, influence_set in zip(states.names, states.influence_sets, strict=True):
        pushes = _pushes(members, influence_set, contact)
        for base, switches in ([each @ direction for each in pushes] for direction in directions):
            factors = influence_set.factors[base.argmax()] + (switches > 0) @ influence_set.switch_factors
            found.append((float(base.max() + switches.clip(0).sum()), name, factors))
    return max(found, key=lambda each: each[0])


def _clamping(members: Members, states: States, node: int, member: int, plane: int) -> float:
    """The greatest moment (kNm) that a support puts into a member, and into the one that runs on from it."""
    mesh, topology = members.mesh, members.analysis.fe_model.topology
    if not mesh.structure.clamp(node, member, plane):
        return 0.0
    line = [m for m in topology.at[node] if m == member or topology.in_line(node, member, m)]
    ends = np.array([topology.ends[m].index(node) for m in line], dtype=int)
    points, axis, found = (
        Points(mesh.first[np.array(line, dtype=int) + ends] - ends, 1.0 * ends),
        mesh.structure.turn[plane, member],
        0.0,
    )
    for influence_set in states.influence_sets:
        base, switches = (
            each[:, node, 3:] @ axis for each in (influence_set.base.reactions, influence_set.switches("reactions"))
        )
        held = max(base.max() + switches.clip(0).sum(), -base.min() - switches.clip(max=0).sum())
        fields = ("m", "mz")[: mesh.structure.planes]
        own = sum(np.abs(influence_set.bounds(name, points)).max(axis=(0, 1)).sum() for name in fields)
        found = max(found, float(min(held, own)))
    return found


def _clamped(row: Row, moment: float, length: float) -> Row:
    """A socket `length` mm long holds a moment by a linear pressure, whose peak is that of a force 6·M/length."""
    if moment < 1e-6 or row.status == "fail" or row.demand is None or not (capacity := row.capacity):
        return row
    demand = row.demand + 6e3 * moment / length
    row = replace(row, demand=demand, utilisation=demand / capacity, values={**row.values, "m_ed": moment})
    if demand <= capacity:
        return row
    reason = Phrase("the support is too short to clamp the timber by bearing, and needs a connection for the moment")
    return replace(row, status="not_checked", reason=reason)


def _footprint(members: Members, node: int, post: int | None, beam: int, section: TimberSection) -> tuple[float, float]:
    """The length along the beam and the width across it, in mm. The length is 0 if it is not known."""
    path = members.analysis.fe_model.load_path
    b = section.extent[int(members.gravity_plane[beam] == 0)] / (1 + (section.outline.shape == "circle"))
    given = 1e3 * width_along(path, node, beam)
    if post is None or not (size := 1e3 * size_along(path, post, beam)):
        return given, b
    is_on_top = path.topology.away(post, node)[2] > 0
    if is_on_top and path.carries(node, beam):
        given = 0.0
    own = members.frame.members[post].section
    foot = own.area if own.outline and own.outline.shape == "circle" else float(np.prod(own.extent or ()))
    return given or size, min(b, foot / size)


def _room(path: LoadPath, node: int, beam: int, loads: list[PointLoad], pressed: set[int]) -> tuple[float, float]:
    """The distances (mm) from a node, along one side of a line, to the next bearing or point load, and to its end."""
    topology, lengths, nearest, end = path.topology, path.structure.length, math.inf, math.inf
    member, covered = beam, 0.0
    while member is not None and covered < min(nearest, lengths.sum()):
        start = lengths[member] * topology.ends[member].index(node)
        places = [covered + abs(load.at - start) for load in loads if load.member == member]
        node, covered = topology.far(member, node), covered + lengths[member]
        nearest = min([nearest, *(each for each in places if each > 1e-6), *[covered] * (node in pressed)])
        onward = path.supports.partner.get((node, member))
        if onward is None or is_butted(path, node, member):
            end = min(end, covered)
        member = onward
    return 1e3 * float(nearest), 1e3 * float(end)


def bearing_rows(members: Members, states: States, resistances: Callable[[TimberSection], Resistance]) -> Iterator[Row]:
    """Where the model gives the bearing no length, the row says how much it needs."""
    path, frame, code = members.analysis.fe_model.load_path, members.frame, members.frame.code
    is_idle, timbers = idle_members(path.topology), [m for m in frame.members if isinstance(m.section, TimberSection)]
    nodes = sorted({node for each in timbers for node in (each.start, each.end)})
    contacts = [each for node in nodes for each in contacts_at(members, node, is_idle)]
    yield from _sideways_rows(members, states, resistances)
    loads = [x for case in frame.cases for x in case.loads if isinstance(x, PointLoad | NodeLoad) and x.force[2]]
    pressed = {each.node for each in contacts} | {x.node for x in loads if isinstance(x, NodeLoad)}
    points = [x for x in loads if isinstance(x, PointLoad)]
    for contact in contacts:
        node, post, member, is_own, beside = contact
        if not isinstance(section := frame.members[member].section, TimberSection):
            continue
        force, name, factors = _greatest(members, states, contact, _directions(path, contact))
        plane = int(members.gravity_plane[member])
        moment = _clamping(members, states, node, member, plane) if post is None else 0.0
        if max(force, moment * (node in frame.widths)) <= 1e-6:
            continue
        force, (length, b) = max(force, 0.0), _footprint(members, node, post, member, section)
        is_halved = is_own and is_butted(path, node, member)
        length /= 1 + is_halved
        is_eased = not code.is_ntc and 0 < length <= _LONGEST_RAISED and section.material.grade[0] != "D"
        # EN 1995-1-1 §6.1.5(4) raises the strength only if the next load is 2h clear of the bearing.
        depth = section.extent[plane]
        sides = [m for m in (member, path.supports.partner.get((node, member))) if m is not None]
        rooms = [_room(path, node, m, points, pressed) for m in sides]
        is_eased = is_eased and min(nearest for nearest, _ in rooms) - length >= 2 * depth
        factors_c90 = _ON_SOIL if any(frame.members[m].soil for m in sides) else _ON_SEATS
        raised = factors_c90[section.material.is_glulam] if is_eased else 1.0
        spreads = [max(min(_SPREAD, length, end - length / 2, (nearest - length) / 2), 0.0) for nearest, end in rooms]
        spread = sum(spreads[: 2 - is_halved]) * (not code.is_ntc)
        strength = raised * resistances(section).fc90
        values = {"f_ed": force, "b": b, "l_ef": length + spread, "kc90": raised, "f_c90d": strength / raised}
        row = checks.BEARING.judged(
            code, frame.members[member].name, force, (length + spread) * b * strength / 1e3,
            combination=name, loads=members.described(factors),
            x=frame.members[member].length * path.topology.ends[member].index(node),
            values=values | resistances(section).basis,
        )  # fmt: skip
        if not length:
            needed = 1e3 * force / b / strength * (1 + is_halved)
            needed = needed / 2 + math.sqrt(needed**2 / 4 + 6e6 * moment / b / strength)
            reason = Phrase(
                "the support has no `width`: it needs {:.0f} mm at {}", np.ceil(needed), frame.nodes[node].name
            )
            row = checks.BEARING_LENGTH.row(
                code, row.member, "info", demand=needed, reason=reason, x=row.x, combination=name, loads=row.loads,
                values={"f_ed": force, "b": b, "l_needed": needed},
            )  # fmt: skip
        elif row.status == "fail" and post is not None and path.is_triangulated[post] and not path.is_standing[post]:
            reason = Phrase("this web of a truss is too heavily loaded to bear on its chord, and needs a connector")
            row = replace(row, status="not_checked", reason=reason)
        elif row.status == "fail" and beside:
            reason = Phrase(
                "the beam and the column both run on here, and the beam is too heavily loaded to rest on it"
            )
            row = replace(row, status="not_checked", reason=reason)
        yield _clamped(row, moment, length)


def _sideways_rows(
    members: Members, states: States, resistances: Callable[[TimberSection], Resistance]
) -> Iterator[Row]:
    """The horizontal reactions across the grain, on a cheek as long as the support's `width`, with kc,90 = 1."""
    path, frame = members.analysis.fe_model.load_path, members.frame
    topology, structure = path.topology, path.structure
    for node in sorted(topology.supported.intersection(frame.widths)):
        for member in topology.at[node]:
            if not isinstance(section := frame.members[member].section, TimberSection):
                continue
            onward = [m for m in topology.at[node] if m != member and topology.in_line(node, member, m)]
            contact, resistance = Contact(node, None, member, beside=(member, *onward)), resistances(section)
            for plane, across in enumerate(structure.across[:, member]):
                is_held = any(abs(hold.direction[:3] @ across) > 0.1 for hold in structure.holds if hold.node == node)
                if not is_held or not (path.is_plumb[member] or plane != members.gravity_plane[member]):
                    continue
                force, name, factors = _greatest(members, states, contact, [across, -across])
                b, length = section.extent[1 - plane] / (1 + resistance.is_round), 1e3 * frame.widths[node]
                values = {"f_ed": force, "b": b, "l_ef": length, "kc90": 1.0, "f_c90d": resistance.fc90}
                moment = _clamping(members, states, node, member, plane)
                if max(force, moment) > 1e-6 and length:
                    row = checks.BEARING.judged(
                        frame.code, frame.members[member].name, force, length * b * resistance.fc90 / 1e3,
                        combination=name,
                        loads=members.described(factors),
                        x=frame.members[member].length * topology.ends[member].index(node),
                        values=values | resistance.basis, reason=Phrase("under the sideways reaction"),
                    )  # fmt: skip
                    yield _clamped(row, moment, length)
