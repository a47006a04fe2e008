"""The public steps between a product of tensors and its graphs."""

from __future__ import annotations

from lovelock import limits
from lovelock.algebra.coloured import AnyGraph
from lovelock.algebra.contents import written_factors
from lovelock.algebra.digraph_products import factors_of_graph, graph_of_factors
from lovelock.algebra.factors import pair_dummies
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, sum_of_products
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError, NoDigraphError
from lovelock.graphs.bogdanos import BogdanosGraph
from lovelock.graphs.digraph import Digraph
from lovelock.hints import Exact
from lovelock.scalars.coefficients import normal


def to_graph(product: Polynomial | Term | Monomial | str) -> tuple[Exact, AnyGraph]:
    """Return the graph of a product of tensors, and the factor between the two.

    Parameters
    ----------
    product : Polynomial, Term, Monomial or str
        One product. Free indices give a cut graph with named leaves, and fields give a coloured
        graph.

    Returns
    -------
    factor : int, Fraction or sympy.Expr
        The number for which ``factor * from_graph(graph)`` is the product. For a monomial it is +1
        or -1.
    graph : Digraph, CutGraph or ColouredDigraph
        A node for each tensor, and an arc for each contraction.

    Raises
    ------
    NoDigraphError
        If the Riemann tensors cannot all be written with one pair up and one pair down.

    Examples
    --------
    >>> from lovelock import to_graph
    >>> to_graph("R_{ab} R^{ab}")
    (-1, Digraph([(0, 0), (0, 1), (1, 0), (1, 1)]))

    References
    ----------
    R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian", arXiv:1903.12477 (2019).
    """
    polynomial = checked_polynomial(product)
    if not polynomial:
        raise NoDigraphError("the product has no digraph, because its symmetries make it zero")
    if len(polynomial) > 1:
        raise NoDigraphError(f"a sum of {len(polynomial)} terms has no one digraph; convert each")
    sign, graph = graph_of_factors(written_factors(polynomial[0]))
    return normal(sign * polynomial[0].coefficient), graph


def to_bogdanos(product: Polynomial | Term | Monomial | str) -> tuple[Exact, BogdanosGraph]:
    """Return the Bogdanos graph of a scalar product of Riemann tensors, and its factor.

    Parameters
    ----------
    product : Polynomial, Term, Monomial or str
        One product without free indices.

    Returns
    -------
    factor : int, Fraction or sympy.Expr
        The number for which ``factor * from_graph(graph)`` is the product.
    graph : BogdanosGraph
        A bottom node and a top node for each tensor, and an edge for each contraction.

    Examples
    --------
    >>> from lovelock import to_bogdanos
    >>> to_bogdanos("R_{ab} R^{ab}")
    (-1, BogdanosGraph([(0, 0), (0, 1), (1, 0), (1, 1)]))

    References
    ----------
    Bogdanos, "Diagrammatic Derivation of Lovelock Densities", arXiv:0902.2703 (2009).
    """
    factor, graph = to_graph(product)
    if not isinstance(graph, Digraph):
        raise NoDigraphError(
            "a product with free indices or fields has no Bogdanos graph; use to_graph"
        )
    return factor, BogdanosGraph.from_digraph(graph)


def from_graph(graph: AnyGraph | BogdanosGraph) -> Polynomial:
    """Return the product that a graph stands for, with its sign in the generalized delta.

    Parameters
    ----------
    graph : Digraph, CutGraph, ColouredDigraph or BogdanosGraph
        Leaves without names become the free indices a, b, ... in their order, sources first.

    Returns
    -------
    Polynomial
        One term, with the coefficient +1 or -1. Isomorphic graphs give equal results.

    Examples
    --------
    >>> from lovelock import Digraph, from_graph
    >>> from_graph(Digraph([(0, 0), (0, 1), (1, 0), (1, 1)]))
    -R^{a}_{b} R^{b}_{a}
    """
    if isinstance(graph, BogdanosGraph):
        graph = graph.to_digraph()
    if not isinstance(graph, AnyGraph):
        raise LovelockError(
            "expected a Digraph, a CutGraph, a ColouredDigraph or a BogdanosGraph, not "
            + limits.brief(graph)
        )
    sign, factors = factors_of_graph(graph)
    return sum_of_products([(sign, pair_dummies(factors))])
