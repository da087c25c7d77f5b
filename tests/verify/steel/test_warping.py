"""The bimoment of open sections, against the closed forms of Vlasov's equation."""

from math import cosh, sqrt, tanh

import pytest
from buckling_models import IT, IW, chain, frame, reduction, uniform_m_cr
from builders import row
from steel_models import CLOSE, E, G, steel

from campata.analysis import analyse
from campata.verify import check


@pytest.mark.parametrize("pieces", [1, 2])
def test_an_eccentric_load_warps_an_open_section(pieces):
    nodes, members = chain([[6 * k / pieces, 0, 0] for k in range(pieces + 1)])
    members[list(members)[-1]]["section"] = "twin"
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, list(nodes)[-1]: {"fix": ["uy", "uz", "rx"]}}
    load = {"nodes": "B"} if pieces == 2 else {"members": "AB", "at": 3}
    verdict = check(frame(nodes, members, supports, [{**load, "p": 45, "mx": 3.375}], sections={"twin": steel()}))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    flanges = 2 * 3.375 / (2 * decay) * tanh(3 * decay) / 0.2893
    assert row(verdict, "warping", "AB").values["mz_ed"] == pytest.approx(flanges, rel=CLOSE)
    critical, plastic = 1.36 * uniform_m_cr(6000), 628.4 * 0.275
    warped = flanges / (125.2 * 0.275 / 1.05)
    total = 67.5 * 1.05 / plastic / reduction(sqrt(plastic / critical), 0.34)
    total += (0.7 - 0.2 * warped) * warped / (1 - 67.5 / critical)
    assert row(verdict, "lateral_torsional_buckling", "AB").utilisation == pytest.approx(total, rel=CLOSE)


def test_a_fixed_end_cannot_warp():
    verdict = check(frame(*chain([[0, 0, 0], [2, 0, 0]]), {"A": "fixed"}, [{"nodes": "B", "mx": 1}]))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "warping").values["mz_ed"] == pytest.approx(2 * tanh(2 * decay) / decay / 0.2893, rel=CLOSE)


def test_a_camber_does_not_free_a_beam_to_warp():
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "C": {"fix": ["uy", "uz", "rx"]}}
    verdict = check(frame(*chain([[0, 0, 0], [3, 0, 0.03], [6, 0, 0]]), supports, [{"nodes": "B", "mx": 2}]))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "warping", "AB").values["mz_ed"] == pytest.approx(
        2 * tanh(3 * decay) / decay / 0.2893, rel=0.02
    )


def test_a_fixed_support_stops_warping_on_both_its_sides():
    verdict = check(frame(*chain([[0, 0, 0], [2, 0, 0], [4, 0, 0]]), {"B": "fixed"}, [{"nodes": "C", "mx": 1}]))
    decay = 1e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "warping", "BC").values["mz_ed"] == pytest.approx(
        2 * tanh(2 * decay) / decay / 0.2893, rel=CLOSE
    )


def test_a_back_span_restrains_the_warping_of_an_overhang():
    """The rates of twist on the two sides of the support must agree."""
    supports = {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "B": {"fix": ["uy", "uz", "rx"]}}
    verdict = check(frame(*chain([[0, 0, 0], [1.5, 0, 0], [3.5, 0, 0]]), supports, [{"nodes": "C", "mx": 1}]))
    k = 1e3 * sqrt(G * IT / (E * IW))
    bimoment = 1 / (k / tanh(2 * k) + k / tanh(1.5 * k) - 1 / 1.5)
    assert row(verdict, "warping", "BC").values["mz_ed"] == pytest.approx(2 * bimoment / 0.2893, rel=CLOSE)


def test_the_torque_is_shared_between_uniform_torsion_and_warping():
    """Between fixed ends, each half has T·(1 − 1/cosh(λL/4)) of uniform torsion at most, and none at its ends."""
    nodes, members = chain([[0, 0, 0], [1.5, 0, 0], [3, 0, 0]])
    model = frame(nodes, members, {"A": "fixed", "C": "fixed"}, [{"nodes": "B", "mx": 8}])
    verdict, reach = check(model), 0.75e3 * sqrt(G * IT / (E * IW))
    assert row(verdict, "torsion", "AB").demand == pytest.approx(4 * (1 - 1 / cosh(reach)), rel=0.02)
    assert row(verdict, "shear", "AB").demand == pytest.approx(2 * 4 / 0.2893, rel=CLOSE)
    assert verdict.status == "pass"
    twist = 4e9 * 1.5 / (G * IT) * (1 - tanh(reach) / reach)
    assert twist_of(model, "B") == pytest.approx(twist, rel=CLOSE)


def twist_of(model, node):
    return abs(analyse(model).to_dict()["combinations"]["U"]["nodes"][node]["rx"])


def test_a_cantilever_twists_less_for_its_fixed_end():
    model = frame(*chain([[0, 0, 0], [2, 0, 0]]), {"A": "fixed"}, [{"nodes": "B", "mx": 1}])
    reach = 2e3 * sqrt(G * IT / (E * IW))
    assert row(check(model), "torsion").demand == pytest.approx(1 - 1 / cosh(reach), rel=CLOSE)
    assert twist_of(model, "B") == pytest.approx(2e9 / (G * IT) * (1 - tanh(reach) / reach), rel=CLOSE)


def test_a_torque_beyond_the_resistance_fails_by_a_finite_amount():
    verdict = check(frame(*chain([[0, 0, 0], [6, 0, 0]]), {"A": "fixed"}, [{"nodes": "B", "mx": 4, "p": 2}]))
    assert row(verdict, "torsion").status == "fail"
    assert 1 < verdict.max_utilisation < 10


@pytest.mark.parametrize(("load", "status"), [(2, "not_checked"), (24, "fail")])
def test_a_bracket_is_not_failed_for_a_twist_that_warping_would_stop(load, status):
    """Its tip sinks by 0.7·P·a²·L/(4·GIt), which is 32 mm under 2 kN, against 8 mm. Warping leaves a tenth of that."""
    nodes, members = chain([[0, 0, 0], [0, 0, 1], [0.75, 0, 1], [1.5, 0, 1], [1.5, 0, 0]])
    members |= {"AB": {"section": "post"}, "DE": {"section": "post"}, "CT": {}}
    supports, loads = {"A": "fixed", "E": "fixed"}, [{"nodes": "T", "p": load}]
    model = frame(nodes | {"T": [0.75, 1, 1]}, members, supports, loads, sections={"post": steel("SHS 200x10")})
    assert row(check(model), "deflection", "CT").status == status
