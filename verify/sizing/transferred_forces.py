"""The forces of one analysis, read on another mesh of the same frame. They hold while no stiffness follows the bars."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np

from ...analysis.envelopes.envelope import InfluenceSet
from ...analysis.fe_model import FEModel
from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.geometry.mesh import Mesh, Points
from ...analysis.geometry.polynomials import NODES
from ...analysis.linear.response import FIELDS, Response, raised
from ...analysis.nonlinear.solver import NonlinearSolver
from ...model.numerics import Bools, Floats, Ints


class _Places:
    """Finds points of the new mesh on the old one. Only those on the `wanted` members are found."""

    def __init__(self, old: Mesh, new: Mesh, wanted: Bools) -> None:
        self._old, self.new, self._wanted = old, new, wanted[new.member]
        # A cell lies within the old one that holds its middle, or overhangs it where nothing jumps.
        self._cell = old.at(new.member, new.xi.mean(axis=1)).cell
        self._nodes = self._last = self._found(new.nodes)

    def _found(self, points: Points) -> tuple[Points, Ints, Points]:
        kept = np.flatnonzero(self._wanted[points.cell])
        cell, x = self._cell[points.cell[kept]], self.new.position(points.take(kept))
        return points, kept, Points(cell, np.round((x - self._old.start[cell]) / self._old.size[cell], 12))

    def of(self, points: Points | None) -> tuple[int, Ints, Points]:
        """How many points there are, which of them are wanted, and where those were. None stands for the nodes."""
        if points is not None and points is not self._last[0]:
            self._last = self._found(points)
        asked, kept, found = self._nodes if points is None else self._last
        return len(asked.t), kept, found


class _Carried:
    """Stands for an influence set's `source`. It is zero on the members that are not wanted."""

    def __init__(self, source: Any, places: _Places) -> None:
        self._source, self._places, self.reactions = source, places, source.reactions
        self._swings: dict[tuple[str, bytes], Floats] = {}

    def __getattr__(self, name: str) -> Floats:
        if name not in FIELDS:
            raise AttributeError(name)
        return self.at(name, None).reshape(len(self.reactions), len(self._places.new), 6)

    def at(self, name: str, points: Points | None) -> Floats:
        count, kept, old = self._places.of(points)
        found = np.zeros((len(self.reactions), count))
        found[:, kept] = self._source.at(name, old)
        return found

    def several(self, names: Sequence[str], points: Points) -> Floats:
        count, kept, old = self._places.of(points)
        if len(kept) == count:
            return self._source.several(names, old)
        found = np.zeros((count, len(names), len(self.reactions)))
        found[kept] = self._source.several(names, old)
        return found

    def raised(self, name: str, weights: Floats, cells: Ints) -> Floats:
        values = self.at(name, Points(np.repeat(cells, 6), np.tile(NODES, len(cells))))
        return raised(values.reshape(len(values), len(cells), 6), weights)

    def swing(self, name: str, weights: Floats, points: Points | None = None) -> Floats:
        if points is None and (name, weights.tobytes()) in self._swings:
            return self._swings[name, weights.tobytes()]
        count, kept, old = self._places.of(points)
        found = np.zeros((2, count))
        found[:, kept] = self._source.swing(name, weights, old)
        return self._swings.setdefault((name, weights.tobytes()), found.reshape(2, -1, 6)) if points is None else found


def carried(analysis: FrameAnalysis, fe_model: FEModel, wanted: Bools) -> FrameAnalysis:
    """`analysis` on the mesh of `fe_model`, with forces on the `wanted` members alone. It solves no pattern whole."""
    places, sources = _Places(analysis.fe_model.mesh, fe_model.mesh, wanted), {}

    def response(old: Response) -> Response:
        own, names = (
            _Carried(old, places),
            (name for name in ("n", "t", "v", "m", "vy", "mz") if getattr(old, name).size),
        )
        return old._replace(**dict.fromkeys(FIELDS, old.n[:, :0]) | {name: getattr(own, name) for name in names})

    def influence_set(old: InfluenceSet) -> InfluenceSet:
        source: Any = sources.setdefault(id(old.source), _Carried(old.source, places))
        return old._replace(base=response(old.base), source=source, origin=None)

    other = copy(analysis)
    other.fe_model, other.solver = fe_model, NonlinearSolver(fe_model)
    other.envelopes = [
        each._replace(full=response(each.full), influence_sets=tuple(map(influence_set, each.influence_sets)))
        for each in analysis.envelopes
    ]
    return other
