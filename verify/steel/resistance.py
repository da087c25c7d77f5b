"""The resistance of a steel section (NTC §4.2.4.1.2; EN 1993-1-1 §6.2). Forces are in kN and kNm."""

import math
from collections.abc import Callable
from functools import wraps

import numpy as np

from ...model.codes import Code
from ...model.numerics import Bools, Floats, ratio
from ...model.steel.section import SteelSection
from ..engine.rows import NO_RESISTANCE, Figures, capped, compared
from .plates import class_of, epsilon, properties

_WEB_SLENDERNESS = 86.4
"""λw = hw/(86.4·t·ε), for a web stiffened only at the supports (EN 1993-1-5 §5.3)."""
_NEWTON_STEPS = 8
"""Chosen: a fixed number of steps, so that all stations are worked together."""


def _bounded(rule: Callable[..., Figures]) -> Callable[..., Figures]:
    """Keeps a failure finite where the torque leaves little resistance, or none.

    The use is no more than T/TRd plus the greater of 1 and the use without the torque, so no failure becomes a pass.
    """

    @wraps(rule)
    def bounded(self: "Resistance", *forces: Floats) -> Figures:
        found, torque = rule(self, *forces), np.abs(forces[3]) / self.t_rd
        if not ((found.utilisation > 1 + torque) & (torque > 0)).any():
            return found
        most = torque + np.maximum(rule(self, *forces[:3], 0 * torque, *forces[4:]).utilisation, 1.0)
        capacity = np.where(found.utilisation > most, found.demand / most, found.capacity)
        return found._replace(capacity=capacity, utilisation=np.minimum(found.utilisation, most))

    return bounded


