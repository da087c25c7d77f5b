"""Irregular structures of every material, as the tables of a model file.

Each family is a function of `pick`, which chooses one of some options. Hypothesis shrinks towards the first.
"""

import math
from copy import deepcopy
from itertools import pairwise

from hypothesis import strategies as st

_BARS = {"material": "C30/37", "cover": 35, "stirrups": "ø8/150"}
SECTIONS = {
    "steel": {
        "beam": [{"profile": name, "material": "S275"} for name in ("IPE 300", "IPE 200", "HEB 160")],
        "post": [{"profile": name, "material": "S275"} for name in ("HEB 160", "CHS 139.7x5", "IPE 200")],
    },
    "timber": {
        "beam": [{"b": b, "h": h, "material": "GL24h"} for b, h in ((120, 400), (200, 320), (80, 280))],
        "post": [{"b": b, "h": h, "material": "GL24h"} for b, h in ((160, 200), (120, 120), (140, 280))],
    },
    "concrete": {
        "beam": [
            {"b": 300, "h": 500, "top": "3ø16", "bottom": "4ø18", **_BARS},
            {"b": 400, "h": 300, "top": "4ø18", "bottom": "4ø18", **_BARS},
            {"shape": "tee", "b": 300, "h": 500, "bf": 600, "hf": 140, "top": "4ø16", "bottom": "3ø20", **_BARS},
        ],
        "post": [{"b": b, "h": h, "top": "3ø18", "bottom": "3ø18", **_BARS} for b, h in ((300, 300), (400, 280))],
    },
}
_LINE_LOAD = {"steel": 4.0, "timber": 1.5, "concrete": 10.0}
_ALONG = (0.4, 0.15, 0.5, 0.7, 0.9)


class Sketch:
    """A model in the making. `joints` are the nodes where beams meet columns, which a plane model takes as held."""

    def __init__(self, pick, material):
        self.pick, self.material, self.joints, self.q = pick, material, [], _LINE_LOAD[material]
        posts = pick([material] * 5 + list(SECTIONS))
        self.is_mixed = posts != material
        self.restraints = None if material == "concrete" else pick([None, "full"])
        self.tables = {
            "code": pick(["ntc2018", "ec2", "ntc2008"]),
            "self_weight": pick([False, False, True]),
            "sections": {"beam": dict(pick(SECTIONS[material]["beam"])), "post": dict(pick(SECTIONS[posts]["post"]))},
            "nodes": {},
            "members": {},
            "supports": {},
            "cases": {
                "g": {"kind": "G1"},
                "finishes": {"kind": "G2"},
                "q": {"kind": "Q", "category": pick(["B", "snow"])},
                "wind": {"kind": "Q", "category": "wind", "reversible": True},
            },
            "loads": [],
        }

    def node(self, name, *place, support=None):
        self.tables["nodes"][name] = [round(float(each), 4) for each in place]
        if support:
            self.tables["supports"][name] = support
        return name

    def member(self, start, end, section, **more):
        more = {"restraints": self.restraints if section == "beam" else None} | more
        entry = {"from": start, "to": end, "section": section} | {key: value for key, value in more.items() if value}
        self.tables["members"][start + end] = entry
        return start + end

    def load(self, case, **entry):
        self.tables["loads"].append({"case": case, **entry})

    def beam(self, start, end, **more):
        """A loaded member. In concrete it may have bars that stop."""
        name = self.member(start, end, "beam", **more)
        length = length_of(self.tables, name)
        self.load(self.pick(["g", "finishes"]), members=name, q=self.q)
        self.load("q", members=name, q=0.6 * self.q)
        if self.pick([False, True, False]):
            self.load("g", members=name, p=2 * self.q, at=round(self.pick(_ALONG) * length, 2))
        if self.material == "concrete" and length > 3.5 and self.pick([False, True]):
            stretch = {"members": name, "from": self.pick([0.6, 1.1]), "to": round(length - 0.8, 2), "bottom": "4ø22"}
            self.tables.setdefault("reinforcement", []).append(stretch)
        return name

    def weigh(self, node, times):
        self.load("g", nodes=node, p=times * self.q)
        self.load("q", nodes=node, p=0.5 * times * self.q)

    def blow(self, node, key="fx"):
        if share := self.pick([0.5, 0, 1.5]):
            self.load("wind", nodes=node, **{key: share * self.q})

    def scaled(self, factor):
        """The same structure under more load, or less."""
        other = Sketch.__new__(Sketch)
        vars(other).update(vars(self), tables=deepcopy(self.tables))
        for load in other.tables["loads"]:
            load |= {key: round(factor * load[key], 6) for key in ("q", "p", "fx", "fy") if key in load}
        return other


