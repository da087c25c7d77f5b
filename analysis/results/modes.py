"""The result of `modes`."""

from typing import Any

import numpy as np

from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.file.settings import Stiffness
from ...model.frame import Frame
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.result import Displayed, heading
from ..critical_load.flexural import MODE_POINTS, is_compressed
from ..dynamics.masses import masses_of
from ..dynamics.vibration import Preloaded, Vibration, vibrate
from ..fe_model import FEModel
from ..frame_analysis import frame_of
from ..geometry.mesh import Mesh
from ..geometry.modelling import modelling_notes
from ..linear.elastic import ElasticLaw
from ..linear.response import Law
from ..linear.stiffness import DESCRIPTIONS
from ..nonlinear.solver import NonlinearSolver, buckled
from .shapes import shape_of

MOST_MODES = 60
"""The most modes that can be asked for. Time and the size of the result grow with their number."""
_TOLERANCE = 1e-5
"""The residual of each mode, as a share of its eigenvalue."""


class Modes(Displayed):
    """`modes` lists, from the lowest, each one's `frequency` (Hz), `period` (s), `mass` shares and `shape`."""

    def __init__(self, whole: NonlinearSolver, count: int, axial: bool = False) -> None:
        self._fe_model = fe_model = whole.fe_model
        frame, mesh = fe_model.frame, fe_model.mesh
        stiffness = "gross" if frame.analysis.stiffness == "auto" else frame.analysis.stiffness
        law = ElasticLaw(mesh, whole.cracked_rigidity()) if stiffness == "zeta" else fe_model.law(stiffness)
        factors = {case.name: {"G1": 1.0, "G2": 1.0, "Q": case.psi[2]}.get(case.kind, 0.0) for case in frame.cases}
        factors |= {case.name: 0.0 for case in frame.cases if case.reverses is not None}
        masses = masses_of(mesh, factors)
        members = _preloaded(fe_model, law, np.array(list(factors.values()))) if axial else law
        found = vibrate(members, masses, [k for k in frame.directions if k < 3], count, _TOLERANCE)
        if not len(found.frequencies):
            advice = "give no mass that is free to move. Add self-weight or a downward permanent load."
            raise ModelError([Problem("loads", advice)])
        self.mass = float(sum(part.sum() for part in masses))
        self.modes, self.axial, self.method = _listed(mesh, found), axial, _method(frame, stiffness, axial)
        self.assumptions = [*frame.assumptions, self.method, *modelling_notes(fe_model.structure)]
        self.warnings = list(frame.warnings)

    def to_dict(self) -> dict[str, Any]:
        """What `campata modes --json` writes."""
        return heading(self._fe_model.frame, self.assumptions, self.warnings) | {
            "mass": self.mass,
            "axial": self.axial,
            "modes": self.modes,
        }


def _listed(mesh: Mesh, found: Vibration) -> list[dict[str, Any]]:
    """The modes as JSON holds them, each scaled so that its largest translation is 1."""
    frame, points, listed = mesh.structure.frame, mesh.at_shares(MODE_POINTS), []
    for index, (frequency, shares) in enumerate(zip(found.frequencies.tolist(), found.shares.tolist(), strict=True)):
        shape = found.shapes.take([index])
        moved = [points.of(shape.moved(np.tile(axis, (len(mesh), 1)))[0]) for axis in np.eye(3)]
        along = np.stack(moved, axis=-1).reshape(len(frame.members), -1, 3)
        peak = along.flat[np.abs(along).argmax()]
        listed.append(
            {
                "frequency": frequency,
                "period": 1 / frequency,
                "mass": dict(zip("xyz", shares, strict=True)),
                "shape": shape_of(frame, shape.displacements[0] / peak, along / peak),
            }
        )
    return listed


def _method(frame: Frame, stiffness: str, axial: bool) -> Phrase:
    """How the modes were found, in words."""
    spread = Phrase("lumped at the nodes") if frame.vibration.mass == "lumped" else Phrase("where they act")
    used = Phrase("the short-term secant stiffness of the ζ method") if stiffness == "zeta" else DESCRIPTIONS[stiffness]
    return Phrase(
        "{} {}",
        Phrase("Modes use {}, and the masses of the downward loads G1 + G2 + ψ2·Q, {}.", used, spread),
        Phrase("They include the effect of the axial load under G1 + G2 + ψ2·Q.")
        if axial
        else Phrase(
            "They leave out the axial load, though compression lowers a frequency. The option `axial` of `modes` "
            "counts it: `--axial` in the command, or `axial=True` in Python."
        ),
    )


def _preloaded(fe_model: FEModel, law: ElasticLaw, factors: Floats) -> Law:
    """The members under the axial forces that the cases give with these factors."""
    n, _, v, _ = law.solve(fe_model.loading.combined(factors[None, fe_model.patterns.case]), "linear").forces
    if is_compressed(n, v) and (mode := fe_model.buckling(law).mode(n[0])) and mode.alpha <= 1:
        raise buckled("G1 + G2 + ψ2·Q", mode)
    return Preloaded(law, n[0])


def modes(model: Model, count: int = 6, *, stiffness: Stiffness | None = None, axial: bool = False) -> Modes:
    """The lowest natural modes. `stiffness` replaces the model's own, and `axial` counts the axial load.

    Raises `ModelError` or `EquilibriumError`.
    """
    if not 1 <= count <= MOST_MODES:
        raise ModelError([Problem("count", f"must be from 1 to {MOST_MODES}, not {count}.")])
    return Modes(NonlinearSolver(FEModel(frame_of(model, stiffness=stiffness))), count, axial)
