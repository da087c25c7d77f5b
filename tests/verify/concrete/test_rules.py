"""The rules for one section, against published examples and their own formulas worked by other means."""

import math

import numpy as np
import pytest
from builders import layers, rectangle
from scipy.optimize import brentq

from campata.model import Model, ModelError
from campata.model.codes import CODES
from campata.model.materials import concrete_of
from campata.verify import check_section
from campata.verify.concrete.rules.service import mean_strain, sr_max
from campata.verify.concrete.rules.shear import v_rd_c, v_rd_max, v_rd_s


def section(entry, tables=None, **forces):
    return check_section(Model(sections={"s": entry}, **(tables or {})), "s", **forces)


def test_european_concrete_platform_crack_width():
    """Eurocode 2 Worked Examples, 7.3, which takes kt = 0.6 and αe = 15 in the tension stiffening too."""
    entry = rectangle(400, 600, material="C30/37", layers=layers((548, 2712, 24), (46, 452, 12)))
    crack = section(entry, {"code": "ec2", "service": {"modular_ratio": 15}}, my=300).service["crack"]
    assert (crack["sigma_s"], crack["cover"]) == pytest.approx((234, 40), abs=0.5)
    strain = mean_strain(crack["sigma_s"], crack["rho_eff"], 2.9, 15, 200_000, kt=0.6)
    assert crack["sr_max"] * strain == pytest.approx(0.184, abs=0.002)


def test_calcpad_stresses_and_crack_width():
    """CalcpadCE's simple span. It takes 30 mm of cover to the bars, where their depth leaves 35."""
    entry = rectangle(300, 650, material="C20/25", layers=layers((605, 400 * math.pi, 20), (45, 98 * math.pi, 14)))
    tables = {"code": "ec2", "service": {"humidity": 50, "loading_age": 28}}
    rare, lasting = (section(entry, tables, my=my).service for my in (200, 150))
    assert (rare["sigma_c"], rare["sigma_s"], lasting["sigma_s"]) == pytest.approx((8.5, 302.56, 226.92), rel=2e-3)
    found = [lasting[key] for key in ("i_uncracked", "i_cracked", "x", "m_cr")]
    assert found == pytest.approx([9.832e9, 5.983e9, 254.42, 73.46], rel=2e-3)
    crack = lasting["crack"]
    spacing = sr_max(CODES["ec2"], 30, 20, crack["rho_eff"], 0.8, 0.5)
    assert (spacing, spacing * crack["eps_sm"]) == pytest.approx((193.32, 0.191), rel=2e-3)
    assert crack["sr_max"] == pytest.approx(spacing + 3.4 * 5)


@pytest.mark.parametrize(("code", "factor"), [("ntc2018", 1.275), ("ntc2008", 1.3), ("ec2", 1.3)])
def test_widely_spaced_bars(code, factor):
    service = section(
        rectangle(1000, 400, layers=[{"depth": 370, "count": 4, "diameter": 20}]), {"code": code}, my=90
    ).service
    assert service["crack"]["sr_max"] == pytest.approx(factor * (400 - service["x"]))


def test_a_tie_is_checked_at_its_weaker_face():
    service = section(rectangle(300, 300, layers=layers((40, 400, 16), (260, 800, 16))), n=200).service
    rho = 400 / (300 * 100)
    assert (service["sigma_s"], service["sigma_c"], service["crack"]["rho_eff"]) == pytest.approx((250, 0, rho))
    bottom, top = 125 - 125 * 40 / 220, 250 + 125 * 40 / 220
    assert service["crack"]["sr_max"] == pytest.approx(3.4 * 32 + 0.34 * (top + bottom) / (2 * top) * 16 / rho)


def test_plain_bars_double_the_bond_term():
    ribbed, plain = (
        section(rectangle(rebar=grade), my=80).service["crack"]["sr_max"] for grade in ("FeB44k", "FeB32k")
    )
    assert plain - 3.4 * 33 == pytest.approx(2 * (ribbed - 3.4 * 33))


def test_jrc_beam():
    """JRC89037, Eurocode 2: Background and Applications, 3.2.1. It sizes the bars with a rectangular block."""
    tables = {"code": "ec2"}
    tee = rectangle(250, 400, shape="tee", bf=2611.2, hf=180, layers=layers((372, 556, 12)))
    assert section(tee, tables, my=1).uls["my_rd"] == pytest.approx(89.3, rel=2e-3)
    links = rectangle(250, 400, layers=layers((372, 565, 12)), stirrups="ø8/317")
    shear = section(links, tables).uls["shear"]
    assert (shear["v_rd_c"], shear["v_rd_s"], shear["v_rd_max"]) == pytest.approx((47.90, 115.52, 259.8), rel=2e-3)


