"""Checks that depend on what carries what: bars, faces, bearings, deflections and detailing."""

import math

import load_path_models as models
import pytest
from builders import row
from load_path_models import along, concrete, structure

from campata.model import Model
from campata.verify import check, design
from campata.viz import report

FYD = 450 / 1.15
EI = 210e6 * 8356e-8
"""kN·m², of an IPE 300."""
EA = 210e6 * 18.73e-4
"""kN, of an SHS 100x5."""


def checked(tables):
    return check(Model(**tables))


def worst(verdict, name):
    return max((each for each in verdict.checks if each.check == name), key=lambda each: each.utilisation)


def test_a_post_does_not_anchor_the_bars_that_stop_beside_it():
    found = worst(checked(models.bars_stop_at_a_post()), "shift_rule")
    x = 0.9 + found.values["a_l"] / 1e3
    assert found.demand == pytest.approx((1.3 * 30 + 1.5 * 22) * x * (6 - x) / 2)
    assert (x, found.utilisation) == pytest.approx((1.312, 1.12), abs=2e-3)


def test_joists_do_not_carry_their_girder():
    verdict = checked(models.girder_crossed_by_joists())
    assert (verdict.status, row(verdict, "deflection", "BC").values["length"]) == ("pass", 4.5)


def test_a_load_near_a_support_is_relieved_by_the_shear_that_it_really_gives():
    """By symmetry each span is a propped cantilever, with R = P·b²·(a + 2L)/(2L³). d is 405 mm."""
    reaction = 1.3 * 600 * 2.2**2 * (0.3 + 5) / (2 * 2.5**3)
    found = worst(checked(models.loads_near_end_supports()), "shear")
    assert (found.demand, found.status) == (pytest.approx(reaction * 300 / 810), "fail")


def test_a_sloping_roof_is_one_storey():
    verdict = checked(models.monopitch_shed())
    assert (verdict.status, row(verdict, "total_drift").status) == ("pass", "info")
    assert (row(verdict, "drift").capacity, row(verdict, "drift").utilisation) == pytest.approx(
        (5000 / 150, 0.56), 5e-3
    )


def test_an_oblong_column_has_a_face_in_each_direction():
    found = row(checked(models.oblong_column()), "shear", "HY")
    assert (found.x, found.utilisation) == pytest.approx((0.125, 1.125), abs=1e-3)


def test_a_pitched_truss_is_measured_as_a_whole():
    found = row(checked(models.pitched_truss()), "deflection", "N4N6")
    assert (found.demand, found.capacity) == pytest.approx((78.7, 48), abs=0.05)


def test_a_cantilevered_truss_by_virtual_work():
    chords = sum(1.5 * (3 * k) ** 2 for k in (4, 3, 2, 1, 3, 2, 1))
    webs = 4 * math.hypot(1.5, 0.5) ** 3 / 0.5**2 + 4 * 0.5
    found = worst(checked(models.cantilevered_truss()), "deflection")
    assert (found.demand, found.capacity) == pytest.approx((20e3 * (chords + webs) / EA, 48), rel=1e-3)


def test_a_post_presses_across_the_grain():
    found = worst(checked(models.post_on_timber_beam()), "bearing")
    assert found.utilisation == pytest.approx(1.3 * 70e3 / 120**2 / (0.6 * 2.5 / 1.45))


@pytest.mark.parametrize(("x", "kc90"), [(1.5, 1.75), (1.0, 1.0)])
def test_a_bearing_is_eased_only_if_the_next_is_two_depths_away(x, kc90):
    tables = models.post_on_timber_beam() | {"code": "ec2"}
    tables["nodes"] |= {"M": [x, 0], "T": [x, 1.5]}
    assert row(checked(tables), "bearing", "AM").values["kc90"] == kc90


def test_side_bars_that_stop_are_shifted():
    found = row(checked(models.side_bars_stop()), "shift_rule")
    assert (found.demand, found.capacity) == pytest.approx((96 * (6 + 0.878), 594.3), rel=1e-3)


def test_a_steep_rafter_deflects():
    found = row(checked(models.steep_rafter()), "deflection")
    assert (found.demand, found.capacity) == pytest.approx((59.6, 36), abs=0.05)


@pytest.mark.parametrize("degrees", [20, 44, 46])
def test_a_strut_is_detailed_as_a_column_at_any_slope(degrees):
    """Bars of at least 12 mm, and ties at no more than 12 diameters."""
    verdict = checked(models.struts(degrees))
    found = [row(verdict, name, "AB").utilisation for name in ("bar_diameter", "tie_spacing")]
    assert found == pytest.approx([12 / 10, 250 / 120])


