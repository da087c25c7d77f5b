"""The DM 1996 rules, the other crack limit states, and the exemptions."""

import math
from dataclasses import replace

import pytest
from builders import PINNED_COLUMN, PLAIN, beam, column, layers, rectangle, row

from campata.model import Model
from campata.model.codes import CODES
from campata.verify import check, check_section
from campata.verify.concrete.rules.exemptions import basic_span_depth

LECTURE = {
    "materials": {"c": {"rck": 25}, "b": {"type": "rebar", "class": "FeB44k", "es": 206_000}},
    "sections": {
        "s": rectangle(material="c", rebar="b", stirrups="ø8/150", layers=layers((460, 1250, 20), (40, 780, 20)))
    },
    "service": {"rules": "dm1996", "modular_ratio": 7},
}
"""The 300 × 500 beam of a university lecture on ENV 1992 and DM 1996."""


def lecture(my):
    return check_section(Model(**LECTURE), "s", my=my).service


def test_the_lectures_section():
    found = lecture(80.6)
    expected = {"x": 127.37, "i_cracked": 121_644e4, "sigma_s": 154.28, "i_uncracked": 374_875.4e4, "m_cr": 29.59}
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    crack = lecture(100.7)["crack"]
    assert [crack[key] for key in ("sigma_s", "rho_eff", "sr_max", "eps_sm")] == pytest.approx(
        [192.75, 0.04167, 1.7 * 98, 0.000895], rel=1e-3
    )


@pytest.mark.parametrize(("my", "width"), [(80.6, 0.1164), (100.7, 0.1492), (103.8, 0.1542), (129.7, 0.1956)])
def test_the_lectures_crack_widths(my, width):
    assert lecture(my)["wk"] == pytest.approx(width, abs=1e-4)


def lecture_beam(**service):
    states = {"uls": 1, "characteristic": 0.7, "quasi_permanent": 0.56}
    given = {state: {"state": state, "factors": {"g": factor}} for state, factor in states.items()}
    tables = LECTURE | {"service": LECTURE["service"] | service}
    return check(beam([5], 8 * 143.9 / 25, self_weight=False, combinations=given, **tables))


def test_the_lectures_beam():
    verdict = lecture_beam(cracks={"characteristic": 0.2})
    assert row(verdict, "crack_control_steel").demand == pytest.approx(232.6, abs=0.05)
    limits = [
        row(verdict, name).capacity
        for name in ("concrete_stress_characteristic", "concrete_stress_quasi_permanent", "steel_stress")
    ]
    assert limits == pytest.approx([12.45, 9.34, 301], abs=0.005)
    width = row(verdict, "crack_width_characteristic")
    assert (width.demand, width.capacity, "DM 1996" in width.clause) == (pytest.approx(0.149, abs=5e-4), 0.2, True)
    tables = [row(lecture_beam(), f"crack_bar_{name}") for name in ("diameter", "spacing")]
    assert [(each.capacity, each.status) for each in tables] == [(32 * 500 / 400, "info"), (300, "info")]
    assert row(lecture_beam(exposure="XS1"), "concrete_stress_characteristic").capacity == pytest.approx(0.5 * 20.75)


def test_dm1996_asks_a_deep_beam_for_skin_bars_and_a_sheared_one_for_close_stirrups():
    def verdict(**section):
        return check(beam([5], 150, 0, rectangle(300, 1100, **section), service={"rules": "dm1996"}))

    bare, skinned = row(verdict(), "skin_steel"), row(verdict(sides="5ø10"), "skin_steel")
    assert (bare.demand, bare.status, skinned.status) == (pytest.approx(0.2 * 3 * 165_000 / 450), "fail", "pass")
    found = row(verdict(), "stirrups_against_cracks")
    v_cd = 0.25 * 0.7 * 0.3 * 25 ** (2 / 3) / 1.5 * (1.2 * 300 * 1057 + 40 * 400 * math.pi)
    stress = (2.5e3 * (225 + 1.3 * 8.25) - 3 * v_cd) / (32 * math.pi / 150 * 1057)
    assert (found.values["stress"], found.capacity) == pytest.approx((stress, 50))


def pressed(p, my, **service):
    given = {state: {"state": state, "factors": {"g": 1}} for state in ("frequent", "quasi_permanent")}
    section = rectangle(layers=layers((40, 1250, 20), (460, 1250, 20)))
    loads = [{"nodes": "B", "my": my}]
    return check(
        column(
            3,
            p,
            supports=PINNED_COLUMN,
            section=section,
            loads=loads,
            analysis=PLAIN,
            combinations=given,
            service=service,
        )
    )


def test_decompression_comes_at_the_edge_of_the_kern():
    """The kern of this section, with n = 15, is 101.95 mm."""
    found = row(pressed(1000, 101.95, sensitive=True, exposure="XC4"), "decompression_quasi_permanent")
    assert found.utilisation == pytest.approx(1, abs=1e-4)
    assert row(pressed(0, 5, cracks={"frequent": "decompression"}), "decompression_frequent").status == "fail"


def test_crack_formation():
    found = row(pressed(0, 45, sensitive=True, exposure="XD3"), "crack_formation_frequent")
    assert (found.demand, found.capacity) == pytest.approx(
        (45e6 * 250 / (3.125e9 + 15 * 2500 * 210**2), 0.25 * 25 ** (2 / 3))
    )
    assert found.status == "fail"


@pytest.mark.parametrize(
    ("system", "circolare", "eurocode", "old"),
    [
        ("simple", (14, 20), (14, 20), (18, 25)),
        ("end", (18.2, 26), (18, 26), (23, 32)),
        ("interior", (21, 30), (20, 30), (25, 35)),
        ("cantilever", (5.6, 8), (6, 8), (7, 10)),
    ],
)
def test_the_tables_of_span_over_depth(system, circolare, eurocode, old):
    def limits(code):
        return [basic_span_depth(code, system, 30, rho, 0) for rho in (0.015, 0.005)]

    assert limits(CODES["ntc2018"]) == pytest.approx(circolare)
    assert limits(CODES["ec2"]) == pytest.approx(eurocode, abs=1.01)
    assert limits(replace(CODES["ntc2018"], is_dm1996=True)) == pytest.approx(old)


def test_span_over_depth_with_its_modifiers_decides_nothing():
    tee = rectangle(300, 400, shape="tee", bf=1200, hf=100, top="2ø12")
    verdict = check(beam([9], 6, 4, tee, deflection={"partitions_age": 60}))
    found, used = row(verdict, "span_depth"), row(verdict, "bending").utilisation
    basic = 11 + 0.0015 * 25 / (472 * math.pi / (300 * 357))
    assert (found.demand, found.capacity, found.status) == (
        22.5,
        pytest.approx(basic * 500 / (450 * used) * 0.8 * 7 / 9),
        "info",
    )
    systems = check(beam([5, 5, 5, 1.5], supports=["pinned", "roller", "roller", "roller", "free"]))
    assert [row(systems, "span_depth", f"S{i}").values["system"] for i in (1, 2, 3, 4)] == [
        "end",
        "interior",
        "end",
        "cantilever",
    ]
