"""Members from joint to joint, with their effective lengths (EN 1992-1-1 §5.8.3.2)."""

import math
from collections.abc import Iterator
from itertools import pairwise
from operator import mul
from typing import NamedTuple

import numpy as np

from ...model.frame import NodeLoad
from ...model.numerics import Floats, ratio
from ..geometry.mesh import Mesh
from ..geometry.topology import Chain
from ..linear.elastic import ElasticLaw
from ..load_path.load_path import LoadPath
from ..loads.loading import loading_of

_BRACED_SHARE = 0.2
"""A column is braced if its shear, under equal sideways loads on all column heads, is under this share of its own.

Its own is the sum of the loads on its head and on the heads above it.
"""
_CARRIED = 0.3
"""A joint does not hold a column that itself takes this much of a sideways load there."""
_STIFFEST_JOINT = 0.1
"""The least relative flexibility k of an end that beams restrain, as the note to §5.8.3.2(3) recommends."""
_FREE = 1e9
"""The relative flexibility of a pinned end. It is finite so that (5.15) and (5.16) can be evaluated."""


class Column(NamedTuple):
    """A straight run between joints, of any slope, in m."""

    chain: Chain
    length: float
    is_upright: bool
    is_braced: tuple[bool, ...]
    """For each plane that the model has, as its first member sees them."""
    is_free: bool
    """Whether it stands or hangs by one end alone."""
    computed: tuple[float, ...]
    """The effective lengths from the restraints at the ends. Out of a plane model: pinned, or else a cantilever."""
    given: tuple[float, ...]

    @property
    def effective(self) -> tuple[float, ...]:
        """l0 for `my` and for `mz`."""
        return self.given or self.computed


def braced_length(k1: float, k2: float) -> float:
    """l0/l by (5.15), from the relative flexibilities of the ends."""
    return 0.5 * math.sqrt((1 + k1 / (0.45 + k1)) * (1 + k2 / (0.45 + k2)))


def unbraced_length(k1: float, k2: float) -> float:
    """l0/l by (5.16)."""
    return max(math.sqrt(1 + 10 * k1 * k2 / ((k1 + k2) or 1.0)), (1 + k1 / (1 + k1)) * (1 + k2 / (1 + k2)))


