"""Torsion, alone and with shear and bending (NTC 2018 §4.1.2.3.6; EN 1992-1-1 §6.3). The formulas take N and mm."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....model.codes import Code
from ....model.numerics import Bools, Floats, ratio
from ....model.sections.laws import Strengths, design_strengths
from ....model.sections.limbs import Limb, surround
from ....model.sections.outline import Outline, tilted
from ....model.sections.pitch import corner_bars, pitch_along, pitch_round
from ....model.sections.section import ConcreteSection, bar_area
from ....model.sections.torsion import Tube, tube_of
from ...engine.rows import NO_RESISTANCE, Figures, capped
from .shear import along_the_stirrups, alpha_c, negligible_shear, shear, sparse_web, strut_factor, web_of

NEGLIGIBLE = 0.005
"""A torque under this share of what crushes the struts is not checked."""
SLIGHT = 0.1
"""A torque that equilibrium needs counts as such from this share of the cracking torque."""
_LEAST_COT_2008 = 0.4
"""The least cot θ that NTC 2008 allows in pure torsion."""


def t_rd_c(tube: Tube, strut: Floats | float, cot_theta: Floats | float) -> Floats | float:
    """The struts, whose strength is ν·fcd: 2·A·t·strut·cot θ/(1 + cot²θ)."""
    return 2 * tube.area * tube.thickness * strut * cot_theta / (1 + cot_theta**2)


def t_rd_s(tube: Tube, leg_per_s: float, fyd: float, cot_theta: Floats | float) -> Floats | float:
    """The stirrups: 2·A·(As/s)·fyd·cot θ, with the area of one leg."""
    return 2 * tube.area * leg_per_s * fyd * cot_theta


def t_rd_l(tube: Tube, bars: Floats | float, fyd: float, cot_theta: Floats | float) -> Floats | float:
    """The longitudinal bars: 2·A·(ΣAl/um)·fyd/cot θ."""
    return 2 * tube.area * bars / tube.perimeter * fyd / cot_theta


class Cage(NamedTuple):
    """The tube, one leg of its closed stirrups (mm²/mm), and its longitudinal bars (mm²)."""

    tube: Tube
    leg_per_s: float
    bars: float
    empty_corners: int = 0
    pitch: float = 0.0
    """The greatest distance between bars round the tube."""
    centre: tuple[float, float] = (0.0, 0.0)
    """y and z of the resultant of the walls' pull, from the centroid of the gross concrete."""


@lru_cache(maxsize=1024)
def cage_of(section: ConcreteSection) -> Cage:
    """That of the web, in a flanged section; the slightest, where several limbs could be the web.

    Stirrups count if they have two legs and are close enough for shear one way or the other. Bars count if they
    surround the centre: those within half a wall of the tube, and the nearest to each of its corners.
    """
    tilt, section = section.outline.tilt, section.squared
    places, outline = section.bar_places + section.outline.centre, section.outline
    parts, edge = [web.cut_from(outline) for web in section.webs] or [outline], float(outline.clearance(places).min())
    tube = min((tube_of(part, edge) for part in parts), key=lambda each: round(each.area * each.thickness))
    (left, bottom), (right, top) = tube.box
    box = Limb(np.array([(left, bottom), (right, bottom), (right, top), (left, top)]), 1)
    counted = box.holds(places, tube.thickness / 2)
    distances = np.linalg.norm(places - box.corners[:, None], axis=-1)
    counted |= (distances <= distances.min(axis=1, keepdims=True) + 1e-6).any(axis=0)
    hoop, is_close = section.stirrups, any(web_of(view).upright for view in (section, section.sideways))
    leg = bar_area(hoop.diameter) / hoop.spacing if hoop and hoop.legs > 1 and is_close else 0.0
    bars = float(section.bar_areas @ counted) * surround(places[counted], (box.low + box.high) / 2)

    ring, outside = np.array(tube.ring), tube.thickness / 2
    depth = max(tube.thickness, 2 * edge) + max(bar.diameter for bar in section.bars) / 2
    corners, is_held = corner_bars(ring, places, depth, outside)
    for limb in (limb for limb in section.hooped if limb.shares(ring) < 0.99):
        # Where two cages cross, the bars of either one serve.
        nearest = np.linalg.norm(places - corners[:, None], axis=-1).min(axis=1)
        is_held |= limb.holds(corners, 1e-3) & (nearest <= 1.5 * limb.thickness)
    if Outline("polygon", (ring - ring.mean(axis=0),)).is_round:
        pitch = pitch_round(places[outline.clearance(places) <= depth])
    else:
        pitch = pitch_along(ring, places[counted], depth, outside)
    following = np.roll(ring, -1, axis=0)
    middle = np.average((ring + following) / 2, axis=0, weights=np.linalg.norm(following - ring, axis=1))
    y, z = np.round(tilted(middle - outline.centre, tilt), 6).tolist()
    return Cage(tube, leg, bars, int((~is_held).sum()), pitch, (y, z))


