"""The lightest longitudinal bars that cover what the beams need.

On one face a line has the same corner bars throughout, and extra bars over each support. On the other, each span has
its own corner bars and one set of extra bars. Weights are in mm²·m.
"""

import math
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, ratio
from ...model.sections.section import bar_area
from ..concrete.rules.bond import anchorage_length, is_poor_where_stretched
from .bays import Bay, Joint, Line, Stretch
from .catalogue import Bundle, Catalogue
from .steel_demand import fewest_bars
from .stirrups import STEP

_SHORT = 1e9
"""The weight that stands for giving none of the steel that is needed."""
_ANOTHER_DIAMETER, _ANOTHER_BAR = 0.015, 10.0
"""What a further size must save, as a share of all the steel; and the area (mm²) that handling a bar is worth."""
_ANOTHER_ROW = 0.2
"""Chosen: the share added to the cost of the extra bars for each further row. It trades weight for simple layouts."""
_MOST_DIAMETERS = 4
"""Chosen: the largest set of diameters that is tried, apart from all of them together."""
_FARTHEST = 0.9
"""Chosen: the bars over a support reach no more than this share of the span."""
_STUB = 0.3
"""Chosen: a bar that would stop within this distance (m) of the end runs on to it."""
_INTO_SUPPORTS = 0.25
"""The share of a span's steel that runs into its supports (EN 1992-1-1 §9.2.1.4)."""


class Options(NamedTuple):
    """Bundles as arrays. `size` numbers their diameters."""

    bundles: list[Bundle]
    number: Floats
    size: np.ndarray
    area: Floats

    @property
    def cost(self) -> Floats:
        """Of each metre."""
        return self.area + _ANOTHER_BAR * self.number


def _options(catalogue: Catalogue, counts: list[range]) -> Options:
    pairs = [(number, size) for size, numbers in enumerate(counts) for number in numbers]
    bundles = [Bundle(number, catalogue.diameters[size]) for number, size in pairs]
    number, size = np.array(pairs).T
    return Options(bundles, 1.0 * number, size, np.array([each.area for each in bundles]))


def _room(catalogue: Catalogue, bays: list[Bay]) -> tuple[list[int], list[int]]:
    """For each diameter, the bars that fit in one row, and on one face, of all these bays."""
    kinds = {(bay.section, bay.hoops.diameter) for bay in bays}
    row = [
        min(catalogue.fitting(name, catalogue.web(name), hoop, size) for name, hoop in kinds)
        for size in catalogue.diameters
    ]
    return row, [min(catalogue.most(name, hoop, size) for name, hoop in kinds) for size in catalogue.diameters]


def _both_options(catalogue: Catalogue, bays: list[Bay]) -> tuple[Options, Options, Floats]:
    """The corner bars; the extra ones, none first; and a factor on the cost of each pair, 0 if it does not fit."""
    row, face = _room(catalogue, bays)
    fewest = max(fewest_bars(catalogue, bay.section, bay.role, bay.hoops.corners, bay.hoops.diameter) for bay in bays)
    fewest = max(min(fewest, row[0]), 1)
    through = _options(catalogue, [range(fewest, max(most, fewest * (not size)) + 1) for size, most in enumerate(row)])
    extra = _options(catalogue, [range(int(size > 0), max(most - fewest, 0) + 1) for size, most in enumerate(face)])
    thickest = np.maximum(through.size[:, None], extra.size)
    most = catalogue.frame.code.steel_max * min(catalogue.base(bay.section).area for bay in bays)
    fits = (through.number[:, None] + extra.number <= np.array(face)[thickest]) & (
        through.number[:, None] <= np.array(row)[thickest]
    )
    fits &= through.area[:, None] + extra.area <= most
    # An odd number of each of two sizes cannot be laid symmetrically.
    fits &= (through.number[:, None] * extra.number % 2 == 0) | (through.size[:, None] == extra.size)
    fits[0, 0] = True
    return (
        through,
        extra,
        fits
        * (
            1
            + _ANOTHER_ROW
            * (np.ceil(ratio(through.number[:, None] + extra.number, 1.0 * np.array(row)[thickest], 1.0)) - 1)
        ),
    )


