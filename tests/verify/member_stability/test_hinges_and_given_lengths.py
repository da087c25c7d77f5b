"""A hinge within a straight column is a joint, and a given length holds nothing."""

from math import pi, tan

import pytest
from buckling_models import PINNED, chain, frame, warren
from builders import rectangle, row
from scipy.optimize import brentq
from steel_models import CLOSE, E, steel

from campata.verify import check


def column_under_a_post(height, post, p, section, hinge=("BC", "start")):
    nodes, members = chain([[0, 0], [0, height], [0, height + post]])
    members[hinge[0]]["hinges"] = [hinge[1]]
    supports = {"A": "fixed", "C": {"fix": ["ux"]}}
    return frame(nodes, members, supports, [{"nodes": "C", "p": p}], section, stability={"held": ["B"]})


@pytest.mark.parametrize("hinge", [("BC", "start"), ("AB", "end")])
@pytest.mark.parametrize("post", [2.0, 0.2])
def test_a_pinned_post_leans_on_the_column_under_it(post, hinge):
    """A cantilever of height a under a post of length b buckles at tan(k·a) = k·(a + b)."""
    n_cr = brentq(lambda k: tan(4 * k) - k * (4 + post), 0.01, 0.39) ** 2 * E * 14919e4 / 1e9
    values = row(check(column_under_a_post(4, post, n_cr / 2, steel("HEB 260"), hinge)), "buckling", "AB").values
    assert values.get("l0", values.get("l0_y")) == pytest.approx(pi * (E * 14919e4 / 1e9 / n_cr) ** 0.5, rel=CLOSE)


@pytest.mark.parametrize("post", [2.0, 0.2])
def test_a_hinge_in_a_concrete_column_is_out_of_line(post):
    """An offset e of the hinge gives the base N·e·(1 + a/b), and e is at least 1/400 of the shorter part."""
    section, p = rectangle(400, 400, material="C30/37", top="3ø20", bottom="3ø20"), 100 * post
    moment = row(check(column_under_a_post(4, post, p, section)), "bending", "AB").demand
    assert abs(moment) > max(p * post / 400 * (1 + 4 / post), 1.05 * p * 0.02)


@pytest.mark.parametrize("joints", [{}, PINNED])
def test_the_length_given_for_the_webs_does_not_hold_the_chord(joints):
    def chord(**web):
        nodes = {"A": [0, 0], "B": [3, 0], "C": [6, 0], "D": [1.5, 1.5], "E": [4.5, 1.5]}
        members = {name: {} for name in ("AB", "BC", "DE")} | dict.fromkeys(("AD", "DB", "BE", "EC"), joints | web)
        loads = [{"nodes": ["D", "E"], "p": 20}]
        verdict = check(frame(nodes, members, {"A": "pinned", "C": "roller"}, loads, steel("SHS 60x4")))
        return verdict.status, row(verdict, "buckling", "DE").utilisation

    assert chord(buckling_length=1.5) == pytest.approx(chord())


def test_given_lengths_do_not_hold_the_joints_of_a_pinned_truss():
    assert row(check(warren({"buckling_length": 1.5})), "lateral_restraint", "DE").status == "not_checked"


def test_a_given_length_keeps_the_check_of_a_concrete_strut_out_of_the_plane():
    def found(**given):
        section = rectangle(200, 600, material="C28/35", cover=35, top="2ø14", bottom="2ø16")
        loads = [{"nodes": "B", "fx": -175}, {"members": "AB", "p": 40, "at": 3.4}]
        verdict = check(frame(*chain([[0, 0], [6.8, 0]], **given), {"A": "pinned", "B": "roller"}, loads, section))
        return row(verdict, "buckling").values["l0"], row(verdict, "biaxial_bending").utilisation

    l0, use = found(buckling_length=6.8)
    assert (l0, use) == pytest.approx(found())
    assert (l0, use > 1) == (6.8, True)


@pytest.mark.parametrize(("held", "is_slender"), [([], True), (["B"], False)])
def test_plain_rafters_are_more_slender_if_nothing_holds_the_ridge(held, is_slender):
    """λ = 82 between the ends of one rafter, just within the limit of 86."""
    section = {"b": 200, "h": 500, "material": "C25/30", "plain": True}
    supports, loads = {"A": "pinned", "C": "pinned"}, [{"nodes": "B", "p": 50}]
    model = frame(*chain([[0, 0], [4.5, 1.5], [9, 0]]), supports, loads, section, stability={"held": held})
    assert any(each.check == "buckling" for each in check(model).checks) == is_slender
