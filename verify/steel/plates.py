"""The class of a steel section under its forces, and its effective properties (EN 1993-1-5 §4.4). In N and mm."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.numerics import Floats, Ints, ratio
from ...model.steel.profiles import Profile
from ...model.steel.section import SteelSection

_STRESSED = 1e-6
"""A compression under this (MPa) is round-off."""


def epsilon(fyk: float) -> float:
    """ε = √(235/fyk)."""
    return math.sqrt(235 / fyk)


def _internal(c: float, t: float, eps: float, mean: Floats, swing: Floats, alpha: Floats) -> Ints:
    """A part held along both edges, where the compression is `mean` ± `swing`.

    The limits on c/t of classes 1, 2 and 3 are those of EN 1993-1-1 Table 5.2. `alpha` is the compressed share of the
    part when it is plastic.
    """
    psi, alpha = ratio(mean - swing, np.maximum(mean + swing, 1e-12)).clip(-1e3), alpha.clip(1e-9, 1)
    limits = (
        np.where(alpha > 0.5, 396 / np.maximum(13 * alpha - 1, 1), 36 / alpha),
        np.where(alpha > 0.5, 456 / np.maximum(13 * alpha - 1, 1), 41.5 / alpha),
        np.where(psi > -1 + 1e-9, 42 / (0.67 + 0.33 * psi.clip(-1)), 62 * (1 - psi) * np.sqrt(np.abs(psi))),
    )
    return np.where(mean + swing > _STRESSED, np.select([c / t <= eps * each for each in limits], (1, 2, 3), 4), 1)


def _web(p: Profile, axis: int, eps: float, n: Floats, m: Floats, other: Floats) -> Ints:
    """The parts that the moment about an axis bends. `other` is the compression that the other moment adds to them."""
    c, mean, thickness = p.flats[axis], -n / p.area + other, p.tw * (1 + p.is_hollow)
    # The plastic neutral axis lies this far from the middle once N and M have grown together to failure.
    force, depth = np.abs(mean) * p.area, p.w_pl[axis] / thickness
    shift = ratio(depth * force, m + np.sqrt(m**2 + depth * force**2))
    return _internal(c, p.tw, eps, mean, m * c / 2 / p.inertia[axis], 0.5 + np.sign(mean) * shift / c)


def class_of(p: Profile, fyk: float, n: Floats, my: Floats, mz: Floats) -> Ints:
    """From 1 to 4, for moments given as sizes. An outstand that is compressed anywhere counts as wholly compressed."""
    eps, bent = epsilon(fyk), (my / p.w_el[0], mz / p.w_el[1])
    is_compressed = -n / p.area + bent[0] + bent[1] > _STRESSED
    if p.kind == "tube":
        return np.where(is_compressed, 1 + sum(p.h / p.tw > limit * eps**2 for limit in (50, 70, 90)), 1)
    if p.kind == "box":
        return np.maximum(_web(p, 0, eps, n, my, bent[1]), _web(p, 1, eps, n, mz, bent[0]))
    flange = np.where(is_compressed, 1 + sum(p.flats[1] / p.tf > limit * eps for limit in (9, 10, 14)), 1)
    return np.maximum(flange, _web(p, 0, eps, n, my, bent[1] * (p.kind == "channel")))


class Effective(NamedTuple):
    """The area in uniform compression, and the least modulus about each axis in bending alone."""

    area: float
    moduli: Floats


def _reduction_factor(slenderness: float, k_sigma: float, psi: float | None) -> float:
    """ρ of a part whose c/(t·ε) is given: internal with the stress ratio `psi`, or else an outstand."""
    plate = slenderness / 28.4 / math.sqrt(k_sigma)
    if psi is None:
        return min((plate - 0.188) / plate**2, 1.0) if plate > 0.748 else 1.0
    return min((plate - 0.055 * (3 + psi)) / plate**2, 1.0) if plate > 0.5 + math.sqrt(0.085 - 0.055 * psi) else 1.0


def _without(p: Profile, axis: int, holes: list[tuple[float, float, float]]) -> tuple[float, float]:
    """How far the centroid moves from the compressed side, and the modulus, without strips of (area, place, depth)."""
    area, first = p.area - sum(size for size, _, _ in holes), sum(size * place for size, place, _ in holes)
    inertia = p.inertia[axis] - sum(size * (place**2 + depth**2 / 12) for size, place, depth in holes) - first**2 / area
    return first / area, inertia / (p.inertia[axis] / p.w_el[axis] + first / area)


def _bent(p: Profile, axis: int, eps: float, flange_lost: float) -> float:
    """The compressed flange loses its part first, and the webs then have the stresses that this leaves."""
    c, holes = p.flats[axis], [(flange_lost, ((p.h, p.b)[axis] - p.tf) / 2, p.tf)]
    shift = _without(p, axis, holes)[0]
    psi, compressed = (shift - c / 2) / (shift + c / 2), min(c / 2 + shift, c)
    rho = _reduction_factor(c / p.tw / eps, 7.81 - 6.29 * psi + 9.78 * psi**2 if psi < 0 else 8.2 / (1.05 + psi), psi)
    lost = (1 - rho) * compressed
    hole = lost * p.tw * (1 + p.is_hollow), c / 2 - 0.4 * rho * compressed - lost / 2, lost
    return _without(p, axis, [*holes, hole])[1]


@lru_cache(maxsize=1024)
def effective(p: Profile, fyk: float) -> Effective:
    """No standard channel has a part to lose, and a tube of class 4 is a shell, which this does not cover."""
    if p.kind in ("tube", "channel"):
        return Effective(p.area, p.w_el)
    eps, (web, flange) = epsilon(fyk), p.flats
    web_lost = (1 - _reduction_factor(web / p.tw / eps, 4.0, 1.0)) * web * p.tw
    if p.kind == "box":
        lost = (1 - _reduction_factor(flange / p.tf / eps, 4.0, 1.0)) * flange * p.tf
        return Effective(p.area - 2 * (web_lost + lost), np.array([_bent(p, 0, eps, lost), _bent(p, 1, eps, web_lost)]))
    lost, psi = 2 * (1 - _reduction_factor(flange / p.tf / eps, 0.43, None)) * flange * p.tf, 1 - 2 * flange / p.b
    tips = (1 - _reduction_factor(flange / p.tf / eps, 0.57 - 0.21 * psi + 0.07 * psi**2, None)) * flange
    sideways = _without(p, 1, [(2 * tips * p.tf, (p.b - tips) / 2, tips)])[1]
    return Effective(p.area - web_lost - 2 * lost, np.array([_bent(p, 0, eps, lost), sideways]))


def properties(p: Profile, fyk: float, classes: Ints) -> tuple[Floats, Floats]:
    """The area that resists compression, and the two moduli, for each class."""
    slender = effective(p, fyk)
    return np.where(classes == 4, slender.area, p.area), np.array([p.w_pl, p.w_pl, p.w_el, slender.moduli])[
        classes - 1
    ].T


def plane_class(section: SteelSection, n: Floats, m: Floats) -> int:
    """The highest class in a plane model, under forces in kN and kNm."""
    moments = [1e6 * np.abs(m), 0 * m][:: -1 if section.is_turned else 1]
    return int(class_of(section.profile, section.fyk, 1e3 * n, *moments).max())
