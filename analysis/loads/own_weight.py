"""Tells the loads that members carry from their own weight, whether the model adds that weight or gives it as loads."""

from weakref import WeakKeyDictionary

import numpy as np

from ...model.frame import SAME_PLACE, AnyLoad, Frame, LineLoad, NodeLoad
from ...model.materials import Concrete
from ...model.numerics import Floats, ratio
from ...model.sections.section import CrossSection
from ...model.steel.grades import Steel
from ...model.timber.classes import Timber, timber_classes

_PERMANENT = ("G1", "G2")
_ROUNDING = 1.1
"""A weight that is given as a load may have been rounded up, or hold the fittings, by this factor."""
_FOUND: WeakKeyDictionary[Frame, list[list[AnyLoad]]] = WeakKeyDictionary()


def own_weights(frame: Frame) -> Floats:
    """Of each member in kN/m. A material that is made lighter, or weightless, still has the weight of its kind."""
    weights = {section: _unit_weight(section) * section.area / 1e6 for section in {m.section for m in frame.members}}
    return np.array([weights[member.section] for member in frame.members])


def carried_loads(frame: Frame) -> list[AnyLoad]:
    """The loads of all cases, less the members' own weight."""
    return [load for loads in carried_by_case(frame) for load in loads]


def carried_by_case(frame: Frame) -> list[list[AnyLoad]]:
    """The same for each case.

    The weight is sought among the permanent loads: first in those that are even along a whole member, and what is
    missing there in those on its two nodes.
    """
    if frame not in _FOUND:
        _FOUND[frame] = _without_weight(frame)
    return _FOUND[frame]


def _unit_weight(section: CrossSection) -> float:
    material = section.material
    if isinstance(material, Concrete):
        usual = material.lightened(material.density).weight if material.density else Concrete.weight
    elif isinstance(material, Timber):
        usual = timber_classes()[material.grade].weight
    else:
        usual = Steel.weight if isinstance(material, Steel) else 0.0
    return max(material.weight, usual)


def _without_weight(frame: Frame) -> list[list[AnyLoad]]:
    count, weights = len(frame.members), own_weights(frame)
    found = [
        [_as_weight(frame, load) if case.kind in _PERMANENT else None for load in case.loads] for case in frame.cases
    ]
    given = np.zeros(count + len(frame.nodes))
    for place, size in (each for own in found for each in own if each):
        given[place] += size
    missing = (weights - given[:count]).clip(0) * [member.length / 2 for member in frame.members]
    ends = np.array([(member.start, member.end) for member in frame.members])
    due = np.append(weights, np.bincount(ends.ravel(), np.repeat(missing, 2), len(frame.nodes))).astype(float)
    shares = np.where(given <= _ROUNDING * due, 1.0, ratio(due, given)).tolist()
    lightened = (
        (_less(load, each[1] * shares[each[0]]) if each else load for load, each in zip(case.loads, own, strict=True))
        for case, own in zip(frame.cases, found, strict=True)
    )
    return [[load for load in loads if load is not None] for loads in lightened]


def _as_weight(frame: Frame, load: AnyLoad) -> tuple[int, float] | None:
    """Where a load could be own weight, with the members numbered before the nodes, and how much of it."""
    if isinstance(load, LineLoad) and load.panel < 0 and max(load.qz) < 0:
        is_whole = load.end - load.start > frame.members[load.member].length - 2 * SAME_PLACE
        return (load.member, -max(load.qz)) if is_whole else None
    if isinstance(load, NodeLoad) and load.force[2] < 0:
        return len(frame.members) + load.node, -load.force[2]
    return None


def _less(load: AnyLoad, weight: float) -> AnyLoad | None:
    """None if nothing is left."""
    if isinstance(load, LineLoad):
        qz = load.qz[0] + weight, load.qz[1] + weight
        return load._replace(qz=qz) if any((*qz, *load.qx, *load.qy)) else None
    if isinstance(load, NodeLoad):
        force = (*load.force[:2], load.force[2] + weight, *load.force[3:])
        return load._replace(force=force) if any(force) else None
    return load
