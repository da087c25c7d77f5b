"""Expands `[beam]`, `[grid]` and `[mesh]` into nodes, members and supports."""

from itertools import accumulate
from pathlib import Path

from ..errors import suggestion
from ..file.inputs import reading
from ..file.mesh import read_lines
from ..file.structure import Beam, LineMesh, Support
from ..file.tables import inputs_of
from ..limits import MOST_MEMBERS
from .context import Context
from .grid import add_grid
from .layout import Layout, one_or_each


def expand(context: Context) -> Layout:
    """The shorthands' parts together with those written out. `[supports]` replaces a shorthand's support."""
    tables, layout = context.tables, Layout()
    if tables.beam:
        with context.entry("beam"):
            if tables.grid:
                raise context.refuse("beam", "cannot stand beside [grid]. Keep one, and add parts with [members].")
            _beam(context, tables.beam, layout)
    if tables.grid:
        with context.entry("grid"):
            add_grid(context, tables.grid, layout)
    if tables.mesh:
        with context.entry("mesh"):
            if tables.beam or tables.grid:
                raise context.refuse("mesh", "cannot stand beside [beam] or [grid]. Keep one.")
            _mesh(context, tables.mesh, layout)
    for table, made in ((table, getattr(layout, table)) for table in ("nodes", "members", "panels", "diaphragms")):
        for name in getattr(tables, table):
            if name in made:
                context.refuse(f"{table}.{name}", "is already made by [beam], [grid] or [mesh]. Choose another name.")
    layout.nodes |= tables.nodes
    layout.members |= {name: (f"members.{name}", member) for name, member in tables.members.items()}
    layout.supports |= {name: (f"supports.{name}", support) for name, support in tables.supports.items()}
    layout.panels |= {name: (f"panels.{name}", panel) for name, panel in tables.panels.items()}
    layout.diaphragms |= {name: (f"diaphragms.{name}", floor) for name, floor in tables.diaphragms.items()}
    return layout


def _beam(context: Context, beam: Beam, layout: Layout) -> None:
    count = len(beam.spans)
    sections = one_or_each(context, "beam.section", beam.section, count, "span")
    supports = beam.supports
    if supports is None:
        up = () if beam.soil else ("uz",)
        supports = (Support(fix=("ux", *up)), *[Support(fix=up)] * count)
    if len(supports) != count + 1:
        raise context.refuse(
            "beam.supports",
            f'lists {len(supports)} supports, but {count} span(s) need {count + 1}. Write "free" at a free end.',
        )
    if beam.support_width:
        supports = [
            each.model_copy(update={"width": each.width or beam.support_width}) if each.fix or each.springs.uz else each
            for each in supports
        ]
    for index, x in enumerate(accumulate(beam.spans, initial=0.0), start=1):
        layout.nodes[f"N{index}"] = (x, 0.0)
        layout.supports[f"N{index}"] = f"beam.supports[{index}]", supports[index - 1]
    for index, section in enumerate(sections, start=1):
        more = {key: getattr(beam, key) for key in ("role", "restraints", "soil", "soil_width")}
        layout.join(f"S{index}", "beam", f"N{index}", f"N{index + 1}", section, **more)


def _mesh(context: Context, entry: LineMesh, layout: Layout) -> None:
    with context.blame("mesh.file"), reading(inputs_of(context.tables)):
        nodes, lines = read_lines(Path(entry.file), entry.scale, entry.space, MOST_MEMBERS)
    groups = sorted({group for line in lines for group in line.groups})
    for group in sorted(entry.sections.keys() - groups):
        context.refuse(f"mesh.sections.{group}", f"is not a group of the mesh. {suggestion(group, groups)}")
    for name in dict.fromkeys(filter(None, (entry.section, *entry.sections.values()))):
        one_or_each(context, "mesh.sections", [name], 1, "group")
    layout.nodes |= nodes
    for number, (start, end, own) in enumerate(lines, start=1):
        sections = {entry.sections[group] for group in own if group in entry.sections} or set(
            filter(None, [entry.section])
        )
        if len(sections) != 1:
            where = f"line {number} ({', '.join(own) or 'in no group'})"
            raise context.refuse(
                "mesh.sections", f"gives {where} {len(sections)} sections. Give each line exactly one."
            )
        with context.blame("mesh.file"):
            layout.join(f"M{number}", "mesh", start, end, sections.pop(), groups=own)
