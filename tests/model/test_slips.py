"""A ratio typed for a length, a spilt decimal or a unit in passing is not read in silence, and sound input opens."""

import openpyxl
import pytest

from campata.model import Model, ModelError
from campata.model.file.units import quantity
from campata.model.resolve import resolve

STEEL = {"sections": {"s": {"profile": "HEA 140", "material": "S275"}}, "cases": {"g": {"kind": "G2"}}}


def loads(path):
    return Model(**STEEL, beam={"spans": [6], "section": "s"}, loads=str(path)).loads


def from_csv(folder, text):
    (path := folder / "loads.csv").write_text(text, encoding="utf-8")
    return loads(path)


def from_workbook(folder, shown="General"):
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.append(["caso", "aste", "q", "da", "a"])
    sheet.append(["g", "S1", 4, 0, 1])
    sheet["E2"].number_format = shown
    book.save(path := folder / "loads.xlsx")
    return loads(path)


@pytest.mark.parametrize("shown", ["0%", "0.00%", "0.0%", "0.0 %;-0.0 %"])
def test_a_percentage_is_no_length(tmp_path, shown):
    with pytest.raises(ModelError, match="percentage"):
        from_workbook(tmp_path, shown=shown)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("caso;aste;q;da [adim.];a [adim.]\ng;S1;4;0;1", "no unit"),
        ("caso;aste;q;da;a\n;;kN/m;[-];[-]\ng;S1;4;0;1", "no unit"),
        ("caso,aste,q,da,a\ng,S1,22,5", "22,5 may"), ("caso,aste,q,da,a,note\ng,S1,22,5,,", "22,5 may"),
        ("caso;aste;q;da;a\ng;S1;0;5;", "one pair"), ("caso;aste;q;qx\ng;S1;0;5;", "one pair"),
        ("caso,aste,q,qx,qz\ng,S1,22,5", "fewer cells"),
        *((f"caso;aste;q\ng;S1;{q}", "range or a pair") for q in ("25-20", "20/25", "2,5-2", "-20/-25")),
    ],
)  # fmt: skip
def test_a_doubtful_sheet_is_refused(tmp_path, text, words):
    with pytest.raises(ModelError, match=words):
        from_csv(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{title}\ncaso;aste;q\ng;S1;4"
            for title in (
                "Carichi piano T", "Comune di Trento (TN)", "Carichi N.T.C. 2018", "Scuola di Suzzara (MN)",
                "Carichi P.T.",
            )
        ),
        *(f"caso;aste;q;note\ng;S1;4;{note}" for note in ("muro P.T.", "da N.T.C.", "2 kN al mq x 2 m", "x\n;;;vedi")),
        "caso,aste,q,da,a\ng,S1,4,1,5", "caso,aste,q,da,a\ng,S1,4", "caso,aste,q,da,a\ng,S1,4.0,5,",
        "caso;aste;q\ng;S1;24 - 20", "caso;aste;q\ng;S1;8 / 2",
    ],
)  # fmt: skip
def test_a_sound_sheet_opens(tmp_path, text):
    assert [set(load.q or ()) for load in from_csv(tmp_path, text)] == [{4}]


def test_a_unit_after_a_quotient_is_read_the_one_way_that_fits():
    assert quantity("4 kN/mq*(5+4)/2 m", "kN/m") == quantity("4 kN/mq*900/2 cm", "kN/m") == 18
    assert quantity("10 kN*2/4 m", "kN/m") == 5
    with pytest.raises(ValueError, match="does not fit"):
        quantity("4 kN/mq/2 m", "kN/m")


@pytest.mark.parametrize("pieces", [1, 4])
@pytest.mark.parametrize(
    ("is_free", "given", "is_doubted"),
    [
        (True, 2, True), (True, 0.7, True), (True, 8, False), (True, [8, 1.2], False),
        (False, 1, True), (False, 2, False), (False, 2.8, False), (False, [3.6, 1], False),
    ],
)  # fmt: skip
def test_a_factor_typed_for_a_buckling_length(pieces, is_free, given, is_doubted):
    tables = STEEL | {
        "nodes": {f"N{k}": [0, 4 * k / pieces] for k in range(pieces + 1)},
        "members": {
            f"C{k}": {"from": f"N{k}", "to": f"N{k + 1}", "section": "s", "buckling_length": given}
            for k in range(pieces)
        },
        "supports": {"N0": "fixed"} | ({} if is_free else {f"N{pieces}": {"fix": ["ux"]}}),
    }
    keys = [f"members.C{k}.buckling_length" for k in range(pieces)] * is_doubted
    assert [doubt.key for doubt in resolve(Model(**tables)).doubts] == keys
    assert not resolve(Model(**tables, confirm=keys)).doubts


def test_a_unit_after_a_pair_is_that_of_both(tmp_path):
    (load,) = from_csv(tmp_path, 'caso;aste;q\ng;S1;"300;100 daN/m"\n')
    assert load.q == pytest.approx((3, 1))


def test_stirrups_forty_apart_may_be_in_centimetres():
    section = {"b": 300, "h": 500, "material": "C25/30", "cover": 30, "bottom": "3ø16", "stirrups": "ø8/40"}
    frame = resolve(Model(sections={"s": section}, beam={"spans": [6], "section": "s"}))
    assert [doubt.key for doubt in frame.doubts] == ["sections.s.stirrups"]
