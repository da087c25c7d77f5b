"""The believable range of every number in a model. One outside it is most often typed in another unit."""

import math
from collections.abc import Mapping
from typing import NamedTuple


class Range(NamedTuple):
    """Bounds on the size of a value, whatever its sign. Zero is the same in every unit, so it is always within."""

    low: float
    high: float
    unit: str = ""

    def holds(self, value: float) -> bool:
        """Round-off from a change of unit is forgiven."""
        return not value or self.low * (1 - 1e-9) <= abs(value) <= self.high * (1 + 1e-9)


BOUNDED = Range(0, math.inf)
"""For a key whose every accepted value is believable: one beyond its bounds, or off its member, is refused."""
POSITION = Range(0, math.inf, "m")
"""For a coordinate, whose origin is free. `MEMBER_LENGTH` and `EXTENT` judge the distances instead."""

MEMBER_LENGTH = Range(0, 60, "m")
EXTENT = Range(0.3, 2000, "m")
FEW_LEGS, LEG_PITCH = 4, 50.0
"""A stirrup may have so many legs, or one for every so many mm of the section's greater side."""
MESH_OVER_DEPTH = Range(4, 1000, "")
"""The size of a meshed structure over the depth of its deepest section, which shows a slip in its scale."""
"""The greatest side of the box around the structure."""
LESSER_SIDE = {"concrete": Range(0, 2500, "mm"), "timber": Range(0, 600, "mm")}
GREATER_SIDE = {"concrete": Range(100, 20_000, "mm"), "timber": Range(45, 3000, "mm")}
"""Of the box around a section, by its material."""
BATTEN = Range(25, 3000, "mm")
"""Timber with both sides in this range may be smaller than `GREATER_SIDE`: few sections in cm would be."""

FORCE, MOMENT, LINE_LOAD = Range(0, 10_000, "kN"), Range(0, 10_000, "kNm"), Range(0, 1000, "kN/m")
"""These grow in proportion where a section of the model could bear more than that force."""
SLIGHT_LOAD, SLIGHT_SHARE = 0.05, 0.1
"""A line load is too small if it is under both: so many kN/m, and this share of the weight of each member under it."""
SLIGHT_FORCE = 0.1
"""Likewise in kN for a force, against the whole weight of each member that it touches; and in kNm for a moment."""
FARTHEST = Range(0, 200, "m")
"""For a length or a coordinate that could be read two ways."""
SOIL_SHARE = 0.9
"""The least share of a beam's underside that bears on the soil."""
BAR_SHARE, USUAL_BAR = 0.9, 8.0
"""A layer's area is at least this share of one of its bars; or, if it names none, of a bar of so many mm."""
CRUSHING = {"concrete": 50.0, "steel": 400.0, "timber": 30.0, "elastic": 400.0}
"""A generous strength in MPa, for the greatest force that a section could bear."""
HEAVIEST = 100_000.0
"""In kN or kNm, for a load that could be read two ways."""
LIGHT_FORCE = 10.0
"""In kN. A frame that has no greater load, and could bear a thousand times as much, may have its loads in thousands."""
IMPOSED_SHARE = 0.2
"""An imposed floor load is at least this share of the code's for its category. One in t/m² is a tenth."""
USUAL_LEAST: Mapping[str, float] = dict.fromkeys(("ux", "uy", "uz", "rx", "ry", "rz", "iy", "iz", "e", "soil"), 1000.0)
"""The keys that are seldom under a thousand."""
SOFT_SPRING, DEEPEST_SINKING = 0.1, 0.05
"""A spring has at least this share of its members' stiffness, or sinks at most so many m under their weight."""
USUAL_MODULI = Range(25_000, 40_000, "MPa"), Range(190_000, 215_000, "MPa")
"""Of concrete and of steel, by which an elastic material shows a slip of unit."""
LEAST_HEAVY_WEIGHT = 10.0
"""In kN/m³, for an elastic material as stiff as those. A weight in t/m³ is less."""
MOST_SLENDER = 200.0
"""Length over radius of gyration, for an elastic member that bends. Properties in cm make it ten times greater."""
_SIDE = {"steel": Range(30, 4000, "mm"), "elastic": Range(2, 50_000, "mm"), "": Range(20, 20_000, "mm")}
_BAR, _SPACING = Range(4, 50, "mm"), Range(45, 1000, "mm")
_AGE, _ANGLE, _RATIO = Range(1, 40_000, "days"), Range(0, 360, "degrees"), Range(50, 5000)
_SOIL, _SOIL_WIDTH, _WIDTH = Range(500, 2e6, "kN/m³"), Range(150, 30_000, "mm"), Range(40, 5000, "mm")
_STIFFNESS_FACTOR = Range(0.01, 20)

