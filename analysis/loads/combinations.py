"""Combinations of actions (NTC §2.5.3 and Tab. 2.6.I; EN 1990 §6.4.3 and §6.5.3)."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE
from ...model.errors import ModelError, Problem
from ...model.frame import Frame, LoadCase
from ...model.limits import MOST_COMBINATIONS, MOST_REVERSIBLE, require_few_states
from ...model.numerics import Floats
from ...model.phrases import Phrase, listed
from ...model.timber.classes import DURATIONS, Timber

_PREFIXES = {
    "uls": "ULS",
    "seismic": "SEIS",
    "accidental": "ACC",
    "characteristic": "CHAR",
    "frequent": "FREQ",
    "quasi_permanent": "QP",
}
_OTHER_DIRECTION = 0.3
"""The share of the other seismic components that acts with the leading one (NTC §7.3.5)."""
_MOST_SPELT_OUT = {"Q": 3, "E": 4}
"""So many reversible cases of a kind have a combination for every choice of their signs."""
_ADVICE = "Mark the cases that never act together as `exclusive`, or give [combinations]."

Factors = dict[str, float]


class LoadCombination(NamedTuple):
    """Each case takes its `full` factor or, wherever that is worse, its `least` one."""

    name: str
    state: str
    least: Floats
    full: Floats


def with_reversals(frame: Frame) -> Frame:
    """Where reversible cases are many, adds for each a case that switches its sign within a combination.

    With each part of a case at 0 or f, and the whole case once more at 0 or −f, the parts are all at 0 or f, or all at
    0 or −f. These are exactly the states of the two signs, so n such cases need n switches and not 2ⁿ combinations.
    Redistribution solves every state by itself, so it would gain nothing.
    """
    if frame.combinations or frame.ultimate.redistribution or any(case.reverses is not None for case in frame.cases):
        return frame
    chosen: list[int] = []
    for kind, most in _MOST_SPELT_OUT.items():
        own = [
            index
            for index, case in enumerate(frame.cases)
            if case.kind == kind and case.reversible and case.loads and case.psi[0] and not case.exclusive
        ]
        chosen += own * (len(own) > most)
    if not chosen:
        return frame
    if len(chosen) > MOST_REVERSIBLE:
        raise ModelError([Problem("cases", f"has more than {MOST_REVERSIBLE} reversible ones. {_ADVICE}")])
    # No name in a model holds a tab.
    reversals = (
        LoadCase(f"\t{case.name}", case.kind, (), case.psi, age=case.age, reverses=index)
        for index, case in zip(chosen, (frame.cases[index] for index in chosen), strict=True)
    )
    note = Phrase(
        "Where one of these cases accompanies another, it takes its worse sign within the combination: {}.",
        listed(frame.cases[index].name for index in chosen),
    )
    return replace(frame, cases=(*frame.cases, *reversals), assumptions=(*frame.assumptions, note))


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
    reversals = {index: case.reverses for index, case in enumerate(frame.cases) if case.reverses is not None}
    switched = {frame.cases[index].name for index in reversals.values()}
    for state, prefix in _PREFIXES.items():
        choices = (
            (tuple(row(_permanent(frame, state, shortest)[1] | factors) + 0.0), leader * (leader in switched))
            for shortest in _durations(frame, state)
            for leader, factors in _variable(frame, state, shortest, switched)
        )
        rows = list(islice(choices, MOST_COMBINATIONS + 1))
        if len(rows) > MOST_COMBINATIONS:
            raise ModelError([Problem("cases", f"would make more than {MOST_COMBINATIONS} combinations. {_ADVICE}")])
        favourable = _permanent(frame, state, len(DURATIONS))[0]
        for number, (factors, leader) in enumerate(dict.fromkeys(rows), start=1):
            fixed = {
                case.name: f
                for case, f in zip(frame.cases, factors, strict=True)
                if case.kind in ("E", "A") and abs(f) == 1
            }
            full = np.array(factors)
            least = row(favourable | fixed) * (full != 0)
            for reversal, index in reversals.items():
                least[reversal] -= full[index] * (frame.cases[index].name != leader)
            found.append(LoadCombination(f"{prefix}-{number}", state, least, full))
    require_few_states(len(frame.members), len(found), "combinations")
    return found


def duration_of(frame: Frame, combination: LoadCombination) -> int:
    """The load-duration class of the combination's shortest action."""
    acting = (case for case, factor in zip(frame.cases, combination.full, strict=True) if factor and case.loads)
    return max((case.duration for case in acting), default=0)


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
    """The shortest load-duration class of each group of combinations.

    Timber is weaker under longer loads, so it is also combined without the shorter ones.
    """
    if state not in ULTIMATE or not any(isinstance(member.section.material, Timber) for member in frame.members):
        return [len(DURATIONS)]
    kinds = "G1", "G2", "Q", {"seismic": "E", "accidental": "A"}.get(state)
    return sorted({0, *(case.duration for case in frame.cases if case.kind in kinds and case.loads)}, reverse=True)


def _variable(frame: Frame, state: str, shortest: int, switched: Container[str]) -> Iterator[tuple[str, Factors]]:
    """Yields the leading case and the factors, for every choice of leader, of exclusive cases and of signs."""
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
        yield from (("", factors) for factors in _choices(others, switched))
        return
    else:
        leaders = [(case, case.psi[1] if state == "frequent" else gamma) for case in kinds["Q"]]
    for leader, factor in leaders:
        rest = [
            (case, value)
            for case, value in others
            if case is not leader and not (leader.exclusive and case.exclusive == leader.exclusive)
        ]
        yield from ((leader.name, factors) for factors in _choices([(leader, factor), *rest], switched))


def _choices(cases: Sequence[tuple[LoadCase, float]], switched: Container[str]) -> Iterator[Factors]:
    """Yields the factors for every choice of signs and of one case from each exclusive set.

    The `switched` cases take one sign together, since each is reversed by itself within the combination.
    """
    sets: dict[object, list[Factors]] = {}
    for case, factor in cases:
        if factor and case.name not in switched:
            signs = (1, -1) if case.reversible else (1,)
            sets.setdefault(case.exclusive or (case.name,), []).extend({case.name: sign * factor} for sign in signs)
    together = [{case.name: sign * factor for case, factor in cases if case.name in switched} for sign in (1, -1)]
    for choice in product(*sets.values(), together[: 1 + any(together[0].values())]):
        yield {name: factor for own in choice for name, factor in own.items()}
