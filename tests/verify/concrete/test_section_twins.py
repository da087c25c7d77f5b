"""A section is the same section however it is typed or turned."""

import math

import numpy as np
import pytest
from builders import bar, rectangle, row, section_of

from campata.model import Model
from campata.verify import check, check_section

FYD, LEG = 450 / 1.15, math.pi * 16
TEE = [[-150, -300], [150, -300], [150, 150], [600, 150], [600, 300], [-600, 300], [-600, 150], [-150, 150]]
ELL = [[-450, -300], [-150, -300], [-150, 150], [450, 150], [450, 300], [-450, 300]]
BOX = [[-200, -300], [200, -300], [200, 300], [-200, 300]]
FOOTING = [[-600, -500], [600, -500], [600, -100], [200, -100], [200, 500], [-200, 500], [-200, -100], [-600, -100]]
NAMED = {
    "tee": (rectangle(300, 600, shape="tee", bf=1200, hf=150, cover=35, top="6ø16", sides="1ø12"), TEE),
    "L": (rectangle(300, 600, shape="L", bf=900, hf=150, cover=35, top="4ø16"), ELL),
    "rectangle": (rectangle(400, 600, cover=35, top="4ø20", sides="3ø16"), BOX),
}


def polygon(points, bars, quarters=0, **more):
    """From bars as (y, z, diameter), after quarter turns from y towards z."""

    def turned(y, z):
        place = complex(y, z) * 1j**quarters
        return place.real, place.imag

    return {
        "shape": "polygon", "material": "C25/30", "stirrups": "ø8/150", "points": [turned(*each) for each in points],
        "bars": [dict(zip("yz", turned(y, z), strict=True), diameter=size) for y, z, size in bars], **more,
    }  # fmt: skip


def retyped(name, quarters):
    entry, points = NAMED[name]
    return polygon(points, [(each.y, each.z, each.diameter) for each in section_of(entry).bars], quarters)


def uls(section, **forces):
    return check_section(Model(sections={"s": section}), "s", **forces).uls


def uses(section, rotation, is_space, code, is_reversed=False):
    ends = ("B", "A") if is_reversed else ("A", "B")
    model = Model(
        code=code,
        sections={"s": section},
        nodes={"A": [0, 0, 0][: 2 + is_space], "B": [6, 0, 0][: 2 + is_space]},
        members={"M": bar(*ends, section="s", rotation=rotation)},
        supports={"A": "fixed", "B": {"fix": ["uy", "uz"] if is_space else ["uz"]}},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": "M", "q": 20}, {"case": "g", "nodes": "B", "fx": 60}]
        + [{"case": "g", "members": "M", "qy": 3}, {"case": "g", "nodes": "B", "mx": 8}] * is_space,
    )
    return {each.check: each.utilisation for each in check(model).checks if each.status != "info"}


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.parametrize(("is_space", "code"), [(False, "ec2"), (True, "ntc2018")])
def test_every_check_is_the_same_for_a_polygon_typed_any_way_up(name, is_space, code):
    expected = uses(NAMED[name][0], 0, is_space, code)
    for quarters in range(4):
        assert uses(retyped(name, quarters), -90 * quarters, is_space, code) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("is_space", [False, True])
def test_a_reversed_tee_is_the_same_tee(is_space):
    forward, backward = (uses(NAMED["tee"][0], 0, is_space, "ntc2018", each) for each in (False, True))
    assert backward == pytest.approx(forward, rel=5e-3)


@pytest.mark.parametrize("quarters", range(4))
def test_the_stirrups_of_a_polygon_do_not_span_its_flange(quarters):
    section = polygon(TEE, [(y, z, 20) for y in (-100, 100) for z in (-250, 250)], quarters, material="C28/35")
    found = uls(section, mz=1)
    across, along = (found[key] for key in (("vy_rd", "v_rd"), ("v_rd", "vy_rd"))[quarters % 2])
    assert across == pytest.approx(0.9 * 250 * 2 * LEG / 150 * FYD * 2.5 / 1e3)
    assert along == pytest.approx(across * 550 / 250)


def test_a_slab_with_two_layers_is_not_taken_to_have_stirrups():
    web = [(y, z, 20) for y in (-100, 100) for z in (-250, 250)]
    section = polygon(TEE, web + [(y, z, 12) for y in (-550, 550) for z in (190, 260)])
    assert uls(section, mz=1)["vy_rd"] == pytest.approx(0.9 * 250 * 2 * LEG / 150 * FYD * 2.5 / 1e3)


def test_both_legs_of_an_angle_column_have_hoops():
    points = [[-300, -300], [300, -300], [300, -50], [-50, -50], [-50, 300], [-300, 300]]
    places = [(-250, -250), (250, -250), (250, -100), (-100, -100), (-100, 250), (-250, 250)]
    found = uls(polygon(points, [(*each, 20) for each in places]), mz=1)
    assert found["v_rd"] == pytest.approx(found["vy_rd"])
    assert found["shear"]["d"] > 450


def test_a_channel_is_sheared_alike_from_either_side():
    half = [[400, -300], [400, 300], [250, 300], [250, -100]]
    bars = [(sign * y, z, 16) for sign in (1, -1) for y, z in ((350, -250), (350, 250), (300, 250))]
    section = polygon(half + [[-y, z] for y, z in half[::-1]], bars)
    assert uls(section, mz=1)["vy_rd"] == pytest.approx(uls(section, mz=-1)["vy_rd"])


def test_the_web_of_an_inverted_tee_carries_the_torque():
    """The tube of a 400 × 1000 web, with the five top bars and the four bottom bars that lie at it."""
    section = {"shape": "polygon", "points": FOOTING, "material": "C28/35", "cover": 40}
    section |= {"top": "5ø22", "bottom": "8ø20", "stirrups": "ø10/150"}
    t = 400 * 1000 / 2800
    steel = math.sqrt(math.pi * (5 * 121 + 400) / (2800 - 4 * t) * math.pi * 25 / 150)
    assert uls(section)["t_rd"] == pytest.approx(2 * (400 - t) * (1000 - t) * FYD * steel / 1e6)
    assert uls(section)["t_rd"] == pytest.approx(148.6, abs=0.05)


def test_a_square_column_has_one_depth_both_ways():
    section = section_of(rectangle(600, 600, cover=35, top="4ø22", bottom="4ø22", sides="2ø22"))
    assert [view.d for own in (section, section.sideways) for view in own.senses] == pytest.approx([546] * 4)


def test_a_round_polygon_has_round_hoops():
    circle = {"shape": "circle", "d": 500, "material": "C25/30", "cover": 35, "ring": "8ø20", "stirrups": "ø8/150"}
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    points, bars = (250 * np.column_stack([np.cos(angles), np.sin(angles)])).tolist(), section_of(circle).bars
    typed = polygon(points, [(each.y, each.z, 20) for each in bars])
    assert uls(typed)["v_rd"] == pytest.approx(uls(circle)["v_rd"], rel=5e-3)


def test_a_polygon_has_a_flange_wider_than_can_act():
    points = [[4 * y if abs(y) > 150 else y, z] for y, z in TEE]
    section = polygon(points, [(y, z, 20) for y in (-100, 100) for z in (-250, 250)])
    model = Model(sections={"s": section}, beam={"spans": [4], "section": "s"})
    assert row(check(model), "flange_width").status == "not_checked"
