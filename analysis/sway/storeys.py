"""The storeys of a frame: their drifts, their sensitivity θ, and the criterion for the building as a whole."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.frame import NodeLoad
from ...model.materials import Concrete
from ...model.numerics import Floats, ratio
from ..elastic import ElasticLaw
from ..load_path import LoadPath
from ..loading import Loading, loading_of
from .columns import Column

_ONE_LEVEL = 0.5
"""Column heads closer than this in height (m) are on one floor."""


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


class Storeys:
    """A floor is wherever columns end, or take a vertical load at a node."""

    def __init__(self, load_path: LoadPath, columns: Sequence[Column]) -> None:
        structure = load_path.structure
        self._structure, frame, z = structure, structure.frame, structure.xyz[:, 2]
        loaded = {x.node for case in frame.cases for x in case.loads if isinstance(x, NodeLoad) and x.force[2]}
        heights = [z[list(column.chain.nodes)] for column in columns]
        floors = [z[node] for column in columns for node in column.chain.nodes[1:-1] if node in loaded]
        levels = [min((row.min() for row in heights), default=0.0)]
        for level in sorted([*floors, *(row.max() for row in heights)]):
            if level - levels[-1] > (_ONE_LEVEL if len(levels) > 1 else 1e-6):
                levels.append(level)
            elif len(levels) > 1:
                levels[-1] = level
        self.levels = np.array(levels)
        self.heights = np.diff(self.levels)
        self._upright = [member for column in columns for member in column.chain.members]
        self._above = np.clip((z - self.levels[:-1, None]) / self.heights[:, None], 0, 1)
        # The share of each storey's height that each member fills, negative where it runs downwards.
        self._fills = self._above[:, structure.ends[:, 1]] - self._above[:, structure.ends[:, 0]]

    def lowest_columns(self) -> float:
        """How many columns the lowest storey has."""
        return float(np.abs(self._fills[:1, self._upright]).sum())

    def above(self, nodal: Floats) -> tuple[Floats, Floats]:
        """What each set of loads gives each storey: its shears, [set, direction, storey], and its weight likewise."""
        shears = (self._above @ nodal[..., :3] @ self._structure.sways.T).swapaxes(1, 2)
        return shears, (-nodal[..., 2] @ (self._above > 0).T)[:, None]

    def drifts(self, displacements: Floats) -> Floats:
        """The mean drift of each storey's columns: [set, direction, storey]."""
        structure, upright = self._structure, self._upright
        rise = (structure.axis[:, 2] * structure.length)[upright]
        slope = ratio(structure.sways @ structure.offsets(displacements)[:, upright].swapaxes(1, 2), rise)
        weights = np.abs(self._fills[:, upright])
        return ratio(slope @ weights.T, weights.sum(axis=1)) * self.heights

    def sensitivity(self, law: ElasticLaw, loading: Loading, ductility: float) -> list[Storey]:
        """Each storey under one set of loads, from the lowest up, direction by direction."""
        if not len(self.heights):
            return []
        sways, weight = self._structure.sways, -loading.nodal[0, :, 2]
        tests = np.array([[loading.nodal[0, :, :3] @ sway, 0.01 * np.abs(weight)] for sway in sways])
        pushed = loading_of(law.mesh, [()] * (2 * len(sways)))
        pushed.nodal[..., :3] = (tests[..., None] * sways[:, None, None]).reshape(len(pushed.nodal), -1, 3)
        pushed.total[:] = pushed.nodal[..., :3].sum(axis=1)
        drifts = self.drifts(law.solve(pushed, "linear").equilibrium.displacements)
        return [
            storey
            for k, name in enumerate("xy"[: len(sways)])
            for storey in self._storeys(name, weight, tests[k], ductility * drifts[2 * k : 2 * k + 2, k])
        ]

    def _storeys(self, direction: str, weight: Floats, tests: Floats, drift: Floats) -> list[Storey]:
        """From the drifts under the horizontal loads, and under notional ones."""
        p, v, sideways = self._above @ weight, tests @ self._above.T, tests[0]
        # Where the horizontal loads above a storey mostly cancel, its drift owes nothing to its own shear.
        notional = (np.abs(v[0]) <= 0.5 * self._above @ np.abs(sideways)) | (
            np.abs(v[0]) < 1e-2 * np.abs(v[0]).max(initial=0)
        )
        notional |= np.abs(v[0]) < 1e-6 * v[1]
        v, drift = (np.abs(np.where(notional, both[1], both[0])) for both in (v, drift))
        theta = ratio(np.maximum(p, 0) * drift, v * self.heights)
        columns = self.levels[1:], self.heights, p, v, drift, theta, notional
        return [Storey(direction, *row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    def criterion(self, p_ed: float) -> Criterion:
        """With the members that the model names, or else the walls, or else all columns; where they are weakest."""
        members, code = self._structure.frame.members, self._structure.frame.code
        walls = [index for index in self._upright if members[index].role == "wall"]
        bracing = sorted(self._structure.frame.bracing or walls or self._upright)
        count, height = len(self.heights), float(self.heights.sum())
        if not count:
            return Criterion(p_ed, None, True, 0, 0.0, 0.0, (), "x")
        sections = [members[index].section for index in bracing]
        moduli = [s.modulus / 1e9 / (code.gamma_ce if isinstance(s.material, Concrete) else 1.0) for s in sections]
        inertia = np.array([(s.iy, s.iz or 0.0) for s in sections]).T[: self._structure.planes]
        facing = np.einsum("dk,pmk->dpm", self._structure.sways, self._structure.across[:, bracing]) ** 2
        ei = (ratio(facing, facing.sum(axis=1, keepdims=True), 1 / len(inertia)) * inertia).sum(axis=1) * moduli
        stiffness = (ei @ np.abs(self._fills[:, bracing]).T).min(axis=1)
        limit = float(code.global_stability * count / (count + 1.6) * stiffness.min() / height**2)
        names = tuple(members[index].name for index in bracing)
        return Criterion(
            p_ed, limit, p_ed <= limit, count, height, float(stiffness.min()), names, "xy"[stiffness.argmin()]
        )
