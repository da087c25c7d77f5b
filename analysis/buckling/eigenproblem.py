"""The lowest positive factors α of K·x = α·G·x, with repeated ones counted each time."""

from typing import Any, NamedTuple

import numpy as np

from ...model.numerics import Floats

_MOST_FOR_DENSE, _DENSE_MODES = 450, 48
_BLOCK, _DEPTH, _RESTARTS = 20, 7, 12
_MISFIT = 0.01
"""A mode is taken once its residual is under this share of its eigenvalue, which is then right to about 1e-4."""
REMOTE = 25.0
"""Beyond this factor the codes let buckling be ignored."""
_NEVER = 1e9


class Modes(NamedTuple):
    """`vectors` is [unknown, mode], each with x·K·x = 1. No other mode has a factor under `reach`."""

    alphas: Floats
    vectors: Floats
    reach: float


def is_small(stiffness: Any) -> bool:
    """Whether the modes come from dense matrices, and so are cheap."""
    return stiffness.shape[0] <= _MOST_FOR_DENSE


def lowest_modes(stiffness: Any, geometric: Any) -> Modes:
    """Of sparse symmetric matrices, with K positive definite."""
    if not geometric.count_nonzero():
        return Modes(np.zeros(0), np.zeros((stiffness.shape[0], 0)), np.inf)
    inverse, vectors = _dense(stiffness, geometric) if is_small(stiffness) else _block_lanczos(stiffness, geometric)
    is_real = inverse > 1 / _NEVER
    vectors = vectors[:, is_real]
    vectors /= np.sqrt((vectors * (stiffness @ vectors)).sum(axis=0))
    is_all = not is_real.all() or len(inverse) == stiffness.shape[0]
    return Modes(1 / inverse[is_real], vectors, np.inf if is_all else 1 / float(inverse[-1]))


def _dense(stiffness: Any, geometric: Any) -> tuple[Floats, Floats]:
    from scipy.linalg import eigh

    size = stiffness.shape[0]
    solver: Any = eigh
    values, vectors = solver(geometric.toarray(), stiffness.toarray(), driver="gvd", check_finite=False)
    wanted = np.arange(size)[::-1][:_DENSE_MODES]
    return values[wanted], vectors[:, wanted]


def _block_lanczos(stiffness: Any, geometric: Any) -> tuple[Floats, Floats]:
    """1/α from the Krylov space of (K − σ·G)⁻¹·G. ARPACK's single vector would miss the modes of twin members.

    The shift σ, the greatest that the structure bears, keeps slender ties from swamping the spectrum.
    """
    from scipy.sparse.linalg import splu

    for shift in (1.0, 0.03, 0.0):
        shifted = (stiffness - shift * geometric).tocsc()
        factor = splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        if factor.U.diagonal().min() > 0:
            break
    block = factor.solve(geometric @ np.random.default_rng(0).standard_normal((stiffness.shape[0], _BLOCK)))
    for _ in range(_RESTARTS):
        space = np.zeros((len(block), 0))
        for _ in range(_DEPTH):
            if not (block := _orthonormal(block, space, shifted)).size:
                break
            space = np.hstack([space, block])
            block = factor.solve(geometric @ block)
        values, mixes = np.linalg.eigh(space.T @ (geometric @ space))
        values, block = values[::-1][:_BLOCK], space @ mixes[:, ::-1][:, :_BLOCK]
        residual = factor.solve(geometric @ block) - values * block
        misfit = np.sqrt(np.abs((residual * (shifted @ residual)).sum(axis=0)))
        count = int(np.cumprod(misfit < _MISFIT * np.maximum(values, 1 / REMOTE)).sum())
        if count >= min(_BLOCK // 4, len(values)) or (count and values[count - 1] < 1 / REMOTE):
            break
    values = values[: max(count, 1)].clip(0) + (misfit[0] if not count else 0.0)
    return values / (1 + shift * values), block[:, : len(values)]


def _orthonormal(block: Floats, space: Floats, metric: Any) -> Floats:
    """What the block adds to an orthonormal space, in the inner product of `metric`."""
    for _ in range(2):
        before = (block * (pushed := metric @ block)).sum(axis=0).max(initial=0.0)
        block = block - space @ (space.T @ pushed)
        sizes, mixes = np.linalg.eigh(block.T @ (metric @ block))
        kept = sizes > 1e-11 * before
        block = block @ (mixes[:, kept] / np.sqrt(sizes[kept]))
    return block
