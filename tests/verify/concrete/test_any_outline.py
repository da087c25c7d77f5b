"""The web, the stirrups and the tension zone of outlines that are neither rectangles nor plain tees."""

import cmath
import math

import pytest
from builders import bar, rectangle, row, section_of

from campata.model import Model
from campata.verify import check, check_section

FYD, LEG = 450 / 1.15, math.pi * 16
WEB = [(y, z, 20) for y in (-100, 100) for z in (-250, 250)]
PERMANENT = {"g": {"kind": "G1"}}


def polygon(points, bars, degrees=0, holes=(), **more):
    def turned(y, z):
        place = complex(y, z) * cmath.exp(1j * math.radians(degrees))
        return round(place.real, 3), round(place.imag, 3)

    ys, zs = zip(*(turned(*each) for each in points), strict=True)
    middle = (min(ys) + max(ys)) / 2, (min(zs) + max(zs)) / 2
    places = [([a - b for a, b in zip(turned(y, z), middle, strict=True)], size) for y, z, size in bars]
    return {
        "shape": "polygon", "material": "C30/37", "stirrups": "ø8/150", "points": [turned(*each) for each in points],
        "bars": [{"y": y, "z": z, "diameter": size} for (y, z), size in places],
        **({"holes": [[turned(*each) for each in hole] for hole in holes]} if holes else {}), **more,
    }  # fmt: skip


def mirrored(half):
    return half + [(-y, z) for y, z in half[::-1]]


def uls(section, **forces):
    return check_section(Model(sections={"s": section}), "s", **forces).uls


def truss(d):
    return 0.9 * d * 2 * LEG / 150 * FYD * 2.5 / 1e3


def post(section, loads, code="ntc2018", height=0.6, **more):
    tables = {"sections": {}, "nodes": {}, "members": {}, "supports": {}} | more
    return check(
        Model(
            code=code,
            self_weight=False,
            sections={"s": section} | tables["sections"],
            nodes={"A": [0, 0, 0], "B": [0, 0, height]} | tables["nodes"],
            members={"C": bar("A", "B", section="s")} | tables["members"],
            supports={"A": "fixed"} | tables["supports"],
            cases={"w": {"kind": "Q", "category": "wind"}},
            loads=[{"case": "w", "nodes": "B", **loads}],
        )
    )


def worst(verdict, name):
    return max(each.utilisation for each in verdict.checks if each.check == name)


@pytest.mark.parametrize(("b", "hf"), [(250, 240), (250, 260), (250, 400), (150, 260)])
def test_the_web_of_an_l_is_twisted_however_thick_the_flange(b, hf):
    section = rectangle(b, 600, shape="L", bf=1200, hf=hf, cover=25, top="8ø20", bottom="2ø20", sides="2ø16")
    found, t = uls(section, t=10), max(b * 600 / (2 * b + 1200), 2 * 41)
    assert found["torsion"]["a_k"] == pytest.approx((b - t) * (600 - t))
    assert (found["shear"]["bw"], found["shear"]["d"]) == pytest.approx((b, 557))


def test_of_two_limbs_with_like_cages_the_slighter_is_twisted():
    points = [(0, 0), (250, 0), (250, 340), (1200, 340), (1200, 600), (0, 600)]
    bars = [(y, z, 20) for y, z in ((40, 40), (210, 40), (40, 560), (210, 560), (40, 380), (1160, 380), (1160, 560))]
    t = 250 * 600 / 1700
    assert uls(polygon(points, bars), t=10)["torsion"]["a_k"] == pytest.approx((250 - t) * (600 - t))


TEES = {
    "low kerb": [(150, -300), (150, 150), (600, 150), (600, 330), (500, 330), (500, 300), (-600, 300), (-600, 150),
                 (-150, 150), (-150, -300)],
    "parapets": mirrored([(150, -300), (150, 150), (600, 150), (600, 700), (500, 700), (500, 300)]),
    "haunches": mirrored([(150, -300), (150, 50), (250, 150), (600, 150), (600, 300)]),
    "tapered flange": mirrored([(150, -300), (150, 100), (600, 160), (600, 300)]),
    "chamfers": mirrored([(130, -300), (150, -280), (150, 150), (600, 150), (600, 300)]),
}  # fmt: skip


