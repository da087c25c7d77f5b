"""Splits the load cases into the parts that can be on or off by themselves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.frame import AnyLoad, LineLoad, NodeLoad, Settlement, StrainLoad
from ...model.numerics import Bools, Floats
from ...model.phrases import Phrase, listed
from ..geometry.mesh import Mesh
from ..geometry.topology import Topology
from ..load_path.load_path import LoadPath

_MOST_PARTS_TIMES_CELLS = 1_000_000
"""Beyond this, spans are switched in groups. The time and the memory of an exact envelope grow with this product."""
_FEWEST_GROUPS = (24, 8)
"""A case keeps at least the first many groups, or in a very large structure the second: a block of 2 × 2 × 2 bays."""


class Part(NamedTuple):
    """The loads of one case on one span, or on the whole structure if `place` is empty."""

    case: int
    place: str
    loads: Sequence[AnyLoad]


class Patterns:
    """The `parts` of all the cases.

    In a very large structure, distant spans are switched together. `ungrouped` then has, for each case that is so
    treated, the loads of the parts that it would otherwise have.
    """

    def __init__(self, mesh: Mesh, load_path: LoadPath) -> None:
        frame = self._frame = mesh.structure.frame
        patterned = [case.pattern and bool(case.loads) and not frame.combinations for case in frame.cases]
        # Finishes may be missing from a cantilever alone, where they relieve the span behind it.
        is_overhung = not frame.combinations and _cantilevered(load_path).any()
        overhung = [is_overhung and case.kind == "G2" and bool(case.loads) for case in frame.cases]
        size = len(mesh) * mesh.structure.planes
        most = max(_MOST_PARTS_TIMES_CELLS // size // max(sum(patterned), 1), _FEWEST_GROUPS[0])
        spans = _Spans(load_path) if any(patterned + overhung) else None
        self.ungrouped: dict[int, list[list[AnyLoad]]] = {}
        self.parts: list[Part] = []
        for index, case in enumerate(frame.cases):
            if not (spans and (patterned[index] or overhung[index])):
                self.parts.append(
                    Part(index, "", (case if case.reverses is None else frame.cases[case.reverses]).loads)
                )
                continue
            places: dict[Place, list[AnyLoad]] = {}
            rest: list[AnyLoad] = []
            for load in case.loads:
                is_apart = patterned[index] or spans.overhangs(load)
                (places.setdefault(spans.of(load), []) if is_apart else rest).append(load)
            if rest:
                self.parts.append(Part(index, Phrase("all but the cantilevers") if places else "", rest))
            if len(places) > most:
                self.ungrouped[index] = [rest, *places.values()]
            groups = (
                _groups(list(places), _FEWEST_GROUPS[1] if mesh.is_large else most)
                if len(places) > most
                else [[place] for place in places]
            )
            for group in groups:
                name = Phrase("{} and {} like it", group[0].name, len(group) - 1) if group[1:] else group[0].name
                self.parts.append(Part(index, name, [load for place in group for load in places[place]]))
        self.case = np.array([part.case for part in self.parts], dtype=int)
        self._has_loads, self._places = (
            np.array([bool(part.loads) for part in self.parts]),
            np.empty(len(self.parts), object),
        )
        self._places[:] = [part.place for part in self.parts]
        self._of_cases = [
            (case, slice(*np.searchsorted(self.case, [case, case + 1]))) for case in range(len(frame.cases))
        ]

    def describe(self, factors: Floats) -> str:
        """The factor of each part in words: "1.3·self_weight + 1.5·office on S1, S3"."""
        for index, case in enumerate(self._frame.cases):
            if case.reverses is not None:
                own = self.case == index
                factors = factors * ~own + factors[own].sum() * (self.case == case.reverses)
        terms: dict[tuple[int, float], list[str]] = {}
        factors = np.round(factors, 9) * self._has_loads
        for case, own in self._of_cases:
            for factor in dict.fromkeys(factors[own].tolist()):
                if factor:
                    terms[case, factor] = self._places[own][factors[own] == factor].tolist()
        counts = np.bincount(self.case)
        words = []
        for (case, factor), places in terms.items():
            sign = ("- " if factor < 0 else "+ ") if words else "-" * (factor < 0)
            words.append(Phrase("{}{:g}·{}", sign, abs(factor), self._frame.cases[case].name))
            words += [Phrase("on {}", listed(places))] if len(places) < counts[case] else []
        return listed(words, " ")


class Place(NamedTuple):
    """A span, a panel, or a joint between spans, with the position of its middle."""

    name: str
    point: tuple[float, ...]


def _cantilevered(load_path: LoadPath) -> Bools:
    """The members of cantilevers, and of spans with a hinge inside them, which rest on cantilevers."""
    topology, found = load_path.topology, load_path.is_overhanging.copy()
    for run in load_path.runs:
        is_jointed = any(
            topology.is_hinged(member, node) for node in run.nodes[1:-1] for member in topology.bearing(node)
        )
        found[list(run.members)] |= is_jointed and not load_path.is_plumb[run.members[0]]
    return found


class _Spans:
    """A span runs straight from one support or joint to the next. Its inner nodes and its free tip belong to it."""

    def __init__(self, load_path: LoadPath) -> None:
        topology, self._is_overhanging = load_path.topology, _cantilevered(load_path)
        frame, xyz = topology.structure.frame, topology.structure.xyz
        self._hangs = [
            node not in topology.supported and self._is_overhanging[at].all() for node, at in enumerate(topology.at)
        ]
        self._panel_hangs = [any(self._hangs[node] for node in each.corners) for each in frame.panels]
        self._nodes = [Place(Phrase("node {}", node.name), node[1:]) for node in frame.nodes]
        self._panels = [Place(each.name, tuple(xyz[list(each.corners)].mean(axis=0).tolist())) for each in frame.panels]
        self._members: dict[int, Place] = {}
        for chain in topology.straight_runs(range(len(frame.members))):
            middle = (xyz[chain.nodes[0]] + xyz[chain.nodes[-1]]) / 2
            place = Place(frame.members[chain.members[0]].name, tuple(middle.tolist()))
            self._members |= dict.fromkeys(chain.members, place)
            for node in chain.nodes:
                if node in chain.nodes[1:-1] or (len(topology.at[node]) == 1 and node not in topology.supported):
                    self._nodes[node] = place
        self._strips = {
            (index, member): place
            for index, panel in enumerate(frame.panels)
            for member, place in self._strips_of(panel.name, {load.member for load in panel.loads}, topology).items()
        }

    def _strips_of(self, name: str, members: set[int], topology: Topology) -> dict[int, Place]:
        """The strips of a panel that runs on over a support of its beams. Spans that face each other share one."""
        sides: dict[tuple[float, ...], set[Place]] = {}
        strips: dict[tuple[float, ...], Place] = {}
        found = {}
        for member in sorted(members):
            span, axis = self._members[member], topology.structure.axis[member, :2] @ (1, 1j)
            angle = round(float(np.angle(axis)) % np.pi, 3) % round(np.pi, 3)
            place = complex(*span.point[:2]) * np.exp(-1j * angle)
            sides.setdefault((angle, round(place.imag, 1)), set()).add(span)
            own = Place(Phrase("{} ({})", name, span.name), span.point)
            found[member] = strips.setdefault((angle, round(place.real, 1)), own)
        return found if any(len(spans) > 1 for spans in sides.values()) else {}

    def overhangs(self, load: AnyLoad) -> bool:
        """Whether a load is a force on a cantilever."""
        if isinstance(load, Settlement | StrainLoad):
            return False
        if isinstance(load, LineLoad) and load.panel >= 0 and (load.panel, load.member) not in self._strips:
            return self._panel_hangs[load.panel]
        return bool(self._hangs[load.node] if isinstance(load, NodeLoad) else self._is_overhanging[load.member])

    def of(self, load: AnyLoad) -> Place:
        if isinstance(load, LineLoad) and load.panel >= 0:
            return self._strips.get((load.panel, load.member), self._panels[load.panel])
        return self._nodes[load.node] if isinstance(load, NodeLoad | Settlement) else self._members[load.member]


def _groups(places: Sequence[Place], most: int) -> list[list[Place]]:
    """Repeats a block of bays and floors, even in both so that a chequerboard is among the patterns."""
    lines = np.array(
        [np.unique(axis, return_inverse=True)[1] for axis in np.round([each.point for each in places], 3).T]
    )
    counts = lines.max(axis=1) + 1
    block = np.minimum(counts, 2)
    while (growing := (block < counts) & (block.prod() // block * (block + 2) <= most)).any():
        block[np.where(growing, block, np.inf).argmin()] += 2
    groups: dict[int, list[Place]] = {}
    for place, key in zip(
        places, np.ravel(np.ravel_multi_index(tuple(lines), tuple(block), "wrap")).tolist(), strict=True
    ):
        groups.setdefault(key, []).append(place)
    return list(groups.values())
