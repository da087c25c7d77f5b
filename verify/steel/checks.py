"""The checks of structural steel."""

from ..engine import checks as common
from ..engine.declaration import Check, Clauses

BENDING = common.BENDING.variant(
    "steel",
    unit="kNm",
    clauses=Clauses("§4.2.4.1.2", "§4.2.4.1.2", "EN 1993-1-1 §6.2.8–§6.2.10"),
    formulas=[
        "my_c_rd = {w_y}·{fyk}/{gamma_m0}/10^6",
        "n_ratio = abs({n_ed})/{n_rd}",
        "my_rd = {my_c_rd}·min(1; (1 − {n_ratio})/(1 − 0.5·{a_web}))",
        "my_rd = {my_c_rd}·(1 − {n_ratio})",
    ],
    symbols={
        "section_class": "cl.", "gamma_m0": "γ_M0", "n_ratio": "n", "a_web": "a", "my_c_rd": "M_y,c,Rd kNm",
        "mz_c_rd": "M_z,c,Rd kNm", "beta": "β",
    },
)  # fmt: skip
AXIAL = common.AXIAL.variant(
    "steel",
    unit="kN",
    clauses=Clauses("§4.2.4.1.2", "§4.2.4.1.2", "EN 1993-1-1 §6.2.3, §6.2.4"),
    formulas=["capacity:N_Rd = {area}·{fyk}/{gamma_m0}/1000"],
)
SHEAR = common.SHEAR.variant(
    "steel",
    unit="kN",
    clauses=Clauses("§4.2.4.1.2", "§4.2.4.1.2", "EN 1993-1-1 §6.2.6"),
    formulas=["capacity:V_Rd = {k_torsion}·{a_v}·{fyk}/(√(3)·{gamma_m0})/1000"],
    symbols={"a_v": "A_v mm²", "k_torsion": "k_T"},
)
TORSION = common.TORSION.variant(
    "steel",
    unit="kNm",
    clauses=Clauses("§4.2.4.1.2", "§4.2.4.1.2", "EN 1993-1-1 §6.2.7"),
    formulas=["capacity:T_Rd = {w_t}·{fyk}/(√(3)·{gamma_m0})/10^6"],
    symbols={"w_t": "W_t mm³"},
)
SHEAR_BUCKLING = Check(
    "shear_buckling",
    "Shear buckling of the web",
    "Instabilità a taglio dell'anima",
    unit="kN",
    clauses=Clauses("§4.2.4.1.3.4, EN 1993-1-5 §5", "§4.2.4.1.3.4, EN 1993-1-5 §5", "EN 1993-1-5 §5"),
    formulas=[
        "chi_w = 0.83/{lambda_w}",
        "capacity:V_b,Rd = {k_torsion}·{chi_w}·{a_w}·{fyk}/(√(3)·{gamma_m1})/1000",
    ],
    symbols={"lambda_w": "λ_w", "chi_w": "χ_w", "a_w": "A_w mm²", "gamma_m1": "γ_M1"},
)
WARPING = Check(
    "warping",
    "Warping torsion",
    "Torsione non uniforme",
    unit="kNm",
    clauses=Clauses("§4.2.4.1.2, EN 1993-1-1 §6.2.7", "§4.2.4.1.2, EN 1993-1-1 §6.2.7", "EN 1993-1-1 §6.2.7"),
    formulas=BENDING.formulas,
)
BUCKLING = common.BUCKLING.variant(
    "steel",
    unit="kN",
    clauses=Clauses("§4.2.4.1.3.1", "§4.2.4.1.3.1", "EN 1993-1-1 §6.3.1"),
    formulas=[
        "lambda_bar = √({area}·{fyk}/(1000·{n_cr}))",
        "phi = 0.5·(1 + {alpha}·({lambda_bar} − 0.2) + {lambda_bar}^2)",
        "chi = 1/({phi} + √({phi}^2 − {lambda_bar}^2))",
        "capacity:N_b,Rd = {chi}·{area}·{fyk}/{gamma_m1}/1000",
    ],
    symbols={"chi": "χ", "n_cr_t": "N_cr,T kN"},
)
BEAM_COLUMN = common.BUCKLING.variant(
    "steel, with bending",
    clauses=Clauses(
        "§4.2.4.1.3.3, Circolare C4.2.4.1.3.3",
        "§4.2.4.1.3.3, Circolare C4.2.4.1.3.3",
        "EN 1993-1-1 §6.3.3, Annex B",
    ),
    formulas=[
        "method_a = max(−{n_ed_y}/{chi_y}; −{n_ed_z}/{chi_z})/{n_rd} + {eq_y}·{my_ed}/({chi_lt}·{my_rd}·(1 + "
        "{n_ed_y}/{n_cr_y})) + {eq_z}·{mz_ed}/({mz_rd}·(1 + {n_ed_z}/{n_cr_z}))",
        "sum_y = −{n_ed_y}/({chi_y}·{n_rd}) + {kyy}·{my_ed}/({chi_lt}·{my_rd}) + {kyz}·{mz_ed_y}/{mz_rd}",
        "sum_z = −{n_ed_z}/({chi_z}·{n_rd}) + {kzy}·{my_ed_z}/({chi_lt}·{my_rd}) + {kzz}·{mz_ed}/{mz_rd}",
    ],
    symbols={
        "chi_y": "χ_y", "chi_z": "χ_z", "n_cr_y": "N_cr,y kN", "n_cr_z": "N_cr,z kN", "n_ed_y": "N_Ed,y kN",
        "n_ed_z": "N_Ed,z kN", "my_ed_z": "M_y,II kNm", "mz_ed_y": "M_z,II kNm", "eq_y": "c_y", "eq_z": "c_z",
        "method_a": "Σ_A", "cm_y": "C_my", "cm_z": "C_mz", "cm_lt": "C_mLT", "kyy": "k_yy", "kyz": "k_yz",
        "kzy": "k_zy", "kzz": "k_zz", "sum_y": "Σ_y", "sum_z": "Σ_z",
    },
)  # fmt: skip
LATERAL_BUCKLING = common.LATERAL_TORSIONAL_BUCKLING.variant(
    "steel",
    unit="kNm",
    clauses=Clauses("§4.2.4.1.3.2", "§4.2.4.1.3.2", "EN 1993-1-1 §6.3.2"),
    formulas=[
        "lambda_lt = √({w_y}·{fyk}/(10^6·{m_cr}))",
        "phi = 0.5·(1 + {alpha}·({lambda_lt} − {lambda_0}) + {beta}·{lambda_lt}^2)",
        "chi_lt = 1/({f}·({phi} + √({phi}^2 − {beta}·{lambda_lt}^2)))",
        "capacity:M_b,Rd = {chi_lt}·{w_y}·{fyk}/{gamma_m1}/10^6",
    ],
    symbols={"lambda_0": "λ_LT,0", "f": "f", "chi_lt": "χ_LT"},
)
TWISTED_BEAM = common.LATERAL_TORSIONAL_BUCKLING.variant(
    "steel, with torsion",
    clauses=Clauses("EN 1993-6 Annex A", "EN 1993-6 Annex A", "EN 1993-6 Annex A"),
    formulas=[
        "k_w = 0.7 − 0.2·{use_warping}",
        "k_alpha = 1/(1 − {my_ed}/{m_cr})",
        "demand:Σ = {use_bending} + {k_w}·{k_zw}·{k_alpha}·{use_warping}",
    ],
    symbols={"use_warping": "U_B", "k_w": "k_w", "k_zw": "k_zw", "k_alpha": "k_α"},
)
SLENDERNESS = common.SLENDERNESS.variant("steel", clauses=Clauses("§4.2.4.1.3.1", "§4.2.4.1.3.1", ""))
SWAY_EXEMPTION = Check(
    "sway_exemption",
    "Exemption from the sway imperfection",
    "Esonero dall'errore di verticalità",
    clauses=Clauses("§4.2.3.5", "§4.2.3.5", "EN 1993-1-1 §5.3.2(4)"),
)
