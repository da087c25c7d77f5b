"""Bending about both axes with axial force, at the ultimate limit state and in service."""

from functools import cached_property

import numpy as np

from ....model.codes import Code
from ....model.numerics import Bools, Floats, ratio
from ....model.sections.biaxial import BiaxialDomain
from ....model.sections.elastic import Cracked
from ....model.sections.section import ConcreteSection
from ....model.sections.skew import SkewSection
from ....model.sections.ultimate import Domain
from ...engine.rows import Figures, capped, compared
from .bending import axial, bending
from .buckling import biaxial_exponent
from .service import Service, decompression, formation, wider


class Resistance:
    """The domains of one section in one limit state, each worked out when it is first needed."""

    def __init__(self, section: ConcreteSection, code: Code, state: str = "uls", pushed_bars: bool = True) -> None:
        self.section, self._code, self._settings = section, code, (code, state, pushed_bars)

    @cached_property
    def upright(self) -> Domain:
        """For `my`, with the neutral axis held horizontal."""
        return Domain(self.section, *self._settings)

    @cached_property
    def sideways(self) -> Domain:
        """Likewise for `mz`."""
        return Domain(self.section.sideways, *self._settings)

    @cached_property
    def _both(self) -> BiaxialDomain:
        return BiaxialDomain(self.section, *self._settings)

    def use(self, n: Floats, my: Floats, mz: Floats) -> Floats:
        """The moment over the resistance in its direction; beyond the axial limits, N over the limit."""
        squash = axial(self.upright, n).utilisation
        return np.where(squash > 1, squash, capped(self._both.use(1e3 * n, 1e6 * my, 1e6 * mz)))

    def bending(self, n: Floats, my: Floats, mz: Floats) -> Figures:
        """Without the figures that only explain it."""
        use, size = self.use(n, my, mz), np.hypot(my, mz)
        return Figures(size, ratio(size, use) * (axial(self.upright, n).utilisation <= 1), use, {})

    def explained(self, n: Floats, my: Floats, mz: Floats) -> Figures:
        """With the resistances about each axis alone, and the code's exponent formula."""
        figures, section, (fcd, fyd, _) = self.bending(n, my, mz), self.section, self.upright.strengths
        first, second = bending(self.upright, n, my), bending(self.sideways, n, mz)
        nu, omega = np.maximum(-1e3 * n, 0) / (section.area * fcd), section.bar_areas.sum() * fyd / (section.area * fcd)
        alpha = biaxial_exponent(self._code, section.outline.shape, nu, omega)
        values = {
            "n_ed": n, "my_ed": my, "mz_ed": mz, "m_rd_skew": figures.capacity, "my_rd": first.capacity,
            "mz_rd": second.capacity, "n_rd": first.values["n_rd"], "fcd": fcd, "fyd": fyd, "alpha": alpha,
            "exponent_formula": capped(capped(first.utilisation) ** alpha + capped(second.utilisation) ** alpha),
        }  # fmt: skip
        return figures._replace(values=values)

    def shifted(self, n: Floats, my: Floats, mz: Floats, shifts: Floats) -> tuple[Floats, Floats]:
        """The moments with the worst of some pairs of eccentricities (mm), given as [pair, 2, station]."""
        moments = np.array([my, mz]) + np.maximum(-n, 0) * shifts / 1e3
        uses = self.use(np.tile(n, len(shifts)), *moments.swapaxes(0, 1).reshape(2, -1)).reshape(len(shifts), -1)
        my, mz = moments[uses.argmax(axis=0), :, np.arange(len(n))].T
        return my, mz


