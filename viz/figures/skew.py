"""A section's outline and bars; and, bent about both axes, its neutral axis and its contour of resistance."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from ...model.codes import Code
from ...model.phrases import Phrase
from ...model.sections.biaxial import skew_failure
from ...model.sections.section import ConcreteSection, CrossSection
from ...verify.concrete.rules.biaxial import Resistance
from ...verify.engine.rows import Row
from ..language import Language
from .style import BLUE, GREY, INK, ORANGE, PALE, RED, Labels, drawing, graph, legend


def draw_outline(ax: Axes, section: CrossSection, shift: float = 0.0) -> Polygon:
    """In mm, with the centre of the bounding box at `shift` along y. Returns the outer ring."""
    rings = [
        Polygon(
            np.add(ring, (shift, 0)), facecolor="white" if index else PALE, edgecolor=INK, lw=1, zorder=1 + bool(index)
        )
        for index, ring in enumerate(section.outline.rings if section.outline else ())
    ]
    for ring in rings:
        ax.add_patch(ring)
    for bar in section.bars if isinstance(section, ConcreteSection) else ():
        radius = (bar.diameter or 2 * (bar.area / np.pi) ** 0.5) / 2
        ax.add_patch(Circle((bar.y + shift, bar.z), radius, color=INK, lw=0, zorder=3))
    return rings[0]


def draw_skew_section(
    ax: Axes, section: ConcreteSection, code: Code, state: str, row: Row, labels: Labels, language: Language
) -> None:
    """The compressed zone at failure, the extreme strains, and the stress in each bar."""
    n, my, mz = (row.values[key] for key in ("n_ed", "my_ed", "mz_ed"))
    failure, outline = skew_failure(section, code, state, 1e3 * n, my, mz), section.outline
    outer, size, rate = draw_outline(ax, section), np.ptp(outline.hull, axis=0), np.linalg.norm(failure.slope)
    towards, strains = failure.slope / rate, failure.strain + (outline.hull - outline.centre) @ failure.slope
    offset = np.clip(-failure.strain / rate, -2 * size.max(), 2 * size.max())
    axis = outline.centre + offset * towards + 5 * size.max() * np.array([[1], [-1]]) * towards[::-1] * (1, -1)
    corners = np.vstack([axis, axis[::-1] + 5 * size.max() * towards])
    zone = Polygon(corners, facecolor=ORANGE, alpha=0.45, edgecolor=INK, ls="-.", zorder=1.5)
    ax.add_artist(zone).set(clip_path=outer, in_layout=False)
    ax.fill([], [], facecolor=ORANGE, alpha=0.45, label=language(Phrase("Compressed zone")))
    ax.plot([], [], "o", color=INK, ms=3, label=language(Phrase("Bars, with their stress in MPa")))
    for index in (strains.argmax(), strains.argmin()):
        corner = outline.hull[index]
        labels.add(corner, f"ε = {language.number(-1e3 * float(strains[index]), 2)} ‰", np.sign(corner), BLUE)
    order = np.argsort(section.bar_places @ towards).tolist()
    is_narrow = size[1] > 3 * size[0]
    for index in [order[0], order[-1]] + order[1:-1] * (len(order) <= 16 and not is_narrow):
        bar, stress = section.bars[index], language.number(-float(failure.stresses[index]), 0)
        labels.add(
            (np.sign(bar.y) * size[0] / 2 if is_narrow else bar.y, bar.z),
            stress,
            ((np.sign(round(bar.y)) or 1) * (1 if is_narrow else -1), 0),
        )
    labels.add((size[0] / 2, 0), "      → y", (1, 0), GREY)
    labels.add((0, -size[1] / 2), language(Phrase("{:g} × {:g} mm", *size.round().tolist())), (0, -1))
    drawing(ax, 0.12 * size.max())
    legend(ax)


def draw_contour(ax: Axes, resistance: Resistance, figures: Mapping[str, float], language: Language) -> None:
    """The moments resisted under the axial force in a check's `figures`, by strain compatibility and by the formula."""
    n, my, mz, alpha = (figures[key] for key in ("n_ed", "my_ed", "mz_ed", "alpha"))
    y_rd, z_rd = (
        np.array([domain.at(sense, np.array([1e3 * n]))[0, 0] / 1e6 for sense in (0, 1)]).clip(1e-6)
        for domain in (resistance.upright, resistance.sideways)
    )
    y, z = np.meshgrid(*(np.linspace(-1.15, 1.15, 140) * each.max() for each in (y_rd, z_rd)))
    use = resistance.use(np.full(y.size, n), y.ravel(), z.ravel()).reshape(y.shape).clip(0, 3)
    formula = np.abs(y / y_rd[(y < 0) * 1]) ** alpha + np.abs(z / z_rd[(z < 0) * 1]) ** alpha
    if use.min() < 1:
        ax.contourf(y, z, use, [0, 1], colors=BLUE, alpha=0.08)
    for values, colour, dashes, name in (
        (use, BLUE, "-", Phrase("Resistance at N = {:.0f} kN", n)),
        (formula, GREY, "--", Phrase("Exponent formula, α = {:.2f}", alpha)),
    ):
        if values.min() < 1:
            ax.contour(y, z, values, [1], colors=colour, linestyles=dashes, linewidths=1.3)
        ax.plot([], [], color=colour, ls=dashes, label=language(name))
    ax.plot(my, mz, "D", color=RED, mec=INK, ms=5, label=language(Phrase("Governing")))
    Labels(ax).add((my, mz), f"{language.number(my)}; {language.number(mz)} kNm", (np.sign(my), np.sign(mz)))
    ax.use_sticky_edges = False
    graph(ax, language, "My (kNm)", "Mz (kNm)")
