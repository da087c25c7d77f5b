"""Critical loads and moments of irregular structures, against closed forms."""

from math import cos, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from buckling_models import IT, IW, IZ, chain, frame, m_cr, pitched, posts, two_cases, uniform_m_cr
from builders import column, row
from scipy.optimize import brentq
from steel_models import CLOSE, E, G, steel

from campata.analysis import EquilibriumError, analyse, stability
from campata.analysis.critical_load.eigenproblem import lowest_modes
from campata.verify import check


def test_a_beam_with_a_little_compression_passes():
    loads = [{"nodes": "B", "fx": -20}]
    assert check(frame(*chain([[0, 0], [4, 0]]), {"A": "pinned", "B": "roller"}, loads)).status == "pass"


@pytest.mark.parametrize("sense", [1, -1])
def test_a_circular_beam_tips_as_timoshenko_and_gere_give(sense):
    """Theory of Elastic Stability, §7.10: a narrow rectangle under uniform bending, which opens or closes it."""
    radius, angle = 10.0, radians(40)
    turns = np.linspace(-angle / 2, angle / 2, 17)
    nodes, members = chain([[radius * sin(each), radius * cos(each)] for each in turns])
    loads = [{"nodes": "A", "my": 5 * sense}, {"nodes": "Q", "my": -5 * sense}]
    model = frame(nodes, members, {"A": "pinned", "Q": "roller"}, loads, {"b": 100, "h": 500, "material": "GL24h"})
    is_sagging = analyse(model).combinations["U"]["members"]["HI"]["my"][0] > 0
    b, c = 9600 * 500 * 100**3 / 12e9, 540 * 0.291 * 500 * 100**3 / 1e9
    root = sqrt(((b - c) / (2 * radius)) ** 2 + b * c * (pi / angle / radius) ** 2)
    assert m_cr(model, "HI") == pytest.approx(root + (b + c) / (2 * radius) * (-1 if is_sagging else 1), rel=0.02)


def test_a_pitch_lowers_the_critical_moment():
    """The range is model-computed, by separate finite elements with warping."""
    assert m_cr(pitched(0)) == pytest.approx(1.13 * uniform_m_cr(8000), rel=CLOSE)
    assert 27 < m_cr(pitched(10)) < 29
    assert check(pitched(10)).status == "fail"


@pytest.mark.parametrize(
    "options",
    [{}, {"stability": {"load_height": "top"}}, {"member": {"restraints": "top"}, "q": -5}],
    ids=["centre", "top_loaded", "top_held"],
)
def test_the_eigenproblem_meets_ritz_as_a_kink_vanishes(options):
    """Kinks up and down move Mcr by opposite amounts."""
    kinked = [m_cr(pitched(degrees, **options)) for degrees in (0.4, -0.4)]
    assert np.mean(kinked) == pytest.approx(m_cr(pitched(0, **options)), rel=0.01)


def test_timber_posts_sway_on_the_fifth_percentile_and_creep():
    euler = pi**2 * 7400 * 140**4 / 12 / 7200**2 / 1e3
    found = row(check(posts(5)), "buckling", "AB").values
    assert found.get("l0", found.get("l0_y")) == pytest.approx(7.2, rel=1e-3)
    assert stability(posts(5)).to_dict()["combinations"]["U"]["alpha_cr"] == pytest.approx(euler / 3 / 5, rel=CLOSE)
    with pytest.raises(EquilibriumError, match="These members buckle: AB, CD"):
        check(posts(23.5))


@pytest.mark.parametrize("post", [{}, {"buckling_length": 2.0}, {"buckling_length": 1.0}])
def test_a_post_raises_the_load_on_the_beam_under_it(post):
    """The energy of a half sine wave of twist gives a close upper bound on the load P at the height a."""
    nodes, members = chain([[0, 0], [3, 0], [6, 0]])
    members["BD"] = {"section": "t", **post}
    model = frame(
        nodes | {"D": [3, 1]}, members, {"A": "pinned", "C": "roller"}, [{"nodes": "D", "p": 19}],
        sections={"t": steel("HEB 300")},
    )  # fmt: skip
    twisting = (G * IT + pi**2 * E * IW / 36e6) / 1e9 * pi**2 / 12
    bound = max(np.roots([6**3 * (1 / 6 + 1 / pi**2) / 16 / (E * IZ / 1e9), 1, -twisting]))
    assert 0.93 * bound < m_cr(model) / 1.5 < bound
    assert check(model).status == "fail"


