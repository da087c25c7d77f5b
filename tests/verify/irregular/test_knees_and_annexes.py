"""Knees and lean-tos make no storeys and no cantilevers."""

import pytest
from load_path_models import PINS, along, reversed_members, split, structure

from campata.model import Model
from campata.verify import check

RETYPED = pytest.mark.parametrize("retyped", [dict, split, reversed_members])


def rows(tables, name):
    return [each for each in check(Model(**tables)).checks if each.check == name]


@RETYPED
def test_the_foot_of_a_knee_brace_is_no_root(retyped):
    nodes = {"A": [0, 0], "K": [0, 3.2], "B": [0, 4], "P": [0.8, 4]}
    nodes |= {"D": [8, 0], "J": [8, 3.2], "C": [8, 4], "Q": [7.2, 4]}
    members = along("B P Q C") | {"A K": {}, "D J": {}, "K P": PINS, "J Q": PINS}
    members |= {name: {"hinges": ["end"]} for name in ("K B", "J C")}
    loads = [{"members": ["BP", "PQ", "QC"], "q": 30}]
    found = rows(retyped(structure(nodes, members, {"A": "pinned", "D": "pinned"}, loads)), "deflection")
    assert {each.values["cantilever"] for each in found} == {False}


def test_a_post_is_a_cantilever_above_a_strut_from_the_ground():
    nodes = {"A": [0, 0], "K": [0, 3], "B": [0, 5], "S": [2, 0], "C": [6, 5], "D": [6, 0]}
    members = along("A K B") | dict.fromkeys(("S K", "B C", "D C"), PINS)
    tables = structure(nodes, members, dict.fromkeys("ASD", "pinned"), [{"nodes": "B", "fx": 20}], code="ec2")
    assert [each.values["length"] for each in rows(tables, "deflection") if each.values["cantilever"]] == [2]


@RETYPED
@pytest.mark.parametrize("inset", [0.6, 0.15])
def test_a_chamfered_knee_is_measured_from_the_foot_of_its_column(inset, retyped):
    nodes = {"A": [0, 0], "B": [0, 4], "C": [inset, 4.8], "D": [8 - inset, 4.8], "E": [8, 4], "F": [8, 0]}
    loads = [{"members": "CD", "q": 3}, {"nodes": "B", "fx": 10}]
    found = rows(retyped(structure(nodes, along("A B C D E F"), dict.fromkeys("AF", "pinned"), loads)), "drift")
    assert min(each.values["height"] for each in found) == pytest.approx(4)


@pytest.mark.parametrize("is_space", [False, True])
@pytest.mark.parametrize(("x", "is_one_storey"), [(-5, True), (5, False)])
def test_a_lean_to_adds_no_storey_but_a_mezzanine_does(x, is_one_storey, is_space):
    plane = {"A": [0, 0], "M": [0, 3.5], "B": [0, 6], "C": [10, 6], "D": [10, 0], "P": [x, 3.5], "Q": [x, 0]}
    bays = "12"[: 1 + is_space]
    nodes = {n + k: [a, 5 * int(k), z] if is_space else [a, z] for n, (a, z) in plane.items() for k in bays}
    members = {f"{a}{k} {b}{k}": {} for a, b in ("AM", "MB", "BC", "DC", "QP", "PM") for k in bays}
    members |= {f"{n}1 {n}2": {} for n in "MBCP" if is_space}
    loads = [{"members": [f"B{k}C{k}", f"P{k}M{k}"], "q": 8} for k in bays] + [{"nodes": "B1", "fx": 5}]
    (found,) = rows(structure(nodes, members, {n + k: "fixed" for n in "ADQ" for k in bays}, loads), "total_drift")
    assert (found.status == "info") == is_one_storey
