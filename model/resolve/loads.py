"""Resolves `[cases]`, `[[loads]]` and `[combinations]`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from ..codes import FLOOR_LOADS, PSI, SERVICE, ULTIMATE
from ..errors import ModelError, Problem
from ..file.actions import LINE, POINT, STRAIN, Case, Load
from ..frame import FORCES, AnyLoad, LineLoad, LoadCase, NodeLoad, PointLoad, Settlement, Six, StrainLoad
from ..limits import MOST_LOADS
from ..phrases import Phrase
from ..timber.classes import DURATIONS, usual_duration
from .context import Context
from .floors import Floors
from .idle import idle_keys
from .repeats import RepeatedLoads
from .structure import Structure

SELF_WEIGHT = "self_weight"
_PLACES = ("members", "nodes", "panels", "diaphragms")


def require_few_loads(context: Context, structure: Structure, floors: Floors) -> None:
    """Counts the loads on each member and node before any is made. Raises `ModelError`."""
    on_members, on_panels, count = cache(structure.count), cache(floors.count), 0
    for entry in context.tables.loads:
        if entry.members:
            kinds = sum(any(getattr(entry, key) is not None for key in keys) for keys in (LINE, STRAIN, POINT))
            count += kinds * on_members(entry.members)
        count += len(set(entry.nodes or ())) + on_panels(entry.panels or ())
        count += sum(len(floor.nodes) for name in set(entry.diaphragms or ()) if (floor := floors.diaphragms.get(name)))
        if count > MOST_LOADS:
            raise ModelError([Problem("loads", f"come to more than {MOST_LOADS}, counted member by member.")])


def resolve_cases(context: Context, structure: Structure, floors: Floors) -> list[LoadCase]:
    """Every case with its loads."""
    tables = context.tables
    cases: dict[str, LoadCase] = {}
    loads: dict[str, list[AnyLoad]] = {name: [] for name in tables.cases}
    if tables.self_weight:
        cases[SELF_WEIGHT] = LoadCase(SELF_WEIGHT, "G1", ())
        loads[SELF_WEIGHT] = list(_self_weight(structure))
    for name, entry in tables.cases.items():
        with context.entry("cases", name):
            if name in cases and entry.kind != "G1":
                raise context.refuse(f"cases.{name}", "is the G1 case that `self_weight = true` adds. Rename this one.")
            if name in cases:
                context.warnings.append(
                    Phrase('Case "{}" holds the members\' own weight as well as the loads given to it.', name)
                )
            cases[name] = _case(context, name, entry)

    pressures: dict[str, list[tuple[int, float]]] = {}
    repeats = RepeatedLoads()
    for key, entry in context.numbered("loads", tables.loads):
        with context.entry(key):
            target = context.find(f"{key}.case", "cases", entry.case, loads)
            if sum(getattr(entry, place) is not None for place in _PLACES) != 1:
                raise context.refuse(key, "needs one of `members`, `nodes`, `panels` and `diaphragms`, and only one.")
            if entry.panels is None:
                found = _loads(context, structure, floors, key, entry)
                acting = [(type(load), load) for load in found if _has_effect(load)]
                repeats.add(key, entry.case, acting)
                context.doubts += idle_keys(context, key, entry, bool(acting))
            else:
                pressure = _pressure(context, key, entry)
                loaded = [(panel, pressure) for panel in floors.select(f"{key}.panels", entry.panels)]
                repeats.add(key, entry.case, loaded if pressure else ())
                pressures.setdefault(entry.case, []).extend(loaded)
                found = [
                    load._replace(qz=(pressure * load.qz[0], pressure * load.qz[1]))
                    for panel, _ in loaded
                    for load in floors.panels[panel].loads
                ]
            if target is not None:
                target += found
    context.warnings += repeats.warnings
    context.warnings += [Phrase('Case "{}" has no loads.', name) for name in tables.cases if not loads[name]]
    _check_combinations(context, loads)
    return [
        replace(case, loads=tuple(loads[name]), pressures=tuple(pressures.get(name, ())))
        for name, case in cases.items()
    ]


def _has_effect(load: AnyLoad) -> bool:
    if isinstance(load, LineLoad):
        return any(load.qz) or any(load.qx) or any(load.qy)
    return any(load.force if isinstance(load, PointLoad | NodeLoad) else load[1:])


def _case(context: Context, name: str, entry: Case) -> LoadCase:
    key = f"cases.{name}"
    allowed = {
        "Q": ("category", "psi", "pattern", "reversible", "exclusive"),
        "E": ("reversible", "exclusive"),
        "A": ("reversible", "exclusive"),
    }.get(entry.kind, ("pattern",))
    idle = [flag for flag in ("pattern", "reversible") if getattr(entry, flag) is False]
    context.allow_only(
        key,
        entry,
        ("kind", "duration", *allowed, *idle, *["age"] * (entry.kind not in "EA")),
        f"a case of kind {entry.kind}",
    )
    category = entry.category or ""
    is_use = category[:1].isupper()
    psi = entry.psi or PSI.get(category[0] if is_use else category)
    if entry.kind == "Q" and psi is None:
        raise context.refuse(
            f"{key}.category", "is missing. Give A to H, wind, snow, snow_high or temperature, or `psi = [ψ0, ψ1, ψ2]`."
        )
    return LoadCase(
        name=name,
        kind=entry.kind,
        loads=(),
        psi=psi or (1.0, 1.0, 1.0),
        pattern=is_use if entry.pattern is None else entry.pattern,
        reversible=entry.kind == "E" if entry.reversible is None else entry.reversible,
        exclusive=entry.exclusive,
        age=entry.age,
        category=category,
        duration=DURATIONS.index(entry.duration)
        if entry.duration
        else usual_duration(context.code, entry.kind, category),
    )


def _self_weight(structure: Structure) -> Iterator[LineLoad]:
    for index, member in enumerate(structure.members):
        if weight := member.section.material.weight * member.section.area / 1e6:
            yield LineLoad(index, 0.0, member.length, (0.0, 0.0), (0.0, 0.0), (-weight, -weight))


def _pressure(context: Context, key: str, entry: Load) -> float:
    """As given, or else the code's for the category of the case."""
    context.allow_only(key, entry, ("case", "panels", "pressure"), "a load on panels, which takes `pressure`")
    if entry.pressure is None:
        raise context.refuse(f"{key}.pressure", 'is missing. Give it in kN/m², or "category" for the code\'s value.')
    if not isinstance(entry.pressure, str):
        return entry.pressure
    case, table = context.tables.cases.get(entry.case), FLOOR_LOADS[context.code.name]
    if not case or case.category not in table:
        advice = f"Give it in kN/m², or give the case one of the categories {', '.join(sorted(table))}."
        raise context.refuse(f"{key}.pressure", f'has no one value in the code for case "{entry.case}". {advice}')
    pressure = table[case.category or ""]
    context.assumptions.append(
        Phrase(
            'Case "{}" takes the {:g} kN/m² of category {}, with no point load and no reduction for area or storeys.',
            entry.case,
            pressure,
            case.category,
        )
    )
    return pressure


