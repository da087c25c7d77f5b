"""What a notebook shows."""

import base64
import pickle
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from builders import beam, example, rectangle

from campata.analysis import analyse, modes, stability
from campata.model import Model
from campata.verify import check, check_section, collapse, deflect, design
from campata.viz import notebook

NAME = '<script>alert("$x$")</script> & {0}'
BARS = {"cover": 35, "top": "2ø16", "bottom": "4ø20", "stirrups": "ø8/150"}


def simple(q=20, **bars):
    """A span of 6 m, on which everything has an awkward name."""
    return Model(
        title=NAME,
        sections={NAME: {"b": 300, "h": 500, "material": "C25/30", **(bars or BARS)}},
        nodes={NAME: [0, 0], "B": [6, 0]},
        members={NAME: {"from": NAME, "to": "B", "section": NAME}},
        supports={NAME: "pinned", "B": "roller"},
        cases={NAME: {"kind": "G1"}},
        loads=[{"case": NAME, "members": NAME, "q": q}],
    )


def shown(thing):
    """The text, the rows of the tables, and the number of figures."""
    page = ElementTree.fromstring(thing._repr_html_())
    assert page.find(".//script") is None
    images = [base64.b64decode(each.get("src").partition(",")[2]) for each in page.iter("img")]
    assert all(each.startswith(b"\x89PNG") for each in images)
    return " ".join(page.itertext()), [[cell.text for cell in row] for row in page.iter("tr")], len(images)


@pytest.mark.parametrize(
    "make",
    [
        simple,
        *(lambda work=work: work(simple()) for work in (check, analyse, stability, modes, deflect, collapse)),
        lambda: collapse(simple(), method="nonlinear"),
        lambda: design(simple(cover=35)),
        lambda: check_section(simple(), NAME, my=100),
        lambda: check_section(simple(), NAME, n=-200, my=100, mz=20),
        lambda: check_section(example("steel_portal"), "column", my=100),
        lambda: analyse(example("steel_portal")),
    ],
)
def test_each_has_figures_and_a_table_of_words_and_rounded_numbers_even_after_pickling(make):
    text, rows, figures = shown(pickle.loads(pickle.dumps(make())))
    assert figures and len(rows) > 1
    assert NAME in text or "steel portal" in text
    assert "could not be drawn" not in text
    assert not [cell for row in rows for cell in row if re.search(r"[a-z]_[a-z]|\.\d{5}|None", cell or "")]


def test_the_tables_hold_the_moment_and_the_reaction_of_a_simple_span():
    # 1.3 · (20 + 3.75) kN/m gives q·L²/8 = 138.9 kNm and q·L/2 = 92.6 kN.
    bending = next(row for row in shown(check(simple()))[1] if row[0] == "Bending with axial force")
    assert (bending[1], bending[2], bending[4], bending[6], bending[8]) == (NAME, "3.00", "138.9", "kNm", "pass")
    rows = shown(analyse(simple()))[1]
    assert rows[1][:2] == [NAME, "138.9"]
    assert rows[-1][rows[2].index("Fz max (kN)")] == "92.6"


def test_a_pickled_verdict_shows_its_failures_first_without_being_checked_again():
    verdict = pickle.loads(pickle.dumps(check(simple(q=45))))
    text, rows, _ = shown(verdict)
    assert "FAIL" in text and not hasattr(verdict, "_analysis")
    failures = sum(row.status == "fail" for row in verdict.checks)
    assert [row[-1] for row in rows[1 : failures + 2]] == ["fail"] * failures + ["pass"]


def test_a_check_that_was_not_made_is_shown_with_its_reason():
    verdict = check(simple(cover=35))
    text = shown(verdict)[0]
    assert "INCOMPLETE" in text
    assert all(row.reason.rstrip(".") in text for row in verdict.checks if row.status == "not_checked")


def test_a_large_model_shows_the_governing_rows_and_counts_the_rest():
    text, rows, _ = shown(analyse(beam(spans=[4.0] * 34 + [7.0])))
    assert {rows[1][0], rows[2][0]} == {"S34", "S35"}  # they share the greatest hogging moment
    assert "The 30 most loaded members are shown, and 5 are left out." in text


def test_a_mechanism_is_drawn_and_a_model_without_members_shows_its_sections():
    assert shown(simple().replace("supports", {}))[2] == 3
    text, rows, figures = shown(Model(sections={"s": rectangle()}))
    assert ("0 members" in text, rows[1][:2], figures) == (True, ["s", "300 × 500"], 1)
    assert "0 nodes" in shown(Model())[0]


def test_a_figure_that_fails_leaves_the_tables(monkeypatch):
    monkeypatch.setattr(notebook, "draw_model", lambda *_: 1 / 0)
    text, rows, _ = shown(simple())
    assert "The structure: this could not be drawn (division by zero)" in text
    assert rows[1][0] == NAME


def test_matplotlib_waits_until_a_notebook_asks():
    code = "import sys, campata.verify, campata.analysis; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_manuals_example(monkeypatch):
    monkeypatch.chdir(root := Path(__file__).parents[2])
    page, names = (root / "docs/how-to/notebook.md").read_text(encoding="utf-8"), {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["statuses"] == {400: "fail", 550: "pass"}
