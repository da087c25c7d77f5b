"""Critical loads, restraints, warping and imperfections on irregular structures, against closed forms."""

from math import cos, pi, radians, sin, sqrt, tan, tanh

import numpy as np
import pytest
from builders import PINNED_COLUMN, bar, column, general, rectangle, row
from scipy.linalg import eigh
from scipy.optimize import brentq
from steel_models import CLOSE, GIVEN, E, G, steel

from campata.analysis import EquilibriumError, analyse, stability
from campata.model import Model, ModelError
from campata.verify import check

PINNED = {"hinges": ["start", "end"]}
IZ, IT, IW = 603.8e4, 20.12e4, 125.9e9
"""Of an IPE 300."""


def frame(nodes, members, supports, loads, section=None, **tables):
    """Each member is named by its two nodes."""
    return Model(
        **GIVEN
        | {
            "combinations": GIVEN["combinations"] | {"S": {"state": "characteristic", "factors": {"g": 0.7}}},
            "nodes": nodes,
            "members": {name: bar(*name, **{"section": "s"} | own) for name, own in members.items()},
            "supports": supports,
            "cases": {"g": {"kind": "G1"}},
            "loads": [{"case": "g", **own} for own in loads],
        }
        | tables
        | {"sections": {"s": section or steel("IPE 300"), **tables.get("sections", {})}}
    )


def chain(points, **member):
    names = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[: len(points)]
    return dict(zip(names, points, strict=True)), {names[k : k + 2]: dict(member) for k in range(len(points) - 1)}


def reduction(slenderness, alpha):
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return 1 / (phi + sqrt(phi**2 - slenderness**2))


def uniform_m_cr(length):
    return pi / length * sqrt(E * IZ * (G * IT + pi**2 * E * IW / length**2)) / 1e6


def m_cr(model, member="AB"):
    return row(check(model), "lateral_torsional_buckling", member).values["m_cr"]


def test_soft_springs_hold_a_column_only_as_far_as_they_are_stiff():
    nodes, members = chain([[0, 3 * k] for k in range(5)], rotation=90)
    supports = {"A": "pinned", "E": {"fix": ["ux"]}} | {name: {"springs": {"ux": 500}} for name in "BCD"}
    model = frame(nodes, members, supports, [{"nodes": "E", "p": 1200}], steel("HEA 200", material="S355"))
    waves = np.arange(1, 40) * pi / 12
    shapes = np.sin(np.outer([3, 6, 9], waves))
    n_cr = eigh(np.diag(6 * E * 1336e-5 * waves**4) + 500 * shapes.T @ shapes, np.diag(6 * waves**2))[0][0]
    found = row(check(model), "buckling", "BC")
    assert found.values["n_cr"] == pytest.approx(n_cr, rel=CLOSE)
    assert found.utilisation == pytest.approx(1200 * 1.05 / 1911 / reduction(sqrt(1911 / n_cr), 0.49), rel=CLOSE)
    assert "modes of the structure" in found.reason
    assert found.values["alpha_cr"] == pytest.approx(
        stability(model).to_dict()["combinations"]["U"]["alpha_cr"], rel=1e-3
    )


def test_a_beam_with_a_little_compression_passes():
    loads = [{"nodes": "B", "fx": -20}]
    assert check(frame(*chain([[0, 0], [4, 0]]), {"A": "pinned", "B": "roller"}, loads)).status == "pass"


@pytest.mark.parametrize("offset", [0.001, 0.02, -0.03])
@pytest.mark.parametrize("is_space", [False, True])
def test_a_kink_does_not_hold_a_column(offset, is_space):
    points = [[x, *[0] * is_space, z] for x, z in ((0, 0), (offset, 3), (0, 6))]
    supports = {"A": {"fix": ["ux", "uy", "uz", "rz"]}, "C": {"fix": ["ux", "uy", "rz"]}}
    model = frame(
        *chain(points), supports if is_space else {"A": "pinned", "C": {"fix": ["ux"]}}, [{"nodes": "C", "p": 300}]
    )
    found = row(check(model), "buckling", "AB")
    # The kink couples twist with bending, which takes a little from Euler's load.
    assert found.values.get("n_cr_z", found.values.get("n_cr")) == pytest.approx(pi**2 * E * IZ / 36e9, rel=0.03)
    assert found.status == "fail"


