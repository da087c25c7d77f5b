"""Which checks of timber answer each demand on a member."""

from typing import cast

from ...model.numerics import Floats
from ...model.sections.section import CrossSection
from ...model.timber.section import TimberSection
from ..coverage import CANNOT_ARISE, Cover, Coverage, elastic_resistances, is_held_all_along


def _resistances(section: CrossSection) -> Floats:
    timber = cast(TimberSection, section).material
    return elastic_resistances(section, timber.ft0k / 2, timber.fc0k / 2, timber.fvk / 2)


TIMBER = Coverage(
    lambda section: isinstance(section, TimberSection),
    _resistances,
    {
        **dict.fromkeys(("tension", "compression"), Cover(("axial",))),
        **dict.fromkeys(("my", "mz"), Cover(("bending",))),
        **dict.fromkeys(("vz", "vy"), Cover(("shear",))),
        "torque": Cover(("torsion",)),
        "cracking": CANNOT_ARISE,
        "buckling": Cover(("buckling", "lateral_restraint")),
        "lateral_buckling": Cover(("lateral_torsional_buckling", "lateral_restraint"), excused=is_held_all_along),
        "deflection": Cover(("deflection",)),
    },
)
