"""The chapters on the verdict and the checks."""

import math
from collections.abc import Sequence

from ...model.frame import SPANNING_ROLES
from ...model.phrases import Phrase, listed
from ...verify.assumptions import CONNECTIONS, NOT_COVERED
from ...verify.engine.rows import Row
from ..document import Block, Bullets, Cell, Chapter, Link, Mark, Number, Paragraph, Table, Working
from ..figures import plot_domain, plot_resistance, plot_section, plot_utilisation
from ..figures.sections import governing, is_on_bars
from ..formulas import Formula, data_of, figure, formulas_of, operand
from ..labels import STATUSES, check_name
from .scope import Scope, severity

_MOST_FAILURES = 150
_NOTES = {
    "m_rd_skew": Phrase(
        "The resistance is in the direction of the moment, by strain compatibility. The code's exponent formula Σ "
        "stands beside it and decides nothing."
    ),
    "sigma_0": Phrase(
        "σ0 and the gradients g give the stress plane of the cracked section, with y and z from the gross centroid."
    ),
    "use_bars": Phrase(
        "The utilisations U are of the struts (c), the stirrups (s) and the bars (l), and of the uncracked section "
        "(0); V marks the shear's share. The bars are also checked in bending with the added tension NT."
    ),
}


def _table(key: str, title: str, rows: Sequence[Row]) -> Table:
    def cells(row: Row) -> list[Cell]:
        size = max(row.demand or 0, row.capacity or 0)
        decimals, use = 3 if size < 1 else 2 if size < 20 else 1 if size < 1e4 else 0, row.utilisation
        return [
            check_name(row.check), Link(row.member) if row.member else "–", Number(row.x, 2), row.combination or "–",
            Number(row.demand, decimals), Number(row.capacity, decimals), row.unit,
            Number(use, 4 if use and 1 < use < 1.005 else 2), Mark(STATUSES[row.status], row.status),
        ]  # fmt: skip

    headings = (
        Phrase("Check"), Phrase("Member"), "x\u00a0(m)", Phrase("Combination"), Phrase("Demand"), Phrase("Limit"),
        Phrase("Unit"), Phrase("Utilisation"), Phrase("Result"),
    )  # fmt: skip
    return Table(key, title, headings, [cells(row) for row in rows])


def summary(scope: Scope) -> Chapter:
    """The verdict, the structure by utilisation, and the governing checks."""
    verdict, edition = scope.verdict, scope.edition
    failures, gaps = (sum(row.status == status for row in verdict.checks) for status in ("fail", "not_checked"))
    headline = {
        "pass": Phrase("PASS: every check made to {} is met.", edition),
        "fail": Phrase("FAIL: {} of the checks to {} are not met, and {} could not be made.", failures, edition, gaps),
        "incomplete": Phrase("INCOMPLETE: {} of the checks to {} could not be made.", gaps, edition),
    }[verdict.status]
    rows = [
        row
        for row in scope.governing
        if row.status in ("fail", "not_checked") or (row.status == "pass" and row.combination)
    ]
    blocks: list[Block] = [
        Paragraph(headline, verdict.status),
        scope.picture(
            Phrase("The highest utilisation of each member, apart from detailing that is met"), plot_utilisation
        ),
        _table("governing", Phrase("Governing checks"), rows),
    ]
    if verdict.warnings:
        blocks.append(Chapter(Phrase("Warnings"), [Bullets(list(dict.fromkeys(verdict.warnings)))]))
    return Chapter(Phrase("Verdict"), blocks)


def _resistance(scope: Scope, row: Row) -> list[Formula]:
    """M_Rd from the forces in the concrete and in each row of bars, where the whole section gives it."""
    found = governing(scope.work, row.member or "") if row.check == "bending" else None
    if not found or found.is_skew or not row.capacity:
        return []
    state = found.domain.failure(found.sense, 1e3 * row.values["n_ed"])
    arms = found.section.senses[found.sense].outline.centroid - state.depths
    moment = (state.concrete_moment + (state.areas * state.stresses) @ arms) / 1e6
    if not math.isclose(moment, row.capacity, rel_tol=1e-4):
        return []
    bars = [f"{operand(area)}·{operand(stress)}" for area, stress in zip(state.areas, state.stresses, strict=True)]
    concrete, arm = operand(state.concrete_force), operand(state.concrete_moment / (state.concrete_force or 1.0))
    moments = " + ".join([f"{concrete}·{arm}", *(f"{bar}·{operand(z)}" for bar, z in zip(bars, arms, strict=True))])
    return [
        Formula(
            "N_Ed",
            "−(C + ΣA_s·σ_s)/1000",
            f"−({' + '.join([concrete, *bars])})/1000",
            f"{figure(row.values['n_ed'])} kN",
        ),
        Formula("M_Rd", "(C·z_c + ΣA_s·σ_s·z_s)/10^6", f"({moments})/10^6", f"{figure(row.capacity)} kNm"),
    ]


