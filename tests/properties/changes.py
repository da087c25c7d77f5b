"""Other ways to type the same structure. Each changes the tables in place, and they apply in the order of `CHANGES`."""

import math
from copy import deepcopy
from itertools import product

from structures import length_of

from campata.model import Model
from campata.model.resolve import resolve

IDLE, PIECE, NEIGHBOUR = "idle", "_rest", "neighbour"
_OTHER_END = {"start": "end", "end": "start"}


def _is_space(tables):
    return len(next(iter(tables["nodes"].values()))) == 3


def _on(tables, key, member):
    return [entry for entry in tables.get(key, ()) if entry.get("members") == member]


def turn(tables, pick):
    """About the vertical, in space. A plane model is moved along instead."""
    if not _is_space(tables):
        tables["nodes"] = {name: [x + 12.5, z - 3] for name, (x, z) in tables["nodes"].items()}
        return
    angle = pick([35, 90, 200])
    spin = complex(math.cos(math.radians(angle)), math.sin(math.radians(angle)))
    for member in tables["members"].values():
        if tables["nodes"][member["from"]][:2] == tables["nodes"][member["to"]][:2]:
            member["rotation"] = member.get("rotation", 0) + angle
    for place in tables["nodes"].values():
        place[:2] = (moved := complex(*place[:2]) * spin).real, moved.imag
    for load in tables["loads"]:
        if force := complex(load.get("fx", 0), load.get("fy", 0)) * spin:
            load |= {"fx": force.real, "fy": force.imag}


def mirror(tables, pick):
    for place in tables["nodes"].values():
        place[0] = -place[0]
    for entries, key in ((tables["loads"], "fx"), (tables["members"].values(), "rotation")):
        for entry in entries:
            entry |= {key: -entry[key]} if key in entry else {}


def nudge(tables, pick):
    """One node moves by 1 mm; in plan only, if it is on a floor or on the soil."""
    name = pick(list(tables["nodes"]))
    is_level = "diaphragms" in tables or any("soil" in member for member in tables["members"].values())
    tables["nodes"][name][pick(range(len(tables["nodes"][name]) - is_level))] += pick([0.001, -0.001])


def reverse(tables, pick):
    """Members run the other way, and are listed in the other order."""
    for name, member in tables["members"].items():
        if pick([True, False]):
            length = length_of(tables, name)
            member |= {"from": member["to"], "to": member["from"]}
            member |= {"hinges": [_OTHER_END[end] for end in member["hinges"]]} if "hinges" in member else {}
            member |= {"rotation": -member["rotation"]} if "rotation" in member else {}
            for load in _on(tables, "loads", name):
                load |= {"at": length - load["at"]} if "at" in load else {}
            for bars in _on(tables, "reinforcement", name):
                bars |= {"from": length - bars["to"], "to": length - bars["from"]}
    for key in ("nodes", "members"):
        tables[key] = dict(reversed(tables[key].items()))


def relabel(tables, pick):
    """Another `role`. Slabs and walls are left out, since those roles do choose other rules."""
    member = tables["members"][pick([name for name, each in tables["members"].items() if "soil" not in each])]
    member["role"] = pick(["column", "beam", "truss"])


def retype(tables, pick):
    """Concrete as a polygon, and steel or timber upside down."""
    name = pick(
        sorted({*tables["sections"]} - {each["section"] for each in tables["members"].values() if "soil" in each})
    )
    section, rotation = tables["sections"][name], 0
    if "cover" not in section:
        rotation = 180
    else:
        b, h = section.pop("b"), section.pop("h")
        half = [(b / 2, 0), (b / 2, h)]
        if "bf" in section:
            bf, hf = section.pop("bf"), section.pop("hf")
            half[1:] = (b / 2, h - hf), (bf / 2, h - hf), (bf / 2, h)
        section |= {"shape": "polygon", "points": [[y, z] for y, z in half] + [[-y, z] for y, z in half[::-1]]}
    for member in tables["members"].values():
        if rotation and member["section"] == name:
            member["rotation"] = (member.get("rotation", 0) + rotation) % 360


