"""Space frames against PyNite, against closed forms, and against their own plane results."""

import math
from itertools import product

import numpy as np
import pytest
from builders import EI, at, bar, elastic, example, general, rectangle, solved
from Pynite import FEModel3D

from campata.analysis import EquilibriumError, analyse, stability
from campata.model import Model, ModelError
from campata.verify import check, deflect

FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
MOVES = ("ux", "uy", "uz", "rx", "ry", "rz")
EIZ, GJ = 8000.0, 4800.0
CANTILEVER = {"nodes": {"A": [0, 0, 0], "B": [4, 0, 0]}, "supports": {"A": "fixed"}}


def random_frame(rng):
    shape = (*rng.integers(2, 4, 2), rng.integers(2, 4))
    names = {place: "N{}{}{}".format(*place) for place in np.ndindex(shape)}
    nodes = {
        name: (np.multiply(place, (5, 4, 3.5)) + rng.uniform(-0.7, 0.7, 3)).tolist() for place, name in names.items()
    }
    members, sections, loads = {}, {}, []
    for place, axis in ((place, axis) for place in names for axis in range(3)):
        onward = tuple(np.add(place, np.arange(3) == axis))
        if onward not in names or not onward[2]:
            continue
        name, ends = f"M{len(members)}", (names[place], names[onward])[:: rng.choice([1, -1])]
        releases = {end: [key for key in ("my", "mz") if axis < 2 and rng.random() < 0.2] for end in ("start", "end")}
        releases[rng.choice(["start", "end"])] += ["t"] * int(axis < 2 and rng.random() < 0.3)
        members[name] = bar(*ends, section=name, releases=releases, rotation=rng.uniform(-180, 180))
        sections[name] = general(rng.uniform(5e4, 3e5), *rng.uniform(5e8, 6e9, 3))
        start, end, spot = math.dist(*map(nodes.get, ends)) * rng.uniform([0, 0.6, 0.1], [0.4, 1, 0.9])
        line = dict(zip(("qx", "qy", "qz"), rng.uniform(-20, 20, (3, 2)).tolist(), strict=True))
        loads.append({"members": name, "from": start, "to": end, **line})
        loads.append({"members": name, "at": spot, **dict(zip(FORCES, rng.uniform(-40, 40, 6), strict=True))})
    loads += [{"nodes": name, **dict(zip(FORCES, rng.uniform(-30, 30, 6), strict=True))} for name in nodes]
    supports = {name: str(rng.choice(["fixed", "fixed", "pinned"])) for place, name in names.items() if not place[2]}
    return {"nodes": nodes, "members": members, "sections": sections, "supports": supports, "loads": loads}


def plumb_turn(start, end):
    """In degrees, from a top that faces up to one that faces −X, as it does within 1 in 20 of the vertical."""
    axis = np.subtract(end, start) / math.dist(start, end)
    up, west = (each - (each @ axis) * axis for each in np.array([[0.0, 0, 1], [-1, 0, 0]]))
    is_plumb = np.hypot(*axis[:2]) <= abs(axis[2]) / 20
    return is_plumb * math.degrees(math.atan2(np.cross(up, west) @ axis, up @ west))


