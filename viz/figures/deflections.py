"""Uncracked, ζ and fully cracked: as deflections along a beam, and as the curvatures of one section."""

from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes

from ...analysis.cracking.zeta import Interpolation
from ...analysis.errors import EquilibriumError
from ...analysis.geometry.mesh import Points
from ...model.document import Model
from ...model.phrases import Phrase
from ...verify.deflection.span_deflections import SpanDeflections
from ...verify.verdict import Verdict, workings
from ..language import Language
from .forces import line_through, name_spans
from .style import BLUE, GREY, INK, ORANGE, RED, Labels, graph

_STATES: dict[Interpolation, tuple[Phrase, dict]] = {
    "uncracked": (Phrase("Uncracked"), {"color": GREY, "ls": "--", "lw": 1.2}),
    "zeta": (Phrase("ζ method"), {"color": BLUE, "ls": "-", "lw": 2.2}),
    "cracked": (Phrase("Fully cracked"), {"color": ORANGE, "ls": "-.", "lw": 1.2}),
}


def _span_deflections(result: Model | Verdict) -> SpanDeflections:
    if span_deflections := workings(result).span_deflections:
        return span_deflections
    raise ValueError("the deflections of this model were not checked")


def plot_deflections(ax: Axes, result: Model | Verdict, member: str, *, lang: str = "en") -> None:
    """The long-term deflections of the line of beams through a member, each span under its own worst pattern."""
    draw_deflections(ax, _span_deflections(result), member, lang)


def draw_deflections(ax: Axes, span_deflections: SpanDeflections, member: str, lang: str) -> None:
    """The same from the deflections alone."""
    language, labels = Language(lang), Labels(ax)
    fe_model, names = span_deflections.solver.fe_model, set()
    chain, distance = line_through(fe_model, member)

    def once(name: str) -> str:
        text = language(name) * (name not in names)
        names.add(name)
        return text

    for index, span in enumerate(span_deflections.spans):
        if span.is_extra or span.chain.members[0] not in chain.members:
            continue
        low, high = (pick(distance[span_deflections.cell[span_deflections.places(index)]]) for pick in (np.min, np.max))
        is_forwards = chain.nodes.index(span.chain.nodes[0]) < chain.nodes.index(span.chain.nodes[-1])
        peaks = {}
        for state, (name, style) in _STATES.items():
            with suppress(EquilibriumError):
                profile = {
                    key: np.array(row)
                    for key, row in span_deflections.profile(span_deflections.sag(True, state), index).items()
                }
                x, w = low + profile["x"] if is_forwards else high - profile["x"], profile["deflection"]
                ax.plot(x, w, label=once(name), **style)
                peaks[state] = x[np.abs(w).argmax()], w[np.abs(w).argmax()]
                if state == "zeta":
                    name = once(Phrase("Cracked zone")) if profile["zeta"].any() else ""
                    shading = {"transform": ax.get_xaxis_transform(), "color": INK, "alpha": 0.08, "lw": 0}
                    ax.fill_between(x, 0, 1, where=(profile["zeta"] > 0).tolist(), label=name, **shading)
        limit = span_deflections.limits(span).limit
        figures = [language.number(peaks[state][1]) if state in peaks else "–" for state in _STATES]
        lowest = max(0.0, *(w for _, w in peaks.values()))
        labels.add(((low + high) / 2, lowest), " / ".join(figures), (0, -1))
        ax.plot([low, high], [limit] * 2, color=RED, ls=":", lw=1.6, label=once(Phrase("Limit")))
        labels.add(((low + high) / 2, limit), language.number(limit), (0, -1), RED)
    ax.margins(0.01, 0.14)
    ax.invert_yaxis()
    name_spans(ax, fe_model, chain, labels)
    graph(ax, language, "x (m)", Phrase("Long-term deflection (mm)"))


def plot_moment_curvature(ax: Axes, result: Model | Verdict, member: str, *, lang: str = "en") -> None:
    """The long-term law of a member's most bent section on first loading, and where the analysis puts that section."""
    span_deflections, language = _span_deflections(result), Language(lang)
    solver, mesh, final = (
        span_deflections.solver,
        span_deflections.solver.fe_model.mesh,
        span_deflections.sag(True, "zeta"),
    )
    index = [each.name for each in solver.fe_model.frame.members].index(member)
    moments = np.where((mesh.member == index)[:, None], np.abs(final.response.m), -1)
    load_state, cell, node = np.unravel_index(moments.argmax(), moments.shape)
    n, both, m = final.response.n[load_state], final.response.moments[load_state], final.response.m[load_state]
    sign, top = np.sign(m[cell, node]) or 1.0, 1.5 * abs(m[cell, node]) or 1.0
    points, ramp = (
        Points(np.full(300, cell), np.linspace(0.003, 1, 300)),
        np.zeros_like(both),
    )
    ramp[0] = np.linspace(0, sign * top, 6)
    for state, (name, style) in _STATES.items():
        law = solver.cracked_law(solver.ages.final, state, is_new=True).curvature
        ax.plot(
            1e3 * sign * law.at(points, 0 * n + n[cell, node], ramp).kappa[0],
            top * points.t,
            label=language(name),
            **style,
        )
    here = Points(np.array([cell]), np.array([node / 5]))
    kappa = solver.cracked_law(solver.ages.final).curvature.at(here, n, both).kappa[0]
    ax.plot(1e3 * sign * kappa, abs(m[cell, node]), "D", color=RED, mec=INK, ms=5, label=language(Phrase("In service")))
    ax.set_ylim(bottom=0)
    graph(
        ax,
        language,
        Phrase("Curvature (1/km)"),
        Phrase("Sagging moment (kNm)") if sign > 0 else Phrase("Hogging moment (kNm)"),
    )
