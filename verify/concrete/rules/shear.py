"""Shear, with and without stirrups (NTC 2018 §4.1.2.3.5; EN 1992-1-1 §6.2). The formulas take N and mm."""

import math
from typing import NamedTuple

import numpy as np

from ....model.codes import Code
from ....model.materials import Concrete
from ....model.numerics import Floats, ratio
from ....model.sections.laws import Strengths
from ....model.sections.outline import tilted
from ....model.sections.section import ConcreteSection, CrossSection, reinforced
from ...engine.rows import Figures, compared

_SLIGHT_TENSION = 0.1
"""NTC gives concrete no shear resistance under "significant" tension: here, a mean stress above this share of fctm."""
_NEGLIGIBLE = 0.01
"""Any section with bars carries a shear under this share of fctm·Ac, by dowel action alone."""
_SLIGHT_MOMENT = 0.05
"""A moment under this share of the one that cracks the section opens no crack that shear could start from."""
_PLATE = 4.0
"""A section this many times wider than it is deep acts as a slab."""


def v_rd_c(
    code: Code, concrete: Concrete, gamma_c: float, bw: Floats, d: Floats, asl: Floats, sigma_cp: Floats
) -> Floats:
    """Without stirrups: [max(0.18·k·(100·ρl·fck)^⅓/γc, vmin) + 0.15·σcp]·bw·d. σcp is positive in compression."""
    c, k, rho, least = _concrete_terms(code, concrete, gamma_c, bw, d, asl).values()
    return (
        np.maximum(np.maximum(c * k * np.cbrt(100 * rho * concrete.fck), least) + code.shear_k1 * sigma_cp, 0) * bw * d
    )


def _concrete_terms(
    code: Code, concrete: Concrete, gamma_c: float, bw: Floats, d: Floats, asl: Floats
) -> dict[str, Floats | float]:
    c, least = (0.15 * concrete.eta_1, 0.028) if concrete.density else (code.c_rd_c, code.v_min)
    k = np.minimum(1 + np.sqrt(200 / d), 2.0)
    return {
        "c_rd_c": c / gamma_c,
        "k": k,
        "rho_l": np.minimum(asl / (bw * d), 0.02),
        "v_min": least * k**1.5 * concrete.fck**0.5,
    }


def v_rd_s(z: Floats, asw_per_s: float, fyd: float, cot_theta: Floats | float, alpha: float = math.pi / 2) -> Floats:
    """Bars at an angle α to the axis: z·(Asw/s)·fyd·(cot α + cot θ)·sin α."""
    return z * asw_per_s * fyd * (math.cos(alpha) + cot_theta * math.sin(alpha))


def v_rd_max(z: Floats, bw: Floats, strut: Floats | float, cot_theta: Floats | float, cot_alpha: float = 0.0) -> Floats:
    """The struts, whose strength is αc·ν·fcd: z·bw·strut·(cot α + cot θ)/(1 + cot²θ)."""
    return z * bw * strut * (cot_alpha + cot_theta) / (1 + cot_theta**2)


def alpha_c(share: Floats) -> Floats:
    """The effect on the struts of a mean compression that is this share of fcd."""
    return np.interp(share, (0.0, 0.25, 0.5, 1.0), (1.0, 1.25, 1.25, 0.0))


def strut_factor(code: Code, concrete: Concrete) -> float:
    """ν: what cracked concrete keeps of fcd. Circolare C4.1.12.1.3.2 allows lightweight concrete 0.40 at most."""
    usual = code.nu or 0.6 * (1 - concrete.fck / 250)
    return min(usual, _lightweight_nu(concrete), 0.4 if code.is_ntc else 1.0) if concrete.density else usual


def _lightweight_nu(concrete: Concrete) -> float:
    return 0.5 * concrete.eta_1 * (1 - concrete.fck / 250)


