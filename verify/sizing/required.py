"""The steel that each member needs along its length, with the check that calls for it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ...model.frame import SPANNING_ROLES
from ...model.sections.section import ConcreteSection
from ..concrete.rules.detailing import column_bars
from .bays import FACES, Bay
from .catalogue import Catalogue
from .column_bars import Cage
from .stirrups import StirrupLayout

Table = dict[str, dict[str, Any]]
_SHARES = np.linspace(1, 0.1, 10)


def _stirrups(hoops: StirrupLayout, least: str) -> dict[str, Any]:
    wanted = hoops.wanted()
    checks = np.where(np.maximum(hoops.need, hoops.floor) >= wanted, hoops.check, least)
    return {"stirrups": 1e3 * wanted, "stirrups_check": np.where(wanted > 0, checks, "")}


def _of_bay(catalogue: Catalogue, bay: Bay) -> dict[str, Any]:
    """With bars of the diameter that gives the most of the steel at each station."""
    columns = _stirrups(bay.hoops, "minimum_stirrups")
    for face, name in enumerate(FACES):
        sizes = np.array([catalogue.diameters.index(each.bundle.diameter) for each in bay.bars[face]])
        areas = [each.bundle.area * ((bay.s >= each.start) & (bay.s <= each.end)) for each in bay.bars[face]]
        own = face, sizes[np.argmax(areas, axis=0)], np.arange(len(bay.s))
        columns[name] = area = np.maximum(bay.need.area[own], bay.floor.area[face])
        checks = np.where(bay.floor.area[face] > bay.need.area[own], bay.floor.check[face], bay.need.check[own])
        columns[f"{name}_check"] = np.where(area > 0.05, checks, "")
    return columns


def _thinned(section: ConcreteSection, share: float) -> ConcreteSection:
    return replace(section, bars=tuple(bar._replace(area=share * bar.area) for bar in section.bars))


def _of_cage(
    catalogue: Catalogue, cage: Cage, thinned: Callable[[ConcreteSection, float], ConcreteSection]
) -> dict[str, Any]:
    """Half the cage's area stands for each face. It is found by thinning the chosen bars where they are."""
    found, section = [(cage.floor, cage.reason)], cage.section(cage.option) if cage.option else None
    if section:
        found.append((2 * max(cage.chords), "end_tie") if any(cage.chords) else found[0])
        area, before = float(section.bar_areas.sum()), 0.0
        if cage.role not in SPANNING_ROLES:
            least = next(column_bars(catalogue.frame.code, section, cage.compression, cage.role == "wall"))
            found.append((least.demand, least.check))
        for share in _SHARES[_SHARES * area > max(found)[0] - 0.1 * area].tolist():
            use, check = cage.uses(thinned(section, share), 9.0)
            if use > 1:
                found.append((area * (share + 0.1 * (use - 1) / (use - before)), check))
                break
            before = use
    area, check = max(found)
    faces = {key: value for name in FACES for key, value in ((name, area / 2), (f"{name}_check", check))}
    ties, chosen = _stirrups(cage.hoops, "minimum_stirrups"), cage.hoops.zones[0].stirrups
    if not ties["stirrups"].any():
        ties = {"stirrups": 1e3 * chosen.area / chosen.spacing, "stirrups_check": "tie_spacing"}
    return {key: np.resize(value, 2) for key, value in (faces | ties).items()}


def required_steel(catalogue: Catalogue, bays: list[Bay], cages: list[Cage]) -> Table:
    """By member: `x` (m), `top` and `bottom` (mm²), `stirrups` (mm²/m), and a `…_check` for each of those."""
    members, found, thinned = catalogue.frame.members, {}, cache(_thinned)
    for bay in (bay for bay in bays if not bay.is_given.all()):
        columns = _of_bay(catalogue, bay)
        for member in bay.places:
            row, at = np.nonzero(bay.member == member)
            order = np.argsort(bay.x[row, at])
            found[member] = {"x": np.round(bay.x[row, at][order], 3)} | {k: v[at[order]] for k, v in columns.items()}
    for cage in (cage for cage in cages if not cage.is_given):
        columns = _of_cage(catalogue, cage, thinned)
        found |= {member: {"x": np.array([0, members[member].length]), **columns} for member in cage.members}
    keys = "x", "top", "bottom", "stirrups", "top_check", "bottom_check", "stirrups_check"
    return {members[index].name: {key: found[index][key].tolist() for key in keys} for index in sorted(found)}
