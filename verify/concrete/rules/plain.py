"""Rectangles of plain or lightly reinforced concrete, which carry no tension (NTC §4.1.11; EN 1992-1-1 §12.6)."""

import numpy as np

from ....model.codes import Code
from ....model.numerics import Floats, ratio
from ....model.sections.section import ConcreteSection
from ...engine.rows import NO_RESISTANCE, Figures, compared


def sides(section: ConcreteSection) -> tuple[float, float]:
    """The depth and the width."""
    return section.outline.h, section.area / section.outline.h


def _strengths(section: ConcreteSection, code: Code, state: str) -> tuple[float, float]:
    fcd, fctd = code.fcd(section.material, state), code.fctd(section.material, state)
    return (fcd, 0.85 * fctd) if code.is_ntc else (0.8 * fcd, 0.8 * fctd)


def _compressed_depth(a: float, n: Floats, m: Floats) -> Floats:
    """x = a − 2e, or 0 where the force is no compression or lies outside."""
    return np.maximum(a - 2e3 * ratio(np.abs(m), -n), 0) * (n < 0)


def bending(section: ConcreteSection, code: Code, state: str, n: Floats, m: Floats, e0: Floats) -> Figures:
    """N_Ed ≤ fcd·(a − 2e)·(b − 2e′), written as the moment that N_Ed allows.

    `e0` is the least eccentricity in mm, [plane, point], and acts in one plane at a time. The cases are: in the plane;
    across it; and across it together with `m`, which the width b − 2·e0 then carries.
    """
    (a, b), (fcd, _) = sides(section), _strengths(section, code, state)
    # EN 1992-1-1 (12.2) takes the stress block's η, which is under 1 beyond C50/60.
    fcd *= 1.0 if code.is_ntc else 1 - max(section.material.fck - 50, 0) / 200
    push, whole, least = -n, np.ones(len(n)), np.maximum(-n, 0) * e0 / 1e3
    depth, width = np.outer([a, b, a], whole), np.array([b * whole, a * whole, (b - 2 * e0[1]).clip(1.0)])
    moment, share = np.array([np.maximum(np.abs(m), least[0]), least[1], np.abs(m)]), 1e3 * push / (fcd * depth * width)
    capacity = np.maximum(push * depth / 2e3 * (1 - share), 0)
    utilisation = np.where(n > 1e-6, NO_RESISTANCE, np.where(share > 1, share, compared(moment, capacity).utilisation))
    case = utilisation.argmax(axis=0)
    n_rd = fcd * width * np.maximum(depth - 2e3 * ratio(moment, push), 0) * (n < 0) / 1e3
    moment, capacity, utilisation, n_rd = (np.choose(case, each) for each in (moment, capacity, utilisation, n_rd))
    values = {"n_ed": n, "fcd": fcd, "n_rd": n_rd, "e_across": e0[1] * (case > 0)}
    return Figures(moment, capacity, utilisation, values)


def shear(section: ConcreteSection, code: Code, state: str, n: Floats, v: Floats, m: Floats) -> Figures:
    """V_Rd = fcvd·b·x/1.5."""
    (a, b), (fcd, fct) = sides(section), _strengths(section, code, state)
    x = _compressed_depth(a, n, m)
    sigma, bend = ratio(-1e3 * n, b * x), fcd - 2 * np.sqrt(fct**2 + fcd * fct)
    fcvd = np.sqrt(np.maximum(fct**2 + sigma * fct - np.maximum(sigma - bend, 0) ** 2 / 4, 0))
    return compared(np.abs(v), fcvd * b * x / 1.5e3, n_ed=n, m_ed=m, x=x, sigma_c=sigma, fcvd=fcvd)


def working_stress(section: ConcreteSection, n: Floats, m: Floats) -> Figures:
    """NTC 2008: σc under the characteristic combination, within 0.25·fck, or 0.30·fck with light bars."""
    a, b = sides(section)
    x = 1.5 * _compressed_depth(a, n, m)
    stress = np.where(x >= a, -1e3 * n / (a * b) + 6e6 * np.abs(m) / (b * a * a), ratio(-2e3 * n, b * x))
    figures = compared(
        stress, (0.30 if section.bars else 0.25) * section.material.fck, n_ed=n, m_ed=m, x=np.minimum(x, a)
    )
    falls = (x == 0) & (np.maximum(np.abs(m), n) > 1e-6)
    return figures._replace(utilisation=np.where(falls, NO_RESISTANCE, figures.utilisation))


def working_shear(section: ConcreteSection, n: Floats, v: Floats, m: Floats) -> Figures:
    """NTC 2008: the greatest τ under the characteristic combination, within 0.21·fctk, or 0.25·fctk with light bars."""
    a, b = sides(section)
    x = np.minimum(1.5 * _compressed_depth(a, n, m), a)
    limit = (0.25 if section.bars else 0.21) * 0.7 * section.material.fctm
    return compared(np.abs(v), limit * b * x / 1.5e3, n_ed=n, m_ed=m, x=x, tau_limit=limit)
