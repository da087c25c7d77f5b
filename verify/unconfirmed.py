"""Which of the unconfirmed facts a model leans on. Where that is unclear, it does."""

from collections.abc import Callable, Iterable

import numpy as np

from ..analysis.imperfections.geometric import MODE_SHAPED
from ..model.codes import ENVIRONMENT, FLOOR_LOADS
from ..model.frame import Frame, StrainLoad
from ..model.materials import Concrete
from ..model.sections.section import ConcreteSection, reinforced
from ..model.steel.grades import Steel
from ..model.steel.section import SteelSection
from ..model.timber.classes import Timber
from .engine.rows import Row
from .facts import FACTS, Fact
from .steel.plates import class_of


class _Usage:
    """What a checked model is made of, and which checks were made on each kind of material."""

    def __init__(self, frame: Frame, rows: Iterable[Row], assumptions: Iterable[str]) -> None:
        self.frame, self.rows, self.assumptions = frame, list(rows), list(assumptions)
        self.sections = sections = {zone.section for member in frame.members for zone in member.zones}
        self.concrete = [each for each in sections if isinstance(each, ConcreteSection)]
        self.steel = [each for each in sections if isinstance(each, SteelSection)]
        self.timber = [each.material for each in sections if isinstance(each.material, Timber)]
        self.rebars = {own.rebar for each in sections if (own := reinforced(each))}
        kinds: dict[str | None, type] = {each.name: type(each.section.material) for each in frame.members}
        self._made = {(row.check, kinds.get(row.member)) for row in self.rows}

    def made(self, material: type, *checks: str) -> bool:
        """Whether a member of this material has a check whose name starts with one of these."""
        return any(kind is material and check.startswith(checks) for check, kind in self._made)


def _has_category_load(frame: Frame) -> bool:
    table = FLOOR_LOADS[frame.code.name]
    return any(pressure == table.get(case.category) for case in frame.cases for _, pressure in case.pressures)


def _can_be_class_4(section: SteelSection) -> bool:
    """Uniform compression, of any size, gives a section its highest class."""
    return bool(class_of(section.profile, section.fyk, np.array([-1e6]), np.zeros(1), np.zeros(1))[0] == 4)


FEATURES: dict[str, Callable[[_Usage], object]] = {
    "variable loads": lambda u: any(case.kind == "Q" for case in u.frame.cases),
    "the floor load of a category": lambda u: _has_category_load(u.frame),
    "an earthquake": lambda u: any(row.check == "seismic_design" for row in u.rows),
    "imperfections shaped as buckling modes": lambda u: any(MODE_SHAPED in each for each in u.assumptions),
    "concrete": lambda u: any(isinstance(each.section.material, Concrete) for each in u.frame.members),
    "lightweight concrete": lambda u: any(each.material.density for each in u.concrete),
    "flanged concrete": lambda u: any(each.outline.shape in ("tee", "L") or each.is_flanged for each in u.concrete),
    "FeB bars": lambda u: any(each.name.startswith("FeB") for each in u.rebars),
    "plain bars": lambda u: any(not each.ribbed for each in u.rebars),
    "an aggressive environment": lambda u: ENVIRONMENT[u.frame.service.exposure] == 1,
    "the service rules of DM 1996": lambda u: u.frame.code.is_dm1996 and u.concrete,
    "the edition's own service rules": lambda u: not u.frame.code.is_dm1996,
    "deflections at given ages": lambda u: (
        u.concrete and any((u.frame.deflection.ages, u.frame.deflection.partitions_age))
    ),
    "a check of cover": lambda u: u.made(Concrete, "cover"),
    "a check of crack width": lambda u: u.made(Concrete, "crack_width", "crack_bar"),
    "a check of concrete's deflection": lambda u: u.made(Concrete, "deflection", "span_depth", "vibration"),
    "a ratio of span to depth": lambda u: u.made(Concrete, "span_depth"),
    "a check of concrete's slenderness": lambda u: (
        u.made(Concrete, "slenderness", "buckling") or (u.concrete and u.frame.analysis.method == "nonlinear")
    ),
    "effective lengths of columns": lambda u: (
        any("EN 1992-1-1 §5.8.3.2" in each for each in u.assumptions) or u.made(Concrete, "slenderness", "buckling")
    ),
    "steel": lambda u: u.steel,
    "a rolled section": lambda u: any(each.profile.kind in ("rolled", "channel") for each in u.steel),
    "a rectangular hollow section": lambda u: any(each.profile.kind == "box" for each in u.steel),
    "steel that can be of class 4": lambda u: any(map(_can_be_class_4, u.steel)),
    "steel or timber on its weaker axis": lambda u: any(
        each.has_own_checks and each.iy <= 1.001 * (each.iz or each.iy) for each in u.sections
    ),
    "steel or timber under an imposed strain": lambda u: (
        (u.steel or u.timber) and any(isinstance(load, StrainLoad) for case in u.frame.cases for load in case.loads)
    ),
    "a check of steel's buckling": lambda u: u.made(Steel, "buckling", "lateral_torsional"),
    "a check of steel's lateral buckling": lambda u: u.made(Steel, "lateral_torsional"),
    # Compression with bending shares its row with compression alone, and the worse of the two is kept.
    "steel in compression with bending": lambda u: u.made(Steel, "buckling"),
    "a check of a web's shear buckling": lambda u: u.made(Steel, "shear_buckling"),
    "a check of warping": lambda u: u.made(Steel, "warping") or any("EN 1993-6" in row.clause for row in u.rows),
    "timber": lambda u: u.timber,
    "solid timber": lambda u: any(not each.is_glulam for each in u.timber),
    "glulam": lambda u: any(each.is_glulam for each in u.timber),
    "a check of timber's torsion": lambda u: u.made(Timber, "torsion"),
    "a check of bearing": lambda u: u.made(Timber, "bearing"),
    "a check of timber's buckling": lambda u: u.made(Timber, "buckling"),
    "a check of timber's deflection": lambda u: u.made(Timber, "deflection"),
    "a check of a timber floor's vibration": lambda u: u.made(Timber, "vibration", "point_deflection"),
}
"""What a model may have, in the words of the manual."""


def unconfirmed_facts(frame: Frame, rows: Iterable[Row], assumptions: Iterable[str]) -> list[Fact]:
    """Those that a model leans on, given the rows and the assumptions of its verdict."""
    usage = _Usage(frame, rows, assumptions)
    has = {name for name, test in FEATURES.items() if test(usage)}
    return [fact for fact in FACTS if frame.code.name in fact.editions and has.issuperset(fact.needs)]
