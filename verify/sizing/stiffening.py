"""The steel that would cut a span's deflection, by a rough estimate that the next check corrects."""

import numpy as np

from ...model.numerics import Floats, ratio
from ...model.sections.section import ConcreteSection
from .bays import Bay
from .catalogue import Catalogue


def _curvatures(section: ConcreteSection, a: float, b: float, moments: Floats, pull: Floats, push: Floats) -> Floats:
    """A span's long-term ζ curvature, roughly, with steel at `a` from each face and a compressed width `b`.

    It sums three sections, at 100, 85 and 60 % of the greatest moment. `pull` and `push` are areas of tension and
    compression steel, and broadcast against each other.
    """
    h, concrete, (lasting, rare) = section.outline.h, section.material, 1e6 * moments
    modulus = concrete.ecm / (1 + section.creep)
    n, d = section.rebar.es / modulus, h - a
    steel, first = n * (pull + push), n * (pull * d + push * a)
    x = (np.sqrt(steel**2 + 2 * b * first) - steel) / b
    centre = (section.area * section.outline.centroid + first) / (section.area + steel)
    whole = section.iy + section.area * (centre - section.outline.centroid) ** 2
    states = [
        (own + n * (pull * (d - y) ** 2 + push * (y - a) ** 2), n * (pull * (d - y) - push * (y - a)))
        for own, y in ((whole, centre), (b * x**3 / 3, x))
    ]
    total, cracking = 0 * x, concrete.fctm * states[0][0] / (h - centre)
    for share in (1.0, 0.85, 0.6):
        worst = max(share * max(rare, lasting), 1.0)
        zeta = (1 - 0.5 * np.minimum(cracking / worst, 1) ** 2) * np.clip(10 * (worst / cracking - 0.9), 0, 1)
        uncracked, cracked = ((share * lasting / modulus + section.shrinkage * moment) / i for i, moment in states)
        total += zeta * cracked + (1 - zeta) * uncracked
    return total


def stiffen(catalogue: Catalogue, bay: Bay, face: int, check: str, factor: float) -> None:
    """Adds the tension and the compression steel that are likely to cut the deflection by a factor most cheaply."""
    at, section = int(bay.moments[0, face].argmax()), catalogue.base(bay.section).senses[face]
    pull, push = (float(bay.provided(each, bay.s[[at]])[0]) for each in (face, 1 - face))
    pulls, pushes = pull * np.geomspace(1, 3, 80)[:, None], push + pull * np.append(0, np.geomspace(0.03, 2, 30))
    width = section.outline.least_width(0.0, 0.01 * section.outline.h)
    a = catalogue.cover(bay.section) + bay.hoops.diameter + 10
    curvatures = _curvatures(section, a, width, bay.moments[:, face, at], pulls, pushes)
    excess = np.maximum(ratio(curvatures, curvatures[0, 0], 1.0) * factor - 1, 0)
    best = np.unravel_index((0.8 * pulls + pushes + 1e6 * excess).argmin(), excess.shape)
    shape = np.minimum(ratio(bay.moments[0, face], 0.9 * bay.moments[0, face, at], 1.0), 1)
    bay.floor.lift(face, shape * max(float(pulls[best[0], 0]), pull * (1.002 if not best[1] else 0.0)), check)
    if best[1]:
        bay.floor.lift(1 - face, (shape > 0.5) * float(pushes[best[1]]), check)


def stiffen_supports(bay: Bay, check: str, factor: float) -> None:
    """Runs the bars over a bay's supports, times a factor, as far as it hogs much."""
    face = 1 - bay.span_face
    moments = bay.moments[1, face]
    shape = np.minimum(ratio(moments, 0.5 * moments.max()), 1)
    bay.floor.lift(face, shape * float(bay.provided(face, bay.s).max()) * factor, check)
