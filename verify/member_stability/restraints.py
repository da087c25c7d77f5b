"""The members whose buckling cannot be checked, because the model does not show what holds them."""

from collections.abc import Iterator

import numpy as np

from ...analysis.member_buckling.buckling_units import LATERAL
from ...analysis.member_buckling.held_nodes import free_joints, mirrored_nodes
from ...analysis.member_buckling.restraints import depends_on_restraints
from ...model.phrases import Phrase, listed
from ..engine.members import Members
from ..engine.rows import Row
from . import checks

_STOCKY = 0.16
"""Under this MEd/Mcr lateral-torsional buckling may be ignored (EN 1993-1-1 §6.3.2.2(4))."""
_IN_A_PLANE = Phrase(
    "nothing keeps it from moving out of the plane: give it `restraints`, or name its nodes in [stability] held"
)
_IN_SPACE = Phrase("nothing keeps it from twisting or tipping over: model what holds it, or give it `restraints`")
_KINKED = Phrase("it is kinked, and could tip over although it is bent about its weaker axis: give it `restraints`")


def restraint_rows(members: Members) -> Iterator[Row]:
    """Those in a mechanism that their own forces set off, and those that could tip over with no rule for it."""
    frame = members.frame
    if not depends_on_restraints(members.analysis.fe_model):
        return
    critical, units = members.critical, members.critical.units
    lateral, own = units.of[LATERAL], units.rigidities
    tips = ~units.is_straight[lateral] & (own.ei_y <= 1.001 * own.ei_z) & (critical.whole.greatest[lateral] > _STOCKY)
    for elements, reason in (
        (critical.is_loose[units.of].any(axis=0), _IN_SPACE if frame.is_space else _IN_A_PLANE),
        (tips, _KINKED),
    ):
        for member in np.unique(critical.restraints.member[elements]):
            name = frame.members[member].name
            yield checks.LATERAL_RESTRAINT.not_made(name, reason)


def restraint_warnings(members: Members, rows: list[Row]) -> list[str]:
    """What the engineer should know of the places that are taken as free out of the plane."""
    return _mirror_warnings(members) + _joint_warnings(members, rows)


def _mirror_warnings(members: Members) -> list[str]:
    frame, fe_model = members.frame, members.analysis.fe_model
    if frame.is_space or not mirrored_nodes(fe_model).any() or not depends_on_restraints(fe_model):
        return []
    names = [frame.nodes[node].name for node in np.flatnonzero(members.critical.restraints.is_mirrored_joint)]
    warning = Phrase(
        "Node {} is taken to lie on a plane of symmetry. Half a structure has no antisymmetric buckling modes, "
        "which may be the lowest: model the whole to check them.",
        listed(names),
    )
    return [warning] * bool(names)


def _joint_warnings(members: Members, rows: list[Row]) -> list[str]:
    """Names the joints of columns that are taken as free out of the plane, if a member buckles beside them."""
    frame, fe_model = members.frame, members.analysis.fe_model
    failing = {row.member for row in rows if row.status == "fail" and "buckling" in row.check}
    if frame.is_space or not failing or not depends_on_restraints(fe_model):
        return []
    names = [
        frame.nodes[node].name
        for node in free_joints(fe_model, members.critical.restraints.is_held_joint)
        if node not in frame.not_held and any(frame.members[m].name in failing for m in fe_model.topology.at[node])
    ]
    warning = Phrase(
        "Nothing is taken to hold node {} out of the plane. If a floor or bracing does, name it in [stability] held.",
        listed(names),
    )
    return [warning] if names else []
