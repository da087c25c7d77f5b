"""The drift of the storeys."""

from dataclasses import replace

import numpy as np

from ...analysis.fe_model import Study
from ...analysis.frame_analysis import Run
from ...analysis.storeys.hung_and_raked import climbs_of, is_on_leg
from ...analysis.storeys.storeys import Building
from ...model.numerics import Floats, Ints
from ...model.phrases import STATE_NAMES, Phrase
from ...model.steel.section import SteelSection
from ..engine.rows import Row, judged

STOREY, _WHOLE = 300.0, 500.0
SLIGHT = 0.05
"""Without a horizontal load, a drift under this share of the usual limit gets no row."""
_DIRECTIONS = 48
"""So many in a half turn find a drift to 0.05 %."""


def _is_steel(study: Study) -> bool:
    """Whether NTC's limits for steel buildings apply."""
    upright = [study.frame.members[member].section for each in study.columns.upright for member in each.chain.members]
    return study.frame.code.is_ntc and any(isinstance(each, SteelSection) for each in upright)


def limited_columns(study: Study) -> set[int]:
    """The lowest member of each column whose drift has a limit."""
    is_limited = study.frame.drift.limit or _is_steel(study)
    return {lift.member for each in study.storeys.buildings for lift in each.columns} if is_limited else set()


def drift_rows(run: Run) -> list[Row]:
    """The worst column of each storey, and the top. A limit that the model does not set binds only steel, under NTC."""
    if not (buildings := run.study.storeys.buildings):
        given, reason = run.study.frame.drift.given(), Phrase("the model has no columns")
        if given == ["limit"] and run.study.in_states("characteristic"):
            path = run.study.load_path
            given *= not any(is_on_leg(path, each) for each in climbs_of(path, ()))
        return [Row(check="drift", member=None, status="not_checked", clause="", reason=reason)] * bool(given)
    rows = [row for building in buildings for row in _rows(run, building)]
    return list({(row.check, row.member, row.values.get("level")): row for row in rows}.values())


def _rows(run: Run, building: Building) -> list[Row]:
    study, frame, settings = run.study, run.study.frame, run.study.frame.drift
    runs, z = building.columns, study.structure.xyz[:, 2]
    foot, head, lowest = np.array(runs).T
    names = [frame.members[member].name for member in lowest]
    storey = np.abs(z[head, None] - building.levels[1:]).argmin(axis=1)
    is_pushed = np.abs(study.loading.nodal[..., :2]).max() > 1e-9
    factor = settings.seismic_factor or frame.stability.ductility or 1.0
    is_steel, rows = _is_steel(study), []
    for check, state, given, usual, scale in (
        ("drift", "characteristic", settings.limit, STOREY, 1.0),
        ("total_drift", "characteristic", settings.total_limit, _WHOLE, 1.0),
        ("drift_seismic", "seismic", settings.seismic_limit, None, factor),
    ):
        clause, is_total = frame.code.clause("seismic_drift" if state == "seismic" else "drift"), check == "total_drift"
        if not study.in_states(state):
            reason = Phrase("the model gives no {} combination", STATE_NAMES[state])
            rows += [Row(check=check, member=None, status="not_checked", clause=clause, reason=reason)] * bool(given)
        elif ratio := given or ((is_pushed or is_steel) and usual):
            drift, combinations = drifts(run, state, head, None if is_total else foot)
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
                more = {"unit": "mm", "combination": combinations[at], "values": values}
                row = judged(check, names[at], 1e3 * scale * drift[at], 1e3 * height[at] / ratio, clause, **more)
                binds = given or (is_steel and not (is_total and building.storeys == 1))
                if not (given or is_pushed or (binds and (row.utilisation or 0) > SLIGHT)):
                    continue
                rows.append(row if binds else replace(row, status="info", reason=Phrase("[drift] sets no limit")))
    return rows


def drifts(run: Run, state: str, head: Ints, foot: Ints | None) -> tuple[Floats, list[str]]:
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