def _working(scope: Scope, row: Row) -> Chapter:
    facts: list[str] = [Phrase("Member {}", row.member)] if row.member else []
    facts += [Phrase("{} = {:.2f} {}", "x", row.x, "m")] if row.x is not None else []
    facts += [Phrase("{}: {}", row.combination, row.loads) if row.loads else row.combination] if row.combination else []
    ratio = f"{operand(row.demand or 0)}/{operand(row.capacity)}" if row.capacity and row.demand else ""
    is_ratio = bool(row.capacity) and math.isclose((row.demand or 0) / (row.capacity or 1), row.utilisation or 0)
    formulas = [*formulas_of(row), *(resistance := _resistance(scope, row))]
    formulas.append(Formula("U", "E_d/R_d" * is_ratio, ratio * is_ratio, figure(round(row.utilisation or 0, 4))))
    notes = [row.reason] * bool(row.reason) + [
        Phrase("C is the force in the concrete (N). Compression is positive, and arms z (mm) run from the centroid.")
    ] * bool(resistance)
    notes += [note for key, note in _NOTES.items() if key in row.values]
    blocks: list[Block] = [
        Paragraph(listed([row.clause, *facts], "  |  "), "note"),
        Working(data_of(row), formulas),
        *(Paragraph(note, "note") for note in notes if note),
    ]
    return Chapter(Phrase("{}: {}", check_name(row.check), STATUSES[row.status]), blocks)


def workings(scope: Scope) -> Chapter:
    """The figures of the governing members, and the governing case of each check so that it can be redone."""
    bent = sorted((row for row in scope.verdict.checks if is_on_bars(row)), key=severity)
    names = [row.member for row in bent if row.member]
    blocks: list[Block] = [
        scope.picture(
            Phrase("Ultimate moments along the line of {}, inside the resistance of its bars", name),
            plot_resistance,
            name,
            height=2.9,
        )
        for name in scope.lines(names, 2)
    ]
    members, firsts = {member.name: member for member in scope.frame.members}, {}
    for name in names:
        firsts.setdefault(members[name].section.name, name)
    for name in list(firsts.values())[:4]:
        caption = Phrase("The governing section of {} at failure, with tension positive", name)
        is_skew = "m_rd_skew" in bent[names.index(name)].values
        blocks.append(scope.picture(caption, plot_section, name, height=2.9 if is_skew else 2.3))
        if is_skew or members[name].role not in SPANNING_ROLES:
            caption = Phrase("My–Mz domain of {}", name) if is_skew else Phrase("N–M domain of {}", name)
            blocks.append(scope.picture(caption, plot_domain, name, height=3.0))
    blocks += [_working(scope, row) for row in scope.governing if row.status in ("pass", "fail")]
    return Chapter(Phrase("Governing checks in full"), blocks)


def every_check(scope: Scope) -> Chapter:
    """The governing row of each check and member."""
    rows = [row for row in scope.verdict.checks if row.member is None or row.member in scope.shown]
    others = sorted(
        (row for row in scope.verdict.checks if row.status == "fail" and row.member and row.member not in scope.shown),
        key=severity,
    )
    notes = scope.cut() + [
        Paragraph(
            Phrase("So are the worst {} of the {} other failures.", len(others[:_MOST_FAILURES]), len(others)), "note"
        )
    ] * bool(others)
    return Chapter(
        Phrase("All checks"), [*notes, _table("checks", Phrase("Checks by member"), rows + others[:_MOST_FAILURES])]
    )


def not_checked(scope: Scope) -> Chapter:
    """The checks that could not be made, and what the program does not cover."""
    groups: dict[str, list[Row]] = {}
    for row in scope.verdict.checks:
        if row.status == "not_checked":
            groups.setdefault(row.reason or "", []).append(row)
    rows: list[list[Cell]] = [
        [
            reason,
            listed(dict.fromkeys(check_name(row.check) for row in own), "; "),
            listed(dict.fromkeys(row.member or "–" for row in own)),
        ]
        for reason, own in groups.items()
    ]
    table = Table(
        "not_checked",
        Phrase("Checks that could not be made"),
        (Phrase("Reason"), Phrase("Check"), Phrase("Members")),
        rows,
    )
    gaps = [each for each in (CONNECTIONS, NOT_COVERED) if each in scope.verdict.assumptions]
    first = table if rows else Paragraph(Phrase("Every check within the program's scope was made."))
    return Chapter(Phrase("What was not checked"), [first, *map(Paragraph, gaps)])
