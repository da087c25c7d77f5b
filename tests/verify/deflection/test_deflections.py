"""ζ deflections against an independent force method, closed forms and a published case."""

from itertools import product

import numpy as np
import pytest
from builders import bar, beam, elastic, example, layers, rectangle, row
from force_method import Beam
from scipy.optimize import brentq

from campata.analysis import analyse
from campata.analysis.nonlinear.solver import NonlinearSolver
from campata.model import Model, ModelError
from campata.verify import check, deflect

CONCRETE = {"c": {"fck": 25, "ecm": 31_000, "fctm": 2.6, "creep": 2.5, "shrinkage": 0.0004}}
TOP, BOTTOM, OVER_SUPPORT = 400.0, 950.0, 1250.0


def bars(top, bottom=BOTTOM):
    return layers((45, top, 16), (455, bottom, 20))


def pair(spans, g, q=0.0, pattern=False, cracking="characteristic"):
    """One beam for both programs, with more top steel within 1.2 m of the inner supports."""
    last = len(spans) - 1

    def areas(span, x):
        near = ((x < 1200) & (span > 0)) | ((x > 1e3 * spans[span] - 1200) & (span < last))
        return np.where(near, OVER_SUPPORT, TOP), np.full(len(x), BOTTOM)

    extra = [{"members": f"S{i + 1}", "from": spans[i] - 1.2, "layers": bars(OVER_SUPPORT)} for i in range(last)]
    extra += [{"members": f"S{i + 2}", "to": 1.2, "layers": bars(OVER_SUPPORT)} for i in range(last)]
    loads = [{"case": "g", "members": f"S{i + 1}", "q": load} for i, load in enumerate(np.broadcast_to(g, len(spans)))]
    model = beam(
        spans,
        section=rectangle(material="c", layers=bars(TOP)),
        materials=CONCRETE,
        self_weight=False,
        reinforcement=extra,
        cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "B", "pattern": pattern}},
        loads=[*loads, {"case": "q", "members": "beams", "q": q}],
        service={"cracking": cracking},
    )
    return model, Beam([1e3 * span for span in spans], areas)


@pytest.mark.parametrize(
    ("spans", "g"), [([6], 20), ([5, 6.5], 24), ([6, 4, 7], 22), ([5, 6, 6, 4.5], [30, 10, 25, 15])]
)
def test_every_state_of_continuous_beams(spans, g):
    model, oracle = pair(spans, g, cracking="same")
    ours = list(deflect(model).spans.values())
    for (term, long), state in product((("short_term", False), ("long_term", True)), ("uncracked", "zeta", "cracked")):
        supports, _, sags = oracle.solve(np.broadcast_to(g, len(spans)), long, state)
        assert [span[term][state] for span in ours] == pytest.approx(sags, rel=2e-3, abs=2e-3)
        assert [span["support_moments"][term][state][0] for span in ours] == pytest.approx(
            supports[:-1] / 1e6, rel=1e-3
        )


def test_earlier_cracking_under_every_pattern():
    model, oracle = pair([5, 6, 4.5], 14, 14, pattern=True)
    patterns = [np.array(on) for on in product((0, 1), repeat=3)]
    earlier = [oracle.solve(14 + 14 * on, False)[1] for on in patterns]
    ours = list(deflect(model).spans.values())
    for term, long in (("short_term", False), ("long_term", True)):
        sags = np.array([oracle.solve(14 + 4.2 * on, long, earlier=earlier)[2] for on in patterns])
        assert [abs(span[term]["zeta"]) for span in ours] == pytest.approx(np.abs(sags).max(axis=0), rel=2e-3)
    fresh = deflect(pair([5, 6, 4.5], 14, 14, pattern=True, cracking="same")[0]).spans["S2"]
    assert fresh["long_term"]["zeta"] < 0.8 * ours[1]["long_term"]["zeta"]


def cracking_moment(top, bottom, long):
    """In sagging, in kNm."""
    n = 200_000 * (1 + 2.5 * long) / 31_000
    y = (150_000 * 250 + n * (45 * top + 455 * bottom)) / (150_000 + n * (top + bottom))
    inertia = 3.125e9 + 150_000 * (y - 250) ** 2 + n * top * (y - 45) ** 2 + n * bottom * (455 - y) ** 2
    return 2.6 * inertia / (500 - y) / 1e6


