"""What a model defines and never uses is warned of, and doubted if a name in use may be meant for it."""

import pytest
from builders import bar, beam, rectangle

from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check

TIMBER = {"b": 140, "h": 320, "material": "GL24h"}
OUTDOORS = {"type": "timber", "class": "GL24h", "service_class": 3}
WEAK = {"type": "rebar", "fyk": 318}


def doubted(model):
    return [doubt.key for doubt in resolve(model).doubts]


@pytest.mark.parametrize(
    ("name", "material", "section"),
    [
        *((name, OUTDOORS, TIMBER) for name in ("GL24H", "gl24h", "GL 24h", "GL24", "legno")),
        ("FeB44K", WEAK, rectangle(rebar="FeB44k")), ("FeB44", WEAK, rectangle(rebar="FeB44k")),
        ("b450c", WEAK, rectangle()), ("acciaio", WEAK, rectangle()), ("C25_30", {"fck": 18}, rectangle()),
        ("C25", {"fck": 18}, rectangle()),
        ("Fe430", {"type": "steel", "fyk": 220}, {"profile": "IPE 300", "material": "S275"}),
    ],
)  # fmt: skip
def test_a_material_that_a_standard_class_displaces(name, material, section):
    assert doubted(beam(section=section, materials={name: material})) == [f"materials.{name}"]
    assert not doubted(beam(section=section, materials={name: material}, confirm=f"materials.{name}"))


def test_a_displaced_material_does_not_pass():
    tables = {"spans": [3], "g": 2, "q": 2, "section": rectangle(rebar="FeB44k")}
    assert check(beam(**tables, materials={"FeB44k": WEAK})).status == "pass"
    assert check(beam(**tables, materials={"FeB44K": WEAK})).status == "incomplete"


def test_a_material_that_only_some_sections_spell_right():
    sections = {"a": TIMBER | {"material": "GL24H"}, "b": TIMBER}
    model = Model(materials={"GL24H": OUTDOORS}, sections=sections, beam={"spans": [3, 3], "section": ["a", "b"]})
    assert doubted(model) == ["materials.GL24H"]


def test_spare_entries_are_only_warned_of():
    materials = {"C28/35": {"class": "C28/35"}, "magro": {"fck": 12}}
    sections = dict.fromkeys(("T1_2", "T12", "T1_3"), rectangle())
    frame = resolve(Model(materials=materials, sections=sections, beam={"spans": [5], "section": "T1_2"}))
    assert not frame.doubts
    assert [each.partition(": ")[2] for each in frame.warnings] == ["T12, T1_3.", "C28/35, magro."]


G, WIND = {"kind": "G2"}, {"kind": "Q", "category": "wind"}


def on(*cases):
    return [{"case": case, "members": "S1", "q": 5} for case in cases]


@pytest.mark.parametrize(
    ("tables", "keys"),
    [
        ({"sections": {"s": rectangle(), "S": rectangle(h=400)}}, ["sections.S"]),
        ({"cases": {"g 2": G, "G2": G}, "loads": on("G2")}, ["cases.g 2"]),
        ({"cases": {"g": G, "G": G}, "loads": on("g", "G")}, []),
        ({"cases": {"g": G, "G": G}, "loads": on("g", "G"), "combinations": {"U": {"factors": {"g": 1}}}}, ["cases.G"]),
        ({"cases": {"W": WIND, "W-": WIND}, "loads": on("W")}, []),
        (
            {"cases": {"a": WIND | {"exclusive": "wind"}, "b": WIND | {"exclusive": "Wind"}}, "loads": on("a", "b")},
            ["cases.b.exclusive"],
        ),
    ],
)
def test_sections_and_cases(tables, keys):
    assert doubted(beam(**tables)) == keys


@pytest.mark.parametrize(
    ("second", "named", "is_doubted"),
    [
        ({"groups": "Solaio"}, ["solaio"], True), ({"groups": "Solaio"}, ["solaio", "Solaio"], False),
        ({"groups": "Solaio"}, ["beams"], False), ({"groups": "solaio2"}, ["solaio"], False),
        ({"groups": "Beams", "role": "column"}, ["beams"], True), ({"groups": "Beams"}, ["beams"], False),
    ],
)  # fmt: skip
def test_a_member_that_misses_its_group(second, named, is_doubted):
    model = Model(
        sections={"s": rectangle()},
        nodes={"A": [0, 0], "B": [4, 0], "C": [8, 0]},
        members={"AB": bar("A", "B", section="s", groups="solaio"), "BC": bar("B", "C", section="s", **second)},
        cases={"g": G},
        loads=[{"case": "g", "members": named, "q": 5}],
    )
    assert doubted(model) == ["members.BC.groups"] * is_doubted
