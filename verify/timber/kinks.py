"""Finds the curved and pitched timber whose moment pulls across the grain, for which there is no check."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...model.phrases import Phrase
from ...model.timber.section import TimberSection
from ..engine.members import Members
from ..engine.rows import Row
from ..engine.stations import States
from . import checks

_SHARPEST = np.radians(45)
"""A sharper kink is a joint, such as a knee or the node of a truss, unless it is the ridge of a beam."""
_BORNE = 0.09
"""In MPa: about the least design strength across the grain, that of a large apex zone under permanent load."""


def kink_rows(members: Members, states: States) -> Iterator[Row]:
    """The stress is kp·6M/(b·h²), with the first terms of EN 1995-1-1 (6.56): 0.2·tan α at an apex, or 0.25·h/r."""
    fe_model, mesh, frame = members.analysis.fe_model, members.mesh, members.frame
    topology, structure, greatest = fe_model.topology, mesh.structure, np.zeros(len(frame.members))
    for node in range(len(frame.nodes)):
        timber = [each for each in topology.at[node] if isinstance(frame.members[each].section, TimberSection)]
        onward = {
            each: max(others, key=partial(topology.straightness, node, each))
            for each in timber
            if (others := [other for other in timber if other != each])
        }
        for member, other in (pair for pair in onward.items() if onward[pair[1]] == pair[0]):
            angle = float(np.arccos(np.clip(topology.straightness(node, member, other), -1, 1)))
            is_ridge = len(timber) == 2 and topology.runs_onward(node, member, other)
            if angle < 1e-3 or (angle > _SHARPEST and not is_ridge) or topology.is_hinged(other, node):
                continue
            end, inwards = (
                topology.ends[member].index(node),
                np.sum([topology.away(k, node) for k in (member, other)], axis=0),
            )
            station, radius = 6 * mesh.first[member + end] - end, structure.length[[member, other]].mean() / angle
            sides, stress = np.array(frame.members[member].section.extent) / 1e3, 0.0
            for plane, letter in enumerate("mz"[: structure.planes]):
                # A moment opens the kink if it stretches the inner face.
                share = -structure.across[plane, member] @ inwards / np.linalg.norm(inwards)
                opening, depth = max(0.0, *share * states.ranges(letter)[:, station]), sides[plane]
                stress += max(0.2 * np.tan(angle / 2), 0.25 * depth / radius) * 6e-3 * opening / sides.prod() / depth
            greatest[member] = max(greatest[member], stress)
    for member in np.flatnonzero(greatest > _BORNE).tolist():
        reason = Phrase("its moment pulls across the grain by about {:.2f} MPa where it bends", greatest[member])
        yield checks.TENSION_ACROSS_GRAIN.not_made(frame.members[member].name, reason, frame.code)
