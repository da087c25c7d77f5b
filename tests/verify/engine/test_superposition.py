"""Superposed second order against every pattern solved whole."""

from dataclasses import replace

import numpy as np
import pytest
from builders import rectangle

from campata.analysis.frame_analysis import analyse_frame
from campata.analysis.nonlinear import envelopes, superposition
from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check
from campata.verify.engine.confirmation import unconfirmed_rows
from campata.verify.engine.rows import Row
from campata.verify.verdict import workings

CASES = {"g": {"kind": "G2"}, "q": {"kind": "Q", "category": "E"}, "w": {"kind": "Q", "category": "wind"}}


def portal(column, beam, g, q, wind, **grid):
    return Model(
        sections={"c": column, "b": beam},
        grid={"bays_x": [6, 4], "storeys": [4, 3.5], "column": "c", "beam": "b", **grid},
        cases={"self_weight": {"kind": "G1"}, **CASES},
        loads=[
            {"case": "self_weight", "members": "beams", "q": g},
            {"case": "q", "members": "beams", "q": q},
            {"case": "w", **wind},
        ],
        analysis={"order": 2},
    )


def concrete(size, **more):
    sections = rectangle(size, size, top="3ø20", bottom="3ø20"), rectangle(top="4ø20")
    return portal(*sections, 20, 25, {"nodes": "N1_2", "fx": 15}, **more)


def space(size):
    sections = rectangle(size, size + 50, top="3ø20", bottom="3ø20"), rectangle(top="4ø20")
    wind = {"nodes": "N1_1_1", "fx": 15, "fy": 10}
    return portal(*sections, 30, 35, wind, bays_x=[6], bays_y=[4], storeys=[5])


def steel():
    sections = ({"profile": name, "material": "S275"} for name in ("HEA 160", "IPE 300"))
    return portal(*sections, 15, 15, {"nodes": "N1_2", "fx": 10})


def uses(verdict):
    found = {}
    for each in verdict.checks:
        found[each.check, each.member] = max(found.get((each.check, each.member), 0), each.utilisation or 0)
    return found


def influence_sets(verdict):
    return [
        f
        for each in workings(verdict).analysis.envelopes
        if each.combination.state == "uls"
        for f in each.influence_sets
    ]


def by_brute_force(model, monkeypatch):
    monkeypatch.setattr(envelopes, "_FEW_STATES", 10**6)
    monkeypatch.setattr(superposition.Superposition, "affordable", 10**6)
    verdict = check(model)
    assert not any(len(each.rows) for each in influence_sets(verdict))
    return verdict


@pytest.mark.parametrize(
    "model", [concrete(400), concrete(280), space(350), steel()], ids=["stocky", "slender", "space", "steel"]
)
def test_utilisations_are_within_half_a_per_cent_of_every_pattern_solved_whole(model, monkeypatch):
    ours = check(model)
    assert any(each.origin for each in influence_sets(ours))
    assert not any("Not every pattern" in note for note in ours.assumptions)
    assert uses(ours) == pytest.approx(uses(by_brute_force(model, monkeypatch)), rel=5e-3, abs=2e-4)


def test_near_buckling_every_pattern_is_solved_whole(monkeypatch):
    monkeypatch.setattr(superposition, "_MOST_SPLITS", 4)
    found = influence_sets(check(concrete(235)))
    assert not any(each.origin for each in found)
    # Self weight and finishes are each high or low, and the wind and each of four spans on or off.
    assert {len(each.factors) for each in found} == {2**6}


def test_a_pass_by_less_than_the_error_of_superposition_is_incomplete():
    analysis = workings(check(concrete(400))).analysis
    rows = [Row(check="bending", member="B1_1", combination="ULS-1", status="pass", clause="", utilisation=0.97)]
    assert not unconfirmed_rows(analysis, rows)
    analysis.solver.error = 0.04
    assert [each.status for each in unconfirmed_rows(analysis, rows)] == ["not_checked"]
    assert not unconfirmed_rows(analysis, [replace(rows[0], utilisation=0.95)])


@pytest.mark.parametrize("push", [8.2, 14.5])
def test_cases_that_reverse_the_axial_force_are_not_superposed_from_afar(push, monkeypatch):
    def cantilever():
        loads = ({"p": 100}, {"p": -100}, {"fx": push}, {"fx": -push})
        return Model(
            sections={"s": rectangle(300, 400, material="C28/35", cover=35, top="3ø20", bottom="3ø20")},
            nodes={"A": [0, 0], "B": [0, 4]},
            members={"C": {"from": "A", "to": "B", "section": "s"}},
            supports={"A": "fixed"},
            cases={"g": {"kind": "G1"}, **{f"q{k}": CASES["q"] | {"reversible": True} for k in range(4)}},
            loads=[
                {"case": "g", "nodes": "B", "p": 100},
                *({"case": f"q{k}", "nodes": "B", **x} for k, x in enumerate(loads)),
            ],
            stability={"held": ["B"]},
        )

    ours = uses(check(cantilever()))["bending", "C"]
    assert ours == pytest.approx(uses(by_brute_force(cantilever(), monkeypatch))["bending", "C"], rel=5e-3)