def pynite(frame):
    """Its Y is up: our (x, y, z) is its (x, z, −y). Its section's y is our top, and its z our −y."""
    model, axes = FEModel3D(), (("X", 1), ("Z", -1), ("Y", 1))
    model.add_material("m", 2e7, 8e6, 0.25, 0)
    for name, (x, y, z) in frame["nodes"].items():
        model.add_node(name, x, z, -y)
        held = frame["supports"].get(name)
        model.def_support(name, *[bool(held)] * 3, *[held == "fixed"] * 3)
    for name, member in frame["members"].items():
        section = frame["sections"][name]
        model.add_section(name, section["area"] / 1e6, *(section[key] / 1e12 for key in ("iz", "iy", "j")))
        rotation = member["rotation"] + plumb_turn(*(frame["nodes"][member[end]] for end in ("from", "to")))
        model.add_member(name, member["from"], member["to"], "m", name, rotation=rotation)
        ends = zip("ij", member["releases"].values(), strict=True)
        model.def_releases(
            name, **{f"R{dict(t='x', my='z', mz='y')[key]}{end}": True for end, keys in ends for key in keys}
        )
    for load in frame["loads"]:
        for own, (axis, sign) in zip("xyz", axes, strict=True):
            if "qx" in load:
                values = np.multiply(sign, load[f"q{own}"])
                model.add_member_dist_load(load["members"], f"F{axis}", *values, load["from"], load["to"])
            for kind in "fm" * ("fx" in load):
                force = kind.upper() + axis, sign * load[kind + own]
                model.add_node_load(load["nodes"], *force) if "nodes" in load else model.add_member_pt_load(
                    load["members"], *force, load["at"]
                )
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize("seed", range(8))
def test_random_frames_against_pynite(seed):
    frame = random_frame(np.random.default_rng(seed))
    theirs, ours = pynite(frame), solved(elastic(**frame))

    def same(mine, expected):
        assert mine == pytest.approx(expected, rel=1e-6, abs=1e-7)

    def turned(node, prefix):
        return [sign * getattr(node, prefix + axis)["Combo 1"] for axis, sign in (("X", 1), ("Z", -1), ("Y", 1))]

    for name, node in theirs.nodes.items():
        same([ours["nodes"][name][key] for key in MOVES], [*np.multiply(1e3, turned(node, "D")), *turned(node, "R")])
        if name in frame["supports"]:
            same([ours["reactions"][name][key] for key in FORCES], turned(node, "RxnF") + turned(node, "RxnM"))
    for name, member in theirs.members.items():
        fields = {key: np.array(values) for key, values in ours["members"][name].items()}
        x = fields["x"]
        once = np.flatnonzero((x[:, None] == x).sum(axis=1) == 1)[1:-1:4]
        same(fields["my"][once], [-member.moment("Mz", place) for place in x[once]])
        same(fields["mz"][once], [member.moment("My", place) for place in x[once]])
        same(fields["vz"][once], [member.shear("Fy", place) for place in x[once]])
        same(fields["vy"][once], [-member.shear("Fz", place) for place in x[once]])
        same(fields["n"][once], [-member.axial(place) for place in x[once]])
        same(fields["t"][once], [-member.torque(place) for place in x[once]])


def test_the_signs_of_a_cantilever():
    result = solved(elastic([{"nodes": "B", "fy": 3, "fz": 5, "mx": 7}], members={"M": bar("A", "B")}, **CANTILEVER))
    assert [at(result["members"]["M"], key, 0) for key in ("my", "vz", "mz", "vy", "t")] == pytest.approx(
        [20, -5, 12, -3, 7]
    )
    tip = result["nodes"]["B"]
    assert [tip["uy"], tip["uz"], tip["rx"]] == pytest.approx([64e3 / EIZ, 5 * 64e3 / (3 * EI), 28 / GJ])


def test_a_cantilever_bent_in_plan_twists():
    nodes, members = (
        CANTILEVER["nodes"] | {"C": [4, 3, 0]},
        {"M": bar("A", "B", torsion_factor=0.5), "N": bar("B", "C")},
    )
    result = solved(elastic([{"nodes": "C", "p": 10}], nodes=nodes, members=members, supports={"A": "fixed"}))
    assert result["nodes"]["C"]["uz"] == pytest.approx(-1e4 * ((64 + 27) / (3 * EI) + 9 * 4 / (GJ / 2)))


def test_an_angle_bends_about_its_principal_axes():
    # The centre and the sides of each of its two rectangles.
    parts = np.array([(200, 50, 400, 100), (50, 250, 100, 300)], dtype=float)
    area = parts[:, 2] * parts[:, 3]
    y, z = (parts[:, :2] - area @ parts[:, :2] / area.sum()).T
    inertia, mixed = area @ (z**2 + parts[:, 3] ** 2 / 12), area @ (y * z)
    points = [(0, 0), (400, 0), (400, 100), (100, 100), (100, 400), (0, 400)]
    sections = {"s": {"shape": "polygon", "material": "m", "points": points}}
    tip = solved(elastic([{"nodes": "B", "p": 10}], members={"M": bar("A", "B")}, sections=sections, **CANTILEVER))[
        "nodes"
    ]["B"]
    free = 1e4 * 4000**3 / (3 * 20_000 * (inertia**2 - mixed**2))
    assert [tip["uz"], tip["uy"]] == pytest.approx([-free * inertia, free * mixed])