class _Curtailment:
    """For each pair of corner and extra bars on one face of a bay: how far short they fall, and where the extra run.

    Arrays are [corner bars, extra bars]. The extra bars run past each station that needs them by the shift, and by the
    share of their anchorage length that their stress there calls for.
    """

    def __init__(self, catalogue: Catalogue, bay: Bay, face: int, through: Options, extra: Options, own: Bools) -> None:
        code, section, wanted = catalogue.frame.code, catalogue.base(bay.section), bay.wanted(face)[:, own]
        ruling = np.where(extra.area > through.area[:, None], extra.size, through.size[:, None])
        total = through.area[:, None] + extra.area
        self.shortfall = np.maximum(wanted.max(axis=1, initial=0)[ruling] / total - 1 - 1e-9, 0)
        self.total = total

        is_poor = is_poor_where_stretched(section, code, face)
        lengths = np.array([anchorage_length(section, code, size, is_poor) for size in catalogue.diameters]) / 1e3
        self.anchorage = lengths[np.maximum(through.size[:, None], extra.size)]
        self.shift = _shift(catalogue, bay) + float(np.diff(bay.s).max()) * 0.7 + bay.margin
        self.start, self.end = np.full(total.shape, np.inf), np.full(total.shape, -np.inf)
        s, is_lacking = bay.s[own], wanted[through.size] > through.area[:, None]
        for row in np.flatnonzero(is_lacking.any(axis=1)).tolist():
            live = is_lacking[row]
            # Only the stations within an anchorage length of the outermost can set an end.
            live = live & ((s <= s[live][0] + lengths.max()) | (s >= s[live][-1] - lengths.max()))
            share = (wanted[:, live] - through.area[row])[ruling[row]] / np.maximum(extra.area, 1)[:, None]
            reach = self.shift + self.anchorage[row, :, None] * np.minimum(np.maximum(share, 0), 1)
            self.start[row], self.end[row] = (s[live] - reach).min(axis=1), (s[live] + reach).max(axis=1)


def _shift(catalogue: Catalogue, bay: Bay) -> float:
    """a_l in m, with the steepest struts that the chosen stirrups allow."""
    code, hoops = catalogue.frame.code, bay.hoops
    d = (catalogue.base(bay.section).outline.h - catalogue.cover(bay.section) - 12) / 1e3
    if not hoops.diameter:
        return d
    return 0.45 * code.cot_theta_max * d * (1.0 if hoops.is_given else max(hoops.use(), 1 / code.cot_theta_max))


def _up(length: Floats) -> Floats:
    return np.ceil(length / STEP - 1e-6) * STEP


class _Span:
    """The choices on the face that is stretched within a span. `cost` is [corner bars, extra bars]."""

    def __init__(self, catalogue: Catalogue, bay: Bay) -> None:
        self.bay, (through, extra, fits) = bay, _both_options(catalogue, [bay])
        cover = _Curtailment(catalogue, bay, bay.span_face, through, extra, bay.s >= 0)
        start, left = (-_up(-np.clip(each, 0, bay.length)) for each in (cover.start, bay.length - cover.end))
        self._start, self._end = start * (start > _STUB), bay.length - left * (left > _STUB)
        lack = _up(np.maximum(1.5 * cover.anchorage - (self._end - self._start), 0)) * (self._end > self._start)
        lack /= 1 + ((self._start > 0) & (self._end < bay.length))
        self._start, self._end = np.maximum(self._start - _up(lack), 0), np.minimum(self._end + _up(lack), bay.length)
        length = np.maximum(self._end - self._start, 0)
        cost = through.cost[:, None] * bay.length + extra.cost * length * fits + _SHORT * cover.shortfall
        fits = (
            (fits > 0) & ((length > 0) | (extra.number == 0)) & (through.area[:, None] >= _INTO_SUPPORTS * cover.total)
        )
        self.cost = np.where(fits, cost * len(bay.chains), np.inf) * (not bay.is_given[bay.span_face].all() or 1e-9)
        self.through, self.extra, count = through, extra, len(catalogue.diameters)
        table, allows = _by_size(_by_size(self.cost, extra, count).T, through, count)[:, :-1], _sets(count)[1]
        self.by_set = (table + allows[:, :, None] + allows[:, None, :-1]).min(axis=(1, 2))
        """The least cost with each set of diameters."""

    def apply(self, through: int, extra: int) -> None:
        bay, more = (
            self.bay,
            Stretch(self.extra.bundles[extra], self._start[through, extra], self._end[through, extra]),
        )
        bay.bars[bay.span_face][:] = [Stretch(self.through.bundles[through], 0.0, bay.length), *[more] * bool(extra)]


class _Supports:
    """The choices on the other face of a line. `costs` is [joint, corner bars, extra bars]."""

    def __init__(self, catalogue: Catalogue, line: Line) -> None:
        self._line, self._face = line, 1 - line.bays[0].span_face
        self.through, self.extra, fits = _both_options(catalogue, line.bays)
        self._reaches: dict[tuple[Bay, int], Floats] = {}
        self.costs = np.array([np.where(fits, self._cost(catalogue, joint, fits), np.inf) for joint in line.joints])
        open_ = [bay for bay in line.bays if not bay.is_given[self._face].all()]
        self.corner_cost = self.through.cost * (sum(bay.length * len(bay.chains) for bay in open_) or 1e-9)
        allows = _sets(count := len(catalogue.diameters))[1]
        table = _by_size(self.costs, self.extra, count).transpose(2, 0, 1)[:, None] + allows.T[..., None, None]
        self.by_set = (table.min(axis=0).sum(axis=1) + self.corner_cost + allows[:, self.through.size]).min(axis=1)

    def _cost(self, catalogue: Catalogue, joint: Joint, factor: Floats) -> Floats:
        cost = np.zeros((len(self.through.area), len(self.extra.area)))
        for bay, side in joint.ends:
            cover = _Curtailment(catalogue, bay, self._face, self.through, self.extra, _nearer(bay, self._face, side))
            reach = _up(np.maximum(bay.length - cover.start if side else cover.end, cover.anchorage + cover.shift))
            if bay.root == side:
                reach = np.where(reach > bay.length - _STUB, bay.length, reach)
            else:
                reach = np.minimum(reach, math.floor(_FARTHEST * bay.length / STEP) * STEP)
            self._reaches[bay, side] = reach
            cost += self.extra.cost * factor * reach * len(bay.chains) + _SHORT * cover.shortfall
        return cost

    def apply(self, through: int, extras: list[int]) -> None:
        for bay in self._line.bays:
            bay.bars[self._face][:] = [Stretch(self.through.bundles[through], 0.0, bay.length)]
        for joint, extra in zip(self._line.joints, extras, strict=True):
            for bay, side in joint.ends * bool(extra):
                reach = float(self._reaches[bay, side][through, extra])
                ends = (bay.length - reach, bay.length) if side else (0.0, reach)
                bay.bars[self._face].extend([Stretch(self.extra.bundles[extra], *ends)] * (reach > 0))


