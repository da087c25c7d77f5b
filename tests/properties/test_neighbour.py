"""A neighbour changes nothing in a structure whose own sway decides, which random structures seldom are."""

import pytest
from changes import add_neighbour, changed
from verdicts import differences, summary


def test_a_neighbour_does_not_steady_a_leaning_column():
    section = {"b": 500, "h": 500, "material": "C30/37", "cover": 35, "top": "4ø14", "bottom": "4ø14"}
    tables = {
        "self_weight": False,
        "sections": {"s": section | {"stirrups": "ø8/150"}},
        "nodes": {"A": [0, 0], "B": [0, 7], "C": [6, 0], "D": [6, 7]},
        "members": {
            a + b: {"from": a, "to": b, "section": "s", "hinges": ["start", "end"] * (a == "B")}
            for a, b in ("AB", "CD", "BD")
        },
        "supports": {"A": "fixed", "C": "pinned"},
        "stability": {"held": ["B", "D"]},
        "cases": {"g": {"kind": "G1"}},
        "loads": [{"case": "g", "nodes": "B", "p": 20, "fx": 4}, {"case": "g", "nodes": "D", "p": 350}],
    }
    alone, beside = summary(tables), summary(changed(tables, [add_neighbour], max))
    assert differences(alone, beside) == []
    assert beside.uses["model_column"] == pytest.approx(alone.uses["model_column"], rel=0.001)