def test_a_tie_does_not_make_a_planted_column_a_support():
    found = row(checked(models.transfer_beam()), "deflection", "AB")
    assert (found.demand, found.capacity) == pytest.approx((52.4, 40), abs=0.05)


def test_each_simple_span_needs_its_tie_at_a_shared_bearing():
    verdict = checked(models.two_simple_spans())
    for found in (row(verdict, "end_tie", name) for name in ("AB", "BC")):
        assert (found.demand, found.capacity) == pytest.approx((1.3 * 60 * 2.5, 128 * math.pi * FYD / 1e3))


def test_an_overhang_does_not_remove_the_end_tie():
    tables = structure(
        {"A": [0, 0], "B": [5, 0], "C": [5.3, 0]},
        along("A B C"),
        {"A": "pinned", "B": "roller"},
        [{"members": "AB", "q": 60}],
        sections={"s": concrete(300, 700, "2d12", "2d16", "d10/100")},
        code="ntc2008",
        reinforcement=[{"members": "AB", "to": 4.9, "bottom": "2d16 + 3d20"}],
    )
    assert row(checked(tables), "end_tie", "AB").utilisation == pytest.approx(195e3 / (128 * math.pi * FYD))


def test_the_two_faces_of_a_tie_share_its_tension():
    tables = structure(
        {"A": [0, 0], "B": [3, 0]},
        along("A B"),
        {"A": "pinned", "B": "roller"},
        [{"nodes": "B", "fx": 200}, {"members": "AB", "q": 0.01}],
        sections={"s": concrete(300, 300, "2d16", "2d16")},
    )
    assert row(checked(tables), "end_tie").demand == pytest.approx(1.3 * 200 / 2, rel=1e-3)


def test_a_soft_spring_does_not_halve_a_span():
    found = worst(checked(models.beam_on_a_spring(100)), "deflection")
    free = 5 * 10 * 8**4 / (384 * EI)
    assert (found.demand, found.capacity) == pytest.approx((1e3 * free / (1 + 100 * 8**3 / (48 * EI)), 32), rel=1e-3)


def test_a_cantilever_on_a_soft_spring_is_still_a_cantilever():
    supports = {"A": "fixed", "B": {"springs": {"uz": 300}}}
    found = row(
        checked(structure({"A": [0, 0], "B": [4, 0]}, along("A B"), supports, [{"nodes": "B", "p": 40}])), "deflection"
    )
    assert (found.demand, found.capacity) == pytest.approx((40e3 / (300 + 3 * EI / 4**3), 32), rel=1e-3)


def test_a_wind_post_is_measured_past_its_rails():
    """The rail only joins it to a second post that takes the same load."""
    nodes = {f"{post}{k}": [x, 3 * k] for post, x in (("A", 0), ("B", 4)) for k in range(3)}
    tables = structure(
        nodes,
        along("A0 A1 A2") | along("B0 B1 B2") | {"A1 B1": models.PINS, "A2 B2": models.PINS},
        {"A0": "pinned", "B0": "pinned", "A2": {"fix": ["ux"]}, "B2": {"fix": ["ux"]}},
        [{"nodes": ["A1", "B1"], "fx": 50}, {"members": "A2B2", "q": 1}],
        analysis={"order": 1, "imperfections": False},
    )
    found = row(checked(tables), "deflection", "A0A1")
    assert (found.demand, found.capacity) == pytest.approx((50e3 * 6**3 / (48 * EI), 24), rel=1e-3)


def test_a_ring_on_one_support_is_not_checked():
    nodes = {f"N{k}": [3 * math.cos(k * math.pi / 4), 3 * math.sin(k * math.pi / 4), 0] for k in range(8)}
    tables = structure(nodes, along([*nodes, "N0"]), {"N0": "fixed"}, [{"nodes": "N4", "p": 0.001}])
    assert row(checked(tables), "deflection", "N3N4").status == "not_checked"


@pytest.mark.parametrize("name", ["struts", "two_simple_spans", "bars_stop_at_a_post", "side_bars_stop"])
def test_design_finds_bars_that_pass(name):
    tables = getattr(models, name)() | {"reinforcement": []}
    for section in tables["sections"].values():
        for key in ("top", "bottom", "sides", "stirrups"):
            section.pop(key, None)
    assert check(design(Model(**tables)).model).status == "pass"


def test_a_report_draws_a_stepped_beam(tmp_path):
    tables = structure(
        {"A": [0, 0], "B": [2, 0], "C": [2, 0.5], "D": [8, 0.5]},
        along("A B C D"),
        {"A": "pinned", "D": "roller"},
        [{"members": "CD", "q": 10}],
        sections={"s": concrete(300, 500, "4d16", "4d16")},
    )
    report(Model(**tables), tmp_path / "beam.html")
    assert "AB..CD" in (tmp_path / "beam.html").read_text(encoding="utf-8")
