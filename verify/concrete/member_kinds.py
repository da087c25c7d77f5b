"""Which detailing rules each member takes, from what it carries."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.load_path.standing import idle_members, loaded_members
from ...analysis.loads.own_weight import carried_loads
from ...model.codes import ULTIMATE
from ...model.frame import Frame, NodeLoad
from ...model.materials import Concrete
from ...model.numerics import Bools, Floats
from ..engine.stations import States

_STRUT, _SLIGHT = 0.1, 0.01
"""Values of N/(Ac·fcd): beyond the first any member is a column, and under the second the force is ignored."""


def kinds_of(fe_model: FEModel) -> list[str]:
    """For each member "beam", "column", "truss" for a tie or a light strut, or the declared "slab" or "wall".

    The forces are the greatest of a straight run, on the gross stiffness, so the bars have no say. A run is axial if
    its greatest moment puts its greatest axial force within the section, unless it carries loads across as a beam does.
    """
    frame, mesh, path = fe_model.frame, fe_model.mesh, fe_model.load_path
    squash, halves = _squash(frame), _halves(frame)
    peaks = np.zeros((3, len(frame.members)))
    for combination in (fe_model.in_states(*ULTIMATE) or fe_model.combinations) if squash.any() else ():
        influence_set = fe_model.superposed(combination, "gross", imperfect=False).influence_sets[0]
        least, greatest = influence_set.bounds("n")
        fields = zip(("m", "mz")[: fe_model.structure.planes], halves, strict=False)
        couple = np.max(
            [mesh.largest(np.abs(influence_set.bounds(name)).max(axis=0)) / half for name, half in fields], axis=0
        )
        peaks = np.maximum(peaks, [mesh.largest(-least), mesh.largest(greatest), couple])
    for run in path.runs:
        peaks[:, run.members] = peaks[:, run.members].max(axis=1, keepdims=True)
    compression, tension, couple = peaks
    is_axial = np.maximum(compression, tension) > np.maximum(couple, _SLIGHT * squash)
    is_axial &= ~(path.is_spanning & _is_loaded_across(fe_model) & (couple > _SLIGHT * squash))
    is_column = (compression > _STRUT * squash) & (squash > 0) | ~path.is_spanning & ~(is_axial & (compression < 1e-6))
    found = np.select([is_column, is_axial], ["column", "truss"], "beam").tolist()
    return [
        each.role if each.role in ("slab", "wall") else kind for each, kind in zip(frame.members, found, strict=True)
    ]


def also_bent(fe_model: FEModel, kinds: list[str]) -> Bools:
    """Where a column also takes the rules of a beam, or a wall those of a slab: [plane, member].

    In some combination the moment of its run puts its least compression outside the section; for an upright wall,
    across its thickness. A column must span, and then it is enough that it carries loads across.
    """
    frame, mesh, path, planes = fe_model.frame, fe_model.mesh, fe_model.load_path, fe_model.structure.planes
    halves = _halves(frame)
    is_wall, is_strut = np.array(kinds) == "wall", (np.array(kinds) == "column") & path.is_spanning
    found, analysis_of = np.zeros((planes, len(kinds)), dtype=bool), np.zeros(len(kinds), dtype=int)
    if not (is_wall | is_strut).any():
        return found
    for number, run in enumerate(path.runs):
        analysis_of[list(run.members)] = number
    slight, is_loaded = _SLIGHT * _squash(frame) * is_strut + 1e-6, is_strut & _is_loaded_across(fe_model)
    for combination in fe_model.in_states(*ULTIMATE) or fe_model.combinations:
        influence_set = fe_model.superposed(combination, "gross", imperfect=False).influence_sets[0]
        fields = zip(("m", "mz")[:planes], halves, strict=False)
        couples = [mesh.largest(np.abs(influence_set.bounds(name)).max(axis=0)) / half for name, half in fields]
        peaks = np.zeros((len(path.runs), 1 + planes))
        np.maximum.at(peaks, analysis_of, np.column_stack([mesh.largest(-influence_set.bounds("n")[1]), *couples]))
        found |= np.maximum(peaks[analysis_of, 0] * ~is_loaded, slight) < peaks[analysis_of, 1:].T
    return found & (is_strut | is_wall & ((halves <= halves[::-1])[:planes] | path.is_spanning))


def _halves(frame: Frame) -> Floats:
    """Half the depth and half the width of each member, in m: [plane, member]."""
    return np.array([each.section.extent or (1e3, 1e3) for each in frame.members]).T.clip(1) / 2e3


def _squash(frame: Frame) -> Floats:
    """Ac·fcd of each member in kN, or 0 if it is not of concrete."""
    sections = [member.section for member in frame.members]
    return np.array(
        [s.area * frame.code.fcd(s.material, "uls") / 1e3 if isinstance(s.material, Concrete) else 0 for s in sections]
    )


def _is_loaded_across(fe_model: FEModel) -> Bools:
    """Whether each member's straight span has more on it than its own weight. A truss takes that at its joints."""
    path, topology = fe_model.load_path, fe_model.topology
    loads = carried_loads(fe_model.frame)
    found, is_idle = loaded_members(fe_model.frame), idle_members(topology)
    pressed = {x.node for x in loads if isinstance(x, NodeLoad) and x.force[2]}
    for members, nodes in (bay.chain for bay in path.bays):
        found[list(members)] = found[list(members)].any() or any(
            topology.in_line(node, *own)
            and not path.is_triangulated[own[0]]
            and (node in pressed or any(m not in own and not is_idle[m] for m in topology.at[node]))
            for node, own in zip(nodes[1:], pairwise(members), strict=False)
        )
    return found


def is_stretched_through(fe_model: FEModel, states: States) -> Bools:
    """Whether each member is also a tie: the greatest moment of its run leaves its tension within the section."""
    halves = _halves(fe_model.frame)
    couples = [
        states.largest(letter) / half for letter, half in zip("mz"[: fe_model.structure.planes], halves, strict=False)
    ]
    runs, peaks = fe_model.columns.through_hinges, np.zeros((len(fe_model.columns.runs), 2))
    np.maximum.at(peaks, runs, np.column_stack([states.largest("n", 1), np.max(couples, axis=0)]))
    return peaks[runs, 0] > peaks[runs, 1] + 1e-6


def as_detailed(fe_model: FEModel) -> Frame:
    """The frame with each member's kind as its role."""
    members = zip(fe_model.frame.members, kinds_of(fe_model), strict=True)
    return replace(fe_model.frame, members=tuple(replace(member, role=kind) for member, kind in members))
