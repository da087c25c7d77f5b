"""A structure described in two ways gets one verdict, and what a space model cannot judge does not pass."""

import math

import numpy as np
import pytest
from builders import bar, rectangle, row

from campata.analysis import analyse
from campata.model import Model, ModelError
from campata.verify import check, check_section

SIMPLE = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz"]}}
PINNED = {"A": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["ux", "uy"]}}
SQUARE = rectangle(300, 300, top="2ø18", bottom="2ø18", cover=35)


def single(section, end, load, supports=None, member=None, case=None, **tables):
    return Model(
        **{
            "self_weight": False,
            "sections": {"s": section},
            "nodes": {"A": [0, 0, 0], "B": end},
            "members": {"M": bar("A", "B", section="s", **member or {})},
            "supports": supports or {"A": "fixed"},
            "cases": {"g": case or {"kind": "G1"}},
            "loads": [{"case": "g", **load}],
            **tables,
        }
    )


def uses(model):
    return {each.check: each.utilisation for each in check(model).checks if each.status in ("pass", "fail")}


def placed(points, turn=lambda y, z: (y, z)):
    return [dict(zip("yz", turn(y, z), strict=True), diameter=size) for y, z, size in points]


def peak(model, key):
    return max(max(fields[f"{key}_max"]) for fields in analyse(model).envelopes["uls"].values())


def bowed(n, length):
    """The first-order moment of a bow of L/300 under 1.3·N."""
    return 1.3 * n * length / 300


def test_a_beam_that_holds_a_column_one_way_leaves_its_bow_the_other_way():
    model = single(
        SQUARE, [0, 0, 8], {"nodes": "B", "p": 100},
        PINNED | {"R": {"fix": ["ux", "uy", "uz", "rx"]}},
        nodes={"A": [0, 0, 0], "H": [0, 0, 4], "B": [0, 0, 8], "R": [4, 0, 4]},
        members={"C1": bar("A", "H", section="s"), "C2": bar("H", "B", section="s"),
                 "T": bar("H", "R", section="s", hinges="start")},
        analysis={"order": 1},
    )  # fmt: skip
    assert peak(model, "mz") == pytest.approx(bowed(100, 8), rel=1e-3)


def test_two_columns_tied_at_mid_height_bow_together():
    nodes = {f"{name}{k}": [3 * k, z] for k in (0, 1) for name, z in (("A", 0), ("H", 4), ("B", 8))}
    members = {f"{a}{k}": bar(f"{a}{k}", f"{b}{k}", section="s") for k in (0, 1) for a, b in ("AH", "HB")}
    model = single(
        SQUARE, None, {"nodes": ["B0", "B1"], "p": 100},
        {"A0": "pinned", "A1": "pinned", "B0": {"fix": "ux"}, "B1": {"fix": "ux"}},
        nodes=nodes, members=members | {"T": bar("H0", "H1", section="s", hinges=["start", "end"])},
        analysis={"order": 1},
    )  # fmt: skip
    assert peak(model, "my") == pytest.approx(bowed(100, 8), rel=1e-3)


@pytest.mark.parametrize("rotation", [20, 45, 90])
def test_a_free_column_has_the_same_imperfection_however_it_is_turned(rotation):
    def model(rotation):
        section = rectangle(250, 600, top="2ø16", bottom="2ø16", sides="2ø16")
        return single(section, [0, 0, 4], {"nodes": "B", "p": 220}, member={"rotation": rotation})

    assert uses(model(rotation))["bending"] == pytest.approx(uses(model(0))["bending"], rel=1e-6)


def test_a_turned_column_among_beams_leans_about_its_own_axes():
    model = single(
        rectangle(250, 600), None, {"nodes": "B", "p": 100}, {"A": "fixed", "C": "fixed", "D": "fixed"},
        nodes={"A": [0, 0, 0], "B": [0, 0, 4], "C": [5, 0, 0], "D": [9, 0, 0]},
        members={"M": bar("A", "B", section="s", rotation=45), "T": bar("C", "D", section="s")},
        analysis={"order": 1},
    )  # fmt: skip
    assert min(peak(model, "my"), peak(model, "mz")) >= 1.3 * 100 * 4 / 200


