"""Lines of bars, which run past posts and supports: where bars stop, and where the supports begin."""

from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.topology import Chain
from ...analysis.load_path.standing import GENTLE, idle_members
from ...model.numerics import Bools, Floats, Ints, ratio
from ...model.sections.section import ConcreteSection, reinforced
from ..engine.support_faces import width_along
from .bar_joints import ColumnJoints, onward_faces

_FARTHEST = 6.0
"""Bars that stop farther away than this (m) bear on no station."""
_BUILT_IN = 0.2
"""A tip that takes over this share of the greatest moment of its cantilever is not free."""
_DEEPEST_FACE = 0.05
"""The share of a span beyond which a moment is not taken at the face, lest it fall under 0.65 of the fixed-end one."""


class _Stretch(NamedTuple):
    """Part of a line that has one section. `start` and `end` are distances along the line."""

    start: float
    end: float
    cells: list[int]
    bay: int
    """The number of supports before it."""
    faces: tuple[int, ...]
    """Which of its own faces each face of the line is."""


class WeakerStretches(NamedTuple):
    """The stretches with less steel near some points: [stretch, point]."""

    section: Ints
    """An index into `BarLines.sections`."""
    idle: Floats
    """The share of their strength that the bars which stop before it have not gained."""
    stopping: Floats
    """The share of the steel that it lacks which is not anchored at a support on the way."""
    area: Floats
    """For each point, the area of the chord that counts."""


def lost(idle: Floats, lacking: Floats) -> Floats:
    """What each point loses to all the stretches near it, from arrays of [stretch, point].

    The bars are taken in layers. Each is as idle as the worst stretch that lacks it makes it.
    """
    order = np.argsort(-idle, axis=0)
    idle, lacking = (np.take_along_axis(each, order, axis=0) for each in (idle, lacking.clip(0)))
    return (idle * np.diff(np.maximum.accumulate(lacking, axis=0), axis=0, prepend=0)).sum(axis=0)


def tip_leg(section: ConcreteSection) -> float:
    """The length (m) that a bar has when it is bent along the end face of a member."""
    return max(section.outline.h - 2 * section.cover, 0.0) / 1e3


