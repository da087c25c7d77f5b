"""The model column against the fibre analysis of the whole member, and against closed forms."""

import math

import numpy as np
import pytest
from builders import bar, rectangle, row
from scipy.optimize import brentq

from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check, design
from campata.verify.concrete.rules.model_column import ModelColumn

PERMANENT = {
    "self_weight": False,
    "cases": {"g": {"kind": "G1"}},
    "combinations": {"U": {"state": "uls", "factors": {"g": 1}}},
}
FIBRES = {"method": "nonlinear"}


def section(bars, b=250, h=500):
    return rectangle(b, h, top=bars, bottom=bars)


def pinned(bars, p, my, factor=1.0, is_plane=False, **tables):
    """5 m long, in uniform bending about its strong axis."""
    held = {"A": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["ux", "uy"]}}
    return Model(
        sections={"s": section(bars) if bars else {"b": 250, "h": 500, "material": "C25/30", "cover": 25}},
        nodes={"A": [0, 0], "B": [0, 5]} if is_plane else {"A": [0, 0, 0], "B": [0, 0, 5]},
        members={"C": bar("A", "B", section="s")},
        supports={"A": "pinned", "B": {"fix": ["ux"]}} if is_plane else held,
        loads=[
            {"case": "g", "nodes": "B", "p": factor * p, "my": factor * my},
            {"case": "g", "nodes": "A", "my": -factor * my},
        ],
        **PERMANENT | tables,
    )


def shed(leaning, factor=1.0, **tables):
    """A cantilever that also steadies a pinned column. Both are held out of the plane."""
    return Model(
        sections={"s": section("2ø16", 400, 400), "stout": section("4ø24", 500, 500)},
        nodes={"A": [0, 0, 0], "B": [0, 0, 4], "C": [5, 0, 0], "D": [5, 0, 4]},
        members={
            "C": bar("A", "B", section="s"),
            "L": bar("C", "D", section="stout"),
            "T": bar("B", "D", section="stout", hinges=["start", "end"]),
        },
        supports={"A": "fixed", "C": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["uy"]}, "D": {"fix": ["uy"]}},
        loads=[
            {"case": "g", "nodes": "B", "p": 100 * factor, "fx": 12 * factor},
            {"case": "g", "nodes": "D", "p": leaning * factor},
        ],
        **PERMANENT | tables,
    )


def collapse(model):
    return row(check(model), "nonlinear").capacity


@pytest.mark.parametrize("loaded", [("2ø20", 500, 120), ("2ø16", 200, 95)])
def test_it_fails_near_the_load_at_which_the_fibres_do_in_a_plane_model_as_in_space(loaded):
    """The nominal stiffness alone passes each of these at 1.04 times that load."""
    reached = collapse(pinned(*loaded, analysis=FIBRES))
    for is_plane in (False, True):
        over, under = (check(pinned(*loaded, share * reached, is_plane)) for share in (1.04, 0.9))
        assert (row(over, "bending").status, row(over, "model_column").status) == ("pass", "fail")
        assert not [each for each in under.checks if each.status == "fail" and each.unit in ("kNm", "")]


@pytest.mark.parametrize("leaning", [1, 400])
def test_a_cantilever_deflects_under_the_columns_that_lean_on_it(leaning):
    reached = collapse(shed(leaning, analysis=FIBRES))
    found = [row(check(shed(leaning, share * reached)), "model_column", "C").status for share in (0.92, 1.02)]
    assert found == ["pass", "fail"]


