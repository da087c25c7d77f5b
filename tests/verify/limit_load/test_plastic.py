"""Collapse multipliers against the textbook mechanisms, and the curves of sections."""

import json

import numpy as np
import pytest
from builders import bar, beam, column, example, rectangle
from matplotlib.figure import Figure
from scipy.optimize import brentq
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.model import Model, ModelError
from campata.verify import check_section, collapse
from campata.viz import write_json
from campata.viz.figures import plot_mechanism

EVEN = rectangle(top="3ø16", bottom="3ø16", stirrups="ø10/100")
GIVEN = {"self_weight": False, "combinations": {"U": {"state": "uls", "factors": {"g": 1}}}}
SHALLOW = rectangle(1000, 180, top="5ø10", bottom="5ø10", cover=15)
CLOSE = 1e-4


def resistance(section=EVEN, **forces):
    return abs(check_section(Model(sections={"s": section}), "s", **{"my": 1} | forces).uls["my_rd"])


MP = resistance()


def found(spans, supports=None, section=EVEN, **tables):
    return collapse(beam(spans, g=10, section=section, supports=supports, **GIVEN | tables)).combinations["U"]


@pytest.mark.parametrize(
    ("spans", "supports", "factor", "places"),
    [
        ([6], None, 8, [3]),
        ([6], ["fixed", "fixed"], 16, [0, 3, 6]),
        ([6], ["fixed", "roller"], 6 + 32**0.5, [0, 6 * (2 - 2**0.5)]),
        ([6, 5], None, 6 + 32**0.5, [6 * (2**0.5 - 1)]),
        ([6], ["fixed", "free"], 2, [0]),
    ],
)
def test_beams_under_a_uniform_load(spans, supports, factor, places):
    result = found(spans, supports)
    assert result["multiplier"] == pytest.approx(factor * MP / 360, rel=CLOSE)
    assert [each["x"] for each in result["hinges"]][: len(places)] == pytest.approx(places, abs=0.04)
    assert [abs(each["my"]) for each in result["hinges"]] == pytest.approx([MP] * len(result["hinges"]), rel=1e-3)
    assert result["ductile"]


def test_the_mechanism_of_a_fixed_beam():
    result = found([6], ["fixed", "fixed"])
    assert [each["rotation"] for each in result["hinges"]] == pytest.approx([-0.5, 1, -0.5], abs=0.01)
    assert result["mechanism"]["S1"]["uz"] == pytest.approx([0, -1, 0])
    assert found([6], ["fixed", "free"])["mechanism"]["S1"]["uz"] == pytest.approx([0, -1])


def test_a_hinge_forms_where_bars_stop():
    strong = rectangle(top="3ø16", bottom="6ø20")
    result = found([6], reinforcement=[{"members": "S1", "from": 2, "to": 4.5, "bottom": strong["bottom"]}])
    assert result["multiplier"] == pytest.approx(MP / (10 * 2 * 4 / 2), rel=CLOSE)
    assert result["hinges"][0]["x"] == pytest.approx(2)


def portal(vertical, horizontal):
    """So large beside its section that the axial forces change no resistance by 0.5 %."""
    nodes = {"A": [0, 0], "B": [0, 50], "C": [100, 50], "D": [100, 0]}
    members = {name: bar(*name, section="s") for name in ("AB", "BC", "DC")}
    loads = [{"case": "g", "members": "BC", "p": vertical, "at": 50}, {"case": "g", "nodes": "B", "fx": horizontal}]
    tables = {"nodes": nodes, "members": members, "supports": {"A": "fixed", "D": "fixed"}, "loads": loads}
    return Model(sections={"s": SHALLOW}, cases={"g": {"kind": "G1"}}, **tables, **GIVEN)


@pytest.mark.parametrize(
    ("vertical", "horizontal", "factor", "hinges"),
    [(1, 0.1, 4, 3), (0.1, 1, 4, 4), (1, 1, 3, 4)],
    ids=["beam", "sway", "combined"],
)
def test_a_portal(vertical, horizontal, factor, hinges):
    result = collapse(portal(vertical, horizontal)).combinations["U"]
    assert (result["multiplier"], len(result["hinges"])) == (
        pytest.approx(factor * resistance(SHALLOW) / 50, rel=5e-3),
        hinges,
    )


@pytest.mark.parametrize("p", [-100, 300, 1500])
def test_a_column_collapses_on_its_interaction_curve(p):
    section = rectangle(400, 400, top="3ø20", bottom="3ø20")
    multiplier = collapse(column(3.0, p, 30)).combinations["U"]["multiplier"]
    assert 90 * multiplier == pytest.approx(resistance(section, n=-p * multiplier), rel=1e-3)


def test_a_portal_of_usual_size_sways_on_the_resistances_under_its_axial_forces():
    """Two cantilever columns, hinged to a beam: H·h = M_Rd(N1) + M_Rd(N2)."""
    nodes = {"A": [0, 0], "B": [0, 3], "C": [6, 3], "D": [6, 0]}
    members = {name: bar(*name, section="s", hinges=["start", "end"] * (name == "BC")) for name in ("AB", "BC", "DC")}
    loads = [{"case": "g", "nodes": "B", "fx": 50, "p": 200}, {"case": "g", "nodes": "C", "p": 40}]
    tables = {"nodes": nodes, "members": members, "supports": {"A": "fixed", "D": "fixed"}, "loads": loads}
    model = Model(sections={"s": EVEN}, cases={"g": {"kind": "G1"}}, **tables, **GIVEN)
    found = collapse(model).combinations["U"]["multiplier"]
    assert 150 * found == pytest.approx(resistance(n=-200 * found) + resistance(n=-40 * found), rel=1e-3)


