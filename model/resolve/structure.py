"""Resolves nodes, members and supports."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from ..errors import ModelError, Problem, suggestion
from ..file.structure import Member, Support
from ..frame import (
    DIRECTIONS,
    IN_THE_PLANE,
    SPANNING_ROLES,
    UPRIGHT_ROLES,
    Doubt,
    Element,
    Node,
    Restraint,
    Zone,
    default_stiffness_factor,
)
from ..limits import MOST_MEMBERS, MOST_RESTRAINTS, require_few_states
from ..materials import Concrete
from ..phrases import Phrase
from ..sections.section import CrossSection
from .context import Context, Skip
from .shorthands import expand
from .spacings import spaced

_SHORTEST, _LONGEST = 1e-4, 200.0


class Structure:
    """The members that are sound, the nodes that they use, and the supports."""

    def __init__(self, context: Context, sections: Mapping[str, CrossSection]) -> None:
        self._context = context
        self.layout = layout = expand(context)
        self.is_space = any(len(point) == 3 for point in layout.nodes.values())
        if flat := [name for name, point in layout.nodes.items() if len(point) == 2 and self.is_space]:
            advice = "Give every node as [x, y, z], and a [grid] its `bays_y`; or every node as [x, z]."
            context.refuse("nodes", f'"{flat[0]}" has two coordinates, and others have three. {advice}')
        has_soil = any(member.soil for _, member in layout.members.values())
        if (self.is_space or has_soil) and context.tables.analysis.transformation == "corotational":
            context.refuse("analysis.transformation", 'can be "corotational" only in a plane model without soil.')
        self._points = {name: (x, sum(y), z) for name, (x, *y, z) in layout.nodes.items()}
        if len(layout.members) > MOST_MEMBERS:
            raise ModelError([Problem("members", f"there are {len(layout.members)}, and the most is {MOST_MEMBERS}.")])
        for table in ("cases", "combinations"):
            require_few_states(len(layout.members), len(getattr(context.tables, table)), table)
        used = {name for _, member in layout.members.values() for name in (member.from_, member.to)}
        self.nodes = [Node(name, *point) for name, point in self._points.items() if name in used]
        self._node_numbers = {node.name: index for index, node in enumerate(self.nodes)}
        context.warnings += [
            Phrase('Node "{}" is on no member and is left out.', name) for name in layout.nodes if name not in used
        ]

        self._require_few_restraints()
        self.members: list[Element] = []
        self.groups: dict[str, list[int]] = defaultdict(list, beams=[], columns=[])
        for name, (key, member) in layout.members.items():
            with context.entry("members", name):
                self._add(key, name, member, sections)
        self._member_numbers = {member.name: index for index, member in enumerate(self.members)}
        for name in self.groups.keys() & self._member_numbers.keys():
            context.refuse(f"members.{name}", "is also the name of a group. Rename one of the two.")

        self.supports: list[Restraint] = []
        self.widths: dict[int, float] = {}
        for name, (key, support) in layout.supports.items():
            with context.entry("supports", name):
                restraint = self._restraint(key, self.node(key, name), support)
                if any(restraint.fixed) or any(restraint.springs):
                    self.supports.append(restraint)
                if support.width:
                    self.widths[restraint.node] = self._width(key, restraint, support.width / 1e3)
        self.doubts: list[Doubt] = []
        self._space_restraints()

    def _space_restraints(self) -> None:
        entries = [self.layout.members[member.name] for member in self.members]
        given = {k: own.restraints for k, (_, own) in enumerate(entries) if isinstance(own.restraints, float | int)}
        for index, places in (
            list(spaced(self.nodes, self.members, given, self.support_at, self.is_space)) if given else ()
        ):
            member = self.members[index] = replace(self.members[index], restraints=places)
            # Concrete with no restraint of its own would be taken as held by its floor.
            if not (places or member.section.has_own_checks):
                fault = Phrase('are so far apart that none falls on "{}", which is then taken as held', member.name)
                self.doubts.append(Doubt(f"{entries[index][0]}.restraints", fault))

    def _require_few_restraints(self) -> None:
        count, points = 0.0, self._points
        for key, member in self.layout.members.values():
            if isinstance(member.restraints, tuple):
                count += len(member.restraints)
            elif isinstance(member.restraints, float) and member.from_ in points and member.to in points:
                count += math.dist(points[member.from_], points[member.to]) / member.restraints
            if count > MOST_RESTRAINTS:
                advice = f'bring the model to more than {MOST_RESTRAINTS} restraints. Write "full" for close ones.'
                raise ModelError([Problem(f"{key}.restraints", advice)])

    def held_nodes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The nodes that `[stability]` declares held out of the plane, and those that it declares not held."""
        settings, found = self._context.tables.stability, {"held": [], "not_held": []}
        for name, nodes in found.items():
            key = f"stability.{name}"
            if getattr(settings, name) and self.is_space:
                self._context.refuse(key, "is for plane models. In space, model what holds the node.")
                continue
            for node in getattr(settings, name) or ():
                with self._context.entry("stability", name):
                    nodes.append(self.node(key, node))
        for node in set(found["held"]) & set(found["not_held"]):
            self._context.refuse("stability.not_held", f'names "{self.nodes[node].name}", which is also in `held`.')
        return tuple(found["held"]), tuple(found["not_held"])

    def _width(self, key: str, restraint: Restraint, width: float) -> float:
        here = self._at[restraint.node]
        if not (restraint.fixed[2] or restraint.springs[2] or any(map(self._is_steep, here))):
            raise self._context.refuse(
                f"{key}.width", "is given where nothing carries the beam. Add `fix`, or remove it."
            )
        reaches = [self._reach(member, restraint.node) for member in here if not self._is_steep(member)]
        # An overhang may be as short as it likes, if something longer shows that the width is in mm.
        spans = [length for length, is_free in reaches if not is_free] or sorted(2 * each for each, _ in reaches)[-1:]
        if any(width > length / 2 for length in spans):
            raise self._context.refuse(f"{key}.width", "is more than half of a beam that it carries. Give it in mm.")
        return width

    @cached_property
    def support_at(self) -> dict[int, Restraint]:
        """By the number of the node."""
        return {support.node: support for support in self.supports}

    @cached_property
    def _at(self) -> dict[int, list[Element]]:
        found = defaultdict(list)
        for member in self.members:
            found[member.start].append(member)
            found[member.end].append(member)
        return found

    def _is_steep(self, member: Element) -> bool:
        return abs(self.nodes[member.start].z - self.nodes[member.end].z) > member.length / 2

    def _reach(self, member: Element, node: int) -> tuple[float, bool]:
        """The length from a node along a member, past the nodes that only split it; and whether it then ends free."""
        length, first = 0.0, node
        while True:
            length, node = length + member.length, member.start + member.end - node
            _, support = self.layout.supports.get(self.nodes[node].name, ("", None))
            is_supported = support and (support.fix or any(getattr(support.springs, each) for each in DIRECTIONS))
            if len(self._at[node]) != 2 or node == first or is_supported:
                return length, len(self._at[node]) == 1 and not is_supported
            member = next(other for other in self._at[node] if other is not member)

    def node(self, key: str, name: str) -> int:
        """The number of a node that a member uses."""
        if self._context.find(key, "nodes", name, self._points) is None:
            raise Skip
        if name in self._node_numbers:
            return self._node_numbers[name]
        if self.lacks_members():
            raise Skip
        raise self._context.refuse(key, f'node "{name}" is on no member. Join a member to it, or remove this entry.')

    def select(self, key: str, names: Sequence[str]) -> list[int]:
        """The numbers of the members that these names and groups stand for, each once."""
        chosen: list[int] = []
        for name in dict.fromkeys(names):
            if name in self._member_numbers:
                chosen.append(self._member_numbers[name])
            elif name in self.groups:
                chosen += self.groups[name]
            elif not self._context.is_broken("members", name):
                advice = suggestion(name, chain(self.layout.members, self.groups))
                self._context.refuse(key, f'there is no member or group "{name}". {advice}')
        if not chosen and set(names) <= self.groups.keys() and not self.lacks_members():
            self._context.refuse(key, "selects no member, so the entry would have no effect. Name at least one.")
        return list(dict.fromkeys(chosen))

    def count(self, names: Sequence[str]) -> int:
        """How many members `select` would give, without listing them unless several groups may share some."""
        sizes = [1 if name in self._member_numbers else len(self.groups.get(name, ())) for name in set(names)]
        if sum(sizes) == len(sizes) or len(sizes) == 1:
            return sum(sizes)
        own = {self._member_numbers[name] for name in names if name in self._member_numbers}
        return len(own.union(*(self.groups.get(name, ()) for name in set(names))))

    def lacks_members(self) -> bool:
        """Whether any member was set aside as faulty."""
        return any(location[0] in ("members", "beam", "grid", "mesh") for location in self._context.broken)

    def _add(self, key: str, name: str, member: Member, sections: Mapping[str, CrossSection]) -> None:
        context = self._context
        for group in member.groups:
            self.groups.setdefault(group, [])
        start = context.find(f"{key}.from", "nodes", member.from_, self._points)
        end = context.find(f"{key}.to", "nodes", member.to, self._points)
        section = context.find(f"{key}.section", "sections", member.section, sections)
        if start is None or end is None:
            raise Skip
        length = math.dist(start, end)
        if length < _SHORTEST:
            raise context.refuse(
                key, f'"{name}" has zero length: "{member.from_}" and "{member.to}" are at one place. Move one of them.'
            )
        if section is None:
            raise Skip
        if length > _LONGEST and (isinstance(section.material, Concrete) or section.has_own_checks):
            raise context.refuse(
                "beam.spans" if key == "beam" else key, f'"{name}" would be {length:g} m long. Give lengths in m.'
            )
        quarters = 0 if self.is_space else round(member.rotation / 90)
        with context.blame(f"{key}.rotation"):
            if not self.is_space and abs(member.rotation - 90 * quarters) > 1e-6:
                raise ValueError("would bend the member out of the frame's plane. Use 0, 90, 180 or 270.")
            section = section.turned(quarters)
        if self.is_space and not section.outline and not (section.iz and section.j):
            raise context.refuse(f"sections.{section.name}", "needs `iz` and `j` in a space model. Add them.")
        if sum(member.rigid_ends) > 0.9 * length:
            raise context.refuse(f"{key}.rigid_ends", f'leave next to nothing of "{name}". Give them in m.')

        run, rise = math.dist(start[:2], end[:2]), abs(end[2] - start[2])
        role = member.role or ("column" if rise > 1.000001 * run else "beam")
        if member.soil and (role not in SPANNING_ROLES or rise > 1e-6 * length or (self.is_space and member.rotation)):
            raise context.refuse(f"{key}.soil", "is for level beams whose section is not turned. Remove it.")
        twists = context.tables.analysis.torsion_factor if isinstance(section.material, Concrete) else 1.0
        factor = member.stiffness_factor or context.tables.analysis.stiffness_factors.get(role)
        standing = ["columns"] if role in UPRIGHT_ROLES else [] if role == "truss" else ["beams"]
        for group in {*member.groups, *standing}:
            self.groups[group].append(len(self.members))
        self.members.append(
            Element(
                name=name,
                start=self._node_numbers[member.from_],
                end=self._node_numbers[member.to],
                length=length,
                role=role,
                releases=self._releases(key, member),
                zones=(Zone(0.0, length, section),),
                buckling_lengths=((member.buckling_length or ()) * 2)[:2],
                restraints=self._restraints(key, name, member, section, length),
                stiffness_factor=factor or default_stiffness_factor(section),
                torsion_factor=member.torsion_factor or twists,
                rotation=math.radians(member.rotation) * self.is_space,
                quarters=quarters,
                rigid_ends=member.rigid_ends,
                soil=member.soil or 0.0,
                soil_width=self._soil_width(key, member, section),
            )
        )

    def _restraints(
        self, key: str, name: str, member: Member, section: CrossSection, length: float
    ) -> str | tuple[float, ...]:
        given, key = member.restraints, f"{key}.restraints"
        if given is not None and self.is_space and not section.has_own_checks:
            raise self._context.refuse(
                key, f'are for steel and timber in a space model, and "{name}" is neither. Model what holds it.'
            )
        if isinstance(given, float | int):
            return ()  # A spacing is laid out once the lines and the supports are known.
        return (
            given
            if isinstance(given, str)
            else tuple(self._context.position(key, x, name, length) for x in given or ())
        )

    def _releases(self, key: str, member: Member) -> tuple[frozenset[str], ...]:
        given = {"start": member.releases.start, "end": member.releases.end}
        if not self.is_space and {*given["start"], *given["end"]} - {"my"}:
            raise self._context.refuse(f"{key}.releases", 'can hold only "my" in a plane model.')
        if all("t" in each for each in given.values()):
            raise self._context.refuse(f"{key}.releases", 'leave the member free to spin. Release "t" at one end only.')
        if any(
            (end in member.hinges or own) and reach
            for (end, own), reach in zip(given.items(), member.rigid_ends, strict=True)
        ):
            raise self._context.refuse(
                f"{key}.rigid_ends", "cannot be at an end that is released. Keep one of the two."
            )
        return tuple(frozenset((*own, *("my", "mz") * (end in member.hinges))) for end, own in given.items())

    def _soil_width(self, key: str, member: Member, section: CrossSection) -> float:
        """As given, or else that of the section's underside, in m."""
        if not member.soil:
            if member.soil_width:
                raise self._context.refuse(f"{key}.soil_width", "has no `soil` to act on. Add it, or remove this.")
            return 0.0
        width = member.soil_width
        if not width and section.outline:
            _, thickness, top, taper = section.outline.strips
            width = float(top[-1] + taper[-1] * thickness[-1])
        if not width or width < 1:
            raise self._context.refuse(f"{key}.soil_width", "is missing, and the section has no flat underside.")
        return width / 1e3

    def _restraint(self, key: str, node: int, support: Support) -> Restraint:
        context, springs = self._context, tuple(getattr(support.springs, direction) for direction in DIRECTIONS)
        kept = [self.is_space or index in IN_THE_PLANE for index in range(6)]
        fixed = tuple(direction in support.fix and flag for direction, flag in zip(DIRECTIONS, kept, strict=True))
        for direction, is_kept, is_fixed, spring in zip(DIRECTIONS, kept, fixed, springs, strict=True):
            if spring and (is_fixed or not is_kept):
                fault = "is also under `fix`. Keep one of the two." if is_fixed else "is out of the plane. Remove it."
                raise context.refuse(f"{key}.springs.{direction}", fault)
        if support.angle % 90 and fixed[3] != fixed[5]:
            raise context.refuse(f"{key}.angle", 'cannot turn a hold on "rx" or "rz" alone. Fix both, or use a spring.')
        return Restraint(node, fixed, springs, math.radians(support.angle))
