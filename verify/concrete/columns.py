"""Which members take the rules for columns in a limit state, and with what lengths."""

from functools import cached_property

import numpy as np

from ...analysis.geometry.mesh import Points
from ...analysis.linear.stiffness import SEISMIC
from ...analysis.member_buckling.buckling_units import Z
from ...analysis.member_buckling.restraints import Restraints
from ...analysis.member_buckling.rigidities import rigidities
from ...analysis.sway.slenderness import STRUT, Struts
from ...model.numerics import Bools, Floats, ratio
from ...model.sections.section import plain, reinforced
from .members import ConcreteMembers

_LONGER = 1.02
"""Chosen: a length given within 2 % of the one computed is taken as the same length, and adds no moment."""


class ColumnRules:
    """Arrays over the members. Those for each plane have `my` first."""

    def __init__(self, members: ConcreteMembers, struts: Struts, state: str) -> None:
        self._members, self._is_computed = members, np.zeros(len(struts.runs), dtype=bool)
        runs, states, lasting = struts.runs, members.states(state), members.states("quasi_permanent")
        compression = states.largest("n", -1) if states else np.zeros(len(runs))
        self.has_axial = states.largest("n") > 1e-3 if states else compression > 0
        self.is_column = struts.acts_as_column(struts.nu(compression, state))
        self.l0, self.modelled = (np.array([getattr(run, key) for run in runs]).T for key in ("effective", "computed"))
        if not members.frame.is_space and any(reinforced(each) or plain(each) for each in members.mesh.sections):
            self._out_of_the_plane(members, compression, struts.nu(compression, state) > 1e-9)
        self.is_longer = self.is_column & (self.l0 > _LONGER * self.modelled)
        """Whether the length given exceeds the one that the analysis knows."""
        fe_model = members.analysis.fe_model
        self.is_prop = self.is_column & ~fe_model.load_path.is_standing & members.frame.analysis.imperfections
        if fe_model.imperfections:
            self.is_prop &= ~(fe_model.imperfections.is_shaped & [run.is_free for run in runs])
        """Whether it is a compressed beam, which the analysis takes as straight."""
        self.lasting = np.clip(ratio(lasting.largest("n", -1), compression), 0, 1) if lasting else np.ones(len(runs))
        """The share of the compression that is quasi-permanent."""
        self.nominal_ei = members.analysis.fe_model.rigidity(SEISMIC if state == "seismic" else "nominal").ei

    def _out_of_the_plane(self, members: ConcreteMembers, compression: Floats, is_pushed: Bools) -> None:
        """l0 = π·√(EI/Ncr) between the places that hold each member of a plane model, unless it is given.

        With either length, a beam that is near enough to its Euler load becomes a column.
        """
        frame, is_pushed = members.frame, is_pushed & (compression > 1e-3)
        is_given = is_pushed & [bool(each.buckling_lengths) for each in frame.members]
        ei = np.array([rigidities(frame.members[k].section, frame.code).ei_z for k in np.flatnonzero(is_given)])
        self.is_column[is_given] |= compression[is_given] * self.l0[1, is_given] ** 2 > STRUT * np.pi**2 * ei
        if not (is_pushed := is_pushed & ~is_given).any():
            return
        critical, units = members.critical, members.critical.units
        of, member = units.of[Z], critical.restraints.member
        pushes = units.greatest(compression[member])[of]
        nearness, l0 = np.zeros((2, len(compression)))
        own = critical.whole.at(of, pushes)
        np.maximum.at(nearness, member, own)
        # A member with a small share of its segment's force takes the length of the most compressed.
        lengths = np.pi * np.sqrt(units.rigidities.ei_z * ratio(own, pushes))
        np.maximum.at(l0, member, np.round(lengths, 5))
        self.l0[1, is_pushed] = self.modelled[1, is_pushed] = l0[is_pushed]
        self.is_column |= is_pushed & (nearness > STRUT)
        self._is_computed = is_pushed

    def bow(self, points: Points) -> Floats:
        """The share of the greatest moment out of the plane that acts at some points of a plane model.

        From an end that is held and free to turn, it rises as sin(π·x/l0) and then stays whole.
        """
        distance, starts, l0 = self._waves
        along = np.abs(points.of(distance)[:, None] - starts[points.cell]).min(axis=1)
        return np.sin(np.pi * np.minimum(ratio(along, l0[points.cell], 0.5), 0.5))

    @cached_property
    def _waves(self) -> tuple[Floats, Floats, Floats]:
        """The field of the distance along the lines; where on its line each cell's wave starts, [cell, end]; its l0.

        A length beyond the segment's, or a shorter one that is given, says that the ends are not quite pins. The wave
        then starts outside them by the difference, which leaves the whole moment at an end for l0 = l/2 or 2·l.
        """
        members, member = self._members, self._members.mesh.member
        r = members.critical.restraints if self._is_computed.any() else Restraints(members.analysis.fe_model)
        segment, l0 = r.segment[r.of_cell], self.l0[1, member]
        low, high, is_forked = np.array([(each.low, each.high, each.is_forked) for each in r.segments])[segment].T
        outer = np.array([each.elements[[0, -1]] for each in r.segments])
        is_backwards = r.sense[r.member[outer]] < 0
        is_pin = r.is_fork[2 * outer + (is_backwards ^ np.array([False, True]))][segment] & (is_forked[:, None] > 0)
        excess = l0 - (high - low)
        beyond = np.where(self._is_computed[member], excess.clip(0), np.abs(excess))
        return r.distance, np.where(is_pin, np.column_stack([low - beyond, high + beyond]), np.inf), l0
