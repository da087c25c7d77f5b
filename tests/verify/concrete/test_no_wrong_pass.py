"""Models that beam theory and the plain rules would pass, and should not."""

import math

import pytest
from builders import bar, beam, column, rectangle, row, solved

from campata.analysis import analyse
from campata.model import Model
from campata.verify import check, check_section

PERMANENT = {"cases": {"g": {"kind": "G1"}}}


def loaded(spans, section, *loads, **tables):
    return beam(spans, section=section, loads=[{"case": "g", **load} for load in loads], **PERMANENT | tables)


def wall(p, push, **tables):
    section = rectangle(1000, 250, cover=35, top="5ø10", bottom="5ø10", stirrups=None)
    return column(4.5, p, push, section=section, member={"role": "wall"}, **tables)


@pytest.mark.parametrize("steel", [{"stirrups": "6ø12/500"}, {"stirrups": None, "cover": 37, "inclined": "2ø20/600"}])
def test_shear_steel_that_a_crack_can_pass_between_does_not_count(steel):
    uls = check_section(Model(sections={"s": rectangle(**steel)}), "s").uls
    assert uls["v_rd"] == uls["shear"]["v_rd_c"]


def test_bars_that_stop_in_a_wall_are_shifted_too():
    stem = rectangle(1000, 350, cover=35, top="5ø12", bottom="5ø12", stirrups=None)
    extra = [{"members": "C", "to": 0.75, "top": "7ø16", "bottom": "7ø16"}]
    loads = [{"members": "C", "qx": [46.8, 0]}]
    verdict = check(column(4, 0, section=stem, member={"role": "wall"}, loads=loads, reinforcement=extra))
    found = row(verdict, "shift_rule")
    assert (row(verdict, "bending").status, found.status) == ("pass", "fail")
    assert found.demand == pytest.approx(46.8 * (3.25 + 0.9 * 0.307) ** 3 / 24)


def test_a_kink_does_not_hide_where_bars_stop():
    def shifted(rise):
        model = Model(
            sections={"weak": rectangle(bottom="4ø12"), "strong": rectangle()},
            nodes={"A": [0, 0], "B": [1.3, rise], "C": [4.7, rise], "D": [6, 0]},
            members={a + b: bar(a, b, section="strong" if a == "B" else "weak") for a, b in ("AB", "BC", "CD")},
            supports={"A": "pinned", "D": "roller"},
            loads=[{"case": "g", "members": "BC", "p": 70, "at": 1.7}],
            **PERMANENT,
        )
        return row(check(model), "shift_rule", "BC").utilisation

    assert shifted(0.06) == pytest.approx(shifted(0), rel=1e-3)


def test_a_shallow_beam_beyond_a_column_does_not_weaken_a_deep_one():
    model = Model(
        sections={
            "deep": rectangle(300, 700, top="5ø20"),
            "low": rectangle(300, 300),
            "post": rectangle(400, 600, top="4ø20"),
        },
        grid={"bays_x": [7], "storeys": [3], "column": "post", "beam": "deep"},
        nodes={"T": [9, 3]},
        members={"L": bar("N2_1", "T", section="low")},
        loads=[{"case": "g", "members": "B1_1", "q": 50}],
        **PERMANENT,
    )
    found = [each for each in check(model).checks if each.check in ("shift_rule", "anchorage")]
    assert [(each.member, each.values["tip_leg"] > 0) for each in found] == [("L", True)]


def test_the_nominal_stiffness_is_doubted_below_one_per_cent_of_steel():
    eurocode, italian = (check(wall(250, 4.5, code=code)) for code in ("ec2", "ntc2018"))
    assert (row(eurocode, "second_order").status, row(italian, "second_order").status) == ("not_checked", "pass")
    assert any("under 1 % of steel" in warning for warning in italian.warnings)


@pytest.mark.parametrize("stiffness", ["gross", "reduced", "zeta"])
def test_a_chosen_stiffness_cannot_pass_what_buckles_with_the_nominal_one(stiffness):
    assert row(check(wall(620, 4, analysis={"stiffness": stiffness})), "second_order").status == "not_checked"


