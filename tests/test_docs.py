"""Every example in the manual runs and prints what the page shows, and every link leads somewhere.

A page is run from top to bottom in a folder that has only the bundled examples. A block whose fence has `title="name"`
is added to the file of that name, which a later command or script must use. In a `console` block, the lines under a
command must be among those that it prints, apart from their spacing.
"""

import re
import shlex
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import keys_page
import pytest
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.model import schema
from campata.model.codes import PARAMETERS

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
RUN_BY_CI = ("uv ", "python -m pip ", "python -m pytest")
"""The tests cannot install Campata or start themselves. `.ci/run` does both, with pip."""
OUTPUT_OPTIONS = {"-o", "--report", "--json", "--xlsx", "--csv", "--vtu", "--dxf", "--figure", "--save"}


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose(page):
    return BLOCK.sub("", text(page))


def links(page):
    """The file and the anchor of each link within the project."""
    found = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose(page))
    return [(((ROOT / page).parent / path if path else ROOT / page).resolve(), anchor) for path, anchor in found]


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_command(command, shown=()):
    """A command that shows no output must succeed."""
    program, *words = shlex.split(command, comments=True)
    assert program == "campata"
    run = CliRunner().invoke(app, words, catch_exceptions=False)
    assert run.exit_code in ((0, 1, 2, 3) if shown else (0,)), run.output
    printed = [line.split() for line in run.output.splitlines()]
    assert not [line for line in shown if line.split() not in printed], f"{command} printed:\n{run.output}"
    for option, name in pairwise(words):
        assert option not in OUTPUT_OPTIONS or name == "-" or Path(name).exists()


def run_block(language, body, names):
    if language == "console":
        for transcript in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
            command, *shown = filter(None, transcript.splitlines())
            run_command(command, shown)
    elif language == "sh":
        for command in body.replace(" && ", "\n").splitlines():
            if not command.startswith(RUN_BY_CI):
                run_command(command)
    elif language == "python" and "__main__" in body:
        Path("script.py").write_text(body, encoding="utf-8")
        subprocess.run([sys.executable, "script.py"], check=True)
    elif language == "python":
        exec(body, names)
    else:
        assert language in ("text", "mermaid"), f"A block of {language} needs a title, or it is never run."


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text(page)) and "development" not in page])
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples", ignore=shutil.ignore_patterns("__*"))
    names = {}
    for block in BLOCK.finditer(text(page)):
        language, title, body = block.groups()
        if title:
            assert any(title in later[2] for later in BLOCK.findall(text(page), block.end())), f"{title} is not used"
            with Path(title).open("a", encoding="utf-8") as file:
                file.write(f"{body}\n")
        else:
            run_block(language, body, names)


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists()
        assert not anchor or anchor in anchors(path), f"{path.name} has no #{anchor}"


def test_the_index_lists_every_page():
    listed = {path for path, _ in links("docs/README.md")}
    assert [page for page in PAGES if "README" not in page and (ROOT / page).resolve() not in listed] == []


def test_ci_runs_the_readmes_test_command():
    command = next(line for line in text("README.md").splitlines() if line.endswith("python -m pytest"))
    assert all(part in text(".ci/run") for part in command.split(" && "))


def test_the_page_of_keys_is_what_the_code_gives():
    assert text("docs/reference/keys.md") == keys_page.page(), "Run python tests/keys_page.py"


def test_the_page_of_keys_has_every_key_of_the_schema():
    tables = [schema(), *schema()["$defs"].values()]
    keys = {key for table in tables for key in table["properties"]} | set(PARAMETERS)
    assert keys - set(re.findall(r"^(?:\| |## )`\[*(\w+)", text("docs/reference/keys.md"), re.MULTILINE)) == set()
