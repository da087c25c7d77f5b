"""From the tables of a model to a `Frame`, finding every fault on the way."""

from collections.abc import Iterable

from ..codes import CODES
from ..errors import ModelError
from ..file.explain import Location
from ..file.tables import Tables
from ..frame import Frame
from .context import Context
from .floors import Floors
from .loads import resolve_cases
from .sections import resolve_sections
from .settings import resolve_code, resolve_spans
from .structure import Structure
from .zones import reinforce


def resolve(tables: Tables, broken: Iterable[Location] = ()) -> Frame:
    """The frame that the tables describe. `broken` locates entries already refused. Raises `ModelError`."""
    context = Context(tables, CODES[tables.code], set(broken))
    context.code = resolve_code(context)
    sections = resolve_sections(context)
    structure = Structure(context, sections)
    members = reinforce(context, structure, sections)
    floors = Floors(context, structure)
    cases = resolve_cases(context, structure, floors)
    bracing = structure.select("stability.bracing", tables.stability.bracing) if tables.stability.bracing else []
    held, not_held = structure.held_nodes()
    shared = [tuple(structure.select("design.groups", [group])) for group in tables.design.groups]
    span_rules = resolve_spans(context, structure)
    for name in tables.design.keep:
        context.find("design.keep", "sections", name, sections)
    if context.problems:
        raise ModelError(context.problems)
    return Frame(
        title=tables.title,
        code=context.code,
        is_space=structure.is_space,
        sections=sections,
        nodes=tuple(structure.nodes),
        members=tuple(members),
        supports=tuple(structure.supports),
        diaphragms=tuple(floors.diaphragms.values()),
        panels=tuple(floors.panels),
        cases=tuple(cases),
        combinations=dict(tables.combinations),
        analysis=tables.analysis,
        stability=tables.stability,
        bracing=tuple(bracing),
        held=held,
        not_held=not_held,
        widths=structure.widths,
        ultimate=tables.ultimate,
        steel=tables.steel,
        service=tables.service,
        deflection=tables.deflection,
        span_rules=span_rules,
        detailing=tables.detailing,
        vibration=tables.vibration,
        drift=tables.drift,
        shared=tuple(shared),
        assumptions=tuple(dict.fromkeys(context.assumptions)),
        warnings=tuple(context.warnings),
    )