def length_of(tables, member):
    return math.dist(*(tables["nodes"][tables["members"][member][end]] for end in ("from", "to")))


def kinked_beam(s):
    """Continuous, sloping or pitched, on rigid or soft supports, with or without an overhang."""
    slope, pitch = s.pick([0, 0.1, 0.6, 1.05]), s.pick([0.5, 0, 0.03])
    first, second, overhang = s.pick([6, 4.5, 7.5]), s.pick([4, 0, 5.5]), s.pick([0, 1.6])
    across = 1 / math.hypot(1, slope)

    def place(name, along, rise=0.0, **more):
        return s.node(name, along * across, along * across * slope + rise, **more)

    middle = s.pick(["roller", {"springs": {"uz": 4000}}, "pinned"])
    line = [place("A", 0, support="pinned"), place("B", s.pick([0.5, 0.35]) * first, pitch)]
    line += [place("C", first, support=middle)]
    line += [place("D", first + second, support="roller")] if second else []
    line += [place("E", first + second + overhang)] if overhang else []
    for start, end in pairwise(line):
        s.beam(start, end, hinges=["start"] * (start + end == "CD" and s.pick([False, True])))


def column(s):
    """Free-standing or propped, with a kink or a spring part of the way up."""
    height, head = s.pick([5, 3.5, 7]), s.pick([{"fix": ["ux"]}, None, {"springs": {"ux": 150}}])
    base = s.pick(["pinned", "fixed"] if head else ["fixed", {"fix": ["ux", "uz"], "springs": {"ry": 20_000}}])
    lean = s.pick([0, 0.02, 0.15])
    s.node("A", 0, 0, support=base)
    s.node("B", 0.45 * height * lean + s.pick([0.02, 0, 0.15]), 0.45 * height)
    s.node("C", height * lean, height, support=head)
    s.member("A", "B", "post")
    s.member("B", "C", "post")
    s.weigh("C", 20)
    s.blow("B")


def portal(s):
    """Flat, monopitch or pitched, with plumb or raking legs."""
    span, height, step, rise = s.pick([7, 5, 9]), s.pick([4, 3, 5.5]), s.pick([0.6, 0, 2]), s.pick([1, 0, 3])
    base = s.pick(["pinned", "fixed", {"fix": ["ux", "uz"], "springs": {"ry": 5000}}])
    s.node("A", s.pick([0, -0.1, -1.2]), 0, support=base)
    s.node("B", 0, height)
    s.node("C", span / 2, height + step / 2 + rise)
    s.node("D", span, height + step)
    s.node("E", span, s.pick([0, 0.8]), support=base)
    s.member("A", "B", "post")
    s.member("E", "D", "post", hinges=s.pick([None, ["end"]]))
    s.beam("B", "C")
    s.beam("C", "D")
    s.joints += "BD"
    s.blow("B")
    if s.pick([False, True]):
        s.weigh("D", 12)


