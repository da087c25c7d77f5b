"""The factors that each part of a load takes: static equilibrium, finishes on cantilevers, durations, earthquakes."""

import math

import numpy as np
import pytest
from builders import PLAIN, bar, beam, column, rectangle, row

from campata.analysis import analyse, stability
from campata.model import Model
from campata.verify import check

OVERHANG = ["pinned", "roller", "free"]
CASES = {"g1": {"kind": "G1"}, "g2": {"kind": "G2"}, "q": {"kind": "Q", "category": "A"}}


def spread(**loads):
    return [{"case": case, "members": "beams", "q": q} for case, q in loads.items()]


def long_overhang(spans=(4.0, 2.75), supports=OVERHANG, **tables):
    section = rectangle(material="C28/35", cover=35, top="4ø20", bottom="2ø16")
    return beam(spans, section=section, supports=supports, cases=CASES, loads=spread(g1=10, g2=6, q=11), **tables)


@pytest.mark.parametrize(
    ("code", "g2"), [("ntc2018", (0.8, 1.5)), ("ntc2008", (0.0, 1.5)), ("ec2", (0.9, 1.1))], ids=str
)
def test_the_least_reaction_behind_an_overhang(code, g2):
    held, lifted = 2 * (0.9 * 13.75 + g2[0] * 6), 2.75**2 / 8 * (1.1 * 13.75 + g2[1] * 6 + 1.5 * 11)
    found = analyse(long_overhang(code=code)).static_equilibrium["N1"]
    assert (found["stabilising"], found["destabilising"], found["fz_min"]) == pytest.approx(
        (held, lifted, held - lifted)
    )


def test_a_support_that_must_hold_down_is_stated_with_its_force():
    verdict = check(long_overhang())
    found = row(verdict, "static_equilibrium")
    assert (found.status, found.values) == ("info", {"node": "N1", "fz_min": pytest.approx(-4.05, abs=0.005)})
    assert any("EQU" in warning and "N1 (4.05 kN)" in warning for warning in verdict.warnings)
    assert not any("hold" in warning for warning in check(long_overhang((4.0, 1.5))).warnings)


@pytest.mark.parametrize("is_space", [False, True])
def test_a_member_that_reaches_past_the_tipping_point_is_switched_there(is_space):
    """A gallows on two feet 2 m apart, whose one arm is 5 m long. Statics gives the reaction at its back foot."""
    nodes = {"A": [0, 0], "B": [2, 0], "C": [0, 3], "D": [5, 3]}
    model = Model(
        self_weight=False,
        sections={"s": rectangle()},
        nodes={name: [x, *[0] * is_space, z] for name, (x, z) in nodes.items()},
        members={name: bar(*name, section="s") for name in ("AB", "AC", "DC")},
        supports={"A": {"fix": ["ux", "uy", "uz", "rx", "rz"]} if is_space else "pinned", "B": "roller"},
        cases={"g": {"kind": "G1"}, "w": {"kind": "Q", "category": "wind", "reversible": True}},
        loads=[
            {"case": "g", "members": "DC", "q": 4},
            {"case": "g", "members": "DC", "p": 6, "at": 1},
            {"case": "g", "nodes": "C", "p": 40},
            {"case": "g", "nodes": "D", "my": 3},
            {"case": "w", "nodes": "C", "fx": -2},
        ],
        analysis=PLAIN,
    )
    found = analyse(model).static_equilibrium["A"]
    expected = 0.9 * (40 + 4 * 2 / 2), 1.1 * (4 * 3**2 / 2 + 6 * 2 + 3) / 2 + 1.5 * 2 * 3 / 2
    assert (found["stabilising"], found["destabilising"]) == pytest.approx(expected, rel=2e-4)


def test_imposed_deformations_and_given_combinations_have_no_static_equilibrium():
    loads = [*spread(g1=10), {"case": "g1", "nodes": "N1", "settlement": 30}]
    found = analyse(beam([5, 5], cases=CASES, loads=loads, self_weight=False)).static_equilibrium["N1"]
    assert found["fz_min"] == pytest.approx(50 * (0.9 * 7 / 16 - 1.1 / 16))
    given = analyse(long_overhang(combinations={"U": {"factors": {"g1": 1}}}))
    assert (given.static_equilibrium, any("EQU" in note for note in given.assumptions)) == ({}, True)


