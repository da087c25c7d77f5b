"""Many reversible cases switch their signs within a combination, and give what every choice of signs gives."""

import numpy as np
import pytest
from builders import beam, rectangle

from campata.analysis import analyse, modes, stability
from campata.analysis.loads import combinations
from campata.analysis.second_order import signs
from campata.model import Model
from campata.verify import check
from campata.viz import report

OFFICE = {"kind": "Q", "category": "B", "reversible": True}
WIND = {"kind": "Q", "category": "wind", "reversible": True}


def both_ways(monkeypatch, function, model):
    switched = function(model)
    monkeypatch.setattr(combinations, "_MOST_SPELT_OUT", {})
    return switched, function(model)


def overhung_beam(**tables):
    return beam(
        [4, 5, 2],
        supports=["pinned", "roller", "roller", "free"],
        cases={"g": {"kind": "G1"}, "a": OFFICE, "b": OFFICE, "c": WIND, "d": OFFICE},
        loads=[
            {"case": "g", "members": "beams", "q": 4},
            {"case": "a", "members": "beams", "q": 7},
            {"case": "b", "members": "S1", "q": -9},
            {"case": "b", "members": "S2", "p": 21, "at": 2},
            {"case": "c", "members": ["S1", "S3"], "q": 5},
            {"case": "d", "nodes": "N4", "p": -12},
        ],
        **tables,
    )


def portal(case):
    loads = [("N1_1", "fx", 20), ("N2_1", "fx", -12), ("N1_1", "p", 150), ("N2_1", "p", -130)]
    return Model(
        sections={"s": rectangle(300, 400, top="4ø20")},
        grid={"bays_x": 6, "storeys": 6, "column": "s", "beam": "s"},
        cases={"g": {"kind": "G1"}} | {f"c{k}": case for k in range(4)},
        loads=[
            {"case": "g", "nodes": ["N1_1", "N2_1"], "p": 350},
            *({"case": f"c{k}", "nodes": node, key: value} for k, (node, key, value) in enumerate(loads)),
        ],
    )


def extremes(result):
    """At the members' ends, and the greatest between."""
    envelopes = [fields for members in result.envelopes.values() for fields in members.values()]
    keys = [(f"{key}_{pick.__name__}", pick) for key in ("n", "vz", "my") for pick in (max, min)]
    return np.array([[own[key][0], own[key][-1], pick(own[key])] for own in envelopes for key, pick in keys])


def test_the_combinations_grow_as_the_cases():
    cases = {f"q{k}": OFFICE for k in range(20)}
    loads = [{"case": name, "members": "S1", "q": 1} for name in cases]
    result = analyse(beam([4], cases=cases, loads=loads, self_weight=False))
    assert sum(each["state"] == "uls" for each in result.combinations.values()) == 40
    moment, envelope = 1.5 * (1 + 19 * 0.7) * 4**2 / 8, result.envelopes["uls"]["S1"]
    assert (min(envelope["my_min"]), max(envelope["my_max"])) == pytest.approx((-moment, moment))


def test_patterned_cases_keep_one_sign_on_all_spans(monkeypatch):
    switched, every = both_ways(monkeypatch, analyse, overhung_beam())
    assert len(switched.combinations) < len(every.combinations) / 5
    assert extremes(switched) == pytest.approx(extremes(every), abs=1e-8)
    assert switched.warnings == every.warnings
    assert any("static equilibrium" in each for each in every.warnings)


@pytest.mark.parametrize(
    "section", [rectangle(), {"profile": "IPE 300", "material": "S275"}, {"b": 200, "h": 480, "material": "GL24h"}]
)
def test_every_check_has_the_same_utilisation(monkeypatch, section):
    """Three rest on a choice of patterns, which differs. They may come out higher, and never lower."""
    switched, every = (
        {(row.check, row.member): row.utilisation or 0 for row in verdict.checks}
        for verdict in both_ways(monkeypatch, check, overhung_beam(section=section))
    )
    assert switched.keys() == every.keys()
    for key, value in every.items():
        most = 1.2 if key[0] in ("deflection", "vibration", "lateral_torsional_buckling") else 1.01
        assert 0.99 * value - 1e-3 <= switched[key] <= most * value + 1e-3, key


