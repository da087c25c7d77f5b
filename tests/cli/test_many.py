"""Many models at once, results that travel between processes, and the published cases."""

import json
import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import dying
import pytest
from builders import beam
from typer.testing import CliRunner

from campata.analysis import EquilibriumError, analyse, modes, stability
from campata.cli import batch
from campata.cli.commands import app
from campata.examples import bundled, validation
from campata.model import Model, ModelError
from campata.verify import check, check_section, collapse, deflect, design
from campata.viz import write_json


def campata(*arguments, **environment):
    command = [sys.executable, "-m", "campata.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_jobs_carry_on_past_a_bad_file(tmp_path):
    paths = [tmp_path / f"{name}.json" for name in ("più", "bad", "weak")]
    write_json(beam().to_dict(), paths[0])
    paths[1].write_text("{", encoding="utf-8")
    write_json(beam(g=40).to_dict(), paths[2])
    run = campata("check", *paths, "--jobs", 2, "--json", "-")
    found = json.loads(run.stdout)["models"]
    assert (run.returncode, [each["status"] for each in found.values()]) == (2, ["pass", "error", "fail"])
    assert found[str(paths[2])]["max_utilisation"] == pytest.approx(check(beam(g=40)).max_utilisation)


def test_jobs_carry_on_past_a_process_that_dies(monkeypatch):
    monkeypatch.setattr(batch, "_checked", dying.checked)
    found = batch.check_all([Path("dies"), Path("a"), Path("b")], 2)
    assert (found["dies"].status, found["a"], found["b"]) == (70, {"title": "a"}, {"title": "b"})


@pytest.mark.parametrize("page", ["cp850", "cp1252", "ascii"])
def test_output_survives_a_code_page(tmp_path, page):
    (path := tmp_path / "m.toml").write_text(bundled()["beam"].text, encoding="utf-8")
    run = campata("deflect", path, "--all", PYTHONIOENCODING=page)
    assert (run.returncode, run.stderr, "zeta" in run.stdout.decode(page)) == (0, b"", True)


@pytest.mark.parametrize(
    "work", [analyse, check, deflect, stability, modes, collapse, design, lambda model: check_section(model, "s", my=9)]
)
def test_results_can_be_pickled(work):
    result = work(pickle.loads(pickle.dumps(beam([5, 6]))))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_errors_can_be_pickled():
    with pytest.raises(ModelError) as error:
        Model(sections={"s": {"b": -1}})
    assert pickle.loads(pickle.dumps(error.value)).problems == error.value.problems
    assert str(pickle.loads(pickle.dumps(EquilibriumError("it falls")))) == "it falls"


def test_a_study_in_processes():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert [each.status for each in pool.map(check, [beam(), beam(g=40)])] == ["pass", "fail"]


def test_the_published_cases_pass_and_the_manual_shows_them():
    run = CliRunner().invoke(app, ["validate", "--markdown"])
    assert run.exit_code == 0
    assert run.stdout == (Path(__file__).parents[2] / "docs/reference/published-cases.md").read_text(encoding="utf-8")


def test_a_saved_case_gives_its_value_by_its_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = json.loads(CliRunner().invoke(app, ["validate", "--save", ".", "--json", "-"]).stdout)
    row = data["cases"][1]["values"][1]
    found = json.loads(CliRunner().invoke(app, [*row["command"].split()[1:], "--json", "-"]).stdout)
    assert found["uls"]["my_rd"] == pytest.approx(row["expected"], rel=1e-4)


def test_a_case_that_misses_its_source_fails(monkeypatch):
    files = validation.model_files()
    files["calcpad_column.toml"] = files["calcpad_column.toml"].replace("h = 700", "h = 705")
    monkeypatch.setattr(validation, "model_files", lambda: files)
    run = CliRunner().invoke(app, ["validate"])
    assert (run.exit_code, "FAIL" in run.stdout) == (1, True)


@pytest.mark.parametrize("options", [("check", "--json", "l.csv"), ("check", "--csv", "."), ("design", "-o", "l.csv")])
def test_no_output_overwrites_a_sheet_of_the_model(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("l.csv").write_text(sheet := "case;members;q\ng;S1;5\n", encoding="utf-8")
    write_json(beam().to_dict() | {"loads": "l.csv"}, "m.json")
    run = CliRunner().invoke(app, [*options, "m.json"])
    assert (run.exit_code, "overwrite" in run.stderr, Path("l.csv").read_text(encoding="utf-8")) == (2, True, sheet)
