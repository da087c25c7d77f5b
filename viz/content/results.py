"""The chapters on stability, natural modes and deflections."""

from matplotlib.axes import Axes

from ...analysis.errors import EquilibriumError
from ...analysis.results.modes import Modes
from ...analysis.sway.notes import stability_verdict
from ...model.errors import ModelError
from ...model.phrases import Phrase, listed
from ...verify.deflection.deflections import Deflections
from ...verify.verdict import Verdict
from ..document import Block, Cell, Chapter, Link, Number, Paragraph, Table
from ..figures import plot_deflections, plot_mode, plot_moment_curvature, plot_sway
from ..figures.stability import draw_vibration
from ..labels import WORDS
from .scope import Scope


def stability(scope: Scope) -> Chapter:
    """Every test of second-order effects."""
    assessment, title = scope.analysis.assessment, Phrase("Stability")
    if assessment is None:
        return Chapter(title, [])
    blocks: list[Block] = [Paragraph(stability_verdict(assessment))]
    findings = [each for each in assessment.findings if each.alpha_cr]
    if not findings:
        return Chapter(title, blocks)
    rows = [
        [
            each.name,
            Number(each.criterion.p_ed, 0),
            Number(each.criterion.limit, 0),
            Number(each.alpha_cr, 2),
            Number(each.drift_ratio, 3),
            Number(each.moment_ratio, 3),
            Number(each.theta, 3),
        ]
        for each in assessment.findings
    ]
    headings = (
        Phrase("Combination"),
        "P (kN)",
        Phrase("Global limit (kN)"),
        "αcr",
        Phrase("Drift, II/I"),
        Phrase("Moment, II/I"),
        "θ",
    )
    blocks.append(Table("stability", Phrase("Second-order limits"), headings, rows))
    if findings[0].storeys:
        worst = {each.state: each for each in sorted(findings, key=lambda each: each.theta)}.values()
        storeys = [
            [
                listed([each.name, s.direction]) if scope.frame.is_space else each.name,
                Number(s.level, 2),
                Number(s.height, 2),
                Number(s.p, 0),
                Number(s.v),
                Number(1e3 * s.drift, 2),
                Number(s.theta, 3),
            ]
            for each in worst
            for s in sorted(reversed(each.storeys), key=lambda storey: storey.direction)
        ]
        blocks.append(
            Table(
                "storeys",
                Phrase("Storeys"),
                (Phrase("Combination"), "z (m)", "h (m)", "P (kN)", "V (kN)", "d (mm)", "θ"),
                storeys,
            )
        )
        pushed = [each for each in findings if each.drift_ratio]
        if swaying := max(pushed, key=lambda each: sum(s.drift for s in each.storeys if not s.notional), default=None):
            blocks.append(
                scope.picture(
                    Phrase("Sway of first and second order, {}", swaying.name), plot_sway, swaying.name, height=2.9
                )
            )
    lowest = min(findings, key=lambda each: each.alpha_cr or 0).name
    blocks.append(scope.picture(Phrase("Buckling mode, {}", lowest), plot_mode, lowest))
    columns = sorted(assessment.worst_columns(), key=lambda each: -each.slenderness / each.limit)
    slender: list[list[Cell]] = [
        [
            Link(c.member),
            c.combination,
            *[c.axis] * scope.frame.is_space,
            WORDS[c.braced],
            Number(c.l0, 2),
            Number(c.n_ed, 0),
            Number(c.slenderness),
            Number(c.limit),
        ]
        for c in (columns if scope.is_whole else columns[: len(scope.shown)])
    ]
    headings = Phrase("Member"), Phrase("Combination"), *[Phrase("Axis")] * scope.frame.is_space, Phrase("Braced")
    headings += "l0 (m)", "N (kN)", "λ", "λlim"
    return Chapter(title, [*blocks, Table("slenderness", Phrase("Columns, the most slender first"), headings, slender)])


