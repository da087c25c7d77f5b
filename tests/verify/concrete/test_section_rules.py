"""Rules of concrete sections that are easy to make too kind or too harsh."""

import math

import pytest
from builders import bar, rectangle, row, section_of

from campata.model import Model
from campata.verify import check, check_section

PERMANENT = {"g": {"kind": "G1"}}
WINDY = PERMANENT | {"w": {"kind": "Q", "category": "wind"}}


def span(length, section, q, role="beam", **tables):
    return Model(
        sections={"s": section},
        beam={"spans": [length], "section": "s", "role": role},
        cases=PERMANENT,
        loads=[{"case": "g", "members": "beams", "q": q}],
        **tables,
    )


def member(section, end, loads, supports=None, keys=None, **tables):
    return Model(
        **{
            "self_weight": False,
            "sections": {"s": section},
            "nodes": {"A": [0] * len(end), "B": end},
            "members": {"M": bar("A", "B", section="s", **keys or {})},
            "supports": supports or {"A": "fixed"},
            "cases": WINDY if any(load["case"] == "w" for load in loads) else PERMANENT,
            "loads": loads,
            **tables,
        }
    )


@pytest.mark.parametrize("lean", [0, 1e-5, 0.01])
def test_a_post_a_hair_off_plumb_keeps_its_axes(lean):
    """Wpl,z of an IPE 300 is 125.2 cm³."""
    post = member({"profile": "IPE 300", "material": "S275"}, [0, lean, 3], [{"case": "w", "nodes": "B", "fy": 8}])
    assert row(check(post), "bending").utilisation == pytest.approx(1.5 * 8 * 3 / (0.1252 * 275 / 1.05), rel=1e-3)


@pytest.mark.parametrize(
    ("material", "needed"),
    [("Rck 30", 25), ({"rck": 30}, 25), ({"class": "Rck 30"}, 25), ("Rck 29", 30), ("Rck 43", 25), ("Rck 45", 20)],
)
def test_a_cube_strength_earns_the_cover_of_its_class(material, needed):
    """Circolare Tab. C4.1.IV: 25 mm in a beam from C25/30, 20 mm from C35/45, and 5 mm more below."""
    tables = {} if isinstance(material, str) else {"materials": {"m": material}}
    section = rectangle(material="m" if tables else material)
    assert row(check(span(4, section, 10, **tables)), "cover").demand == needed


@pytest.mark.parametrize(("aggregate", "gap"), [(16, 25), (25, 30), (32, 37)])
def test_rows_of_bars_leave_room_for_the_aggregate(aggregate, gap):
    section, tables = rectangle(300, 600, cover=35, bottom=["4ø20", "3ø20"]), {"detailing": {"aggregate": aggregate}}
    assert section_of(section, **tables).d == pytest.approx(547 - 3 / 7 * (20 + gap))
    assert check(span(7, section, 25, **tables)).status == "pass"


def test_cracks_form_sooner_under_ntc():
    """The slab is at 2.99 MPa, between fctm/1.2 and fctm = 3.21 MPa."""
    slab = rectangle(1000, 300, material="C35/45", cover=50, top=None, bottom="4ø16", stirrups=None)
    tables = {"self_weight": False, "service": {"exposure": "XD3"}}
    area, d = 256 * math.pi, 242
    x = 15 * area / 1000 * (math.sqrt(1 + 2000 * d / (15 * area)) - 1)
    stress, rho = 48e6 / (area * (d - x / 3)), area / (1000 * (300 - x) / 3)
    found = row(check(span(4, slab, 24, "slab", **tables)), "crack_width_quasi_permanent")
    assert found.demand == pytest.approx((3.4 * 50 + 0.17 * 16 / rho) * 0.6 * stress / 2e5)
    assert (round(found.demand, 3), found.status) == (0.353, "fail")
    assert row(check(span(4, slab, 24, "slab", code="ec2", **tables)), "crack_width_quasi_permanent").demand == 0