def test_an_i_column_that_is_held_sideways_alone_buckles_by_twisting():
    member = {"buckling_length": [6, 1.5]}
    model = column(6, 1000, supports=PINNED_COLUMN, section=steel("IPE 300", material="S235"), member=member)
    n_cr = (G * IT + pi**2 * E * IW / 36e6) / ((8356e4 + IZ) / 5381) / 1e3
    found = row(check(model), "buckling")
    assert found.values["n_cr"] == pytest.approx(n_cr, rel=CLOSE)
    assert found.capacity == pytest.approx(reduction(sqrt(1264.5 / n_cr), 0.34) * 1264.5 / 1.05, rel=CLOSE)
    assert found.reason.startswith("Ncr,T")


@pytest.mark.parametrize("kink", [0.0, 0.02])
def test_a_strut_with_its_top_held_turns_about_that_line(kink):
    nodes, members = chain([[0, 0], [4, kink], [8, 0]], restraints="top")
    found = row(
        check(frame(nodes, members, {"A": "pinned", "C": "roller"}, [{"nodes": "C", "fx": -200}])), "buckling", "AB"
    )
    n_cr = (G * IT + pi**2 * E * (IW + 150**2 * IZ) / 64e6) / ((8356e4 + IZ) / 5381 + 150**2) / 1e3
    assert found.values.get("n_cr_z", found.values.get("n_cr")) == pytest.approx(n_cr, rel=CLOSE)


def hung(**tables):
    nodes, members = chain([[3 * k, 0] for k in range(4)])
    nodes |= {"K": [3, -2], "L": [6, -2]}
    members |= {name: {"section": "r", **PINNED} for name in ("BK", "CL", "KL")}
    supports, loads = {"A": "pinned", "D": "roller", "K": {"fix": ["ux"]}}, [{"nodes": ["K", "L"], "p": 25}]
    return frame(nodes, members, supports, loads, sections={"r": steel("SHS 60x4")}, **tables)


def test_hangers_hold_nothing_unless_the_model_says_so():
    # C1 = 1.09 for loads at the third points, and 1 for the uniform moment between them.
    assert m_cr(hung(), "BC") == pytest.approx(1.09 * uniform_m_cr(9000), rel=0.015)
    assert m_cr(hung(stability={"held": ["B", "C"]}), "BC") == pytest.approx(uniform_m_cr(3000), rel=CLOSE)


def test_a_joint_with_a_column_can_be_declared_not_held():
    nodes, members = chain([[0, 0], [4, 0], [8, 0]])
    nodes, members = nodes | {"F": [4, -3]}, members | {"FB": PINNED}
    supports, loads = {"A": "pinned", "C": "roller", "F": "pinned"}, [{"members": ["AB", "BC"], "q": 1}]
    lengths = [
        row(check(frame(nodes, members, supports, loads, **tables)), "lateral_torsional_buckling", "AB").values["l_lt"]
        for tables in ({}, {"stability": {"not_held": "B"}})
    ]
    assert lengths == pytest.approx([4, 8])


@pytest.mark.parametrize(
    ("settings", "words"), [({"held": "X"}, '"X"'), ({"held": "B", "not_held": "B"}, "also in `held`")]
)
def test_faulty_held_nodes_are_refused(settings, words):
    with pytest.raises(ModelError, match=words):
        check(hung(stability=settings))


@pytest.mark.parametrize("sense", [1, -1])
def test_a_circular_beam_tips_as_timoshenko_and_gere_give(sense):
    """Theory of Elastic Stability, §7.10: a narrow rectangle under uniform bending, which opens or closes it."""
    radius, angle = 10.0, radians(40)
    turns = np.linspace(-angle / 2, angle / 2, 17)
    nodes, members = chain([[radius * sin(each), radius * cos(each)] for each in turns])
    loads = [{"nodes": "A", "my": 5 * sense}, {"nodes": "Q", "my": -5 * sense}]
    model = frame(nodes, members, {"A": "pinned", "Q": "roller"}, loads, {"b": 100, "h": 500, "material": "GL24h"})
    is_sagging = analyse(model).combinations["U"]["members"]["HI"]["my"][0] > 0
    b, c = 9600 * 500 * 100**3 / 12e9, 540 * 0.291 * 500 * 100**3 / 1e9
    root = sqrt(((b - c) / (2 * radius)) ** 2 + b * c * (pi / angle / radius) ** 2)
    assert m_cr(model, "HI") == pytest.approx(root + (b + c) / (2 * radius) * (-1 if is_sagging else 1), rel=0.02)


