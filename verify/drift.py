"""The drift of the storeys."""

from dataclasses import replace

import numpy as np

from ..analysis.run import Run
from ..model.numerics import Floats, Ints
from ..model.phrases import STATE_NAMES, Phrase
from ..model.steel.section import SteelSection
from .rows import Row, judged

_STOREY, _WHOLE = 300.0, 500.0
_DIRECTIONS = 48
"""So many in a half turn find a drift to 0.05 %."""


def drift_rows(run: Run) -> list[Row]:
    """The worst column of each storey, and the top. A limit that the model does not set binds only steel, under NTC."""
    study, frame, settings = run.study, run.study.frame, run.study.frame.drift
    runs, z = study.storeys.columns, study.structure.xyz[:, 2]
    if not runs:
        reason = Phrase("the model has no columns")
        return [Row(check="drift", member=None, status="not_checked", clause="", reason=reason)] * bool(
            settings.given()
        )
    foot, head, lowest = np.array(runs).T
    names = [frame.members[member].name for member in lowest]
    storey = np.abs(z[head, None] - study.storeys.levels[1:]).argmin(axis=1)
    is_pushed = np.abs(study.loading.nodal[..., :2]).max() > 1e-9
    factor = settings.seismic_factor or frame.stability.ductility or 1.0
    upright = [frame.members[member].section for each in study.columns.upright for member in each.chain.members]
    is_steel, rows = frame.code.is_ntc and any(isinstance(each, SteelSection) for each in upright), []
    for check, state, given, usual, scale in (
        ("drift", "characteristic", settings.limit, _STOREY, 1.0),
        ("total_drift", "characteristic", settings.total_limit, _WHOLE, 1.0),
        ("drift_seismic", "seismic", settings.seismic_limit, None, factor),
    ):
        clause, is_total = frame.code.clause("seismic_drift" if state == "seismic" else "drift"), check == "total_drift"
        if not study.in_states(state):
            reason = Phrase("the model gives no {} combination", STATE_NAMES[state])
            rows += [Row(check=check, member=None, status="not_checked", clause=clause, reason=reason)] * bool(given)
        elif ratio := given or (is_pushed and usual):
            drift, combinations = _drifts(run, state, head, None if is_total else foot)
            height = np.full(len(runs), np.ptp(study.storeys.levels)) if is_total else z[head] - z[foot]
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
                more = {"unit": "mm", "combination": combinations[at], "values": values}
                row = judged(check, names[at], 1e3 * scale * drift[at], 1e3 * height[at] / ratio, clause, **more)
                binds = given or (is_steel and not (is_total and len(study.storeys.heights) == 1))
                rows.append(row if binds else replace(row, status="info", reason=Phrase("[drift] sets no limit")))
    return rows


def _drifts(run: Run, state: str, head: Ints, foot: Ints | None) -> tuple[Floats, list[str]]:
    """The greatest drift of each column in any direction, and the combination that gives it."""
    sways, found, names = run.study.structure.sways, [], []
    if len(sways) == 2:
        angles = np.linspace(0, np.pi, _DIRECTIONS, endpoint=False)
        sways = np.column_stack([np.cos(angles), np.sin(angles)]) @ sways

    def relative(displacements: Floats) -> Floats:
        return (displacements[:, head, :3] - (0.0 if foot is None else displacements[:, foot, :3])) @ sways.T

    for outcome in (each for each in run.outcomes if each.combination.state == state):
        for family in outcome.families:
            reach = family.reach(relative(family.base.displacements), relative(family.source.displacements))
            found.append(np.abs(reach).max(axis=(0, 2)))
            names.append(outcome.combination.name)
    return np.max(found, axis=0), [names[index] for index in np.argmax(found, axis=0)]