class Resistance:
    """Each rule takes n, vz, my, t, vy and mz in the member's axes, and names its values by the profile's."""

    def __init__(self, section: SteelSection, code: Code, state: str = "uls") -> None:
        self._section, self._code, self._p, self._fyk = section, code, section.profile, section.fyk
        p, (self._gamma, gamma_m1) = self._p, code.steel_gammas(state)
        self._fyd = self._fyk / self._gamma
        self._basis = {"fyk": self._fyk, "gamma_m0": self._gamma}
        self.t_rd = p.torsion[1] * self._fyd / math.sqrt(3) / 1e6
        self.v_pl = np.array(p.shear_areas) * self._fyd / math.sqrt(3) / 1e3
        depths = np.array([p.hw * (p.kind != "tube"), (p.b - 2 * p.tw) * (p.kind == "box")])
        self._webs = depths * p.tw * (1 + p.is_hollow)
        self._slenderness = depths / p.tw / epsilon(self._fyk) / _WEB_SLENDERNESS
        self.is_slender = _WEB_SLENDERNESS * self._slenderness > (72 if code.is_ntc else 72 / 1.2)
        """Whether the webs along z and along y can buckle in shear."""
        self._chi = np.minimum(ratio(0.83, self._slenderness), 1.0 if code.is_ntc else 1.2)
        self._gamma_m1 = gamma_m1
        self.v_b = np.where(self.is_slender, self._chi * self._webs * self._fyk / math.sqrt(3) / gamma_m1 / 1e3, np.inf)

    def _own(self, forces: tuple[Floats, ...]) -> tuple[Floats, Floats, Floats, Floats]:
        """N; and the sizes of the torque, of the shears along z and y, and of the moments about y and z."""
        (n, vz, my, t, vy, mz), step = forces, -1 if self._section.is_turned else 1
        v, m = np.abs([vz, vy][::step]), np.abs([my, mz][::step])
        if self._p.kind == "tube":
            v, m = (np.array([np.hypot(*pair), 0 * n]) for pair in (v, m))
        return n, np.abs(t), v, m

    def _twisted(self, t: Floats) -> Floats:
        """What a torque leaves of the resistance to shear."""
        use = t / self.t_rd
        return (1 - use).clip(0) if self._p.is_hollow else np.sqrt((1 - use / 1.25).clip(0))

    def axial(self, *forces: Floats) -> Figures:
        """On the gross section, or in compression the effective one of class 4."""
        n, _, _, m = self._own(forces)
        classes = class_of(self._p, self._fyk, 1e3 * n, *1e6 * m)
        area = np.where(n < 0, properties(self._p, self._fyk, classes)[0], self._p.area)
        return compared(
            np.abs(n), area * self._fyd / 1e3, n_ed=n, section_class=1.0 * classes, area=area, **self._basis
        )

    def torsion(self, *forces: Floats) -> Figures:
        """Under a uniform torque."""
        return compared(np.abs(forces[3]), self.t_rd, t_ed=forces[3], w_t=self._p.torsion[1], **self._basis)

    @_bounded
    def shear(self, *forces: Floats) -> Figures:
        """In the worse direction, with what the torque takes away."""
        _, t, v, _ = self._own(forces)
        axis, left = (v / self.v_pl[:, None]).argmax(axis=0), self._twisted(t)
        values = {"a_v": np.array(self._p.shear_areas)[axis], "t_ed": t, "k_torsion": left, **self._basis}
        return compared(np.choose(axis, v), self.v_pl[axis] * left, **values)

    @_bounded
    def shear_buckling(self, *forces: Floats) -> Figures:
        """EN 1993-1-5 §5.2, for the web alone, stiffened only at the supports, with end posts that are not rigid."""
        _, t, v, _ = self._own(forces)
        axis, left = (v / self.v_b[:, None]).argmax(axis=0) * self.is_slender[1], self._twisted(t)
        values = {"lambda_w": self._slenderness[axis], "chi_w": self._chi[axis], "a_w": self._webs[axis]}
        basis = {"k_torsion": left, "fyk": self._fyk, "gamma_m1": self._gamma_m1}
        return compared(np.choose(axis, v), np.minimum(self.v_b[axis], 1e9) * left, **values, **basis)

    def _lost_to_shear(self, rho: Floats, is_plastic: Bools, moduli: Floats) -> tuple[Floats, Floats]:
        """The area and the moduli that go, where the parts that carry the shear keep 1 − ρ of their strength."""
        p = self._p
        if p.kind == "tube":
            return rho[0] * p.area, rho[0] * moduli
        walls, area = 1 + p.is_hollow, p.shear_areas[0] if p.is_hollow else p.hw * p.tw
        counted = p.shear_areas[0] if self._code.name == "ntc2008" else area
        web = np.where(is_plastic, counted**2 / (4 * walls * p.tw), area**3 / (6 * p.h * (walls * p.tw) ** 2))
        arm = {"box": (p.b - p.tw) / 2, "channel": p.b / 2 + p.outline.centre[0]}.get(p.kind, p.tw / 4)
        webs = np.minimum([web, 0 * web + area * arm], moduli)
        return rho[0] * p.shear_areas[0] + rho[1] * (p.area - p.shear_areas[0]), rho[0] * webs + rho[1] * (
            moduli - webs
        )

    def _exponents(self, n: Floats) -> Floats:
        """Of the two plastic moments together, under a share `n` of the plastic axial force."""
        if self._p.kind in ("rolled", "welded"):
            return np.array([np.where(self._code.is_ntc & (n < 0.2), 1.0, 2.0), np.maximum(5 * n, 1)])
        is_curved = self._p.kind == "box" and not self._code.is_ntc
        return np.tile(np.minimum(1.66 / np.maximum(1 - 1.13 * n**2, 0.1), 6) ** is_curved, (2, 1))

    @_bounded
    def bending(self, *forces: Floats) -> Figures:
        """The moment over what the axial force, the shears, the torque and the other moment leave of its resistance."""
        n, t, v, m = self._own(forces)
        classes = class_of(self._p, self._fyk, 1e3 * n, *1e6 * m)
        (area, moduli), is_plastic = properties(self._p, self._fyk, classes), classes <= 2
        sheared = ratio(v, np.minimum(self.v_pl, self.v_b)[:, None] * self._twisted(t), 1.0)
        rho = (2 * sheared.clip(0.5, 1) - 1) ** 2
        lost_area, lost = self._lost_to_shear(rho, is_plastic, moduli)
        fyd = self._fyd * np.sqrt((1 - (t / self.t_rd) ** 2).clip(0))
        n_rd = (np.where(n < 0, area, self._p.area) - lost_area).clip(0) * fyd / 1e3
        whole, share = (moduli - lost).clip(0) * fyd / 1e6, ratio(np.abs(n), n_rd, 1.0)
        left, powers = self._p.plastic_moments(share.clip(max=1)), self._exponents(share.clip(max=1))
        m_rd, powers = whole * np.where(is_plastic, left, 1 - share).clip(0), np.where(is_plastic, powers, 1.0)
        uses = capped(np.where(m > 1e-9, ratio(m, m_rd, NO_RESISTANCE), 0.0))
        use, axis = _interaction(uses, powers), uses.argmax(axis=0)
        values = {
            "section_class": classes, "n_ed": n, "my_ed": m[0], "mz_ed": m[1], "v_ed": v[0], "t_ed": t, "area": area,
            "w_y": moduli[0], "w_z": moduli[1], **self._basis, "rho_v": rho.max(axis=0), "n_rd": n_rd, "n_ratio": share,
            "a_web": self._p.web_share, "my_c_rd": whole[0], "mz_c_rd": whole[1],
            "my_rd": m_rd[0], "mz_rd": m_rd[1], "alpha": powers[0], "beta": powers[1],
        }  # fmt: skip
        demand = np.choose(axis, m)
        capacity = np.where(use > 0, ratio(demand, use) * (use < NO_RESISTANCE), m_rd[0])
        return Figures(
            demand, capacity, np.where(share > 1, np.maximum(share, (m.max(axis=0) > 1e-9) * use), use), values
        )


def _interaction(uses: Floats, powers: Floats) -> Floats:
    """The u for which Σ(use/u)^power = 1, by Newton's method from the greater use. Arrays are [axis, station]."""
    low, high = uses.max(axis=0), uses.sum(axis=0)
    curved = np.flatnonzero((uses.min(axis=0) > 1e-12) & (powers.max(axis=0) > 1))
    u = low[curved]
    for _ in range(_NEWTON_STEPS * bool(curved.size)):
        terms = (uses[:, curved] / u) ** powers[:, curved]
        u = u * (1 + (terms.sum(axis=0) - 1) / (terms * powers[:, curved]).sum(axis=0))
    high[curved] = u
    return high
