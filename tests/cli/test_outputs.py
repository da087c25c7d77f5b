"""No output replaces a model, a file that a model reads, or a read-only file; and checksums are of what was checked."""

import hashlib
import json
import os
import stat
import sys
from pathlib import Path

import meshio
import openpyxl
import pytest
from builders import beam
from typer.testing import CliRunner

from campata import analysis, verify, viz
from campata.cli.commands import app
from campata.model import Model, load
from campata.viz.outputs import TABLE_FILES

MODEL = """[sections.s]
b = 300
h = 500
material = "C25/30"
cover = 35
top = "2d16"
bottom = "4d20"
stirrups = "d8/150"
[beam]
spans = [5.0]
section = "s"
[cases]
g = { kind = "G1" }
"""
SHEET = "case;members;q\ng;beams;5\n"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (own := tmp_path / "jobs" / "job").mkdir(parents=True)
    monkeypatch.chdir(own)
    put("m.toml", MODEL)
    return own


@pytest.fixture
def refused(tmp_path, monkeypatch):
    """Runs a command that must end with status 2 before any analysis, and change no file. Gives its message."""

    def files():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def attempt(line):
        before = files()
        with monkeypatch.context() as patch:
            patch.setattr("campata.analysis.fe_model.FEModel.__init__", lambda *_, **__: pytest.fail("work was done"))
            result = run(line)
        assert (result.exit_code, files()) == (2, before)
        return result.stderr

    return attempt


def put(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))


def run(line):
    return CliRunner().invoke(app, line.split())


def digest(name):
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()


def put_mesh(name, length=5.0):
    meshio.write(name, meshio.Mesh([[0.0, 0, 0], [length, 0, 0]], [("line", [[0, 1]])]))


def put_mesh_model(name, mesh):
    mesh_table = f'[supports]\nN1 = "pinned"\nN2 = "roller"\n[mesh]\nfile = "{mesh}"'
    put(name, MODEL.replace("[beam]\nspans = [5.0]", mesh_table))


def put_workbook(name):
    book = openpyxl.Workbook()
    for line in SHEET.splitlines():
        book.active.append(line.split(";"))
    book.save(name)


@pytest.mark.parametrize(
    "command", ["check", "design", "analyse", "deflect", "stability", "modes", "collapse", "section s", "validate"]
)
def test_json_never_replaces_another_model(command, refused):
    """As in `campata check --json *.toml`."""
    put("a.toml", MODEL)
    verb, *rest = command.split()
    assert "a.toml: is a model" in refused(" ".join([verb, "--json a.toml", "m.toml" * (verb != "validate"), *rest]))


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("typo.toml", "[sections.s\nb = 300,5", "utf-8"),
        ("UPPER.TOML", 'title = "più"', "cp1252"),
        ("a.json", json.dumps(beam().to_dict(), indent=1), "utf-8-sig"),
        ("saved.json", json.dumps(beam().to_dict()) + "\n", "ascii"),
        ("typo.json", '{"sections": {"s": {"b": 300,}}', "utf-8"),
        ("model.txt", "# A beam\n" + MODEL, "utf-16"),
        ("model", MODEL, "utf-8"),
    ],
    ids=lambda value: value[:10],
)
def test_a_model_is_known_under_any_name_and_with_any_error(name, text, encoding, refused):
    put(name, text, encoding)
    assert "is a model" in refused(f"check m.toml --json {name}")


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("option", ["--json o.json", "--report o.html", "--xlsx o.xlsx", "--dxf o.dxf", "--vtu o.vtu"])
@pytest.mark.parametrize("victim", ["m.toml", "a.toml", "l.txt"])
def test_a_link_does_not_hide_a_file(link, option, victim, refused):
    put("l.txt", SHEET)
    put("a.toml", 'loads = "l.txt"\n' + MODEL)
    link(victim, option.split()[1])
    assert "Name another file" in refused(f"check m.toml {option}")


