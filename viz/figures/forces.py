"""Diagrams of forces on the frame, and the moments of a line of beams inside their resistance."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from ...analysis.envelopes.envelope import envelope_peaks, extremes, influence_sets_of
from ...analysis.fe_model import FEModel
from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.polynomials import turning_points
from ...analysis.geometry.topology import Chain
from ...analysis.results.forces import FIELDS
from ...model.codes import ULTIMATE
from ...model.document import Model
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.sections.section import reinforced
from ...model.sections.ultimate import Domain
from ...verify.verdict import Verdict, workings
from ..language import Language
from .skeleton import skeleton
from .structure import MOST_LABELS
from .style import BLUE, GREY, INK, ORANGE, Labels, drawing, graph, legend
from .view import View

_SIDEWAYS = {"my": "mz", "vz": "vy"}


def _curves(analysis: FrameAnalysis, field: str, of: str) -> tuple[Points, list[Floats]]:
    """A field's greatest and least values in a limit state, or its values in a combination."""
    mesh = analysis.fe_model.mesh
    if influence_sets := influence_sets_of(analysis.envelopes, of):
        points = mesh.stations(envelope_peaks(influence_sets, field))
        return points, [extremes(influence_sets, field, sign, points)[0] for sign in (1, -1)]
    values = getattr({each.combination.name: each for each in analysis.envelopes}[of].full, field)[0]
    points = mesh.stations(Points(*turning_points(values)))
    return points, [points.of(values)]


def member_extremes(analysis: FrameAnalysis, force: str, state: str) -> Floats:
    """The greatest and the least of a force along each member in a limit state: [member, 2]."""
    points, (high, low) = _curves(analysis, FIELDS[force], state)
    first = np.searchsorted(points.cell, analysis.fe_model.mesh.first[:-1])
    return np.column_stack([np.maximum.reduceat(high, first), np.minimum.reduceat(low, first)])


def plot_forces(
    ax: Axes,
    result: Model | Verdict,
    force: str = "my",
    of: str = "uls",
    *,
    through: str | None = None,
    lang: str = "en",
) -> None:
    """The diagram of "n", "vz" or "my", and in space of "vy", "mz" or "t", for a combination's or a limit state's name.

    Moments are drawn on the side that they stretch; the other forces, if positive, towards the members' tops or +y.
    `through` names a member, to draw only the frame in its vertical plane: "my" and "vz" then stand for the moment
    and the shear in that plane, however each section is turned.
    """
    draw_forces(ax, workings(result).analysis, force, of, through, lang)


def draw_forces(ax: Axes, analysis: FrameAnalysis, force: str, of: str, through: str | None, lang: str) -> None:
    """The same from an analysis."""
    mesh, structure = analysis.fe_model.mesh, analysis.fe_model.structure
    view, language, labels = View(structure, through), Language(lang), Labels(ax)
    allowed = tuple(FIELDS) if view.is_oblique else ("n", "vz", "my", "t")[: 2 + structure.planes]
    if force not in allowed:
        raise ValueError(f"the force must be one of {', '.join(allowed)}, not {force!r}")
    plane = np.full(len(structure.length), int(force in ("vy", "mz"))) if view.is_oblique else view.bending_plane
    fields, found, is_moment = (FIELDS[force], _SIDEWAYS.get(force, FIELDS[force])), [], force in ("my", "mz")
    for own in np.unique(plane[view.members]).tolist():
        points, curves = _curves(analysis, fields[own], of)
        kept = np.isin(mesh.member[points.cell], view.members[plane[view.members] == own])
        found.append(np.array([mesh.member[points.cell], mesh.position(points), *curves])[:, kept])
    table = np.hstack(found)
    member, x, curves = np.array(table[0], dtype=int), table[1], table[2:]
    largest = float(np.abs(curves).max())
    base = view.segments[member, 0] + x[:, None] * view(structure.axis[member])
    normal = view(structure.across[plane[member], member]) * (-1 if is_moment else 1)
    parts, peaks = np.split(np.arange(len(member)), np.flatnonzero(np.diff(member)) + 1), []
    is_wall = np.array([each.role == "wall" for each in structure.frame.members])[member]
    rest = float(np.abs(curves[:, ~is_wall]).max(initial=0.0))
    if 1e-3 * largest < rest < largest / 2:
        ax.plot(
            [], [], "s", color=GREY, alpha=0.4, label=language(Phrase("walls to 1/{:.1f} of the scale", largest / rest))
        )
    else:
        rest = largest
    full = np.maximum(np.where(is_wall, largest, rest), 1e-6)
    scale = view.unit * (0.9 if view.size[1] else 2.0) / full[:, None]
    for curve, (colour, dashes, name) in zip(
        curves, ((BLUE, "-", Phrase("greatest")), (ORANGE, "--", Phrase("least"))), strict=False
    ):
        tips = base + scale * curve[:, None] * normal
        shapes = [np.vstack([base[part[0]], tips[part], base[part[-1]]]) for part in parts]
        ax.add_collection(PolyCollection(shapes, facecolors=colour, alpha=0.16, linewidths=0))
        ax.add_collection(
            LineCollection(
                shapes, colors=colour, linestyles=dashes, linewidths=0.9, label=language(name) * (len(curves) > 1)
            )
        )
        sign = 1 if colour == BLUE else -1
        for part in parts:
            places = {int(part[(sign * curve[part]).argmax()])} | ({part[0], part[-1]} if is_moment else set())
            places |= {int(part[curve[part].argmin()])} if len(curves) == 1 else set()
            peaks += [
                (curve[at], tips[at], normal[at])
                for at in places
                if (abs(curve[at]) if len(curves) == 1 else sign * curve[at]) > 0.08 * full[at]
            ]
    peaks.sort(key=lambda peak: -abs(peak[0]))
    unique = {(round(value, 1), *np.round(tip, 2)): (value, tip, towards) for value, tip, towards in peaks}
    for value, tip, towards in list(unique.values())[: MOST_LABELS if len(parts) <= MOST_LABELS else 12]:
        labels.add(tip, language.number(value, 1 if largest < 300 else 0), np.sign(value) * towards)
    skeleton(ax, view, width=0.9 if len(parts) <= MOST_LABELS else 0.4)
    drawing(ax, 0.4 * view.unit)
    legend(ax)


