"""Bars, seats, arms and storeys that are not what they seem at first sight."""

import math

import pytest
from builders import row
from load_path_models import JOIST, PINS, along, concrete, level, reversed_members, split, structure

from campata.analysis.fe_model import FEModel
from campata.analysis.frame_analysis import frame_of
from campata.model import Model
from campata.model.errors import ModelError
from campata.verify import check, design
from campata.verify.concrete.schedule import Schedule

EI = 210e6 * 8356e-8
"""kN·m², of an IPE 300."""
FC90 = 0.6 * 2.5 / 1.45
"""MPa, of GL24h under a permanent load."""
BOND = 450 / 1.15 / (4 * 2.25 * 0.7 * 0.7 * 0.3 * 25 ** (2 / 3) / 1.5)
"""l_bd/φ in C25/30, in poor bond."""
HELD = {"restraints": "full"}
LINEAR = {"order": 1, "imperfections": False}
RETYPED = pytest.mark.parametrize("retyped", [dict, split, reversed_members])


def checked(tables):
    return check(Model(**tables))


def worst(verdict, name):
    rows = (each for each in verdict.checks if each.check == name and each.utilisation)
    return max(rows, key=lambda each: each.utilisation)


def glulam(b, h):
    return {"b": b, "h": h, "material": "GL24h"}


def test_each_set_of_staggered_bars_counts_by_its_own_anchorage():
    def beam(bottom, *bars):
        loads = [{"members": "AB", "p": 335, "at": at} for at in (1.4, 6.6)] + [{"members": "AB", "q": 37}]
        section = concrete(600, 800, "2d16", bottom, "4d10/110", "C25/30", cover=30)
        supports, more = {"A": "pinned", "B": "roller"}, {"sections": {"s": section}, "reinforcement": list(bars)}
        return checked(structure(level("AB", 0, 8), along("A B"), supports, loads, **more))

    three, six = (row(beam(bars), "bending").capacity for bars in ("3d26", "6d26"))
    sets = ({"members": "AB", "from": x, "to": 8 - x, "bottom": bars} for x, bars in ((0.08, "6d26"), (1.05, "9d26")))
    found = worst(beam("3d26", *sets), "anchorage")
    assert (found.status, found.capacity) == ("fail", pytest.approx(three + 970 / (26 * BOND) * (six - three), 2e-3))


def cantilever(length, p, section):
    loads = [{"nodes": "B", "p": p}]
    return structure(level("AB", 0, length), along("A B"), {"A": "fixed"}, loads, sections={"s": section})


@RETYPED
def test_bars_have_only_their_leg_within_the_shift_of_a_free_tip(retyped):
    verdict = checked(retyped(cantilever(0.8, 100, concrete(800, 260, "5d24", "2d12", "6d8/110", "C25/30"))))
    found = worst(verdict, "anchorage")
    reach = found.values["a_l"]
    assert found.demand == pytest.approx(130 * 0.8)
    assert found.capacity / found.values["m_rd_whole"] == pytest.approx((800 - reach + 190) / (24 * BOND), 1e-3)
    assert "190 mm" in found.reason


def test_the_schedule_has_the_leg_at_a_free_tip():
    fe_model = FEModel(frame_of(Model(**cantilever(2, 10, concrete(300, 500, "3d16", "2d12", material="C25/30")))))
    assert Schedule(fe_model).cuts[0].pieces[0].anchorages == pytest.approx((16e-3 * BOND, 0.43), 1e-3)


@pytest.mark.parametrize(("length", "p", "h"), [(1.2, 170, 500), (0.8, 60, 260), (2.5, 40, 500)])
def test_a_designed_cantilever_is_anchored(length, p, h):
    tables = cantilever(length, p, {"b": 400, "h": h, "material": "C25/30"})
    assert check(design(Model(**tables)).model).status == "pass"


@RETYPED
@pytest.mark.parametrize("hinges", [(["end"], ["start"]), (["end"], []), ([], ["start"])])
def test_beams_that_butt_have_half_of_their_seat(hinges, retyped):
    members = {name: {"hinges": own} | HELD for name, own in zip(("A B", "B C"), hinges, strict=True)}
    supports = {name: {"fix": ["uz"] + ["ux"] * (name == "A"), "width": 300} for name in "ABC"}
    loads = [{"members": ["AB", "BC"], "q": 10}]
    tables = structure(level("ABC", 0, 6, 7.5), members, supports, loads, sections={"s": glulam(160, 600)})
    assert worst(checked(retyped(tables)), "bearing").utilisation == pytest.approx(39e3 / (150 * 160 * FC90))