def test_a_given_length_does_not_unload_the_member_below():
    nodes, members = chain([[0, 0], [0, 4], [0, 6]])
    members["BC"]["buckling_length"] = 4.0
    model = frame(nodes, members, {"A": "pinned", "B": {"fix": ["ux"]}}, [{"nodes": "C", "p": 100}])
    # A strut of span l with an overhang a buckles at tan(k·a)·(1/(k·l) − cot(k·l)) = 1.
    k = brentq(lambda k: tan(2 * k) * (1 / (4 * k) - 1 / tan(4 * k)) - 1, 0.1, 0.7)
    assert row(check(model), "buckling", "AB").values["n_cr_z"] == pytest.approx(k**2 * E * IZ / 1e9, rel=CLOSE)


def test_a_reduced_beam_lowers_the_critical_load_of_a_portal():
    nodes, members = chain([[0, 0], [0, 4], [8, 4], [8, 0]], restraints="full")
    members["BC"]["stiffness_factor"] = 0.25
    loads = [{"nodes": ["B", "C"], "p": 500}]
    model = frame(nodes, members, {"A": "pinned", "D": "pinned"}, loads, analysis={"stiffness": "reduced"})
    u = brentq(lambda u: u * tan(u) - 6 * 0.25 * 4 / 8, 0.1, 1.5)
    values = row(check(model), "buckling", "AB").values
    assert values.get("n_cr", values.get("n_cr_y")) == pytest.approx(u**2 * E * 8356e-5 / 16, rel=CLOSE)


def test_a_heavier_combination_does_not_hide_the_mode_of_a_lighter_one():
    nodes, members = chain([[0, 0], [3, 0], [6, 0]])
    loads, tables = two_cases({"nodes": "B", "p": 30}, {"nodes": "D", "p": 25})
    members["BD"], supports = {"section": "t"}, {"A": "pinned", "C": "roller"}
    model = frame(nodes | {"D": [3, 1]}, members, supports, loads, sections={"t": steel("HEB 300")}, **tables)
    found = row(check(model), "lateral_torsional_buckling", "AB")
    assert (found.combination, found.status) == ("H", "fail")
    assert found.values["m_cr"] < 1.5 * 18.4


def test_uplift_does_not_take_the_mode_of_gravity():
    loads, tables = two_cases(*({"members": ["AB", "BC"], "q": q} for q in (1, -9)))
    model = frame(*chain([[0, 0], [4, 0.7], [8, 0]]), {"A": "pinned", "C": "roller"}, loads, **tables)
    found = row(check(model), "lateral_torsional_buckling", "AB")
    assert found.combination == "H"
    assert found.values["m_cr"] > 2 * 1.13 * uniform_m_cr(8120)


def test_the_swing_of_a_sloping_arm_is_no_mode_of_its_column():
    def found(rise):
        nodes, members = chain([[0, 0, 0], [0, 0, 3], [3, 0, 3 + rise]])
        members["AB"]["section"] = "t"
        model = frame(nodes, members, {"A": "fixed"}, [{"members": "BC", "q": 10}], sections={"t": steel("HEA 200")})
        return row(check(model), "buckling", "AB").utilisation

    # A vertical load does no work as the arm swings about the column, whatever its slope.
    assert [found(0.3), found(-0.3)] == pytest.approx([found(0)] * 2, rel=0.15)


@pytest.mark.parametrize(("rise", "q", "nearness"), [(0.15, 4.55, 0.201), (0.5, 8.37, 0.381)])
def test_the_swing_of_a_butterfly_canopy_is_no_mode_of_its_arms(rise, q, nearness):
    """1/αcr is from a separate model of cubic thin-walled elements. Greenhill's cantilever has l0 = 1.12·l."""
    nodes = {"A": [0, 0], "B": [0, 3], "P": [-3, 3 + rise], "Q": [3, 3 + rise]}
    members, loads = (
        {"AB": {"section": "t"}, "BP": {}, "BQ": {}},
        [{"members": ["BP", "BQ"], "q": q, "projected": True}],
    )
    verdict = check(frame(nodes, members, {"A": "fixed"}, loads, steel("IPE 200"), sections={"t": steel("HEB 200")}))
    pushed, bent = row(verdict, "buckling", "BP").values, row(verdict, "lateral_torsional_buckling", "BP")
    assert 0.99 < (-pushed["n_ed"] / pushed["n_cr_z"] + bent.demand / bent.values["m_cr"]) / nearness < 1.15
    assert 1.12 * 3 < pushed["l0_z"] < 2 * 3
    assert row(verdict, "slenderness", "BP").status == "info"