def test_published_shear_terms():
    """European Concrete Platform, examples 6.4 and 6.7; and the check values of strutture-js by C. Pagani."""
    assert v_rd_s(500, 226 / 150, 391, 1.29) == pytest.approx(380e3, rel=1e-3)
    assert v_rd_max(400, 300, 0.616 * 17, 2) == pytest.approx(504e3, rel=5e-3)
    assert v_rd_c(CODES["ntc2018"], concrete_of("c", 16), 1.8, 1250, 200, 1847.26, 0) == pytest.approx(
        113_904, rel=1e-5
    )
    assert v_rd_s(180, 56.549 / 250, 413.5, 2.5) == pytest.approx(42_089, rel=1e-4)
    assert v_rd_max(405, 300, 0.5 * 14.17, 1.5) == pytest.approx(397_305, rel=1e-5)


def test_compression_helps_the_concrete_up_to_a_fifth_of_fcd_and_tension_leaves_it_nothing():
    entry = rectangle(layers=layers((460, 1250, 20)))
    assert section(entry, n=-600).uls["v_rd"] == pytest.approx(136.4, abs=0.05)
    pulled = section(entry, n=100, vz=5).uls
    assert (pulled["v_rd"], pulled["shear_utilisation"]) == (0, 999)


@pytest.mark.parametrize("stirrups", ["ø8/250", "ø10/100", "4ø12/50"])
@pytest.mark.parametrize(("n", "alpha"), [(0, 1), (-425, 1.2), (-850, 1.25), (-1487.5, 0.75)])
def test_the_best_strut_angle_against_a_search(stirrups, n, alpha):
    shear = section(rectangle(stirrups=stirrups), n=n).uls["shear"]
    cot, z = np.linspace(1, 2.5, 150_001), 0.9 * shear["d"]
    steel, struts = (
        z * shear["asw_per_s"] * 450 / 1.15 * cot,
        z * 300 * alpha * 0.5 * 0.85 * 25 / 1.5 * cot / (1 + cot**2),
    )
    assert min(shear["v_rd_s"], shear["v_rd_max"]) == pytest.approx(np.minimum(steel, struts).max() / 1e3, rel=1e-5)


@pytest.mark.parametrize(("ratio", "cot"), [(0.5, 1.281), (1, 1.618), (3, 2.5)])
def test_ntc2008_alone_keeps_the_struts_flatter_than_the_first_crack(ratio, cot):
    forces = {"n": -300 * ratio, "vz": 200}
    old, new = (
        section(rectangle(stirrups="4ø12/50"), {"code": code}, **forces).uls["shear"] for code in ("ntc2008", "ntc2018")
    )
    assert (old["cot_theta"], new["cot_theta"]) == pytest.approx((cot, 1), abs=1e-3)


def test_a_singly_reinforced_rectangle_in_closed_form_and_turned_over():
    force = 1200 * 450 / 1.15
    x = force / (17 / 21 * 300 * 0.85 * 25 / 1.5)
    expected = force * (460 - 99 / 238 * x) / 1e6
    assert section(rectangle(layers=layers((460, 1200, 20))), my=1).uls["my_rd"] == pytest.approx(expected, rel=1e-8)
    assert section(rectangle(layers=layers((40, 1200, 20))), my=-1).uls["my_rd"] == pytest.approx(-expected, rel=1e-8)


def test_a_section_that_needs_a_moment_to_carry_its_tension_fails_without_one():
    entry = rectangle(layers=layers((460, 1200, 20)))
    assert section(entry, n=200, my=0).uls["utilisation"] > 1
    assert section(entry, n=200, my=60).uls["utilisation"] < 1


def test_cracked_stresses_under_compression_against_the_cubic():
    def misfit(x):
        bars = 15 * np.array([780 * (x - 40), 1250 * (x - 460)])
        return (150 * x * x * (250 - x / 3) + bars @ (210, -210)) - 300 * (150 * x * x + bars.sum())

    x = brentq(misfit, 170, 500)
    stress = 4e5 * x / (150 * x * x + 15 * (780 * (x - 40) + 1250 * (x - 460)))
    service = section(rectangle(layers=layers((460, 1250, 20), (40, 780, 20))), n=-400, my=120).service
    assert (service["x"], service["sigma_c"], service["sigma_s"]) == pytest.approx(
        (x, stress, 15 * stress * (460 - x) / x)
    )


@pytest.mark.parametrize("forces", [{"mz": float("inf")}, {"t": 1e20}, {"n": float("nan")}])
def test_forces_that_cannot_be_checked_are_refused(forces):
    with pytest.raises(ModelError, match=next(iter(forces))):
        section(rectangle(), **forces)
