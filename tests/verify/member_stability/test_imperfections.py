"""Imperfections, limit points, and the moments that go into the checks of compressed members."""

from math import pi, sqrt, tan

import pytest
from buckling_models import PINNED, arch, chain, frame, reduction, two_cases
from builders import PINNED_COLUMN, column, general, rectangle, row
from scipy.optimize import brentq
from steel_models import CLOSE, E, steel

from campata.analysis import analyse
from campata.verify import check


@pytest.mark.parametrize("order", ["auto", 1, 2])
def test_second_order_is_counted_once(order):
    model = column(
        8, 400, supports=PINNED_COLUMN, section=steel("HEA 200"), member={"restraints": "full"},
        loads=[{"members": "C", "qx": 5}], code="ec2", analysis={"order": order},
    )  # fmt: skip
    squash, slenderness = 5383 * 0.275, sqrt(5383 * 275 / (pi**2 * E * 3692e4 / 64e6))
    n = 400 / (reduction(slenderness, 0.34) * squash)
    verdict = check(model)
    assert row(verdict, "buckling").utilisation == pytest.approx(
        n + 0.95 * (1 + 0.8 * n) * 40 / (429.5 * 0.275), rel=CLOSE
    )
    assert row(verdict, "second_order").status == "pass"


def test_first_order_still_fails_a_steel_frame_that_sways():
    model = column(5, 400, 5, section=steel("HEA 200"), member={"restraints": "full"}, analysis={"order": 1})
    assert row(check(model), "second_order").status == "fail"


def test_an_arch_takes_the_imperfection_of_its_mode():
    """EN 1992-2 §5.2(106) gives 15 mm, which is drawn into the nodes of a perfect analysis."""

    def moment(model):
        members = analyse(model).to_dict()["envelopes"]["uls"].values()
        return max(max(max(each["my_max"]), -min(each["my_min"])) for each in members)

    drawn = moment(arch(45, 0.015, analysis={"imperfections": False}))
    assert moment(arch(45)) == pytest.approx(drawn, rel=0.1)
    assert row(check(arch(53.3)), "bending", "CD").status == "fail"


def test_a_storey_that_twists_first_is_twisted_by_its_imperfection():
    corners = {"P": (4, 4), "Q": (-4, 4), "R": (-4, -4), "S": (4, -4), "O": (0, 0)}
    nodes = {name: [*xy, 0] for name, xy in corners.items()} | {name.lower(): [*xy, 4] for name, xy in corners.items()}
    members = {name + name.lower(): {"section": "leg", **PINNED} for name in "PQRS"} | {"Oo": {}}
    model = frame(
        nodes, members, dict.fromkeys(corners, "fixed"), [{"nodes": list("pqrs"), "p": 200}],
        general(1e6, 1e11, 1e11, 1e9), sections={"leg": general(1e5, 1e9, 1e9, 1e3)}, analysis={"order": 1},
        materials={"m": {"type": "elastic", "e": 30_000, "poisson": 0.25}},
        diaphragms={"roof": {"nodes": list("pqrso")}},
    )  # fmt: skip
    envelope = analyse(model).to_dict()["envelopes"]["uls"]["Oo"]
    assert max(envelope["t_max"]) == pytest.approx(4 * 200 * sqrt(32) * sqrt(0.5 * (1 + 1 / 5)) / 200, rel=CLOSE)


def test_the_sum_out_of_the_plane_keeps_the_moment_of_the_sway():
    nodes = {"A": [0, 0], "B": [0, 5], "C": [6, 0], "D": [6, 5]}
    members = {"AB": {}, "CD": {"section": "t"}, "BD": {"section": "t", **PINNED}}
    model = frame(
        nodes, members, {"A": "fixed", "C": "pinned"}, [{"nodes": "B", "p": 320, "fx": 4}, {"nodes": "D", "p": 680}],
        sections={"t": steel("SHS 250x10")}, stability={"held": ["B", "D"]},
    )  # fmt: skip
    k = sqrt(320 / (E * 8356e-5))
    flexibility = (tan(5 * k) - 5 * k) / (320 * k)
    sideways = (4 + 1000 * 2 / sqrt(5) * sqrt(0.75) / 200) / (1 - 680 * flexibility / 5)
    found = row(check(model), "buckling", "AB")
    # Only the cantilever's own growth of the moment, under 1.25 times, is left to the formula.
    assert sideways * tan(5 * k) / k / 1.35 < found.values["my_ed_z"] < sideways * tan(5 * k) / k
    assert found.status == "fail"


