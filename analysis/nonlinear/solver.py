"""Solves states of the load whole: to second order, or with cracked members, or both."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...model.errors import ModelError, Problem
from ...model.numerics import Floats
from ..cracking.ages import Ages, Term
from ..cracking.curvature import Curvature
from ..cracking.law import ZetaLaw
from ..cracking.zeta import History, Interpolation
from ..critical_load.flexural import Buckling, Mode, is_compressed
from ..envelopes.load_state import Trial
from ..errors import EquilibriumError
from ..fe_model import PROGRESS, Study
from ..linear.elastic import ElasticLaw
from ..linear.response import Law, Response, stacked
from ..linear.stiffness import Rigidity
from ..second_order.p_delta import solve_second_order
from ..second_order.signs import signed
from .chosen_patterns import Solver, solved_families

_SETS_TIMES_CELLS = 12_000
_FEWEST_PATTERNS, _MOST_PATTERNS, _FOR_A_LARGE_FRAME = 60, 130, 20
_MOST_NAMED, _SPARE = 8, 0.01
_CRACKING_SHARE = 0.25
"""Earlier cracking and deflections, which are slower to solve and less sensitive, get this share of the patterns."""


def buckled(combination: str, mode: Mode) -> EquilibriumError:
    """The error for a load at or beyond buckling."""
    names = ", ".join(mode.buckling[:_MOST_NAMED]) + ", …" * (len(mode.buckling) > _MOST_NAMED)
    return EquilibriumError(
        f'combination "{combination}" is at or beyond the buckling load: αcr = {mode.alpha:.3f}. '
        f"These members buckle: {names}. Stiffen or brace the structure, or lighten the load."
    )


def softest(rigidity: Rigidity) -> Rigidity:
    """Of several sets."""
    diagonal = np.eye(rigidity.bending.shape[1], dtype=bool)[..., None]
    return rigidity._replace(bending=np.where(diagonal, rigidity.bending.max(axis=0), rigidity.bending.mean(axis=0)))


class Whole:
    """Solves the states of a study with any member law, to first or second order."""

    def __init__(self, study: Study) -> None:
        self.study, self._mesh = study, study.mesh
        self._chunk = max(_SETS_TIMES_CELLS // len(study.mesh) // study.structure.planes, 1)
        self.most_for_forces = min(
            max(self._chunk, _FOR_A_LARGE_FRAME if study.mesh.is_large else _FEWEST_PATTERNS), _MOST_PATTERNS
        )
        self._borne: dict[ElasticLaw, Floats] = {}
        """Compressions that a law is known to bear, so that less needs no eigenproblem."""
        self.error = 0.0
        """The most by which superposed second order has differed from a pattern solved whole."""
        self.margin = 0.0
        """The largest allowance made for patterns that were not solved, as a share of a member's greatest force."""

    @property
    def most_for_deflections(self) -> int:
        """How many patterns the spans may share."""
        return round(_CRACKING_SHARE * self.most_for_forces)

    @cached_property
    def history(self) -> History | None:
        """The forces of the combinations that first crack the structure, or None if there are none."""
        study = self.study
        combinations = study.in_states(study.frame.service.cracking)
        if not combinations:
            return None
        PROGRESS.info("Cracking under the %s combinations", study.frame.service.cracking)
        law = ZetaLaw(self._mesh, Curvature(self._mesh, self.ages.short, "zeta"))
        linear = [study.superposed(combination, "gross", is_brief=True) for combination in combinations]
        solver = self.solver(law, 2 if study.frame.analysis.order == 2 else 1)
        families = solved_families(self._mesh, linear, solver, round(_CRACKING_SHARE * self.most_for_forces))[0]
        return History(*(np.concatenate([getattr(family.base, key) for family in families]) for key in History._fields))

    @cached_property
    def ages(self) -> Ages:
        """Creep and shrinkage in time."""
        return Ages(self.study)

    def cracked_law(self, term: Term, interpolation: Interpolation = "zeta", is_new: bool = False) -> ZetaLaw:
        """The members with ζ curvatures, or with one of their two bounds. If `is_new`, they have not cracked before."""
        history = self.history if interpolation == "zeta" and not is_new else None
        return ZetaLaw(self._mesh, Curvature(self._mesh, term, interpolation, history))

    def cracked_rigidity(self) -> Rigidity:
        """The short-term secant rigidity under the whole quasi-permanent load, at its softest in each cell."""
        if not (lasting := self.study.in_states("quasi_permanent")):
            raise ModelError([Problem("combinations", 'none has state = "quasi_permanent", which ζ needs. Add one.')])
        choices = [each for own, _ in signed(self.study, lasting, "gross") for each in own]
        trials = [Trial(each.name, each.full[self.study.patterns.case]) for each in choices]
        return softest(self.solve(self.cracked_law(self.ages.short), trials, 1)[1])

    def law(self, stiffness: str, state: str) -> Law:
        """The members under a stiffness option."""
        if stiffness != "zeta":
            return self.study.law(stiffness)
        return self.cracked_law(self.ages.final if state == "quasi_permanent" else self.ages.short)

    def solver(self, law: Law, order: int) -> Solver:
        """For `chosen_patterns`."""

        def solver(trials: Sequence[Trial]) -> list[Response]:
            response = self.solve(law, trials, order)[0]
            return [response.take(slice(index, index + 1)) for index in range(len(trials))]

        return solver

    def solve(self, law: Law, trials: Sequence[Trial], order: int) -> tuple[Response, Rigidity]:
        """The response in each state, and the members' secant rigidity in each."""
        return self._solve_all(law, trials, order)[:2]

    def deformed(self, law: Law, trials: Sequence[Trial]) -> tuple[Response, Floats]:
        """The second-order response, and the members' slopes with their imperfections: [set, plane, cell, 6]."""
        response, _, slopes = self._solve_all(law, trials, 2)
        return response, slopes

    def _solve_all(self, law: Law, trials: Sequence[Trial], order: int) -> tuple[Response, Rigidity, Floats]:
        # What cracking does to the first state is a good guess at what it does to the rest.
        is_guided = isinstance(law, ZetaLaw) and len(trials) > self._chunk
        starts, shift = [0] * is_guided + list(range(is_guided, len(trials), self._chunk)), []
        parts = [self._solve(law, trials[i:j], order, shift) for i, j in pairwise([*starts, len(trials)])]
        responses, rigidities, linear, slopes = zip(*parts, strict=True)
        response, first = stacked(responses), np.concatenate(linear)
        rigidity = rigidities[0]._replace(bending=np.concatenate([each.bending for each in rigidities]))
        # Beyond buckling the equations still have a solution, with the sway reversed.
        if order == 2 and not self._is_stable(law, np.minimum(first, response.n).min(axis=0), response.v, rigidity):
            for n in (first, response.n):
                if isinstance(law, ElasticLaw) and all(map(self.study.buckling(law).bears, n)):
                    continue
                name, mode = self._least_stable(law, trials, n, rigidity)
                if mode and mode.alpha <= 1:
                    raise buckled(name, mode)
        return response, rigidity, np.concatenate(slopes)

    def _solve(
        self, law: Law, trials: Sequence[Trial], order: int, shift: list[Floats]
    ) -> tuple[Response, Rigidity, Floats, Floats]:
        """With the first-order axial forces, and the slopes. `shift` keeps what cracking adds to the basic forces."""
        study, mesh = self.study, self._mesh
        loading = study.loading.combined(np.array([trial.factors for trial in trials]))
        crooked = np.zeros(1)
        if any(trial.lean for trial in trials) and study.imperfections:
            crooked = np.array([study.imperfections.slope(trial.lean) for trial in trials])
        first = solution = (law.uncracked if isinstance(law, ZetaLaw) else law).solve(loading, "linear")
        if order == 1 and crooked.any():
            solution = law.solve(loading.leaning(mesh, first.forces.n[:, None] * crooked), "linear", first)
        elif isinstance(law, ZetaLaw):
            guess = first.equilibrium._replace(forces=first.equilibrium.forces + sum(shift))
            solution = law.solve(loading, "linear", first._replace(equilibrium=guess))
            shift[:] = shift or [solution.equilibrium.forces[0] - first.equilibrium.forces[0]]
        if order == 2:
            try:
                solution = solve_second_order(law, loading, crooked, study.transformation, solution)
            except EquilibriumError as error:
                name, mode = self._least_stable(law, trials, solution.forces.n, solution.rigidity)
                if mode and mode.alpha <= 1:
                    raise buckled(name, mode) from None
                alpha = mode.alpha if mode else np.inf
                raise EquilibriumError(f'combination "{name}", with αcr = {alpha:.3f}: {error}') from None
        bending = np.broadcast_to(solution.rigidity.bending, (len(trials), *solution.rigidity.bending.shape[-3:]))
        slope = (
            solution.bow_slope + crooked + mesh.spread(mesh.structure.chord_slope(solution.equilibrium.displacements))
        )
        return solution.response(mesh), solution.rigidity._replace(bending=bending), first.forces.n, slope

    def buckling(self, law: Law, rigidity: Rigidity, bending: Floats) -> Buckling:
        """The eigenproblem of an elastic law, or of any other with this secant compliance."""
        if isinstance(law, ElasticLaw):
            return self.study.buckling(law)
        return Buckling(self._mesh, rigidity._replace(bending=bending))

    def _is_stable(self, law: Law, n: Floats, v: Floats, rigidity: Rigidity) -> bool:
        """Whether the structure bears the greatest compressions of all the states at once, at its softest."""
        if not is_compressed(n, v):
            return True
        if isinstance(law, ElasticLaw):
            if law not in self._borne:
                pushed = np.minimum(n, 0.0) + _SPARE * n.min()
                mode = self.study.buckling(law).mode(pushed)
                self._borne[law] = 0.99 * pushed * (mode.alpha if mode else 1.0)
            if (n >= self._borne[law]).all():
                return True
        mode = self.buckling(law, rigidity, softest(rigidity).bending).mode(n)
        return mode is None or mode.alpha > 1

    def _least_stable(
        self, law: Law, trials: Sequence[Trial], n: Floats, rigidity: Rigidity
    ) -> tuple[str, Mode | None]:
        modes = []
        for forces, bending in zip(
            n, np.broadcast_to(rigidity.bending, (len(n), *rigidity.bending.shape[-3:])), strict=True
        ):
            modes.append(self.buckling(law, rigidity, bending).mode(forces) if is_compressed(forces) else None)
        lowest = int(np.argmin([mode.alpha if mode else np.inf for mode in modes]))
        return trials[lowest].combination, modes[lowest]
