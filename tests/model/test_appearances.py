"""What a cell, a point or a comment seems to say is what is read, or else it is doubted or refused."""

import datetime
import re

import openpyxl
import pytest
import xlsxwriter
from builders import bar, beam, rectangle
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from campata.model import Model, ModelError, load
from campata.model.file.units import quantity
from campata.model.resolve import resolve

RAISED, LOWERED, STRUCK = {"font_script": 1}, {"font_script": 2}, {"font_strikeout": True}


def doubted(model):
    return [doubt.key.removeprefix("l.xlsx:Sheet1") for doubt in resolve(model).doubts]


def book_with(folder, change):
    with xlsxwriter.Workbook(path := folder / "l.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["caso", "aste", "q", "nota"], ["g", "S1", 7, "muro"], ["g", "S2", 9]]):
            sheet.write_row(number, 0, row)
        change(book, sheet)
    return beam(loads=str(path))


def with_runs(folder, cell, *runs):
    def change(book, sheet):
        sheet.write_rich_string(cell, *(book.add_format(each) if isinstance(each, dict) else each for each in runs))

    return book_with(folder, change)


@pytest.mark.parametrize(
    ("runs", "q"),
    [(("25*0,5", RAISED, "2"), 6.25), (("6·10", RAISED, "-1"), 0.6), (("4 kN/m", RAISED, "2", " * 5 m"), 20)],
)
def test_raised_text_is_a_power(tmp_path, runs, q):
    assert with_runs(tmp_path, "C2", *runs).loads[0].q == pytest.approx((q,))


def test_raised_text_in_an_inline_string(tmp_path):
    book = openpyxl.Workbook()
    book.worksheets[0].append(["caso", "aste", "q"])
    book.worksheets[0].append(["g", "S1", CellRichText("2", TextBlock(InlineFont(vertAlign="superscript"), "3"))])
    book.save(path := tmp_path / "l.xlsx")
    assert beam(loads=str(path)).loads[0].q == (8,)


@pytest.mark.parametrize("runs", [("12", LOWERED, "1"), ("2", RAISED, "(2)"), ("2", RAISED, "1,5")])
def test_other_runs_do_not_join_a_number(tmp_path, runs):
    with pytest.raises(ModelError, match="row 2"):
        with_runs(tmp_path, "C2", *runs)


@pytest.mark.parametrize("level", [RAISED, LOWERED])
def test_a_name_takes_its_runs_on_the_line(tmp_path, level):
    assert with_runs(tmp_path, "B2", "S", level, "1").loads[0].members == ("S1",)


def test_a_struck_run(tmp_path):
    assert doubted(with_runs(tmp_path, "C2", "7", STRUCK, "+2")) == ["[2].q"]
    assert not doubted(with_runs(tmp_path, "D2", "muro", STRUCK, " vecchio"))


@pytest.mark.parametrize(
    ("value", "style", "is_doubted"),
    [
        *((7, each, True) for each in (STRUCK, {"diag_type": 3}, {"font_color": "white"})),
        (7, {"font_color": "red", "bg_color": "red"}, True), (7, {"font_color": "white", "bg_color": "blue"}, False),
        *((7, {"num_format": own}, True) for own in ("\\-0.00", "-0", "0-", "(0)", ";;;", '"-"', "0\\.0", "[>5]-0;0")),
        *((-7, {"num_format": own}, True) for own in ("0;0", "0.0;[Red]0.0", "0;", "\\-0", "[<0]0;0")),
        *((7, {"num_format": own}, False) for own in ("+0.0;-0.0", "0.000;;", '0" (kN/m)"', "[<0]-0;0", "0.0E+00")),
        *((-7, {"num_format": own}, False) for own in ("0.000", "0;(0)", "0;[Red]\\-0", "[>100]0;0.0", "0.0;0.0-")),
        (-7, {"num_format": '_-* #,##0.0_-;\\-* #,##0.0_-;_-* "-"??_-;_-@_-'}, False),
        ("3+4", {"num_format": ";;;"}, True), ("3+4", {"num_format": "\\-@"}, True),
        ("3+4", {"num_format": "-0"}, False),
    ],
)  # fmt: skip
def test_a_style_that_shows_something_else(tmp_path, value, style, is_doubted):
    model = book_with(tmp_path, lambda book, sheet: sheet.write("C2", value, book.add_format(style)))
    assert doubted(model) == ["[2].q"] * is_doubted


def ruled(style):
    rule = {"type": "cell", "criteria": ">", "value": 8}
    return lambda book, sheet: sheet.conditional_format("C3", rule | {"format": book.add_format(style)})


@pytest.mark.parametrize(
    ("change", "keys"),
    [
        (lambda _, sheet: sheet.set_row(2, options={"hidden": True}), ["[3].case"]),
        (lambda _, sheet: sheet.set_row(2, 0.5), ["[3].case"]),
        (lambda _, sheet: sheet.set_column("C:C", options={"hidden": True}), ["[1].q"]),
        (lambda _, sheet: sheet.set_column("D:Z", options={"hidden": True}), []),
        (lambda book, sheet: (book.add_worksheet().activate(), sheet.hide()), ["[1].case", "[1].members", "[1].q"]),
        (lambda _, sheet: (sheet.merge_range("B3:C3", "S2"), sheet.write("C3", 9)), ["[3].q"]),
        (ruled(STRUCK), ["[3].q"]), (ruled({"num_format": ";;;"}), ["[3].q"]), (ruled({"bold": True}), []),
        (lambda book, _: book.add_worksheet("Legenda").write_row(0, 0, ["q", "t/m"]), ["[1].q"]),
        (lambda book, _: book.add_worksheet("Legenda").write_row(0, 0, ["q", "kN/m"]), []),
        (lambda book, _: book.add_worksheet().write("A1", "Tutti i carichi sono in daN/m"), ["[1].q"]),
        (lambda book, _: book.add_worksheet("Conti").write_row(0, 0, ["solaio", 300, "kg/mq"]), []),
    ],
)  # fmt: skip
def test_what_is_out_of_sight(tmp_path, change, keys):
    assert doubted(book_with(tmp_path, change)) == keys


@pytest.mark.parametrize(("value", "shown"), [(datetime.date(2024, 5, 4), "d-mmm"), (0.5, "h:mm"), ("#REF!", "0")])
def test_a_date_or_an_error_is_no_number(tmp_path, value, shown):
    with pytest.raises(ModelError, match="row 2"):
        book_with(tmp_path, lambda book, sheet: sheet.write("C2", value, book.add_format({"num_format": shown})))


TOML = """title = "Trave"
sections.s = { b = 300, h = 500, material = "C25/30", top = "3ø16", bottom = "3ø16", stirrups = "ø8/150" }
cases.g = { kind = "G1" }
[beam]
spans = [5]
section = "s"
supports = [{ fix = ["ux", "uz"], springs = { ry = 80000 } }, "roller"]
[[loads]]
case = "g"
members = "S1"
q = 3.5
"""


def from_toml(folder, old, new):
    assert old in TOML
    (path := folder / "m.toml").write_text(TOML.replace(old, new), encoding="utf-8")
    return load(path)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        *(("80000", each, "beam.supports[1].springs.ry") for each in ("80.000", "80.125")),
        ("q = 3.5", "p = 1.250\nat = 2", "loads[1].p"), ("q = 3.5", "my = -12.000\nat = 2", "loads[1].my"),
        ('members = "S1"\nq = 3.5', 'nodes = "N2"\np = 1.255', "loads[1].p"),
        ('"G1"', '"G1", age = 10.000', "cases.g.age"), ("q = 3.5", "p = 1.255\nat = 2.500", None),
        ("[5]", "[4.250]", None), ("3.5", "12.500", None), ("h = 500", "h = 500.000", None),
        ("q = 3.5", "q = 3.5\n[combinations.c]\nfactors = { g = 1.300 }", None),
    ],
)  # fmt: skip
def test_a_point_that_may_mark_thousands(tmp_path, old, new, key):
    doubts = resolve(from_toml(tmp_path, old, new)).doubts
    assert [(each.key, "may mean" in each.fault) for each in doubts] == [(key, True)] * bool(key)