RANGES: Mapping[str, Mapping[str, Range | Mapping[str, Range]]] = {
    "Tables": {"format parameters": BOUNDED, "nodes": POSITION},
    "Material": {
        "fck rck alpha_cc density poisson": BOUNDED,
        "ecm": {"lightweight": Range(3000, 45_000, "MPa"), "": Range(10_000, 60_000, "MPa")},
        "fctm": Range(0.5, 7, "MPa"),
        "creep": Range(0.1, 7),
        "shrinkage": Range(5e-5, 1.5e-3),
        "thermal_expansion": Range(2e-6, 1e-4, "1/°C"),
        "k": Range(1, 1.6),
        "eps_uk": Range(0.01, 0.25),
        "fyk": {"steel": Range(180, 460, "MPa"), "": Range(200, 700, "MPa")},
        "es": Range(180_000, 220_000, "MPa"),
        "e": {
            "steel": Range(180_000, 220_000, "MPa"),
            "timber": Range(3000, 30_000, "MPa"),
            "": Range(250, 1e10, "MPa"),
        },
        "weight": {
            "concrete": Range(14, 40, "kN/m³"),
            "lightweight": Range(8, 25, "kN/m³"),
            "steel": Range(70, 100, "kN/m³"),
            "timber": Range(2.5, 13, "kN/m³"),
            "": Range(0, 200, "kN/m³"),
        },
    },
    "Section": {
        "b h d": _SIDE,
        "bf": Range(100, 12_000, "mm"),
        "hf": Range(25, 1500, "mm"),
        "tw tf": Range(2.5, 100, "mm"),
        "points holes inclined_angle": BOUNDED,
        "cover": Range(10, 120, "mm"),
        "lap": Range(150, 5000, "mm"),
        "notional_size": Range(30, 3000, "mm"),
        "area shear_area": Range(5, 1e9, "mm²"),
        "iy iz j": Range(1, 1e16, "mm⁴"),
    },
    "Bars": {"top bottom sides ring": _BAR, "stirrups inclined": _SPACING},
    "Layer": {"depth count": BOUNDED, "diameter": _BAR, "area": Range(19, 200_000, "mm²")},
    "Bar": {"y z": BOUNDED, "diameter": _BAR},
    "Reinforcement": {"from to": BOUNDED},
    "Member": {
        "rigid_ends": Range(0, 10, "m"),
        "rotation": _ANGLE,
        "buckling_length": Range(0.1, 120, "m"),
        "restraints": MEMBER_LENGTH,
        "stiffness_factor": _STIFFNESS_FACTOR,
        "torsion_factor": BOUNDED,
        "soil": _SOIL,
        "soil_width": _SOIL_WIDTH,
    },
    "Springs": {"ux uy uz": Range(0.1, 1e15, "kN/m"), "rx ry rz": Range(0.1, 1e15, "kNm/rad")},
    "Support": {"angle": _ANGLE, "width": _WIDTH},
    "Beam": {"spans restraints": MEMBER_LENGTH, "support_width": _WIDTH, "soil": _SOIL, "soil_width": _SOIL_WIDTH},
    "Grid": {
        "bays_x bays_y": Range(0.1, 60, "m"),
        "storeys": Range(0.2, 30, "m"),
        "restraints": MEMBER_LENGTH,
        "span": BOUNDED,
        "soil": _SOIL,
        "soil_width": _SOIL_WIDTH,
    },
    "Wall": {"at": BOUNDED, "rotation": _ANGLE},
    "LineMesh": {"scale": POSITION},
    "Panel": {"span": BOUNDED},
    "Diaphragm": {"z centre": POSITION},
    "Case": {"psi": BOUNDED, "age": _AGE},
    "Load": {
        "pressure": Range(0.02, 50, "kN/m²"),
        "q qx qy qz": LINE_LOAD,
        "p fx fy fz": FORCE,
        "mx my mz": MOMENT,
        "from to at": BOUNDED,
        "temperature gradient": Range(0, 100, "°C"),
        "settlement": Range(0.1, 300, "mm"),
    },
    "Combination": {"factors": Range(0, 10)},
    "AnalysisSettings": {"stiffness_factors": _STIFFNESS_FACTOR, "torsion_factor": BOUNDED},
    "StabilitySettings": {"ductility": BOUNDED},
    "UltimateSettings": {"redistribution": BOUNDED},
    "SteelSettings": {"slenderness": BOUNDED},
    "CrackLimits": {"characteristic frequent quasi_permanent": Range(0.05, 0.6, "mm")},
    "ServiceSettings": {"humidity": BOUNDED, "loading_age drying_age": _AGE, "modular_ratio": Range(4, 40)},
    "SpanSettings": {"limit variable_limit partitions_limit": _RATIO, "maximum precamber": Range(0.5, 500, "mm")},
    "DeflectionSettings": {"limit variable_limit partitions_limit": _RATIO, "partitions_age ages": _AGE},
    "DetailingSettings": {"aggregate": Range(4, 63, "mm"), "cover_tolerance": Range(2, 30, "mm")},
    "VibrationSettings": {"limit": Range(1, 30, "Hz")},
    "DriftSettings": {"limit total_limit seismic_limit": _RATIO, "seismic_factor": Range(0.2, 30)},
    "DesignSettings": {"diameters stirrup_diameters": _BAR},
}
"""By the class of an entry, and then by its keys. Where a range hangs on the material, "" stands for the others.

Rows of bars are judged by their diameters, and stirrups by their spacing.
"""
PARAMETERS = {
    **dict.fromkeys(("gamma_g1", "gamma_g2", "gamma_q"), Range(1, 2.5)),
    **dict.fromkeys(("gamma_g1_favourable", "gamma_g2_favourable"), Range(0.5, 1.5)),
    **dict.fromkeys(("sway", "bow"), Range(0.001, 0.02)),
    **dict.fromkeys(("beam_steel_min", "column_steel_min", "wall_steel_min"), Range(0.0005, 0.02)),
    "stirrup_ratio_min": Range(0.0003, 0.01),
    "v_min": Range(0.01, 0.06),
    "shear_k1": Range(0.05, 0.2),
    "crack_k3": Range(1, 5),
    "crack_k4": Range(0.2, 1),
}
"""Those of `[parameters]` whose bounds let a slip through."""
_BY_KEY = {(entry, key): own for entry, table in RANGES.items() for keys, own in table.items() for key in keys.split()}


def range_of(entry: type, key: str, material: str = "") -> Range | None:
    """That of a key of some class of entry; None if the key holds no quantity."""
    found = next((own for each in entry.__mro__ if (own := _BY_KEY.get((each.__name__, key)))), None)
    return found.get(material, found[""]) if isinstance(found, Mapping) else found
