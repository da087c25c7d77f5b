"""The collapse of each ultimate combination on fibre elements: its curve, its hinges, and what ends it."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from ...analysis.envelopes.load_effects import LoadEffects
from ...analysis.envelopes.load_state import LoadState, full_state
from ...analysis.fe_model import FEModel
from ...analysis.fibre.general_method import CREEP, METHOD, GeneralMethod, Trace
from ...analysis.linear.response import Response
from ...analysis.loads.combinations import LoadCombination
from ...analysis.loads.loading import Forces
from ...analysis.nonlinear.chosen_patterns import governing_states
from ...model.frame import DIRECTIONS
from ...model.sections.section import reinforced
from .shear import shear_use

_MOST_PATTERNS, _PATTERNS_TIMES_ELEMENTS = 12, 2400
"""Chosen, to bound the time: the most patterns that are run to collapse, and the most patterns times elements."""
_SAME_LOAD = 0.998
"""Chosen: a loss of convergence within this share of a collapse load is taken as that collapse."""


class NonlinearCollapse:
    """`assumptions` and `warnings` grow as combinations are analysed."""

    yields = staticmethod(reinforced)

    def __init__(self, fe_model: FEModel, is_mean: bool) -> None:
        self._fe_model, order = fe_model, 1 if fe_model.frame.analysis.order == 1 else 2
        self._general = cache(partial(GeneralMethod, fe_model, order=order, is_mean=is_mean))
        self.assumptions: list[str] = [*METHOD]
        self.warnings: list[str] = []

    def _load_states(self, combination: LoadCombination, elements: int) -> list[LoadState]:
        """Every load on, with each lean; then the patterns that bend the frame most while it is elastic."""
        fe_model, effects = self._fe_model, LoadEffects(self._fe_model.mesh)
        linear = fe_model.superposed(combination, "gross")
        load_states = [full_state(linear, influence_set) for influence_set in linear.influence_sets]
        most = min(_PATTERNS_TIMES_ELEMENTS // elements // fe_model.structure.planes**2, _MOST_PATTERNS)
        full = np.concatenate(
            [effects.measure(fe_model.parts("gross", t.imperfection).combined(t.factors[None])) for t in load_states]
        )
        patterns = governing_states([linear], full, effects.measure, effects.scale, most)[0]
        if not most:
            self.warnings.append("The frame is so large that only its full loads are tried, with the worse lean.")
        elif len(patterns) < sum(2 ** len(influence_set.rows) - 1 for influence_set in linear.influence_sets):
            self.assumptions.append("The patterns tried are those that give the greatest elastic forces.")
        return [*load_states[: None if most else 1], *(load_state for _, load_state in patterns)]

    def combination(self, combination: LoadCombination) -> dict[str, Any]:
        """Under its weakest pattern."""
        fe_model, general = self._fe_model, self._general(combination.state)
        traces = general.weakest(self._load_states(combination, len(general.division)))
        # A loss of convergence counts only where it comes below a collapse that was found.
        ended = [trace for trace in traces if trace.path.end != "ceiling"]
        trace = min(
            ended or traces,
            key=lambda each: each.path.reached / (_SAME_LOAD if each.path.end == "no_convergence" else 1),
        )
        path, points = trace.path, trace.path.points
        if any(each.creep.any() for each in traces):
            self.assumptions.append(CREEP)
        if trace.load_state.imperfection and fe_model.imperfections:
            self.assumptions.append(fe_model.imperfections.description())
        if path.end == "no_convergence":
            self.warnings.append(
                f"In {combination.name} the analysis stopped converging at {path.reached:.3f}. That much is carried "
                "under one pattern; the collapse load is not known."
            )
        sheared = [self._shear(each, combination.state) for each in traces if each.path.points]
        return {
            "state": combination.state,
            "loads": fe_model.patterns.describe(trace.load_state.factors),
            "multiplier": None if path.end in ("ceiling", "no_convergence") else path.reached,
            "reached": path.reached,
            "stopped_by": None if path.end == "ceiling" else path.end,
            "order": trace.assembly.order,
            "creep": float(trace.creep.max()),
            "critical": trace.critical(),
            "hinges": self._hinges(trace) if points else [],
            "curve": self._curve(trace) if points else None,
            "shear": min(
                sheared,
                key=lambda own: (own["multiplier"] if own["governs"] else np.inf, -own["utilisation"]),
                default=None,
            ),
        }

    def _hinges(self, trace: Trace) -> list[dict[str, Any]]:
        """The most strained section of each stretch that yields, in the order in which they started to."""
        division, points = trace.assembly.division, trace.path.points
        strains = np.array([trace.uses(point).yielding.ravel() for point in points])
        multipliers = np.array([point.multiplier for point in points])
        yielded, member = np.flatnonzero(strains[-1] >= 1), np.repeat(division.member, 2)
        step = (strains[:, yielded] >= 1).argmax(axis=0)
        # Strains leap once bars yield, so the load is found from the state before.
        before = multipliers[np.maximum(step - 1, 0)] / strains[np.maximum(step - 1, 0), yielded].clip(1e-9)
        loads, forces = np.minimum(before, multipliers[step]), points[-1].forces
        is_new = (np.diff(yielded) > 1) | (np.diff(member[yielded]) != 0)
        hinges = []
        for own in np.split(np.arange(len(yielded)), np.flatnonzero(is_new) + 1) if len(yielded) else []:
            element, end = divmod(int(yielded[own[strains[-1, yielded[own]].argmax()]]), 2)
            moments = dict(zip(("my", "mz"), forces[element, 1 + end : 5 : 2].tolist(), strict=False))
            hinges.append(
                trace.place(element, end)
                | {"multiplier": float(loads[own].min()), "n": float(forces[element, 0]), **moments}
                | {"strain_over_yield": float(strains[-1, 2 * element + end])}
            )
        return sorted(hinges, key=lambda hinge: round(hinge["multiplier"], 6))

    def _curve(self, trace: Trace) -> dict[str, Any]:
        """Of the place that moves most on the way to collapse."""
        points, ends = trace.path.points, trace.assembly.ends
        moved = np.array([point.displacements[:, :3] for point in points])
        late = moved[-1] - moved[len(moved) // 2] * (len(moved) > 2)
        element, end, axis = np.unravel_index(np.abs(late[ends]).argmax(), (len(ends), 2, 3))
        return trace.place(int(element), int(end)) | {
            "direction": DIRECTIONS[axis],
            "multiplier": [0.0, *(point.multiplier for point in points)],
            "displacement": [0.0, *(1e3 * moved[:, ends[element, end], axis]).tolist()],
        }

    def _shear(self, trace: Trace, state: str) -> dict[str, Any]:
        """At the last state; and if it fails there, the multiplier at which it first does."""
        points = trace.path.points

        def use(step: float) -> dict[str, Any]:
            """Forces run straight from one state to the next. Step 0 has no load."""
            after = math.ceil(step)
            own = states(after).combined(np.array([[1 - after + step]]))
            if after > max(step, 1):
                own = Response(*map(np.add, own, states(after - 1).combined(np.array([[after - step]]))))
            v = np.stack([own.v, own.vy], axis=1) if own.t.size else own.v[:, None]
            return shear_use(self._fe_model.mesh, Forces(own.n, own.t, v, own.moments), state)

        states = cache(lambda step: trace.assembly.response(points[step - 1]))
        if (last := use(len(points)))["utilisation"] <= 1:
            return last | {"governs": False, "multiplier": None}
        high = next(step for step in range(1, len(points) + 1) if use(step)["utilisation"] > 1)
        low = high - 1
        while high - low > 1e-4 * high > 1e-12:
            low, high = (low, middle) if use(middle := (low + high) / 2)["utilisation"] > 1 else (middle, high)
        load = float(np.interp(low, range(len(points) + 1), [0, *(each.multiplier for each in points)]))
        return use(high) | {"utilisation": last["utilisation"], "governs": True, "multiplier": load}
