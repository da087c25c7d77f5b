"""Finds the buckling lengths that a member's supports cannot give it, as when the factor β is typed for the length."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..frame import Doubt, Element, Floor
from ..phrases import Phrase
from .structure import Structure

_CANTILEVER, _HELD = 1.1, 0.45
"""Just under the least β: 1.12 for a cantilever under its own weight, and 0.5 between fixed ends."""
_STRAIGHT = 0.999
"""The least chord of two members in line, over their length."""


def short_buckling_lengths(structure: Structure, floors: Iterable[Floor]) -> Iterator[Doubt]:
    """Only the length in the plane, or in space about the strong axis: purlins may give the other."""
    members = structure.members
    if not any(member.buckling_lengths for member in members):
        return
    held = {support.node for support in structure.supports} | {node for floor in floors for node in floor.nodes}
    held |= {node for member in members if member.soil for node in (member.start, member.end)}
    meeting: dict[int, set[int]] = defaultdict(set)
    for index, member in enumerate(members):
        meeting[member.start].add(index)
        meeting[member.end].add(index)
    free, seen = _cantilevers(members, meeting, held), set()
    for index, member in enumerate(members):
        if index in seen or not member.buckling_lengths or member.soil:
            continue
        seen.update(run := _run(structure, index, meeting, held))
        length = sum(members[each].length - sum(members[each].rigid_ends) for each in run)
        given = member.buckling_lengths[structure.is_space and (member.section.iz or 0) > member.section.iy]
        if index in free and given < _CANTILEVER * length:
            fault = Phrase("gives {:g} m, too short a buckling length for a cantilever of {:g} m", given, length)
        elif given < _HELD * length:
            fault = Phrase("gives {:g} m, too short a buckling length for {:g} m between joints", given, length)
        else:
            continue
        for each in sorted(run):
            yield Doubt(f"{structure.layout.members[members[each].name][0]}.buckling_length", fault)


def _cantilevers(members: list[Element], meeting: dict[int, set[int]], held: set[int]) -> set[int]:
    """The members that go when free ends are cut back, one after another."""
    left, found = {node: set(own) for node, own in meeting.items()}, set()
    tips = list(left)
    while tips:
        if (node := tips.pop()) not in held and len(left[node]) == 1:
            found.add(index := left[node].pop())
            tips.append(other := members[index].start + members[index].end - node)
            left[other].discard(index)
    return found


def _run(structure: Structure, first: int, meeting: dict[int, set[int]], held: set[int]) -> set[int]:
    """A member with those in line that have its section and its lengths, as far as a joint or a support."""
    members, run = structure.members, {first}
    own = members[first]
    for back, node in ((own.start, own.end), (own.end, own.start)):
        while node not in held and len(meeting[node]) == 2 and (onward := meeting[node] - run):
            other = members[index := onward.pop()]
            a, b, c = (structure.nodes[each][1:] for each in (back, node, other.start + other.end - node))
            is_alike = (other.section.name, other.buckling_lengths) == (own.section.name, own.buckling_lengths)
            if not is_alike or math.dist(a, c) < _STRAIGHT * (math.dist(a, b) + other.length):
                break
            run.add(index)
            back, node = node, other.start + other.end - node
    return run
