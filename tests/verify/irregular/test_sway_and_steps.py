"""Bars at a change of depth, floors that columns do not show, corbels, clamped timber and soft springs."""

import math

import pytest
from load_path_models import PINS, TUBE, along, concrete, reversed_members, rows, split, structure, worst

from campata.model import Model
from campata.verify import check

RETYPED = pytest.mark.parametrize("retyped", [dict, split, reversed_members])
EI = 210e6 * 8356e-8


@pytest.mark.parametrize("retyped", [dict, reversed_members])
@pytest.mark.parametrize(("at_root", "beyond", "member", "h"), [(3, 5, "BC", 450), (5, 3, "AB", 1000)])
def test_a_station_keeps_its_own_depth_where_bars_stop_at_a_step(retyped, at_root, beyond, member, h):
    sections = {"s": concrete(300, 1000, f"{at_root}d20", "2d10"), "t": concrete(300, 450, f"{beyond}d20", "2d10")}
    nodes, members = {"A": [0, 0], "B": [0.6, 0], "C": [2.4, 0]}, {"A B": {}, "B C": {"section": "t"}}
    tables = structure(nodes, members, {"A": "fixed"}, [{"nodes": "C", "p": 60}], sections=sections)
    found = next(each for each in rows(retyped(tables), "shift_rule") if each.member == member)
    force = 3 * math.pi * 100 * 450 / 1.15
    lever = h - 53 - 0.416 * force / (0.81 * 300 * 0.85 * 32 / 1.5)
    assert found.values["m_rd_weaker"] == pytest.approx(force * lever / 1e6, rel=0.01)


@pytest.mark.parametrize("panels", [2, 3])
def test_bracing_in_parts_of_a_storey_hides_no_floor(panels):
    count = 3 * panels
    nodes = {f"{side}{k}": [x, 3.3 * k / panels] for side, x in (("L", 0), ("R", 2)) for k in range(count + 1)}
    members = along([f"L{k}" for k in range(count + 1)]) | along([f"R{k}" for k in range(count + 1)])
    members |= {f"L{k + step} R{k + 1}": PINS for k in range(count) for step in (0, 1)}
    floors = range(panels, count + 1, panels)
    loads = [{"members": [f"L{k}R{k}" for k in floors], "q": 5}, {"nodes": f"L{count}", "fx": 10}]
    tables = structure(nodes, members, {"L0": "pinned", "R0": "pinned"}, loads, sections={"s": TUBE})
    found = check(Model(**tables)).checks
    assert [each.values["height"] for each in found if each.check == "drift"] == pytest.approx([3.3] * 3)
    assert next(each for each in found if each.check == "total_drift").status != "info"


@RETYPED
def test_raked_legs_with_chamfered_knees_have_a_drift(retyped):
    """Half of the force goes to each pin. The sway of the knee is by virtual work, from the moments alone."""
    half = [(0, 0), (0.3, 4), (0.9, 4.8), (4, 4.8)]
    nodes = dict(zip("ABC", map(list, half), strict=False)) | {"D": [7.1, 4.8], "E": [7.7, 4], "F": [8, 0]}
    tables = structure(nodes, along("A B C D E F"), {"A": "pinned", "F": "pinned"}, [{"nodes": ["C", "D"], "fx": 15}])
    real, unit = ([min(z, top) / 2 - top / 8 * x for x, z in half] for top in (4.8, 4))
    pieces = zip(map(math.dist, half, half[1:]), real, real[1:], unit, unit[1:], strict=False)
    sway = 2 * 30 * sum(length * (a * (2 * c + d) + b * (c + 2 * d)) / 6 for length, a, b, c, d in pieces) / EI
    found = worst(retyped(tables | {"drift": {"limit": 300}}), "drift")
    assert (found.status, found.utilisation) == ("fail", pytest.approx(sway / (4 / 300), rel=0.03))


def hung(drop=3.5, **more):
    nodes = {"A": [0, 7], "B": [4, 7], "P": [0, 7 - drop], "Q": [4, 7 - drop]}
    members, loads = {"A P": {}, "B Q": {}, "P Q": PINS}, [{"nodes": ["P", "Q"], "fx": 20, "p": 10}]
    return structure(nodes, members, {"A": "fixed", "B": "fixed"}, loads, **more)


@RETYPED
def test_a_hung_floor_has_a_drift(retyped):
    found = worst(retyped(hung()), "drift")
    assert (found.status, found.demand) == ("fail", pytest.approx(1e3 * 20 * 3.5**3 / 3 / EI, rel=0.03))


def test_a_hung_floor_takes_the_limits_of_a_storey():
    assert worst(hung(code="ec2"), "drift").status == "info"
    assert any(each.member for each in rows(hung(drift={"seismic_limit": 200}), "drift_seismic"))


def test_a_shallow_roof_that_tips_over_is_not_passed():
    nodes, held = {"A": [0, 0, 0], "B": [3, 0, 1], "C": [6, 0, 0]}, {"fix": ["ux", "uy", "uz"], "springs": {"rx": 20}}
    tables = structure(
        nodes, along("A B C"), dict.fromkeys("AC", held), [{"nodes": "B", "fy": 2}], sections={"s": TUBE}
    )
    assert [each.status for each in rows(tables, "drift")] == ["not_checked"]


@pytest.mark.parametrize(("length", "at", "is_corbel"), [(0.75, 0.55, True), (1.5, 0.75, True), (1.5, 0.9, False)])
@pytest.mark.parametrize("head", [{}, {"B": {"width": 600}}])
def test_a_corbel_is_measured_from_the_face_of_its_column(head, length, at, is_corbel):
    sections = {"s": concrete(400, 600, "4d20", "4d20"), "k": concrete(400, 500, "6d16", "2d16")}
    nodes, members = {"A": [0, 0], "B": [0, 3], "T": [length, 3]}, {"A B": {}, "B T": {"section": "k"}}
    tables = structure(
        nodes, members, {"A": "fixed"} | head, [{"members": "BT", "p": 200, "at": at}], sections=sections
    )
    assert bool(rows(tables, "deep_beam")) == is_corbel


@pytest.mark.parametrize(("tip", "load"), [([2, 0], "p"), ([0, 2], "fx")])
@pytest.mark.parametrize(("force", "status"), [(1, "pass"), (8, "not_checked")])
def test_a_socket_bears_the_clamping_moment(tip, load, force, status):
    socket, sections = {"fix": ["ux", "uz", "ry"], "width": 400}, {"s": {"b": 160, "h": 320, "material": "GL24h"}}
    tables = structure(
        {"A": [0, 0], "B": tip}, along("A B"), {"A": socket}, [{"nodes": "B", load: force}], sections=sections
    )
    found = worst(tables, "bearing")
    assert (found.status, found.demand) == (status, pytest.approx(1.3 * force * (1 + 6 * 2 / 0.4), rel=0.01))


@pytest.mark.parametrize(("code", "name", "ratio"), [("ec2", "deflection", 125), ("ntc2018", "drift", 300)])
@pytest.mark.parametrize(("spring", "height", "flexibility"), [(0.01, 6, 72), (1e8, 3, 15.75)])
def test_a_post_is_measured_from_a_spring_only_if_that_holds_it(code, name, ratio, spring, height, flexibility):
    nodes, supports = {"A": [0, 0], "B": [0, 3], "C": [0, 6]}, {"A": "fixed", "B": {"springs": {"ux": spring}}}
    tables = structure(nodes, along("A B C"), supports, [{"nodes": "C", "fx": 10}], code=code)
    assert worst(tables, name).utilisation == pytest.approx(10 * flexibility / EI / (height / ratio), rel=0.04)
