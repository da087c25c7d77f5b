"""Follows a fibre frame as its loads grow, up to the first state that it cannot pass.

Each step moves whichever translation moved most in the last, so it goes on where the load no longer rises. A step that
passes a limit is halved back and forth until it has found it.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from ..fibre_mesh.assembly import EquilibriumPoint
from ..opensees.fibre_frame import FibreFrame
from .strain_limits import StrainRatios, governing_ratio

End = Literal["strain_limit", "instability", "mechanism", "no_convergence", "ceiling"]
_MOST_STEPS, _MOST_CUTS = 400, 9
"""Guards on the steps of a path, and on how often one step is shortened for want of convergence."""
_USE_A_STEP, _LOAD_A_STEP, _PAST_YIELD = 0.12, 0.2, 0.02
"""A step aims to add no more than these to the strain ratio and to the load, and to end this far past a yield.

Shorter steps converge more surely, and take longer.
"""
_FOUND, _BALANCED, _SETTLED = 1e-4, 1e-4, 1e-6
"""Relative tolerances: on the last multiplier, on our own check of equilibrium, and on OpenSees' residual."""
_FLAT = 0.03
"""A frame whose stiffness has fallen to this share of the first is a mechanism."""
_MOST_STARTS, _MOST_BISECTIONS = 8, 16
"""Guards on the tries at a first step, each a quarter of the last, and on the search for a limit."""
_FIRST_RATIO, _RETRIED_RATIO = 0.3, 0.9
"""The greatest strain ratio at which a first step is kept: at the first try, and at a later one."""
_CLOSE = 0.01
"""The search for a limit goes on until it also has the displacement to within this share."""
_ROUGHLY_FOUND = 50 * _FOUND
"""If that search stops converging, a multiplier that is known to within this share is accepted."""
_STRAYED = 10.0
"""A step that ends beyond this strain ratio may have jumped to another branch, from which no step leads back."""
_LAST_PART = 0.02
"""The final stiffness is the secant over at least this share of the whole displacement."""
_MOST_GROWTH = 2.0
"""A step is at most this many times the last."""
_FAR_FROM_LIMIT = 0.1
"""Under this strain ratio, steps grow whatever they add to the load."""


class Path(NamedTuple):
    """The stable states within every limit, in order. `at_full` is the one at multiplier 1, if it was asked for."""

    points: list[EquilibriumPoint]
    end: End
    at_full: EquilibriumPoint | None

    @property
    def reached(self) -> float:
        """The greatest multiplier that was carried."""
        return self.points[-1].multiplier if self.points else 0.0