def pitched(degrees, q=5, supports=None, member=None, **tables):
    nodes, members = chain([[0, 0], [4, 4 * tan(radians(degrees))], [8, 0]], **member or {})
    loads = [{"members": ["AB", "BC"], "q": q, "projected": True}]
    return frame(nodes, members, supports or {"A": "pinned", "C": "roller"}, loads, **tables)


def test_a_pitch_lowers_the_critical_moment():
    """The range is model-computed, by separate finite elements with warping."""
    assert m_cr(pitched(0)) == pytest.approx(1.13 * uniform_m_cr(8000), rel=CLOSE)
    assert 27 < m_cr(pitched(10)) < 29
    assert check(pitched(10)).status == "fail"


@pytest.mark.parametrize(
    "options",
    [{}, {"stability": {"load_height": "top"}}, {"member": {"restraints": "top"}, "q": -5}],
    ids=["centre", "top_loaded", "top_held"],
)
def test_the_eigenproblem_meets_ritz_as_a_kink_vanishes(options):
    """Kinks up and down move Mcr by opposite amounts."""
    kinked = [m_cr(pitched(degrees, **options)) for degrees in (0.4, -0.4)]
    assert np.mean(kinked) == pytest.approx(m_cr(pitched(0, **options)), rel=0.01)


def warren(**tables):
    nodes = {"A": [0, 0], "B": [3, 0], "C": [6, 0], "D": [1.5, 1.5], "E": [4.5, 1.5]}
    members = dict.fromkeys(("AB", "BC", "AD", "DB", "BE", "EC", "DE"), PINNED)
    loads = [{"nodes": ["D", "E"], "p": 20}]
    return frame(nodes, members, {"A": "pinned", "C": "roller"}, loads, steel("SHS 60x4"), **tables)


def test_a_pinned_truss_needs_its_restraints_stated():
    assert check(warren()).status == "incomplete"
    assert "[stability] held" in row(check(warren()), "lateral_restraint", "DE").reason
    held = check(warren(stability={"held": ["D", "E"]}))
    assert held.status == "pass"
    assert row(held, "buckling", "DE").values["l0"] == pytest.approx(3, rel=1e-4)


@pytest.mark.parametrize("order", ["auto", 1, 2])
def test_second_order_is_counted_once(order):
    model = column(
        8, 400, supports=PINNED_COLUMN, section=steel("HEA 200"), member={"restraints": "full"},
        loads=[{"members": "C", "qx": 5}], code="ec2", analysis={"order": order},
    )  # fmt: skip
    squash, slenderness = 5383 * 0.275, sqrt(5383 * 275 / (pi**2 * E * 3692e4 / 64e6))
    n = 400 / (reduction(slenderness, 0.34) * squash)
    verdict = check(model)
    assert row(verdict, "buckling").utilisation == pytest.approx(
        n + 0.95 * (1 + 0.8 * n) * 40 / (429.5 * 0.275), rel=CLOSE
    )
    assert row(verdict, "second_order").status == "pass"


def test_first_order_still_fails_a_steel_frame_that_sways():
    model = column(5, 400, 5, section=steel("HEA 200"), member={"restraints": "full"}, analysis={"order": 1})
    assert row(check(model), "second_order").status == "fail"


def posts(p):
    nodes = {"A": [0, 0], "B": [0, 3.6], "C": [3, 0], "D": [3, 3.6]}
    members = {"AB": {"restraints": "full"}, "CD": {"restraints": "full"}, "BD": {"section": "t", **PINNED}}
    return frame(
        nodes, members, {"A": "fixed", "C": "fixed"}, [{"nodes": ["B", "D"], "p": p}],
        {"b": 140, "h": 140, "material": "w"}, sections={"t": steel("SHS 60x4")},
        materials={"w": {"type": "timber", "class": "C24", "service_class": 3}},
    )  # fmt: skip