@pytest.mark.parametrize(("share", "lifts"), [(0.97, False), (1.03, True)])
def test_soil_that_would_pull_in_static_equilibrium_alone_does_not_pass(share, lifts):
    """A rigid footing of length l: a load at its middle presses its edge by P/l, and one at the far edge by −2P/l."""
    model = Model(
        self_weight=False,
        sections={"s": rectangle(600, 900)},
        beam={"spans": [3.0], "section": "s", "soil": 2000},
        cases={"g": {"kind": "G1"}},
        loads=[
            {"case": "g", "members": "S1", "p": 100, "at": 1.5},
            {"case": "g", "nodes": "N2", "p": share * 100 * 0.9 / 1.1 / 2},
        ],
    )
    assert [each.status for each in check(model).checks if each.check == "uplift"] == ["not_checked"] * lifts


@pytest.mark.parametrize(
    ("spans", "supports"), [((5, 2), OVERHANG), ((2, 5), OVERHANG[::-1]), ((5, 0.7, 1.3), [*OVERHANG, "free"])]
)
def test_finishes_are_favourable_on_the_cantilever_alone(spans, supports):
    section = rectangle(material="C35/45", cover=35, top="4ø20", bottom="3ø16")
    tables = {"cases": CASES, "loads": spread(g1=9, g2=12, q=7), "self_weight": False}
    found = row(check(beam(spans, section=section, supports=supports, **tables)), "bending", f"S{spans.index(5) + 1}")
    span, hogging = 1.3 * 9 + 1.5 * 19, 2 * (1.3 * 9 + 0.8 * 12)
    assert (found.demand, found.status) == (pytest.approx((2.5 * span - hogging / 5) ** 2 / (2 * span)), "fail")


def test_finishes_are_favourable_on_a_cantilever_and_on_the_span_that_it_carries():
    model = Model(
        self_weight=False,
        sections={"s": rectangle()},
        nodes={"A": [0, 0], "B": [5, 0], "C": [6.5, 0], "D": [10, 0]},
        members={name: bar(*name, section="s", hinges=["start"] * (name == "CD")) for name in ("AB", "BC", "CD")},
        supports={"A": "pinned", "B": "roller", "D": "roller"},
        cases=CASES,
        loads=spread(g1=9, g2=12, q=7),
    )
    span, hogging = 1.3 * 9 + 1.5 * 19, (1.3 * 9 + 0.8 * 12) * (1.5**2 / 2 + 1.5 * 3.5 / 2)
    found = max(analyse(model).envelopes["uls"]["AB"]["my_max"])
    assert found == pytest.approx((2.5 * span - hogging / 5) ** 2 / (2 * span))


def test_a_parapet_goes_with_its_cantilever_and_each_cantilever_is_switched_apart():
    loads = [*spread(g2=10), {"case": "g2", "nodes": ["N1", "N4"], "p": 5}]
    model = beam([2, 4, 2], supports=["free", *OVERHANG], cases=CASES, loads=loads, self_weight=False)
    # Each cantilever weighs 25 kN and has a moment of 30 kNm at its root.
    least = 0.8 * (20 + 25 + 30 / 4) - 1.5 * 30 / 4
    assert analyse(model).reaction_envelopes["uls"]["N2"]["fz_min"] == pytest.approx(least)


def joist(cases, **loads):
    return Model(
        self_weight=False,
        sections={"s": {"b": 120, "h": 240, "material": "C24"}},
        beam={"spans": [3.0], "section": "s", "restraints": "full"},
        cases={"g": {"kind": "G1"}, **cases},
        loads=spread(**loads),
    )


@pytest.mark.parametrize("kind", ["G1", "G2"])
def test_timber_is_checked_under_the_permanent_load_alone(kind):
    found = row(check(joist({"p": {"kind": kind, "duration": "long"}}, g=8.3, p=0.3)), "bending")
    expected = 1.3 * 8.3 * 9 / 8 / (0.6 * 24 / 1.5 * 1.152)
    assert (found.utilisation, found.values["kmod"], found.status) == (pytest.approx(expected), 0.6, "fail")


def test_each_duration_has_its_own_combination():
    cases = {"p": {"kind": "G2", "duration": "medium"}, "store": {"kind": "Q", "category": "E"}}
    model = joist(cases | {"snow": {"kind": "Q", "category": "snow"}}, g=2, p=0.1, store=4, snow=0.1)
    found = row(check(model), "bending")
    assert (found.demand, found.values["kmod"]) == pytest.approx(((1.3 * 2 + 1.5 * 4) * 9 / 8, 0.7))


def weak_columns(**tables):
    column = rectangle(300, 350, material="C28/35", cover=35, top="3ø22", bottom="3ø22", stirrups="ø8/250")
    deep = rectangle(300, 700, material="C28/35", cover=35, top="5ø20", bottom="4ø20", stirrups="ø8/200")
    pushes = [{"case": "e", "nodes": f"N1_{level}", "fx": 62 * level} for level in (1, 2)]
    return Model(
        sections={"c": column, "b": deep},
        grid={"bays_x": [5.0] * 3, "storeys": [3.2] * 2, "column": "c", "beam": "b"},
        cases={"g1": CASES["g1"], "q": CASES["q"], "e": {"kind": "E"}},
        loads=spread(g1=20, q=8) + pushes,
        stability={"ductility": 3.9},
        **tables,
    )


