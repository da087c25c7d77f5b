"""Checks columns with the stiffness that their own sections have under both moments, by the model-column method."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import product

import numpy as np

from ...analysis.envelopes.envelope import InfluenceSet, overall
from ...analysis.geometry.mesh import Points
from ...analysis.geometry.polynomials import WEIGHTS
from ...analysis.storeys.leaning import steadied_loads
from ...model.numerics import Bools, Floats, Ints, ratio
from ...model.phrases import Phrase
from ...model.sections.section import ConcreteSection, CrossSection, reinforced
from ..engine.rows import NO_RESISTANCE, Figures, Row, compared
from ..engine.search import Search, by_section
from ..engine.stations import States
from . import checks
from .columns import ColumnRules
from .members import ConcreteMembers
from .rules.biaxial import Resistance
from .rules.buckling import curvature_depth
from .rules.model_column import ModelColumn

_SLIGHT, _AMPLE = 0.05, 0.9
"""No calculation is due if a generous second-order moment is under the first share of the resistance in each plane, or
if with it the uses in the two planes add up to less than the second."""
_CREEP_FACTOR = 0.35
"""β of Kφ = 1 + β·φef (EN 1992-1-1 (5.37)) for that moment, which is its value at λ = 0.75·fck."""
_NEAREST = 0.95
"""The analysis stood, so no column is taken as nearer than this to its Euler load there."""
_CREEP_STEPS = 10
"""φef is rounded up to one part in this many, so that members can share the states of their sections."""
_TRIANGULAR = np.pi**2 / 12
"""The deflection under a curvature that falls linearly to zero, over that under a sine wave."""
_SLACK = 0.02


class SlenderColumns:
    """For one limit state. Arrays are [plane, member], with `my` first, also in a plane model."""

    def __init__(
        self,
        members: ConcreteMembers,
        state: str,
        states: States,
        column_rules: ColumnRules,
        resistances: Callable[[ConcreteSection], Resistance],
    ) -> None:
        self._members, self._state, self._states, self._rules = members, state, states, column_rules
        self._mesh, self._planes, self._resistances = members.mesh, members.mesh.structure.planes, resistances
        self._columns = cache(partial(ModelColumn, code=members.frame.code, state=state))
        self._compression, self._faces = states.largest("n", -1).clip(0), members.lines.faces(is_moment=True)
        self._l0, self._counted, self._leaned = self._lengths()
        self._bow = np.where(column_rules.is_prop, self._l0, (column_rules.l0 - column_rules.modelled).clip(0))
        self._bow *= (self._l0 > 0) * members.frame.analysis.imperfections
        self._bow[self._planes :] = self._l0[self._planes :]
        self._bow *= members.frame.code.bow
        """The imperfection that the analysis lacks, in m."""

    def rows(self) -> list[Row]:
        """For the columns whose second-order moments could decide."""
        letters = "nmz"[: 1 + self._planes]
        cells = self._members.cells_of(self._is_covered) & self._rules.is_column[self._mesh.member]
        if not (self._l0.any() and cells.any() and (cells := self._may_be_due(cells)).any()):
            return []
        search = Search(letters, (letters,), slack=_SLACK, least=0.0)
        return self._members.check(
            checks.MODEL_COLUMN, self._state, rule=self._rule, search=search, cells=cells, states=self._states
        )

    def _is_covered(self, section: CrossSection) -> bool:
        own = reinforced(section)
        return bool(own and (self._planes == 2 or own.outline.has_upright_axes))

    def _lengths(self) -> tuple[Floats, Floats, Floats]:
        """l0, which is 0 where no deflection is to be added; the N/Nb of the analysis per kN, [plane, cell]; and the
        share of l0² that is due to the loads on other columns. All are for the greatest compression."""
        analysis, mesh, planes, rules = self._members.analysis, self._mesh, self._planes, self._rules
        l0, counted, leaned = rules.l0.copy(), np.zeros((2, len(mesh))), np.zeros(rules.l0.shape)
        if planes == 2:
            l0[1] *= ~mesh.structure.held
        if analysis.ultimates:
            l0[:planes] = 0.0
            return l0, counted, leaned
        envelope = next(each for each in analysis.envelopes if each.combination.state == self._state)
        stiffness = "gross" if envelope.stiffness == "zeta" else envelope.stiffness
        ei = analysis.fe_model.rigidity(stiffness).ei
        longest = self._longest(ei)
        alone = np.minimum(l0, rules.modelled)[:planes]
        # A leaning load pushes on the head alone, so that its moment diagram is a triangle.
        known = np.minimum(alone * np.sqrt(1 + _TRIANGULAR * self._leaning(stiffness)), longest)
        l0[:planes] = np.where(rules.is_longer[:planes], np.maximum(l0[:planes], known), known)
        leaned[:planes] = ratio(known**2 - alone**2, l0[:planes] ** 2).clip(0)
        counted[:planes] = (envelope.order == 2) * (known[:, mesh.member] / np.pi) ** 2 / ei
        return l0, counted, leaned

    def _longest(self, ei: Floats) -> Floats:
        """A computed length is only an estimate: no column buckles before the structure does.

        l0 ≤ π·√(EI/(αcr·N)), with the EI that αcr was found on. `ei` is that of the analysis, [plane, cell].
        """
        assessment, bound = self._members.analysis.assessment, _NEAREST * ei
        findings = assessment.findings if assessment else []
        if assessment and (alphas := [a for each in findings if each.state == self._state and (a := each.alpha_cr)]):
            stiffness = assessment.stiffness_in(self._state)
            assessed = self._members.analysis.fe_model.rigidity("gross" if stiffness == "zeta" else stiffness).ei
            bound = np.minimum(bound, assessed / min(alphas))
        return np.pi * np.sqrt(ratio(self._mesh.largest(bound[..., None]), self._compression, np.inf))

    def _leaning(self, stiffness: str) -> Floats:
        """For a column that sways, the load that leans on it over its own greatest compression."""
        fe_model = self._members.analysis.fe_model
        columns = fe_model.columns
        sways = np.array([np.logical_not(run.is_braced) & run.is_upright for run in columns.runs])[columns.of].T
        if not sways.any():
            return np.zeros(sways.shape)
        least = np.min([own for each in self._states.influence_sets for own in each.bounds("n")], axis=0)
        mean = self._mesh.total(-least).clip(0) / self._mesh.structure.length
        loads = steadied_loads(columns, fe_model.sway_groups, fe_model.law(stiffness), mean)
        return np.where(sways, ratio(loads - mean, self._compression).clip(0), 0.0)

    def _growth(self, member: Ints, pushed: Floats) -> Floats:
        """The factor on l0², [plane, point], since what leans on a column stays when its own compression is less."""
        return 1 + self._leaned[:, member] * (ratio(self._compression[member], pushed, 1.0) - 1).clip(0)

    @cached_property
    def _phi_ef(self) -> Floats:
        """Of each cell, by the quasi-permanent share of the compression or of the moment, whichever is the greater."""
        mesh, share, letters = self._mesh, self._rules.lasting, "mz"[: self._planes]
        if lasting := self._members.states("quasi_permanent"):
            moments = (np.max([own.largest(each) for each in letters], axis=0) for own in (lasting, self._states))
            share = np.maximum(share, ratio(*moments))
        creep = np.array([each.creep for each in mesh.sections])[mesh.section]
        return np.minimum(np.ceil(_CREEP_STEPS * creep * share[mesh.member] - 1e-6) / _CREEP_STEPS, creep)

    @cached_property
    def _waves(self) -> tuple[Floats, Bools]:
        """The field of the position along each column, and whether it bends between ends that are held."""
        columns = self._members.analysis.fe_model.columns
        is_braced = np.array([run.is_braced for run in columns.runs])[columns.of].T
        return columns.along(self._mesh)[0], is_braced & ~self._rules.is_longer[: self._planes]

    @cached_property
    def _fullness(self) -> Floats:
        """The deflection of a column that sways over that of a sine wave, by the fullest of its moment diagrams."""
        mesh, of = self._mesh, self._members.analysis.fe_model.columns.of
        found, lengths = np.zeros(self._l0.shape), np.bincount(of, mesh.structure.length)
        # A diagram is that of a combination and an imperfection, however the analysis has split up its patterns.
        diagrams: dict[tuple[str, int], list[InfluenceSet]] = {}
        for name, each in zip(self._states.names, self._states.influence_sets, strict=True):
            diagrams.setdefault((name, each.imperfection), []).append(each)
        for (plane, field), sets in product(enumerate(("m", "mz")[: self._planes]), diagrams.values()):
            squares, peak = np.square(overall(sets, field)).max(axis=0), np.zeros(len(lengths))
            np.maximum.at(peak, of, mesh.largest(squares))
            mean = np.bincount(of[mesh.member], squares @ WEIGHTS * mesh.size) / lengths
            found[plane] = np.maximum(found[plane], 2 * ratio(mean, peak)[of])
        found[: self._planes][self._waves[1] | self._rules.is_longer[: self._planes]] = found[self._planes :] = 1.0
        return found.clip(_TRIANGULAR, 1)

    def _shape(self, points: Points) -> Floats:
        """The share of the greatest deflection at some points: a half sine between held ends, and else the whole."""
        (along, is_held), shape = self._waves, np.ones((2, len(points.t)))
        sine = np.sin(np.pi * points.of(along)).clip(0)
        shape[: self._planes] = np.where(is_held[:, self._mesh.member[points.cell]], sine, 1.0)
        if self._planes == 1:
            shape[1] = self._rules.bow(points)
        return shape

    def _may_be_due(self, cells: Bools) -> Bools:
        """Those of the `cells` that are due under the greatest of each of their forces together."""
        mesh, chosen, found = self._mesh, np.flatnonzero(cells), np.zeros(len(cells), dtype=bool)
        sizes = np.zeros((2, len(mesh)))
        for plane, letter in enumerate("mz"[: self._planes]):
            sizes[plane] = np.maximum(*(self._states.by_cell(letter, sign) for sign in (1, -1)))
        pushes = np.array([self._states.by_cell("n", -1), -self._states.by_cell("n", 1)]).clip(0)
        for own in (chosen[group] for group in by_section(mesh, chosen)):
            points = Points(own, np.zeros(len(own)))
            weakest = np.min([self._weaker(self._members.section(points), each) for each in pushes[:, own]], axis=0)
            found[own] = self._is_due(points, pushes[0, own], sizes[:, own], weakest)
        return found

    def _weaker(self, section: ConcreteSection, pushed: Floats) -> Floats:
        """The resisting moment in each plane, in its weaker sense."""
        own = self._resistances(section)
        found = [[each.at(sense, -1e3 * pushed)[0] for sense in (0, 1)] for each in (own.upright, own.sideways)]
        return np.min(found, axis=1).clip(1e-3) / 1e6

    def _is_due(self, points: Points, pushed: Floats, sizes: Floats, resisted: Floats) -> Bools:
        """By nominal curvature without Kr, in both planes at once. `pushed` is the compression times the `_shape`."""
        section, member = self._members.section(points), self._mesh.member[points.cell]
        depths = np.array([[curvature_depth(view)] for view in (section, section.sideways)]) / 1e3
        strain = self._resistances(section).upright.strengths.fyd / section.rebar.es
        curvature = (1 + _CREEP_FACTOR * self._phi_ef[points.cell]) * strain / (0.45 * depths)
        second = pushed * curvature * self._growth(member, pushed) * (self._l0[:, member] / np.pi) ** 2
        total = (sizes + second + pushed * self._bow[:, member]) / resisted
        return (second > _SLIGHT * resisted).any(axis=0) & (total.sum(axis=0) > _AMPLE)

    def _rule(self, points: Points, n: Floats, my: Floats, mz: Floats | None = None) -> Figures:
        """The analysis's own second-order moments are taken off, and the model column's are put in their place."""
        section, member, pushed = self._members.section(points), self._mesh.member[points.cell], np.maximum(-n, 0)
        shape, growth, phi_ef = self._shape(points), self._growth(member, pushed), self._phi_ef[points.cell]
        l0 = self._l0[:, member] * np.sqrt(growth)
        moments = np.array([my, 0 * n if mz is None else mz]) * self._members.lines.is_clear(points, self._faces)
        is_due = self._is_due(points, pushed * shape, np.abs(moments), self._weaker(section, pushed))
        first = moments * (1 - pushed * shape * growth * self._counted[:, points.cell])
        first += np.where(first < 0, -1, 1) * pushed * shape * self._bow[:, member]
        # The part of l0² that leaning loads give already stands for a triangle, and is not reduced again.
        own_share = (1 - self._leaned[:, member]) / growth
        fullness = self._fullness[:, member] * (own_share + (1 - own_share) / _TRIANGULAR)
        reach = shape * fullness * (1e3 * l0 / np.pi) ** 2
        capacity, deflection = np.zeros(len(n)), np.zeros(first.shape)
        for phi in np.unique(phi_ef[is_due]).tolist():
            own, column = np.flatnonzero(is_due & (phi_ef == phi)), self._columns(section, phi_ef=phi)
            capacity[own], deflection[:, own] = column.resistance(1e3 * pushed[own], first[:, own], reach[:, own])
        figures = compared(
            np.hypot(*first) * is_due, capacity / 1e6, n_ed=n, m0y_ed=first[0], m0z_ed=first[1], l0_y=l0[0],
            l0_z=l0[1], phi_ef=phi_ef, e2_y=np.abs(deflection[0]), e2_z=np.abs(deflection[1]),
        )  # fmt: skip
        return figures._replace(utilisation=np.where(is_due & (capacity <= 0), NO_RESISTANCE, figures.utilisation))


def superseded(rows: list[Row], calculated: list[Row]) -> list[Row]:
    """The rows of a simplified method, which only inform where they fail a column that has been `calculated`."""
    names, reason = {row.member for row in calculated}, Phrase("the model column decides in place of this formula")
    return [
        replace(row, status="info", reason=reason) if row.status == "fail" and row.member in names else row
        for row in rows
    ]
