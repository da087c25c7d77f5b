"""Detailing, curtailment and supports, with each difference between the editions."""

import math

import pytest
from builders import PINNED_COLUMN, PLAIN, bar, beam, column, layers, rectangle, row

from campata.model import Model, ModelError
from campata.verify import check, check_section

FCTM, FYD = 0.3 * 25 ** (2 / 3), 450 / 1.15
ONLY_ULS = {"self_weight": False, "combinations": {"U": {"factors": {"g": 1}}}}


def figures(model, name, member=None):
    found = row(check(model), name, member)
    return found.demand, found.capacity


def names(model):
    return {each.check for each in check(model).checks}


@pytest.mark.parametrize(
    ("changes", "name", "demand", "capacity"),
    [
        ({"bottom": "2ø10"}, "minimum_steel", 0.26 * FCTM / 450 * 300 * 462, 50 * math.pi),
        ({"bottom": ["4ø32"] * 2}, "maximum_steel", 2048 * math.pi, 6000),
        ({"stirrups": "ø6/200"}, "minimum_stirrups", 450, 90 * math.pi),
        ({"stirrups": None}, "minimum_stirrups", 450, 0),
        ({"stirrups": "ø12/350"}, "stirrup_spacing", 350, 1000 / 3),
        ({"h": 240, "stirrups": "ø8/200"}, "stirrup_spacing", 200, 0.8 * 197),
        ({"bottom": "7ø20"}, "bar_spacing", 25, 94 / 6),
        ({"cover": 20}, "cover", 25, 20),
        ({"material": "C12/15", "cover": 40}, "concrete_class", 16, 12),
        ({"lap": 600}, "lap_length", 20 * FYD / (4 * 2.25 * 0.7 * 0.7 * FCTM / 1.5), 600),
    ],
)
def test_each_breach_fails_a_beam(changes, name, demand, capacity):
    verdict = check(beam([3], 2, 2, rectangle(**changes)))
    found = row(verdict, name)
    assert (found.demand, found.capacity, found.status, verdict.status) == (
        pytest.approx(demand),
        pytest.approx(capacity),
        "fail",
        "fail",
    )


def test_a_slab_needs_no_stirrups_and_a_tee_counts_its_web():
    tee = rectangle(120, 240, shape="tee", bf=500, hf=50, top=None, bottom="2ø10", stirrups=None)
    model = beam(g=1, q=1, section=tee, beam={"spans": [3], "section": "s", "role": "slab"})
    assert check(model).status == "pass"
    assert figures(model, "minimum_steel")[0] == pytest.approx(0.26 * FCTM / 450 * 120 * 210)


def post(code="ntc2018", p=500, **changes):
    section = rectangle(400, 400, **{"top": "3ø16", "bottom": "3ø16", "sides": "1ø16", "cover": 35, **changes})
    return column(3, p, supports=PINNED_COLUMN, section=section, code=code)


@pytest.mark.parametrize(
    ("changes", "name", "ntc", "ec2"),
    [
        ({}, "minimum_steel", 480, 320),
        ({"p": 2500}, "minimum_steel", 250e3 / FYD, 250e3 * 1.15 / 500),
        ({}, "bar_diameter", 12, 8),
        ({"top": "3ø28", "stirrups": "ø6/150"}, "tie_diameter", 7, 7),
        ({"sides": None}, "bar_distance", 298, None),
    ],
)
def test_what_a_column_needs(changes, name, ntc, ec2):
    for code, expected in (("ntc2018", ntc), ("ec2", ec2)):
        model = post(code, **changes)
        assert (figures(model, name)[0] if name in names(model) else None) == pytest.approx(expected)


def test_the_ties_of_a_column():
    assert [figures(post(code), "tie_spacing")[1] for code in ("ntc2018", "ec2")] == [192, 320]
    assert check(post(stirrups=None)).status == "fail"


