"""Symmetric cages, the same all along: for columns, walls, ties, and beams that have no plain top and bottom."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ...analysis.fe_model import FEModel
from ...model.frame import SPANNING_ROLES
from ...model.numerics import Bools, Floats
from ...model.sections.outline import Outline
from ...model.sections.section import ConcreteSection, bar_area
from ..concrete.member_kinds import also_bent
from ..concrete.rules.bending import bending
from ..concrete.rules.biaxial import BiaxialService
from ..concrete.rules.detailing import any_member, beam_bars, column_bars, widest_ties
from .bays import has_faces, pooled
from .catalogue import Bundle, Catalogue, Keys, is_designed, taken
from .stirrups import StirrupLayout, Zone, keys_of

_FARTHEST, _IN_A_WALL = 300.0, 400.0
"""The greatest distance between bars, in mm: NTC's for a column, and that of EN 1992-1-1 for a wall."""
_ANOTHER_DIAMETER, _ANOTHER_BAR = 0.04, 6.0
"""Chosen: what a further size must save, as a share; and the area (mm²) that handling a bar is worth."""
_CLOSER_PITCHES = (270, 240, 190, 150, 120, 95, 75)
"""Chosen: the pitches (mm) tried round a polygon. More would fit the need more closely, and take longer."""
_HOPELESS, _NEAR_MISS = 1.3, 1.1
"""Chosen utilisations: if the heaviest cage exceeds the first, no lighter one is tried; and one within the second is
left for the check to judge."""


class Option(NamedTuple):
    """The longitudinal bars of a cage."""

    keys: Keys
    area: float
    number: int
    diameters: tuple[float, float]
    """The least and the greatest."""


Options = Callable[[str, str, float], list[Option]]
"""Those of a section, for a role and a diameter of the ties."""


class Demand(NamedTuple):
    """Forces that a cage must carry, in an ultimate limit state or under a service check."""

    check: str
    state: str
    forces: tuple[float, float, float]
    limit: float = 0.0
    exponent: float = 0.0
    """Of the code's formula for both moments, where that decides."""


def _ring_of(outline: Outline, inset: float, pitch: float) -> Floats:
    """A bar in each corner of every ring, and others between them at no more than the pitch.

    Points are complex numbers, y + iz. Each corner moves inwards along the bisector of its two sides.
    """
    places = []
    for index, ring in enumerate(outline.rings):
        sides = (corners := ring @ (1, 1j)) - np.roll(corners, 1)
        sense = np.sign((corners.conj() * np.roll(corners, -1)).imag.sum()) * (-1 if index else 1)
        normals = sense * 1j * sides / np.abs(sides)
        inner = corners + inset * (normals + np.roll(normals, -1)) / (1 + (normals.conj() * np.roll(normals, -1)).real)
        for start, end in zip(inner, np.roll(inner, -1), strict=True):
            places += np.linspace(start, end, math.ceil(abs(end - start) / pitch - 1e-9), endpoint=False).tolist()
    return np.round(np.column_stack([np.real(places), np.imag(places)]), 1)


def _is_web_alone(catalogue: Catalogue, name: str, role: str) -> bool:
    """Whether a tee or an L is a beam's, or has a flange too thin for two layers of bars."""
    flange = catalogue.base(name).outline.strips.thickness[0]
    return (
        role in SPANNING_ROLES
        or catalogue.fitting(name, flange, catalogue.hoop_diameters[0], catalogue.diameters[0]) < 2
    )


def _every_option(catalogue: Catalogue, name: str, role: str, hoop: float) -> Iterator[Option]:
    outline, b, cover = catalogue.base(name).outline, catalogue.web(name), catalogue.cover(name)
    pitch = _IN_A_WALL if role == "wall" else _FARTHEST
    for size in catalogue.diameters:
        inset, one = cover + hoop + size / 2, bar_area(size)
        if outline.shape == "circle":
            for number in range(6, int(math.pi * (outline.h - 2 * inset) / (size + 25)) + 1, 2):
                yield Option({"ring": str(Bundle(number, size))}, number * one, number, (size, size))
        elif outline.shape == "rectangle" or (outline.shape != "polygon" and _is_web_alone(catalogue, name, role)):
            across, up = (
                range(max(math.ceil((side - 2 * inset) / pitch) + 1, 2), catalogue.fitting(name, side, hoop, size) + 1)
                for side in (b, outline.h)
            )
            for thin in sorted({size, catalogue.diameters[0]} if role == "wall" else {size}):
                for row, sides in ((row, number - 2) for row in across for number in up):
                    keys: Keys = {"top": str(Bundle(row, size)), "bottom": str(Bundle(row, size))}
                    keys |= {"sides": str(Bundle(sides, thin))} if sides else {}
                    yield Option(keys, 2 * (row * one + sides * bar_area(thin)), 2 * (row + sides), (thin, size))
        else:
            rings = (_ring_of(outline, inset + 0.1, each) for each in (pitch, *_CLOSER_PITCHES))
            for places in {len(ring): ring for ring in rings}.values():
                bars = [{"y": y + 0.0, "z": z + 0.0, "diameter": size} for y, z in places.tolist()]
                yield Option({"bars": bars}, len(bars) * one, len(bars), (size, size))