OTHER = (
    "solaio, t/m", "solaio - t/m", "carico solaio t/m", "in t/m", "kN/m2", "kN/mq", "q.li/m", "ton/m",
    "tonnellate al metro", "solaio: 3,5 t/ml", "3.5 kN/m2", "0.7 t/m2 x 5 m", "solaio di 24 cm, daN/m",
)  # fmt: skip
SOUND = (
    "0.7 kN/m2 x 5 m", "3.5 kN/m2 x 1 m", "(0.5 + 0.2) kN/mq * 5", "70 kg/mq x 5 m", "350 daN/m", "kN/m", "solaio 20+4",
    "kN/m2 x interasse", "0,7 kN/m² × 5 m = 3,5 kN/m", "muro da 12 cm", "25 kN/m3 x 0.28 x 0.5", "neve zona I-M",
    "0.7 kN/m2 * interasse", "solaio P.T.", "vedi tav. 3, spessori in cm", "NTC 2018, Tab. 3.1.II", "0.7kN/m2x5m",
)  # fmt: skip


@pytest.mark.parametrize("comment", OTHER + SOUND)
@pytest.mark.parametrize(("old", "new"), [("3.5", "3.5 # {}"), ("q =", "# {}\nq ="), ("[[loads]]", "# {}\n[[loads]]")])
def test_a_comment_with_a_unit(tmp_path, comment, old, new):
    key = "loads[1].q" if "kN" in comment or re.search(r"\d t/m", comment) else "loads"
    assert doubted(from_toml(tmp_path, old, new.format(comment))) == [key] * (comment in OTHER)


