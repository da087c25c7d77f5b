"""The analysis on fibre elements, against mechanisms, section resistances and an integration of its own."""

import numpy as np
import pytest
from builders import PINNED_COLUMN, bar, beam, general, layers, rectangle
from fibre_models import EVEN, FCD, FIRST, FYD, GIVEN, found, greatest_push, resistance, slender, uniform
from scipy.optimize import brentq

from campata.analysis import analyse
from campata.analysis.envelopes.load_state import LoadState
from campata.analysis.fe_model import FEModel
from campata.analysis.fibre.general_method import GeneralMethod
from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check_section, collapse


def followed(model, fineness=1.0, ceiling=1e6, order=1):
    fe_model = FEModel(resolve(model))
    load_state = LoadState("U", fe_model.combinations[0].full[fe_model.patterns.case])
    return GeneralMethod(fe_model, "uls", order, fineness=fineness).follow(load_state, ceiling, wants_full=True)[0]


@pytest.mark.parametrize(
    ("spans", "supports", "factor", "first"),
    [
        ([6], None, 8, 3),
        ([6], ["fixed", "fixed"], 16, 0),
        ([6], ["fixed", "roller"], 6 + 32**0.5, 0),
        ([6, 6], None, 6 + 32**0.5, 6),
        ([6], ["fixed", "free"], 2, 0),
    ],
)
def test_ductile_beams_reach_their_mechanisms_and_do_not_arch(spans, supports, factor, first):
    result = found(uniform(spans, supports))
    assert result["multiplier"] == pytest.approx(factor * resistance()["my_rd"] / 360, rel=0.005)
    assert (result["stopped_by"], result["hinges"][0]["x"]) == ("mechanism", first)


def test_the_order_of_yielding_and_the_curve_of_a_fixed_beam():
    result = found(uniform([6], ["fixed", "fixed"]))
    curve = check_section(Model(sections={"s": EVEN}), "s", my=1).moment_curvature
    yields = curve["first_yield"]
    assert [each["x"] for each in result["hinges"]] == [0, 6, 3]
    assert result["hinges"][0]["multiplier"] == pytest.approx(yields["my"] / 30, rel=0.015)
    stiffness = curve["my"][1] / curve["curvature"][1]
    assert (result["curve"]["x"], result["curve"]["direction"]) == (3, "uz")
    slope = result["curve"]["displacement"][1] / result["curve"]["multiplier"][1]
    assert slope == pytest.approx(-1e3 * 10 * 6**4 / 384 / stiffness, rel=0.06)


def test_a_portal_reaches_its_combined_mechanism():
    nodes = {"A": [0, 0], "B": [0, 5], "C": [8, 5], "D": [8, 0]}
    loads = [{"members": "BC", "p": 40, "at": 4}, {"nodes": "B", "fx": 30}]
    members = {name: bar(*name, section="s") for name in ("AB", "BC", "DC")}
    tables = {"nodes": nodes, "members": members, "supports": {"A": "fixed", "D": "fixed"}, "analysis": FIRST}
    model = Model(
        sections={"s": EVEN}, cases={"g": {"kind": "G1"}}, loads=[{"case": "g", **own} for own in loads],
        **tables | GIVEN,
    )  # fmt: skip
    assert found(model)["multiplier"] == pytest.approx(collapse(model).combinations["U"]["multiplier"], rel=0.03)


TEE = rectangle(shape="tee", bf=900, hf=120, top="2ø14", bottom="5ø22")
ROUND = {"shape": "circle", "d": 450, "material": "C40/50", "cover": 30, "ring": "8ø20", "stirrups": "ø8/150"}


@pytest.mark.parametrize("section", [EVEN, TEE, ROUND, rectangle(material="C70/85", sides="2ø16")])
@pytest.mark.parametrize(("n", "my"), [(0, 100), (0, -100), (-800, 100), (-2000, -40), (100, 60)])
def test_the_fibre_section_reaches_its_resistance(section, n, my):
    model = uniform(
        [2], ["fixed", "free"], section, loads=[{"case": "g", "nodes": "N2", "fx": n, "my": -my}], analysis=FIRST
    )
    multiplier = found(model)["multiplier"]
    low, high = (
        resistance(section, n=n * multiplier * k, my=my * multiplier * k)["utilisation"] for k in (0.995, 1.01)
    )
    assert low < 1 < high