def test_a_given_length_goes_with_its_members_own_section():
    nodes, members = chain([[0, 0], [0, 3], [0, 4]], buckling_length=8)
    members["BC"]["section"] = "t"
    model = frame(nodes, members, {"A": "fixed"}, [{"nodes": "B", "p": 50}], sections={"t": steel("IPE 100")})
    values = row(check(model), "buckling", "AB").values
    assert values.get("n_cr", values.get("n_cr_z")) == pytest.approx(pi**2 * E * IZ / 64e9, rel=CLOSE)


def test_a_rigid_end_shortens_a_cantilever():
    model = column(5, 100, section=steel(), member={"restraints": "full", "rigid_ends": [1, 0]})
    values = row(check(model), "buckling").values
    assert values.get("l0", values.get("l0_y")) == pytest.approx(8, rel=CLOSE)


def test_a_reaction_is_not_lifted_with_the_loads():
    """Loads on top can only lower Mcr, and a rigid twist about the inner support adds to that."""
    nodes, members = chain([[0, 0, 0], [6, 0, 0], [12, 0, 0]])
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz"]}, "C": {"fix": ["uy", "uz", "rx"]}}
    loads = [{"members": ["AB", "BC"], "q": 5}]
    # With a half sine of twist over 12 m, q·h/2 alone balances GIt and EIw at this load.
    bound = (G * IT + pi**2 * E * IW / 144e6) / 1e9 * (pi / 12) ** 2 / 0.15
    assert m_cr(frame(nodes, members, supports, loads, stability={"load_height": "top"})) < bound * 36 / 8


def test_a_thicker_flange_never_lowers_the_critical_moment():
    def found(thickness):
        nodes, members = chain([[2 * k, 0] for k in range(4)])
        members["BC"]["section"] = "t"
        thin, thick = (
            {"shape": "I", "material": "S275", "h": 500, "b": 200, "tw": 8, "tf": tf} for tf in (12, thickness)
        )
        loads = [{"nodes": ["B", "C"], "p": 50}]
        return m_cr(frame(nodes, members, {"A": "pinned", "D": "roller"}, loads, thin, sections={"t": thick}), "BC")

    assert 1 < found(14) / found(12) < (14 / 12) ** 2


def test_a_strut_loaded_at_mid_height():
    """The loaded half has EI·v‴ + P·v′ = P·v(L/2)/L. With u = (L/2)·√(P/EI), that gives tan u = 3u/(u² − 9)."""
    model = frame(*chain([[0, 0], [0, 4], [0, 8]]), {"A": "pinned", "C": {"fix": ["ux"]}}, [{"nodes": "B", "p": 100}])
    u = brentq(lambda u: tan(u) - 3 * u / (u**2 - 9), 1.7, 2.9)
    assert row(check(model), "buckling", "AB").values["n_cr"] == pytest.approx(u**2 / 16 * E * IZ / 1e9, rel=CLOSE)


def test_a_mode_that_the_search_does_not_reach_is_bounded_safely(monkeypatch):
    """A rigid post on a spring c buckles at c/L. Here it is the last of twelve, and far below its Euler load."""
    monkeypatch.setattr("campata.analysis.member_buckling.search._ROUNDS", 1)
    monkeypatch.setattr("campata.analysis.member_buckling.search.lowest_modes", lambda k, g: lowest_modes(k, g, 2))
    feet, heads = "ABCDEFGHIJKL", "MNOPQRSTUVWX"
    nodes = {name: [2 * k, z] for z, names in ((0, feet), (2, heads)) for k, name in enumerate(names)}
    members = {foot + head: {"restraints": "full"} for foot, head in zip(feet, heads, strict=True)}
    supports = {name: {"fix": ["ux", "uz"], "springs": {"ry": 100 + 5 * k}} for k, name in enumerate(feet)}
    model = frame(nodes, members, supports, [{"nodes": list(heads), "p": 20}], analysis={"order": 1})
    assert 100 / 2 * 0.98 < row(check(model), "buckling", "LX").values["n_cr_y"] < 155 / 2
