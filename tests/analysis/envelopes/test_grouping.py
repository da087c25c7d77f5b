"""A structure so large that its spans are switched in groups keeps its envelopes.

The reference is the same small structure without groups, whose envelopes other tests hold to every pattern.
"""

import frames
import numpy as np
import pytest
from builders import beam, example

from campata.analysis import analyse
from campata.analysis.envelopes import patterns
from campata.analysis.envelopes.grouping import GROUPING_ERROR
from campata.model import Model
from campata.verify import check


def both_ways(work, model, monkeypatch):
    exact = work(model)
    monkeypatch.setattr(patterns, "_MOST_PARTS_TIMES_CELLS", 1)
    monkeypatch.setattr(patterns, "_FEWEST_GROUPS", (4, 4))
    grouped = work(model)
    assert [any("in groups" in note for note in each.assumptions) for each in (exact, grouped)] == [False, True]
    return exact, grouped


def concrete(**tables):
    return Model(**frames.frame(6, 4) | tables)


def steel():
    tables = frames.frame(4, 3)
    sections = {
        "column": {"profile": "HEB 240", "material": "S355"},
        "beam": {"profile": "IPE 450", "material": "S355"},
    }
    return Model(**tables | {"sections": sections, "analysis": {"order": 2}})


@pytest.mark.parametrize("model", [concrete, lambda: example("building")], ids=["plane", "space"])
def test_first_order_envelopes_are_those_of_every_pattern(model, monkeypatch):
    found = both_ways(lambda each: analyse(each, order=1), model(), monkeypatch)
    exact, grouped = (each.envelopes["characteristic"] for each in found)
    for key in ("n", "vz", "my", "t", "vy", "mz"):
        for pick in (max, min) if f"{key}_max" in next(iter(exact.values())) else ():
            ours, theirs = ([pick(own[f"{key}_{pick.__name__}"]) for own in each.values()] for each in (grouped, exact))
            # Peaks between the stations are interpolated.
            assert ours == pytest.approx(theirs, abs=2e-3 * np.abs(theirs).max())


@pytest.mark.parametrize(
    "model",
    [lambda: concrete(analysis={"order": 2}), lambda: concrete(analysis={"stiffness": "zeta", "order": 1}), steel],
    ids=["second order", "cracked", "steel"],
)
def test_no_check_is_underrated_by_more_than_the_stated_error(model, monkeypatch):
    exact, grouped = (
        {(row.member, row.check): row.utilisation or 0 for row in each.checks}
        for each in both_ways(check, model(), monkeypatch)
    )
    ratios = {key: grouped[key] / value for key, value in exact.items() if value > 0.3 and key[1] != "end_tie"}
    assert min(ratios.values()) > 1 - GROUPING_ERROR, min(ratios, key=ratios.get)


def test_a_pass_by_less_than_that_error_is_not_given(monkeypatch):
    def loaded(q):
        return beam([5.0] * 12, g=0, q=q, self_weight=False)

    highest = max(row.utilisation for row in check(loaded(10)).checks if row.check == "bending")
    for share, is_doubted in ((0.985, True), (0.93, False)):
        with monkeypatch.context() as patch:
            exact, grouped = both_ways(check, loaded(10 * share / highest), patch)
        gaps = [[row.check for row in each.checks if row.status == "not_checked"] for each in (exact, grouped)]
        assert gaps == [[], ["patterns"] * is_doubted]
