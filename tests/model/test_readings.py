"""What can be read two ways, or would be read to no effect, is refused or doubted."""

import openpyxl
import pytest
from builders import beam, column, rectangle
from openpyxl.comments import Comment

from campata.model import ModelError
from campata.model.file.units import quantity
from campata.model.resolve import resolve
from campata.verify import check
from campata.viz import report

G = 9.80665


def doubted(model):
    return [doubt.key for doubt in resolve(model).doubts]


def from_csv(folder, text, **tables):
    (path := folder / "l.csv").write_text(text, encoding="utf-8")
    return beam(loads=str(path), **tables)


def from_workbook(folder, rows, comments=(), merged=()):
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    for row in rows:
        sheet.append(row)
    for cell, text in comments:
        sheet[cell].comment = Comment(text, "")
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(path := folder / "l.xlsx")
    return beam(loads=str(path))


def loaded(**keys):
    return {"loads": [{"case": "g", **keys}]}


@pytest.mark.parametrize(
    "text",
    [
        "[0,45]", "[10,45] kN/m", "(10,45) kN/m", "(0,45)", "(-10,45)", "( 10,45 kN/m )", "[0,2*3]", "1.3*[10,45]",
        "(10,45)*2", "[(1+2)*3,45] kN/m", "[0, 45]",
    ],
)  # fmt: skip
def test_a_pair_in_brackets_is_no_decimal(text):
    with pytest.raises(ValueError, match="may be a pair"):
        quantity(text, "kN/m")


@pytest.mark.parametrize(
    ("text", "value"),
    [("(4,5*6) kN/m", 27), ("2*(-1,5)", -3), ("2 * (-1,5)", -3), ("(1,5)^2", 2.25), ("[(1,5+2)*2] kN/m", 7)],
)
def test_brackets_that_a_decimal_needs(text, value):
    assert quantity(text, "kN/m") == value


@pytest.mark.parametrize("pair", ["1,2*3;0,2*3 t/m", "3,6;(0,2*3) t/m", "3+0,6;(1,2/2) t/m", "3,6 t/m;600 kg/m"])
def test_a_unit_after_a_pair_with_arithmetic(tmp_path, pair):
    model = from_csv(tmp_path, f'caso;aste;q\ng;S1;"{pair}"')
    assert (model.loads[0].q, doubted(model)) == (pytest.approx((3.6 * G, 0.6 * G)), [])


@pytest.mark.parametrize(
    ("tables", "keys"),
    [
        (loaded(members="S1", q=[3.6, "0,6 t/m"]), ["loads[1].q"]),
        (loaded(members="S1", qz=["-100 kg/m2 * 3 m", "-2*3"]), ["loads[1].qz"]),
        (loaded(members="S1", q=[0, "0,6 t/m"]), []),
        (loaded(members="S1", q=[3.6, "6 kN/m"]), []),
        ({"spans": [5, "550 cm"]}, []),
        ({"spans": [55, "550 cm"]}, ["beam.spans"]),
        (loaded(members="S1", p="7,5 kg", at=3), ["loads[1].p"]),
        (loaded(nodes="N2", my=0.02), ["loads[1].my"]),
        (loaded(nodes="N2", p=40, fx=0.01), []),
        (loaded(members="S1", q=10, qz=10), ["loads[1]"]),
        (loaded(members="S1", qx=10, projected=True), ["loads[1]"]),
        (loaded(members="S1", q=10, p=0, at=3), ["loads[1].at"]),
        (loaded(members="S1", q=0), []),
        ({"section": rectangle(stirrups="1ø8/20 cm")}, ["sections.s.stirrups"]),
        ({"reinforcement": [{"members": "S1", "stirrups": "1ø8/200"}]}, ["reinforcement[1].stirrups"]),
        *(
            ({"beam": {"spans": [5], "section": "s", "soil": 3e4, "soil_width": width}}, keys)
            for width, keys in ((150, ["beam.soil_width"]), (300, []), ("150 cm", []))
        ),
    ],
)
def test_a_doubt_lasts_until_it_is_confirmed(tables, keys):
    assert doubted(model := beam(**tables)) == doubted(model.model_copy(update={"code": "ec2"})) == keys
    assert not doubted(beam(**tables, confirm=keys))


