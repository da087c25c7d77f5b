"""What must hold of any structure. `HYPOTHESIS_PROFILE=long` tries many more, and new ones each time."""

import json
import os
from contextlib import suppress

import pytest
from changes import CHANGES, changed
from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st
from oracle import utilisation
from structures import FAMILIES, picker, sketched
from verdicts import as_toml, differences, near_its_limit, summary

from campata import analysis, verify
from campata.model import Model

_ANY = settings(deadline=None, database=None, suppress_health_check=list(HealthCheck))
PROFILES = {
    "quick": settings(_ANY, max_examples=2, derandomize=True, phases=[Phase.generate]),
    "long": settings(_ANY, max_examples=100, derandomize=False, phases=[Phase.generate, Phase.shrink]),
}
PROFILE = PROFILES[os.environ.get("HYPOTHESIS_PROFILE", "quick")]
pytestmark = pytest.mark.parametrize("family", FAMILIES)


def structure(data, family, tries):
    sketch = near_its_limit(sketched(picker(data), family), tries)
    note(as_toml(sketch.tables))
    return sketch


@PROFILE
@given(data=st.data())
def test_another_way_of_typing_a_structure_changes_no_result(family, data):
    tables, pick = structure(data, family, tries=1).tables, picker(data)
    changes = [change for change in CHANGES if pick([True, True, False])]
    other = changed(tables, changes, pick)
    note(f"After {[change.__name__ for change in changes]}:\n{as_toml(other)}")
    assert differences(summary(tables), summary(other)) == []


@PROFILE
@given(data=st.data())
def test_more_load_never_helps(family, data):
    sketch = structure(data, family, tries=0)
    before, after = summary(sketch.tables), summary(sketch.scaled(picker(data)([1.2, 1.03, 2.5])).tables)
    assert after.governing >= before.governing or after.gaps > before.gaps
    assert before.status == "pass" or after.status != "pass"


@PROFILE
@given(data=st.data())
def test_what_passes_is_carried_by_a_nonlinear_analysis_with_imperfections(family, data):
    sketch = structure(data, family, tries=3)
    if summary(sketch.tables).is_strong_enough and not sketch.is_mixed:
        assert utilisation(sketch) <= 1


@PROFILE
@given(data=st.data())
def test_every_command_answers_or_says_that_there_is_no_equilibrium(family, data):
    pick = picker(data)
    sketch = sketched(pick, family).scaled(pick([3, 1e-4, 60]))
    note(as_toml(sketch.tables))
    commands = [
        analysis.analyse,
        analysis.stability,
        analysis.modes,
        *[verify.deflect] * (sketch.material == "concrete" and not sketch.is_mixed),
    ]
    for command in (verify.check, pick(commands[::-1])):
        with suppress(analysis.EquilibriumError):
            json.dumps(command(Model(**sketch.tables)).to_dict(), allow_nan=False)
