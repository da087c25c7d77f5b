"""What the structure asks of its supports and of the soil."""

from dataclasses import replace

import numpy as np

from ...analysis.envelopes.envelope import families_of
from ...analysis.frame_analysis import Run
from ...model.codes import ULTIMATE
from ...model.phrases import Phrase
from ..engine.rows import Row, judged


def ground_rows(run: Run) -> list[Row]:
    """Static equilibrium, the pressures on the soil, and a gap where the soil would have to pull."""
    reason, clause = Phrase("the beam lifts off the soil, so its forces are not those of the analysis"), _clause(run)
    lifting = [
        Row(check="uplift", member=name, status="not_checked", clause=clause, reason=reason) for name in run.lifting()
    ]
    return _equilibrium_rows(run) + _pressure_rows(run) + lifting


def _clause(run: Run) -> str:
    return run.study.frame.code.clause("static_equilibrium")


def _equilibrium_rows(run: Run) -> list[Row]:
    """Each support that must hold the structure down, or else the nearest to it. A support holds both ways."""
    frame, topology, rows = run.study.frame, run.study.topology, []
    for node, (stabilising, destabilising, combination) in run.overturning.supports.items():
        if not destabilising:
            continue
        member, name, force = frame.members[topology.at[node][0]], frame.nodes[node].name, destabilising - stabilising
        row = judged(
            "static_equilibrium", member.name, destabilising, stabilising, _clause(run), unit="kN",
            x=member.length * (node == member.end), combination=combination, values={"node": name, "fz_min": -force},
            reason=Phrase("{} must hold the structure down with {:.2f} kN", name, force) if force > 0 else None,
        )  # fmt: skip
        rows.append(replace(row, status="info"))
    return [row for row in rows if row.reason] or sorted(rows, key=lambda row: row.utilisation or 0)[-1:]


def _pressure_rows(run: Run) -> list[Row]:
    """The greatest pressure under each beam on soil, for the engineer to judge."""
    mesh, frame, rows = run.study.mesh, run.study.frame, []
    for state in (*ULTIMATE, "characteristic") if mesh.soil.any() else ():
        if families := families_of(run.outcomes, state):
            sunk = mesh.largest(-np.min([family.bounds("uz")[0] for family in families], axis=0)).tolist()
            rows += [
                Row(
                    check=f"soil_pressure_{state}", member=each.name, demand=each.soil * drop, unit="kPa", clause="",
                    status="info", values={"settlement": 1e3 * drop, "soil": each.soil, "width": 1e3 * each.soil_width},
                )
                for each, drop in zip(frame.members, sunk, strict=True)
                if each.soil
            ]  # fmt: skip
    return rows
