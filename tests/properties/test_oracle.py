"""The independent analysis against closed forms, and against structures that are known to be too weak."""

import math

import numpy as np
import pytest
from nonlinear_frame import PIECES, NonlinearFrame, Rigidity
from oracle import utilisation
from structures import Sketch

IPE = Rigidity(ea=1.13e6, eiy=17_548, eiz=1268, gj=16.25, eiw=26.44)
LENGTH = 6.0
EULER = math.pi**2 * IPE.eiz / LENGTH**2


def on_forks(rigidity=IPE):
    frame = NonlinearFrame()
    nodes = frame.member(frame.node([0, 0, 0]), frame.node([LENGTH, 0, 0]), [0, 0, 1], rigidity)
    for unknown in (*nodes[0][:4], *nodes[-1][1:4]):
        frame.spring([unknown], [1])
    return frame, nodes


def test_a_bow_grows_as_in_a_pinned_strut():
    frame, nodes = on_forks()
    frame.load(nodes[-1], [-0.6 * EULER])
    ((alpha, shape),) = frame.modes(1)
    forces = frame.forces(0.01 * math.pi / LENGTH * shape)
    assert alpha == pytest.approx(1 / 0.6, rel=1e-3)
    assert abs(forces[0, PIECES // 2, 3]) == pytest.approx(0.6 * EULER * 0.01 / (1 - 0.6), rel=2e-3)


def test_a_strut_beyond_its_euler_load_has_no_equilibrium():
    frame, nodes = on_forks()
    frame.load(nodes[-1], [-1.02 * EULER])
    assert frame.forces() is None


def test_a_strut_that_is_held_sideways_buckles_by_twisting():
    frame, nodes = on_forks()
    frame.load(nodes[-1], [-1.0])
    for node in nodes:
        frame.spring([node[1]], [1])
    expected = (IPE.gj + math.pi**2 * IPE.eiw / LENGTH**2) * IPE.ea / (IPE.eiy + IPE.eiz)
    assert frame.modes(1)[0][0] == pytest.approx(expected, rel=0.01)


def test_the_critical_moment_of_a_beam_on_forks():
    frame, nodes = on_forks()
    for node, sign in ((nodes[0], 1), (nodes[-1], -1)):
        frame.load(node, sign * np.eye(6)[4])
    expected = math.sqrt(EULER * (IPE.gj + math.pi**2 * IPE.eiw / LENGTH**2))
    assert frame.modes(1)[0][0] == pytest.approx(expected, rel=0.02)


def test_the_critical_uniform_load_on_a_beam_of_two_members():
    """C1 is 1.13."""
    frame = NonlinearFrame()
    start, middle, end = (frame.node([x, 0, 0]) for x in (0, LENGTH / 2, LENGTH))
    for node in (node for each in (start, end) for node in frame.member(each, middle, [0, 0, 1], IPE)[1:]):
        frame.load(node, [0, 0, -LENGTH / PIECES / (4 if node is middle else 2)])
    for unknown in (*start[:4], *end[1:4]):
        frame.spring([unknown], [1])
    expected = 1.13 * math.sqrt(EULER * (IPE.gj + math.pi**2 * IPE.eiw / LENGTH**2))
    assert frame.modes(1)[0][0] * LENGTH**2 / 8 == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("rise", "is_carried"), [(0.0, True), (0.7, False)])
def test_a_pitch_makes_an_unrestrained_beam_too_weak(rise, is_carried):
    """An IPE 300 over 8 m under 40 kNm. Its critical moment is 71 kNm when straight, and 29 at a pitch of 10°."""
    sketch = Sketch(lambda options: options[0], "steel")
    ends = sketch.node("A", 0, 0, support="pinned"), sketch.node("C", 8, 0, support="roller")
    sketch.node("B", 4, rise)
    for end in ends:
        sketch.load("g", members=sketch.member(end, "B", "beam"), q=5 / 1.3)
    assert (utilisation(sketch) <= 1) == is_carried
