"""Geometric imperfections, as the slope that members have before they are loaded."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...model.numerics import Bools, Floats, ratio
from ...model.phrases import Phrase, listed
from ...model.steel.section import SteelSection
from ..geometry.mesh import Mesh
from ..geometry.structure import Structure
from ..geometry.topology import Chain, Topology
from ..storeys.columns import Column, Columns
from ..storeys.sway_groups import SwayGroups
from .mode_shapes import mode_shapes

MODE_SHAPED = Phrase("the shape of the lowest buckling modes, taken by itself")
_STEEL_BOWS = {"a0": 1 / 350, "a": 1 / 300, "b": 1 / 250, "c": 1 / 200, "d": 1 / 150}
"""e0/L for an elastic analysis, by buckling curve (EN 1993-1-1 Table 5.1)."""
_UNEQUAL, _UPRIGHT = 0.01, 0.99
"""A column leans along its own principal axes if their inertias differ by this share, and its slope has this sine."""


def sway_angle(basic: float, height: Floats, columns: Floats) -> Floats:
    """θi = θ0·αh·αm, EN 1992-1-1 (5.1), with the height in m. αh = 2/√l lies between 2/3 and 1."""
    return basic * 2 / np.sqrt(np.clip(height, 4, 9)) * np.sqrt(0.5 * (1 + 1 / np.maximum(columns, 1.0)))


def _leanings(structure: Structure, sways: Floats) -> Floats:
    """A unit lean of each member in each of its directions of sway. Both are [direction, member, 3].

    A column with unequal principal inertias leans along its nearest principal axis.
    """
    facing = np.einsum("dmk,pmk->dpm", sways, structure.principal)
    if structure.planes == 1:
        return sways
    nearest, members = np.abs(facing[0]).argmax(axis=0), np.arange(len(structure.length))
    inertias = np.array([member.section.principal[1:] for member in structure.frame.members])
    is_turned = (np.ptp(inertias, axis=1) > _UNEQUAL * inertias.max(axis=1)) & (np.abs(structure.axis[:, 2]) > _UPRIGHT)
    own = [
        ratio(structure.principal[plane, members], facing[direction, plane, members, None])
        for direction, plane in enumerate((nearest, 1 - nearest))
    ]
    return np.where(is_turned[:, None], np.array(own), sways)


def _by_direction(
    structure: Structure, sways: Floats, chains: list[tuple[int, Chain, float]]
) -> list[list[tuple[Chain, Floats]]]:
    """Gives each chain's bow, in a plane and with a sign, to the nearest direction of sway, as a vector."""
    facing = np.einsum("dmk,pmk->dpm", sways, structure.principal)
    nearest, found = np.abs(facing[0]).argmax(axis=0), [[] for _ in structure.sways]
    for plane, chain, sign in chains:
        first = chain.members[0]
        direction = int(plane != nearest[first])
        towards = structure.principal[plane, first] * np.sign(facing[direction, plane, first] or 1.0)
        found[direction].append((chain, sign * towards))
    return found


def _bows(mesh: Mesh, topology: Topology, chains: list[tuple[Chain, Floats]]) -> Floats:
    """The slopes of half sine waves as high as they are long: [cell, 6, 3]."""
    distance, sense = topology.distances([chain for chain, _ in chains], mesh)
    lengths, towards = np.ones(len(sense)), np.zeros((len(sense), 3))
    for chain, vector in chains:
        members = list(chain.members)
        lengths[members], towards[members] = mesh.structure.length[members].sum(), vector
    slopes = mesh.spread(sense) * np.pi * np.cos(np.pi * distance / mesh.spread(lengths))
    return slopes[..., None] * towards[mesh.member, None]


def _steel_bows(columns: Columns, run: Column, pushes: Callable[[], Floats]) -> Iterator[tuple[int, Chain, float]]:
    """Yields the plane, the chain and the bow, as a multiple of the code's, of a steel column that needs one.

    The member checks cover the bow, except in a sway frame beyond a quarter of Ncr (EN 1993-1-1 §5.3.2(6)).
    """
    structure = columns.topology.structure
    section, frame = structure.frame.members[run.chain.members[0]].section, structure.frame
    if isinstance(section, SteelSection) and run.is_upright and not run.is_free:
        for plane, is_braced in enumerate(run.is_braced):
            critical = (
                math.pi**2
                * section.modulus
                * section.profile.inertia[int(plane != section.is_turned)]
                / run.length**2
                / 1e9
            )
            if not is_braced and frame.code.bow and pushes()[list(run.chain.members)].max() > critical / 4:
                yield plane, run.chain, _STEEL_BOWS[section.curves[plane != section.is_turned]] / frame.code.bow


