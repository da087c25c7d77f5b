"""The vibration of the floors."""

from dataclasses import replace

import numpy as np

from ..analysis.cracking.curvature import lacking_bars
from ..analysis.elastic import ElasticLaw
from ..analysis.errors import EquilibriumError
from ..analysis.run import Run
from ..analysis.study import PROGRESS
from ..analysis.vibration import masses_of, vibrate
from ..model.frame import SPANNING_ROLES, UPRIGHT_ROLES, Frame, LineLoad, LoadCase, PointLoad
from ..model.numerics import Bools
from ..model.phrases import STATE_NAMES, Phrase
from ..model.sections.section import reinforced
from ..model.timber.section import TimberSection
from .rows import Row, judged

_WALKING, _RHYTHMIC, _TIMBER = 3.0, 5.0, 8.0
_UNYIELDING = 1e3
VIBRATION_METHOD = Phrase(
    "The floors' frequency is that of the lowest vertical mode, with the masses of the frequent loads, the "
    "short-term ζ stiffness, and columns that do not shorten."
)


def _is_floor(case: LoadCase) -> bool:
    return bool(case.loads) and "A" <= case.category[:1] <= "G"


def _loaded(frame: Frame, cases: list[LoadCase]) -> Bools:
    loads = [load.member for case in cases for load in case.loads if isinstance(load, LineLoad | PointLoad)]
    return np.isin(np.arange(len(frame.members)), loads)


def vibration_rows(run: Run) -> list[Row]:
    """One row, if the model has beams and either a load of category A to G or a limit of its own."""
    study, frame = run.study, run.study.frame
    settings, floors = frame.vibration, [case for case in frame.cases if _is_floor(case)]
    is_beam = np.array([member.role in SPANNING_ROLES and not member.soil for member in frame.members])
    is_asked = bool(settings.limit or settings.rhythmic)
    if not (
        is_asked or (floors and is_beam.any() and any(reinforced(s) or s.has_own_checks for s in study.mesh.sections))
    ):
        return []
    blank = Row(check="vibration", member=None, unit="Hz", status="not_checked", clause=frame.code.clause("vibration"))
    if bare := lacking_bars(study.mesh):
        return [
            replace(
                blank,
                reason=Phrase("the cracked analysis needs bars in every concrete member, and {} has none", bare[0]),
            )
        ]
    if not study.in_states("quasi_permanent"):
        return [replace(blank, reason=Phrase("the model gives no {} combination", STATE_NAMES["quasi_permanent"]))]
    PROGRESS.info("Vibration of the floors")
    try:
        rigidity = run.whole.cracked_rigidity()
    except EquilibriumError:
        return [replace(blank, reason=Phrase("the cracked analysis found no equilibrium"))]
    is_upright = np.array([member.role in UPRIGHT_ROLES for member in frame.members])[study.mesh.member]
    law = ElasticLaw(study.mesh, rigidity._replace(ea=rigidity.ea * np.where(is_upright, _UNYIELDING, 1.0)))
    roofs = [case for case in frame.cases if case.category in ("H", "snow", "snow_high")]
    counted = ~_loaded(frame, roofs) | _loaded(frame, floors) | (not floors)
    factors = {
        case.name: case.psi[1 if _is_floor(case) else 2] if case.kind == "Q" else float(case.kind in ("G1", "G2"))
        for case in frame.cases
    }
    masses = masses_of(study.mesh, factors, counted)
    found = vibrate(law, masses, [2], 1, 3e-3)
    if not len(found.frequencies):
        return [replace(blank, reason=Phrase("no load gives a mass that can move"))] * is_asked
    moves = np.abs(found.shapes.uz[0]) * np.where(is_beam, 1.0, 0.5)[study.mesh.member, None]
    cell, node = np.unravel_index(np.round(moves / moves.max(), 3).argmax(), moves.shape)
    limit, frequency = settings.limit or (_RHYTHMIC if settings.rhythmic else _WALKING), float(found.frequencies[0])
    more = {
        "x": float(study.mesh.x[cell, node]),
        "combination": next(each.name for each in study.in_states("frequent") + study.in_states("quasi_permanent")),
        "values": {"frequency": frequency, "modal_mass": float(np.abs(found.shapes.uz[0]).max() ** -2)},
    }
    return [
        judged(
            "vibration", frame.members[study.mesh.member[cell]].name, limit, frequency, blank.clause, unit="Hz", **more
        )
    ]


def springy(frame: Frame, rows: list[Row]) -> list[str]:
    """A warning, where a timber floor is under the frequency that calls for a closer look, and no limit is given."""
    timber = {each.name for each in frame.members if isinstance(each.section, TimberSection)}
    return [
        Phrase("The timber floor vibrates at {:.1f} Hz. Under {:g} Hz its comfort needs a closer look.", own, _TIMBER)
        for row in rows
        if row.check == "vibration" and row.member in timber and not frame.vibration.limit
        if (own := row.capacity or _TIMBER) < _TIMBER
    ]