@pytest.mark.parametrize("spelling", ["./m.toml", "../job/m.toml", "absent/../m.toml"])
def test_another_spelling_does_not_hide_a_model(spelling, refused):
    refused(f"check m.toml --json {spelling}")
    with pytest.raises(PermissionError, match="is a model"):
        viz.write_json({"a": 1}, spelling)


@pytest.mark.parametrize("place", [".", "../../far"])
@pytest.mark.parametrize(
    "line",
    [
        "check m.toml --xlsx {}/l.xlsx",
        "check m.toml --json {}/l.xlsx",
        "check m.toml --csv {}",
        "analyse m.toml --vtu {}/frame.vtu",
        "design m.toml -o {}/loads.csv",
        "modes m.toml --json {}/l.txt",
    ],
)
def test_the_sheets_and_meshes_of_unseen_models_are_kept(line, place, refused):
    put(f"{place}/loads.csv", SHEET, "utf-8-sig")
    put(f"{place}/l.txt", SHEET)
    put_workbook(f"{place}/l.xlsx")
    put_mesh(f"{place}/frame.vtu")
    assert "a sheet or a mesh" in refused(line.format(place))


@pytest.mark.parametrize("typo", ["", "\n[oops"])
def test_an_export_is_kept_once_a_model_reads_it(typo, refused):
    put("a.toml", MODEL)
    assert [run("check m.toml --csv out").exit_code for _ in range(2)] == [0, 0]
    put("a.toml", 'nodes = "out/nodes.csv"\n' + MODEL + typo)
    assert "nodes.csv, which a model reads" in refused("check m.toml --csv out")


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("check m.toml --json o.json", "o.json"),
        ("check m.toml --report o.docx", "o.docx"),
        ("check m.toml --csv out", "out/checks.csv"),
        ("collapse m.toml --figure o.png", "o.png"),
        ("design m.toml -o m.toml", "m.toml"),
        ("example beam -o o.toml", "o.toml"),
        ("validate --save out", "out/steel_beam.toml"),
    ],
)
def test_a_read_only_file_is_kept_even_from_root(line, name, refused):
    put(name, MODEL if name == "m.toml" else "signed")
    Path(name).chmod(0o444)
    assert "is read-only" in refused(line)


@pytest.mark.parametrize(
    "line",
    [
        "check m.toml --json o.html --report ../job/o.html",
        "check m.toml --json out --csv out",
        "check m.toml --json ./checks.csv --csv .",
        "design m.toml -o m.toml --json m.toml",
        "design m.toml -o new.json --json new.json",
        "design m.toml -o - --json -",
        "validate --save . --json steel_beam.toml",
    ],
)
def test_two_outputs_cannot_share_a_name(line, refused):
    assert "Name another file" in (message := refused(line)) or "the same file" in message


def test_saved_cases_that_were_edited_are_kept(refused, monkeypatch):
    monkeypatch.setattr("campata.examples.validation.validate", lambda: {"status": "pass", "cases": []})
    assert [run("validate --save out --json -").exit_code for _ in range(2)] == [0, 0]
    put("out/steel_beam.toml", MODEL)
    assert "is a model" in refused("validate --save out")


@pytest.mark.parametrize("lang", ["en", "it"])
def test_earlier_outputs_are_replaced_and_keep_their_mode(lang, folder):
    put("m.toml", MODEL.replace('bottom = "4d20"\n', ""))
    lines = [
        "design m.toml -o m.toml --json d.json",
        f"check m.toml --json o.toml --xlsx o.xlsx --csv . --vtu o.vtu --dxf o.dxf --lang {lang}"
        + " --report o.docx" * (lang == "it"),
        "collapse m.toml --figure o.svg --json c.json",
        "analyse m.toml --vtu a.vtu --json a.json",
    ]
    assert [run(line).exit_code for line in lines] == [0] * 4
    assert {path.name for path in folder.glob("*.csv")} <= set(TABLE_FILES)
    for path in folder.iterdir():
        path.chmod(0o640)
        os.utime(path, (0, 0))
    before = {path: stat.S_IMODE(path.stat().st_mode) for path in folder.iterdir()}
    assert [run(line).exit_code for line in lines] == [0] * 4
    assert {path: path.stat().st_mtime > 0 and stat.S_IMODE(path.stat().st_mode) for path in folder.iterdir()} == before


