"""A value and a remark on it are judged alike wherever they are written, and no tab is passed over in silence."""

import json
import tomllib

import openpyxl
import pytest
from openpyxl.comments import Comment

from campata.model import Model, ModelError, load
from campata.model.file.units import quantity
from campata.model.resolve import resolve

REST = """sections.s = { profile = "IPE 300", material = "S275" }
beam = { spans = [6], section = "s", restraints = "full" }
cases.g = { kind = "G1" }
"""


def opened(folder, text, name="m.toml"):
    (path := folder / name).write_text(text, encoding="utf-8")
    return load(path)


def book(folder, cell, note="", comment="", tab=(), top=""):
    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    sheet.append(["caso", "aste", "q", "nota"])
    sheet.append(["g", "S1", cell, note])
    if comment:
        sheet["C2"].comment = Comment(comment, "")
    other = workbook.create_sheet("Altro")
    for row in tab:
        other.append(row)
    workbook.save(folder / "l.xlsx")
    return opened(folder, f'{top}\nloads = "l.xlsx"\n{REST}')


def everywhere(folder, q, remark=""):
    cell = ";".join(map(str, q)) if isinstance(q, list) else q
    (folder / "l.csv").write_text(f'caso;aste;q;nota\ng;S1;"{cell}";"{remark}"\n', encoding="utf-8")
    models = {
        "toml": opened(folder, f'{REST}[[loads]]\ncase = "g"\nmembers = "S1"\nq = {json.dumps(q)}  # {remark}\n'),
        "csv": opened(folder, f'loads = "l.csv"\n{REST}'),
        "note": book(folder, cell, note=remark),
        "comment": book(folder, cell, comment=remark),
    }
    if not remark:
        tables = tomllib.loads(REST) | {"loads": [{"case": "g", "members": "S1", "q": q}]}
        models |= {"python": Model(**tables), "json": opened(folder, json.dumps(tables), "m.json")}
        tables["loads"][0]["q"] = json.dumps(q)
        models["text"] = Model(**tables)
    return models


def doubted(models):
    return {place: bool(resolve(model).doubts) for place, model in models.items()}


@pytest.mark.parametrize(
    ("q", "is_doubted"),
    [
        *(([6, end], True) for end in ("7 kN/mq x 4 m", "7 kN/m * 4", "7*4", "7+2", "7*4 kN/m", "(3+4)*4")),
        (["4*6", 7], True), (["4 m * 6 kN/m2", 7], True), (["2+4", "7 kN/m2 * 4 m"], True),
        *(([6, end], False) for end in (7, "7 kN/m", "(7*4)", "-7", "0.7*10^1")),
        ([0, "7 kN/m2 * 4 m"], False), (["6*4", "7*4"], False), (["6*4", "7*4 kN/m"], False),
        (["6 kN/m2 * 4 m", "7 kN/m2 * 4 m"], False),
    ],
)  # fmt: skip
def test_a_bare_end_beside_a_working(tmp_path, q, is_doubted):
    models = everywhere(tmp_path, q)
    assert doubted(models) == dict.fromkeys(models, is_doubted)
    assert len({model.loads[0].q for model in models.values()}) == 1


