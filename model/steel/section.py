"""A steel section, and the entry of `[sections]` that gives it."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..file.sections import Section
from ..numerics import Floats
from ..phrases import Phrase
from ..sections.section import CrossSection
from .catalogue import profile_named
from .grades import THICKEST, Steel
from .profiles import Profile

if TYPE_CHECKING:
    from ..resolve.context import Context

_PLATES = ("h", "b", "tw", "tf")


@dataclass(frozen=True, eq=False)
class SteelSection(CrossSection):
    """A steel profile with its grade. `is_turned` marks one that a plane model bends about its z axis."""

    material: Steel  # pyright: ignore[reportIncompatibleVariableOverride]
    profile: Profile
    is_open: bool = False
    """Whether the model names only the family."""
    is_turned: bool = field(default=False, kw_only=True)

    @property
    def fyk(self) -> float:
        """The yield strength of its thickest part."""
        return self.material.fyk(max(self.profile.tf, self.profile.tw))

    @property
    def curves(self) -> tuple[str, str]:
        """The buckling curves about the profile's y and z: NTC 2008 Tab. 4.2.VI."""
        p, is_strong = self.profile, self.material.yields[0] >= 460
        if p.kind == "channel" or p.is_cold:
            return "c", "c"
        if p.is_hollow:
            return ("a0", "a0") if is_strong else ("a", "a")
        if p.kind == "welded":
            return ("b", "c") if p.tf <= 40 else ("c", "d")
        if p.h > 1.2 * p.b and p.tf <= 40:
            return ("a0", "a0") if is_strong else ("a", "b")
        return ("a", "a") if is_strong else ("b", "c")

    def turned(self, quarters: int) -> "SteelSection":
        """The section after quarter turns from y towards z."""
        own = super().turned(quarters)
        return replace(self, **{key: getattr(own, key) for key in ("iy", "iz", "extent", "outline")},
                       is_turned=self.is_turned != bool(quarters % 2))  # fmt: skip

    @property
    def shear_areas(self) -> tuple[float, float]:
        """The areas that give the shear deformation under `vz` and under `vy`."""
        p = self.profile
        areas = {"tube": (p.area / 2,) * 2, "box": (2 * p.hw * p.tw, 2 * (p.b - 2 * p.tw) * p.tw)}
        along, across = areas.get(p.kind, ((p.h - p.tf) * p.tw, 5 / 3 * p.b * p.tf))
        return (across, along) if self.is_turned else (along, across)

    def rough_resistances(self) -> Floats:
        """At first yield."""
        return self.elastic_resistances(self.fyk, self.fyk, self.fyk / 3**0.5, self.profile.tf)


def steel_section(context: "Context", name: str, entry: Section, steel: Steel) -> SteelSection:
    """A profile, or a welded I."""
    key, is_open = f"sections.{name}", False
    if entry.profile:
        with context.blame(f"{key}.profile"):
            profile, is_open = profile_named(entry.profile, bool(entry.cold_formed))
        context.allow_only(key, entry, ("material", "profile", *["cold_formed"] * profile.is_hollow), "this profile")
    elif entry.shape == "I" and all(getattr(entry, size) for size in _PLATES):
        context.allow_only(key, entry, ("material", "shape", *_PLATES), "a welded I")
        h, b, tw, tf = (getattr(entry, size) for size in _PLATES)
        if min(tw, tf) < 2 or h < 4 * tf or b < 3 * tw or max(h, b) > 10_000:
            raise context.refuse(key, "is no I: its plates must be at least 2 mm thick, and fit. Give the sizes in mm.")
        profile = Profile(f"I {h:g}x{b:g}x{tw:g}x{tf:g}", "I", "welded", h, b, tw, tf)
    else:
        raise context.refuse(key, 'is of steel, so it needs a `profile`, or shape = "I" with h, b, tw and tf.')
    if max(profile.tw, profile.tf) > THICKEST:
        raise context.refuse(key, f"is over {THICKEST:g} mm thick, where the code gives no strength.")
    if profile.is_hollow and entry.cold_formed is None:
        context.assumptions.append(Phrase('Section "{}" is taken as hot-finished.', name))
    if is_open:
        context.warnings.append(Phrase('Section "{}" has no size, so {} stands in for it.', name, profile.name))
    (iy, iz), extent = profile.inertia.tolist(), (profile.h, profile.b)
    return SteelSection(
        name,
        steel,
        profile.area,
        iy,
        iz,
        0.0,
        0.0,
        0.0,
        extent,
        profile.outline,
        profile,
        is_open,
        j=profile.torsion[0],
    )
