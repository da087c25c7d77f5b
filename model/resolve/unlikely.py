"""Finds the numbers of a model that lie outside their believable range."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from .. import ranges
from ..codes import FLOOR_LOADS
from ..file.actions import LINE, POINT, Load
from ..file.entry import Entry
from ..file.notation import parse_row, parse_stirrups
from ..file.sections import Bars, Material, Section
from ..file.tables import Tables
from ..frame import Doubt
from ..phrases import Phrase
from ..ranges import Range, range_of
from ..sections.section import CrossSection
from .structure import Structure
from .unlikely_bars import unlikely_bars
from .unlikely_stiffness import soft_springs, unlikely_elastic

_LOADS = (ranges.FORCE, ranges.MOMENT, ranges.LINE_LOAD)
_WHOLE_FLOOR = 10.0
"""A load on a diaphragm is shared by many members, and may be this many times greater."""
_range_of = cache(range_of)


def unlikely_values(tables: Tables, sections: Mapping[str, CrossSection], structure: Structure) -> Iterator[Doubt]:
    """Those of single keys, and then the sizes that several keys make together.

    A frame of elastic members alone is never checked, and may be in any consistent units.
    """
    if structure.members and all(each.section.material.kind == "elastic" for each in structure.members):
        return
    bearable = max((each.area * ranges.CRUSHING[each.material.kind] / 1e3 for each in sections.values()), default=0.0)
    growth = max(float(f"{bearable / ranges.FORCE.high:.1g}"), 1.0)
    for key, entry in _entries("", tables):
        material = ""
        if isinstance(entry, Material):
            material = "lightweight" if entry.density else entry.type
        elif isinstance(entry, Section):
            material = sections[key.removeprefix("sections.").removesuffix(".")].material.kind
        for field in sorted(entry.model_fields_set):
            if (own := _range_of(type(entry), name := field.rstrip("_"), material)) is None or own.high == np.inf:
                continue
            if isinstance(entry, Load) and own in _LOADS:
                own = own._replace(high=own.high * growth * (_WHOLE_FLOOR if entry.diaphragms else 1))
            for place, value in _numbers(entry, key + name, getattr(entry, field)):
                if not own.holds(value):
                    yield _doubt(place, Phrase("gives"), value, own)
                elif own.unit == "degrees" and any(abs(abs(value) * n / np.pi - 1) < 0.01 for n in (1, 2, 3, 4, 6)):
                    yield Doubt(place, Phrase("gives {:g}°, which may be an angle in radians", value))
    for name, value in tables.parameters.items():
        if not (own := ranges.PARAMETERS.get(name, ranges.BOUNDED)).holds(value):
            yield _doubt(f"parameters.{name}", Phrase("gives"), value, own)
    yield from _slight_loads(tables, structure)
    yield from _slight_forces(tables, structure)
    yield from _slight_pressures(tables)
    yield from _narrow_soil(structure)
    yield from soft_springs(structure)
    yield from unlikely_elastic(tables, structure)
    yield from _single_legs(tables)
    yield from unlikely_bars(tables, sections, structure)
    yield from _section_sides(tables, sections)
    yield from _distances(tables, structure)


def _doubt(key: str, what: Phrase, value: float, own: Range) -> Doubt:
    unit = Phrase(" days") if own.unit == "days" else "°" if own.unit == "degrees" else f" {own.unit}".rstrip()
    words = what, value, unit, own.low, own.high, unit
    return Doubt(key, Phrase("{} {:g}{}, outside the believable range of {:g} to {:g}{}", *words))


def _entries(prefix: str, value: Any) -> Iterator[tuple[str, Entry]]:
    """Every entry that was given, each with what comes before its keys."""
    if isinstance(value, Entry):
        yield prefix, value
        for field, own in value:
            if field in value.model_fields_set and isinstance(own, Entry | dict | tuple):
                yield from _entries(f"{prefix}{field}.", own)
    elif isinstance(value, dict):
        for name, own in value.items():
            yield from _entries(f"{prefix}{name}.", own)
    elif isinstance(value, tuple) and value and isinstance(value[0], Entry):
        for number, own in enumerate(value, start=1):
            yield from _entries(f"{prefix[:-1]}[{number}].", own)


def _numbers(entry: Entry, key: str, value: Any) -> Iterator[tuple[str, float]]:
    """Those that a key holds: alone, in a list or a table, or in the text of bars."""
    if isinstance(value, float | int):
        yield key, value
    elif isinstance(value, tuple):
        for each in value:
            yield from _numbers(entry, key, each)
    elif isinstance(value, dict):
        for name, each in value.items():
            yield from _numbers(entry, f"{key}.{name}", each)
    elif isinstance(value, str) and isinstance(entry, Bars):
        if not key.endswith(("stirrups", "inclined")):
            yield from ((key, diameter) for diameter in sorted(set(parse_row(value))))
        elif stirrups := parse_stirrups(value):
            yield key, stirrups.spacing


def _slight_loads(tables: Tables, structure: Structure) -> Iterator[Doubt]:
    """An entry is judged by its greatest value, since one end or one component of a load may well be slight."""
    for number, entry in enumerate(tables.loads, start=1):
        place = f"loads[{number}]"
        values = [each for q in LINE for each in _numbers(entry, f"{place}.{q}", getattr(entry, q))]
        key, value = max(values, key=lambda each: abs(each[1]), default=("", 0.0))
        if entry.members and 0 < abs(value) < ranges.SLIGHT_LOAD:
            sections = {structure.members[index].section for index in structure.select(place, entry.members)}
            weight = min((each.area * each.material.weight / 1e6 for each in sections), default=0.0)
            own = ranges.LINE_LOAD._replace(low=min(ranges.SLIGHT_LOAD, float(f"{ranges.SLIGHT_SHARE * weight:.2g}")))
            if not own.holds(value):
                yield _doubt(key, Phrase("gives"), value, own)


def _slight_forces(tables: Tables, structure: Structure) -> Iterator[Doubt]:
    """As for line loads. A load on a node is held against the members that meet there."""
    weights = [each.section.area * each.section.material.weight * each.length / 1e6 for each in structure.members]
    lightest: dict[str, float] = {}
    for member, weight in zip(structure.members, weights, strict=True):
        for node in (structure.nodes[member.start].name, structure.nodes[member.end].name):
            lightest[node] = min(weight, lightest.get(node, weight))
    for number, entry in enumerate(tables.loads, start=1):
        key = max(POINT, key=lambda name: abs(getattr(entry, name) or 0.0))
        if 0 < abs(value := getattr(entry, key) or 0.0) < ranges.SLIGHT_FORCE:
            place = f"loads[{number}].{key}"
            under = [weights[index] for index in structure.select(place, entry.members)] if entry.members else []
            weight = min([*under, *(lightest[node] for node in entry.nodes or ())], default=np.inf)
            own = ranges.MOMENT if key.startswith("m") else ranges.FORCE
            own = own._replace(low=min(ranges.SLIGHT_FORCE, float(f"{ranges.SLIGHT_SHARE * weight:.2g}")))
            if not own.holds(value):
                yield _doubt(place, Phrase("gives"), value, own)


def _slight_pressures(tables: Tables) -> Iterator[Doubt]:
    """A case is judged by its greatest floor load, since the others may only add to it."""
    greatest: dict[str, tuple[float, int]] = {}
    for number, entry in enumerate(tables.loads, start=1):
        if entry.pressure:
            size = np.inf if isinstance(entry.pressure, str) else abs(entry.pressure)
            greatest[entry.case] = max((size, number), greatest.get(entry.case, (0.0, 0)))
    for name, (size, number) in greatest.items():
        category = (tables.cases[name].category if name in tables.cases else None) or ""
        usual = min((own for key, own in FLOOR_LOADS[tables.code].items() if key.startswith(category)), default=0.0)
        if category and size < ranges.IMPOSED_SHARE * usual:
            fault = Phrase("gives {:g} kN/m², far less than the {:g} kN/m² of category {}", size, usual, category)
            yield Doubt(f"loads[{number}].pressure", fault)


def _narrow_soil(structure: Structure) -> Iterator[Doubt]:
    """A footing is at least as wide as the beam that stands on it."""
    for member in structure.members:
        if member.soil and member.section.outline:
            _, thickness, top, taper = member.section.outline.strips
            underside, width = float(top[-1] + taper[-1] * thickness[-1]), 1e3 * member.soil_width
            if width < ranges.SOIL_SHARE * underside:
                fault = Phrase("gives {:g} mm, less than the {:g} mm of the beam's underside", width, underside)
                yield Doubt(f"{structure.layout.members[member.name][0]}.soil_width", fault)


def _single_legs(tables: Tables) -> Iterator[Doubt]:
    """Drawings write "1ø8/20" for one closed stirrup. `[[reinforcement]]` may only repeat it, so one entry is named."""
    sections = [(f"sections.{name}", entry) for name, entry in tables.sections.items()]
    zones = [(f"reinforcement[{number}]", entry) for number, entry in enumerate(tables.reinforcement, start=1)]
    own, others = (
        [(key, read) for key, entry in entries if (read := parse_stirrups(entry.stirrups or "")) and read.legs == 1]
        for entries in (sections, zones)
    )
    for key, (_, diameter, spacing) in own or others[:1]:
        fault = Phrase('is taken as a single leg, while a closed stirrup has two: "ø{:g}/{:g}"', diameter, spacing)
        yield Doubt(f"{key}.stirrups", fault)


def _section_sides(tables: Tables, sections: Mapping[str, CrossSection]) -> Iterator[Doubt]:
    """A slab is thin and a wall is long, but no section is small both ways, or large both ways."""
    for name, section in sections.items():
        if (kind := section.material.kind) not in ranges.LESSER_SIDE or not (section.outline and section.extent):
            continue
        entry, (h, b) = tables.sections[name], section.extent
        if kind == "timber" and ranges.BATTEN.holds(min(b, h)) and max(b, h) < ranges.GREATER_SIDE[kind].low:
            continue
        is_solid = entry.shape in ("rectangle", "circle")
        lesser, greater = ("b", "h") if b < h else ("h", "b")
        sides = [(greater, Phrase("makes the greater side"), max(b, h), ranges.GREATER_SIDE[kind])]
        sides += [(lesser, Phrase("makes the lesser side"), min(b, h), ranges.LESSER_SIDE[kind])] * is_solid
        for side, what, value, own in sides:
            if not own.holds(value):
                key = "points" if entry.points else "d" if entry.d else "bf" if side == "b" and entry.bf else side
                yield _doubt(f"sections.{name}.{key}", what, value, own)


def _distances(tables: Tables, structure: Structure) -> Iterator[Doubt]:
    """Coordinates are judged by the members that they make, by the whole, and by where they put a floor's centre."""
    if not structure.members:
        return
    for member in structure.members:
        key = structure.layout.members[member.name][0]
        if key not in ("beam", "grid") and not ranges.MEMBER_LENGTH.holds(member.length):
            what = Phrase('makes member "{}" as long as', member.name) if key == "mesh" else Phrase("has a length of")
            yield _doubt("mesh.scale" if key == "mesh" else key, what, member.length, ranges.MEMBER_LENGTH)
    xyz = np.array([node[1:] for node in structure.nodes])
    low, high = xyz.min(axis=0), xyz.max(axis=0)
    size = float((high - low).max())
    if not ranges.EXTENT.holds(size) and not (tables.beam and size > ranges.EXTENT.low):
        key = "mesh.scale" if tables.mesh else "beam.spans" if tables.beam else "grid" if tables.grid else "nodes"
        yield _doubt(key, Phrase("makes the whole structure measure"), size, ranges.EXTENT)
    elif tables.mesh:
        # The depth of the rectangle with the same radius of gyration, in m.
        depth = max(12 * each.section.iy / each.section.area for each in structure.members) ** 0.5 / 1e3
        if not ranges.MESH_OVER_DEPTH.holds(size / depth):
            what = Phrase("makes the ratio of the whole structure to its deepest section")
            yield _doubt("mesh.scale", what, float(f"{size / depth:.3g}"), ranges.MESH_OVER_DEPTH)
    for name, floor in tables.diaphragms.items():
        outside = np.maximum(low[:2] - floor.centre, floor.centre - high[:2]).max() if floor.centre else 0.0
        if outside > size:
            what = Phrase("lies off the structure by")
            yield _doubt(f"diaphragms.{name}.centre", what, float(outside), Range(0, size, "m"))
