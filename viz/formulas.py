"""Each check's formulas, in symbols and with the numbers in them.

A check lists the formulas of all its branches, and one is printed only if its numbers give the row's own result.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..verify.engine.rows import Row
from . import other_formulas
from .labels import split_check

# The symbol and the unit of each of a row's values. A subscript follows "_".
_SYMBOLS = {
    "n_ed": "N_Ed kN", "m_ed": "M_Ed kNm", "v_ed": "V_Ed kN", "m_analysis": "M kNm", "m_rd": "M_Rd kNm",
    "n_rd": "N_Rd kN", "e_min": "e_0 mm", "x": "x mm", "fcd": "f_cd MPa", "fyd": "f_yd MPa", "fck": "f_ck MPa",
    "fyk": "f_yk MPa", "fctm": "f_ctm MPa", "es": "E_s MPa", "ecm": "E_cm MPa", "bw": "b_w mm", "bt": "b_t mm",
    "d": "d mm", "z": "z mm", "asl": "A_sl mm²", "sigma_cp": "σ_cp MPa", "v_rd_c": "V_Rd,c kN", "v_rd_s": "V_Rd,s kN",
    "v_rd_max": "V_Rd,max kN", "c_rd_c": "C_Rd,c", "rho_l": "ρ_l", "v_min": "v_min MPa", "asw_per_s": "(A_sw/s) mm²/mm",
    "alpha_c": "α_c", "nu": "ν", "cot_theta": "cotθ", "modular_ratio": "n", "a_cracked": "A_II mm²",
    "i_cracked": "I_II mm⁴", "y_cracked": "y_II mm", "m_centroid": "M_II kNm", "d_s": "d_s mm", "share": "k",
    "sigma_s": "σ_s MPa", "cover": "c mm", "diameter": "φ mm", "bar_spacing": "s mm", "hc_ef": "h_c,ef mm",
    "rho_eff": "ρ_eff", "k1": "k_1", "k2": "k_2", "k3": "k_3", "k4": "k_4", "kt": "k_t", "sr_max": "s_r,max mm",
    "eps_sm": "ε_sm", "first_crack": "(σ_sr/σ_s)", "a_l": "a_l mm", "l_bd": "l_bd mm", "as_bottom": "A_s mm²",
    "as_counted": "A_s mm²", "m_rd_weaker": "M_Rd,1 kNm", "m_rd_whole": "M_Rd,2 kNm", "share_anchored": "η",
    "l0": "l_0 m", "slenderness": "λ", "limit": "λ_lim", "omega": "ω", "kr": "K_r", "k_phi": "K_φ", "phi_ef": "φ_ef",
    "eps_yd": "ε_yd", "e2": "e_2 mm", "ei": "e_i mm", "e_total": "e mm", "e_added": "Δe mm", "n_b": "N_B kN",
    "my_ed": "M_y,Ed kNm", "my_rd": "M_y,Rd kNm", "mz_ed": "M_z,Ed kNm", "mz_rd": "M_z,Rd kNm", "alpha": "α",
    "alpha_cr": "α_cr", "rm": "r_m", "storeys": "n", "height": "H m", "sum_ecd_ic": "ΣE_cd·I_c kNm²", "p": "P kN",
    "v": "V kN", "drift": "d_r mm", "ductility": "μ_d", "reference_length": "L m", "span_ratio": "r",
    "zeta_long_term": "w_ζ mm", "gross_short_term": "w_el mm", "uncracked_long_term": "w_I mm", "precamber": "w_0 mm",
    "zeta": "ζ", "creep": "φ", "shrinkage": "ε_cs", "before": "w_1 mm", "final": "w_∞ mm", "x_over_d": "(x/d)",
    "durability": "c_dur mm", "bond": "c_b mm", "tolerance": "Δc mm", "aggregate": "d_g mm", "ac": "A_c mm²",
    "act": "A_ct mm²", "rho_w_min": "ρ_w,min", "smallest": "φ_min mm", "largest": "φ_max mm", "rho": "ρ",
    "rho_compression": "ρ′", "av": "a_v mm", "fcvd": "f_cvd MPa", "sigma_c": "σ_c MPa", "k": "k",
    "m_rd_skew": "M_Rd kNm", "exponent_formula": "Σ", "sigma_0": "σ_0 MPa", "gradient_z": "g_z MPa/mm",
    "gradient_y": "g_y MPa/mm", "at_z": "z mm", "at_y": "y mm", "vz_ed": "V_z,Ed kN", "vz_rd": "V_z,Rd kN",
    "vy_ed": "V_y,Ed kN", "vy_rd": "V_y,Rd kN", "t_ed": "T_Ed kNm", "t_ef": "t mm", "a_k": "A_k mm²", "u_k": "u_k mm",
    "as_per_s": "(A_s/s) mm²/mm", "t_rd_max": "T_Rd,max kNm", "t_rd_s": "T_Rd,s kNm", "t_rd_l": "T_Rd,l kNm",
    "t_rd_c": "T_Rd,c kNm", "n_torsion": "N_T kN", "shear_struts": "U_V,c", "shear_stirrups": "U_V,s",
    "use_struts": "U_c", "use_stirrups": "U_s", "use_bars": "U_l", "use_uncracked": "U_0", "u": "u mm",
    "frequency": "f Hz", "modal_mass": "m t", "level": "z m", "w_added": "Δw mm", "v_sparse": "V_lim kN",
    "as_total": "ΣA_s mm²", "use_bending": "U_M", "shear_concrete": "U_V,0",
    "multiplier": "λ_u", "section_class": "cl.", "area": "A mm²", "gamma_m0": "γ_M0", "gamma_m1": "γ_M1",
    "w_y": "W_y mm³", "w_z": "W_z mm³", "w_t": "W_t mm³", "a_v": "A_v mm²", "k_torsion": "k_T", "lambda_w": "λ_w",
    "chi_w": "χ_w", "a_w": "A_w mm²", "rho_v": "ρ", "n_ratio": "n", "a_web": "a", "my_c_rd": "M_y,c,Rd kNm",
    "mz_c_rd": "M_z,c,Rd kNm", "beta": "β", "n_cr": "N_cr kN", "lambda_bar": "λ_rel", "chi": "χ", "l_lt": "L_LT m",
    "m_cr": "M_cr kNm", "lambda_lt": "λ_LT", "lambda_0": "λ_LT,0", "f": "f", "chi_lt": "χ_LT", "phi": "Φ",
    "l0_y": "l_0,y m", "l0_z": "l_0,z m", "lambda_y": "λ_y", "lambda_z": "λ_z", "chi_y": "χ_y", "chi_z": "χ_z",
    "n_cr_y": "N_cr,y kN", "n_cr_z": "N_cr,z kN", "eq_y": "c_y", "eq_z": "c_z", "method_a": "Σ_A", "cm_y": "C_my",
    "n_cr_t": "N_cr,T kN", "n_ed_y": "N_Ed,y kN", "n_ed_z": "N_Ed,z kN", "use_warping": "U_B",
    "my_ed_z": "M_y,II kNm", "mz_ed_y": "M_z,II kNm", "k_w": "k_w", "k_zw": "k_zw", "k_alpha": "k_α",
    "cm_z": "C_mz", "cm_lt": "C_mLT", "kyy": "k_yy", "kyz": "k_yz", "kzy": "k_zy", "kzz": "k_zz", "sum_y": "Σ_y",
    "sum_z": "Σ_z", "kmod": "k_mod", "gamma_m": "γ_M", "fmk": "f_m,k MPa", "fc0k": "f_c,0,k MPa", "kh": "k_h",
    "f_0d": "f_0,d MPa", "sigma_n": "σ_0,d MPa", "sigma_my": "σ_m,y,d MPa", "sigma_mz": "σ_m,z,d MPa", "km": "k_m",
    "f_myd": "f_m,y,d MPa", "f_mzd": "f_m,z,d MPa", "kcr": "k_cr", "f_vd": "f_v,d MPa", "k_shape": "k_sh",
    "t_rd": "T_Rd kNm", "use_shear": "U_V", "k_crit_m": "k_crit,m", "k_crit_c": "k_crit,c", "beta_c": "β_c",
    "kc_y": "k_c,y", "kc_z": "k_c,z", "f_ed": "F_Ed kN", "b": "b mm", "l_ef": "l_ef mm", "kc90": "k_c,90",
    "f_c90d": "f_c,90,d MPa", "instant": "w_inst mm", "variable": "w_Q mm", "total": "Σ",
}  # fmt: skip

# "key = expression" gives one of the values; "demand" and "capacity" take their symbol after a colon.
_BENDING = ["demand:M_Ed = max(abs({m_analysis}); −{n_ed}·{e_min}/1000)"]
_SKEW = [
    "demand:M_Ed = √({my_ed}^2 + {mz_ed}^2)",
    "exponent_formula = (abs({my_ed})/{my_rd})^{alpha} + (abs({mz_ed})/{mz_rd})^{alpha}",
]
_AT_A_POINT = "({sigma_0} + {gradient_z}·{at_z} + {gradient_y}·{at_y})"
_DRIFT_LIMIT = ["capacity:d_lim = 1000·{height}/{span_ratio}"]
_STEEL = "{modular_ratio}·(10^6·{m_centroid}·({d_s} − {y_cracked})/{i_cracked} + 1000·{n_ed}/{a_cracked})"
_DEFLECTION_LIMIT = "capacity:w_lim = 1000·{reference_length}/{span_ratio}"
_E2 = "e2 = {kr}·{k_phi}·{eps_yd}/(0.45·{d})·(1000·{l0})^2/10"
_FORMULAS = {
    "bending": _BENDING + _SKEW,
    "compression_bars": _BENDING + _SKEW,
    "biaxial_shear": ["demand:Σ = √(({vz_ed}/{vz_rd})^2 + ({vy_ed}/{vy_rd})^2)"],
    "torsion": [
        "t_rd_max = 2·{a_k}·{t_ef}·{nu}·{fcd}·{cot_theta}/(1 + {cot_theta}^2)/10^6",
        "t_rd_s = 2·{a_k}·{as_per_s}·{fyd}·{cot_theta}/10^6",
        "t_rd_l = 2·{a_k}·{asl}/{u_k}·{fyd}/{cot_theta}/10^6",
        "n_torsion = 1000·abs({t_ed})·{u_k}·{cot_theta}/(2·{a_k})",
        "use_struts = abs({t_ed})/{t_rd_max} + {shear_struts}",
        "use_stirrups = abs({t_ed})/{t_rd_s} + {shear_stirrups}",
        "use_bars = abs({t_ed})/{t_rd_l}",
        "capacity:T_lim = abs({t_ed})/max({use_struts}; {use_stirrups}; {use_bars})",
        "capacity:T_lim = abs({t_ed})/{use_uncracked}",
    ],
    "torsion_stirrup_spacing": ["capacity:s_max = {u}/8"],
    "drift": _DRIFT_LIMIT,
    "total_drift": _DRIFT_LIMIT,
    "shear": [
        "v_rd_c = (max({c_rd_c}·{k}·(100·{rho_l}·{fck})^(1/3); {v_min}) + "
        "{k1}·min({sigma_cp}; 0.2·{fcd}))·{bw}·{d}/1000",
        "v_rd_s = 0.9·{d}·{asw_per_s}·{fyd}·{cot_theta}/1000",
        "v_rd_max = 0.9·{d}·{bw}·{alpha_c}·{nu}·{fcd}·{cot_theta}/(1 + {cot_theta}^2)/1000",
        "capacity:V_Rd = max({v_rd_c}; min({v_rd_s}; {v_rd_max}))",
        "capacity:V_Rd = min({v_rd_s}; {v_rd_max})",
        "capacity:V_Rd = min({v_rd_s}; {v_rd_max}; {v_sparse})",
    ],
    "shift_rule": _SKEW,
    "anchorage": [*_SKEW, "capacity:M_Rd = {m_rd_weaker} + {share_anchored}·({m_rd_whole} − {m_rd_weaker})"],
    "end_tie": [
        "demand:F_Ed = (1000·{m_ed} + abs({v_ed})·{a_l})/{z} + max({n_ed}; 0)",
        "capacity:F_Rd = {as_bottom}·{fyd}/1000",
    ],
    "buckling": [_E2, "e_total = {ei} + {e2}", "demand:M_Ed = −{n_ed}·{e_total}/1000", *_SKEW],
    "buckling_in_plane": [_E2, "demand:M_Ed = abs({m_analysis}) − {n_ed}·{e_added}/1000"],
    "biaxial_bending": ["demand:Σ = ({my_ed}/{my_rd})^{alpha} + ({mz_ed}/{mz_rd})^{alpha}"],
    "slenderness": ["capacity:λ_lim = 25/√({nu})", "capacity:λ_lim = 15.4·(1.7 − {rm})/√({nu})"],
    "global_stability": ["capacity:P_lim = 0.31·{storeys}/({storeys} + 1.6)·{sum_ecd_ic}/{height}^2"],
    "seismic_second_order": ["demand:θ = {p}·{drift}/(1000·{v}·{height})"],
    "redistribution": ["demand:δ_min = max(0.7; 0.44 + 1.25·{x_over_d})"],
    "neutral_axis_depth": ["demand:ξ = {x}/{d}"],
    "concrete_stress": [
        "demand:σ_c = 10^6·{m_centroid}·{y_cracked}/{i_cracked} − 1000·{n_ed}/{a_cracked}",
        f"demand:σ_c = −{_AT_A_POINT}",
        "capacity:σ_lim = {share}·{fck}",
    ],
    "steel_stress": [
        f"demand:σ_s = {_STEEL}",
        f"demand:σ_s = {{modular_ratio}}·{_AT_A_POINT}",
        "capacity:σ_lim = {share}·{fyk}",
    ],
    "crack_width": [
        f"sigma_s = {_STEEL}",
        f"sigma_s = {{modular_ratio}}·{_AT_A_POINT}",
        "sigma_s = 1000·{n_ed}/{as_total}",
        "sr_max = {k3}·{cover} + {k1}·{k2}·{k4}·{diameter}/{rho_eff}",
        "sr_max = 1.7·(50 + 0.25·{k1}·{k2}·{diameter}/{rho_eff})",
        "eps_sm = {sigma_s}/{es}·max(1 − 0.5·{first_crack}^2; 0.4)",
        "eps_sm = max({sigma_s} − {kt}·{fctm}/{rho_eff}·(1 + {es}/{ecm}·{rho_eff}); 0.6·{sigma_s})/{es}",
        "demand:w_k = {sr_max}·{eps_sm} + {w_added}",
        "demand:w_k = {sr_max}·{eps_sm}",
    ],
    "crack_formation": ["capacity:σ_lim = {fctm}/1.2"],
    "deflection": ["demand:w = abs({zeta_long_term} − {precamber})", _DEFLECTION_LIMIT],
    "deflection_after_partitions": ["demand:w = abs({final} − {before})", _DEFLECTION_LIMIT],
    "deflection_sideways": [_DEFLECTION_LIMIT],
    "cover": ["demand:c_min = max({durability}; {bond}) + {tolerance}"],
    "bar_spacing": ["demand:a_min = max({aggregate} + 5; 20)"],
    "minimum_steel": [
        "demand:A_s,min = max(0.26·{fctm}/{fyk}; 0.0013)·{bt}·{d}",
        "demand:A_s,min = max(100·{n_ed}/{fyd}; 0.003·{ac})",
        "demand:A_s,min = max(100·{n_ed}/{fyd}; 0.002·{ac})",
    ],
    "maximum_steel": ["capacity:A_s,max = 0.04·{ac}"],
    "minimum_stirrups": ["demand:A_st,min = 1000·{rho_w_min}·{bw}"],
    "stirrup_spacing": ["capacity:s_max = min(0.8·{d}; 1000/3)", "capacity:s_max = 0.75·{d}"],
    "horizontal_steel": ["demand:A_sh,min = 1000·max({rho_v}/4; 0.001)·{t}"],
    "tie_diameter": ["demand:φ_t,min = max(6; {largest}/4)"],
    "tie_spacing": ["capacity:s_max = min(12·{smallest}; 250)", "capacity:s_max = min(20·{smallest}; 400)"],
}
_FORMULAS |= dict.fromkeys(("bending_with_torsion", "shear_with_torsion"), _FORMULAS["torsion"])
_FIELD = re.compile(r"\{(\w+)\}")
_AGREEMENT = 2e-3


class Formula(NamedTuple):
    """`symbol` = `expression` = `numbers` = `result`. Any of the middle two may be empty."""

    symbol: str
    expression: str
    numbers: str
    result: str


def figure(value: float) -> str:
    """Five significant figures, with powers of ten written out."""
    digits, _, power = f"{value:z.5g}".partition("e")
    return (digits + (f"·10^{int(power)}" if power else "")).replace("-", "−")


def operand(value: float) -> str:
    """The same, in brackets where it would not read as one number."""
    text = figure(value)
    return f"({text})" if value < 0 or "·" in text else text


def evaluate(numbers: str) -> float:
    """The value of a printed expression, which holds nothing but this module's own templates and figures."""
    source = numbers.translate(str.maketrans({"·": "*", "^": "**", "−": "-", ";": ",", "√": "sqrt"}))
    try:
        return float(eval(source, {"__builtins__": {}}, {"min": min, "max": max, "abs": abs, "sqrt": math.sqrt}))
    except (ArithmeticError, ValueError, TypeError):
        return math.nan


