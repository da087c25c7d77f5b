"""Each part that sways by itself has its own imperfection, and a sway is left only to an analysis that holds it."""

from math import hypot, pi, sqrt

import pytest
from buckling_models import PINNED, frame
from builders import row
from steel_models import steel

from campata.analysis import analyse
from campata.verify import check

CONCRETE = {"b": 400, "h": 400, "material": "C30/37", "top": "3ø20", "bottom": "3ø20", "stirrups": "ø8/150"}
FIRST_ORDER = {"order": 1, "imperfections": True}


def beside_a_building(nodes, members, supports, loads, **tables):
    """Two storeys of 4.5 m on three columns. The roof is G, H and I."""
    grid = {name: [5 * (k % 3), 4.5 * (k // 3)] for k, name in enumerate("ABCDEFGHI")}
    own = {name: {} for name in ("AD", "BE", "CF", "DG", "EH", "FI", "DE", "EF", "GH", "HI")}
    sections = {"hair": {"b": 20, "h": 20, "material": "GL24h"}}
    sections = sections if any("section" in each for each in members.values()) else {}
    supports = dict.fromkeys("ABC", "fixed") | supports
    return frame(grid | nodes, own | members, supports, loads, CONCRETE, sections=sections, **tables)


def moment(model, member):
    found = analyse(model).to_dict()["envelopes"]["uls"][member]
    return hypot(*(max(found.get(f"{key}_max", [0])) for key in ("my", "mz")))


@pytest.mark.parametrize("link", [{}, {"CP": {}}, {"FQ": {"section": "hair", **PINNED}}], ids=["none", "tie", "soft"])
def test_a_pier_leans_by_its_own_angle(link):
    """EN 1992-1-1 §5.2(6): l is its own 4.5 m, and m = 1."""
    nodes, loads = {"P": [60, 0], "Q": [60, 4.5]}, [{"nodes": "Q", "p": 500}]
    model = beside_a_building(nodes, {"PQ": {}} | link, {"P": "fixed"}, loads, analysis=FIRST_ORDER)
    pier, hair = 3 * 32_837 * 400**4 / 12 / 4500**3, 11_500 * 20**2 / 50_000 * ("FQ" in link)
    assert moment(model, "PQ") == pytest.approx(pier / (pier + hair) * 500 * 4.5 * 2 / sqrt(4.5) / 200, rel=0.01)


def test_a_mast_on_a_roof_leans_by_its_own_angle():
    model = beside_a_building({"M": [5, 12]}, {"HM": {}}, {}, [{"nodes": "M", "p": 200}], analysis=FIRST_ORDER)
    assert moment(model, "HM") == pytest.approx(200 * 3 / 200, rel=1e-3)


def test_an_upper_storey_counts_its_own_columns():
    """A cantilever and a leaning post stand on the roof: m = 2, and the building is over 9 m high."""
    members, loads = {"GM": {}, "HN": PINNED, "MN": PINNED}, [{"nodes": "N", "p": 200}]
    model = beside_a_building({"M": [0, 12], "N": [5, 12]}, members, {}, loads, analysis=FIRST_ORDER)
    assert moment(model, "GM") == pytest.approx(200 * 3 * 2 / 3 * sqrt(0.75) / 200, rel=1e-3)


def test_a_turned_frame_leans_in_its_own_plane():
    """The longer frame runs along X, and the other at 45°."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 4], "C": [12, 0, 4], "D": [12, 0, 0]}
    nodes |= {"P": [20, 0, 0], "Q": [20, 0, 4], "R": [23, 3, 4], "S": [23, 3, 0]}
    members = {name: {} for name in ("AB", "BC", "DC", "PQ", "SR")} | {"QR": PINNED}
    supports, loads = dict.fromkeys("ADPS", "fixed"), [{"nodes": ["Q", "R"], "p": 300}]
    model = frame(nodes, members, supports, loads, steel("CHS 219.1x8"), analysis=FIRST_ORDER)
    found = analyse(model).to_dict()["envelopes"]["uls"]["PQ"]
    # Across the frame each column stands alone, with m = 1, and bends equally about both its axes.
    assert max(found["my_max"]) == pytest.approx(300 * 4 / 200 / sqrt(2), rel=1e-3)


def test_a_neighbour_does_not_turn_a_sway_into_a_bow():
    nodes, loads = {"P": [20, 0], "Q": [20, 4]}, [{"nodes": "Q", "p": 1014, "fx": 3.9}]
    tables = {"analysis": {}, "stability": {"held": ["Q"]}}
    alone = frame(nodes, {"PQ": {}}, {"P": "fixed"}, loads, CONCRETE, **tables)
    both = beside_a_building(nodes, {"PQ": {}}, {"P": "fixed"}, loads, **tables)
    assert moment(both, "PQ") == pytest.approx(moment(alone, "PQ"), rel=1e-4)


def leaning(section, load, **analysis):
    """A cantilever holds a post that is pinned at both ends."""
    nodes = {"A": [0, 0], "B": [0, 4], "C": [4, 0], "D": [4, 4]}
    members = {"AB": {}, "CD": {}, "BD": {"section": "tie", **PINNED}}
    tables = {"sections": {"tie": steel("SHS 200x10")}, "stability": {"held": ["B", "D"]}, "analysis": analysis}
    return frame(nodes, members, {"A": "fixed", "C": "pinned"}, [{"nodes": "D", "p": load}], section, **tables)


@pytest.mark.parametrize(
    "analysis", [{"stiffness": "gross"}, {"stiffness": "reduced"}, {"stiffness": "zeta"}, {"order": 1}]
)
def test_a_leaning_post_takes_the_sway_mode_that_the_analysis_does_not_hold(analysis):
    """The critical load is the cantilever’s 3·EI/L³ times the height, which is Euler’s for l0 = π·L/√3."""
    verdict = check(leaning({"b": 240, "h": 240, "material": "GL24h"}, 280, **analysis))
    assert row(verdict, "buckling", "CD").values["l0"] == pytest.approx(4 * pi / sqrt(3), rel=0.005)
    assert row(verdict, "buckling", "CD").status == "fail"


def test_gross_concrete_does_not_hide_the_sway_of_a_leaning_post():
    """Neither column is slender, but the nominal 3·EI/L² is only about twice the load."""
    verdict = check(leaning(CONCRETE, 800, stiffness="gross"))
    assert row(verdict, "second_order").status == "not_checked"


@pytest.mark.parametrize(("state", "word"), [("characteristic", "service"), ("frequent", "characteristic")])
def test_a_case_that_the_given_service_combinations_leave_out_is_named(state, word):
    combinations = {
        "U": {"factors": {"g": 1.3, "q": 1.5}},
        "S": {"state": "characteristic", "factors": {"g": 1}},
        "T": {"state": state, "factors": {"g": 1, "q": 0.5 * (state == "frequent")}},
    }
    model = frame(
        {"A": [0, 0], "B": [4, 0]}, {"AB": {}}, {"A": "pinned", "B": "roller"},
        [{"members": "AB", "q": 2}, {"case": "q", "members": "AB", "q": 2}],
        cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "snow"}}, combinations=combinations,
    )  # fmt: skip
    assert f'Case "q" is in no {word} combination.' in check(model).warnings
