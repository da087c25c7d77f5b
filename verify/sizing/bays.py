"""The spans of beams as design sees them: which share their bars, and what steel each place needs."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Chain, components
from ...model.frame import SPANNING_ROLES, Element, PointLoad
from ...model.numerics import Bools, Floats, Ints
from ..concrete.bar_lines import BarLines
from .catalogue import Bundle, Catalogue, is_designed, taken
from .stirrups import StirrupLayout

FACES = ("bottom", "top")
_STATIONS, _FEW_STATIONS = 81, 41
"""Chosen: the regular stations of a bay, and those in a frame of many members. More would cut bars more closely, and
take longer."""
_MANY_MEMBERS = 200
"""Chosen, to bound the time."""


class Stretch(NamedTuple):
    """Bars along part of a bay, in m."""

    bundle: Bundle
    start: float
    end: float


class RequiredArea:
    """An amount of steel at each station, with the check that calls for it."""

    def __init__(self, *shape: int) -> None:
        self.area, self.check = np.zeros(shape), np.full(shape, "", dtype=object)

    def lift(self, where: int | slice, area: Floats, check: object) -> None:
        """Raises part of it to at least that."""
        self.check[where] = np.where(area > self.area[where], np.array(check, dtype=object), self.check[where])
        self.area[where] = np.maximum(self.area[where], area)


class Bay:
    """Spans of one length and section that get the same bars. `s` runs along them; `member` and `x` follow it in each.

    `need` is [face, diameter, station], from the forces; `floor` is [face, station], from the checks that failed.
    """

    def __init__(self, fe_model: FEModel, catalogue: Catalogue, chains: list[Chain], faces: Floats) -> None:
        structure, members = fe_model.structure, fe_model.frame.members
        first, self.chains = members[chains[0].members[0]], chains
        self.section, self.role = first.section.name, first.role
        self.length = float(structure.length[list(chains[0].members)].sum())
        self.root = _root(fe_model, chains[0])
        self.span_face = int(bool(first.soil))
        """The face that is stretched within the span; the other takes the extra bars over the supports."""
        self.places: dict[int, tuple[float, int]] = {}
        """For each member, where its start is in the bay, and which way it runs."""
        for chain in chains:
            reached = 0.0
            for member, node in zip(chain.members, chain.nodes, strict=False):
                forwards, length = members[member].start == node, members[member].length
                self.places[member], reached = (reached + length * (not forwards), 2 * forwards - 1), reached + length
        self.s = self._stations(fe_model, faces)
        self.member, self.x = self._located(fe_model)
        self.is_given = np.array([self._given(fe_model, key).all(axis=0) for key in FACES])
        self.need, self.floor = RequiredArea(2, len(catalogue.diameters), len(self.s)), RequiredArea(2, len(self.s))
        self.moments = np.zeros((2, 2, len(self.s)))
        """The greatest quasi-permanent and characteristic moments that stretch each face."""
        self.hoops = StirrupLayout(catalogue, first, self.s, is_optional=self.role == "slab")
        self.margin, self.sides_floor = 0.0, 0.0
        self.fewest_sides = 0
        self.is_rough = False
        """Whether its floors rest on rough guesses, and may be well above what is needed."""
        self.bars: tuple[list[Stretch], list[Stretch]] = [], []
        self.sides: Bundle | None = None

    def along(self, member: int, x: float) -> float:
        """The place in the bay of a place on a member."""
        start, sense = self.places[member]
        return start + sense * x

    def _stations(self, fe_model: FEModel, faces: Floats) -> Floats:
        members, marks = fe_model.frame.members, []
        for member in self.places:
            own, (near, far) = members[member], np.maximum(faces[member], members[member].rigid_ends).tolist()
            marks += [self.along(member, x) for x in (0, near, own.length - far, own.length)]
        for load in (load for case in fe_model.frame.cases for load in case.loads if isinstance(load, PointLoad)):
            marks += [self.along(load.member, load.at)] if load.member in self.places else []
        regular = np.linspace(0, self.length, _FEW_STATIONS if len(members) > _MANY_MEMBERS else _STATIONS)
        both_sides = np.add.outer(marks, (-1e-5, 1e-5)).ravel()
        return np.unique(np.round(np.clip([*regular, *both_sides], 1e-5, self.length - 1e-5), 6))

    def _located(self, fe_model: FEModel) -> tuple[Ints, Floats]:
        member, x = np.zeros((len(self.chains), len(self.s)), dtype=int), np.zeros((len(self.chains), len(self.s)))
        for row, chain in enumerate(self.chains):
            ends = fe_model.structure.length[list(chain.members)].cumsum()
            member[row] = np.array(chain.members)[np.searchsorted(ends, self.s).clip(max=len(ends) - 1)]
            start, sense = np.array([self.places[each] for each in member[row].tolist()]).T
            x[row] = np.clip(sense * (self.s - start), 0, fe_model.structure.length[member[row]])
        return member, x

    def _given(self, fe_model: FEModel, key: str) -> Bools:
        given = np.zeros(self.member.shape, dtype=bool)
        for member in self.places:
            for zone in fe_model.frame.members[member].zones:
                if key in taken(zone.given):
                    given |= (self.member == member) & (self.x >= zone.start) & (self.x <= zone.end)
        return given

    def wanted(self, face: int) -> Floats:
        """The area to provide with bars of each diameter: [diameter, station]."""
        return np.maximum(self.need.area[face], self.floor.area[face]) * ~self.is_given[face]

    def provided(self, face: int, s: Floats) -> Floats:
        """The area of the chosen bars at some places."""
        corners, *extra = (each.bundle.area * ((s >= each.start) & (s <= each.end)) for each in self.bars[face])
        return corners + np.max([0 * s, *extra], axis=0)


def rows_at(catalogue: Catalogue, bay: Bay, face: int, s: float) -> list[str]:
    """The chosen bars on one face at a place. Where those from two supports overlap, the greater set counts."""
    first, *extra = (each.bundle for each in bay.bars[face] if each.start <= s <= each.end)
    extra = sorted(extra, key=lambda bundle: bundle.area)[-1:]
    return catalogue.rows(bay.section, bay.hoops.diameter, [first, *extra])


class Joint(NamedTuple):
    """The ends of bays, each as a bay and 0 or 1, that have the same bars over their support."""

    ends: list[tuple[Bay, int]]


class Line(NamedTuple):
    """Bays that have the same corner bars on the face over the supports."""

    bays: list[Bay]
    joints: list[Joint]


def has_faces(member: Element) -> bool:
    """Whether it is a beam whose top and bottom can be designed apart."""
    shape = member.section.outline.shape if member.section.outline else ""
    is_upright = not (member.rotation or member.quarters % 4)
    return is_designed(member) and member.role in SPANNING_ROLES and is_upright and shape in ("rectangle", "tee", "L")


def pooled(fe_model: FEModel, chains: list[Chain], kind: Callable[[Chain], Hashable]) -> list[list[Chain]]:
    """Puts together the chains that are in one of the model's groups and of one kind."""
    owner, links = {member: index for index, chain in enumerate(chains) for member in chain.members}, []
    for group in fe_model.frame.shared:
        firsts: dict[Hashable, int] = {}
        own = [owner[member] for member in group if member in owner]
        links += [(index, firsts.setdefault(kind(chains[index]), index)) for index in own]
    return _parts(chains, links)


