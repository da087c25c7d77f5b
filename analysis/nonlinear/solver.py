"""Solves states of the load whole: to second order, or with cracked members, or both."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...model.errors import ModelError, Problem
from ...model.numerics import Floats
from ..cracking.ages import Ages, CreepAndShrinkage
from ..cracking.curvature import Curvature
from ..cracking.law import ZetaLaw
from ..cracking.zeta import History, Interpolation
from ..critical_load.flexural import Buckling, Mode, is_compressed
from ..envelopes.load_state import LoadState
from ..errors import EquilibriumError
from ..fe_model import FEModel
from ..linear.elastic import ElasticLaw
from ..linear.response import Law, Response, stacked
from ..linear.stiffness import Rigidity
from ..progress import PROGRESS
from ..second_order.p_delta import solve_second_order
from ..second_order.signs import signed
from .chosen_patterns import SolveStates, solved_sets

_SETS_TIMES_CELLS = 12_000
"""Load states are solved in blocks of this size, which fit the processor's cache."""
_FEWEST_PATTERNS, _MOST_PATTERNS, _FOR_A_LARGE_FRAME = 60, 130, 20
"""How many patterns a law that cannot be superposed solves whole: as many as one block holds, within these bounds.

They trade time against the allowance for the patterns left unsolved, which the output states.
"""
_MOST_NAMED, _SPARE = 8, 0.01
"""How many buckling members an error names; and the share of the greatest compression that is added to every member
when stability is first tested, so that one eigenproblem serves for the similar states that follow.
"""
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


