"""The plastic collapse of each ultimate combination, with the ductility of its hinges and the shear on the way."""

from functools import cache, partial
from itertools import product
from operator import itemgetter
from typing import Any

import numpy as np

from ...analysis.critical_load.flexural import is_compressed
from ...analysis.fe_model import FEModel
from ...analysis.geometry.mesh import Points
from ...analysis.loads.combinations import LoadCombination
from ...analysis.loads.loading import Forces
from ...analysis.plasticity.limit_analysis import LimitAnalysis, Mechanism
from ...analysis.sway.assessment import LEAST_ALPHA
from ...model.numerics import Floats, Ints
from ...model.sections.fibres import at_mean_strengths
from ...model.sections.section import ConcreteSection, CrossSection, reinforced
from ...model.sections.ultimate import Domain
from ...model.steel.section import SteelSection
from ..steel.plates import plane_class
from .shear import shear_use

_EVERY_PATTERN, _EACH_ALONE = 6, 16
"""Chosen, to bound the time: with up to the first number of switched loads every pattern is tried, and with up to
the second each load alone and each left out."""
_ONE_HINGE = 0.05
"""Yielding stations within this share of a member's length are one hinge."""
_BRITTLE = "the steel is not known to be of class B or C"
_STEEL_ALPHA = 15.0
"""The least αcr for a plastic analysis of steel to first order (EN 1993-1-1 §5.2.1)."""
_METHOD = (
    "Rigid-plastic analysis of first order. All the loads of a combination grow together. "
    "Imperfections, imposed deformations and the least eccentricity are left out.",
    "Each station has the N–M domain of the bars present there, with no shift or anchorage. Beams gain nothing from "
    "a redundant compression, and purely axial redundants stay elastic, so no arching is counted. Supports never "
    "yield.",
    "A hinge is ductile by EN 1992-1-1 §5.6.2: x/d at most 0.25 (0.15 from C55/67), steel of class B or C, and "
    "support moments from half to twice that in the span. Its rotation is not calculated.",
    "Shear is checked at collapse, under the governing pattern and with every load on, for the forces nearest to the "
    "elastic ones. Its multiplier is the collapse one over that utilisation.",
)
_CLASS_B_STRAIN = 0.05
"""The least εuk of reinforcing steel of class B (EN 1992-1-1 Annex C)."""


