"""The ζ law of members that are held sideways, so that their neutral axis stays horizontal."""

from collections.abc import Sequence

import numpy as np

from ...model.numerics import Floats, Ints
from ...model.sections.elastic import ElasticSections
from ...model.sections.section import ConcreteSection, reinforced
from ..geometry.mesh import Mesh, Points
from ..geometry.polynomials import zeros
from .ages import CreepAndShrinkage
from .zeta import LEAST_STRENGTH, NEARLY, OPENING, RAMP, Curvatures, History, Interpolation, bond, zeta_at


def _transformed(sections: Sequence[ConcreteSection], moduli: Floats) -> ElasticSections:
    return ElasticSections(sections, (np.array([section.rebar.es for section in sections]) / moduli).tolist())


def restraint_stresses(sections: Sequence[ConcreteSection]) -> Floats:
    """The tension (MPa) that the bars cause by restraining all the shrinkage, with creep: [bottom or top, section]."""
    own = _transformed(sections, np.array([section.modulus / (1 + section.creep) for section in sections]))
    pulls = [(section.shrinkage * section.rebar.es * section.bar_areas, section) for section in sections]
    n, m = np.array([(pull.sum(), pull @ (s.bar_depths - s.outline.centroid)) for pull, s in pulls]).T
    return own.face_stresses(np.arange(len(sections)), n, m)


