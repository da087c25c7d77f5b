"""Bearings near an end or on soil, members under two sets of rules, and steps and stubs that belong to a beam."""

import pytest
from load_path_models import along, concrete, reversed_members, rows, split, structure, worst

from campata.model import Model
from campata.verify import check
from campata.verify.sizing.result import design

RETYPED = pytest.mark.parametrize("retyped", [dict, split, reversed_members])
EI = 210e6 * 8356e-8


@pytest.mark.parametrize(("overhang", "l_ef"), [(0.04, 110), (0.05, 120), (0.2, 140)])
def test_a_bearing_spreads_only_into_timber_that_is_there(overhang, l_ef):
    beam = {"spans": [overhang, 3, overhang], "supports": ["free", "pinned", "roller", "free"], "support_width": 80}
    tables = {
        "code": "ec2",
        "cases": {"g": {"kind": "G1"}},
        "beam": beam | {"section": "s"},
        "sections": {"s": {"b": 160, "h": 400, "material": "GL24h"}},
    }
    assert worst(tables, "bearing").values["l_ef"] == pytest.approx(l_ef)


@pytest.mark.parametrize(("material", "kc90"), [("C24", 1.25), ("GL24h", 1.5)])
def test_a_sill_is_on_a_continuous_support(material, kc90):
    tables = structure(
        {"A": [0, 0], "B": [0.6, 0], "C": [1.2, 0], "U": [0.6, 2]},
        along("A B C", soil=1e5) | {"B U": {"hinges": ["start"]}},
        {"A": {"fix": ["ux"]}, "U": {"fix": ["ux"]}},
        [{"nodes": "U", "p": 27}],
        sections={"s": {"b": 120, "h": 120, "material": material}},
        code="ec2",
    )
    assert worst(tables, "bearing").values["kc90"] == kc90


def wall(weight=0, **bars):
    section = {"b": 1000, "h": 400, "material": "C35/45", "cover": 30, **bars}
    loads = [{"members": "AB", "qx": [20, 0]}, {"nodes": "B", "p": weight}]
    nodes, members = {"A": [0, 0], "B": [0, 3]}, {"A B": {"role": "wall"}}
    return structure(nodes, members, {"A": "fixed"}, loads, sections={"s": section}, code="ec2")


@pytest.mark.parametrize(("weight", "needed"), [(1, 0.26 * 3.21 / 500 * 1000 * 364 / 452.4), (600, 800 / 904.8)])
def test_a_wall_that_is_mainly_bent_needs_the_steel_of_a_slab(weight, needed):
    found = worst(wall(weight, top="4d12", bottom="4d12"), "minimum_steel")
    assert found.utilisation == pytest.approx(needed, rel=2e-3)


def warmed(section):
    return structure(
        {"A": [0, 0], "B": [4.5, 0]},
        along("A B"),
        {"A": "pinned", "B": "pinned"},
        [{"members": "AB", "q": 8}, {"case": "t", "members": "AB", "temperature": 4}],
        sections={"s": section},
        cases={"g": {"kind": "G1"}, "t": {"kind": "Q", "category": "temperature"}},
    )


def test_a_compressed_beam_takes_both_sets_of_rules():
    tables = warmed(concrete(700, 260, "4d16", "5d16", "d6/190", "C28/35"))
    assert worst(tables, "minimum_stirrups").demand == pytest.approx(1.5 * 700)
    assert rows(tables, "tie_spacing")


@pytest.mark.parametrize("tables", [warmed({"b": 700, "h": 260, "material": "C28/35", "cover": 35}), wall(1)])
def test_design_meets_both_sets_of_rules(tables):
    assert not [each for each in check(design(Model(**tables)).model).checks if each.status == "fail"]


@RETYPED
@pytest.mark.parametrize("height", [0.3, 1])
def test_steps_stubs_and_posts_that_turn_with_a_beam_are_no_storeys(height, retyped):
    ends = {"A": "pinned", "D": "roller"}
    for nodes, members, loads in (
        ({"B": [1.5, 0], "C": [1.5, height], "D": [8, height]}, along("A B C D"), [{"members": "CD", "q": 9}]),
        ({"B": [0, height], "C": [8, height], "D": [8, 0]}, along("A B C D"), [{"members": "BC", "q": 9}]),
        ({"B": [1.5, 0], "C": [1.5, height], "D": [8, 0]}, along("A B D") | {"B C": {}}, [{"nodes": "C", "p": 50}]),
    ):
        assert not rows(retyped(structure({"A": [0, 0]} | nodes, members, ends, loads)), "drift")


def test_a_low_portal_that_is_pushed_still_drifts():
    nodes = {"A": [0, 0], "B": [0, 2], "C": [8, 2], "D": [8, 0]}
    assert rows(structure(nodes, along("A B C D"), dict.fromkeys("AD", "pinned"), [{"nodes": "B", "fx": 9}]), "drift")


def test_a_node_inside_a_support_leaves_the_checks_at_its_face():
    tables = structure(
        {"A": [0, 0], "K": [0.1, 0], "L": [4.9, 0], "B": [5, 0]},
        along("A K L B"),
        {"A": {"fix": ["ux", "uz", "ry"], "width": 600}, "B": {"fix": ["uz", "ry"], "width": 600}},
        [{"members": ["AK", "KL", "LB"], "q": 67}],
        sections={"s": concrete(300, 500, "4d20", "4d20", "d8/200")},
    )
    assert worst(tables, "shear").demand == pytest.approx(1.3 * 67 * 2.2)


@RETYPED
@pytest.mark.parametrize("step", [-0.3, 0.3])
def test_a_stepped_cantilever_is_one_cantilever(step, retyped):
    nodes = {"A": [0, 0], "B": [2, 0], "C": [2, step], "D": [4, step]}
    tables = structure(nodes, along("A B C D"), {"A": "fixed"}, [{"members": ["AB", "CD"], "q": 10}])
    # qL⁴/8EI, and the turn of the step under 20 kNm; the chord's slope and shear add a little.
    tip = 1e3 * (10 * 4**4 / 8 + 20 * 0.3 * 2) / EI
    assert worst(retyped(tables), "deflection").utilisation == pytest.approx(tip / 32, rel=0.04)
