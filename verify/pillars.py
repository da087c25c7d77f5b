"""Which members take the rules for columns in a limit state, and with what lengths."""

import numpy as np

from ..analysis.stiffness import SEISMIC
from ..analysis.sway.slenderness import Struts
from ..model.numerics import ratio
from .members import Members


class Pillars:
    """Arrays over the members. Those for each plane have `my` first."""

    def __init__(self, members: Members, struts: Struts, state: str) -> None:
        runs, states, lasting = struts.runs, members.states(state), members.states("quasi_permanent")
        compression = states.largest("n", -1) if states else np.zeros(len(runs))
        self.has_axial = states.largest("n") > 1e-3 if states else compression > 0
        self.is_column = struts.acts_as_column(struts.nu(compression, state))
        self.l0, self.modelled = (np.array([getattr(run, key) for run in runs]).T for key in ("effective", "computed"))
        self.is_longer = self.is_column & (self.l0 > 1.02 * self.modelled)
        """Whether the length given exceeds the one that the analysis knows."""
        self.is_prop = self.is_column & members.lines.is_beam & members.frame.analysis.imperfections
        """Whether it is a compressed beam, which the analysis takes as straight."""
        self.lasting = np.clip(ratio(lasting.largest("n", -1), compression), 0, 1) if lasting else np.ones(len(runs))
        """The share of the compression that is quasi-permanent."""
        self.nominal_ei = members.run.study.law(SEISMIC if state == "seismic" else "nominal").rigidity.ei
