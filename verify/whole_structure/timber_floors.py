"""The vibration of timber floors (Circolare C4.4.7; EN 1995-1-1 §7.3.3): frequency, stiffness and response to a step.

The model has no deck, which would spread a footstep over several joists. So a floor that meets a limit without one
passes, and a floor that does not is marked as not checked, unless the engineer has said how much the deck spreads.
"""

from dataclasses import replace

import numpy as np

from ...analysis.dynamics.masses import masses_of
from ...analysis.dynamics.vibration import impulse_velocities, vibrate
from ...analysis.fe_model import FEModel
from ...analysis.geometry.mesh import Mesh
from ...analysis.geometry.structure import Structure
from ...analysis.linear.elastic import ElasticLaw
from ...analysis.linear.stiffness import Rigidity
from ...analysis.loads.loading import loading_of
from ...model.frame import LoadCase, PointLoad
from ...model.numerics import Bools, Floats
from ...model.phrases import Phrase
from ..engine.rows import Row
from . import checks

LEAST_FREQUENCY, _HIGHEST_FREQUENCY = 8.0, 40.0
"""In Hz: the method holds above the first, and counts the modes up to the second (EN 1995-1-1 §7.3.3)."""
_WALKER = 50.0
"""The mass (kg) that the velocity formula of EN 1995-1-1 (7.6) adds to the floor's modal mass."""
_STEPS, _SETS_TIMES_CELLS = 10, 30_000
"""Chosen: a footstep is tried at each tenth of a member, in batches of a size that bounds the memory."""
_FELT = 0.25
"""A mode is the floor's if the timber moves by this share of the greatest motion."""
METHOD = Phrase(
    "Timber floors must reach 8 Hz, and then meet the limits on the deflection under 1 kN and on the velocity after a "
    "unit impulse. Their mass is that of the quasi-permanent loads, or of the permanent ones under EN 1995-1-1."
)


def timber_floor_rows(fe_model: FEModel, rigidity: Rigidity, is_floor: Bools, counted: Bools) -> list[Row]:
    """For the members that `is_floor` marks. The loads on the `counted` members give the masses."""
    frame, code = fe_model.frame, fe_model.frame.code
    steps = [
        PointLoad(member, frame.members[member].length * k / _STEPS, (0, 0, -1, 0, 0, 0))
        for member in np.flatnonzero(is_floor).tolist()
        for k in range(_STEPS + 1)
    ]
    factors = {
        case.name: case.psi[2] * code.is_ntc if case.kind == "Q" else float(case.kind in ("G1", "G2"))
        for case in frame.cases
    }
    if not (found := _fundamental(ElasticLaw(fe_model.mesh, rigidity), factors, is_floor, counted)):
        reason = Phrase("no load gives a mass that can move")
        name = frame.members[steps[0].member].name
        return [checks.TIMBER_VIBRATION.row(code, name, "not_checked", reason=reason)]
    frequency, member, x = found
    shared = {"combination": fe_model.in_states("quasi_permanent")[0].name}
    first = checks.TIMBER_VIBRATION.judged(
        code, frame.members[member].name, LEAST_FREQUENCY, frequency, x=x,
        values={"frequency": frequency}, **shared,
    )  # fmt: skip
    if first.status == "fail":
        reason = Phrase(
            "a timber floor at {:.1f} Hz, which is under 8 Hz, needs a study of its acceleration: stiffen it, or give "
            "the frequency that the study allows as [vibration] limit",
            frequency,
        )
        return [replace(first, status="not_checked", reason=reason)]

    law = _with_places_for(fe_model, rigidity, steps)
    sags = _point_deflections(law, steps).reshape(-1, _STEPS + 1)
    masses = masses_of(law.mesh, factors, counted)
    bare = np.concatenate(
        [
            impulse_velocities(law, masses, loading_of(law.mesh, some), _HIGHEST_FREQUENCY) / 1e3
            for some in _batches(law.mesh, steps)
        ]
    ).reshape(sags.shape)
    share, most = code.timber_floor_share, code.timber_floor_b ** (frequency * code.timber_floor_damping - 1)
    rows = [first]
    for index, sag, velocity in zip(np.flatnonzero(is_floor), 1e3 * sags, bare / (1 + _WALKER * bare), strict=True):
        name, length = frame.members[index].name, frame.members[index].length
        softest, liveliest = (length * int(each.round(9).argmax()) / _STEPS for each in (sag, velocity))
        stiffness = checks.POINT_DEFLECTION.judged(
            code, name, (share or 1) * sag.max(), code.timber_floor_a,
            values={"without_deck": float(sag.max()), "share": share or 1.0}, x=softest, **shared,
        )  # fmt: skip
        response = checks.IMPULSE_VELOCITY.judged(
            code, name, 1e3 * velocity.max(), 1e3 * most, x=liveliest, **shared,
            values={"frequency": frequency, "base": code.timber_floor_b, "damping": code.timber_floor_damping},
        )  # fmt: skip
        rows += [stiffness if share else _unless_spread(stiffness), _unless_spread(response)]
    return rows


def _unless_spread(row: Row) -> Row:
    reason = Phrase("the timber floor does not meet the limit without its deck, which is not in the model")
    return replace(row, status="not_checked", reason=reason) if row.status == "fail" else row


def _fundamental(
    law: ElasticLaw, factors: dict[str, float], is_floor: Bools, counted: Bools
) -> tuple[float, int, float] | None:
    """The frequency of the lowest mode that moves the floor, with the member and the place that move most.

    Slower floors of another material could hide it, so it is also sought with the timber floor's own masses alone.
    """
    mesh, found = law.mesh, []
    for members, count in [(counted, 1)] if (is_floor >= counted).all() else [(counted, 6), (is_floor, 1)]:
        modes = vibrate(law, masses_of(mesh, factors, members), [2], count, 1e-3)
        for frequency, shape in zip(modes.frequencies.tolist(), np.abs(modes.shapes.uz), strict=False):
            own = shape * is_floor[mesh.member, None]
            if own.max() >= _FELT * shape.max():
                cell, node = np.unravel_index(np.round(own / own.max(), 3).argmax(), own.shape)
                found.append((frequency, int(mesh.member[cell]), float(mesh.x[cell, node])))
    return min(found, default=None)


def _with_places_for(fe_model: FEModel, rigidity: Rigidity, steps: list[PointLoad]) -> ElasticLaw:
    """The same members, with a cell starting at each step."""
    mesh = Mesh(Structure(replace(fe_model.frame, cases=(*fe_model.frame.cases, LoadCase("", "A", tuple(steps))))))
    cells = fe_model.mesh.at(mesh.member, mesh.xi.mean(axis=1)).cell
    return ElasticLaw(mesh, Rigidity(*(part[..., cells] for part in rigidity)))


def _batches(mesh: Mesh, steps: list[PointLoad]) -> list[list[list[PointLoad]]]:
    size = max(_SETS_TIMES_CELLS // len(mesh), 1)
    return [[[step] for step in steps[start : start + size]] for start in range(0, len(steps), size)]


def _point_deflections(law: ElasticLaw, steps: list[PointLoad]) -> Floats:
    """Under each step, in m/kN."""
    mesh, found = law.mesh, []
    for some in _batches(mesh, steps):
        uz = law.solve(loading_of(mesh, some), "linear").response(mesh).uz
        places = mesh.place_of(*(np.array([each[0][k] for each in some]) for k in (0, 1)))
        found.append(-np.hstack([uz[..., 0], mesh.at_end(uz)])[np.arange(len(some)), places])
    return np.concatenate(found)
