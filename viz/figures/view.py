"""How a frame is laid on the page: a plane model as it is, a space model in axonometry or one of its frames."""

import math

import numpy as np

from ...analysis.geometry.structure import Structure
from ...model.numerics import Floats, Ints

_TURN, _TILT = math.radians(28), math.radians(17)
_AXONOMETRY = np.array(
    [
        [math.cos(_TURN), math.sin(_TURN), 0.0],
        [-math.sin(_TURN) * math.sin(_TILT), math.cos(_TURN) * math.sin(_TILT), math.cos(_TILT)],
    ]
)
_IN_PLANE = 0.05
"""A node this near (m) to a frame's plane is in it."""


class View:
    """Calling it puts points or vectors on the page. `through` names a member, to show only its vertical plane."""

    def __init__(self, structure: Structure, through: str | None = None) -> None:
        self.structure, is_near = structure, np.ones(len(structure.xyz), dtype=bool)
        self.is_oblique = structure.planes == 2 and through is None
        self._axes = _AXONOMETRY if self.is_oblique else np.array([[1.0, 0, 0], [0, 0, 1.0]])
        if structure.planes == 2 and through is not None:
            member = {each.name: index for index, each in enumerate(structure.frame.members)}[through]
            along = next(
                plan / size
                for vector in (structure.axis[member], structure.top[member])
                if (size := np.linalg.norm(plan := vector * (1, 1, 0))) > 1e-6
            )
            self._axes = np.array([along * np.sign(along @ (1, 0.9, 0) or 1), [0, 0, 1]])
            offsets = (structure.xyz - structure.xyz[structure.ends[member, 0]]) @ np.cross(*self._axes)
            is_near = np.abs(offsets) < _IN_PLANE
        self.members = np.flatnonzero(is_near[structure.ends].all(axis=1))
        self.nodes = np.unique(structure.ends[self.members])
        self.points = self(structure.xyz)
        self.segments = self.points[structure.ends]
        self.size = np.ptp(self.points[self.nodes], axis=0)
        largest = float(self.size.max())
        self.unit = min(max(0.2 * float(np.median(structure.length)), largest / 100), largest / 9)
        """A length (m) to which diagrams and arrows are drawn."""

    def __call__(self, vectors: Floats) -> Floats:
        return vectors @ self._axes.T

    @property
    def bending_plane(self) -> Ints:
        """For each member, 0 if `my` bends it on the page, and 1 if `mz` does."""
        return np.linalg.norm(self(self.structure.across), axis=-1).argmax(axis=0)
