"""First-order beams and frames against statics and beam theory. EI = 20000 kN·m²."""

import math

import numpy as np
import pytest
from builders import EI, at, bar, elastic, general, rectangle, solved

from campata.analysis import analyse
from campata.model import Model


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9)


def span(length, loads, supports=("pinned", "roller")):
    result = solved(
        elastic([{"members": "S1", **load} for load in loads], beam={"spans": [length], "supports": supports})
    )
    return result["members"]["S1"], result["reactions"], result["nodes"]


def test_uniform_load_all_along_a_simple_span():
    member, _, nodes = span(6, [{"q": 10}])
    x = np.array(member["x"])
    assert member["my"] == close(10 * x * (6 - x) / 2)
    assert member["vz"] == close(10 * (3 - x))
    assert member["uz"] == close(-1e3 * 10 * x * (216 - 12 * x**2 + x**3) / (24 * EI))
    assert nodes["N1"]["ry"] == close(10 * 216 / (24 * EI))
    assert {0.0, 3.0, 6.0} <= set(member["x"])


def test_triangular_load_has_its_peaks_among_the_stations():
    member, reactions, _ = span(6, [{"q": [0, 12]}])
    x = np.array(member["x"])
    assert max(member["my"]) == close(12 * 36 / (9 * math.sqrt(3)))
    assert member["uz"] == close(-1e3 * 12 * x * (7 * 6**4 - 10 * 36 * x**2 + 3 * x**4) / (360 * 6 * EI))
    assert x[np.argmin(member["uz"])] == close(6 * math.sqrt(1 - math.sqrt(8 / 15)))
    assert reactions["N2"]["fz"] == close(24)


def test_fixed_ends_with_no_free_direction():
    member, reactions, _ = span(6, [{"q": 10}], ("fixed", "fixed"))
    assert (member["my"][0], at(member, "my", 3)) == close((-30, 15))
    assert at(member, "uz", 3) == close(-1e3 * 10 * 6**4 / (384 * EI))
    assert (reactions["N1"]["my"], reactions["N2"]["my"]) == close((-30, 30))


def test_partial_load_on_fixed_ends():
    member, _, _ = span(8, [{"q": 6, "to": 4}], ("fixed", "fixed"))
    assert (member["my"][0], member["my"][-1]) == close((-11 * 6 * 64 / 192, -5 * 6 * 64 / 192))


def test_propped_cantilever():
    member, reactions, _ = span(8, [{"q": 5}], ("fixed", "roller"))
    assert (reactions["N2"]["fz"], max(member["my"])) == close((15, 9 * 5 * 64 / 128))


def test_point_and_line_load_on_one_member():
    member, reactions, _ = span(6, [{"q": 12}, {"p": 30, "at": 2}])
    assert (reactions["N1"]["fz"], reactions["N2"]["fz"], at(member, "my", 2)) == close((56, 46, 88))
    assert (at(member, "vz", 2), at(member, "vz", 2, -1)) == close((32, 2))
    assert (at(member, "uz", 2), at(member, "uz", 3)) == close((-8.8 - 16 / 3, -15.875))


def test_couple_inside_a_member():
    member, reactions, _ = span(8, [{"my": -24, "at": 2}])
    assert (reactions["N1"]["fz"], reactions["N2"]["fz"]) == close((3, -3))
    assert (at(member, "my", 2), at(member, "my", 2, -1), at(member, "uz", 2)) == close((6, -18, 2.4))


@pytest.mark.parametrize(("position", "moment"), [(0, -5), (4, -45)])
def test_point_loads_at_the_ends_of_a_member(position, moment):
    _, reactions, _ = span(4, [{"p": 10, "fx": 3, "my": 5, "at": position}], ("fixed", "free"))
    assert [reactions["N1"][key] for key in ("fx", "fz", "my")] == close([-3, 10, moment])


@pytest.mark.parametrize(("left", "right"), [(["end"], []), ([], ["start"]), (["end"], ["start"])])
def test_a_hinge_on_either_member_or_both(left, right):
    result = solved(
        elastic(
            [{"members": "beams", "q": 14}],
            nodes={"A": [0, 0], "B": [4, 0], "C": [8, 0]},
            members={"L": bar("A", "B", hinges=left), "R": bar("B", "C", hinges=right)},
            supports={"A": "fixed", "C": "fixed"},
        )
    )
    first, second = result["members"].values()
    assert (first["my"][0], second["my"][-1], first["vz"][-1]) == close((-112, -112, 0))
    assert (result["nodes"]["B"]["uz"], result["reactions"]["C"]["fz"]) == close((-22.4, 56))


@pytest.mark.parametrize(("load", "left", "right"), [({"p": 70, "at": 2}, 50, 20), ({"q": [6, 12]}, 28, 35)])
def test_both_ends_released_between_fixed_nodes(load, left, right):
    result = solved(
        elastic(
            [{"members": "M", **load}],
            nodes={"A": [0, 0], "B": [7, 0]},
            members={"M": bar("A", "B", hinges=["start", "end"])},
            supports={"A": "fixed", "B": "fixed"},
        )
    )
    assert [result["reactions"][node][key] for node in "AB" for key in ("fz", "my")] == close([left, 0, right, 0])
    assert (result["members"]["M"]["my"][0], result["members"]["M"]["my"][-1]) == close((0, 0))


