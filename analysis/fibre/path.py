"""Follows a fibre frame as its loads grow, up to the first state that it cannot pass.

Each step moves whichever translation moved most in the last, so it goes on where the load no longer rises. A step that
passes a limit is halved back and forth until it has found it.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from ..fibre_mesh.assembly import Reading
from ..opensees.fibre_frame import FibreFrame
from .strain_limits import StrainRatios, pace

End = Literal["strain_limit", "instability", "mechanism", "no_convergence", "ceiling"]
_MOST_STEPS, _MOST_CUTS = 400, 9
_USE_A_STEP, _LOAD_A_STEP, _PAST_YIELD = 0.12, 0.2, 0.02
_FOUND, _BALANCED, _SETTLED = 1e-4, 1e-4, 1e-6
_FLAT = 0.03
"""A frame whose stiffness has fallen to this share of the first is a mechanism."""


class Path(NamedTuple):
    """The stable states within every limit, in order. `at_full` is the one at multiplier 1, if it was asked for."""

    readings: list[Reading]
    end: End
    at_full: Reading | None

    @property
    def reached(self) -> float:
        """The greatest multiplier that was carried."""
        return self.readings[-1].multiplier if self.readings else 0.0


class Tracer:
    """`use` says how near a state is to the limits of its sections, which lie at 1."""

    def __init__(
        self, frame: FibreFrame, use: Callable[[Reading], StrainRatios], ceiling: float, wants_full: bool
    ) -> None:
        self._frame, self._use, self._ceiling, self._wants_full = frame, use, ceiling, wants_full
        self._readings: list[Reading] = []
        self._steered: list[tuple[int, int] | None] = []
        self._at_full: Reading | None = None
        self._assembly = frame.assembly
        self._now, self._force = frame.read(), float(np.abs(frame.assembly.loads).max())

    def _move(self, size: float, along: tuple[int, int] | None, cuts: int = 0) -> bool | None:
        """Whether the equilibrium that it reaches is stable; None if it reaches none."""
        force = self._force * (self._now.multiplier + size * (not along))
        if not self._frame.step(size, along, _SETTLED * force, max(cuts - 1, 0)):
            return None
        self._now = self._frame.read()
        return self._frame.is_stable(self._now) if self._assembly.balance(self._now)[1] < _BALANCED else None

    def _go(self, target: float, along: tuple[int, int] | None) -> bool | None:
        """To a multiplier or a translation, in as many parts as it takes."""
        share, cuts = 1.0, 0
        while cuts <= _MOST_CUTS:
            left = target - (self._now.displacements[along] if along else self._now.multiplier)
            if (is_stable := self._move(float(share * left), along, cuts + 2 * (not self._now.multiplier))) is None:
                share, cuts = share / 2, cuts + 1
            elif share == 1:
                return is_stable
            else:
                share = min(2 * share, 1.0)
        return None

    def _restart(self) -> None:
        self._frame = FibreFrame(self._assembly)
        self._now = self._frame.read()

    def _again(self, target: float, along: tuple[int, int]) -> bool | None:
        """To a translation from the start, where the way back from beyond a limit is not found."""
        self._restart()
        for reading, own in zip(self._readings, self._steered, strict=True):
            if self._go(reading.displacements[own] if own else reading.multiplier, own) is None:
                return None
        return self._go(target, along)

    def _keep(self, along: tuple[int, int] | None = None) -> None:
        self._readings.append(self._now)
        self._steered.append(along)
        over = self._now.multiplier - 1
        if self._wants_full and not self._at_full and over > -1e-12 and (over < 1e-12 or self._go(1.0, None)):
            self._at_full = self._now

    def trace(self, first: float) -> Path:
        """`first` is a multiplier at which the sections are still far from their limits."""
        end = self._start(min(first, self._ceiling)) or self._climb()
        return Path(self._readings, end, self._at_full)

    def _start(self, multiplier: float) -> End | None:
        is_stable = None
        for count in range(8):
            is_stable = self._move(multiplier - self._now.multiplier, None, _MOST_CUTS)
            if is_stable and pace(self._use(self._now)) < (0.9 if count else 0.3):
                return self._keep()
            multiplier /= 4
            self._restart()
        return "instability" if is_stable is False else "no_convergence"

    def _climb(self) -> End:
        readings, growth, cuts = self._readings, 1.0, 0
        moved, rise = readings[0].displacements[:, :3] * self._assembly.may_steer, readings[0].multiplier
        uses = self._use(readings[0])
        while len(readings) < _MOST_STEPS and cuts <= _MOST_CUTS:
            last, along = readings[-1], divmod(int(np.abs(moved).argmax()), 3)
            if last.multiplier >= self._ceiling - 1e-12:
                return "no_convergence" if self._wants_full and self._ceiling >= 1 and not self._at_full else "ceiling"
            if self._wants_full and not cuts and last.multiplier < 1 < last.multiplier + growth * rise:
                is_stable = self._move(1 - self._now.multiplier, None)
            else:
                target = last.displacements[along] + growth * moved[along]
                is_stable = self._move(float(target - self._now.displacements[along]), along, cuts)
            if is_stable is None:
                growth, cuts = growth / 3, cuts + 1
                continue
            if passed := self._passed(is_stable):
                return self._narrow(passed, along)
            moved = (self._now.displacements - last.displacements)[:, :3] * self._assembly.may_steer
            rise, before, uses, cuts = self._now.multiplier - last.multiplier, uses, self._use(self._now), 0
            growth = _growth(before, uses, rise / self._now.multiplier)
            self._keep(along)
        return "no_convergence"

    def _passed(self, is_stable: bool) -> End | None:
        if pace(self._use(self._now)) > 1:
            return "strain_limit"
        return (
            None
            if is_stable and self._now.multiplier >= self._readings[-1].multiplier * (1 - _FOUND)
            else "instability"
        )

    def _narrow(self, end: End, along: tuple[int, int]) -> End:
        over, beyond = self._now.multiplier, float(self._now.displacements[along])
        for _ in range(16):
            last = self._readings[-1]
            within = float(last.displacements[along])
            is_close = abs(beyond - within) < 0.01 * abs(within) and abs(over / last.multiplier - 1) < _FOUND
            middle, is_stable = (within + beyond) / 2, None
            for go in () if is_close else (self._go, self._again):
                if (is_stable := go(middle, along)) is not None and self._now.multiplier > 0:
                    break
            if is_stable is None:
                if abs(over / last.multiplier - 1) > 50 * _FOUND:
                    return "no_convergence"
                break
            if passed := self._passed(is_stable):
                end, beyond, over = passed, middle, self._now.multiplier
            else:
                self._keep(along)
        return "mechanism" if end == "strain_limit" and self._is_flat() else end

    def _is_flat(self) -> bool:
        first, last = self._readings[0], self._readings[-1]
        travel = [np.abs(last.displacements - each.displacements)[:, :3].max() for each in self._readings]
        before = max(index for index, own in enumerate(travel) if index == 0 or own > 0.02 * travel[0])
        rise = last.multiplier - self._readings[before].multiplier
        return bool(rise * np.abs(first.displacements[:, :3]).max() < _FLAT * first.multiplier * travel[before])


def _growth(before: StrainRatios, now: StrainRatios, rise: float) -> float:
    """The next step over the last. It ends soon after the next bars yield, since Newton's method strays beyond that."""
    rate = (now.yielding - before.yielding)[now.yielding < 1]
    to_yield = ((1 + _PAST_YIELD - now.yielding[now.yielding < 1]) / np.maximum(rate, 1e-9)).min(initial=np.inf)
    to_limit = _USE_A_STEP / max(pace(now) - pace(before), 1e-9)
    return float(min(2.0, to_yield, to_limit, max(_LOAD_A_STEP / max(rise, 1e-9), 2.0 * (pace(now) < 0.1))))
