"""The examples in the documentation run, and its tables are whole."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.model import Model, schema
from campata.model.codes import PARAMETERS
from campata.verify import check

ROOT = Path(__file__).parents[1]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def block(name, language):
    return re.search(rf"```{language}\n(.*?)```", text(name), re.DOTALL)[1]


def test_the_readmes_model_passes():
    assert check(Model(**tomllib.loads(block("README.md", "toml")))).status == "pass"


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", text("docs/how-to/python.md"), re.DOTALL), ids=len)
def test_the_python_examples_hold_their_own_assertions(code, tmp_path):
    (script := tmp_path / "study.py").write_text(code, encoding="utf-8")
    assert subprocess.run([sys.executable, script], cwd=ROOT, check=False).returncode == 0


@pytest.mark.parametrize("name", ["beam", "second-order", "deflections"])
def test_a_tutorial_prints_what_it_shows(name, tmp_path, monkeypatch):
    """A TOML block is added to the model that was last named."""
    monkeypatch.chdir(tmp_path)
    model, printed = Path("floor.toml"), []
    for language, body in re.findall(r"```(\w+)\n(.*?)```", text(f"docs/tutorials/{name}.md"), re.DOTALL):
        if language == "toml":
            with model.open("a", encoding="utf-8") as file:
                file.write(f"\n{body}")
            continue
        for line in body.splitlines():
            if line.startswith("$ campata "):
                model = Path(re.search(r"\w+\.toml", line)[0])
                printed = [each.rstrip() for each in CliRunner().invoke(app, line.split()[2:]).stdout.splitlines()]
            else:
                assert line in printed


@pytest.mark.parametrize("page", ["design", "report"])
def test_the_commands_of_a_page_write_their_files(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("frame.toml").write_text(block("README.md", "toml"), encoding="utf-8")
    for words in map(str.split, block(f"docs/how-to/{page}.md", "sh").splitlines()):
        assert CliRunner().invoke(app, words[1:]).exit_code == 0
        assert all(Path(word).exists() for word in words if "." in word)


def test_ci_runs_the_readmes_test_command():
    assert all(part in text(".ci/run") for part in block("README.md", "sh").splitlines()[-1].split(" && "))


def test_every_key_is_documented():
    tables = [schema(), *schema()["$defs"].values()]
    keys = {key for table in tables for key in table["properties"]} | set(PARAMETERS)
    assert keys - set(re.findall(r"\w+", text("docs/reference/model-file.md"))) == set()


@pytest.mark.parametrize(
    "page", ["README.md", *(str(path.relative_to(ROOT)) for path in sorted(ROOT.glob("docs/**/*.md")))]
)
def test_links_lead_somewhere(page):
    assert all(((ROOT / page).parent / link).exists() for link in re.findall(r"\]\((?!https:)([^)#]+)", text(page)))


def test_the_figure_example(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec(block("docs/how-to/report.md", "python"), {})
    assert (tmp_path / "deflections.png").read_bytes().startswith(b"\x89PNG")
    assert "Relazione di calcolo" in (tmp_path / "beam.html").read_text(encoding="utf-8")