def test_timber_posts_sway_on_the_fifth_percentile_and_creep():
    euler = pi**2 * 7400 * 140**4 / 12 / 7200**2 / 1e3
    found = row(check(posts(5)), "buckling", "AB").values
    assert found.get("l0", found.get("l0_y")) == pytest.approx(7.2, rel=1e-3)
    assert stability(posts(5)).to_dict()["combinations"]["U"]["alpha_cr"] == pytest.approx(euler / 3 / 5, rel=CLOSE)
    with pytest.raises(EquilibriumError, match="These members buckle: AB, CD"):
        check(posts(23.5))


def test_a_leaning_column_lowers_the_critical_load_of_the_one_that_holds_it():
    nodes = {"A": [0, 0], "B": [0, 4], "C": [3, 0], "D": [3, 4]}
    members = {"AB": {"restraints": "full"}, "CD": {"restraints": "full", **PINNED}, "BD": PINNED}
    verdict = check(frame(nodes, members, {"A": "fixed", "C": "pinned"}, [{"nodes": ["B", "D"], "p": 300}]))
    # tan(kL) = 2·kL where both carry the same load.
    assert row(verdict, "slenderness", "CD").values["l0"] == pytest.approx(4, rel=1e-3)
    values = row(verdict, "buckling", "AB").values
    assert values.get("n_cr", values.get("n_cr_y")) == pytest.approx(1.16556**2 * E * 8356e-5 / 16, rel=CLOSE)


@pytest.mark.parametrize("pieces", [1, 2])
def test_an_eccentric_load_warps_an_open_section(pieces):
    nodes, members = chain([[6 * k / pieces, 0, 0] for k in range(pieces + 1)])
    members[list(members)[-1]]["section"] = "twin"
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, list(nodes)[-1]: {"fix": ["uy", "uz", "rx"]}}
    load = {"nodes": "B"} if pieces == 2 else {"members": "AB", "at": 3}
    verdict = check(frame(nodes, members, supports, [{**load, "p": 45, "mx": 3.375}], sections={"twin": steel()}))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    flanges = 2 * 3.375 / (2 * decay) * tanh(3 * decay) / 0.2893
    assert row(verdict, "warping", "AB").values["mz_ed"] == pytest.approx(flanges, rel=CLOSE)
    critical, plastic = 1.36 * uniform_m_cr(6000), 628.4 * 0.275
    warped = flanges / (125.2 * 0.275 / 1.05)
    total = 67.5 * 1.05 / plastic / reduction(sqrt(plastic / critical), 0.34)
    total += (0.7 - 0.2 * warped) * warped / (1 - 67.5 / critical)
    assert row(verdict, "lateral_torsional_buckling", "AB").utilisation == pytest.approx(total, rel=CLOSE)


def test_a_fixed_end_cannot_warp():
    verdict = check(frame(*chain([[0, 0, 0], [2, 0, 0]]), {"A": "fixed"}, [{"nodes": "B", "mx": 1}]))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "warping").values["mz_ed"] == pytest.approx(2 * tanh(2 * decay) / decay / 0.2893, rel=CLOSE)


def arch(q, bow=0.0, restraints="full", **tables):
    """A parabola. `bow` moves it along its normal in two half waves."""
    points = []
    for x in np.linspace(0, 16, 13):
        slope, off = np.arctan(0.8 * (1 - x / 8)), bow * sin(pi * x / 8)
        points.append([x - off * sin(slope), 0.05 * x * (16 - x) + off * cos(slope)])
    nodes, members = chain(points, **({"restraints": restraints} if restraints else {}))
    section = rectangle(600, 300, material="C30/37", cover=35, top="4ø20", bottom="4ø20", stirrups="4ø8/150")
    loads = [{"nodes": list(nodes)[1:-1], "p": q * 16 / 12}]
    return frame(nodes, members, {"A": "pinned", "M": "pinned"}, loads, section, **tables)


