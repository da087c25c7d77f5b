"""A section with its materials and the bars that it has on one stretch of a member. Sizes in mm."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..materials import Concrete, Elastic, Rebar
from ..numerics import Floats
from ..phrases import Phrase
from .limbs import Limb, hooped_limbs, limbs_of
from .outline import Outline, tilted, turn
from .torsion import torsion_constant

_ONE_LEVEL = 15.0
"""Bars whose centres are no farther apart in depth than this lie in one row."""
_STACKED = 0.75
"""A row is stacked on the one below if the step between them is under this share of the section's widest step."""
_FULL = 0.99
"""A web that reaches over this share of the depth runs from face to face."""
_RIB = 0.75
"""A limb at least this share of the web's depth is a web too, and not a kerb."""
_DIAGONAL = math.radians(30)
"""Beyond this tilt it is not known which way the legs of the stirrups were counted."""


class PlacedBar(NamedTuple):
    """A bar at (y, z) from the centre of the bounding box. `diameter` is 0 where only an area was given.

    `group` is the key that placed it: top, bottom, sides or ring; or "exact" for `layers` and `bars`.
    """

    y: float
    z: float
    area: float
    diameter: float
    group: str


class Stirrups(NamedTuple):
    """`legs` counts those that cross a horizontal cut."""

    legs: int
    diameter: float
    spacing: float

    @property
    def area(self) -> float:
        """Asw: the area of all legs."""
        return self.legs * bar_area(self.diameter)


def bar_area(diameter: float) -> float:
    """The area of one bar."""
    return math.pi * diameter**2 / 4


@dataclass(frozen=True, eq=False)
class CrossSection:
    """What an elastic analysis needs. `iy` goes with `my`, and `iz` with `mz`."""

    name: str
    material: Concrete | Elastic
    area: float
    iy: float
    iz: float | None
    creep: float
    shrinkage: float
    notional_size: float
    extent: tuple[float, float] | None
    """The overall depth and width, if they are known."""
    outline: Outline | None
    j: float | None = field(default=None, kw_only=True)
    shear_area: float | None = field(default=None, kw_only=True)

    @property
    def modulus(self) -> float:
        """The short-term modulus (MPa)."""
        return self.material.ecm if isinstance(self.material, Concrete) else self.material.e

    @property
    def has_own_checks(self) -> bool:
        """Whether its material is one that the concrete checks leave to others."""
        return isinstance(self.material, Elastic) and self.material.is_checked

    def turned(self, quarters: int) -> "CrossSection":
        """The section after quarter turns from y towards z."""
        if quarters % 2 == 0:
            return self
        if self.iz is None:
            raise ValueError(f'turning section "{self.name}" needs its iz. Add it to the section.')
        extent, outline = self.extent and self.extent[::-1], self.outline and self.outline.turned(quarters)
        return replace(self, iy=self.iz, iz=self.iy, extent=extent, outline=outline)

    @property
    def torsion_constant(self) -> float:
        """J, as given or else from the shape."""
        return self.j or (torsion_constant(self.outline) if self.outline else 0.0)

    @cached_property
    def principal(self) -> tuple[float, float, float]:
        """The angle (rad, from z towards y) of the principal axes nearest to z and y, and I for bending along each."""
        iz, product = self.iz or 0.0, self.outline.product if self.outline and not self.outline.has_upright_axes else 0
        angle = math.atan(2 * product / (self.iy - iz or 1e-9)) / 2
        return angle, self.iy + product * math.tan(angle), iz - product * math.tan(angle)

    @property
    def radii(self) -> tuple[float, float]:
        """The radii of gyration for `my` and for `mz`. Both are the least one where the principal axes are inclined."""
        angle, *inertias = self.principal
        first, second = (math.sqrt((min(inertias) if angle else each) / self.area) for each in inertias)
        return first, second

    @property
    def shear_areas(self) -> tuple[float, float]:
        """The shear areas for `vz` and for `vy`: as given, or from the shape, or else 5/6 of the area."""
        if self.outline and not self.shear_area:
            return self.outline.shear_area, self.outline.turned(1).shear_area
        area = self.shear_area or self.area * 5 / 6
        return area, area

    def rough_resistances(self) -> Floats:
        """In kN and kNm: to tension, compression, my, mz, vz, vy and torque.

        They only tell whether a force matters, and are never a check. All are 1 where the strength is not known.
        """
        return np.ones(7)

    def elastic_resistances(
        self, tension: float, compression: float, shear: float, wall: float | None = None
    ) -> Floats:
        """The same forces, at these stresses in MPa. `wall` is the thickness of a thin-walled section."""
        area, (h, b) = self.area, self.extent or (self.area**0.5,) * 2
        twisting = min(self.torsion_constant / (wall or min(h, b)), area * min(h, b) / 2)
        moments = 2e-3 * compression * self.iy / h, 2e-3 * compression * (self.iz or 0.0) / b
        forces = tension * area, compression * area, *moments, shear * area, shear * area, shear * twisting / 1e3
        return np.array(forces) / 1e3


