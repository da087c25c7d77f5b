"""Axes, roles, soft holds and members that carry nothing do not hide a check."""

import math

import pytest
from load_path_models import JOIST, TUBE, along, concrete, level, reversed_members, split, structure

from campata.model import Model
from campata.verify import check

RETYPED = pytest.mark.parametrize("retyped", [dict, split, reversed_members])
EI_TUBE, EIZ_JOIST = 210e6 * 279.4e-8, 210e6 * 603.8e-8
FORK = {"fix": ["ux", "uy", "uz", "rx"]}


def rows(tables, name):
    return [each for each in check(Model(**tables)).checks if each.check == name]


def worst(tables, name):
    return max(rows(tables, name), key=lambda each: each.utilisation or 0)


def curtailed_beam(second, turn=0, space=False):
    """Four of six bottom bars stop 1.5 m from the support, where the members meet."""
    nodes = {name: [x, *[0] * space, 0] for name, x in zip("ABC", (0, 1.5, 6), strict=True)}
    return structure(
        nodes,
        {"A B": {"section": "end", "rotation": turn}, "B C": {}},
        {"A": FORK if space else "pinned", "C": {"fix": ["uy", "uz"]} if space else "roller"},
        [{"members": ["AB", "BC"], "q": 20}],
        sections={"s": concrete(400, 600, "2d16", "6d16"), "end": second},
    )


@pytest.mark.parametrize("name", ["shift_rule", "anchorage"])
@pytest.mark.parametrize("space", [False, True])
def test_a_face_runs_on_into_a_member_that_is_typed_upside_down(name, space):
    upright = worst(curtailed_beam(concrete(400, 600, "6d16", "2d16"), 0, space), name)
    turned = worst(curtailed_beam(concrete(400, 600, "2d16", "6d16"), 180, space), name)
    assert turned.utilisation == pytest.approx(upright.utilisation, rel=1e-6)
    # Two bars of 16 at 391 MPa, on an arm of 0.9·d to d.
    assert 0.9 < turned.values["m_rd_weaker"] / (402 * 391.3 * 549 / 1e6) < 1.02
    assert turned.status == "fail"


def test_a_face_runs_on_into_a_member_that_is_typed_on_its_side():
    places = [(y, -249) for y in (-149, 149)] + [(y, 249) for y in (-149, -50, 50, 149)]

    def typed(b, h, places):
        bars = [{"y": y, "z": z, "diameter": 16} for y, z in places]
        return {"b": b, "h": h, "material": "C32/40", "bars": bars, "stirrups": "d8/150"}

    upright = worst(curtailed_beam(typed(400, 600, places), 0, True), "shift_rule")
    turned = worst(curtailed_beam(typed(600, 400, [(z, -y) for y, z in places]), 90, True), "shift_rule")
    assert turned.utilisation == pytest.approx(upright.utilisation, rel=1e-3)


def stem(supports=None, members=None, lean=0.0, nodes=None):
    """A 5 m cantilever, whose stronger bars stop 2 m up."""
    return structure(
        {"A": [0, 0], "B": [0, 2], "C": [lean, 5]} | (nodes or {}),
        {"A B": {}, "B C": {"section": "light"}} | (members or {}),
        {"A": "fixed"} | (supports or {}),
        [{"nodes": "C", "fx": 15}],
        sections={"s": concrete(400, 500, "6d16", "6d16"), "light": concrete(400, 500, "2d16", "2d16"), "t": TUBE},
    )


@pytest.mark.parametrize(
    "tables",
    [
        stem({"B": {"springs": {"ux": 1.0}}}),
        stem({"D": "roller"}, {"B D": {"section": "t", "hinges": ["start"]}}, nodes={"D": [2, 2]}),
        stem(lean=0.05),
    ],
)
@RETYPED
def test_the_bars_of_a_column_are_not_anchored_where_its_moment_runs_on(tables, retyped):
    found = worst(retyped(tables), "shift_rule")
    assert abs(found.values["m_ed"]) == pytest.approx(1.3 * 15 * (3 + found.values["a_l"] / 1e3), rel=5e-3)
    assert found.utilisation == pytest.approx(worst(stem(), "shift_rule").utilisation, rel=5e-3)


def test_the_bars_of_a_column_are_anchored_at_a_floor():
    tables = stem({"D": "pinned"}, {"B D": {}}, nodes={"D": [4, 2]})
    assert not rows(tables, "shift_rule")


@pytest.mark.parametrize("role", ["beam", "wall", "slab", "column"])
def test_a_wall_that_spans_is_a_deep_beam_with_a_tie(role):
    tables = structure(
        level("AB", 0, 3),
        {"A B": {"role": role}},
        {"A": "pinned", "B": "roller"},
        [{"members": "AB", "q": 200}],
        sections={"s": concrete(250, 2000, "2d12", "2d12")},
        code="ntc2008",
    )
    assert worst(tables, "deep_beam").status == "not_checked"
    assert worst(tables, "end_tie").demand >= 1.3 * 300 - 1e-6
    assert worst(tables, "minimum_steel").status == "fail"


