"""The drift of the storeys."""

from dataclasses import replace

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.frame_analysis import FrameAnalysis
from ...analysis.storeys.floors import Building
from ...analysis.storeys.hung_and_raked import is_on_leg, support_routes
from ...model.numerics import Floats, Ints
from ...model.phrases import STATE_NAMES, Phrase
from ...model.steel.section import SteelSection
from ..engine.rows import Row
from . import checks

STOREY, _WHOLE = 300.0, 500.0
"""NTC's limits for steel buildings: the height over these, for a storey and for the top."""
SLIGHT = 0.05
"""Without a horizontal load, a drift under this share of the usual limit gets no row."""
_DIRECTIONS = 48
"""So many in a half turn find a drift to 0.05 %."""


def _is_steel(fe_model: FEModel, building: Building) -> bool:
    """Whether NTC's limits for steel buildings apply."""
    body, members = fe_model.topology.bodies, fe_model.frame.members
    own = (each for each in fe_model.columns.upright if body[each.chain.nodes[0]] == body[building.columns[0].head])
    upright = (members[member].section for each in own for member in each.chain.members)
    return fe_model.frame.code.is_ntc and any(isinstance(each, SteelSection) for each in upright)


def limited_columns(fe_model: FEModel) -> set[int]:
    """The lowest member of each column whose drift has a limit."""
    limited = (each for each in fe_model.storeys.buildings if fe_model.frame.drift.limit or _is_steel(fe_model, each))
    return {lift.member for each in limited for lift in each.columns}


def drift_rows(analysis: FrameAnalysis) -> list[Row]:
    """The worst column of each storey, and the top. A limit that the model does not set binds only steel, under NTC."""
    if not (buildings := analysis.fe_model.storeys.buildings):
        given, reason = analysis.fe_model.frame.drift.given(), Phrase("the model has no columns")
        if given == ["limit"] and analysis.fe_model.in_states("characteristic"):
            path = analysis.fe_model.load_path
            given *= not any(is_on_leg(path, each) for each in support_routes(path, ()))
        return [checks.DRIFT.not_made(None, reason)] * bool(given)
    rows = [row for building in buildings for row in _rows(analysis, building)]
    return list({(row.check, row.member, row.values.get("level")): row for row in rows}.values())


def _rows(analysis: FrameAnalysis, building: Building) -> list[Row]:
    fe_model, frame, settings = analysis.fe_model, analysis.fe_model.frame, analysis.fe_model.frame.drift
    runs, z = building.columns, fe_model.structure.xyz[:, 2]
    foot, head, lowest = np.array(runs).T
    names = [frame.members[member].name for member in lowest]
    storey = np.abs(z[head, None] - building.levels[1:]).argmin(axis=1)
    body = fe_model.topology.bodies
    is_pushed = np.abs(fe_model.loading.nodal[:, body == body[head[0]], :2]).max() > 1e-9
    factor = settings.seismic_factor or frame.stability.ductility or 1.0
    is_steel, rows = _is_steel(fe_model, building), []
    for check, state, given, usual, scale in (
        (checks.DRIFT, "characteristic", settings.limit, STOREY, 1.0),
        (checks.TOTAL_DRIFT, "characteristic", settings.total_limit, _WHOLE, 1.0),
        (checks.SEISMIC_DRIFT.in_state("seismic"), "seismic", settings.seismic_limit, None, factor),
    ):
        is_total = check is checks.TOTAL_DRIFT
        if not fe_model.in_states(state):
            reason = Phrase("the model gives no {} combination", STATE_NAMES[state])
            rows += [check.not_made(None, reason, frame.code)] * bool(given)
        elif ratio := given or ((is_pushed or is_steel) and usual):
            drift, combinations = drifts(analysis, state, head, None if is_total else foot)
            height = np.full(len(runs), building.height) if is_total else z[head] - z[foot]
            for group in (
                [np.arange(len(runs))] if is_total else (np.flatnonzero(storey == k) for k in np.unique(storey))
            ):
                at = int(group[np.round(drift[group] / np.maximum(height[group], 1e-9), 12).argmax()])
                values = {
                    "level": float(z[head[at]]),
                    "height": float(height[at]),
                    "span_ratio": ratio,
                    "factor": scale,
                }
                more = {"combination": combinations[at], "values": values}
                row = check.judged(frame.code, names[at], 1e3 * scale * drift[at], 1e3 * height[at] / ratio, **more)
                binds = given or (is_steel and not (is_total and building.storeys == 1))
                if not (given or is_pushed or (binds and (row.utilisation or 0) > SLIGHT)):
                    continue
                rows.append(row if binds else replace(row, status="info", reason=Phrase("[drift] sets no limit")))
    return rows


def drifts(analysis: FrameAnalysis, state: str, head: Ints, foot: Ints | None) -> tuple[Floats, list[str]]:
    """The greatest drift of each column in any direction, and the combination that gives it."""
    sways, found, names = analysis.fe_model.structure.sways, [], []
    if len(sways) == 2:
        angles = np.linspace(0, np.pi, _DIRECTIONS, endpoint=False)
        sways = np.column_stack([np.cos(angles), np.sin(angles)]) @ sways

    def relative(displacements: Floats) -> Floats:
        return (displacements[:, head, :3] - (0.0 if foot is None else displacements[:, foot, :3])) @ sways.T

    for envelope in (each for each in analysis.envelopes if each.combination.state == state):
        for influence_set in envelope.influence_sets:
            reach = influence_set.reach(
                relative(influence_set.base.displacements), relative(influence_set.source.displacements)
            )
            found.append(np.abs(reach).max(axis=(0, 2)))
            names.append(envelope.combination.name)
    return np.max(found, axis=0), [
        names[index] for index in np.argmax(found >= (1 - 1e-9) * np.max(found, axis=0), axis=0)
    ]
