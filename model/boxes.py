"""Finds the nodes and the members that lie near each other."""

from collections.abc import Iterator

import numpy as np

from .numerics import Floats, Ints

NEAR = 2e-3
"""Closer than this (m) is at one place."""
_PAIRS_AT_ONCE = 1_000_000


def neighbours(low: Floats, high: Floats) -> Iterator[tuple[Ints, Ints]]:
    """The pairs of boxes that nearly touch, by a sweep along whichever axis gives the fewest to try."""
    orders = np.argsort(low, axis=0, kind="stable").T
    reaches = [np.searchsorted(low[o, k], high[o, k] + NEAR) - np.arange(len(o)) - 1 for k, o in enumerate(orders)]
    order, counts = min(zip(orders, reaches, strict=True), key=lambda pair: pair[1].sum())
    for part in np.array_split(np.arange(len(order)), counts.sum() // _PAIRS_AT_ONCE + 1):
        first = np.repeat(part, counts[part])
        second = first + 1 + np.arange(len(first)) - np.repeat(counts[part].cumsum() - counts[part], counts[part])
        first, second = order[first], order[second]
        for k in range(3):
            touch = (low[first, k] <= high[second, k] + NEAR) & (low[second, k] <= high[first, k] + NEAR)
            first, second = first[touch], second[touch]
        yield np.minimum(first, second), np.maximum(first, second)
