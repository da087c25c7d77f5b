"""How near the sections of a fibre frame are to yielding and to failure."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...model.codes import Code
from ...model.numerics import Floats, Ints, ratio
from ...model.sections.biaxial import BiaxialDomain
from ...model.sections.fibres import Limits
from ...model.sections.section import ConcreteSection
from ...model.sections.ultimate import Domain
from ..fibre_mesh.assembly import EquilibriumPoint

_FIBRE_ERROR = 1.002
"""The allowance, in each plane, for the difference between a section of fibres and its exact resistance."""

Overload = Callable[[Floats, Floats], Floats]
"""From N (kN) and the moments in each plane (kNm), to the use of a section's resistance."""
_WORTH_CHECKING = 0.3
"""The resistance is looked up only where a strain has passed this share of its limit, to save time."""
_LEVELS = 400
"""The axial forces at which the resisting moment is tabulated. They crowd towards zero, where beams work."""


class StrainLimit(NamedTuple):
    """Some elements of one section. `overload` is given where the fibres alone could let too much through."""

    elements: Ints
    section: ConcreteSection
    limits: Limits
    overload: Overload | None


class StrainRatios(NamedTuple):
    """The sections' strains and forces over their limits. Each is [element, end], and reaches 1 at its limit."""

    concrete: Floats
    steel: Floats
    resistance: Floats
    yielding: Floats


def strain_ratios(strain_limits: Sequence[StrainLimit], point: EquilibriumPoint) -> StrainRatios:
    """The strain ratios of every section in a state, from plane sections.

    A wholly compressed section fails as its strain at the pivot reaches εc2, as in the section check.
    """
    uses = StrainRatios(*np.zeros((4, len(point.forces), 2)))
    for elements, section, (concrete, rupture, yielding), overload in strain_limits:
        strains = point.strains[elements]
        corners, bars = (
            strains[..., :1] - strains[..., 1:] @ places.T[::-1] / 1e3
            for places in (section.outline.hull - section.outline.centre, section.bar_places)
        )
        top, bottom = -corners.min(axis=-1), -corners.max(axis=-1)
        pivot = bottom + (top - bottom) * concrete.pivot / concrete.ultimate
        uses.concrete[elements] = np.maximum(top / concrete.ultimate, pivot / concrete.pivot)
        uses.steel[elements], uses.yielding[elements] = bars.max(axis=-1) / rupture, bars.max(axis=-1) / yielding
        if (
            overload
            and (
                near := elements[np.maximum(uses.concrete, uses.yielding)[elements].max(axis=1) > _WORTH_CHECKING]
            ).size
        ):
            forces = point.forces[near]
            moments = forces[:, 1:5].reshape(len(near), -1, 2).swapaxes(0, 1).reshape(-1, 2 * len(near))
            uses.resistance[near] = overload(np.repeat(forces[:, 0], 2), moments).reshape(-1, 2)
    return uses


def governing_ratio(uses: StrainRatios) -> float:
    """The ratio that steers the steps: the greatest strain over its limit, or the overload once there is one."""
    strained, overloaded = float(np.max(uses[:2])), float(uses.resistance.max())
    return max(strained, min(overloaded, 2.0) * (overloaded > 1))


def overload_of(section: ConcreteSection, code: Code, state: str, is_grid: bool) -> Overload:
    """The function that gives a section's utilisation by the section checks, eased by the fibres' own error."""
    if is_grid:
        surface = BiaxialDomain(section, code, state)
        return lambda n, m: surface.use(1e3 * n, *1e6 * m) / _FIBRE_ERROR**2
    domain, shares = Domain(section, code, state), np.linspace(0, 1, _LEVELS) ** 1.5
    levels = np.append(-domain.compression * shares[::-1], domain.tension * shares[1::3]) / 1e3
    table = [domain.at(sense, 1e3 * levels)[0] / 1e6 for sense in (0, 1)]

    def use(n: Floats, m: Floats) -> Floats:
        sagging, hogging = (np.interp(n, levels, own + (_FIBRE_ERROR - 1) * np.abs(own) + 1e-3) for own in table)
        from_middle = ratio(np.abs(2 * m[0] - sagging + hogging), np.maximum(sagging + hogging, 0), 2.0)
        return np.max([from_middle, n / levels[0], n / levels[-1]], axis=0)

    return use
