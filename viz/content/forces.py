"""The chapters on combinations and forces."""

from itertools import groupby, islice

import numpy as np

from ...analysis.envelopes.envelope import InfluenceSet, envelope_peaks, extremes, influence_sets_of
from ...analysis.geometry.mesh import Mesh
from ...analysis.results.forces import FIELDS, Analysis
from ...model.frame import FORCES
from ...model.numerics import Floats
from ...model.phrases import STATE_NAMES, Phrase
from ...verify.checks import split_check
from ..document import Block, Cell, Chapter, Link, Number, Paragraph, Table
from ..figures import plot_forces
from ..figures.view import View
from .scope import Scope, severity

_MOST_SUPPORTS = 24
_DIAGRAMS = {
    "my": Phrase("bending moment, on the stretched side (kNm)"),
    "vz": Phrase("shear (kN)"),
    "n": Phrase("axial force (kN)"),
    "mz": Phrase("moment Mz, on the stretched side (kNm)"),
    "vy": Phrase("shear Vy (kN)"),
    "t": Phrase("torque (kNm)"),
}


def _extremes(scope: Scope) -> dict[str, str]:
    """The heading of each key of the envelopes."""
    forces = {key: key.capitalize() for key in _DIAGRAMS} if scope.frame.is_space else {"my": "M", "vz": "V", "n": "N"}
    return {
        f"{key}_{end}": f"{name} {end} ({'kNm' if key[0] in 'mt' else 'kN'})"
        for key, name in forces.items()
        for end in ("max", "min")
    }


def combinations(scope: Scope) -> Chapter:
    """Their factors, and the balance of the reactions against the loads."""
    fe_model, factors, balance = scope.fe_model, [], []
    axes = [k for k in scope.frame.directions if k < 3]
    for envelope in scope.analysis.envelopes:
        each = envelope.combination
        words = fe_model.patterns.describe(each.full[fe_model.patterns.case])
        factors.append([each.name, STATE_NAMES[each.state], words, Number(envelope.order, 0)])
        both = np.column_stack(fe_model.balance(envelope))[axes]
        balance.append([each.name, *(Number(value, 2) for value in both.ravel().tolist())])
    sums = [
        Phrase("{} {} (kN)", what, FORCES[k].capitalize())
        for k in axes
        for what in (Phrase("Loads"), Phrase("Reactions"))
    ]
    return Chapter(
        Phrase("Combinations and equilibrium"),
        [
            Table(
                "combinations",
                Phrase("Combinations, with every load on"),
                (Phrase("Combination"), Phrase("Limit state"), Phrase("Factors"), Phrase("Order")),
                factors,
            ),
            Table("balance", Phrase("Balance of the reactions"), (Phrase("Combination"), *sums), balance),
        ],
    )


def _diagrams(scope: Scope, state: str, forces: list[str]) -> list[Block]:
    """On the whole structure; for a large one in space, on the frame of the governing beam in each direction."""
    name, structure, members = STATE_NAMES[state], scope.fe_model.structure, scope.frame.members
    index, frames = {each.name: k for k, each in enumerate(members) if scope.fe_model.load_path.is_spanning[k]}, {}
    for row in sorted(scope.verdict.checks, key=severity) if scope.frame.is_space and not scope.is_small else ():
        if row.check == "bending" and row.member in index:
            frames.setdefault(np.abs(structure.sways @ structure.axis[index[row.member]]).argmax(), row.member)
    room = 2.6 if View(structure).size[1] else 4
    return [
        scope.picture(
            Phrase("Envelope in the plane of {}, {}: {}", member, name, _DIAGRAMS[force]),
            plot_forces, force, state, room=room, through=member,
        )
        for member in frames.values()
        for force in forces
        if force in ("my", "vz", "n")
    ] or [
        scope.picture(Phrase("Envelope, {}: {}", name, _DIAGRAMS[force]), plot_forces, force, state, room=room)
        for force in forces
    ]  # fmt: skip


def _greatest(mesh: Mesh, influence_sets: list[InfluenceSet], field: str, sign: int) -> Floats:
    """Of a field times a sign, in each member."""
    greatest = mesh.largest(
        np.max([sign * influence_set.bounds(field)[sign > 0] for influence_set in influence_sets], axis=0)
    )
    peaks = envelope_peaks(influence_sets, field)
    np.maximum.at(greatest, mesh.member[peaks.cell], sign * extremes(influence_sets, field, sign, peaks)[0])
    return greatest