@pytest.mark.parametrize("name", TEES)
@pytest.mark.parametrize("levels", [(260,), (190, 260)])
@pytest.mark.parametrize("degrees", [0, 90, 20])
def test_a_tee_keeps_its_web_whatever_is_added_to_it(name, levels, degrees):
    section = polygon(TEES[name], WEB + [(y, z, 14) for y in (-550, 550) for z in levels], degrees)
    found = uls(section, my=100, mz=1 - 101 * (degrees == 90))
    assert sorted((found["v_rd"], found["vy_rd"])) == pytest.approx([truss(250), truss(550)], rel=1e-3)


def test_a_box_with_sloping_webs_is_sheared_through_both():
    bars = [(y, -550, 26) for y in (-400, 0, 400)] + [(y, z, 12) for y in (-1400, -600, 600, 1400) for z in (450, 550)]
    hole = mirrored([(320, -400), (520, 400)])
    found = uls(polygon(mirrored([(500, -600), (700, 400), (1500, 400), (1500, 600)]), bars, holes=[hole]), my=100)
    assert (found["shear"]["d"], found["v_rd"]) == pytest.approx((1150, truss(1150)))
    assert found["shear"]["bw"] == pytest.approx(2 * (700 - 520))
    assert found["vy_rd"] < truss(1480)


def test_shear_is_not_checked_where_no_web_can_be_told():
    star = [cmath.rect(600 if k % 2 else 200, k * math.pi / 3 + math.pi / 6) for k in range(6)]
    section = polygon([(each.real, each.imag) for each in star], [(0, 300, 20), (-260, -150, 20), (260, -150, 20)])
    assert row(check(Model(sections={"s": section}, beam={"spans": [4], "section": "s"})), "shear").status == (
        "not_checked"
    )


@pytest.mark.parametrize("degrees", [0, 10, 45, 60, 135])
def test_a_column_drawn_askew_is_sheared_across_its_own_thickness(degrees):
    bars = [(y, z, 22) for y in range(-450, 451, 150) for z in (-75, 75)]
    section = polygon(mirrored([(500, -125), (500, 125)]), bars, degrees)
    concrete = 0.12 * 2 * (100 * 7 * math.pi * 121 / 200e3 * 30) ** (1 / 3) * 200
    uses = [
        worst(post(section, {"fx": 180 * math.cos(angle), "fy": 180 * math.sin(angle)}), "shear")
        for angle in (math.radians(degrees), math.radians(degrees + 90))
    ]
    assert sorted(uses) == pytest.approx([270 / truss(950), 270 / concrete], rel=2e-3)


def test_a_square_drawn_askew_has_the_same_tube_and_takes_gravity_in_two_parts():
    bars = [(y, z, 22) for y in (-150, 150) for z in (-150, 150)]
    square, askew = (polygon(mirrored([(200, -200), (200, 200)]), bars, degrees) for degrees in (0, 30))
    assert uls(askew, t=5)["torsion"]["a_k"] == pytest.approx(uls(square, t=5)["torsion"]["a_k"], rel=1e-3)
    verdict = check(Model(sections={"s": askew}, beam={"spans": [4], "section": "s"}))
    assert row(verdict, "shear").capacity == pytest.approx(truss(350), rel=1e-3)


