"""The formulas of steel and timber, written as those of `formulas.py` are."""

_COLUMN = "0.5·(1 + {alpha}·({lambda_bar} − 0.2) + {lambda_bar}^2)"
_BENT = {
    "y": "{kyy}·{my_ed}/({chi_lt}·{my_rd}) + {kyz}·{mz_ed_y}/{mz_rd}",
    "z": "{kzy}·{my_ed_z}/({chi_lt}·{my_rd}) + {kzz}·{mz_ed}/{mz_rd}",
}
_Y, _Z = "{sigma_my}/{f_myd}", "{sigma_mz}/{f_mzd}"
_LIMIT = ["capacity:w_lim = 1000·{reference_length}/{span_ratio}"]
FORMULAS = {
    "axial": ["capacity:N_Rd = {area}·{fyk}/{gamma_m0}/1000", "capacity:N_Rd = {area}·{f_0d}/1000"],
    "bending": [
        "my_c_rd = {w_y}·{fyk}/{gamma_m0}/10^6",
        "n_ratio = abs({n_ed})/{n_rd}",
        "my_rd = {my_c_rd}·min(1; (1 − {n_ratio})/(1 − 0.5·{a_web}))",
        "my_rd = {my_c_rd}·(1 − {n_ratio})",
        "f_myd = {kmod}·{kh}·{fmk}/{gamma_m}",
        "sigma_my = 10^6·abs({my_ed})/{w_y}",
        "sigma_mz = 10^6·abs({mz_ed})/{w_z}",
        *(
            f"total = {axial} + {bent}"
            for axial in ("{sigma_n}/{f_0d}", "({sigma_n}/{f_0d})^2")
            for bent in (f"{_Y} + {{km}}·{_Z}", f"{{km}}·{_Y} + {_Z}")
        ),
    ],
    "shear": [
        "capacity:V_Rd = {k_torsion}·{a_v}·{fyk}/(√(3)·{gamma_m0})/1000",
        "capacity:V_Rd = {kcr}·{area}·{f_vd}/1.5/1000",
        "capacity:V_Rd = 0.75·{kcr}·{area}·{f_vd}/1000",
    ],
    "shear_buckling": [
        "chi_w = 0.83/{lambda_w}",
        "capacity:V_b,Rd = {k_torsion}·{chi_w}·{a_w}·{fyk}/(√(3)·{gamma_m1})/1000",
    ],
    "torsion": [
        "capacity:T_Rd = {w_t}·{fyk}/(√(3)·{gamma_m0})/10^6",
        "t_rd = {k_shape}·{f_vd}·{w_t}/10^6",
        "total = abs({t_ed})/{t_rd} + {use_shear}^2",
    ],
    "buckling": [
        "lambda_bar = √({area}·{fyk}/(1000·{n_cr}))",
        "lambda_bar = √({area}·{fc0k}/(1000·{n_cr}))",
        f"phi = {_COLUMN}",
        "phi = 0.5·(1 + {beta_c}·({lambda_bar} − 0.3) + {lambda_bar}^2)",
        "chi = 1/({phi} + √({phi}^2 − {lambda_bar}^2))",
        "k_crit_c = 1/({phi} + √({phi}^2 − {lambda_bar}^2))",
        "capacity:N_b,Rd = {chi}·{area}·{fyk}/{gamma_m1}/1000",
        "capacity:N_b,Rd = {k_crit_c}·{area}·{f_0d}/1000",
        "method_a = max(−{n_ed_y}/{chi_y}; −{n_ed_z}/{chi_z})/{n_rd} + "
        "{eq_y}·{my_ed}/({chi_lt}·{my_rd}·(1 + {n_ed_y}/{n_cr_y})) + {eq_z}·{mz_ed}/({mz_rd}·(1 + {n_ed_z}/{n_cr_z}))",
        *(f"sum_{a} = −{{n_ed_{a}}}/({{chi_{a}}}·{{n_rd}}) + {_BENT[a]}" for a in "yz"),
        *(
            f"demand:Σ = {{sigma_n}}/({{kc_{a}}}·{{f_0d}}) + {bent}"
            for a in "yz"
            for strong in (_Y, f"{_Y}/{{k_crit_m}}", f"({_Y}/{{k_crit_m}})^2")
            for bent in (f"{strong} + {{km}}·{_Z}", f"{{km}}·{strong} + {_Z}")
        ),
    ],
    "lateral_torsional_buckling": [
        "lambda_lt = √({w_y}·{fyk}/(10^6·{m_cr}))",
        "lambda_lt = √({w_y}·{fmk}/(10^6·{m_cr}))",
        "phi = 0.5·(1 + {alpha}·({lambda_lt} − {lambda_0}) + {beta}·{lambda_lt}^2)",
        "chi_lt = 1/({f}·({phi} + √({phi}^2 − {beta}·{lambda_lt}^2)))",
        "k_crit_m = 1.56 − 0.75·{lambda_lt}",
        "k_crit_m = 1/{lambda_lt}^2",
        "k_w = 0.7 − 0.2·{use_warping}",
        "k_alpha = 1/(1 − {my_ed}/{m_cr})",
        "demand:Σ = {use_bending} + {k_w}·{k_zw}·{k_alpha}·{use_warping}",
        "capacity:M_b,Rd = {chi_lt}·{w_y}·{fyk}/{gamma_m1}/10^6",
        "capacity:M_b,Rd = {k_crit_m}·{w_y}·{f_myd}/10^6",
    ],
    "bearing": ["capacity:F_Rd = {kc90}·{f_c90d}·{b}·{l_ef}/1000"],
    "deflection": ["demand:w = abs({final} − {precamber})"],
    "deflection_variable": _LIMIT,
    "deflection_instantaneous": _LIMIT,
}
FORMULAS["warping"] = FORMULAS["bending"]
