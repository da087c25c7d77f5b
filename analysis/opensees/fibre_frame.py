"""A frame of force-based fibre elements in OpenSees, under loads that grow in proportion.

Every law is elastic though not linear, so a step can be taken back. Hold `LOCK` for as long as one is in use.
"""

from typing import Any

import numpy as np

from ...model.numerics import Floats
from ..fibre_mesh.assembly import Assembly, EquilibriumPoint
from .layout import add_springs, begin, placed, signs_of
from .runtime import opensees

_RIGID = 1e3
"""A rigid end zone has this many times its member's EI."""
_NEWTON, _KRYLOV = (("Newton",), 24), (("KrylovNewton", "-maxDim", 6), 40)
_SEARCH = ("NewtonLineSearch", "-type", "Bisection"), 30
"""Algorithms, each with its most iterations."""
_ELEMENT_ITERATION = 15, 1e-14
"""The most iterations and the tolerance with which a force-based element makes its sections compatible."""
_ROUND_OFF = 2e-15
"""About ten times the machine's precision."""
_NO_STIFFNESS = 1e-12
"""The inertia and the torsional stiffness of a tie, which carries only axial force."""


class FibreFrame:
    """The one model that OpenSees holds, until another is built."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, self._structure, self._division = assembly, assembly.structure, assembly.division
        structure, self._ops = assembly.structure, opensees()
        self._directions, self._signs = list(structure.frame.directions), signs_of(structure)
        self._flip = -np.sign(structure.turn[0, :, 1])
        """In a plane, whether each member's top is on the side of OpenSees' own y."""
        self._order, self._senses = [0, 3, 4, 1, 2, 5], np.array([[1, 1, -1, -1, 1, 1]])
        """Our basic forces among those of OpenSees."""
        if structure.planes == 1:
            self._order, self._senses = [0, 1, 2], self._flip[self._division.member, None] * (0, -1, 1) + (1, 0, 0)
        self._materials: dict[bytes, int] = {}
        self._sections: dict[tuple, int] = {}
        # An element ignores a change of shape under the machine's precision, which leaves this much out of balance.
        rigidity, cells = assembly.properties.rigidity, self._division.middle
        stiffest = np.maximum(rigidity.ea[cells], rigidity.ei.max(axis=0)[cells] / self._division.size)
        stiffest *= np.where(self._division.mesh.flexible[cells], 1, _RIGID) / self._division.weights.min(axis=1)
        self._noise = _ROUND_OFF * float(np.linalg.norm(stiffest))
        self._build(self._ops)

    def _build(self, ops: Any) -> None:
        """Builds the frame in OpenSees, with force-based elements that have a section at each end."""
        assembly, structure, division = self.assembly, self._structure, self._division
        tags = range(1, len(assembly.xyz) + 1)
        begin(ops, structure, assembly.xyz, tags)
        for tag, top in enumerate(structure.top.tolist(), start=1):
            ops.geomTransf("PDelta" if assembly.order == 2 else "Linear", tag, *top * (structure.planes == 2))
        shares, axes = division.weights / division.size[:, None], division.member + 1
        rows = zip((assembly.ends + 1).tolist(), shares.tolist(), axes.tolist(), strict=True)
        for tag, (ends, weights, own) in enumerate(rows, start=1):
            sections = [self._section(tag - 1, index) for index in assembly.properties.section[tag - 1].tolist()]
            ops.beamIntegration("UserDefined", tag, 2, *sections, 0.0, 1.0, *weights)
            ops.element("forceBeamColumn", tag, *ends, own, tag, "-iter", *_ELEMENT_ITERATION)
        last = self._add_links(len(division))
        add_springs(ops, structure, assembly.springs, tags, max(last, len(tags), len(self._materials)) + 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for node in np.flatnonzero(assembly.loads.any(axis=1)).tolist():
            ops.load(node + 1, *(assembly.loads[node, self._directions] * self._signs).tolist())
        ops.constraints("Transformation" if structure.slaves.size else "Plain")
        ops.numberer("Plain")
        ops.system("UmfPack")
        ops.test("NormUnbalance", 1.0, 1)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")

    def _material(self, law: Floats) -> int:
        """The tag of a piecewise linear elastic material, made once. `law` is [point, strain or stress]."""
        if (key := law.tobytes()) not in self._materials:
            tag = self._materials[key] = len(self._materials) + 1
            strains, stresses = law.T.tolist()
            self._ops.uniaxialMaterial("ElasticMultiLinear", tag, 0.0, "-strain", *strains, "-stress", *stresses)
        return self._materials[key]

    def _spring(self, stiffness: float) -> int:
        return self._material(np.array([[-1.0, -stiffness], [1.0, stiffness]]))

    def _section(self, element: int, index: int) -> int:
        """The tag of an element's fibre section, or of an elastic one if `index` is negative, made once.

        Fibres are turned from mm and MPa into m and kPa. Shear deformation is added as elastic springs.
        """
        ops, rigidity, cell = self._ops, self.assembly.properties.rigidity, self._division.middle[element]
        member, is_space = self._division.member[element], self._structure.planes == 2
        is_flexible, is_held = self._division.mesh.flexible[cell], self._structure.held[member]
        ea, gj, shear = float(rigidity.ea[cell]), float(rigidity.gj[cell]), rigidity.shear[:, cell] * is_flexible
        ei = (1 / rigidity.bending[..., cell].diagonal() * (1 if is_flexible else _RIGID)).tolist()
        flip = 1.0 if is_space else float(self._flip[member])
        if (key := (index, flip, is_held, ea, gj, *shear, *ei)) in self._sections:
            return self._sections[key]
        tag = self._sections[key] = 2 * len(self._sections) + 1
        core = tag + bool(shear.any())
        if index < 0:
            ops.section("Elastic", core, 1.0, ea, *ei[::-1], *(1.0, gj) * is_space)
        else:
            ops.section("Fiber", core, *("-GJ", gj) * is_space, "-noCentroid")
            # Layers that are held sideways are split in two, which gives them a stiffness that way and no coupling.
            sides = np.array([-1, 1]) * (ei[1] / ea) ** 0.5 if is_space and is_held else np.zeros(1)
            for places, law in self.assembly.properties.fibres[index]:
                material = self._material(law * (1, 1e3))
                for y, z, area in (places / (1e3, 1e3, 1e6 * len(sides))).tolist():
                    for side in sides.tolist():
                        ops.fiber(*(y + side, z) if is_space else (z * flip, 0.0), area, material)
        if shear.any():
            pairs = zip(shear.tolist(), ("Vz", "Vy") if is_space else ("Vy",), strict=True)
            parts = [part for own, name in pairs for part in (self._spring(1 / own), name)]
            ops.section("Aggregator", tag, *parts, "-section", core)
        return tag

    def _add_links(self, tag: int) -> int:
        """Adds the springs that stand for end releases, and the axial ties. Returns the last element's tag."""
        ops, structure = self._ops, self._structure
        for member, (joint, own), stiffness in self.assembly.links:
            kept = [k for k in self._directions if stiffness[k]]
            springs = [self._spring(float(stiffness[k])) for k in kept]
            if structure.planes == 2:
                axes = [*structure.axis[member].tolist(), *structure.across[1, member].tolist()]
            else:
                (x, z), kept = placed(structure, structure.axis[member]), [k // 2 for k in kept]
                axes = [x, z, 0.0, -z, x, 0.0]
            tag, directions = tag + 1, [k + 1 for k in kept]
            ops.element("zeroLength", tag, joint + 1, own + 1, "-mat", *springs, "-dir", *directions, "-orient", *axes)
        for member in np.flatnonzero(self.assembly.properties.slides).tolist():
            tag, sizes = tag + 1, (float(self.assembly.ea[member]), 1.0, *[_NO_STIFFNESS] * (3 * structure.planes - 2))
            ops.element("elasticBeamColumn", tag, *(structure.ends[member] + 1).tolist(), *sizes, member + 1)
        return tag

    def step(self, size: float, along: tuple[int, int] | None, tolerance: float, effort: int) -> bool:
        """Takes one step of load control, or of displacement control `along` a node and an axis.

        A greater `effort` tries more algorithms. Where none finds equilibrium, the frame stays where it was and the
        result is False.
        """
        ops = self._ops
        # The tangent of PDelta leaves out the growth of the axial forces, which Krylov's method makes up for.
        algorithms = (_KRYLOV, _NEWTON, _SEARCH) if along and self.assembly.order == 2 else (_NEWTON, _KRYLOV, _SEARCH)
        for algorithm, most in algorithms[: 1 + effort]:
            ops.test(
                "NormUnbalance", tolerance + min(self._noise, 10 * tolerance), most, 0, 0, most // (2 if effort else 4)
            )
            ops.algorithm(*algorithm)
            if along:
                ops.integrator("DisplacementControl", along[0] + 1, self._directions.index(along[1]) + 1, size)
            else:
                ops.integrator("LoadControl", size)
            if ops.analyze(1) == 0:
                return True
        return False

    def read(self) -> EquilibriumPoint:
        """The present state. The axial forces include those of the ties."""
        ops, member, planes = self._ops, self._division.member, self._structure.planes
        displacements, tags = np.zeros((len(self.assembly.xyz), 6)), range(1, len(member) + 1)
        moved = np.array([*map(ops.nodeDisp, range(1, len(displacements) + 1))])
        displacements[:, self._directions] = moved * self._signs
        forces = np.array([*map(ops.basicForce, tags)])[:, self._order] * self._senses
        forces[:, 0] += self.assembly.ties(displacements)[member]
        own = np.array([[ops.sectionDeformation(tag, end)[: 1 + planes] for end in (1, 2)] for tag in tags])
        bent = (-own[..., 2], own[..., 1]) if planes == 2 else (own[..., 1] * self._flip[member, None], 0 * own[..., 0])
        return EquilibriumPoint(ops.getTime(), displacements, forces, np.stack([own[..., 0], *bent], axis=-1))

    def is_stable(self, point: EquilibriumPoint) -> bool:
        """Whether the tangent stiffness is positive definite in the present state, which `point` must hold."""
        if self.assembly.order == 1:
            return True
        count, order, senses = len(self._division), self._order, self._senses
        stiffness = np.array([*map(self._ops.basicStiffness, range(1, count + 1))]).reshape(count, len(order), -1)
        return self.assembly.is_stable(point, stiffness[:, order][:, :, order] * senses[:, None] * senses[..., None])
