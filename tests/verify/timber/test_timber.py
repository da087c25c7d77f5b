"""Timber, against the code's formulas worked out here."""

from math import pi, sqrt

import pytest
from builders import PINNED_COLUMN, beam, column, example, row

from campata.model import Model, ModelError
from campata.verify import check, check_section, collapse, deflect, design

W, INERTIA = 160 * 400**2 / 6, 160 * 400**3 / 12


def wood(b=160, h=400, material="GL24h"):
    return {"b": b, "h": h, "material": material}


def joist(g=3, q=4, section=None, category="A", length=6, beam_keys=None, **tables):
    cases = {"g": {"kind": "G1"}, "q": {"kind": "Q", "category": category}}
    own = {"spans": [length], "section": "s", "restraints": "full"} | (beam_keys or {})
    return beam(g=g, q=q, section=section or wood(), beam=own, **{"cases": cases, "self_weight": False} | tables)


def section(entry, code="ntc2018", **forces):
    return check_section(Model(code=code, sections={"s": entry}), "s", **forces).uls


@pytest.mark.parametrize(
    ("code", "category", "kmod", "gamma"),
    [
        ("ntc2018", "A", 0.8, 1.45), ("ntc2018", "E", 0.7, 1.45), ("ntc2018", "snow", 0.9, 1.45),
        ("ntc2018", "snow_high", 0.8, 1.45), ("ntc2018", "wind", 1.1, 1.45), ("ntc2008", "wind", 1.0, 1.45),
        ("ec2", "A", 0.8, 1.25),
    ],
)  # fmt: skip
def test_bending_takes_the_kmod_of_the_shortest_action(code, category, kmod, gamma):
    found = row(check(joist(category=category, code=code)), "bending")
    assert found.capacity == pytest.approx(kmod * 1.5**0.1 * 24 / gamma * W / 1e6)


def test_the_permanent_loads_alone_may_govern():
    found = row(check(joist(g=8, q=1)), "bending")
    assert (found.demand, found.values["kmod"]) == (pytest.approx(1.3 * 8 * 4.5), 0.6)