FYD, LEG = 450 / 1.15, math.pi * 16
POST = rectangle(600, 600, material="C32/40", cover=35, top="4ø22", bottom="4ø22", sides="2ø22", stirrups="ø6/250")
SIMPLE = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz"]}}
STRIP = rectangle(1200, 180, material="C28/35", cover=30, top="6ø12", bottom="6ø12", stirrups=None)


def post(end, code, section=POST, **forces):
    loads = [{"case": "g", "nodes": "B", "p": 1300}, {"case": "w", "nodes": "B", **forces}]
    return check(member(section, end, loads, code=code))


@pytest.mark.parametrize(("end", "force"), [([0, 1.5], "fx"), ([0, 0, 1.5], "fx"), ([0, 0, 1.5], "fy")])
def test_ntc_2008_gives_a_column_its_truss_alone(end, force):
    truss = 0.9 * 548 * 18 * math.pi / 250 * FYD * 2.5 / 1e3
    old, new = (row(post(end, code, **{force: 200}), "shear") for code in ("ntc2008", "ntc2018"))
    assert (old.capacity, old.status, new.status) == (pytest.approx(truss), "fail", "pass")


def test_ntc_2008_does_not_reward_ties_that_are_too_far_apart():
    found = row(post([0, 1.5], "ntc2008", POST | {"stirrups": "ø6/600"}, fx=200), "shear")
    assert found.capacity == pytest.approx(0.9 * 548 * 18 * math.pi / 600 * FYD * 2.5 / 1e3)


def test_ntc_2008_leaves_a_slab_its_concrete_when_it_gets_stirrups():
    model = Model(code="ntc2008", sections={"s": STRIP | {"stirrups": "ø6/100"}})
    assert check_section(model, "s").uls["v_rd"] > 0.035 * 2**1.5 * 28**0.5 * 1200 * 138 / 1e3


@pytest.mark.parametrize("code", ["ntc2008", "ntc2018"])
def test_a_torque_that_equilibrium_needs_takes_the_truss(code):
    """The tube has t = 150 and A = 450². Torque and shear share the ties, at cot θ = 2.5."""
    found, leg = row(post([0, 0, 1.5], code, fx=65, mz=22), "torsion"), 9 * math.pi / 250 * FYD * 2.5
    expected = 33e6 / (2 * 450**2 * leg) + 1e3 * abs(found.values["v_ed"]) / (0.9 * 548 * 2 * leg)
    assert found.values["use_uncracked"] < 1
    assert (found.utilisation, expected) == pytest.approx((expected, 1.71), abs=5e-3)


def grillage(far_end, **more):
    """A strip S that frames into the side of a beam."""
    return check(
        Model(
            sections={"g": rectangle(material="C28/35", cover=35, top="3ø16", bottom="4ø18"), "s": STRIP},
            nodes={"A": [0, 0, 0], "B": [1.2, 0, 0], "C": [5, 0, 0], "D": [1.2, more.pop("length", 3.5), 0]},
            members={"G1": bar("A", "B", section="g"), "G2": bar("B", "C", section="g"),
                     "S": bar("B", "D", section="s", role="slab")},
            supports={"A": SIMPLE["A"], "C": {"fix": ["uy", "uz", "rx"]}} | far_end,
            analysis={"torsion_factor": 0.2},
            cases=PERMANENT,
            loads=[{"case": "g", "members": ["G1", "G2"], "q": 20}, {"case": "g", "members": "S", "q": 6}],
        )
    )  # fmt: skip


def test_an_uncracked_slab_needs_no_stirrups_for_a_torque_of_compatibility():
    verdict = grillage({"D": "fixed"})
    found = row(verdict, "torsion", "S")
    assert (verdict.status, found.values["equilibrium"]) == ("pass", 0)
    assert found.utilisation == pytest.approx(found.demand / 23 + row(verdict, "shear", "S").utilisation, rel=0.02)


def test_both_parts_of_a_beam_that_holds_a_balcony_are_twisted_by_equilibrium():
    verdict = grillage({}, length=2.0)
    assert [row(verdict, "torsion", name).values["equilibrium"] for name in ("G1", "G2")] == [1, 1]


