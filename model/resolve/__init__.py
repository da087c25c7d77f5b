"""From the tables of a model to a `Frame`, finding every fault on the way."""

from collections.abc import Iterable
from functools import cache
from itertools import accumulate, chain

from ..codes import CODES
from ..errors import ModelError, Problem, few_suggestions
from ..file.explain import Location
from ..file.tables import Tables
from ..frame import Frame
from ..limits import MOST_CHOSEN
from ..phrases import Phrase
from .context import Context
from .doubts import some, unconfirmed
from .floors import Floors
from .given_lengths import short_buckling_lengths
from .loads import require_few_loads, resolve_cases
from .repeats import repeated_geometry, repeated_layers, repeated_panels
from .sections import resolve_sections
from .settings import resolve_code, resolve_spans
from .structure import Structure
from .unlikely import unlikely_values
from .unused import unused_names
from .zones import reinforce


def _require_few_chosen(tables: Tables, structure: Structure) -> None:
    """Each entry of these lists is worked for every member that it names."""
    lists = {
        "reinforcement": [entry.members for entry in tables.reinforcement],
        "deflection.spans": [entry.members for entry in tables.deflection.spans],
        "design.groups": [(group,) for group in tables.design.groups],
    }
    for key, entries in lists.items():
        if any(count > MOST_CHOSEN for count in accumulate(map(cache(structure.count), entries))):
            raise ModelError([Problem(key, f"comes to more than {MOST_CHOSEN} entries, counted member by member.")])


@few_suggestions()
def resolve(tables: Tables, broken: Iterable[Location] = ()) -> Frame:
    """The frame that the tables describe. `broken` locates entries already refused. Raises `ModelError`."""
    context = Context(tables, CODES[tables.code], set(broken))
    context.code = resolve_code(context)
    sections = resolve_sections(context)
    structure = Structure(context, sections)
    floors = Floors(context, structure)
    require_few_loads(context, structure, floors)
    _require_few_chosen(tables, structure)
    members = reinforce(context, structure, sections)
    cases = resolve_cases(context, structure, floors)
    bracing = structure.select("stability.bracing", tables.stability.bracing) if tables.stability.bracing else []
    held, not_held = structure.held_nodes()
    shared = [tuple(structure.select("design.groups", [group])) for group in tables.design.groups]
    span_rules = resolve_spans(context, structure)
    for name in tables.design.keep:
        context.find("design.keep", "sections", name, sections)
    if context.problems:
        raise ModelError(context.problems)
    if tabs := tables._origins.unread_tabs:
        context.warnings.append(Phrase("These tabs are not read: {}.", some(tabs)))
    found = chain(
        *tables._origins.doubts.values(),
        unlikely_values(tables, sections, structure),
        context.doubts,
        unused_names(context, sections, structure, cases),
        short_buckling_lengths(structure, floors.diaphragms.values()),
        structure.doubts,
        repeated_geometry(structure),
        repeated_layers(tables),
        repeated_panels(floors.panels, cases),
    )
    doubts = () if context.broken else unconfirmed(context, found)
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
        doubts=doubts,
        groups=(*structure.groups, *floors.groups),
    )
