"""Which members a buckling mode belongs to.

A member takes a mode's αcr if the mode bends it, and if its own force is of the size that drives that bending. One
that only restrains the others, or that the mode leaves straight, does not. The shares go smoothly from 0 to 1.
"""

from typing import NamedTuple

import numpy as np

from ...model.numerics import Bools, Floats, ratio
from ..critical_load.eigenproblem import Modes
from ..storeys.sway_modes import storey_sway
from .buckling_units import LATERAL, TORSIONAL, BucklingUnits, Y, Z
from .matrices import Actions, Matrices

_BENT = 0.1
"""A unit takes its full share of a mode once its peak strain energy density is this share of the greatest."""
_LOADED = 0.25
"""Its force must also do this share of the work that would buckle it alone in that shape."""
_MOMENTS_MATTER = 0.15
"""A sway is wholly lateral-torsional once the moments do this share of its work, and another mode at half of it."""
_LEADING, _STILL = 0.5, 0.02
"""A unit drives a mode if its work density is the first share of the greatest.

The joints stay still if less than the second share of all the work is done on the members' chords.
"""
_LEAST_SCALE = 0.2
"""Strain energy densities are measured against no less than this share of the greatest work density."""
_UNBENT_WEIGHT = 10
"""Where no compressed member bends, the moments' work counts this many times more towards tipping the beams."""


class Participation(NamedTuple):
    """How the units take part in some modes. `share` and `drives` are [unit, mode], and the others [mode]."""

    share: Floats
    drives: Bools
    is_sway: Bools
    is_still: Bools
    """Whether the joints and the restraints stay where they are."""

    def completed(self, is_wanted: Bools) -> Floats:
        """The shares, with the rest of each wanted mode given to its drivers, so that some unit takes all of it.

        `is_wanted` is [mode] or [unit, mode].
        """
        share = np.maximum(self.share, self.drives * (1 - self.share.max(axis=0)))
        return np.where(is_wanted, ratio(share, share.max(axis=0)), self.share)


def _strains(units: BucklingUnits, fields: list[list[Floats]]) -> tuple[Floats, Floats]:
    """Twice the strain energy density in the plane of `my`, and that of sideways bending with twist."""
    own, (w, v, twist) = units.rigidities[units.restraints.of_cell, None, None], fields
    return own.ei_y * w[2] ** 2, own.ei_z * v[2] ** 2 + own.gi_t * twist[1] ** 2 + own.ei_w * twist[2] ** 2


def _share(bent: Floats, loaded: Floats) -> Floats:
    """A unit's share of a mode, from 0 to 1, from how much it is bent and how heavily it is loaded."""
    return np.minimum(bent / _BENT, 1) * np.minimum(loaded / _LOADED, 1) ** 2


