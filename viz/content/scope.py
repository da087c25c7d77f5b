"""Which members a report shows in full, and how large it draws the frame."""

from collections.abc import Callable, Iterable
from typing import Any

from ...model.phrases import Phrase, listed
from ...verify.engine.rows import Row
from ...verify.verdict import Workings
from ..document import Paragraph, Picture
from ..figures.structure import plot_model, worst_rows
from ..figures.style import WIDTH
from ..figures.view import View
from ..labels import EDITIONS

_SMALL_FRAME, _GOVERNING = 30, 12
_RANK = {"fail": 0, "not_checked": 1, "pass": 2, "info": 3}


def severity(row: Row) -> tuple[int, bool, float]:
    """Sorts the worst first, with detailing after the rest."""
    return _RANK[row.status], row.combination is None, -round(row.utilisation or 0, 9)


class Scope:
    """`governing` has the worst row of each check and material; `shown` holds the members that tables list."""

    def __init__(self, work: Workings, everything: bool) -> None:
        self.work, self.verdict, self.analysis, self.fe_model = (
            work,
            work.verdict,
            work.analysis,
            work.analysis.fe_model,
        )
        self.frame = self.fe_model.frame
        materials: dict[str | None, type] = {each.name: type(each.section.material) for each in self.frame.members}
        worst: dict[tuple[str, type | None], Row] = {}
        for row in sorted(work.verdict.checks, key=severity):
            worst.setdefault((row.check, materials.get(row.member)), row)
        self.governing = list(worst.values())
        self.is_small = len(self.frame.members) <= _SMALL_FRAME
        self.is_whole = everything or self.is_small
        rows = [row for row in self.governing if row.status == "fail" or (row.status == "pass" and row.combination)]
        names = dict.fromkeys(row.member for row in rows if row.member)
        for row in sorted(worst_rows(work.verdict).values(), key=severity):
            names |= {row.member: None} if row.member and len(names) < _GOVERNING else {}
        self.shown = {member.name for member in self.frame.members} if self.is_whole else set(names)

    @property
    def edition(self) -> str:
        """The name of the code, or of each Eurocode that applies."""
        parts = sorted({each.section.material.eurocode for each in self.frame.members} - {""})
        return EDITIONS[self.frame.code.name] if self.frame.code.is_ntc or not parts else ", ".join(parts)

    def cut(self) -> list[Paragraph]:
        """Says so, if only some members are listed."""
        note = Phrase(
            "The {} governing members of {} are listed. The option --all lists every one.",
            len(self.shown),
            len(self.frame.members),
        )
        return [] if self.is_whole else [Paragraph(note, "note")]

    def some(self, names: list[str]) -> str:
        """A list of names, cut short in a large frame."""
        if self.is_whole or len(names) <= 12:
            return listed(names)
        return Phrase("{} and {} more", listed(names[:10]), len(names) - 10)

    def picture(
        self,
        caption: str,
        plot: Callable[..., None],
        *arguments: Any,
        height: float | None = None,
        room: float = 2.0,
        **options: Any,
    ) -> Picture:
        """Without a `height`, one that fits the frame with so many drawing units of `room` around it."""
        view = View(self.fe_model.structure, options.get("through"))
        width, rise = view.size + room * view.unit
        fitted = min(
            WIDTH * rise / width + (0.1 if plot is plot_model else 0.55), 4.2 if rise < 1.2 * width or options else 6.5
        )
        return Picture(
            caption, lambda ax, lang: plot(ax, self.verdict, *arguments, **options, lang=lang), height or fitted
        )

    def lines(self, names: Iterable[str], most: int) -> list[str]:
        """The first of these members in each straight line of beams."""
        topology, members = self.fe_model.topology, self.frame.members
        beams = [index for index, spans in enumerate(self.fe_model.load_path.is_spanning) if spans]
        line = {members[m].name: chain for chain in topology.chains(beams, topology.in_line) for m in chain.members}
        firsts: dict[object, str] = {}
        for name in names:
            if name in line:
                firsts.setdefault(line[name], name)
        return list(firsts.values())[:most]
