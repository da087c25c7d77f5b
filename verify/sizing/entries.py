"""The chosen bars as `[[reinforcement]]` entries, which leave alone whatever the model gives."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from ...model.file.notation import parse_row, parse_stirrups
from ...model.frame import Element
from .bays import FACES, Bay, rows_at
from .catalogue import Catalogue, Keys, taken
from .column_bars import Cage
from .stirrups import keys_of


def entries_of(catalogue: Catalogue, bays: list[Bay], cages: list[Cage]) -> list[Keys]:
    """In the order of the members. Those with the same bars share their entries."""
    members, found = catalogue.frame.members, {}
    for bay in bays:
        found |= {
            member: _entries(catalogue, members[member], _pieces(catalogue, bay, member)) for member in bay.places
        }
    for cage in cages:
        keys = (cage.option.keys if cage.option else {}) | keys_of(cage.hoops.zones[0].stirrups)
        for index in cage.members:
            pieces = [(zone.start, zone.end, keys) for zone in members[index].zones]
            found[index] = _entries(catalogue, members[index], pieces)
    alike: dict[str, tuple[list[str], list[Keys]]] = {}
    for index in sorted(found):
        alike.setdefault(repr(found[index]), ([], found[index]))[0].append(members[index].name)
    return [{"members": names, **entry} for names, entries in alike.values() for entry in entries]


def _pieces(catalogue: Catalogue, bay: Bay, index: int) -> list[tuple[float, float, Keys]]:
    """The stretches of a member over which nothing changes."""
    member, (origin, sense) = catalogue.frame.members[index], bay.places[index]
    marks = {
        round(sense * (float(s) - origin), 3) for own in (*bay.bars, bay.hoops.zones) for each in own for s in each[1:]
    }
    fixed = {*(zone.start for zone in member.zones), member.length}
    cuts = sorted(fixed | {x for x in marks if 0 < x < member.length and min(abs(x - y) for y in fixed) > 2e-3})
    pieces = []
    for start, end in pairwise(cuts):
        s = bay.along(index, (start + end) / 2)
        keys: Keys = {}
        for face in (1, 0):
            rows = rows_at(catalogue, bay, face, s)
            keys[FACES[face]] = rows if rows[1:] else rows[0]
        keys |= {"sides": str(bay.sides)} if bay.sides else {}
        pieces.append((start, end, keys | (keys_of(own) if (own := bay.hoops.at(s)) else {})))
    return pieces


def _entries(catalogue: Catalogue, member: Element, pieces: list[tuple[float, float, Keys]]) -> list[Keys]:
    """One for the whole member, with the least that each key has, and one for each stretch that differs."""
    whole: Keys = {}
    parts: dict[tuple[float, float], Keys] = {}
    for key in dict.fromkeys(key for *_, keys in pieces for key in keys):
        runs = list(_runs(member, pieces, key))
        if sum(end - start for start, end, _ in runs) > member.length - 1e-6:
            whole[key] = min((value for *_, value in runs), key=partial(_amount, key))
        for start, end, value in runs:
            if value != whole.get(key):
                parts.setdefault((start, end), {})[key] = value
    entries = [whole] * bool(whole) + [
        ({"from": start} if start else {}) | ({"to": end} if end < member.length else {}) | keys
        for (start, end), keys in sorted(parts.items())
    ]
    return [catalogue.completed(member.section.name, entry) for entry in entries]


def _amount(key: str, value: Any) -> float:
    if key == "stirrups":
        return -(parse_stirrups(value) or (0, 0, 0))[2]
    rows = ([value] if isinstance(value, str) else value) if key in FACES else []
    return sum(diameter**2 for row in rows for diameter in parse_row(row))


def _runs(member: Element, pieces: list[tuple[float, float, Keys]], key: str) -> Iterator[tuple[float, float, Any]]:
    def value(piece: tuple[float, float, Keys]) -> Any:
        zone = next(zone for zone in member.zones if zone.end > (piece[0] + piece[1]) / 2)
        return None if key in taken(zone.given) else piece[2].get(key)

    for own, run in groupby(pieces, value):
        if own is not None:
            run = list(run)
            yield run[0][0], run[-1][1], own
