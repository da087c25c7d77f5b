"""The slenderness of concrete columns, against the limit below which second-order effects may be ignored."""

from typing import NamedTuple

import numpy as np

from ...model.codes import ULTIMATE, Code
from ...model.materials import Concrete
from ...model.numerics import Bools, Floats, ratio
from ..fe_model import FEModel
from ..linear.stiffness import rigidity
from ..loads.combinations import LoadCombination

STRUT = 0.1
"""A beam that is compressed beyond this ν = N/(Ac·fcd) is treated as a column, as is one beyond this share of
its Euler load on the nominal stiffness."""


class Slenderness(NamedTuple):
    """One member in one combination, in its worse plane. `l0` in m, `n_ed` in kN of compression."""

    member: str
    axis: str
    """The section's axis that it would bend about."""
    combination: str
    l0: float
    braced: bool
    n_ed: float
    nu: float
    rm: float | None
    slenderness: float
    limit: float


def slenderness_limit(code: Code, nu: Floats, rm: Floats | float = 1.0) -> Floats:
    """λlim: 25/√ν in NTC 2018; else 15.4·(1.7 − rm)/√ν, with rm = +1 in uniform single curvature."""
    return ratio(code.slenderness * (1.0 if code.name == "ntc2018" else 1.7 - rm), np.sqrt(np.maximum(nu, 0)), np.inf)


class Struts:
    """The members' sizes and effective lengths as arrays."""

    def __init__(self, fe_model: FEModel) -> None:
        self._fe_model, frame = fe_model, fe_model.frame
        self.runs = [fe_model.columns.runs[index] for index in fe_model.columns.of]
        planes, sections = fe_model.structure.planes, [member.section for member in frame.members]
        self._l0 = np.array([run.effective for run in self.runs]).T[:planes]
        self._is_braced = np.array([run.is_braced for run in self.runs]).T
        self._slenderness = 1e3 * self._l0 / np.array([section.radii for section in sections]).T[:planes]
        # In a plane model the other plane is not analysed; in space a floor may hold it.
        self._slenderness[1:] *= ~fe_model.structure.held
        self._fcd = {state: self._strengths(state) for state in ULTIMATE}
        self._area = np.array([section.area / 1e3 for section in sections])
        self._is_column = ~fe_model.load_path.is_spanning
        ei = -fe_model.mesh.largest(-rigidity(fe_model.mesh, "nominal").ei[..., None])
        self._euler = ratio(np.pi**2 * ei, (self._l0 * (self._slenderness > 0)) ** 2, np.inf).min(axis=0)

    def _strengths(self, state: str) -> Floats:
        frame = self._fe_model.frame
        materials = [member.section.material for member in frame.members]
        return np.array([frame.code.fcd(m, state) if isinstance(m, Concrete) else 0.0 for m in materials])

    def nu(self, compression: Floats, state: str = "uls") -> Floats:
        """N/(Ac·fcd) of each member; 0 if it is not of concrete."""
        return ratio(compression, self._area * self._fcd[state])

    def acts_as_column(self, nu: Floats) -> Bools:
        """Whether each member takes the rules for columns."""
        slender = ratio(self._euler, self._area * self._fcd["uls"], 1.0).clip(max=1)
        return nu > np.where(self._is_column, 1e-9, STRUT * slender)

    def slenderness(self, combination: LoadCombination) -> list[Slenderness]:
        """Each compressed column, under its greatest compression and its least favourable end moments."""
        fe_model = self._fe_model
        influence_set = fe_model.with_remainder(fe_model.superposed(combination, "gross", False)).influence_sets[0]
        compression = fe_model.mesh.largest(-influence_set.bounds("n")[0])
        nu = self.nu(compression, combination.state)
        chosen = np.flatnonzero(self.acts_as_column(nu)).tolist()
        uses_rm = bool(chosen) and fe_model.frame.code.name != "ntc2018"
        rm = np.ones(self._l0.shape)
        for plane, field in enumerate(("m", "mz")[: len(rm) * uses_rm]):
            rm[plane] = self._moment_ratio(
                plane, getattr(influence_set.base, field)[0], influence_set.switches(field), compression
            )
        limit = slenderness_limit(fe_model.frame.code, nu, rm) * np.ones_like(rm)
        planes = (self._slenderness / limit).argmax(axis=0).tolist()
        return [
            Slenderness(
                fe_model.frame.members[i].name, "yz"[p], combination.name, float(self._l0[p, i]),
                bool(self._is_braced[p, i]), float(compression[i]), float(nu[i]), float(rm[p, i]) if uses_rm else None,
                float(self._slenderness[p, i]), float(limit[p, i]),
            )
            for i in chosen
            for p in [planes[i]]
        ]  # fmt: skip

    def _moment_ratio(self, plane: int, base: Floats, switches: Floats, compression: Floats) -> Floats:
        """M01/M02 of each member's run; 1 if it sways, or if loads along it or imperfections give its main moment."""
        mesh, ends, of = self._fe_model.mesh, self._fe_model.topology.ends, self._fe_model.columns.of
        member, end = np.array(
            [
                [(run.chain.members[k], ends[run.chain.members[k]].index(run.chain.nodes[k])) for run in self.runs]
                for k in (0, -1)
            ]
        ).transpose(2, 0, 1)
        cell, node = mesh.first[member + end] - end, 5 * end
        across = self._fe_model.structure.across[plane]
        sense = np.sign((across[member] * across[member[0]]).sum(axis=-1))
        steps = sense * switches[:, cell, node]
        together = steps.sum(axis=1, keepdims=True)
        patterns = np.stack([np.ones_like(together), together > 0, together < 0])
        first, second = (sense * base[cell, node] + (patterns * steps).sum(axis=1)).transpose(1, 0, 2)
        larger = np.maximum(np.abs(first), np.abs(second))
        rm = np.where(larger > compression * self._l0[plane] / 400, ratio(first * second, larger**2), 1.0).max(axis=0)
        inside = np.zeros(len(of))
        np.maximum.at(inside, of, mesh.largest(np.abs(base + switches.sum(axis=0))))
        return np.where(self._is_braced[plane] & (inside[of] <= 1.001 * larger[0]), rm, 1.0)
