"""A section as fibres, and the laws that they follow. In mm and MPa, with tension positive."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..codes import Code
from ..numerics import Floats
from .laws import ConcreteLaw, concrete_law, design_strengths, steel_law
from .outline import Outline
from .section import ConcreteSection

_LAYERS, _LAYERS_OF_A_GRID, _CHORDS = 40, 16, 16
"""The layers of a section, those each way of a grid, and the chords that stand for the parabola.

More are closer to the exact section, and slower.
"""
_LEAST_SLOPE = 5e-6
"""The share of its modulus that a law keeps where it is flat, so that no section's stiffness vanishes."""
_TRACE_OF_TENSION = np.array([[1e-8, 1e-8], [1e-6, 3e-8], [1e-4, 6e-8], [1e-2, 1e-7], [1.0, 2e-6]])
"""Strains, and stresses over the modulus: about a thousandth of a MPa, which lets an unloaded section be solved."""
_UNSTRESSED = 1e-8
"""The strain up to which cracked concrete still takes tension, so that it is stiff when unloaded."""
MEAN_OVER_CHARACTERISTIC = 1.1
"""The mean yield strength of steel over fyk."""
_FEW_STRIPS = 12
"""An outline with fewer strips has a layer's boundary at each corner. A rounded one has too many for that."""
_CRUSHED_SLOPE = 20
"""Beyond its peak, concrete keeps this many times `_LEAST_SLOPE`."""


class Fibres(NamedTuple):
    """`places` has a row (y, z, area) for each, from the gross centroid. `law` has rows (strain, stress)."""

    places: Floats
    law: Floats


class Limits(NamedTuple):
    """The strains at which a section fails and its bars yield."""

    concrete: ConcreteLaw
    bars: float
    yielding: float


def at_mean_strengths(section: ConcreteSection, code: Code) -> tuple[ConcreteSection, Code]:
    """A section and a code whose design strengths are fcm = fck + 8 and 1.1·fyk."""
    concrete, gamma_s = section.material, 1 / MEAN_OVER_CHARACTERISTIC
    code = replace(code, gamma_c=1.0, gamma_c_accidental=1.0, gamma_s=gamma_s, gamma_s_accidental=gamma_s)
    return replace(section, material=replace(concrete, alpha_cc=1 + 8 / concrete.fck, thinness=1.0)), code


def with_a_curve(code: Code) -> Code:
    """The code with the parabola in place of the stress block, which gives no stress short of failure."""
    return replace(code, concrete_law="parabola") if code.concrete_law == "block" else code