def test_an_arch_takes_the_imperfection_of_its_mode():
    """EN 1992-2 §5.2(106) gives 15 mm, which is drawn into the nodes of a perfect analysis."""

    def moment(model):
        members = analyse(model).to_dict()["envelopes"]["uls"].values()
        return max(max(max(each["my_max"]), -min(each["my_min"])) for each in members)

    drawn = moment(arch(45, 0.015, analysis={"imperfections": False}))
    assert moment(arch(45)) == pytest.approx(drawn, rel=0.1)
    assert row(check(arch(53.3)), "bending", "CD").status == "fail"


def test_a_concrete_arch_is_one_length_out_of_its_plane():
    """It lies between a straight strut of its length with both ends clamped, and one with both pinned."""
    assert 17.6 / 2 < row(check(arch(20, restraints=None)), "buckling", "FG").values["l0"] < 17.6


def test_a_storey_that_twists_first_is_twisted_by_its_imperfection():
    corners = {"P": (4, 4), "Q": (-4, 4), "R": (-4, -4), "S": (4, -4), "O": (0, 0)}
    nodes = {name: [*xy, 0] for name, xy in corners.items()} | {name.lower(): [*xy, 4] for name, xy in corners.items()}
    members = {name + name.lower(): {"section": "leg", **PINNED} for name in "PQRS"} | {"Oo": {}}
    model = frame(
        nodes, members, dict.fromkeys(corners, "fixed"), [{"nodes": list("pqrs"), "p": 200}],
        general(1e6, 1e11, 1e11, 1e9), sections={"leg": general(1e5, 1e9, 1e9, 1e3)}, analysis={"order": 1},
        materials={"m": {"type": "elastic", "e": 30_000, "poisson": 0.25}},
        diaphragms={"roof": {"nodes": list("pqrso")}},
    )  # fmt: skip
    envelope = analyse(model).to_dict()["envelopes"]["uls"]["Oo"]
    assert max(envelope["t_max"]) == pytest.approx(4 * 200 * sqrt(32) * sqrt(0.5 * (1 + 1 / 5)) / 200, rel=CLOSE)


def test_a_camber_does_not_free_a_beam_to_warp():
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "C": {"fix": ["uy", "uz", "rx"]}}
    verdict = check(frame(*chain([[0, 0, 0], [3, 0, 0.03], [6, 0, 0]]), supports, [{"nodes": "B", "mx": 2}]))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "warping", "AB").values["mz_ed"] == pytest.approx(
        2 * tanh(3 * decay) / decay / 0.2893, rel=0.02
    )


@pytest.mark.parametrize("restraints", ["top", "full", 2.5])
def test_the_restraints_of_beams_do_not_brace_a_building(restraints):
    grid = {"bays_x": [5], "bays_y": [5], "storeys": [5], "column": "c", "beam": "b", "restraints": restraints}
    model = Model(
        grid=grid, sections={"c": {"b": 200, "h": 200, "material": "GL24h"}, "b": steel("HEB 400")}, **GIVEN,
        cases={"g": {"kind": "G1"}}, loads=[{"case": "g", "nodes": ["N1_1_1", "N1_2_1", "N2_1_1", "N2_2_1"], "p": 150}],
    )  # fmt: skip
    values = row(check(model), "buckling", "C1_1_1").values
    assert values.get("l0", values.get("l0_y")) == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize("post", [{}, {"buckling_length": 2.0}])
def test_a_post_raises_the_load_on_the_beam_under_it(post):
    """The energy of a half sine wave of twist gives a close upper bound on the load P at the height a."""
    nodes, members = chain([[0, 0], [3, 0], [6, 0]])
    members["BD"] = {"section": "t", **post}
    model = frame(
        nodes | {"D": [3, 1]}, members, {"A": "pinned", "C": "roller"}, [{"nodes": "D", "p": 19}],
        sections={"t": steel("HEB 300")},
    )  # fmt: skip
    twisting = (G * IT + pi**2 * E * IW / 36e6) / 1e9 * pi**2 / 12
    bound = max(np.roots([6**3 * (1 / 6 + 1 / pi**2) / 16 / (E * IZ / 1e9), 1, -twisting]))
    assert 0.93 * bound < m_cr(model) / 1.5 < bound
    assert check(model).status == "fail"


