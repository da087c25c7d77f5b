"""Where each edition states each rule."""

_TITLES = {"ntc2018": "NTC 2018", "ntc2008": "NTC 2008", "ec2": "EN 1992-1-1"}

# In NTC 2018, NTC 2008 and EN 1992-1-1. An entry that starts with § belongs to the edition itself.
_CLAUSES = {
    "bending": ("§4.1.2.3.4.2", "§4.1.2.1.2.4", "§6.1"),
    "shear": ("§4.1.2.3.5", "§4.1.2.1.3", "§6.2"),
    "shear_near_support": ("§4.1.2.3.5.3", "§4.1.2.1.3.3", "§6.2.2(6), §6.2.3(8)"),
    "torsion": ("§4.1.2.3.6", "§4.1.2.1.4", "§6.3.2"),
    "torsion_stirrups": ("", "", "§9.2.3"),
    "vibration": ("§4.1.2.2.3, §4.2.4.2.4.1", "§4.1.2.2.3, §4.2.4.2.4.1", "EN 1990 A1.4.4"),
    "timber_vibration": (
        "Circolare 2019 C4.4.7, EN 1995-1-1 §7.3.3",
        "§4.4.7, EN 1995-1-1 §7.3.3",
        "EN 1995-1-1 §7.3.3",
    ),
    "static_equilibrium": ("§2.6.1, Tab. 2.6.I", "§2.6.1, Tab. 2.6.I", "EN 1990 §6.4.2, Table A1.2(A)"),
    "seismic_design": ("§7.2 to §7.7", "§7.2 to §7.7", "EN 1998-1 §4.4, §5 to §8"),
    "drift": ("§4.1.2.2.2, Tab. 4.2.XIII", "§4.1.2.2.2, Tab. 4.2.XI", "EN 1990 A1.4.3"),
    "seismic_drift": ("§7.3.6.1", "§7.3.7.2", "EN 1998-1 §4.4.3.2"),
    "shift_rule": ("§4.1.2.3.5.2", "§4.1.2.1.3.2", "§9.2.1.3"),
    "end_tie": ("§4.1.6.1.1", "§4.1.6.1.1", "§9.2.1.4"),
    "anchorage": ("§4.1.2.3.10", "§4.1.2.1.8", "§8.4"),
    "lap": ("§4.1.6.1.4", "§4.1.6.1.4", "§8.7.3"),
    "redistribution": ("§4.1.1.1", "§4.1.1.1", "§5.5"),
    "plain": ("§4.1.11.1", "§4.1.11.1", "§12.6"),
    "deep_beam": ("§4.1.2.3.7", "§4.1.2.1.5", "§5.3.1, §6.5"),
    "flange_width": ("EN 1992-1-1 §5.3.2.1", "EN 1992-1-1 §5.3.2.1", "§5.3.2.1"),
    "slab_bars": ("", "", "§9.3.1.1"),
    "concrete_stress": ("§4.1.2.2.5.1", "§4.1.2.2.5.1", "§7.2"),
    "steel_stress": ("§4.1.2.2.5.2", "§4.1.2.2.5.2", "§7.2(5)"),
    "crack_width": ("§4.1.2.2.4, Circolare C4.1.2.2.4.5", "§4.1.2.2.4, Circolare C4.1.2.2.4.6", "§7.3.4"),
    "crack_formation": ("§4.1.2.2.4", "§4.1.2.2.4.1", "§7.1, §7.3.1"),
    "crack_tables": ("Circolare 2019 Tab. C4.1.II, III", "Circolare 2009 Tab. C4.1.II, III", "§7.3.3"),
    "crack_steel": ("", "", "§7.3.2"),
    "skin_steel": ("", "", "§7.3.3(3)"),
    "deflection": ("§4.1.2.2.2, Circolare C4.1.2.2.2", "§4.1.2.2.2, Circolare C4.1.2.2.2", "§7.4.1, §7.4.3"),
    "span_depth": ("Circolare 2019 C4.1.2.2.2", "Circolare 2009 C4.1.2.2.2", "§7.4.2"),
    "slenderness": ("§4.1.2.3.9.2", "§4.1.2.1.7.2", "§5.8.3.1"),
    "second_order": ("§4.1.2.3.9.2", "§4.1.2.1.7.2", "§5.8.2"),
    "nonlinear": ("§4.1.1.3, §4.1.2.3.9.3", "§4.1.1.3, §4.1.2.1.7.3", "§5.7, §5.8.6"),
    "global_stability": ("§4.1.2.3.9.2", "§4.1.2.1.7.2", "§5.8.3.3"),
    "seismic_second_order": ("§7.3.1", "§7.3.1", "EN 1998-1 §4.4.2.2"),
    "buckling": ("§4.1.2.3.9.3, EN 1992-1-1 §5.8.8", "§4.1.2.1.7.3, EN 1992-1-1 §5.8.8", "§5.8.8, §5.8.9"),
    "beam_bars": ("§4.1.6.1.1", "§4.1.6.1.1", "§9.2.1"),
    "beam_stirrups": ("§4.1.6.1.1", "§4.1.6.1.1", "§9.2.2"),
    "column_bars": ("§4.1.6.1.2", "§4.1.6.1.2", "§9.5.2"),
    "column_ties": ("§4.1.6.1.2", "§4.1.6.1.2", "§9.5.3"),
    "wall_stirrups": ("", "", "§9.6.3"),
    "wall_bars": ("EN 1992-1-1 §9.6.2", "EN 1992-1-1 §9.6.2", "§9.6.2"),
    "bar_spacing": ("§4.1.6.1.3, EN 1992-1-1 §8.2", "§4.1.6.1.3, EN 1992-1-1 §8.2", "§8.2"),
    "cover": ("§4.1.6.1.3, Circolare Tab. C4.1.IV", "§4.1.6.1.3, Circolare Tab. C4.1.IV", "§4.4.1"),
    "concrete_class": ("NTC 2018 Tab. 4.1.II", "NTC 2008 Tab. 4.1.II", "§3.1.2"),
    **{
        f"steel_{rule}": ("§4.2.4.1.2", "§4.2.4.1.2", f"EN 1993-1-1 §6.2.{own}")
        for rule, own in {"axial": "3, §6.2.4", "bending": "8–§6.2.10", "shear": "6", "torsion": "7"}.items()
    },
    "steel_warping": (*["§4.2.4.1.2, EN 1993-1-1 §6.2.7"] * 2, "EN 1993-1-1 §6.2.7"),
    "steel_twisted_beam": ("EN 1993-6 Annex A",) * 3,
    "steel_shear_buckling": ("§4.2.4.1.3.4, EN 1993-1-5 §5", "§4.2.4.1.3.4, EN 1993-1-5 §5", "EN 1993-1-5 §5"),
    "steel_buckling": ("§4.2.4.1.3.1", "§4.2.4.1.3.1", "EN 1993-1-1 §6.3.1"),
    "steel_slenderness": ("§4.2.4.1.3.1", "§4.2.4.1.3.1", ""),
    "steel_lateral": ("§4.2.4.1.3.2", "§4.2.4.1.3.2", "EN 1993-1-1 §6.3.2"),
    "steel_beam_column": (*["§4.2.4.1.3.3, Circolare C4.2.4.1.3.3"] * 2, "EN 1993-1-1 §6.3.3, Annex B"),
    "steel_sway": ("§4.2.3.5", "§4.2.3.5", "EN 1993-1-1 §5.3.2(4)"),
    "steel_second_order": ("§4.2.3.4", "§4.2.3.4", "EN 1993-1-1 §5.2.1"),
    "steel_deflection": ("§4.2.4.2.1", "§4.2.4.2.1", "EN 1993-1-1 §7.2.1"),
    "timber_axial": ("§4.4.8.1.1, §4.4.8.1.3", "§4.4.8.1.1, §4.4.8.1.3", "EN 1995-1-1 §6.1.2, §6.1.4"),
    "timber_bearing": ("§4.4.8.1.4", "§4.4.8.1.4", "EN 1995-1-1 §6.1.5"),
    "timber_bending": (*["§4.4.8.1.6–§4.4.8.1.8"] * 2, "EN 1995-1-1 §6.1.6, §6.2.3, §6.2.4"),
    "timber_shear": ("§4.4.8.1.9", "§4.4.8.1.9", "EN 1995-1-1 §6.1.7"),
    "timber_torsion": (*["§4.4.8.1.10, §4.4.8.1.11"] * 2, "EN 1995-1-1 §6.1.8"),
    "timber_lateral": ("§4.4.8.2.1", "§4.4.8.2.1", "EN 1995-1-1 §6.3.3"),
    "timber_buckling": ("§4.4.8.2.2", "§4.4.8.2.2", "EN 1995-1-1 §6.3.2"),
    "timber_deflection": ("§4.4.7", "§4.4.7", "EN 1995-1-1 §7.2"),
    "lightweight": ("§4.1.12.1", "§4.1.12.1", "§11.9"),
}
_DM1996 = {
    "concrete_stress": "§4.4.1.1",
    "steel_stress": "§4.4.1.1",
    "crack_steel": "§4.4.2.2",
    "crack_tables": "§4.4.2.3",
    "crack_stirrups": "§4.4.2.3",
    "skin_steel": "§4.4.2.3",
    "crack_width": "§4.4.2.4",
    "deflection": "§4.4.3.1, App. 4",
    "span_depth": "§4.4.3.2",
}


def clause_of(rule: str, edition: str, is_dm1996: bool) -> str:
    """The clause, with the name of its document."""
    if is_dm1996 and rule in _DM1996:
        return f"DM 1996, ENV 1992-1-1 {_DM1996[rule]}"
    clause = _CLAUSES[rule][list(_TITLES).index(edition)]
    return f"{_TITLES[edition]} {clause}" if clause.startswith("§") else clause
