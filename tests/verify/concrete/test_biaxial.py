"""Bending about both axes, sideways shear, torsion and drift."""

import math
from itertools import product

import numpy as np
import pytest
from builders import bar, layers, rectangle, row, section_of
from scipy.optimize import fsolve
from shapely import Polygon
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from campata.analysis import analyse
from campata.model import Model
from campata.model.codes import CODES
from campata.model.sections.biaxial import BiaxialDomain
from campata.model.sections.outline import polygon
from campata.model.sections.torsion import Tube, torsion_constant
from campata.verify import check, check_section, deflect
from campata.verify.concrete.rules.shear import v_rd_max
from campata.verify.concrete.rules.torsion import t_rd_c, t_rd_l, t_rd_s


def shaped(points, places, holes=()):
    bars = [{"y": y, "z": z, "diameter": 20} for y, z in places]
    return {"shape": "polygon", "material": "C30/37", "points": points, "holes": list(holes), "bars": bars}


SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
COLUMN = rectangle(300, 500, top="3ø20", bottom="3ø20", cover=35)
SECTIONS = {
    "column": COLUMN,
    "beam": rectangle(),
    "wall": rectangle(250, 2400, top="2ø16", bottom="2ø16", sides="9ø12"),
    "circle": {"shape": "circle", "d": 500, "material": "C25/30", "ring": "6ø20"},
    "L": shaped(
        [(-300, -300), (300, -300), (300, -50), (-50, -50), (-50, 300), (-300, 300)],
        [(-250, -250), (250, -250), (250, -100), (-100, -100), (-100, 250), (-250, 250)],
    ),
    "hollow": shaped((SQUARE * (400, 500)).tolist(), (SQUARE * (340, 440)).tolist(), [(SQUARE * (250, 350)).tolist()]),
}


def section(entry, code="ntc2018", **forces):
    return check_section(Model(sections={"s": entry}, code=code), "s", **forces)


@pytest.mark.parametrize("name", SECTIONS)
def test_resistance_against_structuralcodes(name):
    own, rng = section_of(SECTIONS[name]), np.random.default_rng(1)
    law = ParabolaRectangle(0.85 * own.material.fck / 1.5, -0.002, -0.0035, 2)
    steel = GenericMaterial(7850, ElasticPlastic(200_000, 450 / 1.15, eps_su=1.0))
    rings = [ring - own.outline.centre for ring in own.outline.rings]
    geometry = SurfaceGeometry(Polygon(rings[0], rings[1:]), GenericMaterial(2400, law), concrete=True)
    for place, each in zip(own.bar_places, own.bars, strict=True):
        geometry = add_reinforcement(geometry, tuple(place), each.diameter, steel)
    theirs, domain = BeamSection(geometry).section_calculator, BiaxialDomain(own, CODES["ntc2018"])
    for share in (0.0, 0.0, 0.01, -0.1, -0.25, -0.4, -0.55):
        n = share * own.area * 0.85 * own.material.fck / 1.5
        found = theirs.calculate_bending_strength(theta=rng.uniform(0, 2 * np.pi), n=n)
        use = domain.use(*np.array([[n], [-found.m_y], [found.m_z]]))[0]
        assert 0.9999 < use < 1.003


def test_the_exponent_formula_stands_beside_the_real_resistance():
    found = section(COLUMN, n=-850, my=120, mz=-60).uls
    values, alpha = found["biaxial"], 1 + 0.5 * (0.4 - 0.1) / 0.6
    assert values["alpha"] == pytest.approx(alpha)
    assert values["exponent_formula"] == pytest.approx(
        (120 / found["my_rd"]) ** alpha + (-60 / found["mz_rd"]) ** alpha
    )
    assert (
        max(120 / found["my_rd"], -60 / found["mz_rd"])
        < found["utilisation"]
        < 120 / found["my_rd"] - 60 / found["mz_rd"]
    )


