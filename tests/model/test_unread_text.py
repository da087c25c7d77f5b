"""A unit in any text that is not read as data is doubted, and the doubt outlasts copying and saving."""

import json
import pickle

import openpyxl
import pytest
from builders import beam, layers, rectangle
from typer.testing import CliRunner

from campata.cli.commands import app
from campata.model import Load, Model, load
from campata.model.resolve import resolve
from campata.verify import check
from campata.viz import write_json

OTHER_UNITS = [
    "Units: Tonf, m, C", "Carichi in t/mt", "Unità t e m", "Unità di misura t, m", "Carichi piano 1 t/m",
    "Carichi in Tonf/m", "Carichi in quintali al metro", "Carichi in q/m", "Carichi x10", "Loads in kip per ft",
    "Carichi t", "Carichi in kg/mq", "Carichi piano 2 daN", "Unità: tecniche", "Carichi in t 2024", "Chili",
    "Carichi al mq", "Carichi per metro quadro", "Carichi in kN al mq", "Carichi in kN/m.q.", "Loads per square metre",
    "Carichi (MN)", "Carichi di Progetto (TN)", "Carichi P.T. in t/m", "Ing. T. Bianchi, carichi in t", "in t/m",
    "Unità locale, t/m", "Carichi in T. Piano primo", "4 t/m", "carico del solaio in t/m", "t/m piano 1",
    "3 tonnellate al metro", "3 t per metro", "valori in kN/mq", "Carichi in kN/m2 - interasse 5 m", "macchina da 4 t",
    "Unità di misura: t, m", "Forze [t], lunghezze [m], momenti [tm]", "Unità di misura: daN, m", "lb/ft",
    "3 t al metro", "Forze in tonnellate", "F=t, L=m", "parapetto 100 kg/m + solaio 9 kN/m", "solaio " * 400 + "in t/m",
]  # fmt: skip
SOUND = [
    "Units: kN, m, C", "Unità di misura: kN e metri", "Telaio n. 3 in c.a., SLU/SLE", "Travi T1 e T2, C25/30",
    "Unità strutturale 2", "Pilastri 30 x 100 cm", "Acciaio da 450 N/mm2", "Carichi G1/G2 (D.M. 2018)",
    "solaio N-S", "muro in c.a. sul lato N, 30x50 cm", "soletta da 20 cm", "2 kN/mq x 2 m", "trave n° 3", "side N",
    "q = 4 kN/m", "Carichi P.T.", "Scuola di Suzzara (MN)", "Trave T 30x50 cm, solaio da 400 kg/m2",
]  # fmt: skip
PLACES = {
    "title": ("{text}\ncaso;aste;{q}\ng;S1;4", 1),
    "note": ("caso;aste;{q};note\ng;S1;4;{text}", 2),
    "note of another row": ("caso;aste;{q};note\ng;S1;4;\nq;S1;5 kN/m;{text}", 3),
    "footer": ("caso;aste;{q};note\ng;S1;4;\n\n;;;{text}", 4),
    "row of units": ("caso;aste;{q};note\n;;-;{text}\ng;S1;4;", 2),
}


def doubted(model):
    return [doubt.key for doubt in resolve(model).doubts]


def from_csv(folder, text, name="l.csv"):
    (path := folder / name).write_text(text, encoding="utf-8")
    return beam(loads=str(path))


@pytest.mark.parametrize("place", PLACES)
def test_one_rule_holds_in_every_place(tmp_path, place):
    sheet, row = PLACES[place]
    for text in OTHER_UNITS:
        assert doubted(from_csv(tmp_path, sheet.format(text=text, q="q"))) == [f"l.csv[{row}].q"], text
        is_contradicted = place == "note" and ("4 t" in text or text in ("in t/m", "lb/ft", "valori in kN/mq"))
        assert bool(doubted(from_csv(tmp_path, sheet.format(text=text, q="q [kN/m]")))) == is_contradicted, text
    for text in SOUND:
        assert not doubted(from_csv(tmp_path, sheet.format(text=text, q="q"))), text


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (";;lb/ft\ncaso;aste;q\ng;S1;2", "[1].q"), (";;xyz\ncaso;aste;q\ng;S1;2", "[1].q"),
        ("caso;aste;q;note [t/m]\ng;S1;4;", "[1].q"), ("caso;aste;q [t/m];p;at\ng;S1;1;2;1", "[1].p"),
        ("caso;aste;p;at;note\ng;S1;4;1;\n;;;;lunghezze in cm", "[3].at"),
        ("caso;nodi;settlement;note\ng;N2;2;cedimento di 2 cm", "[2].settlement"),
    ],
)  # fmt: skip
def test_the_column_that_is_doubted(tmp_path, text, key):
    assert doubted(from_csv(tmp_path, text)) == [f"l.csv{key}"]


def test_the_name_of_a_file_and_the_cure(tmp_path):
    verdict = check(from_csv(tmp_path, "caso;aste;q\ng;S1;2", "carichi_daN.csv"))
    assert verdict.status == "incomplete"
    assert 'like "q [kN/m]"' in " ".join(verdict.to_dict()["warnings"])


