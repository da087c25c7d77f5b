"""Rules that must not depend on how a member is turned, split or typed."""

import math

import pytest
from builders import bar, beam, column, rectangle, row
from scipy.optimize import brentq

from campata.model import Model
from campata.verify import check, design

PINNED = {"A": "pinned", "B": {"fix": ["ux"]}}
PERFECT = {"order": 1, "imperfections": False}
FCD = 0.85 * 25 / 1.5


def pier(p, rotation=0, loads=(), code="ntc2018", **member):
    section = {"b": 300, "h": 900, "material": "C25/30", "plain": True}
    return column(1, p, 0, PINNED, section, {"rotation": rotation, **member}, loads, analysis=PERFECT, code=code)


@pytest.mark.parametrize(("code", "fcd"), [("ntc2018", FCD), ("ec2", 0.8 * 25 / 1.5)])
@pytest.mark.parametrize(("share", "status"), [(0.99, "pass"), (1.01, "fail")])
def test_a_plain_pier_takes_the_least_eccentricity_across_its_thickness(code, fcd, share, status):
    found = [row(check(pier(share * fcd * 900 * 260 / 1e3, turn, code=code)), "bending") for turn in (0, 90)]
    assert [each.status for each in found] == [status] * 2
    assert found[0].utilisation == pytest.approx(found[1].utilisation, rel=0.05)


@pytest.mark.parametrize(("member", "width"), [({}, 260), ({"restraints": "full"}, 300)])
def test_it_acts_with_the_moment_in_the_plane(member, width):
    for share, status in ((0.99, "pass"), (1.01, "fail")):
        p = share * FCD * (900 - 2 * 200) * width / 1e3
        model = pier(p, loads=[{"case": "g", "nodes": "B", "my": 0.2 * p}], **member)
        assert row(check(model), "bending").status == status


def test_so_does_a_pier_in_space():
    model = pier(1.01 * FCD * 900 * 260 / 1e3).model_dump(exclude_unset=True, by_alias=True)
    model["nodes"] = {"A": [0, 0, 0], "B": [0, 0, 1]}
    model["supports"] = {"A": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["ux", "uy"]}}
    assert row(check(Model(**model)), "bending").status == "fail"


def slab(section, role="slab", **tables):
    section = {"material": "C30/37", "cover": 30, **section}
    return beam(g=1, q=1, section=section, code="ec2", beam={"spans": [3], "section": "s", "role": role}, **tables)


def placed(*places, z=-64):
    return [{"y": y, "z": z, "diameter": 12} for y in places]


STRIP = {"b": 1000, "h": 200}
TAPERED = {"shape": "polygon", "points": [[-500, -100], [500, -100], [500, 100], [-500, 110]]}
KERBED = {"shape": "polygon", "points": [[0, 0], [1000, 0], [1000, 300], [900, 300], [900, 200], [0, 200]]}


@pytest.mark.parametrize(
    ("section", "pitch"),
    [
        (STRIP | {"bottom": ["2d14", "2d14"]}, 500),
        (STRIP | {"bottom": ["4d14", "3d14"]}, 250),
        (STRIP | {"bars": placed(-460, -400, 400, 460)}, 800),
        (STRIP | {"bars": placed(-150, -50, 50, 150)}, 700),
        (STRIP | {"bars": placed(-400, 0, 400) + placed(-200, 200, z=-30)}, 200),
        (TAPERED | {"bottom": "2d20"}, 500),
        (KERBED | {"bottom": "3d20"}, 1000 / 3),
    ],
)
def test_the_bars_of_a_slab_are_as_far_apart_as_they_stand(section, pitch):
    found = row(check(slab(section)), "bar_distance")
    assert (found.demand, found.capacity) == pytest.approx((pitch, 250))


@pytest.mark.parametrize(("hf", "expected"), [(50, []), (150, ["not_checked"])])
def test_a_ribbed_slab_is_spared_and_a_doubtful_one_is_not_checked(hf, expected):
    model = slab({"shape": "tee", "b": 150, "h": 400, "bf": 600, "hf": hf, "bottom": "2d12"})
    assert [each.status for each in check(model).checks if each.check == "bar_distance"] == expected


