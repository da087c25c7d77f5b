"""The lowest buckling mode over the patterns of one combination's variable loads.

The greatest compressions of all the patterns at once give a lower bound on αcr. In any one mode the work of the forces
is linear in the loads, so the worst pattern for it follows from their signs, and gives an upper bound.
"""

import numpy as np

from ...model.numerics import Floats
from ..geometry.mesh import Mesh
from ..influences.influences import Influences
from .flexural import Buckling, Mode, is_compressed

_SAME = 1e-6
"""Axial forces that differ by less than this share are the same."""
_CLOSE, _CLOSE_IF_LARGE = 1.01, 1.25
"""Other modes are tried where the two bounds differ by more than this ratio."""
_ALIKE = 0.9
"""A large frame keeps the shape of the first mode if its worst pattern does this share of the work."""
_MOST_PATTERNS = 4
"""The worst patterns of so many further modes are tried, at the cost of one eigenproblem each."""
_MANY = 60
"""A frame is large beyond so many members."""


def worst_mode(mesh: Mesh, buckling: Buckling, parts: Influences, least: Floats, full: Floats) -> Mode | None:
    """Each of the `parts` of the load has its `least` or its `full` factor."""

    def under(factors: Floats) -> Floats:
        return parts.mixed(factors[None]).n[0]

    (middle, half), loaded = parts.swing("n", (full - least) / 2), under(full)
    envelope, noise = loaded - middle - half, _SAME * np.abs(loaded).max()
    if (bound := buckling.mode(envelope)) is None or np.abs(loaded - envelope).max() <= noise:
        return bound

    def pattern(turning: Floats) -> tuple[Floats, float]:
        """The worst forces for a mode with these squared slopes, and the share of the envelope's work that they do."""
        n = under(np.where((full - least) * parts.work("n", turning) > 0, least, full))
        return n, float(mesh.total(n * turning).sum() / mesh.total(envelope * turning).sum())

    is_large = len(mesh.structure.length) > _MANY
    n, share = pattern(bound.turning)
    if share > 1 - _SAME or (is_large and share > _ALIKE and bound.alpha > 1):
        return bound._replace(alpha=bound.alpha / share)
    tried: list[Floats] = []
    modes: list[Mode] = []

    def lowest_with(n: Floats) -> float:
        if all(np.abs(n - each).max() > noise for each in tried):
            tried.append(n)
            modes.extend(filter(None, [buckling.mode(n) if is_compressed(n) else None]))
        return min((mode.alpha for mode in modes), default=np.inf)

    lowest_with(loaded)
    if (lowest := lowest_with(n)) > (_CLOSE_IF_LARGE if is_large and bound.alpha > 1 else _CLOSE) * bound.alpha:
        alphas, slopes = buckling.slopes(envelope)
        others = [(*pattern((each**2).sum(axis=0)), alpha) for alpha, each in zip(alphas, slopes, strict=True)]
        for n, _, alpha in sorted(others, key=lambda each: -each[1] / each[2]):
            if alpha < lowest and len(tried) < 2 + _MOST_PATTERNS:
                lowest = lowest_with(n)
    return min(modes, key=lambda mode: mode.alpha, default=None)
