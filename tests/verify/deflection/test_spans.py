"""The spans and the storeys that an engineer would name, however the structure is typed."""

from functools import partial

import load_path_models as models
import pytest
from load_path_models import PINS, along, level, pratt, structure

from campata.analysis.fe_model import FEModel
from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check
from campata.verify.deflection.spans import deflecting

F, P, R = "fixed", "pinned", "roller"
RETYPED = {
    "split": models.split,
    "reversed": models.reversed_members,
    "mirrored": models.mirrored,
    "nudged": models.nudged,
    "truss": partial(models.with_role, role="truss"),
    "column": partial(models.with_role, role="column"),
    "idle": partial(models.with_idle_members, offset=(0.25, -0.2)),
}
PORTAL = {"A": [0, 0], "B": [0, 5], "D": [10, 0]}
TOWER = level("AZ", 0, 6) | level("BC", 0, 6, z=3) | level("EF", 0, 6, z=6)
TWO_FLOORS = along("B C") | along("A B E F C Z")

# Nodes, members, supports; then the length of every span, negative for a cantilever.
SPANS = {
    "overhang": (level("ABC", 0, 5, 7), along("A B C"), {"A": P, "B": R}, {5, -2}),
    "suspended span": (
        level("ABCDEF", 0, 6, 7.5, 12.5, 14, 20), along("A B C") | {"C D": PINS} | along("D E F"),
        {"A": P, "B": R, "E": R, "F": R}, {6, 8, 5, 1.5, -1.5},
    ),
    "stiff spring": (level("ABC", 0, 4, 8), along("A B C"), {"A": P, "B": {"springs": {"uz": 1e6}}, "C": R}, {4}),
    "stepped": (level("AB", 0, 2) | level("CD", 2, 8, z=0.5), along("A B C D"), {"A": P, "D": R}, {2, 6, 8}),
    "stair": (level("AB", 0, 1) | level("CD", 5, 6, z=3), along("A B C D"), {"A": P, "D": R}, {1, 5, 6.7}),
    "steep ridge": ({"A": [0, 0], "B": [3, 4], "C": [6, 0]}, along("A B C"), {"A": P, "C": R}, {5, 6}),
    "king post": (
        level("ABC", 0, 4, 8) | {"T": [4, -0.6]}, along("A B C") | along("A T C", **PINS) | {"B T": PINS},
        {"A": P, "C": R}, {4, 8},
    ),
    "truss with an overhang": (*pratt(6), {"B0": P, "B4": R}, {2, 2.2, 8, -4}),
    "column on a cantilever": (
        level("AZ", 0, 6) | level("BCD", 0, 6, 8, z=3) | level("EG", 0, 8, z=6),
        along("B C D G E B A") | {"Z C": {}}, {"A": F, "Z": F}, {6, -2, 8},
    ),
    "kink in plan": ({"A": [0, 0, 0], "B": [4, 3, 0], "C": [8, 0, 0]}, along("A B C"), {"A": F, "C": F}, {5, -5}),
    "balcony": (
        {"A": [0, 0, 0], "B": [2, 0, 0], "C": [2, 4, 0], "D": [0, 4, 0]}, along("A B C D"), {"A": F, "D": F}, {-2, 4},
    ),
}  # fmt: skip
# Nodes, members, supports; then the height of every floor.
STOREYS = {
    "tied monopitch": (
        PORTAL | {"T": [10, 5], "C": [10, 6]}, along("A B C T D") | {"B T": PINS}, {"A": F, "D": F}, [6],
    ),
    "truss on columns": (
        pratt(4, 4)[0] | level("AZ", 0, 8), pratt(4, 4)[1] | {"A B0": {}, "Z B4": {}}, {"A": F, "Z": F}, [5],
    ),
    "landing": (
        TOWER | {"L": [0, 1.5], "K": [1.2, 1.5]}, along("B C") | along("A L B E F C Z") | {"L K": {}},
        {"A": F, "Z": F}, [3, 6],
    ),
    "tall column beside two floors": (
        TOWER | {"G": [12, 0], "H": [12, 5.9]}, TWO_FLOORS | along("F H G"), {"A": F, "Z": F, "G": F}, [3, 6],
    ),
    "annex between two floors": (
        TOWER | {"G": [12, 0], "H": [12, 4]}, TWO_FLOORS | along("C H G"), {"A": F, "Z": F, "G": F}, [3, 6],
    ),
}  # fmt: skip


def fe_models(nodes, members, supports):
    """The structure under its own weight, as given and in every other typing."""
    tables = structure(nodes, members, supports, [], self_weight=True)
    for name, retype in {"as given": dict, **RETYPED}.items():
        yield name, FEModel(resolve(Model(**retype(tables))))


@pytest.mark.parametrize("name", SPANS)
def test_spans(name):
    *parts, lengths = SPANS[name]
    for typing, fe_model in fe_models(*parts):
        spans = [span for span in deflecting(fe_model.load_path) if not span.name.startswith("idle")]
        assert {round(span.length, 1) * (1 - 2 * span.is_cantilever) for span in spans} == lengths, typing


@pytest.mark.parametrize("name", STOREYS)
def test_storeys(name):
    *parts, floors = STOREYS[name]
    for typing, fe_model in fe_models(*parts):
        assert fe_model.storeys.levels[1:] == pytest.approx(floors, abs=2e-3), typing


def test_a_span_is_named_after_its_first_member_and_a_whole_after_both_ends():
    _, fe_model = next(fe_models(*SPANS["stair"][:3]))
    assert [span.name for span in deflecting(fe_model.load_path)] == ["AB", "BC", "CD", "AB..CD"]


def test_a_beam_that_leaves_the_soil():
    for far, expected in (({}, -6), (along("C D", soil=20_000), 6)):
        nodes = level("ABC", 0, 2, 8) | (level("D", 10) if far else {})
        members = along("A B", soil=20_000) | along("B C") | far
        (span,) = deflecting(next(fe_models(nodes, members, {"A": {"fix": ["ux"]}}))[1].load_path)
        assert span.length * (1 - 2 * span.is_cantilever) == expected


def utilisation(tables, name):
    rows = (each for each in check(Model(**tables)).checks if not (each.member or "").startswith("idle"))
    return max(each.utilisation for each in rows if each.check == name)


@pytest.mark.parametrize(
    ("model", "name"),
    [
        (models.bars_stop_at_a_post, "shift_rule"),
        (models.girder_crossed_by_joists, "deflection"),
        (models.loads_near_end_supports, "shear"),
        (models.monopitch_shed, "drift"),
        (models.pitched_truss, "deflection"),
        (models.cantilevered_truss, "deflection"),
        (models.side_bars_stop, "shift_rule"),
        (models.steep_rafter, "deflection"),
        (models.struts, "tie_spacing"),
        (models.transfer_beam, "deflection"),
        (models.two_simple_spans, "end_tie"),
        (models.arch, "deflection"),
        (models.beam_on_a_spring, "deflection"),
    ],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_another_typing_moves_a_utilisation_by_under_two_per_cent(model, name):
    found = {typing: utilisation(retype(model()), name) for typing, retype in RETYPED.items()}
    assert found == pytest.approx(dict.fromkeys(RETYPED, utilisation(model(), name)), rel=0.02)
