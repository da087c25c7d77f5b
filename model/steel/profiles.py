"""Steel profiles, with their properties computed from their sizes. In mm. A pair of values is about y, then z."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..numerics import Floats, gauss
from ..sections.outline import Outline, circle, polygon
from ..sections.torsion import torsion_constant

Kind = Literal["rolled", "welded", "channel", "box", "tube"]
_CHORDS = 8
"""The chords that stand for one arc."""
_LEVELS = 4001
"""The depths between which the plastic neutral axis is interpolated."""


def _rounded(corners: list[tuple[float, float, float]]) -> list[tuple[float, float]]:
    """A polygon with rounded corners, from each corner's y, z and radius.

    A chord across an angle θ loses θ²/6 of its sector, so an arc's inner points stand out just enough to make that up.
    """
    places, points = np.array([complex(y, z) for y, z, _ in corners]), []
    for before, here, after, (*_, radius) in zip(np.roll(places, 1), places, np.roll(places, -1), corners, strict=True):
        into, out = (here - before) / abs(here - before), (after - here) / abs(after - here)
        turn = float(np.angle(out / into))
        start = here - into * radius * math.tan(abs(turn) / 2)
        centre, swell = (
            start + 1j * into * math.copysign(radius, turn),
            1 + (turn / _CHORDS) ** 2 / (12 * (_CHORDS - 1) / _CHORDS),
        )
        spokes = (
            (start - centre)
            * np.exp(1j * np.linspace(0, turn, _CHORDS + 1))
            * np.array([1, *[swell] * (_CHORDS - 1), 1])
        )
        points += [*(centre + spokes)] if radius else [here]
    return [(round(point.real, 9), round(point.imag, 9)) for point in points]


def _plastic_modulus(outline: Outline) -> float:
    """Wpl = ∫|z|dA, about the axis that halves the area."""
    depths = np.linspace(0, outline.h, _LEVELS)
    middle = float(np.interp(outline.area / 2, outline.area_above(depths), depths))
    top, thickness, width, taper = (part[:, None] for part in outline.strips)
    cut, (position, weight) = np.clip(middle - top, 0, thickness), gauss(2)
    parts = ((low + size * position, size * weight) for low, size in ((0 * cut, cut), (cut, thickness - cut)))
    return float(sum(((width + taper * at) * np.abs(top + at - middle) * size).sum() for at, size in parts))


@dataclass(frozen=True)
class Profile:
    """A hollow section has its wall in both `tw` and `tf`. `r` is the radius at the root of a flange."""

    name: str
    family: str
    kind: Kind
    h: float
    b: float
    tw: float
    tf: float
    r: float = 0.0
    is_cold: bool = False

    @property
    def is_hollow(self) -> bool:
        """Whether it is closed."""
        return self.kind in ("box", "tube")

    @property
    def corner_radii(self) -> tuple[float, float]:
        """The outer and the inner radius of a box's corners, as EN 10210-2 and EN 10219-2 set them for calculation."""
        t = self.tw
        outer = t * (2 + (t > 6) / 2 + (t > 10) / 2) if self.is_cold else 1.5 * t
        return outer, outer - t if self.is_cold else t

    @cached_property
    def outline(self) -> Outline:
        """A channel has its web towards −y, and flanges that taper."""
        y, z, tw, tf, r = self.b / 2, self.h / 2, self.tw, self.tf, self.r
        if self.kind == "tube":
            return Outline("profile", (circle(self.h).rings[0], circle(self.h - 2 * tw).rings[0][::-1]))
        if self.kind == "box":
            outside, inside = (
                _rounded([(a * (y - t), b * (z - t), radius) for a, b in ((1, 1), (-1, 1), (-1, -1), (1, -1))])
                for t, radius in zip((0, tw), self.corner_radii, strict=True)
            )
            return polygon(outside, [inside], "profile")
        if self.kind == "channel":
            # A UPN's flanges slope by 8 %, or by 5 % above 300 mm. `from_tip` is where tf is measured.
            slope, from_tip = (0.08, y) if self.h <= 300 else (0.05, y - tw / 2)
            tip, root = tf - slope * from_tip, tf + slope * (self.b - tw - from_tip)
            half = [(tw - y, z - root, r), (y, z - tip, r / 2), (y, z, 0.0), (-y, z, 0.0)]
            return polygon(_rounded(half + [(a, -b, c) for a, b, c in half[::-1]]), shape="profile")
        quarter = [(tw / 2, z - tf, r), (y, z - tf, 0.0), (y, z, 0.0)]
        half = quarter + [(-a, b, c) for a, b, c in quarter[::-1]]
        return polygon(_rounded(half + [(-a, -b, c) for a, b, c in half]), shape="profile")

    @cached_property
    def _views(self) -> tuple[Outline, Outline]:
        return self.outline, self.outline.turned(1)

    @property
    def area(self) -> float:
        """The area A."""
        return self.outline.area

    @cached_property
    def inertia(self) -> Floats:
        """The second moments of area."""
        return np.array([view.inertia for view in self._views])

    @cached_property
    def w_el(self) -> Floats:
        """The least elastic modulus."""
        return self.inertia / [max(view.centroid, view.h - view.centroid) for view in self._views]

    @cached_property
    def w_pl(self) -> Floats:
        """The plastic modulus."""
        return np.array([*map(_plastic_modulus, self._views)])

    @property
    def web_share(self) -> float:
        """a: the share of the area that is not in the flanges, up to a half."""
        return min(1 - 2 * self.b * self.tf / self.area, 0.5)

    def plastic_moments(self, n: Floats) -> Floats:
        """What a share `n` of the plastic axial force leaves of the two plastic moments: EN 1993-1-1 §6.2.9.1."""
        if self.kind in ("channel", "tube"):
            return np.tile(np.cos(np.pi / 2 * n) if self.is_hollow else 1 - n, (2, 1))
        a, flanges = self.web_share, min(1 - 2 * self.h * self.tw / self.area, 0.5)
        weak = (1 - n) / (1 - flanges / 2) if self.is_hollow else 1 - ((n - a).clip(0) / (1 - a)) ** 2
        return np.minimum([(1 - n) / (1 - a / 2), weak], 1)

    @property
    def hw(self) -> float:
        """The depth between the flanges."""
        return self.h - 2 * self.tf

    @property
    def flats(self) -> tuple[float, float]:
        """The widths c of the web, and of a flange or of its outstand."""
        if self.kind == "box":
            return self.h - 3 * self.tw, self.b - 3 * self.tw
        return self.hw - 2 * self.r, (self.b - self.tw) / (1 if self.kind == "channel" else 2) - self.r

    @property
    def shear_areas(self) -> tuple[float, float]:
        """Av along z and along y: NTC 2008 (4.2.19) to (4.2.24)."""
        area, web = self.area, self.hw * self.tw
        if self.is_hollow:
            share = 2 / math.pi if self.kind == "tube" else self.h / (self.b + self.h)
            return area * share, area * (share if self.kind == "tube" else 1 - share)
        roots = {"rolled": self.tw + 2 * self.r, "channel": self.tw + self.r}.get(self.kind, 0.0)
        return area - 2 * self.b * self.tf + roots * self.tf, area - web

    @cached_property
    def torsion(self) -> tuple[float, float]:
        """The torsion constant It, and the torque that gives a unit shear stress.

        A box follows Bredt's formula plus the walls' own stiffness. An I is the sum of b·t³/3 of its plates, with each
        flange shorter by 0.63·tf for its free edges. A channel is solved by boundary elements.
        """
        h, b, tw, tf, r = self.h, self.b, self.tw, self.tf, self.r
        if self.kind == "tube":
            return 2 * self.inertia[0], 4 * self.inertia[0] / h
        if self.kind == "box":
            corner = sum(self.corner_radii) / 2
            line, inside = 2 * (b + h - 2 * tw) - 2 * corner * (4 - math.pi), (b - tw) * (h - tw)
            k = 2 * (inside := inside - corner**2 * (4 - math.pi)) * tw / line
            return (it := tw**3 * line / 3 + 2 * k * inside), it / (tw + k / tw)
        it = 2 / 3 * (b - 0.63 * tf) * tf**3 + self.hw * tw**3 / 3
        if self.kind == "rolled":
            # El Darwish and Johnston's term for the two junctions.
            circle_at_root = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
            it += 2 * tw / tf * (0.145 + 0.1 * r / tf) * circle_at_root**4
        it = torsion_constant(self.outline) if self.kind == "channel" else it
        return it, it / max(tw, tf)

    @cached_property
    def warping(self) -> tuple[float, float]:
        """Iw, and the distance of the shear centre from the centroid. Those of a channel take thin, even walls."""
        arm, tf = self.h - self.tf, self.tf
        if self.kind != "channel":
            return tf * self.b**3 * arm**2 / 24 * (not self.is_hollow), 0.0
        b, web = self.b - self.tw / 2, arm * self.tw
        offset = 3 * b**2 * tf / (6 * b * tf + web) + self.outline.centre[0] + b - self.b / 2
        # The taper takes steel from the tips, which lowers Iw as it does Iz.
        even = 2 * tf * b**3 / 3 - (tf * b**2) ** 2 / (2 * b * tf + web)
        thin = tf * b**3 * arm**2 / 12 * (3 * b * tf + 2 * web) / (6 * b * tf + web)
        return thin * min(self.inertia[1] / even, 1.0), float(offset)
