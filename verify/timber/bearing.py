"""Compression across the grain, where a timber beam rests on a support or a column, or carries a post."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...analysis.load_path import LoadPath
from ...analysis.mesh import Points
from ...analysis.outcome import Family
from ...model.frame import NodeLoad, PointLoad
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.timber.section import TimberSection
from ..faces import size_along, width_along
from ..members import Members
from ..rows import Row, judged
from ..states import States
from .resistance import Resistance

_SPREAD, _LONGEST_RAISED, _PLUMB = 30.0, 400.0, 0.95


def _pushes(members: Members, family: Family, node: int, column: int | None) -> tuple[Floats, Floats]:
    """What the bases and the switches press on the bearing with."""
    if column is None:
        return family.base.reactions[:, node, 2], family.switches("reactions")[:, node, 2]
    end = members.run.study.topology.ends[column].index(node)
    base, switches = family.at("n", Points(members.mesh.first[[column + end]] - end, np.array([1.0 * end])))
    return -base[:, 0], -switches[:, 0]


def _contacts(path: LoadPath, node: int) -> Iterator[tuple[int | None, list[int]]]:
    """What presses across the beams at a node: a post, or None for the support; each with those beams.

    A column that runs through the node bears on nothing, and neither do the lengths of one that beams are hinged to.
    """
    topology, structure = path.topology, path.structure
    here, sine = topology.at[node], np.abs(structure.axis[:, 2])
    posts = [m for m in here if sine[m] >= _PLUMB or path.is_standing[m]]
    beams = [m for m in here if m not in posts and not structure.frame.members[m].soil]
    # The rafters and diagonals of a truss stand on its flattest chord.
    beams = [m for m in beams if not path.is_triangulated[m] or sine[m] < sine[beams].min() + 0.1]
    if node in path.seated:
        yield None, beams
    for post in posts:
        onward = [other for other in posts if other != post and topology.in_line(node, post, other)]
        is_whole = onward and not any(topology.is_hinged(m, node) for m in (post, *onward))
        is_beside = (onward or node in path.seated) and all(topology.is_hinged(m, node) for m in beams)
        if not is_whole and not is_beside:
            yield post, [m for m in beams if not topology.in_line(node, post, m)]


def _greatest(members: Members, states: States, node: int, post: int | None) -> tuple[float, str, Floats]:
    """The greatest push, with its combination and its factors."""
    found = []
    for name, family in zip(states.names, states.families, strict=True):
        base, switches = _pushes(members, family, node, post)
        factors = family.factors[base.argmax()] + (switches > 0) @ family.switch_factors
        found.append((float(base.max() + switches.clip(0).sum()), name, factors))
    return max(found, key=lambda each: each[0])


def _footprint(members: Members, node: int, post: int | None, beam: int, section: TimberSection) -> tuple[float, float]:
    """The length along the beam and the width across it, in mm. The length is 0 if it is not known."""
    path = members.run.study.load_path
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


def _clearance(path: LoadPath, node: int, beam: int, loads: list[PointLoad], pressed: set[int]) -> float:
    """The distance (m) along the beam's line to the nearest other bearing or point load."""
    topology, lengths, nearest = path.topology, path.structure.length, math.inf
    for member in (beam, path.supports.partner.get((node, beam))):
        here, covered = node, 0.0
        while member is not None and covered < min(nearest, lengths.sum()):
            start = lengths[member] * topology.ends[member].index(here)
            places = [covered + abs(load.at - start) for load in loads if load.member == member]
            here, covered = topology.far(member, here), covered + lengths[member]
            nearest = min([nearest, *(each for each in places if each > 1e-6), *[covered] * (here in pressed)])
            member = path.supports.partner.get((here, member))
    return nearest


def bearing_rows(members: Members, states: States, resistances: Callable[[TimberSection], Resistance]) -> Iterator[Row]:
    """Where the model gives the bearing no length, the row says how much it needs."""
    path, frame, code = members.run.study.load_path, members.frame, members.frame.code
    contacts = [(node, *each) for node in range(len(frame.nodes)) for each in _contacts(path, node)]
    loads = [x for case in frame.cases for x in case.loads if isinstance(x, PointLoad | NodeLoad) and x.force[2]]
    pressed = {node for node, *_ in contacts} | {x.node for x in loads if isinstance(x, NodeLoad)}
    points = [x for x in loads if isinstance(x, PointLoad)]
    for node, post, beams in contacts:
        timber = [(m, own) for m in beams if isinstance(own := frame.members[m].section, TimberSection)]
        force, name, factors = _greatest(members, states, node, post) if timber else (0.0, "", np.zeros(0))
        for member, section in timber if force > 1e-6 else ():
            length, b = _footprint(members, node, post, member, section)
            is_eased = not code.is_ntc and 0 < length <= _LONGEST_RAISED and section.material.grade[0] != "D"
            # EN 1995-1-1 §6.1.5(4) raises the strength only if the next load is 2h clear of the bearing.
            depth = section.extent[int(members.gravity_plane[member])]
            is_eased = is_eased and 1e3 * _clearance(path, node, member, points, pressed) - length >= 2 * depth
            raised = (1.75 if section.material.is_glulam else 1.5) if is_eased else 1.0
            sides = 1 + ((node, member) in path.supports.partner)
            spread = min(_SPREAD, length) * sides * (not code.is_ntc)
            strength = raised * resistances(section).fc90
            values = {"f_ed": force, "b": b, "l_ef": length + spread, "kc90": raised, "f_c90d": strength / raised}
            row = judged(
                "bearing", frame.members[member].name, force, (length + spread) * b * strength / 1e3,
                code.clause("timber_bearing"), unit="kN", combination=name, loads=members.described(factors),
                x=frame.members[member].length * path.topology.ends[member].index(node),
                values=values | resistances(section).basis,
            )  # fmt: skip
            if not length:
                needed = 1e3 * force / b / strength
                reason = Phrase(
                    "the support has no `width`: it needs {:.0f} mm at {}", np.ceil(needed), frame.nodes[node].name
                )
                unknown = {"capacity": None, "utilisation": None, "values": {"f_ed": force, "b": b, "l_needed": needed}}
                row = replace(
                    row, check="bearing_length", status="info", reason=reason, demand=needed, unit="mm", **unknown
                )
            elif (
                row.status == "fail" and post is not None and path.is_triangulated[post] and not path.is_standing[post]
            ):
                reason = Phrase("this web of a truss is too heavily loaded to bear on its chord, and needs a connector")
                row = replace(row, status="not_checked", reason=reason)
            yield row
