"""The bars on offer, how many fit, and the sections that they make. Sizes in mm."""

from collections.abc import Sequence
from functools import cache, cached_property, partial
from itertools import groupby
from typing import Any, NamedTuple

from ...model.document import Model
from ...model.file.sections import Bars
from ...model.frame import Element, Frame
from ...model.resolve.bars import DEFAULT_COVER, with_bars
from ...model.resolve.context import Context, Skip
from ...model.sections.placing import ROW_GAP
from ...model.sections.section import ConcreteSection, bar_area
from ..concrete.rules.biaxial import Resistance
from ..concrete.rules.detailing import least_gap
from ..concrete.rules.spacing import is_solid

Keys = dict[str, Any]
"""Bar keys as a model file has them."""
_EXACT = {"layers", "bars", "ring"}


class Bundle(NamedTuple):
    """Bars of one size."""

    number: int
    diameter: float

    @property
    def area(self) -> float:
        """Of them all."""
        return self.number * bar_area(self.diameter)

    def __str__(self) -> str:
        return f"{self.number}ø{self.diameter:g}"


def taken(given: frozenset[str]) -> frozenset[str]:
    """The keys that design must leave alone where these are given."""
    if "ring" in given or {"top", "bottom"} <= given:
        return given | {"top", "bottom", "sides", *_EXACT}
    return given | _EXACT if given & {"top", "bottom", *_EXACT} else given


def is_designed(member: Element) -> bool:
    """Whether it is of reinforced concrete, with a shape to put bars in."""
    return isinstance(member.section, ConcreteSection) and not member.section.is_plain


class Catalogue:
    """Sections are known by their names, and are not turned."""

    def __init__(self, model: Model, frame: Frame) -> None:
        self.frame, self._model = frame, model
        self.diameters = sorted(set(model.design.diameters))
        self.hoop_diameters = sorted(set(model.design.stirrup_diameters))
        self._sections: dict[str, ConcreteSection | None] = {}
        self.resistance = cache(partial(Resistance, code=frame.code))

    def base(self, name: str) -> ConcreteSection:
        """As the model has it."""
        section = self.frame.sections[name]
        if not isinstance(section, ConcreteSection):
            raise TypeError("bars were sought for a section that is not of concrete")
        return section

    def cover(self, name: str) -> float:
        """To the stirrups."""
        cover = self._model.sections[name].cover
        return DEFAULT_COVER if cover is None else cover

    def web(self, name: str) -> float:
        """The width that the stirrups surround."""
        outline = self.base(name).outline
        if outline.shape in ("tee", "L"):
            return outline.foot
        return (self.base(name).extent or (0.0, 0.0))[1]

    def fitting(self, name: str, width: float, hoop: float, diameter: float) -> int:
        """How many bars fit side by side in a width of concrete."""
        gap = max(diameter, least_gap(self.frame))
        return int((width - 2 * (self.cover(name) + hoop) + gap + 1e-9) // (diameter + gap))

    def most(self, name: str, hoop: float, diameter: float) -> int:
        """How many bars fit on one face: in up to three rows, within half the depth."""
        h, gap = self.base(name).outline.h, max(diameter, ROW_GAP, least_gap(self.frame))
        rows = min((h / 2 - self.cover(name) - hoop + gap / 2) // (diameter + gap), 2 if h < 600 else 3)
        return self.fitting(name, self.web(name), hoop, diameter) * max(int(rows), 1)

    def rows(self, name: str, hoop: float, bundles: Sequence[Bundle]) -> list[str]:
        """Bars on one face, in as few rows as they need. The first bundle takes the corners."""
        bars = [each.diameter for each in bundles for _ in range(each.number)]
        most = max(self.fitting(name, self.web(name), hoop, max(bars)), 1)
        cuts = list(range(0, len(bars), most))
        if len(cuts) > 1 and len(bars) - cuts[-1] == 1 and most > 2 and cuts[-1] > bundles[0].number:
            cuts[-1] -= 1
        return [
            " + ".join(str(Bundle(len(list(same)), size)) for size, same in groupby(bars[low:high]))
            for low, high in zip(cuts, [*cuts[1:], len(bars)], strict=True)
        ]

    def completed(self, name: str, keys: Keys) -> Keys:
        """With the top bars of a flanged section kept within its stirrups, unless it is a solid slab."""
        is_flanged = "top" in keys and self.base(name).outline.shape in ("tee", "L")
        return keys | {"over_web": True} if is_flanged and name not in self.solid_slabs else keys

    @cached_property
    def solid_slabs(self) -> set[str]:
        """The sections whose bars must be spread over their whole width, by EN 1992-1-1 §9.3.1.1."""
        slabs = {each.section for each in self.frame.members if each.role == "slab" and not self.frame.code.is_ntc}
        return {each.name for each in slabs if each.outline and is_solid(each.outline)}

    def section(self, name: str, keys: Keys, quarters: int = 0) -> ConcreteSection | None:
        """As a `[[reinforcement]]` entry with these keys would make it; None if the bars do not fit."""
        if (identity := repr((name, keys, quarters))) not in self._sections:
            own, context = self._model.sections[name], Context(self._model, self.frame.code, set())
            entries = [(name, own), (name, Bars(**self.completed(name, keys)))]
            try:
                self._sections[identity] = with_bars(context, self.base(name), own.cover, entries).turned(quarters)
            except Skip:
                self._sections[identity] = None
        return self._sections[identity]
