"""Concrete beams that are so narrow that they could buckle sideways (EN 1992-1-1 §5.9)."""

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.member_buckling.restraints import Restraints
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ..engine.rows import Row
from . import checks
from .members import ConcreteMembers


def narrow_beam_rows(members: ConcreteMembers) -> list[Row]:
    """Those that no floor holds, and that EN 1992-1-1 (5.40a) does not clear of lateral buckling."""
    fe_model, frame, rows = members.analysis.fe_model, members.frame, []
    floored = {load.member for panel in frame.panels for load in panel.loads}
    sizes = {
        index: section.extent
        for index in np.flatnonzero(members.lines.is_beam).tolist()
        if (section := members.upright(members.mesh.first[index])) and section.extent
        if section.extent[0] > section.extent[1] and index not in floored and not frame.members[index].soil
    }
    lengths = _unbraced_lengths(fe_model) if sizes else np.zeros(0)
    for index, (h, b) in sizes.items():
        if (slenderness := 1e3 * float(lengths[index]) / b) > (limit := 50 / (h / b) ** (1 / 3)):
            reason = (
                Phrase("l/b = {:.0f} exceeds {:.0f}, and no panel or diaphragm holds the beam", slenderness, limit)
                if frame.is_space
                else Phrase(
                    "l/b = {:.0f} exceeds {:.0f}: if a floor or bracing holds the beam, give it `restraints`",
                    slenderness,
                    limit,
                )
            )
            rows.append(checks.NARROW_BEAM.not_made(frame.members[index].name, reason, frame.code))
    return rows


def _unbraced_lengths(fe_model: FEModel) -> Floats:
    """Each member's longest between the places that hold it sideways. A plane cantilever's counts twice."""
    structure, runs = fe_model.structure, fe_model.columns.through_hinges
    if fe_model.frame.is_space:
        return np.where(structure.held, 0.0, np.bincount(runs, structure.length)[runs])
    restraints, found = Restraints(fe_model), np.zeros(len(runs))
    lengths = np.array([(each.high - each.low) * (1 + any(each.is_tip)) for each in restraints.segments])
    np.maximum.at(found, restraints.member, lengths[restraints.segment] * ~(restraints.is_full | restraints.is_top))
    return found
