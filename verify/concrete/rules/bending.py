"""Bending with axial force at the ultimate limit state."""

import numpy as np

from ....model.codes import Code
from ....model.numerics import Floats, ratio
from ....model.sections.ultimate import Domain
from ...engine.rows import NO_RESISTANCE, Figures, compared


def minimum_eccentricity(code: Code, h: float, l0: Floats) -> Floats:
    """For columns, in mm: at least 20, and l0/200 (NTC 2018), 0.05·h (NTC 2008) or h/30 (EN 1992-1-1)."""
    return np.maximum({"ntc2018": l0 / 200, "ntc2008": 0.05 * h + 0 * l0, "ec2": h / 30 + 0 * l0}[code.name], 20.0)


def axial(domain: Domain, n: Floats) -> Figures:
    """The axial force against the resistance to pure tension or to uniform compression."""
    limit = np.where(n > 0, domain.tension, domain.compression) / 1e3
    return compared(np.abs(n), limit, n_ed=n, fcd=domain.strengths.fcd, fyd=domain.strengths.fyd)


def bending(domain: Domain, n: Floats, m: Floats, e0: Floats | float = 0.0) -> Figures:
    """M_Ed against M_Rd(N_Ed), as magnitudes. A moment below N·e0 (mm) is raised to it, in either sense.

    Both senses are worked, as [sense, station], and the worse is kept.
    """
    least = np.maximum(-n, 0) * e0 / 1e3
    sense = np.array([[1.0], [-1.0]])
    demand = np.where(np.abs(m) < least, least, sense * m)
    capacity, x = np.array([domain.at(each, 1e3 * n) for each in (0, 1)]).transpose(1, 0, 2)
    capacity /= 1e6
    # With unequal faces and a large axial force, a section may need some moment in one sense to stand at all.
    excess = ratio(demand - capacity, np.maximum(capacity.mean(axis=0), 0), NO_RESISTANCE)
    beyond = np.where(demand > capacity + 1e-9, 1 + excess, -1.0)
    utilisation = np.where(capacity > 1e-9, ratio(demand, capacity), beyond)
    worse = (utilisation[1] > utilisation[0]) | ((utilisation[1] == utilisation[0]) & (m < 0))
    demand, capacity, x, utilisation = (
        np.where(worse, both[1], both[0]) for both in (demand, capacity, x, utilisation)
    )

    squash = axial(domain, n)
    crushed = squash.utilisation > 1
    values = {
        "n_ed": n,
        "m_analysis": m,
        "e_min": e0,
        "m_ed": np.where(worse, -demand, demand),
        "m_rd": np.where(crushed, 0.0, np.where(worse, -capacity, capacity)),
        "n_rd": squash.capacity,
        "x": x,
        "fcd": domain.strengths.fcd,
        "fyd": domain.strengths.fyd,
    }
    capacity = np.where(crushed, 0.0, np.maximum(capacity, 0))
    return Figures(np.abs(demand), capacity, np.where(crushed, squash.utilisation, np.maximum(utilisation, 0)), values)
