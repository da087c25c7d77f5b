"""The names that a reader sees for the program's keys."""

from ..model.phrases import STATE_NAMES, Phrase

EDITIONS = {"ntc2018": "NTC 2018", "ntc2008": "NTC 2008", "ec2": "EN 1992-1-1:2004"}
STATUSES = {
    "pass": Phrase("pass"),
    "fail": Phrase("fail"),
    "not_checked": Phrase("not checked"),
    "info": Phrase("info"),
}
WORDS = {
    "beam": Phrase("beam"),
    "column": Phrase("column"),
    "slab": Phrase("slab"),
    "wall": Phrase("wall"),
    "truss": Phrase("truss"),
    "rectangle": Phrase("rectangle"),
    "tee": Phrase("tee"),
    "L": Phrase("L shape"),
    "circle": Phrase("circle"),
    "polygon": Phrase("polygon"),
    "general": Phrase("general"),
    True: Phrase("yes"),
    False: Phrase("no"),
}
_CHECKS = {
    "bending": Phrase("Bending with axial force"),
    "axial": Phrase("Axial force"),
    "shear": Phrase("Shear"),
    "biaxial_shear": Phrase("Shear in both directions"),
    "torsion": Phrase("Torsion with shear and bending"),
    "bending_with_torsion": Phrase("Bending with some torsion"),
    "shear_with_torsion": Phrase("Shear with some torsion"),
    "torsion_stirrup_spacing": Phrase("Stirrup spacing for torsion"),
    "shift_rule": Phrase("Shift rule"),
    "anchorage": Phrase("Anchorage of curtailed bars"),
    "end_tie": Phrase("Tie at the end support"),
    "compression_bars": Phrase("Bending without compression bars"),
    "buckling": Phrase("Buckling"),
    "buckling_in_plane": Phrase("Buckling in the plane"),
    "lateral_torsional_buckling": Phrase("Lateral-torsional buckling"),
    "biaxial_bending": Phrase("Bending about both axes"),
    "second_order": Phrase("Second-order effects"),
    "nonlinear": Phrase("Non-linear analysis"),
    "seismic_second_order": Phrase("Seismic second-order effects"),
    "global_stability": Phrase("Global stability criterion"),
    "slenderness": Phrase("Slenderness"),
    "redistribution": Phrase("Redistribution"),
    "neutral_axis_depth": Phrase("Depth of the neutral axis"),
    "deep_beam": Phrase("Deep member"),
    "flange_width": Phrase("Flange width"),
    "shear_buckling": Phrase("Shear buckling of the web"),
    "warping": Phrase("Warping torsion"),
    "lateral_restraint": Phrase("Lateral restraint"),
    "static_equilibrium": Phrase("Static equilibrium (EQU)"),
    "seismic_design": Phrase("Capacity design and seismic detailing"),
    "sway_exemption": Phrase("Exemption from the sway imperfection"),
    "bearing": Phrase("Bearing across the grain"),
    "bearing_length": Phrase("Length of bearing needed"),
    "deflection_variable": Phrase("Deflection under the variable loads"),
    "deflection_instantaneous": Phrase("Instantaneous deflection"),
    "loads": Phrase("Loads"),
    "plausibility": Phrase("Plausibility of the model"),
    "concrete_stress": Phrase("Concrete stress"),
    "steel_stress": Phrase("Steel stress"),
    "crack_width": Phrase("Crack width"),
    "crack_formation": Phrase("Crack formation"),
    "decompression": Phrase("Decompression"),
    "crack_bar_diameter": Phrase("Bar size for crack control"),
    "crack_bar_spacing": Phrase("Bar spacing for crack control"),
    "crack_control_steel": Phrase("Steel for crack control"),
    "skin_steel": Phrase("Skin steel"),
    "stirrups_against_cracks": Phrase("Stirrups for crack control"),
    "deflection": Phrase("Deflection"),
    "deflection_after_partitions": Phrase("Deflection after partitions"),
    "vibration": Phrase("Frequency of the floors"),
    "point_deflection": Phrase("Deflection under a footstep"),
    "impulse_velocity": Phrase("Velocity after a unit impulse"),
    "drift": Phrase("Storey drift"),
    "total_drift": Phrase("Drift of the top"),
    "soil_pressure": Phrase("Soil pressure"),
    "uplift": Phrase("Uplift from the soil"),
    "deflection_sideways": Phrase("Sideways deflection"),
    "precamber": Phrase("Precamber"),
    "span_depth": Phrase("Span over depth"),
    "cover": Phrase("Cover"),
    "bar_spacing": Phrase("Gap between bars"),
    "torsion_bar_distance": Phrase("Bar spacing for torsion"),
    "horizontal_steel": Phrase("Horizontal bars"),
    "horizontal_spacing": Phrase("Spacing of horizontal bars"),
    "bar_distance": Phrase("Greatest bar spacing"),
    "bar_diameter": Phrase("Least bar size"),
    "maximum_diameter": Phrase("Greatest bar size"),
    "lap_length": Phrase("Lap length"),
    "concrete_class": Phrase("Concrete class"),
    "minimum_steel": Phrase("Minimum steel"),
    "maximum_steel": Phrase("Maximum steel"),
    "minimum_stirrups": Phrase("Minimum stirrups"),
    "stirrup_spacing": Phrase("Stirrup spacing"),
    "stirrup_leg_spacing": Phrase("Spacing of stirrup legs"),
    "tie_diameter": Phrase("Tie size"),
    "tie_spacing": Phrase("Tie spacing"),
}


def split_check(check: str) -> tuple[str, str | None]:
    """A check's kind, and the combination that ends its name if one does."""
    state = next((state for state in STATE_NAMES if check.endswith(f"_{state}")), None)
    return check.removesuffix(f"_{state}"), state


def check_name(check: str) -> Phrase:
    """Raises KeyError for a check that has no name."""
    kind, state = split_check(check)
    return Phrase("{}, {}", _CHECKS[kind], STATE_NAMES[state]) if state else _CHECKS[kind]