def test_a_space_truss_needs_no_hold_on_its_rotations():
    nodes = {
        "T": [0, 0, 4],
        **{
            name: [3 * math.cos(a), 3 * math.sin(a), 0]
            for name, a in zip("ABC", np.radians([10, 130, 250]), strict=True)
        },
    }
    members = {f"L{name}": bar(name, "T", hinges=["start", "end"]) for name in "ABC"}
    model = elastic([{"nodes": "T", "p": 12}], nodes=nodes, members=members, supports=dict.fromkeys("ABC", "pinned"))
    assert solved(model)["members"]["LA"]["n"] == pytest.approx([-5] * 21)


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        ({"A": "pinned", "B": {"fix": ["uy", "uz"]}}, "rx"),
        ({"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": "roller"}, '"B" is free to move along Y'),
    ],
)
def test_a_mechanism_out_of_the_plane_is_named(supports, words):
    with pytest.raises(EquilibriumError, match=words):
        analyse(
            elastic(
                [{"members": "M", "q": 1}], nodes=CANTILEVER["nodes"], members={"M": bar("A", "B")}, supports=supports
            )
        )


def test_a_general_section_needs_all_its_constants_in_space():
    section = {"shape": "general", "material": "m", "area": 1e5, "iy": 1e9}
    with pytest.raises(ModelError, match="`iz` and `j`"):
        elastic([], members={"M": bar("A", "B")}, sections={"s": section}, **CANTILEVER)


def test_a_column_is_amplified_about_each_axis_by_its_own_stiffness():
    p, nodes = 900.0, {"A": [0, 0, 0], "B": [0, 0, 4]}
    loads = [{"nodes": "B", "p": p, "fx": 10, "fy": 6}]
    model = elastic(loads, nodes=nodes, members={"C": bar("A", "B")}, supports={"A": "fixed"}, analysis={"order": 2})
    base = solved(model)["reactions"]["A"]
    expected = [h * math.tan(4 * math.sqrt(p / ei)) / math.sqrt(p / ei) for h, ei in ((10, EI), (6, EIZ))]
    assert [-base["my"], base["mx"]] == pytest.approx(expected, rel=1e-5)
    assert stability(model).combinations["U"]["alpha_cr"] == pytest.approx(math.pi**2 * EIZ / 64 / p, rel=1e-6)
    with pytest.raises(EquilibriumError, match="buckling"):
        analyse(
            elastic(
                loads, 1.5, nodes=nodes, members={"C": bar("A", "B")}, supports={"A": "fixed"}, analysis={"order": 2}
            )
        )