@pytest.mark.parametrize("top", [380, 420])
def test_the_least_steel_counts_a_stretched_flange(top):
    points = mirrored([(400, -400), (400, -200), (100, -200), (100, 200), (top, 200), (top, 400)])
    section = {"shape": "polygon", "points": points, "material": "C30/37", "bottom": "4ø10", "top": "4ø10"}
    centroid = (160e3 * 100 + 80e3 * 400 + 400 * top * 700) / (240e3 + 400 * top)
    found = row(check(Model(sections={"s": section}, beam={"spans": [6], "section": "s"})), "minimum_steel")
    assert found.values["bt"] == pytest.approx((160e3 + 200 * (centroid - 200)) / centroid)


def test_the_least_steel_leaves_out_a_compressed_flange():
    assert section_of(rectangle(200, 400, shape="tee", bf=2000, hf=200)).tension_zone[1] == pytest.approx(200)


@pytest.mark.parametrize(("stub", "is_stretched"), [(0.05, False), (0.8, True)])
def test_a_slab_that_runs_just_past_its_support_needs_no_top_bars(stub, is_stretched):
    verdict = check(
        Model(
            sections={"s": {"b": 1000, "h": 220, "material": "C28/35", "cover": 25, "bottom": "6ø14"}},
            beam={"spans": [4, stub], "supports": ["pinned", "roller", "free"], "section": "s", "role": "slab"},
            cases=PERMANENT,
            loads=[{"case": "g", "members": "beams", "q": 8}],
        )
    )
    assert (worst(verdict, "minimum_steel") > 1) == is_stretched
    if not is_stretched:
        resistance = 0.12 * 2 * (100 * 6 * math.pi * 49 / 188e3 * 28) ** (1 / 3) * 188
        assert (verdict.status, worst(verdict, "shear")) == ("pass", pytest.approx(1.3 * 27 / resistance, rel=2e-3))


@pytest.mark.parametrize(("profile", "length", "is_needed"), [("HEA 120", 4, 1), ("HEA 120", 1, 1), ("HEB 300", 4, 0)])
def test_a_torque_is_of_compatibility_only_if_another_member_could_carry_it(profile, length, is_needed):
    """Of the 33 kNm, an HEA 120 could take 15 about its weak axis, and an HEB 300 over 200."""
    verdict = post(
        rectangle(600, 600, material="C32/40", cover=35, top="4ø22", bottom="4ø22", sides="2ø22", stirrups="ø6/250"),
        {"mz": 22},
        height=1.5,
        sections={"r": {"profile": profile, "material": "S275"}},
        nodes={"D": [0, length, 1.5]},
        members={"R": bar("B", "D", section="r")},
        supports={"D": "fixed"},
    )
    found = row(verdict, "torsion", "C")
    assert found.values["equilibrium"] == is_needed
    assert found.utilisation == pytest.approx(found.values["use_stirrups" if is_needed else "use_uncracked"])


@pytest.mark.parametrize("shape", [{}, {"shape": "tee", "bf": 1500, "hf": 150}])
def test_the_eurocode_spares_no_section_its_truss_for_a_torque_of_equilibrium(shape):
    section = rectangle(600, 600, material="C32/40", top="6ø22", stirrups="ø6/400", **shape)
    found = row(post(section, {"mz": 22}, "ec2"), "torsion")
    assert found.values["use_uncracked"] < found.values["use_stirrups"]
    assert found.utilisation == pytest.approx(found.values["use_stirrups"])


@pytest.mark.parametrize(("psi", "status"), [([0.7, 0.5, 0.3], "incomplete"), ([0.5, 0.2, 0.0], "pass")])
def test_a_floor_load_is_known_by_its_psi(psi, status):
    """The joist has 4.5 Hz, under the 8 Hz of the simple rules."""
    model = Model(
        sections={"j": {"b": 140, "h": 360, "material": "GL24h"}},
        beam={"spans": [7.5], "section": "j", "restraints": "full", "support_width": 150},
        cases={"G": {"kind": "G2"}, "Q": {"kind": "Q", "psi": psi}},
        loads=[{"case": "G", "members": "beams", "q": 1.5}, {"case": "Q", "members": "beams", "q": 1.4}],
    )
    assert check(model).status == status
