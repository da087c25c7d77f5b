"""The rules on how much steel there is and where (NTC §4.1.6; EN 1992-1-1 §4.4, §7.3.2, §8 and §9). In mm."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....model.codes import ENVIRONMENT, Code
from ....model.frame import Frame
from ....model.phrases import Phrase
from ....model.sections.outline import Outline
from ....model.sections.pitch import pitch_along, pitch_round
from ....model.sections.placing import clear_gap
from ....model.sections.section import ConcreteSection, bar_area
from ...engine.declaration import Check
from .. import checks
from .bond import is_poor_where_stretched, lap_length
from .spacing import bare_end, is_ribbed, is_solid, leg_pitch, slab_pitch, slab_thickness

_FACES = ("bottom", "top", "-y", "+y")
# Circolare Tab. C4.1.IV by environment: Cmin, C0, and the cover of a slab from C0 up.
_NTC_COVERS = ((25, 35, 15), (30, 40, 25), (35, 45, 35))
# EN 1992-1-1 Tables 4.4N and 4.3N: the cover in class S4, and the strength that earns one class less.
_EC2_COVERS = {
    "X0": (10, 30), "XC1": (15, 30), "XC2": (25, 35), "XC3": (25, 35), "XC4": (30, 40), "XD1": (35, 40),
    "XS1": (35, 40), "XD2": (40, 40), "XS2": (40, 45), "XD3": (45, 45), "XS3": (45, 45),
}  # fmt: skip
_DEEP_BEAM = 1000
"""From this depth (mm) a beam needs skin steel (EN 1992-1-1 §7.3.3)."""


class Limit(NamedTuple):
    """`demand` must not exceed `capacity`. For a minimum they are what is needed and what there is."""

    declared: Check
    demand: float
    capacity: float
    values: dict[str, float | str]
    needs_diameters: bool = False
    unknown: str | None = None
    """Why it cannot be judged."""

    @property
    def check(self) -> str:
        """The name of its check."""
        return self.declared.name


def least_cover(frame: Frame, section: ConcreteSection, is_flat: bool) -> float:
    """For durability, without the tolerance. `is_flat` is for slabs and walls."""
    fck, exposure, is_long = section.material.class_strength, frame.service.exposure, frame.detailing.long_life
    if frame.code.is_ntc:
        light = 5 * bool(section.material.density)
        lowest, usual, cover = _NTC_COVERS[ENVIRONMENT[exposure]]
        lowest = 28 if (frame.code.name, lowest) == ("ntc2008", 30) else lowest
        return cover + 5 * ((not is_flat) + (fck < usual) + (fck < lowest)) + 10 * is_long + light
    cover, strength = _EC2_COVERS.get(exposure) or _EC2_COVERS[("XC4", "XD1", "XD3")[ENVIRONMENT[exposure]]]
    return max(cover + 5 * (2 * is_long - (fck >= strength) - is_flat), 10)


def least_gap(frame: Frame) -> float:
    """The clear distance between bars, unless one of them is thicker."""
    return clear_gap(frame.detailing.aggregate)


def least_stirrup_ratio(code: Code, section: ConcreteSection) -> float:
    """ρw,min."""
    given = code.stirrup_ratio_min
    return 0.08 * math.sqrt(section.material.fck) / section.rebar.fyk if given is None else given


def widest_stirrups(code: Code, d: float) -> float:
    """Their greatest spacing along a beam."""
    return min(code.stirrup_spacing * d, 1000 / 3 if code.is_ntc else math.inf)


def widest_ties(code: Code, smallest_bar: float, thickness: float) -> float:
    """Their greatest spacing along a column."""
    return min(code.tie_spacing_bars * smallest_bar, code.tie_spacing_max, math.inf if code.is_ntc else thickness)


def any_member(frame: Frame, section: ConcreteSection, role: str) -> Iterator[Limit]:
    """Cover, room between the bars, laps and the concrete's class."""
    code, concrete, (y, z, _, diameter) = frame.code, section.material, np.array([bar[:4] for bar in section.bars]).T
    largest, tolerance = float(diameter.max()), frame.detailing.cover_tolerance
    tolerance = (0.0 if code.is_ntc else 10.0) if tolerance is None else tolerance
    durable = least_cover(frame, section, role in ("slab", "wall"))
    # EN 1992-1-1 adds 5 mm for lightweight concrete (§11.4.2), and 5 mm for aggregate over 32 mm (Table 4.2).
    added = 5 * bool(concrete.density) + 5 * (not code.is_ntc and frame.detailing.aggregate > 32)
    bond = largest + added - (section.stirrups.diameter if section.stirrups else 0.0)
    values: dict[str, float | str] = {"durability": durable, "bond": bond, "tolerance": tolerance}
    yield Limit(checks.COVER, max(durable, bond) + tolerance, section.cover, values, True)
    if len(y) > 1:
        gaps = np.hypot(y - y[:, None], z - z[:, None]) - (diameter + diameter[:, None]) / 2 + np.diag(np.inf + y)
        needed = np.maximum(np.maximum(diameter, diameter[:, None]), least_gap(frame))
        worst = (gaps / needed).argmin()
        values = {"aggregate": frame.detailing.aggregate}
        yield Limit(checks.BAR_SPACING, needed.flat[worst], max(gaps.flat[worst], 0.0), values, True)
    if section.lap:
        needed = lap_length(
            section, code, largest, role in ("beam", "slab") and is_poor_where_stretched(section, code, 1)
        )
        yield Limit(checks.LAP_LENGTH, needed, section.lap, {"diameter": largest}, True)
    if concrete.class_strength < (lowest := 16 if code.is_ntc else 12):
        yield Limit(checks.CONCRETE_CLASS, lowest, concrete.class_strength, {"fck": concrete.fck})
    if concrete.density:
        yield Limit(checks.MAXIMUM_DIAMETER, largest, 32, {"density": concrete.density}, True)


