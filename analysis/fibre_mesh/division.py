"""Cuts the members into short elements, each with a section at both ends, and moves loads and forces across.

Where the moment has a kink or the bars change, a section stands for half the member's depth on either side, however
short the elements are. That fixes the length of a plastic hinge, and with it the rotation that it can give.
"""

import math

import numpy as np

from ...model.errors import ModelError, Problem
from ...model.frame import SAME_PLACE, LineLoad, NodeLoad
from ...model.numerics import Floats, ratio
from ..fe_model import FEModel
from ..geometry.mesh import Points
from ..linear.response import Response
from ..loads.loading import Loading

MOST_ELEMENTS = 20_000
"""A larger model is refused, since every step reads each element from OpenSees in a call of its own."""
_UNDER_LOAD, _SLENDER, _STOCKY = 24, 16, 8
"""The elements in a run that is loaded across, in a slender one, and in any other. More are closer and slower."""
_NEAR_ENDS = (0.01, 0.99)
"""The extra cuts, as shares of its length, in a run whose axial force varies."""
_APART = 1e-3
"""Kinks closer than this share of their run are one."""
_SLENDERNESS = 10
"""A run is slender if it is longer than so many depths."""
_LEAST_WEIGHT = 0.02
"""Every section stands for at least this share of its element, so that no integration weight is zero."""


def _edges(fe_model: FEModel, position: Floats) -> list[list[float]]:
    """For each run, from 0 to 1: the ends and the middle of each load that covers only part of a member."""
    found: list[set[float]] = [set() for _ in fe_model.columns.runs]
    for load in (load for case in fe_model.frame.cases for load in case.loads if isinstance(load, LineLoad)):
        if load.end - load.start < (length := fe_model.structure.length[load.member]) - SAME_PLACE:
            shares = np.linspace(load.start, load.end, 3) / length
            found[fe_model.columns.of[load.member]].update(
                fe_model.mesh.at(np.full(3, load.member), shares).of(position)
            )
    return [sorted(each) for each in found]


def _places(kinks: Floats, forced: Floats, size: float) -> Floats:
    """The ends of the elements along a run: the kinks and the forced cuts, with equal steps of up to `size` between."""
    stops = np.unique(np.round([*kinks, *forced], 8))
    counts = np.maximum(np.ceil(np.diff(stops) / size - 1e-6), 1).astype(int)
    return np.concatenate([*map(np.linspace, stops, stops[1:], counts, [False] * len(counts)), stops[-1:]])


def _weights(places: Floats, kinks: Floats, depth: float) -> Floats:
    """The integration weights, [element, end]: the length that the section at each end stands for."""
    middle, sizes = (places[1:] + places[:-1]) / 2, np.diff(places)
    after = np.searchsorted(kinks, middle)
    low, high = kinks[after - 1], kinks[after]
    reach = np.minimum(depth, high - low) / 2
    # What lies beyond the reach of a kink is set a little further out, which keeps the elastic flexibility right.
    whole = np.minimum(4 * reach, (high - low) / 2)
    empty = np.minimum(ratio(whole * reach, whole - reach), (whole + reach) / 2)
    near = np.minimum(middle - low, high - middle)
    covered = np.where(near < whole, reach + (whole - reach) * ratio(near - empty, whole - empty).clip(0), near)
    bounds = np.where(middle - low < high - middle, low + covered, high - covered)
    shared = (bounds[1:] + bounds[:-1]) / 2
    inner = np.where(np.diff(after) > 0, places[1:-1], shared)
    weights = np.column_stack([bounds - np.append(places[0], inner), np.append(inner, places[-1]) - bounds])
    return np.maximum(weights, _LEAST_WEIGHT * sizes[:, None])


