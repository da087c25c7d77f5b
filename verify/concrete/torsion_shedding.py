"""Whether the other members could carry what the twisted ones shed when they crack."""

from collections.abc import Callable

import numpy as np

from ...analysis.influences.influences import Influences
from ...analysis.statics.equilibrium_torsion import equilibrium_torques
from ...model.numerics import Bools, Floats
from ...model.sections.section import ConcreteSection, reinforced
from .members import ConcreteMembers
from .rules.biaxial import Resistance

_FELT = 0.1
"""A member is overloaded by what is shed on it only if that is over this share of its resistance."""


def needed_torques(
    members: ConcreteMembers, state: str, resistances: Callable[[ConcreteSection], Resistance]
) -> Floats:
    """For each member, a bound on the torque (kNm) that the structure cannot do without in one limit state."""
    fe_model, mesh = members.analysis.fe_model, members.mesh
    law, combinations = fe_model.law("gross"), fe_model.in_states(state)
    full, least = np.array([(each.full, each.least) for each in combinations])[..., fe_model.patterns.case].swapaxes(
        0, 1
    )

    def envelope(influences: Influences) -> Floats:
        """The greatest of each sign, as [sign, n my mz, cell, station]."""
        parts = np.stack([influences.n, influences.m, influences.mz], axis=1)
        middle, spread = np.tensordot(full + least, parts, 1) / 2, np.tensordot(abs(full - least), abs(parts), 1) / 2
        return np.array([(spread + sign * middle).max(axis=0) for sign in (1, -1)])

    before = envelope(fe_model.parts("gross"))
    limits = _limits(members, resistances, np.array([before[0, 0].max(axis=1), -before[1, 0].max(axis=1)]))[..., None]

    def overloaded(influences: Influences) -> Bools:
        after = envelope(influences)
        is_over = (after > limits) & (after - np.maximum(before, 0) > _FELT * limits.max(axis=0))
        return np.array([mesh.largest(each * (mesh.flexible > 0)[:, None]) > 0 for each in is_over.any(axis=0)])

    return equilibrium_torques(law, fe_model.loading, overloaded)


def _limits(members: ConcreteMembers, resistances: Callable[[ConcreteSection], Resistance], n: Floats) -> Floats:
    """The resistances as [sign, n my mz, cell], under the worse of two axial forces; infinite where none is known.

    Those of steel and timber are the elastic ones.
    """
    mesh = members.mesh
    limits = np.full((2, 3, len(mesh)), np.inf)
    for index, section in enumerate(mesh.sections):
        if not (cells := mesh.section == index).any():
            continue
        if own := reinforced(section):
            domains = resistances(own).upright, resistances(own).sideways
            limits[:, 0, cells] = np.abs([[domains[0].tension], [domains[0].compression]]) / 1e3
            for sense, plane in np.ndindex(2, 2):
                moments = domains[plane].at(sense, 1e3 * n[:, cells].ravel())[0].reshape(2, -1)
                limits[sense, 1 + plane, cells] = np.maximum(moments.min(axis=0), 0) / 1e6
        elif section.has_own_checks:
            limits[..., cells] = section.rough_resistances()[[[0, 2, 3], [1, 2, 3]], None]
    return limits
