"""The result of `analyse`, in the units and the signs of the documentation."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...model.document import Model
from ...model.file.settings import Order, Stiffness
from ...model.frame import DIRECTIONS, FORCES
from ...model.numerics import Floats
from ...model.result import Displayed, heading
from ..envelopes.envelope import Envelope, InfluenceSet, envelope_peaks, extremes, influence_sets_of
from ..frame_analysis import FrameAnalysis, analyse_frame, frame_of
from ..geometry.mesh import Points, joined
from ..geometry.polynomials import basis, turning_points
from .notes import analysis_assumptions, analysis_warnings

Table = dict[str, dict[str, Any]]
_MM = 1e3
FIELDS = {"n": "n", "vy": "vy", "vz": "v", "t": "t", "my": "m", "mz": "mz"}
"""The field of a `Response` behind each force of the results."""
# For a plane and for a space model, the forces of the envelopes, each with those that are given as acting with it.
_ENVELOPES = (
    {"my": ("n", "vz"), "vz": ("n", "my"), "n": ("vz", "my")},
    {
        "my": ("n", "vz", "mz"), "vz": ("n", "my", "t"), "n": ("vz", "my", "mz"),
        "mz": ("n", "vy", "my"), "vy": ("n", "mz", "t"), "t": ("vy", "vz"),
    },
)  # fmt: skip


class Analysis(Displayed):
    """Forces, displacements and reactions. Each table is worked out when it is first read."""

    def __init__(self, run: FrameAnalysis) -> None:
        self._analysis, self._frame, self._mesh = run, run.fe_model.frame, run.fe_model.mesh
        self.title = self._frame.title
        self.assumptions = analysis_assumptions(run)
        self.warnings = analysis_warnings(run)
        self.floor_loads = self._frame.floor_loads

    @cached_property
    def combinations(self) -> Table:
        """By name, each combination with all its loads on: `nodes`, `reactions` and `members`."""
        return {envelope.combination.name: self._combination(envelope) for envelope in self._analysis.envelopes}

    @cached_property
    def envelopes(self) -> Table:
        """By limit state and member, the extremes over all combinations and patterns."""
        return {state: self.envelope(state) for state in self._states()}

    @cached_property
    def reaction_envelopes(self) -> Table:
        """By limit state and node, the extremes of the reactions."""
        tables = {}
        for state, influence_sets in self._states().items():
            values = np.concatenate([influence_set.bounds("reactions") for influence_set in influence_sets])
            columns = {
                f"{FORCES[k]}_{end}": extreme(values[..., k], axis=0)
                for k in self._frame.directions
                for end, extreme in (("max", np.max), ("min", np.min))
            }
            tables[state] = self._by_node(columns, self._analysis.fe_model.structure.supported.tolist())
        return tables

    @cached_property
    def static_equilibrium(self) -> Table:
        """By support, the least vertical reaction under the EQU factors, and the two effects that it is made of."""
        return {
            self._frame.nodes[node].name: {"fz_min": each.stabilising - each.destabilising, **each._asdict()}
            for node, each in self._analysis.overturning.supports.items()
        }

    def sample(self, stations: int = 21) -> dict[str, Floats]:
        """`x`, the six forces and `ux`, `uy`, `uz` at evenly spaced stations: [combination, member, station].

        The combinations and the members are in the order of `combinations`. Far quicker than that, for large models.
        """
        points = self._mesh.at_shares(np.linspace(0, 1, max(stations, 2)))
        weights, shape = basis(points.t), (len(self._analysis.envelopes), len(self._frame.members), -1)
        fields = {"x": np.tile(self._mesh.position(points), (shape[0], 1)).reshape(shape)}
        for name, key in (FIELDS | {u: u for u in DIRECTIONS[:3]}).items():
            values = np.concatenate([getattr(envelope.full, key) for envelope in self._analysis.envelopes])
            own = np.einsum("spk,pk->sp", values.take(points.cell, axis=1), weights) if values.size else 0 * fields["x"]
            fields[name] = own.reshape(shape) * (1.0 if name in FIELDS else _MM)
        return fields

    def to_dict(self) -> dict[str, Any]:
        """What `campata analyse --json` writes."""
        return heading(self._frame, self.assumptions, self.warnings) | {
            "combinations": self.combinations,
            "floor_loads": self.floor_loads,
            "envelopes": self.envelopes,
            "reaction_envelopes": self.reaction_envelopes,
            "static_equilibrium": self.static_equilibrium,
        }

    def _states(self) -> dict[str, list[InfluenceSet]]:
        envelopes = self._analysis.envelopes
        return {
            state: influence_sets_of(envelopes, state)
            for state in dict.fromkeys(o.combination.state for o in envelopes)
        }

    def _combination(self, envelope: Envelope) -> dict[str, Any]:
        fe_model, combination = self._analysis.fe_model, envelope.combination
        full, mesh = envelope.full, self._mesh
        bent = [
            full.m,
            full.v,
            full.mz,
            full.vy,
            *(full.moved(across[mesh.member]) for across in fe_model.structure.across),
        ]
        points = mesh.stations(joined(*(Points(*turning_points(field[0])) for field in bent)))

        def along(field: str) -> Floats:
            values = getattr(full, field)[0]
            return points.of(values) if len(values) else np.zeros(len(points.t))

        fields = {name: along(field) for name, field in FIELDS.items()} | {u: _MM * along(u) for u in DIRECTIONS[:3]}
        fields |= self._pressure("soil_pressure", points, fields["uz"])
        moved: dict[str, Floats] = dict(
            zip(DIRECTIONS, (full.displacements[0] * np.repeat([_MM, 1], 3)).T, strict=True)
        )
        supported, sums = fe_model.structure.supported.tolist(), fe_model.balance(envelope)
        return {
            "state": combination.state,
            "order": envelope.order,
            "stiffness": envelope.stiffness,
            "factors": {
                c.name: round(f, 12) for c, f in zip(self._frame.cases, combination.full.tolist(), strict=True) if f
            },
            "nodes": self._by_node(moved, range(len(self._frame.nodes))),
            "reactions": self._by_node(dict(zip(FORCES, full.reactions[0].T, strict=True)), supported),
            "balance": {
                key: dict(zip(FORCES, values.tolist(), strict=False))
                for key, values in zip(("loads", "reactions"), sums, strict=True)
            },
            "members": self._by_member(points, fields),
        }

    def envelope(self, state: str) -> Table:
        """One limit state of `envelopes`."""
        influence_sets = self._states()[state]
        is_space, fields = self._frame.is_space, {}
        peaking = "m", "v", "uz", *("mz", "vy") * is_space
        points = self._mesh.stations(joined(*(envelope_peaks(influence_sets, name) for name in peaking)))
        for end, sign in (("max", 1), ("min", -1)):
            for name, others in _ENVELOPES[is_space].items():
                values = extremes(influence_sets, FIELDS[name], sign, points, *map(FIELDS.__getitem__, others))
                keys = f"{name}_{end}", *(f"{other}_with_{name}_{end}" for other in others)
                fields |= dict(zip(keys, values, strict=True))
            for name in DIRECTIONS[: 3 : 2 - is_space]:
                fields[f"{name}_{end}"] = _MM * extremes(influence_sets, name, sign, points)[0]
        for end, other in (("max", "min"), ("min", "max")):
            fields |= self._pressure(f"soil_pressure_{end}", points, fields[f"uz_{other}"])
        return self._by_member(points, fields)

    def _pressure(self, key: str, points: Points, rise: Floats) -> dict[str, Floats]:
        """In kPa, if the model has any soil."""
        moduli = np.array([member.soil for member in self._frame.members])[self._mesh.member[points.cell]]
        return {key: -moduli * rise / _MM} if moduli.any() else {}

    def _by_node(self, columns: Mapping[str, Floats], nodes: Sequence[int]) -> Table:
        rows = (np.column_stack(list(columns.values())) + 0.0).tolist()
        return {self._frame.nodes[node].name: dict(zip(columns, rows[node], strict=True)) for node in nodes}

    def _by_member(self, points: Points, fields: Mapping[str, Floats]) -> Table:
        columns = {
            name: (values + 0.0).tolist() for name, values in {"x": self._mesh.position(points), **fields}.items()
        }
        limits = np.searchsorted(points.cell, self._mesh.first).tolist()
        return {
            member.name: {name: values[limits[index] : limits[index + 1]] for name, values in columns.items()}
            for index, member in enumerate(self._frame.members)
        }


def analysis_of(analysis: Analysis) -> FrameAnalysis:
    """What lies behind a result, for the exports."""
    return analysis._analysis


def analyse(model: Model, *, order: Order | None = None, stiffness: Stiffness | None = None) -> Analysis:
    """Analyses every combination. `order` and `stiffness` replace the model's own.

    Raises `ModelError` for a model that cannot be analysed so, and `EquilibriumError` if it cannot carry its loads.
    """
    (analysis := analyse_frame(frame_of(model, order, stiffness))).require_carried()
    return Analysis(analysis)
