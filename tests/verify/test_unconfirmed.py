"""Which unconfirmed facts a model leans on, and the page that lists them all. As a script, it rewrites that page."""

import re
from pathlib import Path

import pytest
from builders import beam, example, rectangle

from campata.model.codes import CODES
from campata.verify import check
from campata.verify.facts import FACTS, SUPPORT
from campata.verify.unconfirmed import FEATURES
from campata.verify.verdict import workings
from campata.viz.content import document_of
from campata.viz.document import Chapter, Table

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs/reference/unconfirmed.md"


def page():
    lines = ["| Source | What the program takes | Support | Under | In a model with |", "|---|---|---|---|---|"]
    for fact in FACTS:
        editions = "any code" if len(fact.editions) == len(CODES) else ", ".join(f"`{x}`" for x in fact.editions)
        cells = fact.source, fact.statement, SUPPORT[fact.support], editions, " and ".join(fact.needs) or "anything"
        lines.append(f"| {' | '.join(cells)} |")
    before, _, after = re.split("<!-- table -->|<!-- end -->", PAGE.read_text(encoding="utf-8"))
    return "\n".join([f"{before}<!-- table -->", "", *lines, "", f"<!-- end -->{after}"])


def keys(model):
    return {fact["key"] for fact in check(model).to_dict()["unconfirmed_facts"]}


def test_the_page_is_that_of_the_data(monkeypatch):
    assert PAGE.read_text(encoding="utf-8") == page()
    monkeypatch.chdir(ROOT)
    exec(re.search("```python\n(.*?)```", page(), re.DOTALL)[1], {})


def test_every_fact_can_be_reached():
    assert {need for fact in FACTS for need in fact.needs} == set(FEATURES)
    assert {edition for fact in FACTS for edition in fact.editions} == set(CODES)
    assert len({fact.key for fact in FACTS}) == len(FACTS)


@pytest.mark.parametrize(
    ("key", "code", "names"),
    [
        ("ntc2008_partial_factors", "ntc2008", "gamma_g1 gamma_g1_favourable gamma_g2 gamma_g2_favourable gamma_q"),
        ("en1990_partial_factors", "ec2", "gamma_g1 gamma_g1_favourable gamma_q"),
        ("en1995_factors", "ec2", "gamma_timber gamma_glulam"),
        ("en1995_floors", "ntc2018", "timber_floor_a timber_floor_b"),
    ],
)
def test_a_statement_gives_the_values_in_use(key, code, names):
    (statement,) = (fact.statement for fact in FACTS if fact.key == key)
    values = [getattr(CODES[code], name) for name in names.split()]
    assert [float(each) for each in re.findall(r"(?<= )\d+(?:\.\d+)?", statement)][: len(values)] == values


def test_a_concrete_beam_under_each_edition():
    assert keys(beam()) == {"span_depth_coefficient"}
    assert keys(beam(code="ec2")) == {"en1990_partial_factors", "en1990_combinations", "en1992_expressions"}
    assert keys(beam(code="ntc2008")) == {
        "ntc2008_partial_factors", "ntc2008_combinations", "ntc2008_concrete", "circolare2009_cover",
        "circolare2009_cracks", "circolare2009_deflection", "span_depth_coefficient",
    }  # fmt: skip


def test_settings_and_materials_bring_their_own_facts():
    old = beam(section=rectangle(rebar="FeB32k"), service={"rules": "dm1996"})
    assert keys(old) == {"dm1996_bars", "plain_bar_bond", "dm1996_service", "dm1996_tension", "env1992_shear"}
    assert "circolare2009_aggressive" in keys(beam(code="ntc2008", service={"exposure": "XC4"}))
    assert keys(example("joist")) == {"span_depth_coefficient", "en1992_flange_width", "en1992_in_time"}


def test_steel():
    rolled = keys(beam([5], section={"profile": "IPE 600", "material": "S355"}, code="ec2"))
    assert rolled == {
        "en1990_partial_factors", "en1990_combinations", "steel_constants", "en1993_factors", "en1993_rules",
        "en1993_general_case", "en1993_effective_widths", "rolled_sizes",
    }  # fmt: skip
    hollow = keys(beam([5], section={"profile": "RHS 200x100x10", "material": "S275"}))
    assert hollow == {"ntc2018_steel_tables", "steel_constants", "hollow_corners"}


def test_timber():
    joist = {"spans": [4], "g": 0.5, "q": 1.0, "section": {"b": 120, "h": 240, "material": "C24"}}
    everywhere = {"timber_classes", "timber_size_factor", "en1995_floors"}
    assert keys(beam(**joist)) == everywhere
    assert keys(beam(**joist, code="ec2")) == everywhere | {
        "en1990_partial_factors", "en1990_combinations", "en1995_factors", "en1995_durations", "en1995_bearing",
        "en1995_bearing_length", "en1995_deflection",
    }  # fmt: skip


def test_the_basis_of_a_report_lists_what_the_json_does():
    verdict = check(beam([5], code="ntc2008"))
    basis = document_of(workings(verdict), False, None).chapters[1]
    (table,) = (
        block
        for part in basis.blocks
        if isinstance(part, Chapter)
        for block in part.blocks
        if isinstance(block, Table) and block.key == "unconfirmed_facts"
    )
    facts = verdict.to_dict()["unconfirmed_facts"]
    assert [row[:2] for row in table.rows] == [[fact["source"], fact["statement"]] for fact in facts]


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
