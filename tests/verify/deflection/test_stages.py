"""Deflections in time, user limits, the estimate from one section, and measured beams."""

import math

import numpy as np
import pytest
from builders import beam, layers, rectangle, row
from force_method import Beam
from measured_beams import SPECIMENS, calculated

from campata.model import ModelError
from campata.verify import check, deflect

CONCRETE = {"c": {"fck": 25, "ecm": 31_000, "fctm": 2.6, "creep": 2.5, "shrinkage": 0.0004}}
SECTION = rectangle(material="c", layers=layers((45, 400, 16), (455, 950, 20)))


def span(deflection, **tables):
    """6 m, with 12 kN/m from the start and 8 kN/m that come with the partitions."""
    return beam(
        [6], section=SECTION, materials=CONCRETE, self_weight=False, code="ec2", deflection=deflection,
        cases={"g": {"kind": "G1"}, "walls": {"kind": "G2"}},
        loads=[{"case": "g", "members": "S1", "q": 12}, {"case": "walls", "members": "S1", "q": 8}], **tables,
    )  # fmt: skip


def sag(q, creep, shrinkage, beta):
    oracle = Beam(
        [6000],
        lambda span, x: (np.full(len(x), 400), np.full(len(x), 950)),
        creep=creep,
        shrinkage=shrinkage,
        beta=beta,
    )
    return oracle.solve([q], True)[2][0]


def creep(start, age):
    """EN 1992-1-1 Annex B for h0 = 187.5 mm, scaled to 2.5 for loading at 30 days."""
    beta_h = 1.5 * (1 + 0.66**18) * 187.5 + 250
    return 2.5 * (0.1 + 30**0.2) / (0.1 + start**0.2) * ((age - start) / (beta_h + age - start)) ** 0.3


def shrinkage(age):
    return 362.5e-6 * (age - 7) / (age - 7 + 0.04 * 187.5**1.5) + 37.5e-6 * (1 - math.exp(-0.2 * age**0.5))


def test_the_part_after_the_partitions_and_the_course_in_time():
    model = span({"partitions_age": 90, "ages": [400, 60]})
    final = sag(20, (12 * creep(30, 1e15) + 8 * creep(90, 1e15)) / 20, 4e-4, 0.5)
    before = sag(12, creep(30, 90), shrinkage(90), 1.0)
    found, spans = row(check(model), "deflection_after_partitions"), deflect(model).spans["S1"]
    assert (found.demand, found.capacity, found.values["before"]) == pytest.approx(
        (final - before, 12, before), rel=1e-3
    )
    assert (spans["after_partitions"]["zeta"], spans["long_term"]["zeta"]) == pytest.approx(
        (final - before, final), rel=1e-3
    )
    later = sag(20, (12 * creep(30, 400) + 8 * creep(90, 400)) / 20, shrinkage(400), 0.5)
    assert spans["in_time"] == {
        "age": [60, 400],
        "zeta": pytest.approx([sag(12, creep(30, 60), shrinkage(60), 1.0), later], rel=1e-3),
    }


def test_without_partitions_that_check_is_said_to_be_absent():
    assert any("partitions_age" in note for note in check(span({})).assumptions)
    with pytest.raises(ModelError, match="partitions_age"):
        span({"partitions_limit": 400})


def test_user_limits_and_precamber():
    plain = row(check(span({})), "deflection")
    assert row(check(span({"limit": 400})), "deflection").capacity == 15
    assert row(check(span({"spans": [{"members": "S1", "maximum": 11}]})), "deflection").capacity == 11
    cambered = check(span({"spans": [{"members": "S1", "precamber": 6}]}))
    assert row(cambered, "deflection").demand == pytest.approx(plain.demand - 6)
    assert row(check(span({"spans": [{"members": "S1", "precamber": 30}]})), "precamber").status == "fail"


def test_the_estimate_from_one_section_against_two_published_cases():
    """CalcpadCE's beam gives 19.45 mm. Dlubal's slab gives 18.6 mm, from inputs of which four are back-calculated."""
    section = rectangle(300, 650, material="C20/25", layers=layers((605, 400 * math.pi, 20), (45, 98 * math.pi, 14)))
    model = beam(
        [7], 8 * 150 / 49, 0, section, code="ec2", self_weight=False, service={"humidity": 50, "loading_age": 28}
    )
    assert deflect(model).spans["S1"]["single_section"]["long_term"] == pytest.approx(19.45, rel=2e-3)
    concrete = {"c": {"fck": 20, "ecm": 30_000, "creep": 2, "fctm": 2.2, "shrinkage": 5e-4}}
    slab = rectangle(1000, 200, material="c", layers=layers((170, 445, 10)))
    found = deflect(beam([4.21], 8 * 18.5 / 4.21**2, 0, slab, materials=concrete, self_weight=False)).spans["S1"]
    assert (found["single_section"]["long_term"], found["long_term"]["zeta"]) == pytest.approx((18.41, 14.16), abs=0.01)


def test_restrained_shrinkage_lowers_the_cracking_stress():
    n = 200_000 * 3.5 / 31_000
    area = 150_000 + n * 1350
    y = (150_000 * 250 + n * (400 * 45 + 950 * 455)) / area
    inertia = 3.125e9 + 150_000 * (y - 250) ** 2 + n * (400 * (y - 45) ** 2 + 950 * (455 - y) ** 2)
    stress = 80 * 1350 / area + 80 * (950 * (455 - y) - 400 * (y - 45)) * (500 - y) / inertia
    weaker = span({}).model_copy(update={"materials": {"c": CONCRETE["c"] | {"fctm": 2.6 - stress}}})
    ours, expected = (deflect(model).spans["S1"] for model in (span({"restrained_shrinkage": True}), weaker))
    for term in ("short_term", "long_term"):
        assert ours[term]["zeta"] == pytest.approx(expected[term]["zeta"], rel=1e-6)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *zip(
            SPECIMENS,
            [[4.45, 8.60, 14.44, 20.16, 31.65], [2.26, 4.14, 6.17, 8.60], [3.70, 6.23, 9.13], [6.04, 7.04, 7.99]],
            strict=True,
        )
    ],
)
def test_the_measured_beams_by_the_plain_method(name, expected):
    """The expected values are from a separate model-computed integration over 20,000 stations."""
    assert calculated(SPECIMENS[name]) == pytest.approx(expected, rel=2e-3, abs=0.005)
