"""Natural frequencies against closed forms and published frames."""

import math

import numpy as np
import pytest
from builders import EI, bar, beam, elastic, general, rectangle, row, solved

from campata.analysis import EquilibriumError, modes
from campata.model import ModelError
from campata.verify import check

G = 9.80665


def test_a_simple_beam_entered_as_one_member():
    found = modes(elastic([{"members": "S1", "q": 2 * G}], beam={"spans": [6]}), 3)
    expected = [n**2 * math.pi / 72 * math.sqrt(EI / 2) for n in (1, 2, 3)]
    assert [mode["frequency"] for mode in found.modes] == pytest.approx(expected, rel=2e-4)
    assert found.modes[0]["frequency"] == pytest.approx(expected[0], rel=1e-6)
    assert (found.mass, found.modes[0]["mass"]["z"]) == pytest.approx((12, 8 / math.pi**2), rel=1e-5)


def test_a_mass_inside_a_member_has_no_more_modes_than_directions():
    found = modes(elastic([{"members": "S1", "p": 5 * G, "at": 2}], area=1e4, beam={"spans": [6]})).modes
    expected = [math.sqrt(k / 5) / (2 * math.pi) for k in (18 * EI / 64, 2e5 / 2)]
    assert [mode["frequency"] for mode in found] == pytest.approx(expected)


def test_a_round_post_has_two_equal_modes():
    tables = {"nodes": {"A": [0, 0, 0], "B": [0, 0, 4]}, "members": {"C": bar("A", "B")}, "supports": {"A": "fixed"}}
    found = modes(elastic([{"members": "C", "q": G}], sections={"s": general(1e6, 1e9, 1e9)}, **tables), 2).modes
    assert [mode["frequency"] for mode in found] == pytest.approx(
        [1.87510407**2 / 16 * math.sqrt(EI) / (2 * math.pi)] * 2
    )


def test_no_mass_is_refused():
    with pytest.raises(ModelError, match="no mass"):
        modes(elastic([{"nodes": "N1", "p": 1}], beam={"spans": [6]}))


def seven_storeys(loads, is_space):
    """The SAP2000 verification frame, by way of OpenSees' PortalFrame2d.tcl. Kips and inches stand as kN and m."""
    outer, inner = (
        [(72.3, 3230)] * 3 + [(62.1, 2670)] * 2 + [(51.7, 2150)] * 2,
        [(84.4, 3910)] * 3 + [(72.3, 3230)] * 2 + [(62.1, 2670)] * 2,
    )
    beams, levels = (
        [(47.1, 5120)] * 2 + [(38.3, 4020)] * 2 + [(32.5, 3330)] * 3,
        np.cumsum([0, 162, 162, *[156] * 5]).tolist(),
    )
    nodes = {f"N{i}_{j}": [360 * i, *[0] * is_space, z] for i in range(3) for j, z in enumerate(levels)}
    parts = {
        f"C{i}_{j}": (f"N{i}_{j}", f"N{i}_{j + 1}", (inner if i == 1 else outer)[j]) for i in range(3) for j in range(7)
    }
    parts |= {f"B{i}_{j}": (f"N{i}_{j + 1}", f"N{i + 1}_{j + 1}", beams[j]) for i in range(2) for j in range(7)}
    return elastic(
        loads,
        e=29.5,
        nodes=nodes,
        members={name: bar(start, end, section=name) for name, (start, end, _) in parts.items()},
        sections={
            name: general(1e6 * area, 1e12 * inertia, 1e20, 1e20) for name, (*_, (area, inertia)) in parts.items()
        },
        supports={f"N{i}_0": "fixed" for i in range(3)},
        diaphragms={f"F{j}": {"z": z} for j, z in enumerate(levels[1:])},
    )


