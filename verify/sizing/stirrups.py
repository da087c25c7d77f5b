"""The stirrups of a span, in at most three zones, or the ties of a column."""

import math
from typing import NamedTuple

import numpy as np

from ...model.frame import SPANNING_ROLES, Element
from ...model.numerics import Floats
from ...model.sections.section import Stirrups, bar_area
from ..concrete.rules.detailing import least_stirrup_ratio, widest_stirrups
from ..concrete.schedule import hoop_length
from .catalogue import Catalogue, Keys

STEP = 0.05
"""Stretches begin and end at multiples of this, in m."""
_SPACINGS = np.array([50.0, 60, *range(75, 401, 25)])
"""Chosen: the spacings on offer, in mm."""
_SHORTEST_ZONE = 0.5
"""Chosen, in m: shorter zones would save little steel for more work on site."""
_PENALTY = 0.03
"""The unit, as a share of the weight, in which further zones, legs and sizes are charged."""


class Zone(NamedTuple):
    """In m along the span."""

    stirrups: Stirrups
    start: float
    end: float


def keys_of(stirrups: Stirrups) -> Keys:
    """As a model file has them."""
    legs, diameter, spacing = stirrups
    return {"stirrups": f"{legs if legs != 2 else ''}ø{diameter:g}/{spacing:g}"}


