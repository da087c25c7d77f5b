"""Which detailing rules each member takes, from what it carries."""

from dataclasses import replace

import numpy as np

from ..analysis.study import Study
from ..model.codes import ULTIMATE
from ..model.frame import Frame
from ..model.materials import Concrete

_STRUT, _SLIGHT = 0.1, 0.01
"""Values of N/(Ac·fcd): beyond the first any member is a column, and under the second the force is ignored."""


def kinds_of(study: Study) -> list[str]:
    """For each member "beam", "column", "truss" for a tie or a light strut, or the declared "slab" or "wall".

    The forces are the greatest of a straight run, on the gross stiffness, so the bars have no say. A run is axial if
    its greatest moment puts its greatest axial force within the section.
    """
    frame, mesh, path = study.frame, study.mesh, study.load_path
    sections = [member.section for member in frame.members]
    squash = np.array(
        [s.area * frame.code.fcd(s.material, "uls") / 1e3 if isinstance(s.material, Concrete) else 0 for s in sections]
    )
    halves = np.array([s.extent or (1e3, 1e3) for s in sections]).T.clip(1) / 2e3
    peaks = np.zeros((3, len(sections)))
    for combination in (study.in_states(*ULTIMATE) or study.combinations) if squash.any() else ():
        family = study.superposed(combination, "gross", imperfect=False).families[0]
        least, greatest = family.bounds("n")
        fields = zip(("m", "mz")[: study.structure.planes], halves, strict=False)
        couple = np.max([mesh.largest(np.abs(family.bounds(name)).max(axis=0)) / half for name, half in fields], axis=0)
        peaks = np.maximum(peaks, [mesh.largest(-least), mesh.largest(greatest), couple])
    for run in path.runs:
        peaks[:, run.members] = peaks[:, run.members].max(axis=1, keepdims=True)
    compression, tension, couple = peaks
    is_axial = np.maximum(compression, tension) > np.maximum(couple, _SLIGHT * squash)
    is_column = (compression > _STRUT * squash) & (squash > 0) | ~path.is_spanning & ~(is_axial & (compression < 1e-6))
    found = np.select([is_column, is_axial], ["column", "truss"], "beam").tolist()
    return [
        each.role if each.role in ("slab", "wall") else kind for each, kind in zip(frame.members, found, strict=True)
    ]


def as_detailed(study: Study) -> Frame:
    """The frame with each member's kind as its role."""
    members = zip(study.frame.members, kinds_of(study), strict=True)
    return replace(study.frame, members=tuple(replace(member, role=kind) for member, kind in members))