@dataclass(frozen=True, eq=False)
class ConcreteSection(CrossSection):
    """A concrete section of known shape."""

    material: Concrete  # pyright: ignore[reportIncompatibleVariableOverride]
    outline: Outline  # pyright: ignore[reportIncompatibleVariableOverride]
    rebar: Rebar
    bars: tuple[PlacedBar, ...] = ()
    stirrups: Stirrups | None = None
    inclined: Stirrups | None = None
    inclined_angle: float = math.pi / 4
    cover: float = 0.0
    """The least clear cover, to the stirrups if there are any."""
    confinement: str | None = None
    lap: float | None = None
    is_plain: bool = False
    """Whether it is checked as plain or lightly reinforced concrete, with its bars left out."""

    def rough_resistances(self) -> Floats:
        """Those that crack it, but in compression and in torsion those that crush it."""
        fctm, fck = self.material.fctm, self.material.fck
        cracking, crushing = (self.elastic_resistances(fctm, fck / 2, shear) for shear in (fctm, fck / 3))
        return np.append(cracking[:-1], crushing[-1])

    @cached_property
    def bar_depths(self) -> Floats:
        """The depth of each bar below the top."""
        return self.outline.h / 2 - np.array([bar.z for bar in self.bars])

    @cached_property
    def bar_areas(self) -> Floats:
        """The area of each bar."""
        return np.array([bar.area for bar in self.bars])

    @cached_property
    def bar_places(self) -> Floats:
        """y and z of each bar, from the centroid of the gross concrete."""
        return np.array([bar[:2] for bar in self.bars]).reshape(-1, 2) - self.outline.centre

    @cached_property
    def sideways(self) -> "ConcreteSection":
        """The section as `mz` and `vy` see it."""
        return self.turned(1)

    def facing(self, plane: int) -> "ConcreteSection":
        """Itself for plane 0, and `sideways` for plane 1."""
        return self.sideways if plane else self

    @cached_property
    def squared(self) -> "ConcreteSection":
        """The section turned back by its outline's `tilt`, so that the stirrups run along y and z."""
        if not (tilt := self.outline.tilt):
            return self
        rings = [tilted(ring, -tilt) for ring in self.outline.rings]
        middle = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2
        outline = Outline("polygon", tuple(np.round(ring - middle, 2) for ring in rings), is_square=True)
        places = np.round(tilted(self.bar_places + self.outline.centre, -tilt) - middle, 2).tolist()
        bars = tuple(bar._replace(y=y, z=z, group="exact") for bar, (y, z) in zip(self.bars, places, strict=True))
        stirrups, side = self.stirrups, outline.turned(1)
        if stirrups and abs(tilt) > _DIAGONAL:
            stirrups = stirrups._replace(legs=min(stirrups.legs, 2))
        sizes = {"iy": outline.inertia, "iz": side.inertia, "extent": (outline.h, side.h)}
        return replace(self, outline=outline, bars=bars, stirrups=stirrups, **sizes)

    @cached_property
    def _limbs(self) -> tuple[list[Limb], list[Limb]]:
        return hooped_limbs(self.outline, self.bar_places + self.outline.centre, self.bar_areas)

    @property
    def hooped(self) -> list[Limb]:
        """Of a flanged section, the limbs that its stirrups surround, with the web first. Empty for any other."""
        return self._limbs[0]

    @property
    def webs(self) -> list[Limb]:
        """The web, and any limb with a cage so like its own that it could be the one meant."""
        return self._limbs[1]

    @property
    def has_known_cage(self) -> bool:
        """Whether the outline and the bars tell where the stirrups run."""
        return self.squared.outline.is_convex or bool(self.squared.hooped)

    @property
    def is_flanged(self) -> bool:
        """Whether it has an upright web, with a flange above or below."""
        return any(limb.axis for limb in self.webs)

    @cached_property
    def overhang(self) -> float:
        """How far a flange reaches from the nearest upright web; 0 without one."""
        if not self.is_flanged:
            return 0.0
        least = _RIB * max(limb.length for limb in self.webs if limb.axis)
        ribs = [limb for limb in limbs_of(self.outline) if limb.axis and limb.length >= least]
        left, right = np.sort([(limb.low[0], limb.high[0]) for limb in ribs], axis=0).T
        half = float(self.outline.rings[0][:, 0].max())
        return float(max(half + left[0], half - right[-1], *(left[1:] - right[:-1]) / 2))

    @cached_property
    def sheared(self) -> "ConcreteSection":
        """The section that resists `vz`: the whole, or the web alone where no hoop runs the whole depth.

        Its `area` stays that of the whole. Of equal webs one counts, with the mean of their bars.
        """
        if self.outline.tilt:
            return self.squared.sheared
        upright = max((limb for limb in self.hooped if limb.axis), key=lambda limb: limb.length, default=None)
        if not self.hooped or (upright and upright.length >= _FULL * self.outline.h):
            return self
        web, places = upright or self.hooped[0], self.bar_places + self.outline.centre
        middle = (web.low + web.high) / 2
        twins = [limb for limb in limbs_of(self.outline) if np.allclose(limb.high - limb.low, web.high - web.low)]
        twins = [limb for limb in twins if limb.axis == web.axis and limb.holds(places).any()]
        bars = tuple(
            bar._replace(z=bar.z - float(limb.low[1] + limb.high[1]) / 2, area=bar.area / len(twins))
            for limb in twins
            for bar in compress(self.bars, limb.holds(places))
        )
        own = web.cut_from(self.outline)
        outline = Outline(own.shape, tuple(ring - middle for ring in own.rings), is_square=True)
        return replace(self, outline=outline, bars=bars) if bars else replace(self, stirrups=None)

    @property
    def sheared_sideways(self) -> "ConcreteSection":
        """The section that resists `vy`."""
        return self.sideways.sheared

    @cached_property
    def is_mirrored(self) -> bool:
        """Whether concrete and bars are symmetric about the vertical axis, so that `my` alone bends it straight."""
        rows = np.array([bar[:3] for bar in self.bars]).reshape(-1, 3), np.vstack(self.outline.rings)
        return all(
            np.abs(each[:, None] - each * (-1, 1, 1)[: each.shape[1]])
            .max(axis=-1)
            .min(axis=1, initial=1)
            .max(initial=0)
            < 1e-6
            for each in rows
        )

    @cached_property
    def senses(self) -> tuple["ConcreteSection", "ConcreteSection"]:
        """The section as sagging and as hogging see it: each with its compressed face on top."""
        return self, self.turned(2)

    @cached_property
    def reinforced_senses(self) -> tuple["ConcreteSection", ...]:
        """Those of `senses` that have tension steel; both if neither has."""
        return tuple(view for view in self.senses if view.tension_area) or self.senses

    def turned(self, quarters: int) -> "ConcreteSection":
        """The section after quarter turns from y towards z. On its side, only the two legs of a hoop are counted."""
        if quarters % 4 == 0:
            return self
        places = turn(np.array([bar[:2] for bar in self.bars]).reshape(-1, 2), quarters).tolist()
        bars = [bar._replace(y=y, z=z) for bar, (y, z) in zip(self.bars, places, strict=True)]
        section = replace(self, outline=self.outline.turned(quarters), bars=tuple(bars))
        if quarters % 2 == 0:
            return section
        return replace(
            section,
            iy=self.iz,
            iz=self.iy,
            extent=self.extent and self.extent[::-1],
            inclined=None,
            bars=tuple(bar._replace(group="exact") for bar in bars),
            stirrups=self.stirrups and self.stirrups._replace(legs=min(self.stirrups.legs, 2)),
        )

    @cached_property
    def chord(self) -> tuple[PlacedBar, ...]:
        """The tension chord in sagging: the bars of the lower half other than side bars, or else the lowest row.

        Side bars are told by where they stand: no more than two to a web, and not stacked on the rows below them.
        """
        z = np.array([bar.z for bar in self.bars])
        if (z >= -1e-6).all() or self.outline.is_round:
            return tuple(compress(self.bars, z < max(z.min() + 1e-6, -1e-6)))
        levels = np.sort(z)[np.diff(np.sort(z), prepend=-np.inf) > _ONE_LEVEL]
        row, steps = np.searchsorted(levels, z, side="right") - 1, np.diff(levels, append=self.outline.h / 2)
        is_stacked = np.logical_and.accumulate(np.append(True, steps[:-1] < _STACKED * steps.max()))
        webs = np.array([len(self.outline.stretches(self.outline.h / 2 - level)) for level in levels])
        return tuple(compress(self.bars, (is_stacked | (np.bincount(row) > 2 * webs))[row] & (z < -1e-6)))

    @cached_property
    def chord_area(self) -> float:
        """The area As of the tension chord."""
        return sum(bar.area for bar in self.chord)

    @cached_property
    def tension_area(self) -> float:
        """The area of the tension chord if that lies in the lower half or is a mesh in the middle third; else 0."""
        is_central = np.abs(self.bar_depths - self.outline.h / 2) < self.outline.h / 6
        if is_central.all() or (len(self.chord) > 2 and self.d > self.outline.h / 3):
            return self.chord_area
        return sum(bar.area for bar in self.chord if bar.z < -1e-6)

    @cached_property
    def d(self) -> float:
        """The effective depth: to the centroid of the tension chord."""
        return self.outline.h / 2 - sum(bar.area * bar.z for bar in self.chord) / self.chord_area

    @cached_property
    def tension_zone(self) -> tuple[float, float]:
        """The area of the gross concrete below its centroid, and its mean width, less a compressed flange's part."""
        outline, level = self.outline, self.outline.centre[1]
        flat = [limb for limb in limbs_of(outline) if self.is_flanged and not limb.axis]
        undersides = [limb.low[1] for limb in flat if limb.low[1] + limb.high[1] > 2 * level]
        depths = outline.h / 2 - np.array([level, min([level, *(z for z in undersides if z > 1 - outline.h / 2)])])
        area, under = (outline.area - outline.area_above(depths)).tolist()
        return area, under / float(outline.h - depths[1])

    @cached_property
    def bw(self) -> float:
        """The least width between the chords, which lie 0.9·d apart. For a circle, the width at the tension chord."""
        upper = self.outline.h - self.d if self.outline.is_round else 0.1 * self.d
        return self.outline.least_width(min(upper, 0.99 * self.d), self.d)


def reinforced(section: CrossSection) -> ConcreteSection | None:
    """The section, if it is of concrete and has bars that count."""
    return section if isinstance(section, ConcreteSection) and section.bars and not section.is_plain else None


def plain(section: CrossSection) -> ConcreteSection | None:
    """The section, if it is meant to do without bars."""
    return section if isinstance(section, ConcreteSection) and section.is_plain else None


def why_unchecked(section: CrossSection) -> str | None:
    """Why no concrete rule can be worked on this section, if that is so."""
    if reinforced(section):
        return None
    if plain(section):
        return Phrase('section "{}" is of plain concrete', section.name)
    if not isinstance(section.material, Concrete):
        return Phrase('material "{}" is elastic: it is analysed, never checked', section.material.name)
    if isinstance(section, ConcreteSection):
        return Phrase('section "{}" has no bars, which `campata design` can choose', section.name)
    return Phrase('section "{}" has no bars and no shape', section.name)