def _on_diaphragms(context: Context, structure: Structure, floors: Floors, key: str, entry: Load) -> list[AnyLoad]:
    """Equal shares on the nodes, and the couple that brings their sum to the centre."""
    context.allow_only(key, entry, ("case", "diaphragms", "fx", "fy", "mz"), "a load on diaphragms")
    if not entry.diaphragms:
        raise context.refuse(f"{key}.diaphragms", "is empty, so the load would have no effect. Name at least one.")
    fx, fy, loads = entry.fx or 0.0, entry.fy or 0.0, []
    for name in dict.fromkeys(entry.diaphragms):
        if floor := context.find(f"{key}.diaphragms", "diaphragms", name, floors.diaphragms):
            for node in floor.nodes:
                _, x, y, _ = structure.nodes[node]
                couple = (entry.mz or 0.0) + (floor.centre[0] - x) * fy - (floor.centre[1] - y) * fx
                share = tuple(part / len(floor.nodes) for part in (fx, fy, 0, 0, 0, couple))
                loads.append(NodeLoad(node, share, name))
    return loads


def _loads(context: Context, structure: Structure, floors: Floors, key: str, entry: Load) -> list[AnyLoad]:
    given = set(entry.given())
    has_line, has_point = bool(given & set(LINE)), bool(given & set(POINT))
    for name in () if structure.is_space else ("qy", "fy", "mx", "mz"):
        if any(entry.qy or ()) if name == "qy" else getattr(entry, name):
            context.refuse(f"{key}.{name}", "acts out of the plane. A plane model takes q, qx, qz, p, fx, fz and my.")
    if not given & {*LINE, *POINT, *STRAIN, "settlement", "pressure"}:
        raise context.refuse(key, "gives no load. Add q, qx or qz (kN/m), or p, fx, fz (kN) or my (kNm).")
    if entry.diaphragms is not None:
        return _on_diaphragms(context, structure, floors, key, entry)
    fx, fy, fz, *couples = (getattr(entry, name) or 0.0 for name in FORCES)
    force: Six = (fx, fy, fz - (entry.p or 0.0), *couples)

    if entry.members is None:
        context.allow_only(key, entry, ("case", "nodes", "settlement", *POINT), "a load on nodes")
        if not entry.nodes:
            raise context.refuse(f"{key}.nodes", "is empty, so the load would have no effect. Name at least one node.")
        nodes = [structure.node(f"{key}.nodes", name) for name in dict.fromkeys(entry.nodes)]
        sunk = [_settlement(context, structure, key, node, entry.settlement) for node in nodes if entry.settlement]
        return [*(NodeLoad(node, force) for node in nodes if has_point), *sunk]

    allowed = [
        "case",
        "members",
        *LINE,
        *POINT,
        *STRAIN,
        *["from", "to", "projected"] * has_line,
        *["at"] * has_point,
    ]
    context.allow_only(
        key, entry, allowed, "a line load" if has_line else "a point load" if has_point else "this load on members"
    )
    if given & set(STRAIN) and given & {"from", "to"}:
        raise context.refuse(key, "imposed strains act on whole members. Give them an entry without `from` and `to`.")
    if has_point and entry.at is None:
        raise context.refuse(f"{key}.at", "is missing. Give the load's distance from the member's start, in m.")
    loads: list[AnyLoad] = []
    for index in structure.select(f"{key}.members", entry.members):
        member = structure.members[index]
        if has_line:
            loads.append(_line_load(context, structure, key, entry, index))
        if given & set(STRAIN):
            loads.append(strain := _strain_load(context, structure, key, entry, index))
            if strain.strain and (floor := floors.ties(member)):
                raise context.refuse(
                    key,
                    f'would change the length of "{member.name}", which diaphragm "{floor}" prevents, so the columns '
                    "would not feel it. Study this case in a model without that diaphragm.",
                )
        if has_point:
            loads.append(
                PointLoad(index, context.position(f"{key}.at", entry.at or 0.0, member.name, member.length), force)
            )
    return loads


