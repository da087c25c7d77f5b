"""Which checks of steel answer each demand on a member."""

from typing import cast

from ...model.numerics import Floats
from ...model.sections.section import CrossSection
from ...model.steel.section import SteelSection
from ..coverage import CANNOT_ARISE, Cover, Coverage, elastic_resistances, is_held_all_along


def _resistances(section: CrossSection) -> Floats:
    own = cast(SteelSection, section)
    return elastic_resistances(own, own.fyk, own.fyk, own.fyk / 3**0.5, own.profile.tf)


STEEL = Coverage(
    lambda section: isinstance(section, SteelSection),
    _resistances,
    {
        **dict.fromkeys(("tension", "compression"), Cover(("axial",))),
        **dict.fromkeys(("my", "mz"), Cover(("bending",))),
        **dict.fromkeys(("vz", "vy"), Cover(("shear",))),
        "torque": Cover(("torsion", "warping")),
        "buckling": Cover(("buckling", "lateral_restraint")),
        "lateral_buckling": Cover(("lateral_torsional_buckling", "lateral_restraint"), excused=is_held_all_along),
        "cracking": CANNOT_ARISE,
        "deflection": Cover(("deflection",)),
    },
)