class BiaxialService:
    """The counterpart of `Service` for a section whose neutral axis is free to turn."""

    def __init__(self, section: ConcreteSection, modular_ratio: float) -> None:
        self._section, self._ratio = section, modular_ratio
        self._elastic = SkewSection(section, modular_ratio)
        both = self._elastic, SkewSection(section, section.rebar.es / section.modulus)
        self._tensions = np.vstack([each.corners @ np.linalg.inv(each.stiffness) for each in both]) * (1e3, 1e6, 1e6)

    def tensions(self, n: Floats, my: Floats, mz: Floats) -> Floats:
        """The stress over fctm at each corner of the uncracked section, with the modular ratio and with Es/Ecm."""
        return self._tensions @ np.array([n, my, mz]) / self._section.material.fctm

    def _greatest_tension(self, *forces: Floats) -> Floats:
        return (self._tensions[: len(self._tensions) // 2] @ np.array(forces)).max(axis=0)

    def _cracked(self, n: Floats, my: Floats, mz: Floats) -> tuple[Floats, dict[str, Floats | float]]:
        """The state, and its figures. The strain plane is ε0 − κy·z − κz·y, times Es/n, about the gross centroid."""
        state = self._elastic.cracked(np.column_stack([1e3 * n, 1e6 * my, 1e6 * mz]))[0]
        return state, {
            "n_ed": n, "my_ed": my, "mz_ed": mz, "modular_ratio": self._ratio, "sigma_0": state[:, 0],
            "gradient_z": -state[:, 1], "gradient_y": -state[:, 2],
        }  # fmt: skip

    def _at_worst(self, state: Floats, points: Floats, sign: int) -> tuple[Floats, dict[str, Floats]]:
        stresses = sign * points @ state.T
        worst = points[stresses.argmax(axis=0)]
        return np.maximum(stresses.max(axis=0), 0), {"at_z": -worst[:, 1], "at_y": -worst[:, 2]}

    def concrete_stress(self, n: Floats, my: Floats, mz: Floats, share: float) -> Figures:
        """σc at the most compressed corner."""
        (state, values), concrete = self._cracked(n, my, mz), self._section.material
        stress, place = self._at_worst(state, self._elastic.corners, -1)
        share *= concrete.thinness
        return compared(stress, share * concrete.fck, **values, **place, fck=concrete.fck, share=share)

    def steel_stress(self, n: Floats, my: Floats, mz: Floats, share: float) -> Figures:
        """σs of the most stretched bar."""
        (state, values), fyk = self._cracked(n, my, mz), self._section.rebar.fyk
        stress, place = self._at_worst(state, self._elastic.bars, 1)
        return compared(self._ratio * stress, share * fyk, **values, **place, fyk=fyk, share=share)

    @cached_property
    def _faces(self) -> list[Service]:
        return [Service(view, self._ratio) for view in (self._section, self._section.sideways)]

    def crack_width(self, code: Code, n: Floats, my: Floats, mz: Floats, limit: float, has_cracked: Bools) -> Figures:
        """With the stress of the most stretched bar, and the geometry of the face that is the more stretched.

        If the other face gives a wider crack, the excess counts in the ratio of the two bending stresses. It is
        also checked under the axial tension alone.
        """
        (state, values), tensions = self._cracked(n, my, mz), self.tensions(n, my, mz)
        least, bar = (self._elastic.corners @ state.T).min(axis=0), (self._elastic.bars @ state.T).max(axis=0)
        ranges = np.abs(state[:, 1:]) * np.ptp(self._elastic.corners[:, 1:], axis=0)
        is_sideways, found = ranges[:, 1] > ranges[:, 0] * (1 + 1e-9), []
        for plane, face in enumerate(self._faces):
            sense = (state[:, 1 + plane] < 0).astype(int)
            deepest = np.array([view.bar_depths.max() for view in face.section.senses])[sense]
            gradient = (bar - least) / deepest
            x = np.clip(ratio(-least, gradient, np.inf), 0, face.section.outline.h) * (least < 0)
            straight = Cracked(sense, x, x, x, least, gradient, x, x)
            found.append(face.widths(code, straight, tensions, limit, has_cracked))
        first, second = found
        merged = {key: np.where(is_sideways, second.values[key], first.values[key]) for key in first.values}
        width, other = np.where(is_sideways, (second.demand, first.demand), (first.demand, second.demand))
        added = np.maximum(other - width, 0) * ratio(ranges.min(axis=1), ranges.max(axis=1))
        place = self._at_worst(state, self._elastic.bars, 1)[1]
        figures = compared(width + added, limit, **merged, side_face=1.0 * is_sideways, w_added=added)
        if (n > 0).any():
            sides, ends = (face.flanks.pulled(code, n, tensions, limit, has_cracked) for face in self._faces)
            other = {key: np.where(is_sideways, ends.values[key], own) for key, own in sides.values.items()}
            pulled = compared(np.where(is_sideways, ends.demand, sides.demand), limit, **other)
            figures = wider(figures, pulled, 1.0 * is_sideways, 1.0 * ~is_sideways)
        return figures._replace(values={**values, **place, **figures.values})

    def crack_formation(self, code: Code, n: Floats, my: Floats, mz: Floats) -> Figures:
        """See `formation`."""
        stress = self._greatest_tension(n, my, mz)
        return formation(code, self._section, stress, n_ed=n, my_ed=my, mz_ed=mz, modular_ratio=self._ratio)

    def decompression(self, n: Floats, my: Floats, mz: Floats) -> Figures:
        """See `decompression`."""
        mean, stress = -1e3 * n / self._elastic.stiffness[0, 0], self._greatest_tension(n, my, mz)
        return decompression(mean, stress, n_ed=n, my_ed=my, mz_ed=mz, modular_ratio=self._ratio)
