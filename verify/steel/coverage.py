"""Which checks of steel answer each demand on a member."""

from ...model.steel.section import SteelSection
from ..engine.coverage import CANNOT_ARISE, Cover, Coverage, is_held_all_along

COVERAGE = Coverage(
    lambda section: isinstance(section, SteelSection),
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