def with_pull(section: ConcreteSection, pull: Floats, n: Floats, my: Floats, mz: Floats) -> tuple[Floats, ...]:
    """n, my and mz about the centroid, with a further tension (kN) at the centre of the tube."""
    y, z = cage_of(section).centre
    return n + pull, my - pull * z / 1e3, mz - pull * y / 1e3


def leans_on_truss(is_needed: Bools | bool, t: Floats, cracking: float) -> Bools:
    """Whether the truss must be fully detailed: for a torque of equilibrium, or one that alone cracks the section."""
    return np.logical_or(is_needed, np.abs(t) > cracking)


def crushing_torque(section: ConcreteSection, code: Code, state: str) -> float:
    """TRcd at 45°, in kNm."""
    strut = strut_factor(code, section.material) * design_strengths(section, code, state).fcd
    return float(t_rd_c(cage_of(section).tube, strut, 1.0)) / 1e6


def cracking_torque(section: ConcreteSection, code: Code, state: str) -> float:
    """2·A·t·fctd, in kNm."""
    tube = cage_of(section).tube
    return 2 * tube.area * tube.thickness * code.fctd(section.material, state) / 1e6


class _Shares(NamedTuple):
    """What the shears take of the struts and of the stirrups at cot θ = 1, and of the concrete without stirrups."""

    struts: Floats
    stirrups: Floats
    concrete: Floats


def _shear_shares(
    section: ConcreteSection, code: Code, strengths: Strengths, n: Floats, forces: list[tuple[Floats, Floats]]
) -> _Shares:
    """The two directions are worked apart, as [direction, share, station], and then combined."""
    shares = np.zeros((2, 3, len(n)))
    for own, view, (v, m) in zip(shares, (section.sheared, section.sheared_sideways), forces, strict=True):
        if np.abs(v).max() > 1e-9:
            values, web = shear(view, code, strengths, n, v, m).values, sparse_web(view, code)
            size, least = np.abs(v) * (np.abs(v) > 1e-9), negligible_shear(view)
            strut = values.get("alpha_c", 1.0) * strut_factor(code, view.material) * strengths.fcd
            steel = 0.9 * values["d"] * min(web.across, 2 * web.upright) * strengths.fyd
            resistances = 0.45e-3 * values["d"] * values["bw"] * strut, steel / 1e3, values["v_rd_c"]
            own[:] = [size / np.maximum(each, np.where(size <= least, least, 1e-9)) for each in resistances]
    if section.outline.is_round:
        return _Shares(*np.hypot(*shares))
    return _Shares(shares[:, 0].sum(axis=0), shares[:, 1].max(axis=0), np.hypot(*shares[:, 2]))


