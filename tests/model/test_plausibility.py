"""A slip of unit, or a thing entered twice, opens but does not pass until the model confirms it."""

import json
import pickle
from pathlib import Path
from typing import Annotated, Literal, get_args, get_origin

import meshio
import pytest
from builders import bar, beam, column, elastic, example, rectangle, row

from campata import examples
from campata.analysis import EquilibriumError
from campata.examples import bundled
from campata.model import Model, ModelError, load
from campata.model.file.entry import Entry
from campata.model.file.tables import Tables
from campata.model.ranges import RANGES, range_of
from campata.model.resolve import resolve
from campata.verify import check, design
from campata.viz import report


def doubted(model):
    return [doubt.key for doubt in resolve(model).doubts]


def leaves(annotation):
    if get_origin(annotation) is Literal or not get_args(annotation):
        return [annotation]
    inner = get_args(annotation)[: 1 if get_origin(annotation) is Annotated else None]
    return [leaf for each in inner for leaf in leaves(each)]


def numeric_keys(entry):
    for name, field in entry.model_fields.items():
        for leaf in leaves(field.annotation):
            if leaf in (float, int):
                yield entry, name.rstrip("_")
            elif isinstance(leaf, type) and issubclass(leaf, Entry):
                yield from numeric_keys(leaf)


def test_every_numeric_key_has_a_range():
    keys = set(numeric_keys(Tables))
    assert len(keys) > 120
    assert [(entry.__name__, key) for entry, key in keys if range_of(entry, key) is None] == []


def test_every_range_has_a_key():
    classes = {each.__name__: each for entry, _ in numeric_keys(Tables) for each in entry.__mro__}
    for name, table in RANGES.items():
        assert set(" ".join(table).split()) <= {key.rstrip("_") for key in classes[name].model_fields}


def of_material(section=None, **material):
    return {"materials": {"m": material}, "section": (section or rectangle()) | {"material": "m"}}


def loaded(**keys):
    return {"loads": [{"case": "g", **keys}]}


TONNES = of_material(rectangle(top="4ø20"), **{"class": "C25/30", "weight": 2.5})
TWICE = {"depth": 450, "count": 2, "diameter": 20}


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        (TONNES, "materials.m.weight"),
        (of_material(fck=25, weight=2500), "materials.m.weight"),
        (of_material(fck=25, density=1600, weight=1.7), "materials.m.weight"),
        (of_material({"profile": "IPE 300"}, type="steel", fyk=275, weight=7.85), "materials.m.weight"),
        (of_material({"b": 200, "h": 400}, type="timber", weight=0.42, **{"class": "GL24h"}), "materials.m.weight"),
        (of_material(fck=25, thermal_expansion=1e-7), "materials.m.thermal_expansion"),
        (of_material(fck=25, ecm=3100), "materials.m.ecm"),
        ({"section": {"material": "C25/30", "b": 40, "h": 60}}, "sections.s.h"),
        ({"section": rectangle(3000, 5000)}, "sections.s.b"),
        ({"section": {"material": "GL24h", "b": 20, "h": 40}}, "sections.s.h"),
        ({"section": rectangle(cover=5)}, "sections.s.cover"),
        ({"section": rectangle(stirrups="ø8/1500")}, "sections.s.stirrups"),
        ({"section": rectangle(layers=[{"depth": 450, "area": 12.5}])}, "sections.s.layers[1].area"),
        ({"section": rectangle(layers=[TWICE, TWICE])}, "sections.s.layers[2]"),
        ({"spans": [5, 120]}, "beam.spans"),
        ({"spans": [0.005, 0.006]}, "beam.spans"),
        ({"supports": ["pinned", {"fix": "uz", "width": 30}, "roller"]}, "beam.supports[2].width"),
        (loaded(members="S1", q=[0, 14_000]), "loads[1].q"),
        (loaded(members="S1", p=15_000, at=2), "loads[1].p"),
        (loaded(nodes="N2", my=-3e7), "loads[1].my"),
        (loaded(nodes="N2", settlement=0.01), "loads[1].settlement"),
        (loaded(members="S1", temperature=293), "loads[1].temperature"),
        ({"combinations": {"U": {"factors": {"g": 150}}}}, "combinations.U.factors.g"),
        ({"deflection": {"spans": [{"members": "S1", "precamber": 0.02}]}}, "deflection.spans[1].precamber"),
    ],
)
def test_a_slip_is_named_until_it_is_confirmed(tables, key):
    assert doubted(beam(**tables)) == [key]
    assert doubted(beam(**tables, confirm=[key])) == []


