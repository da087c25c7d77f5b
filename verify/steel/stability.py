"""The buckling of steel members (NTC §4.2.4.1.3 and its Circolare; EN 1993-1-1 §6.3). Forces are in kN and kNm."""

from collections.abc import Iterator
from typing import Any, NamedTuple, cast

import numpy as np

from ...analysis.member_buckling.critical_moment import Beam
from ...model.frame import Frame
from ...model.numerics import Bools, Floats, Ints, ratio
from ...model.phrases import Phrase, listed
from ...model.steel.section import SteelSection
from ..engine.rows import NO_RESISTANCE, Figures, compared
from ..member_stability.unbraced_segments import BucklingCase, SegmentCheck, UnbracedSegment, is_felt, source_of
from . import checks
from .plates import class_of, properties
from .warping import as_moment

ALPHAS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
"""The imperfection factor of each buckling curve (EN 1993-1-1 Table 6.1)."""
_SLIGHT = 0.04
"""Under this share of Ncr the code lets buckling be ignored, and the slenderness then only informs."""
_MOST_SLENDERNESS = 200.0
"""NTC's limit for main members, unless the model sets another."""
_NEAR_CRITICAL = 0.95
"""Chosen: M/Mcr is capped at this, so that the amplification kα stays finite."""


def _phi(slenderness: Floats, alpha: Floats | float, plateau: float = 0.2, beta: float = 1.0) -> Floats:
    return 0.5 * (1 + alpha * (slenderness - plateau) + beta * slenderness**2)


def chi(slenderness: Floats, alpha: Floats | float, plateau: float = 0.2, beta: float = 1.0) -> Floats:
    """The reduction for buckling."""
    phi = _phi(slenderness, alpha, plateau, beta)
    reduction = 1 / (phi + np.sqrt((phi**2 - beta * slenderness**2).clip(0)))
    return np.where(slenderness <= plateau, 1.0, np.minimum(reduction, ratio(1.0, slenderness**2, 1.0)).clip(max=1))


class _Member(NamedTuple):
    """In the profile's axes, y and then z. Resistances hold γM1, and no reduction."""

    classes: Ints
    n: Floats
    m: Floats
    across: Floats
    n_rd: Floats
    m_rd: Floats
    critical: Floats
    slenderness: Floats
    chi: Floats
    chi_lt: Floats


def method_a(own: _Member, equivalent: Floats) -> Floats:
    """Circolare (C4.2.32) and (C4.2.36)."""
    left = (1 - own.n / own.critical).clip(0) * own.m_rd * [own.chi_lt, 1 + 0 * own.chi_lt]
    bent = np.where(own.m > 1e-9, ratio(equivalent * own.m, left, NO_RESISTANCE), 0.0)
    return (own.n / own.chi).max(axis=0) / own.n_rd + bent.sum(axis=0)


def method_b(own: _Member, cm: Floats, is_hollow: bool, can_twist: bool) -> dict[str, Floats]:
    """Circolare (C4.2.37), which is EN 1993-1-1 Annex B: the four factors, and the two sums."""
    (ny, nz), (ly, lz), is_plastic = own.n / (own.chi * own.n_rd), own.slenderness, own.classes <= 2
    weak = np.minimum(lz - 0.2, 0.8) if is_hollow else np.minimum(2 * lz - 0.6, 1.4)
    kyy = cm[0] * (1 + np.where(is_plastic, np.minimum(ly - 0.2, 0.8), 0.6 * ly.clip(max=1)) * ny.clip(max=1))
    kzz = cm[1] * (1 + np.where(is_plastic, weak, 0.6 * lz.clip(max=1)) * nz.clip(max=1))
    kyz, kzy = kzz * np.where(is_plastic, 0.6, 1.0), kyy * np.where(is_plastic, 0.6, 0.8)
    if can_twist:
        kzy = 1 - np.where(is_plastic, 0.1, 0.05) * lz.clip(max=1) * nz.clip(max=1) / (cm[2] - 0.25)
        kzy = np.where(is_plastic & (lz < 0.4), np.minimum(kzy, 0.6 + lz), kzy)
    (my, mz), (my_across, mz_across) = np.array([own.m, own.across]) / [own.chi_lt * own.m_rd[0], own.m_rd[1]]
    sums = {"sum_y": ny + kyy * my + kyz * mz_across, "sum_z": nz + kzy * my_across + kzz * mz}
    sums |= {"my_ed_z": own.across[0], "mz_ed_y": own.across[1]}
    return {"cm_y": cm[0], "cm_z": cm[1], "cm_lt": cm[2], "kyy": kyy, "kyz": kyz, "kzy": kzy, "kzz": kzz, **sums}


