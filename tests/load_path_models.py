"""Irregular structures as the tables of a model file, and ways to type the same structure differently."""

from copy import deepcopy
from itertools import pairwise

import numpy as np
from builders import bar

from campata.model import Model
from campata.verify import check

PINS = {"hinges": ["start", "end"]}
TUBE, JOIST = {"profile": "SHS 100x5", "material": "S355"}, {"profile": "IPE 300", "material": "S275"}


def concrete(b, h, top, bottom, stirrups="d8/150", material="C32/40", **more):
    bars = {"top": top, "bottom": bottom} | ({"stirrups": stirrups} if stirrups else {})
    return {"b": b, "h": h, "material": material, "cover": 35, **bars, **more}


def structure(nodes, members, supports, loads, **tables):
    """`members` maps "A B" to the keys of member "AB". The section is "s" and the case is "g" unless told."""
    return {
        "self_weight": False,
        "sections": {"s": JOIST},
        "cases": {"g": {"kind": "G1"}},
        "nodes": nodes,
        "members": {
            ends.replace(" ", ""): bar(*ends.split(), **{"section": "s", **own}) for ends, own in members.items()
        },
        "supports": supports,
        "loads": [{"case": "g", **load} for load in loads],
        **tables,
    }


def along(nodes, **keys):
    """The members through a row of nodes."""
    return {f"{a} {b}": keys for a, b in pairwise(nodes.split() if isinstance(nodes, str) else nodes)}


def bars_stop_at_a_post():
    return structure(
        {"A": [0, 0], "B": [1, 0], "D": [6, 0], "E": [1, 3]},
        along("A B D") | {"B E": {"section": "p", "hinges": ["start"]}},
        {"A": "pinned", "D": "roller", "E": {"fix": ["ux"]}},
        [{"members": ["AB", "BD"], "q": 30}, {"case": "q", "members": ["AB", "BD"], "q": 22}],
        sections={"s": concrete(420, 700, "2d16", "4d16"), "p": concrete(300, 300, "2d14", "2d14")},
        cases={"g": {"kind": "G1"}, "q": {"kind": "Q", "category": "A", "pattern": False}},
        reinforcement=[{"members": "AB", "from": 0.9, "bottom": "8d16"}, {"members": "BD", "bottom": "8d16"}],
    )


def girder_crossed_by_joists():
    ends = {"P": [1.5, -4, 0], "Q": [1.5, 4, 0], "R": [3, -4, 0], "S": [3, 4, 0]}
    return structure(
        {name: [1.5 * k, 0, 0] for k, name in enumerate("ABCD")} | ends,
        along("A B C D") | {each: {"section": "j", "hinges": ["end"]} for each in ("P B", "Q B", "R C", "S C")},
        {"A": {"fix": ["ux", "uy", "uz", "rx"]}, "D": {"fix": ["uy", "uz", "rx"]}} | dict.fromkeys(ends, "pinned"),
        [{"members": ["PB", "QB", "RC", "SC"], "q": 8}],
        sections={"s": concrete(400, 900, "4d16", "4d20", "d10/200"), "j": concrete(200, 400, "2d16", "2d16")},
        self_weight=True,
    )


def loads_near_end_supports():
    return structure(
        {"A": [0, 0], "B": [2.5, 0], "C": [5, 0]},
        along("A B C", role="slab"),
        {"A": "pinned", "B": "roller", "C": "roller"},
        [{"members": "AB", "p": 600, "at": 0.3}, {"members": "BC", "p": 600, "at": 2.2}],
        sections={"s": concrete(1000, 450, "7d20", "7d20", None)},
        ultimate={"loads_near_supports": True},
    )


def monopitch_shed():
    return structure(
        {"A": [0, 0], "B": [0, 5], "C": [10, 5.6], "D": [10, 0]},
        {"A B": {}, "B C": {"section": "r", "restraints": "full"}, "D C": {}},
        {"A": "fixed", "D": "fixed"},
        [{"nodes": "B", "fx": 25}],
        sections={"s": {"profile": "HEA 220", "material": "S275"}, "r": {"profile": "IPE 330", "material": "S275"}},
        cases={"g": {"kind": "Q", "category": "wind"}},
        drift={"limit": 150},
        self_weight=True,
    )


def oblong_column():
    return structure(
        {"A": [0, 0, 0], "H": [0, 0, 3], "X": [4, 0, 3], "Y": [0, 3, 3], "Z": [0, -3, 3]},
        {"A H": {"section": "c"}, "H X": {}, "H Y": {}, "H Z": {}},
        {"A": "fixed", "X": "pinned", "Y": "pinned", "Z": "pinned", "H": {"width": 800}},
        [{"members": ["HY", "HZ"], "q": 95}],
        sections={
            "c": concrete(250, 800, "2d20", "2d20", material="C28/35", sides="2d20"),
            "s": concrete(300, 500, "5d20", "4d18", "d8/200", "C28/35"),
        },
        self_weight=True,
    )


