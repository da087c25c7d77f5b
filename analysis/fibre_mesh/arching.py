"""Which members would arch as they crack and grow longer, so that the analyses to collapse can leave that out."""

import numpy as np

from ...model.numerics import Bools, Floats
from ...model.sections.section import reinforced
from ..fe_model import FEModel
from ..linear.response import Response

_STRETCH = 1e-3, 2e-3
"""The range of the uneven strains with which `arching` tries the members."""
_REDUNDANT, _LOCKED = 1e-13, 5e-5
"""The strain N/EA that they cause: more than round-off, and more than about a thirtieth of the strain imposed."""


def arching(fe_model: FEModel) -> tuple[Bools, Bools]:
    """Marks the members whose axial force is redundant, and those of them that are nearly locked in their length.

    The test is to stretch all the members by random strains, which gives only such members a force.
    """
    loading, law = fe_model.loading.combined(np.zeros((1, len(fe_model.patterns.parts)))), fe_model.law("gross")
    loading.strains[0, :, 0] = np.random.default_rng(0).uniform(*_STRETCH, len(fe_model.structure.length))
    strain = (
        np.abs(law.solve(loading, "linear").equilibrium.forces[0, :, 0]) / law.rigidity.ea[fe_model.mesh.first[:-1]]
    )
    return strain > _REDUNDANT, strain > _LOCKED


def sliding(fe_model: FEModel, linear: Response) -> tuple[Bools, Floats]:
    """Marks the members that mainly bend and would arch under these elastic forces, and gives each one's N.

    A member mainly bends if the eccentricity M/N is at least twice its depth.
    """
    mesh, (is_redundant, is_locked), run = fe_model.mesh, arching(fe_model), fe_model.columns.through_hinges
    members, n = fe_model.frame.members, mesh.total(linear.n[0]) / fe_model.structure.length
    is_beam = fe_model.load_path.is_spanning
    depth = np.array([own.outline.h / 1e3 if (own := reinforced(each.section)) else 0 for each in members])
    moment = np.zeros(len(members))
    np.maximum.at(moment, run, mesh.largest(np.linalg.norm(linear.moments[0], axis=0)))
    return (is_locked | (is_redundant & is_beam)) & (2 * np.abs(n) * depth <= moment[run] + 1e-9) & (depth > 0), n