class Stability:
    """The rule for unbraced segments in one limit state. `is_top_loaded` puts the loads on the top flange."""

    def __init__(self, frame: Frame, state: str, is_top_loaded: bool = False) -> None:
        self._frame, self._gamma, self._is_top_loaded = frame, frame.code.steel_gammas(state)[1], is_top_loaded

    def __call__(self, unbraced: UnbracedSegment) -> Iterator[SegmentCheck]:
        """Lateral-torsional buckling, flexural buckling, the two together, and the slenderness.

        Arrays are [axis, pattern] or [pattern]. `step` puts the member's planes in the order of the profile's axes.
        """
        section = cast(SteelSection, unbraced.section)
        p, fyk, step = section.profile, section.fyk, -1 if section.is_turned else 1
        n, m, push = unbraced.n[::step], unbraced.m[::step], unbraced.n.max(axis=0)
        classes = class_of(p, fyk, -1e3 * push, *1e6 * m)
        area, moduli = properties(p, fyk, classes)
        alphas, basis = np.array([ALPHAS[curve] for curve in section.curves]), {"fyk": fyk, "gamma_m1": self._gamma}
        can_buckle_laterally = unbraced.beam is not None and step > 0 and p.inertia[0] > 1.001 * p.inertia[1]
        lateral = (
            self._lateral_reduction(unbraced, moduli[0] * fyk / 1e6)
            if can_buckle_laterally
            else {"chi_lt": 1 + 0 * push}
        )
        resistances = area * fyk / self._gamma / 1e3, moduli * fyk / self._gamma / 1e6

        def member(route: BucklingCase) -> _Member:
            critical = _with_twist(section, route.critical[::step], unbraced.torsional)
            slenderness = np.sqrt(area * fyk / 1e3 / critical)
            reductions = chi(slenderness, alphas[:, None])
            return _Member(
                classes,
                n,
                route.m[::step],
                route.across[::step],
                *resistances,
                critical,
                slenderness,
                reductions,
                lateral["chi_lt"],
            )

        own, l0 = member(unbraced.whole), unbraced.whole.l0[::step]
        is_pushed, is_bent = is_felt(push, own.n_rd), is_felt(m, own.m_rd)
        values = {"section_class": classes, "w_y": moduli[0], **basis, **lateral}
        figures = compared(m[0], own.chi_lt * own.m_rd[0], **values)
        source = source_of("Mcr", unbraced.sources[3])
        yield SegmentCheck(checks.LATERAL_BUCKLING, figures, is_bent[0] & can_buckle_laterally, lambda _: source)

        axis = (n / own.chi + 1e-9 / own.chi).argmax(axis=0)
        chosen = {"l0": l0, "n_cr": own.critical, "lambda_bar": own.slenderness, "chi": own.chi}
        values = {key: np.choose(axis, pair) for key, pair in chosen.items()}
        values |= {"section_class": classes, "area": area, **basis, "alpha": alphas[axis], "n_cr_t": unbraced.torsional}
        values |= {
            "phi": _phi(values["lambda_bar"], alphas[axis]),
            "alpha_cr": ratio(values["n_cr"], np.choose(axis, n)),
        }
        is_twisted = values["n_cr"] < np.choose(axis, unbraced.whole.critical[::step])

        def origin(at: int) -> str:
            if is_twisted[at]:
                return source_of("Ncr,T", unbraced.sources[2])
            return source_of("Ncr", unbraced.sources[:2][::step][axis[at]])

        figures = compared(np.choose(axis, n), values["chi"] * own.n_rd, **values)
        yield SegmentCheck(checks.BUCKLING, figures, is_pushed, origin)

        is_warped = is_felt(as_moment(p) * unbraced.bimoment, 10 * own.m_rd[1]) & can_buckle_laterally & is_bent[0]
        applies = (is_pushed & is_felt(np.maximum(own.m, own.across), own.m_rd).any(axis=0)) | (
            is_bent.all(axis=0) & can_buckle_laterally
        )
        if applies.any() or is_warped.any():
            routes = [unbraced.whole, *filter(None, [unbraced.braced])]
            found = [
                self._interaction(section, each, member(each), can_buckle_laterally and not p.is_hollow)
                for each in routes
            ]
            is_braced = found[-1].demand < found[0].demand
            figures = _either(is_braced, found[-1], found[0])
            name = self._frame.steel.method
            method = Phrase("with bending, by method {}", name)
            if p.kind == "channel":
                method = Phrase("with bending, by method A and the greatest moments")
            swayed = Phrase("Ncr between joints, with the second-order moments of the sway")
            yield SegmentCheck(
                checks.BEAM_COLUMN, figures, applies,
                lambda at: listed([method, swayed if is_braced[at] else origin(at)], "; "),
            )  # fmt: skip
            if is_warped.any():
                figures = _twisted(
                    own, m, as_moment(p) * unbraced.bimoment, lateral["m_cr"], is_pushed * figures.demand
                )
                reason = listed([Phrase("with torsion"), source], "; ")
                yield SegmentCheck(checks.TWISTED_BEAM, figures, is_warped, lambda _: reason)

        ratios = 1e3 * unbraced.lengths[::step] / np.sqrt(p.inertia / p.area)[:, None]
        length = np.choose(ratios.argmax(axis=0), unbraced.lengths[::step])
        figures = compared(
            ratios.max(axis=0), self._frame.steel.slenderness or _MOST_SLENDERNESS, l0=length, n_ed=-push
        )
        binds = self._frame.code.is_ntc or bool(self._frame.steel.slenderness)
        is_binding = (n > _SLIGHT * unbraced.whole.critical[::step]).any(axis=0) & is_pushed & binds
        note = None if is_binding.any() else Phrase("the limit is only advice here")
        yield SegmentCheck(checks.SLENDERNESS, figures, is_pushed if note else is_binding, lambda _: note)

    def _lateral_reduction(self, unbraced: UnbracedSegment, m_rk: Floats) -> dict[str, Any]:
        """χLT, with the figures behind it."""
        p, code = cast(SteelSection, unbraced.section).profile, self._frame.code
        is_rolled = self._frame.steel.lateral_case == "rolled" and p.kind in ("rolled", "welded")
        curves = {"rolled": "bc" if code.is_ntc or is_rolled else "ab", "welded": "cd"}.get(p.kind, "dd")
        alpha, m_cr = ALPHAS[curves[p.h > 2 * p.b]], unbraced.critical_moment(self._is_top_loaded)
        slenderness, (plateau, beta) = np.sqrt(m_rk / m_cr), (0.4, 0.75) if is_rolled else (0.2, 1.0)
        reduction, f = chi(slenderness, alpha, plateau, beta), 1 + 0 * m_rk
        beam = cast(Beam, unbraced.beam)
        if is_rolled and unbraced.is_on_forks and not beam.is_top_held:
            uniform = np.pi / beam.length * np.sqrt(beam.ei_z * (beam.gi_t + np.pi**2 * beam.ei_w / beam.length**2))
            kc = np.sqrt(uniform / m_cr).clip(0.6, 1)
            f = np.minimum(1 - 0.5 * (1 - kc) * (1 - 2 * (slenderness - 0.8) ** 2), 1)
            reduction = np.minimum(reduction / f, ratio(1.0, slenderness**2, 1.0)).clip(max=1)
        values = {"l_lt": beam.length, "m_cr": m_cr, "lambda_lt": slenderness, "alpha": alpha, "lambda_0": plateau}
        values["phi"] = _phi(slenderness, alpha, plateau, beta)
        return {**values, "beta": beta, "f": f, "chi_lt": np.where(p.is_hollow & (slenderness <= 0.4), 1.0, reduction)}

    def _interaction(self, section: SteelSection, route: BucklingCase, own: _Member, can_twist: bool) -> Figures:
        order, is_channel = [1, 0, 2] if section.is_turned else [0, 1, 2], section.profile.kind == "channel"
        equivalent = np.ones_like(own.m) if is_channel else route.mean[order[:2]]
        first, second = (
            method_a(own, equivalent),
            method_b(own, route.cm[order], section.profile.is_hollow, can_twist),
        )
        l0 = route.l0[order[:2]]
        values = {
            "section_class": own.classes, "n_ed": -own.n.max(axis=0), "my_ed": own.m[0], "mz_ed": own.m[1],
            "n_ed_y": -own.n[0], "n_ed_z": -own.n[1], "n_rd": own.n_rd,
            "my_rd": own.m_rd[0], "mz_rd": own.m_rd[1], "l0_y": l0[0], "l0_z": l0[1], "lambda_y": own.slenderness[0],
            "lambda_z": own.slenderness[1], "chi_y": own.chi[0], "chi_z": own.chi[1], "chi_lt": own.chi_lt,
            "n_cr_y": own.critical[0].clip(max=1e9), "n_cr_z": own.critical[1].clip(max=1e9), "eq_y": equivalent[0],
            "eq_z": equivalent[1], "method_a": first.clip(max=NO_RESISTANCE),
        }  # fmt: skip
        if is_channel:
            return compared(values["method_a"], 1.0, **values)
        total = values["method_a"] if self._frame.steel.method == "A" else np.maximum(second["sum_y"], second["sum_z"])
        return compared(total, 1.0, **values, **second)


