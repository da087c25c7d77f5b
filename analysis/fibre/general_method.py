"""The non-linear analysis of an ultimate state, which is the general method for slender columns."""

from collections.abc import Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ...model.codes import Code
from ...model.errors import ModelError, Problem
from ...model.numerics import Floats, ratio
from ...model.phrases import Phrase
from ...model.sections.fibres import Fibres, Limits, at_mean_strengths, ultimate_fibres, with_a_curve
from ...model.sections.section import ConcreteSection, plain, reinforced
from ..cracking.curvature import lacking_bars
from ..critical_load.flexural import is_compressed
from ..envelopes.load_state import LoadState
from ..fe_model import FEModel
from ..fibre_mesh.arching import sliding
from ..fibre_mesh.assembly import Assembly, ElementProperties, EquilibriumPoint
from ..fibre_mesh.division import FibreMesh
from ..linear.response import Response
from ..opensees.fibre_frame import FibreFrame
from ..opensees.runtime import LOCK
from ..second_order.signs import signed
from .path import Path, Tracer
from .strain_limits import Overload, StrainLimit, StrainRatios, governing_ratio, overload_of, strain_ratios

UNBOUNDED = 1e6
"""A load multiplier that stands for no limit."""
_TRIES = 4
"""The most times that a state is followed, with the ties' forces corrected in between."""
_SLIGHT = 0.005
"""A compression on a bow is left in the tie if it adds less than this share of the member's moment."""
_BOWED = 0.15
"""Up to this share of its depth, a bow costs a beam less than its compression would add to its resistance."""
ENDS = {
    "strain_limit": Phrase("a strain limit"),
    "instability": Phrase("instability"),
    "mechanism": Phrase("a mechanism"),
    "no_convergence": Phrase("a loss of convergence"),
}
METHOD = (
    Phrase(
        "The non-linear analysis uses OpenSees' fibre elements, with no concrete in tension, no confinement and no "
        "unloading. All the loads grow together. Bars count in full up to where they stop. Shear and torsion stay "
        "elastic, and no arching of beams is counted."
    ),
    Phrase(
        "A hinge reaches half the member's depth to each side. A section fails at the concrete's ultimate strain, or "
        "at a mean strain of the bars of 0.4·εuk (class C), 0.3·εuk (others) or 1 % (old grades)."
    ),
)
CREEP = Phrase(
    "Creep stretches the concrete's law by 1 + φef, with φef = φ times each member's quasi-permanent share of its "
    "forces. Where bars yield the analysis is repeated without creep, and the weaker counts."
)
_MOST_PROBLEMS = 20
"""An error names no more members than this."""
_AT_RESISTANCE = 0.998
"""A section at this utilisation has reached its resistance."""
_OVERCORRECTION = 1.3
"""A tie's tension goes into the fibres this many times over, which errs on the safe side and saves tries."""
_CREEP_STEPS = 20
"""φef is rounded up to one part in this many, so that members can share their fibre sections."""
_UNLOADED = 1e-3
"""A force under this share of the greatest in the frame does not set a member's φef."""
_NEAR_FAILURE = 0.7
"""The run without creep is made only if the strains, times 1 + φef, pass this share of their limits."""
_FIBRE_OVER_RADIUS = 1.7
"""The distance of the extreme fibre over the radius of gyration, which is about √3 in a rectangle."""
_REACHED, _STILL_SHORT = 0.999, 0.98
"""The resistance is named as the limit only if it is at the first share, with both strains under the second."""


def obstacles(fe_model: FEModel) -> list[Problem]:
    """Why the members of a model cannot be taken to failure."""
    members, bare = fe_model.frame.members, "has no bars. Give some, or run `campata design`."
    problems = [Problem(f"members.{name}", bare) for name in lacking_bars(fe_model.mesh)]
    for each in members:
        if plain(each.section):
            problems.append(Problem(f"members.{each.name}", "is of plain concrete, which is brittle."))
        if each.soil:
            problems.append(Problem(f"members.{each.name}", "lies on soil, which only an elastic analysis has."))
    return problems[:_MOST_PROBLEMS]


