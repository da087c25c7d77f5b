"""A unit of force that is announced anywhere doubts all bare loads, and a text in square brackets is a list."""

import pytest
from builders import beam, column

from campata.model import ModelError, load
from campata.model.file.units import quantity
from campata.model.resolve import resolve

TOML = """{top}
title = "Trave {title}"
{under}
[sections.T]
b = 300
h = 500
material = "C25/30"
{nodes}
[nodes]
A = [0, 0]
B = [6, 0]
[members]
S1 = {{ from = "A", to = "B", section = "T" }}
[supports]
A = "pinned"
B = "roller"
{cases}
[cases]
G = {{ kind = "G1" }} {case}
{banner}
[[loads]]
case = "G"
members = "S1"
q = "0.5 t/m" {stated}
[[loads]] {link}
{load}
{end}"""
PLACES = ("top", "title", "under", "nodes", "cases", "case", "banner", "link", "end")
BARE = 'case = "G"\nmembers = "S1"\nq = 3.5'


def doubted(folder, text, place, entry=BARE, top=""):
    parts = dict.fromkeys((*PLACES, "stated"), "") | {"top": top, place: text if place == "title" else f"# {text}"}
    (path := folder / "m.toml").write_text(TOML.format(load=entry, **parts), encoding="utf-8")
    return [doubt.key for doubt in resolve(load(path)).doubts]


@pytest.mark.parametrize("place", PLACES)
def test_another_force_anywhere(tmp_path, place):
    for text in ("carichi in t/m", "N.B. daN/m", "Forze [t]", "pesi in kg", "in quintali", "loads in kips", "in N"):
        assert doubted(tmp_path, text, place) == ["loads"], text
    for heading, keys in (("q", ["loads"]), ("q [t/m]", [])):
        (tmp_path / "c.csv").write_text(f"caso;aste;{heading}\nG;S1;3,5", encoding="utf-8")
        assert doubted(tmp_path, "carichi in t/m", place, 'file = "c.csv"') == keys


@pytest.mark.parametrize("place", PLACES)
def test_sound_words_anywhere(tmp_path, place):
    for text in (
        "Unità di misura: kN, m", "Unità di misura: kN, m; sezioni in mm", "unità esterne condizionatori",
        "unità di trattamento aria", "3 travetti/m", "70 kg/mq x 5 m", "trave a T", "pannelli 12 kg cad.",
    ):  # fmt: skip
        assert not doubted(tmp_path, text, place), text


@pytest.mark.parametrize(
    "text", ["resistenze in N/mm2", "fck in MPa", "terreno in kg/cm2", "sforzo normale (N)", "spessori t e tf"]
)
def test_what_is_no_unit_of_a_load(tmp_path, text):
    assert not doubted(tmp_path, text, "cases")


def test_beside_a_value_with_its_unit_and_confirming(tmp_path):
    assert not doubted(tmp_path, "in t/m", "stated")
    assert doubted(tmp_path, "in daN/m", "stated") == doubted(tmp_path, "tutti in t/m", "stated") == ["loads"]
    assert not doubted(tmp_path, "in t/m", "link", top='confirm = ["loads"]')
    assert "sections.T.b" in doubted(tmp_path, "sezioni in cm", "under")


def from_cell(folder, key, cell):
    (path := folder / "m.csv").write_text(f"nome;da;a;sezione;{key}\nB1;A;B;s;{cell}", encoding="utf-8")
    (model := folder / "m.toml").write_text(
        f'members = "{path.name}"\nsections.s = {{ profile = "IPE 300", material = "S275" }}\n'
        'nodes = { A = [0, 0], B = [6, 0] }\nsupports = { A = "fixed", B = "fixed" }',
        encoding="utf-8",
    )
    return getattr(load(model).members["B1"], key)


@pytest.mark.parametrize(
    ("key", "cell", "value"),
    [
        ("restraints", "1,5", 1.5), ("restraints", "[1.5]", (1.5,)), ("restraints", '"1,5;"', (1.5,)),
        ("restraints", "[1.5, 3]", (1.5, 3)), ("restraints", '"[1,5;3]"', (1.5, 3)), ("restraints", "[]", ()),
        ("restraints", "[150 cm]", (1.5,)), ("buckling_length", "[6, 3]", (6, 3)), ("groups", "[a, b]", ("a", "b")),
        ("hinges", "['start']", ("start",)),
    ],
)  # fmt: skip
def test_a_list_in_a_cell(tmp_path, key, cell, value):
    assert from_cell(tmp_path, key, cell) == value


@pytest.mark.parametrize(
    ("key", "cell"),
    [("restraints", "[1,5]"), ("restraints", "[1.5] m"), ("rotation", "[90]"), ("buckling_length", '"3;"')],
)
def test_a_cell_that_is_no_clear_list(tmp_path, key, cell):
    with pytest.raises(ModelError, match=key):
        from_cell(tmp_path, key, cell)


def test_a_list_in_a_string():
    model = beam().replace({"beam.restraints": "[1.5]", "beam.spans": "[5, 6]"})
    assert model.beam is not None
    assert (model.beam.restraints, model.beam.spans) == ((1.5,), (5, 6))
    mixed = beam(loads=[{"case": "g", "members": "S1", "q": "[3.6, 0.6 t/m]"}])
    assert [doubt.key for doubt in resolve(mixed).doubts] == ["loads[1].q"]


def test_a_linear_metre_and_a_percentage():
    assert quantity("12 kN/m.l.", "kN/m") == quantity("12 kN/ml.", "kN/m") == quantity("12 kN/m.q.", "kN/m2") == 12
    with pytest.raises(ValueError, match="has a percentage"):
        quantity("12*(1+10%)", "kN/m")


def test_a_name_keeps_its_square_brackets():
    model = column(3, 100, member={"groups": "[1]"}, loads=[{"case": "g", "members": "[1]", "qx": 2}])
    assert model.members["C"].groups == model.loads[-1].members == ("[1]",)
