"""The second opinion on deflections."""

import pytest
from builders import beam, example, layers, rectangle
from scipy.optimize import brentq

from campata.verify import deflect


def test_fibre_deflections_are_the_uncracked_ones_under_a_light_load():
    span = deflect(beam([4], g=1, q=0, section=rectangle(top="2ø12")), fibre=True).spans["S1"]
    for term in ("short_term", "long_term"):
        assert span[term]["fibre"] == pytest.approx(span[term]["uncracked"], rel=0.005)


def test_a_cracked_fibre_beam_has_the_stiffness_of_its_bars_and_their_concrete():
    """Under a uniform moment, 0.6·fctm acts on the 125 mm of concrete around the bars."""
    section = {"b": 300, "h": 500, "material": "c", "layers": layers((450, 1500, 20))}
    loads = [{"case": "g", "nodes": node, "my": my} for node, my in (("N1", 150), ("N2", -150))]
    materials = {"c": {"class": "C25/30", "ecm": 30_000, "fctm": 2.5}}
    model = beam([6], section=section, loads=loads, materials=materials, self_weight=False)
    held = 0.6 * 2.5 * 300 * 125

    def curvature(x):
        return held / (30_000 * 300 * x**2 / 2 - 2e5 * 1500 * (450 - x))

    x = brentq(lambda x: 3e8 * curvature(x) * (450 - x) * (450 - x / 3) + held * (437.5 - x / 3) - 150e6, 143.5, 300)
    assert deflect(model, fibre=True).spans["S1"]["short_term"]["fibre"] == pytest.approx(
        curvature(x) * 6000**2 / 8, rel=0.003
    )


def test_fibre_deflections_of_a_continuous_beam_are_near_zeta():
    for span in deflect(example("beam"), fibre=True).spans.values():
        assert span["long_term"]["fibre"] == pytest.approx(span["long_term"]["zeta"], rel=0.1)