def _corrections(trace: "Trace") -> Floats:
    """The axial force to move from each member's tie into its fibres, at multiplier 1: [member].

    It is a tension where a hinge is overloaded, or a compression that acts on a large bow.
    """
    assembly, last = trace.assembly, trace.path.points[-1]
    mesh, first, ties = assembly.division.mesh, assembly.division.first[:-1], assembly.ties(last.displacements)
    is_overloaded = np.maximum.reduceat(trace.uses(last).resistance.max(axis=1), first) > _AT_RESISTANCE
    state = assembly.response(last)
    moved = np.stack([field[0] for field in (state.ux, state.uy, state.uz) if field.size])
    bow = mesh.largest(np.linalg.norm(mesh.from_chord(moved - mesh.spread(moved[:, mesh.first[:-1], 0])), axis=0))
    depth = np.array([(each.section.extent or (0,))[0] / 1e3 for each in mesh.structure.frame.members])
    is_bowed = (ties < 0) & (bow > _BOWED * depth) & (assembly.order == 2)
    is_bowed &= -ties * bow > _SLIGHT * mesh.largest(np.abs(state.moments[0]).max(axis=0))
    return (
        ties
        * (is_bowed + _OVERCORRECTION * (ties > 0) * is_overloaded[assembly.properties.slides].any())
        / last.multiplier
    )


class Trace(NamedTuple):
    """One load state followed as far as it goes."""

    load_state: LoadState
    path: Path
    assembly: Assembly
    strain_limits: list[StrainLimit]
    creep: Floats
    """φef of each member."""

    def uses(self, point: EquilibriumPoint) -> StrainRatios:
        """The strain ratios of the sections in one state."""
        return strain_ratios(self.strain_limits, point)

    def place(self, element: int, end: int) -> dict[str, Any]:
        """The `member` and the `x` of a section."""
        division, members = self.assembly.division, self.assembly.structure.frame.members
        return {"member": members[division.member[element]].name, "x": round(float(division.x[element, end]), 6)}

    def critical(self) -> dict[str, Any] | None:
        """The section nearest to failure in the last state, and the `limit` that it is nearest to."""
        if not self.path.points:
            return None
        uses = np.array(self.uses(self.path.points[-1])[:3])
        uses[2] *= (uses[2] > _REACHED) & (uses[:2].max() < _STILL_SHORT)
        kind, element, end = map(int, np.unravel_index(uses.argmax(), uses.shape))
        return self.place(element, end) | {"limit": StrainRatios._fields[kind], "use": float(uses.max())}


