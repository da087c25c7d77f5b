"""What a plane model is assumed to be held by, and the loads whose absence lets a structure buckle."""

from itertools import pairwise
from math import cos, pi, radians, sin

import numpy as np
import pytest
from buckling_models import IZ, PINNED, chain, frame, m_cr, uniform_m_cr
from builders import rectangle, row
from nonlinear_frame import NonlinearFrame, Rigidity
from steel_models import CLOSE, E, steel

from campata.analysis.fe_model import FEModel
from campata.analysis.frame_analysis import frame_of
from campata.analysis.member_buckling.restraints import Restraints
from campata.verify import check

ROD = {"t": steel("CHS 48.3x4")}


def held(model):
    """The names of the held nodes."""
    fe_model = FEModel(frame_of(model))
    return "".join(name for name, flag in zip(model.nodes, Restraints(fe_model).is_held_joint, strict=False) if flag)


def n_cr(model, member="AB"):
    values = row(check(model), "buckling", member).values
    return values.get("n_cr") or min(values["n_cr_y"], values["n_cr_z"])


def portal(points, loads=(), beam=None, section=None):
    nodes, members = chain(points)
    names = list(members)
    members |= dict.fromkeys(names[1:-1], beam or {})
    supports, loads = {"A": "fixed", list(nodes)[-1]: "fixed"}, [{"nodes": "B", "p": 100}, *loads]
    return frame(nodes, members, supports, loads, section, sections=ROD)


FLAT = [[0, 0], [0, 4], [6, 4], [6, 0]]
ROUND = [[5 - 5 * cos(radians(angle)), 5 * sin(radians(angle))] for angle in (0, 4, 30, 60, 90, 120, 150, 176, 180)]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (portal(FLAT), "ABCD"),
        (portal([[0, 0], [0, 4], [5, 8], [10, 4], [10, 0]]), "ABDE"),
        (portal([[0, 0], [0, 4], [8, 6], [8, 0]]), "ABCD"),
        (portal([[0, 0], [0, 4], [6, 4]]), "ABC"),
        (portal(FLAT, [{"members": "BC", "q": 5}], PINNED), "ABCD"),
        (portal(FLAT, [{"members": "BC", "q": 0.01}], PINNED), "AD"),
        (portal(FLAT, beam=PINNED), "AD"),
        (portal(FLAT, beam={"section": "t"}), "AD"),
        (portal([[0, 0], [0, 4], [1.5, 4], [1.5, 0]]), "AD"),
        (portal(ROUND), "AI"),
        (portal([[0, 0], [1, 3], [4, 5], [7, 3], [8, 0]]), "AE"),
        (portal([[0, 0], [1, 5], [8, 0]]), "AC"),
        (portal([[0, 0], [0, 4], [12, 0]], [{"members": "BC", "q": 5}]), "AC"),
        (portal([[0, 0], [0, 4], [12, 0.3], [12, 0]]), "AD"),
        (portal([[0, 0], [0, 4], [9, 0]], [{"members": "BC", "q": 0.01}], section=rectangle()), "AC"),
    ],
    ids=[
        "portal", "pitched portal", "lean-to", "beam to a wall", "pinned beam", "link with a slight load", "link",
        "rod without hinges", "battened column", "round arch", "kinked arch", "A-frame", "loaded prop",
        "prop on a plinth", "concrete prop",
    ],
)  # fmt: skip
def test_only_supports_and_the_joints_of_floor_beams_with_columns_are_held(model, expected):
    assert held(model) == expected


def test_a_knee_brace_does_not_hold_its_column():
    nodes, members = chain([[0, 0], [0, 3.5], [0, 4], [1.5, 4], [6, 4], [6, 0]])
    model = frame(nodes, members | {"BD": {}}, {"A": "pinned", "F": "pinned"}, [{"members": "DE", "q": 5}])
    assert held(model) == "ACEF"


def test_a_bracket_that_hangs_from_its_own_column_does_not_hold_it():
    nodes = {"A": [0, 0], "B": [0, 3], "C": [0, 6], "D": [2.5, 3], "E": [2.5, 6], "F": [-6, 6], "G": [-6, 0]}
    members = {name: {} for name in ("AB", "BC", "BD", "CE", "CF", "GF")} | {"DE": PINNED}
    loads = [{"members": "BD", "q": 20}]
    for section in (None, rectangle()):
        assert "B" not in held(frame(nodes, members, {"A": "pinned", "G": "pinned"}, loads, section))