def crushing_factor(code: Code, concrete: Concrete) -> float:
    """ν in the bound 0.5·bw·d·ν·fcd on any shear. For lightweight concrete Circolare (C4.1.18) has η1·νl."""
    nu = strut_factor(code, concrete)
    return min(nu, concrete.eta_1 * _lightweight_nu(concrete)) if concrete.density and code.is_ntc else nu


class Web(NamedTuple):
    """The shear steel, in mm² for each mm of the member."""

    upright: float
    inclined: float
    angle: float

    @property
    def across(self) -> float:
        """The upright steel that would hold the same force across the web."""
        return self.upright + self.inclined * math.sin(self.angle)

    @property
    def cot_alpha(self) -> float:
        """Of the two kinds together."""
        return self.inclined * math.cos(self.angle) / (self.across or 1.0)


def web_of(section: ConcreteSection, reach: float = 1.0) -> Web:
    """Bars so far apart that a crack could pass between them do not count: stirrups, if over `reach`·d apart.

    A circular hoop counts for π/4.
    """
    section = section.sheared
    d = min(view.d for view in section.reinforced_senses)
    upright, inclined = (
        each.area / each.spacing if each and each.spacing <= most + 1e-9 else 0.0
        for each, most in (
            (section.stirrups, reach * d),
            (section.inclined, 0.6 * d * (1 + 1 / math.tan(section.inclined_angle))),
        )
    )
    return Web(upright * (math.pi / 4 if section.outline.is_round else 1.0), inclined, section.inclined_angle)


def sparse_web(section: ConcreteSection, code: Code) -> Web:
    """With stirrups as far apart as the flattest strut can reach."""
    return web_of(section, max(0.9 * code.cot_theta_max, 1.0))


def negligible_shear(section: ConcreteSection) -> float:
    """In kN."""
    return _NEGLIGIBLE * section.material.fctm * section.area / 1e3


def concrete_counts(section: ConcreteSection, code: Code) -> bool:
    """NTC 2008 keeps V_Rd,c for slabs and the like, and checks any other member with shear steel by its truss."""
    if code.name != "ntc2008" or not (section.stirrups or section.inclined):
        return True
    return all(view.bw >= _PLATE * view.outline.h for view in section.sheared.reinforced_senses)


def slight_moments(section: CrossSection) -> Floats:
    """As [plane, sense], in kNm: up to what moment a half with no bars is not taken as stretched; 0 if it has bars."""
    if not (own := reinforced(section)):
        return np.zeros((2, 2))
    return np.array([_slight_moments(own), _slight_moments(own.sideways)])


def _harmless_moments(section: ConcreteSection) -> list[float]:
    share = _SLIGHT_MOMENT * section.material.fctm * section.outline.inertia / 1e6
    return [share / (view.outline.h - view.outline.centroid) for view in section.senses]


def _slight_moments(section: ConcreteSection) -> list[float]:
    return [m * (not view.tension_area) for m, view in zip(_harmless_moments(section), section.senses, strict=True)]


def signed_as(section: ConcreteSection, m: Floats, nearby: Floats) -> Floats:
    """`m`, with the sign of the moment `nearby` where it is itself too slight to start a crack."""
    sagging, hogging = _harmless_moments(section)
    return np.where((m < sagging) & (m > -hogging), np.copysign(m, nearby), m)


def stretching(section: ConcreteSection, m: Floats) -> Floats:
    """A moment whose sign gives the tension face for shear: `m`, unless that barely stretches a half with no bars."""
    sagging, hogging = _slight_moments(section)
    if bool(sagging) == bool(hogging):
        return m
    return np.where((m < sagging) & (m > -hogging) | (m == 0), hogging - sagging, m)


def along_the_stirrups(
    section: ConcreteSection, v: Floats, m: Floats, vy: Floats, mz: Floats
) -> list[tuple[Floats, Floats]]:
    """The shear and the moment along z, and those along y, of `section.squared`."""
    if not (tilt := section.outline.tilt):
        return [(v, m), (vy, mz)]
    (vy, v), (mz, m) = (tilted(np.column_stack(pair), -tilt).T for pair in ((vy, v), (mz, m)))
    return [(v, m), (vy, mz)]


