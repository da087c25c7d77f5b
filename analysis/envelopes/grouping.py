"""What switching distant spans in groups leaves out of the envelopes, and its return to them.

The greatest value of a force over all the patterns of a case is (Σx + Σ|x|)/2, where x is what each span gives. With
groups the sums run over the groups, which leaves Σx as it is. The remainder, half the difference of the two Σ|x|, is
found to first order a block of spans at a time, so that no span's influence is ever kept.
"""

from collections.abc import Mapping

import numpy as np

from ...model.numerics import Floats
from ..influences.influences import Influences
from ..influences.linear import LinearInfluences
from ..influences.part_loads import SparseLoads, member_loads
from ..influences.tangent import Tangent
from ..influences.unit_states import unit_states
from ..influences.widened import Widened, margin_sets
from ..linear.response import stacked
from ..loads.loading import nodal_loads
from .envelope import InfluenceSet
from .patterns import Patterns

GROUPING_ERROR = 0.05
"""Each force gets its own remainder, so a check on two forces or on a whole diagram can be this share too low."""
_WIDENED = ("n", "v", "m", "t", "vy", "mz", "reactions")
_PARTS_TIMES_MEMBERS = 300_000
"""The spans are solved in blocks of this size, which bounds the memory."""


def remainders(grouped: LinearInfluences, patterns: Patterns) -> dict[int, dict[str, Floats]]:
    """For each grouped case at a factor of 1, the remainder of each force, [cell, 6], and of the reactions."""
    basis, mesh, found = grouped.basis, grouped.loads.mesh, {}
    names = [name for name in _WIDENED if name in grouped.perfect.states.fields or name == "reactions"]
    step, unloaded = max(_PARTS_TIMES_MEMBERS // len(mesh.structure.length), 1), np.zeros((len(mesh), 6))
    for case, parts in patterns.ungrouped.items():
        local, (member, load, part) = member_loads(mesh, parts)
        tangent = Tangent(basis, unit_states(basis.law, local))
        solve = tangent.about(unloaded, np.stack([unloaded] * mesh.structure.planes))
        sums = {name: -grouped.perfect.swing(name, 1.0 * (patterns.case == case))[1] for name in names}
        for start in range(0, len(parts), step):
            block, own = parts[start : start + step], (part >= start) & (part < start + step)
            influences = solve(SparseLoads(member[own], load[own], part[own] - start, *nodal_loads(mesh, block)))
            for name in names:
                sums[name] += influences.swing(name, np.ones(len(block)))[1]
        found[case] = {name: total.clip(0) / 2 for name, total in sums.items()}
    return found


def widened(influence_set: InfluenceSet, margins: Mapping[str, Floats]) -> InfluenceSet:
    """With two more switches for each margin, which change no load."""
    source, more = influence_set.source, 2 * len(margins)
    first = len(source.reactions)
    return influence_set._replace(
        source=Widened(source, margins)
        if isinstance(source, Influences)
        else stacked([source, margin_sets(margins, source)]),
        rows=np.append(influence_set.rows, first + np.arange(more)),
        scale=np.append(influence_set.scale, np.ones(more)),
        switch_factors=np.pad(influence_set.switch_factors, ((0, more), (0, 0))),
    )
