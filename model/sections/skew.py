"""Uncracked and cracked elastic states of a section bent about both axes, in N and mm.

Forces are (n, my, mz) at the centroid of the gross concrete. A point is (1, −z, −y) from there, so that the stress that
concrete would have at it is its product with a state's three coefficients.
"""

import numpy as np

from ..numerics import Floats, ratio
from .section import ConcreteSection

_MOST_STEPS = 80
"""A guard on Newton's steps."""
_TOLERANCE = 1e-7
"""They stop when no corner's stress changes by this share of the greatest."""


def _points(places: Floats) -> Floats:
    return np.column_stack([np.ones(len(places)), -places[:, ::-1]])


class SkewSection:
    """A transformed section. `stiffness`, [3, 3], holds its uncracked area and first and second moments."""

    def __init__(self, section: ConcreteSection, modular_ratio: float) -> None:
        outline = section.outline
        self.ratio = modular_ratio
        self.corners, self.bars = _points(outline.hull - outline.centre), _points(section.bar_places)
        self._first, self._second = (_points(points - outline.centre) for points in outline.edges)
        self.steel = modular_ratio * (self.bars.T * section.bar_areas) @ self.bars
        gross = self._compressed(np.array([[-1.0, 0.0, 0.0]]))[..., 0]
        self.stiffness = gross + self.steel
        # A trace of concrete keeps bars in one line from being singular under tension.
        self._least = self.steel + 1e-13 * gross

    def uncracked(self, forces: Floats) -> Floats:
        """The coefficients under each row of forces."""
        return forces @ np.linalg.inv(self.stiffness)

    def cracked(self, forces: Floats) -> tuple[Floats, Floats]:
        """The coefficients with no concrete in tension, [point, 3], and each inverse stiffness, [point, 3, 3].

        It is Newton's method: each step solves with the concrete that the last one left compressed.
        """
        state = self.uncracked(forces)
        compliance = np.tile(np.linalg.inv(self.stiffness), (len(forces), 1, 1))
        active = np.flatnonzero((self.corners @ state.T).max(axis=0) > 0)
        own, (n, my, mz) = state[active], forces[active].T
        for step in range(_MOST_STEPS):
            if not active.size:
                break
            inverse = _inverse(self._compressed(own) + self._least[..., None])
            before, own = own, (inverse[0] * n + inverse[1] * my + inverse[2] * mz).T
            change, size = (np.abs(self.corners @ each.T).max(axis=0) for each in (own - before, before))
            goes_on = (change > _TOLERANCE * size) & (step < _MOST_STEPS - 1)
            done, kept = np.flatnonzero(~goes_on), np.flatnonzero(goes_on)
            if done.size:
                state[active[done]], compliance[active[done]] = own[done], inverse.take(done, axis=2).T
                active, own, n, my, mz = active[kept], own.T.take(kept, axis=1).T, n[kept], my[kept], mz[kept]
        return state, compliance

    def _compressed(self, state: Floats) -> Floats:
        """The area and the first and second moments of the compressed concrete: [3, 3, point].

        They are summed over a fan of triangles from a point on the neutral axis.
        """
        before, after = self._first @ state.T, self._second @ state.T
        crossing = np.clip(ratio(before, before - after), 0, 1)
        shares = np.where(before > 0, crossing, 0.0), np.where(after > 0, crossing, 1.0)
        is_cut = ((before > 0) != (after > 0)).any(axis=0)
        apex = is_cut * ratio(-state[:, 0], (state[:, 1:] ** 2).sum(axis=1)) * state[:, 1:].T
        (a1, b1), (a2, b2) = (
            [self._first[:, k, None] + share * (self._second - self._first)[:, k, None] - apex[k - 1] for k in (1, 2)]
            for share in shares
        )
        twice, a, b = a2 * b1 - a1 * b2, a1 + a2, b1 + b2
        area, sa, sb = twice.sum(axis=0) / 2, (twice * a).sum(axis=0) / 6, (twice * b).sum(axis=0) / 6
        iaa, ibb = (twice * (a * a - a1 * a2)).sum(axis=0) / 12, (twice * (b * b - b1 * b2)).sum(axis=0) / 12
        iab = (twice * (a * b + a1 * b1 + a2 * b2)).sum(axis=0) / 24
        p, q = apex
        first, second = sa + p * area, sb + q * area
        iab = iab + p * second + q * sa
        rows = area, first, second, first, iaa + p * (first + sa), iab, second, iab, ibb + q * (second + sb)
        return np.array(rows).reshape(3, 3, -1)


def _inverse(matrices: Floats) -> Floats:
    """The inverses of symmetric matrices of moments, [3, 3, point], found through the moments about the centroid."""
    area = matrices[0, 0]
    p, q = matrices[0, 1] / area, matrices[0, 2] / area
    aa, ab, bb = matrices[1, 1] - area * p * p, matrices[1, 2] - area * p * q, matrices[2, 2] - area * q * q
    aa, ab, bb = np.array([bb, -ab, aa]) / np.maximum(aa * bb - ab * ab, 1e-15 * (aa + bb) ** 2 + 1e-30)
    u, v = -(aa * p + ab * q), -(ab * p + bb * q)
    return np.array([[1 / area - u * p - v * q, u, v], [u, aa, ab], [v, ab, bb]])