@pytest.mark.parametrize("section", [rectangle(sides="1ø16"), TEE | {"shape": "L", "bf": 600}])
def test_the_fibre_section_reaches_its_biaxial_resistance(section):
    loads = [{"case": "g", "nodes": "B", "fx": -600, "my": -90, "mz": 40}]
    tables = {"nodes": {"A": [0, 0, 0], "B": [2, 0, 0]}, "members": {"C": bar("A", "B", section="s")}, "loads": loads}
    model = Model(
        sections={"s": section}, supports={"A": "fixed"}, cases={"g": {"kind": "G1"}}, analysis=FIRST, **tables | GIVEN
    )
    multiplier = found(model)["multiplier"]
    low, high = (
        resistance(section, n=-600 * k, my=90 * k, mz=40 * k)["utilisation"]
        for k in multiplier * np.array([0.99, 1.01])
    )
    assert low < 1 < high


@pytest.mark.parametrize(("height", "p", "creep"), [(6, 600, 0), (6, 400, 2), (8, 300, 0), (5, 1200, 1)])
def test_a_slender_cantilever_against_the_integral_of_its_curvature(height, p, creep):
    result = found(slender(height, p, greatest_push(height, p, creep), creep))
    assert result["multiplier"] == pytest.approx(1, abs=0.01)
    assert (result["stopped_by"], result["order"], result["creep"]) == ("instability", 2, creep)


def test_a_perfect_column_stops_at_its_tangent_modulus_load():
    def excess(strain):
        force = 160_000 * FCD * (1 - (1 - strain / 0.002) ** 2) + 2500 * 2e5 * strain
        stiffness = FCD * 1e3 * (1 - strain / 0.002) * 400**4 / 12 + 2e5 * 2500 * 150**2
        return force - np.pi**2 * stiffness / 12_000**2, force

    critical = excess(brentq(lambda strain: excess(strain)[0], 0, 0.0019))[1] / 1e3
    result = found(slender(12, 1000, 0, supports=PINNED_COLUMN))
    assert (result["multiplier"], result["stopped_by"]) == (pytest.approx(critical / 1000, rel=0.02), "instability")


BRITTLE = rectangle(top="3ø20", bottom=["5ø26", "5ø26"], stirrups="4ø12/80", rebar="B450A")


def in_pieces(count, section):
    nodes = {f"N{k}": [6 * k / count, 0] for k in range(count + 1)}
    members = {f"M{k}": bar(*(f"N{k}", f"N{k + 1}")[:: (-1) ** k], section="s") for k in range(count)}
    return Model(
        sections={"s": section}, nodes=nodes, members=members, supports={"N0": "fixed", f"N{count}": "fixed"},
        cases={"g": {"kind": "G1"}}, loads=[{"case": "g", "members": "beams", "q": 10}], **GIVEN,
    )  # fmt: skip


def test_the_answer_does_not_hang_on_the_mesh_even_where_the_rotation_of_a_hinge_decides():
    model = in_pieces(1, BRITTLE)
    paths = [followed(model, fineness).path for fineness in (1, 2, 6)]
    paths += [followed(in_pieces(count, BRITTLE)).path for count in (3, 40)]
    assert {path.end for path in paths} == {"strain_limit"}
    assert paths[0].reached < 0.9 * collapse(model).combinations["U"]["multiplier"]
    assert [path.reached for path in paths] == pytest.approx([paths[2].reached] * 5, rel=0.015)


def test_nor_does_that_of_a_slender_column():
    loads = [followed(slender(6, 600, 15), fineness, order=2).path.reached for fineness in (1, 2, 4)]
    assert loads == pytest.approx([loads[-1]] * 3, rel=0.002)