@posix
def test_a_link_to_an_output_stays_a_link():
    put("real.json", "old")
    Path("o.json").symlink_to("real.json")
    viz.write_json({"a": 1}, "o.json")
    assert (Path("o.json").is_symlink(), Path("real.json").read_bytes()) == (True, b'{"a": 1}\n')


@pytest.mark.parametrize(
    ("write", "name"),
    [(viz.report, "o.html"), (viz.write_tables, "o.xlsx"), (viz.write_dxf, "o.dxf"), (viz.write_vtu, "o.vtu")],
)
def test_the_functions_refuse_before_the_work(write, name, monkeypatch):
    put(name, MODEL)
    monkeypatch.setattr("campata.viz.outputs.workings", lambda _: pytest.fail("work was done"))
    with pytest.raises(PermissionError, match="is a model"):
        write(beam(), name)


def test_a_saved_model_gives_way_to_a_model_until_it_is_edited():
    viz.write_json(beam([4]).to_dict(), "s.json")
    viz.write_json(beam([7]).to_dict(), "s.json")
    assert load("s.json") == beam([7])
    with pytest.raises(PermissionError):
        viz.write_json(verify.check(beam()).to_dict(), "s.json")
    put("s.json", json.dumps(beam().to_dict(), indent=2))
    for name in ("s.json", "m.toml"):
        with pytest.raises(PermissionError):
            viz.write_json(beam([4]).to_dict(), name)


def test_design_keeps_what_was_typed_while_it_ran(monkeypatch):
    def design(model, real=verify.design, **options):
        put("m.toml", MODEL + "# edited\n")
        return real(model, **options)

    monkeypatch.setattr(verify, "design", design)
    assert (run("design m.toml -o m.toml").exit_code, Path("m.toml").read_text("utf-8")) == (2, MODEL + "# edited\n")
    put("m.toml", MODEL)
    assert (run("design m.toml -o d.toml").exit_code, Path("d.toml").read_text("utf-8")) == (0, MODEL)


def basis(result, **options):
    viz.write_tables(result, "out", **options)
    return Path("out/basis.csv").read_text(encoding="utf-8-sig")


def test_checksums_and_results_are_of_the_files_as_they_were_loaded():
    put_mesh("f.vtu")
    put_mesh_model("m.toml", "f.vtu")
    put("m.toml", 'loads = [{ file = "l.csv" }, { file = "l.xlsx" }]\n' + Path("m.toml").read_text("utf-8"))
    put("l.csv", SHEET)
    put_workbook("l.xlsx")
    digests, model = {name: digest(name) for name in ("m.toml", "f.vtu", "l.csv", "l.xlsx")}, load("m.toml")
    put_mesh("f.vtu", 9.0)
    put("m.toml", MODEL)
    Path("l.csv").unlink()
    put("l.xlsx", "")
    text = basis(verify.check(model), source="m.toml")
    assert all(f"SHA-256 of {name},{each}" in text for name, each in digests.items())
    assert analysis.analyse(model.model_copy(update={"title": "t"})).envelopes["uls"]["M1"]["x"][-1] == 5.0


def test_a_changed_model_does_not_borrow_the_checksum_of_its_file():
    changed = load("m.toml").model_copy(update={"self_weight": False})
    assert digest("m.toml") not in basis(changed, source="m.toml")
    assert digest("m.toml") in basis(Model(**load("m.toml").to_dict()), source="m.toml")


def test_a_designs_report_has_the_checksum_of_the_model_that_it_wrote():
    put_mesh("f.vtu")
    put_mesh_model("m.toml", "f.vtu")
    put("m.toml", Path("m.toml").read_text("utf-8").replace('bottom = "4d20"\n', ""))
    assert run("design m.toml -o ../d.toml --report r.html").exit_code == 0
    assert all(digest(name) in Path("r.html").read_text("utf-8") for name in ("../d.toml", "f.vtu"))
