"""The models and the closed forms that the tests of buckling share."""

from math import cos, pi, radians, sin, sqrt, tan

import numpy as np
from builders import bar, rectangle, row
from steel_models import GIVEN, E, G, steel

from campata.model import Model
from campata.verify import check

PINNED = {"hinges": ["start", "end"]}
IZ, IT, IW = 603.8e4, 20.12e4, 125.9e9
"""Of an IPE 300."""


def frame(nodes, members, supports, loads, section=None, **tables):
    """Each member is named by its two nodes."""
    return Model(
        **GIVEN
        | {
            "combinations": GIVEN["combinations"] | {"S": {"state": "characteristic", "factors": {"g": 0.7}}},
            "nodes": nodes,
            "members": {name: bar(*name, **{"section": "s"} | own) for name, own in members.items()},
            "supports": supports,
            "cases": {"g": {"kind": "G1"}},
            "loads": [{"case": "g", **own} for own in loads],
        }
        | tables
        | {"sections": {"s": section or steel("IPE 300"), **tables.get("sections", {})}}
    )


def chain(points, **member):
    names = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[: len(points)]
    return dict(zip(names, points, strict=True)), {names[k : k + 2]: dict(member) for k in range(len(points) - 1)}


def reduction(slenderness, alpha):
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return 1 / (phi + sqrt(phi**2 - slenderness**2))


def uniform_m_cr(length):
    return pi / length * sqrt(E * IZ * (G * IT + pi**2 * E * IW / length**2)) / 1e6


def m_cr(model, member="AB"):
    return row(check(model), "lateral_torsional_buckling", member).values["m_cr"]


def hung(**tables):
    nodes, members = chain([[3 * k, 0] for k in range(4)])
    nodes |= {"K": [3, -2], "L": [6, -2]}
    members |= {name: {"section": "r", **PINNED} for name in ("BK", "CL", "KL")}
    supports, loads = {"A": "pinned", "D": "roller", "K": {"fix": ["ux"]}}, [{"nodes": ["K", "L"], "p": 25}]
    return frame(nodes, members, supports, loads, sections={"r": steel("SHS 60x4")}, **tables)


def pitched(degrees, q=5, supports=None, member=None, **tables):
    nodes, members = chain([[0, 0], [4, 4 * tan(radians(degrees))], [8, 0]], **member or {})
    loads = [{"members": ["AB", "BC"], "q": q, "projected": True}]
    return frame(nodes, members, supports or {"A": "pinned", "C": "roller"}, loads, **tables)


def warren(member=None, **tables):
    nodes = {"A": [0, 0], "B": [3, 0], "C": [6, 0], "D": [1.5, 1.5], "E": [4.5, 1.5]}
    members = dict.fromkeys(("AB", "BC", "AD", "DB", "BE", "EC", "DE"), PINNED | (member or {}))
    loads = [{"nodes": ["D", "E"], "p": 20}]
    return frame(nodes, members, {"A": "pinned", "C": "roller"}, loads, steel("SHS 60x4"), **tables)


def posts(p):
    nodes = {"A": [0, 0], "B": [0, 3.6], "C": [3, 0], "D": [3, 3.6]}
    members = {"AB": {"restraints": "full"}, "CD": {"restraints": "full"}, "BD": {"section": "t", **PINNED}}
    return frame(
        nodes, members, {"A": "fixed", "C": "fixed"}, [{"nodes": ["B", "D"], "p": p}],
        {"b": 140, "h": 140, "material": "w"}, sections={"t": steel("SHS 60x4")},
        materials={"w": {"type": "timber", "class": "C24", "service_class": 3}},
    )  # fmt: skip


def arch(q, bow=0.0, restraints="full", **tables):
    """A parabola. `bow` moves it along its normal in two half waves."""
    points = []
    for x in np.linspace(0, 16, 13):
        slope, off = np.arctan(0.8 * (1 - x / 8)), bow * sin(pi * x / 8)
        points.append([x - off * sin(slope), 0.05 * x * (16 - x) + off * cos(slope)])
    nodes, members = chain(points, **({"restraints": restraints} if restraints else {}))
    section = rectangle(600, 300, material="C30/37", cover=35, top="4ø20", bottom="4ø20", stirrups="4ø8/150")
    loads = [{"nodes": list(nodes)[1:-1], "p": q * 16 / 12}]
    return frame(nodes, members, {"A": "pinned", "M": "pinned"}, loads, section, **tables)


def two_cases(first, second):
    cases = {"g": {"kind": "G1"}, "h": {"kind": "G1"}}
    combinations = {name.upper(): {"state": "uls", "factors": {name: 1}} for name in cases}
    return [first, {"case": "h", **second}], {"cases": cases, "combinations": combinations}
