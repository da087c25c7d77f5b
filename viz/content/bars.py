"""The chapter on the steel that is needed, the bar schedule, and the elevations of the beams."""

from collections.abc import Callable, Mapping
from typing import Any

from ...model.phrases import Phrase, listed
from ...verify.concrete.schedule import STOCK, Cut, Schedule
from ..document import Block, Cell, Chapter, Link, Number, Paragraph, Picture, Table
from ..elevation import first_marks
from ..figures.bars import draw_elevation, laid_out
from ..labels import check_name
from .scope import Scope

_MOST_ELEVATIONS = 40
_KINDS = {
    "top": Phrase("top"),
    "bottom": Phrase("bottom"),
    "sides": Phrase("sides"),
    "cage": Phrase("longitudinal"),
    "stirrups": Phrase("stirrups"),
    "inclined": Phrase("inclined"),
}


def _name(cut: Cut) -> str:
    return " – ".join(dict.fromkeys((cut.names[0], cut.names[-1])))


def schedule_tables(schedule: Schedule, is_listed: Callable[[Cut], bool]) -> list[Table]:
    """The weights of the whole structure, and the pieces of some lines."""
    groups = {
        Phrase("Beams"): [cut for cut in schedule.cuts if cut.is_beam],
        Phrase("Other members"): [cut for cut in schedule.cuts if not cut.is_beam],
    }
    totals: list[list[Cell]] = [
        [Phrase("{}{:g}", "ø", diameter), Number(weight), Number(None), Number(None)]
        for diameter, weight in schedule.weights.items()
    ]
    for name, cuts in ((groups if all(groups.values()) else {}) | {Phrase("Total"): schedule.cuts}).items():
        weight, volume = sum(piece.weight for cut in cuts for piece in cut.pieces), sum(cut.volume for cut in cuts)
        totals.append([name, Number(weight), Number(volume, 2), Number(weight / (volume or 1.0), 0)])
    rows: list[list[Cell]] = [
        [
            Number(mark, 0), _name(cut), _KINDS[piece.kind], Number(piece.start, 2), Number(piece.end, 2),
            Number(piece.number, 0), Number(piece.diameter, None), Number(piece.length, 2), Number(piece.weight),
        ]
        for mark, cut, piece in schedule.marked()
        if is_listed(cut)
    ]  # fmt: skip
    headings = (
        Phrase("Mark"), Phrase("Members"), Phrase("Bars"), Phrase("From (m)"), Phrase("To (m)"), Phrase("Number"),
        "ø (mm)", "L (m)", Phrase("Weight (kg)"),
    )  # fmt: skip
    return [
        Table(
            "steel", Phrase("Steel"), (Phrase("Item"), Phrase("Weight (kg)"), Phrase("Concrete (m³)"), "kg/m³"), totals
        ),
        Table("schedule", Phrase("Bar schedule"), headings, rows),
    ]


def _required(scope: Scope, required: Mapping[str, Mapping[str, Any]]) -> Table:
    rows: list[list[Cell]] = []
    for name, own in ((name, own) for name, own in required.items() if name in scope.shown):
        for key, unit in (("top", "mm²"), ("bottom", "mm²"), ("stirrups", "mm²/m")):
            at = own[key].index(most := max(own[key]))
            if check := own[f"{key}_check"][at]:
                rows.append(
                    [Link(name), _KINDS[key], Number(own["x"][at], 2), Number(most, 0), unit, check_name(check)]
                )
    headings = Phrase("Member"), Phrase("Bars"), "x (m)", Phrase("Area"), Phrase("Unit"), Phrase("Check")
    return Table("required", Phrase("The most steel that each member needs"), headings, rows)


def bars(scope: Scope, required: Mapping[str, Mapping[str, Any]]) -> Chapter:
    """Lines of beams that are alike are drawn once."""
    schedule, title = Schedule(scope.fe_model), Phrase("Reinforcement")
    if not schedule.cuts:
        return Chapter(title, [])
    alike: dict[str, list[tuple[Cut, int]]] = {}
    for cut, first in sorted(first_marks(schedule), key=lambda pair: scope.shown.isdisjoint(pair[0].names)):
        shape = cut.pieces, cut.joints, [(each.end, each.section.name) for each in cut.stretches]
        alike.setdefault(repr(shape), []).append((cut, first))
    drawn = sorted(list(alike.values())[: None if scope.is_whole else _MOST_ELEVATIONS], key=lambda same: same[0][1])
    pictures: list[Block] = []
    for (cut, first), *others in drawn:
        elevation, height = laid_out(cut, first)
        caption = Phrase("Bars of {}", _name(cut))
        caption = Phrase("{}; likewise {}", caption, listed(_name(each) for each, _ in others)) if others else caption
        pictures.append(Picture(caption, lambda ax, lang, own=elevation: draw_elevation(ax, own, lang), height))
    names = scope.shown | {same[0][0].names[0] for same in drawn}
    note = Phrase(
        "Lengths include the anchorage of a bar that ends at a support, a lap where one set of bars gives way to "
        "another and in every {:g} m, and in a column a lap at the foot and an anchorage at the head. Stirrups have "
        "hooks of 10φ. The place of laps and the bends in joints are left to the engineer.",
        STOCK,
    )
    tables = schedule_tables(schedule, lambda cut: not names.isdisjoint(cut.names))
    cut = Paragraph(Phrase("Only some members are listed. The option --all lists and draws every one."), "note")
    blocks = [_required(scope, required)] * bool(required) + [tables[0], *pictures, tables[1], Paragraph(note, "note")]
    return Chapter(title, blocks + [cut] * (not scope.is_whole))