def test_a_given_length_does_not_unload_the_member_below():
    nodes, members = chain([[0, 0], [0, 4], [0, 6]])
    members["BC"]["buckling_length"] = 4.0
    model = frame(nodes, members, {"A": "pinned", "B": {"fix": ["ux"]}}, [{"nodes": "C", "p": 100}])
    # A strut of span l with an overhang a buckles at tan(k·a)·(1/(k·l) − cot(k·l)) = 1.
    k = brentq(lambda k: tan(2 * k) * (1 / (4 * k) - 1 / tan(4 * k)) - 1, 0.1, 0.7)
    assert row(check(model), "buckling", "AB").values["n_cr"] == pytest.approx(k**2 * E * IZ / 1e9, rel=CLOSE)


def test_loaded_corbels_do_not_hold_a_pier():
    nodes, members = {"A": [0, 0], "B": [0, 6], "L": [-1, 6], "R": [1, 6]}, {"AB": {}, "BL": {}, "BR": {}}
    model = frame(nodes, members, {"A": "fixed"}, [{"members": ["BL", "BR"], "at": 1, "p": 100}], rectangle())
    assert row(check(model), "buckling", "AB").values["l0"] == pytest.approx(12, rel=1e-3)


def test_a_reduced_beam_lowers_the_critical_load_of_a_portal():
    nodes, members = chain([[0, 0], [0, 4], [8, 4], [8, 0]], restraints="full")
    members["BC"]["stiffness_factor"] = 0.25
    loads = [{"nodes": ["B", "C"], "p": 500}]
    model = frame(nodes, members, {"A": "pinned", "D": "pinned"}, loads, analysis={"stiffness": "reduced"})
    u = brentq(lambda u: u * tan(u) - 6 * 0.25 * 4 / 8, 0.1, 1.5)
    values = row(check(model), "buckling", "AB").values
    assert values.get("n_cr", values.get("n_cr_y")) == pytest.approx(u**2 * E * 8356e-5 / 16, rel=CLOSE)


def test_an_idle_stub_on_a_ridge_changes_nothing():
    nodes, members = chain([[0, 0], [4, 1.4], [8, 0]])
    supports, loads = {"A": "pinned", "C": "roller"}, [{"nodes": "B", "p": 5}]
    plain = row(check(frame(nodes, members, supports, loads)), "lateral_torsional_buckling", "AB")
    verdict = check(frame(nodes | {"D": [5, 1.75]}, members | {"BD": {}}, supports, loads))
    assert row(verdict, "lateral_torsional_buckling", "AB").values == pytest.approx(plain.values, rel=1e-4)


def two_cases(first, second):
    cases = {"g": {"kind": "G1"}, "h": {"kind": "G1"}}
    combinations = {name.upper(): {"state": "uls", "factors": {name: 1}} for name in cases}
    return [first, {"case": "h", **second}], {"cases": cases, "combinations": combinations}


def test_a_heavier_combination_does_not_hide_the_mode_of_a_lighter_one():
    nodes, members = chain([[0, 0], [3, 0], [6, 0]])
    loads, tables = two_cases({"nodes": "B", "p": 30}, {"nodes": "D", "p": 25})
    members["BD"], supports = {"section": "t"}, {"A": "pinned", "C": "roller"}
    model = frame(nodes | {"D": [3, 1]}, members, supports, loads, sections={"t": steel("HEB 300")}, **tables)
    found = row(check(model), "lateral_torsional_buckling", "AB")
    assert (found.combination, found.status) == ("H", "fail")
    assert found.values["m_cr"] < 1.5 * 18.4


def test_uplift_does_not_take_the_mode_of_gravity():
    loads, tables = two_cases(*({"members": ["AB", "BC"], "q": q} for q in (1, -9)))
    model = frame(*chain([[0, 0], [4, 0.7], [8, 0]]), {"A": "pinned", "C": "roller"}, loads, **tables)
    found = row(check(model), "lateral_torsional_buckling", "AB")
    assert found.combination == "H"
    assert found.values["m_cr"] > 2 * 1.13 * uniform_m_cr(8120)