def test_a_simple_beam_gains_from_a_thrust_that_statics_gives_it():
    loads = [{"case": "g", "members": "beams", "q": 10}, {"case": "g", "nodes": "N2", "fx": -100}]
    multiplier = found([6], loads=loads)["multiplier"]
    assert 45 * multiplier == pytest.approx(resistance(n=-100 * multiplier), rel=1e-3)


def test_a_column_between_two_supports_is_not_prestressed():
    load = {"members": "C", "fx": 10, "at": 1.5}
    model = column(3.0, 0, supports={"A": "pinned", "B": "pinned"}, section=EVEN, loads=[load])
    assert collapse(model).combinations["U"]["multiplier"] == pytest.approx(MP / 7.5, rel=CLOSE)


def test_the_worst_pattern_takes_the_load_off_a_relieving_cantilever():
    tables = {"self_weight": False, "loads": [{"case": "q", "members": "beams", "q": 10}]}
    result = collapse(beam([6, 2], section=EVEN, supports=["pinned", "roller", "free"], **tables)).combinations["ULS-1"]
    assert (result["multiplier"], result["loads"]) == (pytest.approx(8 * MP / (15 * 36), rel=CLOSE), "1.5·q on S1")


def test_many_spans_find_it_too():
    tables = {"self_weight": False, "loads": [{"case": "q", "members": "beams", "q": 10}]}
    result = collapse(beam([4] * 4 + [7] + [4] * 4, section=EVEN, **tables)).combinations["ULS-1"]
    assert result["multiplier"] == pytest.approx(16 * MP / (15 * 49), rel=CLOSE)


def test_shear_that_fails_first_is_named():
    section = EVEN | {"stirrups": "ø6/300"}
    result, v_rd = found([2], section=section), check_section(Model(sections={"s": section}), "s", vz=1).uls["v_rd"]
    assert result["shear"]["governs"]
    assert result["shear"]["multiplier"] == pytest.approx(v_rd / 10, rel=1e-3)
    assert not found([6])["shear"]["governs"]


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (rectangle(top="2ø12", bottom="5ø24"), "x/d"),
        (EVEN | {"rebar": "B450A"}, "class B"),
        (EVEN | {"top": "2ø10"}, "twice"),
    ],
)
def test_a_hinge_that_is_not_ductile_says_why(section, words):
    result = found([6], ["fixed", "fixed"], section)
    assert not result["ductile"]
    assert any(words in (each["reason"] or "") for each in result["hinges"])


def test_a_sway_frame_is_warned_of_second_order_effects():
    assert "second-order effects would lower it" in collapse(example("slender_frame")).warnings[0]


def test_no_load_gives_no_multiplier():
    assert found([6], loads=[{"case": "g", "nodes": "N1", "p": 5}])["multiplier"] is None


def test_what_the_method_does_not_cover_is_refused():
    with pytest.raises(ModelError, match="has no bars"):
        collapse(beam(section={"b": 300, "h": 500, "material": "C25/30"}))
    with pytest.raises(ModelError, match="in space"):
        collapse(example("building"))
    with pytest.raises(ModelError, match="nonlinear"):
        collapse(beam(), method="non linear")


def test_the_figure_marks_each_hinge():
    plot_mechanism(ax := Figure().add_subplot(), collapse(portal(1, 1)), "U")
    assert [len(line.get_xdata()) for line in ax.lines if line.get_label() == "ductile"] == [4]


def test_the_command(tmp_path):
    write_json(beam([6], g=10, section=EVEN, **GIVEN).to_dict(), file := tmp_path / "m.json")
    line = ["collapse", str(file), "--method", "plastic"]
    data = json.loads(CliRunner().invoke(app, [*line, "--json", "-"]).stdout)
    assert data["combinations"]["U"]["multiplier"] == pytest.approx(8 * MP / 360, rel=CLOSE)
    assert "Hinges of U" in CliRunner().invoke(app, [*line, "--figure", str(tmp_path / "m.png")]).stdout
    assert (tmp_path / "m.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("n", "my", "yields"), [(0, 1, True), (-600, -1, True), (150, 1, True), (-2000, 1, False)])
def test_the_moment_curvature_curve_against_fibres(n, my, yields):
    section = rectangle(layers=[{"depth": 50, "area": 400}, {"depth": 450, "area": 1200}])
    result = check_section(Model(sections={"s": section}), "s", n=n, my=my)
    curve, fyd = result.moment_curvature, 450 / 1.15
    z, bars, areas = np.arange(-249.75, 250, 0.5), np.array([200, -200]), np.array([400, 1200])

    def forces(middle, curvature):
        share = np.clip((middle + curvature * z) / 0.002, 0, 1)
        parts = np.append(
            150 * 0.85 * 25 / 1.5 * share * (2 - share), areas * np.clip(2e5 * (middle + curvature * bars), -fyd, fyd)
        )
        return parts.sum() / 1e3, parts @ np.append(z, bars) / 1e6

    def middle(curvature):
        return brentq(lambda strain: forces(strain, curvature)[0] + n, -0.5, 0.5, xtol=1e-14)

    expected = [forces(middle(k / 1e3), k / 1e3)[1] for k in curve["curvature"]]
    assert curve["my"] == pytest.approx(expected, rel=1e-3, abs=0.01)
    assert curve["my"][-1] == pytest.approx(result.uls["my_rd"], rel=1e-6)
    assert bool(curve["first_yield"]) == yields
    if yields:
        k = curve["first_yield"]["curvature"] / 1e3
        assert 200 * abs(k) - middle(k) == pytest.approx(fyd / 2e5, rel=1e-4)