def both_shears(
    section: ConcreteSection, code: Code, strengths: Strengths, n: Floats, *forces: Floats
) -> tuple[Figures, Figures]:
    """Along each direction of the stirrups, under vz, my, vy and mz."""
    upright, sideways = along_the_stirrups(section, *forces)
    own = section.squared
    return shear(own, code, strengths, n, *upright), shear(own.sheared_sideways, code, strengths, n, *sideways)


def _askew(section: ConcreteSection, code: Code, strengths: Strengths, n: Floats, v: Floats, m: Floats) -> Figures:
    """The `vz` whose two parts together use up a tilted section, with the figures of the part that uses it more."""
    both, tilt = both_shears(section, code, strengths, n, v, m, 0 * v, 0 * m), section.outline.tilt
    first, second = (
        abs(share) / np.maximum(each.capacity, 1e-9)
        for share, each in zip((math.cos(tilt), math.sin(tilt)), both, strict=True)
    )
    keys = [key for key in both[0].values if key in both[1].values]
    values = {key: np.where(first >= second, both[0].values[key], both[1].values[key]) for key in keys}
    return compared(np.abs(v), 1 / np.hypot(first, second), **values, tilt=math.degrees(tilt))


def shear(
    section: ConcreteSection,
    code: Code,
    strengths: Strengths,
    n: Floats,
    v: Floats,
    m: Floats,
    anchored: Floats | None = None,
) -> Figures:
    """The greater of the concrete's own resistance, where the code counts that, and that of the best truss.

    `m` only picks the tension face. `anchored` is the tension steel that counts, where that is not all of it.
    """
    if section.outline.tilt:
        return _askew(section, code, strengths, n, v, m)
    section, concrete, (fcd, fyd, gamma_c) = section.sheared, section.material, strengths
    m = stretching(section, m)
    bw, d, asl = np.array([(view.bw, view.d, view.chord_area) for view in section.senses])[(m < 0).astype(int)].T
    asl = asl if anchored is None else np.minimum(asl, anchored)
    sigma_cp, nu = -1e3 * n / section.area, crushing_factor(code, concrete)

    def unreinforced(stress: Floats) -> Floats:
        own = v_rd_c(code, concrete, gamma_c, bw, d, asl, np.minimum(stress, 0.2 * fcd))
        return np.minimum(own, 0.5 * bw * d * nu * fcd) / 1e3

    plain = unreinforced(sigma_cp) * ((sigma_cp >= -_SLIGHT_TENSION * concrete.fctm) | (not code.is_ntc))
    values = {"v_ed": v, "n_ed": n, "bw": bw, "d": d, "asl": asl, "sigma_cp": sigma_cp, "fcd": fcd, "v_rd_c": plain}
    values |= {"fck": concrete.fck, "k1": code.shear_k1, **_concrete_terms(code, concrete, gamma_c, bw, d, asl)}
    capacity, close = plain * concrete_counts(section, code), web_of(section)
    if (web := close if close.across else sparse_web(section, code)).across:
        values |= _truss(section, code, strengths, web, v, bw, d, sigma_cp)
        truss = np.minimum(values["v_rd_s"], values["v_rd_max"])
        if section.stirrups and not close.across:
            # A steep crack may pass between such stirrups, so they only make good what the code denies the concrete.
            one = web.upright * section.stirrups.spacing * fyd / 1e3
            values["v_sparse"] = np.maximum(unreinforced(sigma_cp), np.minimum(unreinforced(0 * n), one))
            truss = np.minimum(truss, values["v_sparse"])
        capacity = np.maximum(capacity, truss)
    least = negligible_shear(section)
    return compared(np.abs(v), np.maximum(capacity, least * ((np.abs(v) > 1e-9) & (np.abs(v) <= least))), **values)


