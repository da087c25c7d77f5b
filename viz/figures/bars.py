"""The elevation of a line of beams with its bars."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...model.document import Model
from ...verify.concrete.schedule import Cut, Schedule
from ...verify.verdict import Verdict, workings
from ..elevation import Elevation, elevation_of, first_marks
from ..language import Language
from .style import BLUE, GREY, INK, WIDTH, drawing

_POINTS = 6.5
_LAYERS = {"concrete": (INK, 0.8), "bars": (BLUE, 1.5), "stirrups": (GREY, 0.5)}


def laid_out(cut: Cut, first: int) -> tuple[Elevation, float]:
    """Across a page, with the height in inches that it takes there."""
    width = max(1.1 * cut.stretches[-1].end, 8 * max(each.section.outline.h for each in cut.stretches) / 1e3)
    elevation = elevation_of(cut, first, _POINTS / 72 * width / WIDTH)
    low, high = elevation.bounds[:, 1].tolist()
    return elevation, WIDTH * (high - low) / width + 0.45


def draw_elevation(ax: Axes, elevation: Elevation, lang: str) -> None:
    """One that `laid_out` gave."""
    for layer, (colour, width) in _LAYERS.items():
        ax.add_collection(
            LineCollection([line for own, line in elevation.lines if own == layer], colors=colour, lw=width)
        )
    for _, (x, y), text in elevation.texts:
        ax.text(x, y, Language(lang)(text), size=_POINTS, color=INK, ha="center", va="bottom", parse_math=False)
    ax.update_datalim(elevation.bounds)
    drawing(ax, 0.025 * float(elevation.bounds[1, 0]))


def plot_elevation(ax: Axes, result: Model | Verdict, member: str, *, lang: str = "en") -> None:
    """The line of beams through a member, with its stirrups and its bars as the schedule numbers them."""
    for cut, first in first_marks(Schedule(workings(result).analysis.fe_model)):
        if member in cut.names:
            return draw_elevation(ax, laid_out(cut, first)[0], lang)
    raise ValueError(f'there is no beam "{member}" with bars')
