"""Resolves `[sections]`."""

import math
from collections.abc import Callable
from dataclasses import replace

from .. import creep
from ..file.sections import Bars, Section
from ..limits import MOST_POINTS
from ..materials import Concrete
from ..phrases import Phrase
from ..sections import outline as shapes
from ..sections.outline import Outline
from ..sections.section import ConcreteSection, CrossSection
from ..steel.grades import Steel
from ..steel.section import steel_section
from ..timber.classes import Timber
from ..timber.section import timber_section
from .bars import with_bars
from .context import Context, Skip
from .materials import Materials

# For each shape, the keys that it needs and those that it may have.
_KEYS = {
    "rectangle": (("b", "h"), ()),
    "tee": (("b", "h", "bf", "hf"), ()),
    "L": (("b", "h", "bf", "hf"), ()),
    "circle": (("d",), ()),
    "polygon": (("points",), ("holes",)),
    "general": (("area", "iy"), ("iz", "h")),
}
_OWN_SECTIONS: dict[type, Callable[..., CrossSection]] = {Steel: steel_section, Timber: timber_section}
_THIN = 50.0
_LEAST_COVER = 5.0
_LEAST_SIZE, _LEAST_FLANGE, _GREATEST_SIZE = 40.0, 20.0, 50_000.0


def resolve_sections(context: Context) -> dict[str, CrossSection]:
    """Every section that is sound, with its own bars."""
    materials = Materials(context)
    sections: dict[str, CrossSection] = {}
    for name, entry in context.tables.sections.items():
        with context.entry("sections", name):
            sections[name] = _section(context, materials, name, entry)
    return sections


def _section(context: Context, materials: Materials, name: str, entry: Section) -> CrossSection:
    key = f"sections.{name}"
    if (entry.profile or entry.shape == "I") and not isinstance(materials.body(f"{key}.material", entry), Steel):
        raise context.refuse(f"{key}.material", 'must be a structural steel, such as "S275", for a profile.')
    if build := _OWN_SECTIONS.get(type(own := materials.known(entry.material))):
        return build(context, name, entry, own)
    needed, optional = _KEYS[entry.shape]
    missing = [size for size in needed if size not in entry.given()]
    for size in missing:
        context.refuse(f"{key}.{size}", f"is missing. A {entry.shape} section needs {', '.join(needed)}.")
    material = materials.body(f"{key}.material", entry)
    is_concrete = isinstance(material, Concrete)
    allowed = ["shape", "material", "j", "shear_area", *needed, *optional, *(["notional_size"] if is_concrete else [])]
    takes_bars = is_concrete and entry.shape != "general"
    if takes_bars:
        allowed += ["rebar", "cover", "inclined_angle", "confinement", "lap", "plain", "thin", *Bars.model_fields]
    context.allow_only(
        key, entry, allowed, f"a {entry.shape} section of {'concrete' if is_concrete else 'this material'}"
    )
    if missing:
        raise Skip

    outline = None
    area, iy, iz = entry.area or 0.0, entry.iy or 0.0, entry.iz
    if entry.shape != "general":
        if is_concrete:
            _require_real_sizes(context, key, entry)
        with context.blame(f"{key}.points" if entry.points else key):
            outline = _outline(entry)
        area, iy, iz = outline.area, outline.inertia, outline.turned(1).inertia
    extent = (outline.h, outline.turned(1).h) if outline else (entry.h, 0.0) if entry.h else None
    given = {"j": entry.j, "shear_area": entry.shear_area}
    if not isinstance(material, Concrete):
        return CrossSection(name, material, area, iy, iz, 0.0, 0.0, 0.0, extent, outline, **given)

    h0 = entry.notional_size or (2 * area / outline.perimeter if outline else math.sqrt(area) / 2)
    common = area, iy, iz, *_long_term(context, material, h0), h0, extent
    if outline is None:
        return CrossSection(name, material, *common, None, **given)
    bare = ConcreteSection(
        name,
        replace(material, thinness=0.8) if _is_thin(context, name, entry, outline) else material,
        *common,
        outline,
        materials.rebar(f"{key}.rebar", entry.rebar or context.code.rebar),
        inclined_angle=math.radians(entry.inclined_angle or 45),
        confinement=entry.confinement,
        lap=entry.lap,
        is_plain=bool(entry.plain),
        j=entry.j,
        shear_area=entry.shear_area,
    )
    section = with_bars(context, bare, entry.cover, [(key, entry)])
    if entry.inclined_angle and not any(each.inclined for each in (entry, *context.tables.reinforcement)):
        context.refuse(f"{key}.inclined_angle", "has no `inclined` bars to act on. Add them, or remove it.")
    if entry.plain and outline.shape != "rectangle":
        context.refuse(f"{key}.plain", "is for rectangles alone. Remove it, and give bars.")
    if entry.confinement and (fault := _confinement_fault(context, section)):
        context.refuse(f"{key}.confinement", f"{fault}. Remove it.")
    return section


