"""Second-order forces and critical loads against closed forms and published frames. Each column is one member."""

import math

import numpy as np
import pytest
from builders import EI, PINNED_COLUMN, at, bar, column, elastic, general, layers, rectangle, solved
from scipy.optimize import brentq
from scipy.special import jv

from campata.analysis import EquilibriumError, analyse, stability

KIP, INCH, KSI = 4.4482216152605, 0.0254, 6.894757293168
EULER = math.pi**2 * EI / 36
SHARES = [0.1, 0.5, 0.8, 0.97]


def post(loads, supports=None, member=None, **tables):
    """6 m high."""
    analysis = {"order": 2} | tables.pop("analysis", {})
    members = {"C": bar("A", "B", **(member or {}))}
    return elastic(
        loads,
        nodes={"A": [0, 0], "B": [0, 6]},
        members=members,
        supports=supports or {"A": "fixed"},
        analysis=analysis,
        **tables,
    )


def alpha(model):
    return stability(model).combinations["U"]["alpha_cr"]


@pytest.mark.parametrize("share", SHARES)
def test_cantilever_all_along(share):
    p = share * EULER / 4
    k, member = math.sqrt(p / EI), solved(post([{"nodes": "B", "p": p, "fx": 10}]))["members"]["C"]
    x = np.array(member["x"])
    moment = -10 * np.sin(k * (6 - x)) / (k * math.cos(6 * k))
    assert member["my"] == pytest.approx(moment, rel=1e-6, abs=1e-6)
    assert member["vz"] == pytest.approx(10 * np.cos(k * (6 - x)) / math.cos(6 * k), rel=1e-6)
    assert member["ux"][-1] == pytest.approx(1e4 * (math.tan(6 * k) - 6 * k) / (p * k), rel=1e-6)


@pytest.mark.parametrize("share", SHARES)
def test_pinned_and_fixed_columns_under_a_uniform_load(share):
    u = math.pi / 2 * math.sqrt(share)
    member = solved(post([{"nodes": "B", "p": share * EULER}, {"members": "C", "qx": 4}], PINNED_COLUMN))["members"][
        "C"
    ]
    assert at(member, "my", 3) == pytest.approx(18 * 2 * (1 / math.cos(u) - 1) / u**2, rel=1e-5)
    held = {"A": "fixed", "B": {"fix": ["ux", "ry"]}}
    member = solved(post([{"nodes": "B", "p": 4 * share * EULER}, {"members": "C", "qx": 4}], held))["members"]["C"]
    assert member["my"][0] == pytest.approx(
        -12 * 3 * (math.tan(2 * u) - 2 * u) / (4 * u**2 * math.tan(2 * u)), rel=3e-4
    )


def test_a_point_load_inside_a_compressed_member():
    member = solved(post([{"nodes": "B", "p": 1500}, {"members": "C", "fx": 20, "at": 3}], PINNED_COLUMN))["members"][
        "C"
    ]
    k = math.sqrt(1500 / EI)
    assert [at(member, "my", x) for x in (1.5, 3)] == pytest.approx(
        [10 * math.sin(k * x) / (k * math.cos(3 * k)) for x in (1.5, 3)]
    )
    assert at(member, "ux", 3) == pytest.approx(6.172, abs=5e-4)


@pytest.mark.parametrize(("share", "tolerance"), [(0.5, 1e-7), (5, 1e-5), (40, 1e-3), (2000, 1e-3)])
def test_tension_stiffens(share, tolerance):
    n = share * EULER
    k = math.sqrt(n / EI)
    member = solved(post([{"nodes": "B", "p": -n}, {"members": "C", "qx": 4}], PINNED_COLUMN, area=1e9))["members"]["C"]
    moment = 4 / k**2 * (1 - 1 / math.cosh(3 * k))
    assert at(member, "my", 3) == pytest.approx(moment, rel=tolerance)
    assert at(member, "ux", 3) == pytest.approx(1e3 * (18 - moment) / n, rel=1e-4)


@pytest.mark.parametrize(
    ("p", "moment", "sag"), [(0, 235, 0.197), (150, 269, 0.224), (300, 313, 0.261), (450, 375, 0.311)]
)
def test_aisc_case_1(p, moment, sag):
    """AISC 360 Commentary, benchmark case 1, bending alone."""
    model = elastic(
        [{"members": "S1", "q": 0.2 * KIP / (12 * INCH)}, {"nodes": "N2", "fx": -p * KIP}],
        beam={"spans": [336 * INCH]},
        e=29_000 * KSI,
        area=14.1 * 25.4**2,
        iy=484 * 25.4**4,
        analysis={"order": 2},
    )
    member = solved(model)["members"]["S1"]
    assert (max(member["my"]) / KIP / INCH, -min(member["uz"]) / 25.4) == pytest.approx((moment, sag), rel=3e-3)


