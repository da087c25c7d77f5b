"""Slender columns by the nominal-curvature method (EN 1992-1-1 §5.8.8), and bending about both axes (§5.8.9)."""

import math

import numpy as np

from ....analysis.sway.slenderness import slenderness_limit
from ....model.codes import Code
from ....model.numerics import Floats
from ....model.sections.section import ConcreteSection
from ....model.sections.ultimate import Domain
from ...engine.rows import Figures, capped, compared
from .bending import bending, minimum_eccentricity

_BALANCED = 0.4
"""nbal: the value of N/(Ac·fcd) at the greatest moment of resistance (EN 1992-1-1 §5.8.8.3)."""


def curvature_depth(section: ConcreteSection) -> float:
    """d = h/2 + is of (5.35), where is is the radius of gyration of the bars."""
    half, areas = section.outline.h / 2, section.bar_areas
    return half + math.sqrt(areas @ (section.bar_depths - half) ** 2 / areas.sum())


def nominal_curvature(
    section: ConcreteSection, domain: Domain, code: Code, n: Floats, l0: Floats, phi_ef: Floats
) -> dict[str, Floats | float]:
    """`e2` = Kr·Kφ·εyd/(0.45·d)·l0²/10 in mm, or 0 within λlim, with the figures behind it. `l0` is in m."""
    fcd, fyd, _ = domain.strengths
    steel, d = section.bar_areas.sum(), curvature_depth(section)
    nu, omega = np.maximum(-1e3 * n, 0) / (section.area * fcd), steel * fyd / (section.area * fcd)
    slenderness, limit = 1e3 * l0 / section.radii[0], slenderness_limit(code, nu)
    kr = np.clip((1 + omega - nu) / (1 + omega - _BALANCED), 0, 1)
    k_phi = np.maximum(1 + (0.35 + section.material.fck / 200 - slenderness / 150) * phi_ef, 1)
    e2 = (slenderness > limit) * kr * k_phi * fyd / section.rebar.es / (0.45 * d) * (1e3 * l0) ** 2 / 10
    return {
        "l0": l0, "slenderness": slenderness, "limit": np.minimum(limit, 999.0), "nu": nu, "omega": omega,
        "d": d, "kr": kr, "phi_ef": phi_ef, "k_phi": k_phi, "e2": e2, "eps_yd": fyd / section.rebar.es,
    }  # fmt: skip


def _kept(figures: Figures) -> dict[str, Floats | float]:
    return {key: figures.values[key] for key in ("n_ed", "m_ed", "m_rd", "fcd", "fyd")}


def out_of_plane(turned: ConcreteSection, domain: Domain, code: Code, n: Floats, l0: Floats, phi_ef: Floats) -> Figures:
    """N·(ei + e2), and at least N·e0, against the resistance of the section turned on its side."""
    values = nominal_curvature(turned, domain, code, n, l0, phi_ef)
    ei, e0 = 1e3 * code.bow * l0, minimum_eccentricity(code, turned.outline.h, 1e3 * l0)
    total = np.maximum(np.where(np.asarray(values["e2"]) > 0, ei + values["e2"], 0.0), e0)
    figures = bending(domain, np.minimum(n, 0), 0 * n, total)
    return figures._replace(values={**values, "ei": ei, "e_min": e0, "e_total": total, **_kept(figures)})


def extra_length_eccentricity(
    section: ConcreteSection, domain: Domain, code: Code, n: Floats, l0: Floats, modelled: Floats, phi_ef: Floats
) -> dict[str, Floats | float]:
    """`e_added` is the rest of ei + e2, where the length given exceeds the one that the analysis knows."""
    values = nominal_curvature(section, domain, code, n, l0, phi_ef)
    added = values["e2"] * (1 - (modelled / l0) ** 2) + 1e3 * code.bow * (l0 - modelled)
    return {**values, "l0_modelled": modelled, "e_added": added}


def magnified_bow(code: Code, n: Floats, l0: Floats, ei: Floats) -> dict[str, Floats | float]:
    """`e_added` is the bow times 1/(1 − N/NB), for a member that the analysis took as straight."""
    critical = math.pi**2 * ei / l0**2
    added = 1e3 * code.bow * l0 / np.maximum(1 - np.maximum(-n, 0) / critical, 1e-3)
    return {"l0": l0, "n_b": critical, "e_added": added}


def bending_with_eccentricity(domain: Domain, n: Floats, m: Floats, values: dict[str, Floats | float]) -> Figures:
    """Bending with the `e_added` of one of those."""
    added = values["e_added"]
    figures = bending(domain, n, m + np.where(m < 0, -1, 1) * np.maximum(-n, 0) * added / 1e3, added)
    return figures._replace(values={**values, "m_analysis": m, **_kept(figures)})


def biaxial_exponent(code: Code, shape: str, nu: Floats, omega: Floats | float) -> Floats:
    """α of (My/MRy)^α + (Mz/MRz)^α ≤ 1."""
    if code.name == "ntc2008" or shape not in ("rectangle", "circle"):
        return np.ones(len(nu))
    if shape == "circle":
        return np.full(len(nu), 2.0)
    return np.interp(nu if code.is_ntc else nu / (1 + omega), (0.1, 0.7, 1.0), (1.0, 1.5, 2.0))


def biaxial(code: Code, shape: str, planar: Figures, sideways: Figures, share: Floats) -> Figures:
    """The moment in the plane together with `share` of the slender column's moment out of it."""
    values = {key: np.asarray(value) for key, value in sideways.values.items()}
    alpha = biaxial_exponent(code, shape, values["nu"], values["omega"])
    share = share * (values["ei"] + values["e2"]) / values["e_total"]
    total = capped(planar.utilisation) ** alpha + capped(share * sideways.utilisation) ** alpha
    return compared(
        total * (values["e2"] > 0), 1.0, n_ed=values["n_ed"], my_ed=planar.demand, my_rd=planar.capacity,
        mz_ed=share * sideways.demand, mz_rd=sideways.capacity, alpha=alpha,
    )  # fmt: skip
