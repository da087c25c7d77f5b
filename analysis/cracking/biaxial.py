"""The ζ law of members that are free to bend about both axes.

ζ follows the most stretched corner. Each of the four faces remembers its own earlier cracking, and counts by its share
in the present bending.
"""

import numpy as np

from ...model.numerics import Floats, Ints, ratio
from ...model.sections.section import ConcreteSection
from ...model.sections.skew import SkewSection
from ..geometry.mesh import Mesh, Points
from ..geometry.polynomials import zeros
from .ages import CreepAndShrinkage
from .zeta import LEAST_STRENGTH, NEARLY, OPENING, RAMP, Curvatures, History, Interpolation, bond, zeta_at

_UNITS = np.array([1e3, 1e6, 1e6])
"""From kN and kNm to N and Nmm."""
_SLIGHT = 0.05
"""The share of the cracking moment under which the shrinkage curvature of the `rounded` bound fades."""
_MOST_CORNERS = 48
"""An outline with more corners, such as a circle, has its stress taken at every second one, to save time."""
_ON_FACE = 0.5
"""A corner belongs to a face if bending towards that face gives it this share of the greatest stress."""


class BiaxialLaw:
    """A `CellLaw` for the cells of one section."""

    planes = 2

    def __init__(
        self,
        mesh: Mesh,
        cells: Ints,
        section: ConcreteSection,
        term: CreepAndShrinkage,
        interpolation: Interpolation,
        history: History | None,
    ) -> None:
        frame, index = mesh.structure.frame, mesh.section[cells[0]]
        self.cells, self._interpolation = cells, interpolation
        self._slight = _SLIGHT if interpolation == "rounded" else RAMP
        self._modulus = section.modulus / (1 + float(term.creep[index]))
        self._section = own = SkewSection(section, section.rebar.es / self._modulus)
        self._beta, self._pull = term.beta * bond(frame.code, section), term.shrinkage[index] * own.steel[0]
        compliance, area = np.linalg.inv(own.stiffness), own.stiffness[0, 0]
        self._compliance, self._shrunk = 1e9 * compliance[1:, 1:] / self._modulus, 1e3 * (compliance @ self._pull)[1:]
        self.ea = np.full(len(cells), self._modulus * area / 1e3)
        self.bending = np.repeat(self._compliance[..., None], len(cells), axis=-1)

        corners = own.corners[:: 1 + (len(own.corners) > _MOST_CORNERS)]
        fct = np.full(len(corners), section.material.fctm)
        if frame.deflection.restrained_shrinkage:
            lasting = section.modulus / (1 + section.creep)
            crept = SkewSection(section, section.rebar.es / lasting)
            restraint = corners @ crept.uncracked(section.shrinkage * lasting * crept.steel[0])
            fct = np.clip(fct - restraint, LEAST_STRENGTH * fct, fct)
        # At each corner, the stress over the cracking stress is n·axial + bent @ (m − n·offset).
        self._offset, self._axial = own.stiffness[0, 1:] / area / 1e3, 1e3 / (area * fct)
        self._bent = 1e6 * (corners @ compliance[:, 1:]) / fct[:, None]
        self.eccentric, self.shrunk = -self._compliance @ self._offset[:, None], self._shrunk[:, None]
        self._steepest = self._bent.max(axis=0)
        self._past = np.zeros((4, len(cells), 1, 6))
        self.old_fronts = Points(np.zeros(0, dtype=int), np.zeros(0))
        if history:
            self._remember(history.n[:, cells], np.stack([history.m[:, cells], history.mz[:, cells]]))
        self._was_cracked = np.asarray(self._past.any(axis=(0, 2, 3)))

    def _eccentric(self, n: Floats, m: Floats) -> Floats:
        return m - np.multiply.outer(self._offset, n)

    def _stresses(self, n: Floats, m: Floats) -> tuple[Floats, Floats]:
        """The stresses from the axial force and from bending, over the cracking stress: each [corner, ...]."""
        return np.multiply.outer(self._axial, n), np.tensordot(self._bent, self._eccentric(n, m), axes=1)

    def _remember(self, n: Floats, m: Floats) -> None:
        """Keeps, for each face and each node of each cell, the stresses of the state and the corner that govern."""
        past, cells = np.zeros((4, len(self.cells), 6, 6)), np.arange(len(self.cells))[:, None]
        faces = [
            sign * self._bent[:, plane] >= _ON_FACE * (sign * self._bent[:, plane]).max()
            for sign in (1, -1)
            for plane in (0, 1)
        ]
        for state in range(len(n)):
            stress = np.add(*self._stresses(n[state], m[:, state]))
            for kept, face in zip(past, faces, strict=True):
                worst = stress[face][stress[face].argmax(axis=0), cells]
                is_worse = np.einsum("ckk->ck", worst) > np.maximum(np.einsum("ckk->ck", kept), NEARLY)
                kept[is_worse] = worst[is_worse]
        if past.any():
            self._past = past
            row, t = zeros(past.reshape(-1, 6) - 1)
            self.old_fronts = Points(row // 6 % len(self.cells), t)

    def cuts(self, cell: Ints, n: Floats, m: Floats) -> tuple[Ints, Points]:
        """See `CellLaw`."""
        mean, bent = self._stresses(n, m)
        is_zeta, stress = self._interpolation == "zeta", mean + bent
        rows = np.flatnonzero((stress.max(axis=(0, 2)) > NEARLY) | self._was_cracked[cell] | (not is_zeta))
        turning = self._eccentric(n[rows], m[:, rows]) * self._steepest[:, None, None]
        # Of the corners, only those that are the most stretched somewhere in the cell can make a front.
        own = stress[:, rows].argmax(axis=0), rows[:, None]
        mean, bent = (part[own].swapaxes(0, 1) for part in (mean, bent))
        fronts = (
            [mean + bent - 1 + edge for edge in (-RAMP / 2, RAMP / 2)]
            if is_zeta
            else [mean + k * bent for k in OPENING]
        )
        is_new = (np.diff(own[0], prepend=-1) != 0).T[..., None]
        row, t = zeros(
            np.concatenate(
                [turning - self._slight, turning + self._slight, *(front * is_new for front in fronts)]
            ).reshape(-1, 6)
        )
        return rows, Points(rows[row % max(len(rows), 1)], t)

    def at(self, cell: Ints, weights: Floats, n: Floats, m: Floats) -> Curvatures:
        """See `CellLaw`."""
        if self._interpolation in ("cracked", "rounded"):
            return self._fully_cracked(n, m, self._eccentric(n, m))
        eccentric, (mean, bent) = self._eccentric(n, m), self._stresses(n, m)
        kappa = self._compliance @ eccentric + self.shrunk
        tangent = np.repeat(self._compliance[..., None], len(n), axis=-1)
        secant, (zeta, rate) = tangent.copy(), self._zeta(cell, weights, (mean + bent).max(axis=0), eccentric)
        if (on := np.flatnonzero(zeta)).size:
            state, compliance = self._section.cracked(np.column_stack([n[on], m[:, on].T]) * _UNITS)
            excess = 1e3 * (state / self._modulus + compliance @ self._pull)[:, 1:].T - kappa[:, on]
            softer = 1e9 * compliance[:, 1:, 1:].T / self._modulus - self._compliance[..., None]
            corner = (mean + bent)[:, on].argmax(axis=0)
            fade, slope = np.minimum(bent[:, on].max(axis=0) / RAMP, 1.0), self._bent[corner].T
            rate = rate[on] * fade + zeta[on] * (fade < 1) / RAMP
            rate *= np.maximum(ratio((excess * eccentric[:, on]).sum(axis=0), bent[corner, on]), 0.0)
            kappa[:, on] += zeta[on] * fade * excess
            secant[..., on] += zeta[on] * softer
            tangent[..., on] += zeta[on] * fade * softer + rate * slope * slope[:, None]
        return Curvatures(kappa, tangent, secant, zeta)

    def _fully_cracked(self, n: Floats, m: Floats, eccentric: Floats) -> Curvatures:
        """The curvatures of state II.

        The shrinkage curvature turns with the moment, so it fades towards the uncracked one where the moment is slight.
        """
        state, compliance = self._section.cracked(np.column_stack([n, m.T]) * _UNITS)
        secant, excess = (
            1e9 * compliance[:, 1:, 1:].T / self._modulus,
            1e3 * (compliance @ self._pull)[:, 1:].T - self.shrunk,
        )
        scale = self._steepest[:, None]
        size = np.linalg.norm(scale * eccentric, axis=0)
        reach = np.maximum(size, self._slight)
        kappa = 1e3 * state[:, 1:].T / self._modulus + self.shrunk + excess * size / reach
        turning = np.linalg.norm(excess / scale, axis=0) / reach
        unit = ratio(scale * eccentric, size) * (size > self._slight)
        across = (np.eye(2)[..., None] - unit * unit[:, None]) * scale * scale[:, None]
        return Curvatures(kappa, secant + turning * across, secant, np.ones(len(n)))

    def _zeta(self, cell: Ints, weights: Floats, now: Floats, eccentric: Floats) -> tuple[Floats, Floats]:
        """ζ, and its slope against the stress."""
        if self._interpolation == "uncracked":
            return np.zeros(len(cell)), np.zeros(len(cell))
        zeta, rate = zeta_at(now, self._beta)
        if (old := np.flatnonzero(self._was_cracked[cell])).size:
            shares = np.abs(eccentric[:, old]) * self._steepest[:, None] + 1e-300
            faces = np.arange(2)[:, None] + 2 * (eccentric[:, old] < 0)
            past = np.einsum("fpjk,pk->jfp", self._past[faces, cell[old]], weights[old]).max(axis=0)
            shares /= shares.sum(axis=0)
            zeta[old] = (shares * zeta_at(np.maximum(now[old], past), self._beta)[0]).sum(axis=0)
            rate[old] *= (shares * (now[old] >= past)).sum(axis=0)
        return zeta, rate