def transfer(s):
    """A column of the upper storey stands on a beam."""
    span, low, high = s.pick([7, 5.5, 9]), s.pick([3.5, 4.5]), s.pick([3, 2.4])
    at, hinges = s.pick(_ALONG[:4]) * span, s.pick([None, ["start", "end"]])
    for name, x, z in (("B", 0, low), ("C", at, low), ("D", span, low), ("F", at, low + high), ("G", span, low + high)):
        s.node(name, x, z)
    s.joints += "BDG"
    s.member(s.node("A", 0, 0, support="fixed"), "B", "post")
    s.member(s.node("E", span, 0, support=s.pick(["fixed", "pinned"])), "D", "post")
    s.member("C", "F", "post", hinges=hinges)
    s.member("D", "G", "post")
    for start, end in ("BC", "CD", "FG"):
        s.beam(start, end)
    s.blow("G")


def arch(s):
    """A parabola in straight pieces: fixed, with two hinges or three, or tied."""
    span, rise, count = s.pick([14, 9, 20]), s.pick([0.2, 0.1, 0.4]), s.pick([6, 4, 8])
    kind, names = s.pick(["pinned", "fixed", "three hinges", "tied"]), "ABCDEFGHI"[: count + 1]
    ends = {"fixed": ("fixed", "fixed"), "tied": ("pinned", "roller")}.get(kind, ("pinned", "pinned"))
    for index, name in enumerate(names):
        x = index / count
        s.node(name, span * x, 4 * rise * span * x * (1 - x), support={0: ends[0], count: ends[1]}.get(index))
    for index, (start, end) in enumerate(pairwise(names)):
        s.member(start, end, "beam", hinges=["start"] * (kind == "three hinges" and 2 * index == count))
    if kind == "tied":
        s.member("A", names[-1], "post", hinges=["start", "end"])
    for name in names[1:-1]:
        s.load("g", nodes=name, p=4 * s.q)
    if s.pick([False, True]):
        s.load("q", nodes="B", p=s.q)


def truss(s):
    """A Warren girder with a level or a pitched top, simply supported or cantilevered."""
    bay, depth, count, pitch = s.pick([3, 2.2]), s.pick([0.9, 1.6]), s.pick([3, 2]), s.pick([0.15, 0])
    low, high, is_cantilever = "ABCD"[: count + 1], "EFG"[:count], s.pick([False, True])
    for index, name in enumerate(low):
        s.node(name, index * bay, 0)
    for index, name in enumerate(high):
        s.weigh(s.node(name, (index + 0.5) * bay, depth + pitch * bay * min(index, count - 1 - index)), 4)
    s.tables["supports"] = {"A": "pinned", "B" if is_cantilever else low[-1]: "roller"}
    held = 100 if s.restraints or s.material == "concrete" else None
    for start, end in (*pairwise(low), *pairwise(high)):
        s.member(start, end, "post", restraints=held)
    hinges = s.pick([["start", "end"], None])
    for start, end in (*zip(low, high, strict=False), *zip(high, low[1:], strict=True)):
        s.member(start, end, "post", hinges=hinges)


def underslung(s):
    """A beam with a post under it, which hangs a load or rests on a tie."""
    span, at, drop = s.pick([8, 5.5]), s.pick([0.4, 0.5, 0.25]), s.pick([0.8, 1.6, -0.9])
    s.node("A", 0, 0, support="pinned")
    s.node("B", at * span, s.pick([0, 0.3]))
    s.node("C", span, 0, support="roller")
    s.node("D", at * span, -drop)
    s.beam("A", "B")
    s.beam("B", "C")
    s.member("B", "D", "post")
    s.weigh("D", s.pick([2, 8]))
    for end in "AC" * s.pick([True, False]):
        s.member(end, "D", "post", hinges=["start", "end"])


