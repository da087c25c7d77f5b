"""Stresses and crack widths of the cracked section (NTC 2018 §4.1.2.2.4 and §4.1.2.2.5; EN 1992-1-1 §7.2 and §7.3)."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....model.codes import Code
from ....model.materials import FCK_PER_RCK
from ....model.numerics import Bools, Floats, ratio
from ....model.sections.elastic import Cracked, ElasticSections
from ....model.sections.section import ConcreteSection
from ...engine.rows import Figures, compared

KT = 0.4
"""For sustained or repeated loads."""


def sr_max(code: Code, cover: Floats | float, diameter: Floats, rho: Floats, k1: float, k2: Floats | float) -> Floats:
    """The spacing of cracks near close bars, in mm: k3·c + k1·k2·k4·φ/ρeff."""
    return code.crack_k3 * cover + code.crack_k4 * k1 * k2 * diameter / rho


def cracking_stress(code: Code, section: ConcreteSection) -> float:
    """fctm; under DM 1996, unless that is given, its flexural strength 1.2·0.7·0.27·Rck^⅔."""
    concrete = section.material
    if code.is_dm1996 and not concrete.is_fctm_given:
        return 1.2 * 0.7 * 0.27 * (concrete.fck / FCK_PER_RCK) ** (2 / 3) * concrete.eta_1
    return concrete.fctm


def mean_strain(sigma_s: Floats, rho: Floats, fct: float, alpha_e: float, es: float, kt: float = KT) -> Floats:
    """εsm − εcm = [σs − kt·(fct/ρeff)·(1 + αe·ρeff)]/Es, and at least 0.6·σs/Es."""
    return np.maximum(sigma_s - kt * fct / rho * (1 + alpha_e * rho), 0.6 * sigma_s) / es


def formation_share(code: Code) -> float:
    """The share of fctm at which cracks form: 1/1.2 under NTC."""
    return 1 / 1.2 if code.is_ntc else 1.0


def formation(code: Code, section: ConcreteSection, stress: Floats, **values: Floats | float) -> Figures:
    """The greatest tension of the uncracked section against fctm/1.2, or fctm under EN 1992-1-1."""
    fctm = section.material.fctm
    return compared(np.maximum(stress, 0), fctm * formation_share(code), **values, fctm=fctm)


def decompression(mean: Floats, stress: Floats, **values: Floats | float) -> Figures:
    """The tension that bending and any pull cause at a face, against the `mean` compression that must outweigh it."""
    return compared(np.maximum(stress + np.maximum(mean, 0), 0), np.maximum(mean, 0), **values, sigma_t=stress)


def wider(bent: Figures, pulled: Figures, is_side: Floats | float, is_other_side: Floats | float) -> Figures:
    """The wider crack, of the faces that bending stretches or of the other two. The flags say which are sides."""
    is_wider = pulled.demand > bent.demand * (1 + 1e-9)
    values = {key: np.where(is_wider, pulled.values.get(key, 0.0), own) for key, own in bent.values.items()}
    values |= {"as_total": pulled.values["as_total"], "side_face": np.where(is_wider, is_other_side, is_side)}
    return compared(np.where(is_wider, pulled.demand, bent.demand), bent.capacity, **values)


class _Face(NamedTuple):
    """The bars nearest to the stretched face of a section that has it at the bottom. In mm."""

    view: ConcreteSection
    outer: Bools
    cover: float
    spacing: float
    is_wide: bool


class Service:
    """One section with its modular ratio. Where it is part of a larger one, `steel` is the area of all the bars."""

    def __init__(self, section: ConcreteSection, modular_ratio: float, steel: float | None = None) -> None:
        self.section, self.modular_ratio = section, modular_ratio
        self._steel = steel or float(section.bar_areas.sum())
        self.elastic = ElasticSections([section] * 2, [modular_ratio, section.rebar.es / section.modulus])
        self._faces = [_face(view) for view in section.senses]

    def cracked(self, n: Floats, m: Floats) -> Cracked:
        """The cracked state."""
        return self.elastic.cracked(np.zeros(len(n), dtype=int), 1e3 * n, 1e6 * m)

    def tensions(self, n: Floats, m: Floats) -> Floats:
        """The stress over fctm at each face of the uncracked section, with the modular ratio and with Es/Ecm."""
        stresses = [self.elastic.face_stresses(np.full(len(n), index), 1e3 * n, 1e6 * m) for index in (0, 1)]
        return np.concatenate(stresses) / self.section.material.fctm

    def concrete_stress(self, n: Floats, m: Floats, share: float) -> Figures:
        """σc against a share of fck."""
        state, fck = self.cracked(n, m), self.section.material.fck
        return compared(
            np.maximum(-state.face_stress, 0),
            share * fck * self.section.material.thinness,
            **self._values(n, m, state),
            fck=fck,
            share=share * self.section.material.thinness,
        )

    def steel_stress(self, n: Floats, m: Floats, share: float) -> Figures:
        """σs of the most stretched bar against a share of fyk."""
        state, fyk = self.cracked(n, m), self.section.rebar.fyk
        stress = self.elastic.steel_stress(np.zeros(len(n), dtype=int), state)
        return compared(stress, share * fyk, **self._values(n, m, state), fyk=fyk, share=share)

    def crack_width(self, code: Code, n: Floats, m: Floats, limit: float, has_cracked: Bools) -> Figures:
        """wk at the worst of the four faces. It is zero only where no crack has formed or forms now."""
        state, tensions = self.cracked(n, m), self.tensions(n, m)
        figures = self.widths(code, state, tensions, limit, has_cracked)
        if (n > 0).any():
            figures = wider(figures, self.flanks.pulled(code, n, tensions, limit, has_cracked), 0.0, 1.0)
        return figures._replace(values={**self._values(n, m, state), **figures.values})

    @cached_property
    def flanks(self) -> "Service":
        """The section with its side faces at the top and the bottom; of a flanged one, those of its web."""
        return Service(self.section.sheared_sideways, self.modular_ratio, self._steel)

    def pulled(self, code: Code, n: Floats, tensions: Floats, limit: float, has_cracked: Bools) -> Figures:
        """The widths at the top and the bottom where these lie along the plane of bending.

        Every bar then has the stress N/ΣAs, which is their mean stress in a tie.
        """
        zero = 0 * n
        stress = 1e3 * np.maximum(n, 0) / (self._steel * self.modular_ratio)
        figures = self.widths(
            code, Cracked(zero.astype(int), zero, zero, zero, stress, zero, zero, zero), tensions, limit, has_cracked
        )
        return figures._replace(values={**figures.values, "as_total": self._steel})

    def widths(self, code: Code, state: Cracked, tensions: Floats, limit: float, has_cracked: Bools) -> Figures:
        """The same, from a cracked state and the `tensions` of the uncracked one."""
        concrete, greatest = self.section.material, np.maximum(tensions[: len(tensions) // 2].max(axis=0), 0)
        first_crack = ratio(cracking_stress(code, self.section) / concrete.fctm, greatest, 1.0)
        bottom, top = (self._width(code, state, sense, first_crack) for sense in (0, 1))
        is_top = (top["wk"] > bottom["wk"]) | ((top["wk"] == bottom["wk"]) & (state.sense == 1))
        values = {key: np.where(is_top, top[key], bottom[key]) for key in bottom}
        is_cracked = has_cracked | (tensions.max(axis=0) > formation_share(code))
        constants: dict[str, Floats | float] = {
            "kt": KT,
            "fctm": concrete.fctm,
            "es": self.section.rebar.es,
            "ecm": concrete.ecm,
        }
        constants |= {"first_crack": first_crack} if code.is_dm1996 else {"k3": code.crack_k3, "k4": code.crack_k4}
        width = values.pop("wk") * is_cracked
        return compared(width, limit, x=state.x, **values, **constants, cracked=1.0 * is_cracked)

    def crack_formation(self, code: Code, n: Floats, m: Floats) -> Figures:
        """See `formation`."""
        stress = self.tensions(n, m)[:2].max(axis=0) * self.section.material.fctm
        return formation(code, self.section, stress, n_ed=n, m_ed=m, modular_ratio=self.modular_ratio)

    def decompression(self, n: Floats, m: Floats) -> Figures:
        """See `decompression`."""
        stress = self.tensions(n, m)[:2].max(axis=0) * self.section.material.fctm
        return decompression(-1e3 * n / self.elastic.area[0], stress, n_ed=n, m_ed=m, modular_ratio=self.modular_ratio)

    def _values(self, n: Floats, m: Floats, state: Cracked) -> dict[str, Floats | float]:
        return {
            "n_ed": n,
            "m_ed": m,
            "modular_ratio": self.modular_ratio,
            "x": state.x,
            "a_cracked": state.area,
            "i_cracked": state.inertia,
            "y_cracked": state.centroid,
            "m_centroid": state.gradient * state.inertia / 1e6,
            "d_s": np.array([view.bar_depths.max() for view in self.section.senses])[state.sense],
        }

    def _width(self, code: Code, state: Cracked, sense: int, first_crack: Floats) -> dict[str, Floats | float]:
        """`first_crack` is σsr/σs."""
        view, outer, cover, spacing, is_wide = self._faces[sense]
        concrete, steel, h = view.material, view.rebar, view.outline.h
        is_tie, deepest = state.x <= 0, view.bar_depths.max()
        # In a tie the less stretched face has cracks of its own.
        depth = np.where(state.sense == sense, deepest, h - deepest)
        sigma_s = np.maximum(self.modular_ratio * (state.face_stress + state.gradient * depth), 0)
        sigma_s *= is_tie | (state.sense == sense)
        hc = np.minimum(2.5 * (h - view.d), np.where(is_tie, h / 2, np.maximum(h - state.x, 1e-3) / 3))
        counted = outer | (view.bar_depths >= h - hc[:, None])
        area = counted @ view.bar_areas
        diameter = area / (counted @ (view.bar_areas / [bar.diameter for bar in view.bars]))
        rho = area / (view.area - view.outline.area_above(h - hc))
        greater = state.face_stress + state.gradient * h
        k2 = np.where(is_tie, ratio(greater + np.maximum(state.face_stress, 0), 2 * greater, 1.0), 0.5)
        k1 = 0.8 if steel.ribbed else 1.6
        if code.is_dm1996:
            apart = 1.7 * (50 + 0.25 * k1 * k2 * diameter / rho)
            strain = sigma_s / steel.es * np.maximum(1 - (0.5 if steel.ribbed else 0.25) * first_crack**2, 0.4)
        else:
            apart = sr_max(code, cover, diameter, rho, k1, k2)
            # A strip of a slab or a wall has no stirrups, and cracks at its edges as it does through its thickness.
            reach = np.where(is_tie & (not view.stirrups), min(h, view.bw), h - state.x)
            apart = np.maximum(apart, bool(is_wide) * code.wide_crack_spacing * reach)
            strain = mean_strain(sigma_s, rho, concrete.fctm, steel.es / concrete.ecm, steel.es)
        return {
            "wk": apart * strain, "sigma_s": sigma_s, "cover": cover, "diameter": diameter, "bar_spacing": spacing,
            "hc_ef": hc, "rho_eff": rho, "k2": k2, "sr_max": apart, "eps_sm": strain, "k1": k1,
            "top_face": float(sense),
        }  # fmt: skip


def _face(view: ConcreteSection) -> _Face:
    """The cover and the spacing of the row of bars nearest to the bottom."""
    y, z, _, diameter = np.array([bar[:4] for bar in view.bars]).T
    h, lowest = view.outline.h, int(z.argmin())
    outer = z <= z[lowest] + max(diameter.max(), 1e-6)
    cover = float((h / 2 + z - diameter / 2)[outer].min())
    if view.outline.is_round:
        spacing = float(min(np.delete(np.hypot(y - y[lowest], z - z[lowest]), lowest), default=h))
    else:
        # A side face is a mirror: a bar that is far from it leaves as wide a gap as two bars twice as far apart.
        spacing = 0.0
        for left, right in view.outline.stretches(h / 2 - z[lowest]):
            row = np.sort(y[outer & (y >= left) & (y <= right)])
            gaps = np.diff([2 * left - row[0], *row, 2 * right - row[-1]]) if len(row) else [np.inf]
            spacing = min(max(spacing, *gaps), 2 * float(np.ptp(view.outline.rings[0][:, 0])))
    return _Face(view, outer, cover, spacing, spacing > 5 * (cover + diameter[outer].max() / 2))