def test_an_angle_bows_about_its_principal_axes():
    points = np.array([[0, 0], [450, 0], [450, 180], [180, 180], [180, 450], [0, 450]])
    bars = np.array([[45, 45], [405, 45], [405, 135], [135, 135], [135, 405], [45, 405]])

    def model(angle):
        turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        outline = points @ turn
        places = bars @ turn - (outline.min(axis=0) + outline.max(axis=0)) / 2
        section = {"shape": "polygon", "points": outline.tolist(), "material": "C30/37", "stirrups": "ø8/150"}
        section["bars"] = placed((y, z, 16) for y, z in places.tolist())
        return single(section, [0, 0, 6], {"nodes": "B", "p": 700}, PINNED, code="ec2")

    legs, principal = (check(model(angle)) for angle in (0, math.pi / 4))
    assert row(legs, "bending").utilisation == pytest.approx(row(principal, "bending").utilisation, rel=3e-3)
    assert row(legs, "slenderness").demand == pytest.approx(row(principal, "slenderness").demand)


@pytest.mark.parametrize(
    ("rotation", "turn"), [(90, lambda y, z: (z, -y)), (180, lambda y, z: (-y, -z)), (-90, lambda y, z: (-z, y))]
)
def test_a_beam_typed_on_its_side_and_turned_upright_takes_every_rule(rotation, turn):
    ends = [(-100, -200, 16), (100, -200, 16), (-100, 200, 12), (100, 200, 12)]

    def model(rotation, turn):
        sizes = (300, 500) if rotation % 180 == 0 else (500, 300)
        section = rectangle(*sizes, bars=placed([*ends, (-33, -200, 20), (33, -200, 20)], turn), stirrups="ø8/125")
        cut = [{"members": "M", "bars": placed(ends, turn), **where} for where in ({"to": 0.9}, {"from": 5.1})]
        return single(section, [6, 0, 0], {"members": "M", "q": 20}, SIMPLE, {"rotation": rotation}, reinforcement=cut)

    upright, turned = uses(model(0, lambda y, z: (y, z))), uses(model(rotation, turn))
    keys = "bending", "shear", "shift_rule", "anchorage", "end_tie", "minimum_steel", "stirrup_spacing", "deflection"
    assert [turned[key] for key in keys] == pytest.approx([upright[key] for key in keys], rel=3e-3)


def test_a_square_beam_deflects_sideways_as_it_does_downwards():
    down, side = (uses(single(SQUARE, [7, 0, 0], {"members": "M", key: 5}, SIMPLE)) for key in ("q", "qy"))
    assert side["deflection_sideways"] == pytest.approx(down["deflection"], rel=2e-3)
    assert "deflection_sideways" not in down


def test_a_span_reaches_half_its_depth_into_a_rigid_end():
    verdict = check(single(SQUARE, [3.7, 0, 0], {"nodes": "B", "p": 5}, member={"rigid_ends": [1.2, 0]}))
    assert row(verdict, "deflection").capacity == pytest.approx(2 * (2500 + 150) / 250)


def test_the_crack_widens_steadily_as_the_moment_swings_from_one_face_to_the_other():
    model = Model(sections={"s": rectangle(300, 700, top="4ø20", bottom="4ø20", cover=35)})
    widths = [check_section(model, "s", my=my, mz=30).service["wk"] for my in range(90, 170, 5)]
    assert 0 < np.diff(widths).min() < np.diff(widths).max() < 0.02


def test_the_stirrups_of_a_tee_carry_sideways_shear_over_the_web_alone():
    web = rectangle(250, 500, bars=placed((y, z, 25) for y in (-70, 70) for z in (-195, 195)), stirrups="ø8/150")
    model = Model(sections={"tee": web | {"shape": "tee", "bf": 1200, "hf": 200}})
    expected = 0.9 * 195 * 2 * math.pi * 16 / 150 * 450 / 1.15 * 2.5 / 1e3
    assert check_section(model, "tee", vy=100, mz=1).uls["vy_rd"] == pytest.approx(expected)


