"""Resolves the code edition with `[parameters]`, and the settings that name members."""

from dataclasses import replace

from ..codes import CODES, PARAMETERS, Code
from ..errors import suggestion
from ..file.settings import DeflectionSettings, SpanSettings
from ..frame import SpanRules
from ..phrases import Phrase
from ..timber.classes import Timber
from .context import Context
from .structure import Structure

_HARSH = ("XD", "XS", "XA", "XF2", "XF4")
"""The exposure classes that match classes 3 to 5 of ENV 1992."""
_PLUMB = 20 / 401**0.5
"""The sine of a member that is 1 in 20 off the vertical."""
_USES = {"roof": (200.0, 250.0), "floor": (250.0, 300.0), "brittle": (250.0, 350.0), "columns": (400.0, 500.0)}
"""The span over δmax and over δ2: NTC 2008 Tab. 4.2.X."""


def resolve_code(context: Context) -> Code:
    """The edition with the model's choices."""
    tables = context.tables
    code = replace(CODES[tables.code], concrete_law=tables.ultimate.concrete_law, steel_law=tables.ultimate.steel_law)
    if tables.service.rules == "dm1996":
        rare, lasting = (0.5, 0.4) if tables.service.exposure.startswith(_HARSH) else (0.6, 0.45)
        code = replace(
            code,
            is_dm1996=True,
            concrete_stress_characteristic=rare,
            concrete_stress_quasi_permanent=lasting,
            steel_stress=0.7,
            modular_ratio=15.0,
        )
    for name, value in tables.parameters.items():
        key = f"parameters.{name}"
        if name not in PARAMETERS:
            context.refuse(key, f"unknown key. {suggestion(name, PARAMETERS)}")
        elif not PARAMETERS[name][0] <= value <= PARAMETERS[name][1]:
            context.refuse(key, f"must be from {PARAMETERS[name][0]:g} to {PARAMETERS[name][1]:g}, not {value:g}")
        else:
            code = replace(code, given=code.given | {name}, **{name: value})
            context.assumptions.append(Phrase("The model sets {} = {:g}.", name, value))
    if code.cot_theta_min > code.cot_theta_max:
        context.refuse("parameters.cot_theta_min", "is above cot_theta_max. Lower it.")
    if tables.steel.method == "A" and not code.is_ntc:
        context.refuse("steel.method", 'can be "A" only under NTC, whose Circolare gives it. Remove it.')
    if tables.drift.seismic_factor and not tables.drift.seismic_limit:
        context.refuse("drift.seismic_factor", "has no `seismic_limit` to act on. Add one, or remove it.")
    analysis = tables.analysis
    is_linear = analysis.order != 2 and analysis.stiffness != "zeta" and analysis.method == "linear"
    if tables.ultimate.redistribution and not is_linear:
        context.refuse(
            "ultimate.redistribution", "needs a first-order elastic analysis. Change [analysis], or remove it."
        )
    return code


def _changes(entry: DeflectionSettings | SpanSettings, keys: tuple[str, ...], has_use: bool = True) -> dict[str, float]:
    by_use = dict(zip(("limit", "variable_limit"), _USES.get(entry.use or "", ()) * has_use, strict=False))
    return by_use | {key: value for key in keys if (value := getattr(entry, key)) is not None}


def resolve_spans(context: Context, structure: Structure) -> tuple[SpanRules, ...]:
    """The deflection limits and the precamber of each member."""
    settings = context.tables.deflection
    rules = [
        SpanRules(200.0 if is_timber and context.code.is_ntc else 250.0, settings.partitions_limit, None, 0.0)._replace(
            **_changes(settings, ("limit", "variable_limit"), member.section.has_own_checks)
        )
        for member in structure.members
        for is_timber in [isinstance(member.section.material, Timber)]
    ]
    is_asked = settings.use or settings.variable_limit
    if (
        is_asked
        and not any(member.section.has_own_checks for member in structure.members)
        and not structure.lacks_members()
    ):
        context.refuse("deflection", "has `use` or `variable_limit`, which are for steel and timber. Remove it.")
    for number, entry in enumerate(settings.spans, start=1):
        key = f"deflection.spans[{number}]"
        changes = _changes(entry, SpanRules._fields)
        if not changes:
            context.refuse(key, f"sets nothing. Add one of: {', '.join(SpanRules._fields)}.")
        for index in structure.select(f"{key}.members", entry.members):
            member = structure.members[index]
            rise = abs(structure.nodes[member.end].z - structure.nodes[member.start].z)
            if rise >= _PLUMB * member.length and not member.section.has_own_checks:
                context.refuse(f"{key}.members", f'"{member.name}" is not a beam or a slab. Leave it out.')
            if "variable_limit" in changes and not structure.members[index].section.has_own_checks:
                context.refuse(key, "has `use` or `variable_limit`, which are for steel and timber. Remove it.")
            rules[index] = rules[index]._replace(**changes)
    asks = "partitions_limit" in settings.given() or any(entry.partitions_limit for entry in settings.spans)
    if asks and settings.partitions_age is None:
        context.refuse("deflection.partitions_age", "is missing, and `partitions_limit` needs it. Give it in days.")
    return tuple(rules)
