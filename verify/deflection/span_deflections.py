"""The deflections of the spans under the quasi-permanent combinations, each state being its own analysis."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...analysis.cracking.law import ZetaLaw
from ...analysis.cracking.zeta import Interpolation
from ...analysis.envelopes.load_state import LoadState, full_state
from ...analysis.errors import EquilibriumError
from ...analysis.geometry.mesh import Points, joined
from ...analysis.geometry.polynomials import NODES, turning_points
from ...analysis.linear.elastic import ElasticLaw
from ...analysis.linear.response import Law, Response, stacked
from ...analysis.linear.stiffness import rigidity
from ...analysis.nonlinear.chosen_patterns import governing_states
from ...analysis.nonlinear.solver import NonlinearSolver
from ...analysis.progress import PROGRESS
from ...model.numerics import Floats, Ints, ratio
from ...model.phrases import STATE_NAMES, Phrase, listed
from .from_chord import ChordDeflection
from .spans import deflecting

_MOST_CONFIRMED, _FEW_CELLS = 40, 100
"""Chosen, to bound the time: the most spans that get a pattern of their own, and the most cells of a space frame
whose fully cracked state is first tried without rounding."""


class Sag(NamedTuple):
    """One state of the members under every pattern. The arrays have the worst of each cell of each span."""

    law: Law
    response: Response
    value: Floats
    """In mm, positive downwards."""
    t: Floats
    load_state: Ints


class SpanDeflections(ChordDeflection):
    """The states of one frame, each solved when it is first asked for."""

    def __init__(self, solver: NonlinearSolver) -> None:
        super().__init__(solver.fe_model, deflecting(solver.fe_model.load_path))
        self.solver = solver
        self._sags: dict[tuple[bool, Interpolation | None], Sag | EquilibriumError] = {}
        self._choose_patterns()

    def _choose_patterns(self) -> None:
        """Those that bend each span most, down and up, where its elastic envelope peaks.

        Where spans must share patterns, those that could decide the verdict are given their own afterwards.

        `parts` is the elastic deflection of each part of the load, [part, node of a place], and `goals` is its value at
        each peak, [part, sign and span].
        """
        linear = [
            self._fe_model.superposed(each, "gross", is_brief=True)
            for each in self._fe_model.in_states("quasi_permanent")
        ]
        influence_sets, source = [each.influence_sets[0] for each in linear], self._fe_model.parts("gross")
        parts = self.measure(source).reshape(len(self._fe_model.patterns.parts), -1)
        middle = np.array([each.factors[0] + each.switch_factors.sum(axis=0) / 2 for each in influence_sets]) @ parts
        half = np.array([np.abs(each.switch_factors).sum(axis=0) / 2 for each in influence_sets]) @ np.abs(parts)
        places, signs = [], np.repeat([1, -1], len(self.spans))
        for reach in ((sign * middle + half).max(axis=0) for sign in (1, -1)):
            places += [6 * low + reach[6 * low : 6 * high].argmax() for low, high in pairwise(self._first)]
        goals = signs * parts[:, places]
        self.load_states = [full_state(*pair) for pair in zip(linear, influence_sets, strict=True)]
        patterns, shortfall, _ = governing_states(
            linear,
            np.array([load_state.factors for load_state in self.load_states]) @ goals,
            lambda _: goals,
            lambda greatest: np.tile(greatest.reshape(2, -1).max(axis=0), 2),
            self.solver.most_for_deflections,
        )
        self.load_states += [load_state for _, load_state in patterns]
        reached = (np.array([load_state.factors for load_state in self.load_states]) @ goals).max(axis=0)
        self._shortfall = ratio(shortfall.reshape(2, -1), reached.reshape(2, -1).max(axis=0))
        if self._shortfall.any():
            with suppress(EquilibriumError):
                own = []
                for goal in self._deciding():
                    number = int((signs[goal] * middle[:, places[goal]] + half[:, places[goal]]).argmax())
                    switches = influence_sets[number].switch_factors
                    factors = influence_sets[number].factors[0] + (switches @ goals[:, goal] >= 0) @ switches
                    own.append(LoadState(linear[number].combination.name, factors))
                    self._shortfall.flat[goal] = 0.0
                self._add(own)

    @property
    def margin(self) -> float:
        """The most by which a deflection is raised for its own worst pattern, as a share."""
        return float(self._shortfall.max())

    def _deciding(self) -> Ints:
        """Of the spans downwards and then upwards, those whose own pattern could decide a check or the headline."""
        final = self.sag(True, "zeta")
        limits = np.array([self.limits(span).limit for span in self.spans])
        use = np.array([np.maximum.reduceat(sign * final.value, self._first[:-1]) / limits for sign in (1, -1)])
        is_near = (np.abs(use - 1) < 2 * self._shortfall) | (use >= use.max())
        found = np.flatnonzero(is_near & (self._shortfall > 0))
        return found[np.argsort(np.abs(use.flat[found] - 1), kind="stable")][:_MOST_CONFIRMED]

    def _add(self, load_states: list[LoadState]) -> None:
        if load_states:
            final = self.sag(True, "zeta")
            self.load_states += load_states
            del self._sags[True, "zeta"]
            response = stacked([final.response, self.solve(final.law, load_states).response])
            self._sags[True, "zeta"] = self.peaks(final.law, response, self.measure(response))

    def sag(self, long_term: bool, state: Interpolation | None) -> Sag:
        """`state` None is the gross concrete. Each is tried once, whether or not it has an equilibrium."""
        if (long_term, state) not in self._sags:
            try:
                self._sags[long_term, state] = self._sag(long_term, state)
            except EquilibriumError as error:
                self._sags[long_term, state] = error
        if isinstance(found := self._sags[long_term, state], EquilibriumError):
            raise found
        return found

    def _sag(self, long_term: bool, state: Interpolation | None) -> Sag:
        PROGRESS.info("Deflections: %s, %s term", state or "gross", "long" if long_term else "short")
        mesh, term = self._fe_model.mesh, self.solver.ages.final if long_term else self.solver.ages.short
        if state == "cracked" and mesh.structure.planes == 2:
            # Members with next to no moment sit on the jump of the shrinkage curvature, and a large frame has many.
            with suppress(EquilibriumError):
                if len(mesh) <= _FEW_CELLS:
                    return self.solve(self.solver.cracked_law(term, state), self.load_states)
            state = "rounded"
        law = self.solver.cracked_law(term, state) if state else ElasticLaw(mesh, rigidity(mesh, "gross", term.creep))
        return self.solve(law, self.load_states)

    def solve(self, law: Law, load_states: Sequence[LoadState]) -> Sag:
        """The deflections under one law, for `load_states` or for some of their loads."""
        response = self.solver.solve(law, load_states, 2 if self._fe_model.frame.analysis.order == 2 else 1)[0]
        return self.peaks(law, response, self.measure(response))

    def peaks(self, law: Law, response: Response, deflections: Floats, is_judged: bool = False) -> Sag:
        """Of some deflections or their increase, the greatest in each cell, or else the nearest to its limit.

        `deflections` is [pattern, place, 6]. The candidates are the six nodes and the turning points of each
        polynomial.
        """
        rows = deflections.reshape(-1, 6)
        peaks = Points(*turning_points(rows))
        points = joined(Points(np.repeat(np.arange(len(rows)), 6), np.tile(NODES, len(rows))), peaks)
        values = np.concatenate([rows.ravel(), self._exactly(law, response, rows, peaks)])
        load_state, place = np.divmod(points.cell, len(self.cell))
        values *= 1 + self._shortfall[(values < 0).astype(int), self.span[place]]
        order = np.lexsort((-np.abs(values) / (self.limit_factors(values, place) if is_judged else 1.0), place))
        best = order[np.diff(place[order], prepend=-1) > 0]
        return Sag(law, response, values[best], points.t[best], load_state[best])

    def limit_factors(self, values: Floats, places: Ints) -> Floats:
        """The factor on the limit of each of these deflections."""
        return np.where(values < 0, self.lift_factors[self.span[places]], 1.0)

    def _exactly(self, law: Law, response: Response, rows: Floats, points: Points) -> Floats:
        """The deflections at some points, with what the polynomials miss of a ζ curvature."""
        values = points.of(rows)
        if isinstance(law, ZetaLaw) and len(values):
            load_state, place = np.divmod(points.cell, len(self.cell))
            by_row = Points(load_state * len(law.mesh) + self.cell[place], points.t)
            values += 1e3 * (self._bow_down[:, place] * law.bow_error(response.n, response.moments, by_row)).sum(axis=0)
        return values

    def points(self, sag: Sag, places: Ints) -> Points:
        """The worst point of the mesh in each of these places."""
        return Points(self.cell[places], sag.t[places])

    def single_section(self, long_term: bool, span: int) -> float | None:
        """The elastic deflection scaled by the ζ curvature of the most sagging section, or of a cantilever's root."""
        gross, cracked, places = self.sag(False, None), self.sag(long_term, "zeta").law, self.places(span)
        peak, sign = self.worst(gross, places), -1 if self.spans[span].is_cantilever else 1
        state = gross.response.take(slice(gross.load_state[peak], gross.load_state[peak] + 1))
        m = state.m[0]
        row, t = turning_points(m[self.cell[places]])
        points = joined(
            Points(np.repeat(self.cell[places], 2), np.tile([0.0, 1.0], len(places))), Points(self.cell[places[row]], t)
        )
        point = points.take(np.argmax(sign * points.of(m), keepdims=True))
        elastic = float(point.of(m)[0] * self._fe_model.law("gross").rigidity.bending[0, 0, point.cell[0]])
        if not isinstance(cracked, ZetaLaw) or sign * elastic < 1e-12 or gross.value[peak] <= 0:
            return None
        return float(gross.value[peak] * cracked.curvature.at(point, state.n, state.moments).kappa[0, 0] / elastic)

    def worst(self, sag: Sag, places: Ints) -> int:
        """The one of these places that deflects most."""
        return int(places[np.abs(sag.value[places]).argmax()])

    def zeta(self, sag: Sag, load_state: int, points: Points) -> Floats:
        """ζ at points of the mesh."""
        if not isinstance(sag.law, ZetaLaw):
            return np.zeros(len(points.t))
        state = sag.response.take(slice(load_state, load_state + 1))
        return sag.law.curvature.at(points, state.n, state.moments).zeta * self._fe_model.mesh.flexible[points.cell]

    def support_moments(self, sag: Sag, span: int, load_state: int) -> list[float]:
        """At the two ends of a span, under one pattern."""
        places = self.places(span)
        moments, x = sag.response.m[load_state, self.cell[places]], self._x[places]
        return (np.round(moments.flat[[x.argmin(), x.argmax()]], 9) + 0.0).tolist()

    def profile(self, sag: Sag, span: int) -> dict[str, list[float]]:
        """Along a span, under its worst pattern."""
        places = self.places(span)
        peak = self.worst(sag, places)
        load_state = int(sag.load_state[peak])
        response = sag.response.take([load_state])
        inner = Points(np.repeat(places, 11), np.tile(np.linspace(0, 1, 11), len(places)))
        row, t = turning_points(response.m[0, self.cell[places]])
        points = joined(inner, Points(np.array([peak]), sag.t[peak : peak + 1]), Points(places[row], t))
        on_mesh = Points(self.cell[points.cell], points.t)
        deflection = self._exactly(sag.law, response, self.measure(response)[0], points)
        x, moment, zeta = (
            np.round(points.of(self._x), 10),
            on_mesh.of(response.m[0]),
            self.zeta(sag, load_state, on_mesh),
        )
        order = np.lexsort((self._x[points.cell].mean(axis=1), x))
        table = np.stack([x, moment, zeta, deflection])[:, order] + 0.0
        # A place stands twice only where the moment or ζ jumps.
        kept = (np.abs(np.diff(table[:3], prepend=-1.0)) > 1e-7).any(axis=0)
        return dict(zip(("x", "my", "zeta", "deflection"), table[:, kept].tolist(), strict=True))

    def assumptions(self) -> list[str]:
        """The methods behind the deflections."""
        frame = self._fe_model.frame
        final = zip(self._fe_model.mesh.sections, self.solver.ages.final.creep.tolist(), strict=True)
        sections = {section.name: (phi, section.shrinkage) for section, phi in final if phi or section.shrinkage}
        earlier = Phrase(
            "Cracks opened by the {} combinations, under any pattern, do not heal.",
            STATE_NAMES.get(frame.service.cracking),
        )
        notes: list[str] = [
            Phrase(
                "Deflections integrate κ = ζ·κII + (1 − ζ)·κI under the quasi-permanent combinations, with "
                "the moments that make those curvatures compatible. The long term takes Ecm/(1 + φ), β = 0.5 "
                "and shrinkage curvature."
            ),
            earlier if self._fe_model.in_states(frame.service.cracking) else Phrase("No earlier cracking is counted."),
            *(
                Phrase('Section "{}": φ = {:.2f}, εcs = {:.3f} ‰.', name, phi, 1e3 * strain)
                for name, (phi, strain) in sections.items()
            ),
        ]
        if frame.deflection.restrained_shrinkage:
            notes.append(
                Phrase("The cracking stress is fctm less the tension that the bars cause by restraining shrinkage.")
            )
        if frame.deflection.partitions_age is None:
            notes.append(
                Phrase("The model gives no [deflection] partitions_age, so no deflection after partitions is checked.")
            )
        else:
            ages = listed(
                Phrase("{} {:g}", case.name, age)
                for case, age in zip(frame.cases, self.solver.ages.arrival, strict=True)
                if case.reverses is None
            )
            notes.append(
                Phrase("Partitions arrive at {:g} days; the loads at: {}.", frame.deflection.partitions_age, ages)
            )
        if self.margin > 1e-9:
            notes.append(
                Phrase(
                    "Spans share patterns; deflections are raised by up to {:.1f} % for what their own worst "
                    "patterns would add.",
                    max(100 * self.margin, 0.1),
                )
            )
        return notes
