"""What is a storey and what only turns with a beam; where bars end; and which span has a precamber."""

import math

import pytest
from builders import row
from load_path_models import PINS, along, concrete, level, reversed_members, split, structure

from campata.analysis.fe_model import FEModel
from campata.analysis.frame_analysis import frame_of
from campata.model import Model
from campata.verify import check
from campata.verify.concrete.schedule import Schedule

EI = 210e6 * 8356e-8
"""kN·m², of an IPE 300."""
FYD = 450 / 1.15
HELD = {"restraints": "full"}
LINEAR = {"order": 1, "imperfections": False}
RETYPED = pytest.mark.parametrize("retyped", [dict, split, reversed_members])
RIGID = {"s": {"profile": "IPE 300", "material": "S275"}, "r": {"profile": "HEB 1000", "material": "S275"}}


def checked(tables):
    return check(Model(**tables))


def rows(verdict, name):
    return [each for each in verdict.checks if each.check == name]


def worst(verdict, name):
    return max(rows(verdict, name), key=lambda each: each.utilisation or 0)


def girder(depth, is_truss, base=0):
    nodes = {f"{chord}{k}": [2 * k, base + z] for chord, z in (("B", 0), ("T", depth)) for k in range(7)}
    members = along(list(nodes)[:7], **HELD) | along(list(nodes)[7:], **HELD) | {f"B{k} T{k}": {} for k in range(7)}
    members |= {f"T{k + (k > 2)} B{k + (k < 3)}": PINS for k in range(6) if is_truss}
    return nodes, members, [{"nodes": [f"T{k}" for k in range(1, 6)], "p": 30}, {"nodes": "T0", "fx": 1}]


@RETYPED
@pytest.mark.parametrize(
    ("depth", "is_truss", "far"),
    [(1, True, "B6"), (1, True, "B4"), (2.5, True, "B6"), (1, False, "B6"), (1, False, "B4")],
)
def test_a_girder_on_its_own_supports_has_no_storey(depth, is_truss, far, retyped):
    nodes, members, loads = girder(depth, is_truss)
    assert not rows(checked(retyped(structure(nodes, members, {"B0": "pinned", far: "roller"}, loads))), "drift")


@pytest.mark.parametrize("is_truss", [True, False])
def test_a_girder_on_columns_is_part_of_their_storey(is_truss):
    nodes, members, loads = girder(1, is_truss, 5)
    nodes, members = nodes | {"A": [0, 0], "D": [12, 0]}, members | {"A B0": {}, "D B6": {}}
    verdict = checked(structure(nodes, members, {"A": "fixed", "D": "fixed"}, loads))
    assert [each.capacity for each in rows(verdict, "drift")] == pytest.approx([20])


@RETYPED
def test_a_parapet_is_not_judged_on_the_turning_of_its_beam(retyped):
    nodes, members = {"A": [0, 0], "B": [8, 0], "T": [0, 1]}, along("T A B", **HELD)
    loads = [{"members": "AB", "q": 8}, {"case": "w", "members": "TA", "qx": 0.5}]
    cases = {"g": {"kind": "G1"}, "w": {"kind": "Q", "category": "wind"}}
    verdict = checked(retyped(structure(nodes, members, {"A": "pinned", "B": "roller"}, loads, cases=cases)))
    assert (verdict.status, rows(verdict, "drift")) == ("pass", [])
    on_post = max(each.demand for each in rows(verdict, "deflection") if "TA" in each.member)
    assert on_post == pytest.approx(1e3 * (0.5 / 8 + 0.25 * 8 / 3) / EI, 1e-2)


def test_a_parapet_over_a_column_is_not_judged_on_it_either():
    nodes = {"A": [0, 0], "B": [8, 0], "T": [0, 1], "P": [0, -3], "Q": [8, -3]}
    members = along("T A B", **HELD) | {name: {"hinges": ["end"]} for name in ("P A", "Q B")}
    loads = [{"members": "AB", "q": 8}, {"case": "w", "members": "TA", "qx": 0.5}]
    cases = {"g": {"kind": "G1"}, "w": {"kind": "Q", "category": "wind"}}
    verdict = checked(structure(nodes, members, {"P": "fixed", "Q": "fixed"}, loads, cases=cases))
    assert row(verdict, "deflection", "TA").demand == pytest.approx(1e3 * (0.5 / 8 + 0.25 * 8 / 3) / EI, 0.05)


def portal(height, *loads, **more):
    nodes = {"A": [0, 0], "B": [0, height], "C": [8, height], "D": [8, 0]}
    members = {"A B": {}, "D C": {}, "B C": {"section": "r"} | HELD}
    supports = {"A": "fixed", "D": "fixed"}
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads, "sections": RIGID} | more


