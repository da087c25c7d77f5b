"""The pattern that buckles a beam need not be the one with its greatest moment."""

import pytest
from builders import row

from campata.model import Model
from campata.verify import check

LOADS = {"B1_1": 12.75, "B1_2": 10.03, "B2_1": 13.61, "B2_2": 13.97, "B3_1": 7.16, "B3_2": 9.6}


def frame(loaded, **tables):
    profiles = {"c": "HEB 180", "b": "IPE 330", "r": "IPE 360"}
    grid = {"bays_x": [7.0, 7.7, 6.7], "storeys": [5.8, 3.5], "column": "c", "beam": ["b", "r"], "restraints": "top"}
    return Model(
        code="ec2",
        sections={name: {"profile": profile, "material": "S355"} for name, profile in profiles.items()},
        grid=grid,
        cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "C"}, "w": {"kind": "Q", "category": "wind"}},
        loads=[
            {"case": "g", "members": "beams", "q": 9.86},
            {"case": "w", "nodes": "N1_2", "fx": 2.7},
            *({"case": "q", "members": name, "q": LOADS[name]} for name in loaded),
        ],
        analysis={"order": 2},
        **tables,
    )


def test_both_neighbours_loaded_lower_the_critical_moment():
    """Against that pattern typed as a combination, which is solved whole."""
    given = {"u": {"factors": {"self_weight": 1.35, "g": 1.35, "q": 1.5}}}
    typed, found = (
        row(check(model), "lateral_torsional_buckling", "B2_1")
        for model in (frame(["B1_1", "B2_1", "B2_2", "B3_1"], combinations=given), frame(LOADS))
    )
    assert (typed.status, found.status) == ("fail", "fail")
    assert found.utilisation == pytest.approx(typed.utilisation, rel=5e-3)
