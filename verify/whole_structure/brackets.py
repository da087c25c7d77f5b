"""Cantilevers that sag by twisting an open steel beam, whose warping the frame analysis leaves out."""

from dataclasses import replace

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.linear.elastic import ElasticLaw
from ...analysis.linear.warping_stiffness import warping_factors
from ...model.phrases import Phrase
from ..engine.rows import Row


def with_twist_doubted(fe_model: FEModel, rows: list[Row]) -> list[Row]:
    """Marks a cantilever's failure in deflection as not checked, if forks at the ends of the beams would undo it."""
    failed = [k for k, row in enumerate(rows) if row.status == "fail" and row.values.get("cantilever")]
    if not (failed and fe_model.frame.is_space):
        return rows
    structure, law, rows = fe_model.structure, fe_model.law("gross"), list(rows)
    gain = (warping_factors(structure, is_held_at_joints=True) / warping_factors(structure)).clip(1)
    if gain.max() == 1:
        return rows
    stiffer = ElasticLaw(law.mesh, law.rigidity._replace(gj=law.rigidity.gj * gain[law.mesh.member]))
    combinations = fe_model.in_states("characteristic")
    loading = fe_model.loading.combined(np.array([each.full[fe_model.patterns.case] for each in combinations]))
    before, after = (each.solve(loading, "linear").equilibrium.displacements[..., :3] for each in (law, stiffer))
    spared = 1e3 * np.linalg.norm(before - after, axis=-1).max(axis=0)[structure.ends].max(axis=1)
    by_name = {member.name: float(each) for member, each in zip(fe_model.frame.members, spared, strict=True)}
    reason = Phrase("it comes from the twist of an open steel section, which is overrated without its warping")
    for k in failed:
        if (rows[k].demand or 0.0) - by_name[rows[k].member or ""] <= (rows[k].capacity or 0.0):
            rows[k] = replace(rows[k], status="not_checked", utilisation=None, reason=reason)
    return rows