def test_a_load_that_its_member_cannot_feel():
    steel = {"profile": "HEA 200", "material": "S275"}
    assert doubted(beam(section=steel, **loaded(members="S1", shrinkage=True))) == ["loads[1]"]
    assert len(doubted(column(3, 100, loads=[{"case": "g", "members": "C", "q": 5, "projected": True}]))) == 1


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ('caso;aste;q\ng;S1;"0,6 t/m;3,6"', ["loads[1].q"]), ('caso;aste;q [t/m]\ng;S1;"0,6 t/m;3,6"', []),
        ("caso,aste,p [daN],at\ng,S1,17.500,2.5", ["l.csv[2].p"]), ("caso;aste;p;at\ng;S1;1,200;3", ["l.csv[2].p"]),
        ("caso;aste;q [kg/m]\ng;S1;2,500", ["l.csv[2].q", "loads[1].q"]),
        ("caso;aste;p;at\ng;S1;1,200;2,5", []), ("caso;aste;q;da;a\ng;S1;12,505;1,250;3,125", []),
        ("caso;aste;q;p;at;da;a\ng;S1;0;75;0;2;4", ["loads[1].from"]), ("caso;aste;q;p;at;da;a\ng;S1;0;75;3;0;5", []),
        ("caso;aste;q;p;at\ng;S1;10;0;3", ["loads[1].at"]),
        ("caso;aste;q;qx;qz\ng;S1;0;5", ["l.csv[2].qx"]), ("caso;aste;q;qx;qz\ng;S1;0;5;", []),
        ("caso;aste;q;p;at;note\ng;S1;4;75;3", []), ("caso;aste;q;da;a;note\ng;S1;4;1;3", []),
        *(
            (f"caso;aste;p;at;note\ng;S1;7,5;3;{note}", ["l.csv[2].p"])
            for note in (
                "pilastro P3 in falso [t]", "peso della macchina 1, tonnellate", "macchina 1 del reparto 2 (T)",
                "peso della macchina 1, quintali",
            )
        ),
        *(
            (f"caso;aste;p;at;note\ng;S1;7,5;3;{note}", [])
            for note in ("dalla trave a T del piano 1", "soletta 1 con t = 20", "muro 1 del p.t. lato nord", "n/a")
        ),
        ("caso;aste;p [kN];at;note\ng;S1;7,5;3;pilastro P3 in falso [t]", []),
        *((f"{title}\ncaso;aste;p;at\ng;S1;7,5;3", ["l.csv[1].p"]) for title in ("Carichi trave t", "Palazzina N")),
        *(
            (f"{title}\ncaso;aste;q;p;at\ng;S1;4;7,5;3", [])
            for title in (
                "Ing. T. Bianchi", "Carichi - ing. N. De Luca", "Ing. Bianchi T.", "Revisione: n/a", "Unità locale",
                "Unità operativa di Pisa", "Unità B",
            )
        ),
    ],
)  # fmt: skip
def test_a_sheet_that_can_be_read_two_ways(tmp_path, text, keys):
    assert doubted(from_csv(tmp_path, text)) == keys
    assert not doubted(from_csv(tmp_path, text, confirm=keys))


def test_a_place_is_never_taken_for_a_filler(tmp_path):
    with pytest.raises(ModelError, match="row 2, from"):
        from_csv(tmp_path, "caso;aste;q;p;at;da;a\ng;S1;0;75;0;3;3")
    (warning,) = resolve(from_csv(tmp_path, "caso;aste;q;p;at;da;a\ng;S1;0;75;3;0;5\nq;S1;4")).warnings
    assert "loads[1].to" in warning


@pytest.mark.parametrize(
    ("head", "cell", "text", "keys"),
    [
        ("q", "C2", "Autore:\nt/m", ["[2].q"]), ("q", "C1", "valori in daN/m", ["[1].q"]),
        ("q", "A2", "in tonnellate", ["[2].q"]), ("q [kN/m]", "C2", "2,7 t/m", ["[2].q"]),
        ("q", "C2", "kN/mq", ["[2].q"]), ("q [t/m]", "C2", "in t/m", []), ("q", "C2", "Autore T:\nda verificare", []),
        ("q", "C2", "muro da 350 kg/m", ["[2].q"]), ("q", "C2", "muro da 270 kg/m", []),
    ],
)  # fmt: skip
def test_a_unit_in_a_comment(tmp_path, head, cell, text, keys):
    model = from_workbook(tmp_path, [["caso", "aste", head], ["g", "S1", 2.7]], [(cell, text)])
    assert doubted(model) == [f"l.xlsx:Sheet{key}" for key in keys]


@pytest.mark.parametrize(("member", "keys"), [("S1", ["l.xlsx:Sheet[3].q"]), ("S2", [])])
def test_a_merged_load_that_would_act_twice(tmp_path, member, keys):
    rows = [["caso", "aste", "q", "p", "at"], ["g", "S1", 8, 5, 2], ["g", member, None, 5, 4]]
    assert doubted(from_workbook(tmp_path, rows, merged=["C2:C3"])) == keys


def test_a_doubt_of_a_sheet_reaches_the_report(tmp_path):
    verdict = check(from_csv(tmp_path, "caso,aste,p [daN],at\ng,S1,17.500,3"))
    report(verdict, tmp_path / "it.html", lang="it")
    assert verdict.status == "incomplete"
    assert "potrebbe significare 17500" in (tmp_path / "it.html").read_text(encoding="utf-8")
