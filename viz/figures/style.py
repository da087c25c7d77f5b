"""What the figures share. Lines differ in their dashes as well as in colours that colour-blind readers can tell."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter
from matplotlib.transforms import Bbox, ScaledTranslation

from ..language import Language

INK, GREY, PALE = "#1a1a1a", "#8c8c8c", "#e4e4e4"
BLUE, ORANGE, RED = "#0072b2", "#e69f00", "#d55e00"
WIDTH = 6.9
SMALL = 7.5
_TRIES = ((0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0))


class Labels(Artist):
    """Places its texts as it is drawn, each beside its point, and leaves out one that would cover an earlier one."""

    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self._ax = axes
        self._items: list[tuple[tuple[float, float], str, tuple[int, int], str]] = []
        self.boxes: list[Bbox] = []
        self.set_zorder(10)
        self.set_in_layout(False)
        axes.add_artist(self)

    def add(self, point: Any, text: str, towards: Any = (0, 1), colour: str = INK) -> None:
        """`towards` is the side to try first."""
        side = [int(value > 0.3) - int(value < -0.3) for value in towards]
        self._items.append(((float(point[0]), float(point[1])), text, (side[0], side[1]), colour))

    def draw(self, renderer: RendererBase) -> None:
        """Called by matplotlib."""
        figure: Any = self._ax.figure
        self.boxes = []
        for point, words, first, colour in self._items:
            text = Text(*point, words, color=colour, size=SMALL, parse_math=False)
            text.set_figure(figure)
            width, height = text.get_window_extent(renderer).size
            for x, y in (first, *_TRIES):
                anchor = self._ax.transData.transform(point) + 3 * figure.dpi / 72 * np.array([x, y])
                left, bottom = anchor + np.array([width * (x - 1), height * (y - 1)]) / 2
                box = Bbox.from_bounds(left, bottom, width, height).padded(1)
                if figure.bbox.count_contains(box.corners()) == 4 and not box.count_overlaps(self.boxes):
                    self.boxes.append(box)
                    shift = ScaledTranslation(3 * x / 72, 3 * y / 72, figure.dpi_scale_trans)
                    text.set(ha=("right", "center", "left")[x + 1], va=("top", "center", "bottom")[y + 1])
                    text.set_transform(self._ax.transData + shift)
                    text.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.5})
                    text.draw(renderer)
                    break


def graph(ax: Axes, language: Language, x: str, y: str) -> None:
    """Axes with their names, a light grid, and a legend underneath."""
    ax.set_xlabel(language(x), size=8, parse_math=False)
    ax.set_ylabel(language(y), size=8, parse_math=False)
    ax.tick_params(labelsize=SMALL)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: language.number(round(value, 9), None)))
    ax.grid(color=PALE, linewidth=0.5)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    legend(ax, 2.9)


def legend(ax: Axes, gap: float = 0.2) -> None:
    """Under the axes, `gap` lines below them."""
    if handles := ax.get_legend_handles_labels()[0]:
        box = ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=gap + 1,
            ncols=min(len(handles), 5 if len(handles) < 6 else 3),
            fontsize=SMALL,
            frameon=False,
            columnspacing=1.4,
        )
        for text in box.get_texts():
            text.set_parse_math(False)


def drawing(ax: Axes, margin: float) -> None:
    """True to scale and without axes, with a margin in its own units."""
    box = ax.dataLim.padded(margin)
    ax.update_datalim(box.corners())
    ax.margins(0)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def rendered(draw: Callable[[Any, str], object], height: float, language: str, kind: str) -> bytes:
    """A figure as the bytes of an "svg" or a "png" file, the same on every run."""
    with matplotlib.rc_context({"svg.hashsalt": "campata", "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, file = Figure((WIDTH, height), layout="constrained"), io.BytesIO()
        draw(figure.add_subplot(), language)
        figure.savefig(file, format=kind, dpi=170, metadata={"Date": None} if kind == "svg" else None)
    return file.getvalue()
