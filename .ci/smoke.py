"""Runs every command, and through them every library, in the working folder. It needs no test tools."""

import json
import sys
from pathlib import Path

import meshio
import xlsxwriter
from typer.testing import CliRunner

from campata.cli.commands import app

MODEL = """loads = "loads.xlsx"
mesh = { file = "beam.vtu", section = "s" }
supports = { N1 = "pinned", N2 = "roller" }
cases = { floor = { kind = "G1" } }
sections.s = { b = 300, h = 500, material = "C25/30", cover = 35 }
"""
LINES = [
    "schema",
    "--version",
    "--help",
    *(f"{command.callback.__name__} --help" for command in app.registered_commands),
    "validate",
    "example frame -o frame.toml",
    "stability frame.toml",
    "modes frame.toml",
    "example steel_portal -o portal.toml",
    "check portal.toml --json portal.json",
    "design bare.toml -o designed/beam.toml --report beam.html --dxf beam.dxf",
    "check designed/beam.toml --report beam.docx --lang it --xlsx out.xlsx --csv tables --vtu out.vtu",
    "analyse designed/beam.toml",
    "deflect designed/beam.toml --fibre",
    "collapse designed/beam.toml --figure hinges.png",
    "section frame.toml C40x50 --my 50",
]


def run(line: str, status: int = 0) -> str:
    """What the command prints. Ends the script if its exit status is another."""
    result = CliRunner().invoke(app, line, env={"CAMPATA_DEBUG": "1"}, catch_exceptions=False)
    if result.exit_code != status:
        sys.exit(f"campata {line}: status {result.exit_code}\n{result.output}")
    return result.output


Path("designed").mkdir()
Path("bare.toml").write_text(MODEL, encoding="utf-8")
Path("bad.toml").write_text(MODEL.replace("cover", "covr"), encoding="utf-8")
meshio.write("beam.vtu", meshio.Mesh([[0.0, 0, 0], [5.0, 0, 0]], [("line", [[0, 1]])]))
with xlsxwriter.Workbook("loads.xlsx") as book:
    (sheet := book.add_worksheet()).write_row(0, 0, ["case", "members", "q"])
    sheet.write_row(1, 0, ["floor", "M1", 20])

printed = [run(line) for line in LINES]
assert "sections" in json.loads(printed[0])["properties"]
assert 'Did you mean "cover"' in run("check bad.toml", 2)
assert "MODEL" in run("check", 2)
print(f"The smoke test ran {len(LINES) + 2} commands.")