@pytest.mark.parametrize(
    ("code", "exposure", "material", "detailing", "cover"),
    [
        ("ntc2018", "XC1", "C35/45", {}, 20),
        ("ntc2018", "XC1", "C20/25", {"cover_tolerance": 10}, 40),
        ("ntc2018", "XC4", "C28/35", {}, 40),
        ("ntc2008", "XC4", "C28/35", {}, 35),
        ("ntc2018", "XS3", "C45/55", {"long_life": True}, 50),
        ("ec2", "XC1", "C25/30", {}, 25),
        ("ec2", "XC4", "C40/50", {}, 35),
        ("ec2", "XS3", "C35/45", {"cover_tolerance": 5}, 50),
    ],
)
def test_cover(code, exposure, material, detailing, cover):
    model = beam(
        [4], section=rectangle(material=material), code=code, service={"exposure": exposure}, detailing=detailing
    )
    assert figures(model, "cover")[0] == cover


def test_anchorage_and_laps_of_each_edition():
    def lengths(code, diameter, **section):
        found = check(
            beam([4], section=rectangle(top=None, bottom=f"3ø{diameter}", rebar="B450C", **section), code=code)
        )
        return list(found.to_dict()["bar_lengths"][0].values())[2:]

    good = 20 * FYD / (4 * 2.25 * 0.7 * FCTM / 1.5)
    assert lengths("ntc2018", 20) == pytest.approx([good, good / 0.7] * 2)
    assert lengths("ntc2008", 20) == pytest.approx([good, 1.5 * good] * 2)
    assert lengths("ec2", 20) == pytest.approx([good, good / 0.7, 1.5 * good, 1.5 * good / 0.7])
    assert lengths("ntc2018", 40)[0] == pytest.approx(2 * good / 0.92)
    old, new = (lengths(code, 5, material="C50/60")[2] for code in ("ntc2008", "ntc2018"))
    assert (old < 150, new) == (True, 150)


def curtailed(start, **tables):
    """A simple span of 8 m under 30 kN/m, with 2ø22 all along and 4ø22 in the middle."""
    extra = [{"members": "S1", "from": start, "to": 8 - start, "bottom": "4ø22"}]
    section = rectangle(300, 600, bottom="2ø22", rebar="B450C", **tables.pop("section", {}))
    return beam([8], 30, 0, section, reinforcement=extra, **ONLY_ULS, **tables)


def test_bars_that_stop_where_bending_alone_no_longer_needs_them_fail():
    resistance = check_section(curtailed(1), "s", my=1).uls["my_rd"]
    theoretical = 4 - math.sqrt(16 - resistance / 15)
    verdict = check(curtailed(theoretical - 0.01))
    x = theoretical - 0.01 + 0.45 * 0.556
    found = row(verdict, "shift_rule")
    assert (row(verdict, "bending").status, found.status) == ("pass", "fail")
    assert (found.demand, found.capacity) == pytest.approx((15 * x * (8 - x), resistance))
    assert {row(check(curtailed(theoretical - 0.3)), name).status for name in ("shift_rule", "anchorage")} == {"pass"}


def test_bars_too_short_to_be_anchored_fail():
    extra = [{"members": "S1", "from": 4.3, "top": "4ø20"}, {"members": "S2", "to": 0.7, "top": "4ø20"}]
    verdict = check(beam([5, 5], 42, 0, rectangle(top="2ø20"), reinforcement=extra, **ONLY_ULS))
    found = row(verdict, "anchorage", "S1")
    share = (700 - found.values["a_l"]) / (20 * FYD / (4 * 2.25 * 0.7 * 0.7 * FCTM / 1.5))
    assert (found.x, found.values["share_anchored"]) == pytest.approx((5, share))
    assert found.utilisation > row(verdict, "bending", "S1").utilisation


def test_the_shift_follows_the_strut_angle_that_the_stirrups_need():
    assert row(check(curtailed(1, section={"stirrups": "ø8/300"})), "shift_rule").values["a_l"] == pytest.approx(
        120e3 / (32 * math.pi / 300 * FYD) / 2
    )


@pytest.mark.parametrize(("code", "share"), [("ntc2018", 0.45), ("ntc2008", 0.45 * (1 - 0.5**0.5 / (1 + 0.5**0.5)))])
def test_inclined_bars_shorten_the_shift_in_2008_alone(code, share):
    found = row(check(curtailed(1, section={"inclined": "2ø8/150"}, code=code)), "shift_rule")
    assert found.values["a_l"] == pytest.approx(share * 556)


