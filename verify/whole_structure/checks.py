"""The checks of the structure as a whole, of its storeys and floors, and of the ground under it."""

from ..engine import checks as common
from ..engine.declaration import Check, Clauses

_DRIFT_LIMIT = ["capacity:d_lim = 1000·{height}/{span_ratio}"]

STEEL_SECOND_ORDER = common.SECOND_ORDER.variant(
    "structures all of steel",
    clauses=Clauses("§4.2.3.4", "§4.2.3.4", "EN 1993-1-1 §5.2.1"),
)
GLOBAL_STABILITY = Check(
    "global_stability",
    "Global stability criterion",
    "Criterio di stabilità globale",
    unit="kN",
    clauses=Clauses("§4.1.2.3.9.2", "§4.1.2.1.7.2", "§5.8.3.3"),
    formulas=["capacity:P_lim = 0.31·{storeys}/({storeys} + 1.6)·{sum_ecd_ic}/{height}^2"],
    symbols={"storeys": "n", "height": "H m", "sum_ecd_ic": "ΣE_cd·I_c kNm²"},
)
SLENDERNESS = common.SLENDERNESS.variant(
    "concrete columns",
    clauses=Clauses("§4.1.2.3.9.2", "§4.1.2.1.7.2", "§5.8.3.1"),
    formulas=[
        "capacity:λ_lim = 25/√({nu})",
        "capacity:λ_lim = 15.4·(1.7 − {rm})/√({nu})",
    ],
    symbols={"rm": "r_m"},
)
SEISMIC_SECOND_ORDER = Check(
    "seismic_second_order",
    "Seismic second-order effects",
    "Effetti sismici del secondo ordine",
    clauses=Clauses("§7.3.1", "§7.3.1", "EN 1998-1 §4.4.2.2"),
    formulas=["demand:θ = {p}·{drift}/(1000·{v}·{height})"],
    symbols={"p": "P kN", "v": "V kN", "drift": "d_r mm", "ductility": "μ_d"},
)
NONLINEAR = Check(
    "nonlinear",
    "Non-linear analysis",
    "Analisi non lineare",
    clauses=Clauses("§4.1.1.3, §4.1.2.3.9.3", "§4.1.1.3, §4.1.2.1.7.3", "§5.7, §5.8.6"),
    symbols={"multiplier": "λ_u"},
)
DRIFT = Check(
    "drift",
    "Storey drift",
    "Spostamento di interpiano",
    unit="mm",
    clauses=Clauses("§4.1.2.2.2, Tab. 4.2.XIII", "§4.1.2.2.2, Tab. 4.2.XI", "EN 1990 A1.4.3"),
    formulas=_DRIFT_LIMIT,
    symbols={"level": "z m"},
)
TOTAL_DRIFT = Check(
    "total_drift",
    "Drift of the top",
    "Spostamento in sommità",
    unit="mm",
    clauses=DRIFT.clauses,
    formulas=_DRIFT_LIMIT,
)
SEISMIC_DRIFT = DRIFT.variant(
    "the seismic combinations",
    clauses=Clauses("§7.3.6.1", "§7.3.7.2", "EN 1998-1 §4.4.3.2"),
    formulas=_DRIFT_LIMIT,
)
VIBRATION = Check(
    "vibration",
    "Frequency of the floors",
    "Frequenza dei solai",
    unit="Hz",
    clauses=Clauses("§4.1.2.2.3, §4.2.4.2.4.1", "§4.1.2.2.3, §4.2.4.2.4.1", "EN 1990 A1.4.4"),
    symbols={"frequency": "f Hz", "modal_mass": "m t"},
)
TIMBER_VIBRATION = VIBRATION.variant(
    "timber floors",
    clauses=Clauses("Circolare 2019 C4.4.7, EN 1995-1-1 §7.3.3", "§4.4.7, EN 1995-1-1 §7.3.3", "EN 1995-1-1 §7.3.3"),
)
POINT_DEFLECTION = Check(
    "point_deflection",
    "Deflection under a footstep",
    "Freccia sotto un passo",
    scope="timber floors",
    unit="mm/kN",
    clauses=TIMBER_VIBRATION.clauses,
)
IMPULSE_VELOCITY = Check(
    "impulse_velocity",
    "Velocity after a unit impulse",
    "Velocità dopo un impulso unitario",
    scope="timber floors",
    unit="mm/(N·s²)",
    clauses=TIMBER_VIBRATION.clauses,
)
STATIC_EQUILIBRIUM = Check(
    "static_equilibrium",
    "Static equilibrium (EQU)",
    "Equilibrio come corpo rigido (EQU)",
    unit="kN",
    clauses=Clauses("§2.6.1, Tab. 2.6.I", "§2.6.1, Tab. 2.6.I", "EN 1990 §6.4.2, Table A1.2(A)"),
)
UPLIFT = Check("uplift", "Uplift from the soil", "Sollevamento dal terreno", clauses=STATIC_EQUILIBRIUM.clauses)
SOIL_PRESSURE = Check("soil_pressure", "Soil pressure", "Pressione sul terreno", unit="kPa")
SEISMIC_DESIGN = Check(
    "seismic_design",
    "Capacity design and seismic detailing",
    "Progettazione in capacità e dettagli sismici",
    clauses=Clauses("§7.2 to §7.7", "§7.2 to §7.7", "EN 1998-1 §4.4, §5 to §8"),
)
PLAUSIBILITY = Check("plausibility", "Plausibility of the model", "Plausibilità del modello")
LOADS = Check("loads", "Loads", "Carichi")
