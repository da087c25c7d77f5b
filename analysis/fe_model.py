"""One frame made ready for analysis, with the linear solutions that everything else starts from."""

from dataclasses import replace
from functools import cache, cached_property, reduce
from typing import Any

import numpy as np

from ..model.errors import ModelError, Problem
from ..model.frame import Frame, LoadCase
from ..model.numerics import Bools, Floats
from ..model.steel.section import SteelSection
from .critical_load.flexural import Buckling, is_compressed
from .envelopes.envelope import Envelope, InfluenceSet
from .envelopes.grouping import remainders, widened
from .envelopes.patterns import Patterns
from .errors import EquilibriumError
from .geometry.mechanism import require_stable
from .geometry.mesh import Mesh
from .geometry.polynomials import WEIGHTS
from .geometry.structure import Structure, Transformation
from .geometry.topology import Topology
from .geometry.warnings import geometry_warnings
from .imperfections.geometric import Imperfections
from .imperfections.mode_shapes import NEAR
from .influences.influences import Influences
from .influences.linear import LinearInfluences
from .influences.part_loads import part_loads
from .linear.elastic import ElasticLaw
from .linear.response import Response
from .linear.stiffness import HALVED, SEISMIC, Rigidity, rigidity
from .load_path.load_path import LoadPath
from .loads.combinations import LoadCombination, combinations_of, with_reversals
from .storeys.columns import Columns
from .storeys.storeys import Storeys
from .storeys.sway_groups import SwayGroups, sway_groups

_IMPERFECT_STATES = ("uls", "accidental")
_PUSHED = 0.15
"""Steel frames need no sway imperfection where H is at least this share of the weight (NTC §4.2.3.5)."""


