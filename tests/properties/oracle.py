"""Whether a structure carries its ultimate loads, by a geometrically non-linear analysis with imperfections.

It is kinder than the codes wherever they leave a choice, so that only a wrong pass exceeds it: sections are plastic,
imperfections are small, nothing creeps in timber, the loads are not patterned, and members weigh nothing.
"""

import math
import re
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from nonlinear_frame import PIECES, NonlinearFrame, Rigidity
from scipy.spatial.transform import Rotation
from structures import length_of

IMPERFECTION = 1 / 200
"""The greatest rotation of the mode that is taken as the initial shape. In a pinned strut it is a bow of L/628."""
# From the ArcelorMittal tables, in cm: A, Iy, Iz, It, Iw, Wpl,y and Wpl,z. The tube is from its closed forms.
_PROFILES = {
    "IPE 200": (28.5, 1943, 142.4, 6.98, 12_990, 220.6, 44.61),
    "IPE 300": (53.8, 8356, 603.8, 20.12, 125_900, 628.4, 125.2),
    "HEB 160": (54.3, 2492, 889.2, 31.24, 47_940, 354.0, 170.0),
    "CHS 139.7x5": (21.16, 480.5, 480.5, 961.1, 0, 90.76, 90.76),
}
_DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
_FIXED = {"fixed": _DIRECTIONS, "pinned": _DIRECTIONS[:3], "roller": ("uz",)}


class Section(NamedTuple):
    rigidity: Rigidity
    use: Callable
    """Of N, my and mz, in size."""


def _torsion_constant(b, h):
    short, long = sorted((b, h))
    return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))


def _steel(entry, tables):
    area, iy, iz, it, iw, wy, wz = np.array(_PROFILES[entry["profile"]]) / [1e4, 1e8, 1e8, 1e8, 1e12, 1e6, 1e6]
    rigidity = Rigidity(*(210e6 * np.array([area, iy, iz, it / 2.6, iw])))
    return Section(rigidity, lambda n, my, mz: (n / area / 275e3) ** 2 + np.hypot(my / wy, mz / wz) / 275e3)


def _timber(entry, tables):
    """GL24h, with E0,05 and the strength under the shortest of the loads."""
    b, h = entry["b"] / 1e3, entry["h"] / 1e3
    kmod = 1.1 if "wind" in tables["cases"] else 0.9 if tables["cases"].get("q", {}).get("category") == "snow" else 0.8
    strength = kmod * 24e3 / (1.25 if tables["code"] == "ec2" else 1.45)

    def use(n, my, mz):
        y, z = 6 * my / (b * h**2 * 1.1 * strength), 6 * mz / (h * b**2 * 1.1 * strength)
        return (n / (b * h * strength)) ** 2 + np.maximum(y + 0.7 * z, 0.7 * y + z)

    return Section(
        Rigidity(*(9.6e6 * b * h * np.array([1, h**2 / 12, b**2 / 12])), 540e3 * _torsion_constant(b, h)), use
    )


def _concrete(entry, tables):
    """C30/37 at a fifth of its gross stiffness. Either face has the most bars that there are, and a tee is full."""
    b, h = entry.get("bf", entry["b"]) / 1e3, entry["h"] / 1e3
    rows = [entry["top"], entry["bottom"]]
    rows += [each["bottom"] for each in tables.get("reinforcement", ()) if entry is tables["sections"]["beam"]]
    bars = max(int(count) * math.pi * int(size) ** 2 / 4 for count, size in map(partial(re.split, "ø"), rows)) * 0.435
    crushing = b * h * (20e3 if tables["code"] == "ec2" else 17e3)

    def use(n, my, mz):
        """Rigid-plastic: the bars' couple and the block's, up to balance; beyond it the bars give way first."""
        block = np.clip(n, crushing / 2, None) - 2 * bars
        block = np.where(n < crushing / 2, n, np.maximum(block, crushing / 2))
        couple = bars - (n - block) / 2
        y, z = (couple * (d - 0.09) + (block + 0.1 * bars) * d / 2 * (1 - block / crushing) for d in (h, b))
        return np.hstack([my / np.maximum(y, 1e-9), mz / np.maximum(z, 1e-9), n / (crushing + 2 * bars)])

    e, web = 33e6 / 5, entry["b"] / 1e3
    iy = web * h**3 / 12 * (1.35 if "bf" in entry else 1)
    return Section(Rigidity(e * b * h, e * iy, e * h * b**3 / 12, e / 2.4 * _torsion_constant(web, h)), use)


def _top(start, end, degrees):
    """Up, or towards −X within 1 in 20 of the vertical, and then turned about the member."""
    axis = (end - start) / np.linalg.norm(end - start)
    top = [-1.0, 0, 0] if math.hypot(*axis[:2]) <= abs(axis[2]) / 20 else [0, 0, 1.0]
    return Rotation.from_rotvec(math.radians(degrees) * axis).apply(top), axis


