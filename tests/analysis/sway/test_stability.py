"""Imperfections, effective lengths, storeys, and the choice of the order."""

import math

import pytest
from builders import EI, PINNED_COLUMN, PLAIN, at, bar, column, elastic, example, general, rectangle, row, solved

from campata.analysis import analyse, stability
from campata.model import Model
from campata.verify import check, check_section

IMPERFECT = {"order": 1, "stiffness": "gross"}
CONCRETE = {"c": {"fck": 25, "ecm": 30_000, "creep": 2}}
SQUARE = rectangle(400, 400, material="c", top="3ø20", bottom="3ø20")
GROSS_EI = 30e6 * 0.4**4 / 12


@pytest.mark.parametrize(("height", "angle"), [(3, 1 / 200), (6.25, 0.8 / 200), (16, 1 / 300)])
@pytest.mark.parametrize("push", [2, -2])
def test_the_sway_leans_the_worse_way(height, angle, push):
    moment = solved(column(height, 100, push, analysis=IMPERFECT))["reactions"]["A"]["my"]
    assert moment == pytest.approx(-math.copysign(2 + 100 * angle, push) * height)


def test_both_directions_are_in_the_envelope_and_neither_is_in_service():
    combinations = {"U": {"factors": {"g": 1}}, "S": {"state": "characteristic", "factors": {"g": 1}}}
    envelopes = analyse(column(4, 100, analysis=IMPERFECT, combinations=combinations)).envelopes
    assert (envelopes["uls"]["C"]["my_max"][0], envelopes["uls"]["C"]["my_min"][0]) == pytest.approx((2, -2))
    assert envelopes["characteristic"]["C"]["my_max"][0] == 0


@pytest.mark.parametrize(("code", "bow"), [("ntc2018", 300), ("ec2", 400)])
@pytest.mark.parametrize("order", [1, 2])
def test_a_braced_column_bows(code, bow, order):
    model = column(
        6,
        2000,
        supports=PINNED_COLUMN,
        section=SQUARE,
        materials=CONCRETE,
        code=code,
        analysis=IMPERFECT | {"order": order},
    )
    magnifier = 1 / (1 - (order - 1) * 2000 * 36 / (math.pi**2 * GROSS_EI))
    assert abs(at(solved(model)["members"]["C"], "my", 3)) == pytest.approx(2000 * 6 / bow * magnifier, rel=1e-5)


def storeys(loads, count=3, base="fixed", **tables):
    """Two bays of rigid beams on columns that do not shorten."""
    grid = {"bays_x": [5, 5], "storeys": [3] * count, "column": "s", "beam": "rigid", "base": base}
    return elastic(loads, area=1e10, sections={"rigid": general(1e10, 1e15)}, grid=grid, **tables)


FLOORS = [
    {"nodes": [f"N{line}_{level}" for line in "123" for level in "123"], "p": 100},
    {"nodes": ["N1_1", "N1_2", "N1_3"], "fx": 10},
]


def test_the_sway_angle_of_a_frame_counts_its_columns():
    model = storeys(FLOORS[:1], analysis={"imperfections": True})
    drift = 900 * (2 / 3) * math.sqrt(2 / 3) / 200 / (3 * 12 * EI / 27)
    assert abs(solved(model)["nodes"]["N2_1"]["ux"]) == pytest.approx(1e3 * drift, rel=1e-3)


@pytest.mark.parametrize("loads", [FLOORS, FLOORS[:1]])
def test_theta_and_the_critical_load_of_a_shear_frame(loads):
    found = stability(storeys(loads)).combinations["U"]
    assert [storey["theta"] for storey in found["storeys"]] == pytest.approx(
        [p * 9 / (36 * EI) for p in (900, 600, 300)], rel=1e-3
    )
    assert found["alpha_cr"] == pytest.approx(3 * math.pi**2 * EI / 9 / 900, rel=2e-3)


def test_the_ratios_of_a_cantilever():
    found = stability(column(5, 800, 10, section=SQUARE, materials=CONCRETE, analysis=PLAIN | {"stiffness": "gross"}))
    u, each = 5 * math.sqrt(800 / GROSS_EI), found.combinations["U"]
    assert (each["moment_ratio"], each["drift_ratio"]) == pytest.approx((math.tan(u) / u, 3 * (math.tan(u) - u) / u**3))
    assert each["amplification"] == each["drift_ratio"]


