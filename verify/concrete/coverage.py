"""Which checks of concrete answer each demand on a member."""

from typing import cast

import numpy as np

from ...model.materials import Concrete
from ...model.numerics import Floats
from ...model.sections.section import ConcreteSection, CrossSection, plain
from ..coverage import Cover, Coverage, elastic_resistances

_SCREENED = Cover(excused=lambda members: True)
"""Every member is held to a limit of slenderness, and one that exceeds it is marked as not checked there."""


def _resistances(section: CrossSection) -> Floats:
    """Those that crack it, but in compression and in torsion those that crush it."""
    concrete = cast(Concrete, section.material)
    cracking, crushing = (
        elastic_resistances(section, concrete.fctm, concrete.fck / 2, shear)
        for shear in (concrete.fctm, concrete.fck / 3)
    )
    return np.append(cracking[:-1], crushing[-1])


REINFORCED = Coverage(
    lambda section: isinstance(section, ConcreteSection) and not plain(section),
    _resistances,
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
    _resistances,
    {
        **dict.fromkeys(("tension", "compression", "my", "cracking"), Cover(("bending", "concrete_stress"))),
        **dict.fromkeys(("mz", "vy", "torque"), Cover(("biaxial_bending",))),
        "vz": Cover(("shear",)),
        **dict.fromkeys(("buckling", "lateral_buckling"), _SCREENED),
        "deflection": Cover(("deflection",)),
    },
)