def pitched_truss():
    nodes = {f"N{k}": [1.2 * k, 0.12 * min(k, 10 - k) + 0.25 * (k % 2)] for k in range(11)}
    names = list(nodes)
    return structure(
        nodes,
        along(names, **PINS) | along(names[::2], **PINS) | along(names[1::2], **PINS),
        {"N0": "pinned", "N10": "roller"},
        [{"nodes": names[1::2], "p": 9}],
        sections={"s": TUBE},
    )


def cantilevered_truss():
    return structure(
        {f"{row}{k}": [1.5 * k, z] for row, z in (("B", 0), ("T", 0.5)) for k in range(5)},
        along("B0 B1 B2 B3 B4 T4 T3 T2 T1 T0", **PINS)
        | {f"T{k} B{k + 1}": PINS for k in range(4)}
        | {f"B{k} T{k}": PINS for k in (1, 2, 3)},
        {"B0": "pinned", "T0": "pinned"},
        [{"nodes": "T4", "p": 20}],
        sections={"s": TUBE},
    )


def post_on_timber_beam():
    return structure(
        {"A": [0, 0], "M": [1.5, 0], "B": [3, 0], "T": [1.5, 1.5]},
        along("A M B") | {"M T": {"section": "p", "hinges": ["start"]}},
        {"A": {"fix": ["ux", "uz"], "width": 300}, "B": {"fix": ["uz"], "width": 300}, "T": {"fix": ["ux"]}},
        [{"nodes": "T", "p": 70}],
        sections={"s": {"b": 200, "h": 600, "material": "GL24h"}, "p": {"b": 120, "h": 120, "material": "GL24h"}},
    )


def side_bars_stop():
    return structure(
        {"A": [0, 0], "B": [0, 9]},
        {"A B": {"role": "wall"}},
        {"A": "fixed"},
        [{"nodes": "B", "fx": 64}],
        sections={"s": concrete(250, 2000, "2d16", "2d16", "d10/200", "C28/35", sides="5d10", cover=30)},
        cases={"g": {"kind": "Q", "category": "wind"}},
        reinforcement=[{"members": "AB", "to": 3.0, "sides": "8d16"}],
    )


def steep_rafter():
    return structure(
        {"A": [0, 0], "B": [6.252, 6.474]},
        along("A B"),
        {"A": "pinned", "B": "roller"},
        [{"members": "AB", "q": 3.5}],
        sections={"s": concrete(300, 300, "3d20", "4d20", material="C28/35")},
        self_weight=True,
    )


def struts(degrees=44):
    x, z = 3 * np.cos(np.radians(degrees)), 3 * np.sin(np.radians(degrees))
    return structure(
        {"A": [0, 0], "B": [x, z], "C": [2 * x, 0]},
        {"A B": {}, "C B": {}},
        {"A": "pinned", "C": "pinned"},
        [{"nodes": "B", "p": 720 * z}],
        sections={"s": concrete(400, 400, "4d10", "4d10", "d10/250", "C25/30")},
        self_weight=True,
    )


def transfer_beam():
    post = {"section": "c"}
    return structure(
        {"E": [0, -3], "F": [10, -3], "A": [0, 0], "B": [5, 0], "D": [10, 0], "G": [0, 3], "H": [5, 3]},
        along("E A G", **post)
        | {"F D": post, "A B": {"hinges": ["start"]}, "B D": {"hinges": ["end"]}, "B H": post}
        | {"G H": post | PINS | {"role": "truss"}},
        {"E": "fixed", "F": "fixed"},
        [{"nodes": "H", "p": 55}],
        sections={"s": concrete(400, 500, "4d16", "6d24", "d10/150"), "c": concrete(300, 300, "2d16", "2d16")},
        self_weight=True,
    )


def two_simple_spans():
    return structure(
        {"A": [0, 0], "B": [5, 0], "C": [10, 0]},
        {"A B": {"hinges": ["end"]}, "B C": {"hinges": ["start"]}},
        {"A": "pinned", "B": "roller", "C": "roller"},
        [{"members": ["AB", "BC"], "q": 60}],
        sections={"s": concrete(300, 700, "2d12", "2d16", "d10/100")},
        code="ntc2008",
        reinforcement=[
            {"members": "AB", "to": 4.9, "bottom": "2d16 + 3d20"},
            {"members": "BC", "from": 0.1, "bottom": "2d16 + 3d20"},
        ],
    )


def arch():
    nodes = {f"N{k}": [2.0 * k, 3 * k * (8 - k) / 16] for k in range(9)}
    members = along(list(nodes), restraints="full")
    loaded = [each.replace(" ", "") for each in members][:4]
    return structure(nodes, members, {"N0": "pinned", "N8": "pinned"}, [{"members": loaded, "q": 12}])


def beam_on_a_spring(stiffness=100.0):
    return structure(
        {"A": [0, 0], "B": [4, 0], "C": [8, 0]},
        along("A B C", restraints="full"),
        {"A": "pinned", "B": {"springs": {"uz": stiffness}}, "C": "roller"},
        [{"members": ["AB", "BC"], "q": 10}],
    )


def level(names, *xs, z=0):
    """Nodes in a row."""
    return {name: [x, z] for name, x in zip(names, xs, strict=True)}


