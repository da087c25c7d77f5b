"""Nodes, members and loads from CSV files give the typed model, or a refusal."""

import tomllib

import pytest
from sheet_files import (
    LINKS,
    REST,
    TYPED,
    from_csv,
    loaded,
    reaction,
    write_csv,
)

from campata.model import Model, ModelError


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), (";", "utf-8-sig"), (",", "utf-8")])
def test_csv(tmp_path, separator, encoding):
    write_csv(tmp_path, separator, encoding)
    assert reaction(loaded(tmp_path, LINKS + REST)) == pytest.approx(reaction(loaded(tmp_path, REST + TYPED)))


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
        ("g;S2;6,5*4;;\ncase;members;q;p;at\ng;S1;3;;", "row 1, above its heading"),
        ("g;S2;26 kN/m;;\ncase;members;q;p;at\ng;S1;3;;", "row 1, above its heading"),
        ('case;members;q;note\ng;S1;3;"beam\ng;S2;4;x', "quote"),
    ],
)
def test_no_load_hides_in_what_a_sheet_skips(tmp_path, text, words):
    (path := tmp_path / "loads.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ModelError, match=words):
        Model(**tomllib.loads(REST + TYPED) | {"loads": str(path)})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("case,members,q,from,to\ng,T,27,4,,\ng,T,12,,", "27,4 may be one number"),
        ("case,members,q,from,to\ng,T,4,5*6,,", "may be one number"), ("case,members,q,nota\ng,T,4,5*6", "one number"),
        ("case,members,q,note\ng,T,2,750 t/m", "one number"), ('case;members;q;note\ng;T;3;"\ng;T;4;"', "quote"),
        ('note;case;members;q\n"a;g;T;3\nb";g;T;4', "quote"), (";;t/m\ncaso;aste;q [kN/m]\ng;T;2", "both"),
        (";;t\ncaso;aste;q\ng;T;2", "no unit of"), ("caso;aste;q\n;;lb/ft\ng;T;2", "row 2"),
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


def test_a_load_on_nodes_may_fill_the_cells_of_a_line_load(tmp_path):
    filled = from_csv(tmp_path, "caso;aste;nodi;q;da;a;p;at;projected\ng;;3;0;0;0;5;0;no")
    assert filled == from_csv(tmp_path, "caso;nodi;p\ng;3;5")
