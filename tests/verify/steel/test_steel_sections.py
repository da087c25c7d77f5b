"""Steel sections, against catalogue values and the code's formulas worked out here."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import row
from scipy.optimize import brentq
from steel_models import CLOSE, FYD, span, steel

from campata.model import Model, ModelError
from campata.model.steel.catalogue import family_of, profile_named
from campata.verify import check, check_section


def plates(h, b, tw, tf, material="S355"):
    return {"shape": "I", "h": h, "b": b, "tw": tw, "tf": tf, "material": material}


def section(entry, code="ntc2018", **forces):
    return check_section(Model(code=code, sections={"s": entry}), "s", **forces)


# A (cm²), Iy, Iz (cm⁴), Wpl,y, Wpl,z (cm³) and It (cm⁴), as the makers' tables print them.
CATALOGUE = {
    "IPE 300": (53.81, 8356, 603.8, 628.4, 125.2, 20.12),
    "IPE 600": (156.0, 92080, 3387, 3512, 485.6, 165.4),
    "HEA 240": (76.84, 7763, 2769, 744.6, 351.7, 41.55),
    "HEB 200": (78.08, 5696, 2003, 642.5, 305.8, 59.28),
    "HEM 300": (303.1, 59200, 19400, 4078, 1913, 1408),
    "UPN 200": (32.2, 1910, 148, 228, 51.8, 11.9),
    "RHS 100x50x3.6": (10.1, 128, 42.6, 32.1, 19.6, 103),
    "CHS 114.3x4": (13.9, 211, 211, 48.7, 48.7, 422),
}


@pytest.mark.parametrize("name", CATALOGUE)
def test_properties_match_the_catalogue(name):
    p = profile_named(name, False)[0]
    assert [p.area / 1e2, *p.inertia / 1e4, *p.w_pl / 1e3] == pytest.approx(CATALOGUE[name][:5], rel=0.005)
    assert p.torsion[0] / 1e4 == pytest.approx(CATALOGUE[name][5], rel=0.02 if name[0] == "U" else 0.005)


@pytest.mark.parametrize("family", ["IPE", "HEA", "HEB", "HEM"])
def test_every_i_section_matches_structuralcodes(family):
    from structuralcodes.geometry import profiles

    for p in family_of(family, False):
        other = (profiles.IPE if family == "IPE" else profiles.HE)(p.name.replace(" ", ""))
        assert [p.area, *p.inertia, *p.w_el] == pytest.approx(
            [other.A, other.Iy, other.Iz, other.Wely, other.Welz], rel=0.002
        )


@pytest.mark.parametrize("text", ["HEB 200", "HE200B", "heb200", "HE 200 B", "HEB-200"])
def test_spellings(text):
    assert profile_named(text, False) == (family_of("HEB", False)[5], False)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (steel("IPE 310"), "The sizes are"),
        (steel("IPX 300"), "no known family"),
        (steel("RHS 100x200x5"), "longer side first"),
        (steel(material="C25/30"), "structural steel"),
        (steel(top="2ø12"), "does not apply"),
        (steel(cold_formed=True), "does not apply"),
        ({"b": 100, "h": 200, "material": "S275"}, "needs a `profile`"),
        (plates(900, 400, 20, 90), "over 80 mm"),
    ],
)
def test_refusals(entry, words):
    with pytest.raises(ModelError, match=words):
        Model(sections={"s": entry})


def test_resistances_of_a_compact_section():
    uls = section(steel(), my=-100, vz=50).uls
    expected = [-628.4 * FYD / 1e3, 2568 * FYD / sqrt(3) / 1e3, 5381 * FYD / 1e3, 20.12e4 / 10.7 * FYD / sqrt(3) / 1e6]
    assert [uls[key] for key in ("my_rd", "v_rd", "n_rd", "t_rd")] == pytest.approx(expected, rel=CLOSE)
    assert section(steel(), "ec2", my=1).uls["my_rd"] == pytest.approx(628.4 * 0.275, rel=CLOSE)
    assert [section(plates(600, 300, 20, tf)).service["fyk"] for tf in (40, 41)] == [355, 335]


@pytest.mark.parametrize(
    ("entry", "forces", "expected"),
    [
        (steel("IPE 600", "S355"), {"my": 100}, 1),
        (steel("IPE 600", "S355"), {"n": -100}, 4),
        (steel("IPE 600", "S355"), {"n": 100}, 1),
        (steel("IPE 600", "S355"), {"n": -1000, "my": 300}, 3),
        (steel("IPE 300"), {"n": -100}, 2),
        (steel("HEA 300", "S355"), {"my": 100}, 3),
        (steel("HEA 200", "S355"), {"my": 100}, 2),
        (steel("CHS 323.9x6", "S355"), {"my": 10}, 3),
        (steel("SHS 200x5", "S355"), {"my": 10}, 4),
    ],
)
def test_the_class_follows_the_forces(entry, forces, expected):
    assert section(entry, **forces).service["section_class"] == expected


def test_bending_with_axial_force_and_about_both_axes():
    n, a = 1000 / (7808 * FYD / 1e3), 1 - 6000 / 7808
    my, mz = 642.5 * FYD / 1e3 * (1 - n) / (1 - a / 2), 305.8 * FYD / 1e3 * (1 - ((n - a) / (1 - a)) ** 2)
    uls = section(steel("HEB 200"), n=-1000, my=60, mz=40).uls
    assert [uls["my_rd"], uls["mz_rd"]] == pytest.approx([my, mz], rel=CLOSE)
    use = brentq(lambda u: (60 / my / u) ** 2 + (40 / mz / u) ** (5 * n) - 1, 0.1, 2)
    assert uls["bending_utilisation"] == pytest.approx(use, rel=CLOSE)
    light = section(steel("HEB 200"), my=60, mz=40).uls["bending_utilisation"]
    assert light == pytest.approx((60 / 642.5 + 40 / 305.8) * 1e3 / FYD, rel=CLOSE)
    slender = section(steel("HEA 300", "S355"), n=-500, my=200).uls["my_rd"]
    assert slender == pytest.approx(1260e3 * (355 / 1.05 - 500e3 / 11_250) / 1e6, rel=CLOSE)


@pytest.mark.parametrize(("code", "web"), [("ntc2018", 278.6 * 7.1), ("ntc2008", 2568)])
def test_a_high_shear_lowers_the_moment(code, web):
    rho = (2 * 350 / (2568 * FYD / sqrt(3) / 1e3) - 1) ** 2
    expected = 100 / ((628.4e3 - rho * web**2 / 28.4) * FYD / 1e6)
    assert section(steel(), code, my=100, vz=350).uls["bending_utilisation"] == pytest.approx(expected, rel=CLOSE)


def test_torsion_lowers_the_shear_resistance():
    strength = FYD / sqrt(3)
    tube = section(steel("CHS 114.3x4"), vz=40, t=5).uls
    twisted = 5e6 / (2 * 36.9e3) / strength
    assert tube["shear_utilisation"] == pytest.approx(40e3 / (2 * 1386 / pi * strength * (1 - twisted)), rel=CLOSE)
    rolled = section(steel(), vz=100, t=1).uls["shear_utilisation"]
    assert rolled == pytest.approx(
        1e5 / (2568 * strength * sqrt(1 - 1e6 * 10.7 / 20.12e4 / 1.25 / strength)), rel=CLOSE
    )


def test_a_slender_girder_has_effective_properties_and_buckles_in_shear():
    eps, strength = sqrt(235 / 355), 355 / 1.05
    plate = 150 / 28.4 / eps / 2
    area = 12_000 + 9600 * (plate - 0.22) / plate**2
    assert section(plates(1240, 300, 8, 20), n=-1).uls["n_rd"] == pytest.approx(area * strength / 1e3, rel=1e-6)
    plate = 150 / 28.4 / eps / sqrt(23.88)
    kept = 600 * (plate - 0.11) / plate**2
    z = np.linspace(-620, 620, 248_001)[:-1] + 0.0025
    width = np.where(np.abs(z) > 600, 300, 8) * ~((z > 0.6 * kept) & (z < 600 - 0.4 * kept))
    shift = z @ width / width.sum()
    uls = section(plates(1240, 300, 8, 20), my=1).uls
    assert uls["my_rd"] == pytest.approx((z - shift) ** 2 @ width * 0.005 / (620 - shift) * strength / 1e6, rel=1e-4)
    verdict = check(span(12, 80, plates(1240, 300, 8, 20), "full"))
    expected = 0.83 / (150 / 86.4 / eps) * 9600 * strength / sqrt(3) / 1e3
    assert row(verdict, "shear_buckling").capacity == pytest.approx(expected)