@pytest.mark.parametrize("points", [[[0, 0], [1, 5], [8, 0]], [[0, 0], [1, 3], [4, 6], [7, 3], [8, 0]]])
def test_an_a_frame_and_a_kinked_arch_buckle_as_in_a_space_analysis(points):
    """Both follow their line of thrust, since Ncr is that of the axial forces alone."""
    oracle, rigidity = NonlinearFrame(), Rigidity(*210e6 * np.array([21.16e-4, 480.5e-8, 480.5e-8, 961e-8 / 2.6, 0]))
    joints = [oracle.node([x, 0, z]) for x, z in points]
    for start, end in pairwise(joints):
        oracle.member(start, end, [0, 1, 0], rigidity)
    for unknown in joints[0][:6] + joints[-1][:6]:
        oracle.spring([unknown], [1])
    nodes, members = chain(points)
    for joint in joints[1:-1]:
        oracle.load(joint, np.array([0, 0, -30]))
    supports, loads = {"A": "fixed", list(nodes)[-1]: "fixed"}, [{"nodes": list(nodes)[1:-1], "p": 30}]
    found = row(check(frame(nodes, members, supports, loads, steel("CHS 139.7x5"))), "buckling", "AB")
    assert found.values["n_cr_z"] / abs(found.values["n_ed"]) == pytest.approx(next(iter(oracle.modes(1)))[0], rel=0.03)


def test_a_tie_down_is_no_second_column():
    nodes = {"A": [0, 0], "B": [0, 6], "C": [4, 6], "D": [-2.5, 6], "E": [-2.5, 0]}
    members = {"AB": {}, "BD": {}, "BC": {}, "DE": {"section": "t", **PINNED}}
    assert held(frame(nodes, members, {"A": "fixed", "E": "pinned"}, [{"nodes": "C", "p": 10}], sections=ROD)) == "AE"


def test_pinned_beams_that_share_their_rods_have_nothing_to_hold_their_twist():
    nodes, members = chain([[6 * k, 0] for k in range(4)], **PINNED)
    nodes |= {"E": [6, 3], "F": [12, 3]}
    members |= {name: {"section": "t", **PINNED} for name in ("BE", "CF")}
    supports = {"A": "pinned", "D": "roller", "E": "pinned", "F": "pinned"}
    model = frame(nodes, members, supports, [{"members": "BC", "q": 5}], sections=ROD)
    assert row(check(model), "lateral_restraint", "BC").status == "not_checked"


@pytest.mark.parametrize(("prop", "load"), [({}, 0), (PINNED, 0.01)])
def test_a_mast_with_a_raking_prop_is_a_cantilever_out_of_its_plane(prop, load):
    nodes, members = chain([[0, 0], [0, 5], [6, 0]])
    members["BC"] = {"section": "t", **prop}
    loads = [{"nodes": "B", "p": 50}, {"members": "BC", "q": load}]
    model = frame(nodes, members, {"A": "fixed", "C": "pinned"}, loads, sections=ROD)
    # The thin prop adds a little to Euler's load of the free mast; a held head would give four times as much.
    assert n_cr(model) == pytest.approx(pi**2 * E * IZ / 100e9, rel=0.1)


def test_a_failure_beside_a_free_joint_says_how_to_hold_it():
    model = portal(FLAT, [{"nodes": "B", "p": 110}], PINNED)
    assert any("node B" in each and "[stability] held" in each for each in check(model).warnings)
    verdict = check(model.model_copy(update={"stability": {"held": ["B", "C"]}}))
    assert verdict.status == "pass"
    assert not any("held" in each for each in verdict.warnings)


@pytest.mark.parametrize("support", [{"springs": {"uz": 101}}, {"fix": ["ux"]}])
def test_a_soft_or_a_lengthwise_support_does_not_hold_a_beam(support):
    supports = {"A": "pinned", "B": support, "C": "roller"}
    model = frame(*chain([[0, 0], [4, 0], [8, 0]]), supports, [{"nodes": "B", "p": 20}])
    assert m_cr(model) == pytest.approx(1.36 * uniform_m_cr(8000), rel=0.01)


def test_a_soft_spring_holds_a_pinned_post_out_of_the_plane_as_it_does_in_it():
    supports = {"A": "pinned", "B": {"springs": {"ux": 120}}}
    assert n_cr(frame(*chain([[0, 0], [0, 3]]), supports, [{"nodes": "B", "p": 100}])) == pytest.approx(360, rel=CLOSE)


@pytest.mark.parametrize("analysis", [{}, {"order": 1, "imperfections": False}])
def test_a_column_is_checked_without_the_variable_tension_that_steadies_it(analysis):
    nodes = {"A": [0, 0], "B": [0, 4], "C": [3, 4], "D": [3, 5]}
    members = {"AB": {"rotation": 90, "restraints": "full"}, "BC": PINNED, "CD": PINNED}
    cases = {"g": {"kind": "G1"}} | {name: {"kind": "Q", "category": "E"} for name in "pq"}
    loads = [{"nodes": "B", "p": 1}, {"case": "p", "nodes": "B", "p": 100}, {"case": "q", "nodes": "C", "p": 60}]
    model = frame(nodes, members, {"A": "fixed", "D": "pinned"}, loads, cases=cases, combinations={}, analysis=analysis)
    assert n_cr(model) == pytest.approx(pi**2 * E * IZ / 64e9, rel=CLOSE)
