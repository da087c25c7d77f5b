"""Which checks of timber answer each demand on a member."""

import numpy as np

from ...analysis.member_buckling.buckling_units import LATERAL
from ...model.numerics import Bools
from ...model.timber.section import TimberSection
from ..engine.coverage import CANNOT_ARISE, Cover, Coverage, is_held_all_along
from ..engine.members import Members


def _cannot_buckle_laterally(members: Members) -> Bools:
    """Held all along, or wider than deep and so stocky under `mz` that kcrit,m = 1, by EN 1995-1-1 (6.32)."""
    units, longest = members.critical.units, np.zeros(len(members.frame.members))
    for index, each in enumerate(members.frame.members):
        if isinstance(own := each.section, TimberSection) and (extent := own.extent)[1] > extent[0]:
            longest[index] = 0.75**2 * 0.78 * extent[0] ** 2 * own.material.e05 / (extent[1] * own.material.fmk) / 1e3
    lengths = np.zeros(len(longest))
    np.maximum.at(lengths, units.restraints.member, units.geometric[units.of[LATERAL]])
    return is_held_all_along(members) | (lengths < longest)


COVERAGE = Coverage(
    lambda section: isinstance(section, TimberSection),
    {
        **dict.fromkeys(("tension", "compression"), Cover(("axial",))),
        **dict.fromkeys(("my", "mz"), Cover(("bending",))),
        **dict.fromkeys(("vz", "vy"), Cover(("shear",))),
        "torque": Cover(("torsion",)),
        "cracking": CANNOT_ARISE,
        "buckling": Cover(("buckling", "lateral_restraint")),
        "lateral_buckling": Cover(
            ("lateral_torsional_buckling", "lateral_restraint"), excused=_cannot_buckle_laterally
        ),
        "deflection": Cover(("deflection",)),
    },
)
