"""Shear deformation, rigid ends, soil, diaphragms and panels, against closed forms."""

import math

import numpy as np
import pytest
from builders import EI, at, bar, elastic, general, rectangle, solved

from campata.analysis import analyse, stability
from campata.model import Model, ModelError
from campata.verify import check, deflect

GA = 8e6 * 0.01 * 5 / 6
SHEARED = {"area": 1e4, "analysis": {"shear_deformation": True}}
POST = {"nodes": {"A": [0, 0], "B": [0, 4]}, "supports": {"A": "fixed"}}


def test_shear_deformation_of_a_propped_cantilever():
    result = solved(
        elastic([{"members": "S1", "q": 10}], beam={"spans": [3], "supports": ["fixed", "roller"]}, **SHEARED)
    )
    prop = 10 * (81 / (8 * EI) + 9 / (2 * GA)) / (27 / (3 * EI) + 3 / GA)
    assert result["reactions"]["N2"]["fz"] == pytest.approx(prop)
    loaded = 10 * 2.25 * (54 - 18 + 2.25) / (24 * EI) + 10 * (4.5 - 1.125) / GA
    assert at(result["members"]["S1"], "uz", 1.5) == pytest.approx(
        -1e3 * (loaded - prop * (2.25 * 7.5 / (6 * EI) + 1.5 / GA))
    )


def test_shear_lowers_the_buckling_load_as_engesser_says():
    model, euler = (
        elastic([{"nodes": "B", "p": 100}], members={"C": bar("A", "B")}, **POST, **SHEARED),
        math.pi**2 * EI / 64,
    )
    assert stability(model).combinations["U"]["alpha_cr"] == pytest.approx(euler / (1 + euler / GA) / 100, rel=1e-6)


def test_rigid_ends():
    members = {"C": bar("A", "B", rigid_ends=[1, 0])}
    assert solved(elastic([{"nodes": "B", "fx": 10}], members=members, **POST))["nodes"]["B"]["ux"] == pytest.approx(
        9e4 / EI
    )
    found = stability(elastic([{"nodes": "B", "p": 100}], members=members, **POST)).combinations["U"]
    assert found["alpha_cr"] == pytest.approx(math.pi**2 * EI / 36 / 100, rel=1e-6)


def test_a_cracked_cantilever_with_a_rigid_root_is_a_shorter_one():
    def tip(length, rigid):
        tables = {"sections": {"s": rectangle(top="4ø20")}, "cases": {"g": {"kind": "G1"}}, "supports": {"A": "fixed"}}
        members, loads = (
            {"S": bar("A", "B", section="s", rigid_ends=[rigid, 0])},
            [{"case": "g", "nodes": "B", "p": 30}],
        )
        model = Model(nodes={"A": [0, 0], "B": [length, 0]}, members=members, loads=loads, **tables)
        return deflect(model).spans["S"]["long_term"], next(
            row.demand for row in check(model).checks if row.check == "bending"
        )

    (long, moment), (short, expected) = tip(3.6, 0.6), tip(3, 0)
    assert (long, moment) == (pytest.approx(short, rel=1e-5), pytest.approx(expected))


@pytest.mark.parametrize("spans", [[3], [12], [2, 4, 6], [40]])
@pytest.mark.parametrize("is_space", [False, True])
def test_a_free_beam_on_soil_under_a_central_load(spans, is_space):
    """Hetényi, Beams on Elastic Foundation (1946), §17."""
    length, k, places = sum(spans), 30_000 * 0.8, np.cumsum([0, *spans])
    decay = (k / (4 * EI)) ** 0.25
    nodes = {f"N{i}": [0.6 * x, 0.8 * x, 0] if is_space else [x, 0] for i, x in enumerate(places)}
    members = {f"S{i}": bar(f"N{i}", f"N{i + 1}", soil=30_000, soil_width=800) for i in range(len(spans))}
    members["S0"]["hinges"] = []
    middle = int(np.searchsorted(places, length / 2)) - 1
    spot = length / 2 - places[middle]
    tables = {
        "nodes": nodes,
        "members": members,
        "supports": {"N0": {"fix": ["ux", "uy", "rz"], "springs": {"rx": 1e-4} if is_space else {}}},
    }
    result = solved(elastic([{"members": f"S{middle}", "p": 200, "at": spot}], **tables))
    fields, c = result["members"][f"S{middle}"], decay * length
    sunk = 100 * decay / k * (math.cosh(c) + math.cos(c) + 2) / (math.sinh(c) + math.sin(c))
    moment = 50 / decay * (math.cosh(c) - math.cos(c)) / (math.sinh(c) + math.sin(c))
    assert [at(fields, key, spot) for key in ("uz", "my", "soil_pressure")] == pytest.approx(
        [-1e3 * sunk, moment, 30_000 * sunk], rel=1e-6
    )
    assert result["balance"]["reactions"]["fz"] == pytest.approx(200, rel=1e-6)


