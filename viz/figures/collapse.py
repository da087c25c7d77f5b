"""The mechanism of a plastic collapse, and the curve of a non-linear one."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...analysis.fibre.general_method import ENDS
from ...model.phrases import Phrase
from ...verify.limit_load.result import Collapse, fe_model_of
from ..language import Language
from .skeleton import skeleton
from .style import BLUE, GREY, INK, RED, Labels, drawing, graph, legend
from .view import View


def plot_mechanism(ax: Axes, result: Collapse, combination: str, *, lang: str = "en") -> None:
    """The frame as it moves at collapse, with its hinges and their moments in kNm."""
    own, structure, language = result.combinations[combination], fe_model_of(result).structure, Language(lang)
    if not own.get("mechanism"):
        raise ValueError(f'"{combination}" makes no mechanism by the plastic method')
    view, labels, shapes = View(structure), Labels(ax), {}
    for (name, moved), (start, _), axis in zip(
        own["mechanism"].items(), view.segments, view(structure.axis), strict=True
    ):
        shapes[name] = start + np.outer(moved["x"], axis) + view.unit * np.column_stack([moved["ux"], moved["uz"]])
    skeleton(ax, view, GREY, 0.6)
    name = f"λ = {language.number(own['multiplier'], 3)}"
    ax.add_collection(LineCollection(list(shapes.values()), colors=BLUE, linewidths=1.6, zorder=4, label=name))
    for is_ductile, marker, colour, name in (
        (True, "o", INK, Phrase("ductile")),
        (False, "X", RED, Phrase("not shown to be ductile")),
    ):
        hinges, points = [each for each in own["hinges"] if each["ductile"] == is_ductile], []
        for hinge in hinges:
            x, shape = own["mechanism"][hinge["member"]]["x"], shapes[hinge["member"]]
            inset = min(0.15 * view.unit, x[-1] / 4)
            points.append([np.interp(np.clip(hinge["x"], inset, x[-1] - inset), x, each) for each in shape.T])
            labels.add(points[-1], language.number(hinge["my"]), (1, -np.sign(hinge["my"])))
        if points:
            ax.plot(*np.transpose(points), marker, color=colour, ms=6, zorder=6, label=language(name))
    drawing(ax, 0.6 * view.unit)
    legend(ax)


def plot_load_displacement(ax: Axes, result: Collapse, combination: str, *, lang: str = "en") -> None:
    """The multiplier against the displacement that grows most, with the first hinges as they yield."""
    own, language, labels = result.combinations[combination], Language(lang), Labels(ax)
    if not (curve := own.get("curve")):
        raise ValueError(f'"{combination}" has no curve: that takes the non-linear method')
    moved, loads = np.abs(curve["displacement"]), curve["multiplier"]
    ax.plot(moved, loads, color=BLUE, lw=1.6)
    if hinges := own["hinges"]:
        points = [(np.interp(each["multiplier"], loads, moved), each["multiplier"]) for each in hinges]
        ax.plot(*np.transpose(points), "o", color=INK, ms=3.5, label=language(Phrase("bars yield")))
        for point, each in zip(points[:8], hinges, strict=False):
            labels.add(point, f"{each['member']}, {language.number(each['x'], 2)} m", (1, -1))
    if own["stopped_by"]:
        name = Phrase("{} at λ = {:.3f}", ENDS[own["stopped_by"]], own["reached"])
        ax.plot(moved[-1], loads[-1], "X", color=RED, ms=7, label=language(name))
    ax.set(xlim=(0, None), ylim=(0, None))
    across = Phrase("{} of {} at {:.2f} m, mm", curve["direction"], curve["member"], curve["x"])
    graph(ax, language, across, Phrase("Multiplier of the loads"))