def test_a_weight_in_tonnes_does_not_pass_until_it_is_confirmed(tmp_path):
    verdict = check(beam(q=5, **TONNES))
    gap = row(verdict, "plausibility")
    assert (verdict.status, gap.status, gap.values["keys"]) == ("incomplete", "not_checked", ["materials.m.weight"])
    assert 'confirm = [\\"materials.m.weight\\"]' in json.dumps(pickle.loads(pickle.dumps(verdict)).to_dict())
    report(verdict, tmp_path / "it.html", lang="it")
    assert "non conferma che materials.m.weight vale 2,5 kN/m³" in (tmp_path / "it.html").read_text(encoding="utf-8")

    confirmed = check(beam(q=5, **TONNES, confirm="materials.m.weight"))
    assert confirmed.status == "pass"
    assert any("confirms that materials.m.weight gives 2.5" in each for each in confirmed.assumptions)


def test_design_does_not_call_a_doubtful_model_passing():
    tables = of_material({"b": 300, "h": 500, "cover": 35}, fck=25, weight=2.5)
    assert design(beam([5], **tables)).status == "incomplete"


def test_no_equilibrium_names_the_slip():
    with pytest.raises(EquilibriumError, match=r"loads\[1\]\.p gives 800000 kN"):
        check(column(4, 800_000))


def test_a_star_confirms_many_keys_and_an_idle_confirmation_is_said():
    loads = [{"case": "g", "members": name, "q": 2000} for name in ("S1", "S2")]
    frame = resolve(beam(loads=loads, **TONNES, confirm=["loads[*].q", "materials.m"]))
    assert [doubt.key for doubt in frame.doubts] == ["materials.m.weight"]
    assert "`confirm` names what is not in doubt: materials.m." in frame.warnings


def cantilever(nodes=None, **members):
    ends = {"M1": ("A", "H"), "M2": ("H", "B"), **members}
    return Model(
        self_weight=False,
        sections={"s": {"profile": "IPE 200", "material": "S275"}},
        nodes={"A": [0, 0], "H": [2, 0], "B": [4, 0], **(nodes or {})},
        members={name: bar(*own, section="s", restraints="full") for name, own in ends.items()},
        supports={"A": "fixed"},
        cases={"g": {"kind": "G1"}},
        loads=[{"case": "g", "nodes": "B", "p": 15}],
        deflection={"limit": 50},
    )


def test_a_member_typed_twice_does_not_pass():
    verdict = check(cantilever(M3=("H", "A")))
    assert verdict.status == "incomplete"
    assert 'members.M3 repeats member "M1"' in row(verdict, "plausibility").reason
    assert not any("no joint" in each for each in verdict.warnings)


@pytest.mark.parametrize(
    ("nodes", "ends", "keys"),
    [
        ({}, "AB", ["members.M3"]),
        ({"C": [3, 0.001], "D": [5, 0]}, "CD", ["members.M3"]),
        ({"C": [0.001, 0], "D": [2, 0.001]}, "DC", ["members.M3", "nodes.C", "nodes.D"]),
        ({"C": [4, 0], "D": [6, 0]}, "CD", ["nodes.C"]),
        ({"C": [4.001, 0]}, "BC", []),
        ({"C": [4, 0.02]}, "AC", ["members.M3"]),
        ({"C": [1, 0.007], "D": [3, 0.007]}, "CD", ["members.M3"]),
        ({"C": [0, 0.3], "D": [4, 0.3]}, "CD", []),
        ({"C": [4, 0.05]}, "AC", []),
        ({"C": [3.98, 0], "D": [5, 1]}, "CD", []),
        ({"C": [1, -1], "D": [1, 1]}, "CD", []),
        ({"C": [4, 80]}, "BC", ["members.M3"]),
    ],
)
def test_overlaps_and_nodes_at_one_place(nodes, ends, keys):
    assert doubted(cantilever(nodes, M3=ends)) == keys


@pytest.mark.parametrize(
    ("first", "second", "is_repeat"),
    [
        ({"members": "beams", "q": 5}, {"members": ["S2", "S1"], "qz": "-500 daN/m"}, True),
        ({"members": "beams", "q": 5}, {"members": "S2", "q": 5}, True),
        ({"nodes": "N2", "p": 5}, {"nodes": "N2", "p": 5}, True),
        ({"members": "beams", "q": 5}, {"members": "beams", "q": 5, "case": "q"}, False),
        ({"members": "beams", "q": 5}, {"members": "beams", "q": 6}, False),
        ({"members": "beams", "q": 0}, {"members": "beams", "q": 0}, False),
        ({"nodes": ["N1", "N2"], "p": 5}, {"nodes": ["N2", "N3"], "p": 5}, False),
    ],
)
def test_repeated_loads(first, second, is_repeat):
    frame = resolve(beam(loads=[{"case": "g", **first}, {"case": "g", **second}]))
    assert ('loads[2] repeats loads[1] in case "g". Both act.' in frame.warnings) == is_repeat
    assert not frame.doubts