@pytest.mark.parametrize(("code", "force"), [("ntc2018", 60), ("ntc2008", 120), ("ec2", 60)])
def test_the_tie_at_an_end_support(code, force):
    assert figures(curtailed(1, code=code), "end_tie") == pytest.approx((force, 242 * math.pi * FYD / 1e3))


@pytest.mark.parametrize(("code", "area"), [("ntc2018", 200), ("ec2", 200), ("ntc2008", 400)])
def test_bars_count_for_shear_once_they_run_on_far_enough(code, area):
    model = beam(
        [6], section=rectangle(1000, 250, top=None, bottom="2ø20", stirrups=None), code=code, **ONLY_ULS,
        reinforcement=[{"members": "S1", "to": 0.9, "bottom": "4ø20"}], supports=["pinned", "roller"],
        loads=[{"case": "g", "members": "S1", "p": 80, "at": 0.6}],
    )  # fmt: skip
    assert row(check(model), "shear").values["asl"] == pytest.approx(area * math.pi)


def test_compression_bars_that_the_stirrups_do_not_hold():
    def model(code, stirrups):
        return beam([5], section=rectangle(top="4ø12", bottom="5ø24", stirrups=stirrups), code=code)

    bare = check_section(Model(sections={"s": rectangle(top=None, bottom="5ø24")}), "s", my=1).uls["my_rd"]
    assert figures(model("ntc2018", "ø8/200"), "compression_bars")[1] == pytest.approx(bare)
    assert "compression_bars" not in names(model("ntc2018", "ø8/180")) | names(model("ntc2008", "ø8/200"))


def test_the_cap_on_the_neutral_axis_binds_continuous_beams_in_2018():
    heavy = rectangle(top="6ø24", bottom="2ø12")
    assert row(check(beam([5, 5], section=heavy)), "neutral_axis_depth", "S1").status == "fail"
    assert "neutral_axis_depth" not in names(beam([5, 5], section=heavy, code="ntc2008"))
    assert row(check(beam([5], section=rectangle(bottom="6ø24"))), "neutral_axis_depth").status == "info"


def test_checks_begin_at_the_face_of_a_support():
    model = beam(g=30, beam={"spans": [6, 6], "section": "s", "support_width": 400}, **ONLY_ULS)
    assert figures(model, "shear", "S1")[0] == pytest.approx(112.5 - 6)
    assert figures(model, "bending", "S1")[0] == pytest.approx(135 - 225 * 0.4 / 8 + 15 * 0.01)
    cast = beam([6], 30, supports=[{"fix": ["ux", "uz", "ry"], "width": 400}] * 2, **ONLY_ULS)
    assert figures(cast, "bending")[0] == pytest.approx(90 - 18 + 0.6)
    with pytest.raises(ModelError, match="nothing carries"):
        beam([3, 3], supports=["pinned", {"width": 300}, "roller"])


@pytest.mark.parametrize(
    ("code", "at", "beta"), [("ntc2018", 0.6, 0.6 / 0.914), ("ntc2018", 0.2, 0.2 / 0.914), ("ec2", 0.2, 0.25)]
)
def test_a_load_near_a_support(code, at, beta):
    tables = {"loads": [{"case": "g", "members": "S1", "p": 250, "at": at}], "code": code, **ONLY_ULS}
    section = rectangle(top="2ø20", stirrups="ø8/330")
    usual, near = (
        row(check(beam([5], section=section, ultimate={"loads_near_supports": flag}, **tables)), "shear")
        for flag in (False, True)
    )
    reaction = 250 * (1 - at / 5)
    if at > 0.5:
        assert (near.demand, near.utilisation) == pytest.approx((usual.demand, usual.utilisation))
    else:
        assert (usual.demand, usual.status, near.status) == (pytest.approx(reaction), "fail", "pass")
        assert near.demand == pytest.approx(beta * reaction)