def beam_bars(
    code: Code, section: ConcreteSection, stretched: Sequence[int], plane: int = 0, is_secondary: bool = False
) -> Iterator[Limit]:
    """`stretched` holds 0 if the bottom is ever in tension here, and 1 if the top is. `plane` 1 names them as sides.

    Across the plane of its loads a beam `is_secondary`, and every bar in the stretched half counts there.
    """
    concrete, fyk = section.material, section.rebar.fyk
    for sense, view in enumerate(section.senses):
        values: dict[str, float | str] = {"face": _FACES[2 * plane + sense]}
        yield Limit(checks.MAXIMUM_STEEL, view.tension_area, code.steel_max * view.area, values)
        if sense not in stretched:
            continue
        (zone, width), d = view.tension_zone, view.d if view.tension_area else 0.9 * view.outline.h
        steel, is_lower = view.tension_area, view.bar_depths > view.outline.h / 2 + 1e-6
        if is_secondary and is_lower.any():
            steel = float(view.bar_areas @ is_lower)
            d = float((view.bar_areas * view.bar_depths) @ is_lower) / steel
        needed = max(0.26 * concrete.fctm / fyk, code.beam_steel_min) * width * d
        yield Limit(
            checks.MINIMUM_STEEL,
            needed,
            steel,
            values | {"bt": width, "d": d, "fctm": concrete.fctm, "fyk": fyk},
        )
        if code.is_dm1996 or not code.is_ntc:
            yield from _crack_control(code, view, zone, steel, values)


def crack_control_area(code: Code, section: ConcreteSection, kc: float, zone: float) -> float:
    """As,min = kc·k·fct,eff·Act/σs."""
    fctm, fyk = section.material.fctm, section.rebar.fyk
    if code.is_dm1996:
        return kc * max(fctm, 3.0) * zone / (0.9 * fyk)
    return kc * float(np.interp(section.outline.h, (300, 800), (1.0, 0.65))) * fctm * zone / fyk


