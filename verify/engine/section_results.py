"""The results of one section, for the materials whose rules each take all six forces."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...model.numerics import Floats
from .material import SectionResults
from .rows import Figures, capped


def as_arrays(forces: Mapping[str, float]) -> tuple[Floats, ...]:
    """In the order that rules take them."""
    return tuple(np.array([forces[key]]) for key in ("n", "vz", "my", "t", "vy", "mz"))


def as_numbers(values: Mapping[str, Any]) -> dict[str, float]:
    """The values of a rule that was worked at one point."""
    return {key: float(np.ravel(value)[0]) + 0.0 for key, value in values.items()}


def elastic_results(
    forces: Mapping[str, float],
    figures: Mapping[str, Figures],
    resistances: dict[str, Any],
    properties: dict[str, Any],
    *assumptions: str,
) -> SectionResults:
    """`figures` has each rule under the forces, and `resistances` those to each force alone."""
    uses = as_numbers({f"{name}_utilisation": capped(own.utilisation) for name, own in figures.items()})
    uls = as_numbers(resistances | {"n_rd": figures["axial"].capacity}) | {"utilisation": max(uses.values()), **uses}
    for key in ("my", "mz"):
        uls[f"{key}_rd"] *= -1 if forces[key] < 0 else 1
    return SectionResults(uls, as_numbers(properties), ["Buckling is not checked.", *assumptions], [])
