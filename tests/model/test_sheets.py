"""Nodes, members and loads from CSV files and workbooks give the typed model, or a refusal."""

import tomllib
import zipfile

import openpyxl
import pytest
import xlsxwriter

from campata.analysis import analyse
from campata.model import Load, Member, Model, ModelError, load
from campata.model.file.columns import KEYS, column

SHEETS = {
    "Nodi": [["Telaio tipo"], [], ["Nome", "X [cm]", "Z"], [1, 0, 0], [2, 0, 3.25], [], [3, 550.5, 3.25]],
    "Aste": [["Nome", "Da", "A", "Sezione", "Note"], ["P", 1, 2, "s", "più alto"], ["T", 2, 3, "s"]],
    "Carichi": [["Caso", "Aste", "Nodi", "q (daN/m)", "fx"], ["g", "T", None, 1250.5], ["g", None, 2, None, 1.125]],
}
REST = '[sections.s]\nb = 300\nh = 500\nmaterial = "C25/30"\n[supports]\n1 = "fixed"\n[cases]\ng = { kind = "G1" }\n'
TYPED = """[nodes]
1 = [0, 0]
2 = [0, 3.25]
3 = [5.505, 3.25]
[members]
P = { from = "1", to = "2", section = "s" }
T = { from = "2", to = "3", section = "s" }
[[loads]]
case = "g"
members = "T"
q = 12.505
[[loads]]
case = "g"
nodes = "2"
fx = 1.125
"""
LINKS = 'nodes = "Nodi.csv"\nmembers = "Aste.csv"\nloads = "Carichi.csv"\n'


def loaded(folder, text):
    (path := folder / "telaio.toml").write_text(text, encoding="utf-8")
    return load(path)


def write_csv(folder, separator=";", encoding="cp1252", change=("", "")):
    for name, table in SHEETS.items():
        cells = [["" if cell is None else str(cell) for cell in row + [None] * (5 - len(row))] for row in table]
        text = "".join(separator.join(row) + "\r\n" for row in cells)
        text = text.replace(".", "," if separator == ";" else ".").replace(*change)
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))


def reaction(model):
    return next(iter(analyse(model).combinations.values()))["reactions"]["1"]


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), (";", "utf-8-sig"), (",", "utf-8")])
def test_csv(tmp_path, separator, encoding):
    write_csv(tmp_path, separator, encoding)
    assert reaction(loaded(tmp_path, LINKS + REST)) == pytest.approx(reaction(loaded(tmp_path, REST + TYPED)))


def workbook(folder, sheets, merged=()):
    book = openpyxl.Workbook()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    for name, cells in merged:
        book[name].merge_cells(cells)
    book.save(folder / "telaio.xlsx")
    return book


