"""The sway of first and second order, and the modes of buckling and of vibration."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...analysis.critical_load.flexural import MODE_POINTS
from ...analysis.envelopes.load_state import full_state
from ...analysis.geometry.structure import Structure
from ...analysis.results.modes import Modes
from ...analysis.sway.findings import Finding
from ...model.document import Model
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...verify.verdict import Verdict, Workings, workings
from ..language import Language
from .skeleton import skeleton
from .style import BLUE, GREY, ORANGE, Labels, drawing, graph, legend
from .view import View


def _finding(work: Workings, combination: str) -> Finding:
    return {each.name: each for each in (work.analysis.assessment.findings if work.analysis.assessment else ())}[
        combination
    ]


def plot_sway(ax: Axes, result: Model | Verdict, combination: str, *, lang: str = "en") -> None:
    """The sway of each floor under an ultimate combination, to first and to second order with one stiffness.

    In space it is the sway in the direction in which the top moves more.
    """
    work, language, labels = workings(result), Language(lang), Labels(ax)
    fe_model, solver, finding = work.analysis.fe_model, work.analysis.solver, _finding(work, combination)
    stiffness = work.analysis.assessment.stiffness if work.analysis.assessment else "gross"
    own = next(each for each in fe_model.combinations if each.name == finding.name)
    envelope = fe_model.superposed(own, "gross" if stiffness == "zeta" else stiffness)
    law, load_states = solver.law(stiffness, "uls"), [full_state(envelope, envelope.influence_sets[0])]
    drifts = np.array(
        [fe_model.storeys.drifts(solver.solve(law, load_states, order)[0].displacements)[0] for order in (1, 2)]
    )
    direction = int(np.abs(drifts[1].sum(axis=1)).argmax())
    for drift, name, style in (
        (drifts[0], Phrase("First order"), (ORANGE, "--", "s")),
        (drifts[1], Phrase("Second order"), (BLUE, "-", "o")),
    ):
        sway = 1e3 * np.concatenate([[0], drift[direction].cumsum()])
        ax.plot(
            sway, fe_model.storeys.levels, color=style[0], ls=style[1], marker=style[2], ms=3.5, label=language(name)
        )
        labels.add((sway[-1], fe_model.storeys.levels[-1]), language.number(sway[-1]), (0, 1))
    ax.margins(0.08, 0.12)
    graph(ax, language, Phrase("Sway along {} (mm)", "xy"[direction]), "z (m)")


def plot_mode(ax: Axes, result: Model | Verdict, combination: str, *, lang: str = "en") -> None:
    """The lowest buckling mode under an ultimate combination."""
    work = workings(result)
    structure, mode = work.analysis.fe_model.structure, _finding(work, combination).mode
    if mode is None:
        raise ValueError(f'nothing is compressed in "{combination}"')
    draw_shape(ax, structure, mode.members, f"αcr = {Language(lang).number(mode.alpha, 2)}")


def plot_vibration(ax: Axes, result: Model | Verdict, mode: int = 1, *, lang: str = "en") -> None:
    """A natural mode of `campata.analysis.modes`, counted from 1."""
    analysis = workings(result).analysis
    draw_vibration(ax, analysis.fe_model.structure, Modes(analysis.solver, mode).modes[mode - 1], lang)


def draw_vibration(ax: Axes, structure: Structure, mode: dict[str, Any], lang: str) -> None:
    """One of `Modes.modes`."""
    members = [[own.get(u, 0 * MODE_POINTS) for u in ("ux", "uy", "uz")] for own in mode["shape"]["members"].values()]
    draw_shape(ax, structure, np.swapaxes(members, 1, 2), f"f = {Language(lang).number(mode['frequency'], 2)} Hz")


def draw_shape(ax: Axes, structure: Structure, members: Floats, label: str) -> None:
    """The displacements at `MODE_POINTS` of each member, the largest being 1."""
    view, width = View(structure), 1.4 if len(members) < 100 else 0.8 if len(members) < 1000 else 0.3
    start, end = view.segments.transpose(1, 0, 2)[:, :, None]
    shapes = start + (end - start) * MODE_POINTS[:, None] + view.unit * view(members)
    skeleton(ax, view, GREY, width / 3)
    ax.add_collection(LineCollection(list(shapes), colors=BLUE, linewidths=width, zorder=4, label=label))
    drawing(ax, 0.5 * view.unit)
    legend(ax)
