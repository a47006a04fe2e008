"""Paint sketches with Matplotlib, as pages of captioned cells."""

from __future__ import annotations

import io
import re
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from typing import IO, Any, NamedTuple

import numpy as np

from lovelock import limits
from lovelock.errors import LimitError, MissingDependencyError
from lovelock.graphs.layout import NODE_RADIUS, Sketch
from lovelock.graphs.symmetry import Colour

FORMATS = ("svg", "png", "pdf")
CELL_WIDTH = 140.0  # in points, like all lengths on a page
FONT_SIZE = 9.0

_PICTURE_HEIGHT = 116.0
_LINE_HEIGHT = 15.0
_PADDING = 5.0
_LARGEST_SCALE = 46.0
# Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
_COLOURS = {"single": "#222222", "double": "#0072b2", "opposite": "#009e73", "loop": "#d55e00"}
_RIEMANN = "R^{ab}{}_{cd}"
_GREY = "#e8e8e8"
_FILLS = ("#f0e442", "#56b4e9", "#cc79a7", "#e69f00", "#7fcfb8", "#ffffff", "#999999")
_OUTLINES = {
    "curvature": np.exp(2j * np.pi * np.arange(6) / 6) * 1.2,
    "matrix": np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) * 0.95,
    "pair": np.array([1, 1j, -1, -1j]) * 1.45,
}
_ARROW = np.array([0.085, -0.065 + 0.048j, -0.035, -0.065 - 0.048j])
# Without dates and random identifiers, a picture has the same bytes on every run.
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

# Matplotlib's settings and its parser of mathematics are shared by all threads.
_lock = threading.RLock()


class Cell(NamedTuple):
    """A sketch, the lines of mathematics under it, and whether it gets a frame."""

    sketch: Sketch
    caption: Sequence[str] = ()
    framed: bool = False