@pytest.mark.parametrize("degrees", [20, 32, 36, 55])
def test_a_rafter_bears_square_to_its_grain(degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    supports = {"A": {"fix": ["ux", "uz"], "width": 400}, "B": {"fix": ["uz"], "angle": degrees, "width": 60}}
    nodes, loads = {"A": [0, 0], "B": [4 * cos, 4 * sin]}, [{"members": "AB", "q": 11}]
    tables = structure(nodes, along("A B", **HELD), supports, loads, sections={"s": glulam(140, 520)})
    tables["analysis"] = LINEAR
    assert worst(checked(tables), "bearing").utilisation == pytest.approx(1.3 * 22e3 * cos / (60 * 140 * FC90))


@pytest.mark.parametrize(("hinged", "force"), [("A B", 1.3), ("A T", 131.3)])
def test_a_post_on_the_support_presses_only_on_a_beam_that_runs_under_it(hinged, force):
    tables = structure(
        {"A": [0, 0], "B": [4, 0], "T": [0, 3]},
        {"A B": HELD, "A T": {}} | {hinged: {"hinges": ["start"]} | HELD},
        {"A": {"fix": ["ux", "uz"], "width": 200}, "B": {"fix": ["uz"], "width": 200}, "T": {"fix": ["ux"]}},
        [{"members": "AB", "q": 0.5}, {"nodes": "T", "p": 100}],
        sections={"s": glulam(200, 200)},
        analysis=LINEAR,
    )
    assert worst(checked(tables), "bearing").demand == pytest.approx(force)


def test_a_short_overhang_takes_a_width_but_a_short_span_does_not():
    def beam(last):
        spans = {"spans": [4, 0.3], "section": "s", "supports": ["pinned", "roller", last], "support_width": 200}
        return Model(sections={"s": glulam(120, 240)}, beam=spans | HELD)

    assert check(beam("free")).status == "pass"
    with pytest.raises(ModelError, match="more than half"):
        check(beam("roller"))


@RETYPED
def test_a_link_does_not_make_a_cantilever_a_span(retyped):
    members, supports = {"A B": HELD, "B C": PINS}, {"A": "fixed", "C": "roller"}
    tables = structure(level("ABC", 0, 3, 9), members, supports, [{"nodes": "B", "p": 50}])
    found = worst(checked(retyped(tables)), "deflection")
    assert (found.demand, found.capacity) == pytest.approx((50e3 * 27 / (3 * EI), 24), 1e-3)


def test_the_arm_of_a_gerber_beam_is_a_cantilever():
    members, supports = along("A B C", **HELD) | {"C D": PINS}, {"A": "pinned", "B": "roller", "D": "roller"}
    verdict = checked(structure(level("ABCD", 0, 6, 8, 14), members, supports, [{"nodes": "C", "p": 30}]))
    found = row(verdict, "deflection", "BC")
    assert (found.demand, found.capacity) == pytest.approx((30e3 * 4 * 8 / (3 * EI), 16), 1e-3)


@pytest.mark.parametrize("edge", [PINS, {}])
def test_splayed_brackets_are_cantilevers(edge):
    nodes = {"A": [0, 0, 0], "B": [1, 2, 0], "C": [7, 2, 0], "D": [8, 0, 0]}
    members = {"A B": HELD, "B C": edge | HELD, "D C": HELD}
    tables = structure(nodes, members, {"A": "fixed", "D": "fixed"}, [{"nodes": ["B", "C"], "p": 30}])
    found = row(checked(tables), "deflection", "AB")
    assert (found.demand, found.capacity) == pytest.approx((30e3 * 5**1.5 / (3 * EI), 8 * 5**0.5), 5e-3)


def overhang(*loads, section=JOIST, length=0.15):
    members, supports = along("A B C", **HELD), {"A": "pinned", "B": "roller"}
    return checked(structure(level("ABC", 0, 7, 7 + length), members, supports, loads, sections={"s": section}))


def test_an_overhang_that_its_back_span_lifts_takes_a_third_of_the_limit_of_that_span():
    found = row(overhang({"members": "AB", "q": 13}), "deflection", "BC")
    assert (found.demand, found.capacity) == pytest.approx((150 * 13 * 7**3 / (24 * EI), 28 / 3), 1e-3)
    cracked = overhang({"members": "AB", "q": 13}, section=concrete(300, 400, "2d16", "4d16"))
    assert row(cracked, "deflection", "BC").capacity == pytest.approx(28 / 3)


@pytest.mark.parametrize("p", [40, -40])
def test_an_overhang_that_its_own_load_bends_keeps_its_own_limit(p):
    found = row(overhang({"nodes": "C", "p": p}, length=1), "deflection", "BC")
    assert (found.demand, found.capacity) == pytest.approx((40e3 * 8 / (3 * EI), 8), 1e-3)


@pytest.mark.parametrize("degrees", [-2, -20])
def test_a_loaded_beam_in_tension_is_still_a_beam(degrees):
    tables = structure(
        level("AB", 0, 4),
        along("A B"),
        {"A": "pinned", "B": "pinned"},
        [{"members": "AB", "q": 8}, {"case": "t", "members": "AB", "temperature": degrees}],
        sections={"s": concrete(300, 500, "3d16", "3d16", "d6/350", "C25/30")},
        cases={"g": {"kind": "G1"}, "t": {"kind": "Q", "category": "temperature"}},
    )
    assert row(checked(tables), "minimum_stirrups").utilisation == pytest.approx(450 / (18 * math.pi / 0.35))


def test_a_timber_post_that_stands_free_is_a_cantilever():
    loads, sections = [{"members": "AB", "qx": 1.1}], {"s": glulam(140, 140)}
    tables = structure({"A": [0, 0], "B": [0, 3]}, along("A B"), {"A": "fixed"}, loads, sections=sections)
    found = row(checked(tables | {"cases": {"g": {"kind": "Q", "category": "wind"}}}), "deflection_variable")
    assert (found.demand, found.capacity) == pytest.approx((1.1 * 3000**4 / (8 * 11500 * 140**4 / 12), 20), 1e-3)


def frame(storeys):
    nodes = {f"{line}{k}": [x, 3 * k] for line, x in (("A", 0), ("B", 4)) for k in range(storeys + 1)}
    members = along(list(nodes)[: storeys + 1], **HELD) | along(list(nodes)[storeys + 1 :], **HELD)
    members |= {f"A{k} B{k}": HELD for k in range(1, storeys + 1)}
    loads = [{"members": f"A{k}B{k}", "q": 15} for k in range(1, storeys + 1)] + [{"nodes": "A1", "fx": 20}]
    return nodes, members, {"A0": "pinned", "B0": "pinned"}, loads


def drifts(nodes, members, supports, loads):
    verdict = checked(structure(nodes, members, supports, loads, analysis=LINEAR))
    return [worst(verdict, name) for name in ("drift", "total_drift")]


@pytest.mark.parametrize("link", [{}, {"B2 C2": PINS}])
def test_a_hall_does_not_hide_the_storeys_of_its_annex(link):
    nodes, members, supports, loads = frame(2)
    nodes |= {"C0": [5, 0], "C2": [5, 6], "D0": [17, 0], "D2": [17, 6]}
    members |= along("C0 C2 D2 D0", **HELD) | link
    supports, loads = supports | {"C0": "fixed", "D0": "fixed"}, [*loads, {"members": "C2D2", "q": 20}]
    rows = [each for each in checked(structure(nodes, members, supports, loads)).checks if each.check == "drift"]
    assert (rows[0].values["level"], rows[0].capacity) == pytest.approx((3, 10))


@pytest.mark.parametrize(("storeys", "height"), [(1, 0.4), (1, 0.8), (2, 3)])
def test_a_mast_is_no_storey(storeys, height):
    nodes, members, supports, loads = frame(storeys)
    nodes, members = nodes | {"M": [0, 3 * storeys + height]}, members | {f"A{storeys} M": HELD}
    storey, total = drifts(nodes, members, supports, [*loads, {"members": f"A{storeys}M", "qx": 0.05}])
    assert (storey.capacity, total.capacity) == pytest.approx((10, 6 * storeys))
    assert (total.status == "info") == (storeys == 1)


def test_weight_alone_makes_a_steel_column_drift():
    nodes, loads = {"A": [0, 0], "B": [0, 4], "C": [1, 4]}, [{"nodes": "C", "p": 30}]
    verdict = checked(structure(nodes, along("A B C", **HELD), {"A": "fixed"}, loads, analysis=LINEAR))
    assert (row(verdict, "drift").demand, row(verdict, "drift").status) == (pytest.approx(30e3 * 8 / EI, 1e-3), "fail")