@pytest.mark.parametrize("share", [0.99, 1.001, 1.005, 1.02])
def test_a_peak_close_to_the_cracking_moment(share):
    g = share * 8 * cracking_moment(TOP, BOTTOM, True) / 36
    model, oracle = pair([6], g, cracking="same")
    assert deflect(model).spans["S1"]["long_term"]["zeta"] == pytest.approx(oracle.solve([g], True)[2][0], rel=1e-3)


@pytest.mark.parametrize("share", [0.99, 1.005, 1.02])
def test_a_continuous_span_whose_peak_is_close_to_the_cracking_moment(share):
    oracle, peak = pair([6, 6], 0)[1], share * 1e6 * cracking_moment(TOP, BOTTOM, True)
    g = brentq(lambda g: oracle.solve([g, g], True)[1][0].max() - peak, 10, 30, xtol=1e-3)
    model = pair([6, 6], g, cracking="same")[0]
    supports, _, sags = oracle.solve([g, g], True)
    ours = deflect(model).spans["S1"]
    assert ours["long_term"]["zeta"] == pytest.approx(sags[0], rel=2e-3)
    assert ours["support_moments"]["long_term"]["zeta"][1] == pytest.approx(supports[1] / 1e6, rel=1e-3)


@pytest.mark.parametrize("g", np.arange(12.0, 34.0, 2.0))
def test_a_span_under_constant_moment_even_when_held_at_the_cracking_moment(g):
    model, oracle = pair([6, 5, 6], [g, 0, g], cracking="same")
    uniform = {"sections": {"s": rectangle(material="c", layers=bars(TOP))}, "reinforcement": []}
    oracle.bars = lambda span, x: (np.full(len(x), TOP), np.full(len(x), BOTTOM))

    def turn(moment):
        """The outer span's rotation at the inner support, which half of the middle span must take up."""
        return (oracle.curvature(0, oracle.moments(0, [g], [0, moment]), True) * oracle.x(0)).mean()

    low, high = -3e8, 0.0
    for _ in range(50):
        middle = (low + high) / 2
        gap = turn(middle) + 2500 * oracle.curvature(1, np.full(4000, middle), True)[0]
        low, high = (low, middle) if gap > 0 else (middle, high)
    ours = deflect(model.model_copy(update=uniform)).spans["S2"]
    assert ours["support_moments"]["long_term"]["zeta"] == pytest.approx([low / 1e6] * 2, rel=1e-3)
    assert ours["long_term"]["zeta"] == pytest.approx(-turn(low) / 2500 * 5000**2 / 8, rel=3e-3)


def test_the_constant_moment_cases_include_one_held_at_the_cracking_moment():
    model = pair([6, 5, 6], [20, 0, 20], cracking="same")[0].model_copy(update={"reinforcement": []})
    profile = deflect(model).spans["S2"]["profile"]
    assert profile["my"][5] == pytest.approx(-cracking_moment(BOTTOM, TOP, True), rel=1e-4)
    assert 0 < profile["zeta"][5] < 0.5


def test_calcpad_simple_span():
    """CalcpadCE, "SLS Design of Beam with Rectangular Section": 19.45 mm by the 5/48 rule, which integration lowers."""
    section = rectangle(
        300,
        650,
        material="C20/25",
        layers=[{"depth": 605, "count": 4, "diameter": 20}, {"depth": 45, "count": 2, "diameter": 14}],
    )
    model = beam(
        [7], 8 * 150 / 49, 0, section, code="ec2", self_weight=False, service={"humidity": 50, "loading_age": 28}
    )
    sag = deflect(model).spans["S1"]["long_term"]["zeta"]
    assert sag == pytest.approx(19.45, rel=0.01)
    assert sag == pytest.approx(19.37, abs=0.01)


