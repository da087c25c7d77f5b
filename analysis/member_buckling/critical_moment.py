"""The load at which a straight beam buckles sideways and twists, for any moment diagram, by Ritz's method.

The ends are forks, which let the section warp. The section is symmetric about the axis that it bends about.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre

from ...model.numerics import Floats, gauss, ratio

STATIONS, WEIGHTS = gauss(40)
"""The Gauss points at which a moment diagram is sampled. They are many because a diagram has kinks."""
_TERMS = 8
"""The number of Ritz functions. The error falls with more, and the eigenproblem grows."""


class Beam(NamedTuple):
    """A straight prismatic beam, in kN and m. A cantilever starts at its root.

    `top` is the height of the top face over the shear centre.
    """

    length: float
    ei_z: float
    gi_t: float
    ei_w: float
    top: float
    is_cantilever: bool = False
    is_top_held: bool = False
    is_top_loaded: bool = False


@cache
def _shapes(is_cantilever: bool) -> tuple[Floats, Floats, Floats]:
    """The Ritz functions for the twist, with their slopes and curvatures: each [station, term].

    They are Legendre polynomials, times a factor that is zero at the forks or at the root.
    """
    xi = Legendre.identity(domain=[0, 1])
    twists = [xi * (1 if is_cantilever else 1 - xi) * Legendre.basis(k, domain=[0, 1]) for k in range(_TERMS)]
    twist, slope, curvature = (np.column_stack([each.deriv(k)(STATIONS) for each in twists]) for k in range(3))
    return twist, slope, curvature


def critical_factor(beam: Beam, m: Floats) -> Floats:
    """The factor on each row of sagging moments at `STATIONS` that buckles the beam; infinite if none does.

    `m` is [diagram, station]. The sideways deflection is eliminated by EIz·v'' = −M·φ, which leaves an eigenproblem in
    the twist alone. With loads on top it is quadratic, and is solved in its companion form.
    """
    twist, slope, curvature = (each / beam.length**k for k, each in enumerate(_shapes(beam.is_cantilever)))
    warping = beam.ei_w + beam.is_top_held * beam.top**2 * beam.ei_z
    stiffness = warping * (curvature.T * WEIGHTS) @ curvature + beam.gi_t * (slope.T * WEIGHTS) @ slope
    scale = np.linalg.inv(np.linalg.cholesky(stiffness)).T
    twist, slope, curvature = twist @ scale, slope @ scale, curvature @ scale

    def integral(values: Floats, first: Floats, second: Floats) -> Floats:
        products = first[:, :, None] * second[:, None]
        return np.tensordot(values * WEIGHTS, (products + products.swapaxes(1, 2)) / 2, axes=1)

    if beam.is_top_held:
        return ratio(1.0, np.linalg.eigvalsh(-2 * beam.top * integral(m, slope, slope))[:, -1].clip(0), np.inf)
    bent = integral(m**2 / beam.ei_z, twist, twist)
    inverse = np.sqrt(np.linalg.eigvalsh(bent)[:, -1].clip(0))
    if beam.is_top_loaded:
        # The loads are the diagram's second derivative, which goes over to the twist by parts.
        lowered = -2 * beam.top * (integral(m, slope, slope) + integral(m, twist, curvature))
        pencil = np.block([[lowered, bent], [np.broadcast_to(np.eye(_TERMS), bent.shape), 0 * bent]])
        inverse = np.maximum(inverse, np.linalg.eigvals(pencil).real.max(axis=1))
    return ratio(1.0, inverse, np.inf)