def _crack_control(
    code: Code, view: ConcreteSection, zone: float, steel: float, values: dict[str, float | str]
) -> Iterator[Limit]:
    # The faces of a flange in tension are far more evenly stretched than a web.
    flange = max(zone - view.bw * (view.outline.h - view.outline.centroid), 0.0) * view.is_flanged
    needed = crack_control_area(code, view, 0.4, zone - flange) + crack_control_area(code, view, 0.9, flange)
    yield Limit(checks.CRACK_CONTROL_STEEL, needed, steel, values | {"act": zone})
    if view.outline.h >= _DEEP_BEAM:
        web = zone - flange
        fct = max(view.material.fctm, 3.0) if code.is_dm1996 else view.material.fctm
        depths = view.bar_depths
        skin = view.bar_areas[(depths > 0.25 * view.outline.h) & (depths < depths.max() - 0.1 * view.outline.h)].sum()
        yield Limit(checks.SKIN_STEEL, 0.2 * fct * web / view.rebar.fyk, skin, values | {"act": web})


def beam_stirrups(code: Code, section: ConcreteSection) -> Iterator[Limit]:
    """The least area, and the greatest spacing along the beam and across it."""
    views = section.sheared.reinforced_senses
    d, bw, stirrups = min(view.d for view in views), min(view.bw for view in views), section.stirrups
    least = least_stirrup_ratio(code, section)
    provided = 1e3 * stirrups.area / stirrups.spacing if stirrups else 0.0
    yield Limit(checks.MINIMUM_STIRRUPS, 1e3 * least * bw, provided, {"bw": bw, "rho_w_min": least})
    if stirrups:
        yield Limit(checks.STIRRUP_SPACING, stirrups.spacing, widest_stirrups(code, d), {"d": d})
    if stirrups and not code.is_ntc:
        across = (bw - 2 * section.cover - stirrups.diameter) / max(stirrups.legs - 1, 1)
        across = max(across, leg_pitch(section, stirrups.legs))
        yield Limit(checks.STIRRUP_LEG_SPACING, across, min(0.75 * d, 600), {"d": d})


def widest_slab_bars(h: float, is_critical: bool) -> float:
    """EN 1992-1-1 §9.3.1.1(3). A face `is_critical` under a concentrated load, or where the moment is greatest."""
    return min(2 * h, 250) if is_critical else min(3 * h, 400)


def slab_bars(code: Code, section: ConcreteSection, critical: Sequence[bool]) -> Iterator[Limit]:
    """The spacing of the main bars of a solid slab. `critical` is for its bottom face, and for its top."""
    if code.is_ntc or is_ribbed(section.outline):
        return
    if not is_solid(section.outline):
        reason = Phrase('section "{}" is neither a solid slab nor a ribbed one', section.name)
        yield Limit(checks.BAR_DISTANCE, 0.0, 0.0, {}, unknown=reason)
        return
    h = slab_thickness(section.outline)
    for view, is_critical in zip(section.senses, critical, strict=True):
        if view in section.reinforced_senses:
            yield Limit(checks.BAR_DISTANCE, slab_pitch(view), widest_slab_bars(h, is_critical), {"h": h}, True)


def column_bars(code: Code, section: ConcreteSection, n_ed: float, is_wall: bool) -> Iterator[Limit]:
    """`n_ed` is the greatest design compression, in kN."""
    steel, diameters = float(section.bar_areas.sum()), [bar.diameter for bar in section.bars]
    fyd = section.rebar.fyk / code.gamma_s
    needed = (
        code.wall_steel_min * section.area if is_wall else max(100 * n_ed / fyd, code.column_steel_min * section.area)
    )
    yield Limit(
        checks.WALL_MINIMUM_STEEL if is_wall else checks.COLUMN_MINIMUM_STEEL,
        needed,
        steel,
        {"n_ed": n_ed, "ac": section.area, "fyd": fyd},
    )
    yield Limit(
        checks.WALL_MAXIMUM_STEEL if is_wall else checks.COLUMN_MAXIMUM_STEEL,
        steel,
        code.steel_max * section.area,
        {"ac": section.area},
    )
    thickness = min(section.squared.extent or (section.outline.h,))
    if is_wall or code.is_ntc:
        most = min(3 * _wall_thickness(section), 400) if is_wall else 300
        yield Limit(
            checks.WALL_BAR_DISTANCE if is_wall else checks.COLUMN_BAR_DISTANCE,
            max(_widest_pitch(section), 2 * bare_end(section) * is_wall),
            most,
            {"bars": len(diameters)},
            True,
        )
    if is_wall:
        return
    yield Limit(checks.BAR_DIAMETER, code.column_bar_min, min(diameters), {"bars": len(diameters)}, True)
    yield from _ties(code, section, thickness)