def require_matplotlib() -> None:
    """Say which extra to install if Matplotlib is missing."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingDependencyError(
            "pictures need Matplotlib: install lovelock with its extra 'plot', "
            'as in pip install ".[plot]"'
        ) from None


@contextmanager
def plain_style() -> Iterator[None]:
    """Matplotlib's own settings in place of the user's, which may ask for TeX or a dark page."""
    import matplotlib.style

    with _lock, matplotlib.style.context(["default", {"svg.hashsalt": "lovelock"}]):
        yield


def back_with_white(figure: Any) -> None:
    """Keep a figure legible when the user saves it, in a style with a dark background."""
    from matplotlib.patches import Rectangle

    sheet = Rectangle((0, 0), 1, 1, transform=figure.transFigure, zorder=-1)
    sheet.set(facecolor="white", linewidth=0)
    figure.add_artist(sheet)


def fills_of(cells: Iterable[Cell]) -> dict[Colour, str]:
    """The paint for each colour of node."""
    colours = sorted({dot.colour for cell in cells for dot in cell.sketch.dots if dot.colour})
    limits.at_most(len(colours), len(_FILLS), "the number of colours to draw")
    return dict(zip(colours, _FILLS, strict=False))


def page(
    cells: Sequence[Cell], columns: int, rows: int = 0, fills: dict[Colour, str] | None = None
) -> Any:
    """A Matplotlib figure with the cells in a grid of at least ``rows`` rows, above their key."""
    require_matplotlib()
    from matplotlib.figure import Figure

    rows = max(rows, -(-len(cells) // columns), 1)
    # Large graphs get larger cells, so that their nodes stay legible.
    zoom = max(1.0, max((len(cell.sketch.dots) for cell in cells), default=0) / 10)
    lines = max((len(cell.caption) for cell in cells), default=0)
    picture = complex(CELL_WIDTH, _PICTURE_HEIGHT) * zoom
    width, height = picture.real, picture.imag + lines * _LINE_HEIGHT + _PADDING
    fills = fills or fills_of(cells)
    key: list[Colour | None] = [*fills]
    if key and any(not dot.colour and not dot.is_leaf for c in cells for dot in c.sketch.dots):
        key.insert(0, None)
    right, top = columns * width, rows * height
    bottom = -len(key) // columns * (_LINE_HEIGHT + _PADDING)
    with plain_style():
        figure = Figure(figsize=(right / 72, (top - bottom) / 72), facecolor="white")
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, right), ylim=(bottom, top))
        axes.set_axis_off()
        for number, colour in enumerate(key):
            row, column = divmod(number, columns)
            centre = complex((column + 0.5) * width, -(row + 0.5) * (_LINE_HEIGHT + _PADDING))
            _node(axes, colour, centre - 28, _LARGEST_SCALE, fills)
            _write(axes, colour.formula if colour else _RIEMANN, centre + 8, FONT_SIZE, 52)
        for number, cell in enumerate(cells):
            row, column = divmod(number, columns)
            corner = complex(column * width, (rows - row) * height - picture.imag)
            margin = _PADDING * (1 + 1j)
            _paint(axes, cell, corner + margin, picture - 2 * margin, fills)
            for line, formula in enumerate(cell.caption):
                centre = corner + complex(width / 2, -(line + 0.3) * _LINE_HEIGHT)
                _write(axes, formula, centre, FONT_SIZE, width - 2 * _PADDING)
    return figure


def _xy(points: Any) -> Any:
    return np.column_stack([points.real, points.imag])


def _paint(axes: Any, cell: Cell, corner: complex, room: complex, fills: dict[Colour, str]) -> None:
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.patches import Circle, Rectangle

    low, size = cell.sketch.bounds()
    scale = min((room.real - 4) / size.real, (room.imag - 4) / size.imag, _LARGEST_SCALE)
    origin = corner + room / 2 - scale * (low + size / 2)
    if cell.framed:
        frame = Rectangle((corner.real, corner.imag), room.real, room.imag, fill=False)
        frame.set(edgecolor="#777777", linewidth=0.6)
        axes.add_artist(frame)
    curves = cell.sketch.curves
    paths = [_xy(origin + scale * curve.points) for curve in curves]
    colours = [_COLOURS[curve.kind] for curve in curves]
    axes.add_collection(LineCollection(paths, colors=colours, linewidths=scale / 42), autolim=False)
    arrows = []
    for points, _, at in curves:
        if at is not None:
            way = points[at + 1] - points[at - 1]
            arrows.append(_xy(origin + scale * (points[at] + _ARROW * way / abs(way))))
    axes.add_collection(PolyCollection(arrows, facecolors=colours, zorder=3), autolim=False)
    for dot in cell.sketch.dots:
        centre, radius = origin + scale * dot.centre, scale * NODE_RADIUS
        if dot.is_leaf:
            disc = Circle((centre.real, centre.imag), radius * (1 if dot.label else 0.5), zorder=4)
            disc.set(linewidth=0 if dot.label else scale / 60, edgecolor="#222222")
            disc.set_facecolor("white")
            axes.add_artist(disc)
        else:
            _node(axes, dot.colour, centre, scale, fills)
        # Only letters and digits of a name reach Matplotlib's parser.
        if label := re.sub("[^A-Za-z0-9]", "", dot.label):
            _write(axes, label, centre, radius * (2 if dot.is_leaf else 1.6), 2.6 * radius)


def _node(
    axes: Any, colour: Colour | None, centre: complex, scale: float, fills: dict[Colour, str]
) -> None:
    from matplotlib.patches import Circle, Polygon

    radius = scale * NODE_RADIUS
    patch = (
        Polygon(_xy(centre + radius * _OUTLINES[colour.kind]))
        if colour
        else Circle((centre.real, centre.imag), radius)
    )
    patch.set(linewidth=scale / 60, edgecolor="#222222", zorder=4)
    patch.set_facecolor(fills[colour] if colour else _GREY)
    axes.add_artist(patch)


def _write(axes: Any, formula: str, centre: complex, size: float, widest: float) -> None:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    formula = formula.replace(r"\Box ", "\u25a1")  # Matplotlib lacks that command
    font = FontProperties(size=size, math_fontfamily="cm")
    width, _, _ = text_to_path.get_text_width_height_descent(f"${formula}$", font, ismath=True)
    font.set_size(size * min(1.0, widest / width))
    place = (centre.real, centre.imag - 0.33 * font.get_size())
    axes.text(*place, f"${formula}$", fontproperties=font, ha="center", color="black", zorder=5)


def write_pages(figures: Iterable[Any], file: IO[bytes], format: str) -> None:
    """Save figures; only a PDF can hold several."""
    from matplotlib.backends.backend_pdf import PdfPages

    with plain_style():
        if format == "pdf":
            with PdfPages(file, metadata=_METADATA["pdf"]) as pdf:
                for figure in figures:
                    pdf.savefig(figure)
        else:
            (figure,) = figures
            figure.savefig(file, format=format, dpi=160, metadata=_METADATA.get(format))


def svg(figure: Any) -> str:
    """A figure as Jupyter shows it."""
    file = io.BytesIO()
    write_pages([figure], file, "svg")
    return file.getvalue().decode()


def notebook_svg(sketch: Callable[[], Sketch]) -> str | None:
    """One sketch for Jupyter, or ``None`` to have it fall back on text."""
    try:
        return svg(page([Cell(sketch())], 1)) if find_spec("matplotlib") else None
    except LimitError:
        return None
