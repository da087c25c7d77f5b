"""A number is read as it was meant, or refused."""

import math
import re
from fractions import Fraction
from pathlib import Path

import pytest
from builders import beam, rectangle
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from campata.model import ModelError
from campata.model.file.notation import parse_row, parse_stirrups
from campata.model.file.units import quantity
from campata.model.resolve import resolve
from campata.model.steel.catalogue import profile_named
from campata.verify import check

G = 9.80665
ATOM, POWER, SIGNED, PRODUCT, SUM = range(5)


def bracketed(node, loosest):
    """A node is a text, its exact value, and how loosely it binds."""
    return node[0] if node[2] <= loosest else f"({node[0]})"


@st.composite
def literals(draw):
    hundredths = draw(st.integers(1, 99_999))
    whole, rest = divmod(hundredths, 100)
    text = draw(st.sampled_from([f"{whole}.{rest:02}", f"{whole},{rest:02}", f"{hundredths}e-2"]))
    return text, Fraction(hundredths, 100), ATOM


@st.composite
def operations(draw, nodes):
    left, right, gap = draw(nodes), draw(nodes), draw(st.sampled_from(["", " ", "\u00a0"]))
    sign = draw(st.sampled_from(["+", "-", "−", "*", "·", "×", "/", "^", "²", "negative"]))
    if sign == "negative":
        return f"-{bracketed(left, POWER)}", -left[1], SIGNED
    if sign in "^²" and left[1]:
        text, power = draw(st.sampled_from([("^2", 2), ("²", 2), ("**3", 3), ("^-1", -1), ("⁻²", -2), ("^(1+1)", 2)]))
        return bracketed(left, ATOM) + text, left[1] ** power, POWER
    if sign in "*·×" or (sign == "/" and right[1]):
        value = left[1] / right[1] if sign == "/" else left[1] * right[1]
        return gap.join([bracketed(left, PRODUCT), sign, bracketed(right, SIGNED)]), value, PRODUCT
    sign, value = (sign, left[1] - right[1]) if sign in "-−" else ("+", left[1] + right[1])
    return gap.join([left[0], sign, bracketed(right, PRODUCT)]), value, SUM


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.recursive(literals(), operations, max_leaves=8).filter(lambda node: abs(node[1]) < 1e25))
def test_arithmetic_agrees_with_the_exact_value_of_its_tree(node):
    text, value, _ = node
    assume(not re.search(r"\.10(\^|\*\*|[²⁻])", text))
    assume(not re.search(r"\(-?\d+,\d+\)", f"({text})"))
    is_pair = re.fullmatch(r"-?[\d.,]+(e-2)?(\s*[-−/]\s*-?[\d.,]+(e-2)?)+", text)
    assert quantity(f"({text})" if is_pair else text, "kN") == pytest.approx(float(value), rel=1e-14, abs=1e-20)
    assert quantity(f"({text}) daN", "kN") == pytest.approx(float(value / 100), rel=1e-14, abs=1e-20)