def foundation(p, **analysis):
    return Model(
        sections={"s": rectangle(600, 800, top="6ø20", bottom="6ø20", stirrups="4ø10/150", cover=40)},
        beam={"spans": [5, 5], "section": "s", "soil": "2 daN/cm3"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "nodes": node, "p": load} for node, load in zip(("N1", "N2", "N3"), p, strict=True)],
        analysis=analysis,
    )


@pytest.mark.parametrize("analysis", [{}, {"stiffness": "zeta"}, {"order": 2}])
def test_an_even_load_on_soil_sinks_evenly(analysis):
    fields = analyse(foundation([0, 0, 0], **analysis)).envelopes["characteristic"]["S1"]
    assert fields["soil_pressure_max"] == pytest.approx([25 * 0.8] * len(fields["x"]))


def test_uplift_is_said_and_is_no_pass():
    assert check(foundation([150, 300, 150])).status == "pass"
    verdict = check(foundation([300, 0, 0]))
    assert any("lift off the soil" in warning for warning in verdict.warnings)
    assert {row.status for row in verdict.checks if row.check == "uplift"} == {"not_checked"}


def test_a_long_strut_on_soil_buckles_at_twice_the_root_of_k_ei():
    beam = {
        "spans": [10 * math.pi * (EI / 1e4) ** 0.25 / 4] * 4,
        "soil": 1e4,
        "soil_width": 1000,
        "supports": ["pinned", "free", "free", "free", "roller"],
    }
    found = stability(elastic([{"nodes": "N5", "fx": -100}], beam=beam)).combinations["U"]
    assert found["alpha_cr"] == pytest.approx(2 * math.sqrt(1e4 * EI) / 100, rel=1e-4)


def four_posts(loads, **more):
    corners = dict(zip("ABCD", [(0, 0), (6, 0), (6, 4), (0, 4)], strict=True))
    nodes = {f"{name}{level}": [x, y, 3 * level] for name, (x, y) in corners.items() for level in (0, 1)}
    members, supports = (
        {name: bar(f"{name}0", f"{name}1") for name in corners},
        {f"{name}0": "fixed" for name in corners},
    )
    return elastic(loads, nodes=nodes, members=members, supports=supports, diaphragms={"F": {"z": 3}}, **more)


def test_a_diaphragm_shares_a_force_and_a_couple_among_its_columns():
    kx, ky = 3 * EI / 27, 3 * 8000 / 27
    twist = (50 + 12 * 2) / (4 * (kx * 4 + ky * 9 + 4800 / 3))
    result = solved(four_posts([{"diaphragms": "F", "fy": 20, "mz": 50}, {"nodes": "A1", "fx": 12}]))
    moved = [result["nodes"]["C1"][key] for key in ("ux", "uy", "rz")]
    assert moved == pytest.approx([1e3 * (3 / kx - 2 * twist), 1e3 * (5 / ky + 3 * twist), twist])


def test_a_diaphragm_makes_one_loaded_column_lean_on_the_others():
    alone = math.pi**2 * 8000 / 36 / 100
    assert stability(four_posts([{"nodes": ["A1", "B1", "C1", "D1"], "p": 100}])).combinations["U"][
        "alpha_cr"
    ] == pytest.approx(alone)
    assert stability(four_posts([{"nodes": "A1", "p": 100}])).combinations["U"]["alpha_cr"] > 2 * alone