class PlasticCollapse:
    """`assumptions` and `warnings` grow as combinations are analysed."""

    @staticmethod
    def yields(section: CrossSection) -> bool:
        """Whether the method lets a section yield."""
        return isinstance(section, SteelSection) or bool(reinforced(section))

    def __init__(self, fe_model: FEModel, is_mean: bool) -> None:
        self._fe_model, self._is_mean = fe_model, is_mean
        self._domain, self._programme = cache(self._domain_of), cache(partial(LimitAnalysis, fe_model, is_mean=is_mean))
        self.assumptions: list[str] = [*_METHOD]
        self._has_steel = any(isinstance(section, SteelSection) for section in fe_model.mesh.sections)
        self._swaying: list[tuple[float, float, str]] = []

    def _domain_of(self, section: ConcreteSection, state: str) -> Domain:
        given = section, self._fe_model.frame.code
        return Domain(*at_mean_strengths(*given) if self._is_mean else given, state)

    @property
    def warnings(self) -> list[str]:
        """Where second-order effects matter most, if they do."""
        return [
            f"In {name} the buckling load with the nominal stiffness is {margin:.1f} times the collapse load, so "
            f"second-order effects would lower it. Merchant and Rankine's estimate is {estimate:.2f}."
            for estimate, margin, name in sorted(self._swaying)[:1]
        ] + [
            "Steel must be held against buckling, and sideways at each hinge. Neither is tested here, nor is the "
            "loss of moment to a shear over half the resistance."
        ] * self._has_steel

    def _weakest(self, combination: LoadCombination) -> tuple[Floats, Mechanism | None]:
        """Tries patterns, and from each mechanism goes on to the pattern that does most work on it."""
        patterns, programme = self._fe_model.patterns, self._programme(combination.state)
        least, full = (factors[patterns.case] for factors in (combination.least, combination.full))
        free = np.flatnonzero((least != full) & [bool(part.loads) for part in patterns.parts])
        if len(free) <= _EVERY_PATTERN:
            waiting = list(product((False, True), repeat=len(free)))
        else:
            alone = np.eye(len(free), dtype=bool)[: len(free) * (len(free) <= _EACH_ALONE)]
            waiting = [*map(tuple, np.vstack([alone, ~alone]).tolist()), (False,) * len(free), (True,) * len(free)]
            self.assumptions.append(
                "Not every pattern is tried: each mechanism leads to the pattern that is worst for it."
            )
        best, seen = (full, None), set()
        while waiting:
            if (on := waiting.pop()) in seen:
                continue
            seen.add(on)
            (factors := full.copy())[free] = np.where(on, full[free], least[free])
            if found := programme.collapse(factors):
                waiting.append(tuple((found.work[free] * (full - least)[free] > -1e-9).tolist()))
                if best[1] is None or found.multiplier < best[1].multiplier * (1 - 1e-5):
                    best = factors, found
        return best

    def combination(self, combination: LoadCombination) -> dict[str, Any]:
        """Under its weakest pattern."""
        fe_model, (factors, found) = self._fe_model, self._weakest(combination)
        result: dict[str, Any] = {"state": combination.state, "loads": fe_model.patterns.describe(factors)}
        if found is None:
            return (
                result
                | dict.fromkeys(("multiplier", "ductile", "mechanism", "shear", "alpha_cr"))
                | {"hinges": [], "yielding": []}
            )
        programme, full = self._programme(combination.state), combination.full[fe_model.patterns.case]
        loads = [factors] if np.array_equal(factors, full) else [factors, full]
        states = [programme.state(each, found.multiplier) for each in loads]
        hinges = self._hinges(found, states[0], combination.state)
        sheared = max(
            (shear_use(fe_model.mesh, own, combination.state) for own in states), key=itemgetter("utilisation")
        )
        use, alpha = sheared["utilisation"], self._alpha(factors)
        if alpha and alpha < max(LEAST_ALPHA * found.multiplier, _STEEL_ALPHA * self._has_steel):
            self._swaying.append((1 / (1 / found.multiplier + 1 / alpha), alpha / found.multiplier, combination.name))
        return result | {
            "multiplier": found.multiplier,
            "hinges": hinges,
            "yielding": (others := self._yielding(factors, found, states[0], combination.state)),
            "ductile": all(each["ductile"] for each in (*hinges, *others)),
            "mechanism": self._shape(found),
            "shear": sheared | {"governs": use > 1, "multiplier": found.multiplier / use if use > 1 else None},
            "alpha_cr": alpha,
        }

    def _alpha(self, factors: Floats) -> float | None:
        fe_model = self._fe_model
        elastic = fe_model.parts("gross").combined(factors[None])
        mode = (
            fe_model.buckling(fe_model.law("nominal")).mode(elastic.n[0])
            if is_compressed(elastic.n, elastic.v)
            else None
        )
        return mode and mode.alpha

    def _hinges(self, found: Mechanism, forces: Forces, state: str) -> list[dict[str, Any]]:
        mesh, frame, runs = self._fe_model.mesh, self._fe_model.frame, self._fe_model.columns.through_hinges
        groups = self._together(found.hinges)
        points = found.hinges.take(np.array([own[np.abs(found.rotations[own]).argmax()] for own in groups], dtype=int))
        turns = np.array([found.rotations[own].sum() for own in groups])
        largest = np.abs([*turns, *found.rotations]).max(initial=0) or 1.0
        m, member, hinges = points.of(forces.m[0, 0]), mesh.member[points.cell], []
        for index, own in enumerate(member.tolist()):
            opposite = np.abs(m[(runs[member] == runs[own]) & (m * m[index] < 0)])
            is_span = bool(self._fe_model.load_path.is_spanning[own]) and bool(reinforced(frame.members[own].section))
            is_uneven = is_span and bool(((opposite > 2 * abs(m[index])) | (2 * opposite < abs(m[index]))).any())
            reasons = ["one moment of the span is over twice another"] * is_uneven
            hinge = self._section(points.take(np.array([index])), forces, state, reasons)
            hinges.append(hinge | {"rotation": float(turns[index] / largest)})
        return hinges

    def _together(self, points: Points) -> list[Ints]:
        """The points in groups that are each one hinge."""
        mesh = self._fe_model.mesh
        member, x = mesh.member[points.cell], mesh.position(points)
        order = np.lexsort((x, member))
        is_far = np.diff(x[order]) > _ONE_HINGE * mesh.structure.length[member[order][1:]]
        return np.split(order, np.flatnonzero(is_far | (np.diff(member[order]) != 0)) + 1) if len(order) else []

    def _yielding(self, factors: Floats, found: Mechanism, forces: Forces, state: str) -> list[dict[str, Any]]:
        """The sections outside the mechanism that must yield, and hand on moment, for its load to be reached."""
        mesh, (points, elastic) = self._fe_model.mesh, self._programme(state).overstepped(factors, found.multiplier)
        wanted, carried = (points.of(each.m[0, 0]) for each in (elastic, forces))
        keys = 2 * mesh.section[points.cell] + (wanted > 0) + 2 * len(mesh.sections) * mesh.member[points.cell]
        turning = {
            (int(mesh.member[cell]), int(mesh.section[cell]), turn > 0)
            for cell, turn in zip(found.hinges.cell, found.rotations, strict=True)
        }
        sections = []
        for own in (np.flatnonzero(keys == key) for key in np.unique(keys)):
            at = own[np.abs(wanted[own]).argmax()]
            if (mesh.member[points.cell[at]], mesh.section[points.cell[at]], wanted[at] > 0) not in turning:
                is_far = bool(reinforced(mesh.sections[mesh.section[points.cell[at]]])) and abs(wanted[at]) > 2 * abs(
                    carried[at]
                )
                reasons = ["it sheds over half of its elastic moment"] * bool(is_far)
                sections.append(self._section(points.take(np.array([at])), forces, state, reasons))
        return sections

    def _section(self, point: Points, forces: Forces, state: str, reasons: list[str]) -> dict[str, Any]:
        """The forces at a place that yields, and whether it is ductile."""
        mesh, n, m = self._fe_model.mesh, point.of(forces.n[0]), point.of(forces.m[0, 0])
        section, depth, limit = mesh.sections[mesh.section[point.cell[0]]], None, None
        if own := reinforced(section):
            sense, limit = int(m[0] < 0), 0.25 if own.material.fck <= 50 else 0.15
            depth = float(self._domain(own, state=state).at(sense, 1e3 * n)[1, 0]) / own.senses[sense].d
            is_brittle = (own.rebar.eps_uk or 0) < _CLASS_B_STRAIN
            reasons = [f"x/d exceeds {limit}"] * (depth > limit) + [_BRITTLE] * is_brittle + reasons
        elif isinstance(section, SteelSection) and (found := plane_class(section, n, m)) > 1:
            reasons = [f"the section is of class {found} under these forces"]
        return {
            "member": self._fe_model.frame.members[mesh.member[point.cell[0]]].name,
            "x": float(mesh.position(point)[0]),
            "n": float(n[0]) + 0.0, "my": float(m[0]), "x_over_d": depth, "limit": limit, "ductile": not reasons,
            "reason": "; ".join(reasons) or None,
        }  # fmt: skip

    def _shape(self, found: Mechanism) -> dict[str, dict[str, list[float]]]:
        """Each member as straight pieces between its hinges, with the largest movement 1."""
        mesh, structure, shapes = self._fe_model.mesh, self._fe_model.structure, []
        member, places = mesh.member[found.hinges.cell], mesh.position(found.hinges)
        for index, (length, (start, end)) in enumerate(zip(structure.length, found.nodes[structure.ends], strict=True)):
            own = member == index
            x = np.unique([0, *places[own], length])
            near, far = np.minimum(x[:, None], places[own]), np.maximum(x[:, None], places[own])
            sag = near * (length - far) / length @ found.rotations[own]
            shapes.append((x, start + np.outer(x / length, end - start) - np.outer(sag, structure.top[index, ::2])))
        largest = max(np.abs(moved).max() for _, moved in shapes) or 1.0
        return {
            each.name: {"x": x.tolist()}
            | dict(zip(("ux", "uz"), (np.round(moved.T / largest, 6) + 0.0).tolist(), strict=True))
            for each, (x, moved) in zip(self._fe_model.frame.members, shapes, strict=True)
        }