def test_a_hollow_section_needs_steel_for_any_torque():
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    section = {"shape": "polygon", "points": (400 * corners).tolist(), "holes": [(250 * corners).tolist()]}
    section |= {
        "material": "C40/50",
        "stirrups": "ø8/250",
        "bars": placed((*at, 28) for at in (340 * corners).tolist()),
    }
    found = row(check(single(section, [4, 0, 0], {"nodes": "B", "mx": 145}, code="ec2")), "torsion")
    assert found.values["use_uncracked"] < 1
    assert found.status == "fail"


def test_plain_concrete_under_a_sideways_earthquake_is_not_passed():
    section, cases = (
        {"b": 400, "h": 800, "material": "C30/37", "plain": True},
        {"g": {"kind": "G1"}, "e": {"kind": "E"}},
    )
    loads = [{"case": "g", "nodes": "B", "p": 200}, {"case": "e", "nodes": "B", "fy": 200}]
    verdict = check(single(section, [0, 0, 2], {}, cases=cases, loads=loads, analysis={"imperfections": False}))
    assert row(verdict, "biaxial_bending").status == "not_checked"


@pytest.mark.parametrize(("length", "is_marked"), [(4.0, False), (4.1, True)])
def test_a_narrow_beam_that_nothing_holds(length, is_marked):
    """50/(h/b)^⅓ = 25 for h/b = 8, so 4 m for b = 160."""
    section = rectangle(160, 1280, top="2ø16", bottom="2ø16")
    found = check(single(section, [length - 1e-9, 0, 0], {"members": "M", "q": 5}, SIMPLE)).checks
    assert any(each.check == "lateral_torsional_buckling" for each in found) == is_marked


def test_drift_does_not_hang_on_the_direction_of_the_force():
    def drift(angle):
        load = {"nodes": "B", "fx": 5 * math.cos(angle), "fy": 5 * math.sin(angle)}
        return uses(single(SQUARE, [0, 0, 3], load, drift={"limit": 300}))["drift"]

    assert drift(0.7) == pytest.approx(drift(0), rel=6e-4)


def bay(**tables):
    grid = {"bays_x": [6], "bays_y": [5], "storeys": [3], "column": "s", "beam": "s"} | tables.pop("grid", {})
    return Model(sections={"s": SQUARE}, grid=grid, cases={"g": {"kind": "G1"}}, **tables)


def test_a_panel_may_span_along_a_beam_but_not_over_one():
    def model(span):
        corners = {"A": [0, 0, 0], "E": [3, 0, 0], "B": [6, 0, 0], "C": [6, 5, 0], "F": [3, 5, 0], "D": [0, 5, 0]}
        return single(
            SQUARE, None, {"panels": "P", "pressure": 4}, dict.fromkeys("ABCD", "fixed"), nodes=corners,
            members={name: bar(*name, section="s") for name in ("AE", "EB", "BC", "CF", "FD", "DA", "EF")},
            panels={"P": {"corners": list("ABCD"), "span": span}},
        )  # fmt: skip

    assert analyse(model("y")).floor_loads["g"]["total"] == pytest.approx(120)
    with pytest.raises(ModelError, match='spans over beam "EF"'):
        model("x")


def test_a_diaphragm_may_not_swallow_a_change_of_temperature():
    with pytest.raises(ModelError, match='diaphragm "floor1" prevents'):
        analyse(bay(grid={"diaphragms": True}, loads=[{"case": "g", "members": "beams", "temperature": 15}]))


def test_the_soil_pressure_of_an_earthquake_is_shown():
    cases = {"g": {"kind": "G1"}, "e": {"kind": "E"}}
    loads = [{"case": "g", "members": "M", "q": 30}, {"case": "e", "members": "M", "q": 15}]
    supports = {"A": {"fix": ["ux", "uy", "rx", "rz"]}}
    verdict = check(single(SQUARE, [4, 0, 0], {}, supports, {"soil": 2e4}, cases=cases, loads=loads))
    assert row(verdict, "soil_pressure_seismic").demand == pytest.approx(45 / 0.3)
