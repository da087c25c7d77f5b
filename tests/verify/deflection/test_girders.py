"""A girder spans between its supports, whichever chords they are on."""

from itertools import pairwise

import load_path_models as models
import numpy as np
import pytest

from campata.analysis.fe_model import FEModel
from campata.model import Model
from campata.model.resolve import resolve
from campata.verify import check
from campata.verify.deflection.spans import deflecting

EA = 210e6 * 18.73e-4
"""Of an SHS 100x5, in kN."""


def girder(kind, panels=10, pitch=0.0):
    """The nodes and the bars, in panels of 2 m, 0.6 m deep at the ends. A prism has the two top chords T and U."""
    shift = int(kind in ("warren", "prism"))
    bottom = {f"B{i}": [2.0 * i, 0.0] for i in range(panels + 1)}
    xs = [2.0 * i + shift for i in range(panels + 1 - shift)]
    top = {f"T{i}": [x, 0.6 + pitch * min(x, 2 * panels - x)] for i, x in enumerate(xs)}
    posts = [(f"B{i}", f"T{i}") for i in range(len(top))]
    falling, rising = ([(f"{a}{i}", f"{b}{i + 1}") for i in range(panels)] for a, b in ("TB", "BT"))
    webs = {"vierendeel": posts, "lattice": [posts[0], posts[-1], *falling, *rising]}.get(kind, posts + falling)
    nodes, bars = bottom | top, [*pairwise(bottom), *pairwise(top), *webs]
    if kind == "prism":
        nodes = {name: [x, 0.4 * (name in top), z] for name, (x, z) in nodes.items()}
        nodes |= {name.replace("T", "U"): [x, -0.4, z] for name, (x, z) in top.items()}
        bars += [(a.replace("T", "U"), b.replace("T", "U")) for a, b in bars if "T" in a + b]
        bars += [(f"T{i}", f"U{j}") for i in range(panels) for j in (i, i + 1) if j < panels]
    return nodes, bars


def model(nodes, bars, seats, loads=None, is_pinned=True, on=0.0, **tables):
    """`on` is the length of a column under each seat, or if negative of a hanger over each but the first."""
    hinges = {"hinges": ["start", "end"]} if is_pinned else {}
    members = {a + b: {"from": a, "to": b, "section": "s", **hinges} for a, b in bars}
    nodes, supports = dict(nodes), {}
    for seat in seats:
        if on > 0 or (on and supports):
            nodes[f"G{seat}"] = [*nodes[seat][:-1], nodes[seat][-1] - on]
            members[f"C{seat}"] = {"from": f"G{seat}", "to": seat, "section": "s"}
            supports[f"G{seat}"] = "fixed"
        else:
            supports[seat] = {"fix": ["uz"] + ["ux"] * (not supports) + ["uy"] * (len(nodes[seat]) == 3)}
    supports |= dict.fromkeys(tables.pop("pins", ()), "pinned")
    return Model(
        sections={"s": {"profile": "SHS 100x5", "material": "S355"}},
        nodes=nodes,
        members=members,
        supports=supports,
        cases={"G": {"kind": "G1"}},
        loads=[{"case": "G", "nodes": node, "p": p} for node, p in (loads or {"T1": 1}).items()],
        **{"self_weight": False} | tables,
    )


def sags(nodes, bars, seats, loads, pins=1):
    """Of each node of a pin-jointed plane truss, in m, by the stiffness method. The first `pins` seats do not roll."""
    index = {name: 2 * k for k, name in enumerate(nodes)}
    stiffness, forces = np.zeros((2 * len(nodes),) * 2), np.zeros(2 * len(nodes))
    for a, b in bars:
        bar, row = np.subtract(nodes[b], nodes[a]), np.zeros(len(forces))
        row[index[a] : index[a] + 2], row[index[b] : index[b] + 2] = -bar, bar
        stiffness += EA * np.outer(row, row) / np.linalg.norm(bar) ** 3
    forces[[index[node] + 1 for node in loads]] = list(loads.values())
    held = [index[seat] for seat in seats[:pins]] + [index[seat] + 1 for seat in seats]
    free = np.setdiff1d(range(len(forces)), held)
    moved = np.zeros(len(forces))
    moved[free] = np.linalg.solve(stiffness[np.ix_(free, free)], forces[free])
    return {name: moved[k + 1] for name, k in index.items()}


def utilisation(built):
    return max(each.utilisation for each in check(built).checks if each.check == "deflection")


@pytest.mark.parametrize(
    ("kind", "panels", "seats"),
    [
        ("warren", 10, "T0 B9"),
        ("warren", 10, "B1 B9"),
        ("warren", 10, "T0 T9"),
        ("warren", 10, "T0 B10"),
        ("warren", 20, "T0 B10 T19"),
        ("warren", 21, "B1 T10 B20"),
        ("warren", 24, "B0 T7 B16 T23"),
        ("pratt", 10, "T1 B9"),
        ("pratt", 16, "B0 T8 B16"),
        ("lattice", 16, "T0 B8 T16"),
    ],
)
def test_the_sag_is_judged_on_the_distance_between_supports(kind, panels, seats):
    (nodes, bars), seats = girder(kind, panels), seats.split()
    loads = {name: 10 for name in nodes if "T" in name}
    sag, xs = sags(nodes, bars, seats, loads), [nodes[seat][0] for seat in seats]
    expected = max(250 * sag[n] / (b - a) for a, b in pairwise(xs) for n in nodes if a < nodes[n][0] < b)
    for root, back, side in ((xs[0], xs[1] - xs[0], -1), (xs[-1], xs[-1] - xs[-2], 1)):
        tip = max(nodes, key=lambda name: side * nodes[name][0])
        expected = max(expected, -250 * sag[tip] / max(2 * abs(nodes[tip][0] - root), back / 3))
    assert utilisation(model(nodes, bars, seats, loads)) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("seats", ["B0 T7", "T0 B8"])
