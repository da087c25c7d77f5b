"""The frame itself: its names, its loads, and how much of each member is used."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from ...analysis.fe_model import FEModel
from ...analysis.frame_analysis import frame_of
from ...analysis.geometry.structure import Structure
from ...analysis.member_buckling.restraints import Restraints, depends_on_restraints
from ...model.document import Model
from ...model.frame import LineLoad, LoadCase, NodeLoad, PointLoad, Settlement, Six
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...verify.engine.rows import Row
from ...verify.verdict import Verdict, check, workings
from ..language import Language
from .skeleton import skeleton
from .style import BLUE, GREY, RED, Labels, drawing, legend
from .view import View

MOST_LABELS = 60


def _panels(ax: Axes, view: View, case: LoadCase | None, labels: Labels, language: Language) -> None:
    """All of them, or those that a case loads, each with a stroke along its span."""
    panels, pressures = view.structure.frame.panels, {}
    for panel, pressure in case.pressures if case else ((index, 0.0) for index in range(len(panels))):
        pressures[panel] = pressures.get(panel, 0.0) + pressure
    shapes = [view.points[list(panels[panel].corners)] for panel in pressures]
    ax.add_collection(PolyCollection(shapes, facecolors=BLUE if case else GREY, alpha=0.16, linewidths=0))
    named: dict[tuple[float, float], Floats] = {}
    for (panel, pressure), shape in zip(pressures.items(), shapes, strict=True):
        stroke = 0.2 * panels[panel].area ** 0.5 * view(np.array([*panels[panel].span, 0.0]))
        if len(panels) <= 2 * MOST_LABELS:
            ax.plot(*(shape.mean(axis=0) + [[-1], [1]] * stroke).T, color=BLUE if case else GREY, lw=0.7)
        named[pressure, round(view.structure.xyz[panels[panel].corners[0], 2], 1)] = shape.mean(axis=0)
    for (pressure, _), point in named.items() if case else ():
        labels.add(point, language(Phrase("{:.3g} kN/m²", pressure)), (0, 1), BLUE)


def _restraints(ax: Axes, view: View, restraints: Restraints, language: Language) -> None:
    """A cross at each place that is taken as held out of the plane, and a band along what is held all along."""
    member, at = restraints.member, restraints.start[:, None] + restraints.length[:, None] * (0, 1)
    ends = view.segments[member, :1] + at[..., None] * view(restraints.axis)[:, None]
    bands = list(ends[restraints.is_full | restraints.is_top])
    ax.add_collection(LineCollection(bands, colors=RED, linewidths=5, alpha=0.18))
    size = 6 if len(view.segments) <= MOST_LABELS else 3
    name = language(Phrase("held out of the plane"))
    ax.plot(*ends[restraints.is_held].T, "x", color=RED, markersize=size, label=name, zorder=5)
    legend(ax)


def plot_model(ax: Axes, result: Model | Verdict, case: str | None = None, *, lang: str = "en") -> None:
    """The frame with the names of its members and nodes, or with the loads of one case (kN, kN/m, kNm)."""
    fe_model = workings(result).analysis.fe_model if isinstance(result, Verdict) else FEModel(frame_of(result))
    own = None if case is None else {each.name: each for each in fe_model.frame.cases}[case]
    is_restrained = not own and not fe_model.frame.is_space and depends_on_restraints(fe_model)
    draw_model(ax, fe_model.structure, own, lang, Restraints(fe_model) if is_restrained else None)


def draw_model(
    ax: Axes, structure: Structure, own: LoadCase | None, lang: str, restraints: Restraints | None = None
) -> None:
    """From the geometry alone, so that a mechanism can be drawn too."""
    view, labels, language, frame = View(structure), Labels(ax), Language(lang), structure.frame
    skeleton(ax, view, width=1.2 if len(frame.members) <= MOST_LABELS else 0.6)
    _panels(ax, view, own, labels, language)
    if restraints:
        _restraints(ax, view, restraints, language)
    if own:
        _loads(ax, view, own, labels, language)
    elif len(frame.members) <= MOST_LABELS:
        for member, middle, top in zip(
            frame.members, view.segments.mean(axis=1), view(view.structure.top), strict=True
        ):
            labels.add(middle, member.name, top, BLUE)
        for node, point in zip(frame.nodes, view.points, strict=True):
            labels.add(point, node.name, (1, 1), GREY)
    drawing(ax, 0.6 * view.unit)


def _loads(ax: Axes, view: View, case: LoadCase, labels: Labels, language: Language) -> None:
    structure, loads, unit, arrows = view.structure, case.direct_loads, 0.6 * view.unit, []
    lines = [np.linalg.norm([load.qx, load.qy, load.qz], axis=0).max() for load in loads if isinstance(load, LineLoad)]
    scale, axes = unit / (max(lines, default=0) or 1.0), view(structure.axis)
    stacked: dict[int, float] = {}

    def on(member: int, at: float) -> Floats:
        return view.segments[member, 0] + at * axes[member]

    def label(point: Floats, text: str, towards: Any) -> None:
        if len(loads) <= MOST_LABELS:
            labels.add(point, language(text), towards, BLUE)

    def push(head: Floats, force: Six, length: float) -> None:
        if size := math.hypot(*force[:3]):
            away = -view(np.array(force[:3])) / size
            arrows.append((head + length * unit * away, head))
            label(arrows[-1][0], Phrase("{:.4g} kN", size), away)
        for name, couple in zip(("Mx", "My", "Mz"), force[3:], strict=True):
            if couple and view.is_oblique:
                label(head, Phrase("{} {:.4g} kNm", name, couple), (1, -1))
            elif couple:
                label(head, Phrase("{} {:.4g} kNm", "↻" if couple > 0 else "↺", abs(couple)), (1, -1))

    for floor, force in structure.frame.floor_forces(case):
        push(view(np.array([*floor.centre, structure.xyz[floor.nodes[0], 2]])), force, 6)
    for load in loads:
        if isinstance(load, LineLoad):
            q = np.array([load.qx, load.qy, load.qz]).T
            q, sizes = view(q), np.linalg.norm(q, axis=1)
            away = -q[sizes.argmax()] / (sizes.max() or 1.0)
            share = np.linspace(0, 1, max(round(1.5 * (load.end - load.start) / unit), 2) + 1)[:, None]
            heads = on(load.member, load.start) + share * (load.end - load.start) * axes[load.member]
            heads = heads + away * stacked.get(load.member, 0.0)
            tails = heads - scale * (q[0] + share * (q[1] - q[0]))
            stacked[load.member] = stacked.get(load.member, 0.0) + scale * sizes.max()
            arrows += zip(tails, heads, strict=True)
            ax.plot(*tails.T, color=BLUE, lw=0.8)
            text = Phrase("{:.3g}", sizes[0]) if np.ptp(sizes) < 1e-9 else Phrase("{:.3g} – {:.3g}", *sizes)
            label(tails.mean(axis=0), text, away)
        elif isinstance(load, NodeLoad | PointLoad):
            push(view.points[load.node] if isinstance(load, NodeLoad) else on(load.member, load.at), load.force, 1.7)
        elif isinstance(load, Settlement):
            label(view.points[load.node], Phrase("↓ {:g} mm", 1e3 * load.drop), (1, 1))
        else:
            text = Phrase("ε {:.3g} ‰; κ {:.3g}/km", 1e3 * load.strain, 1e3 * load.curvature)
            label(on(load.member, structure.length[load.member] / 2), text, -view(structure.top[load.member]))
    if arrows:
        tails, heads = np.array(arrows).transpose(1, 0, 2)
        ax.update_datalim(tails)
        ax.quiver(
            *tails.T,
            *(heads - tails).T,
            angles="xy",
            scale_units="xy",
            scale=1,
            color=BLUE,
            width=0.0018 * (1 + view.is_oblique),
            headwidth=4,
        )


def worst_rows(verdict: Verdict) -> dict[str, Row]:
    """Each member's worst row: a failure, else a gap, else its highest use apart from detailing."""
    rank = {"fail": 3, "not_checked": 2, "pass": 1}
    rows = [row for row in verdict.checks if row.status in rank and (row.status != "pass" or row.combination)]
    return {
        row.member: row for row in sorted(rows, key=lambda row: (rank[row.status], row.utilisation or 0)) if row.member
    }


