"""Combinations of actions (NTC §2.5.3 and Tab. 2.6.I; EN 1990 §6.4.3 and §6.5.3)."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ..model.codes import ULTIMATE
from ..model.errors import ModelError, Problem
from ..model.frame import Frame, LoadCase
from ..model.limits import MOST_COMBINATIONS, require_few_states
from ..model.numerics import Floats
from ..model.timber.classes import DURATIONS, Timber

_PREFIXES = {
    "uls": "ULS",
    "seismic": "SEIS",
    "accidental": "ACC",
    "characteristic": "CHAR",
    "frequent": "FREQ",
    "quasi_permanent": "QP",
}
_OTHER_DIRECTION = 0.3

Factors = dict[str, float]


class LoadCombination(NamedTuple):
    """Each case takes its `full` factor or, wherever that is worse, its `least` one."""

    name: str
    state: str
    least: Floats
    full: Floats


def combinations_of(frame: Frame) -> list[LoadCombination]:
    """The combinations given in the model, or else all that the code asks for."""

    def row(factors: Factors) -> Floats:
        return np.array([factors.get(case.name, 0.0) for case in frame.cases])

    if frame.combinations:
        return [
            LoadCombination(name, entry.state, row(entry.factors), row(entry.factors))
            for name, entry in frame.combinations.items()
        ]
    found = []
    for state, prefix in _PREFIXES.items():
        choices = (
            _permanent(frame, state, shortest)[1] | factors
            for shortest in _durations(frame, state)
            for factors in _variable(frame, state, shortest)
        )
        rows = [tuple(row(factors) + 0.0) for factors in islice(choices, MOST_COMBINATIONS + 1)]
        if len(rows) > MOST_COMBINATIONS:
            advice = "Mark the cases that never act together as `exclusive`, or give [combinations]."
            raise ModelError([Problem("cases", f"would make more than {MOST_COMBINATIONS} combinations. {advice}")])
        least = _permanent(frame, state, len(DURATIONS))[0]
        for number, factors in enumerate(dict.fromkeys(rows), start=1):
            fixed = {
                case.name: f
                for case, f in zip(frame.cases, factors, strict=True)
                if case.kind in ("E", "A") and abs(f) == 1
            }
            full = np.array(factors)
            found.append(LoadCombination(f"{prefix}-{number}", state, row(least | fixed) * (full != 0), full))
    require_few_states(len(frame.members), len(found), "combinations")
    return found


def _permanent(frame: Frame, state: str, shortest: int) -> tuple[Factors, Factors]:
    """The favourable and the unfavourable factors of the cases that last at least so long."""
    code = frame.code
    gammas = {"G1": (code.gamma_g1_favourable, code.gamma_g1), "G2": (code.gamma_g2_favourable, code.gamma_g2)}
    pairs = {
        case.name: gammas[case.kind] if state == "uls" else (1.0, 1.0)
        for case in frame.cases
        if case.kind in gammas and (case.duration <= shortest or not case.loads)
    }
    return {name: pair[0] for name, pair in pairs.items()}, {name: pair[1] for name, pair in pairs.items()}


def _durations(frame: Frame, state: str) -> list[int]:
    """Timber is weaker under longer loads, so it is also combined without the shorter ones."""
    if state not in ULTIMATE or not any(isinstance(member.section.material, Timber) for member in frame.members):
        return [len(DURATIONS)]
    kinds = "G1", "G2", "Q", {"seismic": "E", "accidental": "A"}.get(state)
    return sorted({0, *(case.duration for case in frame.cases if case.kind in kinds and case.loads)}, reverse=True)


def _variable(frame: Frame, state: str, shortest: int) -> Iterator[Factors]:
    """Every choice of the leading action, of one case from each exclusive set, and of the reversible cases' signs."""
    acting = [case for case in frame.cases if case.loads and case.duration <= shortest]
    kinds = {kind: [case for case in acting if case.kind == kind] for kind in "QEA"}
    gamma = frame.code.gamma_q if state == "uls" else 1.0
    beside = 0 if state in ("uls", "characteristic") else 2
    others = [(case, gamma * case.psi[beside]) for case in kinds["Q"]]
    if state == "seismic":
        leaders = [(case, 1.0) for case in kinds["E"]]
        others += [(case, _OTHER_DIRECTION) for case in kinds["E"]]
    elif state == "accidental":
        leaders = [(case, 1.0) for case in kinds["A"]]
    elif state == "quasi_permanent" or not kinds["Q"]:
        yield from _choices(others)
        return
    else:
        leaders = [(case, case.psi[1] if state == "frequent" else gamma) for case in kinds["Q"]]
    for leader, factor in leaders:
        rest = [
            (case, value)
            for case, value in others
            if case is not leader and not (leader.exclusive and case.exclusive == leader.exclusive)
        ]
        yield from _choices([(leader, factor), *rest])


def _choices(cases: Sequence[tuple[LoadCase, float]]) -> Iterator[Factors]:
    sets: dict[object, list[tuple[str, float]]] = {}
    for case, factor in cases:
        if factor:
            signs = (1, -1) if case.reversible else (1,)
            sets.setdefault(case.exclusive or (case.name,), []).extend((case.name, sign * factor) for sign in signs)
    return map(dict, product(*sets.values()))
