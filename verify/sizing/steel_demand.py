"""The steel that the forces call for at each station of the beams, bent about y alone.

Sections with more and more bars of each diameter are put through the code's rules, and the area is interpolated.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...analysis.envelopes.envelope import influence_sets_of
from ...model.codes import SERVICE, ULTIMATE
from ...model.frame import Frame
from ...model.numerics import Floats, Ints, ratio
from ...model.sections.laws import design_strengths
from ...model.sections.section import ConcreteSection, Stirrups, bar_area
from ..concrete.members import ConcreteMembers
from ..concrete.rules.bending import bending
from ..concrete.rules.detailing import beam_bars, widest_slab_bars
from ..concrete.rules.service import Service
from ..concrete.rules.shear import alpha_c, concrete_counts, shear, strut_factor
from ..concrete.rules.spacing import slab_thickness
from ..concrete.rules.torsion import NEGLIGIBLE, cage_of, crushing_torque
from ..engine.rows import capped
from .bays import FACES, Bay, RequiredArea, rows_at
from .catalogue import Bundle, Catalogue
from .stirrups import keys_of

_SHARES = (0.4, 0.9)
"""The compression steel that is tried, as shares of the tension steel."""
_DEEP = 0.45
"""Chosen: beyond this x/d, compression steel is tried."""
_TWISTED_COT = 1.7
"""Chosen: the cot θ, midway in the code's range, with which a torque's pull on the bars is estimated."""

Forces = Mapping[str, Floats]
"""By limit state: [n or m, set, station], with m positive where it stretches the face in hand."""
_STEP, _STEP_WITH_COMPRESSION = 1.24, 1.6
"""Chosen: the growth in the number of bars from one trial section to the next. Smaller steps would interpolate more
closely, and take longer."""
_SLAB_RESERVE = 1.6
"""Chosen: a slab gets no stirrups at first for a shear of up to so many times its own resistance, which more bars
would raise."""


def fewest_bars(catalogue: Catalogue, name: str, role: str, legs: int, hoop: float) -> int:
    """That run the whole span: one in each corner of the stirrups, and at most 400 mm apart."""
    width, h = catalogue.web(name), catalogue.base(name).outline.h
    if role == "slab":
        if name in catalogue.solid_slabs:
            outline = catalogue.base(name).outline
            width, h = outline.turned(1).h, slab_thickness(outline)
        return max(int(np.ceil(width / widest_slab_bars(h, not catalogue.frame.code.is_ntc))), 1 + (width >= 180))
    room = catalogue.fitting(name, width, hoop, catalogue.diameters[0])
    return max(min(max(legs, int(np.ceil((width - 100) / 400)) + 1), room), 1)


class TrialSections(NamedTuple):
    """The sections of one kind of beam, with tension on `face`."""

    catalogue: Catalogue
    name: str
    hoop: float
    fewest: int
    face: int

    def sections(self, diameter: float, share: float) -> Iterator[tuple[float, ConcreteSection]]:
        """From the fewest bars to the most, each with its area of tension steel."""
        catalogue, name, hoop, fewest, face = self
        base, most = catalogue.base(name), catalogue.fitting(name, catalogue.web(name), hoop, diameter)
        stirrups = keys_of(Stirrups(2, hoop, 100)) if hoop else {}
        last = min(
            catalogue.most(name, hoop, diameter), int(catalogue.frame.code.steel_max * base.area / bar_area(diameter))
        )
        numbers = {
            *np.ceil(fewest * (_STEP_WITH_COMPRESSION if share else _STEP) ** np.arange(24)).astype(int).tolist(),
            most,
            last,
        }
        for number in sorted(each for each in numbers if fewest <= each <= last) if most >= fewest else ():
            bars, other = Bundle(number, diameter), Bundle(max(round(share * number), fewest), diameter)
            other = other if share else Bundle(fewest, catalogue.diameters[0])
            keys = {
                FACES[face]: catalogue.rows(name, hoop, [bars]),
                FACES[1 - face]: catalogue.rows(name, hoop, [other]),
            }
            if section := catalogue.section(name, keys | stirrups):
                yield bars.area, section

    def areas(self, forces: Forces, share: float) -> tuple[RequiredArea, Floats]:
        """For each diameter and station, the area needed; and whether compression steel might save some.

        It climbs through the sections of each diameter. A station drops out at the first that passes, and its area is
        interpolated between that one and the one before.
        """
        count = next(iter(forces.values())).shape[-1]
        need, is_pressed = (
            RequiredArea(len(self.catalogue.diameters), count),
            np.zeros((len(self.catalogue.diameters), count)),
        )
        for index, diameter in enumerate(self.catalogue.diameters):
            open_, before, last = np.arange(count), 0.0, np.zeros(count)
            for area, section in self.sections(diameter, share):
                own = {state: values[..., open_] for state, values in forces.items()}
                names, uses, deep = _uses(self.catalogue, section, self.face, own, bool(share))
                reserve = 1 / np.maximum(uses.max(axis=0), 1e-9)
                passes = reserve >= 1
                between = _root(before, last[open_], area, reserve)
                need.area[index, open_] = np.where(passes, between, area / np.maximum(reserve, 0.2))
                named = ~passes | (not before)
                need.check[index, open_[named]] = np.array(names, dtype=object)[uses.argmax(axis=0)][named]
                is_pressed[index, open_] = np.where(passes, deep, 1.0)
                last[open_], before, open_ = reserve, area, open_[~passes]
                if not open_.size:
                    break
            need.area[index] += 1e5 * (not before)
        return need, is_pressed

    def best(self, forces: Forces) -> tuple[RequiredArea, Floats]:
        """With the compression steel that makes the least in all, and the area of that."""
        need, is_pressed = self.areas(forces, 0.0)
        stations, other = np.arange(need.area.shape[1]), np.zeros(need.area.shape[1])
        lightest = need.area.argmin(axis=0)
        is_stress = np.array([each.startswith("concrete") for each in need.check[lightest, stations]], dtype=bool)
        tried, total = np.flatnonzero((is_pressed[lightest, stations] > 0) | is_stress), need.area.min(axis=0)
        for share in _SHARES:
            if not tried.size:
                break
            more = self.areas({state: values[..., tried] for state, values in forces.items()}, share)[0]
            cost = more.area.min(axis=0) * (1 + share * (0.3 if self.face else 0.8))
            better = cost < total[tried]
            own = tried[better]
            need.area[:, own], need.check[:, own], total[own] = (
                more.area[:, better],
                more.check[:, better],
                cost[better],
            )
            other[own], tried = share * need.area[:, own].min(axis=0), own
        return need, other


def _root(before: float, last: Floats, area: float, reserve: Floats) -> Floats:
    """The area whose reserve is 1, on the parabola through the origin and two steps. In bending that is exact."""
    slope = (reserve / area - last / before) / (area - before) if before else 0 * reserve
    start = reserve / area - slope * area
    return np.clip(ratio(2 + 0 * start, start + np.sqrt(np.maximum(start**2 + 4 * slope, 0)), area), before, area)


def _uses(
    catalogue: Catalogue, section: ConcreteSection, face: int, forces: Forces, is_pushed: bool
) -> tuple[list[str], Floats, Floats]:
    """The checks, the use of each at each station, and whether the neutral axis lies deep at failure."""
    frame, code, count = catalogue.frame, catalogue.frame.code, next(iter(forces.values())).shape[-1]
    flat = {state: (n.ravel(), (1 - 2 * face) * m.ravel()) for state, (n, m) in forces.items()}
    uses, deep = [], np.zeros(count)
    for state in (state for state in ULTIMATE if state in flat):
        found = bending(catalogue.resistance(section, state=state, pushed_bars=is_pushed).upright, *flat[state])
        uses.append(("bending", found.utilisation))
        depth = np.reshape(found.values["x"], (-1, count)).max(axis=0) / section.senses[face].d
        deep = np.maximum(deep, (depth > _DEEP) & (found.utilisation.reshape(-1, count).max(axis=0) > 0.8))
    uses += _service_uses(frame, section, flat)
    felt = np.max([m.max(axis=0) for _, m in forces.values()], axis=0) > 0
    uses += [
        (limit.check, felt * limit.demand / limit.capacity)
        for limit in beam_bars(code, section, [face])
        if limit.check in ("minimum_steel", "crack_control_steel")
    ]
    return [name for name, _ in uses], np.array([capped(use).reshape(-1, count).max(axis=0) for _, use in uses]), deep


def _service_uses(
    frame: Frame, section: ConcreteSection, forces: Mapping[str, tuple[Floats, Floats]]
) -> Iterator[tuple[str, Floats]]:
    code, service = frame.code, Service(section, frame.modular_ratio(section))
    binds = code.is_ntc or code.is_dm1996 or frame.service.exposure[:2] in ("XD", "XF", "XS")
    if rare := forces.get("characteristic"):
        yield "steel_stress", service.steel_stress(*rare, code.steel_stress).utilisation
        use = service.concrete_stress(*rare, code.concrete_stress_characteristic).utilisation
        yield "concrete_stress_characteristic", use * binds
    if lasting := forces.get("quasi_permanent"):
        use = service.concrete_stress(*lasting, code.concrete_stress_quasi_permanent).utilisation
        yield "concrete_stress_quasi_permanent", use
    for state, limit in frame.crack_limits.items():
        if state in forces and not isinstance(limit, str):
            cracked = service.tensions(*rare).max(axis=0) > 0.9 if rare else forces[state][0] < np.inf
            yield f"crack_width_{state}", service.crack_width(code, *forces[state], limit, cracked).utilisation


class SteelDemand:
    """Works them out for the bays from one analysis."""

    def __init__(self, members: ConcreteMembers, catalogue: Catalogue, bays: list[Bay]) -> None:
        self._members, self._catalogue, self._bays = members, catalogue, bays
        member, x = (np.concatenate([getattr(bay, key).ravel() for bay in bays]) for key in ("member", "x"))
        self._points = points = members.mesh.at(member, x / members.mesh.structure.length[member])
        ends = np.cumsum([0, *(bay.member.size for bay in bays)])
        self._own = {bay: np.arange(ends[k], ends[k + 1]).reshape(bay.member.shape) for k, bay in enumerate(bays)}
        flexible, lines = members.mesh.flexible[points.cell], members.lines
        self._clear = [flexible * lines.is_clear(points, lines.faces(is_moment)) for is_moment in (False, True)]
        self._flexible, self._pull = flexible, np.zeros(len(x))
        self._found: dict[tuple[str, ...], Floats] = {}
        envelopes = members.analysis.envelopes
        self._influence_sets = {
            state: own for state in (*ULTIMATE, *SERVICE) if (own := influence_sets_of(envelopes, state))
        }

    def _extremes(self, state: str, field: str, *others: str) -> Floats:
        """[sign, force, station]."""
        if (key := (state, field, *others)) not in self._found:
            influence_sets, points = self._influence_sets[state], self._points
            bounds = np.array([influence_set.bounds(field, points) for influence_set in influence_sets])
            found = self._found[key] = np.zeros((2, 1 + len(others), len(points.t)))
            found[:, 0] = bounds[:, 1].max(axis=0), bounds[:, 0].min(axis=0)
            for row, sign in enumerate((1, -1) if others else ()):
                governing = (sign * bounds[:, 1 - row]).round(9).argmax(axis=0)
                for index in np.unique(governing).tolist():
                    own = np.flatnonzero(governing == index)
                    found[row][:, own] = influence_sets[index].extreme(field, sign, points.take(own), *others)
        return self._found[key]

    def stirrups(self) -> None:
        """From the shear, with the flattest struts that stand, and from the torque."""
        code, is_space = self._catalogue.frame.code, self._catalogue.frame.is_space
        sections = {bay: self._most_sheared(bay) for bay in self._bays}
        for bay in self._bays:
            bay.hoops.need[:] = bay.hoops.shear[:] = 0.0
        for state in (state for state in ULTIMATE if state in self._influence_sets):
            sheared = self._extremes(state, "v", "n", "m")
            torque = (
                np.abs(self._extremes(state, "t")).max(axis=(0, 1)) * self._flexible if is_space else 0 * self._pull
            )
            for bay, own in self._own.items():
                if not (section := sections[bay]):
                    continue
                strengths, (v, n, m) = design_strengths(section, code, state), sheared[..., own].swapaxes(0, 1)
                v = np.abs(v) * self._clear[0][own]
                values = shear(section, code, strengths, n.ravel(), v.ravel(), m.ravel()).values
                bw, d, plain = (np.reshape(values[key], v.shape) for key in ("bw", "d", "v_rd_c"))
                factor = np.minimum(alpha_c(-1e3 * n / section.area / strengths.fcd), np.inf if code.is_ntc else 1.0)
                reserve = ratio(
                    0.9 * d * bw * factor * strut_factor(code, section.material) * strengths.fcd, 1e3 * v, 9.0
                )
                cot = np.clip(reserve / 2 + np.sqrt(np.maximum(reserve**2 / 4 - 1, 0)), 1, code.cot_theta_max)
                # A slab's own resistance grows with its bars, which are tried first.
                need = 1e3 * v / (0.9 * d * strengths.fyd * cot)
                bay.hoops.shear = np.maximum(bay.hoops.shear, need.max(axis=(0, 1)))
                need *= v > plain * concrete_counts(section, code) * (_SLAB_RESERVE if bay.role == "slab" else 1.0)
                t = torque[own] * (torque[own] > NEGLIGIBLE * crushing_torque(section, code, state)) if is_space else 0
                tube = cage_of(section).tube if np.any(t) else None
                if tube:
                    need = need + 1e6 * t / (tube.area * strengths.fyd * cot) * (code.is_ntc | (need > 0))
                    self._pull[own] = np.maximum(
                        self._pull[own], 1e3 * t * tube.perimeter * _TWISTED_COT / (2 * tube.area)
                    )
                bay.hoops.need = np.maximum(bay.hoops.need, need.max(axis=(0, 1)))
                bay.hoops.check[bay.hoops.need > bay.hoops.floor] = "torsion" if np.any(t > 1) else "shear"

    def sides(self) -> None:
        """The side faces take their share of a torque's pull, where that is worth a pair of bars."""
        for bay, own in self._own.items():
            section, width = self._catalogue.base(bay.section), self._catalogue.web(bay.section)
            h, fyd = section.outline.h, section.rebar.fyk / self._catalogue.frame.code.gamma_s
            pull = 0.6 * h / (h + width) * float(self._pull[own].max())
            if 1e3 * pull / fyd > 0.7 * Bundle(2, self._catalogue.diameters[0]).area and not bay.is_given.all():
                bay.sides_floor = max(bay.sides_floor, 1e3 * pull / fyd)
                self._pull[own] = np.maximum(self._pull[own] - pull, 0)

    def _most_sheared(self, bay: Bay) -> ConcreteSection | None:
        """With the bars that are now chosen where the shear is greatest."""
        s, hoop = bay.s[bay.hoops.shear.argmax()], bay.hoops.diameter
        keys = {name: rows_at(self._catalogue, bay, face, s) for face, name in enumerate(FACES)}
        return self._catalogue.section(bay.section, keys | (keys_of(Stirrups(2, hoop, 100)) if hoop else {}))

    def _forces(self) -> list[dict[str, Floats]]:
        """For each face: its greatest moment with its axial force, and the greatest tension with its moment."""
        found: list[dict[str, Floats]] = [{}, {}]
        for state in self._influence_sets:
            bent, (n, m) = self._extremes(state, "m", "n"), self._extremes(state, "n", "m")[0]
            clear, pull = (self._clear[1], self._pull) if state in ULTIMATE else (self._flexible, 0.0)
            for face, sign in enumerate((1, -1)):
                moments = np.maximum(sign * np.array([bent[face, 0], m]), 0) * clear
                moments *= moments > 1e-3
                axial = np.array([bent[face, 1], n]) * self._flexible + pull
                found[face][state] = np.array([np.where(moments > 0, axial, np.maximum(axial, 0)), moments])
        return found

    def bars(self) -> None:
        """From bending, the service stresses, the crack widths and the minimum steel."""
        catalogue, forces, kinds = self._catalogue, self._forces(), {}
        for bay, own in self._own.items():
            bay.need = RequiredArea(*bay.need.area.shape)
            for face, (index, state) in ((face, pair) for face in (0, 1) for pair in enumerate(SERVICE[::-2])):
                bay.moments[index, face] = forces[face][state][1, 0, own].max(axis=0) if state in forces[face] else 0.0
            if not bay.is_given.all():
                hoop = bay.hoops.diameter
                fewest = fewest_bars(catalogue, bay.section, bay.role, bay.hoops.corners, hoop)
                kinds.setdefault((bay.section, hoop, fewest), []).append(bay)
        for (kind, bays), face in ((pair, face) for pair in kinds.items() for face in (0, 1)):
            stations: Ints = np.concatenate([self._own[bay].ravel() for bay in bays])
            need, other = TrialSections(catalogue, kind[0], kind[1], kind[2], face).best(
                {k: v[..., stations] for k, v in forces[face].items()}
            )
            start = 0
            for bay in bays:
                for _ in bay.chains:
                    part, start = slice(start, start + len(bay.s)), start + len(bay.s)
                    bay.need.lift(face, need.area[:, part], need.check[:, part])
                    bay.need.lift(1 - face, np.broadcast_to(other[part], need.area[:, part].shape), need.check[:, part])