@pytest.mark.parametrize(("torque", "status"), [(0.5, "pass"), (5, "fail")])
def test_a_cantilever_strip_without_stirrups_takes_only_a_slight_torque(torque, status):
    model = member(STRIP, [1.5, 0, 0], [{"case": "g", "nodes": "B", "p": 5, "mx": torque}], keys={"role": "slab"})
    assert check(model).status == status


@pytest.mark.parametrize(("length", "p", "cause"), [(3, 62, "bending"), (1, 165, "shear")])
def test_a_small_torque_is_not_blamed_for_another_failure(length, p, cause):
    section = rectangle(
        top="4ø20" if cause == "bending" else "5ø26", stirrups="ø8/100" if cause == "bending" else "ø8/250"
    )
    verdict = check(member(section, [length, 0, 0], [{"case": "g", "nodes": "B", "p": p, "mx": 1}]))
    assert (row(verdict, cause).status, row(verdict, f"{cause}_with_torsion").status) == ("fail", "fail")
    assert (row(verdict, "torsion").demand, row(verdict, "torsion").status) == (pytest.approx(1.3), "pass")


@pytest.mark.parametrize("code", ["ntc2018", "ntc2008", "ec2"])
@pytest.mark.parametrize(("pull", "push"), [(30, 0.05), (30, 2.0), (200, 0.05)])
def test_a_little_tension_does_not_leave_a_beam_without_sideways_resistance(code, pull, push):
    section = rectangle(250, 500, material="C28/35", cover=35, top="3ø16", bottom="3ø16", stirrups="ø8/250")
    loads = [{"case": "g", "nodes": "B", "fx": pull}, {"case": "w", "members": "M", "qy": push}]
    verdict = check(member(section, [5, 0, 0], loads, SIMPLE, self_weight=True, code=code))
    assert row(verdict, "shear").utilisation < 0.25
    assert verdict.status == "pass" or (pull, code) != (30, "ntc2018")


def test_a_tie_without_stirrups_takes_only_a_negligible_shear():
    model = Model(sections={"s": STRIP})
    little, more = (check_section(model, "s", n=200, vz=v).uls["shear_utilisation"] for v in (0.2, 20))
    assert (little, more) == (pytest.approx(200 / (0.01 * 0.3 * 28 ** (2 / 3) * 216_000)), 999)


@pytest.mark.parametrize(("end", "rotation"), [([0, -3], 0), ([0, -3], 90), ([0, 0, -3], 0), ([0, 0, -3], 30)])
@pytest.mark.parametrize("nudge", [0, 1e-3])
def test_a_hanger_cracks_most_on_its_bare_faces(end, rotation, nudge):
    """A long face has its bars 56 mm in, and four of them within 2.5 times that."""
    section = rectangle(400, 800, material="C28/35", cover=35, top="6ø26", bottom="6ø26")
    loads = [{"case": "g", "nodes": "B", "p": 1250, "fx": nudge}]
    found = row(check(member(section, end, loads, keys={"rotation": rotation})), "crack_width_quasi_permanent")
    one, fctm = 169 * math.pi, 0.3 * 28 ** (2 / 3)
    rho, ratio = 4 * one / (140 * 800), 2e5 / (22_000 * 3.6**0.3)
    strain = (1250e3 / (12 * one) - 0.4 * fctm / rho * (1 + ratio * rho)) / 2e5
    assert found.demand == pytest.approx((3.4 * 43 + 0.34 * 26 / rho) * strain, rel=2e-3)


def test_the_cracks_at_the_edge_of_a_wall_strip_are_not_spaced_by_its_width():
    model = Model(sections={"s": rectangle(1000, 300, cover=35, top="8ø16", bottom="8ø16", stirrups=None)})
    rho = 2 * 64 * math.pi / (300 * 2.5 * 43)
    crack = check_section(model, "s", n=700).service["crack"]
    assert crack["sr_max"] == pytest.approx(3.4 * 35 + 0.34 * 16 / rho)
