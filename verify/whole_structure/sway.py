"""The sway of the joints that the drift of the storeys leaves out: raked legs, hung floors, roofs and girders."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.load_path.posts import DEEPEST_TRUSS
from ...analysis.loads.loading import loading_of
from ...analysis.storeys.hung_and_raked import STEEP, has_level_beam, is_on_leg, support_routes
from ...model.frame import LineLoad, NodeLoad, PointLoad
from ...model.numerics import Floats, Ints
from ...model.phrases import Phrase
from ...model.steel.section import SteelSection
from ..engine.rows import Row
from . import checks
from .drift import SLIGHT, STOREY, drifts

_LOW = 0.5
"""A climb of up to this (m) is no storey."""
_CANTILEVER = 125.0
"""A joint that moves by less than its distance over this is within the usual limit of a cantilever."""


def _pushed(fe_model: FEModel, nodes: Ints, datums: Ints) -> tuple[Floats, list[str]]:
    """As `drifts`, under the horizontal forces alone, so that what only turns with a sagging beam has none."""
    frame, combinations, sets = fe_model.frame, fe_model.in_states("characteristic"), []
    for case in frame.cases:
        lines = [x._replace(qz=(0.0, 0.0)) for x in case.loads if isinstance(x, LineLoad) and any(x.qx + x.qy)]
        forces = (x for x in case.loads if isinstance(x, NodeLoad | PointLoad) and any(x.force[:2]))
        sets.append(lines + [x._replace(force=(*x.force[:2], 0.0, 0.0, 0.0, 0.0)) for x in forces])
    if not any(sets):
        return np.zeros(len(nodes)), [combinations[0].name] * len(nodes)
    law = fe_model.law("reduced" if frame.analysis.stiffness in ("auto", "zeta") else frame.analysis.stiffness)
    moved = law.solve(loading_of(law.mesh, sets), "linear").equilibrium.displacements[..., :2]
    moved, found = moved[:, nodes] - moved[:, datums], []
    for each in combinations:
        both = np.array([each.least, each.full])[..., None, None] * moved
        reach = np.abs([both.min(axis=0).sum(axis=0), both.max(axis=0).sum(axis=0)]).max(axis=0)
        found.append(np.linalg.norm(reach, axis=1))
    return np.max(found, axis=0), [combinations[index].name for index in np.argmax(found, axis=0)]


def sway_rows(analysis: FrameAnalysis) -> Iterator[Row]:
    """A steep climb has the drift of a storey. Any other is not checked if it moves more than a cantilever may."""
    fe_model, frame, path = analysis.fe_model, analysis.fe_model.frame, analysis.fe_model.load_path
    routes = support_routes(path, (lift for each in fe_model.storeys.buildings for lift in each.columns))
    if not routes or not fe_model.in_states("characteristic"):
        return
    datums, nodes = np.array([each[:2] for each in routes]).T
    xyz = fe_model.structure.xyz
    on_legs = [is_on_leg(path, each) for each in routes]
    pushed = _pushed(fe_model, nodes, datums)
    whole = drifts(analysis, "characteristic", nodes, datums) if any(on_legs) else pushed
    for k, (datum, node, runs) in enumerate(routes):
        sways, names = whole if on_legs[k] else pushed
        sway, combination = float(sways[k]), names[k]
        height, distance = abs(float(xyz[node, 2] - xyz[datum, 2])), float(np.linalg.norm(xyz[node] - xyz[datum]))
        members = [each.members[0] for each in runs]
        name = frame.members[members[0]].name
        is_floor = has_level_beam(path, node) and not path.is_triangulated[members].all()
        if height < STEEP * distance or height <= (_LOW if is_floor else DEEPEST_TRUSS):
            if sway > max(distance, _LOW) / _CANTILEVER:
                reason = Phrase(
                    "{} moves sideways by {:.0f} mm, and no check covers that", frame.nodes[node].name, 1e3 * sway
                )
                yield checks.DRIFT.not_made(name, reason, frame.code)
            continue
        ratio = frame.drift.limit or STOREY
        if sway > SLIGHT * height / ratio or (on_legs[k] and frame.drift.limit):
            values = {"level": float(xyz[node, 2]), "height": height, "span_ratio": ratio, "factor": 1.0}
            more = {"combination": combination, "values": values}
            row = checks.DRIFT.judged(frame.code, name, 1e3 * sway, 1e3 * height / ratio, **more)
            is_steel = frame.code.is_ntc and any(isinstance(frame.members[m].section, SteelSection) for m in members)
            binds = frame.drift.limit or is_steel
            yield row if binds else replace(row, status="info", reason=Phrase("[drift] sets no limit"))
        if frame.drift.seismic_limit and is_floor:
            reason = Phrase("the floor at {} does not stand on columns", frame.nodes[node].name)
            yield checks.SEISMIC_DRIFT.in_state("seismic").not_made(name, reason)