def _graded(count: int) -> Floats:
    """The bounds of `count` layers from 0 to 1, in cosine spacing, so that they thin towards both faces."""
    return (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2


def concrete_places(outline: Outline, is_grid: bool, *cuts: float) -> Floats:
    """The concrete's fibres, as rows (y, z, area): layers that thin towards the faces and meet at the `cuts`.

    In a grid the layers are also cut across.
    """
    corners = outline.strips.top if len(outline.strips.top) < _FEW_STRIPS else []
    levels = np.unique(np.round([*outline.h * _graded(_LAYERS_OF_A_GRID if is_grid else _LAYERS), *corners, *cuts], 6))
    depths, areas = (levels[1:] + levels[:-1]) / 2, np.diff(outline.area_above(levels))
    if not is_grid:
        return np.column_stack([0 * depths, outline.centroid - depths, areas])
    width, rows = float(np.ptp(outline.rings[0][:, 0])), []
    for depth, area in zip(depths, areas, strict=True):
        stretches = outline.stretches(depth)
        edges = np.clip(width * (_graded(_LAYERS_OF_A_GRID) - 0.5), stretches[:, :1], stretches[:, 1:])
        y, sizes = (edges[:, 1:] + edges[:, :-1]).ravel() / 2 - outline.centre[0], np.diff(edges).ravel()
        rows.append(np.column_stack([y, 0 * y + outline.centroid - depth, area * sizes / sizes.sum()])[sizes > 1e-6])
    return np.vstack(rows)


def bar_places(section: ConcreteSection, is_grid: bool) -> Floats:
    """The bars' fibres, as rows (y, z, area): one for each bar in a grid, and otherwise one for each row of bars."""
    if is_grid:
        return np.column_stack([section.bar_places, section.bar_areas])
    z, row = np.unique(section.bar_places[:, 1].round(6), return_inverse=True)
    return np.column_stack([0 * z, z, np.bincount(row, section.bar_areas).astype(float)])


def _extended(points: Floats, modulus: float) -> Floats:
    """A law, as rows (strain, stress), carried on at both ends with a slight slope."""
    step = np.array([1.0, _LEAST_SLOPE * modulus])
    return np.vstack([points[0] - step, points, points[-1] + step])


def ultimate_fibres(
    section: ConcreteSection, code: Code, state: str, creep: float, is_grid: bool
) -> tuple[list[Fibres], Limits]:
    """The fibres with the design laws, no concrete in tension, and the concrete's strains times 1 + `creep`."""
    fcd, fyd, _ = design_strengths(section, code, state)
    law, steel = concrete_law(section, with_a_curve(code), fcd), steel_law(section, code, fyd)
    law = law._replace(**{key: (1 + creep) * getattr(law, key) for key in ("knee", "pivot", "ultimate")})
    strains = np.linspace(law.knee, 0, _CHORDS + 1)[:-1]
    modulus = float(law.stress(strains[-1]) / strains[-1])
    squeezed = _extended(-np.column_stack([strains, law.stress(strains)]), _CRUSHED_SLOPE * modulus)[:-1]
    concrete = np.vstack([squeezed, _TRACE_OF_TENSION * (1, modulus)])
    stretches = np.array([fyd / steel.es] + [steel.ultimate] * bool(steel.ultimate))
    pulled = np.column_stack([stretches, steel.stress(stretches)])
    return [
        Fibres(concrete_places(section.outline, is_grid), concrete),
        Fibres(bar_places(section, is_grid), _extended(np.vstack([-pulled[::-1], pulled]), steel.es)),
    ], Limits(law, _mean_strain_at_rupture(section.rebar.eps_uk), fyd / steel.es)


def _mean_strain_at_rupture(eps_uk: float | None) -> float:
    """The mean strain over a hinge at which its bars break: 0.4·εuk for class C, 0.3·εuk for others, or 1 %.

    Bars break at the cracks, where they stretch far more than they do on average.
    """
    return 0.01 if eps_uk is None else eps_uk * (0.4 if eps_uk >= 0.075 else 0.3)


def service_fibres(
    section: ConcreteSection, creep: float, shrinkage: float, kept: float | None, is_grid: bool
) -> list[Fibres]:
    """The fibres with linear laws, and with shrinkage as a compression locked in the bars.

    Once cracked, only the concrete around the bars takes tension, and at most `kept` times fctm. It reaches 2.5·(h −
    d), and no more than h/4, from each face.
    """
    outline, modulus, es = section.outline, section.modulus / (1 + creep), section.rebar.es
    bars = Fibres(bar_places(section, is_grid), np.array([[shrinkage - 1, -es], [shrinkage + 1, es]]))
    if kept is None:
        return [Fibres(concrete_places(outline, is_grid), np.array([[-1, -modulus], [1, modulus]])), bars]
    lower, upper = (min(2.5 * (outline.h - own.d), outline.h / 4) * bool(own.tension_area) for own in section.senses)
    places = concrete_places(outline, is_grid, upper, outline.h - lower)
    depths = outline.centroid - places[:, 1]
    is_bonded = (depths < upper) | (depths > outline.h - lower)
    return [
        Fibres(places[chosen], _extended(np.array([[-1, -modulus], [stress / modulus, stress]]), modulus))
        for chosen, stress in ((is_bonded, kept * section.material.fctm), (~is_bonded, _UNSTRESSED * modulus))
    ] + [bars]
