"""The stiffness with which each member resists buckling, in kN and m."""

from typing import NamedTuple

from ...model.codes import Code
from ...model.materials import Concrete
from ...model.sections.section import CrossSection
from ...model.steel.section import SteelSection
from ...model.timber.section import TimberSection
from ..linear.stiffness import nominal_share


class Rigidities(NamedTuple):
    """The constants of a section for buckling, each a number or an array over members. `ei_y` goes with `my`."""

    ea: float
    ei_y: float
    ei_z: float
    gi_t: float
    ei_w: float
    polar: float
    """The square of the polar radius of gyration about the shear centre."""
    top: float
    """The height of the top face over the shear centre."""


def rigidities(section: CrossSection, code: Code) -> Rigidities:
    """Steel is elastic, timber takes its fifth percentiles, and concrete its nominal stiffness."""
    e, ei_w, offset = section.modulus, 0.0, 0.0
    g = e * section.material.shear_share
    if isinstance(section, SteelSection):
        ei_w, offset = e * section.profile.warping[0] / 1e15, section.profile.warping[1]
    elif isinstance(section, TimberSection):
        share = section.material.e05 / section.material.e
        # EN 14080 gives G05/Gmean = 540/650 for glulam; the G of solid timber falls as its E does.
        e, g = share * e, min(share, 540 / 650) * g
    elif isinstance(section.material, Concrete):
        e, g = (nominal_share(section, code) * each for each in (e, g))
    iy, iz = section.iy, section.iz or section.iy
    if section.principal[0]:
        iy = iz = min(section.principal[1:])
    polar = ((iy + iz) / section.area + offset**2) / 1e6
    top = section.extent[0] / 2e3 if section.extent else 0.0
    ea = (section.modulus if isinstance(section.material, Concrete) else e) * section.area / 1e3
    return Rigidities(ea, e * iy / 1e9, e * iz / 1e9, g * (section.torsion_constant or iy) / 1e9, ei_w, polar, top)
