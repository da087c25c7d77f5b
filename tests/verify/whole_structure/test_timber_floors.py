"""The vibration of timber floors, against the closed forms of a simple span."""

import math

import pytest
from builders import bar, rectangle, row

from campata.model import Model
from campata.verify import check, design

G = 9.80665


def floor(span, b, h, g, q, spans=None, **tables):
    """Glulam joists, whose E is 11,500 MPa, with their own weight left out."""
    spans = spans or [span]
    supports = ["pinned", *["free"] * (len(spans) - 1), "roller"]
    return Model(
        self_weight=False,
        sections={"j": {"b": b, "h": h, "material": "GL24h"}},
        beam={"spans": spans, "section": "j", "restraints": "full", "supports": supports},
        cases={"g": {"kind": "G2"}, "q": {"kind": "Q", "category": "A"}},
        loads=[{"case": "g", "members": "beams", "q": g}, {"case": "q", "members": "beams", "q": q}],
        **tables,
    )


def frequency(span, b, h, load):
    return math.pi / 2 / span**2 * math.sqrt(11.5e6 * b * h**3 / 12e12 / (load / G))


def test_a_floor_under_8_hz_is_not_checked_unless_the_model_sets_its_own_limit():
    verdict = check(floor(7.5, 140, 360, 1.7, 1.4))
    found = row(verdict, "vibration")
    assert (verdict.status, found.status) == ("incomplete", "not_checked")
    assert found.capacity == pytest.approx(frequency(7.5, 140, 360, 1.7 + 0.3 * 1.4), rel=1e-4)
    assert check(floor(7.5, 140, 360, 1.7, 1.4, vibration={"limit": 4})).status == "pass"


@pytest.mark.parametrize(("code", "load", "a", "base"), [("ntc2018", 1.8, 1.0, 120), ("ec2", 1.5, 1.5, 100)])
@pytest.mark.parametrize("spans", [[4.0], [1.0, 3.0]])
def test_a_stiff_floor_meets_all_three_rules(code, load, a, base, spans):
    verdict, f1 = check(floor(4, 120, 240, 1.5, 1.0, spans, code=code)), frequency(4, 120, 240, load)
    sag, speed = (
        max((each for each in verdict.checks if each.check == name), key=lambda each: each.demand)
        for name in ("point_deflection", "impulse_velocity")
    )
    assert (verdict.status, row(verdict, "vibration").capacity) == ("pass", pytest.approx(f1, rel=1e-4))
    assert (sag.demand, sag.capacity) == pytest.approx((4000**3 / (48 * 11.5 * 120 * 240**3 / 12), a), rel=0.01)
    # Each mode has half the joist's mass. With the second under 40 Hz too, sin²(πξ) + sin²(2πξ) reaches 25/16.
    peak = 25 / 16 if 4 * f1 < 40 else 1
    assert speed.demand == pytest.approx(1e3 / (1e3 * load / G * 2 / peak + 50), rel=0.01)
    assert speed.capacity == pytest.approx(1e3 * base ** (0.01 * f1 - 1), rel=1e-4)


@pytest.mark.parametrize(("share", "status"), [(None, "not_checked"), (0.9, "fail"), (0.5, "pass")])
def test_a_light_joist_needs_its_deck(share, status):
    """Alone it deflects by 1.74 mm under 1 kN."""
    model = floor(4, 100, 200, 0.6, 0.8, parameters={"timber_floor_share": share} if share else {})
    assert row(check(model), "point_deflection").status == status


def test_a_slower_concrete_floor_does_not_hide_a_timber_one():
    model = Model(
        self_weight=False,
        sections={"j": {"b": 140, "h": 360, "material": "GL24h"}, "c": rectangle(400, 600, bottom="6ø24")},
        nodes={"A": [0, 0], "B": [6.5, 0], "C": [0, 3], "D": [9, 3]},
        members={"J": bar("A", "B", section="j", restraints="full"), "K": bar("C", "D", section="c")},
        supports={"A": "pinned", "B": "roller", "C": "pinned", "D": "roller"},
        cases={"g": {"kind": "G2"}, "q": {"kind": "Q", "category": "A"}},
        loads=[{"case": case, "members": name, "q": q} for case in "gq" for name, q in (("J", 1.5), ("K", 20))],
    )
    timber, concrete = (row(check(model), "vibration", name) for name in "JK")
    assert (timber.status, timber.capacity) == ("not_checked", pytest.approx(frequency(6.5, 140, 360, 1.95), rel=1e-3))
    assert (concrete.demand, concrete.capacity < timber.capacity) == (3, True)


def test_design_makes_a_floor_stiff_enough_to_be_checked():
    result = design(floor(6, 140, 200, 1.5, 1.4))
    size = result.sections["j"]
    assert (result.status, frequency(6, size["b"], size["h"], 1.92) >= 8) == ("pass", True)


@pytest.mark.parametrize("snow", [0, 1.5])
def test_a_floor_vibrates_with_the_roof_that_stands_on_it(snow):
    """Rayleigh's quotient, with the static shape of the floor and rigid rafters, is an upper bound."""
    held = {"section": "j", "restraints": "full"}
    model = Model(
        self_weight=False,
        sections={"j": {"b": 200, "h": 400, "material": "GL24h"}},
        nodes={"A": [0, 0], "M": [2.5, 0], "B": [5, 0], "T": [2.5, 2.5], "L": [-1.5, 2.5], "R": [6.5, 2.5]},
        supports={"A": "pinned", "B": "roller", "L": "pinned", "R": "roller"},
        members={
            "F1": bar("A", "M", **held),
            "F2": bar("M", "B", **held),
            "P": bar("M", "T", section="j", hinges=["start", "end"]),
            "R1": bar("L", "T", hinges=["end"], **held),
            "R2": bar("T", "R", **held),
        },
        cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "A"}, "s": {"kind": "Q", "category": "snow"}},
        loads=[
            {"case": "q", "members": ["F1", "F2"], "q": 1.2},
            {"case": "g", "members": ["R1", "R2"], "q": 6.5},
            *[{"case": "s", "members": ["R1", "R2"], "q": snow}] * bool(snow),
        ],
    )
    stiffness, weight = 48 * 11.5e6 * 0.2 * 0.4**3 / 12 / 5**3, 2 * 4 * 6.5 / 3 + 17 / 35 * 5 * 0.3 * 1.2
    bound = math.sqrt(stiffness * G / weight) / (2 * math.pi)
    assert 0.8 * bound < row(check(model), "vibration").values["frequency"] < bound
