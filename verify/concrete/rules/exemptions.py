"""The tables and ratios that excuse a calculation of crack width or of deflection."""

import math

import numpy as np

from ....model.codes import Code
from ....model.sections.section import ConcreteSection

_STRESSES = (160, 200, 240, 280, 320, 360, 400, 450)
"""The steel stresses (MPa) of the rows of the tables."""
# By crack width. The Circolare stops at 360 MPa, and there allows no bar for 0.2 mm.
_DIAMETERS = {0.4: (40, 32, 20, 16, 12, 10, 8, 6), 0.3: (32, 25, 16, 12, 10, 8, 6, 5), 0.2: (25, 16, 12, 8, 6, 5, 4)}
_SPACINGS = {0.4: (300, 300, 250, 200, 150, 100), 0.3: (300, 250, 200, 150, 100, 50), 0.2: (200, 150, 100, 50)}
_DM1996_DIAMETERS = (32, 25, 20, 16, 12, 10, 8, 6)
_DM1996_SPACINGS = {False: (300, 250, 200, 150, 100, 50), True: (200, 150, 125, 75)}
SYSTEMS = ("simple", "end", "interior", "cantilever")
_K = (1.0, 1.3, 1.5, 0.4)
"""The factor of each of the `SYSTEMS` (EN 1992-1-1 Table 7.4N)."""
_DM1996_RATIOS = ((25, 18), (32, 23), (35, 25), (10, 7))
"""l/d for each of the `SYSTEMS`, with 0.5 % and with 1.5 % of steel."""


def bar_tables(code: Code, view: ConcreteSection, width: float, stress: float, is_tie: bool) -> tuple[float, float]:
    """The largest diameter and spacing (mm) for a crack width and a steel stress; 0 beyond the tables."""
    h, cover = view.outline.h, view.outline.h - view.d
    column = max((each for each in _DIAMETERS if each <= width), default=None)
    if code.is_dm1996:
        rows, factor = (_DM1996_DIAMETERS, _DM1996_SPACINGS[is_tie]), max(h / (10 * cover), 1.0)
    elif column is None:
        return 0.0, 0.0
    elif code.is_ntc:
        rows, factor = (_DIAMETERS[column][: 5 if column == 0.2 else 6], _SPACINGS[column]), 1.0
    else:
        stretched = h / 8 if is_tie else 0.4 * (h - view.outline.centroid) / 2
        rows, factor = (_DIAMETERS[column], _SPACINGS[column]), view.material.fctm / 2.9 * stretched / cover
    diameter, spacing = (float(np.interp(stress, _STRESSES[: len(row)], row, right=0)) for row in rows)
    return factor * diameter, spacing


def basic_span_depth(code: Code, system: str, fck: float, rho: float, rho_compression: float) -> float:
    """The limit on l/h (NTC) or l/d, before its modifiers. The steel ratios are fractions of b·d."""
    index = SYSTEMS.index(system)
    if code.is_dm1996:
        return float(np.interp(rho, (0.005, 0.015), _DM1996_RATIOS[index]))
    if code.is_ntc:
        return _K[index] * (11 + 0.0015 * fck / (rho + rho_compression))
    root = math.sqrt(fck)
    reference = root / 1000
    if rho <= reference:
        return _K[index] * (11 + 1.5 * root * reference / rho + 3.2 * root * (reference / rho - 1) ** 1.5)
    net = max(rho - rho_compression, reference)
    return _K[index] * (11 + 1.5 * root * reference / net + root / 12 * math.sqrt(rho_compression / reference))


def span_depth(
    code: Code, view: ConcreteSection, system: str, length: float, used: float, has_partitions: bool
) -> tuple[float, float, dict[str, float]]:
    """The ratio, its limit and the figures behind it. `used` is As,req/As,prov of the critical section."""
    is_circolare = code.is_ntc and not code.is_dm1996
    area, width = view.bw * view.d, (view.extent or (0.0, 0.0))[1]
    rho = view.tension_area / area * (1.0 if code.is_ntc else used)
    other = view.senses[1]
    compression = other.tension_area / area if is_circolare and other.d > view.outline.h / 2 + 1e-6 else 0.0
    values = {
        "rho": rho,
        "rho_compression": compression,
        "basic": basic_span_depth(code, system, view.material.fck, rho, compression),
        "steel_factor": (400 if code.is_dm1996 else 500) / (view.rebar.fyk * used),
        "flange_factor": 0.8 if width >= 3 * view.bw else 1.0,
        "span_factor": min(7 / length, 1.0) if has_partitions else 1.0,
        # Circolare C4.1.12.1.2.1 takes ηE whole, and EN 1992-1-1 §11.7 to the power 0.15.
        "lightweight_factor": view.material.eta_e ** (1.0 if is_circolare else 0.15),
    }
    limit = values["basic"] * math.prod(value for key, value in values.items() if key.endswith("_factor"))
    return 1e3 * length / (view.outline.h if is_circolare else view.d), limit, values