def _most_loaded(scope: Scope, reactions: dict[str, dict[str, float]]) -> set[str]:
    """Every support, unless there are too many to read."""
    if scope.is_whole or len(reactions) <= _MOST_SUPPORTS:
        return set(reactions)
    keys = next(iter(reactions.values()))
    return {(max if key.endswith("max") else min)(reactions, key=lambda node: reactions[node][key]) for key in keys}


def envelopes(scope: Scope) -> Chapter:
    """Envelopes of the forces and of the reactions."""
    result = Analysis(scope.analysis)
    states = [state for state in ("uls", "seismic", "accidental") if scope.fe_model.in_states(state)] or [
        scope.fe_model.combinations[0].state
    ]
    blocks: list[Block] = []
    extremes = _extremes(scope)
    for state in states:
        influence_sets, values = influence_sets_of(scope.analysis.envelopes, state), {}
        for key in extremes:
            field, sign = FIELDS[key[:-4]], 1 if key.endswith("max") else -1
            values[key] = sign * _greatest(scope.fe_model.mesh, influence_sets, field, sign)
        rows: list[list[Cell]] = [
            [Link(member.name), *map(Number, row)]
            for member, row in zip(scope.frame.members, np.transpose(list(values.values())).tolist(), strict=True)
            if member.name in scope.shown
        ]
        felt = dict.fromkeys(key[:-4] for key, each in values.items() if np.abs(each).max() > 0.05)
        title, headings = Phrase("Extreme forces, {}", STATE_NAMES[state]), (Phrase("Member"), *extremes.values())
        blocks += [
            *_diagrams(scope, state, [force for force in felt if force[0] == "m" or state == states[0]]),
            *scope.cut(),
            Table(f"forces_{state}", title, headings, rows),
        ]
    listed_nodes = _most_loaded(scope, result.reaction_envelopes[states[0]])
    reactions: list[list[Cell]] = [
        [node, STATE_NAMES[state], *map(Number, values.values())]
        for state, nodes in result.reaction_envelopes.items()
        if state not in ("frequent", "quasi_permanent") or state in states
        for node, values in nodes.items()
        if node in listed_nodes
    ]
    headings = [
        f"{FORCES[k].capitalize()} {end} ({'kN' if k < 3 else 'kNm'})"
        for k in scope.frame.directions
        for end in ("max", "min")
    ]
    blocks.append(
        Table("reactions", Phrase("Extreme reactions"), (Phrase("Node"), Phrase("Limit state"), *headings), reactions)
    )
    if len(listed_nodes) < len(scope.frame.supports):
        blocks.append(Paragraph(Phrase("The most and the least loaded supports are listed."), "note"))
    return Chapter(Phrase("Internal forces"), [*blocks, _soil(scope)])


def _soil(scope: Scope) -> Table:
    found = [row for row in scope.verdict.checks if row.check.startswith("soil_pressure")]
    found.sort(key=lambda row: (row.check, -(row.demand or 0)))
    rows: list[list[Cell]] = [
        [
            row.member or "",
            STATE_NAMES[split_check(check)[1] or ""],
            Number(row.demand),
            Number(row.values["settlement"]),
        ]
        for check, own in groupby(found, lambda row: row.check)
        for row in islice(own, None if scope.is_whole else _MOST_SUPPORTS)
    ]
    headings = Phrase("Member"), Phrase("Limit state"), Phrase("Pressure (kPa)"), Phrase("Settlement (mm)")
    return Table("soil", Phrase("Greatest soil pressures, which are not checked"), headings, rows)


def stations(scope: Scope) -> Table:
    """The envelopes at every station: too long for a page, but wanted in a spreadsheet."""
    rows: list[list[Cell]] = [
        [STATE_NAMES[state], member, *map(Number, values)]
        for state, members in Analysis(scope.analysis).envelopes.items()
        for member, fields in members.items()
        for values in zip(fields["x"], *(fields[key] for key in _extremes(scope)), strict=True)
    ]
    return Table(
        "envelopes",
        Phrase("Envelopes by station"),
        (Phrase("Limit state"), Phrase("Member"), "x (m)", *_extremes(scope).values()),
        rows,
    )
