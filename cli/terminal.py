"""Lines and tables for a person. Text from the model is never taken as markup or as a control code."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

STATUS_STYLES = {
    "pass": "green",
    "fail": "bold red",
    "not_checked": "yellow",
    "incomplete": "bold yellow",
    "info": "dim",
}
_SPELLED = {"−": "-", "≤": "<=", "≥": ">=", "→": "->", "·": "*", "²": "2", "⁴": "4", "…": "...", "λ": "lambda"}

Cell = str | Text


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Where the terminal's encoding lacks a sign, its name or its nearest in ASCII."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    name, bare = unicodedata.name(sign, ""), unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _SPELLED.get(sign, name.split()[-1].lower() if name.startswith("GREEK") else bare or "?"), error.start + 1


def spell_what_cannot_be_encoded() -> None:
    """Keeps Greek letters from ending the program where the output is not in Unicode."""
    codecs.register_error("campata", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="campata")


def plain(text: str, style: str = "") -> Text:
    """Text to be shown as it is."""
    return Text("".join(sign if sign.isprintable() else " " for sign in text), style)


def say(text: str = "", style: str = "", error: bool = False) -> None:
    """One paragraph, wrapped only on a terminal."""
    console = Console(file=sys.stderr if error else sys.stdout)
    console.print(plain(text, style), soft_wrap=not console.is_terminal)


def table(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """A heading that starts with "<" is set to the left. No figure is ever cut short to fit."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for heading in headings:
        grid.add_column(plain_lines(heading.lstrip("<")), justify="left" if heading.startswith("<") else "right")
    for row in rows:
        grid.add_row(*(plain(cell) if isinstance(cell, str) else cell for cell in row))
    Console(file=sys.stdout, width=1000).print(grid)


def plain_lines(text: str) -> Text:
    """A heading of several lines."""
    return Text("\n").join(map(plain, text.split("\n")))


def figure(value: float | None, decimals: int = 1) -> str:
    """A number without a negative zero, or a dash for none. Round-off does not decide how 48.75 is printed."""
    return "-" if value is None else f"{round(value, 8):z.{decimals}f}"


def notes(assumptions: Sequence[str], warnings: Sequence[str], everything: bool) -> None:
    """The warnings, and the assumptions or how to see them."""
    for warning in warnings:
        say(f"Warning: {warning}", "yellow")
    if everything:
        say("Assumptions", "bold")
        for assumption in assumptions:
            say(f"- {assumption}")
    else:
        say("Add --all for every row and the assumptions.", "dim")
