"""The facts of the codes that Campata uses and that were not read in a code's own text.

A fact leaves this table once it has been read in that text.
"""

from typing import Literal, NamedTuple

from ..model.codes import CODES
from ..model.phrases import Phrase

SUPPORT = {"secondary": Phrase("secondary source only"), "none": Phrase("no source found")}
"""A secondary source is an open program, a lecture, or the text of another code or edition."""


class Fact(NamedTuple):
    """A model leans on it under any of the `editions`, if it has every one of the `FEATURES` that `needs` names."""

    key: str
    source: str
    statement: Phrase
    support: Literal["secondary", "none"]
    editions: tuple[str, ...] = tuple(CODES)
    needs: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, str]:
        """The fact as JSON holds it."""
        return {"key": self.key, "source": self.source, "statement": self.statement, "support": self.support}


FACTS = (
    Fact(
        "ntc2008_partial_factors",
        "NTC 2008 Tab. 2.6.I",
        Phrase("γG1 = 1.3 and 1.0, γG2 = 1.5 and 0, γQ = 1.5. In static equilibrium γG1 = 1.1 and 0.9."),
        "secondary",
        editions=("ntc2008",),
    ),
    Fact(
        "ntc2008_combinations",
        "NTC 2008 §2.5.3, Tab. 2.5.I",
        Phrase("The combinations and the ψ factors are those of NTC 2018."),
        "secondary",
        editions=("ntc2008",),
        needs=("variable loads",),
    ),
    Fact(
        "ntc2008_concrete",
        "NTC 2008 §11.2.10, §11.3.2, Tab. 3.1.I",
        Phrase(
            "fck = 0.83·Rck, fctm, Ecm, creep, shrinkage, the weight of 25 kN/m³ and the B450 bars are those of NTC "
            "2018."
        ),
        "secondary",
        editions=("ntc2008",),
        needs=("concrete",),
    ),
    Fact(
        "ntc2008_steel_grades",
        "NTC 2008 §11.3.4.1",
        Phrase("The yield strengths are those of NTC 2018, except that S450 has 410 MPa beyond 40 mm."),
        "secondary",
        editions=("ntc2008",),
        needs=("steel",),
    ),
    Fact(
        "ntc2008_theta",
        "NTC 2008 §7.3.1",
        Phrase(
            "Second-order effects are ignored up to θ = 0.1 and amplified up to 0.2, and θ may not pass 0.3. Drifts "
            "are multiplied by μd."
        ),
        "secondary",
        editions=("ntc2008",),
        needs=("an earthquake",),
    ),
    Fact(
        "circolare2009_cover",
        "Circolare 2009 Tab. C4.1.IV",
        Phrase("The least covers, from 15 to 45 mm, are those of the 2019 Circolare."),
        "secondary",
        editions=("ntc2008",),
        needs=("a check of cover",),
    ),
    Fact(
        "circolare2009_aggressive",
        "Circolare 2009 Tab. C4.1.IV",
        Phrase("In an aggressive environment Cmin is C28/35."),
        "none",
        editions=("ntc2008",),
        needs=("a check of cover", "an aggressive environment"),
    ),
    Fact(
        "circolare2009_cracks",
        "Circolare 2009 C4.1.2.2.4.6",
        Phrase(
            "Crack widths take kt = 0.4, k1 = 0.8 or 1.6, k2 = 0.5 to 1, k3 = 3.4 and k4 = 0.425, and 1.3·(h − x) "
            "between distant bars. The tables of bar size and spacing are those of 2019."
        ),
        "secondary",
        editions=("ntc2008",),
        needs=("a check of crack width", "the edition's own service rules"),
    ),
    Fact(
        "circolare2009_deflection",
        "Circolare 2009 C4.1.2.2.2",
        Phrase("The ζ method, the limits L/250 and L/500 and the ratios of span to depth are those of 2019."),
        "secondary",
        editions=("ntc2008",),
        needs=("a check of concrete's deflection", "the edition's own service rules"),
    ),
    Fact(
        "circolare2009_lightweight",
        "Circolare 2009 C4.1.12",
        Phrase("Lightweight concrete has the factors η1 and ηE of 2019, and its struts take 0.40·fcd at most."),
        "secondary",
        editions=("ntc2008",),
        needs=("lightweight concrete",),
    ),
    Fact(
        "circolare2009_steel",
        "Circolare 2009 C4.2.3.5, C4.2.4.1.3",
        Phrase(
            "Methods A and B for compression with bending, the sway of 1/200 and the bows of 1/350 to 1/150 are those "
            "of 2019."
        ),
        "secondary",
        editions=("ntc2008",),
        needs=("a check of steel's buckling",),
    ),
    Fact(
        "ntc2008_timber",
        "NTC 2008 §4.4.7, §4.4.8.1.9",
        Phrase(
            "The limits L/300 and L/200, kcr = 2.0/fv,k (2.5/fv,k in glulam) and the rules for floors, which were "
            "read for 2018, also hold under 2008."
        ),
        "none",
        editions=("ntc2008",),
        needs=("timber",),
    ),
    Fact(
        "span_depth_coefficient",
        "Circolare 2019 (C4.1.4)",
        Phrase(
            "The limit on span over depth has 0.0015·fck/(ρ + ρ′), which gives the Circolare's own table. The "
            "copies of the Circolare that were read print 0.015. The limit only informs."
        ),
        "secondary",
        editions=("ntc2018", "ntc2008"),
        needs=("a ratio of span to depth", "the edition's own service rules"),
    ),
    Fact(
        "ntc2018_steel_tables",
        "NTC 2018 Tab. 4.2.III–V, 4.2.VIII",
        Phrase("The limits of the section classes and the choice of buckling curve are those of NTC 2008."),
        "secondary",
        editions=("ntc2018",),
        needs=("steel",),
    ),
    Fact(
        "steel_constants",
        "NTC §11.3.4.1, EN 1993-1-1 §3.2.6",
        Phrase("Structural steel has E = 210000 MPa and ν = 0.3."),
        "secondary",
        needs=("steel",),
    ),
    Fact(
        "thermal_expansion",
        "NTC §3.5.7, EN 1991-1-5",
        Phrase("Steel expands by 12·10⁻⁶/°C, and timber by 5·10⁻⁶/°C along its grain."),
        "none",
        needs=("steel or timber under an imposed strain",),
    ),
    Fact(
        "dm1996_bars",
        "DM 1996",
        Phrase("FeB22k, FeB32k, FeB38k and FeB44k yield at 215, 315, 375 and 430 MPa."),
        "secondary",
        needs=("FeB bars",),
    ),
    Fact(
        "plain_bar_bond",
        "DM 1996",
        Phrase("A plain bar has half the bond strength of a ribbed one."),
        "none",
        needs=("plain bars",),
    ),
    Fact(
        "dm1996_service",
        "DM 1996, ENV 1992-1-1 §4.4",
        Phrase(
            "The stress limits, the crack widths with εsm ≥ 0.4·σs/Es, the least steel, and the tables of bars and of "
            "span over depth."
        ),
        "secondary",
        needs=("the service rules of DM 1996",),
    ),
    Fact(
        "dm1996_tension",
        "DM 1996",
        Phrase("Concrete cracks in bending at 1.2·0.7·0.27·Rck^⅔, which does reproduce a published example."),
        "none",
        needs=("the service rules of DM 1996",),
    ),
    Fact(
        "env1992_shear",
        "ENV 1992-1-1 §4.3.2.3",
        Phrase("Vcd = τRd·k·(1.2 + 40·ρl)·bw·d decides where stirrups must control cracks."),
        "none",
        needs=("the service rules of DM 1996",),
    ),
    Fact(
        "en1990_partial_factors",
        "EN 1990 Tab. A1.2",
        Phrase("γG = 1.35 and 1.0, and γQ = 1.5, in (6.10). In static equilibrium γG = 1.1 and 0.9."),
        "secondary",
        editions=("ec2",),
    ),
    Fact(
        "en1990_combinations",
        "EN 1990 §6.4.3, §6.5.3, Tab. A1.1",
        Phrase("The combinations and the ψ factors are those of NTC 2018."),
        "secondary",
        editions=("ec2",),
        needs=("variable loads",),
    ),
    Fact(
        "en1991_floor_loads",
        "EN 1991-1-1 §6.3",
        Phrase(
            "In kN/m²: A 2, C1 3, C2 4, C3 to C5 5, D1 4, D2 5, E1 7.5, F 2.5, G 5 and H 0.4. B has 3, the top of its "
            "range."
        ),
        "secondary",
        editions=("ec2",),
        needs=("the floor load of a category",),
    ),
    Fact(
        "en1992_expressions",
        "EN 1992-1-1 §3, §5.8, §6, §8.4, §9",
        Phrase(
            "The expressions for the concrete's properties, creep and shrinkage, slenderness, shear, torsion, "
            "anchorage and the least steel of beams and columns."
        ),
        "secondary",
        editions=("ec2",),
        needs=("concrete",),
    ),
    Fact(
        "en1992_effective_lengths",
        "EN 1992-1-1 (5.15), (5.16)",
        Phrase("The effective length of a column follows from the flexibilities k1 and k2 of its ends."),
        "secondary",
        needs=("effective lengths of columns",),
    ),
    Fact(
        "en1992_second_order",
        "EN 1992-1-1 (5.19), (5.33)",
        Phrase("Creep counts as φef = φ·M0Eqp/M0Ed, and a nominal curvature gives e2 = (1/r)·l0²/10."),
        "secondary",
        needs=("a check of concrete's slenderness",),
    ),
    Fact(
        "en1992_flange_width",
        "EN 1992-1-1 (5.7)",
        Phrase("Each side of a flange counts for 0.2·bi + 0.1·l0, and at most 0.2·l0."),
        "secondary",
        needs=("flanged concrete",),
    ),
    Fact(
        "en1992_in_time",
        "EN 1992-1-1 (3.10), (3.13), (B.7)",
        Phrase(
            "Creep grows as [t/(βH + t)]^0.3, drying shrinkage as t/(t + 0.04·h0^1.5), and autogenous shrinkage as 1 "
            "− exp(−0.2·√t)."
        ),
        "secondary",
        needs=("deflections at given ages",),
    ),
    Fact(
        "en1992_arch",
        "EN 1992-2 §5.2(106)",
        Phrase("An arch is out of shape by θ0·αh·l/2, where l is the half wave of its buckling mode."),
        "none",
        needs=("concrete", "imperfections shaped as buckling modes"),
    ),
    Fact(
        "en1993_factors",
        "EN 1993-1-1 §6.1, Tab. 3.1",
        Phrase("γM0 = γM1 = 1.0. Beyond 40 mm, S235 to S355 lose 20 MPa of their strength, and higher grades 30 MPa."),
        "secondary",
        editions=("ec2",),
        needs=("steel",),
    ),
    Fact(
        "en1993_rules",
        "EN 1993-1-1 §5, §6.2, §6.3",
        Phrase(
            "The classes, the resistances, the buckling curves, method B, the sway of 1/200 and the bows of 1/350 to "
            "1/150 are as NTC and its Circolare repeat them."
        ),
        "secondary",
        editions=("ec2",),
        needs=("steel",),
    ),
    Fact(
        "en1993_hollow",
        "EN 1993-1-1 §6.2.9.1",
        Phrase("The two moments of a hollow section add with the exponent 1.66/(1 − 1.13·n²), at most 6."),
        "secondary",
        editions=("ec2",),
        needs=("a rectangular hollow section",),
    ),
    Fact(
        "en1993_general_case",
        "EN 1993-1-1 Tab. 6.4",
        Phrase(
            "In the general case a rolled I takes curve a, or b if h/b > 2; a welded one takes c or d; and any other "
            "section takes d."
        ),
        "none",
        editions=("ec2",),
        needs=("a check of steel's lateral buckling",),
    ),
    Fact(
        "en1993_stocky",
        "EN 1993-1-1 §6.3.2.2(4)",
        Phrase("A kinked member that is bent about its weaker axis cannot tip over while MEd/Mcr is under 0.16."),
        "none",
        needs=("steel or timber on its weaker axis",),
    ),
    Fact(
        "en1993_uniform_moment",
        "EN 1993-1-1 Tab. B.3, Circolare Tab. C4.2.VI",
        Phrase(
            "The ranges of αs, αh and ψ in which each expression for Cm holds, such as 0.2 + 0.8·αs and 0.95 + 0.05·αh."
        ),
        "secondary",
        needs=("steel in compression with bending",),
    ),
    Fact(
        "en1993_effective_widths",
        "EN 1993-1-5 §4.4",
        Phrase(
            "Effective widths take kσ = 4.0 inside and 0.43 for outstands, or its value for the stress ratio ψ, and "
            "are whole up to λp = 0.5 + √(0.085 − 0.055·ψ) inside."
        ),
        "secondary",
        needs=("steel that can be of class 4",),
    ),
    Fact(
        "en1993_shear_buckling",
        "EN 1993-1-5 §5",
        Phrase("A slender web has χw = 0.83/λw, as in the 2019 Circolare."),
        "secondary",
        editions=("ntc2008", "ec2"),
        needs=("a check of a web's shear buckling",),
    ),
    Fact(
        "en1993_twisted_beam",
        "EN 1993-6 (A.1)",
        Phrase("In lateral buckling, the warping of a twisted beam counts kw·kzw·kα times, with kw = 0.7 − 0.2·B/BRd."),
        "none",
        needs=("a check of warping",),
    ),
    Fact(
        "rolled_sizes",
        "EN 10365",
        Phrase("The sizes of rolled sections are those of the Blueprints library."),
        "secondary",
        needs=("a rolled section",),
    ),
    Fact(
        "hollow_corners",
        "EN 10210-2, EN 10219-2",
        Phrase("The outer corners of a hollow section have a radius of 1.5·t, or 2·t to 3·t if it is cold-formed."),
        "none",
        needs=("a rectangular hollow section",),
    ),
    Fact(
        "timber_classes",
        "EN 338",
        Phrase("The strengths and moduli of solid timber are those of the Blueprints library."),
        "secondary",
        needs=("solid timber",),
    ),
    Fact(
        "glulam_classes",
        "EN 14080",
        Phrase(
            "The strengths and moduli of glulam agree with the eurocodepy library, except E0,05 of GL22h, ft,0,k of "
            "GL28c and two densities. G0,05 is 540 MPa."
        ),
        "secondary",
        needs=("glulam",),
    ),
    Fact(
        "timber_size_factor",
        "NTC §11.7.1.1, EN 1995-1-1 §3.2, §3.3",
        Phrase("kh = (150/h)^0.2, at most 1.3; in glulam (600/h)^0.1, at most 1.1."),
        "secondary",
        needs=("timber",),
    ),
    Fact(
        "en1995_factors",
        "EN 1995-1-1 Tab. 2.3, 3.1, 3.2, §6",
        Phrase(
            "γM = 1.3, or 1.25 in glulam, and kcr = 0.67. kmod, kdef, km and the buckling factors are those of NTC "
            "2018."
        ),
        "secondary",
        editions=("ec2",),
        needs=("timber",),
    ),
    Fact(
        "en1995_durations",
        "EN 1995-1-1 Tab. 2.2",
        Phrase(
            "Unless a case says otherwise, storage is a long-term load, other floor loads are medium-term, and snow "
            "and wind are short-term."
        ),
        "none",
        editions=("ec2",),
        needs=("timber", "variable loads"),
    ),
    Fact(
        "en1995_torsion",
        "EN 1995-1-1 §6.1.8",
        Phrase("A rectangle has kshape = 1 + 0.05·h/b, at most 1.3."),
        "secondary",
        editions=("ec2",),
        needs=("a check of timber's torsion",),
    ),
    Fact(
        "en1995_bearing",
        "EN 1995-1-1 §6.1.5",
        Phrase("kc,90 = 1.5 on seats and 1.25 on a continuous support, or 1.75 and 1.5 in glulam."),
        "secondary",
        editions=("ec2",),
        needs=("a check of bearing",),
    ),
    Fact(
        "en1995_bearing_length",
        "EN 1995-1-1 §6.1.5",
        Phrase(
            "A bearing spreads by up to 30 mm each way. kc,90 exceeds 1 only on a bearing of at most 400 mm that is "
            "2·h clear of the next load."
        ),
        "none",
        editions=("ec2",),
        needs=("a check of bearing",),
    ),
    Fact(
        "timber_interaction",
        "EN 1995-1-1 §6.3.2, §6.3.3",
        Phrase(
            "The shares of buckling and of bending add linearly. With lateral buckling the share of bending is "
            "divided by kcrit,m, and under the Eurocode it is then squared."
        ),
        "none",
        needs=("a check of timber's buckling",),
    ),
    Fact(
        "en1995_deflection",
        "EN 1995-1-1 Tab. 7.2",
        Phrase("Unless the model sets others, the limits are L/300 at once and L/250 in the end."),
        "none",
        editions=("ec2",),
        needs=("a check of timber's deflection",),
    ),
    Fact(
        "en1995_floors",
        "EN 1995-1-1 §7.3",
        Phrase(
            "Unless the model sets others, a = 1.0 mm/kN and b = 120 under NTC, a = 1.5 mm/kN and b = 100 under the "
            "Eurocode, and the damping is 1 %."
        ),
        "none",
        needs=("a check of a timber floor's vibration",),
    ),
    Fact(
        "en1998_theta",
        "EN 1998-1 §4.4.2.2",
        Phrase(
            "Second-order effects are ignored up to θ = 0.1 and amplified up to 0.2, and θ may not pass 0.3. Drifts "
            "are multiplied by μd."
        ),
        "secondary",
        editions=("ec2",),
        needs=("an earthquake",),
    ),
)
