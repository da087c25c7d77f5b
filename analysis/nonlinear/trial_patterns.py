"""The patterns with which a superposition of second order is tested: those that govern a member, furthest from linear.

Superposition leaves out δN·δθ, the change of a member's axial force times the change of its slope. That is weighed
twice: over the whole structure, which sways with it, and against the moment of each member by itself.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, Ints, ratio
from ..envelopes.envelope import InfluenceSet, overall, owners
from ..fe_model import FEModel
from ..geometry.mesh import Points
from ..linear.elastic import ElasticLaw

_FORCES = ("n", "v", "m", "t", "vy", "mz")
_MOMENTS, _BENDING = ("m", "t", "mz"), ("m", "mz")
_SLIGHT_STRAINS = 5e-5, 3e-4
"""Of gross concrete, and of steel or timber: each uses about a quarter of a section."""
_LEAST_SIZE, _TRACE = 0.05, 1e-4
"""A force under the first share of the greatest of its kind, or the second of those with its unit, counts as that."""
_MOST_MEMBERS = 50
"""A structure of over three times as many members has three samples of this size tested."""
_RIVAL = 0.3
"""In a small structure, every influence set that reaches this share of a member's greatest moment is tested."""
_FELT = 0.004
"""A pattern is solved in any case if what is left out may reach this share of the moment that it governs."""


class TrialPattern(NamedTuple):
    """A pattern of an influence set, with the nodes of the cells at which it governs each force with a sign."""

    influence_set: int
    factors: Floats
    places: dict[tuple[str, int], list[int]]
    culprit: int = 0
    """The switch with most share in what superposition leaves out."""