def test_springs():
    supports = [{"fix": ["ux", "uz"], "springs": {"ry": 9000}}, "roller"]
    member, reactions, _ = span(6, [{"q": 10}], supports)
    assert [member["my"][0], reactions["N1"]["my"]] == close([-45 / (1 + 3 * EI / (9000 * 6))] * 2)
    _, reactions, nodes = span(3, [{"p": 10, "at": 3}], ["fixed", {"springs": {"uz": 500}}])
    sag = 10 / (500 + 3 * EI / 27)
    assert (nodes["N2"]["uz"], reactions["N2"]["fz"]) == close((-1e3 * sag, 500 * sag))


@pytest.mark.parametrize("angle", [30, -45, 180, 1e-3])
def test_inclined_roller(angle):
    member, reactions, nodes = span(6, [{"q": 10}], ["pinned", {"fix": ["uz"], "angle": angle}])
    slope = math.tan(math.radians(angle))
    assert (reactions["N2"]["fz"], reactions["N2"]["fx"], member["n"][0]) == close((30, -30 * slope, -30 * slope))
    assert (nodes["N2"]["ux"], nodes["N2"]["uz"]) == close((-0.009 * slope, -0.009 * slope**2))


def test_inclined_spring():
    _, reactions, nodes = span(6, [{"q": 10}], ["pinned", {"springs": {"ux": 2000}, "angle": 60}])
    along = (nodes["N2"]["ux"] * 0.5 + nodes["N2"]["uz"] * math.sqrt(0.75)) / 1e3
    assert (reactions["N2"]["fx"], along) == close((30 / math.sqrt(3), -30 / math.sqrt(0.75) / 2000))


@pytest.mark.parametrize("ends", ["AB", "BA"])
@pytest.mark.parametrize(("projected", "total"), [(False, 50), (True, 40)])
def test_inclined_member_sags_whichever_way_it_runs(ends, projected, total):
    model = elastic(
        [{"members": "M", "q": 10, "projected": projected}],
        nodes={"A": [0, 0], "B": [4, 3]},
        members={"M": bar(*ends)},
        supports={"A": "pinned", "B": "roller"},
    )
    member = solved(model)["members"]["M"]
    assert (max(member["my"]), min(member["n"]), max(member["n"])) == close((total / 2, -0.3 * total, 0.3 * total))


@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_the_top_of_a_column_faces_minus_x(ends):
    model = elastic(
        [{"nodes": "B", "fx": 10}], nodes={"A": [0, 0], "B": [0, 3]}, members={"M": bar(*ends)}, supports={"A": "fixed"}
    )
    result = solved(model)
    assert (min(result["members"]["M"]["my"]), result["reactions"]["A"]["my"]) == close((-30, -30))
    assert (result["nodes"]["B"]["ux"], result["nodes"]["B"]["ry"]) == close((1e3 * 270 / (3 * EI), 90 / (2 * EI)))


def test_pin_jointed_truss():
    both = {"hinges": ["start", "end"], "role": "truss"}
    model = elastic(
        [{"nodes": "C", "p": 60}],
        nodes={"A": [0, 0], "B": [8, 0], "C": [4, 3]},
        members={"L": bar("A", "C", **both), "R": bar("C", "B", **both), "T": bar("A", "B", **both)},
        supports={"A": "pinned", "B": "roller"},
    )
    assert [member["n"][0] for member in solved(model)["members"].values()] == close([-50, -50, 40])


@pytest.mark.parametrize("area", [1e10, 1e14])
def test_very_stiff_members_still_balance(area):
    model = elastic(
        [{"nodes": "B", "fx": 10}],
        nodes={"A": [0, 0], "B": [0, 4], "C": [6, 4], "D": [6, 0]},
        members={"L": bar("A", "B"), "T": bar("B", "C"), "R": bar("D", "C")},
        supports={"A": "pinned", "D": "pinned"},
        sections={"s": general(area, 1e9)},
    )
    assert solved(model)["members"]["T"]["n"][0] == pytest.approx(-5, rel=1e-6)


@pytest.mark.parametrize(("stiffness", "factor"), [("gross", 1), ("reduced", 0.4), ("nominal", 0.3 / 2 / 1.2)])
def test_self_weight_under_each_stiffness(stiffness, factor):
    model = Model(
        materials={"c": {"class": "C25/30", "ecm": 30_000, "creep": 2}},
        sections={"s": rectangle(material="c")},
        beam={"spans": [6], "section": "s"},
        combinations={"U": {"factors": {"self_weight": 1}}},
        analysis={"stiffness_factors": {"beam": 0.4}},
    )
    result = analyse(model, stiffness=stiffness).combinations["U"]
    assert min(result["members"]["S1"]["uz"]) == close(-5 * 3.75 * 6000**4 / (384 * factor * 30_000 * 3.125e9))
    assert (result["balance"]["loads"]["fz"], result["balance"]["reactions"]["fz"]) == close((-22.5, 22.5))