@pytest.mark.parametrize(
    ("old", "comment", "keys"),
    [
        ("title", "Carichi in t/m", ["loads"]), ("title", "Unità: kN, m; sezioni in mm", []),
        ("q =", "q = 0.35  # t/m", []),
    ],
)  # fmt: skip
def test_a_comment_on_a_line_of_its_own(tmp_path, old, comment, keys):
    assert doubted(from_toml(tmp_path, old, f"# {comment}\n\n{old}")) == keys


@pytest.mark.parametrize(
    ("spans", "supports", "key"),
    [
        ([5], lambda k: [{"fix": ["ux", "uz"], "springs": {"ry": k}}, "roller"], "[1].springs.ry"),
        ([2.5, 2.5], lambda k: ["pinned", {"springs": {"uz": k}}, "roller"], "[2].springs.uz"),
        ([5], lambda k: [{"fix": "ux", "springs": {"uz": k}}, {"springs": {"uz": k}}], "[1].springs.uz"),
        ([0.5] * 10, lambda k: ["pinned", *[{"springs": {"uz": k / 10}}] * 9, "roller"], "[6].springs.uz"),
    ],
)
def test_a_spring_is_judged_by_its_members(spans, supports, key):
    assert not doubted(beam(spans, supports=supports(50_000)))
    assert f"beam.supports{key}" in doubted(beam(spans, supports=supports(50)))


@pytest.mark.parametrize(
    ("material", "section", "angle", "keys"),
    [
        ({}, {}, 30, []), ({"e": 1e9}, {}, 0, []), ({}, {}, 0.524, ["supports.C.angle"]),
        ({"e": 2.1e6}, {}, 0, ["materials.m.e"]), ({"e": 3e7}, {}, 0, ["materials.m.e"]),
        ({"weight": 7.85}, {}, 0, ["materials.m.weight"]), ({}, {"area": 53.8, "iy": 8356}, 0, ["sections.e.iy"]),
    ],
)  # fmt: skip
def test_an_elastic_member_in_other_units(material, section, angle, keys):
    model = Model(
        materials={"m": {"type": "elastic", "e": 210_000, "weight": 78.5} | material},
        sections={"s": rectangle(), "e": {"shape": "general", "material": "m", "area": 5380, "iy": 8.356e7} | section},
        nodes={"A": [0, 0], "B": [5, 0], "C": [11, 0]},
        members={"1": bar("A", "B", section="s"), "2": bar("B", "C", section="e")},
        supports={"A": "fixed", "C": {"fix": "uz", "angle": angle}},
    )
    assert doubted(model) == keys


@pytest.mark.parametrize(("pressure", "keys"), [(0.2, ["loads[1].pressure"]), (2, []), ("category", [])])
def test_an_imposed_load_in_tonnes(pressure, keys):
    model = Model(
        sections={"s": rectangle()},
        grid={"bays_x": 5, "bays_y": 4, "storeys": 3, "column": "s", "beam": "s", "span": "x"},
        cases={"q": {"kind": "Q", "category": "A"}},
        loads=[{"case": "q", "panels": "floor1", "pressure": pressure}],
    )
    assert doubted(model) == keys


@pytest.mark.parametrize("text", ["10-20-10", "30-20-5 kN", "10 - 20 - 10", "5/20/5", "2 mN", "2mN", "±5"])
def test_a_series_or_a_doubtful_prefix_is_refused(text):
    with pytest.raises(ValueError, match=r"several values|does not fit|out of place"):
        quantity(text, "kN")


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [("30 - 5 - 2", "kN", 23), ("(30-5-2)", "kN", 23), ("2 MN", "kN", 2000), ("±0,00", "m", 0), ("± 0.00 m", "m", 0)],
)
def test_sound_numbers(text, unit, value):
    assert quantity(text, unit) == value


@pytest.mark.parametrize(
    "text",
    ["q;p;at;da;a\ng;S1;7;0;0;0;0", "q kN/m\ng;S1;7", "q in daN/m\ng;S1;700", "q, kN/m;da cm;a cm\ng;S1;7;0;0"],
)
def test_sound_sheets(tmp_path, text):
    (path := tmp_path / "l.csv").write_text(f"caso;aste;{text}", encoding="utf-8")
    model = beam(loads=str(path))
    assert (model.loads[0].q, model.loads[0].to, doubted(model)) == ((7,), None, [])