def elastic_frame(is_space, order):
    def at(x, z):
        return [x, 0, z] if is_space else [x, z]

    nodes = {"A": at(0, 0), "B": at(0, 6), "C": at(7, 6), "D": at(9, 0), "E": at(13, 6)}
    members = {
        "AB": bar("A", "B", rigid_ends=[0, 0.5]), "CB": bar("C", "B", hinges=["start"]), "DC": bar("D", "C"),
        "CE": bar("C", "E"),
    }  # fmt: skip
    loads = [
        {"members": "CB", "q": [5, 20], "from": 1, "to": 6}, {"members": "DC", "at": 2, "fx": 15, "my": 9},
        {"members": "CE", "q": 4}, {"nodes": "B", "fx": 12, "p": 300},
        *[{"members": "CE", "at": 3, "fy": 6, "mx": 4}] * is_space,
    ]  # fmt: skip
    sprung = {"fix": ["ux", "uy", "uz"], "springs": {"ry": 9000}}
    return Model(
        materials={"m": {"type": "elastic", "e": 20_000, "weight": 0}}, sections={"s": general(1e5, 1e9, 4e9, 3e9)},
        nodes=nodes, members={name: own | {"section": "s"} for name, own in members.items()},
        supports={"A": "fixed", "D": sprung, "E": {"fix": ["uz"], "angle": 25}},
        cases={"g": {"kind": "G1"}}, loads=[{"case": "g", **own} for own in loads], **GIVEN,
        analysis={"order": order, "imperfections": False, "shear_deformation": True},
    )  # fmt: skip


@pytest.mark.parametrize("is_space", [False, True])
@pytest.mark.parametrize("order", [1, 2])
def test_elastic_members_give_the_elastic_forces(is_space, order):
    model = elastic_frame(is_space, order)
    given = model.model_dump(exclude_unset=True, by_alias=True)
    ours = analyse(Model(**given | {"analysis": given["analysis"] | {"method": "nonlinear"}})).combinations["U"]
    exact = analyse(model).combinations["U"]
    for node, forces in exact["reactions"].items():
        assert ours["reactions"][node] == pytest.approx(forces, abs=0.25)
    for name, fields in exact["members"].items():
        own, x = ours["members"][name], np.array([0.13, 0.5, 0.9]) * fields["x"][-1]
        for key in ("n", "vz", "my", "mz", "t", "uz", "ux"):
            expected = pytest.approx(np.interp(x, fields["x"], fields[key]), rel=0.01, abs=0.25)
            assert np.interp(x, own["x"], own[key]) == expected


def test_a_floor_does_not_let_its_beams_arch():
    def frame(**grid):
        return Model(
            sections={"s": EVEN, "c": rectangle(700, 700, top="5ø26", bottom="5ø26")}, cases={"g": {"kind": "G1"}},
            grid={"bays_x": [6], "storeys": [3], "column": "c", "beam": "s", **grid}, analysis=FIRST, **GIVEN,
            loads=[{"case": "g", "members": "beams", "q": 10}],
        )  # fmt: skip

    for model in (frame(diaphragms=True), frame(bays_y=[4], diaphragms=True)):
        assert found(model)["multiplier"] == pytest.approx(16 * resistance()["my_rd"] / 360, rel=0.01)


def line(points, supports, loads, section=EVEN, **tables):
    """Members M0, M1, … through nodes N0, N1, …"""
    return Model(
        sections={"s": section}, nodes={f"N{k}": point for k, point in enumerate(points)}, supports=supports,
        members={f"M{k}": bar(f"N{k}", f"N{k + 1}", section="s") for k in range(len(points) - 1)},
        cases={"g": {"kind": "G1"}}, loads=[{"case": "g", **own} for own in loads], **GIVEN | tables,
    )  # fmt: skip


def test_a_slender_strut_keeps_its_bow_when_a_weak_spring_makes_it_redundant():
    loads, flat = (
        [{"members": "M0", "q": 4}, {"nodes": "N1", "fx": -70}],
        rectangle(300, 250, top="2ø14", bottom="2ø14"),
    )
    free, sprung = (
        found(line([[0, 0], [8, 0]], {"N0": "pinned", "N1": {"fix": ["uz"], "springs": {"ux": k}}}, loads, flat))
        for k in (0, 1)
    )
    assert sprung["multiplier"] == pytest.approx(free["multiplier"], rel=0.01)


@pytest.mark.parametrize("method", ["plastic", "nonlinear"])
def test_a_slight_kink_makes_no_arch(method):
    model = line(
        [[0, 0], [0.0005, 3], [0, 6]],
        {"N0": "fixed", "N2": "fixed"},
        [{"members": "columns", "qx": -10}],
        analysis=FIRST,
    )
    result = collapse(model, method=method).combinations["U"]
    assert result["multiplier"] == pytest.approx(16 * resistance()["my_rd"] / 360, rel=0.005)