class NonlinearSolver:
    """Solves the states of an FE model with any member law, to first or second order."""

    def __init__(self, fe_model: FEModel) -> None:
        self.fe_model, self._mesh = fe_model, fe_model.mesh
        self._chunk = max(_SETS_TIMES_CELLS // len(fe_model.mesh) // fe_model.structure.planes, 1)
        self.most_for_forces = min(
            max(self._chunk, _FOR_A_LARGE_FRAME if fe_model.mesh.is_large else _FEWEST_PATTERNS), _MOST_PATTERNS
        )
        self._borne: dict[ElasticLaw, Floats] = {}
        """Compressions that a law is known to bear, so that less needs no eigenproblem."""
        self._fully_loaded: dict[tuple[Law, int, bytes], Response] = {}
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
        fe_model = self.fe_model
        combinations = fe_model.in_states(fe_model.frame.service.cracking)
        if not combinations:
            return None
        PROGRESS.info("Cracking under the %s combinations", fe_model.frame.service.cracking)
        law = ZetaLaw(self._mesh, Curvature(self._mesh, self.ages.short, "zeta"))
        linear = [fe_model.superposed(combination, "gross", is_brief=True) for combination in combinations]
        solve = self.with_law(law, 2 if fe_model.frame.analysis.order == 2 else 1)
        influence_sets = solved_sets(self._mesh, linear, solve, round(_CRACKING_SHARE * self.most_for_forces))[0]
        return History(
            *(
                np.concatenate([getattr(influence_set.base, key) for influence_set in influence_sets])
                for key in History._fields
            )
        )

    @cached_property
    def ages(self) -> Ages:
        """Creep and shrinkage in time."""
        return Ages(self.fe_model)

    def cracked_law(
        self, term: CreepAndShrinkage, interpolation: Interpolation = "zeta", is_new: bool = False
    ) -> ZetaLaw:
        """The members with ζ curvatures, or with one of their two bounds. If `is_new`, they have not cracked before."""
        history = self.history if interpolation == "zeta" and not is_new else None
        return ZetaLaw(self._mesh, Curvature(self._mesh, term, interpolation, history))

    def cracked_rigidity(self) -> Rigidity:
        """The short-term secant rigidity under the whole quasi-permanent load, at its softest in each cell."""
        if not (lasting := self.fe_model.in_states("quasi_permanent")):
            raise ModelError([Problem("combinations", 'none has state = "quasi_permanent", which ζ needs. Add one.')])
        choices = [each for own, _ in signed(self.fe_model, lasting, "gross") for each in own]
        load_states = [LoadState(each.name, each.full[self.fe_model.patterns.case]) for each in choices]
        return softest(self.solve(self.cracked_law(self.ages.short), load_states, 1)[1])

    def law(self, stiffness: str, state: str) -> Law:
        """The members under a stiffness option."""
        if stiffness != "zeta":
            return self.fe_model.law(stiffness)
        return self.cracked_law(self.ages.final if state == "quasi_permanent" else self.ages.short)

    def with_law(self, law: Law, order: int) -> SolveStates:
        """For `chosen_patterns`."""

        def solve(load_states: Sequence[LoadState]) -> list[Response]:
            return self.solve(law, load_states, order)[0].apart()

        return solve

    def solve(
        self, law: Law, load_states: Sequence[LoadState], order: int, is_rough: bool = False
    ) -> tuple[Response, Rigidity]:
        """The response in each state, and the members' secant rigidity in each. `is_rough` settles for five figures."""
        return self._solve_all(law, load_states, order, is_rough)[:2]

    def fully_loaded(self, law: ElasticLaw, load_states: Sequence[LoadState]) -> list[Response]:
        """Each state to second order. They are kept, since the assessment of stability and the envelopes share them."""
        keys, known = [(law, *each.key) for each in load_states], self._fully_loaded
        if new := {key: each for key, each in zip(keys, load_states, strict=True) if key not in known}:
            known.update(zip(new, self.solve(law, list(new.values()), 2)[0].apart(), strict=True))
        return [known[key] for key in keys]

    def deformed(self, law: Law, load_states: Sequence[LoadState], is_rough: bool = False) -> tuple[Response, Floats]:
        """The second-order response, and the members' slopes with their imperfections: [set, plane, cell, 6]."""
        response, _, slopes = self._solve_all(law, load_states, 2, is_rough)
        return response, slopes

    def _solve_all(
        self, law: Law, load_states: Sequence[LoadState], order: int, is_rough: bool
    ) -> tuple[Response, Rigidity, Floats]:
        # What cracking does to the first state is a good guess at what it does to the rest.
        is_guided = isinstance(law, ZetaLaw) and len(load_states) > self._chunk
        starts, shift = [0] * is_guided + list(range(is_guided, len(load_states), self._chunk)), []
        parts = [
            self._solve(law, load_states[i:j], order, shift, is_rough) for i, j in pairwise([*starts, len(load_states)])
        ]
        responses, rigidities, linear, slopes = zip(*parts, strict=True)
        response, first = stacked(responses), np.concatenate(linear)
        rigidity = rigidities[0]._replace(bending=np.concatenate([each.bending for each in rigidities]))
        # Beyond buckling the equations still have a solution, with the sway reversed.
        if order == 2 and not self._is_stable(law, np.minimum(first, response.n).min(axis=0), response.v, rigidity):
            for n in (first, response.n):
                if isinstance(law, ElasticLaw) and all(map(self.fe_model.buckling(law).bears, n)):
                    continue
                name, mode = self._least_stable(law, load_states, n, rigidity)
                if mode and mode.alpha <= 1:
                    raise buckled(name, mode)
        return response, rigidity, np.concatenate(slopes)

    def _solve(
        self, law: Law, load_states: Sequence[LoadState], order: int, shift: list[Floats], is_rough: bool
    ) -> tuple[Response, Rigidity, Floats, Floats]:
        """With the first-order axial forces, and the slopes. `shift` keeps what cracking adds to the basic forces."""
        fe_model, mesh = self.fe_model, self._mesh
        loading = fe_model.loading.combined(np.array([load_state.factors for load_state in load_states]))
        initial_slope = np.zeros(1)
        if any(load_state.imperfection for load_state in load_states) and fe_model.imperfections:
            initial_slope = np.array(
                [fe_model.imperfections.slope(load_state.imperfection) for load_state in load_states]
            )
        first = solution = (law.uncracked if isinstance(law, ZetaLaw) else law).solve(loading, "linear")
        if order == 1 and initial_slope.any():
            solution = law.solve(loading.leaning(mesh, first.forces.n[:, None] * initial_slope), "linear", first)
        elif isinstance(law, ZetaLaw):
            guess = first.equilibrium._replace(forces=first.equilibrium.forces + sum(shift))
            solution = law.solve(loading, "linear", first._replace(equilibrium=guess))
            shift[:] = shift or [solution.equilibrium.forces[0] - first.equilibrium.forces[0]]
        if order == 2:
            try:
                solution = solve_second_order(law, loading, initial_slope, fe_model.transformation, solution, is_rough)
            except EquilibriumError as error:
                name, mode = self._least_stable(law, load_states, solution.forces.n, solution.rigidity)
                if mode and mode.alpha <= 1:
                    raise buckled(name, mode) from None
                alpha = mode.alpha if mode else np.inf
                raise EquilibriumError(f'combination "{name}", with αcr = {alpha:.3f}: {error}') from None
        bending = np.broadcast_to(solution.rigidity.bending, (len(load_states), *solution.rigidity.bending.shape[-3:]))
        slope = (
            solution.bow_slope
            + initial_slope
            + mesh.spread(mesh.structure.chord_slope(solution.equilibrium.displacements))
        )
        return solution.response(mesh), solution.rigidity._replace(bending=bending), first.forces.n, slope

    def buckling(self, law: Law, rigidity: Rigidity, bending: Floats) -> Buckling:
        """The eigenproblem of an elastic law, or of any other with this secant compliance."""
        if isinstance(law, ElasticLaw):
            return self.fe_model.buckling(law)
        return Buckling(self._mesh, rigidity._replace(bending=bending))

    def _is_stable(self, law: Law, n: Floats, v: Floats, rigidity: Rigidity) -> bool:
        """Whether the structure bears the greatest compressions of all the states at once, at its softest."""
        if not is_compressed(n, v):
            return True
        if isinstance(law, ElasticLaw):
            if law not in self._borne:
                pushed = np.minimum(n, 0.0) + _SPARE * n.min()
                mode = self.fe_model.buckling(law).mode(pushed)
                self._borne[law] = 0.99 * pushed * (mode.alpha if mode else 1.0)
            if (n >= self._borne[law]).all():
                return True
        mode = self.buckling(law, rigidity, softest(rigidity).bending).mode(n)
        return mode is None or mode.alpha > 1

    def _least_stable(
        self, law: Law, load_states: Sequence[LoadState], n: Floats, rigidity: Rigidity
    ) -> tuple[str, Mode | None]:
        modes = []
        for forces, bending in zip(
            n, np.broadcast_to(rigidity.bending, (len(n), *rigidity.bending.shape[-3:])), strict=True
        ):
            modes.append(self.buckling(law, rigidity, bending).mode(forces) if is_compressed(forces) else None)
        lowest = int(np.argmin([mode.alpha if mode else np.inf for mode in modes]))
        return load_states[lowest].combination, modes[lowest]
