"""The way in which a model is typed hides no force, and adds no restraint."""

import math
import re

import pytest
from builders import bar, rectangle, row

from campata.analysis.fe_model import FEModel
from campata.analysis.loads.own_weight import carried_loads
from campata.analysis.member_buckling.held_nodes import floor_beams, held_nodes
from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check
from campata.verify.engine.checks import BENDING
from campata.verify.engine.members import Members
from campata.verify.verdict import workings
from campata.verify.whole_structure.diaphragm_chords import with_hidden_forces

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


def twin_frames(points, members, sections, loads, floors):
    """Two like frames 5 m apart, fixed at the points of level 0. A member's name is those of its two points."""
    ties = {f"x{a}": bar(f"{a}0", f"{a}1", section="c") for a in points if points[a][1] and a not in "KR"}
    return Model(
        self_weight=False,
        sections={name: {"profile": profile, "material": "S275"} for name, profile in sections.items()},
        nodes={f"{name}{k}": [x, 5 * k, z] for name, (x, z) in points.items() for k in (0, 1)},
        members=ties | {a + b + k: bar(a + k, b + k, **own) for (a, b), own in members.items() for k in "01"},
        supports={name + k: "fixed" for name, (_, z) in points.items() if z == 0 for k in "01"},
        diaphragms={f"f{number}": floor for number, floor in enumerate(floors)},
        cases=CASES,
        loads=[{"case": "g", "nodes": [name + "0", name + "1"], "p": p} for name, p in loads.items()],
    )


SHED = {"A": (0, 0), "B": (0, 3), "R": (4, 4), "C": (8, 3), "D": (8, 0)}
POSTS, PINS = {key: {"section": "c"} for key in ("AB", "DC")}, {"hinges": ["start", "end"]}
RAFTERS = {
    key: {"section": "c", "restraints": "full", "releases": {"start": ["my"], "end": ["my"]}} for key in ("BR", "RC")
}


@pytest.mark.parametrize("camber", [0, 0.02, 0.05])
def test_a_tie_is_found_although_its_middle_is_not_in_the_diaphragm(camber):
    members = POSTS | RAFTERS | {"KR": {"section": "t", **PINS}}
    members |= {"BK": {"section": "t", "hinges": ["start"]}, "KC": {"section": "t", "hinges": ["end"]}}
    sections, floor = {"c": "HEA 160", "t": "SHS 50x5"}, {"nodes": ["B0", "B1", "C0", "C1"]}
    model = twin_frames(SHED | {"K": (4, 3 + camber)}, members, sections, {"R": 50}, [floor])
    force = float(re.findall(r"(\d+) kN", hidden(model)["BK0"])[0])
    assert force == pytest.approx(1.3 * 50 * 8 / 4 / (1 - camber), rel=0.02)
    assert not [(each.member, each.check) for each in check(model).checks if each.status == "fail"]


def test_a_diaphragm_does_not_stand_for_a_tie_that_is_not_there():
    """The thrust of three hinges, P·l/(4·f), bends the columns as cantilevers."""
    members = POSTS | RAFTERS
    found = hidden(twin_frames(SHED, members, {"c": "HEA 200"}, {"R": 30}, [{"z": 3}]))
    assert float(re.findall(r"(\d+) kNm", found["AB0"])[0]) == pytest.approx(1.3 * 30 * 8 / 4 * 3, rel=0.01)


def thrust_moment(model, member):
    return float(re.findall(r"(\d+) kNm", hidden(model)[member])[0])


@pytest.mark.parametrize("is_aisle", [False, True])
def test_a_level_beam_at_one_eave_is_no_tie(is_aisle):
    """A canopy, or an aisle whose post is pinned at both ends, takes none of the thrust."""
    points, members = SHED | {"E": (11, 3)}, POSTS | RAFTERS | {"CE": {"section": "c"}}
    if is_aisle:
        points |= {"F": (11, 0)}
        members |= {"CE": {"section": "c", "hinges": ["start"]}, "FE": {"section": "c", **PINS}}
    model = twin_frames(points, members, {"c": "HEA 200"}, {"R": 30}, [{"z": 3}])
    assert thrust_moment(model, "AB0") == pytest.approx(1.3 * 30 * 8 / 4 * 3, rel=0.02)