@pytest.mark.parametrize(
    "change",
    [
        *(
            lambda sheet, tab=tab: setattr(sheet, "title", tab)
            for tab in ("Carichi in t al m", "carichi (tonnellate)", "Carichi kN_mq", "Carichi al m²")
        ),
        lambda sheet: setattr(sheet.oddFooter.center, "text", "t/m"),
        lambda sheet: setattr(sheet["C1"], "number_format", '@ "t/m"'),
        lambda sheet: setattr(sheet["D2"], "number_format", '@ "t/m"'),
    ],
)
def test_the_text_of_a_workbook_that_is_in_no_cell(tmp_path, change):
    sheet = (book := openpyxl.Workbook()).worksheets[0]
    sheet.append(["caso", "aste", "q", "nota"])
    sheet.append(["g", "S1", 4, "solaio"])
    book.save(path := tmp_path / "l.xlsx")
    assert not doubted(beam(loads=str(path)))
    change(sheet)
    book.save(path)
    assert [key[-2:] for key in doubted(beam(loads=str(path)))] == [".q"]


TOML = """cases.g = { kind = "G1" }
[sections.s]
b = 300
h = 500
material = "C25/30"
[beam]
spans = [5]
section = "s"
[[loads]]
case = "g"
members = "S1"
p = 7.5
at = 2
"""


def from_toml(folder, old, new):
    (path := folder / "m.toml").write_text(TOML.replace(old, new), encoding="utf-8")
    return load(path)


@pytest.mark.parametrize(
    ("old", "more", "keys"),
    [
        *(
            ("p = 7.5", f" # {text}", ["loads[1].p" if text == "7,5 t" else "loads"])
            for text in ("t", "[t]", "daN, dal pilastro", "tonnellate", "peso in kg", "7,5 t", "t (macchina)", "N")
        ),
        *(
            ("p = 7.5", f" # {text}", [])
            for text in ("kN", "750 kg", "t = 20", "N-S", "N dal pilastro", "trave a T", "cm", "n. 3", "tetto")
        ),
        ("h = 500", " # cm", ["sections.s.h"]), ("h = 500", " # mm", []), ("h = 500", " # 50 cm", []),
        ("spans = [5]", " # dm", ["beam.spans"]), ("[[loads]]", " # t, m", ["loads"]),
    ],
)  # fmt: skip
def test_a_comment_beside_a_bare_number(tmp_path, old, more, keys):
    assert doubted(from_toml(tmp_path, old, old + more)) == keys


def test_a_comment_beside_a_number_with_its_unit(tmp_path):
    assert not doubted(from_toml(tmp_path, "7.5", '"7.5 t" # t'))


def test_a_comment_after_the_rows_of_a_sheet(tmp_path):
    (tmp_path / "l.csv").write_text("caso;aste;q\ng;S1;2\ng;S1;3", encoding="utf-8")
    assert doubted(from_toml(tmp_path, "[[loads]]", '[[loads]]\nfile = "l.csv"\n[[loads]] # kN/m')) == ["loads[3].p"]


@pytest.mark.parametrize("kind", ["comment", "sheet", "list"])
def test_a_doubt_outlasts_copying_and_saving(tmp_path, kind):
    model = {
        "comment": lambda: from_toml(tmp_path, "7.5", "7.5 # t"),
        "sheet": lambda: from_csv(tmp_path, "Carichi in t/m\ncaso;aste;q\ng;S1;2"),
        "list": lambda: beam(loads=[Load(case="g", members="S1", q=[3.6, "0,6 t/m"])]),
    }[kind]()
    (key,), other = doubted(model), {"case": "g", "members": "S1", "q": 1}
    write_json(model.to_dict(), path := tmp_path / "saved.json")
    saved = load(path)
    assert saved == model
    assert saved.to_dict() == model.to_dict()
    for each in (model, saved, pickle.loads(pickle.dumps(model))):
        assert doubted(each) == doubted(each.model_copy(update={"loads": [other, *each.to_dict()["loads"]]})) == [key]
        assert not doubted(each.model_copy(update={"loads": [other]}))
        assert not doubted(Model(**each.to_dict() | {"confirm": [key]}))


@pytest.mark.parametrize("name", ["out.toml", "out.json"])
@pytest.mark.parametrize("typed", ["7.5 # t", "7.500"])
def test_a_doubt_outlasts_design(tmp_path, name, typed):
    from_toml(tmp_path, "7.5", typed)
    result = CliRunner().invoke(app, ["design", str(tmp_path / "m.toml"), "-o", str(tmp_path / name), "--json", "-"])
    assert json.loads(result.stdout)["status"] == "incomplete"
    assert doubted(load(tmp_path / name)) == ["loads" if "#" in typed else "loads[1].p"]


def test_a_doubt_outlasts_a_change_beside_its_key(tmp_path):
    model = from_toml(tmp_path, "h = 500", "h = 500 # cm")
    wider = model.model_copy(update={"sections": {"s": model.to_dict()["sections"]["s"] | {"b": 400}}})
    assert (doubted(wider), doubted(model.replace("sections.s.h", 600))) == (["sections.s.h"], [])


@pytest.mark.parametrize(
    ("bars", "key"),
    [
        ({"layers": layers((550, 19.6, 25))}, "layers[1].area"), ({"layers": layers((550, 1960, 25))}, None),
        ({"layers": layers((550, 19.6, None))}, "layers[1].area"), ({"layers": layers((550, 490, 25))}, None),
        ({"layers": layers((55, 1960, 25))}, "layers[1].depth"),
        ({"layers": layers((55, 982, 25), (550, 982, 25))}, None),
        ({"bars": [{"y": y, "z": -25, "diameter": 16} for y in (-10, 10)]}, "bars"),
    ],
)  # fmt: skip
def test_bars_in_centimetres(bars, key):
    assert doubted(beam(section=rectangle(300, 600, **bars))) == [f"sections.s.{key}"] * bool(key)
    zone = beam(section={"b": 300, "h": 600, "material": "C25/30"}, reinforcement=[{"members": "S1", **bars}])
    assert doubted(zone) == [f"reinforcement[1].{key}"] * bool(key)
