"""Point loads within 2d of a support, of which a part goes straight into it (NTC §4.1.2.3.5.3; EN 1992-1-1 §6.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...analysis.envelopes.envelope import InfluenceSet
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.topology import Chain
from ...analysis.loads.loading import loading_of
from ...model.frame import AnyLoad, NodeLoad, PointLoad
from ...model.numerics import Floats, Ints, ratio
from ...model.sections.laws import design_strengths
from ...model.sections.section import reinforced
from ..engine.rows import Figures, Row, compared
from ..engine.stations import States
from . import checks
from .members import SHEARED, ConcreteMembers
from .rules.shear import concrete_counts, crushing_factor, shear, web_of

_CROSSING = 0.75
"""Only the stirrups within this central share of av count (EN 1992-1-1 §6.2.3(8))."""


class _Near(NamedTuple):
    """A load near a support. `cells` lie between the two, and `sign` is that of the shear that it gives each."""

    part: int
    load: AnyLoad
    av: float
    d: float
    cells: Ints
    sign: Floats


class NearSupports:
    """`cells` marks what lies between such a load and its support.

    The relief is a share of the shear that the load really gives there, and of no more than its whole part does.
    """

    def __init__(self, members: ConcreteMembers) -> None:
        self._members, fe_model, mesh = members, members.analysis.fe_model, members.mesh
        self._faces = members.lines.faces(is_moment=False)
        self._relief = np.zeros((len(fe_model.patterns.parts), len(mesh), 1))
        self._av = np.full(len(mesh), np.inf)
        if fe_model.frame.ultimate.loads_near_supports and (found := list(self._near())):
            loading = loading_of(mesh, [(each.load,) for each in found])
            alone = fe_model.law("gross").solve(loading, "linear").response(mesh).v[..., 0]
            whole, shares = fe_model.parts("gross").v, np.zeros(self._relief.shape[:2])
            for near, v in zip(found, alone, strict=True):
                own = (near.sign * v[near.cells]).clip(0) * near.sign
                shares[near.part, near.cells] += own
                self._relief[near.part, near.cells, 0] += (1 - near.av / (2 * near.d)) * own
                self._av[near.cells] = np.minimum(self._av[near.cells], near.av)
            self._relief *= (
                ratio(whole * np.sign(shares)[..., None], np.abs(shares)[..., None]).min(-1, keepdims=True).clip(0, 1)
            )
        self.cells = np.isfinite(self._av)

    def _near(self) -> Iterator[_Near]:
        fe_model, path = self._members.analysis.fe_model, self._members.analysis.fe_model.load_path
        for index, part in enumerate(fe_model.patterns.parts):
            for load in part.loads:
                if isinstance(load, PointLoad):
                    places = [(load.member, load.at)]
                elif isinstance(load, NodeLoad):
                    starts = (m for m in fe_model.topology.at[load.node] if not path.carries(load.node, m))
                    places = [
                        (m, fe_model.structure.length[m] * fe_model.topology.ends[m].index(load.node)) for m in starts
                    ]
                else:
                    continue
                bays = {path.bay_of[m].chain: (m, at) for m, at in places if m in path.bay_of and load.force[2] < 0}
                for chain, place in bays.items():
                    for own in (chain, chain.reversed()):
                        yield from self._beside(index, load, own, *place)

    def _beside(self, part: int, load: AnyLoad, chain: Chain, member: int, at: float) -> Iterator[_Near]:
        """The load, if it is near the first node of a bay, and that stands on a support or a column."""
        fe_model, mesh = self._members.analysis.fe_model, self._members.mesh
        path, node, first = fe_model.load_path, chain.nodes[0], chain.members[0]
        is_direct = path.carries(node, first) and (node in path.seated or path.columns_under(node))
        end = fe_model.topology.ends[first].index(node)
        section = reinforced(mesh.sections[mesh.section[mesh.first[first + end] - end]])
        if not (is_direct and section and self._members.lines.is_beam[first]):
            return
        s, sense = fe_model.topology.distances([chain], mesh)
        distance = s[mesh.first[member], 0] + sense[member] * at
        av, d = distance - self._faces[first, end], min(view.d for view in section.reinforced_senses) / 1e3
        if 0 < av < 2 * d:
            cells = np.flatnonzero((sense[mesh.member] != 0) & (s.mean(axis=1) < distance))
            sign = sense[mesh.member[cells]] * np.sign(fe_model.structure.top[mesh.member[cells], 2])
            yield _Near(part, load, av if fe_model.frame.code.is_ntc else max(av, d / 2), d, cells, sign)

    def _relieved(self, influence_set: InfluenceSet) -> InfluenceSet:
        """With 1 − av/2d of each near load taken off the shear. `_relief` is [part of the load, cell, 1]."""
        base = influence_set.base._replace(
            v=influence_set.base.v - np.tensordot(influence_set.factors, self._relief, axes=1)
        )
        if not influence_set.switch_factors.any():
            return influence_set._replace(base=base)
        v = influence_set.source.v.copy()
        v[influence_set.rows] -= self._relief[influence_set.parts] * np.reshape(
            influence_set.switch_factors.any(axis=1), (-1, 1, 1)
        )
        return influence_set._replace(base=base, source=influence_set.source._replace(v=v))

    def rows(self, state: str, usual: list[Row]) -> list[Row]:
        """For each member, the better of its `usual` row in these cells and the rule for loads near supports."""
        members, lines, code = self._members, self._members.lines, self._members.frame.code
        envelopes = [each for each in members.analysis.envelopes if each.combination.state == state]
        relieved = States(
            members.mesh,
            [each._replace(influence_sets=tuple(map(self._relieved, each.influence_sets))) for each in envelopes],
        )
        faces = lines.at_faces(self._faces)

        def reduced(points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
            section = members.section(points)
            strengths, av = design_strengths(section, code, state), 1e3 * self._av[points.cell]
            concrete = np.asarray(shear(section, code, strengths, n, v, m).values["v_rd_c"]) * concrete_counts(
                section, code
            )
            steel = web_of(section).across * _CROSSING * av * strengths.fyd / 1e3
            demand = np.abs(v) * lines.is_clear(points, self._faces)
            return compared(demand, np.maximum(concrete, steel), v_reduced=v, av=av, v_rd_c=concrete, v_rd_s=steel)

        def crushing(points: Points, n: Floats, v: Floats, m: Floats) -> Figures:
            section = members.section(points)
            area = np.array([view.bw * view.d for view in section.sheared.senses])[(m < 0).astype(int)]
            nu, fcd = crushing_factor(code, section.material), design_strengths(section, code, state).fcd
            return compared(
                np.abs(v) * lines.is_clear(points, self._faces), 0.5 * area * nu * fcd / 1e3, v_ed=v, nu=nu, fcd=fcd
            )

        special = [
            row
            for rule, states in ((reduced, relieved), (crushing, States(members.mesh, envelopes)))
            for row in members.check(
                checks.SHEAR_NEAR_SUPPORT,
                state,
                rule,
                SHEARED,
                cells=self.cells,
                states=states.including(faces),
            )
        ]
        worst = {row.member: row for row in sorted(special, key=lambda row: row.utilisation or 0)}
        return [
            row if row.utilisation is None else min(row, worst[row.member], key=lambda each: each.utilisation or 0)
            for row in usual
        ]
