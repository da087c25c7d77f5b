"""The signs that stability is assessed with, where reversible cases switch theirs within a combination."""

from itertools import product

import numpy as np

from ...model.numerics import Floats
from ..fe_model import FEModel
from ..loads.combinations import LoadCombination

_STATES_TIMES_CELLS = 20_000
_MOST_STATES = 256
"""Every choice of the signs is solved if they are no more than this, nor than `_STATES_TIMES_CELLS` allows."""


def signed(
    fe_model: FEModel, combinations: list[LoadCombination], stiffness: str
) -> list[tuple[list[LoadCombination], bool]]:
    """Each combination with some choices of its signs, the heaviest first, and whether these are all that it has.

    Where all would be too many, the others are those that sway the structure most, each way in each direction.
    """
    reversals = [(index, case.reverses) for index, case in enumerate(fe_model.frame.cases) if case.reverses is not None]
    if not reversals:
        return [([each], True) for each in combinations]
    effects, found = _effects(fe_model, stiffness), []
    most = min(_STATES_TIMES_CELLS // len(fe_model.mesh), _MOST_STATES) // len(combinations)
    for each in combinations:
        cases = [case for reversal, case in reversals if each.least[reversal]]
        own = effects[:, cases] * each.full[cases]
        heaviest = np.where(own[0] < 0, -1.0, 1.0)
        if is_all := 2 ** len(cases) <= max(most, 2):
            choices = [heaviest * flips for flips in product((1, -1), repeat=len(cases))]
        else:
            sways = np.vstack([own[1:], -own[1:]])
            is_slight = np.abs(sways) <= 0.01 * np.abs(sways).max(axis=1, keepdims=True)
            choices = [heaviest, *np.where(is_slight, heaviest, np.sign(sways))]
        signs = np.ones((len(unique := [*dict.fromkeys(map(tuple, choices))]), len(each.full)))
        signs[:, cases] = unique
        found.append(([each._replace(full=each.full * row) for row in signs], is_all))
    return found


def _effects(fe_model: FEModel, stiffness: str) -> Floats:
    """The weight of each case, and then its drift in each direction, summed over the storeys: [effect, case]."""
    drifts = fe_model.storeys.drifts(fe_model.parts(stiffness).displacements).sum(axis=-1)
    parts = np.vstack([-fe_model.loading.total[:, 2], drifts.T])
    return np.array(
        [np.bincount(fe_model.patterns.case, each, len(fe_model.frame.cases)) for each in parts], dtype=float
    )