def _truss(
    section: ConcreteSection,
    code: Code,
    strengths: Strengths,
    web: Web,
    v: Floats,
    bw: Floats,
    d: Floats,
    sigma_cp: Floats,
) -> dict[str, Floats | float]:
    """The resistances of its steel and of its struts at the best cot θ, with the figures behind them."""
    (fcd, fyd, _), nu = strengths, strut_factor(code, section.material)
    # EN 1992-1-1 lets compression strengthen the struts only under prestress.
    factor = np.minimum(alpha_c(sigma_cp / fcd), np.inf if code.is_ntc else 1.0)
    least = _first_crack(section, sigma_cp, 1e3 * np.abs(v), bw) if code.name == "ntc2008" else 1.0
    balanced = np.sqrt(np.maximum(bw * factor * nu * fcd / (web.across * fyd) - 1, 0))
    cot_theta = np.clip(balanced, np.maximum(least, code.cot_theta_min), code.cot_theta_max)
    stirrups, inclined = (
        v_rd_s(0.9 * d, web.upright, fyd, cot_theta),
        v_rd_s(0.9 * d, web.inclined, fyd, cot_theta, web.angle),
    )
    # Where there are stirrups, they must carry half.
    steel = (stirrups + (np.minimum(inclined, stirrups) if web.upright else inclined)) / 1e3
    struts = v_rd_max(0.9 * d, bw, factor * nu * fcd, cot_theta, 0.0 if web.upright else web.cot_alpha) / 1e3
    values = {"asw_per_s": web.upright, "fyd": fyd, "alpha_c": factor, "nu": nu, "cot_theta": cot_theta}
    if web.inclined:
        values |= {"inclined_per_s": web.inclined, "alpha": math.degrees(web.angle)}
    return values | {"v_rd_s": steel, "v_rd_max": struts}


def _first_crack(section: ConcreteSection, sigma: Floats, v: Floats, bw: Floats) -> Floats:
    """cot θI = τ/σI at the centroid, below which NTC 2008 (4.1.21) does not let cot θ go."""
    tau = v * section.outline.first_moment / (section.outline.inertia * bw)
    half = ratio(np.maximum(sigma, 0), 2 * tau)
    return half + np.hypot(half, 1)


def shift(section: ConcreteSection, code: Code, fyd: float, v: Floats) -> Floats:
    """a_l/d, for the steepest struts with which the shear steel carries `v` (kN).

    That is z·(cot θ − cot α)/2d with z = 0.9·d. NTC 2018 leaves out cot α.
    """
    web = web_of(section)
    if not web.across:
        return np.full(len(v), 0.9 if code.is_ntc else 1.0)
    pull = 1e3 * v / (0.9 * min(view.d for view in section.sheared.reinforced_senses) * fyd)
    needed = np.maximum(pull / web.across - web.cot_alpha, pull / (2 * web.upright) if web.upright else 0.0)
    cot_theta = np.clip(needed, code.cot_theta_min, code.cot_theta_max)
    return 0.45 * np.maximum(cot_theta - (0.0 if code.name == "ntc2018" else web.cot_alpha), 0.0)


def stirrups_against_cracks(section: ConcreteSection, gamma_c: float, v: Floats, m: Floats) -> Figures:
    """The spacing that ENV 1992-1-1 Table 4.13 allows where V_Sd exceeds 3·V_cd."""
    section, m = section.sheared, stretching(section.sheared, m)
    bw, d, asl = np.array([(view.bw, view.d, view.chord_area) for view in section.senses])[(m < 0).astype(int)].T
    tau_rd = 0.25 * 0.7 * section.material.fctm / gamma_c
    v_cd = tau_rd * np.maximum(1.6 - d / 1e3, 1) * (1.2 + 40 * np.minimum(asl / (bw * d), 0.02)) * bw * d
    stress = ratio(1e3 * np.abs(v) - 3 * v_cd, web_of(section).upright * d)
    limit = np.interp(stress, (50, 75, 100, 150, 200), (300, 200, 150, 100, 50))
    spacing = (stress > 0) * float(section.stirrups.spacing if section.stirrups else 0.0)
    return compared(spacing, limit, v_ed=v, v_cd=v_cd / 1e3, stress=stress)