def linked_posts(s):
    """A post that leans on another through a hinged beam, with or without a soft brace."""
    height, bay = s.pick([4, 2.8, 5.5]), s.pick([4, 6])
    s.node("A", 0, 0, support="fixed")
    s.node("B", 0, height, support=s.pick([None, None, {"springs": {"ux": 100}}]))
    s.node("C", bay, height + s.pick([0, 1.2]))
    s.node("D", bay, s.pick([0, 1.5]), support=s.pick(["pinned", "fixed"]))
    s.member("A", "B", "post")
    s.member("D", "C", "post")
    s.beam("B", "C", hinges=["start", "end"])
    s.joints += "BC"
    s.weigh("C", s.pick([25, 8]))
    s.weigh("B", s.pick([2, 25]))
    s.blow("B")


def on_soil(s):
    """A frame on a ground beam, which runs on beyond its columns."""
    span, height, toe = s.pick([5, 3.5]), s.pick([3.2, 4.5]), s.pick([0.9, 1.5])
    soil = {"soil": s.pick([20_000, 5000]), "soil_width": 800}
    s.node("A", -toe, 0, support={"fix": ["ux"]})
    for name, x, z in (("B", 0, 0), ("C", span, 0), ("D", 0, height), ("E", span, height + s.pick([0, 0.7]))):
        s.joints += s.node(name, x, z)
    for start, end in ("AB", "BC"):
        s.load("g", members=s.member(start, end, "beam", **soil), q=2 * s.q)
    s.member("B", "D", "post")
    s.member("C", "E", "post")
    s.beam("D", "E")
    s.weigh("D", s.pick([6, 2]))


def table(s):
    """In space: a storey on three columns, of an irregular plan, with or without a rigid floor."""
    height, is_rigid, base = s.pick([3.5, 5]), s.pick([True, False]), s.pick(["fixed", "pinned"])
    corners = [(0, 0), (s.pick([5, 4]), 0), (s.pick([0, 1.5]), s.pick([4, 5.5]))]
    for foot, head, (x, y) in zip("ABC", "DEF", corners, strict=True):
        s.node(head, x, y, height + (0 if is_rigid else s.pick([0, 0.5])))
        s.member(s.node(foot, x, y, 0, support=base), head, "post", rotation=s.pick([0, 90, 30]))
    for start, end in ("DE", "EF", "FD"):
        s.beam(start, end)
    if is_rigid:
        s.tables["diaphragms"] = {"floor": {"nodes": ["D", "E", "F"]}}
    s.weigh("E", s.pick([10, 2]))
    s.blow("F", s.pick(["fx", "fy"]))


def grillage(s):
    """In space: a girder that carries a skew joist, or a bracket that twists it."""
    span, at, reach = s.pick([6, 4.5]), s.pick(_ALONG[:4]), s.pick([4, 1.2])
    s.node("A", 0, 0, 0, support="fixed")
    s.node("B", at * span, 0, 0)
    s.node("C", span, 0, 0, support=s.pick(["pinned", "fixed"]))
    far = s.pick(["roller", "pinned", {"springs": {"uz": 2000}}]) if reach > 2 else None
    s.node("D", at * span + s.pick([0, 0.8]), reach, s.pick([0, 0.4]), support=far)
    s.beam("A", "B")
    s.beam("B", "C")
    s.beam("B", "D", hinges=["start"] * (far == "pinned"))


FAMILIES = {
    each.__name__: each
    for each in (kinked_beam, column, portal, transfer, arch, truss, underslung, linked_posts, on_soil, table, grillage)
}


def sketched(pick, family):
    """Each family starts from another material, so that even the simplest examples hold all three."""
    materials, first = list(SECTIONS) * 2, list(FAMILIES).index(family) % len(SECTIONS)
    sketch = Sketch(pick, pick(materials[first : first + len(SECTIONS)]))
    FAMILIES[family](sketch)
    used = {load["case"] for load in sketch.tables["loads"]}
    sketch.tables["cases"] = {name: case for name, case in sketch.tables["cases"].items() if name in used}
    return sketch


def picker(data):
    """A `pick` that draws from Hypothesis."""
    return lambda options: data.draw(st.sampled_from(options))
