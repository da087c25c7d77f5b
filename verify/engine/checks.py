"""The checks that several folders share. Each of those adds a variant with its own unit, clauses and formulas.

By themselves they name a demand that nothing has answered. The symbols here are those of more than one material.
"""

from .declaration import Check, Clauses

BENDING = Check(
    "bending", "Bending with axial force", "Pressoflessione",
    symbols={
        "n_ed": "N_Ed kN", "m_ed": "M_Ed kNm", "my_ed": "M_y,Ed kNm", "mz_ed": "M_z,Ed kNm", "m_rd": "M_Rd kNm",
        "my_rd": "M_y,Rd kNm", "mz_rd": "M_z,Rd kNm", "fyk": "f_yk MPa", "alpha": "α", "w_y": "W_y mm³",
        "w_z": "W_z mm³", "total": "Σ",
    },
)  # fmt: skip
AXIAL = Check("axial", "Axial force", "Sforzo normale", symbols={"n_rd": "N_Rd kN", "area": "A mm²"})
SHEAR = Check("shear", "Shear", "Taglio", symbols={"v_ed": "V_Ed kN", "vy_ed": "V_y,Ed kN"})
TORSION = Check(
    "torsion",
    "Torsion with shear and bending",
    "Torsione con taglio e flessione",
    symbols={"t_ed": "T_Ed kNm", "use_bending": "U_M"},
)
BUCKLING = Check(
    "buckling", "Buckling", "Stabilità",
    symbols={
        "l0": "l_0 m", "l0_y": "l_0,y m", "l0_z": "l_0,z m", "n_cr": "N_cr kN", "lambda_bar": "λ_rel",
        "lambda_y": "λ_y", "lambda_z": "λ_z", "phi": "Φ", "alpha_cr": "α_cr", "phi_ef": "φ_ef",
    },
)  # fmt: skip
LATERAL_TORSIONAL_BUCKLING = Check(
    "lateral_torsional_buckling",
    "Lateral-torsional buckling",
    "Instabilità flesso-torsionale",
    symbols={"l_lt": "L_LT m", "m_cr": "M_cr kNm", "lambda_lt": "λ_LT"},
)
SLENDERNESS = Check("slenderness", "Slenderness", "Snellezza")
CRACK_WIDTH = Check("crack_width", "Crack width", "Apertura delle fessure")
DEFLECTION = Check(
    "deflection",
    "Deflection",
    "Freccia",
    symbols={"reference_length": "L m", "span_ratio": "r", "precamber": "w_0 mm", "final": "w_∞ mm"},
)
SECOND_ORDER = Check(
    "second_order",
    "Second-order effects",
    "Effetti del secondo ordine",
    clauses=Clauses("§4.1.2.3.9.2", "§4.1.2.1.7.2", "§5.8.2"),
)
PATTERNS = Check("patterns", "Load patterns", "Disposizioni dei carichi")