@pytest.mark.parametrize("angles", [(0, 120, 240), (20, 110, 200, 290)])
def test_rafters_that_meet_at_an_apex_thrust_in_their_own_directions(angles):
    """Each of n pinned rafters that rise 1 m in 4 m thrusts with 4·P/n."""
    nodes, members = {"R": [0, 0, 4]}, {}
    for k, angle in enumerate(map(math.radians, angles)):
        nodes |= {f"{name}{k}": [4 * math.cos(angle), 4 * math.sin(angle), z] for name, z in (("A", 0), ("B", 3))}
        members |= {f"c{k}": bar(f"A{k}", f"B{k}", section="s"), f"r{k}": bar(f"B{k}", "R", section="s", **PINS)}
    model = Model(
        self_weight=False,
        sections={"s": {"profile": "CHS 219.1x8", "material": "S275"}},
        nodes=nodes,
        members=members,
        supports={name: "fixed" for name in nodes if name[0] == "A"},
        diaphragms={"f": {"z": 3}},
        cases=CASES,
        loads=[{"case": "g", "nodes": "R", "p": 30 * len(angles)}],
    )
    assert thrust_moment(model, "c0") == pytest.approx(1.3 * 30 * 4 * 3 * math.cos(math.radians(angles[0])), rel=0.02)


@pytest.mark.parametrize(("p", "status"), [(100, "pass"), (520, "fail")])
def test_a_girder_as_deep_as_a_storey_passes_only_if_it_does_without_its_floors(p, status):
    points = {"A": (0, 0), "D": (12, 0)}
    points |= {name: (3 * k, z) for line, z in (("BEFGC", 4), ("HIJKL", 7)) for k, name in enumerate(line)}
    members = POSTS | {key: {"section": "c"} for key in ("BH", "EI", "FJ", "GK", "CL")}
    members |= {key: {"section": "c", "restraints": "full"} for key in ("BE", "GC", "HI", "KL")}
    members |= {key: {"section": "m", "restraints": "full"} for key in ("EF", "FG", "IJ", "JK")}
    sections, loads = {"c": "HEB 500", "m": "HEA 260"}, {"I": p, "J": 0.8 * p, "K": p}
    bare, tied = (check(twin_frames(points, members, sections, loads, own)) for own in ([], [{"z": 4}, {"z": 7}]))
    assert (bare.status, tied.status) == (status, status.replace("fail", "incomplete"))


@pytest.mark.parametrize(
    ("post", "beam", "q"),
    [
        (rectangle(400, 400), rectangle(), 45),
        (rectangle(250, 1500), rectangle(300, 600), 60),
        ({"profile": "HEB 240", "material": "S275"}, {"profile": "IPE 330", "material": "S275"}, 30),
    ],
)
def test_an_ordinary_building_is_complete_even_at_its_resistance(post, beam, q):
    grid = {"bays_x": [7, 3], "bays_y": [5], "storeys": [4.5, 3], "column": "c", "beam": "b", "diaphragms": True}
    loads = [{"case": "g", "members": "beams", "q": q}]
    analysis = workings(Model(sections={"c": post, "b": beam}, grid=grid, cases=CASES, loads=loads)).analysis
    members, name = Members(analysis), analysis.fe_model.in_states("uls")[0].name
    rows = [BENDING.judged(members.frame.code, each.name, 1, 1, combination=name) for each in members.frame.members]
    assert with_hidden_forces(analysis.fe_model, members.rough_resistances[:, :4], rows) == rows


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


def restrained_places(spacings, support=None, is_space=False, has_post=False):
    """Along a beam A-B-C of 3 + 5 m."""
    points = {"A": (0, 0), "B": (3, 0), "C": (8, 0)} | ({"D": (3, -3)} if has_post else {})
    members = {
        a + b: bar(a, b, section="s", restraints=own) for (a, b), own in zip(("AB", "BC"), spacings, strict=True)
    }
    model = Model(
        sections=STEEL,
        nodes={name: [x, *[0] * is_space, z] for name, (x, z) in points.items()},
        members=members | ({"post": bar("D", "B", section="s")} if has_post else {}),
        supports=dict.fromkeys(set(points) - {"B"}, "fixed") | ({"B": support} if support else {}),
    )
    pieces = zip((0, 3), resolve(model).members, strict=False)
    return sorted({round(start + float(x), 6) for start, member in pieces for x in member.restraints})