@settings(max_examples=500, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([*"1237" * 3, *"+-*/^(). e'_;", "2.5", "10"]), max_size=8).map("".join))
def test_whatever_is_accepted_has_the_value_that_python_gives_it(text):
    try:
        value = quantity(text, "")
    except ValueError:
        return
    floats = re.sub(r"[\d.]+(e[+-]?\d+)?", lambda number: f"float('{number[0]}')", text)
    assert value == pytest.approx(eval(floats.replace("^", "**")), rel=1e-9, abs=1e-20)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("4.5*6", "kN/m", 27), ("4,5 x 6", "kN/m", 27), ("3*10^4", "MPa", 3e4), ("10^5", "kN/m", 1e5),
        ("3·10⁴ MPa", "MPa", 3e4), ("1,2×10⁻⁵", "", 1.2e-5), ("-2^2", "", -4), ("(2^3)^2", "", 64),
        ("2^0.5", "", 2**0.5),
        ("(9/2)", "m", 4.5), ("25 - 20", "kN", 5), ("2e-3 m", "mm", 2), ("(5.10)^2", "", 26.01),
        ("1/200", "", 0.005), ("12/2*3", "", 18), ("[1+(2-4)]*3", "", -3), ("–5", "kN", -5), ("1½", "m", 1.5),
        ("¾ m", "mm", 750), ("(1/2) m", "mm", 500), ("2*15 cm", "mm", 300), ("(2 + 3) cm", "mm", 50),
        ("5 m + 20 cm", "m", 5.2), ("2 + 3 kN/m", "kN/m", 5), ("5 kN/m * 4 m", "kN", 20), ("5 kN/m*2", "kN/m", 10),
        ("(3 + 2) kN/m² * 5 m", "kN/m", 25), ("3 kN/m + 2 kN/m² * 5 m", "kN/m", 13), ("2*3 + 4 kN/m", "kN/m", 10),
        ("1.3 * 20 cm * 25 kN/m3", "kN/m2", 6.5), ("2 * (30 cm * 25 kN/m3)", "kN/m2", 15), ("30x50 cm2", "mm2", 15e4),
        ("0.3x0.5 m x 1 m x 25 kN/m3", "kN/m", 3.75), ("2 * 3 * 4 kN/m2 * 50 cm", "kN/m", 12),
        ("5 kN/m/2", "kN/m", 2.5), ("10 kN / 2 m", "kN/m", 5), ("2 kN/m^2*4 m", "kN/m", 8), ("(20 cm)^2", "mm2", 4e4),
        ("25 kN/m³ × 30 cm × 0,5 m", "kN/m", 3.75), ("30*50^3/12 cm4", "mm4", 3.125e9), ("3 kN/m**2", "kN/m2", 3),
        ("3 kN m⁻²", "kN/m2", 3), ("3 kN / m 2", "kN/m2", 3), ("0.3 mm/m", "", 3e-4), ("1.125e3", "kN", 1125),
        *((f"7 {name}", "kNm", 7) for name in ("kNm", "kN m", "kN*m", "kN·m", "KN.m")),
        ("5 kN/ml", "kN/m", 5), ("500 kg/m", "kN/m", G / 2), ("2,7 t/m", "kN/m", 2.7 * G), ("2 tm", "kNm", 2 * G),
        ("200 kg/m2", "kN/m2", G / 5), ("200 Kg/mq", "kN/m2", G / 5), ("3 kg/cm3", "kN/m3", 3000 * G),
        ("2500 kg/mc", "kN/m3", 2.5 * G), ("300 kg/cmq", "MPa", 3 * G), ("1.8 t/m3", "kg/m3", 1800),
        ("20°", "°C", 20), ("20 °C", "°C", 20), ("1 rad", "degrees", 180 / math.pi), ("2 anni", "days", 730),
        ("1 kNm/°", "kNm/rad", 180 / math.pi), ("55 %", "%", 55),
    ],
)  # fmt: skip
def test_read(text, unit, value):
    assert quantity(text, unit) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("2 + 3 cm", "mm", "bare number"), ("(1 m + 20 cm) + 2", "m", "bare number"), ("2 m + 3 kN", "m", "kinds"),
        *((text, "kN/m", "bare number") for text in (
            "3 + 2 kN/m² * 5 m", "2 kN/m² * 5 m + 3", "5 m * 3 kN/m2 - 2", "3 + 2 kN/m * 5", "3 + (2 kN/m2 * 5 m)",
            "30x50 cm x 1 m x 25 kN/m3", "25 kN/m3 * 30 cm * 50 * 1 m", "(30x50) cm x 1 m x 25 kN/m3",
            "(30x50 cm) x 1 m x 25 kN/m3", "25 kN/m3 x 1 m x 300x500 mm", "1 m x 30x50 cm x 25 kN/m3",
        )),
        ("30x50", "mm", "several lengths"), ("3 × 5", "m", "several lengths"), ("2^3^2", "", "two ways"),
        ("10²^3", "", "two ways"), ("2*1.250", "", "1250"), ("1 200*2", "", "thousands"),
        ("1.200,5+1", "", "thousands"), ("5 kg", "m", "unit"),
        ("5 kN/m * 4 m", "kN/m", "unit"), ("5 kN/m2 * 4", "kN/m", "unit"), ("5 m/m", "kN", "unit"),
        ("5 kN/m*2", "kN/m2", "unit"), ("(5 m) m", "mm2", "unit"), ("5%", "", "unit"), ("2^(1 m)", "", "unit"),
        *((text, "kN/m", "range or a pair") for text in (
            "20/25 kN/m", "25-20 kN/m", "20 kN/m - 25 kN/m", "2/2,5 t/m", "25 – 20", "0/25 kN/m", "20 kN/m / 25",
        )),
        *((text, "°C", "range or a pair") for text in ("-25/+25 °C", "-10/+30", "+-15")),
        ("50/60", "kN", "range or a pair"), ("1/2", "m", "range or a pair"),
        ("5.10^4", "MPa", "point for times"), ("3.10⁴", "MPa", "point for times"),
        ("1/0", "", "zero"), ("0^-1", "", "zero"), ("(-8)^0.5", "", "finite"), ("9^(9^9)", "", "finite"),
        ("10^31", "", "finite"), ("1e99999999999999999999", "", "finite"), ("04/05/2024", "", "date"),
        ("2024-05-04", "", "date"), ("1+" * 300 + "1", "", "longer"), ("(" * 21 + "1" + ")" * 21, "", "deep"),
        *((text, "m", "not a number") for text in (
            "", "3÷4", "3–4", "1 1/2", "2(3)", "(2", "(2]", "2*", "*2", "5-", "2²3", "5m20", "1,5½", "4:2", "٣", "nan",
        )),
    ],
)  # fmt: skip
def test_refused(text, unit, words):
    with pytest.raises(ValueError, match=words):
        quantity(text, unit)


