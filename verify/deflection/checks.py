"""The checks of deflection: by the ζ method for concrete, and elastic for steel and timber."""

from ..engine import checks as common
from ..engine.declaration import Check, Clauses

_LIMIT = ["capacity:w_lim = 1000·{reference_length}/{span_ratio}"]

DEFLECTION = common.DEFLECTION.variant(
    "concrete",
    unit="mm",
    clauses=Clauses(
        "§4.1.2.2.2, Circolare C4.1.2.2.2",
        "§4.1.2.2.2, Circolare C4.1.2.2.2",
        "§7.4.1, §7.4.3",
        dm1996="§4.4.3.1, App. 4",
    ),
    formulas=[
        "demand:w = abs({zeta_long_term} − {precamber})",
        *_LIMIT,
    ],
    symbols={
        "zeta_long_term": "w_ζ mm", "gross_short_term": "w_el mm", "uncracked_long_term": "w_I mm", "zeta": "ζ",
        "creep": "φ", "shrinkage": "ε_cs",
    },
)  # fmt: skip
STEEL_DEFLECTION = DEFLECTION.variant(
    "steel",
    clauses=Clauses("§4.2.4.2.1", "§4.2.4.2.1", "EN 1993-1-1 §7.2.1"),
    formulas=[
        *_LIMIT,
        "demand:w = abs({final} − {precamber})",
    ],
    symbols={"instant": "w_inst mm", "variable": "w_Q mm"},
)
TIMBER_DEFLECTION = DEFLECTION.variant(
    "timber",
    clauses=Clauses("§4.4.7", "§4.4.7", "EN 1995-1-1 §7.2"),
    formulas=STEEL_DEFLECTION.formulas,
)
DEFLECTION_AFTER_PARTITIONS = Check(
    "deflection_after_partitions",
    "Deflection after partitions",
    "Freccia dopo i tramezzi",
    scope="concrete",
    unit="mm",
    clauses=DEFLECTION.clauses,
    formulas=[
        "demand:w = abs({final} − {before})",
        *_LIMIT,
    ],
    symbols={"before": "w_1 mm"},
)
DEFLECTION_SIDEWAYS = Check(
    "deflection_sideways",
    "Sideways deflection",
    "Freccia laterale",
    scope="concrete",
    unit="mm",
    clauses=DEFLECTION.clauses,
    formulas=_LIMIT,
)
PRECAMBER = Check("precamber", "Precamber", "Controfreccia", unit="mm", clauses=DEFLECTION.clauses)
STEEL_VARIABLE = Check(
    "deflection_variable",
    "Deflection under the variable loads",
    "Freccia dei carichi variabili",
    scope="steel",
    unit="mm",
    clauses=STEEL_DEFLECTION.clauses,
    formulas=_LIMIT,
)
TIMBER_VARIABLE = STEEL_VARIABLE.variant("timber", clauses=TIMBER_DEFLECTION.clauses, formulas=_LIMIT)
TIMBER_INSTANTANEOUS = Check(
    "deflection_instantaneous",
    "Instantaneous deflection",
    "Freccia istantanea",
    scope="timber",
    unit="mm",
    clauses=TIMBER_DEFLECTION.clauses,
    formulas=_LIMIT,
)
STEEL_SIDEWAYS = DEFLECTION_SIDEWAYS.variant("steel", clauses=STEEL_DEFLECTION.clauses, formulas=_LIMIT)
TIMBER_SIDEWAYS = DEFLECTION_SIDEWAYS.variant("timber", clauses=TIMBER_DEFLECTION.clauses, formulas=_LIMIT)
STEEL_AFTER_PARTITIONS = DEFLECTION_AFTER_PARTITIONS.variant("steel", clauses=STEEL_DEFLECTION.clauses)
TIMBER_AFTER_PARTITIONS = DEFLECTION_AFTER_PARTITIONS.variant("timber", clauses=TIMBER_DEFLECTION.clauses)
