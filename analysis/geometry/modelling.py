"""How the members, the floors and the soil are modelled, in words."""

import math

from ...model.phrases import Phrase, listed
from .structure import Structure


def modelling_notes(structure: Structure) -> list[str]:
    """The assumptions that apply to this structure."""
    frame = structure.frame
    notes: list[str] = [
        Phrase("Members run between centre lines, and deform in shear.")
        if frame.analysis.shear_deformation
        else Phrase("Members run between centre lines, without shear deformation.")
    ]
    if any(any(member.rigid_ends) for member in frame.members):
        notes.append(Phrase("Rigid end zones neither bend nor shear, and are not checked."))
    if frame.is_space:
        factors = listed(sorted({member.torsion_factor for member in frame.members}), "; ", "{:g}")
        notes.append(
            Phrase("Loads act at the centroids, warping is free, and the torsional stiffness is {} times GJ.", factors)
        )
        if angle := math.degrees(math.asin(structure.sways[0, 1])):
            notes.append(Phrase("The directions of sway, x and y, are turned by {:.1f}° from X and Y.", angle))
    if frame.diaphragms:
        notes.append(
            Phrase(
                "Diaphragms are rigid in their plane, and are not checked. They hold their beams sideways and take "
                "those beams' axial force."
            )
        )
    if any(member.soil for member in frame.members):
        notes.append(
            Phrase(
                "Winkler soil acts vertically, and pulls as well as pushes. Beams on it keep their gross stiffness "
                "in a cracked analysis, and their settlements and the soil's resistance are not checked."
            )
        )
    return notes
