"""What holds a member sideways, and what does not."""

from math import pi, sqrt, tan

import numpy as np
import pytest
from buckling_models import (
    IT,
    IW,
    IZ,
    PINNED,
    arch,
    chain,
    frame,
    hung,
    m_cr,
    pitched,
    reduction,
    two_cases,
    uniform_m_cr,
    warren,
)
from builders import PINNED_COLUMN, column, rectangle, row
from scipy.linalg import eigh
from scipy.optimize import brentq
from steel_models import CLOSE, GIVEN, E, G, steel

from campata.analysis import stability
from campata.model import Model, ModelError
from campata.verify import check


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


def test_a_pinned_truss_needs_its_restraints_stated():
    assert check(warren()).status == "incomplete"
    assert "[stability] held" in row(check(warren()), "lateral_restraint", "DE").reason
    held = check(warren(stability={"held": ["D", "E"]}))
    assert held.status == "pass"
    assert row(held, "buckling", "DE").values["l0"] == pytest.approx(3, rel=1e-4)


def test_a_leaning_column_lowers_the_critical_load_of_the_one_that_holds_it():
    nodes = {"A": [0, 0], "B": [0, 4], "C": [3, 0], "D": [3, 4]}
    members = {"AB": {"restraints": "full"}, "CD": {"restraints": "full", **PINNED}, "BD": PINNED}
    verdict = check(frame(nodes, members, {"A": "fixed", "C": "pinned"}, [{"nodes": ["B", "D"], "p": 300}]))
    # tan(kL) = 2·kL where both carry the same load.
    assert row(verdict, "slenderness", "CD").values["l0"] == pytest.approx(4, rel=1e-3)
    values = row(verdict, "buckling", "AB").values
    assert values.get("n_cr", values.get("n_cr_y")) == pytest.approx(1.16556**2 * E * 8356e-5 / 16, rel=CLOSE)


def test_a_concrete_arch_is_one_length_out_of_its_plane():
    """On pins it also twists, and so is weaker than a straight strut of its length between them."""
    assert row(check(arch(20, restraints=None)), "buckling", "FG").values["l0"] > 17.6


@pytest.mark.parametrize("restraints", ["top", "full", 2.5])
def test_the_restraints_of_beams_do_not_brace_a_building(restraints):
    grid = {"bays_x": [5], "bays_y": [5], "storeys": [5], "column": "c", "beam": "b", "restraints": restraints}
    model = Model(
        grid=grid, sections={"c": {"b": 200, "h": 200, "material": "GL24h"}, "b": steel("HEB 400")}, **GIVEN,
        cases={"g": {"kind": "G1"}}, loads=[{"case": "g", "nodes": ["N1_1_1", "N1_2_1", "N2_1_1", "N2_2_1"], "p": 150}],
    )  # fmt: skip
    values = row(check(model), "buckling", "C1_1_1").values
    assert values.get("l0", values.get("l0_y")) == pytest.approx(5, rel=0.01)


def test_loaded_corbels_do_not_hold_a_pier():
    nodes, members = {"A": [0, 0], "B": [0, 6], "L": [-1, 6], "R": [1, 6]}, {"AB": {}, "BL": {}, "BR": {}}
    model = frame(nodes, members, {"A": "fixed"}, [{"members": ["BL", "BR"], "at": 1, "p": 100}], rectangle())
    assert row(check(model), "buckling", "AB").values["l0"] == pytest.approx(12, rel=1e-3)


def test_an_idle_stub_on_a_ridge_changes_nothing():
    nodes, members = chain([[0, 0], [4, 1.4], [8, 0]])
    supports, loads = {"A": "pinned", "C": "roller"}, [{"nodes": "B", "p": 5}]
    plain = row(check(frame(nodes, members, supports, loads)), "lateral_torsional_buckling", "AB")
    verdict = check(frame(nodes | {"D": [5, 1.75]}, members | {"BD": {}}, supports, loads))
    assert row(verdict, "lateral_torsional_buckling", "AB").values == pytest.approx(plain.values, rel=1e-4)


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


def test_the_restraints_of_a_chord_hold_the_web_too():
    nodes = {"A": [0, 0], "B": [3, 0], "C": [6, 0], "D": [0, 1], "E": [3, 1], "F": [6, 1]}
    members = {name: {} for name in ("AB", "BC", "AD", "BE", "CF", "AE", "EC")}
    members |= {name: {"restraints": 0.5} for name in ("DE", "EF")}
    model = frame(nodes, members, {"A": "pinned", "C": "roller"}, [{"nodes": "E", "p": 20}], steel("SHS 60x4"))
    values = row(check(model), "buckling", "AE").values
    assert values.get("l0", values.get("l0_z")) <= sqrt(10) * 1.02