@pytest.mark.parametrize("role", ["beam", "truss"])
def test_a_level_prop_bows_like_a_strut(role):
    """The secant formula for its own weight, and a bow of L/300 that grows by 1/(1 − N/Nb)."""
    section, push = rectangle(500, 250, top="3ø16", bottom="3ø16", stirrups="ø8/125"), {"nodes": "N2", "fx": -400}
    verdict = check(loaded([5.5], section, push, beam={"spans": [5.5], "section": "s", "role": role}))
    found = row(verdict, "buckling_in_plane")
    share = 520 / found.values["n_b"]
    k = math.pi * math.sqrt(share) / 5.5
    weight = 1.3 * 3.125 / k**2 * (1 / math.cos(k * 5.5 / 2) - 1)
    assert found.demand == pytest.approx(weight + 520 * 5.5 / 300 / (1 - share), rel=1e-3)


def test_a_slender_post_elsewhere_does_not_soften_a_settling_beam():
    section = rectangle(300, 700, top="3ø20", bottom="3ø16")
    loads = [{"members": "beams", "q": 25}, {"nodes": "N2", "settlement": 7}]
    post = {"nodes": {"T": [0, 3.5]}, "members": {"P": bar("N1", "T", section="p")}}
    alone = loaded([4, 4], section, *loads)
    beside = loaded(
        [4, 4], section, *loads, {"nodes": "T", "p": 100}, sections={"s": section, "p": rectangle(300, 300)}, **post
    )
    assert solved(beside, "ULS-1")["order"] == 2
    assert row(check(beside), "bending", "S2").demand >= 0.99 * row(check(alone), "bending", "S2").demand


def test_a_column_that_shrinks_freely_is_not_taken_as_loaded():
    def moment(loads):
        return solved(column(5, 300, 10, loads=loads, analysis={"order": 2}))["reactions"]["A"]["my"]

    assert moment([{"members": "C", "shrinkage": True, "temperature": -20}]) == pytest.approx(moment([]), rel=1e-7)


def test_two_seismic_cases_do_not_cancel():
    cases = {"g": {"kind": "G1"}, **{name: {"kind": "E", "reversible": False} for name in "lr"}}
    loads = [{"case": "l", "nodes": "B", "fx": 55}, {"case": "r", "nodes": "B", "fx": -55}]
    envelope = analyse(column(3, 200, cases=cases, loads=loads, combinations={}), order=1).envelopes["seismic"]["C"]
    assert (envelope["my_min"][0], envelope["my_max"][0]) == pytest.approx((-165, 165))


def test_keys_and_cases_without_effect_are_said():
    given = {"U": {"factors": {"g": 1}}, "C": {"state": "characteristic", "factors": {"q": 1}}}
    model = beam(combinations=given, analysis={"stiffness_factors": {"beam": 0.1}}, stability={"ductility": 3})
    warnings = " ".join(check(model).warnings)
    assert [words in warnings for words in ('"q" is in no ULS', "stiffness factors", "ductility has no effect")] == [
        True
    ] * 3


def test_a_flange_wider_than_can_act():
    tee = rectangle(280, 300, shape="tee", bf=4000, hf=60)
    assert row(check(beam([4], section=tee)), "flange_width").status == "not_checked"


@pytest.mark.parametrize(("p", "is_corbel"), [(360, True), (5, False)])
def test_a_corbel(p, is_corbel):
    verdict = check(loaded([0.4], rectangle(300, 800, top="4ø20"), {"nodes": "N2", "p": p}, supports=["fixed", "free"]))
    assert any(each.check == "deep_beam" for each in verdict.checks) == is_corbel


def test_eurocode_rules_for_slabs_hangers_and_creep():
    slab = rectangle(1000, 160, top=None, bottom="2ø16", stirrups=None)
    verdict = check(
        loaded([3], slab, {"members": "S1", "q": 1}, code="ec2", beam={"spans": [3], "section": "s", "role": "slab"})
    )
    assert (row(verdict, "bar_distance").demand, row(verdict, "bar_distance").capacity) == (500, 250)
    hanger = column(3, -100, section=rectangle(400, 400, top="2ø12", bottom="2ø12"), code="ec2")
    assert row(check(hanger), "crack_control_steel").demand == pytest.approx(0.93 * 0.3 * 25 ** (2 / 3) * 160_000 / 500)
    pressed = loaded([4], rectangle(bottom=["4ø20", "2ø20"], top="2ø12"), {"members": "S1", "q": 85}, code="ec2")
    assert row(check(pressed), "concrete_stress_quasi_permanent").status == "not_checked"


def test_a_wall_with_one_mesh_has_its_real_pitch():
    section = rectangle(1000, 150, layers=[{"depth": 75, "count": 5, "diameter": 12}])
    found = row(check(column(1.5, 50, section=section, member={"role": "wall"})), "bar_distance")
    assert math.isclose(found.demand, 850 / 4)
