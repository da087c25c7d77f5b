"""What OpenSeesPy gets wrong in silence, and mechanisms."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from builders import bar, beam, elastic, solved

from campata.analysis import EquilibriumError, analyse
from campata.analysis.fe_model import FEModel
from campata.analysis.opensees.domain import Domain
from campata.analysis.opensees.runtime import opensees
from campata.model import ModelError
from campata.model.resolve import resolve

BOTH = ["start", "end"]


def in_a_new_process(code):
    environment = {key: value for key, value in os.environ.items() if key != "LD_LIBRARY_PATH"}
    return subprocess.run(
        [sys.executable, "-c", f"from builders import *\n{code}"],
        cwd=Path(__file__).parents[2], env=environment, capture_output=True, text=True, check=False,
    )  # fmt: skip


def test_it_loads_by_itself_and_leaves_in_silence():
    done = in_a_new_process(
        "print(round(max(solved(beam([4], 10, 0, self_weight=False), 'QP-1')['members']['S1']['my']), 9))"
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "20.0\n", "")


def test_a_model_with_nothing_free_does_not_end_the_process():
    done = in_a_new_process(
        "solved(beam([4], supports=['fixed', 'fixed']), 'QP-1'); print('alive'); raise SystemExit(7)"
    )
    assert (done.returncode, done.stdout) == (7, "alive\n")


def test_the_users_own_errors_still_reach_standard_error():
    assert "ZeroDivisionError" in in_a_new_process("solved(beam(), 'QP-1'); 1 / 0").stderr


def test_opensees_holds_the_frame_that_was_solved():
    result = solved(elastic([{"nodes": "N2", "p": 10}], beam={"spans": [3], "supports": ["fixed", "free"]}))
    assert 1e3 * opensees().nodeDisp(2, 2) == result["nodes"]["N2"]["uz"] == pytest.approx(-4.5)


def test_a_member_of_no_length_never_reaches_it():
    with pytest.raises(ModelError, match="zero length"):
        elastic([], nodes={"A": [1, 1], "B": [1, 1]}, members={"M": bar("A", "B")})


def test_loads_switched_on_one_factorisation_equal_separate_solves():
    fe_model = FEModel(resolve(beam([4, 5, 6])))
    together = fe_model.parts("gross").m
    for index in range(len(together)):
        alone = (
            FEModel(fe_model.frame)
            .law("gross")
            .solve(fe_model.loading.combined(np.eye(len(together))[[index]]), "linear")
        )
        assert together[index] == pytest.approx(alone.forces.m[0, 0], abs=1e-10)


def test_a_domain_is_built_again_after_another_has_used_opensees():
    first, second = (FEModel(resolve(beam(spans))) for spans in ([4, 5], [7, 3, 3]))
    loading = first.loading.combined(np.eye(len(first.patterns.parts)))
    before = first.law("gross").solve(loading, "linear").forces.m
    second.parts("gross")
    assert first.law("gross").solve(loading, "linear").forces.m == pytest.approx(before)


def test_threads_do_not_disturb_each_other():
    def hogging(length):
        return min(solved(beam([length] * 2, 8, 0, self_weight=False), "QP-1")["members"]["S1"]["my"])

    lengths = np.linspace(3, 8, 24).tolist()
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(hogging, lengths)) == pytest.approx([-(length**2) for length in lengths])


def test_a_wrong_answer_is_caught_by_the_equilibrium_check(monkeypatch):
    monkeypatch.setattr(Domain, "displacements", lambda self, loads: np.zeros_like(loads))
    with pytest.raises(EquilibriumError, match="out of balance"):
        analyse(beam())


@pytest.mark.parametrize(
    ("supports", "message"),
    [
        (["roller", "roller", "roller"], r'"N1" is free to move along X'),
        (["pinned", "free", "free"], r'"N3" is free to move along Z'),
        (["free", "free", "free"], "is free to move"),
        (["pinned", "free", {"fix": ["uz"], "angle": 90}], r'"N3" is free to move along Z'),
    ],
)
def test_too_few_supports(supports, message):
    with pytest.raises(EquilibriumError, match=message):
        analyse(beam(supports=supports))


def test_three_hinges_in_line():
    model = elastic(
        [],
        nodes={"A": [0, 0], "B": [3, 0], "C": [7, 0]},
        members={"L": bar("A", "B", hinges="end"), "R": bar("B", "C")},
        supports={"A": "pinned", "C": "pinned"},
    )
    with pytest.raises(EquilibriumError, match='"B" is free to move along Z'):
        analyse(model)


def test_a_portal_that_sways_freely_under_loads_that_do_not_push_it():
    model = elastic(
        [{"members": "T", "q": 10}],
        nodes={"A": [0, 0], "B": [0, 3], "C": [5, 3], "D": [5, 0]},
        members={"L": bar("A", "B"), "T": bar("B", "C", hinges=BOTH), "R": bar("C", "D")},
        supports={"A": "pinned", "D": "pinned"},
    )
    with pytest.raises(EquilibriumError, match='"B" is free to move along X'):
        analyse(model)


def test_a_couple_on_a_node_that_nothing_holds_is_not_dropped():
    model = elastic(
        [{"nodes": "B", "my": 5}],
        nodes={"A": [0, 0], "B": [3, 0]},
        members={"M": bar("A", "B", hinges="end")},
        supports={"A": "fixed"},
    )
    with pytest.raises(EquilibriumError, match='"B" is free to rotate'):
        analyse(model)


@pytest.mark.parametrize("missing", [None, 40])
def test_a_long_truss(missing):
    count = 120
    nodes = {f"{row}{i}": [2.0 * i, 4.0 * (row == "T")] for i in range(count + 1) for row in "BT"}
    pairs = [(f"B{i}", f"T{i}") for i in range(count + 1)]
    pairs += [
        (f"{a}{i}", f"{b}{i + 1}") for i in range(count) for a, b in ("BB", "TT", "BT") if (i, a + b) != (missing, "BT")
    ]
    members = {a + b: bar(a, b, hinges=BOTH, role="truss") for a, b in pairs}
    model = elastic(
        [{"nodes": "B60", "p": 2}], nodes=nodes, members=members, supports={"B0": "pinned", "B120": "roller"}
    )
    if missing:
        with pytest.raises(EquilibriumError, match='41" is free to move along Z'):
            analyse(model)
    else:
        assert solved(model)["members"]["B59B60"]["n"][0] == pytest.approx(30)