def _view(section: ConcreteSection, face: int) -> ConcreteSection:
    """The section with one of its four faces on top."""
    return section.facing(face % 2).senses[face // 2]


def _steel(view: ConcreteSection) -> tuple[float, float]:
    """The area of the tension chord with half the bars of the web, which have half its lever arm; and without them."""
    web = max(float(view.bar_areas.sum()) - sum(each.tension_area for each in view.senses), 0.0)
    return view.tension_area + web / 2, view.tension_area


def _with_bars_of(own: ConcreteSection, other: ConcreteSection) -> ConcreteSection:
    """A section with only those bars of its chord and its web that run on into another, which may differ in shape."""
    first, second = ({*map(tuple, each.outline.edges[0].round(3).tolist())} for each in (own, other))
    if (own.material, own.rebar, first) == (other.material, other.rebar, second):
        return other
    (whole, chord), (left, left_in_chord) = _steel(own), _steel(other)
    areas = np.array([left_in_chord, left - left_in_chord]) * min(other.rebar.fyk / own.rebar.fyk, 1.0)
    in_chord, in_web = np.minimum(ratio(areas, np.array([chord, whole - chord])), 1.0).tolist()
    pressed = own.senses[1].chord
    shares = (
        in_chord if bar in own.chord else 1.0 if turned in pressed else in_web
        for bar, turned in zip(own.bars, own.senses[1].bars, strict=True)
    )
    bars = (bar._replace(area=bar.area * max(share, 1e-6)) for bar, share in zip(own.bars, shares, strict=True))
    return replace(own, bars=tuple(bars))


class BarLines:
    """`chains` are the lines. Bars that end exactly at a support are taken as anchored beyond it.

    `plane` 1 takes the steel as `mz` sees it.
    """

    def __init__(self, fe_model: FEModel, plane: int = 0) -> None:
        self._fe_model, self._mesh, self._plane = fe_model, fe_model.mesh, plane
        mesh, topology, members = fe_model.mesh, fe_model.topology, fe_model.frame.members
        self.is_beam: Bools = fe_model.load_path.is_spanning | [member.role == "slab" for member in members]
        """Whether each member spans, or is declared a slab."""
        self._column_joints = ColumnJoints(fe_model)
        self.sections: list[ConcreteSection] = []
        """The sections near weaker stretches, each in its own axes and with only the bars that run on."""
        self._thinned: dict[tuple[ConcreteSection, ConcreteSection, int, int], int] = {}
        self.chains = topology.chains(range(len(members)), self._passes)
        self._s = topology.distances(self.chains, mesh)[0]
        self._line = np.full(len(members), -1)
        self._area = np.array(
            [
                [view.tension_area for view in own.facing(plane).senses] if (own := reinforced(s)) else [np.nan] * 2
                for s in mesh.sections
            ]
        ).T[:, mesh.section]
        self.cuts = np.zeros((0, 2))
        """The line and the position of every place where the bars change."""
        found: dict[tuple[int, int], list[tuple[float, ...]]] = {}
        for index, chain in enumerate(self.chains):
            self._line[list(chain.members)] = index
            stretches = self._stretches(chain)
            if cuts := [(index, b.start) for a, b in pairwise(stretches) if a.bay == b.bay]:
                self.cuts = np.vstack([self.cuts, cuts])
                found |= self._weaker_stretches(stretches)
        most = max(map(len, found.values()), default=1)
        self._weaker = np.full((2, len(mesh), most, 6), (1e9, 1e9, -1.0, 0.0, 0.0, 0.0))
        """By sense and cell, the nearby stretches with less steel: start, end, section, the strength that they lack,
        and how much strength and chord area stop on the way without being anchored at a support."""
        for (sense, cell), weaker in found.items():
            self._weaker[sense, cell, : len(weaker)] = weaker
        self.is_curtailed: Bools = self._weaker[..., 0, 2].max(axis=0) >= 0

    def _continues(self, node: int, first: int, second: int) -> bool:
        path, topology = self._fe_model.load_path, self._fe_model.topology
        if not (path.is_plumb[first] or path.is_plumb[second]):
            return path.supports.partner.get((node, first)) == second
        if topology.in_line(node, first, second):
            return True
        # A column runs on round a gentle kink, into the member that is nearest to its line.
        straightness = topology.straightness(node, first, second)
        return straightness > GENTLE and not any(
            (node, own) in path.supports.partner
            or any(topology.straightness(node, own, m) > straightness + 1e-9 for m in topology.at[node] if m != own)
            for own in (first, second)
        )

    def is_anchorage(self, node: int, first: int, second: int) -> bool:
        """Whether the node is a support of the line through two members; for a column, or else a floor."""
        path = self._fe_model.load_path
        if path.is_spanning[first] and path.is_spanning[second]:
            return path.carries(node, first)
        return self._column_joints.anchors(node, first, second)

    def _passes(self, node: int, first: int, second: int) -> bool:
        """Bars pass neither a hinge, nor a support at which the depth changes.

        Where the two members are a quarter turn apart, that must be so in both planes.
        """
        topology, members = self._fe_model.topology, self._fe_model.frame.members
        if not self._continues(node, first, second):
            return False
        is_turned = onward_faces(topology, node, first, second)[0] % 2
        depths = [members[member].section.extent or (0, 0) for member in (first, second)]
        return any(
            not (topology.is_hinged(first, node, own) or topology.is_hinged(second, node, other))
            and (depths[0][own] == depths[1][other] or not self.is_anchorage(node, first, second))
            for own, other in (((0, 1), (1, 0)) if is_turned else ((self._plane, self._plane),))
        )

    def runs_on(self, node: int, first: int, second: int) -> bool:
        """Whether two members are in one line, with no support between them."""
        return self._passes(node, first, second) and not self.is_anchorage(node, first, second)

    def _stretches(self, chain: Chain) -> list[_Stretch]:
        """None, if the line has no bars."""
        mesh, topology, bay, faces, keyed = self._mesh, self._fe_model.topology, 0, (0, 1, 2, 3), []
        rows = [range(*mesh.first[member : member + 2]) for member in chain.members]
        if np.isnan(self._area[0, np.concatenate(rows)]).all():
            return []
        for k, (member, node, cells) in enumerate(zip(chain.members, chain.nodes, rows, strict=False)):
            if k:
                bay += self.is_anchorage(node, chain.members[k - 1], member)
                faces = tuple(map(onward_faces(topology, node, chain.members[k - 1], member).__getitem__, faces))
            keyed += [(bay, faces, cell) for cell in (cells if topology.ends[member][0] == node else cells[::-1])]
        groups = groupby(keyed, key=lambda each: (*each[:2], mesh.section[each[2]]))
        parts = [([cell for *_, cell in group], bay, faces) for (bay, faces, _), group in groups]
        return [_Stretch(self._s[cells].min(), self._s[cells].max(), cells, *more) for cells, *more in parts]

    def _thinned_section(self, own: ConcreteSection, other: ConcreteSection, face: int, other_face: int) -> int:
        if (key := (own, other, face, other_face)) not in self._thinned:
            self._thinned[key] = len(self.sections)
            self.sections.append(_view(_with_bars_of(_view(own, face), _view(other, other_face)), -face % 4))
        return self._thinned[key]

    def _weaker_stretches(self, stretches: list[_Stretch]) -> dict[tuple[int, int], list[tuple[float, ...]]]:
        """Walks from each stretch both ways, along each face of the line that is a chord of it in this plane.

        `passing` is the steel that is left after the supports on the way.
        """
        found, sections = {}, [reinforced(self._mesh.sections[self._mesh.section[each.cells[0]]]) for each in stretches]
        for face in (face for face in range(4) if any(each.faces[face] % 2 == self._plane for each in stretches)):
            steel = [
                _steel(_view(section, each.faces[face])) if section else (np.nan, np.nan)
                for section, each in zip(sections, stretches, strict=True)
            ]
            for index, (own, here) in enumerate(zip(stretches, sections, strict=True)):
                (sense, plane), weaker = divmod(own.faces[face], 2), []
                for onward in (range(index + 1, len(stretches)), range(index - 1, -1, -1)) * (plane == self._plane):
                    passing, bay = steel[index], own.bay
                    for other, there, (strength, area) in ((stretches[k], sections[k], steel[k]) for k in onward):
                        if max(other.start - own.end, own.start - other.end) >= _FARTHEST:
                            break
                        if other.bay != bay:
                            passing, bay = (min(passing[0], strength), min(passing[1], area)), other.bay
                        if here and there and (strength < passing[0] - 1e-6 or area < passing[1] - 1e-6):
                            lost = max(steel[index][0] - strength, 1e-9), passing[0] - strength, passing[1] - area
                            section = self._thinned_section(here, there, own.faces[face], other.faces[face])
                            weaker.append((other.start, other.end, section, *lost))
                found |= {(sense, cell): weaker for cell in own.cells if weaker}
        return found

    def weaker(self, points: Points, sense: Ints, reach: Floats, ramp: Floats | float) -> WeakerStretches:
        """Bars count for nothing within `reach` of where they stop, and then gain their strength evenly over `ramp`."""
        start, end, section, lacking, strength, area = self._weaker[sense, points.cell].transpose(2, 1, 0)
        s = points.of(self._s)
        idle = 1 - np.clip((np.maximum(start - s, s - end) - reach - 1e-9) / np.maximum(ramp, 1e-12), 0, 1)
        counted = self._area[sense, points.cell] - lost(idle, area)
        return WeakerStretches(section.astype(int), idle * (strength > 0), ratio(strength.clip(0), lacking), counted)

    @cached_property
    def free_ends(self) -> set[tuple[int, int]]:
        """The node and the member of each free tip.

        A tip that takes a fair share of the moment has something built into it, in which the bars go on.
        """
        fe_model = self._fe_model
        path, topology, mesh, is_idle = (
            fe_model.load_path,
            fe_model.topology,
            self._mesh,
            idle_members(fe_model.topology),
        )
        arms = {(arm.chain.nodes[-1], arm.chain.members[-1]) for arm in path.arms}

        def is_free(node: int, member: int) -> bool:
            if all(is_idle[m] for m in topology.at[node] if m != member) and node not in topology.supported:
                return True
            bearing = path.supports.at.get((node, member))
            return (node, member) in arms or bool(bearing and bearing.is_tip)

        def is_built_in(node: int, member: int) -> bool:
            parts, end = fe_model.parts("gross"), topology.ends[member].index(node)
            sizes = parts.swing(("m", "mz")[self._plane], np.ones(len(parts.reactions)))[1]
            own = path.bay_of[member].chain.members if member in path.bay_of else (member,)
            greatest = sizes[np.isin(mesh.member, own)].max()
            return sizes[mesh.first[member + end] - end, -end] > _BUILT_IN * greatest + 1e-9

        ends = ((nodes[k], members[k]) for members, nodes in self.chains for k in (0, -1))
        return {end for end in ends if self.is_beam[end[1]] and is_free(*end) and not is_built_in(*end)}

    @cached_property
    def tips(self) -> Floats:
        """For each cell, where its line starts and ends if that is a free tip, and else ∓∞: [cell, 2]."""
        found = np.tile([-np.inf, np.inf], (len(self.is_beam), 1))
        for members, nodes in self.chains:
            for k, place in ((0, 0.0), (-1, self._fe_model.structure.length[list(members)].sum())):
                if (nodes[k], members[k]) in self.free_ends:
                    found[list(members), k] = place
        return found[self._mesh.member]

    def to_tip(self, points: Points) -> Floats:
        """The distance along the line to its nearer free tip."""
        return np.abs(self.tips[points.cell] - points.of(self._s)[:, None]).min(axis=1)

    def beside_tips(self, distance: Floats) -> Points:
        """The points that are at each cell's own `distance` from a free tip."""
        cell, end = np.nonzero(np.isfinite(self.tips))
        return self._at(cell, self.tips[cell, end] + (1 - 2 * end) * distance[cell])

    def beside_cuts(self, distance: Floats) -> Points:
        """The points that are at each cell's own `distance` from a place where the bars change."""
        cells = np.flatnonzero(self.is_curtailed)
        cell, cut = np.nonzero(self._line[self._mesh.member[cells], None] == self.cuts[:, 0])
        cell, s = np.tile(cells[cell], 2), np.tile(self.cuts[cut, 1], 2)
        return self._at(cell, s + np.repeat([1, -1], len(cut)) * distance[cell])

    def _at(self, cell: Ints, s: Floats) -> Points:
        t = (s - self._s[cell, 0]) / (self._s[cell, 5] - self._s[cell, 0])
        return Points(cell, t).take(np.flatnonzero((t >= 0) & (t <= 1)))

    def faces(self, is_moment: bool) -> Floats:
        """How far from each end of each member the checks begin.

        Shear begins at the face. So does the moment where the support is cast with the beam; on a bearing it begins
        halfway there, which takes about F·t/8 off its peak. A face may lie beyond the end of a short member.
        """
        fe_model, reach = self._fe_model, np.zeros((len(self.is_beam), 2))
        path, topology = fe_model.load_path, fe_model.topology
        for node in fe_model.frame.widths:
            here = topology.at[node]
            has_column = any(path.is_standing[m] and not topology.is_hinged(m, node) for m in here)
            for member in (m for m in here if self.is_beam[m] and (path.is_plumb[m] or path.carries(node, m))):
                is_cast = has_column or fe_model.structure.clamp(node, member) == np.inf
                own = path.bay_of[member].chain.members if member in path.bay_of else (member,)
                width, span = width_along(path, node, member), fe_model.structure.length[list(own)].sum()
                moment = min(width / (2 if is_cast else 4), _DEEPEST_FACE * span)
                here_on, onward, left = node, member, moment if is_moment else width / 2
                while onward in own and left > 1e-9:
                    end = topology.ends[onward].index(here_on)
                    reach[onward, end] = max(reach[onward, end], left)
                    here_on, left = topology.far(onward, here_on), left - fe_model.structure.length[onward]
                    onward = path.supports.partner.get((here_on, onward), -1)
        return reach

    def at_faces(self, reach: Floats) -> Points:
        """The points where the checks begin."""
        mesh = self._mesh
        x = np.column_stack([reach[:, 0], mesh.structure.length - reach[:, 1]])[mesh.member]
        t = (x - mesh.start[:, None]) / mesh.size[:, None]
        cell, end = np.nonzero((t >= 0) & (t <= 1) & (reach[mesh.member] > 0))
        return Points(cell, t[cell, end])

    def is_clear(self, points: Points, reach: Floats) -> Bools:
        """Whether each point is outside the supports."""
        member, x = self._mesh.member[points.cell], self._mesh.position(points)
        return (x >= reach[member, 0] - 1e-9) & (self._mesh.structure.length[member] - x >= reach[member, 1] - 1e-9)