def _wall_thickness(section: ConcreteSection) -> float:
    """That of the web of a flanged wall, and the mean one of a hollow core."""
    own = section.squared
    if len(own.outline.rings) > 1:
        return 2 * own.area / float(np.linalg.norm(np.subtract(*own.outline.edges), axis=1).sum())
    return own.hooped[0].thickness if own.hooped else min(own.extent or (own.outline.h,))


def wall_stirrups(frame: Frame, section: ConcreteSection) -> Iterator[Limit]:
    """EN 1992-1-1's horizontal bars, which are the legs along the wall; and its links, over 2 % of vertical steel."""
    if frame.code.is_ntc:
        return
    hoop, thickness = section.stirrups, _wall_thickness(section)
    share, is_strip = float(section.bar_areas.sum()) / section.area, section.squared.outline.h < 1.001 * thickness
    needed, values = 1e3 * max(share / 4, 0.001) * thickness, dict[str, float | str](rho_v=share, t=thickness)
    legs = 0 if not hoop else hoop.legs if section.outline.is_convex and not is_strip else min(hoop.legs, 2)
    provided = 1e3 * legs * bar_area(hoop.diameter) / hoop.spacing if hoop else 0.0
    unknown = None
    if is_strip and not hoop and not frame.is_space:
        unknown = Phrase("the wall needs {:.0f} mm²/m of horizontal bars, which are not in the model", needed)
    yield Limit(checks.HORIZONTAL_STEEL, needed, provided, values, unknown=unknown)
    if hoop:
        yield Limit(checks.HORIZONTAL_SPACING, hoop.spacing, 400, {"t": thickness})
    if share > 0.02:
        yield from _ties(frame.code, section, thickness)


def _ties(code: Code, section: ConcreteSection, thickness: float) -> Iterator[Limit]:
    diameters = [bar.diameter for bar in section.bars]
    ties, values = section.stirrups, dict[str, float | str](smallest=min(diameters), largest=max(diameters))
    yield Limit(checks.TIE_DIAMETER, max(6, max(diameters) / 4), ties.diameter if ties else 0, values, True)
    if ties:
        most = widest_ties(code, min(diameters), thickness)
        yield Limit(checks.TIE_SPACING, ties.spacing, most, values, True)


def tie_bars(code: Code, section: ConcreteSection) -> Iterator[Limit]:
    """For a member that is never compressed."""
    steel, values = float(section.bar_areas.sum()), dict[str, float | str](ac=section.area)
    yield Limit(checks.COLUMN_MAXIMUM_STEEL, steel, code.steel_max * section.area, values)
    if code.is_dm1996 or not code.is_ntc:
        needed = crack_control_area(code, section, 1.0, section.area)
        yield Limit(checks.CRACK_CONTROL_STEEL, needed, steel, values)


def _widest_pitch(section: ConcreteSection) -> float:
    """The greatest distance between neighbours among the bars that lie along the faces."""
    places = np.array([bar[:2] for bar in section.bars])
    room = section.outline.clearance(places)
    outline, depth = section.outline, room.min() + max(2 * max(bar.diameter for bar in section.bars), 30)
    outer = places[room <= depth]
    offsets = outer - outer.mean(axis=0)
    _, spread, axes = np.linalg.svd(offsets)
    if len(outer) < 3 or spread[1] < 1e-6 * spread[0]:
        return float(np.diff(np.sort(offsets @ axes[0])).max(initial=0))
    if outline.is_round:
        is_outside = Outline(outline.shape, outline.rings[:1]).clearance(outer) <= depth
        return pitch_round(outer[is_outside] if is_outside.any() else outer)
    return max(pitch_along(ring, places, depth, is_closed=not index) for index, ring in enumerate(outline.rings))