def placed(tables, degrees):
    """A plane model's tables, turned about Z. Its loads must be q, p and fx."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    nodes = {name: [1 + x * cos, 2 + x * sin, z] for name, (x, z) in tables["nodes"].items()}
    members = {
        name: member | {"rotation": degrees * (tables["nodes"][member["from"]][0] == tables["nodes"][member["to"]][0])}
        for name, member in tables["members"].items()
    }
    loads = [
        load | {"fx": load["fx"] * cos, "fy": load["fx"] * sin} if "fx" in load else load for load in tables["loads"]
    ]
    return Model(**tables | {"nodes": nodes, "members": members, "loads": loads})


PORTAL = {
    "sections": {"b": rectangle(top="4ø20", cover=35), "c": rectangle(900, 350, top="5ø20", bottom="5ø20", cover=35)},
    "nodes": {"A": [0, 0], "B": [0, 4], "C": [6, 4.5], "D": [6, 0], "E": [8, 4.5]},
    "members": {"L": bar("A", "B", section="c"), "R": bar("D", "C", section="c"),
                "S": bar("B", "C", section="b"), "T": bar("E", "C", section="b"),},
    "supports": {"A": "fixed", "D": "fixed"},
    "cases": {"g": {"kind": "G2"}, "q": {"kind": "Q", "category": "B"},
              "w": {"kind": "Q", "category": "wind", "reversible": True}},
    "loads": [
        {"case": "g", "members": "beams", "q": 22},
        {"case": "g", "nodes": ["B", "C"], "p": 500},
        {"case": "q", "members": "beams", "q": 14},
        {"case": "w", "nodes": "B", "fx": 25},
    ],
}  # fmt: skip


@pytest.mark.parametrize("degrees", [0, 37, 90, 200])
@pytest.mark.parametrize(
    "analysis", [{"order": 1, "stiffness": "gross"}, {"order": 2}, {"order": 2, "stiffness": "zeta"}]
)
def test_a_plane_frame_at_any_angle_gives_its_plane_forces(degrees, analysis):
    tables = PORTAL | {"analysis": analysis | {"imperfections": analysis.get("stiffness") != "zeta"}}
    plane, space = (analyse(model) for model in (Model(**tables), placed(tables, degrees)))
    pairs = [
        (each["members"], space.combinations[name]["members"], ("my", "vz", "n", "uz"))
        for name, each in plane.combinations.items()
    ]
    # A cracked analysis solves only the patterns that a linear one picks, and where two tie it may pick either.
    if analysis.get("stiffness") != "zeta":
        pairs += [
            (each, space.envelopes[state], ("my_max", "my_min", "vz_max", "n_min"))
            for state, each in plane.envelopes.items()
        ]
    for flat, turned, keys in pairs:
        for name, key, pick in product(flat, keys, (min, max)):
            if "_" not in key or key.endswith(pick.__name__):
                assert pick(turned[name][key]) == pytest.approx(pick(flat[name][key]), rel=3e-4, abs=2e-3)


@pytest.mark.parametrize("degrees", [0, 115])
def test_and_its_plane_deflections_stability_and_checks(degrees):
    tables = PORTAL | {"analysis": {"order": 2, "imperfections": False}}
    models = Model(**tables), placed(tables, degrees)
    plane, space = (deflect(model).spans for model in models)
    assert plane.keys() == space.keys()
    for name, term in ((name, term) for name in plane for term in ("short_term", "long_term")):
        assert space[name][term] == pytest.approx(plane[name][term], rel=3e-4)
    plane, space = (stability(model).combinations["ULS-1"] for model in models)
    assert space["alpha_cr"] == pytest.approx(plane["alpha_cr"], rel=1e-5)
    plane, space = ({(row.check, row.member): row.utilisation for row in check(model).checks} for model in models)
    shared = [key for key in plane if key[0] not in ("buckling", "biaxial_bending")]
    assert {key: space[key] for key in shared} == pytest.approx({key: plane[key] for key in shared}, rel=1e-3, abs=1e-6)


def test_a_beam_in_space_is_redistributed_as_in_the_plane():
    tables = example("beam", ultimate={"redistribution": 0.85}).to_dict()
    plane = analyse(Model(**tables)).envelopes["uls"]
    places = np.cumsum([0, *tables["beam"]["spans"]])
    section = tables.pop("beam")["section"][0]
    tables["nodes"] = {f"N{k}": [0.6 * x, -0.8 * x, 0] for k, x in enumerate(places)}
    tables["members"] = {f"S{k}": bar(f"N{k - 1}", f"N{k}", section=section) for k in (1, 2, 3)}
    tables["members"]["stub"], tables["nodes"]["F"] = bar("N0", "F", section=section, hinges="end"), [4, 3, 0]
    tables["supports"] = dict.fromkeys(tables["nodes"], "pinned")
    tables["members"]["stub"]["releases"] = {"end": "t"}
    space = analyse(Model(**tables)).envelopes["uls"]
    assert min(space["S2"]["my_min"]) == pytest.approx(min(plane["S2"]["my_min"]))
