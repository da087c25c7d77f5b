"""The lowest positive factors α of K·x = α·G·x, with repeated ones counted each time."""

from typing import Any, NamedTuple

import numpy as np

from ...model.numerics import Floats

_MOST_FOR_DENSE, _DENSE_MODES = 300, 48
"""Up to so many unknowns the dense solver is the quicker, and it keeps so many modes."""
_BLOCK, _DEPTH, _RESTARTS = 20, 7, 12
"""The vectors in a block, which bound how many equal modes are told apart; the blocks in a pass; and the passes."""
_MISFIT = 0.01
"""A mode is taken once its residual is under this share of its eigenvalue, which is then right to about 1e-4."""
REMOTE = 25.0
"""Beyond this factor the codes let buckling be ignored."""
_NEVER = 1e9
"""A factor above this is round-off: the forces cannot buckle the structure that way."""
_SHIFTS = (0.9, 0.03, 0.0)
"""K − σ·G stands for K, with the greatest σ that the structure bears, so that slender ties swamp no mode."""


class Modes(NamedTuple):
    """`vectors` is [unknown, mode], each with x·K·x = 1. No other mode has a factor under `reach`."""

    alphas: Floats
    vectors: Floats
    reach: float


def lowest_modes(stiffness: Any, geometric: Any, most: int = _DENSE_MODES) -> Modes:
    """Of sparse symmetric matrices, with K positive definite. Parts that no force acts on are left out."""
    from scipy.sparse.csgraph import connected_components

    if not geometric.count_nonzero():
        return Modes(np.zeros(0), np.zeros((stiffness.shape[0], 0)), np.inf)
    part = connected_components(abs(stiffness) + abs(geometric), directed=False)[1]
    kept = np.flatnonzero(np.isin(part, part[geometric.nonzero()[0]]))
    solver = _dense if len(kept) <= _MOST_FOR_DENSE else _block_lanczos
    inverse, found = solver(*(matrix.tocsr()[kept][:, kept] for matrix in (stiffness, geometric)))
    inverse, is_real = inverse[:most], inverse[:most] > 1 / _NEVER
    vectors = np.zeros((stiffness.shape[0], is_real.sum()))
    vectors[kept] = found[:, :most][:, is_real]
    vectors /= np.sqrt((vectors * (stiffness @ vectors)).sum(axis=0))
    is_all = not is_real.all() or len(inverse) == len(kept)
    return Modes(1 / inverse[is_real], vectors, np.inf if is_all else 1 / float(inverse[-1]))


def _dense(stiffness: Any, geometric: Any) -> tuple[Floats, Floats]:
    from scipy.linalg import eigh

    solver: Any = eigh
    stiffness, geometric, size = stiffness.toarray(), geometric.toarray(), stiffness.shape[0]
    for shift in _SHIFTS:
        try:
            values, vectors = solver(geometric, stiffness - shift * geometric, driver="gvd", check_finite=False)
        except np.linalg.LinAlgError:
            if not shift:
                raise
            continue
        wanted = np.arange(size)[::-1][:_DENSE_MODES]
        values = values[wanted].clip(0)
        return values / (1 + shift * values), vectors[:, wanted]
    raise AssertionError("the last shift is zero")


def is_stable(stiffness: Any, geometric: Any) -> bool:
    """Whether every factor is above 1, by the signs of the pivots of K − G."""
    try:
        return _factorised(stiffness, geometric, (1.0, 0.0))[0] == 1
    except RuntimeError:
        return False


def _factorised(stiffness: Any, geometric: Any, shifts: tuple[float, ...] = _SHIFTS) -> tuple[float, Any, Any]:
    """σ, K − σ·G and its factors."""
    from scipy.sparse.linalg import splu

    shifted = (stiffness - shifts[0] * geometric).tocsc()
    factor = splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    if shifts[0] and factor.U.diagonal().min() <= 0:
        return _factorised(stiffness, geometric, shifts[1:])
    return shifts[0], shifted, factor


def _block_lanczos(stiffness: Any, geometric: Any) -> tuple[Floats, Floats]:
    """1/α from the Krylov space of (K − σ·G)⁻¹·G. ARPACK's single vector would miss the modes of twin members."""
    shift, shifted, factor = _factorised(stiffness, geometric)
    values, misfit, count = np.zeros(1), np.zeros(1), 0
    block = factor.solve(geometric @ np.random.default_rng(0).standard_normal((stiffness.shape[0], _BLOCK)))
    for _ in range(_RESTARTS):
        space, count = np.zeros((len(block), _BLOCK * _DEPTH), order="F"), 0
        for step in range(_DEPTH):
            block = factor.solve(geometric @ block) if step else block
            if not (block := _orthonormal(block, space[:, :count], shifted)).size:
                break
            space[:, count : count + block.shape[1]] = block
            count += block.shape[1]
        space = space[:, :count]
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
