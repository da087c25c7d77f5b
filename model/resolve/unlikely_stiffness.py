"""Finds the springs and the elastic members whose stiffness is out of scale with the rest of the model."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from .. import ranges
from ..file.tables import Tables
from ..frame import DIRECTIONS, Doubt, Element
from ..phrases import Phrase
from .structure import Structure

_ACROSS = 0.9
"""A member bends under a spring if the cosine between their axes is less."""


def soft_springs(structure: Structure) -> Iterator[Doubt]:
    """Those that do next to nothing: each is held against the bending stiffness of the members at its node.

    That is EI/l for a turn, with l as far as the next support. For a movement the springs of one direction count
    together, as those of a bed do, against the sum of 3·EI/l³, with l from the farthest of them to a rigid support.
    Where springs alone carry the structure, they are held against its weight.
    """
    supports, members = structure.supports, structure.members
    if not (members and any(any(each.springs) for each in supports)):
        return
    from scipy.spatial import KDTree

    xyz, meeting = np.array([node[1:] for node in structure.nodes]), defaultdict(list)
    for member in members:
        meeting[member.start].append(member)
        meeting[member.end].append(member)
    places, fixed = xyz[[each.node for each in supports]], np.array([each.fixed for each in supports])
    springs, apart = np.array([each.springs for each in supports]), KDTree(places)
    totals, longest = springs.sum(axis=0), max(each.length for each in members)
    spans = {
        k: float(np.max(KDTree(places[fixed[:, k]]).query(places[springs[:, k] > 0])[0]))
        for k in range(3)
        if totals[k] and fixed[:, k].any()
    }
    weight = sum(each.section.area * each.section.material.weight * each.length / 1e6 for each in members)
    extent, has_soil = float(np.ptp(xyz, axis=0).max()), any(each.soil for each in members)
    for support in supports:
        for k in (k for k, spring in enumerate(support.springs) if spring):
            cos, sin = math.cos(support.angle), math.sin(support.angle)
            axis = np.array([(cos, 0, sin), (0, 1, 0), (-sin, 0, cos)][k % 3])
            bent = [m for m in meeting[support.node] if abs((xyz[m.end] - xyz[m.start]) @ axis) < _ACROSS * m.length]
            rigidities = [_rigidity(each, structure.is_space) for each in bent]
            if k > 2:
                reach = max(
                    float(np.max(apart.query(xyz[support.node], 2)[0])) if len(supports) > 1 else extent, longest
                )
                given, least = support.springs[k], ranges.SOFT_SPRING * min(rigidities, default=0.0) / reach
            elif k in spans:
                given, least = totals[k], ranges.SOFT_SPRING * 3 * sum(rigidities) / max(spans[k], longest) ** 3
            else:
                given, least = totals[k], weight / ranges.DEEPEST_SINKING * (k == 2 and not has_soil)
            if given < least:
                key = structure.layout.supports[structure.nodes[support.node].name][0]
                words = support.springs[k], "kNm/rad" if k > 2 else "kN/m"
                fault = Phrase("gives {:g} {}, too soft a spring for the members that it holds", *words)
                yield Doubt(f"{key}.springs.{DIRECTIONS[k]}", fault)


def _rigidity(member: Element, is_space: bool) -> float:
    """EI in kNm², and in space the lesser of the two."""
    section = member.section
    return section.modulus * min(section.iy, (is_space and section.iz) or section.iy) / 1e9


def unlikely_elastic(tables: Tables, structure: Structure) -> Iterator[Doubt]:
    """An elastic member is not checked, but its stiffness and its weight decide what the others carry."""
    for name, entry in tables.materials.items():
        if entry.type != "elastic" or not entry.e:
            continue
        if any(own.holds(entry.e / slip) for own in ranges.USUAL_MODULI for slip in (10, 1000)):
            fault = Phrase("gives {:g} MPa, which may be a modulus in kg/cm² or in kN/m²", entry.e)
            yield Doubt(f"materials.{name}.e", fault)
        is_heavy = ranges.USUAL_MODULI[0].low <= entry.e <= ranges.USUAL_MODULI[-1].high
        if is_heavy and entry.weight and entry.weight < ranges.LEAST_HEAVY_WEIGHT:
            fault = Phrase("gives {:g} kN/m³, too light for a material of {:g} MPa", entry.weight, entry.e)
            yield Doubt(f"materials.{name}.weight", fault)
    for member in structure.members:
        section, entry = member.section, tables.sections.get(member.section.name)
        if entry and entry.iy and section.material.kind == "elastic" and not all(member.releases):
            radius = math.sqrt(max(section.iy, section.iz or 0) / section.area)
            if member.role != "truss" and 1e3 * member.length > ranges.MOST_SLENDER * radius:
                words = radius, member.length
                fault = Phrase("makes a radius of gyration of {:.3g} mm, too small for a member of {:g} m", *words)
                yield Doubt(f"sections.{section.name}.iy", fault)