def under_compression(units: BucklingUnits, matrices: Matrices, actions: Actions, modes: Modes) -> Participation:
    """The participation in modes of the axial forces alone, from energy densities, [cell, point, mode]."""
    r, fe_model, fields = units.restraints, units.fe_model, matrices.fields(modes.vectors)
    n, (bending, sideways) = actions.n.clip(0), _strains(units, fields)
    slopes = [fields[0][1] ** 2, fields[1][1] ** 2, units.rigidities.polar[r.of_cell, None, None] * fields[2][1] ** 2]
    densities = [force[..., None] * slope for force, slope in zip(n, slopes, strict=True)]
    works = np.array([np.einsum("cp,cpm->m", matrices.weight, each) for each in densities])
    work, is_twist = works.sum(axis=0), works[TORSIONAL] > 0.5 * works.sum(axis=0)
    strain, slope = units.peaks([bending, sideways, sideways]), units.peaks(slopes)
    drive, force = modes.alphas * units.peaks(densities), modes.alphas * units.peaks(list(n))[:, None]
    most, leader = drive.max(axis=0), drive.argmax(axis=0)
    lead_slope = ratio(most, force[leader, np.arange(len(leader))])
    # A mode that bracing resists bends nothing much, and a short stiff part may be bent far more than the rest.
    scale = np.clip(strain.max(axis=0), _LEAST_SCALE * most, most)
    share = _share(ratio(strain, scale), ratio(force * np.maximum(slope, lead_slope), strain))
    is_own = np.where(is_twist, units.kind[:, None] == TORSIONAL, units.kind[:, None] < TORSIONAL)

    def chords(field: int, of: int, sense: Floats) -> Floats:
        """The offset across each unit of a kind: [unit, 3, mode]."""
        steps = np.add.reduceat(np.einsum("cp,cpm->cm", matrices.weight, fields[field][1]), r.first[:-1])
        found = np.zeros((len(units.kind), 3, len(work)))
        np.add.at(found, units.of[of], ((r.top, r.side)[field] * sense[r.member, None])[..., None] * steps[:, None])
        return found[units.span(of)]

    along_runs, loads = fe_model.columns.along(fe_model.mesh)[1], units.peaks(list(n))
    upright, across = chords(Y, Y, along_runs), chords(Z, Z, r.sense)
    moved = (loads / units.length)[: units.offset[TORSIONAL]] @ (np.concatenate([upright, across]) ** 2).sum(axis=1)
    if r.is_space:
        upright = upright + chords(Z, Y, along_runs)
    sway = storey_sway(fe_model.columns, fe_model.sway_groups, upright, loads[units.span(Y)], work)
    return Participation(share * is_own, (drive >= _LEADING * most) & (drive > 0), sway.is_sway, moved < _STILL * work)


def under_moments(units: BucklingUnits, matrices: Matrices, actions: Actions, modes: Modes) -> Participation:
    """The participation in modes of the moments alone, where M²·φ²/EIz is the density of the work."""
    r, fields = units.restraints, matrices.fields(modes.vectors)
    bending, sideways = _strains(units, fields)
    m, upwards = actions.moments[2], np.sign(matrices.height)[r.of_cell, None]
    # With its top held, only hogging can tip a beam.
    size = np.where(r.is_top[r.of_cell, None], (m * upwards).clip(max=0), m) ** 2
    size /= units.rigidities.ei_z[r.of_cell, None]
    is_own = (units.kind == LATERAL)[:, None]
    strain, force, drive = (
        is_own * units.peaks([each] * 4) for each in (sideways, size[..., None], size[..., None] * fields[2][0] ** 2)
    )
    scale = np.maximum(sideways.max(axis=(0, 1)), bending.max(axis=(0, 1)))
    share = _share(ratio(strain, scale), ratio(force, force[drive.argmax(axis=0), 0]))
    none = np.zeros(len(modes.alphas), dtype=bool)
    return Participation(share, (drive >= _LEADING * drive.max(axis=0)) & (drive > 0), none, none)


def under_both(units: BucklingUnits, matrices: Matrices, actions: Actions, modes: Modes) -> Participation:
    """The participation in modes of all the forces. Lateral units take a share as far as the moments do the work."""
    moments = matrices.geometric(actions._replace(n=0 * actions.n))
    work = modes.alphas * (modes.vectors * (moments @ modes.vectors)).sum(axis=0)
    lateral, axial = (each(units, matrices, actions, modes) for each in (under_moments, under_compression))
    drives = np.where(work > _MOMENTS_MATTER, lateral.drives, axial.drives)
    # Where the compressed members stay straight, as a post does, the mode is that of the beams which hold them.
    unbent = (1 - axial.share.max(axis=0)) * ~axial.is_sway
    tipping = lateral.share * (work / _MOMENTS_MATTER * (1 + ~axial.is_sway + _UNBENT_WEIGHT * unbent)).clip(0, 1)
    pushing = np.where(work < 0.5, axial.completed(~axial.is_sway), axial.share)
    return axial._replace(share=np.where((units.kind == LATERAL)[:, None], tipping, pushing), drives=drives)
