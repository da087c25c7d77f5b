"""A check that goes missing, in any material, leaves a gap and never a pass."""

import pytest
from builders import bar, rectangle

from campata.model import Model
from campata.verify import check, verdict
from campata.verify.engine.coverage import DEMANDS, coverage_rows
from campata.verify.engine.members import Members
from campata.verify.materials import COVERAGES

SECTIONS = {
    "concrete": rectangle(400, 600, top="4ø20", sides="1ø16"),
    "steel": {"profile": "RHS 300x200x10", "material": "S275"},
    "timber": {"b": 240, "h": 480, "material": "GL24h"},
}
FORCES = {"fx": -90, "fy": 9, "fz": -15, "mx": 4}


def bracket(material, forces=FORCES, **tables):
    """A cantilever in space."""
    return Model(
        **{
            "self_weight": False,
            "sections": {"s": SECTIONS[material]},
            "nodes": {"A": [0, 0, 0], "B": [2, 0, 0]},
            "members": {"M": bar("A", "B", section="s")},
            "supports": {"A": "fixed"},
            "cases": {"g": {"kind": "G1"}},
            "loads": [{"case": "g", "nodes": "B", **forces}],
            **tables,
        }
    )


def gaps(found, rows, materials=COVERAGES):
    return {row.check for row in coverage_rows(Members(verdict.workings(found).analysis), rows, materials)}


@pytest.mark.parametrize("material", SECTIONS)
def test_each_check_that_is_taken_away_is_missed(material):
    found = check(bracket(material))
    assert (found.status, gaps(found, found.checks) - {"bending"}) == ("pass", set())
    own = ["crack_width"] if material == "concrete" else ["axial", "buckling", "lateral_torsional_buckling"]
    for name in ("bending", "shear", "torsion", "deflection", *own):
        assert name in gaps(found, [row for row in found.checks if not row.check.startswith(name)])


def test_a_check_that_goes_missing_makes_the_verdict_incomplete(monkeypatch):
    monkeypatch.setattr(verdict, "elastic_deflection_rows", lambda run: [])
    found = check(bracket("steel"))
    assert found.status == "incomplete"
    assert [row.reason for row in found.checks if row.status == "not_checked"] == ["no check covers its deflection"]


def test_a_material_passes_nothing_that_it_does_not_declare():
    found = check(bracket("timber"))
    silent = [each._replace(answers={}) for each in COVERAGES]
    assert gaps(found, found.checks, silent) == {each.name for each, _ in DEMANDS.values()}
    assert gaps(found, found.checks, []) == {"bending"}


def test_a_negligible_force_needs_no_row():
    found = check(bracket("steel", {"fz": -15, "fx": -0.5, "mx": 0.01}))
    assert gaps(found, [row for row in found.checks if row.check not in ("axial", "buckling", "torsion")]) == set()


def test_a_bent_hanger_and_a_beam_on_soil_leave_no_gap():
    hanger = bracket(
        "steel",
        nodes={"A": [0, 0], "B": [0, -1]},
        loads=[{"case": "g", "nodes": "B", "my": 40, "p": 10}],
    )
    footing = Model(
        sections={"s": {"profile": "IPE 300", "material": "S275"}},
        beam={"spans": [4.0], "section": "s", "soil": 20_000, "soil_width": 600},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": "S1", "p": 60, "at": 2}],
    )
    assert [check(each).status for each in (hanger, footing)] == ["pass", "pass"]


def test_a_row_of_one_limit_state_does_not_cover_another():
    loads = [{"case": "g", "nodes": "B", "fz": -15}, {"case": "a", "nodes": "B", "fz": -60}]
    found = check(bracket("steel", cases={"g": {"kind": "G1"}, "a": {"kind": "A"}}, loads=loads))
    assert {row.combination for row in found.checks if row.check == "shear"} == {"ACC-1"}
    assert "shear" in gaps(found, found.checks)
