"""When the loads arrive, and how far creep and shrinkage have gone at any age."""

import math
from typing import NamedTuple

import numpy as np

from ...model import creep
from ...model.materials import Concrete
from ...model.numerics import Bools, Floats
from ...model.sections.section import CrossSection
from ..fe_model import FEModel


class CreepAndShrinkage(NamedTuple):
    """The duration of the load: the creep coefficient and the shrinkage strain, [section], and β of the ζ method."""

    creep: Floats
    shrinkage: Floats
    beta: float


class Ages:
    """A case arrives at its `age`. By default G1 arrives at the loading age, and the rest with the partitions."""

    def __init__(self, fe_model: FEModel) -> None:
        self._fe_model, frame = fe_model, fe_model.frame
        first, later = frame.service.loading_age, frame.deflection.partitions_age
        ages = [case.age or (first if case.kind == "G1" else max(first, later or 0)) for case in frame.cases]
        self.arrival = np.array(ages)
        self._weights = np.ones(len(ages))
        if np.ptp(self.arrival) and (lasting := fe_model.in_states("quasi_permanent")):
            # Each case counts by the bending that it causes.
            factors = np.max([np.abs(each.full) for each in lasting], axis=0)
            moments = fe_model.parts("gross").mixed(np.diag(factors)[:, fe_model.patterns.case]).moments
            energy = fe_model.mesh.total(moments**2 / fe_model.law("gross").rigidity.ei[..., None])
            self._weights = np.sqrt(np.abs(energy.sum(axis=(1, 2))))
        self.short = CreepAndShrinkage(
            np.zeros(len(fe_model.mesh.sections)), np.zeros(len(fe_model.mesh.sections)), 1.0
        )
        self.final = self.at(math.inf, self.arrival > 0)

    def is_complete(self, arrived: Bools) -> bool:
        """Whether every quasi-permanent load is on."""
        return not self._weights[~arrived].any()

    def at(self, age: float, arrived: Bools) -> CreepAndShrinkage:
        """The creep and shrinkage at an age, in days. β is 1 until every quasi-permanent load has arrived.

        The creep coefficient is the mean of those of the cases that have `arrived`, each weighted by the bending it
        causes.
        """
        service, weights = (
            self._fe_model.frame.service,
            (self._weights + 1e-12 * self._weights.max() + 1e-300) * arrived,
        )
        values = np.zeros((2, len(self._fe_model.mesh.sections)))
        for index, section in enumerate(self._fe_model.mesh.sections):
            if isinstance(concrete := section.material, Concrete):
                each = [self._creep(section, concrete.fck, start, age) for start in self.arrival[arrived].tolist()]
                values[0, index] = np.average(each, weights=weights[arrived]) if each else 0.0
                values[1, index] = creep.shrinkage_at(
                    section.shrinkage, concrete.fck, section.notional_size, service.drying_age, age
                )
            else:
                values[0, index] = section.creep * (age == math.inf)
        return CreepAndShrinkage(values[0], values[1], 0.5 if self.is_complete(arrived) else 1.0)

    def _creep(self, section: CrossSection, fck: float, start: float, age: float) -> float:
        """φ(age, start): the section's own final φ, scaled for this age at loading and for the time that has passed."""
        frame, h0 = self._fe_model.frame, section.notional_size
        service = frame.service
        own, usual = (
            creep.final_creep(frame.code.is_ntc, fck, service.humidity, h0, t0, service.cement)
            for t0 in (start, service.loading_age)
        )
        return section.creep * own / usual * creep.creep_share(fck, service.humidity, h0, age - start)