def test_a_load_near_a_support_must_not_crush_the_web():
    model = beam([5], section=rectangle(top="2ø20"), ultimate={"loads_near_supports": True}, **ONLY_ULS,
                 loads=[{"case": "g", "members": "S1", "p": 600, "at": 0.05}])  # fmt: skip
    assert figures(model, "shear") == pytest.approx((594, 0.25 * 300 * 457 * 0.85 * 25 / 1.5e3))


def test_inclined_bars_add_to_the_stirrups_up_to_as_much_again():
    def steel(**section):
        return check_section(Model(sections={"s": rectangle(600, **section)}), "s").uls["shear"]["v_rd_s"]

    one = 0.9 * 457 * 32 * math.pi / 300 * FYD / 1e3
    assert steel(stirrups="ø8/300", inclined="2ø8/500") == pytest.approx(2.5 * one + 3.5 * one * 0.6 / math.sqrt(2))
    assert steel(stirrups="ø8/300", inclined="2ø10/200") == pytest.approx(5 * one)
    assert steel(stirrups=None, cover=33, inclined="2ø8/300", inclined_angle=60) == pytest.approx(
        one * (0.5 + 2.5 * 0.75**0.5)
    )


def test_calcpad_shear():
    """CalcpadCE, "Combined Bending, Shear and Torsion"."""
    entry = rectangle(250, 500, material="C20/25", layers=layers((457, 1044.74, 20)), stirrups="ø8/223.4")
    for cot, key, expected in (
        (1, "v_rd_max", 321.64),
        (1, "v_rd_c", 60.02),
        (1 / math.tan(math.radians(33.87)), "v_rd_s", 120),
    ):
        parameters = {"alpha_cc": 0.85, "cot_theta_min": cot, "cot_theta_max": cot}
        found = check_section(Model(sections={"s": entry}, code="ec2", parameters=parameters), "s").uls["shear"]
        assert found[key] == pytest.approx(expected, rel=2e-3)


def test_a_deep_beam_is_not_checked():
    assert row(check(beam([0.9])), "deep_beam").status == "not_checked"


@pytest.mark.parametrize(("code", "alpha"), [("ntc2018", 1.25), ("ntc2008", 1.0), ("ec2", None)])
def test_the_biaxial_exponent(code, alpha):
    p, section = 0.4 * 150 * 0.85 * 25 / 1.5, rectangle(250, 600, top="2ø20", bottom="2ø20")
    alpha = alpha or 1 + (p / (150 * 25 / 1.5 + 0.4 * math.pi * 500 / 1.15) - 0.1) / 1.2
    found = row(check(column(4.5, p, supports=PINNED_COLUMN, section=section, code=code)), "biaxial_bending")
    assert found.values["alpha"] == pytest.approx(alpha)


def pier(code, p=800, **section):
    loads = [{"nodes": "B", "my": 60}]
    given = {"U": {"factors": {"g": 1}}, "C": {"state": "characteristic", "factors": {"g": 1}}}
    entry = {"b": 400, "h": 500, "material": "C25/30", "plain": True, **section}
    return check(
        column(
            1.5, p, supports=PINNED_COLUMN, section=entry, loads=loads, code=code, analysis=PLAIN, combinations=given
        )
    )


def test_plain_concrete_at_the_uls_in_2018():
    verdict, fcd, fct = pier("ntc2018"), 0.85 * 25 / 1.5, 0.85 * 0.7 * FCTM / 1.5
    assert (verdict.status, row(verdict, "bending").values["n_rd"]) == (
        "pass",
        pytest.approx(fcd * (0.4 - 2 * 0.02) * 350),
    )
    shear = row(verdict, "shear")
    assert shear.capacity == pytest.approx(math.sqrt(fct**2 + fct * 2000 / 350) * 0.4 * 350 / 1.5)
    assert [pier("ntc2018", p).status for p in (250, 2700, -10)] == ["fail"] * 3


