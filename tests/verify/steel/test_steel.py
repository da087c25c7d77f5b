"""Steel members, against closed forms and the code's formulas worked out here with catalogue properties."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import PINNED_COLUMN, bar, beam, column, example, row
from steel_models import CLOSE, FYD, GIVEN, E, G, span, steel

from campata.analysis import analyse
from campata.analysis.member_buckling.critical_moment import STATIONS, Beam, critical_factor
from campata.model import Model, ModelError
from campata.verify import check, collapse
from campata.verify.member_stability.equivalent_moments import uniform_factor


def reduction(slenderness, alpha):
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return min(1 / (phi + sqrt(phi**2 - slenderness**2)), 1)


def ipe_300_m_cr(length):
    return pi / length * sqrt(E * 603.8e4 * (G * 20.12e4 + pi**2 * E * 125.9e9 / length**2)) / 1e6


@pytest.mark.parametrize(
    ("entry", "code", "area", "inertia", "alpha"),
    [
        (steel("HEB 200"), "ntc2018", 7808, 2003e4, 0.49),
        (steel("IPE 300"), "ec2", 5381, 603.8e4, 0.34),
        (steel("CHS 114.3x4"), "ntc2008", 1386, 211e4, 0.21),
        (steel("CHS 114.3x4", cold_formed=True), "ntc2018", 1386, 211e4, 0.49),
    ],
)
def test_a_pinned_column_buckles_about_its_weak_axis(entry, code, area, inertia, alpha):
    found = row(check(column(4, 100, supports=PINNED_COLUMN, section=entry, code=code)), "buckling")
    expected = reduction(sqrt(area * 275 / (pi**2 * E * inertia / 4000**2)), alpha) * area * 0.275
    assert found.capacity == pytest.approx(expected / (1 if code == "ec2" else 1.05), rel=CLOSE)


def test_buckling_lengths():
    def length(supports=PINNED_COLUMN, **member):
        model = column(6, 100, supports=supports, section=steel(), member=member, analysis={"imperfections": False})
        return row(check(model), "buckling").values["l0"]

    assert [length(), length(restraints=2), length(restraints=[2.5]), length(restraints="full")] == [6, 2, 3.5, 6]
    assert [length(buckling_length=3), length({"A": "fixed"}), length(rotation=90)] == [3, 12, 6]


def test_a_channel_buckles_by_twisting_between_its_restraints_whatever_length_is_given():
    model = column(3, 100, supports=PINNED_COLUMN, section=steel("UPN 200"), member={"buckling_length": [12, 0.6]})
    euler, polar = pi**2 * E * 1910e4 / 12_000**2, (1910e4 + 148e4) / 3220 + 44**2
    twisting = (G * 11.9e4 + pi**2 * E * 9.07e9 / 3000**2) / polar
    critical = min(np.roots([1 - 44**2 / polar, -euler - twisting, euler * twisting]))
    assert row(check(model), "buckling").values["n_cr"] == pytest.approx(critical / 1e3, rel=0.01)


@pytest.mark.parametrize(
    ("diagram", "is_cantilever", "factor"),
    [
        (1 + 0 * STATIONS, False, pi),
        (np.minimum(STATIONS, 1 - STATIONS) / 2, False, 16.94),
        (STATIONS * (1 - STATIONS) / 2, False, 28.31),
        (STATIONS - 1, True, 4.013),
        (-((1 - STATIONS) ** 2) / 2, True, 12.85),
    ],
)
def test_critical_loads_of_a_narrow_beam_are_timoshenkos(diagram, is_cantilever, factor):
    assert critical_factor(Beam(1, 1, 1, 0, 0.1, is_cantilever), diagram[None])[0] == pytest.approx(factor, rel=1e-3)


@pytest.mark.parametrize(("length", "psi"), [(3, -0.82), (3, 0), (8, -1)])
def test_a_moment_gradient_with_warping_against_finite_differences(length, psi):
    ei_z, gi_t, ei_w, count = 2768, 41.3, 102.9, 400
    second = (np.eye(count - 1, k=1) - 2 * np.eye(count - 1) + np.eye(count - 1, k=-1)) * (count / length) ** 2
    moments = 1 + (psi - 1) * np.arange(1, count) / count
    twists = np.linalg.solve(ei_w * second @ second - gi_t * second, np.diag(moments**2 / ei_z))
    found = critical_factor(Beam(length, ei_z, gi_t, ei_w, 0.2), (1 + (psi - 1) * STATIONS)[None])
    assert found[0] == pytest.approx(np.linalg.eigvals(twists).real.max() ** -0.5, rel=1e-4)


def test_a_beam_held_along_its_top_buckles_only_in_hogging():
    held = Beam(6, 1268, 16.25, 26.4, 0.15, is_top_held=True)
    sagging, hogging = critical_factor(held, np.outer([1, -1], 1 + 0 * STATIONS))
    assert (sagging, hogging) == (np.inf, pytest.approx((16.25 + (pi / 6) ** 2 * (26.4 + 0.15**2 * 1268)) / 0.3))


def test_lateral_torsional_buckling_under_a_uniform_moment():
    loads = [{"case": "g", "nodes": node, "my": my} for node, my in (("N1", 50), ("N2", -50))]
    slenderness = sqrt(628.4 * 0.275 / ipe_300_m_cr(6000))
    for code, alpha, gamma in (("ntc2018", 0.34, 1.05), ("ec2", 0.21, 1)):
        found = row(check(span(loads=loads, code=code)), "lateral_torsional_buckling")
        assert found.capacity == pytest.approx(reduction(slenderness, alpha) * 628.4 * 0.275 / gamma, rel=CLOSE)


def test_the_diagram_the_height_of_the_load_and_the_rolled_case():
    def found(**tables):
        return row(check(span(**tables)), "lateral_torsional_buckling")

    assert found().values["m_cr"] == pytest.approx(1.13 * ipe_300_m_cr(6000), rel=CLOSE)
    euler = pi**2 * E * 603.8e4 / 6000**2 / 1e6
    lowered = 1.13 * (sqrt(ipe_300_m_cr(6000) ** 2 + (0.459 * 150 * euler) ** 2) - 0.459 * 150 * euler)
    assert found(stability={"load_height": "top"}).values["m_cr"] == pytest.approx(lowered, rel=0.005)
    slenderness = sqrt(628.4 * 0.275 / 1.13 / ipe_300_m_cr(6000))
    phi, f = (
        0.5 * (1 + 0.34 * (slenderness - 0.4) + 0.75 * slenderness**2),
        1 - 0.03 * (1 - 2 * (slenderness - 0.8) ** 2),
    )
    rolled = found(steel={"lateral_case": "rolled"}).values["chi_lt"]
    assert rolled == pytest.approx(1 / f / (phi + sqrt(phi**2 - 0.75 * slenderness**2)), rel=CLOSE)


def test_a_beam_is_unrestrained_unless_the_model_says_otherwise():
    statuses = [check(span(q=25, restraints=own)).status for own in (None, 1.5, "top", "full")]
    assert statuses == ["fail", "incomplete", "incomplete", "incomplete"]
    assert "load_height" in " ".join(check(span(q=15)).warnings)


def test_splitting_a_beam_or_turning_its_parts_round_changes_nothing():
    nodes = {"A": [0, 0], "B": [1, 0], "C": [4, 0], "D": [6, 0]}
    members = {name: bar(*name, section="s") for name in ("AB", "CB", "CD")}
    split = Model(
        sections={"s": steel()}, nodes=nodes, members=members, supports={"A": "pinned", "D": "roller"},
        cases={"g": {"kind": "G1"}}, loads=[{"case": "g", "members": "beams", "q": 10}], **GIVEN,
    )  # fmt: skip
    assert check(split).max_utilisation == pytest.approx(check(span()).max_utilisation, rel=1e-3)


def test_the_worst_pattern_for_lateral_buckling_is_found():
    model = beam([6, 9, 6], g=1, q=12, section=steel())
    cases = {name: {"kind": "Q", "category": "B"} for name in ("S1", "S2", "S3")} | {"g": {"kind": "G2"}}
    loads = [{"case": name, "members": name, "q": 12} for name in ("S1", "S2", "S3")]
    every = {
        f"U{k}": {"factors": {"self_weight": own, "g": g} | {f"S{i + 1}": 1.5 * (k >> i & 1) for i in range(3)}}
        for k, (own, g) in enumerate([pair for pair in ((1.3, 1.5), (1, 0.8), (1.3, 0.8), (1, 1.5)) for _ in range(8)])
    }
    listed = model.model_copy(
        update={"cases": cases, "loads": [*loads, model.to_dict()["loads"][0]], "combinations": every}
    )
    for member in ("S1", "S2"):
        ours, theirs = (row(check(each), "lateral_torsional_buckling", member) for each in (model, listed))
        assert ours.utilisation == pytest.approx(theirs.utilisation)


@pytest.mark.parametrize(
    ("moments", "factor"),
    [([1, 1, 1], 1), ([1, 0.5, 0], 0.6), ([1, 0, -1], 0.4), ([0, 1, 0], 0.95), ([-1, 0.5, -1], 0.5)],
)
def test_equivalent_moment_factors(moments, factor):
    assert uniform_factor(np.array([moments], dtype=float), np.array([0, 0.5, 1]))[0] == pytest.approx(factor)


@pytest.mark.parametrize("method", ["A", "B"])
def test_a_beam_column(method):
    loads = [{"nodes": "B", "my": 60}]
    tables = {"analysis": {"order": 1, "imperfections": False}, "steel": {"method": method}}
    verdict = check(column(5, 400, supports=PINNED_COLUMN, section=steel("HEB 200"), loads=loads, **tables))
    critical = [pi**2 * E * inertia / 5000**2 / 1e3 for inertia in (5696e4, 2003e4)]
    ly, lz = (sqrt(7808 * 0.275 / each) for each in critical)
    ny, nz = (400 / (reduction(*pair) * 7808 * FYD / 1e3) for pair in ((ly, 0.34), (lz, 0.49)))
    m_cr = row(verdict, "lateral_torsional_buckling").values["m_cr"]
    assert m_cr == pytest.approx(
        1.81 * pi / 5e9 * sqrt(E * 2003e4 * (G * 59.28e4 + pi**2 * E * 171.1e9 / 25e6)), rel=0.01
    )
    bent = 60 / (reduction(sqrt(642.5 * 0.275 / m_cr), 0.34) * 642.5 * FYD / 1e3)
    sums = ny + 0.6 * (1 + (ly - 0.2) * ny) * bent, nz + (1 - 0.1 * nz / 0.35) * bent
    expected = max(sums) if method == "B" else nz + 0.6 * bent / (1 - 400 / critical[0])
    assert row(verdict, "buckling").utilisation == pytest.approx(expected, rel=CLOSE)


@pytest.mark.parametrize(
    ("code", "p", "status"), [("ntc2018", 50, "fail"), ("ntc2018", 2, "info"), ("ec2", 50, "info")]
)
def test_the_slenderness_limit(code, p, status):
    found = row(check(column(7.5, p, supports=PINNED_COLUMN, section=steel(), code=code)), "slenderness")
    assert (found.demand, found.status) == (pytest.approx(7500 / 33.5, rel=CLOSE), status)


@pytest.mark.parametrize(("push", "sway"), [(14, 1 / 200), (16, 0)])
def test_the_sway_imperfection_is_left_out_under_a_large_horizontal_load(push, sway):
    model = column(4, 100, push, section=steel("HEB 300"))
    assert abs(analyse(model).combinations["U"]["reactions"]["A"]["my"]) == pytest.approx(4 * (push + 100 * sway))
    assert any(each.check == "sway_exemption" for each in check(model).checks) == (not sway)


def test_a_heavily_loaded_sway_column_bows_and_needs_second_order():
    held = {"A": "fixed", "B": {"fix": ["ry"]}}
    light, heavy = (check(column(8, p, supports=held, section=steel("HEB 200"))) for p in (100, 600))
    assert ["bow of its buckling curve" in " ".join(each.assumptions) for each in (light, heavy)] == [False, True]
    assert [row(each, "second_order").values["order"] for each in (light, heavy)] == [1, 2]


def test_deflections_and_their_limits():
    model = beam([6], g=4, q=6, section=steel(), self_weight=False)
    unit = 5 * 6000**4 / 384 / E / 8356e4
    for use, limits in (("floor", (24, 20)), ("roof", (30, 24)), ("columns", (15, 12))):
        verdict = check(model.model_copy(update={"deflection": {"use": use}}))
        found = [row(verdict, name) for name in ("deflection", "deflection_variable")]
        assert [each.demand for each in found] == pytest.approx([10 * unit, 6 * unit], rel=CLOSE)
        assert [each.capacity for each in found] == pytest.approx(limits)
    cambered = check(model.model_copy(update={"deflection": {"spans": [{"members": "S1", "precamber": 4}]}}))
    assert row(cambered, "deflection").demand == pytest.approx(10 * unit - 4, rel=CLOSE)


def test_the_drift_of_steel_binds_by_default():
    combinations = {"U": {"factors": {"g": 1}}, "C": {"state": "characteristic", "factors": {"g": 1}}}
    found = row(check(column(4, 1, 10, section=steel("HEB 200"), combinations=combinations)), "drift")
    assert (found.demand, found.status) == (pytest.approx(1e4 * 4000**3 / 3 / E / 5696e4, rel=CLOSE), "fail")


def test_a_space_model_agrees_with_the_plane_one():
    tables = example("steel_portal").to_dict()
    tables["nodes"] = {name: [x, 0, z] for name, (x, z) in tables["nodes"].items()}
    tables["supports"] |= {node: {"fix": ["uy"]} for node in "BCD"}
    plane, space = check(example("steel_portal")), check(Model(**tables))
    for name in ("bending", "shear", "lateral_torsional_buckling", "buckling", "deflection"):
        worst = [max(each.utilisation for each in own.checks if each.check == name) for own in (plane, space)]
        assert worst[1] == pytest.approx(worst[0], rel=0.03)


def test_what_cannot_be_checked_is_not_passed():
    assert row(check(span(entry=steel("CHS 500x4", "S355"))), "bending").status == "not_checked"
    assert check(beam([4], g=1, q=1, section=steel("IPE"))).status == "incomplete"


def test_plastic_collapse_of_class_1():
    result = collapse(span(supports=["fixed", "fixed"])).combinations["U"]
    assert result["multiplier"] == pytest.approx(16 * 628.4 * FYD / 1e3 / 360, rel=CLOSE)
    assert (len(result["hinges"]), result["ductile"]) == (3, True)
    with pytest.raises(ModelError, match="is of class 3"):
        collapse(span(entry=steel("HEA 300", "S355")))


def frame(nodes, members, supports, loads, entry, **tables):
    members = {name: bar(*name, section="s", **own) for name, own in members.items()}
    loads = [{"case": "g", **own} for own in loads]
    return Model(
        sections={"s": entry}, nodes=nodes, members=members, supports=supports, cases={"g": {"kind": "G1"}},
        loads=loads, **GIVEN | tables,
    )  # fmt: skip


def test_a_support_that_does_not_hold_a_strut_sideways_does_not_shorten_it():
    nodes = {"A": [0, 0, 0], "B": [4, 0, 0], "C": [8, 0, 0]}
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": "roller", "C": {"fix": ["uy", "uz"]}}
    verdict = check(frame(nodes, {"AB": {}, "BC": {}}, supports, [{"nodes": "C", "fx": -600}], steel("HEB 200")))
    assert row(verdict, "buckling", "AB").values["n_cr"] == pytest.approx(pi**2 * E * 2003e4 / 64e9, rel=CLOSE)
    assert verdict.status == "fail"


def test_a_given_length_is_its_members_alone():
    members = {"AB": {"restraints": 1, "buckling_length": [8, 1]}, "BC": {}}
    supports, nodes = {"A": "pinned", "C": {"fix": ["ux"]}}, {"A": [0, 0], "B": [0, 2], "C": [0, 8]}
    assert (
        row(check(frame(nodes, members, supports, [{"nodes": "C", "p": 100}], steel())), "buckling", "BC").values["l0"]
        == 6
    )


def test_a_column_that_carries_only_its_own_bracket_or_a_slight_spring_stands_free():
    nodes = {"A": [0, 0], "B": [0, 3], "C": [0, 3.5], "D": [0.5, 3.5]}
    members = {"AB": {}, "BC": {}, "CD": {"hinges": ["start"]}, "BD": {"hinges": ["start", "end"], "role": "truss"}}
    braced = frame(
        nodes, members, {"A": "fixed"}, [{"nodes": "C", "p": 100}], steel(), analysis={"imperfections": False}
    )
    assert row(check(braced), "buckling", "AB").values["l0"] == pytest.approx(7)
    sprung = column(3.5, 100, supports={"A": "fixed", "B": {"springs": {"ux": 0.001}}}, section=steel())
    assert row(check(sprung), "slenderness").values["l0"] == pytest.approx(7)


@pytest.mark.parametrize("rotation", [0, 180])
def test_the_top_that_is_held_is_the_upper_face(rotation):
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz"]}}
    members, nodes = {"AB": {"restraints": "top", "rotation": rotation}}, {"A": [0, 0, 0], "B": [8, 0, 0]}
    down, up = (check(frame(nodes, members, supports, [{"members": "AB", "q": q}], steel())) for q in (15, -15))
    assert [row(each, "lateral_torsional_buckling").status for each in (down, up)] == ["pass", "fail"]


SERVICE = {"combinations": {"C": {"state": "characteristic", "factors": {"g": 1}}}}


def test_a_wind_post_deflects():
    model = column(8, 0, supports=PINNED_COLUMN, section=steel(), loads=[{"members": "C", "qx": 3}], **SERVICE)
    assert row(check(model), "deflection").demand == pytest.approx(15 * 8000**4 / 384 / E / 8356e4, rel=CLOSE)


@pytest.mark.parametrize("role", ["truss", None])
def test_a_truss_deflects_along_its_chord_and_has_no_cantilevers(role):
    nodes = {"A": [0, 0], "B": [4, 0], "C": [8, 0], "D": [4, 3]}
    members = {name: {"hinges": ["start", "end"], "role": role} for name in ("AB", "BC", "AD", "DC", "BD")}
    model = frame(
        nodes, members, {"A": "pinned", "C": "roller"}, [{"nodes": "B", "p": 100}], steel("HEB 200"), **SERVICE
    )
    rows = [each for each in check(model).checks if each.check == "deflection"]
    work = 3 + 2 * 4 * (2 / 3) ** 2 + 2 * 5 * (5 / 6) ** 2
    assert max(each.demand for each in rows) == pytest.approx(1e8 * work / E / 7808, rel=CLOSE)
    assert not any(each.values["cantilever"] for each in rows)
