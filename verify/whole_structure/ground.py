"""What the structure asks of its supports and of the soil."""

from dataclasses import replace

import numpy as np

from ...analysis.envelopes.envelope import influence_sets_of
from ...analysis.frame_analysis import FrameAnalysis
from ...model.codes import ULTIMATE
from ...model.phrases import Phrase
from ..engine.rows import Row
from . import checks


def ground_rows(analysis: FrameAnalysis) -> list[Row]:
    """Static equilibrium, the pressures on the soil, and a gap where the soil would have to pull."""
    reason = Phrase("the beam lifts off the soil, so its forces are not those of the analysis")
    lifting = [checks.UPLIFT.not_made(name, reason, analysis.fe_model.frame.code) for name in analysis.lifting()]
    return _equilibrium_rows(analysis) + _pressure_rows(analysis) + lifting


def _equilibrium_rows(analysis: FrameAnalysis) -> list[Row]:
    """Each support that must hold the structure down, or else the nearest to it. A support holds both ways."""
    frame, topology, rows = analysis.fe_model.frame, analysis.fe_model.topology, []
    for node, (stabilising, destabilising, combination) in analysis.overturning.supports.items():
        if not destabilising:
            continue
        member, name, force = frame.members[topology.at[node][0]], frame.nodes[node].name, destabilising - stabilising
        row = checks.STATIC_EQUILIBRIUM.judged(
            frame.code, member.name, destabilising, stabilising,
            x=member.length * (node == member.end), combination=combination, values={"node": name, "fz_min": -force},
            reason=Phrase("{} must hold the structure down with {:.2f} kN", name, force) if force > 0 else None,
        )  # fmt: skip
        rows.append(replace(row, status="info"))
    return [row for row in rows if row.reason] or sorted(rows, key=lambda row: row.utilisation or 0)[-1:]


def _pressure_rows(analysis: FrameAnalysis) -> list[Row]:
    """The greatest pressure under each beam on soil, for the engineer to judge."""
    mesh, frame, rows = analysis.fe_model.mesh, analysis.fe_model.frame, []
    for state in (*ULTIMATE, "characteristic") if mesh.soil.any() else ():
        if influence_sets := influence_sets_of(analysis.envelopes, state):
            sunk = mesh.largest(
                -np.min([influence_set.bounds("uz")[0] for influence_set in influence_sets], axis=0)
            ).tolist()
            rows += [
                checks.SOIL_PRESSURE.in_state(state).row(
                    frame.code, each.name, "info", demand=each.soil * drop,
                    values={"settlement": 1e3 * drop, "soil": each.soil, "width": 1e3 * each.soil_width},
                )
                for each, drop in zip(frame.members, sunk, strict=True)
                if each.soil
            ]  # fmt: skip
    return rows