def type_weight(tables, pick):
    """The members' own weight as loads, rounded as an engineer would give them."""
    if tables["self_weight"]:
        frame = resolve(Model(**tables))
        tables["self_weight"], tables["cases"]["weight"] = False, {"kind": "G1"}
        for member in frame.members:
            q = member.section.material.weight * member.section.area / 1e6
            tables["loads"].append({"case": "weight", "members": member.name, "q": round(q, 3)})


def split(tables, pick):
    name, share = pick(list(tables["members"])), pick([0.37, 0.52, 0.08, 0.81])
    first, length, rest = tables["members"][name], length_of(tables, name), name + PIECE
    cut, ends = share * length, [first["from"], first["to"]]
    tables["nodes"]["cut"] = [a + share * (b - a) for a, b in zip(*map(tables["nodes"].get, ends), strict=True)]
    second = tables["members"][rest] = first | {"from": "cut"}
    first["to"] = "cut"
    for piece, end, place in ((first, "start", 0.0), (second, "end", length_of(tables, rest))):
        piece["hinges"] = [end] * (end in piece.get("hinges", ()))
        if isinstance(piece.get("restraints"), int):
            piece["restraints"] = [place]
    for floor in tables.get("diaphragms", {}).values():
        floor["nodes"] += ["cut"] * (set(ends) <= set(floor["nodes"]))
    for load in _on(tables, "loads", name):
        if "at" not in load:
            tables["loads"].append(load | {"members": rest})
        elif load["at"] > cut:
            load |= {"members": rest, "at": load["at"] - cut}
    for bars in _on(tables, "reinforcement", name):
        tables["reinforcement"].remove(bars)
        before = bars | {"to": min(bars["to"], length_of(tables, name))}
        after = bars | {"members": rest, "from": max(bars["from"] - cut, 0), "to": bars["to"] - cut}
        tables["reinforcement"] += [each for each in (before, after) if each["to"] > each["from"]]


def add_idle(tables, pick):
    """A stub that hangs from a node, stands on it or sticks out from it, if it would weigh nothing."""
    if tables["self_weight"]:
        return
    root = pick(list(reversed(tables["nodes"])))
    reach, rise = pick([(0.013, -1.1), (0.013, 0.9), (0.8, 0.6)])
    x, *between, z = tables["nodes"][root]
    tables["nodes"][IDLE] = [x + reach, *between, z + rise]
    tables["members"][IDLE] = {"from": root, "to": IDLE, "section": "post"}
    # Beside a post it lies within that, and would be doubted as a member entered twice.
    tables["confirm"] = [f"members.{name}" for name in tables["members"]]


def add_neighbour(tables, pick):
    """A stocky frame of two storeys and three columns, far off and askew, that nothing joins to the structure."""
    is_space, step = _is_space(tables), pick([2.2, 3.1])
    tables["sections"][NEIGHBOUR] = {"profile": "SHS 300x10", "material": "S275"}
    for line, level in product(range(3), range(3)):
        name = f"{NEIGHBOUR}{line}{level}"
        tables["nodes"][name] = [60 + 4 * line, *[50 + 2.5 * line] * is_space, step * level - 0.7]
        if not level:
            tables["supports"][name] = "fixed"
            continue
        tables["loads"].append({"case": next(iter(tables["cases"])), "nodes": name, "p": 5})
        for kind, start in [("c", f"{line}{level - 1}"), ("b", f"{line - 1}{level}")][: 1 + bool(line)]:
            entry = {"from": NEIGHBOUR + start, "to": name, "section": NEIGHBOUR, "restraints": "full"}
            tables["members"][name + kind] = entry


CHANGES = (turn, mirror, nudge, reverse, relabel, retype, split, add_idle, type_weight, add_neighbour)


def changed(tables, changes, pick):
    tables = deepcopy(tables)
    for change in changes:
        change(tables, pick)
    return tables
