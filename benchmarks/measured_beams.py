"""Calculated over measured short-term deflections of four tested beams, with and without restrained shrinkage.

The measurements are credited in docs/methods/validation.md. The reports of the tests give no shrinkage, so two
values that owe nothing to the results stand in: the Eurocode's at 28 days and its final one, both for 55 %
humidity.
"""

from typing import Any, NamedTuple

import numpy as np

from campata.model import Model, creep
from campata.model.resolve import resolve
from campata.verify import deflect


class Specimen(NamedTuple):
    """Two loads `shear_span` from the supports of a simple span; or, with two `spans`, one on the overhang's tip."""

    concrete: dict[str, float]
    section: dict[str, Any]
    spans: list[float]
    shear_span: float
    loads: list[float]
    measured: list[float]
    es: float = 200_000


def _bars(*rows: tuple[float, float, float]) -> list[dict[str, float]]:
    return [{"count": count, "diameter": diameter, "depth": depth} for count, diameter, depth in rows]


SPECIMENS = {
    "El Ghadioui B-M-S-K1": Specimen(
        {"fck": 56.4, "ecm": 33_525, "fctm": 4.6},
        {"b": 400, "h": 200, "layers": _bars((4, 12, 181))},
        [4.7], 1.925, [10.82, 14.25, 18.99, 23.74, 33.72], [7.12, 11.91, 18.17, 25.17, 38.80],
    ),
    "Almusallam group 1": Specimen(
        {"fck": 23.3},
        {"b": 200, "h": 210, "layers": _bars((3, 14, 160), (1, 6.25, 50))},
        [2.7], 1.25, [10.5, 15.9, 22.0, 29.6], [2.15, 3.90, 5.90, 8.55],
    ),
    "Hussain RC1": Specimen(
        {"fck": 22.7, "ecm": 25_742},
        {"shape": "tee", "b": 125, "h": 375, "bf": 400, "hf": 125,
         "layers": _bars((2, 16, 336), (4, 8, 35), (2, 8, 100))},
        [3.75], 1.325, [30.8, 47.2, 67.0], [2.29, 5.09, 7.96], 206_000,
    ),
    "Jaeger and Marti A3": Specimen(
        {"fck": 50.8, "ecm": 38_886, "fctm": 4.54},
        {"b": 800, "h": 200, "layers": [{"area": 2262, "diameter": 12, "depth": 38}]},
        [0.92, 0.64], 0.0, [211.3, 241.9, 271.3], [7.6, 8.9, 10.4],
    ),
}  # fmt: skip


def _model(specimen: Specimen, load: float, concrete: dict[str, float]) -> Model:
    is_simple, places = len(specimen.spans) == 1, (specimen.shear_span, specimen.spans[0] - specimen.shear_span)
    loads = [{"members": "S1", "p": load / 2, "at": at} for at in places] if is_simple else [{"nodes": "N3", "p": load}]
    return Model(
        code="ec2",
        self_weight=is_simple,
        materials={"c": specimen.concrete | concrete, "b": {"type": "rebar", "fyk": 500, "es": specimen.es}},
        sections={"s": {"material": "c", "rebar": "b", **specimen.section}},
        beam={"spans": specimen.spans, "section": "s", "supports": ["pinned", "roller"] + ["free"] * (not is_simple)},
        cases={"test": {"kind": "G1"}},
        loads=[{"case": "test", **each} for each in loads],
        service={"cracking": "same"},
        deflection={"restrained_shrinkage": bool(concrete)},
    )


def calculated(specimen: Specimen, age: float | None = None) -> list[float]:
    """What each load adds to the deflection under self-weight, with shrinkage restrained up to an age in days."""
    concrete = {}
    if age:
        section, fck = resolve(_model(specimen, 0, {})).sections["s"], specimen.concrete["fck"]
        concrete = {
            "shrinkage": creep.shrinkage_at(section.shrinkage, fck, section.notional_size, 7, age),
            "creep": section.creep * creep.creep_share(fck, 55, section.notional_size, age - 7),
        }
    sags = [
        list(deflect(_model(specimen, load, concrete)).spans.values())[-1]["short_term"]["zeta"]
        for load in (0, *specimen.loads)
    ]
    return [sag - sags[0] for sag in sags[1:]]


if __name__ == "__main__":
    print("| Test | Plain method | Shrinkage to 28 days | Final shrinkage |\n|---|---|---|---|")
    for name, each in SPECIMENS.items():
        ratios = [np.divide(calculated(each, age), each.measured) for age in (None, 28, np.inf)]
        print(f"| {name} |", " | ".join(f"{row.min():.2f} to {row.max():.2f}" for row in ratios), "|")
