"""Static equilibrium (EQU: NTC §2.6.1 and Tab. 2.6.I; EN 1990 §6.4.2 and Table A1.2(A)).

By reciprocity, the shape that the structure takes when a support sinks is the influence line of its reaction, and the
shape under a unit load on the soil is that of the settlement there. Each permanent load is favourable wherever it does
positive work on that shape and unfavourable elsewhere, however the members happen to be cut.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.frame import AnyLoad, PointLoad, Settlement
from ...model.numerics import Floats, gauss
from ..fe_model import FEModel
from ..geometry.mesh import Points
from ..geometry.polynomials import basis
from ..influences.linear import LinearInfluences
from ..linear.response import Response
from ..loads.loading import line_loads, loading_of, local_axes, nodal_loads, point_loads

_SETS_TIMES_CELLS = 30_000
"""Influence lines are solved in blocks of this size, which bounds the memory."""
_ROUND_OFF = 1e-6
"""An uplift under this share of the greatest effect is none."""
_GAUSS_POINTS = 12
"""In each cell. They are many because the work is cut off where it changes its sign, which leaves a kink."""


class Balance(NamedTuple):
    """The design effects that press a place down and that lift it, in the combination and the pattern that govern."""

    stabilising: float
    destabilising: float
    combination: str

    @property
    def lifts(self) -> bool:
        """Whether something must hold it down."""
        return self.destabilising > self.stabilising


class Overturning:
    """The static equilibrium of every support, and of every member on soil.

    `supports` has the balance of the vertical reaction at each node, in kN, and `soil` that of each member's
    settlement. Both are empty where the model gives its own combinations. Imposed deformations overturn nothing, and
    are left out.
    """

    def __init__(self, fe_model: FEModel) -> None:
        self._fe_model, frame, mesh = fe_model, fe_model.frame, fe_model.mesh
        self.supports: dict[int, Balance] = {}
        self.soil: dict[int, Balance] = {}
        if frame.combinations:
            return
        self._permanent = [index for index, case in enumerate(frame.cases) if case.kind in ("G1", "G2")]
        parts = fe_model.parts("gross")
        if fe_model.loading.is_imposed.any():
            parts = LinearInfluences(fe_model.law("gross"), fe_model.loading.split()[0]).perfect

        nodes = list(dict.fromkeys(hold.node for hold in fe_model.structure.holds if abs(hold.direction[2]) > 1e-9))
        missed = {case: each["reactions"][nodes, 2] for case, each in fe_model.remainders("gross").items()}
        found = self._balances([Settlement(node, 1.0) for node in nodes], parts.reactions[:, nodes, 2], missed)
        self.supports = dict(zip(nodes, found, strict=True))

        cells = np.flatnonzero(mesh.soil)
        lasts = np.intersect1d(cells, mesh.first[1:] - 1)
        cell, end = np.append(cells, lasts), np.repeat([0, 5], [len(cells), len(lasts)])
        places = list(zip(mesh.member[cell].tolist(), mesh.x[cell, end].tolist(), strict=True))
        found = self._balances(
            [PointLoad(*place, (0, 0, -1, 0, 0, 0)) for place in places], -parts.at("uz", Points(cell, end / 5)), {}
        )
        pairs = sorted(zip(places, found, strict=True), key=lambda pair: pair[1].destabilising - pair[1].stabilising)
        self.soil = dict(sorted({member: balance for (member, _), balance in pairs}.items()))

    def _balances(self, probes: list[AnyLoad], effects: Floats, missed: dict[int, Floats]) -> list[Balance]:
        """The balance at each place, by Müller-Breslau's principle.

        `probes` holds the action that gives each place's influence line, and `effects` is [part, place].
        `missed` has, by case, the uplift that the grouping of spans leaves out.
        """
        if not probes:
            return []
        fe_model, case, step = (
            self._fe_model,
            self._fe_model.patterns.case,
            max(_SETS_TIMES_CELLS // len(self._fe_model.mesh), 1),
        )
        law, mesh, frame = fe_model.law("gross"), fe_model.mesh, fe_model.frame
        shapes = (
            law.solve(loading_of(mesh, [[probe] for probe in probes[start : start + step]]), "linear").response(mesh)
            for start in range(0, len(probes), step)
        )
        down, up = np.concatenate([self._work(shape) for shape in shapes], axis=-1)
        # What is left of each case's whole effect is that of its couples.
        rest = (case == np.array(self._permanent, dtype=int)[:, None]) @ effects - down + up
        gammas = np.array([frame.code.equilibrium_gammas(frame.cases[k].kind) for k in self._permanent]).reshape(-1, 2)
        held, lifted = gammas[:, 0] @ (down + rest.clip(0)), gammas[:, 1] @ (up - rest.clip(max=0))

        combinations = fe_model.in_states("uls")
        # A variable load, or the reversal of one, is on or off: one of its two factors is zero.
        factors = np.array([(each.full + each.least)[case] for each in combinations]) * ~np.isin(case, self._permanent)
        variable = np.array([(-row[:, None] * effects).clip(0).sum(axis=0) for row in factors])
        for index in missed.keys() - set(self._permanent):
            variable += np.outer([abs(each.full[index] + each.least[index]) for each in combinations], missed[index])
        worst = variable.argmax(axis=0)
        lifted = lifted + variable.max(axis=0)
        lifted *= lifted > _ROUND_OFF * max(held.max(), lifted.max(), 1e-3)
        return [
            Balance(stabilising, destabilising, combinations[number].name)
            for stabilising, destabilising, number in zip(held.tolist(), lifted.tolist(), worst.tolist(), strict=True)
        ]

    @cached_property
    def _permanent_forces(self) -> list[tuple[Floats, Floats, Floats]]:
        """Of each permanent case: those at the Gauss points of the cells, at the cuts, and on the nodes."""
        mesh, cases = self._fe_model.mesh, [self._fe_model.frame.cases[index].loads for index in self._permanent]
        position, weight = gauss(_GAUSS_POINTS)
        lines = line_loads(mesh, cases) @ basis(position).T * weight * mesh.size[:, None]
        return list(zip(lines, point_loads(mesh, cases)[:, 0], nodal_loads(mesh, cases)[0, ..., :3], strict=True))

    def _work(self, shapes: Response) -> Floats:
        """The positive and the negative work of each permanent case's forces on some shapes: [sign, case, shape]."""
        mesh, cases = self._fe_model.mesh, self._permanent_forces
        sample = basis(gauss(_GAUSS_POINTS)[0]).T
        moved = np.stack([shapes.moved(axis[mesh.member]) for axis in local_axes(mesh.structure)], axis=1)
        spread, at_places = moved @ sample, np.concatenate([moved[..., 0], mesh.at_end(moved)], axis=-1)
        found = np.zeros((2, len(cases), len(moved)))
        for index, (lines, points, nodal) in enumerate(cases):
            works = [
                np.einsum("ack,sack->sck", lines, spread).reshape(len(moved), -1),
                np.einsum("ap,sap->sp", points, at_places),
                np.einsum("nk,snk->sn", nodal, shapes.displacements[..., :3]),
            ]
            found[:, index] = [(sign * np.hstack(works)).clip(0).sum(axis=1) for sign in (1, -1)]
        return found
