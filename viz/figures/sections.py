"""A member's governing section at failure, and its N–M domain."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...analysis.envelopes.envelope import extremes, influence_sets_of
from ...model.codes import Code
from ...model.document import Model
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection
from ...model.sections.ultimate import Domain
from ...verify.concrete.members import sections_at
from ...verify.concrete.rules.biaxial import Resistance
from ...verify.engine.rows import Row
from ...verify.verdict import Verdict, Workings, workings
from ..language import Language
from .skew import draw_contour, draw_outline, draw_skew_section
from .style import BLUE, GREY, INK, ORANGE, RED, Labels, drawing, graph


class Governing(NamedTuple):
    """Where bending governs a member."""

    row: Row
    state: str
    section: ConcreteSection
    domain: Domain
    sense: int

    @property
    def is_skew(self) -> bool:
        """Whether it was checked about both axes at once."""
        return "m_rd_skew" in self.row.values


def is_on_bars(row: Row) -> bool:
    """Whether a row is of bending, and was made on a reinforced section."""
    return row.check == "bending" and ("m_rd" in row.values or "m_rd_skew" in row.values)


def governing(work: Workings, member: str) -> Governing | None:
    """None if the member has no bending row that was made on bars."""
    frame = work.analysis.fe_model.frame
    row = next((row for row in work.verdict.checks if (row.check, row.member) == ("bending", member)), None)
    if row is None or not is_on_bars(row):
        return None
    state = next(each.state for each in work.analysis.fe_model.combinations if each.name == row.combination)
    n, sense = np.array([row.values["n_ed"]]), int(row.values.get("m_ed", 0) < 0)
    sections = sections_at(next(each for each in frame.members if each.name == member), row.x or 0.0)
    found = [Governing(row, state, section, Domain(section, frame.code, state), sense) for section in sections]
    if found[0].is_skew:
        moments = [np.array([row.values[key]]) for key in ("my_ed", "mz_ed")]
        return max(found, key=lambda each: Resistance(each.section, frame.code, state).use(n, *moments)[0])
    return min(found, key=lambda each: each.domain.at(sense, 1e3 * n)[0, 0])


def _required(work: Workings, member: str) -> Governing:
    if found := governing(work, member):
        return found
    raise ValueError(f'there is no member "{member}" whose bending was checked on bars')


def plot_section(ax: Axes, result: Model | Verdict, member: str, *, lang: str = "en") -> None:
    """The section where bending governs a member, with its strains and stresses at failure."""
    work, language, labels = workings(result), Language(lang), Labels(ax)
    row, limit_state, section, domain, sense = found = _required(work, member)
    if found.is_skew:
        draw_skew_section(ax, section, work.analysis.fe_model.frame.code, limit_state, row, labels, language)
        return
    state, h = domain.failure(sense, 1e3 * row.values["n_ed"]), section.outline.h
    draw_outline(ax, section)
    half = float(section.outline.rings[0][:, 0].max())
    labels.add((0, -h / 2), language(Phrase("{:g} × {:g} mm", round(2 * half), round(h))), (0, -1))

    depth, up = np.linspace(0, h, 201), 1 - 2 * sense
    level, bars = up * (h / 2 - depth), up * (h / 2 - state.depths)
    strain, reach = state.strain - state.curvature * depth, 0.55 * max(h, half)
    first, second = half + 1.5 * reach, half + 3.9 * reach
    stress = state.concrete.stress(strain)
    for origin, values, colour, name in (
        (first, strain, BLUE, "ε (‰)"),
        (second, 0.7 * stress / (stress.max() or 1), ORANGE, "σ (MPa)"),
    ):
        shape = origin + reach * values / (np.abs(strain).max() if values is strain else 1)
        ax.fill_betweenx(level, origin, shape, facecolor=colour, alpha=0.3, edgecolor=colour)
        ax.plot([origin] * 2, [-h / 2, h / 2], color=INK, lw=0.8)
        labels.add((origin, -0.62 * h), name, (0, -1))
        figures = (-1e3 * strain[0], -1e3 * strain[-1]) if values is strain else (-stress[0],)
        for end, value in zip((0, -1), figures, strict=False):
            labels.add((shape[end], level[end]), language.number(value, 2), (0, up if end == 0 else -up))
    for z, value in zip(bars, state.stresses, strict=True):
        tip = second + reach * value / np.abs(state.stresses).max()
        ax.plot([second, tip], [z, z], color=INK, lw=1.6)
        labels.add((tip, z), language.number(-value, 0), (np.sign(value), 0))
    if 0 < (x := state.strain / state.curvature) < h:
        ax.plot([-1.1 * half, second], [up * (h / 2 - x)] * 2, color=GREY, lw=0.7, ls="-.")
        labels.add((half, up * (h / 2 - x)), f"x = {language.number(x, 0)} mm", (1, up))
    ax.update_datalim([(-half, -0.72 * h), (second + 1.3 * reach, 0.6 * h)])
    drawing(ax, 0.03 * h)


def plot_domain(ax: Axes, result: Model | Verdict, member: str, *, lang: str = "en") -> None:
    """The N–M domain of the section where bending governs a member, with the extreme forces at its stations.

    For a member bent about both axes, the My–Mz contour under the governing axial force.
    """
    work, language = workings(result), Language(lang)
    row, state, section, domain, _ = found = _required(work, member)
    if found.is_skew:
        draw_contour(ax, Resistance(section, work.analysis.fe_model.frame.code, state), row.values, language)
        return
    _fill_domain(ax, domain, language)
    mesh, index = (
        work.analysis.fe_model.mesh,
        [each.name for each in work.analysis.fe_model.frame.members].index(member),
    )
    own = (mesh.member == index) & (mesh.section == mesh.sections.index(section))
    points = mesh.nodes.take(np.flatnonzero(own[mesh.nodes.cell] & (mesh.nodes.t % 1 == 0)))
    pairs = [
        extremes([influence_set], first, sign, points, second)[:: 1 if first == "n" else -1]
        for influence_set in influence_sets_of(work.analysis.envelopes, state)
        for first, second in ("nm", "mn")
        for sign in (1, -1)
    ]
    forces = np.unique(np.round(np.hstack(pairs), 1), axis=1)
    ax.plot(-forces[0], forces[1], ".", color=GREY, ms=3, label=language(Phrase("Design forces")))
    _mark_forces(ax, row.values["n_ed"], row.values["m_ed"], language)


def _fill_domain(ax: Axes, domain: Domain, language: Language) -> None:
    n = np.linspace(-domain.compression, domain.tension, 240)
    moments = np.concatenate([domain.at(0, n)[0], -domain.at(1, n)[0][::-1]]) / 1e6
    ax.fill(
        np.concatenate([n, n[::-1]]) / -1e3,
        moments,
        facecolor=(0, 0.45, 0.7, 0.08),
        edgecolor=BLUE,
        lw=1.4,
        label=language(Phrase("Resistance")),
    )


def _mark_forces(ax: Axes, n: float, my: float, language: Language) -> None:
    worst = -n, my
    ax.plot(*worst, "D", color=RED, mec=INK, ms=5, label=language(Phrase("Governing")))
    Labels(ax).add(worst, f"{language.number(worst[0], 0)} kN; {language.number(worst[1])} kNm", (1, np.sign(worst[1])))
    ax.axhline(0, color=INK, lw=0.6)
    graph(ax, language, Phrase("Compression (kN)"), "M (kNm)")


def draw_forces_in_domain(
    ax: Axes,
    section: ConcreteSection,
    code: Code,
    forces: Mapping[str, float],
    biaxial: Mapping[str, float] | None,
    lang: str,
) -> None:
    """One set of forces in the N–M domain; or in the My–Mz contour, given the figures of a `biaxial` check."""
    if biaxial:
        draw_contour(ax, Resistance(section, code), biaxial, Language(lang))
    else:
        _fill_domain(ax, Domain(section, code), Language(lang))
        _mark_forces(ax, forces["n"], forces["my"], Language(lang))


def draw_sections(ax: Axes, sections: Sequence[CrossSection]) -> None:
    """Side by side and to one scale, each over its name. Those without an outline are left out."""
    sizes = {section: np.ptp(section.outline.hull, axis=0) for section in sections if section.outline}
    largest, left, labels = float(np.max(list(sizes.values()))), 0.0, Labels(ax)
    for section, (width, depth) in sizes.items():
        draw_outline(ax, section, left + width / 2)
        labels.add((left + width / 2, -depth / 2), section.name, (0, -1))
        left += width + 0.4 * largest
    drawing(ax, 0.15 * largest)
