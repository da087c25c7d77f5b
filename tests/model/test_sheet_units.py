"""A sheet's units are read from its heading, and none is lost in a title or a note."""

import pytest
from sheet_files import LINKS, REST, TONNES, from_csv, weight, write_csv

from campata.model import Load, Member, ModelError
from campata.model.file.columns import KEYS, column


@pytest.mark.parametrize("cell", ["2", "2,", "2.", "2,0", "+2", "2e0", "19,6133 kN"])
def test_the_unit_of_a_heading_holds_for_any_bare_number(tmp_path, cell):
    write_csv(tmp_path)
    (tmp_path / "Carichi.csv").write_text(f"caso;nodi;p [tf]\ng;3;{cell}", encoding="utf-8")
    assert weight(tmp_path, LINKS + REST) == pytest.approx(2 * 9.80665)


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


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(("caso;aste;q;note\ng;T;10;6.5".replace(";", sep), "only the number") for sep in ";\t|,"),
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
