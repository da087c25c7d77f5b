"""A frame in OpenSees: one element a member, loaded at the nodes alone."""

from typing import Any

import numpy as np

from ...model.numerics import Floats
from ..errors import EquilibriumError
from ..geometry.structure import TIED, Structure, SupportDirection, Transformation
from .layout import Owner, add_springs, begin, signs_of
from .runtime import LOCK, opensees

_PENALTY = 1e5
"""An inclined roller's spring is this many times as stiff as the members at its node.

A stiffer one needs fewer corrections, and loses more digits.
"""
_NAMES = {"linear": "Linear", "pdelta": "PDelta", "corotational": "Corotational"}
_SMALL = 2000
"""A frame with fewer free directions is built without changeable loads when it is first solved, and for one set."""
_MOST_CORRECTIONS, _ROLLER_TOLERANCE = 12, 1e-11
"""The roller's give is corrected until the force in its spring is under this share of the loads."""
_NEWTON_TOLERANCE, _MOST_ITERATIONS = 1e-10, 40
"""Newton's method stops when its step is this share of the whole displacement."""


class Domain:
    """Turns nodal loads into displacements. It builds itself again whenever another has used OpenSees since."""

    def __init__(self, structure: Structure, stiffness: Floats, transformation: Transformation) -> None:
        """`stiffness` is each member's basic stiffness."""
        self._structure, self._stiffness, self._transformation = structure, stiffness, transformation
        self._directions = list(structure.frame.directions)
        self._signs = signs_of(structure)
        is_free = ~structure.fixed
        is_free[structure.slaves[:, None], TIED] = False
        self._free = np.flatnonzero(is_free[:, self._directions])
        self._token, self._solves = object(), 0
        # OpenSees' own renumbering is many times slower with diaphragms than going floor by floor.
        order = np.lexsort(structure.xyz.round(6).T) if structure.slaves.size else np.arange(len(structure.xyz))
        self._tags: list[int] = (order.argsort() + 1).tolist()
        # OpenSees cannot turn a node's axes, so an inclined roller is a stiff spring whose give is then taken out.
        self._penalty = np.zeros(len(structure.xyz))
        if structure.inclined.any():
            diagonal = np.einsum("mia,mij,mja->ma", structure.compatibility, stiffness, structure.compatibility)
            self._penalty = _PENALTY * structure.assemble(diagonal[None])[0, :, :3].sum(axis=1)
        self._springs = structure.springs + [
            SupportDirection(node, structure.inclined[node], self._penalty[node])
            for node in np.flatnonzero(structure.inclined.any(axis=1)).tolist()
        ]

    def displacements(self, loads: Floats) -> Floats:
        """The displacements under each set of loads, as [set, node, direction]."""
        result = np.zeros_like(loads)
        loaded = np.flatnonzero(loads[..., self._directions].reshape(len(loads), -1)[:, self._free].any(axis=1))
        # With nothing free, or nothing loaded, OpenSees is not called: the first would end the process.
        if not loaded.size:
            return result
        if not (np.isfinite(loads).all() and np.isfinite(self._stiffness).all()):
            raise EquilibriumError("the loads or the stiffnesses are too large to compute with. Check their units.")
        with LOCK:
            ops, is_first = opensees(), not self._solves
            if is_first and len(loaded) == 1 and len(self._free) < _SMALL and not self._penalty.any():
                self._build(ops, loads[loaded[0]])
                result[loaded[0]] = self._analyse(ops)
                return result
            if Owner.current is not self._token:
                self._build(ops, None)
                Owner.current = self._token
            for index in loaded:
                result[index] = self._solve(ops, loads[index])
        return result

    def _solve(self, ops: Any, loads: Floats) -> Floats:
        """The displacements under one set of loads, [node, 6]. Inclined rollers are met by an augmented Lagrangian."""
        normal, applied = self._structure.inclined, loads.copy()
        displacements = applied
        for _ in range(_MOST_CORRECTIONS):
            values = (applied[:, self._directions] * self._signs).ravel()[self._free]
            changed, update = np.flatnonzero(values != self._applied), ops.updateParameter
            for tag, value in zip((changed + 1).tolist(), values[changed].tolist(), strict=True):
                update(tag, value)
            self._applied = values
            ops.reset()
            displacements = self._analyse(ops)
            give = (normal * displacements).sum(axis=1)
            if np.abs(self._penalty * give).max() <= _ROLLER_TOLERANCE * np.abs(loads).max():
                break
            applied -= (self._penalty * give)[:, None] * normal
        return displacements

    def _analyse(self, ops: Any) -> Floats:
        self._solves += 1
        if ops.analyze(1) != 0:
            raise EquilibriumError(
                "the stiffness matrix is not positive definite: the structure is unstable under these loads, "
                "or its stiffnesses differ too widely to compute with."
            )
        result = np.zeros((len(self._structure.xyz), 6))
        result[:, self._directions] = np.array([*map(ops.nodeDisp, self._tags)]) * self._signs
        return result

    def _build(self, ops: Any, loads: Floats | None) -> None:
        """Builds the frame in OpenSees.

        Without `loads`, each free direction gets a load that can change while the factorisation is kept.
        """
        structure, count, tags = self._structure, len(self._directions), self._tags
        begin(ops, structure, structure.xyz, tags)
        self._add_members(ops)
        add_springs(ops, structure, self._springs, tags, max(len(tags), len(structure.length)) + 1)

        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        values = np.zeros((len(tags), count)) if loads is None else loads[:, self._directions] * self._signs
        for node in np.unique(self._free // count).tolist():
            ops.load(tags[node], *values[node].tolist())
        if loads is None:
            self._applied = np.zeros(len(self._free))
            for tag, direction in enumerate(self._free.tolist(), start=1):
                ops.parameter(tag, "loadPattern", 1, "loadAtNode", tags[direction // count], direction % count + 1)

        ops.constraints("Transformation" if structure.slaves.size else "Plain")
        ops.numberer("Plain" if structure.slaves.size else "RCM")
        # Of the direct solvers, this one refuses a matrix that is not positive definite.
        ops.system("BandSPD")
        ops.integrator("LoadControl", 0.0)
        if self._transformation == "linear":
            ops.algorithm("Linear", "-factorOnce")
        else:
            # Flag 5 goes on when round-off stalls the test; the caller checks equilibrium in any case.
            ops.test("RelativeTotalNormDispIncr", _NEWTON_TOLERANCE, _MOST_ITERATIONS, 5)
            ops.algorithm("Newton")
        ops.analysis("Static")

    def _add_members(self, ops: Any) -> None:
        """Adds an elastic element with stiffness modifiers for each member.

        With E = G = 1 and I = L, the modifiers are the terms of the basic stiffness, be it cracked, released or
        stepped.
        """
        structure, k, length = self._structure, self._stiffness, self._structure.length
        bending = [
            part
            for a in range(1, 2 * structure.planes, 2)
            for part in (k[:, a, a], k[:, a + 1, a + 1], -k[:, a, a + 1])
        ]
        if structure.planes == 1:
            ops.geomTransf(_NAMES[self._transformation], 1)
            name, sizes, tags = "ModElasticBeam2d", [length**0, length], np.zeros(len(length), dtype=int)
        else:
            tops, tags = np.unique(structure.top + 0.0, axis=0, return_inverse=True)
            for tag, top in enumerate(tops.tolist(), start=1):
                ops.geomTransf("Linear", tag, *top)
            name, sizes = "ModElasticBeam3d", [length**0, length**0, k[:, 5, 5] * length, length, length]
        rows = np.column_stack([k[:, 0, 0] * length, *sizes, *bending]).tolist()
        for tag, (ends, row, axes) in enumerate(
            zip(np.array(self._tags)[structure.ends].tolist(), rows, tags.ravel().tolist(), strict=True), 1
        ):
            ops.element(name, tag, *ends, *row, axes + 1)
