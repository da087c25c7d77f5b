"""The way in which a model is typed hides no force, and adds no restraint."""

import re

import pytest
from builders import bar, rectangle

from campata.analysis.fe_model import FEModel
from campata.analysis.member_buckling.held_nodes import floor_beams
from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check

STEEL = {"s": {"profile": "SHS 100x5", "material": "S275"}}
CASES = {"g": {"kind": "G1"}}


def roofs(loads, floor=None):
    """Two pinned triangles, 8 m by 1 m, on columns."""
    points = {"A": (0, 0), "B": (0, 3), "R": (4, 4), "C": (8, 3), "D": (8, 0)}
    members = {f"x{name}": bar(f"{name}0", f"{name}1", section="s") for name in "BRC"}
    for k in "01":
        for a, b in ("AB", "DC", "BR", "RC", "BC"):
            members[a + b + k] = bar(a + k, b + k, section="s") | {"releases": {"end": ["my"] * (b == "R")}}
    return Model(
        self_weight=False,
        sections=STEEL,
        nodes={f"{name}{k}": [x, 3 * k, z] for name, (x, z) in points.items() for k in (0, 1)},
        members=members,
        supports=dict.fromkeys(("A0", "A1", "D0", "D1"), "fixed"),
        diaphragms={"f": floor or {"z": 3}},
        cases=CASES,
        loads=[{"case": "g", **loads}],
    )


def hidden(model):
    return {row.member: str(row.reason) for row in check(model).checks if "a diaphragm takes" in (row.reason or "")}


def test_a_tie_in_a_diaphragm_is_not_checked_until_it_is_freed():
    loads = {"nodes": ["R0", "R1"], "p": 40}
    found = hidden(roofs(loads))
    assert set(found) == {"BC0", "BC1"}
    assert float(re.findall(r"(\d+) kN", found["BC0"])[0]) == pytest.approx(1.3 * 40 * 8 / 4, rel=0.02)
    assert not hidden(roofs(loads, {"nodes": ["B0", "B1"]}))


def test_portal_action_is_no_chord_force():
    assert not hidden(roofs({"members": ["BC0", "BC1"], "q": 6}))


@pytest.mark.parametrize(
    ("spacing", "supports", "expected"),
    [(3.0, "04", [0, 3, 6]), (2.0, "04", [0, 2, 4, 6]), (9.0, "04", [0, 6]), (2.0, "024", [0, 1.5, 3, 4.5, 6])],
)
def test_splitting_a_member_adds_no_restraint(spacing, supports, expected):
    model = Model(
        sections=STEEL,
        nodes={f"n{k}": [1.5 * k, 0] for k in range(5)},
        members={a + b: bar(f"n{a}", f"n{b}", section="s", restraints=spacing) for a, b in ("21", "01", "23", "43")},
        supports={f"n{k}": "pinned" for k in supports},
    )
    frame, places = resolve(model), set()
    for member in frame.members:
        start, end = frame.nodes[member.start].x, frame.nodes[member.end].x
        places |= {round(start + (end - start) * float(x) / 1.5, 6) for x in member.restraints}
    assert sorted(places) == expected


@pytest.mark.parametrize(("is_added", "q", "is_floor"), [(False, 5, False), (False, 8, True), (True, 3, True)])
def test_a_weight_typed_as_a_load_is_no_floor(is_added, q, is_floor):
    model = Model(
        self_weight=is_added,
        sections={"s": rectangle(200, 1000)},
        nodes={"A": [0, 0], "B": [14, 0]},
        members={"P": bar("A", "B", section="s")},
        supports={"A": "pinned", "B": "roller"},
        cases=CASES,
        loads=[{"case": "g", "members": "P", "q": q}],
    )
    assert floor_beams(FEModel(resolve(model))).tolist() == [is_floor]


def test_a_concrete_piece_between_two_restraints_opens_with_a_doubt():
    model = Model(
        sections={"s": rectangle()},
        nodes={name: [2 * k, 0] for k, name in enumerate("ABCD")},
        members={a + b: bar(a, b, section="s", restraints=6.0) for a, b in ("AB", "BC", "CD")},
        supports={"A": "pinned", "D": "roller"},
    )
    assert [doubt.key for doubt in resolve(model).doubts] == ["members.BC.restraints"]