def plot_utilisation(ax: Axes, result: Model | Verdict, *, lang: str = "en") -> None:
    """The members coloured by their highest use. Those that fail are thick and dotted; those not checked are dashed."""
    verdict, language, labels = result if isinstance(result, Verdict) else check(result), Language(lang), Labels(ax)
    structure, worst = Structure(verdict._frame), worst_rows(verdict)
    rows = [worst.get(member.name) for member in structure.frame.members]
    use = np.array([row.utilisation or 0.0 if row else 0.0 for row in rows])
    status = np.array([row.status if row else "not_checked" for row in rows])
    view, width = View(structure), 4.5 if len(rows) <= MOST_LABELS else 2.0 if len(rows) < 1000 else 0.7
    segments = view.segments
    skeleton(ax, view, "none")
    shade = colormaps["viridis_r"]
    for index, (low, high) in enumerate(((0, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 1.0))):
        chosen = (status == "pass") & (np.digitize(use, (0.5, 0.7, 0.9), right=True) == index)
        name = language(Phrase("{:g} – {:g}", low, high))
        ax.add_collection(
            LineCollection(list(segments[chosen]), colors=shade(0.08 + 0.29 * index), linewidths=width, label=name)
        )
    for kind, colour, dashes, name in (
        ("fail", RED, (0, (0.7, 0.35)), Phrase("fail")),
        ("not_checked", GREY, "--", Phrase("not checked")),
    ):
        if (status == kind).any():
            lines = LineCollection(
                list(segments[status == kind]), colors=colour, linewidths=width * (1.5 if kind == "fail" else 0.5)
            )
            lines.set(linestyle=dashes, label=language(name))
            ax.add_collection(lines)
    for index in np.argsort(-use)[: MOST_LABELS if len(rows) <= MOST_LABELS else 8].tolist():
        figure = "" if status[index] == "not_checked" else f"  {language.number(float(use[index]), 2)}"
        labels.add(
            segments[index].mean(axis=0), structure.frame.members[index].name + figure, view(structure.top[index])
        )
    drawing(ax, 0.6 * view.unit)
    legend(ax)