def _with_twist(section: SteelSection, flexural: Floats, torsional: Floats) -> Floats:
    """Ncr about y and z. A channel twists as it bends about y; any other section twists by itself, on curve z."""
    p = section.profile
    if p.kind != "channel":
        return np.array([flexural[0], np.minimum(flexural[1], torsional)])
    offset = p.warping[1] ** 2 / (p.inertia.sum() / p.area + p.warping[1] ** 2)
    first, second = 1 / flexural[0], 1 / torsional
    together = ratio(2.0, first + second + np.sqrt((first - second) ** 2 + 4 * first * second * offset), np.inf)
    return np.array([np.where(second > 0, together, flexural[0]), flexural[1]])


def _twisted(own: _Member, m: Floats, flanges: Floats, m_cr: Floats, with_compression: Floats) -> Figures:
    """EN 1993-6 (A.1), with Cmz = 1. `flanges` is the bimoment as a moment about z.

    Under compression the term for warping is added to the sum of the beam-column.
    """
    bent, sideways, warped = m[0] / (own.chi_lt * own.m_rd[0]), m[1] / own.m_rd[1], flanges / own.m_rd[1]
    k_w, k_zw = 0.7 - 0.2 * warped.clip(max=1), (1 - sideways).clip(0)
    k_alpha = 1 / (1 - np.minimum(m[0] / m_cr, _NEAR_CRITICAL))
    rest = np.maximum(bent + sideways, with_compression)
    values = {"my_ed": m[0], "mz_ed": m[1], "m_cr": m_cr, "chi_lt": own.chi_lt, "my_rd": own.m_rd[0]}
    values |= {"mz_rd": own.m_rd[1], "use_bending": rest, "use_warping": warped}
    return compared(rest + k_w * k_zw * k_alpha * warped, 1.0, **values, k_w=k_w, k_zw=k_zw, k_alpha=k_alpha)


def _either(is_first: Bools, first: Figures, second: Figures) -> Figures:
    values = {key: np.where(is_first, value, second.values[key]) for key, value in first.values.items()}
    return compared(np.where(is_first, first.demand, second.demand), 1.0, **values)
