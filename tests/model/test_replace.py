"""Changing a model by dotted keys."""

import numpy as np
import pytest
from builders import beam, example, rectangle

from campata.analysis import analyse
from campata.model import Model, ModelError, load
from campata.model.resolve import resolve

MESH = (
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 6 0 0\n$EndNodes\n"
    "$Elements\n1\n1 1 2 1 1 1 2\n$EndElements\n"
)
LINKED = """
self_weight = false
sections.s = { b = 300, h = 500, material = "C25/30" }
mesh = { file = "line.msh", section = "s" }
supports = { N1 = "pinned", N2 = "roller" }
cases.g = { kind = "G1" }
combinations.U = { factors = { g = 1 } }
loads = [{ file = "loads.csv" }, { case = "g", members = "M1", q = 4 }]
"""


def test_one_size_changes_in_a_new_model_and_nothing_else_does():
    model = example("beam")
    expected = model.to_dict()
    expected["sections"]["B30x55"]["h"] = 600
    assert model.replace("sections.B30x55.h", 600) == Model(**expected)
    assert model.replace("sections.B30x55.h", "60 cm") == model.replace("sections.B30x55.h", np.int64(600))
    assert model.sections["B30x55"].h == 550


def test_a_mapping_changes_items_of_lists_and_keys_that_were_not_given():
    changes = {"beam.spans[2]": 7, "loads[3].q": 5, "reinforcement[1].from": 4, "analysis.order": 2}
    new = example("beam").replace(changes | {"parameters.gamma_c": 1.4, "reinforcement[2].stirrups": None})
    assert new.beam.spans == (5.6, 7, 5.6)
    assert [each.q for each in new.loads] == [(14,), (9,), (5,)]
    assert (new.reinforcement[0].from_, new.analysis.order, new.parameters) == (4, 2, {"gamma_c": 1.4})
    assert new.reinforcement[1].stirrups is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"section.B30x55.h": 600}, 'Did you mean "sections"'),
        ({"sections.B30x50.h": 600}, 'Did you mean "B30x55"'),
        ({"sections.B30x50": rectangle()}, 'Did you mean "B30x55"'),
        ({"sections.B30x55.covr": 30}, 'Did you mean "cover"'),
        ({"parameters.gama_c": 1.4}, 'Did you mean "gamma_c"'),
        ({"supports.N9": "fixed"}, "N9"),
        ({"sections.B30x55.h": -1}, "sections.B30x55.h: must be"),
        ({"sections.B30x55.h.x": 1}, "has no parts"),
        ({"grid.storeys": [3]}, "is not given"),
        ({"loads[0].q": 1}, "whose first item is `loads[1]`"),
        ({"loads.1.q": 1}, "whose first item is `loads[1]`"),
        ({"loads[4].q": 1}, "is a list of 3"),
        ({"sections.B30x55.h": 600, "sections.B30x55": rectangle()}, "changed twice"),
        ({"": 1}, 'there is no ""'),
    ],
)
def test_a_wrong_key_or_value_is_refused(changes, words):
    with pytest.raises(ModelError) as caught:
        example("beam").replace(changes)
    assert words in str(caught.value)


def test_a_key_without_its_value_is_refused():
    with pytest.raises(TypeError, match="a key and its value"):
        example("beam").replace("title")


def test_names_may_hold_dots():
    model = beam()
    model = model.replace("sections", {**model.sections, **{name: rectangle() for name in ("B", "B.1", "B.h")}})
    new = model.replace({"sections.B.1.h": 610, 'sections."B".h': 620, "sections.B.h.h": 630})
    assert [new.sections[name].h for name in ("B.1", "B", "B.h")] == [610, 620, 630]
    with pytest.raises(ModelError, match="two ways"):
        model.replace("sections.B.h", 600)


def test_a_mesh_and_a_sheet_stay_as_they_were_read(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    for name, text in (("line.msh", MESH), ("loads.csv", "case,members,q\ng,M1,1\ng,M1,2\n"), ("m.toml", LINKED)):
        (tmp_path / "job" / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    model = load("job/m.toml")
    monkeypatch.chdir(tmp_path / "job")
    new = model.replace("sections.s.h", 600).replace("loads[2].q", 5).replace({"mesh.scale": 0.5, "loads[2].q": 7})
    for each, reaction in ((new, (1 + 2 + 7) * 3 / 2), (model, (1 + 2 + 4) * 6 / 2)):
        assert analyse(each).combinations["U"]["reactions"]["N1"]["fz"] == pytest.approx(reaction)
    with pytest.raises(ModelError, match="sheet"):
        model.replace("loads[1].q", 5)


def test_a_doubt_stays_until_its_own_key_is_changed():
    def is_doubted(model):
        return "loads[1].q" in [each.key for each in resolve(model).doubts]

    model = example("beam").replace("loads[1].q", [3.6, "0.6 t/m"])
    assert is_doubted(model)
    assert is_doubted(model.replace("loads[2].q", 10))
    assert not is_doubted(model.replace("loads[1].q", [3.6, 6]))