def building(**tables):
    grid = {"bays_x": [5, 6], "bays_y": [4, 3], "storeys": [3], "column": "s", "beam": "s", "span": "y"}
    return {
        "self_weight": False,
        "materials": {"m": {"type": "elastic", "e": 3e4}},
        "sections": {"s": general(2e5, 3e9)},
        "grid": grid,
        **tables,
    }


def test_panels_load_the_beams_that_they_span_onto():
    cases, loads = {"q": {"kind": "Q", "category": "B2"}}, [{"case": "q", "panels": "roof", "pressure": "category"}]
    result = analyse(Model(**building(cases=cases, loads=loads)), order=1)
    assert result.floor_loads == {"q": pytest.approx({"area": 77, "total": 231})}
    combination = result.combinations["CHAR-1"]
    assert sum(each["fz"] for each in combination["reactions"].values()) == pytest.approx(231)
    carried = {name: fields["vz"][0] - fields["vz"][-1] for name, fields in combination["members"].items()}
    assert [carried[name] for name in ("BX1_1_1", "BX2_2_1", "BY1_1_1")] == pytest.approx(
        [3 * 2 * 5, 3 * 3.5 * 6, 0], abs=1e-9
    )


def test_panels_are_patterned_one_by_one():
    cases, loads = {"q": {"kind": "Q", "category": "A"}}, [{"case": "q", "panels": "panels", "pressure": "200 daN/m2"}]
    found = analyse(Model(**building(cases=cases, loads=loads)), order=1).envelopes["characteristic"]["C2_2_1"]
    singles = [
        Model(**building(cases=cases, loads=[loads[0] | {"panels": f"P{i}_{j}_1"}])) for i in (1, 2) for j in (1, 2)
    ]
    heads = [analyse(model, order=1).combinations["CHAR-1"]["members"]["C2_2_1"]["mz"][-1] for model in singles]
    assert found["mz_max"][-1] == pytest.approx(sum(value for value in heads if value > 0))


@pytest.mark.parametrize("span", ["x", "y", 25, 120])
def test_any_panel_hands_on_its_whole_load_at_its_centroid(span):
    plan = {"A": (0, 0), "M": (2, 0.5), "B": (8, 2), "C": (4, 3), "D": (5, 7), "E": (-1, 5)}
    nodes, ring = {name: [x, y, 0.2 * x] for name, (x, y) in plan.items()}, [*plan, "A"]
    members = {f"S{k}": bar(*ring[k : k + 2][:: 1 if k % 2 else -1]) for k in range(6)}
    panels = {"P": {"corners": list("ABCDE"), "span": span}}
    model = elastic(
        [{"panels": "P", "pressure": 2}], nodes=nodes, members=members, supports={"A": "fixed"}, panels=panels
    )
    (x, y), (u, v) = (np.roll([plan[name] for name in "ABCDE"], shift, axis=0).T for shift in (0, -1))
    cross = x * v - u * y
    expected = [cross.sum(), cross @ (y + v) / 3, -cross @ (x + u) / 3]
    assert [solved(model)["reactions"]["A"][key] for key in ("fz", "mx", "my")] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"panels": {"Q": {"corners": ["N1_1_1", "N2_1_1", "N2_2_1"], "span": "x"}}}, "no beam runs all along it"),
        (
            {
                "cases": {"q": {"kind": "Q", "category": "B"}},
                "loads": [{"case": "q", "panels": "roof", "pressure": "category"}],
            },
            "no one value",
        ),
        ({"cases": {"g": {"kind": "G1"}}, "loads": [{"case": "g", "panels": "roof", "q": 2}]}, "takes `pressure`"),
        (
            {"cases": {"g": {"kind": "G1"}}, "loads": [{"case": "g", "members": "beams", "pressure": 2}]},
            "does not apply",
        ),
        (
            {"cases": {"g": {"kind": "G1"}}, "loads": [{"case": "g", "panels": "floors", "pressure": 2}]},
            "no panel or group",
        ),
        ({"diaphragms": {"F": {"z": 2.9}}}, "two or more nodes"),
        ({"diaphragms": {"F": {"z": 0}}}, "held in its plane at both"),
        ({"analysis": {"transformation": "corotational"}}, "plane model"),
    ],
)
def test_floors_that_cannot_be_used(tables, words):
    with pytest.raises(ModelError, match=words):
        Model(**building(**tables))
