"""A timber section, and the entry of `[sections]` that gives it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..file.sections import Section
from ..numerics import Floats
from ..phrases import Phrase
from ..sections.outline import Outline, circle, rectangle
from ..sections.section import CrossSection
from .classes import Timber

if TYPE_CHECKING:
    from ..resolve.context import Context

_LEAST, _GREATEST = 20.0, 5000.0
"""The sizes, in mm, that are believed. One outside them was probably typed in another unit."""
_LIKE_CONCRETE = ("C16", "C20", "C30", "C35", "C40", "C45", "C50")
"""The timber classes that a user may type when concrete is meant."""


@dataclass(frozen=True, eq=False)
class TimberSection(CrossSection):
    """A rectangle or a circle. Its `creep` is kdef."""

    material: Timber  # pyright: ignore[reportIncompatibleVariableOverride]
    outline: Outline  # pyright: ignore[reportIncompatibleVariableOverride]
    extent: tuple[float, float]  # pyright: ignore[reportIncompatibleVariableOverride]

    def rough_resistances(self) -> Floats:
        """At half the characteristic strengths, which is about kmod/γM."""
        timber = self.material
        return self.elastic_resistances(timber.ft0k / 2, timber.fc0k / 2, timber.fvk / 2)


def timber_section(context: "Context", name: str, entry: Section, timber: Timber) -> TimberSection:
    """A rectangular or round section of solid timber or glulam, from its entry in the model."""
    key, keys = f"sections.{name}", {"rectangle": ("h", "b"), "circle": ("d",)}.get(entry.shape)
    if keys is None:
        raise context.refuse(f"{key}.shape", f'must be "rectangle" or "circle", since "{entry.material}" is timber.')
    context.allow_only(key, entry, ("shape", "material", *keys), f'a section of timber, which "{entry.material}" is')
    sizes = [getattr(entry, size) or 0.0 for size in keys]
    for size, value in zip(keys, sizes, strict=True):
        if not _LEAST <= value <= _GREATEST:
            advice = 'Sizes are in mm: write 200, or name the unit, "20 cm".'
            raise context.refuse(
                f"{key}.{size}", f"{f'{value:g} mm is not likely' if value else 'is missing'}. {advice}"
            )
    if timber.grade in _LIKE_CONCRETE and entry.material not in context.tables.materials:
        context.warnings.append(Phrase('"{}" is taken as timber. Concrete is written like "C30/37".', entry.material))
    outline = rectangle(*sizes[::-1]) if sizes[1:] else circle(*sizes)
    inertias = outline.inertia, outline.turned(1).inertia
    return TimberSection(name, timber, outline.area, *inertias, timber.kdef, 0.0, 0.0, (sizes[0], sizes[-1]), outline)
