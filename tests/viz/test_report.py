"""The report and the exports say what the verdict says, and a user's text stays text."""

import base64
import csv
import hashlib
import re
from xml.etree import ElementTree

import docx
import meshio
import numpy as np
import openpyxl
import pytest
from builders import bar, beam, example, rectangle, row
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.examples import bundled
from campata.model import Model
from campata.verify import check
from campata.verify.verdict import workings
from campata.viz import report, write_tables, write_vtu
from campata.viz.content import document_of
from campata.viz.document import tables_of
from campata.viz.formulas import evaluate, formulas_of

MARKUP, FORMULA, MATH = '<script>alert("x")</script>&', "=1+1", r"$\frac{$ {0} {{ x }}"


@pytest.fixture(scope="module")
def odd():
    """A simple span of 6 m under 1.3 · 20 kN/m, with awkward names."""
    return check(
        Model(
            title=MARKUP,
            self_weight=False,
            sections={MARKUP: rectangle(cover=35)},
            nodes={MATH: [0, 0], MARKUP: [3, 0], "B": [6, 0]},
            members={FORMULA: bar(MATH, MARKUP, section=MARKUP), MATH: bar(MARKUP, "B", section=MARKUP)},
            supports={MATH: "pinned", "B": "roller"},
            cases={MARKUP: {"kind": "G1"}},
            loads=[{"case": MARKUP, "members": "beams", "q": 20}],
        )
    )


def test_html_holds_no_markup_of_the_users(odd, tmp_path):
    report(odd, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert page.count("<script") == 1
    assert "&lt;script&gt;" in page
    assert not re.search(r'(?:src|href)="(?!data:|#)', page)
    pictures = [ElementTree.fromstring(base64.b64decode(data)) for data in re.findall(r'base64,([^"]+)', page)]
    assert len(pictures) >= 8
    assert not [node for picture in pictures for node in picture.iter() if node.tag.endswith("script")]


def test_docx_has_headings_tables_and_pictures(odd, tmp_path):
    report(odd, tmp_path / "r.docx", lang="it")
    file = docx.Document(str(tmp_path / "r.docx"))
    styles = {paragraph.text: paragraph.style.name for paragraph in reversed(file.paragraphs)}
    assert (styles[MARKUP], styles["1 Esito delle verifiche"]) == ("Title", "Heading 1")
    assert len(file.inline_shapes) >= 8
    assert "117,0" in [cell.text for line in file.tables[0].rows for cell in line.cells]  # 26 · 6²/8


def test_spreadsheets_hold_whole_numbers_and_no_formulas(odd, tmp_path):
    write_tables(odd, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    cells = [cell for sheet in book for line in sheet.iter_rows() for cell in line]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}
    assert book["forces_uls"]["B3"].value == pytest.approx(117, rel=1e-9)
    assert book["checks"].max_row == len(odd.checks) + 2

    write_tables(odd, tmp_path / "csv", lang="it")
    assert {file.stem for file in (tmp_path / "csv").iterdir()} == set(book.sheetnames)
    lines = list(csv.reader((tmp_path / "csv/forces_uls.csv").read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert lines[1][:2] == ["'=1+1", "117"]


def test_vtu(odd, tmp_path):
    write_vtu(odd, tmp_path / "r.vtu")
    grid = meshio.read(tmp_path / "r.vtu")
    x = grid.points[:, 0]
    assert grid.point_data["uls my_max"] == pytest.approx(13 * x * (6 - x), abs=1e-6)
    assert 0.5 < grid.point_data["zeta"].max() < 1
    sag = row(odd, "deflection", MATH).demand / 1e3
    assert grid.point_data["zeta displacement"][:, 2].min() == pytest.approx(-sag)
    assert np.all(grid.cell_data["utilisation"][0] > 0.3)


@pytest.mark.parametrize(
    ("name", "symbols"),
    [
        ("shear", ["V_Rd,c", "V_Rd,s", "V_Rd,max", "V_Rd"]),
        ("steel_stress", ["σ_s", "σ_lim"]),
        ("concrete_stress_characteristic", ["σ_c", "σ_lim"]),
        ("crack_width_frequent", ["σ_s", "s_r,max", "ε_sm", "w_k"]),
        ("deflection", ["w", "w_lim"]),
        ("minimum_steel", ["A_s,min"]),
    ],
)
def test_the_printed_numbers_give_the_result(odd, name, symbols):
    formulas = list(formulas_of(row(odd, name, FORMULA)))
    assert [formula.symbol for formula in formulas] == symbols
    for formula in formulas:
        assert evaluate(formula.numbers) == pytest.approx(evaluate(formula.result.split()[0]), rel=1e-3)


@pytest.mark.parametrize(
    ("model", "words"),
    [(beam(g=60), "FAIL"), (beam(section={"b": 300, "h": 500, "material": "C25/30"}), "INCOMPLETE")],
)
def test_a_model_that_does_not_pass_says_so_first(model, words, tmp_path):
    report(model, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert re.search(r'<p class="\w+">(\w+)', page)[1] == words
    assert "PASS" not in re.sub(r"base64,[^\"]+", "", page)


def test_a_large_frame_lists_its_governing_members_unless_asked_for_all():
    grid = example("frame").to_dict()["grid"] | {"bays_x": [5.0] * 4}
    work = workings(example("frame", grid=grid))

    def members(everything):
        table = next(each for each in tables_of(document_of(work, everything, None).chapters) if each.key == "checks")
        return {line[1] for line in table.rows} - {"–"}

    assert (len(members(False)), len(members(True))) == (12, 36)


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.toml").write_bytes(content := bundled()["joist"].text.encode())

    def status(line):
        return CliRunner().invoke(app, line.split()).exit_code

    assert status("check m.toml --report r.html --lang it --xlsx r.xlsx --csv tables --vtu r.vtu") == 0
    assert hashlib.sha256(content).hexdigest() in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert status("analyse m.toml --vtu a.vtu") == 0
    for options in ("--report r.pdf", "--report no/r.html", "--lang fr", "--csv m.toml", "m.toml --report two.html"):
        assert status(f"check m.toml {options}") == 2
    assert {file.name for file in tmp_path.iterdir()} == {"m.toml", "r.html", "r.xlsx", "tables", "r.vtu", "a.vtu"}
