"""Resolves `[[reinforcement]]` into stretches of each member with one set of bars."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from ..errors import ModelError, Problem
from ..file.sections import Bars, Reinforcement
from ..frame import SAME_PLACE, SPANNING_ROLES, Element, Zone
from ..limits import MOST_STRETCHES
from ..sections.section import ConcreteSection, CrossSection
from .bars import with_bars
from .context import Context
from .structure import Structure

Stretch = tuple[float, float, str, Reinforcement]
_KEYS = tuple(Bars.model_fields)


def reinforce(context: Context, structure: Structure, sections: Mapping[str, CrossSection]) -> list[Element]:
    """The members with their zones. Equal zones share one section object, so that its mechanics are worked once."""
    stretches = _stretches(context, structure)
    made: dict[tuple[str, int, tuple[str, ...]], CrossSection] = {}
    members = []
    for index, member in enumerate(structure.members):
        name, quarters = member.section.name, member.quarters
        cuts = sorted({0.0, member.length, *(x for stretch in stretches[index] for x in stretch[:2])})
        zones: list[Zone] = []
        with context.entry("members", member.name):
            for start, end in pairwise(cuts):
                if end - start <= SAME_PLACE:
                    continue
                entries = [(key, entry) for low, high, key, entry in stretches[index] if low <= start and end <= high]
                identity = (
                    name,
                    quarters % 4,
                    tuple(entry.model_dump_json(include={*Bars.model_fields}) for _, entry in entries),
                )
                if identity not in made:
                    section, own = sections[name], context.tables.sections[name]
                    if entries and isinstance(section, ConcreteSection):
                        section = with_bars(context, section, own.cover, [(f"sections.{name}", own), *entries])
                    made[identity] = section.turned(quarters)
                sources = [context.tables.sections[name], *(entry for _, entry in entries)]
                given = frozenset(key for each in sources for key in _KEYS if getattr(each, key) is not None)
                if given & {"layers", "bars"} and isinstance(own := made[identity], ConcreteSection):
                    is_cage = (
                        member.role not in SPANNING_ROLES or own.outline.shape in ("circle", "polygon") or quarters
                    )
                    given |= {"top", "bottom"} if is_cage else {"top" if bar.z > 0 else "bottom" for bar in own.bars}
                zones.append(Zone(start, end, made[identity], given))
            member = replace(member, zones=tuple(zones))
        members.append(member)
    return members


def _stretches(context: Context, structure: Structure) -> dict[int, list[Stretch]]:
    stretches: dict[int, list[Stretch]] = defaultdict(list)
    for key, entry in context.numbered("reinforcement", context.tables.reinforcement):
        if not set(entry.given()) & set(Bars.model_fields):
            context.refuse(key, f"gives no bars. Add one of: {', '.join(Bars.model_fields)}.")
        with context.entry(key):
            for index in structure.select(f"{key}.members", entry.members):
                member = structure.members[index]
                if not isinstance(member.section, ConcreteSection):
                    raise context.refuse(f"{key}.members", f'"{member.name}" has no concrete outline to put bars in.')
                start, end = context.stretch(key, entry.from_, entry.to, member.name, member.length)
                stretches[index].append((start, end, key, entry))
                if len(stretches[index]) > MOST_STRETCHES:
                    advice = f'has more than {MOST_STRETCHES} entries on "{member.name}", the most for one member.'
                    raise ModelError([*context.problems, Problem("reinforcement", advice)])
    return stretches
