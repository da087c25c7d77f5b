"""One section under given forces."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model.document import Model
from ..model.errors import ModelError, Problem, suggestion
from ..model.frame import Frame
from ..model.numerics import Floats, ratio
from ..model.resolve import resolve
from ..model.result import heading, html_table
from ..model.sections.curve import curve_of
from ..model.sections.section import ConcreteSection, reinforced
from .concrete.rules.bending import axial, bending
from .concrete.rules.biaxial import BiaxialService, Resistance
from .concrete.rules.service import Service, cracking_stress
from .concrete.rules.shear import both_shears
from .concrete.rules.torsion import pure_torsion, torsion, with_pull
from .engine.members import why_no_diameters, why_unchecked
from .engine.rows import Figures, capped
from .materials import MATERIALS, Checks


class SectionResult:
    """`uls` takes the forces as design values, and `service` takes the same forces as quasi-permanent."""

    def __init__(self, frame: Frame, section: ConcreteSection, forces: dict[str, float], is_free: bool) -> None:
        self._frame, self._section, self._forces = frame, section, forces
        self._is_skew = is_free and bool(forces["mz"] or not section.is_mirrored)
        self.uls, self.service = self._uls(), self._service()
        self.assumptions = [
            *(note for note in frame.assumptions if f'"{section.name}"' in note),
            "No minimum eccentricity or second-order moment is added. The crack width takes the section as cracked.",
        ]
        is_held = not (is_free or section.outline.has_upright_axes)
        self.warnings = ["The neutral axis is held horizontal. Give mz, even as 0, to let it turn."] * is_held
        if section.outline.tilt:
            self.warnings.append("The section is drawn askew, so v_rd and vy_rd are along its own faces.")
        if not section.has_known_cage:
            self.warnings.append("The web cannot be told from the outline. Shear and torsion take the whole section.")

    @cached_property
    def moment_curvature(self) -> dict[str, Any] | None:
        """`curvature` (1/m) and `my` up to failure, in the sense of the moment given; None beyond the axial limits."""
        sign = -1 if self._forces["my"] < 0 else 1
        if not (found := curve_of(self._section.senses[sign < 0], self._frame.code, 1e3 * self._forces["n"])):
            return None
        curvature, my = ((sign * part + 0.0).tolist() for part in (1e3 * found.curvature, found.moment / 1e6))
        first = found.first_yield
        return {
            "curvature": curvature,
            "my": my,
            "first_yield": first and {"curvature": curvature[first], "my": my[first]},
            "ductility": first and curvature[-1] / curvature[first],
        }

    def _arrays(self, *keys: str) -> tuple[Floats, ...]:
        return tuple(np.array([self._forces[key]]) for key in keys)

    def _repr_html_(self) -> str:
        pairs = (pair for part in (self.uls, self.service) for pair in part.items() if not isinstance(pair[1], dict))
        return html_table(self._section.name, [{"result": key, "value": value} for key, value in pairs], self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """What `campata section --json` writes."""
        results = {"section": self._section.name, "forces": self._forces, "uls": self.uls, "service": self.service}
        return heading(self._frame, self.assumptions, self.warnings) | results

    def _uls(self) -> dict[str, Any]:
        section, code = self._section, self._frame.code
        n, vz, my, t, vy, mz = forces = self._arrays("n", "vz", "my", "t", "vy", "mz")
        resistance = Resistance(section, code)
        domain = resistance.upright

        def bent(pull: Floats) -> Figures:
            pulled = with_pull(section, pull, n, my, mz)
            return resistance.explained(*pulled) if self._is_skew else bending(domain, *pulled[:2])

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
            "biaxial": _plain(both) if self._is_skew else None,
            "shear": _plain(sheared),
            "torsion": _plain(twisted) if t[0] else None,
        }

    def _service(self) -> dict[str, Any]:
        section, code, (n, my, mz) = self._section, self._frame.code, self._arrays("n", "my", "mz")
        upright, first = Service(section, self._frame.modular_ratio(section)), np.zeros(1, dtype=int)
        state = upright.cracked(n, my)
        cracking = upright.elastic.cracking_moment(first, 1e3 * n, first + (my < 0), cracking_stress(code, section))
        service: Any = BiaxialService(section, upright.modular_ratio) if self._is_skew else upright
        forces = (n, my, mz) if self._is_skew else (n, my)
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
            "wk_limit": self._frame.crack_limits["quasi_permanent"],
            "crack": width and _plain(width),
        }


class ElasticResult(SectionResult):
    """The same for steel or timber, whose `service` holds the section's properties."""

    moment_curvature = None  # pyright: ignore[reportAssignmentType]

    def __init__(self, frame: Frame, section: Any, forces: dict[str, float], material: Checks) -> None:
        self._frame, self._section, self._forces = frame, section, forces
        figures, alone = material.section_results(section, frame.code, self._arrays("n", "vz", "my", "t", "vy", "mz"))
        self.service = _numbers(alone.pop("properties")) | {"i_uncracked": section.iy}
        uses = _numbers({f"{name}_utilisation": capped(own.utilisation) for name, own in figures.items()})
        self.uls = _numbers(alone | {"n_rd": figures["axial"].capacity}) | {"utilisation": max(uses.values()), **uses}
        for key in ("my", "mz"):
            self.uls[f"{key}_rd"] *= -1 if forces[key] < 0 else 1
        self.assumptions = [note for note in frame.assumptions if f'"{section.name}"' in note]
        self.assumptions += [
            "Buckling is not checked.",
            *["The forces are taken as permanent."] * ("kmod" in self.service),
        ]
        self.warnings = []


def _numbers(values: Mapping[str, Any]) -> dict[str, float]:
    return {key: float(np.ravel(value)[0]) + 0.0 for key, value in values.items()}


def _plain(figures: Figures) -> dict[str, float]:
    return _numbers(figures.values)


def check_section(
    model: Model,
    name: str,
    *,
    n: float = 0.0,
    my: float = 0.0,
    mz: float | None = None,
    vz: float = 0.0,
    vy: float = 0.0,
    t: float = 0.0,
) -> SectionResult:
    """The resistances and the service stresses of a section, in kN and kNm. Raises `ModelError`.

    Without `mz` the neutral axis is held horizontal, as a floor holds a beam.
    """
    frame = resolve(model)
    forces = {"n": float(n), "my": float(my), "mz": float(mz or 0), "vz": float(vz), "vy": float(vy), "t": float(t)}
    problems = [
        Problem(key, "must be a finite force or moment.") for key, value in forces.items() if not abs(value) < 1e12
    ]
    section = frame.sections.get(name)
    if section is None:
        problems.append(Problem("sections", f'there is no section "{name}". {suggestion(name, frame.sections)}'))
    elif material := next((each for each in MATERIALS if each.covers(section)), None):
        if reason := material.obstacle(section):
            problems.append(Problem(f"sections.{name}", f"{reason}."))
        elif not problems:
            return ElasticResult(frame, section, forces, material)
    elif reason := why_unchecked(section):
        problems.append(Problem(f"sections.{name}", f"{reason}. Name a concrete section with bars."))
    concrete = section and reinforced(section)
    if problems or concrete is None:
        raise ModelError(problems)
    return SectionResult(frame, concrete, forces, mz is not None)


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
