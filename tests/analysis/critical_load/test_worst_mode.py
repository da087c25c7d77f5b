"""αcr is that of the worst pattern for each mode."""

from math import pi

import pytest
from buckling_models import frame
from steel_models import E, steel

from campata.analysis import stability
from campata.analysis.critical_load import worst_mode


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("variable", [60, 200])
def test_a_load_that_relieves_one_post_and_loads_another_is_left_off(variable, is_large, monkeypatch):
    """The load on the overhang lifts the slender post, which is a pinned strut under the permanent load alone."""
    if is_large:
        monkeypatch.setattr(worst_mode, "_MANY", 0)
    nodes = {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [4, 0], "E": [6, 4]}
    members = {"AB": {"section": "p", "hinges": ["end"]}, "DC": {"hinges": ["end"]}, "BC": {}, "CE": {}}
    model = frame(
        nodes, members, {"A": "pinned", "D": "pinned", "B": {"fix": ["ux"]}},
        [{"nodes": "B", "p": 60}, {"case": "q", "nodes": "E", "p": variable}], steel("HEB 300"),
        sections={"p": steel("IPE 100")}, cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "B"}},
        combinations={},
    )  # fmt: skip
    found = min(each["alpha_cr"] for each in stability(model).to_dict()["combinations"].values())
    assert found == pytest.approx(pi**2 * E * 171e4 / 16e9 / (1.3 * 60), rel=0.005)
