"""Measures deflections along the spans."""

import math
from functools import cached_property

import numpy as np

from ...analysis.fe_model import FEModel
from ...analysis.geometry.mesh import Points
from ...analysis.influences.influences import Influences
from ...analysis.linear.response import Response
from ...analysis.load_path.chords import members_at_root
from ...analysis.load_path.joints import end_actions
from ...model.frame import SpanRules
from ...model.numerics import Bools, Floats, Ints, ratio
from .spans import Span

_LIFT = 1 / 3
"""Chosen: a short overhang may rise by this share of the limits of its back span."""
_STRAIGHT = 0.005
"""An overhang whose middle sags from its chord by less than this share of its limit is not bent upwards."""
_NO_UPLIFT = 0.005
"""An overhanging girder is not lifted by a shear under this share of the greatest force in the members at its root."""


class ChordDeflection:
    """`cell` lists the cells of the spans, span after span; `span` is the span of each. A place indexes those."""

    def __init__(self, fe_model: FEModel, spans: list[Span]) -> None:
        self._fe_model = fe_model
        mesh, structure = self._fe_model.mesh, self._fe_model.structure
        self.spans = spans
        cells = [[c for m in span.chain.members for c in range(*mesh.first[m : m + 2])] for span in self.spans]
        self.cell = np.array([cell for row in cells for cell in row], dtype=int)
        self.span = np.repeat(np.arange(len(cells)), [len(row) for row in cells])
        self._first = np.searchsorted(self.span, np.arange(len(cells) + 1))
        self._datum = np.array([span.datum for span in self.spans], dtype=int)[self.span]

        start, end = (structure.xyz[[span.ends[k] for span in self.spans]][self.span] for k in (0, -1))
        self._length = np.linalg.norm(end - start, axis=1)
        along, member = (end - start) / self._length[:, None], mesh.member[self.cell]
        down = along * along[:, 2:] - (0, 0, 1)
        size = np.linalg.norm(down, axis=1, keepdims=True)
        is_plumb = np.array([fe_model.load_path.is_plumb[list(span.chain.members)].all() for span in spans])[self.span]
        self._down = np.where((size > 1e-6) & ~is_plumb[:, None], ratio(down, size), -structure.top[member])
        self._side = np.cross(along, self._down) * ~structure.held[member, None]
        offset = ((structure.xyz[structure.ends[member, 0]] - start) * along).sum(axis=1)
        self._x = offset[:, None] + (structure.axis[member] * along).sum(axis=1)[:, None] * mesh.x[self.cell]
        self._bow_down = (structure.across[:, member] * self._down).sum(axis=-1)

    def measure(self, response: Response | Influences, is_sideways: bool = False) -> Floats:
        """The deflection from each span's datum, in mm: [set, cell of a span, 6]."""
        towards = self._side if is_sideways else self._down
        start, end = ((response.displacements[:, self._datum[:, k], :3] * towards).sum(axis=-1) for k in (0, 1))
        moved = response.moved(towards, self.cell)
        return 1e3 * (moved - start[..., None] - (end - start)[..., None] * self._x / self._length[:, None])

    def places(self, span: int) -> Ints:
        """The positions of a span's cells in `cell`."""
        return np.arange(self._first[span], self._first[span + 1])

    def limits(self, span: Span) -> SpanRules:
        """The strictest rules of a span's members, with the limits in mm."""
        rules = [self._fe_model.frame.span_rules[member] for member in span.chain.members]
        length = 1e3 * span.reference
        limit = min(min(length / each.limit, each.maximum or math.inf) for each in rules)
        after = min(length / each.partitions_limit for each in rules)
        camber = min(each.precamber for each in rules) if span.takes_camber else 0.0
        return SpanRules(limit, after, None, camber, length / max(each.variable_limit for each in rules))

    @cached_property
    def lift_factors(self) -> Floats:
        """For each span, how many times its limits it may rise.

        A short overhang that no load bends upwards rises only as its back span turns it, and takes a share of the
        limits of that span.
        """
        factors = np.ones(len(self.spans))
        if overhangs := [(i, span) for i, span in enumerate(self.spans) if _LIFT * span.back_span > span.reference]:
            parts = self.measure(self._fe_model.parts("gross"))
            forces = end_actions(self._fe_model.mesh, self._fe_model.parts("gross"))[0]
            for index, span in overhangs:
                places, limit = self.places(index), self.limits(span).limit
                s, moved = self._x[places].ravel() / span.length, parts[:, places].reshape(len(parts), -1)
                bow = moved - np.outer(moved[:, s.argmin()], 1 - s) - np.outer(moved[:, s.argmax()], s)
                is_straight = bow.max(axis=1).clip(0).sum() < _STRAIGHT * limit
                root = span.datum[0]
                if (cut := members_at_root(self._fe_model.topology, span.chain, root, sum(span.ends) - root))[1:]:
                    # The chords of a girder bow between its joints, so the shear at its root tells instead.
                    held = forces[:, [member for member, _ in cut], [end for _, end in cut]]
                    is_straight = (-held[..., 2].sum(axis=1)).clip(0).sum() < _NO_UPLIFT * max(np.abs(held).max(), 1e-3)
                if is_straight:
                    factors[index] = self.limits(span._replace(reference=_LIFT * span.back_span)).limit / limit
        return factors

    def camber(self, span: Span, points: Points) -> Floats:
        """The rise of a parabolic precamber, in mm, at points given by their places."""
        s = points.of(self._x) / span.length
        from_root = s if span.datum[0] == span.ends[0] else 1 - s
        rise = self.limits(span).precamber * (from_root**2 if span.is_cantilever else 4 * s * (1 - s))
        fe_model, member = self._fe_model, self._fe_model.mesh.member[self.cell[points.cell]]
        for chain in span.cambered:
            distance = points.of(fe_model.topology.distances([chain], fe_model.mesh)[0][self.cell])
            s = distance / fe_model.structure.length[list(chain.members)].sum()
            most = min(fe_model.frame.span_rules[own].precamber for own in chain.members)
            rise = rise + np.isin(member, chain.members) * most * 4 * s * (1 - s)
        return rise

    @cached_property
    def counts(self) -> Bools:
        """[part of the loads, place]. What tilts a free post without bending it is judged on the beam under it."""
        parts = self._fe_model.parts("gross")
        found = np.ones((len(parts.m), len(self.cell)), dtype=bool)
        for places in (self.places(index) for index, span in enumerate(self.spans) if span.is_on_frame):
            found[:, places] = (np.abs(parts.moments[:, :, self.cell[places]]).max(axis=(1, 2, 3)) > 1e-6)[:, None]
        return found
