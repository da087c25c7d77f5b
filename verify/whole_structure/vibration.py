"""The vibration of the floors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...analysis.cracking.curvature import lacking_bars
from ...analysis.dynamics.masses import masses_of
from ...analysis.dynamics.vibration import vibrate
from ...analysis.errors import EquilibriumError
from ...analysis.fe_model import FEModel
from ...analysis.linear.elastic import ElasticLaw
from ...analysis.load_path.standing import idle_members
from ...analysis.loads.loading import loading_of
from ...analysis.nonlinear.solver import NonlinearSolver
from ...analysis.progress import PROGRESS
from ...model.frame import Frame, LineLoad, LoadCase, NodeLoad, PointLoad
from ...model.numerics import Bools
from ...model.phrases import STATE_NAMES, Phrase
from ...model.sections.section import reinforced
from ...model.timber.section import TimberSection
from ..engine.rows import Row
from . import checks
from .timber_floors import METHOD as TIMBER_METHOD
from .timber_floors import timber_floor_rows

_WALKING, _RHYTHMIC = 3.0, 5.0
"""The least frequencies (Hz) of NTC §4.2.4.2.4.1, for walking and for rhythmic use."""
_UNYIELDING = 1e3
"""The factor on the EA of columns that keeps them from shortening."""
_LEAST_PSI_2 = 0.3
"""The lowest ψ2 of the categories A to G."""
_PLUMB = 0.99
"""The shortening of a member that is further than this cosine from the vertical is part of the floor's motion."""
_CARRYING = 0.25
"""A member carries a floor if it takes this share of the greatest shear that the floor loads cause."""
_BORNE = 0.05
"""A roof stands on a floor if the floor loads move it by this share of their greatest deflection."""
_METHOD = Phrase(
    "The floors' frequency is that of the lowest vertical mode, with the masses of the frequent loads, the "
    "short-term ζ stiffness, and columns that do not shorten."
)


def _is_floor(case: LoadCase) -> bool:
    """Of category A to G, or with no category and a ψ2 as high as theirs."""
    is_use = "A" <= case.category[:1] <= "G" if case.category else case.kind == "Q" and case.psi[2] >= _LEAST_PSI_2
    return bool(case.loads) and is_use


def _loaded(frame: Frame, cases: list[LoadCase]) -> Bools:
    loads = [load.member for case in cases for load in case.loads if isinstance(load, LineLoad | PointLoad)]
    return np.isin(np.arange(len(frame.members)), loads)


def _carriers(fe_model: FEModel, floors: list[LoadCase]) -> Bools:
    """The members that the floor loads stand on, and those that take a good part of them in shear."""
    frame, mesh = fe_model.frame, fe_model.mesh
    nodes = [load.node for case in floors for load in case.loads if isinstance(load, NodeLoad)]
    factors = np.array([_is_floor(case) for case in frame.cases], dtype=float)[fe_model.patterns.case]
    shears = mesh.largest(np.abs(fe_model.parts("gross").mixed(factors[None]).v[0]))
    is_touched = np.isin(fe_model.structure.ends, nodes).any(axis=1)
    body, greatest = fe_model.topology.bodies[fe_model.structure.ends[:, 0]], np.zeros(len(frame.nodes))
    np.maximum.at(greatest, body, shears)
    return _loaded(frame, floors) | is_touched | (shears > np.maximum(_CARRYING * greatest[body], 1e-6))


def _borne(law: ElasticLaw, floors: list[LoadCase], is_roof: Bools) -> Bools:
    """The roof members that move with the floors, if the roof rests anywhere on a point that does."""
    if not is_roof.any():
        return is_roof
    mesh, ends = law.mesh, law.mesh.structure.ends
    uz = np.abs(law.solve(loading_of(mesh, [case.loads for case in floors]), "linear").response(mesh).uz)
    moves = (uz > _BORNE * uz.max(axis=(1, 2), keepdims=True)).any(axis=0)
    at_ends = np.column_stack([moves[mesh.first[:-1], 0], moves[mesh.first[1:] - 1, -1]])
    is_foot = is_roof[:, None] & np.isin(ends, ends[~is_roof])
    return is_roof & (mesh.largest(1.0 * moves) > 0) & (at_ends & is_foot).any()