def torsion(
    section: ConcreteSection,
    code: Code,
    state: str,
    forces: tuple[Floats, ...],
    chords: Callable[[Floats, Floats], Floats],
    is_needed: Bools | bool | None = None,
    is_twisted: bool = False,
) -> Figures:
    """The struts, the stirrups and the bars, at the one cot θ that uses them least.

    `forces` are n, vz, my, t, vy and mz. `chords` gives the use in bending under a further tension (kN) and a cot θ.
    `is_needed` is false where the structure would stand without the torque. Of a section alone that is not known,
    and it is taken as true under NTC. If the section `is_twisted` by more than a negligible torque in some pattern,
    every pattern is checked: a step in the rule would hide the worst of them from the search.
    """
    (n, v, m, t, vy, mz), (tube, leg, bars, empty, *_) = forces, cage_of(section)
    is_needed, cracking = code.is_ntc if is_needed is None else is_needed, 1e6 * cracking_torque(section, code, state)
    # The struts turn each corner against a bar.
    empty = empty * leans_on_truss(is_needed, t, cracking / 1e6)
    bars = bars * (empty == 0)
    fcd, fyd, _ = strengths = design_strengths(section, code, state)
    nu, torque = strut_factor(code, section.material), 1e6 * np.abs(t)
    strut = nu * fcd * np.clip(alpha_c(-1e3 * n / section.area / fcd), 1e-9, 1.0)
    sheared = _shear_shares(section.squared, code, strengths, n, along_the_stirrups(section, v, m, vy, mz))
    units = t_rd_c(tube, strut, 1.0), t_rd_s(tube, leg, fyd, 1.0), t_rd_l(tube, bars, fyd, 1.0)
    crushed, hooped, pulled = (torque / np.maximum(unit, 1e-3) for unit in units)
    pull = torque * tube.perimeter / (2e3 * tube.area)
    is_pure = (sheared.struts == 0) & (code.name == "ntc2008")
    least = np.where(is_pure, _LEAST_COT_2008, code.cot_theta_min)

    def balanced(struts: Floats, stirrups: Floats, bent: Floats, slope: Floats) -> Floats:
        """Where the falling use of the stirrups meets the first of the rising ones."""
        meets = [
            np.maximum(np.sqrt(np.maximum(ratio(2 * stirrups, struts) - 1, 0)), 1.0),
            np.sqrt(ratio(stirrups, pulled)),
            ratio(2 * stirrups, bent + np.sqrt(bent**2 + 4 * np.maximum(slope, 0) * stirrups), np.inf),
        ]
        return np.clip(np.min(meets, axis=0), least, code.cot_theta_max)

    struts, stirrups, zero = crushed + sheared.struts, hooped + sheared.stirrups, 0 * n
    cot = balanced(struts, stirrups, zero, zero)
    bent = capped(chords(pull * cot, cot))
    if (bent > stirrups / cot).any():
        unpulled = capped(chords(zero, zero))
        cot = balanced(struts, stirrups, unpulled, (bent - unpulled) / cot)
        bent = capped(chords(pull * cot, cot))
    uses = struts * (cot + 1 / cot) / 2, stirrups / cot, np.maximum(pulled * cot, bent)

    # A solid section that does not crack needs no truss for a torque of compatibility.
    uncracked = torque / cracking + sheared.concrete
    waived = np.where(np.logical_not(is_needed) & (len(section.outline.rings) == 1), uncracked, np.inf)
    utilisation = capped(np.minimum(np.max(uses, axis=0), waived))
    if not is_twisted:
        utilisation *= np.abs(t) > NEGLIGIBLE * crushing_torque(section, code, state)
    values = {
        "t_ed": t, "n_ed": n, "v_ed": v, "vy_ed": vy, "m_ed": m, "mz_ed": mz, "t_ef": tube.thickness, "a_k": tube.area,
        "u_k": tube.perimeter, "as_per_s": leg, "asl": bars, "nu": strut / fcd, "fcd": fcd, "fyd": fyd,
        "t_rd_max": t_rd_c(tube, strut, cot) / 1e6, "t_rd_s": units[1] * cot / 1e6, "t_rd_l": units[2] / cot / 1e6,
        "t_rd_c": cracking / 1e6, "cot_theta": cot, "n_torsion": pull * cot,
        "shear_struts": capped(sheared.struts * (cot + 1 / cot) / 2), "shear_stirrups": capped(sheared.stirrups / cot),
        "use_struts": capped(uses[0]), "use_stirrups": capped(uses[1]), "use_bars": capped(uses[2]),
        "use_uncracked": capped(uncracked), "shear_concrete": capped(sheared.concrete), "equilibrium": 1.0 * is_needed,
        "empty_corners": 1.0 * empty,
    }  # fmt: skip
    return Figures(np.abs(t), ratio(np.abs(t), utilisation) * (utilisation < NO_RESISTANCE), utilisation, values)


def pure_torsion(section: ConcreteSection, code: Code) -> float:
    """TRd with no other force, in kNm."""
    zero, torque = np.zeros(1), np.array([crushing_torque(section, code, "uls")])
    return float(torsion(section, code, "uls", (zero, zero, zero, torque, zero, zero), lambda *_: zero).capacity[0])