def test_the_sum_out_of_the_plane_keeps_the_moment_of_the_sway():
    nodes = {"A": [0, 0], "B": [0, 5], "C": [6, 0], "D": [6, 5]}
    members = {"AB": {}, "CD": {"section": "t"}, "BD": {"section": "t", **PINNED}}
    model = frame(
        nodes, members, {"A": "fixed", "C": "pinned"}, [{"nodes": "B", "p": 320, "fx": 4}, {"nodes": "D", "p": 680}],
        sections={"t": steel("SHS 250x10")}, stability={"held": ["B", "D"]},
    )  # fmt: skip
    k = sqrt(320 / (E * 8356e-5))
    flexibility = (tan(5 * k) - 5 * k) / (320 * k)
    sideways = (4 + 1000 * 2 / sqrt(5) * sqrt(0.75) / 200) / (1 - 680 * flexibility / 5)
    found = row(check(model), "buckling", "AB")
    # Only the cantilever's own growth of the moment, under 1.25 times, is left to the formula.
    assert sideways * tan(5 * k) / k / 1.35 < found.values["my_ed_z"] < sideways * tan(5 * k) / k
    assert found.status == "fail"


def test_a_stepped_column_gains_nothing_from_the_moment_of_its_heavy_part():
    """A model-computed fibre analysis with imperfections collapses at 0.93 of the load."""
    nodes, members = chain([[0, 0], [0, 4], [0, 12]], restraints="full")
    members["AB"]["section"] = "t"
    loads, supports = (
        [{"nodes": "C", "p": 750}, {"members": ["AB", "BC"], "qx": 5}],
        {"A": "fixed", "C": {"fix": ["ux"]}},
    )
    model = frame(nodes, members, supports, loads, steel("HEA 200"), sections={"t": steel("HEB 300")})
    assert row(check(model), "buckling", "BC").utilisation > 1 / 0.93


@pytest.mark.parametrize(("share", "status"), [(0.4, "pass"), (0.8, "not_checked")])
def test_a_shallow_roof_is_not_passed_near_snap_through(share, status):
    """Two bars of rise h and length L snap through at 2·EA·(h/L)³/(3·√3)."""
    nodes, members = chain([[0, 0], [6, 0.15], [12, 0]], restraints="full", **PINNED)
    loads = [{"nodes": "B", "p": share * 2 * E * 5.381 * (0.15 / 6) ** 3 / 27**0.5}]
    assert row(check(frame(nodes, members, {"A": "pinned", "C": "pinned"}, loads)), "second_order").status == status


def test_a_fixed_support_stops_warping_on_both_its_sides():
    verdict = check(frame(*chain([[0, 0, 0], [2, 0, 0], [4, 0, 0]]), {"B": "fixed"}, [{"nodes": "C", "mx": 1}]))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "warping", "BC").values["mz_ed"] == pytest.approx(
        2 * tanh(2 * decay) / decay / 0.2893, rel=CLOSE
    )


def test_a_back_span_restrains_the_warping_of_an_overhang():
    """The rates of twist on the two sides of the support must agree."""
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz", "rx"]}}
    verdict = check(frame(*chain([[0, 0, 0], [1.5, 0, 0], [3.5, 0, 0]]), supports, [{"nodes": "C", "mx": 1}]))
    k = 1e3 * sqrt(G * IT / (E * IW))
    bimoment = 1 / (k / tanh(2 * k) + k / tanh(1.5 * k) - 1 / 1.5)
    assert row(verdict, "warping", "BC").values["mz_ed"] == pytest.approx(2 * bimoment / 0.2893, rel=CLOSE)


def test_hinges_do_not_make_forks_of_soft_supports():
    supports = {name: {"fix": ["ux", "uy", "uz"], "springs": {"rx": 5}} for name in "AB"}
    plain, hinged = (
        m_cr(frame(*chain([[0, 0, 0], [6, 0, 0]], **own), supports, [{"members": "AB", "q": 5}]))
        for own in ({}, PINNED)
    )
    # A rigid twist against the two springs bounds it: ∫M²/EIz = 2·k.
    assert max(plain, hinged) < sqrt(2 * 5 * E * IZ / 1e9 / (8 / 15 * 6)) < 1.13 * uniform_m_cr(6000)