def line_through(fe_model: FEModel, member: str) -> tuple[Chain, Floats]:
    """The straight line of beams that a member is in, and the field of the distance along it."""
    members = fe_model.frame.members
    beams = [
        index for index, each in enumerate(members) if fe_model.load_path.is_spanning[index] or each.name == member
    ]
    for chain in fe_model.topology.chains(beams, fe_model.topology.in_line):
        if any(members[index].name == member for index in chain.members):
            return chain, fe_model.topology.distances([chain], fe_model.mesh)[0]
    raise KeyError(member)


def name_spans(ax: Axes, fe_model: FEModel, chain: Chain, labels: Labels) -> None:
    """Marks the members of a line along the top of a graph."""
    ends = np.concatenate([[0], fe_model.structure.length[list(chain.members)].cumsum()])
    ax.axhline(0, color=INK, lw=0.8)
    for x in ends:
        ax.axvline(x, color=GREY, lw=0.5)
    for index, middle in zip(chain.members, (ends[:-1] + ends[1:]) / 2, strict=True):
        labels.add((middle, ax.get_ylim()[1]), fe_model.frame.members[index].name, (0, -1), GREY)


def plot_resistance(ax: Axes, result: Model | Verdict, member: str, *, lang: str = "en") -> None:
    """The ultimate moment envelope of the line of beams through a member, inside M_Rd of its bars in pure bending.

    Rigid end zones, which are not checked, are left blank.
    """
    analysis, language, labels = workings(result).analysis, Language(lang), Labels(ax)
    mesh, influence_sets = analysis.fe_model.mesh, influence_sets_of(analysis.envelopes, *ULTIMATE)
    chain, distance = line_through(analysis.fe_model, member)
    cells = np.flatnonzero(np.isin(mesh.member, chain.members))
    cells = cells[np.argsort(distance[cells, 2])]
    t = np.where(distance[cells, 5:] > distance[cells, :1], np.linspace(0, 1, 11), np.linspace(1, 0, 11))
    points = Points(np.repeat(cells, 11), t.ravel())
    x, (high, low) = points.of(distance), (extremes(influence_sets, "m", sign, points)[0] for sign in (1, -1))
    high, low = (np.where(mesh.flexible[points.cell] > 0, each, np.nan) for each in (high, low))
    resistances = np.full((2, len(mesh.sections)), np.nan)
    for index in np.unique(mesh.section[cells]).tolist():
        if section := reinforced(mesh.sections[index]):
            domain = Domain(section, analysis.fe_model.frame.code)
            resistances[:, index] = [(1 - 2 * sense) * domain.at(sense, np.zeros(1))[0, 0] / 1e6 for sense in (0, 1)]
    ax.fill_between(x, low, high, color=BLUE, alpha=0.18, lw=0)
    for index, (demand, capacity) in enumerate(
        zip((high, low), resistances[:, mesh.section[points.cell]], strict=True)
    ):
        ax.plot(x, demand, color=BLUE, lw=1, label=language(Phrase("Design moments")) * (not index))
        ax.plot(x, capacity, color=INK, lw=1.5, ls="--", label=language(Phrase("Resistance of the bars")) * (not index))
        for part in np.split(np.arange(len(x)), np.flatnonzero(np.diff(capacity)) + 1):
            if np.isfinite(capacity[part[0]]):
                labels.add(
                    (x[part[[0, -1]]].mean(), capacity[part[0]]), language.number(capacity[part[0]]), (0, 2 * index - 1)
                )
        peak = int(np.nanargmax((1 - 2 * index) * demand))
        labels.add((x[peak], demand[peak]), language.number(demand[peak]), (1, 1 - 2 * index), BLUE)
    ax.margins(0.01, 0.2)
    ax.invert_yaxis()
    name_spans(ax, analysis.fe_model, chain, labels)
    graph(ax, language, "x (m)", "M (kNm)")