def test_a_short_load_and_a_varying_axial_force_are_not_sampled_away():
    patch = uniform([6], loads=[{"case": "g", "members": "S1", "q": 500, "from": 2.82, "to": 2.92}])
    left = 50 * 3.13 / 6
    assert found(patch)["multiplier"] == pytest.approx(
        resistance()["my_rd"] / (left * 2.82 + left**2 / 1000), rel=0.002
    )
    hanger = line([[0, 3], [0, 0]], {"N0": "fixed"}, [{"members": "M0", "q": 100}], analysis=FIRST)
    assert found(hanger)["multiplier"] == pytest.approx(6 * np.pi * 64 * FYD / 300e3, rel=0.01)


def test_a_torque_that_fails_alone_is_found_at_its_own_load():
    model = line([[0, 0, 0], [6, 0, 0]], {"N0": "fixed"}, [{"nodes": "N1", "mx": 100, "p": 0.01}])
    assert found(model)["shear"]["multiplier"] == pytest.approx(resistance()["t_rd"] / 100, rel=1e-3)


def test_a_cantilever_without_top_bars_and_a_couple_at_a_hinge_converge():
    bare = rectangle(top=None, bottom="3ø16")
    expected = pytest.approx(-resistance(bare, my=-1)["my_rd"] / 180, rel=0.01)
    assert found(uniform([6], ["fixed", "free"], bare))["multiplier"] == expected
    tables = {"members": {"M0": bar("N0", "N1", section="s", hinges="end")}}
    model = line([[0, 0], [6, 0]], {"N0": "fixed", "N1": "fixed"}, [{"members": "M0", "my": 60, "at": 6}])
    assert found(model.model_copy(update=tables))["multiplier"] == pytest.approx(resistance()["my_rd"] / 60, rel=0.005)


def test_a_brittle_section_that_must_yield_outside_the_mechanism_is_named():
    sections = {"s": rectangle(top="2ø12", bottom="2ø12"), "a": rectangle(top="2ø12", bottom="5ø20", rebar="B450A")}
    model = uniform(
        [8, 2], sections=sections, reinforcement=[{"members": "S1", "from": 6, "top": "4ø16"}],
        beam={"spans": [8, 2], "section": ["a", "s"], "supports": ["fixed", "roller", "free"]},
        loads=[{"case": "g", "members": "S1", "q": 28}, {"case": "g", "members": "S2", "q": 19}],
    )  # fmt: skip
    result = collapse(model).combinations["U"]
    assert [(each["member"], each["ductile"]) for each in result["hinges"]] == [("S2", True)]
    assert (result["ductile"], result["yielding"][0]["member"], result["yielding"][0]["x"]) == (False, "S1", 0)


def test_mean_strengths():
    section = {"b": 300, "h": 500, "material": "C25/30", "layers": layers((450, 1200, 20))}
    force = 1200 * 1.1 * 450
    moment = force * (450 - 99 / 238 * force / (17 / 21 * 300 * 33)) / 1e6
    for method in ("plastic", "nonlinear"):
        result = collapse(uniform([6], section=section), method=method, strengths="mean").combinations["U"]
        assert result["multiplier"] == pytest.approx(moment / 45, rel=0.002)


def test_shear_that_fails_first_is_named_with_its_load():
    weak = rectangle(top="2ø16", bottom="5ø22", stirrups="ø6/300")
    shear = found(uniform([3], section=weak))["shear"]
    assert shear["governs"]
    assert shear["multiplier"] == pytest.approx(resistance(weak, vz=1)["v_rd"] / 15, rel=1e-3)
    assert not found(uniform([6]))["shear"]["governs"]


def test_the_weakest_pattern_is_found():
    model = beam([6, 6], g=1, q=20, section=rectangle(top="4ø16", bottom="3ø16", stirrups="ø10/100"))
    ours, plastic = (collapse(model, method=method).combinations["ULS-1"] for method in ("nonlinear", "plastic"))
    assert ours["multiplier"] == pytest.approx(plastic["multiplier"], rel=0.01)