def test_a_workbook(tmp_path):
    book = workbook(tmp_path, SHEETS)
    links = '[nodes]\n{0}\n[members]\n{0}\nsheet = "aste"\n[[loads]]\n{0}\n'.format('file = "telaio.xlsx"')
    assert reaction(loaded(tmp_path, REST + links)) == pytest.approx(reaction(loaded(tmp_path, REST + TYPED)))
    book["Carichi"]["E3"] = "=1+1"
    book.save(tmp_path / "telaio.xlsx")
    with pytest.raises(ModelError, match="never calculated"):
        loaded(tmp_path, REST + links)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("fx", "peso", 'unknown column "peso"'), ("1,125", "1.125", "Carichi.csv, row 3"),
        ("T;2;3;s", "T;2;9;s", "Aste.csv, row 3"), ("3;550,5", "2;550,5", "twice"),
        ("1,125", "1,125;7", "no heading"), ("Caso", "", "no heading"),
    ],
)  # fmt: skip
def test_nothing_in_a_sheet_is_dropped(tmp_path, old, new, words):
    write_csv(tmp_path, change=(old, new))
    with pytest.raises(ModelError, match=words):
        loaded(tmp_path, LINKS + REST)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("case,members,q,note\ng,S1,22,5", "22,5 in row 2"),
        ("g;S2;4\ncase;members;q\ng;S1;3", "row 1, above its heading"),
        ('case;members;q;note\ng;S1;3;"beam\ng;S2;4;x', "quote"),
    ],
)
def test_no_load_hides_in_what_a_sheet_skips(tmp_path, text, words):
    (path := tmp_path / "loads.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ModelError, match=words):
        Model(**tomllib.loads(REST + TYPED) | {"loads": str(path)})


BOOK = 'nodes = "telaio.xlsx"\nmembers = "telaio.xlsx"\nloads = "telaio.xlsx"\n'
UNIT = "self_weight = false\ncombinations.U.factors.g = 1\n"


def weight(folder, text):
    return reaction(loaded(folder, UNIT + text))["fz"]


@pytest.mark.parametrize("name", ["Nodi", "Aste", "Carichi"])
def test_a_second_sheet_of_a_kind_is_not_passed_over(tmp_path, name):
    workbook(tmp_path, SHEETS | {f"{name} tetto": SHEETS[name]})
    with pytest.raises(ModelError, match="several sheets"):
        loaded(tmp_path, BOOK + REST)


@pytest.mark.parametrize(
    "changes",
    [
        {"Carichi": [["Casi", "Nodi", "p"], ["g", 3, 7]], "Tetto": SHEETS["Carichi"]},
        {"Tetto": [["premessa"]] * 25 + SHEETS["Carichi"]},
    ],
)
def test_a_sheet_whose_heading_is_not_found_is_not_passed_over(tmp_path, changes):
    workbook(tmp_path, SHEETS | changes)
    with pytest.raises(ModelError, match="several sheets"):
        loaded(tmp_path, BOOK + REST)


def test_the_only_sheet_has_its_unknown_column_named(tmp_path):
    workbook(tmp_path, {"Foglio1": [["Caso", "Trave", "Peso"], ["g", "T", 7]]})
    with pytest.raises(ModelError, match='unknown column "trave"'):
        Model(**tomllib.loads(REST + TYPED) | {"loads": str(tmp_path / "telaio.xlsx")})


def test_sheets_of_loads_add_up_when_named(tmp_path):
    workbook(tmp_path, SHEETS | {"Tetto": [["Caso", "Nodi", "p"], ["g", 3, 7]]})
    links = "".join(f'[[loads]]\nfile = "telaio.xlsx"\nsheet = "{name}"\n' for name in ("Carichi", "Tetto"))
    assert weight(tmp_path, BOOK.partition("loads")[0] + REST + links) == pytest.approx(12.505 * 5.505 + 7)


def test_other_sheets_are_left_alone(tmp_path):
    others = {"Conti": [["=1+1"] * 70], "Fattori": [["Caso", "Fattore"], ["g", 1.3]]}
    workbook(tmp_path, SHEETS | others | {"Carichi": [["Caso", "Asta", "q", "Da", "A"], ["g", "T", 10, 1, 3]]})
    assert weight(tmp_path, BOOK + REST) == pytest.approx(20)


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    table = [["Titolo"], [], ["Caso", "Aste", "q", "Da", "A"], ["g", "T", 10, 1, 3], [], ["g", "T", 4], ["g", "T", 2]]
    workbook(tmp_path, SHEETS | {"Carichi": table}, [("Carichi", cells) for cells in ("A1:E2", "D4:D6", "E4:E6")])
    assert weight(tmp_path, BOOK + REST) == pytest.approx((10 + 4) * 2 + 2 * 5.505)


@pytest.mark.parametrize("cell", ["2", "2,", "2.", "2,0", "+2", "2e0", "19,6133 kN"])
def test_the_unit_of_a_heading_holds_for_any_bare_number(tmp_path, cell):
    write_csv(tmp_path)
    (tmp_path / "Carichi.csv").write_text(f"caso;nodi;p [tf]\ng;3;{cell}", encoding="utf-8")
    assert weight(tmp_path, LINKS + REST) == pytest.approx(2 * 9.80665)


def loads_of(path):
    return Model(**tomllib.loads(REST + TYPED) | {"loads": str(path)}).loads


def from_csv(folder, text):
    (path := folder / "loads.csv").write_text(text, encoding="utf-8")
    return loads_of(path)


TONNES = 2.7 * 9.80665


@pytest.mark.parametrize(
    ("text", "q"),
    [
        ("caso;aste;q\ng;T;4,5*6", 27), ("caso;aste;q [daN/m]\ng;T;2000+700", 27),
        ("caso;aste;q [daN/m]\ng;T;(20+7)*10²", 27), ("caso;aste;q [t/m]\ng;T;9 kN/m² * 3 m", 27),
        ("caso;aste;q;nota\ng;T;27;solaio", 27), (";;t/m\ncaso;aste;q\ng;T;2,7", TONNES),
        ("caso;aste;q\n;;t/m\ng;T;2,7", TONNES), ("caso;aste;q;da\n[-];[-];[t/ml];(m)\ng;T;2,7", TONNES),
        ("Carichi in t/m\nu.m.;;t/m\n\ncaso;aste;q [t/m]\ng;T;2,7", TONNES), ("q,caso,aste\nt/m\n2.7,g,T", TONNES),
        ("Trave T 30x50 cm, solaio da 400 kg/m2\ncaso;aste;q\ng;T;27", 27),
        ("Carichi in kN/m\ncaso;aste;q\ng;T;27", 27),
        ("T - DM 17/01/2018\ncaso;aste;q\ng;T;27", 27), ("caso;aste;q\n;;[-]\ng;T;27", 27),
        (";;Carichi\ncaso;aste;q\ng;T;27", 27), ("case,members,q\ng,T,27,", 27),
        ('case,members,q,note\ng,T,27,"floor:\nscreed, tiles, plaster"', 27),
        ("case,members,q,note\ng,T,27,2 floors", 27), ("case,members,q,note\ng,T,27,side N", 27),
        ("caso;aste;q" + ";" * 16_000 + "\ng;T;27" + "\n;;" * 250_000, 27),
    ],
    ids=lambda value: str(value)[:40],
)  # fmt: skip
def test_cells_notes_and_rows_of_units(tmp_path, text, q):
    assert [each.q for each in from_csv(tmp_path, text)] == [pytest.approx((q,))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("case,members,q,from,to\ng,T,27,4,,\ng,T,12,,", "27,4 may be one number"),
        ("case,members,q,from,to\ng,T,4,5*6,,", "may be one number"), ("case,members,q,nota\ng,T,4,5*6", "one number"),
        ("case,members,q,note\ng,T,2,750 t/m", "one number"), ('case;members;q;note\ng;T;3;"\ng;T;4;"', "quote"),
        ('note;case;members;q\n"a;g;T;3\nb";g;T;4', "quote"), (";;t/m\ncaso;aste;q [kN/m]\ng;T;2", "both"),
        (";;t\ncaso;aste;q\ng;T;2", "no unit of"), (";;lb/ft\ncaso;aste;q\ng;T;2", "may be the unit"),
        ("caso;aste;q\n;;lb/ft\ng;T;2", "row 2"), ("Carichi in t/m\ncaso;aste;q\ng;T;2", "may be the unit"),
        ("Carichi;;t/m\ncaso;aste;q\ng;T;2", "may be the unit"),
        ("Unità: daN, m\ncaso;aste;q\ng;T;2", "may be the unit"),
        ("Forze in tonnellate\ncaso;nodi;p\ng;3;2", "may be the unit"),
        (";;;cm;\ncaso;aste;q;da;a\ng;T;2;1;3", 'no unit for "to"'), ("caso;aste;q\ng;T;2\n;;t/m\ng;T;2", "row 3"),
        ("caso;aste;q [-1]\ng;T;2", "unit of its column"), ("caso;aste;q [t/m]\ng;T;2+3 kN/m", "bare number"),
        ("caso;aste;q\ng;T;(2,5)", "negative"), ("caso;aste;q\ng;T;04/05/2024", "date"),
        *((f"caso{sep}aste{sep}q" + f"{sep}{cell}" * 10**6, "60 columns") for sep, cell in (";x", ",1", ("\t", ""))),
    ],
    ids=lambda value: value[:40],
)  # fmt: skip
def test_a_doubtful_sheet_is_refused(tmp_path, text, words):
    with pytest.raises(ModelError, match=words):
        from_csv(tmp_path, text)