class StirrupLayout:
    """`need` and `floor` are areas of all legs, in mm²/mm, at the stations `s`. `widest` caps the spacing.

    `shear` is what the truss would need even where the concrete alone resists.
    """

    def __init__(
        self, catalogue: Catalogue, member: Element, s: Floats, is_optional: bool = False, is_bent: bool = False
    ) -> None:
        self._catalogue, self._name, self._s, code = catalogue, member.section.name, s, catalogue.frame.code
        section = catalogue.base(self._name)
        self._h, self._b, self._cover = section.outline.h, catalogue.web(self._name), catalogue.cover(self._name)
        self.need, self.floor, self.shear = np.zeros((3, len(s)))
        self.check = np.full(len(s), "", dtype=object)
        self.is_optional, self.two_legs_count = is_optional, False
        self.least, self.widest, self.legs = 0.0, math.inf, 2
        self._given = max(getattr(zone.section, "stirrups", None) or Stirrups(0, 0, 0) for zone in member.zones)
        self.is_given = all("stirrups" in zone.given for zone in member.zones)
        if member.role in SPANNING_ROLES or (is_bent and member.role != "wall"):
            d = self._h - self._cover - 20
            self.least = self._b * least_stirrup_ratio(code, section)
            self.widest = widest_stirrups(code, d)
            apart = 600 if code.is_ntc else min(0.75 * d, 600)
            self.legs = 2 * math.ceil(max((self._b - 2 * self._cover) / max(apart, 50) + 1, 2) / 2)
        if member.role not in (*SPANNING_ROLES, "wall") and section.outline.shape == "rectangle":
            # A leg every 300 mm keeps each bar within 150 mm of one that is held.
            self.legs = max(math.ceil((self._b - 2 * self._cover - 50) / 300) + 1, self.legs)
        self._bar = (member.role in SPANNING_ROLES) * bar_area(catalogue.diameters[0])
        self.zones: list[Zone] = []

    @property
    def diameter(self) -> float:
        """Of those given or chosen; 0 if there are none."""
        return max([self._given.diameter, *(zone.stirrups.diameter for zone in self.zones if not self.is_given)])

    @property
    def corners(self) -> int:
        """The legs of those given or chosen, each of which needs a bar."""
        return max([self._given.legs or self.legs, *(zone.stirrups.legs for zone in self.zones if not self.is_given)])

    def wanted(self) -> Floats:
        """With the code's minimum, if there are to be stirrups."""
        wanted = np.maximum(self.need, self.floor)
        return np.maximum(wanted, self.least * (wanted.any() or not self.is_optional))

    def at(self, s: float) -> Stirrups | None:
        """The lighter of those on the two sides of a place."""
        near = [zone.stirrups for zone in self.zones if zone.start - 1e-6 <= s <= zone.end + 1e-6]
        return max(near, key=lambda each: each.spacing, default=None)

    def strength(self, legs: int, diameter: float) -> float:
        """The area of one set that counts."""
        return bar_area(diameter) * (2 if self.two_legs_count else legs)

    def use(self) -> float:
        """The greatest share of the chosen ones that the shear needs."""
        given = np.full(len(self._s), np.inf)
        for stirrups, start, end in self.zones:
            own = (self._s >= start) & (self._s <= end)
            given[own] = np.minimum(given[own], stirrups.area / stirrups.spacing)
        return min(float((np.maximum(self.shear, self.floor) / given).max()) * 1.05, 1.0)

    def weight(self) -> float:
        """Of the chosen ones, in mm²·m."""
        return sum(self._weight(zone) for zone in self.zones)

    def _weight(self, zone: Zone) -> float:
        length = hoop_length(zone.stirrups, self._h, self._b, self._cover)
        return length * bar_area(zone.stirrups.diameter) * (zone.end - zone.start) / zone.stirrups.spacing

    def choose(self, length: float, widest: float = math.inf, thinnest: float = 0.0) -> None:
        """The lightest that give what is wanted, or else the strongest.

        For each diameter and number of legs, `allowed` is the widest spacing at each station. The penalties are chosen:
        they trade a little weight for thinner bars, fewer legs and zones, and spacings of 75 mm or more.
        """
        wanted, self.zones = self.wanted(), []
        if self.is_optional and not wanted.any():
            return
        spacings = _SPACINGS[: max(np.searchsorted(_SPACINGS, min(widest, self.widest) + 1e-6), 1)]
        diameters = [each for each in self._catalogue.hoop_diameters if each >= thinnest - 1e-9]
        most, best = max(int(self._b // 150) * 2, self.legs), math.inf
        for rank, diameter in enumerate(diameters or self._catalogue.hoop_diameters[-1:]):
            for legs in range(self.legs, most + 1, 2):
                strength = self.strength(legs, diameter)
                allowed = spacings[
                    (np.searchsorted(spacings, strength / np.maximum(wanted, 1e-9), "right") - 1).clip(0)
                ]
                shortfall = max(float((wanted * allowed).max()) / strength - 1, 0.0)
                for layout in self._layouts(allowed, length):
                    zones = [Zone(Stirrups(legs, diameter, spacing), *ends) for spacing, *ends in layout]
                    penalty = 3 * rank + len(zones) / 3 + 1.5 * (legs - self.legs) + 5 * (allowed.min() < 75)
                    cost = sum(map(self._weight, zones)) * (1 + _PENALTY * penalty) + 1e9 * shortfall
                    cost += (legs - self.legs) * self._bar * length
                    if cost < best:
                        best, self.zones = cost, zones

    def _layouts(self, allowed: Floats, length: float) -> list[list[tuple[float, float, float]]]:
        """For each spacing in the middle, the zones at the ends that cover the stations that it does not."""
        s, layouts = self._s, [[(float(allowed.min()), 0.0, length)]]
        for middle in np.unique(allowed)[1:].tolist():
            marks = np.concatenate([[-1], np.flatnonzero(allowed < middle), [len(s)]])
            gap = int(np.diff(s[marks.clip(0, len(s) - 1)]).argmax())
            low, high = int(marks[gap]), int(marks[gap + 1])
            if high - low < 3:
                continue
            start = 0.0 if low < 0 else round(max(math.ceil(s[low + 1] / STEP) * STEP, _SHORTEST_ZONE), 2)
            reach = 0.0 if high == len(s) else max(math.ceil((length - s[high - 1]) / STEP) * STEP, _SHORTEST_ZONE)
            if length - reach - start >= _SHORTEST_ZONE:
                zones = [
                    (float(allowed[: low + 1].min(initial=middle)), 0.0, start),
                    (middle, start, length - reach),
                    (float(allowed[high:].min(initial=middle)), length - reach, length),
                ]
                layouts.append([zone for zone in zones if zone[2] > zone[1]])
        return layouts
