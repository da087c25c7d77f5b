"""The bars that `design` chooses pass, can be built, and leave the model's own alone."""

import math
import tomllib
from collections import Counter
from itertools import pairwise

import lightest_beams
import pytest
import random_designs
from builders import bar, beam, column, rectangle, row

from campata.analysis.frame_analysis import FrameAnalysis
from campata.analysis.sway.slenderness import Struts
from campata.examples import bundled
from campata.model import Model, ModelError
from campata.model.resolve import resolve
from campata.verify import check, design
from campata.verify.concrete.members import ConcreteMembers
from campata.verify.concrete.schedule import Schedule
from campata.verify.engine.members import Members
from campata.verify.sizing.recheck import Recheck
from campata.verify.verdict import workings

BARE = {"b": 300, "h": 500, "material": "C25/30", "cover": 35}


def stripped(name):
    tables = tomllib.loads(bundled()[name].text)
    keys = {"top", "bottom", "sides", "stirrups"}
    sections = {name: {k: v for k, v in own.items() if k not in keys} for name, own in tables["sections"].items()}
    return tables | {"sections": sections, "reinforcement": []}


def bars(zone, face):
    return Counter(each.diameter for each in zone.section.bars if each.group == face)


def zones(found):
    return {member.name: member.zones for member in resolve(found.model).members}


@pytest.fixture(scope="module")
def three_spans():
    return design(beam((6.5, 4.0, 5.5), g=35, q=20, section=BARE | {"h": 550}))


@pytest.mark.parametrize("name", bundled())
def test_each_example_without_its_bars(name):
    assert check(Model(**design(Model(**stripped(name))).model.to_dict())).status == "pass"


@pytest.mark.parametrize("seed", [1, 2, 4, 6, 58])
def test_seeded_beams_and_frames(seed):
    assert random_designs.outcome(seed) == "designed"


def test_the_rounds_share_one_analysis_and_the_verdict_is_a_full_check(monkeypatch):
    runs, drafts, real = [], [], FrameAnalysis.__init__
    monkeypatch.setattr(FrameAnalysis, "__init__", lambda *given, **more: runs.append(real(*given, **more)))
    found = design(Model(**random_designs.tables_of(15)), watch=drafts.append)
    assert (len(runs), any(draft.failing for draft in drafts)) == (2, True)
    assert (drafts[-1].reinforcement, drafts[-1].failing) == (found.reinforcement, [])
    fresh = check(Model(**found.model.to_dict()))
    assert (found.verdict.assumptions, found.verdict.warnings) == (fresh.assumptions, fresh.warnings)
    assert [(each.member, each.check, each.status, each.utilisation) for each in found.verdict.checks] == [
        (each.member, each.check, each.status, pytest.approx(each.utilisation)) for each in fresh.checks
    ]


def test_a_recheck_finds_the_failures_of_a_full_check_as_the_bars_change():
    def model(entries):
        return beam((6.5, 4.0, 5.5), g=35, q=20, section=rectangle(top="3ø16", cover=35), reinforcement=entries)

    analysis = workings(model([])).analysis
    recheck = Recheck(ConcreteMembers(Members(analysis)), Struts(analysis.fe_model), model)
    first = [{"members": ["S1", "S2", "S3"], "bottom": "3ø16"}, {"members": ["S1"], "from": 4.9, "top": "6ø20"}]
    for entries in (first, [*first, {"members": ["S3"], "from": 1.4, "to": 4.1, "bottom": "5ø20"}]):
        failed = [
            each
            for each in check(model(entries)).checks
            if each.status == "fail" and each.check not in ("deflection", "vibration")
        ]
        assert len(failed) > 5
        assert {(each.member, each.check): each.utilisation for each in recheck.breaches(entries)} == pytest.approx(
            {(each.member, each.check): each.utilisation for each in failed}, rel=1e-4
        )


def test_a_small_beam_is_within_a_tenth_of_the_lightest():
    own, least = lightest_beams.compared("simple, lightly loaded")
    assert least <= own < 1.1 * least