@pytest.mark.parametrize(
    "held",
    [
        {"support": {"fix": ["ux"]}},
        {"support": {"springs": {"uz": 50}}},
        {"support": {"fix": ["ry"]}},
        {"support": {"fix": ["uz"]}, "is_space": True},
        {"has_post": True, "is_space": True},
    ],
)
def test_what_does_not_hold_a_beam_sideways_changes_no_spacing(held):
    assert restrained_places((4.0, 4.0), **held) == [0, 4, 8]
    assert restrained_places((12.0, 12.0), **held) == [0, 8]


@pytest.mark.parametrize(
    ("spacings", "expected"),
    [((8.0, 9.0), [0, 8]), ((1.5, 5.0), [0, 1.5, 3, 8]), ((8.0, None), [0]), ((3.0, None), [0, 3])],
)
def test_a_change_of_spacing_adds_no_restraint(spacings, expected):
    assert restrained_places(spacings) == expected


@pytest.mark.parametrize(
    ("weight", "typed"),
    [
        (25, []),
        (0, [{"members": "P", "q": 5}]),
        (None, [{"members": "P", "q": 5.2}]),
        (None, [{"nodes": ["A", "B"], "p": 35}]),
    ],
)
def test_own_weight_is_no_load_however_it_is_given(weight, typed):
    model = Model(
        self_weight=weight is not None,
        materials={"c": {"type": "concrete", "class": "C25/30", "weight": weight}},
        sections={"s": rectangle(200, 1000, material="c")},
        nodes={"A": [0, 0], "B": [14, 0]},
        members={"P": bar("A", "B", section="s")},
        supports={"A": "pinned", "B": "roller"},
        cases=CASES,
        loads=[{"case": "g", **load} for load in (*typed, {"members": "P", "p": 20, "at": 7})],
    )
    assert [load.force[2] for load in carried_loads(resolve(model))] == [-20]


@pytest.mark.parametrize(("q", "is_held"), [(0.613, False), (5, True)])
def test_a_link_that_carries_only_its_weight_holds_no_column(q, is_held):
    members = {a + b: bar(a, b, section="s") for a, b in ("AB", "BC", "DE", "EF")}
    model = Model(
        self_weight=False,
        sections=STEEL | {"l": {"profile": "HEB 200", "material": "S275"}},
        nodes={name: [7 * (k // 3), 3.5 * (k % 3)] for k, name in enumerate("ABCDEF")},
        members=members | {a + b: bar(a, b, section="l", **PINS) for a, b in ("BE", "CF")},
        supports={"A": "fixed", "D": "fixed"},
        cases=CASES,
        loads=[{"case": "g", "members": "CF", "q": 18}, {"case": "g", "members": "BE", "q": q}],
    )
    assert held_nodes(FEModel(resolve(model))).tolist() == [True, is_held, True] * 2


def test_pins_do_not_clamp_a_concrete_arch_out_of_its_plane():
    """Timoshenko and Gere, Theory of Elastic Stability, §7.12: a circular bar between forks, evenly compressed."""
    radius, angle, count = 10.0, 1.0, 12
    turns = [angle * (k / count - 0.5) for k in range(count + 1)]
    model = Model(
        self_weight=False,
        sections={"s": rectangle(300, 600, top="4ø20")},
        nodes={f"n{k}": [radius * math.sin(a), radius * math.cos(a)] for k, a in enumerate(turns)},
        members={f"m{k}": bar(f"n{k}", f"n{k + 1}", section="s") for k in range(count)},
        supports={"n0": "pinned", f"n{count}": "pinned"},
        cases=CASES,
        loads=[
            {"case": "g", "nodes": f"n{k}", "fx": -15 * math.sin(a), "p": 15 * math.cos(a)}
            for k, a in list(enumerate(turns))[1:-1]
        ],
    )
    ei_over_gj = 2.4 * (600 * 300**3 / 12) / (0.229 * 600 * 300**3)
    critical = (math.pi**2 - angle**2) ** 2 / (angle**2 * (math.pi**2 + angle**2 * ei_over_gj)) / radius**2
    assert row(check(model), "buckling", "m5").values["l0"] == pytest.approx(math.pi / math.sqrt(critical), rel=0.03)
