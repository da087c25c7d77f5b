"""Temperature, gradient, settlement and shrinkage."""

import numpy as np
import pytest
from builders import EI, at, beam, elastic, layers, rectangle, solved
from force_method import Beam
from scipy.optimize import brentq

from campata.analysis import analyse
from campata.model import ModelError

CONCRETE = {"c": {"fck": 25, "ecm": 31_000, "fctm": 2.6, "creep": 2.5, "shrinkage": 0.0004}}
DEEP = {"s": {"shape": "general", "material": "m", "area": 1e5, "iy": 1e9, "h": 500}}


def imposed(load, supports, spans=(6,), **tables):
    return solved(elastic([load], beam={"spans": list(spans), "supports": supports}, sections=DEEP, **tables))


@pytest.mark.parametrize("order", [1, 2])
def test_temperature_free_and_held(order):
    load, tables = {"members": "S1", "temperature": "20 °C"}, {"analysis": {"order": order}}
    free, held = (imposed(load, ["pinned", end], **tables) for end in ("roller", "pinned"))
    assert (free["nodes"]["N2"]["ux"], at(free["members"]["S1"], "ux", 3)) == pytest.approx((1.2, 0.6))
    assert (free["members"]["S1"]["n"][0], held["members"]["S1"]["n"][0]) == pytest.approx((0, -400), abs=1e-8)


def test_a_warmer_top_lifts_a_simple_span_and_sags_a_held_one():
    load, kappa = {"members": "beams", "gradient": 15}, 1e-5 * 15 / 0.5
    assert max(imposed(load, ["pinned", "roller"])["members"]["S1"]["uz"]) == pytest.approx(1e3 * kappa * 36 / 8)
    held = imposed(load, ["fixed", "fixed"])["members"]["S1"]
    assert (min(held["my"]), max(np.abs(held["uz"]))) == pytest.approx((EI * kappa, 0), abs=1e-9)
    two = imposed(load, ["pinned", "roller", "roller"], (6, 6))
    assert two["members"]["S1"]["my"][-1] == pytest.approx(1.5 * EI * kappa)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("spring", [None, 2000])
def test_settlement_of_the_middle_support(order, spring):
    middle = {"springs": {"uz": spring}} if spring else "roller"
    result = imposed({"nodes": "N2", "settlement": 10}, ["pinned", middle, "roller"], (6, 6), analysis={"order": order})
    beam_stiffness = 6 * EI / 216
    force = 0.01 / (1 / beam_stiffness + (1 / spring if spring else 0))
    assert (result["reactions"]["N2"]["fz"], result["members"]["S1"]["my"][-1]) == pytest.approx((-force, 3 * force))
    assert result["nodes"]["N2"]["uz"] == pytest.approx(-1e3 * force / beam_stiffness)


def test_settlement_only_tilts_a_simple_span():
    member = imposed({"nodes": "N2", "settlement": 12}, ["pinned", {"fix": ["uz"], "angle": 20}])["members"]["S1"]
    assert (max(np.abs(member["my"])), at(member, "uz", 3)) == pytest.approx((0, -6), abs=1e-9)


def concrete(loads, **tables):
    section = rectangle(material="c", layers=layers((45, 950, 20), (455, 950, 20)))
    given = {"U": {"factors": {"g": 1}}, "C": {"state": "characteristic", "factors": {"g": 1}}}
    loads = [{"case": "g", **load} for load in loads]
    return beam(
        [6, 6], section=section, materials=CONCRETE, self_weight=False, loads=loads, combinations=given, **tables
    )


def test_at_the_uls_the_stiffness_against_them_is_halved_unless_it_is_chosen():
    model = concrete([{"nodes": "N2", "settlement": 10}, {"members": "beams", "q": 10}])
    full = 3 * 31e6 * 3.125e-3 * 0.01 / 36
    for stiffness, share in (("auto", 0.5), ("gross", 1)):
        result = solved(model, stiffness=stiffness)
        assert (result["members"]["S1"]["my"][-1], result["nodes"]["N2"]["uz"]) == pytest.approx(
            (share * full - 45, -10)
        )


def test_in_service_they_meet_the_zeta_stiffness():
    result = analyse(concrete([{"nodes": "N2", "settlement": 25}, {"members": "beams", "q": 10}])).combinations["C"]
    oracle = Beam([6000], lambda span, x: (np.full(len(x), 950), np.full(len(x), 950)))

    def kink(moment):
        return (oracle.curvature(0, oracle.moments(0, [10], [0, moment]), False) * oracle.x(0)).mean() - 25 / 6000

    assert (result["stiffness"], result["members"]["S1"]["my"][-1]) == (
        "zeta",
        pytest.approx(brentq(kink, -1e9, 1e9) / 1e6, rel=1e-3),
    )


def test_a_gradient_under_the_zeta_stiffness():
    result = analyse(concrete([{"members": "beams", "gradient": 5}])).combinations["C"]["members"]["S1"]
    ei = 31e6 * (3.125e9 + 200 / 31 * 1900 * 205**2) / 1e12
    assert (result["my"][-1], max(result["uz"])) == pytest.approx((1.5 * ei * 1e-4, 1e3 * 1e-4 * 36 / 27))


def test_axial_shrinkage_acts_only_when_it_is_loaded():
    for flag, force in ((True, 31e6 * 0.15 * 4e-4), (False, 0)):
        model = concrete([{"members": "beams", "shrinkage": flag}], supports=["pinned"] * 3)
        assert solved(model, stiffness="gross")["members"]["S1"]["n"][0] == pytest.approx(force)


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"nodes": "N2", "settlement": 5}, "no support"),
        ({"members": "S1", "gradient": 5}, "needs the depth"),
        ({"members": "S1", "temperature": 5, "to": 1}, "whole members"),
        ({"nodes": "N1", "temperature": 5}, "does not apply"),
        ({"members": "S1", "settlement": 5}, "does not apply"),
    ],
)
def test_what_cannot_be_imposed_is_refused(load, words):
    with pytest.raises(ModelError, match=words):
        elastic([load], beam={"spans": [3], "supports": ["fixed", "free"]})