def _parts(items: list, links: Iterable[tuple[int, int]]) -> list[list]:
    parts: dict[int, list] = {}
    for item, part in zip(items, components(len(items), np.array(list(links)).reshape(-1, 2)).tolist(), strict=True):
        parts.setdefault(part, []).append(item)
    return list(parts.values())


def _root(fe_model: FEModel, chain: Chain) -> int | None:
    """The held end of a cantilever."""
    if any(member not in fe_model.topology.roots for member in chain.members):
        return None
    return int(fe_model.topology.roots[chain.members[0]] != chain.nodes[0])


def lines_of(fe_model: FEModel, catalogue: Catalogue, bars: BarLines) -> list[Line]:
    """Those of all the beams that have faces."""
    topology, members = fe_model.topology, fe_model.frame.members

    def kind(member: int) -> Hashable:
        return members[member].section.name, members[member].role, bool(members[member].soil)

    chains = [
        topology.oriented(chain)
        for chain in topology.chains(
            [index for index, member in enumerate(members) if has_faces(member)],
            lambda node, a, b: topology.in_line(node, a, b) and bars.runs_on(node, a, b) and kind(a) == kind(b),
        )
    ]
    lengths, faces = fe_model.structure.length, bars.faces(is_moment=True)
    pools = pooled(
        fe_model, chains, lambda c: (kind(c.members[0]), round(lengths[list(c.members)].sum(), 6), _root(fe_model, c))
    )
    bays = [Bay(fe_model, catalogue, pool, faces) for pool in pools]

    at: dict[int, list[tuple[int, int]]] = {}
    for number, bay in enumerate(bays):
        for chain, side in ((chain, side) for chain in bay.chains for side in (0, 1)):
            at.setdefault(chain.nodes[-side], []).append((2 * number + side, chain.members[-side]))
    links = [
        (first, second)
        for node, ends in at.items()
        for first, a in ends
        for second, b in ends
        if topology.runs_onward(node, a, b) and bays[first // 2].span_face == bays[second // 2].span_face
    ]
    joints = [Joint(ends) for ends in _parts([(bay, side) for bay in bays for side in (0, 1)], links)]
    lines = [Line(own, []) for own in _parts(bays, [(first // 2, second // 2) for first, second in links])]
    line_of = {bay: line for line in lines for bay in line.bays}
    for joint in joints:
        line_of[joint.ends[0][0]].joints.append(joint)
    return lines
