"""What `check`, `design` and the commands make of the fibre analysis."""

import json

import pytest
from builders import beam, rectangle, row
from fibre_models import (
    EVEN,
    GIVEN,
    PERFECT,
    found,
    greatest_push,
    resistance,
    slender,
    uniform,
)
from matplotlib.figure import Figure
from typer.testing import CliRunner

from campata.analysis import EquilibriumError, analyse
from campata.analysis.opensees.fibre_frame import FibreFrame
from campata.cli.commands import app
from campata.model import Model, ModelError
from campata.verify import bending_resistance, check, collapse, design
from campata.viz import report
from campata.viz.figures import plot_load_displacement


@pytest.fixture
def stalling(monkeypatch):
    step = FibreFrame.step
    monkeypatch.setattr(FibreFrame, "step", lambda self, *given: self.read().multiplier < 0.3 and step(self, *given))


def test_a_loss_of_convergence_is_no_collapse_load(stalling, tmp_path):
    result = found(model := uniform([6], analysis={"method": "nonlinear"}))
    assert (result["multiplier"], result["stopped_by"]) == (None, "no_convergence")
    assert 0.3 < result["reached"] < 1
    assert row(check(model), "nonlinear").status == "not_checked"
    (path := tmp_path / "m.json").write_text(model.model_dump_json(exclude_unset=True, by_alias=True))
    run = CliRunner().invoke(app, ["collapse", str(path), "--method", "nonlinear"])
    assert (run.exit_code, "did not converge" in run.output) == (3, True)


@pytest.mark.parametrize(("share", "status"), [(0.9, "pass"), (1.1, "fail")])
def test_check_by_the_general_method(share, status, tmp_path):
    force = share * greatest_push(6, 600, 0)
    model = slender(6, 600, force, analysis=PERFECT | {"method": "nonlinear"})
    verdict = check(model)
    assert row(verdict, "nonlinear").status == status
    assert row(verdict, "second_order").status == "pass"
    report(verdict, tmp_path / "r.html", lang="it")
    assert "Analisi non lineare" in (tmp_path / "r.html").read_text(encoding="utf-8")
    if status == "fail":
        assert verdict.status == "fail"
        with pytest.raises(EquilibriumError, match="instability"):
            analyse(model)
        return
    result = analyse(model).combinations["U"]
    moment = 6 * force + 0.6 * result["nodes"]["B"]["ux"]
    assert abs(result["reactions"]["A"]["my"]) == pytest.approx(moment, rel=1e-4)
    assert row(verdict, "bending").demand == pytest.approx(moment, rel=1e-4)


def test_check_takes_the_redistribution_that_the_fibres_find():
    def bending(method):
        load = 15 * resistance()["my_rd"] / 36
        model = beam([6], g=load, section=EVEN, supports=["fixed"] * 2, analysis={"method": method}, **GIVEN)
        return row(check(model), "bending").status

    assert (bending("linear"), bending("nonlinear")) == ("fail", "pass")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"loads": [{"case": "g", "nodes": "N2", "settlement": 5}]}, "takes no temperature"),
        ({"ultimate": {"redistribution": 0.8}}, "first-order elastic"),
        ({"section": {"b": 300, "h": 500, "material": "C25/30"}}, "has no bars"),
    ],
)
def test_what_the_general_method_lacks_is_refused(tables, words):
    with pytest.raises(ModelError, match=words):
        check(beam(analysis={"method": "nonlinear"}, **tables))


def test_design_is_refused():
    with pytest.raises(ModelError, match="needs the bars"):
        design(beam(analysis={"method": "nonlinear"}))


def test_a_load_that_reaches_no_member_brings_nothing_down():
    result = found(uniform([6], loads=[{"case": "g", "nodes": "N1", "p": 5}]))
    assert (result["multiplier"], result["stopped_by"]) == (None, None)


def test_the_command_and_its_figure(tmp_path):
    model = uniform([6], ["fixed", "roller"])
    (path := tmp_path / "m.json").write_text(model.model_dump_json(exclude_unset=True, by_alias=True))
    options = ["--method", "nonlinear", "--figure", str(tmp_path / "f.svg"), "--json", str(tmp_path / "r.json")]
    run = CliRunner().invoke(app, ["collapse", str(path), *options])
    assert (run.exit_code, "ends by a mechanism" in run.output) == (0, True)
    curve = json.loads((tmp_path / "r.json").read_text())["combinations"]["U"]["curve"]
    plot_load_displacement(ax := Figure().add_subplot(), collapse(model, method="nonlinear"), "U")
    assert ax.lines[0].get_ydata() == pytest.approx(curve["multiplier"])
    assert len(ax.lines[1].get_xdata()) == 2


def test_a_step_that_strays_onto_another_branch_does_not_end_the_path():
    """A stocky column fails where the moment at its end meets the resistance of its section."""
    model = Model(
        sections={"s": rectangle(250, 500, cover=25, top="2ø20", bottom="2ø20")},
        nodes={"A": [0, 0, 0], "B": [0, 0, 1.8]},
        members={"C": {"from": "A", "to": "B", "section": "s"}},
        supports={"A": {"fix": ["ux", "uy", "uz", "rz"]}, "B": {"fix": ["ux", "uy"]}},
        self_weight=False,
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "nodes": "B", "p": 400, "my": 170}],
        combinations={"u": {"factors": {"g": 1}}},
        analysis={"method": "nonlinear"},
    )
    multiplier = row(check(model), "nonlinear").capacity
    assert 170 * multiplier == pytest.approx(float(bending_resistance(model, "s", -400 * multiplier, 0)), rel=0.01)
