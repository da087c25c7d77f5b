"""Generated combinations against NTC §2.5.3, and envelopes against every pattern."""

from itertools import product

import numpy as np
import pytest
from builders import PLAIN, at, beam, example, rectangle
from force_method import three_moments

from campata.analysis import analyse
from campata.analysis.envelopes import patterns
from campata.analysis.nonlinear import solver
from campata.model import Model, ModelError

CASES = {
    "g1": {"kind": "G1"},
    "g2": {"kind": "G2"},
    "shop": {"kind": "Q", "category": "D"},
    "wind": {"kind": "Q", "category": "wind", "reversible": True},
}


def factors(cases, state, **tables):
    loads = [{"case": name, "members": "S1", "q": 1} for name in cases]
    found = analyse(beam([5], cases=cases, loads=loads, self_weight=False, **tables)).combinations.values()
    return sorted(tuple(each["factors"].get(name, 0) for name in cases) for each in found if each["state"] == state)


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ("uls", [(1.3, 1.5, 1.05, -1.5), (1.3, 1.5, 1.05, 1.5), (1.3, 1.5, 1.5, -0.9), (1.3, 1.5, 1.5, 0.9)]),
        ("characteristic", [(1, 1, 0.7, -1), (1, 1, 0.7, 1), (1, 1, 1, -0.6), (1, 1, 1, 0.6)]),
        ("frequent", [(1, 1, 0.6, -0.2), (1, 1, 0.6, 0.2), (1, 1, 0.7, 0)]),
        ("quasi_permanent", [(1, 1, 0.6, 0)]),
        ("seismic", []),
    ],
)
def test_factors(state, expected):
    assert factors(CASES, state) == expected


def test_eurocode_has_one_permanent_factor():
    assert factors({"g1": CASES["g1"], "g2": CASES["g2"]}, "uls", code="ec2") == [(1.35, 1.35)]


def test_exclusive_cases_never_meet():
    wind = {"kind": "Q", "category": "wind", "exclusive": "wind"}
    cases = {"shop": CASES["shop"], "east": wind, "west": wind}
    assert factors(cases, "uls") == [(1.05, 0, 1.5), (1.05, 1.5, 0), (1.5, 0, 0.9), (1.5, 0.9, 0)]


def test_seismic_and_accidental():
    cases = {"g1": CASES["g1"], "shop": CASES["shop"], "quake": {"kind": "E"}, "a": {"kind": "A"}, "b": {"kind": "A"}}
    assert factors(cases, "seismic") == [(1, 0.6, -1, 0, 0), (1, 0.6, 1, 0, 0)]
    assert factors(cases, "accidental") == [(1, 0.6, 0, 0, 1), (1, 0.6, 0, 1, 0)]
    assert factors(cases, "uls") == [(1.3, 1.5, 0, 0, 0)]


def test_too_many_combinations_are_refused():
    with pytest.raises(ModelError, match="exclusive"):
        factors({f"w{i}": CASES["wind"] | {"exclusive": f"pair{i // 2}"} for i in range(16)}, "uls")


@pytest.mark.parametrize(("code", "g1", "g2"), [("ntc2018", (1, 1.3), (0.8, 1.5)), ("ntc2008", (1, 1.3), (0, 1.5))])
def test_envelopes_equal_a_brute_force(code, g1, g2):
    spans = np.array([4.0, 6.5, 3.0, 5.5, 5.0])
    envelopes = analyse(beam(spans, code=code)).envelopes["uls"]
    states = [a * 3.75 + b * 14 + 18 * np.array(on) for a, b in product(g1, g2) for on in product((0, 1), repeat=5)]
    for index, (length, envelope) in enumerate(zip(spans, envelopes.values(), strict=True)):
        x, fine = np.array(envelope["x"]), np.linspace(0, length, 20_001)
        ends = np.array([(q[index], *three_moments(spans, q)[index : index + 2]) for q in states]).T[..., None]
        moment, dense = (ends[0] * s * (length - s) / 2 + ends[1] + (ends[2] - ends[1]) * s / length for s in (x, fine))
        shear = ends[0] * (length / 2 - x) + (ends[2] - ends[1]) / length
        for key, values in (("my", moment), ("vz", shear)):
            assert envelope[f"{key}_max"] == pytest.approx(values.max(axis=0), abs=1e-9)
            assert envelope[f"{key}_min"] == pytest.approx(values.min(axis=0), abs=1e-9)
        assert max(envelope["my_max"]) == pytest.approx(dense.max(), rel=1e-8)
        assert envelope["vz_with_my_min"][1:-1] == pytest.approx(shear[moment.argmin(axis=0), np.arange(len(x))][1:-1])


