"""The buckling of timber columns and beams (NTC §4.4.8.2; EN 1995-1-1 §6.3). Forces are in kN and kNm."""

from collections.abc import Callable, Iterator
from typing import cast

import numpy as np

from ...model.codes import Code
from ...model.numerics import Floats, ratio
from ...model.phrases import Phrase, listed
from ...model.timber.section import TimberSection
from ..engine.rows import compared
from ..member_stability.unbraced_segments import SegmentCheck, UnbracedSegment, is_felt, source_of
from . import checks
from .resistance import Resistance


def _k(slenderness: Floats, beta_c: float) -> Floats:
    return 0.5 * (1 + beta_c * (slenderness - 0.3) + slenderness**2)


def k_column(slenderness: Floats, beta_c: float) -> Floats:
    """kcrit,c."""
    k = _k(slenderness, beta_c)
    return np.where(slenderness <= 0.3, 1.0, 1 / (k + np.sqrt((k**2 - slenderness**2).clip(0))))


def k_beam(slenderness: Floats) -> Floats:
    """kcrit,m."""
    return np.select(
        [slenderness <= 0.75, slenderness <= 1.4], [1.0, 1.56 - 0.75 * slenderness], ratio(1.0, slenderness**2)
    )


def buckling_checks(
    code: Code, resistances: Callable[[TimberSection], Resistance], is_top_loaded: bool, unbraced: UnbracedSegment
) -> Iterator[SegmentCheck]:
    """Lateral-torsional buckling, flexural buckling, and the two together. Arrays are [plane, pattern] or [pattern]."""
    section, route, n = cast(TimberSection, unbraced.section), unbraced.whole, unbraced.n.max(axis=0)
    timber, own, (h, b) = section.material, resistances(section), section.extent
    beta_c, n_rd = 0.1 if timber.is_glulam else 0.2, own.fc * section.area / 1e3
    slenderness = np.sqrt(timber.fc0k * section.area / 1e3 / route.critical)
    kc, can_buckle_laterally = k_column(slenderness, beta_c), unbraced.beam is not None and h > b
    m_cr = unbraced.critical_moment(is_top_loaded) if can_buckle_laterally else np.inf + n
    lateral = np.sqrt(timber.fmk * own.moduli[0] / 1e6 / m_cr)
    km, is_pushed = k_beam(lateral), is_felt(n, n_rd)

    values = {"w_y": own.moduli[0], "fmk": timber.fmk, "f_myd": own.fm[0], **own.basis, "m_cr": m_cr}
    values |= {"l_lt": unbraced.beam.length if unbraced.beam else 0.0, "lambda_lt": lateral, "k_crit_m": km}
    figures = compared(unbraced.m[0], km * own.fm[0] * own.moduli[0] / 1e6, **values)
    source = source_of("Mcr", unbraced.sources[3])
    yield SegmentCheck(
        checks.LATERAL_BUCKLING,
        figures,
        is_felt(1e6 * unbraced.m[0] / own.moduli[0], own.fm[0]) & can_buckle_laterally,
        lambda _: source,
    )

    ny, nz = unbraced.n / n_rd / kc
    axis = ((unbraced.n + 1e-9) / kc).argmax(axis=0)
    chosen = {"l0": route.l0, "n_cr": route.critical, "lambda_bar": slenderness, "k_crit_c": kc}
    picked, push = {key: np.choose(axis, pair) for key, pair in chosen.items()}, np.choose(axis, unbraced.n)
    values = {"area": section.area, "fc0k": timber.fc0k, "f_0d": own.fc, **own.basis, "beta_c": beta_c, **picked}
    values |= {"phi": _k(picked["lambda_bar"], beta_c), "alpha_cr": ratio(picked["n_cr"], push)}

    def origin(at: int) -> str:
        return source_of("Ncr", unbraced.sources[axis[at]])

    figures = compared(push, picked["k_crit_c"] * n_rd, **values)
    yield SegmentCheck(checks.BUCKLING, figures, is_pushed, origin)

    # Each sum takes the other plane's moment with its sway: [sum, plane, pattern].
    moments = np.array([[route.m[0], route.across[1]], *[[route.across[0], route.m[1]]] * 2])
    strong, weak = (1e6 * moments / (own.moduli * own.fm)[:, None]).swapaxes(0, 1)
    strong = strong / km if code.is_ntc else np.array([strong[0], strong[1], (strong[2] / km) ** 2])
    sums = np.array(
        [
            ny + strong[0] + own.km * weak[0],
            nz + own.km * strong[1] + weak[1],
            (nz + strong[2] + own.km * weak[2]) * (km < 1),
        ]
    )
    m = moments[sums.argmax(axis=0), :, np.arange(len(n))].T
    stresses, is_bent = (
        1e6 * m / own.moduli[:, None],
        is_felt(1e6 * moments.max(axis=0), (own.moduli * own.fm)[:, None]),
    )
    values = {
        "n_ed": -n, "my_ed": m[0], "mz_ed": m[1], "sigma_n": 1e3 * n / section.area, "f_0d": own.fc,
        "sigma_my": stresses[0], "sigma_mz": stresses[1], "f_myd": own.fm[0], "f_mzd": own.fm[1], "km": own.km,
        **own.basis, "l0_y": route.l0[0], "l0_z": route.l0[1], "lambda_y": slenderness[0],
        "lambda_z": slenderness[1], "kc_y": kc[0], "kc_z": kc[1], "k_crit_m": km,
    }  # fmt: skip
    is_slender = (kc.min(axis=0) < 1) | (km < 1)
    applies = is_slender & ((is_pushed & is_bent.any(axis=0)) | (is_bent.all(axis=0) & (km < 1)))
    figures = compared(np.max(sums, axis=0), 1.0, **values)
    yield SegmentCheck(
        checks.BEAM_COLUMN,
        figures,
        applies,
        lambda at: listed([Phrase("with bending"), origin(at)], "; "),
    )
