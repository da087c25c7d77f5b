"""Which checks of concrete answer each demand on a member."""

from ...model.sections.section import ConcreteSection, plain
from ..engine.coverage import Cover, Coverage

_SCREENED = Cover(excused=lambda members: True)
"""Every member is held to a limit of slenderness, and one that exceeds it is marked as not checked there."""


REINFORCED = Coverage(
    lambda section: isinstance(section, ConcreteSection) and not plain(section),
    {
        **dict.fromkeys(("tension", "compression", "my"), Cover(("bending",))),
        "mz": Cover(("bending",), "mz_ed"),
        **dict.fromkeys(("vz", "vy"), Cover(("shear",))),
        "torque": Cover(("torsion",)),
        "buckling": Cover(("buckling", "second_order", "lateral_restraint")),
        "lateral_buckling": _SCREENED,
        "cracking": Cover(("crack_width", "crack_formation", "decompression")),
        "deflection": Cover(("deflection",)),
    },
)
PLAIN = Coverage(
    lambda section: bool(plain(section)),
    {
        **dict.fromkeys(("tension", "compression", "my", "cracking"), Cover(("bending", "concrete_stress"))),
        **dict.fromkeys(("mz", "vy", "torque"), Cover(("biaxial_bending",))),
        "vz": Cover(("shear",)),
        **dict.fromkeys(("buckling", "lateral_buckling"), _SCREENED),
        "deflection": Cover(("deflection",)),
    },
)
