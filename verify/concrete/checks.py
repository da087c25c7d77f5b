"""The checks of reinforced and plain concrete."""

from ..engine import checks as common
from ..engine.declaration import Check, Clauses

_LEAST_ECCENTRICITY = ["demand:M_Ed = max(abs({m_analysis}); −{n_ed}·{e_min}/1000)"]
_SKEW = [
    "demand:M_Ed = √({my_ed}^2 + {mz_ed}^2)",
    "exponent_formula = (abs({my_ed})/{my_rd})^{alpha} + (abs({mz_ed})/{mz_rd})^{alpha}",
]
_BEAM_BARS = Clauses("§4.1.6.1.1", "§4.1.6.1.1", "§9.2.1")
_E2 = ["e2 = {kr}·{k_phi}·{eps_yd}/(0.45·{d})·(1000·{l0})^2/10"]

# The ultimate limit states

BENDING = common.BENDING.variant(
    "reinforced concrete",
    unit="kNm",
    clauses=Clauses("§4.1.2.3.4.2", "§4.1.2.1.2.4", "§6.1"),
    formulas=[*_LEAST_ECCENTRICITY, *_SKEW],
    symbols={
        "m_analysis": "M kNm", "e_min": "e_0 mm", "x": "x mm", "d": "d mm", "fck": "f_ck MPa", "fcd": "f_cd MPa",
        "fyd": "f_yd MPa", "m_rd_skew": "M_Rd kNm", "exponent_formula": "Σ",
    },
)  # fmt: skip
AXIAL = common.AXIAL.variant("reinforced concrete", unit="kN", clauses=BENDING.clauses)
COMPRESSION_BARS = Check(
    "compression_bars",
    "Bending without compression bars",
    "Flessione senza barre compresse",
    unit="kNm",
    clauses=_BEAM_BARS,
    formulas=[*_LEAST_ECCENTRICITY, *_SKEW],
)
SHEAR = common.SHEAR.variant(
    "reinforced concrete",
    unit="kN",
    clauses=Clauses("§4.1.2.3.5", "§4.1.2.1.3", "§6.2"),
    formulas=[
        "v_rd_c = (max({c_rd_c}·{k}·(100·{rho_l}·{fck})^(1/3); {v_min}) + "
        "{k1}·min({sigma_cp}; 0.2·{fcd}))·{bw}·{d}/1000",
        "v_rd_s = 0.9·{d}·{asw_per_s}·{fyd}·{cot_theta}/1000",
        "v_rd_max = 0.9·{d}·{bw}·{alpha_c}·{nu}·{fcd}·{cot_theta}/(1 + {cot_theta}^2)/1000",
        "capacity:V_Rd = max({v_rd_c}; min({v_rd_s}; {v_rd_max}))",
        "capacity:V_Rd = min({v_rd_s}; {v_rd_max})",
        "capacity:V_Rd = min({v_rd_s}; {v_rd_max}; {v_sparse})",
    ],
    symbols={
        "bw": "b_w mm", "asl": "A_sl mm²", "sigma_cp": "σ_cp MPa", "v_rd_c": "V_Rd,c kN", "v_rd_s": "V_Rd,s kN",
        "v_rd_max": "V_Rd,max kN", "c_rd_c": "C_Rd,c", "k": "k", "k1": "k_1", "rho_l": "ρ_l", "v_min": "v_min MPa",
        "asw_per_s": "(A_sw/s) mm²/mm", "alpha_c": "α_c", "nu": "ν", "cot_theta": "cotθ", "v_sparse": "V_lim kN",
    },
)  # fmt: skip
SHEAR_NEAR_SUPPORT = SHEAR.variant(
    "loads near a support",
    clauses=Clauses("§4.1.2.3.5.3", "§4.1.2.1.3.3", "§6.2.2(6), §6.2.3(8)"),
    symbols={"av": "a_v mm"},
)
BIAXIAL_SHEAR = Check(
    "biaxial_shear",
    "Shear in both directions",
    "Taglio nelle due direzioni",
    clauses=SHEAR.clauses,
    formulas=["demand:Σ = √(({vz_ed}/{vz_rd})^2 + ({vy_ed}/{vy_rd})^2)"],
    symbols={"vz_ed": "V_z,Ed kN", "vz_rd": "V_z,Rd kN", "vy_rd": "V_y,Rd kN"},
)
TORSION = common.TORSION.variant(
    "reinforced concrete",
    unit="kNm",
    clauses=Clauses("§4.1.2.3.6", "§4.1.2.1.4", "§6.3.2"),
    formulas=[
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
    symbols={
        "t_ef": "t mm", "a_k": "A_k mm²", "u_k": "u_k mm", "as_per_s": "(A_s/s) mm²/mm", "t_rd_max": "T_Rd,max kNm",
        "t_rd_s": "T_Rd,s kNm", "t_rd_l": "T_Rd,l kNm", "t_rd_c": "T_Rd,c kNm", "n_torsion": "N_T kN",
        "shear_struts": "U_V,c", "shear_stirrups": "U_V,s", "shear_concrete": "U_V,0", "use_struts": "U_c",
        "use_stirrups": "U_s", "use_bars": "U_l", "use_uncracked": "U_0",
    },
)  # fmt: skip
BENDING_WITH_TORSION = Check(
    "bending_with_torsion",
    "Bending with some torsion",
    "Flessione con torsione concomitante",
    unit="kNm",
    clauses=TORSION.clauses,
    formulas=TORSION.formulas,
)
SHEAR_WITH_TORSION = Check(
    "shear_with_torsion",
    "Shear with some torsion",
    "Taglio con torsione concomitante",
    unit="kN",
    clauses=TORSION.clauses,
    formulas=TORSION.formulas,
)
TORSION_STIRRUP_SPACING = Check(
    "torsion_stirrup_spacing",
    "Stirrup spacing for torsion",
    "Passo delle staffe a torsione",
    unit="mm",
    clauses=Clauses("", "", "§9.2.3"),
    formulas=["capacity:s_max = {u}/8"],
    symbols={"u": "u mm"},
)
TORSION_BAR_DISTANCE = Check(
    "torsion_bar_distance",
    "Bar spacing for torsion",
    "Interasse delle barre a torsione",
    unit="mm",
    clauses=TORSION_STIRRUP_SPACING.clauses,
)
SHIFT_RULE = Check(
    "shift_rule",
    "Shift rule",
    "Traslazione del diagramma",
    unit="kNm",
    clauses=Clauses("§4.1.2.3.5.2", "§4.1.2.1.3.2", "§9.2.1.3"),
    formulas=_SKEW,
    symbols={"a_l": "a_l mm", "as_counted": "A_s mm²", "m_rd_weaker": "M_Rd,1 kNm", "m_rd_whole": "M_Rd,2 kNm"},
)
ANCHORAGE = Check(
    "anchorage",
    "Anchorage of curtailed bars",
    "Ancoraggio delle barre interrotte",
    unit="kNm",
    clauses=Clauses("§4.1.2.3.10", "§4.1.2.1.8", "§8.4"),
    formulas=[
        *_SKEW,
        "capacity:M_Rd = {m_rd_weaker} + {share_anchored}·({m_rd_whole} − {m_rd_weaker})",
    ],
    symbols={"l_bd": "l_bd mm", "share_anchored": "η"},
)
END_TIE = Check(
    "end_tie",
    "Tie at the end support",
    "Tiro all'appoggio di estremità",
    unit="kN",
    clauses=Clauses("§4.1.6.1.1", "§4.1.6.1.1", "§9.2.1.4"),
    formulas=[
        "demand:F_Ed = (1000·{m_ed} + abs({v_ed})·{a_l})/{z} + max({n_ed}; 0)",
        "capacity:F_Rd = {as_bottom}·{fyd}/1000",
    ],
    symbols={"z": "z mm", "as_bottom": "A_s mm²"},
)
BUCKLING = common.BUCKLING.variant(
    "reinforced concrete",
    unit="kNm",
    clauses=Clauses("§4.1.2.3.9.3, EN 1992-1-1 §5.8.8", "§4.1.2.1.7.3, EN 1992-1-1 §5.8.8", "§5.8.8, §5.8.9"),
    formulas=[
        *_E2,
        "e_total = {ei} + {e2}",
        "demand:M_Ed = −{n_ed}·{e_total}/1000",
        *_SKEW,
    ],
    symbols={
        "slenderness": "λ", "limit": "λ_lim", "omega": "ω", "kr": "K_r", "k_phi": "K_φ", "eps_yd": "ε_yd",
        "e2": "e_2 mm", "ei": "e_i mm", "e_total": "e mm",
    },
)  # fmt: skip
BUCKLING_IN_PLANE = Check(
    "buckling_in_plane",
    "Buckling in the plane",
    "Stabilità nel piano",
    unit="kNm",
    clauses=BUCKLING.clauses,
    formulas=[
        *_E2,
        "demand:M_Ed = abs({m_analysis}) − {n_ed}·{e_added}/1000",
    ],
    symbols={"e_added": "Δe mm", "n_b": "N_B kN"},
)
BIAXIAL_BENDING = Check(
    "biaxial_bending",
    "Bending about both axes",
    "Pressoflessione deviata",
    scope="columns of a plane model",
    clauses=BUCKLING.clauses,
    formulas=["demand:Σ = ({my_ed}/{my_rd})^{alpha} + ({mz_ed}/{mz_rd})^{alpha}"],
)
MODEL_COLUMN = Check(
    "model_column",
    "Slender column, by its own curvature",
    "Pilastro snello, metodo della colonna modello",
    unit="kNm",
    clauses=Clauses("§4.1.2.3.9.3, EN 1992-1-1 §5.8.6", "§4.1.2.1.7.3, EN 1992-1-1 §5.8.6", "§5.8.6, §5.8.9"),
    formulas=["demand:M_0Ed = √({m0y_ed}^2 + {m0z_ed}^2)"],
    symbols={
        "m0y_ed": "M_0y,Ed kNm", "m0z_ed": "M_0z,Ed kNm", "e2_y": "e_2,y mm",
        "e2_z": "e_2,z mm",
    },
)  # fmt: skip
NARROW_BEAM = common.LATERAL_TORSIONAL_BUCKLING.variant(
    "narrow concrete beams", clauses=Clauses("EN 1992-1-1 §5.9", "EN 1992-1-1 §5.9", "§5.9")
)

# The service limit states

CONCRETE_STRESS = Check(
    "concrete_stress", "Concrete stress", "Tensione nel calcestruzzo",
    scope="reinforced concrete",
    unit="MPa",
    clauses=Clauses("§4.1.2.2.5.1", "§4.1.2.2.5.1", "§7.2", dm1996="§4.4.1.1"),
    formulas=[
        "demand:σ_c = 10^6·{m_centroid}·{y_cracked}/{i_cracked} − 1000·{n_ed}/{a_cracked}",
        "demand:σ_c = −({sigma_0} + {gradient_z}·{at_z} + {gradient_y}·{at_y})",
        "capacity:σ_lim = {share}·{fck}",
    ],
    symbols={
        "modular_ratio": "n", "a_cracked": "A_II mm²", "i_cracked": "I_II mm⁴", "y_cracked": "y_II mm",
        "m_centroid": "M_II kNm", "share": "k", "sigma_0": "σ_0 MPa", "gradient_z": "g_z MPa/mm",
        "gradient_y": "g_y MPa/mm", "at_z": "z mm", "at_y": "y mm",
    },
)  # fmt: skip
STEEL_STRESS = Check(
    "steel_stress",
    "Steel stress",
    "Tensione nell'acciaio",
    unit="MPa",
    clauses=Clauses("§4.1.2.2.5.2", "§4.1.2.2.5.2", "§7.2(5)", dm1996="§4.4.1.1"),
    formulas=[
        "demand:σ_s = {modular_ratio}·(10^6·{m_centroid}·({d_s} − {y_cracked})/{i_cracked} + 1000·{n_ed}/{a_cracked})",
        "demand:σ_s = {modular_ratio}·({sigma_0} + {gradient_z}·{at_z} + {gradient_y}·{at_y})",
        "capacity:σ_lim = {share}·{fyk}",
    ],
    symbols={"d_s": "d_s mm"},
)
CRACK_WIDTH = common.CRACK_WIDTH.variant(
    "reinforced concrete",
    unit="mm",
    clauses=Clauses(
        "§4.1.2.2.4, Circolare C4.1.2.2.4.5",
        "§4.1.2.2.4, Circolare C4.1.2.2.4.6",
        "§7.3.4",
        dm1996="§4.4.2.4",
    ),
    formulas=[
        "sigma_s = {modular_ratio}·(10^6·{m_centroid}·({d_s} − {y_cracked})/{i_cracked} + 1000·{n_ed}/{a_cracked})",
        "sigma_s = {modular_ratio}·({sigma_0} + {gradient_z}·{at_z} + {gradient_y}·{at_y})",
        "sigma_s = 1000·{n_ed}/{as_total}",
        "sr_max = {k3}·{cover} + {k1}·{k2}·{k4}·{diameter}/{rho_eff}",
        "sr_max = 1.7·(50 + 0.25·{k1}·{k2}·{diameter}/{rho_eff})",
        "eps_sm = {sigma_s}/{es}·max(1 − 0.5·{first_crack}^2; 0.4)",
        "eps_sm = max({sigma_s} − {kt}·{fctm}/{rho_eff}·(1 + {es}/{ecm}·{rho_eff}); 0.6·{sigma_s})/{es}",
        "demand:w_k = {sr_max}·{eps_sm} + {w_added}",
        "demand:w_k = {sr_max}·{eps_sm}",
    ],
    symbols={
        "sigma_s": "σ_s MPa", "fctm": "f_ctm MPa", "es": "E_s MPa", "ecm": "E_cm MPa", "cover": "c mm",
        "diameter": "φ mm", "bar_spacing": "s mm", "hc_ef": "h_c,ef mm", "rho_eff": "ρ_eff", "k2": "k_2", "k3": "k_3",
        "k4": "k_4", "kt": "k_t", "sr_max": "s_r,max mm", "eps_sm": "ε_sm", "first_crack": "(σ_sr/σ_s)",
        "w_added": "Δw mm", "as_total": "ΣA_s mm²",
    },
)  # fmt: skip
CRACK_FORMATION = Check(
    "crack_formation",
    "Crack formation",
    "Formazione delle fessure",
    unit="MPa",
    clauses=Clauses("§4.1.2.2.4", "§4.1.2.2.4.1", "§7.1, §7.3.1"),
    formulas=["capacity:σ_lim = {fctm}/1.2"],
)
DECOMPRESSION = Check("decompression", "Decompression", "Decompressione", unit="MPa", clauses=CRACK_FORMATION.clauses)
CRACK_BAR_DIAMETER = Check(
    "crack_bar_diameter",
    "Bar size for crack control",
    "Diametro per la fessurazione",
    unit="mm",
    clauses=Clauses(
        "Circolare 2019 Tab. C4.1.II, III",
        "Circolare 2009 Tab. C4.1.II, III",
        "§7.3.3",
        dm1996="§4.4.2.3",
    ),
)
CRACK_BAR_SPACING = Check(
    "crack_bar_spacing",
    "Bar spacing for crack control",
    "Passo per la fessurazione",
    unit="mm",
    clauses=CRACK_BAR_DIAMETER.clauses,
)
STIRRUPS_AGAINST_CRACKS = Check(
    "stirrups_against_cracks",
    "Stirrups for crack control",
    "Staffe per la fessurazione",
    unit="mm",
    clauses=Clauses(dm1996="§4.4.2.3"),
)

# The proportions of the spans

REDISTRIBUTION = Check(
    "redistribution",
    "Redistribution",
    "Ridistribuzione",
    clauses=Clauses("§4.1.1.1", "§4.1.1.1", "§5.5"),
    formulas=["demand:δ_min = max(0.7; 0.44 + 1.25·{x_over_d})"],
    symbols={"x_over_d": "(x/d)"},
)
NEUTRAL_AXIS_DEPTH = Check(
    "neutral_axis_depth",
    "Depth of the neutral axis",
    "Profondità dell'asse neutro",
    clauses=REDISTRIBUTION.clauses,
    formulas=["demand:ξ = {x}/{d}"],
)
SPAN_DEPTH = Check(
    "span_depth",
    "Span over depth",
    "Rapporto luce/altezza",
    clauses=Clauses("Circolare 2019 C4.1.2.2.2", "Circolare 2009 C4.1.2.2.2", "§7.4.2", dm1996="§4.4.3.2"),
    symbols={"rho": "ρ", "rho_compression": "ρ′"},
)
DEEP_BEAM = Check(
    "deep_beam",
    "Deep member",
    "Elemento tozzo",
    clauses=Clauses("§4.1.2.3.7", "§4.1.2.1.5", "§5.3.1, §6.5"),
)
FLANGE_WIDTH = Check(
    "flange_width",
    "Flange width",
    "Larghezza dell'ala",
    clauses=Clauses("EN 1992-1-1 §5.3.2.1", "EN 1992-1-1 §5.3.2.1", "§5.3.2.1"),
)

# The detailing of every member

COVER = Check(
    "cover",
    "Cover",
    "Copriferro",
    unit="mm",
    clauses=Clauses("§4.1.6.1.3, Circolare Tab. C4.1.IV", "§4.1.6.1.3, Circolare Tab. C4.1.IV", "§4.4.1"),
    formulas=["demand:c_min = max({durability}; {bond}) + {tolerance}"],
    symbols={"durability": "c_dur mm", "bond": "c_b mm", "tolerance": "Δc mm"},
)
BAR_SPACING = Check(
    "bar_spacing",
    "Gap between bars",
    "Interferro",
    unit="mm",
    clauses=Clauses("§4.1.6.1.3, EN 1992-1-1 §8.2", "§4.1.6.1.3, EN 1992-1-1 §8.2", "§8.2"),
    formulas=["demand:a_min = max({aggregate} + 5; 20)"],
    symbols={"aggregate": "d_g mm"},
)
LAP_LENGTH = Check(
    "lap_length",
    "Lap length",
    "Lunghezza di sovrapposizione",
    unit="mm",
    clauses=Clauses("§4.1.6.1.4", "§4.1.6.1.4", "§8.7.3"),
)
CONCRETE_CLASS = Check(
    "concrete_class",
    "Concrete class",
    "Classe del calcestruzzo",
    unit="MPa",
    clauses=Clauses("NTC 2018 Tab. 4.1.II", "NTC 2008 Tab. 4.1.II", "§3.1.2"),
)
MAXIMUM_DIAMETER = Check(
    "maximum_diameter",
    "Greatest bar size",
    "Diametro massimo delle barre",
    scope="lightweight concrete",
    unit="mm",
    clauses=Clauses("§4.1.12.1", "§4.1.12.1", "§11.9"),
)
CRACK_CONTROL_STEEL = Check(
    "crack_control_steel",
    "Steel for crack control",
    "Armatura per la fessurazione",
    unit="mm²",
    clauses=Clauses("", "", "§7.3.2", dm1996="§4.4.2.2"),
    symbols={"act": "A_ct mm²"},
)

# The detailing of beams and slabs

MINIMUM_STEEL = Check(
    "minimum_steel",
    "Minimum steel",
    "Armatura minima",
    scope="beams",
    unit="mm²",
    clauses=_BEAM_BARS,
    formulas=["demand:A_s,min = max(0.26·{fctm}/{fyk}; 0.0013)·{bt}·{d}"],
    symbols={"bt": "b_t mm"},
)
MAXIMUM_STEEL = Check(
    "maximum_steel",
    "Maximum steel",
    "Armatura massima",
    scope="beams",
    unit="mm²",
    clauses=_BEAM_BARS,
    formulas=["capacity:A_s,max = 0.04·{ac}"],
    symbols={"ac": "A_c mm²"},
)
SKIN_STEEL = Check(
    "skin_steel",
    "Skin steel",
    "Armatura di pelle",
    unit="mm²",
    clauses=Clauses("", "", "§7.3.3(3)", dm1996="§4.4.2.3"),
)
MINIMUM_STIRRUPS = Check(
    "minimum_stirrups",
    "Minimum stirrups",
    "Staffatura minima",
    unit="mm²/m",
    clauses=Clauses("§4.1.6.1.1", "§4.1.6.1.1", "§9.2.2"),
    formulas=["demand:A_st,min = 1000·{rho_w_min}·{bw}"],
    symbols={"rho_w_min": "ρ_w,min"},
)
STIRRUP_SPACING = Check(
    "stirrup_spacing",
    "Stirrup spacing",
    "Passo delle staffe",
    unit="mm",
    clauses=MINIMUM_STIRRUPS.clauses,
    formulas=[
        "capacity:s_max = min(0.8·{d}; 1000/3)",
        "capacity:s_max = 0.75·{d}",
    ],
)
STIRRUP_LEG_SPACING = Check(
    "stirrup_leg_spacing",
    "Spacing of stirrup legs",
    "Distanza tra i bracci delle staffe",
    unit="mm",
    clauses=MINIMUM_STIRRUPS.clauses,
)
BAR_DISTANCE = Check(
    "bar_distance",
    "Greatest bar spacing",
    "Interasse massimo delle barre",
    scope="slabs",
    unit="mm",
    clauses=Clauses("", "", "§9.3.1.1"),
)

# The detailing of columns and walls

_COLUMN_BARS = Clauses("§4.1.6.1.2", "§4.1.6.1.2", "§9.5.2")
_WALL_BARS = Clauses("EN 1992-1-1 §9.6.2", "EN 1992-1-1 §9.6.2", "§9.6.2")
COLUMN_MINIMUM_STEEL = MINIMUM_STEEL.variant(
    "columns",
    clauses=_COLUMN_BARS,
    formulas=[
        "demand:A_s,min = max(100·{n_ed}/{fyd}; 0.003·{ac})",
        "demand:A_s,min = max(100·{n_ed}/{fyd}; 0.002·{ac})",
    ],
)
COLUMN_MAXIMUM_STEEL = MAXIMUM_STEEL.variant("columns and ties", clauses=_COLUMN_BARS, formulas=MAXIMUM_STEEL.formulas)
COLUMN_BAR_DISTANCE = BAR_DISTANCE.variant("columns", clauses=_COLUMN_BARS)
BAR_DIAMETER = Check("bar_diameter", "Least bar size", "Diametro minimo delle barre", unit="mm", clauses=_COLUMN_BARS)
TIE_DIAMETER = Check(
    "tie_diameter",
    "Tie size",
    "Diametro delle staffe dei pilastri",
    unit="mm",
    clauses=Clauses("§4.1.6.1.2", "§4.1.6.1.2", "§9.5.3"),
    formulas=["demand:φ_t,min = max(6; {largest}/4)"],
    symbols={"smallest": "φ_min mm", "largest": "φ_max mm"},
)
TIE_SPACING = Check(
    "tie_spacing",
    "Tie spacing",
    "Passo delle staffe dei pilastri",
    unit="mm",
    clauses=TIE_DIAMETER.clauses,
    formulas=[
        "capacity:s_max = min(12·{smallest}; 250)",
        "capacity:s_max = min(20·{smallest}; 400)",
    ],
)
WALL_MINIMUM_STEEL = MINIMUM_STEEL.variant("walls", clauses=_WALL_BARS)
WALL_MAXIMUM_STEEL = MAXIMUM_STEEL.variant("walls", clauses=_WALL_BARS, formulas=MAXIMUM_STEEL.formulas)
WALL_BAR_DISTANCE = BAR_DISTANCE.variant("walls", clauses=_WALL_BARS)
HORIZONTAL_STEEL = Check(
    "horizontal_steel",
    "Horizontal bars",
    "Armatura orizzontale",
    unit="mm²/m",
    clauses=Clauses("", "", "§9.6.3"),
    formulas=["demand:A_sh,min = 1000·max({rho_v}/4; 0.001)·{t}"],
    symbols={"rho_v": "ρ", "t": "t mm"},
)
HORIZONTAL_SPACING = Check(
    "horizontal_spacing",
    "Spacing of horizontal bars",
    "Passo dell'armatura orizzontale",
    unit="mm",
    clauses=HORIZONTAL_STEEL.clauses,
)

# Plain concrete

_PLAIN = Clauses("§4.1.11.1", "§4.1.11.1", "§12.6")
PLAIN_BENDING = BENDING.variant("plain concrete", clauses=_PLAIN, symbols={"e_across": "e_0,z mm"})
PLAIN_SHEAR = SHEAR.variant("plain concrete", clauses=_PLAIN, symbols={"fcvd": "f_cvd MPa", "sigma_c": "σ_c MPa"})
PLAIN_STRESS = CONCRETE_STRESS.variant("plain concrete", clauses=_PLAIN)
PLAIN_BIAXIAL_BENDING = BIAXIAL_BENDING.variant("plain concrete", clauses=_PLAIN)
PLAIN_BUCKLING = common.BUCKLING.variant("plain concrete", clauses=_PLAIN)
