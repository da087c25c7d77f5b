"""The bimoment of open sections under torque, and the split of the torque into uniform and warping torsion.

Vlasov's equation B″ − λ²·B = T′, with λ² = GIt/EIw, is solved by its Green's function along each line of open sections,
with the λ of the section at hand. A line is free to warp at its ends, except at a fixed support.
The flanges carry the warping torque B′ in shear, and only the rest, T − B′, is uniform torsion.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Chain
from ...analysis.influences.influences import Influences
from ...analysis.linear.response import Response
from ...analysis.linear.warping_stiffness import decay_of, twist_holds, warps
from ...model.numerics import Floats
from ...model.steel.profiles import Profile
from ...model.steel.section import SteelSection
from ..engine.stations import States

_ONWARD = 0.85
"""The cosine of the sharpest kink, about 30°, around which the flanges hand a bimoment on."""
_FELT = 1e-3
"""A torque under this share of the resistance to uniform torsion gives no warping worth a row."""


def as_moment(profile: Profile) -> float:
    """The moment about z that uses a section as a unit bimoment does, in 1/m.

    The flanges of an I bend each in its own plane. A channel is taken to its first yield, at the tips or the corners.
    """
    arm = profile.h - profile.tf
    if profile.kind != "channel":
        return 2e3 / arm
    width = profile.b - profile.tw / 2
    centre = width**2 * arm**2 * profile.tf / (4 * profile.inertia[0])
    return 1e3 * profile.w_pl[1] * arm / 2 * max(centre, width - centre) / profile.warping[0]


class Bimoments:
    """Call it with a response for the field of the bimoment, in kNm². `cells` are those that can have one."""

    def __init__(self, fe_model: FEModel, torque: Floats) -> None:
        """`torque` is the greatest in each member.

        It builds sparse matrices from the torques to B, to B′ and to what uniform torsion is spared, over the six
        values of every cell.
        """
        from scipy import sparse

        self._fe_model, mesh, members = fe_model, fe_model.mesh, fe_model.frame.members
        chains = fe_model.topology.chains((k for k, each in enumerate(members) if warps(each.section)), self._runs_on)
        distance, sense = fe_model.topology.distances(chains, mesh)
        self.cells, self._known = np.zeros(len(mesh), dtype=bool), {}
        rows, columns, values = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)], [np.zeros((3, 0))]
        self._sense = mesh.spread(sense)
        for chain in chains:
            sections: list[Any] = [members[each].section for each in chain.members]
            resistances = [each.profile.torsion[1] * each.fyk / 3**0.5 / 1e6 for each in sections]
            if (torque[list(chain.members)] < _FELT * np.array(resistances)).all():
                continue
            cells = np.flatnonzero(np.isin(mesh.member, chain.members))
            decay = np.repeat([decay_of(members[each].section) for each in mesh.member[cells]], 6)[:, None]
            green = self._green(chain, decay, distance[cells].ravel()).reshape(2, -1, len(cells), 6)
            # B(x) = ∫ ∂G/∂ξ·T dξ, with T taken as its mean between neighbouring nodes, and T − B′ likewise.
            steps = np.diff(green, axis=-1) * sense[mesh.member[cells], None] / 2
            weights = np.pad(steps, [(0, 0)] * 3 + [(0, 1)]) + np.pad(steps, [(0, 0)] * 3 + [(1, 0)])
            weights = weights.reshape(2, len(decay), -1)
            within, added = self._compatible(chain, weights[0], distance[cells])
            weights += weights @ within @ added
            spared = np.eye(len(decay)) - weights[1]
            weights = np.array([weights[0], spared + within @ added, spared])
            nodes = (6 * cells[:, None] + np.arange(6)).ravel()
            rows.append(np.repeat(nodes, len(nodes)))
            columns.append(np.tile(nodes, len(nodes)))
            values.append(weights.reshape(3, -1))
            self.cells[cells] = True
        places = np.concatenate(rows), np.concatenate(columns)
        self._matrices: list[Any] = [
            sparse.csr_array((each, places), shape=(6 * len(mesh),) * 2) for each in np.hstack(values)
        ]

    def _runs_on(self, node: int, first: int, second: int) -> bool:
        topology, members = self._fe_model.topology, self._fe_model.frame.members
        is_rigid = not any(members[each].releases[topology.ends[each].index(node)] for each in (first, second))
        is_fixed = self._fe_model.structure.fixed[node, 3:].all()
        return is_rigid and not is_fixed and topology.straightness(node, first, second) > _ONWARD

    def _compatible(self, chain: Chain, weights: Floats, s: Floats) -> tuple[Floats, Floats]:
        """The torque ΔB/L by which each span between held points keeps the twist that the analysis found.

        `weights` is [node, node], from torques to bimoments, and `s` is [cell, 6]. Returns the nodes of each span,
        [node, span], and its added torque under a unit torque at each node, [span, node].
        """
        structure, topology = self._fe_model.structure, self._fe_model.topology
        places = np.append(0.0, structure.length[list(chain.members)].cumsum())
        is_held = twist_holds(structure, chain)
        for end in (0, -1):
            node, member = chain.nodes[end], chain.members[end]
            is_released = "t" in structure.frame.members[member].releases[topology.ends[member].index(node)]
            is_held[end] = not is_released and (is_held[end] or bool(topology.bearing(node, member)))
        stops = places[is_held]
        if len(stops) < 2:
            return np.zeros((s.size, 0)), np.zeros((0, s.size))
        middle = np.repeat(s.mean(axis=1), 6)[:, None]
        within = 1.0 * ((middle > stops[:-1]) & (middle < stops[1:]))
        steps = np.diff(weights[np.abs(s.ravel() - stops[:, None]).argmin(axis=1)], axis=0)
        return within, np.linalg.solve(np.diag(np.diff(stops)) - steps @ within, steps)

    def _green(self, chain: Chain, decay: Floats, s: Floats) -> Floats:
        """G(x, ξ) of λ²·G − G″ = δ by the method of images, and H(ξ − x) − ∂G/∂x, which gives T − B′: [2, x, ξ]."""
        structure = self._fe_model.structure
        length = structure.length[list(chain.members)].sum()
        start, end = (
            1 if structure.fixed[node, 3:].all() and not self._fe_model.topology.is_hinged(member, node) else -1
            for node, member in ((chain.nodes[k], chain.members[k]) for k in (0, -1))
        )
        near, far = np.minimum(s[:, None], s), np.maximum(s[:, None], s)
        before, after = start * np.exp(-2 * decay * near), end * np.exp(-2 * decay * (length - far))
        direct = np.exp(-decay * (far - near)) / (2 * (1 - start * end * np.exp(-2 * decay * length)))
        slope = np.where(s > s[:, None], 1 - direct * (1 - before) * (1 + after), direct * (1 + before) * (1 - after))
        return np.array([direct * (1 + before) * (1 + after) / decay, slope])

    def _fields(self, response: Response | Influences) -> list[Floats]:
        """The bimoment, the warping torque, and the part of the torque that is not uniform torsion."""
        if id(response) not in self._known:
            torques = response.t.reshape(-1, self.cells.size * 6).T
            self._known[id(response)] = (
                response,
                [(each @ torques).T.reshape(response.t.shape) for each in self._matrices],
            )
        return self._known[id(response)][1]

    def __call__(self, response: Response | Influences) -> Floats:
        return self._fields(response)[0]

    def uniform(self, states: States) -> States:
        """The states with only the uniform part of the torque."""
        return _changed(states, lambda each: each._replace(t=each.t - self._fields(each)[2]))

    def in_flanges(self, states: States) -> Iterator[States]:
        """The same with the warping added to `mz` and `vy`, as one flange feels it and then as the other does."""
        sections = self._fe_model.mesh.sections
        factors = [
            as_moment(each.profile) if isinstance(each, SteelSection) and warps(each) else 0 for each in sections
        ]
        factor = np.array(factors)[self._fe_model.mesh.section, None]

        def warped(factor: Floats, each: Any) -> Any:
            bimoment, torque, spared = self._fields(each)
            return each._replace(
                t=each.t - spared, mz=each.mz + factor * bimoment, vy=each.vy + factor * self._sense * torque
            )

        return (_changed(states, partial(warped, sign * factor)) for sign in (1, -1))


def _changed(states: States, change: Callable[[Any], Any]) -> States:
    """The states with every response changed, and each that several influence sets share changed once."""
    responses = {id(each): each for own in states.influence_sets for each in (own.base, own.source)}
    changed = {key: change(each) for key, each in responses.items()}
    return states.under(
        [each._replace(base=changed[id(each.base)], source=changed[id(each.source)]) for each in states.influence_sets]
    )