class GeneralMethod:
    """The general method (EN 1992-1-1 §5.8.6) for one ultimate limit state.

    Raises `ModelError` for members that it cannot model.
    """

    def __init__(self, fe_model: FEModel, state: str, order: int, is_mean: bool = False, fineness: float = 1.0) -> None:
        if problems := obstacles(fe_model):
            raise ModelError(problems)
        self._fe_model, self._state, self.order, self._is_mean = fe_model, state, order, is_mean
        self.division, self._overloads = FibreMesh(fe_model, fineness), cache(self._overload)
        self._fibres = cache(self._ultimate_fibres)
        mesh, firsts = fe_model.mesh, {}
        alike = [firsts.setdefault((s.name, s.bars), s) if (s := reinforced(each)) else None for each in mesh.sections]
        self._sections = [alike[mesh.section[cell]] if mesh.flexible[cell] else None for cell in self.division.middle]

    def _graded(self, section: ConcreteSection) -> tuple[ConcreteSection, Code]:
        code = with_a_curve(self._fe_model.frame.code)
        return at_mean_strengths(section, code) if self._is_mean else (section, code)

    def _ultimate_fibres(self, section: ConcreteSection, creep: float, is_grid: bool) -> tuple[list[Fibres], Limits]:
        return ultimate_fibres(*self._graded(section), self._state, creep, is_grid)

    def _overload(self, section: ConcreteSection, is_grid: bool) -> Overload:
        return overload_of(*self._graded(section), self._state, is_grid)

    @cached_property
    def _lasting(self) -> Floats | None:
        """Each member's greatest quasi-permanent compression and moment."""
        fe_model = self._fe_model
        if not (lasting := fe_model.in_states("quasi_permanent")):
            return None
        choices = [each for own, _ in signed(fe_model, lasting, "gross") for each in own]
        return np.max([self._sizes(each.full[fe_model.patterns.case]) for each in choices], axis=0)

    def _sizes(self, factors: Floats) -> Floats:
        linear = self._fe_model.parts("gross").combined(factors[None])
        return self._fe_model.mesh.largest(np.stack([-linear.n[0], np.linalg.norm(linear.moments[0], axis=0)])).clip(0)

    def _creep(self, load_state: LoadState) -> Floats:
        """φef of each member by EN 1992-1-1 (5.19), from its moment or its compression, whichever gives more."""
        fe_model = self._fe_model
        final = np.array([each.section.creep if reinforced(each.section) else 0.0 for each in fe_model.frame.members])
        if self._lasting is None:
            return final
        combination = next(each for each in fe_model.combinations if each.name == load_state.combination)
        sizes = self._sizes(load_state.factors if fe_model.switches_signs else combination.full[fe_model.patterns.case])
        share = ratio(self._lasting, sizes * (sizes > _UNLOADED * sizes.max(axis=1, keepdims=True))).max(axis=0)
        return np.minimum(np.ceil(_CREEP_STEPS * final * share - 1e-6) / _CREEP_STEPS, final)

    def follow(self, load_state: LoadState, ceiling: float, wants_full: bool = False) -> list[Trace]:
        """Follows a load state to collapse, or to a `ceiling` of the multiplier.

        It does so with creep, and also without it if that may be worse.
        """
        linear = self._fe_model.parts("gross").combined(load_state.factors[None])
        order = self.order if is_compressed(linear.n, linear.v) else 1
        creep = self._creep(load_state) * (order == 2 and self._state != "seismic")
        traces = [found := self._traced(load_state, order, creep, ceiling, wants_full)]
        uses = found.uses(found.path.points[-1]) if creep.any() and found.path.points else None
        # Creep would lend a hinge a rotation that a sudden overload does not have.
        if (
            uses
            and uses.yielding.max() > 1
            and (wants_full or governing_ratio(uses) * (1 + creep.max()) > _NEAR_FAILURE)
        ):
            traces.append(self._traced(load_state, order, 0 * creep, min(ceiling, found.path.reached), wants_full))
        return traces

    def _traced(self, load_state: LoadState, order: int, creep: Floats, ceiling: float, wants_full: bool) -> Trace:
        """Builds the fibre frame and traces its path, again and again until the ties need no correction."""
        fe_model, division = self._fe_model, self.division
        loading = fe_model.loading.combined(load_state.factors[None]).split()[0]
        linear = fe_model.law("gross").solve(loading, "linear").response(fe_model.mesh)
        if load_state.imperfection and fe_model.imperfections:
            loading = loading.leaning(
                fe_model.mesh, linear.n[:, None] * fe_model.imperfections.slope(load_state.imperfection)
            )
        slides, pulled = sliding(fe_model, linear)
        groups: dict[tuple[ConcreteSection, float, bool, bool], list[int]] = {}
        for element, (section, member) in enumerate(zip(self._sections, division.member.tolist(), strict=True)):
            if section:
                key = section, float(creep[member]), not fe_model.structure.held[member], bool(slides[member])
                groups.setdefault(key, []).append(element)
        numbers, fibres, strain_limits = np.full((len(division), 2), -1), [], []
        for (section, phi, is_grid, is_sliding), elements in groups.items():
            numbers[elements], (own, limits) = len(fibres), self._fibres(section, phi, is_grid)
            fibres.append(own)
            overload = self._overloads(section, is_grid) if phi or is_sliding else None
            strain_limits.append(StrainLimit(np.array(elements), section, limits, overload))
        properties = ElementProperties(fibres, numbers, fe_model.law("gross").rigidity, slides, pulled.clip(0))
        tries = 0
        while True:
            assembly = Assembly(division, properties, loading, order)
            with LOCK:
                frame = FibreFrame(assembly)
                path = Path([], "ceiling", frame.read())
                if (np.abs(assembly.loads) * assembly.is_free).max() > 1e-12:
                    path = Tracer(frame, partial(strain_ratios, strain_limits), ceiling, wants_full).trace(
                        self._first(linear)
                    )
            trace, tries = Trace(load_state, path, assembly, strain_limits, creep), tries + 1
            if not path.points or tries == _TRIES or not (corrections := _corrections(trace)).any():
                return trace
            properties = properties._replace(pulled=properties.pulled + corrections)

    def _first(self, linear: Response) -> float:
        """The multiplier at which the elastic stress first reaches 1 MPa."""
        mesh = self._fe_model.mesh
        area, *radii = np.array([(s.area, s.radii[0], s.radii[-1] or s.radii[0]) for s in mesh.sections])[
            mesh.section
        ].T
        bent = np.abs(linear.moments[0]).max(axis=-1) * (1e3 * _FIBRE_OVER_RADIUS) / radii[: mesh.structure.planes]
        return float(1 / max(((np.abs(linear.n[0]).max(axis=-1) + bent.sum(axis=0)) * 1e3 / area).max(), 1 / UNBOUNDED))

    def weakest(self, load_states: Sequence[LoadState]) -> list[Trace]:
        """Each load state, followed no further than the weakest so far."""
        traces: list[Trace] = []
        for load_state in load_states:
            ended = (each.path.reached for each in traces if each.path.end not in ("ceiling", "no_convergence"))
            traces += self.follow(load_state, min(ended, default=UNBOUNDED))
        return traces
