"""Every label has both languages."""

import ast
import re
import string
from pathlib import Path

import pytest
from builders import example

from campata.examples import bundled
from campata.model.phrases import Phrase
from campata.verify import check
from campata.verify.checks import CHECKS
from campata.verify.verdict import workings
from campata.viz.content import document_of
from campata.viz.document import Bullets, Chapter, Mark, Paragraph, Picture, Table
from campata.viz.labels import check_name
from campata.viz.language import Language, italian

ROOT = Path(__file__).parents[2]


def templates():
    """Those of all phrases in the source that hold a word."""
    files = [file for folder in ("model", "analysis", "verify", "viz") for file in (ROOT / folder).rglob("*.py")]
    calls = [node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]
    found = {
        node.args[0].value
        for node in calls
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Phrase"
        if isinstance(node.args[0], ast.Constant)
    }
    return {text for text in found if re.search("[A-Za-z]{2}", re.sub(r"\{.*?\}|\b(kNm?|mm|km|Hz)\b|mm²", "", text))}


def test_every_phrase_has_its_italian_and_none_is_left_over():
    assert templates() | {each.english for each in CHECKS} == set(italian())


def test_a_translation_takes_the_same_arguments():
    def formats(template):
        return sorted(spec for _, name, spec, _ in string.Formatter().parse(template) if name is not None)

    assert {text: formats(text) for text in italian()} == {text: formats(own) for text, own in italian().items()}


def texts(blocks):
    for block in blocks:
        if isinstance(block, Chapter):
            yield from (block.title, *texts(block.blocks))
        elif isinstance(block, Table):
            yield from (block.title, *block.headings)
            yield from (cell.text for row in block.rows for cell in row if isinstance(cell, Mark))
        elif isinstance(block, Bullets):
            yield from block.items
        elif isinstance(block, Paragraph | Picture):
            yield block[0]


@pytest.mark.parametrize("name", bundled())
def test_no_english_word_is_left_in_an_italian_report(name):
    verdict = check(example(name))
    assert all(check_name(row.check) for row in verdict.checks)
    words = " ".join(map(Language("it"), texts(document_of(workings(verdict), False, None).chapters)))
    assert "SLU" in words
    assert not re.findall(r"\b(?:the|of|and|with|is|are|not|on|at|by|for)\b", words)


def test_italian_changes_the_decimal_sign_of_figures_and_not_of_names():
    assert Language("it")(Phrase("{} = {:.2f}", "B1.2", 3.5)) == "B1.2 = 3,50"
    assert Language("it")("Materials") == "Materials"
    assert Language("it").number(-0.004, 2) == "0,00"