def test_a_split_span_is_patterned_as_one():
    split = beam([2, 3, 6], supports=["pinned", "free", "roller", "roller"])
    parts, one = (analyse(model).envelopes["uls"] for model in (split, beam([5, 6])))
    assert at(parts["S1"], "my_min", 2) == pytest.approx(at(one["S1"], "my_min", 2))


def test_a_load_on_a_cantilever_tip_goes_with_the_cantilever_and_lifts_the_far_support():
    loads = [{"case": "q", "members": "beams", "q": 10}, {"case": "q", "nodes": "N3", "p": 20}]
    result = analyse(beam([4, 2], supports=["pinned", "roller", "free"], loads=loads, self_weight=False))
    reaction = result.reaction_envelopes["uls"]["N1"]
    assert (reaction["fz_min"], reaction["fz_max"]) == pytest.approx((-1.5 * 60 / 4, 1.5 * 20))
    assert any("N1 (22.5 kN)" in warning for warning in result.warnings)


def every_pattern(analysis):
    """A two-bay, two-storey frame with generated combinations, and with each of its patterns given."""
    beams = ["B1_1", "B2_1", "B1_2", "B2_2"]
    tables = {
        "sections": {"s": rectangle(350, 400, top="4ø20")},
        "grid": {"bays_x": [6, 4], "storeys": [4, 3.5], "column": "s", "beam": "s"},
        "analysis": analysis,
    }
    push = {"case": "self_weight", "nodes": "N1_2", "fx": 15}
    generated = Model(
        cases={"self_weight": {"kind": "G1"}, "q": {"kind": "Q", "category": "E"}},
        loads=[push, {"case": "q", "members": "beams", "q": 25}],
        **tables,
    )
    given = Model(
        cases={name: {"kind": "G1"} for name in ("self_weight", *beams)},
        loads=[push, *({"case": name, "members": name, "q": 25} for name in beams)],
        combinations={
            f"U{i}": {"factors": dict(zip(("self_weight", *beams), row, strict=True))}
            for i, row in enumerate(product((1, 1.3), *[(0, 1.5)] * 4))
        },
        **tables,
    )
    return analyse(generated), analyse(given)


def extremes(result):
    keys = [(key, pick) for key in ("my", "vz") for pick in (max, min)]
    return np.array(
        [[pick(fields[f"{key}_{pick.__name__}"]) for key, pick in keys] for fields in result.envelopes["uls"].values()]
    )


@pytest.mark.parametrize("analysis", [PLAIN, {"order": 1}, {"order": 2}])
def test_frame_envelopes_equal_every_pattern_solved_whole(analysis):
    ours, brute = map(extremes, every_pattern(analysis))
    assert ours == pytest.approx(
        brute, rel=1e-9 if analysis["order"] == 1 else 2e-3, abs=1e-9 if analysis["order"] == 1 else 0.05
    )


def test_patterns_left_unsolved_are_allowed_for_and_said(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_PATTERNS", 3)
    ours, brute = every_pattern({"order": 1, "stiffness": "zeta"})
    assert any("Not every pattern" in note for note in ours.assumptions)
    shortfall = (extremes(brute) - extremes(ours)) * (1, -1, 1, -1)
    assert (shortfall < 0.02 * np.abs(extremes(brute)).max()).all()


def test_grouped_patterns_are_said_and_stay_close(monkeypatch):
    model = beam([5.0] * 40)
    exact = analyse(model)
    monkeypatch.setattr(patterns, "_MOST_PARTS_TIMES_CELLS", 1)
    grouped = analyse(model)
    assert [any("in groups" in note for note in result.assumptions) for result in (exact, grouped)] == [False, True]
    assert extremes(grouped) == pytest.approx(extremes(exact), rel=1e-5, abs=1e-6)


def test_reactions_balance_the_loads_of_a_frame():
    for combination in analyse(example("slender_frame")).combinations.values():
        loads, reactions = combination["balance"].values()
        assert [reactions["fx"], reactions["fz"]] == pytest.approx([-loads["fx"], -loads["fz"]], abs=1e-6)
