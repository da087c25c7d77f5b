"""The block solver against OpenSees, and the influences against whole solutions."""

import numpy as np
import pytest
from builders import bar, example, rectangle

from campata.analysis.envelopes.load_state import LoadState
from campata.analysis.fe_model import FEModel
from campata.analysis.influences import influences
from campata.analysis.influences.tangent import Tangent
from campata.analysis.linear import equilibrium, stiffness_matrix
from campata.analysis.linear.elastic import ElasticLaw
from campata.analysis.nonlinear.solver import NonlinearSolver
from campata.model import Model
from campata.model.resolve import resolve

CASES = {"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "B"}}


def gable(**ground):
    """With a hinge, a rigid end, a spring, an inclined roller, a settlement and a change of temperature."""
    return Model(
        sections={"s": rectangle(300, 300)},
        nodes={"A": [0, 0], "B": [0, 4], "C": [4, 5.5], "D": [9, 4], "E": [9, 0], "F": [13, 4]},
        members={
            "AB": bar("A", "B", section="s", rigid_ends=[0, 0.3]),
            "BC": bar("B", "C", section="s"),
            "CD": bar("C", "D", section="s", hinges="start"),
            "ED": bar("E", "D", section="s"),
            "DF": bar("D", "F", section="s"),
            "AE": bar("A", "E", section="s", **ground),
        },
        supports={"A": "fixed", "E": {"fix": ["ux"], "springs": {"uz": 2e4}}, "F": {"fix": ["uz"], "angle": 30}},
        cases=CASES,
        loads=[
            {"case": "g", "nodes": "B", "p": 200, "fx": 10},
            {"case": "g", "nodes": "A", "settlement": 5},
            {"case": "g", "members": "DF", "temperature": 20},
            {"case": "q", "members": ["BC", "CD", "DF", "AE"], "q": 12},
            {"case": "q", "members": "DF", "p": 30, "at": 2},
        ],
    )


@pytest.fixture(scope="module")
def fe_models():
    models = {"gable": gable(), "on_soil": gable(soil=2e4), "building": example("building")}
    return {name: FEModel(resolve(model)) for name, model in models.items()}


def random_factors(fe_model, count=1):
    return np.random.default_rng(1).random((count, len(fe_model.patterns.parts)))


def assert_close(ours, theirs, share):
    for name, first, second in zip(theirs._fields, ours, theirs, strict=True):
        assert np.abs(first - second).max(initial=0) <= share * np.abs(second).max(initial=0), name


@pytest.mark.parametrize("name", ["gable", "building"])
@pytest.mark.parametrize(("dense", "narrow"), [(10**6, 0), (0, 10**6), (0, -1)], ids=["dense", "banded", "sparse"])
def test_one_factorisation_gives_the_displacements_of_opensees(fe_models, monkeypatch, name, dense, narrow):
    fe_model = fe_models[name]
    monkeypatch.setattr(stiffness_matrix, "_DENSE", dense)
    monkeypatch.setattr(stiffness_matrix, "_NARROW", narrow)
    loads = fe_model.structure.admissible(np.random.default_rng(0).normal(size=(3, len(fe_model.structure.xyz), 6)))
    monkeypatch.setattr(equilibrium, "_FEW_VALUES", 10**9)
    law = ElasticLaw(fe_model.mesh, fe_model.law("gross").rigidity)
    # OpenSees loses digits to the stiff spring of an inclined roller, so it also solves for its own residual.
    theirs, ours = law.under_nodal_loads(loads).displacements, law.equations("linear")._factorised(loads)
    assert np.abs(ours - theirs).max() < 1e-9 * np.abs(theirs).max()


@pytest.mark.parametrize("name", ["gable", "on_soil", "building"])
@pytest.mark.parametrize("imperfection", [0, 1, -1])
def test_the_influences_add_up_to_the_whole_solution(fe_models, name, imperfection):
    fe_model = fe_models[name]
    factors = random_factors(fe_model)
    solver = NonlinearSolver(fe_model).solve(fe_model.law("gross"), [LoadState("U", factors[0], imperfection)], 1)[0]
    assert_close(fe_model.parts("gross", imperfection).combined(factors), solver, 1e-8)


def test_fields_read_in_part_equal_those_read_whole(fe_models, monkeypatch):
    fe_model = fe_models["on_soil"]
    solver, weights = (
        fe_model.parts("gross").combined(np.eye(len(fe_model.patterns.parts))),
        random_factors(fe_model)[0] - 0.5,
    )
    monkeypatch.setattr(influences, "_FEW_VALUES", 0)
    lazy, points = fe_model.parts("gross").mixed(np.eye(len(weights))), fe_model.mesh.at_shares(np.array([0, 0.37, 1]))
    cells = np.arange(0, len(fe_model.mesh), 3)
    assert not lazy.is_small
    assert lazy.several(("m", "uz"), points) == pytest.approx(solver.several(("m", "uz"), points), abs=1e-9)
    assert lazy.swing("v", weights) == pytest.approx(solver.swing("v", weights), abs=1e-9)
    assert lazy.swing("m", weights, points) == pytest.approx(solver.swing("m", weights, points), abs=1e-9)
    assert lazy.raised("v", weights, cells) == pytest.approx(solver.raised("v", weights, cells), abs=1e-9)


@pytest.mark.parametrize("name", ["gable", "on_soil", "building"])
def test_the_tangent_is_the_derivative_of_the_second_order_solution(fe_models, name):
    fe_model, step = fe_models[name], 0.05
    solver, law, (state, change) = NonlinearSolver(fe_model), fe_model.law("nominal"), random_factors(fe_model, 2)
    solved, slopes = solver.deformed(law, [LoadState("U", state + k * step * change, 1) for k in (0, 1, -1)])
    linear, loads = fe_model.linear(law), fe_model.loading.of(np.arange(len(state)))
    tangent = Tangent(linear.basis, linear.local).about(solved.n[0], slopes[0])(loads)
    assert_close(tangent.combined(change[None]), solved.combined(np.array([[0, 0.5, -0.5]]) / step), 5e-4)