def test_a_load_typed_as_a_product_is_checked_at_its_value():
    assert check(beam([5, 6], "4.5*6")).max_utilisation == check(beam([5, 6], 27)).max_utilisation


@pytest.mark.parametrize("text", ["1/200", "L/200", "l / 200", "400/2"])
def test_a_limit_as_a_share_of_the_span(text):
    assert beam(deflection={"limit": text}).deflection.limit == 200


def test_bars_with_an_f():
    assert parse_row("2f20 + 1 F 12") == [20, 20, 12]
    assert parse_stirrups("f8/15 cm") == (2, 8, 150)


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        *((parse_stirrups, f"ø8/{each}") for each in ("200-100", "400/2", "15*10", "100+50", "10^2", "150, 200")),
        *((parse_row, each) for each in ("2+2ø16", "2ø16, 2", "2*2ø16", "1ø12+" * 200 + "1ø12")),
        (lambda text: profile_named(text, False), "CHS 168 3x5"),
    ],
)
def test_notation_is_not_arithmetic(parse, text):
    with pytest.raises(ValueError, match=r"cannot read|longer|break"):
        parse(text)


def material(section, **more):
    return resolve(beam(section=section, **more)).sections["s"].material


@pytest.mark.parametrize(
    ("name", "rck"), [("Rck 300", 30), ("rck250", 25), ("Rck 300 kg/cm²", 30), ("Rck 100 MPa", 100), ("Rck 105", 105)]
)
def test_cube_strengths(name, rck):
    assert material(rectangle(material=name)).fck == pytest.approx(0.83 * rck)


@pytest.mark.parametrize(("name", "fyk"), [("Fe360", 235), ("Fe 430 B", 275), ("FE510", 355)])
def test_former_names_of_steels(name, fyk):
    assert material({"profile": "IPE 300", "material": name}).fyk(10) == fyk


PLAIN = {"b": 200, "h": 400}


@pytest.mark.parametrize(
    ("section", "materials", "words"),
    [
        (rectangle(material="C25"), {}, 'mean "C25/30"'), (rectangle(material="Rck 100"), {}, "with its unit"),
        (rectangle(material="GL25h"), {}, "needs concrete"), (rectangle(rebar="S450C"), {}, "needs reinforcing"),
        (rectangle(material="B450"), {}, "under `rebar`"), (PLAIN | {"material": "C25"}, {}, "A concrete is written"),
        (PLAIN | {"material": "GL24"}, {}, 'mean "GL24'),
        ({"profile": "IPE 300", "material": "Fe420"}, {}, 'mean "Fe430'),
        ({"profile": "IPE 300", "material": "C35x"}, {}, "S235"),
        (rectangle(material="mio"), {"mio1": {"type": "timber", "class": "C24"}}, "Use one of: C8/10"),
        (rectangle(material="mio"), {"mio1": {"class": "C25/30"}}, 'mean "mio1"'),
        (rectangle(), {"m": {"class": "C24"}}, 'type = "timber"'),
        (rectangle(), {"m": {"type": "timber", "class": "C20/25"}}, 'type = "concrete"'),
        (rectangle(), {"m": {"type": "steel", "class": "B450C"}}, 'type = "rebar"'),
    ],
)  # fmt: skip
def test_no_class_of_another_material_is_suggested(section, materials, words):
    with pytest.raises(ModelError) as error:
        beam(section=section, materials=materials)
    assert words in str(error.value)
    assert "mean" in words or "mean" not in str(error.value)


def test_the_examples_of_the_manual():
    page = (Path(__file__).parents[2] / "docs/reference/numbers.md").read_text("utf-8")
    examples = re.findall(r'^\| `\w+` \| `"(.+)"` \| ([\d.]+) (\S+) \|$', page, re.MULTILINE)
    assert examples
    for text, value, unit in examples:
        assert quantity(text, unit) == pytest.approx(float(value))
