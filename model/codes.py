"""The code editions as data: factors and limits."""

from dataclasses import dataclass, field, fields
from typing import Any

from .materials import Concrete

# ψ0, ψ1 and ψ2: NTC Tab. 2.5.I, and the recommended values of EN 1990 Table A1.1.
PSI = {
    **dict.fromkeys("ABG", (0.7, 0.5, 0.3)),
    **dict.fromkeys("CDF", (0.7, 0.7, 0.6)),
    "E": (1.0, 0.9, 0.8),
    "H": (0.0, 0.0, 0.0),
    "wind": (0.6, 0.2, 0.0),
    "snow": (0.5, 0.2, 0.0),
    "snow_high": (0.7, 0.5, 0.2),
    "temperature": (0.6, 0.5, 0.0),
}
# qk in kN/m²: NTC Tab. 3.1.II, and the recommended values of EN 1991-1-1 Tables 6.2, 6.4, 6.8 and 6.10.
_NTC_FLOORS = {
    "A": 2.0, "B1": 2.0, "B2": 3.0, "C1": 3.0, "C2": 4.0, "C3": 5.0, "C4": 5.0, "C5": 5.0, "D1": 4.0, "D2": 5.0,
    "E1": 6.0, "F": 2.5, "H": 0.5,
}  # fmt: skip
FLOOR_LOADS = {
    "ntc2018": _NTC_FLOORS | {"G": 5.0},
    "ntc2008": _NTC_FLOORS,
    "ec2": _NTC_FLOORS | {"B": 3.0, "B1": 3.0, "E1": 7.5, "G": 5.0, "H": 0.4},
}
ULTIMATE = ("uls", "seismic", "accidental")
SERVICE = ("characteristic", "frequent", "quasi_permanent")

# NTC Tab. 4.1.III: 0 ordinary, 1 aggressive, 2 very aggressive.
ENVIRONMENT = {
    **dict.fromkeys(("X0", "XC1", "XC2", "XC3", "XF1"), 0),
    **dict.fromkeys(("XC4", "XD1", "XS1", "XA1", "XA2", "XF2", "XF3"), 1),
    **dict.fromkeys(("XD2", "XD3", "XS2", "XS3", "XA3", "XF4"), 2),
}
# NTC Tab. 4.1.IV by environment, for ordinary steel and for steel that is sensitive to corrosion.
_CRACK_LIMITS: dict[bool, dict[str, tuple[float | str, ...]]] = {
    False: {"frequent": (0.4, 0.3, 0.2), "quasi_permanent": (0.3, 0.2, 0.2)},
    True: {"frequent": (0.3, 0.2, "formation"), "quasi_permanent": (0.2, "decompression", "decompression")},
}


def _chosen(default: Any, low: float, high: float) -> Any:
    """A value that `[parameters]` may replace with another between these bounds."""
    return field(default=default, metadata={"bounds": (low, high)})


