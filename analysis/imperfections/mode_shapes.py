"""Imperfections in the shape of those buckling modes that the sway and the bows of single members do not stand for."""

from collections.abc import Iterator

import numpy as np

from ...model.numerics import Bools, Floats, ratio
from ..geometry.mesh import Mesh
from ..geometry.topology import components
from ..storeys.columns import Columns
from ..storeys.sway_groups import SwayGroups
from ..storeys.sway_modes import storey_sway

NEAR = 10.0
"""A mode with a lower αcr than this amplifies an imperfection enough to matter."""
_MOST_SHAPES = 2
"""Each shape is analysed both ways in every ultimate combination, so more would cost much time."""
_UNSEEN = 0.3
"""A mode needs a shape of its own if this share of its work is done where no other imperfection acts."""
_AS_LOW = 1.1
"""A twist or a zigzag of the storeys is worse than their sway only if its factor is about the lowest."""
_OUT_OF_STRAIGHT = 1 / 1000
"""The buckling curves hold the imperfection of steel and timber. This bow only loads whatever restrains them."""
_MOVED = 0.1
"""The share of the greatest, in slope, compression or work, from which a member takes part in a mode."""
_ALIKE = 0.9
"""Two shapes are the same if their correlation is above this."""
_PARALLEL = 0.99
"""The cosine of about 8°. Members within this of one direction bow as a straight one, and not as an arch."""


def mode_shapes(
    mesh: Mesh,
    columns: Columns,
    groups: SwayGroups,
    n: Floats,
    modes: tuple[Floats, Floats],
    is_bowed: Bools,
    sway: Floats,
) -> Floats:
    """The slopes of up to two imperfect shapes, [shape, plane, cell, 6], taken from the buckling modes.

    `modes` holds their αcr and their slopes under the axial forces `n`. `is_bowed` marks the runs that have a bow
    already, and `sway` is the angle θi of each run.
    """
    alphas, slopes = (each[modes[0] < NEAR] for each in modes)
    structure, of = mesh.structure, columns.of
    push, lengths = np.maximum(-n, 0), np.array([run.length for run in columns.runs])
    works, chords = np.zeros((len(lengths), len(alphas))), np.zeros((len(lengths), 3, len(alphas)))
    np.add.at(works, of, mesh.total(push * (slopes**2).sum(axis=1)).T)
    np.add.at(chords, of, np.einsum("spm,pmk,m->mks", mesh.total(slopes), structure.across, columns.along(mesh)[1]))
    loads = np.bincount(of, mesh.total(push)) / lengths
    in_bows = (works - (loads / lengths)[:, None] * (chords**2).sum(axis=1)).clip(0)
    is_unseen = is_bowed @ in_bows < (1 - _UNSEEN) * works.sum(axis=0)
    is_sway, is_lean = storey_sway(columns, groups, chords, loads, works.sum(axis=0))

    shapes, filled = np.zeros((_MOST_SHAPES, *slopes.shape[1:])), np.zeros(len(of), dtype=int)
    # Modes of like parts come mixed, so one mode may move several.
    by_part = (np.arange(groups.part.max() + 1)[:, None] == groups.part) @ works
    is_moved = by_part > _MOVED**2 * by_part.max(axis=0)
    for mode in np.flatnonzero(is_unseen & ~is_lean):
        if not is_sway[mode]:
            parts = _bowed_parts(mesh, push, slopes[mode])
        else:
            leans = np.linalg.norm(chords[..., mode], axis=1) / lengths * [run.is_upright for run in columns.runs]
            is_pushed, parts = mesh.largest(push) > 1e-6 * push.max(), []
            for number in np.flatnonzero(is_moved[:, mode]):
                most = (leans * (is_own := groups.part == number)).argmax()
                if is_own[most] and leans[most] and alphas[mode] <= _AS_LOW * alphas[is_sway & is_moved[number]].min():
                    parts.append((is_pushed & is_own[of], sway[most] / leans[most]))
        for members, scale in parts:
            own, slot = scale * slopes[mode] * mesh.spread(members), filled[members].max()
            if slot < _MOST_SHAPES and not any(
                _is_alike(own, shapes[k], push * mesh.spread(members)) for k in range(slot)
            ):
                shapes[slot] += own
                filled[members] = slot + 1
    return shapes[: filled.max()]


def _is_alike(first: Floats, second: Floats, push: Floats) -> bool:
    """Whether two fields of slopes are nearly proportional, by their correlation with the compression as weight."""
    return (push * first * second).sum() ** 2 > _ALIKE**2 * (push * first**2).sum() * (push * second**2).sum()


def _bowed_parts(mesh: Mesh, push: Floats, slopes: Floats) -> Iterator[tuple[Bools, float]]:
    """Each connected set of compressed members that a mode moves, with the scale that gives it the code's bow.

    A straight one bows by the code's share of the half wave l. An arch does by θ0·αh·l/2 (EN 1992-2 §5.2(106)).
    """
    structure, code = mesh.structure, mesh.structure.frame.code
    steepness, work = np.linalg.norm(slopes, axis=0), mesh.largest(push * (slopes**2).sum(axis=0))
    is_driving = work > _MOVED**2 * work.max()
    is_pushed = mesh.largest(push) > _MOVED * mesh.largest(push)[is_driving].min()
    part = components(len(structure.xyz), structure.ends[is_pushed])[structure.ends[:, 0]]
    for number in np.unique(part[is_driving]):
        members = is_pushed & (part == number)
        chief = members & (work > _MOVED * work[members].max())
        steepest, axes = mesh.largest(steepness)[chief].max(), structure.axis[chief]
        if all(structure.frame.members[each].section.has_own_checks for each in np.flatnonzero(chief)):
            yield members, np.pi * _OUT_OF_STRAIGHT / steepest
            continue
        if np.abs(axes @ axes[0]).min() > _PARALLEL:
            yield members, np.pi * code.bow / steepest
            continue
        # A sine wave's slope changes by π/l times its own size in each metre.
        change = np.linalg.norm(np.diff(slopes, axis=-1), axis=0).sum(axis=-1) ** 2 / mesh.size
        cells = members[mesh.member]
        half_wave = np.pi * np.sqrt(ratio(mesh.total(steepness**2)[members].sum(), change[cells].sum(), np.inf))
        yield members, np.pi / 2 * code.sway * float(np.clip(2 / np.sqrt(half_wave), 2 / 3, 1)) / steepest
