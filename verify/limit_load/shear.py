"""Whether shear, or torsion, fails before the frame collapses in bending."""

from typing import Any

import numpy as np

from ...analysis.geometry.mesh import Mesh, Points
from ...analysis.loads.loading import Forces
from ...model.frame import Frame
from ...model.numerics import Floats
from ...model.sections.laws import design_strengths
from ...model.sections.section import CrossSection, reinforced
from ...model.steel.section import SteelSection
from ..concrete.rules.shear import both_shears, shear
from ..concrete.rules.torsion import torsion
from ..engine.rows import capped
from ..steel.resistance import Resistance

_STATIONS = np.linspace(1e-6, 1 - 1e-6, 11)
"""Where each cell is sampled. The outer two lie just inside it, on their own side of any point load."""


def _uses(section: CrossSection, frame: Frame, state: str, forces: tuple[Floats, ...]) -> dict[str, Floats]:
    (n, v, m, _, vy, mz), code = forces, frame.code
    if isinstance(section, SteelSection):
        rules = Resistance(section, code, state)
        return {
            "shear": capped(np.maximum(rules.shear(*forces).utilisation, rules.shear_buckling(*forces).utilisation))
        }
    if not (own := reinforced(section)):
        return {}
    strengths = design_strengths(own, code, state)
    if not frame.is_space:
        return {"shear": capped(shear(own, code, strengths, n, v, m).utilisation)}
    upright, sideways = (capped(each.utilisation) for each in both_shears(own, code, strengths, n, v, m, vy, mz))
    twisted = torsion(own, code, state, forces, lambda pull, _: 0 * pull).utilisation
    return {"shear": capped(np.hypot(upright, sideways)), "torsion": twisted}


def shear_use(mesh: Mesh, forces: Forces, state: str) -> dict[str, Any]:
    """The worst station under one set of forces, with design strengths."""
    frame, found = mesh.structure.frame, [(0.0, 0, 0.0, "shear")]
    for index, section in enumerate(mesh.sections):
        cells = np.flatnonzero((mesh.section == index) & (mesh.flexible > 0))
        points = Points(np.repeat(cells, len(_STATIONS)), np.tile(_STATIONS, len(cells)))
        n, v, m = (points.of(field[0]) for field in (forces.n, forces.v, forces.m))
        others = (points.of(forces.t[0]), v[1], m[1]) if frame.is_space else (0 * n,) * 3
        uses = _uses(section, frame, state, (n, v[0], m[0], *others)) if cells.size else {}
        for check, use in uses.items():
            at = int(use.argmax())
            found.append((float(use[at]), int(mesh.member[points.cell[at]]), float(mesh.position(points)[at]), check))
    use, member, x, check = max(found)
    return {"check": check, "utilisation": use, "member": frame.members[member].name, "x": round(x, 4)}
