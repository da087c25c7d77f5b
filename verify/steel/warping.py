"""The bimoment of open sections under torque, and what it takes of their resistance to bending.

Vlasov's equation B″ − λ²·B = T′, with λ² = GIt/EIw, is solved by its Green's function along each line of open sections,
with the λ of the section at hand. A line is free to warp at its ends, except at a fixed support.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.topology import Chain
from ...analysis.influences.influences import Influences
from ...analysis.linear.response import Response
from ...model.numerics import Floats
from ...model.sections.section import CrossSection
from ...model.steel.profiles import Profile
from ...model.steel.section import SteelSection
from ..engine.stations import States

_ONWARD = 0.85
"""The cosine of the sharpest kink, about 30°, around which the flanges hand a bimoment on."""
_FELT = 1e-3
"""A torque under this share of the resistance to uniform torsion gives no warping worth a row."""


def is_open(section: CrossSection) -> bool:
    """Whether it is of steel, and warps."""
    return isinstance(section, SteelSection) and not section.is_open and section.profile.warping[0] > 0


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


def _decay(section: Any) -> float:
    """λ, in 1/m."""
    return 1e3 * (section.material.shear_share * section.profile.torsion[0] / section.profile.warping[0]) ** 0.5


class Bimoments:
    """Call it with a response for the field of the bimoment, in kNm². `cells` are those that can have one."""

    def __init__(self, fe_model: FEModel, torque: Floats) -> None:
        """`torque` is the greatest in each member.

        It builds one sparse matrix from the torques to the bimoments, over the six values of every cell.
        """
        from scipy import sparse

        self._fe_model, mesh, members = fe_model, fe_model.mesh, fe_model.frame.members
        chains = fe_model.topology.chains((k for k, each in enumerate(members) if is_open(each.section)), self._runs_on)
        distance, sense = fe_model.topology.distances(chains, mesh)
        self.cells, self._known = np.zeros(len(mesh), dtype=bool), {}
        rows, columns, values = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)], [np.zeros(0)]
        for chain in chains:
            sections: list[Any] = [members[each].section for each in chain.members]
            resistances = [each.profile.torsion[1] * each.fyk / 3**0.5 / 1e6 for each in sections]
            if (torque[list(chain.members)] < _FELT * np.array(resistances)).all():
                continue
            cells = np.flatnonzero(np.isin(mesh.member, chain.members))
            decay = np.repeat([_decay(members[each].section) for each in mesh.member[cells]], 6)[:, None]
            green = self._green(chain, decay, distance[cells].ravel()).reshape(-1, len(cells), 6)
            # B(x) = ∫ ∂G/∂ξ·T dξ, with T taken as its mean between neighbouring nodes.
            steps = np.diff(green, axis=-1) * sense[mesh.member[cells], None] / 2
            weights = np.pad(steps, ((0, 0), (0, 0), (0, 1))) + np.pad(steps, ((0, 0), (0, 0), (1, 0)))
            weights = self._compatible(chain, weights.reshape(len(weights), -1), distance[cells])
            nodes = (6 * cells[:, None] + np.arange(6)).ravel()
            rows.append(np.repeat(nodes, len(nodes)))
            columns.append(np.tile(nodes, len(nodes)))
            values.append(weights.astype(float).ravel())
            self.cells[cells] = True
        places = np.concatenate(rows), np.concatenate(columns)
        self._matrix: Any = sparse.csr_array((np.concatenate(values), places), shape=(6 * len(mesh),) * 2)

    def _runs_on(self, node: int, first: int, second: int) -> bool:
        topology, members = self._fe_model.topology, self._fe_model.frame.members
        is_rigid = not any(members[each].releases[topology.ends[each].index(node)] for each in (first, second))
        is_fixed = self._fe_model.structure.fixed[node, 3:].all()
        return is_rigid and not is_fixed and topology.straightness(node, first, second) > _ONWARD

    def _compatible(self, chain: Chain, weights: Floats, s: Floats) -> Floats:
        """Adds the torque ΔB/L by which each span between held points keeps the twist that the analysis found.

        `weights` is [node, node], from torques to bimoments, and `s` is [cell, 6].
        """
        structure, topology = self._fe_model.structure, self._fe_model.topology
        places = np.append(0.0, structure.length[list(chain.members)].cumsum())
        axes = structure.axis[[*chain.members, chain.members[-1]]]
        is_held = np.einsum("ni,nij,nj->n", axes, structure.free[list(chain.nodes), 3:, 3:], axes) < 0.5
        for end in (0, -1):
            node, member = chain.nodes[end], chain.members[end]
            is_released = "t" in structure.frame.members[member].releases[topology.ends[member].index(node)]
            is_held[end] = not is_released and (is_held[end] or bool(topology.bearing(node, member)))
        stops = places[is_held]
        if len(stops) < 2:
            return weights
        middle = np.repeat(s.mean(axis=1), 6)[:, None]
        within = 1.0 * ((middle > stops[:-1]) & (middle < stops[1:]))
        steps = np.diff(weights[np.abs(s.ravel() - stops[:, None]).argmin(axis=1)], axis=0)
        return weights + weights @ within @ np.linalg.solve(np.diag(np.diff(stops)) - steps @ within, steps)

    def _green(self, chain: Chain, decay: Floats, s: Floats) -> Floats:
        """G(x, ξ) of λ²·G − G″ = δ, by the method of images."""
        structure = self._fe_model.structure
        length = structure.length[list(chain.members)].sum()
        start, end = (
            1 if structure.fixed[node, 3:].all() and not self._fe_model.topology.is_hinged(member, node) else -1
            for node, member in ((chain.nodes[k], chain.members[k]) for k in (0, -1))
        )
        near, far = np.minimum(s[:, None], s), np.maximum(s[:, None], s)
        images = (1 + start * np.exp(-2 * decay * near)) * (1 + end * np.exp(-2 * decay * (length - far)))
        return np.exp(-decay * (far - near)) * images / (2 * decay * (1 - start * end * np.exp(-2 * decay * length)))

    def __call__(self, response: Response | Influences) -> Floats:
        if id(response) not in self._known:
            field = (self._matrix @ response.t.reshape(-1, self.cells.size * 6).T).T.reshape(response.t.shape)
            self._known[id(response)] = response, field
        return self._known[id(response)][1]

    def in_flanges(self, states: States) -> Iterator[States]:
        """The states with the bimoment added to `mz`, as one flange feels it and then as the other does."""
        sections = self._fe_model.mesh.sections
        factors = [
            as_moment(each.profile) if isinstance(each, SteelSection) and is_open(each) else 0 for each in sections
        ]
        factor = np.array(factors)[self._fe_model.mesh.section, None]
        for sign in (1, -1):
            changed = {
                id(each): each._replace(mz=each.mz + sign * factor * self(each))
                for influence_set in states.influence_sets
                for each in (influence_set.base, influence_set.source)
            }
            yield states.under(
                [
                    each._replace(base=changed[id(each.base)], source=changed[id(each.source)])
                    for each in states.influence_sets
                ]
            )