def _is_thin(context: Context, name: str, entry: Section, outline: Outline) -> bool:
    """NTC takes a fifth off the strength of flat members cast in place that are under 50 mm thick."""
    if entry.thin is not None or not context.code.is_ntc:
        return bool(entry.thin)
    if (entry.hf or _THIN) < _THIN:
        context.warnings.append(
            Phrase('Section "{}" has a flange under 50 mm. Set `thin = true` to take 0.8·fcd, or `thin = false`.', name)
        )
    return min(outline.h, outline.turned(1).h) < _THIN


def _confinement_fault(context: Context, section: ConcreteSection) -> str | None:
    shape = section.outline.shape
    if not section.stirrups or section.material.density:
        return "needs stirrups, and concrete of normal weight"
    if shape != "circle" and (shape != "rectangle" or section.confinement == "spiral"):
        return "is for hoops in a rectangle or a circle, or a spiral in a circle"
    if context.code.name == "ntc2008" and section.confinement != "spiral":
        return "has no law in NTC 2008 but that for a spiral"
    return None


def _outline(entry: Section) -> Outline:
    b, h, bf, hf, d = (size or 0.0 for size in (entry.b, entry.h, entry.bf, entry.hf, entry.d))
    if any(0 < size < 1e-3 for size in (b, h, hf, d)):
        raise ValueError("a size is under a thousandth of a millimetre. Give the sizes in mm.")
    if entry.points:
        if (count := sum(map(len, (entry.points, *(entry.holes or ()))))) > MOST_POINTS:
            raise ValueError(f"are {count} with those of the holes, and the most is {MOST_POINTS}.")
        outline = shapes.polygon(entry.points, entry.holes or ())
        b, h = outline.turned(1).h, outline.h
        return shapes.rectangle(b, h) if math.isclose(outline.area, b * h) else outline
    if entry.shape == "circle":
        return shapes.circle(d)
    return shapes.rectangle(b, h) if entry.shape == "rectangle" else shapes.flanged(entry.shape, b, h, bf, hf)


def _require_real_sizes(context: Context, key: str, entry: Section) -> None:
    sizes = [(name, getattr(entry, name)) for name in ("b", "h", "bf", "hf", "d") if getattr(entry, name)]
    if entry.points:
        sizes += [("points", max(axis) - min(axis)) for axis in zip(*entry.points, strict=True)]
    faults = [
        context.refuse(
            f"{key}.{name}",
            f'{size:g} mm is not a likely size for concrete. Sizes are in mm: write 300, or name the unit, "30 cm".',
        )
        for name, size in sizes
        if not (_LEAST_FLANGE if name == "hf" else _LEAST_SIZE) <= size <= _GREATEST_SIZE
    ]
    if entry.cover and entry.cover < _LEAST_COVER:
        advice = 'Cover is in mm: write 35, or name the unit, "3.5 cm".'
        faults.append(context.refuse(f"{key}.cover", f"{entry.cover:g} mm is not a likely cover. {advice}"))
    if faults:
        raise Skip


def _long_term(context: Context, concrete: Concrete, h0: float) -> tuple[float, float]:
    """The final creep coefficient and shrinkage strain."""
    service, fck = context.tables.service, concrete.fck
    phi = creep.final_creep(context.code.is_ntc, fck, service.humidity, h0, service.loading_age, service.cement)
    if context.code.is_ntc:
        strain = creep.ntc_shrinkage(fck, service.humidity, h0)
    else:
        strain = creep.ec2_shrinkage(fck, service.humidity, h0, service.cement)
    if concrete.density:
        phi, strain = phi * concrete.eta_e * (1.3 if fck < 20 else 1.0), strain * (1.5 if fck < 20 else 1.2)
    return (
        phi if concrete.creep is None else concrete.creep,
        strain if concrete.shrinkage is None else concrete.shrinkage,
    )