def on_the_post(model):
    """Its nominal EI, and its greatest moment in the ultimate envelope."""
    analysis = analyse_frame(resolve(model))
    mesh, post = analysis.fe_model.mesh, [each.name for each in analysis.fe_model.frame.members].index("POST")
    found = [
        influence_set
        for each in analysis.envelopes
        if each.combination.state == "uls"
        for influence_set in each.influence_sets
    ]
    greatest = max(mesh.largest(np.abs(each.bounds("m")).max(axis=0))[post] for each in found)
    return analysis.fe_model.law("nominal").rigidity.ei[0, mesh.first[post]], greatest


def test_a_slender_post_in_a_large_frame_is_solved_whole():
    """Pinned, under N and a side load w: M = w·EI/N·(sec u − 1), with u = (L/2)·√(N/EI)."""
    tables = Model(
        self_weight=False,
        sections={"c": rectangle(600, 600, top="4ø24"), "b": rectangle(400, 600, top="4ø24"), "p": rectangle(300, 200)},
        grid={"bays_x": [6] * 8, "storeys": [3] * 12, "column": "c", "beam": "b"},
        nodes={"F": [-3, 0], "H": [-3, 6]},
        members={
            "POST": {"from": "F", "to": "H", "section": "p"},
            "TIE": {"from": "H", "to": "N1_2", "section": "b", "hinges": ["start", "end"]},
        },
        supports={"F": "pinned"},
        cases={"g": {"kind": "G1"}, "q": CASES["q"], "w": CASES["w"]},
        loads=[
            *({"case": case, "members": "beams", "q": 20} for case in "gq"),
            {"case": "q", "nodes": "H", "p": 45},
            {"case": "w", "members": "POST", "qx": 1},
        ],
        analysis={"order": 2, "imperfections": False},
    )
    (ei, greatest), n = on_the_post(tables), 1.5 * 45 + 2.8 * 20 * 1.5
    assert greatest == pytest.approx(1.5 * ei / n * (1 / np.cos(3 * np.sqrt(n / ei)) - 1), rel=5e-3)


def test_a_sway_post_beside_a_large_braced_frame_is_solved_whole():
    """A cantilever under an eccentric load: M = N·e·sec(L·√(N/EI))."""
    model = Model(
        self_weight=False,
        sections={"c": rectangle(400, 400, top="4ø24"), "b": rectangle(top="4ø24"), "p": rectangle(300, 300)},
        grid={"bays_x": [6] * 6, "storeys": [3.5] * 13, "column": "c", "beam": "b"},
        nodes={"F": [-3, 0], "H": [-3, 4.5]},
        members={"POST": {"from": "F", "to": "H", "section": "p"}},
        supports={"F": "fixed", **{f"N1_{level + 1}": {"fix": ["ux"]} for level in range(13)}},
        cases={"g": {"kind": "G1"}, "q": CASES["q"]},
        loads=[
            *({"case": case, "members": "beams", "q": 10} for case in "gq"),
            {"case": "q", "nodes": "H", "p": 120, "my": 20},
        ],
        analysis={"order": 2, "imperfections": False},
    )
    ei, greatest = on_the_post(model)
    assert greatest == pytest.approx(30 / np.cos(4.5 * np.sqrt(180 / ei)), rel=5e-3)


def test_timber_meets_the_worst_pattern_of_each_duration():
    model = Model(
        sections={"s": {"b": 200, "h": 400, "material": "GL24h"}},
        nodes={"A": [0, 0], "B": [0, 5.1]},
        members={"C": {"from": "A", "to": "B", "section": "s"}},
        supports={"A": "pinned", "B": {"fix": ["ux"]}},
        cases={"g": {"kind": "G1"}, "left": CASES["q"], "right": CASES["q"], "w": CASES["w"]},
        loads=[
            {"case": "g", "nodes": "B", "p": 235},
            {"case": "left", "nodes": "B", "p": 30, "my": 15},
            {"case": "right", "nodes": "B", "p": 30, "my": -15},
            {"case": "w", "members": "C", "qx": 1},
        ],
        analysis={"order": 2},
    )
    # EN 1995-1-1 (6.24) under 1.3·G + 1.5·left with kmod = 0.7: N = 353 kN, M = 22.5 kNm and kc,z = 0.459.
    expected = 353e3 / 80e3 / (0.459 * 11.59) + 0.7 * 22.5e6 / (200 * 400**2 / 6) / 12.07
    assert uses(check(model))["buckling", "C"] == pytest.approx(expected, rel=0.01)