@dataclass(frozen=True)
class Code:
    """One edition, with the model's choices within it. The defaults are those of NTC 2018."""

    name: str
    gamma_g1: float = _chosen(1.3, 0.5, 2)
    """The partial factor of structural weight, where it is unfavourable."""
    gamma_g1_favourable: float = _chosen(1.0, 0, 1.5)
    """The partial factor of structural weight, where it is favourable."""
    gamma_g2: float = _chosen(1.5, 0.5, 2)
    """The partial factor of other permanent loads, where they are unfavourable."""
    gamma_g2_favourable: float = _chosen(0.8, 0, 1.5)
    """The partial factor of other permanent loads, where they are favourable."""
    gamma_q: float = _chosen(1.5, 0.5, 2.5)
    """The partial factor of variable loads."""
    alpha_cc: float = _chosen(0.85, 0.5, 1)
    """The factor for long-term effects on the compressive strength of concrete."""
    alpha_ct: float = _chosen(1.0, 0.5, 1)
    """The factor for long-term effects on the tensile strength of concrete."""
    gamma_c: float = _chosen(1.5, 1, 3)
    """The partial factor of concrete."""
    gamma_s: float = _chosen(1.15, 1, 2)
    """The partial factor of reinforcing steel."""
    gamma_c_accidental: float = _chosen(1.0, 1, 3)
    """The partial factor of concrete in accidental combinations."""
    gamma_s_accidental: float = _chosen(1.0, 1, 2)
    """The partial factor of reinforcing steel in accidental combinations."""
    gamma_ce: float = _chosen(1.2, 1, 2)
    """The divisor of Ecm in the nominal stiffness and in the global criterion."""
    gamma_m0: float = _chosen(1.05, 1, 2)
    """The partial factor for the resistance of steel sections."""
    gamma_m1: float = _chosen(1.05, 1, 2)
    """The partial factor for the buckling of steel members."""
    given: frozenset[str] = frozenset()
    """The names of the parameters that the model sets."""
    gamma_timber: float = _chosen(1.5, 1, 3)
    """The partial factor of solid timber."""
    gamma_glulam: float = _chosen(1.45, 1, 3)
    """The partial factor of glulam."""
    eps_ud: float = _chosen(0.9, 0.1, 1)
    """The limit on the strain of hardening bars, as a share of εuk."""
    sway: float = _chosen(1 / 200, 0, 0.02)
    """The basic sway imperfection θ0."""
    bow: float = _chosen(1 / 300, 0, 0.02)
    """The bow imperfection of a concrete member, as a share of its length."""
    slenderness: float = _chosen(25.0, 5, 40)
    """The constant of the limit λlim on the slenderness of columns."""
    global_stability: float = _chosen(0.31, 0.1, 0.7)
    """The constant of the global criterion for second order."""
    delta_min: float = _chosen(0.7, 0.6, 1)
    """The least ratio δ of redistribution."""
    delta_min_class_a: float = _chosen(0.7, 0.6, 1)
    """The least δ with bars of ductility class A."""
    delta_k1: float = _chosen(0.44, 0.3, 1)
    """The constant term of the least δ for a given x/d, up to C50/60."""
    delta_k3: float = _chosen(0.54, 0.3, 1)
    """The same beyond C50/60."""
    c_rd_c: float = _chosen(0.18, 0.1, 0.25)
    """The constant of V_Rd,c before it is divided by γc, for normal-weight concrete."""
    v_min: float = _chosen(0.035, 0, 0.06)
    """The constant of the least V_Rd,c, for normal-weight concrete."""
    shear_k1: float = _chosen(0.15, 0, 0.2)
    """The share of the axial stress that V_Rd,c gains, for normal-weight concrete."""
    nu: float | None = _chosen(0.5, 0.2, 0.8)
    """The factor on the strength of the struts in shear. Under `ec2` it is 0.6·(1 − fck/250)."""
    cot_theta_min: float = _chosen(1.0, 1, 3)
    """The least cot θ of the struts."""
    cot_theta_max: float = _chosen(2.5, 1, 3)
    """The greatest cot θ of the struts."""
    concrete_stress_characteristic: float = _chosen(0.60, 0.2, 1)
    """The limit on the concrete's stress in characteristic combinations, over fck."""
    concrete_stress_quasi_permanent: float = _chosen(0.45, 0.2, 1)
    """The limit on the concrete's stress in quasi-permanent combinations, over fck."""
    steel_stress: float = _chosen(0.80, 0.2, 1)
    """The limit on the stress of the bars in service, over fyk."""
    crack_k3: float = _chosen(3.4, 0, 5)
    """The factor on the cover in the spacing of cracks."""
    crack_k4: float = _chosen(0.425, 0.1, 1)
    """The factor on φ/ρ in the spacing of cracks."""
    beam_steel_min: float = _chosen(0.0013, 0, 0.02)
    """The least ratio of tension steel in a beam."""
    column_steel_min: float = _chosen(0.003, 0, 0.02)
    """The least ratio of steel in a column."""
    wall_steel_min: float = _chosen(0.002, 0, 0.02)
    """The least ratio of vertical steel in a wall."""
    steel_max: float = _chosen(0.04, 0.01, 0.1)
    """The greatest ratio of steel."""
    stirrup_ratio_min: float | None = _chosen(0.0015, 0, 0.01)
    """The least ratio of stirrups in a beam. Under `ec2` it is 0.08·√fck/fyk."""
    stirrup_spacing: float = _chosen(0.8, 0.2, 1)
    """The greatest spacing of stirrups, as a share of d."""
    column_bar_min: float = _chosen(12.0, 6, 20)
    """The least diameter of a column's bars, in mm."""
    tie_spacing_bars: float = _chosen(12.0, 5, 25)
    """The greatest spacing of a column's ties, in diameters of its bars."""
    tie_spacing_max: float = _chosen(250.0, 100, 500)
    """The greatest spacing of a column's ties, in mm."""
    timber_floor_a: float = _chosen(1.0, 0.2, 4)
    """The deflection of a timber floor that a point load may cause, in mm/kN."""
    timber_floor_b: float = _chosen(120.0, 50, 150)
    """The base b of the limit on the impulse velocity of a timber floor."""
    timber_floor_damping: float = _chosen(0.01, 0.005, 0.05)
    """The damping ratio of a timber floor."""
    timber_floor_share: float | None = _chosen(None, 0.2, 1)
    """The share of a footstep that one joist takes. Without it, the joist takes it all."""
    wide_crack_spacing: float = 1.7 * 0.75
    modular_ratio: float | str = 15.0
    rebar: str = "B450C"
    concrete_law: str = "parabola"
    steel_law: str = "flat"
    is_dm1996: bool = False

    @property
    def is_ntc(self) -> bool:
        """Whether this is an edition of the Italian code."""
        return self.name != "ec2"

    def gammas(self, state: str) -> tuple[float, float]:
        """γc and γs."""
        if state == "accidental":
            return self.gamma_c_accidental, self.gamma_s_accidental
        return self.gamma_c, self.gamma_s

    def equilibrium_gammas(self, kind: str) -> tuple[float, float]:
        """The favourable and the unfavourable factor of a permanent load in static equilibrium (EQU)."""
        if kind == "G2" and self.is_ntc:
            return min(self.gamma_g2_favourable, 0.9), max(self.gamma_g2, 1.1)
        return 0.9, 1.1

    def steel_gammas(self, state: str) -> tuple[float, float]:
        """γM0 and γM1 of structural steel."""
        return (1.0, 1.0) if state == "accidental" else (self.gamma_m0, self.gamma_m1)

    def fcd(self, concrete: Concrete, state: str) -> float:
        """αcc·fck/γc (MPa)."""
        alpha_cc = concrete.alpha_cc or min(self.alpha_cc, 0.85 if concrete.density else 1.0)
        return concrete.thinness * alpha_cc * concrete.fck / self.gammas(state)[0]

    def fctd(self, concrete: Concrete, state: str = "uls") -> float:
        """αct·fctk/γc (MPa)."""
        alpha_ct = min(self.alpha_ct, 0.85 if concrete.density else 1.0)
        return concrete.thinness * alpha_ct * 0.7 * concrete.fctm / self.gammas(state)[0]

    def crack_limits(self, exposure: str, is_sensitive: bool) -> dict[str, float | str]:
        """By combination: a width in mm, "formation" or "decompression"."""
        if self.is_dm1996 and not is_sensitive:
            return {"quasi_permanent": 0.3}
        if self.is_ntc or is_sensitive:
            return {state: row[ENVIRONMENT[exposure]] for state, row in _CRACK_LIMITS[is_sensitive].items()}
        return {"quasi_permanent": 0.4 if exposure in ("X0", "XC1") else 0.3}


PARAMETERS: dict[str, tuple[float, float]] = {
    each.name: each.metadata["bounds"] for each in fields(Code) if each.metadata
}
CODES = {
    "ntc2018": Code("ntc2018"),
    "ntc2008": Code("ntc2008", gamma_g2_favourable=0.0, slenderness=15.4, wide_crack_spacing=1.3),
    "ec2": Code(
        "ec2",
        gamma_g1=1.35,
        gamma_g2=1.35,
        gamma_g2_favourable=1.0,
        alpha_cc=1.0,
        gamma_m0=1.0,
        gamma_m1=1.0,
        gamma_timber=1.3,
        gamma_glulam=1.25,
        gamma_c_accidental=1.2,
        bow=1 / 400,
        slenderness=15.4,
        delta_min_class_a=0.8,
        nu=None,
        column_steel_min=0.002,
        stirrup_ratio_min=None,
        stirrup_spacing=0.75,
        column_bar_min=8.0,
        tie_spacing_bars=20.0,
        tie_spacing_max=400.0,
        timber_floor_a=1.5,
        timber_floor_b=100.0,
        wide_crack_spacing=1.3,
        modular_ratio="effective",
        rebar="B500B",
    ),
}