class UniaxialLaw:
    """A `CellLaw` for cells of any sections with bars."""

    planes = 1

    def __init__(
        self, mesh: Mesh, cells: Ints, term: CreepAndShrinkage, interpolation: Interpolation, history: History | None
    ) -> None:
        frame, self.cells, self._interpolation = mesh.structure.frame, cells, interpolation
        used, self._index = np.unique(mesh.section[cells], return_inverse=True)
        sections, index = [own for each in used if (own := reinforced(mesh.sections[each]))], self._index
        self._modulus = np.array([section.modulus for section in sections]) / (1 + term.creep[used])
        self._shrinkage = term.shrinkage[used]
        self._sections = own = _transformed(sections, self._modulus)
        fct = np.tile([section.material.fctm for section in sections], (2, 1))
        if frame.deflection.restrained_shrinkage:
            fct = np.clip(fct - restraint_stresses(sections), LEAST_STRENGTH * fct, fct)
        self.ea = (self._modulus * own.area / 1e3)[index]
        self.bending = (1e9 / (self._modulus * own.inertia))[None, None, index]
        # A stress over the cracking stress is n·axial + (m − n·offset)·bent, for the bottom face and the top.
        self._offset, self._axial = own.offset[index] / 1e3, (1e3 / (own.area * fct))[:, index]
        self._bent = (1e6 * np.stack([own.h - own.centroid, -own.centroid]) / (own.inertia * fct))[:, index]
        self.shrunk = (1e3 * self._shrinkage * own.bar_moment / own.inertia)[None, index]
        self.eccentric = -self._offset * self.bending[0]
        self._beta = term.beta * np.array([bond(frame.code, section) for section in sections])[index]
        self._past = np.zeros((2, len(cells), 1, 6))
        self.old_fronts = Points(np.zeros(0, dtype=int), np.zeros(0))
        if history:
            self._remember(history.n[:, cells], history.m[:, cells])
        self._was_cracked = np.asarray(self._past.any(axis=(0, 2, 3)))

    def _remember(self, n: Floats, m: Floats) -> None:
        """Keeps, for each face of each cell, the stresses of the few states that govern somewhere in it."""
        stress = n * self._axial[:, None, :, None] + (m - n * self._offset[:, None]) * self._bent[:, None, :, None]
        governs = np.zeros(stress.shape[:3], dtype=bool)
        np.put_along_axis(governs[..., None], stress.argmax(axis=1)[:, :, :, None].transpose(0, 2, 1, 3), True, axis=1)
        governs &= stress.max(axis=-1) > NEARLY
        order = np.argsort(~governs, axis=1, kind="stable")[:, : max(governs.sum(axis=1).max(), 1)]
        self._past = np.take_along_axis(stress * governs[..., None], order[..., None], axis=1).transpose(0, 2, 1, 3)
        row, t = zeros(self._past.reshape(-1, 6) - 1)
        self.old_fronts = Points(row // self._past.shape[2] % len(self.cells), t)

    def cuts(self, cell: Ints, n: Floats, m: Floats) -> tuple[Ints, Points]:
        """See `CellLaw`."""
        bent, mean = (m[0] - n * self._offset[cell, None]) * self._bent[:, cell, None], n * self._axial[:, cell, None]
        is_live = (mean + bent > NEARLY).any(axis=(0, 2)) | self._was_cracked[cell] | (self._interpolation != "zeta")
        rows = np.flatnonzero(is_live)
        bent, mean = bent[:, rows], mean[:, rows]
        levels = [bent[0] - RAMP, bent[0] + RAMP]
        if self._interpolation == "zeta":
            levels += [face for edge in (-RAMP / 2, RAMP / 2) for face in mean + bent - 1 + edge]
        elif n.any():
            levels += [face for share in OPENING for face in mean + share * bent]
        row, t = zeros(np.concatenate(levels))
        return rows, Points(rows[row % max(len(rows), 1)], t)

    def at(self, cell: Ints, weights: Floats, n: Floats, m: Floats) -> Curvatures:
        """See `CellLaw`."""
        eccentric, compliance = m[0] - n * self._offset[cell], self.bending[0, 0, cell]
        kappa, tangent, secant = eccentric * compliance + self.shrunk[0, cell], compliance.copy(), compliance.copy()
        zeta, rate = self._zeta(cell, weights, n, eccentric)
        if (on := np.flatnonzero(zeta)).size:
            bent, shrunk, softness = self._cracked(self._index[cell[on]], n[on], m[0, on])
            steepness = self._bent[0, cell[on]] / RAMP
            fade = np.minimum(np.abs(eccentric[on]) * steepness, 1.0)
            rate = rate[on] * fade + zeta[on] * (fade < 1) * np.sign(eccentric[on]) * steepness
            excess = bent + shrunk - kappa[on]
            if self._interpolation == "cracked":
                # Only the shrinkage curvature jumps where the moment changes its sign.
                excess = shrunk - self.shrunk[0, cell[on]]
                kappa[on], tangent[on] = bent + self.shrunk[0, cell[on]], softness - fade * (softness - compliance[on])
            kappa[on] += zeta[on] * fade * excess
            secant[on] += zeta[on] * (softness - compliance[on])
            tangent[on] += zeta[on] * fade * (softness - compliance[on]) + np.maximum(rate * excess, 0.0)
        return Curvatures(kappa[None], tangent[None, None], secant[None, None], zeta)

    def _zeta(self, cell: Ints, weights: Floats, n: Floats, eccentric: Floats) -> tuple[Floats, Floats]:
        """ζ and dζ/dM."""
        if self._interpolation != "zeta":
            return np.full(len(cell), float(self._interpolation == "cracked")), np.zeros(len(cell))
        face = (eccentric < 0).astype(int)
        bent = self._bent[face, cell]
        now = n * self._axial[face, cell] + eccentric * bent
        stress = np.maximum(now, np.einsum("pjk,pk->jp", self._past[face, cell], weights).max(axis=0))
        zeta, rate = zeta_at(stress, self._beta[cell])
        return zeta, (now >= stress) * rate * bent

    def _cracked(self, index: Ints, n: Floats, m: Floats) -> tuple[Floats, Floats, Floats]:
        """κII under the forces and from shrinkage, and 1/EI_II."""
        state, modulus = self._sections.cracked(index, 1e3 * n, 1e6 * m), self._modulus[index]
        sign, shrunk = 1e3 * (1 - 2 * state.sense), self._shrinkage[index] * state.bar_moment / state.inertia
        return sign * state.gradient / modulus, sign * shrunk, 1e9 / (modulus * state.inertia)