@pytest.mark.parametrize("load", [30, -30])
def test_a_loaded_overhang_is_measured_from_its_root(seats, load):
    (nodes, bars), seats = girder("warren"), seats.split()
    expected = 125 * abs(sags(nodes, bars, seats, {"B10": load})["B10"]) / (20 - nodes[seats[1]][0])
    assert utilisation(model(nodes, bars, seats, {"B10": load})) == pytest.approx(expected, rel=0.03)


def stayed(anchor, joint, loads):
    """The sags and the utilisation of a 16 m truss on one pin, with a bar from a second pin to one of its joints."""
    nodes, bars = girder("pratt", 8)
    nodes, bars, pins = nodes | {"W": anchor}, [*bars, ("W", joint)], ["B0", "W"]
    return sags(nodes, bars, pins, loads, pins=2), utilisation(model(nodes, bars, [], loads, pins=pins))


@pytest.mark.parametrize(("anchor", "joint"), [([0, 8], "T5"), ([8, 5], "T5"), ([9, 5], "T5"), ([6, -4], "B5")])
def test_a_raking_stay_or_strut_is_the_root_of_an_overhang(anchor, joint):
    sag, found = stayed(anchor, joint, {"T8": 30})
    assert found == pytest.approx(125 * (sag["T8"] - sag[joint]) / 6, rel=0.02)


def test_a_truss_spans_from_a_pin_to_a_stay_at_its_tip():
    sag, found = stayed([0, 9], "T8", {f"T{i}": 15 for i in range(1, 8)})
    assert found == pytest.approx(max(sag[f"T{i}"] - sag["T8"] * i / 8 for i in range(9)) * 250 / 16, rel=0.02)


def test_a_short_overhang_that_its_own_load_lifts_has_no_relief():
    (nodes, bars), seats = girder("warren"), ["B0", "B9"]
    expected = -125 * sags(nodes, bars, seats, {"B10": -30})["B10"] / 2
    assert utilisation(model(nodes, bars, seats, {"B10": -30})) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("kind", ["warren", "pratt", "vierendeel"])
def test_a_rising_overhang_of_a_welded_girder_takes_a_third_of_the_limit_of_its_span(kind):
    nodes, bars = girder(kind)
    built = model(nodes, bars, ["B1", "B9"], {"T4": 20}, is_pinned=False, self_weight=True)
    rows = [each for each in check(built).checks if each.check == "deflection"]
    overhangs = [each for each in rows if each.values["cantilever"] and each.utilisation > 0.1]
    assert overhangs
    assert [each.capacity for each in overhangs] == pytest.approx([16_000 / 250 / 3] * len(overhangs), rel=0.01)


@pytest.mark.parametrize(
    ("kind", "pitch", "seats", "on", "lengths"),
    [
        ("warren", 0.1, "T0 B10 T19", 0, {19}),
        ("warren", 0.1, "B0 T9 B20", 0, {19, 21}),
        ("warren", 0, "T0 B10 T19", 4, {19}),
        ("warren", 0, "B0 T9 B20", -3, {19, 21}),
        ("warren", 0, "T0 B16", 4, {31, -8}),
        ("pratt", 0.1, "T0 B10 T20", 4, {20}),
        ("vierendeel", 0, "T0 B10 T20", 0, {20}),
        ("vierendeel", 0, "B0 T16", 0, {32, -8}),
        ("prism", 0, "T0 U0 B10 T19 U19", 0, {19}),
        ("prism", 0, "B0 T9 U9 B20", 0, {19, 21}),
        ("prism", 0, "T0 U0 B16", 0, {31, -8}),
    ],
)
def test_no_chord_spans_past_a_support(kind, pitch, seats, on, lengths):
    built = model(*girder(kind, 20, pitch), seats.split(), is_pinned=False, on=on)
    spans = [span for span in deflecting(FEModel(resolve(built)).load_path) if span.length > 4]
    assert {round(span.length) * (1 - 2 * span.is_cantilever) for span in spans} == lengths


def test_a_support_between_the_posts_of_a_vierendeel_girder_holds_both_chords():
    nodes, bars = girder("vierendeel", 19)
    bars = [bar for bar in bars if bar != ("B9", "B10")] + [("B9", "M"), ("M", "B10")]
    built = model(nodes | {"M": [19, 0]}, bars, ["T0", "M", "T19"], is_pinned=False)
    assert round(max(span.length for span in deflecting(FEModel(resolve(built)).load_path))) == 19


@pytest.mark.parametrize("retype", [models.split, models.reversed_members, models.mirrored, models.nudged])
def test_another_typing_keeps_the_spans_of_a_truss_on_both_chords(retype):
    nodes, bars = girder("warren", 20)
    members = {f"{a} {b}": {} for a, b in bars}
    tables = models.structure(nodes, members, {"T0": "pinned", "B16": "roller"}, [], self_weight=True)
    for each in (retype(tables), models.with_idle_members(retype(tables), offset=(0.25, -0.2))):
        spans = [span for span in deflecting(FEModel(resolve(Model(**each))).load_path) if span.length > 4]
        assert {round(span.length) * (1 - 2 * span.is_cantilever) for span in spans} == {31, -8}
