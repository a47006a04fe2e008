"""Pictures: geometry that can be measured, and files that are what they claim to be."""

import itertools
import re
import sys

import numpy as np
import pytest

import lovelock
from lovelock import LovelockError, density, digraphs, draw
from lovelock.graphs import layout


@pytest.mark.parametrize(("nodes", "cuts"), [(5, 0), (6, 1), (7, 2)])
def test_nothing_overlaps(nodes, cuts):
    for graph in digraphs(nodes, cuts=cuts):
        sketch = layout.digraph_sketch(graph._shape)
        centres = np.array([dot.centre for dot in sketch.dots])
        assert len(sketch.curves) == len(graph.arcs)
        assert sum(curve.kind == "loop" for curve in sketch.curves) == graph.loops
        for one, other in itertools.combinations(centres, 2):
            assert abs(one - other) > 3 * layout.NODE_RADIUS
        for curve in sketch.curves:
            distances = np.abs(curve.points[:, None] - centres)
            foreign = np.minimum(distances[0], distances[-1]) > 1e-9
            assert (distances[:, foreign] > 1.5 * layout.NODE_RADIUS).all()
        for one, other in itertools.permutations(sketch.curves, 2):
            assert np.abs(other.points - one.points[one.arrow]).min() > 0.08


def test_captions_and_frames():
    figure = draw(digraphs(4))
    (axes,) = figure.axes
    captions = [text for text in axes.texts if "R" in text.get_text()]
    assert [lovelock.parse(text.get_text()) for text in captions] == list(density(4))
    assert sum(type(patch).__name__ == "Rectangle" for patch in axes.patches) == 25 - 14
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in captions]
    assert all(figure.bbox.contains(b.x0, b.y0) and figure.bbox.contains(b.x1, b.y1) for b in boxes)
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    ("suffix", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_files_are_the_same_on_every_run(suffix, start, tmp_path):
    for name in "ab":
        draw(lovelock.tensor(1), tmp_path / f"{name}.{suffix}")
    first, second = ((tmp_path / f"{name}.{suffix}").read_bytes() for name in "ab")
    assert first.startswith(start) and first == second


def test_a_long_pdf_has_pages(tmp_path):
    draw(density(4), tmp_path / "L4.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "L4.pdf").read_bytes())) == 2


def test_graphs_draw_themselves_in_jupyter():
    graph = density(2)[1].digraph
    bipartite = lovelock.BogdanosGraph.from_digraph(graph)
    cubic = next(digraphs(2, degree=3))
    for each in (graph, graph.cut((0, 1)), bipartite, draw([graph, bipartite, cubic])):
        assert "<svg" in each._repr_svg_()


def test_refusals(tmp_path):
    for arguments, cause in (
        ((density(2), tmp_path / "a.gif"), "one of svg, png, pdf"),
        ((digraphs(12), tmp_path / "a.png"), "past the limit of 400"),
        ((lovelock.parse("R_{abcd} R^{acbd}"),), "no digraph"),
        ((1.5,), "only graphs and polynomials"),
        (([],), "nothing to draw"),
    ):
        with pytest.raises(LovelockError, match=cause):
            draw(*arguments)


def test_without_matplotlib_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(lovelock.MissingDependencyError, match=r"\[plot\]"):
        draw(density(1))
    assert density(1)[0].digraph._repr_svg_() is None


def test_a_number_a_formula_and_a_basis_can_be_drawn():
    assert draw(2)._repr_svg_() == draw(density(2))._repr_svg_()
    assert draw("R^2")._repr_svg_() == draw(lovelock.basis(2)[:1])._repr_svg_()


@pytest.mark.parametrize("style", [{"text.usetex": True}, "dark_background", "ggplot"], ids=str)
def test_the_users_style_does_not_reach_a_picture(style, tmp_path):
    import matplotlib.image
    import matplotlib.style

    draw(2, tmp_path / "plain.png")
    with matplotlib.style.context(style):
        draw(2, tmp_path / "styled.png")
        draw(2).savefig(tmp_path / "saved.png")
        assert "<svg" in density(1)[0].digraph._repr_svg_()
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
    assert matplotlib.image.imread(tmp_path / "saved.png").mean() > 0.9


def test_kinds_of_node_differ_in_shape_and_paint():
    product = lovelock.parse(r"R K \Box\phi (\nabla\phi)^2", fields=["K:2:symmetric"])
    figure = draw([*product, product[0].digraph])
    figure.draw_without_rendering()
    nodes = [patch for patch in figure.axes[0].patches if patch.get_zorder() == 4]
    # Four kinds, in two cells and in the key.
    assert len(nodes) == 12 and len({patch.get_facecolor() for patch in nodes}) == 4
    assert sum(type(patch).__name__ == "Polygon" for patch in nodes) == 9
    with pytest.raises(LovelockError, match="no Bogdanos graph"):
        draw(product, bogdanos=True)


def test_nothing_overlaps_among_coloured_nodes():
    for term in lovelock.boundary(3, junction=True):
        centres = [dot.centre for dot in layout.digraph_sketch(term.digraph._shape).dots]
        gaps = [abs(one - other) for one, other in itertools.combinations(centres, 2)]
        assert min(gaps) > 3 * layout.NODE_RADIUS
