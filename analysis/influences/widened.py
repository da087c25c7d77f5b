"""Influences with further parts, each of which adds a given margin to one force, or takes it off."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.numerics import Floats, Ints
from ..geometry.mesh import Points
from ..linear.response import Response
from .influences import Influences


def margin_sets(margins: Mapping[str, Floats], like: Response) -> Response:
    """Two sets for each margin, which add it and take it off. `like` gives the shapes of the fields."""
    found = Response(*(np.zeros((2 * len(margins), *each.shape[1:])) for each in like))
    for index, (name, margin) in enumerate(margins.items()):
        getattr(found, name)[2 * index : 2 * index + 2] = margin, -margin
    return found


class Widened(Influences):
    """The parts of `inner`, and then those of `margin_sets`. It can be read, but its parts cannot be mixed."""

    def __init__(self, inner: Influences, margins: Mapping[str, Floats]) -> None:
        self.mesh, self.states, self._inner, self._margins = inner.mesh, inner.states, inner, margins
        self._first = {name: len(inner.reactions) + 2 * index for index, name in enumerate(margins)}
        self.count, self.is_small, self._keeps = len(inner.reactions) + 2 * len(margins), False, False
        self._kept, self._given, self._swings = {}, {}, {}

    def _nodal(self, name: str) -> Floats:
        own = getattr(self._inner, name)
        found = np.concatenate([own, np.zeros((2 * len(self._margins), *own.shape[1:]), own.dtype)])
        if name in self._margins:
            found[self._first[name] : self._first[name] + 2] = self._margins[name], -self._margins[name]
        return found

    displacements = property(lambda self: self._nodal("displacements"))  # pyright: ignore[reportAssignmentType]
    reactions = property(lambda self: self._nodal("reactions"))  # pyright: ignore[reportAssignmentType]

    def _at(self, names: Sequence[str], points: Points) -> Floats:
        own = self._inner.several(names, points)
        found = np.zeros((*own.shape[:2], self.count))
        found[..., : own.shape[2]] = own
        for column, name in enumerate(names):
            if name in self._margins:
                margin = points.of(self._margins[name])
                found[:, column, self._first[name]], found[:, column, self._first[name] + 1] = margin, -margin
        return found

    def swing(self, name: str, weights: Floats, points: Points | None = None) -> Floats:
        """See `Influences`."""
        if name in self._given:
            return super().swing(name, weights, points)
        found = self._inner.swing(name, weights[: self._inner.count], points)
        if name not in self._margins:
            return found
        margin = self._margins[name] if points is None else points.of(self._margins[name])
        up, down = weights[self._first[name] : self._first[name] + 2].tolist()
        return np.array([found[0] + (up - down) * margin, found[1] + (abs(up) + abs(down)) * np.abs(margin)])

    def raised(self, name: str, weights: Floats, cells: Ints) -> Floats:
        """See `Influences`."""
        if name in self._given:
            return super().raised(name, weights, cells)
        found = self._inner.raised(name, weights[: self._inner.count], cells)
        if name not in self._margins:
            return found
        up, down = weights[self._first[name] : self._first[name] + 2].tolist()
        return found + (max(up, 0.0) + max(-down, 0.0)) * self._margins[name][cells, None]