class Imperfections:
    """Every column leans one way, by the angle of those that it sways with.

    Braced concrete columns also bow, to alternate sides up the frame.

    A column that its inner joints do not hold bows over its whole length. `slopes` is [shape, plane, cell, 6], with
    a shape for each direction of sway, and then those of buckling modes.
    """

    def __init__(self, mesh: Mesh, columns: Columns, groups: SwayGroups, pushes: Callable[[], Floats]) -> None:
        """`pushes` gives the greatest ultimate compression of each member."""
        structure, frame = mesh.structure, mesh.structure.frame
        self._mesh, self._columns, self._groups = mesh, columns, groups
        self.angles = sway_angle(frame.code.sway, groups.height, groups.sharing) * [r.is_upright for r in columns.runs]
        """θi of each run: [direction, run]."""
        self.bow = frame.code.bow
        sways, tilt = groups.sways[:, columns.of], self.angles[:, None, columns.of]
        # Bows are found as vectors, and then resolved into each member's planes.
        bows = np.zeros((structure.planes, len(mesh), 6, 3))
        single = []
        for run, storey in zip(columns.runs, groups.storey.tolist(), strict=True):
            first = frame.members[run.chain.members[0]]
            if first.section.has_own_checks:
                single += _steel_bows(columns, run, pushes)
            elif run.is_upright:
                bowed = [any(run.is_braced)] * structure.planes if first.section.principal[0] else run.is_braced
                single += [(plane, run.chain, (-1) ** (storey - 1.0)) for plane, flag in enumerate(bowed) if flag]
        long_bows = [(plane, chain, 1.0) for plane, chain in columns.long_bows]
        for chains in (single, long_bows):
            for direction, own in enumerate(_by_direction(structure, sways, chains)):
                slopes = _bows(mesh, columns.topology, own)
                is_bowed = slopes.any(axis=(1, 2))
                bows[direction, is_bowed] = self.bow * slopes[is_bowed]
        self.has_steel_bows = any(frame.members[chain.members[0]].section.has_own_checks for _, chain, _ in single)
        self.has_bows = bool(long_bows) or any(
            not frame.members[chain.members[0]].section.has_own_checks for _, chain, _ in single
        )
        leaning = np.einsum("dmk,pmk->dpm", _leanings(structure, sways), structure.across) * tilt * structure.axis[:, 2]
        self.slopes: Floats = mesh.spread(leaning) + np.einsum("dcnk,pck->dpcn", bows, structure.across[:, mesh.member])

    def follow(self, n: Floats, modes: tuple[Floats, Floats]) -> None:
        """Adds the shapes of those modes, under the axial forces `n`, that the others do not stand for.

        The checks of steel, of timber and of compressed concrete beams hold the bow of each between its joints.
        """
        members = self._mesh.structure.frame.members
        is_bowed = np.array(
            [
                not run.is_upright or any(run.is_braced) or members[run.chain.members[0]].section.has_own_checks
                for run in self._columns.runs
            ]
        )
        shapes = mode_shapes(self._mesh, self._columns, self._groups, n, modes, is_bowed, self.angles.max(axis=0))
        self.slopes = np.concatenate([self.slopes, shapes])

    @property
    def is_shaped(self) -> Bools:
        """Whether each member takes the shape of a mode."""
        return self._mesh.largest(np.abs(self.slopes[self._mesh.structure.planes :]).sum(axis=(0, 1))) > 0

    @property
    def imperfection_cases(self) -> list[int]:
        """The numbers of the shapes that move any member."""
        return (np.flatnonzero(self.slopes.any(axis=(1, 2, 3))) + 1).tolist()

    def slope(self, imperfection: int) -> Floats:
        """The initial slopes, [plane, cell, 6], of a shape that is numbered from 1. The sign reverses it; 0 is none."""
        return np.sign(imperfection) * self.slopes[abs(imperfection) - 1]

    def description(self) -> str:
        """The imperfections in words."""
        ratios = np.unique(np.round(1 / self.angles[self.angles > 0])).tolist()
        parts = [Phrase("a sway of 1/{:.0f} (EN 1992-1-1 §5.2)", each) for each in ratios[:1]]
        if len(ratios) > 1:
            parts = [
                Phrase(
                    "a sway of 1/{:.0f} to 1/{:.0f}, by the columns that sway together (EN 1992-1-1 §5.2)",
                    ratios[-1],
                    ratios[0],
                )
            ]
        parts += [Phrase("a bow of 1/{:.0f} of their length in braced columns", 1 / self.bow)] if self.has_bows else []
        parts += [Phrase("the bow of its buckling curve in each heavily loaded steel column")] * self.has_steel_bows
        if len(self.slopes) > self._mesh.structure.planes:
            parts.append(MODE_SHAPED)
        return Phrase("Imperfections, each way, in the ULS and accidental combinations: {}.", listed(parts, "; "))