def test_a_load_on_the_node_of_a_column_is_no_floor():
    frame = portal(6, {"nodes": "B", "fx": 16}, {"members": "BC", "q": 2}, {"nodes": "K", "p": 30}, analysis=LINEAR)
    frame["nodes"]["K"] = [0, 4]
    frame["members"] |= along("A K B")
    del frame["members"]["A B"]
    (found,) = rows(checked(structure(**frame)), "drift")
    assert (found.demand, found.capacity) == pytest.approx((16e3 * 6**3 / (24 * EI), 20), 0.02)


def test_a_braced_screen_on_a_floor_does_not_dilute_its_drift():
    frame = portal(4, {"nodes": "B", "fx": 40}, {"members": "BC", "q": 1}, analysis=LINEAR)
    frame["nodes"] |= {"E": [0, 6], "F": [8, 6]}
    frame["members"] |= {"B E": {}, "C F": {}, "E F": PINS, "B F": PINS}
    found = worst(checked(structure(**frame)), "drift")
    assert (found.demand, found.capacity) == pytest.approx((40e3 * 4**3 / (24 * EI), 4000 / 300), 0.03)


def test_the_footing_of_a_prop_does_not_raise_the_building():
    frame = portal(4, {"nodes": "B", "fx": 10}, drift={"total_limit": 500})
    frame["nodes"] |= {"P": [12, -3], "G": [12, 4]}
    frame["members"] |= {"P G": {}, "C G": PINS}
    frame["supports"]["P"] = "pinned"
    assert row(checked(structure(**frame)), "total_drift").capacity == pytest.approx(8)


@pytest.mark.parametrize("tie", [{}, {"D F": PINS}])
@pytest.mark.parametrize("p", [0, 50])
def test_theta_is_not_shared_with_a_neighbour(p, tie):
    loads = {"nodes": ["B", "C"], "p": 300}, {"case": "e", "nodes": "B", "fx": 10}, {"nodes": "G", "p": p}
    frame = portal(4, *loads[: 2 + bool(p)], cases={"g": {"kind": "G1"}, "e": {"kind": "E"}})
    frame["nodes"] |= {"F": [10, 0], "G": [10, 4]}
    frame["members"] |= {"F G": {"section": "r"}} | tie
    frame["supports"]["F"] = "fixed"
    assert row(checked(structure(**frame)), "seismic_second_order").demand == pytest.approx(600 * 16 / (24 * EI), 0.03)


def anchored(found, length):
    """The share of φ26 bars in C25/30 that a leg of 330 mm and the length beyond a_l anchor, in poor bond."""
    return (length - found.values["a_l"] + 330) / (26 * FYD / (4 * 2.25 * 0.7 * 0.7 * 0.3 * 25 ** (2 / 3) / 1.5))


@pytest.mark.parametrize(
    ("place", "member", "support"),
    [([0.9, 1], {"hinges": ["start"]}, {"fix": ["ux"]}), ([0.9, 1], {}, None), ([5, 0], PINS, "roller")],
)
def test_what_rests_on_a_tip_anchors_nothing(place, member, support):
    tables = structure(
        {"A": [0, 0], "B": [0.9, 0], "T": place},
        {"A B": {}, "B T": member},
        {"A": "fixed"} | ({"T": support} if support else {}),
        [{"nodes": "B", "p": 170}, {"nodes": "T", "p": 0.1}],
        sections={"s": concrete(400, 400, "4d26", "2d16", "4d10/100", "C25/30")},
    )
    found = row(checked(tables), "anchorage", "AB")
    assert found.capacity / found.values["m_rd_whole"] == pytest.approx(anchored(found, 900), 1e-3)


@pytest.mark.parametrize("held", "AB")
def test_the_toe_of_a_footing_is_a_free_tip(held):
    section = concrete(500, 400, "2d16", "4d26", "4d10/100", "C25/30")
    members, loads = along("A B C", soil=20000), [{"nodes": "B", "p": 690}]
    tables = structure(level("ABC", 0, 0.9, 1.8), members, {held: {"fix": ["ux"]}}, loads, sections={"s": section})
    found = row(checked(tables), "anchorage", "AB")
    assert found.capacity / found.values["m_rd_whole"] == pytest.approx(anchored(found, 900), 1e-3)
    assert Schedule(FEModel(frame_of(Model(**tables)))).cuts[0].pieces[0].anchorages == pytest.approx((0.33, 0.33))