def test_a_stepped_column_gains_nothing_from_the_moment_of_its_heavy_part():
    """A model-computed fibre analysis with imperfections collapses at 0.93 of the load."""
    nodes, members = chain([[0, 0], [0, 4], [0, 12]], restraints="full")
    members["AB"]["section"] = "t"
    loads, supports = (
        [{"nodes": "C", "p": 750}, {"members": ["AB", "BC"], "qx": 5}],
        {"A": "fixed", "C": {"fix": ["ux"]}},
    )
    model = frame(nodes, members, supports, loads, steel("HEA 200"), sections={"t": steel("HEB 300")})
    assert row(check(model), "buckling", "BC").utilisation > 1 / 0.93


@pytest.mark.parametrize(("share", "status"), [(0.4, "pass"), (0.8, "not_checked")])
def test_a_shallow_roof_is_not_passed_near_snap_through(share, status):
    """Two bars of rise h and length L snap through at 2·EA·(h/L)³/(3·√3)."""
    nodes, members = chain([[0, 0], [6, 0.15], [12, 0]], restraints="full", **PINNED)
    loads = [{"nodes": "B", "p": share * 2 * E * 5.381 * (0.15 / 6) ** 3 / 27**0.5}]
    assert row(check(frame(nodes, members, {"A": "pinned", "C": "pinned"}, loads)), "second_order").status == status


def test_snap_through_is_found_beside_a_combination_with_a_lower_critical_load():
    nodes, members = chain([[0, 0], [6, 0.15], [12, 0]], restraints="full", **PINNED)
    nodes, members["DE"] = nodes | {"D": [14, 0], "E": [14, 10]}, {"restraints": "full"}
    loads, tables = two_cases(
        {"nodes": "B", "p": 0.8 * 2 * E * 5.381 * (0.15 / 6) ** 3 / 27**0.5}, {"nodes": "E", "p": 200}
    )
    model = frame(nodes, members, {"A": "pinned", "C": "pinned", "D": "fixed"}, loads, **tables)
    assert row(check(model), "second_order").status == "not_checked"


def test_a_raking_cantilever_takes_its_imperfection_once():
    section = rectangle(500, 300, material="C30/37", top="3ø16", bottom="3ø16")
    verdict = check(
        frame(*chain([[0, 0], [3.6, 4.8]]), {"A": "fixed"}, [{"nodes": "B", "fx": -141, "fz": -188}], section)
    )
    alpha = row(verdict, "second_order").values["alpha_cr"]
    greatest = max(each.demand for each in verdict.checks if each.check in ("bending", "buckling_in_plane"))
    assert greatest == pytest.approx(235 * 12 / 300 / (1 - 1 / alpha), rel=0.01)


def test_a_leaning_column_beyond_its_limit_point_is_not_passed():
    """With finite rotations it carries k·L·(1 − θ0^(2/3))^(3/2), which is 657 kN."""
    supports, section = {"A": "pinned", "B": {"springs": {"ux": 150}}}, rectangle(400, 400, top="3ø20", bottom="3ø20")
    model = frame(*chain([[0, 0], [0.1, 5]]), supports, [{"nodes": "B", "p": 695}], section)
    assert row(check(model), "second_order").status == "not_checked"


def test_a_moment_within_a_column_takes_no_low_factor():
    loads = [{"members": "C", "at": 4, "my": 40}, {"nodes": "B", "my": 40}]
    model = column(5, 300, supports=PINNED_COLUMN, section=steel(), member={"restraints": "full"}, loads=loads)
    assert row(check(model), "buckling").values["cm_y"] >= 0.9


def test_a_chosen_stiffness_does_not_pass_a_column_that_is_near_to_buckling():
    """EI = 0.3·Ecm/1.2/(1 + 0.5·φ)·I gives an Euler load of about 290 kN."""
    section = rectangle(300, 300, top="3ø16", bottom="3ø16")
    model = column(5, 200, 2, section=section, analysis={"stiffness": "reduced"})
    assert row(check(model), "second_order").status == "not_checked"


def test_a_post_that_is_mostly_rigid_buckles_as_its_flexible_part_lets_it():
    """A cantilever of length a under a rigid length b buckles at k·b·tan(k·a) = 1."""
    model = column(5, 1500, section=steel(), member={"restraints": "full", "rigid_ends": [0, 4]})
    k = brentq(lambda k: 4 * k * tan(k) - 1, 0.1, 1.5)
    assert row(check(model), "second_order").values["alpha_cr"] == pytest.approx(k**2 * E * 8356e-5 / 1500, rel=CLOSE)