def fibres(own, ratio, forces):
    """The stress plane a + b·y + c·z of the cracked section, on a grid of fibres; and the points of the concrete."""
    low, high = own.outline.rings[0].min(axis=0), own.outline.rings[0].max(axis=0)
    grid = low + (high - low) * (np.array(list(np.ndindex(240, 240))) + 0.5) / 240
    points = grid[own.outline.contains(grid)] - own.outline.centre
    concrete, steel = (np.column_stack([np.ones(len(each)), each / 100]) for each in (points, own.bar_places))

    def misfit(plane):
        total = (
            np.minimum(concrete @ plane, 0) @ concrete * np.prod((high - low) / 240)
            + ratio * (steel @ plane * own.bar_areas) @ steel
        )
        return total / 1e3 - (forces[0], -10 * forces[2], -10 * forces[1])

    return fsolve(misfit, (-1, -np.sign(forces[2]), -np.sign(forces[1]))) / (1, 100, 100)


@pytest.mark.parametrize("name", ["column", "beam", "circle", "L", "hollow"])
@pytest.mark.parametrize("forces", [(-300, 90, 40), (0, -60, 25), (80, 30, -20), (-2000, 20, 10)])
def test_service_stresses_against_fibres(name, forces):
    own = section_of(SECTIONS[name])
    a, *slopes = fibres(own, 15, forces)
    found = section(SECTIONS[name], **dict(zip(("n", "my", "mz"), forces, strict=True))).service
    expected = (
        -min(a + (own.outline.rings[0] - own.outline.centre) @ slopes),
        15 * max(*(a + own.bar_places @ slopes), 0),
    )
    assert (found["sigma_c"], found["sigma_s"]) == pytest.approx(expected, rel=2e-3, abs=1e-3)


def test_a_slight_second_moment_changes_little_and_a_turned_section_nothing():
    def results(entry, **forces):
        found = section(entry, n=-100, **forces)
        return [found.uls["utilisation"], *(found.service[key] for key in ("sigma_c", "sigma_s", "wk"))]

    places = [{"y": y, "z": z, "diameter": 20} for y, z in SQUARE * (100, 200)]
    turned = [{"y": each["z"], "z": each["y"], "diameter": 20} for each in places]
    expected = results(rectangle(bars=places), my=90)
    assert results(rectangle(bars=places), my=90, mz=1e-3) == pytest.approx(expected, rel=1e-3)
    assert results(rectangle(500, 300, bars=turned), mz=90) == pytest.approx(expected, rel=1e-3)


def test_torsion_constants():
    square = [(0, 0), (400, 0), (400, 400), (0, 400)]
    assert torsion_constant(section_of(rectangle(400, 400)).outline) == pytest.approx(0.1406 * 400**4, rel=3e-4)
    assert torsion_constant(polygon(square)) == pytest.approx(0.1406 * 400**4, rel=3e-4)
    assert torsion_constant(polygon([(0, 0), (400, 0), (200, 200 * 3**0.5)])) == pytest.approx(
        3**0.5 * 400**4 / 80, rel=1e-5
    )


def test_torsion_of_the_european_concrete_platforms_examples_6_6_and_6_7():
    box = Tube(0.0, 1.08e6, 4300)
    assert (700e6 / t_rd_s(box, 1, 435, 2.14), 700e6 / t_rd_l(box, 1, 435, 2.14)) == pytest.approx(
        (0.348, 6855), rel=5e-3
    )
    crushing, struts = t_rd_c(Tube(94, 83_636, 0), 0.616 * 17, 2), v_rd_max(400, 300, 0.616 * 17, 2)
    assert (crushing / 1e6, crushing / 1e6 * (1 - 350e3 / struts)) == pytest.approx((66, 20), rel=5e-3)