@pytest.mark.parametrize(("table", "entry"), [("loads", Load), ("members", Member)])
def test_each_column_of_numbers_knows_the_unit_of_its_key(table, entry):
    base = {"case": "g"} if table == "loads" else {"from": "A", "to": "B", "section": "s"}
    for key in set(KEYS[table]) - {"name", *base}:
        measure = column(table, key).measure
        text = f"2500e-{1 if key.startswith('soil') else 4}"
        pair = (lambda value: [value, value]) if key == "rigid_ends" else str
        try:
            bare = entry(**base | {key: pair(text)})
        except ValueError:
            assert measure is None, key
        else:
            assert (measure is None) == (text in str(bare)), key
            assert measure is None or bare == entry(**base | {key: pair(f"{text} {measure}")}), key


def written(folder, change):
    with xlsxwriter.Workbook(path := folder / "loads.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["case", "members", "q", "note"])
        sheet.write_row(1, 0, ["g", "T", 2.7])
        change(book, sheet)
    return path


def patched(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    return path


@pytest.mark.parametrize(
    ("change", "q"),
    [
        (lambda book, sheet: sheet.write_blank("XFD1048576", None, book.add_format({"bold": True})), 2.7),
        (lambda book, sheet: sheet.write("C2", 2.7, book.add_format({"num_format": '0.00\\ "t/m"'})), TONNES),
        (lambda book, sheet: sheet.write_formula("D2", "=1+1"), 2.7),
    ],
)
def test_a_workbook_is_read_as_it_shows(tmp_path, change, q):
    assert [each.q for each in loads_of(written(tmp_path, change))] == [pytest.approx((q,))]


def test_a_formula_counts_only_once_a_spreadsheet_has_calculated_it(tmp_path):
    path = written(tmp_path, lambda _, sheet: sheet.write_formula("C2", "=4.5*6"))
    with pytest.raises(ModelError, match="row 2 has a formula that was never calculated"):
        loads_of(path)
    patched(patched(path, b' fullCalcOnLoad="1"', b""), b"</f><v>0</v>", b"</f><v>27</v>")
    assert loads_of(path)[0].q == (27,)


def test_a_workbook_with_a_million_columns(tmp_path):
    path = patched(written(tmp_path, lambda *_: None), b"</row></sheetData>", b"<c/>" * 10**6 + b"</row></sheetData>")
    with pytest.raises(ModelError, match="60 columns"):
        loads_of(path)


def test_a_heading_merged_with_its_row_of_units(tmp_path):
    table = [["Caso", "Aste", "q"], [None, None, "t/m"], ["g", "T", 2.7]]
    workbook(tmp_path, {"Carichi": table}, [("Carichi", "A1:A2"), ("Carichi", "B1:B2")])
    assert [each.q for each in loads_of(tmp_path / "telaio.xlsx")] == [pytest.approx((TONNES,))]


def formatted(folder, number_format, value=2.7):
    path = written(folder, lambda book, sheet: sheet.write("C2", value, book.add_format({"num_format": number_format})))
    return loads_of(path)[0].q


@pytest.mark.parametrize(
    ("number_format", "q"),
    [
        *((each, TONNES) for each in ('0.00" t/ml."', "0.00\\ [$t/m]", '"t/m "0.00', '0.00_ "t/m"', '0.00" (t/m)"')),
        ('0.00_)" t/m";[Red]\\-0.00" t/m";"-"', TONNES), ("0.0\\ \\t\\/\\m", TONNES), ('General" t/m"', TONNES),
        *((each, 2.7) for each in ("#,##0.000", "0.0E+00", "+0.0;[Red](0.0)", "# ?/8", "[$-410]0.000")),
        ('_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-', 2.7),
    ],
)  # fmt: skip
def test_a_number_format_gives_its_unit_wherever_it_stands(tmp_path, number_format, q):
    assert formatted(tmp_path, number_format) == pytest.approx((q,))


@pytest.mark.parametrize(
    ("number_format", "value"),
    [
        *((f'0.00" {unit}"', 2.7) for unit in ("ton/m", "t/mt", "q/m", "Ton/ml", "x10")),
        ('0.0,"t/m"', 2700), ("0.0,", 2700), ('[<1]0" kg/m";0" t/m"', 2.7), ('@" t/m"', "2,7"), ('0" t/m"', "2,7"),
    ],
)  # fmt: skip
def test_a_number_format_that_cannot_be_read_is_refused(tmp_path, number_format, value):
    with pytest.raises(ModelError, match=r"number format .* row 2.*q \[kN/m\]"):
        formatted(tmp_path, number_format, value)


@pytest.mark.parametrize(
    "title",
    [
        "Units: Tonf, m, C", "Carichi in t/mt", "Unità t e m", "Unità di misura t, m", "Carichi piano 1 t/m",
        "Carichi in Tonf/m", "Carichi in quintali al metro", "Carichi in q/m", "Carichi x10", "Loads in kip per ft",
        "Carichi t", "Carichi in kg/mq", "Carichi piano 2 daN", "Unità: tecniche", "Carichi in t 2024", "Chili",
    ],
)  # fmt: skip
def test_a_title_that_may_hold_a_unit_needs_one_in_the_heading(tmp_path, title):
    with pytest.raises(ModelError, match="may be the unit"):
        from_csv(tmp_path, f"{title}\ncaso;aste;q\ng;T;2,7")
    assert from_csv(tmp_path, f"{title}\ncaso;aste;q [t/m]\ng;T;2,7")[0].q == pytest.approx((TONNES,))


@pytest.mark.parametrize(
    "title",
    [
        "Units: kN, m, C", "Unità di misura: kN e metri", "Telaio n. 3 in c.a., SLU/SLE", "Travi T1 e T2, C25/30",
        "Unità strutturale 2", "Pilastri 30 x 100 cm", "Acciaio da 450 N/mm2", "Carichi G1/G2 (D.M. 2018)",
    ],
)  # fmt: skip
def test_an_ordinary_title_is_skipped(tmp_path, title):
    assert from_csv(tmp_path, f"{title}\ncaso;aste;q\ng;T;27")[0].q == (27,)


@pytest.mark.parametrize(
    "text", ["caso;aste;q;nota\ng;T;2,7;in t/m", "Carichi in t/m\ncaso;aste;q [t/m];p;at [m]\ng;T;;2;1"]
)
def test_a_unit_in_a_note_or_of_another_column_is_not_dropped(tmp_path, text):
    with pytest.raises(ModelError, match="may be the unit"):
        from_csv(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(("caso;aste;q;note\ng;T;10;6.5".replace(";", sep), "only the number") for sep in ";\t|,"),
        *(
            (f"caso;aste;q;note\ng;T;4;{note}", "may be the unit")
            for note in ("4 t/m", "carico del solaio in t/m", "t/m piano 1", "piano 1 t/m", "valori in kN/mq")
        ),
        ("caso;aste;q;note [t/m]\ng;T;4;", "may be the unit"), ("caso;aste;q;note (in t/m)\ng;T;4;", "may be the unit"),
        ("caso;aste;q;note\n;;-;valori in t/m\ng;T;4;", "may be the unit"),
        (";;-;valori in t/m\ncaso;aste;q;note\ng;T;4;", "may be the unit"),
        ("caso;nodi;p;note\ng;3;4;macchina da 4 t", "may be the unit"),
        ("Carichi in kN/mq\ncaso;aste;q\ng;T;8", "may be the unit"),
        ("Carichi in kN/m2 - interasse 5 m\ncaso;aste;q\ng;T;8", "may be the unit"),
        ("caso;aste;qx [t/m];qz\ng;T;0;-4", 'no unit for "qz"'), ("caso;nodi;fx;fz [t]\ng;3;1;-4", 'no unit for "fx"'),
        ("caso;aste;q\ng;T;25-30", r"-30 \+ 25"), ("caso;aste;q\ng;T;2,5 - 3 kN/m", "range"),
    ],
)  # fmt: skip
def test_what_may_be_misread_is_refused(tmp_path, text, words):
    with pytest.raises(ModelError, match=words):
        from_csv(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "Carichi lineari espressi in kN/m sulle travi\ncaso;aste;q\ng;T;4",
        "Condominio Aurora unità 3 scala B\ncaso;aste;q\ng;T;4", "caso;aste;nodi;q;p;at\ng;T;-;4;-;-",
        "caso;aste;q;p;at;projected\ng;T;4;0;;no", "caso;aste;q;p;at\ng;T;4;0,0;0", "caso;aste;q\ng;T;-30 + 34",
        "caso;aste;q\ng;T;34 - 30",
        *(
            f"caso;aste;q;note\ng;T;4;{note}"
            for note in ("muro da 400 kg/m", "2 kN/mq x 2 m", "muro in c.a. sul lato N, 30x50 cm", "solaio in legno 2")
        ),
    ],
)  # fmt: skip
def test_ordinary_words_and_unused_cells_are_skipped(tmp_path, text):
    assert from_csv(tmp_path, text) == from_csv(tmp_path, "caso;aste;q\ng;T;4")


def test_a_load_on_nodes_may_fill_the_cells_of_a_line_load(tmp_path):
    filled = from_csv(tmp_path, "caso;aste;nodi;q;da;a;p;at;projected\ng;;3;0;0;0;5;0;no")
    assert filled == from_csv(tmp_path, "caso;nodi;p\ng;3;5")


@pytest.mark.parametrize(
    "second",
    [
        {"Carichi 2": [["g", "P", 30]]},
        {"Foglio2": [["g", "T", 30]]},
        {"Muri": [["Condizione", "Aste", "q"], ["g", "P", 30]]},
    ],
)
def test_loads_under_a_faulty_heading_or_none_are_not_passed_over(tmp_path, second):
    workbook(tmp_path, SHEETS | second)
    with pytest.raises(ModelError, match="several sheets"):
        loaded(tmp_path, BOOK + REST)