@RETYPED
def test_a_post_is_bent_through_its_bracket(retyped):
    tables = structure(
        {"A": [0, 0], "B": [0, 4], "C": [0.5, 4]},
        along("A B C"),
        {"A": "fixed"},
        [{"nodes": "C", "p": 7}],
        sections={"s": TUBE},
        code="ec2",
    )
    found = max((r for r in rows(retyped(tables), "deflection") if "AB" in r.member), key=lambda r: r.utilisation)
    assert (found.demand, found.capacity) == pytest.approx((1e3 * 3.5 * 16 / (2 * EI_TUBE), 32), rel=5e-3)


@pytest.mark.parametrize("load", [{"nodes": "C", "p": 20}, {"nodes": "B", "my": 10}])
def test_a_propped_post_is_bent_from_its_head(load):
    tables = structure(
        {"A": [0, 0], "B": [0, 6], "C": [0.5, 6]},
        along("A B C"),
        {"A": "pinned", "B": {"fix": ["ux"]}},
        [load],
        sections={"s": TUBE},
    )
    (found,) = (each for each in rows(tables, "deflection") if each.member == "AB")
    assert found.demand == pytest.approx(1e3 * 10 * 36 / (9 * math.sqrt(3) * EI_TUBE), rel=5e-3)


@pytest.mark.parametrize(
    ("supports", "members"),
    [
        ({"B": {"springs": {"ux": 0.01}}}, {}),
        ({"D": "fixed"}, {"D E": {}, "B E": {"hinges": ["start", "end"]}}),
    ],
)
def test_a_post_is_a_cantilever_if_what_meets_its_head_does_not_hold_it(supports, members):
    tables = structure(
        {"A": [0, 0], "B": [0, 4]} | ({"D": [3, 0], "E": [3, 4]} if members else {}),
        {"A B": {}} | members,
        {"A": "fixed"} | supports,
        [{"nodes": ["B", "E"][: 1 + bool(members)], "fx": 1}],
        sections={"s": TUBE},
        code="ec2",
    )
    assert worst(tables, "deflection").utilisation == pytest.approx(1e3 * 64 / (3 * EI_TUBE) / 32, rel=5e-3)


def test_a_free_head_is_no_end_of_a_span():
    nodes, loads = {"A": [0, 0], "B": [0, 4]}, [{"nodes": "B", "fx": 1}]
    assert not rows(structure(nodes, {"A B": {}}, {"A": "fixed"}, loads, sections={"s": TUBE}), "deflection")


def pushed_sideways(supports, section=JOIST, q=0.5):
    nodes = {name: [4.0 * k, 0, 0] for k, name in enumerate(supports)}
    members = along(list(supports))
    loads = [{"members": [each.replace(" ", "") for each in members], "qy": q}]
    return structure(nodes, members, supports, loads, sections={"s": section})


PROP, HELD = {"fix": ["uz"]}, {"fix": ["uy", "uz"]}


@RETYPED
@pytest.mark.parametrize(
    ("supports", "q", "share", "span", "limit"),
    [
        ({"A": FORK, "B": PROP, "C": HELD}, 0.5, 5 / 384, 8, 32),
        ({"A": FORK, "B": PROP | {"springs": {"uy": 0.01}}, "C": HELD}, 0.5, 5 / 384, 8, 32),
        ({"A": FORK, "B": PROP, "C": HELD, "D": PROP, "E": HELD}, 2, 1 / 184.6, 8, 32),
        ({"A": FORK, "B": {"fix": ["uy"]}, "C": HELD}, 5, 1 / 184.6, 4, 16),
        ({"A": "fixed", "B": PROP}, 0.5, 1 / 8, 4, 32),
        ({"A": "fixed", "B": PROP, "C": PROP}, 0.1, 1 / 8, 8, 64),
    ],
)
def test_a_beam_spans_sideways_between_what_holds_it_sideways(supports, q, share, span, limit, retyped):
    found = worst(retyped(pushed_sideways(supports, q=q)), "deflection_sideways")
    assert (found.demand, found.capacity) == pytest.approx((1e3 * share * q * span**4 / EIZ_JOIST, limit), rel=5e-3)


