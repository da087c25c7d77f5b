"""Creep coefficients and shrinkage strains.

`humidity` is in per cent, `h0` = 2·Ac/u in mm and ages are in days. Shrinkage is a positive strain.
"""

import math
from collections.abc import Sequence

import numpy as np

_AGES, _SIZES = (3, 7, 15, 30, 60), (75, 150, 300, 600)
"""The rows (t0) and the columns (h0) of the two tables of φ, which are for 75 % and 55 % humidity."""
_CREEP_AT_75 = (
    (3.5, 3.2, 3.0, 2.8),
    (2.9, 2.7, 2.5, 2.3),
    (2.6, 2.4, 2.2, 2.1),
    (2.3, 2.1, 1.9, 1.8),
    (2.0, 1.8, 1.7, 1.6),
)
_CREEP_AT_55 = (
    (4.5, 4.0, 3.6, 3.3),
    (3.7, 3.3, 3.0, 2.8),
    (3.3, 3.0, 2.7, 2.5),
    (2.9, 2.6, 2.3, 2.2),
    (2.5, 2.3, 2.1, 1.9),
)
_STRENGTHS, _HUMIDITIES = (20, 40, 60, 80), (20, 40, 60, 80, 90, 100)
"""The rows (fck) and the columns of the table of the drying shrinkage εc0, which is in thousandths."""
_DRYING = (
    (0.62, 0.58, 0.49, 0.30, 0.17, 0.0),
    (0.48, 0.46, 0.38, 0.24, 0.13, 0.0),
    (0.38, 0.36, 0.30, 0.19, 0.10, 0.0),
    (0.30, 0.28, 0.24, 0.15, 0.07, 0.0),
)
# α of (B.9), and αds1 and αds2 of (B.11).
_CEMENTS = {"S": (-1, 3, 0.13), "N": (0, 4, 0.12), "R": (1, 6, 0.11)}


def ntc_creep(humidity: float, h0: float, loading_age: float) -> float:
    """φ(∞, t0) from NTC Tab. 11.2.VI and 11.2.VII.

    Beyond the tables it is extended towards more creep (drier, younger) and held constant towards less.
    """
    by_humidity = [
        _line(loading_age, _AGES, [float(np.interp(h0, _SIZES, row)) for row in table])
        for table in (_CREEP_AT_55, _CREEP_AT_75)
    ]
    return _line(humidity, (55, 75), by_humidity)


def ntc_shrinkage(fck: float, humidity: float, h0: float) -> float:
    """εcs,∞ = kh·εc0 + εca,∞ from NTC Tab. 11.2.Va and 11.2.Vb."""
    drying = _line(fck, _STRENGTHS, [_line(humidity, _HUMIDITIES, row) for row in _DRYING]) / 1000
    return _kh(h0) * drying + _autogenous(fck)


def ec2_creep(fck: float, humidity: float, h0: float, loading_age: float, cement: str = "N") -> float:
    """φ0 of EN 1992-1-1 Annex B."""
    fcm = fck + 8
    strength = min(35 / fcm, 1.0)
    phi_rh = (1 + (1 - humidity / 100) / (0.1 * h0 ** (1 / 3)) * strength**0.7) * strength**0.2
    age = max(loading_age * (9 / (2 + loading_age**1.2) + 1) ** _CEMENTS[cement][0], 0.5)
    return phi_rh * 16.8 / math.sqrt(fcm) / (0.1 + age**0.2)


def ec2_shrinkage(fck: float, humidity: float, h0: float, cement: str = "N") -> float:
    """εcs,∞ of EN 1992-1-1 §3.1.4 and (B.11)."""
    _, first, second = _CEMENTS[cement]
    drying = 0.85e-6 * (220 + 110 * first) * math.exp(-second * (fck + 8) / 10) * 1.55 * (1 - (humidity / 100) ** 3)
    return _kh(h0) * drying + _autogenous(fck)


def final_creep(by_ntc: bool, fck: float, humidity: float, h0: float, loading_age: float, cement: str) -> float:
    """φ(∞, t0) by one code or the other."""
    return ntc_creep(humidity, h0, loading_age) if by_ntc else ec2_creep(fck, humidity, h0, loading_age, cement)


def creep_share(fck: float, humidity: float, h0: float, days: float) -> float:
    """βc of EN 1992-1-1 (B.7): the share of the final creep after so many days under load."""
    strength = min(35 / (fck + 8), 1.0) ** 0.5
    beta_h = min(1.5 * (1 + (0.012 * humidity) ** 18) * h0 + 250 * strength, 1500 * strength)
    return (1 - beta_h / (beta_h + days)) ** 0.3


def shrinkage_at(final: float, fck: float, h0: float, drying_age: float, age: float) -> float:
    """The strain at an age, by EN 1992-1-1 (3.10) for the drying part and (3.13) for the autogenous part."""
    autogenous, half_time = min(_autogenous(fck), final), 0.04 * h0**1.5
    drying = (final - autogenous) * (1 - half_time / (half_time + max(age - drying_age, 0)))
    return drying + autogenous * (1 - math.exp(-0.2 * math.sqrt(age)))


def _kh(h0: float) -> float:
    """The size factor kh of the drying shrinkage (EN 1992-1-1 Table 3.3)."""
    return float(np.interp(h0, (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.70)))


def _autogenous(fck: float) -> float:
    """The final autogenous shrinkage εca,∞, by EN 1992-1-1 (3.12)."""
    return 2.5e-6 * max(fck - 10, 0)


def _line(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Linear interpolation, extended below the first entry and constant above the last."""
    below = min(x - xs[0], 0) * (ys[1] - ys[0]) / (xs[1] - xs[0])
    return float(np.interp(x, xs, ys)) + below
