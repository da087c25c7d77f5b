"""Finds what a model defines and never uses, and the names in use that may have been meant for it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from ..file.tables import Tables
from ..frame import UPRIGHT_ROLES, Doubt, LoadCase
from ..phrases import Phrase
from ..sections.section import ConcreteSection, CrossSection
from .context import Context
from .doubts import some
from .materials import standard_material
from .structure import Structure


def unused_names(
    context: Context, sections: Mapping[str, CrossSection], structure: Structure, cases: Sequence[LoadCase]
) -> Iterator[Doubt]:
    """Warns of unused materials and sections, and doubts whatever a name in use nearly matches."""
    tables, layout = context.tables, structure.layout
    used = dict.fromkeys(member.section for _, member in layout.members.values())
    if layout.members and (idle := [name for name in tables.sections if name not in used]):
        context.warnings.append(Phrase("These sections are on no member: {}.", some(idle)))
    yield from _twins("sections.{}", tables.sections, used)
    yield from _materials(context, sections, used)
    yield from _cases(tables, cases)
    lists = (*tables.loads, *tables.reinforcement, *tables.deflection.spans)
    named = [name for entry in lists for name in entry.members or ()]
    named += [*(tables.stability.bracing or ()), *tables.design.groups, *(tables.mesh.sections if tables.mesh else ())]
    members = {name: (key, {name, *entry.groups}) for name, (key, entry) in layout.members.items()}
    for member in structure.members:
        if member.role != "truss":
            members[member.name][1].add("columns" if member.role in UPRIGHT_ROLES else "beams")
    yield from _groups(members, named)
    panels = {name: (key, {name, *panel.groups, "panels"}) for name, (key, panel) in layout.panels.items()}
    yield from _groups(panels, [name for load in tables.loads for name in load.panels or ()])


@lru_cache(maxsize=4096)
def _spelling(name: str) -> str:
    """Without letter case, spaces and joining marks. Those between digits stay, and so does the sign of "W-"."""
    marked = re.sub(r"[\s_./]+|(?<=[^\W_])-(?=\w)", " ", name.casefold())
    return re.sub(r"(?<!\d) | (?!\d)", "", marked)


def _twins(key: str, defined: Iterable[str], used: Iterable[str]) -> Iterator[Doubt]:
    """The names that are not in use, and are spelt like one that is."""
    used = dict.fromkeys(used)
    spelt = {_spelling(name): name for name in used}
    for name in defined:
        if name not in used and (twin := spelt.get(_spelling(name))):
            yield Doubt(key.format(name), Phrase('is not used, and "{}", which is, may be meant for it', twin))


def _materials(context: Context, sections: Mapping[str, CrossSection], used: Iterable[str]) -> Iterator[Doubt]:
    """A name that is no key of `[materials]` falls to the standard class, and no `rebar` to the code's grade."""
    tables, default = context.tables, context.code.rebar
    names = {
        name: (entry.material, *[entry.rebar or default] * isinstance(sections.get(name), ConcreteSection))
        for name, entry in tables.sections.items()
    }
    named = {each for own in names.values() for each in own}
    if idle := [name for name in tables.materials if name not in named]:
        context.warnings.append(Phrase("These materials are in no section: {}.", some(idle)))
    taken = dict.fromkeys(each for name in used for each in names.get(name, ()))
    standard = {name: _grade(name) for name in taken if name not in tables.materials}
    has_default = any(names.get(name, ())[1:] and not tables.sections[name].rebar for name in used)
    for name, entry in tables.materials.items():
        own, its_class, is_idle = _grade(name), _grade(entry.class_ or ""), name not in named
        for other, grade in standard.items():
            is_alike = _spelling(name) == _spelling(other) or own == grade
            is_cut = not own and _is_slip(_spelling(name), _spelling(other))
            is_default = entry.type == "rebar" and has_default and other == default
            if is_alike or (is_idle and (is_cut or is_default or its_class == grade)):
                fault = Phrase('is passed over where a section takes the standard "{}"', other)
                yield Doubt(f"materials.{name}", fault)
    yield from _twins("materials.{}", idle, taken)


def _grade(name: str) -> str | None:
    """The one name of a standard class, of the several that it may have."""
    return material.name if (material := standard_material(name)) else None


def _is_slip(name: str, other: str) -> bool:
    """Whether two spellings differ by a letter, or one holds the other, as "gl24" and "legnogl24h" do "gl24h"."""
    if not re.search(r"\d", name) or len(name) < 3:
        return False
    has_figures = re.findall(r"\d+", name) == re.findall(r"\d+", other)
    return name in other or other in name or (has_figures and SequenceMatcher(None, name, other).ratio() > 0.75)


def _cases(tables: Tables, cases: Sequence[LoadCase]) -> Iterator[Doubt]:
    """A case is in use if it has loads and, where combinations are given, a factor. Warnings come with the loads."""
    factored = {name for each in tables.combinations.values() for name in each.factors}
    used = [case.name for case in cases if case.loads and (case.name in factored or not factored)]
    yield from _twins("cases.{}", (case.name for case in cases), used)
    yield from _twins("cases.{}", (case.name for case in cases if case.loads), factored)
    labels: dict[str, str] = {}
    for case in cases:
        if case.exclusive and (first := labels.setdefault(_spelling(case.exclusive), case.exclusive)) != case.exclusive:
            yield Doubt(f"cases.{case.name}.exclusive", Phrase('names another set than "{}"', first))


def _groups(parts: Mapping[str, tuple[str, set[str]]], named: Iterable[str]) -> Iterator[Doubt]:
    """Members or panels, each with its key and the names that select it, which a name in use only nearly selects."""
    used, spelt = set(named), defaultdict(set)
    for name in used:
        spelt[_spelling(name)].add(name)
    groups = {group for name, (_, own) in parts.items() for group in own - {name}}
    twins = {group: spelt[_spelling(group)] for group in groups - used}
    for name, (key, own) in parts.items():
        for group in sorted(own & twins.keys()):
            if twins[group] and not twins[group] & own:
                fault = Phrase('puts "{}" in the unused group "{}", and not in "{}"', name, group, min(twins[group]))
                yield Doubt(f"{key}.groups" if "." in key else key, fault)
