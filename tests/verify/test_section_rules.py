"""Rules of concrete sections that are easy to make too kind or too harsh."""

import math

import pytest
from builders import bar, rectangle, row, section_of

from campata.model import Model
from campata.verify import check

PERMANENT = {"g": {"kind": "G1"}}
WINDY = PERMANENT | {"w": {"kind": "Q", "category": "wind"}}


def span(length, section, q, role="beam", **tables):
    return Model(
        sections={"s": section},
        beam={"spans": [length], "section": "s", "role": role},
        cases=PERMANENT,
        loads=[{"case": "g", "members": "beams", "q": q}],
        **tables,
    )


def member(section, end, loads, supports=None, keys=None, **tables):
    return Model(
        **{
            "self_weight": False,
            "sections": {"s": section},
            "nodes": {"A": [0] * len(end), "B": end},
            "members": {"M": bar("A", "B", section="s", **keys or {})},
            "supports": supports or {"A": "fixed"},
            "cases": WINDY if any(load["case"] == "w" for load in loads) else PERMANENT,
            "loads": loads,
            **tables,
        }
    )


@pytest.mark.parametrize("lean", [0, 1e-5, 0.01])
def test_a_post_a_hair_off_plumb_keeps_its_axes(lean):
    """Wpl,z of an IPE 300 is 125.2 cm³."""
    post = member({"profile": "IPE 300", "material": "S275"}, [0, lean, 3], [{"case": "w", "nodes": "B", "fy": 8}])
    assert row(check(post), "bending").utilisation == pytest.approx(1.5 * 8 * 3 / (0.1252 * 275 / 1.05), rel=1e-3)


@pytest.mark.parametrize(
    ("material", "needed"),
    [("Rck 30", 25), ({"rck": 30}, 25), ({"class": "Rck 30"}, 25), ("Rck 29", 30), ("Rck 43", 25), ("Rck 45", 20)],
)
def test_a_cube_strength_earns_the_cover_of_its_class(material, needed):
    """Circolare Tab. C4.1.IV: 25 mm in a beam from C25/30, 20 mm from C35/45, and 5 mm more below."""
    tables = {} if isinstance(material, str) else {"materials": {"m": material}}
    section = rectangle(material="m" if tables else material)
    assert row(check(span(4, section, 10, **tables)), "cover").demand == needed


@pytest.mark.parametrize(("aggregate", "gap"), [(16, 25), (25, 30), (32, 37)])
def test_rows_of_bars_leave_room_for_the_aggregate(aggregate, gap):
    section, tables = rectangle(300, 600, cover=35, bottom=["4ø20", "3ø20"]), {"detailing": {"aggregate": aggregate}}
    assert section_of(section, **tables).d == pytest.approx(547 - 3 / 7 * (20 + gap))
    assert check(span(7, section, 25, **tables)).status == "pass"


def test_cracks_form_sooner_under_ntc():
    """The slab is at 2.99 MPa, between fctm/1.2 and fctm = 3.21 MPa."""
    slab = rectangle(1000, 300, material="C35/45", cover=50, top=None, bottom="4ø16", stirrups=None)
    tables = {"self_weight": False, "service": {"exposure": "XD3"}}
    area, d = 256 * math.pi, 242
    x = 15 * area / 1000 * (math.sqrt(1 + 2000 * d / (15 * area)) - 1)
    stress, rho = 48e6 / (area * (d - x / 3)), area / (1000 * (300 - x) / 3)
    found = row(check(span(4, slab, 24, "slab", **tables)), "crack_width_quasi_permanent")
    assert found.demand == pytest.approx((3.4 * 50 + 0.17 * 16 / rho) * 0.6 * stress / 2e5)
    assert (round(found.demand, 3), found.status) == (0.353, "fail")
    assert row(check(span(4, slab, 24, "slab", code="ec2", **tables)), "crack_width_quasi_permanent").demand == 0
