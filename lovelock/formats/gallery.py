"""Galleries: graphs captioned with their terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Integral
from typing import TYPE_CHECKING, Any

from lovelock import limits
from lovelock.algebra.coloured import AnyGraph, graph_of_shape
from lovelock.algebra.contents import written_factors
from lovelock.algebra.digraph_products import factors_of_graph, leaf_indices
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.printing import latex
from lovelock.algebra.printing.notation import leading
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.formats import files
from lovelock.formats.writer import chunks
from lovelock.graphs import drawing, layout
from lovelock.graphs.bogdanos import BogdanosGraph
from lovelock.graphs.digraph import Digraph
from lovelock.graphs.listing import digraphs
from lovelock.hints import Exact
from lovelock.theory.tensors import term_of

if TYPE_CHECKING:
    import sympy
    from matplotlib.figure import Figure

    from lovelock.black_holes.solution import BlackHole

Drawable = Term | AnyGraph | BogdanosGraph

_ROWS_ON_A_PAGE = 5


def draw(
    subject: Drawable | Iterable[Drawable] | Monomial | str | int | BlackHole,
    path: files.PathLike | None = None,
    *,
    columns: int | None = None,
    bogdanos: bool = False,
    values: Mapping[str, float | Exact] | Mapping[sympy.Symbol, float | Exact] | None = None,
) -> Figure | None:
    """Draw graphs with their terms, or the curves of a black hole.

    A graph is captioned with its term in the density or tensor, and is framed if it is
    disconnected. Loops are red, double arcs blue and opposite arcs green. A matrix is a square and
    a pair of vectors is a diamond. For a black hole, the picture shows f(r), the temperature
    against the radius, and the free energy against the temperature.

    Parameters
    ----------
    subject : graph, list of graphs, Polynomial, str, int or BlackHole
        A polynomial stands for its terms, and a number n for all digraphs on n nodes.
    path : str or path, optional
        A file that ends in ``.svg``, ``.png`` or ``.pdf``. A long PDF has several pages.
    columns : int, optional
        The number of graphs in a row.
    bogdanos : bool
        If true, draw each digraph as its bipartite graph.
    values : dict, optional
        For a black hole, a number for each coupling, and perhaps for the radius.

    Returns
    -------
    matplotlib.figure.Figure or None
        The figure, if no ``path`` is given.

    Raises
    ------
    MissingDependencyError
        If the extra ``plot`` is not installed.

    Examples
    --------
    >>> from lovelock import density, draw
    >>> len(draw(density(2)).axes)
    1
    """
    format = None
    if path is not None:
        suffix = files.checked_path(path).suffix.lower().removeprefix(".")
        format = limits.one_of(suffix, drawing.FORMATS, "the suffix of a picture's file")
    drawing.require_matplotlib()
    if hasattr(subject, "_figure"):
        pages: Iterable[Any] = [subject._figure(values)]
    elif values is not None:
        raise LovelockError("values are for the couplings of a black hole")
    else:
        pages = _pages(subject, format, columns, bogdanos)
    if path is None or format is None:
        (figure,) = pages
        drawing.back_with_white(figure)
        figure._repr_svg_ = lambda: drawing.svg(figure)
        return figure
    with files.replacing(path) as file:
        drawing.write_pages(pages, file, format)
    return None


def _pages(subject: Any, format: str | None, columns: Any, bogdanos: Any) -> Iterable[Any]:
    limit = limits.DRAWN_GRAPHS if format == "pdf" else limits.GRAPHS_IN_ONE_IMAGE
    if isinstance(subject, str | Monomial):
        subject = checked_polynomial(subject)
    elif isinstance(subject, Integral):
        subject = digraphs(limits.whole_number(subject, "the number of nodes"))
    is_list = isinstance(subject, Iterable)
    items = list(islice(subject, limit + 1)) if is_list else [subject]
    advice = "" if format == "pdf" else f"a PDF holds {limits.DRAWN_GRAPHS:,}"
    limits.at_most(len(items), limit, "the number of graphs, at the least,", advice)
    if not items:
        raise LovelockError("there is nothing to draw")
    if columns is None:
        columns = 4 if format == "pdf" else max(4, round(len(items) ** 0.5))
    columns = min(limits.whole_number(columns, "the number of columns", least=1), len(items))
    cells = [_cell(item, limits.flag(bogdanos, "bogdanos")) for item in items]
    if format == "pdf" and len(cells) > columns * _ROWS_ON_A_PAGE:
        sheets = chunks(cells, columns * _ROWS_ON_A_PAGE)
        fills = drawing.fills_of(cells)
        return (drawing.page(sheet, columns, _ROWS_ON_A_PAGE, fills) for sheet in sheets)
    return [drawing.page(cells, columns)]


def _cell(item: Any, bogdanos: bool) -> drawing.Cell:
    if isinstance(item, Polynomial) and len(item) == 1:
        item = item[0]  # an element of a basis
    if not isinstance(item, Drawable):
        raise LovelockError(f"only graphs and polynomials can be drawn, not {limits.brief(item)}")
    if isinstance(item, BogdanosGraph):
        item, bogdanos = item.to_digraph(), True
    graph = _named(item.digraph if isinstance(item, Term) else item)
    if bogdanos and not isinstance(graph, Digraph):
        raise LovelockError("a graph with colours, cuts or free indices has no Bogdanos graph")
    sketch = (layout.bogdanos_sketch if bogdanos else layout.digraph_sketch)(graph._shape)
    is_framed = len(graph._shape.components()) > 1
    if graph._shape.colours and not isinstance(item, Term):
        item = Term(*factors_of_graph(graph))
    has_term = graph.degree == 2 if isinstance(graph, Digraph) else len(graph.names) <= 4
    if not isinstance(item, Term) and not has_term:
        return drawing.Cell(sketch, [f"|A| = {graph.automorphism_order}"], is_framed)
    term = item if isinstance(item, Term) else term_of(graph)
    room = drawing.CELL_WIDTH * 10 / drawing.FONT_SIZE * max(1, len(sketch.dots) / 10)
    first, *rest = latex.lines([(term.coefficient, written_factors(term))], room + 20)
    return drawing.Cell(sketch, [leading(first), *rest], is_framed)


def _named(graph: AnyGraph) -> AnyGraph:
    if isinstance(graph, Digraph) or graph.names:
        return graph
    return graph_of_shape(graph._shape._replace(names=tuple(sorted(leaf_indices(graph).items()))))