@pytest.mark.parametrize(
    ("span", "pressure", "keys"), [(180, 2, ["panels.P"]), ("y", 2, []), ("y", 200, ["loads[1].pressure"])]
)
def test_panels(span, pressure, keys):
    model = Model(
        sections={"s": rectangle()},
        grid={"bays_x": 5, "bays_y": 4, "storeys": 3, "column": "s", "beam": "s", "span": "x"},
        panels={"P": {"corners": ["N2_2_1", "N2_1_1", "N1_1_1", "N1_2_1"], "span": span}},
        cases={"g": {"kind": "G2"}},
        loads=[{"case": "g", "panels": "panels", "pressure": pressure}],
    )
    assert doubted(model) == keys


def test_a_row_of_a_sheet_is_named(tmp_path):
    (tmp_path / "loads.csv").write_text("case;members;q\ng;S1;14\ng;S2;1400\n", encoding="utf-8")
    (doubt,) = resolve(beam(loads=str(tmp_path / "loads.csv"))).doubts
    assert doubt.text.startswith("loads[2].q (loads.csv, row 3) gives 1400 kN/m")


@pytest.mark.parametrize(("scale", "keys"), [(1, []), (0.001, ["mesh.scale"]), (30, ["mesh.scale"])])
def test_the_scale_of_a_mesh(tmp_path, scale, keys):
    meshio.write(tmp_path / "m.vtu", meshio.Mesh([[0.0, 0, 0], [5, 0, 0]], [("line", [[0, 1]])]))
    mesh = {"file": str(tmp_path / "m.vtu"), "section": "s", "scale": scale}
    assert doubted(Model(sections={"s": rectangle()}, mesh=mesh)) == keys


def test_sound_models_need_no_confirmation():
    pier = column(8, 40_000, section=rectangle(1500, 1500, top="10ø26", bottom="10ø26"))
    inches = elastic([{"members": "S1", "q": 2000}], e=29, beam={"spans": [336]})
    published = map(load, Path(examples.__file__).with_name("validation").glob("*.toml"))
    assert not any(map(doubted, [pier, inches, *map(example, bundled()), *published]))


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        *((of_material(fck=value), "fck") for value in (2.5, 250, 25e6)),
        *((of_material(rck=value), "rck") for value in (3, 30e3)),
        (of_material(fck=25, density=1.6), "density"),
        (of_material(fck=25, alpha_cc=85), "alpha_cc"),
        ({"section": rectangle(layers=[TWICE | {"depth": 0.45}])}, "layers"),
        ({"section": rectangle(inclined="ø10/200", inclined_angle=0.785)}, "inclined_angle"),
        (loaded(members="S1", p=5, at=2000), "at"),
        ({"reinforcement": [{"members": "S1", "from": 380, "top": "2ø12"}]}, "from"),
        ({"service": {"humidity": 0.55}}, "humidity"),
        ({"ultimate": {"redistribution": 85}}, "redistribution"),
        ({"parameters": {"gamma_c": 150}}, "gamma_c"),
    ],
)
def test_a_slip_in_a_bounded_key_is_refused(tables, key):
    with pytest.raises(ModelError) as error:
        beam(**tables)
    assert key in error.value.problems[0].key


@pytest.mark.parametrize(
    ("section", "q", "keys"),
    [
        (rectangle(), 0.034, ["loads[1].q"]),
        (rectangle(), 0.1, []),
        (rectangle(), [0.001, 5], []),
        ({"profile": "IPE 300", "material": "S275"}, -0.02, ["loads[1].q"]),
        ({"b": 40, "h": 40, "material": "C24"}, 0.01, []),
        ({"b": 20, "h": 40, "material": "C24"}, 2, ["sections.s.h"]),
    ],
)
def test_slight_loads_and_battens(section, q, keys):
    tables = {"beam": {"spans": [2], "section": "s"}, "cases": {"g": {"kind": "G1"}}}
    assert doubted(Model(sections={"s": section}, loads=[{"case": "g", "members": "S1", "q": q}], **tables)) == keys


@pytest.mark.parametrize(("key", "slip", "meant"), [("crack_k3", 0.34, 3.4), ("bow", 3e-5, 0.003), ("sway", 5e-4, 0)])
def test_a_slip_in_a_parameter_is_doubted(key, slip, meant):
    assert doubted(beam([6], parameters={key: slip})) == [f"parameters.{key}"]
    assert doubted(beam([6], parameters={key: meant})) == []


@pytest.mark.parametrize(("stirrups", "keys"), [("26ø6/200", ["sections.s.stirrups"]), ("4ø8/200", [])])
def test_a_count_of_stirrups_is_not_believed_as_their_legs(stirrups, keys):
    assert doubted(beam(section=rectangle(stirrups=stirrups))) == keys


@pytest.mark.parametrize(("depths", "keys"), [([60], ["reinforcement[1].layers"]), ([60, 440], [])])
def test_layers_that_leave_a_face_bare_are_doubted(depths, keys):
    layers = [{"depth": depth, "count": 3, "diameter": 16} for depth in depths]
    assert doubted(beam(reinforcement=[{"members": "S1", "from": 1, "to": 4, "layers": layers}])) == keys