def _named(key: str) -> tuple[str, str]:
    symbol, _, unit = _SYMBOLS[key].partition(" ")
    return symbol, unit


def data_of(row: Row) -> list[str]:
    """The row's values that have a symbol, as "symbol = figure unit"."""
    return [
        f"{_named(key)[0]} = {figure(value)} {_named(key)[1]}".rstrip()
        for key, value in row.values.items()
        if key in _SYMBOLS and isinstance(value, int | float)
    ]


def formulas_of(row: Row) -> Iterator[Formula]:
    """Those that the row's own figures bear out, at most one for each result."""
    values: Mapping[str, Any] = {**row.values, "demand": row.demand, "capacity": row.capacity}
    done = set()
    kind = split_check(row.check)[0]
    for line in (*_FORMULAS.get(kind, ()), *other_formulas.FORMULAS.get(kind, ())):
        target, expression = line.split(" = ")
        key, _, own = target.partition(":")
        if key in done or any(values.get(name) is None for name in (key, *_FIELD.findall(expression))):
            continue
        numbers = _FIELD.sub(lambda match: operand(values[match[1]]), expression)
        if values[key] and math.isclose(evaluate(numbers), values[key], rel_tol=_AGREEMENT):
            done.add(key)
            symbol, unit = (own, row.unit) if own else _named(key)
            symbols = _FIELD.sub(lambda match: _named(match[1])[0], expression)
            yield Formula(symbol, symbols, numbers, f"{figure(values[key])} {unit}".rstrip())