@pytest.mark.parametrize("p", [0.5, 40])
def test_a_light_load_on_a_beam_on_soil_anchors_no_bars(p):
    def beam(bottom, **more):
        loads = [{"nodes": "B", "p": 420}, {"nodes": ["J", "K"], "p": p}]
        nodes, sections = level("AJBKC", 0, 2.5, 4, 5.5, 8), {"s": concrete(500, 700, "3d16", bottom, "4d10/150")}
        members, supports = along("A J B K C", soil=5000), {"B": {"fix": ["ux"]}}
        return checked(structure(nodes, members, supports, loads, sections=sections, **more))

    found = worst(beam("4d18", reinforcement=[{"members": ["JB", "BK"], "bottom": "8d22"}]), "shift_rule")
    assert found.capacity == pytest.approx(worst(beam("4d18"), "bending").capacity, 1e-3)


@RETYPED
def test_the_top_bars_are_the_tie_of_a_beam_that_is_held_down(retyped):
    sections, loads = {"s": concrete(300, 700, "2d16", "4d20")}, [{"members": "AB", "q": -60}]
    supports = {"A": "pinned", "B": "roller"}
    tables = structure(level("AB", 0, 5), along("A B"), supports, loads, sections=sections, code="ntc2008")
    found = worst(checked(retyped(tables)), "end_tie")
    assert (found.demand, found.capacity) == pytest.approx((195, 0.128 * math.pi * FYD))


def test_a_post_presses_on_a_sill_that_lies_on_soil():
    sections = {name: {"b": b, "h": b, "material": "GL24h"} for name, b in (("s", 300), ("p", 120))}
    nodes = level("AMB", 0, 1.5, 3) | {"T": [1.5, 2]}
    members = along("A M B", soil=50000) | {"M T": {"section": "p", "hinges": ["start"]}}
    tables = structure(nodes, members, {n: {"fix": ["ux"]} for n in "AT"}, [{"nodes": "T", "p": 50}], sections=sections)
    assert worst(checked(tables), "bearing").utilisation == pytest.approx(65e3 / (120**2 * 0.6 * 2.5 / 1.45), 1e-3)


@RETYPED
def test_a_kink_is_no_root_of_a_cantilever(retyped):
    nodes = {"A": [0, 0], "B": [3, 0], "C": [4, 0.05]}
    tables = structure(nodes, along("A B C", **HELD), {"A": "fixed"}, [{"nodes": "C", "p": 23}])
    found = worst(checked(retyped(tables)), "deflection")
    assert (found.demand, found.capacity) == pytest.approx((23e3 * 64 / (3 * EI), 32), 2e-3)


@pytest.mark.parametrize("tip", [[4, 0], [4, 0.6]])
def test_an_idle_stub_does_not_raise_the_limit_of_a_cantilever(tip):
    nodes = {"A": [0, 0], "B": [3, 0], "C": tip}
    tables = structure(nodes, along("A B C", **HELD), {"A": "fixed"}, [{"nodes": "B", "p": 23}])
    found = row(checked(tables), "deflection", "AB")
    assert (found.demand, found.capacity) == pytest.approx((23e3 * 27 / (3 * EI), 24), 1e-3)


def cambered(*members):
    return {"spans": [{"members": list(members), "precamber": 20}]}


@RETYPED
def test_a_pitched_beam_has_one_precamber(retyped):
    nodes, loads = {"A": [0, 0], "M": [5, 0.15], "B": [10, 0]}, [{"members": ["AM", "MB"], "q": 7}]
    tables = retyped(structure(nodes, along("A M B", **HELD), {"A": "pinned", "B": "roller"}, loads))
    found = worst(checked(tables | {"deflection": cambered(*tables["members"])}), "deflection")
    assert (found.demand, found.capacity) == pytest.approx((5 * 7e7 / (384 * EI) - 20, 40), 5e-3)


def test_a_suspended_span_has_its_own_precamber():
    members, loads = {"A H": HELD, "H B": PINS | HELD}, [{"members": "HB", "q": 15}]
    supports = {"A": "fixed", "B": "roller"}
    verdict = checked(structure(level("AHB", 0, 1, 9), members, supports, loads, deflection=cambered("HB")))
    found = worst(verdict, "deflection")
    assert (found.demand, found.capacity) == pytest.approx((5 * 15e3 * 8**4 / (384 * EI) - 20, 32), 1e-3)


def test_a_grillage_may_overhang_on_every_side():
    nodes = {f"N{i}{j}": [2 * i, 2 * j, 0] for i in range(4) for j in range(4)}
    members = {}
    for k in range(4):
        members |= along([f"N{k}{j}" for j in range(4)], **HELD) | along([f"N{i}{k}" for i in range(4)], **HELD)
    supports = dict.fromkeys(("N11", "N12", "N21", "N22"), "pinned")
    verdict = checked(structure(nodes, members, supports, [{"nodes": list(nodes), "p": 10}]))
    assert verdict.status == "pass"
    assert row(verdict, "deflection", "N00N01").capacity == pytest.approx(16)