def braced_frame(**tables):
    """Four storeys: a wall in line 1, and two columns."""
    nodes = {f"{line}{level}": [5 * i, 3 * level] for i, line in enumerate("WAB") for level in range(5)}
    members = {
        f"c{line}{level}": bar(
            f"{line}{level - 1}",
            f"{line}{level}",
            section="wall" if line == "W" else "s",
            role="wall" if line == "W" else "column",
        )
        for line in "WAB"
        for level in range(1, 5)
    }
    members |= {
        f"b{a}{level}": bar(f"{a}{level}", f"{b}{level}", section="s") for a, b in ("WA", "AB") for level in range(1, 5)
    }
    return Model(
        materials=CONCRETE,
        sections={"s": SQUARE, "wall": rectangle(250, 4000, material="c")},
        nodes=nodes,
        members=members,
        supports={f"{line}0": "fixed" for line in "WAB"},
        self_weight=False,
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": "beams", "q": 50}],
        combinations={"U": {"factors": {"g": 1}}},
        **tables,
    )


@pytest.mark.parametrize(
    ("named", "inertia"), [(None, 0.25 * 4**3 / 12), ([f"cA{i}" for i in range(1, 5)], 0.4**4 / 12)]
)
def test_the_global_criterion_takes_the_walls_or_the_members_named(named, inertia):
    criterion = stability(braced_frame(stability={"bracing": named})).combinations["U"]["criterion"]
    limit = 0.31 * 4 / 5.6 * 25e6 * inertia / 144
    assert (criterion["p_ed"], criterion["limit"], criterion["negligible"]) == (
        pytest.approx(2000),
        pytest.approx(limit),
        named is None,
    )


def test_effective_lengths_in_a_braced_frame_and_when_it_is_called_unbraced():
    columns = stability(braced_frame()).columns
    k = (2 / 3) / (2 * 2 / 5)
    assert (columns["cA1"]["braced"], columns["cW1"]["braced"]) == (True, False)
    assert columns["cA2"]["l0"] == pytest.approx(1.5 * (1 + k / (0.45 + k)))
    assert stability(braced_frame(stability={"braced": False})).columns["cA2"]["l0"] == pytest.approx(
        3 * math.sqrt(1 + 5 * k)
    )


@pytest.mark.parametrize(
    ("supports", "member", "l0"),
    [
        ({"A": "fixed"}, None, 8),
        (PINNED_COLUMN, None, 4),
        ({"A": "fixed", "B": {"fix": ["ux", "ry"]}}, None, 2),
        ({"A": "fixed", "B": {"fix": ["ry"]}}, None, 4),
        (PINNED_COLUMN, {"buckling_length": 5.5}, 5.5),
    ],
)
def test_effective_lengths_of_single_columns(supports, member, l0):
    found = stability(column(4, 100, supports=supports, member=member)).columns["C"]
    assert (found["l0"], found["slenderness"]) == pytest.approx((l0, l0 * math.sqrt(12) / 0.4))


@pytest.mark.parametrize(("top", "old"), [(-50, 15.25), (0, 37.02), (50, 58.80)])
def test_the_slenderness_limit_and_the_sign_of_rm(top, old):
    """End couples that turn opposite ways bend the column in single curvature, the worst case."""
    loads = [{"nodes": "A", "my": 50}, {"nodes": "B", "my": top}]
    for code, limit in (("ntc2008", old), ("ntc2018", 35.36)):
        model = column(4, 0.5 * 160 * 0.85 * 25 / 1.5, supports=PINNED_COLUMN, loads=loads, code=code)
        assert stability(model).columns["C"]["limit"] == pytest.approx(limit, abs=0.01)


@pytest.mark.parametrize(("name", "order"), [("stocky_frame", 1), ("slender_frame", 2)])
def test_the_two_examples_fall_on_either_side_and_both_commands_agree(name, order):
    model = example(name)
    found, result, verdict = stability(model), analyse(model), check(model)
    assert found.negligible == (order == 1) == ("may be ignored" in found.verdict)
    assert {(each["state"] == "uls", each["order"]) for each in result.combinations.values()} == {
        (True, order),
        (False, 1),
    }
    assert row(verdict, "bending", "B2_1").demand == pytest.approx(-min(result.envelopes["uls"]["B2_1"]["my_min"]))
    forced = check(example(name, analysis={"order": 1}))
    assert (row(verdict, "second_order").status, row(forced, "second_order").status) == (
        "pass",
        ["pass", "fail"][order - 1],
    )


