"""What keeps a whole model from passing, whatever its members do: no load, a doubtful value, or an earthquake."""

from collections.abc import Sequence

from ...analysis.fe_model import FEModel
from ...model.frame import Doubt, Frame
from ...model.phrases import Phrase, listed
from ..engine.rows import Row
from . import checks

_MOST_NAMED = 5
"""Chosen, to keep the message short."""


def named_doubts(doubts: Sequence[Doubt]) -> Phrase:
    """The first few, in one phrase."""
    return listed([*(doubt.text for doubt in doubts[:_MOST_NAMED]), *["…"] * (len(doubts) > _MOST_NAMED)], "; ")


def doubt_rows(frame: Frame) -> list[Row]:
    """A model that may not be the one meant cannot pass."""
    if not frame.doubts:
        return []
    reason, values = (
        Phrase("the model does not confirm that {}", named_doubts(frame.doubts)),
        [each.key for each in frame.doubts],
    )
    return [checks.PLAUSIBILITY.not_made(None, reason, values={"keys": values})]


def seismic_rows(frame: Frame) -> list[Row]:
    """Sections that resist the seismic forces do not yet make a structure that survives the earthquake."""
    if not any(case.kind == "E" for case in frame.cases) and not any(
        each.state == "seismic" for each in frame.combinations.values()
    ):
        return []
    reason = Phrase("the model has an earthquake, and capacity design, ductility and seismic detailing are not covered")
    return [checks.SEISMIC_DESIGN.not_made(None, reason, frame.code)]


def unloaded_rows(fe_model: FEModel) -> list[Row]:
    """A structure that carries nothing has not been checked."""
    reason = Phrase("no combination applies any load")
    return [checks.LOADS.not_made(None, reason)] * (not fe_model.is_loaded)
