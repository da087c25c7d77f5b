"""One reinforced section under given forces."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.codes import Code
from ...model.document import Model
from ...model.errors import ModelError, Problem
from ...model.frame import Frame
from ...model.numerics import Floats, ratio
from ...model.resolve import resolve
from ...model.sections.curve import curve_of
from ...model.sections.section import ConcreteSection, CrossSection, reinforced, why_unchecked
from ..engine.material import SectionResults
from ..engine.rows import Figures, capped
from ..engine.section_results import as_arrays, as_numbers
from .members import why_no_diameters
from .rules.bending import axial, bending
from .rules.biaxial import BiaxialService, Resistance
from .rules.service import Service, cracking_stress
from .rules.shear import both_shears
from .rules.torsion import pure_torsion, torsion, with_pull


def section_obstacle(section: CrossSection) -> str | None:
    """Why it cannot be checked by itself, if that is so."""
    reason = why_unchecked(section)
    return reason and f"{reason}. Name a concrete section with bars"


def section_results(frame: Frame, section: ConcreteSection, forces: dict[str, float], is_free: bool) -> SectionResults:
    """Unless it `is_free`, the neutral axis is held horizontal."""
    is_skew = is_free and bool(forces["mz"] or not section.is_mirrored)
    is_held = not (is_free or section.outline.has_upright_axes)
    warnings = ["The neutral axis is held horizontal. Give mz, even as 0, to let it turn."] * is_held
    if section.outline.tilt:
        warnings.append("The section is drawn askew, so v_rd and vy_rd are along its own faces.")
    if not section.has_known_cage:
        warnings.append("The web cannot be told from the outline. Shear and torsion take the whole section.")
    return SectionResults(
        _uls(section, frame.code, forces, is_skew),
        _service(frame, section, forces, is_skew),
        ["No minimum eccentricity or second-order moment is added. The crack width takes the section as cracked."],
        warnings,
        partial(_moment_curvature, section, frame.code, forces),
    )


def _moment_curvature(section: ConcreteSection, code: Code, forces: dict[str, float]) -> dict[str, Any] | None:
    sign = -1 if forces["my"] < 0 else 1
    if not (found := curve_of(section.senses[sign < 0], code, 1e3 * forces["n"])):
        return None
    curvature, my = ((sign * part + 0.0).tolist() for part in (1e3 * found.curvature, found.moment / 1e6))
    first = found.first_yield
    return {
        "curvature": curvature,
        "my": my,
        "first_yield": first and {"curvature": curvature[first], "my": my[first]},
        "ductility": first and curvature[-1] / curvature[first],
    }


def _uls(section: ConcreteSection, code: Code, given: dict[str, float], is_skew: bool) -> dict[str, Any]:
    n, vz, my, t, vy, mz = forces = as_arrays(given)
    resistance = Resistance(section, code)
    domain = resistance.upright

    def bent(pull: Floats) -> Figures:
        pulled = with_pull(section, pull, n, my, mz)
        return resistance.explained(*pulled) if is_skew else bending(domain, *pulled[:2])

    pressed, twisted = (
        axial(domain, n),
        torsion(section, code, "uls", forces, lambda pull, _: bent(pull).utilisation),
    )
    sheared, sideways = both_shears(section, code, domain.strengths, n, vz, my, vy, mz)
    (my_rd, x), (mz_rd, _) = (
        own.at(int(m[0] < 0), 1e3 * n)[:, 0].tolist() for own, m in ((domain, my), (resistance.sideways, mz))
    )
    stands, both = bool(pressed.utilisation[0] <= 1), bent(0 * n)
    uses = {
        "bending": both.utilisation,
        "shear": np.hypot(sheared.utilisation, sideways.utilisation),
        "torsion": twisted.utilisation,
        "axial": pressed.utilisation,
    }
    shares = {f"{name}_utilisation": float(capped(use)[0]) for name, use in uses.items()}
    return {
        "my_rd": (-1 if my[0] < 0 else 1) * max(my_rd, 0.0) / 1e6 * stands + 0.0,
        "mz_rd": (-1 if mz[0] < 0 else 1) * max(mz_rd, 0.0) / 1e6 * stands + 0.0,
        "x": x if stands else None,
        "n_rd": float(pressed.capacity[0]),
        "v_rd": float(sheared.capacity[0]),
        "vy_rd": float(sideways.capacity[0]),
        "t_rd": pure_torsion(section, code),
        "utilisation": max(list(shares.values())[:3]),
        **shares,
        "biaxial": as_numbers(both.values) if is_skew else None,
        "shear": as_numbers(sheared.values),
        "torsion": as_numbers(twisted.values) if t[0] else None,
    }


def _service(frame: Frame, section: ConcreteSection, given: dict[str, float], is_skew: bool) -> dict[str, Any]:
    code, (n, _, my, _, _, mz) = frame.code, as_arrays(given)
    upright, first = Service(section, frame.modular_ratio(section)), np.zeros(1, dtype=int)
    state = upright.cracked(n, my)
    cracking = upright.elastic.cracking_moment(first, 1e3 * n, first + (my < 0), cracking_stress(code, section))
    service: Any = BiaxialService(section, upright.modular_ratio) if is_skew else upright
    forces = (n, my, mz) if is_skew else (n, my)
    width = None if why_no_diameters(section) else service.crack_width(code, *forces, 1.0, first == 0)
    return {
        "modular_ratio": upright.modular_ratio,
        "x": float(state.x[0]),
        "i_uncracked": float(upright.elastic.inertia[0]),
        "i_cracked": float(state.inertia[0]),
        "m_cr": float(cracking[0]) / 1e6,
        "sigma_c": float(service.concrete_stress(*forces, 1.0).demand[0]),
        "sigma_s": float(service.steel_stress(*forces, 1.0).demand[0]),
        "wk": width and float(width.demand[0]),
        "wk_limit": frame.crack_limits["quasi_permanent"],
        "crack": width and as_numbers(width.values),
    }


def bending_resistance(model: Model, name: str, n: ArrayLike = 0.0, angle: ArrayLike | None = None) -> Floats:
    """M_Rd (kNm) of a concrete section under each axial force `n` (kN); 0 where it cannot carry that without a moment.

    The moment turns by `angle` (degrees) from sagging towards a positive `mz`. Without one it sags, with the neutral
    axis held horizontal. Raises `ModelError`.
    """
    frame = resolve(model)
    if not (name in frame.sections and (section := reinforced(frame.sections[name]))):
        raise ModelError([Problem("sections", f'there is no concrete section "{name}" with bars.')])
    force, turn = np.broadcast_arrays(1e3 * np.asarray(n, dtype=float), np.radians(0.0 if angle is None else angle))
    shape, force, turn, resistance = force.shape, force.ravel(), turn.ravel(), Resistance(section, frame.code)
    if angle is None:
        domain = resistance.upright
        moment = domain.at(0, force)[0].clip(0) * ((force <= domain.tension) & (-force <= domain.compression))
        return moment.reshape(shape) / 1e6
    use = resistance.use(force / 1e3, 1e-6 * np.cos(turn), 1e-6 * np.sin(turn))
    return np.where(use < 1e-2, ratio(1e-6, use), 0.0).reshape(shape)
