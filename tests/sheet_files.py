"""A small frame as typed tables, as CSV files and as a workbook, for the tests of sheets."""

import tomllib

import openpyxl

from campata.analysis import analyse
from campata.model import Model, load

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


BOOK = 'nodes = "telaio.xlsx"\nmembers = "telaio.xlsx"\nloads = "telaio.xlsx"\n'
UNIT = "self_weight = false\ncombinations.U.factors.g = 1\n"


def weight(folder, text):
    return reaction(loaded(folder, UNIT + text))["fz"]


def loads_of(path):
    return Model(**tomllib.loads(REST + TYPED) | {"loads": str(path)}).loads


def from_csv(folder, text):
    (path := folder / "loads.csv").write_text(text, encoding="utf-8")
    return loads_of(path)


TONNES = 2.7 * 9.80665