class Columns:
    """Every straight run of members from joint to joint, with its effective lengths.

    `runs` holds every member once, and `of` is the number of each member's run. A hinge ends a run as a joint does;
    `straight` and `through_hinges` are the same without that rule.
    """

    def __init__(self, load_path: LoadPath) -> None:
        topology, law = load_path.topology, load_path.law
        self.topology, self._mesh = topology, law.mesh
        structure = topology.structure
        members = structure.frame.members
        upright = load_path.is_standing
        straight = [
            chain for kind in (upright, ~upright) for chain in topology.straight_runs(np.flatnonzero(kind).tolist())
        ]
        chains = [piece for chain in straight for piece in self._between_hinges(chain)]
        self.of, self.through_hinges = np.zeros((2, len(members)), dtype=int)
        for numbers, own in ((self.of, chains), (self.through_hinges, straight)):
            for index, chain in enumerate(own):
                numbers[list(chain.members)] = index
        self.straight = straight
        lengths = np.bincount(self.of, structure.length)
        self._chains = chains
        self._stiffness = 1 / np.array(
            [np.bincount(self.of[law.mesh.member], law.mesh.size / ei) for ei in law.rigidity.ei]
        )
        self._twisting = 1 / np.bincount(self.of[law.mesh.member], law.mesh.size / law.rigidity.gj)
        self._turn: list[list[list[float]]] = structure.turn.tolist()
        shares, downwards = self._shear_shares(law, [chain for chain in chains if upright[chain.members[0]]])
        lines = topology.chains(np.flatnonzero(upright).tolist(), topology.in_line)
        self.long_bows = [(plane, chain) for line in lines for plane, chain in self._long_bows(line, downwards)]
        """Stretches of several runs whose inner joints do not hold them, each with the plane of its first member."""

        self.runs: list[Column] = []
        for chain, length in zip(chains, lengths.tolist(), strict=True):
            is_upright, is_free = bool(upright[chain.members[0]]), all(m in topology.roots for m in chain.members)
            found = [self._restrained(chain, plane, is_upright, is_free, own) for plane, own in enumerate(shares)]
            computed = (*(round(factor, 7) * length for _, factor in found), (1 + is_free) * length)[:2]
            given = [members[member].buckling_lengths for member in chain.members if members[member].buckling_lengths]
            longest = tuple(map(max, zip(*given, strict=True)))
            braced = tuple(flag for flag, _ in found)
            self.runs.append(Column(chain, length, is_upright, braced, is_free, computed, longest))
        self.upright = [run for run in self.runs if run.is_upright]

    def along(self, mesh: Mesh) -> tuple[Floats, Floats]:
        """The field of the position along each run, from 0 to 1, and each member's direction in its run (±1)."""
        distance, sense = self.topology.distances(self._chains, mesh)
        return distance / mesh.spread(np.array([run.length for run in self.runs])[self.of]), sense

    def _between_hinges(self, chain: Chain) -> list[Chain]:
        members, nodes, planes = chain.members, chain.nodes, range(self.topology.structure.planes)
        hinges = [
            k
            for k in range(1, len(members))
            if any(
                self.topology.is_hinged(each, nodes[k], plane) for each in members[k - 1 : k + 1] for plane in planes
            )
        ]
        return [Chain(members[low:high], nodes[low : high + 1]) for low, high in pairwise([0, *hinges, len(members)])]

    def _restrained(
        self, chain: Chain, plane: int, is_upright: bool, is_free: bool, shares: Floats
    ) -> tuple[bool, float]:
        """Whether a run is braced in a plane, and its l0/l there."""
        is_braced = self._mesh.structure.frame.stability.braced
        if is_braced is None or not is_upright:
            is_braced = not is_upright or bool(shares[list(chain.members)].max() < _BRACED_SHARE)
        is_braced = is_braced and not is_free
        ends = [self._flexibility(chain.nodes[end], chain.members[end], plane, is_braced) for end in (0, -1)]
        # A column that is pinned at both ends leans on the others, and can itself only bow.
        if min(ends) == _FREE:
            return (False, 2.0) if is_free else (True, braced_length(*ends))
        return is_braced, (braced_length if is_braced else unbraced_length)(*ends)

    def _shear_shares(self, law: ElasticLaw, upright: list[Chain]) -> tuple[Floats, Floats]:
        """The members' shears under a unit sideways load on every column head, as two arrays of [plane, member].

        The first is the shear over the member's own share, which is its axial force under unit vertical loads on the
        same heads. The second is the shear itself, positive where it is carried downwards.
        """
        structure = law.mesh.structure
        if not upright:
            return (nothing := np.zeros((structure.planes, len(structure.length)))), nothing
        heads = {max(chain.nodes, key=structure.xyz[:, 2].__getitem__) for chain in upright}
        axes = [2, 0, 1][: 1 + structure.planes]
        sets = [[NodeLoad(node, force) for node in heads] for force in map(tuple, np.eye(6)[axes].tolist())]
        n, _, v, _ = law.solve(loading_of(law.mesh, sets), "linear").forces
        sideways = structure.across[..., axes[1:]]
        sideways = ratio(sideways, np.linalg.norm(sideways, axis=-1, keepdims=True))[:, law.mesh.member]
        shear = np.einsum("spck,pcs->pck", v[1:], sideways)
        downwards = -shear[:, law.mesh.first[:-1], 0] * np.sign(structure.axis[:, 2])
        return law.mesh.largest(np.abs(shear)) / np.maximum(law.mesh.largest(n[0]), 1.0), downwards

    def _long_bows(self, line: Chain, downwards: Floats) -> Iterator[tuple[int, Chain]]:
        """Yields the stretches of a line of columns that span sideways past their inner joints, each with its plane.

        Such a stretch carries the loads on those joints itself, some down to its foot and some up to its head.
        """
        structure = self._mesh.structure
        line = line if structure.xyz[line.nodes[0], 2] < structure.xyz[line.nodes[-1], 2] else line.reversed()
        members = list(line.members)
        is_joint = np.diff(self.of[members]) != 0
        for across in structure.across[:, members[0]] if is_joint.any() else ():
            planes = np.abs(structure.across[:, members] @ across).argmax(axis=0)
            shear = downwards[planes, members]
            held = np.flatnonzero(is_joint & (-np.diff(shear) < _CARRIED)) + 1
            for low, high in pairwise([0, *held.tolist(), len(members)]):
                if is_joint[low : high - 1].any() and -shear[high - 1] > _BRACED_SHARE * abs(shear[low]):
                    yield int(planes[low]), Chain(line.members[low:high], line.nodes[low : high + 1])

    def _about(self, axis: list[float], member: int, node: int) -> list[tuple[int, float]]:
        """The planes in which a member resists the turning of its node about an axis, with its EI/l in each."""
        shares = (sum(map(mul, axis, turn[member])) ** 2 for turn in self._turn)
        return [
            (plane, share * float(self._stiffness[plane, self.of[member]]))
            for plane, share in enumerate(shares)
            if share > 1e-9 and not self.topology.is_hinged(member, node, plane)
        ]

    def _flexibility(self, node: int, member: int, plane: int, is_braced: bool) -> float:
        """k = Σ(EI/l) of the columns over the joint's restraint: 2·EI/l for a beam, or 1.5·EI/l if pinned beyond."""
        topology, axis = self.topology, self._turn[plane][member]
        if topology.is_hinged(member, node, plane):
            return _FREE
        if (spring := self._mesh.structure.clamp(node, member, plane)) == math.inf:
            return 0.0
        others = {other: own for other in topology.bearing(node, member) if (own := self._about(axis, other, node))}
        columns = [other for other in others if topology.in_line(node, member, other)]
        beams = [other for other in others if other not in columns]
        if not (beams or spring or is_braced):
            beams, columns = columns, []
        restraint = spring + sum(self._far_end(node, beam, own) * k for beam in beams for own, k in others[beam])
        if topology.roots.get(member) == node and topology.structure.frame.is_space:
            restraint += sum(self._torsion(axis, other) for other in topology.bearing(node, member))
        if not restraint:
            return _FREE
        k = (self._stiffness[plane, self.of[member]] + sum(k for each in columns for _, k in others[each])) / restraint
        return max(float(k), _STIFFEST_JOINT * bool(beams))

    def _torsion(self, axis: list[float], member: int) -> float:
        """The rotational restraint that a girder's torsion gives a bracket on it: GJ/l, as the analysis has it."""
        structure = self._mesh.structure
        if any("t" in end for end in structure.frame.members[member].releases):
            return 0.0
        return float((structure.axis[member] @ axis) ** 2 * self._twisting[self.of[member]])

    def _far_end(self, node: int, beam: int, plane: int) -> float:
        """The factor on a beam's EI/l: 2 if its far end is built in, and 1.5 if it is pinned."""
        chain = self._chains[self.of[beam]]
        end = -1 if chain.nodes[0] == node else 0
        far, last = chain.nodes[end], chain.members[end]
        is_held = self._mesh.structure.clamp(far, last, plane) == math.inf or self.topology.bearing(far, last)
        return 2.0 if is_held and not self.topology.is_hinged(last, far, plane) else 1.5