@pytest.mark.parametrize("outline", [TAPERED, {"shape": "tee", "b": 300, "h": 200, "bf": 1000, "hf": 110}])
def test_design_spaces_the_bars_of_a_solid_slab_over_its_width(outline):
    assert row(check(design(slab(outline)).model), "bar_distance").status == "pass"


def test_the_bare_end_of_a_wall_counts():
    bars = placed(-200, 0, 200) + placed(-200, 0, 200, z=64)
    model = column(2, 100, 0, PINNED, rectangle(2000, 200, bars=bars), {"role": "wall"}, code="ec2")
    assert row(check(model), "bar_distance").demand == pytest.approx(2 * 800)


def test_a_leg_needs_a_bar_to_bend_round():
    bars = placed(-450, -400, 400, 450, z=-200) + placed(-450, 450, z=200)
    model = slab({"b": 1000, "h": 500, "bars": bars, "stirrups": "4d8/150"}, "beam")
    assert row(check(model), "stirrup_leg_spacing").demand == pytest.approx(800)


@pytest.mark.parametrize("drawn", [{}, {"from": "C", "to": "A"}, {"rotation": 180, "section": "over"}])
@pytest.mark.parametrize(("end", "limit"), [(0.5, 400), (1.5, 250)])
def test_the_greatest_moment_of_a_slab_is_that_of_its_span(drawn, end, limit):
    """4·x·(L − x)/L² is 0.44 at 0.5 m, and 0.94 at 1.5 m."""
    strip = STRIP | {"material": "C30/37"}
    model = Model(
        code="ec2",
        sections={"s": strip | {"bottom": "3d14"}, "over": strip | {"top": "3d14"}, "m": strip | {"bottom": "6d14"}},
        nodes={"A": [0, 0], "C": [end, 0], "B": [4, 0]},
        members={"E": bar("A", "C", section="s", role="slab") | drawn, "M": bar("C", "B", section="m", role="slab")},
        supports={"A": "pinned", "B": "roller"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": "beams", "q": 2}],
    )
    assert row(check(model), "bar_distance", "E").capacity == limit


@pytest.mark.parametrize("p", [100, 160, 200])
def test_a_stepped_cantilever_keeps_its_length_whatever_the_order_of_the_analysis(p):
    """Timoshenko and Gere's stepped column: tan(k1·l1)·tan(k2·l2) = (k1/k2)·(N2/N1), with 1 the upper part."""
    bars = {"top": "3d14", "bottom": "3d14", "sides": "1d14", "cover": 35, "material": "m"}
    model = Model(
        self_weight=False,
        materials={"m": {"class": "C30/37", "creep": 2.0}},
        sections={"s": rectangle(600, 450, **bars), "u": rectangle(600, 250, **bars)},
        nodes={"A": [0, 0], "M": [0, 2.5], "B": [0, 5]},
        members={
            "L": bar("A", "M", section="s", restraints="full"),
            "U": bar("M", "B", section="u", restraints="full"),
        },
        supports={"A": "fixed"},
        stability={"held": ["M", "B"]},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "nodes": "B", "p": 0.3 * p, "fx": 13}, {"case": "g", "nodes": "M", "p": p}],
    )
    lower = math.sqrt(1.3 / 0.3 * (250 / 450) ** 3)
    kl = brentq(lambda kl: math.tan(kl) * math.tan(lower * kl) - 1.3 / 0.3 / lower, 0.1, 1.57)
    assert row(check(model), "model_column", "U").values["l0_y"] == pytest.approx(2.5 * math.pi / kl, rel=0.02)


@pytest.mark.parametrize(("bottom", "needed"), [("5d12", 20 + 10), ("5d20", 20 + 5 + 10)])
def test_lightweight_concrete_raises_only_the_cover_for_bond(bottom, needed):
    """EN 1992-1-1 §11.4.2 and Table 4.2. A slab in XC2 is in class S3, which has 20 mm in Table 4.4N."""
    tables = {"materials": {"lc": {"class": "LC30/33", "density": 1800}}, "service": {"exposure": "XC2"}}
    assert row(check(slab(STRIP | {"material": "lc", "bottom": bottom}, **tables)), "cover").demand == needed
