"""Rules that depend on where the bars stand: round a tube, along the faces, and in the depth of a slab."""

import math

import numpy as np
import pytest
from builders import bar, row

from campata.model import Model
from campata.verify import check, check_section, design

FYD = 450 / 1.15
TEE = {"shape": "tee", "b": 300, "h": 600, "bf": 1500, "hf": 200, "bottom": "3ø20", "stirrups": "ø10/100"}
DEEP = {"b": 300, "h": 900, "top": "4ø25", "bottom": "4ø25", "stirrups": "ø12/100", "cover": 35}
WALL = {"b": 250, "h": 2000, "top": "2ø20", "bottom": "2ø20", "sides": "9ø26", "cover": 40}


def cantilever(section, end=(4, 0, 0), role=None, code="ntc2018", **load):
    return Model(
        code=code,
        self_weight=False,
        sections={"s": {"material": "C28/35", **section}},
        nodes={"A": [0] * len(end), "B": list(end)},
        members={"M": bar("A", "B", section="s", **{"role": role} if role else {})},
        supports={"A": "fixed"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "nodes": "B", **load}],
    )


def slab(section, q, **beam):
    return Model(
        self_weight=False,
        sections={"s": {"material": "C35/45", "b": 1000, **section}},
        beam={"section": "s", "role": "slab", **beam},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": "beams", "q": q}],
    )


def drawn(points, places):
    middle = (np.min(points, axis=0) + np.max(points, axis=0)) / 2
    bars = [{"y": y, "z": z, "diameter": 14} for y, z in (np.array(sorted(set(places))) - middle).tolist()]
    return {"shape": "polygon", "points": points, "bars": bars, "stirrups": "ø8/150"}


def test_the_pull_of_a_torque_acts_at_the_centre_of_the_tube():
    """The bottom chord takes M/z and half the pull, with the flange's lever arm of about 0.98·d."""
    model = cantilever(TEE | {"top": "3ø20", "over_web": True, "sides": "1ø10"}, mx=45, my=-115)
    found = row(check(model), "torsion")
    pull, steel = 58.5e3 * 1400 / (2 * 200 * 500), math.pi * (300 + 25) * FYD / 1e3
    assert found.utilisation == pytest.approx((149.5 / 0.543 + pull / 2) / steel, rel=0.03)
    assert check_section(model, "s", my=149.5, t=58.5).uls["torsion_utilisation"] > 1.15


@pytest.mark.parametrize(
    ("section", "empty"),
    [
        (TEE | {"top": "2ø24"}, 2),
        (TEE | {"top": "2ø24", "over_web": True}, 0),
        (DEEP | {"top": "1ø26"}, 2),
        (DEEP | {"b": 200, "top": "1ø26", "bottom": "2ø20"}, 1),
        (DEEP, 0),
        ({"shape": "circle", "d": 500, "ring": "8ø16", "stirrups": "ø10/100"}, 0),
    ],
)
def test_a_torque_of_equilibrium_needs_a_bar_in_each_corner(section, empty):
    found = row(check(cantilever(section, mx=15)), "torsion")
    assert (found.values["empty_corners"], found.status) == (empty, "fail" if empty else "pass")


@pytest.mark.parametrize(("sides", "gaps"), [({}, 1), ({"sides": "2ø12"}, 3)])
def test_torsion_bars_stand_within_350_mm(sides, gaps):
    found = row(check(cantilever(DEEP | sides, code="ec2", mx=110)), "torsion_bar_distance")
    assert found.utilisation == pytest.approx((900 - 2 * (35 + 12) - 25) / gaps / 350)


def test_an_uncracked_beam_needs_no_side_bars_for_torsion():
    assert check(cantilever(DEEP, code="ec2", mx=15)).status == "pass"


def test_a_wall_needs_a_quarter_of_its_vertical_steel_across():
    def checked(**more):
        return check(cantilever(WALL | more, (0, 0, 3), "wall", "ec2", p=1000))

    needed = math.pi * (4 * 10**2 + 18 * 13**2) / 2 / 4
    bare, hooped = checked(), checked(stirrups="ø12/150")
    assert row(bare, "horizontal_steel").demand == pytest.approx(needed)
    assert row(bare, "horizontal_steel").status == row(bare, "tie_diameter").status == "fail"
    assert row(hooped, "horizontal_steel").capacity == pytest.approx(2 * math.pi * 36 / 0.15)
    assert hooped.status == "pass"


def test_the_horizontal_bars_of_a_strip_of_wall_are_left_to_the_engineer():
    strip = {"b": 1000, "h": 250, "top": "5ø12", "bottom": "5ø12", "cover": 35}
    assert row(check(cantilever(strip, (0, 3), "wall", "ec2", p=100)), "horizontal_steel").status == "not_checked"


@pytest.mark.parametrize(
    "model",
    [
        cantilever({"b": 300, "h": 900, "cover": 35}, code="ec2", p=10, mx=40),
        cantilever({"b": 600, "h": 800, "cover": 35}, code="ec2", p=10, mx=100),
        cantilever({"shape": "tee", "b": 300, "h": 600, "bf": 1200, "hf": 150, "cover": 35}, p=20, mx=30),
        cantilever({"b": 400, "h": 900, "cover": 35}, (0, 2), "wall", "ec2", p=100, fx=20),
    ],
)
def test_a_design_meets_these_rules(model):
    assert check(design(model).model).status == "pass"


def test_bar_distance_follows_the_faces_of_an_l():
    points = [[0, 0], [900, 0], [900, 300], [300, 300], [300, 900], [0, 900]]
    places = [each for a in (50, 250) for b in range(50, 900, 200) for each in ((a, b), (b, a))]
    for missing, pitch in ((None, 200), ((650, 250), 400)):
        section = drawn(points, [each for each in places if each != missing])
        assert row(check(cantilever(section, (0, 0, 3), p=800)), "bar_distance").demand == pytest.approx(pitch)


def test_the_back_of_a_core_carries_the_shear_along_it():
    points = [[0, 0], [3000, 0], [3000, 2000], [2800, 2000], [2800, 200], [200, 200], [200, 2000], [0, 2000]]
    places = [(y, z) for y in (45, 155, 2845, 2955) for z in range(45, 2000, 191)]
    places += [(y, z) for y in range(360, 2700, 190) for z in (45, 155)]
    verdict = check(cantilever(drawn(points, places), (0, 0, 6), "wall", p=1500, fy=300))
    assert row(verdict, "shear").values["bw"] == pytest.approx(200)
    assert row(verdict, "bar_distance").demand == pytest.approx(math.hypot(360 - 155, 236 - 155))


@pytest.mark.parametrize("depth", [55, 60, 61])
def test_a_mesh_at_mid_depth_is_tension_steel(depth):
    verdict = check(slab({"h": 120, "layers": [{"depth": depth, "count": 7, "diameter": 10}]}, 5, spans=[2]))
    found = row(verdict, "minimum_steel")
    assert found.demand == pytest.approx(0.26 * 0.3 * 35 ** (2 / 3) / 450 * 1000 * depth)
    assert (found.capacity, verdict.status) == (pytest.approx(7 * 25 * math.pi), "pass")


@pytest.mark.parametrize(("top", "bottom", "area"), [("7ø10", "10ø24", 1440), ("10ø24", "7ø16", 448)])
def test_beside_a_stub_the_bottom_bars_resist_shear(top, bottom, area):
    section = {"h": 300, "top": top, "bottom": bottom}
    found = row(check(slab(section, 80, spans=[3, 0.1], supports=["pinned", "roller", "free"])), "shear", "S1")
    assert found.values["asl"] == pytest.approx(area * math.pi)