class TrialPatterns:
    """Of influence sets linearised about the factors `centres`.

    For each force and cell, `sizes` holds the member's greatest, and `felt` that or a slight one. If the structure is
    small, patterns that only rival the governing ones count too.
    """

    def __init__(
        self,
        fe_model: FEModel,
        law: ElasticLaw,
        influence_sets: Sequence[InfluenceSet],
        centres: Sequence[Floats],
        affordable: int,
    ) -> None:
        self._fe_model, self._law, self._influence_sets, self._centres = fe_model, law, influence_sets, centres
        self._mesh, self._affordable = mesh, _ = fe_model.mesh, affordable
        names, slight = _FORCES[: 3 * mesh.structure.planes], _slight_forces(fe_model)
        greatest = {name: mesh.largest(np.abs(overall(influence_sets, name)).max(axis=0)) for name in names}
        self.sizes: dict[str, Floats] = {}
        self.felt: dict[str, Floats] = {}
        for name, own in greatest.items():
            kin = max(greatest[each].max() for each in names if (each in _MOMENTS) == (name in _MOMENTS))
            least = np.minimum(_LEAST_SIZE * own.max() + _TRACE * kin + 1e-6, slight[name])
            self.sizes[name], self.felt[name] = (np.maximum(own[mesh.member], each) for each in (least, slight[name]))
        self._members = self._sample(greatest["n"])

    def _sample(self, n: Floats) -> Ints:
        """The members nearest to buckling, those whose ranges of N and θ could leave out most, and an even share."""
        columns, mesh, structure = self._fe_model.columns, self._mesh, self._mesh.structure
        if len(n) <= 3 * _MOST_MEMBERS:
            return np.arange(len(n))
        ei = self._law.rigidity.ei[:, mesh.first[:-1]]
        lengths = np.array([np.maximum(run.computed, run.length)[: structure.planes] for run in columns.runs])[
            columns.of
        ].T
        left, names = np.zeros(ei.shape), _BENDING[: structure.planes]
        for influence_set in (each for each in self._influence_sets if len(each.rows)):
            dn, *moments = (mesh.largest(np.subtract(*influence_set.bounds(name)[::-1])) for name in ("n", *names))
            chords = np.tensordot(
                np.abs(influence_set.scale), np.abs(structure.chord_slope(influence_set.source.displacements)), 1
            )
            left = np.maximum(left, dn * (chords + np.array(moments) * structure.length / ei / 4) * structure.length)
        felt = np.array([self.felt[name][mesh.first[:-1]] for name in names])
        left = np.bincount(columns.of, (left / felt).max(axis=0))[columns.of]
        ranked = [
            np.argsort(-each, kind="stable")[:_MOST_MEMBERS] for each in ((n * lengths**2 / ei).max(axis=0), left)
        ]
        return np.unique(np.concatenate([*ranked, np.arange(0, len(n), len(n) // _MOST_MEMBERS)]))

    def chosen(self, count: int, most: int) -> list[TrialPattern]:
        """The `count` that leave out most of the whole structure, and up to `most` that leave out much of a member."""
        trials = self._all()
        owner, found = np.array([each.influence_set for each in trials]), np.zeros((3, len(trials)))
        for index in np.unique(owner).tolist():
            own = np.flatnonzero(owner == index)
            found[:, own] = self._left_out(index, [trials[k] for k in own])
        whole, local, culprits = found
        felt = np.argsort(-local, kind="stable")[: min(most, int((local > _FELT).sum()))]
        order = np.union1d(felt, np.argsort(-whole, kind="stable")[:count]).astype(int)
        return [trials[k]._replace(culprit=int(culprits[k])) for k in order]

    def _all(self) -> list[TrialPattern]:
        trials: dict[tuple[int, bytes], TrialPattern] = {}
        for name in self.sizes:
            for sign in (-1, 1):
                for index, places in self._governed(name, sign):
                    influence_set = self._influence_sets[index]
                    for place, on in _patterns(influence_set, name, sign, self._mesh.nodes, places):
                        if (key := (index, on.tobytes())) not in trials:
                            trials[key] = TrialPattern(
                                index, influence_set.factors[0] + on @ influence_set.switch_factors, {}
                            )
                        trials[key].places.setdefault((name, sign), []).append(place)
        return list(trials.values())

    def _governed(self, name: str, sign: int) -> Iterator[tuple[int, Ints]]:
        """Each influence set with the nodes at which it gives members the most of a force times a sign."""
        mesh, sizes, (owner, greatest) = self._mesh, self.sizes[name], owners(self._influence_sets, name, sign)
        at = np.lexsort((-greatest.ravel(), np.repeat(mesh.member, 6)))[6 * mesh.first[self._members]]
        at = at[np.abs(greatest.flat[at]) > _LEAST_SIZE * sizes[at // 6]]
        is_tried = owner.flat[at] == np.arange(len(self._influence_sets))[:, None]
        if name in _BENDING and is_tried.size <= self._affordable:
            reach = np.array([sign * each.bounds_at_nodes(name, at)[sign > 0] for each in self._influence_sets])
            is_tried |= reach > _RIVAL * sizes[at // 6]
        return ((index, at[own]) for index, own in enumerate(is_tried) if own.any())

    def _left_out(self, index: int, trials: list[TrialPattern]) -> Floats:
        """For each: Σ |δN|·|δθ|·L of the structure, that of a run which it governs over its moment, and the culprit."""
        mesh, structure, influence_set, of = (
            self._mesh,
            self._mesh.structure,
            self._influence_sets[index],
            self._fe_model.columns.of,
        )
        changes = (np.array([each.factors for each in trials]) - self._centres[index])[:, influence_set.parts]
        points = mesh.at_shares(np.array([0.3]))
        n, *moments = influence_set.source.several(("n", *_BENDING[: structure.planes]), points).transpose(1, 2, 0)
        bows = np.stack(moments, axis=1) * structure.length / self._law.rigidity.ei[:, points.cell] / 4
        slopes, n = (
            np.concatenate([structure.chord_slope(influence_set.source.displacements), bows], 1),
            n * structure.length,
        )
        dn, turned = np.abs(changes @ n), np.abs(np.tensordot(changes, slopes, 1)).sum(axis=1)
        left, local, is_counted = dn * turned, np.zeros(len(trials)), np.ones(dn.shape, dtype=bool)
        for row, trial in enumerate(trials):
            in_runs = np.bincount(of, left[row])
            for name, cell in ((k[0], at // 6) for k, own in trial.places.items() if k[0] in _BENDING for at in own):
                run = of[mesh.member[cell]]
                if (share := in_runs[run] / self.felt[name][cell]) > max(local[row], _FELT):
                    local[row], is_counted[row] = share, of == run
        shares = (turned * is_counted) @ np.abs(n).T + (dn * is_counted) @ np.abs(slopes).sum(axis=1).T
        return np.array([left.sum(axis=1), local, (np.abs(changes) * shares).argmax(axis=1)])


def _slight_forces(fe_model: FEModel) -> dict[str, Floats]:
    """In each cell, the forces that use about a quarter of the section."""
    mesh, gross = fe_model.mesh, fe_model.law("gross").rigidity
    strain = np.array([_SLIGHT_STRAINS[each.has_own_checks] for each in mesh.sections])[mesh.section]
    radii = np.sqrt(gross.ei / gross.ea)
    n, moments = strain * gross.ea, strain * gross.ei / (2 * radii)
    shear, torque = n / 10, strain * gross.gj / radii.min(axis=0)
    return {"n": n, "v": shear, "vy": shear, "m": moments[0], "mz": moments[-1], "t": torque}


def _patterns(
    influence_set: InfluenceSet, name: str, sign: int, nodes: Points, places: Ints
) -> Iterable[tuple[int, Bools]]:
    """The switches that give the most of a force at some nodes; for a moment, also with the most and the least N."""
    if not len(influence_set.rows):
        return ()
    goals = [sign * influence_set.at(name, points := nodes.take(places))[1]]
    if name in _BENDING:
        n = influence_set.at("n", points)[1]
        n *= ratio(np.abs(goals[0]).sum(axis=0), np.abs(n).sum(axis=0))
        goals += [goals[0] + n, goals[0] - n]
    return zip(places.tolist() * len(goals), (np.hstack(goals) >= -1e-9).T, strict=True)
