"""Where the Circolare (C4.1.12) is stricter with lightweight concrete than section 11 of EN 1992-1-1."""

import pytest
from builders import beam, rectangle, row

from campata.model import Model
from campata.model.codes import CODES
from campata.model.materials import concrete_of
from campata.verify import check, check_section
from campata.verify.concrete.rules.shear import crushing_factor

LIGHT = {"materials": {"c": {"class": "LC25/28", "density": 2000}}}
ETA_1, ETA_E = 0.4 + 0.6 * 2000 / 2200, (2000 / 2200) ** 2
NU_L = 0.5 * ETA_1 * (1 - 25 / 250)


@pytest.mark.parametrize(("code", "nu"), [("ntc2018", 0.40), ("ntc2008", 0.40), ("ec2", NU_L)])
def test_the_struts(code, nu):
    model = Model(sections={"s": rectangle(material="c", stirrups="ø12/50")}, code=code, **LIGHT)
    found = check_section(model, "s", my=1).uls["shear"]
    assert found["v_rd_max"] == pytest.approx(0.9 * found["d"] * 300 * nu * 0.85 * 25 / 1.5 / 2 / 1e3)


@pytest.mark.parametrize(("code", "factor"), [("ntc2018", ETA_E), ("ec2", ETA_E**0.15)])
def test_span_over_depth(code, factor):
    found = row(check(beam(section=rectangle(material="c"), code=code, **LIGHT)), "span_depth", "S1")
    assert found.values["lightweight_factor"] == pytest.approx(factor)


@pytest.mark.parametrize(("code", "nu"), [("ntc2018", 0.85 * 0.5 * 0.85 * 0.9), ("ec2", 0.5 * 0.85 * 0.9)])
def test_the_bound_on_any_shear(code, nu):
    """(C4.1.18) and (C4.1.19), where η1 = 0.85."""
    assert crushing_factor(CODES[code], concrete_of("LC25/28", 25).lightened(1650)) == pytest.approx(nu)