def test_torsion_of_calcpads_tee_beam():
    """Its worksheet "Combined Bending, Shear and Torsion", whose links are just enough at a strut of 33.87°."""
    entry = {
        "shape": "tee",
        "b": 250,
        "h": 500,
        "bf": 1200,
        "hf": 120,
        "material": "c",
        "cover": 20,
        "stirrups": "ø8/112",
    }
    entry["bars"] = [{"y": y, "z": z, "diameter": 32} for y, z in SQUARE * (84, 207)]
    model = Model(code="ec2", sections={"s": entry}, materials={"c": {"fck": 20, "alpha_cc": 0.85}})
    found = check_section(model, "s", vz=120, t=20).uls["torsion"]
    cot = 1 / math.tan(math.radians(33.87))
    tube, fyd = Tube(found["t_ef"], found["a_k"], found["u_k"]), 500 / 1.15
    assert (found["t_ef"], found["t_rd_c"]) == pytest.approx((83.33, 11.94), rel=2e-3)
    assert t_rd_c(tube, found["nu"] * found["fcd"], 1) / 1e6 == pytest.approx(36.2, rel=2e-3)
    assert (20e6 / t_rd_s(tube, 1, fyd, cot), 20e6 / t_rd_l(tube, 1, fyd, cot)) == pytest.approx(
        (0.222, 575.6), rel=2e-3
    )
    assert (found["cot_theta"], found["use_struts"], found["use_stirrups"]) == pytest.approx((cot, 1, 1), rel=4e-3)


CAGE = rectangle(bars=[{"y": y, "z": z, "diameter": 20} for y, z in SQUARE * (110, 200)], stirrups="ø8/150")


def test_torsion_with_shear_of_paganis_strutture_js():
    model = Model(sections={"s": CAGE}, parameters={"cot_theta_min": 1.5, "cot_theta_max": 1.5})
    found = check_section(model, "s", vz=50, t=20).uls["torsion"]
    assert [found[key] for key in ("t_rd_max", "t_rd_s", "t_rd_l", "use_struts")] == pytest.approx(
        [51.373, 32.961, 44.845, 0.515156], rel=5e-4
    )


def test_pure_torsion_balances_stirrups_and_bars():
    area, links, bars = 206.25 * 406.25, 16 * math.pi / 150, 400 * math.pi / 1225
    assert section(CAGE).uls["t_rd"] == pytest.approx(2 * area * 450 / 1.15 * math.sqrt(links * bars) / 1e6)
    heavy = CAGE | {"stirrups": "ø10/100", "bars": [each | {"diameter": 12} for each in CAGE["bars"]]}
    links, bars = 25 * math.pi / 100, 144 * math.pi / 1225
    assert section(heavy).uls["t_rd"] == pytest.approx(2 * area * 450 / 1.15 * bars / 1e6)
    assert section(heavy, "ntc2008").uls["t_rd"] == pytest.approx(2 * area * 450 / 1.15 * math.sqrt(links * bars) / 1e6)


@pytest.mark.parametrize("forces", [{"my": 95}, {"vz": 230}])
def test_torsion_and_another_force_that_each_pass_fail_together(forces):
    assert max(section(CAGE, **forces).uls["utilisation"], section(CAGE, t=28).uls["utilisation"]) < 1
    assert section(CAGE, t=28, **forces).uls["utilisation"] > 1


@pytest.mark.parametrize(
    "entry", [rectangle(stirrups=None), rectangle(layers=layers((450, 1200, 20)), stirrups="ø8/100")]
)
def test_under_ntc_no_cage_carries_no_torque(entry):
    assert (section(entry).uls["t_rd"], section(entry, t=5).uls["utilisation"] > 1) == (0, True)
    assert section(entry, "ec2", t=5).uls["utilisation"] < 1


def post(loads, cases=None, **tables):
    tables = {"nodes": {"A": [0, 0, 0], "B": [0, 0, 2]}, "members": {"C": bar("A", "B", section="s")}, **tables}
    tables |= {
        "cases": cases or {"g": {"kind": "G1"}},
        "loads": [{"case": "g", "nodes": "B", **load} for load in loads],
    }
    return Model(
        **{
            "sections": {"s": COLUMN},
            "supports": {"A": "fixed"},
            "self_weight": False,
            "analysis": {"order": 1, "imperfections": False},
            **tables,
        }
    )


