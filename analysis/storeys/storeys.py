"""The storeys of a frame: their drifts, their sensitivity θ, and the criterion for the building as a whole."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.materials import Concrete
from ...model.numerics import Bools, Floats, Ints, ratio
from ..geometry.topology import components
from ..linear.elastic import ElasticLaw
from ..load_path.load_path import LoadPath
from ..load_path.standing import footings
from ..loads.loading import Loading
from .columns import Column
from .floors import (
    Building,
    buildings_of,
    column_lifts,
    floor_ranges,
    from_floor_to_floor,
    level_heights,
    without_masts,
)

_NOTIONAL = 0.01
"""The share of the vertical loads that stands in for a horizontal load.

In a linear analysis θ does not depend on it.
"""
_CANCELLED, _SLIGHT = 0.5, 1e-2
"""A storey takes notional loads if its shear is under these shares of the loads above it or of the greatest shear."""


class Storey(NamedTuple):
    """θ = p·drift/(v·height), in m and kN. `drift` is under the horizontal loads alone, times the ductility."""

    direction: str
    """The first or the second direction of sway, as "x" or "y"."""
    level: float
    height: float
    p: float
    v: float
    drift: float
    theta: float
    notional: bool
    """Whether no horizontal load acts, so that 1 % of the vertical loads stood in for one."""


class Criterion(NamedTuple):
    """P_Ed ≤ 0.31·n/(n + 1.6)·Σ(Ecd·Ic)/L², in m and kN. `limit` is None where there are no columns."""

    p_ed: float
    limit: float | None
    negligible: bool
    storeys: int
    height: float
    stiffness: float
    bracing: tuple[str, ...]
    direction: str


class Part(NamedTuple):
    """A part with columns that only footings join to the rest. The masks are over all the nodes and all the members."""

    storeys: "Storeys"
    nodes: Bools
    members: Bools


class Storeys:
    """The storeys of a frame. `levels` has the height of the base and of each floor.

    A floor that slopes counts at the highest column on it.
    """

    def __init__(self, load_path: LoadPath, columns: Sequence[Column], sways: Floats | None = None) -> None:
        structure = load_path.structure
        self.sways = structure.sways if sways is None else sways
        self._structure, z = structure, structure.xyz[:, 2]
        self._path, self._pieces = load_path, without_masts(load_path, column_lifts(load_path, columns))
        pieces, self._runs = self._pieces, columns
        floors = floor_ranges(load_path, pieces)
        self.columns = from_floor_to_floor(load_path, pieces, floors)
        """The columns from floor to floor, past landings and rails."""
        self.levels = level_heights(z, self.columns, floors)
        self.heights = np.diff(self.levels)
        self._upright = [member for column in columns for member in column.chain.members]
        self._above = np.clip((z - self.levels[:-1, None]) / self.heights[:, None], 0, 1)
        # The share of each storey's height that each member fills, negative where it runs downwards.
        self._fills = self._above[:, structure.ends[:, 1]] - self._above[:, structure.ends[:, 0]]

    @cached_property
    def buildings(self) -> list[Building]:
        """A building for each part of the model that stands by itself."""
        return buildings_of(self._path, self._pieces)

    @cached_property
    def part_of(self) -> Ints:
        """For each member, the number of the part that it is in. Only footings join one part to another."""
        structure, count = self._structure, len(self._structure.xyz)
        is_free = ~np.isin(np.arange(count), list(footings(self._path.topology)))
        # The items are the nodes, and then the members.
        links = np.column_stack([structure.ends.ravel(), count + np.arange(structure.ends.size) // 2])
        links = np.vstack([links[is_free[links[:, 0]]], np.column_stack([np.arange(count), structure.master])])
        return components(count + len(structure.ends), links)[count:]

    @cached_property
    def parts(self) -> list[Part]:
        """Those that have columns, each with storeys and directions of sway of its own."""
        structure, runs, found = self._structure, {}, []
        for run in self._runs:
            runs.setdefault(self.part_of[run.chain.members[0]], []).append(run)
        for number, own in runs.items():
            members = self.part_of == number
            nodes = np.isin(structure.master, structure.master[structure.ends[members]])
            storeys = self if len(runs) == 1 else Storeys(self._path, own, structure.sway_directions(members))
            found.append(Part(storeys, nodes, members))
        return found

    def above(self, nodal: Floats) -> tuple[Floats, Floats]:
        """The storey shears, [set, direction, storey], and the weight above each, [set, 1, storey], part by part."""
        shears, weights = [], []
        for part, nodes, _ in self.parts:
            shears.append(((part._above * nodes) @ nodal[..., :3] @ part.sways.T).swapaxes(1, 2))
            weights.append((-nodal[..., 2] @ (part._above * nodes > 0).T)[:, None])
        return np.concatenate(shears, axis=-1), np.concatenate(weights, axis=-1)

    def drifts(self, displacements: Floats) -> Floats:
        """The mean drift of each storey's columns: [set, direction, storey]."""
        structure, upright = self._structure, self._upright
        rise = (structure.axis[:, 2] * structure.length)[upright]
        slope = ratio(self.sways @ structure.offsets(displacements)[:, upright].swapaxes(1, 2), rise)
        weights = np.abs(self._fills[:, upright])
        return ratio(slope @ weights.T, weights.sum(axis=1)) * self.heights

    def sensitivity(self, law: ElasticLaw, loading: Loading, ductility: float) -> list[Storey]:
        """The θ of each storey under one set of loads: from the lowest up, direction by direction, part by part."""
        if not len(self.heights):
            return []
        forces, weight = loading.nodal[0, :, :3], -loading.nodal[0, :, 2]
        sways = np.repeat(self.sways[:, None], len(weight), axis=1)
        for part, own, _ in self.parts:
            sways[:, own] = part.sways[:, None]
        tests = np.array([[(forces * sway).sum(axis=1), _NOTIONAL * np.abs(weight)] for sway in sways])
        pushes = (tests[..., None] * sways[:, None]).reshape(2 * len(sways), -1, 3)
        moved, found = law.under_nodal_loads(np.concatenate([pushes, 0 * pushes], axis=-1)).displacements, []
        for part, own, _ in [each for each in self.parts if tests[..., each.nodes].any()] or self.parts[:1]:
            drifts = ductility * part.drifts(moved)
            for k, name in enumerate("xy"[: len(sways)]):
                found += part._storeys(name, weight * own, tests[k] * own, drifts[2 * k : 2 * k + 2, k])
        return found

    def _storeys(self, direction: str, weight: Floats, tests: Floats, drift: Floats) -> list[Storey]:
        """The storeys in one direction.

        `tests`, [2, node], holds the real horizontal loads and then the notional ones, and `drift`, [2, storey], their
        effect.
        """
        p, v, sideways = self._above @ weight, tests @ self._above.T, tests[0]
        # Where the horizontal loads above a storey mostly cancel, its drift owes nothing to its own shear.
        notional = (np.abs(v[0]) <= _CANCELLED * self._above @ np.abs(sideways)) | (
            np.abs(v[0]) < _SLIGHT * np.abs(v[0]).max(initial=0)
        )
        notional |= np.abs(v[0]) < 1e-6 * v[1]
        v, drift = (np.abs(np.where(notional, both[1], both[0])) for both in (v, drift))
        theta = ratio(np.maximum(p, 0) * drift, v * self.heights)
        columns = self.levels[1:], self.heights, p, v, drift, theta, notional
        return [Storey(direction, *row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    def criterion(self, loading: Loading) -> Criterion:
        """The criterion for neglecting global second-order effects, in the part that is nearest to its limit."""
        if len(self.parts) < 2:
            return self._criterion(-float(loading.total[0, 2]), self._structure.length > 0)
        found = (part._criterion(-float(loading.nodal[0, nodes, 2].sum()), own) for part, nodes, own in self.parts)
        return max(found, key=lambda each: each.p_ed / each.limit if each.limit else 0.0)

    def _criterion(self, p_ed: float, is_own: Bools) -> Criterion:
        """In the weakest storey and direction.

        The bracing is those of its own members that the model names, or else the walls, or else all the columns.
        """
        members, code = self._structure.frame.members, self._structure.frame.code
        walls = [index for index in self._upright if members[index].role == "wall"]
        bracing = sorted([index for index in self._structure.frame.bracing if is_own[index]] or walls or self._upright)
        count, height = len(self.heights), float(self.heights.sum())
        if not count:
            return Criterion(p_ed, None, True, 0, 0.0, 0.0, (), "x")
        sections = [members[index].section for index in bracing]
        moduli = [s.modulus / 1e9 / (code.gamma_ce if isinstance(s.material, Concrete) else 1.0) for s in sections]
        inertia = np.array([(s.iy, s.iz or 0.0) for s in sections]).T[: self._structure.planes]
        facing = np.einsum("dk,pmk->dpm", self.sways, self._structure.across[:, bracing]) ** 2
        ei = (ratio(facing, facing.sum(axis=1, keepdims=True), 1 / len(inertia)) * inertia).sum(axis=1) * moduli
        stiffness = (ei @ np.abs(self._fills[:, bracing]).T).min(axis=1)
        limit = float(code.global_stability * count / (count + 1.6) * stiffness.min() / height**2)
        names = tuple(members[index].name for index in bracing)
        return Criterion(
            p_ed, limit, p_ed <= limit, count, height, float(stiffness.min()), names, "xy"[stiffness.argmin()]
        )