class Cage:
    """Members that get the same bars. `floor` is the least area, and `reason` the check behind it."""

    def __init__(
        self, fe_model: FEModel, catalogue: Catalogue, members: list[int], options: Options, is_bent: Bools
    ) -> None:
        """`is_bent` says in which planes it also takes the rules of a beam or a slab."""
        self._options = options
        self._catalogue, self.members, first = catalogue, members, fe_model.frame.members[members[0]]
        self.name, self.role, self._quarters = first.section.name, first.role, first.quarters
        self._is_space = fe_model.frame.is_space
        self.hoops = StirrupLayout(catalogue, first, np.zeros(1), is_bent=bool(is_bent.any()))
        self._bent_planes = np.flatnonzero(is_bent).tolist()
        zones = [zone for member in members for zone in fe_model.frame.members[member].zones]
        self.is_given = all("sides" in taken(zone.given) and "top" in taken(zone.given) for zone in zones)
        self._given = [bar.diameter for zone in zones for bar in getattr(zone.section, "bars", ()) if bar.diameter]
        self.floor, self.reason, self.compression = 0.0, "", 0.0
        self.demands: dict[Demand, None] = {}
        self.refused: list[Keys] = []
        self.option: Option | None = None
        self.chords = [0.0, 0.0]
        """The least area on each of the two faces that bending in each plane stretches."""
        self._chosen_for: tuple = ()
        self._too_weak: set[ConcreteSection] = set()

    def _ties(self, diameters: tuple[float, float]) -> list[Zone]:
        thickness = min(self._catalogue.base(self.name).extent or ())
        widest = 300 if self.role == "wall" else widest_ties(self._catalogue.frame.code, diameters[0], thickness)
        self.hoops.choose(1.0, min(widest, 0.75 * thickness), max(diameters[1] / 4, 6))
        return self.hoops.zones

    def section(self, option: Option) -> ConcreteSection | None:
        """With the ties that are chosen."""
        ties = {} if self.hoops.is_given else keys_of(self.hoops.zones[0].stirrups)
        return self._catalogue.section(self.name, option.keys | ties, self._quarters)

    def choose(self, preferred: set[float]) -> None:
        """The lightest that carries the demands and meets the detailing rules; else the heaviest that meets those."""
        hoops = self.hoops
        inputs = len(self.demands), len(self.refused), self.floor, self.compression, frozenset(preferred)
        inputs += (*self.chords, *hoops.floor, hoops.widest, hoops.legs, hoops.two_legs_count)
        if inputs != self._chosen_for:
            self._chosen_for = inputs
            self._choose(preferred)

    def _choose(self, preferred: set[float]) -> None:
        if self.is_given:
            self._ties((min(self._given, default=12.0), max(self._given, default=12.0)))
            return
        catalogue, ties, ranked = self._catalogue, {}, []
        for size in catalogue.diameters:
            for pair in {(size, size), (catalogue.diameters[0], size)}:
                ties[pair] = self._ties(pair), self.hoops.weight(), self.hoops.diameter
        most = catalogue.frame.code.steel_max * catalogue.base(self.name).area
        for hoop in sorted({hoop for *_, hoop in ties.values()}):
            for option in self._options(self.name, self.role, hoop):
                _, weight, own = ties[option.diameters]
                if own == hoop and option.area <= most:
                    new = len(set(option.diameters) - preferred)
                    ranked.append(
                        ((option.area + weight + _ANOTHER_BAR * option.number) * (1 + _ANOTHER_DIAMETER * new), option)
                    )
        options = [option for _, option in sorted(ranked, key=lambda pair: pair[0])]

        def built(option: Option) -> ConcreteSection | None:
            self.option, self.hoops.zones = option, ties[option.diameters][0]
            section = self.section(option)
            return section if section and self._is_detailed(section) else None

        heaviest = sorted(options, key=lambda each: -each.area)
        strongest = next((each for each in heaviest if built(each)), None)
        if strongest and (section := built(strongest)) and self.uses(section, _HOPELESS)[0] <= _HOPELESS:
            for option in (each for each in options if each.area >= self.floor and each.keys not in self.refused):
                self.option, self.hoops.zones = option, ties[option.diameters][0]
                if (section := self.section(option)) and section not in self._too_weak:
                    if self._lacks_a_chord(section) or self.uses(section)[0] > 1:
                        self._too_weak.add(section)
                    elif self._is_detailed(section):
                        return
            # The demands themselves shift a little with the bars, so a near miss is left for the check to judge.
            for size in catalogue.diameters:
                option = next((each for each in heaviest if each.diameters == (size, size) and built(each)), None)
                if (
                    option
                    and option.keys not in self.refused
                    and (own := built(option))
                    and self.uses(own, _NEAR_MISS)[0] < _NEAR_MISS
                ):
                    return
        if not (strongest and built(strongest)):
            self.option = next((each for each in options if built(each) or self.section(each)), None)

    def ask_for_a_chord(self, area: float, factor: float) -> bool:
        """Raises by a factor the faces that now have this area, if there are such."""
        section = self.section(self.option) if self.option else None
        for plane in (0, 1):
            if section and any(abs(view.tension_area - area) < 1e-6 for view in section.facing(plane).senses):
                self.chords[plane] = max(self.chords[plane], factor * area)
                return True
        return False

    def _lacks_a_chord(self, section: ConcreteSection) -> bool:
        asked = ((plane, area) for plane, area in enumerate(self.chords) if area)
        return any(view.tension_area < area for plane, area in asked for view in section.facing(plane).senses)

    def _is_detailed(self, section: ConcreteSection) -> bool:
        frame = self._catalogue.frame
        limits = [each for each in any_member(frame, section, self.role) if each.check == "bar_spacing"]
        if self.role not in SPANNING_ROLES:
            found = column_bars(frame.code, section, self.compression, self.role == "wall")
            limits += [each for each in found if not each.check.startswith("tie")]
        for plane in self._bent_planes:
            limits += [x for x in beam_bars(frame.code, section.facing(plane), (0, 1)) if x.check != "skin_steel"]
        return all(each.demand <= each.capacity * (1 + 1e-9) for each in limits)

    def uses(self, section: ConcreteSection, enough: float = 1.0) -> tuple[float, str]:
        """The highest use under the demands, and its check. Once it is sure to pass `enough`, it may be too low."""
        catalogue, worst = self._catalogue, (0.0, "")
        for state in dict.fromkeys(each.state for each in self.demands if not each.limit):
            if worst[0] > enough:
                break
            own = [each for each in self.demands if each.state == state and not each.limit]
            (n, my, mz), resistance = (
                np.array([each.forces for each in own]).T,
                catalogue.resistance(section, state=state),
            )
            use = bending(resistance.upright, n, my).utilisation
            if np.abs(mz).max() > 1e-9 and use.max() <= enough:
                other = bending(resistance.sideways, n, mz).utilisation
                is_open = np.minimum(use, other).max() > 1e-9 and np.hypot(use, other).max() < 1.1 * enough
                if (alpha := np.array([each.exponent for each in own])).any():
                    use = np.where(alpha > 0, use**alpha + other**alpha, np.maximum(use, other))
                else:
                    use = resistance.use(n, my, mz) if is_open and (use + other).max() > 1 else np.hypot(use, other)
            if self._is_space and not section.is_mirrored and use.max() <= enough:
                use = resistance.use(n, my, mz)
            worst = max(worst, (float(use.max()), own[use.argmax()].check))
        for demand in (each for each in self.demands if each.limit and worst[0] <= enough):
            service = BiaxialService(section, catalogue.frame.modular_ratio(section))
            n, my, mz = np.array([demand.forces]).T
            if demand.check.startswith("crack"):
                found = service.crack_width(catalogue.frame.code, n, my, mz, demand.limit, np.ones(1, dtype=bool))
            else:
                found = (service.steel_stress if demand.check == "steel_stress" else service.concrete_stress)(
                    n, my, mz, 1.0
                )
            worst = max(worst, (float(found.demand[0]) / demand.limit, demand.check))
        return worst


def cages_of(fe_model: FEModel, catalogue: Catalogue) -> list[Cage]:
    """One for each run from joint to joint, or for the runs of a group that have one section."""
    members, topology = fe_model.frame.members, fe_model.topology

    def kind(member: int) -> tuple[str, str, int]:
        return members[member].section.name, members[member].role, members[member].quarters

    chains = topology.chains(
        [index for index, member in enumerate(members) if is_designed(member) and not has_faces(member)],
        lambda node, a, b: (
            fe_model.columns.through_hinges[a] == fe_model.columns.through_hinges[b] and kind(a) == kind(b)
        ),
    )
    pools = pooled(fe_model, chains, lambda chain: kind(chain.members[0]))
    options = cache(lambda name, role, hoop: list(_every_option(catalogue, name, role, hoop)))
    groups = [[member for chain in pool for member in chain.members] for pool in pools]
    is_bent = also_bent(fe_model, [member.role for member in members])
    return [Cage(fe_model, catalogue, own, options, is_bent[:, own].max(axis=1)) for own in groups]