def test_gross_is_plain_beam_theory_and_the_profile_holds_the_peak():
    span = deflect(pair([6], 20)[0]).spans["S1"]
    sag = 5 * 20 * 6000**4 / (384 * 31_000 * 3.125e9)
    assert (span["short_term"]["gross"], span["long_term"]["gross"], span["limit"]) == pytest.approx(
        (sag, 3.5 * sag, 24)
    )
    assert max(span["profile"]["deflection"]) == pytest.approx(span["long_term"]["zeta"], rel=1e-9)
    assert max(span["profile"]["zeta"]) == pytest.approx(1 - 0.5 * (cracking_moment(TOP, BOTTOM, True) / 90) ** 2)


def test_a_cantilever_counts_its_root_rotation_against_twice_its_length():
    model = beam([5, 2], supports=["pinned", "roller", "free"], materials=CONCRETE, section=rectangle(material="c"),
                 self_weight=False, loads=[{"case": "g", "nodes": "N3", "p": 30}])  # fmt: skip
    span = deflect(model).spans["S2"]
    assert span["short_term"]["gross"] == pytest.approx(30e3 * 2000**2 * 7000 / (3 * 31_000 * 3.125e9))
    assert (span["limit"], span["cantilever"]) == (16, True)


@pytest.mark.parametrize("n", [-400.0, 120.0])
def test_axial_force_under_constant_moment_against_fibres(n):
    loads = [{"nodes": "N1", "my": 90}, {"nodes": "N2", "my": -90, "fx": n}]
    model = pair([6], 0)[0].model_copy(update={"loads": [{"case": "g", **load} for load in loads]})
    depth = np.concatenate([np.arange(0.05, 500, 0.1), [45, 455]])
    solver = np.concatenate([np.full(5000, 30 * 31_000.0), [TOP * 2e5, BOTTOM * 2e5]])
    shape, states, stiffness = np.stack([depth**0, depth - 250]), [], solver
    for _ in range(30):
        states.append(np.linalg.solve(shape * stiffness @ shape.T, [1e3 * n, 90e6]))
        stiffness = solver * np.append((states[-1] @ shape)[:-2] < 0, [1, 1])
    zeta = 1 - (2.6 / (31_000 * states[0] @ [1, 250])) ** 2
    kappa = zeta * states[-1][1] + (1 - zeta) * states[0][1]
    assert deflect(model).spans["S1"]["short_term"]["zeta"] == pytest.approx(kappa * 6000**2 / 8, rel=1e-5)


def frame(split=False, reverse=False, mirror=False):
    places = {
        "A": [0, 0],
        "B": [0, 3.5],
        "C": [6.5, 3.5],
        "D": [6.5, 0],
        "E": [8.5, 3.5],
        "M": [2.3, 3.5],
        "K": [0, 1.1],
    }
    chain = [("A", "K"), ("K", "B"), ("B", "M"), ("M", "C")] if split else [("A", "B"), ("B", "C")]
    ends = [*chain, ("D", "C"), ("C", "E")]
    return Model(
        sections={"beam": rectangle(top="3ø20"), "column": rectangle(300, 350, top="3ø16", bottom="3ø16")},
        nodes={name: [-x if mirror else x, z] for name, (x, z) in places.items() if split or name not in "MK"},
        members={
            a + b: bar(*(a, b)[:: -1 if reverse else 1], section="beam" if places[a][1] == places[b][1] else "column")
            for a, b in ends
        },
        supports={"A": "fixed", "D": "pinned"},
        cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "A"}},
        loads=[{"case": "g", "members": "beams", "q": 22}, {"case": "q", "members": "beams", "q": 12}],
    )


@pytest.mark.parametrize("change", ["split", "reverse", "mirror"])
def test_splitting_reversing_or_mirroring_changes_nothing(change):
    def figures(model):
        spans = deflect(model).spans.values()
        sags = [value for span in spans for term in ("short_term", "long_term") for value in span[term].values()]
        verdict = check(model)
        names = (
            "bending",
            "shear",
            "steel_stress",
            "crack_width_frequent",
            "deflection",
            "second_order",
            "slenderness",
        )
        return [*sags, *(max(each.utilisation for each in verdict.checks if each.check == name) for name in names)]

    assert figures(frame(**{change: True})) == pytest.approx(figures(frame()), rel=1e-4)


