"""The stresses in a timber section (NTC §4.4.8.1; EN 1995-1-1 §6.1 and §6.2). Forces are in kN and kNm."""

import math

import numpy as np

from ...model.codes import Code
from ...model.numerics import Floats, ratio
from ...model.timber.section import TimberSection
from ..engine.rows import Figures, compared


class Resistance:
    """Under loads of one duration. Each rule takes n, vz, my, t, vy and mz. Pairs are about y, then z."""

    def __init__(self, section: TimberSection, code: Code, state: str, duration: int) -> None:
        timber, (h, b) = section.material, section.extent
        self._section, self.is_round = section, section.outline.shape == "circle"
        self.basis = {"kmod": timber.kmod(code, duration), "gamma_m": timber.gamma(code, state)}
        share = self.basis["kmod"] / self.basis["gamma_m"]
        # The size factor is for rectangles; in glulam, only for bending across the glue lines.
        self.kh = np.array([timber.kh(h), 1.0 if timber.is_glulam else timber.kh(b)]) ** (not self.is_round)
        if timber.is_glulam and b > h:
            self.kh[:] = 1.0
        self.fm, self.fc, self.fv, self.fc90 = (
            share * self.kh * timber.fmk,
            *(share * each for each in (timber.fc0k, timber.fvk, timber.fc90k)),
        )
        self.ft = share * timber.ft0k * timber.kh(max(h, b)) ** (not self.is_round)
        self.km = 1.0 if self.is_round else 0.7
        self.moduli = 2 * np.array([section.iy / h, (section.iz or 0.0) / b])
        self._kcr = min((2.5 if timber.is_glulam else 2.0) / timber.fvk, 1.0) if code.is_ntc else 0.67
        self.v_rd = self._kcr * section.area * self.fv / (4 / 3 if self.is_round else 1.5) / 1e3
        short, long = sorted((h, b))
        # Saint-Venant's series for the greatest shear stress in a twisted rectangle.
        series = sum(1 / (k**2 * math.cosh(min(k * math.pi * long / short / 2, 50))) for k in range(1, 12, 2))
        self._w_t = section.torsion_constant / short / (0.5 if self.is_round else 1 - 8 / math.pi**2 * series)
        shape = min(1 + 0.15 * long / short, 2.0) if code.is_ntc else min(1 + 0.05 * long / short, 1.3)
        self._k_shape = 1.2 if self.is_round else shape
        self.t_rd = self._k_shape * self.fv * self._w_t / 1e6

    def stresses(self, my: Floats, mz: Floats) -> Floats:
        """In bending about each axis, in MPa. A circle has one, about the axis of the resultant."""
        return 1e6 * np.abs([np.hypot(my, mz), 0 * my] if self.is_round else [my, mz]) / self.moduli[:, None]

    def axial(self, n: Floats, *_: Floats) -> Figures:
        """Along the grain."""
        strength, area = np.where(n > 0, self.ft, self.fc), self._section.area
        return compared(np.abs(n), strength * area / 1e3, n_ed=n, area=area, f_0d=strength, **self.basis)

    def bending(self, n: Floats, vz: Floats, my: Floats, t: Floats, vy: Floats, mz: Floats) -> Figures:
        """About both axes, with the tension, or with the square of the compression."""
        stresses, strength = self.stresses(my, mz), np.where(n > 0, self.ft, self.fc)
        (first, second), along = stresses / self.fm[:, None], 1e3 * np.abs(n) / self._section.area
        total = (along / strength) ** np.where(n > 0, 1, 2) + np.maximum(
            first + self.km * second, self.km * first + second
        )
        values = {
            "n_ed": n, "my_ed": my, "mz_ed": mz, "w_y": self.moduli[0], "w_z": self.moduli[1], **self.basis,
            "fmk": self._section.material.fmk, "kh": self.kh[0], "sigma_n": along, "f_0d": strength,
            "sigma_my": stresses[0], "sigma_mz": stresses[1], "f_myd": self.fm[0], "f_mzd": self.fm[1], "km": self.km,
            "total": total,
        }  # fmt: skip
        demand = np.where(first >= second, np.hypot(my, mz * self.is_round), np.abs(mz))
        return Figures(demand, ratio(demand, total), total, values)

    def shear(self, n: Floats, vz: Floats, my: Floats, t: Floats, vy: Floats, mz: Floats) -> Figures:
        """The resultant, on the width that cracks leave."""
        values = {"area": self._section.area, "kcr": self._kcr, "f_vd": self.fv, **self.basis}
        return compared(np.hypot(vz, vy), self.v_rd, **values)

    def torsion(self, n: Floats, vz: Floats, my: Floats, t: Floats, vy: Floats, mz: Floats) -> Figures:
        """With the square of the shear's use."""
        sheared = np.hypot(vz, vy) / self.v_rd
        total = (np.abs(t) / self.t_rd + sheared**2) * (np.abs(t) > 1e-4 * self.t_rd)
        values = {"t_ed": t, "w_t": self._w_t, "k_shape": self._k_shape, "f_vd": self.fv, "t_rd": self.t_rd}
        return Figures(
            np.abs(t), ratio(np.abs(t), total), total, {**values, "use_shear": sheared, "total": total, **self.basis}
        )
