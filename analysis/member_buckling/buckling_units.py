"""The parts of a structure that each have a critical load: runs in the plane of `my`, and segments sideways."""

from typing import Any

import numpy as np

from ...model.numerics import Bools, Floats, Ints, ratio
from ..geometry.mesh import Points
from ..linear.response import Response
from .critical_moment import STATIONS, Beam, critical_factor
from .restraints import Restraints
from .rigidities import Rigidities, rigidities

Y, Z, TORSIONAL, LATERAL = range(4)
"""The kinds: flexural buckling with `my` and with `mz`, torsional buckling, and lateral-torsional buckling."""
_EVEN = 0.96
"""Where the least compression is this share of the greatest, Euler's load is at most some 2 % low."""
_UPSIDE_DOWN = 0.1
"""A line whose tops point downwards by more than this sine, on average, sags under a negative `my`."""


class BucklingUnits:
    """The buckling units: each is one run or one unbraced segment, with one kind of buckling.

    `of` is [kind, element], and the other arrays are [unit]. A unit's demand is its greatest compression or, for
    `LATERAL`, its moment over the Mcr of a straight beam on forks. Its demand times its `flexibility` is 1/α by the
    closed form: Euler's load, or (GIt + π²·EIw/L²)/i0² for torsional buckling.
    """

    def __init__(self, restraints: Restraints) -> None:
        self.restraints = r = restraints
        self.fe_model = fe_model = r.fe_model
        frame, runs, count = fe_model.frame, fe_model.columns.runs, len(r.segments)
        self.rigidities: Any = _element_rigidities(restraints)
        """The fields of `Rigidities`, over the elements."""
        self.offset = np.cumsum([0, len(runs), count, count, count])
        self.of: Ints = np.array([fe_model.columns.of[r.member], *[r.segment] * 3]) + self.offset[:4, None]
        self.kind = np.repeat(np.arange(4), np.diff(self.offset))
        self.is_thin = np.array([each.section.has_own_checks for each in frame.members])[r.member]
        """Whether each element is of steel or timber, whose twist counts."""

        self.length: Any = np.bincount(self.of.ravel(), np.tile(r.length, 4))
        is_tip = [any(each.is_tip) for each in r.segments]
        self.is_free = np.array([run.is_free for run in runs] + is_tip * 3)
        self.is_straight = np.array([True] * len(runs) + [each.is_straight for each in r.segments] * 3)
        is_euler = r.is_isolated & self._is_evenly_compressed()
        self.is_isolated = np.concatenate([np.zeros(len(runs), dtype=bool), is_euler, is_euler, r.is_isolated])
        self._set_closed_forms()
        self.senses = self._senses()
        """For each plane and member, ±1: what makes a moment continuous along its line, and `my` sagging."""
        self.stations = self._stations()
        """The `STATIONS` of each segment in turn, from the root of a cantilever."""

    def _set_closed_forms(self) -> None:
        """Finds the critical load of each unit taken alone, and the straight beam that stands for each segment."""
        r, own, frame = self.restraints, self.rigidities, self.fe_model.frame
        self.ei = -self.largest(-np.array([own.ei_y, own.ei_z, own.ei_w, own.ei_z]), -np.inf)
        can_move = np.array([r.member >= 0, ~r.is_full, *[~r.is_full & self.is_thin] * 2])
        self.can_buckle = self.largest(1.0 * can_move) > 0
        self.geometric = self.length * (1 + self.is_free) * self.can_buckle
        """The buckling length of the closed form."""
        loads = ratio(np.pi**2 * self.ei, self.geometric**2, np.inf)
        gi_t = -self.greatest(-own.gi_t, -np.inf)
        polar, top, is_open = (self.greatest(each) for each in (own.polar, own.top, ~r.is_top))
        # With its top held, a section can only turn about that line.
        sideways, warped = loads[self.span(Z)], loads[self.span(TORSIONAL)]
        gi, arm, radius = (each[self.span(Z)] for each in (gi_t, top**2, polar))
        turning = (gi + warped + np.multiply(arm, sideways, out=0 * arm, where=arm > 0)) / (radius + arm)
        loads[self.span(Z)] = np.where(is_open[self.span(Z)], sideways, turning)
        loads = np.where(self.kind == TORSIONAL, np.where(is_open, (gi_t + loads) / polar, np.inf), loads)
        self.flexibility = np.where(self.kind == LATERAL, 1.0, 1 / loads) * self.can_buckle

        is_top_loaded, warping = frame.stability.load_height == "top", self.ei[self.span(TORSIONAL)]
        self.beams = [
            Beam(self.length[k], self.ei[k], gi_t[k], ei_w, top[k], self.is_free[k], not is_open[k], is_top_loaded)
            for k, ei_w in enumerate(warping, self.offset[LATERAL])
        ]

    def _is_evenly_compressed(self) -> Bools:
        """Whether each segment's compression is nearly constant along it, under every load that compresses it."""
        n, sizes = self.fe_model.parts("gross").swing("n", np.ones(len(self.fe_model.patterns.parts)))
        push = (sizes - n) / 2
        most, least = np.zeros(len(self.restraints.segments)), np.full(len(self.restraints.segments), np.inf)
        of_cell = self.restraints.segment[self.restraints.of_cell]
        np.maximum.at(most, of_cell, push.max(axis=1))
        np.minimum.at(least, of_cell, push.min(axis=1))
        return least >= _EVEN * most - 1e-6

    def span(self, kind: int) -> slice:
        """The units of one kind."""
        return slice(self.offset[kind], self.offset[kind + 1])

    def largest(self, values: Floats, least: float = 0.0) -> Floats:
        """From [kind, element, ...], for the first kinds, to the greatest in each unit: [unit, ...]."""
        found = np.full((len(self.kind), *values.shape[2:]), least)
        np.maximum.at(found, self.of[: len(values)], values)
        return found

    def greatest(self, values: Floats | Bools, least: float = 0.0) -> Floats:
        """From one value for each element to the greatest in each unit, of every kind."""
        return self.largest(np.tile(1.0 * values, (len(self.of), 1)), least)

    def peaks(self, fields: list[Floats]) -> Floats:
        """The greatest value in each unit, [unit, ...], from a field for each kind, [cell, point, ...]."""
        return self.largest(np.array([np.maximum.reduceat(f.max(axis=1), self.restraints.first[:-1]) for f in fields]))

    def diagrams(self, states: Response) -> Floats:
        """The sagging moments: [state, segment, station]."""
        sense = self.senses[0, self.fe_model.mesh.member[self.stations.cell]]
        return (self.stations.of(states.m) * sense).reshape(len(states.m), len(self.beams), -1)

    def demands(self, states: Response) -> Floats:
        """The demand on each unit: [state, unit]. Segments that closed forms cover get no lateral demand."""
        found = self.peaks([-np.moveaxis(states.n, 0, -1)] * 3).T
        diagrams = self.diagrams(states)
        for index in np.flatnonzero((self.can_buckle & ~self.is_isolated)[self.span(LATERAL)]):
            found[:, self.offset[LATERAL] + index] = 1 / critical_factor(self.beams[index], diagrams[:, index])
        return found * self.can_buckle

    def _senses(self) -> Floats:
        structure = self.fe_model.structure
        senses = np.ones((structure.planes, len(structure.length)))
        for line in self.restraints.lines:
            across = structure.across[:, list(line.members)]
            turns = np.where((across[:, 1:] * across[:, :-1]).sum(axis=-1) < 0, -1, 1).cumprod(axis=1)
            own = np.column_stack([np.ones(len(turns)), turns])
            own[0] *= -1 if own[0] @ across[0, :, 2] < -_UPSIDE_DOWN * len(line.members) else 1
            senses[:, list(line.members)] = own
        return senses

    def _stations(self) -> Points:
        r, mesh = self.restraints, self.fe_model.mesh
        low, high, is_backwards = np.array([(each.low, each.high, each.is_tip[0]) for each in r.segments]).T
        segment = r.segment[r.of_cell]
        place = 2 * segment[:, None] + (r.distance[:, [0, 5]] - low[segment, None]) / (high - low)[segment, None]
        wanted = (2 * np.arange(len(low))[:, None] + np.abs(is_backwards[:, None] - STATIONS)).ravel()
        order = place.min(axis=1).argsort()
        cell = order[np.clip(np.searchsorted(place.min(axis=1)[order], wanted, side="right") - 1, 0, len(mesh) - 1)]
        return Points(cell, np.clip((wanted - place[cell, 0]) / (place[cell, 1] - place[cell, 0]), 0, 1))


def _element_rigidities(r: Restraints) -> Any:
    """A record array of `Rigidities` over the elements. Under `reduced`, steel and timber take their factors."""
    frame = r.fe_model.frame
    known = {section: rigidities(section, frame.code) for section in {each.section for each in frame.members}}
    table = np.array(
        [known[each.section] for each in frame.members], dtype=[(key, float) for key in Rigidities._fields]
    )
    own: Any = table[r.member].view(np.recarray)
    if frame.analysis.stiffness == "reduced":
        factors = np.array([each.stiffness_factor if each.section.has_own_checks else 1.0 for each in frame.members])
        own.ei_y *= factors[r.member]
        own.ei_z *= factors[r.member] if r.is_space else 1.0
    return own