def test_a_slight_wind_does_not_raise_the_strength_for_the_floor_load():
    cases = {"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "A"}, "w": {"kind": "Q", "category": "wind"}}
    loads = [{"case": case, "members": "S1", "q": q} for case, q in (("g", 3), ("q", 4), ("w", 0.01))]
    found = row(check(joist(cases=cases, loads=loads)), "bending")
    assert found.utilisation == pytest.approx(row(check(joist()), "bending").utilisation)


def test_service_class_column_b_and_a_given_duration():
    materials = {"m": {"type": "timber", "class": "c 24", "service_class": 3, "controlled": True}}
    cases = {"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "A", "duration": "short"}}
    found = row(check(joist(section=wood(80, 120, "m"), materials=materials, cases=cases)), "bending")
    assert found.capacity == pytest.approx(0.7 * 1.25**0.2 * 24 / 1.45 * 80 * 120**2 / 6e6)


def test_a_given_partial_factor_holds_for_controlled_timber():
    materials = {"m": {"type": "timber", "class": "C24", "controlled": True}}
    model = joist(section=wood(120, 240, "m"), materials=materials, parameters={"gamma_timber": 2.5})
    assert row(check(model), "bending").capacity == pytest.approx(0.8 * 24 / 2.5 * 120 * 240**2 / 6e6)


def test_axial_forces_with_bending_about_both_axes():
    fm, share = 0.4 * 24, 0.4
    bent = 4e6 / (200 * 300**2 / 6) / fm + 0.7 * 1e6 / (300 * 200**2 / 6) / fm
    pulled, pushed = (section(wood(200, 300, "C24"), n=n, my=4, mz=1) for n in (120, -120))
    assert pulled["bending_utilisation"] == pytest.approx(2 / (share * 14.5) + bent)
    assert pushed["bending_utilisation"] == pytest.approx((2 / (share * 21)) ** 2 + bent)
    assert pushed["n_rd"] == pytest.approx(share * 21 * 60)


@pytest.mark.parametrize(
    ("code", "material", "strength"),
    [("ntc2018", "C24", 2 / 1.5), ("ntc2018", "GL24h", 2.5 / 1.45), ("ec2", "C24", 0.67 * 4 / 1.3)],
)
def test_shear_on_the_cracked_width(code, material, strength):
    assert section(wood(material=material), code, vz=1)["v_rd"] == pytest.approx(0.6 * strength * 64 / 1.5)


def test_torsion_alone_and_with_shear():
    """Saint-Venant's factor for sides of 2 to 1 is 0.246."""
    uls = section(wood(100, 200, "C24"), t=0.5, vz=5)
    t_rd = 1.3 * 1.6 * 0.246 * 200 * 100**2 / 1e6
    assert uls["torsion_utilisation"] == pytest.approx(0.5 / t_rd + (5 / (0.8 * 20 / 1.5)) ** 2, rel=1e-3)
    round_one = section({"shape": "circle", "d": 200, "material": "C24"}, t=1)
    assert round_one["t_rd"] == pytest.approx(1.2 * 1.6 * pi * 200**3 / 16e6, rel=1e-4)


def k_column(length, size, strength, modulus, beta):
    slenderness = length / (size / sqrt(12)) / pi * sqrt(strength / modulus)
    k = 0.5 * (1 + beta * (slenderness - 0.3) + slenderness**2)
    return 1 / (k + sqrt(k**2 - slenderness**2))


def test_a_column_alone_and_with_bending():
    tables = {"supports": PINNED_COLUMN, "section": wood(140, 140, "C24"), "analysis": {"order": 1}}
    n_rd = k_column(3500, 140, 21, 7400, 0.2) * 0.4 * 21 * 19.6
    assert row(check(column(3.5, 40, **tables)), "buckling").capacity == pytest.approx(n_rd)
    found = row(check(column(3.5, 40, loads=[{"members": "C", "qx": 1}], **tables)), "buckling")
    expected = 40 / n_rd + 3.5**2 / 8 * 1e6 / (140**3 / 6) / (9.6 * (150 / 140) ** 0.2)
    assert found.utilisation == pytest.approx(expected, rel=1e-3)


def test_a_narrow_beam_buckles_sideways():
    """J of sides of 10 to 1 is 0.312·h·b³, and a uniform load buckles it at 28.31·√(EI·GJ)/L³."""
    found = row(
        check(joist(section=wood(100, 1000), length=12, beam_keys={"restraints": None})), "lateral_torsional_buckling"
    )
    m_cr = 28.31 / 8 * sqrt(9600 * 1e9 / 12 * 540 * 0.312e9) / 12_000
    assert found.capacity == pytest.approx(m_cr * 0.8 / 1.45 / 1e6, rel=2e-3)


@pytest.mark.parametrize(
    ("code", "capacity"), [("ntc2018", 0.8 * 2.5 / 1.45 * 16), ("ec2", 1.75 * 0.8 * 2 * 160 * 0.13)]
)
def test_bearing(code, capacity):
    found = row(check(joist(beam_keys={"support_width": 100}, code=code)), "bearing")
    assert (found.demand, found.capacity) == pytest.approx((3 * (6 + 3 * (1.3 if code[0] == "n" else 1.35)), capacity))


def test_without_a_width_the_bearing_that_is_needed_is_given():
    verdict = check(joist())
    assert row(verdict, "bearing_length").demand == pytest.approx(29.7e3 / 160 / (0.8 * 2.5 / 1.45))
    assert "bearing is not checked" in " ".join(verdict.warnings)


def test_bearing_on_the_head_of_a_column():
    found = row(check(example("glulam_roof")), "bearing", "R1")
    assert (found.values["l_ef"], found.values["b"]) == (400, 200)


def test_instantaneous_and_final_deflections():
    unit, verdict = 5 * 6000**4 / 384 / 11_500 / INERTIA, check(joist())
    found = [row(verdict, name) for name in ("deflection", "deflection_variable")]
    assert [(each.demand, each.capacity) for each in found] == [
        pytest.approx((unit * (3 * 1.6 + 4 * (1 + 0.3 * 0.6)), 30)),
        pytest.approx((4 * unit, 20)),
    ]
    assert row(check(joist(code="ec2")), "deflection_instantaneous").demand == pytest.approx(7 * unit)
    assert deflect(joist()).spans["S1"]["long_term"]["zeta"] == pytest.approx(4.2 * 1.6 * unit)


def test_timber_is_not_mistaken_for_concrete():
    assert "taken as timber" in " ".join(check(joist(section=wood(material="C30"))).warnings)
    with pytest.raises(ModelError, match="timber"):
        Model(sections={"s": wood(material="C30") | {"bottom": "3ø16"}})
    with pytest.raises(ModelError, match="brittle"):
        collapse(joist())


def test_design_finds_the_least_depth():
    depth = next(h for h in range(80, 1000, 40) if check(joist(section=wood(h=h))).status == "pass")
    assert design(joist(section=wood(h=1000))).sections == {"s": {"b": 160, "h": depth}}


def test_design_chooses_the_timber_and_the_bars_of_one_frame():
    tables = example("glulam_roof").to_dict()
    tables["sections"]["column"] = {"b": 400, "h": 400, "material": "C28/35"}
    result = design(Model(**tables))
    assert (result.status, check(result.model).status) == ("pass", "pass")
    assert result.sections["beam"]["h"] < 880
    assert result.reinforcement


def test_design_enlarges_the_posts_that_a_beam_bears_on():
    tables = {"grid": {"bays_x": [5], "storeys": [3], "column": "post", "beam": "s", "restraints": "full"}}
    model = beam(g=6, q=8, beam=None, sections={"s": wood(), "post": wood(160, 160)}, **tables)
    assert design(model).status == "pass"
    result = design(model.model_copy(update={"sections": {"s": wood(), "post": wood(100, 160)}}))
    assert row(result.verdict, "bearing").status == result.status == "pass"


@pytest.mark.parametrize(("rise", "is_flagged"), [(1.6, True), (-1.6, False), (0.4, False)])
def test_a_curved_beam_that_its_moment_straightens_is_not_checked_across_the_grain(rise, is_flagged):
    """With r = L²/(8·f), the radial stress 1.5·M/(r·b·h) is 0.14 MPa at a rise of 1.6 m, and 0.03 at 0.4 m."""
    model = Model(
        self_weight=False,
        sections={"t": wood(200, 1200)},
        nodes={f"N{k}": [2 * k, rise * k * (8 - k) / 16] for k in range(9)},
        members={f"M{k}": {"from": f"N{k}", "to": f"N{k + 1}", "section": "t", "restraints": "full"} for k in range(8)},
        supports={"N0": "pinned", "N8": "roller"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": [f"M{k}" for k in range(8)], "q": 10.5, "projected": True}],
    )
    found = {each.member: each.reason for each in check(model).checks if each.check == "tension_across_grain"}
    assert bool(found) == is_flagged
    assert not is_flagged or "0.14 MPa" in found["M3"]


@pytest.mark.parametrize("rise", [1.0, 1.7, 4.0])
def test_a_ridge_that_its_moment_opens_is_not_checked_however_steep(rise):
    model = Model(
        sections={"t": wood(200, 600)},
        nodes={"A": [0, 0], "R": [4, rise], "B": [8, 0]},
        members={name: {"from": name, "to": "R", "section": "t", "restraints": "full"} for name in "AB"},
        supports={"A": "pinned", "B": "roller"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "members": ["A", "B"], "q": 6, "projected": True}],
    )
    assert row(check(model), "tension_across_grain", "A").status == "not_checked"
