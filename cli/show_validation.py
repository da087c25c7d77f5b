"""Prints the published test cases, for a terminal or as the page of the manual."""

from collections.abc import Mapping
from typing import Any

from .terminal import STATUS_STYLES, plain, say, table

Data = Mapping[str, Any]
_HEADINGS = ("Quantity", "Published", "Campata", "Difference", "Allowed")
_OPENING = """# Published test cases

This page is the output of `campata validate --markdown`. `campata validate` solves the same cases on your machine, and
`--save FOLDER` writes their model files. Several sources were read in other projects' transcriptions.
[Validation](../methods/validation.md) has the other comparisons.
"""


def _cells(row: Data) -> list[str]:
    figures = f"{row['expected']:.6g}", f"{row['found']:.6g}", f"{row['difference']:+z.3f} %", f"{row['tolerance']:g} %"
    return [row["quantity"], *figures]


def _verdict(data: Data) -> str:
    statuses = [row["status"] for case in data["cases"] for row in case["values"]]
    agree = f"{statuses.count('pass')} of {len(statuses)} values, in {len(data['cases'])} models"
    return f"{data['status'].upper()}: {agree}, agree with their sources."


def validation(data: Data) -> None:
    """A table for each case."""
    for case in data["cases"]:
        say(f"{case['title']} ({case['file']})", "bold")
        say(f"Source: {case['source']}")
        rows = ([*_cells(row), plain(row["status"], STATUS_STYLES[row["status"]])] for row in case["values"])
        table([f"<{_HEADINGS[0]}", *_HEADINGS[1:], "<Status"], rows)
        say()
    say(f"Campata {data['version']}. {_verdict(data)}", STATUS_STYLES[data["status"]])


def page(data: Data) -> str:
    """In Markdown."""
    lines = [_OPENING, _verdict(data)]
    for case in data["cases"]:
        lines += ["", f"## {case['title']}", "", f"`{case['file']}`. Source: {case['source']}.", ""]
        lines += [f"| {' | '.join(_HEADINGS)} |", "|---|--:|--:|--:|--:|"]
        lines += [f"| {' | '.join(_cells(row))} |" for row in case["values"]]
    return "\n".join(lines) + "\n"
