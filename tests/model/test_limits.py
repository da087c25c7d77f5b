"""A model beyond a limit, or with thousands of faults, is refused before the work is done."""

import time

import pytest

from campata.model import ModelError, load

SECTION = '[sections.s]\nb = 300\nh = 500\nmaterial = "C25/30"\n'
CASES = '[cases]\ng = { kind = "G1" }\n'
BEAM = '[beam]\nspans = [5]\nsection = "s"\n' + CASES
LOAD = '[[loads]]\ncase = "g"\nmembers = "beams"\nq = 1\n'
VTK = (
    "# vtk DataFile Version 4.2\nm\nASCII\nDATASET UNSTRUCTURED_GRID\n"
    "POINTS 2 double\n0 0 0 5 0 0\nCELLS 1 3\n2 0 {}\nCELL_TYPES 1\n3\n"
)


def chain(count, node="N"):
    nodes = "".join(f"N{k} = [{k}, 0]\n" for k in range(count + 1))
    members = "".join(f'M{k} = {{ from = "{node}{k}", to = "{node}{k + 1}", section = "s" }}\n' for k in range(count))
    return f"{SECTION}[nodes]\n{nodes}[members]\n{members}"


def refusal(folder, text):
    (path := folder / "m.toml").write_text(text, encoding="utf-8")
    start = time.process_time()
    with pytest.raises(ModelError) as error:
        load(path)
    assert time.process_time() - start < 3
    return str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (chain(3000, "Nd"), 'there is no node "Nd0". Did you mean "N0"?'),
        (chain(3000).replace("section =", "sectoin ="), 'Did you mean "section"?'),
        (chain(3000) + CASES + LOAD.replace("beams", "baems") * 3000, 'Did you mean "beams"?'),
        (chain(2000) + CASES + LOAD * 1001, "come to more than 2000000"),
        (SECTION + BEAM + LOAD * 200_001, "loads (line 10): there are 200001"),
        (chain(2000) + '[[reinforcement]]\nmembers = "beams"\ntop = "2ø12"\n' * 251, "more than 500000 entries"),
        (SECTION + "top = [" + '"999ø12",' * 5000 + "]\n" + BEAM, "has 4995000 bars"),
        (SECTION + "layers = [" + "{ depth = 400, count = 200, diameter = 4 }," * 1900 + "]\n" + BEAM, "has 2200 bars"),
        ("a" + ".a" * 100_000 + " = 1\n", "line 1: a key has more than 32 dotted parts"),
        (SECTION + "[a" + ' . "a"' * 100_000 + "]\n", "line 5: a key has more than 32 dotted parts"),
        ("title = " + "[" * 100_000 + "]" * 100_000, "more than 32 deep"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_quick_refusal(tmp_path, text, words):
    assert words in refusal(tmp_path, text)


def test_dots_in_a_text_are_no_key(tmp_path):
    (path := tmp_path / "m.toml").write_text(f'title = "{"a." * 50}"\n{SECTION}{BEAM}', encoding="utf-8")
    assert load(path).title == "a." * 50


@pytest.mark.parametrize("index", [2, -1, 2_000_000_000])
def test_a_line_of_a_mesh_on_a_point_that_it_lacks(tmp_path, index):
    (tmp_path / "m.vtk").write_text(VTK.format(index), encoding="ascii")
    assert "not among its 2" in refusal(tmp_path, SECTION + '[mesh]\nfile = "m.vtk"\nsection = "s"\n')


def test_a_sheet_with_a_million_columns(tmp_path):
    (tmp_path / "wide.csv").write_text("case;members;q" + ";x" * 10**6 + "\ng;S1;5\n", encoding="ascii")
    assert "60 columns" in refusal(tmp_path, 'loads = "wide.csv"\n' + SECTION + BEAM)
