"""Geometry from a line mesh."""

import json
import struct

import pytest
from builders import general, rectangle

from campata.analysis import analyse
from campata.model import Model, ModelError, load
from campata.model.resolve import resolve

# A beam of 6 m in two lines, in mm and in the XY plane, as Gmsh 2 writes it.
GMSH = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
4
0 1 "A"
0 2 "B"
1 1 "left"
1 2 "whole"
$EndPhysicalNames
$Nodes
3
1 0 0 0
2 3000 0 0
3 6000 0 0
$EndNodes
$Elements
5
1 15 2 1 1 1
2 15 2 2 2 3
3 1 2 1 1 1 2
4 1 2 2 1 1 2
5 1 2 2 2 2 3
$EndElements
"""


def model(folder, text=GMSH, **mesh):
    (folder / "beam.msh").write_bytes(text if isinstance(text, bytes) else text.encode("ascii"))
    tables = {
        "materials": {"m": {"type": "elastic", "e": 30_000, "weight": 0}},
        "sections": {"s": general(1e5, 1e9)},
        "mesh": {"file": "beam.msh", "sections": {"whole": "s"}, "scale": 0.001, **mesh},
        "supports": {"A": "pinned", "B": "roller"},
        "cases": {"g": {"kind": "G1"}},
        "loads": [{"case": "g", "members": "left", "q": 8}],
        "combinations": {"U": {"factors": {"g": 1}}},
    }
    (folder / "m.json").write_text(json.dumps(tables), encoding="utf-8")
    return load(folder / "m.json")


def test_physical_names_become_groups_and_nodes(tmp_path):
    result = analyse(model(tmp_path)).combinations["U"]
    assert list(result["members"]) == ["M1", "M2"]
    assert [result["reactions"][node]["fz"] for node in "AB"] == pytest.approx([18, 6])


def gmsh_4(is_binary):
    """The same beam in format 4.1, where both groups list the first curve reversed."""

    def section(name, *rows):
        packed = b"".join(struct.pack(f"<{kinds}", *values) for kinds, *values in rows)
        written = "\n".join(" ".join(map(str, values)) for _, *values in rows).encode()
        return b"$%s\n%s\n$End%s\n" % (name, packed if is_binary else written, name)

    head = b"4.1 1 8\n" + struct.pack("<i", 1) if is_binary else b"4.1 0 8"
    return b"".join(
        [
            b"$MeshFormat\n%s\n$EndMeshFormat\n" % head,
            GMSH[GMSH.index("$PhysicalNames") : GMSH.index("$Nodes")].encode(),
            section(
                b"Entities",
                ("4Q", 2, 2, 0, 0),
                ("i3dQi", 1, 0, 0, 0, 1, 1),
                ("i3dQi", 2, 6000, 0, 0, 1, 2),
                ("i6dQ2iQ", 1, 0, 0, 0, 3000, 0, 0, 2, -2, -1, 0),
                ("i6dQiQ", 2, 3000, 0, 0, 6000, 0, 0, 1, 2, 0),
            ),
            section(
                b"Nodes",
                ("4Q", 1, 3, 1, 3),
                ("3iQ", 1, 1, 0, 3),
                ("3Q", 1, 2, 3),
                ("9d", 0, 0, 0, 3000, 0, 0, 6000, 0, 0),
            ),
            section(
                b"Elements",
                ("4Q", 4, 4, 1, 4),
                ("3iQ2Q", 0, 1, 15, 1, 1, 1),
                ("3iQ2Q", 0, 2, 15, 1, 2, 3),
                ("3iQ3Q", 1, 1, 1, 1, 3, 1, 2),
                ("3iQ3Q", 1, 2, 1, 1, 4, 2, 3),
            ),
        ]
    )


@pytest.mark.parametrize("is_binary", [False, True])
def test_a_reversed_curve_stays_in_its_groups(tmp_path, is_binary):
    reactions = analyse(model(tmp_path, gmsh_4(is_binary))).combinations["U"]["reactions"]
    assert [reactions[node]["fz"] for node in "AB"] == pytest.approx([18, 6])


def test_round_off_out_of_the_plane_leaves_a_frame_upright(tmp_path):
    pitched = model(tmp_path, GMSH.replace("2 3000 0 0", "2 3000 4000 0.00001"))
    reactions = analyse(pitched).combinations["U"]["reactions"]
    assert [reactions[node]["fz"] for node in "AB"] == pytest.approx([30, 10])


@pytest.mark.parametrize(
    ("text", "mesh", "words"),
    [
        ("nonsense", {}, "cannot be read"),
        (GMSH, {"file": "other.msh"}, "there is no file"),
        (GMSH, {"sections": {"hole": "s"}}, 'Did you mean "whole"'),
        (GMSH, {"sections": {"left": "s"}}, "line 2"),
        (GMSH.replace("5 1 2 2 2 2 3", "5 2 2 2 2 1 2 3"), {}, "triangle"),
        (GMSH.replace("3 6000", "3 3000"), {}, "two points at one place"),
    ],
)
def test_a_mesh_that_cannot_be_used(tmp_path, text, mesh, words):
    with pytest.raises(ModelError, match=words):
        model(tmp_path, text, **mesh)


@pytest.mark.parametrize(("scale", "keys"), [(0.001, []), (0.0001, ["mesh.scale"])])
def test_a_scale_that_makes_the_sections_too_deep_is_doubted(tmp_path, scale, keys):
    (tmp_path / "beam.msh").write_text(GMSH, encoding="ascii")
    mesh = {"file": str(tmp_path / "beam.msh"), "section": "s", "scale": scale}
    meshed = Model(sections={"s": rectangle()}, mesh=mesh, supports={"A": "pinned", "B": "roller"})
    assert [each.key for each in resolve(meshed).doubts] == keys