def test_the_zeta_stiffness_gives_the_same_moments_and_leaves_no_kink():
    model, oracle = pair([5, 6.5], 24, cracking="same")
    results = analyse(model, stiffness="zeta").combinations
    for name, long in (("QP-1", True), ("CHAR-1", False)):
        supports, _, sags = oracle.solve([24, 24], long)
        member = results[name]["members"]["S2"]
        assert (member["my"][0], -min(member["uz"])) == pytest.approx((supports[1] / 1e6, sags[1]), rel=1e-3)


def test_a_span_runs_past_a_planted_column_and_across_a_ridge():
    nodes = {"A": [0, 0], "B": [3, 0], "C": [8, 0], "D": [3, 2], "E": [0, 5], "F": [4, 6], "G": [8, 5]}
    members = {a + b: bar(a, b) for a, b in ("AB", "BC", "BD", "EF", "FG")}
    supports = {"A": "pinned", "C": "roller", "E": "pinned", "G": "roller"}
    model = elastic([{"nodes": "D", "p": 10}], nodes=nodes, members=members, supports=supports,
                    combinations={"Q": {"state": "quasi_permanent", "factors": {"g": 1}}})  # fmt: skip
    spans = deflect(model).spans
    assert {name: span["members"] for name, span in spans.items()} == {
        "AB": ["AB", "BC"], "EF": ["EF"], "FG": ["FG"], "EF..FG": ["EF", "FG"],
    }  # fmt: skip
    assert spans["AB"]["long_term"]["zeta"] == pytest.approx(1e4 * 3 * 55**1.5 / (9 * 3**0.5 * 8 * 20_000))


def test_check_reports_what_deflect_finds():
    model = example("joist")
    spans, verdict = deflect(model).spans, check(model)
    for name, span in spans.items():
        found = row(verdict, "deflection", name)
        assert (found.demand, found.capacity) == pytest.approx((abs(span["long_term"]["zeta"]), span["limit"]))


def test_what_deflections_need():
    with pytest.raises(ModelError, match="no bars"):
        deflect(beam(section=rectangle(top=None, bottom=None)))
    with pytest.raises(ModelError, match="quasi_permanent"):
        deflect(beam(combinations={"U": {"factors": {"g": 1}}}))


def test_the_fully_cracked_bound_is_found_with_ties_bent_about_both_axes():
    """Rafters in tension and a tie with next to no moment, each free to bend sideways."""
    model = Model(
        sections={"s": rectangle(300, 450, top="3ø16")},
        nodes={
            **{f"A{k}": [x, y, 0] for k, (x, y) in enumerate(product((0, 6), (0, 5)))},
            **{f"B{k}": [x, y, 3 + x / 4] for k, (x, y) in enumerate(product((0, 6), (0, 5)))},
        },
        members={
            **{f"C{k}": bar(f"A{k}", f"B{k}", section="s") for k in range(4)},
            **{f"R{a}{b}": bar(f"B{a}", f"B{b}", section="s") for a, b in ((0, 1), (2, 3), (0, 2), (1, 3), (0, 3))},
        },
        supports={f"A{k}": "fixed" for k in range(4)},
        cases={"g": {"kind": "G2"}},
        loads=[
            {"case": "g", "members": ["R02", "R23"], "q": 20},
            {"case": "g", "nodes": "B2", "fx": 40},
            {"case": "g", "nodes": "B0", "fx": -40},
        ],
    )
    result = deflect(model)
    assert not result.warnings
    for term in ("short_term", "long_term"):
        span = result.spans["R23"][term]
        assert span["uncracked"] < span["zeta"] < span["cracked"]


def test_the_span_that_decides_gets_its_own_pattern(monkeypatch):
    model = beam([5.0, 6.0, 5.5, 7.0, 5.0, 6.0, 4.0], g=5.0, q=30.0)
    own = max(each.utilisation for each in check(model).checks if each.check == "deflection")
    monkeypatch.setattr(NonlinearSolver, "most_for_deflections", 0)
    shared = check(model)
    assert any("Spans share patterns" in note for note in shared.assumptions)
    assert max(each.utilisation for each in shared.checks if each.check == "deflection") == pytest.approx(own)