def _line_load(context: Context, structure: Structure, key: str, entry: Load, index: int) -> LineLoad:
    member = structure.members[index]
    start, end = context.stretch(key, entry.from_, entry.to, member.name, member.length)
    first, last = structure.nodes[member.start][1:], structure.nodes[member.end][1:]
    # The share of the member's length that is seen from along each axis.
    x, y, z = (
        math.sqrt(max(1 - ((b - a) / member.length) ** 2, 0)) if entry.projected else 1.0
        for a, b in zip(first, last, strict=True)
    )
    q, qx, qy, qz = (values or (0.0,) for values in (entry.q, entry.qx, entry.qy, entry.qz))
    up = (qz[0] - q[0]) * z, (qz[-1] - q[-1]) * z
    return LineLoad(index, start, end, (qx[0] * x, qx[-1] * x), (qy[0] * y, qy[-1] * y), up)


def _strain_load(context: Context, structure: Structure, key: str, entry: Load, index: int) -> StrainLoad:
    section = structure.members[index].section
    alpha, depth = section.material.thermal_expansion, section.extent[0] / 1e3 if section.extent else 0.0
    if entry.gradient and not depth:
        raise context.refuse(f"{key}.gradient", f'needs the depth of section "{section.name}". Give it `h`.')
    if entry.temperature or entry.gradient:
        context.assumptions.append(
            Phrase('Material "{}" expands by {:g}e-6 a degree.', section.material.name, 1e6 * alpha)
        )
    strain = alpha * (entry.temperature or 0.0) - bool(entry.shrinkage) * section.shrinkage
    return StrainLoad(index, strain, -alpha * entry.gradient / depth if entry.gradient else 0.0)


def _settlement(context: Context, structure: Structure, key: str, node: int, drop: float) -> Settlement:
    if support := structure.support_at.get(node):
        upward = abs(math.sin(support.angle)), 0.0, abs(math.cos(support.angle))
        if any((support.fixed[k] or support.springs[k]) and upward[k] > 1e-9 for k in (0, 2)):
            return Settlement(node, drop / 1e3)
    name = structure.nodes[node].name
    raise context.refuse(f"{key}.settlement", f'node "{name}" has no support that holds it up. Name one that has.')


def _omits(combinations: list[dict[str, float]], case: str) -> bool:
    """Whether there are any of these combinations, and none of them has the case."""
    return bool(combinations) and not any(factors.get(case) for factors in combinations)


def _check_combinations(context: Context, loads: dict[str, list[AnyLoad]]) -> None:
    combinations = context.tables.combinations
    for name, combination in combinations.items():
        if not combination.factors:
            context.refuse(f"combinations.{name}.factors", "is empty. Give the factor of at least one case.")
        for case in combination.factors:
            context.find(f"combinations.{name}.factors.{case}", "cases", case, loads)
    if not combinations:
        return
    used = {case for combination in combinations.values() for case, factor in combination.factors.items() if factor}
    context.warnings += [
        Phrase('Case "{}" is in none of the given combinations, so its loads are not applied.', case)
        for case in loads
        if loads[case] and case not in used
    ]
    ultimate, characteristic, service = (
        [each.factors for each in combinations.values() if each.state in states]
        for states in (("uls",), ("characteristic",), SERVICE)
    )
    for name, case in context.tables.cases.items():
        if name not in used or not loads.get(name):
            continue
        if case.kind in ("E", "A"):
            if _omits([each.factors for each in combinations.values() if each.state in ULTIMATE], name):
                context.warnings.append(Phrase('Case "{}" is in no ultimate combination.', name))
            continue
        if _omits(ultimate, name):
            context.warnings.append(Phrase('Case "{}" is in no ULS combination.', name))
        if _omits(service, name):
            context.warnings.append(Phrase('Case "{}" is in no service combination.', name))
        elif _omits(characteristic, name):
            context.warnings.append(Phrase('Case "{}" is in no characteristic combination.', name))
    if loads.get(SELF_WEIGHT) and SELF_WEIGHT in used:
        context.warnings += [
            Phrase('Combination "{}" leaves out "{}".', name, SELF_WEIGHT)
            for name, combination in combinations.items()
            if SELF_WEIGHT not in combination.factors
        ]