class Tracer:
    """Traces the equilibrium path by displacement control. `use` gives a state's strain ratios, whose limit is 1."""

    def __init__(
        self, frame: FibreFrame, use: Callable[[EquilibriumPoint], StrainRatios], ceiling: float, wants_full: bool
    ) -> None:
        self._frame, self._use, self._ceiling, self._wants_full = frame, use, ceiling, wants_full
        self._points: list[EquilibriumPoint] = []
        self._steered: list[tuple[int, int] | None] = []
        self._at_full: EquilibriumPoint | None = None
        self._assembly = frame.assembly
        self._now, self._force = frame.read(), float(np.abs(frame.assembly.loads).max())

    def _move(self, size: float, along: tuple[int, int] | None, cuts: int = 0) -> bool | None:
        """Takes one step. Returns whether the equilibrium that it reaches is stable, or None if it reaches none."""
        force = self._force * (self._now.multiplier + size * (not along))
        if not self._frame.step(size, along, _SETTLED * force, max(cuts - 1, 0)):
            return None
        self._now = self._frame.read()
        return self._frame.is_stable(self._now) if self._assembly.balance(self._now)[1] < _BALANCED else None

    def _go(self, target: float, along: tuple[int, int] | None) -> bool | None:
        """Goes to a multiplier, or to a translation `along` a node and an axis, halving the steps that fail."""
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
        """Goes to a translation by replaying the path from the start, when there is no way back from beyond a limit."""
        self._restart()
        for point, own in zip(self._points, self._steered, strict=True):
            if self._go(point.displacements[own] if own else point.multiplier, own) is None:
                return None
        return self._go(target, along)

    def _keep(self, along: tuple[int, int] | None = None) -> None:
        self._points.append(self._now)
        self._steered.append(along)
        over = self._now.multiplier - 1
        if self._wants_full and not self._at_full and over > -1e-12 and (over < 1e-12 or self._go(1.0, None)):
            self._at_full = self._now

    def trace(self, first: float) -> Path:
        """Follows the path from `first`, a multiplier at which the sections are still far from their limits."""
        end = self._start(min(first, self._ceiling)) or self._advance()
        return Path(self._points, end, self._at_full)

    def _start(self, multiplier: float) -> End | None:
        """Takes the first step, by load control. Returns why the path ends if no step is small enough."""
        is_stable = None
        for count in range(_MOST_STARTS):
            is_stable = self._move(multiplier - self._now.multiplier, None, _MOST_CUTS)
            if is_stable and governing_ratio(self._use(self._now)) < (_RETRIED_RATIO if count else _FIRST_RATIO):
                return self._keep()
            multiplier /= 4
            self._restart()
        return "instability" if is_stable is False else "no_convergence"

    def _advance(self) -> End:
        """Takes adaptive steps until a limit is passed or the ceiling is reached."""
        points, growth, cuts = self._points, 1.0, 0
        moved, rise = points[0].displacements[:, :3] * self._assembly.may_steer, points[0].multiplier
        uses = self._use(points[0])
        while len(points) < _MOST_STEPS and cuts <= _MOST_CUTS:
            last, along = points[-1], divmod(int(np.abs(moved).argmax()), 3)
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
        if governing_ratio(self._use(self._now)) > 1:
            return "strain_limit"
        return (
            None if is_stable and self._now.multiplier >= self._points[-1].multiplier * (1 - _FOUND) else "instability"
        )

    def _narrow(self, end: End, along: tuple[int, int]) -> End:
        """Finds the limit by bisection on the controlling displacement."""
        over, beyond = self._now.multiplier, float(self._now.displacements[along])
        for _ in range(_MOST_BISECTIONS):
            last = self._points[-1]
            within = float(last.displacements[along])
            is_close = abs(beyond - within) < _CLOSE * abs(within) and abs(over / last.multiplier - 1) < _FOUND
            middle, is_stable = (within + beyond) / 2, None
            has_strayed = governing_ratio(self._use(self._now)) > _STRAYED
            for go in () if is_close else (self._again,) if has_strayed else (self._go, self._again):
                if (is_stable := go(middle, along)) is not None and self._now.multiplier > 0:
                    break
            if is_stable is None:
                if abs(over / last.multiplier - 1) > _ROUGHLY_FOUND:
                    return "no_convergence"
                break
            if passed := self._passed(is_stable):
                end, beyond, over = passed, middle, self._now.multiplier
            else:
                self._keep(along)
        return "mechanism" if end == "strain_limit" and self._is_flat() else end

    def _is_flat(self) -> bool:
        """Whether the path ends on a plateau, by its last secant stiffness against its first."""
        first, last = self._points[0], self._points[-1]
        travel = [np.abs(last.displacements - each.displacements)[:, :3].max() for each in self._points]
        before = max(index for index, own in enumerate(travel) if index == 0 or own > _LAST_PART * travel[0])
        rise = last.multiplier - self._points[before].multiplier
        return bool(rise * np.abs(first.displacements[:, :3]).max() < _FLAT * first.multiplier * travel[before])


def _growth(before: StrainRatios, now: StrainRatios, rise: float) -> float:
    """The size of the next step over that of the last.

    The step ends soon after the next bars yield, since Newton's method strays beyond that.
    """
    rate = (now.yielding - before.yielding)[now.yielding < 1]
    to_yield = ((1 + _PAST_YIELD - now.yielding[now.yielding < 1]) / np.maximum(rate, 1e-9)).min(initial=np.inf)
    to_limit = _USE_A_STEP / max(governing_ratio(now) - governing_ratio(before), 1e-9)
    by_load = max(_LOAD_A_STEP / max(rise, 1e-9), _MOST_GROWTH * (governing_ratio(now) < _FAR_FROM_LIMIT))
    return float(min(_MOST_GROWTH, to_yield, to_limit, by_load))
