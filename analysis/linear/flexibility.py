"""How elastic members deform under their forces."""

import numpy as np

from ...model.numerics import Floats
from ..geometry.mesh import Mesh
from ..loads.loading import Forces
from .stiffness import Rigidity


def flexibility_of(mesh: Mesh, rigidity: Rigidity) -> Floats:
    """The basic deformations under unit basic forces: [member, basic, basic].

    By virtual work: ∫mᵢ·mⱼ/EI dx with the two triangular moment diagrams, and likewise for N, V and T.
    """
    planes, length = mesh.structure.planes, mesh.structure.length
    shapes, one = np.stack([1 - mesh.xi, mesh.xi]), np.ones(6)
    bent = mesh.total(
        (rigidity.bending * mesh.flexible)[:, None, :, None, :, None] * (shapes[:, None] * shapes)[:, None]
    )
    for plane, slid in enumerate(mesh.total((rigidity.shear * mesh.flexible)[..., None] * one) / length**2):
        bent[plane, :, plane] += np.array([[1, -1], [-1, 1]])[..., None] * slid
    matrix, moments = np.zeros((len(length), 3 * planes, 3 * planes)), slice(1, 1 + 2 * planes)
    matrix[:, 0, 0], matrix[:, moments, moments] = (
        mesh.total(one / rigidity.ea[:, None]),
        bent.reshape(2 * planes, 2 * planes, -1).T,
    )
    if planes == 2:
        matrix[:, 5, 5] = mesh.total(one / rigidity.gj[:, None])
    return matrix


def curvatures(mesh: Mesh, rigidity: Rigidity, m: Floats, more: Floats | None = None) -> Floats:
    """The curvature M/EI, plus any `more`: [set, plane, cell, 6]. A product of inertia couples the two planes."""
    bending = (rigidity.bending * mesh.flexible)[..., None]
    kappa = m * np.einsum("ppck->pck", bending)
    if bending[1:, 0].any():
        kappa += m[:, ::-1] * bending[0, 1]
    return kappa if more is None else kappa + more


def deformations_of(mesh: Mesh, rigidity: Rigidity, forces: Forces, more: Floats | None = None) -> Floats:
    """The basic deformations under these forces and any `more` curvature, by virtual work: [set, member, basic]."""
    kappa = curvatures(mesh, rigidity, forces.m, more)
    whole, end = mesh.total(kappa), mesh.total(kappa * mesh.xi)
    if rigidity.shear.any():
        end += mesh.total(forces.v * (rigidity.shear * mesh.flexible)[..., None]) / mesh.structure.length
    parts = [mesh.total(forces.n / rigidity.ea[:, None])]
    parts += [part for plane in range(kappa.shape[1]) for part in (whole[:, plane] - end[:, plane], end[:, plane])]
    return np.stack([*parts, mesh.total(forces.t / rigidity.gj[:, None])] if forces.t.size else parts, axis=-1)


def bow_of(mesh: Mesh, slope: Floats, deflection: Floats) -> tuple[Floats, Floats]:
    """The deflection from the chord and its slope, from the first and the second integral of the curvature."""
    return mesh.from_chord(deflection), slope - mesh.filled(mesh.at_end(deflection) / mesh.structure.length)


def elastic_bow(
    mesh: Mesh, rigidity: Rigidity, forces: Forces, free: Floats, more: Floats | None = None
) -> tuple[Floats, Floats]:
    """The deflection from the chord and its slope, by double integration of the curvature: [set, plane, cell, 6].

    `free` is each member's imposed curvature towards its top, [set, member].
    """
    kappa = curvatures(mesh, rigidity, forces.m, more)
    if free.any():
        kappa[:, 0] += mesh.spread(free)
    slope = mesh.integral(kappa)
    if rigidity.shear.any():
        slope -= forces.v * (rigidity.shear * mesh.flexible)[..., None]
    return bow_of(mesh, slope, mesh.integral(slope))