def frame_of(sketch, sections, factors, ground):
    """Out of its plane, a plane model is held at its supports, at the joints of beams with columns, and as it says."""
    tables, frame = sketch.tables, NonlinearFrame()
    is_plane = len(tables["nodes"]["A"]) == 2
    xyz = {
        name: np.insert(place, 1, [0.0] * is_plane) if is_plane else np.array(place)
        for name, place in tables["nodes"].items()
    }
    nodes, along = {name: frame.node(place) for name, place in xyz.items()}, {}
    for name, support in tables["supports"].items():
        fixed = _FIXED[support] if isinstance(support, str) else support.get("fix", ())
        springs = {} if isinstance(support, str) else support.get("springs", {})
        for direction in fixed if "ry" not in springs else (*fixed, "rx", "rz"):
            frame.spring([nodes[name][_DIRECTIONS.index(direction)]], [1])
        for direction, stiffness in springs.items():
            frame.spring([nodes[name][_DIRECTIONS.index(direction)]], [1], ground * stiffness)
    for name, member in tables["members"].items():
        ends = member["from"], member["to"]
        top, axis = _top(*map(xyz.get, ends), member.get("rotation", 0))
        hinges = [(1, 2)[: 2 - is_plane] * (end in member.get("hinges", ())) for end in ("start", "end")]
        own = along[name] = frame.member(*map(nodes.get, ends), top, sections[member["section"]].rigidity, hinges)
        held = [nodes[end] for end in ends if end in (*tables["supports"], *sketch.joints) or "restraints" in member]
        if member.get("restraints") == "full" or "soil" in member or (is_plane and sketch.material == "concrete"):
            held = own
        for node in held * is_plane:
            frame.spring([node[1]], [1])
            frame.spring(node[3:6], axis)
        if not is_plane and (member.get("restraints") or "diaphragms" in tables) and member["section"] == "beam":
            _hold_between_its_ends(frame, own, axis, twist=bool(member.get("restraints")))
        if "soil" in member:
            bedding = ground * member["soil"] * member["soil_width"] / 1e3 * length_of(tables, name)
            for node, share in zip(own, _spread(), strict=True):
                frame.spring([node[2]], [1], share * bedding)
    for floor in tables.get("diaphragms", {}).values():
        master, *others = floor["nodes"]
        for name in others:
            x, y, _ = xyz[name] - xyz[master]
            for k, arm in ((0, -y), (1, x)):
                frame.spring([nodes[name][k], nodes[master][k], nodes[master][5]], [-1, 1, arm])
            frame.spring([nodes[name][5], nodes[master][5]], [-1, 1])
    for load in tables["loads"]:
        force = factors[load["case"]] * np.array(
            [load.get("fx", 0), load.get("fy", 0), -load.get("p", load.get("q", 0))]
        )
        if "nodes" in load:
            frame.load(nodes[load["nodes"]], force)
            continue
        length = length_of(tables, load["members"])
        nearness = 1 - np.abs(np.arange(PIECES + 1) - PIECES * load.get("at", 0) / length)
        for node, share in zip(
            along[load["members"]], nearness.clip(0) if "at" in load else length * _spread(), strict=True
        ):
            frame.load(node, share * force)
    return frame


def _spread():
    return np.array([0.5, *[1] * (PIECES - 1), 0.5]) / PIECES


def _hold_between_its_ends(frame, nodes, axis, twist):
    """Sideways, and perhaps against twist, but not to the ground: a space model must stand by itself."""
    sideways = np.cross([0, 0, 1], axis)
    for index, node in enumerate(nodes[1:-1], start=1):
        shares = [-1, 1 - index / PIECES, index / PIECES]
        for first, direction in [(0, sideways), (3, axis)][: 1 + twist]:
            unknowns = [unknown for each in (node, nodes[0], nodes[-1]) for unknown in each[first : first + 3]]
            frame.spring(unknowns, np.outer(shares, direction).ravel())


def utilisation(sketch):
    """Of the most used section, with the imperfection each way; infinite if there is no stable equilibrium.

    Concrete may share its loads with springs and soil as if it were cracked, uncracked, or cracked and crept.
    """
    found = _utilisation(sketch)
    if found > 1 and sketch.material == "concrete":
        return min(found, _utilisation(sketch, ground=0.2), _utilisation(sketch, members=0.5))
    return found


def _utilisation(sketch, ground=1.0, members=1.0):
    """With these factors on the stiffness of springs and soil, and on that of the members."""
    tables, worst = sketch.tables, 0.0
    section = {"steel": _steel, "timber": _timber, "concrete": _concrete}[sketch.material]
    sections = {name: section(entry, tables) for name, entry in tables["sections"].items()}
    sections = {name: Section(Rigidity(*members * np.array(own)), use) for name, (own, use) in sections.items()}
    factors = {"g": 1.3, "finishes": 1.35, "q": 1.5, "wind": 0.9}
    frame = frame_of(sketch, sections, factors, ground)
    shapes = [sign * IMPERFECTION * shape for (alpha, shape), sign in product(frame.modes(1), (1, -1)) if alpha < 25]
    for shape in shapes or [None]:
        if (forces := frame.forces(shape)) is None:
            return math.inf
        for member, own in zip(tables["members"].values(), np.abs(forces), strict=True):
            worst = max(worst, sections[member["section"]].use(own[:, :1], own[:, 1:3], own[:, 3:]).max())
    return float(worst)
