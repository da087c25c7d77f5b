"""The chapter on the cases and their loads."""

import math

from ...model.frame import FORCES, AnyLoad, Frame, LineLoad, NodeLoad, PointLoad, Settlement, Six
from ...model.phrases import Phrase, listed
from ..document import Block, Chapter, Number, Paragraph, Table
from ..figures import plot_model
from ..labels import WORDS
from .scope import Scope

_MOST_LOAD_PICTURES = 6


def _components(force: Six) -> list[Phrase]:
    names = zip(map(str.capitalize, FORCES), force, ["kN"] * 3 + ["kNm"] * 3, strict=True)
    return [Phrase("{} = {:.4g} {}", *each) for each in names if each[1]]


def _described(frame: Frame, load: AnyLoad) -> tuple[str, str]:
    """What a load is, and the member or the node that it is on."""
    if isinstance(load, Settlement):
        return Phrase("settlement {:g} mm", 1e3 * load.drop), frame.nodes[load.node].name
    place = frame.nodes[load.node].name if isinstance(load, NodeLoad) else frame.members[load.member].name
    if isinstance(load, NodeLoad | PointLoad):
        parts = _components(load.force)
        parts += [Phrase("{} = {:g} {}", "x", load.at, "m")] if isinstance(load, PointLoad) else []
    elif isinstance(load, LineLoad):
        parts = [
            Phrase("{} = {} {}", name, listed(dict.fromkeys(q), " … ", "{:.4g}"), "kN/m")
            for name, q in (("qx", load.qx), ("qy", load.qy), ("qz", load.qz))
            if any(q)
        ]
        is_partial = load.end - load.start < frame.members[load.member].length - 1e-6
        parts += [Phrase("{} = {:g} … {:g} {}", "x", load.start, load.end, "m")] * is_partial
    else:
        parts = [Phrase("ε {:.3g} ‰; κ {:.3g}/km", 1e3 * load.strain, 1e3 * load.curvature)]
    return listed(parts, "; "), place


def loads(scope: Scope) -> Chapter:
    """The cases, and every load with the members that bear it."""
    frame, rows = scope.frame, []
    cases = [
        [
            case.name,
            case.kind,
            *(Number(psi if case.kind == "Q" else None, 1) for psi in case.psi),
            WORDS[case.pattern],
            WORDS[case.reversible],
            case.exclusive or "–",
        ]
        for case in frame.cases
        if case.reverses is None
    ]
    for case in frame.cases:
        alike: dict[str, list[str]] = {}
        for panel, pressure in case.pressures:
            deck = frame.panels[panel]
            angle = math.degrees(math.atan2(*deck.span[::-1])) % 180
            words = Phrase("{:.4g} kN/m², spanning at {:.0f}° from X", pressure, angle)
            alike.setdefault(words, []).append(deck.name)
        for load in case.direct_loads:
            words, place = _described(frame, load)
            alike.setdefault(words, []).append(place)
        for floor, force in frame.floor_forces(case):
            alike.setdefault(listed(_components(force), "; "), []).append(floor.name)
        rows += [[case.name, words, scope.some(places)] for words, places in alike.items()]
    totals = [[name, Number(each["area"]), Number(each["total"])] for name, each in frame.floor_loads.items()]
    pictures: list[Block] = [
        scope.picture(Phrase("Loads of case {} (line loads in kN/m)", case.name), plot_model, case.name, room=3)
        for case in frame.cases
        if case.loads and case.name != "self_weight" and len(frame.members) <= (400 if frame.is_space else 100)
    ]
    headings = (
        Phrase("Case"),
        Phrase("Kind"),
        "ψ0",
        "ψ1",
        "ψ2",
        Phrase("Patterned"),
        Phrase("Reversible"),
        Phrase("Exclusive set"),
    )
    return Chapter(
        Phrase("Loads"),
        [
            Table("cases", Phrase("Load cases"), headings, cases),
            Table(
                "loads", Phrase("Loads along the global axes"), (Phrase("Case"), Phrase("Load"), Phrase("Where")), rows
            ),
            Table(
                "floor_loads",
                Phrase("Floor loads"),
                (Phrase("Case"), Phrase("Area (m²)"), Phrase("Total (kN)")),
                totals,
            ),
            *pictures[:_MOST_LOAD_PICTURES],
            *([Paragraph(Phrase("The other cases are not drawn."), "note")] if pictures[_MOST_LOAD_PICTURES:] else []),
        ],
    )
