"""`campata design` and the files that it writes."""

import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.cli.designing import Watcher
from campata.model import load
from campata.verify import check
from campata.verify.sizing import resize
from campata.verify.sizing.draft import Draft

MODEL = """# Città: the first floor
title = "Beam"   # as on the drawing

[beam]
spans = [5.0, 4.0]
section = "s"

[sections.s]   # after the beam, on purpose
b = 300
h = 500
material = "C25/30"
cover = 35

[cases]
g = { kind = "G1" }

[[loads]]
case = "g"
members = "beams"
q = 30
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.toml").write_text(MODEL, encoding="utf-8", newline="")


def run(line):
    return CliRunner().invoke(app, line.split())


@pytest.mark.parametrize("text", [MODEL, MODEL.replace("\n", "\r\n"), MODEL.rstrip()])
def test_the_output_starts_with_the_input_and_passes(text):
    Path("m.toml").write_bytes(text.encode())
    assert run("design m.toml -o d.toml").exit_code == run("check d.toml").exit_code == 0
    written = Path("d.toml").read_bytes()
    assert written.startswith(Path("m.toml").read_bytes())
    assert written.count(b"\r\n") in (0, written.count(b"\n"))


def test_entries_join_an_inline_array():
    Path("m.toml").write_text('reinforcement = [{ members = "S1", stirrups = "ø10/100" }] # mine\n' + MODEL, "utf-8")
    assert run("design m.toml -o d.toml").exit_code == run("check d.toml").exit_code == 0
    assert "# mine\n" + MODEL in Path("d.toml").read_text(encoding="utf-8")


def test_json_and_toml_turn_into_each_other():
    assert run("design m.toml -o d.json").exit_code == run("design d.json -o d.toml").exit_code == 0
    assert json.loads(Path("d.json").read_text(encoding="utf-8"))["reinforcement"]
    assert run("check d.toml").exit_code == 0


def test_the_input_is_overwritten_only_if_it_is_named():
    assert [run(f"design m.toml {more}").exit_code for more in ("", "--json m.toml", "-o x.dxf --dxf x.dxf")] == [
        0,
        2,
        2,
    ]
    assert Path("m.toml").read_text(encoding="utf-8") == MODEL
    assert run("design m.toml -o m.toml").exit_code == run("check m.toml").exit_code == 0


def test_a_refusal_names_the_member_and_writes_nothing():
    heavy = MODEL.replace("q = 30", "q = 130").replace("[5.0, 4.0]", "[4.0]") + "[design]\ndiameters = [16, 24]\n"
    Path("m.toml").write_text(heavy, encoding="utf-8")
    result = run("design m.toml -o d.toml --dxf d.dxf")
    assert (result.exit_code, list(Path().iterdir())) == (1, [Path("m.toml")])
    assert "S1 (section s)" in result.stdout
    assert 'The smallest section that would do: "s" with' in result.stdout


def test_the_report_the_drawing_and_the_json_agree():
    result = run("design m.toml --report r.html --dxf r.dxf --json -")
    schedule, page = json.loads(result.stdout)["schedule"], Path("r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Bar schedule", "Bars of S1 – S2", f"{schedule['weight']:.1f}"))
    drawing = ezdxf.readfile("r.dxf")
    assert not drawing.audit().has_errors
    lines = drawing.modelspace().query('LWPOLYLINE[layer=="BARS"]')
    drawn = sorted((round(line[0][0]), round(line[-1][0])) for line in lines)
    listed = [each for each in schedule["bars"] if each["kind"] != "stirrups"]
    assert drawn == sorted((round(1e3 * each["from"]), round(1e3 * each["to"])) for each in listed)


def test_a_mesh_is_still_found_from_another_folder():
    import meshio

    meshio.Mesh([[0.0, 0, 0], [5, 0, 0]], [("line", [[0, 1]])]).write("m.vtu")
    mesh = '[mesh]\nfile = "m.vtu" # here\nsection = "s"\n[supports]\nN1 = "pinned"\nN2 = "roller"\n'
    Path("m.toml").write_text(MODEL.replace('[beam]\nspans = [5.0, 4.0]\nsection = "s"\n', mesh), encoding="utf-8")
    Path("out").mkdir()
    assert run("design m.toml -o out/d.toml").exit_code == run("check out/d.toml").exit_code == 0


STOPPED = """
import signal, sys
from campata.cli import main
from campata.verify.sizing.draft import Drafts

offer = Drafts.offer

def stopping(self, rows, **chosen):
    offer(self, rows, **chosen)
    if rows is not None:
        signal.raise_signal(signal.SIGINT)

Drafts.offer = stopping
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""
"""The program, with Ctrl-C pressed as soon as it has checked its first bars."""
TOO_FEW = MODEL.replace("cover = 35", 'cover = 35\nbottom = "2ø12"')


@pytest.mark.parametrize(("output", "written"), [("d.json", "d.json"), ("m.toml", "m.unfinished-2.toml")])
def test_ctrl_c_leaves_the_best_model_so_far_and_the_input(output, written):
    Path("m.toml").write_text(TOO_FEW, encoding="utf-8")
    Path("m.unfinished.toml").write_text(MODEL, encoding="utf-8")
    command = [sys.executable, "-c", STOPPED, "design", "m.toml", "-o", output, "--json", "r.json"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    assert (result.returncode, result.stdout) == (130 if sys.platform == "win32" else -signal.SIGINT, "")
    assert all(words in result.stderr for words in ("UNFINISHED", "members still failing (S1", written))
    assert "\x1b" not in result.stderr
    assert {path.name for path in Path().iterdir()} == {"m.toml", "m.unfinished.toml", written}
    assert [Path(name).read_text(encoding="utf-8") for name in ("m.toml", "m.unfinished.toml")] == [TOO_FEW, MODEL]
    text, model = Path(written).read_text(encoding="utf-8"), load(written)
    assert (model.title if output == "d.json" else text.removeprefix("# ")).startswith("UNFINISHED DESIGN")
    assert model.reinforcement
    assert check(model).status == "fail"


def test_a_terminal_is_shown_the_members_that_still_fail(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    with (watcher := Watcher(Path("m.toml"), None)).watching(None):
        watcher.see(Draft([], {}, ["[b]S1"], 4))
    assert all(words in screen.getvalue() for words in ("━", "1 of 4 members still failing ([b]S1)"))


def test_a_suggestion_is_not_called_the_smallest_if_the_trials_ran_out(monkeypatch):
    monkeypatch.setattr(resize, "_MEMBER_TRIALS", 0)
    monkeypatch.setattr(resize, "_FEWEST_TRIALS", 0)
    Path("m.toml").write_text(TOO_FEW, encoding="utf-8")
    shown = run("design m.toml").stdout
    assert ("Only a few larger sections" in shown, "within reach" in shown, "smallest" in shown) == (True, False, False)


def test_a_size_that_was_typed_with_its_unit_keeps_one():
    text = """beam = { spans = [5], section = "B", restraints = "full", support_width = 200 }
cases.g = { kind = "G1" }
loads = [{ case = "g", members = "beams", q = 4 }]
[sections.B]
material = "GL24h"
b = "12 cm"  # cm
h = "20 cm"  # cm
"""
    Path("w.toml").write_text(text, encoding="utf-8")
    assert run("design w.toml -o out.toml").exit_code == 0
    assert check(load("out.toml")).status == "pass"