def test_a_column_is_checked_on_forces_that_act_together():
    wind = {"kind": "Q", "category": "wind", "exclusive": "wind"}
    cases, loads = (
        {"g": {"kind": "G1"}, "x": wind, "y": wind},
        [{"p": 300}, {"case": "x", "fx": 60}, {"case": "y", "fy": 32}],
    )
    apart, together = (
        row(check(post(loads, own)), "bending") for own in (cases, cases | {"y": wind | {"exclusive": "other"}})
    )
    assert (apart.status, apart.values["my_ed"] * apart.values["mz_ed"], together.status) == ("pass", 0, "fail")


def test_the_search_finds_the_worst_of_all_patterns():
    rng, cases = np.random.default_rng(3), {f"q{k}": {"kind": "Q", "category": "E", "pattern": False} for k in range(9)}
    forces = rng.uniform((-60, -9, -6), (160, 9, 6), (9, 3))
    loads = [{"case": case, "p": p, "fx": fx, "fy": fy} for case, (p, fx, fy) in zip(cases, forces, strict=True)]
    totals = 1.5 * np.array(list(product((0, 1), repeat=9))) @ forces
    uses = BiaxialDomain(section_of(COLUMN), CODES["ntc2018"]).use(*(totals * (-1e3, -2e6, 2e6)).T)
    assert row(check(post(loads, cases)), "bending").utilisation == pytest.approx(uses.max(), rel=1e-9)


def test_shear_is_checked_in_each_direction_and_in_both():
    verdict = check(post([{"fx": 30, "fy": 30}]))
    upright, sideways = (section(COLUMN, **{key: 39}).uls["shear_utilisation"] for key in ("vz", "vy"))
    assert sideways > upright
    assert [row(verdict, name).utilisation for name in ("shear", "biaxial_shear")] == pytest.approx(
        [sideways, math.hypot(upright, sideways)]
    )


def test_a_twisted_member_gets_its_torsion_row():
    assert row(check(post([{"mz": 10}])), "torsion").utilisation == pytest.approx(13 / section(COLUMN).uls["t_rd"])
    assert "torsion" not in {each.check for each in check(post([{"fx": 10}])).checks}


def test_a_turned_cantilever_deflects_by_its_biaxial_curvature():
    nodes, angle = {"A": [0, 0, 0], "B": [3, 0, 0]}, math.radians(30)
    model = post([{"my": 70}], nodes=nodes, members={"C": bar("A", "B", section="s", rotation=30)})
    own, moments = section_of(COLUMN), (-70 * math.cos(angle), -70 * math.sin(angle))
    ratio, down = 200_000 / own.modulus, np.array([math.sin(angle), math.cos(angle)])
    inertia = np.array([500 * 300**3, 300 * 500**3]) / 12 + ratio * own.bar_areas @ own.bar_places**2
    uncracked, cracked = -1e6 * np.array(moments[::-1]) / inertia, fibres(own, ratio, (0, *moments))[1:]
    zeta = 1 - (own.material.fctm / (uncracked @ (150, 250))) ** 2
    expected = (zeta * cracked + (1 - zeta) * uncracked) @ down / own.modulus * 3000**2 / 2
    assert deflect(model).spans["C"]["short_term"]["zeta"] == pytest.approx(expected, rel=1e-3)


def test_drift_decides_only_where_a_limit_is_set():
    sway = 1e4 * 2000**3 / (3 * section_of(COLUMN).modulus * 500 * 300**3 / 12)
    shown, bound = (row(check(post([{"fy": 10}], drift=own)), "drift") for own in ({}, {"limit": 3000}))
    assert (shown.status, shown.demand, shown.capacity) == ("info", pytest.approx(sway), pytest.approx(2000 / 300))
    assert bound.status == "fail"


def test_two_seismic_directions_combine_as_100_and_30():
    cases = {"g": {"kind": "G1"}, "x": {"kind": "E"}, "y": {"kind": "E"}}
    found = analyse(post([{"p": 10}, {"case": "x", "fx": 10}, {"case": "y", "fy": 10}], cases)).combinations.values()
    pairs = {(each["factors"]["x"], each["factors"]["y"]) for each in found if each["state"] == "seismic"}
    assert pairs == {(a * x, b * y) for x, y in ((1, 0.3), (0.3, 1)) for a in (1, -1) for b in (1, -1)}