def test_a_narrow_concrete_beam_between_distant_restraints_is_not_checked():
    nodes, members = chain([[0, 0], [12, 0]], restraints=12)
    section = rectangle(160, 900, top="2ø12", bottom="2ø20")
    model = frame(nodes, members, {"A": "pinned", "B": "roller"}, [{"members": "AB", "q": 5}], section)
    assert row(check(model), "lateral_torsional_buckling").status == "not_checked"


@pytest.mark.parametrize("nudge", [0, 0.001])
def test_a_bracket_is_restrained_by_the_twist_of_its_girder(nudge):
    nodes, members = chain([[0, nudge, 0], [2, 0, 0], [4, 0, 0]])
    nodes, members = nodes | {"D": [2, 1.5, 0]}, members | {"BD": {}}
    section = rectangle(300, 300, top="3ø16", bottom="3ø16")
    model = frame(nodes, members, {"A": "fixed", "C": "fixed"}, [{"nodes": "D", "fy": -200}], section)
    # EN 1992-1-1 (5.16), with k = (EI/1.5)/(2·GJ/4), J = 0.141·b⁴ and G = E/2.4.
    k = (1 / 12 / 1.5) / (0.141 / 2.4 / 2)
    assert row(check(model), "slenderness", "BD").values["l0"] == pytest.approx(1.5 * sqrt(1 + 10 * k), rel=0.02)


def test_a_slight_spring_in_the_plane_clamps_nothing_out_of_it():
    supports = {"A": {"fix": ["ux", "uz"], "springs": {"ry": 1}}, "C": {"fix": ["uz"], "springs": {"ry": 1}}}
    assert 27 < m_cr(pitched(10, supports=supports)) < 29


def test_a_strut_that_two_cases_push_and_pull_is_no_floor_beam():
    loads, tables = two_cases(*({"nodes": "B", "fx": force} for force in (-250, 250)))
    loads.append({"members": "AB", "q": 2})
    model = frame(*chain([[0, 0], [8, 0]]), {"A": "pinned", "B": "roller"}, loads, rectangle(200, 500), **tables)
    assert row(check(model), "buckling").values["l0"] == pytest.approx(8)


def test_a_stub_of_unknown_width_holds_nothing():
    nodes, members = chain([[0, 0], [3, 0], [6, 0]])
    stub = {"shape": "general", "material": "m", "area": 1e4, "iy": 1e8}
    model = frame(
        nodes | {"D": [3, -0.3]}, members | {"BD": {"section": "t"}}, {"A": "pinned", "C": "roller"},
        [{"nodes": "B", "p": 10}], sections={"t": stub}, materials={"m": {"type": "elastic", "e": 210_000}},
    )  # fmt: skip
    assert m_cr(model) == pytest.approx(1.36 * uniform_m_cr(6000), rel=0.01)


def test_hinges_do_not_hold_the_twist_that_a_support_leaves_free():
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz"]}}
    for member in ({}, PINNED):
        model = frame(*chain([[0, 0, 0], [6, 0, 0]], **member), supports, [{"members": "AB", "q": 5}])
        # A twist that grows evenly from the fork bounds Mcr: ∫M²·ξ²/EIz = GIt/l.
        assert m_cr(model) < sqrt(E * IZ * G * IT * 105 / 16) / 6e9


def test_a_second_hinge_at_a_roller_changes_nothing():
    def found(hinges):
        nodes, members = chain([[0, 0], [5, 0], [6.5, 0], [12, 0]])
        members["CD"]["hinges"] = hinges
        return m_cr(
            frame(nodes, members, {"A": "pinned", "B": "roller", "D": "roller"}, [{"members": "CD", "q": 5}]), "CD"
        )

    assert found(["start", "end"]) == pytest.approx(found(["start"]), rel=1e-4)


def test_a_spring_under_a_cantilever_acts_out_of_the_plane_too():
    model = column(3, 100, supports={"A": {"fix": ["ux", "uz"], "springs": {"ry": 500}}}, section=steel())
    u = brentq(lambda u: u * tan(u) - 500 * 3 / (E * IZ / 1e9), 0.1, 1.5)
    values = row(check(model), "buckling").values
    assert values.get("n_cr", values.get("n_cr_z")) == pytest.approx(u**2 * E * IZ / 9e9, rel=CLOSE)


