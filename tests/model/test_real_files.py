"""Files as people save and type them give the clean file's model, or a refusal that names the cause and the line."""

import time
import tomllib

import pytest
from builders import bar, elastic

from campata.analysis import EquilibriumError, analyse
from campata.model import Model, ModelError, load
from campata.verify import check

CLEAN = """title = "Trave più lunga"
[sections.s]
b = 300
h = 500
material = "C25/30"
cover = 35
top = "2ø16"
bottom = "4ø20"
stirrups = "ø8/150"
[beam]
spans = [5.5, 6.2]
section = "s"
[cases]
g = { kind = "G1" }
q = { kind = "Q", category = "B" }
[[loads]]
case = "g"
members = "beams"
q = 22.5
[[loads]]
case = "q"
members = "beams"
q = 4
"""


def loaded(folder, text, encoding="utf-8"):
    (path := folder / "trave già fatta.toml").write_bytes(text.encode(encoding))
    return load(path)


def rows(model):
    return [
        (row["check"], row["member"], round(row["utilisation"] or 0, 9)) for row in check(model).to_dict()["checks"]
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    assert loaded(tmp_path, CLEAN.replace("\n", end), encoding) == Model(**tomllib.loads(CLEAN))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"C25/30"', '"c 25 / 30"'), ('"4ø20"', '"4 Φ 20"'), ('"4ø20"', '"4⌀20"'), ('"ø8/150"', '"Ø8/15 cm"'),
        ('"G1"', '" g 1"'), ('"B"', '"b"'), ("22.5", '"22,5"'), ("22.5", '"2250 daN/m"'), ("b = 300", 'b = "30 cm"'),
        ("[5.5, 6.2]", '["550 cm", "6,2 m"]'), ("[5.5, 6.2]", "[5.5,6.2]"), ("h = 500", 'h = "0,5m"'),
    ],
)  # fmt: skip
def test_other_spellings(tmp_path, old, new):
    assert rows(loaded(tmp_path, CLEAN.replace(old, new))) == rows(loaded(tmp_path, CLEAN))


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("h = 500", "h = 0.5", 4, "mm"), ("b = 300", "b = 30", 3, "mm"), ("ø8/150", "ø8/15", 9, "cm"),
        ("[5.5, 6.2]", "[5000, 6000]", 11, " m"), ("22.5", "22,5", 19, "decimal comma"),
        ("22.5", '"1.250 kN/m"', 19, "1250"), ("[5.5, 6.2]", "[5,5, 6,2]", 11, "decimal commas"),
        ("b = 300", "b =\u00a0300", 3, "no-break space"), ("22.5", "\u221222.5", 19, "minus sign"),
        ("[beam]", "```toml\n[beam]", 10, "```"),
        *(("[5.5, 6.2]", own, 11, "decimal commas") for own in ("[4,5, 6.0]", '[4,5, "6 m"]', "[4,5, # m\n6]")),
        *(("22.5", f'"{q}"', 19, "thousands") for q in ("1,200.5", "1.200,5 daN/m", "1 200,5", "1'200", "1.200.000")),
        ("cover = 35", "cover = 3.5", 6, "cm"), ("cover = 35", "cover = 0.035", 6, "mm"),
        ("q = 4", "qq = 4", 23, "q"), ('case = "q"', 'case = "z"', 21, "z"), ('"B"', '"Z"', 15, "Z"),
    ],
)  # fmt: skip
def test_doubts_are_refused_with_their_line(tmp_path, old, new, line, words):
    with pytest.raises(ModelError) as error:
        loaded(tmp_path, CLEAN.replace(old, new))
    assert any(each.line == line and words in each.message for each in error.value.problems), str(error.value)


def two_bars(start, end, **more):
    nodes = {"A": [0, 0], "B": [4, 0], "C": start, "D": end}
    tables = {"members": {"one": bar("A", "B"), "two": bar("C", "D")}, "supports": {"A": "fixed", "D": "fixed"}}
    return elastic([{"nodes": "B", "p": 1}], nodes=nodes, **tables | more)


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ([4, 0], [8, 0], "not joined: B and C"), ([2, 1], [2, -1], "no joint: one and two"),
        ([2, 0], [2, -3], "no joint: one and two"), ([3, 0], [8, 0], "no joint: one and two"),
        ([0, 2], [4, 2], "2 parts"),
    ],
)  # fmt: skip
def test_odd_geometry_is_warned_of(start, end, words):
    assert words in " ".join(analyse(two_bars(start, end)).to_dict()["warnings"])


def test_a_part_that_hangs_on_nothing_is_named():
    with pytest.raises(EquilibriumError, match="B and C"):
        analyse(two_bars([4, 0], [8, 0], supports={"A": "fixed"}))


def test_an_empty_case_is_warned_of_and_a_sound_model_of_nothing(tmp_path):
    assert analyse(loaded(tmp_path, CLEAN)).to_dict()["warnings"] == []
    assert '"q"' in " ".join(analyse(loaded(tmp_path, CLEAN.replace('case = "q"', 'case = "g"'))).to_dict()["warnings"])


WINDS = {f"w{k}": {"kind": "Q", "category": "wind", "reversible": True} for k in range(60)}


@pytest.mark.parametrize(
    "tables",
    [
        {"beam": {"spans": [5] * 100_000, "section": "s"}},
        {
            "beam": None,
            "grid": dict.fromkeys(("bays_x", "bays_y", "storeys"), [4] * 1000) | {"column": "s", "beam": "s"},
        },
        {"combinations": {f"U{k}": {"state": "uls", "factors": {"g": 1}} for k in range(100_000)}},
        {"cases": WINDS, "loads": [{"case": name, "members": "S1", "q": 1} for name in WINDS]},
    ],
)
def test_a_model_beyond_the_limits_is_refused_at_once(tables):
    start = time.process_time()
    with pytest.raises(ModelError, match=r"most|more than"):
        check(Model(**tomllib.loads(CLEAN) | tables))
    assert time.process_time() - start < 5