def pratt(panels, z=0):
    """The nodes and the members of a truss 1 m deep, with panels of 2 m."""
    bottom, top = ([f"{row}{k}" for k in range(panels + 1)] for row in "BT")
    nodes = {name: [2.0 * k, z + rise] for rise, row in enumerate((bottom, top)) for k, name in enumerate(row)}
    webs = [*zip(bottom, top, strict=True), *zip(top, bottom[1:], strict=False)]
    return nodes, along(bottom, **PINS) | along(top, **PINS) | {f"{a} {b}": PINS for a, b in webs}


def _length(tables, name):
    start, end = (np.array(tables["nodes"][tables["members"][name][key]]) for key in ("from", "to"))
    return float(np.linalg.norm(end - start))


def _one_by_one(tables):
    """A copy in which each load and each set of bars names one member; and those entries."""
    tables = deepcopy(tables)
    tables["members"] = {name: dict(member) for name, member in tables["members"].items()}
    for key in ("loads", "reinforcement"):
        tables[key] = [
            entry | ({"members": name} if name else {})
            for entry in tables.get(key, [])
            for name in np.ravel(entry.get("members", "")).tolist()
        ]
    return tables, [entry for entry in tables["loads"] + tables["reinforcement"] if "members" in entry]


def split(tables, share=0.37):
    """Every member in two. The second part of "AB" is "AB+"."""
    tables, entries = _one_by_one(tables)
    cuts = {name: share * _length(tables, name) for name in tables["members"]}
    for entry in entries:
        key, cut, second = "loads" if "case" in entry else "reinforcement", cuts[entry["members"]], dict(entry)
        second |= {"members": entry["members"] + "+"} | {
            place: max(entry[place] - cut, 0) for place in ("at", "from", "to") if place in entry
        }
        if entry.get("at", entry.get("to", np.inf)) > cut:
            tables[key].append(second)
            entry.pop("to", None)
        if entry.get("at", entry.get("from", 0)) > cut:
            tables[key].remove(entry)
    for name, member in list(tables["members"].items()):
        start, end = (np.array(tables["nodes"][member[key]]) for key in ("from", "to"))
        tables["nodes"][f"{name}m"], hinges = (start + share * (end - start)).tolist(), member.get("hinges", [])
        tables["members"][name] = member | {"to": f"{name}m", "hinges": ["start"] * ("start" in hinges)}
        tables["members"][f"{name}+"] = member | {"from": f"{name}m", "hinges": ["end"] * ("end" in hinges)}
    return tables


def reversed_members(tables):
    """Every other member typed from its other end, and all of them in the opposite order."""
    tables, entries = _one_by_one(tables)
    for name, member in list(tables["members"].items())[::2]:
        hinges = [{"start": "end", "end": "start"}[each] for each in member.get("hinges", [])]
        member |= {"from": member["to"], "to": member["from"], "hinges": hinges}
        for entry in (each for each in entries if each["members"] == name):
            places = {
                new: entry.pop(old) for old, new in (("at", "at"), ("from", "to"), ("to", "from")) if old in entry
            }
            entry |= {key: _length(tables, name) - place for key, place in places.items()}
    return tables | {"members": dict(reversed(tables["members"].items()))}


def mirrored(tables):
    """About the plane X = 0."""
    nodes = {name: [-x, *rest] for name, (x, *rest) in tables["nodes"].items()}
    loads = [load | {key: -load[key] for key in ("fx", "qx") if key in load} for load in tables["loads"]]
    return tables | {"nodes": nodes, "loads": loads}


def nudged(tables, seed=0):
    """Every node moved by up to 1 mm each way."""
    random = np.random.default_rng(seed)
    nodes = {name: (at + random.uniform(-1e-3, 1e-3, len(at))).tolist() for name, at in tables["nodes"].items()}
    return tables | {"nodes": nodes}


def with_role(tables, role):
    """Slabs and walls keep theirs, which say what the section stands for."""
    members = {
        name: member if member.get("role") in ("slab", "wall") else member | {"role": role}
        for name, member in tables["members"].items()
    }
    return tables | {"members": members}


def with_idle_members(tables, offset=(0.0, -0.3)):
    """A short and weightless stub, "idle…", on every member's middle."""
    tables = split(tables, 0.45)
    tables["materials"] = {"air": {"type": "elastic", "e": 30_000, "weight": 0}}
    tables["sections"]["idle"] = {"shape": "general", "material": "air", "area": 1e4, "iy": 1e7, "iz": 1e7, "j": 1e7}
    for name in [each for each in tables["members"] if each.endswith("+")]:
        node = tables["members"][name]["from"]
        x, *y, z = tables["nodes"][node]
        tables["nodes"][f"{node}i"] = [x + offset[0], *y, z + offset[1]]
        tables["members"][f"idle{name}"] = bar(node, f"{node}i", section="idle")
    return tables


def rows(tables, name):
    return [each for each in check(Model(**tables)).checks if each.check == name]


def worst(tables, name):
    return max(rows(tables, name), key=lambda each: each.utilisation or 0)
