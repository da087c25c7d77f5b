"""The published figures, and where each is found in the results of a command."""

import math
from collections.abc import Callable
from typing import NamedTuple


class Value(NamedTuple):
    """`key` leads through the command's JSON, to a row by its `check`. A list gives its largest size.

    `tolerance` is in %.
    """

    quantity: str
    command: str
    key: str
    expected: float
    tolerance: float
    convert: Callable[[float], float] = float


class Case(NamedTuple):
    """`model` names a file of this folder."""

    model: str
    source: str
    values: list[Value]


def _metres(millimetres: float) -> float:
    return millimetres / 1e3


def _eigenvalue(frequency: float) -> float:
    return (2 * math.pi * frequency) ** 2


def _shared(utilisation: float) -> float:
    """Campata takes no ksys."""
    return utilisation / 1.1


_BRUSSELS = 'The workshop "Eurocodes: Design of steel buildings with worked examples" (2014), by way of XC, '
_CALCPAD = "Calcpad (Proektsoft) and the CalcpadCE contributors, MIT, "
_ZIEMIAN = "C. W. Ziemian and R. D. Ziemian, Data in Brief 39 (2021) 107564, CC BY 4.0, frame 1"
_TORSION = "section s --vz 50 --t 20"
CASES = [
    Case("calcpad_beam", _CALCPAD + '"SLS Design of Beam with Rectangular Section"', [
        Value("σc (MPa)", "section s --my 200", "service.sigma_c", 8.5, 0.2),
        Value("σs (MPa)", "section s --my 200", "service.sigma_s", 302.56, 0.2),
        Value("Uncracked I (mm⁴)", "section s --my 150", "service.i_uncracked", 9.832e9, 0.2),
        Value("Cracked I (mm⁴)", "section s --my 150", "service.i_cracked", 5.983e9, 0.2),
        Value("x (mm)", "section s --my 150", "service.x", 254.42, 0.2),
        Value("Mcr (kNm)", "section s --my 150", "service.m_cr", 73.46, 0.2),
        Value("Deflection by 5/48 (mm)", "deflect", "spans.S1.single_section.long_term", 19.45, 0.2),
        Value("The same, against ours by integration", "deflect", "spans.S1.long_term.zeta", 19.45, 1),
    ]),
    Case("calcpad_column", _CALCPAD + '"Column Design for Biaxial Bending and Axial Force"', [
        Value("x (mm)", "section s --n -1200 --my 200", "uls.x", 420.59, 0.1),
        Value("M_Rd (kNm)", "section s --n -1200 --my 200", "uls.my_rd", 398.62, 0.1),
    ]),
    Case("calcpad_shear", _CALCPAD + '"Combined Bending, Shear and Torsion"', [
        Value("V_Rd,c (kN)", "section s", "uls.shear.v_rd_c", 60.02, 0.2),
        Value("V_Rd,max (kN)", "section s", "uls.shear.v_rd_max", 321.64, 0.2),
        Value("T_Rd,c (kNm)", "section torsion --t 20", "uls.torsion.t_rd_c", 11.94, 0.2),
        Value("T_Rd,max (kNm)", "section torsion --t 20", "uls.torsion.t_rd_max", 36.2, 0.2),
    ]),
    Case("ecp_crack", 'European Concrete Platform, "Eurocode 2 Worked Examples", 7.3', [
        Value("σs (MPa)", "section s --my 300", "service.sigma_s", 234, 0.2),
    ]),
    Case("jrc_beam", 'JRC89037, "Eurocode 2: Background and Applications", 3.2.1', [
        Value("Sagging M_Rd (kNm)", "section span --my 1", "uls.my_rd", 89.3, 0.2),
        Value("Hogging M_Rd (kNm)", "section support --my -1", "uls.my_rd", -132.9, 0.2),
        Value("V_Rd,c (kN)", "section end", "uls.shear.v_rd_c", 47.90, 0.2),
        Value("V_Rd,s (kN)", "section end", "uls.shear.v_rd_s", 115.52, 0.2),
        Value("V_Rd,max (kN)", "section end", "uls.shear.v_rd_max", 259.8, 0.2),
    ]),
    Case("warner_sections", 'Warner, Foster and Kilpatrick, "Reinforced Concrete Basics" (2007), 3.1 and 3.2', [
        Value(f"{name.title()}: {quantity}", f"section {name} --my {moment}", f"service.{key}", expected, 1)
        for name, moment, figures in (("rectangle", 100, (125, 821e6, 15.3, 213)), ("tee", 450, (160, 8.9e9, 8.1, 193)))
        for (quantity, key), expected in zip(
            {"x (mm)": "x", "I (mm⁴)": "i_cracked", "σc (MPa)": "sigma_c", "σs (MPa)": "sigma_s"}.items(),
            figures,
            strict=True,
        )
    ]),
    Case("pagani_torsion", "C. Pagani, the check values of strutture-js", [
        Value("T_Rcd (kNm)", _TORSION, "uls.torsion.t_rd_max", 51.373, 0.05),
        Value("T_Rsd (kNm)", _TORSION, "uls.torsion.t_rd_s", 32.961, 0.05),
        Value("T_Rld (kNm)", _TORSION, "uls.torsion.t_rd_l", 44.845, 0.05),
        Value("Utilisation of the struts", _TORSION, "uls.torsion.use_struts", 0.515156, 0.05),
    ]),
    Case("dlubal_slab", "Dlubal, RF-CONCRETE Members manual, 9.1.5, which rounds ζ up", [
        Value("Deflection (mm)", "deflect", "spans.S1.single_section.long_term", 18.6, 1.1),
    ]),
    Case("steel_column", _BRUSSELS + "example 1, which rounds χ to 0.69", [
        Value("N_b,Rd (kN)", "check", "checks.buckling.capacity", 4186.2, 0.7),
    ]),
    Case("steel_beam", _BRUSSELS + "example 2, whose Mcr by a tabulated C1 is 9 % below ours", [
        Value("M_c,Rd (kNm)", "check", "checks.bending.capacity", 464.0, 0.1),
        Value("V_pl,Rd (kN)", "check", "checks.shear.capacity", 875.0, 0.1),
        Value("M_b,Rd (kNm)", "check", "checks.lateral_torsional_buckling.capacity", 412.9, 1.5),
    ]),
    Case("steel_hollow", 'SCI P374, "Worked Examples: Hollow Sections", example 5, by way of XC', [
        Value("N_c,Rd (kN)", "section s --n -600", "uls.n_rd", 1271, 0.1),
        Value("M_c,Rd (kNm)", "section s", "uls.my_rd", 68, 0.7),
        Value("M_N,Rd (kNm), as 0.69 of that", "section s --n -600", "uls.my_rd", 46.92, 0.7),
    ]),
    Case("timber_joist", "XC's check values for Benoit, Legrand and Tastet, \"Calcul des structures en bois\", 2.3.1", [
        Value("Utilisation in bending, ksys = 1.1", "check", "checks.bending.utilisation", 0.455733, 0.01, _shared),
        Value("Instantaneous deflection (mm)", "check", "checks.deflection_instantaneous.demand", 10.0014, 0.01),
    ]),
    Case("aisc_column", "AISC 360 Commentary, benchmark case 1, bending alone", [
        value
        for p, moment, sag in ((0, 235, 0.197), (150, 269, 0.224), (300, 313, 0.261), (450, 375, 0.311))
        for value in (
            Value(f"M at {p} kip (kip·in)", "analyse", f"combinations.P{p}.members.S1.my", moment, 0.3),
            Value(f"Deflection at {p} kip (in)", "analyse", f"combinations.P{p}.members.S1.uz", sag, 0.3, _metres),
        )
    ]),
    Case("ziemian_perfect", _ZIEMIAN, [Value("αcr", "stability", "combinations.U.alpha_cr", 7.857, 0.02)]),
    Case("ziemian_leaning", _ZIEMIAN, [
        Value("Sway, left (in)", "analyse", "combinations.U.nodes.B.ux", 1.191, 0.5, _metres),
        Value("Sway, right (in)", "analyse", "combinations.U.nodes.C.ux", 1.164, 0.5, _metres),
        Value("M, left column (kip·in)", "analyse", "combinations.U.members.left.my", 2427.99, 0.2),
        Value("M, right column (kip·in)", "analyse", "combinations.U.members.right.my", 2379.20, 0.2),
        Value("M, beam (kip·in)", "analyse", "combinations.U.members.beam.my", 1273.52, 0.2),
    ]),
    Case("seven_storeys", "The SAP2000 verification frame, by way of OpenSees' examples", [
        Value("Sway of the roof (in)", "analyse", "combinations.U.nodes.A7.ux", 1.45076, 0.001, _metres),
        Value("N, lowest left column (kip)", "analyse", "combinations.U.members.CA1.n", 69.99, 0.01),
        Value("M at its base (kip·in)", "analyse", "combinations.U.members.CA1.my", 2324.68, 0.001),
        Value("First period (s)", "modes", "modes.0.period", 1.2732, 0.01),
        Value("Second period (s)", "modes", "modes.1.period", 0.4313, 0.02),
    ]),
    Case("bathe_wilson", "Bathe and Wilson 1972, by way of OpenSees' examples", [
        Value(f"ω² of mode {k + 1} (1/s²)", "modes", f"modes.{k}.frequency", expected, 0.001, _eigenvalue)
        for k, expected in enumerate((0.589541, 5.52695, 16.5878))
    ]),
]  # fmt: skip
