"""The steel that `design` puts in small beams, against the least that passes `check` in an exhaustive search.

The search takes every layout of the designer's kind, lightest first: corner bars and one set of extra bars on each
face, with their ends at multiples of 0.1 m (0.2 m under two spans) and symmetric about the middle of the beam.
It keeps the designer's stirrups.
"""

import sys
from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from campata.model import Model, ModelError
from campata.model.resolve import resolve
from campata.verify import check, design

DIAMETERS, AMPLE = (12, 16, 20), "4ø20"
BEAMS = {
    "simple, by strength": {"spans": [5.0], "h": 500, "g": 22, "q": 12},
    "simple, lightly loaded": {"spans": [4.0], "h": 450, "g": 6, "q": 4},
    "simple, by deflection": {"spans": [6.0], "h": 400, "g": 9, "q": 4},
    "simple, by cracks": {"spans": [5.0], "h": 550, "g": 30, "q": 5, "exposure": "XC4"},
    "two spans": {"spans": [5.0, 5.0], "h": 500, "g": 22, "q": 12},
    "cantilever": {"spans": [2.5], "h": 450, "g": 18, "q": 10, "supports": ["fixed", "free"]},
}
Layout = tuple[float, list[dict]]


def tables_of(spans: list[float], h: float, g: float, q: float, exposure: str = "XC1", **beam: list) -> dict:
    """A beam 300 wide."""
    return {
        "sections": {"s": {"b": 300, "h": h, "material": "C30/37", "cover": 35}},
        "beam": {"spans": spans, "section": "s", **beam},
        "cases": {"g": {"kind": "G2"}, "q": {"kind": "Q", "category": "B"}},
        "loads": [{"case": "g", "members": "beams", "q": g}, {"case": "q", "members": "beams", "q": q}],
        "service": {"exposure": exposure},
        "design": {"diameters": DIAMETERS},
    }


def weight_of(model: Model) -> float:
    """Of the longitudinal bars between the beam's ends, in kg."""
    zones = (zone for member in resolve(model).members for zone in member.zones)
    return 7.85e-3 * sum(zone.section.bar_areas.sum() * (zone.end - zone.start) for zone in zones)


def _faces(
    face: str, spans: list[float], places: list[dict[str, tuple[float, float]]]
) -> Iterator[tuple[str, list[Layout]]]:
    """Each choice of bars, with its layouts from the longest extra bars to the shortest."""
    for number, size in product(range(2, 6), DIAMETERS):
        corner, whole = f"{number}ø{size}", number * size**2 * sum(spans)
        yield corner, [(whole, [{"members": "beams", face: corner}])]
        for more, other in product(range(1, 7 - number), DIAMETERS) if places else ():
            bars = f"{corner} + {more}ø{other}"
            yield bars, [
                (
                    whole + more * other**2 * sum(end - start for start, end in place.values()),
                    [{"members": "beams", face: corner}]
                    + [{"members": name, "from": start, "to": end, face: bars} for name, (start, end) in place.items()],
                )
                for place in places
            ]  # fmt: skip


def lightest(tables: dict, stirrups: list[dict], most: float) -> float:
    """In kg, among those under `most`. Bars are tried shorter only if they pass longer."""
    spans, is_cantilever = tables["beam"]["spans"], "supports" in tables["beam"]
    length, steps = spans[0], np.arange(0, spans[0], 0.1).round(1).tolist()
    if len(spans) == 2:
        tops = [{"S1": (x, length), "S2": (0, length - x)} for x in steps]
        ends = sorted(((a, b) for a, b in product(steps[:11:2], steps[32::2])), key=lambda pair: pair[0] - pair[1])
        bottoms = [{"S1": (a, b), "S2": (length - b, length - a)} for a, b in ends]
    elif is_cantilever:
        tops, bottoms = [{"S1": (0, length - x)} for x in steps], []
    else:
        tops, bottoms = [], [{"S1": (x, length - x)} for x in steps if x < length / 2]
    faces = [dict(_faces(face, spans, places)) for face, places in (("top", tops), ("bottom", bottoms))]
    kg = 7.85e-3 * np.pi / 4

    @cache
    def passes(top: tuple, bottom: tuple) -> bool:
        entries = [
            entry for face, (bars, index) in zip(faces, (top, bottom), strict=True) for entry in face[bars][index][1]
        ]
        try:
            return check(Model(**tables, reinforcement=entries + stirrups)).status == "pass"
        except ModelError:
            return False

    @cache
    def viable(face: int, bars: str) -> list[int]:
        """The layouts that could be under `most` and pass with ample bars on the other face, the lightest first."""
        found, failed, places = [], [], (tops, bottoms)[face]
        allowed = most / kg - min(own[-1][0] for own in faces[1 - face].values())
        for index in (index for index, (weight, _) in enumerate(faces[face][bars]) if weight < allowed):
            start, end = places[index]["S1"] if places else (0, 0)
            if not any(start >= low and end <= high for low, high in failed):
                pair = (bars, index), (AMPLE, 0)
                found.append(index) if passes(*pair[:: 1 - 2 * face]) else failed.append((start, end))
        return sorted(found, key=lambda index: faces[face][bars][index][0])

    for top, bottom in sorted(product(*faces), key=lambda pair: faces[0][pair[0]][0][0] + faces[1][pair[1]][0][0]):
        options = faces[0][top], faces[1][bottom]
        if kg * sum(own[-1][0] for own in options) >= most:
            continue
        pairs = product(viable(0, top), viable(1, bottom)) if viable(1, bottom) else ()
        lighter = sorted(
            each for i, j in pairs if (each := (kg * (options[0][i][0] + options[1][j][0]), i, j))[0] < most
        )
        if lighter and passes((top, 0), (bottom, 0)):
            most = next((weight for weight, i, j in lighter if passes((top, i), (bottom, j))), most)
    return most


def compared(name: str) -> tuple[float, float]:
    """The designer's weight, and the least."""
    found = design(Model(**(tables := tables_of(**BEAMS[name]))))
    keys = "members", "from", "to", "stirrups"
    stirrups = [{key: each[key] for key in keys if key in each} for each in found.reinforcement if "stirrups" in each]
    return (weight := weight_of(found.model)), lightest(tables, stirrups, weight)


if __name__ == "__main__":
    for name in sys.argv[1:] or BEAMS:
        own, least = compared(name)
        print(f"{name}: {own:.1f} kg against {least:.1f} kg, +{100 * (own / least - 1):.1f} %", flush=True)