@pytest.mark.parametrize(
    ("q", "remark", "is_doubted"),
    [
        *((q, "0,65 t/mq x 4 m", True) for q in (2.6, "0.65*4", "0,65x4", [0, 2.6], ["0.65*4", "0.7*4"])),
        ("1.6+1", "1.6 t/m + 1 t/m", True), ("0.65*4", "solaio 0,65 t/mq", True), (6.5, "solaio 6,5 kN/mq", True),
        ("4.5+2", "4,5 kN/mq + 2 kN/mq", True), (6.5, "4,5 kN/mq + 2 kN/mq", True), (3.5, "piano 1 t/m", True),
        (26, "6,5 kN/mq x 4 m", False), ("6.5*4", "solaio 6,5 kN/mq", False), (26, "6,5 kN/mq x 4", False),
        (25.5, "0,65 t/mq x 4 m", False), ("0.65*4*9.81", "0,65 t/mq x 4 m", False), (25.5, "2,6 t/m", False),
        ("0.65 t/mq * 4 m", "0,65 t/mq x 4 m", False), (4, "Trave T 30x50 cm, solaio da 400 kg/m2", False),
        (3.75, "25 kN/m3 x 30 cm x 50 cm", False), (12, "muro da 30 cm", False),
    ],
)  # fmt: skip
def test_a_remark(tmp_path, q, remark, is_doubted):
    models = everywhere(tmp_path, q, remark)
    assert doubted(models) == dict.fromkeys(models, is_doubted)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Solaio 6,5 kN/mq\ncaso;aste;q\ng;S1;6,5", ["l.csv[1].q"]),
        ("caso;aste;q [kN/m];nota\ng;S1;2,6;0,65 t/mq x 4 m", ["l.csv[2].q"]),
        ("caso;aste;q [t/m];nota\ng;S1;2,6;0,65 t/mq x 4 m", []),
        ("Condizione;Trave;q;nota\ng;S1;6,5;muro\ng;S1;26;solaio 6,5 kN/mq", []),
    ],
)
def test_a_working_speaks_of_its_own_row_or_from_a_title_of_all(tmp_path, text, keys):
    (tmp_path / "l.csv").write_text(text, encoding="utf-8")
    assert [doubt.key for doubt in resolve(opened(tmp_path, f'loads = "l.csv"\n{REST}')).doubts] == keys


@pytest.mark.parametrize(
    "tab",
    [
        [["Azione", "Dove", "Quanto"], ["G", "tutte", 12]], [["muro", "s1", "12,5"]], [["beams", 12]],
        [["Dove", "q [kN/m]"], ["bordo", 12]], [["Condizione", "Trave", "q [kN/m]"], ["g", "beams", 12]],
    ],
)  # fmt: skip
def test_a_tab_that_may_hold_data_is_doubted(tmp_path, tab):
    model = book(tmp_path, 14, tab=tab)
    for each in (model, Model(**model.to_dict()), model.replace("title", "T")):
        assert [doubt.key for doubt in resolve(each).doubts] == ["l.xlsx:Altro"]
    assert not resolve(book(tmp_path, 14, tab=tab, top='confirm = ["l.xlsx:Altro"]')).doubts


def test_any_other_tab_is_named_unless_it_is_empty(tmp_path):
    frame = resolve(book(tmp_path, 14, tab=[["Revisione", 3]]))
    assert not frame.doubts
    assert "These tabs are not read: l.xlsx:Altro." in frame.warnings
    assert not any("Altro" in warning for warning in resolve(book(tmp_path, 14)).warnings)


@pytest.mark.parametrize(
    ("text", "q"),
    [
        ("3 kN/m2 * 4 m / 2 + 2 kN/m2 * 3/2 m", 6 + 3),
        ("5 kN/m2*4/2 m + 3 kN/m", 10 + 3),
        ("1.5 * (5 kN/m2*4/2 m + 3 kN/m)", 1.5 * 13),
        ("10 kN*2/4 m + 5 kN/m2*4/2 m", 5 + 10),
    ],
)
def test_a_unit_after_a_quotient_in_a_sum(text, q):
    assert quantity(text, "kN/m") == pytest.approx(q)


def test_a_bare_end_keeps_the_unit_of_its_heading_and_is_doubted(tmp_path):
    (tmp_path / "l.csv").write_text('caso;aste;q [kN/m]\ng;S1;"35;3000 kg/m"\n', encoding="utf-8")
    model = opened(tmp_path, REST + 'loads = "l.csv"')
    assert model.loads[0].q == pytest.approx((35, 29.42), rel=1e-3)
    assert resolve(model).doubts


def test_a_squared_span_needs_its_brackets(tmp_path):
    load = 'loads = [{{ case = "g", members = "S1", at = 6, my = "40 kN/m * {}/2" }}]'
    assert opened(tmp_path, REST + load.format("(3 m)^2")).loads[0].my == pytest.approx(180)
    with pytest.raises(ModelError, match="by an area"):
        opened(tmp_path, REST + load.format("3 m^2"))
