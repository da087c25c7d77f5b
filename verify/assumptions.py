"""What a verdict takes for granted, and what it does not cover."""

from collections.abc import Sequence

from ..analysis.frame_analysis import FrameAnalysis
from ..analysis.results.notes import analysis_assumptions
from ..analysis.sway.notes import stability_assumptions
from ..model.phrases import Phrase
from .deflection.elastic import METHOD as ELASTIC_METHOD
from .deflection.span_deflections import SpanDeflections
from .engine.rows import Row
from .materials import materials_in
from .whole_structure.vibration import vibration_methods

_LOAD_HEIGHTS = {
    "centre": Phrase(
        "For lateral-torsional buckling the loads act at the shear centre, but on top of a member "
        "whose top is restrained."
    ),
    "top": Phrase("For lateral-torsional buckling the loads act on top of the members."),
}
_OUT_OF_THE_PLANE = Phrase(
    "Out of the plane, the structure is taken as held at its supports, at the joints of floor beams with "
    "columns, along concrete beams under a floor, and where the model says so. The bracing that holds "
    "these places is not checked."
)
CONNECTIONS = Phrase("Not covered: the connections of steel and timber, their bracing, and their durability.")
NOT_COVERED = Phrase(
    "Not covered: anchorage and closer ties at joints, joints, shear in flanges, bearings, the ground, punching, "
    "the bowing of plumb concrete members in service, fire, fatigue, and the capacity design and seismic "
    "detailing of NTC chapter 7."
)


def assumptions_of(
    analysis: FrameAnalysis, span_deflections: SpanDeflections | None, sags: Sequence[Row], vibrations: Sequence[Row]
) -> list[str]:
    """`sags` are the rows of the elastic deflections, and `vibrations` holds those of the floors."""
    frame = analysis.fe_model.frame
    materials, of_connected = materials_in(frame), (_LOAD_HEIGHTS[frame.stability.load_height], CONNECTIONS)
    return [
        *analysis_assumptions(analysis),
        *(note for each in materials if each.is_monolithic for note in each.assumptions(frame)),
        *(span_deflections.assumptions() if span_deflections else ()),
        *[_OUT_OF_THE_PLANE] * (not frame.is_space),
        *(note for each in materials if not each.is_monolithic for note in (*each.assumptions(frame), *of_connected)),
        *[ELASTIC_METHOD] * bool(sags),
        *vibration_methods(vibrations),
        *(stability_assumptions(analysis.assessment) if analysis.assessment else ()),
        NOT_COVERED,
    ]
