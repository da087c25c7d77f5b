"""The design stress-strain laws, in MPa, with compression positive."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..codes import Code
from ..numerics import Floats
from .outline import circle, rectangle
from .section import ConcreteSection, bar_area


class Strengths(NamedTuple):
    """Design strengths, and the partial factor of the concrete."""

    fcd: float
    fyd: float
    gamma_c: float


class ConcreteLaw(NamedTuple):
    """The stress is `strength` beyond the strain `knee`, and falls to zero below it as a curve of degree `exponent`.

    A block has no such curve. A wholly compressed section turns about the strain `pivot`.
    """

    strength: float
    knee: float
    exponent: float | None
    pivot: float
    ultimate: float

    def stress(self, strain: Floats) -> Floats:
        """The stress at each strain."""
        if not self.exponent:
            return self.strength * (strain >= self.knee)
        return self.strength * (1 - np.clip(1 - strain / self.knee, 0, 1) ** self.exponent)


class SteelLaw(NamedTuple):
    """`ultimate` is None for a flat top without limit. `push` is the greatest compression that counts."""

    es: float
    fyd: float
    slope: float = 0.0
    ultimate: float | None = None
    push: float = math.inf

    def stress(self, strain: Floats) -> Floats:
        """The stress at each strain."""
        if not self.slope:
            return np.clip(self.es * strain, -self.fyd, min(self.fyd, self.push))
        elastic = np.clip(self.es * strain, -self.fyd, self.fyd)
        return np.minimum(elastic + self.slope * (strain - elastic / self.es), self.push)


def design_strengths(section: ConcreteSection, code: Code, state: str = "uls") -> Strengths:
    """fcd = αcc·fck/γc and fyd = fyk/γs."""
    gamma_c, gamma_s = code.gammas(state)
    return Strengths(code.fcd(section.material, state), section.rebar.fyk / gamma_s, gamma_c)


def concrete_law(section: ConcreteSection, code: Code, fcd: float, is_skew: bool = False) -> ConcreteLaw:
    """The parabola-rectangle, the triangle-rectangle or the block, where the top, or a corner, is compressed.

    The figures are those of EN 1992-1-1 Table 3.1 for εc3, and of §3.1.7(3) for the block: η, 1 − λ, and a tenth less
    where the compressed zone narrows towards its extreme fibre.
    """
    concrete, excess = section.material, max(section.material.fck - 50, 0)
    if code.concrete_law == "triangle":
        knee = min((1.75 + 0.55 * excess / 40) / 1000, concrete.eps_cu)
        return ConcreteLaw(fcd, knee, 1.0, knee, concrete.eps_cu)
    if code.concrete_law == "block":
        strength = fcd * (1 - excess / 200) * (0.9 if is_skew or section.outline.strips.taper[0] > 1e-6 else 1.0)
        return ConcreteLaw(strength, (0.2 + excess / 400) * concrete.eps_cu, None, concrete.eps_c2, concrete.eps_cu)
    return ConcreteLaw(fcd, concrete.eps_c2, concrete.exponent, concrete.eps_c2, concrete.eps_cu)


def steel_law(section: ConcreteSection, code: Code, fyd: float) -> SteelLaw:
    """Flat-topped, or hardening to k·fyd at εuk and stopping at εud."""
    steel = section.rebar
    if code.steel_law == "flat" or not (steel.k and steel.eps_uk):
        return SteelLaw(steel.es, fyd)
    return SteelLaw(steel.es, fyd, (steel.k - 1) * fyd / (steel.eps_uk - fyd / steel.es), code.eps_ud * steel.eps_uk)


def confined_core(
    section: ConcreteSection, code: Code, strengths: Strengths
) -> tuple[ConcreteSection, ConcreteLaw] | None:
    """The concrete inside the stirrups' centre line with its law, if the section is confined.

    By NTC 2018 §4.1.2.1.2.1; under NTC 2008, by the fictitious bars that §4.1.2.1.7.1 sets for a spiral.
    """
    if not (section.confinement and section.stirrups):
        return None
    concrete, (legs, diameter, pitch) = section.material, section.stirrups
    depth, width = np.ptp(section.outline.rings[0], axis=0)[::-1] - 2 * section.cover - diameter
    force, is_round = bar_area(diameter) * section.rebar.fyk / pitch, section.outline.shape == "circle"
    core = replace(section, outline=circle(depth) if is_round else rectangle(width, depth))
    law = ConcreteLaw(strengths.fcd, concrete.eps_c2, concrete.exponent, concrete.eps_c2, concrete.eps_cu)
    if code.name == "ntc2008":
        bars, plain = section.bar_areas.sum(), strengths.fcd * core.outline.area
        spiral = min(math.pi * depth * bar_area(diameter) / pitch, bars) * (pitch <= depth / 5)
        gain = max(min(strengths.fyd * spiral, plain - strengths.fyd * bars), 0.0)
        return core, law._replace(strength=strengths.fcd + gain / core.outline.area)
    if is_round:
        pressure = 2 * force / depth * max(1 - pitch / (2 * depth), 0) ** (1 if section.confinement == "spiral" else 2)
    else:
        # Only the bars at the stirrups' legs count as held.
        in_plan = 1 - (2 * width**2 / max(legs - 1, 1) + 2 * depth**2) / (6 * width * depth)
        along = max(1 - pitch / (2 * width), 0) * max(1 - pitch / (2 * depth), 0)
        pressure = math.sqrt(2 * force / depth * legs * force / width) * max(in_plan, 0) * along
    share = pressure / concrete.fck
    gain = 1 + 5 * share if share <= 0.05 else 1.125 + 2.5 * share
    ultimate = concrete.eps_cu + 0.2 * share
    knee = min(concrete.eps_c2 * gain**2, ultimate)
    return core, ConcreteLaw(gain * strengths.fcd, knee, concrete.exponent, knee, ultimate)