def steadying(foot, *loads, **tables):
    """In a plane, a cantilever of 5 m with 30 kN steadies a pinned column with 150 kN. A third stands by itself."""
    return Model(
        sections={"s": section("3ø14", 400, 400), "stout": section("6ø24", 700, 700)},
        nodes={"A": [0, 0], "B": [0, 5], "C": [6, foot], "D": [6, 5], "E": [12, 0], "F": [12, 5]},
        members={
            "C": bar("A", "B", section="s"),
            "L": bar("C", "D", section="stout"),
            "T": bar("B", "D", section="stout", hinges=["start", "end"]),
            "N": bar("E", "F", section="stout"),
        },
        supports={"A": "fixed", "C": "pinned", "E": "fixed"},
        stability={"held": ["B", "D", "F"]},
        loads=[
            {"case": "g", "nodes": "B", "p": 30, "fx": 8},
            {"case": "g", "nodes": "D", "p": 150},
            {"case": "g", "nodes": "F", "p": 900},
            *loads,
        ],
        **PERMANENT | tables,
    )


def leaning_length(share):
    """Of that cantilever, from tan(kl)/kl = 1 + N/P, where `share` is P/N."""
    return 5 * math.pi / brentq(lambda kl: math.tan(kl) / kl - 1 - 1 / share, 0.01, 1.57)


@pytest.mark.parametrize("foot", [0, 2.5, -3])
def test_a_leaning_load_counts_by_the_height_of_its_column_and_a_neighbour_does_not(foot):
    """A sway Δ gives the cantilever the moment (N + P·l/h)·Δ."""
    found = row(check(steadying(foot)), "model_column", "C").values["l0_y"]
    assert found == pytest.approx(leaning_length(150 / 30 * 5 / (5 - foot)), rel=0.01)


def test_a_load_of_another_combination_does_not_dilute_the_leaning_one():
    cases = PERMANENT["cases"] | {"q": {"kind": "Q", "category": "snow"}}
    both = PERMANENT["combinations"] | {"V": {"state": "uls", "factors": {"g": 1, "q": 1}}}
    model = steadying(2.5, {"case": "q", "nodes": "B", "p": 150, "fx": -4}, cases=cases, combinations=both)
    found = row(check(model), "model_column", "C").values
    assert (found["n_ed"], found["l0_y"]) == pytest.approx((-30, leaning_length(300 / 30)), rel=0.01)


def test_design_gives_bars_that_the_fibres_find_enough():
    designed = design(pinned(None, 560, 135)).model
    assert row(check(designed), "model_column").status == "pass"
    assert collapse(Model(**designed.model_dump(exclude_unset=True, by_alias=True), analysis=FIBRES)) >= 1


def column_of(bars, phi_ef):
    frame = resolve(pinned(bars, 1, 1))
    return ModelColumn(frame.sections["s"], frame.code, "uls", phi_ef)


def test_without_length_it_has_the_resistance_of_the_section():
    """Both rows yield, so that the concrete, with 17/21 of its block at 99/238 of its depth, carries N alone."""
    n, fcd, fyd = 500e3, 0.85 * 25 / 1.5, 450 / 1.15
    x = n / (17 / 21 * 250 * fcd)
    expected = n * (250 - 99 / 238 * x) + 2 * math.pi * 8**2 * fyd * (500 - 2 * 41)
    found, _ = column_of("2ø16", 0.0).resistance(np.array([n]), np.array([[1.0], [0.0]]), np.zeros((2, 1)))
    assert found == pytest.approx([expected], rel=0.005)


def test_it_carries_nothing_beyond_the_tangent_modulus_load():
    """At half of εc2 the parabola has 3/4 of fcd and the slope fcd/εc2."""
    fcd, steel, strain = 0.85 * 25 / 1.5, 4 * math.pi * 8**2, 0.001
    n = 0.75 * fcd * 250 * 500 + 200e3 * strain * steel
    ei = fcd / 0.002 * 500 * 250**3 / 12 + 200e3 * steel * (125 - 41) ** 2
    reach = ei / n * np.array([[0.0, 0.0], [0.95, 1.02]])
    found, _ = column_of("2ø16", 0.0).resistance(np.full(2, n), np.array([[0.0, 0.0], [1.0, 1.0]]), reach)
    assert found[0] > 0 == found[1]
