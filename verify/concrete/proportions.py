"""What each span's proportions and critical sections allow: redistribution, x/d, span/depth and beam theory itself."""

import math
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...analysis.plasticity.redistribution import MOST_SPAN_RATIO
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection
from ...model.sections.ultimate import Domain
from ..deflection.spans import Span, span_of, without_idle_tips
from ..engine.rows import Row
from ..engine.stations import States
from ..engine.support_faces import size_along, width_along
from . import checks
from .members import ConcreteMembers
from .narrow_beams import narrow_beam_rows
from .rules.exemptions import SYSTEMS, span_depth

_LOADED_CORBEL = 0.4
"""The mean shear stress (MPa) below which a short overhang is only a stub."""
_CRITICAL = 0.1
"""A peak of moment below this share of the resistance makes no critical section."""
_WIDEST_FLANGE = 0.2
"""EN 1992-1-1 §5.3.2.1: no more of a flange than this share of the span acts on each side of the web."""
_BENT = 0.01
"""Chosen: a span that uses less of its resistance than this gets no ratio of span to depth."""


def proportion_rows(members: ConcreteMembers) -> list[Row]:
    """The rows of every span of beams, and of every support whose moment is redistributed."""
    rules, states = _Rules(members), members.states("uls")
    rows, path = rules.redistribution(), members.analysis.fe_model.load_path
    if states:
        for bay in (bay for bay in path.bays if members.lines.is_beam[list(bay.chain.members)].any()):
            span = span_of(path.topology, bay, members.frame.members[bay.chain.members[0]].name)
            rows += rules.beam_theory(span, states) + rules.critical_sections(span, states)
        for arm, is_whole in [(arm, False) for arm in path.arms] + [(arm, True) for arm in without_idle_tips(path)]:
            rows += rules.beam_theory(span_of(path.topology, arm, ""), states, is_whole)
    return rows + narrow_beam_rows(members)


