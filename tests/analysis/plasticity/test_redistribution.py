"""Redistribution of support moments."""

import math
from itertools import product

import numpy as np
import pytest
from builders import beam, example, layers, rectangle, row
from force_method import three_moments

from campata.analysis import analyse
from campata.model import ModelError
from campata.verify import check


def redistributed(spans, delta, **tables):
    return beam(spans, ultimate={"redistribution": delta}, **tables)


@pytest.mark.parametrize("spans", [(5, 6), (4, 6.5, 4, 5.5, 5)])
def test_envelopes_and_reactions_equal_every_pattern_capped(spans):
    spans, result = np.array(spans, dtype=float), analyse(redistributed(spans, 0.8))
    states = [
        a * 3.75 + b * 14 + 18 * np.array(on)
        for a, b in product((1, 1.3), (0.8, 1.5))
        for on in product((0, 1), repeat=len(spans))
    ]
    elastic = np.array([three_moments(spans, q) for q in states])
    capped, q = np.maximum(elastic, 0.8 * elastic.min(axis=0)), np.array(states)
    for i, (length, envelope) in enumerate(zip(spans, result.envelopes["uls"].values(), strict=True)):
        x, left, rise = np.array(envelope["x"]), capped[:, [i]], (capped[:, [i + 1]] - capped[:, [i]]) / length
        moment, shear = q[:, [i]] * x * (length - x) / 2 + left + rise * x, q[:, [i]] * (length / 2 - x) + rise
        for key, values in (("my", moment), ("vz", shear)):
            assert envelope[f"{key}_max"] == pytest.approx(values.max(axis=0), abs=1e-8)
            assert envelope[f"{key}_min"] == pytest.approx(values.min(axis=0), abs=1e-8)
    first = q[:, 0] * spans[0] / 2 + capped[:, 1] / spans[0]
    assert result.reaction_envelopes["uls"]["N1"]["fz_max"] == pytest.approx(first.max())
    loads, reactions = result.combinations["ULS-1"]["balance"].values()
    assert reactions["fz"] == pytest.approx(-loads["fz"])


def depth_ratio(area):
    """Of a singly reinforced 300 × 500 in C25/30 with d = 460."""
    return area * 450 / 1.15 / (17 / 21 * 300 * 0.85 * 25 / 1.5) / 460


@pytest.mark.parametrize(("area", "delta"), [(600, 0.7), (1400, 0.44 + 1.25 * depth_ratio(1400)), (2200, 1)])
def test_the_most_allowed_follows_the_depth_of_the_neutral_axis(area, delta):
    model = redistributed([5, 5], "max", section=rectangle(layers=layers((40, area, 20), (460, 1e-3, 8))))
    elastic = -(1.3 * 3.75 + 39) * 25 / 8
    assert min(analyse(model).envelopes["uls"]["S1"]["my_min"]) == pytest.approx(delta * elastic, rel=1e-5)
    assert row(check(model), "redistribution", "S1").status == "pass"


def test_more_than_is_allowed_fails():
    heavy = redistributed([5, 5], 0.75, section=rectangle(top="6ø24", bottom="2ø12"))
    assert row(check(heavy), "redistribution", "S1").status == "fail"
    uneven = row(check(redistributed([2.5, 6], 0.9)), "redistribution", "S1")
    assert (uneven.status, "twice" in uneven.reason) == ("fail", True)


@pytest.mark.parametrize(("code", "floor"), [("ntc2018", 0.7), ("ec2", 0.8)])
def test_steel_of_class_a(code, floor):
    model = redistributed([5, 5], "max", code=code, section=rectangle(top="3ø10", rebar="B500A"))
    assert row(check(model), "redistribution", "S1").demand == floor


def test_a_support_designed_for_30_per_cent_less_fails_in_service():
    """A lecture's example: 265 kNm at the ULS and 185.5 in service, on 4ø20 and 3ø14."""
    q = 8 * 185.5 / 36
    model = beam(
        [6, 6],
        self_weight=False,
        materials={"c": {"rck": 25}},
        section=rectangle(
            material="c", rebar="FeB44k", layers=layers((40, 400 * math.pi, 20), (460, 147 * math.pi, 14))
        ),
        loads=[{"case": "g", "members": "beams", "q": q}],
        combinations={"U": {"factors": {"g": 1 / 0.7}}, "C": {"state": "characteristic", "factors": {"g": 1}}},
        ultimate={"redistribution": 0.7},
        service={"rules": "dm1996"},
        reinforcement=[
            {"members": member, **stretch, "layers": layers((40, 1300, 20), (460, 2500, 20))}
            for member, stretch in (("S1", {"to": 5}), ("S2", {"from": 1}))
        ],
    )
    verdict = check(model)
    bending, concrete, steel = (
        row(verdict, name, "S1") for name in ("bending", "concrete_stress_characteristic", "steel_stress")
    )
    assert (bending.demand, bending.status) == (pytest.approx(185.5), "pass")
    assert (concrete.demand, concrete.capacity, steel.demand, steel.capacity) == pytest.approx(
        (14.633, 12.45, 364.17, 301), rel=1e-4
    )
    assert concrete.status == steel.status == "fail"


def test_where_nothing_can_be_redistributed_it_is_refused():
    for model in (
        redistributed([5], 0.8),
        redistributed([5, 2], 0.8, supports=["pinned", "roller", "free"]),
        example("stocky_frame", ultimate={"redistribution": 0.9}),
    ):
        with pytest.raises(ModelError, match="continuous beam"):
            analyse(model)
    with pytest.raises(ModelError, match="first-order"):
        redistributed([5, 5], 0.8, analysis={"order": 2})
    assert any("not redistributed" in each for each in analyse(redistributed([5, 5], 0.8), order=2).warnings)
