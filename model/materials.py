"""Materials and their properties, in MPa (NTC §11.2.10 and §11.3.2; EN 1992-1-1 Table 3.1)."""

import math
import re
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

CONCRETE_CLASSES = (
    "C8/10", "C12/15", "C16/20", "C20/25", "C25/30", "C28/35", "C30/37", "C32/40",
    "C35/45", "C40/50", "C45/55", "C50/60", "C55/67", "C60/75", "C70/85", "C80/95", "C90/105",
)  # fmt: skip
LIGHTWEIGHT_CLASSES = (
    "LC12/13", "LC16/18", "LC20/22", "LC25/28", "LC30/33", "LC35/38", "LC40/44", "LC45/50", "LC50/55", "LC55/60",
)  # fmt: skip
THERMAL_EXPANSION = 10e-6
FCK_RANGE = (8.0, 90.0)
FCK_PER_RCK = 0.83
REINFORCED_CONCRETE_WEIGHT = 25.0


@dataclass(frozen=True)
class Concrete:
    """A concrete, with its strengths and modulus in MPa and its `weight` in kN/m³.

    `creep`, `shrinkage` and `alpha_cc` are None unless the model gives them. `density` (kg/m³, oven-dry) marks
    lightweight concrete. `thinness` is 0.8 in a member under 50 mm thick. `rck` is the cube strength, where fck was
    worked out from that.
    """

    kind: ClassVar[str] = "concrete"
    eurocode: ClassVar[str] = "EN 1992-1-1:2004"
    name: str
    fck: float
    ecm: float
    fctm: float
    weight: float = REINFORCED_CONCRETE_WEIGHT
    creep: float | None = None
    shrinkage: float | None = None
    alpha_cc: float | None = None
    thermal_expansion: float = THERMAL_EXPANSION
    density: float | None = None
    thinness: float = 1.0
    is_fctm_given: bool = False
    poisson: float = 0.2
    rck: float | None = None

    @property
    def class_strength(self) -> float:
        """The fck by which rules that name a class judge it: Rck 30 is C25/30, although its fck is 24.9 MPa."""
        if self.rck is None:
            return self.fck
        cylinders, cubes = np.array([name[1:].split("/") for name in CONCRETE_CLASSES], dtype=float).T
        return float(np.interp(self.rck, cubes, cylinders))

    @property
    def shear_share(self) -> float:
        """G/E."""
        return 1 / (2 + 2 * self.poisson)

    @property
    def eta_1(self) -> float:
        """η1, the factor on the tensile strength of lightweight concrete: EN 1992-1-1 (11.1)."""
        return 0.4 + 0.6 * (self.density or 2200) / 2200

    @property
    def eta_e(self) -> float:
        """ηE, the factor on the modulus of lightweight concrete: EN 1992-1-1 (11.2)."""
        return ((self.density or 2200) / 2200) ** 2

    def lightened(self, density: float) -> "Concrete":
        """This class with lightweight aggregate. Water and bars add 150 kg/m³ to its weight."""
        light = replace(self, density=density, weight=(density + 150) * 0.00981)
        return replace(light, ecm=self.ecm * light.eta_e, fctm=self.fctm * light.eta_1)

    @property
    def eps_c2(self) -> float:
        """The strain at which the parabola reaches its peak."""
        return min(2.0 + 0.085 * max(self.fck - 50, 0) ** 0.53, 1000 * self.eps_cu) / 1000

    @property
    def eps_cu(self) -> float:
        """The ultimate strain."""
        return self.eta_1 * (3.5 if self.fck <= 50 else 2.6 + 35 * ((90 - self.fck) / 100) ** 4) / 1000

    @property
    def exponent(self) -> float:
        """The degree of the parabola."""
        return 2.0 if self.fck <= 50 else 1.4 + 23.4 * ((90 - self.fck) / 100) ** 4


@dataclass(frozen=True)
class Rebar:
    """Reinforcing steel. `k` = (ft/fy)k and `eps_uk` are None where the grade does not set them."""

    kind: ClassVar[str] = "rebar"
    name: str
    fyk: float
    es: float = 200_000.0
    ribbed: bool = True
    k: float | None = None
    eps_uk: float | None = None


@dataclass(frozen=True)
class Elastic:
    """A material that is analysed as elastic. `weight` is in kN/m³."""

    kind: ClassVar[str] = "elastic"
    """Its `type` under `[materials]`."""
    eurocode: ClassVar[str] = ""
    """The part of the Eurocodes that has its rules."""
    name: str
    e: float
    weight: float
    thermal_expansion: float = THERMAL_EXPANSION
    poisson: float = 0.3
    is_checked: ClassVar[bool] = False
    """True of the kinds that have checks of their own."""

    @property
    def shear_share(self) -> float:
        """G/E."""
        return 1 / (2 + 2 * self.poisson)


REBAR_GRADES = (
    Rebar("B450C", 450, k=1.15, eps_uk=0.075),
    Rebar("B450A", 450, k=1.05, eps_uk=0.025),
    Rebar("B500A", 500, k=1.05, eps_uk=0.025),
    Rebar("B500B", 500, k=1.08, eps_uk=0.05),
    Rebar("B500C", 500, k=1.15, eps_uk=0.075),
    Rebar("FeB44k", 430),
    Rebar("FeB38k", 375),
    Rebar("FeB32k", 315, ribbed=False),
    Rebar("FeB22k", 215, ribbed=False),
)


def concrete_of(name: str, fck: float) -> Concrete:
    """Ecm = 22000·(fcm/10)^0.3; fctm = 0.30·fck^(2/3) up to C50/60 and 2.12·ln(1 + fcm/10) above."""
    fcm = fck + 8
    fctm = 0.30 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + fcm / 10)
    return Concrete(name, fck, 22_000 * (fcm / 10) ** 0.3, fctm)


def concrete_class(text: str) -> Concrete | None:
    """The concrete of a class such as "C25/30", "Rck 30" or "Rck 300", if there is one."""
    name = _squeezed(text)
    if name in CONCRETE_CLASSES:
        return concrete_of(name, float(name[1:].split("/")[0]))
    rck = _cube_strength(name)
    if rck and FCK_RANGE[0] <= FCK_PER_RCK * rck <= FCK_RANGE[1]:
        return replace(concrete_of(f"Rck {rck:g}", FCK_PER_RCK * rck), rck=rck)
    return None


def _cube_strength(name: str) -> float | None:
    """In MPa. The classes from 150 to 600 are in kg/cm², ten to the MPa, and "Rck 100" could be in either unit."""
    cube = re.fullmatch(r"R'?CK=?(\d{2,3})(?:(MPA|N/MM[2²Q])|((?:KGF?|DAN)/CM[2²Q]))?", name, re.ASCII)
    if not cube or (cube[1] == "100" and not (cube[2] or cube[3])):
        return None
    number = float(cube[1])
    return number / 10 if cube[3] or (not cube[2] and 150 <= number <= 600) else number


def rebar_grade(text: str) -> Rebar | None:
    """The steel of a grade such as "B450C" or "FeB44k", if there is one."""
    return next((grade for grade in REBAR_GRADES if grade.name.upper() == _squeezed(text)), None)


def _squeezed(text: str) -> str:
    return "".join(text.upper().split())