@pytest.mark.parametrize(
    ("shape", "load", "key", "published"),
    [
        ({"shape": "tee", "bf": 2611.2, "hf": 180}, {"my": -89.3}, "bottom", 556.0),
        ({}, {"my": 132.9}, "top", 947.2),
        ({}, {"p": 115.52}, "stirrups", 317.3),
    ],
)
def test_the_required_steel_of_jrc89037(shape, load, key, published):
    """Section 3.2.1. It has d = 372 mm and no bars on the other face, so those are made very thin.

    Bending is taken under NTC with the source's αcc, since EN 1992-1-1 asks more of the tee for crack control.
    """
    section = {"b": 250, "h": 400, "material": "C25/30", "rebar": "B500B", "cover": 14, **shape}
    model = beam(
        [0.9], section=section, supports=["fixed", "free"], code="ec2" if key == "stirrups" else "ntc2018",
        self_weight=False, parameters={"alpha_cc": 1.0},
        loads=[{"case": "g", "nodes": "N2", **load}], combinations={"U": {"state": "uls", "factors": {"g": 1}}},
        ultimate={"concrete_law": "block"}, design={"diameters": [3, 16], "stirrup_diameters": 6},
    )  # fmt: skip
    required = design(model).required["S1"]
    assert required[key][len(required[key]) // 2] == pytest.approx(published, rel=2e-3)
    assert required[f"{key}_check"][len(required[key]) // 2] == ("shear" if key == "stirrups" else "bending")


def test_the_bars_of_a_beam_can_be_built(three_spans):
    spans = list(zones(three_spans).values())
    corners = {(each.diameter, each.y > 0) for zone in sum(spans, ()) for each in corner_bars(zone, "top")}
    assert len(corners) == 2
    for own in spans:
        assert len({each.diameter for zone in own for each in corner_bars(zone, "bottom")}) == 1
        stirrups = [zone.section.stirrups for zone in own]
        assert sum(first != second for first, second in pairwise(stirrups)) <= 2
    assert all(bars(left[-1], "top") == bars(right[0], "top") for left, right in pairwise(spans))
    assert sum(bars(spans[0][-1], "top").values()) > sum(bars(spans[0][0], "top").values())
    assert row(three_spans.verdict, "anchorage", "S1").status == "pass"


def corner_bars(zone, face):
    own = [each for each in zone.section.bars if each.group == face]
    outer = [each for each in own if abs(each.z) > max(abs(other.z) for other in own) - 12]
    return min(outer, key=lambda each: each.y), max(outer, key=lambda each: each.y)


def test_the_same_input_gives_the_same_bars(three_spans):
    assert (
        design(beam((6.5, 4.0, 5.5), g=35, q=20, section=BARE | {"h": 550})).reinforcement == three_spans.reinforcement
    )


def test_a_beam_typed_backwards_gets_the_same_steel():
    def weight(*ends):
        nodes, supports = {"A": [0, 0], "B": [6, 0], "C": [8, 0]}, {"A": "pinned", "B": "roller"}
        members = {name: bar(*name, section="s") for name in ends}
        tables = beam(section=BARE).to_dict() | {"beam": None, "nodes": nodes, "members": members, "supports": supports}
        return design(Model(**tables)).to_dict()["schedule"]["weight"]

    assert weight("BA", "CB") == pytest.approx(weight("AB", "BC"))


def test_only_the_listed_diameters_are_used():
    found = design(beam(section=BARE, design={"diameters": [18], "stirrup_diameters": [6, 10]}))
    assert set(found.to_dict()["schedule"]["by_diameter"]) in ({"6", "18"}, {"10", "18"}, {"6", "10", "18"})


def test_given_bars_are_kept():
    given = [{"members": "S1", "from": 3.0, "top": "5ø20"}, {"members": "S2", "to": 2.0, "top": "5ø20"}]
    found = design(beam(section=BARE | {"bottom": "4ø22"}, reinforcement=given))
    own = zones(found)
    assert found.status == "pass"
    assert all(bars(zone, "bottom") == {22: 4} for zone in own["S1"] + own["S2"])
    assert all(bars(zone, "top") == {20: 5} for zone in own["S1"] if zone.start >= 3)
    assert all(zone.section.stirrups and bars(zone, "top") for zone in own["S1"])


def test_a_model_with_all_its_bars_is_left_as_it_is():
    assert design(beam(section=rectangle(top="4ø20", cover=35))).reinforcement == []


def test_given_bars_that_are_too_few_are_named():
    found = design(beam([6.0], section=BARE | {"bottom": "2ø12"}))
    assert (found.status, found.refusals[0]["reason"]) == ("fail", "the bars that the model gives are kept")


def test_a_group_shares_its_bars_and_cages_are_symmetric():
    found = design(Model(**stripped("stocky_frame"), design={"groups": ["columns", "bay1"]}))
    own = zones(found)
    assert found.status == "pass"
    assert len({zone.section for name in own if name[0] == "C" for zone in own[name]}) == 1
    assert own["B1_1"] == own["B1_2"]
    places = {(round(each.y), round(each.z)) for each in own["C1_1"][0].section.bars}
    assert places == {(-y, z) for y, z in places} == {(y, -z) for y, z in places}


def test_a_column_gets_the_lightest_cage_that_passes():
    def model(section, **tables):
        return column(1.5, 900, 140, section=BARE | {"b": 350, "h": 400} | section, analysis={"order": 2}, **tables)

    found = design(model({}, design={"diameters": [20]}))
    number = bars(zones(found)["C"][0], "top")[20]
    fewer = {"top": f"{number - 1}ø20", "bottom": f"{number - 1}ø20", "stirrups": "ø8/200"}
    assert (row(found.verdict, "bending").status, row(check(model(fewer)), "bending").status) == ("pass", "fail")
    assert 0.5 * number * math.pi * 100 < found.required["C"]["top"][0] <= number * math.pi * 100


def test_a_beam_that_is_too_small_is_refused_with_the_depth_that_would_do():
    def model(h):
        return beam([7.0], g=20, section=BARE | {"h": h}, design={"diameters": [16, 24]})

    found = design(model(350))
    assert (found.status, found.refusals[0]["member"]) == ("fail", "S1")
    ((key, h),) = found.larger_sections["s"].items()
    assert (key, design(model(h)).status, design(model(h - 50)).status) == ("h", "pass", "fail")


def test_too_little_cover_is_not_blamed_on_the_size():
    found = design(beam([5.0], section=BARE | {"cover": 15}))
    assert (found.refusals[0]["reason"], found.larger_sections) == ("it needs a cover of 25 mm", {})


def test_a_model_without_concrete_is_refused():
    section = {"shape": "general", "material": "C25/30", "area": 1e5, "iy": 1e9}
    with pytest.raises(ModelError, match="nothing can be chosen"):
        design(beam(section=section))


def test_check_without_bars_points_to_design():
    verdict = check(beam(section=BARE))
    assert (verdict.status, "campata design" in row(verdict, "bending", "S1").reason) == ("incomplete", True)


def test_the_schedule_of_a_simple_beam():
    """C25/30 in poor bond: fbd = 2.25·0.7·1.197 = 1.885 MPa, so l_bd = 51.9φ. A hoop is 2·(222 + 422) + 160 mm."""
    cut = [{"members": "S1", "from": 1, "to": 5, "bottom": "4ø20"}]
    model = beam([6.0], section=rectangle(top="2ø12", bottom="2ø20", cover=35), reinforcement=cut)
    found = Schedule(workings(model).analysis.fe_model).to_dict()
    pieces = [(each["count"], each["diameter"], each["length"]) for each in found["bars"]]
    assert pieces == [(2, 12, 7.25), (2, 20, 8.08), (2, 20, 4.0), (40, 8, 1.45)]
    assert found["weight"] == pytest.approx(2 * 7.25 * 0.888 + 2 * 12.08 * 2.466 + 58 * 0.3946, rel=1e-3)
    assert found["kg_per_m3"] == pytest.approx(found["weight"] / 0.9)


def pieces(model, kind):
    found = Schedule(workings(model).analysis.fe_model).to_dict()["bars"]
    return [
        (each["count"], each["diameter"], each["from"], each["to"], each["length"])
        for each in found
        if each["kind"] == kind
    ]


def test_a_lighter_set_of_bars_laps_with_the_heavier_that_replaces_it():
    """51.9φ is 0.83 m for ø16."""
    cut = [{"members": "S1", "from": 2, "to": 4, "bottom": "4ø20"}]
    found = pieces(beam([6.0], section=rectangle(bottom="3ø16", cover=35), reinforcement=cut), "bottom")
    expected = [(3, 16, 0, 2.83, 3.67), (3, 16, 3.17, 6, 3.67), (4, 20, 2, 4, 2)]
    assert found == [pytest.approx(each, abs=0.005) for each in expected]


def test_bottom_bars_do_not_run_straight_through_a_step_in_depth():
    sections = {name: rectangle(h=h, cover=35) for name, h in (("s", 500), ("t", 400))}
    model = beam(
        [3.0, 3.0],
        sections=sections,
        beam={"spans": [3, 3], "section": ["s", "t"], "supports": ["pinned", "free", "roller"]},
    )
    assert [each[2:] for each in pieces(model, "bottom")] == [(0, 3, 5.08), (3, 6, 5.08)]
    assert len(pieces(model, "top")) == 1


def test_a_column_has_its_own_starters():
    """In good bond the lap is 36.3φ. Its head is free."""
    assert pieces(column(3.0, 500), "cage") == [(6, 20, 0, 3, 3.73)]


def test_a_change_of_section_in_name_alone_costs_little():
    def weight(names):
        tables = {"spans": [2.5, 3.5], "section": names, "supports": ["pinned", "free", "roller"]}
        return lightest_beams.weight_of(design(beam(sections=dict.fromkeys("st", BARE), beam=tables)).model)

    assert weight(["s", "t"]) < 1.2 * weight(["s", "s"])


def test_layers_on_one_face_get_bars_on_the_other():
    found = design(beam([5.0], section=BARE | {"layers": [{"depth": 445, "count": 4, "diameter": 20}]}))
    (zone,) = zones(found)["S1"]
    assert (found.status, bars(zone, "exact"), bars(zone, "top")) == ("pass", {20: 4}, {12: 2})


def test_the_bars_of_lightly_reinforced_concrete_are_in_the_schedule():
    found = pieces(column(2.0, 100, section=rectangle(400, 400, top="2ø12", bottom="2ø12", plain=True)), "cage")
    assert [each[:4] for each in found] == [(4, 12, 0, 2)]