def _nearer(bay: Bay, face: int, side: int) -> Bools:
    """The stations that the bars from one end must cover: up to where the least is needed."""
    if bay.root is not None:
        return np.full(len(bay.s), bay.root == side)
    wanted, off = bay.wanted(face).min(axis=0), np.abs(bay.s / bay.length - 0.5)
    parting = bay.s[(ratio(wanted, wanted.max()) + 0.05 * off + 9 * (off > 0.3)).argmin()]
    return bay.s > parting if side else bay.s <= parting


def _by_size(cost: Floats, options: Options, count: int) -> Floats:
    """The least cost on the last axis for each diameter, and after those for no bars at all."""
    kinds = np.where(options.number > 0, options.size, count)
    return np.stack([cost[..., kinds == size].min(axis=-1, initial=np.inf) for size in range(count + 1)], axis=-1)


@cache
def _sets(count: int) -> tuple[list[tuple[int, ...]], Floats]:
    """The sets of diameters that a job may use; and for each, 0 or ∞ on every diameter and then on no bars at all."""
    sets = [sizes for number in range(_MOST_DIAMETERS) for sizes in combinations(range(count), number + 1)]
    sets.append(tuple(range(count)))
    return sets, np.array([np.where(np.isin(np.arange(count + 1), [*sizes, count]), 0.0, np.inf) for sizes in sets])


def _inputs(bay: Bay) -> tuple:
    """All that the choices of a bay hang on, and that a round may change."""
    hoops = bay.hoops
    areas = (each.tobytes() for each in (bay.need.area, bay.floor.area, hoops.shear, hoops.floor))
    return *areas, bay.margin, hoops.legs, tuple(hoops.zones)


class Layouts:
    """Keeps the costs of each span and each line for as long as what it needs stays the same."""

    def __init__(self, catalogue: Catalogue, lines: list[Line]) -> None:
        self._catalogue, self._lines = catalogue, lines
        self._inputs: dict[Bay, tuple] = {}
        self._spans: dict[Bay, _Span] = {}
        self._supports: dict[int, _Supports] = {}

    def choose(self, preferred: set[float]) -> None:
        """Sets the bars of every bay, from the few diameters that serve the whole job best."""
        catalogue, lines = self._catalogue, self._lines
        for number, line in enumerate(lines):
            changed = {bay: own for bay in line.bays if (own := _inputs(bay)) != self._inputs.get(bay)}
            self._inputs |= changed
            self._spans |= {bay: _Span(catalogue, bay) for bay in changed}
            self._supports |= {number: _Supports(catalogue, line)} if changed else {}
        _choose(catalogue, [*self._spans.values()], [*self._supports.values()], preferred)


def _choose(catalogue: Catalogue, spans: list[_Span], supports: list[_Supports], preferred: set[float]) -> None:
    """Takes the set of diameters with the least cost in all, and then the cheapest bars of that set in each place."""
    sets, allows = _sets(len(catalogue.diameters))
    new = np.isfinite(allows[:, :-1]) @ [1.0 * (size not in preferred) for size in catalogue.diameters]
    sizes = sets[
        (np.sum([each.by_set for each in (*spans, *supports)], axis=0) * (1 + _ANOTHER_DIAMETER * new)).argmin()
    ]

    def allowed(options: Options) -> Floats:
        return np.where(np.isin(options.size, sizes) | (options.number == 0), 0.0, np.inf)

    for span in spans:
        cost = span.cost + allowed(span.through)[:, None] + allowed(span.extra)
        span.apply(*map(int, np.unravel_index(cost.argmin(), cost.shape)))
    for line in supports:
        costs = line.costs + allowed(line.extra)
        through = int((line.corner_cost + allowed(line.through) + costs.min(axis=-1).sum(axis=0)).argmin())
        line.apply(through, costs[:, through].argmin(axis=-1).tolist())
    for bay in (span.bay for span in spans if span.bay.sides_floor or span.bay.fewest_sides):
        size, h = catalogue.diameters[sizes[0]], catalogue.base(bay.section).outline.h
        count = max(math.ceil(bay.sides_floor / bar_area(size) / 2), bay.fewest_sides)
        bay.sides = Bundle(min(count, int(h // 100)), size)
