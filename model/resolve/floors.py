"""Resolves `[diaphragms]` and `[panels]`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..errors import suggestion
from ..file.structure import Diaphragm, Panel
from ..frame import Deck, Element, Floor, LineLoad
from ..numerics import Floats, Ints
from ..phrases import Phrase
from ..sections.outline import Outline, polygon
from .context import Context, Skip
from .structure import Structure

_CLOSE = 1e-3
"""Within this distance (m) a node is at a level, or on an edge."""
_SAME_FLOOR = 0.3
"""A beam this near (m) to a panel's surface is under it."""


class Floors:
    """The diaphragms by name, and the panels in order."""

    def __init__(self, context: Context, structure: Structure) -> None:
        self._context, self._structure = context, structure
        self.diaphragms: dict[str, Floor] = {}
        self._taken: dict[int, str] = {}
        self._levels = np.array([node.z for node in structure.nodes])
        for name, (key, entry) in structure.layout.diaphragms.items():
            with context.entry("diaphragms", name):
                self.diaphragms[name] = self._diaphragm(key, name, entry)

        self._at: dict[int, list[int]] = defaultdict(list)
        for index, member in enumerate(structure.members):
            self._at[member.start].append(index)
            self._at[member.end].append(index)
        self.panels: list[Deck] = []
        self.groups: dict[str, list[int]] = defaultdict(list)
        for name, (key, panel) in structure.layout.panels.items():
            with context.entry("panels", name):
                self.panels.append(self._panel(key, name, panel))
                for group in {name, *panel.groups, "panels"}:
                    self.groups[group].append(len(self.panels) - 1)
        if self.panels:
            context.assumptions.append(
                Phrase(
                    "Panels span one way, and give half of each strip's load to the beam at each end. Their loads "
                    "are per m² of plan. They have no weight of their own, and are not checked."
                )
            )

    def ties(self, member: Element) -> str | None:
        """The diaphragm that has both ends of a member, if one does."""
        name = self._taken.get(member.start)
        return name if name == self._taken.get(member.end) else None

    def select(self, key: str, names: Sequence[str]) -> list[int]:
        """The numbers of the panels that these names and groups stand for, each once."""
        context = self._context
        if not names:
            context.refuse(key, "is empty, so the load would have no effect. Name at least one panel.")
        is_spared = any(location[0] in ("panels", "grid") for location in context.broken)
        for name in names:
            if name not in self.groups and not is_spared:
                advice = suggestion(name, self.groups) if self.groups else "Add [panels], or `span` to [grid]."
                context.refuse(key, f'there is no panel or group of panels "{name}". {advice}')
        return list(dict.fromkeys(panel for name in dict.fromkeys(names) for panel in self.groups.get(name, ())))

    def count(self, names: Sequence[str]) -> int:
        """How many loads on beams a pressure on these panels and groups makes."""
        chosen = {panel for name in set(names) for panel in self.groups.get(name, ())}
        return sum(len(self.panels[panel].loads) for panel in chosen)

    def _diaphragm(self, key: str, name: str, entry: Diaphragm) -> Floor:
        context, structure, every = self._context, self._structure, self._structure.nodes
        if (entry.z is None) == (entry.nodes is None):
            raise context.refuse(key, "needs either `z` or `nodes`, and not both.")
        nodes = [structure.node(f"{key}.nodes", node) for node in dict.fromkeys(entry.nodes or ())]
        nodes += [] if entry.z is None else np.flatnonzero(np.abs(self._levels - entry.z) < _CLOSE).tolist()
        if len(nodes) < 2 or any(abs(every[node].z - every[nodes[0]].z) > 1e-9 for node in nodes):
            raise context.refuse(key, "needs two or more nodes, all at exactly one level. Check their z.")
        if shared := self._taken.keys() & nodes:
            raise context.refuse(key, f'node "{every[min(shared)].name}" is in another diaphragm. Leave it out of one.')
        self._taken |= dict.fromkeys(nodes, name)
        held = [
            node
            for node, (ux, uy, uz, rx, _, rz), _, angle in structure.supports
            if self._taken.get(node) == name and (ux or uy or rz or (angle and (uz or rx)))
        ]
        if held[1:]:
            names = " and ".join(f'"{every[node].name}"' for node in held[:2])
            raise context.refuse(key, f"is held in its plane at both {names}. Hold it at one node, or use springs.")
        x, y = (sum(every[node][1:][axis] for node in nodes) / len(nodes) for axis in (0, 1))
        first = held[0] if held else min(nodes, key=lambda node: math.dist(every[node][1:3], (x, y)))
        return Floor(name, (first, *(node for node in nodes if node != first)), entry.centre or (x, y))

    def _panel(self, key: str, name: str, entry: Panel) -> Deck:
        context, structure = self._context, self._structure
        if not structure.is_space:
            raise context.refuse(key, "needs a space model. In a plane model, load the beams with `q`.")
        corners = [structure.node(f"{key}.corners", corner) for corner in entry.corners]
        angle = math.radians(90 * (entry.span == "y") if isinstance(entry.span, str) else entry.span)
        cos, sin = math.cos(angle), math.sin(angle)
        # Along the span, and across it.
        plan = [
            (x * cos + y * sin, round(y * cos - x * sin, 9)) for _, x, y, _ in map(structure.nodes.__getitem__, corners)
        ]
        with context.blame(f"{key}.corners"):
            outline = polygon(plan)
        self._refuse_inner_beams(key, corners, (cos, sin), outline, np.array(plan))
        edges = list(zip(pairwise([*plan, plan[0]]), pairwise([*corners, corners[0]]), strict=True))
        loads: list[LineLoad] = []
        for cuts in pairwise(sorted({across for _, across in plan})):
            crossed = []
            for ((u1, v1), (u2, v2)), ends in edges:
                if min(v1, v2) <= cuts[0] and cuts[1] <= max(v1, v2):
                    shares = [(cut - v1) / (v2 - v1) for cut in cuts]
                    crossed.append(([u1 + share * (u2 - u1) for share in shares], shares, ends, abs(v2 - v1)))
            crossed.sort(key=lambda edge: sum(edge[0]))
            for near, far in zip(crossed[::2], crossed[1::2], strict=True):
                halves = [(b - a) / 2 for a, b in zip(near[0], far[0], strict=True)]
                for _, shares, ends, width in (near, far):
                    loads += self._on_edge(key, ends, shares, [half * width for half in halves])
        return Deck(name, tuple(corners), outline.area, (cos, sin), tuple(loads))

    @cached_property
    def _beams(self) -> tuple[Ints, Floats]:
        """The numbers of the members that are not declared as bracing, and the ends of each."""
        members, xyz = self._structure.members, np.array([node[1:] for node in self._structure.nodes])
        beams = [index for index, member in enumerate(members) if member.role != "truss"]
        return np.array(beams, dtype=int), xyz[[(members[index].start, members[index].end) for index in beams]]

    def _refuse_inner_beams(
        self, key: str, corners: list[int], span: tuple[float, float], outline: Outline, plan: Floats
    ) -> None:
        """One that crosses the span would carry the floor, and here get none of it."""
        (beams, ends), points = self._beams, np.array([self._structure.nodes[node][1:] for node in corners])
        if not beams.size:
            return
        middles, (low, high) = (ends[:, 0] + ends[:, 1]) / 2, (points.min(axis=0), points.max(axis=0))
        reach = np.array([-_CLOSE, -_CLOSE, _SAME_FLOOR])
        near = np.flatnonzero(((middles > low - reach) & (middles < high + reach)).all(axis=1))
        if not near.size:
            return
        slope = np.linalg.lstsq(np.column_stack([points[:, :2], np.ones(len(points))]), points[:, 2], rcond=None)[0]
        local = ends[near, :, :2] @ np.array([[span[0], -span[1]], [span[1], span[0]]])
        places = local.mean(axis=1) - (plan.min(axis=0) + plan.max(axis=0)) / 2
        is_inside = outline.contains(places) & (outline.clearance(places) > _CLOSE)
        is_level = (np.abs(ends[near, :, :2] @ slope[:2] + slope[2] - ends[near, :, 2]) < _SAME_FLOOR).all(axis=1)
        if (found := near[is_inside & is_level & (np.ptp(local[..., 1], axis=1) > _CLOSE)]).size:
            name = self._structure.members[beams[found[0]]].name
            raise self._context.refuse(
                key, f'spans over beam "{name}", which would get no load. Split the panel there.'
            )

    def _on_edge(
        self, key: str, ends: tuple[int, int], shares: Sequence[float], loads: Sequence[float]
    ) -> Iterator[LineLoad]:
        """A stretch of an edge, with what the whole edge would carry at the intensity of each end of the stretch."""
        nodes = self._structure.nodes
        length = math.dist(nodes[ends[0]][1:], nodes[ends[1]][1:])
        for index, first, last in self._along(key, *ends):
            low, high = max(min(first, last), min(shares)), min(max(first, last), max(shares))
            if (high - low) * length > 1e-6:
                member = self._structure.members[index]
                places = (low, high) if first < last else (high, low)
                start, end = (member.length * (at - first) / (last - first) for at in places)
                q1, q2 = (
                    -(loads[0] + (loads[1] - loads[0]) * (at - shares[0]) / (shares[1] - shares[0]))
                    * abs(last - first) / member.length
                    for at in places
                )  # fmt: skip
                yield LineLoad(index, start, end, (0.0, 0.0), (0.0, 0.0), (q1, q2), len(self.panels))

    def _along(self, key: str, start: int, end: int) -> Iterator[tuple[int, float, float]]:
        """The members from one corner to the next, each with the shares of the edge at which it starts and ends."""
        structure, node, reached = self._structure, start, 0.0
        a, b = structure.nodes[start][1:], structure.nodes[end][1:]
        while node != end:
            for index in self._at[node]:
                member = structure.members[index]
                far = member.start + member.end - node
                point = structure.nodes[far][1:]
                share = sum((p - u) * (v - u) for p, u, v in zip(point, a, b, strict=True)) / math.dist(a, b) ** 2
                on_line = [u + share * (v - u) for u, v in zip(a, b, strict=True)]
                if reached < share <= 1 + 1e-9 and math.dist(point, on_line) < _CLOSE:
                    yield (index, reached, share) if member.start == node else (index, share, reached)
                    node, reached = far, share
                    break
            else:
                if structure.lacks_members():
                    raise Skip
                edge = f'from "{structure.nodes[start].name}" to "{structure.nodes[end].name}"'
                raise self._context.refuse(key, f"spans onto the edge {edge}, and no beam runs all along it. Add one.")
