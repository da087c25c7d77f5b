"""The factors that turn a moment diagram into an equivalent uniform moment."""

import numpy as np

from ...model.numerics import Floats, ratio

_JUMP, _STRAIGHT = 0.1, 0.02
"""Chosen shares of the greatest moment: a step over the first is a jump, and a diagram within the second of its
chord is straight."""


def uniform_factor(m: Floats, s: Floats) -> Floats:
    """Cm of EN 1993-1-1 Table B.3 for distributed loads, which is the greater, from rows of moments at `s`."""
    first, last, rows = m[:, s.argmin()], m[:, s.argmax()], np.arange(len(m))
    sag = m - first[:, None] - np.outer(last - first, (s - s.min()) / np.ptp(s))
    end = np.where(np.abs(first) > np.abs(last), first, last)
    psi, peak = ratio(first * last, end * end, 1.0), m[rows, np.abs(m).argmax(axis=1)]
    middle: Floats = first / 2 + last / 2 + sag[rows, np.abs(sag).argmax(axis=1)].astype(float)
    alpha_s, alpha_h = ratio(middle, end), ratio(end, peak, 1.0)
    by_ends = np.where(alpha_s >= 0, 0.2 + 0.8 * alpha_s, 0.1 * (1 - np.minimum(psi, 0)) - 0.8 * alpha_s)
    by_span = 0.95 + 0.05 * alpha_h * np.where((alpha_h < 0) & (psi < 0), 1 + 2 * psi, 1.0)
    # The table has no diagram with the jump of an applied moment.
    order = s.argsort(kind="stable")
    jumps = np.diff(m[:, order])[:, np.diff(s[order]) < 1e-4 * np.ptp(s)]
    least = np.where(np.abs(jumps).max(axis=1, initial=0.0) > _JUMP * np.abs(peak), 0.9, 0.4)
    return np.clip(np.where(np.abs(peak) > np.abs(end) * (1 + 1e-9), by_span, by_ends), least, 1.0)


def mean_factor(m: Floats, s: Floats) -> Floats:
    """0.6 + 0.4·ψ for a straight diagram; else 1.3 times the mean size over the greatest, from 0.75 to 1."""
    order = s.argsort(kind="stable")
    m, s, peak = m[:, order], s[order], np.abs(m).max(axis=1)
    is_straight = (
        np.abs(m - m[:, :1] - np.outer(m[:, -1] - m[:, 0], (s - s[0]) / np.ptp(s))).max(axis=1) <= _STRAIGHT * peak
    )
    mean = np.trapezoid(np.abs(m), s, axis=1) / np.ptp(s)
    return np.where(is_straight, uniform_factor(m, s), np.clip(1.3 * ratio(mean, peak), 0.75, 1.0))
