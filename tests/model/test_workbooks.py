"""A workbook gives what its sheets show, or a refusal."""

import tomllib
import zipfile

import pytest
import xlsxwriter
from sheet_files import (
    BOOK,
    REST,
    SHEETS,
    TONNES,
    TYPED,
    loaded,
    loads_of,
    reaction,
    weight,
    workbook,
)

from campata.model import Model, ModelError


def test_a_workbook(tmp_path):
    book = workbook(tmp_path, SHEETS)
    links = '[nodes]\n{0}\n[members]\n{0}\nsheet = "aste"\n[[loads]]\n{0}\n'.format('file = "telaio.xlsx"')
    assert reaction(loaded(tmp_path, REST + links)) == pytest.approx(reaction(loaded(tmp_path, REST + TYPED)))
    book["Carichi"]["E3"] = "=1+1"
    book.save(tmp_path / "telaio.xlsx")
    with pytest.raises(ModelError, match="never calculated"):
        loaded(tmp_path, REST + links)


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
    with pytest.raises(ModelError, match='unknown column "peso"'):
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
