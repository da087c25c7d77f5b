"""The elastic stiffness of the members under each option."""

from typing import NamedTuple

import numpy as np

from ...model.codes import Code
from ...model.materials import Concrete
from ...model.numerics import Floats
from ...model.phrases import Phrase
from ...model.sections.section import CrossSection
from ...model.timber.classes import Timber
from ..geometry.mesh import Mesh
from .warping_stiffness import warping_factors

HALVED, CREPT, SEISMIC = "gross_halved", "gross_crept", "reduced_to_half"
DESCRIPTIONS = {
    "gross": Phrase("gross concrete sections with Ecm"),
    HALVED: Phrase("gross concrete sections with Ecm, at half their stiffness against imposed deformations"),
    "reduced": Phrase("gross concrete sections with EI reduced by each member's factor (0.5 unless given)"),
    SEISMIC: Phrase("gross concrete sections with EI reduced by each member's factor, to no less than half"),
    "nominal": Phrase("nominal stiffness, EI = 0.3/(1 + 0.5φ)·(Ecm/1.2)·Ic on concrete members, with EA unchanged"),
    "nonlinear": Phrase("fibre elements, with the non-linear design laws"),
    "zeta": Phrase("ζ-interpolated curvatures, long term for quasi-permanent combinations and short term for the rest"),
}


class Rigidity(NamedTuple):
    """The sectional stiffness of each cell, in kN and m. `ea` and `gj` are [cell]."""

    ea: Floats
    gj: Floats
    shear: Floats
    """1/GA in each plane; 0 without shear deformation."""
    bending: Floats
    """The curvature in each plane under a unit moment in each: [..., plane, plane, cell]."""

    @property
    def ei(self) -> Floats:
        """EI in each plane."""
        return 1 / np.einsum("...ppc->...pc", self.bending)


def nominal_share(section: CrossSection, code: Code, lasting: float = 0.0) -> float:
    """The share of its elastic EI with which a member resists second-order effects.

    Timber creeps under the `lasting` share of the load, from its fifth-percentile modulus.
    """
    material = section.material
    if isinstance(material, Timber):
        return min(1 / material.gamma(code), material.e05 / material.e / (1 + material.kdef * lasting))
    return 0.3 / (1 + 0.5 * section.creep) / code.gamma_ce if isinstance(material, Concrete) else 1.0


def rigidity(mesh: Mesh, option: str, crept: Floats | None = None, lasting: float = 0.0) -> Rigidity:
    """The sectional stiffness under an elastic option. With `crept`, the φ of each section, E is Ecm/(1 + φ).

    Sections are in MPa and mm, so 1e3 turns E·A into kN and 1e9 turns E·I into kNm².
    """
    structure, frame, planes = mesh.structure, mesh.structure.frame, mesh.structure.planes
    modulus, area, creep, share, is_concrete = np.array(
        [(s.modulus, s.area, s.creep, s.material.shear_share, isinstance(s.material, Concrete)) for s in mesh.sections]
    )[mesh.section].T
    if crept is not None:
        modulus = modulus / (1 + crept[mesh.section])
    if option == CREPT:
        modulus = modulus / (1 + creep)
    if option == HALVED:
        modulus = modulus / (1 + is_concrete)
    softened = modulus
    if option == "nominal":
        softened = modulus * np.array([nominal_share(s, frame.code, lasting) for s in mesh.sections])[mesh.section]
    bends, twists = np.array([(each.stiffness_factor, each.torsion_factor) for each in frame.members])[mesh.member].T
    sliding = softened * share

    inertia, gj = np.array([[[s.iy]] for s in mesh.sections])[mesh.section], np.ones(len(mesh))
    if frame.is_space:
        rows = [(s.iy, s.iz, s.outline.product if s.outline else 0.0, s.torsion_constant) for s in mesh.sections]
        iy, iz, product, j = np.array(rows)[mesh.section].T
        product *= ~structure.held[mesh.member] & (mesh.soil == 0)
        j *= warping_factors(structure)[mesh.member]
        inertia, gj = np.array([[iy, product], [product, iz]]).T, twists * sliding * j / 1e9
    shear = np.zeros((planes, len(mesh)))
    if frame.analysis.shear_deformation:
        shear = 1e3 / (sliding * np.array([s.shear_areas for s in mesh.sections])[mesh.section].T[:planes])
    bending = (
        1e9 * np.linalg.inv(inertia).T / (softened * {"reduced": bends, SEISMIC: bends.clip(0.5)}.get(option, 1.0))
    )
    return Rigidity(np.where(is_concrete, modulus, softened) * area / 1e3, gj, shear, bending)


def described(mesh: Mesh, option: str) -> str:
    """An option in words."""
    if option in ("reduced", "nonlinear") or not all(section.has_own_checks for section in mesh.sections):
        return DESCRIPTIONS[option]
    return Phrase("the elastic stiffness of the members")