class _Rules:
    def __init__(self, members: ConcreteMembers) -> None:
        self._members, self._fe_model, self._frame, self._mesh = (
            members,
            members.analysis.fe_model,
            members.frame,
            members.mesh,
        )
        self._domain = cache(partial(Domain, code=self._frame.code))
        self._peaks = cache(self._sagging_and_hogging)
        self._shears = cache(lambda states: np.max([states.largest(v) for v in "vw"[: self._mesh.structure.planes]], 0))
        self._envelope = cache(self._greatest_shears)
        self._pure = cache(lambda section, sense: self._domain(section).at(sense, np.zeros(1))[:, 0].tolist())

    def _sagging_and_hogging(self, states: States) -> Floats:
        """The greatest moments of each cell in the plane of gravity."""
        plane, is_inverted = (
            each[self._mesh.member] for each in (self._members.gravity_plane, self._members.is_inverted)
        )
        peaks = np.choose(plane, [[states.by_cell(m, sign) for sign in (1, -1)] for m in "mz"[: plane.max() + 1]])
        return np.where(is_inverted, peaks[::-1], peaks)

    def redistribution(self) -> list[Row]:
        found, frame, rows = self._members.analysis.redistribution, self._frame, []
        for joint, elastic in zip(found.joints, found.elastic.tolist(), strict=True) if found else ():
            values = {
                "x_over_d": joint.depth_ratio,
                "span_ratio": joint.span_ratio,
                "m_elastic": elastic,
                "m_ed": joint.delta * elastic,
            }
            reason = (
                Phrase("one span is more than twice the next") if joint.span_ratio > MOST_SPAN_RATIO + 1e-9 else None
            )
            rows += [
                checks.REDISTRIBUTION.judged(
                    frame.code,
                    frame.members[member].name,
                    joint.allowed,
                    joint.delta,
                    x=frame.members[member].length * bool(end),
                    values=values,
                    reason=reason,
                )
                for member, end in zip(joint.members, joint.ends, strict=True)
            ]
        return rows

    def beam_theory(self, span: Span, states: States, is_whole: bool = True) -> list[Row]:
        """Marks a span as not checked where plane sections do not stay plane. An arm of a span is not `is_whole`."""
        code, elements = self._frame.code, [self._frame.members[member] for member in span.chain.members]
        sections = [self._members.upright(self._mesh.first[member]) for member in span.chain.members]
        own = [(each, section) for each, section in zip(elements, sections, strict=True) if section]
        if not own:
            return []
        length, rigid = sum(each.length for each in elements), sum(sum(each.rigid_ends) for each in elements)
        depth = np.average([section.outline.h for _, section in own], weights=[each.length for each, _ in own])
        depths, gaps = 1e3 * (length - rigid) / depth, {}
        if span.is_cantilever:
            shear = max(self._shears(states)[member] for member in span.chain.members)
            face = self._face(span)
            clear = min(depths, 1e3 * (length - face) / depth) if face < length else depths
            if clear < 1 and 1e3 * shear > _LOADED_CORBEL * min(section.area for _, section in own):
                gaps[checks.DEEP_BEAM] = Phrase(
                    "a loaded cantilever shorter than its depth needs a strut-and-tie model"
                )
            elif self._is_corbel(span, states, face):
                gaps[checks.DEEP_BEAM] = Phrase(
                    "a cantilever with most of its load within one depth of its root needs a strut-and-tie model"
                )
        elif depths < (least := 2 if code.is_ntc else 3):
            gaps[checks.DEEP_BEAM] = Phrase("a span under {} times its depth needs a strut-and-tie model", least)
        overhang = max(section.overhang for _, section in own)
        if is_whole and overhang > 1e3 * _WIDEST_FLANGE * length * (1 + span.is_cantilever):
            gaps[checks.FLANGE_WIDTH] = Phrase(
                "a flange reaches more than a fifth of the span from its web: give its effective width"
            )
        return [check.not_made(own[0][0].name, reason, code) for check, reason in gaps.items()]

    def _face(self, span: Span) -> float:
        """How far a cantilever runs within its support, or within the column that it springs from."""
        path, root = self._fe_model.load_path, span.datum[0]
        member = span.chain.members[0 if root == span.chain.nodes[0] else -1]
        columns = [size_along(path, column, member) for column in path.columns_under(root) if column != member]
        return max([width_along(path, root, member), *columns]) / 2

    def _is_corbel(self, span: Span, states: States, face: float) -> bool:
        """Whether most of the shear comes in within one depth of the face, apart from a line load that runs on.

        The envelope of the shear is read at the root and at 1, 1.05 and 1.1 depths. Its slope there gives the line
        load, and what else it drops by within one depth is the load near the root.
        """
        mesh, topology = self._mesh, self._fe_model.topology
        chain = span.chain if span.datum[0] == span.chain.nodes[0] else span.chain.reversed()
        cells = np.concatenate([np.arange(*mesh.first[member : member + 2]) for member in chain.members])
        if not len(cells := cells[mesh.flexible[cells] > 0]):
            return False
        s = topology.distances([chain], mesh)[0][cells]
        if not (section := self._members.upright(int(cells[s.min(axis=1).argmin()]))):
            return False
        depths = 1e3 * (s - max(s.min(), face)) / section.outline.h
        # Each sample is drawn a hair into its cell, so that the two sides of a point load keep their order.
        order = np.argsort(depths + 1e-6 * depths.mean(axis=1, keepdims=True), axis=None)
        places = np.maximum.accumulate(depths.ravel()[order])
        shears = self._envelope(states)[cells].ravel()[order]
        root, *beyond = np.interp([-1e-3, 0.999, 1.049, 1.099], places, shears, right=0.0)
        near = root - beyond[0] - max(-np.diff(beyond).max(), 0.0) / 0.05
        return bool(near > root / 2 and 1e3 * near > _LOADED_CORBEL * section.area)

    def _greatest_shears(self, states: States) -> Floats:
        """Along either axis: [cell, 6]."""
        ranges = [states.ranges(v)[:, : 6 * len(self._mesh)] for v in "vw"[: self._mesh.structure.planes]]
        return np.abs(ranges).max(axis=(0, 1)).reshape(-1, 6)

    def _system(self, span: Span) -> str:
        """The structural system of the rule on span over depth, from how many ends are continuous."""
        topology, structure = self._fe_model.topology, self._fe_model.structure
        continuous = sum(
            not topology.is_hinged(member, node)
            and bool(
                structure.clamp(node, member) == math.inf
                or any(
                    not (topology.is_hinged(other, node) or topology.crosses(node, member, other))
                    for other in topology.bearing(node, member)
                )
            )
            for node, member in ((span.chain.nodes[k], span.chain.members[k]) for k in (0, -1))
        )
        return "cantilever" if span.is_cantilever else SYSTEMS[continuous]

    def critical_sections(self, span: Span, states: States) -> list[Row]:
        """Span over depth at the greatest moment of the span, and x/d there and at its two ends."""
        mesh, peaks, system = self._mesh, self._peaks(states), self._system(span)
        cells = np.concatenate([np.arange(*mesh.first[member : member + 2]) for member in span.chain.members])
        main = int(span.is_cantilever)
        places = [(main, int(cells[peaks[main, cells].argmax()]))]
        for k in (0, -1):
            member = span.chain.members[k]
            end = self._fe_model.topology.ends[member].index(span.chain.nodes[k])
            places.append((1, int(mesh.first[member + end]) - end))
        rows = []
        for number, (sense, cell) in enumerate(places):
            section = self._members.upright(cell)
            if section and section.senses[sense].tension_area:
                used = 1e6 * float(peaks[sense, cell]) / self._pure(section, sense)[0]
                rows += (
                    [self._span_depth(span, system, section.senses[sense], used)]
                    if not (number or mesh.soil[cell]) and used > _BENT
                    else []
                )
                if used > _CRITICAL and self._frame.code.name == "ntc2018":
                    rows.append(self._depth_of_neutral_axis(system, section, sense, cell))
        return rows

    def _depth_of_neutral_axis(self, system: str, section: ConcreteSection, sense: int, cell: int) -> Row:
        x, d = self._pure(section, sense)[1], section.senses[sense].d
        row = checks.NEUTRAL_AXIS_DEPTH.judged(
            self._frame.code,
            self._frame.members[self._mesh.member[cell]].name,
            x / d,
            0.45 if section.material.fck <= 50 else 0.35,
            x=float(self._mesh.x[cell].mean()),
            values={"x": x, "d": d, "face": ("bottom", "top")[sense]},
        )
        is_binding = system in ("end", "interior")
        return row if is_binding else replace(row, status="info", reason=Phrase("the cap is for continuous spans"))

    def _span_depth(self, span: Span, system: str, view: ConcreteSection, used: float) -> Row:
        code, has_partitions = self._frame.code, self._frame.deflection.partitions_age is not None
        ratio, limit, values = span_depth(code, view, system, span.length, used, has_partitions)
        name = self._frame.members[span.chain.members[0]].name
        row = checks.SPAN_DEPTH.judged(code, name, ratio, limit, values={"system": system, **values})
        is_beyond = code.is_ntc and not code.is_dm1996 and span.length > 10
        return replace(row, status="info", reason=Phrase("the rule is for spans up to 10 m") if is_beyond else None)