def test_slenderness_alone_calls_for_second_order_and_fails_nothing():
    model = column(6, 1200, supports=PINNED_COLUMN, section=SQUARE, materials=CONCRETE, analysis={"stiffness": "gross"})
    assert (
        stability(model).verdict
        == "Second-order effects must be taken into account: C has λ = 52.0 against λlim = 34.4 in U."
    )
    assert (solved(model)["order"], row(check(model), "slenderness").status) == (2, "info")


@pytest.mark.parametrize(
    ("ductility", "band", "status"),
    [(2, "negligible", "pass"), (4, "amplify", "pass"), (7, "non_linear", "not_checked"), (10, "not_allowed", "fail")],
)
def test_the_seismic_bands(ductility, band, status):
    model = column(
        3,
        400,
        section=SQUARE,
        materials=CONCRETE,
        stability={"ductility": ductility},
        combinations={},
        cases={"g": {"kind": "G1"}, "e": {"kind": "E"}},
        loads=[{"case": "e", "nodes": "B", "fx": 10}],
    )
    (storey,) = stability(model).combinations["SEIS-1"]["storeys"]
    theta = ductility * 400 * 9 / (3 * 0.5 * GROSS_EI)
    assert (storey["theta"], storey["band"]) == (pytest.approx(theta), band)
    assert row(check(model), "seismic_second_order").status == status
    if band == "amplify":
        assert abs(solved(model, "SEIS-1")["reactions"]["A"]["my"]) >= 30 / (1 - theta)


def test_a_thin_column_is_checked_out_of_the_plane_by_nominal_curvature():
    bars = [{"y": y, "z": z, "diameter": 20} for y in (-55, 55) for z in (-250, 250)]
    tables = {"materials": CONCRETE, "analysis": PLAIN, "supports": PINNED_COLUMN}
    model = column(4, 900, section=rectangle(200, 600, material="c", bars=bars), **tables)
    fcd, fyd = 0.85 * 25 / 1.5, 450 / 1.15
    nu, omega, slenderness = 900e3 / (120_000 * fcd), 400 * math.pi * fyd / (120_000 * fcd), 20 * math.sqrt(12)
    curvature = (1 + omega - nu) / (0.6 + omega) * (1 + 2 * (0.475 - slenderness / 150)) * fyd / 2e5 / (0.45 * 155)
    on_its_side = Model(
        materials=CONCRETE,
        sections={"s": rectangle(600, 200, material="c", bars=[{**b, "y": b["z"], "z": b["y"]} for b in bars])},
    )
    found = row(check(model), "buckling")
    assert found.demand == pytest.approx(0.9 * (4000 / 300 + curvature * 4000**2 / 10))
    assert found.capacity == pytest.approx(check_section(on_its_side, "s", n=-900, my=1).uls["my_rd"])
    assert "l0 = 4.00 m" in found.reason
    assert check(column(5.5, 900, section=rectangle(200, 600, material="c", bars=bars), **tables)).status == "fail"
    shorter = column(
        4, 900, section=rectangle(200, 600, material="c", bars=bars), member={"buckling_length": [4, 1.5]}, **tables
    )
    assert row(check(shorter), "buckling").demand == pytest.approx(900 * 0.02)


def test_a_slender_column_is_checked_under_both_moments_together():
    loads = [{"nodes": "A", "my": 150}, {"nodes": "B", "my": -150}]
    verdict = check(
        column(
            4.5,
            700,
            supports=PINNED_COLUMN,
            section=rectangle(250, 600, top="2ø20", bottom="2ø20"),
            loads=loads,
            analysis=PLAIN,
        )
    )
    alpha = 1 + 0.5 * (700e3 / (150_000 * 0.85 * 25 / 1.5) - 0.1) / 0.6
    expected = row(verdict, "bending").utilisation ** alpha + row(verdict, "buckling").utilisation ** alpha
    assert row(verdict, "biaxial_bending").utilisation == pytest.approx(expected)


def test_a_length_given_beyond_what_the_model_shows_adds_its_own_moment():
    plain, longer = (
        check(column(4, 1000, supports=PINNED_COLUMN, member=member)) for member in (None, {"buckling_length": [9, 4]})
    )
    assert not [each for each in plain.checks if each.check == "buckling_in_plane"]
    assert row(longer, "buckling_in_plane").demand > 3 * row(plain, "bending").demand
