"""Seeded random frames against PyNite, whose XY plane is our XZ."""

import numpy as np
import pytest
from builders import bar, elastic, general, solved
from Pynite import FEModel3D


def random_frame(rng):
    bays, storeys = rng.integers(1, 4, 2)
    nodes = {
        f"N{i}_{j}": [5.0 * i + rng.uniform(-1, 1), 3.5 * j + rng.uniform(-0.7, 0.7)]
        for i in range(bays + 1)
        for j in range(storeys + 1)
    }
    pairs = [(f"N{i}_{j}", f"N{i}_{j + 1}", False) for i in range(bays + 1) for j in range(storeys)]
    pairs += [(f"N{i}_{j}", f"N{i + 1}_{j}", True) for i in range(bays) for j in range(1, storeys + 1)]
    members, sections, loads = {}, {}, []
    for index, (*ends, is_beam) in enumerate(pairs):
        name, length = f"M{index}", float(np.linalg.norm(np.subtract(nodes[ends[0]], nodes[ends[1]])))
        hinges = [end for end in ("start", "end") if is_beam and rng.random() < 0.25]
        members[name] = bar(*ends[:: rng.choice([1, -1])], section=name, hinges=hinges)
        sections[name] = general(rng.uniform(5e4, 3e5), rng.uniform(5e8, 6e9))
        start, end, at = length * rng.uniform([0, 0.6, 0.1], [0.4, 1, 0.9])
        qx, qz = rng.uniform(-20, 20, (2, 2)).tolist()
        loads.append({"members": name, "qx": qx, "qz": qz, "from": start, "to": end})
        loads.append({"members": name, "at": at, **dict(zip(("fx", "fz", "my"), rng.uniform(-40, 40, 3), strict=True))})
    loads += [{"nodes": name, **dict(zip(("fx", "fz", "my"), rng.uniform(-30, 30, 3), strict=True))} for name in nodes]
    supports = {f"N{i}_0": "fixed" if i == 0 else str(rng.choice(["fixed", "pinned"])) for i in range(bays + 1)}
    return {"nodes": nodes, "members": members, "sections": sections, "supports": supports, "loads": loads}


def pynite(frame):
    model = FEModel3D()
    model.add_material("m", 2e7, 8e6, 0.25, 0)
    for name, (x, z) in frame["nodes"].items():
        model.add_node(name, x, z, 0)
        held = frame["supports"].get(name)
        model.def_support(name, bool(held), bool(held), True, True, True, held == "fixed")
    for name, member in frame["members"].items():
        section = frame["sections"][name]
        model.add_section(name, section["area"] / 1e6, section["iy"] / 1e12, section["iy"] / 1e12, 1e-3)
        model.add_member(name, member["from"], member["to"], "m", name)
        model.def_releases(name, Rzi="start" in member["hinges"], Rzj="end" in member["hinges"])
    for load in frame["loads"]:
        for key, direction in (("qx", "FX"), ("qz", "FY")):
            if key in load:
                model.add_member_dist_load(load["members"], direction, *load[key], load["from"], load["to"])
        for key, direction, sign in (("fx", "FX", 1), ("fz", "FY", 1), ("my", "MZ", -1)):
            if "at" in load:
                model.add_member_pt_load(load["members"], direction, sign * load[key], load["at"])
            elif "nodes" in load:
                model.add_node_load(load["nodes"], direction, sign * load[key])
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize("seed", range(12))
def test_random_frames(seed):
    frame = random_frame(np.random.default_rng(seed))
    theirs, ours = pynite(frame), solved(elastic(**frame))

    def same(mine, expected):
        assert mine == pytest.approx(expected, rel=1e-6, abs=1e-7)

    for name, node in theirs.nodes.items():
        same(
            [ours["nodes"][name][key] for key in ("ux", "uz", "ry")],
            [1e3 * node.DX["Combo 1"], 1e3 * node.DY["Combo 1"], -node.RZ["Combo 1"]],
        )
        if name in frame["supports"]:
            expected = [node.RxnFX["Combo 1"], node.RxnFY["Combo 1"], -node.RxnMZ["Combo 1"]]
            same([ours["reactions"][name][key] for key in ("fx", "fz", "my")], expected)
    for name, member in theirs.members.items():
        fields = {key: np.array(values) for key, values in ours["members"][name].items()}
        x = fields["x"]
        once = np.flatnonzero((x[:, None] == x).sum(axis=1) == 1)[1:-1]
        # PyNite's moment is positive when it stretches its local +y side, and its axial force in compression.
        # Within 1 in 20 of the vertical, our top faces −X.
        along, across = member.T()[:2, :2]
        up = np.sign(-across[0] if abs(along[0]) <= abs(along[1]) / 20 else across[1])
        same(fields["my"][once], [-up * member.moment("Mz", place) for place in x[once]])
        same(fields["vz"][once], [up * member.shear("Fy", place) for place in x[once]])
        same(fields["n"][once], [-member.axial(place) for place in x[once]])