class FibreMesh:
    """Elements are in order along each member; `first` holds each member's first, and then their number.

    `x`, `cell` and `weights` are [element, end]. `fineness` multiplies the number of elements. Unless it
    `is_hinged`, each section stands for half of its element.
    """

    def __init__(self, fe_model: FEModel, fineness: float = 1.0, is_hinged: bool = True) -> None:
        self.mesh = mesh = fe_model.mesh
        structure, (x, weights) = fe_model.structure, self._divided(fe_model, fineness, is_hinged)
        counts = [len(x[member]) for member in range(len(x))]
        if sum(counts) > MOST_ELEMENTS:
            advice = f"would make {sum(counts)} fibre elements, and the most is {MOST_ELEMENTS}. Analyse a part."
            raise ModelError([Problem("members", advice)])
        self.first, self.member = np.append(0, np.cumsum(counts)), np.repeat(np.arange(len(x)), counts)
        self.x, self.weights = (np.vstack([part[member] for member in range(len(x))]) for part in (x, weights))
        self.size, length = np.diff(self.x)[:, 0], structure.length[self.member, None]
        inside = mesh.at(np.repeat(self.member, 2), ((self.x + np.array([1, -1]) * SAME_PLACE) / length).ravel()).cell
        self.cell = inside.reshape(-1, 2)
        self.points = Points(inside, np.clip((self.x.ravel() - mesh.start[inside]) / mesh.size[inside], 0, 1))
        self.middle = mesh.at(self.member, self.x.mean(axis=1) / length[:, 0]).cell
        """The cell that gives each element its section."""

    def __len__(self) -> int:
        return len(self.size)

    def _divided(
        self, fe_model: FEModel, fineness: float, is_hinged: bool
    ) -> tuple[dict[int, Floats], dict[int, Floats]]:
        """Cuts each run as a whole. Returns, by member, the ends of its elements and their integration weights."""
        mesh = fe_model.mesh
        structure, runs = fe_model.structure, fe_model.columns.runs
        position, sense = fe_model.columns.along(mesh)
        is_loaded, kinks = (
            mesh.largest(np.abs(fe_model.loading.local.m).max(axis=(0, 1))) > 0,
            self._kinks(fe_model, position),
        )
        is_pushed = mesh.largest(np.abs(fe_model.loading.local.n).max(axis=0)) > 0
        edges, x, weights = _edges(fe_model, position), {}, {}
        for number, (run, marks) in enumerate(zip(runs, kinks, strict=True)):
            members = list(run.chain.members)
            section = fe_model.frame.members[members[0]].section
            sides = np.array(section.extent or (math.sqrt(12 * section.iy / section.area),))[: structure.planes] / 1e3
            depth = float(sides[0] if structure.held[members[0]] else sides.min())
            count = (
                _UNDER_LOAD if is_loaded[members].any() else _SLENDER if run.length > _SLENDERNESS * depth else _STOCKY
            )
            stops = np.append(0, structure.length[members].cumsum())
            is_near = np.abs(marks[:, None] * run.length - stops) <= _APART * run.length
            own = np.sort(np.append(marks[~is_near.any(axis=1)] * run.length, stops[is_near.any(axis=0)]).round(8))
            # An element has one axial force, so where that varies the last ones are short.
            forced = stops
            for at in run.length * np.array([*edges[number], *_NEAR_ENDS * bool(is_pushed[members].any())]):
                is_apart = np.abs(np.append(forced, own) - at).min() > 3 * _APART * run.length
                forced = np.append(forced, at) if is_apart else forced
            places = _places(own, forced, run.length / count / fineness)
            lengths, cuts = _weights(places, own, depth * is_hinged), np.searchsorted(places, stops - SAME_PLACE)
            for member, low, high in zip(members, cuts, cuts[1:], strict=False):
                step = int(sense[member])
                along = np.abs(places[low : high + 1][::step] - places[low if step > 0 else high])
                along[-1] = structure.length[member]
                x[member], weights[member] = np.column_stack([along[:-1], along[1:]]), lengths[low:high][::step, ::step]
        return x, weights

    @staticmethod
    def _kinks(fe_model: FEModel, position: Floats) -> list[Floats]:
        """For each run, from 0 to 1: its ends, its point loads, and where its bars or its section change."""
        mesh, of, ends = fe_model.mesh, fe_model.columns.of, fe_model.structure.ends
        kinds: dict[object, int] = {}
        kind = np.array([kinds.setdefault((s.name, getattr(s, "bars", ())), len(kinds)) for s in mesh.sections])
        kind = 2 * kind[mesh.section] + mesh.flexible
        loaded = [load.node for case in fe_model.frame.cases for load in case.loads if isinstance(load, NodeLoad)]
        is_marked = (
            np.isin(ends, loaded) | (np.bincount(ends.ravel())[ends] != 2) | fe_model.structure.hinges.any(axis=0)
        )
        marked = np.column_stack([mesh.jumps, np.zeros(len(mesh), dtype=bool)])
        marked[mesh.first[:-1], 0] |= is_marked[:, 0]
        marked[mesh.first[1:] - 1, 1] = is_marked[:, 1]
        order = np.lexsort((position[:, 2], of[mesh.member]))
        found = []
        for cells in np.split(order, np.flatnonzero(np.diff(of[mesh.member[order]])) + 1):
            bounds = position[cells][:, ::5]
            changes = bounds.min(axis=1)[1:][np.diff(kind[cells]) != 0]
            own = np.unique([0, 1, *changes, *bounds[marked[cells]]])
            found.append(own[np.diff(own, prepend=-1) > _APART])
        return found

    def simple(self, loading: Loading) -> Floats:
        """The elements' basic forces under one set of loads, when those of the members are zero."""
        moments = self.points.of(loading.m[0]).reshape(-1, len(self), 2)
        means = [self._means(field[0]) for field in (loading.n, loading.t) if field.size]
        return np.column_stack([means[0], *moments, *means[1:]])

    def _means(self, field: Floats) -> Floats:
        return np.diff(self.points.of(self.mesh.integral(field)).reshape(-1, 2))[:, 0] / self.size

    def end_forces(self, forces: Floats) -> Floats:
        """What the nodes exert on each element to hold its basic forces, in its first shape: [element, 12]."""
        structure = self.mesh.structure
        ends = np.einsum("eb,ebk->ek", forces, structure.compatibility[self.member])
        shear = np.diff(forces[:, 1:5].reshape(len(self), -1, 2))[..., 0]
        shear *= (1 / self.size - 1 / structure.length[self.member])[:, None]
        across = np.einsum("ep,pek->ek", shear, structure.across[:, self.member])
        ends[:, :3] += across
        ends[:, 6:9] -= across
        return ends

    def field(self, values: Floats) -> Floats:
        """Interpolates values at the ends of the elements, [element, end], linearly into a field, [cell, 6]."""
        mesh = self.mesh
        keys = 2 * self.member + self.x[:, 0] / mesh.structure.length[self.member]
        inside = 2 * mesh.member[:, None] + mesh.xi + 1e-6 * (mesh.xi.mean(axis=1, keepdims=True) - mesh.xi)
        element = np.searchsorted(keys, inside, side="right") - 1
        start, end = values[element, 0], values[element, 1]
        return start + (end - start) * (mesh.x - self.x[element, 0]) / self.size[element]

    def response(self, loading: Loading, forces: Floats, moved: Floats, nodal: Floats, reactions: Floats) -> Response:
        """The fields under one set of loads, from the elements' basic forces and the translations of their ends."""
        added, is_space = forces - self.simple(loading), self.mesh.structure.planes == 2

        def level(values: Floats) -> Floats:
            return self.field(np.column_stack([values, values]))

        moments = [added[:, 1 + 2 * plane : 3 + 2 * plane] for plane in range(1 + is_space)]
        m = [loading.m[:, plane] + self.field(own) for plane, own in enumerate(moments)]
        v = [loading.v[:, plane] + level(np.diff(own)[:, 0] / self.size) for plane, own in enumerate(moments)]
        ux, uy, uz = (self.field(moved[..., k])[None] for k in range(3))
        t, vy, mz, uy = (loading.t + level(added[:, 5]), v[1], m[1], uy) if is_space else (loading.t,) * 4
        return Response(loading.n + level(added[:, 0]), t, v[0], m[0], vy, mz, ux, uy, uz, nodal[None], reactions[None])
