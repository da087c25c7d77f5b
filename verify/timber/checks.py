"""The checks of solid timber and glulam."""

from ..engine import checks as common
from ..engine.declaration import Check, Clauses

_Y, _Z = "{sigma_my}/{f_myd}", "{sigma_mz}/{f_mzd}"

BENDING = common.BENDING.variant(
    "timber",
    unit="kNm",
    clauses=Clauses("§4.4.8.1.6–§4.4.8.1.8", "§4.4.8.1.6–§4.4.8.1.8", "EN 1995-1-1 §6.1.6, §6.2.3, §6.2.4"),
    formulas=[
        "f_myd = {kmod}·{kh}·{fmk}/{gamma_m}",
        "sigma_my = 10^6·abs({my_ed})/{w_y}",
        "sigma_mz = 10^6·abs({mz_ed})/{w_z}",
        *(
            f"total = {axial} + {bent}"
            for axial in ("{sigma_n}/{f_0d}", "({sigma_n}/{f_0d})^2")
            for bent in (f"{_Y} + {{km}}·{_Z}", f"{{km}}·{_Y} + {_Z}")
        ),
    ],
    symbols={
        "kmod": "k_mod", "gamma_m": "γ_M", "fmk": "f_m,k MPa", "kh": "k_h", "km": "k_m", "sigma_n": "σ_0,d MPa",
        "sigma_my": "σ_m,y,d MPa", "sigma_mz": "σ_m,z,d MPa", "f_myd": "f_m,y,d MPa", "f_mzd": "f_m,z,d MPa",
    },
)  # fmt: skip
AXIAL = common.AXIAL.variant(
    "timber",
    unit="kN",
    clauses=Clauses("§4.4.8.1.1, §4.4.8.1.3", "§4.4.8.1.1, §4.4.8.1.3", "EN 1995-1-1 §6.1.2, §6.1.4"),
    formulas=["capacity:N_Rd = {area}·{f_0d}/1000"],
    symbols={"f_0d": "f_0,d MPa"},
)
SHEAR = common.SHEAR.variant(
    "timber",
    unit="kN",
    clauses=Clauses("§4.4.8.1.9", "§4.4.8.1.9", "EN 1995-1-1 §6.1.7"),
    formulas=[
        "capacity:V_Rd = {kcr}·{area}·{f_vd}/1.5/1000",
        "capacity:V_Rd = 0.75·{kcr}·{area}·{f_vd}/1000",
    ],
    symbols={"kcr": "k_cr", "f_vd": "f_v,d MPa"},
)
TORSION = common.TORSION.variant(
    "timber",
    unit="kNm",
    clauses=Clauses("§4.4.8.1.10, §4.4.8.1.11", "§4.4.8.1.10, §4.4.8.1.11", "EN 1995-1-1 §6.1.8"),
    formulas=[
        "t_rd = {k_shape}·{f_vd}·{w_t}/10^6",
        "total = abs({t_ed})/{t_rd} + {use_shear}^2",
    ],
    symbols={"k_shape": "k_sh", "t_rd": "T_Rd kNm", "use_shear": "U_V"},
)
BUCKLING = common.BUCKLING.variant(
    "timber",
    unit="kN",
    clauses=Clauses("§4.4.8.2.2", "§4.4.8.2.2", "EN 1995-1-1 §6.3.2"),
    formulas=[
        "lambda_bar = √({area}·{fc0k}/(1000·{n_cr}))",
        "phi = 0.5·(1 + {beta_c}·({lambda_bar} − 0.3) + {lambda_bar}^2)",
        "k_crit_c = 1/({phi} + √({phi}^2 − {lambda_bar}^2))",
        "capacity:N_b,Rd = {k_crit_c}·{area}·{f_0d}/1000",
    ],
    symbols={"fc0k": "f_c,0,k MPa", "beta_c": "β_c", "k_crit_c": "k_crit,c"},
)
BEAM_COLUMN = common.BUCKLING.variant(
    "timber, with bending",
    clauses=BUCKLING.clauses,
    formulas=[
        *(
            f"demand:Σ = {{sigma_n}}/({{kc_{a}}}·{{f_0d}}) + {bent}"
            for a in "yz"
            for strong in (_Y, f"{_Y}/{{k_crit_m}}", f"({_Y}/{{k_crit_m}})^2")
            for bent in (f"{strong} + {{km}}·{_Z}", f"{{km}}·{strong} + {_Z}")
        ),
    ],
    symbols={"kc_y": "k_c,y", "kc_z": "k_c,z"},
)
LATERAL_BUCKLING = common.LATERAL_TORSIONAL_BUCKLING.variant(
    "timber",
    unit="kNm",
    clauses=Clauses("§4.4.8.2.1", "§4.4.8.2.1", "EN 1995-1-1 §6.3.3"),
    formulas=[
        "lambda_lt = √({w_y}·{fmk}/(10^6·{m_cr}))",
        "k_crit_m = 1.56 − 0.75·{lambda_lt}",
        "k_crit_m = 1/{lambda_lt}^2",
        "capacity:M_b,Rd = {k_crit_m}·{w_y}·{f_myd}/10^6",
    ],
    symbols={"k_crit_m": "k_crit,m"},
)
BEARING = Check(
    "bearing",
    "Bearing across the grain",
    "Compressione ortogonale all'appoggio",
    unit="kN",
    clauses=Clauses("§4.4.8.1.4", "§4.4.8.1.4", "EN 1995-1-1 §6.1.5"),
    formulas=["capacity:F_Rd = {kc90}·{f_c90d}·{b}·{l_ef}/1000"],
    symbols={"f_ed": "F_Ed kN", "b": "b mm", "l_ef": "l_ef mm", "kc90": "k_c,90", "f_c90d": "f_c,90,d MPa"},
)
BEARING_LENGTH = Check(
    "bearing_length",
    "Length of bearing needed",
    "Lunghezza d'appoggio necessaria",
    unit="mm",
    clauses=BEARING.clauses,
)
TENSION_ACROSS_GRAIN = Check(
    "tension_across_grain",
    "Tension across the grain",
    "Trazione ortogonale alla fibratura",
    clauses=Clauses("§4.4.8.1.2", "§4.4.8.1.2", "EN 1995-1-1 §6.4.3"),
)