def test_a_length_that_is_held_all_along_clamps_the_free_one_above_it():
    nodes, members = chain([[0, 0], [0, 6], [0, 9]])
    members["AB"]["restraints"] = "full"
    model = frame(nodes, members, {"A": "pinned", "B": {"fix": ["ux"]}}, [{"nodes": "C", "p": 50}])
    values = row(check(model), "buckling", "BC").values
    assert values.get("n_cr", values.get("n_cr_z")) == pytest.approx(pi**2 * E * IZ / 36e9, rel=CLOSE)


def test_a_beam_with_its_top_held_does_not_clamp_the_column_at_its_pin():
    nodes, members = chain([[0, 0, 0], [0, 0, 4], [5, 0, 4]])
    members["BC"] |= {"restraints": "top", **PINNED}
    supports = {"A": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["uy"]}, "C": "pinned"}
    values = row(check(frame(nodes, members, supports, [{"nodes": "B", "p": 400}])), "buckling", "AB").values
    assert values.get("n_cr", values.get("n_cr_z")) == pytest.approx(pi**2 * E * IZ / 16e9, rel=CLOSE)


def test_soil_does_not_keep_a_steel_beam_from_tipping():
    nodes, members = chain([[0, 0], [4, 0], [8, 0]], soil=2000)
    verdict = check(frame(nodes, members, {"A": {"fix": ["ux"]}}, [{"nodes": "B", "p": 100}]))
    assert row(verdict, "lateral_torsional_buckling", "AB").values["l_lt"] == pytest.approx(8)


def test_a_timber_post_that_is_wider_than_deep_passes():
    loads, section = [{"nodes": "B", "p": 20, "fy": 1}], {"b": 200, "h": 160, "material": "C24"}
    verdict = check(frame(*chain([[0, 0, 0], [0, 0, 2.5]]), {"A": "fixed"}, loads, section))
    assert not [each for each in verdict.checks if each.status == "not_checked"]


def test_a_guy_in_the_plane_does_not_hold_a_mast_out_of_it():
    nodes, members = chain([[0, 0], [0, 5], [4, 0]])
    members["BC"] |= {"section": "t", **PINNED}
    loads, supports = [{"nodes": "B", "p": 100, "fx": -10}], {"A": "pinned", "C": "pinned"}
    values = row(
        check(frame(nodes, members, supports, loads, sections={"t": steel("CHS 48.3x4")})), "buckling", "AB"
    ).values
    assert values.get("l0", values.get("l0_z")) > 1.5 * 5


def test_battens_do_not_hold_a_column_out_of_its_plane():
    nodes = {name: [0.4 * (k // 5), 2 * (k % 5)] for k, name in enumerate("ABCDEFGHIJ")}
    members = {name: {} for name in ("AB", "BC", "CD", "DE", "FG", "GH", "HI", "IJ", "BG", "CH", "DI", "EJ")}
    supports, loads = {"A": "pinned", "F": "pinned", "E": {"fix": ["ux"]}}, [{"nodes": ["E", "J"], "p": 50}]
    values = row(check(frame(nodes, members, supports, loads, steel("SHS 80x5"))), "buckling", "BC").values
    # The top batten can at most clamp the heads.
    assert 0.7 * 8 < values.get("l0", values.get("l0_z")) <= 8


@pytest.mark.parametrize(
    ("member", "load", "is_checked"),
    [({}, {"p": 50, "at": 10}, False), ({"restraints": 4}, {"p": 50, "at": 10}, True), ({}, {"q": 12}, True)],
)
def test_a_narrow_concrete_beam_needs_a_floor_or_restraints(member, load, is_checked):
    nodes, members = chain([[0, 0], [20, 0]], **member)
    section = rectangle(200, 1400, top="2ø16", bottom="3ø24")
    model = frame(nodes, members, {"A": "pinned", "B": "roller"}, [{"members": "AB", **load}], section)
    assert any(each.check == "lateral_torsional_buckling" for each in check(model).checks) != is_checked


@pytest.mark.parametrize(("degrees", "end"), [(0, "roller"), (10, "roller"), (30, "roller"), (0, "fixed")])
def test_half_a_beam_tips_as_the_whole_does(degrees, end):
    nodes, members = chain([[0, 0], [4, 4 * tan(degrees * pi / 180)]])
    loads = [{"members": "AB", "q": 5, "projected": True}]
    half = frame(nodes, members, {"A": end, "B": {"fix": ["ux", "ry"]}}, loads)
    whole = pitched(degrees, supports={"A": end, "C": "pinned" if end == "roller" else end})
    assert m_cr(half) == pytest.approx(m_cr(whole), rel=0.02)
    assert any("plane of symmetry" in each for each in check(half).warnings)


def test_a_plane_model_of_steel_says_what_holds_it():
    assert any(each.startswith("Out of the plane") for each in check(pitched(0)).assumptions)