def test_a_beam_that_hangs_from_rods_has_nothing_to_hold_its_twist():
    nodes = {"A": [0, 0, 0], "B": [6, 0, 0], "C": [0, 0, 3], "D": [6, 0, 3]}
    members = {"AB": PINNED} | {name: {"section": "r", **PINNED} for name in ("AC", "BD")}
    supports = {"A": {"fix": ["ux", "uy"]}, "B": {"fix": ["uy"]}, "C": "pinned", "D": "pinned"}
    model = frame(nodes, members, supports, [{"members": "AB", "q": 5}], sections={"r": steel("CHS 48.3x4")})
    assert row(check(model), "lateral_restraint", "AB").status == "not_checked"


def test_the_length_given_for_a_chord_holds_the_web_too():
    nodes = {"A": [0, 0], "B": [3, 0], "C": [6, 0], "D": [0, 1], "E": [3, 1], "F": [6, 1]}
    members = {name: {} for name in ("AB", "BC", "AD", "BE", "CF", "AE", "EC")}
    members |= {name: {"buckling_length": [3, 0.5]} for name in ("DE", "EF")}
    model = frame(nodes, members, {"A": "pinned", "C": "roller"}, [{"nodes": "E", "p": 20}], steel("SHS 60x4"))
    values = row(check(model), "buckling", "AE").values
    assert values.get("l0", values.get("l0_z")) <= sqrt(10) * 1.02


def test_a_raking_cantilever_takes_its_imperfection_once():
    section = rectangle(500, 300, material="C30/37", top="3ø16", bottom="3ø16")
    verdict = check(
        frame(*chain([[0, 0], [3.6, 4.8]]), {"A": "fixed"}, [{"nodes": "B", "fx": -141, "fz": -188}], section)
    )
    alpha = row(verdict, "second_order").values["alpha_cr"]
    greatest = max(each.demand for each in verdict.checks if each.check in ("bending", "buckling_in_plane"))
    assert greatest == pytest.approx(235 * 12 / 300 / (1 - 1 / alpha), rel=0.01)


def test_a_narrow_concrete_beam_between_distant_restraints_is_not_checked():
    nodes, members = chain([[0, 0], [12, 0]], restraints=12)
    section = rectangle(160, 900, top="2ø12", bottom="2ø20")
    model = frame(nodes, members, {"A": "pinned", "B": "roller"}, [{"members": "AB", "q": 5}], section)
    assert row(check(model), "lateral_torsional_buckling").status == "not_checked"


def test_a_leaning_column_beyond_its_limit_point_is_not_passed():
    """With finite rotations it carries k·L·(1 − θ0^(2/3))^(3/2), which is 657 kN."""
    supports, section = {"A": "pinned", "B": {"springs": {"ux": 150}}}, rectangle(400, 400, top="3ø20", bottom="3ø20")
    model = frame(*chain([[0, 0], [0.1, 5]]), supports, [{"nodes": "B", "p": 695}], section)
    assert row(check(model), "second_order").status == "not_checked"


@pytest.mark.parametrize("nudge", [0, 0.001])
def test_a_bracket_is_restrained_by_the_twist_of_its_girder(nudge):
    nodes, members = chain([[0, nudge, 0], [2, 0, 0], [4, 0, 0]])
    nodes, members = nodes | {"D": [2, 1.5, 0]}, members | {"BD": {}}
    section = rectangle(300, 300, top="3ø16", bottom="3ø16")
    model = frame(nodes, members, {"A": "fixed", "C": "fixed"}, [{"nodes": "D", "fy": -200}], section)
    # EN 1992-1-1 (5.16), with k = (EI/1.5)/(2·GJ/4), J = 0.141·b⁴ and G = E/2.4.
    k = (1 / 12 / 1.5) / (0.141 / 2.4 / 2)
    assert row(check(model), "slenderness", "BD").values["l0"] == pytest.approx(1.5 * sqrt(1 + 10 * k), rel=0.02)