def test_beams_that_sway_together_do_not_hold_each_other():
    nodes = {f"{name}{k}": [4.0 * i, 1.5 * k, 0] for k in range(5) for i, name in enumerate("ABC")}
    beams = {ends: {} for k in range(5) for ends in along(f"A{k} B{k} C{k}")}
    links = along([f"B{k}" for k in range(5)], hinges=["start", "end"])
    supports = {name: {"A": FORK, "B": PROP, "C": HELD}[name[0]] for name in nodes}
    loads = [{"members": [each.replace(" ", "") for each in beams], "qy": 0.5}]
    found = worst(structure(nodes, beams | links, supports, loads), "deflection_sideways")
    assert found.utilisation == pytest.approx(1e3 * 5 * 0.5 * 8**4 / (384 * EIZ_JOIST) / 32, rel=5e-3)


def test_a_concrete_beam_spans_sideways_past_a_prop():
    section = concrete(250, 500, "3d16", "3d16")
    propped = worst(pushed_sideways({"A": FORK, "B": PROP, "C": HELD}, section, 2), "deflection_sideways")
    alone = pushed_sideways({"A": FORK, "B": PROP, "C": HELD}, section, 2)
    del alone["supports"]["B"]
    assert propped.capacity == pytest.approx(32)
    assert propped.demand == pytest.approx(worst(alone, "deflection_sideways").demand, rel=1e-2)


@pytest.mark.parametrize("key", ["qx", "qy"])
def test_a_post_has_the_same_limits_both_ways(key):
    tables = structure(
        {"A": [0, 0, 0], "B": [0.001, 0.001, 4]},
        {"A B": {}},
        {"A": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["ux", "uy"]}},
        [{"case": "w", "members": "AB", key: 2}],
        sections={"s": TUBE},
        cases={"w": {"kind": "Q", "category": "wind"}},
    )
    found = max(each.utilisation for each in check(Model(**tables)).checks if each.check.startswith("deflection"))
    assert found == pytest.approx(5 * 2 * 4**4 / (384 * EI_TUBE) / (4 / 300), rel=5e-3)


def corbel(loads, far=None, **beyond):
    return structure(
        level("ABC", 0, 0.3, 2),
        {"A B": {}, "B C": beyond},
        {"A": "fixed"} | ({"C": far} if far else {}),
        loads,
        sections={"s": concrete(300, 500, "4d20", "2d16", "d10/80")},
    )


@RETYPED
@pytest.mark.parametrize(
    "tables",
    [
        corbel([{"nodes": "B", "p": 200}]),
        corbel([{"nodes": "B", "p": 200}, {"nodes": "C", "p": 1}]),
        corbel([{"members": "AB", "q": 600}, {"members": "BC", "q": 5}]),
        corbel([{"members": "BC", "q": 150}], "roller", hinges=["start"]),
    ],
)
def test_a_corbel_is_one_whatever_lies_beyond_its_load(tables, retyped):
    assert rows(retyped(tables), "deep_beam")


@pytest.mark.parametrize("loads", [[{"members": ["AB", "BC"], "q": 200}], [{"nodes": "C", "p": 200}]])
def test_a_heavily_loaded_cantilever_is_no_corbel(loads):
    assert not rows(corbel(loads), "deep_beam")


def on_posts(load_above):
    """A glulam beam over three posts, with more posts in line above them."""
    nodes = level("ABC", 0, 4, 8, z=3) | level("DEF", 0, 4, 8) | level("GHI", 0, 4, 8, z=4)
    posts = {f"{a} {b}": {"section": "p"} for a, b in zip("DEFABC", "ABCGHI", strict=True)}
    return structure(
        nodes,
        along("A B C") | posts,
        dict.fromkeys("DEF", "pinned") | {"A": {"fix": ["ux"]}},
        [{"members": ["AB", "BC"], "q": 10}] + [{"nodes": list("GHI"), "p": load_above}] * bool(load_above),
        sections={"s": {"b": 140, "h": 440, "material": "GL24h"}, "p": {"b": 140, "h": 140, "material": "GL24h"}},
    )


@pytest.mark.parametrize(("above", "status"), [(0, "fail"), (0.1, "fail"), (40, "not_checked")])
def test_posts_that_stand_on_a_beam_do_not_lift_it_off_its_seat(above, status):
    found = worst(on_posts(above), "bearing")
    assert found.status == status
    # The middle reaction of two spans is 1.25·q·l, less a little for the give of the post.
    assert found.demand == pytest.approx(1.3 * 50, rel=0.03)
    assert found.capacity == pytest.approx(140 * 140 * 0.6 * 2.5 / 1.45 / 1e3)


def test_timber_bears_sideways_on_its_support():
    section = {"b": 200, "h": 240, "material": "GL24h"}
    found = worst(pushed_sideways({"A": FORK | {"width": 50}, "B": HELD | {"width": 50}}, section, 6), "bearing")
    assert (found.demand, found.capacity) == pytest.approx((1.3 * 12, 50 * 240 * 0.6 * 2.5 / 1.45 / 1e3), rel=1e-3)