@pytest.mark.parametrize(("bars", "limit"), [({}, 6.25), ({"top": "2ø8", "bottom": "2ø8"}, 7.5)])
def test_plain_and_lightly_reinforced_concrete_by_stresses_in_2008(bars, limit):
    found = row(pier("ntc2008", **bars), "concrete_stress_characteristic")
    assert (found.demand, found.capacity) == pytest.approx((4 + 3.6, limit))
    assert row(pier("ntc2008", 400), "concrete_stress_characteristic").demand == pytest.approx(
        2 * 400e3 / (3 * 400 * 100)
    )


def test_a_slender_plain_pier_is_not_checked():
    assert row(pier("ntc2018", 300, b=100), "buckling").status == "not_checked"


def test_parameters_replace_the_editions_own():
    verdict = check(beam([6], parameters={"gamma_q": 1.6, "gamma_c": 1.4, "steel_stress": 0.7}))
    assert (row(verdict, "bending").demand, row(verdict, "bending").values["fcd"]) == pytest.approx(
        (4.5 * (4.875 + 21 + 19.2), 0.85 * 25 / 1.4)
    )
    assert (row(verdict, "steel_stress").capacity, "The model sets gamma_q = 1.6." in verdict.assumptions) == (
        pytest.approx(315),
        True,
    )
    for parameters, words in (({"gama_c": 1.4}, '"gamma_c"'), ({"gamma_c": 0.15}, "from 1 to 3")):
        with pytest.raises(ModelError, match=words):
            beam(parameters=parameters)


def test_the_bars_of_the_next_member_count_whichever_way_it_runs():
    def utilisations(ends):
        model = Model(
            sections={"weak": rectangle(bottom="2ø20"), "strong": rectangle()},
            nodes={"A": [0, 0], "B": [1.2, 0], "C": [6, 0]},
            members={"L": bar("A", "B", section="weak"), "R": bar(*ends, section="strong")},
            supports={"A": "pinned", "C": "roller"},
            cases={"g": {"kind": "G1"}},
            loads=[{"case": "g", "members": "beams", "q": 25}],
        )
        return [row(check(model), name, "R").utilisation for name in ("shift_rule", "anchorage")]

    stretch = [{"members": "S1", "to": 1.2, "bottom": "2ø20"}]
    one = check(
        beam(
            [6],
            25,
            section=rectangle(),
            reinforcement=stretch,
            cases={"g": {"kind": "G1"}},
            loads=[{"case": "g", "members": "S1", "q": 25}],
        )
    )
    expected = [row(one, name).utilisation for name in ("shift_rule", "anchorage")]
    assert utilisations("BC") == pytest.approx(expected, rel=1e-3) == utilisations("CB")


@pytest.mark.parametrize(
    ("h", "bottom", "top", "expected"),
    [(200, "3ø16", None, (1000 / 3, 250)), (110, "5ø12", None, (200, 220)), (200, "5ø12", "2ø10", (500, 400))],
)
def test_a_slab_has_closer_bars_where_its_moment_is_greatest(h, bottom, top, expected):
    """EN 1992-1-1 §9.3.1.1(3): 2·h and 250 mm there, and 3·h and 400 mm on a face that is not stretched."""
    slab = rectangle(1000, h, top=top, bottom=bottom, stirrups=None)
    model = beam(g=1, q=1, section=slab, code="ec2", beam={"spans": [3], "section": "s", "role": "slab"})
    assert figures(model, "bar_distance") == pytest.approx(expected)


def test_strong_plain_concrete_takes_the_stress_blocks_eta():
    """EN 1992-1-1 (12.2) and (3.22)."""
    model = column(1, 500, section={"b": 400, "h": 400, "material": "C70/85", "plain": True}, code="ec2")
    assert row(check(model), "bending").values["fcd"] == pytest.approx(0.9 * 0.8 * 70 / 1.5)


@pytest.mark.parametrize(("aggregate", "bond"), [(32, 20 - 8), (40, 20 + 5 - 8)])
def test_coarse_aggregate_needs_more_cover_for_bond(aggregate, bond):
    """EN 1992-1-1 Table 4.2, for ø20 bars inside ø8 stirrups."""
    assert row(check(beam([5], code="ec2", detailing={"aggregate": aggregate})), "cover").values["bond"] == bond