@pytest.mark.parametrize("case", [WIND, {"kind": "E"}])
def test_the_greatest_forces_of_each_member_in_second_order(monkeypatch, case):
    monkeypatch.setitem(combinations._MOST_SPELT_OUT, "E", 3)
    switched, every = both_ways(monkeypatch, analyse, portal(case))
    assert {each["order"] for each in switched.combinations.values()} == {1, 2}
    ours, brute = (np.abs(extremes(each)).reshape(-1, 6).max(axis=1) for each in (switched, every))
    assert ours == pytest.approx(brute, rel=0.01, abs=0.1)


def test_no_choice_of_signs_buckles_sooner(monkeypatch):
    switched, every = (
        min(each["alpha_cr"] for each in result.combinations.values())
        for result in both_ways(monkeypatch, stability, portal(WIND))
    )
    assert 0.95 * every < switched <= every


def test_a_reversal_has_no_mass(monkeypatch):
    switched, every = both_ways(monkeypatch, lambda model: modes(model, 1, axial=True), portal(OFFICE))
    assert switched.modes[0]["frequency"] == pytest.approx(every.modes[0]["frequency"])


def test_the_report_names_only_the_cases_of_the_model(tmp_path):
    verdict = check(overhung_beam(deflection={"partitions_age": 60}))
    report(verdict, tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "worse sign within the combination: a, b, c, d." in text
    assert not any(f"\t{name}" in text for name in "abcd")


@pytest.mark.parametrize("case", [WIND, {"kind": "E"}])
@pytest.mark.parametrize("most", [256, 0])
def test_no_choice_of_signs_is_more_sensitive(monkeypatch, case, most):
    """With every choice solved, and with only the heaviest and those that sway most."""
    monkeypatch.setitem(combinations._MOST_SPELT_OUT, "E", 3)
    monkeypatch.setattr(signs, "_MOST_STATES", most)
    switched, every = (
        np.max([(each.criterion.p_ed, each.amplification, each.theta) for each in result._assessment.findings], axis=0)
        for result in both_ways(monkeypatch, stability, portal(case))
    )
    assert switched[0] == pytest.approx(every[0])
    assert 0.99 * every[1] <= switched[1] <= 1.1 * every[1]
    assert case is WIND or switched[2] == pytest.approx(every[2], rel=0.01)


def cancelling_column(b, h, count, p, fx, **analysis):
    """A cantilever whose reversible loads cancel as they are typed."""
    bars, store = f"{count}ø20", {"kind": "Q", "category": "E", "reversible": True}
    section = {"b": b, "h": h, "material": "C28/35", "cover": 35, "top": bars, "bottom": bars, "stirrups": "4ø8/150"}
    loads = {"g": {"p": 100}, "a": {"p": p}, "b": {"p": -p}, "c": {"fx": fx}, "d": {"fx": -fx}}
    return Model(
        sections={"s": section},
        nodes={"A": [0, 0], "B": [0, 4]},
        members={"C": {"from": "A", "to": "B", "section": "s"}},
        supports={"A": "fixed"},
        cases={"g": {"kind": "G1"}} | dict.fromkeys("abcd", store),
        loads=[{"case": case, "nodes": "B", **load} for case, load in loads.items()],
        analysis=analysis,
    )


@pytest.mark.parametrize("stiffness", ["gross", "reduced", "zeta"])
def test_loads_that_cancel_do_not_hide_an_underrating_stiffness(monkeypatch, stiffness):
    model = cancelling_column(700, 300, 5, 100, 9, stiffness=stiffness)
    switched, every = (each._assessment for each in both_ways(monkeypatch, stability, model))
    assert switched.nominal_alpha == pytest.approx(every.nominal_alpha, rel=0.01)
    assert switched.is_underrated or not every.is_underrated


def test_the_signs_that_crack_most_decide_buckling(monkeypatch):
    switched, every = (
        min(each["alpha_cr"] or np.inf for each in result.combinations.values())
        for result in both_ways(monkeypatch, stability, cancelling_column(300, 400, 3, 90, 8, stiffness="zeta"))
    )
    assert switched == pytest.approx(every, rel=0.02)


def test_loads_that_cancel_do_not_hide_buckling_in_first_order():
    """Euler's load is π²·32,300 MPa·(300·150³/12) mm⁴/(8 m)² = 420 kN, against 1.3·100 + 2·1.5·200 kN."""
    result = analyse(cancelling_column(300, 150, 2, 200, 1, stiffness="gross", order=1))
    assert any("beyond the buckling load" in each for each in result.warnings)
