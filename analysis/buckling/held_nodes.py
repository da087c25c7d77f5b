"""What holds a plane model out of its plane, which the model itself cannot show."""

import numpy as np

from ...model.numerics import Bools, Floats
from ...model.resolve.loads import SELF_WEIGHT
from ..load_path.standing import loaded_members
from ..study import Study
from ..topology import Topology

_COLUMN, _LEVEL = np.cos(np.radians(20)), np.sin(np.radians(30))
"""A column is within 20° of the vertical, and a beam that meets it part-way up is within 30° of the level."""
_SLOPING = 0.2
"""The sine from which a pinned member that runs down to a support is a guy."""
_BAY = 1.2
"""Columns that stand closer than this (m) are the chords of one column, and their battens are no beams."""
_HANDED_OVER = 0.05
"""A floor meets a column where the column's compression grows by at least this share."""
_STIFF_SPRING = 100.0
"""A softer spring (kN/m) is not taken to hold its node out of the plane."""
_LEVER = 2.0
"""A beam's moment is more than its axial force times so many depths; an arch's or a strut's is less."""


def floor_beams(study: Study) -> Bools:
    """The members, not of steel or timber, that lie on soil or span under a floor, which holds them sideways."""
    frame, mesh = study.frame, study.mesh
    n, _, _, m, *_ = study.parts("gross")
    is_loaded = loaded_members(study.frame)
    runs = study.columns.of
    peaks = np.zeros((3, runs.max() + 1))
    for peak, values in zip(
        peaks, (is_loaded, mesh.largest((-n).clip(0).sum(axis=0)), mesh.largest(np.abs(m.sum(axis=0)))), strict=True
    ):
        np.maximum.at(peak, runs, values)
    sections = [member.section for member in frame.members]
    depth = np.array([section.extent[0] / 1e3 if section.extent else 0.0 for section in sections])
    is_bent = (peaks[0, runs] > 0) & (peaks[2, runs] > _LEVER * depth * peaks[1, runs])
    path, is_level = study.load_path, np.abs(study.structure.axis[:, 2]) < _COLUMN
    is_bracket = np.isin(np.arange(len(sections)), list(study.topology.roots))
    is_floor = is_bent & is_level & ~(is_bracket | (path.is_overhanging & path.is_triangulated) | path.is_standing)
    return (is_floor | (mesh.largest(mesh.soil[:, None]) > 0)) & [not section.has_own_checks for section in sections]


def held_nodes(study: Study) -> Bools:
    """The supports, and the joints of beams with columns that stand on supports."""
    topology, structure = study.topology, study.structure
    firm = {each.node for each in structure.holds if each.direction[:3].any() and each.stiffness >= _STIFF_SPRING}
    supported = topology.supported - ({each.node for each in structure.holds} - firm)
    held = np.isin(np.arange(len(structure.xyz)), list(supported))
    # Soil does not keep steel or timber from tipping, so such a beam is held at its two ends alone.
    is_bedded = np.array([bool(each.soil) and each.section.has_own_checks for each in structure.frame.members])
    held &= (np.bincount(structure.ends[is_bedded].ravel(), minlength=len(held)) < 2) | np.isin(
        np.arange(len(held)), list(firm)
    )
    rise, z = np.abs(structure.axis[:, 2]), structure.xyz[:, 2]
    below: dict[int, int] = {}
    is_borne = (structure.free[:, 2, 2] < 1 - 1e-9) | (structure.spring_stiffness[:, 2, 2] > 0)
    foot = {node: node for node in supported if is_borne[node] or node not in structure.supported}
    pushes, shears = _gravity_forces(study)
    for member in sorted(np.flatnonzero(rise >= _COLUMN).tolist(), key=lambda each: z[structure.ends[each]].min()):
        low, high = sorted(topology.ends[member], key=z.__getitem__)
        if low in foot:
            below[high] = member
            foot.setdefault(high, foot[low])
    # A guy or a prop that slopes down to a support lies in the plane, and is no beam.
    lower = structure.ends[np.arange(len(rise)), z[structure.ends].argmin(axis=1)]
    is_stay = (rise > _SLOPING) & np.isin(lower, list(supported)) & structure.hinges[0].any(axis=1)
    is_beam = (rise < _COLUMN) & ~(is_stay & ~loaded_members(study.frame))
    for node, column in below.items():
        if held[node] or not (beams := [m for m in topology.at[node] if is_beam[m]]):
            continue
        above = [m for m in topology.at[node] if rise[m] >= _COLUMN and z[topology.far(m, node)] > z[node]]
        beams = [m for m in beams if (rise[m] < _LEVEL or not above) and _leads_on(topology, m, node, foot[node])]
        if not beams:
            continue

        def at_node(values: Floats, member: int, node: int = node) -> float:
            return float(values[member, topology.ends[member].index(node)])

        least = max(_HANDED_OVER * at_node(pushes, column), 1e-6)
        is_rigid = any(not topology.is_hinged(m, node) for m in beams)
        is_bearing = sum(at_node(shears, m) for m in beams) > least
        is_entered = at_node(pushes, column) - sum(at_node(pushes, m) for m in above) > least
        # A pinned link at the head of a column that stands by itself shows neither a floor nor any bracing.
        stands_alone = not above and bool(structure.clamp(foot[node], column))
        held[node] = is_rigid or is_bearing or (is_entered and not stands_alone)
    return held


def _gravity_forces(study: Study) -> tuple[Floats, Floats]:
    """At each end of each member, its compression and the weight that it hands to the node: [member, end].

    Self-weight is left out, so that a member that carries nothing else holds nothing.
    """
    mesh, structure, parts = study.mesh, study.structure, study.parts("gross")
    is_applied = np.array([case.name != SELF_WEIGHT for case in study.frame.cases])[study.patterns.case]
    is_applied &= -study.loading.total[:, 2] > 1e-9
    n, v = (
        np.column_stack([field[mesh.first[:-1], 0], mesh.at_end(field)])
        for field in (parts.n[is_applied].sum(axis=0), parts.v[is_applied].sum(axis=0))
    )
    return -n, (v * structure.top[:, 2:] - n * structure.axis[:, 2:]) * (1, -1)


def _leads_on(topology: Topology, member: int, node: int, foot: int) -> bool:
    """Whether a member leads from a column's node to a support a bay away, without going back through that node."""
    if topology.roots.get(member) == node:
        return False
    x = topology.structure.xyz[:, 0]
    seen, waiting = {node}, [topology.far(member, node)]
    while waiting:
        if (here := waiting.pop()) in topology.supported and abs(x[here] - x[foot]) >= _BAY:
            return True
        if here not in seen:
            seen.add(here)
            waiting += [topology.far(other, here) for other in topology.at[here]]
    return False