class FEModel:
    """`loading` has one set for each part of `patterns`. Raises `EquilibriumError` for a mechanism."""

    def __init__(self, frame: Frame) -> None:
        if not frame.members:
            raise ModelError([Problem("members", "the model has none. Add [beam], [grid], or [nodes] and [members].")])
        self.frame = with_reversals(frame) if frame.cases else replace(frame, cases=(LoadCase("no load", "G1", ()),))
        self.combinations = combinations_of(self.frame)
        self.structure = Structure(self.frame)
        odd = geometry_warnings(self.structure)
        try:
            require_stable(self.structure)
        except EquilibriumError as error:
            raise EquilibriumError(" ".join([str(error), *odd])) from None
        self.frame = replace(self.frame, warnings=(*frame.warnings, *odd))
        self.mesh = Mesh(self.structure)
        self.topology = Topology(self.structure)
        self._laws: dict[str, ElasticLaw] = {}
        self.load_path = LoadPath(self.topology, self.law("gross"))
        self.patterns = Patterns(self.mesh, self.load_path)
        self.loading = part_loads(self.mesh, [part.loads for part in self.patterns.parts])
        is_iterated = self.frame.is_space or self.mesh.soil.any()
        self.transformation: Transformation = "linear" if is_iterated else frame.analysis.transformation
        """What OpenSees uses in a second-order analysis."""
        self._buckling: dict[ElasticLaw, Buckling] = {}
        self._linear: dict[ElasticLaw, LinearInfluences] = {}
        self._remainders: dict[str, dict[int, dict[str, Floats]]] = {}
        self._parts: dict[tuple[str, int], Influences] = {}

    def __getstate__(self) -> dict[str, Any]:
        """SciPy's factorisations cannot be pickled, and are made again when they are needed."""
        return vars(self) | {"_buckling": {}}

    @cached_property
    def columns(self) -> Columns:
        """The members from joint to joint."""
        return Columns(self.load_path)

    @cached_property
    def storeys(self) -> Storeys:
        """The storeys."""
        return Storeys(self.load_path, self.columns.upright)

    @cached_property
    def sway_groups(self) -> SwayGroups:
        """Which columns sway together."""
        return sway_groups(self.columns, self.storeys, self.law("gross"))

    @cached_property
    def has_axial_forces(self) -> bool:
        """Whether any part of the load gives one that is more than round-off."""
        n, v = (self.parts("gross").swing(name, np.ones(len(self.patterns.parts)))[1] for name in "nv")
        return is_compressed(-n, v)

    @property
    def switches_signs(self) -> bool:
        """Whether cases reverse within a combination, whose full loads are then only one choice of the signs."""
        return any(case.reverses is not None for case in self.frame.cases)

    @cached_property
    def imperfections(self) -> Imperfections | None:
        """None if they are turned off, or if no member has any."""
        if not self.frame.analysis.imperfections or not (self.has_axial_forces or self.columns.upright):
            return None
        found = Imperfections(self.mesh, self.columns, self.sway_groups, cache(self._pushes))
        if self.has_axial_forces and (combinations := self.in_states(*_IMPERFECT_STATES)):
            parts = self.parts("gross").mixed(np.array([each.full[self.patterns.case] for each in combinations]))
            n = self._least_axial_forces() if self.switches_signs else parts.n.min(axis=0)
            buckling = self.buckling(self.law("nominal")) if is_compressed(n, parts.v) else None
            if buckling and (mode := buckling.mode(n)) and mode.alpha < NEAR:
                found.follow(n, buckling.slopes(n))
        return found if found.imperfection_cases else None

    def _least_axial_forces(self) -> Floats:
        found = [self.superposed(each, "gross", False).influence_sets[0] for each in self.in_states(*_IMPERFECT_STATES)]
        return np.min([each.bounds("n")[0] for each in found] or [0 * self.mesh.x], axis=0)

    def _pushes(self) -> Floats:
        return self.mesh.largest((-self._least_axial_forces()).clip(0))

    def pushed_sideways(self, combination: LoadCombination) -> list[int]:
        """The directions in which steel columns need no sway: every storey has H ≥ 0.15·Q, in every pattern."""
        members, imperfections = self.frame.members, self.imperfections
        upright = [members[member].section for run in self.columns.upright for member in run.chain.members]
        if not (imperfections and upright and all(isinstance(each, SteelSection) for each in upright)):
            return []
        if imperfections.has_bows or imperfections.has_steel_bows:
            return []
        # The shear of a storey says nothing of a column in it that sways by itself.
        groups, is_upright = self.sway_groups, [run.is_upright for run in self.columns.runs]
        storeys = np.column_stack([groups.part, groups.storey, groups.body])[is_upright]
        if len(np.unique(storeys, axis=0)) > len(np.unique(storeys[:, :2], axis=0)):
            return []
        least, full = (factors[self.patterns.case] for factors in (combination.least, combination.full))
        shears, loads = self.storeys.above(self.loading.nodal)
        ends = np.stack([least, full])
        low, high = (pick(ends[..., None, None] * shears, axis=0).sum(axis=0) for pick in (np.min, np.max))
        is_pushed = np.maximum(low, -high) >= _PUSHED * (ends[..., None, None] * loads).max(axis=0).sum(axis=0)
        return (np.flatnonzero(is_pushed.all(axis=1)) + 1).tolist()

    @property
    def is_loaded(self) -> bool:
        """Whether any combination applies any load."""
        used = np.any([each.full for each in self.combinations], axis=0)[self.patterns.case]
        return bool(self.loading.is_loaded[used].any())

    def balance(self, envelope: Envelope) -> tuple[Floats, Floats]:
        """The sums along X, Y and Z of the loads, and of the reactions with those of the soil."""
        reactions = envelope.full.reactions[0, self.structure.supported, :3].sum(axis=0)
        reactions[2] -= self.mesh.total(envelope.full.uz[0] * self.mesh.soil[:, None]).sum()
        return envelope.combination.full[self.patterns.case] @ self.loading.total, reactions + 0.0

    def imposes(self, state: str) -> bool:
        """Whether any combination of a limit state imposes a deformation."""
        return any(each.full[self.patterns.case][self.loading.is_imposed].any() for each in self.in_states(state))

    def in_states(self, *states: str) -> list[LoadCombination]:
        """The combinations of these limit states."""
        return [combination for combination in self.combinations if combination.state in states]

    def law(self, stiffness: str) -> ElasticLaw:
        """The elastic members under a stiffness option."""
        if stiffness not in self._laws:
            self._laws[stiffness] = ElasticLaw(self.mesh, self.rigidity(stiffness))
        return self._laws[stiffness]

    def rigidity(self, stiffness: str) -> Rigidity:
        """That of the same law."""
        return rigidity(self.mesh, stiffness, lasting=self._lasting(stiffness))

    def _lasting(self, stiffness: str) -> float:
        """The quasi-permanent weight over that of the heaviest ULS combination, under which timber creeps."""
        if stiffness != "nominal" or not (ultimate := self.in_states("uls")):
            return 0.0
        weights = np.bincount(self.patterns.case, np.abs(self.loading.nodal[..., 2]).sum(axis=1), len(self.frame.cases))
        heaviest = np.abs(max((each.full for each in ultimate), key=lambda factors: np.abs(factors) @ weights))
        lasting = np.minimum([case.psi[2] for case in self.frame.cases], heaviest) @ weights
        return float(lasting / (heaviest @ weights)) if lasting else 0.0

    def second_order_stiffness(self, state: str) -> str:
        """The option for second order and buckling. The nominal one holds creep, which an earthquake does not meet."""
        if self.frame.analysis.stiffness != "auto":
            return self.frame.analysis.stiffness
        if state != "seismic":
            return "nominal"
        return SEISMIC if any(member.stiffness_factor < 0.5 for member in self.frame.members) else "reduced"

    @cached_property
    def is_overstiff(self) -> Bools:
        """For each member, whether the model chooses more than the nominal stiffness anywhere in its part."""
        chosen, part = self.frame.analysis.stiffness, self.storeys.part_of
        if chosen in ("auto", "nominal"):
            return part < 0
        used, nominal = (self.rigidity(each) for each in ("gross" if chosen == "zeta" else chosen, "nominal"))
        is_stiffer = (used.ei > 1.001 * nominal.ei).any(axis=0) | (used.ea > 1.001 * nominal.ea)
        return np.isin(part, part[self.mesh.member[is_stiffer]])

    @property
    def holds_sway(self) -> Bools:
        """For each member, whether the ultimate analysis stands for the sway modes of its part.

        It must have imperfections, be of second order wherever that matters, and be no stiffer than the nominal one.
        """
        return ~self.is_overstiff & (self.frame.analysis.imperfections and self.frame.analysis.order != 1)

    def buckling(self, law: ElasticLaw) -> Buckling:
        """The eigenproblem of one of those laws."""
        if law not in self._buckling:
            self._buckling[law] = Buckling(self.mesh, law.rigidity)
        return self._buckling[law]

    def forget(self) -> None:
        """Frees the memory of the eigenproblems and of the linear solutions that only a run of analyses needs."""
        self._buckling.clear()
        self._linear = {law: each for law, each in self._linear.items() if law is self.law("gross")}
        self._parts = {key: parts for key, parts in self._parts.items() if key == ("gross", 0)}

    def linear(self, law: ElasticLaw) -> LinearInfluences:
        """The first-order response of one of those laws to each part of the load."""
        if law not in self._linear:
            self._linear[law] = LinearInfluences(law, self.loading)
        return self._linear[law]

    def parts(self, stiffness: str, imperfection: int = 0) -> Influences:
        """The first-order response to each part of the load, with the imperfections in the direction `imperfection`."""
        if (stiffness, imperfection) not in self._parts:
            if stiffness == HALVED:
                linear = list(map(LinearInfluences, map(self.law, ("gross", HALVED)), self.loading.split()))
            else:
                linear = [self.linear(self.law(stiffness))]
            if imperfection and self.imperfections:
                found = zip(
                    *(each.imperfect(self.imperfections.slope(abs(imperfection))) for each in linear), strict=True
                )
            else:
                found = [[each.perfect for each in linear]] * 2
            for sign, shares in zip((1, -1), found, strict=True):
                self._parts[stiffness, sign * abs(imperfection)] = reduce(Influences.plus, shares)
        return self._parts[stiffness, imperfection]

    def remainders(self, stiffness: str) -> dict[int, dict[str, Floats]]:
        """By case, what the grouping of its spans leaves out of each force. It is empty where none is grouped."""
        if self.patterns.ungrouped and stiffness not in self._remainders:
            self._remainders[stiffness] = remainders(self.linear(self.law(stiffness)), self.patterns)
        return self._remainders.get(stiffness, {})

    def with_remainder(self, envelope: Envelope) -> Envelope:
        """The envelope with what the grouping of spans leaves out of it, in a structure so large that it has groups."""
        ranges = np.abs(envelope.combination.full - envelope.combination.least)
        if not (cases := [case for case in self.patterns.ungrouped if ranges[case]]):
            return envelope

        @cache
        def margins(stiffness: str) -> dict[str, Floats]:
            own = [(ranges[case], self.remainders(stiffness)[case]) for case in cases]
            return {name: self.mesh.compact(np.sum([k * each[name] for k, each in own], axis=0)) for name in own[0][1]}

        # A pattern that was solved whole only adds a state beside those of a set with switches.
        has_switches = any(len(each.rows) for each in envelope.influence_sets)
        influence_sets = (
            widened(each, margins("gross" if each.stiffness in ("", HALVED) else each.stiffness))
            if len(each.rows) or not has_switches
            else each
            for each in envelope.influence_sets
        )
        return envelope._replace(influence_sets=tuple(influence_sets))

    def imperfection_cases(self, combination: LoadCombination, stiffness: str) -> list[int]:
        """The directions of a combination's imperfections, the worst first; [0] if it has none."""
        if combination.state not in _IMPERFECT_STATES or not self.imperfections:
            return [0]
        full = combination.full[self.patterns.case]
        imperfection_cases = set(self.imperfections.imperfection_cases) - set(self.pushed_sideways(combination))
        work = {
            imperfection: self._added_work(stiffness, full, imperfection) for imperfection in sorted(imperfection_cases)
        }
        return sorted(
            [*work, *(-imperfection for imperfection in work)],
            key=lambda imperfection: -np.sign(imperfection) * work[abs(imperfection)],
        ) or [0]

    def superposed(
        self, combination: LoadCombination, stiffness: str, imperfect: bool = True, is_brief: bool = False
    ) -> Envelope:
        """The first-order envelope. The worse direction of the imperfections comes first among its influence sets.

        One that `is_brief` is for reading a field or two, and works out each only then. So does a perfect one.
        """

        def state(parts: Influences, factors: Floats) -> Any:
            is_lazy = (is_brief or not imperfect) and not parts.is_small
            return parts.mixed(factors[None]) if is_lazy else parts.combined(factors[None])

        least, full = (factors[self.patterns.case] for factors in (combination.least, combination.full))
        rows = np.flatnonzero((full != least) & [bool(part.loads) for part in self.patterns.parts])
        influence_sets = []
        for imperfection in self.imperfection_cases(combination, stiffness) if imperfect else [0]:
            parts = self.parts(stiffness, imperfection)
            steps = np.diag(full - least)[rows]
            base = state(parts, least)
            base = Response(*map(self.mesh.compact, base)) if isinstance(base, Response) else base
            influence_sets.append(
                InfluenceSet(base, least[None], parts, rows, (full - least)[rows], steps, imperfection, stiffness)
            )
        return Envelope(
            combination,
            1,
            stiffness,
            state(self.parts(stiffness, influence_sets[0].imperfection), full),
            tuple(influence_sets),
        )

    def _added_work(self, stiffness: str, factors: Floats, imperfection: int) -> float:
        """Positive if the imperfections in that direction add to the moments, or make no difference."""
        perfect, leaning = (self.parts(stiffness, each).mixed(factors[None]).moments for each in (0, imperfection))
        curvatures = perfect * self.mesh.size[:, None] * WEIGHTS / self.law(stiffness).rigidity.ei[..., None]
        return float((curvatures * (leaning - (1 - 1e-12) * perfect)).sum())