def vibration_rows(solver: NonlinearSolver) -> list[Row]:
    """If the model has beams and either a floor load or a limit of its own.

    Timber floors have their own rules, which a limit of the model's replaces.
    """
    fe_model, frame = solver.fe_model, solver.fe_model.frame
    settings, floors = frame.vibration, [case for case in frame.cases if _is_floor(case)]
    is_standing = fe_model.load_path.is_standing
    is_beam = fe_model.load_path.is_spanning & ~idle_members(fe_model.topology)
    is_beam &= np.array([not member.soil for member in frame.members])
    is_asked = bool(settings.limit or settings.rhythmic)
    if not (
        is_asked
        or (floors and is_beam.any() and any(reinforced(s) or s.has_own_checks for s in fe_model.mesh.sections))
    ):
        return []
    blank = checks.VIBRATION.row(frame.code, None, "not_checked")
    if bare := lacking_bars(fe_model.mesh):
        reason = Phrase("the cracked analysis needs bars in every concrete member, and {} has none", bare[0])
        return [replace(blank, reason=reason)]
    if not fe_model.in_states("quasi_permanent"):
        return [replace(blank, reason=Phrase("the model gives no {} combination", STATE_NAMES["quasi_permanent"]))]
    PROGRESS.info("Vibration of the floors")
    try:
        rigidity = solver.cracked_rigidity()
    except EquilibriumError:
        return [replace(blank, reason=Phrase("the cracked analysis found no equilibrium"))]
    is_column = is_standing & (np.abs(fe_model.structure.axis[:, 2]) > _PLUMB)
    rigidity = rigidity._replace(ea=rigidity.ea * np.where(is_column[fe_model.mesh.member], _UNYIELDING, 1.0))
    roofs = [case for case in frame.cases if case.category in ("H", "snow", "snow_high")]
    law, is_roof = ElasticLaw(fe_model.mesh, rigidity), _loaded(frame, roofs) & ~_loaded(frame, floors) & bool(floors)
    counted = ~is_roof | _borne(law, floors, is_roof)
    is_floor, body = is_beam & _carriers(fe_model, floors), fe_model.topology.bodies
    # A structure that nothing joins to a floor does not shake with it.
    is_shaken = np.isin(body, body[fe_model.structure.ends[is_floor]]) | is_asked
    is_timber = is_floor & np.array([isinstance(each.section, TimberSection) for each in frame.members])
    rows = timber_floor_rows(fe_model, rigidity, is_timber, counted) if is_timber.any() and not settings.limit else []
    if rows and not is_asked and (is_timber == is_floor).all():
        return rows
    lowest = _frequency_rows(fe_model, law, is_beam, counted & is_shaken[fe_model.structure.ends[:, 0]], is_shaken)
    return rows + (lowest or [replace(blank, reason=Phrase("no load gives a mass that can move"))] * is_asked)


def _frequency_rows(fe_model: FEModel, law: ElasticLaw, is_beam: Bools, counted: Bools, nodes: Bools) -> list[Row]:
    """The lowest vertical mode of the masses on the `counted` members and on `nodes`; nothing if none can move."""
    frame, mesh, settings = fe_model.frame, fe_model.mesh, fe_model.frame.vibration
    factors = {
        case.name: case.psi[1 if _is_floor(case) else 2] if case.kind == "Q" else float(case.kind in ("G1", "G2"))
        for case in frame.cases
    }
    masses = masses_of(mesh, factors, counted)
    found = vibrate(law, masses._replace(nodes=masses.nodes * nodes), [2], 1, 3e-3)
    if not len(found.frequencies):
        return []
    moves = np.abs(found.shapes.uz[0]) * np.where(is_beam, 1.0, 0.5)[mesh.member, None]
    cell, node = np.unravel_index(np.round(moves / moves.max(), 3).argmax(), moves.shape)
    limit, frequency = settings.limit or (_RHYTHMIC if settings.rhythmic else _WALKING), float(found.frequencies[0])
    more = {
        "x": float(mesh.x[cell, node]),
        "combination": next(
            each.name for each in fe_model.in_states("frequent") + fe_model.in_states("quasi_permanent")
        ),
        "values": {"frequency": frequency, "modal_mass": float(np.abs(found.shapes.uz[0]).max() ** -2)},
    }
    name = frame.members[mesh.member[cell]].name
    return [checks.VIBRATION.judged(frame.code, name, limit, frequency, **more)]


def vibration_methods(rows: Sequence[Row]) -> list[str]:
    """Those behind the rows."""
    made = [row for row in rows if row.check == "vibration" and row.values]
    return list(dict.fromkeys(_METHOD if "modal_mass" in row.values else TIMBER_METHOD for row in made))