def ziemian(lean, **analysis):
    """Frame 1 of C. W. Ziemian and R. D. Ziemian, Data in Brief 39 (2021) 107564, CC BY 4.0."""
    places = {"A": (0, 0), "B": (0, 180), "C": (360, 180), "D": (360, 0)}
    return elastic(
        [{"nodes": ["B", "C"], "p": 348.49 * KIP}, {"nodes": "B", "fx": 34.849 * KIP}],
        nodes={name: [(x + lean * z) * INCH, z * INCH] for name, (x, z) in places.items()},
        members={"L": bar("A", "B"), "R": bar("D", "C"), "T": bar("B", "C", section="beam")},
        sections={"beam": general(10.3 * 25.4**2, 510 * 25.4**4)},
        supports={"A": "fixed", "D": "fixed"},
        e=23_200 * KSI,
        area=20 * 25.4**2,
        iy=722 * 25.4**4,
        analysis={"order": 2, **analysis},
    )


@pytest.mark.parametrize("transformation", ["pdelta", "corotational"])
def test_ziemian_portal(transformation):
    assert alpha(ziemian(0)) == pytest.approx(7.857, rel=2e-4)
    result = solved(ziemian(1 / 500, transformation=transformation))
    assert [result["nodes"][node]["ux"] / 25.4 for node in "BC"] == pytest.approx([1.191, 1.164], rel=5e-3)
    moments = [np.abs(member["my"]).max() / KIP / INCH for member in result["members"].values()]
    assert moments == pytest.approx([2427.99, 2379.20, 1273.52], rel=2e-3)


def test_corotational_follows_a_shallow_truss_that_flattens():
    both = {"hinges": ["start", "end"], "role": "truss"}
    length, drop = math.hypot(4, 0.4), 0.1
    short = math.hypot(4, 0.4 - drop)
    p = 2 * 2e4 * (length - short) / length * (0.4 - drop) / short
    model = elastic(
        [{"nodes": "B", "p": p}],
        nodes={"A": [0, 0], "B": [4, 0.4], "C": [8, 0]},
        area=1e3,
        members={"L": bar("A", "B", **both), "R": bar("B", "C", **both)},
        supports={"A": "pinned", "C": "pinned"},
        analysis={"order": 2, "transformation": "corotational"},
    )
    assert solved(model)["nodes"]["B"]["uz"] == pytest.approx(-1e3 * drop, rel=1e-6)


PROPPED = brentq(lambda u: math.tan(u) - u, 4.4, 4.6) ** 2 / math.pi**2
SPRUNG = brentq(lambda u: u * math.tan(u) - 9000 * 6 / EI, 0.1, 1.5) ** 2 / math.pi**2


@pytest.mark.parametrize(
    ("supports", "member", "factor"),
    [
        ({"A": "fixed"}, None, 0.25),
        (PINNED_COLUMN, None, 1),
        ({"A": "fixed", "B": {"fix": ["ux"]}}, None, PROPPED),
        ({"A": "fixed", "B": {"fix": ["ux", "ry"]}}, None, 4),
        ({"A": "fixed", "B": {"fix": ["ux", "ry"]}}, {"hinges": ["start", "end"]}, 1),
        ({"A": {"fix": ["ux", "uz"], "springs": {"ry": 9000}}}, None, SPRUNG),
        ({"A": "pinned", "B": {"springs": {"ux": 100}}}, None, 600 / EULER),
    ],
)
def test_euler_loads(supports, member, factor):
    assert alpha(post([{"nodes": "B", "p": 100}], supports, member)) == pytest.approx(factor * EULER / 100, rel=1e-6)


def test_a_column_under_its_own_weight():
    critical = (1.5 * brentq(lambda z: jv(-1 / 3, z), 1, 3)) ** 2 * EI / 6**3
    assert alpha(post([{"members": "C", "q": 100}])) == pytest.approx(critical / 100, rel=1e-6)


def test_a_force_that_changes_along_a_member_equals_many_short_members():
    loads = [{"members": "columns", "q": 450, "qx": 1}]
    nodes = {f"N{i}": [0, i / 5] for i in range(31)}
    members = {f"M{i}": bar(f"N{i}", f"N{i + 1}") for i in range(30)}
    many = solved(elastic(loads, nodes=nodes, members=members, supports={"N0": "fixed"}, analysis={"order": 2}))
    assert solved(post(loads))["reactions"]["A"]["my"] == pytest.approx(many["reactions"]["N0"]["my"], rel=1e-5)