@pytest.mark.parametrize("is_space", [False, True])
def test_the_seven_storey_frame(is_space):
    pushes = [{"diaphragms": f"F{j}", "fx": fx} for j, fx in enumerate((2.5, 5, 7.5, 10, 12.5, 15, 20))]
    result = solved(seven_storeys(pushes, is_space))
    found = result["nodes"]["N0_7"]["ux"] / 1e3, result["members"]["C0_0"]["n"][0], -result["reactions"]["N0_0"]["my"]
    assert found == (pytest.approx(1.45076, abs=5e-6), pytest.approx(69.99, abs=5e-3), pytest.approx(2324.68, abs=5e-3))
    # The source's masses move sideways alone. On the middle column, ours have vertical modes apart from those.
    masses = [{"nodes": [f"N1_{j}" for j in range(1, 8)], "p": 0.49 * G}]
    periods = [mode["period"] for mode in modes(seven_storeys(masses, is_space), 21).modes if mode["mass"]["x"] > 1e-6]
    assert periods == pytest.approx([1.2732, 0.4313, 0.2420, 0.1602, 0.1190, 0.0951, 0.0795], abs=6e-5)


def test_the_frame_of_bathe_and_wilson():
    """Bathe and Wilson (1972), by way of OpenSees' EigenFrame.tcl. Kips and feet stand as kN and m."""
    grid = {"bays_x": [20] * 10, "storeys": [10] * 9, "column": "s", "beam": "s"}
    model = elastic(
        [{"members": ["beams", "columns"], "q": 3 * G}],
        area=3e6,
        iy=1e12,
        e=432,
        grid=grid,
        vibration={"mass": "lumped"},
    )
    found = [(2 * math.pi * mode["frequency"]) ** 2 for mode in modes(model, 3).modes]
    assert found == pytest.approx([0.589541, 5.52695, 16.5878], rel=1e-5)


def test_the_floor_check_lies_between_the_cracked_and_the_uncracked_frequency():
    section = rectangle(400, 600, layers=[{"depth": 550, "area": 3000, "diameter": 24}], stirrups="ø8/150")
    steel, mass, ecm = 3000 * 200 / 31.476, (6 + 20 + 0.5 * 10) / G, 31_476e3
    x = steel / 400 * (math.sqrt(1 + 2 * 400 * 550 / steel) - 1)
    inertias = 400 * x**3 / 3 + steel * (550 - x) ** 2, 400 * 600**3 / 12 + 250**2 / (1 / steel + 1 / 240_000)
    cracked, uncracked = (math.pi / 162 * math.sqrt(ecm * inertia / 1e12 / mass) for inertia in inertias)
    found = row(check(beam([9], 20, 10, section)), "vibration")
    assert (found.demand, found.status, found.x) == (3, "pass", pytest.approx(4.5))
    assert cracked < found.capacity < 1.05 * cracked < uncracked
    assert row(check(beam([9], 20, 10, section, vibration={"rhythmic": True})), "vibration").status == "fail"


@pytest.mark.parametrize("share", [0.5, 0.95, -3.0])
def test_an_axial_load_changes_the_frequency_only_if_asked(share):
    """For a pinned beam, f = f0·√(1 − P/Pcr) in each mode."""
    loads = [{"members": "S1", "q": 2 * G}, {"nodes": "N2", "fx": -share * math.pi**2 * EI / 36}]
    model, plain = elastic(loads, beam={"spans": [6]}), math.pi / 72 * math.sqrt(EI / 2)
    left_out, counted = modes(model, 2), modes(model, 2, axial=True)
    assert (left_out.modes[0]["frequency"], "leave out the axial load" in left_out.method) == (
        pytest.approx(plain),
        True,
    )
    expected = [n**2 * plain * math.sqrt(1 - share / n**2) for n in (1, 2)]
    assert [mode["frequency"] for mode in counted.modes] == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("is_space", [False, True])
def test_a_mass_on_a_post_softens_it_by_its_own_weight(is_space):
    def post(p):
        nodes = {"A": [0, *[0] * is_space, 0], "B": [0, *[0] * is_space, 4]}
        tables = {"nodes": nodes, "members": {"C": bar("A", "B")}, "supports": {"A": "fixed"}}
        return elastic([{"nodes": "B", "p": p}], sections={"s": general(1e6, 1e9, 2e9)}, **tables)

    k = math.sqrt(2000 / EI)
    stiffness = 2000 * k / (math.tan(4 * k) - 4 * k)
    found = modes(post(2000), 1, axial=True).modes[0]["frequency"]
    assert found == pytest.approx(math.sqrt(stiffness * G / 2000) / (2 * math.pi), rel=1e-4)
    with pytest.raises(EquilibriumError, match="buckling"):
        modes(post(3200), axial=True)
