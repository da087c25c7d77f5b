"""Chooses the lightest steel profile of each family, and the smallest timber, with which a model passes."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...analysis.errors import EquilibriumError
from ...analysis.progress import PROGRESS
from ...model.document import Model
from ...model.resolve import resolve
from ...model.sections.section import CrossSection
from ...model.steel.catalogue import family_of
from ...model.steel.section import SteelSection
from ...model.timber.section import TimberSection
from ..engine.rows import Row
from ..steel.material import obstacle
from ..verdict import Verdict
from .draft import Drafts

Sizes = dict[str, dict[str, Any]]
_MOST_ROUNDS, _PATIENCE = 60, 16
"""Chosen, to bound the time: the rounds of growing, and the failures in a row that end the trimming of a long
family."""
_DEEPEST, _WIDER = 2400, 2
"""Chosen: the greatest depth of glulam (mm), and how many wider sections are tried."""
_NOT_BY_SIZE = ("precamber",)
_FLOOR = ("vibration", "point_deflection", "impulse_velocity")
_SHARED = (
    "drift",
    "total_drift",
    "drift_seismic",
    "second_order",
    "seismic_second_order",
    "deflection",
    *_FLOOR,
    "bearing",
)
"""The checks that other members than the one named can mend."""
_SAME_WEIGHT = 0.97
"""Chosen: a profile is dropped if one with over this share of its area is as good. That trades a little choice for
fewer checks."""
_UNSTABLE = 4.0
"""Chosen: the utilisation that every section is taken to have where there is no equilibrium."""


class Size(NamedTuple):
    """The keys that give it, its area, and what it is judged by: its moduli and its second moments."""

    keys: dict[str, Any]
    area: float
    merits: tuple[float, ...]


def _profiles(section: SteelSection) -> list[Size]:
    """Without those that a lighter one of the family matches in every way."""
    own, found = section.profile, []
    for each in sorted(family_of(own.family, own.is_cold), key=lambda each: each.area):
        size = Size({"profile": each.name}, each.area, (*each.w_pl, *each.inertia))
        is_beaten = any(
            other.area > _SAME_WEIGHT * size.area and np.less_equal(size.merits, other.merits).all() for other in found
        )
        if not (is_beaten or obstacle(replace(section, profile=each, is_open=False))):
            found.append(size)
    return found


def _timbers(section: TimberSection) -> list[Size]:
    """Its own width and some wider ones, with depths up to ten times the width."""
    step, (_, b) = 40 if section.material.is_glulam else 20, section.extent
    if section.outline.shape == "circle":
        return [Size({"d": d}, 0.785 * d**2, (d**3, d**4)) for d in range(80, 601, 20)]
    most = _DEEPEST if section.material.is_glulam else 400
    return [
        Size({"b": round(width) if width % 1 == 0 else width, "h": h}, width * h, (width * h**2, width * h**3))
        for width in (b + 40 * k for k in range(1 + _WIDER))
        for h in range(2 * step, int(min(10 * width, most)) + 1, step)
    ]


def _is_breach(row: Row) -> bool:
    """A timber floor that is too light to be checked is made stiff enough to be."""
    return row.status == "fail" or (row.check in _FLOOR and row.status == "not_checked" and (row.utilisation or 0) > 1)


def is_sized(section: CrossSection) -> bool:
    """Whether `design` can choose its size."""
    return isinstance(section, TimberSection) or (
        isinstance(section, SteelSection) and section.profile.kind != "welded"
    )


def with_sizes(model: Model, sizes: Sizes) -> Model:
    """The model with these keys in its sections."""
    sections = {name: entry | sizes.get(name, {}) for name, entry in model.to_dict()["sections"].items()}
    return model.model_copy(update={"sections": sections}) if sizes else model


class Sizer:
    """`model` has the `sizes` that were found, and `verdict` is its check. `breaches` is empty if they pass."""

    def __init__(self, model: Model, drafts: Drafts) -> None:
        self._given, self._drafts, frame = model, drafts, resolve(model)
        drafts.begin()
        self._of = {each.name: each.section.name for each in frame.members if each.section.has_own_checks}
        self._options = {
            name: _profiles(own) if isinstance(own, SteelSection) else _timbers(own)
            for name in dict.fromkeys(self._of.values())
            if name not in model.design.keep and is_sized(own := frame.sections[name])
            if isinstance(own, SteelSection | TimberSection)
        }
        self._tried: dict[tuple[int, ...], Verdict | EquilibriumError] = {}
        chosen = self._grown(dict.fromkeys(self._options, 0))
        if not self._breaches(self._verdict(chosen)):
            chosen = self._trimmed(chosen)
        self.model, self.verdict = self._model(chosen), self._verdict(chosen)
        self.sizes, self.breaches = self._sizes(chosen), self._breaches(self.verdict)
        drafts.begin()
        drafts.offer(self.breaches, sections=self.sizes)

    def _sizes(self, chosen: dict[str, int]) -> Sizes:
        return {name: self._options[name][index].keys for name, index in chosen.items()}

    def _model(self, chosen: dict[str, int]) -> Model:
        return with_sizes(self._given, self._sizes(chosen))

    def _verdict(self, chosen: dict[str, int]) -> Verdict:
        if (key := tuple(chosen.values())) not in self._tried:
            PROGRESS.info("Trying sizes, round %d", len(self._tried) + 1)
            try:
                self._tried[key] = verdict = Verdict(self._model(chosen))
                self._drafts.offer(self._breaches(verdict), sections=self._sizes(chosen))
            except EquilibriumError as error:
                self._tried[key] = error
        if isinstance(found := self._tried[key], EquilibriumError):
            raise found
        return found

    def _breaches(self, verdict: Verdict) -> list[Row]:
        """The failures of steel and timber; and those of the whole frame, if it has nothing else."""
        is_alone = len(self._of) == len({row.member for row in verdict.checks} - {None} | set(self._of))
        rows = [row for row in verdict.checks if row.member in self._of or (row.member is None and is_alone)]
        return sorted(filter(_is_breach, rows), key=lambda row: -(row.utilisation or 0))

    def _grown(self, chosen: dict[str, int]) -> dict[str, int]:
        """Raises the sections that fail, each by less than it seems to need."""
        for _ in range(_MOST_ROUNDS):
            uses = dict.fromkeys(chosen, _UNSTABLE)
            with suppress(EquilibriumError):
                rows = [row for row in self._breaches(self._verdict(chosen)) if row.check not in _NOT_BY_SIZE]
                uses = {}
                for row in reversed(rows):
                    own = self._of.get(row.member or "")
                    is_stuck = own not in chosen or chosen[own] + 1 == len(self._options[own])
                    is_shared = row.check in _SHARED and (is_stuck or row.check.endswith(("drift", "bearing")))
                    uses |= dict.fromkeys(chosen if is_shared else [own] * (not is_stuck), row.utilisation or 1.0)
            raised = chosen | {name: self._next(name, chosen[name], use) for name, use in uses.items()}
            if raised == chosen:
                break
            chosen = raised
        return chosen

    def _next(self, name: str, index: int, use: float) -> int:
        options = self._options[name]
        wanted = options[index].merits[0] * min(use, 20) ** 0.5
        return next((k for k in range(index + 1, len(options)) if options[k].merits[0] >= wanted), len(options) - 1)

    def _passes(self, chosen: dict[str, int]) -> bool:
        with suppress(EquilibriumError):
            return not self._breaches(self._verdict(chosen))
        return False

    def _trimmed(self, chosen: dict[str, int]) -> dict[str, int]:
        """Lowers one section at a time, until a few sizes in a row fail."""
        before = None
        while chosen != before:
            before = chosen
            for name in chosen:
                misses, is_ordered = 0, len(self._options[name]) < 30 or "profile" not in self._options[name][0].keys
                for index in range(chosen[name] - 1, -1, -1):
                    if self._passes(trial := chosen | {name: index}):
                        chosen, misses = trial, 0
                    elif (misses := misses + 1) == (1 if is_ordered else _PATIENCE):
                        break
        return chosen