def test_a_model_with_an_earthquake_is_incomplete():
    verdict = check(weak_columns())
    assert (verdict.status, row(verdict, "seismic_design").status) == ("incomplete", "not_checked")
    given = check(beam(combinations={"S": {"state": "seismic", "factors": {"g": 1}}}))
    assert row(given, "seismic_design").status == "not_checked"


def test_an_earthquake_does_not_meet_the_creep_of_timber():
    """A timber and a steel post, tied at their heads, share the force as their elastic stiffnesses."""
    model = Model(
        self_weight=False,
        sections={"t": {"b": 200, "h": 300, "material": "C24"}, "s": {"profile": "HEB 160", "material": "S275"}},
        nodes={"A": [0, 0], "B": [0, 3], "C": [4, 0], "D": [4, 3]},
        members={"T": bar("A", "B", section="t"), "S": bar("C", "D", section="s")},
        supports={"A": "fixed", "C": "fixed"},
        diaphragms={"roof": {"z": 3}},
        cases={"e": {"kind": "E"}},
        loads=[{"case": "e", "diaphragms": "roof", "fx": 10}],
        analysis={"order": 1},
    )
    steel, timber = 210_000 * 2492e4, 11_000 * 200 * 300**3 / 12
    found = np.max(analyse(model).envelopes["seismic"]["S"]["vz_max"])
    assert math.isclose(found, 10 * steel / (steel + timber), rel_tol=1e-3)


def mast(weight, ductility, **tables):
    """A 400 mm square cantilever, 4 m high, pushed by 10 kN. Returns it with half its gross EI."""
    model = column(
        4,
        weight,
        cases={"g": {"kind": "G1"}, "e": {"kind": "E"}},
        loads=[{"case": "e", "nodes": "B", "fx": 10}],
        combinations={"S": {"state": "seismic", "factors": {"g": 1, "e": 1}}},
        stability={"ductility": ductility},
        **tables,
    )
    return model, 0.5 * 22e6 * 3.3**0.3 * 0.4**4 / 12


@pytest.mark.parametrize("member", [{}, {"stiffness_factor": 0.2}])
def test_an_earthquake_meets_half_the_gross_stiffness_in_second_order(member):
    """With the nominal stiffness, a quarter of that, this load would be beyond buckling."""
    model, ei = mast(1500, 1, member=member)
    k = math.sqrt(1500 / ei)
    found = analyse(model).combinations["S"]
    assert abs(found["reactions"]["A"]["my"]) == pytest.approx(10 * math.tan(4 * k) / k, rel=2e-3)
    assert stability(model).combinations["S"]["alpha_cr"] == pytest.approx(math.pi**2 * ei / 8**2 / 1500, rel=1e-3)


def test_the_nominal_stiffness_is_taken_as_written_with_a_warning():
    result = analyse(mast(100, 1)[0], stiffness="nominal")
    assert (result.combinations["S"]["stiffness"], any("holds creep" in each for each in result.warnings)) == (
        "nominal",
        True,
    )


def test_the_ductile_drift_amplifies_the_seismic_moment_in_full():
    model, ei = mast(300, 4)
    theta = 4 * 300 * 4**2 / (3 * ei)
    assert abs(analyse(model).combinations["S"]["reactions"]["A"]["my"]) == pytest.approx(40 / (1 - theta), rel=1e-3)


def test_one_panel_over_two_spans_is_patterned_span_by_span():
    """With one of two equal spans loaded, the greatest moment is 49·q·L²/512."""
    nodes = {name: [5 * (k % 3), 4 * (k // 3), 0] for k, name in enumerate("ABCDEF")}
    supports = {name: {"fix": ["ux", "uy", "uz", "rx"] if name in "AD" else ["uy", "uz"]} for name in nodes}
    model = Model(
        self_weight=False, sections={"s": rectangle()}, nodes=nodes, supports=supports,
        members={name: bar(*name, section="s") for name in ("AB", "BC", "DE", "EF")},
        panels={"P": {"corners": list("ACFD"), "span": "y"}}, cases={"q": {"kind": "Q", "category": "B"}},
        loads=[{"case": "q", "panels": "P", "pressure": 5}],
    )  # fmt: skip
    envelope = analyse(model).to_dict()["envelopes"]["uls"]["AB"]
    assert max(envelope["my_max"]) == pytest.approx(49 * 15 * 25 / 512, rel=1e-6)
