"""Each check is declared once, and the rules, the report and the manual keep to the declarations."""

import ast
import re
from collections import Counter
from importlib import import_module
from pathlib import Path

import checks_page
import pytest
from builders import column, example, rectangle, row

from campata.model.codes import CODES
from campata.verify import check
from campata.verify.checks import CHECKS, SYMBOLS, declarations_of
from campata.verify.engine.declaration import Check
from campata.viz.formulas import formulas_of

VERIFY = Path(__file__).parents[2] / "verify"
SOURCES = {file: file.read_text(encoding="utf-8") for file in VERIFY.rglob("*.py")}
FOLDERS = sorted(file.parent.name for file in VERIFY.glob("*/checks.py"))


def declared(folder):
    module = import_module(f"campata.verify.{folder}.checks")
    return {name: each for name, each in vars(module).items() if isinstance(each, Check)}


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_declaration_is_gathered_and_used(folder):
    used = set()
    for file, text in SOURCES.items():
        shared = re.search(r"engine import checks(?: as (\w+))?", text)
        if folder == "engine" and shared:
            used |= set(re.findall(rf"\b{shared[1] or 'checks'}\.([A-Z]\w*)", text))
        elif VERIFY / folder in file.parents and not (shared and not shared[1]):
            used |= set(re.findall(r"\bchecks\.([A-Z]\w*)", text))
    assert used == set(declared(folder))
    assert set(declared(folder).values()) <= set(CHECKS)


def test_no_rule_names_a_check_that_is_not_declared():
    calls = (node for text in SOURCES.values() for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call))
    names = {
        key.value.value
        for call in calls
        for key in call.keywords
        if key.arg == "check" and isinstance(key.value, ast.Constant)
    }
    assert [name for name in names if not declarations_of(name)] == []


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("name", ["beam", "steel_portal", "glulam_roof"])
def test_every_row_has_the_unit_and_the_clause_of_a_declaration(name, code):
    for each in check(example(name, code=code)).checks:
        known = [(own.unit, own.clause(CODES[code])) for own in declarations_of(each.check)]
        assert known if each.demand is None else (each.unit, each.clause) in known


def test_checks_of_one_name_share_their_labels_and_differ_in_scope():
    assert len({(each.name, each.english, each.italian) for each in CHECKS}) == len({each.name for each in CHECKS})
    assert len({(each.name, each.scope) for each in CHECKS}) == len(CHECKS)


def test_each_key_of_a_formula_has_one_symbol():
    assert max(Counter(key for each in CHECKS for key in each.symbols).values()) == 1
    formulas = [formula for each in CHECKS for formula in each.formulas]
    keys = {key for formula in formulas for key in re.findall(r"(?<=\{)\w+|^\w+(?= =)", formula)}
    assert keys - set(SYMBOLS) == set()


def test_the_report_works_out_the_horizontal_bars_of_a_wall():
    """EN 1992-1-1 §9.6.3: a quarter of the vertical bars, (4·113.10 + 8·78.54)/1.2/4 mm²/m, exceeds 0.001·Ac."""
    wall = rectangle(200, 1200, bottom="2ø12", top="2ø12", sides="4ø10")
    verdict = check(column(3.0, 300, section=wall, member={"role": "wall"}, code="ec2"))
    assert [each.result for each in formulas_of(row(verdict, "horizontal_steel"))] == ["225.15 mm²/m"]


def test_the_manuals_page_is_that_of_the_declarations():
    assert checks_page.PAGE.read_text(encoding="utf-8") == checks_page.page(), "run python tests/checks_page.py"