def modes(scope: Scope) -> Chapter:
    """The lowest natural modes of a space model that has storeys."""
    title = Phrase("Natural modes")
    if not scope.frame.is_space or not len(scope.fe_model.storeys.heights):
        return Chapter(title, [])
    try:
        found = Modes(scope.analysis.solver, 6)
    except (ModelError, EquilibriumError):
        return Chapter(title, [Paragraph(Phrase("The natural modes could not be found."))])
    rows = [
        [
            Number(index + 1, 0),
            Number(mode["frequency"], 2),
            Number(mode["period"], 3),
            *(Number(100 * share) for share in mode["mass"].values()),
        ]
        for index, mode in enumerate(found.modes)
    ]
    headings = Phrase("Mode"), "f (Hz)", "T (s)", *(Phrase("Mass along {} (%)", axis) for axis in "XYZ")

    def draw(ax: Axes, verdict: Verdict, lang: str) -> None:
        draw_vibration(ax, scope.fe_model.structure, found.modes[0], lang)

    table = Table("modes", Phrase("Modes, of a total mass of {:.0f} t", found.mass), headings, rows)
    return Chapter(title, [Paragraph(found.method), table, scope.picture(Phrase("The lowest natural mode"), draw)])


def deflections(scope: Scope) -> Chapter:
    """The four states side by side, and how the support moments move."""
    title, span_deflections = Phrase("Deflections"), scope.work.span_deflections
    if span_deflections is None:
        return Chapter(title, [])
    every = Deflections(span_deflections).spans
    ranked = sorted(every, key=lambda name: -round(abs(every[name]["long_term"]["zeta"]) / every[name]["limit"], 9))
    spans = every if scope.is_whole else {name: every[name] for name in ranked[: len(scope.shown)]}
    states = Phrase("Gross"), Phrase("Uncracked"), Phrase("ζ method"), Phrase("Fully cracked")
    terms = {"short_term": Phrase("short"), "long_term": Phrase("long")}
    rows: list[list[Cell]] = [
        [
            name,
            Number(span["length"], 2),
            word,
            *(Number(value, 2) for value in (*span[term].values(), span["single_section"][term])),
            Number(span["limit"] if term == "long_term" else None),
        ]
        for name, span in spans.items()
        for term, word in terms.items()
    ]
    moments: list[list[Cell]] = [
        [
            name,
            Number(span["length"] * end, 2),
            *(Number(pair and pair[end]) for pair in span["support_moments"]["long_term"].values()),
        ]
        for name, span in spans.items()
        for end in (0, 1)
        if abs(span["support_moments"]["long_term"]["zeta"][end]) > 0.05
    ]
    members = [every[name]["members"][0] for name in ranked]
    blocks: list[Block] = [
        *(
            scope.picture(
                Phrase(
                    "Long-term deflections along {} (uncracked / ζ / cracked), each span under its worst pattern",
                    name,
                ),
                plot_deflections,
                name,
                height=3.0,
            )
            for name in scope.lines(members, 2)
        ),
        Table(
            "deflections",
            Phrase("Deflections (mm), positive downwards"),
            (Phrase("Span"), "L (m)", Phrase("Term"), *states, Phrase("ζ at one section"), Phrase("Limit")),
            rows,
        ),
        *([] if scope.is_whole else [Paragraph(Phrase("The most deflected spans are listed."), "note")]),
        Table(
            "support_moments", Phrase("Long-term support moments (kNm)"), (Phrase("Span"), "x (m)", *states), moments
        ),
    ]
    if ages := every[ranked[0]]["in_time"]["age"]:
        course = [
            [name, *(Number(value, 2) for value in (*span["in_time"]["zeta"], span["long_term"]["zeta"]))]
            for name, span in spans.items()
        ]
        blocks.append(
            Table(
                "deflections_in_time",
                Phrase("Deflections (mm) by age in days"),
                (Phrase("Span"), *(listed([age], field="{:g}") for age in ages), "∞"),
                course,
            )
        )
    blocks.append(
        scope.picture(
            Phrase("Moment and curvature of the most bent section of {}", members[0]),
            plot_moment_curvature,
            members[0],
            height=2.9,
        )
    )
    return Chapter(title, blocks)