def test_the_mode_of_a_pinned_column_is_a_sine():
    mode = stability(post([{"nodes": "B", "p": 100}], PINNED_COLUMN)).combinations["U"]["mode"]["members"]["C"]
    assert mode["ux"] == pytest.approx(np.sin(np.pi * np.array(mode["x"]) / 6), abs=1e-5)


def test_nothing_compressed_has_no_critical_load():
    assert alpha(post([{"nodes": "B", "p": -100, "fx": 1}])) is None


@pytest.mark.parametrize(("supports", "factor"), [({"A": "fixed"}, 0.25), (PINNED_COLUMN, 1)])
@pytest.mark.parametrize("share", [1.001, 1.5, 10])
@pytest.mark.parametrize("push", [0, 3])
def test_beyond_buckling_there_is_no_result(supports, factor, share, push):
    model = post([{"nodes": "B", "p": share * factor * EULER}, {"members": "C", "qx": push}], supports)
    for work in (analyse, stability, lambda model: analyse(model, order="auto")):
        with pytest.raises(EquilibriumError, match=f"αcr = {1 / share:.3f}"):
            work(model)
    assert any("beyond the buckling load" in warning for warning in analyse(model, order=1).warnings)


def test_calcpad_magnified_moment():
    """CalcpadCE's column: 228 kNm over 1 − N/NB, exact for a sine-shaped moment, so given here as the bow."""
    ei, length = 33_172, 4.0
    x = np.linspace(0, length, 41)
    q = 228 * (np.pi / length) ** 2 * np.sin(np.pi * x / length)
    loads = [{"members": "C", "qx": [q[i], q[i + 1]], "from": x[i], "to": x[i + 1]} for i in range(40)]
    model = column(
        length,
        1200,
        supports=PINNED_COLUMN,
        loads=loads,
        analysis={"order": 2, "imperfections": False, "stiffness": "gross"},
        section=rectangle(300, 700, material="c"),
        materials={"c": {"fck": 20, "ecm": ei * 1e9 / (300 * 700**3 / 12)}},
    )
    assert alpha(model) * 1200 == pytest.approx(20_462.2, rel=1e-4)
    assert max(solved(model)["members"]["C"]["my"]) == pytest.approx(242.2, rel=1e-3)


def test_nominal_stiffness_is_the_default_for_ultimate_second_order():
    model = column(
        5,
        300,
        10,
        analysis={"order": 2, "imperfections": False},
        section=rectangle(400, 400, material="c"),
        materials={"c": {"fck": 25, "ecm": 30_000, "creep": 2}},
    )
    k = math.sqrt(300 / (0.3 / 2 * 30e6 / 1.2 * 0.4**4 / 12))
    assert solved(model)["reactions"]["A"]["my"] == pytest.approx(-10 * math.tan(5 * k) / k, rel=1e-6)


def test_a_cracked_cantilever_against_an_integration_of_its_fibres():
    section = rectangle(300, 400, material="c", layers=layers((45, 900, 20), (355, 900, 20)))
    model = column(
        5,
        300,
        16,
        section=section,
        materials={"c": {"fck": 25, "ecm": 31_000, "fctm": 2.6}},
        analysis={"order": 2, "stiffness": "zeta", "imperfections": False},
    )
    arm = np.concatenate([np.arange(-199.9, 200, 0.2), [-155, 155]])
    whole = np.concatenate([np.full(2000, 60 * 31_000.0), [900 * 2e5] * 2])
    shape, moments, curvatures = np.stack([arm**0, arm]), np.linspace(0, 150e6, 301), []
    for moment in moments:
        states, stiffness = [], whole
        for _ in range(12):
            states.append(np.linalg.solve(shape * stiffness @ shape.T, [-3e5, moment]))
            stiffness = whole * np.append((states[-1] @ shape)[:-2] < 0, [1, 1])
        zeta = 1 - (2.6 / max(31_000 * states[0] @ [1, 200], 2.6)) ** 2
        curvatures.append(zeta * states[-1][1] + (1 - zeta) * states[0][1])
    x = np.arange(2.5, 5000, 5.0)
    sway = 0 * x
    for _ in range(60):
        kappa = np.interp(16e3 * (5000 - x) + 3e5 * (sway[-1] - sway), moments, curvatures)
        sway = np.cumsum(np.cumsum(kappa) - kappa / 2) * 25
    assert solved(model)["nodes"]["B"]["ux"] == pytest.approx(sway[-1], rel=3e-3)
